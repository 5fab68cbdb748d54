//! The exact surfaces and edges of a meshed body, which drawings take their figures from.
//!
//! An element keeps its [`Solid`] under `xBrep`, in the coordinates and the units of its own geometry.

mod edge;
mod form;
mod requirement;

use std::borrow::Cow;
use std::f64::consts::TAU;

use bimpub_bimml::json5::{self, AsNode, Extra, Node, find};
use bimpub_bimml::{Box3, Result, Source};
use bimpub_geom::range;
use glam::DVec3;
use serde::{Deserialize, Serialize};

pub use self::edge::{Course, Edge};
pub use self::form::Form;
pub use self::requirement::{DatumReference, Dimension, GeometricTolerance, Requirement};
use crate::shell::{self, Shell};

const KEY: &str = "xBrep";
/// A round face whose points leave no wider gap than this, in radians, goes right round. It is twice a facet's turn.
const WIDEST_FACET: f64 = 0.33;

/// The faces and edges of one or more bodies.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Solid {
    pub faces: Vec<Face>,
    pub edges: Vec<Edge>,
    /// It takes in the crests of arcs, spheres and tori, which the mesh may miss.
    pub bounds: Box3,
    /// With what the facets cut off the curved faces. It is zero for what is not closed.
    pub volume: f64,
    /// What the file itself asks of the faces.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub requirements: Vec<Requirement>,
}

/// One face. Programs often split a round face in two, so a bore may be several.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Face {
    /// A plane's normal points out of the body.
    pub form: Form,
    /// Whether the body lies outside a round face, as it does round a bore.
    pub is_hollow: bool,
    /// That of the facets.
    pub area: f64,
    /// A point of the face, away from its edges.
    pub point: DVec3,
    /// For a face with an axis: how much of the surface it takes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sweep: Option<Sweep>,
}

/// The part of a surface of revolution that a face lies in.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Sweep {
    /// The least and the greatest distance along the axis, from the origin of [`Form::axis`].
    pub heights: [f64; 2],
    /// The direction from the axis in which it starts.
    pub start: DVec3,
    /// In radians, anticlockwise when the axis points at the eye.
    pub turn: f64,
}

impl Solid {
    /// Recognises the faces that a shell was meshed from. They keep the order of the shell's own `faces`.
    pub fn of(shell: &Shell, given: &[shell::Face]) -> Self {
        let mesh_bounds = Box3::around(shell.mesh.points.iter().copied());
        let mut solid = Self { bounds: mesh_bounds, volume: shell.volume, ..Self::EMPTY };

        for (&face, triangles) in shell.faces.iter().zip(&shell.triangles_of_faces) {
            let facets = shell.mesh.triangles[triangles.clone()].iter().map(|&triangle| shell.mesh.corners(triangle));
            let facets = Vec::from_iter(facets);
            let face = Face::of(Form::of(&given[face].surface), &facets);

            if shell.is_body {
                solid.volume += face.volume_beyond(&facets);
            }
            solid.bounds = solid.bounds.union(Box3::around(face.crests(&facets)));
            solid.faces.push(face);
        }

        let mut positions = vec![None; given.len()];
        shell.faces.iter().enumerate().for_each(|(position, &face)| positions[face] = Some(position));
        for (points, &(face, neighbour)) in shell.edges.iter().zip(&shell.faces_of_edges) {
            let Some((face, course)) = positions[face].zip(Course::through(points)) else { continue };
            solid.bounds = solid.bounds.union(Box3::around(course.crests()));
            solid.edges.push(Edge { face, neighbour: neighbour.and_then(|other| positions[other]), course });
        }
        solid
    }

    /// A solid with no faces.
    pub const EMPTY: Self =
        Self { faces: Vec::new(), edges: Vec::new(), bounds: Box3::EMPTY, volume: 0.0, requirements: Vec::new() };

    /// Adds the faces and edges of another body after its own.
    pub fn append(&mut self, other: Self) {
        let first = self.faces.len();
        let renumbered =
            |edge: Edge| Edge { face: first + edge.face, neighbour: edge.neighbour.map(|at| first + at), ..edge };

        self.edges.extend(other.edges.into_iter().map(renumbered));
        self.faces.extend(other.faces);
        self.bounds = self.bounds.union(other.bounds);
        self.volume += other.volume;
    }

    /// The members that give an element this solid.
    pub fn into_extra(self) -> Extra {
        if self.faces.is_empty() { Extra::new() } else { vec![(KEY.into(), Node::holding(self))] }
    }

    /// Reads an element's `xBrep`. `None` means that it has none, and an error that it is malformed.
    pub fn from_extra(extra: &Extra) -> Result<Option<Cow<'_, Self>>> {
        let Some(node) = find(extra, KEY) else { return Ok(None) };
        if let Some(solid) = node.held::<Self>() {
            return Ok(Some(Cow::Borrowed(solid)));
        }

        let malformed = |cause: String| node.error(cause).hint(format!("remove `{KEY}`"));
        let solid: Self =
            ::json5::from_str(node.raw()).map_err(|error| malformed(format!("this is no solid: {error}")))?;
        let of_edges = solid.edges.iter().flat_map(|edge| edge.neighbour.into_iter().chain([edge.face]));
        let mut named = of_edges.chain(solid.requirements.iter().flat_map(Requirement::faces));
        if named.any(|face| face >= solid.faces.len()) {
            return Err(malformed("this names a face that is not there".into()));
        }
        Ok(Some(Cow::Owned(solid)))
    }
}

impl AsNode for Solid {
    fn write(&self) -> Node {
        let text = ::json5::to_string(self).unwrap_or_default();
        json5::parse(&Source::new(KEY, text)).unwrap_or_else(|_| Node::null())
    }
}

impl Face {
    /// `facets` face out of the body.
    fn of(form: Form, facets: &[[DVec3; 3]]) -> Self {
        let twice_area = |&[a, b, c]: &[DVec3; 3]| (b - a).cross(c - a);
        let largest =
            facets.iter().max_by(|a, b| twice_area(a).length_squared().total_cmp(&twice_area(b).length_squared()));
        let centre = largest.map_or(DVec3::ZERO, |corners| corners.iter().sum::<DVec3>() / 3.0);
        let outwards = largest.map_or(DVec3::Z, twice_area);

        let form = form.settled(centre, outwards);
        let (height, normal) = form.nearest(centre).unwrap_or((0.0, outwards));
        Self {
            is_hollow: normal.dot(outwards) < 0.0,
            area: facets.iter().map(|facet| twice_area(facet).length() / 2.0).sum(),
            point: centre - normal * height,
            sweep: form.axis().map(|(origin, axis)| Sweep::of(origin, axis, facets.as_flattened())),
            form,
        }
    }

    /// The volume between the facets and the surface. Its depth is quadratic over a facet, so the middles of the sides
    /// give its mean.
    fn volume_beyond(&self, facets: &[[DVec3; 3]]) -> f64 {
        let sign = if self.is_hollow { 1.0 } else { -1.0 };
        let of_facet = |&[a, b, c]: &[DVec3; 3]| {
            let middles = [a.midpoint(b), b.midpoint(c), c.midpoint(a)];
            let heights: f64 = middles.iter().filter_map(|&middle| Some(self.form.nearest(middle)?.0)).sum();
            sign * heights / 3.0 * (b - a).cross(c - a).length() / 2.0
        };
        facets.iter().map(of_facet).sum()
    }

    /// The points inside a sphere's or a torus's face that lie furthest along each axis of coordinates.
    fn crests(&self, facets: &[[DVec3; 3]]) -> Vec<DVec3> {
        let crest = |towards: DVec3| match self.form {
            Form::Sphere { centre, radius } => Some(centre + towards * radius),
            Form::Torus { centre, axis, major, minor } => {
                let of_face = || (self.point - centre).reject_from(axis).normalize_or_zero();
                let radial = Some(towards.reject_from(axis)).filter(|radial| radial.length() > 1e-9);
                Some(centre + radial.map_or_else(of_face, DVec3::normalize) * major + towards * minor)
            }
            _ => None,
        };
        let is_over = |point: DVec3, &[a, b, c]: &[DVec3; 3]| {
            let normal = (b - a).cross(c - a);
            let is_near = point.distance(a) <= a.distance(b) + a.distance(c);
            is_near
                && [[a, b], [b, c], [c, a]].iter().all(|&[from, to]| (to - from).cross(point - from).dot(normal) >= 0.0)
        };

        let crests = DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]).filter_map(crest);
        crests.filter(|&point| facets.iter().any(|facet| is_over(point, facet))).collect()
    }
}

impl Sweep {
    fn of(origin: DVec3, axis: DVec3, points: &[DVec3]) -> Self {
        let (across, up) = axis.any_orthonormal_pair();
        let up = up * axis.cross(across).dot(up).signum();
        let offsets = points.iter().map(|&point| point - origin);
        let widest = offsets.clone().map(|offset| offset.reject_from_normalized(axis).length()).fold(0.0, f64::max);

        // A point on the axis has no angle.
        let off_axis = offsets.clone().filter(|offset| offset.reject_from_normalized(axis).length() > widest * 1e-4);
        let mut angles = Vec::from_iter(off_axis.map(|offset| offset.dot(up).atan2(offset.dot(across))));
        angles.sort_by(f64::total_cmp);
        angles.extend(angles.first().map(|first| first + TAU));

        let gaps = angles.windows(2).map(|pair| (pair[1] - pair[0], pair[1]));
        let (gap, start) = gaps.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        Self {
            heights: range(offsets.map(|offset| offset.dot(axis))),
            start: across * start.cos() + up * start.sin(),
            turn: if gap < WIDEST_FACET { TAU } else { TAU - gap },
        }
    }
}
