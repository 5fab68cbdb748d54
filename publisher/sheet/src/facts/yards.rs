//! Tells the walls of a yard or a garden from those of the building that they start at. Lengths are in metres.

use bimpub_bimml::{Box3, Category, ElementId, Placed3};
use bimpub_geom::union;
use glam::DAffine3;
use kurbo::{Point, Rect};

use super::mesh_points;

/// A deck that lies this high over the zero has a storey under it.
pub const LOWEST_COVER: f64 = 2.0;
/// A wall that reaches less far from under the roofs is a wing wall or the side of a porch.
const SHORTEST_REACH: f64 = 4.5;
/// What reaches no further past the roofs stands at their edge.
const EDGE: f64 = 0.7;
/// An end is held by a wall that comes this near.
const JOINT: f64 = 0.3;
/// A garden wall starts no deeper under the zero. What does is a basement.
const DEEPEST_FOOT: f64 = 1.5;
/// With more walls in the open than this, or than this share of all, it is the roofs that the model lacks.
const MOST_WALLS: usize = 300;
const LARGEST_SHARE: f64 = 0.5;

/// A wall that reaches out from under the roofs.
struct OpenWall<'a> {
    placed: &'a Placed3<'a>,
    area: Rect,
    ends: [Point; 2],
    is_low: bool,
}

/// The walls that run far out from under the roofs, and are too low for a room or enclose none. `boxes` lie along the
/// building's axes, to which `back` turns the model.
pub(super) fn yard_walls(boxes: &[(&Placed3, Box3)], back: DAffine3, zero: f64) -> Vec<ElementId> {
    let those = |test: fn(Category) -> bool| boxes.iter().filter(move |(placed, _)| test(placed.attributes.category()));
    // A model may have only the rafters of a roof.
    let covers = those(|category| category.is_deck() || matches!(category, Category::Beam | Category::Member))
        .filter(|(_, bounds)| bounds.max.z > zero + LOWEST_COVER);
    let is_lived_in = those(|category| category == Category::Door).next().is_some();
    let Some(roofed) = union(covers.map(|(_, bounds)| footprint(*bounds))).filter(|_| is_lived_in) else {
        return Vec::new();
    };

    let roofed = roofed.inflate(EDGE, EDGE);
    let walls = || those(|category| matches!(category, Category::Wall | Category::Layer));
    let open = Vec::from_iter(walls().filter(|(_, bounds)| !roofed.contains_rect(footprint(*bounds))));
    if open.len() > MOST_WALLS || open.len() as f64 > LARGEST_SHARE * walls().count() as f64 {
        return Vec::new();
    }

    let open = open.into_iter().filter_map(|&(placed, bounds)| {
        let is_low = bounds.max.z < zero + LOWEST_COVER && bounds.min.z > zero - DEEPEST_FOOT;
        Some(OpenWall { placed, area: footprint(bounds), ends: ends(placed, back)?, is_low })
    });
    let (mut yard, mut standing): (Vec<_>, Vec<_>) = open.partition(|wall| wall.is_low);

    // A run of walls that encloses nothing is taken down from its free end.
    let fillers = those(|category| matches!(category, Category::Door | Category::Window | Category::Plate));
    let fillers = fillers.map(|(_, bounds)| footprint(*bounds)).filter(|area| !roofed.contains_rect(*area));
    let held = Vec::from_iter(fillers.take(MOST_WALLS).chain([roofed]));
    while let Some(at) = (0..standing.len()).find(|&at| has_free_end(&standing, at, &held)) {
        yard.push(standing.swap_remove(at));
    }

    // A wall of the house may go on into the yard, and is still the house's.
    yard.retain(|wall| !roofed.inflate(-2.0 * EDGE, -2.0 * EDGE).overlaps(wall.area) || is_mostly_open(wall, roofed));
    let near = roofed.inflate(SHORTEST_REACH - EDGE, SHORTEST_REACH - EDGE);
    if yard.iter().all(|wall| near.contains_rect(wall.area)) {
        return Vec::new();
    }
    yard.into_iter().map(|wall| wall.placed.element.id.clone()).collect()
}

fn is_mostly_open(wall: &OpenWall, roofed: Rect) -> bool {
    !roofed.contains(wall.area.center())
}

fn has_free_end(walls: &[OpenWall], at: usize, held: &[Rect]) -> bool {
    let others = || walls.iter().enumerate().filter(|(other, _)| *other != at).map(|(_, wall)| &wall.area);
    let is_held = |end: &Point| held.iter().chain(others()).any(|area| area.inflate(JOINT, JOINT).contains(*end));
    !walls[at].ends.iter().all(is_held)
}

/// The two corners of a wall that lie furthest apart in plan.
fn ends(wall: &Placed3, back: DAffine3) -> Option<[Point; 2]> {
    let corners = || mesh_points(wall).map(|corner| back.transform_point3(corner)).map(|at| Point::new(at.x, at.y));
    let furthest = |from: Point| corners().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
    let first = furthest(corners().next()?)?;
    Some([first, furthest(first)?])
}

/// A box from above.
pub(super) fn footprint(bounds: Box3) -> Rect {
    Rect::new(bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y)
}
