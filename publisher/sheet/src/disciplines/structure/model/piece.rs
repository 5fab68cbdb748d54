//! One body of a member: its material, its section, its length and its mass. Lengths are metres.

use std::collections::BTreeMap;

use bimpub_bimml::{Attributes, Box3, Category, ElementId, Placed3, Profile, ProfileForm, property_names};
use bimpub_page::Mention;
use glam::DVec3;
use serde::Serialize;

use super::body::Body;
use crate::disciplines::structure::rules::{Rules, Stuff, first_amount};
use crate::draw::tables::{Schedules, exact};
use crate::facts::millimetres;
use crate::facts::register::gauge::volume;
use crate::facts::register::naming::{Naming, stated, stated_amount, stated_texts, type_name};
use crate::facts::{ModelFacts, mention};

/// A plate is no thicker, if it is of steel and if it is not.
const THICKEST_PLATE: [f64; 2] = [0.08, 0.03];
/// A body that fills this share of its box is solid, and one that fills the second is a plain block.
const SOLID: f64 = 0.45;
const BLOCK: f64 = 0.97;
/// A stated length that is within this of a side of the body is that side's.
const SAME_LENGTH: f64 = 0.002;
/// Tekla's users note finishes and products with bodies that are thinner.
const THINNEST_BODY: f64 = 0.004;
/// How closely the line of a curved member follows its axis.
const FLATNESS: f64 = 0.005;

/// An element with a body that belongs to a member.
#[derive(Clone, Serialize)]
pub struct Piece {
    pub id: ElementId,
    pub about: Mention,
    /// What the model calls it. It may be empty.
    pub name: String,
    pub category: Category,
    pub stuff: Stuff,
    /// The grade, or else the name of the material. It may be empty.
    pub grade: String,
    /// `HEA200`, `PL10×120` or `300×500`. It may be empty.
    pub profile: String,
    pub form: ProfileForm,
    /// Whether the section is a tube.
    pub is_hollow: bool,
    pub is_plate: bool,
    /// Whether it is cast into concrete, and is neither concrete nor stock: a channel, a duct or a lattice girder.
    pub is_insert: bool,
    /// The model's mark of the part, until the part gets one of ours.
    pub mark: String,
    pub body: Body,
    pub bounds: Box3,
    /// The line along its middle.
    pub axis: Vec<DVec3>,
    pub length: f64,
    pub volume: f64,
    /// The share of the volume that is of its own material, which is less than 1 if it has layers of others.
    pub own_share: f64,
    /// In kilograms.
    pub mass: Option<f64>,
    /// The place in the style's list of the property that states its mass. Net masses come first.
    pub mass_source: Option<usize>,
}

impl Piece {
    /// Absent for an element with no faces.
    pub fn of(model: &ModelFacts, placed: &Placed3) -> Option<Self> {
        let rules = model.standard.settings::<Rules>();
        let element = &*placed.attributes;
        let body = Body::lengthwise(placed)?;
        let section = section_of(model, placed, &body);
        let stuff = stuff_of(rules, element, section.as_ref().map(|(profile, _)| *profile));

        let curve = section.as_ref().map(|(_, axis)| axis).filter(|axis| axis.segments.len() > 1 || axis.has_arcs());
        let length = curve.map_or_else(|| cut_length(rules, element, &body), bimpub_bimml::Curve::length);
        let by_section = section.as_ref().map(|(profile, _)| profile.area * length);
        let volume = volume(placed).filter(|&volume| volume > 0.0).or(by_section).unwrap_or_default();

        // Stock is weighed by its section and its cut length, whatever is then taken from it.
        let stated_mass = first_amount(element, &rules.mass);
        let own_share = if stuff.is_stock() { 1.0 } else { own_share(rules, element, stuff) };
        let weighed =
            Some(by_section.filter(|_| stuff.is_stock()).unwrap_or(volume * own_share)).filter(|&volume| volume > 0.0);
        let mass = stated_mass.or_else(|| Some(weighed? * rules.density(stuff)?));

        let [_, width, thickness] = body.sorted_sizes();
        let is_thin = thickness <= THICKEST_PLATE[usize::from(stuff != Stuff::Steel)] && width >= 2.5 * thickness;
        let is_plate = stuff != Stuff::Concrete && is_thin && volume >= SOLID * body.volume();

        let profile = section.as_ref().map(|(profile, _)| *profile);
        let is_closed = |profile: &Profile| matches!(profile.form, ProfileForm::Rectangle | ProfileForm::Circle);
        let mut piece = Self {
            id: placed.element.id.clone(),
            about: mention(placed),
            name: stated(element, "Name").next().map(|name| name.to_string().trim().to_owned()).unwrap_or_default(),
            category: element.category(),
            stuff,
            grade: grade_of(rules, element),
            profile: String::new(),
            form: profile.map_or(ProfileForm::Other, |profile| profile.form),
            is_hollow: profile.is_some_and(|profile| is_closed(profile) && profile.web.is_some()),
            is_plate,
            is_insert: false,
            mark: mark_in(model, element, &rules.part_mark).unwrap_or_default(),
            body,
            bounds: placed.bounds(),
            axis: curve.map_or_else(|| body.ends().to_vec(), |curve| curve.points(FLATNESS)),
            length,
            volume,
            own_share,
            mass,
            mass_source: rules.mass.iter().position(|name| stated_amount(element, name).is_some()),
        };
        piece.profile = piece.profile_name(model, element, profile.is_some());
        Some(piece)
    }

    /// Whether it is much longer than it is wide.
    pub fn is_slender(&self) -> bool {
        let [length, width, _] = self.body.sorted_sizes();
        self.axis.len() > 2 || length >= if self.is_plate { 12.0 } else { 2.5 } * width
    }

    /// Whether it fills its box.
    pub fn is_block(&self) -> bool {
        self.volume >= BLOCK * self.body.volume()
    }

    /// Whether it has next to no body, and so only stands for a finish or a product.
    pub fn is_token(&self) -> bool {
        self.body.size.min_element() < THINNEST_BODY
    }

    /// What like parts have in common.
    pub fn likeness(&self) -> String {
        if self.is_insert {
            let size = format!("{} | {}", self.profile, millimetres(self.body.size.max_element()));
            return if self.is_token() { self.name.clone() } else { format!("{} | {size}", self.name) };
        }

        // Holes and notches show in the volume, here to three digits.
        format!("{} | {} | {} | {:.2e}", self.profile, self.grade, millimetres(self.length), self.volume * 1.000_001)
    }

    /// The model's name for the section, else its sizes, else the name of the element's type.
    fn profile_name(&self, model: &ModelFacts, element: &Attributes, has_section: bool) -> String {
        let captions = &model.standard.captions;
        let named = model.standard.settings::<Schedules>().parts.profile(element);
        let is_sawn = self.form == ProfileForm::Rectangle && !self.is_hollow;
        let of_section = || exact::profile(element, captions).filter(|_| has_section && !self.is_plate && !is_sawn);
        let measured = || {
            let [_, width, thickness] = self.body.sorted_sizes().map(millimetres);
            let sign = if self.is_plate { "PL" } else { "" };
            (self.is_plate || is_sawn || self.is_block())
                .then(|| captions.notation.sizes(&format!("{sign}{thickness}×{width}"), captions.decimal_mark()))
        };
        named.or_else(of_section).or_else(measured).unwrap_or_else(|| type_name(element))
    }
}

/// Gives like pieces of stock the mass that is stated best. Tekla exports a net mass for some, and for others only a
/// rounded gross one.
pub fn agree_on_masses<'p>(pieces: impl Iterator<Item = &'p mut Piece>) {
    let mut by_likeness = BTreeMap::<String, Vec<&mut Piece>>::new();
    for piece in pieces.filter(|piece| piece.stuff.is_stock() && piece.mass_source.is_some()) {
        by_likeness.entry(piece.likeness()).or_default().push(piece);
    }

    for mut alike in by_likeness.into_values() {
        alike.sort_by_key(|piece| piece.mass_source);
        let [best, others @ ..] = &mut alike[..] else { continue };
        others
            .iter_mut()
            .filter(|other| other.mass_source != best.mass_source)
            .for_each(|other| other.mass = best.mass);
    }
}

/// The stated section of an element with its axis in metres, where that runs along the element.
fn section_of<'p>(model: &ModelFacts, placed: &'p Placed3, body: &Body) -> Option<(&'p Profile, bimpub_bimml::Curve)> {
    let exact = placed.attributes.exact.as_deref()?;
    let metres = model.model.units.metres();
    let axis = exact.axis.as_ref()?.mapped(|point| point * metres);
    let profile = exact.profile.as_deref()?;
    (axis.length() > body.size.max_element() / 2.0).then_some((profile, axis))
}

/// By the name of the material, else by that of the element, else by the form of its section.
fn stuff_of(rules: &Rules, element: &Attributes, profile: Option<&Profile>) -> Stuff {
    let by_name = || names_of(element).iter().find_map(|name| rules.stuff_named(name));
    let is_rolled = |profile: &Profile| profile.web.is_some_and(|web| web < 0.04);
    let is_in_catalogue =
        |name: &String| rules.sections.iter().any(|rule| rule.is == "I" && rule.pattern.is_match(name));
    let by_form =
        || (profile.is_some_and(is_rolled) || names_of(element).iter().any(is_in_catalogue)).then_some(Stuff::Steel);
    rules.stuff_named(&material_name(element)).or_else(by_name).or_else(by_form).unwrap_or(Stuff::Other)
}

/// By the thickness of its layers, so that insulation and screed count as no concrete.
fn own_share(rules: &Rules, element: &Attributes, stuff: Stuff) -> f64 {
    let own_name = material_name(element);
    let is_own = |name: &str| name == own_name || (stuff == Stuff::Concrete && rules.stuff_named(name) == Some(stuff));

    let layers = element.layers.iter().flat_map(|build_up| &build_up.layers);
    let whole: f64 = layers.clone().map(|layer| layer.thickness).sum();
    let own: f64 = layers.filter(|layer| is_own(layer.material.name.trim())).map(|layer| layer.thickness).sum();
    if own > 0.0 { own / whole } else { 1.0 }
}

/// The name of its material, or of its thickest layer's.
pub fn material_name(element: &Attributes) -> String {
    element.style.material.as_ref().map(|material| material.name.trim().to_owned()).unwrap_or_default()
}

/// An element's predefined type, its name and its type's.
pub fn names_of(element: &Attributes) -> Vec<String> {
    let own = [property_names().sort.as_str(), "Name"].into_iter().filter_map(|name| stated(element, name).next());
    own.map(ToString::to_string).chain([type_name(element)]).collect()
}

/// The stated grade, else the name of the material.
pub fn grade_of(rules: &Rules, element: &Attributes) -> String {
    let name = stated_texts(element, &rules.grade).next().unwrap_or_else(|| material_name(element));
    let start = rules.grade_prefix.find(&name).map_or(0, |prefix| prefix.end());
    name[start..].to_owned()
}

/// The first usable mark under one of the names.
pub fn mark_in(model: &ModelFacts, element: &Attributes, names: &[String]) -> Option<String> {
    stated_texts(element, names).find(|mark| model.standard.settings::<Naming>().may_be_mark(mark))
}

/// The stated length if it is a side of the body, as that of a plate may be its shorter one. Otherwise the body's.
fn cut_length(rules: &Rules, element: &Attributes, body: &Body) -> f64 {
    let [long, middle, _] = body.sorted_sizes();
    let is_side = |length: &f64| [long, middle].iter().any(|side| (side - length).abs() < SAME_LENGTH);
    let is_stubby = middle > long / 8.0;
    first_amount(element, &rules.length).filter(|length| is_stubby && is_side(length)).unwrap_or(body.size.x)
}
