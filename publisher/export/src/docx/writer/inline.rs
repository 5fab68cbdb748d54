//! Running text: words, links, references, marks of notes, pictures and formulas.

use bimpub_bimml::Result;
use bimpub_infodoc::content::{
    Block, BlockId, BlockKind, FootnoteId, HeadingKind, Inline, InlineKind, Link, Shown, Tally,
};
use bimpub_infodoc::formula::mathml;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::blocks::Opening;
use super::{Writer, bookmark};
use crate::docx::drawing::inline_picture;
use crate::docx::equation::equation;
use crate::docx::markup::{Tag, field, run, tag, value, words};
use crate::docx::styles::{CODE, LINK, NOTE_MARK, language};

/// Word calls a whole file damaged for one address that has any of these.
const NOT_IN_ADDRESSES: &AsciiSet =
    &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'\\').add(b'^').add(b'`').add(b'{').add(b'|').add(b'}');

impl Writer<'_> {
    pub(super) fn runs(&mut self, text: &[Inline], block: &Block, opening: &Opening) -> Result<Vec<Tag>> {
        let mut all = Vec::new();
        for linked in text.chunk_by(|a, b| a.link == b.link) {
            let mut runs = Vec::new();
            for inline in linked {
                runs.extend(self.inline(inline, block, opening)?);
            }

            match &linked[0].link {
                Some(Link::Web(address)) => {
                    let address = utf8_percent_encode(address, NOT_IN_ADDRESSES).to_string();
                    let id = self.package.relationships.add("hyperlink", &address);
                    all.push(tag("w:hyperlink").set("r:id", id).with_all(runs));
                }
                Some(Link::Block(target)) => all.push(leading_to(&bookmark("Ref", target.0), runs)),
                // The rest of the set is not in the file.
                Some(Link::Set(_)) | None => all.extend(runs),
            }
        }
        Ok(all)
    }

    fn inline(&mut self, inline: &Inline, block: &Block, opening: &Opening) -> Result<Vec<Tag>> {
        let letters = self.letters(inline, block, opening);
        Ok(match &inline.kind {
            InlineKind::Words(text) => vec![words(&letters, text)],
            InlineKind::Break => vec![words(&letters, "\n")],
            InlineKind::Reference(target, shown) => self.reference(*target, *shown, &letters)?,
            InlineKind::Footnote(note) => self.note_mark(*note, opening)?,
            InlineKind::Picture(picture) => {
                let page = self.handover.picture(picture, self.section, opening.width)?;
                vec![run(&[], [inline_picture(&page, &mut self.package)?])]
            }
            InlineKind::Formula(formula) => vec![equation(&mathml(formula, self.handover.numbering), &block.place)?],
        })
    }

    /// How an inline's letters differ from those of its paragraph.
    fn letters(&self, inline: &Inline, block: &Block, opening: &Opening) -> Vec<Tag> {
        let cascade = self.handover.cascade;
        let marking = self.handover.content.marking(inline.marking);
        let mut look = cascade.marked(&opening.look, marking);
        let is_code = marking.tags.iter().any(|tag| matches!(&*tag.code, "code" | "kbd"));
        let is_link = matches!(inline.link, Some(Link::Web(_)));
        if is_link {
            cascade.apply_tag("link", &mut look);
        }

        let mut letters = self.styles.letters(&look, Some(&opening.look));
        letters.extend((is_code || is_link).then(|| value("w:rStyle", if is_code { CODE } else { LINK })));
        letters.extend((is_code || !marking.translate).then(|| tag("w:noProof")));
        letters.extend(marking.language.as_ref().or(block.language.as_ref()).map(|code| language(code)));
        if matches!(&inline.kind, InlineKind::Words(text) if runs_leftwards(text)) {
            letters.push(tag("w:rtl"));
        }
        letters
    }

    /// A field that follows its target's number or page. Words that are no counted number only link to it.
    fn reference(&mut self, target: BlockId, shown: Shown, letters: &[Tag]) -> Result<Vec<Tag>> {
        let numbering = self.handover.numbering;
        let name = bookmark("Ref", target.0);
        match shown {
            Shown::Count(Tally::Pages) => {
                self.cites_pages = true;
                return Ok(field(letters, "NUMPAGES", &self.handover.page_count.to_string()));
            }
            Shown::Count(tally) => return Ok(vec![words(letters, &numbering.count(tally).to_string())]),
            Shown::Page | Shown::Number => {}
        }
        if shown == Shown::Page {
            self.cites_pages = true;
            return Ok(field(letters, &format!("PAGEREF {name} \\h"), &self.handover.page_of(target).to_string()));
        }

        let block = self.handover.content.block(target);
        let said = numbering.reference(target);
        let switches = match block.kind {
            _ if numbering.label(target)?.is_none() => None,
            // Word would add the word "Appendix".
            BlockKind::Heading { kind: HeadingKind::Appendix, .. } => None,
            BlockKind::Code { .. } => None,
            _ if self.is_listing_caption(block, Some(target)) => Some("\\h"),
            BlockKind::Heading { .. } | BlockKind::Paragraph(_) => Some("\\r \\h"),
            _ => Some("\\h"),
        };
        Ok(match switches {
            Some(switches) => field(letters, &format!("REF {name} {switches}"), &said),
            None => vec![leading_to(&name, vec![words(letters, &said)])],
        })
    }

    /// A note has one mark of its own, and further ones are fields.
    fn note_mark(&mut self, note: FootnoteId, opening: &Opening) -> Result<Vec<Tag>> {
        let letters = [value("w:rStyle", NOTE_MARK)];
        let name = bookmark("RefNote", note.0);
        if let Some(at) = self.notes.iter().position(|known| *known == note) {
            return Ok(field(&letters, &format!("NOTEREF {name} \\f \\h"), &(at + 1).to_string()));
        }
        if !self.open_notes.is_empty() {
            return self.note_in_brackets(note, opening);
        }

        self.notes.push(note);
        let mark = run(&letters, [tag("w:footnoteReference").set("w:id", self.notes.len())]);
        Ok(self.bookmarked(&name, vec![mark]))
    }

    fn note_in_brackets(&mut self, note: FootnoteId, opening: &Opening) -> Result<Vec<Tag>> {
        if self.open_notes.contains(&note) {
            return Ok(Vec::new());
        }
        self.open_notes.push(note);
        self.losses.insert((
            "Word has no notes in notes, so the words of one stand in brackets there, at its first mark",
            "move its mark into the text",
        ));

        let mut runs = Vec::new();
        for block in &self.handover.content.footnotes[note.0 as usize].blocks {
            for text in block.texts() {
                runs.push(words(&[], if runs.is_empty() { " (" } else { " " }));
                runs.extend(self.runs(text, block, opening)?);
            }
        }
        runs.extend((!runs.is_empty()).then(|| words(&[], ")")));
        Ok(runs)
    }
}

pub(super) fn leading_to(bookmark: &str, runs: Vec<Tag>) -> Tag {
    tag("w:hyperlink").set("w:anchor", bookmark).with_all(runs)
}

/// Whether all its letters are of Hebrew, Arabic or a script beside them.
fn runs_leftwards(text: &str) -> bool {
    let mut letters = text.chars().filter(|letter| letter.is_alphabetic()).peekable();
    letters.peek().is_some() && letters.all(|letter| ('\u{590}'..='\u{8FF}').contains(&letter))
}
