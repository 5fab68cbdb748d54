//! The types of the floors and roofs that state their layers.

use std::collections::BTreeMap;
use std::sync::Arc;

use bimpub_bimml::{Category, Document, ElementId, Placed3};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::build_ups::{BuildUp, Ply, Recipe, recipe};
use super::floors::plies_from_the_top;
use super::naming::Naming;
use super::type_marks::TypeMarker;
use crate::facts::tracked::{Question, register_question};
use crate::facts::{Fact, ModelFacts, lasting_order};

/// The slabs and roofs that state layers, by type. There are none if each has only one, which sections show well enough.
#[derive(Default)]
pub struct SlabTypes {
    /// Has their parts too.
    pub by_element: FxHashMap<ElementId, Arc<BuildUp>>,
    pub floor_marks: Vec<String>,
    pub roof_marks: Vec<String>,
    /// The marks that are ours, by the key of their type.
    pub assigned: BTreeMap<String, String>,
}

/// What slabs of one type have in common. Marks count up in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SlabType {
    /// The thickness, negated so that the thickest comes first.
    thinness: i64,
    recipe: Recipe,
    own_mark: Option<String>,
}

impl SlabType {
    /// Names the type in a file of pinned marks.
    fn key(&self, word: &str) -> String {
        let plies = self.recipe.iter().map(|(tenths, name)| format!("{name} {}", *tenths as f64 / 10.0));
        Vec::from_iter([word.to_owned()].into_iter().chain(plies).chain(self.own_mark.clone())).join(" | ")
    }
}

impl Fact for SlabTypes {
    const IS_OF_ALL_LEVELS: bool = true;

    fn compute(building: &ModelFacts) -> Self {
        let templates = &building.standard.settings::<Naming>().templates;
        let roofs = building.elements.iter().filter(|placed| placed.attributes.category() == Category::Roof);
        let parts_of_roofs = FxHashSet::from_iter(roofs.flat_map(|roof| &roof.element.members));
        let is_roof = |placed: &&Placed3| {
            placed.attributes.category() == Category::Roof || parts_of_roofs.contains(&placed.element.id)
        };

        let mut slabs = Vec::from_iter(building.elements.iter());
        slabs.retain(|placed| matches!(placed.attributes.category(), Category::Slab | Category::Roof));
        slabs.retain(|placed| placed.is_physical() || !placed.element.members.is_empty());
        if !slabs.iter().any(|slab| slab.attributes.layers.as_ref().is_some_and(|stated| stated.layers.len() > 1)) {
            return Self::default();
        }

        slabs.sort_by_key(|placed| lasting_order(placed));
        let (roofs, floors): (Vec<_>, Vec<_>) = slabs.into_iter().partition(is_roof);

        let mut types = Self::default();
        types.floor_marks = types.add(building, &floors, "floor", &templates.floor_mark);
        types.roof_marks = types.add(building, &roofs, "roof", &templates.roof_mark);
        types
    }
}

impl SlabTypes {
    /// Returns the marks of the slabs' types.
    fn add(&mut self, building: &ModelFacts, slabs: &[&Placed3], word: &str, template: &str) -> Vec<String> {
        let naming = building.standard.settings::<Naming>();
        let mut types = BTreeMap::<SlabType, (Vec<Ply>, Vec<&Placed3>)>::new();
        for &slab in slabs {
            let Some(plies) = plies_from_the_top(slab, building.model.units.metres()) else { continue };

            let recipe = recipe(&plies);
            let thinness = -recipe.iter().map(|(tenths, _)| tenths).sum::<i64>();
            let kind = SlabType { thinness, recipe, own_mark: naming.type_mark(&slab.attributes) };
            types.entry(kind).or_insert((plies, Vec::new())).1.push(slab);
        }

        let mut marker = TypeMarker::new(naming, template, types.keys().filter_map(|kind| kind.own_mark.as_ref()));
        let mut marks = Vec::new();
        for (kind, (plies, slabs)) in types {
            let mark = marker.mark(kind.key(word), kind.own_mark.as_ref());
            marks.push(mark.clone());

            let build_up = Arc::new(BuildUp { mark, finish: None, plies });
            for slab in slabs {
                self.by_element.insert(slab.element.id.clone(), build_up.clone());

                // A part that states layers has its own, and a rafter has none.
                let parts = slab.element.members.iter().filter_map(|id| building.element(id));
                let inherits = |part: &&Placed3| {
                    let category = part.attributes.category();
                    category == Category::Layer || category.is_deck() && part.attributes.layers.is_none()
                };
                self.by_element.extend(parts.filter(inherits).map(|part| (part.element.id.clone(), build_up.clone())));
            }
        }
        self.assigned.append(&mut marker.assigned);
        marks
    }
}

/// The mark of the type of a floor or a roof, or of the one that an element is a part of.
#[derive(Deserialize, Serialize)]
pub struct SlabTypeOf(pub ElementId);
register_question!(SlabTypeOf);

impl Question for SlabTypeOf {
    type Answer<'a> = Option<&'a str>;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        building.fact::<SlabTypes>().by_element.get(&self.0).map(|build_up| build_up.mark.as_str())
    }
}
