//! The openings of a plan that no outer chain gives: the width of each, and its distance from the next wall.

use bimpub_bimml::property_names;
use bimpub_geom::{clip_line, range};
use glam::DVec3;
use kurbo::{Line, PathSeg, Point, Rect, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement};
use super::facade::DEPTH;
use super::gaps::{fillers, gaps_between_walls, gaps_in_walls, top_of};
use super::inner::TAG;
use super::piers::CRACK;
use super::probe::{Probe, THICKEST};
use crate::draw::dimension::LIFT;
use crate::draw::dimension::chain::{Chain, Stop, cost_of_chain};
use crate::draw::dimension::row::IN_A_TAGS_PLACE;
use crate::draw::ink::CLEARANCE;
use crate::draw::sides::{RIGHT, UP, facing, point_at, runs_along};
use crate::facts::openings::{OpeningOf, number};
use crate::facts::{mention, mesh_points};
use crate::view::space::Metres;

/// A narrower door is a hatch.
const NARROWEST: Metres = Metres(0.4);
/// How far a jamb may lie from the edge of its door, along the wall and across it.
const BESIDE: Metres = Metres(0.2);
const BEHIND: Metres = Metres(0.3);
/// An opening is tied to a wall that is no further away.
const LONGEST_TIE: Metres = Metres(4.0);

/// In metres: by how much the body of a window may miss the width that it states.
const FACETS: f64 = 0.002;

// On paper.
/// An opening that takes less has no room for a chain and a mark.
const LEAST_PAPER: f64 = 5.0;
/// From a wall to the nearest line or figure, and from each place that is tried to the next.
const STANDOFF: f64 = 2.0;
const PITCH: f64 = 2.5;

// What a place costs.
const WITHOUT_TIE: f64 = 3.0;
const TO_AXIS: f64 = 1.0;
const GRAZING: f64 = 1.5;
const IN_LINE: f64 = 2.5;
const OVER_TAG: f64 = 1.0;
const PER_PITCH: f64 = 0.2;
const PER_LINE: f64 = 0.25;
/// A chain that costs more would be harder to read than to do without.
const DEAREST: f64 = 5.5;

const SOLIDS: [ElementKind; 3] = [ElementKind::Wall, ElementKind::Column, ElementKind::Glazing];

/// An opening, in the coordinates that face the tops of its figures.
struct Opening<'a> {
    side: Vec2,
    /// Between the jambs, and between the wall's faces.
    hole: Rect,
    walls: [&'a ShownElement<'a>; 2],
    filler: Option<&'a ShownElement<'a>>,
}

/// A place for an opening's chain.
struct Place {
    cost: f64,
    chain: Chain,
}

pub(super) fn opening_chains(work: &mut Measuring) {
    let gaps = [gaps_in_walls(work), fillers(work), gaps_between_walls(work)].concat();
    let mut openings = Vec::from_iter(gaps.into_iter().filter_map(|(side, area)| opening_at(work, side, area)));
    openings.extend(work.pieces.iter().filter_map(|piece| without_jambs(work, piece)));

    let mut lines = Vec::new();
    for opening in openings {
        if is_measured(work, &opening) {
            continue;
        }

        let side = opening.side;
        let hole = opening.hole;
        work.openings
            .push(Line::new(point_at(side, hole.x0, hole.center().y), point_at(side, hole.x1, hole.center().y)));

        // Where the chains of two doors cross, neither figure has a clear owner.
        let crosses = |place: &Place| {
            let own = PathSeg::Line(place.chain.dimension_line());
            lines.iter().any(|&other| !own.intersect_line(other).is_empty())
        };
        let places =
            [1.0, -1.0].into_iter().flat_map(|way| places(work, &opening, way)).filter(|place| !crosses(place));
        if let Some(place) = places.min_by_key(|place| (place.cost * 1e3).round() as i64) {
            work.add(&place.chain);
            lines.push(place.chain.dimension_line());
        }
    }
}

/// The narrowest way between the faces that stand at the two ends of `area`.
fn opening_at<'a>(work: &Measuring<'a, '_>, side: Vec2, area: Rect) -> Option<Opening<'a>> {
    let turn = facing(side);
    let beside = work.paper(BESIDE);
    let field = area.inflate(beside, work.paper(BEHIND));
    let on_sheet = turn.inverse().transform_rect_bbox(field);
    let near = Vec::from_iter(work.pieces.iter().filter(|piece| piece.bounds.overlaps(on_sheet)));

    let solids = near.iter().copied().filter(|piece| SOLIDS.contains(&piece.kind));
    let faces = solids.flat_map(|piece| piece.outline.flat.iter().map(move |&face| (turn * face, piece)));
    let faces = faces
        .filter(|(face, _)| runs_along(*face, UP))
        .map(|(face, piece)| (Rect::from_points(face.p0, face.p1), piece));
    let faces = Vec::from_iter(faces.filter(|(face, _)| face.overlaps(field)));
    let at_end = |x: f64| faces.iter().filter(move |(face, _)| (face.x0 - x).abs() < beside);

    // The short faces are the wall's own jambs. A long one is a wall that runs past.
    let is_own =
        |face: &&Rect| face.height() < work.paper(THICKEST) && face.y0 < area.y1 + beside && face.y1 > area.y0 - beside;
    let own = |x: f64| range(at_end(x).map(|(face, _)| face).filter(is_own).flat_map(|face| [face.y0, face.y1]));
    let depths = [area.x0, area.x1].map(own).into_iter().filter(|[from, to]| from < to);
    let [y0, y1] = depths.reduce(|a, b| [a[0].max(b[0]), a[1].min(b[1])]).filter(|[from, to]| from < to)?;
    let is_across = |(face, _): &&(Rect, &ShownElement)| face.y1.min(y1) - face.y0.max(y0) > work.paper(Metres(0.005));
    let (left, left_wall) = at_end(area.x0).filter(is_across).max_by(|a, b| a.0.x0.total_cmp(&b.0.x0))?;
    let (right, right_wall) = at_end(area.x1).filter(is_across).min_by(|a, b| a.0.x0.total_cmp(&b.0.x0))?;

    let hole = Rect::new(left.x0, y0, right.x0, y1);
    let is_wide = hole.width() > work.paper(NARROWEST).max(LEAST_PAPER);
    let middle = hole.center();
    let blocks = Probe::within(work, side, &SOLIDS, on_sheet).solids_at(middle.y);
    let slack = work.paper(CRACK);
    let is_clear = blocks.iter().all(|[from, to]| to.at < hole.x0 + slack || from.at > hole.x1 - slack);

    let fills = |piece: &&ShownElement| {
        piece.kind.is_opening()
            && piece.cut_box(turn).is_some_and(|cut| cut.overlaps(hole.inflate(-hole.width() / 3.0, beside)))
    };
    let filler = near.iter().copied().find(fills);
    let shows = work.body.contains(turn.inverse() * middle);

    // Where the cut passes through an arch, the gap is not the opening's width.
    let is_jamb = |wall: &ShownElement, x: f64| wall.has_corner(work.view, side.turn_90(), point_at(side, x, middle.y));
    let has_jambs = is_jamb(left_wall, hole.x0) && is_jamb(right_wall, hole.x1);
    // The gap between two mullions is a pane.
    let is_pane = filler.is_none() && [left_wall, right_wall].iter().all(|wall| wall.kind == ElementKind::Glazing);
    (is_wide && is_clear && shows && has_jambs && !is_pane && !left_wall.is_on_half_level).then_some(Opening {
        side,
        hole,
        walls: [left_wall, right_wall],
        filler,
    })
}

/// A door or a window in a dormer or a glazed front has the width that it states, if its body bears that out.
fn without_jambs<'a>(work: &Measuring<'a, '_>, filler: &'a ShownElement<'a>) -> Option<Opening<'a>> {
    if !filler.kind.is_opening() || filler.cut.is_empty() || filler.is_on_half_level {
        return None;
    }

    let own = work.view.building.ask(OpeningOf(filler.placed.element.id.clone()))?;
    let stated = number(filler.placed, &property_names().width)?;
    let on_paper = |x: f64, y: f64| {
        let at = own.frame * Point::new(x, y);
        work.view.on_paper(DVec3::new(at.x, at.y, 0.0))
    };
    let to_own = own.frame.inverse();
    let [from, to] = range(mesh_points(filler.placed).map(|corner| (to_own * Point::new(corner.x, corner.y)).x));
    let [x0, x1] = [-0.5, 0.5].map(|half| from.midpoint(to) + half * stated);
    let corners = [on_paper(x0, own.gap.y0), on_paper(x1, own.gap.y1)];
    let side = top_of(Line::new(corners[0], on_paper(x1, own.gap.y0)));
    let hole = Rect::from_points(facing(side) * corners[0], facing(side) * corners[1]);

    // A door that stands in a wall and has no jambs there is beside its opening, which has its own chain.
    let is_astray = filler.kind == ElementKind::Door && !own.walls.is_empty();
    let is_borne_out = (to - from - stated).abs() < FACETS && !is_astray;
    let has_room = hole.width() > LEAST_PAPER && hole.height() < work.paper(DEPTH) && work.body.contains(corners[0]);
    (is_borne_out && has_room).then_some(Opening { side, hole, walls: [filler; 2], filler: Some(filler) })
}

fn is_measured(work: &Measuring, opening: &Opening) -> bool {
    let field = opening.hole.inflate(0.0, work.paper(DEPTH));
    // A window with no jambs may be one of several that share an opening.
    let has_jambs = opening.filler.is_none_or(|filler| !std::ptr::eq(filler, opening.walls[0]));
    let is_it = |line: Line| {
        let reaches = if has_jambs {
            field.contains(line.midpoint())
        } else {
            clip_line(line, field.inflate(-field.width() / 3.0, 0.0)).is_some()
        };
        (line.p1.y - line.p0.y).abs() < 0.1 * line.length() && reaches
    };
    work.openings.iter().any(|&line| is_it(facing(opening.side) * line))
}

/// The places over the wall if `way` is 1, and under it if it is -1.
fn places(work: &Measuring, opening: &Opening, way: f64) -> Vec<Place> {
    let &Opening { side, hole, walls, filler } = opening;
    let face = if way > 0.0 { hole.y1 } else { hole.y0 };
    let jamb = |x: f64, wall: &ShownElement| {
        let stop = wall.stop(point_at(side, x, face));
        filler
            .filter(|filler| !std::ptr::eq(*filler, wall))
            .map_or(stop.clone(), |filler| Stop::new(stop.at, mention(filler.placed)).and(stop.about))
    };
    let beside = face + way * work.paper(CRACK);
    let tie = tie(work, opening, beside).map(|(x, wall)| (x, wall.stop(point_at(side, x, beside))));
    let tie = tie.filter(|(x, _)| !passes_an_opening(work, opening, *x));
    let (tie, penalty) = match tie {
        Some(tie) => (Some(tie), 0.0),
        None => tie_to_axis(work, opening).map_or((None, WITHOUT_TIE), |tie| (Some(tie), TO_AXIS)),
    };
    let tie = tie.filter(|(x, _)| (hole.x0 - x).max(x - hole.x1) > work.paper(CRACK));

    let back = facing(side).inverse();
    let size = work.style.figure_size;
    let rooms = work.pieces.iter().filter(|piece| piece.kind == ElementKind::Room);
    let tags =
        Vec::from_iter(rooms.map(|room| Rect::from_center_size(room.bounds.center(), TAG).intersect(room.bounds)));

    // A chain stands before the next wall, and not beyond it. This probe's lines run away from `side`.
    let field = back.transform_rect_bbox(hole.inflate(0.0, STANDOFF + 3.0 * PITCH + 2.0 * size));
    let solids = Probe::within(work, -side.turn_90(), &SOLIDS, field).solids_at(hole.center().x);
    let distances = solids.iter().flatten().map(|surface| way * (-surface.at - face));
    let clear = distances.filter(|distance| *distance > work.paper(CRACK)).fold(f64::INFINITY, f64::min);

    let obstacles = &work.annotations.obstacles;
    let place = |step: u8, tie: Option<&(f64, Stop)>, penalty: f64| {
        // Figures stand over their line, so under a wall the line makes room for them.
        let distance = STANDOFF + PITCH * f64::from(step) + if way < 0.0 { size + LIFT / 2.0 } else { 0.0 };
        let height = (distance < clear).then_some(face + way * distance)?;
        let figure = Rect::from_center_size((hole.center().x, height + LIFT + size / 2.0), (2.4 * size, size));
        let figure = back.transform_rect_bbox(figure);

        // Neither the line nor its extension lines may strike a figure that is there already.
        let [from, to] = range([hole.x0, hole.x1].into_iter().chain(tie.map(|(x, _)| *x)));
        let crossed = obstacles.crossings(back * Line::new((from + 0.5, height), (to - 0.5, height)))?;
        let grazes =
            |x: f64| obstacles.strikes_text(back * Line::new((x, face + way * STANDOFF / 2.0), (x, height + way)));
        let strikes = |x: f64| [-CLEARANCE, CLEARANCE].iter().all(|aside| grazes(x + 2.0 * aside));
        if strikes(hole.x0) || strikes(hole.x1) {
            return None;
        }
        let penalty = penalty + GRAZING * [hole.x0, hole.x1].into_iter().filter(|&x| grazes(x)).count() as f64;

        let wall = tie.map(|(x, stop)| Stop { at: back * Point::new(*x, height), ..stop.clone() });
        let stops = [jamb(hole.x0, walls[0]), jamb(hole.x1, walls[1])].into_iter().chain(wall).collect();
        let chain = work.chain("opening", side, height, stops, f64::INFINITY);
        let over_tag = OVER_TAG * f64::from(tags.iter().any(|tag| tag.overlaps(figure)));
        let figures = cost_of_chain(work.drafting, &chain, obstacles)?;
        // In line with a chain through the rooms, its figures would be read as links of that.
        let own = Rect::new(from, height, to, height).inflate(2.0 * STANDOFF, STANDOFF);
        let is_in_line = |line: Line| {
            runs_along(line, RIGHT) && line.length() > work.paper(LONGEST_TIE) / 2.0 && clip_line(line, own).is_some()
        };
        let penalty = penalty + IN_LINE * f64::from(work.drawn.lines().any(|line| is_in_line(facing(side) * line)));
        let cost = penalty + PER_PITCH * f64::from(step) + figures + PER_LINE * crossed + over_tag;

        // The place of a label is better left free, but is no reason to do without a size.
        let band = Rect::new(from, height, to, height).inflate(3.0 * size, LIFT + size);
        let allowance = if obstacles.spared(back.transform_rect_bbox(band)) > 0.0 { IN_A_TAGS_PLACE } else { 0.0 };
        (cost < DEAREST + allowance).then_some(Place { cost, chain })
    };

    // The width alone is given where the tie cannot be read.
    let mut places = Vec::from_iter((0..3).filter_map(|step| place(step, tie.as_ref(), penalty)));
    if places.is_empty() && tie.is_some() {
        places.extend((0..3).filter_map(|step| place(step, None, WITHOUT_TIE)));
    }
    places
}

/// A tie along another door would be read as the width of that.
fn passes_an_opening(work: &Measuring, opening: &Opening, x: f64) -> bool {
    let hole = opening.hole;
    let passed = Rect::new(x, hole.y0, x.clamp(hole.x0, hole.x1), hole.y1).abs().inflate(0.0, work.paper(BESIDE));
    let on_sheet = facing(opening.side).inverse().transform_rect_bbox(passed);
    let near = work.pieces.iter().filter(|piece| piece.kind.is_opening() && piece.bounds.overlaps(on_sheet));
    near.filter_map(|piece| piece.cut_box(facing(opening.side))).any(|cut| passed.contains(cut.center()))
}

/// The nearest axis that runs across the opening's wall.
fn tie_to_axis(work: &Measuring, opening: &Opening) -> Option<(f64, Stop)> {
    let distance = |x: f64| (opening.hole.x0 - x).max(x - opening.hole.x1);
    let axes = work.axes_towards(opening.side).into_iter().map(|axis| ((facing(opening.side) * axis.at).x, axis));
    let near = axes.filter(|(x, _)| (0.0..work.paper(LONGEST_TIE)).contains(&distance(*x)));
    near.filter(|(x, _)| !passes_an_opening(work, opening, *x)).min_by(|a, b| distance(a.0).total_cmp(&distance(b.0)))
}

/// The nearest face that stands out from the opening's wall, on the line at `height`.
fn tie<'a>(work: &Measuring<'a, '_>, opening: &Opening, height: f64) -> Option<(f64, &'a ShownElement<'a>)> {
    let hole = opening.hole;
    let longest = work.paper(LONGEST_TIE);
    let field = facing(opening.side).inverse().transform_rect_bbox(hole.inflate(longest, work.paper(BEHIND)));
    let solids = Probe::within(work, opening.side, &SOLIDS[..2], field).solids_at(height);

    let slack = work.paper(Metres(0.0005));
    let left = solids.iter().map(|[_, to]| (hole.x0 - to.at, to)).rfind(|(distance, _)| *distance > -slack);
    let right = solids.iter().map(|[from, _]| (from.at - hole.x1, from)).find(|(distance, _)| *distance > -slack);
    let near = left.into_iter().chain(right).filter(|(distance, face)| face.is_square && *distance < longest);
    near.min_by_key(|(distance, _)| (distance / slack).round() as i64).map(|(_, face)| (face.at, face.piece))
}
