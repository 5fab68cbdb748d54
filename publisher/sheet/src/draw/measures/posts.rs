//! Locates what stands on a plan beside its walls: columns that are on no axis, and porches and balconies.

use bimpub_geom::{around, range};
use kurbo::{Line, Point, Rect, Vec2};

use super::elements::{ElementKind, ShownElement, encloses};
use super::{Measuring, PLAIN_FIGURE};
use crate::draw::dimension::chain::Stop;
use crate::draw::sides::{DOWN, LEFT, RIGHT, UP, facing, point_at, runs_along};
use crate::facts::mesh_points;
use crate::view::space::Metres;

/// On paper: from a column or the edge of a slab to the lines that are tried.
const STANDOFFS: [f64; 3] = [2.5, 5.0, 7.5];
/// Columns that are nearer to each other across a row stand in it.
const IN_LINE: Metres = Metres(0.002);
/// A column that has a wall this near is a part of that.
const IN_WALL: Metres = Metres(0.03);
/// So many rows of columns are tied each way, and so many porches measured.
const MOST_ROWS: usize = 16;
const MOST_PORCHES: usize = 8;
/// A narrower slab is a step or a sill. On paper, a narrower one has no room for a figure.
const NARROWEST_PORCH: Metres = Metres(0.7);
const LEAST_PAPER: f64 = 7.0;
/// So much of its box a slab has to cover for the sides of that to be its size.
const LEAST_FILL: f64 = 0.8;

/// Ties each row of columns that runs towards `side` to the nearest axis, or to a tied column in the same row across.
pub(super) fn tie_columns(work: &mut Measuring, side: Vec2) {
    let turn = facing(side);
    let position = |stop: &Stop| (turn * stop.at).x;
    let axes = work.axes_towards(side);
    let from_axes = |x: f64| axes.iter().map(|stop| (position(stop) - x).abs()).fold(f64::MAX, f64::min);

    let stairs = Vec::from_iter(work.pieces.iter().filter(|piece| piece.kind == ElementKind::Stair));
    let is_newel = |piece: &ShownElement| stairs.iter().any(|stair| stair.bounds.contains(piece.bounds.center()));
    let is_column = |piece: &&ShownElement| {
        piece.kind == ElementKind::Column
            && !is_newel(piece)
            && !piece.is_on_half_level
            && work.body.contains(piece.bounds.center())
    };
    let mut columns =
        Vec::from_iter(work.pieces.iter().filter(is_column).filter_map(|one| Some((one.cut_box(turn)?, one))));
    columns.retain(|(cut, _)| from_axes(cut.center().x) > cut.width() / 2.0 + work.paper(IN_LINE));
    columns.sort_by_cached_key(|(cut, _)| from_axes(cut.center().x).round() as i64);

    let mut rows = Vec::<f64>::new();
    let mut tied = Vec::<Stop>::new();
    for (cut, column) in columns {
        let middle = cut.center().x;
        if rows.len() == MOST_ROWS || rows.iter().any(|row| (row - middle).abs() < work.paper(IN_LINE)) {
            continue;
        }

        let distance = |stop: &&Stop| (position(stop) - middle).abs();
        let neighbours = tied.iter().filter(|other| ((turn * other.at).y - cut.center().y).abs() < work.paper(IN_LINE));
        let Some(from) = axes.iter().chain(neighbours).min_by(|a, b| distance(a).total_cmp(&distance(b))).cloned()
        else {
            return;
        };
        let Some(x) = place_of(work, column, side, cut, position(&from)).filter(|_| !is_in_wall(work, column)) else {
            continue;
        };

        let lines =
            STANDOFFS.into_iter().flat_map(|out| [(out, cut.y1, out), (out, cut.y0, -out - work.style.figure_size)]);
        let chains = lines.map(|(cost, face, out)| {
            let from = Stop { at: point_at(side, position(&from), face), ..from.clone() };
            let stops = vec![from, column.stop(point_at(side, x, face))];
            (cost / 10.0, work.chain("column", side, face + out, stops, f64::INFINITY))
        });
        if work.add_clearest_chain(Vec::from_iter(chains), PLAIN_FIGURE) {
            rows.push(middle);
            tied.push(column.stop(point_at(side, x, cut.center().y)));
        }
    }
}

/// A round or a turned column is tied by its middle, and any other by its face that is nearer to `from`.
fn place_of(work: &Measuring, column: &ShownElement, side: Vec2, cut: Rect, from: f64) -> Option<f64> {
    let face = if from < cut.x0 { cut.x0 } else { cut.x1 };
    let is_square = column.outline.flat.iter().any(|&own| runs_along(own, side));
    let x = if is_square { face } else { cut.center().x };

    // A raking column is only cut there.
    let [from, to] = range(mesh_points(column.placed).map(|corner| (facing(side) * work.view.on_paper(corner)).x));
    let is_centred = (from.midpoint(to) - x).abs() < work.paper(Metres(0.0005));
    (if is_square { column.has_corner(work.view, side.turn_90(), point_at(side, x, cut.y1)) } else { is_centred })
        .then_some(x)
}

fn is_in_wall(work: &Measuring, column: &ShownElement) -> bool {
    let reach = column.bounds.size().to_vec2() / 2.0 + Vec2::new(1.0, 1.0) * work.paper(IN_WALL);
    let beside = [LEFT, RIGHT, UP, DOWN].map(|way| column.bounds.center() + (way.x * reach.x, way.y * reach.y));
    let mut walls = work.pieces.iter().filter(|piece| piece.kind == ElementKind::Wall);
    walls.any(|wall| beside.iter().any(|&at| wall.bounds.contains(at) && encloses(&wall.cut, at)))
}

/// The width and the depth of each slab that lies in the open beside the walls. Alike ones are measured once.
pub(super) fn measure_porches(work: &mut Measuring) {
    let narrowest = work.paper(NARROWEST_PORCH).max(LEAST_PAPER);
    let is_slab = |piece: &&ShownElement| {
        piece.kind == ElementKind::Slab
            && piece.cut.is_empty()
            && !(piece.is_apart || piece.is_on_half_level)
            && piece.bounds.size().min_side() > narrowest
    };

    let mut measured = Vec::<Vec2>::new();
    let mut edges = Vec::new();
    for slab in work.pieces.iter().filter(is_slab) {
        let Some(area) = around(mesh_points(slab.placed).map(|corner| work.view.on_paper(corner))) else { continue };
        let shown = slab.area.iter().map(|side| side.p0.to_vec2().cross(side.p1.to_vec2()) / 2.0).sum::<f64>().abs();
        let size = area.size().to_vec2();
        let is_new = measured.len() < MOST_PORCHES && measured.iter().all(|other| (*other - size).length() > 0.01);
        if shown < LEAST_FILL * area.area() || !is_in_the_open(work, area) {
            tie_edges(work, slab, area, &mut edges);
            continue;
        }
        if !is_new {
            continue;
        }

        measured.push(size);
        for side in [UP, LEFT] {
            let own = facing(side).transform_rect_bbox(area);
            let lines = STANDOFFS.into_iter().flat_map(|out| [own.y0 + out, own.y1 - out - work.style.figure_size]);
            let chains = lines.filter(|line| (own.y0..own.y1).contains(line)).map(|line| {
                let stops = [own.x0, own.x1].map(|x| slab.stop(point_at(side, x, line))).to_vec();
                (0.0, work.chain("slab", side, line, stops, 0.0))
            });
            work.add_clearest_chain(Vec::from_iter(chains), PLAIN_FIGURE);
        }
    }
}

/// A slab that runs on under the building has its free edges tied to the nearest axes. `tied` has the side that each
/// tied edge faces, and how far out it lies.
fn tie_edges(work: &mut Measuring, slab: &ShownElement, area: Rect, tied: &mut Vec<(Vec2, f64)>) {
    let narrowest = work.paper(NARROWEST_PORCH).max(LEAST_PAPER);
    for out in [LEFT, RIGHT, UP, DOWN] {
        let turn = facing(out);
        let reach = turn.transform_rect_bbox(area).y1;
        let is_edge = |edge: &Line| runs_along(*edge, RIGHT) && (edge.p0.y - reach).abs() < work.paper(IN_LINE);
        let edges = slab.area.iter().map(|&edge| turn * edge).filter(is_edge);
        let Some(edge) = edges.max_by_key(|edge| edge.length().round() as i64) else { continue };
        let is_tied = |(side, at): &(Vec2, f64)| *side == out && (at - reach).abs() < work.paper(IN_LINE);
        if edge.length() < 2.0 * narrowest || tied.len() == MOST_PORCHES || tied.iter().any(is_tied) {
            continue;
        }

        let before =
            Rect::new(edge.p0.x, reach - narrowest, edge.p1.x, f64::MAX).abs().inflate(-LEAST_PAPER / 2.0, 0.0);
        let is_free =
            !work.pieces.iter().filter(closes).any(|piece| turn.transform_rect_bbox(piece.bounds).overlaps(before));
        let distance = |axis: &Stop| ((turn * axis.at).y - reach).abs();
        let axis = work.axes_towards(out.turn_90()).into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let Some(axis) = axis.filter(|_| is_free && work.pieces.iter().any(|piece| closes(&piece))) else { continue };

        let chains = [0.2, 0.8, 0.5, 0.35, 0.65].map(|share| {
            let at = turn.inverse() * edge.p0.lerp(edge.p1, share);
            let on_axis = Stop { at: at + out * (axis.at - at).dot(out), ..axis.clone() };
            let side = out.turn_90();
            (0.0, work.chain("slab", side, at.to_vec2().dot(side), vec![slab.stop(at), on_axis], 0.0))
        });
        if work.body.inflate(0.5, 0.5).contains(turn.inverse() * edge.midpoint())
            && work.add_clearest_chain(chains.into(), PLAIN_FIGURE)
        {
            tied.push((out, reach));
        }
    }
}

fn closes(piece: &&ShownElement) -> bool {
    matches!(piece.kind, ElementKind::Wall | ElementKind::Glazing | ElementKind::Door | ElementKind::Window)
        && !piece.cut.is_empty()
}

/// Whether no wall stands on an area, nor anywhere before one of its sides.
fn is_in_the_open(work: &Measuring, area: Rect) -> bool {
    let inner = area.inset(-area.size().min_side() / 4.0);
    let is_open = |side: Vec2| {
        let Point { x, y } = facing(side) * inner.center();
        let mut walls = work.pieces.iter().filter(closes).map(|piece| facing(side).transform_rect_bbox(piece.bounds));
        !walls.any(|wall| (wall.x0..wall.x1).contains(&x) && wall.y1 > y)
    };

    work.view.picture.inflate(0.5, 0.5).contains_rect(area)
        && work.pieces.iter().any(|piece| closes(&piece))
        && !work.pieces.iter().filter(closes).any(|piece| piece.bounds.overlaps(inner))
        && [LEFT, RIGHT, UP, DOWN].into_iter().any(is_open)
}
