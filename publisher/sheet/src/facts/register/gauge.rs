//! Measures elements, in metres. No result depends on where an element stands or how it is turned.

use bimpub_bimml::{Box3, Placed3, Profile, ProfileForm, Segment, Shape3, property_names};
use bimpub_geom::{Area, range};
use glam::{DMat3, DVec3};
use kurbo::Point;

use super::naming::stated_amount;
use crate::facts::{mesh_points, meshes};

/// How much larger than its size the casing makes a door or a window.
pub const CASING: f64 = 0.16;

/// The faces of an element, turned and scaled as it is placed, but not moved.
pub fn faces(placed: &Placed3) -> impl Iterator<Item = [DVec3; 3]> {
    let faces = meshes(placed).flat_map(|mesh| mesh.triangles.iter().map(|&triangle| mesh.corners(triangle)));
    let turned = faces.map(|corners| corners.map(|corner| placed.placement.transform_vector3(corner)));
    turned.filter(|corners| corners.iter().all(|corner| corner.is_finite()))
}

fn normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

/// The area that an element covers in the plane of two unit vectors that are square to each other.
pub fn outline_area(placed: &Placed3, x: DVec3, y: DVec3) -> Option<f64> {
    let origin = faces(placed).next()?[0];
    let anticlockwise = |face: [DVec3; 3]| {
        let [a, b, c] = face.map(|corner| Point::new((corner - origin).dot(x), (corner - origin).dot(y)));
        let turn = normal(face).dot(x.cross(y));
        (turn.abs() > 1e-9).then(|| if turn > 0.0 { vec![a, b, c] } else { vec![a, c, b] })
    };

    let area = Area::of_polygons(faces(placed).filter_map(anticlockwise)).size();
    (area > 1e-9).then_some(area)
}

/// The sides of a tight box around an element, from the longest to the shortest.
pub fn sides(placed: &Placed3) -> Option<[DVec3; 3]> {
    let mut sides = profile_sides(placed).or_else(|| mesh_sides(placed))?;
    sides.sort_by(|a, b| b.length().total_cmp(&a.length()));
    Some(sides)
}

/// The mesh of a straight member with a curved profile is a little thinner than the member.
fn profile_sides(placed: &Placed3) -> Option<[DVec3; 3]> {
    let exact = placed.attributes.exact.as_deref()?;
    let is_curved = |profile: &&Profile| matches!(profile.form, ProfileForm::Circle | ProfileForm::Ellipse);
    let profile = exact.profile.as_deref().filter(is_curved)?;
    let [Segment { start, through: None, end }] = exact.axis.as_ref()?.segments[..] else { return None };

    let along = (end - start).try_normalize()?;
    let across = exact.across?;
    let [near, far] = range(faces(placed).flatten().map(|corner| corner.dot(along)));
    (far > near).then(|| [along * (far - near), across * profile.width, along.cross(across) * profile.depth])
}

fn mesh_sides(placed: &Placed3) -> Option<[DVec3; 3]> {
    let largest = faces(placed).max_by(|a, b| normal(*a).length_squared().total_cmp(&normal(*b).length_squared()))?;
    let up = normal(largest).try_normalize()?;
    let [a, b, c] = largest;
    let along_edges = [b - a, c - b, a - c].map(|edge| [edge, up.cross(edge), up]);
    let own = placed.placement.matrix3;
    let boxed = |axes: [DVec3; 3]| {
        let axes = axes.map(DVec3::normalize_or_zero);
        let into = DMat3::from_cols(axes[0], axes[1], axes[2]).transpose();
        let size = Box3::around(faces(placed).flatten().map(|corner| into * (corner - a))).size();
        [0, 1, 2].map(|index| axes[index] * size[index])
    };

    // The surface also tells boxes apart that have no thickness.
    let surface = |[a, b, c]: &[DVec3; 3]| a.length() * b.length() + (a.length() + b.length()) * c.length();
    let boxes = [[own.x_axis, own.y_axis, own.z_axis]].into_iter().chain(along_edges).map(boxed);
    boxes.reduce(|best, next| if surface(&next) < 0.999 * surface(&best) { next } else { best })
}

/// The lowest and the highest height of an element's top. Both are its highest unless that is a plane which slopes.
pub fn top_heights(placed: &Placed3) -> Option<[f64; 2]> {
    /// A corner that is no further from the top of the element's box lies on it.
    const ON_TOP: f64 = 0.001;
    /// A member that rises by more of its length stands.
    const STEEPEST: f64 = 0.94;

    let [long, ..] = sides(placed)?;
    let along = long.normalize_or_zero();
    let highest = placed.bounds().max.z;
    if along.z.abs() > STEEPEST {
        return Some([highest; 2]);
    }

    let up = DVec3::Z.reject_from_normalized(along).normalize_or_zero();
    let [_, top] = range(mesh_points(placed).map(|point| point.dot(up)));
    let on_top = Vec::from_iter(mesh_points(placed).filter(|point| point.dot(up) > top - ON_TOP));
    let [start, end] = range(on_top.iter().map(|point| point.dot(along)));
    let [low, high] = range(on_top.iter().map(|point| point.z));
    let slopes = end - start > long.length() / 2.0 && high - low > 2.0 * ON_TOP;
    Some(if slopes { [low, high] } else { [highest; 2] })
}

/// The width and the height of a door, a window or another flat thing: as stated, else as measured.
pub fn width_and_height(placed: &Placed3) -> Option<[f64; 2]> {
    let names = property_names();
    let stated = [&names.width, &names.height].map(|name| stated_amount(&placed.attributes, name));
    if let [Some(width), Some(height)] = stated {
        // Some programs write the two the wrong way round.
        let rise = placed.bounds().size().z;
        let is_swapped =
            (rise - width).abs() < CASING && (rise - height).abs() > 2.0 * CASING && is_as_wide(placed, height);
        return Some(if is_swapped { [height, width] } else { [width, height] });
    }

    let [long, short, _] = sides(placed)?;
    let is_upright = long.normalize_or_zero().z.abs() > short.normalize_or_zero().z.abs() + 1e-6;
    let [width, height] = if is_upright { [short, long] } else { [long, short] }.map(DVec3::length);
    Some([stated[0].unwrap_or(width), stated[1].unwrap_or(height)])
}

fn is_as_wide(placed: &Placed3, width: f64) -> bool {
    let is_level = |side: &&DVec3| side.z.abs() < side.truncate().length();
    sides(placed).iter().flatten().filter(is_level).any(|side| (side.length() - width).abs() < 2.0 * CASING)
}

/// In cubic metres.
pub fn volume(placed: &Placed3) -> Option<f64> {
    if let Some(volume) = placed.attributes.exact.as_ref().and_then(|exact| exact.volume) {
        return Some(volume);
    }

    let bodies = placed.primitives.iter().filter_map(|primitive| match &primitive.shape {
        Shape3::Body(mesh) => Some(mesh.volume()),
        _ => None,
    });
    Some(bodies.reduce(|a, b| a + b)? * placed.placement.matrix3.determinant().abs())
}
