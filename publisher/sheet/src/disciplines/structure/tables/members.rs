//! The rows of tables of members: a layout's schedule, the member list and the volumes of concrete.

use std::sync::Arc;

use bimpub_bimml::PropertyValue;

use super::form::{Record, amount, count};
use super::masses::{by_part, by_position, mass_decimals, row_mass};
use super::sketch::section_sketch;
use crate::disciplines::structure::figures::{length_cell, length_of, length_text, size_text};
use crate::disciplines::structure::model::Skeleton;
use crate::disciplines::structure::model::marks::is_masonry;
use crate::disciplines::structure::model::member::Member;
use crate::disciplines::structure::model::piece::Piece;
use crate::disciplines::structure::rules::{Role, Rules, Stuff};
use crate::disciplines::structure::words::Words;
use crate::drafting::Drafting;
use crate::draw::tables::content::Cell;
use crate::facts::ModelFacts;
use crate::facts::datum::Datum;
use crate::facts::millimetres;
use crate::facts::register::naming::{stated, stated_texts};
use crate::facts::register::natural_order;

/// A row for each mark among the members, and for each length of stock under one mark.
pub fn layout_records(drafting: &Drafting, model: &ModelFacts, members: &[usize], has_sketches: bool) -> Vec<Record> {
    let length = |member: &Member| if member.main().stuff.is_stock() { millimetres(member.main().length) } else { 0 };
    let mut members = Vec::from_iter(model.fact::<Skeleton>().those(members));
    members.sort_by(|a, b| natural_order(&a.mark, &b.mark).then(length(a).cmp(&length(b))));

    let record = |alike: &[&Member]| {
        let mut record = member_record(drafting, model, alike);
        let main = alike[0].main();
        if let Some(placed) =
            model.element(&main.id).filter(|_| has_sketches && main.is_slender() && main.axis.len() == 2)
        {
            record.fields.insert("Sketch", Cell::Drawing(Arc::new(section_sketch(drafting, placed, &main.body))));
        }
        record
    };
    members.chunk_by(|a, b| a.mark == b.mark && length(a) == length(b)).map(record).collect()
}

/// A row for each mark of concrete.
pub fn concrete_records(drafting: &Drafting, model: &ModelFacts) -> Vec<Record> {
    let skeleton = model.fact::<Skeleton>();
    let is_concrete =
        |member: &Member| member.main().stuff == Stuff::Concrete && !matches!(member.role, Role::Fitting | Role::Cage);
    let record = |kind: &Vec<usize>| {
        let masses =
            by_position(skeleton, kind).iter().map(|(position, bars)| row_mass(position, bars.len())).collect();
        let record = member_record(drafting, model, &Vec::from_iter(skeleton.those(kind))).with_sum("BarMass", masses);
        Record { is_incomplete: !skeleton.reinforcement.unread.is_empty(), ..record }
    };
    skeleton.kinds.iter().filter(|kind| is_concrete(&skeleton.members[kind[0]])).map(record).collect()
}

/// A row for each part of each mark: every piece of steel or timber once.
pub fn list_records(drafting: &Drafting, skeleton: &Skeleton) -> Vec<Record> {
    let decimals = mass_decimals(skeleton.members.iter().flat_map(|member| &member.pieces));
    let of_kind = |kind: &Vec<usize>| {
        let pieces = skeleton.those(kind).flat_map(|member| &member.pieces);
        stock_records(drafting, &skeleton.members[kind[0]].mark, pieces, decimals)
    };
    skeleton.kinds.iter().flat_map(of_kind).collect()
}

/// A row for each part of steel or timber among the pieces, in the order in which they first come.
pub fn part_records<'p>(
    drafting: &Drafting,
    mark: &str,
    pieces: impl Iterator<Item = &'p Piece> + Clone,
) -> Vec<Record> {
    stock_records(drafting, mark, pieces.clone(), mass_decimals(pieces))
}

fn stock_records<'p>(
    drafting: &Drafting,
    mark: &str,
    pieces: impl Iterator<Item = &'p Piece>,
    decimals: usize,
) -> Vec<Record> {
    let record = |alike: Vec<&Piece>| {
        let first = alike[0];
        let mass: Option<f64> = alike.iter().map(|piece| piece.mass).sum();
        let fields = [
            ("Mark", Cell::text(mark)),
            ("Part", Cell::text(&first.mark)),
            ("Profile", Cell::text(&first.profile)),
            ("Grade", Cell::text(&first.grade)),
            ("Length", length_cell(&drafting.captions, first.length)),
            ("Count", count(alike.len())),
            ("UnitMass", amount(mass.map(|mass| mass / alike.len() as f64), decimals)),
        ];
        let record = Record::of(fields, alike.iter().map(|piece| piece.about.clone()));
        Record { is_incomplete: mass.is_none(), ..record.with_sum("Mass", vec![amount(mass, decimals)]) }
    };
    by_part(pieces).into_iter().map(record).collect()
}

/// `{Volume} m³`.
pub fn volume_note(drafting: &Drafting, volume: f64) -> Cell {
    let figure = amount(volume, 2).rounded().words(drafting.captions.decimal_mark());
    if volume < 0.005 {
        Cell::Blank
    } else {
        Cell::Text(format!("{figure} {}", drafting.settings::<Words>().say("cubicMetres", &[])))
    }
}

fn member_record(drafting: &Drafting, model: &ModelFacts, alike: &[&Member]) -> Record {
    let words = drafting.settings::<Words>();
    let rules = drafting.settings::<Rules>();
    let first = alike[0];
    let name = &words.of(first.role).one;
    let size = size_text(drafting, first);
    let length = length_of(first);
    let description = match length.map(|length| length_text(&drafting.captions, length)) {
        Some(length) => words.say("stock", &[("Member", name), ("Profile", &size), ("Length", &length)]),
        None => words.say("sized", &[("Member", name), ("Size", &size)]),
    };

    let grade = &first.main().grade;
    let specified = if grade.is_empty() { description.clone() } else { format!("{description}, {grade}") };
    let standard =
        model.element(&first.main().id).and_then(|placed| stated_texts(&placed.attributes, &rules.standard).next());

    let many = alike.len() as f64;
    let mass: Option<f64> = alike.iter().map(|member| member.mass()).sum();
    let is_bulk = !first.main().stuff.is_stock() && first.role != Role::Fitting;
    let volume = if is_bulk { alike.iter().map(|member| member.volume()).sum() } else { 0.0 };

    // Walls of masonry share a mark whatever their lengths, so only their whole volume says anything.
    let noted = match volume_note(drafting, if is_masonry(first) { volume } else { volume / many }) {
        Cell::Text(whole) if is_masonry(first) && alike.len() > 1 => {
            Cell::Text(words.say("inAll", &[("Amount", &whole)]))
        }
        each => each,
    };
    let levels = |face: usize| {
        let heights = alike.iter().flat_map(|member| face_levels(member)[face]);
        let [low, high] = bimpub_geom::range(heights.map(|height| height - model.fact::<Datum>().height));
        let [low, high] = [low, high].map(|height| drafting.captions.level(height));
        Cell::text(&if first.role == Role::Fitting {
            String::new()
        } else if low == high {
            low
        } else {
            format!("{low} … {high}")
        })
    };
    let force = |names: &[String]| greatest_force(drafting, model, alike, names);

    let fields = [
        ("Mark", Cell::text(&first.mark)),
        ("Name", Cell::text(name)),
        ("Description", Cell::text(&description)),
        ("Specified", Cell::text(&specified)),
        ("Standard", Cell::text(&standard.unwrap_or_default())),
        ("Size", Cell::text(&size)),
        ("Grade", Cell::text(&first.main().grade)),
        ("Length", length.map(|length| length_cell(&drafting.captions, length)).unwrap_or_default()),
        ("Count", count(alike.len())),
        ("Bottom", levels(0)),
        ("Top", levels(1)),
        ("UnitVolume", amount(volume / many, 3)),
        ("Volume", amount(volume, 2)),
        ("VolumeNote", noted),
        ("UnitMass", amount(mass.map(|mass| mass / many), 1)),
        ("Mass", amount(mass, 1)),
        ("Shear", force(&rules.shear)),
        ("Axial", force(&rules.axial)),
        ("Moment", force(&rules.moment)),
    ];
    Record::of(fields, alike.iter().flat_map(|member| member.mentions()))
}

/// The lowest and the highest level of a member's underside, and those of its top.
fn face_levels(member: &Member) -> [[f64; 2]; 2] {
    let has_faces = matches!(member.role, Role::Beam | Role::Purlin | Role::Slab) && member.majors().count() == 1;
    let [bottom, top] = member.heights();
    let sloping = |face: Option<[f64; 2]>| face.filter(|_| has_faces);

    let underside = sloping(member.sloping_bottom).map_or([bottom; 2], |[_, high]| [bottom, high]);
    [underside, sloping(member.sloping_top).unwrap_or([top; 2])]
}

/// In kilonewtons and metres. A force that has no unit is printed as the model has it.
fn greatest_force(drafting: &Drafting, model: &ModelFacts, members: &[&Member], names: &[String]) -> Cell {
    let elements = members.iter().filter_map(|member| model.element(&member.main().id));
    let forces = elements.filter_map(|placed| {
        let name = names.iter().find(|name| stated(&placed.attributes, name).next().is_some())?;
        let property = placed.attributes.find(name)?;
        let PropertyValue::Number(number) = property.value else { return None };
        let is_in_newtons = property.amount().is_some_and(|(_, unit)| unit.starts_with('N'));
        Some(if is_in_newtons { number / 1000.0 } else { number })
    });
    let greatest = forces.max_by(|a, b| a.abs().total_cmp(&b.abs()));
    greatest.map(|force| Cell::text(&drafting.captions.number(force))).unwrap_or_default()
}
