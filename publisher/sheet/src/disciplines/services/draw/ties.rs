//! Dimensions from the faces of walls to level pipes and to terminals. Lengths are in millimetres.

use bimpub_bimml::{Category, Element2, FigureClass};
use bimpub_geom::{Grid, union};
use kurbo::{Line, ParamCurveNearest, Point, Rect, Vec2};

use super::shapes::Shape;
use crate::disciplines::services::network::part::Part;
use crate::disciplines::services::network::run::Run;
use crate::disciplines::services::rules::{Medium, Rules};
use crate::draw::annotation::Annotations;
use crate::draw::dimension::chain::{Chain, Stop, add_chain, readable};
use crate::draw::finish::lines::{figures, segments};
use crate::draw::placed_view::PlacedView;

// In metres.
/// No tie of a terminal is longer, nor one of a pipe.
const REACH: f64 = 6.0;
const PIPE_REACH: f64 = 3.0;
/// A window lies no deeper in its wall.
const REVEAL: f64 = 0.5;
/// A shorter pipe goes where its ends take it.
const LONG_PIPE: f64 = 1.5;
/// What is nearer to a wall, or to a pipe that is tied, is fitted by that.
const BESIDE: f64 = 0.25;
/// A shorter side of a wall is a jamb.
const SHORTEST_FACE: f64 = 0.45;
/// Terminals that are no further off one line are a row.
const IN_LINE: f64 = 0.002;

/// Lines are square with each other if the cosine of the angle between them is less.
const SQUARE: f64 = 1e-3;
/// Where along a pipe its tie may stand, and how far beside a symbol, the best first.
const ALONG: [f64; 7] = [0.5, 0.35, 0.65, 0.2, 0.8, 0.08, 0.92];
const ASIDE: [f64; 4] = [1.5, -1.5, 5.0, -5.0];
/// A tie that would cover more is left out. A millimetre of it costs the second.
const DEAREST: f64 = 9.0;
const PER_LENGTH: f64 = 0.03;
/// The room of a figure.
const FIGURE: Vec2 = Vec2::new(8.0, 3.2);
const CELL: f64 = 20.0;

/// The cut faces of the walls on a plan.
pub struct Walls {
    faces: Grid<Line>,
    pub is_empty: bool,
}

impl Walls {
    /// Those among the view's own `images`, and those of its background.
    pub fn of(view: &PlacedView, images: &[Element2]) -> Self {
        let those =
            |category| images.iter().chain(view.underlay).filter(move |image| image.attributes.category() == category);
        let metre = view.scale.millimetres_per_metre();

        let mut windows = Grid::<Rect>::new(view.free_area, CELL);
        for window in those(Category::Window) {
            let lines = [FigureClass::Cut, FigureClass::Visible].into_iter().flat_map(|class| figures(window, class));
            let Some(bounds) = union(lines.filter_map(|figure| figure.outline.bounds())) else { continue };
            windows.under(bounds.inflate(REVEAL * metre, REVEAL * metre)).for_each(|cell| windows[cell].push(bounds));
        }

        let cuts = those(Category::Wall).flat_map(|image| figures(image, FigureClass::Cut));
        let faces = cuts.flat_map(|cut| segments(&cut.outline.to_path()));
        let mut walls = Self { faces: Grid::new(view.free_area, CELL), is_empty: true };
        for face in faces.filter(|face| face.length() >= SHORTEST_FACE * metre) {
            let face = past_windows(face, &windows, REVEAL * metre);
            walls.faces.along(face).for_each(|(cell, _)| walls.faces[cell].push(face));
            walls.is_empty = false;
        }
        walls
    }

    /// Where a line first meets a face, and whether it is square with that.
    fn first_on(&self, ray: Line) -> Option<(Point, bool)> {
        let way = ray.p1 - ray.p0;
        let met = |face: &Line| {
            let side = face.p1 - face.p0;
            let offset = face.p0 - ray.p0;
            let shares = [offset.cross(side), offset.cross(way)].map(|turn| turn / way.cross(side));
            let is_square = way.normalize().dot(side.normalize()).abs() < SQUARE;
            shares.iter().all(|share| (0.0..=1.0).contains(share)).then_some((shares[0], is_square))
        };
        let near = self.faces.along(ray).flat_map(|(cell, _)| &self.faces[cell]);
        let (share, is_square) = near.filter_map(met).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((ray.p0 + way * share, is_square))
    }

    /// To the nearer of the faces [`Self::around`] a point, or else as far as `reach`.
    fn distance(&self, point: Point, reach: Vec2) -> f64 {
        self.around(point, reach).map(|face| face.distance(point)).fold(reach.length(), f64::min)
    }

    /// The nearest face that is square with a line, either way from a point and within reach.
    fn around(&self, point: Point, reach: Vec2) -> impl Iterator<Item = Point> {
        let met = [reach, -reach].map(|reach| self.first_on(Line::new(point, point + reach)));
        met.into_iter().flatten().filter(|(_, is_square)| *is_square).map(|(face, _)| face)
    }
}

/// A face goes on over the windows at its ends, as the wall does above and below the cut.
fn past_windows(face: Line, windows: &Grid<Rect>, reveal: f64) -> Line {
    let extended = |end: Point, way: Vec2| {
        let near = windows.under(Rect::from_points(end, end)).flat_map(|cell| &windows[cell]);
        let reach = |window: &Rect| {
            let size = window.size().to_vec2();
            let along = (size.x * way.x).abs() + (size.y * way.y).abs();
            let offset = window.center() - end;
            let is_next = (offset.dot(way) - along / 2.0).abs() < reveal / 2.0 && offset.cross(way).abs() < reveal;
            (is_next && along >= size.x.max(size.y) * 0.9).then_some(offset.dot(way) + along / 2.0)
        };
        end + way * near.filter_map(reach).fold(0.0, f64::max)
    };
    let way = (face.p1 - face.p0).normalize();
    Line::new(extended(face.p0, -way), extended(face.p1, way))
}

/// The centre line of a pipe that is to be tied.
pub fn long_pipe(part: &Part) -> Option<&Run> {
    let is_long = |run: &&Run| run.points.len() == 2 && run.is_lying() && run.length >= LONG_PIPE;
    part.run.as_ref().filter(is_long).filter(|_| part.medium == Some(Medium::Pipe))
}

/// One way to draw a tie.
struct Trial {
    from: Stop,
    to: Point,
    /// From those to the dimension line.
    aside: Vec2,
}

/// Ties what one plan shows.
pub struct Tier<'a, 'w> {
    pub view: &'a PlacedView<'a>,
    pub walls: &'a Walls,
    pub annotations: &'a mut Annotations<'w>,
}

impl Tier<'_, '_> {
    fn paper(&self, metres: f64) -> f64 {
        metres * self.view.scale.millimetres_per_metre()
    }

    /// From the nearest to a wall. Pipes that run together, or one after another, share a tie.
    pub fn tie_pipes(&mut self, shapes: &[Shape]) {
        let mut pipes = Vec::from_iter(shapes.iter().filter_map(|shape| Some((shape.part, long_pipe(shape.part)?))));
        pipes.sort_by_cached_key(|(_, run)| {
            let [from, to] = run.ends().map(|end| self.view.on_paper(end));
            let reach = (to - from).normalize().turn_90() * self.paper(PIPE_REACH);
            let distances = ALONG.map(|share| self.walls.distance(from.lerp(to, share), reach));
            (distances.into_iter().fold(f64::MAX, f64::min) * 100.0).round() as i64
        });
        let beside = self.paper(BESIDE);
        let mut placed = Grid::<Line>::new(self.view.free_area, CELL);

        for (part, run) in pipes {
            let [from, to] = run.ends().map(|end| self.view.on_paper(end));
            let line = Line::new(from, to);
            let across = (to - from).normalize().turn_90();
            let runs_with = |other: &Line| {
                let is_parallel = (other.p1 - other.p0).normalize().dot(across).abs() < SQUARE;
                let is_near = |end: &Point| other.nearest(*end, 0.0).distance_sq.sqrt() < beside;
                is_parallel && [from, line.midpoint(), to].iter().any(is_near)
            };
            let near = placed.under(Rect::from_points(from, to).inflate(beside, beside));
            let is_settled = near.flat_map(|cell| &placed[cell]).any(runs_with)
                || ALONG.iter().any(|&share| self.walls.around(from.lerp(to, share), across * beside).next().is_some());

            let trials = ALONG.into_iter().map(|share| from.lerp(to, share)).flat_map(|point| {
                let faces = self.walls.around(point, across * self.paper(PIPE_REACH));
                faces.map(move |face| Trial { from: wall_stop(face), to: point, aside: Vec2::ZERO })
            });
            if is_settled || self.add_best(part, "pipe", Vec::from_iter(trials)) {
                placed.along(line).for_each(|(cell, _)| placed[cell].push(line));
            }
        }
    }

    /// Each way from a wall, or from the terminal before it. A row in one room shares its tie across.
    pub fn tie_terminals(&mut self, shapes: &[Shape], rules: &Rules) {
        let tied = shapes.iter().filter(|shape| rules.kinds[shape.part.kind].is_tied);
        let terminals = Vec::from_iter(tied.filter_map(|shape| {
            Some((shape.part, self.view.on_paper(shape.part.body.as_ref()?.centre), shape.bounds()?))
        }));

        for (name, way) in [("across", Vec2::new(1.0, 0.0)), ("up", Vec2::new(0.0, 1.0))] {
            let reach = way * self.paper(REACH);
            let to_wall = |at: Point| self.walls.distance(at, reach);
            let mut terminals = terminals.clone();
            terminals.sort_by_cached_key(|(_, at, _)| (to_wall(*at) * 100.0).round() as i64);

            let mut placed = Grid::<Stop>::new(self.view.free_area, CELL);
            for (part, at, bounds) in terminals {
                let is_settled =
                    self.in_sight(&placed, at, reach.turn_90()).next().is_some() || to_wall(at) < self.paper(BESIDE);
                let starts = self.walls.around(at, reach).map(wall_stop).chain(self.in_sight(&placed, at, reach));

                let half = bounds.size().to_vec2().cross(way).abs() / 2.0;
                let asides = ASIDE.map(|aside| way.turn_90() * (aside + half.copysign(aside)));
                let trials = starts.flat_map(|from| asides.map(|aside| Trial { from: from.clone(), to: at, aside }));
                let trials = Vec::from_iter(trials);
                if is_settled || self.add_best(part, name, trials) {
                    let stop = Stop::new(at, part.about.clone());
                    placed.under(Rect::from_points(at, at)).for_each(|cell| placed[cell].push(stop.clone()));
                }
            }
        }
    }

    /// The terminals that are in line with a point, within reach either way and with no wall between.
    fn in_sight<'p>(&'p self, placed: &'p Grid<Stop>, at: Point, reach: Vec2) -> impl Iterator<Item = Stop> + 'p {
        let slack = self.paper(IN_LINE);
        let strip = Rect::from_points(at - reach, at + reach).inflate(slack, slack);
        let near = placed.under(strip).flat_map(move |cell| &placed[cell]).filter(move |stop| strip.contains(stop.at));
        near.filter(move |stop| self.walls.first_on(Line::new(at, stop.at)).is_none()).cloned()
    }

    /// Draws the cheapest trial, and tells whether there was room for any.
    fn add_best(&mut self, part: &Part, name: &str, trials: Vec<Trial>) -> bool {
        let costed = trials.into_iter().filter_map(|trial| Some((self.cost(&trial)?, trial)));
        let Some((_, Trial { from, to, aside })) = costed.min_by_key(|(cost, _)| (cost * 1e3).round() as i64) else {
            return false;
        };

        let chain = Chain {
            name: format!("tie/{name}"),
            along: direction(from.at, to, aside),
            line: to + aside,
            stops: vec![from, Stop::new(to, part.about.clone())],
            scale: self.view.scale,
            reach: f64::INFINITY,
        };
        add_chain(self.view.drafting, &chain, self.annotations).is_whole()
    }

    /// What a tie would cover. Absent where it would run through a text, or cover too much.
    fn cost(&self, Trial { from, to, aside }: &Trial) -> Option<f64> {
        let obstacles = &self.annotations.obstacles;
        let line = Line::new(from.at, *to) + *aside;
        let clip = self.view.placement.clip;
        if line.length() < self.paper(BESIDE) || !clip.contains(line.p0) || !clip.contains(line.p1) {
            return None;
        }

        let along = readable(line.p1 - line.p0);
        let half = along * FIGURE.x / 2.0;
        let over = along.turn_90() * FIGURE.y;
        let figure = Rect::from_points(line.midpoint() - half, line.midpoint() + half + over);
        if *aside != Vec2::ZERO && self.walls.first_on(Line::new(*to, line.p1)).is_some() {
            return None;
        }
        let extensions = [Line::new(from.at, line.p0), Line::new(*to, line.p1)];
        extensions.into_iter().try_for_each(|extension| obstacles.crossings(extension).map(drop))?;

        let cost = obstacles.crossings(line)? / 2.0 + 2.0 * obstacles.clutter(figure)? + PER_LENGTH * line.length();
        Some(cost + PER_LENGTH * aside.length()).filter(|cost| *cost < DEAREST)
    }
}

/// A tie beside a row is square with its offset, though the row may be a little out of line.
fn direction(from: Point, to: Point, aside: Vec2) -> Vec2 {
    if aside == Vec2::ZERO { to - from } else { aside.turn_90() }
}

fn wall_stop(at: Point) -> Stop {
    Stop { at, about: Vec::new(), name: "wall".into() }
}
