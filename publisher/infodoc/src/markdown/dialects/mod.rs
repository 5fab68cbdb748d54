//! What pandoc, GitHub, MkDocs and LaTeX write and CommonMark lacks, rewritten as CommonMark with HTML in it.
//!
//! The elements `x-item`, `x-note` and `x-notice` say what HTML has no word for. A text that uses no dialect is only
//! scanned, and is not copied.

mod blocks;
mod cells;
mod grid;
mod inline;
mod latex;
mod lists;
mod mathml;
mod pipes;
mod ruled;

use std::cell::OnceCell;
use std::ops::Range;

use bimpub_bimml::{Diagnostic, Diagnostics, list_some};

use super::filled::{Edits, Filled};
use super::formulas;

/// How many bytes are searched for the other end of a span or a note.
const LONGEST_SPAN: usize = 8192;

/// Rewrites the Markdown that starts at byte `start`, and puts `opening` before it.
pub fn rewrite(filled: Filled, start: usize, opening: String, diagnostics: &mut Diagnostics) -> Filled {
    let mut edits = Edits::default();
    if !opening.is_empty() {
        edits.replace(0..0, opening);
    }
    let filled = filled.edited(start, edits);

    let mut remarks = Remarks::default();
    let edits = blocks::edits(&filled.text()[start..], 0, &mut remarks);
    remarks.report(&filled, start, diagnostics);
    let filled = filled.edited(start, edits);

    let edits = inline::edits(&filled.text()[start..]);
    filled.edited(start, edits)
}

/// What the author is to be told, each with its byte.
#[derive(Default)]
struct Remarks {
    /// Commands of LaTeX that do nothing here.
    commands: Vec<(usize, String)>,
    /// Rows that have more cells than the header of their table.
    long_rows: Vec<usize>,
    stray_dollars: Vec<usize>,
}

impl Remarks {
    fn report(self, filled: &Filled, start: usize, diagnostics: &mut Diagnostics) {
        if let Some((at, _)) = self.commands.first() {
            let mut names = Vec::from_iter(self.commands.iter().map(|(_, name)| format!("`\\{name}`")));
            names.sort_unstable();
            names.dedup();
            let cause = format!("these commands of LaTeX are passed over: {}", list_some(names));
            let hint = "the document's style and layout set its type, spacing and page numbers";
            diagnostics.push(Diagnostic::warning(&filled.place(start + at), cause).hint(hint));
        }
        for at in self.stray_dollars {
            let warning = Diagnostic::warning(&filled.place(start + at), "this `$$` has no pair, and is left out");
            diagnostics.push(warning.hint("a formula has no blank line in it"));
        }
        for at in self.long_rows {
            let cause = "this row has more cells than the header, so the table gets a further column";
            let hint = "give that column a header, or write `\\|` for a bar inside a cell";
            diagnostics.push(Diagnostic::warning(&filled.place(start + at), cause).hint(hint));
        }
    }
}

/// The code, comments and formulas of a text. Finding them takes a parse, so it waits until something needs it.
struct Verbatim<'a> {
    text: &'a str,
    ranges: OnceCell<[Vec<Range<usize>>; 2]>,
}

impl<'a> Verbatim<'a> {
    fn new(text: &'a str) -> Self {
        Self { text, ranges: OnceCell::new() }
    }

    fn holds(&self, at: usize) -> bool {
        let kinds = self.ranges.get_or_init(|| {
            let code = formulas::code_ranges(self.text);
            [formulas::find(self.text, &code), code]
        });
        kinds.iter().any(|ranges| covers(ranges, at))
    }
}

/// Whether one of these ascending ranges holds the byte.
fn covers(ranges: &[Range<usize>], at: usize) -> bool {
    ranges.get(ranges.partition_point(|range| range.end <= at)).is_some_and(|range| range.start <= at)
}

/// One line of a text, without its line feed.
#[derive(Clone, Copy)]
struct Row<'a> {
    start: usize,
    /// The spaces and the marks of quotes that it starts with.
    lead: &'a str,
    /// The rest, without spaces at its end.
    body: &'a str,
    whole: &'a str,
}

impl<'a> Row<'a> {
    /// The line that starts at this byte, unless the text ends there.
    fn at(text: &'a str, start: usize) -> Option<Self> {
        let rest = text.get(start..).filter(|rest| !rest.is_empty())?;
        let whole = &rest[..memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len())];
        let (lead, body) = whole.split_at(whole.bytes().take_while(|byte| matches!(byte, b' ' | b'\t' | b'>')).count());
        Some(Self { start, lead, body: body.trim_ascii_end(), whole })
    }

    fn end(self) -> usize {
        self.start + self.whole.len()
    }

    fn body_start(self) -> usize {
        self.start + self.lead.len()
    }

    fn is_blank(self) -> bool {
        self.body.is_empty()
    }

    fn after(self, text: &'a str) -> impl Iterator<Item = Self> + Clone {
        std::iter::successors(Some(self), move |row| Self::at(text, row.end() + 1)).skip(1)
    }

    /// The lines above it, from the nearest.
    fn before(self, text: &'a str) -> impl Iterator<Item = Self> + Clone {
        let previous = move |row: &Self| {
            let above = &text[..row.start.checked_sub(1)?];
            Self::at(text, above.rfind('\n').map_or(0, |at| at + 1))
        };
        std::iter::successors(Some(self), previous).skip(1)
    }

    fn follows_blank(self, text: &'a str) -> bool {
        self.before(text).next().is_none_or(Self::is_blank)
    }
}

/// An attribute of an HTML tag, with the space before it.
fn attribute(name: &str, value: &str) -> String {
    // Nothing in it may be taken for markup by the later passes.
    format!(" {name}=\"{}\"", super::shield::shield(value))
}

/// The attributes of the HTML tag that stands for pandoc's braces.
fn attributes(braces: &super::attributes::Braces) -> String {
    let mut written = String::from_iter(braces.label.map(|label| attribute("id", label)));
    written += &attribute("class", &braces.classes.join(" "));
    written.extend(braces.pairs.iter().map(|(key, value)| attribute(key, value)));
    written
}

/// The byte of the bracket that closes the one which a text starts with, within one paragraph.
fn closing(text: &str, opening: u8, closing: u8) -> Option<usize> {
    let mut open = 0usize;
    let mut bytes = text.bytes().enumerate().take(LONGEST_SPAN);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'\n' if text[at + 1..].trim_start_matches(' ').starts_with('\n') => return None,
            _ if byte == opening => open += 1,
            _ if byte == closing && open == 1 => return Some(at),
            _ if byte == closing => open = open.checked_sub(1)?,
            _ => {}
        }
    }
    None
}
