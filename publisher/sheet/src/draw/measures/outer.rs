//! The chains outside a plan: openings and piers, axes, and overall sizes.

use std::collections::BTreeMap;

use kurbo::{Line, ParamCurveNearest, Vec2};

use super::Measuring;
use super::elements::ElementKind;
use super::extent::{ends, ends_within, extremes, is_framed};
use super::facade::{DEPTH, Face, Role, facade_of, front};
use super::piers::Piers;
use super::ridges::roof_stops;
use crate::draw::dimension::chain::Stop;
use crate::draw::sides::point_at;
use crate::view::draft::ViewKind;
use crate::view::space::Metres;

/// On paper: the openings of a wall that stands further back have a chain of their own.
const DEEPEST_SETBACK: f64 = 35.0;
/// On paper: how far porches and pavings may reach past the walls before that counts too.
const DEEPEST_PORCH: f64 = 25.0;
const SHORTEST_WING: Metres = Metres(3.0);
const MOST_WINGS: usize = 4;
/// The sine of the angle within which two chains run together.
const NEARLY_PARALLEL: f64 = 0.1;

/// The chains on `side`, which has the axes, and on the opposite one.
pub(super) fn outer_chains(work: &mut Measuring, side: Vec2, axes: &[Stop]) {
    let facades = [side, -side].map(|side| {
        let shows = work.view.draft.kind == ViewKind::Plan && ends_within(work, side);
        if shows { facade_of(work, side) } else { Vec::new() }
    });

    let mut near = first_row(work, side, &facades[0]);
    let far = first_row(work, -side, &facades[1]);
    let is_whole = ends_within(work, side.turn_90()) && ends_within(work, -side.turn_90());
    let overall = |piers: &Piers, side: Vec2| {
        ends(&piers.stops).filter(|_| is_whole && !is_framed(work)).unwrap_or_else(|| extremes(work, side))
    };
    let near_overall = overall(&near, side);
    let far_overall = overall(&far, -side);

    if work.view.draft.kind == ViewKind::Roof {
        return roof_chains(work, side, axes, [near_overall, far_overall]);
    }

    // The axes that are nearest to its ends tie the piers to the grid.
    let near_row = usize::from(near.stops.len() > 2);
    for end in ends(&near.stops).unwrap_or_default() {
        let distance = |axis: &&Stop| (axis.at - end.at).cross(side).abs();
        axes.iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .into_iter()
            .for_each(|axis| near.add(axis.clone()));
    }

    let far_row = usize::from(far.stops.len() > 2);
    for (piers, side, row) in [(near, side, near_row), (far, -side, far_row)] {
        if row > 0 {
            work.openings.extend(piers.openings);
            work.chain_in_row("openings", side, 0, piers.stops);
        }
    }

    if axes.len() < 2 {
        work.chain_in_row("overall", side, near_row, near_overall);
    } else {
        spacing_or_overall(work, side, near_row, axes);
    }
    work.chain_in_row("overall", -side, far_row, far_overall);

    for (facade, side) in facades.iter().zip([side, -side]) {
        let deep = Vec::from_iter(facade.iter().copied().filter(is_set_back(work, side, facade)));
        chains_along_walls(work, side, &deep, 3);
    }
}

/// Ridges and steps, then the axes with the overhangs, then the whole. `overall` has the ends for each of the two sides.
fn roof_chains(work: &mut Measuring, side: Vec2, axes: &[Stop], overall: [Vec<Stop>; 2]) {
    let has_edges = work.view.draft.speciality.is_none() && overall[0].len() == 2;
    let edges = if has_edges { roof_stops(work, side, &overall[0]) } else { Default::default() };
    let [near_row, far_row] = edges.each_ref().map(|stops| usize::from(!stops.is_empty()));
    for ((stops, ends), side) in
        edges.iter().zip(&overall).zip([side, -side]).filter(|((stops, _), _)| !stops.is_empty())
    {
        work.chain_from_afar("edges", side, [&stops[..], ends].concat());
    }

    let [near, far] = overall;
    if axes.len() > 1 {
        work.chain_in_row("axes", side, near_row, [axes, &near].concat());
        work.chain_in_row("overall", side, near_row + 1, ends(axes).filter(|_| axes.len() > 2).unwrap_or_default());
    } else {
        work.chain_in_row("overall", side, near_row, near);
    }
    work.chain_in_row("overall", -side, far_row, far);
}

/// Tells the faces that are too far from the first chain. The walls of a frame may all be.
fn is_set_back(work: &Measuring, side: Vec2, facade: &[Face]) -> impl Fn(&Face) -> bool + use<> {
    let porch = if is_framed(work) { 0.0 } else { DEEPEST_PORCH };
    let front = front(facade).max(work.edge(side) - porch);
    move |face| front - face.height(face.from) > DEEPEST_SETBACK
}

/// The stops of the chain that is nearest to a facade. The cores of a frame have no part in it.
fn first_row(work: &Measuring, side: Vec2, facade: &[Face]) -> Piers {
    let is_framed = is_framed(work);
    let is_set_back = is_set_back(work, side, facade);
    let faces = Vec::from_iter(facade.iter().copied().filter(|face| !is_framed || !is_set_back(face)));

    let mut piers = Piers::new(work, side, &faces, |face| !is_set_back(face));
    piers.stops.retain(|stop| work.view.picture.inflate(0.5, 0.5).contains(stop.at));
    piers
}

/// The spacing of the axes and the distance between the end ones, or without axes the size of the whole.
pub(super) fn spacing_or_overall(work: &mut Measuring, side: Vec2, row: usize, axes: &[Stop]) {
    if axes.len() > 2 {
        work.chain_in_row("axes", side, row, axes.to_vec());
    }

    let overall = ends(axes).unwrap_or_else(|| extremes(work, side));
    work.chain_in_row("overall", side, row + usize::from(axes.len() > 2), overall);
}

/// A chain along each facade that is not square with the sheet.
pub(super) fn wing_chains(work: &mut Measuring) {
    for side in wing_directions(work).into_iter().flat_map(|run| [run, -run, run.turn_90(), -run.turn_90()]) {
        let facade = facade_of(work, side);
        chains_along_walls(work, side, &facade, 2);
    }
}

/// A chain right before each long stretch of flush faces that has at least `fewest` stops.
fn chains_along_walls(work: &mut Measuring, side: Vec2, facade: &[Face], fewest: usize) {
    let depth = work.paper(DEPTH * 2.0);
    let field = work.body.inflate(work.style.first_chain, work.style.first_chain);
    let is_flush = |a: &Face, b: &Face| {
        let step = Vec2::new(b.from - a.to, b.height(b.from) - a.height(a.to));
        a.owner.role != Role::Skew && b.owner.role != Role::Skew && step.length() < depth
    };

    for wall in facade.chunk_by(is_flush).filter(|wall| wall[0].owner.role != Role::Skew) {
        let from = wall[0].from;
        let to = wall[wall.len() - 1].to;
        let mut out = front(wall) + work.style.chain_step;

        // Two walls that are nearly in line would have their chains on each other.
        let middle = point_at(side, from.midpoint(to), out);
        let is_there = |line: Line| {
            (line.p1 - line.p0).normalize().dot(side).abs() < NEARLY_PARALLEL
                && line.nearest(middle, 0.0).distance_sq < (work.style.chain_step / 2.0).powi(2)
        };
        if work.drawn.lines().any(is_there) {
            out += work.style.chain_step;
        }
        let fits = [from, to].iter().all(|&x| field.contains(point_at(side, x, out)));
        if !fits || to - from <= work.paper(SHORTEST_WING) {
            continue;
        }

        let piers = Piers::new(work, side, wall, |_| true);
        // A wall that stands free is a facade on both its sides.
        let is_given =
            |own: &Line| work.openings.iter().any(|other| other.midpoint().distance(own.midpoint()) < depth / 2.0);
        let is_repeated = !piers.openings.is_empty() && piers.openings.iter().all(is_given);
        if piers.stops.len() >= fewest && !is_repeated {
            work.openings.extend(piers.openings);
            work.chain_at("openings", side, out, piers.stops, f64::INFINITY);
        }
    }
}

/// The directions of long walls that are not square with the sheet, one for each wing.
pub(super) fn wing_directions(work: &Measuring) -> Vec<Vec2> {
    let mut wings = BTreeMap::<i64, (f64, Vec2)>::new();
    let walls = work.pieces.iter().filter(|piece| piece.kind == ElementKind::Wall);
    let runs = walls.flat_map(|piece| &piece.outline.flat).map(|side| side.p1 - side.p0);
    for run in runs.filter(|run| run.length() > work.paper(DEPTH)) {
        let (length, longest) = wings.entry((run.atan2().to_degrees().round() as i64).rem_euclid(90)).or_default();
        *length += run.length();
        *longest = if run.length() > longest.length() { run } else { *longest };
    }

    wings.retain(|&turn, (length, _)| turn != 0 && *length > work.paper(SHORTEST_WING));
    let mut wings: Vec<_> = wings.into_values().collect();
    wings.sort_by(|a, b| b.0.total_cmp(&a.0));
    wings.into_iter().take(MOST_WINGS).map(|(_, run)| run.normalize()).collect()
}
