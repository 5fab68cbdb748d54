//! Where models keep names, numbers and marks, from `styles/schedules-names.json5`.

use std::collections::BTreeMap;

use bimpub_bimml::json5::Node;
use bimpub_bimml::settings::{Settings, field_readers, optional_file, text};
use bimpub_bimml::{Attributes, Category, Files, Placed3, PropertySet, PropertyValue, Result, property_names};
use regex_automata::meta::Regex;
use serde::Deserialize;

use crate::facts::swings::drawn_operation;

/// The project's file of pinned marks.
const PINS: &str = "marks.json5";

/// The rules by which numbers, names and marks are found in properties.
pub struct Naming {
    pub rooms: RoomNaming,
    pub templates: Templates,
    /// Doors, then windows.
    pub fittings: [Fitting; 2],
    /// Marks by the key of their type.
    pub pins: BTreeMap<String, String>,
    pub rules: MarkRules,
}

/// Which spaces are rooms, and where their values are kept.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct RoomNaming {
    pub room_types: Vec<String>,
    #[serde(deserialize_with = "pattern")]
    pub number_pattern: Regex,
    pub room_number: Vec<String>,
    pub room_name: Vec<String>,
    pub net_area: Vec<String>,
    pub room_area: Vec<String>,
    pub wall_area: Vec<String>,
    pub ceiling_area: Vec<String>,
    /// The numbers that an issue has given to rooms with none of their own, by their lasting ids.
    #[serde(skip)]
    pub pins: BTreeMap<String, String>,
    pub floor_finish: Vec<String>,
    pub wall_finish: Vec<String>,
    pub ceiling_finish: Vec<String>,
    #[serde(deserialize_with = "pattern")]
    pub zone_pattern: Regex,
    pub zone_name: Vec<String>,
}

impl RoomNaming {
    /// Whether an element is a room or a zone, by its category or by its class.
    pub fn is_space(&self, element: &Attributes) -> bool {
        element.category() == Category::Room || is_any(element, &self.room_types)
    }
}

/// Where marks and the names of products are kept.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct MarkRules {
    pub prefix_ambiguous_marks: bool,
    pub wall_rating: Vec<String>,
    pub riser_count: Vec<String>,
    #[serde(deserialize_with = "pattern")]
    pub lintel_pattern: Regex,
    door_types: Vec<String>,
    window_types: Vec<String>,
    mark: Vec<String>,
    type_mark: Vec<String>,
    product_name: Vec<String>,
    longest_mark: usize,
    possible_mark: Vec<String>,
    #[serde(deserialize_with = "pattern")]
    mark_pattern: Regex,
    #[serde(deserialize_with = "pattern")]
    no_mark_pattern: Regex,
}

/// How doors, or else windows, are found and marked.
pub struct Fitting {
    /// Starts the keys of its types.
    pub word: &'static str,
    pub types: Vec<String>,
    /// With `{Number}` in it.
    pub template: String,
}

/// The letters that the marks of a template start with.
pub fn prefix(template: &str) -> &str {
    template.split("{Number}").next().unwrap_or_default().trim_end_matches(['-', '.', ' '])
}

/// A mark of the model, written so that it can only be of a template's kind.
pub fn prefixed(template: &str, mark: &str) -> String {
    match mark.starts_with(|letter: char| letter.is_ascii_digit()) {
        true => template.replace("{Number}", mark),
        false => format!("{}-{mark}", prefix(template)),
    }
}

/// How our own marks are written. Each has `{Number}` in it.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Templates {
    #[serde(deserialize_with = "numbered")]
    door_mark: String,
    #[serde(deserialize_with = "numbered")]
    window_mark: String,
    #[serde(deserialize_with = "numbered")]
    pub wall_mark: String,
    #[serde(deserialize_with = "numbered")]
    pub curtain_wall_mark: String,
    #[serde(deserialize_with = "numbered")]
    pub floor_mark: String,
    #[serde(deserialize_with = "numbered")]
    pub roof_mark: String,
    #[serde(deserialize_with = "numbered")]
    pub lintel_mark: String,
    #[serde(deserialize_with = "numbered")]
    pub part_mark: String,
    /// For a further size or hand of the model's `{Mark}`.
    #[serde(deserialize_with = "numbered")]
    pub variant_mark: String,
}

field_readers! {
    pub(crate) numbered: String = |node| {
        let template = Some(text(node)?).filter(|template| template.contains("{Number}"));
        template.ok_or_else(|| node.expected("a text with `{Number}` in it"))
    };
    /// Names are short, and the fast engines take longer to build than they could save on them.
    pub(crate) pattern: Regex = |node| {
        let plain = Regex::config().hybrid(false).onepass(false).dfa(false);
        Regex::builder().configure(plain).build(&node.as_str()?).map_err(|_| node.expected("a regular expression"))
    };
}

impl Naming {
    /// Takes its keys of the file of rules and of the file of the language.
    pub fn load(files: &dyn Files, names: &Settings, words: &Settings) -> Result<Self> {
        let rules: MarkRules = names.part()?;
        let templates: Templates = words.part()?;
        let doors = Fitting { word: "door", types: rules.door_types.clone(), template: templates.door_mark.clone() };
        let windows =
            Fitting { word: "window", types: rules.window_types.clone(), template: templates.window_mark.clone() };

        let pins = optional_file(files, PINS)?.as_ref().map(pins).transpose()?.unwrap_or_default();
        Ok(Self { rooms: names.part()?, templates, fittings: [doors, windows], pins, rules })
    }

    /// The mark in a property that is meant for one.
    pub fn stated_mark(&self, element: &Attributes) -> Option<String> {
        stated_texts(element, &self.rules.mark).find(|mark| self.may_be_mark(mark))
    }

    /// What looks like a mark in a property that may hold other things.
    pub fn likely_mark(&self, element: &Attributes) -> Option<String> {
        let mut found = stated_texts(element, &self.rules.possible_mark);
        found.find(|mark| self.may_be_mark(mark) && self.rules.mark_pattern.is_match(mark))
    }

    pub fn own_mark(&self, element: &Attributes) -> Option<String> {
        self.stated_mark(element).or_else(|| self.likely_mark(element))
    }

    /// The mark that an element shares with the others of its type.
    pub fn type_mark(&self, element: &Attributes) -> Option<String> {
        stated_texts(element, &self.rules.type_mark).find(|mark| self.may_be_mark(mark))
    }

    /// What the product is called in a catalogue or a standard, unless that only repeats its mark or its type's name.
    pub fn product_name(&self, element: &Attributes) -> Option<String> {
        let known =
            [Some(type_name(element)), self.own_mark(element), stated(element, "Name").next().map(ToString::to_string)];
        let known = Vec::from_iter(known.iter().flatten().map(|name| String::from_iter(bare_letters(name))));

        stated_texts(element, &self.rules.product_name).find(|name| {
            let letters = String::from_iter(bare_letters(name));
            name.contains(char::is_alphabetic) && !known.iter().any(|known| known.contains(&letters))
        })
    }

    /// Whether a text is short enough for a mark, and is no placeholder.
    pub fn may_be_mark(&self, text: &str) -> bool {
        text.chars().count() <= self.rules.longest_mark && !self.rules.no_mark_pattern.is_match(text)
    }
}

/// Reads marks by the key of their type, as `marks.json5` has them.
pub fn pins(file: &Node) -> Result<BTreeMap<String, String>> {
    let mark = |node: &Node| {
        Some(text(node)?.trim().to_owned()).filter(|mark| !mark.is_empty()).ok_or_else(|| node.expected("a mark"))
    };
    file.entries()?.map(|(key, node)| Ok((key.into_owned(), mark(&node)?))).collect()
}

/// Whether an element has one of the types or of their subtypes.
pub fn is_any(element: &Attributes, types: &[String]) -> bool {
    types.iter().any(|name| element.is_a(name))
}

/// The values that an element has under a name or a path. Some templates fill a property with its own name.
pub fn stated<'a>(element: &'a Attributes, name: &'a str) -> impl Iterator<Item = &'a PropertyValue> {
    let by_path = name.contains('.').then(|| element.property(name)).flatten();
    let values = by_path.into_iter().chain(element.sets.iter().filter_map(move |set| set.get(name)));
    values.filter(move |value| value.as_text().is_none_or(|text| !text.trim().is_empty() && !is_same_name(text, name)))
}

fn is_same_name(a: &str, b: &str) -> bool {
    bare_letters(a).eq(bare_letters(b))
}

/// The letters and digits of a text, in lower case.
fn bare_letters(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase)
}

/// The texts and numbers that an element has under any of the names, in their order.
pub fn stated_texts<'a>(element: &'a Attributes, names: &'a [String]) -> impl Iterator<Item = String> {
    let values = names.iter().flat_map(|name| stated(element, name));
    let values = values.filter(|value| matches!(value, PropertyValue::Text(_) | PropertyValue::Number(_)));
    values.map(|value| value.to_string().trim().to_owned())
}

/// What a door or a window says of how it opens or is divided. A mirrored one is of the other hand.
pub fn operations<'a>(placed: &'a Placed3) -> impl Iterator<Item = String> + 'a {
    let names = property_names();
    let is_mirrored = placed.placement.matrix3.determinant() < 0.0;
    let as_placed = move |way: &str| match is_mirrored {
        true if way.contains("LEFT") => way.replace("LEFT", "RIGHT"),
        true => way.replace("RIGHT", "LEFT"),
        false => way.to_owned(),
    };

    // Panels come in the order of their places, so that a symmetric window is the same in a mirror.
    let of_set = |set: &PropertySet| {
        let text = |name: &str| set.get(name)?.as_text().filter(|text| !text.trim().is_empty()).map(as_placed);
        Some((text(&names.panel_position), text(&names.operation)?))
    };
    let mut ways = Vec::from_iter(placed.attributes.sets.iter().filter_map(of_set));
    // The first set is the element's own, whose word for the whole counts first.
    let whole = usize::from(placed.attributes.sets.first().and_then(of_set).is_some());
    if placed.attributes.category() == Category::Window {
        ways[whole..].sort();
    }

    let partitioning = stated(&placed.attributes, &names.partitioning).filter_map(PropertyValue::as_text);
    ways.into_iter().map(|(_, way)| way).chain(partitioning.map(as_placed))
}

/// The same, and then what the drawing of a door shows if it states nothing.
pub fn known_operations(placed: &Placed3) -> Vec<String> {
    let mut all = Vec::from_iter(operations(placed));
    if placed.attributes.category() == Category::Door {
        all.extend(drawn_operation(placed, all.first().map(String::as_str)));
    }
    all
}

/// A quantity above zero.
pub fn stated_amount(element: &Attributes, name: &str) -> Option<f64> {
    stated(element, name).find_map(|value| match *value {
        PropertyValue::Number(number) if number > 0.0 && number.is_finite() => Some(number),
        _ => None,
    })
}

/// The name that an element shares with the others of its type.
pub fn type_name(element: &Attributes) -> String {
    let text = |name| stated(element, name).find_map(PropertyValue::as_text).map(str::trim);
    let is_count = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let name = text("Name").unwrap_or_default();

    // Revit names an element `Family:Type:id`, and its type may lack the family.
    if let Some((family, _)) = name.rsplit_once(':').filter(|(family, id)| family.contains(':') && is_count(id)) {
        let mut parts: Vec<_> = family.split(':').map(str::trim).collect();
        parts.dedup();
        return parts.join(": ");
    }

    let uncounted = name.rsplit_once(['-', '#', ':', '_']).filter(|(_, count)| is_count(count.trim()));
    let names = property_names();
    text(&names.type_name)
        .or(text(&names.object_type))
        .unwrap_or(uncounted.map_or(name, |(stem, _)| stem.trim()))
        .to_owned()
}
