//! The levels of the floors that a plan shows, each in a box.

use bimpub_geom::crossing;
use bimpub_page::RemarkKind;
use kurbo::{Point, Rect};

use super::Measuring;
use super::elements::{ElementKind, ShownElement, top_at};
use super::level::{PADDING, level_text};
use crate::draw::annotation::Proposal;
use crate::draw::ink::{centred, rectangle, text_width};
use crate::draw::sides::{DOWN, LEFT, RIGHT, UP, facing};
use crate::facts::datum::Datum;
use crate::facts::floors::{FINISH, SAME_FLOOR, walked_on};
use crate::facts::mention;
use crate::view::space::Metres;

/// In square metres.
const SMALLEST_SLAB: f64 = 2.0;
/// A room of less paper, in square millimetres, has none to spare beside its tag.
const SMALLEST_ROOM: f64 = 520.0;
/// A door tells the height of the floor this far around it.
const BESIDE_DOOR: Metres = Metres(3.5);

const MOST_OTHER_FLOORS: usize = 4;
const MOST_OTHER_ROOMS: usize = 8;
/// Where in a room or a slab a mark is tried, in shares of its box.
const STEPS: [f64; 7] = [0.2, 0.8, 0.32, 0.68, 0.1, 0.9, 0.5];

/// A slab with the height of its top.
type Deck<'a> = (&'a ShownElement<'a>, f64);

/// The storey's level goes in one of its largest rooms or on its slab, and other levels in their rooms and on their slabs.
pub(super) fn floor_marks(work: &mut Measuring, floor: f64) {
    let floor = walked_on(work.floors, floor);
    let (own, others) = decks_of(work, floor);
    let is_due = mark_own_floor(work, floor, &own, &others) == Some(false);

    let mut marked = mark_other_rooms(work, &others);
    let view = work.view;
    for &(slab, top) in others.iter().take(3 * MOST_OTHER_FLOORS) {
        let is_flat = |at| top_at(slab.placed, view.in_model(at)).is_some_and(|(height, _)| top - height < 0.001);
        let is_new = marked.len() < MOST_OTHER_FLOORS && marked.iter().all(|other| (other - top).abs() > SAME_FLOOR);
        if is_new && floor_mark(work, top, false, &[Some(slab)], is_flat) {
            marked.push(top);
        }
    }

    if is_due && marked.is_empty() && !floor_mark(work, floor, true, &[None], |_| true) {
        work.left_out.push("the level of its floor".to_owned());
    }
}

/// Tells whether the mark found a place. Absent where the plan shows no floor at the storey's level.
fn mark_own_floor<'a>(work: &mut Measuring<'a, '_>, floor: f64, own: &[Deck<'a>], others: &[Deck]) -> Option<bool> {
    let pieces = work.pieces;
    let stands_on_it = |piece: &ShownElement| (piece.placed.bounds().min.z - floor).abs() < SAME_FLOOR;
    let rooms = largest_of(work, ElementKind::Room).into_iter().filter(|room| stands_on_it(room)).take(6);
    let mut fields = Vec::from_iter(rooms.chain(own.iter().take(2).map(|deck| deck.0)).map(Some));

    // A level that nothing stands on is no floor, and its slab's top is given, as in the sections.
    let is_borne_out = work.floors.iter().any(|known| (known.height - floor).abs() < SAME_FLOOR);
    let has_rooms = fields.iter().flatten().any(|field| field.kind == ElementKind::Room);

    // Where the level is that of another slab, it is not this one's finish.
    let is_of_a_slab = work.floors.iter().any(|known| known.has_slab && (known.height - floor).abs() < SAME_FLOOR);
    let slab = own
        .first()
        .filter(|(_, top)| !is_borne_out || (!has_rooms && is_of_a_slab && (top - floor).abs() < SAME_FLOOR));
    let height = slab.map_or(floor, |(_, top)| *top);
    if let Some((slab, _)) = slab.filter(|_| !has_rooms) {
        fields = vec![Some(*slab)];
    }
    let suits = |at| !others.iter().any(|(slab, _)| slab.covers(at));
    if fields.iter().any(|field| field.is_some_and(|piece| !piece.is_paving)) {
        return Some(floor_mark(work, height, true, &fields, suits));
    }

    // With no room and no slab to stand in, the mark keeps among the doors or the walls that start at its level.
    let cut = |kind| Vec::from_iter(pieces.iter().filter(|piece| piece.kind == kind && !piece.cut.is_empty()));
    let doors = Some(cut(ElementKind::Door)).filter(|doors| doors.iter().any(|door| stands_on_it(door)));
    let is_footing = |piece: &ShownElement| {
        piece.kind == ElementKind::Footing && (piece.placed.bounds().max.z - floor).abs() < SAME_FLOOR
    };
    if fields.is_empty()
        && doors.is_none()
        && (pieces.iter().any(is_footing) || !(is_borne_out || work.floors.is_empty()))
    {
        return None;
    }

    let standing = doors.unwrap_or_else(|| cut(ElementKind::Wall));
    let reach = work.paper(BESIDE_DOOR);
    let is_among_them = |at: Point| {
        let distance = |piece: &&&ShownElement| piece.bounds.center().distance(at).round() as i64;
        let is_near =
            |piece: &ShownElement| piece.kind != ElementKind::Door || piece.bounds.center().distance(at) < reach;
        standing.iter().min_by_key(distance).is_none_or(|nearest| stands_on_it(nearest) && is_near(nearest))
    };
    let is_bare = fields.is_empty();
    fields.extend(is_bare.then_some(None));
    let suits = |at| suits(at) && (!is_bare || is_among_them(at));
    let is_marked = floor_mark(work, height, true, &fields, |at| suits(at) && is_walled_in(pieces, at));
    Some(is_marked || floor_mark(work, height, true, &fields, suits))
}

/// Marks the rooms that stand on other slabs than the storey's, where they have paper to spare. Returns their heights.
fn mark_other_rooms<'a>(work: &mut Measuring<'a, '_>, others: &[Deck]) -> Vec<f64> {
    let view = work.view;
    let on_its_slab = |room: &'a ShownElement<'a>| {
        let is_under = |(slab, top): &&Deck| {
            let at = view.in_model(room.bounds.center());
            let is_flat = || top_at(slab.placed, at).is_some_and(|(height, _)| top - height < 0.001);
            (room.placed.bounds().min.z - top).abs() < SAME_FLOOR && is_flat()
        };
        Some((room, others.iter().find(is_under)?.1))
    };
    let rooms = largest_of(work, ElementKind::Room).into_iter().filter(|room| room.bounds.area() > SMALLEST_ROOM);

    let mut marked = Vec::new();
    for (room, top) in Vec::from_iter(rooms.filter_map(on_its_slab).take(MOST_OTHER_ROOMS)) {
        if floor_mark(work, top, false, &[Some(room)], |_| true) && !marked.contains(&top) {
            marked.push(top);
        }
    }
    marked
}

/// Whether a point has a cut wall on each of its four sides.
fn is_walled_in(pieces: &[ShownElement], at: Point) -> bool {
    let walls = || pieces.iter().filter(|piece| piece.kind == ElementKind::Wall).flat_map(|piece| &piece.cut);
    [LEFT, DOWN, RIGHT, UP].map(facing).into_iter().all(|turn| {
        let at = turn * at;
        walls().any(|&side| crossing(turn * side, at.y).is_some_and(|x| x > at.x))
    })
}

fn largest_of<'a>(work: &Measuring<'a, '_>, kind: ElementKind) -> Vec<&'a ShownElement<'a>> {
    let mut pieces: Vec<_> = work.pieces.iter().filter(|piece| piece.kind == kind && !piece.area.is_empty()).collect();
    pieces.sort_by_key(|piece| -piece.bounds.area().round() as i64);
    pieces
}

/// The slabs under the cut that are the storey's floor, and the rest.
fn decks_of<'a>(work: &Measuring<'a, '_>, floor: f64) -> (Vec<Deck<'a>>, Vec<Deck<'a>>) {
    let slabs = largest_of(work, ElementKind::Slab).into_iter().filter(|slab| slab.cut.is_empty());
    let slabs = slabs.filter(|slab| slab.bounds.area() > SMALLEST_SLAB * work.paper(Metres(1.0)).powi(2));
    let decks: Vec<_> = slabs.map(|slab| (slab, slab.placed.bounds().max.z)).collect();
    let main = decks.iter().map(|deck| deck.1).find(|top| (floor - FINISH..floor + SAME_FLOOR).contains(top));
    decks
        .into_iter()
        .partition(|(_, top)| [floor, main.unwrap_or(floor)].iter().any(|own| (own - top).abs() < SAME_FLOOR))
}

/// Puts a mark on the clearest spot that `suits`, off the middles of rooms. No field stands for the whole plan.
pub(super) fn floor_mark<'a>(
    work: &mut Measuring<'a, '_>,
    height: f64,
    is_own: bool,
    fields: &[Option<&'a ShownElement<'a>>],
    suits: impl Fn(Point) -> bool,
) -> bool {
    let words = level_text(work.drafting, height - work.view.building.fact::<Datum>().height);
    let size = work.style.figure_size;
    let frame = (text_width(work.drafting, &words, size) + 2.0 * PADDING, size + 2.0 * PADDING);
    let rooms = work.pieces.iter().filter(|piece| piece.kind == ElementKind::Room);
    let tag = |room: &ShownElement| Rect::from_center_size(room.bounds.center(), (3.4 * frame.0, 4.5 * frame.1));
    let tags: Vec<_> = rooms.map(tag).collect();
    let mut best: Option<(f64, Rect, Option<&ShownElement>)> = None;
    for (rank, &piece) in fields.iter().enumerate() {
        let field = piece.map_or(work.body, |piece| piece.bounds.intersect(work.body));
        for (x, y) in STEPS.into_iter().flat_map(|y| STEPS.map(|x| (x, y))) {
            let centre = field.origin() + (x * field.width(), y * field.height());
            let area = Rect::from_center_size(centre, frame);
            let penalty = 0.1 * rank as f64 + f64::from(tags.iter().any(|tag| tag.contains(centre)));
            let beats = |cost: &f64| *cost < best.map_or(2.5, |(least, ..)| least - 1e-3);
            if !beats(&penalty) || piece.is_some_and(|piece| !piece.covers(centre)) {
                continue;
            }
            let cost = work.clutter(area.inflate(0.6, 0.6)).map(|clutter| clutter + penalty);
            best = cost.filter(|cost| beats(cost) && suits(centre)).map(|cost| (cost, area, piece)).or(best);
        }
    }

    let Some((_, area, piece)) = best else { return false };
    let drawing =
        vec![rectangle(work.style.thin, None, area), centred(work.drafting, &words, size, area.center(), frame.0)];

    // The storey's own level keeps its key in whichever room it stands.
    let about = piece.map(|piece| mention(piece.placed));
    let proposal = Proposal::new("level", RemarkKind::Level).at(area.center()).moving_whole();

    let proposal = if is_own { proposal.called("floor").mentioning(about) } else { proposal.about(about) };

    if let Some(annotation) = work.annotations.propose(proposal) {
        work.annotations.obstacles.reserve(area + annotation.shift);
        work.annotations.draw(annotation, drawing);
    }
    true
}
