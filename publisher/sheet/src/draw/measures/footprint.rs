//! The walls that figures end at and roofs hide: on a site plan, and under the eaves of an attic.

use bimpub_bimml::{ElementId, LineType, Pen, Placed3};
use bimpub_geom::{Area, around, edges};
use bimpub_page::RemarkKind;
use kurbo::{Line, ParamCurveNearest, PathSeg, Point, Rect, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement, encloses, from_above};
use super::extent::LEAST_SHELL;

use crate::draw::annotation::Proposal;
use crate::draw::dimension::chain::Stop;
use crate::draw::ink::line;
use crate::facts::shells::{Shell, Shells};
use crate::facts::wholes::WholeOf;
use crate::facts::{mention, mesh_points};
use crate::view::space::Metres;

/// A wall that stands this near to the edge of a roof is that roof's.
const BESIDE_ROOF: Metres = Metres(0.7);
/// A face is hidden by a roof that reaches this far past it, and is indoors if that reaches further than a porch.
const LEAST_EAVES: Metres = Metres(0.05);
const DEEPEST_PORCH: Metres = Metres(4.0);
/// On paper: a shorter line would be a speck.
const SHORTEST_RUN: f64 = 4.0;
/// On paper: the two faces of a thinner piece of wall would print as one.
const THINNEST: f64 = 0.5;
/// Corners that are nearer to each other in one direction are printed alike.
const SAME: Metres = Metres(1e-5);

/// A wall or a column, with its corners on paper.
struct Upright<'a> {
    placed: &'a Placed3<'a>,
    corners: Vec<Point>,
}

/// One building, on paper.
pub(super) struct Footprint<'a> {
    uprights: Vec<Upright<'a>>,
    /// The outer edges of its roofs.
    eaves: Vec<Line>,
    pub bounds: Rect,
}

/// Those of the buildings that lie in the picture, from the largest.
pub(super) fn footprints<'a>(work: &Measuring<'a, '_>) -> Vec<Footprint<'a>> {
    let all = work.view.building.fact::<Shells>().0.iter().filter_map(|shell| Footprint::of(work, shell));
    all.filter(|footprint| work.view.picture.inflate(0.5, 0.5).contains_rect(footprint.bounds)).collect()
}

impl<'a> Footprint<'a> {
    fn of(work: &Measuring<'a, '_>, shell: &Shell) -> Option<Self> {
        let view = work.view;
        let placed = |ids: &[ElementId]| Vec::from_iter(ids.iter().filter_map(|id| view.building.element(id)));
        let eaves = outer_edges(work, &placed(&shell.covers));
        let upright = |placed: &'a Placed3<'a>| {
            let corners = Vec::from_iter(mesh_points(placed).map(|corner| view.on_paper(corner)));
            (!corners.is_empty()).then_some(Upright { placed, corners })
        };

        // Where most walls stand in the open, it is the roofs that the model lacks.
        let walls = placed(&shell.walls).into_iter().filter_map(upright);
        let (mut uprights, open): (Vec<_>, Vec<_>) = walls.partition(|wall| is_roofed(work, &eaves, wall));
        if uprights.len() < open.len() {
            uprights.extend(open);
        }

        let columns = placed(&shell.columns).into_iter().filter_map(upright);
        let columns = Vec::from_iter(columns.filter(|column| is_roofed(work, &eaves, column)));
        let walled = bounds_of(&uprights)?;
        let framed = bounds_of(&columns).map_or(walled, |columns| columns.union(walled));
        if walled.width() < LEAST_SHELL * framed.width() || walled.height() < LEAST_SHELL * framed.height() {
            uprights.extend(columns);
        }
        Some(Self { bounds: bounds_of(&uprights)?, uprights, eaves })
    }

    /// Its corner that is furthest `towards`, and of several the nearest to `side`.
    pub fn end(&self, work: &Measuring, towards: Vec2, side: Vec2) -> Option<Stop> {
        let corners = || self.uprights.iter().flat_map(|one| one.corners.iter().map(|at| (at.to_vec2(), one.placed)));
        let furthest = corners().map(|(at, _)| at.dot(towards)).reduce(f64::max)?;
        let there = corners().filter(|(at, _)| at.dot(towards) > furthest - work.paper(SAME));
        let (at, placed) = there.min_by_key(|(at, _)| -(at.dot(side) * 10.0).round() as i64)?;

        let whole = work.view.building.ask(WholeOf(placed.element.id.clone()));
        Some(Stop::new(at.to_point(), mention(placed)).and(whole.map(|(whole, _)| whole)))
    }

    /// Draws the outer faces that lie under its roofs with a dashed line.
    pub fn draw_hidden_faces(&self, work: &mut Measuring) {
        let faces = outer_edges(work, &Vec::from_iter(self.uprights.iter().map(|one| one.placed)));
        let is_under_eaves = |face: &Line| {
            let outwards = -(face.p1 - face.p0).normalize().turn_90();
            let is_covered = |out: Metres| encloses(&self.eaves, face.midpoint() + outwards * work.paper(out));
            let sight = Line::new(
                face.midpoint() + outwards * work.paper(LEAST_EAVES),
                face.midpoint() + outwards * work.paper(DEEPEST_PORCH),
            );
            let is_in_the_way = |other: &Line| !PathSeg::Line(*other).intersect_line(sight).is_empty();
            is_covered(LEAST_EAVES) && !is_covered(DEEPEST_PORCH) && !faces.iter().any(is_in_the_way)
        };

        let hidden = Vec::from_iter(faces.iter().copied().filter(is_under_eaves));
        let pen = Pen { line_type: LineType::Dashed, ..work.style.thin };
        let runs = hidden.chunk_by(|a, b| a.p1 == b.p0);
        let runs = runs.filter(|run| run.iter().map(|face| face.length()).sum::<f64>() > SHORTEST_RUN);
        let drawing = runs.map(|run| line(pen, [run[0].p0].into_iter().chain(run.iter().map(|face| face.p1))));
        let drawing = Vec::from_iter(drawing);
        if !drawing.is_empty() {
            let about = self.uprights.first().map(|wall| mention(wall.placed));
            work.annotations.add(Proposal::new("walls", RemarkKind::Sign).about(about), drawing);
        }
    }
}

/// Draws with a dashed line the ends of an attic's walls, which go on under the roofs that its plan cuts.
pub(super) fn draw_ends_under_eaves(work: &mut Measuring) {
    let cut = |kind: ElementKind| work.pieces.iter().filter(move |piece| piece.kind == kind && !piece.cut.is_empty());
    let roofs = Vec::from_iter(cut(ElementKind::Roof));
    let below_cut = |roof: &&ShownElement| enclosed(&roof.area).without([&enclosed(&roof.cut)]);
    let eaves = Area::combine(&Vec::from_iter(roofs.iter().map(below_cut)), &[]);
    let pen = Pen { line_type: LineType::Dashed, ..work.style.thin };

    let meets_eaves =
        |wall: &&ShownElement| roofs.iter().any(|roof| roof.bounds.inflate(THINNEST, THINNEST).overlaps(wall.bounds));
    for wall in cut(ElementKind::Wall).filter(meets_eaves) {
        let hidden = from_above(work.view, wall.placed).within(&eaves).without_slivers(THINNEST);
        let drawing = Vec::from_iter(hidden.outlines().map(|ring| line(pen, ring.iter().chain(ring.first()).copied())));
        if !drawing.is_empty() {
            work.annotations.add(Proposal::new("walls", RemarkKind::Sign).about([mention(wall.placed)]), drawing);
        }
    }
}

/// What rings enclose, whose sides come one after another.
fn enclosed(sides: &[Line]) -> Area {
    Area::even_odd(sides.chunk_by(|a, b| a.p1 == b.p0).map(|ring| ring.iter().map(|side| side.p0).collect()))
}

/// The sides of what elements cover together, anticlockwise and without those of its holes.
pub(super) fn outer_edges(work: &Measuring, elements: &[&Placed3]) -> Vec<Line> {
    let areas = Vec::from_iter(elements.iter().map(|placed| from_above(work.view, placed)));
    Area::combine(&areas, &[]).outlines().flat_map(|ring| Vec::from_iter(edges(&ring))).collect()
}

fn bounds_of(uprights: &[Upright]) -> Option<Rect> {
    around(uprights.iter().flat_map(|one| &one.corners).copied())
}

/// Whether the middle half of a wall stands under a roof or at its edge.
fn is_roofed(work: &Measuring, eaves: &[Line], wall: &Upright) -> bool {
    let furthest = |from: Point| {
        wall.corners.iter().copied().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from))).unwrap_or(from)
    };
    let first = furthest(wall.corners[0]);
    let last = furthest(first);

    let reach = work.paper(BESIDE_ROOF).powi(2);
    let is_near = |at: Point| encloses(eaves, at) || eaves.iter().any(|edge| edge.nearest(at, 0.0).distance_sq < reach);
    [0.25, 0.75].into_iter().all(|share| is_near(first.lerp(last, share)))
}
