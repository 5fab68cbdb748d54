//! Finds the slabs that stand for a plot or a street. Lengths are in metres.

use bimpub_bimml::{Box3, Category, ElementId};
use serde::Serialize;

use super::Survey;
use super::buildings::Buildings;
use super::part::{Kind, Part, enclose, footprint, median};
use crate::facts::tracked::{Whole, register_question};
use crate::facts::{Fact, ModelFacts};

/// A slab is a paving if it is larger than the building with a terrace this wide all around.
pub const WIDEST_TERRACE: f64 = 3.0;
/// It starts no higher than this over the foot of most walls.
const HIGHEST: f64 = 0.5;
/// With fewer walls than this, the slab may well be the subject.
const LEAST_WALLS: usize = 4;

/// The pavings around a model's buildings.
#[derive(Serialize)]
pub struct Pavings(pub Vec<ElementId>);
register_question!(Whole<Pavings>);

impl Fact for Pavings {
    fn compute(facts: &ModelFacts) -> Self {
        let count = facts.fact::<Buildings>().count();
        let surveys = (0..count).filter_map(|at| Survey::of_building(facts, (count > 1).then_some(at)).ok());
        Self(surveys.flat_map(|survey| survey.pavings).map(|(id, _)| id).collect())
    }
}

/// Cuts the boxes of pavings down to the building, whose floor they may also be, and returns them as they were.
pub(super) fn trim(parts: &mut [Part], rooms: &[Part]) -> Vec<(ElementId, Box3)> {
    let walls = Vec::from_iter(parts.iter().filter(|part| part.kind == Kind::Wall));
    if walls.len() < LEAST_WALLS || !parts.iter().any(|part| part.category == Category::Door) {
        return Vec::new();
    }

    let foot = median(&walls, |wall| wall.bounds.min.z);
    let is_low_slab = |part: &Part| part.category == Category::Slab && part.bounds.min.z < foot + HIGHEST;
    let built = parts.iter().filter(|part| part.kind != Kind::Loose && !is_low_slab(part));
    let core = enclose(built.chain(rooms).map(|part| part.bounds));
    let largest = footprint(core.grown(WIDEST_TERRACE)).area();

    let mut pavings = Vec::new();
    for part in parts.iter_mut().filter(|part| is_low_slab(part) && part.footprint().area() > largest) {
        let whole = part.bounds;
        let [min, max] = [whole.min, whole.max].map(|corner| corner.clamp(core.min, core.max).with_z(corner.z));
        part.bounds = Box3 { min, max };
        pavings.push((part.id.clone(), whole));
    }
    pavings
}
