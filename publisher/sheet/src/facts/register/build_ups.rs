//! What walls and floors are made of, layer by layer, and the types of walls.

use std::collections::BTreeMap;
use std::sync::Arc;

use bimpub_bimml::{Attributes, Category, Document, ElementId, Material, Placed3};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::naming::{Naming, stated_texts};
use super::type_marks::TypeMarker;
use crate::facts::faces;
use crate::facts::tracked::{Question, register_question};
use crate::facts::{Fact, ModelFacts};

/// Faces that are closer than this many metres are one.
const SKIN: f64 = 0.001;
/// A body that is thicker is no wall with two faces.
const THICKEST_WALL: f64 = 3.0;
/// More layers are a fault of the model.
const MOST_LAYERS: usize = 40;

/// One layer of a wall or a floor.
#[derive(Clone)]
pub struct Ply {
    pub material: Option<Arc<Material>>,
    /// In metres.
    pub thickness: f64,
    /// Of the element that it is a layer of.
    pub owner: Arc<Attributes>,
}

/// A type of wall or floor.
pub struct BuildUp {
    pub mark: String,
    /// What a room says that its floor is covered with, unless that is the first ply.
    pub finish: Option<String>,
    /// Those of a floor run from the top.
    pub plies: Vec<Ply>,
}

/// What equal build-ups have in common: the thickness of each ply in tenths of a millimetre, and its material.
pub type Recipe = Vec<(i64, String)>;

impl Ply {
    /// The name of its material, which may be empty.
    pub fn name(&self) -> &str {
        self.material.as_ref().map_or("", |material| material.name.trim())
    }
}

impl BuildUp {
    /// In metres.
    pub fn thickness(&self) -> f64 {
        self.plies.iter().map(|ply| ply.thickness).sum()
    }
}

/// The layers that an element states. `metres` is the size of the model's unit.
pub fn stated_plies(placed: &Placed3, metres: f64) -> Option<Vec<Ply>> {
    let layers = &placed.attributes.layers.as_ref()?.layers;
    let plies = layers.iter().map(|layer| Ply {
        material: Some(layer.material.clone()),
        thickness: layer.thickness * metres,
        owner: placed.attributes.clone(),
    });
    (1..=MOST_LAYERS).contains(&layers.len()).then(|| plies.collect())
}

/// The one ply of an element that states no layers, to the millimetre.
pub fn whole_ply(placed: &Placed3, thickness: f64) -> Ply {
    let material = placed.attributes.style.material.clone();
    Ply { material, thickness: (thickness * 1e3).round() / 1e3, owner: placed.attributes.clone() }
}

/// What tells these plies from others.
pub fn recipe(plies: &[Ply]) -> Recipe {
    plies.iter().map(|ply| ((ply.thickness * 1e4).round() as i64, ply.name().to_owned())).collect()
}

/// The walls that say what they are made of, by type.
pub struct WallTypes {
    /// Has the parts of walls too.
    pub by_element: FxHashMap<ElementId, Arc<BuildUp>>,
    /// The marks that are ours, by the key of their type.
    pub assigned: BTreeMap<String, String>,
}

/// What walls of one type have in common. Marks count up in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct WallType {
    /// The thickness, negated so that the thickest comes first.
    thinness: i64,
    recipe: Recipe,
    ratings: Vec<String>,
    own_mark: Option<String>,
}

impl WallType {
    fn of(wall: &Placed3, plies: &[Ply], naming: &Naming) -> Self {
        // A wall that was drawn the other way is the same wall.
        let forwards = recipe(plies);
        let backwards = forwards.iter().rev().cloned().collect();
        Self {
            thinness: -forwards.iter().map(|(tenths, _)| tenths).sum::<i64>(),
            recipe: forwards.min(backwards),
            ratings: stated_texts(&wall.attributes, &naming.rules.wall_rating).take(1).collect(),
            own_mark: naming.type_mark(&wall.attributes),
        }
    }

    /// Names the type in a file of pinned marks.
    fn key(&self) -> String {
        let plies = self.recipe.iter().map(|(tenths, name)| format!("{name} {}", *tenths as f64 / 10.0));
        let rest = self.ratings.iter().chain(&self.own_mark).cloned();
        Vec::from_iter(["wall".to_owned()].into_iter().chain(plies).chain(rest)).join(" | ")
    }
}

impl Fact for WallTypes {
    const IS_OF_ALL_LEVELS: bool = true;

    fn compute(building: &ModelFacts) -> Self {
        let naming = building.standard.settings::<Naming>();
        let template = &naming.templates.wall_mark;

        let mut walls = Vec::from_iter(building.elements.iter());
        walls.retain(|placed| placed.attributes.category() == Category::Wall);
        walls.retain(|placed| placed.is_physical() || !placed.element.members.is_empty());
        walls.sort_by_key(|placed| &placed.element.id);

        let mut types = BTreeMap::<WallType, (Vec<Ply>, Vec<&Placed3>)>::new();
        for wall in walls {
            let Some(plies) = wall_plies(wall, building.model.units.metres()) else { continue };
            types.entry(WallType::of(wall, &plies, naming)).or_insert((plies, Vec::new())).1.push(wall);
        }

        let mut marker = TypeMarker::new(naming, template, types.keys().filter_map(|kind| kind.own_mark.as_ref()));
        let mut by_element = FxHashMap::default();
        for (kind, (plies, walls)) in types {
            let mark = marker.mark(kind.key(), kind.own_mark.as_ref());
            let build_up = Arc::new(BuildUp { mark, finish: None, plies });
            for wall in walls {
                by_element.insert(wall.element.id.clone(), build_up.clone());
                for part in &wall.element.members {
                    by_element.entry(part.clone()).or_insert_with(|| build_up.clone());
                }
            }
        }
        Self { by_element, assigned: marker.assigned }
    }
}

fn wall_plies(wall: &Placed3, metres: f64) -> Option<Vec<Ply>> {
    stated_plies(wall, metres).or_else(|| {
        wall.attributes.style.material.as_ref()?;
        Some(vec![whole_ply(wall, wall_thickness(wall)?)])
    })
}

/// From a wall's largest upright face to the one behind it, which holds for a bent wall too.
fn wall_thickness(wall: &Placed3) -> Option<f64> {
    let triangles = faces::triangles(wall);
    let size = |triangle: &&faces::Triangle| faces::normal(triangle).truncate().length();
    let largest = triangles.iter().max_by(|a, b| size(a).total_cmp(&size(b)))?;

    let from = faces::inner_point(largest);
    let across = faces::normal(largest).try_normalize()?;
    let distances = triangles.iter().filter_map(|triangle| faces::hit(triangle, from, across)).map(f64::abs);
    distances.filter(|distance| (SKIN..THICKEST_WALL).contains(distance)).reduce(f64::min)
}

/// The mark of the type of a wall, or of the wall that an element is a part of.
#[derive(Deserialize, Serialize)]
pub struct WallTypeOf(pub ElementId);
register_question!(WallTypeOf);

impl Question for WallTypeOf {
    type Answer<'a> = Option<&'a str>;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        building.fact::<WallTypes>().by_element.get(&self.0).map(|build_up| build_up.mark.as_str())
    }
}
