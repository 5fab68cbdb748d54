//! The entities that are one curve.

use std::f64::consts::TAU;

use acadrust::entities::{PolyfaceFace, PolyfaceMesh};
use acadrust::{EntityType, Vector3};
use bimpub_bimml::Outline;
use bimpub_geom::{polygon, polyline};
use glam::DAffine3;
use kurbo::{Affine, BezPath, Circle, Point, Shape as _};

use super::space::{axes_along, from_above, level, plane, seen, spatial};
use super::splines;

/// How far Bézier curves stray from a circle, as a share of its radius.
const ROUNDNESS: f64 = 1e-5;
/// The flag of a vertex that only steers a smoothed polyline.
pub const CONTROL_VERTEX: u8 = 16;

/// An arc of the unit circle.
pub fn unit_arc(start: f64, sweep: f64) -> BezPath {
    kurbo::Arc::new(Point::ZERO, (1.0, 1.0), start, sweep, 0.0).to_path(ROUNDNESS)
}

/// The angle from `start` anticlockwise to `end`. Equal directions make a whole turn.
pub fn sweep(start: f64, end: f64) -> f64 {
    let angle = (end - start).rem_euclid(TAU);
    if angle < 1e-9 { TAU } else { angle }
}

/// What an entity draws, if it is a curve other than a flat polyline.
pub fn outline(entity: &EntityType, placement: &DAffine3) -> Option<Outline> {
    let at = |point: Vector3| seen(placement, spatial(point));
    let round = |centre: Vector3, radius: f64, normal: Vector3| {
        plane(placement, normal, centre.z) * Affine::scale(radius.abs()).then_translate(level(centre).to_vec2())
    };
    let through = |points: Vec<Point>, is_closed: bool| if is_closed { polygon(points) } else { polyline(points) };

    Some(Outline::Path(match entity {
        EntityType::Line(line) => polyline([at(line.start), at(line.end)]),
        EntityType::Circle(circle) => return Some(placed_circle(round(circle.center, circle.radius, circle.normal))),
        EntityType::Arc(arc) if arc.start_angle == arc.end_angle => BezPath::new(),
        EntityType::Arc(arc) => {
            round(arc.center, arc.radius, arc.normal) * unit_arc(arc.start_angle, sweep(arc.start_angle, arc.end_angle))
        }
        EntityType::Ellipse(ellipse) => {
            let major = spatial(ellipse.major_axis);
            let own = from_above(&(*placement * axes_along(ellipse.center, major, ellipse.normal)));
            let stretch = Affine::scale_non_uniform(major.length(), major.length() * ellipse.minor_axis_ratio);
            own * stretch * unit_arc(ellipse.start_parameter, sweep(ellipse.start_parameter, ellipse.end_parameter))
        }
        EntityType::Spline(spline) => splines::of_entity(spline, placement)?,
        EntityType::Helix(helix) => splines::of_entity(&helix.spline, placement)?,
        EntityType::Polyline(line) => {
            through(line.vertices.iter().map(|vertex| at(vertex.location)).collect(), line.flags.is_closed())
        }
        EntityType::Polyline3D(line) => {
            let shown = line.vertices.iter().filter(|vertex| vertex.flags & i32::from(CONTROL_VERTEX) == 0);
            through(shown.map(|vertex| at(vertex.position)).collect(), line.flags.closed)
        }
        EntityType::Face3D(face) => {
            let corners = [face.first_corner, face.second_corner, face.third_corner, face.fourth_corner].map(at);
            let shown = (0..4).filter(|side| face.invisible_edges.bits() & (1 << side) == 0);
            shown.flat_map(|side: usize| polyline([corners[side], corners[(side + 1) % 4]])).collect()
        }
        EntityType::PolyfaceMesh(mesh) => {
            mesh.faces.iter().flat_map(|face| face_edges(mesh, face)).flat_map(|ends| polyline(ends.map(at))).collect()
        }
        _ => return None,
    }))
}

/// A face has up to four corners, numbered from 1. The edge that leaves a negative one is hidden.
fn face_edges(mesh: &PolyfaceMesh, face: &PolyfaceFace) -> Vec<[Vector3; 2]> {
    let numbers =
        Vec::from_iter([face.index1, face.index2, face.index3, face.index4].into_iter().filter(|&one| one != 0));
    let corner = |number: i16| Some(mesh.vertices.get(usize::from(number.unsigned_abs()) - 1)?.location);
    let edges = numbers.iter().zip(numbers.iter().cycle().skip(1)).filter(|(from, _)| from.is_positive());
    edges.filter_map(|(&from, &to)| Some([corner(from)?, corner(to)?])).collect()
}

/// The image of the unit circle, which stays a circle if it can.
fn placed_circle(affine: Affine) -> Outline {
    let [a, b, c, d, x, y] = affine.as_coeffs();
    let radius = a.hypot(b);
    let is_round = (c.hypot(d) - radius).abs() <= radius * 1e-9 && (a * c + b * d).abs() <= radius * radius * 1e-9;
    if is_round { Outline::Circle(Circle::new((x, y), radius)) } else { Outline::Path(affine * unit_arc(0.0, TAU)) }
}

/// Draws `next` on from where `path` has got to, with a straight line over any gap.
pub fn join(path: &mut BezPath, next: &BezPath) {
    let Some((start, steps)) = next.elements().split_first() else { return };
    let reached = path.elements().last().and_then(kurbo::PathEl::end_point);
    match (reached, start.end_point()) {
        (Some(reached), Some(start)) if reached.distance(start) <= start.to_vec2().length() * 1e-12 => {}
        (Some(_), Some(start)) => path.line_to(start),
        _ => path.push(*start),
    }
    path.extend(steps.iter().copied());
}
