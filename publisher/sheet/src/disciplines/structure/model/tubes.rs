//! Finds the centre lines of bars that a model gives as faces. Lengths are metres.
//!
//! Such a bar is a tube of rings of corners, and its centre line runs through their middles.

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::Placed3;
use bimpub_geom::{DisjointSets, range, sides};
use glam::DVec3;

use super::shells::{Shell, shells};

/// The end of a round bar has more corners than a face of its side.
const FEWEST_CORNERS: usize = 5;
/// Two faces lie in one plane if the dot product of their unit normals is greater.
const COPLANAR: f64 = 0.9999;
/// The corners of an end lie on a circle to within this share of its radius.
const ROUND: f64 = 0.05;
/// The ring at a sharp bend is an ellipse, which is no more than so many times as long as the bar is thick.
const LONGEST_MITRE: f64 = 3.0;

/// A round bar.
pub struct Tube {
    /// Over the corners of its end.
    pub diameter: f64,
    pub centre_line: Vec<DVec3>,
}

/// Each bar of an element. Absent if any of its bodies is no plain tube, since a short count would mislead.
pub fn tubes(placed: &Placed3) -> Option<Vec<Tube>> {
    shells(placed).iter().map(tube).collect()
}

fn tube(shell: &Shell) -> Option<Tube> {
    let mut neighbours = vec![BTreeSet::new(); shell.points.len()];
    for [from, to] in shell.triangles.iter().flat_map(|triangle| sides(triangle)) {
        neighbours[from].insert(to);
        neighbours[to].insert(from);
    }

    flat_faces(shell).into_iter().find_map(|face| {
        let (rim, radius) = round_rim(shell, &face)?;
        let rings = rings_from(&neighbours, face, rim)?;

        let is_of_the_bar = |ring: &Vec<usize>| {
            let [nearest, furthest] = reach(shell, ring);
            nearest > (1.0 - 2.0 * ROUND) * radius && nearest < 1.5 * radius && furthest < LONGEST_MITRE * radius
        };
        let centre_line = rings.iter().map(|ring| middle(shell, ring)).collect();
        (rings.len() > 1 && rings.iter().all(is_of_the_bar)).then_some(Tube { diameter: 2.0 * radius, centre_line })
    })
}

/// The corners of each flat face that has enough of them to be an end.
fn flat_faces(shell: &Shell) -> Vec<BTreeSet<usize>> {
    let normals = Vec::from_iter(shell.triangles.iter().map(|&triangle| shell.normal(triangle).normalize_or_zero()));
    let mut faces = DisjointSets::of(shell.triangles.len());
    let mut first_at = BTreeMap::new();
    for (at, triangle) in shell.triangles.iter().enumerate() {
        for [from, to] in sides(triangle) {
            let other = *first_at.entry([from.min(to), from.max(to)]).or_insert(at);
            if normals[at].dot(normals[other]).abs() > COPLANAR {
                faces.join(at, other);
            }
        }
    }

    let mut corners = BTreeMap::<usize, BTreeSet<usize>>::new();
    for (at, triangle) in shell.triangles.iter().enumerate() {
        corners.entry(faces.leader(at)).or_default().extend(triangle);
    }
    corners.into_values().filter(|face| face.len() >= FEWEST_CORNERS).collect()
}

/// The corners around a round face, without one in its middle, and their radius.
fn round_rim(shell: &Shell, face: &BTreeSet<usize>) -> Option<(Vec<usize>, f64)> {
    let mut rim = Vec::from_iter(face.iter().copied());
    let centre = middle(shell, &rim);
    let [_, radius] = reach(shell, &rim);

    rim.retain(|&corner| shell.points[corner].distance(centre) > (1.0 - ROUND) * radius);
    (rim.len() + 1 >= face.len() && rim.len() >= FEWEST_CORNERS).then_some((rim, radius))
}

/// The rings from one end to the other. Absent unless all have as many corners, and take in the whole body.
fn rings_from(neighbours: &[BTreeSet<usize>], mut seen: BTreeSet<usize>, rim: Vec<usize>) -> Option<Vec<Vec<usize>>> {
    let corners = rim.len();
    let mut rings = vec![rim];
    loop {
        let near = rings[rings.len() - 1].iter().flat_map(|&corner| neighbours[corner].iter().copied());
        let next = Vec::from_iter(near.filter(|&corner| seen.insert(corner)));
        if next.len() != corners {
            // The far end may have a corner in its middle.
            return (next.len() <= 1 && seen.len() == neighbours.len()).then_some(rings);
        }
        rings.push(next);
    }
}

fn middle(shell: &Shell, ring: &[usize]) -> DVec3 {
    ring.iter().map(|&corner| shell.points[corner]).sum::<DVec3>() / ring.len() as f64
}

/// How far the nearest and the furthest corner of a ring are from its middle.
fn reach(shell: &Shell, ring: &[usize]) -> [f64; 2] {
    let centre = middle(shell, ring);
    range(ring.iter().map(|&corner| shell.points[corner].distance(centre)))
}
