//! Each bar of a model: its host, its shape and its position. Lengths are metres.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::FRAC_PI_4;

use bimpub_bimml::{Box3, Curve, ElementId, Placed3};
use bimpub_geom::DisjointSets;
use glam::DVec3;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::body::Body;
use super::hosts::Hosts;
use super::member::{Member, Wholes};
use super::piece::{Piece, grade_of, mark_in};
use super::shape::{Bend, Shape};
use super::tubes::{Tube, tubes};
use crate::disciplines::structure::rules::{Role, Rules, Stuff, first_amount};
use crate::facts::millimetres;
use crate::facts::register::naming::{is_any, stated_texts};
use crate::facts::{ModelFacts, lasting_order, mesh_points};

/// How closely the drawn line of a bar follows its bends.
const FLATNESS: f64 = 0.001;
/// A bar of a group that is further than this from the group's host looks for its own.
const STRAYED: f64 = 0.3;
/// Bars with no host that come this near to each other are one cage. Beyond so many elements, all are.
const CAGE_GAP: f64 = 0.05;
const MOST_TO_CLUSTER: usize = 3000;
/// The faces of a bar differ from its nominal diameter by no more than this share, ribs and all.
const RIBS: f64 = 0.3;

/// All the bars that are cut and bent alike.
#[derive(Clone, Serialize)]
pub struct Position {
    /// The model's mark, until the position gets one of ours.
    pub mark: String,
    pub diameter: f64,
    pub grade: String,
    /// The standard that the model names for it, if any.
    pub standard: String,
    /// Along the centre line.
    pub length: f64,
    pub shape: Shape,
    /// Of one bar, in kilograms.
    pub mass: f64,
}

/// One bar, which may be one of many in its element.
#[derive(Clone, Serialize)]
pub struct Bar {
    pub element: ElementId,
    /// Its place among the model's positions.
    pub position: usize,
    /// Its centre line.
    pub points: Vec<DVec3>,
}

/// The bars of a model.
#[derive(Default)]
pub struct Reinforcement {
    pub positions: Vec<Position>,
    /// Those of each member.
    pub cages: Vec<Vec<Bar>>,
    /// The reinforcing elements whose bars were measured on their faces.
    pub measured: Vec<ElementId>,
    pub unread: Vec<Unread>,
}

/// A reinforcing element whose bars cannot be counted or measured.
pub struct Unread {
    pub element: ElementId,
    /// The position of the member that holds it.
    pub host: Option<usize>,
}

/// The diameter in tenths of a millimetre, the grade, the length, the shape and the model's mark.
type Likeness = (i64, String, i64, (Vec<i64>, Vec<Bend>, Option<i64>), String);

impl Position {
    /// Names it in a file of pinned marks.
    pub fn key(&self) -> String {
        let legs = Vec::from_iter(self.shape.figures().0.iter().map(i64::to_string)).join(" ");
        let [diameter, length] = [self.diameter, self.length].map(millimetres);
        format!("bar | {diameter} | {} | {length} | {} | {legs}", self.grade, self.shape.code)
    }
}

/// Reads the bars and gives them to the members. Bars that none holds become further members.
pub fn reinforce(model: &ModelFacts, wholes: &Wholes, members: &mut Vec<Member>, bearing: DVec3) -> Reinforcement {
    let rules = model.standard.settings::<Rules>();
    let is_bar = |placed: &&Placed3| {
        // One that is made of others has no bars of its own.
        is_any(&placed.attributes, &rules.bar_types)
            && (!placed.primitives.is_empty() || placed.element.members.is_empty())
    };
    let mut elements = Vec::from_iter(model.elements.iter().filter(is_bar));
    let mut found = Reinforcement { cages: vec![Vec::new(); members.len()], ..Reinforcement::default() };
    if elements.is_empty() {
        return found;
    }
    elements.sort_by_cached_key(|placed| lasting_order(placed));

    let hosts = Hosts::new(model, members);
    let owners = stated_owners(members);
    let mut known = BTreeMap::new();
    let mut loose = Vec::new();
    for placed in elements {
        let bars = read_bars(model, placed, &mut known, &mut found.positions);
        let stated = wholes.above(placed).find_map(|whole| owners.get(whole.element.id.as_str()).copied());
        if bars.is_empty() {
            let points = Vec::from_iter(mesh_points(placed));
            let host = stated.or_else(|| (points.len() > 1).then(|| hosts.of(&[&points[..]]))?);
            found.unread.push(Unread { element: placed.element.id.clone(), host });
            continue;
        }
        let is_measured = placed.attributes.exact.as_ref().is_none_or(|exact| exact.bars.is_empty());
        found.measured.extend(is_measured.then(|| placed.element.id.clone()));

        let host = stated.or_else(|| hosts.of(&Vec::from_iter(bars.iter().map(|bar| &bar.points[..]))));
        let mut homeless = Vec::new();
        for bar in bars {
            let is_far = |&host: &usize| stated.is_none() && !hosts.is_near(host, &bar.points, STRAYED);
            match host.filter(is_far).and_then(|_| hosts.of(&[&bar.points[..]])).or(host) {
                Some(host) => found.cages[host].push(bar),
                None => homeless.push(bar),
            }
        }
        loose.extend((!homeless.is_empty()).then_some((placed, homeless)));
    }

    // What holds bars is concrete, whatever its material is called.
    for (member, _) in members.iter_mut().zip(&found.cages).filter(|(_, cage)| !cage.is_empty()) {
        member.pieces[0].stuff = Stuff::Concrete;
    }
    for (member, bars) in loose_cages(model, loose, bearing) {
        members.push(member);
        found.cages.push(bars);
    }
    found
}

/// The member that each assembly and each main piece stands for, if it is one that may hold bars.
fn stated_owners(members: &[Member]) -> FxHashMap<&str, usize> {
    let castings = members.iter().enumerate().filter(|(_, member)| !member.main().stuff.is_stock());
    let ids = castings.flat_map(|(at, member)| {
        let assembly = member.assembly.iter().map(|whole| whole.id.as_str());
        assembly.chain([member.main().id.as_str()]).map(move |id| (id, at))
    });
    ids.collect()
}

/// The bars of one element. New shapes join `positions`.
fn read_bars(
    model: &ModelFacts,
    placed: &Placed3,
    known: &mut BTreeMap<Likeness, usize>,
    positions: &mut Vec<Position>,
) -> Vec<Bar> {
    let rules = model.standard.settings::<Rules>();
    let element = &*placed.attributes;
    let grade = grade_of(rules, element);
    let mark = mark_in(model, element, &rules.bar_mark).unwrap_or_default();

    let stated = Some(stated_lines(model, placed)).filter(|lines| !lines.is_empty());
    let mut bars = Vec::new();
    for (diameter, centre_line) in stated.unwrap_or_else(|| measured_lines(rules, placed)) {
        let length = centre_line.length();
        if !(length > 0.001 && length.is_finite()) {
            continue;
        }

        let shape = Shape::of(&centre_line, diameter);
        let likeness =
            (millimetres(10.0 * diameter), grade.clone(), millimetres(length), shape.figures(), mark.clone());
        let position = *known.entry(likeness).or_insert_with(|| {
            let mass = FRAC_PI_4 * diameter * diameter * length * rules.density(Stuff::Steel).unwrap_or_default();
            let standard = stated_texts(element, &rules.standard).next().unwrap_or_default();
            positions.push(Position {
                mark: mark.clone(),
                diameter,
                grade: grade.clone(),
                standard,
                length,
                shape,
                mass,
            });
            positions.len() - 1
        });
        bars.push(Bar { element: placed.element.id.clone(), position, points: centre_line.points(FLATNESS) });
    }
    bars
}

/// The diameter and the centre line of each bar, where the model has them.
fn stated_lines(model: &ModelFacts, placed: &Placed3) -> Vec<(f64, Curve)> {
    let metres = model.model.units.metres();
    let bars = placed.attributes.exact.iter().flat_map(|exact| &exact.bars);
    bars.map(|bar| (bar.diameter, bar.centre_line.mapped(|point| point * metres))).collect()
}

/// The same from an element's faces.
fn measured_lines(rules: &Rules, placed: &Placed3) -> Vec<(f64, Curve)> {
    let nominal = first_amount(&placed.attributes, &rules.bar_diameter);
    let line = |Tube { diameter: drawn, centre_line }| {
        let diameter = nominal.filter(|nominal| (drawn - nominal).abs() <= RIBS * nominal);
        (diameter.unwrap_or(millimetres(10.0 * drawn) as f64 / 1e4), Curve::polyline(&centre_line))
    };
    tubes(placed).unwrap_or_default().into_iter().map(line).collect()
}

/// A member for each cluster of bars that have no host.
fn loose_cages(model: &ModelFacts, loose: Vec<(&Placed3, Vec<Bar>)>, bearing: DVec3) -> Vec<(Member, Vec<Bar>)> {
    let points = |bars: &[Bar]| Vec::from_iter(bars.iter().flat_map(|bar| bar.points.iter().copied()));
    let boxes = Vec::from_iter(loose.iter().map(|(_, bars)| Box3::around(points(bars)).grown(CAGE_GAP)));
    let mut sets = DisjointSets::of(loose.len());
    for (at, bounds) in boxes.iter().enumerate() {
        match loose.len() > MOST_TO_CLUSTER {
            true => sets.join(0, at),
            false => (0..at)
                .filter(|&other| !boxes[other].intersection(*bounds).is_empty())
                .for_each(|other| sets.join(other, at)),
        }
    }

    let mut clusters = BTreeMap::<usize, (&Placed3, Vec<Bar>)>::new();
    for (at, (placed, bars)) in loose.into_iter().enumerate() {
        clusters.entry(sets.leader(at)).or_insert((placed, Vec::new())).1.extend(bars);
    }

    let cage = |(placed, bars): (&Placed3, Vec<Bar>)| {
        let points = points(&bars);
        let mut stance = Body::standing(&points, &[bearing])?;
        stance.size += 2.0 * CAGE_GAP;

        let bounds = Box3::around(stance.corners());
        let own = Piece::of(model, placed)?;
        let blank = Piece { grade: String::new(), profile: String::new(), volume: 0.0, mass: None, ..own };
        let pieces = vec![Piece { stuff: Stuff::Concrete, body: stance, bounds, ..blank }];
        let mark = String::new();
        Some((
            Member {
                assembly: None,
                pieces,
                role: Role::Cage,
                mark,
                is_mark_stated: false,
                is_precast: false,
                stance,
                diameter: None,
                sloping_top: None,
                sloping_bottom: None,
            },
            bars,
        ))
    };
    clusters.into_values().filter_map(cage).collect()
}

/// How many bars of each position a cage has, by the places of the positions.
pub fn counts(cage: &[Bar]) -> BTreeMap<usize, usize> {
    let mut counts = BTreeMap::new();
    cage.iter().for_each(|bar| *counts.entry(bar.position).or_default() += 1);
    counts
}

/// The elements that some bars are of, in order.
pub fn elements_of<'b>(bars: impl IntoIterator<Item = &'b Bar>) -> BTreeSet<&'b ElementId> {
    bars.into_iter().map(|bar| &bar.element).collect()
}
