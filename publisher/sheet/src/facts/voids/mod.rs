//! Where a floor is open to the storey below. Lengths are metres.

pub mod cross;

use std::ops::Range;

use bimpub_bimml::{Category, Document, ElementId};
use bimpub_geom::Area;
use kurbo::{Line, Point, Rect};
use serde::{Deserialize, Serialize};

use self::cross::cross;
use super::faces::{flat, shadow, triangles};
use super::solids::{Solid, Solids};
use super::tracked::{Question, register_question};
use super::{ModelFacts, lasting_order};

/// How far from a plan's floor the tops of its slabs lie.
const OF_THE_FLOOR: Range<f64> = -0.5..0.75;
/// What is less far under a floor is a sunken floor or a half level, and no storey.
const LOWEST_STOREY: f64 = 2.0;
/// A narrower hole gets no sign, nor a narrower strip that a stair leaves of its well.
const NARROWEST: f64 = 0.3;
const NARROWEST_BY_A_STAIR: f64 = 0.8;
/// A thinner gap is a joint or a cavity.
const THINNEST: f64 = 0.12;
/// Elements that come within twice this of each other close a hole between them.
const JOINT: f64 = 0.002;
/// A void that walls close has at least so much of a slab's free edge. Without one it is a room that lacks its floor.
const SHORTEST_EDGE: f64 = 1.0;
/// How far past its edge it is asked what bounds a void.
const BEYOND: f64 = 0.02;
/// In square metres: a larger hole under the open sky is a courtyard.
const SMALLEST_COURT: f64 = 25.0;

/// An opening in a floor, less the stairs and all else that stand in it.
#[derive(Serialize)]
pub struct Void<'a> {
    /// A slab at its edge.
    pub slab: &'a ElementId,
    pub rings: Vec<Vec<Point>>,
    /// The width under which a part of it is too narrow for a sign.
    pub narrowest: f64,
}

/// The voids of the floor at this height.
#[derive(Deserialize, Serialize)]
pub struct VoidsAt(pub f64);
register_question!(VoidsAt);

impl Question for VoidsAt {
    type Answer<'a> = Vec<Void<'a>>;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        voids_at(building, self.0)
    }
}

/// The answer to [`VoidsAt`].
pub fn voids_at<'a>(building: &'a ModelFacts, floor: f64) -> Vec<Void<'a>> {
    let metres = building.model.units.metres();
    let levels = building.model.tables.levels.iter().map(|level| level.bottom * metres);
    let Some(floor_below) = levels.filter(|&level| level < floor - LOWEST_STOREY).reduce(f64::max) else {
        return Vec::new();
    };

    // A plan shows all of the stair that leads up to it.
    let solids = &building.fact::<Solids>().0;
    let is_near = |solid: &&Solid| {
        let lowest = if solid.category.is_way_up() { floor_below + NARROWEST } else { floor - LOWEST_STOREY };
        solid.bounds.max.z > lowest && solid.bounds.min.z < floor + OF_THE_FLOOR.end
    };
    let near = Vec::from_iter(solids.iter().filter(is_near));
    let is_slab =
        |solid: &&Solid| solid.category == Category::Slab && OF_THE_FLOOR.contains(&(solid.bounds.max.z - floor));
    let slabs = Vec::from_iter(near.iter().copied().filter(is_slab));
    if slabs.is_empty() {
        return Vec::new();
    }

    let decked = cover(building, slabs.iter().copied());
    let walled = cover(building, near.iter().copied().filter(|solid| encloses(solid, floor)));
    let in_slabs = holes(&decked);
    let enclosed = holes(&Area::combine(&[decked.clone(), walled.clone()], &[])).without_slivers(THINNEST);

    let mut voids = Vec::new();
    for hole in islands(&enclosed) {
        let is_in_a_slab = 2.0 * hole.within(&in_slabs).size() > hole.size();
        if !(is_in_a_slab || free_edge(&hole, &decked, &walled) >= SHORTEST_EDGE) || is_court(building, &hole, floor) {
            continue;
        }

        let reach = hole.bounds.inflate(NARROWEST, NARROWEST);
        let around = slabs.iter().filter(|slab| slab.in_plan().overlaps(reach)).map(|slab| slab.placed(building));
        let Some(slab) = around.min_by_key(|slab| lasting_order(slab)) else { continue };

        let inside = near.iter().copied().filter(|solid| solid.in_plan().overlaps(hole.bounds) && fills(solid, floor));
        let (stairs, others): (Vec<_>, Vec<_>) = inside.partition(|solid| solid.category.is_way_up());
        let stairs = cover(building, stairs.into_iter()).within(&hole);
        let narrowest = if stairs.thickness() > BEYOND { NARROWEST_BY_A_STAIR } else { NARROWEST };

        let open = hole.without([&stairs, &cover(building, others.into_iter())]);
        let parts = islands(&open).filter(|part| !cross(part, narrowest).is_empty());
        voids.extend(parts.map(|part| Void { slab: &slab.element.id, rings: rings(&part), narrowest }));
    }
    voids
}

/// Whether an element stands on a floor or passes through it, as a wall does.
fn encloses(solid: &Solid, floor: f64) -> bool {
    use Category::{Chimney, Column, CurtainWall, Layer, Member, Plate, Wall};
    let is_upright = matches!(solid.category, Wall | Layer | Column | Chimney | CurtainWall | Plate)
        || solid.category == Member && solid.in_plan().size().max_side() < NARROWEST;
    is_upright && solid.bounds.max.z > floor + NARROWEST && solid.bounds.min.z < floor + NARROWEST
}

/// Whether an element near a floor closes the part of a hole that it lies in.
fn fills(solid: &Solid, floor: f64) -> bool {
    let top = solid.bounds.max.z - floor;
    match solid.category {
        Category::Covering | Category::Beam | Category::Plate | Category::Layer => top.abs() < NARROWEST,
        Category::Slab | Category::Roof => top < OF_THE_FLOOR.end,
        Category::Proxy => solid.bounds.min.z < floor && top > OF_THE_FLOOR.start,
        category => category.is_way_up(),
    }
}

fn is_court(building: &ModelFacts, hole: &Area, floor: f64) -> bool {
    if hole.size() < SMALLEST_COURT {
        return false;
    }

    let is_overhead = |solid: &&Solid| {
        let may_be_roof = solid.category.is_deck() || matches!(solid.category, Category::Plate | Category::Window);
        may_be_roof && solid.bounds.max.z > floor + LOWEST_STOREY && solid.in_plan().overlaps(hole.bounds)
    };
    let roofs = cover(building, building.fact::<Solids>().0.iter().filter(is_overhead));
    2.0 * hole.within(&roofs).size() < hole.size()
}

/// The length of a hole's outline along which a slab ends with no wall on it.
fn free_edge(hole: &Area, decked: &Area, walled: &Area) -> f64 {
    let Rect { x0, y0, x1, y1 } = hole.bounds.inflate(NARROWEST, NARROWEST);
    let around = Area::of_polygons([[(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from).to_vec()]);
    let bare = decked.within(&around).without([walled]);

    let along_a_slab = |edge: Line| {
        let outside = edge - (edge.p1 - edge.p0).normalize().turn_90() * BEYOND;
        bare.spans(outside).iter().map(|[from, to]| (to - from) * edge.length()).sum::<f64>()
    };
    hole.edges().filter(|edge| edge.length() > NARROWEST).map(along_a_slab).sum()
}

/// What elements cover, seen from above.
fn cover<'s>(building: &ModelFacts, solids: impl Iterator<Item = &'s Solid>) -> Area {
    Area::combine(
        &Vec::from_iter(solids.map(|solid| shadow(&triangles(solid.placed(building)), |at| snapped(flat(at))))),
        &[],
    )
}

/// To a tenth of a millimetre, so that corners which differ only by rounding are one.
fn snapped(point: Point) -> Point {
    ((point.to_vec2() * 1e4).round() / 1e4).to_point()
}

fn holes(area: &Area) -> Area {
    let seam = |Line { p0, p1 }: Line| {
        let along = (p1 - p0).normalize() * JOINT;
        let left = along.turn_90();
        [p0 - along - left, p1 + along - left, p1 + along + left, p0 - along + left].map(snapped).to_vec()
    };

    let closed = Area::of_polygons(rings(area).into_iter().chain(area.edges().map(seam)));
    Area::of_polygons(closed.outlines()).without([&closed])
}

/// Each island of an area on its own.
pub fn islands(area: &Area) -> impl Iterator<Item = Area> {
    let ring = |ring: &Vec<[f64; 2]>| Vec::from_iter(ring.iter().map(|&[x, y]| Point::new(x, y)));
    area.islands().iter().map(move |island| Area::of_rings(island.iter().map(ring)))
}

fn rings(area: &Area) -> Vec<Vec<Point>> {
    area.rings().map(|ring| ring.map(|edge| edge.p0).collect()).collect()
}
