//! The centre line and the section of a pipe, a duct or a tray. Lengths are in metres.

use bimpub_bimml::{Placed3, ProfileForm};
use bimpub_geom::{Convex, range};
use glam::DVec3;
use kurbo::{Line, Point, Vec2};
use serde::Serialize;

use super::body::{Body, area};
use crate::facts::mesh_points;
use crate::facts::register::gauge::faces;

/// How closely a bent centre line is followed.
const CHORD: f64 = 0.002;
/// A run whose direction has more of Z than this is upright.
const UPRIGHT: f64 = 0.95;
/// A fall is a slope between these. A steeper run is an offset.
const SLOPES: [f64; 2] = [0.0009, 0.25];
/// A run with a section of no known form is this many times as long as it is wide, or else it is only an outline.
const SLENDER: f64 = 3.0;
/// The faces of a prism lie along it, or across it, to within this sine. They are this share of all its faces.
const TRUE_FACE: f64 = 0.02;
const PRISM: f64 = 0.9;
/// The faces of a rectangular and of a round prism lie no deeper in it than these shares of its width, but for this
/// share of them.
const SKIN: [f64; 2] = [0.06, 0.25];
const INSIDE: f64 = 0.005;
/// The corners of a round section lie this near to its circle, as a share of the radius.
const ROUNDNESS: f64 = 0.02;
const FEWEST_CORNERS_OF_ROUND: usize = 8;
/// A rectangular section fills this share of its box.
const FULL: f64 = 0.995;

/// Whether a section is rectangular, and its width, height and wall in tenths of a millimetre.
pub type Rank = (bool, [i64; 3]);

/// What a run measures across.
#[derive(Clone, Copy, PartialEq, Serialize)]
pub struct Section {
    pub is_round: bool,
    pub width: f64,
    pub height: f64,
    pub wall: Option<f64>,
}

/// A run whose centre line is known.
#[derive(Clone, Serialize)]
pub struct Run {
    /// There are at least two.
    pub points: Vec<DVec3>,
    pub length: f64,
    pub section: Section,
}

impl Section {
    pub fn round(diameter: f64) -> Self {
        Self { is_round: true, width: diameter, height: diameter, wall: None }
    }

    /// `sides` lie along `across` and square with it. The width is the more level of them, or else the larger.
    fn rectangular(along: DVec3, across: DVec3, [first, second]: [f64; 2]) -> Self {
        let is_first_width =
            if along.z.abs() > UPRIGHT { first >= second } else { across.z.abs() <= along.cross(across).z.abs() };
        let [width, height] = if is_first_width { [first, second] } else { [second, first] };
        Self { is_round: false, width, height, wall: None }
    }

    /// Without the wall, which is the run's own.
    pub fn outside(self) -> Self {
        Self { wall: None, ..self }
    }

    pub fn breadth(self) -> f64 {
        self.width.max(self.height)
    }

    /// What tells sizes apart, from the smallest: tenths of a millimetre across a pipe, and whole ones across a duct.
    pub fn rank(self) -> Rank {
        let step = if self.is_round { 1 } else { 10 };
        let tenths = |metres: f64| (metres * 1e4 / step as f64).round() as i64 * step;
        (!self.is_round, [self.width, self.height, self.wall.unwrap_or(0.0)].map(tenths))
    }
}

impl Run {
    /// As the model states it, else as its body measures. `metres` is the length of the model's unit.
    pub fn of(placed: &Placed3, metres: f64) -> Option<Self> {
        let found = Self::stated(placed, metres).or_else(|| Self::measured(placed));
        found.filter(|run| run.length.is_normal() && run.section.breadth().is_normal())
    }

    pub fn straight(ends: [DVec3; 2], section: Section) -> Self {
        Self { points: ends.to_vec(), length: ends[0].distance(ends[1]), section }
    }

    /// A block that runs along one of its own axes.
    pub fn through(body: &Body, axis: usize) -> Self {
        let arms = body.arms();
        let [first, second] = [1, 2].map(|step| arms[(axis + step) % 3]);
        let sides = [first, second].map(|arm| 2.0 * arm.length());
        let section = Section::rectangular(arms[axis].normalize(), first.normalize(), sides);
        Self::straight([body.centre - arms[axis], body.centre + arms[axis]], section)
    }

    fn stated(placed: &Placed3, metres: f64) -> Option<Self> {
        let exact = placed.attributes.exact.as_deref()?;
        let profile = exact.profile.as_deref()?;
        let axis = exact.axis.as_ref()?.mapped(|point| point * metres);
        let points = axis.points(CHORD);
        let along = (*points.get(1)? - points[0]).try_normalize()?;

        let sides = [profile.width, profile.depth];
        let section = match profile.form {
            ProfileForm::Circle => Section { wall: profile.web, ..Section::round(profile.width) },
            ProfileForm::Other if axis.length() < SLENDER * sides[0].max(sides[1]) => return None,
            _ => Section::rectangular(along, exact.across.unwrap_or_else(|| along.cross(DVec3::Z)), sides),
        };
        Some(Self { points, length: axis.length(), section })
    }

    /// A body that is a round or a rectangular prism. A block is read along its longest side.
    fn measured(placed: &Placed3) -> Option<Self> {
        let normals = Vec::from_iter(faces(placed).map(|[a, b, c]| (b - a).cross(c - a)));
        let largest = normals.iter().copied().max_by(|a, b| a.length().total_cmp(&b.length()))?.try_normalize()?;

        // The largest face is a side or an end. Two sides meet along the run.
        let weight = |normal: &DVec3| largest.cross(*normal).length();
        let beside = normals.iter().copied().max_by(|a, b| weight(a).total_cmp(&weight(b)))?.try_normalize()?;
        let ways = [largest.cross(beside).try_normalize()?, largest, beside];

        let total: f64 = normals.iter().map(|normal| normal.length()).sum();
        let is_prism = |way: &DVec3| {
            let is_true = |normal: &&DVec3| {
                normal.dot(*way).abs().min(normal.cross(*way).length()) <= TRUE_FACE * normal.length()
            };
            normals.iter().filter(is_true).map(|normal| normal.length()).sum::<f64>() > PRISM * total
        };
        let runs = ways.into_iter().filter(is_prism).filter_map(|way| Self::prism(placed, way));
        runs.max_by(|a, b| a.length.total_cmp(&b.length))
    }

    fn prism(placed: &Placed3, along: DVec3) -> Option<Self> {
        let origin = mesh_points(placed).next()?;
        let (x, y) = along.any_orthonormal_pair();
        let across = |point: DVec3| Point::new((point - origin).dot(x), (point - origin).dot(y));
        let hull = Convex::around(mesh_points(placed).map(across), 1e-5)?;

        let longest = hull.edges().max_by(|a, b| a.length().total_cmp(&b.length()))?;
        let side = (longest.p1 - longest.p0).normalize();
        let reaches = [side, side.turn_90()].map(|way| hull.reach(Point::ZERO, way));
        let sides = reaches.map(|[from, to]| to - from);
        let mean = hull.0.iter().map(|corner| corner.to_vec2()).sum::<Vec2>() / hull.0.len() as f64;
        let [nearest, furthest] = range(hull.0.iter().map(|corner| (corner.to_vec2() - mean).length()));

        let (centre, section) = if hull.0.len() >= FEWEST_CORNERS_OF_ROUND && nearest > (1.0 - ROUNDNESS) * furthest {
            (mean, Section::round(nearest + furthest))
        } else if area(&hull) > FULL * sides[0] * sides[1] {
            let [along_side, past_side] = reaches.map(|[from, to]| from.midpoint(to));
            let centre = side * along_side + side.turn_90() * past_side;
            (centre, Section::rectangular(along, x * side.x + y * side.y, sides))
        } else {
            return None;
        };

        let start = origin + x * centre.x + y * centre.y;
        let ends = range(mesh_points(placed).map(|point| (point - origin).dot(along)));

        // The hull of a bent or a branched body is a rectangle too, but its faces lie deep inside that.
        let skin = sides[0].min(sides[1]) * SKIN[usize::from(section.is_round)];
        // In a flat body the walls themselves are near its ends.
        let end_skin = skin.min((ends[1] - ends[0]) / 4.0);
        let is_outside = |point: DVec3| {
            let reach = (point - origin).dot(along);
            let at = across(point);
            (reach - ends[0]).min(ends[1] - reach) <= end_skin || hull.span(Line::new(at, at), -skin).is_none()
        };
        let mut areas = [0.0; 2];
        for [a, b, c] in faces(placed) {
            let middle = (a + b + c) / 3.0 + placed.placement.translation;
            areas[usize::from(is_outside(middle))] += (b - a).cross(c - a).length();
        }
        (areas[0] <= INSIDE * areas[1]).then(|| Self::straight(ends.map(|end| start + along * end), section))
    }

    pub fn ends(&self) -> [DVec3; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    /// Its straight pieces.
    pub fn legs(&self) -> impl Iterator<Item = [DVec3; 2]> + '_ {
        self.points.windows(2).map(|pair| [pair[0], pair[1]])
    }

    /// From its first end to its last.
    pub fn way(&self) -> DVec3 {
        let [from, to] = self.ends();
        (to - from).normalize_or_zero()
    }

    pub fn is_upright(&self) -> bool {
        self.way().z.abs() > UPRIGHT
    }

    /// Whether it is level or has only a slope.
    pub fn is_lying(&self) -> bool {
        self.legs().all(|[from, to]| (to.z - from.z).abs() <= SLOPES[1] * (to - from).truncate().length())
    }

    /// Its fall over its length in plan, unless it is level or steep.
    pub fn slope(&self) -> Option<f64> {
        let [from, to] = self.ends();
        let in_plan: f64 = self.legs().map(|[from, to]| (to - from).truncate().length()).sum();
        Some((to.z - from.z).abs() / in_plan).filter(|slope| self.is_lying() && *slope >= SLOPES[0])
    }

    /// The point of its centre line that is nearest to another, and its direction there.
    pub fn nearest(&self, point: DVec3) -> (DVec3, DVec3) {
        let on_leg = |[from, to]: [DVec3; 2]| {
            let way = (to - from).normalize_or_zero();
            (from + way * (point - from).dot(way).clamp(0.0, from.distance(to)), way)
        };
        let nearest = self.legs().map(on_leg).min_by(|a, b| a.0.distance(point).total_cmp(&b.0.distance(point)));
        nearest.unwrap_or((self.points[0], DVec3::X))
    }

    /// How far a point lies outside it.
    pub fn distance(&self, point: DVec3) -> f64 {
        let (on_axis, way) = self.nearest(point);
        let offset = point - on_axis;
        let beyond = offset.dot(way);
        let across = offset - way * beyond;
        let Section { is_round, width, height, .. } = self.section;
        let aside = match way.cross(DVec3::Z).try_normalize().filter(|_| !is_round && !self.is_upright()) {
            Some(level) => {
                (across.dot(level).abs() - width / 2.0).max(across.dot(level.cross(way)).abs() - height / 2.0)
            }
            None => across.length() - width / 2.0,
        };
        aside.max(0.0).hypot(beyond)
    }
}
