//! The insulation of runs: what they state, or the bodies around them. Lengths are in metres.

use bimpub_bimml::{Box3, Placed3};
use bimpub_geom::range;
use bimpub_page::Mention;
use glam::DVec3;

use super::joints::Index;
use super::part::Part;
use super::run::Run;
use crate::facts::register::naming::type_name;
use crate::facts::{mention, mesh_points};

/// The middle of a sleeve lies this near to the centre line of its run.
const CENTRED: f64 = 0.005;
/// A sleeve is as thick all round, to within this.
const EVEN: f64 = 0.001;
/// A round sleeve reaches this share of its radius every way.
const ROUND: f64 = 0.9;

/// The insulation of one run, or of a part of it.
pub struct Sleeve {
    /// The position of the run among the parts.
    pub run: usize,
    pub name: String,
    pub thickness: f64,
    pub length: f64,
    pub about: Mention,
}

impl Sleeve {
    /// Its thickness in tenths of a millimetre, to the nearest half millimetre.
    pub fn tenths(&self) -> i64 {
        5 * (self.thickness * 2e3).round() as i64
    }

    /// Absent for a body that is no even sleeve of one straight run, as that of a fitting is not. A `stated` thickness
    /// wins over the measured one.
    pub fn measured(wrapping: &Placed3, stated: Option<f64>, parts: &[Part], index: &Index) -> Option<Self> {
        let middle = Some(wrapping.bounds()).filter(|bounds| !bounds.is_empty())?.centre();
        let holds_middle = |run: &Run| run.points.len() == 2 && run.nearest(middle).0.distance(middle) < CENTRED;
        let mut near = index.within(Box3::around([middle]).grown(CENTRED)).into_iter();
        let (at, run) = near.find_map(|at| Some((at, parts[at].run.as_ref().filter(|run| holds_middle(run))?)))?;

        let [from, to] = range(mesh_points(wrapping).map(|point| point.dot(run.way())));
        let thickness = stated.or_else(|| thickness(wrapping, run))?;
        Some(Self {
            run: at,
            name: type_name(&wrapping.attributes),
            thickness,
            length: to - from,
            about: mention(wrapping),
        })
    }
}

/// How far a sleeve stands out from its run.
fn thickness(wrapping: &Placed3, run: &Run) -> Option<f64> {
    let way = run.way();
    let section = run.section;
    let offsets = || mesh_points(wrapping).map(|point| (point - run.points[0]).reject_from_normalized(way));
    let reach = |side: DVec3| range(offsets().map(|offset| offset.dot(side).abs()))[1];

    let margins = if section.is_round {
        // The corners of a square casing lie further out than its sides.
        let [_, radius] = range(offsets().map(DVec3::length));
        let (x, y) = way.any_orthonormal_pair();
        let sides = [x, y, (x + y).normalize(), (x - y).normalize()];
        let is_round = sides.into_iter().all(|side| reach(side) > ROUND * radius);
        [is_round.then_some(radius - section.width / 2.0)?; 2]
    } else {
        // The distance to a corner tells the thickness however the duct is turned.
        let corner = offsets().max_by(|a, b| a.length().total_cmp(&b.length()))?.length();
        let sum = (section.width + section.height) / 2.0;
        let difference = (section.width - section.height) / 2.0;
        let by_corner = ((2.0 * corner * corner - difference * difference).sqrt() - sum) / 2.0;
        let level = way.cross(DVec3::Z).try_normalize().filter(|_| !run.is_upright());
        [by_corner, level.map_or(by_corner, |level| reach(level) - section.width / 2.0)]
    };
    Some(margins[0]).filter(|margin| *margin > EVEN && (margin - margins[1]).abs() < EVEN)
}
