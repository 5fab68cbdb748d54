//! Compares the size that schedules give for a door or a window with the one that the views show. Lengths are metres.

use bimpub_bimml::{Category, Placed3};
use glam::DVec3;

use crate::facts::ModelFacts;
use crate::facts::heights::sill_and_head;
use crate::facts::openings::{Opening, Openings};
use crate::facts::register::gauge::{CASING, sides, width_and_height};

/// The mesh of a round opening may fall short of its size by this much.
pub const FACETS: f64 = 0.003;

/// The two sizes of a door or a window that differ, each as a width and a height.
pub struct Mismatch {
    pub scheduled: [f64; 2],
    pub drawn: [f64; 2],
    /// Whether `drawn` is the size of the gap in its wall only, and not that of its body.
    pub is_of_gap: bool,
}

impl Mismatch {
    /// Absent where the views bear the schedule out.
    pub fn of(building: &ModelFacts, placed: &Placed3) -> Option<Self> {
        let scheduled = width_and_height(placed)?;
        let gap = in_wall(building, placed, scheduled[1]);
        let measured = gap.or_else(|| of_body(placed, scheduled))?;

        let settled = |side: usize| {
            if (measured[side] - scheduled[side]).abs() < FACETS { scheduled[side] } else { measured[side] }
        };
        let mut mismatch = Self { scheduled, drawn: [0, 1].map(settled), is_of_gap: gap.is_some() };

        // Where the body is as far off as its gap, it is not the opening that differs.
        mismatch.is_of_gap &= !mismatch.is_gross() || of_body(placed, scheduled).is_none();
        (mismatch.difference() > 0.0).then_some(mismatch)
    }

    /// Whether joints, rebates and casings cannot account for it.
    pub fn is_gross(&self) -> bool {
        self.difference() > CASING
    }

    fn difference(&self) -> f64 {
        (self.drawn[0] - self.scheduled[0]).abs().max((self.drawn[1] - self.scheduled[1]).abs())
    }
}

/// Between the jambs that plans measure, and from the sill to the head that elevations mark.
/// In a gap with no head, those are the body's, whose casing says nothing against the scheduled `height`.
fn in_wall(building: &ModelFacts, placed: &Placed3, height: f64) -> Option<[f64; 2]> {
    let opening = building.fact::<Openings>().of(&placed.element.id)?;
    let [sill, head] = sill_and_head(building, &placed.element.id)?;
    if is_piece_of_glazing(opening, head) {
        return None;
    }

    let is_only_casing = opening.hole.is_none() && (0.0..CASING).contains(&(head - sill - height));
    Some([opening.clear_width?, if is_only_casing { height } else { head - sill }])
}

/// Whether the gap goes on far over the `head` of a door or a window, and so is that of a whole curtain wall.
pub fn is_piece_of_glazing(opening: &Opening, head: f64) -> bool {
    opening.hole.is_some_and(|[_, soffit]| soffit > head + 2.0 * CASING)
}

/// The two sides of the body's box that come nearest to the size, unless its casing accounts for the difference.
fn of_body(placed: &Placed3, [width, height]: [f64; 2]) -> Option<[f64; 2]> {
    let [long, wide, thin] = sides(placed)?.map(DVec3::length);
    let miss = |size: &[f64; 2]| (size[0] - width).abs().max((size[1] - height).abs());

    // An open leaf or a track may be longer than the door is wide, and the tracks of a gate reach past its casing.
    let faces = [[long, wide], [wide, long], [long, thin], [thin, long], [wide, thin], [thin, wide]];
    let holds_it = |face: &[f64; 2]| face[0] > width && face[1] > height && miss(face) < width.min(height) / 4.0;
    let is_door = placed.attributes.category() == Category::Door;
    let is_borne_out = faces.iter().any(|face| miss(face) < 2.0 * CASING || (is_door && holds_it(face)));

    let as_wide = faces[..2].iter().find(|face| (face[0] - width).abs() < FACETS);
    let nearest = || faces[..2].iter().min_by(|a, b| miss(a).total_cmp(&miss(b)));
    as_wide.or_else(nearest).copied().filter(|_| !is_borne_out)
}
