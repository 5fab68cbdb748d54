//! The rows of the products that are cast into concrete: channels, ducts, sockets and the like.

use std::collections::BTreeMap;

use bimpub_page::notation::Notation;
use glam::DVec3;

use super::form::{Record, count};
use crate::disciplines::structure::figures::{length_cell, length_text};
use crate::disciplines::structure::model::member::Member;
use crate::disciplines::structure::model::piece::Piece;
use crate::disciplines::structure::sights::lies_flat;
use crate::drafting::Drafting;
use crate::draw::tables::content::Cell;
use crate::facts::millimetres;
use crate::facts::register::natural_order;

/// A row for each product in one casting, with the places of all of them in its formwork drawing. A token has
/// none, since it may lie at any corner or end of what it stands for.
pub fn placed_insert_records(drafting: &Drafting, member: &Member) -> Vec<Record> {
    // Inches have fractions.
    let between = if drafting.captions.notation == Notation::Imperial { ", " } else { "/" };
    let record = |alike: Vec<&Piece>| {
        let mut places = Vec::from_iter(alike.iter().map(|piece| place_in_view(member, piece.body.centre)));
        places.sort_by_key(|place| place.map(millimetres));
        let words = places.iter().map(|place| place.map(|metres| signed_length(drafting, metres)).join(between));

        let mut record = insert_record(drafting, &alike);
        if !alike.iter().any(|piece| piece.is_token()) {
            record.fields.insert("Places", Cell::text(&Vec::from_iter(words).join("; ")));
        }
        record
    };
    by_product([member]).into_iter().map(record).collect()
}

/// A row for each product in all these members.
pub fn insert_records(drafting: &Drafting, members: &[Member]) -> Vec<Record> {
    by_product(members).iter().map(|alike| insert_record(drafting, alike)).collect()
}

fn by_product<'m>(members: impl IntoIterator<Item = &'m Member>) -> Vec<Vec<&'m Piece>> {
    let mut rows = BTreeMap::<_, Vec<&Piece>>::new();
    let inserts = members.into_iter().flat_map(|member| &member.pieces).filter(|piece| piece.is_insert);
    inserts.for_each(|piece| rows.entry((&piece.mark, piece.likeness())).or_default().push(piece));

    let mut rows = Vec::from_iter(rows.into_values());
    rows.sort_by(|a, b| natural_order(&a[0].mark, &b[0].mark));
    rows
}

/// The size of a token is not that of what it stands for.
fn insert_record(drafting: &Drafting, alike: &[&Piece]) -> Record {
    let first = alike[0];
    let mut fields =
        vec![("Part", Cell::text(&first.mark)), ("Name", Cell::text(&first.name)), ("Count", count(alike.len()))];
    if !first.is_token() {
        fields.push(("Profile", Cell::text(&first.profile)));
        fields.push(("Length", length_cell(&drafting.captions, first.body.size.max_element())));
    }
    Record::of(fields, alike.iter().map(|piece| piece.about.clone()))
}

/// From the left, from the bottom and from the near face of the main piece, as its main view shows it.
fn place_in_view(member: &Member, point: DVec3) -> [f64; 3] {
    let size = member.stance.size;
    let from_corner = member.stance.local(point) + size / 2.0;
    if lies_flat(member) {
        [from_corner.x, from_corner.y, size.z - from_corner.z]
    } else {
        [from_corner.x, from_corner.z, from_corner.y]
    }
}

fn signed_length(drafting: &Drafting, metres: f64) -> String {
    let sign = if drafting.captions.notation.steps(metres) < 0 { "-" } else { "" };
    format!("{sign}{}", length_text(&drafting.captions, metres.abs()))
}
