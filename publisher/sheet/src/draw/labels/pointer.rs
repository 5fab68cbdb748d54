//! A few lines of words on a leader, for the passes that a discipline runs on plans.

use bimpub_bimml::{Align, ElementId};
use kurbo::Point;

use super::hindrances::Hindrances;
use super::spot::{Aim, Search};
use super::{Labeller, Labels};
use crate::draw::annotation::Proposal;
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;

/// A repeat takes no dearer place: a leader of some 30 mm through one wall.
const DISPENSABLE: f64 = 7.5;

/// What is written, and what its leader may end at.
pub struct Pointer<'a> {
    pub proposal: Proposal,
    pub owner: &'a ElementId,
    pub lines: Vec<String>,
    /// The best first. With none, nothing is drawn.
    pub tips: Vec<Point>,
    /// Whether the view says the same of another element, so that it is left out where it would crowd.
    pub is_repeat: bool,
}

/// Writes each where there is room, on its own side of the walls if it can.
pub fn point_out(view: &PlacedView, Work { images, annotations, diagnostics }: &mut Work, mut pointers: Vec<Pointer>) {
    pointers.retain(|pointer| !pointer.tips.is_empty());
    if pointers.is_empty() {
        return;
    }

    let drafting = view.drafting;
    let look = &drafting.settings::<Labels>().look;
    let hindrances = Some(Hindrances::of(view, images));
    let mut labeller = Labeller { drafting, look, view, images, annotations, hindrances, dropped: Vec::new() };
    pointers.into_iter().for_each(|pointer| place(&mut labeller, pointer));
    labeller.report(diagnostics);
}

fn place(labeller: &mut Labeller, Pointer { proposal, owner, lines, tips, is_repeat }: Pointer) {
    let Some(mut annotation) = labeller.annotations.propose(proposal) else { return };
    let lines = annotation.words.take().map_or(lines, |words| words.lines().map(String::from).collect());
    let form = |(size, cost)| labeller.paragraph(&lines, size, Align::Centre).costing(cost);
    let forms = Vec::from_iter(labeller.look.stairs.steps().map(form));

    let aim = Aim { tips, ..Aim::default() };
    let limit = if is_repeat { DISPENSABLE } else { f64::MAX };
    let search = Search::new(&labeller.annotations.obstacles, limit).untangled();
    let mut search = search.minding(labeller.hindrances.as_ref(), owner);
    match is_repeat {
        true => search.led(&forms, &aim, 0.0),
        false => search.led_out(&forms, &aim, 0.0),
    }

    match search.best {
        Some(spot) => labeller.put(annotation, spot),
        None => labeller.dropped.extend((!is_repeat).then(|| lines.join(" "))),
    }
}
