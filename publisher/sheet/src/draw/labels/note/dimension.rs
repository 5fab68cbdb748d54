//! The user's dimensions.

use bimpub_bimml::{Diagnostic, Place, Result};
use bimpub_geom::range;
use kurbo::{Line, Point, Rect, Vec2};

use super::anchor::Held;
use super::axis::SeenAxis;
use super::{Along, Dimension};
use crate::draw::dimension::chain::{Chain, Stop, add_chain, readable};
use crate::draw::labels::{Labeller, rank};
use crate::facts::axes::PARALLEL;
use crate::facts::mention;
use crate::view::draft::ALIGNED;

/// The distances from its points at which a dimension line is tried, in millimetres.
const OFFSETS: [f64; 9] = [6.0, 9.0, 12.0, 15.0, 19.0, 24.0, 30.0, 38.0, 48.0];
/// The paper that a figure takes.
const FIGURE: (f64, f64) = (9.0, 5.0);

/// Returns whether it is drawn. It fails for an axis that it cannot measure to.
pub(super) fn add_dimension(
    labeller: &mut Labeller,
    held: &[Held],
    axes: &[SeenAxis],
    dimension: &Dimension,
) -> Result<bool> {
    let along = direction(held, axes, dimension.along);
    if let Some(askew) = axes.iter().find(|seen| seen.normal().cross(along).abs() > PARALLEL) {
        let cause = format!("it does not run square to the axis `{}`", askew.axis.tag);
        return Err(Diagnostic::warning(&Place::Nowhere, cause).hint("name parallel axes, and no `along`"));
    }

    let across = across(along);
    let level = |point: &Point| point.to_vec2().dot(across);
    let first = held.first().map_or_else(|| axes[0].line.midpoint(), own_point);
    let stated = dimension.line.map(|distance| first + across * distance);
    let points = points(held, axes, along, stated);
    let [low, high] = range(points.iter().map(level));

    // A lone element is measured from outside.
    let body = if let ([one], []) = (held, axes) { one.body.reach(across) } else { 0.0 };
    let at_level = |to: f64| Vec::from_iter(points.iter().map(|point| *point + across * (to - level(point))));
    let moved = |offset: f64| at_level(if offset < 0.0 { low - body + offset } else { high + body + offset });

    let between = (held.len() + axes.len() > 1).then_some(0.0);
    let offsets = between.into_iter().chain(OFFSETS.into_iter().flat_map(|offset| [offset, -offset]));
    let costs =
        offsets.filter_map(|offset| Some((offset, line_cost(labeller, &moved(offset), across)? + 0.05 * offset.abs())));
    let best = || costs.min_by_key(|&(_, cost)| rank(cost)).map_or(OFFSETS[0], |(offset, _)| offset);
    let line = match stated {
        Some(point) => at_level(level(&point)),
        None => moved(dimension.offset.unwrap_or_else(best)),
    };
    if !line.iter().all(|&point| labeller.view.free_area.contains(point)) {
        return Ok(false);
    }

    let side = (level(&line[0]) - low).signum() * body;
    let (on_elements, _) = points.split_at(points.len() - axes.len());
    let stop = |(&at, held): (&Point, &Held)| Stop::new(at + across * side, mention(held.target.placed));
    let mut stops = Vec::from_iter(on_elements.iter().zip(held.iter().cycle()).map(stop));

    // An axis is its own extension line.
    stops.extend(line[on_elements.len()..].iter().zip(axes).map(|(&at, seen)| seen.stop(at)));

    let chain =
        Chain { name: "note".into(), stops, along, line: line[0], scale: labeller.view.scale, reach: f64::INFINITY };
    Ok(add_chain(labeller.drafting, &chain, labeller.annotations).is_whole())
}

/// The way in which `offset` and `line` count for a dimension that runs `along`: up, or else to the left.
pub fn across(along: Vec2) -> Vec2 {
    readable(along).turn_90()
}

/// Absent where the line or a figure would run into text.
fn line_cost(labeller: &Labeller, points: &[Point], across: Vec2) -> Option<f64> {
    let size = if across.x.abs() > 0.7 { (FIGURE.1, FIGURE.0) } else { FIGURE };
    let span = |ends: &[Point]| {
        let figure = Rect::from_center_size(ends[0].midpoint(ends[1]) + across * FIGURE.1 / 3.0, size);
        Some(
            labeller.annotations.obstacles.clutter(figure)?
                + 0.1 * labeller.annotations.obstacles.crossings(Line::new(ends[0], ends[1]))?,
        )
    };
    points.windows(2).map(span).sum()
}

/// Unless the user says, it is square to the first axis or face that is named, or else runs with the first element's box.
fn direction(held: &[Held], axes: &[SeenAxis], along: Option<Along>) -> Vec2 {
    match (along, axes.first()) {
        (Some(Along::Horizontal), _) => return Vec2::new(1.0, 0.0),
        (Some(Along::Vertical), _) => return Vec2::new(0.0, 1.0),
        (_, Some(axis)) => return axis.normal(),
        _ => {}
    }

    let first = &held[0];
    let last = &held[held.len() - 1];
    let run = last.anchor.point(&last.body) - first.anchor.point(&first.body);
    let [right, up] = first.body.axes();
    let longest = |length: &dyn Fn(Vec2) -> f64| if length(up) > length(right) + 1e-6 { up } else { right };
    match (along, held.iter().find_map(face)) {
        (Some(Along::Aligned), _) if run.length() > 1e-6 => run.normalize(),
        _ if held.len() == 1 => longest(&|axis| first.body.reach(axis)),
        (_, Some(normal)) => normal,
        _ => longest(&|axis| run.dot(axis).abs()),
    }
}

/// The direction square to the side that an anchor names, unless that is a corner or the centre.
fn face(held: &Held) -> Option<Vec2> {
    let side = held.anchor.side?;
    let [right, up] = held.body.axes();
    (side.length() == 1.0).then(|| right * side.x + up * side.y)
}

fn own_point(held: &Held) -> Point {
    held.body.point(held.anchor.side.unwrap_or_default())
}

/// The points on the elements, and then those on the axes. Those on axes, and on faces that look along the line, slide
/// towards a `stated` point of the line, or else towards the middle of the shortest face.
fn points(held: &[Held], axes: &[SeenAxis], along: Vec2, stated: Option<Point>) -> Vec<Point> {
    if let ([Held { body, .. }], []) = (held, axes) {
        return [-1.0, 1.0].map(|sign| body.centre() + along * sign * body.reach(along)).to_vec();
    }

    let across = across(along);
    let play = |held: &Held| match face(held) {
        Some(normal) if normal.dot(along).abs() > ALIGNED => held.body.reach(across),
        _ => 0.0,
    };

    let shortest = held.iter().min_by_key(|held| rank(play(held))).map(own_point);
    let home = stated.or(shortest).unwrap_or_else(|| axes[0].line.midpoint());
    let slid = |held: &Held| {
        // A face may be a little askew, and the point stays on it.
        let run = face(held).map_or(across, Vec2::turn_90);
        own_point(held) + run * (home - own_point(held)).dot(run).clamp(-play(held), play(held))
    };
    held.iter().map(slid).chain(axes.iter().map(|seen| seen.at_level_of(home, across))).collect()
}
