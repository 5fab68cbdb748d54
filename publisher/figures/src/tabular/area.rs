//! Cells and ranges in a spreadsheet's own notation.

use std::fmt;

const LETTERS: u32 = 26;

/// A cell's row and column, from 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub row: u32,
    pub column: u32,
}

/// The cells from one corner to the other.
#[derive(Clone, Copy)]
pub struct Area {
    pub first: Position,
    pub last: Position,
}

impl Position {
    /// Reads `B3`. What `B` or `3` alone leaves open is `open`.
    pub fn parse(text: &str, open: u32) -> Option<Self> {
        const MOST_LETTERS: usize = 3;
        let text = text.trim().replace('$', "").to_ascii_uppercase();
        let (letters, digits) = text.split_at(text.find(|sign: char| !sign.is_ascii_uppercase()).unwrap_or(text.len()));
        if text.is_empty() || letters.len() > MOST_LETTERS {
            return None;
        }

        let number = letters.bytes().fold(0, |number, letter| number * LETTERS + u32::from(letter - b'A') + 1);
        let row = if digits.is_empty() { open } else { digits.parse::<u32>().ok()?.checked_sub(1)? };
        Some(Self { row, column: number.checked_sub(1).unwrap_or(open) })
    }
}

impl fmt::Display for Position {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut letters = String::new();
        let mut number = self.column.saturating_add(1);
        while number > 0 {
            letters.insert(0, char::from(b'A' + ((number - 1) % LETTERS) as u8));
            number = (number - 1) / LETTERS;
        }
        write!(out, "{letters}{}", u64::from(self.row) + 1)
    }
}

impl Area {
    pub const ALL: Self =
        Self { first: Position { row: 0, column: 0 }, last: Position { row: u32::MAX, column: u32::MAX } };

    /// Reads `A1:F40`, whole columns such as `A:F`, whole rows such as `3:9`, or one cell.
    pub fn parse(text: &str) -> Option<Self> {
        let (start, end) = text.split_once(':').unwrap_or((text, text));
        let start = Position::parse(start, 0)?;
        let end = Position::parse(end, u32::MAX)?;
        Some(Self {
            first: Position { row: start.row.min(end.row), column: start.column.min(end.column) },
            last: Position { row: start.row.max(end.row), column: start.column.max(end.column) },
        })
    }

    pub fn contains(self, at: Position) -> bool {
        (self.first.row..=self.last.row).contains(&at.row)
            && (self.first.column..=self.last.column).contains(&at.column)
    }
}
