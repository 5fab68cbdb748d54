//! Sets a curved wall out: its centre, and the angles from its ends to the middles of its openings.

use std::f64::consts::TAU;

use bimpub_bimml::Primitive2;
use bimpub_page::{Mention, RemarkKind};
use kurbo::{Point, Shape, Vec2};

use super::bends::figure;
use super::elements::{ElementKind, ShownElement};
use super::outline::Arc;
use super::{Measuring, PLAIN_FIGURE};
use crate::draw::annotation::Proposal;
use crate::draw::dimension::LIFT;
use crate::draw::dimension::chain::{Stop, readable};
use crate::draw::ink::{line, paper_needed, stroked};
use crate::draw::sides::{LEFT, RIGHT, UP, facing, point_at};
use crate::facts::mention;
use crate::facts::openings::OpeningOf;
use crate::view::space::Metres;

// On paper.
/// A tighter curve has no room for angles.
const LEAST_RADIUS: f64 = 20.0;
/// Half of the cross at a centre.
const CROSS: f64 = 2.5;
/// How far inside the wall the line of the angles is tried.
const INSETS: [f64; 4] = [14.0, 18.0, 10.0, 23.0];
/// Arcs whose centres and radii differ by less lie on one circle.
const SAME_CIRCLE: Metres = Metres(0.005);
/// How far inside the outer face the middle of an opening may lie.
const THICKEST_WALL: Metres = Metres(0.7);
/// A wall with no gap of more degrees than its openings make is a ring.
const LEAST_GAP: f64 = 20.0;
const MOST_CURVES: usize = 6;

/// A direction from the centre, in radians, and what lies there.
type Spoke = (f64, Mention);

/// `outer` are the outer faces that have their radii.
pub(super) fn set_out_arcs(work: &mut Measuring, outer: &[(Arc, &ShownElement)]) {
    let mut centres = Vec::<Point>::new();
    for (arc, wall) in outer.iter().filter(|(arc, _)| arc.radius > LEAST_RADIUS).take(MOST_CURVES) {
        let is_new = centres.iter().all(|other| other.distance(arc.centre) > work.paper(SAME_CIRCLE));
        if is_new && work.body.contains(arc.centre) {
            centres.push(arc.centre);
            mark_centre(work, arc.centre, wall);
        }

        let spokes = spokes(work, arc, wall);
        let drawings = INSETS.into_iter().filter_map(|inset| angles(work, arc, &spokes, inset));
        let best = drawings.min_by_key(|(cost, _)| (cost * 10.0).round() as i64);
        for (drawing, ends) in best.into_iter().flat_map(|(_, drawings)| drawings).zip(spokes.windows(2)) {
            let mut about = vec![ends[0].1.clone(), ends[1].1.clone()];
            about.dedup();
            work.annotations.add(Proposal::new("angle", RemarkKind::Dimension).called("arc").about(about), drawing);
        }
    }
}

/// A cross, and its distances from the nearest axes.
fn mark_centre(work: &mut Measuring, centre: Point, wall: &ShownElement) {
    let cross = [RIGHT, UP].map(|way| line(work.style.thin, [centre - way * CROSS, centre + way * CROSS]));
    work.annotations.add(Proposal::new("centre", RemarkKind::Sign).about([mention(wall.placed)]), cross.into());

    for side in [UP, LEFT] {
        let Point { x, y } = facing(side) * centre;
        let position = |axis: &Stop| (facing(side) * axis.at).x;
        let axes = work.axes_towards(side).into_iter();
        let Some(axis) = axes.min_by(|a, b| (position(a) - x).abs().total_cmp(&(position(b) - x).abs())) else {
            continue;
        };

        let stops = vec![wall.stop(centre), Stop { at: point_at(side, position(&axis), y), ..axis }];
        work.add_clearest_chain(vec![(0.0, work.chain("centre", side, y, stops, 0.0))], PLAIN_FIGURE);
    }
}

/// Anticlockwise: the start of a wall, the middles of its openings and its end. A ring has only the openings.
fn spokes(work: &Measuring, circle: &Arc, wall: &ShownElement) -> Vec<Spoke> {
    let view = work.view;
    let same = work.paper(SAME_CIRCLE);
    let is_on_circle = |arc: &&Arc| arc.centre.distance(circle.centre) + (arc.radius - circle.radius).abs() < same;
    let walls = work.pieces.iter().filter(|piece| piece.kind == ElementKind::Wall);
    let arcs = Vec::from_iter(walls.flat_map(|piece| &piece.outline.arcs).filter(is_on_circle));

    let middle = |filler: &ShownElement| {
        let opening = view.building.ask(OpeningOf(filler.placed.element.id.clone()))?;
        let at = opening.frame * opening.gap.center();
        let spoke = view.on_paper(glam::DVec3::new(at.x, at.y, 0.0)) - circle.centre;
        let is_in_wall = (-same..work.paper(THICKEST_WALL)).contains(&(circle.radius - spoke.length()));
        is_in_wall.then(|| (spoke.atan2(), mention(filler.placed)))
    };
    let mut spokes = Vec::from_iter(
        work.pieces.iter().filter(|one| one.kind.is_opening() && !one.cut.is_empty()).filter_map(middle),
    );

    // The wall starts after the widest gap that holds no opening.
    let after = |from: f64, to: f64| (to - from + 1e-6).rem_euclid(TAU);
    let gaps = arcs.iter().filter_map(|arc| {
        let end = arc.direction(1.0).atan2();
        let starts = arcs.iter().map(|next| next.direction(0.0).atan2());
        let start = starts.min_by(|a, b| after(end, *a).total_cmp(&after(end, *b)))?;
        let width = after(end, start);
        (width > LEAST_GAP.to_radians() && spokes.iter().all(|(at, _)| after(end, *at) > width))
            .then_some((width, start, end))
    });
    let gap = gaps.max_by(|a, b| a.0.total_cmp(&b.0));
    spokes.extend(gap.into_iter().flat_map(|(_, start, end)| [start, end]).map(|at| (at, mention(wall.placed))));

    let first = gap.map_or(0.0, |(_, start, _)| start);
    for (at, _) in &mut spokes {
        *at = first + after(first, *at);
    }
    spokes.sort_by(|a, b| a.0.total_cmp(&b.0));
    spokes
}

/// The drawing of each angle between two spokes, and what they would cover. Absent unless all have room.
fn angles(work: &Measuring, arc: &Arc, spokes: &[Spoke], inset: f64) -> Option<(f64, Vec<Vec<Primitive2>>)> {
    let style = work.style;
    let radius = Some(arc.radius - inset).filter(|radius| *radius > LEAST_RADIUS / 2.0)?;
    let point = |angle: f64, radius: f64| arc.centre + Vec2::from_angle(angle) * radius;
    let station = |angle: f64| {
        let half = Vec2::from_angle(angle + TAU / 8.0) * style.tick / 2.0;
        let extension = [radius - style.overshoot, arc.radius].map(|radius| point(angle, radius));
        [line(style.thin, extension), line(style.medium, [-half, half].map(|half| point(angle, radius) + half))]
    };

    let mut cost = 0.0;
    let mut drawings = Vec::new();
    for (index, ends) in spokes.windows(2).enumerate() {
        let [from, to] = [ends[0].0, ends[1].0];
        let middle = from.midpoint(to);
        let words = format!("{}°", work.drafting.captions.number(((to - from).to_degrees() * 10.0).round() / 10.0));
        let text = figure(work, &words, point(middle, radius), readable(Vec2::from_angle(middle).turn_90()));
        let area = paper_needed(work.drafting, std::slice::from_ref(&text));
        let fits = area.size().max_side() + LIFT < (to - from) * radius && work.body.contains(area.center());
        cost += work.clutter(area).filter(|_| fits)?;

        let curve = kurbo::Arc::new(arc.centre, (radius, radius), from, to - from, 0.0).to_path(0.01);
        let stations = [from, to].into_iter().skip(usize::from(index > 0)).flat_map(station);
        drawings.push([text, stroked(curve, style.thin)].into_iter().chain(stations).collect());
    }
    Some((cost, drawings))
}
