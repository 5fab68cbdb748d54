//! How the sizes of members and bars are written.

use bimpub_page::notation::{INCH, Notation, inches};

use super::look::Look;
use super::model::marks::is_masonry;
use super::model::member::Member;
use super::rules::Role;
use super::words::Words;
use crate::captions::Captions;
use crate::draw::tables::content::Cell;
use crate::facts::millimetres;
use crate::standard::Standard;

/// A length in metres as a dimension gives it.
pub fn length_text(captions: &Captions, metres: f64) -> String {
    captions.length(metres)
}

/// The same for a table.
pub fn length_cell(captions: &Captions, metres: f64) -> Cell {
    match captions.notation {
        Notation::Metric => Cell::Number(millimetres(metres) as f64, Some(0)),
        Notation::Imperial => Cell::Inches(metres / INCH),
    }
}

/// The diameter of a bolt or a hole, in millimetres to a tenth or in inches.
pub fn diameter_cell(captions: &Captions, metres: f64) -> Cell {
    match captions.notation {
        Notation::Metric => Cell::Number(millimetres(10.0 * metres) as f64 / 10.0, None),
        Notation::Imperial => Cell::Text(inches(metres)),
    }
}

/// The same as words.
pub fn diameter_text(captions: &Captions, metres: f64) -> String {
    diameter_cell(captions, metres).words(captions.decimal_mark())
}

/// The diameter of a bar for a column of them: its name, where the standard names sizes.
pub fn bar_cell(standard: &Standard, metres: f64) -> Cell {
    bar_name(standard, metres).map_or_else(|| diameter_cell(&standard.captions, metres), Cell::text)
}

/// `Ø16` or `#5`.
pub fn bar_size(standard: &Standard, metres: f64) -> String {
    bar_name(standard, metres).map_or_else(|| format!("Ø{}", diameter_text(&standard.captions, metres)), String::from)
}

fn bar_name(standard: &Standard, metres: f64) -> Option<&str> {
    /// In millimetres. A bar of 16 is no #5, which is 15.875.
    const SAME_SIZE: f64 = 0.08;

    let mut sizes = standard.settings::<Look>().bar_sizes.iter();
    sizes.find(|(_, diameter)| (*diameter - 1000.0 * metres).abs() < SAME_SIZE).map(|(name, _)| name.as_str())
}

/// The section of a member that has a length, and otherwise its overall sizes.
pub fn size_text(standard: &Standard, member: &Member) -> String {
    let main = member.main();
    let sizes =
        |sizes: &[f64]| Vec::from_iter(sizes.iter().map(|&size| length_text(&standard.captions, size))).join("×");
    let size = member.stance.size;
    match member.diameter {
        _ if main.stuff.is_stock() || member.role == Role::Fitting => main.profile.clone(),
        _ if is_masonry(member) => standard.settings::<Words>().say("thickness", &[("Thickness", &sizes(&[size.y]))]),
        Some(diameter) if member.role == Role::Footing => format!("Ø{}", sizes(&[diameter, size.z])),
        Some(diameter) => format!("Ø{}", sizes(&[diameter])),
        None if member.role.stands() => sizes(&[size.x, size.y]),
        None if member.role.spans() => sizes(&[size.y, size.z]),
        None if member.is_level() => sizes(&size.to_array()),
        None => sizes(&main.body.sorted_sizes()),
    }
}

/// The length that goes with [`size_text`], in metres.
pub fn length_of(member: &Member) -> Option<f64> {
    match member.role {
        _ if member.main().stuff.is_stock() => Some(member.main().length),
        Role::Column | Role::Pile => Some(member.stance.size.z),
        Role::Beam | Role::Brace | Role::Purlin | Role::Fitting => Some(member.main().length),
        _ => None,
    }
}
