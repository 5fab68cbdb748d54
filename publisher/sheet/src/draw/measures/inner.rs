//! Chains through the rooms of a plan and the floors of a section: clear sizes, and thicknesses between them.

use std::collections::BTreeSet;

use bimpub_bimml::Mm;
use kurbo::{Affine, Line, Point, Rect, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement};
use super::probe::{Probe, Surface, THICKEST};
use crate::draw::sides::{LEFT, RIGHT, facing, point_at, runs_along};
use crate::facts::floors::FINISH;
use crate::view::space::Metres;

/// How many lines are tried in each direction, at most.
const TRIALS: f64 = 120.0;
/// The least distance between parallel chains, and how much of the plan earns one more. On paper.
const APART: f64 = 12.0;
const PAPER_PER_CHAIN: f64 = 90.0;
const MOST_CHAINS: usize = 6;
/// What a room's tag takes, on paper.
pub(super) const TAG: (f64, f64) = (24.0, 12.0);
const SMALL_TAG: (f64, f64) = (14.0, 12.0);
/// A room of less paper has none to spare beside its tag.
const SMALLEST_SHARED_ROOM: f64 = 520.0;
// In metres.
const SMALLEST_ROOM: Metres = Metres(0.7);
/// What is thinner is a casing or a screen.
pub(super) const THINNEST_WALL: Metres = Metres(0.06);
/// How far a wall may reach beside the door or the window in it.
const REVEAL: Metres = Metres(0.35);

/// A span that costs this much is not measured. A clear size that no other chain gives is worth 1.
const BARRED: f64 = 1.5;
/// What cannot be measured even for want of another way.
const IMPOSSIBLE: f64 = 10.0;
// What it costs a span to pass something.
const PAST_SMALL_ROOMS_TAG: f64 = 0.9;
const PAST_TAG: f64 = 0.5;
const THROUGH_OPENING: f64 = 0.3;
const THROUGH_SWING: f64 = 0.8;
const OVER_FURNITURE: f64 = 0.2;
const ALONG_CUT: f64 = 0.8;
const ALONG_AXIS: f64 = 0.6;
const ALONG_CHAIN: f64 = 2.0 * BARRED;
const ACROSS_CUT: f64 = 0.4;
// What other faults of a span cost.
const OUTDOORS: f64 = 0.7;
const ENDING_AT_SCREEN: f64 = 0.7;
const TOO_SHORT: f64 = 1.0;
/// What a line loses for each span that is barred.
const INTERRUPTION: f64 = 0.2;
/// A line that is worth less, in hundredths, gets no chain.
const LEAST_WORTH: i64 = 40;
/// Between the lines that are tried, on paper.
const TRIAL_PITCH: f64 = 1.5;
/// Where a line lies in its step. It is not a half, so that no line runs along the middle of a regular plan.
const TRIAL_OFFSET: f64 = 0.47;

/// The clear space between two solids.
pub(super) struct Span<'a> {
    /// The two surfaces of the solid before it, and of the one after it.
    pub solids: [[Surface<'a>; 2]; 2],
    pub cost: f64,
    /// Whether it is too narrow for a room, and only worth a figure between two that have theirs.
    is_link: bool,
    /// Where it starts and ends, in centimetres of the model from the building's side.
    pub key: [i64; 2],
}

pub(super) struct Trial<'a> {
    /// Its place among the lines.
    step: u32,
    pub height: f64,
    pub spans: Vec<Span<'a>>,
}

impl Trial<'_> {
    fn worth(&self, known: &BTreeSet<[i64; 2]>) -> i64 {
        let worth = |span: &Span| match (span.cost < BARRED, known.contains(&span.key)) {
            (true, false) => 1.0 - span.cost / 2.0,
            (true, true) => -span.cost / 4.0,
            (false, _) => -INTERRUPTION,
        };
        (self.spans.iter().map(worth).sum::<f64>() * 100.0).round() as i64
    }
}

/// Where the tags will stand in the rooms that have no other place for them.
pub(super) fn tags_of_small_rooms(work: &Measuring) -> Vec<Rect> {
    let rooms = work.pieces.iter().filter(|piece| piece.kind == ElementKind::Room);
    let small = rooms.filter(|room| room.bounds.area() < 2.0 * SMALLEST_SHARED_ROOM);
    small.map(|room| Rect::from_center_size(room.bounds.center(), SMALL_TAG).intersect(room.bounds)).collect()
}

/// Tells whether any chain runs through the rooms with its figures towards `side`.
pub(super) fn chains_through_rooms(work: &mut Measuring, side: Vec2) -> bool {
    let depth = work.edge(side) + work.edge(-side);
    let most = (2 + (depth / PAPER_PER_CHAIN) as usize).min(MOST_CHAINS);
    inner_chains(work, side, &[ElementKind::Wall, ElementKind::Covering], most)
}

pub(super) fn chain_through_floors(work: &mut Measuring) {
    inner_chains(work, LEFT, &[ElementKind::Slab, ElementKind::Roof, ElementKind::Covering], 1);
}

/// The lines across `side` that a chain between the `solid` kinds may run on.
pub(super) fn trials<'a>(work: &Measuring<'a, '_>, side: Vec2, solid: &[ElementKind]) -> Vec<Trial<'a>> {
    let turn = facing(side);
    let field = turn.transform_rect_bbox(work.body);
    let obstacles = areas_to_miss(work, turn, solid);
    let probe = Probe::new(work, side, solid);
    let count = (field.height() / TRIAL_PITCH).min(TRIALS) as u32;
    let height = |step| field.y0 + field.height() * (f64::from(step) + TRIAL_OFFSET) / f64::from(count);
    let trial =
        |step| Trial { step, height: height(step), spans: spans_at(work, turn, height(step), &probe, &obstacles) };
    let mut trials: Vec<_> = (0..count).map(trial).collect();
    trials.retain(|trial| !work.is_at_break(side, trial.height));
    trials
}

/// Up to `most` chains between the `solid` kinds, with their figures towards `side`.
fn inner_chains(work: &mut Measuring, side: Vec2, solid: &[ElementKind], most: usize) -> bool {
    let turn = facing(side);
    let mut trials = trials(work, side, solid);
    // A size that a chain along a facade gives is not repeated.
    let given = work.drawn.along(-side.turn_90()).filter(|_| work.view.is_level()).flat_map(|mut stops| {
        stops.sort_by(f64::total_cmp);
        Vec::from_iter(stops.array_windows().map(|&ends| key_of(work, turn, ends)))
    });
    let mut known = BTreeSet::from_iter(given);
    let given = known.len();
    for _ in 0..most {
        // Of equally good lines the one with the roundest number wins, since a small change seldom unseats it.
        let merit = |trial: &Trial| (trial.worth(&known), (trial.step + 1).trailing_zeros());
        let best = trials.iter().map(merit).zip(0..).max().filter(|((worth, _), _)| *worth >= LEAST_WORTH);
        let Some((_, best)) = best else { break };
        let mut chosen = trials.remove(best);
        // Without the face of a battered wall, two links would be figured as one.
        for span in &mut chosen.spans {
            let ends = [span.solids[0][1], span.solids[1][0]];
            if !ends.iter().all(|face| is_true(work, turn.inverse(), chosen.height, face)) {
                span.cost = IMPOSSIBLE;
                span.is_link = false;
            }
        }
        for at in 1..chosen.spans.len().saturating_sub(1) {
            if chosen.spans[at].is_link && [at - 1, at + 1].iter().all(|&beside| chosen.spans[beside].cost < BARRED) {
                chosen.spans[at].cost = 0.0;
            }
        }
        let runs = chosen.spans.split(|span| span.cost >= BARRED);
        for run in runs.flat_map(|run| run.chunk_by(|before, _| !before.solids[1][0].is_lengthwise)) {
            if run.iter().any(|span| !known.contains(&span.key)) {
                let surfaces = run.iter().flat_map(|span| measured(work, span));
                let surfaces = surfaces.filter(|face| is_true(work, turn.inverse(), chosen.height, face));
                let stops = surfaces.map(|face| face.piece.stop(point_at(side, face.at, chosen.height))).collect();
                work.chain_at("inner", side, chosen.height, stops, 0.0);
                known.extend(run.iter().map(|span| span.key));
            }
        }
        trials.retain(|trial| (trial.height - chosen.height).abs() >= APART);
    }
    known.len() > given
}

/// The two ends of a span, and the far surfaces of its solids where they give a thickness.
fn measured<'a>(work: &Measuring<'a, '_>, span: &Span<'a>) -> Vec<Surface<'a>> {
    let [[before, start], [end, after]] = span.solids;
    let beyond = [(before, start), (after, end)].into_iter();
    let beyond = beyond
        .filter(|(far, near)| far.is_square && !far.is_lengthwise && (far.at - near.at).abs() < work.paper(THICKEST));
    beyond.map(|(far, _)| far).chain([start, end]).collect()
}

/// Whether a surface is a face of its element, and not the cut through a slope. `back` leads to the sheet.
pub(super) fn is_true(work: &Measuring, back: Affine, height: f64, face: &Surface) -> bool {
    let at = back * Point::new(face.at, height);
    face.piece.has_face(work.view, back * Point::new(face.at + 1.0, height) - at, at)
}

/// The areas that a dimension line should miss, each with what it costs to pass.
fn areas_to_miss(work: &Measuring, turn: Affine, solid: &[ElementKind]) -> Vec<(Rect, f64)> {
    let is_plan = solid.contains(&ElementKind::Wall);
    let mut obstacles = Vec::new();
    for piece in work.pieces {
        let bounds = turn.transform_rect_bbox(piece.bounds);
        match (piece.kind, piece.cut_box(turn)) {
            (ElementKind::Room, _) => {
                let tag = Rect::from_center_size(piece.bounds.center(), TAG).intersect(piece.bounds);
                let cost = match piece.bounds.area() / SMALLEST_SHARED_ROOM {
                    ..1.0 if is_plan => BARRED,
                    ..3.0 if is_plan => PAST_SMALL_ROOMS_TAG,
                    _ => PAST_TAG,
                };
                obstacles.push((turn.transform_rect_bbox(tag), cost));
            }

            (ElementKind::Terrain, _) => {}
            (ElementKind::Stair, _) => obstacles.push((bounds, IMPOSSIBLE)),
            (ElementKind::Door | ElementKind::Window, Some(cut)) => {
                let reveal = if is_plan && cut.width() > cut.height() { work.paper(REVEAL) } else { 0.0 };
                obstacles.push((cut.inflate(-cut.width() / 2.0, reveal), IMPOSSIBLE));
                obstacles.push((cut, THROUGH_OPENING));
                if piece.kind == ElementKind::Door && is_plan {
                    let leaf = cut.size().max_side().min(work.paper(Metres(1.0)));
                    let swing = if cut.width() > cut.height() { (0.0, leaf) } else { (leaf, 0.0) };
                    obstacles.push((cut.inflate(swing.0, swing.1), THROUGH_SWING));
                }
            }
            (ElementKind::Furniture | ElementKind::Door | ElementKind::Window, _) => {
                obstacles.push((bounds, OVER_FURNITURE))
            }
            _ => obstacles.extend(piece.cut.iter().filter_map(|&side| {
                let Line { p0, p1 } = turn * side;
                let side = Rect::from_points(p0, p1);
                let is_solid = solid.contains(&piece.kind);
                let along = if side.width() > work.paper(THICKEST) { BARRED } else { ALONG_CUT };
                if side.width() > side.height() {
                    Some((side, along))
                } else {
                    // What is cut like a wall would be taken for the end of the size.
                    let is_wall_like =
                        is_plan && piece.kind == ElementKind::Other && side.height() > work.paper(THICKEST);
                    (!is_solid).then_some((side, if is_wall_like { IMPOSSIBLE } else { ACROSS_CUT }))
                }
            })),
        }
    }

    // A line through an empty opening would take its jambs for walls.
    let openings = work.openings.iter().map(|&line| turn * line).filter(|line| runs_along(*line, RIGHT));
    let across = |line: Line| Rect::from_center_size(line.midpoint(), (0.0, 2.0 * work.paper(REVEAL)));
    obstacles.extend(openings.map(|line| (across(line), IMPOSSIBLE)));

    let axes = work.axes.iter().map(|&axis| turn * axis).filter(|axis| runs_along(*axis, RIGHT));
    obstacles.extend(axes.map(|axis| (Rect::from_points(axis.p0, axis.p1), ALONG_AXIS)));

    let chains = work.drawn.lines().map(|line| turn * line).filter(|line| runs_along(*line, RIGHT));
    obstacles.extend(chains.map(|line| (Rect::from_points(line.p0, line.p1), ALONG_CHAIN)));

    let figures = work.style.figure_size + 1.8;
    let ticks = work.style.overshoot + 0.5;
    obstacles.iter().map(|&(area, cost)| (Rect { y0: area.y0 - figures, y1: area.y1 + ticks, ..area }, cost)).collect()
}

/// The clear spaces on the line at `height`.
fn spans_at<'a>(
    work: &Measuring<'a, '_>,
    turn: Affine,
    height: f64,
    probe: &Probe<'a>,
    obstacles: &[(Rect, f64)],
) -> Vec<Span<'a>> {
    let is_met = |area: &Rect| (area.y0..=area.y1).contains(&height);
    let met: Vec<_> = obstacles.iter().filter(|(area, _)| is_met(area)).collect();
    let field = turn.transform_rect_bbox(work.body).inflate(0.5, 0.5);
    let mut crossed = probe.solids_at(height);
    crossed.retain(|[from, to]| from.at > field.x0 && to.at < field.x1);

    let back = turn.inverse();
    let rooms: Vec<_> = work.pieces.iter().filter(|piece| piece.kind == ElementKind::Room).collect();
    let rooms_met = rooms.iter().filter(|room| is_met(&turn.transform_rect_bbox(room.bounds))).collect::<Vec<_>>();
    let span = |pair: &[[Surface<'a>; 2]]| {
        let start = pair[0][1];
        let end = pair[1][0];
        let line = back * Line::new((start.at, height), (end.at, height));
        let within = met.iter().filter(|(area, _)| area.x1 > start.at + 0.05 && area.x0 < end.at - 0.05);
        let is_flat = |face: &Surface| face.is_square && (work.view.is_level() || is_true(work, back, height, face));
        let is_own = |face: &Surface| is_flat(face) && !face.piece.is_on_half_level;
        let is_room = is_own(&start) && is_own(&end) && end.at - start.at > work.paper(SMALLEST_ROOM);
        let is_link = is_own(&start) && is_own(&end) && !is_room;
        let is_outdoors = !rooms.is_empty() && !rooms_met.iter().any(|room| room.covers(line.midpoint()));
        let cost = match is_room && work.annotations.obstacles.crossings(line).is_some() && !passes_a_floor(work, line)
        {
            true => {
                let ends = pair.iter().map(|solid| cost_of_ending_at(work, solid)).sum::<f64>();
                within.map(|(_, cost)| cost).sum::<f64>()
                    + ends
                    + cost_of_figure(work, back, [start.at, end.at], height)
                    + OUTDOORS * f64::from(is_outdoors)
            }
            false => IMPOSSIBLE,
        };
        let key = key_of(work, turn, [start.at, end.at]);
        Span { solids: [pair[0], pair[1]], cost, is_link, key }
    };
    crossed.windows(2).map(span).collect()
}

fn key_of(work: &Measuring, turn: Affine, ends: [f64; 2]) -> [i64; 2] {
    let start = turn.transform_rect_bbox(work.body).x0;
    ends.map(|at| ((at - start) / work.paper(Metres(0.01)) + 0.03).round() as i64)
}

/// In a short span the figure cannot step aside.
fn cost_of_figure(work: &Measuring, back: Affine, [from, to]: [f64; 2], height: f64) -> f64 {
    let size = work.style.figure_size;
    let home = Rect::from_center_size((from.midpoint(to), height + size), (3.0 * size, size));
    match (to - from) / size {
        ..3.0 => TOO_SHORT,
        ..10.0 => work.annotations.obstacles.clutter(back.transform_rect_bbox(home)).unwrap_or(BARRED),
        _ => 0.0,
    }
}

/// On a plan, what is too thick is a wall that the line runs along.
fn cost_of_ending_at(work: &Measuring, [from, to]: &[Surface; 2]) -> f64 {
    match Metres::of(Mm(to.at - from.at), work.view.scale) {
        _ if !work.view.is_level() => 0.0,
        metres if metres > THICKEST => IMPOSSIBLE,
        metres if metres < THINNEST_WALL => ENDING_AT_SCREEN,
        _ => 0.0,
    }
}

/// Whether an upright line goes through a storey's floor that the model has no slab for.
fn passes_a_floor(work: &Measuring, line: Line) -> bool {
    let [from, to] = [line.p0, line.p1].map(|end| work.view.in_model(end).z);
    let between = from.min(to) + SMALLEST_ROOM.0..from.max(to) - SMALLEST_ROOM.0;
    let is_slab_at = |piece: &ShownElement, floor: f64| {
        piece.kind == ElementKind::Slab && !piece.cut.is_empty() && (piece.placed.bounds().max.z - floor).abs() < FINISH
    };
    work.main_floors()
        .any(|floor| between.contains(&floor) && !work.pieces.iter().any(|piece| is_slab_at(piece, floor)))
}
