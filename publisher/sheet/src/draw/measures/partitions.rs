//! Ties each wall that no chain has reached to the wall beside it, and gives slanting walls their lengths.

use std::collections::BTreeMap;

use kurbo::{Line, Vec2};

use super::bends::{is_buried, is_square};
use super::elements::{ElementKind, ShownElement};
use super::inner::{Span, THINNEST_WALL, is_true, trials};
use super::located::Located;
use super::probe::Surface;
use super::{Measuring, PLAIN_FIGURE};
use crate::draw::dimension::chain::{Chain, readable};
use crate::draw::sides::{facing, point_at};
use crate::view::space::Metres;

/// A span that costs more runs through a door or over a stair.
const DEAREST_SPAN: f64 = 4.5;
/// A wall has to be tied, so its figure may stand on a line or where a tag would.
const DEAREST_FIGURE: f64 = 2.6;
/// What a metre of a span costs, so that a wall is tied to its nearest neighbour.
const PER_METRE: f64 = 0.05;
/// So many lines are tried for one size.
const MOST_LINES: usize = 16;
/// A shorter wall is a casing or a nib.
const SHORTEST_WALL: Metres = Metres(0.9);
/// Faces that are nearer to each other lie in one line.
const IN_LINE: Metres = Metres(0.002);

/// On paper: the shortest slanting wall that gets its length, and how far from it that is tried.
const SHORTEST_LENGTH: f64 = 12.0;
const STANDOFFS: [f64; 3] = [3.0, 5.5, 8.0];
/// A line that crosses more runs through furniture.
const MOST_CROSSINGS: f64 = 10.0;
const MOST_LENGTHS: usize = 24;

/// Adds the fewest clear sizes from which all the walls that run towards `side` can be set out. Unless the plan
/// `has_clear_sizes` that way, no wall counts as tied by the outer chains, so that its rooms get theirs.
pub(super) fn tie_partitions(work: &mut Measuring, side: Vec2, has_clear_sizes: bool) {
    let trials = trials(work, side, &[ElementKind::Wall, ElementKind::Covering]);
    let mut sizes = BTreeMap::<[i64; 2], Vec<(f64, &Span)>>::new();
    let mut tied = Vec::from_iter(work.drawn.along(-side.turn_90()).filter(|_| has_clear_sizes));
    for trial in &trials {
        for span in trial.spans.iter().filter(|span| span.cost < DEAREST_SPAN && is_between_walls(work, side, span)) {
            let lines = sizes.entry(span.key).or_default();
            lines.push((trial.height, span));

            // A wall's type gives its thickness.
            for [from, to] in span.solids {
                tied.extend(if from.is_lengthwise {
                    vec![vec![from.at], vec![to.at]]
                } else {
                    vec![vec![from.at, to.at]]
                });
            }
        }
    }

    let cost = |span: &Span| {
        let metres = (span.solids[1][0].at - span.solids[0][1].at) / work.paper(Metres(1.0));
        ((span.cost + PER_METRE * metres) * 100.0).round() as i64
    };
    let mut sizes = Vec::from_iter(sizes.into_values());
    for lines in &mut sizes {
        lines.sort_by_key(|(_, span)| cost(span));
    }
    sizes.sort_by_key(|lines| cost(lines[0].1));

    let mut located = Located::new(&tied, work.paper(IN_LINE));
    for lines in sizes {
        let [[_, from], [to, _]] = lines[0].1.solids;
        if located.are_tied(from.at, to.at) {
            continue;
        }

        let chains = lines.iter().take(MOST_LINES).filter_map(|&(height, span)| {
            let faces = [span.solids[0][1], span.solids[1][0]];
            let are_faces = faces.iter().all(|face| is_true(work, facing(side).inverse(), height, face));
            let stops = faces.map(|face| face.piece.stop(point_at(side, face.at, height))).to_vec();
            are_faces.then(|| (span.cost / 2.0, work.chain("partition", side, height, stops, 0.0)))
        });
        if work.add_clearest_chain(Vec::from_iter(chains), DEAREST_FIGURE) {
            located.tie(from.at, to.at);
        }
    }
}

fn is_between_walls(work: &Measuring, side: Vec2, span: &Span) -> bool {
    let is_wall = |near: &Surface, far: &Surface| {
        let length = near.piece.cut_box(facing(side)).map_or(0.0, |cut| cut.height());
        length > work.paper(SHORTEST_WALL) && (far.at - near.at).abs() > work.paper(THINNEST_WALL)
    };
    let [[before, start], [end, after]] = &span.solids;
    is_wall(start, before) && is_wall(end, after)
}

/// The length of each long wall that is not square with the sheet, unless a chain along it has its ends.
pub(super) fn slanting_lengths(work: &mut Measuring) {
    let mut longest = BTreeMap::<&str, (Line, &ShownElement)>::new();
    for wall in work.pieces.iter().filter(|piece| piece.kind == ElementKind::Wall && !piece.is_on_half_level) {
        for &face in wall.outline.flat.iter().filter(|face| face.length() > SHORTEST_LENGTH && !is_square(**face)) {
            let best = longest.entry(wall.family()).or_insert((face, wall));
            if face.length() > best.0.length() + work.paper(IN_LINE) {
                *best = (face, wall);
            }
        }
    }

    let mut faces = Vec::from_iter(longest.into_values());
    faces.sort_by_key(|(face, _)| -face.length().round() as i64);
    for (face, wall) in faces.into_iter().take(MOST_LENGTHS) {
        let along = readable(face.p1 - face.p0);
        let ends = [face.p0, face.p1];
        let is_given = |stops: Vec<f64>| {
            let is_near = |end: f64| stops.iter().any(|stop| (stop - end).abs() < work.paper(SHORTEST_WALL) / 2.0);
            ends.iter().all(|end| is_near(end.to_vec2().dot(along)))
        };
        let are_corners =
            ends.iter().all(|&end| wall.has_corner(work.view, along, end) && work.body.inflate(0.5, 0.5).contains(end));
        if !are_corners || work.drawn.along(along).any(is_given) || is_buried(work, face) {
            continue;
        }

        // The chain stands on the side of the face that it measures, and its figure clear of the wall.
        let side = along.turn_90();
        let is_on_top = !wall.covers(face.midpoint() + side * work.paper(IN_LINE));
        let chain = |standoff: f64| {
            let out = if is_on_top { standoff } else { -standoff - work.style.figure_size };
            let stops = ends.map(|end| wall.stop(end)).to_vec();
            (standoff / 10.0, work.chain("length", side, face.p0.to_vec2().dot(side) + out, stops, f64::INFINITY))
        };
        let is_clear = |(_, chain): &(f64, Chain)| {
            work.annotations.obstacles.crossings(chain.dimension_line()).is_some_and(|lines| lines < MOST_CROSSINGS)
        };
        let chains = Vec::from_iter(STANDOFFS.map(chain).into_iter().filter(is_clear));
        work.add_clearest_chain(chains, PLAIN_FIGURE);
    }
}
