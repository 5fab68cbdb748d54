//! Which parts meet, and where: by their ports, and by touch where they have none. Lengths are in metres.

use bimpub_bimml::{Box3, Placed3};
use bimpub_geom::{Area, Grid, crossing, span_in_box, union};
use glam::DVec3;
use kurbo::{ParamCurveNearest, Point, Rect};
use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{Body, footprint};
use super::part::{Joint, Part};
use super::run::Run;
use crate::disciplines::services::rules::{Medium, Role};
use crate::facts::mesh_points;

/// Parts that are no further apart than this touch.
const TOUCH: f64 = 0.025;
/// The same for ducts, between which some programs leave room for flanges.
const FLANGES: f64 = 0.06;
/// A port that is further than this from its element's body is misplaced.
const ASTRAY: f64 = 0.1;
/// A block that is shorter than so many of its widths does not tell by itself which way it runs.
pub const STUBBY: f64 = 3.0;
/// Heights that differ by less are one.
const SAME_HEIGHT: f64 = 0.001;
/// A collar is no longer.
const COLLAR: f64 = 0.15;
const CELL: f64 = 0.5;

/// The joints of each part.
pub type Joints = Vec<Vec<Joint>>;

/// Finds the parts near a place.
pub struct Index(Grid<(usize, Box3)>);

impl Index {
    pub fn of(parts: &[Part]) -> Self {
        let boxes = || parts.iter().enumerate().filter_map(|(at, part)| Some((at, part.body.as_ref()?.bounds)));
        let mut grid = Grid::new(union(boxes().map(|(_, bounds)| in_plan(bounds))).unwrap_or_default(), CELL);
        for (at, bounds) in boxes() {
            grid.under(in_plan(bounds)).for_each(|cell| grid[cell].push((at, bounds)));
        }
        Self(grid)
    }

    /// The parts whose boxes reach into one, in their order.
    pub fn within(&self, reach: Box3) -> Vec<usize> {
        let near = self.0.under(in_plan(reach)).flat_map(|cell| &self.0[cell]);
        let mut found = Vec::from_iter(near.filter(|(_, own)| !own.intersection(reach).is_empty()).map(|(at, _)| *at));
        found.sort_unstable();
        found.dedup();
        found
    }

    fn around(&self, point: DVec3, reach: f64) -> Vec<usize> {
        self.within(Box3::around([point]).grown(reach))
    }
}

/// How near a part has to come to another to touch it.
fn touch(part: &Part) -> f64 {
    if part.medium == Some(Medium::Duct) { FLANGES } else { TOUCH }
}

/// A box from above.
pub fn in_plan(Box3 { min, max }: Box3) -> Rect {
    Rect::new(min.x, min.y, max.x, max.y)
}

/// Turns each block that has no ports the way of its neighbours: exporters extrude a duct's plan upwards. One that is
/// extruded as the level runs are, and whose way nothing tells, is left with no centre line and no size.
pub fn turn_stubs(parts: &mut [Part], elements: &[&Placed3], index: &Index) {
    let is_block =
        |at: &usize| !has_ports(elements[*at]) && parts[*at].run.as_ref().is_some_and(|run| !run.section.is_round);
    let blocks = Vec::from_iter((0..parts.len()).filter(is_block));
    let is_upright = |part: &Part| part.run.as_ref().is_some_and(Run::is_upright);
    let lay = |part: &mut Part, run: Option<Run>| {
        part.section = run.as_ref().map(|run| run.section);
        part.run = run;
    };

    for &at in &blocks {
        let is_stubby = |run: &Run| run.is_upright() && run.length < STUBBY * run.section.breadth();
        if let Some(run) =
            parts[at].run.as_ref().filter(|run| is_stubby(run)).and_then(|_| laid(parts, elements, at, index))
        {
            lay(&mut parts[at], Some(run));
        }
    }

    let lying = blocks.iter().map(|&at| &parts[at]).filter(|part| part.run.as_ref().is_some_and(Run::is_lying));
    let layers = FxHashSet::from_iter(lying.map(layer));
    for &at in &blocks {
        if is_upright(&parts[at]) && layers.contains(&layer(&parts[at])) {
            let run = laid(parts, elements, at, index);
            lay(&mut parts[at], run);
        }
    }
}

pub fn has_ports(element: &Placed3) -> bool {
    element.attributes.exact.as_ref().is_some_and(|exact| !exact.ports.is_empty())
}

/// What the parts that have one bottom and one top have in common.
pub fn layer(part: &Part) -> Option<[i64; 2]> {
    let bounds = part.body.as_ref()?.bounds;
    Some([bounds.min.z, bounds.max.z].map(|height| (height / SAME_HEIGHT).round() as i64))
}

/// The level run that a block is, if its neighbours or its proportions tell.
pub fn laid(parts: &[Part], elements: &[&Placed3], at: usize, index: &Index) -> Option<Run> {
    let body = parts[at].body.as_ref().filter(|body| body.is_rectangular && body.size.min_element() >= TOUCH)?;

    // Looking a little way out from a face finds what lies before it, and not what lies beside it.
    let out = touch(&parts[at]) / 2.0;
    let is_met = |arm: DVec3| {
        let point = body.centre + arm + arm.normalize() * out;
        let holds = |other: &Part| other.body.as_ref().is_some_and(|body| body.distance(point) < out - SAME_HEIGHT);
        let mut near = index.around(point, out).into_iter().filter(|&other| other != at);
        near.any(|other| parts[other].role.conducts() && holds(&parts[other]))
    };
    let [along, across, up] = body.arms().map(|arm| usize::from(is_met(arm)) + usize::from(is_met(-arm)));

    // One neighbour at a long side may be a branch as well as the run's own sequel.
    let is_slender = body.size.x > STUBBY * body.size.y.max(body.size.z);

    // A wide block between two neighbours may be a header, unless it is as thin as a collar.
    let may_run_across = body.size.y <= COLLAR || body.size.x <= 2.0 * body.size.y;
    if across == 2 && across > along.max(up) && may_run_across {
        return Some(Run::through(body, 1));
    }
    if along > across.max(up) || is_slender && up == 0 {
        return Some(Run::through(body, 0));
    }

    // Where boxes do not tell, a neighbour that opens as wide as a face does.
    let near = index.within(body.bounds.grown(touch(&parts[at])));
    let near = Vec::from_iter(near.into_iter().filter(|&other| other != at && parts[other].role.conducts()));
    let is_continued = |axis: usize| near.iter().any(|&other| opens_on(elements[other], body, axis));
    match [is_continued(0), is_continued(1)] {
        [true, false] => Some(Run::through(body, 0)),
        [false, true] => Some(Run::through(body, 1)),
        _ => None,
    }
}

/// Whether an element has corners before the two upright edges of a face that a block has on this level axis.
fn opens_on(element: &Placed3, body: &Body, axis: usize) -> bool {
    let half = body.size / 2.0;
    let has_corner = |end: f64, side: f64| {
        mesh_points(element).map(|point| body.local(point)).any(|point| {
            (-SAME_HEIGHT..FLANGES).contains(&(point[axis] * end - half[axis]))
                && (point[1 - axis] * side - half[1 - axis]).abs() < TOUCH
                && point.z.abs() < half.z + TOUCH
        })
    };
    [1.0, -1.0].into_iter().any(|end| has_corner(end, 1.0) && has_corner(end, -1.0))
}

/// Joins the parts. `metres` is the length of the model's unit.
pub fn join(parts: &[Part], elements: &[&Placed3], index: &Index, metres: f64) -> Joints {
    let outline = |(part, element): (&Part, &&Placed3)| {
        (part.role == Role::Run && part.run.is_none()).then(|| footprint(element))
    };
    let outlines = parts.iter().zip(elements).map(outline).collect();
    let mut joiner = Joiner { parts, elements, index, outlines, joints: vec![Vec::new(); parts.len()] };
    joiner.join_ports(metres);
    (0..parts.len()).for_each(|at| joiner.join_ends(at));
    (0..parts.len()).for_each(|at| joiner.join_bodies(at));
    (0..parts.len()).for_each(|at| joiner.join_to_side(at));
    joiner.joints
}

/// The ends of a run that meet nothing.
pub fn open_ends(run: &Run, joints: &[Joint]) -> Vec<DVec3> {
    let [first, last] = run.ends();
    let is_met = |end: DVec3, other_end: DVec3| {
        let is_here = |at: DVec3| at.distance(end) <= at.distance(other_end).min(run.section.breadth() + TOUCH);
        joints.iter().any(|joint| is_here(run.nearest(joint.at).0))
    };
    [(first, last), (last, first)].into_iter().filter(|&(end, other)| !is_met(end, other)).map(|(end, _)| end).collect()
}

struct Joiner<'j> {
    parts: &'j [Part],
    elements: &'j [&'j Placed3<'j>],
    index: &'j Index,
    /// What each run that has no centre line covers in plan. Its box may take in half a floor.
    outlines: Vec<Option<Area>>,
    joints: Joints,
}

impl Joiner<'_> {
    fn are_joined(&self, one: usize, other: usize) -> bool {
        self.joints[one].iter().any(|joint| joint.other == other)
    }

    /// Whether a point lies in a part, or no further outside it than `reach`.
    fn touches(&self, at: usize, point: DVec3, reach: f64) -> bool {
        let flat = Point::new(point.x, point.y);
        let is_over = |outline: &Area| {
            let passed = outline.edges().filter(|edge| crossing(*edge, flat.y).is_some_and(|x| x < flat.x));
            passed.count() % 2 == 1 || outline.edges().any(|edge| edge.nearest(flat, 0.0).distance_sq <= reach * reach)
        };
        self.parts[at].body.as_ref().is_some_and(|body| body.distance(point) <= reach)
            && self.outlines[at].as_ref().is_none_or(is_over)
    }

    fn link(&mut self, one: usize, other: usize, at: DVec3) {
        self.joints[one].push(Joint { other, at });
        self.joints[other].push(Joint { other: one, at });
    }

    /// Whether two parts that touch are joined by that. A flow and a return that touch are not.
    fn may_join(&self, one: usize, other: usize) -> bool {
        let [a, b] = [one, other].map(|at| &self.parts[at]);
        let is_one_medium = a.medium.zip(b.medium).is_none_or(|(a, b)| a == b);
        let shares_system = a.systems.is_empty() || b.systems.is_empty() || a.systems == b.systems;
        let is_passage = a.role.conducts() && b.role.conducts();
        let is_wired = |part: &Part| part.medium == Some(Medium::Cable) && !part.role.conducts();

        one != other
            && is_one_medium
            && (shares_system || !is_passage)
            && !is_wired(a)
            && !is_wired(b)
            && !self.are_joined(one, other)
    }

    fn join_ports(&mut self, metres: f64) {
        let Self { parts, elements, .. } = *self;
        let by_id: FxHashMap<_, _> = parts.iter().enumerate().map(|(at, part)| (part.about.lasting(), at)).collect();

        for (at, element) in elements.iter().enumerate() {
            for port in element.attributes.exact.iter().flat_map(|exact| &exact.ports) {
                let Some(&other) = port.joined_to.as_deref().and_then(|id| by_id.get(id)) else { continue };
                let (Some(own), Some(others)) = (&parts[at].body, &parts[other].body) else { continue };
                if other == at || self.are_joined(at, other) {
                    continue;
                }

                let stated = port.position.map(|point| point * metres).filter(|&point| own.distance(point) <= ASTRAY);
                let near = stated.unwrap_or_else(|| own.bounds.intersection(others.bounds).centre());
                let runs = [at, other].into_iter().filter_map(|at| parts[at].run.as_ref());
                let end = runs.flat_map(Run::ends).min_by(|a, b| a.distance(near).total_cmp(&b.distance(near)));
                let breadth = parts[at].section.or(parts[other].section).map_or(0.0, |section| section.breadth());
                self.link(at, other, end.filter(|end| end.distance(near) <= breadth + TOUCH).unwrap_or(near));
            }
        }
    }

    /// Joins each open end of a run to what is nearest to it. Another end wins over a side.
    fn join_ends(&mut self, at: usize) {
        let Some(run) = &self.parts[at].run else { return };
        for end in open_ends(run, &self.joints[at]) {
            // A run may stop over a terminal, and not in it.
            let touch = touch(&self.parts[at]);
            let reach = run.section.breadth() / 2.0 + touch;
            let cost = |other: usize| {
                let part = &self.parts[other];
                let Some(run) = &part.run else {
                    let distance = part.body.as_ref()?.distance(end);
                    let most = if part.role.conducts() { touch } else { reach };
                    return self
                        .touches(other, end, most)
                        .then_some(distance + if part.role.conducts() { 0.0 } else { TOUCH });
                };
                let to_end = run.ends().into_iter().map(|own| own.distance(end)).fold(f64::MAX, f64::min);
                let distance = run.distance(end);
                (distance <= touch).then_some(to_end.min(distance + 2.0 * touch))
            };

            let near = self.index.around(end, reach).into_iter().filter(|&other| self.may_join(at, other));
            let costed = near.filter_map(|other| Some((other, cost(other)?)));
            if let Some((other, _)) = costed.min_by(|a, b| a.1.total_cmp(&b.1)) {
                self.link(at, other, end);
            }
        }
    }

    /// Joins a fitting, a control or a run of no known line to the other such bodies that it touches.
    fn join_bodies(&mut self, at: usize) {
        let part = &self.parts[at];
        let Some(body) = part.body.as_ref().filter(|_| part.run.is_none() && part.role.conducts()) else { return };
        let Self { parts, elements, .. } = *self;
        let is_full = |joints: &Joints, at: usize| {
            let ports = elements[at].attributes.exact.as_ref().map_or(0, |exact| exact.ports.len());
            let role = parts[at].role;
            let usual = if ports == 0 && role == Role::Run || !role.conducts() { usize::MAX } else { 2 };
            joints[at].len() >= usual.max(ports)
        };

        for other in self.index.within(body.bounds.grown(touch(part))) {
            let is_tee = part.role == Role::Run && self.parts[other].run.is_some();
            let is_body = self.parts[other].run.is_none();
            let are_full =
                is_full(&self.joints, at) && (is_full(&self.joints, other) || !self.parts[other].role.conducts());
            if !(is_body || is_tee) || are_full || !self.may_join(at, other) {
                continue;
            }
            if let Some(contact) = self.contact(at, other) {
                self.link(at, other, contact);
            }
        }
    }

    /// The middle of the corners of either of two parts that touch the other.
    fn contact(&self, one: usize, other: usize) -> Option<DVec3> {
        let touching = |(own, against): (usize, usize)| {
            mesh_points(self.elements[own]).filter(move |&point| self.touches(against, point, touch(&self.parts[one])))
        };
        let bounds = Box3::around([(one, other), (other, one)].into_iter().flat_map(touching));
        (!bounds.is_empty()).then(|| bounds.centre())
    }

    /// Joins what has met nothing so far to a run that passes through it or along it.
    fn join_to_side(&mut self, at: usize) {
        let part = &self.parts[at];
        let Some(body) = part.body.as_ref().filter(|_| part.run.is_none() && self.joints[at].is_empty()) else {
            return;
        };

        let near = self.index.within(body.bounds.grown(TOUCH)).into_iter().filter(|&other| self.may_join(at, other));
        let runs = near.filter_map(|other| Some((other, self.parts[other].run.as_ref()?)));
        let touched = runs.filter(|(_, run)| passes(run, body)).map(|(other, run)| (other, run.nearest(body.centre).0));
        if let Some((other, point)) =
            touched.min_by(|a, b| a.1.distance(body.centre).total_cmp(&b.1.distance(body.centre)))
        {
            self.link(at, other, point);
        }
    }
}

/// Whether a run touches a box.
fn passes(run: &Run, body: &Body) -> bool {
    let half = body.size / 2.0 + run.section.breadth() / 2.0 + TOUCH;
    let within = [(-half).to_array(), half.to_array()];
    run.legs().any(|leg| span_in_box(leg.map(|end| body.local(end).to_array()), within).is_some())
}
