//! Headings, paragraphs, listings, figures and captions.

use bimpub_bimml::{Colour, Result};
use bimpub_infodoc::content::{Block, BlockId, BlockKind, Container, Figure, HeadingKind, Inline, InlineKind};
use bimpub_infodoc::formula::{Legend, goes_on_after_formula, legend};
use bimpub_infodoc::{Part, TextStyle};

use super::{Owed, Writer, bookmark};
use crate::docx::drawing::inline_picture;
use crate::docx::markup::{Tag, border, field, paragraph, run, tag, words};
use crate::docx::styles::{Purpose, indents, no_number, spacing};

const HAIRLINE: f64 = 0.2;

/// A paragraph before it has its text.
pub(super) struct Opening {
    pub look: TextStyle,
    pub properties: Vec<Tag>,
    /// The room for its text, in millimetres.
    pub width: f64,
}

impl Writer<'_> {
    /// `id` is absent in a footnote.
    pub(super) fn block(&mut self, block: &Block, id: Option<BlockId>) -> Result<()> {
        match &block.kind {
            BlockKind::Heading { depth, kind, text } => return self.heading(block, id, *depth, *kind, text),
            BlockKind::Paragraph(text) if self.is_listing_caption(block, id) => {
                let caption = self.caption(text, block, id, Purpose::Caption)?;
                caption.into_iter().for_each(|(opening, runs)| self.add(opening, runs));
            }
            BlockKind::Paragraph(text) => {
                let mut opening = self.open_item(block, self.purpose_of_text(block));
                opening.properties.extend(id.and_then(|id| self.indents_after_formula(block, id, &opening.look)));
                let mut runs = self.numbered(id, &mut opening)?;
                let mut text = text.clone();
                if id.and_then(|id| legend(self.handover.content, id)).is_some_and(|legend| legend.is_first)
                    && let InlineKind::Words(word) = &mut text[0].kind
                {
                    *word = word.replace(' ', "\t");
                }
                runs.extend(self.runs(&text, block, &opening)?);
                let runs = self.as_target(id, runs);
                self.add(opening, runs);
            }
            BlockKind::Code { text, .. } => {
                let opening = self.open_item(block, Purpose::Code);
                let runs = self.as_target(id, vec![words(&[tag("w:noProof")], text)]);
                self.add(opening, runs);
            }
            BlockKind::Formula { text, .. } => self.formula(text, block, id)?,
            BlockKind::Table(table) => self.table(table, block, id)?,
            BlockKind::Figure(figure) => self.figure(figure, block, id)?,
            BlockKind::Rule => {
                let mut opening = self.open_item(block, Purpose::Text);
                opening.properties.push(tag("w:pBdr").with(border("w:bottom", HAIRLINE, Colour::BLACK)));
                let runs = self.as_target(id, Vec::new());
                self.add(opening, runs);
            }
            BlockKind::Contents | BlockKind::PageBreak => {
                let runs = self.as_target(id, Vec::new());
                self.owed.runs.extend(runs);
                match block.kind {
                    BlockKind::Contents => self.contents(id)?,
                    _ => self.owed.new_page = !self.out.is_empty(),
                }
            }
        }
        Ok(())
    }

    /// The entries of a formula's legend hang by the word before them, and a sentence that goes on has no indent.
    fn indents_after_formula(&self, block: &Block, id: BlockId, look: &TextStyle) -> Option<Tag> {
        const EMS_A_LETTER: f64 = 0.5;

        let content = self.handover.content;
        let left = look.indent + self.handover.edges(block, self.section).pop().unwrap_or_default();
        let Some(Legend { word, is_first }) = legend(content, id) else {
            return (goes_on_after_formula(content, id) && block.nesting.is_empty()).then(|| indents(left, 0.0));
        };
        let hang = (word.chars().count() + 1) as f64 * EMS_A_LETTER * look.em();
        Some(indents(left + hang, if is_first { -hang } else { 0.0 }))
    }

    pub(super) fn is_listing_caption(&self, block: &Block, id: Option<BlockId>) -> bool {
        *self.handover.content.class(block.class).name == *"Caption"
            && id.is_some_and(|id| self.handover.numbering.number(id).is_some())
    }

    fn purpose_of_text(&self, block: &Block) -> Purpose {
        let parts = Part::of(block);
        match [Part::Quote, Part::Item].map(|part| parts.contains(&part)) {
            _ if !self.open_notes.is_empty() => Purpose::Footnote,
            [true, _] => Purpose::Quote,
            [_, true] => Purpose::Item,
            _ => Purpose::Text,
        }
    }

    /// Starts a paragraph of a block, in the style of its class.
    pub(super) fn open(&mut self, block: &Block, purpose: Purpose) -> Opening {
        let handover = self.handover;
        let class = handover.content.class(block.class);
        let mut parts = purpose.parts();
        if parts[0] == Part::Heading(1) && handover.numbering.has_chapters && handover.content.style.is_none() {
            parts.insert(1, Part::Chapter);
        }

        // The lines around a listing must not set the look of all text.
        if matches!(&*class.name, "Caption" | "Filename") {
            self.styles.apply_usual(purpose);
        }
        let look = purpose.fitted(handover.cascade.element(Some(class), &parts), handover);
        let properties = vec![self.styles.apply(purpose, &class.name, &look)];
        Opening { width: self.section.rest.width - look.indent.max(0.0), look, properties }
    }

    /// The same for a paragraph that stands inside the block's lists and quotations.
    pub(super) fn open_nested(&mut self, block: &Block, purpose: Purpose) -> Opening {
        let mut opening = self.open(block, purpose);
        let left = self.handover.edges(block, self.section).pop().unwrap_or_default();
        let is_styled = purpose == Purpose::Quote && block.nesting.len() == 1;
        if !block.nesting.is_empty() && !is_styled {
            opening.properties.push(indents(left, 0.0));
            opening.width -= left;
        } else if block.is_source {
            let look = self.handover.cascade.element(None, &[Part::Text, Part::Source]);
            opening.properties.push(indents(look.indent, look.ledge));
        }
        opening
    }

    /// The same for the block's first paragraph, which has the marker of the item that it opens.
    pub(super) fn open_item(&mut self, block: &Block, purpose: Purpose) -> Opening {
        let mut markers = self.markers(block);
        let own = markers.pop();
        self.add_markers(block, markers);

        let mut opening = self.open_nested(block, purpose);
        if let Some(own) = own {
            opening.properties.retain(|property| !property.is("w:ind"));
            opening.properties.push(own);
        }
        opening
    }

    /// The numbering of each item that a block opens, which has its indents too.
    pub(super) fn markers(&mut self, block: &Block) -> Vec<Tag> {
        let edges = self.handover.edges(block, self.section);
        let items = block.nesting.iter().enumerate().filter(|(_, nest)| nest.container != Container::Quote);

        let mut markers = Vec::new();
        for (depth, (at, nest)) in items.enumerate().filter(|(_, (_, nest))| nest.opens) {
            let Container::Item { number, is_first, .. } = nest.container else { continue };
            let Some(marker) = self.handover.numbering.marker(block, at).filter(|marker| !marker.trim().is_empty())
            else {
                continue;
            };
            markers.push(self.lists.item(&marker, number, is_first, depth, [edges[at], edges[at + 1]]));
        }
        markers
    }

    /// A paragraph has one marker at most, so further ones get lines of their own.
    pub(super) fn add_markers(&mut self, block: &Block, markers: Vec<Tag>) {
        for marker in markers {
            let mut opening = self.open(block, Purpose::Item);
            opening.properties.extend([marker, tag("w:keepNext")]);
            self.add(opening, Vec::new());
        }
    }

    pub(super) fn add(&mut self, Opening { look, mut properties, .. }: Opening, runs: Vec<Tag>) {
        let Owed { new_page, space, runs: owed } = std::mem::take(&mut self.owed);
        properties.extend(new_page.then(|| tag("w:pageBreakBefore")));
        properties.extend((space > look.before).then(|| spacing(space, look.after)));
        self.out.push(paragraph(properties, [owed, runs].concat()));
    }

    /// Puts a heading or a clause in its list. A number that Word cannot count to is given as words.
    fn numbered(&mut self, id: Option<BlockId>, opening: &mut Opening) -> Result<Vec<Tag>> {
        let numbering = self.handover.numbering;
        let Some((id, label)) = id.zip(id.map(|id| numbering.label(id)).transpose()?.flatten()) else {
            return Ok(Vec::new());
        };

        let counted = self.lists.heading(numbering.number(id).unwrap_or_default(), &label, &opening.look);
        let typed = counted.is_none().then(|| words(&[], &format!("{label} ")));
        opening.properties.extend(counted);
        Ok(Vec::from_iter(typed))
    }

    fn heading(
        &mut self,
        block: &Block,
        id: Option<BlockId>,
        depth: u8,
        kind: HeadingKind,
        text: &[Inline],
    ) -> Result<()> {
        let purpose = match kind {
            HeadingKind::Appendix => Purpose::Appendix,
            _ if self.handover.numbering.parts(block).contains(&Part::Unnumbered) => Purpose::Unnumbered,
            _ => Purpose::Heading(depth.clamp(1, 6)),
        };
        let mut opening = self.open_item(block, purpose);
        opening.properties.splice(..0, (purpose != Purpose::Unnumbered).then(no_number));
        let mut runs = self.numbered(id, &mut opening)?;

        // As on our pages, an appendix has its label, its status and its title on a line each.
        let mut text = text.to_vec();
        if purpose == Purpose::Appendix {
            runs.push(words(&[], "\n"));
            if let Some(Inline { kind: InlineKind::Words(first), .. }) = text.first_mut()
                && first.starts_with('(')
            {
                *first = first.replacen(") ", ")\n", 1);
            }
        }
        runs.extend(self.runs(&text, block, &opening)?);

        let mut runs = self.as_target(id, runs);
        if let Some(id) = id {
            runs = self.bookmarked(&bookmark("Toc", id.0), runs);
        }
        self.add(opening, runs);
        Ok(())
    }

    fn figure(&mut self, figure: &Figure, block: &Block, id: Option<BlockId>) -> Result<()> {
        let mut opening = self.open_item(block, Purpose::Figure);
        let page = self.handover.picture(&figure.picture, self.section, opening.width)?;
        let mut runs = vec![run(&[], [inline_picture(&page, &mut self.package)?])];

        let caption = self.caption(&figure.caption, block, id, Purpose::FigureCaption)?;
        match caption {
            Some(_) => opening.properties.extend([tag("w:keepNext"), spacing(opening.look.before, 0.0)]),
            None => runs = self.as_target(id, runs),
        }
        self.add(opening, runs);
        caption.into_iter().for_each(|(opening, runs)| self.add(opening, runs));
        Ok(())
    }

    /// The paragraph with the label and the title of a table or a figure, if it has either.
    pub(super) fn caption(
        &mut self,
        text: &[Inline],
        block: &Block,
        id: Option<BlockId>,
        purpose: Purpose,
    ) -> Result<Option<(Opening, Vec<Tag>)>> {
        let label = self.label(id, None)?;
        if label.is_empty() && text.is_empty() {
            return Ok(None);
        }

        let opening = self.open_nested(block, purpose);
        let title = self.runs(text, block, &opening)?;
        let runs = match label.is_empty() {
            true => self.as_target(id, title),
            false => [label, Vec::from_iter((!text.is_empty()).then(|| words(&[], " — "))), title].concat(),
        };
        let runs = id.into_iter().fold(runs, |runs, id| self.bookmarked(&bookmark("Toc", id.0), runs));
        Ok(Some((opening, runs)))
    }

    /// A label such as `Table 2.3`, whose last figure is a field that counts. The label's word names the sequence,
    /// as it does for the captions that Word inserts, unless `sequence` does.
    pub(super) fn label(&mut self, id: Option<BlockId>, sequence: Option<&str>) -> Result<Vec<Tag>> {
        const LONGEST_NAME: usize = 36;

        let numbering = self.handover.numbering;
        let Some(id) = id else { return Ok(Vec::new()) };
        let Some((label, number)) = numbering.label(id)?.zip(numbering.number(id)) else { return Ok(Vec::new()) };
        let Some((before, after)) = label.rsplit_once(number) else {
            return Ok(self.as_target(Some(id), vec![words(&[], &label)]));
        };

        let (section, count) = number.split_at(number.rfind('.').map_or(0, |dot| dot + 1));
        let mut runs = Vec::from_iter((!section.is_empty()).then(|| words(&[], section)));
        match count.parse::<u32>() {
            Ok(value) => {
                let name = format!("{} {section}", sequence.unwrap_or(before));
                let name = name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
                let name = String::from_iter(Vec::from_iter(name).join("_").chars().take(LONGEST_NAME));
                let name = if name.starts_with(char::is_alphabetic) { name } else { format!("Item{name}") };

                let last = self.sequences.insert(name.clone(), value).unwrap_or(0);
                let restart = if last.checked_add(1) == Some(value) { String::new() } else { format!(" \\r {value}") };
                runs.extend(field(&[], &format!("SEQ {name} \\* ARABIC{restart}"), count));
            }
            Err(_) => runs.push(words(&[], count)),
        }

        Ok([vec![words(&[], before)], self.as_target(Some(id), runs), vec![words(&[], after)]].concat())
    }
}
