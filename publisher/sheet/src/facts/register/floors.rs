//! The types of floors: what lies under each room, from its finish down to the slab. Lengths are metres.

use std::collections::BTreeMap;
use std::sync::Arc;

use bimpub_bimml::{Box3, Category, ElementId, Placed3};
use bimpub_geom::range;
use glam::DVec3;
use rustc_hash::FxHashMap;

use super::build_ups::{BuildUp, Ply, Recipe, recipe, stated_plies, whole_ply};
use super::naming::{Naming, stated_texts};
use super::shapes::{RoomShape, RoomShapes};
use super::{Register, natural_order};
use crate::facts::faces::{self, Triangle};
use crate::facts::{Fact, ModelFacts};

/// How far the top of a floor may lie from the bottom of its room.
const PLAY: f64 = 0.35;
/// The widest gap between a finish and the slab that carries it, and between two slabs of one floor.
const GAPS: [f64; 2] = [0.2, 0.01];
const DEEPEST: f64 = 1.5;
/// How many of the largest triangles of a room's floor are looked under.
const SOUNDINGS: usize = 8;
/// Where each is looked under, as the weights of its corners: about the middle of each of its quarters.
const SHARES: [[f64; 3]; 4] = [[0.41, 0.32, 0.27], [0.67, 0.18, 0.15], [0.15, 0.67, 0.18], [0.18, 0.15, 0.67]];

/// The type of floor of each room that has any facts about it.
pub struct FloorTypes(pub FxHashMap<ElementId, Arc<BuildUp>>);

/// A slab or a covering.
struct Deck<'a> {
    placed: &'a Placed3<'a>,
    bounds: Box3,
    triangles: Vec<Triangle>,
}

impl Fact for FloorTypes {
    const IS_OF_ALL_LEVELS: bool = true;

    fn compute(building: &ModelFacts) -> Self {
        let naming = &building.standard.settings::<Naming>().rooms;
        let register = building.fact::<Register>();
        let decks = Vec::from_iter(building.elements.iter().filter_map(Deck::of));

        // Types are numbered as they come in the rooms, from the lowest storey.
        let mut rooms = Vec::from_iter(&building.fact::<RoomShapes>().all);
        let storey = |room: &RoomShape| (room.heights[0] / 2.0).round() as i64;
        let number = |room: &RoomShape| &register.rooms[&room.id].number;
        rooms.sort_by(|a, b| storey(a).cmp(&storey(b)).then_with(|| natural_order(number(a), number(b))));

        let mut types = BTreeMap::<(Option<String>, Recipe), Arc<BuildUp>>::new();
        let mut by_room = FxHashMap::default();
        for room in rooms {
            let Some(placed) = building.element(&room.id) else { continue };
            let plies = plies_under(room, &decks, building.model.units.metres());
            let finish = stated_texts(&placed.attributes, &naming.floor_finish).next();
            let finish = finish.filter(|finish| plies.first().is_none_or(|ply| ply.name() != finish));
            if finish.is_none() && plies.iter().all(|ply| ply.name().is_empty()) {
                continue;
            }

            let mark = (types.len() + 1).to_string();
            let known = types.entry((finish.clone(), recipe(&plies)));
            by_room.insert(room.id.clone(), known.or_insert_with(|| Arc::new(BuildUp { mark, finish, plies })).clone());
        }
        Self(by_room)
    }
}

/// The build-up that most of a room has.
fn plies_under(room: &RoomShape, decks: &[Deck], metres: f64) -> Vec<Ply> {
    let level = room.heights[0];
    let size = |[a, b, c]: &[glam::DVec2; 3]| (*b - *a).perp_dot(*c - *a).abs();
    let mut pieces = room.floor.triangles();
    pieces.sort_by(|a, b| size(b).total_cmp(&size(a)));

    let is_near = |deck: &&Deck| deck.bounds.max.z > level - DEEPEST && deck.bounds.min.z < level + PLAY;
    let near = Vec::from_iter(decks.iter().filter(is_near));

    let mut found = BTreeMap::<Recipe, (f64, Vec<Ply>)>::new();
    for piece in pieces.iter().take(SOUNDINGS) {
        // A floor may lie under only a part of a room, as a gallery does.
        for shares in SHARES {
            let point = piece[0] * shares[0] + piece[1] * shares[1] + piece[2] * shares[2];
            let plies = sounding(point.extend(level), &near, metres);
            if !plies.is_empty() {
                found.entry(recipe(&plies)).or_insert((0.0, plies)).0 += size(piece);
            }
        }
    }
    found.into_values().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, plies)| plies).unwrap_or_default()
}

/// The plies that lie one on another under a point of a room's bottom.
fn sounding(point: DVec3, decks: &[&Deck], metres: f64) -> Vec<Ply> {
    let mut met = Vec::from_iter(decks.iter().filter_map(|deck| Some((deck.heights_at(point)?, deck.placed))));
    met.retain(|([_, top], _)| *top < point.z + PLAY);
    met.sort_by(|a, b| {
        b.0[1].total_cmp(&a.0[1]).then(b.0[0].total_cmp(&a.0[0])).then(a.1.element.id.cmp(&b.1.element.id))
    });

    let mut plies = Vec::new();
    let mut reached = f64::INFINITY;
    let mut least_top = point.z - PLAY;
    let mut is_under_slab = false;
    for ([bottom, top], placed) in met {
        // What is fixed under a slab is the ceiling of the room below.
        let is_covering = placed.attributes.category() == Category::Covering;
        if top < least_top || (is_covering && is_under_slab) {
            break;
        }
        if bottom > reached - GAPS[1] / 10.0 {
            continue;
        }

        plies.extend(plies_from_the_top(placed, metres).unwrap_or_else(|| vec![whole_ply(placed, top - bottom)]));
        is_under_slab |= !is_covering;
        reached = bottom;
        least_top = bottom - GAPS[usize::from(is_under_slab)];
    }
    plies
}

/// The layers that a slab states.
pub fn plies_from_the_top(placed: &Placed3, metres: f64) -> Option<Vec<Ply>> {
    let mut plies = stated_plies(placed, metres)?;
    if placed.attributes.layers.as_ref()?.start.is_some_and(|(_, way)| way.z > 0.0) {
        plies.reverse();
    }
    Some(plies)
}

impl<'a> Deck<'a> {
    fn of(placed: &'a Placed3<'a>) -> Option<Self> {
        let is_floor = matches!(placed.attributes.category(), Category::Slab | Category::Covering);
        (is_floor && placed.is_physical()).then(|| Self {
            placed,
            bounds: placed.bounds(),
            triangles: faces::triangles(placed),
        })
    }

    /// Of its underside and its top, over or under a point.
    fn heights_at(&self, point: DVec3) -> Option<[f64; 2]> {
        let at = point.truncate();
        if at.cmplt(self.bounds.min.truncate()).any() || at.cmpgt(self.bounds.max.truncate()).any() {
            return None;
        }

        let hits = self.triangles.iter().filter_map(|triangle| faces::hit(triangle, point, DVec3::Z));
        Some(range(hits.map(|distance| point.z + distance))).filter(|[bottom, top]| bottom < top)
    }
}
