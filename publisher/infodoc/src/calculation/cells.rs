//! Finds a value in a table, and reads a number that is written as text.

use bimpub_bimml::{Result, suggestion};

use super::fault;

/// The titles of a column that holds the unit of each row, without their stops and spaces.
const UNIT_TITLES: [&str; 6] = ["unit", "units", "ед", "едизм", "единица", "единицаизмерения"];

/// The words of a table's cells. A merged cell stands in each place that it covers.
pub struct Grid {
    pub rows: Vec<Vec<String>>,
    pub header_rows: usize,
}

/// The words of a cell, and the units that its column and its row state.
pub struct Cell {
    pub words: String,
    pub units: Vec<String>,
}

impl Grid {
    /// The cell in the row that has a cell `row`, under the title `column`. `is_unit` tells a unit from other words.
    pub fn cell(&self, row: &str, column: &str, is_unit: &dyn Fn(&str) -> bool) -> Result<Cell> {
        let (header, body) = self.rows.split_at(self.header_rows.max(1).min(self.rows.len()));
        let width = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        let titles = Vec::from_iter((0..width).map(|at| {
            let mut titles = Vec::from_iter(header.iter().filter_map(|row| row.get(at).cloned()));
            titles.dedup();
            titles
        }));

        // Under a header of several rows, a column also goes by all its titles, as `Load / Design`.
        let names = |own: &Vec<String>| {
            let bare = Vec::from_iter(own.iter().map(|title| parted(title, is_unit).0));
            [own.clone(), vec![own.join(" / "), bare.join(" / ")]].concat()
        };
        let at = only("column", column, &Vec::from_iter(titles.iter().map(names)), is_unit)?;
        let cells = &body[only("row", row, body, is_unit)?];

        let unit_of = |title: &String| parted(title, is_unit).1.map(String::from);
        let bare_title = |title: &String| title.to_lowercase().replace(['.', ' ', '\u{A0}'], "");
        let unit_column =
            titles.iter().position(|own| own.iter().any(|title| UNIT_TITLES.contains(&&*bare_title(title))));
        // A title may be nothing but a unit. One letter, as `h` or `A`, is rather a symbol, and so is `min`.
        let is_bare_unit = |title: &&String| {
            (title.chars().count() > 1 || *title == "%") && !matches!(&***title, "min" | "мин") && is_unit(title)
        };
        let of_column =
            titles[at].iter().rev().find_map(unit_of).or_else(|| titles[at].last().filter(is_bare_unit).cloned());
        let in_own_column =
            unit_column.and_then(|at| cells.get(at)).filter(|unit| !matches!(&***unit, "" | "-" | "–" | "—"));
        let of_row = || cells.iter().find(|cell| is_called(cell, row, is_unit)).and_then(unit_of);
        let units = of_column.into_iter().chain(in_own_column.cloned().or_else(of_row)).collect();
        Ok(Cell { words: cells.get(at).cloned().unwrap_or_default(), units })
    }
}

/// The position of the one row or column that has this name. One with the very name wins over those that add a unit.
fn only(kind: &str, wanted: &str, names: &[Vec<String>], is_unit: &dyn Fn(&str) -> bool) -> Result<usize> {
    let having =
        |fits: &dyn Fn(&String) -> bool| Vec::from_iter((0..names.len()).filter(|&at| names[at].iter().any(fits)));
    let exact = having(&|name| folded(name) == folded(wanted));
    match (if exact.is_empty() { having(&|name| is_called(name, wanted, is_unit)) } else { exact })[..] {
        [only] => Ok(only),
        [] => {
            let known = names.iter().filter_map(|own| own.iter().find(|name| name.contains(char::is_alphabetic)));
            Err(fault(format!("the table has no {kind} `{wanted}`"), &suggestion(wanted, known.map(String::as_str))))
        }
        _ => Err(fault(
            format!("several {kind}s of the table are called `{wanted}`"),
            "use words that only one of them has",
        )),
    }
}

fn folded(name: &str) -> String {
    Vec::from_iter(name.split_whitespace()).join(" ").to_lowercase()
}

fn is_called(name: &str, wanted: &str, is_unit: &dyn Fn(&str) -> bool) -> bool {
    [name, parted(name, is_unit).0].into_iter().any(|name| folded(name) == folded(wanted))
}

/// A title without its unit, and that unit: `Load, kPa`, `Load (kPa)` or `Load [kPa]`.
fn parted<'t>(title: &'t str, is_unit: &dyn Fn(&str) -> bool) -> (&'t str, Option<&'t str>) {
    let bracketed = |opening, closing| title.strip_suffix(closing)?.split_once(opening);
    let ways = [title.rsplit_once(','), bracketed('(', ')'), bracketed('[', ']')];
    let found = ways
        .into_iter()
        .flatten()
        .map(|(name, unit)| (name.trim(), unit.trim()))
        .find(|(_, unit)| !unit.is_empty() && is_unit(unit));
    found.map_or((title, None), |(name, unit)| (name, Some(unit)))
}

/// The digits of a text such as `−1 200,5 kN`, with a decimal point, and what follows them.
pub fn number(text: &str, has_decimal_comma: bool) -> Result<(String, &str)> {
    let text = text.trim();
    let unsigned = text.strip_prefix(['-', '−', '–', '+']).unwrap_or(text);
    let sign = if unsigned.len() < text.len() && !text.starts_with('+') { "-" } else { "" };
    let no_number = || fault(format!("`{text}` is no number"), "a value is a number, with or without a unit after it");

    let is_part = |letter: char| letter.is_ascii_digit() || letter.is_whitespace() || matches!(letter, '.' | ',');
    let (written, rest) = unsigned.split_at(unsigned.find(|letter| !is_part(letter)).unwrap_or(unsigned.len()));
    let written = written.trim_end();
    let marks = Vec::from_iter(written.matches(['.', ',']));
    let has_decimals = marks.last().is_some_and(|last| marks.iter().filter(|mark| *mark == last).count() == 1);
    let (whole, decimals) = written.rsplit_once(['.', ',']).filter(|_| has_decimals).unwrap_or((written, ""));

    let are_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let groups = Vec::from_iter(whole.split(|letter: char| !letter.is_ascii_digit()));
    if groups[0].is_empty() || groups[1..].iter().any(|group| group.len() != 3) || !are_digits(decimals) {
        return Err(no_number());
    }
    if marks == [","] && decimals.len() == 3 && !has_decimal_comma && whole != "0" {
        return Err(fault(
            format!("the comma of `{written}` may part thousands or decimals"),
            "write the number with a point, or with no comma",
        ));
    }

    let exponent = rest.strip_prefix(['e', 'E']).and_then(|rest| {
        let end = rest
            .char_indices()
            .find(|&(at, letter)| !(letter.is_ascii_digit() || (at == 0 && matches!(letter, '+' | '-'))));
        let (power, rest) = rest.split_at(end.map_or(rest.len(), |(at, _)| at));
        Some((format!("e{}", power.parse::<i16>().ok()?), rest))
    });
    let (exponent, unit) = exponent.unwrap_or((String::new(), rest));
    let point = if decimals.is_empty() { "" } else { "." };
    Ok((format!("{sign}{}{point}{decimals}{exponent}", groups.concat()), unit.trim()))
}
