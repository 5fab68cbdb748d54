//! The boundaries of hatches, and the lines of their patterns.

use acadrust::entities::{BoundaryEdge, BoundaryPath, Hatch, HatchPatternLine, HatchStyleType, SplineEdge};
use bimpub_geom::{Area, polyline};
use glam::{DAffine3, DVec3};
use kurbo::{Affine, BezPath, Line, ParamCurve, PathEl, Point, Vec2};

use super::curves::{join, sweep, unit_arc};
use super::polyline::{Corner, Polyline};
use super::space::{flat, flattened, level};
use super::{dashes, splines};

/// Crossing this many edges with a line is as much work as one stroke.
const EDGES_IN_A_STROKE: f64 = 200.0;

/// The rings that bound a hatch, in its own plane.
pub fn boundary(hatch: &Hatch) -> BezPath {
    let counts = |ring: &&BoundaryPath| match hatch.style {
        HatchStyleType::Normal => true,
        HatchStyleType::Outer => ring.flags.is_external() || ring.flags.is_outermost(),
        HatchStyleType::Ignore => ring.flags.is_external(),
    };
    let are_flagged = hatch.paths.iter().any(|ring| ring.flags.is_external());
    hatch.paths.iter().filter(|ring| !are_flagged || counts(ring)).flat_map(ring).collect()
}

/// Some programs write edges in their order, but not all in one direction.
fn ring(ring: &BoundaryPath) -> BezPath {
    let ends = |path: &BezPath| Some([path.segments().next()?.start(), path.segments().last()?.end()]);
    let edges = Vec::from_iter(ring.edges.iter().filter_map(edge).filter_map(|edge| Some((ends(&edge)?, edge))));
    let gap = |point: Point, [start, end]: [Point; 2]| point.distance(start).min(point.distance(end));

    let mut path = BezPath::new();
    for (own @ [start, end], edge) in &edges {
        let is_reversed = match (path.elements().last().and_then(PathEl::end_point), edges.get(1)) {
            (Some(reached), _) => reached.distance(*end) < reached.distance(*start) / 2.0,
            (None, Some((next, _))) => gap(own[0], *next) < gap(own[1], *next) / 2.0 && edges.len() > 2,
            (None, None) => false,
        };
        join(&mut path, &if is_reversed { edge.reverse_subpaths() } else { edge.clone() });
    }
    if !path.elements().is_empty() {
        path.close_path();
    }
    path
}

fn edge(edge: &BoundaryEdge) -> Option<BezPath> {
    // The angles of a clockwise arc are counted clockwise.
    let arc = |start: f64, end: f64, is_anticlockwise: bool| {
        (if is_anticlockwise { Affine::IDENTITY } else { Affine::FLIP_Y }) * unit_arc(start, sweep(start, end))
    };

    Some(match edge {
        BoundaryEdge::Line(line) => polyline([flat(line.start), flat(line.end)]),
        BoundaryEdge::CircularArc(edge) => {
            let placement = Affine::scale(edge.radius).then_translate(flat(edge.center).to_vec2());
            placement * arc(edge.start_angle, edge.end_angle, edge.counter_clockwise)
        }
        BoundaryEdge::EllipticArc(edge) => {
            let major = flat(edge.major_axis_endpoint).to_vec2();
            let minor = major.turn_90() * edge.minor_axis_ratio;
            let placement = Affine::new([major.x, major.y, minor.x, minor.y, edge.center.x, edge.center.y]);
            placement * arc(edge.start_angle, edge.end_angle, edge.counter_clockwise)
        }
        BoundaryEdge::Spline(spline) => spline_edge(spline)?,
        BoundaryEdge::Polyline(line) => {
            let corners = line.vertices.iter().map(|&one| Corner { at: level(one), bulge: one.z, widths: [0.0; 2] });
            let corners = corners.collect();
            let closed = Polyline { corners, is_closed: true, has_running_dashes: false, plane: Affine::IDENTITY };
            closed.path().into_iter().filter(|step| *step != PathEl::ClosePath).collect()
        }
    })
}

/// The third number of a control point is its weight.
fn spline_edge(spline: &SplineEdge) -> Option<BezPath> {
    let raised = |point: Point| DVec3::new(point.x, point.y, 0.0);
    if spline.control_points.is_empty() {
        let points = spline.fit_points.iter().map(|&point| raised(flat(point))).collect();
        let tangents = [spline.start_tangent, spline.end_tangent].map(|tangent| raised(flat(tangent)));
        return splines::through(points, tangents, spline.periodic, &DAffine3::IDENTITY);
    }

    let poles = Vec::from_iter(spline.control_points.iter().map(|&pole| raised(level(pole))));
    let weights = Vec::from_iter(spline.control_points.iter().filter(|_| spline.rational).map(|pole| pole.z));
    splines::steered(spline.degree, &spline.knots, &poles, &weights, &DAffine3::IDENTITY)
}

/// The lines of a pattern within a boundary. Each is taken from `strokes_left`, and there are none once that runs out.
pub fn lines(families: &[HatchPatternLine], boundary: &BezPath, strokes_left: &mut f64) -> Option<BezPath> {
    let area = Area::of_rings(flattened(boundary));
    let mut path = BezPath::new();
    if area.edges().next().is_some() {
        families.iter().try_for_each(|family| rule(family, &area, strokes_left, &mut path))?;
    }
    Some(path)
}

/// A file gives a family as it lies in the hatch, turned and scaled already.
fn rule(family: &HatchPatternLine, area: &Area, strokes_left: &mut f64, path: &mut BezPath) -> Option<()> {
    let mut spend = |strokes: f64| (strokes <= *strokes_left).then(|| *strokes_left -= strokes);
    let along = Vec2::from_angle(family.angle);
    let base = flat(family.base_point);
    let step = flat(family.offset).to_vec2();
    let pattern = &family.dash_lengths;

    let [first, last] = area.range(|point| along.cross(point - base) / along.cross(step));
    let count = (last.floor() - first.ceil() + 1.0).abs();
    spend(count * (1.0 + area.edges().count() as f64 / EDGES_IN_A_STROKE))?;

    let [near, far] = area.range(|point| along.dot(point - base));
    for number in 0..count as u32 {
        let origin = base + step * (first.ceil() + f64::from(number));
        let length = 3.0 * (far - near);
        let start = near - (far - near) - along.dot(origin - base);
        for span in area.spans(Line::new(origin + along * start, origin + along * (start + length))) {
            let span = span.map(|share| start + share * length);
            let strokes = if dashes::has_gaps(pattern) {
                spend(dashes::count(pattern, span[1] - span[0]))?;
                dashes::drawn(pattern, span)
            } else {
                spend(1.0)?;
                vec![span]
            };
            for [from, to] in strokes {
                path.move_to(origin + along * from);
                path.line_to(origin + along * to);
            }
        }
    }
    Some(())
}
