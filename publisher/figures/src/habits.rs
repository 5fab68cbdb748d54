//! Spellings that one cell leaves open and the rest of its file settles: `10,800`, and `5/6/2025`.

use std::borrow::Cow;

/// What the cells of a file have shown so far.
#[derive(Default)]
pub struct Habits {
    /// Whether a point, and a comma, has stood where it can only be the decimal mark.
    decimal: [bool; 2],
    /// Whether the first, and the second, number of a date with slashes has been over 12.
    day: [bool; 2],
    has_slashed_dates: bool,
    /// A date with slashes that reads differently in the two orders.
    two_way: Option<String>,
}

const MARKS: [char; 2] = ['.', ','];

impl Habits {
    pub fn note(&mut self, cell: &str) {
        if let Some(([first, second, _], _)) = slashed_date(cell) {
            self.has_slashed_dates = true;
            self.day = [self.day[0] || first > 12, self.day[1] || second > 12];
            self.two_way = self.two_way.take().or_else(|| (first != second).then(|| cell.into()));
        }
        for (shown, mark) in self.decimal.iter_mut().zip(MARKS) {
            let is_decimal = |(whole, rest)| are_digits(unsigned(whole)) && are_digits(rest);
            *shown |= cell.split_once(mark).is_some_and(is_decimal) && !is_grouped(cell, mark);
        }
    }

    pub fn has_slashed_dates(&self) -> bool {
        self.has_slashed_dates
    }

    /// A date whose order nothing has settled. It is read day first.
    pub fn doubtful_date(&self) -> Option<&str> {
        self.two_way.as_deref().filter(|_| self.day == [false; 2])
    }

    /// Spells the cell so that it reads right alone.
    pub fn settle(&self, cell: &mut Cow<'_, str>) {
        let [point, comma] = self.decimal;
        let grouping = MARKS[usize::from(point)];
        if point != comma && is_grouped(cell, grouping) {
            *cell = cell.replace(grouping, "").into();
        } else if self.day == [false, true]
            && let Some(([month, day, year], time)) = slashed_date(cell)
        {
            *cell = format!("{year}-{month:02}-{day:02}{time}").into();
        }
    }
}

fn unsigned(cell: &str) -> &str {
    cell.trim_start_matches(['+', '-', '−'])
}

fn are_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether it could be a whole number with `mark` between its thousands.
fn is_grouped(cell: &str, mark: char) -> bool {
    if cell.len() < 5 || cell.as_bytes()[cell.len() - 4] != mark as u8 {
        return false;
    }
    let mut groups = unsigned(cell).split(mark);
    groups.next().is_some_and(|head| are_digits(head) && head.len() <= 3 && !head.starts_with('0'))
        && groups.all(|group| are_digits(group) && group.len() == 3)
}

/// The numbers of a date that ends in its year, and what follows it.
fn slashed_date(cell: &str) -> Option<([u32; 3], &str)> {
    let (first, rest) = cell.split_once('/')?;
    let (second, rest) = rest.split_once('/')?;
    let (year, time) = rest.split_at_checked(4)?;
    Some(([first.parse().ok()?, second.parse().ok()?, year.parse().ok()?], time))
}
