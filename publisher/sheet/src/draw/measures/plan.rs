//! The order in which the figures inside a plan choose their places.

use super::Measuring;
use super::arcs::set_out_arcs;
use super::bends::{add_angles, add_radii};
use super::doors::opening_chains;
use super::elements::ElementKind;
use super::footprint::draw_ends_under_eaves;
use super::holes::measure_holes;
use super::inner::{chains_through_rooms, tags_of_small_rooms};
use super::outer::{wing_chains, wing_directions};
use super::partitions::{slanting_lengths, tie_partitions};
use super::posts::{measure_porches, tie_columns};
use super::ties::axis_ties;
use crate::draw::dimension::chain::{Stop, readable};
use crate::draw::sides::{LEFT, UP};

/// All that stands within the outer chains of a plan, whose axes have their bubbles `below` and `beside` it.
pub(super) fn inside_plan(work: &mut Measuring, below: &[Stop], beside: &[Stop]) {
    wing_chains(work);
    let tags = tags_of_small_rooms(work);
    work.annotations.obstacles.spare(tags);
    let curves = add_radii(work, ElementKind::Wall);
    add_angles(work);
    let crossed = [UP, LEFT].map(|side| (side, chains_through_rooms(work, side)));
    axis_ties(work, UP, below);
    axis_ties(work, LEFT, beside);

    // Other disciplines set out their own elements.
    if work.view.draft.speciality.is_some() {
        return opening_chains(work);
    }

    draw_ends_under_eaves(work);
    let wings = wing_directions(work).into_iter().flat_map(|run| [run, run.turn_90()]);
    for (side, has_clear_sizes) in crossed.into_iter().chain(wings.map(|run| (readable(run).turn_90(), true))) {
        tie_partitions(work, side, has_clear_sizes);
    }
    opening_chains(work);
    set_out_arcs(work, &curves);
    slanting_lengths(work);
    tie_columns(work, UP);
    tie_columns(work, LEFT);
    measure_porches(work);
    measure_holes(work);
}
