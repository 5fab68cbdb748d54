//! Mends the tables of pipes from which GitHub's rules would drop cells.

use std::ops::Range;

use super::{Row, covers};
use crate::markdown::filled::Edits;
use crate::markdown::formulas;
use crate::markdown::shield::shield;

pub(super) struct Table<'a> {
    header: Row<'a>,
    delimiter: Row<'a>,
    body: Vec<Row<'a>>,
}

/// Whether a line is one such as `|---|:-:|`.
pub(super) fn is_delimiter(line: &str) -> bool {
    line.bytes().all(|byte| matches!(byte, b'|' | b'-' | b':' | b' ')) && line.contains('|') && line.contains('-')
}

/// The bytes of all the bars that are not escaped.
fn all_bars(line: &str) -> impl Iterator<Item = usize> {
    memchr::memchr_iter(b'|', line.as_bytes()).filter(|&at| !line[..at].ends_with('\\'))
}

/// The bytes of the bars that stand outside code and formulas.
pub(super) fn bars(line: &str) -> Vec<usize> {
    let code = code_spans(line);
    let formulas = formulas::find(line, &code);
    all_bars(line).filter(|&at| !covers(&code, at) && !covers(&formulas, at)).collect()
}

fn code_spans(line: &str) -> Vec<Range<usize>> {
    let mut spans = Vec::new();
    let mut open = None::<Range<usize>>;
    let mut end = 0;
    while let Some(start) = line[end..].find('`').map(|at| end + at) {
        end = line.len() - line[start..].trim_start_matches('`').len();
        match open.take_if(|opening| opening.len() == end - start) {
            Some(opening) => spans.push(opening.start..end),
            None => _ = open.get_or_insert(start..end),
        }
    }
    spans
}

/// How many cells these bars cut a line into.
fn count(line: &str, bars: impl IntoIterator<Item = usize>) -> usize {
    bars.into_iter().filter(|&at| at > 0 && at + 1 < line.len()).count() + 1
}

impl<'a> Table<'a> {
    pub fn read(text: &'a str, delimiter: Row<'a>) -> Option<Self> {
        let has_bar = |row: &Row| row.body.contains('|');
        let header = delimiter.before(text).next().filter(has_bar)?;
        Some(Self { header, delimiter, body: delimiter.after(text).take_while(has_bar).collect() })
    }

    pub fn last(&self) -> Row<'a> {
        self.body.last().copied().unwrap_or(self.delimiter)
    }

    fn rows(&self) -> impl Iterator<Item = Row<'a>> {
        [self.header].into_iter().chain(self.body.iter().copied())
    }

    fn columns(&self) -> usize {
        count(self.delimiter.body, all_bars(self.delimiter.body))
    }

    /// Whether there may be anything to mend.
    pub fn is_irregular(&self) -> bool {
        let columns = self.columns();
        self.rows().any(|row| {
            count(row.body, all_bars(row.body)) > columns || row.body.contains('$') || row.body.contains(" ||")
        })
    }

    /// Gives the table as many columns as its longest row has. Says where that row is, if the header is shorter.
    pub fn mend(&self, edits: &mut Edits) -> Option<usize> {
        let columns = self.columns();
        let counts = Vec::from_iter(self.rows().map(|row| mend_row(row, columns, edits)));
        let most = counts.iter().copied().max().filter(|&most| most > columns)?;

        for (row, count, cell) in [(self.header, counts[0], "   |"), (self.delimiter, columns, "---|")] {
            let end = row.body_start() + row.body.len();
            let closing = if row.body.ends_with('|') { "" } else { " |" };
            edits.replace(end..end, [closing, &cell.repeat(most - count)].concat());
        }
        self.rows().zip(&counts).find(|&(_, &count)| count > counts[0]).map(|(row, _)| row.body_start())
    }
}

/// Keeps a row's cells apart and whole, and says how many it has.
fn mend_row(row: Row, columns: usize, edits: &mut Edits) -> usize {
    let line = row.body;
    let mut hide = |at: usize| edits.replace(row.body_start() + at..row.body_start() + at + 1, shield(&line[at..=at]));

    let mut cuts = Vec::from_iter(all_bars(line));
    let written = count(line, cuts.iter().copied());
    if written > columns {
        let code = code_spans(line);
        cuts.iter().filter(|&&at| covers(&code, at)).for_each(|&at| hide(at));
        cuts = bars(line);
    } else if written == columns {
        // Every bar is needed, so a dollar with no pair in its own cell is a price's.
        let starts = [0].into_iter().chain(cuts.iter().copied());
        for (start, end) in starts.zip(cuts.iter().copied().chain([line.len()])) {
            let dollars = line[start..end].match_indices('$').map(|(at, _)| start + at);
            let dollars = Vec::from_iter(dollars.filter(|&at| !line[..at].ends_with('\\')));
            if let [lone] = dollars[..] {
                hide(lone);
            }
        }
    }

    // In MultiMarkdown, further bars right after a cell widen it. A row without spaces has only empty cells there.
    let mut is_after_cell = false;
    for (index, &at) in cuts.iter().enumerate() {
        if index == 0 || cuts[index - 1] + 1 < at {
            is_after_cell = line[..at].ends_with(' ');
        } else if is_after_cell {
            edits.replace(row.body_start() + at..row.body_start() + at, " << ");
        }
    }
    count(line, cuts)
}
