//! Which systems bring back what others take out.

use std::collections::BTreeMap;

use super::part::{Joint, Part};
use super::systems::System;
use crate::disciplines::services::rules::Rules;

/// Tells each return its flow: the one that it meets most often, or else the only one that is left for it.
pub fn pair_returns(systems: &mut [System], parts: &[Part], joints: &[Vec<Joint>], rules: &Rules) {
    let may_pair = |systems: &[System], back: usize, out: usize| {
        let [back, out] = [back, out].map(|at| &systems[at]);
        back.has_runs && out.has_runs && rules.services[back.service].flows.contains(&out.service)
    };

    let mut meetings = BTreeMap::<usize, BTreeMap<usize, usize>>::new();
    for (part, joints) in parts.iter().zip(joints) {
        let neighbours = joints.iter().map(|joint| &parts[joint.other]).filter(|other| other.role.conducts());
        let met = Vec::from_iter(neighbours.filter_map(Part::system).chain(part.systems.iter().copied()));
        for &back in &part.systems {
            for &out in met.iter().filter(|&&out| may_pair(systems, back, out)) {
                *meetings.entry(back).or_default().entry(out).or_default() += 1;
            }
        }
    }
    for (back, flows) in meetings {
        systems[back].flow = flows.into_iter().max_by_key(|(_, count)| *count).map(|(out, _)| out);
    }

    for back in 0..systems.len() {
        let is_single = |system: &&System| system.has_runs && system.flow.is_none();
        let is_free = |out: &usize| may_pair(systems, back, *out) && systems.iter().all(|one| one.flow != Some(*out));
        let rivals = systems.iter().filter(is_single).filter(|other| other.service == systems[back].service).count();
        if systems[back].flow.is_none()
            && rivals == 1
            && let [only] = &Vec::from_iter((0..systems.len()).filter(is_free))[..]
        {
            systems[back].flow = Some(*only);
        }
    }
}
