//! What makes a label on a plan seem to belong elsewhere: a wall that its leader crosses, or another door.

use bimpub_bimml::{Category, Element2, ElementId, FigureClass};
use bimpub_geom::{Convex, Grid, around, edges};
use glam::DVec3;
use kurbo::{Line, Point, Rect};
use rustc_hash::FxHashMap;

use crate::draw::finish::lines::figures;
use crate::draw::obstacles::{cross, polylines};
use crate::draw::placed_view::PlacedView;
use crate::facts::openings::OpeningOf;

/// The cost of a leader through one wall. It grows with the square of their number, since the leader is soon lost.
const WALL: f64 = 2.4;
/// Of standing in the swing of another door.
const IN_A_SWING: f64 = 6.0;
/// Of a door's mark that stands nearer to another door, and within how many millimetres of that it counts.
const AT_ANOTHER_DOOR: f64 = 3.0;
const NEAR: f64 = 9.0;
/// The side of the cells in which they are filed, in millimetres.
const CELL: f64 = 16.0;

/// The walls and the doors of one plan.
pub struct Hindrances {
    faces: Grid<Line>,
    swings: Vec<(ElementId, Convex)>,
    swings_near: Grid<usize>,
    /// The middle of each door's gap.
    doorways: FxHashMap<ElementId, Point>,
    doorways_near: Grid<Point>,
}

impl Hindrances {
    /// Of the images of a plan.
    pub fn of(view: &PlacedView, images: &[Element2]) -> Self {
        let area = view.free_area;
        let mut faces = Grid::new(area, CELL);
        let is_cut_wall = |image: &&Element2| {
            matches!(image.attributes.category(), Category::Wall | Category::Layer)
                && [FigureClass::Hatch, FigureClass::Cut]
                    .into_iter()
                    .any(|class| figures(image, class).next().is_some())
        };
        let rings = images.iter().filter(is_cut_wall).flat_map(|wall| &wall.own.contours);
        for face in rings.flat_map(|ring| edges(&ring.points)) {
            faces.along(face).for_each(|(cell, part)| faces[cell].push(part));
        }

        let swing = |door: &Element2| {
            let lines = [FigureClass::Visible, FigureClass::Cut].into_iter().flat_map(|class| figures(door, class));
            Some((door.id.clone(), Convex::around(lines.flat_map(polylines).flatten(), 0.01)?))
        };
        let doors = images.iter().filter(|image| image.attributes.category() == Category::Door);
        let swings = Vec::from_iter(doors.clone().filter_map(swing));

        let mut swings_near = Grid::new(area, CELL);
        for (at, (_, hull)) in swings.iter().enumerate() {
            let bounds = around(hull.0.iter().copied()).unwrap_or_default();
            swings_near.under(bounds).for_each(|cell| swings_near[cell].push(at));
        }

        let doorway = |door: &Element2| {
            let opening = view.building.ask(OpeningOf(door.id.clone()))?;
            let at = opening.frame * opening.gap.center();
            Some((door.id.clone(), view.on_paper(DVec3::new(at.x, at.y, view.plane.origin.z))))
        };
        let doorways = FxHashMap::from_iter(doors.filter_map(doorway));
        let mut doorways_near = Grid::new(area, CELL);
        for &at in doorways.values() {
            doorways_near
                .under(Rect::from_points(at, at).inflate(NEAR, NEAR))
                .for_each(|cell| doorways_near[cell].push(at));
        }
        Self { faces, swings, swings_near, doorways, doorways_near }
    }

    /// What it costs for a leader to run along a line.
    pub fn of_leader(&self, leader: Line) -> f64 {
        let crossed = |(cell, _)| self.faces[cell].iter().filter(|face: &&Line| cross(**face, leader)).count();
        let walls = self.faces.along(leader).map(crossed).sum::<usize>() as f64 / 2.0;
        WALL * walls * walls
    }

    /// What it costs for the label of an element to stand about a point.
    pub fn of_place(&self, centre: Point, owner: &ElementId) -> f64 {
        self.of_swings(centre, owner) + self.of_doorways(centre, owner)
    }

    fn of_doorways(&self, centre: Point, owner: &ElementId) -> f64 {
        /// Doors one above another are equally near.
        const NEARER: f64 = 0.5;
        let Some(own) = self.doorways.get(owner) else { return 0.0 };
        let reach = NEAR.min(own.distance(centre) - NEARER);
        let mut near =
            self.doorways_near.under(Rect::from_points(centre, centre)).flat_map(|cell| &self.doorways_near[cell]);
        if near.any(|other| other.distance(centre) < reach) { AT_ANOTHER_DOOR } else { 0.0 }
    }

    fn of_swings(&self, centre: Point, owner: &ElementId) -> f64 {
        let dash = Line::new(centre, centre + (0.01, 0.003));
        let near = self.swings_near.under(Rect::from_points(centre, centre)).flat_map(|cell| &self.swings_near[cell]);
        let holders = near.map(|&at| &self.swings[at]).filter(|(_, hull)| hull.span(dash, 0.0).is_some());
        let doors = Vec::from_iter(holders.map(|(door, _)| door));
        if doors.is_empty() || doors.contains(&owner) { 0.0 } else { IN_A_SWING }
    }
}
