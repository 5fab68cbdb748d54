//! The shop drawing of an assembly or a part: its breaks, its running dimensions and its holes.

use std::collections::BTreeMap;

use bimpub_bimml::{Align, Element2, Figure, FigureClass, Lod, Outline, Primitive2, Result, Text2};
use bimpub_page::notation::{INCH, Notation};
use bimpub_page::{Dimension, Mention, RemarkKind};
use kurbo::{Affine, BezPath, Circle, PathEl, Point, Shape, Vec2};

use super::edges::{chains_beside, circles, corners, edge_stops};
use super::images::{image, reach, seen};
use super::tagger::{Anchor, put};
use crate::disciplines::structure::aspect::Aspect;
use crate::disciplines::structure::figures::{diameter_text, length_text};
use crate::disciplines::structure::look::Look;
use crate::disciplines::structure::model::piece::Piece;
use crate::disciplines::structure::words::Words;
use crate::disciplines::structure::workpiece::Workpiece;
use crate::draw::annotation::Proposal;
use crate::draw::dimension::chain::Stop;
use crate::draw::dimension::{DimensionEnd, LIFT, Terminator, dimension_frame, draw_dimension};
use crate::draw::ink::{circle, line, plain_text};
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::draw::sides::{DOWN, RIGHT, UP, facing, point_at};
use crate::facts::millimetres;

/// On paper: from the window to the line of running dimensions, from that to their figures, and a break's overrun.
const RUNNING_LINE: f64 = 10.0;
const JOG: f64 = 3.0;
const OVERRUN: f64 = 2.5;
/// In metres: a larger ring is a tube or a round plate, and no hole.
const LARGEST_HOLE: f64 = 0.1;
/// An outline with more corners is a curve.
const MOST_CORNERS: usize = 16;

/// Moves points of the sheet along a workpiece between where they are and where they are drawn.
struct Shortening<'w> {
    view: &'w PlacedView<'w>,
    workpiece: &'w Workpiece<'w>,
    /// The X on paper of the workpiece's centre.
    centre: f64,
}

impl<'w> Shortening<'w> {
    fn new(view: &'w PlacedView<'w>, workpiece: &'w Workpiece<'w>) -> Self {
        Self { view, workpiece, centre: view.on_paper(workpiece.body.centre).x }
    }

    /// A view from the end has nothing to shorten.
    fn is_lengthwise(&self) -> bool {
        matches!(Aspect::of(self.view.draft), Some(Aspect::Assembly | Aspect::Part))
    }

    fn drawn(&self, point: Point) -> Point {
        let factor = self.view.scale.millimetres_per_metre();
        let x = || self.centre + factor * self.workpiece.shortened(self.view.scale, (point.x - self.centre) / factor);
        if self.is_lengthwise() { Point::new(x(), point.y) } else { point }
    }

    fn path(&self, path: &BezPath) -> BezPath {
        let moved = |element: &PathEl| match *element {
            PathEl::MoveTo(to) => PathEl::MoveTo(self.drawn(to)),
            PathEl::LineTo(to) => PathEl::LineTo(self.drawn(to)),
            PathEl::QuadTo(a, to) => PathEl::QuadTo(self.drawn(a), self.drawn(to)),
            PathEl::CurveTo(a, b, to) => PathEl::CurveTo(self.drawn(a), self.drawn(b), self.drawn(to)),
            PathEl::ClosePath => PathEl::ClosePath,
        };
        path.elements().iter().map(moved).collect()
    }
}

/// The figures of each piece on paper at their true lengths. The port has cut off those that lie past the window.
fn whole_figures(view: &PlacedView, workpiece: &Workpiece) -> Result<Vec<(usize, Vec<Figure>)>> {
    let look = view.drafting.settings::<Look>();
    let to_paper = view.to_paper * Affine::scale(view.flat.units.metres());
    let mut all = Vec::new();
    for placed in view.flat.placed(Lod::default())? {
        let Some(at) = workpiece.pieces.iter().position(|piece| piece.id == placed.element.id) else { continue };
        let figures = placed.primitives.iter().filter_map(|primitive| {
            let Primitive2::Figure(mut figure) = primitive.transformed(to_paper * placed.placement) else {
                return None;
            };
            view.drafting.style.apply(&mut figure, &placed.attributes);
            match figure.class? {
                FigureClass::Visible => Some(Figure { pen: Some(look.outline_pen), ..figure }),
                FigureClass::Hidden => Some(figure),
                _ => None,
            }
        });
        let bores = seen_bores(view, workpiece).filter(|(piece, ..)| *piece == at);
        let holes = bores.map(|(_, hole, _)| seen(hole.to_path(0.001), look.outline_pen));
        all.push((at, figures.chain(holes).collect()));
    }
    Ok(all)
}

/// The holes that the model does not cut and that the view looks through: the piece, the hole on paper and its slot.
fn seen_bores(view: &PlacedView, workpiece: &Workpiece) -> impl Iterator<Item = (usize, Circle, Option<f64>)> {
    workpiece.bores.iter().filter_map(|(at, bore)| {
        let [from, to] = bore.ends.map(|end| view.on_paper(end));
        let hole = Circle::new(from, bore.diameter * view.scale.millimetres_per_metre() / 2.0);
        (from.distance(to) < 0.05 * hole.radius).then_some((*at, hole, bore.slot))
    })
}

/// Draws the pieces with their plain lengths shortened, and a break line in each of those.
pub fn draw_workpiece(view: &PlacedView, work: &mut Work, workpiece: &Workpiece) -> Result<()> {
    let shortening = Shortening::new(view, workpiece);
    let shortened =
        |figure: Figure| Figure { outline: Outline::Path(shortening.path(&figure.outline.to_path())), ..figure };
    let images = whole_figures(view, workpiece)?.into_iter();
    work.images = images
        .filter_map(|(at, figures)| image(view, &workpiece.pieces[at].id, figures.into_iter().map(shortened).collect()))
        .collect();

    let main =
        work.images.iter().find(|image| image.id == workpiece.pieces[0].id).and_then(reach).unwrap_or(view.picture);
    for (ordinal, ([from, to], _)) in workpiece.breaks(view.scale).enumerate().filter(|_| shortening.is_lengthwise()) {
        let middle = shortening.centre + from.midpoint(to) * view.scale.millimetres_per_metre();
        let at = shortening.drawn(Point::new(middle, main.center().y));
        let half = main.height() / 2.0 + OVERRUN;
        let zigzag =
            [(0.0, -half), (0.0, -1.2), (1.5, -0.5), (-1.5, 0.5), (0.0, 1.2), (0.0, half)].map(|step| at + step);
        work.annotations.add(
            Proposal::new("break", RemarkKind::Sign).called(ordinal + 1),
            vec![line(view.drafting.measures.thin, zigzag)],
        );
    }
    Ok(())
}

/// Adds the overall length, the running dimensions, the sizes across, and the diameters of holes.
pub fn measure_workpiece(view: &PlacedView, work: &mut Work, workpiece: &Workpiece) -> Result<()> {
    let shortening = Shortening::new(view, workpiece);
    let main = workpiece.pieces[0];
    let whole = |(at, figures): (usize, Vec<Figure>)| {
        let piece = workpiece.pieces[at];
        (
            piece,
            Element2::new(
                piece.id.clone(),
                bimpub_bimml::Role::Placed,
                figures.into_iter().map(Primitive2::Figure).collect(),
            ),
        )
    };
    let images = Vec::from_iter(whole_figures(view, workpiece)?.into_iter().map(whole));

    let largest = LARGEST_HOLE * view.scale.millimetres_per_metre() / 2.0;
    let is_hole = |hole: &Circle, image: &Element2| {
        hole.radius < largest && reach(image).is_some_and(|area| area.size().min_side() > 2.2 * hole.radius)
    };
    let holes = images.iter().flat_map(|(piece, image)| {
        circles(image).into_iter().filter(|hole| is_hole(hole, image)).map(|hole| (hole, &piece.about))
    });

    // One bolt through two parts makes one hole in the view.
    let mut distinct = Vec::<(Circle, &Mention)>::new();
    for (hole, about) in holes {
        let is_known =
            |(known, _): &(Circle, _)| known.center.distance(hole.center) + (known.radius - hole.radius).abs() < 0.02;
        distinct.extend((!distinct.iter().any(is_known)).then_some((hole, about)));
    }
    let holes = distinct;

    // The corners of a lone plate give its bevels and its notches.
    let outline =
        images.iter().filter(|_| workpiece.pieces.len() == 1 && main.is_plate).flat_map(|(_, image)| corners(image));
    let outline = Some(Vec::from_iter(outline)).filter(|corners| corners.len() <= MOST_CORNERS).unwrap_or_default();

    let sides = if shortening.is_lengthwise() { &[RIGHT][..] } else { &[RIGHT, DOWN] };
    for &side in sides {
        let ends_of = |(piece, image): &(&Piece, Element2)| {
            let mut ends = Vec::from_iter(edge_stops(view, image, &piece.about, side).into_iter().take(2));
            if let Some(diameter) = workpiece.diameter.filter(|_| piece.id == main.id) {
                let centre = (facing(side) * view.on_paper(main.body.centre)).x;
                for (stop, half) in ends.iter_mut().zip([-0.5, 0.5]) {
                    let x = centre + half * diameter * view.scale.millimetres_per_metre();
                    stop.at = point_at(side, x, (facing(side) * stop.at).y);
                }
            }
            ends
        };
        let ends = images.iter().flat_map(ends_of);
        let centres = holes.iter().map(|(hole, about)| Stop::new(hole.center, (*about).clone()));
        let of_main = images.iter().filter(|(piece, _)| piece.id == main.id && holes.is_empty());
        let faces = of_main.flat_map(ends_of);
        let mut stops = sizes_across(
            ends.collect(),
            centres.chain(faces).chain(outline.iter().map(|&corner| Stop::new(corner, main.about.clone()))),
            side,
        );
        stops.iter_mut().for_each(|stop| stop.at = shortening.drawn(stop.at));
        chains_beside(view, work, side, stops);
    }

    if shortening.is_lengthwise() {
        let [start, end] = main.body.ends().map(|end| view.on_paper(end).x);
        let starts = images
            .iter()
            .filter(|(piece, _)| piece.id != main.id)
            .filter_map(|(piece, image)| Some((reach(image)?.x0, &piece.about)));
        let stations = starts
            .chain(holes.iter().map(|(hole, about)| (hole.center.x, *about)))
            .chain([(start.max(end), &main.about)]);
        let is_inner = |corner: &&Point| corner.x > start.min(end) + 0.01;
        let stations = stations.chain(outline.iter().filter(is_inner).map(|corner| (corner.x, &main.about)));
        add_running_dimensions(&shortening, work, start.min(end), stations.collect());
        add_overall_length(&shortening, work);
    }
    call_out_holes(&shortening, work, &holes);
    Ok(())
}

/// The two outermost of `ends`, and then the other stops as far as they can be told apart.
fn sizes_across(mut ends: Vec<Stop>, others: impl Iterator<Item = Stop>, side: Vec2) -> Vec<Stop> {
    ends.sort_by(|a, b| a.at.to_vec2().cross(side).total_cmp(&b.at.to_vec2().cross(side)));
    let mut stops = Vec::from_iter(ends.first().into_iter().chain(ends.last()).cloned());
    for stop in others {
        if stops.iter().all(|other| (other.at - stop.at).cross(side).abs() > 0.5) {
            stops.push(stop);
        }
    }
    stops
}

/// From the start of the main piece to each station, over the view. `zero` and the stations are true X's on paper.
fn add_running_dimensions(shortening: &Shortening, work: &mut Work, zero: f64, stations: Vec<(f64, &Mention)>) {
    let view = shortening.view;
    let style = &view.drafting.measures;
    let metres = |x: f64| (x - zero) / view.scale.millimetres_per_metre();
    let mut distinct =
        BTreeMap::from_iter(stations.into_iter().rev().map(|(x, about)| (millimetres(metres(x)), (x, about))));
    if distinct.len() < 2 {
        return;
    }
    distinct.entry(0).or_insert((zero, &shortening.workpiece.pieces[0].about));

    // Figures that would touch step aside, and then the row is centred on its stations.
    let pitch = style.figure_size + 1.4;
    let drawn = Vec::from_iter(distinct.values().map(|(x, _)| shortening.drawn(Point::new(*x, 0.0)).x));
    let mut places = drawn.clone();
    (1..places.len()).for_each(|at| places[at] = places[at].max(places[at - 1] + pitch));
    let mut limit = view.free_area.x1 - pitch;
    for place in places.iter_mut().rev() {
        *place = place.min(limit);
        limit = *place - pitch;
    }

    let y = view.picture.y1 + RUNNING_LINE;
    for (at, (size, (x, about))) in distinct.into_iter().enumerate() {
        let foot = Point::new(drawn[at], y);
        let head = Point::new(places[at], y + JOG);
        let words = length_text(&view.drafting.captions, metres(x));
        let figure = plain_text(view.drafting, &words, style.figure_size, head + (style.figure_size / 2.0, 0.6));

        let mut drawing = vec![
            Primitive2::Text(Text2 { align: Align::Left, along: UP, ..figure }),
            line(style.thin, [Point::new(foot.x, view.picture.y1 + 1.5), foot + (0.0, 1.0), head]),
            if size == 0 {
                circle(style.thin, foot, 0.9)
            } else {
                line(style.medium, [foot - (0.8, 0.8), foot + (0.8, 0.8)])
            },
        ];
        drawing.extend(at.checked_sub(1).map(|before| line(style.thin, [Point::new(drawn[before], y), foot])));
        work.annotations
            .add(Proposal::new("running", RemarkKind::Dimension).called(size).mentioning([about.clone()]), drawing);
    }
}

fn add_overall_length(shortening: &Shortening, work: &mut Work) {
    let Shortening { view, workpiece, .. } = *shortening;
    let style = &view.drafting.measures;
    let ends = workpiece.body.ends().map(|end| Point::new(shortening.drawn(view.on_paper(end)).x, view.picture.y0));
    let origin = Point::new(0.0, view.picture.y0 - style.first_chain);

    let end = |point: Point| DimensionEnd {
        x: point.x,
        overrun: style.overshoot,
        extension: Some([-style.overshoot, style.first_chain - 1.5]),
        terminator: Some(Terminator::Tick(style.medium, style.tick)),
    };
    let metres = workpiece.body.size.x;
    let words = length_text(&view.drafting.captions, metres);
    let figure = plain_text(view.drafting, &words, style.figure_size, Point::new(ends[0].x.midpoint(ends[1].x), LIFT));
    let drawing = draw_dimension(ends.map(end), figure, style.thin, dimension_frame(origin, RIGHT));

    let dimension = Dimension { ends, line: Point::new(ends[1].x, origin.y), along: RIGHT, metres };
    work.annotations
        .add(Proposal::dimension(dimension).called("overall").mentioning([workpiece.pieces[0].about.clone()]), drawing);
}

/// One note for the holes of each diameter.
fn call_out_holes(shortening: &Shortening, work: &mut Work, holes: &[(Circle, &Mention)]) {
    let view = shortening.view;

    // Holes are drilled to half a millimetre, or to a sixteenth of an inch.
    let step = if view.drafting.captions.notation == Notation::Imperial { INCH / 16.0 } else { 0.0005 };
    let mut by_size = BTreeMap::<(i64, Option<i64>), Vec<&(Circle, &Mention)>>::new();
    for hole in holes {
        let diameter = 2.0 * hole.0.radius / view.scale.millimetres_per_metre();
        let bore =
            seen_bores(view, shortening.workpiece).find(|(_, bore, _)| bore.center.distance(hole.0.center) < 0.02);
        let slot = bore.and_then(|(.., slot)| slot).map(millimetres);
        by_size.entry(((diameter / step).round() as i64, slot)).or_default().push(hole);
    }

    for ((steps, slot), alike) in by_size {
        let diameter = diameter_text(&view.drafting.captions, steps as f64 * step);
        let travel = slot.map(|slot| length_text(&view.drafting.captions, slot as f64 / 1000.0)).unwrap_or_default();
        let count = alike.len().to_string();
        let fields = [("Count", count.as_str()), ("Diameter", &diameter), ("Slot", &travel)];
        let words = view.drafting.settings::<Words>().say(if slot.is_some() { "slots" } else { "holes" }, &fields);
        let tips = alike.iter().take(6).map(|(hole, _)| shortening.drawn(hole.center)).collect();
        let proposal = Proposal::new("holes", RemarkKind::Note)
            .called(slot.map_or_else(|| steps.to_string(), |slot| format!("{steps}+{slot}")))
            .mentioning([alike[0].1.clone()]);
        if let Some(annotation) = work.annotations.propose(proposal) {
            put(view, &mut work.annotations, annotation, &words, &Anchor::At(tips, alike[0].0.radius));
        }
    }
}
