//! Finds the windows whose bodies have more panels than the model says.

use rustc_hash::FxHashMap;

use super::Schedules;
use crate::facts::openings::{Filler, Openings};
use crate::facts::register::Register;
use crate::facts::register::naming::operations;
use crate::facts::register::panes::Front;
use crate::facts::{Fact, ModelFacts};

/// How many panels each of them has, by its mark. The count is absent if its two sides show different ones.
pub struct MorePanels(pub FxHashMap<String, Option<usize>>);

impl Fact for MorePanels {
    fn compute(building: &ModelFacts) -> Self {
        let rules = &building.standard.settings::<Schedules>().parts;
        let marks = &building.fact::<Register>().marks.by_element;

        // One window stands for all of its mark.
        let mut by_mark = FxHashMap::default();
        for window in building.fact::<Openings>().all.iter().filter(|opening| opening.filler == Filler::Window) {
            let Some((placed, mark)) = building.element(&window.owner).zip(marks.get(&window.owner)) else { continue };
            by_mark.entry(mark).or_insert_with(|| {
                let stated = operations(placed).find_map(|way| rules.panel_counts.get(&way))?;
                let count = |side| Some(Front::of(placed, window, side)?.panels().len()).filter(|drawn| drawn > stated);
                let first = count(1.0)?;
                Some((count(-1.0)? == first).then_some(first))
            });
        }
        Self(by_mark.into_iter().filter_map(|(mark, drawn)| Some((mark.clone(), drawn?))).collect())
    }
}
