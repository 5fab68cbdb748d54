//! The worksheets of an XLSX file.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Cursor;

use bimpub_bimml::container::Archive;
use bimpub_bimml::{Diagnostic, Place, Result, guarded, list_some, suggestion};
use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::grid::{Grid, Origin};
use super::{MOST_CELLS, too_sparse};
use crate::calendar::DAY;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;
/// The cells of a worksheet, by row and column.
type Cells = BTreeMap<(u32, u32), Cell>;

#[derive(Clone)]
struct Cell {
    text: String,
    is_number: bool,
}

/// The worksheet with this name or number, or else the only visible one that `holds_table`.
pub fn read(bytes: &[u8], file: &Place, sheet: Option<&str>, holds_table: &dyn Fn(&Grid) -> bool) -> Result<Grid> {
    check_archive(bytes, file)?;
    guarded(file, || {
        let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(|error| unreadable(file, error))?;
        let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let sheets = Vec::from_iter(sheets.cloned());
        let visible = sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
        let visible = Vec::from_iter(visible.map(|sheet| sheet.name.as_str()));

        let Some(wanted) = sheet else { return only_table(&mut workbook, &visible, file, holds_table) };
        let mut names = sheets.iter().map(|sheet| sheet.name.as_str());
        let named = names.find(|name| name.trim().to_lowercase() == wanted.to_lowercase());
        let numbered = || visible.get(wanted.parse::<usize>().ok()?.checked_sub(1)?).copied();
        let name = named.or_else(numbered).ok_or_else(|| {
            let hint = suggestion(wanted, visible.iter().copied());
            Diagnostic::error(file, format!("the workbook has no sheet `{wanted}`")).hint(hint)
        })?;
        grid(&mut workbook, name, file)
    })
}

/// Unpacks all parts once, so that a workbook is held to the limits of any other archive.
fn check_archive(bytes: &[u8], file: &Place) -> Result<()> {
    let (mut archive, entries) = Archive::open(bytes, file)?;
    if !entries.iter().any(|entry| entry.name.to_lowercase().ends_with("workbook.xml")) {
        return Err(other_format(file));
    }
    archive.unpack(&entries).map(drop)
}

/// The error for a spreadsheet that is no XLSX.
pub fn other_format(file: &Place) -> Diagnostic {
    Diagnostic::error(file, "workbooks in the XLS, XLSB and ODS formats, and those with a password, are not read")
        .hint("save it as XLSX without a password, or as CSV")
}

/// The error for a workbook that is damaged.
pub fn unreadable(file: &Place, error: impl Display) -> Diagnostic {
    Diagnostic::error(file, format!("the workbook is damaged: {error}")).hint("save it again as XLSX, or as CSV")
}

fn only_table(
    workbook: &mut Workbook,
    names: &[&str],
    file: &Place,
    holds_table: &dyn Fn(&Grid) -> bool,
) -> Result<Grid> {
    let mut sheets = Vec::new();
    for name in names {
        sheets.push((name, grid(workbook, name, file)?));
    }
    if sheets.iter().any(|(_, grid)| holds_table(grid)) {
        sheets.retain(|(_, grid)| holds_table(grid));
        if sheets.len() > 1 {
            let names = list_some(sheets.iter().map(|(name, _)| format!("`{name}`")));
            let hint = format!("choose one for a chart with `?sheet={}`, or hide the others", sheets[0].0);
            return Err(Diagnostic::error(file, format!("the workbook has tables on the sheets {names}")).hint(hint));
        }
    }

    // Among sheets that have no numbers, the fullest tells best what is wrong.
    let fullest = sheets.into_iter().map(|(_, grid)| grid).max_by_key(Grid::cell_count);
    fullest.ok_or_else(|| unreadable(file, "it has no visible worksheet"))
}

fn grid(workbook: &mut Workbook, name: &str, file: &Place) -> Result<Grid> {
    let mut cells = cells(workbook, name).map_err(|error| unreadable(file, error))?;
    let merged = workbook.merge_cells_by_sheet_name(name).map_err(|error| unreadable(file, error))?;

    // A cell that is merged downwards holds for each of its rows. One that is merged across stays in its first column.
    let mut rows = Vec::from_iter(cells.keys().map(|(row, _)| *row));
    rows.dedup();
    let mut copies = 0;
    for area in merged {
        let Some(cell) = cells.get(&area.start).cloned() else { continue };
        let below = &rows[rows.partition_point(|row| *row <= area.start.0)..];
        for row in below.iter().take_while(|row| **row <= area.end.0) {
            copies += 1 + cell.text.len();
            if copies > MOST_CELLS {
                return Err(too_sparse(file));
            }
            cells.entry((*row, area.start.1)).or_insert_with(|| cell.clone());
        }
    }

    let first_column = cells.keys().map(|(_, column)| *column).min().unwrap_or(0);
    let origin = Origin::Worksheet { file: file.clone(), name: name.into(), first_column: first_column as usize };
    let mut grid = Grid::new(origin);
    let mut next_row = 0;
    for row in rows {
        if row > next_row {
            grid.end_row(next_row as usize);
        }
        let mut next_column = first_column;
        for (&(_, column), cell) in cells.range((row, 0)..=(row, u32::MAX)) {
            if grid.cell_count() + (column - next_column) as usize > MOST_CELLS {
                return Err(too_sparse(file));
            }
            (next_column..column).for_each(|_| grid.push(""));
            grid.push_as(&cell.text, cell.is_number);
            next_column = column.saturating_add(1);
        }
        grid.end_row(row as usize);
        next_row = row.saturating_add(1);
    }
    Ok(grid)
}

fn cells(workbook: &mut Workbook, name: &str) -> Result<Cells, XlsxError> {
    let mut cells = Cells::new();
    let mut reader = workbook.worksheet_cells_reader(name)?;
    while let Some((cell, style)) = reader.next_cell_with_style_id()? {
        let format = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
        let cell_text = text(cell.get_value(), format.map_or("", |format| &format.format_code));
        if !cell_text.trim().is_empty() {
            let is_number = matches!(cell.get_value(), DataRef::Int(_) | DataRef::Float(_));
            cells.insert(cell.get_position(), Cell { text: cell_text, is_number });
        }
    }

    // A program that writes formulas may leave their results for a spreadsheet to work out. Those are no gaps.
    drop(reader);
    let mut reader = workbook.worksheet_cells_reader(name)?;
    let mut formulas = Vec::new();
    while let Some(formula) = reader.next_formula()? {
        if !formula.get_value().is_empty() {
            formulas.push(formula);
        }
    }
    if !formulas.iter().any(|formula| cells.contains_key(&formula.get_position())) {
        for formula in formulas {
            cells.insert(formula.get_position(), Cell { text: format!("={}", formula.get_value()), is_number: false });
        }
    }
    Ok(cells)
}

/// A cell as a CSV would have it, but with all its digits.
fn text(value: &DataRef, format: &str) -> String {
    match value {
        DataRef::Int(number) => number_text(*number as f64, format),
        DataRef::Float(number) => number_text(*number, format),
        DataRef::DateTime(moment) => moment_text(moment),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

/// Writes a number with the per cent sign or the unit that its format shows, such as `0.0 "kN"`.
fn number_text(number: f64, format: &str) -> String {
    let for_positive = format.split(';').next().unwrap_or_default();
    let parts = Vec::from_iter(for_positive.split('"'));

    // Every other part is quoted, and says nothing about the number.
    if parts.iter().step_by(2).any(|code| code.replace("\\%", "").contains('%')) {
        // Rounding to the digits that a spreadsheet keeps undoes the noise of the multiplication.
        let per_cent: f64 = format!("{:.14e}", number * 100.0).parse().unwrap_or(number);
        return format!("{per_cent}%");
    }

    // A comma after the digits shows thousands, so the words after it are not the unit of the stored number.
    match parts[..] {
        [digits, unit, ""] if digits.trim_end_matches([' ', '\\']).ends_with(['0', '#', 'l']) => {
            format!("{number} {}", unit.trim())
        }
        _ => number.to_string(),
    }
}

fn moment_text(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    if days < 0.0 {
        return format!("#{days}");
    }
    if moment.is_duration() || days < 1.0 {
        let milliseconds = (days * DAY * 1000.0).round() as u64;
        let seconds = milliseconds / 1000;
        return format!("{}:{:02}:{:02}.{:03}", seconds / 3600, seconds / 60 % 60, seconds % 60, milliseconds % 1000);
    }

    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, 0) => format!("{year:04}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, milli) => {
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
    }
}
