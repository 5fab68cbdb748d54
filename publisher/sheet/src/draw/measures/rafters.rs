//! The slopes and the ridge of a roof that the model has only the rafters and battens of.

use std::collections::BTreeMap;
use std::ops::Range;

use bimpub_bimml::{Category, Colour, Pen, Primitive2, Text2};
use bimpub_page::RemarkKind;
use glam::DVec3;
use kurbo::Vec2;

use super::Measuring;
use super::elements::{ShownElement, faces};
use super::slopes::{ARROWHEAD, ARROWS, slope_words};
use super::spots::Spots;
use crate::draw::annotation::Proposal;
use crate::draw::dimension::chain::readable;
use crate::draw::ink::{arrowhead, line, paper_needed, plain_text, rectangle};
use crate::draw::sides::side_name;
use crate::facts::datum::Datum;
use crate::facts::yards::LOWEST_COVER;
use crate::facts::{mention, mesh_points};

/// So many members with one slope make a roof, and so many of its planes get an arrow.
const FEWEST_MEMBERS: usize = 4;
const MOST_PLANES: usize = 8;
/// In degrees.
const SLOPES: Range<f64> = 3.0..65.0;
/// On paper: a shorter member is a block or a cleat.
const SHORTEST_MEMBER: f64 = 10.0;
/// Normals are told apart in so many steps.
const STEPS: f64 = 500.0;

/// The figures stand on blank patches, since the members leave no bare paper. Tells whether there was a level.
pub(super) fn add_rafter_slopes(work: &mut Measuring) -> bool {
    let lowest = work.view.building.fact::<Datum>().height + LOWEST_COVER;
    let is_rafter = |piece: &&ShownElement| {
        matches!(piece.placed.attributes.category(), Category::Beam | Category::Member)
            && !piece.area.is_empty()
            && piece.bounds.size().max_side() > SHORTEST_MEMBER
            && piece.placed.bounds().max.z > lowest
    };

    let mut planes = BTreeMap::<[i64; 2], (DVec3, Vec<&ShownElement>)>::new();
    for rafter in work.pieces.iter().filter(is_rafter) {
        let Some(normal) = slope_of(rafter) else { continue };
        let fall = work.view.way_on_paper(normal) * STEPS;
        planes.entry([fall.x, fall.y].map(|step| step.round() as i64)).or_insert((normal, Vec::new())).1.push(rafter);
    }

    let mut planes = Vec::from_iter(planes.into_values().filter(|(_, rafters)| rafters.len() >= FEWEST_MEMBERS));
    planes.sort_by_key(|(_, rafters)| std::cmp::Reverse(rafters.len()));
    planes.truncate(MOST_PLANES);

    let mut spots = Spots::on_patches();
    for (normal, rafters) in &planes {
        add_arrow(work, *normal, rafters);
    }
    for (_, rafters) in &planes {
        let top = |rafter: &ShownElement| mesh_points(rafter.placed).max_by(|a, b| a.z.total_cmp(&b.z));
        let tops = Vec::from_iter(rafters.iter().filter_map(|&rafter| Some((top(rafter)?, rafter))));
        let highest = tops.iter().map(|(top, _)| top.z).fold(f64::MIN, f64::max);
        for (top, rafter) in tops.into_iter().filter(|(top, _)| top.z > highest - 1e-4) {
            spots.ridge_at(work, rafter, top);
        }
    }
    !spots.is_empty()
}

/// The upward normal of the face that covers most of the plan, unless that is level or steep.
fn slope_of(rafter: &ShownElement) -> Option<DVec3> {
    let normals = faces(rafter.placed).map(|[a, b, c]| (b - a).cross(c - a));
    let largest = normals.max_by(|a, b| a.z.abs().total_cmp(&b.z.abs()))?;
    (largest * largest.z.signum()).try_normalize().filter(|normal| SLOPES.contains(&normal.z.acos().to_degrees()))
}

/// On the rafter that is nearest to the middle of them all, and has no text on it.
fn add_arrow(work: &mut Measuring, normal: DVec3, rafters: &[&ShownElement]) {
    let Some(words) = slope_words(work, normal) else { return };
    let sum = rafters.iter().fold(Vec2::ZERO, |sum, rafter| sum + rafter.bounds.center().to_vec2());
    let middle = (sum / rafters.len() as f64).to_point();
    let mut rafters = rafters.to_vec();
    rafters.sort_by_key(|rafter| rafter.bounds.center().distance(middle).round() as i64);

    let pen = work.style.thin;
    let down = work.view.way_on_paper(normal).normalize();
    let along = readable(down);
    for rafter in rafters {
        let at = rafter.bounds.center();
        let [tail, tip] = [-0.5, 0.5].map(|half| at + down * ARROWS[0] * half);
        let text = plain_text(work.drafting, &words, work.style.figure_size, at + along.turn_90());
        let mut drawing = vec![
            line(pen, [tail, tip]),
            arrowhead(pen, tip, -down * ARROWHEAD),
            Primitive2::Text(Text2 { along, ..text }),
        ];

        let patch = paper_needed(work.drafting, &drawing).inflate(0.5, 0.5);
        if work.clutter(patch).is_some() {
            drawing.insert(0, rectangle(Pen { colour: Colour::WHITE, ..pen }, Some(Colour::WHITE), patch));
            let proposal = Proposal::new("slope", RemarkKind::Sign).called(side_name(down));
            work.annotations.add(proposal.about([mention(rafter.placed)]), drawing);
            return work.annotations.obstacles.reserve(patch);
        }
    }
}
