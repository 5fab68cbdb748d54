//! From an element to its blocks.

use std::rc::Rc;
use std::sync::Arc;

use bimpub_bimml::{Diagnostic, ElementId, Form, FormKind, HeadingKind, Origin, Place, Result, TextClass, TextElement};

use super::Resolver;
use super::source::Source;
use super::text::Piece;
use crate::citations::is_source_entry;
use crate::content::{Block, BlockKind, Class, ClassId, Figure, Footnote, FootnoteId, InlineKind, Text};

const TAB: &str = "    ";

impl<'a> Resolver<'a> {
    /// Adds the blocks of an element. Those of an inserted one are images of the element that inserts it, `shown_as`.
    pub(super) fn element(
        &mut self,
        source: &Rc<Source<'a>>,
        at: usize,
        shown_as: Option<&ElementId>,
        out: &mut Vec<Block>,
    ) {
        let element = &source.doc.elements[at];
        let plain = Form::default();
        let class = source.classes.get(at);
        let form = element.form.as_deref().unwrap_or(&plain);
        let id = shown_as.unwrap_or(&element.id);
        self.within(source, at, |resolver| {
            let component = resolver.component(source);
            let class_id = resolver.class(class, component);
            let origin = resolver.origin(source, element);
            let mut nesting = form.nesting.clone();
            let mut add = |resolver: &mut Self, out: &mut Vec<Block>, kind| {
                let language = form.language.clone();
                let place = element.place.clone();
                let image = resolver.image(id);
                resolver.content.origins.extend(origin.clone().map(|origin| (image.clone(), origin)));
                resolver.content.papers.extend(form.paper.clone().map(|paper| (image.clone(), paper)));
                out.push(Block {
                    id: image,
                    element: id.clone(),
                    class: class_id,
                    language,
                    place,
                    nesting: nesting.clone(),
                    is_source: is_source_entry(element),
                    kind,
                });
                nesting.iter_mut().for_each(|nest| nest.opens = false);
            };
            let heading = match form.kind {
                FormKind::Heading(depth, kind) => Some((depth, kind)),
                _ => source.classes.heading_depth(class).map(|depth| (depth, HeadingKind::Ordinary)),
            };
            let is_paragraph = form.kind == FormKind::Paragraph && heading.is_none();
            let formulas = if is_paragraph {
                resolver.displayed_formula(source.text(at), element)
            } else {
                resolver.calculation(source, element)
            };
            if let Some(blocks) = formulas {
                for block in blocks {
                    if form.note.is_none() && shown_as.is_none() {
                        resolver.links.labels.add(&block.labels, out.len());
                    }
                    add(resolver, out, block.kind);
                }
                return;
            }
            if let Some(kind) = resolver.special(source, at, &form.kind) {
                return add(resolver, out, kind);
            }
            for piece in resolver.pieces(source, source.text(at), &element.place) {
                match (piece, heading) {
                    (Piece::Element(other, at), _) => resolver.element(&other, at, Some(id), out),
                    (Piece::Text(text), Some((depth, kind))) => {
                        add(resolver, out, BlockKind::Heading { depth, kind, text })
                    }
                    (Piece::Text(text), None) if text.len() == 1 || form.kind == FormKind::Figure => {
                        add(resolver, out, figure(text));
                    }
                    (Piece::Text(text), None) => add(resolver, out, BlockKind::Paragraph(text)),
                }
            }
        });
    }

    /// The block of an element whose content is in its form.
    fn special(&mut self, source: &Rc<Source<'a>>, at: usize, kind: &FormKind) -> Option<BlockKind> {
        Some(match kind {
            FormKind::Paragraph | FormKind::Heading(..) | FormKind::Figure => return None,
            FormKind::Code { syntax, text } => {
                BlockKind::Code { syntax: syntax.clone(), text: text.replace('\t', TAB) }
            }
            FormKind::Table(table) => {
                let table = self.table(source, at, table);
                BlockKind::Table(Box::new(self.keep(table, &source.doc.elements[at].place)?))
            }
            FormKind::Rule => BlockKind::Rule,
            FormKind::Contents => BlockKind::Contents,
            FormKind::PageBreak => BlockKind::PageBreak,
        })
    }

    /// Where an element stood before it was inserted or merged, if that was another prime.
    fn origin(&self, source: &Source, element: &TextElement) -> Option<Origin> {
        let is_inserted = source.doc.head.id != self.host.doc.head.id;
        let own = is_inserted.then(|| (source.doc.head.id.clone(), element.id.clone()));
        own.or_else(|| element.origin.clone()).map(|(prime, element)| Origin { prime, element })
    }

    /// A class of another document is the host's class of the same name, unless it is that of a styled `component`.
    pub(super) fn class(&mut self, class: &TextClass, component: Option<usize>) -> ClassId {
        let classes = &mut self.content.classes;
        let is_it = |known: &Class| known.name == class.name && known.component == component;
        ClassId(classes.iter().position(is_it).unwrap_or_else(|| {
            classes.push(Class { name: class.name.clone(), level: class.level, index: class.index, component });
            classes.len() - 1
        }) as u32)
    }

    /// Gives the next free id for a showing of an element: `12`, then `12_1`, `12_2`.
    fn image(&mut self, id: &ElementId) -> ElementId {
        loop {
            let shown = self.images.entry(id.clone()).or_default();
            *shown += 1;
            let image = id.image(*shown - 1);
            if image == *id || !self.images.contains_key(&image) {
                self.images.entry(image.clone()).or_insert(1);
                return image;
            }
        }
    }

    pub(super) fn footnote(&mut self, source: &Rc<Source<'a>>, label: &str, place: &Place) -> Result<FootnoteId> {
        let key = (&source.doc.head.id, Arc::from(label));
        if let Some(&known) = self.notes.get(&key) {
            return Ok(known);
        }
        let missing =
            || Diagnostic::error(place, format!("there is no footnote `{label}`")).hint("write it, or remove its mark");
        let parts = source.notes.get(&key.1).ok_or_else(missing)?;
        let id = FootnoteId(self.content.footnotes.len() as u32);
        self.notes.insert(key, id);
        self.content.footnotes.push(Footnote { blocks: Vec::new() });
        let mut blocks = Vec::new();
        let mark = self.line.first().map(|&(_, id)| id).filter(|_| !Rc::ptr_eq(source, &self.host));
        parts.iter().for_each(|&at| self.element(source, at, mark, &mut blocks));
        let is_empty = blocks.is_empty();
        self.content.footnotes[id.0 as usize].blocks = blocks;
        if is_empty { Err(missing()) } else { Ok(id) }
    }

    pub(super) fn warn_of_unused_notes(&mut self) {
        let host = self.host.clone();
        let unused =
            host.notes.iter().filter(|&(&label, _)| !self.notes.contains_key(&(&host.doc.head.id, label.clone())));
        let mut unused: Vec<_> = unused.map(|(label, parts)| (parts[0], label)).collect();
        unused.sort();
        for (at, label) in unused {
            let cause = format!("nothing refers to the footnote `{label}`, so it is left out");
            self.say(Diagnostic::warning(&host.doc.elements[at].place, cause).hint("add its mark, or remove it"));
        }
    }
}

/// A figure, if the text starts with a picture.
fn figure(mut text: Text) -> BlockKind {
    let Some(InlineKind::Picture(picture)) = text.first().map(|first| first.kind.clone()) else {
        return BlockKind::Paragraph(text);
    };
    text.remove(0);
    if let Some(InlineKind::Words(words)) = text.first_mut().map(|first| &mut first.kind) {
        *words = words.trim_start().into();
    }
    text.retain(|inline| !matches!(&inline.kind, InlineKind::Words(words) if words.is_empty()));
    BlockKind::Figure(Box::new(Figure { picture: *picture, caption: text }))
}
