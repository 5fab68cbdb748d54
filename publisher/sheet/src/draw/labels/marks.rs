//! Puts the marks of doors, windows and lintels beside them on plans.

use std::collections::BTreeMap;

use bimpub_bimml::{Element2, Placed3};
use bimpub_page::RemarkKind;
use kurbo::{Line, Point, Rect, Vec2};

use super::block::Block;
use super::body::Body;
use super::look::{Border, Lettered};
use super::rooms::Rooms;
use super::spot::{Aim, Search, Spot};
use super::{Labeller, rank};
use crate::draw::annotation::{Annotation, Proposal};
use crate::draw::placed_view::PlacedView;
use crate::draw::tables::Schedules;
use crate::draw::tables::fabric::Fabric;
use crate::facts::mention;
use crate::facts::openings::OpeningOf;
use crate::facts::openings::bare::bare_outline;
use crate::facts::register::MarkOf;
use crate::facts::register::lintels::LintelsBetween;
use crate::facts::register::naming::{Naming, is_any};
use crate::facts::wholes::FillerLedBy;
use crate::view::space::Metres;

/// The costs of a millimetre away from the opening, and of one along its wall.
const ASTRAY: f64 = 0.3;
const ASIDE: f64 = 0.2;
pub(super) const LEADER: f64 = 3.0;
/// Of a thin line between the opening and its mark.
const PARTED: f64 = 0.12;
const WRONG_SIDE: f64 = 1.2;
/// The frame tells what a mark is of, so a short leader is better than none.
const BORDERLESS: f64 = 5.0;
/// Of lying on a table or a stair.
const FURNISHED: f64 = 4.0;
/// Of standing in the doorway itself.
const IN_THE_GAP: f64 = 0.9;
/// A mark that is further from its wall than this many millimetres takes a leader.
const FARTHEST: f64 = 5.0;
/// How far from a wall's face a room is looked for.
const REVEAL: Metres = Metres(0.5);
/// The height of a plan's cut over a floor that the viewport does not state, in metres.
const CUT_HEIGHT: f64 = 1.2;
/// What lies within this many metres of a floor is at its level.
const AT_THE_FLOOR: f64 = 0.3;
/// A level that is nearer over a floor than this many metres is no next storey.
const LOWEST_STOREY: f64 = 1.8;

/// A door or a window that a view shows.
#[derive(Clone, Copy)]
pub(super) struct Marked<'a> {
    whole: &'a Placed3<'a>,
    /// The same, or its largest part if it has no body of its own.
    pub placed: &'a Placed3<'a>,
    pub image: &'a Element2,
    pub mark: &'a str,
    pub is_door: bool,
}

impl Marked<'_> {
    /// The box that it takes in a view.
    pub fn body(&self, view: &PlacedView) -> Option<Body> {
        match bare_outline(self.placed, view.building.units().metres()) {
            Some(outline) => Body::of_outline(view, &outline),
            None => Body::of(&[self.placed], &view.plane, view.to_paper, false),
        }
    }
}

/// By id.
pub(super) fn marked_in_view<'a>(view: &'a PlacedView<'a>, images: &'a [Element2]) -> Vec<Marked<'a>> {
    let building = view.building;
    let door_types = &view.drafting.settings::<Naming>().fittings[0].types;
    let marked = |image: &'a Element2| {
        let id = building.ask(FillerLedBy(image.id.clone())).unwrap_or(&image.id);
        let mark = building.ask(MarkOf(id.clone()))?;
        let whole = building.element(id)?;
        let placed = building.element(&image.id)?;
        Some(Marked { whole, placed, image, mark, is_door: is_any(&whole.attributes, door_types) })
    };

    let mut all: Vec<_> = images.iter().filter_map(marked).collect();
    all.sort_by_key(|marked| marked.image.id.as_str());
    all.dedup_by_key(|marked| marked.image.id.as_str());
    all
}

pub(super) fn propose_mark(labeller: &mut Labeller, openings: &[Marked]) -> Option<Annotation> {
    let about = openings.iter().map(|opening| mention(opening.whole));
    labeller.annotations.propose(Proposal::new("mark", RemarkKind::Mark).about(about))
}

/// The mark of a door or a window on a plan, before it has its place.
pub(super) struct PlanMark<'a> {
    opening: Marked<'a>,
    annotation: Annotation,
    forms: Vec<Block>,
    body: Body,
    /// As [`spot_beside`] takes them.
    sides: [f64; 2],
}

impl PlanMark<'_> {
    fn spot(&self, labeller: &Labeller) -> Option<Spot> {
        plan_spot(labeller, &self.opening, &self.forms, &self.body, self.sides)
    }

    /// Draws it at the best place that is left, however far that is.
    pub fn lead_out(self, labeller: &mut Labeller) {
        match self.spot(labeller) {
            Some(spot) => labeller.put(self.annotation, spot),
            None => labeller.dropped.push(self.opening.mark.to_owned()),
        }
    }
}

fn plan_spot(labeller: &Labeller, opening: &Marked, forms: &[Block], body: &Body, sides: [f64; 2]) -> Option<Spot> {
    let mut search = labeller.search_for(&opening.image.id);
    for form in forms.iter().filter(|_| opening.is_door) {
        search.offer(form, body.centre(), IN_THE_GAP, || Some(0.0));
    }
    spot_beside(labeller, search, forms, body, sides)
}

/// The doors and windows that a plan marks. Like ones that stand one above another share a mark.
fn stacks_on_plan<'a>(labeller: &Labeller<'a, '_>) -> Vec<(Body, Vec<Marked<'a>>)> {
    let view = labeller.view;
    let floor_depth = view.draft.floor.map_or(CUT_HEIGHT, |floor| view.plane.origin.z - floor);
    let mut stacks = BTreeMap::new();
    for opening in marked_in_view(view, labeller.images) {
        let Some(body) = opening.body(view) else { continue };
        // The cut may pass over the doors of a half level below, which have their marks on its own plan.
        let [nearest, farthest] = body.depths;
        let is_of_level_below = opening.is_door && nearest > 0.0 && farthest > floor_depth + AT_THE_FLOOR;
        let is_shown = nearest < (floor_depth - AT_THE_FLOOR).max(0.0) && !is_of_level_below;

        // Tracks and open leaves reach far into the room, so the mark keeps to the gap in the wall.
        let gap = view.building.ask(OpeningOf(opening.image.id.clone())).filter(|gap| gap.drum.is_none());
        let body = gap.and_then(|gap| Body::of_box(view, gap.frame, gap.gap)).unwrap_or(body);
        if is_shown && view.picture.contains(body.centre()) {
            let at = (body.centre() - view.picture.origin()) / 100.0;
            let (_, stack) = stacks.entry((rank(at.x), rank(at.y), opening.mark)).or_insert((body, Vec::new()));
            stack.push(opening);
        }
    }
    stacks.into_values().collect()
}

/// Where the marks of doors would stand if nothing more were drawn.
pub(super) fn places_of_door_marks(labeller: &Labeller) -> Vec<Rect> {
    let place = |(body, stack): (Body, Vec<Marked>)| {
        let door = stack.first().filter(|opening| opening.is_door)?;
        let forms = mark_forms(labeller, door.mark, &labeller.look.doors);
        let spot = plan_spot(labeller, door, &forms, &body, [0.0; 2])?;
        spot.leader.is_none().then_some(spot.block.area)
    };
    stacks_on_plan(labeller).into_iter().filter_map(place).collect()
}

/// Returns the marks that need a leader, which would take the places of others if they came first.
pub(super) fn mark_plan<'a>(labeller: &mut Labeller<'a, '_>, rooms: &Rooms) -> Vec<PlanMark<'a>> {
    let mut led_out = Vec::new();
    for (body, stack) in stacks_on_plan(labeller) {
        let Some(mut annotation) = propose_mark(labeller, &stack) else { continue };
        let Marked { mark, is_door, .. } = stack[0];
        let words = annotation.words.take();
        let forms = mark_forms(labeller, words.as_deref().unwrap_or(mark), labeller.look.of_opening(is_door));

        let sides = if is_door { [0.0; 2] } else { side_costs(labeller, &body, rooms) };
        let mark = PlanMark { opening: stack[0], annotation, forms, body, sides };
        match mark.spot(labeller).filter(|spot| spot.leader.is_none()) {
            Some(spot) => labeller.put(mark.annotation, spot),
            None => led_out.push(mark),
        }
    }
    led_out
}

/// Marks the lintels of the plan's storey, if a table explains them.
pub(super) fn mark_lintels(labeller: &mut Labeller) {
    let view = labeller.view;
    if !labeller.drafting.settings::<Schedules>().explain(Fabric::LintelType) {
        return;
    }

    let floor = view.draft.floor.unwrap_or(view.plane.origin.z - CUT_HEIGHT);
    let levels = view.building.levels().iter().map(|level| level.bottom * view.building.units().metres());
    let ceiling = levels.filter(|&level| level > floor + LOWEST_STOREY).fold(f64::MAX, f64::min);

    for group in view.building.ask(LintelsBetween([floor, ceiling])) {
        let Some(body) = Body::of_box(view, group.frame, group.extent) else { continue };
        let walls = group.walls.iter().filter(|wall| labeller.images.iter().any(|image| image.id == **wall));
        let walls = Vec::from_iter(walls.filter_map(|wall| view.building.element(wall)).map(mention));
        if walls.is_empty() || !view.picture.contains(body.centre()) {
            continue;
        }

        let pieces = group.pieces.iter().filter_map(|piece| view.building.element(&piece.id)).map(mention);
        let proposal = Proposal::new("lintel", RemarkKind::Mark).about(pieces).mentioning(walls);
        let Some(mut annotation) = labeller.annotations.propose(proposal) else { continue };
        let words = annotation.words.take();
        let forms = mark_forms(labeller, words.as_deref().unwrap_or(&group.mark), &labeller.look.lintels);

        let search = labeller.search_for(&group.walls[0]);
        match spot_beside(labeller, search, &forms, &body, [0.0; 2]) {
            Some(spot) => labeller.put(annotation, spot),
            None => labeller.dropped.push(group.mark.clone()),
        }
    }
}

/// A mark at each size, with its border and without.
pub(super) fn mark_forms(labeller: &Labeller, mark: &str, lettered: &Lettered) -> Vec<Block> {
    // A bare number would be taken for a dimension.
    let is_number = mark.chars().all(|letter| letter.is_ascii_digit());
    let border = if is_number && lettered.border == Border::None { Border::Circle } else { lettered.border };
    let borders = [(border, 0.0), (Border::None, BORDERLESS)];
    let borders = &borders[..if border == Border::None { 1 } else { 2 }];
    let at_size = |(size, cost): (_, f64)| {
        borders.iter().map(move |&(border, more)| labeller.bordered(mark, size, border).costing(cost + more))
    };
    lettered.steps().flat_map(at_size).collect()
}

/// The ways to write a level form beside a wall that faces this way. A long one turns with the wall.
pub(super) fn along_wall(form: &Block, normal: Vec2) -> Vec<Block> {
    match form.area.width() / form.area.height() {
        _ if normal.x.abs() < 0.9 => vec![form.clone()],
        ..1.2 => vec![form.clone()],
        ..1.8 => vec![form.clone(), form.turned().costing(0.5)],
        _ => vec![form.turned(), form.clone().costing(0.5)],
    }
}

/// `sides` has the costs of the side that the body's normal points to, and of the other.
fn spot_beside(labeller: &Labeller, mut search: Search, forms: &[Block], body: &Body, sides: [f64; 2]) -> Option<Spot> {
    for form in forms.iter().flat_map(|form| along_wall(form, body.normal)) {
        try_side(labeller, &mut search, &form, body, body.normal, sides[0]);
        try_side(labeller, &mut search, &form, body, -body.normal, sides[1]);
    }

    let aside = body.normal.turn_90() * body.reach(body.normal.turn_90()) * 0.6;
    let tips = vec![body.centre(), body.centre() + aside, body.centre() - aside];
    search.led_out(forms, &Aim { tips, ends_at_frame: true, ..Aim::default() }, LEADER);
    search.best
}

/// A window's mark belongs outside.
fn side_costs(labeller: &Labeller, body: &Body, rooms: &Rooms) -> [f64; 2] {
    let past_wall = body.reach(body.normal) + REVEAL.on_paper(labeller.view.scale);
    let is_indoors = |side: Vec2| rooms.at(body.centre() + side * past_wall).is_some();
    [body.normal, -body.normal].map(|side| {
        let is_inward = side.dot(body.centre() - labeller.view.picture.center()) < -0.01;
        match (is_indoors(side), is_indoors(-side)) {
            (true, false) => WRONG_SIDE,
            (false, false) if is_inward => WRONG_SIDE / 2.0,
            _ => 0.0,
        }
    })
}

fn try_side(labeller: &Labeller, search: &mut Search, form: &Block, body: &Body, side: Vec2, cost: f64) {
    // Not round, so that no place just touches a line of a model with round sizes.
    const STEP: f64 = 0.613;
    let obstacles = &labeller.annotations.obstacles;
    let along = body.normal.turn_90();
    let size = form.area.size();
    let face: Point = body.centre() + side * (body.reach(side) + 0.1);
    let half = (size.width * side.x.abs() + size.height * side.y.abs()) / 2.0;

    for gap in (1..=(FARTHEST / STEP) as usize).map(|step| step as f64 * STEP) {
        for slide in [0.0, 0.25, -0.25, 0.5, -0.5, 0.9, -0.9].map(|share| share * body.reach(along)) {
            let centre = face + side * (gap + half) + along * slide;

            // Other text between them would leave it unclear whose mark this is.
            let more = || {
                let parted = obstacles.crossings(Line::new(face, centre)).map_or(LEADER, |lines| PARTED * lines);
                Some(parted + FURNISHED * obstacles.furnished(Rect::from_center_size(centre, size)))
            };
            search.offer(form, centre, cost + ASTRAY * gap + ASIDE * slide.abs(), more);
        }
    }
}
