//! Which of a model's elements are services, and of which kinds.

use bimpub_bimml::{Attributes, Category, Nature, PropertyValue, Role, Tie, property_names};
use rustc_hash::FxHashMap;

use crate::disciplines::services::rules::{self, Rules, plain_words};
use crate::disciplines::services::style::Style;
use crate::facts::register::naming::stated_texts;
use crate::facts::{Fact, ModelFacts, lasting_order};

/// Elements are known by their positions in the model.
pub struct Kinds {
    /// Each with the position of its kind, by their lasting ids.
    pub services: Vec<(usize, usize)>,
    /// The insulation of runs, which is not drawn.
    pub wrappings: Vec<usize>,
}

impl Fact for Kinds {
    fn compute(model: &ModelFacts) -> Self {
        let rules = &model.standard.settings::<Style>().rules;
        let mut known = FxHashMap::default();
        let mut found = Vec::new();
        let mut unknown = Vec::new();

        for (at, placed) in model.elements.iter().enumerate() {
            let element = &*placed.attributes;
            let may_be_one = matches!(
                element.category(),
                Category::Terminal | Category::Proxy | Category::Covering | Category::Other
            );
            let is_thing = matches!(placed.element.role, Role::Placed | Role::Abstract);
            if !may_be_one || !is_thing || element.nature() != Nature::Solid || element.types.is_empty() {
                continue;
            }

            let sort = element.property(&property_names().sort).and_then(PropertyValue::as_text).unwrap_or_default();
            let likeness = (&element.types, sort, names(element, rules));
            let kind = *known.entry(likeness).or_insert_with_key(|(_, sort, words)| {
                rules.kinds.iter().rposition(|kind| kind.suits(element, sort, words))
            });
            unknown.extend((kind.is_none() && element.category() == Category::Covering).then_some(at));
            found.extend(kind.or_else(|| plugged_in(element, rules)).map(|kind| (at, kind)));
        }

        found.sort_by_cached_key(|&(at, _)| lasting_order(&model.elements[at]));
        let wrappings = found.extract_if(.., |(_, kind)| rules.kinds[*kind].role == rules::Role::Wrapping);
        let mut wrappings = Vec::from_iter(wrappings.map(|(at, _)| at));
        wrappings.extend(sleeves(model, &found, unknown));
        Self { wrappings, services: found }
    }
}

/// Those of some coverings that enclose a run or a fitting and share its middle, whatever they are called.
fn sleeves(model: &ModelFacts, services: &[(usize, usize)], mut coverings: Vec<usize>) -> Vec<usize> {
    /// In metres: how far the middles may lie apart, and how far a run may stick out.
    const SLACK: f64 = 0.05;
    /// In metres: a covering that reaches further beyond a run is the building's.
    const THICKEST: f64 = 0.3;
    if coverings.is_empty() {
        return coverings;
    }

    let kinds = &model.standard.settings::<Style>().rules.kinds;
    let conducting = services.iter().filter(|(_, kind)| kinds[*kind].role.conducts());
    let boxes = conducting.map(|&(at, _)| model.elements[at].bounds()).filter(|bounds| !bounds.is_empty());
    let mut boxes = Vec::from_iter(boxes);
    boxes.sort_by(|a, b| a.centre().x.total_cmp(&b.centre().x));

    coverings.retain(|&at| {
        let own = model.elements[at].bounds();
        let first = boxes.partition_point(|run| run.centre().x < own.centre().x - SLACK);
        let mut near = boxes[first..].iter().take_while(|run| run.centre().x <= own.centre().x + SLACK);
        near.any(|run| {
            let margin = (own.size() - run.size()) / 2.0;
            let fits = margin.min_element() > -SLACK && margin.max_element() < THICKEST;
            fits && run.centre().distance(own.centre()) <= SLACK
        })
    });
    coverings
}

/// All that an element is called. The digits of its own name only count it, and would make every element unlike.
fn names(element: &Attributes, rules: &Rules) -> String {
    let names = property_names();
    let own = element.property("Name").map(|name| name.to_string().replace(|letter: char| letter.is_ascii_digit(), ""));
    let of_type = [names.type_name.clone(), names.object_type.clone()];
    let others = [&of_type[..], &rules.properties.name, &rules.properties.description];
    let others = others.into_iter().flat_map(|names| stated_texts(element, names));
    plain_words(&Vec::from_iter(own.into_iter().chain(others)).join(" "))
}

/// A proxy that has ports or a system is plant, whatever it is called.
fn plugged_in(element: &Attributes, rules: &Rules) -> Option<usize> {
    let has_ports = element.exact.as_ref().is_some_and(|exact| !exact.ports.is_empty());
    let is_service = element.category() == Category::Proxy && (has_ports || !element.ties(Tie::System).is_empty());
    rules.kinds.iter().position(|kind| kind.role == rules::Role::Plant).filter(|_| is_service)
}
