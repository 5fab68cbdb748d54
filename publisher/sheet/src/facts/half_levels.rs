//! What the plan of a split-level building cuts of the half level below, which has a plan of its own.
//!
//! Lengths are metres.

use std::ops::Range;

use bimpub_bimml::{Category, Document, ElementId, Placed3};
use bimpub_geom::Area;
use kurbo::{BezPath, Line, ParamCurve, ParamCurveNearest, Point, Shape};
use serde::{Deserialize, Serialize};

use super::ModelFacts;
use super::faces::{corners, flat, shadow, triangles};
use super::tracked::{Question, register_question};

/// How far under a floor a half level lies. A nearer floor shares its plan.
const DROP: Range<f64> = 0.75..2.0;
/// How far from its level a door may stand, and how far a slab's top or a wall's foot may lie.
const THRESHOLD: f64 = 0.25;
const BUILD_UP: f64 = 0.5;
/// A wall this near to the edge of a floor bounds it.
const BESIDE: f64 = 0.4;
/// Where along an element it is asked which floor it stands on. Its very ends may touch the other.
const SAMPLES: [f64; 5] = [0.15, 0.3, 0.5, 0.7, 0.85];

/// The elements that stand on a half level under the floor at this height, and do not bound that floor. They are in
/// the order of their ids.
#[derive(Deserialize, Serialize)]
pub struct OnHalfLevel(pub f64);
register_question!(OnHalfLevel);

impl Question for OnHalfLevel {
    type Answer<'a> = Vec<&'a ElementId>;

    fn answer<'a>(&self, model: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        on_half_level(model, self.0)
    }
}

/// The answer to [`OnHalfLevel`].
pub fn on_half_level<'a>(model: &'a ModelFacts, floor: f64) -> Vec<&'a ElementId> {
    let Some(lower) = half_level_under(model, floor) else { return Vec::new() };
    let own = Flooring::at(model, floor - DROP.start / 2.0..floor + DROP.start);
    let other = Flooring::at(model, lower - BUILD_UP..floor - DROP.start / 2.0);
    if own.sides.is_empty() {
        return Vec::new();
    }

    let stands_aside = |placed: &&Placed3| {
        let category = placed.attributes.category();
        let stands = placed.is_physical() && !category.is_deck() && !category.is_way_up();
        let bounds = placed.bounds();
        let shows = bounds.min.z > lower - BUILD_UP && bounds.min.z < floor + DROP.end && bounds.max.z > floor;
        let is_aside = |at: Point| other.reaches(at) && !own.reaches(at);
        stands && shows && length_of(placed).is_some_and(|line| SAMPLES.iter().all(|&share| is_aside(line.eval(share))))
    };

    let mut ids = Vec::from_iter(model.elements.iter().filter(stands_aside).map(|placed| &placed.element.id));
    ids.sort();
    ids
}

/// The height of the nearest level under a floor that has doors of its own, if that is only half a storey away.
fn half_level_under(model: &ModelFacts, floor: f64) -> Option<f64> {
    let metres = model.model.units.metres();
    let is_used = |number: i64, height: f64| {
        let own = model.elements.iter().filter(|placed| placed.attributes.level == Some(number));
        let mut doors = own.filter(|placed| placed.attributes.category() == Category::Door);
        doors.any(|door| (door.bounds().min.z - height).abs() < THRESHOLD)
    };

    let levels = model.model.tables.levels.iter().map(|level| (level.number, level.bottom * metres));
    let half_levels = levels.filter(|&(number, height)| DROP.contains(&(floor - height)) && is_used(number, height));
    half_levels.map(|(_, height)| height).reduce(f64::max)
}

/// The longest line through an element in plan, near enough.
fn length_of(placed: &Placed3) -> Option<Line> {
    let points = Vec::from_iter(corners(&triangles(placed)).map(flat));
    let farthest = |from: Point| points.iter().copied().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
    let start = farthest(*points.first()?)?;
    Some(Line::new(start, farthest(start)?))
}

/// Where there is a floor to walk on, in plan.
struct Flooring {
    outline: BezPath,
    sides: Vec<Line>,
}

impl Flooring {
    /// Of the slabs that end at these heights, and the rooms that start there.
    fn at(model: &ModelFacts, heights: Range<f64>) -> Self {
        let is_floor = |placed: &&Placed3| match placed.attributes.category() {
            Category::Slab => heights.contains(&placed.bounds().max.z),
            Category::Room => heights.contains(&placed.bounds().min.z),
            _ => false,
        };

        let floors = model.elements.iter().filter(is_floor);
        let area = Area::combine(&Vec::from_iter(floors.map(|placed| shadow(&triangles(placed), flat))), &[]);
        Self { outline: area.to_path(), sides: area.edges().collect() }
    }

    fn reaches(&self, point: Point) -> bool {
        let is_beside = |side: &Line| side.nearest(point, 1e-6).distance_sq < BESIDE * BESIDE;
        self.outline.contains(point) || self.sides.iter().any(is_beside)
    }
}
