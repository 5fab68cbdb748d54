//! Finds places for the marks of members, parts and bars.

use bimpub_bimml::{Brush, Colour, Diagnostic, Diagnostics, Figure, Outline, Primitive2, Text2, list_some};
use kurbo::{Affine, Line, Point, Rect, Vec2};

use crate::disciplines::structure::look::Look;
use crate::draw::annotation::{Annotation, Annotations};
use crate::draw::dimension::chain::readable;
use crate::draw::ink::plain_text;
use crate::draw::labels::block::Block;
use crate::draw::labels::spot::{Aim, Search, Spot};
use crate::draw::obstacles::Obstacles;
use crate::draw::placed_view::PlacedView;
use crate::lettering::saying;

/// What it costs to write a mark one size smaller, and to lead it out where it could lie along its member.
const SHRINKING: f64 = 4.0;
const LED_OUT: f64 = 1.6;
/// What it costs to stand beside an outline that has room for the mark.
const OUTSIDE: f64 = 1.0;
/// A mark that may be left out takes no dearer place.
const DEAREST: f64 = 11.0;
/// From a member to a mark that lies along it, and from a shelf to the line under it.
const GAP: f64 = 0.9;
/// On paper: the marks of a narrower member stand outside it.
const NARROW: f64 = 48.0;
/// Where along its member a mark is tried.
const SHARES: [f64; 9] = [0.5, 0.42, 0.58, 0.33, 0.67, 0.25, 0.75, 0.15, 0.85];

/// What a mark belongs to, on paper.
#[derive(Clone)]
pub enum Anchor {
    /// The middle line of something long, and half its width.
    Along(Line, f64),
    /// The same of an outline among others. A mark lies in it, or on the sides where it would name no other: over it and
    /// under it, as the mark reads.
    Among(Line, f64, [bool; 2]),
    /// Points inside something wide, the best first.
    Inside(Vec<Point>),
    /// Points to lead from, the best first. The leader ends on a circle of this radius, or else with a dot.
    At(Vec<Point>, f64),
}

impl Anchor {
    /// The point that stands for it.
    pub fn middle(&self) -> Point {
        match self {
            Self::Along(line, _) | Self::Among(line, ..) => line.midpoint(),
            Self::Inside(points) | Self::At(points, _) => points.first().copied().unwrap_or_default(),
        }
    }
}

/// The best place for a mark. One that `is_needed` takes any that touches no text, however far.
pub fn find_spot(
    view: &PlacedView,
    annotations: &Annotations,
    words: &str,
    anchor: &Anchor,
    is_needed: bool,
) -> Option<Spot> {
    let obstacles = &annotations.obstacles;
    let block = |(step, &size): (usize, &f64), along: Vec2| {
        let text = Text2 { along, ..plain_text(view.drafting, words, size, Point::ZERO) };
        Block {
            area: obstacles.text_box(&text),
            primitives: vec![Primitive2::Text(text)],
            cost: SHRINKING * step as f64,
        }
    };
    let sizes = || view.drafting.settings::<Look>().mark_sizes.iter().enumerate();
    let level = Vec::from_iter(sizes().map(|size| block(size, Vec2::new(1.0, 0.0))));

    let mut search = Search::new(obstacles, if is_needed { f64::INFINITY } else { DEAREST });
    let (tips, radius, cost) = match anchor {
        Anchor::Along(line, half_width) | Anchor::Among(line, half_width, _) => {
            let along = readable(line.p1 - line.p0);
            let free_sides = if let Anchor::Among(.., sides) = anchor { Some(*sides) } else { None };
            let [is_free_over, is_free_under] = free_sides.unwrap_or([true; 2]);
            for size in sizes().filter(|size| level[size.0].area.width() < line.length() + 2.0) {
                let turned = block(size, along);
                let offset = along.turn_90() * (half_width + GAP + level[size.0].area.height() / 2.0);
                for share in SHARES {
                    let point = line.p0.lerp(line.p1, share);
                    let straying = 2.0 * (share - 0.5).abs();
                    // The box of a slanting text takes in its own member, which is no fault.
                    let own_line = if along.x.abs().min(along.y.abs()) > 0.08 { -3.0 } else { 0.0 };
                    let fits = free_sides.is_some() && level[size.0].area.height() + GAP < 2.0 * half_width;
                    search.offer(&turned, point, straying, || fits.then_some(0.0));
                    let beside = straying + own_line + if fits { OUTSIDE } else { 0.0 };
                    search.offer(&turned, point + offset, beside, || is_free_over.then_some(0.0));
                    search.offer(&turned, point - offset, beside + 0.7, || is_free_under.then_some(0.0));
                }
            }
            (SHARES.iter().map(|&share| line.p0.lerp(line.p1, share)).collect(), 0.0, LED_OUT)
        }
        Anchor::Inside(points) => {
            for (order, &point) in points.iter().enumerate() {
                level.iter().for_each(|block| search.offer(block, point, 0.1 * order as f64, || Some(0.0)));
            }
            (points.iter().copied().take(3).collect(), 0.0, LED_OUT)
        }
        Anchor::At(points, radius) => (points.clone(), *radius, 0.0),
    };

    let aim = Aim { tips, radius, ..Aim::default() };
    if is_needed {
        search.led_out(&level, &aim, cost)
    } else {
        search.led(&level, &aim, cost)
    }

    // As a last resort the search lets a leader cross text, which would make two marks doubtful.
    let is_clear = |[tip, elbow, _]: [Point; 3]| obstacles.crossings(Line::new(tip, elbow)).is_some();
    search.best.filter(|spot| spot.leader.as_ref().is_none_or(|leader| is_clear(leader.points)))
}

/// Takes the paper of a spot, moved as the user says, and returns what draws it.
pub fn settle(view: &PlacedView, annotations: &mut Annotations, spot: Spot, shift: Vec2) -> Vec<Primitive2> {
    let pen = view.drafting.measures.thin;
    if annotations.is_trial() && shift != Vec2::ZERO {
        // On trial a moved mark keeps its own place, so that no other takes it.
        annotations.obstacles.reserve(spot.block.area);
        let mut spare_paper = Obstacles::new(spot.block.area, view.drafting.fonts);
        return spot.moved(shift).settle(&mut spare_paper, pen);
    }
    spot.moved(shift).settle(&mut annotations.obstacles, pen)
}

/// Places and draws a mark that is needed, and tells whether there was room. A second line goes under the shelf.
pub fn put(
    view: &PlacedView,
    annotations: &mut Annotations,
    mut annotation: Annotation,
    words: &str,
    anchor: &Anchor,
) -> bool {
    let words = annotation.words.take().unwrap_or_else(|| words.to_owned());
    let shift = std::mem::take(&mut annotation.shift);

    let on_two_lines = words.split_once('\n').and_then(|(upper, lower)| {
        let wider = if lower.chars().count() > upper.chars().count() { lower } else { upper };
        let mut spot = find_spot(view, annotations, wider, anchor, false).filter(|spot| spot.leader.is_some())?;
        let Some(Primitive2::Text(text)) = spot.block.primitives.pop() else { return None };

        let down = Vec2::new(0.0, -spot.block.area.height() - GAP);
        annotations.obstacles.clutter(spot.block.area + down).filter(|&clutter| clutter < 1.5)?;
        let line = |words| Primitive2::Text(saying(&text, words));
        spot.block.primitives = vec![line(upper), line(lower).transformed(Affine::translate(down))];
        Some(spot)
    });

    let spot = on_two_lines.or_else(|| find_spot(view, annotations, &words.replace('\n', ", "), anchor, true));
    let Some(spot) = spot else { return false };
    let primitives = settle(view, annotations, spot, shift);
    annotations.draw(annotation, primitives);
    true
}

/// Makes it dear to write inside a member that is so narrow on paper that its marks are better led out.
pub fn keep_marks_outside(annotations: &mut Annotations, area: Rect) {
    if area.size().min_side() < NARROW {
        let shade =
            Figure { pen: None, brush: Some(Brush::solid(Colour::BLACK)), outline: Outline::Rect(area), class: None };
        annotations.obstacles.add(&[Primitive2::Figure(shade)]);
    }
}

/// Warns of the marks that have found no place.
pub fn report_left_out(view: &PlacedView, marks: &[String], diagnostics: &mut Diagnostics) {
    if !marks.is_empty() {
        let names = list_some(marks.iter().map(|mark| format!("`{mark}`")));
        let cause = format!("the view `{}` has no room for some marks, which are left out: {names}", view.title());
        diagnostics.push(Diagnostic::warning(&view.viewport.place, cause).hint("draw it at a larger scale"));
    }
}
