//! A table that has been cut into cells, and its HTML.

use super::Row;
use crate::markdown::shield::shield;

pub(super) struct Table<'a> {
    pub first: Row<'a>,
    /// Where its last line ends.
    pub end: usize,
    /// For each column `left`, `center`, `right` or nothing.
    pub aligns: Vec<&'static str>,
    pub header_rows: usize,
    pub rows: Vec<Vec<Cell>>,
}

pub(super) struct Cell {
    /// Markdown.
    pub text: String,
    pub has_blocks: bool,
    pub columns: usize,
    pub rows: usize,
}

impl Cell {
    /// A cell of one paragraph, in which no line starts a list or any other block.
    pub fn of_words<'t>(lines: impl IntoIterator<Item = &'t str>) -> Self {
        let lines = lines.into_iter().map(str::trim).filter(|line| !line.is_empty());
        Self { text: Vec::from_iter(lines.map(as_words)).join("\n"), has_blocks: false, columns: 1, rows: 1 }
    }
}

fn as_words(line: &str) -> String {
    let marker = line.split(' ').next().unwrap_or_default();
    let is_number =
        marker.strip_suffix(['.', ')']).is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit()));
    if line == "---" {
        "—".into()
    } else if is_number || marker.bytes().all(|byte| b"-+*#=_~:|".contains(&byte)) {
        shield(marker) + &line[marker.len()..]
    } else if line.starts_with(['>', ':']) {
        shield(&line[..1]) + &line[1..]
    } else {
        line.into()
    }
}

/// How a column is aligned if its rule or its text is marked at the left, at the right, at both or at neither.
pub(super) fn align(left: bool, right: bool) -> &'static str {
    match (left, right) {
        (true, true) => "center",
        (true, false) => "left",
        (false, true) => "right",
        (false, false) => "",
    }
}

impl Table<'_> {
    /// The blank lines around each cell's text have it read as Markdown.
    pub fn html(&self) -> String {
        let mut html = String::from("<table>");
        html.extend(self.aligns.iter().map(|align| format!("<col align=\"{align}\">")));
        for (index, row) in self.rows.iter().enumerate() {
            let element = if index < self.header_rows { "th" } else { "td" };
            html += "<tr>";
            html.extend(row.iter().map(|Cell { text, columns, rows, .. }| {
                format!("<{element} colspan={columns} rowspan={rows}>\n\n{text}\n\n</{element}>")
            }));
        }
        html + "</table>"
    }
}
