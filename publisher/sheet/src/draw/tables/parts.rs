//! Which elements are parts to specify, and what models say of them. From `styles/schedules-names.json5`.

use std::collections::BTreeMap;

use bimpub_bimml::{Attributes, Nature, Placed3, PropertyValue, property_names};
use regex_automata::meta::Regex;
use rustc_hash::FxHashSet;
use serde::Deserialize;

use super::edge::Edge;
use crate::facts::register::naming::{Naming, is_any, pattern, stated, stated_amount, stated_texts, type_name};
use crate::facts::{ModelFacts, meshes};

/// How parts are told from the rest of a building, and where their values are kept.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct PartRules {
    building_types: Vec<String>,
    fastener_types: Vec<String>,
    member_types: Vec<String>,
    precast_types: Vec<String>,
    product_types: Vec<String>,
    #[serde(rename = "steelPattern", deserialize_with = "pattern")]
    steel: Regex,
    #[serde(rename = "precastPattern", deserialize_with = "pattern")]
    precast: Regex,
    profile: Vec<String>,
    mass: Vec<String>,
    length: Vec<String>,
    /// How many panels a window has, by its partitioning.
    pub panel_counts: BTreeMap<String, usize>,
    /// The edges that a sash is hinged at, by its operation type.
    pub sash_hinges: BTreeMap<String, Vec<Edge>>,
    /// The side of its window that a sash is at, by its position.
    pub sash_places: BTreeMap<String, Edge>,
}

impl PartRules {
    pub fn is_building(&self, building: &ModelFacts) -> bool {
        building.elements.iter().any(|placed| is_any(&placed.attributes, &self.building_types))
    }

    /// A model of one body is a part itself, and has none.
    pub fn parts<'b, 'a>(&self, building: &'b ModelFacts<'a>, naming: &Naming) -> Vec<&'b Placed3<'a>> {
        let bodies = building.elements.iter().filter(|placed| is_body(placed));
        if !self.is_building(building) {
            return Some(bodies.collect::<Vec<_>>()).filter(|bodies| bodies.len() > 1).unwrap_or_default();
        }

        let products = building.elements.iter().filter(|placed| is_any(&placed.attributes, &self.product_types));
        let supplied: FxHashSet<_> = products.flat_map(|product| &product.element.members).collect();
        bodies.filter(|body| !supplied.contains(&body.element.id) && self.is_part(&body.attributes, naming)).collect()
    }

    fn is_part(&self, element: &Attributes, naming: &Naming) -> bool {
        let material = element.style.material.as_ref().map_or("", |material| &material.name);
        let is_member = is_any(element, &self.member_types);
        let is_precast = || self.precast.is_match(material) || self.precast.is_match(&type_name(element));
        let is_detailed = || self.mass(element).is_some() && naming.own_mark(element).is_some();
        is_any(element, &self.fastener_types)
            || is_member && self.steel.is_match(material)
            || (is_member || is_any(element, &self.precast_types)) && (is_precast() || is_detailed())
    }

    /// Tekla gives it as both the description and the object type.
    pub fn profile(&self, element: &Attributes) -> Option<String> {
        let text = |name| stated(element, name).find_map(PropertyValue::as_text);
        let names = property_names();
        let repeated =
            || text(&names.description).filter(|&words| Some(words) == text(&names.object_type)).map(String::from);
        stated_texts(element, &self.profile).next().or_else(repeated)
    }

    /// In kilograms.
    pub fn mass(&self, element: &Attributes) -> Option<f64> {
        self.mass.iter().find_map(|name| stated_amount(element, name))
    }

    /// The length to cut a profile to, unless the body shows that it is in some other unit than metres.
    pub fn cut_length(&self, placed: &Placed3) -> Option<f64> {
        let length = self.length.iter().find_map(|name| stated_amount(&placed.attributes, name))?;
        (length < 20.0 * placed.bounds().size().length()).then_some(length)
    }
}

/// Whether an element is a solid that has faces.
pub fn is_body(placed: &Placed3) -> bool {
    placed.is_physical() && placed.attributes.nature() == Nature::Solid && meshes(placed).next().is_some()
}
