//! What opens a set of services: its name, the standards that it relies on, the legend and the notes.

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::template::fill_from;
use bimpub_bimml::{Colour, LineType, Pen, Primitive2};
use kurbo::{Affine, Point, Rect, Vec2};

use super::draw::shapes::{RISER_RADIUS, break_pen, fall_arrow, symbol_name};
use super::items::listed;
use super::network::Network;
use super::network::systems::System;
use super::rules::{MIXED_SET, Medium, Role};
use super::style::Style;
use crate::drafting::Drafting;
use crate::draw::ink::{circle, line, rectangle, stroked};
use crate::draw::panel::{Panel, Sample};
use crate::standard::set_style::{SetName, SetStyle};

/// Half the length of a sample of a line, and half the width of one of a duct, in millimetres.
const HALF_LINE: f64 = 10.0;
const HALF_DUCT: f64 = 1.5;
/// With more systems than this, the legend has a row for each service.
const MOST_SYSTEMS: usize = 16;

/// The keys of the sets that the network's trades belong to.
fn sets<'s>(style: &'s Style, network: &Network) -> BTreeSet<&'s str> {
    let trades = network.shown().flat_map(|(part, _)| &part.trades);
    trades.map(|&trade| style.rules.trades[trade].set.as_str()).collect()
}

/// The key of the set that the whole network makes.
pub fn set_key<'s>(style: &'s Style, network: &Network) -> &'s str {
    match Vec::from_iter(sets(style, network))[..] {
        [only] => only,
        _ => MIXED_SET,
    }
}

pub fn set_name(drafting: &Drafting, network: &Network) -> SetName {
    let style = drafting.settings::<Style>();
    let words = style.rules.sets.get(set_key(style, network));
    SetName {
        mark: words.map_or("", |words| words.mark.get(&drafting.language)).to_owned(),
        title: words.map_or("", |words| words.title.get(&drafting.language)).to_owned(),
    }
}

/// The designation and the title of each standard that the drawings follow.
pub fn referenced(drafting: &Drafting, network: &Network) -> Vec<[String; 2]> {
    let style = drafting.settings::<Style>();
    let keys = sets(style, network).into_iter().chain([MIXED_SET]);
    let mut documents = Vec::from_iter(keys.filter_map(|key| style.look.referenced.get(key)).flatten().cloned());
    documents.sort();
    documents.dedup();
    documents
}

/// The legend of what the drawings use, and the notes. `has_breaks` is whether any diagram is drawn apart.
pub fn panels(drafting: &Drafting, network: &Network, has_breaks: bool) -> Vec<Panel> {
    let titles = &drafting.settings::<SetStyle>().words;
    let samples = [lines(drafting, network), signs(drafting, network, has_breaks), symbols(drafting, network)];
    let samples = Vec::from_iter(samples.into_iter().flatten());

    let words = &drafting.settings::<Style>().words;
    let has_runs = network.shown().any(|(part, _)| part.role == Role::Run);
    let has_wiring = network.shown().any(|(part, _)| part.role.is_equipment() && part.medium == Some(Medium::Cable));
    let lists = [(&words.notes, true), (&words.run_notes, has_runs), (&words.wiring_notes, has_wiring)];
    let notes = lists.into_iter().filter(|(_, applies)| *applies).flat_map(|(notes, _)| notes);
    let notes = Vec::from_iter(notes.map(|note| fill_from(note, &[("Zero", &drafting.captions.level(0.0))])));

    let legend = (!samples.is_empty()).then(|| Panel::legend(drafting, &titles.legend_title, &samples));
    let notes = (!notes.is_empty()).then(|| Panel::notes(drafting, &titles.notes_title, &notes));
    legend.into_iter().chain(notes).collect()
}

fn lines(drafting: &Drafting, network: &Network) -> Vec<Sample> {
    let Style { rules, look, .. } = drafting.settings();
    let mut systems = Vec::from_iter(network.systems.iter().filter(|system| system.has_runs));
    systems.sort_by_key(|system| system.service);
    let are_many = systems.len() > MOST_SYSTEMS;

    let sample = |alike: &[&System]| {
        let service = &rules.services[alike[0].service];
        let pen = |width| Pen { colour: alike[0].colour, line_type: service.line_type(), width };
        let drawing = match service.medium {
            Medium::Pipe => level_line(pen(look.run_pen)),
            _ => rectangle(pen(look.outline_pen), None, Rect::new(-HALF_LINE, -HALF_DUCT, HALF_LINE, HALF_DUCT)),
        };

        let codes = listed(alike.iter().map(|system| &*system.code));
        let name =
            if alike.len() == 1 && alike[0].name != codes { format!(" ({})", alike[0].name) } else { String::new() };
        Sample { drawing: vec![drawing], words: format!("{codes} – {}{name}", service.title.get(&drafting.language)) }
    };
    systems.chunk_by(|a, b| are_many && a.service == b.service).map(sample).collect()
}

fn level_line(pen: Pen) -> Primitive2 {
    line(pen, [Point::new(-HALF_LINE, 0.0), Point::new(HALF_LINE, 0.0)])
}

fn signs(drafting: &Drafting, network: &Network, has_breaks: bool) -> Vec<Sample> {
    let Style { look, words, .. } = drafting.settings();
    let runs = || network.shown().filter_map(|(part, _)| Some((part.medium?, part.run.as_ref()?)));
    let pen = Pen::solid(look.outline_pen);
    let mut samples = Vec::new();

    if runs().any(|(medium, run)| medium == Medium::Pipe && run.is_upright()) {
        let centre = Point::new(HALF_LINE / 2.0, 0.0);
        let pipe = line(Pen::solid(look.run_pen), [Point::new(-HALF_LINE, 0.0), centre - (RISER_RADIUS, 0.0)]);
        samples
            .push(Sample { drawing: vec![pipe, circle(pen, centre, RISER_RADIUS)], words: words.legend_riser.clone() });
    }
    if runs().any(|(_, run)| run.slope().is_some()) {
        let arrow = stroked(fall_arrow(Point::ZERO, Vec2::new(1.0, 0.0)), pen);
        let drawing = vec![level_line(Pen::solid(look.run_pen)), arrow];
        samples.push(Sample { drawing, words: words.legend_slope.clone() });
    }
    if runs().any(|(medium, _)| medium == Medium::Duct) {
        let drawing = vec![level_line(Pen { line_type: LineType::Dotted, ..pen })];
        samples.push(Sample { drawing, words: words.legend_hidden.clone() });
    }
    if has_breaks {
        let piece = |pen, from: f64, to: f64| line(pen, [from, to].map(|share| Point::new(share * HALF_LINE, 0.0)));
        let run = Pen::solid(look.run_pen);
        let drawing =
            vec![piece(run, -1.0, -0.5), piece(break_pen(look, Colour::BLACK), -0.5, 0.5), piece(run, 0.5, 1.0)];
        samples.push(Sample { drawing, words: words.legend_break.clone() });
    }
    samples
}

/// Each symbol that a plan or a diagram has, with the kinds that it stands for.
fn symbols(drafting: &Drafting, network: &Network) -> Vec<Sample> {
    let Style { rules, symbols, words, .. } = drafting.settings();
    let mut used = BTreeMap::<(bool, &str), BTreeSet<usize>>::new();
    for (part, _) in network.shown() {
        let on_plans = symbol_name(rules, part, None);
        let systems = part.systems.iter().map(|&system| &network.systems[system]).filter(|system| system.has_runs);
        let in_diagrams = systems.filter_map(|system| symbol_name(rules, part, Some(system)));

        for name in on_plans.into_iter().chain(in_diagrams) {
            used.entry((Some(name) != on_plans, name)).or_default().insert(part.kind);
        }
    }

    let mut used = Vec::from_iter(used);
    used.sort_by_key(|((is_of_diagrams, _), kinds)| (*is_of_diagrams, kinds.first().copied()));
    let sample = |((is_of_diagrams, name), kinds): ((bool, &str), BTreeSet<usize>)| {
        let symbol = symbols.get(name)?;
        let figures = symbol.drawn(Affine::translate(-symbol.bounds.center().to_vec2()), Colour::BLACK);
        let title = listed(kinds.into_iter().map(|kind| rules.kinds[kind].title.get(&drafting.language)));
        let is_outlet =
            rules.services.iter().any(|service| service.outlet.as_ref().is_some_and(|own| own.value == name));
        let title = if is_outlet && is_of_diagrams { words.legend_outlet.clone() } else { title };
        let words = if is_of_diagrams { fill_from(&words.in_diagrams, &[("Title", &title)]) } else { title };
        Some(Sample { drawing: figures.into_iter().map(Primitive2::Figure).collect(), words })
    };
    used.into_iter().filter_map(sample).collect()
}
