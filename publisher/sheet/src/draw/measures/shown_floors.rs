//! The floors that a section or an elevation gives the levels of.

use bimpub_geom::{Span, range};
use kurbo::{Affine, Line, Rect};

use super::Measuring;
use super::elements::{ElementKind, ShownElement};
use super::level::{Level, Need};
use crate::draw::finish::lines::joined;
use crate::draw::sides::{DOWN, UP};
use crate::facts::datum::Datum;
use crate::facts::floors::{Floor, HALF_STOREY};
use crate::facts::mention;
use crate::view::space::Metres;

/// Floors that are nearer to each other are one storey's, a few steps apart.
const FEW_STEPS: Metres = Metres(0.75);
/// A wall that starts no higher over a floor closes that floor in.
const HEADROOM: Metres = Metres(2.5);
/// Slabs that are no further apart are one floor, with a wall through it.
const JOINT: Metres = Metres(0.6);

/// The floors that the view cuts, the one at zero, and the main ones of the other storeys. A floor's seats are where it is cut.
pub(super) fn shown_floors(work: &Measuring) -> Vec<Level> {
    let zero = work.view.building.fact::<Datum>().height;
    let is_zero = |floor: &Floor| (floor.height - zero).abs() < 0.0005;
    let level_of = |floor: &Floor| {
        let y = work.height_on_paper(floor.height);
        let seats = cut_tops(work, y);
        let need = match floor.is_main || is_zero(floor) {
            true => Need::Floor,
            false if seats.iter().any(|&seat| is_closed_in(work, seat, y)) => Need::SideFloor,
            false => Need::Terrace,
        };
        Level { y, about: Some(floor.about.clone()), name: floor.name.clone(), seats, need }
    };
    let mut floors = Vec::from_iter(work.floors.iter().map(|floor| (floor, level_of(floor))));

    // Where a section passes through another floor of a storey than its main one, it gives that instead.
    let is_cut_indoors = |level: &&Level| !level.seats.is_empty() && level.need != Need::Terrace;
    let cut = Vec::from_iter(floors.iter().map(|(_, level)| level).filter(is_cut_indoors).cloned());
    let half_storey = work.paper(Metres(HALF_STOREY));
    floors.retain(|(floor, level)| {
        let is_replaced = cut.iter().any(|other| (other.y - level.y).abs() < half_storey);
        work.holds_level(level.y) && (!level.seats.is_empty() || is_zero(floor) || (floor.is_main && !is_replaced))
    });

    // The column of marks is on the left, and has no room for two floors of one storey.
    for (_, level) in floors.iter_mut().filter(|(floor, _)| floor.is_main && !is_zero(floor)) {
        let is_further_left = |other: &Level| level.seats.first().is_some_and(|own| other.seats[0][0] < own[0]);
        if cut.iter().any(|other| is_few_steps_from(work, level, other) && is_further_left(other)) {
            level.need = Need::SideFloor;
        }
    }
    floors.into_iter().map(|(_, level)| level).collect()
}

/// The tops of the cut slabs that nothing lies on, such as landings, and the undersides of ceilings.
pub(super) fn landings_and_ceilings(work: &Measuring) -> Vec<Level> {
    let slack = work.paper(Metres(0.001));
    let decks = work.pieces.iter().filter(|piece| piece.placed.attributes.category().is_deck());
    let cuts = Vec::from_iter(decks.filter_map(|deck| Some((deck, deck.cut_box(Affine::IDENTITY)?))));
    let is_overhead = |y: f64| {
        let floor =
            work.main_floors().map(|floor| work.height_on_paper(floor)).filter(|floor| *floor < y + slack).last();
        floor.is_some_and(|floor| y - floor > work.paper(Metres(HALF_STOREY)))
    };

    let level_of = |&(deck, cut): &(&ShownElement, Rect)| {
        let (y, towards, name) = match deck.kind {
            ElementKind::Slab => (cut.y1, UP, "top"),
            ElementKind::Covering if is_overhead(cut.y0) => (cut.y0, DOWN, "bottom"),
            _ => return None,
        };
        let is_face = |side: &&Line| {
            [side.p0, side.p1].iter().all(|end| (end.y - y).abs() < slack) && side.length() > work.paper(FEW_STEPS)
        };
        let face = deck.cut.iter().find(is_face).filter(|face| deck.has_corner(work.view, towards, face.p0))?;

        let is_bare = !cuts.iter().any(|(_, other)| other.contains(face.midpoint() + towards * 2.0 * slack));
        let seats = vec![range([face.p0.x, face.p1.x])];
        is_bare.then(|| Level { y, about: Some(mention(deck.placed)), name: name.into(), seats, need: Need::Lesser })
    };
    cuts.iter().filter(|(deck, _)| !deck.is_apart).filter_map(level_of).collect()
}

/// Whether two levels are floors of one storey.
pub(super) fn is_few_steps_from(work: &Measuring, level: &Level, other: &Level) -> bool {
    (level.y - other.y).abs() < work.paper(FEW_STEPS)
}

/// Where slabs that the view cuts end at a height of the sheet.
fn cut_tops(work: &Measuring, y: f64) -> Vec<Span> {
    let slabs = work.pieces.iter().filter(|piece| piece.kind == ElementKind::Slab);
    let is_there = |side: &&Line| [side.p0, side.p1].iter().all(|end| (end.y - y).abs() < work.paper(Metres(0.001)));
    let sides = slabs.flat_map(|slab| &slab.cut).filter(is_there);
    joined(sides.map(|side| [side.p0.x.min(side.p1.x), side.p0.x.max(side.p1.x)]).collect(), work.paper(JOINT))
}

/// Whether the view cuts a wall on each side of the middle of a floor.
fn is_closed_in(work: &Measuring, [left, right]: Span, y: f64) -> bool {
    let shell = work.pieces.iter().filter(|piece| piece.kind.is_shell());
    let cuts = shell.filter_map(|piece| piece.cut_box(Affine::IDENTITY));
    let over =
        Vec::from_iter(cuts.filter(|cut| cut.y1 > y + work.paper(FEW_STEPS) && cut.y0 < y + work.paper(HEADROOM)));

    let middle = left.midpoint(right);
    over.iter().any(|cut| cut.x0 < middle) && over.iter().any(|cut| cut.x1 > middle)
}
