//! Gathers pieces into members: what is made, marked and erected as one.

use std::collections::BTreeMap;

use bimpub_bimml::{Box3, Category, ElementId, Placed3, property_names};
use bimpub_geom::range;
use bimpub_page::Mention;
use glam::DVec3;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::body::{Body, LEVEL, UPRIGHT, round_diameter, stated_diameter};
use super::piece::{Piece, mark_in, material_name, names_of};
use super::role::role_of;
use super::stance::{LEAST_FALL, sloping_face, stance};
use crate::disciplines::structure::rules::{Role, Rules, Stuff};
use crate::draw::tables::parts::is_body;
use crate::facts::register::naming::{Naming, is_any, stated, stated_texts};
use crate::facts::{ModelFacts, lasting_order, mention, mesh_points};

/// Assemblies are nested no deeper.
const DEEPEST_NESTING: usize = 16;
/// A further piece is drawn on layouts if it has this share of the main piece's length, or is longer than the second.
const MAJOR_SHARE: f64 = 0.3;
const MAJOR_LENGTH: f64 = 0.8;
/// A section counts for its member's levels if it has this share of the main piece's thickness, and a plate if it has
/// that of its length.
const LIKE_MAIN: f64 = 0.75;
/// A thinner section is a bolt.
const THICKEST_BOLT: f64 = 0.045;
/// A member that spans is a frame if it is higher. A lower one is a beam, whatever stands on it.
const HIGHEST_BEAM: f64 = 1.5;
/// A piece that runs along the main one and has less than this share of its volume is a strip or a ledge on it.
const STRIP_SHARE: f64 = 0.25;
/// Further concrete is drawn on layouts if it has this share of the main piece's volume.
const MAJOR_VOLUME: f64 = 0.05;
/// A lesser piece that fills less of its box is a tube or a channel, and no concrete.
const LEAST_FILL: f64 = 0.4;

/// An assembly, a cast unit, or an element that is a part of neither.
#[derive(Clone, Serialize)]
pub struct Member {
    pub assembly: Option<Mention>,
    /// The main one first. Never empty.
    pub pieces: Vec<Piece>,
    pub role: Role,
    /// The model's mark, until the member gets one of ours.
    pub mark: String,
    pub is_mark_stated: bool,
    pub is_precast: bool,
    /// Around the main piece, as its drawings show it. Z is up unless the member slopes.
    pub stance: Body,
    /// That of a solid round member.
    pub diameter: Option<f64>,
    /// The lowest and the highest level of the main piece's top, if that is a sloping plane.
    pub sloping_top: Option<[f64; 2]>,
    /// The same of its underside.
    pub sloping_bottom: Option<[f64; 2]>,
}

impl Member {
    /// The piece that gives it its role and its material.
    pub fn main(&self) -> &Piece {
        &self.pieces[0]
    }

    /// The main piece, and those others that layouts show: the chords and the web of a truss, or more concrete.
    pub fn majors(&self) -> impl Iterator<Item = &Piece> {
        let main = self.main();
        let is_major = move |piece: &&Piece| match piece.stuff {
            _ if self.role == Role::Fitting || piece.stuff != main.stuff || piece.is_insert => false,
            Stuff::Steel | Stuff::Timber => is_bar_of_frame(piece, main),
            Stuff::Concrete | Stuff::Other => piece.volume > MAJOR_VOLUME * main.volume,
        };
        std::iter::once(main).chain(self.pieces[1..].iter().filter(is_major))
    }

    /// Around the pieces that layouts show.
    pub fn bounds(&self) -> Box3 {
        self.majors().map(|piece| piece.bounds).fold(Box3::EMPTY, Box3::union)
    }

    /// The concrete of a casting, with its corbels and tongues. Of any other member, its major pieces.
    pub fn solids(&self) -> impl Iterator<Item = &Piece> {
        let is_casting = self.main().stuff == Stuff::Concrete && self.role != Role::Fitting;
        let concrete = self.pieces.iter().filter(move |piece| is_casting && piece.stuff == Stuff::Concrete);
        concrete.filter(|piece| !piece.is_insert).chain(self.majors().filter(move |_| !is_casting))
    }

    /// Its lowest and its highest level. Those of a frame or a column take in legs and stubs, but no small plates, cleats
    /// and bolts. Those of a beam and of concrete are their faces, whatever stands out of them.
    pub fn heights(&self) -> [f64; 2] {
        let main = self.main();
        let of_stock = self.pieces.iter().filter(|piece| main.stuff.is_stock() && piece.stuff == main.stuff);
        let pieces = Vec::from_iter(of_stock.filter(|piece| sets_levels(piece, main)).chain(self.majors()));

        let whole = pieces.iter().map(|piece| piece.bounds).fold(Box3::EMPTY, Box3::union);
        let is_beam = self.role.spans() && main.stuff.is_stock() && whole.size().z <= HIGHEST_BEAM;
        let is_post = |piece: &Piece| is_beam && piece.body.axes[0].dot(main.body.axes[0]).abs() < 0.5;
        let counted = pieces.iter().filter(|piece| !is_post(piece));
        range(counted.flat_map(|piece| [piece.bounds.min.z, piece.bounds.max.z]))
    }

    /// Whether it spans and is too high for one level to say where it lies, as a portal or a truss is.
    pub fn is_frame(&self) -> bool {
        let [bottom, top] = self.heights();
        self.role.spans() && top - bottom > HIGHEST_BEAM
    }

    /// What its mark on a drawing speaks of.
    pub fn mentions(&self) -> impl Iterator<Item = Mention> {
        std::iter::once(self.main().about.clone()).chain(self.assembly.clone())
    }

    /// Whether layouts draw it as a line on its axis.
    pub fn is_linear(&self) -> bool {
        self.main().stuff.is_stock() && (self.role.spans() || self.role.stands())
    }

    /// Whether it lies level.
    pub fn is_level(&self) -> bool {
        let body = &self.main().body;
        let is_square = if self.role.spans() {
            body.axes[0].z.abs() < LEVEL
        } else {
            body.axes.iter().any(|way| way.z.abs() > 1.0 - 1e-5)
        };
        is_square && self.stance.fall() <= LEAST_FALL
    }

    /// The volume of its pieces that are of its main material.
    pub fn volume(&self) -> f64 {
        self.pieces
            .iter()
            .filter(|piece| piece.stuff == self.main().stuff && !piece.is_insert)
            .map(|piece| piece.volume * piece.own_share)
            .sum()
    }

    /// In kilograms. Absent if that of the main piece is not known.
    pub fn mass(&self) -> Option<f64> {
        self.main().mass?;

        // A model weighs the envelope of such a product as if it were concrete.
        let is_envelope = |piece: &&Piece| piece.is_insert && piece.stuff == Stuff::Concrete;
        Some(self.pieces.iter().filter(|piece| !is_envelope(piece)).filter_map(|piece| piece.mass).sum())
    }
}

fn is_bar_of_frame(piece: &Piece, main: &Piece) -> bool {
    let is_long = piece.length >= MAJOR_LENGTH.min(MAJOR_SHARE * main.length).max(0.4);
    !piece.is_plate && piece.is_slender() && is_long && !is_strip(piece, main)
}

/// Whether a light piece lies against the main one all along.
fn is_strip(piece: &Piece, main: &Piece) -> bool {
    let is_along = piece.body.axes[0].dot(main.body.axes[0]).abs() > 0.999;
    let is_against = piece.body.ends().iter().all(|&end| main.body.holds(end, piece.body.sorted_sizes()[1]));
    is_along && is_against && piece.volume < STRIP_SHARE * main.volume
}

fn sets_levels(piece: &Piece, main: &Piece) -> bool {
    let [length, _, thickness] = piece.body.sorted_sizes();
    if piece.is_plate || is_strip(piece, main) {
        return length >= LIKE_MAIN * main.length;
    }
    thickness > THICKEST_BOLT && thickness >= LIKE_MAIN * main.body.size.min_element()
}

/// Whether a further piece of a casting is a product, and no corbel or tongue. Tekla's users give both the material of
/// concrete.
fn is_insert(rules: &Rules, piece: &Piece, main: &Piece) -> bool {
    if piece.stuff != Stuff::Concrete {
        return !piece.stuff.is_stock();
    }

    let is_solid = piece.volume >= LEAST_FILL * piece.body.volume();
    let is_added = piece.grade == main.grade || !main.body.holds(piece.body.centre, 0.0);
    let is_concrete = piece.volume > MAJOR_VOLUME * main.volume || is_solid && is_added;
    !is_concrete || piece.is_token() || rules.insert_pattern.is_match(&piece.name)
}

/// The element that each other is a part of.
pub struct Wholes<'m, 'a>(FxHashMap<&'a ElementId, &'m Placed3<'a>>);

impl<'m, 'a> Wholes<'m, 'a> {
    pub fn of(model: &'m ModelFacts<'a>) -> Self {
        let pairs = model.elements.iter().flat_map(|whole| whole.element.members.iter().map(move |part| (part, whole)));
        Self(pairs.collect())
    }

    /// What an element is a part of, from the nearest.
    pub fn above(&self, placed: &Placed3) -> impl Iterator<Item = &'m Placed3<'a>> {
        let first = self.0.get(&placed.element.id).copied();
        std::iter::successors(first, |whole| self.0.get(&whole.element.id).copied()).take(DEEPEST_NESTING)
    }
}

/// The members of a model, in the order of their lasting ids. `bearing` is the direction of its grid.
pub fn gather(model: &ModelFacts, wholes: &Wholes, bearing: DVec3) -> Vec<Member> {
    let rules = model.standard.settings::<Rules>();
    let mut groups = BTreeMap::<[&str; 2], (Option<&Placed3>, Vec<(Piece, &Placed3)>)>::new();
    for placed in model.elements.iter().filter(|placed| is_piece(rules, wholes, placed)) {
        let Some(mut piece) = Piece::of(model, placed) else { continue };

        let whole = if piece.category == Category::Layer {
            let whole = wholes.above(placed).next();
            piece.category = whole.map_or(Category::Wall, |whole| whole.attributes.category());
            whole
        } else {
            wholes.above(placed).take_while(|whole| is_any(&whole.attributes, &rules.assembly_types)).last()
        };
        let group = groups.entry(lasting_order(whole.unwrap_or(placed))).or_insert((whole, Vec::new()));
        group.1.push((piece, placed));
    }

    let mut members = Vec::new();
    for (whole, mut pieces) in groups.into_values() {
        let rank = |piece: &Piece| -(piece.volume * piece.body.size.max_element() * 1e9).round() as i64;
        pieces.sort_by_cached_key(|(piece, placed)| (rank(piece), lasting_order(placed)));

        if whole.is_some_and(|whole| is_made_as_one(model, whole, &pieces)) {
            members.push(member(model, whole, pieces, bearing));
        } else {
            members.extend(pieces.into_iter().map(|piece| member(model, None, vec![piece], bearing)));
        }
    }
    members
}

/// The mullions of a curtain wall and the posts of a railing are no members.
fn is_piece(rules: &Rules, wholes: &Wholes, placed: &Placed3) -> bool {
    let category = placed.attributes.category();
    let is_built = category.is_fabric() && category != Category::Covering || category == Category::Plate;
    let is_product = |whole: &Placed3| {
        let category = whole.attributes.category();
        category.is_assembled() || category == Category::Railing
    };
    is_body(placed)
        && (is_built || is_any(&placed.attributes, &rules.fitting_types))
        && !wholes.above(placed).any(is_product)
}

/// An assembly with no mark that holds several beams or slabs is only a group of them, unless it is flat and upright
/// as a truss is.
fn is_made_as_one(model: &ModelFacts, whole: &Placed3, pieces: &[(Piece, &Placed3)]) -> bool {
    let main = &pieces[0].0;
    let rules = model.standard.settings::<Rules>();
    if stated_texts(&whole.attributes, &rules.assembly_mark).next().is_some() || whole.attributes.category().is_fabric()
    {
        return true;
    }

    let is_peer = |piece: &Piece| {
        if main.stuff.is_stock() { is_bar_of_frame(piece, main) } else { piece.volume > main.volume / 3.0 }
    };
    let peers = Vec::from_iter(pieces.iter().map(|(piece, _)| piece).filter(|piece| is_peer(piece)));
    let corners = peers.iter().flat_map(|piece| piece.body.corners());
    let is_truss = main.stuff.is_stock()
        && main.body.axes[0].z.abs() < UPRIGHT
        && Body::around(corners, main.body.axes[0].with_z(0.0), DVec3::Z)
            .is_some_and(|all| all.size.y < all.size.z / 2.0);
    peers.len() < 2 || is_truss || own_mark(model, whole).is_some()
}

fn own_mark(model: &ModelFacts, placed: &Placed3) -> Option<String> {
    let rules = model.standard.settings::<Rules>();
    let element = &*placed.attributes;
    mark_in(model, element, &rules.assembly_mark)
        .or_else(|| model.standard.settings::<Naming>().stated_mark(element))
        .or_else(|| {
            // A name or a reference such as `IPE180` looks like a mark and is none.
            let tag = mark_in(model, element, std::slice::from_ref(&property_names().tag))?;
            model.standard.settings::<Naming>().likely_mark(element).filter(|likely| *likely == tag)
        })
}

fn member(model: &ModelFacts, whole: Option<&Placed3>, mut pieces: Vec<(Piece, &Placed3)>, bearing: DVec3) -> Member {
    let rules = model.standard.settings::<Rules>();
    let placed = pieces[0].1;

    // In an assembly, a part's own mark is not the member's.
    let mark = match whole {
        Some(whole) => own_mark(model, whole).or_else(|| mark_in(model, &placed.attributes, &rules.assembly_mark)),
        None => own_mark(model, placed),
    };
    for (piece, placed) in pieces.iter_mut().filter(|(piece, _)| whole.is_some() && piece.mark.is_empty()) {
        let is_the_wholes = |own: &String| Some(own) == mark.as_ref();
        piece.mark = own_mark(model, placed).filter(|own| !is_the_wholes(own)).unwrap_or_default();
    }

    let described = Vec::from_iter([Some(placed), whole].into_iter().flatten().map(|one| &*one.attributes));
    let names = Vec::from_iter(described.iter().flat_map(|element| names_of(element)));
    let castings = described.iter().flat_map(|element| rules.casting.iter().flat_map(|name| stated(element, name)));
    let mut words = castings.map(ToString::to_string).chain([material_name(&placed.attributes)]).chain(names.clone());
    let is_precast = words.any(|word| rules.precast_pattern.is_match(&word));

    let main = &pieces[0].0;
    let role = role_of(rules, main, &names);
    let points = Vec::from_iter(mesh_points(placed));
    let measured = || round_diameter(&main.body, &points).filter(|_| role.stands() && !main.stuff.is_stock());
    let diameter = stated_diameter(placed).or_else(measured).filter(|_| main.is_slender() || role == Role::Footing);
    let stance = stance(main, placed, &points, role, bearing, diameter.is_some());

    let mut pieces = Vec::from_iter(pieces.into_iter().map(|(piece, _)| piece));
    let is_cast_unit = role != Role::Fitting && whole.is_some_and(|whole| !whole.attributes.category().is_fabric());
    if let [main, others @ ..] = &mut pieces[..]
        && is_cast_unit
        && main.stuff == Stuff::Concrete
    {
        others.iter_mut().for_each(|piece| piece.is_insert = is_insert(rules, piece, main));
    }
    Member {
        assembly: whole.map(mention),
        pieces,
        role,
        is_mark_stated: mark.is_some(),
        mark: mark.unwrap_or_default(),
        is_precast,
        stance,
        diameter,
        sloping_top: sloping_face(&stance, &points, 1.0),
        sloping_bottom: sloping_face(&stance, &points, -1.0),
    }
}
