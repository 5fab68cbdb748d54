//! The edges between faces, as lines and arcs where they are those.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};
use serde::{Deserialize, Serialize};

/// How far a point may be from its line or its circle, as a share of the edge's length or radius.
const STRAY: f64 = 5e-4;

/// Where a face meets another, or ends.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Edge {
    pub face: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub neighbour: Option<usize>,
    pub course: Course,
}

/// The curve of an edge.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Course {
    Line([DVec3; 2]),
    /// It turns from `start` by `turn` radians, anticlockwise when `normal` points at the eye.
    Arc {
        centre: DVec3,
        normal: DVec3,
        start: DVec3,
        turn: f64,
    },
    /// Points of a curve of any other kind, with both its ends.
    Free(Vec<DVec3>),
}

/// The centre of the circle through three points, and the normal about which they run anticlockwise.
pub(super) fn circle_through([a, b, c]: [DVec3; 3]) -> Option<(DVec3, DVec3)> {
    const FLATTEST: f64 = 1e-5;
    let [first, second] = [b - a, c - a];
    let normal = first.cross(second);
    let offset = (second * first.length_squared() - first * second.length_squared()).cross(normal);

    let is_bent = normal.length() > FLATTEST * first.length() * second.length();
    is_bent.then(|| (a + offset / (2.0 * normal.length_squared()), normal.normalize()))
}

impl Course {
    /// The simplest course through the points of a meshed edge.
    pub(super) fn through(points: &[DVec3]) -> Option<Self> {
        let [first, .., last] = *points else { return None };
        let chord = last - first;
        let is_on_chord =
            |point: &DVec3| (point - first).cross(chord).length() <= STRAY * chord.length_squared() / 10.0;
        if chord != DVec3::ZERO && points.iter().all(is_on_chord) {
            return Some(Self::Line([first, last]));
        }
        Some(Self::arc_through(points).unwrap_or_else(|| Self::Free(points.to_vec())))
    }

    fn arc_through(points: &[DVec3]) -> Option<Self> {
        let start = points[0];
        let far = points.len() - 1 - usize::from(points[points.len() - 1] == start) * points.len() / 3;
        let (centre, normal) = circle_through([start, points[far / 2], points[far]])?;

        let radius = centre.distance(start);
        let miss = |point: &DVec3| (point.distance(centre) - radius).abs() + (point - centre).dot(normal).abs();
        let turn: f64 = points.windows(2).map(|pair| (pair[0] - centre).angle_between(pair[1] - centre)).sum();
        points.iter().all(|point| miss(point) <= STRAY * radius).then(|| Self::Arc {
            centre,
            normal,
            start,
            turn: turn.min(TAU),
        })
    }

    /// The first and the last point.
    pub fn ends(&self) -> [DVec3; 2] {
        match *self {
            Self::Line(ends) => ends,
            Self::Arc { centre, normal, start, turn } => {
                [start, centre + DQuat::from_axis_angle(normal, turn) * (start - centre)]
            }
            Self::Free(ref points) => [points.first(), points.last()].map(|end| end.copied().unwrap_or_default()),
        }
    }

    /// The point between the ends of an arc that lies furthest in a direction, if there is one.
    pub fn crest(&self, towards: DVec3) -> Option<DVec3> {
        let Self::Arc { centre, normal, start, turn } = *self else { return None };
        let radial = Some(towards.reject_from_normalized(normal)).filter(|radial| radial.length() > 1e-9)?.normalize();
        let first = start - centre;

        let angle = first.cross(radial).dot(normal).atan2(first.dot(radial)).rem_euclid(TAU);
        (angle <= turn).then(|| centre + radial * first.length())
    }

    pub(super) fn crests(&self) -> impl Iterator<Item = DVec3> {
        DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]).filter_map(|towards| self.crest(towards))
    }
}
