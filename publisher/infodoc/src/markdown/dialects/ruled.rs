//! Pandoc's simple and multiline tables, whose columns are marked by a ruler of dashes.

use std::ops::Range;

use super::Row;
use super::cells::{Cell, Table, align};

const MOST_HEADER_LINES: usize = 8;

/// Whether a line is two or more runs of dashes.
pub(super) fn is_ruler(line: &str) -> bool {
    is_dashes(line) && line.contains(' ')
}

fn is_dashes(line: &str) -> bool {
    line.starts_with("--") && line.bytes().all(|byte| matches!(byte, b'-' | b' '))
}

/// Reads the table that this line is the ruler of.
pub(super) fn read<'a>(text: &'a str, ruler: Row<'a>) -> Option<Table<'a>> {
    if !is_ruler(ruler.body) || ruler.after(text).next().is_none_or(Row::is_blank) {
        return None;
    }
    let is_inside = |row: &Row| !row.is_blank() && !row.body.starts_with("# ") && !row.body.starts_with("##");
    let mut header = Vec::from_iter(ruler.before(text).take_while(is_inside).take(MOST_HEADER_LINES + 2));
    let top = header.iter().position(|row| is_dashes(row.body)).and_then(|at| header.drain(at..).next());
    header.reverse();
    if top.is_none() && header.len() > 1 {
        return None;
    }

    // A lone header's table ends at a blank line. Any other needs a rule under it.
    let is_simple = top.is_none() && header.len() == 1;
    let goes_on = |row: &Row| !is_dashes(row.body) && (is_inside(row) || (row.is_blank() && !is_simple));
    let body = Vec::from_iter(ruler.after(text).take_while(goes_on));
    let bottom = body.last()?.after(text).next().filter(|row| is_dashes(row.body));
    let last = bottom.or(body.last().copied().filter(|_| is_simple))?;

    let margin = ruler.lead.rfind('>').map_or(0, |at| at + 1);
    let columns = Vec::from_iter(words(ruler, margin).into_iter().map(|(place, _)| place));
    let cells = |lines: &[Row]| {
        let lines = Vec::from_iter(lines.iter().map(|&line| cut(line, margin, &columns)));
        Vec::from_iter((0..columns.len()).map(|column| Cell::of_words(lines.iter().map(|line| &*line[column].1))))
    };

    let mut rows = Vec::from_iter((!header.is_empty()).then(|| cells(&header)));
    if body.iter().any(|row| row.is_blank()) {
        rows.extend(body.split(|row| row.is_blank()).filter(|lines| !lines.is_empty()).map(cells));
    } else {
        rows.extend(body.chunks(1).map(cells));
    }

    // A column is aligned to the side at which its first text is flush with the dashes.
    let model = cut(*header.first().or(body.first())?, margin, &columns);
    let aligns = columns.iter().zip(model).map(|(column, (place, text))| match text.is_empty() {
        true => "",
        false => align(place.end < column.end, place.start > column.start),
    });
    let first = top.or(header.first().copied()).unwrap_or(ruler);
    let lead = [first.lead, ruler.lead].into_iter().min_by_key(|lead| lead.len())?;
    let header_rows = usize::from(!header.is_empty());
    Some(Table { first: Row { lead, ..first }, end: last.end(), aligns: aligns.collect(), header_rows, rows })
}

/// The words of a line after its `margin` of bytes, each with the characters that it takes.
fn words(row: Row<'_>, margin: usize) -> Vec<(Range<usize>, &str)> {
    const TAB: usize = 4;

    let mut found = Vec::new();
    let mut position = 0;
    for piece in row.whole.get(margin..).unwrap_or_default().split_inclusive([' ', '\t']) {
        let word = piece.trim_end_matches([' ', '\t']);
        let end = position + word.chars().count();
        found.extend((!word.is_empty()).then_some((position..end, word)));
        position = if piece.ends_with('\t') { (end + 1).next_multiple_of(TAB) } else { end + 1 };
    }
    found
}

/// What a line has in each column. No word is cut: one that sticks out goes where most of it is.
fn cut(row: Row, margin: usize, columns: &[Range<usize>]) -> Vec<(Range<usize>, String)> {
    let words = words(row, margin);
    let phrases = Vec::from_iter(words.chunk_by(|a, b| b.0.start == a.0.end + 1));
    let mut cells = vec![(0..0, String::new()); columns.len()];
    for (index, phrase) in phrases.iter().enumerate() {
        for (place, word) in *phrase {
            let middle = (place.start + place.end - 1) / 2;
            let column = match phrases.len() == columns.len() {
                true => index,
                false => columns.partition_point(|column| column.start <= middle).saturating_sub(1),
            };
            let (taken, text) = &mut cells[column];
            *taken = if text.is_empty() { place.clone() } else { taken.start..place.end };
            text.extend([if text.is_empty() { "" } else { " " }, word]);
        }
    }
    cells
}
