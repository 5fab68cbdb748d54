//! Which runs share a label, and which make a riser. Lengths are in metres.

use std::collections::BTreeMap;

use bimpub_geom::{DisjointSets, range};

use super::part::{Joint, Part, Riser};
use super::run::Run;
use crate::disciplines::services::rules::Role;

/// Runs whose heights differ by less are at one level.
const SAME_LEVEL: f64 = 0.0005;
/// Slopes that differ by less are one.
const SAME_SLOPE: f64 = 0.0005;
/// Runs go straight on if the cosine of the angle between them is greater.
const STRAIGHT: f64 = 0.99;
/// Upright runs that stand no further apart in plan are one riser.
const PLUMB: f64 = 0.05;
/// A shorter riser that stays on one floor is only a drop.
const LEAST_RISER: f64 = 1.5;
/// A shorter run is a scrap, such as the tail of a radiator, which has no label and parts no route.
pub const SCRAP: f64 = 0.3;

/// The runs that meet at one place: directly, or through the fittings and controls that lie together there.
fn meetings(parts: &[Part], joints: &[Vec<Joint>]) -> Vec<Vec<usize>> {
    let is_between = |at: usize| matches!(parts[at].role, Role::Fitting | Role::Control);
    let mut knots = DisjointSets::of(parts.len());
    for at in (0..parts.len()).filter(|&at| is_between(at)) {
        joints[at].iter().filter(|joint| is_between(joint.other)).for_each(|joint| knots.join(at, joint.other));
    }

    let mut at_knots = BTreeMap::<usize, Vec<usize>>::new();
    let mut direct = Vec::new();
    for at in (0..parts.len()).filter(|&at| parts[at].run.is_some()) {
        for &Joint { other, .. } in &joints[at] {
            if is_between(other) {
                at_knots.entry(knots.leader(other)).or_default().push(at);
            } else if parts[other].run.is_some() && other > at {
                direct.push(vec![at, other]);
            }
        }
    }
    at_knots.into_values().chain(direct).collect()
}

/// Gives each run its route, and those that stand upright their risers.
pub fn trace_routes(parts: &mut [Part], joints: &[Vec<Joint>]) {
    let mut routes = DisjointSets::of(parts.len());
    let mut stacks = DisjointSets::of(parts.len());

    let meetings = meetings(parts, joints);
    bridge_scraps(parts, &meetings, &mut routes);
    for meeting in meetings {
        let pairs =
            meeting.iter().enumerate().flat_map(|(at, &one)| meeting[at + 1..].iter().map(move |&other| [one, other]));
        for [one, other] in pairs.filter(|[one, other]| parts[*one].systems == parts[*other].systems) {
            let (Some(a), Some(b)) = (&parts[one].run, &parts[other].run) else { continue };
            let is_straight = a.way().dot(b.way()).abs() > STRAIGHT;
            if (meeting.len() == 2 || is_straight) && are_alike(a, b) && parts[one].carries_as(&parts[other]) {
                routes.join(one, other);
            }
            if a.is_upright() && b.is_upright() && (a.points[0] - b.points[0]).truncate().length() <= PLUMB {
                stacks.join(one, other);
            }
        }
    }

    let mut members = BTreeMap::<usize, Vec<usize>>::new();
    for at in 0..parts.len() {
        let Some(run) = &parts[at].run else { continue };
        if run.is_upright() {
            members.entry(stacks.leader(at)).or_default().push(at);
        }
        parts[at].route = parts[routes.leader(at)].about.lasting().to_owned();
    }
    number_risers(parts, joints, members.into_values().collect());
}

/// Joins the routes that go straight on past a scrap.
fn bridge_scraps(parts: &[Part], meetings: &[Vec<usize>], routes: &mut DisjointSets) {
    let is_scrap = |at: &&usize| parts[**at].run.as_ref().is_some_and(|run| run.length < SCRAP);
    let mut at_scraps = BTreeMap::<usize, Vec<usize>>::new();
    for meeting in meetings {
        meeting.iter().filter(is_scrap).for_each(|&scrap| at_scraps.entry(scrap).or_default().extend(meeting));
    }

    for runs in at_scraps.values() {
        for (one, other) in runs.iter().flat_map(|&one| runs.iter().map(move |&other| (one, other))) {
            let (Some(a), Some(b)) = (&parts[one].run, &parts[other].run) else { continue };
            let is_in_line = a.way().dot(b.way()).abs() > STRAIGHT
                && (b.points[0] - a.points[0]).cross(a.way()).length() <= a.section.breadth() / 2.0;
            if is_in_line && parts[one].carries_as(&parts[other]) && are_alike(a, b) {
                routes.join(one, other);
            }
        }
    }
}

/// Whether one label is true of both.
fn are_alike(a: &Run, b: &Run) -> bool {
    let lies_alike = match (a.slope(), b.slope()) {
        (Some(a), Some(b)) => (a - b).abs() < SAME_SLOPE,
        (None, None) if a.is_lying() && b.is_lying() => (a.points[0].z - b.points[0].z).abs() < SAME_LEVEL,
        (None, None) => !a.is_lying() && !b.is_lying(),
        _ => false,
    };
    lies_alike && a.section.rank() == b.section.rank()
}

/// Risers are numbered within their systems from left to right.
fn number_risers(parts: &mut [Part], joints: &[Vec<Joint>], mut stacks: Vec<Vec<usize>>) {
    stacks.sort_by_key(|members| (parts[members[0]].hub / PLUMB).round().as_i64vec3().to_array());
    let mut counts = BTreeMap::<Option<usize>, usize>::new();

    for members in stacks {
        let ends = members.iter().filter_map(|&at| parts[at].run.as_ref()).flat_map(Run::ends);

        let neighbours = members.iter().flat_map(|&at| &joints[at]).map(|joint| joint.other);
        // It goes on to where the centre lines meet in its elbows.
        let elbows = neighbours.clone().map(|at| &parts[at]).filter(|other| other.role == Role::Fitting);
        let heights = range(ends.chain(elbows.map(|elbow| elbow.hub)).map(|end| end.z));
        let served = || members.iter().copied().chain(neighbours.clone()).flat_map(|at| parts[at].floors);
        let floors = [served().min().unwrap_or_default(), served().max().unwrap_or_default()];
        if heights[1] - heights[0] < LEAST_RISER - SAME_LEVEL && floors[0] == floors[1] {
            continue;
        }

        let first = &parts[members[0]];
        let count = counts.entry(first.system()).or_default();
        *count += 1;
        let riser = Riser { key: first.about.lasting().to_owned(), number: *count, heights, floors };

        // It shows on each floor that it serves, even where it ends in the build-up.
        let height = |at: &&usize| (parts[**at].hub.z / SAME_LEVEL) as i64;
        let lowest = members.iter().min_by_key(height).map_or(members[0], |at| *at);
        let highest = members.iter().max_by_key(height).map_or(members[0], |at| *at);
        parts[lowest].floors[0] = floors[0];
        parts[highest].floors[1] = floors[1];
        members.iter().for_each(|&at| parts[at].riser = Some(riser.clone()));
    }
}
