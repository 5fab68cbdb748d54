//! CSV and TXT as people save them: any separator, decimal mark, encoding and line ending, with or without a header.

use std::borrow::Cow;
use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Files, Place, Result, Source, decode_text};

use crate::Table;
use crate::habits::Habits;

/// How many rows decide the separator.
const SAMPLE: usize = 32;
/// How many rows decide the decimal mark.
const NUMBER_SAMPLE: usize = 1000;
/// Stands for any run of spaces and tabs.
const BLANKS: u8 = b' ';

/// A decoded file, whose rows are split when they are asked for.
pub struct Delimited {
    source: Arc<Source>,
    separator: u8,
    /// Where the first row of data starts.
    start: usize,
    /// The first row, if it holds names and not data.
    pub header: Option<Vec<String>>,
    habits: Habits,
}

/// One row. Cells are trimmed and unquoted.
pub struct Record<'a> {
    /// Counted from 1, without the header, comments and blank lines.
    pub number: usize,
    pub cells: Vec<Cow<'a, str>>,
    source: &'a Arc<Source>,
    offset: usize,
}

impl Record<'_> {
    pub fn place(&self) -> Place {
        Place::Offset(self.source.clone(), self.offset)
    }

    /// Empty past the row's end.
    pub fn cell(&self, at: usize) -> &str {
        self.cells.get(at).map_or("", |cell| cell)
    }

    /// How many cells there are, up to the last one that holds anything.
    pub fn filled(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// Every cell up to the last that holds anything.
    pub fn numbers(&self, table: &str) -> Result<Vec<f64>> {
        (0..self.filled()).map(|at| self.parsed(at, table)).collect()
    }

    pub fn parsed(&self, at: usize, table: &str) -> Result<f64> {
        parse_number(self.cell(at)).ok_or_else(|| self.error(table, &no_number(self.cell(at))).hint(NUMBER_HINT))
    }

    /// An error that names the row of `table`.
    pub fn error(&self, table: &str, cause: &str) -> Diagnostic {
        Diagnostic::error(&self.place(), format!("row {} of `{table}` {cause}", self.number))
    }
}

impl Delimited {
    /// `width`, where the number of columns is known, tells one column of `1,5` from two of `1` and `5`.
    pub fn read(files: &dyn Files, path: &str, width: Option<usize>) -> Result<Self> {
        Self::new(Source::new(path, decode_text(files.read(path)?.to_vec())), width)
    }

    pub fn new(source: Arc<Source>, width: Option<usize>) -> Result<Self> {
        let mut file = Self { source, separator: b',', start: 0, header: None, habits: Habits::default() };
        // Excel's way to state the separator.
        match file.source.text.as_bytes() {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, b'\r' | b'\n', ..] => {
                (file.separator, file.start) = (*separator, 5);
            }
            _ => file.separator = file.likeliest_separator(width),
        }
        let mut rows = file.splitter(file.separator);
        let mut first = Vec::new();
        rows.next(&mut first)?;
        let (after, mut second) = (rows.at, Vec::new());
        rows.next(&mut second)?;
        let header = is_header(&first, &second).then(|| first.iter().map(|cell| cell.to_string()).collect());
        if header.is_some() {
            (file.header, file.start) = (header, after);
        }
        file.habits = file.learn_habits();
        Ok(file)
    }

    /// A warning if nothing tells whether its dates start with the day or with the month.
    pub fn doubt(&self) -> Option<Diagnostic> {
        let cause = format!("dates such as `{}` are read with the day first", self.habits.doubtful_date()?);
        Some(
            Diagnostic::warning(&Place::File(self.source.name.clone()), cause)
                .hint("write them as 2025-03-01 to be sure"),
        )
    }

    /// The day that settles the order of dates may come at any row. A fault is told when the rows are read.
    fn learn_habits(&self) -> Habits {
        let (mut rows, mut cells, mut habits) = (self.splitter(self.separator), Vec::new(), Habits::default());
        let mut count = 0;
        while (count < NUMBER_SAMPLE || habits.has_slashed_dates()) && matches!(rows.next(&mut cells), Ok(Some(_))) {
            cells.iter().for_each(|cell| habits.note(cell));
            count += 1;
        }
        habits
    }

    /// Visits the rows of data in order.
    pub fn each(&self, mut visit: impl FnMut(&Record<'_>) -> Result<()>) -> Result<()> {
        let mut rows = self.splitter(self.separator);
        let mut record = Record { number: 0, cells: Vec::new(), source: &self.source, offset: 0 };
        while let Some(offset) = rows.next(&mut record.cells)? {
            (record.number, record.offset) = (record.number + 1, offset);
            record.cells.iter_mut().for_each(|cell| self.habits.settle(cell));
            visit(&record)?;
        }
        Ok(())
    }

    /// Columns that have no heading are called by their numbers.
    pub fn table(&self) -> Result<Table> {
        let mut rows = Vec::<Vec<String>>::new();
        self.each(|row| {
            rows.push(row.cells.iter().map(ToString::to_string).collect());
            Ok(())
        })?;
        let numbers = || (1..=rows.first().map_or(0, Vec::len)).map(|number| number.to_string()).collect();
        Ok(Table { header: self.header.clone().unwrap_or_else(numbers), rows })
    }

    /// All cells, row after row, of a table that must hold `width` numbers in each. Errors name `table` and the row.
    pub fn numbers(&self, table: &str, width: usize) -> Result<Vec<f64>> {
        let mut numbers = Vec::new();
        self.each(|row| {
            if row.filled() != width {
                let cause = format!("has {} values, but should have {width}", row.filled());
                return Err(row.error(table, &cause).hint("give one value for each quantity of the set"));
            }
            (0..width).try_for_each(|at| row.parsed(at, table).map(|number| numbers.push(number)))
        })?;
        Ok(numbers)
    }

    /// The same in the order of `names`, if the header has just those in another. A heading may go on with a unit.
    pub fn named_numbers(&self, table: &str, names: &[&str]) -> Result<Vec<f64>> {
        let numbers = self.numbers(table, names.len())?;
        let is_called = |heading: &str, name: &str| {
            heading
                .split(|sign: char| !sign.is_alphanumeric())
                .next()
                .is_some_and(|word| word.eq_ignore_ascii_case(name))
        };
        let column = |name: &&str| self.header.iter().flatten().position(|heading| is_called(heading, name));
        let columns = Vec::from_iter(names.iter().filter_map(column));
        if !(0..names.len()).all(|at| columns.contains(&at)) {
            return Ok(numbers);
        }
        Ok(numbers.chunks(names.len()).flat_map(|row| columns.iter().map(|&at| row[at])).collect())
    }

    fn splitter(&self, separator: u8) -> Splitter<'_> {
        Splitter { source: &self.source, separator, at: self.start }
    }

    /// The first rows, without one that may be a header.
    fn sample(&self, separator: u8) -> Vec<Vec<Cow<'_, str>>> {
        let mut rows = self.splitter(separator);
        let next = || {
            let mut cells = Vec::new();
            rows.next(&mut cells).ok()?.map(|_| cells)
        };
        let mut sample: Vec<_> = std::iter::from_fn(next).take(SAMPLE).collect();
        sample.drain(..usize::from(sample.len() > 1));
        sample
    }

    fn likeliest_separator(&self, width: Option<usize>) -> u8 {
        let mostly_splits = |separator| {
            let rows = self.sample(separator);
            rows.iter().filter(|row| row.len() > 1).count() * 2 > rows.len()
        };
        let is_regular = |separator| {
            let rows = self.sample(separator);
            let count = |row: &Vec<Cow<'_, str>>| row.iter().filter(|cell| !cell.is_empty()).count();
            let is_padded = |row: &Vec<_>| width.is_some_and(|width| row.len() > width && count(row) == width);
            rows.iter().all(|row| row.len() == rows[0].len() && !is_padded(row))
        };
        let is_all_data = |separator| {
            self.sample(separator).iter().all(|row| {
                row.iter().all(|cell| cell.is_empty() || is_datum(cell)) && width.is_none_or(|width| row.len() == width)
            })
        };
        let is_txt = self.source.name.to_ascii_lowercase().ends_with(".txt");
        let [usual, other] = if is_txt { [BLANKS, b','] } else { [b',', BLANKS] };
        match () {
            () if mostly_splits(b';') => b';',
            () if mostly_splits(b'\t') && (is_regular(b'\t') || !is_all_data(BLANKS)) => b'\t',
            () if is_all_data(usual) => usual,
            () if is_all_data(other) || (!mostly_splits(usual) && mostly_splits(other)) => other,
            () => usual,
        }
    }
}

pub const NUMBER_HINT: &str = "write numbers as 1.5, 1,5 or 1.5e3, without units";

/// The end of a message about a cell that should be a number.
pub fn no_number(cell: &str) -> String {
    match cell {
        "" => "has an empty cell where a number should be".into(),
        _ => format!("has `{}` where a number should be", &cell[..cell.floor_char_boundary(40)]),
    }
}

/// A number, a date or a time.
fn is_datum(cell: &str) -> bool {
    let is_digit = |letter: char| letter.is_ascii_digit();
    let is_moment = || {
        let has_date = cell.split(' ').count() == 1 || cell.contains(':');
        cell.starts_with(is_digit) && has_date && cell.chars().all(|sign| is_digit(sign) || "-./: TZ+".contains(sign))
    };
    parse_number(cell).is_some() || cell.eq_ignore_ascii_case("nan") || is_moment()
}

/// A row of words, or one that starts with a word where the data have a number. A mistyped number is no word.
fn is_header(first: &[Cow<'_, str>], second: &[Cow<'_, str>]) -> bool {
    let is_word = |cell: &Cow<'_, str>| {
        !is_datum(cell) && cell.starts_with(|first: char| !first.is_ascii_digit() && !"+-−.,".contains(first))
    };
    let is_above_data = first.first().is_some_and(is_word) && second.first().is_some_and(|cell| is_datum(cell));
    is_above_data || (first.iter().any(is_word) && !first.iter().any(|cell| is_datum(cell)))
}

/// A finite number with a decimal point or comma, perhaps with grouped thousands or Fortran's `D` for `E`.
pub fn parse_number(cell: &str) -> Option<f64> {
    let number = cell.parse().ok().or_else(|| match cell.split_once(',') {
        Some((whole, rest)) => with_point(whole, rest).or_else(|| spelled_out(cell)),
        None => spelled_out(cell),
    });
    number.filter(|number| number.is_finite())
}

/// Allocates nothing, since a file may hold millions.
fn with_point(whole: &str, rest: &str) -> Option<f64> {
    let mut buffer = [b'.'; 40];
    let text = buffer.get_mut(..whole.len() + 1 + rest.len())?;
    text[..whole.len()].copy_from_slice(whole.as_bytes());
    text[whole.len() + 1..].copy_from_slice(rest.as_bytes());
    str::from_utf8(text).ok()?.parse().ok()
}

fn spelled_out(cell: &str) -> Option<f64> {
    if !cell.trim_start_matches(['+', '-', '−', '.', ',']).starts_with(|first: char| first.is_ascii_digit()) {
        return None;
    }
    let text = cell.replace('−', "-").replace(['D', 'd', 'Е', 'е'], "e");
    let (whole, rest) = text.rfind(['.', ',']).map_or((&*text, ""), |mark| (&text[..mark], &text[mark + 1..]));
    let mark = &text[whole.len()..text.len() - rest.len()];
    let mut groups = whole.split([' ', '\u{A0}', '\u{202F}', '\'', '.', ',']);
    let head = groups.next()?;
    let thousands: Vec<_> = groups.collect();
    let is_grouped = thousands.iter().all(|group| group.len() == 3) && (mark.is_empty() || !whole.contains(mark));
    let point = if mark.is_empty() { "" } else { "." };
    is_grouped.then(|| [head, &thousands.concat(), point, rest].concat().parse().ok())?
}

struct Splitter<'a> {
    source: &'a Arc<Source>,
    separator: u8,
    at: usize,
}

impl<'a> Splitter<'a> {
    /// Fills `cells` with the next row that holds anything, and says where it starts.
    fn next(&mut self, cells: &mut Vec<Cow<'a, str>>) -> Result<Option<usize>> {
        cells.clear();
        while self.at < self.source.text.len() {
            let start = self.at;
            if self.is_comment() {
                self.pass(|byte| !ends_line(byte));
            } else {
                self.split(cells)?;
            }
            self.pass(ends_line);
            if cells.iter().any(|cell| !cell.is_empty()) {
                return Ok(Some(start));
            }
            cells.clear();
        }
        Ok(None)
    }

    /// A `#` that is a whole cell heads a column of row numbers.
    fn is_comment(&self) -> bool {
        match &self.source.text.as_bytes()[self.at..] {
            [b'#', next, ..] => *next != self.separator || *next == BLANKS,
            rest => rest.starts_with(b"//"),
        }
    }

    fn split(&mut self, cells: &mut Vec<Cow<'a, str>>) -> Result<()> {
        let separator = self.separator;
        let ends_cell = |byte| byte == separator || ends_line(byte) || (separator == BLANKS && byte == b'\t');
        loop {
            self.pass(|byte| byte == b' ' || (byte == b'\t' && separator != b'\t'));
            if separator == BLANKS && self.peek().is_none_or(ends_line) {
                return Ok(());
            }
            let quoted = if self.peek() == Some(b'"') { Some(self.quoted()?) } else { None };
            let rest = self.pass(|byte| !ends_cell(byte));
            cells.push(quoted.map_or(Cow::Borrowed(rest.trim()), |text| (text + rest).trim().to_owned().into()));
            if self.peek().is_none_or(ends_line) {
                return Ok(());
            }
            self.at += 1;
        }
    }

    fn quoted(&mut self) -> Result<String> {
        let (start, mut parts) = (self.at, Vec::new());
        while self.peek() == Some(b'"') {
            self.at += 1;
            parts.push(self.pass(|byte| byte != b'"'));
            if self.peek().is_none() {
                let error = Diagnostic::error(&Place::Offset(self.source.clone(), start), "this quote is never closed");
                return Err(error.hint("end the cell with `\"`, and double any quote inside it"));
            }
            self.at += 1;
        }
        Ok(parts.join("\"").replace("\r\n", "\n").replace('\r', "\n"))
    }

    fn peek(&self) -> Option<u8> {
        self.source.text.as_bytes().get(self.at).copied()
    }

    fn pass(&mut self, goes_on: impl Fn(u8) -> bool) -> &'a str {
        let rest = &self.source.text[self.at..];
        let length = rest.bytes().position(|byte| !goes_on(byte)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }
}

/// DOS ended a file with 0x1A.
fn ends_line(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r' | 0x1A)
}
