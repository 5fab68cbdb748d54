//! Which measures a view has, and the paper that they take around it.

use kurbo::{Insets, Vec2};

use super::level_marks::level_mark_width;
use crate::drafting::Drafting;
use crate::draw::sides::{DOWN, LEFT, RIGHT, UP};
use crate::standard::measures::Measures;
use crate::view::draft::{Addition, Draft, ViewKind};

/// Between the last chain and the bubbles: room for that chain's figures, and for an axis to step aside.
pub(super) const JOG: f64 = 3.0;
/// Between the bubbles and the section marks or the scale bar, and over all of them.
pub(super) const SPACE: f64 = 1.5;
/// What a section mark or the scale bar keeps from bubbles and other signs, where it can.
pub(super) const SIGN_CLEARANCE: f64 = 4.0;

/// What axes, chains and signs take on paper around the view's window.
pub fn measures_surround(drafting: &Drafting, draft: &Draft) -> Insets {
    let style = &drafting.measures;
    let [mut left, mut bottom, right, mut top] = [LEFT, DOWN, RIGHT, UP].map(|side| style.band(draft, side));
    if has_levels(draft) {
        left = left.max(level_mark_width(drafting));
        top = top.max(style.level_mark_height());
    }

    if has_north(draft) {
        left = left.max(style.north_size + JOG);
    }

    if has_scale_bar(draft) {
        bottom = bottom.max(style.under_bubbles(draft) + style.bar_height());
    }
    Insets::new(left, bottom, right, top + if top > 0.0 { SPACE } else { 0.0 })
}

pub(super) fn has_levels(draft: &Draft) -> bool {
    draft.adds(Addition::Levels)
        && matches!(draft.kind, ViewKind::Section | ViewKind::Elevation | ViewKind::Detail | ViewKind::Interior)
}

/// Whether the view has level marks of any kind.
pub(super) fn counts_from_datum(draft: &Draft) -> bool {
    has_levels(draft) || (draft.adds(Addition::Levels) && draft.floor.is_some())
}

pub(super) fn has_north(draft: &Draft) -> bool {
    draft.adds(Addition::North)
        && matches!(draft.kind, ViewKind::Plan | ViewKind::Roof | ViewKind::Ceiling | ViewKind::Site)
}

pub(super) fn has_scale_bar(draft: &Draft) -> bool {
    draft.adds(Addition::ScaleBar) && !matches!(draft.kind, ViewKind::Axonometry | ViewKind::Other)
}

/// Ports are sized before it is known which sections they refer to.
pub(super) fn has_sections(draft: &Draft) -> bool {
    draft.adds(Addition::Sections) && matches!(draft.kind, ViewKind::Plan | ViewKind::Roof)
}

pub(super) fn has_bubbles(draft: &Draft, side: Vec2) -> bool {
    draft.adds(Addition::Axes)
        && match draft.kind {
            ViewKind::Plan | ViewKind::Roof | ViewKind::Ceiling | ViewKind::Detail => side == DOWN || side == LEFT,
            ViewKind::Section | ViewKind::Elevation | ViewKind::Interior => side == DOWN,
            _ => false,
        }
}

/// How many chains may run along one side of a view.
pub(super) fn rows(draft: &Draft, side: Vec2) -> usize {
    let of_axes = usize::from(has_bubbles(draft, side));
    match draft.kind {
        _ if !draft.adds(Addition::Dimensions) => 0,
        ViewKind::Plan => 2 + of_axes,
        ViewKind::Roof if draft.speciality.is_none() => 2 + of_axes,
        ViewKind::Roof | ViewKind::Ceiling => 1 + of_axes,
        ViewKind::Section | ViewKind::Elevation if side == DOWN => 1 + of_axes,
        ViewKind::Section | ViewKind::Elevation if side == RIGHT => 3,
        ViewKind::Site if side == DOWN || side == RIGHT => 2,
        ViewKind::Site => 1,
        ViewKind::Interior if side == DOWN => 3,
        ViewKind::Interior if side == RIGHT => 2,
        _ => 0,
    }
}

impl Measures {
    /// From the building to the line of a chain.
    pub(super) fn row(&self, row: usize) -> f64 {
        self.first_chain + row as f64 * self.chain_step
    }

    /// From the building to where bubbles and section marks start.
    pub(super) fn past_rows(&self, rows: usize) -> f64 {
        JOG + rows.checked_sub(1).map_or(0.0, |last| self.row(last) + self.overshoot)
    }

    /// From the building to the paper that is beyond the chains and the bubbles.
    pub(super) fn past_bubbles(&self, draft: &Draft, side: Vec2) -> f64 {
        self.past_rows(rows(draft, side)) + if has_bubbles(draft, side) { self.bubble + SPACE } else { 0.0 }
    }

    /// From the building to the top of the scale bar, where no section marks put that further out.
    pub(super) fn under_bubbles(&self, draft: &Draft) -> f64 {
        self.past_bubbles(draft, DOWN) + if has_bubbles(draft, DOWN) { SIGN_CLEARANCE - SPACE } else { 0.0 }
    }

    fn band(&self, draft: &Draft, side: Vec2) -> f64 {
        match has_sections(draft) {
            true => self.past_bubbles(draft, side) + self.section_mark_depth(side),
            false if rows(draft, side) > 0 || has_bubbles(draft, side) => self.past_bubbles(draft, side),
            false => 0.0,
        }
    }
}
