//! The network of a services model: its runs, fittings, controls, terminals and plant, joined and each in its system.

pub mod body;
pub mod circuits;
pub mod facing;
pub mod floors;
pub mod insulation;
pub mod joints;
pub mod kinds;
pub mod leads;
pub mod part;
pub mod products;
pub mod routes;
pub mod run;
pub mod stretches;
pub mod systems;
pub mod trades;

use std::collections::BTreeMap;

use bimpub_bimml::{Attributes, Box3, Category, Measure, Placed3, PropertyValue, template};
use glam::DVec3;
use rustc_hash::FxHashSet;

use self::body::Body;
use self::floors::Floor;
use self::insulation::Sleeve;
use self::joints::{Index, Joints};
use self::kinds::Kinds;
use self::part::Part;
use self::products::Product;
use self::run::{Run, Section};
use self::systems::System;
use super::rules::{Medium, Properties, Role};
use super::style::Style;
use crate::facts::register::naming::stated_texts;
use crate::facts::survey::{Survey, Vantage};
use crate::facts::{Fact, ModelFacts, mention};

/// So many bodies in one place at the model's origin have lost their placements.
const FEWEST_STACKED: usize = 3;
/// In metres: how near to the origin they lie.
const AT_ORIGIN: f64 = 0.01;
/// In metres: diameters that differ by less are one.
const SAME_SIZE: f64 = 0.0005;

/// All that is known of a model's services.
pub struct Network {
    /// By their lasting ids.
    pub parts: Vec<Part>,
    /// These two have an entry for each part.
    pub joints: Joints,
    pub products: Vec<Product>,
    /// The marks that products have been given, by the keys that pin them.
    pub assigned_marks: BTreeMap<String, String>,
    pub systems: Vec<System>,
    /// From the lowest up. There is at least one.
    pub floors: Vec<Floor>,
    /// The positions among the model's elements of those that are stacked at its origin, and so are no parts.
    pub stacked: Vec<usize>,
    /// The positions of the parts that lie so far from the rest that the drawings leave them out.
    pub strays: Vec<usize>,
    /// Those of the parts that the model puts in no system, though they carry something.
    pub unassigned: Vec<usize>,
    /// Those of the runs that are bends or transitions, and so count as fittings.
    pub shaped: Vec<usize>,
    pub sleeves: Vec<Sleeve>,
    /// The positions among the model's elements of the bodies of insulation that are no sleeves.
    pub other_wrappings: Vec<usize>,
    /// Everything from above, square with the sheet. Absent where nothing has a shape.
    pub from_above: Option<Vantage>,
    /// Whether there is a building to draw the services on.
    pub has_building: bool,
    /// The boxes of that building's walls.
    pub walls: Vec<Box3>,
}

impl Fact for Network {
    fn compute(model: &ModelFacts) -> Self {
        let standard = &*model.standard;
        let style = standard.settings::<Style>();
        let rules = &style.rules;
        let metres = model.model.units.metres();

        let stacked = stacked_at_origin(model);
        let placed = model.fact::<Kinds>().services.iter().filter(|(at, _)| stacked.binary_search(at).is_err());
        let (elements, mut parts): (Vec<_>, Vec<_>) =
            placed.map(|&(at, kind)| (&model.elements[at], part_of(&model.elements[at], kind, model))).unzip();

        // What lies far away is still counted, but has no place in any view.
        let survey = Survey::with_background(model, None).ok();
        let far = FxHashSet::from_iter(survey.iter().flat_map(|survey| &survey.strays).map(|part| &part.id));
        let strays = Vec::from_iter((0..parts.len()).filter(|&at| far.contains(&parts[at].id)));
        strays.iter().for_each(|&at| parts[at].body = None);

        let mut systems = systems::stated_systems(&mut parts, &elements, rules);
        let lacks_system = |part: &Part| part.systems.is_empty() && part.medium != Some(Medium::Cable);
        let unassigned = Vec::from_iter((0..parts.len()).filter(|&at| lacks_system(&parts[at])));

        let index = Index::of(&parts);
        joints::turn_stubs(&mut parts, &elements, &index);
        let states_length = |one: &Placed3| stated_length(&one.attributes, &rules.properties.length).is_some();
        let shaped = stretches::measure_stretches(&mut parts, &elements, &index, states_length);
        let joints = joints::join(&parts, &elements, &index, metres);
        systems::spread_systems(&mut parts, &joints, &mut systems);
        systems::describe_systems(&mut systems, &parts, style, &standard.language);
        for part in parts.iter_mut().filter(|part| part.role.conducts() && part.medium.is_none()) {
            let of_system = part.system().map(|system| rules.services[systems[system].service].medium);
            part.medium = of_system.or_else(|| medium_by_form(part));
        }
        trades::assign_trades(&mut parts, &systems, rules);
        circuits::pair_returns(&mut systems, &parts, &joints, rules);
        stretches::count_as_fittings(&mut parts, &shaped, rules);
        let (sleeves, other_wrappings) = insulate(&mut parts, &elements, &index, model);

        let floors = floors::floors_of(model, survey.as_ref(), &parts);
        floors::assign_floors(&mut parts, &elements, &floors);
        leads::lead(&mut parts, &joints, &elements, metres);
        routes::trace_routes(&mut parts, &joints);
        facing::face_rooms(&mut parts, &elements, model, rules);

        let product = |at: usize| {
            let runs = joints[at].iter().filter_map(|joint| Some(parts[joint.other].run_near(joint.at)?.section));
            Product::of(&parts[at], runs, &elements[at].attributes, rules)
        };
        let mut products = Vec::from_iter((0..parts.len()).map(product));
        products::settle_sizes(&mut products);
        let assigned_marks = products::assign_marks(&mut parts, &products, &elements, standard, rules);
        name_circuits(&mut parts, &systems, style);

        let is_built = |survey: &Survey| survey.parts().iter().any(|part| part.attributes.category().is_fabric());
        let walls = survey.iter().flat_map(Survey::parts).filter(|part| part.attributes.category() == Category::Wall);
        Self {
            from_above: survey.as_ref().map(Survey::roof),
            walls: walls.map(|wall| wall.in_model).collect(),
            has_building: survey.as_ref().is_some_and(is_built),
            parts,
            joints,
            products,
            assigned_marks,
            systems,
            floors,
            stacked,
            strays,
            unassigned,
            shaped,
            sleeves,
            other_wrappings,
        }
    }
}

impl Network {
    /// The parts that drawings show, each with its body.
    pub fn shown(&self) -> impl Iterator<Item = (&Part, &Body)> {
        self.parts.iter().filter_map(|part| Some((part, part.body.as_ref()?)))
    }
}

/// A part as its element alone tells of it.
fn part_of(placed: &Placed3, kind: usize, model: &ModelFacts) -> Part {
    let style = model.standard.settings::<Style>();
    let names = &style.rules.properties;
    let role = style.rules.kinds[kind].role;
    let element = &*placed.attributes;

    let body = Body::of(placed);
    let run = (role == Role::Run && body.is_some()).then(|| Run::of(placed, model.model.units.metres())).flatten();
    let run = run.map(|run| Run { section: as_stated(run.section, element, names), ..run });
    let stated_section = || stated_length(element, &names.diameter).filter(|_| role == Role::Run).map(Section::round);

    let circuit = stated_texts(element, &names.circuit).find(|circuit| products::says_something(circuit));
    let circuit = circuit.map(|circuit| template::fill_from(&style.words.circuit, &[("Circuit", &circuit)]));
    let flows = names.flow.iter().filter_map(|name| element.find(name));
    let mut flows = flows.filter(|flow| matches!(flow.value, PropertyValue::Number(number) if number > 0.0));
    let is_air = style.rules.kinds[kind].medium == Some(Medium::Duct);

    Part {
        id: placed.element.id.clone(),
        about: mention(placed),
        kind,
        role,
        medium: style.rules.kinds[kind].medium,
        section: run.as_ref().map(|run| run.section).or_else(stated_section),
        hub: body.as_ref().map_or(DVec3::ZERO, |body| body.centre),
        body,
        run,
        stretches: Vec::new(),
        insulation: None,
        leads: Vec::new(),
        way: None,
        knows_flow: false,
        inlets: Vec::new(),
        systems: Vec::new(),
        trades: Vec::new(),
        floors: [0, 0],
        route: String::new(),
        riser: None,
        mark: String::new(),
        duty: circuit.or_else(|| flows.find_map(|flow| model.standard.captions.amount(flow)).filter(|_| is_air)),
    }
}

/// The sleeves that have bodies, and then those that the other runs state. Also returns the positions among the
/// model's elements of the bodies of insulation that are no sleeves.
fn insulate(parts: &mut [Part], elements: &[&Placed3], index: &Index, model: &ModelFacts) -> (Vec<Sleeve>, Vec<usize>) {
    let names = &model.standard.settings::<Style>().rules.properties;
    let stated = |element: &Placed3| stated_length(&element.attributes, &names.insulation);
    let mut sleeves = Vec::new();
    let mut others = Vec::new();

    for &at in &model.fact::<Kinds>().wrappings {
        let wrapping = &model.elements[at];
        match Sleeve::measured(wrapping, stated(wrapping), parts, index) {
            Some(sleeve) => sleeves.push(sleeve),
            None => others.push(at),
        }
    }

    let sleeved = FxHashSet::from_iter(sleeves.iter().map(|sleeve| sleeve.run));
    for (at, part) in parts.iter().enumerate().filter(|(at, _)| !sleeved.contains(at)) {
        let Some(run) = &part.run else { continue };
        let Some(thickness) = stated(elements[at]) else { continue };
        let name = stated_texts(&elements[at].attributes, &names.insulation_name).next().unwrap_or_default();
        sleeves.push(Sleeve { run: at, name, thickness, length: run.length, about: part.about.clone() });
    }

    for sleeve in &sleeves {
        let thickest = &mut parts[sleeve.run].insulation;
        *thickest = (*thickest).max(Some(sleeve.tenths()));
    }
    (sleeves, others)
}

/// Some programs draw a pipe at its nominal size, and state the true one.
fn as_stated(drawn: Section, element: &Attributes, names: &Properties) -> Section {
    let is_likely = |outer: &f64| (drawn.width + SAME_SIZE..2.0 * drawn.width).contains(outer);
    let Some(outer) = stated_length(element, &names.outer_diameter).filter(|outer| drawn.is_round && is_likely(outer))
    else {
        return drawn;
    };
    let inner = stated_length(element, &names.inner_diameter).filter(|inner| *inner < outer);
    Section { wall: inner.map(|inner| (outer - inner) / 2.0), ..Section::round(outer) }
}

/// The first of the properties that is a length above zero, in metres.
pub fn stated_length(element: &Attributes, names: &[String]) -> Option<f64> {
    let found = names.iter().flat_map(|name| element.sets.iter().filter_map(|set| set.find(name)));
    let mut lengths =
        found.filter(|property| property.measure.as_ref().is_some_and(|one| &*one.kind == Measure::LENGTH));
    lengths.find_map(|property| match property.value {
        PropertyValue::Number(length) if length > 0.0 && length.is_finite() => Some(length),
        _ => None,
    })
}

/// A run that says no more of itself is a pipe if it is round.
fn medium_by_form(part: &Part) -> Option<Medium> {
    let is_round = part.section.is_some_and(|section| section.is_round);
    (part.role == Role::Run).then_some(if is_round { Medium::Pipe } else { Medium::Duct })
}

/// A wired terminal whose system is a circuit is labelled with that.
fn name_circuits(parts: &mut [Part], systems: &[System], style: &Style) {
    for part in parts.iter_mut().filter(|part| part.role == Role::Terminal && part.medium == Some(Medium::Cable)) {
        let circuit = part.system().map(|system| &systems[system]).filter(|own| !own.has_runs && own.code == own.name);
        let words = circuit.map(|circuit| match circuit.code.contains(char::is_alphabetic) {
            true => circuit.code.clone(),
            false => template::fill_from(&style.words.circuit, &[("Circuit", &circuit.code)]),
        });
        part.duty = part.duty.take().or(words);
    }
}

/// The positions of the services that lie at the model's origin with others of their kind, ascending.
fn stacked_at_origin(model: &ModelFacts) -> Vec<usize> {
    let mut piles = BTreeMap::<usize, Vec<usize>>::new();
    let rules = &model.standard.settings::<Style>().rules;
    for &(at, kind) in model.fact::<Kinds>().services.iter().filter(|(_, kind)| rules.kinds[*kind].role.is_equipment())
    {
        let reach = model.elements[at].bounds().grown(AT_ORIGIN);
        if reach.min.cmple(DVec3::ZERO).all() && reach.max.cmpge(DVec3::ZERO).all() {
            piles.entry(kind).or_default().push(at);
        }
    }

    let mut stacked = Vec::from_iter(piles.into_values().filter(|pile| pile.len() >= FEWEST_STACKED).flatten());
    stacked.sort_unstable();
    stacked
}
