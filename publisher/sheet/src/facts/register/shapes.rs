//! Where the rooms lie, and which of them a door or a window stands between. Lengths are metres.

use bimpub_bimml::{Document, ElementId, Placed3};
use bimpub_geom::{Area, Grid, range, union};
use glam::DVec3;
use kurbo::{Line, Point, Rect};
use serde::{Deserialize, Serialize};

use super::Register;
use crate::facts::faces::{self, flat};
use crate::facts::openings::{Opening, Openings};
use crate::facts::tracked::{Question, register_question};
use crate::facts::{Fact, ModelFacts};

/// How far from a wall's face a room is looked for, in turn. Linings and boxed pipes keep rooms off their walls.
const REACHES: [f64; 3] = [0.08, 0.25, 0.5];
/// How far the border of two rooms may lie from the door between them.
const STRAY_BORDER: f64 = 0.9;
/// How high over a sill it is looked for.
const OVER_THE_SILL: f64 = 0.6;
/// The height that a room is given which has only an outline.
const USUAL_HEIGHT: f64 = 2.2;
/// The share of a zone that its rooms have to cover.
const LEAST_FILLED: f64 = 0.25;
const CELL: f64 = 4.0;
const FLATNESS: f64 = 0.002;

/// One room in the model's coordinates.
pub struct RoomShape {
    pub id: ElementId,
    /// What it covers in plan.
    pub floor: Area,
    pub heights: [f64; 2],
}

/// The rooms that have a shape.
pub struct RoomShapes {
    /// From the smallest.
    pub all: Vec<RoomShape>,
    index: Grid<usize>,
}

impl Fact for RoomShapes {
    fn compute(building: &ModelFacts) -> Self {
        let metres = building.model.units.metres();
        let rooms = building.fact::<Register>().rooms.keys().filter_map(|id| building.element(id));
        let mut all = Vec::from_iter(rooms.filter_map(|placed| RoomShape::of(placed, metres)));
        all.sort_by_cached_key(|room| ((room.floor.size() * 1e3).round() as i64, room.id.clone()));

        let mut index = Grid::new(union(all.iter().map(|room| room.floor.bounds)).unwrap_or_default(), CELL);
        for (at, room) in all.iter().enumerate() {
            index.under(room.floor.bounds).for_each(|cell| index[cell].push(at));
        }
        Self { all, index }
    }
}

impl RoomShape {
    fn of(placed: &Placed3, metres: f64) -> Option<Self> {
        let triangles = faces::triangles(placed);
        let (floor, heights) = if triangles.is_empty() {
            let rings = stated_outline(placed, metres);
            let level = rings.first()?.first()?.z;
            let rings = rings.into_iter().map(|ring| ring.into_iter().map(flat).collect());
            (Area::even_odd(rings), [level, level + USUAL_HEIGHT])
        } else {
            (faces::shadow(&triangles, flat), range(faces::corners(&triangles).map(|corner| corner.z)))
        };
        (!floor.is_empty()).then(|| Self { id: placed.element.id.clone(), floor, heights })
    }

    /// Whether a point lies in it.
    pub fn holds(&self, point: DVec3) -> bool {
        let dash = Line::new(flat(point), flat(point) + (1e-4, 3e-5));
        (self.heights[0]..self.heights[1]).contains(&point.z) && !self.floor.spans(dash).is_empty()
    }
}

/// The rings that the model states for a room's floor. `metres` is the size of the model's unit.
pub fn stated_outline(placed: &Placed3, metres: f64) -> Vec<Vec<DVec3>> {
    let rings = placed.attributes.exact.iter().flat_map(|exact| &exact.outline);
    rings.map(|ring| ring.points(FLATNESS / metres).into_iter().map(|point| point * metres).collect()).collect()
}

impl RoomShapes {
    /// The rooms whose boxes may reach into an area of the plan, from the smallest.
    pub fn near(&self, area: Rect) -> impl Iterator<Item = &RoomShape> {
        let mut found = Vec::from_iter(self.index.under(area).flat_map(|cell| &self.index[cell]).copied());
        found.sort_unstable();
        found.dedup();
        found.into_iter().map(|at| &self.all[at])
    }

    /// The rooms that lie mostly in a zone, unless they leave most of it empty, as a porch does a plot.
    /// `metres` is the size of the model's unit.
    pub fn within(&self, zone: &Placed3, metres: f64) -> Vec<&RoomShape> {
        let Some(zone) = RoomShape::of(zone, metres) else { return Vec::new() };
        let is_in = |room: &&RoomShape| {
            let [floor, ceiling] = room.heights;
            let height = floor.midpoint(ceiling).min(floor + OVER_THE_SILL);
            (zone.heights[0]..zone.heights[1]).contains(&height)
                && room.floor.within(&zone.floor).size() > room.floor.size() / 2.0
        };
        let rooms = Vec::from_iter(self.near(zone.floor.bounds).filter(is_in));
        let filled: f64 = rooms.iter().map(|room| room.floor.size()).sum();
        if filled > LEAST_FILLED * zone.floor.size() { rooms } else { Vec::new() }
    }

    /// The smallest room on the side of an opening's lesser Y, and on that of its greater, to which a door opens.
    pub fn beside(&self, opening: &Opening) -> [Option<&RoomShape>; 2] {
        let [sill, head] = opening.heights;
        let height = sill.midpoint(head).min(sill + OVER_THE_SILL);
        let room_at = |y: f64| {
            let at = opening.frame * Point::new(opening.gap.center().x, y);
            self.near(Rect::from_points(at, at)).find(|room| room.holds(DVec3::new(at.x, at.y, height)))
        };

        let faces = [(opening.gap.y0, -1.0), (opening.gap.y1, 1.0)];
        let nearest = faces.map(|(face, way)| REACHES.into_iter().find_map(|reach| room_at(face + way * reach)));
        let [Some(first), Some(second)] = nearest else { return nearest };
        if first.id != second.id {
            return nearest;
        }

        // A border that was drawn by hand may pass beside the door, and then leaves it in one room.
        let other = |reach: f64| {
            let others = faces.map(|(face, way)| room_at(face + way * reach).filter(|room| room.id != first.id));
            (others[0].is_some() != others[1].is_some()).then(|| others.map(|room| room.or(Some(first))))
        };

        // Behind a closet's door, the room that lies as far off is the one beyond its back wall.
        let furthest = STRAY_BORDER.min(opening.gap.width() / 3.0);
        REACHES.into_iter().filter(|&reach| reach < furthest).chain([furthest]).find_map(other).unwrap_or(nearest)
    }
}

/// Whether a door or a window has a room on each side.
#[derive(Deserialize, Serialize)]
pub struct IsBetweenRooms(pub ElementId);
register_question!(IsBetweenRooms);

impl Question for IsBetweenRooms {
    type Answer<'a> = bool;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> bool {
        let opening = building.fact::<Openings>().of(&self.0);
        opening.is_some_and(|opening| building.fact::<RoomShapes>().beside(opening).iter().all(Option::is_some))
    }
}
