//! The widths and the alignment of a table's columns.

use std::ops::Range;

use super::breaking::{natural_width, unbreakable};
use super::pieces::{Piece, Prose, Role, Seam};
use crate::TextAlign;
use crate::content::{CellAlign, Table};

/// A cell's text, measured.
pub(super) struct Measured {
    pub prose: Prose,
    pub pieces: Vec<Piece>,
    pub columns: Range<usize>,
    pub rows: usize,
    /// The width of its longest word, and of its longest line if none is broken.
    least: f64,
    most: f64,
    /// In a number, the width from the decimal mark on.
    pub fraction: Option<f64>,
}

pub(super) struct Column {
    pub align: TextAlign,
    /// The widest fraction in the column, where its numbers line up on their decimal marks.
    pub fraction: Option<f64>,
}

impl Measured {
    /// Measures the least and the greatest width of a cell that covers `columns` and spans `rows` rows.
    pub fn new(prose: Prose, pieces: Vec<Piece>, columns: Range<usize>, rows: usize) -> Self {
        let fraction =
            fraction(prose.text()).zip(prose.spans.last()).map(|(digits, span)| span.inline_style.width(digits));
        let lines = pieces.split_inclusive(|piece| piece.seam == Seam::Forced);
        let most = lines.map(natural_width).fold(0.0, f64::max);
        let words = pieces.split_inclusive(|piece| piece.seam != Seam::Glued && !piece.runs_on());
        let least = if fraction.is_some() { most } else { words.map(natural_width).fold(0.0, f64::max) };
        // A long compound or an address may break at its joints rather than widen its column.
        let em = prose.spans.first().map_or(0.0, |span| span.inline_style.em);
        let least = least.min(unbreakable(&pieces).map(natural_width).fold(10.0 * em, f64::max));
        Self { prose, pieces, columns, rows, least, most, fraction }
    }

    /// The width below which a number or a formula in it would be broken, or its words would not be legible.
    fn floor(&self) -> f64 {
        /// In ems.
        const LEGIBLE: f64 = 3.0;

        let em = self.prose.spans.first().map_or(0.0, |span| span.inline_style.em);
        let is_number = |run: &&[Piece]| {
            let text: String = run.iter().map(|piece| &*piece.word.shaped.text).collect();
            let digits = text.bytes().filter(u8::is_ascii_digit).count();
            let has_formula = run.iter().any(|piece| matches!(self.prose.spans[piece.span].role, Role::Formula(_)));
            has_formula || digits > text.chars().filter(|letter| letter.is_alphabetic()).count()
        };
        unbreakable(&self.pieces).filter(is_number).map(natural_width).fold(self.least.min(LEGIBLE * em), f64::max)
    }

    fn is_blank(&self) -> bool {
        matches!(self.prose.text(), "" | "-" | "–" | "—")
    }
}

/// The decimal mark and the digits after it, if the text is a number.
fn fraction(text: &str) -> Option<&str> {
    let digits = text.strip_prefix(['+', '-', '−', '±']).unwrap_or(text);
    let (whole, fraction) = digits.split_at(digits.rfind(['.', ',']).unwrap_or(digits.len()));
    let is_grouping = |letter: char| letter.is_whitespace() || (letter == ',' && fraction.starts_with('.'));
    let is_whole = whole.ends_with(|letter: char| letter.is_ascii_digit())
        && whole.chars().all(|letter| letter.is_ascii_digit() || is_grouping(letter));
    let is_fraction =
        fraction.is_empty() || (fraction.len() > 1 && fraction[1..].bytes().all(|byte| byte.is_ascii_digit()));
    (is_whole && is_fraction).then_some(fraction)
}

/// Chooses each column's alignment. `body` has the rows under the header. A column of numbers stands at the right
/// unless it asks otherwise.
pub(super) fn columns(table: &Table, body: &[Vec<Measured>], usual: TextAlign) -> Vec<Column> {
    let mut tallies = vec![(0usize, 0usize, 0.0f64); table.columns.len()];
    for cell in body.iter().flatten().filter(|cell| cell.columns.len() == 1 && !cell.is_blank()) {
        let (numbers, others, widest) = &mut tallies[cell.columns.start];
        *(if cell.fraction.is_some() { numbers } else { others }) += 1;
        *widest = widest.max(cell.fraction.unwrap_or(0.0));
    }
    let column = |(align, (numbers, others, widest)): (&CellAlign, (usize, usize, f64))| match align {
        CellAlign::Left => Column { align: TextAlign::Left, fraction: None },
        CellAlign::Centre => Column { align: TextAlign::Centre, fraction: None },
        CellAlign::Auto if numbers <= 2 * others => Column { align: usual, fraction: None },
        CellAlign::Auto | CellAlign::Right => Column { align: TextAlign::Right, fraction: Some(widest) },
    };
    table.columns.iter().zip(tallies).map(column).collect()
}

/// The widths that give each cell what `of` asks for. `padding` is that of both sides of a cell.
fn needs(rows: &[Vec<Measured>], columns: &[Column], padding: f64, of: fn(&Measured) -> f64) -> Vec<f64> {
    let mut needs = vec![padding; columns.len()];
    let cells = || rows.iter().flatten();
    for cell in cells().filter(|cell| cell.columns.len() == 1).chain(cells().filter(|cell| cell.columns.len() > 1)) {
        let lining =
            columns[cell.columns.start].fraction.zip(cell.fraction).map_or(0.0, |(all, own)| (all - own).max(0.0));
        let covered = &mut needs[cell.columns.clone()];
        let lack = (of(cell) + lining + padding - covered.iter().sum::<f64>()).max(0.0) / covered.len() as f64;
        covered.iter_mut().for_each(|need| *need += lack);
    }
    needs
}

/// The columns of each part of a table that is too wide to keep its numbers whole. There are none if it fits. A first
/// column that names the rows is in every part.
pub(super) fn parts(rows: &[Vec<Measured>], columns: &[Column], padding: f64, width: f64) -> Vec<Vec<usize>> {
    let count = columns.len();
    if count < 2 || needs(rows, columns, padding, |cell| cell.least).iter().sum::<f64>() <= width {
        return Vec::new();
    }
    let floors = needs(rows, columns, padding, Measured::floor);
    if floors.iter().sum::<f64>() <= width {
        return Vec::new();
    }

    let has_figures = columns[0].fraction.is_some_and(|fraction| fraction > 0.0);
    let stub = usize::from(!has_figures && floors[0] < width / 3.0);
    let divided = |room: f64| {
        let mut parts = Vec::<Vec<usize>>::new();
        let mut used = f64::INFINITY;
        for (column, floor) in floors.iter().enumerate().skip(stub) {
            if used + floor > room {
                parts.push(Vec::from_iter(0..stub));
                used = floors[..stub].iter().sum();
            }
            parts.last_mut().into_iter().for_each(|part| part.push(column));
            used += floor;
        }
        parts
    };

    // The least room that takes no more parts makes them even.
    let fewest = divided(width);
    let mut narrower = (1..20).map(|twentieths| divided(width * f64::from(twentieths) / 20.0));
    narrower.find(|parts| parts.len() <= fewest.len()).unwrap_or(fewest)
}

/// The widths of columns that together fill `width`. `padding` is that of both sides of a cell.
pub(super) fn widths(rows: &[Vec<Measured>], columns: &[Column], padding: f64, width: f64) -> Vec<f64> {
    let needs = |of: fn(&Measured) -> f64| needs(rows, columns, padding, of);
    let least = needs(|cell| cell.least);
    let most: Vec<f64> = needs(|cell| cell.most).iter().zip(&least).map(|(most, least)| most.max(*least)).collect();
    let all_least = least.iter().sum::<f64>();
    let all_most = most.iter().sum::<f64>();
    if all_most <= width {
        let share = |most: f64| if all_most > 0.0 { most / all_most } else { 1.0 / columns.len() as f64 };
        return most.iter().map(|&most| width * share(most)).collect();
    }
    if all_least >= width {
        // Words give way before numbers do.
        let floors = needs(Measured::floor);
        let share = (width / floors.iter().sum::<f64>()).min(1.0);
        return settle(width, columns.len(), |column, level| least[column].min(level).max(floors[column] * share));
    }
    // The table is lowest when widths go as the square roots of the amounts of text.
    let mut amounts = vec![1.0; columns.len()];
    for cell in rows.iter().flatten() {
        amounts[cell.columns.clone()].iter_mut().for_each(|amount| *amount += cell.most / cell.columns.len() as f64);
    }
    settle(width, columns.len(), |column, level| (level * amounts[column].sqrt()).clamp(least[column], most[column]))
}

/// Finds the level at which the columns, each growing with it, add up to `width`.
fn settle(width: f64, count: usize, at_level: impl Fn(usize, f64) -> f64) -> Vec<f64> {
    let mut low = 0.0;
    let mut high = width;
    for _ in 0..60 {
        let level = (low + high) / 2.0;
        let is_over = (0..count).map(|column| at_level(column, level)).sum::<f64>() > width;
        *(if is_over { &mut high } else { &mut low }) = level;
    }
    (0..count).map(|column| at_level(column, low)).collect()
}
