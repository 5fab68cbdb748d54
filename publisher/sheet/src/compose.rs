//! From a `Td2D` and its projections to a `Pd2D` (BimML §12.2, §13.5).

use std::sync::Arc;

use bimpub_bimml::{
    Class2, Contour, Derivation, Diagnostic, Diagnostics, Element2, ElementId, Frame, Head, Ids, Insertion, Lineage,
    Lod, Model2, Place, Placed2, PrimeId, Primitive2, Region, Result, Role, Sheet, Space2, Viewport, place_elements,
};
use kurbo::{Affine, Point, Rect};
use rustc_hash::FxHashMap;

use crate::extent::{around, bounds, union};
use crate::viewport::{Placement, largest_factor};
use crate::work_up::Port;
use crate::{Buildings, Draft, Drafting, Entry, Grounds, extent};

/// What a sheet shows, with the place that asks for it: each viewport's chain, then each inserted model.
pub fn chains(sheet: &Sheet) -> impl Iterator<Item = (&[PrimeId], &Place)> {
    let viewports = sheet.viewports.iter().map(|viewport| (viewport.chain.as_slice(), &viewport.place));
    viewports.chain(sheet.insertions.iter().map(|insertion| (std::slice::from_ref(&insertion.model), &insertion.place)))
}

impl Entry {
    /// A finished drawing has none.
    pub fn chains(&self) -> impl Iterator<Item = (&[PrimeId], &Place)> {
        if let Self::Sheet(sheet) = self { Some(chains(sheet)) } else { None }.into_iter().flatten()
    }
}

impl Drafting<'_> {
    /// Draws a sheet. `shown` has the flat model of each of its [`chains`], in their order.
    pub fn compose(
        &self,
        sheet: &Sheet,
        shown: &[Arc<Model2>],
        buildings: &Buildings,
        diagnostics: &mut Diagnostics,
    ) -> Result<Model2> {
        self.compose_on_grounds(sheet, shown, buildings, diagnostics).map(|(drawing, _)| drawing)
    }

    /// The same, with what it has asked of the buildings.
    pub fn compose_on_grounds(
        &self,
        sheet: &Sheet,
        shown: &[Arc<Model2>],
        buildings: &Buildings,
        diagnostics: &mut Diagnostics,
    ) -> Result<(Model2, Grounds)> {
        let (millimetres, mut grounds) = (sheet.units.millimetres(), Grounds::default());
        let mut drawing = Drawing { drafting: self, elements: Vec::new(), ids: FxHashMap::default() };
        for placed in place_elements(&sheet.elements, &sheet.tables.library2, Lod::default())? {
            drawing.free_id(placed.element.role, &placed.element.id);
            drawing.elements.push(drawing.image(&placed, Affine::scale(millimetres), 1.0));
        }
        let siblings = &Vec::from_iter(sheet.viewports.iter().zip(shown.iter().map(|model| &**model)));
        for (viewport, model) in sheet.viewports.iter().zip(shown) {
            let port = paper_port(viewport.port, millimetres, &viewport.place)?;
            let draft = Draft::from_extra(&viewport.extra)?;
            let placement = self.place(viewport, &draft, port, model, diagnostics)?;
            let mut images = drawing.images(model, placement.to_paper, Some(placement.clip))?;
            let port = Port { viewport, draft: &draft, flat: model, placement: &placement, siblings };
            let annotations = self.work_up(&port, (buildings, &mut grounds), &mut images, diagnostics)?;
            drawing.add_view(viewport, model, placement, images);
            drawing.add_annotations(annotations);
        }
        for (insertion, model) in sheet.insertions.iter().zip(shown.iter().skip(sheet.viewports.len())) {
            drawing.add_insertion(insertion, model, millimetres)?;
        }
        let drawing = Model2 {
            size: Some(sheet.size * millimetres),
            classifiers: shown.iter().map(|model| model.classifiers.clone()).max_by_key(Vec::len).unwrap_or_default(),
            elements: drawing.elements,
            ..Model2::new(head(sheet, shown), Class2::Pd2D)
        };
        Ok((drawing, grounds))
    }
}

fn paper_port(port: Rect, millimetres: f64, place: &Place) -> Result<Rect> {
    let port = port.abs().scale_from_origin(millimetres);
    if !port.is_finite() || port.is_zero_area() {
        return Err(Diagnostic::error(place, "`Port` has no area").hint("give two opposite corners: [x1, y1, x2, y2]"));
    }
    Ok(port)
}

/// The drawing comes from its first model, and shares element ids with all of them (§2.4).
fn head(sheet: &Sheet, shown: &[Arc<Model2>]) -> Head {
    let mut head = match shown.first() {
        Some(model) => model.head.transformed(&sheet.head, Derivation::Projection),
        None => Head {
            lineage: Lineage { transform: Some(sheet.head.id.clone()), ..Lineage::default() },
            ..Head::derive(sheet.head.guid_or_derived(), Class2::Pd2D.name(), |id| *id == sheet.head.id)
        },
    };
    for id in shown.iter().flat_map(|model| model.head.links.iter().chain([&model.head.id])) {
        if !head.links.contains(id) {
            head.links.push(id.clone());
        }
    }
    Head { name: Some(sheet.head.title().to_owned()), place: sheet.head.place.clone(), ..head }
}

struct Drawing<'a> {
    drafting: &'a Drafting<'a>,
    elements: Vec<Element2>,
    ids: FxHashMap<Role, Ids>,
}

impl Drawing<'_> {
    fn free_id(&mut self, role: Role, wanted: &ElementId) -> ElementId {
        self.ids.entry(role).or_default().free(wanted)
    }

    fn add_view(&mut self, viewport: &Viewport, model: &Model2, placement: Placement, images: Vec<Element2>) {
        let Placement { to_paper, clip, scale, mark, .. } = placement;
        let members = self.add_images(model, images);
        let world = model.plane.map(|plane| world(&plane, to_paper, model.units.metres()));
        let region = Region { boundary: clockwise(clip), scale, world };
        self.add_region(&viewport.id, region, members, mark);
    }

    fn add_annotations(&mut self, annotations: Vec<Element2>) {
        for annotation in annotations {
            let id = self.free_id(annotation.role, &annotation.id);
            self.elements.push(Element2 { id, ..annotation });
        }
    }

    /// With a point, the model keeps its size. With a port alone, it is fitted to the port.
    fn add_insertion(&mut self, insertion: &Insertion, model: &Model2, millimetres: f64) -> Result<()> {
        let port = insertion.port.map(|port| paper_port(port, millimetres, &insertion.place)).transpose()?;
        let drawn = extent(model, Some(self.drafting.fonts))?;
        let to_paper = match (insertion.point, port, model.size.map(|size| size.to_rect()).or(drawn)) {
            (None, Some(port), Some(drawn)) => Affine::translate(-drawn.center().to_vec2())
                .then_scale(largest_factor(drawn.size(), port.size()))
                .then_translate(port.center().to_vec2()),
            (point, ..) => Affine::scale(model.units.millimetres())
                .then_translate(point.unwrap_or_default().to_vec2() * millimetres),
        };
        let members = self.add_images(model, self.images(model, to_paper, port)?);
        if let Some(port) = port {
            let region = Region { boundary: clockwise(port), scale: None, world: None };
            self.add_region(&insertion.id, region, members, Vec::new());
        }
        Ok(())
    }

    fn add_region(&mut self, id: &ElementId, region: Region, members: Vec<ElementId>, mark: Vec<Primitive2>) {
        let own = Space2 { region: Some(Box::new(region)), ..Space2::default() };
        let id = self.free_id(Role::Special, id);
        self.elements.push(Element2 { members, own, ..Element2::new(id, Role::Special, mark) });
    }

    /// An image of each element that reaches into `clip`.
    fn images(&self, model: &Model2, to_paper: Affine, clip: Option<Rect>) -> Result<Vec<Element2>> {
        let shows =
            |image: &Element2| self.reach(image).is_some_and(|reach| clip.is_none_or(|clip| clip.overlaps(reach)));
        let scale = to_paper.as_coeffs()[0].abs() / model.units.millimetres();
        let text_scale = if model.has_text_to_scale() { scale } else { 1.0 };
        let placed = model.placed(Lod::default())?;
        Ok(placed.iter().map(|placed| self.image(placed, to_paper, text_scale)).filter(shows).collect())
    }

    /// Returns the ids that the images have in the drawing.
    fn add_images(&mut self, model: &Model2, images: Vec<Element2>) -> Vec<ElementId> {
        let mut members = Vec::new();
        for mut image in images {
            let id = self.free_id(image.role, &image.id);
            let source = std::mem::replace(&mut image.id, id);
            if image.id != source {
                Arc::make_mut(&mut image.attributes).links.push((model.head.id.clone(), source));
            }
            members.push(match image.role {
                Role::Placed => image.id.clone(),
                role => ElementId::new(&format!("{}{}", role.prefix(), image.id)),
            });
            self.elements.push(image);
        }
        members
    }

    fn reach(&self, element: &Element2) -> Option<Rect> {
        let lettering = Some((self.drafting.fonts, 1.0));
        let drawn = element.primitives(Lod::default()).iter().filter_map(|primitive| bounds(primitive, lettering));
        union(drawn).or_else(|| around(element.own.contours.iter().flat_map(|contour| contour.points.iter().copied())))
    }

    /// The element on paper, in the style's pens and free of prototypes.
    fn image(&self, placed: &Placed2, to_paper: Affine, text_scale: f64) -> Element2 {
        let source = placed.element;
        let primitives = placed.primitives.iter().map(|primitive| {
            let mut primitive = primitive.transformed(to_paper * placed.placement);
            match &mut primitive {
                Primitive2::Figure(figure) => self.drafting.style.apply(figure, &placed.attributes),
                Primitive2::Text(text) => text.font.size.0 *= text_scale,
                Primitive2::Image(_) => {}
            }
            primitive
        });
        let contours = source.own.contours.iter().map(|contour| Contour {
            is_hole: contour.is_hole,
            points: contour.points.iter().map(|&point| to_paper * point).collect(),
        });
        Element2 {
            attributes: placed.attributes.clone(),
            own: Space2 { depth_index: source.own.depth_index, contours: contours.collect(), region: None },
            place: source.place.clone(),
            extra: if source.role == Role::Special { source.extra.clone() } else { Vec::new() },
            ..Element2::new(source.id.clone(), source.role, primitives.collect())
        }
    }
}

fn clockwise(rect: Rect) -> Vec<Point> {
    [(rect.x0, rect.y0), (rect.x0, rect.y1), (rect.x1, rect.y1), (rect.x1, rect.y0)].map(Point::from).to_vec()
}

/// The sheet's origin and unit vectors in the model, in metres.
fn world(plane: &Frame, to_paper: Affine, metres: f64) -> Frame {
    let step = metres / to_paper.as_coeffs()[0];
    Frame { origin: plane.point(to_paper.inverse() * Point::ZERO) * metres, x: plane.x * step, y: plane.y * step }
}
