//! Which systems there are, what they carry and what drawings call them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use bimpub_bimml::{Attributes, Colour, Placed3, Tie};
use bimpub_geom::DisjointSets;
use serde::Serialize;

use super::part::{Joint, Part};
use crate::disciplines::services::rules::{Medium, Role, Rules, Service, plain_words};
use crate::disciplines::services::style::Style;
use crate::draw::annotation::keys::Keys;
use crate::facts::register::naming::stated_texts;
use crate::facts::register::natural_order;

/// Fewer runs than this that hang together make no system.
const FEWEST_RUNS: usize = 3;
/// The colours that further systems of one service take a share of theirs from, and that share.
const TINGES: [[u8; 3]; 5] = [[0, 0, 0], [255, 0, 255], [0, 200, 60], [255, 140, 0], [0, 170, 255]];
const TINGE: f64 = 0.45;

/// Parts that carry one thing together.
#[derive(Serialize)]
pub struct System {
    /// As the model states it. One that is made of parts that hang together has its code for a name.
    pub name: String,
    /// What views know it by: its name, numbered if another has that too.
    pub key: String,
    /// What labels call it.
    pub code: String,
    /// Its position in the rules.
    pub service: usize,
    pub colour: Colour,
    is_guessed: bool,
    /// Whether any run of it has a shape. A circuit seldom has.
    pub has_runs: bool,
    /// For a return, the position of the system whose water it brings back.
    pub flow: Option<usize>,
    /// What the model says that it is.
    #[serde(skip)]
    sort: String,
}

impl System {
    fn new(name: String, sort: String) -> Self {
        let is_guessed = name.is_empty();
        Self {
            name,
            key: String::new(),
            code: String::new(),
            service: 0,
            colour: Colour::BLACK,
            is_guessed,
            has_runs: false,
            flow: None,
            sort,
        }
    }
}

/// The systems that the model states, by name. Each part is told its own.
pub fn stated_systems(parts: &mut [Part], elements: &[&Placed3], rules: &Rules) -> Vec<System> {
    let stated = Vec::from_iter(elements.iter().map(|element| stated_for(&element.attributes, rules)));

    // Under ГОСТ «В1» is both a duct and a pipe, so a name stands for a system of each medium that has runs.
    let mut media = BTreeMap::<&str, BTreeSet<Medium>>::new();
    for (part, own) in parts.iter().zip(&stated).filter(|(part, _)| part.role == Role::Run) {
        own.iter().for_each(|(name, _)| media.entry(name).or_default().extend(part.medium));
    }
    let medium_in = |name: &str, part: &Part| {
        let media = media.get(name)?;
        part.medium.filter(|own| media.contains(own)).or(media.first().copied())
    };

    let mut known = BTreeMap::<(&str, Option<Medium>), (usize, &str)>::new();
    for (part, own) in parts.iter().zip(&stated) {
        for (name, sort) in own {
            let (count, known_sort) = known.entry((name, medium_in(name, part))).or_default();
            *count += 1;
            if known_sort.is_empty() {
                *known_sort = sort;
            }
        }
    }
    let mut keys = Vec::from_iter(known.keys().copied());
    keys.sort_by(|a, b| natural_order(a.0, b.0));
    let positions = BTreeMap::from_iter(keys.iter().copied().zip(0..));

    for (part, own) in parts.iter_mut().zip(&stated) {
        // The smallest is the part's own, and the others hold that one.
        part.systems = own.iter().map(|(name, _)| positions[&(name.as_str(), medium_in(name, part))]).collect();
        part.systems.sort_by_key(|&system| (known[&keys[system]].0, system));
        part.systems.dedup();
        if part.role.conducts() {
            part.systems.truncate(1);
        }
    }
    keys.into_iter().map(|key| System::new(key.0.to_owned(), known[&key].1.to_owned())).collect()
}

/// The name and the type of each system of an element: those that it is a member of, else those in its properties.
fn stated_for(element: &Attributes, rules: &Rules) -> Vec<(String, String)> {
    let own_sort = || stated_texts(element, &rules.properties.system_type).next().unwrap_or_default();
    let sorts = element.ties(Tie::SystemType);
    let with_sort = |(at, name): (usize, String)| {
        let sort = sorts.get(at).filter(|sort| !sort.is_empty()).cloned().unwrap_or_else(own_sort);
        let name = Vec::from_iter(name.split_whitespace()).join(" ");
        (if name.is_empty() { sort.clone() } else { name }, sort)
    };

    let mut names = element.ties(Tie::System);
    if names.is_empty() {
        // Revit lists the systems of equipment with commas between.
        let listed = stated_texts(element, &rules.properties.system).next().unwrap_or_default();
        names = listed.split(',').map(String::from).collect();
    }
    let mut found = Vec::from_iter(names.into_iter().enumerate().map(with_sort));
    found.retain(|(name, _)| !name.is_empty());
    found
}

/// Gives the parts that have no system those of their neighbours, and makes systems of the rest that hang together.
pub fn spread_systems(parts: &mut [Part], joints: &[Vec<Joint>], systems: &mut Vec<System>) {
    // Some programs put the valves at radiators in a system of their own, which has nothing to draw them on.
    let with_runs = BTreeSet::from_iter(parts.iter().filter(|part| part.role == Role::Run).filter_map(Part::system));
    for (part, _) in parts.iter_mut().zip(joints).filter(|(part, joints)| part.role.conducts() && !joints.is_empty()) {
        part.systems.retain(|system| with_runs.contains(system));
    }

    let mut waiting = VecDeque::from_iter((0..parts.len()).filter(|&at| parts[at].role.conducts()));
    waiting.retain(|&at| !parts[at].systems.is_empty());
    while let Some(at) = waiting.pop_front() {
        for &Joint { other, .. } in &joints[at] {
            if parts[other].role.conducts() && parts[other].systems.is_empty() {
                parts[other].systems = parts[at].systems.clone();
                waiting.push_back(other);
            }
        }
    }

    for members in clusters(parts, joints) {
        members.iter().for_each(|&at| parts[at].systems = vec![systems.len()]);
        systems.push(System::new(String::new(), String::new()));
    }

    // Equipment is in the system of each run that ends at it.
    for (at, joints) in joints.iter().enumerate() {
        let neighbours = joints.iter().map(|joint| &parts[joint.other]).filter(|other| other.role.conducts());
        let mut met = BTreeSet::from_iter(neighbours.filter_map(Part::system));
        met.retain(|system| !parts[at].role.conducts() && !parts[at].systems.contains(system));
        parts[at].systems.extend(met);
    }
}

/// The runs, fittings and controls of no system that hang together, from the largest such set. A terminal unit in a
/// duct does not part them.
fn clusters(parts: &[Part], joints: &[Vec<Joint>]) -> Vec<Vec<usize>> {
    let is_free = |at: usize| parts[at].role.conducts() && parts[at].systems.is_empty();
    let mut sets = DisjointSets::of(parts.len());
    for (at, joints) in joints.iter().enumerate() {
        let is_unit = parts[at].role == Role::Terminal;
        let passes = |other: &usize| is_free(*other) && (!is_unit || parts[*other].medium == Some(Medium::Duct));
        for other in joints.iter().map(|joint| joint.other).filter(passes).filter(|_| is_free(at) || is_unit) {
            sets.join(at, other);
        }
    }

    let mut clusters = BTreeMap::<usize, Vec<usize>>::new();
    for at in (0..parts.len()).filter(|&at| is_free(at)) {
        clusters.entry(sets.leader(at)).or_default().push(at);
    }
    let mut clusters = Vec::from_iter(clusters.into_values());
    clusters.retain(|members| members.iter().filter(|&&at| parts[at].role == Role::Run).count() >= FEWEST_RUNS);
    clusters.sort_by_key(|members| std::cmp::Reverse(members.len()));
    clusters
}

/// Gives each system its service, its code and its colour.
pub fn describe_systems(systems: &mut [System], parts: &[Part], style: &Style, language: &str) {
    let rules = &style.rules;
    let mut members = vec![Vec::new(); systems.len()];
    for part in parts {
        part.systems.iter().for_each(|&system| members[system].push(part));
    }
    for (system, members) in systems.iter_mut().zip(&members) {
        system.has_runs = members.iter().any(|part| part.role == Role::Run && part.body.is_some());
        system.service = service_of(system, members, rules);
    }

    let is_code = |name: &str| name.chars().count() <= style.look.longest_code && name.contains(char::is_alphanumeric);
    let mut taken = BTreeSet::from_iter(systems.iter().map(|system| system.name.clone()).filter(|name| is_code(name)));
    for (at, service) in rules.services.iter().enumerate() {
        let mut own = Vec::from_iter(systems.iter_mut().filter(|system| system.service == at));
        own.sort_by_key(|system| !system.has_runs);
        let is_only = own.iter().filter(|system| system.has_runs).count() == 1;

        for (count, system) in own.into_iter().enumerate() {
            system.colour = tinged(service.colour, count);
            system.code = match is_code(&system.name) {
                true => system.name.clone(),
                false => free_code(service, language, is_only, &mut taken),
            };
            if system.is_guessed {
                system.name.clone_from(&system.code);
            }
        }
    }

    let mut keys = Keys::default();
    systems.iter_mut().for_each(|system| system.key = keys.free(system.name.clone()));
}

/// A stated type narrows the choice, and the name decides within it. Failing both, the equipment tells.
fn service_of(system: &System, members: &[&Part], rules: &Rules) -> usize {
    let carriers = members.iter().filter(|part| part.role.conducts()).filter_map(|part| part.medium);
    let medium = commonest(carriers).or_else(|| commonest(members.iter().filter_map(|part| part.medium)));
    let words = plain_words(&format!("{} {}", system.name, system.sort));

    let services = || rules.services.iter().enumerate().filter(|(_, own)| medium.is_none_or(|one| one == own.medium));
    let has_type = |service: &Service| service.types.iter().any(|sort| sort.eq_ignore_ascii_case(&system.sort));
    let is_named = |service: &Service| service.words.as_ref().is_some_and(|pattern| pattern.is_match(&words));

    let by_both = services().rfind(|(_, service)| has_type(service) && is_named(service));
    let by_type = || services().find(|(_, service)| has_type(service));
    let by_name = || services().rfind(|(_, service)| is_named(service));
    let by_equipment = || {
        let trade = commonest(members.iter().filter_map(|part| rules.kinds[part.kind].trade))?;
        services().find(|(at, _)| *at == rules.trades[trade].service)
    };
    let found = by_both.or_else(by_type).or_else(by_name).or_else(by_equipment);
    found.map_or_else(|| rules.plain_service(medium.unwrap_or(Medium::Pipe)), |(at, _)| at)
}

/// Of those that are as common as any, the last in order.
pub fn commonest<T: Ord>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut counts = BTreeMap::<T, usize>::new();
    values.for_each(|value| *counts.entry(value).or_default() += 1);
    counts.into_iter().max_by_key(|(_, count)| *count).map(|(value, _)| value)
}

/// The code of a service with the first number that is free. The only system of a kind of pipe needs none.
fn free_code(service: &Service, language: &str, is_only: bool, taken: &mut BTreeSet<String>) -> String {
    let stem = service.code.get(language);
    let dot = if stem.ends_with(|letter: char| letter.is_ascii_digit()) { "." } else { "" };
    let bare = (is_only && service.medium == Medium::Pipe).then(|| stem.to_owned());
    let mut codes = bare.into_iter().chain((1..=taken.len() + 1).map(|number| format!("{stem}{dot}{number}")));

    let code = codes.find(|code| !taken.contains(code)).unwrap_or_default();
    taken.insert(code.clone());
    code
}

/// The colour of a service's system that has so many before it.
fn tinged(colour: Colour, count: usize) -> Colour {
    let Some(tinge) = (count % (TINGES.len() + 1)).checked_sub(1).map(|at| TINGES[at]) else { return colour };
    let mixed = |at: usize| (f64::from(colour.channels()[at]) * (1.0 - TINGE) + f64::from(tinge[at]) * TINGE) as u8;
    Colour::rgba([mixed(0), mixed(1), mixed(2), u8::MAX])
}
