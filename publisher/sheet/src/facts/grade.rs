//! Where the terrain meets a building's walls, as an elevation shows it. Lengths are metres.

use bimpub_bimml::{Box3, Category, Document, ElementId, Nature, Placed3};
use bimpub_geom::range;
use glam::{DVec2, DVec3};
use kurbo::{Line, Point};
use serde::{Deserialize, Serialize};

use super::datum::Datum;
use super::faces::{self, Triangle};
use super::subjects::{ByBuilding, own_elements};
use super::survey::pavings::Pavings;
use super::tracked::{Question, register_question};
use super::{Fact, ModelFacts, lasting_order};

/// A wall that starts no higher over the terrain stands on it, with a plinth or a slab between.
const PLINTH: f64 = 1.0;
/// How far past the walls the terrain is followed, and at what steps.
const PAST_WALLS: f64 = 15.0;
const STEP: f64 = 0.25;
const MOST_STEPS: f64 = 600.0;
/// A terrain that rises by more over this distance from a wall has a pit for the building, which will be filled.
const WIDEST_PIT: f64 = 0.3;
const STEEPEST_RISE: f64 = 0.2;
/// The ground on each side of a corner is taken this far from it.
const BESIDE: f64 = 1e-5;

/// The walls of a building that stand in the terrain, and the terrain around them.
struct Foot {
    terrain: ElementId,
    ground: Vec<Triangle>,
    walls: Vec<Vec<Triangle>>,
    /// The slabs about the zero, each with the height of its top.
    decks: Vec<(f64, Vec<Triangle>)>,
}

struct Feet(ByBuilding<Option<Foot>>);

impl Fact for Feet {
    fn compute(model: &ModelFacts) -> Self {
        Self(ByBuilding::new(model))
    }
}

fn foot_of<'a>(model: &'a ModelFacts, building: Option<usize>) -> Option<&'a Foot> {
    model.fact::<Feet>().0.of(building, |building| foot(model, building)).as_ref()
}

/// Whether the model has a terrain that any wall of a building stands in.
pub fn stands_in_terrain(model: &ModelFacts, building: Option<usize>) -> bool {
    foot_of(model, building).is_some()
}

/// The ground along a facade. Its points are in the model.
#[derive(Serialize)]
pub struct Grade {
    pub terrain: ElementId,
    /// From left to right.
    pub profile: Vec<DVec3>,
    /// Where it leaves the walls on the left and on the right.
    pub corners: [Option<DVec3>; 2],
}

/// The ground along the facade of a building that runs to the right in this direction of the plan.
#[derive(Deserialize, Serialize)]
pub struct GradeAlong(pub Option<usize>, pub [f64; 2]);
register_question!(GradeAlong);

impl Question for GradeAlong {
    type Answer<'a> = Option<Grade>;

    fn answer<'a>(&self, model: &'a ModelFacts<'a>, _: &'a Document) -> Option<Grade> {
        foot_of(model, self.0)?.grade(DVec2::from(self.1))
    }
}

fn foot(model: &ModelFacts, building: Option<usize>) -> Option<Foot> {
    let is_terrain = |placed: &&Placed3| placed.attributes.nature() == Nature::Terrain && !placed.primitives.is_empty();
    let terrains = Vec::from_iter(model.elements.iter().filter(is_terrain));
    let terrain = terrains.iter().min_by_key(|placed| lasting_order(placed))?.element.id.clone();

    let is_wall = |placed: &&Placed3| {
        use Category::*;
        matches!(placed.attributes.category(), Wall | Layer | CurtainWall | Footing) && !placed.bounds().is_empty()
    };
    let mut walls = Vec::from_iter(own_elements(model, building).into_iter().filter(is_wall));
    let around = walls.iter().map(|wall| wall.bounds()).fold(Box3::EMPTY, Box3::union).grown(PAST_WALLS);
    let is_near =
        |face: &Triangle| !Box3::around(face.map(|corner| corner.with_z(around.min.z))).intersection(around).is_empty();
    let ground = Vec::from_iter(terrains.into_iter().flat_map(faces::triangles).filter(is_near));

    let [_, highest] = range(faces::corners(&ground).map(|corner| corner.z));
    walls.retain(|wall| {
        // The terrain may have a hole for the building.
        let bounds = wall.bounds();
        let meets = |height: f64| (bounds.min.z - PLINTH..bounds.max.z).contains(&height);
        let mut around = bounds.grown(WIDEST_PIT).corners().into_iter().chain([bounds.centre()]);
        bounds.min.z < highest + PLINTH && around.any(|at| top_at(&ground, at.truncate()).is_some_and(meets))
    });
    if walls.is_empty() {
        return None;
    }

    // A porch or a deck stands before the walls, as far as the earth does not cover it.
    let zero = model.fact::<Datum>().height;
    let is_deck = |placed: &&Placed3| {
        placed.attributes.category() == Category::Slab && (placed.bounds().max.z - zero).abs() < PLINTH
    };
    let pavings = &model.fact::<Pavings>().0;
    let decks =
        own_elements(model, building).into_iter().filter(is_deck).filter(|deck| !pavings.contains(&deck.element.id));
    let decks = decks.map(|deck| (deck.bounds().max.z, faces::triangles(deck))).collect();
    Some(Foot { terrain, ground, walls: walls.into_iter().map(faces::triangles).collect(), decks })
}

impl Foot {
    fn grade(&self, right: DVec2) -> Option<Grade> {
        // X runs along the facade, and Y away from the viewer.
        let seen = |corner: DVec3| Point::new(corner.truncate().dot(right), corner.truncate().dot(right.perp()));
        let bodies = self.walls.iter().chain(self.decks.iter().map(|(_, deck)| deck));
        let spans = Vec::from_iter(bodies.map(|body| range(faces::corners(body).map(|corner| seen(corner).x))));
        let [first, last] = range(spans.iter().flatten().copied());

        let length = last - first + 2.0 * PAST_WALLS;
        let step = STEP.max(length / MOST_STEPS);
        let even = (0..=(length / step) as u32).map(|count| first - PAST_WALLS + step * f64::from(count));
        let mut stops = Vec::from_iter(even.chain(spans.iter().flatten().flat_map(|x| [x - BESIDE, x + BESIDE])));
        stops.sort_by(f64::total_cmp);
        stops.dedup_by(|later, earlier| *later - *earlier < BESIDE / 10.0);

        let front = |body: &mut dyn Iterator<Item = &Triangle>| {
            let sides = body.flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
            nearest(&stops, sides.map(|(from, to)| Line::new(seen(from), seen(to))))
        };
        let ground_at = |x: f64, depth: f64| {
            let plan = right * x + right.perp() * depth;
            let [at_wall, before] = [0.0, WIDEST_PIT].map(|out| top_at(&self.ground, plan - right.perp() * out));
            let rim = before.filter(|rim| at_wall.is_none_or(|bottom| rim - bottom > STEEPEST_RISE));
            Some(plan.extend(rim.or(at_wall)?))
        };

        let mut depths = front(&mut self.walls.iter().flatten());
        for (top, deck) in &self.decks {
            for ((&x, depth), own) in stops.iter().zip(&mut depths).zip(front(&mut deck.iter())) {
                let is_bare = |own: &f64| ground_at(x, *own).is_some_and(|ground| ground.z <= *top);
                *depth = own.filter(|own| depth.is_none_or(|wall| *own < wall)).filter(is_bare).or(*depth);
            }
        }
        let leftmost = depths.iter().position(Option::is_some)?;
        let rightmost = depths.iter().rposition(Option::is_some)?;

        // Past the walls the ground goes on at the depth of their last corner.
        let point = |at: usize| ground_at(stops[at], depths[at.clamp(leftmost, rightmost)]?);
        let profile = Vec::from_iter((0..stops.len()).filter_map(point));
        let corners = [leftmost, rightmost].map(point);
        (!profile.is_empty()).then(|| Grade { terrain: self.terrain.clone(), profile, corners })
    }
}

/// The least Y of the lines at each X, which ascend.
fn nearest(stops: &[f64], lines: impl Iterator<Item = Line>) -> Vec<Option<f64>> {
    let mut depths = vec![None::<f64>; stops.len()];
    for Line { p0, p1 } in lines {
        let [from, to] = [p0.x.min(p1.x), p0.x.max(p1.x)].map(|end| stops.partition_point(|&x| x < end));
        for (x, depth) in stops[from..to].iter().zip(&mut depths[from..to]) {
            let y = p0.y + (p1.y - p0.y) * (x - p0.x) / (p1.x - p0.x);
            *depth = Some(depth.map_or(y, |other| other.min(y)));
        }
    }
    depths
}

fn top_at(ground: &[Triangle], at: DVec2) -> Option<f64> {
    ground.iter().filter_map(|face| faces::hit(face, at.extend(0.0), DVec3::Z)).reduce(f64::max)
}
