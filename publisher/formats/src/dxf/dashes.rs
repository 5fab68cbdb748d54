//! Patterns of dashes, whose lengths are the drawing's own. Positive is drawn, negative is skipped and zero is a dot.

use bimpub_bimml::LineType;
use bimpub_geom::{Span, subpaths};
use kurbo::{BezPath, ParamCurve, ParamCurveArclen, PathSeg};

/// The length after which a pattern repeats.
pub fn period(pattern: &[f64]) -> f64 {
    pattern.iter().map(|length| length.abs()).sum()
}

/// Whether a pattern leaves any gap.
pub fn has_gaps(pattern: &[f64]) -> bool {
    pattern.iter().any(|&length| length < 0.0) && period(pattern).is_normal()
}

/// About how many dashes and gaps a length holds.
pub fn count(pattern: &[f64], length: f64) -> f64 {
    (length / period(pattern) + 1.0) * pattern.len() as f64
}

/// What is drawn of a stretch of a line whose pattern starts at zero.
pub fn drawn(pattern: &[f64], [from, to]: Span) -> Vec<Span> {
    let period = period(pattern);
    let first = (from / period).floor();
    let mut dashes = Vec::new();
    for repeat in 0..=((to - from) / period).ceil() as u32 {
        let mut start = (first + f64::from(repeat)) * period;
        for &length in pattern {
            let end = start + length.abs();
            if length >= 0.0 && end >= from && start <= to {
                dashes.push([start.max(from), end.min(to)]);
            }
            start = end;
        }
    }
    dashes
}

/// The kind of pen whose pattern is most like this one.
pub fn nearest_line_type(pattern: &[f64]) -> LineType {
    let longest = pattern.iter().copied().fold(0.0, f64::max);
    match pattern.iter().filter(|&&length| (0.0..longest / 2.0).contains(&length)).count() {
        _ if longest == 0.0 => LineType::Dotted,
        0 => LineType::Dashed,
        1 => LineType::DashDot,
        _ => LineType::DashDotDot,
    }
}

/// The dashes of a path, unless they are more than `most`. As in AutoCAD, each subpath starts and ends with a dash, and
/// one that is shorter than the pattern is unbroken.
pub fn dashed(path: &BezPath, pattern: &[f64], mut most: f64) -> Option<BezPath> {
    let period = period(pattern);
    let accuracy = (period * 1e-4).max(path.control_box().size().max_side() * 1e-9);
    let mut dashes = BezPath::new();

    for steps in subpaths(path) {
        let segments = Vec::from_iter(kurbo::segments(steps.iter().copied()).map(|one| (one, one.arclen(accuracy))));
        let length: f64 = segments.iter().map(|(_, length)| length).sum();
        if length < period {
            dashes.extend(steps.iter().copied());
            continue;
        }
        most = Some(most - count(pattern, length)).filter(|&left| left >= 0.0)?;

        // Whole repeats stand in the middle, from the middle of one first dash to that of another.
        let slack = (length % period) / 2.0;
        let phase = pattern[0].max(0.0) / 2.0;
        let spans = drawn(pattern, [phase, phase + length - 2.0 * slack]);
        let mut spans = Vec::from_iter(spans.into_iter().map(|span| span.map(|end| end - phase + slack)));
        if phase > 0.0
            && let [first, .., last] = &mut spans[..]
        {
            first[0] = 0.0;
            last[1] = length;
        }
        follow(&segments, &spans, accuracy, &mut dashes);
    }
    Some(dashes)
}

/// Draws rising spans of the length along segments.
fn follow(segments: &[(PathSeg, f64)], spans: &[Span], accuracy: f64, path: &mut BezPath) {
    let mut spans = spans.iter().peekable();
    let mut start = 0.0;
    let mut is_pen_down = false;

    for &(segment, length) in segments.iter().filter(|(_, length)| *length > 0.0) {
        let end = start + length;
        let parameter = |at: f64| segment.inv_arclen((at - start).clamp(0.0, length), accuracy);
        while let Some(&&[from, to]) = spans.peek().filter(|span| span[0] <= end) {
            let piece = segment.subsegment(parameter(from)..parameter(to));
            if !is_pen_down {
                path.move_to(piece.start());
            }
            path.push(piece.as_path_el());

            is_pen_down = to > end;
            if is_pen_down {
                break;
            }
            spans.next();
        }
        start = end;
    }
}
