//! Paths, pens and brushes.

mod paint;

use std::collections::BTreeSet;

use bimpub_bimml::{Brush, Colour, Figure, Hatching, LineType, Mm, Outline, Pen};
use bimpub_geom::{Area, flatten};
use kurbo::{Affine, BezPath, PathEl, Point, Shape};
use resvg::usvg::tiny_skia_path::{self, PathSegment};
use resvg::usvg::{self, FillRule, Group, Node, Opacity, Paint, Stop, Transform};

use super::marks::Marks;
use paint::{Canvas, TOLERANCE, tidy_outline};

/// The side, in millimetres, beyond which a shape is not cut or merged.
const LARGEST_AREA: f64 = 1e5;

/// The kinds of things that have been simplified.
pub type Changes = BTreeSet<&'static str>;

/// Converts a transform of `usvg`, which is in `f32`, to one of `kurbo`.
pub fn affine(Transform { sx, ky, kx, sy, tx, ty }: Transform) -> Affine {
    Affine::new([sx, ky, kx, sy, tx, ty].map(f64::from))
}

/// Rounds to a micrometre, which drops the noise of `f32`.
pub fn tidy(millimetres: f64) -> f64 {
    (millimetres * 1000.0).round() / 1000.0 + 0.0
}

/// Rounds a point in millimetres to a micrometre.
pub fn tidy_point(point: Point) -> Point {
    Point::new(tidy(point.x), tidy(point.y))
}

/// The segments of a path in paper millimetres, rounded to a micrometre.
pub fn outline(path: &usvg::Path, to_paper: Affine) -> BezPath {
    let at = |point: tiny_skia_path::Point| tidy_point(to_paper * Point::new(point.x.into(), point.y.into()));
    let step = |segment| match segment {
        PathSegment::MoveTo(to) => PathEl::MoveTo(at(to)),
        PathSegment::LineTo(to) => PathEl::LineTo(at(to)),
        PathSegment::QuadTo(control, to) => PathEl::QuadTo(at(control), at(to)),
        PathSegment::CubicTo(first, second, to) => PathEl::CurveTo(at(first), at(second), at(to)),
        PathSegment::Close => PathEl::ClosePath,
    };
    path.data().segments().map(step).collect()
}

/// The figures that draw a path with its stroke and fill. There are none if its coordinates are not finite. `budget`
/// is what is left of the work that a file's gradients and patterns may take.
pub fn figures(
    path: &usvg::Path,
    to_paper: Affine,
    opacity: f64,
    marks: &Marks,
    changes: &mut Changes,
    budget: &mut usize,
) -> Vec<Figure> {
    let whole = outline(path, to_paper);
    if !whole.is_finite() {
        return Vec::new();
    }
    let scale = to_paper.determinant().abs().sqrt();
    let class = marks.by_id.get(path.id()).and_then(|mark| mark.class);
    let pen = path.stroke().map(|stroke| Pen {
        colour: colour(stroke.paint(), stroke.opacity(), opacity, changes),
        line_type: line_type(stroke),
        width: Mm(tidy(f64::from(stroke.width().get()) * scale)),
    });
    let figure = |pen, brush, path| Figure { pen, brush, outline: Outline::Path(path), class };
    let Some(fill) = path.fill() else { return vec![figure(pen, None, whole)] };

    let is_measurable = whole.bounding_box().union_pt(Point::ZERO).size().max_side() < LARGEST_AREA;
    let wound = (is_measurable && fill.rule() == FillRule::NonZero).then(|| wound_area(&whole)).flatten();
    let stroke = |whole| pen.map(|pen| figure(Some(pen), None, whole));

    let brush = match fill.paint() {
        Paint::LinearGradient(stand_in) if marks.hatches.contains_key(stand_in.id()) => {
            let hatching = Hatching { scale: (scale * 1e5).round() / 1e5, ..marks.hatches[stand_in.id()].clone() };
            Brush { background: Colour::NONE, hatching: Some(hatching) }
        }
        paint => {
            if is_measurable && !matches!(paint, Paint::Color(_)) {
                let area = wound.clone().unwrap_or_else(|| Area::inside(&whole, TOLERANCE));
                let canvas = Canvas { area, to_paper, opacity: opacity * f64::from(fill.opacity().get()), budget };
                if let Some(painted) = painted(paint, canvas, marks, changes) {
                    return painted.into_iter().chain(stroke(whole)).collect();
                }
            }
            Brush::solid(colour(paint, fill.opacity(), opacity, changes))
        }
    };
    match wound {
        Some(area) => [figure(None, Some(brush), tidy_outline(&area))].into_iter().chain(stroke(whole)).collect(),
        None => vec![figure(pen, Some(brush), whole)],
    }
}

/// What a path fills by the non-zero rule, unless that is what BimML's even-odd rule fills too.
fn wound_area(path: &BezPath) -> Option<Area> {
    /// A closed ring of so many points cannot wind twice around anything.
    const QUADRANGLE: usize = 5;
    const SAME_SIZE: f64 = 1e-4;

    let rings = flatten(path, TOLERANCE);
    if rings.iter().map(Vec::len).sum::<usize>() <= QUADRANGLE && path.elements().last() == Some(&PathEl::ClosePath) {
        return None;
    }
    let wound = Area::of_polygons(rings.clone());
    (wound.size() - Area::even_odd(rings).size() > SAME_SIZE * wound.size()).then_some(wound)
}

/// The figures of a gradient or a pattern, unless it is too fine to be drawn.
fn painted(paint: &Paint, mut canvas: Canvas, marks: &Marks, changes: &mut Changes) -> Option<Vec<Figure>> {
    match paint {
        Paint::Color(_) => None,
        Paint::LinearGradient(gradient) => canvas.linear(gradient),
        Paint::RadialGradient(gradient) => canvas.radial(gradient),
        // A tile is read with no budget, so that patterns within it are flat.
        Paint::Pattern(_) if *canvas.budget == 0 => None,
        Paint::Pattern(pattern) => {
            let tile = tile(pattern.root(), Affine::IDENTITY, canvas.opacity, marks, changes)?;
            canvas.tiled(pattern, &tile)
        }
    }
}

/// The figures of a pattern's content, or `None` if it has a picture.
fn tile(group: &Group, outer: Affine, opacity: f64, marks: &Marks, changes: &mut Changes) -> Option<Vec<Figure>> {
    let to_tile = outer * affine(group.transform());
    let opacity = opacity * f64::from(group.opacity().get());
    let mut all = Vec::new();
    for node in group.children() {
        all.extend(match node {
            Node::Group(inner) => tile(inner, to_tile, opacity, marks, changes)?,
            Node::Text(text) => tile(text.flattened(), to_tile, opacity, marks, changes)?,
            Node::Path(path) if path.is_visible() => figures(path, to_tile, opacity, marks, changes, &mut 0),
            Node::Path(_) => Vec::new(),
            Node::Image(_) => return None,
        });
    }
    Some(all)
}

/// One colour for a paint: a gradient gives the mean of its stops and a pattern a faint grey, as `changes` notes.
pub fn colour(paint: &Paint, own: Opacity, inherited: f64, changes: &mut Changes) -> Colour {
    let channels = |colour: usvg::Color, opacity: f32| {
        [colour.red.into(), colour.green.into(), colour.blue.into(), 255.0 * f64::from(opacity)]
    };
    let mean = |stops: &[Stop]| {
        let of = |channel: usize| {
            stops.iter().map(|stop| channels(stop.color(), stop.opacity().get())[channel]).sum::<f64>()
        };
        [0, 1, 2, 3].map(|channel| of(channel) / stops.len() as f64)
    };
    let ([red, green, blue, alpha], change) = match paint {
        Paint::Color(colour) => (channels(*colour, 1.0), None),
        Paint::LinearGradient(gradient) => (mean(gradient.stops()), Some("gradients")),
        Paint::RadialGradient(gradient) => (mean(gradient.stops()), Some("gradients")),
        Paint::Pattern(_) => ([128.0, 128.0, 128.0, 64.0], Some("patterns")),
    };
    changes.extend(change);
    Colour::rgba([red, green, blue, alpha * f64::from(own.get()) * inherited].map(|channel| channel.round() as u8))
}

/// The nearest of BimML's line types.
fn line_type(stroke: &usvg::Stroke) -> LineType {
    let dashes: Vec<f32> = stroke.dasharray().unwrap_or_default().iter().step_by(2).copied().collect();
    let longest = dashes.iter().copied().fold(0.0, f32::max);
    match dashes.iter().filter(|&&dash| dash < longest / 2.0).count() {
        _ if dashes.is_empty() => LineType::Solid,
        _ if longest <= 1.5 * stroke.width().get() => LineType::Dotted,
        0 => LineType::Dashed,
        1 => LineType::DashDot,
        _ => LineType::DashDotDot,
    }
}
