//! The small drawings in the cells of tables: build-ups, lintels and windows. Lengths are millimetres on paper.

pub mod build_up;
pub mod lintel;
pub mod pad;
pub mod window;

use bimpub_bimml::{Category, Placed3};

use self::pad::Pad;
use super::content::Drawing;
use super::reader::Reader;
use crate::drafting::Drafting;
use crate::facts::openings::Openings;
use crate::facts::register::gauge::width_and_height;
use crate::facts::register::lintels::Lintels;
use crate::facts::register::naming::{operations, type_name};

/// The sketch of a row's elements, which are alike, in a cell of this width. Absent for elements that have none.
pub fn sketch(drafting: &Drafting, reader: &Reader, members: &[&Placed3], width: f64) -> Option<Drawing> {
    let first = *members.first()?;
    let id = &first.element.id;
    let mut pad = Pad::new(drafting, width - 2.0 * reader.schedules.look.padding);

    if let Some(build_up) = reader.build_up(first) {
        build_up::draw(&mut pad, build_up, first.attributes.category() != Category::Wall);
    } else if let Some(opening) = reader.building.fact::<Openings>().of(id) {
        window::draw(&mut pad, reader, first, opening)?;
    } else {
        let lintels = reader.building.fact::<Lintels>();
        let groups = Vec::from_iter(members.iter().filter_map(|placed| lintels.group_of(&placed.element.id)));
        lintel::draw(&mut pad, reader.building, &groups)?;
    }
    Some(pad.into_drawing())
}

/// What elements with the same sketch have in common. Absent for those that have none.
pub fn likeness(reader: &Reader, placed: &Placed3) -> Option<String> {
    let id = &placed.element.id;
    let of_window = || {
        reader.building.fact::<Openings>().of(id)?;
        let [width, height] = width_and_height(placed)?;
        Some(format!(
            "{width:.3} {height:.3} {} {}",
            type_name(&placed.attributes),
            String::from_iter(operations(placed))
        ))
    };
    let of_lintel = || Some(reader.building.fact::<Lintels>().group_of(id)?.mark.clone());
    reader.build_up(placed).map(|build_up| build_up.mark.clone()).or_else(of_window).or_else(of_lintel)
}
