//! The heights at which a building really has floors. A storey's level is one only if something bears that out.
//!
//! Lengths are metres.

use std::collections::BTreeMap;

use bimpub_bimml::{Box3, Category, Document, Level, Placed3};
use bimpub_page::Mention;
use serde::{Deserialize, Serialize};

use super::register::gauge::faces;
use super::subjects::{ByBuilding, own_elements};
use super::survey::background::in_whole;
use super::survey::pavings::Pavings;
use super::tracked::{Question, register_question};
use super::wholes::bodies;
use super::{Fact, ModelFacts, lasting_order, mention, millimetres};

/// Floors that differ by less have one mark.
pub const SAME_FLOOR: f64 = 0.06;
/// A storey's own slab may lie this far under its level, to leave room for a finish.
pub const FINISH: f64 = 0.2;
/// Heights that differ by less are printed alike.
const EXACT: f64 = 0.0006;
/// Walls that start this near to a slab's top go on through its floor, and their foot is no floor.
const WALL_FOOT: f64 = 0.7;
/// Fewer walls enclose no floor.
const FEWEST_WALLS: usize = 3;
/// Floors that are nearer to each other are parts of one storey.
pub const HALF_STOREY: f64 = 1.5;
/// A roof that is higher is pitched, and has eaves.
pub const THICKEST_FLAT_ROOF: f64 = 0.8;
/// Slabs make a floor of their own with this many square metres, and this share of the largest floor.
const SMALLEST_FLOOR: f64 = 4.0;
const LEAST_SHARE: f64 = 0.08;

/// Slabs that cover this share of the one under them leave none of that to walk on.
const COVERED: f64 = 0.8;
/// A precast plank that is cast into the underside of a slab is thinner.
const THICKEST_PLANK: f64 = 0.1;

/// A height that one walks on.
#[derive(Serialize)]
pub struct Floor {
    pub height: f64,
    /// What it is known by from one export to the next: its storey, or else its slab.
    pub name: String,
    /// An element that ends at this height.
    pub about: Mention,
    /// False for a smaller floor beside a storey's main one.
    pub is_main: bool,
    /// False where only rooms, doors or walls stand at this height.
    pub has_slab: bool,
}

struct Floors(ByBuilding<Vec<Floor>>);

impl Fact for Floors {
    fn compute(model: &ModelFacts) -> Self {
        Self(ByBuilding::new(model))
    }
}

/// The floors that a building has of its own, from the lowest up.
pub fn floors_of<'a>(model: &'a ModelFacts, building: Option<usize>) -> &'a [Floor] {
    model.fact::<Floors>().0.of(building, |building| floors(model, &own_elements(model, building)))
}

/// The floors of one building, or of the whole model, from the lowest up.
#[derive(Deserialize, Serialize)]
pub struct FloorsOf(pub Option<usize>);
register_question!(FloorsOf);

impl Question for FloorsOf {
    type Answer<'a> = &'a [Floor];

    fn answer<'a>(&self, model: &'a ModelFacts<'a>, _: &'a Document) -> &'a [Floor] {
        // Pipes and ducts have no floors of their own.
        let own = floors_of(model, self.0);
        match model.whole().filter(|_| own.is_empty()) {
            Some(whole) => floors_of(whole, in_whole(model, self.0)),
            None => own,
        }
    }
}

/// The level top of a slab, or of all the slabs at one height.
#[derive(Clone, Copy)]
struct Deck<'a> {
    slab: &'a Placed3<'a>,
    bounds: Box3,
    height: f64,
    area: f64,
}

impl Deck<'_> {
    /// How many square metres of another it lies right on, as a raft does on its blinding, or has cast in. A mere finish
    /// buries nothing.
    fn buried_of(&self, other: &Self) -> f64 {
        let lies_on = (self.bounds.min.z - other.height).abs() < EXACT;
        let takes_in = (self.bounds.min.z - other.bounds.min.z).abs() < EXACT && other.bounds.size().z < THICKEST_PLANK;
        if !(lies_on || takes_in) || self.height - other.height <= FINISH {
            return 0.0;
        }

        let shared = self.bounds.max.min(other.bounds.max) - self.bounds.min.max(other.bounds.min);
        (shared.x.max(0.0) * shared.y.max(0.0)).min(self.area)
    }
}

/// The decks that others leave room to walk on. Planks and their topping need not be parted alike.
fn unburied(mut decks: Vec<Deck>) -> Vec<Deck> {
    decks.sort_by(|a, b| a.bounds.min.z.total_cmp(&b.bounds.min.z));
    let is_free = |deck: &&Deck| {
        let first = decks.partition_point(|other| other.bounds.min.z < deck.bounds.min.z - EXACT);
        let over = decks[first..].iter().take_while(|other| other.bounds.min.z < deck.height + EXACT);
        over.map(|other| other.buried_of(deck)).sum::<f64>() <= COVERED * deck.area
    };
    decks.iter().filter(is_free).copied().collect()
}

fn floors<'a>(model: &'a ModelFacts<'a>, elements: &[&'a Placed3<'a>]) -> Vec<Floor> {
    let slabs = elements.iter().filter(|placed| placed.attributes.category() == Category::Slab);
    let mut decks = unburied(slabs.filter_map(|slab| deck(model, slab)).collect());
    decks.sort_by_cached_key(|deck| lasting_order(deck.slab));

    // A street is no floor, unless it is the building's too.
    let pavings = &model.fact::<Pavings>().0;
    let built = Vec::from_iter(decks.iter().filter(|deck| !pavings.contains(&deck.slab.element.id)).copied());
    let large = large_decks(&built);
    let standing = standing(model, elements);

    let stated =
        Vec::from_iter(model.model.tables.levels.iter().map(|level| level.bottom * model.model.units.metres()));
    let is_near_another_level =
        |top: f64, own: f64| stated.iter().any(|level| (level - top).abs() < SAME_FLOOR.min(top - own - EXACT));

    let mut floors = Vec::<Floor>::new();
    for (level, &height) in model.model.tables.levels.iter().zip(&stated) {
        let borne_out = || Some((height, witness(height, &decks, &large, &standing)?));
        let found = deck_over(height, &decks, &large)
            .filter(|deck| !is_near_another_level(deck.height, height))
            .map(|deck| (deck.height, deck.slab))
            .or_else(borne_out);
        let found = found.or_else(|| foot_of_walls(height, &large, &standing));
        if let Some((height, witness)) = found
            && floors.iter().all(|floor| (floor.height - height).abs() > EXACT)
        {
            let has_slab = witness.attributes.category() == Category::Slab;
            floors.push(Floor { height, name: lasting_name(level), about: mention(witness), is_main: true, has_slab });
        }
    }

    for (rank, deck) in large.iter().enumerate() {
        let is_under = |floor: &Floor| (-SAME_FLOOR..FINISH).contains(&(floor.height - deck.height));
        let is_alike = |floor: &Floor| (floor.height - deck.height).abs() < SAME_FLOOR;
        let is_covered = |floor: &Floor| is_alike(floor) || (floor.is_main && is_under(floor));
        if !floors.iter().any(is_covered) {
            let about = mention(deck.slab);
            let is_main = large[..rank].iter().all(|larger| (larger.height - deck.height).abs() > HALF_STOREY);
            floors.push(Floor {
                height: deck.height,
                name: about.lasting().to_owned(),
                about,
                is_main,
                has_slab: true,
            });
        }
    }

    floors.sort_by(|a, b| a.height.total_cmp(&b.height));
    floors
}

/// The storey's largest deck, if its level lies inside that or just under it, and no slab ends at the level.
fn deck_over<'d, 'a>(level: f64, decks: &[Deck], large: &'d [Deck<'a>]) -> Option<&'d Deck<'a>> {
    let largest = large.iter().find(|deck| (deck.height - level).abs() < HALF_STOREY)?;
    let rise = largest.height - level;
    let is_finish = rise < SAME_FLOOR && largest.bounds.min.z > level - EXACT;
    let ends_there = decks.iter().any(|deck| (deck.height - level).abs() < EXACT);
    ((EXACT..=FINISH).contains(&rise) && !is_finish && !ends_there).then_some(largest)
}

/// The height at which most walls start just under a level that has no slab: that of a floor which the model leaves out.
fn foot_of_walls<'a>(
    level: f64,
    large: &[Deck],
    standing: &[(&'a Placed3<'a>, Box3)],
) -> Option<(f64, &'a Placed3<'a>)> {
    if large.iter().any(|deck| (deck.height - level).abs() < HALF_STOREY) {
        return None;
    }

    let mut feet = BTreeMap::<i64, Vec<_>>::new();
    for (placed, bounds) in standing.iter().filter(|(placed, _)| placed.attributes.category() == Category::Wall) {
        if (EXACT..=FINISH).contains(&(level - bounds.min.z)) && bounds.size().z > HALF_STOREY {
            feet.entry(millimetres(bounds.min.z)).or_default().push((bounds.min.z, *placed));
        }
    }
    let commonest = feet.into_values().max_by_key(Vec::len).filter(|walls| walls.len() >= FEWEST_WALLS)?;
    commonest.into_iter().min_by_key(|(_, wall)| lasting_order(wall))
}

/// The height at which one walks on a storey with this level. It is higher where the level lies inside the slab.
pub fn walked_on(floors: &[Floor], level: f64) -> f64 {
    let over = floors.iter().find(|floor| floor.is_main && (-EXACT..=FINISH).contains(&(floor.height - level)));
    over.filter(|floor| floor.height > level + EXACT).map_or(level, |floor| floor.height)
}

/// Whether any floor is given under its finish: that lies on it, or its storey's level leaves room for one.
pub fn has_finishes(model: &ModelFacts) -> bool {
    let floors = floors_of(model, None);
    let lies_on_floor = |bounds: Box3| {
        let is_under = |floor: &Floor| floor.is_main && (floor.height - bounds.min.z).abs() < EXACT;
        (EXACT..SAME_FLOOR).contains(&bounds.size().z) && floors.iter().any(is_under)
    };
    let is_flooring = |placed: &&Placed3| matches!(placed.attributes.category(), Category::Slab | Category::Covering);
    let leaves_room = |level: &Level| {
        let height = level.bottom * model.model.units.metres();
        let under = floors.iter().rfind(|floor| floor.is_main && floor.height < height + EXACT);
        under.is_some_and(|floor| (EXACT..=FINISH).contains(&(height - floor.height)))
    };
    model.model.tables.levels.iter().any(leaves_room)
        || model.elements.iter().filter(is_flooring).any(|placed| lies_on_floor(placed.bounds()))
}

/// The height at which one walks on a slab. A sloping one has none.
pub fn deck_top<'a>(model: &'a ModelFacts<'a>, slab: &'a Placed3<'a>) -> Option<f64> {
    deck(model, slab).map(|deck| deck.height)
}

fn lasting_name(level: &Level) -> String {
    if level.id.is_empty() { level.name.clone() } else { level.id.clone() }
}

/// The highest of a slab's large level faces. An upstand is too small to count, and a sloping slab has none.
fn deck<'a>(model: &'a ModelFacts<'a>, slab: &'a Placed3<'a>) -> Option<Deck<'a>> {
    let bodies = bodies(model, slab);
    let mut levels = BTreeMap::<i64, (f64, f64)>::new();
    for body in &bodies {
        for [a, b, c] in faces(body).filter(|[a, b, c]| (a.z - b.z).abs().max((a.z - c.z).abs()) < EXACT) {
            let height = a.z + body.placement.translation.z;
            levels.entry(millimetres(height)).or_insert((height, 0.0)).1 += (b - a).cross(c - a).z.abs() / 2.0;
        }
    }

    let largest = levels.values().map(|(_, area)| *area).fold(0.0, f64::max);
    let (height, area) = levels.into_values().rfind(|(_, area)| *area > largest / 4.0)?;
    let bounds = bodies.iter().map(|body| body.bounds()).fold(Box3::EMPTY, Box3::union);
    let is_underside = height < bounds.min.z + EXACT && bounds.size().z > EXACT;
    (!is_underside).then_some(Deck { slab, bounds, height, area })
}

/// One for each height that has enough slab, from the largest down.
fn large_decks<'a>(decks: &[Deck<'a>]) -> Vec<Deck<'a>> {
    let mut heights = BTreeMap::<i64, Vec<Deck>>::new();
    decks.iter().for_each(|deck| heights.entry(millimetres(deck.height)).or_default().push(*deck));

    let joined = |group: Vec<Deck<'a>>| {
        let area = group.iter().map(|deck| deck.area).sum();
        group.into_iter().max_by_key(|deck| millimetres(deck.area)).map(|largest| Deck { area, ..largest })
    };
    let mut large = Vec::from_iter(heights.into_values().filter_map(joined));
    large.sort_by_key(|deck| -millimetres(deck.area));

    let least = large.first().map_or(0.0, |deck| LEAST_SHARE * deck.area).max(SMALLEST_FLOOR);
    large.retain(|deck| deck.area >= least);
    large
}

/// What usually stands on a floor, with its box.
fn standing<'a>(model: &'a ModelFacts<'a>, elements: &[&'a Placed3<'a>]) -> Vec<(&'a Placed3<'a>, Box3)> {
    let stands = |placed: &&&Placed3| {
        matches!(placed.attributes.category(), Category::Room | Category::Door | Category::Wall | Category::Column)
    };
    let boxed = |&placed: &&'a Placed3<'a>| {
        (placed, bodies(model, placed).iter().map(|body| body.bounds()).fold(Box3::EMPTY, Box3::union))
    };
    elements.iter().filter(stands).map(boxed).collect()
}

/// What shows that there is a floor at a storey's level: a slab, else a room or a door, else a wall or a column.
fn witness<'a>(
    height: f64,
    decks: &[Deck<'a>],
    large: &[Deck],
    standing: &[(&'a Placed3<'a>, Box3)],
) -> Option<&'a Placed3<'a>> {
    let level = decks.iter().filter(|deck| (deck.height - height).abs() < EXACT);
    if let Some(deck) = level.max_by_key(|deck| millimetres(deck.area)) {
        return Some(deck.slab);
    }

    // Some programs start rooms at the storey's level, even where a slab lies over that.
    let is_buried = |bounds: &Box3| {
        let point = bounds.centre().with_z(height + SAME_FLOOR);
        decks
            .iter()
            .any(|deck| point.cmpgt(deck.bounds.min).all() && point.cmplt(deck.bounds.max.with_z(deck.height)).all())
    };
    let has_slab_near = large.iter().any(|deck| (deck.height - height).abs() < WALL_FOOT);

    // Where walls are stacked around one room, their joint is no floor.
    let rooms = standing.iter().filter(|(placed, _)| placed.attributes.category() == Category::Room);
    let goes_through = |room: &&Box3| room.min.z < height - WALL_FOOT && room.max.z > height + WALL_FOOT;
    let rooms_through = Vec::from_iter(rooms.map(|(_, room)| room).filter(goes_through).map(|room| room.grown(FINISH)));
    let bears_out = |(placed, bounds): &&(&Placed3, Box3)| match placed.attributes.category() {
        Category::Room | Category::Door => !is_buried(bounds),
        _ => !has_slab_near && !rooms_through.iter().any(|room| !room.intersection(*bounds).is_empty()),
    };

    let here = standing.iter().filter(|(_, bounds)| (bounds.min.z - height).abs() < EXACT);
    here.filter(bears_out).map(|(placed, _)| *placed).min_by_key(|placed| lasting_order(placed))
}
