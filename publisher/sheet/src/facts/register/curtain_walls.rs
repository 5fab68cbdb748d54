//! The marks, sizes and panels of curtain walls. Lengths are metres.

use std::collections::BTreeMap;

use bimpub_bimml::{Category, Document, ElementId, Placed3};
use bimpub_geom::range;
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::gauge::outline_area;
use super::naming::{Naming, type_name};
use super::type_marks::TypeMarker;
use crate::facts::faces::{self, Triangle};
use crate::facts::tracked::{Question, register_question};
use crate::facts::{Fact, ModelFacts, lasting_order, millimetres};

/// The sine of the angle within which a panel is upright, or parallel to another.
const ASKEW: f64 = 0.002;
/// A wall that is deeper steps or bends, and has no one width.
const DEEPEST: f64 = 0.6;
/// A panel that covers this share of its box is a rectangle.
const RECTANGULAR: f64 = 0.999;

/// One curtain wall, measured over its frame and panels.
pub struct CurtainWall {
    pub mark: String,
    /// Absent unless it is flat and upright.
    pub width: Option<f64>,
    /// Absent unless it is upright.
    pub height: Option<f64>,
    /// Of its foot and its head.
    pub levels: [f64; 2],
    /// How many panels have each width and height in millimetres. Those that are no upright rectangles have none.
    pub panels: BTreeMap<Option<[i64; 2]>, usize>,
    /// The doors and windows in it.
    pub fillers: Vec<ElementId>,
}

/// The curtain walls of a model that have a shape.
#[derive(Default)]
pub struct CurtainWalls {
    pub by_element: FxHashMap<ElementId, CurtainWall>,
    /// The wall that each panel and each bar of a frame belongs to. One with a body of its own belongs to itself.
    wholes: FxHashMap<ElementId, ElementId>,
    /// The marks that are ours, by the key of their type.
    pub assigned: BTreeMap<String, String>,
}

/// What walls with one mark have in common. Marks count up in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Design {
    size: [Option<i64>; 2],
    name: String,
    panels: BTreeMap<Option<[i64; 2]>, usize>,
    fillers: usize,
    own_mark: Option<String>,
    /// Of a wall whose sizes do not tell it from others.
    lasting_id: Option<String>,
}

impl Design {
    fn of(placed: &Placed3, wall: &CurtainWall, naming: &Naming) -> Self {
        Self {
            size: [wall.width, wall.height].map(|side| side.map(millimetres)),
            name: type_name(&placed.attributes),
            panels: wall.panels.clone(),
            fillers: wall.fillers.len(),
            own_mark: naming.stated_mark(&placed.attributes),
            lasting_id: wall.width.is_none().then(|| lasting_order(placed)[0].to_owned()),
        }
    }

    /// Names the design in a file of pinned marks.
    fn key(&self) -> String {
        let size = self
            .lasting_id
            .clone()
            .unwrap_or_else(|| Vec::from_iter(self.size.iter().flatten().map(ToString::to_string)).join("x"));
        let panels = format!("{} panels", self.panels.values().sum::<usize>());
        let parts = ["curtain wall", &size, &self.name, &panels].into_iter().chain(self.own_mark.as_deref());
        Vec::from_iter(parts.filter(|part| !part.is_empty())).join(" | ")
    }
}

impl Fact for CurtainWalls {
    const IS_OF_ALL_LEVELS: bool = true;

    fn compute(building: &ModelFacts) -> Self {
        let naming = building.standard.settings::<Naming>();
        let mut walls = Vec::from_iter(building.elements.iter());
        walls.retain(|placed| placed.attributes.category() == Category::CurtainWall);
        let nested = FxHashSet::from_iter(walls.iter().flat_map(|wall| &wall.element.members));
        walls.retain(|placed| !nested.contains(&placed.element.id));

        let mut all = Self::default();
        let mut designs = BTreeMap::<Design, Vec<(&ElementId, CurtainWall)>>::new();
        for placed in walls {
            let parts = parts(building, placed);

            // One that is nothing but a door is in the schedule of doors.
            let is_a_wall = parts.iter().any(|part| !is_filler(part));
            let Some(wall) = CurtainWall::of(&parts).filter(|_| is_a_wall) else { continue };

            let id = &placed.element.id;
            all.wholes
                .extend(parts.iter().filter(|part| !is_filler(part)).map(|part| (part.element.id.clone(), id.clone())));
            designs.entry(Design::of(placed, &wall, naming)).or_default().push((id, wall));
        }

        let own_marks = designs.keys().filter_map(|design| design.own_mark.as_ref());
        let mut marker = TypeMarker::new(naming, &naming.templates.curtain_wall_mark, own_marks);
        let mut uses = BTreeMap::<String, usize>::new();
        for (design, walls) in designs {
            // Walls of one size may be divided in different ways.
            let count = *uses.entry(design.key()).and_modify(|count| *count += 1).or_insert(1);
            let key = if count == 1 { design.key() } else { format!("{} | design {count}", design.key()) };

            let mark = marker.mark(key, design.own_mark.as_ref());
            let marked = walls.into_iter().map(|(id, wall)| (id.clone(), CurtainWall { mark: mark.clone(), ..wall }));
            all.by_element.extend(marked);
        }
        Self { assigned: marker.assigned, ..all }
    }
}

/// A wall and its members at any depth, as far as they have bodies. A door or a window counts as one.
fn parts<'b, 'a>(building: &'b ModelFacts<'a>, wall: &'b Placed3<'a>) -> Vec<&'b Placed3<'a>> {
    let mut met = FxHashSet::default();
    let mut waiting = vec![wall];
    let mut parts = Vec::new();
    while let Some(part) = waiting.pop() {
        if !met.insert(&part.element.id) {
            continue;
        }
        if !is_filler(part) {
            waiting.extend(part.element.members.iter().filter_map(|id| building.element(id)));
        }
        parts.extend((part.is_physical() || is_filler(part)).then_some(part));
    }
    parts.sort_by_key(|part| lasting_order(part));
    parts
}

fn is_filler(part: &Placed3) -> bool {
    matches!(part.attributes.category(), Category::Door | Category::Window)
}

impl CurtainWall {
    /// With no mark yet. Absent if its parts have no faces.
    fn of(parts: &[&Placed3]) -> Option<Self> {
        let bodies = Vec::from_iter(parts.iter().map(|part| faces::triangles(part)));
        let all = bodies.concat();
        let is_panel = |part: &Placed3| matches!(part.attributes.category(), Category::Plate | Category::Wall);
        let panels = Vec::from_iter(parts.iter().zip(&bodies).filter(|(part, _)| is_panel(part)));

        let mut normals = Vec::from_iter(panels.iter().filter_map(|(_, body)| facing(body)));
        normals.extend(facing(&all).filter(|_| normals.is_empty()));
        let across = *normals.first()?;
        let is_upright = normals.iter().all(|normal| normal.z.abs() < ASKEW);
        let is_flat =
            normals.iter().all(|normal| normal.cross(across).length() < ASKEW) && extent(&all, across) < DEEPEST;

        let mut sizes = BTreeMap::new();
        for (panel, body) in panels {
            *sizes.entry(rectangle(panel, body)).or_default() += 1;
        }

        Some(Self {
            mark: String::new(),
            width: (is_upright && is_flat).then(|| extent(&all, DVec3::Z.cross(across).normalize())),
            height: is_upright.then(|| extent(&all, DVec3::Z)),
            levels: range(faces::corners(&all).map(|corner| corner.z)),
            panels: sizes,
            fillers: parts.iter().filter(|part| is_filler(part)).map(|part| part.element.id.clone()).collect(),
        })
    }
}

/// The unit normal of a body's largest face.
fn facing(body: &[Triangle]) -> Option<DVec3> {
    body.iter().map(faces::normal).max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?.try_normalize()
}

fn extent(body: &[Triangle], along: DVec3) -> f64 {
    let [from, to] = range(faces::corners(body).map(|corner| corner.dot(along)));
    to - from
}

/// The width and the height in millimetres of a panel that is an upright rectangle.
fn rectangle(panel: &Placed3, body: &[Triangle]) -> Option<[i64; 2]> {
    let along = DVec3::Z.cross(facing(body).filter(|normal| normal.z.abs() < ASKEW)?).normalize();
    let size = [along, DVec3::Z].map(|way| extent(body, way));
    (outline_area(panel, along, DVec3::Z)? > RECTANGULAR * size[0] * size[1]).then(|| size.map(millimetres))
}

/// The curtain wall that an element is a panel or a bar of, with its mark.
#[derive(Deserialize, Serialize)]
pub struct CurtainWallOf(pub ElementId);
register_question!(CurtainWallOf);

impl Question for CurtainWallOf {
    type Answer<'a> = Option<(&'a ElementId, &'a str)>;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        let walls = building.fact::<CurtainWalls>();
        let whole = walls.wholes.get(&self.0)?;
        Some((whole, &walls.by_element.get(whole)?.mark))
    }
}
