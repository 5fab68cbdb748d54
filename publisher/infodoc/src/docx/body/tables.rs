//! Tables, with the cells that are merged across and down.

use std::collections::BTreeMap;

use super::Walker;
use crate::docx::flow::{Cell, Flow, Paragraph, Piece, Span, Table};
use crate::docx::losses::Loss;
use crate::docx::xml::{Element, Node, unwrapped};

/// Word has at most 63 columns. A wider span is a fault, which resolving the table then names.
const WIDEST_SPAN: i32 = 1000;

impl<'a> Walker<'a> {
    pub(super) fn table(&mut self, node: Node<'a, 'a>) -> Table {
        let mut table = Table { bookmarks: std::mem::take(&mut self.paragraph.bookmarks), ..Table::default() };
        // For each column, the row and the position of the cell that started there last.
        let mut owners = BTreeMap::new();

        for row in unwrapped(node, "tr") {
            let properties = row.child("trPr");
            if properties.is_some_and(|properties| properties.child("del").is_some()) {
                self.losses.add(Loss::Changes);
                continue;
            }

            let is_header = properties.is_some_and(|properties| properties.is_on("tblHeader"));
            table.header_rows += usize::from(is_header && table.header_rows == table.rows.len());
            let skipped = properties.and_then(|properties| properties.number("gridBefore")).filter(|count| *count > 0);
            table.rows.push(Vec::from_iter(skipped.map(|count| cell(Vec::new(), 0, count))));
            self.row(row, &mut table.rows, &mut owners);
        }

        if table.rows.iter().all(Vec::is_empty) {
            table.rows.clear();
        }
        table.header_rows = header_rows(&table);
        table
    }

    /// Adds cells to the last of the rows.
    fn row(&mut self, node: Node<'a, 'a>, rows: &mut [Vec<Cell>], owners: &mut BTreeMap<usize, (usize, usize)>) {
        let row = rows.len() - 1;
        let mut column = rows[row].first().map_or(0, |skipped| usize::from(skipped.columns));

        for written in unwrapped(node, "tc") {
            let properties = written.child("tcPr");
            let continues =
                |name| properties.and_then(|own| own.child(name)).is_some_and(|own| own.get("val") != Some("restart"));
            let span = properties.and_then(|properties| properties.number("gridSpan")).unwrap_or(1);
            let flows = self.inner_flows(written);
            let new = cell(self.lines(flows), column, span);
            column += usize::from(new.columns);

            let above = owners.get(&new.column).copied().filter(|&(top, at)| {
                let owner = &rows[top][at];
                continues("vMerge") && top + owner.rows as usize == row && owner.columns == new.columns
            });
            match (above, rows[row].len()) {
                (Some((top, at)), _) => {
                    rows[top][at].rows += 1;
                    rows[top][at].paragraphs.extend(new.paragraphs);
                }
                (None, count @ 1..) if continues("hMerge") => {
                    let left = &mut rows[row][count - 1];
                    left.columns = left.columns.saturating_add(new.columns);
                    left.paragraphs.extend(new.paragraphs);
                }
                (None, count) => {
                    owners.insert(new.column, (row, count));
                    rows[row].push(new);
                }
            }
        }
    }

    /// The paragraphs of a cell. Each row of a table in it becomes one.
    fn lines(&mut self, flows: Vec<Flow>) -> Vec<Paragraph> {
        let mut lines = Vec::new();
        for flow in flows {
            match flow {
                Flow::Paragraph(paragraph) => lines.push(paragraph),
                Flow::Table(inner) => {
                    self.losses.add(Loss::InnerTable);
                    lines.extend(inner.rows.into_iter().map(as_line));
                }
                _ => {}
            }
        }
        lines
    }
}

fn cell(paragraphs: Vec<Paragraph>, column: usize, span: i32) -> Cell {
    Cell { paragraphs, column, columns: span.clamp(1, WIDEST_SPAN) as u16, rows: 1 }
}

fn as_line(cells: Vec<Cell>) -> Paragraph {
    let mut line = Paragraph::default();
    for (column, cell) in cells.into_iter().enumerate() {
        for (at, paragraph) in cell.paragraphs.into_iter().enumerate() {
            let separator = if column > 0 && at == 0 { " | " } else { " " };
            line.spans.push(Span::plain(Piece::Words(separator.into())));
            line.spans.extend(paragraph.spans);
            line.bookmarks.extend(paragraph.bookmarks);
        }
    }
    line
}

/// Few authors mark the rows that repeat, so a first row in bold is a header too. It takes in all rows that its
/// cells reach down to, since no cell may lie in both parts.
fn header_rows(table: &Table) -> usize {
    let is_bold = |row: &Vec<Cell>| {
        let mut spans = row.iter().flat_map(|cell| &cell.paragraphs).flat_map(Paragraph::shown).peekable();
        let is_plain =
            |span: &Span| matches!(span.piece, Piece::Words(_)) && span.marks.tags().all(|tag| tag != "strong");
        spans.peek().is_some() && !spans.any(is_plain)
    };
    let mut count = match &table.rows[..] {
        [first, .., last] if table.header_rows == 0 && is_bold(first) && !is_bold(last) => 1,
        _ => table.header_rows,
    };

    for (row, cells) in table.rows.iter().enumerate() {
        if row < count {
            count = cells.iter().map(|cell| row + cell.rows as usize).fold(count, usize::max);
        }
    }
    count.min(table.rows.len())
}
