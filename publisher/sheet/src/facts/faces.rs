//! What is measured on an element's faces. Lengths are metres, and winding is not trusted.

use bimpub_bimml::Placed3;
use bimpub_geom::{Area, DisjointSets};
use glam::DVec3;
use kurbo::{Point, Vec2};
use rustc_hash::FxHashMap;

use crate::facts::meshes;

/// The corners of a face, in the model's coordinates.
pub type Triangle = [DVec3; 3];

/// Level triangles that hang together.
pub struct Patch {
    pub height: f64,
    pub triangles: Vec<Triangle>,
}

/// An element's faces in their places, but for those that are not finite.
pub fn triangles(placed: &Placed3) -> Vec<Triangle> {
    let own = meshes(placed).flat_map(|mesh| mesh.triangles.iter().map(|&triangle| mesh.corners(triangle)));
    let placed = own.map(|corners| corners.map(|corner| placed.placement.transform_point3(corner)));
    placed.filter(|corners| corners.iter().all(|corner| corner.is_finite())).collect()
}

/// The corners of all the faces.
pub fn corners(triangles: &[Triangle]) -> impl Iterator<Item = DVec3> + Clone {
    triangles.iter().flatten().copied()
}

/// The point seen from above.
pub fn flat(point: DVec3) -> Point {
    Point::new(point.x, point.y)
}

/// As long as twice the area.
pub fn normal(&[a, b, c]: &Triangle) -> DVec3 {
    (b - a).cross(c - a)
}

/// A point inside, at shares that keep it off the diagonals of faces above and below.
pub fn inner_point(&[a, b, c]: &Triangle) -> DVec3 {
    a + (b - a) * 0.317 + (c - a) * 0.2718
}

/// What the faces cover in a plane, to which `project` takes their corners.
pub fn shadow(triangles: &[Triangle], project: impl Fn(DVec3) -> Point) -> Area {
    shadow_of(triangles.iter().map(|triangle| triangle.map(&project)))
}

/// What flat triangles cover together.
pub fn shadow_of(triangles: impl Iterator<Item = [Point; 3]>) -> Area {
    // Far from the origin, rounding gives a face that is seen edge on some width. A union of many such may never end.
    const THINNEST: f64 = 1e-6;
    let anticlockwise = |[a, b, c]: [Point; 3]| {
        let turn = (b - a).cross(c - a);
        let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
        (turn.abs() > (THINNEST * longest).max(1e-9)).then(|| if turn > 0.0 { vec![a, b, c] } else { vec![a, c, b] })
    };
    Area::of_polygons(triangles.filter_map(anticlockwise))
}

/// How far a ray runs before it meets the triangle.
pub fn hit(&[a, b, c]: &Triangle, from: DVec3, towards: DVec3) -> Option<f64> {
    let side = towards.cross(c - a);
    let start = from - a;
    let volume = (b - a).dot(side);
    let turned = start.cross(b - a);
    let u = start.dot(side) / volume;
    let v = towards.dot(turned) / volume;
    (volume.abs() > 1e-12 && u >= 0.0 && v >= 0.0 && u + v <= 1.0).then(|| (c - a).dot(turned) / volume)
}

/// The direction in which most of the upright faces run. With `symmetry` 4, faces square to each other agree, and with
/// 2 they do not.
pub fn heading<'t>(triangles: impl Iterator<Item = &'t Triangle>, symmetry: f64) -> Vec2 {
    let runs = triangles.map(|triangle| flat(normal(triangle)).to_vec2().turn_90());
    let sum = runs.fold(Vec2::ZERO, |sum, run| sum + Vec2::from_angle(run.atan2() * symmetry) * run.length());
    Vec2::from_angle(sum.atan2() / symmetry)
}

/// The level faces, from the lowest up.
pub fn patches(triangles: &[Triangle]) -> Vec<Patch> {
    let is_level = |triangle: &&Triangle| normal(triangle).z.abs() > 0.999 * normal(triangle).length();
    let level: Vec<_> = triangles.iter().filter(is_level).collect();
    let mut patches = DisjointSets::of(level.len());
    let mut first_at = FxHashMap::default();
    for (index, triangle) in level.iter().enumerate() {
        for corner in *triangle {
            let other = *first_at.entry((*corner * 1e4).round().as_i64vec3()).or_insert(index);
            patches.join(index, other);
        }
    }

    let mut rooted: Vec<_> = (0..level.len()).map(|index| (patches.leader(index), level[index])).collect();
    rooted.sort_by_key(|&(root, _)| root);
    let patch = |members: &[(usize, &Triangle)]| Patch {
        height: inner_point(members[0].1).z,
        triangles: members.iter().map(|&(_, triangle)| *triangle).collect(),
    };

    let mut patches: Vec<_> = rooted.chunk_by(|a, b| a.0 == b.0).map(patch).collect();
    patches.sort_by(|a, b| a.height.total_cmp(&b.height));
    patches
}
