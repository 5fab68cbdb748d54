//! A worksheet or a CSV file as a table of a document, with each cell as its program shows it.

mod number_format;
mod package;
mod worksheet;

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::container::is_zip;
use bimpub_bimml::settings::Settings;
use bimpub_bimml::{
    CellAlign, CellForm, Diagnostic, Diagnostics, Files, Place, Result, Source, TableForm, decode_text,
    escape_infotext, guarded,
};

use self::package::Package;
use super::area::{Area, Position};
use super::delimited::{Sample, Splitter, stated_separator};
use super::number::parse_number;
use super::{COMPOUND_FILE, extension, workbook};
use crate::Options;

/// The endings of the files that a document can show as tables. The last ones are only refused with a clear message.
pub const SHOWN_TABLE_EXTENSIONS: [&str; 7] = ["xlsx", "xlsm", "csv", "tsv", "xls", "xlsb", "ods"];
const MOST_SHOWN_CELLS: usize = 2_000_000;

/// A file with a table, and what the document asks of it.
pub struct ShownTable<'a> {
    pub path: &'a str,
    pub bytes: &'a [u8],
    /// `sheet`, `range` and `header`.
    pub options: Options,
    /// Whether numbers and dates are written as a spreadsheet in Russian writes them.
    pub is_russian: bool,
}

/// The cells of a sheet that hold anything, and how it is laid out.
#[derive(Default)]
struct Sheet {
    cells: BTreeMap<Position, Cell>,
    merged: Vec<Area>,
    hidden_rows: BTreeSet<u32>,
    hidden_columns: Vec<std::ops::RangeInclusive<u32>>,
}

struct Cell {
    infotext: String,
    is_number: bool,
    align: CellAlign,
    /// Whether it has a formula that no program has worked out.
    lacks_result: bool,
}

/// The numbers and the names of a workbook's visible sheets that hold anything. A CSV file has none.
pub fn sheet_names(path: &str, bytes: &[u8]) -> Result<Vec<(usize, String)>> {
    let file = Place::file(path);
    if !is_zip(bytes) {
        return Ok(Vec::new());
    }
    guarded(&file, || Package::open(bytes, &file)?.filled_sheets())
}

impl ShownTable<'_> {
    /// Hidden rows and columns are left out, and so are those that are empty throughout.
    pub fn read(&self, assets: &dyn Files, diagnostics: &mut Diagnostics) -> Result<TableForm> {
        self.options.allow(&["sheet", "range", "header"])?;
        let file = Place::file(self.path);
        let (sheet, area) = match extension(self.path).as_str() {
            _ if is_zip(self.bytes) => guarded(&file, || self.worksheet(&file))?,
            "csv" | "tsv" if !self.bytes.starts_with(COMPOUND_FILE) => {
                (self.delimited(assets, diagnostics)?, self.area()?)
            }
            _ => return Err(workbook::other_format(&file)),
        };

        let shown = Shown::new(&sheet, area.unwrap_or(Area::ALL));
        if let Some((position, _)) = shown.cells().find(|(_, cell)| cell.lacks_result) {
            let cause = format!("the formula in the cell {position} has no result, so it is shown as it is typed");
            diagnostics.push(Diagnostic::warning(&file, cause).hint("open the file in a spreadsheet, and save it"));
        }
        if shown.rows.is_empty() {
            let cause = if area.is_some() { "the range has no cell that holds anything" } else { "the table is empty" };
            return Err(Diagnostic::error(&file, cause).hint("name another `sheet` or `range`"));
        }
        if shown.rows.len().saturating_mul(shown.columns.len()) > MOST_SHOWN_CELLS {
            let cause = format!("the table has more than the limit of {MOST_SHOWN_CELLS} cells");
            return Err(Diagnostic::error(&file, cause).hint("show a part of it, with `?range=A1:F40`"));
        }

        let count = |text: &str| text.parse().map_err(|_| Options::error("header", text, "give a number of rows"));
        Ok(shown.table(self.options.get("header").map(count).transpose()?))
    }

    fn area(&self) -> Result<Option<Area>> {
        let read = |text| Area::parse(text).ok_or_else(|| Options::error("range", text, "write it as `A1:F40`"));
        self.options.get("range").map(read).transpose()
    }

    fn worksheet(&self, file: &Place) -> Result<(Sheet, Option<Area>)> {
        let package = Package::open(self.bytes, file)?;
        let named = self.options.get("range").and_then(|name| package.named_area(name));
        let (name, area) = match &named {
            Some((sheet, area)) => (Some(sheet.as_str()), Some(*area)),
            None => (self.options.get("sheet"), self.area()?),
        };
        Ok((worksheet::read(&package, name, self.is_russian)?, area))
    }

    /// Every line is a row, and every cell stays as it is typed.
    fn delimited(&self, assets: &dyn Files, diagnostics: &mut Diagnostics) -> Result<Sheet> {
        let source = Source::new(self.path, decode_text(self.bytes.to_vec()));
        let vocabulary = Settings::load(assets, "styles/tables.json5")?.read(diagnostics)?;
        let guessed = || (Sample::new(&source, &vocabulary).separator_of_words(), 0);
        let (separator, stated_end) = stated_separator(&source.text).unwrap_or_else(guessed);

        let start = source.text.len() - source.text[stated_end..].trim_start_matches(['\r', '\n']).len();
        let mut splitter = Splitter { source: &source, separator, at: if stated_end > 0 { start } else { 0 } };
        let mut sheet = Sheet::default();
        let mut cells = Vec::new();
        for row in 0.. {
            if splitter.is_done() {
                break;
            }
            splitter.row(&mut cells)?;
            for (cell, column) in cells.iter().zip(0..).filter(|(cell, _)| !cell.text.trim().is_empty()) {
                let text = cell.text.trim();
                let is_number = parse_number(text).is_some();
                let cell = Cell { infotext: lines(text), is_number, align: CellAlign::Auto, lacks_result: false };
                sheet.cells.insert(Position { row, column }, cell);
            }
        }
        Ok(sheet)
    }
}

/// Plain text as infotext, with its line breaks.
fn lines(text: &str) -> String {
    Vec::from_iter(text.split('\n').map(|line| escape_infotext(line.trim_end_matches('\r')))).join("\\xbr\\^xbr")
}

/// The rows and the columns of a sheet that are shown.
struct Shown<'a> {
    sheet: &'a Sheet,
    rows: Vec<u32>,
    columns: Vec<u32>,
}

impl<'a> Shown<'a> {
    fn new(sheet: &'a Sheet, area: Area) -> Self {
        let is_hidden = |at: &Position| {
            sheet.hidden_rows.contains(&at.row) || sheet.hidden_columns.iter().any(|run| run.contains(&at.column))
        };
        let filled = Vec::from_iter(sheet.cells.keys().filter(|at| area.contains(**at) && !is_hidden(at)));
        let rows = BTreeSet::from_iter(filled.iter().map(|at| at.row));
        let columns = BTreeSet::from_iter(filled.iter().map(|at| at.column));
        Self { sheet, rows: Vec::from_iter(rows), columns: Vec::from_iter(columns) }
    }

    fn cells(&self) -> impl Iterator<Item = (&Position, &Cell)> {
        let is_shown =
            |at: &Position| self.rows.binary_search(&at.row).and(self.columns.binary_search(&at.column)).is_ok();
        self.sheet.cells.iter().filter(move |(at, _)| is_shown(at))
    }

    fn cell(&self, row: usize, column: usize) -> Option<&'a Cell> {
        self.sheet.cells.get(&Position { row: self.rows[row], column: self.columns[column] })
    }

    fn table(&self, header_rows: Option<usize>) -> TableForm {
        let own =
            |row, column| CellForm::new(self.cell(row, column).map(|cell| cell.infotext.clone()).unwrap_or_default());
        let row_of = |row| Vec::from_iter((0..self.columns.len()).map(|column| Some(own(row, column))));
        let mut grid = Vec::from_iter((0..self.rows.len()).map(row_of));
        self.merge(&mut grid);

        let rows = Vec::from_iter(grid.into_iter().map(|row| Vec::from_iter(row.into_iter().flatten())));
        let header_rows = header_rows.unwrap_or_else(|| self.header_rows(&rows)).min(rows.len());
        let columns = (0..self.columns.len()).map(|column| self.align(column, header_rows)).collect();
        TableForm { columns, header_rows, rows }
    }

    /// A merged area shows the value of its first cell, also where that cell itself is not shown.
    fn merge(&self, grid: &mut [Vec<Option<CellForm>>]) {
        let among = |shown: &[u32], first, last| {
            shown.partition_point(|at| *at < first)..shown.partition_point(|at| *at <= last)
        };

        // Areas never overlap in a sound file, so together they cover no more than the grid.
        let mut budget = self.rows.len() * self.columns.len();
        for area in &self.sheet.merged {
            let rows = among(&self.rows, area.first.row, area.last.row);
            let columns = among(&self.columns, area.first.column, area.last.column);
            let size = rows.len() * columns.len();
            if size == 0 || size > budget {
                continue;
            }
            budget -= size;

            grid[rows.clone()].iter_mut().for_each(|row| row[columns.clone()].fill(None));
            grid[rows.start][columns.start] = Some(CellForm {
                text: self.sheet.cells.get(&area.first).map(|cell| cell.infotext.clone()).unwrap_or_default(),
                columns: columns.len().try_into().unwrap_or(u16::MAX),
                rows: rows.len() as u32,
            });
        }
    }

    /// The first row, unless it is all numbers, with the rows that its merged cells reach down to or stand over.
    fn header_rows(&self, rows: &[Vec<CellForm>]) -> usize {
        let cells = |row| (0..self.columns.len()).filter_map(move |column| self.cell(row, column));
        if cells(0).all(|cell| cell.is_number) || rows.len() == 1 {
            return 0;
        }

        let mut count = 1;
        for (at, row) in rows.iter().enumerate() {
            if at == count {
                break;
            }
            let is_over_heads = row.iter().any(|cell| cell.columns > 1)
                && at + 2 < rows.len()
                && !cells(at + 1).any(|cell| cell.is_number);
            let deepest = row.iter().map(|cell| cell.rows as usize).max().unwrap_or(1);
            count = count.max(at + deepest.max(1 + usize::from(is_over_heads)));
        }
        count
    }

    /// How the cells under the header are aligned, if they agree.
    fn align(&self, column: usize, header_rows: usize) -> CellAlign {
        let mut aligns = (header_rows..self.rows.len()).filter_map(|row| Some(self.cell(row, column)?.align));
        aligns.next().filter(|first| aligns.all(|other| other == *first)).unwrap_or_default()
    }
}
