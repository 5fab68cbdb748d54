//! How a door opens, by the arcs that its author drew for plans.

use bimpub_bimml::{Placed3, Segment, Shape3};
use glam::DVec3;
use kurbo::Vec2;

use super::faces::flat;

/// The arc of a leaf spans this many degrees. That of a leaf which swings both ways spans twice as many.
const SWEEP: std::ops::Range<f64> = 25.0..120.0;
/// A shut leaf lies along its wall to within this sine.
const SHUT: f64 = 0.15;
/// An arc with less than this share of the largest radius belongs to a handle or a hinge.
const LEAST_RADIUS: f64 = 0.2;
/// The points of an arc lie on its circle to within this share of the radius.
const ROUND: f64 = 0.02;

/// A leaf on hinges, in the axes of its door.
#[derive(Clone, Copy)]
pub struct Swing {
    /// Whether it hangs at the jamb with the lesser X.
    pub is_left: bool,
    /// Whether it opens towards +Y, and whether towards -Y.
    pub opens: [bool; 2],
    /// Of the width of all the leaves.
    pub share: f64,
}

/// A quarter turn or so of one leaf.
struct Turn {
    is_left: bool,
    is_forward: bool,
    radius: f64,
}

/// The leaves that a door's drawing shows, from the left. `axes` are its X along the wall and its Y, in plan.
pub fn drawn_swings(door: &Placed3, axes: [Vec2; 2]) -> Vec<Swing> {
    let Some(sketch) = door.attributes.exact.as_ref().and_then(|exact| exact.plan.as_ref()) else { return Vec::new() };
    let lines = sketch.shapes.iter().flat_map(|shape| if let Shape3::Lines(lines) = shape { &lines[..] } else { &[] });

    let mut turns = Vec::new();
    for line in lines {
        let points = Vec::from_iter(line.points.iter().map(|&point| sketch.placement.transform_point3(point)));
        turns.extend(turns_along(&points, axes).unwrap_or_default());
    }

    let largest = turns.iter().map(|turn| turn.radius).fold(0.0, f64::max);
    turns.retain(|turn| turn.radius >= LEAST_RADIUS * largest);

    let leaf = |is_left: bool| {
        let own = || turns.iter().filter(|turn| turn.is_left == is_left);
        let radius = own().map(|turn| turn.radius).reduce(f64::max)?;
        let opens = [true, false].map(|is_forward| own().any(|turn| turn.is_forward == is_forward));
        Some((radius, opens, is_left))
    };
    let leaves = Vec::from_iter([true, false].into_iter().filter_map(leaf));
    let width: f64 = leaves.iter().map(|(radius, ..)| radius).sum();

    // Hundredths, since the arcs of equal leaves differ by their clearances.
    let share = |radius: f64| (radius / width * 100.0).round() / 100.0;
    leaves.into_iter().map(|(radius, opens, is_left)| Swing { is_left, opens, share: share(radius) }).collect()
}

/// The operation type that the drawing of a door shows, if the door states none.
pub fn drawn_operation(door: &Placed3, stated: Option<&str>) -> Option<String> {
    if stated.is_some_and(|stated| !stated.ends_with("DEFINED")) {
        return None;
    }

    let x = flat(door.placement.transform_vector3(DVec3::X)).to_vec2().normalize();
    let operation = match drawn_swings(door, [x, x.turn_90()])[..] {
        [Swing { opens: [true, true], is_left: true, .. }] => "DOUBLE_SWING_LEFT",
        [Swing { opens: [true, true], .. }] => "DOUBLE_SWING_RIGHT",
        [Swing { opens: [is_forward, _], is_left, .. }] if is_left == is_forward => "SINGLE_SWING_LEFT",
        [_] => "SINGLE_SWING_RIGHT",
        [Swing { opens: [true, true], .. }, _] => "DOUBLE_DOOR_DOUBLE_SWING",
        [left, right] if left.opens == right.opens => "DOUBLE_DOOR_SINGLE_SWING",
        _ => return None,
    };
    Some(operation.to_owned())
}

/// Absent unless the points lie on an arc that starts from the wall, or passes through it at its middle.
fn turns_along(points: &[DVec3], [x, y]: [Vec2; 2]) -> Option<Vec<Turn>> {
    // Any three points lie on a circle, and so do the corners of a leaf.
    let [start, _, _, .., end] = *points else { return None };
    let segment = Segment { start, through: Some(points[points.len() / 2]), end };
    let arc = segment.arc()?;
    let is_on_arc = |point: DVec3| (point.distance(arc.centre) / arc.radius - 1.0).abs() < ROUND;
    if !points.windows(2).all(|pair| is_on_arc(pair[0]) && is_on_arc(pair[0].midpoint(pair[1]))) {
        return None;
    }

    let spoke = |point: DVec3| {
        let way = flat(point - arc.centre).to_vec2() / arc.radius;
        Vec2::new(way.dot(x), way.dot(y))
    };
    let turn = |shut: Vec2, open: Vec2| {
        let is_swing = shut.y.abs() < SHUT && SWEEP.contains(&shut.dot(open).acos().to_degrees());
        is_swing.then_some(Turn { is_left: shut.x > 0.0, is_forward: open.y > 0.0, radius: arc.radius })
    };

    let [first, last] = [start, end].map(spoke);
    if arc.sweep.to_degrees() < SWEEP.end {
        return Some(vec![turn(first, last).or_else(|| turn(last, first))?]);
    }

    let middle = spoke(segment.point_at(0.5));
    Some(vec![turn(middle, first)?, turn(middle, last)?])
}
