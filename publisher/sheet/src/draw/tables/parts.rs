//! Which elements are parts to specify, and what models say of them. From `styles/schedules-names.json5`.

use std::collections::BTreeMap;

use bimpub_bimml::{Attributes, Category, Nature, Placed3, PropertyValue, property_names};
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
    #[serde(rename = "builtInPlacePattern", deserialize_with = "pattern")]
    built_in_place: Regex,
    #[serde(rename = "sectionPattern", deserialize_with = "pattern")]
    section: Regex,
    /// With fewer beams and slabs among its parts, a building gets no layouts and no marks of ours.
    pub fewest_laid_out: usize,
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
        let bodies = bodies.filter(|body| !supplied.contains(&body.element.id));
        let bodies = Vec::from_iter(bodies.map(|body| (body, self.is_part(&body.attributes, naming))));

        // A list that has some of the frame is taken to have all of it, whatever the model calls the materials.
        let has_frame = bodies.iter().any(|(body, is_part)| *is_part && is_framing(&body.attributes));
        let is_erected =
            |element: &Attributes| is_framing(element) && !self.built_in_place.is_match(material_of(element));
        let listed = bodies.into_iter().filter(|(body, is_part)| *is_part || has_frame && is_erected(&body.attributes));
        listed.map(|(body, _)| body).collect()
    }

    /// The name of an element, if that is the designation of a section such as `HEA180`.
    pub fn designation<'e>(&self, element: &'e Attributes) -> Option<&'e str> {
        let name = stated(element, "Name").find_map(PropertyValue::as_text).map(str::trim);
        name.filter(|name| is_any(element, &self.member_types) && self.section.is_match(name))
    }

    fn is_part(&self, element: &Attributes, naming: &Naming) -> bool {
        let material = material_of(element);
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

fn is_framing(element: &Attributes) -> bool {
    matches!(element.category(), Category::Beam | Category::Column)
}

/// The name of its material. It may be empty.
pub fn material_of(element: &Attributes) -> &str {
    element.style.material.as_ref().map_or("", |material| &material.name)
}

/// Whether an element is a solid that has faces.
pub fn is_body(placed: &Placed3) -> bool {
    placed.is_physical() && placed.attributes.nature() == Nature::Solid && meshes(placed).next().is_some()
}
