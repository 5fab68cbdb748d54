//! The exact faces of a model's bodies, and how far the bodies reach.

use std::f64::consts::TAU;
use std::sync::Arc;

use bimpub_bimml::{Element3, ElementId, Mesh, Placed3, Role};
use bimpub_brep::exact::{Face, Form, Solid, Sweep};
use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::facts::{Fact, ModelFacts, meshes};

/// Lengths are equal if they differ by less than this share of a body's diagonal.
const NOISE: f64 = 1e-5;
/// Facets miss the crest of a round face by less than this share of its radius.
const DEEPEST_FACET: f64 = 0.01;
/// The cosine of the greatest tilt of a facet at the crest of a curved face.
const NEAR_CREST: f64 = 0.92;
const LONGEST_CHAIN: usize = 16;

/// The solid of each element that has one, in the coordinates of the element's geometry.
pub struct Solids(FxHashMap<ElementId, Arc<Solid>>);

impl Fact for Solids {
    fn compute(model: &ModelFacts) -> Self {
        let elements = &model.model.elements;
        let prototypes = elements.iter().filter(|element| element.role == Role::Prototype);
        let by_id = FxHashMap::from_iter(elements.iter().chain(prototypes).map(|element| (&element.id, element)));
        let solid_of = |element: &Element3| {
            let chain = std::iter::successors(Some(element), |one| by_id.get(one.prototype.as_ref()?).copied());
            let owner = chain.take(LONGEST_CHAIN).find(|one| !one.details.is_empty())?;
            Some(Arc::new(Solid::from_extra(&owner.extra).ok()??.into_owned()))
        };

        let mut shared = FxHashMap::default();
        let solids = model.elements.iter().filter(|placed| placed.is_physical()).filter_map(|placed| {
            let solid = shared.entry(placed.primitives.as_ptr()).or_insert_with(|| solid_of(placed.element));
            Some((placed.element.id.clone(), solid.clone()?))
        });
        Self(solids.collect())
    }
}

impl Solids {
    pub(super) fn of(&self, placed: &Placed3) -> Option<&Solid> {
        self.0.get(&placed.element.id).map(|solid| &**solid)
    }

    /// How far a body reaches in a direction of the model, and by how much that may fall short. Both are metres.
    pub(super) fn reach(&self, placed: &Placed3, way: DVec3) -> [f64; 2] {
        let (own_way, stretch) = (placed.placement.matrix3.transpose() * way).normalize_and_length();
        let meshed = meshed_reach(placed, own_way);

        let [reach, doubt] = match self.of(placed).and_then(|solid| exact_reach(solid, meshed, own_way)) {
            Some(exact) => [exact, 0.0],
            None => [meshed, meshes(placed).map(|mesh| missed_crest(mesh, meshed, own_way)).fold(0.0, f64::max)],
        };
        [reach * stretch + placed.placement.translation.dot(way), doubt * stretch]
    }
}

/// How far an element's meshes reach in a direction of its own coordinates.
pub(super) fn meshed_reach(placed: &Placed3, way: DVec3) -> f64 {
    meshes(placed).flat_map(|mesh| &mesh.points).map(|point| point.dot(way)).fold(f64::NEG_INFINITY, f64::max)
}

/// How far a solid reaches, unless it ends in a free-form face or edge. `meshed` is the reach of its mesh.
pub(super) fn exact_reach(solid: &Solid, meshed: f64, way: DVec3) -> Option<f64> {
    let noise = NOISE * solid.bounds.size().length();
    let convex = || solid.faces.iter().filter(|face| !face.is_hollow);
    let of_edges = solid.edges.iter().flat_map(|edge| edge.course.ends().into_iter().chain(edge.course.crest(way)));
    let points = of_edges.chain(convex().filter_map(|face| straight_crest(face, way, noise)));
    let mut reach = points.map(|point| point.dot(way)).fold(f64::NEG_INFINITY, f64::max);

    // Only the solid's box knows whether the crest of a sphere or a torus has been cut away.
    let is_along_box = way.abs().max_element() > 1.0 - 1e-12;
    let boxed = solid.bounds.corners().into_iter().map(|corner| corner.dot(way)).fold(f64::NEG_INFINITY, f64::max);
    for face in convex() {
        let (crest, radius) = match face.form {
            Form::Sphere { centre, radius } => (centre.dot(way) + radius, radius),
            Form::Torus { centre, axis, major, minor } => {
                (centre.dot(way) + major * way.cross(axis).length() + minor, major.abs() + minor)
            }
            _ => continue,
        };
        if is_along_box && (boxed - crest).abs() < noise {
            reach = reach.max(crest);
        } else if !is_along_box && crest > reach + noise && crest < meshed + DEEPEST_FACET * radius {
            return None;
        }
    }
    (reach >= meshed - noise).then_some(reach)
}

/// A point of the line along which a cylinder reaches furthest, or the tip of a cone.
fn straight_crest(face: &Face, way: DVec3, noise: f64) -> Option<DVec3> {
    let sweep = face.sweep?;
    match face.form {
        Form::Cylinder { origin, axis, radius } if axis.dot(way).abs() < 1e-7 && sweeps_over(&sweep, axis, way) => {
            Some(origin + axis * sweep.heights[0] + way * radius)
        }
        Form::Cone { apex, .. } if sweep.heights[0].abs() < noise => Some(apex),
        _ => None,
    }
}

/// Whether a round face lies in this direction from its axis.
pub(super) fn sweeps_over(sweep: &Sweep, axis: DVec3, way: DVec3) -> bool {
    sweep.start.cross(way).dot(axis).atan2(sweep.start.dot(way)).rem_euclid(TAU) <= sweep.turn
}

/// By how much the surface that a mesh stands for may pass its furthest point. A facet at the crest of a round face
/// falls four times as far as it can miss that crest by.
fn missed_crest(mesh: &Mesh, reach: f64, way: DVec3) -> f64 {
    /// A wide slope is no facet of a curve. This is a share of the mesh's depth.
    const MOST: f64 = 0.01;
    let depth = reach - mesh.points.iter().map(|point| point.dot(way)).fold(f64::INFINITY, f64::min);

    let fall = |&triangle: &[u32; 3]| {
        let [a, b, c] = mesh.corners(triangle);
        let falls = reach - DVec3::new(a.dot(way), b.dot(way), c.dot(way));
        let is_flat = (b - a).cross(c - a).normalize_or_zero().dot(way).abs() > NEAR_CREST;
        (is_flat && falls.min_element() <= NOISE * depth).then_some(falls.max_element())
    };
    (mesh.triangles.iter().filter_map(fall).fold(0.0, f64::max) / 4.0).min(MOST * depth)
}
