//! A solid whose split faces are whole again, turned to the axes that it is drawn in.

use std::f64::consts::{PI, TAU};

use bimpub_brep::exact::{Course, Face, Form, Solid};
use bimpub_geom::{DisjointSets, range};
use glam::{DMat3, DQuat, DVec3};

use crate::disciplines::machine::exact::sweeps_over;

/// Lengths that differ by less are equal, in millimetres.
pub const SAME: f64 = 0.002;
/// The sine of the greatest angle between parallel directions.
pub const PARALLEL: f64 = 1e-4;
/// A round face that turns further has a diameter, and any other a radius.
const WHOLE_ROUND: f64 = 1.1 * PI;
/// No axis of a real part is square to this, so it can choose one of an axis's two directions.
const FORWARDS: DVec3 = DVec3::new(1.0, 0.613_7, 0.271_3);

/// The faces of a part.
pub struct Body {
    pub patches: Vec<Patch>,
}

/// Neighbouring faces of one surface.
pub struct Patch {
    pub form: Form,
    pub is_hollow: bool,
    pub area: f64,
    pub point: DVec3,
    /// Positions among the faces of the solid.
    pub faces: Vec<usize>,
    pub borders: Vec<Border>,
    pub axis: Option<Axis>,
    /// The levels along its axis between which it lies.
    pub span: [f64; 2],
    /// How far it goes round its axis, in radians.
    pub turn: f64,
}

/// An edge of a patch, and the patch beyond it.
pub struct Border {
    pub course: Course,
    pub neighbour: Option<usize>,
}

/// A line, which has the same values however it was given. A point's level is its dot product with `direction`.
#[derive(Clone, Copy)]
pub struct Axis {
    pub origin: DVec3,
    pub direction: DVec3,
}

pub fn is_same(a: f64, b: f64) -> bool {
    (a - b).abs() < SAME
}

/// Whether two unit vectors point the same way or opposite ways.
pub fn are_parallel(a: DVec3, b: DVec3) -> bool {
    a.cross(b).length() < PARALLEL
}

pub fn are_square(a: DVec3, b: DVec3) -> bool {
    a.dot(b).abs() < PARALLEL
}

/// Which axis of coordinates a direction runs along.
pub fn along_axis(direction: DVec3) -> Option<usize> {
    DVec3::AXES.iter().position(|&axis| are_parallel(axis, direction))
}

impl Axis {
    pub fn new(point: DVec3, direction: DVec3) -> Self {
        Self {
            origin: point - direction * point.dot(direction),
            direction: direction * direction.dot(FORWARDS).signum(),
        }
    }

    pub fn at(self, level: f64) -> DVec3 {
        self.origin + self.direction * level
    }

    /// From the axis to a point, square to it.
    pub fn spoke(self, point: DVec3) -> DVec3 {
        point - self.at(point.dot(self.direction))
    }
}

impl Border {
    /// The point at this share of its length.
    pub fn at(&self, share: f64) -> DVec3 {
        match self.course {
            Course::Line([start, end]) => start.lerp(end, share),
            Course::Arc { centre, normal, start, turn } => {
                centre + DQuat::from_axis_angle(normal, turn * share) * (start - centre)
            }
            Course::Free(ref points) => {
                points.get((share * (points.len() as f64 - 1.0)).round() as usize).copied().unwrap_or_default()
            }
        }
    }

    /// Whether it is straight, and runs this way.
    pub fn runs_along(&self, direction: DVec3) -> bool {
        matches!(self.course, Course::Line([start, end]) if are_parallel((end - start).normalize_or_zero(), direction))
    }
}

impl Patch {
    /// That of a plane.
    pub fn normal(&self) -> Option<DVec3> {
        if let Form::Plane { normal, .. } = self.form { Some(normal) } else { None }
    }

    /// Whether it is a plane that faces this way.
    pub fn faces_towards(&self, way: DVec3) -> bool {
        self.normal().is_some_and(|normal| are_parallel(normal, way) && normal.dot(way) > 0.0)
    }

    /// That of a cylinder.
    pub fn radius(&self) -> Option<f64> {
        if let Form::Cylinder { radius, .. } = self.form { Some(radius) } else { None }
    }

    /// Half the angle at a cone's apex, in degrees.
    pub fn slant(&self) -> Option<f64> {
        if let Form::Cone { slant, .. } = self.form { Some(slant.to_degrees()) } else { None }
    }

    /// The radius of a cylinder or a cone at a level of its axis.
    pub fn radius_at(&self, level: f64) -> Option<f64> {
        let Form::Cone { apex, slant, .. } = self.form else { return self.radius() };
        Some((level - apex.dot(self.axis?.direction)).abs() * slant.tan())
    }

    /// Whether it goes far enough round its axis to have a diameter.
    pub fn is_whole(&self) -> bool {
        self.turn > WHOLE_ROUND
    }

    /// Whether it is a surface of revolution about this axis.
    pub fn is_about(&self, axis: Axis) -> bool {
        match (self.form, self.axis) {
            (Form::Sphere { centre, .. }, _) => axis.spoke(centre).length() < 2.0 * SAME,
            (_, Some(own)) => {
                are_parallel(own.direction, axis.direction) && axis.spoke(own.at(self.span[0])).length() < 2.0 * SAME
            }
            _ => false,
        }
    }

    /// Whether it ends in a circle at this level of its axis. Only then is the level exact.
    pub fn has_rim_at(&self, level: f64) -> bool {
        let Some(Axis { direction, .. }) = self.axis else { return false };
        self.borders.iter().any(|border| {
            matches!(border.course, Course::Arc { centre, normal, .. }
                if are_parallel(normal, direction) && is_same(centre.dot(direction), level))
        })
    }

    /// The direction out of the body at one of its points.
    pub fn outwards(&self, point: DVec3) -> Option<DVec3> {
        let (_, normal) = self.form.nearest(point)?;
        Some(if self.is_hollow { -normal } else { normal })
    }

    /// The patch beyond each of its borders.
    pub fn neighbours(&self) -> impl Iterator<Item = usize> {
        self.borders.iter().filter_map(|border| border.neighbour)
    }

    /// Points along its borders.
    pub fn outline(&self) -> impl Iterator<Item = DVec3> {
        self.borders.iter().flat_map(|border| [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| border.at(share)))
    }

    /// How far its borders reach along a direction, both ways.
    pub fn extent(&self, way: DVec3) -> [f64; 2] {
        range(self.outline().map(|point| point.dot(way)))
    }

    fn new(solid: &Solid, faces: Vec<usize>, turning: DMat3) -> Self {
        let members = Vec::from_iter(faces.iter().map(|&face| &solid.faces[face]));
        let first = members[0];
        let form = turned_form(first.form, turning);
        let axis = form.axis().map(|(point, direction)| Axis::new(point, direction));

        let ends = members.iter().filter_map(|face| face.form.axis().zip(face.sweep));
        let ends = ends.flat_map(|((origin, along), sweep)| sweep.heights.map(|height| origin + along * height));
        Self {
            form,
            is_hollow: first.is_hollow,
            area: members.iter().map(|face| face.area).sum::<f64>() * turning.x_axis.length_squared(),
            point: turning * first.point,
            borders: Vec::new(),
            axis,
            span: axis.map_or([0.0; 2], |axis| range(ends.map(|end| (turning * end).dot(axis.direction)))),
            turn: turn_of(&members),
            faces,
        }
    }
}

impl Body {
    /// `turning` leads from the solid's coordinates to millimetres in the body's. It keeps angles.
    pub fn new(solid: &Solid, turning: DMat3) -> Self {
        let forms = Vec::from_iter(solid.faces.iter().map(|face| turned_form(face.form, turning)));
        let mut sets = DisjointSets::of(forms.len());
        for edge in &solid.edges {
            if let Some(other) = edge.neighbour.filter(|&other| is_one_surface(forms[edge.face], forms[other])) {
                sets.join(edge.face, other);
            }
        }

        let mut members = Vec::<Vec<usize>>::new();
        let mut patch_of = Vec::<usize>::new();
        for face in 0..forms.len() {
            let patch = patch_of.get(sets.leader(face)).copied().unwrap_or(members.len());
            members.resize(members.len().max(patch + 1), Vec::new());
            members[patch].push(face);
            patch_of.push(patch);
        }

        let mut patches = Vec::from_iter(members.into_iter().map(|faces| Patch::new(solid, faces, turning)));
        for edge in &solid.edges {
            let own = patch_of[edge.face];
            let neighbour = edge.neighbour.map(|face| patch_of[face]);
            if neighbour == Some(own) {
                continue;
            }

            let course = turned_course(&edge.course, turning);
            if let Some(other) = neighbour {
                patches[other].borders.push(Border { course: course.clone(), neighbour: Some(own) });
            }
            patches[own].borders.push(Border { course, neighbour });
        }

        Self { patches }
    }

    /// Each patch after its position.
    pub fn all(&self) -> impl Iterator<Item = (usize, &Patch)> {
        self.patches.iter().enumerate()
    }

    /// The patches that a patch borders on.
    pub fn around<'b>(&'b self, patch: &'b Patch) -> impl Iterator<Item = (usize, &'b Patch)> {
        patch.neighbours().map(|at| (at, &self.patches[at]))
    }

    /// The plane beside some patches that faces `way`, and lies at `level` along it.
    pub fn plane_beside(&self, patches: &[usize], way: DVec3, level: f64) -> Option<usize> {
        let mut beside = patches.iter().flat_map(|&at| self.around(&self.patches[at]));
        beside.find(|(_, patch)| patch.faces_towards(way) && is_same(patch.point.dot(way), level)).map(|(at, _)| at)
    }

    /// How many of a patch's borders have no crease.
    pub fn smooth_borders(&self, patch: &Patch) -> usize {
        let is_smooth = |border: &&Border| {
            let middle = border.at(0.5);
            let beyond = border.neighbour.and_then(|other| self.patches[other].outwards(middle));
            beyond.zip(patch.outwards(middle)).is_some_and(|(a, b)| a.dot(b) > 0.9999)
        };
        patch.borders.iter().filter(is_smooth).count()
    }
}

/// How far faces of one surface go round its axis together.
fn turn_of(faces: &[&Face]) -> f64 {
    const SAMPLES: u32 = 180;
    let sweeps = Vec::from_iter(faces.iter().filter_map(|face| Some((face.sweep?, face.form.axis()?.1))));
    let [(first, axis), _, ..] = sweeps[..] else { return sweeps.first().map_or(0.0, |(sweep, _)| sweep.turn) };

    let step = TAU / f64::from(SAMPLES);
    let ways = (0..SAMPLES).map(|at| DQuat::from_axis_angle(axis, (f64::from(at) + 0.5) * step) * first.start);
    ways.filter(|&way| sweeps.iter().any(|(sweep, axis)| sweeps_over(sweep, *axis, way))).count() as f64 * step
}

fn is_one_surface(a: Form, b: Form) -> bool {
    let is_near = |a: DVec3, b: DVec3| a.distance(b) < 2.0 * SAME;
    match (a, b) {
        (Form::Plane { origin, normal }, Form::Plane { origin: other, normal: facing }) => {
            normal.distance(facing) < PARALLEL && is_same(origin.dot(normal), other.dot(normal))
        }
        (Form::Cylinder { origin, axis, radius }, Form::Cylinder { origin: other, axis: along, radius: second }) => {
            are_parallel(axis, along) && is_same(radius, second) && (other - origin).cross(axis).length() < 2.0 * SAME
        }
        (Form::Cone { apex, axis, slant }, Form::Cone { apex: other, axis: along, slant: second }) => {
            is_near(apex, other) && axis.distance(along) < PARALLEL && (slant - second).abs() < PARALLEL
        }
        (Form::Sphere { centre, radius }, Form::Sphere { centre: other, radius: second }) => {
            is_near(centre, other) && is_same(radius, second)
        }
        (Form::Torus { centre, axis, minor, .. }, Form::Torus { centre: other, axis: along, minor: second, .. }) => {
            is_near(centre, other) && are_parallel(axis, along) && is_same(minor, second)
        }
        _ => false,
    }
}

fn turned_form(form: Form, turning: DMat3) -> Form {
    let factor = turning.x_axis.length();
    let way = |direction: DVec3| (turning * direction).normalize_or(DVec3::Z);
    match form {
        Form::Plane { origin, normal } => Form::Plane { origin: turning * origin, normal: way(normal) },
        Form::Cylinder { origin, axis, radius } => {
            Form::Cylinder { origin: turning * origin, axis: way(axis), radius: radius * factor }
        }
        Form::Cone { apex, axis, slant } => Form::Cone { apex: turning * apex, axis: way(axis), slant },
        Form::Sphere { centre, radius } => Form::Sphere { centre: turning * centre, radius: radius * factor },
        Form::Torus { centre, axis, major, minor } => {
            Form::Torus { centre: turning * centre, axis: way(axis), major: major * factor, minor: minor * factor }
        }
        Form::Free => Form::Free,
    }
}

fn turned_course(course: &Course, turning: DMat3) -> Course {
    match *course {
        Course::Line(ends) => Course::Line(ends.map(|end| turning * end)),
        Course::Arc { centre, normal, start, turn } => Course::Arc {
            centre: turning * centre,
            // A mirror reverses the sense of a turn.
            normal: (turning * normal).normalize_or(DVec3::Z) * turning.determinant().signum(),
            start: turning * start,
            turn,
        },
        Course::Free(ref points) => Course::Free(points.iter().map(|&point| turning * point).collect()),
    }
}
