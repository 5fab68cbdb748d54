//! The centre lines of the holes and other round features that a view shows.

use std::f64::consts::TAU;

use bimpub_bimml::{Element2, FigureClass, Lod, Primitive2, Result};
use bimpub_page::RemarkKind;
use kurbo::{Circle, Line, Point, Vec2};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lettering::{sight_of, sight_to_paper};
use super::settings::Machines;
use super::study::Study;
use super::{Aspect, aspect_of};
use crate::draw::annotation::Proposal;
use crate::draw::ink::{circle, line};
use crate::draw::obstacles::polylines;
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::facts::mention;

/// In millimetres on paper: how near a line has to be to count as the feature's, and when two axes are one.
const CELL: f64 = 0.3;
const SAME: f64 = 0.25;
const SMALLEST_RADIUS: f64 = 0.7;
/// ГОСТ 2.303: the centre lines of a smaller circle are unbroken.
const LEAST_BROKEN: f64 = 12.0;
/// The share of a feature's outline that has to show.
const LEAST_SHOWN: f64 = 0.35;
const SAMPLES: u32 = 24;

/// The cells of paper that an element's lines pass through.
struct Trace(FxHashSet<[i32; 2]>);

/// A feature that is seen along its axis.
struct Hub {
    /// The position in the study of its element's first feature.
    element: usize,
    centre: Point,
    /// Of the largest circle about the centre.
    radius: f64,
}

fn cell(point: Point) -> [i32; 2] {
    [point.x, point.y].map(|at| (at / CELL).floor() as i32)
}

impl Trace {
    fn of(image: &Element2) -> Self {
        let figures = image.primitives(Lod::default()).iter().filter_map(|primitive| match primitive {
            Primitive2::Figure(figure) if figure.pen.is_some() && figure.class != Some(FigureClass::Hatch) => {
                Some(figure)
            }
            _ => None,
        });

        let mut cells = FxHashSet::default();
        for run in figures.flat_map(polylines) {
            for pair in run.windows(2) {
                let steps = (pair[0].distance(pair[1]) / CELL).ceil().clamp(1.0, 1e4) as u32;
                cells.extend((0..=steps).map(|step| cell(pair[0].lerp(pair[1], f64::from(step) / f64::from(steps)))));
            }
        }
        Self(cells)
    }

    /// Whether enough of a curve, given from 0 to 1, has a line on it.
    fn shows(&self, curve: impl Fn(f64) -> Point) -> bool {
        let is_drawn = |[x, y]: [i32; 2]| {
            (0..9).any(|at| self.0.contains(&[x.saturating_add(at % 3 - 1), y.saturating_add(at / 3 - 1)]))
        };

        let drawn = (0..SAMPLES).filter(|&at| is_drawn(cell(curve((f64::from(at) + 0.5) / f64::from(SAMPLES)))));
        drawn.count() as f64 >= LEAST_SHOWN * f64::from(SAMPLES)
    }
}

/// The pass that draws the centre lines of round features.
pub fn add_centre_lines(view: &PlacedView, Work { images, annotations, .. }: &mut Work) -> Result<()> {
    if aspect_of(view.draft) == Some(Aspect::Axonometry) {
        return Ok(());
    }

    let (hubs, axes) = shown_features(view, images);
    let style = view.drafting.settings::<Machines>();
    let mut lines = Vec::new();
    let past = |radius: f64| style.overshoot.min(0.6 * radius + 0.4);
    let pen = |length: f64| if length < LEAST_BROKEN { style.thin } else { style.axis };
    let mut rings = Vec::new();
    let stated = stated_circles(view);
    for hub in &hubs {
        let is_on = |circle: &&Circle| (circle.center.distance(hub.centre) - circle.radius).abs() < SAME;
        let middle = match &stated {
            Some(circles) => circles.iter().find(is_on).map(|circle| circle.center),
            None => pitch_circle(hub, &hubs),
        };

        let reach = hub.radius + past(hub.radius);
        let ways = match middle {
            Some(middle) => {
                rings.push((hub.element, middle, middle.distance(hub.centre)));
                vec![(hub.centre - middle).normalize()]
            }
            None => vec![Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)],
        };
        lines.extend(
            ways.into_iter().map(|way| (hub.element, Line::new(hub.centre - way * reach, hub.centre + way * reach))),
        );
    }

    for (element, axis, way, radius) in axes {
        lines.push((element, Line::new(axis.p0 - way * past(radius), axis.p1 + way * past(radius))));
    }

    let mut drawn: Vec<_> =
        joined(lines).into_iter().map(|(at, axis)| (at, line(pen(axis.length()), [axis.p0, axis.p1]))).collect();
    for (at, &(element, middle, radius)) in rings.iter().enumerate() {
        let is_new = rings[..at].iter().all(|other| other.1.distance(middle) + (other.2 - radius).abs() > 2.0 * SAME);
        drawn.extend(is_new.then(|| (element, circle(style.axis, middle, radius))));
    }

    let rounds = &view.building.fact::<Study>().rounds;
    for (at, drawing) in drawn {
        let about = view.building.element(&rounds[at].0).map(mention);
        annotations.add(Proposal::new("centre", RemarkKind::Axis).about(about), vec![drawing]);
    }
    Ok(())
}

/// The circles that holes are located on, in a view that has dimensions of its features.
fn stated_circles(view: &PlacedView) -> Option<Vec<Circle>> {
    let (scheme, sight) = sight_of(view)?;
    let to_paper = sight_to_paper(view, scheme);
    let on_paper = |circle: &Circle| Circle::new(to_paper * circle.center, circle.radius * to_paper.as_coeffs()[0]);
    Some(sight.pitch_circles.iter().map(on_paper).collect())
}

/// A feature that is seen from its side: its element, its axis, the direction of that, and its radius.
type Shaft = (usize, Line, Vec2, f64);

fn shown_features(view: &PlacedView, images: &[Element2]) -> (Vec<Hub>, Vec<Shaft>) {
    let by_id: FxHashMap<_, _> = images.iter().map(|image| (&image.id, image)).collect();
    let sight = view.plane.y.cross(view.plane.x);
    let mut hubs = Vec::<Hub>::new();
    let mut shafts = Vec::new();
    let mut next = 0;
    for rounds in view.building.fact::<Study>().rounds.chunk_by(|a, b| a.0 == b.0) {
        let element = next;
        next += rounds.len();
        let Some(image) = by_id.get(&rounds[0].0) else { continue };
        let trace = Trace::of(image);
        let mut own = Vec::<Shaft>::new();
        for (_, round) in rounds {
            let [start, end] = round.ends.map(|end| view.on_paper(end));
            let radius = round.radius * view.scale.millimetres_per_metre();
            let way = view.way_on_paper(round.axis);
            if radius < SMALLEST_RADIUS || !view.picture.inflate(SAME, SAME).contains(start) {
                continue;
            }
            if way.length() < 0.02 && trace.shows(|turn| start + Vec2::from_angle(turn * TAU) * radius) {
                match hubs.iter_mut().find(|hub| hub.centre.distance(start) < SAME) {
                    Some(hub) => hub.radius = hub.radius.max(radius),
                    None => hubs.push(Hub { element, centre: start, radius }),
                }
            } else if way.length() > 0.5 && round.axis.dot(sight).abs() < 0.02 {
                let across = way.turn_90() * radius;
                let has_sides =
                    [across, -across].iter().all(|&side| trace.shows(|share| start.lerp(end, share) + side));
                own.extend(has_sides.then_some((element, Line::new(start, end), way.normalize(), radius)));
            }
        }
        shafts.extend(coaxial(own));
    }
    (hubs, shafts)
}

/// The line over both, if they lie on one line that runs this way.
fn union(a: Line, b: Line, way: Vec2) -> Option<Line> {
    let reaches = [a.p0, a.p1, b.p0, b.p1].map(|point| way.dot(point - a.p0));
    let [least, most] = [f64::min, f64::max].map(|pick| a.p0 + way * reaches.into_iter().fold(0.0, pick));
    [b.p0, b.p1].iter().all(|&point| way.cross(point - a.p0).abs() < SAME).then(|| Line::new(least, most))
}

/// The features of one part that share an axis have one line, however far apart they are. A lone circle has none.
fn coaxial(shafts: Vec<Shaft>) -> Vec<Shaft> {
    let mut merged = Vec::<Shaft>::new();
    for shaft in shafts {
        let longer = |known: &Shaft| union(known.1, shaft.1, known.2).filter(|_| known.2.cross(shaft.2).abs() < 0.02);
        match merged.iter_mut().find_map(|known| Some((longer(known)?, known))) {
            Some((line, known)) => (known.1, known.3) = (line, known.3.max(shaft.3)),
            None => merged.push(shaft),
        }
    }

    merged.retain(|shaft| shaft.1.length() > SAME);
    merged
}

/// Chain lines that were drawn over each other would fill each other's gaps.
fn joined(mut lines: Vec<(usize, Line)>) -> Vec<(usize, Line)> {
    lines.sort_by(|a, b| b.1.length().total_cmp(&a.1.length()));
    let mut joined = Vec::<(usize, Line)>::new();
    for (mut element, mut line) in lines {
        joined.retain(|&(owner, known)| {
            let both = union(known, line, (known.p1 - known.p0).normalize());
            let both = both.filter(|both| both.length() < known.length() + line.length() + 1.0);
            both.map(|both| (element, line) = (owner, both)).is_none()
        });
        joined.push((element, line));
    }
    joined
}

/// The middle of a round face in which this is one of three or more equal holes, evenly spaced on a circle.
fn pitch_circle(hole: &Hub, hubs: &[Hub]) -> Option<Point> {
    let faces = hubs.iter().filter(|face| face.radius > face.centre.distance(hole.centre) + hole.radius);
    faces.map(|face| face.centre).find(|&middle| {
        let pitch = middle.distance(hole.centre);
        let is_like = |other: &&Hub| {
            (other.radius - hole.radius).abs() < SAME && (middle.distance(other.centre) - pitch).abs() < SAME
        };
        let ring: Vec<_> = hubs.iter().filter(is_like).map(|other| other.centre).collect();
        let next = middle + Vec2::from_angle((hole.centre - middle).atan2() + TAU / ring.len() as f64) * pitch;
        ring.len() >= 3 && ring.iter().any(|centre| centre.distance(next) < 2.0 * SAME)
    })
}
