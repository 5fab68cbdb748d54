//! Chooses the breaks of a whole paragraph at once, for the most even spacing, after Knuth and Plass.

use super::pieces::{Piece, Prose, Role, Seam};
use super::slice::SLACK;

/// By what share of itself a space gives way.
const STRETCH: f64 = 0.5;
const SHRINK: f64 = 0.25;
/// How short of the margin a ragged line may fall at little cost, in ems.
const RAGGEDNESS: f64 = 4.0;
const LINE_COST: f64 = 10.0;
const HYPHEN_COST: f64 = 3000.0;
const RAGGED_HYPHEN_COST: f64 = 100_000.0;
/// The cost of two divided words in a row, or of a last line that is the end of one.
const REPEAT_COST: f64 = 10_000.0;
const MOST_PIECES_A_LINE: usize = 2000;
/// A longer word that has to be cut is not kept whole for copying.
const LONGEST_WORD: usize = 500;

#[derive(Clone, Copy)]
pub(super) struct LineWidths {
    pub first: f64,
    pub rest: f64,
    pub em: f64,
    pub is_justified: bool,
}

/// The width of pieces on one line, without the spaces after the last.
pub(super) fn natural_width(pieces: &[Piece]) -> f64 {
    let inked = pieces.iter().rposition(|piece| piece.width > 0.0).map_or(&[][..], |last| &pieces[..=last]);
    inked.iter().map(|piece| piece.width + piece.glue).sum::<f64>() - inked.last().map_or(0.0, |last| last.glue)
}

/// Divides words into syllables, and whatever is still wider than `width` into letters.
pub(super) fn divide(pieces: &[Piece], prose: &Prose, width: f64) -> Vec<Piece> {
    let mut divided = Vec::with_capacity(pieces.len() * 3);
    for piece in pieces {
        let span = &prose.spans[piece.span];
        let inline_style = &*span.inline_style;
        let joints = if matches!(span.role, Role::Words) { inline_style.case.joints(&piece.word) } else { &[] };
        let mut start = 0;
        for joint in joints.iter().filter(|joint| inline_style.style.hyphens || !joint.takes_hyphen) {
            divided.push(piece.part(
                start..joint.glyph,
                if joint.takes_hyphen { Seam::Hyphen } else { Seam::Split },
                inline_style,
            ));
            start = joint.glyph;
        }
        divided.push(if start == 0 {
            piece.clone()
        } else {
            piece.part(start..piece.glyphs.end, piece.seam, inline_style)
        });
    }
    let is_too_wide = |run: &[Piece]| natural_width(run) > width + SLACK;
    if !unbreakable(&divided).any(is_too_wide) {
        return divided;
    }
    unbreakable(&divided).flat_map(|run| if is_too_wide(run) { letters(run, prose) } else { run.to_vec() }).collect()
}

pub(super) fn unbreakable(pieces: &[Piece]) -> impl Iterator<Item = &[Piece]> {
    pieces.split_inclusive(|piece| piece.seam != Seam::Glued)
}

fn letters(run: &[Piece], prose: &Prose) -> Vec<Piece> {
    let count: usize = run.iter().map(|piece| piece.glyphs.len()).sum();
    let seam = if count > LONGEST_WORD { Seam::Free } else { Seam::Desperate };
    let mut letters = Vec::with_capacity(count);
    for piece in run {
        let span = &prose.spans[piece.span];
        let starts_letter = |&glyph: &usize| !piece.word.shaped.glyphs[glyph].text.is_empty();
        let cuts = (piece.glyphs.start + 1..piece.glyphs.end).filter(|_| matches!(span.role, Role::Words));
        let mut start = piece.glyphs.start;
        for cut in cuts.filter(starts_letter) {
            letters.push(piece.part(start..cut, seam, &span.inline_style));
            start = cut;
        }
        let last = if start == piece.glyphs.start {
            piece.clone()
        } else {
            piece.part(start..piece.glyphs.end, seam, &span.inline_style)
        };
        letters.push(Piece { seam: if last.seam == Seam::Glued { seam } else { last.seam }, ..last });
    }
    letters
}

/// A place where a line may end, and the best way to get there.
struct Stop {
    /// The number of pieces before it.
    end: usize,
    /// The widths of those pieces with their spaces, and of the spaces alone.
    length: f64,
    glue: f64,
    is_in_word: bool,
    cost: f64,
    /// The least cost of this stop and of all that follow it so far.
    least_onwards: f64,
    previous: usize,
}

/// The number of pieces up to the end of each line. Only the last of the pieces has a forced break.
pub(super) fn breaks(pieces: &[Piece], prose: &Prose, room: LineWidths) -> Vec<usize> {
    let mut stops =
        vec![Stop { end: 0, length: 0.0, glue: 0.0, is_in_word: false, cost: 0.0, least_onwards: 0.0, previous: 0 }];
    let mut length = 0.0;
    let mut glue = 0.0;
    for (index, piece) in pieces.iter().enumerate() {
        let is_last = index + 1 == pieces.len();
        let end = (length + piece.width + hyphen_width(piece, prose), glue);
        (length, glue) = (length + piece.width + piece.glue, glue + piece.glue);
        if piece.seam == Seam::Glued && !is_last {
            continue;
        }
        let is_in_word = piece.runs_on();
        let (cost, previous) = best_start(&stops, end, is_in_word, is_last, room);
        let penalty = match piece.seam {
            Seam::Hyphen | Seam::Split if !room.is_justified => RAGGED_HYPHEN_COST,
            Seam::Hyphen | Seam::Split => HYPHEN_COST,
            Seam::Desperate => RAGGED_HYPHEN_COST * 10.0,
            _ => 0.0,
        };

        let cost = cost + penalty;
        let dearer = stops.iter_mut().rev().take(MOST_PIECES_A_LINE).take_while(|stop| stop.least_onwards > cost);
        dearer.for_each(|stop| stop.least_onwards = cost);
        stops.push(Stop { end: index + 1, length, glue, is_in_word, cost, least_onwards: cost, previous });
    }
    let chosen = std::iter::successors(Some(stops.len() - 1), |&stop| Some(stops[stop].previous));
    let mut ends: Vec<usize> = chosen.take_while(|&stop| stop > 0).map(|stop| stops[stop].end).collect();
    ends.reverse();
    ends
}

pub(super) fn hyphen_width(piece: &Piece, prose: &Prose) -> f64 {
    let inline_style = &prose.spans[piece.span].inline_style;
    if piece.seam == Seam::Hyphen { inline_style.case.hyphen.width * inline_style.em } else { 0.0 }
}

/// The least cost of all lines up to one that ends at this length and glue, and the stop where that one starts.
fn best_start(
    stops: &[Stop],
    (length, glue): (f64, f64),
    is_in_word: bool,
    is_last: bool,
    room: LineWidths,
) -> (f64, usize) {
    /// What is left where not even one piece fits.
    const OVERFULL_COST: f64 = 1e14;
    let slack_and_glue = |index: usize| {
        let start = &stops[index];
        let slack = if index == 0 { room.first } else { room.rest } - (length - start.length);
        (slack, if room.is_justified { glue - start.glue } else { 0.0 })
    };
    let fits = |&index: &usize| {
        let (slack, glue) = slack_and_glue(index);
        slack >= -SHRINK * glue - SLACK
    };

    // The longest line that fits starts near where that of the stop before did.
    let earliest = stops.len().saturating_sub(MOST_PIECES_A_LINE);
    let near = stops[stops.len() - 1].previous.max(earliest);
    let longest = (earliest..=near).rev().take_while(fits).last().or_else(|| (near..stops.len()).find(fits));

    let mut best = None::<(f64, usize)>;
    for index in (longest.unwrap_or(stops.len())..stops.len()).filter(fits) {
        let start = &stops[index];
        let (slack, glue) = slack_and_glue(index);
        let give = match (slack < 0.0, room.is_justified) {
            (true, _) => SHRINK * glue + SLACK,
            (false, true) => STRETCH * glue + 0.2 * room.em,
            (false, false) => RAGGEDNESS * room.em,
        };
        let ratio = if is_last && slack > 0.0 { 0.0 } else { slack.abs() / give };
        // Past twice the stretch the cost grows more slowly, or one hopeless line would ruin all the others.
        let badness = LINE_COST + 100.0 * ratio * ratio * ratio.min(2.0);
        let repeat = if start.is_in_word && (is_in_word || is_last) { REPEAT_COST } else { 0.0 };
        let cost = start.cost + badness * badness + repeat;
        if best.is_none_or(|(least, _)| cost <= least) {
            best = Some((cost, index));
        }

        // Shorter lines are only looser. The first line may have another width.
        if index > 0 && slack > 0.0 && best.is_some_and(|(least, _)| start.least_onwards + badness * badness > least) {
            break;
        }
    }
    best.unwrap_or((stops[stops.len() - 1].cost + OVERFULL_COST, stops.len() - 1))
}
