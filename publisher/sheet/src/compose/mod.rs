//! From a `Td2D` and its projections to a `Pd2D` (BimML §12.2, §13.5).

pub mod annotate;
mod sources;

use std::collections::BTreeSet;
use std::sync::Arc;

use bimpub_bimml::json5::Node;
use bimpub_bimml::memo::{Digests, Key, Stream};
use bimpub_bimml::{
    Class2, Contour, Derivation, Diagnostic, Diagnostics, Document, Element2, ElementId, Frame, Head, Ids, Insertion,
    Lineage, Lod, Model2, Place, Placed2, PrimeId, Primitive2, Region, Result, Role, Sheet, Space2, Tables, Units,
    Viewport,
};
use bimpub_geom::{around, union};
use kurbo::{Affine, Point, Rect, Size, Vec2};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use self::annotate::Port;
use self::sources::{at_chosen_levels, name_sources};
use crate::disciplines::{discipline_of, read_draft};
use crate::drafting::Drafting;
use crate::draw::annotation::Annotations;
use crate::draw::annotation::apply::{edit_sheet, own_scopes};
use crate::draw::annotation::edits::{Edits, MetEdits};
use crate::draw::annotation::keys::Keys;
use crate::draw::background::{BackgroundStyle, clear_under_texts, lies_behind};
use crate::draw::crop::crop_images;
use crate::draw::obstacles::Obstacles;
use crate::draw::pass::Work;
use crate::draw::underlay::{Underlay, onto_plan};
use crate::draw::viewport::{Placement, PortContent, place_view};
use crate::extent;
use crate::extent::bounds;
use crate::facts::chain::{model_behind, sheets, transform_of};
use crate::facts::share::Share;
use crate::facts::tracked::Questions;
use crate::standard::scale::largest_factor;
use crate::view::piece::Piece;
use crate::view::view_name;

/// In millimetres: a text that shrinks with its drawing gets no smaller, or a page would refuse it.
const SPECK: f64 = 0.002;

/// What a sheet shows, with the place that asks for it: each viewport's chain, then each inserted model.
pub fn chains(sheet: &Sheet) -> impl Iterator<Item = (&[PrimeId], &Place)> {
    let viewports = sheet.viewports.iter().map(|viewport| (viewport.chain.as_slice(), &viewport.place));
    viewports.chain(sheet.insertions.iter().map(|insertion| (std::slice::from_ref(&insertion.model), &insertion.place)))
}

impl Drafting<'_> {
    /// Draws a sheet. `shown` has the flat model of each of its [`chains`], in their order.
    pub fn compose(
        &self,
        sheet: &Sheet,
        shown: &[Arc<Model2>],
        document: &Document,
        diagnostics: &mut Diagnostics,
    ) -> Result<Model2> {
        self.compose_tracked(sheet, shown, document, diagnostics).map(|(drawing, _)| drawing)
    }

    /// Draws a sheet, and tells what that has asked of the models, for [`Self::answers`].
    pub fn compose_tracked(
        &self,
        sheet: &Sheet,
        shown: &[Arc<Model2>],
        document: &Document,
        diagnostics: &mut Diagnostics,
    ) -> Result<(Model2, SheetDependencies)> {
        let shown = &at_chosen_levels(sheet, shown, document)?;
        let millimetres = sheet.units.millimetres();
        let mut drawing = Drawing { drafting: self, elements: Vec::new(), ids: FxHashMap::default() };
        for placed in sheet.placed()? {
            drawing.free_id(placed.element.role, &placed.element.id);
            drawing.elements.push(drawing.image(&placed, Affine::scale(millimetres), 1.0));
        }

        let contents = sheet.viewports.iter().zip(shown).map(|(viewport, flat)| {
            let draft = read_draft(&viewport.extra)?;
            Ok(PortContent { viewport, draft, piece: Piece::from_extra(&viewport.extra)?, flat })
        });

        let siblings = &contents.collect::<Result<Vec<_>>>()?;

        let mut inserted = Vec::from_iter(sheet.insertions.iter().zip(shown.iter().skip(sheet.viewports.len())));
        let mut dependencies = SheetDependencies::default();
        let edits = self.settings::<Edits>();
        let paper = (sheet.size * millimetres).to_rect();
        edit_sheet(&mut drawing.elements, edits, &mut dependencies.edits)?;

        for (content, scope) in siblings.iter().zip(view_scopes(sheet, document)?) {
            let PortContent { viewport, draft, flat, .. } = content;
            let shift = edits.shift_of_view(&scope, &mut dependencies.edits);
            let port = paper_port(viewport.port, millimetres, &viewport.place)? + shift;
            let discipline = discipline_of(draft);
            let framing = discipline.framing(self, draft);
            let mut placement = place_view(self, content, framing, discipline.aligns_views(), port, diagnostics)?;

            let mut background = Vec::new();
            let mut underlays = Vec::new();
            for (insertion, model) in inserted.extract_if(.., |(insertion, _)| lies_behind(insertion, viewport)) {
                let (to_view, layer) = match Underlay::of(&model.head) {
                    Some(_) => (onto_plan(model, flat), &mut underlays),
                    None => (Affine::scale(model.units.metres() / flat.units.metres()), &mut background),
                };
                let mut images = drawing.images(model, placement.to_paper * to_view, Some(placement.clip))?;
                name_sources(&mut images, model, std::slice::from_ref(&insertion.model), document);
                layer.extend(images);
            }

            let name = view_name(viewport)?;
            let images = drawing.images(flat, placement.to_paper, Some(placement.clip))?;
            let port =
                Port { drafting: self, document, content, placement: &placement, siblings, background: &background };
            let fresh = || {
                Annotations::new(name.clone(), scope.clone(), edits, Obstacles::new(placement.free_area, self.fonts))
            };

            let mut annotations = fresh();
            if edits.may_move(&scope) {
                let mut trial = Work {
                    images: images.clone(),
                    annotations: fresh().on_trial(),
                    diagnostics: &mut Diagnostics::default(),
                };
                dependencies.views.extend(port.annotate(&mut trial)?.map(|asked| (viewport.chain.clone(), asked)));

                let moved = trial.annotations.into_moved();
                let strays = moved
                    .iter()
                    .filter(|one| drawing.reach(&one.element).is_some_and(|area| !paper.contains_rect(area)));
                strays.filter_map(|one| edits.off_the_sheet(&one.key)).for_each(|warning| diagnostics.push(warning));
                annotations.hold(moved);
            }

            let mut work = Work { images, annotations, diagnostics };
            dependencies.views.extend(port.annotate(&mut work)?.map(|asked| (viewport.chain.clone(), asked)));
            dependencies.edits.append(&mut work.annotations.met);

            name_sources(&mut work.images, flat, &viewport.chain, document);
            if !background.is_empty() || !underlays.is_empty() {
                let style = self.settings::<BackgroundStyle>();
                style.draw(&mut background, &work.images);
                style.fade(&mut underlays);
                background.splice(..0, underlays);
                clear_under_texts(&mut background, &work.annotations);
                if draft.is_cropped {
                    crop_images(&mut background, placement.clip);
                }
                work.images.splice(..0, background);
            }

            let annotations = work.annotations.into_elements();
            if shift != Vec2::ZERO && !paper.contains_rect(drawing.reach_of_view(&placement, &annotations)) {
                edits.off_the_sheet(&scope).into_iter().for_each(|warning| work.diagnostics.push(warning));
            }
            placement.raise_title(self, work.images.iter().chain(&annotations));
            drawing.add_view(content, name, placement, work.images);
            drawing.add_annotations(annotations);
        }

        for (insertion, model) in inserted {
            drawing.add_insertion(insertion, model, millimetres, document)?;
        }

        let drawing = Model2 {
            size: Some(sheet.size * millimetres),
            classifiers: shown.iter().map(|model| model.classifiers.clone()).max_by_key(Vec::len).unwrap_or_default(),
            elements: drawing.elements,
            ..Model2::new(head(sheet, shown), Class2::Pd2D)
        };
        Ok((drawing, dependencies))
    }

    /// The digest of the answers that a sheet's questions have now. While it stays the same, so does the drawing.
    pub fn answers(
        &self,
        sheet: &Sheet,
        dependencies: &SheetDependencies,
        document: &Document,
        digests: &Digests,
    ) -> Result<Option<Key>> {
        let mut stream = Stream::default();
        let scopes = view_scopes(sheet, document)?;
        stream.put(&scopes);

        let edits = self.settings::<Edits>();
        let mut starts = if edits.is_empty() { BTreeSet::new() } else { own_scopes(sheet)? };
        starts.extend(scopes);
        stream.put(&edits.concerning(&starts));

        for (chain, asked) in &dependencies.views {
            let building = self.facts_behind(document, chain)?;
            stream.put(&(building.is_some(), transform_of(document, chain)));
            if building.is_some_and(|building| asked.answer(building, document, digests, &mut stream).is_none()) {
                return Ok(None);
            }
        }
        Ok(Some(stream.key()))
    }
}

/// What the drawing of a sheet has used.
#[derive(Default, Deserialize, Serialize)]
pub struct SheetDependencies {
    /// What it has asked about the model behind each of its drafted views.
    views: Vec<(Vec<PrimeId>, Questions)>,
    /// The edits that have found their annotations on it.
    pub edits: MetEdits,
}

/// What the keys of each view's annotations start with: its name, numbered if the document has shown that before.
/// The id of a set that has its own models, and is not the first, stands before that.
pub fn view_scopes(sheet: &Sheet, document: &Document) -> Result<Vec<String>> {
    let mut keys = Keys::default();
    let mut scope = |viewport: &Viewport| {
        let share = model_behind(document, &viewport.chain).and_then(|model| Share::of(&model.head));
        let set = share.filter(|share| !share.is_first).and_then(|share| share.set);
        let prefix = set.map(|set| format!("{set}/")).unwrap_or_default();
        Ok(keys.free(prefix + &view_name(viewport)?.unwrap_or_default()))
    };

    let earlier = sheets(document).take_while(|other| other.head.id != sheet.head.id);
    for viewport in earlier.flat_map(|other| &other.viewports) {
        // A fault there is that sheet's to report.
        let _: Result<String> = scope(viewport);
    }
    sheet.viewports.iter().map(scope).collect()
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

    fn add_view(&mut self, content: &PortContent, name: Option<String>, placement: Placement, images: Vec<Element2>) {
        let model = content.flat;
        let Placement { to_paper, clip, scale, mark, .. } = placement;
        let members = self.add_images(images);
        let world = model.plane.map(|plane| world(&plane, to_paper, model.units.metres()));
        let region = Region { boundary: clockwise(clip), scale, world };
        self.add_region(&content.viewport.id, region, members, mark, name);
    }

    fn add_annotations(&mut self, annotations: Vec<Element2>) {
        for annotation in annotations {
            let id = self.free_id(annotation.role, &annotation.id);
            self.elements.push(Element2 { id, ..annotation });
        }
    }

    /// With a point, the model keeps its size. With a port alone, it is fitted to the port.
    fn add_insertion(
        &mut self,
        insertion: &Insertion,
        model: &Model2,
        millimetres: f64,
        document: &Document,
    ) -> Result<()> {
        let port = insertion.port.map(|port| paper_port(port, millimetres, &insertion.place)).transpose()?;
        let drawn = extent(model, Some(self.drafting.fonts))?;
        let to_paper = match (insertion.point, port, model.size.map(|size| size.to_rect()).or(drawn)) {
            (None, Some(port), Some(drawn)) => Affine::translate(-drawn.center().to_vec2())
                .then_scale(largest_factor(drawn.size(), port.size()))
                .then_translate(port.center().to_vec2()),
            (point, ..) => Affine::scale(model.units.millimetres())
                .then_translate(point.unwrap_or_default().to_vec2() * millimetres),
        };

        let mut images = self.images(model, to_paper, port)?;
        name_sources(&mut images, model, std::slice::from_ref(&insertion.model), document);
        let members = self.add_images(images);
        if let Some(port) = port {
            let region = Region { boundary: clockwise(port), scale: None, world: None };
            self.add_region(&insertion.id, region, members, Vec::new(), None);
        }
        Ok(())
    }

    fn add_region(
        &mut self,
        id: &ElementId,
        region: Region,
        members: Vec<ElementId>,
        mark: Vec<Primitive2>,
        name: Option<String>,
    ) {
        let extra = Vec::from_iter(name.map(|name| (bimpub_page::VIEW_NAME.into(), Node::new(name.as_str()))));
        let own = Space2 { region: Some(Box::new(region)), ..Space2::default() };
        let id = self.free_id(Role::Special, id);
        self.elements.push(Element2 { members, own, extra, ..Element2::new(id, Role::Special, mark) });
    }

    /// An image of each element that reaches into `clip`.
    fn images(&self, model: &Model2, to_paper: Affine, clip: Option<Rect>) -> Result<Vec<Element2>> {
        let shows =
            |image: &Element2| self.reach(image).is_some_and(|reach| clip.is_none_or(|clip| clip.overlaps(reach)));
        let [along, across, ..] = to_paper.as_coeffs();
        let scale = along.hypot(across) / model.units.millimetres();
        let text_scale = if model.has_text_to_scale() { scale } else { 1.0 };
        let placed = model.placed(Lod::default())?;
        Ok(placed.iter().map(|placed| self.image(placed, to_paper, text_scale)).filter(shows).collect())
    }

    /// Returns the ids that the images have in the drawing.
    fn add_images(&mut self, images: Vec<Element2>) -> Vec<ElementId> {
        let mut members = Vec::new();
        for mut image in images {
            let id = self.free_id(image.role, &image.id);
            let source = std::mem::replace(&mut image.id, id);
            if image.id != source {
                image.own.original.get_or_insert(source);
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

    /// The paper that a view takes with its annotations.
    fn reach_of_view(&self, placement: &Placement, annotations: &[Element2]) -> Rect {
        let picture = placement.picture.intersect(placement.clip);
        annotations.iter().filter_map(|annotation| self.reach(annotation)).fold(picture, |all, one| all.union(one))
    }

    /// The element on paper, in the style's pens and free of prototypes.
    fn image(&self, placed: &Placed2, to_paper: Affine, text_scale: f64) -> Element2 {
        let source = placed.element;
        let primitives = placed.primitives.iter().map(|primitive| {
            let mut primitive = primitive.transformed(to_paper * placed.placement);
            match &mut primitive {
                Primitive2::Figure(figure) => self.drafting.style.apply(figure, &placed.attributes),
                Primitive2::Text(text) if text_scale < 1.0 => {
                    text.font.size.0 = SPECK.max(text.font.size.0 * text_scale)
                }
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
            own: Space2 {
                depth_index: source.own.depth_index,
                contours: contours.collect(),
                region: None,
                original: source.own.original.clone(),
                source: source.own.source.clone(),
            },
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

/// A sheet in millimetres with nothing on it but these viewports.
pub fn blank_sheet(head: Head, size: Size, viewports: Vec<Viewport>) -> Sheet {
    let insertions = Vec::new();
    let elements = Vec::new();
    Sheet { head, units: Units::MILLIMETRES, tables: Tables::default(), size, viewports, insertions, elements }
}
