//! The numbers and areas of rooms, and the marks of doors, windows, walls, floors and lintels, which plans and
//! schedules share.

pub mod build_ups;
pub mod curtain_walls;
pub mod designs;
pub mod doubles;
pub mod floors;
pub mod gauge;
pub mod lintels;
pub mod marks;
pub mod naming;
pub mod panes;
pub mod rooms;
pub mod sections;
pub mod shapes;
pub mod slabs;
pub mod surfaces;
pub mod type_marks;
pub mod zones;

pub use bimpub_bimml::natural_order;
use bimpub_bimml::{Document, ElementId};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use self::marks::Marks;
use self::naming::Naming;
use super::tracked::{Question, register_question};
use super::{Fact, ModelFacts, storey_of};

/// What a model's rooms, doors and windows are called.
#[derive(Default)]
pub struct Register {
    pub rooms: FxHashMap<ElementId, Room>,
    /// Spaces that are laid over rooms, such as flats. They are no part of `rooms`.
    pub zones: FxHashMap<ElementId, Room>,
    /// Of doors and windows.
    pub marks: Marks,
}

/// What plans and schedules say of a room.
#[derive(Serialize)]
pub struct Room {
    pub number: String,
    /// May be empty.
    pub name: String,
    /// In square metres: the net area that the model states, else the measured one, else any other that it states.
    pub area: Option<f64>,
    /// That of its outline in plan.
    #[serde(skip)]
    pub measured_area: Option<f64>,
}

impl Room {
    /// The share by which its area differs from that of its outline, if that is over 2%.
    pub fn area_mismatch(&self) -> Option<f64> {
        const TOLERANCE: f64 = 0.02;
        Some((self.area? / self.measured_area? - 1.0).abs()).filter(|&share| share > TOLERANCE)
    }
}

impl Fact for Register {
    fn compute(building: &ModelFacts) -> Self {
        let naming = building.standard.settings::<Naming>();
        let [mut rooms, mut zones] = rooms::of(building.model, &building.elements, &naming.rooms);

        // Areas are those of what is drawn, but numbers and marks lead to the schedules.
        if let Some(usual) = building.usual().map(ModelFacts::fact::<Self>) {
            for (id, room) in rooms.iter_mut().chain(&mut zones) {
                let scheduled = usual.rooms.get(id).or_else(|| usual.zones.get(id));
                room.number = scheduled.map(|scheduled| scheduled.number.clone()).unwrap_or_default();
            }
            return Self { rooms, zones, marks: usual.marks.clone() };
        }

        let marks = marks::of(building, naming, &rooms.values().map(|room| room.number.as_str()).collect());
        Self { rooms, zones, marks }
    }
}

/// The number, the name and the area of an element that is a room.
#[derive(Deserialize, Serialize)]
pub struct RoomOf(pub ElementId);
register_question!(RoomOf);

impl Question for RoomOf {
    type Answer<'a> = Option<&'a Room>;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        building.fact::<Register>().rooms.get(&self.0)
    }
}

/// The mark of an element that is a door or a window.
#[derive(Deserialize, Serialize)]
pub struct MarkOf(pub ElementId);
register_question!(MarkOf);

impl Question for MarkOf {
    type Answer<'a> = Option<&'a str>;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        building.fact::<Register>().marks.by_element.get(&self.0).map(String::as_str)
    }
}

/// The rooms of the storey with this number, by id.
#[derive(Deserialize, Serialize)]
pub struct RoomsOn(pub i64);
register_question!(RoomsOn);

/// The rooms of each storey by its number, in the order of their ids.
struct StoreyRooms(FxHashMap<i64, Vec<ElementId>>);

impl Fact for StoreyRooms {
    fn compute(building: &ModelFacts) -> Self {
        let mut rooms = FxHashMap::<_, Vec<_>>::default();
        for id in building.fact::<Register>().rooms.keys() {
            if let Some(storey) = building.element(id).and_then(|room| storey_of(building, room)) {
                rooms.entry(storey.number).or_default().push(id.clone());
            }
        }
        rooms.values_mut().for_each(|rooms| rooms.sort());
        Self(rooms)
    }
}

impl Question for RoomsOn {
    type Answer<'a> = Vec<&'a ElementId>;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        building.fact::<StoreyRooms>().0.get(&self.0).into_iter().flatten().collect()
    }
}
