//! Moves apart what would be drawn in one place. Lengths are in millimetres.

use std::collections::BTreeMap;

use bimpub_geom::{Grid, union};
use kurbo::{Line, ParamCurveNearest, Rect, Vec2};

use super::shapes::Shape;
use crate::disciplines::services::lens::Lens;
use crate::disciplines::services::network::part::Part;
use crate::disciplines::services::rules::{Medium, Role, Rules};

/// How systems are drawn side by side.
struct Spacing {
    /// Lines that are nearer to each other run together.
    merged: f64,
    /// A system steps aside if more than this share of its lines runs together with those of others.
    stacked: f64,
    /// The places that it tries, in steps along the axes of the sheet.
    steps: &'static [(f64, f64)],
}

const STEP: f64 = 0.9;
const ON_PLANS: Spacing =
    Spacing { merged: 0.55, stacked: 0.2, steps: &[(0.0, 0.0), (1.0, -1.0), (-1.0, 1.0), (2.0, -2.0), (-2.0, 2.0)] };
/// Lines run three ways there, and no place is true anyway.
const IN_DIAGRAMS: Spacing = Spacing {
    merged: 0.85,
    stacked: 0.02,
    steps: &[
        (0.0, 0.0),
        (1.0, 0.0),
        (-1.0, 0.0),
        (0.0, -1.0),
        (0.0, 1.0),
        (1.0, -1.0),
        (-1.0, 1.0),
        (2.0, -1.0),
        (-2.0, 1.0),
    ],
};
/// A symbol on a wall steps out from it no more often than this, and leaves this gap.
const MOST_STEPS: usize = 3;
const GAP: f64 = 0.2;
const CELL: f64 = 4.0;

fn field(shapes: &[Shape]) -> Rect {
    union(shapes.iter().filter_map(Shape::bounds)).unwrap_or_default()
}

/// Draws side by side the systems of single lines that lie one over another. Each moves whole, and so stays joined.
pub fn spread_systems(shapes: &mut [Shape], is_diagram: bool) {
    let mut systems = BTreeMap::<usize, Vec<usize>>::new();
    for (at, shape) in shapes.iter().enumerate().filter(|(_, shape)| shape.part.role.conducts()) {
        shape.part.system().into_iter().for_each(|system| systems.entry(system).or_default().push(at));
    }
    if systems.len() < 2 {
        return;
    }

    let spacing = if is_diagram { IN_DIAGRAMS } else { ON_PLANS };
    let mut drawn = Grid::<Line>::new(field(shapes), CELL);
    for members in systems.into_values() {
        let own = || members.iter().map(|&at| &shapes[at]).filter(|shape| shape.part.role == Role::Run);
        let singles = own().filter(|shape| shape.is_single).flat_map(|shape| &shape.strokes);
        let lines = Vec::from_iter(singles.flat_map(|(_, strokes)| strokes).map(|stroke| stroke.line));
        let total: f64 = lines.iter().map(|line| line.length()).sum();

        let stacked = |by: Vec2| {
            lines
                .iter()
                .filter(|line| runs_along(&drawn, **line + by, spacing.merged))
                .map(|line| line.length())
                .sum::<f64>()
        };
        let may_move = own().all(|shape| shape.is_single);
        let places = || spacing.steps.iter().map(|&step| Vec2::from(step) * STEP).filter(|_| may_move);
        let clear = places().find(|&by| stacked(by) <= spacing.stacked * total);
        let clearest = || places().filter(|_| is_diagram).min_by_key(|&by| stacked(by).round() as i64);
        let by = clear.or_else(clearest).unwrap_or(Vec2::ZERO);

        for line in lines.iter().map(|line| *line + by) {
            drawn.along(line).for_each(|(cell, _)| drawn[cell].push(line));
        }
        members.iter().filter(|_| by != Vec2::ZERO).for_each(|&at| shapes[at].shift(by));
    }
}

/// Whether the middle of a line lies on a parallel one.
fn runs_along(drawn: &Grid<Line>, line: Line, merged: f64) -> bool {
    let middle = line.midpoint();
    let way = (line.p1 - line.p0).normalize();
    let mut near =
        drawn.under(Rect::from_center_size(middle, (2.0 * merged, 2.0 * merged))).flat_map(|cell| &drawn[cell]);
    near.any(|other| {
        let is_parallel = way.cross((other.p1 - other.p0).normalize()).abs() < 0.05;
        is_parallel && other.nearest(middle, 0.0).distance_sq < merged * merged
    })
}

/// Steps out from its wall each symbol that would cover another, as those of sockets at two heights do.
pub fn spread_symbols(shapes: &mut [Shape], rules: &Rules, lens: &Lens) {
    let mut drawn = Grid::<Rect>::new(field(shapes), CELL);
    let is_lamp = |part: &Part| {
        part.medium == Some(Medium::Cable) && part.role == Role::Terminal && !rules.kinds[part.kind].is_on_wall
    };
    let lamps = shapes.iter().filter(|shape| is_lamp(shape.part)).filter_map(Shape::bounds);
    for bounds in lamps.filter(|bounds| bounds.size().max_side() < CELL) {
        drawn.under(bounds).for_each(|cell| drawn[cell].push(bounds));
    }

    for shape in shapes {
        let part = shape.part;
        let is_wired = rules.kinds[part.kind].is_on_wall && part.inlets.is_empty();
        let Some(body) = part.body.as_ref().filter(|_| is_wired) else { continue };
        let Some(bounds) = shape.bounds() else { continue };

        let outwards = lens.vector(body.along.perp().extend(0.0)).normalize();
        let depth = (bounds.width() * outwards.x).abs() + (bounds.height() * outwards.y).abs();
        let is_free = |by: &Vec2| {
            let core = (bounds + *by).inset(-2.0 * GAP);
            !drawn.under(core).flat_map(|cell| &drawn[cell]).any(|other| other.overlaps(core))
        };
        let by =
            (0..=MOST_STEPS).map(|step| outwards * (depth + GAP) * step as f64).find(is_free).unwrap_or(Vec2::ZERO);

        shape.shift(by);
        drawn.under(bounds + by).for_each(|cell| drawn[cell].push(bounds + by));
    }
}
