//! Property sets and quantity sets.

use std::collections::BTreeSet;
use std::sync::Arc;

use bimpub_bimml::{Head, Measure, Property, PropertySet, PropertyValue};
use ifc_lite_core::IfcType;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::measures::{Gauge, Gauges};
use crate::step::{Entity, File, Id, IfcEntity, Value};
use crate::units::tidy;

const MOST_NESTED_PROPERTIES: usize = 8;

/// The model's property that lists those of its elements' properties which the file states as sums of money.
const MONETARY_PROPERTIES: &str = "MonetaryProperties";
const NAME_SEPARATOR: &str = " | ";

/// The names of a model's properties that are sums of money, whatever they are called. A number does not show it.
pub fn monetary_properties(head: &Head) -> impl Iterator<Item = &str> {
    let lists = head.properties.iter().filter(|property| *property.name == *MONETARY_PROPERTIES);
    lists.filter_map(|list| list.value.as_text()).flat_map(|list| list.split(NAME_SEPARATOR))
}

/// The property that [`monetary_properties`] reads. A model with no such names has none.
pub fn monetary_list(names: BTreeSet<&str>) -> Option<Property> {
    let list = Vec::from_iter(names).join(NAME_SEPARATOR);
    (!list.is_empty()).then(|| Property::new(MONETARY_PROPERTIES, PropertyValue::Text(list.into())))
}

/// Keeps one copy of each text.
#[derive(Default)]
pub struct Texts<'a> {
    shared: FxHashSet<Arc<str>>,
    by_literal: FxHashMap<&'a [u8], Option<Arc<str>>>,
}

impl<'a> Texts<'a> {
    /// The one copy of this text, which is made if it is new.
    pub fn share(&mut self, text: &str) -> Arc<str> {
        self.shared.get(text).cloned().unwrap_or_else(|| {
            let text = Arc::<str>::from(text);
            self.shared.insert(text.clone());
            text
        })
    }

    /// The trimmed text of a string attribute, decoded once for each literal. It is `None` if blank or no string.
    pub fn of(&mut self, value: Value<'a>) -> Option<Arc<str>> {
        self.by_literal.entry(value.raw).or_insert_with(|| value.text().map(Arc::from)).clone()
    }
}

/// A property's value, with what it measures.
struct Reading {
    value: PropertyValue,
    measure: Option<Arc<Measure>>,
}

impl From<PropertyValue> for Reading {
    fn from(value: PropertyValue) -> Self {
        Self { value, measure: None }
    }
}

impl Reading {
    fn text(text: Arc<str>) -> Self {
        PropertyValue::Text(text).into()
    }

    fn named(self, name: Arc<str>) -> Property {
        Property { name, value: self.value, measure: self.measure }
    }
}

struct Set<'a> {
    name: Arc<str>,
    global_id: &'a [u8],
    /// The position, the operation and the record of the panel of a window, if the set describes one.
    panel: Option<([&'a [u8]; 2], Id)>,
    properties: Arc<[Property]>,
}

/// Reads the property sets and quantity sets of one file, and lets elements share equal lists of properties.
pub struct Sets<'a> {
    file: &'a File<'a>,
    gauges: Gauges<'a>,
    pub texts: Texts<'a>,
    /// The names of the properties read so far whose values are sums of money.
    pub monetary: BTreeSet<Arc<str>>,
    by_id: FxHashMap<Id, Option<Arc<Set<'a>>>>,
    /// The lists of properties by the text of their members' records, which exporters repeat for every element.
    by_members: FxHashMap<Vec<&'a str>, Arc<[Property]>>,
    /// The merged lists by the addresses of the two that were merged, which this reader keeps alive.
    merged: FxHashMap<[usize; 2], Arc<[Property]>>,
}

impl<'a> Sets<'a> {
    pub fn new(file: &'a File, gauges: Gauges<'a>) -> Self {
        let (by_id, by_members, merged) = Default::default();
        Self { file, gauges, texts: Texts::default(), monetary: BTreeSet::new(), by_id, by_members, merged }
    }

    /// An element's sets by name, numbered from 2. Sets of one name are merged, and its `own` values win.
    /// The panels of a window stay apart, in the order of their positions.
    pub fn of(&mut self, own: &[Id], of_type: &[Id]) -> Vec<PropertySet> {
        let ranked = own.iter().map(|&id| (0, id)).chain(of_type.iter().map(|&id| (1, id)));
        let mut found: Vec<_> = ranked.filter_map(|(rank, id)| Some((rank, self.set(id)?))).collect();
        if found.iter().any(|(rank, set)| *rank == 0 && set.panel.is_some()) {
            found.retain(|(rank, set)| *rank == 0 || set.panel.is_none());
        }
        found.sort_by_key(|(rank, set)| (set.name.clone(), set.panel, *rank, set.global_id));

        let mut sets = Vec::new();
        for namesakes in found.chunk_by(|(_, a), (_, b)| a.name == b.name) {
            for (alike, count) in namesakes.chunk_by(|(_, a), (_, b)| a.panel == b.panel).zip(1..) {
                let first = &alike[0].1;
                let merge = |so_far, (_, next): &(_, Arc<Set<'a>>)| self.merge(so_far, &next.properties);
                let properties = alike[1..].iter().fold(first.properties.clone(), merge);
                let name =
                    if count == 1 { first.name.clone() } else { self.texts.share(&format!("{} {count}", first.name)) };
                sets.push((name, properties));
            }
        }

        let numbered = (2..).zip(sets);
        numbered
            .map(|(number, (name, properties))| PropertySet { number, name: Some(name), parent: None, properties })
            .collect()
    }

    /// Reads the sets that [`Self::of`] will be asked for.
    pub fn read_ahead(&mut self, ids: impl Iterator<Item = Id>) {
        ids.for_each(|id| _ = self.set(id));
    }

    fn merge(&mut self, first: Arc<[Property]>, second: &Arc<[Property]>) -> Arc<[Property]> {
        let merged = self.merged.entry([first.as_ptr().addr(), second.as_ptr().addr()]);
        merged.or_insert_with(|| by_name(first.iter().chain(second.iter()).cloned().collect())).clone()
    }

    fn set(&mut self, id: Id) -> Option<Arc<Set<'a>>> {
        if let Some(known) = self.by_id.get(&id) {
            return known.clone();
        }
        let set = self.file.entity(id).and_then(|set| self.read_set(&set)).map(Arc::new);
        self.by_id.insert(id, set.clone());
        set
    }

    fn read_set(&mut self, set: &Entity<'a>) -> Option<Set<'a>> {
        let (name, properties) = match set.class {
            IfcType::IfcPropertySet => (self.texts.of(set.at(2)), self.members(set.at(4))),
            IfcType::IfcElementQuantity => (self.texts.of(set.at(2)), self.members(set.at(5))),
            _ => (None, self.predefined(set)),
        };
        let name = name.unwrap_or_else(|| self.texts.share(&set.class_name()));
        let panel = (set.class == IfcType::IfcWindowPanelProperties)
            .then(|| (["PanelPosition", "OperationType"].map(|name| set.get(name).raw), set.id));
        (!properties.is_empty()).then(|| Set { name, global_id: set.at(0).raw, panel, properties })
    }

    fn members(&mut self, list: Value<'a>) -> Arc<[Property]> {
        let key: Vec<_> = list.ids().filter_map(|id| Some(self.file.record(id)?.split_once('=')?.1)).collect();
        if let Some(known) = self.by_members.get(&key) {
            return known.clone();
        }
        let mut properties = Vec::with_capacity(key.len());
        self.collect(list, "", 0, &mut FxHashSet::default(), &mut properties);
        self.by_members.entry(key).or_insert(by_name(properties)).clone()
    }

    /// The members of a complex property get its name and a slash before theirs.
    fn collect(
        &mut self,
        list: Value<'a>,
        prefix: &str,
        depth: usize,
        seen: &mut FxHashSet<Id>,
        to: &mut Vec<Property>,
    ) {
        for member in list.entities() {
            let Some(name) = self.texts.of(member.at(0)) else { continue };
            let name = if prefix.is_empty() { name } else { self.texts.share(&format!("{prefix}/{name}")) };
            let nested = match member.class {
                IfcType::IfcComplexProperty => member.at(3),
                IfcType::IfcPhysicalComplexQuantity => member.at(2),
                _ => {
                    if is_monetary(&member) {
                        self.monetary.insert(name.clone());
                    }
                    to.extend(self.value_of(&member).map(|reading| reading.named(name)));
                    continue;
                }
            };
            if depth < MOST_NESTED_PROPERTIES && seen.insert(member.id) {
                self.collect(nested, &name, depth + 1, seen, to);
            }
        }
    }

    fn value_of(&mut self, property: &Entity<'a>) -> Option<Reading> {
        use IfcType::*;
        let at = |position| property.at(position);
        let measure = match property.class {
            IfcPropertySingleValue => return self.simple(at(2), at(3)),
            IfcPropertyEnumeratedValue | IfcPropertyListValue => {
                let enumeration = at(3).entity().filter(|_| property.class == IfcPropertyEnumeratedValue);
                let unit = enumeration.map_or(at(3), |enumeration| enumeration.at(2));
                let values = at(2).items().filter_map(|item| self.simple(item, unit)).collect();
                return joined(values, ", ");
            }
            IfcPropertyBoundedValue => {
                let end = |position| self.simple(at(position), at(4)).map(|end| end.value.to_string());
                let [lower, upper] = [3, 2].map(end);
                let range = format!("{}…{}", lower.as_deref().unwrap_or(""), upper.as_deref().unwrap_or(""));
                return lower.or(upper).map(|_| Reading::text(range.into())).or_else(|| self.simple(at(5), at(4)));
            }
            IfcPropertyTableValue => {
                let rows = at(2).items().zip(at(3).items()).filter_map(|(key, value)| {
                    joined(vec![self.simple(key, at(5))?, self.simple(value, at(6))?], ": ")
                });
                return joined(rows.collect(), ", ");
            }
            IfcPropertyReferenceValue => return self.texts.of(at(3).entity()?.get("Name")).map(Reading::text),
            IfcQuantityLength => "IFCLENGTHMEASURE",
            IfcQuantityArea => "IFCAREAMEASURE",
            IfcQuantityVolume => "IFCVOLUMEMEASURE",
            IfcQuantityWeight => "IFCMASSMEASURE",
            IfcQuantityTime => "IFCTIMEMEASURE",
            _ => "",
        };
        self.measured(at(3), measure, at(2))
    }

    fn simple(&mut self, typed: Value<'a>, unit: Value) -> Option<Reading> {
        let (measure, value) = typed.untyped();
        match value.raw.first()? {
            b'\'' => self.texts.of(value).map(Reading::text),
            b'.' => match value.choice()? {
                "T" => Some(PropertyValue::Bool(true).into()),
                "F" => Some(PropertyValue::Bool(false).into()),
                "U" | "NOTDEFINED" => None,
                choice => Some(Reading::text(self.texts.share(choice))),
            },
            _ => self.measured(value, measure, unit),
        }
    }

    fn measured(&mut self, value: Value, value_type: &'a str, unit: Value) -> Option<Reading> {
        let number = value.number()?;
        let Gauge { scale, measure } = self.gauges.of(value_type, unit);
        let number = scale.map_or(number, |scale| tidy(number * scale));
        number.is_finite().then_some(Reading { value: PropertyValue::Number(number), measure })
    }

    /// A set whose properties are its attributes, such as `IfcDoorLiningProperties`.
    fn predefined(&mut self, set: &Entity<'a>) -> Arc<[Property]> {
        let properties = set.named().skip(4).filter_map(|(name, value)| {
            let is_ratio = name == "PanelWidth" || name.starts_with("First") || name.starts_with("Second");
            let is_length = !is_ratio && ["Depth", "Thickness", "Offset"].iter().any(|word| name.contains(word));
            let none = set.at(usize::MAX);
            let value =
                if is_length { self.measured(value, "IFCLENGTHMEASURE", none) } else { self.simple(value, none) };
            Some(value?.named(self.texts.share(name)))
        });
        by_name(properties.collect())
    }
}

/// Its value, or its upper or lower bound, is in its third or fourth attribute.
fn is_monetary(property: &Entity) -> bool {
    let mut values = [2, 3].into_iter().map(|position| property.at(position));
    values.any(|value| value.items().next().unwrap_or(value).untyped().0 == "IFCMONETARYMEASURE")
}

/// Sorts properties by name, and keeps the first of each name.
fn by_name(mut properties: Vec<Property>) -> Arc<[Property]> {
    properties.sort_by(|a, b| a.name.cmp(&b.name));
    properties.dedup_by(|later, first| later.name == first.name);
    properties.into()
}

fn joined(mut values: Vec<Reading>, separator: &str) -> Option<Reading> {
    if values.len() <= 1 {
        return values.pop();
    }
    Some(Reading::text(Vec::from_iter(values.iter().map(|one| one.value.to_string())).join(separator).into()))
}
