//! A chain of dimensions through points of the sheet.

use bimpub_bimml::{Primitive2, Scale};
use bimpub_geom::range;
use bimpub_page::{Dimension, Mention};
use kurbo::{Line, Point, Vec2};

use super::row::{Place, Row, Station};
use super::{DimensionEnd, Terminator, dimension_frame, draw_dimension};
use crate::drafting::Drafting;
use crate::draw::annotation::{Annotations, Proposal};
use crate::draw::ink::line;
use crate::draw::obstacles::Obstacles;

/// From a point to the start of its extension line.
const CLEAR_OF_POINT: f64 = 1.5;

/// A point that a chain measures to, on the sheet.
#[derive(Clone, Debug)]
pub struct Stop {
    pub at: Point,
    /// The elements that have a face, a jamb or an axis there.
    pub about: Vec<Mention>,
    /// What it is known by in the keys of figures.
    pub name: String,
}

impl Stop {
    /// A point of an element.
    pub fn new(at: Point, about: Mention) -> Self {
        Self { at, name: about.lasting().to_owned(), about: vec![about] }
    }

    /// The same point, which is also one of this element.
    pub fn and(mut self, other: impl IntoIterator<Item = Mention>) -> Self {
        self.about.extend(other);
        self
    }
}

/// A row of dimensions on one line.
pub struct Chain {
    /// Tells it from the view's other chains in the keys of its figures.
    pub name: String,
    /// In any order. Those that no figure could tell apart count as one.
    pub stops: Vec<Stop>,
    /// The direction of the dimension line, either way and of any length.
    pub along: Vec2,
    /// Any point of the dimension line.
    pub line: Point,
    pub scale: Scale,
    /// An extension line comes all the way from a stop that is no further than this, and is otherwise short.
    pub reach: f64,
}

impl Chain {
    /// From its first stop to its last.
    pub fn dimension_line(&self) -> Line {
        let along = self.along.normalize();
        let [from, to] = range(self.stops.iter().map(|stop| (stop.at - self.line).dot(along)));
        Line::new(self.line + along * from, self.line + along * to)
    }

    /// Its dimension line, and the extension lines that come all the way.
    pub fn lines(&self) -> impl Iterator<Item = Line> {
        let along = self.along.normalize();
        let foot = move |stop: &Stop| self.line + along * (stop.at - self.line).dot(along);
        let extensions = self.stops.iter().map(move |stop| Line::new(stop.at, foot(stop)));
        let extensions = extensions.filter(|line| (CLEAR_OF_POINT..=self.reach).contains(&line.length()));
        extensions.chain([self.dimension_line()])
    }
}

/// What has come of a chain.
#[derive(Default)]
pub struct Outcome {
    drawn: usize,
    /// The sizes whose figures found no room, as they would be printed.
    pub left_out: Vec<String>,
}

impl Outcome {
    /// Whether the chain has a length, and all its figures.
    pub fn is_whole(&self) -> bool {
        self.drawn > 0 && self.left_out.is_empty()
    }
}

/// Adds an annotation for each figure of a chain. A figure with no room in its span is moved aside or led out.
pub fn add_chain(drafting: &Drafting, chain: &Chain, annotations: &mut Annotations) -> Outcome {
    let Some(mut row) = row(drafting, chain) else { return Outcome::default() };
    stop_short_of_text(&mut row, &annotations.obstacles);
    let places = row.places(&annotations.obstacles);
    let has_figure = Vec::from_iter(places.iter().map(Option::is_some));

    let mut outcome = Outcome::default();
    for (span, place) in places.into_iter().enumerate() {
        let Some(place) = place else {
            outcome.left_out.push(drafting.captions.length(row.length(span)));
            continue;
        };

        let is_first = span == 0 || !has_figure[span - 1];
        annotations.add(proposal(&row, chain, span), draw(&row, span, place, is_first));
        outcome.drawn += 1;
    }
    outcome
}

/// Shortens the extension lines that would run through a figure of the chain before, which has had to step aside.
fn stop_short_of_text(row: &mut Row, obstacles: &Obstacles) {
    const STEP: f64 = 0.5;
    let style = &row.drafting.measures;
    for Station { x, extension, .. } in &mut row.stations {
        // A long one is needed to tell which face is meant.
        for end in extension.iter_mut().filter(|end| end.abs() <= style.first_chain) {
            let strikes = |end: f64| obstacles.strikes_text(row.to_paper * Line::new((*x, 0.0), (*x, end)));
            while end.abs() - STEP >= style.overshoot && strikes(*end) {
                *end -= STEP.copysign(*end);
            }
        }
    }
}

/// How badly the figures of a chain would stand: 0 if each is in the middle of its span, on bare paper. Absent if one
/// would have no room.
pub fn cost_of_chain(drafting: &Drafting, chain: &Chain, obstacles: &Obstacles) -> Option<f64> {
    row(drafting, chain)?.places(obstacles).into_iter().map(|place| Some(place?.cost)).sum()
}

/// Figures read from the bottom or from the right.
pub fn readable(along: Vec2) -> Vec2 {
    let along = along.normalize();
    if along.x < -1e-3 || (along.x <= 1e-3 && along.y < 0.0) { -along } else { along }
}

fn row<'a>(drafting: &'a Drafting<'a>, chain: &Chain) -> Option<Row<'a>> {
    let overshoot = drafting.measures.overshoot;
    let to_paper = dimension_frame(chain.line, readable(chain.along));
    let from_paper = to_paper.inverse();
    let mut points: Vec<_> = chain.stops.iter().map(|stop| from_paper * stop.at).enumerate().collect();
    points.retain(|(_, point)| point.is_finite());
    points.sort_by(|a, b| a.1.x.total_cmp(&b.1.x));

    let first = points.first()?.1.x;
    let factor = chain.scale.millimetres_per_metre();
    let station = |&(stop, Point { x, y }): &(usize, Point)| {
        let stub = chain.reach.min(drafting.measures.first_chain - CLEAR_OF_POINT);
        let length = if y.abs() <= chain.reach { y.abs() - CLEAR_OF_POINT } else { stub }.max(overshoot);
        let extension = if y < 0.0 { [-length, overshoot] } else { [-overshoot, length] };
        Station { stop, x, metres: (x - first) / factor, extension }
    };

    let mut stations: Vec<_> = points.iter().map(station).collect();
    stations.dedup_by(|later, earlier| drafting.captions.notation.steps(later.metres - earlier.metres) == 0);
    let places = Vec::from_iter(stations.iter().map(|station| station.metres));
    let is_of_one = |ends: &[Station]| chain.stops[ends[0].stop].name == chain.stops[ends[1].stop].name;
    let own_sizes = Vec::from_iter(stations.windows(2).map(is_of_one));
    let figures = super::rounding::figures(&places, &own_sizes, drafting.captions.notation);
    let is_outer = chain.reach > 0.0 && chain.reach.is_finite();
    (stations.len() > 1).then_some(Row { drafting, to_paper, stations, figures, is_outer })
}

fn proposal(row: &Row, chain: &Chain, span: usize) -> Proposal {
    let [from, to] = [span, span + 1].map(|index| &chain.stops[row.stations[index].stop]);
    let others = to.about.iter().filter(|about| !from.about.contains(about));
    let about = from.about.iter().chain(others).cloned();

    let [x, y, ..] = row.to_paper.as_coeffs();
    let dimension = Dimension {
        ends: [from.at, to.at],
        line: row.to_paper * Point::new(row.stations[span + 1].x, 0.0),
        along: Vec2::new(x, y),
        metres: row.length(span),
    };

    let mut names = vec![from.name.as_str(), to.name.as_str()];
    names.sort_unstable();
    names.dedup();
    Proposal::dimension(dimension).called(&chain.name).called(names.join("+")).mentioning(about)
}

/// A figure draws the extension line and the tick at its end, and the first also those at its start.
fn draw(row: &Row, span: usize, place: Place, is_first: bool) -> Vec<Primitive2> {
    let style = &row.drafting.measures;
    let has_arrows = style.ends_in_arrows && row.stations[span + 1].x - row.stations[span].x > 2.0 * style.tick;

    let end = |index: usize| {
        let Station { x, extension, .. } = row.stations[index];
        let is_own = index > span || is_first;
        let is_outermost = index == 0 || index + 1 == row.stations.len();
        let tick = (is_own || style.ends_in_arrows).then_some(Terminator::Tick(style.medium, style.tick));
        DimensionEnd {
            x,
            overrun: if is_outermost && !has_arrows { style.overshoot } else { 0.0 },
            extension: is_own.then_some(extension),
            terminator: if has_arrows { Some(Terminator::Arrow(style.tick)) } else { tick },
        }
    };

    let mut drawn = draw_dimension([span, span + 1].map(end), place.text, style.thin, row.to_paper);
    drawn.extend(place.leader.map(|leader| line(style.thin, leader.map(|point| row.to_paper * point))));
    drawn
}
