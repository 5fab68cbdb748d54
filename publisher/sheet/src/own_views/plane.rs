//! The plane of a new view: by a direction and a point, along axes, or through elements, with steps between them.

use bimpub_bimml::{Box3, Category, Plane, ProjectionKind, Result};
use bimpub_geom::range;
use bimpub_projection::Step;
use glam::{DVec2, DVec3};

use super::grid::{line_of, named_axes};
use super::request::{Request, Waypoint};
use super::subject::Subject;
use crate::facts::ModelFacts;
use crate::facts::axes::{PARALLEL, axes_of};
use crate::facts::choice::parts;
use crate::facts::faces::{heading, triangles};
use crate::facts::survey::{Side, Survey};
use crate::view::draft::parallel_plane;

/// Planes that are nearer to each other than this, in metres, make no step.
const LEAST_STEP: f64 = 0.001;
/// A direction that is asked for has at least this cosine with that across an axis.
const ACROSS: f64 = 0.3;

/// How a new view looks at its model, and where its plane steps. Absent if it is to pass through what is not there.
pub fn sight_of(
    request: &Request,
    model: &ModelFacts,
    around: &[Subject],
) -> Result<Option<(ProjectionKind, Vec<Step>)>> {
    let survey = Survey::with_background(model, None)?;
    let asked = request.normal.or(request.look.map(|side| by_compass(&survey, side)));
    let kind = request.sight.unwrap_or(ProjectionKind::Cut);

    let (mut plane, steps) = if !request.along.is_empty() {
        (along_axes(request, model, &survey, asked)?, Vec::new())
    } else if !request.through.is_empty() {
        let Some(stepped) = through(request, model, &survey, asked)? else { return Ok(None) };
        stepped
    } else {
        let normal = asked.unwrap_or(DVec3::Y);
        let subject = around.iter().map(Subject::bounds).reduce(Box3::union);
        let origin = match (request.origin, kind(Plane { origin: DVec3::ZERO, normal })) {
            (Some(origin), _) => origin,
            (None, ProjectionKind::Whole(_)) => Survey::new(model.model)?.plane_before(normal).origin,
            (None, _) => request.bounds.or(subject).unwrap_or(survey.bounds()).centre(),
        };
        (Plane { origin, normal }, Vec::new())
    };

    plane.origin += plane.normal.normalize() * request.offset.unwrap_or_default();
    Ok(Some((kind(plane), steps)))
}

/// The way that the elevation of one of the building's own sides looks.
fn sight_of_side(survey: &Survey, side: Side) -> DVec3 {
    parallel_plane(&survey.elevation(side).sight).map_or(side.sight(), |plane| plane.normal)
}

/// The same for the side that faces a point of the compass.
fn by_compass(survey: &Survey, facing: Side) -> DVec3 {
    sight_of_side(survey, Side::ALL.into_iter().find(|side| survey.compass(*side) == facing).unwrap_or(facing))
}

/// The value of `look` that gives this direction of sight, if any does.
pub fn look_along(model: &ModelFacts, direction: DVec3) -> Result<Option<&'static str>> {
    /// The sine of an angle that no drawing shows.
    const NOISE: f64 = 1e-5;

    let survey = Survey::with_background(model, None)?;
    let looks =
        [(Side::South, Side::North), (Side::North, Side::South), (Side::West, Side::East), (Side::East, Side::West)];
    let found = looks.into_iter().find(|(seen, _)| by_compass(&survey, *seen).normalize().distance(direction) < NOISE);
    Ok(found.map(|(_, towards)| towards.name()))
}

/// A direction or its opposite, whichever looks left or up on the plan, as the usual sections do.
fn usual_way(survey: &Survey, direction: DVec3) -> DVec3 {
    let left_and_up = sight_of_side(survey, Side::East) + 0.9 * sight_of_side(survey, Side::South);
    direction * direction.dot(left_and_up).signum()
}

/// On one axis, or midway between several.
fn along_axes(request: &Request, model: &ModelFacts, survey: &Survey, asked: Option<DVec3>) -> Result<Plane> {
    let axes = named_axes(request, "along", &request.along, axes_of(model, None))?;
    let lines = axes.iter().map(|axis| line_of(axis)).collect::<Option<Vec<_>>>();
    let are_parallel =
        |lines: &Vec<[DVec2; 2]>| lines.iter().all(|line| line[1].perp_dot(lines[0][1]).abs() < PARALLEL);
    let lines = lines.filter(are_parallel).ok_or_else(|| {
        request.fault("along", "these axes are not straight and parallel", "name one axis, or two to cut between")
    })?;

    let across = lines[0][1].perp().extend(0.0);
    let normal = match asked.map(|asked| asked.normalize().dot(across)) {
        None => usual_way(survey, across),
        Some(cosine) if cosine.abs() > ACROSS => across * cosine.signum(),
        Some(_) => {
            return Err(request.fault(
                "along",
                "the section looks the way that its axis runs",
                "let it look across the axis",
            ));
        }
    };
    let [near, far] = range(lines.iter().map(|[point, _]| point.extend(0.0).dot(normal)));
    Ok(Plane { origin: normal * near.midpoint(far), normal })
}

/// Through the middle of each waypoint. The plane steps midway between two that are not in line.
fn through(
    request: &Request,
    model: &ModelFacts,
    survey: &Survey,
    asked: Option<DVec3>,
) -> Result<Option<(Plane, Vec<Step>)>> {
    let mut shapes = Vec::new();
    let mut across_first = None;
    for waypoint in &request.through {
        match waypoint {
            Waypoint::Point(point) => shapes.push(vec![point.extend(0.0)]),
            Waypoint::Element(chosen) => {
                let Some(subject) = Subject::all(std::slice::from_ref(chosen), model).into_iter().next() else {
                    return Ok(None);
                };
                let (points, across) = best_cut(&subject);
                across_first = across_first.or(Some(across));
                shapes.push(points);
            }
        }
    }

    // Several points are passed the way that they spread the most.
    let spread = |way: &DVec3| {
        let [from, to] = range(shapes.iter().map(|points| middle(points, *way)));
        to - from
    };
    let [left, up] = [Side::East, Side::South].map(|side| sight_of_side(survey, side));
    let by_spread = if spread(&left) >= spread(&up) { up } else { left };
    let usual = across_first.filter(|_| shapes.len() == 1).map_or(by_spread, |across| usual_way(survey, across));
    let normal = asked.unwrap_or(usual).normalize();

    let right = Plane { origin: DVec3::ZERO, normal }.frame().x;
    let mut places = Vec::from_iter(shapes.iter().map(|points| [middle(points, right), middle(points, normal)]));
    if places[0][0] > places[places.len() - 1][0] {
        places.reverse();
    }
    places.sort_by(|a, b| a[0].total_cmp(&b[0]));

    let first = places[0][1];
    let pairs = places.windows(2).filter(|pair| (pair[1][1] - pair[0][1]).abs() > LEAST_STEP);
    let steps = pairs.map(|pair| Step { from: pair[0][0].midpoint(pair[1][0]), shift: pair[1][1] - first });
    let steps = Vec::from_iter(steps);
    if !steps.is_empty() && normal.z.abs() > PARALLEL {
        return Err(request.fault("through", "only an upright section can step", "name one thing to pass through"));
    }
    Ok(Some((Plane { origin: normal * first, normal }, steps)))
}

/// Where the middle of some points lies in a direction.
fn middle(points: &[DVec3], way: DVec3) -> f64 {
    let [from, to] = range(points.iter().map(|point| point.dot(way)));
    from.midpoint(to)
}

/// The points whose middle tells most of an element, and the direction to look in. A wall, a door or a beam is cut
/// across, and a stair or a room along its length. Of a stair that is one flight, since the middle may be its well.
fn best_cut(subject: &Subject) -> (Vec<DVec3>, DVec3) {
    let category = subject.placed.attributes.category();
    let mut bodies = parts(subject.placed, subject.model);
    let flights = bodies.iter().copied().filter(|part| part.attributes.category() == Category::Flight);
    if let Some(lowest) = flights.min_by(|a, b| a.bounds().min.z.total_cmp(&b.bounds().min.z)) {
        bodies = vec![lowest];
    }

    let faces = Vec::from_iter(bodies.into_iter().flat_map(triangles));
    let points = if faces.is_empty() { subject.points.clone() } else { faces.concat() };
    let run = heading(faces.iter(), 4.0);
    let mut ways = [run, run.turn_90()].map(|way| DVec3::new(way.x, way.y, 0.0));

    let length = |way: &DVec3| {
        let [from, to] = range(points.iter().map(|point| point.dot(*way)));
        to - from
    };
    ways.sort_by(|a, b| length(a).total_cmp(&length(b)));
    let [short, long] = ways;
    (points, if category.is_way_up() || category == Category::Room { short } else { long })
}
