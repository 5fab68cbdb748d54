//! Where the chains of a roof plan stop between its ends: at ridges, at steps in the eaves, and at skylights.

use bimpub_bimml::Category;
use kurbo::{Line, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement};
use crate::draw::dimension::chain::Stop;
use crate::draw::sides::{facing, runs_along};
use crate::facts::datum::Datum;
use crate::facts::yards::LOWEST_COVER;
use crate::view::space::Metres;

/// A shorter edge is a detail of the roof.
const SHORTEST_EDGE: Metres = Metres(0.5);
/// On paper: the shortest edge, how far apart stops stay, and by how much one side has to be nearer than the other.
const LEAST_PAPER: f64 = 5.0;
const APART: f64 = 2.5;
const NEARER: f64 = 1.0;
/// A roof with more edges one way has seams or tiles, and no chain through them.
const MOST_STOPS: usize = 24;

/// The stops for the chain on `side` and for the opposite one. Each edge goes to the nearer. None lies at `known` ones.
pub(super) fn roof_stops(work: &Measuring, side: Vec2, known: &[Stop]) -> [Vec<Stop>; 2] {
    let turn = facing(side);
    let lowest = work.view.building.fact::<Datum>().height + LOWEST_COVER;
    let is_of_roof = |piece: &&ShownElement| {
        let counts = matches!(piece.kind, ElementKind::Roof | ElementKind::Slab | ElementKind::Window)
            || piece.placed.attributes.category() == Category::Chimney;
        counts && !piece.is_apart && piece.placed.bounds().max.z > lowest
    };

    let shortest = work.paper(SHORTEST_EDGE).max(LEAST_PAPER);
    let mut edges = Vec::<(Line, &ShownElement)>::new();
    for piece in work.pieces.iter().filter(is_of_roof).filter(|piece| piece.bounds.size().min_side() > shortest) {
        let own = facing(side).transform_rect_bbox(piece.bounds);
        let is_outermost =
            |edge: &&Line| [own.x0, own.x1].iter().any(|x| (x - (turn * edge.p0).x).abs() < APART / 10.0);
        let outline = piece.area.iter().filter(|edge| piece.kind == ElementKind::Roof || is_outermost(edge));
        let straight =
            outline.chain(&piece.creases).filter(|edge| edge.length() > shortest && runs_along(**edge, side));
        edges.extend(straight.map(|&edge| (edge, piece)));
    }
    edges.sort_by_key(|(edge, _)| [-edge.length(), (turn * edge.p0).x].map(|mm| (mm * 10.0).round() as i64));

    let axes = work.axes_towards(side);
    let mut taken = Vec::from_iter(known.iter().map(|stop| (turn * stop.at).x));
    let mut stops = [Vec::new(), Vec::new()];
    for (edge, piece) in edges {
        let [low, high] = if (edge.p1 - edge.p0).dot(side) > 0.0 { [edge.p0, edge.p1] } else { [edge.p1, edge.p0] };
        let x = (turn * low).x;
        let is_on_axis = axes.iter().any(|axis| ((turn * axis.at).x - x).abs() < work.paper(Metres(0.001)));
        let is_new = !is_on_axis && taken.iter().all(|other| (other - x).abs() > APART);
        if !is_new || !work.body.inflate(0.5, 0.5).contains(low) || !piece.has_corner(work.view, side.turn_90(), low) {
            continue;
        }

        if piece.kind != ElementKind::Window && is_under_wall(work, piece, edge) {
            continue;
        }

        taken.push(x);
        if taken.len() > known.len() + MOST_STOPS {
            return [Vec::new(), Vec::new()];
        }

        let is_near = work.edge(side) - (turn * high).y + NEARER < work.edge(-side) + (turn * low).y;
        stops[usize::from(!is_near)].push(piece.stop(if is_near { high } else { low }));
    }
    stops
}

/// Whether a deck only ends at a parapet, a coping or a partition there, which is no edge of the roof.
fn is_under_wall(work: &Measuring, deck: &ShownElement, edge: Line) -> bool {
    let aside = (edge.p1 - edge.p0).normalize().turn_90() * APART / 10.0;
    let top = deck.placed.bounds().max.z;
    [edge.midpoint() + aside, edge.midpoint() - aside].into_iter().any(|at| {
        let mut others = work.pieces.iter().filter(|other| other.bounds.contains(at) && !std::ptr::eq(*other, deck));
        others.any(|other| {
            matches!(other.kind, ElementKind::Wall | ElementKind::Covering | ElementKind::Other)
                && other.placed.attributes.category() != Category::Chimney
                && other.placed.bounds().max.z > top
                && other.covers(at)
        })
    })
}
