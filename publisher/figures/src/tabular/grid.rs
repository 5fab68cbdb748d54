//! The cells of a table with their places, whatever kind of file they came from.

use std::sync::Arc;

use bimpub_bimml::json5::{Kind, Node};
use bimpub_bimml::{Diagnostic, Place, Result, Source};

use super::area::Position;
use super::delimited::{self, Sample, Separator, Splitter, is_hashed_number, stated_separator};
use super::vocabulary::Vocabulary;
use crate::rows::{read_rows, word};

/// Where a grid came from, which tells what the `position` of a row is.
pub enum Origin {
    /// Positions are offsets into the text.
    Text { source: Arc<Source>, separator: Separator },
    /// Positions are the numbers of rows, from 0. `first_column` is where the grid starts in the sheet.
    Worksheet { file: Place, name: String, first_column: usize },
    /// A table of a document. Positions are among these places.
    Written(Vec<Place>),
    /// A table of a prime, which has nothing but data. Positions are among these places.
    Prime(Vec<Place>),
}

struct Row {
    first_cell: usize,
    position: usize,
    follows_blank: bool,
}

/// Rows that hold anything, each as long as it was written.
pub struct Grid {
    pub origin: Origin,
    /// How many rows the source itself marks as the header.
    pub header_rows: Option<usize>,
    /// The comments above the first row, without their sign.
    pub comments: Vec<String>,
    /// All cells in a row, since a file may have millions.
    text: String,
    cell_ends: Vec<usize>,
    /// For each cell, whether its source holds it as a number, so that its point is surely the decimal mark.
    exact: Vec<bool>,
    rows: Vec<Row>,
    /// Where the row that is being added starts.
    next_cell: usize,
    has_passed_blank: bool,
}

impl Grid {
    pub fn new(origin: Origin) -> Self {
        Self {
            origin,
            header_rows: None,
            comments: Vec::new(),
            text: String::new(),
            cell_ends: Vec::new(),
            exact: Vec::new(),
            rows: Vec::new(),
            next_cell: 0,
            has_passed_blank: false,
        }
    }

    /// A table of a document or of a report, whose first `header_rows` are its header.
    pub fn written<'a>(rows: impl IntoIterator<Item = &'a Vec<String>>, header_rows: usize, place: &Place) -> Self {
        let mut grid = Self::new(Origin::Written(vec![place.clone()]));
        for (row, count) in rows.into_iter().zip(1..) {
            row.iter().for_each(|cell| grid.push(cell));
            grid.end_row(0);
            if count == header_rows {
                grid.end_header();
            }
        }
        grid
    }

    /// A table that stands in a prime.
    pub fn of_prime(table: &Node, name: &str) -> Result<Self> {
        let mut grid = Self::new(Origin::Prime(Vec::new()));
        let places = read_rows(Some(table), name, |row| {
            for cell in &row.cells {
                grid.push_as(&word(Some(cell)), cell.kind() == Kind::Number);
            }
            grid.end_row(row.number - 1);
            Ok(row.node.place())
        })?;
        Ok(Self { origin: Origin::Prime(places), ..grid })
    }

    /// Adds a cell that its source holds as text to the row under way.
    pub fn push(&mut self, cell: &str) {
        self.push_as(cell, false);
    }

    /// Adds a cell without its outer blanks. `is_exact` says that its source holds it as a number.
    pub fn push_as(&mut self, cell: &str, is_exact: bool) {
        let is_blank = |sign: char| match sign {
            '!'..='~' => false,
            _ => sign.is_whitespace() || matches!(sign, '\0' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{FEFF}'),
        };
        self.text.push_str(cell.trim_matches(is_blank));
        self.cell_ends.push(self.text.len());
        self.exact.push(is_exact);
    }

    /// Ends the row of the cells that were pushed last. One that is empty, or only a ruled line, is not kept.
    pub fn end_row(&mut self, position: usize) {
        let start = self.start_of(self.next_cell);
        let text = &self.text[start..];
        let is_rule = text.bytes().all(|byte| b"-=_+:".contains(&byte))
            && (self.next_cell..self.cell_ends.len()).all(|cell| !(1..3).contains(&self.text_of(cell).len()));

        if is_rule {
            self.has_passed_blank |= text.is_empty();
            self.text.truncate(start);
            self.cell_ends.truncate(self.next_cell);
            self.exact.truncate(self.next_cell);
        } else {
            let follows_blank = std::mem::take(&mut self.has_passed_blank);
            self.rows.push(Row { first_cell: self.next_cell, position, follows_blank });
            self.next_cell = self.cell_ends.len();
        }
    }

    /// Marks the rows so far as the header, unless they were all empty.
    pub fn end_header(&mut self) {
        self.header_rows = Some(self.rows.len()).filter(|count| *count > 0);
    }

    /// How many rows have been kept, with those of titles and of the header.
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// How many cells are stored in all the rows, empty ones too.
    pub fn cell_count(&self) -> usize {
        self.cell_ends.len()
    }

    /// How many cells a row has, empty ones too.
    pub fn length(&self, row: usize) -> usize {
        self.rows.get(row + 1).map_or(self.next_cell, |next| next.first_cell) - self.rows[row].first_cell
    }

    /// How many cells a row has, up to the last that holds anything.
    pub fn extent(&self, row: usize) -> usize {
        (0..self.length(row)).rfind(|&column| !self.cell(row, column).is_empty()).map_or(0, |last| last + 1)
    }

    /// Gives a cell's text, which is empty past the row's end.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        if column < self.length(row) { self.text_of(self.rows[row].first_cell + column) } else { "" }
    }

    /// Goes through the cells of one row, empty ones too.
    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.length(row)).map(move |column| self.cell(row, column))
    }

    /// The first cell of a row that holds anything.
    pub fn label(&self, row: usize) -> &str {
        self.cells(row).find(|cell| !cell.is_empty()).unwrap_or_default()
    }

    /// Whether the source holds a cell as a number, so that its point is surely the decimal mark.
    pub fn is_exact(&self, row: usize, column: usize) -> bool {
        column < self.length(row) && self.exact[self.rows[row].first_cell + column]
    }

    /// Whether an empty row, which is not kept, stood between this one and the one before it.
    pub fn follows_blank(&self, row: usize) -> bool {
        self.rows[row].follows_blank
    }

    /// The separator of a text file, or `None` for a grid from any other source.
    pub fn separator(&self) -> Option<Separator> {
        if let Origin::Text { separator, .. } = self.origin { Some(separator) } else { None }
    }

    /// The line that a row of a text starts with.
    pub fn line(&self, row: usize) -> Option<&str> {
        let Origin::Text { source, .. } = &self.origin else { return None };
        source.text[self.rows[row].position..].split(['\r', '\n']).next()
    }

    /// The file, or else the table.
    pub fn place(&self) -> Place {
        match &self.origin {
            Origin::Text { source, .. } => Place::File(source.name.clone()),
            Origin::Worksheet { file, .. } => file.clone(),
            Origin::Written(places) | Origin::Prime(places) => places.first().cloned().unwrap_or_default(),
        }
    }

    /// As near to a cell as its source can tell.
    pub fn place_of(&self, row: usize, column: usize) -> Place {
        let position = self.rows[row].position;
        match &self.origin {
            Origin::Text { source, separator } => {
                Place::Offset(source.clone(), delimited::cell_offset(source, *separator, position, column))
            }
            Origin::Worksheet { file, .. } => file.clone(),
            Origin::Written(places) | Origin::Prime(places) => places[position].clone(),
        }
    }

    /// Such as ``cell B3 of the sheet `Loads` ``, if the grid is a worksheet.
    pub fn address_of(&self, row: usize, column: usize) -> Option<String> {
        let Origin::Worksheet { name, first_column, .. } = &self.origin else { return None };
        let cell = Position { row: self.rows[row].position as u32, column: (first_column + column) as u32 };
        Some(format!("cell {cell} of the sheet `{name}`"))
    }

    fn start_of(&self, cell: usize) -> usize {
        cell.checked_sub(1).map_or(0, |before| self.cell_ends[before])
    }

    fn text_of(&self, cell: usize) -> &str {
        &self.text[self.start_of(cell)..self.cell_ends[cell]]
    }
}

/// The cells of a CSV file or the like. `may_be_one_column` lets `1,5` be one number, where nothing shows that it is two.
pub fn read_text(source: &Arc<Source>, may_be_one_column: bool, vocabulary: &Vocabulary) -> Result<Grid> {
    if let Some(at) = source.text.bytes().position(|byte| matches!(byte, 1..=8)) {
        let error = Diagnostic::error(&Place::Offset(source.clone(), at), "this file is not text");
        return Err(error.hint("save the table as CSV or XLSX"));
    }
    let sample = Sample::new(source, vocabulary);
    let (separator, start) = stated_separator(&source.text).unwrap_or_else(|| (sample.separator(may_be_one_column), 0));

    let mut grid = Grid::new(Origin::Text { source: source.clone(), separator });
    let mut splitter = Splitter { source, separator, at: start };
    let mut cells = Vec::new();
    while !splitter.is_done() {
        let position = splitter.at;

        // Among rows that have names, `#1` is one more.
        let is_name = sample.has_named_rows && is_hashed_number(&source.text[position..]);
        match if is_name { None } else { splitter.comment() } {
            Some(comment) if grid.row_count() == 0 => grid.comments.push(comment.into()),
            Some(_) => {}
            None => {
                splitter.row(&mut cells)?;
                cells.iter().for_each(|cell| grid.push(&cell.text));
                grid.end_row(position);
            }
        }
    }
    Ok(grid)
}
