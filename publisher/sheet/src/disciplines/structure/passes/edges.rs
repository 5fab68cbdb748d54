//! Finds on an image what a drafter measures to: straight edges that are square with the sheet, and round holes.

use bimpub_bimml::{Element2, FigureClass};
use bimpub_geom::{around, chords, flatten, subpaths};
use bimpub_page::Mention;
use kurbo::{BezPath, Circle, Line, PathSeg, Point, Vec2};

use crate::draw::dimension::chain::{Chain, Stop, add_chain};
use crate::draw::finish::lines::figures;
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::draw::sides::{facing, point_at, side_name};
use crate::facts::millimetres;

/// On paper: a shorter edge is a chamfer or a facet, and stops that are closer cannot be told apart.
const SHORTEST_EDGE: f64 = 0.8;
const CLOSEST_STOPS: f64 = 0.5;
/// On paper: an edge that is no further from a face lies on it.
const ON_FACE: f64 = 0.02;
/// A hidden edge that crosses this share of its member is that of a hole, and no recess.
const THROUGH: f64 = 0.8;
/// A chain with more stops cannot be read.
const MOST_STOPS: usize = 40;
/// A ring with fewer corners is a nut or a plate, and no hole.
const FEWEST_CORNERS: usize = 8;

/// The paths of what an image shows, but for what is hidden.
fn paths(image: &Element2) -> impl Iterator<Item = BezPath> {
    [FigureClass::Cut, FigureClass::Visible]
        .into_iter()
        .flat_map(|class| figures(image, class))
        .map(|figure| figure.outline.to_path())
}

/// The stops of a chain on `side`: at the image's two ends, its edges and the sides of its round holes, in that order.
pub fn edge_stops(view: &PlacedView, image: &Element2, about: &Mention, side: Vec2) -> Vec<Stop> {
    stops_with(view, image, about, side, &sides_of_holes(image, side))
}

/// The two points of each round hole that a chain on `side` would measure it by.
pub fn sides_of_holes(image: &Element2, side: Vec2) -> Vec<Point> {
    let sides = |hole: Circle| [1.0, -1.0].map(|way| hole.center + side.turn_90() * way * hole.radius);
    circles(image).into_iter().flat_map(sides).collect()
}

/// The ends of the soffits of ribs, or of the lips of a groove: of the edges on the outermost face, if it has several.
pub fn ends_of_ribs(image: &Element2, side: Vec2) -> Vec<Point> {
    let turn = facing(side);
    let edges =
        Vec::from_iter(figures(image, FigureClass::Cut).flat_map(|cut| chords(turn * cut.outline.to_path(), 0.01)));
    let face = edges.iter().map(|edge| edge.p0.y.max(edge.p1.y)).fold(f64::MIN, f64::max);

    let on_face = edges.iter().filter(|edge| edge.p0.y.min(edge.p1.y) > face - ON_FACE);
    let mut spans = Vec::from_iter(on_face.map(|edge| bimpub_geom::range([edge.p0.x, edge.p1.x])));
    spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
    spans.dedup_by(|next, span| {
        let is_joined = next[0] < span[1] + ON_FACE;
        span[1] = if is_joined { span[1].max(next[1]) } else { span[1] };
        is_joined
    });

    let ends = spans.iter().flatten().filter(|_| spans.len() > 1);
    ends.map(|&x| point_at(side, x, face)).collect()
}

/// The hidden edges that run towards `side` through most of an image, as those of a sleeve do.
pub fn hidden_edges(image: &Element2, side: Vec2) -> Vec<Line> {
    let turn = facing(side);
    let [near, far] = bimpub_geom::range(paths(image).flat_map(|path| chords(turn * path, 0.01)).map(|edge| edge.p0.y));
    let hidden = figures(image, FigureClass::Hidden).flat_map(|figure| chords(figure.outline.to_path(), 0.01));
    let is_through = |edge: &Line| {
        edge.length() > THROUGH * (far - near) && (edge.p1 - edge.p0).cross(side).abs() < 1e-4 * edge.length()
    };
    hidden.filter(is_through).collect()
}

/// The stops at the image's two ends, at its edges and at further points, in that order.
pub fn stops_with(view: &PlacedView, image: &Element2, about: &Mention, side: Vec2, further: &[Point]) -> Vec<Stop> {
    let turn = facing(side);
    let corners =
        Vec::from_iter(paths(image).flat_map(|path| flatten(path, 0.001)).flatten().map(|point| turn * point));
    let end =
        |way: f64| corners.iter().copied().max_by(|a, b| (way * a.x + 1e-6 * a.y).total_cmp(&(way * b.x + 1e-6 * b.y)));

    let lines = paths(image).flat_map(|path| Vec::from_iter(path.segments()));
    let lines = lines.filter_map(|segment| if let PathSeg::Line(line) = segment { Some(turn * line) } else { None });
    let mut square = Vec::from_iter(
        lines.filter(|line| line.length() >= SHORTEST_EDGE && (line.p1.x - line.p0.x).abs() < 1e-4 * line.length()),
    );
    square.sort_by_key(|line| -(line.length() * 100.0) as i64);

    let outer = |line: &Line| if line.p0.y > line.p1.y { line.p0 } else { line.p1 };

    // Both faces of a thin plate are kept, since either may be the end of its assembly.
    let mut kept = Vec::from_iter([end(-1.0), end(1.0)].into_iter().flatten());
    kept.dedup_by(|a, b| (a.x - b.x).abs() < 1e-3);
    for point in square.iter().map(outer).chain(further.iter().map(|&point| turn * point)) {
        let has_room = kept.len() < MOST_STOPS;
        match kept.iter_mut().find(|other| (other.x - point.x).abs() < CLOSEST_STOPS) {
            Some(other) if (other.x - point.x).abs() < 1e-3 => other.y = other.y.max(point.y),
            None if has_room => kept.push(point),
            _ => {}
        }
    }

    // A stop is known by its distance from the member's end, which no edit elsewhere changes.
    let start = kept.first().map_or(0.0, |first| first.x);
    let stop = |point: Point| Stop {
        at: turn.inverse() * point,
        about: vec![about.clone()],
        name: format!("{}@{}", about.lasting(), millimetres((point.x - start) / view.scale.millimetres_per_metre())),
    };
    kept.into_iter().map(stop).collect()
}

/// The ends of the image's straight edges.
pub fn corners(image: &Element2) -> Vec<Point> {
    let segments = paths(image).flat_map(|path| Vec::from_iter(path.segments()));
    let mut corners = Vec::<Point>::new();
    for segment in segments {
        let PathSeg::Line(edge) = segment else { continue };
        for end in [edge.p0, edge.p1].into_iter().filter(|_| edge.length() >= 2.0 * SHORTEST_EDGE) {
            corners.extend(corners.iter().all(|known| known.distance(end) > 0.01).then_some(end));
        }
    }
    corners
}

/// The round holes and the round outlines of an image.
pub fn circles(image: &Element2) -> Vec<Circle> {
    let rings = paths(image)
        .flat_map(|path| Vec::from_iter(subpaths(&path).flat_map(|ring| flatten(ring.iter().copied(), 0.002))));
    let circle = |ring: Vec<Point>| {
        let is_closed = ring.len() > FEWEST_CORNERS && ring[0].distance(ring[ring.len() - 1]) < 1e-3;
        let centre = around(ring.iter().copied()).filter(|_| is_closed)?.center();
        let [near, far] = bimpub_geom::range(ring.iter().map(|point| point.distance(centre)));
        let is_even = ring.windows(2).all(|pair| pair[0].distance(pair[1]) < 0.8 * far);
        (is_even && far - near < 0.03 * far).then(|| Circle::new(centre, far))
    };
    rings.filter_map(circle).collect()
}

/// A chain of the stops beside the view's window, and beyond it one of the first two, which are the ends.
pub fn chains_beside(view: &PlacedView, work: &mut Work, side: Vec2, stops: Vec<Stop>) {
    let style = &view.drafting.measures;
    let edge = facing(side).transform_rect_bbox(view.picture).y1;
    let overall = Vec::from_iter(stops.iter().take(2).cloned());

    // With all other stops outside the ends, the first chain has the overall size already.
    let across = |stop: &Stop| (facing(side) * stop.at).x;
    let [low, high] = bimpub_geom::range(overall.iter().map(across));
    let is_divided = stops.iter().skip(2).any(|stop| (low..high).contains(&across(stop)));
    let overall = (is_divided || stops.len() <= 2).then_some(("overall", overall));
    let rows = (stops.len() > 2).then_some(("sizes", stops)).into_iter().chain(overall);

    for (row, (purpose, stops)) in rows.enumerate() {
        let line = point_at(side, 0.0, edge + style.first_chain + row as f64 * style.chain_step);
        let reach = if row == 0 { 3.0 * style.first_chain } else { style.chain_step };
        let name = format!("{purpose}-{}", side_name(side));
        add_chain(
            view.drafting,
            &Chain { name, stops, along: side.turn_90(), line, scale: view.scale, reach },
            &mut work.annotations,
        );
    }
}
