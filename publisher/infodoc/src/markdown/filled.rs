//! The text that is parsed, and the place in its file that each part of it comes from.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use bimpub_bimml::{Place, Source};

/// A Markdown file as it is, or as a template and the dialects have changed it.
pub enum Filled {
    AsWritten(Arc<Source>),
    Rendered {
        name: Arc<str>,
        text: String,
        /// Offsets in the text, each with the line that its line came from.
        lines: Vec<(usize, usize)>,
    },
    Edited {
        earlier: Box<Self>,
        text: String,
        /// The bytes of each replacement, and those of the earlier text that it stands for.
        replaced: Vec<[Range<usize>; 2]>,
    },
}

/// Replacements of parts of a text, in any order. One that overlaps an earlier part is not made.
#[derive(Default)]
pub struct Edits(Vec<(Range<usize>, String)>);

impl Edits {
    pub fn replace(&mut self, bytes: Range<usize>, by: impl Into<String>) {
        self.0.push((bytes, by.into()));
    }

    /// The text with the edits made, which count from its byte `start`, and what each has replaced.
    pub fn apply(mut self, text: &str, start: usize) -> (String, Vec<[Range<usize>; 2]>) {
        // At one byte an insertion comes first, and then the longest replacement wins.
        self.0.sort_by_key(|(bytes, _)| (bytes.start, !bytes.is_empty(), Reverse(bytes.end)));
        let mut edited = String::with_capacity(text.len() + text.len() / 8);
        let mut replaced = Vec::new();
        let mut done = 0;
        for (bytes, by) in self.0 {
            let bytes = start + bytes.start..start + bytes.end;
            if bytes.start >= done {
                edited.extend([&text[done..bytes.start], &by]);
                done = bytes.end;
                replaced.push([edited.len() - by.len()..edited.len(), bytes]);
            }
        }
        (edited + &text[done..], replaced)
    }
}

impl Filled {
    /// The Markdown to parse, with its front matter. Values that a template has put in are shielded.
    pub fn text(&self) -> &str {
        match self {
            Self::AsWritten(source) => &source.text,
            Self::Rendered { text, .. } | Self::Edited { text, .. } => text,
        }
    }

    /// Makes edits that count from byte `start`.
    pub fn edited(self, start: usize, edits: Edits) -> Self {
        if edits.0.is_empty() {
            return self;
        }
        let (text, replaced) = edits.apply(self.text(), start);
        Self::Edited { earlier: Box::new(self), text, replaced }
    }

    /// Finds where a byte of `text` came from: its exact offset in a plain file, and only its line in a template.
    pub fn place(&self, offset: usize) -> Place {
        match self {
            Self::AsWritten(source) => Place::Offset(source.clone(), offset),
            Self::Rendered { name, lines, .. } => {
                let known = lines[..lines.partition_point(|&(start, _)| start <= offset)].last();
                Place::Line(name.clone(), known.map_or(1, |&(_, line)| line))
            }
            Self::Edited { earlier, replaced, .. } => {
                earlier.place(match replaced[..replaced.partition_point(|[new, _]| new.start <= offset)].last() {
                    Some([new, old]) if offset < new.end => old.start,
                    Some([new, old]) => old.end + offset - new.end,
                    None => offset,
                })
            }
        }
    }
}
