//! Where the cross over a void runs. Lengths are metres.

use bimpub_geom::Area;
use kurbo::{Affine, Line, ParamCurve, Point, Rect};

/// A void that fills this share of its box is crossed from corner to corner, and another in its largest rectangle.
const NEARLY_ALL: f64 = 0.75;
/// The search for that rectangle parts a void into no more strips each way.
const MOST_STRIPS: f64 = 60.0;

/// The strokes of the cross over an area. There are none if it is too narrow.
pub fn cross(area: &Area, narrowest: f64) -> Vec<Line> {
    let Some(longest) = area.edges().max_by(|a, b| a.length().total_cmp(&b.length())) else { return Vec::new() };
    let to_model = Affine::translate(longest.p0.to_vec2()) * Affine::rotate((longest.p1 - longest.p0).atan2());
    let to_own = to_model.inverse();
    let square = Area::of_rings(area.rings().map(|ring| ring.map(|edge| to_own * edge.p0).collect()));

    let bounds = square.bounds;
    let crossed = if square.size() > NEARLY_ALL * bounds.area() { bounds } else { largest_rectangle(&square) };
    if crossed.size().min_side() < narrowest {
        return Vec::new();
    }

    let Rect { x0, y0, x1, y1 } = crossed;
    let inside =
        |diagonal: Line| square.spans(diagonal).into_iter().map(move |[from, to]| diagonal.subsegment(from..to));
    let diagonals = [Line::new((x0, y0), (x1, y1)), Line::new((x0, y1), (x1, y0))];
    diagonals.into_iter().flat_map(inside).map(|stroke| to_model * stroke).collect()
}

/// The largest upright rectangle in an area whose sides lie in line with the area's corners.
fn largest_rectangle(area: &Area) -> Rect {
    let stops = |along: fn(Point) -> f64| {
        let [least, most] = area.range(along);
        let mut stops = Vec::from_iter(area.edges().map(|edge| along(edge.p0)));
        stops.sort_by(f64::total_cmp);
        stops.dedup_by(|later, earlier| *later - *earlier < (most - least) / MOST_STRIPS);
        stops
    };
    let columns = stops(|at| at.x);
    let rows = stops(|at| at.y);

    // For each column, where the run of cells that are inside, up to the present row, starts.
    let mut bottoms = vec![f64::INFINITY; columns.len().saturating_sub(1)];
    let mut largest = Rect::ZERO;
    for row in rows.windows(2) {
        let y = row[0].midpoint(row[1]);
        let level = Line::new((area.bounds.x0 - 1.0, y), (area.bounds.x1 + 1.0, y));
        let spans = Vec::from_iter(area.spans(level).into_iter().map(|span| span.map(|share| level.eval(share).x)));
        for (bottom, column) in bottoms.iter_mut().zip(columns.windows(2)) {
            let is_inside = spans.iter().any(|&[from, to]| (from..to).contains(&column[0].midpoint(column[1])));
            *bottom = if is_inside { bottom.min(row[0]) } else { f64::INFINITY };
        }

        for first in 0..bottoms.len() {
            let mut bottom = f64::NEG_INFINITY;
            for last in (first..bottoms.len()).take_while(|&last| bottoms[last].is_finite()) {
                bottom = bottom.max(bottoms[last]);
                let found = Rect::new(columns[first], bottom, columns[last + 1], row[1]);
                largest = if found.area() > largest.area() { found } else { largest };
            }
        }
    }
    largest
}
