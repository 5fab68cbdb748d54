//! What the values of a table are read from.

use bimpub_bimml::{Category, Placed3};

use super::Schedules;
use crate::captions::Captions;
use crate::facts::ModelFacts;
use crate::facts::register::Register;
use crate::facts::register::build_ups::{BuildUp, WallTypes};
use crate::facts::register::curtain_walls::{CurtainWall, CurtainWalls};
use crate::facts::register::floors::FloorTypes;
use crate::facts::register::naming::Naming;
use crate::facts::register::slabs::SlabTypes;

/// Reads values from the elements of one model.
pub struct Reader<'r> {
    pub schedules: &'r Schedules,
    pub building: &'r ModelFacts<'r>,
    pub naming: &'r Naming,
    pub register: &'r Register,
    pub captions: &'r Captions,
}

impl<'r> Reader<'r> {
    pub fn new(building: &'r ModelFacts<'r>) -> Self {
        let standard = &building.standard;
        Self {
            schedules: standard.settings(),
            naming: standard.settings(),
            building,
            register: building.fact(),
            captions: &standard.captions,
        }
    }

    /// The type of a wall, a slab or a roof, or of a room's floor.
    pub fn build_up(&self, placed: &Placed3) -> Option<&'r BuildUp> {
        let id = &placed.element.id;
        let found = match placed.attributes.category() {
            Category::Wall => self.building.fact::<WallTypes>().by_element.get(id),
            Category::Room => self.building.fact::<FloorTypes>().0.get(id),
            Category::Slab | Category::Roof => self.building.fact::<SlabTypes>().by_element.get(id),
            _ => None,
        };
        found.map(|build_up| &**build_up)
    }

    /// What is known of an element that is a curtain wall.
    pub fn curtain_wall(&self, placed: &Placed3) -> Option<&'r CurtainWall> {
        self.building.fact::<CurtainWalls>().by_element.get(&placed.element.id)
    }
}
