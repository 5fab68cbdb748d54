//! Puts marks on the doors and windows of the face that an elevation shows.

use bimpub_bimml::{Attributes, Category, Element2, ElementId, FigureClass, PropertyValue, property_names};
use bimpub_geom::Convex;
use glam::DVec3;
use kurbo::{Line, Rect};

use super::Labeller;
use super::body::Body;
use super::marks::{LEADER, Marked, mark_forms, marked_in_view, propose_mark};
use super::region::Region;
use super::spot::{Aim, Search};
use crate::draw::finish::lines::figures;
use crate::draw::placed_view::PlacedView;
use crate::facts::openings::OpeningOf;
use crate::facts::register::naming::stated;
use crate::facts::register::shapes::IsBetweenRooms;
use crate::view::draft::ViewKind;

/// Of standing over or under the opening.
const OFF_THE_FACE: f64 = 1.1;
/// Of a millimetre away from it.
const STRAYING: f64 = 0.14;
/// An opening that is half hidden or seen at a slant gets no dearer mark, since another elevation shows it better.
const GLIMPSED: f64 = 2.2;
/// The shares of an opening that have to show for it to get a mark at all, and to be sure of one.
const SHOWN: [f64; 2] = [0.25, 0.5];
/// The same for the cosine of its angle to the viewer.
const FACING: [f64; 2] = [0.3, 0.7];
/// A wall that is nearer to an opening than this many metres is a leaf of its own wall.
const CAVITY: f64 = 0.3;

/// What shows of one wall.
struct Screen<'a> {
    image: &'a Element2,
    hull: Convex,
}

fn screens(images: &[Element2]) -> Vec<Screen<'_>> {
    let walls = images.iter().filter(|image| image.attributes.category() == Category::Wall);
    Vec::from_iter(walls.filter_map(|image| {
        let corners = image.own.contours.iter().flat_map(|ring| ring.points.iter().copied());
        Some(Screen { image, hull: Convex::around(corners, 0.01)? })
    }))
}

/// The doors and windows that an elevation shows only through an opening.
pub fn seen_indoors(view: &PlacedView, images: &[Element2]) -> Vec<ElementId> {
    let screens = screens(images);
    let indoors = |opening: Marked| {
        let seen = Region::of_image(opening.image)?.bounds;
        let body = opening.body(view)?;
        is_indoors(view, &opening, seen, &body, &screens).then(|| opening.image.id.clone())
    };
    marked_in_view(view, images).into_iter().filter_map(indoors).collect()
}

/// Doors and windows that are only seen through an opening get none.
pub(super) fn mark_facade(labeller: &mut Labeller) {
    let view = labeller.view;
    let screens = screens(labeller.images);

    for opening in marked_in_view(view, labeller.images) {
        let Some(whole) = Region::of_image(opening.image) else { continue };
        let Some(region) = whole.within(view.picture) else { continue };
        let Some(body) = opening.body(view) else { continue };

        let shown = region.bounds.area() / body.bounds().area();
        let facing = view.building.ask(OpeningOf(opening.image.id.clone())).map_or(1.0, |gap| {
            let [_, _, x, y, ..] = gap.frame.as_coeffs();
            view.plane.x.cross(view.plane.y).dot(DVec3::new(x, y, 0.0)).abs()
        });
        let is_its =
            || view.draft.kind == ViewKind::Interior || !is_indoors(view, &opening, whole.bounds, &body, &screens);
        if shown > SHOWN[0] && facing > FACING[0] && is_its() {
            mark_face(labeller, opening, &region, shown > SHOWN[1] && facing > FACING[1]);
        }
    }
}

/// What the model says, if it does.
fn is_outer(attributes: &Attributes) -> Option<bool> {
    stated(attributes, &property_names().is_outer).find_map(|value| match value {
        PropertyValue::Bool(flag) => Some(*flag),
        _ => None,
    })
}

/// Exporters are careless about what is outside, and porches are rooms too, so no one sign decides alone.
fn is_indoors(view: &PlacedView, opening: &Marked, seen: Rect, body: &Body, screens: &[Screen]) -> bool {
    let id = &opening.image.id;

    // A window under the ground is drawn through its light well.
    if !opening.is_door && figures(opening.image, FigureClass::Hidden).next().is_some() {
        return false;
    }

    let diagonal = Line::new((seen.x0, seen.y0), (seen.x1, seen.y1));
    let surrounds = |screen: &&Screen| screen.hull.span(diagonal, 0.5).is_some_and(|span| span == [0.0, 1.0]);
    let is_nearer = |screen: &Screen| {
        let wall = view.building.element(&screen.image.id);
        let wall = wall.and_then(|wall| Body::of(&[wall], &view.plane, view.to_paper, false));
        wall.is_some_and(|wall| wall.depths[1] + CAVITY < body.depths[0])
    };
    let is_behind_a_wall = screens.iter().filter(surrounds).any(is_nearer);

    let hosts = view.building.ask(OpeningOf(id.clone())).map_or(&[][..], |gap| &gap.walls);
    let hosts = Vec::from_iter(hosts.iter().filter_map(|wall| is_outer(&view.building.element(wall)?.attributes)));
    let is_said_outer = is_outer(&opening.placed.attributes) == Some(true) || hosts.contains(&true);

    // A model in which no wall is outer says nothing by calling one inner.
    let tells_outer_walls = screens.iter().any(|screen| is_outer(&screen.image.attributes) == Some(true));
    let is_said_inner = !is_said_outer && !hosts.is_empty() && tells_outer_walls;

    let is_between_rooms = view.building.ask(IsBetweenRooms(id.clone()));
    match (is_behind_a_wall, is_between_rooms) {
        (true, true) => true,
        (true, false) | (false, true) => !is_said_outer,
        (false, false) => {
            is_said_inner
                && is_outer(&opening.placed.attributes) == Some(false)
                && opening.is_door
                && is_set_back(view, body, screens)
        }
    }
}

/// Whether a wall stands well in front of an opening, and next to it on paper.
fn is_set_back(view: &PlacedView, body: &Body, screens: &[Screen]) -> bool {
    let around = body.bounds().inflate(body.bounds().width(), body.bounds().height() / 2.0);
    let near = screens.iter().filter(|screen| screen.hull.0.iter().any(|&corner| around.contains(corner)));
    let walls = near.filter_map(|screen| view.building.element(&screen.image.id));
    let mut bodies = walls.filter_map(|wall| Body::of(&[wall], &view.plane, view.to_paper, false));
    bodies.any(|wall| wall.depths[1] + CAVITY < body.depths[0])
}

/// A mark that is due is led out if it has to be.
fn mark_face(labeller: &mut Labeller, opening: Marked, region: &Region, is_due: bool) {
    let Some(mut annotation) = propose_mark(labeller, &[opening]) else { return };
    let words = annotation.words.take();
    let lettered = labeller.look.of_opening(opening.is_door);
    let forms = mark_forms(labeller, words.as_deref().unwrap_or(opening.mark), lettered);

    let obstacles = &labeller.annotations.obstacles;
    let mut search = Search::new(obstacles, if is_due { f64::MAX } else { GLIMPSED });
    search.inside(&forms, region, |_| 0.0);

    let face = region.bounds;
    for form in forms.iter().filter(|form| face.width() > 0.6 * form.area.width()) {
        let rises = [0.7, 1.5, 2.7].map(|gap| (gap, (face.height() + form.area.height()) / 2.0 + gap));
        for (gap, rise) in rises.into_iter().flat_map(|(gap, rise)| [(gap, rise), (gap + 1.0, -rise)]) {
            let centre = face.center() + (0.0, rise);
            let is_bare = || obstacles.furnished(Rect::from_center_size(centre, form.area.size())) == 0.0;
            search.offer(form, centre, OFF_THE_FACE + STRAYING * gap, || is_bare().then_some(0.0));
        }
    }

    if is_due {
        search.led_out(&forms, &Aim { tips: vec![region.heart()], ends_at_frame: true, ..Aim::default() }, LEADER);
    }
    match search.best {
        Some(spot) => labeller.put(annotation, spot),
        None => labeller.dropped.extend(is_due.then(|| opening.mark.to_owned())),
    }
}
