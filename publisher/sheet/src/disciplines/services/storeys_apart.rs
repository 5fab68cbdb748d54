//! Draws the storeys of a diagram apart, where one would lie over another. Lengths are in metres.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use bimpub_geom::range;
use glam::DVec3;

use super::lens::{Lens, Lift, MOST_LIFTS};
use super::network::floors::Floor;
use super::network::part::Part;
use super::network::run::Run;

/// A diagram is searched in upright strips of this width.
const STRIP: f64 = 0.25;
/// Storeys that overlap in fewer strips stay where they are.
const FEWEST_STRIPS: usize = 6;
/// What is left between two storeys, for their labels.
const CLEARANCE: f64 = 0.6;
/// A riser is broken only where nothing else lies over this height.
const LEAST_GAP: f64 = 0.15;
/// So many of the widest gaps of a storey are tried.
const GAPS_TRIED: usize = 2;
/// A longer line is searched more coarsely.
const MOST_STEPS: f64 = 2000.0;

/// Where to break the risers, from the lowest up. `lens` has the scale 1.
pub fn lifts(parts: &[&Part], floors: &[Floor], mut lens: Lens) -> Vec<Lift> {
    let gaps = gaps(parts);
    let lines = Vec::from_iter(parts.iter().flat_map(|part| lines(part)));
    let mut lifts = Vec::new();

    for storey in floors.windows(2) {
        let within = |[from, to]: &[f64; 2]| [from.max(storey[0].height), to.min(storey[1].height)];
        let mut own = Vec::from_iter(gaps.iter().map(within).filter(|[from, to]| to - from >= LEAST_GAP));
        own.sort_by(|a, b| (b[1] - b[0]).total_cmp(&(a[1] - a[0])));

        // Mains under a ceiling may lie over what is below them, or under what is above.
        let heights = own.into_iter().take(GAPS_TRIED).map(|[from, to]| from.midpoint(to));
        let tried = heights.map(|height| (height, overlaps(&lines, height, &lens)));
        let Some((height, overlaps)) = tried.min_by_key(|(_, overlaps)| Reverse(overlaps.len())) else { continue };
        if overlaps.len() >= FEWEST_STRIPS && lifts.len() < MOST_LIFTS {
            lifts.push(Lift { height, by: range(overlaps)[1] + CLEARANCE });
            lens = lens.lifted(&lifts);
        }
    }
    lifts
}

/// For each strip in which the lines under a height reach over those above it, how far they do.
fn overlaps(lines: &[[DVec3; 2]], height: f64, lens: &Lens) -> Vec<f64> {
    let below = strips(lines.iter().filter(|line| line.iter().all(|end| end.z < height)), lens);
    let above = strips(lines.iter().filter(|line| line.iter().all(|end| end.z > height)), lens);
    let overlaps = below.iter().filter_map(|(strip, [_, top])| Some(top - above.get(strip)?[0]));
    overlaps.filter(|overlap| *overlap > 0.0).collect()
}

/// The ranges of heights that only upright runs pass through.
fn gaps(parts: &[&Part]) -> Vec<[f64; 2]> {
    let others = parts.iter().filter(|part| !part.run.as_ref().is_some_and(Run::is_upright));
    let mut taken = Vec::from_iter(others.filter_map(|part| Some(part.body.as_ref()?.bounds)));
    taken.sort_by(|a, b| a.min.z.total_cmp(&b.min.z));

    let mut gaps = Vec::new();
    let mut reached = taken.first().map_or(0.0, |first| first.max.z);
    for bounds in taken {
        gaps.extend((bounds.min.z > reached).then_some([reached, bounds.min.z]));
        reached = reached.max(bounds.max.z);
    }
    gaps
}

/// The centre lines of a run, or the diagonals of the box of anything else.
pub fn lines(part: &Part) -> Vec<[DVec3; 2]> {
    let mut lines = Vec::from_iter(part.runs().flat_map(Run::legs).chain(part.leads.iter().copied()));
    if let Some(body) = part.body.as_ref().filter(|_| part.runs().next().is_none()) {
        lines.extend(body.corners().map(|corner| [body.centre, corner]));
    }
    lines
}

/// The bottom and the top of lines in each strip.
fn strips<'l>(lines: impl Iterator<Item = &'l [DVec3; 2]>, lens: &Lens) -> BTreeMap<i64, [f64; 2]> {
    let mut strips = BTreeMap::<i64, [f64; 2]>::new();
    for line in lines {
        let [from, to] = line.map(|end| lens.point(end));
        let steps = ((to.x - from.x).abs() / STRIP).ceil().clamp(1.0, MOST_STEPS);
        for point in (0..=steps as u32).map(|step| from.lerp(to, f64::from(step) / steps)) {
            let [bottom, top] = strips.entry((point.x / STRIP).floor() as i64).or_insert([point.y; 2]);
            *bottom = bottom.min(point.y);
            *top = top.max(point.y);
        }
    }
    strips
}
