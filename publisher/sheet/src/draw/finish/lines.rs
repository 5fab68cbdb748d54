//! Takes the lines of an element's image apart, and puts them together again.

use bimpub_bimml::{Brush, Element2, Figure, FigureClass, Lod, Outline, Pen, Primitive2};
use bimpub_geom::{Span, chords};
use kurbo::{BezPath, Line, ParamCurve, PathEl, Vec2};

/// In millimetres: how far a curve may be from its chords.
pub const FLATNESS: f64 = 0.005;

/// What the spans leave of a line, ascending. Parts no longer than `least` are dropped, unless they are all of it.
pub fn rest(mut spans: Vec<Span>, least: f64) -> Vec<Span> {
    if spans.is_empty() {
        return vec![[0.0, 1.0]];
    }

    spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut reached = 0.0;
    let mut left = Vec::new();
    for [from, to] in spans.into_iter().chain([[1.0, 1.0]]) {
        if from - reached > least {
            left.push([reached, from]);
        }
        reached = to.max(reached);
    }
    left
}

/// The spans from left to right, with those that are no more than `gap` apart made one.
pub fn joined(mut spans: Vec<Span>, gap: f64) -> Vec<Span> {
    spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
    spans.dedup_by(|later, earlier| {
        let is_joined = later[0] <= earlier[1] + gap;
        if is_joined {
            earlier[1] = earlier[1].max(later[1]);
        }
        is_joined
    });
    spans
}

/// The unit vector to a line's right.
pub fn rightwards(line: Line) -> Vec2 {
    -(line.p1 - line.p0).normalize().turn_90()
}

/// A path in straight pieces, each of which has a length.
pub fn segments(path: &BezPath) -> Vec<Line> {
    chords(path, FLATNESS).into_iter().filter(|line| line.length() > 1e-9).collect()
}

/// Draws parts of a line, without lifting the pen where the path has got to.
pub fn trace(path: &mut BezPath, line: Line, spans: &[Span]) {
    for &[from, to] in spans {
        let start = line.eval(from);
        let reached = path.elements().last().and_then(PathEl::end_point);
        if reached.is_none_or(|reached| reached.distance(start) > 1e-6) {
            path.move_to(start);
        }
        path.line_to(line.eval(to));
    }
}

/// Takes from an image's lines of one class the parts that `choose` names, and returns them. Curves stay curves in a
/// figure that loses nothing.
pub fn take(image: &mut Element2, class: FigureClass, choose: impl Fn(Line) -> Vec<Span>) -> BezPath {
    let mut taken = BezPath::new();
    for figure in figures_mut(image).filter(|figure| figure.class == Some(class)) {
        let mut kept = BezPath::new();
        let before = taken.elements().len();
        for line in segments(&figure.outline.to_path()) {
            let chosen = choose(line);
            trace(&mut taken, line, &chosen);
            trace(&mut kept, line, &rest(chosen, 1e-9));
        }
        if taken.elements().len() > before {
            figure.outline = Outline::Path(kept);
        }
    }
    taken
}

/// An image's figures of one class.
pub fn figures(image: &Element2, class: FigureClass) -> impl Iterator<Item = &Figure> {
    image.primitives(Lod::default()).iter().filter_map(move |primitive| match primitive {
        Primitive2::Figure(figure) if figure.class == Some(class) => Some(figure),
        _ => None,
    })
}

/// All of an image's figures, to be changed.
pub fn figures_mut(image: &mut Element2) -> impl Iterator<Item = &mut Figure> {
    image.details.iter_mut().flat_map(|detail| &mut detail.primitives).filter_map(|primitive| match primitive {
        Primitive2::Figure(figure) => Some(figure),
        _ => None,
    })
}

/// Takes from an image the figures that fail a test.
pub fn retain(image: &mut Element2, keeps: impl Fn(&Figure) -> bool) {
    for detail in &mut image.details {
        detail.primitives.retain(|primitive| !matches!(primitive, Primitive2::Figure(figure) if !keeps(figure)));
    }
}

/// Adds a figure after those of its own class and of the classes that lie under it.
pub fn add(image: &mut Element2, figure: Figure) {
    let Some(detail) = image.details.first_mut() else { return };
    let is_over = |other: &Primitive2| !matches!(other, Primitive2::Figure(other) if other.class <= figure.class);
    let place = detail.primitives.iter().position(is_over).unwrap_or(detail.primitives.len());
    detail.primitives.insert(place, Primitive2::Figure(figure));
}

/// A line of one class.
pub fn stroked(path: BezPath, pen: Pen, class: FigureClass) -> Figure {
    Figure { pen: Some(pen), brush: None, outline: Outline::Path(path), class: Some(class) }
}

/// A cut face.
pub fn hatched(path: BezPath, brush: Brush) -> Figure {
    Figure { pen: None, brush: Some(brush), outline: Outline::Path(path), class: Some(FigureClass::Hatch) }
}
