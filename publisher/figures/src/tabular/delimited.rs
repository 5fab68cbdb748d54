//! CSV and TXT as people save them, with any separator and line ending.

use std::borrow::Cow;
use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Place, Result, Source};

use super::moment::{Moment, offset, take_half_day};
use super::number::{is_numbered_note, parse_number, starts_like_number};
use super::vocabulary::Vocabulary;

/// How many lines decide the separator.
const SAMPLE: usize = 300;

/// What stands between the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Sign(u8),
    /// Any run of spaces and tabs.
    Blanks,
    /// The file has one column.
    Absent,
}

impl Separator {
    /// The comma, which may also be a decimal mark or part thousands.
    pub const COMMA: Self = Self::Sign(b',');
    /// The semicolon, which is usual where the decimal mark is a comma.
    pub const SEMICOLON: Self = Self::Sign(b';');
    const TAB: Self = Self::Sign(b'\t');
    const BAR: Self = Self::Sign(b'|');
}

/// Where a cell starts in the row at `row_offset`, or else where the row does.
pub fn cell_offset(source: &Arc<Source>, separator: Separator, row_offset: usize, column: usize) -> usize {
    let mut cells = Vec::new();
    let row = Splitter { source, separator, at: row_offset }.row(&mut cells);
    row.ok().and(cells.get(column)).map_or(row_offset, |cell| cell.offset)
}

/// The cells of one line.
pub fn split_line(line: &str, separator: Separator) -> Vec<String> {
    let source = Source::new("", line);
    let mut cells = Vec::new();
    let row = Splitter { source: &source, separator, at: 0 }.row(&mut cells);
    row.map(|()| cells.iter().map(|cell| cell.text.trim().to_owned()).collect()).unwrap_or_default()
}

pub fn is_hashed_number(line: &str) -> bool {
    matches!(line.as_bytes(), [b'#', b'0'..=b'9', ..])
}

/// Excel's first line `sep=;`, and where the table starts after it.
pub fn stated_separator(text: &str) -> Option<(Separator, usize)> {
    let line = text.split(['\r', '\n']).next()?;
    let (key, sign) = line.trim_matches('"').split_once('=')?;
    let separator = match *sign.as_bytes() {
        [b' '] => Separator::Blanks,
        [sign, ..] if sign.is_ascii_punctuation() || sign == b'\t' => Separator::Sign(sign),
        _ => return None,
    };
    key.eq_ignore_ascii_case("sep").then_some((separator, line.len()))
}

/// The first lines of a file, among which its data are told from titles and notes.
pub struct Sample<'a> {
    is_txt: bool,
    pub has_named_rows: bool,
    /// The line above the first of the data.
    header: Option<&'a str>,
    data: Vec<&'a str>,
    vocabulary: &'a Vocabulary,
}

impl<'a> Sample<'a> {
    pub fn new(source: &'a Source, vocabulary: &'a Vocabulary) -> Self {
        let lines = source.text.split(['\r', '\n', '\u{1A}']);
        let lines = lines.filter(|line| !line.trim().is_empty());
        let lines = lines.filter(|line| !line.starts_with(['#', '/', '`']) || is_hashed_number(line));
        let lines = Vec::from_iter(lines.take(SAMPLE));

        // Rows start with a number, or else with a name and end with a number.
        let starts_with_number = |line: &str| {
            !is_numbered_note(line) && starts_like_number(line.trim_start_matches(['"', ' ', '\t', ';', '|']))
        };
        let has_digits = |line: &str| {
            let words = line.split_once(' ').filter(|_| is_numbered_note(line)).map_or(line, |(_, words)| words);
            words.contains(|sign: char| sign.is_ascii_digit())
        };
        let numbered = lines.iter().filter(|line| starts_with_number(line)).count();
        let is_all_words = !lines.iter().any(|line| has_digits(line));
        let is_data = |line: &str| match numbered {
            2.. => starts_with_number(line),
            _ => has_digits(line) || lines.len() == 1 || is_all_words,
        };

        let first = lines.iter().position(|line| is_data(line)).unwrap_or(0);
        Self {
            has_named_rows: numbered == 0,
            is_txt: source.name.to_ascii_lowercase().ends_with(".txt"),
            header: first.checked_sub(1).map(|above| lines[above]),
            data: lines.iter().copied().filter(|line| is_data(line)).collect(),
            vocabulary,
        }
    }

    pub fn separator(&self, may_be_one_column: bool) -> Separator {
        let separator = self.separator_of_columns();
        if may_be_one_column && self.is_one_column(separator) { Separator::Absent } else { separator }
    }

    /// For a table that may have no numbers at all, whose cells blanks never part.
    pub fn separator_of_words(&self) -> Separator {
        match self.separator_of_columns() {
            Separator::Blanks if self.splits(Separator::TAB) => Separator::TAB,
            Separator::Blanks => Separator::COMMA,
            other => other,
        }
    }

    fn separator_of_columns(&self) -> Separator {
        let (usual, other) = match self.is_txt {
            true => (Separator::Blanks, Separator::COMMA),
            false => (Separator::COMMA, Separator::Blanks),
        };

        // A semicolon may also stand in a remark, in a file that has commas between its cells.
        let is_in_header = |separator| self.header.is_none_or(|line| split_line(line, separator).len() > 1);
        for separator in [Separator::SEMICOLON, Separator::BAR] {
            if self.splits(separator) && (is_in_header(separator) || self.has_data(separator)) {
                return separator;
            }
        }

        // Tabs that only line up the columns come in runs of different lengths.
        if self.splits(Separator::TAB) {
            let is_aligned = self.is_padded_with_tabs() && self.is_all_data(Separator::Blanks);
            return if is_aligned { Separator::Blanks } else { Separator::TAB };
        }

        let tests: [&dyn Fn(Separator) -> bool; 4] = [
            &|separator| self.splits(separator) && self.is_all_data(separator),
            &|separator| self.splits(separator) && self.has_data(separator) && is_in_header(separator),
            &|separator| self.splits(separator) && self.has_data(separator),
            &|separator| self.splits(separator) && separator == Separator::COMMA,
        ];
        let passing = tests.iter().find_map(|test| [usual, other].into_iter().find(|separator| test(*separator)));
        passing.unwrap_or(usual)
    }

    fn is_padded_with_tabs(&self) -> bool {
        let lengths = |separator| {
            let lines = self.header.iter().chain(&self.data);
            Vec::from_iter(lines.map(|line| split_line(line, separator).len()))
        };
        let is_even = |lengths: &[usize]| lengths.iter().all(|length| *length == lengths[0]);
        let has_spaces = |line: &str| split_line(line, Separator::TAB).iter().any(|cell| !self.is_datum(cell));
        let has_runs = |line: &str| line.trim().contains("\t\t");

        let is_uneven = !is_even(&lengths(Separator::TAB)) && self.data.iter().any(|line| has_runs(line));
        (is_uneven && is_even(&lengths(Separator::Blanks))) || self.mostly(has_spaces) && self.header.is_none()
    }

    /// Whether each line is one number, and neither a header nor a count of the rows shows that it is two.
    fn is_one_column(&self, separator: Separator) -> bool {
        let rows = Vec::from_iter(self.data.iter().map(|line| split_line(line, separator)));
        let is_headed = self.header.is_some_and(|header| {
            let names = split_line(header, separator).len();
            let has_unit = header.contains(", ") && !self.mostly(|line| line.contains(", "));
            names > 1 && !has_unit && rows.iter().all(|row| row.len() == names)
        });
        let counts_on = |(row, count): (&Vec<String>, usize)| row.len() > 1 && row[0].parse() == Ok(count);
        let is_numbered = rows.len() > 2 && rows.iter().zip(1..).all(counts_on);

        let is_split = rows.iter().any(|row| row.len() > 1);
        is_split && !is_headed && !is_numbered && self.mostly(|line| parse_number(line.trim()).is_some())
    }

    fn mostly(&self, holds: impl Fn(&str) -> bool) -> bool {
        self.data.iter().filter(|line| holds(line)).count() * 2 > self.data.len()
    }

    fn splits(&self, separator: Separator) -> bool {
        self.data.iter().filter(|line| split_line(line, separator).len() > 1).count() * 2 >= self.data.len().max(1)
    }

    fn has_data(&self, separator: Separator) -> bool {
        let is_filled = |cell: &String| !cell.is_empty() && self.is_datum(cell);
        self.mostly(|line| split_line(line, separator).iter().any(is_filled))
    }

    fn is_all_data(&self, separator: Separator) -> bool {
        self.mostly(|line| split_line(line, separator).iter().all(|cell| self.is_datum(cell)))
    }

    fn is_datum(&self, cell: &str) -> bool {
        // A comma at the end of a date is one that parts two cells.
        let is_moment = || !cell.ends_with(',') && Moment::parse(cell, self.vocabulary).is_some();
        parse_number(cell).is_some() || self.vocabulary.is_gap(cell) || is_moment()
    }
}

pub struct Cell<'a> {
    /// Unquoted.
    pub text: Cow<'a, str>,
    offset: usize,
}

pub struct Splitter<'a> {
    pub source: &'a Arc<Source>,
    pub separator: Separator,
    pub at: usize,
}

impl<'a> Splitter<'a> {
    pub fn is_done(&self) -> bool {
        self.at >= self.source.text.len()
    }

    /// Passes the line if it is a comment or a code fence, and gives its words.
    pub fn comment(&mut self) -> Option<&'a str> {
        let is_comment = match &self.source.text.as_bytes()[self.at..] {
            // A `#` that is a whole cell heads a column of row numbers.
            [b'#', next, ..] if self.separator == Separator::Sign(*next) => false,
            [b'#', ..] => !self.starts_with_spreadsheet_error(),
            [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => true,
            _ => false,
        };
        if !is_comment {
            return None;
        }
        let line = self.pass(|byte| !ends_line(byte));
        self.pass_line_end();
        Some(line.trim_start_matches(['#', '/']).trim())
    }

    /// `#N/A` and `#DIV/0!` are cells.
    fn starts_with_spreadsheet_error(&self) -> bool {
        let rest = &self.source.text[self.at + 1..];
        let name = rest.split(|sign: char| !sign.is_uppercase() && !"/0!?".contains(sign)).next().unwrap_or_default();
        name.len() > 2 && (name.ends_with(['!', '?']) || name.contains('/'))
    }

    /// Fills `cells` with those of the next line.
    pub fn row(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<()> {
        let (sign, is_blanks) = match self.separator {
            Separator::Sign(sign) => (sign, false),
            Separator::Blanks => (b' ', true),
            Separator::Absent => (b'\n', false),
        };
        let ends_cell = |byte| byte == sign || ends_line(byte) || (is_blanks && byte == b'\t');

        cells.clear();
        loop {
            self.pass(|byte| byte == b' ' || (byte == b'\t' && sign != b'\t'));
            if is_blanks && self.is_at_line_end() {
                break;
            }

            let offset = self.at;
            let text = match self.peek() {
                Some(b'"') => self.quoted(ends_cell)?.into(),
                _ => Cow::Borrowed(self.pass(|byte| !ends_cell(byte))),
            };
            match cells.last_mut().filter(|last| is_blanks && goes_on_with(&last.text, &text)) {
                Some(time) => time.text = format!("{} {text}", time.text).into(),
                None => cells.push(Cell { text, offset }),
            }

            if self.is_at_line_end() {
                break;
            }
            self.at += 1;
        }
        self.pass_line_end();
        Ok(())
    }

    fn quoted(&mut self, ends_cell: impl Fn(u8) -> bool) -> Result<String> {
        let start = Place::Offset(self.source.clone(), self.at);
        let unclosed = || {
            Diagnostic::error(&start, "this quote is never closed")
                .hint("end the cell with `\"`, and double any quote inside it")
        };

        let mut parts = Vec::new();
        while self.peek() == Some(b'"') {
            self.at += 1;
            parts.push(self.pass(|byte| byte != b'"'));
            self.peek().ok_or_else(unclosed)?;
            self.at += 1;
        }
        let mut text = parts.join("\"");
        let rest = self.pass(|byte| !ends_cell(byte));

        // A stray quote would swallow all rows up to the next one.
        if text.contains(['\r', '\n']) {
            if !rest.trim().is_empty() {
                return Err(unclosed());
            }
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Ok(text + rest)
    }

    fn peek(&self) -> Option<u8> {
        self.source.text.as_bytes().get(self.at).copied()
    }

    fn is_at_line_end(&self) -> bool {
        self.peek().is_none_or(ends_line)
    }

    fn pass_line_end(&mut self) {
        self.at += match self.source.text.as_bytes()[self.at..] {
            [b'\r', b'\r', b'\n', ..] => 3,
            [b'\r', b'\n', ..] => 2,
            [_, ..] => 1,
            [] => 0,
        };
    }

    fn pass(&mut self, goes_on: impl Fn(u8) -> bool) -> &'a str {
        let rest = &self.source.text[self.at..];
        let length = rest.bytes().position(|byte| !goes_on(byte)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }
}

/// Whether a word after a blank still belongs to the time before it, as `PM` and `+03:00` do.
fn goes_on_with(time: &str, word: &str) -> bool {
    if !time.contains(':') {
        return false;
    }
    let mut rest = word;
    let is_half_day = take_half_day(&mut rest).is_some() && rest.is_empty();
    let is_offset = parse_number(word).is_none() && !word.is_empty() && offset(word).is_some();
    is_half_day || is_offset
}

/// DOS ended a file with 0x1A.
fn ends_line(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r' | 0x1A)
}
