//! From the model to the paper, for plans, sections and diagrams alike.

use std::f64::consts::FRAC_1_SQRT_2;

use glam::{DVec2, DVec3};
use kurbo::{Point, Vec2};
use serde::{Deserialize, Serialize};

use super::style::Axonometry;

/// A diagram is drawn apart at no more heights.
pub const MOST_LIFTS: usize = 16;

/// All that lies over a height is drawn so much higher. Both are in metres.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub struct Lift {
    pub height: f64,
    pub by: f64,
}

/// A parallel projection, which need not be square with its plane.
#[derive(Clone, Copy)]
pub struct Lens {
    /// A point of the model, and where it falls.
    pub origin: DVec3,
    pub at: Point,
    /// How far a step in the model goes to the right and up, as its dot products with these.
    pub axes: [DVec3; 2],
    /// The unit vector towards the viewer.
    pub eye: DVec3,
    /// What a metre takes, along a direction that keeps its length.
    pub scale: f64,
    /// Those that are not in use lift by nothing.
    pub lifts: [Lift; MOST_LIFTS],
}

impl Lens {
    /// A diagram that looks along `sight`, in metres.
    pub fn of_diagram(axonometry: Axonometry, sight: DVec3, origin: DVec3, at: Point) -> Self {
        let turn = axonometry.sight(DVec2::X).truncate().angle_to(sight.truncate());
        let axes = axonometry.axes().map(|axis| turned(axis, DVec2::from_angle(turn)));
        Self { origin, at, axes, eye: -sight.normalize(), scale: 1.0, lifts: Default::default() }
    }

    pub fn lifted(mut self, lifts: &[Lift]) -> Self {
        self.lifts.iter_mut().zip(lifts).for_each(|(own, lift)| *own = *lift);
        self
    }

    /// The pieces of a line between the heights that it is broken at, from its lower end.
    pub fn pieces(&self, leg: [DVec3; 2]) -> Vec<[DVec3; 2]> {
        /// In metres: how far from a break its two sides end.
        const HAIR: f64 = 1e-6;

        let [low, high] = if leg[0].z <= leg[1].z { leg } else { [leg[1], leg[0]] };
        let at = |height: f64| low.lerp(high, (height - low.z) / (high.z - low.z));
        let passed = self.lifts.iter().filter(|lift| lift.by > 0.0 && low.z < lift.height && lift.height < high.z);

        let mut pieces = Vec::new();
        let mut start = low;
        for lift in passed {
            pieces.push([start, at(lift.height - HAIR)]);
            start = at(lift.height + HAIR);
        }
        pieces.push(if pieces.is_empty() { leg } else { [start, high] });
        pieces
    }

    pub fn point(&self, point: DVec3) -> Point {
        let in_use = self.lifts.iter().take_while(|lift| lift.by > 0.0);
        let lifted: f64 = in_use.filter(|lift| lift.height < point.z).map(|lift| lift.by).sum();
        self.at + self.vector(point - self.origin + DVec3::Z * lifted)
    }

    pub fn vector(&self, step: DVec3) -> Vec2 {
        Vec2::new(step.dot(self.axes[0]), step.dot(self.axes[1])) * self.scale
    }

    /// How near to the viewer a point is, in metres.
    pub fn nearness(&self, point: DVec3) -> f64 {
        (point - self.origin).dot(self.eye)
    }
}

impl Axonometry {
    /// The rows of its matrix, for a building whose X is the model's.
    fn axes(self) -> [DVec3; 2] {
        let cosine = 30_f64.to_radians().cos();
        match self {
            Self::Oblique => [DVec3::new(1.0, FRAC_1_SQRT_2, 0.0), DVec3::new(0.0, FRAC_1_SQRT_2, 1.0)],
            Self::Isometric => [DVec3::new(cosine, -cosine, 0.0), DVec3::new(0.5, 0.5, 1.0)],
        }
    }

    /// The direction that it shows as a point, for a building whose X runs along `bearing`.
    pub fn sight(self, bearing: DVec2) -> DVec3 {
        let [right, up] = self.axes();
        turned(up.cross(right).normalize(), bearing)
    }
}

fn turned(vector: DVec3, bearing: DVec2) -> DVec3 {
    bearing.rotate(vector.truncate()).extend(vector.z)
}
