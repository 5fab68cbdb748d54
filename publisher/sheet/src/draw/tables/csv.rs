//! A table as plain records, and as CSV (RFC 4180).

use super::Table;
use super::breaks::SOFT_HYPHEN;
use super::content::{Cell, Head, RowKind};

impl Table {
    /// The titles of the columns of its [`records`](Self::records).
    pub fn record_titles(&self) -> Vec<String> {
        let [group_title, ids_title] = self.content.csv_titles.clone();
        let group_title = self.is_grouped().then_some(group_title);
        group_title.into_iter().chain(self.content.heads.iter().map(title)).chain([ids_title]).collect()
    }

    /// A record for each row, with its ids last. A group's heading is a column, and totals are left to the spreadsheet.
    pub fn records(&self) -> Vec<Vec<Cell>> {
        let mut records = Vec::new();
        let mut group = self.is_grouped().then_some(Cell::Blank);
        for row in &self.content.rows {
            match &row.kind {
                RowKind::Heading(heading) => group = Some(Cell::Text(heading.clone())),
                RowKind::Total(_) => {}
                RowKind::Item => {
                    let elements = row.about.iter().map(|about| about.lasting_id.as_deref().unwrap_or(&about.id));
                    let ids: Vec<_> = elements.chain(row.sheet.iter().map(|sheet| sheet.as_str())).collect();
                    records.push(group.iter().chain(&row.cells).cloned().chain([Cell::Text(ids.join(" "))]).collect());
                }
            }
        }
        records
    }

    /// The titles and the records as the text of a CSV file.
    pub fn csv(&self) -> String {
        let line = |fields: Vec<String>| fields.join(",") + "\r\n";
        let written = |cell: &Cell| match cell {
            Cell::Number(..) => cell.to_string(),
            _ => field(&cell.to_string()),
        };

        // The byte order mark tells spreadsheets that this is UTF-8.
        let mut text = format!("\u{FEFF}{}", line(self.record_titles().iter().map(|title| field(title)).collect()));
        text.extend(self.records().iter().map(|record| line(record.iter().map(written).collect())));
        text
    }

    fn is_grouped(&self) -> bool {
        self.content.rows.iter().any(|row| matches!(row.kind, RowKind::Heading(_)))
    }
}

fn title(head: &Head) -> String {
    let whole = Vec::from_iter(head.tiers().chain([&head.title]).map(String::as_str)).join(": ");
    whole.replace(SOFT_HYPHEN, "").replace('\n', " ")
}

/// An apostrophe keeps a spreadsheet from taking a text for a formula. Some split fields at semicolons and tabs too.
fn field(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    match text.contains([',', ';', '"', '\t', '\r', '\n']) {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
    }
}
