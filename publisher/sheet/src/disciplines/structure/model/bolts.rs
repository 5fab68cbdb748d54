//! The bolts of a model. An element may be a whole group of them, or only their holes. Lengths are metres.

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::{Box3, ElementId, Placed3};
use bimpub_geom::range;
use glam::DVec3;
use serde::Serialize;

use super::body::Body;
use super::shells::{Shell, shells};
use crate::disciplines::structure::rules::{Rules, first_amount};
use crate::facts::register::naming::{is_any, stated_texts, type_name};
use crate::facts::{Fact, ModelFacts, lasting_order, millimetres};

/// No bolt is thicker or longer, so a greater figure is in millimetres.
const THICKEST: f64 = 0.2;
const LONGEST: f64 = 5.0;
/// A head, a nut and a washer whose middles are closer across the shank are of one bolt.
const COAXIAL: f64 = 0.003;
/// In diameters: the widest washer or hook, and what a head and nuts add to a bolt's length.
const WIDEST: f64 = 8.0;
const OVER_LENGTH: f64 = 4.0;
/// So many of the commonest directions of faces are tried as that of the shanks.
const MOST_DIRECTIONS: usize = 64;
/// Directions are square or parallel to within this much of their dot product.
const SKEW: f64 = 0.01;

/// The bolts of a model, in the order of their lasting ids.
#[derive(Default)]
pub struct Bolts {
    pub groups: Vec<BoltGroup>,
    /// The groups that have no heads, nuts or washers.
    pub holes: Vec<ElementId>,
}

/// One element of like bolts.
pub struct BoltGroup {
    pub element: ElementId,
    pub name: String,
    pub standard: String,
    pub diameter: Option<f64>,
    pub length: Option<f64>,
    /// Absent if neither the model nor its bodies tell.
    pub count: Option<usize>,
    pub is_count_stated: bool,
}

/// Where the bolts and the holes of a model pass.
pub struct Bores(pub Vec<Bore>);

/// The hole that one bolt needs.
#[derive(Clone, Copy, Serialize)]
pub struct Bore {
    /// Of its centre line.
    pub ends: [DVec3; 2],
    pub diameter: f64,
    /// How much longer than wide it may be in some of the parts that it passes through.
    pub slot: Option<f64>,
}

impl Fact for Bores {
    /// A group that does not state the diameter of its holes has none.
    fn compute(model: &ModelFacts) -> Self {
        let rules = model.standard.settings::<Rules>();
        let mut elements =
            Vec::from_iter(model.elements.iter().filter(|placed| is_any(&placed.attributes, &rules.bolt_types)));
        elements.sort_by_key(|placed| lasting_order(placed));

        let mut bores = Vec::new();
        for placed in elements {
            let Some(diameter) = size(placed, &rules.hole_size, THICKEST) else { continue };
            let slot = size(placed, &rules.hole_slot, THICKEST);
            let shells = shells(placed);
            let Some(way) = shank_direction(&shells) else { continue };

            bores.extend(stacks(&shells, way).iter().filter_map(|stack| {
                let body = Body::around(stack.iter().flat_map(|shell| shell.points.iter().copied()), way, DVec3::Z)?;
                Some(Bore { ends: body.ends(), diameter, slot })
            }));
        }
        Self(bores)
    }
}

impl Fact for Bolts {
    fn compute(model: &ModelFacts) -> Self {
        let rules = model.standard.settings::<Rules>();
        let is_bolt = |placed: &&Placed3| is_any(&placed.attributes, &rules.bolt_types);
        let mut elements = Vec::from_iter(model.elements.iter().filter(is_bolt));
        elements.sort_by_key(|placed| lasting_order(placed));

        let mut bolts = Self::default();
        for placed in elements {
            match is_only_holes(rules, placed) {
                true => bolts.holes.push(placed.element.id.clone()),
                false => bolts.groups.push(group(rules, placed)),
            }
        }
        bolts
    }
}

/// The first size that is stated under one of the names.
fn size(placed: &Placed3, names: &[String], largest: f64) -> Option<f64> {
    first_amount(&placed.attributes, names).map(|size| if size > largest { size / 1000.0 } else { size })
}

fn group(rules: &Rules, placed: &Placed3) -> BoltGroup {
    let element = &*placed.attributes;
    let diameter = size(placed, &rules.bolt_size, THICKEST);
    let length = size(placed, &rules.bolt_length, LONGEST);
    let stated = first_amount(element, &rules.bolt_count).map(|count| count.round() as usize);

    BoltGroup {
        element: placed.element.id.clone(),
        name: type_name(element),
        standard: stated_texts(element, &rules.bolt_standard).next().unwrap_or_default(),
        diameter,
        length,
        count: stated.or_else(|| count_bodies(&shells(placed), diameter, length)),
        is_count_stated: stated.is_some(),
    }
}

/// Tekla exports a hole as a bolt with no nut, no washer and no head. A screw has a head.
fn is_only_holes(rules: &Rules, placed: &Placed3) -> bool {
    let has_none =
        |name: &String| stated_texts(&placed.attributes, std::slice::from_ref(name)).any(|count| count == "0");
    if rules.bolt_parts.is_empty() || !rules.bolt_parts.iter().all(has_none) {
        return false;
    }

    let shells = shells(placed);
    let Some(way) = shank_direction(&shells) else { return true };
    stacks(&shells, way).iter().all(|stack| {
        let points = Vec::from_iter(stack.iter().flat_map(|shell| &shell.points));
        let stations = BTreeSet::from_iter(points.iter().map(|&&point| millimetres((point - *points[0]).dot(way))));
        stations.len() <= 2
    })
}

/// Absent unless the bodies make up like bolts of the stated size.
fn count_bodies(shells: &[Shell], diameter: Option<f64>, length: Option<f64>) -> Option<usize> {
    let way = shank_direction(shells)?;
    let stacks = stacks(shells, way);

    let faces = |stack: &Vec<&Shell>| stack.iter().map(|shell| shell.triangles.len()).sum::<usize>();
    let is_one_bolt = |stack: &Vec<&Shell>| {
        let points = || stack.iter().flat_map(|shell| shell.points.iter().copied());
        let [from, to] = range(points().map(|point| point.dot(way)));
        let width = across(points(), way).size().max_element();
        diameter.is_none_or(|diameter| {
            width <= WIDEST * diameter && length.is_none_or(|length| to - from <= length + OVER_LENGTH * diameter)
        })
    };
    stacks.iter().all(|stack| faces(stack) == faces(&stacks[0]) && is_one_bolt(stack)).then_some(stacks.len())
}

/// The direction that most of the faces are square to or run along.
fn shank_direction(shells: &[Shell]) -> Option<DVec3> {
    let mut by_direction = BTreeMap::<[i64; 3], (DVec3, f64)>::new();
    for normal in shells.iter().flat_map(|shell| shell.triangles.iter().map(|&triangle| shell.normal(triangle))) {
        let Some(way) = normal.try_normalize() else { continue };
        by_direction.entry(way.to_array().map(millimetres)).or_insert((way, 0.0)).1 += normal.length();
    }
    let mut faces = Vec::from_iter(by_direction.into_values());
    faces.sort_by(|a, b| b.1.total_cmp(&a.1));

    // The ends of a long bolt are its smallest faces, but its sides tell the direction too.
    let largest = faces.first()?.0;
    let normals = faces.iter().take(MOST_DIRECTIONS).map(|(way, _)| *way);
    let along_sides = normals.clone().map(|way| way.cross(largest)).filter(|way| way.length() > SKEW);

    let agreement = |way: &DVec3| {
        let agreeing = faces.iter().filter(|(normal, _)| !(SKEW..1.0 - SKEW / 100.0).contains(&normal.dot(*way).abs()));
        let area: f64 = agreeing.map(|(_, area)| area).sum();

        // A square shank agrees with three directions, and runs in the longest.
        let [from, to] = range(shells[0].points.iter().map(|point| point.dot(*way)));
        ((area * 1e7).round() as i64, millimetres(to - from))
    };
    normals.chain(along_sides.map(DVec3::normalize)).max_by_key(agreement)
}

/// The bodies that lie on each line in this direction.
fn stacks(shells: &[Shell], way: DVec3) -> Vec<Vec<&Shell>> {
    let mut stacks = Vec::<(DVec3, Vec<&Shell>)>::new();
    for shell in shells {
        let middle = across(shell.points.iter().copied(), way).centre();
        match stacks.iter_mut().find(|(other, _)| other.distance(middle) < COAXIAL) {
            Some((_, stack)) => stack.push(shell),
            None => stacks.push((middle, vec![shell])),
        }
    }
    stacks.into_iter().map(|(_, stack)| stack).collect()
}

/// Around the points as they are seen along a direction.
fn across(points: impl Iterator<Item = DVec3>, way: DVec3) -> Box3 {
    let (x, y) = way.any_orthonormal_pair();
    Box3::around(points.map(|point| DVec3::new(point.dot(x), point.dot(y), 0.0)))
}
