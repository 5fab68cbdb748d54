//! Sets aside engraved and raised lettering, whose strokes would bury a drawing in sizes.

use bimpub_bimml::Box3;

use super::drafter::Drafter;
use crate::disciplines::machine::shape::body::{Patch, is_same};

/// A letter is no deeper and no wider than these shares of its part's diagonal.
const DEEPEST: f64 = 0.006;
const WIDEST: f64 = 0.15;
/// With fewer walls it may be a pocket or a pad, with round corners or without.
const LEAST_WALLS: usize = 9;

/// Takes the faces of each letter out of those that are open, and lists it as left undimensioned.
pub fn leave_markings(drafter: &mut Drafter) {
    for (at, patch) in drafter.open() {
        if let Some(walls) = walls_of_letter(drafter, patch) {
            drafter.finish(&walls);
            drafter.finish(&[at]);
            drafter.leave("markingsLeft", 1);
        }
    }
}

/// The walls of a small face with a busy outline, if all of them lead to a face just over or under it.
fn walls_of_letter(drafter: &Drafter, face: &Patch) -> Option<Vec<usize>> {
    let normal = face.normal()?;
    let diagonal = drafter.bounds.size().length();
    let mut walls = Vec::from_iter(face.neighbours());
    walls.sort_unstable();
    walls.dedup();
    if walls.len() < LEAST_WALLS || Box3::around(face.outline()).size().length() > WIDEST * diagonal {
        return None;
    }

    let extents = Vec::from_iter(walls.iter().map(|&wall| drafter.body.patches[wall].extent(normal)));
    let [low, high] = extents[0];
    let is_even = extents.iter().all(|extent| is_same(extent[0], low) && is_same(extent[1], high));
    let has_ground = [low, high].iter().all(|&level| drafter.body.plane_beside(&walls, normal, level).is_some());
    (is_even && has_ground && high - low < DEEPEST * diagonal).then_some(walls)
}
