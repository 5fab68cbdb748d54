//! A few lines of words on a leader, for the passes of a discipline.

use bimpub_bimml::Align;
use kurbo::Point;

use super::spot::{Aim, Search};
use super::{Labeller, Labels};
use crate::draw::annotation::Proposal;
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;

/// A repeat takes no dearer place: a leader of some 30 mm over a few lines.
const DISPENSABLE: f64 = 5.0;

/// What is written, and what its leader may end at.
pub struct Pointer<'a> {
    pub lines: &'a [String],
    /// The best first. With none, nothing is drawn.
    pub tips: Vec<Point>,
    /// Whether the view says the same of another element, so that it is left out where it would crowd.
    pub is_repeat: bool,
}

/// Writes the lines where there is room.
pub fn point_out(view: &PlacedView, work: &mut Work, proposal: Proposal, pointer: Pointer) {
    let Work { images, annotations, diagnostics } = work;
    let Pointer { lines, tips, is_repeat } = pointer;
    let Some(mut annotation) = (!tips.is_empty()).then(|| annotations.propose(proposal)).flatten() else { return };

    let drafting = view.drafting;
    let look = &drafting.settings::<Labels>().look;
    let mut labeller = Labeller { drafting, look, view, images, annotations, hindrances: None, dropped: Vec::new() };

    let reworded = annotation.words.take().map(|words| Vec::from_iter(words.lines().map(String::from)));
    let lines = reworded.as_deref().unwrap_or(lines);
    let forms = look.stairs.steps().map(|(size, cost)| labeller.paragraph(lines, size, Align::Centre).costing(cost));
    let forms = Vec::from_iter(forms);

    let aim = Aim { tips, ..Aim::default() };
    let limit = if is_repeat { DISPENSABLE } else { f64::MAX };
    let mut search = Search::new(&labeller.annotations.obstacles, limit).untangled();
    match is_repeat {
        true => search.led(&forms, &aim, 0.0),
        false => search.led_out(&forms, &aim, 0.0),
    }

    match search.best {
        Some(spot) => labeller.put(annotation, spot),
        None => labeller.dropped.extend((!is_repeat).then(|| lines.join(" "))),
    }
    labeller.report(diagnostics);
}
