//! An element's first property set: its own attributes and those of its type.

use std::sync::{Arc, LazyLock};

use bimpub_bimml::{LASTING_ID, Measure, Property, PropertyValue};
use ifc_lite_core::IfcType;

use crate::properties::Texts;
use crate::step::{Entity, IfcEntity, Value};
use crate::units::{Scales, tidy};

const LENGTHS: [&str; 8] = [
    "OverallWidth",
    "OverallHeight",
    "RiserHeight",
    "TreadLength",
    "ElevationWithFlooring",
    "NominalDiameter",
    "NominalLength",
    "BarLength",
];
static LENGTH: LazyLock<Arc<Measure>> = LazyLock::new(|| Arc::new(Measure::length()));
/// The steps in a metre to which a measured length is rounded.
const MEASURED_STEPS: f64 = 1e5;
const COUNTS: [&str; 2] = ["NumberOfRisers", "NumberOfTreads"];

/// The attributes of a type that stand in for those that its elements lack.
const INHERITED: [&str; 5] = ["PredefinedType", "OperationType", "PartitioningType", "ConstructionType", "ElementType"];

/// Gathers an element's first property set, in which the first value of each name holds.
pub struct Identity<'a, 't> {
    texts: &'t mut Texts<'a>,
    scales: Scales,
    properties: Vec<Property>,
}

impl<'a, 't> Identity<'a, 't> {
    /// Starts a set whose first property is the lasting id.
    pub fn new(lasting_id: &str, texts: &'t mut Texts<'a>, scales: Scales) -> Self {
        let first = Property::new(texts.share(LASTING_ID), PropertyValue::Text(lasting_id.into()));
        Self { texts, scales, properties: vec![first] }
    }

    /// Adds the element's name, description and object type, and the attributes after those of `IfcProduct`.
    pub fn add_own(&mut self, element: &Entity<'a>) {
        for (position, name) in [(2, "Name"), (3, "Description"), (4, "ObjectType")] {
            self.add(name, element.at(position));
        }
        for (name, value) in element.named().skip(7) {
            self.add(name, value);
        }
    }

    /// Adds the type's name and description, and those of its attributes that stand in for ones that the element lacks.
    pub fn add_type(&mut self, type_object: &Entity<'a>) {
        self.add("TypeName", type_object.at(2));
        self.add("TypeDescription", type_object.at(3));
        for (name, value) in type_object.named().filter(|(name, _)| INHERITED.contains(name)) {
            let is_window_style = type_object.class == IfcType::IfcWindowStyle && name == "OperationType";
            self.add(if is_window_style { "PartitioningType" } else { name }, value);
        }
    }

    /// Adds a property, with a length in metres. It does nothing if the value is blank or the name is taken.
    pub fn add(&mut self, name: &str, value: Value<'a>) {
        let name = if name == "NumberOfRiser" { "NumberOfRisers" } else { name };
        if value.raw == b"$" || self.properties.iter().any(|property| *property.name == *name) {
            return;
        }
        let value = if LENGTHS.contains(&name) {
            value.number().map(|length| PropertyValue::Number(tidy(length * self.scales.length)))
        } else if COUNTS.contains(&name) {
            value.number().map(PropertyValue::Number)
        } else if let Some(choice) = value.choice() {
            (choice != "NOTDEFINED").then(|| PropertyValue::Text(self.texts.share(choice)))
        } else {
            self.texts.of(value).map(PropertyValue::Text)
        };
        let measure = LENGTHS.contains(&name).then(|| LENGTH.clone());
        self.properties.extend(value.map(|value| Property { name: self.texts.share(name), value, measure }));
    }

    /// Adds a length in metres that the file does not state, unless the name is taken.
    pub fn add_measured(&mut self, name: &str, metres: f64) {
        if self.properties.iter().all(|property| *property.name != *name) {
            let value = PropertyValue::Number((metres * MEASURED_STEPS).round() / MEASURED_STEPS);
            self.properties.push(Property { name: self.texts.share(name), value, measure: Some(LENGTH.clone()) });
        }
    }

    /// Gives the properties in the order in which they were added.
    pub fn finish(self) -> Arc<[Property]> {
        self.properties.into()
    }
}
