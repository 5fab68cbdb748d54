//! Finds a place for each figure of a chain.
//!
//! All is in the chain's own coordinates: X runs along its line, and Y towards the tops of the figures.

use bimpub_bimml::{Primitive2, Text2};
use bimpub_geom::clip_line;
use kurbo::{Affine, Line, Point, Rect, Vec2};

use super::LIFT;
use crate::drafting::Drafting;
use crate::draw::ink::{CLEARANCE, paper_needed, plain_text};
use crate::draw::obstacles::Obstacles;

/// From a figure to an extension line.
const GAP: f64 = 0.6;
/// Figures that are closer would be read as one.
const BETWEEN_FIGURES: f64 = 1.2;
/// From a figure that is led out to the shelf under it.
const SHELF: f64 = 0.5;
/// How many tiers a figure may be led away from the line, and how many of its widths along it.
const TIERS: u8 = 5;
const SHIFTS: u8 = 4;
/// What it costs to put a figure outside a span that it fits in.
const MISFIT: f64 = 1.5;
/// What it costs to put a figure in the next span of an outer chain, which is more than the shortest leader.
const IN_OUTER_SPAN: f64 = 1.7;
/// What it costs to put a figure so near the text of something else that the two would be read as one.
const RUN_ON: f64 = 2.0;
/// What a thin line through a figure costs, which is more than the shortest leader.
const STRUCK: f64 = 1.8;
/// What it adds that such a line touches the digits at all.
const TOUCHED: f64 = 1.5;
/// What it costs to put a figure where a small room needs its tag.
pub const IN_A_TAGS_PLACE: f64 = 2.0;
/// Only so many of the earlier figures can be in the way of the next.
const NEIGHBOURS: usize = 24;

/// A stop of a chain.
pub struct Station {
    /// Its place among the chain's stops.
    pub stop: usize,
    pub x: f64,
    /// From the first stop, in the model.
    pub metres: f64,
    /// The lower and the upper end of the extension line.
    pub extension: [f64; 2],
}

/// A figure where it stands.
pub struct Place {
    pub text: Text2,
    area: Rect,
    /// How much worse it is than the middle of the span on bare paper.
    pub cost: f64,
    /// From the middle of the span to the shelf, and along that.
    pub leader: Option<[Point; 3]>,
}

/// Where a figure may stand.
struct Spot {
    /// How much worse it is than the middle of the span.
    penalty: f64,
    start: Point,
    is_led_out: bool,
}

/// The stations of a chain, in order. Span N lies between the stations N and N + 1.
pub struct Row<'a> {
    pub drafting: &'a Drafting<'a>,
    pub to_paper: Affine,
    pub stations: Vec<Station>,
    /// Of each span, in the notation's steps.
    pub figures: Vec<i64>,
    /// Whether it stands outside its view, where there is room to lead a figure out.
    pub is_outer: bool,
}

impl Row<'_> {
    /// The figure of a span, in metres.
    pub fn length(&self, span: usize) -> f64 {
        self.drafting.captions.notation.metres(self.figures[span])
    }

    /// The place of each span's figure. Those that fit between their ticks choose first.
    pub fn places(&self, obstacles: &Obstacles) -> Vec<Option<Place>> {
        let mut places = Vec::from_iter((1..self.stations.len()).map(|_| None));
        let mut order = Vec::from_iter(0..places.len());
        order.sort_by_cached_key(|&span| self.play(span, self.text(span).1.width()) < 0.0);

        for span in order {
            let near = &places[span.saturating_sub(NEIGHBOURS)..places.len().min(span + NEIGHBOURS)];
            let place = self.place(span, &Vec::from_iter(near.iter().flatten()), obstacles);
            places[span] = place;
        }
        places
    }

    /// The figure of a span, and its box about the middle of its baseline.
    fn text(&self, span: usize) -> (Text2, Rect) {
        let words = self.drafting.captions.length(self.length(span));
        let text = plain_text(self.drafting, &words, self.drafting.measures.figure_size, Point::ZERO);
        let area = paper_needed(self.drafting, &[Primitive2::Text(text.clone())]);
        (text, area)
    }

    /// What a figure of this width leaves free on each side of it in a span.
    fn play(&self, span: usize, width: f64) -> f64 {
        (self.stations[span + 1].x - self.stations[span].x - width) / 2.0
    }

    fn middle(&self, span: usize) -> f64 {
        self.stations[span].x.midpoint(self.stations[span + 1].x)
    }

    fn place(&self, span: usize, placed: &[&Place], obstacles: &Obstacles) -> Option<Place> {
        let (text, area) = self.text(span);
        let spots = self.near_spots(span, area.width()).into_iter().chain(self.far_spots(span, area.width()));

        let mut best: Option<Place> = None;
        for Spot { penalty, start, is_led_out } in spots {
            if best.as_ref().is_some_and(|best| best.cost <= penalty) {
                continue;
            }

            let area = area + start.to_vec2();
            let leader = is_led_out.then(|| self.leader(span, area, start.y - SHELF));
            let place = Place { text: Text2 { start, ..text.clone() }, area, cost: penalty, leader };
            let Some(cost) = self.cost(span, &place, placed, obstacles).map(|cost| cost + penalty) else { continue };
            if best.as_ref().is_none_or(|best| cost < best.cost) {
                best = Some(Place { cost, ..place });
            }
        }
        best
    }

    fn leader(&self, span: usize, area: Rect, shelf: f64) -> [Point; 3] {
        let middle = self.middle(span);
        let [near, far] = if area.center().x > middle { [area.x0, area.x1] } else { [area.x1, area.x0] };
        [Point::new(middle, 0.0), Point::new(near, shelf), Point::new(far, shelf)]
    }

    /// What a figure and its leader would cover. Absent where either would touch another text.
    fn cost(&self, span: usize, place: &Place, placed: &[&Place], obstacles: &Obstacles) -> Option<f64> {
        let area = place.area;
        let slope = |place: &Place| place.leader.map(|[from, to, _]| Line::new(from, to));
        let strikes = |one: &Place, other: &Place| slope(one).and_then(|line| clip_line(line, other.area)).is_some();

        // An extension line parts two figures that stand in their own spans.
        let is_home = area.x0 >= self.stations[span].x && area.x1 <= self.stations[span + 1].x;
        let apart = if is_home && place.text.start.y == LIFT { 0.0 } else { BETWEEN_FIGURES };
        let is_in_the_way = |other: &&Place| {
            other.area.inflate(apart, 0.0).overlaps(area) || strikes(place, other) || strikes(other, place)
        };
        if placed.iter().any(is_in_the_way) {
            return None;
        }

        let crossed = slope(place).map_or(Some(0.0), |line| obstacles.crossings(self.to_paper * line))?;
        let on_paper = self.to_paper.transform_rect_bbox(area);
        let covered = obstacles.clutter(on_paper)?;
        let touched = if covered > 0.0 { obstacles.heaviest_in(on_paper.inset(-CLEARANCE)) } else { 0.0 };
        let with_gaps = self.to_paper.transform_rect_bbox(area.inflate(BETWEEN_FIGURES, 0.0));
        let run_on = if obstacles.has_text_in(with_gaps) { RUN_ON } else { 0.0 };
        Some(
            STRUCK * (covered + self.extensions_through(area))
                + TOUCHED * touched
                + 0.2 * crossed
                + run_on
                + IN_A_TAGS_PLACE * obstacles.spared(on_paper),
        )
    }

    /// In the span, and right beside, over or under it.
    fn near_spots(&self, span: usize, width: f64) -> Vec<Spot> {
        let style = &self.drafting.measures;
        let middle = self.middle(span);
        let play = self.play(span, width);
        let aside = width / 2.0 + GAP;

        let mut spots = Vec::new();
        if play >= 0.0 {
            let slack = (play - GAP).max(0.0);
            let shifts = [0.0, aside + GAP, aside, play / 4.0, play / 2.0, 0.75 * play, slack]
                .into_iter()
                .flat_map(|shift| [shift, -shift]);
            let cost = |shift: f64| 0.3 * shift.abs() / (play + GAP) + if shift.abs() == aside { 0.1 } else { 0.0 };
            let shifts = shifts.filter(|shift| shift.abs() <= slack).skip(1);
            spots.extend(shifts.map(|shift| (cost(shift), middle + shift, LIFT)));
            spots.push((0.8, middle, -LIFT - style.figure_size));
        }

        // In a neighbour's span, a figure would be taken for the neighbour's unless that has ample room for its own.
        let next = Some(span + 1).filter(|next| next + 1 < self.stations.len());
        for (neighbour, station, way) in [(span.checked_sub(1), span, -1.0), (next, span + 1, 1.0)] {
            if neighbour.is_none_or(|neighbour| self.play(neighbour, width) > width) {
                let in_span = if self.is_outer { IN_OUTER_SPAN } else { 0.9 };
                let penalty = if neighbour.is_none() { 0.4 } else { in_span } + if play >= 0.0 { MISFIT } else { 0.0 };
                spots.push((penalty, self.stations[station].x + way * (aside + style.tick / 4.0), LIFT));
            }
        }

        let [over, under] = self.first_tiers();
        spots.extend([(0.85, middle, over), (1.0, middle, under)]);
        spots.into_iter().map(|(penalty, x, y)| Spot { penalty, start: Point::new(x, y), is_led_out: false }).collect()
    }

    /// At the ends of leaders. The next chain may yet be drawn on the side that faces away from the stops.
    fn far_spots(&self, span: usize, width: f64) -> Vec<Spot> {
        let pitch = self.drafting.measures.figure_size + BETWEEN_FIGURES;
        let least = 1.5 + if self.play(span, width) >= 0.0 { MISFIT } else { 0.0 };
        let [low, high] = self.stations[span].extension;

        let mut spots = Vec::new();
        for (first, way) in self.first_tiers().into_iter().zip([1.0, -1.0]) {
            let tier_cost = if (low + high) * way < -GAP { 1.6 } else { 0.5 };
            for (tier, shift) in (0..TIERS).flat_map(|tier| (0..SHIFTS).map(move |shift| (tier, shift))) {
                let penalty = least + tier_cost * f64::from(tier) + 0.4 * f64::from(shift);
                let aside = width / 2.0 + BETWEEN_FIGURES + f64::from(shift) * (width / 2.0 + BETWEEN_FIGURES);
                let above = Point::new(self.middle(span), first + way * pitch * f64::from(tier));
                spots.extend([aside, -aside].map(|x| Spot {
                    penalty,
                    start: above + Vec2::new(x, 0.0),
                    is_led_out: true,
                }));
            }
        }
        spots
    }

    /// The baselines of figures that clear the ticks, over the line and under it.
    fn first_tiers(&self) -> [f64; 2] {
        let style = &self.drafting.measures;
        [style.overshoot + LIFT + CLEARANCE, -style.overshoot - style.figure_size - 2.0 * CLEARANCE]
    }

    fn extensions_through(&self, area: Rect) -> f64 {
        let first = self.stations.partition_point(|station| station.x < area.x0);
        let near = self.stations[first..].iter().take_while(|station| station.x < area.x1);
        near.filter(|station| station.extension[0] < area.y1 && station.extension[1] > area.y0).count() as f64
    }
}
