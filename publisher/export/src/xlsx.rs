//! A workbook of tables, in Office Open XML.

use std::collections::BTreeSet;

use bimpub_bimml::{Diagnostic, Diagnostics, Place, Result};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError};

/// Excel's limits, in UTF-16 units.
const LONGEST_NAME: usize = 31;
const LONGEST_TEXT: usize = 32_767;
/// A column is no narrower and no wider than this, in characters.
const WIDTHS: [usize; 2] = [8, 60];

/// One worksheet.
pub struct Spread {
    pub title: String,
    pub heads: Vec<String>,
    pub rows: Vec<Vec<Datum>>,
}

/// What a cell holds.
pub enum Datum {
    Text(String),
    /// With the count of decimals to show, if that is fixed.
    Number(f64, Option<usize>),
    /// A number of inches, shown with a fraction.
    Inches(f64),
}

/// Writes a worksheet for each table. The same tables give the same bytes.
pub fn xlsx(title: &str, tables: &[Spread], diagnostics: &mut Diagnostics) -> Result<Vec<u8>> {
    workbook(title, tables, diagnostics).map_err(|error| {
        Diagnostic::error(&Place::Nowhere, format!("the workbook cannot be written: {error}"))
            .hint("`--format csv` has no limits")
    })
}

fn workbook(title: &str, tables: &[Spread], diagnostics: &mut Diagnostics) -> Result<Vec<u8>, XlsxError> {
    // The date would otherwise be the clock's.
    let date = ExcelDateTime::from_ymd(2000, 1, 1)?;
    let title = in_xml(title).replace(char::is_control, " ");
    let mut workbook = Workbook::new();
    workbook.set_properties(&DocProperties::new().set_title(title).set_creation_datetime(&date));

    // Excel keeps this name for itself.
    let mut taken = BTreeSet::from(["history".to_owned()]);
    for table in tables {
        let sheet = workbook.add_worksheet();
        sheet.set_name(free_name(&in_xml(&table.title), &mut taken))?;
        fill(sheet, table, diagnostics)?;
    }
    workbook.save_to_buffer()
}

fn fill(sheet: &mut Worksheet, table: &Spread, diagnostics: &mut Diagnostics) -> Result<(), XlsxError> {
    let plain = Format::new().set_align(FormatAlign::Top);
    let shown_as = |code: &str| plain.clone().set_num_format(code);
    // With the format of text, what a cell holds stays text when it is edited too.
    let text_format = shown_as("@");
    let lines_format = text_format.clone().set_text_wrap();
    let head_format = lines_format.clone().set_bold();

    for (column, head) in (0..).zip(&table.heads) {
        sheet.write_string_with_format(0, column, in_xml(start_of(head, LONGEST_TEXT)), &head_format)?;
        sheet.set_column_width(column, column_width(table, column.into()) as f64)?;
    }

    for (row, cells) in (1..).zip(&table.rows) {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Datum::Text(text) if text.is_empty() => continue,
                Datum::Text(text) => {
                    let kept = start_of(text, LONGEST_TEXT);
                    if kept.len() < text.len() {
                        let cause = format!("a cell of `{}` is cut to the length that Excel takes", table.title);
                        diagnostics.push(Diagnostic::warning(&Place::Nowhere, cause).hint("CSV has it whole"));
                    }
                    let format = if text.contains('\n') { &lines_format } else { &text_format };
                    sheet.write_string_with_format(row, column, in_xml(kept), format)?
                }
                Datum::Number(number, None) => sheet.write_number_with_format(row, column, *number, &plain)?,
                Datum::Number(number, Some(decimals)) => {
                    sheet.write_number_with_format(row, column, *number, &shown_as(&format!("{:.decimals$}", 0.0)))?
                }
                Datum::Inches(inches) => {
                    sheet.write_number_with_format(row, column, *inches, &shown_as("# ??/??\\\""))?
                }
            };
        }
    }

    sheet.set_freeze_panes(1, 0)?;
    sheet.autofilter(0, 0, table.rows.len() as u32, table.heads.len().saturating_sub(1) as u16)?;
    Ok(())
}

/// The writer escapes control characters, but not these two, which XML cannot hold either.
fn in_xml(text: &str) -> String {
    text.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}

/// In characters, with room for the button of the filter.
fn column_width(table: &Spread, column: usize) -> usize {
    const BUTTON: usize = 3;

    let texts = table.rows.iter().filter_map(|row| match row.get(column)? {
        Datum::Text(text) => Some(text),
        _ => None,
    });
    let lines = texts.chain([&table.heads[column]]).flat_map(|text| text.lines());
    (lines.map(|line| line.chars().count()).max().unwrap_or(0) + BUTTON).clamp(WIDTHS[0], WIDTHS[1])
}

/// A name that Excel takes for a worksheet, and that no other has in any letter case.
fn free_name(title: &str, taken: &mut BTreeSet<String>) -> String {
    let is_refused = |letter: char| letter.is_control() || r"[]:*?/\".contains(letter);
    let words = Vec::from_iter(title.split(is_refused).flat_map(str::split_whitespace)).join(" ");

    let named = |count: usize| {
        let suffix = if count > 1 { format!(" ({count})") } else { String::new() };
        let stem = start_of(&words, LONGEST_NAME - suffix.len()).trim_matches(['\'', ' ']);
        format!("{}{suffix}", if stem.is_empty() { "Table" } else { stem })
    };
    (1..).map(named).find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
}

/// As much of a text as goes into so many UTF-16 units.
fn start_of(text: &str, most_units: usize) -> &str {
    let mut units = 0;
    let end = text.find(|letter: char| {
        units += letter.len_utf16();
        units > most_units
    });
    &text[..end.unwrap_or(text.len())]
}
