//! Draws the services of a view, and then all that stands around them.

pub mod building;
pub mod crossings;
pub mod label_places;
pub mod labels;
pub mod lettering;
pub mod shapes;
pub mod spread;
pub mod ties;

use std::collections::BTreeSet;

use bimpub_bimml::json5::find;
use bimpub_bimml::{Box3, Contour, Element2, Figure, Pen, Placed3, Primitive2, Result, Role};
use bimpub_projection::Sieve;
use kurbo::Rect;
use rustc_hash::FxHashSet;

use self::crossings::Scene;
use self::labels::Labeller;
use self::shapes::{Shape, Shaper};
use self::ties::{Tier, Walls};
use super::lens::Lens;
use super::network::floors::Floor;
use super::network::part::Part;
use super::network::run::Run;
use super::rules::Medium;
use super::rules::Role::Plant;
use super::style::Style;
use super::subject::{Excerpt, KEY, Subject};
use super::{Aspect, PLANT_ROOM_KEY};
use crate::draw::background::clear_under_texts;
use crate::draw::dimension::chain::Stop;
use crate::draw::finish::lines::figures_mut;
use crate::draw::labels::add_labels;
use crate::draw::measures::level::{Level, Need};
use crate::draw::measures::setting_out::{Ties, add_setting_out};
use crate::draw::pass::{Work, avoid_images};
use crate::draw::piece_marks::add_piece_marks;
use crate::draw::placed_view::PlacedView;
use crate::facts::datum::Datum;
use crate::facts::tracked::{FilterWithId, TransformWithId};
use crate::view::callout::Callout;
use crate::view::draft::{Addition, Draft, Referral, parallel_plane};

/// The pass that draws and labels the services that the view's transform asks for.
pub fn draw_services(view: &PlacedView, work: &mut Work) -> Result<()> {
    let style = view.drafting.settings::<Style>();
    let is_diagram = Aspect::of(view.draft) == Aspect::Diagram;
    let subject = Subject::of(view.transform)?;
    let lens = lens_of(view, is_diagram).lifted(&subject.lifts);
    let excerpt = view.building.ask(subject);

    let shaper = Shaper { style, excerpt: &excerpt, lens, is_diagram, has_symbols: view.draft.adds(Addition::Symbols) };
    let sieve = users_filters(view)?;
    let mut shapes = Vec::new();
    let mut elements = Vec::new();
    for &part in &excerpt.parts {
        let element = view.building.element(&part.id).filter(|element| sieve.passes(&element.attributes));
        let Some((element, body)) = element.zip(part.body.as_ref()) else { continue };
        let shape = shaper.shape(part, body, element);
        if shape.bounds().is_some_and(|bounds| bounds.overlaps(view.placement.clip)) {
            shapes.push(shape);
            elements.push(element);
        }
    }
    if view.is_level() || is_diagram {
        spread::spread_systems(&mut shapes, is_diagram);
    }
    if view.is_level() {
        spread::spread_symbols(&mut shapes, &style.rules, &lens);
    }

    if view.is_upright() {
        let scene = Scene::new(&shapes, &style.look);
        let covered =
            Vec::from_iter((0..shapes.len()).map(|at| shapes[at].part.role.conducts() && scene.is_covered(at, &lens)));
        shapes.iter_mut().zip(covered).for_each(|(shape, is_covered)| shape.is_covered = is_covered);
    }

    // A service with no lasting id has passed the filter of the building.
    let drawn = FxHashSet::from_iter(excerpt.parts.iter().map(|part| &part.id));
    work.images.retain(|image| !drawn.contains(&image.id));
    avoid_images(view, work)?;
    building::avoid_background(view, work);
    let walls = Walls::of(view, &work.images);
    let grey = work.images.len();

    let scene = Scene::new(&shapes, &style.look);
    let images = shapes.iter().zip(elements).enumerate();
    let images = Vec::from_iter(images.map(|(at, (shape, element))| image(shape, element, scene.figures(at))));
    work.annotations.obstacles.add_images(&as_obstacles(&images, style), view.placement.clip);
    work.images.extend(images);

    annotate(view, work, &excerpt, &shapes, lens, &walls)?;
    clear_under_texts(&mut work.images[..grey], &work.annotations);
    Ok(())
}

fn lens_of(view: &PlacedView, is_diagram: bool) -> Lens {
    let plane = view.plane;
    let scale = view.scale.millimetres_per_metre();
    match parallel_plane(&view.transform.sight).filter(|_| is_diagram) {
        Some(own) => {
            let origin = own.origin * view.transform.units.metres();
            let axonometry = view.drafting.settings::<Style>().look.diagrams;
            Lens { scale, ..Lens::of_diagram(axonometry, own.normal, origin, view.on_paper(origin)) }
        }
        None => {
            let at = view.on_paper(plane.origin);
            Lens {
                origin: plane.origin,
                at,
                axes: [plane.x, plane.y],
                eye: plane.x.cross(plane.y),
                scale,
                lifts: Default::default(),
            }
        }
    }
}

/// The filters of the view but for the one that leaves only the building.
fn users_filters(view: &PlacedView) -> Result<Sieve> {
    let mut sieve = Sieve::default();
    for filter in view.transform.filters.iter().filter_map(|id| view.building.ask(FilterWithId(id.clone()))) {
        if find(&filter.head.header_extra, KEY).is_none() {
            sieve.add(filter)?;
        }
    }
    Ok(sieve)
}

fn image(shape: &Shape, element: &Placed3, figures: Vec<Figure>) -> Element2 {
    let primitives = figures.into_iter().map(Primitive2::Figure).collect();
    let mut image = Element2::new(shape.part.id.clone(), Role::Placed, primitives);
    image.attributes = element.attributes.clone();
    image.place = element.element.place.clone();

    // Outlines run clockwise.
    if let Some((area, _)) = &shape.area {
        let outlines = area.outlines().map(|ring| Contour { is_hole: false, points: ring.into_iter().rev().collect() });
        image.own.contours = outlines.collect();
    }
    image
}

/// Labels keep off a thin or a dashed run as they do off a wide line.
fn as_obstacles(images: &[Element2], style: &Style) -> Vec<Element2> {
    let mut images = images.to_vec();
    for figure in images.iter_mut().flat_map(figures_mut) {
        figure.pen = Some(Pen::solid(style.look.run_pen));
    }
    images
}

/// What has only one place goes first, and the names of rooms take what is left.
fn annotate(
    view: &PlacedView,
    work: &mut Work,
    excerpt: &Excerpt,
    shapes: &[Shape],
    lens: Lens,
    walls: &Walls,
) -> Result<()> {
    let is_diagram = Aspect::of(view.draft) == Aspect::Diagram;
    if !is_diagram {
        let mut draft = view.draft.clone();
        draft.sections.retain(|section| is_marked(view, excerpt, section));
        add_setting_out(
            &PlacedView { draft: &draft, ..*view },
            work,
            Ties { stops: stops(view, shapes, walls), levels: floor_levels(view, excerpt), ..Ties::default() },
        );
    }
    add_piece_marks(view, work)?;

    // The project's notes, tags and callouts are as on any view, but doors and rooms get no marks of their own.
    let additions = Vec::from_iter(view.draft.adds(Addition::Notes).then_some(Addition::Notes));
    add_labels(&PlacedView { draft: &Draft { additions, ..view.draft.clone() }, ..*view }, work)?;

    let mut labeller = Labeller {
        view,
        excerpt,
        lens,
        is_diagram,
        zero: view.building.fact::<Datum>().height,
        elsewhere: plant_rooms(view),
        annotations: &mut work.annotations,
        told: BTreeSet::new(),
        dropped: BTreeSet::new(),
    };
    labeller.label(shapes);
    labeller.report(work.diagnostics);

    if view.is_level() && view.draft.adds(Addition::Dimensions) && !walls.is_empty {
        let mut tier = Tier { view, walls, annotations: &mut work.annotations };
        tier.tie_terminals(shapes, &view.drafting.settings::<Style>().rules);
        tier.tie_pipes(shapes);
    }

    if let Some(floor) = view.draft.floor.filter(|_| view.draft.adds(Addition::Rooms) && view.is_level()) {
        building::name_rooms(view, work, floor);
    }
    Ok(())
}

/// What a plan ties to its axes: the centres of risers, and then the centre lines of long ducts and trays. Where
/// it has no walls to tie them to, pipes and terminals follow.
fn stops(view: &PlacedView, shapes: &[Shape], walls: &Walls) -> [Vec<Stop>; 2] {
    /// In metres.
    const LONG: f64 = 3.0;
    /// A line whose ends differ by less on paper is square with the sheet.
    const SQUARE: f64 = 0.01;

    let parts = || shapes.iter().map(|shape| shape.part).filter(|_| view.is_level());
    let mut runs = Vec::from_iter(parts().flat_map(|part| part.runs().map(move |run| (part, run))));
    runs.retain(|(part, run)| part.riser.is_some() || part.medium != Some(Medium::Pipe) && run.length >= LONG);
    runs.sort_by_key(|(part, _)| part.riser.is_none());

    let kinds = &view.drafting.settings::<Style>().rules.kinds;
    let of_terminal =
        |part: &Part| part.body.as_ref().filter(|_| kinds[part.kind].is_tied).map(|body| [body.centre; 2]);
    let loose = parts().filter(|_| walls.is_empty);
    let loose = loose.filter_map(|part| Some((part, ties::long_pipe(part).map(Run::ends).or(of_terminal(part))?)));

    let mut stops = [Vec::new(), Vec::new()];
    for (part, ends) in runs.into_iter().map(|(part, run)| (part, run.ends())).chain(loose) {
        let [from, to] = ends.map(|end| view.on_paper(end));
        for (chain, drift) in stops.iter_mut().zip([to.x - from.x, to.y - from.y]) {
            chain.extend((drift.abs() < SQUARE).then(|| Stop::new(from.midpoint(to), part.about.clone())));
        }
    }
    stops
}

/// Where the plant rooms lie that have plans of their own.
fn plant_rooms(view: &PlacedView) -> Vec<Rect> {
    let area = |(_, callout): &(Referral, Callout)| match callout {
        Callout::Frame { key, corners: [from, until] } if key.starts_with(PLANT_ROOM_KEY) => {
            Some(Rect::from_points(view.on_paper(*from), view.on_paper(*until)))
        }
        _ => None,
    };
    view.draft.callouts.iter().filter_map(area).collect()
}

/// The section of a plant room is marked on the plan that has the room's labels.
fn is_marked(view: &PlacedView, excerpt: &Excerpt, section: &Referral) -> bool {
    let transform = view.building.ask(TransformWithId(section.view.clone()));
    let Some(room) = transform.and_then(|transform| Subject::of(transform).ok()?.within) else { return true };
    let has_plant =
        excerpt.parts.iter().any(|part| part.role == Plant && !room.intersection(Box3::around([part.hub])).is_empty());
    has_plant && !plant_rooms(view).iter().any(|area| area.contains(view.on_paper(room.centre())))
}

/// The floors that a section passes through.
fn floor_levels(view: &PlacedView, excerpt: &Excerpt) -> Vec<Level> {
    let middle = view.in_model(view.picture.center());
    let level = |(at, floor): (usize, &Floor)| {
        let y = view.on_paper(middle.with_z(floor.height)).y;
        let name = if floor.name.is_empty() { (at + 1).to_string() } else { floor.name.clone() };
        let shows = view.is_upright() && (view.picture.y0..=view.picture.y1).contains(&y);
        shows.then_some(Level { y, about: None, name, seats: Vec::new(), need: Need::Floor })
    };
    excerpt.floors.iter().enumerate().filter_map(level).collect()
}
