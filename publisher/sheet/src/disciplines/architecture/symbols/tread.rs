//! Finds the treads of a stair in its faces, and the order in which they are climbed. Lengths are metres.

use bimpub_bimml::{Box3, Category, ElementId, Placed3};
use bimpub_geom::{Convex, range};
use glam::DVec3;
use kurbo::{Line, ParamCurve, Point, Vec2};
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::footprint::Footprint;
use super::plane::{direction, hull_around};
use crate::facts::faces::{self, Patch, Triangle, flat};
use crate::facts::tracked::{Whole, register_question};
use crate::facts::{Fact, ModelFacts};

/// A level face with less air above it is an underside.
const HEADROOM: f64 = 1.0;
/// A narrower face is the top of a riser, a stringer or a rail.
const NARROWEST: f64 = 0.11;
const RISES: std::ops::Range<f64> = 0.04..0.42;
/// A lower step that stands alone is the ledge of a landing, on which a flight rests.
const LOWEST_LONE_STEP: f64 = 0.12;
/// The widest gap between two treads, seen from above.
const GAP: f64 = 0.08;
const SHORTEST_RISER: f64 = 0.3;
/// How far the walking line runs onto a platform at the top.
const GOING: f64 = 0.3;
/// The search is quadratic in a stair's faces, so one with more level faces than this is left as it is.
const MOST_PATCHES: usize = 2000;

/// A stair with the treads that have been found in it.
#[derive(Serialize)]
pub struct Stair {
    /// Its flights and landings.
    pub parts: Vec<ElementId>,
    /// Its stringers and other members.
    pub bearers: Vec<ElementId>,
    /// Each is a run of treads from the lowest up, and has at least two.
    pub climbs: Vec<Vec<Tread>>,
    /// Of the treads.
    pub bounds: Box3,
}

/// A tread or a landing.
#[derive(Serialize)]
pub struct Tread {
    pub owner: ElementId,
    pub height: f64,
    pub outline: Footprint,
    /// The edges over which it is entered and left. The way up leads to their left.
    pub entry: Line,
    pub exit: Line,
}

struct Step {
    owner: ElementId,
    height: f64,
    outline: Footprint,
    /// The level faces that it is made of.
    faces: Vec<Triangle>,
}

/// The direction in which an edge is crossed on the way up.
pub fn ahead(edge: Line) -> Vec2 {
    direction(edge).turn_90()
}

/// The stairs of a model that have treads to draw.
#[derive(Serialize)]
pub struct Stairs(pub Vec<Stair>);
register_question!(Whole<Stairs>);

impl Fact for Stairs {
    fn compute(building: &ModelFacts) -> Self {
        Self(stairs(building))
    }
}

fn stairs(building: &ModelFacts) -> Vec<Stair> {
    let of_category =
        |category| building.elements.iter().filter(move |placed| placed.attributes.category() == category);
    let mut taken = FxHashSet::default();
    let mut stairs = Vec::new();
    for whole in of_category(Category::Stair).chain(of_category(Category::Flight)) {
        let members = whole.element.members.iter().filter_map(|id| building.element(id)).chain([whole]);
        let members = members.filter(|part| part.is_physical() && part.attributes.category() != Category::Railing);
        let own = members.filter(|part| taken.insert(&part.element.id));
        let (bearers, parts): (Vec<_>, Vec<_>) = own.partition(|part| part.attributes.category() == Category::Member);
        stairs.extend(Stair::of(&parts, &bearers));
    }
    stairs
}

impl Stair {
    fn of(parts: &[&Placed3], bearers: &[&Placed3]) -> Option<Self> {
        let climbs = climbs(&steps(parts));
        let corners = |tread: &Tread| {
            tread.outline.hull.0.iter().map(|at| DVec3::new(at.x, at.y, tread.height)).collect::<Vec<_>>()
        };

        let bounds = Box3::around(climbs.iter().flatten().flat_map(corners));
        let [parts, bearers] = [parts, bearers].map(|all| all.iter().map(|one| one.element.id.clone()).collect());
        (!climbs.is_empty()).then_some(Self { parts, bearers, climbs, bounds })
    }
}

/// The faces that can be stood on, from the lowest up.
fn steps(parts: &[&Placed3]) -> Vec<Step> {
    let bodies: Vec<_> = parts.iter().map(|part| faces::triangles(part)).collect();
    let faces: Vec<_> = bodies.iter().flatten().map(|face| (Box3::around(*face), face)).collect();
    let mut found = Vec::new();
    for (part, triangles) in parts.iter().zip(&bodies) {
        let [bottom, top] = range(faces::corners(triangles).map(|corner| corner.z));
        let is_base = |patch: &Patch| patch.height < bottom + 0.005 && top > bottom + 0.01;
        found.extend(faces::patches(triangles).into_iter().filter(|patch| !is_base(patch)).map(|patch| (part, patch)));
    }

    found.retain(|(_, patch)| hull(&patch.triangles).is_some());
    if found.len() > MOST_PATCHES {
        return Vec::new();
    }

    found.sort_by(|(a, low), (b, high)| low.height.total_cmp(&high.height).then(a.element.id.cmp(&b.element.id)));
    let mut steps: Vec<Step> = Vec::new();
    for (part, patch) in found {
        let Some(mut hull) = hull(&open_to_the_air(&patch, &faces)) else { continue };
        let mut step = Step::new(part.element.id.clone(), patch.height, hull.clone(), patch.triangles);
        while let Some(index) = steps.iter().rposition(|other| other.adjoins(&step)) {
            let other = steps.remove(index);
            hull = hull_around(other.outline.hull.0.iter().chain(&hull.0).copied()).unwrap_or(hull);
            step = Step::new(other.owner, other.height, hull.clone(), [other.faces, step.faces].concat());
        }
        steps.push(step);
    }
    steps
}

fn hull(triangles: &[Triangle]) -> Option<Convex> {
    hull_around(faces::corners(triangles).map(flat)).filter(|hull| hull.breadth() >= NARROWEST)
}

fn open_to_the_air(patch: &Patch, faces: &[(Box3, &Triangle)]) -> Vec<Triangle> {
    let own = Box3::around(faces::corners(&patch.triangles));
    let air = Box3 { min: own.min + DVec3::Z * 0.002, max: own.max + DVec3::Z * HEADROOM };
    let above: Vec<_> = faces.iter().filter(|(bounds, _)| !bounds.intersection(air).is_empty()).collect();
    let is_free = |from: DVec3| {
        !above
            .iter()
            .any(|(_, face)| faces::hit(face, from, DVec3::Z).is_some_and(|gap| (0.002..HEADROOM).contains(&gap)))
    };

    let is_open = |triangle: &&Triangle| {
        let inner = faces::inner_point(triangle);
        is_free(inner) || triangle.iter().any(|corner| is_free(corner.lerp(inner, 0.15)))
    };
    patch.triangles.iter().filter(is_open).copied().collect()
}

impl Step {
    fn new(owner: ElementId, height: f64, hull: Convex, faces: Vec<Triangle>) -> Self {
        Self { owner, height, outline: Footprint::new(hull, &faces), faces }
    }

    /// Whether the two are pieces of one landing.
    fn adjoins(&self, other: &Self) -> bool {
        let touches = |a: &Convex, b: &Convex| a.edges().any(|edge| b.span(edge, 0.03).is_some());
        let own = &self.outline.hull;
        let others = &other.outline.hull;
        (self.height - other.height).abs() < 0.02 && (touches(own, others) || touches(others, own))
    }

    /// The stretch of this step's edge by which it is entered from a lower one.
    fn riser_from(&self, lower: &Self) -> Option<Line> {
        // Hulls pass over small notches and make one edge of a hollow riser, but they also span the corner of an L.
        let hull = |step: &Self| Footprint::convex(step.outline.hull.clone());
        let between_hulls = riser(&hull(self), &hull(lower));
        let runs_along = |step: &Self, edge: Line| {
            step.outline.spans(edge, GAP).into_iter().any(|[from, to]| (from..=to).contains(&0.5))
        };

        let true_one = between_hulls.filter(|&edge| runs_along(self, edge) && runs_along(lower, edge));
        true_one.or_else(|| riser(&self.outline, &lower.outline)).or(between_hulls)
    }

    /// The edge that best faces a direction.
    fn edge_facing(&self, towards: Vec2) -> Line {
        let facing = |edge: &Line| (edge.p1 - edge.p0).cross(-towards);
        self.outline
            .hull
            .edges()
            .max_by(|a, b| facing(a).total_cmp(&facing(b)))
            .unwrap_or(Line::new(Point::ZERO, Point::ZERO))
    }
}

fn riser(upper: &Footprint, lower: &Footprint) -> Option<Line> {
    let stretch = |edge: Line| {
        let [enters, leaves] =
            lower.spans(edge, GAP).into_iter().max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
        let [first, last] = lower.hull.reach(edge.p0, direction(edge)).map(|end| end / edge.length());
        let shares = enters.max(first)..leaves.min(last);
        let length = (shares.end - shares.start) * edge.length();
        // The lower step lies before a riser, but only beside the other edges.
        let before = -lower.hull.reach(edge.p0, ahead(edge))[0];
        (length >= SHORTEST_RISER && before > 0.03).then(|| (length * before.min(0.15), edge.subsegment(shares)))
    };
    upper.edges().filter_map(stretch).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, riser)| riser)
}

fn climbs(steps: &[Step]) -> Vec<Vec<Tread>> {
    let mut is_taken = vec![false; steps.len()];
    let mut climbs = Vec::new();
    for first in 0..steps.len() {
        if is_taken[first] {
            continue;
        }
        let mut climbed = vec![&steps[first]];
        let mut risers = Vec::new();
        let mut at = first;
        while let Some((next, riser)) = next_step(steps, at, &is_taken) {
            (at, is_taken[next]) = (next, true);
            climbed.push(&steps[next]);
            risers.push(riser);
        }
        let is_ledge = matches!(climbed[..], [lower, upper] if upper.height - lower.height < LOWEST_LONE_STEP);
        climbs.extend(treads(&climbed, &risers).filter(|_| !is_ledge));
    }
    climbs
}

fn next_step(steps: &[Step], at: usize, is_taken: &[bool]) -> Option<(usize, Line)> {
    let rise = |next: usize| steps[next].height - steps[at].height;
    let near = (at + 1..steps.len()).take_while(|&next| rise(next) < RISES.end);
    near.filter(|&next| !is_taken[next] && RISES.contains(&rise(next)))
        .find_map(|next| Some((next, steps[next].riser_from(&steps[at])?)))
}

/// `risers` lie between the steps.
fn treads(steps: &[&Step], risers: &[Line]) -> Option<Vec<Tread>> {
    let &lowest = risers.first()?;
    let &highest = risers.last()?;
    let start = steps.first()?.edge_facing(-ahead(lowest));
    let end = steps.last()?.edge_facing(ahead(highest)).reversed();
    let is_platform = end.midpoint().distance(highest.midpoint()) > 2.0 * GOING;
    let end = if is_platform { highest + ahead(highest) * GOING } else { end };
    let edges = [&[start], risers, &[end]].concat();
    let tread = |(step, ends): (&&Step, &[Line])| Tread {
        owner: step.owner.clone(),
        height: step.height,
        outline: step.outline.clone(),
        entry: ends[0],
        exit: ends[1],
    };
    Some(steps.iter().zip(edges.windows(2)).map(tread).collect())
}

impl Tread {
    pub fn middle(&self) -> Point {
        self.entry.midpoint().midpoint(self.exit.midpoint())
    }

    /// The walking line over the tread. On a landing it turns square.
    pub fn way(&self) -> Vec<Point> {
        let from = self.entry.midpoint();
        let to = self.exit.midpoint();
        let inward = ahead(self.entry);
        let outward = ahead(self.exit);
        let advance = inward.dot(to - from);
        let aside = inward.cross(to - from);
        let dogleg = |depth: f64| vec![from, from + inward * depth, to + inward * (depth - advance), to];
        match inward.dot(outward) {
            0.99.. if aside.abs() > GOING && advance > 2.0 * GOING => dogleg(advance / 2.0),
            0.5.. => vec![from, to],
            -0.5.. => {
                let depth = (to - from).cross(outward) / inward.cross(outward);
                let corner = from + inward * depth;
                if depth > 0.0 && outward.dot(to - corner) > 0.0 { vec![from, corner, to] } else { vec![from, to] }
            }
            _ => {
                let start = advance.max(0.0);
                let far = self.outline.hull.reach(from, inward)[1];
                dogleg(start + (far - start).min(self.entry.length()) / 2.0)
            }
        }
    }
}
