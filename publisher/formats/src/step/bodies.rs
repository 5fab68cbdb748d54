//! The meshes of one product, with their exact faces.

use bimpub_bimml::{Brush, Colour, Mesh, Paint, Polyline3, Shape3};
use bimpub_brep::exact::Solid;
use bimpub_brep::shell::{self, Face};
use bimpub_geom::{Welder, triangulate};
use bimpub_step21::Id;
use glam::DVec3;
use rustc_hash::FxHashMap;

use super::colours::Colours;
use super::faces::FaceReader;
use super::items::{BOUNDED_ITEMS, TESSELLATED_ITEMS, is_unread_solid};
use super::record::{Flaw, Flawed, Record, Records};
use super::structure::Product;
use super::tessellated::{Coordinates, triangles};
use super::units::{Scale, UnitScales};
use crate::assembly::body_or_surface;

/// All that one product has of its own.
pub struct Shapes {
    pub shapes: Vec<Shape3>,
    pub exact: Solid,
    /// The position in `exact` of each face's record.
    pub faces: FxHashMap<Id, usize>,
    /// What is left out, and why.
    pub flaws: Vec<(Id, Flaw)>,
}

/// Triangles that are given as such, joined at their common corners.
#[derive(Default)]
struct Facets {
    welder: Welder,
    mesh: Mesh,
}

impl Shapes {
    /// Triangles count only where there are no faces, since they are then a second form of the same body.
    pub fn of(product: &Product, records: &Records, scales: &UnitScales, colours: &Colours) -> Self {
        let mut shapes =
            Self { shapes: Vec::new(), exact: Solid::EMPTY, faces: FxHashMap::default(), flaws: Vec::new() };
        let items = product.items.iter().filter_map(|&(item, owner)| records.get(item).zip(records.get(owner)));
        let items = Vec::from_iter(items.map(|(item, owner)| (item, scales.of(&owner))));
        let of_kinds =
            |kinds: &'static [&str]| items.iter().filter(move |(item, _)| kinds.iter().any(|kind| item.is(kind)));

        // Programs export the surfaces that a solid was built from, and mark them as hidden.
        let is_solid = |item: &Record| item.keywords().any(|keyword| keyword.contains("BREP"));
        for (item, scale) in of_kinds(&BOUNDED_ITEMS).filter(|(item, _)| is_solid(item) || !colours.is_hidden(item.id))
        {
            shapes.add_bounded(item, *scale, colours);
        }
        if shapes.shapes.is_empty() {
            of_kinds(&TESSELLATED_ITEMS).for_each(|(item, scale)| shapes.add_tessellated(item, *scale, colours));
        }

        let unread = items.iter().filter(|(item, _)| is_unread_solid(item));
        shapes.flaws.extend(unread.map(|(item, _)| (item.id, item.flaw("is a kind of solid that is not read"))));
        shapes
    }

    fn add_bounded(&mut self, item: &Record, scale: Scale, colours: &Colours) {
        let mut reader = FaceReader::new(scale);
        let faces = self.faces_of(item, colours);

        // A body of bare polygons is a mesh, and has no exact faces.
        let polygons = faces.iter().map(|(face, colour)| Some((reader.polygon(face)?, *colour)));
        if let Some(polygons) = polygons.collect::<Option<Vec<_>>>() {
            let mut facets = Facets::default();
            polygons.iter().for_each(|(rings, colour)| facets.add_polygon(rings, *colour));
            return self.shapes.extend(facets.finish());
        }

        let mut ids = Vec::new();
        let mut given = Vec::new();
        for (record, colour) in faces {
            if let Some(face) = self.noted(record.id, reader.face(&record)) {
                ids.push(record.id);
                given.push(Face { colour, ..face });
            }
        }

        if let Some(shell) = shell::mesh(&given, true).pop() {
            self.faces.extend(shell.faces.iter().map(|&face| ids[face]).zip(self.exact.faces.len()..));
            self.exact.append(Solid::of(&shell, &given));

            let folds = Vec::from_iter(shell.mild_folds.into_iter().map(|points| Polyline3 { pen: None, points }));
            self.shapes.push(if shell.is_body { Shape3::Body } else { Shape3::Surface }(shell.mesh));
            self.shapes.extend((!folds.is_empty()).then_some(Shape3::Lines(folds)));
        }

        let unmeshed = ids.into_iter().filter(|id| !self.faces.contains_key(id));
        self.flaws
            .extend(unmeshed.map(|id| (id, Flaw(format!("the edges of #{id} do not bound a part of its surface")))));
    }

    /// The faces of all of an item's shells, each with the colour of the nearest that has one.
    fn faces_of<'a>(&mut self, item: &Record<'a>, colours: &Colours) -> Vec<(Record<'a>, Option<Colour>)> {
        let outer = if item.is("BREP_WITH_VOIDS") || item.is("FACETED_BREP") {
            item.of("MANIFOLD_SOLID_BREP", 1, 0)
        } else {
            item.at(1)
        };
        let mut faces = Vec::new();

        for id in outer.ids().chain(item.of("BREP_WITH_VOIDS", 2, 0).ids()) {
            let shell = item.get(id).and_then(|shell| unoriented(shell, 2));
            let Some(shell) = self.noted(id, shell) else { continue };
            let inherited = colours.of(shell.id).or(colours.of(item.id));

            for id in shell.at(1).ids() {
                let face = self.noted(id, shell.get(id).and_then(|face| unoriented(face, 2)));
                faces.extend(face.map(|face| (face, colours.of(id).or(inherited))));
            }
        }
        faces
    }

    fn add_tessellated(&mut self, item: &Record, scale: Scale, colours: &Colours) {
        let is_set = item.keyword().ends_with("_SET");
        let faces = if is_set { vec![item.clone()] } else { item.each(item.at(1)) };
        let is_face = |part: &&Record| !part.keyword().ends_with("_EDGE") && !part.keyword().ends_with("_VERTEX");

        let mut known = Coordinates::default();
        let mut facets = Facets::default();
        for face in faces.iter().filter(is_face) {
            facets.paint(colours.of(face.id).or(colours.of(item.id)));
            for corners in self.noted(face.id, triangles(face, &mut known)).unwrap_or_default() {
                let [a, b, c] = corners.map(|corner| facets.welder.index(corner * scale.length));
                facets.mesh.triangles.extend((a != b && b != c && c != a).then_some([a, b, c]));
            }
        }
        self.shapes.extend(facets.finish());
    }

    fn noted<T>(&mut self, id: Id, outcome: Flawed<T>) -> Option<T> {
        outcome.map_err(|flaw| self.flaws.push((id, flaw))).ok()
    }
}

/// The shell or the face that an oriented one stands for. The mesher turns faces outwards by itself.
fn unoriented(record: Record<'_>, position: usize) -> Flawed<Record<'_>> {
    if record.keyword().starts_with("ORIENTED_") { record.child(position) } else { Ok(record) }
}

impl Facets {
    fn paint(&mut self, colour: Option<Colour>) {
        let brush = colour.map(Brush::solid);
        if self.mesh.paints.last().map_or(&None, |paint| &paint.brush) != &brush {
            self.mesh.paints.push(Paint { first_triangle: self.mesh.triangles.len() as u32, brush });
        }
    }

    fn add_polygon(&mut self, rings: &[Vec<DVec3>], colour: Option<Colour>) {
        self.paint(colour);
        let rings = Vec::from_iter(
            rings.iter().map(|ring| Vec::from_iter(ring.iter().map(|&corner| self.welder.index(corner)))),
        );
        triangulate(&self.welder.points, &rings, &mut self.mesh.triangles);
    }

    fn finish(self) -> Option<Shape3> {
        let mesh = Mesh { points: self.welder.points, ..self.mesh };
        (!mesh.triangles.is_empty()).then(|| body_or_surface(mesh))
    }
}
