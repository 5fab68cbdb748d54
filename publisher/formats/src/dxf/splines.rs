//! Splines as Bézier curves, from control points or from the points that they pass through.

use acadrust::Spline;
use bimpub_brep::spline::{Basis, Curve};
use glam::{DAffine3, DVec3};
use kurbo::BezPath;

use super::space::{seen, spatial};

/// A span that is no cubic polynomial is followed with this many.
const PIECES: u32 = 6;
/// So many points from the other end make a closed curve smooth where it closes.
const OVERLAP: usize = 8;

/// A `SPLINE`, unless its numbers make no curve.
pub fn of_entity(spline: &Spline, placement: &DAffine3) -> Option<BezPath> {
    if spline.control_points.is_empty() {
        let points = Vec::from_iter(spline.fit_points.iter().copied().map(spatial));
        let tangents = [spline.begin_tangent, spline.end_tangent].map(spatial);
        return through(points, tangents, spline.flags.closed || spline.flags.periodic, placement);
    }

    let poles = Vec::from_iter(spline.control_points.iter().copied().map(spatial));
    steered(spline.degree, &spline.knots, &poles, &spline.weights, placement)
}

/// A B-spline. Knots and weights are even unless there is the right number of them.
pub fn steered(degree: i32, knots: &[f64], poles: &[DVec3], weights: &[f64], placement: &DAffine3) -> Option<BezPath> {
    let degree = usize::try_from(degree).ok()?;
    let has_knots = knots.len() == poles.len() + degree + 1;
    let basis = if has_knots { Basis::new(degree, knots.to_vec()) } else { Basis::clamped(degree, poles.len()) };
    let is_rational = weights.len() == poles.len() && weights.iter().any(|&weight| weight != weights[0]);
    let curve = Curve::new(basis.ok()?, poles, is_rational.then_some(weights)).ok()?;

    let pieces = if is_rational || degree > 3 { PIECES } else { 1 };
    let at = |parameter: f64| seen(placement, curve.at(parameter)).to_vec2();
    let breaks = curve.basis().breaks(curve.basis().domain());

    let mut path = BezPath::new();
    path.move_to(at(*breaks.first()?).to_point());
    for span in breaks.windows(2) {
        let step = (span[1] - span[0]) / f64::from(pieces);
        for piece in 0..pieces {
            // The cubic through four evenly spaced points.
            let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|third| at(span[0] + step * (f64::from(piece) + third / 3.0)));
            let leaving = (-5.0 * a + 18.0 * b - 9.0 * c + 2.0 * d) / 6.0;
            let arriving = (2.0 * a - 9.0 * b + 18.0 * c - 5.0 * d) / 6.0;
            path.curve_to(leaving.to_point(), arriving.to_point(), d.to_point());
        }
    }
    Some(path)
}

/// The cubic spline through points, by the lengths of its chords. An end whose tangent is zero has no curvature.
pub fn through(mut points: Vec<DVec3>, tangents: [DVec3; 2], is_closed: bool, placement: &DAffine3) -> Option<BezPath> {
    points.dedup();
    if is_closed && points.len() > 1 && points.first() == points.last() {
        points.pop();
    }
    let count = points.len();
    if count < 2 {
        return None;
    }

    let mut drawn = 0..count - 1;
    if is_closed {
        points = (0..=count + 2 * OVERLAP).map(|at| points[at % count]).collect();
        drawn = OVERLAP..OVERLAP + count;
    }

    let slopes = slopes(&points, tangents);
    let mut path = BezPath::new();
    path.move_to(seen(placement, points[drawn.start]));
    for at in drawn {
        let third = points[at].distance(points[at + 1]) / 3.0;
        let controls = [points[at] + slopes[at] * third, points[at + 1] - slopes[at + 1] * third, points[at + 1]];
        let [leaving, arriving, end] = controls.map(|point| seen(placement, point));
        path.curve_to(leaving, arriving, end);
    }
    Some(path)
}

/// The derivatives that make the curvature continuous. Their equations are tridiagonal.
fn slopes(points: &[DVec3], tangents: [DVec3; 2]) -> Vec<DVec3> {
    let last = points.len() - 1;
    let chord = |at: usize| points[at + 1] - points[at];
    let [start, end] = tangents.map(DVec3::try_normalize);

    // The factors of the slope before, of this one and of the next, and their sum.
    let equation = |at: usize| match (start, end) {
        (Some(tangent), _) if at == 0 => ([0.0, 1.0, 0.0], tangent),
        (_, Some(tangent)) if at == last => ([0.0, 1.0, 0.0], tangent),
        _ if at == 0 => ([0.0, 2.0, 1.0], 3.0 * chord(0).normalize()),
        _ if at == last => ([1.0, 2.0, 0.0], 3.0 * chord(last - 1).normalize()),
        _ => {
            let [before, after] = [chord(at - 1), chord(at)];
            let sum = 3.0 * (before.normalize() * after.length() + after.normalize() * before.length());
            ([after.length(), 2.0 * (before.length() + after.length()), before.length()], sum)
        }
    };

    let mut reduced = Vec::<(f64, DVec3)>::new();
    for at in 0..=last {
        let ([before, own, next], sum) = equation(at);
        let (earlier_next, earlier_sum) = reduced.last().copied().unwrap_or_default();
        let pivot = own - before * earlier_next;
        reduced.push((next / pivot, (sum - before * earlier_sum) / pivot));
    }

    let mut slopes = vec![DVec3::ZERO; last + 2];
    for (at, &(next, sum)) in reduced.iter().enumerate().rev() {
        slopes[at] = sum - next * slopes[at + 1];
    }
    slopes
}
