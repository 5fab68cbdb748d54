//! The rows of take-offs: steel and timber by profile and grade, and bolts by size.

use std::collections::BTreeMap;

use bimpub_bimml::ProfileForm;

use super::form::{Record, Share, amount, count};
use super::masses::{by_part, mass_decimals};
use crate::disciplines::structure::figures::{diameter_cell, length_cell, length_text};
use crate::disciplines::structure::model::Skeleton;
use crate::disciplines::structure::model::bolts::{BoltGroup, Bolts};
use crate::disciplines::structure::model::member::Member;
use crate::disciplines::structure::model::piece::Piece;
use crate::disciplines::structure::rules::{Role, Rules, Stuff};
use crate::disciplines::structure::words::Words;
use crate::drafting::Drafting;
use crate::draw::tables::content::{Cell, RowKind};
use crate::facts::millimetres;
use crate::facts::register::natural_order;
use crate::facts::{ModelFacts, mention};

/// The kinds of section, in the order of a take-off.
const SECTIONS: [&str; 11] = ["I", "U", "C", "L", "T", "Z", "tube", "circle", "plate", "other", "timber"];

/// The pieces of one profile and grade, each with its member.
struct Lot<'s> {
    section: &'static str,
    grade: &'s str,
    profile: String,
    pieces: Vec<(&'s Member, &'s Piece)>,
    /// Of masses in the member list.
    decimals: usize,
}

/// A row for each profile and grade of these materials.
pub fn take_off_records(drafting: &Drafting, skeleton: &Skeleton, stuffs: &[Stuff]) -> Vec<Record> {
    lots(drafting, skeleton, stuffs).iter().map(|lot| lot_record(drafting, lot)).collect()
}

/// The same of steel, with a subtotal for each kind of section, the total, and the share of each grade.
pub fn metal_records(drafting: &Drafting, skeleton: &Skeleton) -> Vec<Record> {
    let words = drafting.settings::<Words>();
    let lots = lots(drafting, skeleton, &[Stuff::Steel]);
    let total = |label: String, lots: &mut dyn Iterator<Item = &Lot>| Record {
        kind: RowKind::Total(label),
        ..mass_record(drafting, &Vec::from_iter(lots))
    };

    let mut records = Vec::new();
    for alike in lots.chunk_by(|a, b| a.section == b.section) {
        records.extend(alike.iter().map(|lot| lot_record(drafting, lot)));
        records.extend((alike.len() > 1).then(|| total(words.say("subtotal", &[]), &mut alike.iter())));
    }
    records.push(total(words.say("allMetal", &[]), &mut lots.iter()));

    let grades = std::collections::BTreeSet::from_iter(lots.iter().map(|lot| lot.grade));
    for (at, &grade) in grades.iter().enumerate() {
        let label = if at == 0 { words.say("byGrade", &[]) } else { String::new() };
        let mut record = total(label, &mut lots.iter().filter(|lot| lot.grade == grade));
        record.fields.insert("Grade", Cell::text(grade));
        records.push(record);
    }
    records.iter_mut().zip(1..).for_each(|(record, number)| drop(record.fields.insert("Row", count(number))));
    records
}

/// A row for each size and length of bolt. Groups that could not be counted have rows of their own.
pub fn bolt_records(drafting: &Drafting, model: &ModelFacts) -> Vec<Record> {
    let tenths = |size: Option<f64>| size.map(|size| millimetres(10.0 * size));
    let mut rows = BTreeMap::<_, Vec<&BoltGroup>>::new();
    for group in &model.fact::<Bolts>().groups {
        let likeness =
            (group.count.is_none(), tenths(group.diameter), tenths(group.length), &group.standard, &group.name);
        rows.entry(likeness).or_default().push(group);
    }

    let captions = &drafting.captions;
    let record = |groups: Vec<&BoltGroup>| {
        let first = groups[0];
        let bolts: Option<usize> = groups.iter().map(|group| group.count).sum();
        let uncounted = || {
            let fields = [("Name", first.name.as_str()), ("Count", &groups.len().to_string())];
            drafting.settings::<Words>().say("uncountedBolts", &fields)
        };
        let fields = [
            ("Name", Cell::text(&if bolts.is_some() { first.name.clone() } else { uncounted() })),
            ("Standard", Cell::text(&first.standard)),
            ("Diameter", first.diameter.map(|diameter| diameter_cell(captions, diameter)).unwrap_or_default()),
            ("Length", first.length.map(|length| length_cell(captions, length)).unwrap_or_default()),
            ("Count", bolts.map(count).unwrap_or_default()),
        ];
        let about = groups.iter().filter_map(|group| model.element(&group.element)).map(mention);
        Record { is_incomplete: bolts.is_none(), ..Record::of(fields, about) }
    };
    rows.into_values().map(record).collect()
}

fn lots<'s>(drafting: &Drafting, skeleton: &'s Skeleton, stuffs: &[Stuff]) -> Vec<Lot<'s>> {
    // A piece that is only faces is of the kind that another of its profile states.
    let mut known = BTreeMap::new();
    for piece in skeleton.members.iter().flat_map(|member| &member.pieces).filter(|piece| piece.stuff == Stuff::Steel) {
        let section = section_of(drafting.settings(), piece);
        if section != "other" && !piece.profile.is_empty() {
            known.entry(&piece.profile).or_insert(section);
        }
    }

    let mut lots = BTreeMap::<_, Vec<_>>::new();
    for member in &skeleton.members {
        for piece in member.pieces.iter().filter(|piece| stuffs.contains(&piece.stuff)) {
            let section = match section_of(drafting.settings(), piece) {
                "other" => known.get(&piece.profile).copied().unwrap_or("other"),
                section => section,
            };
            let profile = bought_as(drafting, piece);
            lots.entry((section, piece.grade.as_str(), profile)).or_default().push((member, piece));
        }
    }

    let decimals = mass_decimals(skeleton.members.iter().flat_map(|member| &member.pieces));
    let mut lots = Vec::from_iter(lots.into_iter().map(|((section, grade, profile), pieces)| Lot {
        section,
        grade,
        profile,
        pieces,
        decimals,
    }));
    let rank = |lot: &Lot| SECTIONS.iter().position(|section| *section == lot.section);
    lots.sort_by(|a, b| {
        (rank(a), a.grade).cmp(&(rank(b), b.grade)).then_with(|| natural_order(&a.profile, &b.profile))
    });
    lots
}

/// The profile that a piece is ordered as. Plate is bought by its thickness.
pub fn bought_as(drafting: &Drafting, piece: &Piece) -> String {
    match piece.is_plate && section_of(drafting.settings(), piece) == "plate" {
        true => format!("t{}", length_text(&drafting.captions, piece.body.size.min_element())),
        false => piece.profile.clone(),
    }
}

/// By the stated form, else by the name of the profile, else by the body.
fn section_of(rules: &Rules, piece: &Piece) -> &'static str {
    let named = rules.sections.iter().find(|rule| rule.pattern.is_match(&piece.profile));
    let named = named.and_then(|rule| SECTIONS.into_iter().find(|section| *section == rule.is));
    match piece.form {
        _ if piece.stuff == Stuff::Timber => "timber",
        _ if piece.is_hollow => "tube",
        ProfileForm::I | ProfileForm::U | ProfileForm::C | ProfileForm::L | ProfileForm::T | ProfileForm::Z => {
            piece.form.name()
        }
        ProfileForm::Circle => "circle",
        _ => named.unwrap_or(if piece.is_plate && piece.is_block() { "plate" } else { "other" }),
    }
}

fn lot_record(drafting: &Drafting, lot: &Lot) -> Record {
    let pieces = || lot.pieces.iter().map(|(_, piece)| *piece);
    let names = &drafting.settings::<Words>().sections;
    let run = (lot.section != "plate" && pieces().any(Piece::is_slender))
        .then(|| pieces().map(|piece| piece.length).sum::<f64>());
    let volume = (lot.section == "timber").then(|| pieces().map(|piece| piece.volume).sum::<f64>());
    let fields = [
        ("Section", Cell::text(names.get(lot.section).map_or(lot.section, String::as_str))),
        ("Grade", Cell::text(lot.grade)),
        ("Profile", Cell::text(&lot.profile)),
        ("Count", count(lot.pieces.len())),
        ("Run", amount(run, 2)),
        ("Volume", amount(volume, 3)),
    ];

    let Record { fields: masses, terms, shares, .. } = mass_record(drafting, &[lot]);
    let is_incomplete = pieces().any(|piece| piece.mass.is_none());
    Record {
        terms,
        shares,
        is_incomplete,
        ..Record::of(fields.into_iter().chain(masses), pieces().map(|piece| piece.about.clone()))
    }
}

/// The mass of the lots, in all and by role.
fn mass_record(drafting: &Drafting, lots: &[&Lot]) -> Record {
    let mut by_role = BTreeMap::<Role, f64>::new();
    for (member, piece) in lots.iter().flat_map(|lot| &lot.pieces) {
        *by_role.entry(member.role).or_default() += piece.mass.unwrap_or_default();
    }

    let mass: f64 = by_role.values().sum();
    let share = |(role, mass): (Role, f64)| {
        let title = drafting.settings::<Words>().of(role).many.clone();
        (Share { rank: role as i64, title, ..Share::default() }, amount(mass / 1000.0, 3))
    };
    let shares = by_role.into_iter().map(share).collect();
    let record = Record { shares, ..Record::of([("Tonnes", amount(mass / 1000.0, 3))], []) };
    record.with_sum("Mass", lots.iter().flat_map(|lot| listed_masses(lot)).collect())
}

/// The mass in each row that the member list has for a lot.
fn listed_masses(lot: &Lot) -> Vec<Cell> {
    let mut by_mark = BTreeMap::<&str, Vec<&Piece>>::new();
    lot.pieces.iter().for_each(|(member, piece)| by_mark.entry(&member.mark).or_default().push(piece));

    let rows = by_mark.into_values().flat_map(|pieces| by_part(pieces.into_iter()));
    rows.map(|alike| amount(alike.iter().filter_map(|piece| piece.mass).sum::<f64>(), lot.decimals)).collect()
}
