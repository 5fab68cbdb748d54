//! Finds the cheapest place for a label. A cost of 1 is about as bad as writing it one size smaller.

use bimpub_bimml::{ElementId, Pen, Primitive2};
use kurbo::{Line, Point, Rect, Vec2};

use super::block::Block;
use super::hindrances::Hindrances;
use super::rank;
use super::region::Region;
use crate::draw::ink::{dot, line};
use crate::draw::obstacles::Obstacles;

/// The cost of a thin line through a label.
const CLUTTER: f64 = 2.5;
/// What it adds that such a line touches the label at all, be it only at a corner. An axis adds next to nothing.
const STRUCK: f64 = 2.0;
/// Walls make the leaders of a plan dear, and a full line through the letters has to stay dearer.
const STRUCK_ON_A_PLAN: f64 = 12.0;
/// How far inside a label its letters may start, in millimetres.
const FRAME: f64 = 0.1;
/// Of a millimetre from where the label belongs.
const STRAYING: f64 = 0.035;
/// Of a millimetre of leader, and of a thin line that it crosses.
const LEADER: [f64; 2] = [0.09, 0.15];
/// A line within this many millimetres counts as running through the label.
const MARGIN: f64 = 0.3;
/// A label that is nearer to other text than this many millimetres seems a part of it, which costs so much.
const WORD_GAP: f64 = 0.7;
const TOUCHING: f64 = 0.6;
/// The gap that a label in a region likes to keep from all else, and what less costs.
const EASE: f64 = 1.5;
const SQUEEZED: f64 = 0.3;
/// From a leader's elbow to its text, along the shelf and above it.
pub(crate) const SHELF: Vec2 = Vec2::new(0.9, 0.4);
const LENGTHS: [f64; 11] = [4.0, 6.0, 8.0, 11.0, 14.0, 18.0, 23.0, 29.0, 36.0, 45.0, 56.0];
/// For a label that the usual leaders find no place for.
const LONG_LENGTHS: [f64; 8] = [68.0, 82.0, 100.0, 125.0, 155.0, 200.0, 260.0, 340.0];
const DOT_RADIUS: f64 = 0.4;

/// A label in its place.
pub(crate) struct Spot {
    pub block: Block,
    pub cost: f64,
    pub leader: Option<Leader>,
}

pub(crate) struct Leader {
    /// The tip, the elbow and the end of the shelf.
    pub points: [Point; 3],
    has_dot: bool,
}

/// What a leader points at.
#[derive(Default)]
pub(crate) struct Aim {
    /// The best first.
    pub tips: Vec<Point>,
    /// It ends on a circle of this radius about the tip, or with a dot if that is zero.
    pub radius: f64,
    /// The direction that it should run in, either way.
    pub along: Option<Vec2>,
    /// From the tip to the elbow, where the user has said.
    pub wish: Option<Vec2>,
    /// The way to a neighbour that the label would seem to name, if it stood on that side.
    pub shunned: Vec2,
    /// Whether it runs to the side of a label's frame, with no shelf.
    pub ends_at_frame: bool,
}

impl Spot {
    /// The label moved on paper. The tip of its leader stays.
    pub fn moved(mut self, by: Vec2) -> Self {
        if by != Vec2::ZERO {
            self.block = self.block.moved(by);
            self.leader.iter_mut().flat_map(|leader| &mut leader.points[1..]).for_each(|point| *point += by);
        }
        self
    }

    /// Keeps other text off the label and its leader, and returns what draws them.
    pub fn settle(self, obstacles: &mut Obstacles, pen: Pen) -> Vec<Primitive2> {
        let mut primitives = self.block.primitives;
        if let Some(Leader { points: points @ [tip, elbow, end], has_dot }) = self.leader {
            obstacles.reserve_line(Line::new(tip, elbow));
            obstacles.reserve_line(Line::new(elbow, end));
            primitives.push(line(pen, points.into_iter().take(if elbow == end { 2 } else { 3 })));
            primitives.extend(has_dot.then(|| dot(pen, tip, DOT_RADIUS)));
        }

        obstacles.reserve(self.block.area);
        primitives
    }
}

/// Keeps the cheapest of the places that it is offered, and the first of equals.
pub(crate) struct Search<'a> {
    obstacles: &'a Obstacles<'a>,
    /// What a place has to cost less than.
    limit: f64,
    /// Whether a leader may cross text, as a last resort.
    is_desperate: bool,
    /// What it costs for a leader to cross another.
    tangle: f64,
    /// Whether wide lines are things that a label along them would seem to name.
    is_among_runs: bool,
    /// Those of a plan, and the element whose label it is.
    hindrances: Option<(&'a Hindrances, &'a ElementId)>,
    pub best: Option<Spot>,
}

impl<'a> Search<'a> {
    pub fn new(obstacles: &'a Obstacles<'a>, limit: f64) -> Self {
        Self { obstacles, limit, is_desperate: false, tangle: 0.0, is_among_runs: false, hindrances: None, best: None }
    }

    /// The same search, in which the label of an element keeps out of swings and its leader out of walls.
    pub fn minding(self, hindrances: Option<&'a Hindrances>, owner: &'a ElementId) -> Self {
        /// Less than a second wall.
        const TANGLE: f64 = 5.0;
        Self { hindrances: hindrances.zip(Some(owner)), tangle: TANGLE, ..self }
    }

    /// The same search, in which a leader crosses another only for want of any other place.
    pub fn untangled(self) -> Self {
        const TANGLE: f64 = 12.0;
        Self { tangle: TANGLE, ..self }
    }

    /// The same search, in which the shelf of a leader keeps away from the wide lines that run along it.
    pub fn among_runs(self) -> Self {
        Self { is_among_runs: true, ..self }
    }

    /// What it costs that a label with this edge would seem to name a wide line along it.
    pub fn misreading(obstacles: &Obstacles, edge: Line) -> f64 {
        const REACH: f64 = 1.2;
        const MISREAD: f64 = 20.0;
        MISREAD * obstacles.escorted(edge, REACH)
    }

    fn beats(&self, cost: f64) -> bool {
        cost < self.limit - 0.004
    }

    /// `more` gives a further cost, or nothing to refuse the place. It is asked only about promising places.
    fn price(&self, area: Rect, known: f64, more: impl FnOnce() -> Option<f64>) -> Option<f64> {
        let promising = |cost: f64| self.beats(cost).then_some(cost);
        promising(known)?;
        let clutter = self.obstacles.clutter(area.inflate(MARGIN, MARGIN))?;
        let mut cost = promising(known + CLUTTER * clutter)?;
        if clutter > 0.0 {
            cost = promising(cost + STRUCK * self.obstacles.heaviest_in(area).powi(2))?;
        }

        let touching = if self.obstacles.has_text_in(area.inflate(WORD_GAP, WORD_GAP)) { TOUCHING } else { 0.0 };
        let misplaced = self.hindrances.map_or(0.0, |(plan, owner)| {
            let is_struck = clutter > 0.0 && self.obstacles.heaviest_in(area.inset(-FRAME)) >= 1.0;
            plan.of_place(area.center(), owner) + if is_struck { STRUCK_ON_A_PLAN } else { 0.0 }
        });
        promising(promising(cost + touching + misplaced)? + more()?)
    }

    fn keep(&mut self, spot: Spot) {
        self.limit = spot.cost;
        self.best = Some(spot);
    }

    pub fn offer(&mut self, block: &Block, centre: Point, cost: f64, more: impl FnOnce() -> Option<f64>) {
        if let Some(cost) = self.price(Rect::from_center_size(centre, block.area.size()), block.cost + cost, more) {
            self.keep(Spot { block: block.centred_on(centre), cost, leader: None });
        }
    }

    /// Near the heart of a region. `more` gives the further cost of an area.
    pub fn inside(&mut self, forms: &[Block], region: &Region, more: impl Fn(Rect) -> f64) {
        let heart = region.heart();
        let centres = lattice(heart).chain(region.middles()).filter(|&centre| region.bounds.contains(centre));
        let centres = nearest_first(centres, heart);
        for block in forms {
            for &(centre, cost) in &centres {
                if !self.beats(block.cost + cost) {
                    break;
                }
                let area = Rect::from_center_size(centre, block.area.size());
                let obstacles = self.obstacles;
                let squeeze = || obstacles.clutter(area.inflate(EASE, EASE)).map_or(1.0, |lines| lines.min(1.0));
                if region.holds(area.inflate(MARGIN, MARGIN)) {
                    self.offer(block, centre, cost, || Some(more(area) + SQUEEZED * squeeze()));
                }
            }
        }
    }

    pub fn near(&mut self, forms: &[Block], home: Point, centres: impl Iterator<Item = Point>) {
        for (centre, cost) in nearest_first(centres, home) {
            forms.iter().for_each(|block| self.offer(block, centre, cost, || Some(0.0)));
        }
    }

    /// On the shelf of a leader, which itself costs `cost`.
    pub fn led(&mut self, forms: &[Block], aim: &Aim, cost: f64) {
        const WISHED: f64 = -1000.0;
        const ASKEW: f64 = 6.0;
        let slants = [45.0, 60.0, 30.0, 75.0, 15.0].into_iter().flat_map(|a: f64| [a, 180.0 - a, -a, 180.0 + a]);
        let askew = if aim.along.is_some() { ASKEW } else { 0.0 };
        let slants = slants.map(|degrees| (Vec2::from_angle(degrees.to_radians()), askew));
        let directions: Vec<_> = aim.along.iter().flat_map(|&way| [(way, 0.0), (-way, 0.0)]).chain(slants).collect();
        for (block, (order, &tip)) in
            forms.iter().flat_map(|block| aim.tips.iter().enumerate().map(move |tip| (block, tip)))
        {
            let cost = cost + block.cost + 0.3 * order as f64;
            if let Some(wish) = aim.wish.filter(|wish| wish.length() > aim.radius) {
                self.offer_shelves(block, aim, tip, wish, cost + WISHED);
            }
            for length in LENGTHS {
                for &(direction, more) in &directions {
                    let reach = direction * (length + aim.radius);
                    self.offer_shelves(block, aim, tip, reach, cost + more + LEADER[0] * length);
                }
            }
        }
    }

    /// The same for a label that must not be left out. If it has no place yet, its leader may be of any length.
    pub fn led_out(&mut self, forms: &[Block], aim: &Aim, cost: f64) {
        const DIRECTIONS: u32 = 32;
        self.led(forms, aim, cost);

        let turns = (0..DIRECTIONS).map(|step| (f64::from(step) + 0.5) / f64::from(DIRECTIONS) * std::f64::consts::TAU);
        let directions = Vec::from_iter(turns.map(Vec2::from_angle));
        for is_desperate in [false, true] {
            self.is_desperate = is_desperate;
            for length in LENGTHS.into_iter().chain(LONG_LENGTHS) {
                if self.best.is_some() {
                    return;
                }
                for (block, &tip) in forms.iter().flat_map(|block| aim.tips.iter().map(move |tip| (block, tip))) {
                    directions
                        .iter()
                        .for_each(|&way| self.offer_shelves(block, aim, tip, way * length, cost + block.cost));
                }
            }
        }
    }

    /// At the end of a short straight line, which has no shelf.
    pub fn offer_stem(&mut self, block: &Block, stem: Line, cost: f64) {
        let way = (stem.p1 - stem.p0).normalize();
        let size = block.area.size();
        let centre = stem.p1 + way * (size.width / way.x.abs()).min(size.height / way.y.abs()) / 2.0;
        let area = Rect::from_center_size(centre, size);

        // The stem starts on a line, which it does not cross.
        let crossed = || {
            Some(
                self.obstacles.crossings(Line::new(stem.p0 + way * MARGIN, stem.p1))?
                    + self.obstacles.furnished(area) * CLUTTER,
            )
        };
        if let Some(cost) = self.price(area, block.cost + cost, crossed) {
            let leader = Some(Leader { points: [stem.p0, stem.p1, stem.p1], has_dot: false });
            self.keep(Spot { block: block.centred_on(centre), cost, leader });
        }
    }

    /// A shelf runs on away from the tip, and either way from an upright leader.
    fn offer_shelves(&mut self, block: &Block, aim: &Aim, target: Point, reach: Vec2, cost: f64) {
        const MISLEADING: f64 = 6.0;
        let cost = cost + if reach.dot(aim.shunned) > 0.0 { MISLEADING } else { 0.0 };
        let tip = target + reach.normalize() * aim.radius;
        let elbow = target + reach;
        let size = block.area.size();
        for side in [1.0, -1.0].into_iter().filter(|side| side * reach.x > -1e-6) {
            let (end, centre) = if aim.ends_at_frame && block.is_framed() {
                (elbow, elbow + (side * size.width / 2.0, 0.0))
            } else {
                let end = elbow + (side * (size.width + 2.0 * SHELF.x), 0.0);
                (end, elbow.midpoint(end) + (0.0, SHELF.y + size.height / 2.0))
            };
            let crossings = |from, to| self.obstacles.crossings(Line::new(from, to));
            let slant = || crossings(tip, elbow).or(self.is_desperate.then_some(0.0));
            let is_tangled = || self.tangle > 0.0 && self.obstacles.crosses_leader(Line::new(tip, elbow));
            let tangle = || if is_tangled() { self.tangle } else { 0.0 };
            let misread =
                || if self.is_among_runs { Self::misreading(self.obstacles, Line::new(elbow, end)) } else { 0.0 };
            let walled = || self.hindrances.map_or(0.0, |(plan, _)| plan.of_leader(Line::new(tip, elbow)));
            let crossed = || Some(LEADER[1] * slant()? + crossings(elbow, end)? + tangle() + misread() + walled());
            if let Some(cost) = self.price(Rect::from_center_size(centre, size), cost, crossed) {
                let leader = Some(Leader { points: [tip, elbow, end], has_dot: aim.radius == 0.0 });
                self.keep(Spot { block: block.centred_on(centre), cost, leader });
            }
        }
    }
}

/// Points around a centre, closer together near it.
pub(super) fn lattice(centre: Point) -> impl Iterator<Item = Point> {
    [(0.5, 3), (1.5, 7), (4.0, 8)].into_iter().flat_map(move |(step, count): (f64, i32)| {
        let steps = move || (-count..=count).rev().map(move |index| f64::from(index) * step);
        steps().flat_map(move |y| steps().map(move |x| centre + (x, y)))
    })
}

/// Each point with the cost of its distance.
fn nearest_first(points: impl Iterator<Item = Point>, home: Point) -> Vec<(Point, f64)> {
    let mut points: Vec<_> = points.map(|point| (point, (point - home).length())).collect();
    points.sort_by_cached_key(|&(_, distance)| rank(distance));
    points.into_iter().map(|(point, distance)| (point, STRAYING * distance)).collect()
}
