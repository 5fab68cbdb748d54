//! The radii of curved walls and roofs, and the angles of slanting walls.

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::{Primitive2, Text2};
use bimpub_page::RemarkKind;
use kurbo::{Line, ParamCurveNearest, Point, Shape, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement, encloses};
use super::outline::Arc;
use crate::draw::annotation::Proposal;
use crate::draw::dimension::LIFT;
use crate::draw::dimension::chain::readable;
use crate::draw::ink::{arrowhead, line, paper_needed, plain_text, stroked, text_width};
use crate::draw::sides::{RIGHT, UP, runs_along};
use crate::facts::mesh_points;
use crate::view::space::Metres;

/// A tighter curve is a rounded edge, and a shorter face is a jamb or a chamfer.
const LEAST_RADIUS: Metres = Metres(0.25);
const SHORTEST_FACE: Metres = Metres(0.8);
/// Two faces make a corner if they end this near to where they would meet.
const CORNER: Metres = Metres(0.05);
/// A radius is printed if the wall has so many corners this near to its circle.
const FEWEST_CORNERS: usize = 5;
const ON_CIRCLE: Metres = Metres(2e-5);
/// Where along an arc its radius is tried.
const SHARES: [f64; 9] = [0.35, 0.65, 0.25, 0.75, 0.5, 0.15, 0.85, 0.05, 0.95];
/// The radii of the arc of an angle that are tried, on paper.
const REACHES: [f64; 4] = [8.0, 11.0, 15.0, 20.0];
/// In degrees: an angle that is nearer to none or to a straight one cannot be drawn.
const LEAST_ANGLE: f64 = 5.0;
/// In degrees: a corner that is this near to a right angle was meant to be one.
const SQUARE: f64 = 0.3;
const MOST_ANGLES: usize = 8;
/// Of the faces that run one way, only the longest are tried.
const MOST_FACES: usize = 16;

/// A flat face of a wall.
type Face<'a> = (Line, &'a ShownElement<'a>);

fn walls<'a>(work: &Measuring<'a, '_>) -> impl Iterator<Item = &'a ShownElement<'a>> + use<'a> {
    work.pieces.iter().filter(|piece| piece.kind == ElementKind::Wall && !piece.cut.is_empty())
}

/// The outer and the inner radius of each cut wall, or of each roof, that is curved. Those on one circle share them.
/// Returns the outer faces that have got one.
pub(super) fn add_radii<'a>(work: &mut Measuring<'a, '_>, kind: ElementKind) -> Vec<(Arc, &'a ShownElement<'a>)> {
    let mut families = BTreeMap::<&str, Vec<(Arc, &ShownElement)>>::new();
    let shows_its_curve = |piece: &ShownElement| kind == ElementKind::Roof || !piece.cut.is_empty();
    for wall in work.pieces.iter().filter(|piece| piece.kind == kind && shows_its_curve(piece)) {
        let arcs =
            wall.outline.arcs.iter().filter(|arc| arc.radius > work.paper(LEAST_RADIUS) && is_true(work, arc, wall));
        families.entry(wall.family()).or_default().extend(arcs.map(|arc| (*arc, wall)));
    }

    let same = work.paper(Metres(0.005));
    let mut given = Vec::<Arc>::new();
    let mut outer = Vec::new();
    for mut arcs in families.into_values() {
        arcs.sort_by_key(|(arc, _)| -(arc.sweep * arc.radius * 10.0).round() as i64);
        for &(arc, wall) in &arcs {
            let is_about = |other: &Arc| other.centre.distance(arc.centre) < same;
            let others = || arcs.iter().map(|(other, _)| other).filter(|other| is_about(other));
            let is_outer = others().all(|other| other.radius < arc.radius + same);
            let is_inner = others().all(|other| other.radius > arc.radius - same);
            let is_given = given.iter().any(|other| is_about(other) && (other.radius - arc.radius).abs() < same);
            if (is_outer || is_inner) && !is_given && add_radius(work, &arc, wall, is_outer) {
                given.push(arc);
                outer.extend(is_outer.then_some((arc, wall)));
            }
        }
    }
    outer
}

/// A short arc may be drawn on a circle that is only near the wall's own. The true one has the wall's corners on it.
fn is_true(work: &Measuring, arc: &Arc, wall: &ShownElement) -> bool {
    let spokes = mesh_points(wall.placed).map(|corner| work.view.on_paper(corner) - arc.centre);
    let on_circle = spokes.filter(|spoke| (spoke.length() - arc.radius).abs() < work.paper(ON_CIRCLE));
    let places =
        BTreeSet::from_iter(on_circle.map(|spoke| (spoke.atan2() * arc.radius / work.paper(CORNER)).round() as i64));
    places.len() >= FEWEST_CORNERS
}

/// The arrow points at an outer face from outside, and at an inner one from the centre.
fn add_radius(work: &mut Measuring, arc: &Arc, wall: &ShownElement, is_outer: bool) -> bool {
    let style = work.style;
    let words = format!("{}{}", style.radius, work.drafting.captions.length(arc.radius / work.paper(Metres(1.0))));
    let width = text_width(work.drafting, &words, style.figure_size);

    let option = |(rank, share): (u8, f64)| {
        let tip = arc.centre + arc.direction(share) * arc.radius;
        let away = arc.direction(share) * if is_outer { 1.0 } else { -1.0 };
        let tail = tip + away * (style.tick + width + 2.0 * LIFT);
        let text = figure(work, &words, tail - away * (width / 2.0 + LIFT / 2.0), away);

        let crossed = work.annotations.obstacles.crossings(Line::new(tip + away, tail))?;
        let covered = work.clutter(paper_needed(work.drafting, std::slice::from_ref(&text)))?;
        let drawing = vec![text, line(style.thin, [tip, tail]), arrowhead(style.thin, tip, away * style.tick)];
        work.body
            .inflate(LIFT, LIFT)
            .contains(tip)
            .then_some((covered + 0.3 * crossed + 0.02 * f64::from(rank), drawing))
    };

    let Some(drawing) = cheapest((0..).zip(SHARES).filter_map(option)) else { return false };
    let proposal = Proposal::new("radius", RemarkKind::Dimension).called(if is_outer { "outer" } else { "inner" });
    work.annotations.add(proposal.about(wall.stop(arc.centre).about), drawing);
    true
}

/// One angle for each direction that is not square with the sheet, where such a wall meets another.
pub(super) fn add_angles(work: &mut Measuring) {
    let faces = walls(work).flat_map(|wall| wall.outline.flat.iter().map(move |&face| (face, wall)));
    let mut faces = Vec::from_iter(faces.filter(|(face, _)| face.length() > work.paper(SHORTEST_FACE)));
    if faces.iter().all(|(face, _)| is_square(*face)) {
        return;
    }

    faces.retain(|(face, _)| !is_buried(work, *face));
    faces.sort_by_key(|(face, _)| -(face.length() * 10.0).round() as i64);

    let mut directions = Vec::<Vec<Face>>::new();
    for &face in faces.iter().filter(|(face, _)| !is_square(*face)) {
        let along = (face.0.p1 - face.0.p0).normalize();
        match directions.iter_mut().find(|known| runs_along(known[0].0, along)) {
            Some(known) => known.push(face),
            None => directions.push(vec![face]),
        }
    }

    let mut given = Vec::<Point>::new();
    for slanting in directions.iter().take(MOST_ANGLES) {
        let pairs = slanting.iter().take(MOST_FACES).flat_map(|one| faces.iter().map(move |other| [*one, *other]));
        let corners = pairs.filter_map(|pair| Corner::of(work, pair));
        let corners = corners.filter(|corner| given.iter().all(|at| at.distance(corner.at) > REACHES[0]));
        let options = corners.flat_map(|corner| REACHES.map(|reach| corner.option(work, reach))).flatten();

        if let Some((corner, drawing)) = cheapest(options) {
            let about = corner.faces.iter().flat_map(|(_, wall)| wall.stop(corner.at).about);
            let mut about = Vec::from_iter(about);
            about.dedup();
            work.annotations.add(Proposal::new("angle", RemarkKind::Dimension).about(about), drawing);
            given.push(corner.at);
        }
    }
}

/// Whether a face has wall on both its sides, as a mitre has.
pub(super) fn is_buried(work: &Measuring, face: Line) -> bool {
    let aside = (face.p1 - face.p0).normalize().turn_90() * work.paper(Metres(0.005));
    let is_in_wall = |point: Point| walls(work).any(|wall| wall.bounds.contains(point) && encloses(&wall.cut, point));
    [aside, -aside].into_iter().all(|aside| is_in_wall(face.midpoint() + aside))
}

pub(super) fn is_square(face: Line) -> bool {
    runs_along(face, RIGHT) || runs_along(face, UP)
}

/// Where two faces meet at an angle that is not a right one.
#[derive(Clone, Copy)]
struct Corner<'a> {
    faces: [Face<'a>; 2],
    at: Point,
    /// To the far end of each face.
    legs: [Vec2; 2],
}

impl<'a> Corner<'a> {
    fn of(work: &Measuring, faces: [Face<'a>; 2]) -> Option<Self> {
        let at = faces[0].0.crossing_point(faces[1].0).filter(|at| work.body.inflate(LIFT, LIFT).contains(*at))?;
        let meets = |(face, _): &Face| face.nearest(at, 0.0).distance_sq.sqrt() < work.paper(CORNER);
        let legs =
            faces.map(|(face, _)| if face.p0.distance(at) > face.p1.distance(at) { face.p0 } else { face.p1 } - at);

        let corner = Self { faces, at, legs };
        let degrees = corner.sweep().abs().to_degrees();
        let is_telling = (LEAST_ANGLE..180.0 - LEAST_ANGLE).contains(&degrees) && (degrees - 90.0).abs() > SQUARE;
        (faces.iter().all(meets) && is_telling).then_some(corner)
    }

    fn sweep(&self) -> f64 {
        self.legs[0].cross(self.legs[1]).atan2(self.legs[0].dot(self.legs[1]))
    }

    /// The angle with its arc at `reach` from the corner, and what that costs.
    fn option(self, work: &Measuring, reach: f64) -> Option<(f64, (Self, Vec<Primitive2>))> {
        let style = work.style;
        let sweep = self.sweep();
        let start = self.legs[0].atan2();
        let spoke = |share: f64| Vec2::from_angle(start + share * sweep);
        let point = |share: f64| self.at + spoke(share) * reach;
        if self.legs.iter().any(|leg| leg.length() < reach) && reach > REACHES[0] {
            return None;
        }

        // The figure stands outside the arc, whichever way up it reads.
        let words = format!("{}°", work.drafting.captions.number((sweep.abs().to_degrees() * 10.0).round() / 10.0));
        let hangs = readable(spoke(0.5).turn_90()).turn_90().dot(spoke(0.5)) < 0.0;
        let lift = if hangs { style.figure_size + 2.0 * LIFT } else { 0.0 };
        let text = figure(work, &words, point(0.5) + spoke(0.5) * lift, spoke(0.5).turn_90());

        let chords = [[0.05, 0.35], [0.35, 0.65], [0.65, 0.95]].map(|[from, to]| Line::new(point(from), point(to)));
        let crossed: f64 =
            chords.into_iter().map(|chord| work.annotations.obstacles.crossings(chord)).sum::<Option<f64>>()?;
        let covered = work.clutter(paper_needed(work.drafting, std::slice::from_ref(&text)))?;
        let indirect = if is_square(self.faces[1].0) { 0.0 } else { 1.0 };

        let arc = kurbo::Arc::new(self.at, (reach, reach), start, sweep, 0.0).to_path(0.01);
        let head = style.tick / (reach * sweep.abs());
        let arrow = |tip: f64, back: f64| arrowhead(style.thin, point(tip), point(back) - point(tip));
        let mut drawing = vec![text, stroked(arc, style.thin), arrow(0.0, head), arrow(1.0, 1.0 - head)];

        // A face that is too short for the arc goes on as an extension line.
        let short = self.legs.iter().filter(|leg| leg.length() < reach);
        drawing.extend(short.map(|&leg| line(style.thin, [self.at + leg, self.at + leg.normalize() * (reach + LIFT)])));
        let cramped = if head > 0.4 { 2.0 } else { 0.0 };
        Some((covered + 0.5 * crossed + indirect + cramped + 0.01 * reach, (self, drawing)))
    }
}

/// A figure over the point `at` of a line that runs `along`.
pub(super) fn figure(work: &Measuring, words: &str, at: Point, along: Vec2) -> Primitive2 {
    let along = readable(along);
    Primitive2::Text(Text2 {
        along,
        ..plain_text(work.drafting, words, work.style.figure_size, at + along.turn_90() * LIFT)
    })
}

/// The first wins a tie.
fn cheapest<T>(options: impl Iterator<Item = (f64, T)>) -> Option<T> {
    options.min_by_key(|(cost, _)| (cost * 1e3).round() as i64).map(|(_, option)| option)
}
