//! Level marks that stand inside a view, on the floor or at the eaves whose level they give.

use bimpub_bimml::Primitive2;
use bimpub_geom::{Span, clip_line};
use kurbo::{Line, Point, Rect, Vec2};

use super::Measuring;
use super::level::{ARROW, Level, Need, arrow_mark, words};
use crate::draw::ink::{line, paper_needed};

/// On paper: between the places that are tried along a seat, and how many they are at most.
const PITCH: f64 = 3.0;
const MOST_PLACES: usize = 40;
/// So many of the longest seats are tried.
const MOST_SEATS: usize = 4;
/// From the end of a seat to a tip beside it, on paper.
const BESIDE: [f64; 2] = [4.0, 8.0];
/// What is nearer to a tip, on paper, is the line that it stands on.
const OFF_LINE: f64 = 0.1;
/// What is nearer to the end of a seat, on paper, is its own outline.
const PAST_END: f64 = 0.3;
/// How many lines the figure and the arrow may cover.
const MOST_UNDER_FIGURE: f64 = 0.15;
const MOST_UNDER_ARROW: f64 = 0.7;
/// What a mark loses for standing beside its seat, and for hanging from it.
const OFF_SEAT: f64 = 0.3;
const HANGING: f64 = 0.2;

/// The tip and the drawing of a mark on one of the level's seats, or next to one. Absent if none has clear paper.
pub(super) fn seated_mark(work: &Measuring, level: &Level, lines_to_come: &[Line]) -> Option<(Point, Vec<Primitive2>)> {
    let mut seats = level.seats.clone();
    seats.sort_by_key(|[from, to]| (from - to).round() as i64);

    let words = words(work, level);
    let mut best: Option<(f64, Point, Vec<Primitive2>)> = None;
    for (x, end) in seats.into_iter().take(MOST_SEATS).flat_map(places) {
        let tip = Point::new(x, level.y);

        // Beside its seat, a tip on another line, or past one, would give the level of something else. The
        // ground runs on past its seat.
        let around_tip = Rect::from_center_size(tip, (2.0 * ARROW, 2.0 * ARROW));
        let is_astray = |end: f64| {
            let way_there = Line::new((end + PAST_END.copysign(x - end), level.y), tip);
            let is_clear = |lines: Option<f64>| lines.is_some_and(|lines| lines < MOST_UNDER_FIGURE);
            !is_clear(work.clutter(around_tip)) || !is_clear(work.annotations.obstacles.crossings(way_there))
        };
        if end.is_some_and(is_astray) && level.need != Need::Ground {
            continue;
        }

        for way in [(1.0, 1.0), (-1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)].map(Vec2::from) {
            let penalty = OFF_SEAT * f64::from(end.is_some()) + HANGING * f64::from(way.y < 0.0);
            let beats = |cost: f64| best.as_ref().is_none_or(|(least, ..)| cost < least - 1e-3);
            if !beats(penalty) {
                continue;
            }

            let mut drawing = arrow_mark(work, &words, tip, way);
            let taken = paper_needed(work.drafting, &drawing);
            if lines_to_come.iter().any(|&line| clip_line(line, taken).is_some()) {
                continue;
            }

            let Some(cost) = cover(work, &drawing, tip, way).map(|cover| cover + penalty).filter(|&cost| beats(cost))
            else {
                continue;
            };
            let extension = |end: f64| [end, x + ARROW.copysign(x - end)].map(|x| Point::new(x, level.y));
            drawing.extend(end.map(|end| line(work.style.thin, extension(end))));
            best = Some((cost, tip, drawing));
        }
    }
    best.map(|(_, tip, drawing)| (tip, drawing))
}

/// The X of each place for a tip, with the end of the seat that it stands beside, if it is not on it.
fn places([from, to]: Span) -> impl Iterator<Item = (f64, Option<f64>)> {
    let pitch = PITCH.max((to - from) / MOST_PLACES as f64);
    let along = (1..).map(move |step| from + pitch * f64::from(step)).take_while(move |x| *x < to - ARROW);
    let beside = BESIDE.into_iter().flat_map(move |gap| [(from - gap, Some(from)), (to + gap, Some(to))]);
    along.map(|x| (x, None)).chain(beside)
}

/// How much of the view a mark would cover. Absent if that is too much, or if it would reach into the rows around the view.
fn cover(work: &Measuring, drawing: &[Primitive2], tip: Point, way: Vec2) -> Option<f64> {
    let figure = paper_needed(work.drafting, &drawing[..1]);
    if figure.x0 < work.body.x0 || figure.x1 > work.body.x1 || figure.y0 < work.body.y0 {
        return None;
    }

    // The line that the arrow touches does not count.
    let arrow = Rect::from_points(tip + (-ARROW, OFF_LINE * way.y), (tip.x + ARROW, figure.center().y));
    let under_figure = work.clutter(figure).filter(|lines| *lines < MOST_UNDER_FIGURE)?;
    let under_arrow = work.clutter(arrow).filter(|lines| *lines < MOST_UNDER_ARROW)?;
    Some(under_figure + under_arrow)
}
