//! The box that an element takes in a view, turned with the element.

use std::f64::consts::{FRAC_PI_2, PI};

use bimpub_bimml::{Frame, Placed3, Shape3};
use bimpub_geom::{around, range};
use glam::DVec3;
use kurbo::{Affine, Line, ParamCurve, ParamCurveNearest, Point, Rect, Vec2};

use super::rank;
use crate::draw::placed_view::PlacedView;
use crate::facts::faces::flat;
use crate::facts::openings::Opening;
use crate::facts::openings::bare::across;
use crate::view::draft::ALIGNED;

pub struct Body {
    /// From the box's axes to the view's, by at most 45°.
    turn: Affine,
    extent: Rect,
    /// Across the element's largest faces.
    pub normal: Vec2,
    /// How far beyond the plane its nearest and its farthest points lie, in metres.
    pub depths: [f64; 2],
    /// Where the plane cuts it.
    pub slice: Vec<Line>,
}

/// Finds the direction that most of a surface faces.
struct Facings {
    /// For each degree of a half turn: the sum of the faces, and the largest of them.
    bins: [(f64, Vec2); 180],
}

impl Body {
    /// `to_view` takes metres in the plane to the result's units. With `cuts`, a body in the plane is only its slice.
    pub fn of(parts: &[&Placed3], plane: &Frame, to_view: Affine, cuts: bool) -> Option<Self> {
        let sight = plane.y.cross(plane.x);
        let mut corners = Vec::new();
        let mut slice = Vec::new();
        let mut facings = Facings::new();
        for (placed, primitive) in
            parts.iter().flat_map(|placed| placed.primitives.iter().map(move |one| (placed, one)))
        {
            let seen = |point: &DVec3| {
                let point = placed.placement.transform_point3(*point);
                let flat = to_view * plane.project(point);
                DVec3::new(flat.x, flat.y, (point - plane.origin).dot(sight))
            };
            if let Some(mesh) = primitive.shape.mesh() {
                let points: Vec<_> = mesh.points.iter().map(seen).collect();
                for [a, b, c] in mesh.triangles.iter().map(|triangle| triangle.map(|at| points[at as usize])) {
                    facings.add(flat((b - a).cross(c - a)).to_vec2());
                    slice.extend(cuts.then(|| cut([a, b, c])).flatten());
                }
                corners.extend(points);
            } else if let Shape3::Lines(lines) = &primitive.shape {
                for points in lines.iter().map(|line| line.points.iter().map(seen).collect::<Vec<_>>()) {
                    points.windows(2).for_each(|ends| facings.add(flat(ends[1] - ends[0]).to_vec2().turn_90()));
                    corners.extend(points);
                }
            }
        }

        let depths = corners.iter().fold([f64::MAX, f64::MIN], |[near, far], at| [near.min(at.z), far.max(at.z)]);
        let mut outline: Vec<_> = slice.iter().flat_map(|edge: &Line| [edge.p0, edge.p1]).collect();
        if slice.is_empty() {
            outline.extend(corners.into_iter().map(flat));
        } else {
            facings = Facings::new();
            slice.iter().for_each(|edge| facings.add((edge.p1 - edge.p0).turn_90()));
        }

        Self::around(outline, facings.commonest()).map(|body| Self { depths, slice, ..body })
    }

    /// An upright outline, which stands for a door or a window that has no body.
    pub fn of_outline(view: &PlacedView, outline: &[DVec3]) -> Option<Self> {
        let mut facings = Facings::new();
        facings.add(view.way_on_paper(across(outline)));
        let sight = view.plane.y.cross(view.plane.x);
        let depths = range(outline.iter().map(|&point| (point - view.plane.origin).dot(sight)));
        let body = Self::around(outline.iter().map(|&point| view.on_paper(point)).collect(), facings.commonest())?;
        Some(Self { depths, ..body })
    }

    /// A box in a plan, which faces along its Y. `frame` takes it to the model's X and Y.
    pub fn of_box(view: &PlacedView, frame: Affine, area: Rect) -> Option<Self> {
        let on_paper = |x: f64, y: f64| {
            let at = frame * Point::new(x, y);
            view.on_paper(DVec3::new(at.x, at.y, view.plane.origin.z))
        };

        let mut facings = Facings::new();
        facings.add(on_paper(0.0, 1.0) - on_paper(0.0, 0.0));
        let corners = [area.x0, area.x1].into_iter().flat_map(|x| [area.y0, area.y1].map(|y| on_paper(x, y)));
        Self::around(corners.collect(), facings.commonest())
    }

    /// The gap that a door or a window fills in its wall. One that stands in no wall has none.
    pub fn of_gap(opening: &Opening, plane: &Frame, to_view: Affine) -> Option<Self> {
        let Opening { frame, gap, hole, heights, .. } = *opening;
        let seen = |x: f64, y: f64, z: f64| {
            let at = frame * Point::new(x, y);
            to_view * plane.project(DVec3::new(at.x, at.y, z))
        };

        let is_level = plane.x.cross(plane.y).z.abs() > ALIGNED;
        let mut facings = Facings::new();
        facings.add(if is_level { seen(0.0, 1.0, 0.0) - seen(0.0, 0.0, 0.0) } else { Vec2::new(0.0, 1.0) });

        let in_plan = [gap.x0, gap.x1].into_iter().flat_map(|x| [(x, gap.y0), (x, gap.y1)]);
        let corners = in_plan.flat_map(|(x, y)| hole.unwrap_or(heights).map(|z| seen(x, y, z)));
        Self::around(corners.collect(), facings.commonest()).filter(|_| !opening.walls.is_empty())
    }

    fn around(outline: Vec<Point>, normal: Vec2) -> Option<Self> {
        let angle = normal.atan2();
        let turn = Affine::rotate(angle - (angle / FRAC_PI_2 - 1e-6).round() * FRAC_PI_2);
        let back = turn.inverse();
        let extent = around(outline.into_iter().map(|point| back * point)).filter(|extent| extent.is_finite())?;
        Some(Self { turn, extent, normal, depths: [0.0; 2], slice: Vec::new() })
    }

    pub fn is_cut(&self) -> bool {
        !self.slice.is_empty()
    }

    /// A point of the box: (-1, -1) is its bottom left corner and (0, 0) its centre.
    pub fn point(&self, at: Vec2) -> Point {
        self.turn * (self.extent.center() + (at.x * self.extent.width() / 2.0, at.y * self.extent.height() / 2.0))
    }

    pub fn centre(&self) -> Point {
        self.point(Vec2::ZERO)
    }

    /// The box's own right and up.
    pub fn axes(&self) -> [Vec2; 2] {
        [Point::new(1.0, 0.0), Point::new(0.0, 1.0)].map(|axis| (self.turn * axis).to_vec2())
    }

    /// How far the box reaches from its centre in a direction.
    pub fn reach(&self, direction: Vec2) -> f64 {
        let [right, up] = self.axes().map(|axis| axis.dot(direction).abs());
        (right * self.extent.width() + up * self.extent.height()) / 2.0
    }

    /// The box around it, square to the view.
    pub fn bounds(&self) -> Rect {
        self.turn.transform_rect_bbox(self.extent)
    }

    /// Where a ray first meets the outline of the slice.
    pub fn exit(&self, from: Point, direction: Vec2) -> Option<Point> {
        let distance = |&Line { p0, p1 }: &Line| {
            let [a, b] = [p0, p1].map(|end| direction.cross(end - from));
            ((a > 0.0) != (b > 0.0)).then(|| (p0.lerp(p1, a / (a - b)) - from).dot(direction))
        };

        let ahead = self.slice.iter().filter_map(distance).filter(|distance| *distance > 0.0);
        ahead.reduce(f64::min).map(|distance| from + direction * distance)
    }

    /// The nearest point of the slice, if there is one.
    pub fn snap(&self, point: Point) -> Point {
        let nearest = self.slice.iter().map(|edge| edge.eval(edge.nearest(point, 0.0).t));
        nearest.min_by_key(|on| (rank(on.distance(point)), rank(on.x), rank(on.y))).unwrap_or(point)
    }
}

impl Facings {
    fn new() -> Self {
        Self { bins: [(0.0, Vec2::ZERO); 180] }
    }

    fn add(&mut self, face: Vec2) {
        let size = face.length();
        if size > 1e-12 && size.is_finite() {
            let (sum, largest) = &mut self.bins[((face.atan2() / PI + 1.0) * 180.0).round() as usize % 180];
            *sum += size;
            *largest = if size * size > largest.length_squared() { face } else { *largest };
        }
    }

    /// It points up, or else right. What is round faces up.
    fn commonest(&self) -> Vec2 {
        let total: f64 = self.bins.iter().map(|(sum, _)| sum).sum();
        let best = self.bins.iter().max_by_key(|(sum, _)| rank(sum / total)).filter(|(sum, _)| *sum > 0.18 * total);
        let normal = best.map_or(Vec2::new(0.0, 1.0), |(_, face)| face.normalize());
        if normal.y + 0.01 * normal.x < 0.0 { -normal } else { normal }
    }
}

/// Where a triangle passes through the depth of zero.
fn cut([a, b, c]: [DVec3; 3]) -> Option<Line> {
    let crossing = |(p, q): (DVec3, DVec3)| ((p.z > 0.0) != (q.z > 0.0)).then(|| flat(p.lerp(q, p.z / (p.z - q.z))));
    let mut ends = [(a, b), (b, c), (c, a)].into_iter().filter_map(crossing);
    Some(Line::new(ends.next()?, ends.next()?))
}
