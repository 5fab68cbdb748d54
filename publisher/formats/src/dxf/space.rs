//! Coordinate systems: the plane of an entity, and how it is seen from above.

use acadrust::{Vector2, Vector3};
use glam::{DAffine3, DVec3};
use kurbo::{Affine, BezPath, Point};

/// Chords stay this close to a curve, as a share of its size.
const FLATNESS: f64 = 1e-4;

/// The same vector in our own type.
pub fn spatial(vector: Vector3) -> DVec3 {
    DVec3::new(vector.x, vector.y, vector.z)
}

/// The same point in our own type.
pub fn flat(vector: Vector2) -> Point {
    Point::new(vector.x, vector.y)
}

/// A point without its height.
pub fn level(vector: Vector3) -> Point {
    Point::new(vector.x, vector.y)
}

/// The object coordinate system that belongs to a normal, by the arbitrary axis algorithm of the DXF reference.
pub fn axes(normal: Vector3) -> DAffine3 {
    const NEARLY_UPRIGHT: f64 = 1.0 / 64.0;

    let z = spatial(normal).try_normalize().unwrap_or(DVec3::Z);
    let is_upright = z.x.abs() < NEARLY_UPRIGHT && z.y.abs() < NEARLY_UPRIGHT;
    let x = if is_upright { DVec3::Y } else { DVec3::Z }.cross(z).normalize();
    DAffine3::from_cols(x, z.cross(x), z, DVec3::ZERO)
}

/// Axes at a point of the world whose X runs along `direction`.
pub fn axes_along(origin: Vector3, direction: DVec3, normal: Vector3) -> DAffine3 {
    let usual = axes(normal).matrix3;
    let x = direction.reject_from_normalized(usual.z_axis).try_normalize().unwrap_or(usual.x_axis);
    DAffine3::from_cols(x, usual.z_axis.cross(x), usual.z_axis, spatial(origin))
}

/// Where the XY plane of a placement falls in the drawing.
pub fn from_above(placement: &DAffine3) -> Affine {
    let [x, y, origin] = [placement.matrix3.x_axis, placement.matrix3.y_axis, placement.translation];
    Affine::new([x.x, x.y, y.x, y.y, origin.x, origin.y])
}

/// Where the plane of an entity falls in the drawing.
pub fn plane(placement: &DAffine3, normal: Vector3, elevation: f64) -> Affine {
    from_above(&(*placement * axes(normal) * DAffine3::from_translation(DVec3::Z * elevation)))
}

/// Where a point falls in the drawing.
pub fn seen(placement: &DAffine3, point: DVec3) -> Point {
    let placed = placement.transform_point3(point);
    Point::new(placed.x, placed.y)
}

/// The points along each subpath, as close as its size asks for. A path with no sound size has none.
pub fn flattened(path: &BezPath) -> Vec<Vec<Point>> {
    let bounds = path.control_box();
    let size = bounds.size().max_side();
    let is_sound = path.is_finite() && size > bounds.origin().to_vec2().length() * 1e-12 && size < 1e30;
    if is_sound { bimpub_geom::flatten(path, size * FLATNESS) } else { Vec::new() }
}
