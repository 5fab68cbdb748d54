//! The single lines that lead through fittings and controls, from joint to joint. Lengths are in metres.

use bimpub_bimml::{Placed3, PortFlow};
use bimpub_geom::range;
use glam::{DMat3, DVec3};
use kurbo::Line;

use super::body::{Body, footprint};
use super::part::{Inlet, Joint, Part};
use super::run::{Run, Section};
use super::stretches::share_within;
use crate::disciplines::services::rules::Role;

/// A shorter line is none.
const LEAST: f64 = 1e-3;
/// A fitting with more joints is a header, whose branches leave it side by side.
const MOST_AT_HUB: usize = 4;
/// A hub lies no further outside its body.
const SLACK: f64 = 0.05;
/// How many fittings in a row take the size of a run.
const FITTINGS_IN_A_ROW: usize = 4;

/// Gives each part its hub, its leads and its inlets, and those that are no runs a section.
pub fn lead(parts: &mut [Part], joints: &[Vec<Joint>], elements: &[&Placed3], metres: f64) {
    for (at, joints) in joints.iter().enumerate() {
        let part = &parts[at];
        let Some(body) = &part.body else { continue };
        let ways =
            Vec::from_iter(joints.iter().map(|joint| Some(parts[joint.other].run_near(joint.at)?.nearest(joint.at).1)));

        if let Some(run) = &part.run {
            // A branch that stops at the side of a main goes on to its centre line.
            let onwards = |joint: &Joint| Some([joint.at, parts[joint.other].run.as_ref()?.nearest(joint.at).0]);
            let own = joints.iter().filter(|joint| run.ends().contains(&joint.at));
            parts[at].leads = own.filter_map(onwards).collect();
        } else if !part.stretches.is_empty() {
            parts[at].leads = links(&part.stretches, joints, elements[at]);
        } else if !part.role.conducts() {
            let inlet = |(joint, way): (&Joint, &Option<DVec3>)| {
                let other = &parts[joint.other];
                let from_other = joint.at - other.body.as_ref().map_or(joint.at, |body| body.centre);
                let way = way.map_or(from_other, |way| way * way.dot(from_other).signum());
                Inlet { at: joint.at, way: way.normalize_or(DVec3::NEG_Z), system: other.system() }
            };
            parts[at].inlets = joints.iter().zip(&ways).map(inlet).collect();
        } else if joints.len() > MOST_AT_HUB || joints.is_empty() || part.role == Role::Run && joints.len() != 2 {
            parts[at].leads = if part.role == Role::Control { Vec::new() } else { spine(body, joints) };
        } else {
            let hub = hub(part.role, body, joints, &ways);
            let flow = flow(elements[at], metres);
            let way = way_through(joints, &ways).map(|way| way * flow.map_or(1.0, |flow| flow.dot(way).signum()));

            let part = &mut parts[at];
            part.hub = hub;
            part.way = way;
            part.knows_flow = flow.is_some();
            part.leads = joints.iter().map(|joint| [joint.at, hub]).collect();
        }
        parts[at].leads.retain(|[from, to]| from.distance(*to) > LEAST);
    }

    for _ in 0..FITTINGS_IN_A_ROW {
        let largest = |joints: &Vec<Joint>| -> Option<Section> {
            let section = |joint: &Joint| {
                let other = Some(&parts[joint.other]).filter(|other| other.role.conducts())?;
                other.section.or_else(|| Some(other.run_near(joint.at)?.section))
            };
            joints
                .iter()
                .filter_map(section)
                .max_by(|a, b| a.breadth().total_cmp(&b.breadth()).then(a.width.total_cmp(&b.width)))
        };
        let sections = Vec::from_iter(joints.iter().map(largest));
        for (part, section) in parts.iter_mut().zip(sections).filter(|(part, _)| part.role != Role::Run) {
            part.section = part.section.or(section.map(Section::outside));
        }
    }
}

/// The point that is nearest to the centre lines of the runs at a part. `ways` has their directions.
fn hub(role: Role, body: &Body, joints: &[Joint], ways: &[Option<DVec3>]) -> DVec3 {
    /// How much the hub is drawn to `home`, which decides where the lines do not.
    const PULL: f64 = 1e-4;

    let mean = |points: Vec<DVec3>| (!points.is_empty()).then(|| points.iter().sum::<DVec3>() / points.len() as f64);
    let middle =
        mean(joints.iter().map(|joint| joint.at).collect()).filter(|_| joints.len() > 1).unwrap_or(body.centre);

    // An elbow between a run and another fitting turns abreast of that fitting.
    let at_fittings = joints.iter().zip(ways).filter(|(_, way)| way.is_none()).map(|(joint, _)| joint.at);
    let home = mean(at_fittings.collect()).filter(|_| role == Role::Fitting && joints.len() > 1).unwrap_or(middle);

    let mut stiffness = DMat3::IDENTITY * PULL;
    let mut load = DVec3::ZERO;
    for (joint, way) in joints.iter().zip(ways) {
        let Some(way) = *way else { continue };
        let across = DMat3::IDENTITY - DMat3::from_cols(way * way.x, way * way.y, way * way.z);
        stiffness += across;
        load += across * (joint.at - home);
    }
    let hub = home + stiffness.inverse() * load;
    if body.distance(hub) <= SLACK { hub } else { middle }
}

/// The way between the two joints that lie furthest apart, or that of the only run.
fn way_through(joints: &[Joint], ways: &[Option<DVec3>]) -> Option<DVec3> {
    let pairs = joints.iter().enumerate().flat_map(|(at, one)| joints[at + 1..].iter().map(|other| other.at - one.at));
    let longest = pairs.max_by(|a, b| a.length().total_cmp(&b.length())).and_then(DVec3::try_normalize);
    longest.or_else(|| ways.iter().flatten().next().copied())
}

/// From the port by which things enter an element to that by which they leave.
fn flow(element: &Placed3, metres: f64) -> Option<DVec3> {
    let ports = &element.attributes.exact.as_ref()?.ports;
    let port = |flow| ports.iter().find(|port| port.flow == Some(flow))?.position;
    ((port(PortFlow::Out)? - port(PortFlow::In)?) * metres).try_normalize()
}

/// The lines that join the stretches of one body to each other and to its joints, keeping within it.
fn links(stretches: &[Run], joints: &[Joint], element: &Placed3) -> Vec<[DVec3; 2]> {
    /// How many times its length a line costs where it leaves the body.
    const OUTSIDE: f64 = 10.0;

    let outline = footprint(element);
    let height = stretches[0].points[0].z;
    let link_to = |point: DVec3, [from, to]: [DVec3; 2]| {
        let target = Run::straight([from, to], stretches[0].section).nearest(point).0;
        let in_plan = Line::new((point.x, point.y), (target.x, target.y));
        let outside = if in_plan.length() > LEAST { 1.0 - share_within(&outline, in_plan) } else { 0.0 };
        (in_plan.length() * (1.0 + OUTSIDE * outside), [point, target])
    };

    // Each waits with the cheapest link so far from either of its ends. A joint is a stretch of no length.
    let ends = stretches[1..].iter().map(Run::ends).chain(joints.iter().map(|joint| [joint.at.with_z(height); 2]));
    let mut waiting = Vec::from_iter(ends.map(|ends| (ends, (f64::MAX, ends))));
    let mut newest = vec![stretches[0].ends()];
    let mut links = Vec::new();
    while !waiting.is_empty() {
        for (ends, best) in &mut waiting {
            let offers = newest.iter().flat_map(|line| ends.map(|end| link_to(end, *line)));
            *best = offers.fold(*best, |best, offer| if offer.0 < best.0 { offer } else { best });
        }

        // Joints come last, since they lie at the rim and would bend the lines between stretches.
        let rank = |at: &usize| {
            let ([first, last], (cost, _)) = waiting[*at];
            (first == last, (cost / LEAST).round() as i64)
        };
        let (ends, (_, [from, to])) = waiting.remove((0..waiting.len()).min_by_key(rank).unwrap_or_default());

        // A link goes on the way of its stretch, and then turns.
        let way = (ends[1] - ends[0]).try_normalize();
        let way = way.unwrap_or_else(|| stretches[0].way());
        let corner = from + way * (to - from).dot(way);
        newest = vec![[from, corner], [corner, to], ends];
        links.extend_from_slice(&newest[..2]);
    }
    links
}

/// A line along a body, and one from each joint square to it.
fn spine(body: &Body, joints: &[Joint]) -> Vec<[DVec3; 2]> {
    let arm = body.arms()[if body.size.z > 2.0 * body.size.x { 2 } else { 0 }];
    let way = arm.normalize_or(DVec3::X);
    let reach = |joint: &Joint| (joint.at - body.centre).dot(way);

    let ends = if joints.len() > 1 { range(joints.iter().map(reach)) } else { [-arm.length(), arm.length()] };
    let ribs = joints.iter().map(|joint| [joint.at, body.centre + way * reach(joint)]);
    [ends.map(|end| body.centre + way * end)].into_iter().chain(ribs).collect()
}
