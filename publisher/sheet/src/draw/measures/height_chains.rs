//! The chains of heights on the right of a section or an elevation.

use bimpub_page::Mention;
use kurbo::Point;

use super::Measuring;
use super::level::{Level, Need};
use super::shown_floors::is_few_steps_from;
use crate::draw::dimension::chain::Stop;
use crate::draw::sides::RIGHT;
use crate::facts::floors::{FINISH, HALF_STOREY};
use crate::view::space::Metres;

/// The least step in a chain that the roof or the ground may add, on paper.
const LEAST_STEP: f64 = 3.0;
/// Levels that differ by less are printed alike.
const ALIKE: Metres = Metres(0.0005);

/// The levels that the chains may run through.
pub struct Heights {
    /// The building's bottom and top.
    pub whole: Vec<Level>,
    /// Where what shows ends, if the view does not reach those.
    pub own_ends: Vec<Level>,
    pub floors: Vec<Level>,
    pub zero: Option<Level>,
    /// The sill and the head of each opening, the weightiest first.
    pub openings: Vec<[Level; 2]>,
    /// The ground, the eaves and the like.
    pub outline: Vec<Level>,
}

/// One chain along the outer wall, one through the floors, and one over all.
pub(super) fn height_chains(work: &mut Measuring, heights: Heights) {
    let mut floors = Vec::from_iter(heights.floors.iter().filter(|floor| floor.need != Need::Terrace).cloned());

    // The zero stands in for a ground floor that the model has no slab for.
    let is_alone = |zero: &Level| floors.iter().all(|floor| (floor.y - zero.y).abs() > work.paper(Metres(HALF_STOREY)));
    let zero = heights.zero.clone().filter(|zero| !floors.is_empty() && is_alone(zero));
    floors.extend(zero);

    let ends = [&heights.whole[..], &heights.own_ends].concat();
    let wall = along_wall(work, &heights, &ends, &floors);
    let storeys = [ends, floors].concat();
    let [wall, storeys, overall] = [wall, storeys, heights.whole].map(|levels| stops_at(work, levels));
    let mut chains = vec![("openings", wall), ("storeys", storeys), ("overall", overall)];

    // A chain that has no stop of its own gives way to the next, whose name stays the same when openings are added.
    chains.dedup_by(|later, earlier| {
        let is_there = |stop: &Stop| later.1.iter().any(|other| (other.at.y - stop.at.y).abs() < work.paper(ALIKE));
        let adds_nothing = earlier.1.iter().all(is_there);
        if adds_nothing {
            std::mem::swap(earlier, later);
        }
        adds_nothing
    });
    for (row, (purpose, stops)) in chains.into_iter().enumerate() {
        work.chain_in_row(purpose, RIGHT, row, stops);
    }
}

/// The levels of the wall on the right. Nothing comes between a sill and its head, so each opening has its height.
fn along_wall(work: &Measuring, heights: &Heights, ends: &[Level], floors: &[Level]) -> Vec<Level> {
    let slack = work.paper(ALIKE);
    let reach = |level: &Level| level.seats.last().map(|seat| seat[1]);
    let is_at_wall = |floor: &&Level| {
        let is_nearer = |other: &Level| reach(other).zip(reach(floor)).is_some_and(|(other, own)| other > own);
        !floors.iter().any(|other| is_few_steps_from(work, floor, other) && is_nearer(other))
    };
    let floors = Vec::from_iter(floors.iter().filter(is_at_wall));

    let mut openings = Vec::<&[Level; 2]>::new();
    for new @ [sill, head] in &heights.openings {
        // A sill that is sunk in a floor would be taken for that floor.
        let is_sunk = floors.iter().any(|floor| (slack..work.paper(Metres(FINISH))).contains(&(floor.y - sill.y)));
        if !is_sunk && openings.iter().all(|[low, high]| head.y < low.y + slack || sill.y > high.y - slack) {
            openings.push(new);
        }
    }

    let is_in_opening =
        |level: &Level| openings.iter().any(|[sill, head]| (sill.y + slack..head.y - slack).contains(&level.y));
    let floors = floors.into_iter().filter(|floor| !is_in_opening(floor));
    let mut levels = Vec::from_iter(ends.iter().chain(floors).chain(openings.iter().copied().flatten()).cloned());

    // A tick for eaves on the far side would point at nothing.
    let is_near = |level: &&Level| reach(level).is_none_or(|x| x > work.body.center().x);
    for level in heights.outline.iter().filter(is_near).filter(|level| !is_in_opening(level)) {
        if levels.iter().all(|other| (other.y - level.y).abs() >= LEAST_STEP) {
            levels.push(level.clone());
        }
    }
    levels
}

fn stops_at(work: &Measuring, mut levels: Vec<Level>) -> Vec<Stop> {
    levels.sort_by(|a, b| a.y.total_cmp(&b.y));
    levels.dedup_by(|b, a| b.y - a.y < work.paper(ALIKE));

    let stop = |level: Level| {
        let y = level.printed_y(work.view);
        let Level { about, name, need, .. } = level;
        let owner = about.iter().filter(|_| !need.is_known_by_name()).map(Mention::lasting);
        let name = owner.chain([name.as_str()]).collect::<Vec<_>>().join("-");
        Stop { at: Point::new(work.body.x1, y), name, about: Vec::from_iter(about) }
    };
    levels.into_iter().map(stop).collect()
}
