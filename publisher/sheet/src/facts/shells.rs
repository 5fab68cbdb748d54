//! What gives each building its size on a site plan, where its roofs hide that.

use bimpub_bimml::{Category, ElementId, Placed3};
use serde::Serialize;

use super::axes::is_solid;
use super::datum::Datum;
use super::subjects::own_elements;
use super::survey::buildings::Buildings;
use super::survey::pavings::Pavings;
use super::tracked::{Whole, register_question};
use super::yards::LOWEST_COVER;
use super::{Fact, ModelFacts, lasting_order};

/// The shell of each building, from the largest.
#[derive(Serialize)]
pub struct Shells(pub Vec<Shell>);
register_question!(Whole<Shells>);

/// Elements of one building, in the order of their lasting ids.
#[derive(Serialize)]
pub struct Shell {
    /// Its walls and glazing. A building that has neither has its other fabric here.
    pub walls: Vec<ElementId>,
    pub columns: Vec<ElementId>,
    /// Its roofs and upper floors.
    pub covers: Vec<ElementId>,
}

impl Fact for Shells {
    fn compute(model: &ModelFacts) -> Self {
        let count = model.fact::<Buildings>().count();
        Self((0..count).map(|at| shell(model, (count > 1).then_some(at))).collect())
    }
}

fn shell(model: &ModelFacts, building: Option<usize>) -> Shell {
    let pavings = &model.fact::<Pavings>().0;
    let mut elements = own_elements(model, building);
    elements.retain(|placed| is_solid(placed) && !pavings.contains(&placed.element.id));
    elements.sort_by_cached_key(|&placed| lasting_order(placed));

    let those = |test: &dyn Fn(Category, &Placed3) -> bool| {
        let found = elements.iter().filter(|placed| test(placed.attributes.category(), placed));
        Vec::from_iter(found.map(|placed| placed.element.id.clone()))
    };
    // A basement and its light wells do not show on the ground.
    let zero = model.fact::<Datum>().height;
    let is_wall = |category: Category, placed: &Placed3| match category {
        Category::Wall | Category::CurtainWall => placed.bounds().max.z > zero + LOWEST_COVER,
        Category::Layer | Category::Plate => {
            placed.bounds().size().z > LOWEST_COVER / 2.0 && placed.bounds().max.z > zero + LOWEST_COVER
        }
        _ => false,
    };

    let mut walls = those(&is_wall);
    if walls.is_empty() {
        walls = those(&|category, _| category.is_fabric());
    }

    Shell {
        walls,
        columns: those(&|category, _| category == Category::Column),
        covers: those(&|category, placed| category.is_deck() && placed.bounds().max.z > zero + LOWEST_COVER),
    }
}
