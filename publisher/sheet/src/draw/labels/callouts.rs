//! Points out a view's enlarged parts, and keys the interior elevations of its rooms.

use bimpub_bimml::{Decoration, ElementId, LineType, Mm, Outline, Pen, Primitive2, Result};
use bimpub_geom::flatten;
use bimpub_page::RemarkKind;
use glam::DVec3;
use kurbo::{Line, Point, Rect, Shape, Vec2};

use super::Labeller;
use super::block::Block;
use super::region::Region;
use super::spot::{Aim, Search};
use crate::captions::Fields;
use crate::draw::annotation::Proposal;
use crate::draw::ink::{circle, solid, stroke};
use crate::draw::obstacles::Obstacles;
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::facts::mention;
use crate::standard::view_style::ViewStyle;
use crate::view::callout::Callout;
use crate::view::draft::Referral;

// In millimetres.
const CORNER_RADIUS: f64 = 3.0;
/// How closely straight pieces follow a corner.
const TOLERANCE: f64 = 0.1;
/// The least radius of the circle that pointers stand on, and how far they stand out of it.
const HUB: f64 = 2.2;
const POINTER: f64 = 1.8;
/// Between a pointer and its name.
const GAP: f64 = 0.5;
/// A key that would cost more in its room is led out of it.
const CROWDED: f64 = 12.0;

/// The enlarged parts that reach into a view, each with its key and its place on paper.
fn parts<'a>(view: &PlacedView<'a>) -> Vec<(&'a Referral, &'a str, Rect)> {
    let shown = if view.content.piece.is_some() { view.placement.clip } else { view.free_area };
    let part = |(referral, callout): &'a (Referral, Callout)| {
        let Callout::Frame { key, corners: [from, until] } = callout else { return None };
        let whole = Rect::from_points(view.on_paper(*from), view.on_paper(*until));
        whole.overlaps(view.picture).then(|| (referral, key.as_str(), whole.intersect(shown)))
    };
    view.draft.callouts.iter().filter_map(part).collect()
}

fn line_around(labeller: &Labeller, area: Rect) -> Primitive2 {
    let pen = Pen { line_type: LineType::Dashed, ..labeller.drafting.measures.medium };
    stroke(Outline::Path(area.to_rounded_rect(corner_radius(area)).to_path(0.01)), pen)
}

fn corner_radius(area: Rect) -> f64 {
    CORNER_RADIUS.min(area.size().min_side() / 2.0)
}

/// The pass that keeps the figures of dimensions, which come before labels, off the lines around enlarged parts.
pub fn make_way_for_parts(view: &PlacedView, work: &mut Work) -> Result<()> {
    avoid_parts(view, &mut work.annotations.obstacles);
    Ok(())
}

/// Keeps text off the lines around enlarged parts, which have only one place.
pub(super) fn avoid_parts(view: &PlacedView, obstacles: &mut Obstacles) {
    for (_, _, area) in parts(view) {
        let rings = flatten(area.to_rounded_rect(corner_radius(area)).to_path(TOLERANCE), TOLERANCE);
        for side in rings.iter().flat_map(|ring| ring.windows(2)) {
            obstacles.reserve_line(Line::new(side[0], side[1]));
        }
    }
}

/// Draws a line around each enlarged part, with its name and its sheet on a leader.
pub(super) fn call_out_parts(labeller: &mut Labeller) {
    for (referral, key, area) in parts(labeller.view) {
        call_out(labeller, referral, key, area);
    }
}

fn call_out(labeller: &mut Labeller, referral: &Referral, key: &str, area: Rect) {
    let Referral { label, sheet, .. } = referral;
    let proposal = Proposal::new("part", RemarkKind::Reference).called(key);
    let proposal = proposal.leading_to(sheet.as_ref().map(|(id, _)| id.clone()));
    let Some(mut annotation) = labeller.annotations.propose(proposal) else { return };

    let drafting = labeller.drafting;
    let with_sheet = |(_, number): &(_, String)| {
        let fields = Fields::from([("Name", label.clone()), ("Sheet", number.clone())]);
        drafting.captions.fill(&drafting.settings::<ViewStyle>().words.callout_to_sheet, &fields)
    };
    let words = annotation.words.take().or(sheet.as_ref().map(with_sheet)).unwrap_or(label.clone());
    let callouts = &labeller.look.callouts;
    let forms = callouts.steps().map(|(size, cost)| labeller.bordered(&words, size, callouts.border).costing(cost));
    let forms = Vec::from_iter(forms);

    // The leader starts on a corner or in the middle of a side.
    let inner = area.inset(-corner_radius(area) * (1.0 - std::f64::consts::FRAC_1_SQRT_2));
    let middle = area.center();
    let corners = [(inner.x1, inner.y1), (inner.x0, inner.y1), (inner.x1, inner.y0), (inner.x0, inner.y0)];
    let sides = [(middle.x, area.y1), (area.x1, middle.y), (middle.x, area.y0), (area.x0, middle.y)];
    let tips = corners.into_iter().chain(sides).map(Point::from).collect();

    let mut search = Search::new(&labeller.annotations.obstacles, f64::MAX);
    search.led_out(&forms, &Aim { tips, ..Aim::default() }, 0.0);
    let Some(spot) = search.best else { return labeller.dropped.push(words) };

    // The line stays where the label is moved.
    let mut spot = spot.moved(std::mem::take(&mut annotation.shift));
    spot.block.primitives.push(line_around(labeller, area));
    labeller.put(annotation, spot);
}

/// Puts a circle in each room that has interior elevations, with a pointer and a name for each of them.
pub(super) fn key_interiors(labeller: &mut Labeller) {
    let pointers = labeller.view.draft.callouts.iter().filter_map(|(referral, callout)| match callout {
        Callout::Pointer { room, sight } => Some((room, referral, *sight)),
        Callout::Frame { .. } => None,
    });
    for of_room in Vec::from_iter(pointers).chunk_by(|a, b| a.0 == b.0) {
        key_room(labeller, of_room);
    }
}

fn key_room(labeller: &mut Labeller, pointers: &[(&ElementId, &Referral, DVec3)]) {
    let view = labeller.view;
    let Some(room) = view.building.element(pointers[0].0) else { return };
    let Some(region) = Region::of_shadow(room, view).filter(|region| view.picture.contains(region.heart())) else {
        return;
    };

    // A room that an enlarged plan shows is keyed there.
    let is_enlarged = parts(view).iter().any(|(_, _, area)| area.inflate(0.1, 0.1).contains_rect(region.bounds));
    let Some(region) = region.within(view.picture).filter(|_| !is_enlarged) else {
        return;
    };

    let sheet = pointers.iter().find_map(|(_, referral, _)| referral.sheet.as_ref());
    let proposal = Proposal::new("interiors", RemarkKind::Reference).about([mention(room)]);
    let Some(annotation) = labeller.annotations.propose(proposal.leading_to(sheet.map(|(id, _)| id.clone()))) else {
        return;
    };

    let forms =
        Vec::from_iter(labeller.look.tags.steps().map(|(size, cost)| key(labeller, pointers, size).costing(cost)));
    let obstacles = &labeller.annotations.obstacles;
    let mut search = Search::new(obstacles, CROWDED);
    search.inside(&forms, &region, |area| obstacles.furnished(area));
    if search.best.is_none() {
        search = Search::new(obstacles, f64::MAX);
        search.led_out(&forms, &Aim { tips: region.tips(), ..Aim::default() }, 0.0);
    }
    match search.best {
        Some(spot) => labeller.put(annotation, spot),
        None => labeller.dropped.push(Vec::from_iter(pointers.iter().map(|(_, to, _)| to.label.as_str())).join(" ")),
    }
}

/// The circle holds the number of the views' sheet. Where they are on several, each name has its own.
fn key(labeller: &Labeller, pointers: &[(&ElementId, &Referral, DVec3)], size: Mm) -> Block {
    let pen = labeller.look.pen;
    let shared = Some(&pointers[0].1.sheet).filter(|first| pointers.iter().all(|(_, to, _)| to.sheet == **first));
    let number = shared.and_then(Option::as_ref).map(|(_, number)| labeller.row(number, size, Decoration::None));
    let mut block = number.map(|number| number.centred_on(Point::ZERO)).unwrap_or_default();

    let radius = (block.area.size().to_vec2().length() / 2.0 + GAP).max(HUB);
    block.primitives.push(circle(pen, Point::ZERO, radius));
    block.area = Rect::from_center_size(Point::ZERO, (2.0 * radius, 2.0 * radius));

    for (_, to, sight) in pointers {
        let way: Vec2 = labeller.view.way_on_paper(*sight).normalize();
        let foot = way * (radius * radius - POINTER * POINTER / 2.0).sqrt();
        let wing = way.turn_90() * POINTER * std::f64::consts::FRAC_1_SQRT_2;
        let tip = way * (radius + POINTER);
        block.primitives.push(solid(pen, [foot + wing, tip, foot - wing, way * radius].map(Vec2::to_point)));

        let sheet = to.sheet.as_ref().filter(|_| shared.is_none());
        let words = sheet.map_or(to.label.clone(), |(_, number)| format!("{} ({number})", to.label));
        let name = labeller.row(&words, size, Decoration::None);
        let half = (way.x.abs() * name.area.width() + way.y.abs() * name.area.height()) / 2.0;
        let name = name.centred_on((tip + way * (GAP + half)).to_point());
        block.area = block.area.union(name.area);
        block.primitives.extend(name.primitives);
    }
    block
}
