//! Draws axes and their bubbles.

use std::collections::BTreeMap;

use bimpub_bimml::Pen;
use bimpub_geom::clip_line;
use bimpub_page::{Mention, RemarkKind};
use kurbo::{Line, Point, Rect, Vec2};

use super::Measuring;
use super::surround::{JOG, has_bubbles, rows};
use crate::draw::annotation::Proposal;
use crate::draw::dimension::chain::{Stop, readable};
use crate::draw::ink::{centred, circle, line, paper_needed};
use crate::draw::sides::{DOWN, LEFT, facing, point_at, runs_along, side_name};
use crate::facts::axes::{AxesOf, Axis, NEAR};
use crate::view::draft::ViewKind;
use crate::view::space::Metres;

/// How far an axis runs past the building on the side that has no bubble.
const OVERRUN: f64 = 2.0;
/// Between two bubbles.
const GAP: f64 = 0.6;

/// An axis on paper. Its bubble lies beyond the last point.
#[derive(Clone)]
pub struct Trace<'a> {
    axis: &'a Axis,
    points: Vec<Point>,
}

impl Trace<'_> {
    fn end(&self) -> Point {
        self.points[self.points.len() - 1]
    }

    fn last_side(&self) -> Line {
        Line::new(self.points[self.points.len() - 2], self.end())
    }

    fn reversed(&self) -> Self {
        Self { axis: self.axis, points: self.points.iter().rev().copied().collect() }
    }
}

/// Where an axis must pass to be drawn.
fn axis_field(work: &Measuring) -> Rect {
    let near = work.paper(NEAR).min(work.style.first_chain / 2.0);
    work.body.inflate(near, near)
}

fn wanted_axes<'a>(work: &Measuring<'a, '_>) -> &'a [Axis] {
    if has_bubbles(work.view.draft, DOWN) {
        &work.view.building.ask(AxesOf(work.view.draft.building)).lines
    } else {
        &[]
    }
}

/// Draws the axes that are square with the sheet. Returns the stops of those with bubbles below and on the left,
/// and the axes that are still to be drawn.
pub(super) fn plan_axes<'a>(work: &mut Measuring<'a, '_>) -> ([Vec<Stop>; 2], Vec<Trace<'a>>) {
    let mut others: Vec<_> = wanted_axes(work).iter().filter_map(|axis| trace_of(work, axis)).collect();
    let stops = [DOWN, LEFT].map(|side| {
        let is_square = |trace: &mut Trace| trace.points.len() == 2 && runs_along(trace.last_side(), side);
        let square = others.extract_if(.., is_square).map(|trace| (trace.axis, trace.last_side().midpoint()));
        let square = square.collect();
        square_axes(work, side, square, -work.edge(-side) - OVERRUN)
    });
    (stops, others)
}

/// Axes run through a section, and stop under an elevation.
pub(super) fn upright_axes(work: &mut Measuring) -> Vec<Stop> {
    let view = work.view;
    let field = axis_field(work);
    let seen = wanted_axes(work).iter().filter_map(|axis| Some((axis, view.on_paper(axis.seen_in(&view.plane)?))));
    let seen = seen.filter(|(_, at)| (field.x0..=field.x1).contains(&at.x)).collect();
    let start = if matches!(view.draft.kind, ViewKind::Elevation | ViewKind::Interior) {
        work.body.y0
    } else {
        work.body.y1 + OVERRUN
    };
    square_axes(work, DOWN, seen, -start)
}

fn trace_of<'a>(work: &Measuring<'a, '_>, axis: &'a Axis) -> Option<Trace<'a>> {
    let mut on_paper: Vec<_> = axis.points.iter().map(|point| work.view.on_paper(point.extend(0.0))).collect();

    // A ring that leaves the field starts outside it, so that its own ends do not break what shows.
    let outside = on_paper.iter().position(|&point| !axis_field(work).contains(point));
    if let Some(start) = outside.filter(|_| on_paper[0].distance(on_paper[on_paper.len() - 1]) < 1e-3) {
        on_paper.pop();
        on_paper.rotate_left(start);
        on_paper.extend(on_paper.first().copied());
    }

    let sides = on_paper
        .windows(2)
        .map(|pair| clip_line(Line::new(pair[0], pair[1]), axis_field(work)).filter(|side| side.length() > 1e-6));
    let inside: Vec<_> = sides.skip_while(Option::is_none).map_while(|side| side).collect();
    let points = std::iter::once(inside.first()?.p0).chain(inside.iter().map(|side| side.p1)).collect();
    Some(Trace { axis, points })
}

fn square_axes<'a>(work: &mut Measuring<'a, '_>, side: Vec2, axes: Vec<(&'a Axis, Point)>, start: f64) -> Vec<Stop> {
    let edge = work.edge(side);
    let trace = |(axis, at): (&'a Axis, Point)| Trace {
        axis,
        points: [start, edge + 0.1].map(|out| point_at(side, (facing(side) * at).x, out)).to_vec(),
    };

    let ring = edge + work.style.past_rows(rows(work.view.draft, side));
    add_family(work, side, axes.into_iter().map(trace).collect(), ring)
}

/// Parallel axes share a line of bubbles and a chain, at whichever end has the clearest paper.
pub(super) fn oblique_axes<'a>(work: &mut Measuring<'a, '_>, traces: Vec<Trace<'a>>) {
    let mut families = BTreeMap::<(i64, usize), Vec<Trace>>::new();
    for (index, trace) in traces.into_iter().enumerate() {
        let run = trace.last_side().p1 - trace.last_side().p0;
        let turn = (readable(run).atan2().to_degrees() * 5.0).round() as i64;
        let key = (turn, if trace.points.len() == 2 { 0 } else { index + 1 });
        families.entry(key).or_default().push(if run.dot(readable(run)) > 0.0 { trace.reversed() } else { trace });
    }

    for family in families.into_values() {
        let chains = usize::from(family.len() > 1 && rows(work.view.draft, DOWN) > 0);
        let ends = [family.clone(), family.iter().map(Trace::reversed).collect()];
        let places = (0..8).flat_map(|step| ends.iter().map(move |end| (step, end)));
        let places = places.map(|(step, traces)| {
            let side = (traces[0].end() - traces[0].last_side().p0).normalize();
            let edge = traces.iter().map(|trace| trace.end().to_vec2().dot(side)).fold(f64::MIN, f64::max);
            let ring = edge + work.style.past_rows(chains) + f64::from(step) * work.style.chain_step;
            let cost = |trace: &Trace| {
                let bubble = bubble_area(work, side, (facing(side) * trace.end()).x, ring);
                work.clutter(bubble).unwrap_or(100.0)
            };
            (traces.iter().map(cost).sum::<f64>() + 0.1 * f64::from(step), traces, side, ring)
        });
        let Some((_, traces, side, ring)) = places.min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
        let stops = add_family(work, side, traces.clone(), ring);
        if chains > 0 {
            work.chain_at("axes", side, ring - JOG - work.style.overshoot, stops, 0.0);
        }
    }
}

fn bubble_area(work: &Measuring, side: Vec2, across: f64, ring: f64) -> Rect {
    let size = work.style.bubble;
    Rect::from_center_size(point_at(side, across, ring + size / 2.0), (size, size))
}

/// Draws parallel axes with their bubbles in one line, which starts `ring` towards `side`.
fn add_family<'a>(work: &mut Measuring<'a, '_>, side: Vec2, mut traces: Vec<Trace<'a>>, ring: f64) -> Vec<Stop> {
    let style = work.style;
    let across = |trace: &Trace| (facing(side) * trace.end()).x;
    traces.sort_by(|a, b| across(a).total_cmp(&across(b)));
    let same = work.paper(Metres(0.001));
    traces.dedup_by(|b, a| across(b) - across(a) < same);
    let wanted: Vec<_> = traces.iter().map(across).collect();
    let mut stops = Vec::new();
    for (trace, place) in traces.iter().zip(spread(&wanted, style.bubble + GAP)) {
        let tag = place.and_then(|place| {
            let bubble = bubble_area(work, side, place, ring);
            let tag = centred(work.drafting, &trace.axis.tag, style.tag_size, bubble.center(), 0.75 * style.bubble);
            let is_clear = work.bubbles.iter().all(|other| other.center().distance(bubble.center()) > style.bubble);
            let has_room = is_clear && work.view.free_area.contains_rect(bubble);
            work.annotations
                .obstacles
                .clutter(paper_needed(work.drafting, std::slice::from_ref(&tag)))
                .filter(|_| has_room)?;
            Some((place, bubble, tag))
        });
        let Some((place, bubble, tag)) = tag else {
            work.left_out.push(format!("the axis `{}`", trace.axis.tag));
            continue;
        };
        let bend = point_at(side, across(trace), ring - JOG);
        let kept = trace.points.len() - usize::from(trace.points.len() == 2);
        let stem = [bend, point_at(side, place, ring - JOG / 4.0), point_at(side, place, ring)];
        let drawing = vec![
            line(style.axis, trace.points[..kept].iter().copied().chain([bend])),
            line(Pen::solid(style.axis.width), stem),
            circle(style.thin, bubble.center(), style.bubble / 2.0),
            tag,
        ];
        let about = trace.axis.about.clone();
        let name = about.as_ref().map_or(trace.axis.tag.as_str(), Mention::lasting).to_owned();
        let proposal = Proposal::new("axis", RemarkKind::Axis).called(side_name(side)).called(&name);
        work.annotations.add(proposal.mentioning(about.clone()), drawing);
        work.bubbles.push(bubble);
        work.axes.push(trace.last_side());
        stops.push(Stop { at: trace.end(), about: Vec::from_iter(about), name });
    }
    work.axis_stops.extend(stops.iter().cloned());
    stops
}

/// Places at least `pitch` apart and near the wanted ones, which ascend. Where a crowd would push bubbles far from
/// their axes, some get none, but never the first or the last.
fn spread(wanted: &[f64], pitch: f64) -> Vec<Option<f64>> {
    const CROWD: usize = 5;
    let mut kept: Vec<usize> = Vec::new();
    for (index, &at) in wanted.iter().enumerate() {
        let behind = kept.len().checked_sub(CROWD).map(|back| at - wanted[kept[back]]);
        if behind.is_none_or(|behind| behind >= (CROWD - 2) as f64 * pitch) || index + 1 == wanted.len() {
            kept.push(index);
        }
    }

    // Each block is a row of touching bubbles: where its first one stands, and how many it has.
    let mut blocks: Vec<(f64, f64)> = Vec::new();
    for &index in &kept {
        let mut start = wanted[index];
        let mut count = 1.0;
        while let Some((before, many)) = blocks.pop_if(|(before, many)| *before + *many * pitch > start) {
            (start, count) = ((before * many + (start - many * pitch) * count) / (many + count), many + count);
        }
        blocks.push((start, count));
    }

    let spread =
        blocks.iter().flat_map(|&(start, count)| (0..count as u32).map(move |at| start + f64::from(at) * pitch));
    let mut places = vec![None; wanted.len()];
    kept.into_iter().zip(spread).for_each(|(index, place)| places[index] = Some(place));
    places
}
