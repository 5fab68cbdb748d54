//! The sills and heads that a section or an elevation gives.

use std::collections::BTreeMap;

use bimpub_geom::around;
use glam::DVec3;
use kurbo::{Affine, Point, Rect, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement, faces};
use super::level::{Level, Need};
use crate::draw::sides::facing;
use crate::facts::ends::DepthOf;
use crate::facts::heights::{SillAndHead, VoidsIn};
use crate::facts::openings::OpeningOf;
use crate::facts::wholes::FillerLedBy;
use crate::facts::{mention, millimetres};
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
/// An opening is small beside one of so many times its area.
const DWARFING: f64 = 4.0;
/// What lies in this last share of a building's depth is in its far wall.
const FAR_SHARE: f64 = 0.15;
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

/// The sills and heads of up to `most` sorts of opening of each storey. The first is the nearest to `side`, since figures
/// there are read as its own, and the others take most of the wall. A section gives those that it cuts near that side.
pub(super) fn opening_levels(work: &Measuring, side: Vec2, most: usize) -> Vec<[Level; 2]> {
    let is_elevation = work.view.draft.kind == ViewKind::Elevation;
    let shows = |opening: &ShownOpening| match is_elevation {
        true => opening.bounds.width() > work.paper(NARROWEST_OPENING),
        false => is_outermost(work, opening.bounds.center(), side),
    };
    let pieces = work.pieces.iter().filter(|piece| is_elevation || !piece.cut.is_empty());
    let openings = pieces.flat_map(|piece| filled(work, piece).into_iter().chain(voids(work, piece)));
    let mut openings = Vec::from_iter(openings.filter(shows));
    if is_elevation {
        drop_far_wall(work, &mut openings);
    }

    let mut storeys = BTreeMap::<usize, Vec<ShownOpening>>::new();
    for opening in openings {
        let storey = work.main_floors().filter(|&floor| floor < opening.span[0] + SUNK).count();
        storeys.entry(storey).or_default().push(opening);
    }

    let chosen = storeys.values().flat_map(|storey| sorts(storey, side).into_iter().take(most));
    let levels = chosen.map(|opening| levels_of(work, opening));
    levels.filter(|ends| ends.iter().all(|end| work.holds_level(end.y))).collect()
}

/// Of each sill and head that a storey has, the opening that is nearest to `side`.
fn sorts<'o, 'a>(storey: &'o [ShownOpening<'a>], side: Vec2) -> Vec<&'o ShownOpening<'a>> {
    let nearness = |opening: &ShownOpening| facing(side).transform_rect_bbox(opening.bounds).y1.round() as i64;
    let mut sorts = BTreeMap::new();
    for opening in storey {
        let (area, nearest) = sorts.entry(opening.span.map(millimetres)).or_insert((0.0_f64, opening));
        *area += opening.bounds.area();
        if nearness(opening) > nearness(nearest) {
            *nearest = opening;
        }
    }

    let mut sorts = Vec::from_iter(sorts.into_values());
    sorts.sort_by_key(|(area, opening)| (opening.piece.kind == ElementKind::Door, -area.round() as i64));
    let mut sorts = Vec::from_iter(sorts.into_iter().map(|(_, opening)| opening));

    // A small light beside a large window does not stand for it.
    sorts.retain(|opening| {
        let own = opening.bounds;
        let dwarfs =
            |other: Rect| other.area() > DWARFING * own.area() && other.inflate(own.width(), 0.0).overlaps(own);
        opening.piece.kind == ElementKind::Door || !storey.iter().any(|other| dwarfs(other.bounds))
    });
    if let Some(first) = (0..sorts.len()).rev().max_by_key(|&at| nearness(sorts[at])) {
        sorts[..=first].rotate_right(1);
    }
    sorts
}

/// Where a building is open, an elevation shows the far wall's openings from inside. They count only if it has no others.
fn drop_far_wall(work: &Measuring, openings: &mut Vec<ShownOpening>) {
    let sight = work.view.plane.y.cross(work.view.plane.x);
    let depth = |opening: &ShownOpening| opening.piece.placed.bounds().centre().dot(sight);
    let [near, far] = work.view.building.ask(DepthOf(work.view.draft.building, sight.truncate().into()));

    let is_near = |opening: &ShownOpening| depth(opening) < far - FAR_SHARE * (far - near);
    if openings.iter().any(is_near) {
        openings.retain(is_near);
    }
}

/// In an elevation they sit at the opening's corners.
fn levels_of(work: &Measuring, ShownOpening { piece, bounds, span }: &ShownOpening) -> [Level; 2] {
    let names = if piece.kind.is_opening() { ["bottom", "top"] } else { ["sill", "head"] };
    let corners = [[bounds.x0; 2], [bounds.x1; 2]];
    let seats = if work.view.draft.kind == ViewKind::Elevation { &corners[..] } else { &[] };
    [0, 1].map(|end| Level {
        y: work.height_on_paper(span[end]),
        about: Some(mention(piece.placed)),
        name: names[end].to_owned(),
        seats: seats.to_vec(),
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
