//! The separate bodies among an element's faces, such as the bolts or the bars of a group. Lengths are metres.

use std::collections::BTreeMap;

use bimpub_bimml::Placed3;
use bimpub_geom::{DisjointSets, NearWelder};
use glam::DVec3;

use crate::facts::faces::{normal, triangles};

/// Corners that are closer are one.
const SAME_CORNER: f64 = 2e-5;

/// Faces that hang together.
pub struct Shell {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[usize; 3]>,
}

impl Shell {
    /// As long as twice the area of the face.
    pub fn normal(&self, triangle: [usize; 3]) -> DVec3 {
        normal(&triangle.map(|corner| self.points[corner]))
    }
}

/// The bodies of an element, in the order of their first faces.
pub fn shells(placed: &Placed3) -> Vec<Shell> {
    let mut welder = NearWelder::new(SAME_CORNER);
    let welded = triangles(placed).into_iter().map(|face| face.map(|corner| welder.index(corner) as usize));
    let faces = Vec::from_iter(welded.filter(|[a, b, c]| a != b && b != c && c != a));

    let mut sets = DisjointSets::of(welder.points.len());
    for &[a, b, c] in &faces {
        sets.join(a, b);
        sets.join(a, c);
    }

    let mut shells = Vec::<Shell>::new();
    let mut by_leader = BTreeMap::new();
    let mut own_index = vec![None; welder.points.len()];
    for face in faces {
        let at = *by_leader.entry(sets.leader(face[0])).or_insert_with(|| {
            shells.push(Shell { points: Vec::new(), triangles: Vec::new() });
            shells.len() - 1
        });

        let Shell { points, triangles } = &mut shells[at];
        triangles.push(face.map(|corner| {
            *own_index[corner].get_or_insert_with(|| {
                points.push(welder.points[corner]);
                points.len() - 1
            })
        }));
    }
    shells
}
