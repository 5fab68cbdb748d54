//! One element of a network. Lengths are in metres.

use bimpub_bimml::ElementId;
use bimpub_page::Mention;
use glam::DVec3;
use serde::Serialize;

use super::body::Body;
use super::run::{Run, Section};
use crate::disciplines::services::rules::{Medium, Role};

/// An element with all that drawings say of it. It names no other by its position, so that a sheet which shows it
/// does not depend on the rest.
#[derive(Serialize)]
pub struct Part {
    pub id: ElementId,
    pub about: Mention,
    /// Its position in the rules.
    pub kind: usize,
    pub role: Role,
    pub medium: Option<Medium>,
    /// Absent where it has no shape.
    pub body: Option<Body>,
    pub run: Option<Run>,
    /// The straight stretches of a run that has bends or branches in its one body, from the longest.
    pub stretches: Vec<Run>,
    /// Its own, else that of the largest run at it.
    pub section: Option<Section>,
    /// Where its lines meet, and where the symbol of a control stands.
    pub hub: DVec3,
    /// The single lines that join it to its neighbours.
    pub leads: Vec<[DVec3; 2]>,
    /// The way that a control lies.
    pub way: Option<DVec3>,
    /// Whether that is the way of the flow, as its ports have it.
    pub knows_flow: bool,
    /// Where runs end at it.
    pub inlets: Vec<Inlet>,
    /// Only equipment has several.
    pub systems: Vec<usize>,
    /// It is on the plans of each.
    pub trades: Vec<usize>,
    /// The first and the last floor that it is on.
    pub floors: [usize; 2],
    /// What the runs that share a label have in common.
    pub route: String,
    pub riser: Option<Riser>,
    pub mark: String,
    /// Its circuit or its flow of air.
    pub duty: Option<String>,
    /// The thickness of a run's insulation, in tenths of a millimetre.
    pub insulation: Option<i64>,
}

/// Where a run ends at a terminal or at plant.
#[derive(Serialize)]
pub struct Inlet {
    pub at: DVec3,
    /// The way that the run arrives.
    pub way: DVec3,
    pub system: Option<usize>,
}

/// Upright runs that stand one on another.
#[derive(Clone, Serialize)]
pub struct Riser {
    /// The least lasting id among them.
    pub key: String,
    /// Among the risers of its system, from 1.
    pub number: usize,
    /// Of its foot and its head.
    pub heights: [f64; 2],
    /// The lowest and the highest floor that it serves.
    pub floors: [usize; 2],
}

/// Where a part meets another.
#[derive(Clone, Copy)]
pub struct Joint {
    /// The other's position among the parts.
    pub other: usize,
    pub at: DVec3,
}

impl Part {
    /// The only system of a run, or the first of equipment.
    pub fn system(&self) -> Option<usize> {
        self.systems.first().copied()
    }

    /// Its centre line, or else its stretches.
    pub fn runs(&self) -> impl Iterator<Item = &Run> {
        self.run.iter().chain(&self.stretches)
    }

    /// Of its [`Self::runs`], the one that passes nearest to a point.
    pub fn run_near(&self, point: DVec3) -> Option<&Run> {
        self.runs().min_by(|a, b| a.distance(point).total_cmp(&b.distance(point)))
    }

    /// Whether one label could speak of both, as far as what they carry goes.
    pub fn carries_as(&self, other: &Self) -> bool {
        self.systems == other.systems && self.duty == other.duty && self.insulation == other.insulation
    }

    pub fn is_on_floor(&self, floor: usize) -> bool {
        (self.floors[0]..=self.floors[1]).contains(&floor)
    }
}
