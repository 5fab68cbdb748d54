//! What a calculation can ask of an element: a measure, a size of its profile, or a property.

use std::sync::Arc;

use bimpub_bimml::compare::originals;
use bimpub_bimml::{
    Category, Diagnostic, Document, ElementId, Model3, Place, Placed3, Prime, PropertyValue, Result, list_some,
    suggestion,
};
use glam::DVec3;

use crate::disciplines::discipline_for;
use crate::drafting::Drafting;
use crate::draw::tables::content::Cell;
use crate::draw::tables::reader::Reader;
use crate::draw::tables::value::Value;
use crate::facts::choice::{Choice, mark_and_name};
use crate::facts::register::gauge::sides;
use crate::facts::{ModelFacts, lasting_order};

/// The measures of schedules that are numbers, each with the unit that it is given in.
const MEASURES: [(&str, &str); 13] = [
    ("length", "mm"),
    ("width", "mm"),
    ("height", "mm"),
    ("thickness", "mm"),
    ("totalThickness", "mm"),
    ("diameter", "mm"),
    ("bars", ""),
    ("area", "m²"),
    ("measuredArea", "m²"),
    ("wallArea", "m²"),
    ("ceilingArea", "m²"),
    ("volume", "m³"),
    ("mass", "kg"),
];
const PROFILE_SIZES: [&str; 5] = ["profile.width", "profile.depth", "profile.web", "profile.flange", "profile.area"];
/// A measured side that is this near to a size of the profile, in metres, is that size.
const MESH_ERROR: f64 = 0.0005;

/// What the model says of one element.
pub struct ElementAmount {
    pub value: PropertyValue,
    /// The symbol of a number's unit, which is empty if it has none.
    pub unit: String,
    /// The address that names this element alone.
    pub address: String,
    /// Its name, and its mark or number.
    pub title: String,
}

/// The value `name` of the element at an address. Several may be there if they all have the same. The error has no place.
pub fn element_amount(drafting: &Drafting, document: &Document, address: &str, name: &str) -> Result<ElementAmount> {
    let fault = |cause: String, hint: String| Diagnostic::error(&Place::Nowhere, cause).hint(hint);
    let mut models = Vec::new();
    for prime in originals(document) {
        if let Prime::Model3(model) = prime {
            models.push(drafting.facts_of(model)?);
        }
    }
    if models.is_empty() {
        return Err(fault(format!("there is no model to find `{address}` in"), "give the model's file too".into()));
    }

    let choice = Choice::at(address);
    let mut found = Vec::from_iter(
        models.iter().flat_map(|model| choice.among(model).into_iter().map(move |placed| (*model, placed))),
    );
    let drawn_mark = address.strip_prefix("element:").filter(|_| found.is_empty());
    if let Some(mark) = drawn_mark {
        for prime in originals(document) {
            let Prime::Model3(whole) = prime else { continue };
            let model = drafting.facts_of(whole)?;
            let ids = marked(drafting, document, whole, mark)?;
            found.extend(ids.iter().filter_map(|id| Some((model, model.element(id)?))));
        }
    }
    let Some(&(model, placed)) = found.first() else {
        let hint = choice.findings(&models, |_| Place::Nowhere).into_iter().find_map(|finding| finding.hint);
        return Err(fault(format!("the model has nothing at `{address}`"), hint.unwrap_or_default()));
    };

    let own = amount(model, placed, name);
    if found[1..].iter().any(|(model, other)| amount(model, other, name) != own) {
        let ids = found.iter().filter_map(|(_, placed)| lasting_order(placed).into_iter().find(|id| !id.is_empty()));
        let cause = format!("{} elements are at `{address}`, and they differ in `{name}`", found.len());
        return Err(fault(cause, format!("name one by its id: {}", list_some(ids.map(|id| format!("`{id}`"))))));
    }
    let Some((value, unit)) = own else {
        let properties = placed.attributes.sets.iter().flat_map(|set| set.properties.iter());
        let numbers = properties
            .filter(|property| matches!(property.value, PropertyValue::Number(_)))
            .map(|property| &*property.name);
        let measures = MEASURES
            .iter()
            .map(|(name, _)| *name)
            .chain(PROFILE_SIZES)
            .filter(|name| amount(model, placed, name).is_some());
        return Err(fault(format!("`{address}` has no `{name}`"), suggestion(name, measures.chain(numbers))));
    };

    let [mark, own_name] = mark_and_name(model, placed);
    let mark = drawn_mark.map_or(mark, String::from);
    let id = placed.element.id.as_str();
    let title = if own_name.contains(&mark) { own_name } else { format!("{own_name} {mark}").trim().to_owned() };
    let title = if title.is_empty() { id.into() } else { title };
    Ok(ElementAmount { value, unit, address: format!("{}/element:{id}", model.model.head.id), title })
}

/// The elements that have this mark in the sets which are drawn of a model.
fn marked(drafting: &Drafting, document: &Document, whole: &Arc<Model3>, mark: &str) -> Result<Vec<ElementId>> {
    let sets = drafting.sets_by_discipline(whole, document)?;
    let drawn = sets.iter().map(|set| &set.model).chain(sets.is_empty().then_some(whole));

    let mut ids = Vec::new();
    for model in drawn {
        let share = drafting.facts_of(model)?;
        ids.extend(discipline_for(drafting, share).marked(share, mark));
    }
    Ok(ids)
}

fn amount(model: &ModelFacts, placed: &Placed3, name: &str) -> Option<(PropertyValue, String)> {
    // A mesh is not finer than a hundredth of a millimetre.
    let number = |number: f64, unit: &str| {
        Some((
            PropertyValue::Number(if unit == "mm" { (number * 100.0).round() / 100.0 } else { number }),
            unit.to_owned(),
        ))
    };

    if let Some(size) = PROFILE_SIZES.iter().position(|known| *known == name) {
        let profile = placed.attributes.exact.as_ref()?.profile.as_ref()?;
        return match [Some(profile.width), Some(profile.depth), profile.web, profile.flange].get(size) {
            Some(metres) => number((*metres)? * 1e3, "mm"),
            None => number(profile.area * 1e6, "mm²"),
        };
    }
    if matches!(name, "width" | "height") && placed.attributes.category() == Category::Beam {
        let [width, height] = section(placed)?;
        return number(if name == "width" { width } else { height } * 1e3, "mm");
    }
    if let Some((_, unit)) = MEASURES.iter().find(|(known, _)| *known == name) {
        let Cell::Number(size, _) = Reader::new(model).cell(&Value::named(name, Place::Nowhere), placed) else {
            return None;
        };
        return number(size, unit);
    }

    let property = placed.attributes.find(name)?;
    match property.amount() {
        Some((size, unit)) => number(size, unit),
        None => Some((property.value.clone(), String::new())),
    }
}

/// The width and the height of a beam's section in metres, as it lies in the model.
fn section(placed: &Placed3) -> Option<[f64; 2]> {
    let [_, first, second] = sides(placed)?;
    let rise = |side: DVec3| side.normalize_or_zero().z.abs();
    let profile = placed.attributes.exact.as_ref().and_then(|exact| exact.profile.as_ref());
    let exact = |side: DVec3| {
        let mut stated = profile.into_iter().flat_map(|profile| [profile.width, profile.depth]);
        stated.find(|stated| (stated - side.length()).abs() < MESH_ERROR).unwrap_or(side.length())
    };
    Some(if rise(first) > rise(second) { [second, first] } else { [first, second] }.map(exact))
}
