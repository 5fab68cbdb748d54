//! Rounds the sizes of a chain so that they add up to its rounded whole. Lengths are in the notation's steps.

use bimpub_page::notation::Notation;

/// Sizes that differ by less are equal.
const NOISE: f64 = 0.02;
/// To keep equal sizes alike, another is rounded the other way, if it lies at least this far towards it.
const LEAST_LEAN: f64 = 0.3;

/// The figure of each span between these ascending places, which are in metres. Each is its size rounded. If those
/// miss the whole, the fewest are rounded the other way: those that lie nearest to it. The `own_sizes` of
/// elements, which schedules give too, are the last to be.
pub fn figures(places: &[f64], own_sizes: &[bool], notation: Notation) -> Vec<i64> {
    let metres = Vec::from_iter(places.windows(2).map(|ends| ends[1] - ends[0]));
    let mut figures = Vec::from_iter(metres.iter().map(|&size| notation.steps(size)));
    let lacking = notation.steps(metres.iter().sum()) - figures.iter().sum::<i64>();
    let step = lacking.signum();

    let size = |span: usize| metres[span] * notation.steps_per_metre();
    let lean = |span: usize| (size(span) - figures[span] as f64) * step as f64;
    let mut spans = Vec::from_iter((0..figures.len()).filter(|&span| step != 0 && figures[span] + step > 0));
    // Of equals the middle one goes first, which keeps a chain symmetric.
    spans.sort_by_key(|&span| (-(lean(span) / NOISE).round() as i64, (2 * span + 1).abs_diff(figures.len())));

    let count = lacking.unsigned_abs() as usize;
    let may_turn = |span: &usize| !own_sizes[*span] && lean(*span) > NOISE;
    if spans.iter().filter(|span| may_turn(span)).count() >= count {
        spans.retain(may_turn);
    }

    let mut turned = Vec::new();
    for &span in spans.iter().take_while(|&&span| lean(span) >= LEAST_LEAN) {
        let equals = Vec::from_iter(spans.iter().copied().filter(|&other| (size(other) - size(span)).abs() < NOISE));
        if turned.len() + equals.len() <= count && !equals.iter().any(|equal| turned.contains(equal)) {
            turned.extend(equals);
        }
    }

    spans.retain(|span| !turned.contains(span));
    for span in turned.into_iter().chain(spans).take(count) {
        figures[span] += step;
    }
    figures
}
