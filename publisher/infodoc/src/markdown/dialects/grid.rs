//! Pandoc's grid tables, whose cells are boxes of `+`, `-` and `|`.

use std::ops::Range;

use super::cells::{Cell, Table, align};
use super::{Row, pipes};

/// A part of a line between two upright borders.
struct Segment<'a> {
    columns: Range<usize>,
    text: &'a str,
    /// Whether it is a level border, which ends the cells above it.
    is_rule: bool,
}

/// A cell whose lower border has not come yet.
struct Open<'a> {
    columns: Range<usize>,
    row: usize,
    lines: Vec<&'a str>,
}

/// Reads the table whose top border is this line.
pub(super) fn read<'a>(text: &'a str, top: Row<'a>) -> Option<Table<'a>> {
    let is_inside = |row: &Row| row.body.starts_with(['+', '|']);
    if !is_border(top.body) || top.before(text).next().is_some_and(|above| is_inside(&above)) {
        return None;
    }
    let mut lines = Vec::from_iter(top.after(text).take_while(is_inside));
    lines.truncate(lines.iter().rposition(|row| is_border(row.body)).filter(|&last| last > 0)? + 1);

    let borders = lines.iter().chain([&top]).flat_map(|row| corners(row.body));
    let mut edges = Vec::from_iter(borders.filter(|&edge| edge < top.body.len()));
    edges.sort_unstable();
    edges.dedup();

    let mut table =
        Table { first: top, end: lines.last()?.end(), aligns: Vec::new(), header_rows: 0, rows: Vec::new() };
    let mut above = segments(top.body, &edges)?;
    table.aligns = aligns(&above, edges.len() - 1);

    let mut open = Vec::<Open>::new();
    let mut closed = Vec::new();
    let mut row = 0;
    for (index, line) in lines.iter().enumerate() {
        let is_last = index + 1 == lines.len();
        let segments = segments(line.body, &edges).unwrap_or_else(|| out_of_line(line.body, &above, &open));
        row += usize::from(segments.iter().any(|segment| segment.is_rule));
        for segment in &segments {
            let overlaps =
                |cell: &Open| cell.columns.start < segment.columns.end && segment.columns.start < cell.columns.end;
            if segment.is_rule {
                closed.extend(open.extract_if(.., |cell| overlaps(cell)).map(|cell| (cell, row)));
            } else if let Some(cell) = open.iter_mut().find(|cell| overlaps(cell)) {
                cell.lines.push(segment.text);
            } else {
                open.push(Open { columns: segment.columns.clone(), row, lines: vec![segment.text] });
            }
        }

        if is_border(line.body) {
            if line.body.contains('=') && table.header_rows == 0 && !is_last {
                table.header_rows = row;
                table.aligns = if line.body.contains(':') { aligns(&segments, edges.len() - 1) } else { table.aligns };
            }
            above = segments;
        }
    }

    closed.extend(open.into_iter().map(|cell| (cell, row)));
    closed.sort_by_key(|(cell, _)| (cell.row, cell.columns.start));
    for (cell, end) in closed {
        table.rows.resize_with(table.rows.len().max(end).max(cell.row + 1), Vec::new);
        table.rows[cell.row].push(Cell { columns: cell.columns.len(), rows: end - cell.row, ..content(&cell.lines) });
    }
    Some(table)
}

fn is_rule(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| matches!(byte, b'-' | b'=' | b':'))
}

/// Whether a line is a border across the whole table.
fn is_border(line: &str) -> bool {
    let inner = line.strip_prefix('+').and_then(|rest| rest.strip_suffix('+'));
    inner.is_some_and(|inner| inner.split('+').all(is_rule))
}

/// The positions, in characters, of each `+` that a level border starts or ends at.
fn corners(line: &str) -> impl Iterator<Item = usize> {
    let is_corner = |at: usize| {
        let touches = ["--", "==", ":-", ":="].iter().any(|rule| line[at + 1..].starts_with(rule))
            || ["--", "==", "-:", "=:"].iter().any(|rule| line[..at].ends_with(rule));
        touches || line[at + 1..].starts_with("-+") || line[..at].ends_with("+-")
    };
    line.char_indices()
        .enumerate()
        .filter(move |&(_, (at, letter))| letter == '+' && is_corner(at))
        .map(|(position, _)| position)
}

/// Cuts a line at the edges where it has a border. Gives `None` if it does not keep to the grid.
fn segments<'a>(line: &'a str, edges: &[usize]) -> Option<Vec<Segment<'a>>> {
    let letters = Vec::from_iter(line.char_indices());
    let corners = Vec::from_iter(corners(line));
    let border = |(column, edge): (usize, &usize)| {
        let &(at, letter) = letters.get(*edge)?;
        (letter == '|' || corners.binary_search(edge).is_ok()).then_some((column, at))
    };
    let cuts = Vec::from_iter(edges.iter().enumerate().filter_map(border));
    let is_whole = cuts.len() > 1 && cuts[0] == (0, 0) && cuts[cuts.len() - 1] == (edges.len() - 1, line.len() - 1);

    let segment = |ends: &[(usize, usize)]| {
        let text = &line[ends[0].1 + 1..ends[1].1];
        Segment { columns: ends[0].0..ends[1].0, text, is_rule: is_rule(text) && line[ends[0].1..].starts_with('+') }
    };
    let segments = Vec::from_iter(cuts.windows(2).map(segment));

    // A bar that has slipped from its edge leaves two cells looking like a merged one.
    let has_slipped = |segment: &Segment| segment.columns.len() > 1 && !pipes::bars(segment.text).is_empty();
    (is_whole && !segments.iter().any(has_slipped)).then_some(segments)
}

/// The segments of a line whose cells have outgrown their boxes, as a template's values do. Its bars are taken in turn.
fn out_of_line<'a>(line: &'a str, above: &[Segment], open: &[Open]) -> Vec<Segment<'a>> {
    let mut columns = Vec::from_iter(open.iter().map(|cell| cell.columns.clone()));
    let is_free = |segment: &&Segment| open.iter().all(|cell| !cell.columns.contains(&segment.columns.start));
    columns.extend(above.iter().filter(is_free).map(|segment| segment.columns.clone()));
    columns.sort_by_key(|columns| columns.start);
    if is_border(line) {
        return columns.into_iter().map(|columns| Segment { columns, text: "-", is_rule: true }).collect();
    }

    let inner = &line[1..];
    let inner = inner.strip_suffix('|').unwrap_or(inner);
    let mut ends = pipes::bars(inner);
    ends.truncate(columns.len().saturating_sub(1));
    ends.push(inner.len());

    let mut start = 0;
    let segment = |(columns, end): (Range<usize>, usize)| Segment {
        columns,
        text: &inner[std::mem::replace(&mut start, end + 1)..end],
        is_rule: false,
    };
    columns.into_iter().zip(ends).map(segment).collect()
}

fn aligns(border: &[Segment], count: usize) -> Vec<&'static str> {
    let mut aligns = vec![""; count];
    for segment in border {
        aligns[segment.columns.clone()].fill(align(segment.text.starts_with(':'), segment.text.ends_with(':')));
    }
    aligns
}

/// A cell of one line is only words, so that `- 5` and `1.` stay as they are.
fn content(lines: &[&str]) -> Cell {
    let filled = lines.iter().filter(|line| !line.trim().is_empty());
    if filled.clone().count() < 2 {
        return Cell::of_words(lines.iter().copied());
    }
    let indent = filled.map(|line| line.len() - line.trim_start_matches(' ').len()).min().unwrap_or(0);
    let lines = lines.iter().map(|line| line.trim_end().get(indent..).unwrap_or_default());
    Cell { text: Vec::from_iter(lines).join("\n"), has_blocks: true, columns: 1, rows: 1 }
}
