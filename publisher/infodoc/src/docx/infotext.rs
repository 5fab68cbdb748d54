//! Spans as infotext. Every character of the author's is escaped here, so none can start a tag.

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::{escape_infotext, infotext_argument};

use super::flow::{Link, Marks, Picture, Piece, Span, words_of};
use crate::infotext::{Argument, command};

/// What the texts of one file can refer to.
pub struct Names<'a> {
    /// What labels call the file.
    pub key: &'a str,
    /// The bookmarks of the body, each with the number of its block if we count that.
    pub bookmarks: BTreeMap<String, Option<String>>,
    pub notes: BTreeSet<String>,
}

impl Names<'_> {
    pub fn label(&self, bookmark: &str) -> String {
        format!("{}#{bookmark}", self.key)
    }

    pub fn note_label(&self, note: &str) -> String {
        self.label(&format!("^{note}"))
    }

    /// The infotext of the spans, without the white space and the breaks at their ends.
    pub fn text(&self, spans: &[Span]) -> String {
        let is_shown = |span: &Span| !span.is_blank();
        let start = spans.iter().position(is_shown).unwrap_or(0);
        let end = spans.iter().rposition(is_shown).map_or(0, |last| last + 1);
        let pieces = spans[start..end].chunk_by(|a, b| a.link == b.link).map(|linked| self.linked(linked));
        String::from_iter(pieces).trim_ascii().into()
    }

    /// A link whose bookmark is gone keeps its words, as in Word.
    fn linked(&self, spans: &[Span]) -> String {
        let inner = self.marked(spans);
        let bookmark = match &spans[0].link {
            None => return inner,
            Some(Link::Web(address)) => return tagged("xlink", &format!("{} ", infotext_argument(address)), &inner),
            Some(Link::Bookmark(name) | Link::Reference(name) | Link::Page(name)) => name,
        };
        let Some(number) = self.bookmarks.get(&**bookmark) else { return inner };

        let label = self.label(bookmark);
        let target = Argument::Word(label.clone());
        if matches!(spans[0].link, Some(Link::Page(_))) {
            return with_marks(spans[0].marks, command("xref", &[target, Argument::Key("page".into())]));
        }

        let words = words_of(spans);
        match number.as_ref().and_then(|number| around_number(&words, number)) {
            Some((before, after)) => {
                let reference = [escape_infotext(before), command("xref", &[target]), escape_infotext(after)];
                with_marks(spans[0].marks, reference.concat())
            }
            None => tagged("xlink", &format!("{} ", infotext_argument(&label)), &inner),
        }
    }

    fn marked(&self, spans: &[Span]) -> String {
        let stretch =
            |alike: &[Span]| with_marks(alike[0].marks, alike.iter().map(|span| self.piece(&span.piece)).collect());
        spans.chunk_by(|a, b| a.marks == b.marks).map(stretch).collect()
    }

    fn piece(&self, piece: &Piece) -> String {
        match piece {
            Piece::Words(words) => escape_infotext(&words.replace(|letter: char| letter.is_ascii_control(), " ")),
            Piece::Break => command("xbr", &[]),
            Piece::PageBreak => String::new(),
            Piece::Picture(picture) => image(picture),
            Piece::Formula { tex, is_display: true } => formula(tex, &["display"]),
            Piece::Formula { tex, .. } => formula(tex, &[]),
            Piece::Note(name) if self.notes.contains(name) => {
                command("xnote", &[Argument::Word(self.note_label(name))])
            }
            Piece::Note(_) => String::new(),
        }
    }
}

/// The words around the number in a reference such as `Table 3` or `(3)`, which has one word before it at most.
fn around_number<'w>(words: &'w str, number: &str) -> Option<(&'w str, &'w str)> {
    let (before, after) = words.rsplit_once(number)?;
    let word = before.trim_end_matches(['(', ' ', '\u{A0}']);
    let is_apart = word.len() < before.len() || before.is_empty();
    let is_label =
        word.trim_end_matches('.').chars().all(char::is_alphabetic) && matches!(after.trim(), "" | ")" | ".");
    (is_apart && is_label).then_some((before, after))
}

fn with_marks(marks: Marks, inner: String) -> String {
    Vec::from_iter(marks.tags()).into_iter().rev().fold(inner, |inner, tag| tagged(tag, "", &inner))
}

/// A space after a tag would belong to the tag, so the spaces at the ends stand outside it.
fn tagged(name: &str, argument: &str, inner: &str) -> String {
    let core = inner.trim_ascii();
    if core.is_empty() {
        return inner.into();
    }
    let before = &inner[..inner.len() - inner.trim_ascii_start().len()];
    let after = &inner[inner.trim_ascii_end().len()..];
    format!("{before}\\{name} {argument}{core}\\^{name}{after}")
}

pub fn formula(tex: &str, keys: &[&str]) -> String {
    let keys = keys.iter().map(|&key| Argument::Key(key.into()));
    command("xmath", &Vec::from_iter([Argument::Word(tex.into())].into_iter().chain(keys)))
}

fn image(Picture { name, size, description }: &Picture) -> String {
    let sides =
        size.iter().flatten().zip(["w", "h"]).map(|(side, key)| (key, ((side * 100.0).round() / 100.0).to_string()));
    let described = (!description.is_empty()).then(|| ("xalt", description.replace(char::is_control, " ")));
    let keys = sides.chain(described).flat_map(|(key, value)| [Argument::Key(key.into()), Argument::Word(value)]);
    command("image", &Vec::from_iter([Argument::Word(name.clone())].into_iter().chain(keys)))
}
