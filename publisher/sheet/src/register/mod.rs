//! The numbers of rooms and the marks of doors and windows, which plans and schedules share.

pub(crate) mod gauge;
mod marks;
pub(crate) mod naming;
mod rooms;
mod zones;

use std::cmp::Ordering;
use std::collections::BTreeMap;

use bimpub_bimml::{ElementId, Level, Placed3};
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::Drafting;
use crate::building::Building;
pub(crate) use marks::pins_file;

#[derive(Default)]
pub(crate) struct Register {
    pub rooms: FxHashMap<ElementId, Room>,
    /// Spaces that are laid over rooms, such as flats. They are no part of `rooms`.
    pub zones: FxHashMap<ElementId, Room>,
    /// Of doors and windows.
    pub marks: FxHashMap<ElementId, String>,
    /// The marks that are ours rather than the model's, by the key of their type.
    pub assigned: BTreeMap<String, String>,
}

#[derive(Serialize)]
pub(crate) struct Room {
    pub number: String,
    /// May be empty.
    pub name: String,
    /// In square metres. Absent for a room with neither a shape nor a stated area.
    pub area: Option<f64>,
}

impl Drafting<'_> {
    pub(crate) fn register<'b>(&self, building: &'b Building) -> &'b Register {
        building.register.get_or_init(|| {
            let naming = &self.schedules.naming;
            let (marks, assigned) = marks::of(building, naming);
            let [rooms, zones] = rooms::of(building, naming);
            Register { rooms, zones, marks, assigned }
        })
    }
}

/// The storey that the model puts an element in, else the one that it stands in.
pub(crate) fn storey_of<'a>(building: &Building<'a>, placed: &Placed3) -> Option<&'a Level> {
    /// Floors and sills may lie this far under their storey's level, in metres.
    const SUNK: f64 = 0.3;
    let levels = &building.model.tables.levels;
    if let Some(number) = placed.attributes.level {
        return levels.iter().find(|level| level.number == number);
    }
    let bounds = Some(placed.bounds()).filter(|bounds| !bounds.is_empty())?;
    let below = levels.iter().filter(|level| level.bottom * building.model.units.metres() <= bounds.min.z + SUNK);
    below.max_by(|a, b| a.bottom.total_cmp(&b.bottom))
}

/// Puts `D2` before `D10`, whatever the letter case.
pub(crate) fn natural_order(a: &str, b: &str) -> Ordering {
    fn runs(text: &str) -> impl Iterator<Item = (bool, usize, &[u8])> {
        text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(|run| {
            let digits = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
            if run[0].is_ascii_digit() { (false, digits.len(), digits) } else { (true, 0, run) }
        })
    }
    if a == b {
        return Ordering::Equal;
    }
    runs(&a.to_lowercase()).cmp(runs(&b.to_lowercase())).then_with(|| a.cmp(b))
}
