//! The box that a member's drawings and sizes go by, and the slope of its top. Lengths are metres.

use bimpub_bimml::Placed3;
use bimpub_geom::range;
use glam::DVec3;

use super::body::{Body, LEVEL, UPRIGHT};
use super::piece::Piece;
use crate::disciplines::structure::rules::Role;

/// A smaller fall is an error of rounding.
pub const LEAST_FALL: f64 = 0.0015;
/// A corner that is no further from a face of its box lies on it.
const ON_FACE: f64 = 0.001;

/// Around the points of a member's main piece. `bearing` is the direction of the model's grid.
pub fn stance(main: &Piece, placed: &Placed3, points: &[DVec3], role: Role, bearing: DVec3, is_round: bool) -> Body {
    let along = main.body.axes[0];
    let own = [bearing, along, main.body.axes[1], placed.placement.matrix3.x_axis.normalize_or_zero()];
    let likely = if is_round && along.z.abs() > UPRIGHT { &own[..1] } else { &own[..] };
    let standing = Body::standing(points, likely).unwrap_or(main.body);

    // An upright box adds the fall to the depth of what is tilted. It adds nothing to that of a wedge.
    let is_tilted = |own: &Body| own.fall() > LEAST_FALL && standing.size.z - own.size.z > own.fall() / 2.0;
    let turned = |up: DVec3| Body::around(points.iter().copied(), along, up);
    let face = main.body.thinnest_way();

    let sloping = if role.spans() && along.z.abs() < 1.0 - 1e-4 {
        turned(DVec3::Z).filter(|own| along.z.abs() >= LEVEL || is_tilted(own))
    } else if role == Role::Slab && face.z.abs() > 0.7 && along.dot(face).abs() < 0.5 {
        // A slab that slopes is drawn in its own plane, since a plan would shorten it.
        turned(face).filter(|own| own.size.z < 0.9 * standing.size.z || is_tilted(own))
    } else {
        None
    };
    sloping.unwrap_or(standing)
}

/// The lowest and the highest level of the face of a sloping body that looks up (`way` is 1) or down (-1). Absent if
/// the body is level, or that face is no plane.
pub fn sloping_face(stance: &Body, points: &[DVec3], way: f64) -> Option<[f64; 2]> {
    // The Z of a steep box may point down.
    let height = |point: DVec3| way * stance.local(point).z * stance.axes[2].z.signum();
    let on_face = || points.iter().filter(|&&point| height(point) > stance.size.z / 2.0 - ON_FACE);
    let [start, end] = range(on_face().map(|&point| stance.local(point).x));
    let is_plane = end - start > stance.size.x / 2.0;
    (is_plane && stance.fall() > LEAST_FALL).then(|| range(on_face().map(|point| point.z)))
}
