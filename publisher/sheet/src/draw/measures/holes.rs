//! The sizes of the holes in floors and flat roofs, and their distances from the nearest axes.

use std::collections::BTreeMap;

use bimpub_geom::{Area, around};
use kurbo::{Point, Rect, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement, from_above};
use crate::draw::dimension::chain::Stop;
use crate::draw::sides::{LEFT, UP, facing, point_at};
use crate::facts::millimetres;
use crate::view::space::Metres;

/// A narrower hole is for a pipe, and is drilled on site.
const NARROWEST: Metres = Metres(0.25);
/// So much of its box a hole has to take for the sides of that to be its size.
const LEAST_FILL: f64 = 0.98;
const MOST_HOLES: usize = 12;
/// On paper: from a hole to the lines that are tried, and to the point at which its slab has to show.
const STANDOFFS: [f64; 3] = [2.5, 5.0, 7.5];
const BESIDE: f64 = 0.3;
/// The figures of a small hole have to stand beside their spans.
const DEAREST_FIGURES: f64 = 3.0;

/// Measures the rectangular holes that show, also those that several planks leave between them.
pub(super) fn measure_holes(work: &mut Measuring) {
    let is_deck = |piece: &&ShownElement| {
        matches!(piece.kind, ElementKind::Slab | ElementKind::Roof)
            && piece.cut.is_empty()
            && !(piece.is_apart || piece.is_on_half_level || piece.area.is_empty())
    };
    let mut floors = BTreeMap::<i64, Vec<&ShownElement>>::new();
    for deck in work.pieces.iter().filter(is_deck) {
        floors.entry(-millimetres(deck.placed.bounds().max.z)).or_default().push(deck);
    }

    let mut measured = Vec::<Rect>::new();
    for decks in floors.values() {
        for hole in holes_in(work, decks) {
            if measured.len() < MOST_HOLES && measured.iter().all(|other| !other.contains(hole.center())) {
                measured.push(hole);
                measure_across(work, decks, hole, UP);
                measure_across(work, decks, hole, LEFT);
            }
        }
    }
}

/// Those that a skylight, a chimney or the like stands in are measured by that.
fn holes_in(work: &Measuring, decks: &[&ShownElement]) -> Vec<Rect> {
    let areas = Vec::from_iter(decks.iter().map(|deck| from_above(work.view, deck.placed)));
    let floor = Area::combine(&areas, &[]);
    let rectangle = |ring: &Vec<[f64; 2]>| {
        let corners = Vec::from_iter(ring.iter().map(|&[x, y]| Point::new(x, y)));
        let area = around(corners.iter().copied())?;
        (Area::even_odd([corners]).size() > LEAST_FILL * area.area()).then_some(area)
    };
    let is_filled = |hole: &Rect| {
        let fills =
            |piece: &ShownElement| matches!(piece.kind, ElementKind::Window | ElementKind::Other | ElementKind::Column);
        work.pieces.iter().any(|piece| fills(piece) && piece.bounds.inflate(BESIDE, BESIDE).contains_rect(*hole))
    };

    let holes = floor.islands().iter().flat_map(|island| island.iter().skip(1)).filter_map(rectangle);
    let holes = holes.filter(|hole| hole.size().min_side() > work.paper(NARROWEST) && work.body.contains_rect(*hole));
    let mut holes = Vec::from_iter(holes.filter(|hole| !is_filled(hole)));
    holes.sort_by_key(|hole| [hole.x0, hole.y0].map(|at| at.round() as i64));
    holes
}

/// A chain across `side`, if both ends of the hole show. It goes without its tie where that has no room.
fn measure_across(work: &mut Measuring, decks: &[&ShownElement], hole: Rect, side: Vec2) {
    let own = facing(side).transform_rect_bbox(hole);
    let deck_at = |x: f64, way: f64| {
        let beside = point_at(side, x + way * BESIDE, own.center().y);
        decks.iter().copied().find(|deck| deck.bounds.contains(beside) && deck.covers(beside))
    };
    let (Some(left), Some(right)) = (deck_at(own.x0, -1.0), deck_at(own.x1, 1.0)) else { return };

    let position = |axis: &Stop| (facing(side) * axis.at).x;
    let distance = |axis: &Stop| (own.x0 - position(axis)).max(position(axis) - own.x1);
    let axes = work.axes_towards(side).into_iter().filter(|axis| distance(axis) > -BESIDE / 100.0);
    let axis = axes.min_by(|a, b| distance(a).total_cmp(&distance(b)));

    for axis in [axis, None] {
        let lines =
            STANDOFFS.into_iter().flat_map(|out| [(out, own.y1, out), (out, own.y0, -out - work.style.figure_size)]);
        let chains = lines.map(|(cost, edge, out)| {
            let tie = axis.iter().map(|axis| Stop { at: point_at(side, position(axis), edge + out), ..axis.clone() });
            let ends = [left.stop(point_at(side, own.x0, edge)), right.stop(point_at(side, own.x1, edge))];
            (cost / 10.0, work.chain("hole", side, edge + out, ends.into_iter().chain(tie).collect(), f64::INFINITY))
        });
        let chains = Vec::from_iter(chains);
        if work.add_clearest_chain(chains, DEAREST_FIGURES) {
            return;
        }
    }
}
