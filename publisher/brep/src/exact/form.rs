//! Tells planes, cylinders, cones, spheres and tori by their points, however a file has written them.

use bimpub_bimml::Box3;
use glam::{DVec2, DVec3};
use serde::{Deserialize, Serialize};

use super::edge::circle_through;
use crate::shell::geometry::Surface;

/// How far a point may be from a round surface, as a share of its radius. Splines without weights need this much.
const STRAY_OF_ROUND: f64 = 5e-4;
/// The same for a plane, as a share of its diagonal.
const STRAY_OF_FLAT: f64 = 1e-6;
/// Shares of a parameter's range that miss its ends, its middle and its quarters, where poles and seams are.
const THREE: [f64; 3] = [0.07, 0.41, 0.78];
const CHECKED: [f64; 7] = [0.0, 0.13, 0.31, 0.47, 0.66, 0.89, 1.0];

/// The kind of a surface, with its exact sizes. Axes and normals are unit vectors.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Form {
    Plane {
        origin: DVec3,
        normal: DVec3,
    },
    Cylinder {
        origin: DVec3,
        axis: DVec3,
        radius: f64,
    },
    /// It widens along `axis`. `slant` is half the angle at the apex, in radians.
    Cone {
        apex: DVec3,
        axis: DVec3,
        slant: f64,
    },
    Sphere {
        centre: DVec3,
        radius: f64,
    },
    Torus {
        centre: DVec3,
        axis: DVec3,
        major: f64,
        minor: f64,
    },
    Free,
}

impl Form {
    /// The simplest form that all of a surface has.
    pub fn of(surface: &Surface) -> Self {
        if let Some(axes) = surface.plane {
            return Self::Plane {
                origin: axes.translation,
                normal: axes.x_axis.cross(axes.y_axis).normalize_or(DVec3::Z),
            };
        }

        let [low, high] = surface.domain();
        let at = |u: f64, v: f64| (surface.at)(low + (high - low) * DVec2::new(u, v));
        let points = Vec::from_iter(CHECKED.iter().flat_map(|&u| CHECKED.map(|v| at(u, v))));
        let fits = |form: &Self, stray: f64| {
            points.iter().all(|&point| form.nearest(point).is_some_and(|(height, _)| height.abs() <= stray))
        };

        let [first, second, third] = THREE;
        let origin = at(first, first);
        let normal = (at(third, second) - origin).cross(at(second, third) - origin).try_normalize();
        let diagonal = Box3::around(points.iter().copied()).size().length();
        let plane = normal.map(|normal| Self::Plane { origin, normal });

        // Whatever program wrote a surface of revolution, one of its parameters runs round the axis.
        let along_u = THREE.map(|u| at(u, second));
        let along_v = THREE.map(|v| at(second, v));
        let round = [[along_u, along_v], [along_v, along_u]]
            .into_iter()
            .flat_map(|[ring, profile]| Self::revolved(ring, profile));
        let mut round = round.filter(|(form, radius)| fits(form, STRAY_OF_ROUND * radius)).map(|(form, _)| form);
        plane.filter(|plane| fits(plane, STRAY_OF_FLAT * diagonal)).or_else(|| round.next()).unwrap_or(Self::Free)
    }

    /// What a ring round an axis and a curve across that ring may belong to, each with its least radius.
    fn revolved(ring: [DVec3; 3], profile: [DVec3; 3]) -> Vec<(Self, f64)> {
        let Some((origin, axis)) = circle_through(ring) else { return Vec::new() };
        let radius = origin.distance(ring[1]);
        let radial = (ring[1] - origin) / radius;

        // The profile as distances from the axis and heights along it.
        let [first, _, last] = profile.map(|point| {
            let offset = point - origin;
            DVec2::new(offset.reject_from_normalized(axis).length().copysign(offset.dot(radial)), offset.dot(axis))
        });
        let run = last - first;

        let mut forms = vec![(Self::Cylinder { origin, axis, radius }, radius)];
        if run.x != 0.0 && run.y != 0.0 {
            let apex = origin + axis * (first.y - first.x * run.y / run.x);
            forms.push((Self::Cone { apex, axis, slant: (run.x / run.y).abs().atan() }, radius.min(run.length())));
        }
        if let Some((middle, _)) = circle_through(profile) {
            let minor = middle.distance(profile[1]);
            let centre = origin + axis * (middle - origin).dot(axis);
            forms.push((Self::Sphere { centre, radius: centre.distance(ring[1]) }, radius));
            forms.push((Self::Torus { centre, axis, major: (middle - centre).dot(radial), minor }, minor.min(radius)));
        }
        forms
    }

    /// Turns a plane to face `outwards`, and a cone to open towards a point of its face.
    pub(super) fn settled(self, point: DVec3, outwards: DVec3) -> Self {
        match self {
            Self::Plane { origin, normal } => Self::Plane { origin, normal: normal * normal.dot(outwards).signum() },
            Self::Cone { apex, axis, slant } => {
                Self::Cone { apex, axis: axis * axis.dot(point - apex).signum(), slant }
            }
            other => other,
        }
    }

    /// A point of the axis and its direction, for a cylinder, a cone or a torus.
    pub fn axis(&self) -> Option<(DVec3, DVec3)> {
        match *self {
            Self::Cylinder { origin, axis, .. }
            | Self::Cone { apex: origin, axis, .. }
            | Self::Torus { centre: origin, axis, .. } => Some((origin, axis)),
            _ => None,
        }
    }

    /// How far a point is above the surface, and the normal there. A round surface's normal points away from its middle.
    pub fn nearest(&self, point: DVec3) -> Option<(f64, DVec3)> {
        let from = |middle: DVec3, radius: f64| (point.distance(middle) - radius, (point - middle).normalize_or_zero());
        let radial = |origin: DVec3, axis: DVec3| {
            (point - origin).reject_from_normalized(axis).normalize_or(axis.any_orthonormal_vector())
        };
        Some(match *self {
            Self::Plane { origin, normal } => ((point - origin).dot(normal), normal),
            Self::Cylinder { origin, axis, radius } => from(origin + axis * (point - origin).dot(axis), radius),
            Self::Cone { apex, axis, slant } => {
                let opening = axis * axis.dot(point - apex).signum();
                let normal = radial(apex, axis) * slant.cos() - opening * slant.sin();
                ((point - apex).dot(normal), normal)
            }
            Self::Sphere { centre, radius } => from(centre, radius),
            Self::Torus { centre, axis, major, minor } => {
                // One that runs through its own axis has a sheet for each side.
                let [near, far] = [major, -major].map(|major| from(centre + radial(centre, axis) * major, minor));
                if near.0.abs() <= far.0.abs() { near } else { far }
            }
            Self::Free => return None,
        })
    }
}
