//! The levels of points on a roof plan: ridges, eaves, crowns and parapets.

use bimpub_bimml::Colour;
use bimpub_geom::range;
use bimpub_page::RemarkKind;
use glam::DVec3;
use kurbo::{Line, Point, Rect, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement, faces, top_at};
use super::level::{PADDING, level_text};
use crate::draw::annotation::Proposal;
use crate::draw::ink::{centred, dot, line, rectangle, text_width};
use crate::draw::sides::{RIGHT, UP, runs_along};
use crate::facts::datum::Datum;

use crate::facts::yards::LOWEST_COVER;
use crate::facts::{mention, millimetres};
use crate::view::space::Metres;

// On paper.
/// The radius of the dot at a point.
const DOT: f64 = 0.6;
/// From the dot to the nearest corner of its box, along each axis of the sheet.
const LEADERS: [f64; 2] = [2.5, 5.0];
/// A shorter edge is a detail, and no ridge or eaves.
const SHORTEST_EDGE: f64 = 8.0;
/// From an edge to the point at which its face has to show.
const INSIDE: f64 = 0.4;
/// A box that would cover more lines is left out.
const DEAREST: f64 = 1.2;

/// Where along an edge its level is tried.
const SHARES: [f64; 5] = [0.3, 0.7, 0.5, 0.15, 0.85];
const MOST_SPOTS: usize = 20;
/// So many edges of a surface, crossings of axes and walls are tried.
const MOST_EDGES: usize = 4;
const MOST_CROSSINGS: usize = 64;
const MOST_WALLS: usize = 48;
/// In metres: the ends of a level edge differ by less.
const LEVEL: f64 = 5e-4;
/// In metres: heights that are nearer are one, badly modelled.
const SAME_HEIGHT: f64 = 0.01;
/// In metres: how far a parapet rises over its roof.
const PARAPET: std::ops::Range<f64> = 0.05..2.0;
/// A shorter wall is a pier.
const SHORTEST_PARAPET: Metres = Metres(2.0);
/// From the middle of a parapet to the points at which its roof is looked for.
const BESIDE_PARAPET: Metres = Metres(0.6);

/// The heights that have been marked at points of one view. Each is given once.
#[derive(Default)]
pub(super) struct Spots {
    heights: Vec<f64>,
    /// Whether a box blanks out the lines under it.
    are_on_patches: bool,
}

impl Spots {
    pub fn on_patches() -> Self {
        Self { heights: Vec::new(), are_on_patches: true }
    }
    pub fn is_empty(&self) -> bool {
        self.heights.is_empty()
    }

    fn wants(&self, height: f64) -> bool {
        self.heights.len() < MOST_SPOTS && self.heights.iter().all(|other| (other - height).abs() > SAME_HEIGHT)
    }

    /// Marks the highest and the lowest level edge of a roof's surface, where they show.
    pub fn ridge_and_eaves(&mut self, work: &mut Measuring, roof: &ShownElement, surface: &[[DVec3; 3]]) {
        let [_, highest] = range(surface.iter().flatten().map(|corner| corner.z));
        if self.wants(highest) {
            self.mark(work, roof, "ridge", highest, &points_on_edges(work, roof, surface, highest));
        }
        self.eaves(work, roof, surface);
    }

    /// Marks only the lowest.
    pub fn eaves(&mut self, work: &mut Measuring, roof: &ShownElement, surface: &[[DVec3; 3]]) {
        let [lowest, _] = range(surface.iter().flatten().map(|corner| corner.z));
        if self.wants(lowest) {
            self.mark(work, roof, "eaves", lowest, &points_on_edges(work, roof, surface, lowest));
        }
    }

    /// Marks a corner of an element as a point of a ridge.
    pub fn ridge_at(&mut self, work: &mut Measuring, piece: &ShownElement, top: DVec3) {
        if self.wants(top.z) {
            self.mark(work, piece, "ridge", top.z, &[work.view.on_paper(top)]);
        }
    }

    /// Marks the top of a pyramid or a dome, which has no edge there.
    pub fn apex(&mut self, work: &mut Measuring, roof: &ShownElement) {
        let Some(top) = faces(roof.placed).flatten().max_by(|a, b| a.z.total_cmp(&b.z)) else { return };
        let at = work.view.on_paper(top);
        let around = [RIGHT, UP, -RIGHT, -UP].map(|way| at + way * INSIDE);
        if around.into_iter().any(|near| roof.covers(near)) {
            self.ridge_at(work, roof, top);
        }
    }

    /// Gives the heights of a curved roof that has no radius where axes cross on it.
    pub fn on_axes(&mut self, work: &mut Measuring, roof: &ShownElement) {
        let running = |way: Vec2| work.axes.iter().filter(move |axis| runs_along(**axis, way));
        let on = |axis: &Line| Vec::from_iter(running(RIGHT).map(|other| Point::new(axis.p0.x, other.p0.y)));
        let crossings = running(UP).flat_map(on).filter(|&at| roof.bounds.contains(at) && roof.covers(at));

        let mut count = 0;
        for at in Vec::from_iter(crossings.take(MOST_CROSSINGS)) {
            let top = top_at(roof.placed, work.view.in_model(at)).map(|(height, _)| height);
            if let Some(height) = top.filter(|height| self.wants(*height)) {
                count += usize::from(self.mark(work, roof, &format!("spot-{}", count + 1), height, &[at]));
            }
        }
    }

    /// Marks the level tops of the walls that rise a little over a roof beside them.
    pub fn parapets(&mut self, work: &mut Measuring) {
        let lowest = work.view.building.fact::<Datum>().height + LOWEST_COVER;
        let showing = |kinds: &[ElementKind]| {
            let pieces = work.pieces.iter().filter(|piece| kinds.contains(&piece.kind) && !piece.area.is_empty());
            Vec::from_iter(pieces.filter(|piece| piece.placed.bounds().max.z > lowest))
        };
        let decks = showing(&[ElementKind::Roof, ElementKind::Slab]);
        let mut walls = showing(&[ElementKind::Wall]);
        walls.sort_by_key(|wall| -wall.bounds.size().max_side().round() as i64);

        // A model with no roof has the top of its longest wall marked.
        for wall in walls.into_iter().take(if decks.is_empty() { 1 } else { MOST_WALLS }) {
            let top = wall.placed.bounds().max.z;
            if self.wants(top) {
                self.mark(work, wall, "parapet", top, &points_on_parapet(work, wall, &decks));
            }
        }
    }

    /// Puts a level in a box beside the clearest of these points, and tells whether there was room.
    fn mark(&mut self, work: &mut Measuring, piece: &ShownElement, name: &str, height: f64, points: &[Point]) -> bool {
        let words = level_text(work.drafting, height - work.view.building.fact::<Datum>().height);
        let size = work.style.figure_size;
        let frame = Vec2::new(text_width(work.drafting, &words, size), size) + Vec2::new(PADDING, PADDING) * 2.0;
        let ways = [(1.0, 1.0), (-1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)].map(Vec2::from);

        let is_other_roof = |other: &&ShownElement| {
            matches!(other.kind, ElementKind::Roof | ElementKind::Slab)
                && piece.kind == ElementKind::Roof
                && !std::ptr::eq(*other, piece)
                && other.bounds.overlaps(piece.bounds.inflate(frame.x, frame.x))
                && (other.placed.bounds().max.z - height).abs() > SAME_HEIGHT
        };
        let others = Vec::from_iter(work.pieces.iter().filter(is_other_roof).filter(|_| !points.is_empty()));

        let place = |(at, way, length): (Point, Vec2, f64)| {
            let leader = Line::new(at, at + way * length);
            let area = Rect::from_points(leader.p1, leader.p1 + Vec2::new(way.x * frame.x, way.y * frame.y));
            let covered =
                work.clutter(area.inflate(DOT, DOT)).filter(|covered| *covered < DEAREST || self.are_on_patches)?;
            let crossed = work.annotations.obstacles.crossings(Line::new(at + way * DOT, leader.p1))?;
            let is_outside = !work.body.contains_rect(area);

            // On another roof it would be read as the level of that.
            let is_astray =
                others.iter().any(|other| other.bounds.contains(area.center()) && other.covers(area.center()));
            Some((
                covered + 0.2 * crossed + 0.02 * length + 0.3 * f64::from(is_outside) + f64::from(is_astray),
                leader,
                area,
            ))
        };
        let shown = points.iter().filter(|&&at| work.view.picture.inflate(DOT, DOT).contains(at));
        let tried = shown.flat_map(|&at| ways.into_iter().flat_map(move |way| LEADERS.map(|length| (at, way, length))));
        let best = tried.filter_map(place).min_by_key(|(cost, ..)| (cost * 1e3).round() as i64);
        let Some((_, leader, area)) = best else { return false };

        let pen = work.style.thin;
        let drawing = vec![
            rectangle(pen, self.are_on_patches.then_some(Colour::WHITE), area),
            centred(work.drafting, &words, size, area.center(), frame.x),
            line(pen, [leader.p0, leader.p1]),
            dot(pen, leader.p0, DOT),
        ];
        let proposal = Proposal::new("level", RemarkKind::Level).called(name).at(leader.p0);
        work.annotations.add(proposal.about([mention(piece.placed)]), drawing);
        work.annotations.obstacles.reserve(area);
        self.heights.push(height);
        true
    }
}

/// Points of the longest edges that a surface has at a height, where it is the top that shows.
fn points_on_edges(work: &Measuring, roof: &ShownElement, surface: &[[DVec3; 3]], height: f64) -> Vec<Point> {
    let view = work.view;
    let turns = surface.iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]);
    let level = turns.filter(|[from, to, _]| [from, to].iter().all(|end| (end.z - height).abs() < LEVEL));
    let mut level = Vec::from_iter(level.map(|corners| (corners, corners.map(|corner| view.on_paper(corner)))));
    level.retain(|(_, [from, to, _])| from.distance(*to) > SHORTEST_EDGE);
    level.sort_by_key(|(_, [from, to, _])| {
        [-from.distance(*to), from.x + to.x, from.y + to.y].map(|mm| mm.round() as i64)
    });

    let mut points = Vec::new();
    for ([from, to, third], on_paper) in level.into_iter().take(MOST_EDGES) {
        // The ends are put in order, so that the way in which a face is wound decides nothing.
        let is_reversed = millimetres((on_paper[1] - on_paper[0]).dot(Vec2::new(1.0, 0.7))) < 0;
        for at in SHARES.map(|share| from.lerp(to, if is_reversed { 1.0 - share } else { share })) {
            let inside = at.lerp(third, (INSIDE / view.on_paper(at).distance(on_paper[2])).min(0.5));
            let is_top = || top_at(roof.placed, inside).is_some_and(|(top, _)| (top - inside.z).abs() < LEVEL);
            points.extend((roof.covers(view.on_paper(inside)) && is_top()).then(|| view.on_paper(at)));
        }
    }
    points
}

/// Points in the middle of a wall's level top that have one of the `decks` a little lower beside them.
fn points_on_parapet(work: &Measuring, wall: &ShownElement, decks: &[&ShownElement]) -> Vec<Point> {
    let view = work.view;
    let top = wall.placed.bounds().max.z;
    let longest = wall.area.iter().max_by_key(|side| side.length().round() as i64);
    let Some(&side) = longest.filter(|side| side.length() > work.paper(SHORTEST_PARAPET)) else { return Vec::new() };

    let across = (side.p1 - side.p0).normalize().turn_90();
    let [near, far] = range(wall.area.iter().map(|other| (other.p0 - side.p0).dot(across)));
    let height = |piece: &ShownElement, at: Point| {
        let shows = piece.bounds.contains(at) && piece.covers(at);
        shows.then(|| top_at(piece.placed, view.in_model(at))).flatten().map(|(height, _)| height)
    };
    let is_over_deck = |at: Point| {
        decks.is_empty() || decks.iter().any(|deck| height(deck, at).is_some_and(|own| PARAPET.contains(&(top - own))))
    };
    let suits = |at: &Point| {
        height(wall, *at).is_some_and(|own| top - own < LEVEL)
            && [across, -across].into_iter().any(|way| is_over_deck(*at + way * work.paper(BESIDE_PARAPET)))
    };
    SHARES.into_iter().map(|share| side.p0.lerp(side.p1, share) + across * near.midpoint(far)).filter(suits).collect()
}
