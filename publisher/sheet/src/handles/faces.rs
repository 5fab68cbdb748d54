//! The faces and axes that a dimension can measure to.

use bimpub_bimml::json5::Node;
use bimpub_bimml::{Category, Placed3, Result};
use bimpub_geom::{clip_line, range};
use glam::DVec3;
use kurbo::{Line, Point, Vec2};

use super::{Members, ShownView, refusal, rounded};
use crate::draw::labels::body::Body;
use crate::draw::labels::note::anchor::{GAP, anchor_at};
use crate::draw::labels::note::axis::{SeenAxis, address};
use crate::draw::labels::note::dimension::across;
use crate::facts::axes::{PARALLEL, is_solid};
use crate::facts::openings::Openings;
use crate::view::draft::ALIGNED;

const SIDES: [Vec2; 4] = [Vec2::new(-1.0, 0.0), Vec2::new(1.0, 0.0), Vec2::new(0.0, -1.0), Vec2::new(0.0, 1.0)];
/// An edge lies on a side if it is this near, in the model's metres.
const ON_SIDE: f64 = 2e-4;
/// No sheet is longer, in millimetres.
const LONGEST: f64 = 5000.0;

/// A side of an element's box, or an axis.
pub struct Face {
    /// How a dimension names it.
    pub anchor: String,
    /// Where it shows.
    pub lines: Vec<Line>,
    pub normal: Vec2,
    /// Of faces that lie together, the one with the least is meant: 0 for an axis, 1 for fabric that is cut, 2 for
    /// other fabric, and 3 for the rest.
    pub rank: u8,
    /// The point that a dimension's `line` counts from.
    middle: Point,
}

impl Face {
    fn on(whole: &str, body: &Body, side: Vec2, lines: Vec<Line>, rank: u8) -> Self {
        Self { anchor: anchor_at(whole, side), lines, normal: normal_of(body, side), rank, middle: body.point(side) }
    }

    fn is_axis(&self) -> bool {
        self.rank == 0
    }
}

impl<'a> ShownView<'a> {
    /// All that a dimension can measure to.
    pub fn faces(&self) -> Vec<Face> {
        let mut faces = Vec::from_iter(self.axes().iter().filter_map(|seen| self.face_of_axis(seen)));
        for placed in self.elements.iter().copied().filter(|placed| is_solid(placed)) {
            faces.extend(self.jambs(placed).unwrap_or_else(|| self.sides(placed)));
        }

        for face in &mut faces {
            face.lines = face.lines.iter().filter_map(|line| clip_line(*line, self.area)).collect();
        }
        faces.retain(|face| !face.lines.is_empty());
        faces
    }

    /// The entry of `notes.json5` for a dimension between two faces, whose line passes through a point.
    pub fn dimension(&self, anchors: &[String; 2], through: Point) -> Result<Members> {
        let faces = self.faces();
        let find = |anchor: &String| faces.iter().find(|face| face.anchor == *anchor);
        let Some(mut ends) = find(&anchors[0]).zip(find(&anchors[1])).map(<[_; 2]>::from) else {
            return Err(refusal("the view has no such face", "pick the faces again"));
        };
        if ends[0].normal.cross(ends[1].normal).abs() > PARALLEL {
            return Err(refusal("these faces are not parallel", "pick two that are"));
        }

        // The line keeps its distance from an element, if it has one, and runs square to an axis.
        ends.sort_by_key(|face| face.is_axis());
        let [first, second] = ends;
        let along = if second.is_axis() && !first.is_axis() { second.normal } else { first.normal };
        let line = (through - first.middle).dot(across(along));
        let anchors = Node::list(ends.map(|face| face.anchor.as_str()));
        Ok(vec![("dimension", anchors), ("line", Node::new(rounded(line, 1)))])
    }

    /// The sides of an element's box, as far as its cut lies on them.
    fn sides(&self, placed: &'a Placed3<'a>) -> Vec<Face> {
        let Some(body) = self.body_of(placed) else { return Vec::new() };
        let rank = if placed.attributes.category().is_fabric() { 2 - u8::from(body.is_cut()) } else { 3 };
        let face = |side: Vec2| {
            // Only a point of a round column lies on its box.
            let edges = Some(self.edges_on(&body, side)).filter(|edges| !edges.is_empty());
            Face::on(self.anchor_of(placed), &body, side, edges.unwrap_or_else(|| vec![side_of(&body, side)]), rank)
        };
        SIDES.map(face).into()
    }

    fn face_of_axis(&self, seen: &SeenAxis) -> Option<Face> {
        let middle = seen.line.midpoint();
        let reach = seen.normal().turn_90() * LONGEST;
        Some(Face {
            anchor: address(&seen.axis.tag),
            lines: vec![clip_line(Line::new(middle - reach, middle + reach), self.area)?],
            normal: seen.normal(),
            rank: 0,
            middle,
        })
    }

    /// The sides of the gap that a door or a window fills, where the view sees them edge on. Its own box would take in
    /// its trim.
    fn jambs(&self, placed: &'a Placed3<'a>) -> Option<Vec<Face>> {
        let is_filler = matches!(placed.attributes.category(), Category::Door | Category::Window);
        let opening = is_filler.then(|| self.model.fact::<Openings>().of(&placed.element.id))??;
        let gap = Body::of_gap(opening, &self.plane, self.to_paper)?;

        let [x, y, ..] = opening.frame.as_coeffs();
        let along_wall = DVec3::new(x, y, 0.0).normalize();
        let shows = |side: &Vec2| {
            let on_paper = normal_of(&gap, *side);
            let normal = self.plane.x * on_paper.x + self.plane.y * on_paper.y;
            normal.dot(along_wall).abs() > ALIGNED || (normal.z.abs() > ALIGNED && opening.hole.is_some())
        };

        let whole = format!("{} {GAP}", self.anchor_of(placed));
        let jamb = |side: Vec2| Face::on(&whole, &gap, side, vec![side_of(&gap, side)], 1);
        Some(SIDES.into_iter().filter(shows).map(jamb).collect())
    }

    /// The stretches of a body's cut that lie on a side of its box.
    fn edges_on(&self, body: &Body, side: Vec2) -> Vec<Line> {
        let tolerance = ON_SIDE / self.metres_per_millimetre();
        let middle = body.point(side);
        let normal = normal_of(body, side);
        let run = normal.turn_90();

        let is_on = |edge: &&Line| [edge.p0, edge.p1].iter().all(|end| (*end - middle).dot(normal).abs() < tolerance);
        let span = |edge: &Line| range([edge.p0, edge.p1].map(|end| (end - middle).dot(run)));
        let mut spans = Vec::from_iter(body.slice.iter().filter(is_on).map(span));
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));

        // Each triangle gives an edge of its own.
        spans.dedup_by(|next, kept| {
            let is_joined = next[0] <= kept[1] + tolerance;
            if is_joined {
                kept[1] = kept[1].max(next[1]);
            }
            is_joined
        });
        spans.retain(|[from, to]| to - from > tolerance);
        spans.into_iter().map(|[from, to]| Line::new(middle + run * from, middle + run * to)).collect()
    }
}

fn normal_of(body: &Body, side: Vec2) -> Vec2 {
    let [right, up] = body.axes();
    right * side.x + up * side.y
}

fn side_of(body: &Body, side: Vec2) -> Line {
    Line::new(body.point(side - side.turn_90()), body.point(side + side.turn_90()))
}
