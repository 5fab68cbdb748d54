//! Finds the doors and windows that a model holds twice, as some programs write those of curtain walls.

use bimpub_bimml::{Box3, Category, ElementId, Placed3};
use glam::DVec3;
use rustc_hash::FxHashSet;

use crate::facts::{Fact, ModelFacts, lasting_order, mesh_points};

/// In metres: a copy may lie this far off along each axis, which leaves no room for a second door.
const SLIP: f64 = 0.015;
/// A direction along which neither a row nor a stack of windows lies at one place.
const ASKEW: DVec3 = DVec3::new(1.0, 0.618, 0.414);

/// The doors and windows that have the shape and the place of another, which stands for them.
pub struct Doubles(pub FxHashSet<ElementId>);

impl Fact for Doubles {
    fn compute(building: &ModelFacts) -> Self {
        let is_filler = |placed: &&Placed3| matches!(placed.attributes.category(), Category::Door | Category::Window);
        let fillers = building.elements.iter().filter(is_filler).filter(|placed| !placed.primitives.is_empty());
        let mut fillers = Vec::from_iter(fillers.map(|placed| (placed, placed.bounds())));
        let place = |(_, bounds): &(&Placed3, Box3)| bounds.min.dot(ASKEW);
        fillers.sort_by(|a, b| place(a).total_cmp(&place(b)));

        // The copy in a curtain wall has the wall's name, so the one that stands alone is kept.
        let members = FxHashSet::from_iter(building.elements.iter().flat_map(|placed| &placed.element.members));
        let mut doubles = FxHashSet::default();
        for (at, first) in fillers.iter().enumerate() {
            let near =
                fillers[at + 1..].iter().take_while(|other| place(other) - place(first) < SLIP * ASKEW.element_sum());
            for second in near.filter(|second| are_copies(first, second)) {
                let pair = [first.0, second.0].into_iter();
                let copy = pair.max_by_key(|placed| (members.contains(&placed.element.id), lasting_order(placed)));
                doubles.extend(copy.map(|copy| copy.element.id.clone()));
            }
        }
        Self(doubles)
    }
}

fn are_copies(first: &(&Placed3, Box3), second: &(&Placed3, Box3)) -> bool {
    let shape = |(placed, bounds): &(&Placed3, Box3)| {
        FxHashSet::from_iter(mesh_points(placed).map(|point| millimetres(point - bounds.min)))
    };
    first.0.attributes.category() == second.0.attributes.category()
        && first.1.min.abs_diff_eq(second.1.min, SLIP)
        && shape(first) == shape(second)
}

fn millimetres(point: DVec3) -> [i64; 3] {
    // The offset keeps round sizes away from the edge between two steps.
    (point * 1e3 + 0.37).floor().as_i64vec3().to_array()
}
