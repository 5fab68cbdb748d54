//! Finds the pockets and the seats in the two faces that a formwork view looks at, and notes their depths.

use std::collections::BTreeMap;

use bimpub_geom::{around, range};
use bimpub_page::RemarkKind;
use kurbo::{Point, Rect, Vec2};

use super::tagger::{Anchor, put};
use crate::disciplines::structure::aspect::Aspect;
use crate::disciplines::structure::figures::length_text;
use crate::disciplines::structure::model::member::Member;
use crate::disciplines::structure::rules::Role;
use crate::disciplines::structure::sights::{cuts, main_sight};
use crate::disciplines::structure::words::Words;
use crate::draw::annotation::Proposal;
use crate::draw::dimension::chain::{Chain, Stop, add_chain};
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::draw::sides::{facing, point_at, side_name};
use crate::facts::faces::triangles;
use crate::facts::millimetres;

/// In metres: a facet whose corners differ less in depth faces the viewer.
const FLAT: f64 = 0.0005;
/// In metres: a shallower recess is a finish, and a narrower one is a groove or a chamfer.
const SHALLOWEST: f64 = 0.005;
const NARROWEST: f64 = 0.04;
/// The share of its box that a rectangular floor fills. A round one fills 0.79.
const RECTANGULAR: f64 = 0.99;
/// A floor that takes this share of its member's length is that of a rebate, or lies between ribs.
const WHOLE_LENGTH: f64 = 0.9;
/// A face takes at least this share of its member's outline.
const LEAST_FACE: f64 = 0.4;
/// A floor whose corners have more places across or up the sheet is no pocket with a groove.
const MOST_PLACES: usize = 8;
/// On paper: facets that are closer touch.
const TOUCHING: f64 = 1e-3;

/// On paper: stops that are closer cannot be told apart, and the distance from a recess to a chain of its own.
const CLOSEST_STOPS: f64 = 0.5;
const OWN_CHAIN: f64 = 6.0;

/// A hollow with a flat, rectangular floor.
struct Recess {
    /// On the sheet.
    floor: Rect,
    /// In metres, from the face that it opens to.
    depth: f64,
    is_far: bool,
}

/// A triangle on the sheet, with the depth of each corner behind the near face in metres.
struct Facet {
    corners: [Point; 3],
    depths: [f64; 3],
}

/// Facets at one depth that touch each other.
struct Patch<'f> {
    bounds: Rect,
    facets: Vec<&'f Facet>,
    depth: f64,
}

impl Patch<'_> {
    /// The rectangle that it is, but for grooves that run into it. Absent if it has another shape.
    fn floor(&self, narrowest: f64) -> Option<Rect> {
        let area: f64 = self.facets.iter().map(|facet| facet.area().abs()).sum();
        let is_wide = |part: &Rect| part.size().min_side() >= narrowest - TOUCHING;
        if area > RECTANGULAR * self.bounds.area() {
            return Some(self.bounds).filter(is_wide);
        }

        // Lines through all corners cut a shape with square sides into whole cells.
        let columns = self.spans(|corner| corner.x)?;
        let rows = self.spans(|corner| corner.y)?;
        let cells = columns.iter().flat_map(|x| rows.iter().map(move |y| Rect::new(x[0], y[0], x[1], y[1])));
        let full = Vec::from_iter(cells.filter(|cell| self.fills(*cell)));
        let full_area = |part: Rect| full.iter().map(|cell| cell.intersect(part).area()).sum::<f64>();
        if full_area(self.bounds) < RECTANGULAR * area {
            return None;
        }

        let parts = full.iter().flat_map(|one| full.iter().map(move |other| one.union(*other)));
        let wide = parts.filter(|part| is_wide(part) && full_area(*part) > part.area() - TOUCHING);
        wide.reduce(|a, b| a.union(b)).filter(|floor| full_area(*floor) > floor.area() - TOUCHING)
    }

    /// From each corner to the next along one coordinate. Absent if there are too many.
    fn spans(&self, coordinate: fn(Point) -> f64) -> Option<Vec<[f64; 2]>> {
        let mut places = Vec::from_iter(self.facets.iter().flat_map(|facet| facet.corners).map(coordinate));
        places.sort_by(f64::total_cmp);
        places.dedup_by(|a, b| *a - *b < TOUCHING);
        (places.len() <= MOST_PLACES).then(|| places.windows(2).map(|pair| [pair[0], pair[1]]).collect())
    }

    /// Whether it covers the corners of a cell.
    fn fills(&self, cell: Rect) -> bool {
        let Rect { x0, y0, x1, y1 } = cell.inflate(-0.1 * cell.width(), -0.1 * cell.height());
        let covers = |at: Point| self.facets.iter().any(|facet| facet.depth_at(at).is_some());
        [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from).into_iter().all(covers)
    }
}

impl Facet {
    /// On paper, with the sign of its winding.
    fn area(&self) -> f64 {
        let [a, b, c] = self.corners;
        (b - a).cross(c - a) / 2.0
    }

    /// Absent if it is not square to the sight.
    fn flat_depth(&self) -> Option<f64> {
        let [near, far] = range(self.depths);
        (far - near < FLAT).then_some(near.midpoint(far))
    }

    /// Absent if it does not cover the point.
    fn depth_at(&self, point: Point) -> Option<f64> {
        let [a, b, c] = self.corners.map(|corner| corner - point);
        let weights = [b.cross(c), c.cross(a), a.cross(b)].map(|twice| twice / (2.0 * self.area()));
        let depth = weights.iter().zip(self.depths).map(|(weight, depth)| weight * depth).sum();
        (self.area().abs() > 1e-9 && weights.iter().all(|&weight| weight > -1e-9)).then_some(depth)
    }
}

/// Those of a member's main piece, if this is its main view.
fn recesses(view: &PlacedView, member: &Member) -> Vec<Recess> {
    let is_wanted = Aspect::of(view.draft) == Some(Aspect::Formwork) && member.role != Role::Stair;
    let Some(placed) = view.building.element(&member.main().id).filter(|_| is_wanted) else { return Vec::new() };

    let sight = main_sight(member).plane.normal;
    let [near, far] = range(member.stance.corners().map(|corner| corner.dot(sight)));
    let thickness = far - near;
    let facets = Vec::from_iter(triangles(placed).into_iter().map(|corners| Facet {
        corners: corners.map(|corner| view.on_paper(corner)),
        depths: corners.map(|corner| corner.dot(sight) - near),
    }));
    let area_at = |depth: f64| {
        let there = facets.iter().filter(|facet| facet.flat_depth().is_some_and(|own| (own - depth).abs() < FLAT));
        there.map(|facet| facet.area().abs()).sum::<f64>()
    };

    let narrowest = NARROWEST * view.scale.millimetres_per_metre();
    let length = if member.role.stands() { Vec2::new(0.0, 1.0) } else { Vec2::new(1.0, 0.0) };
    let whole = around(facets.iter().flat_map(|facet| facet.corners)).unwrap_or_default();
    let is_local =
        |floor: &Rect| floor.size().to_vec2().dot(length) < WHOLE_LENGTH * whole.size().to_vec2().dot(length);

    // Where the box ends at a corbel or at ribs, what lies beside them is no floor.
    let outline_area = facets.iter().map(|facet| facet.area().abs()).sum::<f64>() / 2.0;
    let [has_near_face, has_far_face] = [0.0, thickness].map(|face| area_at(face) > LEAST_FACE * outline_area);

    let recess = |patch: Patch| {
        let floor = patch.floor(narrowest).filter(is_local)?;

        // The wall of a duct has concrete before it and behind it.
        let [first, last] = range(facets.iter().filter_map(|facet| facet.depth_at(floor.center())));
        let is_far = patch.depth > first + FLAT;
        let is_open = if is_far { has_far_face && patch.depth > last - FLAT } else { has_near_face };
        is_open.then_some(Recess { floor, depth: if is_far { thickness - patch.depth } else { patch.depth }, is_far })
    };
    patches(&facets, thickness).into_iter().filter_map(recess).collect()
}

/// The flat parts that lie between the two faces.
fn patches(facets: &[Facet], thickness: f64) -> Vec<Patch<'_>> {
    let mut by_depth = BTreeMap::<i64, Vec<Patch>>::new();
    for facet in facets.iter().filter(|facet| facet.area().abs() > 1e-9) {
        let is_inside = |depth: &f64| (SHALLOWEST..thickness - SHALLOWEST).contains(depth);
        let Some((depth, bounds)) = facet.flat_depth().filter(is_inside).zip(around(facet.corners)) else { continue };

        let known = by_depth.entry(millimetres(depth)).or_default();
        let mut joined = Patch { bounds, facets: vec![facet], depth };
        for other in known.extract_if(.., |other| other.bounds.overlaps(bounds.inflate(TOUCHING, TOUCHING))) {
            joined.bounds = joined.bounds.union(other.bounds);
            joined.facets.extend(other.facets);
        }
        known.push(joined);
    }
    by_depth.into_values().flatten().collect()
}

/// Adds the edges of the far recesses to the stops of the chain on `side`, whose first two are the member's ends. A
/// recess with an edge that all but meets another stop gets a chain of its own, from the nearer end.
pub fn measure_far_recesses(view: &PlacedView, work: &mut Work, member: &Member, side: Vec2, stops: &mut Vec<Stop>) {
    let about = &member.main().about;
    let across = |stop: &Stop| (facing(side) * stop.at).x;
    let [start, end] = range(stops.iter().take(2).map(across));
    for recess in recesses(view, member).into_iter().filter(|recess| recess.is_far && start < end) {
        let floor = facing(side).transform_rect_bbox(recess.floor);
        let stop = |x: f64, out: f64| {
            let from_start = millimetres((x - start) / view.scale.millimetres_per_metre());
            Stop {
                name: format!("{}@{from_start}", about.lasting()),
                ..Stop::new(point_at(side, x, out), about.clone())
            }
        };
        let edges = [floor.x0, floor.x1];
        let gaps = edges.map(|x| range(stops.iter().map(|other| (across(other) - x).abs()))[0]);

        if gaps.iter().all(|gap| !(TOUCHING..CLOSEST_STOPS).contains(gap)) {
            let new = edges.into_iter().zip(gaps).filter(|(_, gap)| *gap >= CLOSEST_STOPS);
            stops.extend(new.map(|(x, _)| stop(x, floor.y1)));
            continue;
        }

        let out = floor.y0 - OWN_CHAIN;
        let nearer_end = if floor.x0 - start < end - floor.x1 { start } else { end };
        let chain = Chain {
            name: format!("recess-{}", side_name(side)),
            stops: vec![stop(floor.x0, floor.y0), stop(floor.x1, floor.y0), stop(nearer_end, out)],
            along: side.turn_90(),
            line: point_at(side, 0.0, out),
            scale: view.scale,
            reach: 2.0 * OWN_CHAIN,
        };
        add_chain(view.drafting, &chain, &mut work.annotations);
    }
}

/// Notes the size and the depth of each recess, but for those in the near face that the section cuts.
pub fn call_out_recesses(view: &PlacedView, work: &mut Work, member: &Member) {
    let is_cut = |floor: Rect| {
        cuts(member, false).iter().any(|cut| {
            let before = |at: Point| (at - view.on_paper(cut.plane.origin)).dot(view.way_on_paper(cut.plane.normal));
            before(floor.origin()) * before(Point::new(floor.x1, floor.y1)) < 0.0
        })
    };

    let mut by_size = BTreeMap::<([i64; 3], bool), Vec<Point>>::new();
    for Recess { floor, depth, is_far } in recesses(view, member) {
        let size = floor.size() / view.scale.millimetres_per_metre();
        if is_far || !is_cut(floor) {
            let sizes = [size.width, size.height, depth].map(millimetres);
            by_size.entry((sizes, is_far)).or_default().push(floor.center());
        }
    }

    for ((sizes, is_far), middles) in by_size {
        let [width, height, depth] = sizes.map(|size| length_text(&view.drafting.captions, size as f64 / 1000.0));
        let words = view.drafting.settings::<Words>();
        let fields = [("Width", width.as_str()), ("Height", &height), ("Depth", &depth)];

        // There is little room beside a column, and its chains give the height of a seat.
        let is_seat = member.role.stands() && sizes[0] == millimetres(member.stance.size.x);
        let phrases = if is_seat { ["seat", "farSeat"] } else { ["recess", "farRecess"] };
        let one = words.say(phrases[usize::from(is_far)], &fields);
        let note = match middles.len() {
            1 => one,
            count => words.say("recesses", &[("Recess", &one), ("Count", &count.to_string())]),
        };

        let name = format!("{}x{}x{}{}", sizes[0], sizes[1], sizes[2], if is_far { "-far" } else { "" });
        let proposal = Proposal::new("recess", RemarkKind::Note).called(name).mentioning([member.main().about.clone()]);
        if let Some(annotation) = work.annotations.propose(proposal) {
            put(view, &mut work.annotations, annotation, &note, &Anchor::At(middles, 0.0));
        }
    }
}
