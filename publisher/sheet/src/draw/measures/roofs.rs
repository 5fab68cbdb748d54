//! What a roof plan says of the roofs that have no one slope: the levels of flat ones, and the radii of vaults.

use std::collections::BTreeMap;

use glam::DVec3;
use kurbo::{Point, Rect, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement, top_at, top_face};
use super::floors::floor_mark;
use crate::facts::floors::SAME_FLOOR;

/// So many of the largest roofs and slabs are tried, and so many levels marked.
const MOST_DECKS: usize = 24;
const MOST_LEVELS: usize = 10;
/// What a mark takes on paper, with a margin.
const MARK: (f64, f64) = (14.0, 5.5);
/// Where a deck's height is taken, in shares of its box.
const SAMPLES: [f64; 4] = [0.1, 0.37, 0.63, 0.9];
/// The sine of the steepest fall that changes no printed level.
const LEVEL: f64 = 1e-4;
/// In metres: how far a vault's corners may lie from its circle, and how far apart they are to count as two.
const ON_CIRCLE: f64 = 1e-4;
const CORNERS_APART: f64 = 0.02;
const FEWEST_CORNERS: usize = 6;
/// In metres: how far inside its circle the middle of a facet may lie.
const DEEPEST_CHORD: f64 = 0.01;

/// Marks each height at which flat roofs, terraces and canopies show from above. Tells whether there was any.
pub(super) fn roof_levels(work: &mut Measuring) -> bool {
    let is_deck = |piece: &&ShownElement| {
        matches!(piece.kind, ElementKind::Roof | ElementKind::Slab)
            && !piece.is_paving
            && !piece.area.is_empty()
            && piece.bounds.area() > MARK.0 * MARK.1
    };
    let mut decks = Vec::from_iter(work.pieces.iter().filter(is_deck));
    decks.sort_by_key(|deck| -deck.bounds.area().round() as i64);

    let view = work.view;
    let mut marked = Vec::<f64>::new();
    for deck in decks.into_iter().take(MOST_DECKS) {
        let level_top = |at: Point| {
            let (height, normal) = top_at(deck.placed, view.in_model(at))?;
            (normal.truncate().length() < LEVEL).then_some(height)
        };
        let samples = SAMPLES.into_iter().flat_map(|y| SAMPLES.map(|x| share_of(deck.bounds, x, y)));
        let Some(height) = commonest(samples.filter(|&at| deck.covers(at)).filter_map(level_top)) else { continue };

        // A mark that reached over the edge would be taken for the level of what lies beside it.
        let suits = |at: Point| {
            let mark = Rect::from_center_size(at, MARK);
            let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
            corners.into_iter().all(|(x, y)| deck.covers(share_of(mark, x, y)))
                && level_top(at).is_some_and(|top| (top - height).abs() < 0.0005)
        };
        let is_new = marked.len() < MOST_LEVELS && marked.iter().all(|other| (other - height).abs() > SAME_FLOOR);
        if is_new && floor_mark(work, height, false, &[Some(deck)], suits) {
            marked.push(height);
        }
    }
    !marked.is_empty()
}

fn share_of(area: Rect, x: f64, y: f64) -> Point {
    area.origin() + (x * area.width(), y * area.height())
}

/// To the millimetre. Of equally common heights, the highest.
fn commonest(heights: impl Iterator<Item = f64>) -> Option<f64> {
    let mut counts = BTreeMap::new();
    for height in heights {
        counts.entry((height * 1000.0).round() as i64).or_insert((0, height)).0 += 1;
    }
    counts.into_values().max_by_key(|(count, _)| *count).map(|(_, height)| height)
}

/// A top that is a part of a lying cylinder.
pub(super) struct Vault {
    /// In metres.
    pub radius: f64,
    /// On paper: the way in which it curves, and a point of each half.
    pub across: Vec2,
    pub halves: [Point; 2],
}

/// The vault that a roof's top forms over these points of the sheet, if its corners lie on one circle.
pub(super) fn vault_over(work: &Measuring, roof: &ShownElement, points: &[Point]) -> Option<Vault> {
    let view = work.view;
    let facets = Vec::from_iter(points.iter().filter_map(|&at| Some((at, top_face(roof.placed, view.in_model(at))?))));
    let corners = Vec::from_iter(facets.iter().flat_map(|(_, face)| *face));

    // A vault curves the way that its facets fall, unless they are skew. Then their short sides run that way.
    let fall = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).normalize_or_zero().with_z(0.0);
    let steepest =
        facets.iter().map(|(_, face)| *face).max_by(|a, b| fall(*a).length().total_cmp(&fall(*b).length()))?;
    let [a, b, c] = steepest;
    let mut ways = [fall(steepest), b - a, c - b, a - c].into_iter().filter_map(|way| way.with_z(0.0).try_normalize());

    let halves = [facets.len() / 3, 2 * facets.len() / 3].map(|at| facets[at].0);
    ways.find_map(|across| {
        let seen = |corner: &DVec3| Point::new((*corner - a).dot(across), corner.z - a.z);
        let radius = radius_through(corners.iter().map(seen).collect())?;
        Some(Vault { radius, across: view.way_on_paper(across).normalize(), halves })
    })
}

/// The radius of the circle that nearly all of these lie on. The others may only be points of its chords.
fn radius_through(mut corners: Vec<Point>) -> Option<f64> {
    corners.sort_by(|a, b| a.x.total_cmp(&b.x));
    corners.dedup_by(|b, a| a.distance(*b) < CORNERS_APART);
    let count = Some(corners.len()).filter(|count| *count >= FEWEST_CORNERS)?;

    // Of three neighbours, one at least is a true corner.
    let three_from = |start: usize| corners[start..start + 3].iter().copied();
    let ends = three_from(0).flat_map(|left| three_from(count - 3).map(move |right| (left, right)));
    let mut triples = ends.flat_map(|(left, right)| three_from(count / 2 - 1).map(move |middle| [left, middle, right]));

    triples.find_map(|triple| {
        let centre = circumcentre(triple)?;
        let radius = centre.distance(triple[0]);
        let depths = || corners.iter().map(|corner| radius - corner.distance(centre));
        let on_circle = depths().filter(|depth| depth.abs() < ON_CIRCLE).count();
        let is_round = on_circle >= FEWEST_CORNERS && 4 * on_circle >= 3 * count;
        (is_round && depths().all(|depth| (-ON_CIRCLE..DEEPEST_CHORD).contains(&depth))).then_some(radius)
    })
}

/// Absent for points in one line.
fn circumcentre([a, b, c]: [Point; 3]) -> Option<Point> {
    let [u, v] = [b - a, c - a];
    let offset = (v * u.hypot2() - u * v.hypot2()).turn_90() / (-2.0 * u.cross(v));
    Some(a + offset).filter(|centre| centre.is_finite())
}
