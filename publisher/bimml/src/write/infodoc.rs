//! Infodocuments (BimML §14).

use super::PrimeWriter;
use crate::json5::{Emit, Node, Writer, find};
use crate::prime::{SHARED_MEMBERS, shared_member};
use crate::{
    CellAlign, CellForm, ClassRef, Container, Form, FormKind, HeadingKind, Infodoc, Nest, Schema, TextClass,
    TextElement, TextTag, escape_infotext,
};

impl PrimeWriter {
    pub(super) fn infodoc(&mut self, out: &mut Writer, doc: &Infodoc) {
        let [schema, others @ ..] = SHARED_MEMBERS;
        let shared_schema = shared_member(&self.shared, schema).and_then(|schema| Schema::read(schema).ok());
        out.optional(schema, doc.schema.as_ref().filter(|_| doc.schema != shared_schema));
        for (key, own) in others.into_iter().zip([&doc.style, &doc.layout, &doc.languages, &doc.data_schema]) {
            out.optional(key, own.as_ref().filter(|&own| Some(own) != shared_member(&self.shared, key)));
        }
        let unknown = find(&doc.head.extra, "s$prop");
        if !doc.properties.sets.is_empty() || unknown.is_some() {
            out.key("s$prop").object(|out| {
                self.sets(out, &doc.properties);
                unknown.into_iter().for_each(|unknown| out.unpack(unknown));
            });
        }
        if !doc.elements.is_sorted_by(|a, b| TextElement::by_id(a, b).is_le()) {
            out.key("s$order").items(doc.elements.iter().map(|element| Word(element.id.as_str())));
        }
        doc.elements.iter().for_each(|element| self.text_element(out, element));
        self.annotations(out, "x$forms", doc, |element| element.form.as_deref());
        self.annotations(out, "x$origins", doc, |element| element.origin.as_ref());
    }

    fn text_element(&self, out: &mut Writer, element: &TextElement) {
        out.key(&format!("_{}", element.id)).list(|out| {
            match &element.class {
                ClassRef::Default => out.put(0),
                ClassRef::Number(number) => out.put(number),
                ClassRef::Name(name) => out.put(name),
            }
            element.label.as_ref().map_or(Node::new(0), Node::new).emit(out);
            out.put(&element.text);
            // Without the extensions, the words of tables and code are still there to read.
            match element.form.as_ref().filter(|_| self.strict).map(|form| &form.kind) {
                Some(FormKind::Code { text, .. }) => out.extend(text.lines().map(escape_infotext)),
                Some(FormKind::Table(table)) => out.extend(table.rows.iter().flatten().map(|cell| &cell.text)),
                _ => {}
            }
        });
    }

    fn annotations<T: Emit>(&self, out: &mut Writer, key: &str, doc: &Infodoc, of: fn(&TextElement) -> Option<&T>) {
        if !self.strict && doc.elements.iter().any(|element| of(element).is_some()) {
            let annotate =
                |out: &mut Writer, element: &TextElement| out.optional(&format!("_{}", element.id), of(element));
            out.key(key).object(|out| doc.elements.iter().for_each(|element| annotate(out, element)));
        }
    }
}

/// A text, written as a number if it is one.
struct Word<'a>(&'a str);

impl Emit for Word<'_> {
    fn emit(&self, out: &mut Writer) {
        match self.0.parse::<u32>() {
            Ok(number) if number.to_string() == self.0 => out.put(number),
            _ => out.put(self.0),
        }
    }
}

impl Emit for Schema {
    fn emit(&self, out: &mut Writer) {
        out.object(|out| {
            out.filled("ClassList", &self.classes);
            out.optional("ClassDef", self.default_class);
            out.filled("TagList", &self.tags);
            self.extra.iter().for_each(|(key, value)| out.member(key, value));
        });
    }
}

impl Emit for TextClass {
    fn emit(&self, out: &mut Writer) {
        out.list(|out| {
            out.extend([&*self.name, &self.description]);
            out.put(Word(self.group.as_deref().unwrap_or("0")));
            out.extend([self.level, self.index]);
            out.extend([self.least, self.most, self.filling, self.nesting]);
            out.extend(self.constant.as_deref().or((!self.rest.is_empty()).then_some("")));
            out.extend(&self.rest);
        });
    }
}

impl Emit for TextTag {
    fn emit(&self, out: &mut Writer) {
        out.list(|out| {
            out.extend([&*self.name, &self.code, &self.description]);
            out.extend(&self.rest);
        });
    }
}

impl Emit for Form {
    fn emit(&self, out: &mut Writer) {
        out.object(|out| {
            out.optional("Kind", kind_name(&self.kind));
            match &self.kind {
                FormKind::Heading(depth, _) => out.member("Depth", depth),
                FormKind::Code { syntax, text } => {
                    out.optional("Syntax", syntax.as_ref());
                    out.key("Lines").items(text.split('\n'));
                }
                FormKind::Table(table) => {
                    out.key("Align").items(table.columns.iter().map(|&align| CellAlign::NAMES[align as usize].0));
                    out.member("Header", table.header_rows);
                    out.member("Rows", &table.rows);
                }
                _ => {}
            }
            out.filled("In", &self.nesting);
            out.filled("Anchors", &self.anchors);
            out.optional("Note", self.note.as_ref());
            out.optional("Lang", self.language.as_ref());
            if let Some(paper) = &self.paper {
                out.optional("Paper", paper.format.as_ref());
                out.optional("Landscape", paper.is_landscape);
            }
        });
    }
}

fn kind_name(kind: &FormKind) -> Option<&'static str> {
    Some(match kind {
        FormKind::Paragraph => return None,
        FormKind::Heading(_, HeadingKind::Ordinary) => "heading",
        FormKind::Heading(_, HeadingKind::Unnumbered) => "unnumbered",
        FormKind::Heading(_, HeadingKind::Appendix) => "appendix",
        FormKind::Code { .. } => "code",
        FormKind::Table(_) => "table",
        FormKind::Figure => "figure",
        FormKind::Rule => "rule",
        FormKind::Contents => "contents",
        FormKind::PageBreak => "pagebreak",
    })
}

impl Emit for Nest {
    fn emit(&self, out: &mut Writer) {
        let mut text = match self.container {
            Container::Quote => ">".into(),
            Container::Item { number, is_first, .. } => {
                number.map_or("-".into(), |number| format!("{number}.")) + if is_first { "*" } else { "" }
            }
        };
        text += if self.opens { "" } else { "+" };
        if let Container::Item { marker: Some(marker), .. } = &self.container {
            text.extend([" ", marker.as_str()]);
        }
        out.put(text);
    }
}

impl Emit for CellForm {
    fn emit(&self, out: &mut Writer) {
        match (self.columns, self.rows) {
            (1, 1) => out.put(&self.text),
            (columns, rows) => out.put((&self.text, u32::from(columns), rows)),
        }
    }
}
