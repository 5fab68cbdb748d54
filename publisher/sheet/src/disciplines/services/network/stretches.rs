//! Measures a duct that is its plan extruded upwards, with its bends and branches in one body. Lengths are in metres.
//!
//! Only what lies between two parallel walls has a size and a length. The rest of such a body is its fittings.

use bimpub_bimml::Placed3;
use bimpub_geom::{Area, Convex, clip_line, range};
use glam::DVec3;
use kurbo::{Line, Point, Rect};

use super::body::{Body, area, footprint};
use super::joints::{Index, STUBBY, has_ports, laid, layer};
use super::part::Part;
use super::run::{Run, Section};
use crate::disciplines::services::rules::{Role, Rules};
use crate::facts::register::gauge::faces;

/// Points that are nearer are in one place.
const EXACT: f64 = 0.0005;
/// Directions are parallel if the sine of the angle between them is less.
const PARALLEL: f64 = 1e-3;
/// No stretch is narrower or shorter.
const NARROWEST: f64 = 0.02;
const SHORTEST: f64 = 0.1;
/// An outline that fills this share of its hull may be a transition, whose parallel sides are its open ends.
const COMPACT: f64 = 0.9;
/// A short stretch is no more times as wide as a long one that it continues: off its centre line, and on it. Anything
/// wider is a stub, seen from the side.
const WIDER: [f64; 2] = [1.35, 1.75];
/// An outline with more edges is not searched.
const MOST_EDGES: usize = 2000;

/// Gives their straight stretches to the runs that have no centre line, unless `states_length` says that they need
/// none. Returns the positions of those that are shaped all over, as bends and transitions are.
pub fn measure_stretches(
    parts: &mut [Part],
    elements: &[&Placed3],
    index: &Index,
    states_length: impl Fn(&Placed3) -> bool,
) -> Vec<usize> {
    let lying = parts.iter().filter(|part| part.run.as_ref().is_some_and(Run::is_lying));
    let layers = rustc_hash::FxHashSet::from_iter(lying.map(layer));
    let mut shaped = Vec::new();

    for (at, element) in elements.iter().enumerate() {
        let part = &parts[at];
        let is_outline = part.role == Role::Run && part.run.is_none() && part.section.is_none();
        let Some(body) = part.body.as_ref().filter(|_| is_outline) else { continue };

        // A short riser of an odd section is an upright prism too.
        let lies = layers.contains(&layer(part)) || body.size.x > STUBBY * body.size.z;
        if !lies || has_ports(element) || states_length(element) || !is_upright_prism(element, body) {
            continue;
        }

        let edges = wall_edges(element, body);
        if edges.len() > MOST_EDGES {
            continue;
        }

        let outline = footprint(element);
        let hull = Convex::around(edges.iter().map(|edge| edge.p0), EXACT / 10.0);
        let is_compact = hull.is_none_or(|hull| outline.size() > COMPACT * area(&hull));

        // A branched body runs several ways, though its hull may be a rectangle.
        let way = laid(parts, elements, at, index).filter(|_| is_compact).map(|run| run.way());
        let stretches = chosen(between_walls(&edges, &outline, body), is_compact, way);
        let is_short = body.size.x <= STUBBY * body.size.z;
        if stretches.is_empty() && is_short && (way.is_some() || !(is_compact && body.is_rectangular)) {
            shaped.push(at);
        }
        parts[at].stretches = stretches;
    }
    shaped
}

/// Makes fittings of the parts at these positions.
pub fn count_as_fittings(parts: &mut [Part], shaped: &[usize], rules: &Rules) {
    for &at in shaped {
        let part = &mut parts[at];
        let kind = rules.kinds.iter().position(|kind| kind.role == Role::Fitting && kind.medium == part.medium);
        part.role = Role::Fitting;
        part.kind = kind.unwrap_or(part.kind);
    }
}

/// Whether each face is its top, its bottom, or a wall from the one to the other.
fn is_upright_prism(element: &Placed3, body: &Body) -> bool {
    let origin = element.placement.translation;
    let is_at_an_end = |corner: &DVec3| {
        let from_middle = (corner.z + origin.z - body.centre.z).abs();
        (from_middle - body.size.z / 2.0).abs() < EXACT
    };
    let is_square = |[a, b, c]: [DVec3; 3]| {
        let normal = (b - a).cross(c - a).normalize_or_zero();
        normal.z.abs().min(normal.truncate().length()) < PARALLEL
    };
    body.size.z > NARROWEST && faces(element).all(|face| face.iter().all(is_at_an_end) && is_square(face))
}

/// The foot of each wall of an upright prism. Its footprint would not do, since rounding leaves slits in that.
fn wall_edges(element: &Placed3, body: &Body) -> Vec<Line> {
    let foot = |face: [DVec3; 3]| {
        let corners = face.into_iter().map(|corner| corner + element.placement.translation);
        match Vec::from_iter(corners.filter(|corner| corner.z < body.centre.z))[..] {
            [from, to] => Some(Line::new((from.x, from.y), (to.x, to.y))),
            _ => None,
        }
    };
    faces(element).filter_map(foot).collect()
}

/// Every rectangle of an outline that has a wall all along two opposite sides.
fn between_walls(edges: &[Line], outline: &Area, body: &Body) -> Vec<Run> {
    let walls = Vec::from_iter(edges.iter().filter(|edge| edge.length() >= SHORTEST));
    let mut found = Vec::new();

    for (at, wall) in walls.iter().enumerate() {
        let along = (wall.p1 - wall.p0).normalize();
        let local = |point: Point| Point::new((point - wall.p0).dot(along), along.cross(point - wall.p0));

        for other in &walls[at + 1..] {
            let [from, to] = [other.p0, other.p1].map(local);
            let [start, end] = range([from.x, to.x]);
            let between = Rect::new(start.max(0.0), from.y.min(0.0), end.min(wall.length()), from.y.max(0.0));
            if (from.y - to.y).abs() > EXACT || between.width() < SHORTEST || between.height() < NARROWEST {
                continue;
            }

            let on_axis = |reach: f64| wall.p0 + along * reach + along.turn_90() * from.y / 2.0;
            let axis = Line::new(on_axis(between.x0), on_axis(between.x1));
            let intrudes = |edge: Line| clip_line(Line::new(local(edge.p0), local(edge.p1)), between.inset(-EXACT));
            if share_within(outline, axis) > 0.5 && edges.iter().all(|edge| intrudes(*edge).is_none()) {
                let section = Section { is_round: false, width: between.height(), height: body.size.z, wall: None };
                found.push(Run::straight(
                    [axis.p0, axis.p1].map(|end| DVec3::new(end.x, end.y, body.centre.z)),
                    section,
                ));
            }
        }
    }
    found
}

/// How much of a line lies in an outline, from 0 to 1.
pub fn share_within(outline: &Area, line: Line) -> f64 {
    outline.spans(line).into_iter().map(|[from, to]| to - from).sum()
}

/// Those of the rectangles that air surely flows along, from the longest. `way` is that of the whole body, if its
/// neighbours tell it.
fn chosen(rectangles: Vec<Run>, is_compact: bool, way: Option<DVec3>) -> Vec<Run> {
    let runs_along = |run: &Run, way: DVec3| run.way().cross(way).length() < PARALLEL;
    let is_sure = |run: &Run| match way {
        Some(way) => runs_along(run, way),
        None if is_compact => run.length > STUBBY * run.section.breadth(),
        None => run.length > run.section.width + EXACT,
    };
    let (mut sure, short): (Vec<_>, Vec<_>) = rectangles.into_iter().partition(is_sure);

    // Between two branches a trunk may be shorter than it is wide.
    let continues = |run: &Run, long: &Run| {
        let aside = (run.points[0] - long.points[0]).cross(long.way()).length();
        let widest = WIDER[usize::from(aside < NARROWEST)] * long.section.width;
        runs_along(run, long.way()) && aside < long.section.width / 2.0 && run.section.width < widest
    };
    let crosses = |run: &Run, long: &Run| {
        !runs_along(run, long.way()) && long.distance(run.points[0].midpoint(run.points[1])) < run.section.width / 2.0
    };
    let is_sequel =
        |run: &Run| sure.iter().any(|long| continues(run, long)) && !sure.iter().any(|long| crosses(run, long));
    let sequels = Vec::from_iter(short.into_iter().filter(is_sequel));

    sure.extend(sequels);
    sure.sort_by(|a, b| b.length.total_cmp(&a.length));
    sure
}
