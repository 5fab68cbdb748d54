//! Tells cavities from bodies, since loose faces do not say which they bound.

use std::ops::Range;
use std::sync::Arc;

use bimpub_bimml::{Box3, Paint};
use glam::DVec3;

use super::Shell;

/// Adds each shell that lies in the material of another to that one.
pub fn with_cavities(shells: Vec<Shell>) -> Vec<Shell> {
    let boxes: Vec<_> = shells.iter().map(|shell| Box3::around(shell.mesh.points.iter().copied())).collect();
    let holder = |inner: usize| {
        // The middle tells a cavity from a pin that fills a hole.
        let points = &shells[inner].mesh.points;
        let probes = || points.iter().copied().step_by(points.len().div_ceil(8)).chain([boxes[inner].centre()]);
        let holds = |&outer: &usize| {
            let is_within =
                boxes[outer].min.cmplt(boxes[inner].min).all() && boxes[outer].max.cmpgt(boxes[inner].max).all();
            is_within && shells[outer].is_body && probes().all(|point| shells[outer].surrounds(point))
        };
        let around: Vec<usize> = (0..shells.len()).filter(|_| shells[inner].is_body).filter(holds).collect();
        let nearest = around.iter().copied().min_by(|&a, &b| shells[a].volume.total_cmp(&shells[b].volume));
        nearest.filter(|_| around.len() % 2 == 1)
    };
    let holders: Vec<_> = (0..shells.len()).map(holder).collect();
    let mut shells: Vec<_> = shells.into_iter().map(Some).collect();
    for (inner, outer) in holders.iter().enumerate().filter_map(|(inner, outer)| Some((inner, (*outer)?))) {
        if holders[outer].is_none() {
            shells[outer] =
                shells[outer].take().zip(shells[inner].take()).map(|(body, cavity)| body.with(cavity, true));
        }
    }
    shells.into_iter().flatten().collect()
}

impl Shell {
    fn surrounds(&self, point: DVec3) -> bool {
        // No edge of a part is likely to lie in line with this.
        const RAY: DVec3 = DVec3::new(0.5377, 0.3188, 0.7805);
        let is_hit = |&&triangle: &&[u32; 3]| {
            let [a, b, c] = self.mesh.corners(triangle).map(|corner| corner - point);
            let side = a.cross(b).dot(c);
            [a.cross(b), b.cross(c), c.cross(a)].iter().all(|normal| normal.dot(RAY) * side > 0.0)
        };
        self.mesh.triangles.iter().filter(is_hit).count() % 2 == 1
    }

    pub(super) fn with(mut self, other: Self, is_cavity: bool) -> Self {
        let mesh = Arc::make_mut(&mut self.mesh);
        let points = mesh.points.len() as u32;
        let triangles = mesh.triangles.len() as u32;
        if !mesh.paints.is_empty() && other.mesh.brush_of(0).is_none() {
            mesh.paints.push(Paint { first_triangle: triangles, brush: None });
        }
        let paint = |paint: &Paint| Paint { first_triangle: paint.first_triangle + triangles, ..paint.clone() };
        mesh.paints.extend(other.mesh.paints.iter().map(paint));
        mesh.points.extend(&other.mesh.points);
        let wound = other.mesh.triangles.iter().map(|&[a, b, c]| if is_cavity { [a, c, b] } else { [a, b, c] });
        mesh.triangles.extend(wound.map(|triangle| triangle.map(|corner| corner + points)));
        self.is_body &= other.is_body;
        self.area += other.area;
        self.volume += if is_cavity { -other.volume } else { other.volume };
        self.faces.extend(other.faces);
        let shifted = |range: Range<usize>| range.start + triangles as usize..range.end + triangles as usize;
        self.triangles_of_faces.extend(other.triangles_of_faces.into_iter().map(shifted));
        self.edges.extend(other.edges);
        self.faces_of_edges.extend(other.faces_of_edges);
        self.mild_folds.extend(other.mild_folds);
        self
    }
}
