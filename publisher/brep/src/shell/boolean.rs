//! Unions, intersections and differences of closed meshes.

use std::collections::BTreeMap;
use std::sync::Arc;

use bimpub_bimml::{Box3, Colour, Mesh};
use bimpub_geom::Welder;
use glam::{DAffine3, DVec3};
pub use ifc_lite_geometry::kernel::arrangement::BoolOp as Operation;
use ifc_lite_geometry::kernel::arrangement::{Tri, boolean_with_conformity};
use ifc_lite_geometry::kernel::budget;

use super::Shell;
use super::flats::simplified;
use super::sew::SHARP_DEGREES;

/// The library expects its points on a grid of this step, and joins faces that are a few steps apart.
const GRID: f64 = 1.0 / 65536.0;
/// Operands are scaled to about this size, so that the grid is equally fine for all.
const WORKING_SIZE: f64 = 256.0;
/// Faces that all but coincide can defeat the library. The second operand then swells by so many steps, to clear them.
const SWELLINGS: [f64; 3] = [0.0, 64.0, 150.0];
/// By how many steps the points of a flat face may be off its plane.
const FLATNESS: f64 = 8.0;
/// Facets of one curved face turn by less than this.
const EDGE_DEGREES: f64 = 15.0;

/// Joins, intersects or subtracts two meshes that face outwards, as the result does too. It is `None` unless it has
/// been worked out in full and is closed.
pub fn combine(first: &Mesh, second: &Mesh, operation: Operation) -> Option<Mesh> {
    let bounds = Box3::around(first.points.iter().chain(&second.points).copied());

    // A power of two, and an origin on the grid, leave round numbers exact.
    let scale =
        Some((WORKING_SIZE / bounds.size().length()).log2().round().exp2()).filter(|scale| scale.is_normal())?;
    let origin = (bounds.centre() * scale).round();
    let on_grid = |point: DVec3| ((point * scale - origin) / GRID).round() * GRID;
    let triangles = |mesh: &Mesh| -> Vec<Tri> {
        let all = mesh.triangles.iter().map(|&triangle| mesh.corners(triangle).map(on_grid));
        let with_area = all.filter(|&[a, b, c]| a != b && b != c && c != a);
        with_area.map(|corners| corners.map(|corner| corner.to_array())).collect()
    };

    let first = triangles(first);
    SWELLINGS.into_iter().find_map(|steps| {
        let second = triangles(&swollen(second, steps * GRID / scale));

        let _own_budget = budget::enter_element();
        budget::begin();
        let (result, is_complete) = boolean_with_conformity(&first, &second, operation);

        let mut welder = Welder::default();
        let mut index = |corner: [f64; 3]| welder.index((DVec3::from_array(corner) + origin) / scale);
        let triangles = result.into_iter().map(|corners| corners.map(&mut index));
        let triangles = triangles.filter(|[a, b, c]| a != b && b != c && c != a).collect();

        let mesh = Mesh { points: welder.points, triangles, paints: Vec::new() };
        (is_complete && mesh.is_closed()).then(|| simplified(&mesh, FLATNESS * GRID / scale).unwrap_or(mesh))
    })
}

/// Each point is moved outwards, along the mean of its faces' normals by the angles that they have there.
fn swollen(mesh: &Mesh, distance: f64) -> Mesh {
    let mut normals = vec![DVec3::ZERO; mesh.points.len()];
    for &[a, b, c] in &mesh.triangles {
        for triangle in [[a, b, c], [b, c, a], [c, a, b]] {
            let [corner, next, last] = mesh.corners(triangle);
            let Some(normal) = (next - corner).cross(last - corner).try_normalize() else { continue };
            normals[triangle[0] as usize] += normal * (next - corner).angle_between(last - corner);
        }
    }

    let points = mesh.points.iter().zip(normals).map(|(point, normal)| *point + normal.normalize_or_zero() * distance);
    Mesh { points: points.collect(), ..mesh.clone() }
}

impl Shell {
    /// The body of a closed mesh, with edges wherever it folds. None if the mesh is empty.
    pub fn of_mesh(mut mesh: Mesh, colour: Option<Colour>) -> Option<Self> {
        if mesh.triangles.is_empty() {
            return None;
        }
        bimpub_bimml::paint(&mut mesh.paints, 0, colour);

        let mut normals = BTreeMap::<[u32; 2], Vec<DVec3>>::new();
        for &triangle @ [a, b, c] in &mesh.triangles {
            let [p, q, r] = mesh.corners(triangle);
            let Some(normal) = (q - p).cross(r - p).try_normalize() else { continue };
            for (from, to) in [(a, b), (b, c), (c, a)] {
                normals.entry([from.min(to), from.max(to)]).or_default().push(normal);
            }
        }

        let mut edges = Vec::new();
        let mut mild_folds = Vec::new();
        for (side, normals) in normals {
            let fold = normals.iter().map(|other| other.angle_between(normals[0]).to_degrees()).fold(0.0, f64::max);
            let line = side.map(|end| mesh.points[end as usize]).to_vec();
            if (EDGE_DEGREES..SHARP_DEGREES).contains(&fold) {
                mild_folds.push(line.clone());
            }
            if fold >= EDGE_DEGREES {
                edges.push(line);
            }
        }

        let area = mesh.area(&DAffine3::IDENTITY);
        let volume = mesh.volume();
        Some(Self {
            mesh: Arc::new(mesh),
            is_body: true,
            area,
            volume,
            faces: Vec::new(),
            triangles_of_faces: Vec::new(),
            edges,
            faces_of_edges: Vec::new(),
            mild_folds,
        })
    }
}
