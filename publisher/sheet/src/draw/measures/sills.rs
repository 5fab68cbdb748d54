//! The sills and heads that a section or an elevation gives.

use std::collections::BTreeMap;

use bimpub_geom::around;
use glam::DVec3;
use kurbo::{Affine, Point, Rect, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement, faces};
use super::level::{Level, Need};
use crate::facts::heights::{SillAndHead, VoidsIn};
use crate::facts::mention;
use crate::facts::openings::OpeningOf;
use crate::facts::wholes::FillerLedBy;
use crate::view::draft::ViewKind;
use crate::view::space::Metres;

/// Less of an opening shows only where it is seen from its edge.
const NARROWEST_OPENING: Metres = Metres(0.25);
/// An opening with a wall further out than this is an inner one.
const THICKEST_REVEAL: Metres = Metres(0.8);
/// A smaller hole in a wall is for a pipe or a duct.
const SMALLEST_VOID: f64 = 0.5;
/// Where a wall is looked for beside an opening, which may have a trim.
const BESIDE_JAMB: [Metres; 2] = [Metres(0.02), Metres(0.3)];
/// In metres: a door may stand this far under its storey's floor.
const SUNK: f64 = 0.3;

/// An opening that shows.
struct ShownOpening<'a> {
    /// Its door or its window, or else its wall.
    piece: &'a ShownElement<'a>,
    bounds: Rect,
    /// The heights of its sill and its head in the model.
    span: [f64; 2],
}

/// The sills and heads of the `most` sorts of opening that take most of each storey's wall, windows before doors. In a
/// section they are those that it cuts near one side.
pub(super) fn opening_levels(work: &Measuring, side: Vec2, most: usize) -> Vec<[Level; 2]> {
    let is_elevation = work.view.draft.kind == ViewKind::Elevation;
    let shows = |opening: &ShownOpening| match is_elevation {
        true => opening.bounds.width() > work.paper(NARROWEST_OPENING),
        false => is_outermost(work, opening.bounds.center(), side),
    };
    let pieces = work.pieces.iter().filter(|piece| is_elevation || !piece.cut.is_empty());
    let openings = pieces.flat_map(|piece| filled(work, piece).into_iter().chain(voids(work, piece)));

    let mut sorts = BTreeMap::new();
    for opening in openings.filter(shows) {
        let storey = work.main_floors().filter(|&floor| floor < opening.span[0] + SUNK).count();
        let key = (storey, opening.piece.kind == ElementKind::Door, opening.span.map(|z| (z * 1000.0).round() as i64));
        let area = opening.bounds.area();
        sorts.entry(key).or_insert((0.0_f64, opening)).0 += area;
    }

    let mut sorts = Vec::from_iter(sorts);
    sorts.sort_by_key(|((storey, is_door, _), (area, _))| (*storey, *is_door, -area.round() as i64));
    let chosen = sorts.chunk_by(|a, b| a.0.0 == b.0.0).flat_map(|storey| storey.iter().take(most));
    let levels = chosen.map(|(_, (_, opening))| levels_of(work, opening));
    levels.filter(|ends| ends.iter().all(|end| work.holds_level(end.y))).collect()
}

fn levels_of(work: &Measuring, ShownOpening { piece, span, .. }: &ShownOpening) -> [Level; 2] {
    let names = if piece.kind.is_opening() { ["bottom", "top"] } else { ["sill", "head"] };
    [0, 1].map(|end| Level {
        y: work.height_on_paper(span[end]),
        about: Some(mention(piece.placed)),
        name: names[end].to_owned(),
        seats: Vec::new(),
        need: Need::Opening,
    })
}

/// Whether a point of a section is near one side, with no wall further out.
fn is_outermost(work: &Measuring, at: Point, side: Vec2) -> bool {
    let beside = at.x * side.x + work.paper(THICKEST_REVEAL);
    let screens = |cut: Rect| (cut.y0..cut.y1).contains(&at.y) && (cut.x0 * side.x).max(cut.x1 * side.x) > beside;
    let shell = work.pieces.iter().filter(|other| other.kind.is_shell());

    let is_near = work.edge(side) - at.x * side.x < work.body.width() / 3.0;
    is_near && !shell.filter_map(|other| other.cut_box(Affine::IDENTITY)).any(screens)
}

/// The opening of a door or a window.
fn filled<'a>(work: &Measuring, piece: &'a ShownElement<'a>) -> Option<ShownOpening<'a>> {
    let own = &piece.placed.element.id;
    if !piece.kind.is_opening() || work.indoors.contains(own) || lies_flat(work, piece) {
        return None;
    }

    let building = work.view.building;
    let filler = building.ask(FillerLedBy(own.clone())).unwrap_or(own);
    Some(ShownOpening { piece, bounds: piece.bounds, span: building.ask(SillAndHead(filler.clone()))? })
}

/// The empty openings of a wall that the view cuts, or else sees the wall on both sides of.
fn voids<'a>(work: &Measuring, wall: &'a ShownElement<'a>) -> Vec<ShownOpening<'a>> {
    if wall.kind != ElementKind::Wall {
        return Vec::new();
    }

    let view = work.view;
    let sight = view.plane.y.cross(view.plane.x);
    let shown = |corners: &[DVec3; 4]| {
        let span = [corners[0].z, corners[2].z];
        let bounds = around(corners.map(|corner| view.on_paper(corner)))?;
        let is_flanked = |gap: f64| {
            [bounds.x0 - gap, bounds.x1 + gap].iter().all(|&x| wall.covers(Point::new(x, bounds.center().y)))
        };
        let [first, second] = [corners[0], corners[1]].map(|jamb| (jamb - view.plane.origin).dot(sight));

        let shows = match view.draft.kind {
            ViewKind::Elevation => BESIDE_JAMB.into_iter().any(|gap| is_flanked(work.paper(gap))),
            _ => first * second < 0.0,
        };
        let is_large = span[1] - span[0] >= SMALLEST_VOID && corners[0].distance(corners[1]) >= SMALLEST_VOID;
        (shows && is_large).then_some(ShownOpening { piece: wall, bounds, span })
    };
    view.building.ask(VoidsIn(wall.placed.element.id.clone())).iter().filter_map(shown).collect()
}

/// A skylight or a trapdoor has no sill and no head.
fn lies_flat(work: &Measuring, filler: &ShownElement) -> bool {
    let normals = faces(filler.placed).map(|[a, b, c]| (b - a).cross(c - a));
    let facing_up: f64 = normals.map(|normal| normal.z.abs() - normal.truncate().length()).sum();
    facing_up > 0.0 && work.view.building.ask(OpeningOf(filler.placed.element.id.clone())).is_none()
}
