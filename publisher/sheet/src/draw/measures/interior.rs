//! The measures of an interior elevation: the room's width and height, its openings, and where its fittings stand.

use bimpub_bimml::{Attributes, Category, FigureClass};
use bimpub_geom::range;
use bimpub_page::RemarkKind;
use glam::DVec3;
use kurbo::{Point, Rect, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement, faces};
use super::level::{Level, Need};
use super::level_marks::level_marks;
use super::probe::{Probe, Surface};
use super::surround::has_levels;
use crate::draw::annotation::Proposal;
use crate::draw::dimension::chain::Stop;
use crate::draw::ink::line;
use crate::draw::sides::{DOWN, LEFT, RIGHT, UP};
use crate::facts::faces::normal;
use crate::facts::heights::SillAndHead;
use crate::facts::openings::OpeningOf;
use crate::facts::{mention, mesh_points};
use crate::view::draft::{ALIGNED, Addition};
use crate::view::space::Metres;

const WALLS: [ElementKind; 4] = [ElementKind::Wall, ElementKind::Covering, ElementKind::Column, ElementKind::Glazing];
const DECKS: [ElementKind; 3] = [ElementKind::Slab, ElementKind::Covering, ElementKind::Roof];
/// Where lines are tried through the picture, in shares of its height or width. The highest passes over doors.
const SHARES: [f64; 5] = [0.87, 0.53, 0.23, 0.71, 0.11];
/// A wall that closes the room stands no further than this from the side of the picture.
const NEAR_THE_SIDE: Metres = Metres(0.6);
/// What is lower is no ceiling.
const HEADROOM: Metres = Metres(1.8);
/// In metres: a fitting that stands further from the wall behind it belongs to another.
const AGAINST_THE_WALL: f64 = 0.12;
/// In square metres: a smaller triangle lies in any plane.
const SLIVER: f64 = 1e-3;

/// Chains go below and on the right, and level marks on the left.
pub(super) fn measure_interior(work: &mut Measuring) {
    let view = work.view;
    let Some(height) = view.draft.floor else { return };
    let y = view.on_paper(view.plane.origin.with_z(height)).y;
    let floor = Level { y, about: None, name: "floor".into(), seats: Vec::new(), need: Need::Floor };
    let ceiling = ceiling(work, y);
    let sides = side_walls(work);
    draw_missing_floor(work, y, &sides);

    if has_levels(view.draft) {
        level_marks(work, &Vec::from_iter([floor.clone()].into_iter().chain(ceiling.clone())));
    }
    if !view.draft.adds(Addition::Dimensions) {
        return;
    }

    let mut jambs = Vec::new();
    let mut heads = Vec::new();
    for piece in work.pieces.iter().filter(|piece| piece.kind.is_opening() && piece.cut.is_empty()) {
        let Some(own) = jambs_of(work, piece) else { continue };
        let heights = view.building.ask(SillAndHead(piece.placed.element.id.clone())).into_iter().flatten();
        let heights = heights.map(|z| Point::new(work.body.x1, view.on_paper(view.plane.origin.with_z(z)).y));
        heads.extend(heights.filter(|at| (y..view.picture.y1).contains(&at.y)).map(|at| piece.stop(at)));
        jambs.extend(own);
    }

    let ends = [Some(floor), ceiling].into_iter().flatten();
    let ends = ends.map(|Level { y, about, name, .. }| Stop {
        at: Point::new(work.body.x1, y),
        about: Vec::from_iter(about),
        name,
    });
    let ends = Vec::from_iter(ends);
    chains(work, DOWN, &sides, vec![("fittings", fittings(work)), ("openings", jambs)]);
    chains(work, RIGHT, &ends, vec![("openings", heads)]);
}

/// A chain between the ends for each set of stops that has any, and then the overall size.
fn chains(work: &mut Measuring, side: Vec2, ends: &[Stop], mut sets: Vec<(&str, Vec<Stop>)>) {
    sets.retain(|(_, stops)| !stops.is_empty());
    sets.extend((ends.len() > 1).then(|| ("overall", Vec::new())));
    for (row, (purpose, stops)) in sets.into_iter().enumerate() {
        work.chain_in_row(purpose, side, row, [ends, &stops].concat());
    }
}

/// The inner faces of the walls that are cut at the two sides of the picture.
fn side_walls(work: &Measuring) -> Vec<Stop> {
    let picture = work.view.picture;
    let probe = Probe::new(work, UP, &WALLS);
    let lines = SHARES.map(|share| probe.solids_at(picture.y0 + share * picture.height()));
    let near = work.paper(NEAR_THE_SIDE).min(picture.width() / 2.0);

    let is_left = |face: &Surface| face.is_square && (picture.x0..picture.x0 + near).contains(&face.at);
    let is_right = |face: &Surface| face.is_square && (picture.x1 - near..picture.x1).contains(&face.at);
    let left = lines.iter().find_map(|solids| solids.iter().map(|[_, to]| *to).find(is_left));
    let right = lines.iter().find_map(|solids| solids.iter().map(|[from, _]| *from).rfind(is_right));

    // Where a wall runs askew, its cut lies wherever the plane happens to meet it.
    let ends = [left, right].into_iter().flatten().map(|face| (face.piece, Point::new(face.at, work.body.y0)));
    ends.filter(|(piece, at)| has_face(work, piece, RIGHT, *at)).map(|(piece, at)| piece.stop(at)).collect()
}

/// The flat underside that is cut over the floor.
fn ceiling(work: &Measuring, floor: f64) -> Option<Level> {
    let picture = work.view.picture;
    let probe = Probe::new(work, LEFT, &DECKS);
    let underside = |share: f64| {
        let solids = probe.solids_at(-(picture.x0 + share * picture.width()));
        let lowest = solids.into_iter().map(|[from, _]| from).find(|face| face.at > floor + work.paper(HEADROOM))?;
        let is_flat = lowest.is_square && has_face(work, lowest.piece, UP, Point::new(picture.x0, lowest.at));
        (is_flat && lowest.at < picture.y1).then_some(lowest)
    };

    let face = SHARES.into_iter().filter_map(underside).max_by(|a, b| a.at.total_cmp(&b.at))?;
    let about = Some(mention(face.piece.placed));
    Some(Level { y: face.at, about, name: "ceiling".into(), seats: Vec::new(), need: Need::Floor })
}

/// Whether an element has a face through a point of the sheet that is square to a direction, and seen edge on.
fn has_face(work: &Measuring, piece: &ShownElement, towards: Vec2, at: Point) -> bool {
    let slack = work.paper(Metres(0.0005));
    let lies_there = |corner: &DVec3| (work.view.on_paper(*corner) - at).dot(towards).abs() < slack;
    faces(piece.placed).any(|face| face.iter().all(lies_there) && normal(&face).length() > SLIVER)
}

/// A model may have no slab under a room, which would then be open at its foot.
fn draw_missing_floor(work: &mut Measuring, y: f64, sides: &[Stop]) {
    let slack = work.paper(Metres(0.01));
    let mut cuts = work.pieces.iter().filter(|piece| DECKS.contains(&piece.kind)).flat_map(|piece| &piece.cut);
    if !cuts.any(|side| (side.p0.y - y).abs() < slack && (side.p1.y - y).abs() < slack) {
        let picture = work.view.picture;
        let ends = if let [left, right] = sides { [left.at.x, right.at.x] } else { [picture.x0, picture.x1] };
        let pen = work.drafting.style.pen(FigureClass::Cut, &Attributes::default());
        work.annotations.add(Proposal::new("floor", RemarkKind::Sign), vec![line(pen, ends.map(|x| Point::new(x, y)))]);
    }
}

/// The two sides of the gap of a door or a window, if that faces the viewer and is all in the picture.
fn jambs_of(work: &Measuring, piece: &ShownElement) -> Option<[Stop; 2]> {
    let view = work.view;
    let opening = view.building.ask(OpeningOf(piece.placed.element.id.clone())).filter(|one| !one.walls.is_empty())?;
    let ends = [opening.gap.x0, opening.gap.x1].map(|x| opening.frame * Point::new(x, opening.gap.y0));
    let [from, to] = ends.map(|end| DVec3::new(end.x, end.y, 0.0));

    let is_facing = (to - from).normalize_or_zero().dot(view.plane.x).abs() > ALIGNED;
    let places = [from, to].map(|end| view.on_paper(end).x);
    let is_shown = places.iter().all(|x| (view.picture.x0..view.picture.x1).contains(x));
    (is_facing && is_shown).then(|| places.map(|x| piece.stop(Point::new(x, work.body.y0))))
}

/// The centre lines of the basins, pans and the like that stand against the wall.
fn fittings(work: &Measuring) -> Vec<Stop> {
    let view = work.view;
    let sight = view.plane.y.cross(view.plane.x);
    let depths = |piece: &ShownElement| range(mesh_points(piece.placed).map(|point| point.dot(sight)));
    let walls = work.pieces.iter().filter(|piece| piece.kind == ElementKind::Wall && piece.cut.is_empty());
    let walls = Vec::from_iter(walls.map(|wall| (wall.bounds, depths(wall)[0])));

    let centre = |piece: &ShownElement| {
        let [left, right] = range(mesh_points(piece.placed).map(|point| view.on_paper(point).x));
        let middle = left.midpoint(right);
        let [near, far] = depths(piece);
        let is_behind = |(wall, face): &(Rect, f64)| {
            (wall.x0..wall.x1).contains(&middle) && near < *face && far > face - AGAINST_THE_WALL
        };
        let is_shown = near > view.plane.origin.dot(sight) && view.picture.x0 < left && right < view.picture.x1;
        (is_shown && walls.iter().any(is_behind)).then(|| piece.stop(Point::new(middle, work.body.y0)))
    };
    work.pieces
        .iter()
        .filter(|piece| piece.placed.attributes.category() == Category::Terminal)
        .filter_map(centre)
        .collect()
}
