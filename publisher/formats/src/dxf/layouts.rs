//! Paper layouts as sheets, with model space in their viewports.

use acadrust::EntityType;
use acadrust::entities::Viewport;
use acadrust::objects::{Layout, ObjectType};
use bimpub_bimml::{
    Class2, Element2, ElementId, Head, Ids, Lod, Model2, PrimeId, Primitive2, Region, Result, Role, Space2,
};
use bimpub_geom::{around, union};
use glam::{DAffine3, DVec3};
use kurbo::{Affine, Point, Rect, Size};
use rustc_hash::FxHashMap;

use super::curves;
use super::file::Drawing;
use super::model::{element, id_of, model_entities, scale_fonts};
use super::polyline::Polyline;
use super::space::{axes, flattened, from_above, level, spatial};
use super::tally::Loss;
use super::trace::Tracer;

const INCH: f64 = 25.4;
/// Around a drawing that does not fit the paper of its page setup, in millimetres.
const MARGIN: f64 = 5.0;
/// How far a drawing may reach over the edge of that paper, as a share of its size.
const OVERHANG: f64 = 0.01;
/// A layout of more units than this is not in inches.
const MOST_INCHES: f64 = 100.0;

/// A sheet for each layout that has been set up as one. A sheet that shows `model` links to it.
pub fn sheets(tracer: &mut Tracer, model: &Model2, is_taken: &dyn Fn(&PrimeId) -> bool) -> Result<Vec<Model2>> {
    let drawing = tracer.drawing;
    let objects = drawing.document.objects.values();
    let layouts =
        objects.filter_map(|object| if let ObjectType::Layout(layout) = object { Some(layout) } else { None });
    let mut layouts = Vec::from_iter(layouts.filter(|layout| !layout.name.eq_ignore_ascii_case("Model")));
    layouts.sort_by_key(|layout| (layout.tab_order, layout.handle.value()));

    let shown = Shown::of(model);
    let mut blocks = Vec::new();
    let mut sheets = Vec::<Model2>::new();
    for layout in layouts {
        let Some(block) = drawing.block(layout.block_record).filter(|block| !blocks.contains(&block.handle)) else {
            continue;
        };
        blocks.push(block.handle);

        let Some(elements) = paper_space(tracer, layout, &drawing.entities_of(block), &shown)? else { continue };
        let is_taken = |id: &PrimeId| is_taken(id) || sheets.iter().any(|sheet| sheet.head.id == *id);
        let shows_model = elements.iter().any(|element| element.own.source.is_some());
        let head = Head {
            name: Some(format!("{}, {}", model.head.title(), layout.name)),
            links: Vec::from_iter(shows_model.then(|| model.head.id.clone())),
            place: model.head.place.clone(),
            ..Head::derive(model.head.guid_or_derived(), &layout.name, is_taken)
        };
        sheets.push(on_paper(head, layout, elements, tracer));
    }
    Ok(sheets)
}

/// Model space, with how far each of its elements reaches.
struct Shown<'m> {
    id: &'m PrimeId,
    reaches: FxHashMap<&'m ElementId, Rect>,
}

impl<'m> Shown<'m> {
    fn of(model: &'m Model2) -> Self {
        let millimetres = model.units.millimetres();
        let reaches = model.elements.iter().filter_map(|one| Some((&one.id, rough_reach(one, millimetres)?)));
        Self { id: &model.head.id, reaches: reaches.collect() }
    }
}

/// A box that surely holds an element. `millimetres` is the length of its unit.
fn rough_reach(element: &Element2, millimetres: f64) -> Option<Rect> {
    union(element.primitives(Lod::FIRST).iter().filter_map(|primitive| match primitive {
        Primitive2::Figure(figure) => figure.outline.bounds(),
        Primitive2::Text(text) => {
            let letters = text.content.words()?.chars().count() as f64 * text.lettering().widening + 1.0;
            let length = letters * text.font.size.0 / millimetres;
            Some(Rect::from_points(text.start, text.start).inflate(length, length))
        }
        Primitive2::Image(_) => None,
    }))
}

/// The elements of a layout in its own units, unless it is empty or as AutoCAD first makes it.
fn paper_space<'a>(
    tracer: &mut Tracer<'a>,
    layout: &Layout,
    entities: &[&'a EntityType],
    shown: &Shown,
) -> Result<Option<Vec<Element2>>> {
    let viewport_of = |entity: &'a EntityType| if let EntityType::Viewport(one) = entity { Some(&**one) } else { None };
    let first = entities.iter().filter_map(|&entity| viewport_of(entity)).map(|one| one.common.handle.value()).min();
    let is_on = |viewport: &Viewport| {
        let is_off = viewport.status.is_off || (viewport.id > 0 && viewport.dxf_status == Some(0));
        !is_off && !is_screen(viewport, first == Some(viewport.common.handle.value()))
    };
    let entities = Vec::from_iter(entities.iter().copied().filter(|&entity| viewport_of(entity).is_none_or(is_on)));

    if let [EntityType::Viewport(only)] = entities[..]
        && !only.status.locked
    {
        tracer.tally.add(Loss::BareLayout, &format!("`{}`", layout.name));
        return Ok(None);
    }

    // Paper space is drawn over what its viewports show.
    let mut ids = Ids::of(entities.iter().map(|&entity| id_of(entity)));
    let mut elements = Vec::new();
    for &entity in &entities {
        let Some(viewport) = viewport_of(entity) else { continue };
        let boundary = boundary(viewport, tracer.drawing);
        let Some(window) = around(boundary.iter().copied()).filter(|window| window.is_finite()) else { continue };

        let mut images = images(tracer, viewport, window, shown)?;
        for image in &mut images {
            let id = ids.free(&image.id);
            image.own.original = (id != image.id).then(|| std::mem::replace(&mut image.id, id));
        }

        let members = Vec::from_iter(images.iter().map(|image| image.id.clone()));
        let own = Space2 { region: Some(Box::new(Region { boundary, scale: None, world: None })), ..Space2::default() };
        let region = Element2 { members, own, ..Element2::new(id_of(entity), Role::Special, Vec::new()) };
        elements.extend((!images.is_empty()).then_some(region));
        elements.extend(images);
    }
    for entity in entities {
        elements.extend(element(entity, tracer.trace(entity, DAffine3::IDENTITY)?));
    }
    Ok((!elements.is_empty()).then_some(elements))
}

/// The first viewport of a layout stands for the screen, and shows the paper itself.
fn is_screen(viewport: &Viewport, is_first: bool) -> bool {
    let shows_itself = level(viewport.center).distance(level(viewport.view_center)) <= viewport.height * 1e-6
        && (viewport.height - viewport.view_height).abs() <= viewport.height * 1e-6;
    viewport.id == 1 || (is_first && (viewport.id == 0 || shows_itself))
}

fn boundary(viewport: &Viewport, drawing: &Drawing) -> Vec<Point> {
    let clip = drawing.document.get_entity(viewport.clip_boundary_handle).and_then(|entity| {
        let curve = curves::outline(entity, &DAffine3::IDENTITY).map(|outline| outline.to_path());
        curve.or_else(|| Polyline::of(entity, &DAffine3::IDENTITY).map(|line| line.plane * line.path()))
    });
    let frame = Rect::from_center_size(level(viewport.center), (viewport.width, viewport.height));
    let ring = clip.and_then(|clip| flattened(&clip).into_iter().next()).filter(|ring| ring.len() > 2);
    ring.unwrap_or_else(|| Region::boundary_of(frame))
}

/// What a viewport shows of model space, as far as it may reach into its window.
fn images<'a>(tracer: &mut Tracer<'a>, viewport: &'a Viewport, window: Rect, shown: &Shown) -> Result<Vec<Element2>> {
    let scale = viewport.height / viewport.view_height;
    if viewport.status.perspective || !scale.is_normal() {
        tracer.tally.add(Loss::Skipped, "VIEWPORT with no parallel view");
        return Ok(Vec::new());
    }

    let sight = axes(viewport.view_direction);
    let placement = DAffine3::from_translation(spatial(viewport.center) - spatial(viewport.view_center) * scale)
        * DAffine3::from_scale(DVec3::splat(scale))
        * DAffine3::from_rotation_z(viewport.twist_angle)
        * sight.inverse()
        * DAffine3::from_translation(-spatial(viewport.view_target));
    let is_from_above = sight.matrix3.z_axis.truncate().length() < 1e-9;
    let may_show = |entity: &&EntityType| {
        let reach = shown.reaches.get(&id_of(entity));
        !is_from_above || reach.is_some_and(|&reach| from_above(&placement).transform_rect_bbox(reach).overlaps(window))
    };

    let drawing = tracer.drawing;
    let entities = model_entities(drawing);
    tracer.tally.spend_points(entities.len() / 10, tracer.place)?;
    tracer.frozen = &viewport.frozen_layers;
    tracer.dash_scale = if drawing.document.header.paper_space_linetype_scaling { 1.0 } else { scale };
    tracer.tally.is_repeating = true;

    let mut images = Vec::new();
    for entity in entities.into_iter().filter(may_show) {
        let image = element(entity, tracer.trace(entity, placement)?);
        let own = Space2 { source: Some(shown.id.clone()), ..Space2::default() };
        images.extend(image.map(|image| Element2 { own, ..image }));
    }

    tracer.frozen = &[];
    tracer.dash_scale = 1.0;
    tracer.tally.is_repeating = false;
    Ok(images)
}

/// Brings the elements of a layout to millimetres from the corner of its paper.
fn on_paper(head: Head, layout: &Layout, mut elements: Vec<Element2>, tracer: &Tracer) -> Model2 {
    let drawn = |primitive: &Primitive2| match primitive {
        Primitive2::Figure(figure) => figure.outline.bounds(),
        Primitive2::Text(text) => {
            let end = text.start + text.along * (tracer.measure)(text).0;
            around([text.start, end, end + text.along.turn_90() * text.font.size.0])
        }
        Primitive2::Image(_) => None,
    };
    let reach = |element: &Element2| match &element.own.region {
        Some(region) => around(region.boundary.iter().copied()),
        None => union(element.primitives(Lod::FIRST).iter().filter_map(drawn)),
    };
    let content = union(elements.iter().filter(|element| element.own.source.is_none()).filter_map(reach));

    let (paper, millimetres) = paper(layout, content.unwrap_or_default());
    let to_sheet = Affine::scale(millimetres).then_translate(-paper.origin().to_vec2());
    for element in &mut elements {
        let primitives = &mut element.details[0].primitives;
        primitives.iter_mut().for_each(|primitive| *primitive = primitive.transformed(to_sheet));
        scale_fonts(primitives, millimetres);

        let corners = element.own.region.iter_mut().flat_map(|region| &mut region.boundary);
        corners.for_each(|corner| *corner = to_sheet * *corner);
    }
    Model2 { size: Some(paper.size()), elements, ..Model2::new(head, Class2::Pd2D) }
}

/// The paper in millimetres from the layout's origin, and the millimetres in its unit. It is that of the page setup if
/// the content fits on that, and else it is cut to the content.
fn paper(layout: &Layout, content: Rect) -> (Rect, f64) {
    let unit = if layout.plot_paper_units == 0 { INCH } else { 1.0 };
    let ratio = Some(layout.plot_scale_numerator / layout.plot_scale_denominator).filter(|ratio| ratio.is_normal());
    let millimetres = unit * ratio.map_or(1.0, f64::abs);

    let [width, height] = [layout.paper_width, layout.paper_height].map(|side| (side * 100.0).round() / 100.0);
    let size = if layout.plot_rotation % 2 == 0 { Size::new(width, height) } else { Size::new(height, width) };
    let stated = Rect::from_origin_size(Affine::scale(millimetres) * Point::from(layout.min_limits), size);
    let plotted = content.scale_from_origin(millimetres);
    let centred = Rect::from_center_size(plotted.center(), size);

    let overhang = size.max_side() * OVERHANG;
    let holds = |paper: &Rect| size.min_side() > 0.0 && paper.inflate(overhang, overhang).contains_rect(plotted);
    if let Some(paper) = [stated, centred].into_iter().find(holds) {
        return (paper, millimetres);
    }

    let unit = if content.size().max_side() > MOST_INCHES { 1.0 } else { unit };
    (content.scale_from_origin(unit).inflate(MARGIN, MARGIN), unit)
}
