//! The sketches in structural tables: a bent bar with its sizes, and a member's section. Lengths are millimetres.

use bimpub_bimml::{Brush, Figure, Outline, Placed3, Primitive2, Text2};
use bimpub_geom::{around, clip_line};
use glam::DVec3;
use kurbo::{Affine, Line, Point, Rect, Size, Vec2};

use crate::disciplines::structure::figures::length_text;
use crate::disciplines::structure::look::Look;
use crate::disciplines::structure::model::body::Body;
use crate::disciplines::structure::model::shape::Shape;
use crate::drafting::Drafting;
use crate::draw::ink::{line, paper_needed, plain_text};
use crate::draw::tables::Schedules;
use crate::draw::tables::content::Drawing;
use crate::facts::faces::{shadow, triangles};

/// The paper for a bent bar and for a link, without their figures, and for a section.
const BAR: Size = Size::new(26.0, 7.0);
const LINK: Size = Size::new(22.0, 13.0);
const SECTION: f64 = 7.0;
/// How far the two ends of a link are drawn apart.
const LAP: f64 = 1.0;
/// From a leg to its figure.
const GAP: f64 = 0.7;

/// The bar, not to scale, with the outer size of each leg and hook, and each angle that is not square.
/// Some standards give a link its inner sizes.
pub fn bar_sketch(drafting: &Drafting, shape: &Shape, diameter: f64) -> Drawing {
    let corners = flattened(if shape.legs.is_empty() { &shape.path } else { &shape.corners }, !shape.legs.is_empty());
    let is_square = shape.bends.iter().all(|bend| bend.angle % 90 == 0 && bend.twist % 180 == 0);
    let mut points = match shape.legs.len() {
        0 => fitted(&corners, LINK),
        _ if shape.is_link() => link(shape),
        _ if is_square && shape.bends.iter().any(|bend| bend.is_return()) => evened(&corners, LINK.height),
        _ if is_square => evened(&corners, BAR.height),
        _ => fitted(&stretched(&corners), Size::new(BAR.width, LINK.height)),
    };
    points.dedup();

    let mut sketch = Sketch {
        drafting,
        primitives: vec![line(drafting.settings::<Look>().bar_pen, points.clone())],
        points,
        taken: Vec::new(),
    };
    let sides = Vec::from_iter(sketch.points.windows(2).map(|pair| Line::new(pair[0], pair[1])));
    let text = |metres: f64| length_text(&drafting.captions, metres);
    if shape.is_link() {
        // Two sides and a hook say all about it.
        let first = usize::from(shape.legs.len() > 4);
        let wall = if drafting.settings::<Look>().links_inside { diameter } else { 0.0 };
        sketch.beside(sides[first + 1], &text(shape.legs[first + 1] - 2.0 * wall));
        sketch.beside(sides[first + 2], &text(shape.legs[first + 2] - 2.0 * wall));
        sides.iter().take(first).for_each(|&hook| sketch.beside(hook, &text(shape.legs[0] - wall)));
    } else if !shape.legs.is_empty() {
        let step = |at: usize| shape.bends[..at].iter().map(|bend| 1 + usize::from(bend.is_return())).sum::<usize>();
        let hooks = (0..shape.bends.len()).filter(|&at| shape.bends[at].is_return());
        for (at, width) in hooks.zip(&shape.hook_widths) {
            sides.get(step(at) + 1).into_iter().for_each(|&crown| sketch.beside(crown, &text(*width)));
        }
        for (at, leg) in shape.legs.iter().enumerate() {
            sides.get(step(at)).into_iter().for_each(|&side| sketch.beside(side, &text(*leg)));
        }
        for (at, bend) in shape.bends.iter().enumerate().filter(|(_, bend)| bend.angle % 90 != 0) {
            let corner = sides.get(step(at)).map(|side| Line::new(side.p1, side.p1 + (side.p1 - side.p0).normalize()));
            corner.into_iter().for_each(|corner| sketch.beside(corner, &format!("{}°", bend.angle)));
        }
    }

    if let Some(radius) = shape.radius
        && let Some(whole) = around(sketch.points.iter().copied())
    {
        sketch.beside(
            Line::new((whole.x1, whole.y0), (whole.x1, whole.y1)),
            &format!("{}{}", drafting.measures.radius, text(radius)),
        );
    }
    drawing(drafting, &sketch.primitives)
}

/// The section of a member, as seen along it.
pub fn section_sketch(drafting: &Drafting, placed: &Placed3, body: &Body) -> Drawing {
    let factor = SECTION / body.size.y.max(body.size.z);
    let area =
        shadow(&triangles(placed), |point| Point::new(body.local(point).y * factor, body.local(point).z * factor));
    let pen = drafting.measures.thin;
    let brush = (area.thickness() < SECTION / 6.0).then(|| Brush::solid(pen.colour));
    drawing(
        drafting,
        &[Primitive2::Figure(Figure { pen: Some(pen), brush, outline: Outline::Path(area.to_path()), class: None })],
    )
}

/// A bar with the figures that it has so far.
struct Sketch<'a> {
    drafting: &'a Drafting<'a>,
    points: Vec<Point>,
    primitives: Vec<Primitive2>,
    taken: Vec<Rect>,
}

impl Sketch<'_> {
    /// Writes beside a side, where the words touch neither the bar nor other words. The outside comes first.
    fn beside(&mut self, side: Line, words: &str) {
        let size = self.drafting.settings::<Schedules>().look.text_size;
        let text = plain_text(self.drafting, words, size, Point::ZERO);
        let area = paper_needed(self.drafting, &[Primitive2::Text(text.clone())]);

        let middle = around(self.points.iter().copied()).unwrap_or_default().center();
        let along = (side.p1 - side.p0).normalize();
        let outwards =
            along.turn_90() * (along.turn_90().dot(side.midpoint() - middle + Vec2::new(0.0, 0.01))).signum();
        let reach = (outwards.x.abs() * area.width() + outwards.y.abs() * area.height()) / 2.0 + GAP;

        let places =
            (0..12).flat_map(|step| [1.0, -1.0].map(|way| outwards * way * (reach + f64::from(step) * size / 2.0)));
        let shifts = places.map(|offset| side.midpoint() + offset - area.center());
        let is_clear = |shift: &Vec2| {
            let area = area + *shift;
            let crosses = |pair: &[Point]| clip_line(Line::new(pair[0], pair[1]), area.inflate(0.2, 0.2)).is_some();
            !self.points.windows(2).any(crosses)
                && self.taken.iter().all(|other| !other.inflate(GAP, 0.3).overlaps(area))
        };
        if let Some(shift) = { shifts }.find(is_clear) {
            self.taken.push(area + shift);
            self.primitives.push(Primitive2::Text(Text2 { start: shift.to_point(), ..text }));
        }
    }
}

/// The points in their own plane, with the longest side level and most of the rest above it. Depth is drawn aslant.
fn flattened(points: &[DVec3], has_legs: bool) -> Vec<Point> {
    let longest = points.windows(2).max_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1])));
    let chord = points.first().zip(points.get(points.len() * 2 / 3)).map(|(from, to)| [*from, *to]);
    let Some([origin, end]) = (if has_legs { longest.map(|pair| [pair[0], pair[1]]) } else { chord }) else {
        return Vec::new();
    };

    let x = (end - origin).normalize_or(DVec3::X);
    let off = points.iter().map(|&point| (point - origin).reject_from_normalized(x));
    let y = off
        .max_by(|a, b| a.length().total_cmp(&b.length()))
        .filter(|off| off.length() > 1e-6)
        .map(DVec3::normalize)
        .unwrap_or_else(|| x.any_orthonormal_vector());
    let flat = |&point: &DVec3| {
        let depth = 0.5 * (point - origin).dot(x.cross(y));
        Point::new((point - origin).dot(x) + depth, (point - origin).dot(y) + depth)
    };
    points.iter().map(flat).collect()
}

/// A bar of square bends, whose short legs are made long enough to be seen.
fn evened(points: &[Point], height: f64) -> Vec<Point> {
    let spread = |values: Vec<f64>, room: f64| {
        let mut stops = values.clone();
        stops.sort_by(f64::total_cmp);
        stops.dedup_by(|later, earlier| *later - *earlier < 0.004);

        let gaps = Vec::from_iter(stops.windows(2).map(|pair| (pair[1] - pair[0]).powf(0.4)));
        let whole = gaps.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let place =
            |value: &f64| gaps[..stops.partition_point(|stop| stop <= value).saturating_sub(1)].iter().sum::<f64>();
        Vec::from_iter(values.iter().map(|value| place(value) / whole * room))
    };
    let xs = spread(points.iter().map(|point| point.x).collect(), BAR.width);
    let ys = spread(points.iter().map(|point| point.y).collect(), height);
    xs.into_iter().zip(ys).map(Point::from).collect()
}

/// The same directions, with the short legs made longer.
fn stretched(points: &[Point]) -> Vec<Point> {
    let longest = points.windows(2).map(|pair| pair[0].distance(pair[1])).fold(0.0, f64::max);
    let mut reached = Point::ZERO;
    let ends = points.windows(2).map(|pair| {
        let run = pair[1] - pair[0];
        reached += run * (longest / 4.0 / run.length().max(1e-9)).max(1.0);
        reached
    });
    [Point::ZERO].into_iter().chain(ends).collect()
}

fn fitted(points: &[Point], room: Size) -> Vec<Point> {
    let whole = around(points.iter().copied()).unwrap_or_default();
    let factor = (room.width / whole.width()).min(room.height / whole.height()).min(1e6);
    points.iter().map(|&point| ((point - whole.origin()) * factor).to_point()).collect()
}

/// A rectangle that is open at its upper left corner, with its hooks there.
fn link(shape: &Shape) -> Vec<Point> {
    let Size { width, height } = LINK;
    let sides = [(LAP, height), (width, height), (width, 0.0), (0.0, 0.0), (0.0, height - LAP)].map(Point::from);
    if shape.legs.len() <= 4 {
        return sides.to_vec();
    }
    let (Some(first), Some(last)) = (shape.bends.first(), shape.bends.last()) else {
        return sides.to_vec();
    };

    let hook = |degrees: i64| Vec2::from_angle((degrees as f64).to_radians()) * 4.0;
    let start = sides[0] + hook(first.angle - 180);
    let end = sides[4] + hook(90 - last.angle);
    [start].into_iter().chain(sides).chain([end]).collect()
}

fn drawing(drafting: &Drafting, primitives: &[Primitive2]) -> Drawing {
    let drawn = paper_needed(drafting, primitives);
    let to_origin = Affine::translate(-drawn.origin().to_vec2());
    Drawing {
        size: drawn.size(),
        primitives: primitives.iter().map(|primitive| primitive.transformed(to_origin)).collect(),
    }
}
