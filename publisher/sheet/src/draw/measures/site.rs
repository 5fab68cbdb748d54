//! The chains of a site plan: the size of each building, the distances between them, and their ties to the plot.

use bimpub_geom::union;
use kurbo::Vec2;

use super::Measuring;
use super::extent::{ends, extremes};
use super::footprint::{Footprint, footprints};
use super::plot::{Plot, fence};
use crate::draw::dimension::chain::Stop;
use crate::draw::sides::{DOWN, RIGHT};
use crate::view::space::Metres;

/// Ends that are nearer to each other are printed alike.
const SAME_END: Metres = Metres(0.0005);

/// Buildings are measured between the outer faces of their walls.
pub(super) fn site_sizes(work: &mut Measuring) {
    let footprints = footprints(work);
    let Some(built) = union(footprints.iter().map(|footprint| footprint.bounds)) else {
        for side in [DOWN, RIGHT] {
            let ends = extremes(work, side);
            work.chain_from_afar("site", side, ends);
        }
        return;
    };

    for footprint in &footprints {
        footprint.draw_hidden_faces(work);
    }

    let plot = Plot::of(work);
    let mut tied = Vec::new();
    for side in [DOWN, RIGHT] {
        let boundary = |side: Vec2| match plot.ends(work, side, built) {
            Some(ends) => ends.to_vec(),
            None => {
                [side.turn_90(), -side.turn_90()].into_iter().filter_map(|way| fence(work, way, side, built)).collect()
            }
        };
        let boundaries = [side, -side].map(boundary);
        tied.extend(plot.ends(work, side, built).map(|_| side));
        chains_across(work, side, &footprints, boundaries);
    }

    if tied.len() < 2 {
        plot.measure_sides(work, &footprints, &tied);
    }
}

/// The first chain on `side` runs through the ends of the buildings and of the plot, and the second over all. A
/// building that would part the size of a larger one goes to the opposite side.
fn chains_across(work: &mut Measuring, side: Vec2, footprints: &[Footprint], [boundary, opposite]: [Vec<Stop>; 2]) {
    let along = side.turn_90();
    let position = |stop: &Stop| stop.at.to_vec2().dot(along);
    let ends_of = |footprint: &Footprint, side: Vec2| {
        Some([footprint.end(work, -along, side)?, footprint.end(work, along, side)?])
    };

    let mut near = Vec::<[Stop; 2]>::new();
    let mut far = Vec::new();
    for footprint in footprints {
        let Some([from, to]) = ends_of(footprint, side) else { continue };
        if near.iter().any(|[first, last]| position(first) < position(&to) && position(&from) < position(last)) {
            far.extend(ends_of(footprint, -side).into_iter().flatten());
        } else {
            near.push([from, to]);
        }
    }

    // Of buildings that end in one line, the nearest to the chain has the shortest extension line.
    far.sort_by_key(|stop: &Stop| {
        [position(stop) / work.paper(SAME_END), stop.at.to_vec2().dot(side)].map(|at| at.round() as i64)
    });
    far.dedup_by(|later, earlier| (position(later) - position(earlier)).abs() < work.paper(SAME_END));

    // With no boundary, the others are tied to the largest building.
    if !far.is_empty() {
        let first = far.iter().map(position).fold(f64::INFINITY, f64::min);
        let distance = |stop: &Stop| (position(stop) - first).abs();
        let largest = footprints.first().and_then(|largest| ends_of(largest, -side)).into_iter().flatten();
        let outside =
            largest.filter(|end| position(end) <= first || far.iter().all(|own| position(own) <= position(end)));
        let tie = outside.min_by(|a, b| distance(a).total_cmp(&distance(b))).filter(|_| opposite.is_empty());
        far.extend(opposite.into_iter().chain(tie));
        work.chain_from_afar("site", -side, far);
    }

    let mut stops = [near.concat(), boundary].concat();
    stops.retain(|stop| work.view.picture.inflate(0.5, 0.5).contains(stop.at));
    stops.sort_by(|a, b| position(a).total_cmp(&position(b)));
    let overall = ends(&stops).filter(|_| stops.len() > 2).unwrap_or_default();
    work.chain_from_afar("site", side, stops);
    work.chain_in_row("overall", side, 1, overall);
}
