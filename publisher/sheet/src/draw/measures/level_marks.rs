//! The column of level marks beside a section or an elevation.

use bimpub_bimml::{Align, Primitive2, Text2};
use bimpub_page::RemarkKind;
use kurbo::{Line, Point, Vec2};

use super::Measuring;
use super::level::{ARROW, Level, Need, PADDING, STEM, arrow_mark, level_text, words};
use super::seated_marks::seated_mark;
use super::targets::{TARGET, target};
use crate::drafting::Drafting;
use crate::draw::annotation::Proposal;
use crate::draw::ink::{line, paper_needed, plain_text, text_width};
use crate::facts::floors::SAME_FLOOR;
use crate::standard::measures::{LevelMark, Measures};
use crate::view::space::Metres;

/// From the building to the tip of a mark.
const STANDOFF: f64 = 8.0;
/// From the building to where the extension line of a mark that has stepped aside bends.
const ELBOW: f64 = 2.5;
/// Between the tips of two marks.
const APART: f64 = 1.0;
/// Between the figures of a hanging mark and a standing one under it, which would otherwise be read as a pair.
const BETWEEN_FIGURES: f64 = 3.5;
/// From a figure to the tip of the next mark, which it must not seem to belong to.
const OVER_FIGURE: f64 = 2.0;
/// A mark that is no further from its level has not moved.
const STILL: f64 = 0.4;
/// A mark in the column is read as that of an opening no further in.
const BESIDE_COLUMN: Metres = Metres(3.5);
/// Only a floor is marked this near to another level.
const HAIR: Metres = Metres(0.005);

/// What is kept for the words beside a target, and the least height of a name that is shrunk to that.
const NAMED_WIDTH: f64 = 30.0;
const LEAST_LETTERS: f64 = 1.8;

/// Where a mark's tip is.
#[derive(Clone, Copy)]
struct Place {
    y: f64,
    /// 1 where the mark stands on its line, and -1 where it hangs from it.
    way: f64,
}

impl Measures {
    pub(super) fn level_mark_height(&self) -> f64 {
        match self.level_mark {
            LevelMark::Target => 2.0 * (PADDING + self.figure_size),
            _ => STEM + PADDING + self.figure_size,
        }
    }
}

pub(super) fn level_mark_width(drafting: &Drafting) -> f64 {
    if drafting.measures.level_mark == LevelMark::Target {
        return STANDOFF + TARGET + PADDING + NAMED_WIDTH;
    }
    STANDOFF + 2.0 * PADDING + text_width(drafting, &level_text(drafting, 20.0), drafting.measures.figure_size)
}

/// Marks the levels, the earlier first. Where they crowd, marks hang from their lines, go to their seats, or step aside.
pub(super) fn level_marks(work: &mut Measuring, levels: &[Level]) {
    let mut chosen = Vec::<&Level>::new();
    let mut places = Vec::new();
    let mut seated = Vec::<&Level>::new();

    // Targets are for floors and outlines. Sills and heads are left to the chain of heights.
    let has_targets = work.style.level_mark == LevelMark::Target;
    for level in levels.iter().filter(|level| !has_targets || level.need != Need::Opening) {
        let same = match level.need {
            Need::Floor | Need::SideFloor => Metres(0.0005),
            Need::Lesser => Metres(SAME_FLOOR),
            _ => HAIR,
        };
        if chosen.iter().chain(&seated).any(|other| (other.y - level.y).abs() < work.paper(same)) {
            continue;
        }

        let mut tried = chosen.clone();
        tried.insert(chosen.partition_point(|other| other.y > level.y), level);
        let new = spread(work, &tried);
        let crowds = new.as_ref().is_none_or(|new| strain(&tried, new) > strain(&chosen, &places) + STILL);
        let is_further_than = |reach: f64| level.seats.first().is_some_and(|seat| seat[0] > work.body.x0 + reach);
        let is_better_seated = match level.need {
            Need::SideFloor | Need::Terrace | Need::Ground => true,
            Need::Outline => crowds || !is_reached(work, level),
            Need::Lesser => crowds || is_further_than(STANDOFF),
            Need::Extreme => crowds,
            Need::Opening => crowds || is_further_than(work.paper(BESIDE_COLUMN)),
            Need::Floor => false,
        };
        let extension = |other: &&Level| Line::new((work.body.x0, other.y), extension_end(work, other));
        let extensions = || Vec::from_iter(chosen.iter().map(extension));
        if is_better_seated
            && !has_targets
            && let Some((at, drawing)) = seated_mark(work, level, &extensions())
        {
            add_mark(work, level, at, drawing);
            seated.push(level);
            continue;
        }

        match new {
            _ if is_better_seated && matches!(level.need, Need::Lesser | Need::Ground | Need::Opening) => {}
            _ if level.need == Need::Terrace && (crowds || !is_reached(work, level)) => {}
            Some(new) => {
                chosen = tried;
                places = new;
            }
            None => work.left_out.push(format!("the level {}", words(work, level))),
        }
    }

    // The marks keep clear of each other already, so all are judged before the first is drawn.
    let marks = Vec::from_iter(chosen.into_iter().zip(places).rev().map(|(level, place)| {
        let drawing = level_mark(work, level, place);
        let has_room = work.annotations.obstacles.clutter(paper_needed(work.drafting, &drawing[..1])).is_some();
        (level, place, has_room.then_some(drawing))
    }));

    for (level, place, drawing) in marks {
        let Some(drawing) = drawing else {
            work.left_out.push(format!("the level {}", words(work, level)));
            continue;
        };

        let at = Point::new(work.body.x0 - if has_moved(level, place) { ELBOW } else { STANDOFF }, level.y);
        add_mark(work, level, at, drawing);
    }
}

fn add_mark(work: &mut Measuring, level: &Level, at: Point, drawing: Vec<Primitive2>) {
    let proposal = Proposal::new("level", RemarkKind::Level).called(&level.name).at(at);
    let about = level.about.clone();
    let proposal = if level.need.is_known_by_name() { proposal.mentioning(about) } else { proposal.about(about) };
    work.annotations.add(proposal, drawing);
}

/// Where the extension line of a mark in the column ends. It goes on to a ridge or the like if it crosses nothing.
fn extension_end(work: &Measuring, level: &Level) -> Point {
    let bend = Point::new(work.body.x0 - ELBOW, level.y);
    let before = |x: f64| Point::new(x.max(work.body.x0) - 1.0, level.y);
    let is_open =
        |end: &Point| work.annotations.obstacles.crossings(Line::new(bend, *end)).is_some_and(|lines| lines < 1.9);
    level
        .seats
        .first()
        .filter(|_| level.need != Need::Opening)
        .map(|seat| before(seat[0]))
        .filter(is_open)
        .unwrap_or(before(work.body.x0))
}

/// Whether a mark in the column would be seen to point at what has the level.
fn is_reached(work: &Measuring, level: &Level) -> bool {
    level.seats.first().is_none_or(|seat| seat[0] - extension_end(work, level).x < STANDOFF)
}

fn has_moved(level: &Level, place: Place) -> bool {
    (place.y - level.y).abs() > STILL
}

/// How far the marks have moved from their levels in all.
fn strain(levels: &[&Level], places: &[Place]) -> f64 {
    levels.iter().zip(places).map(|(level, place)| (level.y - place.y).abs()).sum()
}

/// Marks that touch, and so move as one.
struct Block {
    /// Where the tip of the column's first mark would be if all touched these.
    start: f64,
    weight: f64,
    count: usize,
}

/// The places of descending levels, each as near to its level as the others let it be. Absent if the port is too low.
fn spread(work: &Measuring, levels: &[&Level]) -> Option<Vec<Place>> {
    const FLOOR_WEIGHT: f64 = 1e4;
    let height = work.style.level_mark_height();
    let room = work.view.free_area.inset(-APART);
    let ways = ways(work, levels);

    // How far the tip of each mark would lie under that of the first, if all were as close as they may be.
    let mut depths = vec![0.0];
    for &[upper, lower] in ways.array_windows() {
        depths.push(depths[depths.len() - 1] + least_distance(height, upper, lower));
    }

    let mut blocks = Vec::<Block>::new();
    for (level, depth) in levels.iter().zip(&depths) {
        let weight = if level.need == Need::Floor { FLOOR_WEIGHT } else { 1.0 };
        let mut block = Block { start: level.y + depth, weight, count: 1 };
        while let Some(above) = blocks.pop_if(|above| above.start < block.start) {
            let weight = above.weight + block.weight;
            let start = (above.start * above.weight + block.start * block.weight) / weight;
            block = Block { start, weight, count: above.count + block.count };
        }
        blocks.push(block);
    }

    let highest = room.y1 - height * ways.first()?.max(0.0);
    let lowest = room.y0 + depths.last()? - height * ways.last()?.min(0.0);
    let starts = blocks.iter().flat_map(|block| std::iter::repeat_n(block.start.min(highest).max(lowest), block.count));
    let places = starts.zip(&depths).zip(ways).map(|((start, depth), way)| Place { y: start - depth, way });
    (lowest <= highest).then(|| places.collect())
}

/// A mark stands, unless it has no room over its level and more under it.
fn ways(work: &Measuring, levels: &[&Level]) -> Vec<f64> {
    let height = work.style.level_mark_height();
    let room = work.view.free_area.inset(-APART);

    // The words of a target always stand on its line: hanging, they would be read as those of the next.
    let must_stand = work.style.level_mark == LevelMark::Target;
    let mut ways = Vec::<f64>::new();
    for (index, level) in levels.iter().enumerate() {
        let ceiling = match ways.last() {
            Some(&upper) => levels[index - 1].y - least_distance(height, upper, 1.0),
            None => room.y1 - height,
        };
        let floor = levels.get(index + 1).map_or(room.y0 + height, |next| next.y + least_distance(height, -1.0, -1.0));

        let lacking = level.y - ceiling;
        ways.push(if must_stand || lacking <= STILL || lacking <= floor - level.y { 1.0 } else { -1.0 });
    }
    ways
}

/// Between the tips of two marks of this height, by the ways of the upper and the lower one.
fn least_distance(height: f64, upper: f64, lower: f64) -> f64 {
    match (upper < 0.0, lower > 0.0) {
        (true, true) => 2.0 * height + BETWEEN_FIGURES,
        (false, false) => APART,
        _ => height + OVER_FIGURE,
    }
}

/// A mark in the column. The text comes first.
fn level_mark(work: &Measuring, level: &Level, place: Place) -> Vec<Primitive2> {
    let tip = Point::new(work.body.x0 - STANDOFF, if has_moved(level, place) { place.y } else { level.y });
    let bend = Point::new(work.body.x0 - ELBOW, level.y);
    let elbow = [tip + (ARROW + APART, 0.0), bend].into_iter().filter(|_| has_moved(level, place));
    let extension = [tip - (ARROW, 0.0)].into_iter().chain(elbow).chain([extension_end(work, level)]);

    let mut drawing = match work.style.level_mark {
        LevelMark::Target => named_target(work, level, tip),
        _ => arrow_mark(work, &words(work, level), tip, Vec2::new(-1.0, place.way)),
    };
    drawing.push(line(work.style.thin, extension));
    drawing
}

/// A target with the level beside it, under the name of its storey if it has one. The level's text comes first.
fn named_target(work: &Measuring, level: &Level, centre: Point) -> Vec<Primitive2> {
    let drafting = work.drafting;
    let size = work.style.figure_size;
    let storeys = work.view.building.levels();
    let storey =
        storeys.iter().find(|storey| level.need == Need::Floor && [&storey.id, &storey.name].contains(&&level.name));
    let name = storey.and_then(|storey| drafting.captions.storey_name(storey)).and_then(|name| {
        let letters = size * (NAMED_WIDTH / text_width(drafting, name, size)).min(1.0);
        (letters >= LEAST_LETTERS).then_some((name, letters))
    });

    let figure = words(work, level);
    let rows = Vec::from_iter([(figure.as_str(), size)].into_iter().chain(name));
    let pitch = size + PADDING;
    let text = |(row, &(words, letters)): (usize, &(&str, f64))| {
        let start = centre + (-TARGET - PADDING, PADDING + pitch * row as f64);
        Primitive2::Text(Text2 { align: Align::Right, ..plain_text(drafting, words, letters, start) })
    };

    let width = rows.iter().map(|&(words, letters)| text_width(drafting, words, letters)).fold(0.0, f64::max);
    let shelf = line(work.style.thin, [centre, centre - (TARGET + PADDING + width, 0.0)]);
    rows.iter().enumerate().map(text).chain([shelf]).chain(target(work.style.thin, centre)).collect()
}
