//! Which parts are one product, and their marks.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::memo::Key;
use bimpub_bimml::{Attributes, Placed3};

use super::part::Part;
use super::run::{Rank, Section};
use crate::disciplines::services::rules::{Role, Rules};
use crate::facts::register::naming::{Naming, stated_amount, stated_texts, type_name};
use crate::facts::register::natural_order;
use crate::standard::Standard;

/// Of a digest, in a key.
const DIGITS: usize = 6;
/// In millimetres: overall sizes that differ by no more are one, as those of a body that stands a little askew do.
const SAME_SIZE: i64 = 5;

/// What a part is bought as.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Product {
    pub role: Role,
    pub kind: usize,
    pub name: String,
    /// The [`Section::rank`] of a run, or of the run that a fitting or a control is in.
    pub bore: Option<Rank>,
    /// Those of the other runs at a reducing fitting, from the largest.
    pub smaller_bores: Vec<Rank>,
    /// The overall size in millimetres, for the kinds that come in sizes.
    pub size: Option<[i64; 3]>,
    pub description: String,
    pub model: String,
    pub article: String,
    pub maker: String,
    /// In grams.
    pub mass: Option<i64>,
}

impl Product {
    /// `runs` has the sections of the runs that are joined to the part.
    pub fn of(part: &Part, runs: impl Iterator<Item = Section>, element: &Attributes, rules: &Rules) -> Self {
        let names = &rules.properties;
        let text =
            |names: &[String]| stated_texts(element, names).find(|text| says_something(text)).unwrap_or_default();
        let text = |names: &[String]| Vec::from_iter(text(names).split_whitespace()).join(" ");
        let name = Some(text(&names.name)).filter(|name| !name.is_empty()).unwrap_or_else(|| type_name(element));
        let unless_in_name = |text: String| if name.contains(&text) { String::new() } else { text };
        let body = part.body.as_ref().filter(|_| rules.kinds[part.kind].is_sized);
        let size = body.map(|body| [body.size.x.max(body.size.y), body.size.x.min(body.size.y), body.size.z]);
        let mass = names.mass.iter().find_map(|name| stated_amount(element, name)).filter(|_| part.role != Role::Run);

        let bore = part.section.filter(|_| part.role.conducts()).map(Section::rank);
        let mut others = BTreeSet::from_iter(runs.map(|section| section.outside().rank()));
        others.retain(|&other| part.role == Role::Fitting && bore.is_some_and(|own| own != other));

        Self {
            role: part.role,
            kind: part.kind,
            bore,
            smaller_bores: others.into_iter().rev().collect(),
            size: size.map(|sides| sides.map(|side| (side * 1e3).round() as i64)),
            description: unless_in_name(text(&names.description)),
            model: unless_in_name(text(&names.model)),
            article: text(&names.article),
            maker: text(&names.maker),
            mass: mass.map(|kilograms| (kilograms * 1e3).round() as i64),
            name,
        }
    }

    /// What pins its mark: its kind and its name, and a digest of all else that tells it from others.
    fn key(&self, rules: &Rules) -> String {
        let Self { name, bore, size, description, model, article, maker, mass, .. } = self;
        let rest = Key::of(&(bore, size, description, model, article, maker, mass)).to_string();
        format!("{}:{name} {}", rules.kinds[self.kind].key, &rest[..DIGITS])
    }

    /// As schedules list them: by kind and name, rising by size.
    pub fn order(&self, other: &Self) -> Ordering {
        let by_kind = (self.role, self.kind).cmp(&(other.role, other.kind));
        by_kind.then_with(|| natural_order(&self.name, &other.name)).then_with(|| self.cmp(other))
    }
}

/// Gives the products that differ only by a little in their overall sizes the commonest of those.
pub fn settle_sizes(products: &mut [Product]) {
    let mut families = BTreeMap::<Product, BTreeMap<[i64; 3], Vec<usize>>>::new();
    for (at, product) in products.iter().enumerate() {
        let Some(size) = product.size else { continue };
        families.entry(Product { size: None, ..product.clone() }).or_default().entry(size).or_default().push(at);
    }

    for sizes in families.into_values() {
        let mut sizes = Vec::from_iter(sizes);
        sizes.sort_by_key(|(_, members)| std::cmp::Reverse(members.len()));
        let mut settled = Vec::<[i64; 3]>::new();
        for (size, members) in sizes {
            let is_near = |other: &[i64; 3]| other.iter().zip(size).all(|(a, b)| (a - b).abs() <= SAME_SIZE);
            match settled.iter().copied().find(is_near) {
                Some(common) => members.iter().for_each(|&at| products[at].size = Some(common)),
                None => settled.push(size),
            }
        }
    }
}

/// Templates fill the fields that nobody has filled with such words.
pub fn says_something(text: &str) -> bool {
    text.contains(char::is_alphanumeric)
        && !["n/a", "none", "unset", "<unnamed>", "<без имени>"].contains(&text.to_lowercase().as_str())
}

/// Equipment keeps the mark that the model gives it, and else gets that of its product. Returns those, by the
/// keys that pin them.
pub fn assign_marks(
    parts: &mut [Part],
    products: &[Product],
    elements: &[&Placed3],
    standard: &Standard,
    rules: &Rules,
) -> BTreeMap<String, String> {
    let naming = standard.settings::<Naming>();
    let mut unmarked = BTreeMap::<&Product, Vec<usize>>::new();

    for (at, part) in parts.iter_mut().enumerate().filter(|(_, part)| part.role.is_equipment()) {
        let element = &elements[at].attributes;

        // A bare number is only Revit's count of its elements.
        let likely = naming.likely_mark(element).filter(|_| part.role == Role::Plant);
        let mut stated = [naming.stated_mark(element), naming.type_mark(element), likely].into_iter().flatten();
        match stated.find(|mark| mark.contains(char::is_alphabetic) && *mark != products[at].model) {
            Some(mark) => part.mark = mark,
            None => unmarked.entry(&products[at]).or_default().push(at),
        }
    }

    let mut taken = BTreeSet::from_iter(parts.iter().map(|part| part.mark.clone()));
    let mut counts = BTreeMap::<&str, usize>::new();
    let mut unmarked = Vec::from_iter(unmarked);
    unmarked.sort_by(|a, b| a.0.order(b.0));

    taken.extend(naming.pins.values().cloned());
    let mut assigned = BTreeMap::new();
    for (product, members) in unmarked {
        let key = product.key(rules);
        let stem = rules.kinds[product.kind].mark.get(&standard.language);
        let count = counts.entry(stem).or_default();
        let next_free = || loop {
            *count += 1;
            let mark = format!("{stem}{count}");
            if taken.insert(mark.clone()) {
                break mark;
            }
        };

        let mark = naming.pins.get(&key).cloned().unwrap_or_else(next_free);
        members.iter().for_each(|&at| parts[at].mark.clone_from(&mark));
        assigned.insert(key, mark);
    }
    assigned
}
