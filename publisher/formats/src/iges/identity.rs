//! Lasting ids, names and properties of items.
//!
//! Every export numbers its entities afresh. So an id comes from a name that only one item has, or else from the shape.

use std::collections::HashMap;
use std::sync::Arc;

use bimpub_bimml::{Attributes, ElementId, LASTING_ID, Property, PropertyValue};

use super::file::{Entity, File};
use super::kinds;
use super::marks::{Mark, Shape, spell};
use super::scene::{Content, Item};
use crate::assembly::text_property;

/// What `types` classifies elements by.
pub const CLASSIFIER: &str = "IGES";

/// The id of an item, from its name if no other item has that, and else from its shape.
pub struct Identity {
    pub id: ElementId,
    /// The name that the id is made from.
    lasting: Option<String>,
}

/// For each item of one figure. Items that are quite alike get the same.
pub fn identities(items: &[Item]) -> Vec<Identity> {
    let mut uses = HashMap::<&str, usize>::new();
    items.iter().filter_map(|item| item.name.as_deref()).for_each(|name| *uses.entry(name).or_default() += 1);
    let identity = |item: &Item| {
        let lasting = item.name.clone().filter(|name| uses[name.as_str()] == 1);
        Identity { id: ElementId::from_lasting(&lasting.clone().unwrap_or_else(|| shape(item))), lasting }
    };
    items.iter().map(identity).collect()
}

fn shape(item: &Item) -> String {
    let of_mark = |mark: &Mark| match &mark.shape {
        Shape::Text(words) => format!("{} {}", words.string, spell([words.start])),
        Shape::Stroke(pieces) if !pieces.is_empty() => {
            spell([pieces[0].points[0], pieces[0].points[1], pieces[pieces.len() - 1].points[3]])
        }
        other => spell([other.bounds().min, other.bounds().max]),
    };
    match &item.content {
        Content::Marks(marks) => {
            format!("{} {}", item.entity.kind, marks.iter().take(4).map(of_mark).collect::<Vec<_>>().join(" "))
        }
        Content::Shell(_, shape, _) => shape.clone(),
        Content::Instances(figure, placements) => {
            let places = placements.iter().take(1).flat_map(|at| [at.translation, at.x_axis, at.y_axis]);
            format!("{} {}", figure.name.as_deref().unwrap_or_default(), spell(places))
        }
    }
}

/// Gives items their types, names and levels.
pub struct Describer<'f> {
    file: &'f File,
    level_names: HashMap<i64, String>,
}

impl<'f> Describer<'f> {
    /// Reads the names of the file's levels, from properties of form 3.
    pub fn new(file: &'f File) -> Self {
        let functions = file.entities.iter().filter(|entity| entity.kind == 406 && entity.form == 3);
        let named = functions.filter_map(|one| Some((one.values.number(2)? as i64, file.text(one.values.string(3)))));
        Self { file, level_names: named.collect() }
    }

    /// An item's type, name and level. With an `identity` that comes from a name, that name is its lasting id too.
    pub fn attributes(&self, item: &Item, name: Option<&str>, identity: Option<&Identity>) -> Arc<Attributes> {
        let kind = match &item.content {
            Content::Shell(shell, ..) if shell.is_body => "Solid",
            Content::Shell(..) => "Surface",
            _ => kinds::name(item.entity.kind).unwrap_or_default(),
        };
        let mut properties = Vec::from_iter(name.map(|name| text_property("Name", name)));
        properties.extend(
            identity.and_then(|identity| identity.lasting.as_deref()).map(|name| text_property(LASTING_ID, name)),
        );
        if let Some(level) = self.level(item.entity) {
            properties.push(Property::new("Level", PropertyValue::Number(level as f64)));
            properties.extend(self.level_names.get(&level).map(|name| text_property("LevelName", name)));
        }
        let mut attributes = Attributes { types: vec![kind.into()], ..Attributes::default() };
        if !properties.is_empty() {
            attributes.set_mut(1).add(&properties);
        }
        Arc::new(attributes)
    }

    /// The entity's level, or the first if it is on several.
    fn level(&self, entity: &Entity) -> Option<i64> {
        let listed = self.file.definition(entity.level, 406).and_then(|levels| levels.values.number(2));
        Some(listed.map_or(entity.level, |level| level as i64)).filter(|&level| level > 0)
    }
}
