//! The overall sizes of a building: which elements they are taken from, and where those end.

use bimpub_bimml::Category;
use bimpub_geom::union;
use kurbo::{Point, Rect, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement};
use crate::draw::dimension::chain::Stop;
use crate::draw::sides::facing;
use crate::facts::datum::Datum;
use crate::facts::mesh_points;
use crate::view::draft::ViewKind;
use crate::view::space::Metres;

/// Walls that span less of a storey's columns are cores, and not its shell.
pub(super) const LEAST_SHELL: f64 = 0.7;
/// What rises no higher over the ground floor, in metres, is a terrace or a path beside the building.
const LOW: f64 = 2.0;
/// On paper: how far an arc may bulge past its facets.
const BULGE: f64 = 0.5;

/// Whether the picture holds the model as far as it reaches towards `side`.
pub(super) fn ends_within(work: &Measuring, side: Vec2) -> bool {
    facing(side).transform_rect_bbox(work.whole).y1 < work.edge(side) + 0.5
}

/// Whether a plan's columns stand well beyond its walls.
pub(super) fn is_framed(work: &Measuring) -> bool {
    let span = |counts: &dyn Fn(&ShownElement) -> bool| {
        let cut = work.pieces.iter().filter(|piece| counts(piece) && !piece.cut.is_empty() && !piece.is_apart);
        union(cut.map(|piece| piece.bounds)).unwrap_or(Rect::ZERO).size()
    };

    // A beam that a plan cuts is the leg of a frame.
    let is_wall = |piece: &ShownElement| matches!(piece.kind, ElementKind::Wall | ElementKind::Glazing);
    let is_leg = |piece: &ShownElement| {
        piece.kind == ElementKind::Column || piece.placed.attributes.category() == Category::Beam
    };
    let shell = span(&is_wall);
    let all = span(&|piece| is_wall(piece) || is_leg(piece));
    shell.width < LEAST_SHELL * all.width || shell.height < LEAST_SHELL * all.height
}

/// The two ends of the building, for a chain on `side`.
pub(super) fn extremes(work: &Measuring, side: Vec2) -> Vec<Stop> {
    let pieces = main_pieces(work);
    let ends = [side.turn_90(), -side.turn_90()].into_iter().filter(|&towards| ends_within(work, towards));
    let end = |towards: Vec2| {
        let (piece, stop) = extreme(work, &pieces, towards, side)?;
        if work.view.is_level() || piece.cut.is_empty() { Some(stop) } else { end_of_cut(work, piece, towards, stop) }
    };
    ends.filter_map(end).collect()
}

/// A section ends a curved or a slanting wall wherever it happens to pass. That gives a size only if paper does not
/// tell it from the wall's own end, which is then taken.
fn end_of_cut(work: &Measuring, piece: &ShownElement, towards: Vec2, stop: Stop) -> Option<Stop> {
    let corners = mesh_points(piece.placed).map(|corner| (work.view.on_paper(corner) - stop.at).dot(towards));
    let beyond = corners.fold(0.0, f64::max);
    if beyond < BULGE {
        return Some(Stop { at: stop.at + towards * beyond, ..stop });
    }
    (piece.has_corner(work.view, towards, stop.at) && piece.has_face(work.view, towards, stop.at)).then_some(stop)
}

/// The one of `pieces` that reaches furthest `towards`, and its end.
pub(super) fn extreme<'a>(
    work: &Measuring,
    pieces: &[&'a ShownElement<'a>],
    towards: Vec2,
    side: Vec2,
) -> Option<(&'a ShownElement<'a>, Stop)> {
    let reach = |piece: &ShownElement, way: Vec2| facing(way).transform_rect_bbox(piece.bounds).y1;
    let mut pieces = pieces.to_vec();
    pieces.sort_by(|a, b| reach(b, towards).total_cmp(&reach(a, towards)));

    // Of ends that are printed alike, the nearest to the chain has the shortest extension line.
    let millimetre = work.paper(Metres(0.001));
    let mut best: Option<(&ShownElement, Vec2)> = None;
    for piece in pieces {
        if best.is_some_and(|(_, best)| reach(piece, towards) + BULGE < best.dot(towards)) {
            break;
        }

        let end = piece.furthest(work.view, towards, side).to_vec2();
        let beats = |best: Vec2| match (end - best).dot(towards) / millimetre {
            ..-0.01 => false,
            ..0.01 => (end - best).dot(side) > millimetre,
            _ => true,
        };
        if best.is_none_or(|(_, best)| beats(best)) && is_real_end(work, piece, towards, end) {
            best = Some((piece, end));
        }
    }
    best.map(|(piece, end)| (piece, piece.stop(end.to_point())))
}

/// What shows of an element may end where the ground or something else hides the rest. That is no face of it.
fn is_real_end(work: &Measuring, piece: &ShownElement, towards: Vec2, end: Vec2) -> bool {
    let is_crown = |crown: Point| crown.to_vec2() == end;
    !piece.cut.is_empty()
        || piece.has_corner(work.view, towards, end.to_point())
        || piece.outline.arcs.iter().filter_map(|arc| arc.crown(towards)).any(is_crown)
}

/// The elements that give a building its size. Bars, railings and fittings count only where there is nothing else.
pub(super) fn main_pieces<'a>(work: &Measuring<'a, '_>) -> Vec<&'a ShownElement<'a>> {
    let built = Vec::from_iter(work.pieces.iter().filter(|piece| piece.is_built() && !piece.is_apart));
    let those = |test: &dyn Fn(&ShownElement) -> bool| {
        Some(Vec::from_iter(built.iter().copied().filter(|piece| test(piece)))).filter(|found| !found.is_empty())
    };

    let is_fabric = |piece: &ShownElement| {
        piece.kind == ElementKind::Wall
            || piece.placed.attributes.category().is_fabric()
            || matches!(piece.placed.attributes.category(), Category::Plate | Category::CurtainWall)
    };
    if !work.view.is_level() {
        let is_proxy = |piece: &ShownElement| piece.placed.attributes.category() == Category::Proxy;
        let has_fabric = those(&is_fabric).is_some();
        return those(&|piece| !has_fabric || is_fabric(piece) || is_proxy(piece)).unwrap_or_default();
    }

    let is_shell = |piece: &ShownElement| matches!(piece.kind, ElementKind::Wall | ElementKind::Roof);
    let is_roof_plan = work.view.draft.kind != ViewKind::Plan;
    let shell = those(&is_shell).filter(|_| is_roof_plan || !is_framed(work)).and_then(|shell| {
        let foot = shell.iter().map(|piece| piece.placed.bounds().min.z).fold(f64::INFINITY, f64::min);
        let zero = work.view.building.fact::<Datum>().height;
        let ground = work.main_floors().min_by(|a, b| (a - zero).abs().total_cmp(&(b - zero).abs())).unwrap_or(foot);
        let is_high = |piece: &ShownElement| is_roof_plan && piece.placed.bounds().max.z > ground + LOW;
        those(&|piece| is_shell(piece) || piece.kind == ElementKind::Glazing || (is_fabric(piece) && is_high(piece)))
    });

    let is_structure = |piece: &ShownElement| is_fabric(piece) && piece.kind != ElementKind::Stair;
    shell.or_else(|| those(&is_structure)).or_else(|| those(&|_| true)).unwrap_or_default()
}

/// The first and the last stop.
pub fn ends(stops: &[Stop]) -> Option<Vec<Stop>> {
    let [first, .., last] = stops else { return None };
    Some(vec![first.clone(), last.clone()])
}
