//! The distinct parts of a machine, with their names, materials and masses.

use bimpub_bimml::{ElementId, Placed3, PropertyValue, Role, fits_pattern};
use bimpub_brep::exact::{Course, Form, Solid};
use glam::{DMat3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::asked::Asked;
use super::exact::Solids;
use super::settings::Rules;
use crate::draw::annotation::keys::Keys;
use crate::facts::register::gauge::volume;
use crate::facts::register::naming::{stated, stated_amount, stated_texts, type_name};
use crate::facts::register::natural_order;
use crate::facts::{Fact, ModelFacts, lasting_order, meshes};

/// Two shapes are equal if their measures differ by less than this share. Meshes of one face differ that much.
const LIKE_VOLUME: f64 = 1e-3;
const LIKE_MEASURE: f64 = 1e-5;

/// The parts, in the order of a specification.
pub struct Parts {
    pub(super) all: Vec<Part>,
    /// The designation and the name of the assembly, if its model numbers it.
    pub(super) number: Option<String>,
    pub(super) name: Option<String>,
    /// Whether any of them has exact faces.
    pub(super) are_exact: bool,
}

/// One part, with every use of it.
pub(super) struct Part {
    /// What a project and the keys of views call it: its number, else its name.
    pub key: String,
    pub name: String,
    pub number: String,
    pub material: String,
    /// Of one, in kilograms.
    pub mass: Option<f64>,
    /// Whether it is bought to a standard, and not made to a drawing.
    pub is_standard: bool,
    pub gets_sheet: bool,
    /// Positions among the model's elements.
    pub members: Vec<usize>,
}

/// Measures of a shape that do not depend on where it stands.
struct Likeness {
    faces: usize,
    volume: f64,
    /// Lengths, from the least: from the middle of the edges to the middle of each, and then each radius.
    measures: Vec<f64>,
    /// It changes its sign in a mirror.
    twist: f64,
}

impl Fact for Parts {
    fn compute(model: &ModelFacts) -> Self {
        let solids = model.fact::<Solids>();
        let rules = model.standard.settings::<Rules>();
        let bodies =
            model.elements.iter().enumerate().filter(|(_, one)| one.is_physical() && meshes(one).next().is_some());

        // Each list has the parts that are called alike, with their shapes.
        let mut named = FxHashMap::<[String; 3], Vec<(Option<Likeness>, Vec<usize>)>>::default();
        for (at, placed) in bodies {
            let likeness = solids.of(placed).map(|solid| Likeness::of(solid, placed.placement.matrix3));
            let alike = named
                .entry([type_name(&placed.attributes), number_of(placed, rules), material_of(placed)])
                .or_default();
            let equal = alike.iter_mut().find(|(known, members)| match (known, &likeness) {
                (Some(known), Some(own)) => known.is(own),
                _ => std::ptr::eq(model.elements[members[0]].primitives, placed.primitives),
            });
            match equal {
                Some((_, members)) => members.push(at),
                None => alike.push((likeness, vec![at])),
            }
        }

        let mut all = Vec::from_iter(named.into_values().flatten().map(|(_, members)| Part::new(model, members)));
        all.sort_by(|a, b| {
            let by_words = natural_order(&a.number, &b.number).then_with(|| natural_order(&a.name, &b.name));
            (a.is_standard.cmp(&b.is_standard).then(by_words)).then(a.members[0].cmp(&b.members[0]))
        });

        let whole = outermost_group(model).filter(|group| !number_of(group, rules).is_empty());
        let mut parts = Self {
            number: whole.map(|group| number_of(group, rules)),
            name: whole.and_then(name_of),
            are_exact: false,
            all,
        };
        let is_assembly = parts.is_assembly();
        let mut keys = Keys::default();
        for part in &mut parts.all {
            part.key = keys.free(std::mem::take(&mut part.key));
            part.gets_sheet |= !is_assembly;
            parts.are_exact |= solids.of(&model.elements[part.members[0]]).is_some();
        }
        parts
    }
}

impl Parts {
    pub(super) fn is_assembly(&self) -> bool {
        !matches!(&self.all[..], [only] if only.members.len() == 1)
    }

    /// The part that this element stands for, or else the one that is the whole model.
    pub(super) fn shown(&self, model: &ModelFacts, only: Option<&ElementId>) -> Option<&Part> {
        match only {
            Some(id) => self.all.iter().find(|part| model.elements[part.members[0]].element.id == *id),
            None => self.all.first().filter(|_| !self.is_assembly()),
        }
    }
}

impl Part {
    fn new(model: &ModelFacts, mut members: Vec<usize>) -> Self {
        let rules = model.standard.settings::<Rules>();
        let asked = model.standard.settings::<Asked>();
        members.sort_by_key(|&at| lasting_order(&model.elements[at]));
        let placed = &model.elements[members[0]];

        // Uses that are counted in their names go by what those share.

        let shared =
            name_of(placed).filter(|own| members.iter().all(|&at| name_of(&model.elements[at]).as_ref() == Some(own)));
        let name = Some(shared.unwrap_or_else(|| type_name(&placed.attributes))).filter(|name| !name.is_empty());
        let name = name.unwrap_or_else(|| model.model.head.title().to_owned());
        let number = number_of(placed, rules);
        let is_named = |pattern: &str| fits_pattern(pattern, &name) || fits_pattern(pattern, &number);

        // Of two patterns, the longer says more.
        let given =
            asked.materials.iter().filter(|(pattern, _)| is_named(pattern)).max_by_key(|(pattern, _)| pattern.len());
        let material = given.map_or_else(|| material_of(placed), |(_, material)| material.value.clone());
        let own_density = stated_amount(&placed.attributes, &rules.density_property).filter(|_| given.is_none());
        let density = own_density.or_else(|| rules.density_of(&material));
        let exact =
            model.fact::<Solids>().of(placed).map(|solid| solid.volume * placed.placement.matrix3.determinant().abs());
        let volume = exact.or_else(|| volume(placed)).filter(|&volume| volume > 0.0);

        let is_standard = rules.standard_pattern.is_match(&name) || rules.standard_pattern.is_match(&number);
        Self {
            key: if number.is_empty() { name.clone() } else { number.clone() },
            mass: volume.zip(density).map(|(volume, density)| volume * density),
            gets_sheet: asked
                .parts
                .as_ref()
                .map_or(!is_standard, |patterns| patterns.iter().any(|pattern| is_named(pattern))),
            is_standard,
            name,
            number,
            material,
            members,
        }
    }
}

pub(super) fn number_of(placed: &Placed3, rules: &Rules) -> String {
    stated_texts(&placed.attributes, &rules.number_properties).next().unwrap_or_default()
}

pub(super) fn name_of(placed: &Placed3) -> Option<String> {
    stated(&placed.attributes, "Name").next().map(PropertyValue::to_string)
}

fn material_of(placed: &Placed3) -> String {
    placed.attributes.style.material.as_ref().map(|material| material.name.clone()).unwrap_or_default()
}

/// The one group which no other holds.
fn outermost_group<'m>(model: &'m ModelFacts) -> Option<&'m Placed3<'m>> {
    let groups = || model.elements.iter().filter(|placed| placed.element.role == Role::Group);
    let held = FxHashSet::from_iter(groups().flat_map(|group| &group.element.subgroups));
    let [root] = Vec::from_iter(groups().filter(|group| !held.contains(&group.element.id)))[..] else { return None };
    Some(root)
}

impl Likeness {
    fn of(solid: &Solid, placement: DMat3) -> Self {
        // Seams are wherever a program has put them.
        let edges = solid.edges.iter().filter(|edge| edge.neighbour != Some(edge.face));
        let middles = Vec::from_iter(edges.filter_map(|edge| match edge.course {
            Course::Line([start, end]) => Some(placement * start.midpoint(end)),
            Course::Arc { centre, .. } => Some(placement * centre),
            Course::Free(_) => None,
        }));
        let centre = middles.iter().sum::<DVec3>() / middles.len().max(1) as f64;
        let spokes = Vec::from_iter(middles.iter().map(|middle| middle - centre));

        let mut radii = Vec::from_iter(solid.faces.iter().filter_map(|face| match face.form {
            Form::Cylinder { radius, .. } | Form::Sphere { radius, .. } => Some(radius * placement.x_axis.length()),
            _ => None,
        }));
        radii.sort_by(f64::total_cmp);
        let mut measures = Vec::from_iter(spokes.iter().map(|spoke| spoke.length()));
        measures.sort_by(f64::total_cmp);

        // Three vectors that turn with the shape span a volume whose sign tells its hand.
        let reach = measures.last().copied().unwrap_or_default().max(f64::MIN_POSITIVE);
        let units = Vec::from_iter(spokes.iter().map(|spoke| spoke / reach));
        let mean = |of: &dyn Fn(DVec3) -> f64| {
            units.iter().map(|&unit| unit * of(unit)).sum::<DVec3>() / units.len().max(1) as f64
        };
        let first = mean(&DVec3::length_squared);
        let second = mean(&|unit| unit.dot(first));
        let third = mean(&|unit| unit.dot(second));
        let is_lopsided = first.length() > LIKE_MEASURE;
        let hand = first.normalize_or_zero().cross(second.normalize_or_zero()).dot(third.normalize_or_zero());

        measures.extend(radii);
        let volume = solid.volume * placement.determinant().abs();
        Self { faces: solid.faces.len(), volume, measures, twist: if is_lopsided { hand } else { 0.0 } }
    }

    fn is(&self, other: &Self) -> bool {
        let noise = LIKE_MEASURE * self.measures.iter().copied().fold(0.0, f64::max);
        (self.faces, self.measures.len()) == (other.faces, other.measures.len())
            && (self.volume - other.volume).abs() <= LIKE_VOLUME * self.volume
            && (self.twist - other.twist).abs() < LIKE_MEASURE
            && self.measures.iter().zip(&other.measures).all(|(a, b)| (a - b).abs() <= noise)
    }
}
