//! Doors and windows that have no body, but the outline of the opening that they fill. Lengths are metres.

use bimpub_bimml::{Category, Placed3};
use glam::DVec3;

/// How closely the sides of an outline follow its arcs.
const FLATNESS: f64 = 0.002;

/// The outline of a door or a window that has no body. `metres` is the size of the model's unit.
pub fn bare_outline(placed: &Placed3, metres: f64) -> Option<Vec<DVec3>> {
    let is_filler = matches!(placed.attributes.category(), Category::Door | Category::Window);
    let ring =
        placed.attributes.exact.as_ref()?.outline.first().filter(|_| is_filler && placed.primitives.is_empty())?;
    let points = Vec::from_iter(ring.points(FLATNESS / metres).into_iter().map(|point| point * metres));
    (points.len() > 2).then_some(points)
}

/// The element's own Y, in which direction its outline is seen to run anticlockwise.
pub fn across(outline: &[DVec3]) -> DVec3 {
    let turns = outline.windows(2).map(|ends| (ends[1] - outline[0]).cross(ends[0] - outline[0]));
    turns.sum::<DVec3>().normalize_or_zero()
}
