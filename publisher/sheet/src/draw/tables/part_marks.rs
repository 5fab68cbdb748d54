//! The marks of a building's parts, where it has enough of them to be set out on layouts.

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::{Category, ElementId, Placed3};
use rustc_hash::FxHashMap;

use super::Schedules;
use super::parts::material_of;
use crate::facts::register::gauge::{sides, volume};
use crate::facts::register::naming::{Naming, type_name};
use crate::facts::register::natural_order;
use crate::facts::{Fact, ModelFacts, millimetres};

/// In metres.
const SHALLOWEST_BEAM: f64 = 0.08;

/// The parts of a building that has layouts of them. It is empty for any other model.
#[derive(Default)]
pub struct LaidOutParts {
    /// The model's marks, and ours for the parts that have none. Fasteners get none of ours.
    pub marks: FxHashMap<ElementId, String>,
    /// The marks that are ours, by the keys that pin them.
    pub assigned: BTreeMap<String, String>,
    /// The beams, columns and slabs, which layouts show.
    pub shown: BTreeSet<ElementId>,
}

impl Fact for LaidOutParts {
    const IS_OF_ALL_LEVELS: bool = true;

    fn compute(building: &ModelFacts) -> Self {
        let schedules = building.standard.settings::<Schedules>();
        let naming = building.standard.settings::<Naming>();
        let rules = &schedules.parts;
        if !schedules.definitions.iter().any(|table| table.selection.is_of_parts()) || !rules.is_building(building) {
            return Self::default();
        }

        let parts = rules.parts(building, naming);
        if parts.iter().filter(|part| spans(part)).count() < rules.fewest_laid_out {
            return Self::default();
        }

        let is_shown = |part: &&&Placed3| lies(part) || part.attributes.category() == Category::Column;
        let shown = BTreeSet::from_iter(parts.iter().filter(is_shown).map(|part| part.element.id.clone()));

        let mut marks = FxHashMap::default();
        let mut unmarked = BTreeMap::<String, Vec<&ElementId>>::new();
        for part in parts {
            // A section's name stands for members of many lengths.
            let own = naming.own_mark(&part.attributes);
            let designation = rules.designation(&part.attributes);
            match own.filter(|own| Some(own.as_str()) != designation) {
                Some(own) => drop(marks.insert(part.element.id.clone(), own)),
                None if part.attributes.category().is_fabric() => {
                    unmarked.entry(key_of(part, designation)).or_default().push(&part.element.id);
                }
                None => {}
            }
        }

        let taken = BTreeSet::from_iter(marks.values().chain(naming.pins.values()).cloned());
        let numbered = (1_usize..).map(|number| naming.templates.part_mark.replace("{Number}", &number.to_string()));
        let mut fresh = numbered.filter(|mark| !taken.contains(mark));

        let mut unmarked = Vec::from_iter(unmarked);
        unmarked.sort_by(|a, b| natural_order(&a.0, &b.0));
        let mut assigned = BTreeMap::new();
        for (key, alike) in unmarked {
            let mark = naming.pins.get(&key).cloned().or_else(|| fresh.next()).unwrap_or_default();
            marks.extend(alike.into_iter().map(|id| (id.clone(), mark.clone())));
            assigned.insert(key, mark);
        }
        Self { marks, assigned, shown }
    }
}

fn lies(part: &Placed3) -> bool {
    matches!(part.attributes.category(), Category::Beam | Category::Member | Category::Slab)
}

/// Whether it is a beam or a slab, and no bar of a railing.
fn spans(part: &Placed3) -> bool {
    lies(part) && sides(part).is_some_and(|[_, depth, _]| depth.length() >= SHALLOWEST_BEAM)
}

/// What like parts have in common. Holes and notches show in the volume, here to three digits.
fn key_of(part: &Placed3, designation: Option<&str>) -> String {
    let element = &*part.attributes;
    let size = sides(part).unwrap_or_default().map(|side| millimetres(side.length()).to_string()).join("x");
    let volume = format!("{:.2e}", volume(part).unwrap_or_default() * 1.000_001);
    let name = type_name(element);
    let words = ["part", material_of(element), &name, designation.unwrap_or_default(), &size, &volume];
    Vec::from_iter(words.into_iter().filter(|word| !word.is_empty())).join(" | ")
}
