//! Model space as a flat model, and entities as its elements.

use std::sync::Arc;

use acadrust::EntityType;
use acadrust::entities::mtext_format::{parse_mtext, parse_plain_text};
use bimpub_bimml::{
    Attributes, Class2, Diagnostic, Diagnostics, Element2, ElementId, Head, LengthUnit, Model2, Place, Primitive2,
    Property, PropertyValue, Result, Role, TEXT_TO_SCALE, Units,
};
use glam::DAffine3;

use super::blocks::kind_of;
use super::file::Drawing;
use super::trace::Tracer;

/// The property set of what every element has.
const OWN_SET: &str = "DXF";
/// The property set of the attributes of a block reference.
const ATTRIBUTE_SET: &str = "Attributes";

/// The unit of model space: the one that the user names, else the file's, else a guess with a warning.
pub fn units(drawing: &Drawing, named: Option<LengthUnit>, place: &Place, diagnostics: &mut Diagnostics) -> Units {
    const FEET_AND_INCHES: [i16; 2] = [3, 4];

    let header = &drawing.document.header;
    named.map(Units::of).or(stated_units(header.insertion_units)).unwrap_or_else(|| {
        let is_imperial = FEET_AND_INCHES.contains(&header.linear_unit_format);
        let (unit, name) =
            if is_imperial { (LengthUnit::Inch, "inches") } else { (LengthUnit::Millimetre, "millimetres") };
        let cause = format!("the drawing states no unit, so its scale is given as if it were in {name}");
        diagnostics.push(Diagnostic::warning(place, cause).hint("name it with --units, or with `units` in `models`"));
        Units::of(unit)
    })
}

/// The meanings of `$INSUNITS` that a drawing can be plotted in.
fn stated_units(code: i16) -> Option<Units> {
    use LengthUnit::{Centimetre, Decimetre, Foot, Inch, Kilometre, Metre, Millimetre};

    let (unit, multiplier) = match code {
        1 => (Inch, 1.0),
        2 => (Foot, 1.0),
        3 => (Foot, 5280.0),
        4 => (Millimetre, 1.0),
        5 => (Centimetre, 1.0),
        6 => (Metre, 1.0),
        7 => (Kilometre, 1.0),
        9 => (Inch, 1e-3),
        10 => (Foot, 3.0),
        13 => (Millimetre, 1e-3),
        14 => (Decimetre, 1.0),
        15 => (Metre, 10.0),
        16 => (Metre, 100.0),
        21 => (Metre, 1200.0 / 3937.0),
        _ => return None,
    };
    Some(Units { multiplier, ..Units::of(unit) })
}

/// The entities of model space, from the lowest to the topmost.
pub fn model_entities(drawing: &Drawing) -> Vec<&EntityType> {
    let block = drawing.document.block_records.get("*Model_Space");
    let mut entities = block.map(|block| drawing.entities_of(block)).unwrap_or_default();
    entities.retain(|entity| !matches!(entity, EntityType::Viewport(_)));
    entities
}

/// Model space, seen from above. Its texts shrink with it.
pub fn model_space(tracer: &mut Tracer, head: Head, units: Units) -> Result<Model2> {
    let mut elements = Vec::new();
    for entity in model_entities(tracer.drawing) {
        let mut primitives = tracer.trace(entity, DAffine3::IDENTITY)?;
        scale_fonts(&mut primitives, units.millimetres());
        elements.extend(element(entity, primitives));
    }

    let head = Head { properties: vec![Property::new(TEXT_TO_SCALE, PropertyValue::Bool(true))], ..head };
    Ok(Model2 { units, elements, ..Model2::new(head, Class2::Pa2D) })
}

/// Multiplies the size of each text.
pub fn scale_fonts(primitives: &mut [Primitive2], factor: f64) {
    for primitive in primitives {
        if let Primitive2::Text(text) = primitive {
            text.font.size.0 *= factor;
        }
    }
}

/// The id of an entity's element is its handle.
pub fn id_of(entity: &EntityType) -> ElementId {
    ElementId::new(&format!("{:X}", entity.common().handle.value()))
}

/// The element of an entity, if it draws anything.
pub fn element(entity: &EntityType, primitives: Vec<Primitive2>) -> Option<Element2> {
    if primitives.is_empty() {
        return None;
    }
    Some(Element2 {
        attributes: Arc::new(attributes(entity)),
        ..Element2::new(id_of(entity), Role::Placed, primitives)
    })
}

fn attributes(entity: &EntityType) -> Attributes {
    let property = |name: &str, value: &str| Property::new(name, PropertyValue::Text(value.into()));
    let mut own = vec![
        property("Handle", id_of(entity).as_str()),
        property("Type", kind_of(entity)),
        property("Layer", &entity.common().layer),
    ];

    let mut tagged = Vec::new();
    match entity {
        EntityType::Text(text) => own.push(property("Text", &parse_plain_text(&text.value).to_plain_text())),
        EntityType::MText(text) => own.push(property("Text", &parse_mtext(&text.value, true).to_plain_text())),
        EntityType::Insert(insert) => {
            own.push(property("Block", &insert.block_name));
            let named = insert.attributes.iter().filter(|attribute| !attribute.tag.is_empty());
            tagged.extend(named.map(|attribute| property(&attribute.tag, &attribute.value)));
        }
        _ => {}
    }

    let mut attributes = Attributes::default();
    let sets = [(OWN_SET, own), (ATTRIBUTE_SET, tagged)].into_iter().filter(|(_, properties)| !properties.is_empty());
    for ((name, properties), number) in sets.zip(1..) {
        let set = attributes.set_mut(number);
        set.name = Some(name.into());
        set.add(&properties);
    }
    attributes
}
