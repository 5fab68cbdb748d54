//! The one reader of tables of numbers, for charts, value sets, tracks and readings.
//!
//! | Step | Modules |
//! | --- | --- |
//! | A file becomes a [`Grid`] of cells with their places | `delimited`, `workbook`, `markdown` |
//! | The data are told from titles, the header, totals and notes | `layout`, `heading` |
//! | A caller picks columns | `matching` |
//! | Each of those is read in the form that all its cells show | `numbers` and `moments`, over `number` and `moment` |
//!
//! A column that nobody picks is never read, and so cannot be at fault. A table that a document only shows is read by
//! `shown`.

mod area;
mod conventions;
mod delimited;
mod evidence;
mod grid;
mod heading;
mod layout;
mod markdown;
mod matching;
mod moment;
mod moments;
mod number;
mod numbers;
mod remarks;
mod shown;
mod table;
mod vocabulary;
mod workbook;

use bimpub_bimml::container::is_zip;
use bimpub_bimml::settings::Settings;
use bimpub_bimml::{Diagnostic, Diagnostics, Place, Result, Source, decode_text};

pub use self::conventions::Conventions;
pub use self::grid::Grid;
pub use self::markdown::CellText;
pub use self::matching::Wanted;
pub use self::moment::{Moment, Order};
pub use self::moments::Moments;
pub use self::number::{Mark, parse_number};
use self::number::{Number, is_currency, starts_like_number};
use self::numbers::Numbers;
pub use self::remarks::without_remarks;
pub use self::shown::{SHOWN_TABLE_EXTENSIONS, ShownTable, sheet_names};
pub use self::table::{ColumnKind, DataTable};
pub use self::vocabulary::{Synonyms, Vocabulary};
use crate::Setting;
use crate::quantities::{Quantities, Unit};

/// The endings of the files that hold tables. The last ones are known only to be refused with a clear message.
const TABLE_EXTENSIONS: [&str; 11] =
    ["csv", "txt", "tsv", "dat", "xlsx", "xlsm", "md", "markdown", "xls", "xlsb", "ods"];
/// How XLS files and workbooks with a password start.
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";
/// The most empty cells that may lie among those of a table.
const MOST_CELLS: usize = 50_000_000;

/// Whether a path is that of a file with a table.
pub fn is_table_file(path: &str) -> bool {
    TABLE_EXTENSIONS.contains(&extension(path).as_str())
}

fn extension(path: &str) -> String {
    path.rsplit_once('.').map(|(_, extension)| extension.to_lowercase()).unwrap_or_default()
}

fn too_sparse(place: &Place) -> Diagnostic {
    Diagnostic::error(place, format!("the table spreads over more than the limit of {MOST_CELLS} cells"))
        .hint("remove what stands far from it")
}

/// What a cell is, judged alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum CellKind {
    Empty,
    /// `n/a` or a dash.
    Gap,
    Number,
    Moment,
    /// Something that starts like a number, such as `2a`.
    Garbled,
    Word,
}

impl CellKind {
    fn is_datum(self) -> bool {
        matches!(self, Self::Number | Self::Moment)
    }

    fn is_text(self) -> bool {
        matches!(self, Self::Garbled | Self::Word)
    }
}

/// What tables are read with.
pub struct TableReader<'a> {
    pub vocabulary: Vocabulary,
    quantities: &'a Quantities,
    /// Whether the documents' language writes a decimal comma.
    pub has_decimal_comma: bool,
}

impl<'a> TableReader<'a> {
    pub fn new(setting: Setting, quantities: &'a Quantities, diagnostics: &mut Diagnostics) -> Result<Self> {
        let has_decimal_comma = crate::Words::load(setting, diagnostics)?.decimal_mark == ",";
        let vocabulary = Settings::load(setting.assets, "styles/tables.json5")?.read(diagnostics)?;
        Ok(Self { vocabulary, quantities, has_decimal_comma })
    }

    /// The table of a file, whose kind its bytes and its `path` tell. `name` is what messages call the table.
    pub fn file(&'a self, path: &str, bytes: &[u8], name: &str, conventions: Conventions) -> Result<DataTable<'a>> {
        let place = Place::file(path);
        let text = || Source::new(path, decode_text(bytes.to_vec()));
        let part = conventions.part.as_deref();

        let grid = match extension(path).as_str() {
            _ if is_zip(bytes) => workbook::read(bytes, &place, part, &|grid| layout::holds_table(grid, self))?,
            _ if bytes.starts_with(COMPOUND_FILE) => return Err(workbook::other_format(&place)),
            "xls" | "xlsb" | "ods" => return Err(workbook::other_format(&place)),
            "xlsx" | "xlsm" if !bytes.is_empty() => {
                return Err(Diagnostic::error(&place, "this file is no workbook").hint("save it again as XLSX"));
            }
            "md" | "markdown" => markdown::read(&text(), part)?,
            _ => grid::read_text(&text(), conventions.may_be_one_column, &self.vocabulary)?,
        };
        self.table(grid, name, conventions)
    }

    /// Finds the header and the data of a grid. `name` is what messages call the table.
    pub fn table(&'a self, grid: Grid, name: &str, conventions: Conventions) -> Result<DataTable<'a>> {
        DataTable::new(self, grid, name, conventions)
    }

    /// The unit with a symbol. One that the dictionaries lack converts only to itself.
    pub fn unit(&self, symbol: &str) -> Unit {
        let symbol = self.vocabulary.usual_symbol(symbol).unwrap_or(symbol);
        self.quantities.unit(symbol).unwrap_or_else(|| Unit::label(symbol))
    }

    fn is_known_unit(&self, symbol: &str) -> bool {
        let is_listed = || self.vocabulary.usual_symbol(symbol).is_some() || self.quantities.unit(symbol).is_some();
        !symbol.is_empty() && (is_currency(symbol) || is_listed())
    }

    /// A cell as a number, if what follows its digits can be a unit.
    fn number<'c>(&self, cell: &'c str) -> Option<Number<'c>> {
        Number::parse(cell).filter(|number| !number.is_joined || self.is_known_unit(number.unit))
    }

    fn kind_of(&self, cell: &str) -> CellKind {
        if cell.is_empty() {
            CellKind::Empty
        } else if Number::parse(cell).is_some_and(|number| number.unit.is_empty() || self.is_known_unit(number.unit)) {
            CellKind::Number
        } else if Moment::parse(cell, &self.vocabulary).is_some() {
            CellKind::Moment
        } else if self.vocabulary.is_gap(cell) {
            CellKind::Gap
        } else if self.number(cell).is_some_and(|number| is_short_unit(number.unit)) {
            CellKind::Number
        } else if starts_like_number(cell) {
            CellKind::Garbled
        } else {
            CellKind::Word
        }
    }
}

/// Whether a word that is not known may be a unit, as `pcs` and `kip/ft` are and `floor` is not.
fn is_short_unit(word: &str) -> bool {
    const MOST_LETTERS: usize = 3;
    !word.contains(' ')
        && word.split(|sign: char| !sign.is_alphabetic()).all(|part| part.chars().count() <= MOST_LETTERS)
}
