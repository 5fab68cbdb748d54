//! The boxes of a model's bodies, for searches that would otherwise measure all of them again.

use bimpub_bimml::{Box3, Category, Nature, Placed3};
use kurbo::Rect;

use super::faces::flat;
use super::{Fact, ModelFacts};

/// An element that has a body.
pub struct Solid {
    /// Its position among the model's elements.
    at: usize,
    pub category: Category,
    pub bounds: Box3,
}

/// All of them, in the model's order.
pub struct Solids(pub Vec<Solid>);

impl Fact for Solids {
    fn compute(building: &ModelFacts) -> Self {
        let bodies = building.elements.iter().enumerate();
        let bodies = bodies.filter(|(_, placed)| placed.is_physical() && placed.attributes.nature() == Nature::Solid);
        let solids =
            bodies.map(|(at, placed)| Solid { at, category: placed.attributes.category(), bounds: placed.bounds() });
        Self(solids.filter(|solid| !solid.bounds.is_empty()).collect())
    }
}

impl Solid {
    /// The element itself.
    pub fn placed<'b, 'a>(&self, building: &'b ModelFacts<'a>) -> &'b Placed3<'a> {
        &building.elements[self.at]
    }

    /// Its box, seen from above.
    pub fn in_plan(&self) -> Rect {
        Rect::from_points(flat(self.bounds.min), flat(self.bounds.max))
    }
}
