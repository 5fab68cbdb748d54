//! Faces with their loops of edges, as the mesher takes them.

use bimpub_brep::shell::geometry::{Curve, Span, Surface, chained, reversed};
use bimpub_brep::shell::{Face, Loop};
use bimpub_geom::area_vector;
use bimpub_step21::Id;
use glam::{DAffine3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::curves::Geometry;
use super::record::{Flawed, Record};
use super::surfaces::{Reach, surface};
use super::units::Scale;

/// Reads the faces of one body, and each of its edges once.
pub struct FaceReader {
    scale: Scale,
    /// Each from its start to its end. One of no length has no span.
    edges: FxHashMap<Id, Option<Span>>,
}

/// What bounds a face.
#[derive(Default)]
struct Boundary {
    /// They run anticlockwise round the surface's normal.
    loops: Vec<Curve>,
    /// The points of loops that are one vertex.
    apexes: Vec<DVec3>,
    /// Whether it runs both ways along an edge.
    has_seam: bool,
}

impl FaceReader {
    pub fn new(scale: Scale) -> Self {
        Self { scale, edges: FxHashMap::default() }
    }

    pub fn face(&mut self, record: &Record) -> Flawed<Face> {
        let Boundary { loops, apexes, has_seam } = self.boundary(record)?;
        let rings = Vec::from_iter(loops.iter().map(|one| Vec::from_iter(one.iter().flat_map(Span::probes))));
        let normals = rings.iter().map(|ring| area_vector(ring.iter().copied()));
        let normal = normals.max_by(|a, b| a.length().total_cmp(&b.length())).and_then(DVec3::try_normalize);

        let surface = if record.is("FACE") {
            let (&corner, normal) =
                rings.iter().flatten().next().zip(normal).ok_or_else(|| record.flaw("has no area"))?;
            let across = normal.any_orthonormal_vector();
            Surface::plane(DAffine3::from_cols(across, normal.cross(across), normal, corner))
        } else {
            // A pole in the middle of a sphere's face leaves no doubt which side of its boundary it lies on.
            let reach = Reach { points: [rings.concat(), apexes].concat(), pole: normal.filter(|_| !has_seam) };
            surface(&Geometry::new(self.scale), &record.child(2)?, &reach)?
        };

        let has_rim = loops.is_empty();
        if has_rim && surface.plane.is_some() {
            return Err(record.flaw("has no bounds"));
        }
        let loops = loops.into_iter().map(|spatial| Loop { spatial, ..Loop::default() }).collect();
        Ok(Face { surface, loops, has_rim, colour: None, kind: 0, group: 0 })
    }

    /// The rings of a face whose loops are all polygons, the outer one first.
    pub fn polygon(&self, face: &Record) -> Option<Vec<Vec<DVec3>>> {
        let ring = |bound: &Record| {
            let polygon = bound.child(1).ok().filter(|polygon| polygon.is("POLY_LOOP"))?;
            let mut corners = self.corners(&polygon).ok()?;
            if !bound.agrees(2) {
                corners.reverse();
            }
            Some(corners)
        };
        bounds(face).iter().map(ring).collect::<Option<Vec<_>>>().filter(|rings| !rings.is_empty())
    }

    fn corners(&self, polygon: &Record) -> Flawed<Vec<DVec3>> {
        polygon.at(1).items().map(|corner| Geometry::new(self.scale).point(polygon, corner)).collect()
    }

    fn boundary(&mut self, face: &Record) -> Flawed<Boundary> {
        let mut boundary = Boundary::default();
        if face.at(1).items().count() != bounds(face).len() {
            return Err(face.flaw("refers to a bound that is not there"));
        }

        for bound in bounds(face) {
            let stated = bound.child(1)?;
            let curve = match stated.keyword() {
                "EDGE_LOOP" => self.edge_loop(&stated, &mut boundary.has_seam)?,
                "POLY_LOOP" => {
                    let corners = self.corners(&stated)?;
                    bimpub_geom::sides(&corners).map(|side| Span::polyline(side.into())).collect()
                }
                "VERTEX_LOOP" => {
                    boundary.apexes.push(self.vertex(&stated, 1)?);
                    continue;
                }
                _ => return Err(stated.flaw("is a kind of loop that is not read")),
            };
            if !curve.is_empty() {
                boundary.loops.push(if bound.agrees(2) == face.agrees(3) { curve } else { reversed(curve) });
            }
        }
        Ok(boundary)
    }

    fn edge_loop(&mut self, edge_loop: &Record, has_seam: &mut bool) -> Flawed<Curve> {
        let mut seen = FxHashSet::default();
        let mut spans = Vec::new();
        for used in edge_loop.at(1).items() {
            let used = edge_loop.follow(used)?;
            let is_oriented = used.is("ORIENTED_EDGE");
            let edge = if is_oriented { used.child(3)? } else { used.clone() };
            *has_seam |= !seen.insert(edge.id);

            if !self.edges.contains_key(&edge.id) {
                self.edges.insert(edge.id, self.edge(&edge)?);
            }
            let span = self.edges[&edge.id].clone();
            spans.extend(span.map(|span| if is_oriented && !used.agrees(4) { span.reversed() } else { span }));
        }

        // Only a loop with a gap is put in order anew, since a closed edge would fit in anywhere.
        let ends = Vec::from_iter(spans.iter().map(Span::ends));
        let gaps = |side: usize| ends.windows(2).map(|pair| pair[0][1 - side].distance(pair[1][side])).sum::<f64>();
        let length: f64 = ends.iter().map(|[start, end]| start.distance(*end)).sum();
        Ok(match gaps(0) > length / 100.0 && length > 0.0 {
            true if gaps(1) < gaps(0) / 100.0 => spans.into_iter().rev().collect(),
            true => chained(spans),
            false => spans,
        })
    }

    fn edge(&self, edge: &Record) -> Flawed<Option<Span>> {
        let ends = [self.vertex(edge, 1)?, self.vertex(edge, 2)?];
        let span = match edge.keyword() {
            "EDGE_CURVE" => Geometry::new(self.scale).between(&edge.child(3)?, ends, edge.agrees(4))?,
            _ => Span::polyline(ends.into()),
        };
        if !span.probes().all(DVec3::is_finite) {
            return Err(edge.flaw("has no finite length"));
        }
        Ok(Some(span).filter(|span| span.probes().any(|point| point != ends[0])))
    }

    fn vertex(&self, record: &Record, position: usize) -> Flawed<DVec3> {
        let vertex = record.child(position)?;
        Geometry::new(self.scale).point(&vertex, vertex.at(1))
    }
}

/// The outer one first.
fn bounds<'a>(face: &Record<'a>) -> Vec<Record<'a>> {
    let mut bounds = face.each(face.at(1));
    bounds.sort_by_key(|bound| !bound.is("FACE_OUTER_BOUND"));
    bounds
}
