//! Ties walls and columns to their axes: how far each face lies from the axis.

use std::collections::BTreeMap;

use kurbo::{Rect, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement};
use super::probe::{Probe, Surface, THICKEST};
use crate::draw::dimension::LIFT;
use crate::draw::dimension::chain::Stop;
use crate::draw::sides::{facing, point_at};
use crate::view::space::Metres;

/// A wall belongs to an axis that passes this near.
const NEAR: Metres = Metres(0.3);
/// Between the lines that are tried, on paper, and how many there are at most.
const PITCH: f64 = 2.0;
const MOST_LINES: f64 = 150.0;
/// Walls that stand on an axis in another way get a tie too, if they are this share as long as the commonest.
const LEAST_SHARE: f64 = 0.3;
const MOST_TIES: usize = 2;
/// From a column to the line of its tie, on paper.
const STANDOFF: f64 = 2.5;
/// A tie whose figures would cover more is left out.
const DEAREST: f64 = 1.5;

/// A way to draw a tie.
struct Trial<'a> {
    faces: [Surface<'a>; 2],
    /// Where the faces are met, and where the dimension line lies.
    height: f64,
    line: f64,
}

/// Ties for `axes`, which run towards `side` or away from it. The tops of the figures point to `side`.
pub(super) fn axis_ties(work: &mut Measuring, side: Vec2, axes: &[Stop]) {
    let walls = wall_trials(work, side);
    let columns = column_trials(work, side);

    for axis in axes {
        let x = (facing(side) * axis.at).x;
        let of_walls = sorts(work, &walls, x);
        let sorts = if of_walls.is_empty() { sorts(work, &columns, x) } else { of_walls };

        for trials in sorts {
            let costed = trials.into_iter().filter_map(|trial| Some((cost(work, side, trial, x)?, trial)));
            let Some((_, trial)) = costed.min_by_key(|(cost, _)| (cost * 1e3).round() as i64) else { continue };

            let faces = trial.faces.map(|face| face.piece.stop(point_at(side, face.at, trial.height)));
            let own = Stop { at: point_at(side, x, trial.line), ..axis.clone() };
            work.chain_at("tie", side, trial.line, [own].into_iter().chain(faces).collect(), f64::INFINITY);
        }
    }
}

fn is_tieable(work: &Measuring, [from, to]: &[Surface; 2]) -> bool {
    let is_own = !from.piece.is_on_half_level && !to.piece.is_on_half_level;
    is_own && !from.is_lengthwise && from.is_square && to.is_square && to.at - from.at < work.paper(THICKEST)
}

fn wall_trials<'a>(work: &Measuring<'a, '_>, side: Vec2) -> Vec<Trial<'a>> {
    let probe = Probe::new(work, side, &[ElementKind::Wall]);
    let field = facing(side).transform_rect_bbox(work.body);
    let count = (field.height() / PITCH).min(MOST_LINES) as u32;

    let mut trials = Vec::new();
    for step in 0..count {
        let height = field.y0 + field.height() * (f64::from(step) + 0.47) / f64::from(count);
        let solids = probe.solids_at(height).into_iter().filter(|faces| is_tieable(work, faces));

        // The pier between two windows is as short as a wall is thick, and its jambs are no faces to tie.
        let is_long = |face: &Surface| {
            let mut sides = face.piece.outline.flat.iter().map(|&line| facing(side) * line);
            sides.any(|line| (line.p0.x - face.at).abs() < 0.01 && line.length() > work.paper(THICKEST) / 2.0)
        };
        trials.extend(solids.filter(|faces| faces.iter().all(is_long)).map(|faces| Trial {
            faces,
            height,
            line: height,
        }));
    }
    trials.retain(|trial| !work.is_at_break(side, trial.line));
    trials
}

/// A column's tie stands over it, clear of the other axis.
fn column_trials<'a>(work: &Measuring<'a, '_>, side: Vec2) -> Vec<Trial<'a>> {
    let columns = work.pieces.iter().filter(|piece| piece.kind == ElementKind::Column);
    let trial = |piece: &'a ShownElement<'a>| {
        let cut = piece.cut_box(facing(side)).filter(|_| work.body.contains(piece.bounds.center()))?;
        let has_face_at = |x: f64| {
            let mut sides = piece.outline.flat.iter().map(|&line| facing(side) * line);
            sides.any(|line| (line.p0.x - x).abs() < 1e-3 && (line.p1.x - x).abs() < 1e-3)
        };
        let faces = [cut.x0, cut.x1].map(|at| Surface { at, is_square: has_face_at(at), is_lengthwise: false, piece });
        is_tieable(work, &faces).then_some(Trial { faces, height: cut.y1, line: cut.y1 + STANDOFF })
    };
    columns.filter_map(trial).collect()
}

/// The trials on the axis at `x`, by how they stand to it, from the commonest down.
fn sorts<'t, 'a>(work: &Measuring, trials: &'t [Trial<'a>], x: f64) -> Vec<Vec<&'t Trial<'a>>> {
    let near = work.paper(NEAR);
    let mut sorts = BTreeMap::<[i64; 2], Vec<&Trial>>::new();
    for trial in trials.iter().filter(|trial| trial.faces[0].at - near < x && x < trial.faces[1].at + near) {
        let key = trial.faces.map(|face| ((face.at - x) / work.paper(Metres(0.001)) + 0.01).round() as i64);
        sorts.entry(key).or_default().push(trial);
    }

    let mut sorts = Vec::from_iter(sorts.into_values());
    sorts.sort_by_key(|trials| std::cmp::Reverse(trials.len()));
    let fewest = sorts.first().map_or(0.0, |trials| LEAST_SHARE * trials.len() as f64);
    sorts.into_iter().filter(|trials| trials.len() as f64 >= fewest).take(MOST_TIES).collect()
}

/// What the figures would cover on the two sides. Ties gather near the ends of their axes, away from the rooms' tags.
fn cost(work: &Measuring, side: Vec2, trial: &Trial, x: f64) -> Option<f64> {
    let size = work.style.figure_size;
    let back = facing(side).inverse();
    let figure = |(from, way): (f64, f64)| {
        let area = Rect::new(from + way, trial.line - LIFT, from + way * (1.0 + 2.6 * size), trial.line + LIFT + size);
        back.transform_rect_bbox(area.abs().inflate(0.0, LIFT))
    };

    let [left, right] = [(trial.faces[0].at.min(x), -1.0), (trial.faces[1].at.max(x), 1.0)].map(figure);
    let covered = work.clutter(left)? + work.clutter(right)?;
    let spared = work.annotations.obstacles.spared(left) + work.annotations.obstacles.spared(right);
    let field = facing(side).transform_rect_bbox(work.body);
    let inwards = (trial.line - field.y0).min(field.y1 - trial.line) / field.height();
    (covered < DEAREST).then_some(covered + spared + 0.2 * inwards)
}
