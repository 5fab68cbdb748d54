//! How a part stands on its drawing: X to the right, Y away from the eye, and Z up.

use std::cmp::Reverse;

use bimpub_brep::exact::Form;
use bimpub_geom::range;
use glam::{DMat3, DVec3};

use super::body::{Axis, Body, Patch, are_parallel, are_square, is_same};

/// A part is turned if its faces about one axis have this share of the area of its other sides.
const LEAST_TURNED: f64 = 0.8;
/// So many of the largest round faces are tried as that axis.
const TRIED: usize = 8;
/// Bores that take less of a turned part's length are holes in its ends, and get no section.
const LEAST_BORED: f64 = 0.35;

/// The axis of a part that is made on a lathe.
pub fn turned_axis(body: &Body) -> Option<Axis> {
    let is_outer = |patch: &&Patch| !patch.is_hollow && patch.is_whole() && patch.radius_at(0.0).is_some();
    let mut rounds = Vec::from_iter(body.patches.iter().filter(is_outer));
    rounds.sort_by(|a, b| b.area.total_cmp(&a.area));

    rounds.into_iter().take(TRIED).filter_map(|patch| patch.axis).find(|&axis| {
        let is_end = |patch: &Patch| patch.normal().is_some_and(|normal| are_parallel(normal, axis.direction));
        let sides = || body.patches.iter().filter(|patch| !patch.is_hollow && !is_end(patch));
        let area = |is_about: bool| -> f64 {
            sides().filter(|patch| patch.is_about(axis) == is_about).map(|patch| patch.area).sum()
        };
        area(true) >= LEAST_TURNED * area(false)
    })
}

/// Whether a turned part is hollow enough to be drawn in section.
pub fn is_bored(body: &Body, axis: Axis) -> bool {
    let is_bore = |patch: &&Patch| patch.is_hollow && patch.is_about(axis) && patch.radius_at(0.0).is_some();
    let bored: f64 = body.patches.iter().filter(is_bore).map(|patch| patch.span[1] - patch.span[0]).sum();
    bored > LEAST_BORED * length_along(body, axis.direction)
}

/// The rotation from the body's axes to those of its drawing. `turned` is its axis, if it has one.
pub fn stance(body: &Body, turned: Option<Axis>) -> DMat3 {
    let [right, ahead] = turned.map_or_else(|| facing(body), |axis| lying(body, axis));
    let ahead = ahead.reject_from_normalized(right).normalize();
    DMat3::from_cols(right, ahead, right.cross(ahead)).transpose()
}

fn extent(body: &Body, way: DVec3) -> [f64; 2] {
    // A ball has no edges.
    range(body.patches.iter().flat_map(|patch| patch.outline().chain([patch.point])).map(|point| point.dot(way)))
}

fn length_along(body: &Body, way: DVec3) -> f64 {
    let [low, high] = extent(body, way);
    high - low
}

/// A turned part lies level, with its thick end on the left.
fn lying(body: &Body, axis: Axis) -> [DVec3; 2] {
    let [low, high] = extent(body, axis.direction);
    let outer = body.patches.iter().filter(|patch| !patch.is_hollow && patch.is_about(axis));
    let widest = outer.filter_map(|patch| Some((patch.radius_at(patch.span[0])?, patch.span[0] + patch.span[1])));
    let is_thick_ahead = widest.max_by(|a, b| a.0.total_cmp(&b.0)).is_some_and(|(_, twice)| twice > low + high + 1e-3);
    let right = if is_thick_ahead { -axis.direction } else { axis.direction };

    let hollows = || body.patches.iter().filter(|patch| patch.is_hollow && patch.radius().is_some());
    let beside = hollows().filter(|patch| patch.is_whole()).find_map(|patch| {
        let own = patch.axis.filter(|own| are_parallel(own.direction, right) && !patch.is_about(axis))?;
        axis.spoke(own.origin).try_normalize()
    });
    let across = hollows().find_map(|patch| {
        let own = patch.axis.filter(|own| are_square(own.direction, right))?;
        Some(own.direction * axis.spoke(patch.point).dot(own.direction).signum())
    });
    // The floor of a keyway has no face opposite to it, as its walls have.
    let flats = || body.patches.iter().filter(|patch| patch.normal().is_some_and(|normal| are_square(normal, right)));
    let floor = flats().find_map(|patch| {
        let normal = patch.normal().filter(|&normal| !flats().any(|other| other.faces_towards(-normal)))?;
        Some(normal * axis.spoke(patch.point).dot(normal).signum())
    });
    let flat = floor.or_else(|| main_direction(flats()));

    // A section goes through the keyway, or else the holes. Without one, a cross hole or a keyway faces the eye.
    match across.filter(|_| !is_bored(body, axis)) {
        Some(outwards) => [right, -outwards],
        None => [right, flat.or(beside).or(across).unwrap_or_else(|| square_to(right)).cross(right)],
    }
}

/// Any other part shows its broadest side that has holes, with its length level.
fn facing(body: &Body) -> [DVec3; 2] {
    let first = main_direction(body.patches.iter()).unwrap_or(DVec3::Z);
    let across = body.patches.iter().filter(|patch| direction_of(patch).is_some_and(|way| are_square(way, first)));
    let second = main_direction(across).unwrap_or_else(|| square_to(first));

    let mut axes = [first, second, first.cross(second)].map(|way| Axis::new(DVec3::ZERO, way.normalize()).direction);
    axes.sort_by_key(|axis| axis.abs().max_position());
    let depth = |way: DVec3| {
        let is_hole =
            |patch: &&Patch| patch.is_whole() && patch.axis.is_some_and(|own| are_parallel(own.direction, way));
        length_along(body, way) / (1.0 + 0.2 * body.patches.iter().filter(is_hole).count().min(5) as f64)
    };
    let micrometres = |length: f64| (length * 1e3).round() as i64;
    axes.sort_by_cached_key(|&way| Reverse(micrometres(depth(way))));

    let [one, other, sight] = axes;
    let right = if length_along(body, other) > length_along(body, one) + 1e-3 { other } else { one };
    let steps = |way: DVec3| {
        let [_, top] = extent(body, way);
        body.patches.iter().filter(|patch| patch.faces_towards(way) && !is_same(patch.point.dot(way), top)).count()
    };
    [right, if steps(-sight) > steps(sight) { sight } else { -sight }]
}

fn direction_of(patch: &Patch) -> Option<DVec3> {
    match patch.form {
        Form::Plane { normal, .. } => Some(normal),
        Form::Cylinder { axis, .. } => Some(axis),
        _ => None,
    }
}

/// The direction that most of the area of these patches is square to or round.
fn main_direction<'b>(patches: impl Iterator<Item = &'b Patch>) -> Option<DVec3> {
    let mut areas = Vec::<(DVec3, f64)>::new();
    for (way, area) in patches.filter_map(|patch| Some((direction_of(patch)?, patch.area))) {
        match areas.iter_mut().find(|(known, _)| are_parallel(*known, way)) {
            Some((_, sum)) => *sum += area,
            None => areas.push((way, area)),
        }
    }

    // Of directions that are about as good, one of the model's own axes wins.
    let worth = |&(way, area): &(DVec3, f64)| area * if way.abs().max_element() > 1.0 - 1e-9 { 1.5 } else { 1.0 };
    areas.into_iter().max_by(|a, b| worth(a).total_cmp(&worth(b))).map(|(way, _)| way)
}

fn square_to(way: DVec3) -> DVec3 {
    DVec3::AXES[way.abs().min_position()].reject_from_normalized(way).normalize()
}
