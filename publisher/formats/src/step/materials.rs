//! The material and the density that a file states for each product.

use bimpub_step21::Id;
use rustc_hash::FxHashMap;

use super::record::{Record, Records};
use super::units::in_si;

/// In kg/m³. Anything else is a unit that its program has written wrongly.
const REAL_DENSITIES: std::ops::RangeInclusive<f64> = 10.0..=25_000.0;

/// What a product is made of.
#[derive(Clone, Default)]
pub struct Stuff {
    pub name: String,
    /// In kg/m³.
    pub density: Option<f64>,
}

/// By the numbers of the products' definitions.
pub fn materials(records: &Records) -> FxHashMap<Id, Stuff> {
    let mut found = FxHashMap::<Id, Stuff>::default();
    for designation in records.all(&["MATERIAL_DESIGNATION"]) {
        designation.at(1).ids().for_each(|product| found.entry(product).or_default().name = designation.text(0));
    }

    for link in records.all(&["PROPERTY_DEFINITION_REPRESENTATION"]) {
        let Ok(property) = link.child(0) else { continue };
        let is_material = property.text(0).to_lowercase().contains("material");
        let Some(product) = property.at(2).id().filter(|_| is_material) else { continue };

        let stuff = found.entry(product).or_default();
        for item in link.child(1).iter().flat_map(|shown| shown.each(shown.at(1))) {
            if item.is("DESCRIPTIVE_REPRESENTATION_ITEM") {
                stuff.name = name(&item);
            } else if property.text(1).to_lowercase().contains("density") {
                stuff.density = in_si(&item).filter(|density| REAL_DENSITIES.contains(density));
            }
        }
    }
    found
}

/// Most programs give it first, and some after a word for what it is.
fn name(item: &Record) -> String {
    let first = item.text(0);
    if first.is_empty() || first.to_lowercase().starts_with("material") { item.text(1) } else { first }
}
