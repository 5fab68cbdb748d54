//! The overall dimensions of a machine: each once, with arrows, and to a hundredth of a millimetre.

use bimpub_bimml::{Element2, Primitive2, Text2};
use bimpub_page::{Dimension, Remark, RemarkKind};
use kurbo::{Insets, Point, Vec2};

use super::Aspect;
use super::study::{Study, points};
use crate::Drafting;
use crate::measure::ink::{arrowhead, line};
use crate::shown::{Shown, annotation};

const BELOW: Vec2 = Vec2::new(0.0, -1.0);
const LEFT: Vec2 = Vec2::new(-1.0, 0.0);
/// From the dimension line to the baseline of its figure.
const LIFT: f64 = 1.0;
/// A point this near to the end of a view, in millimetres on paper, is at that end.
const AT_END: f64 = 0.02;

/// The sides of a view that have a dimension.
fn sides(aspect: Aspect) -> &'static [Vec2] {
    match aspect {
        Aspect::Front | Aspect::Other => &[BELOW, LEFT],
        Aspect::Side => &[BELOW],
        _ => &[],
    }
}

impl Drafting<'_> {
    /// The view's margin holds the rest.
    pub(super) fn dimension_room(&self, aspect: Aspect) -> Insets {
        let (style, has) = (&self.machines, |side| f64::from(u8::from(sides(aspect).contains(&side))));
        Insets::new(has(LEFT) * (style.dimension_gap + style.figure_size), has(BELOW) * style.dimension_gap, 0.0, 0.0)
    }

    pub(super) fn overall_dimensions(&self, view: &Shown, aspect: Aspect) -> Vec<Element2> {
        let has_room = view.draft.machine.is_some_and(|machine| machine.room != Insets::ZERO);
        sides(aspect).iter().filter(|_| has_room).filter_map(|&side| self.overall(view, side)).collect()
    }

    fn overall(&self, view: &Shown, side: Vec2) -> Option<Element2> {
        let (style, along) = (&self.machines, Vec2::new(-side.y, -side.x));
        let (ends, edge) = extremes(view, along, side)?;
        let (length, out) = (along.dot(ends[1] - ends[0]), edge + style.dimension_gap);
        let metres = Some(length / view.scale.millimetres_per_metre()).filter(|_| length > 0.05)?;
        let [from, to] = ends.map(|end| end + side * (out - side.dot(end.to_vec2())));
        let words = format!("{}{}", if is_diameter(view, along, metres) { "⌀" } else { "" }, self.millimetres(metres));
        let width = self.width(&words, style.figure_size);
        // Arrows that have no room point from outside, and a figure that has none stands past the far one.
        let inwards = if length > 2.0 * style.arrow + 2.0 { 1.0 } else { -1.0 };
        let tail = if inwards > 0.0 { 0.0 } else { style.arrow + 1.5 };
        let is_beside = width + 2.0 > length;
        let middle = if is_beside { to + along * (tail.max(1.5) + width / 2.0) } else { from.midpoint(to) };
        let past = if is_beside { tail.max(1.5) + width } else { tail };
        let figure = Text2 { along, ..self.lettered(&words, style.figure_size, middle + along.turn_90() * LIFT) };
        let drawing = vec![
            line(style.thin, [from - along * tail, to + along * past]),
            line(style.thin, [ends[0], from + side * style.overshoot]),
            line(style.thin, [ends[1], to + side * style.overshoot]),
            arrowhead(style.thin, from, along * inwards * style.arrow),
            arrowhead(style.thin, to, -along * inwards * style.arrow),
            Primitive2::Text(figure),
        ];
        let dimension = Some(Dimension { ends, line: from, along, metres });
        Some(annotation("dimension", &Remark { dimension, ..Remark::new(RemarkKind::Dimension) }, drawing))
    }

    /// To four figures, but no finer than a hundredth unless the length is under a millimetre.
    fn millimetres(&self, metres: f64) -> String {
        let steps = if metres < 1e-3 { 1e4 } else { 100.0 };
        self.captions.number((metres * 1000.0 * steps).round() / steps)
    }
}

/// The first and the last point of the machine along a direction, each as near to `side` as can be, and how far the
/// machine reaches towards that side.
fn extremes(view: &Shown, along: Vec2, side: Vec2) -> Option<([Point; 2], f64)> {
    let all = || points(view.building.whole()).map(|point| view.on_paper(point).to_vec2());
    let reach = |way: Vec2| all().map(|point| point.dot(way)).reduce(f64::max);
    let end = |way: Vec2| {
        let farthest = reach(way)?;
        let nearest =
            all().filter(|point| point.dot(way) > farthest - AT_END).map(|point| point.dot(side)).reduce(f64::max)?;
        Some((way * farthest + side * nearest).to_point())
    };
    Some(([end(-along)?, end(along)?], reach(side)?))
}

/// Whether one round feature spans the whole machine in this direction.
fn is_diameter(view: &Shown, along: Vec2, metres: f64) -> bool {
    let (study, direction) = (Study::of(view.building.whole()), view.plane.x * along.x + view.plane.y * along.y);
    study.rounds.iter().any(|(_, round)| {
        let is_centred = (round.middle() - study.bounds.centre()).dot(direction).abs() < metres * 2e-3;
        is_centred && round.axis.dot(direction).abs() < 0.01 && (2.0 * round.radius - metres).abs() < metres * 2e-3
    })
}
