//! Writes the figures of flights on the plans that show them.

use std::collections::BTreeSet;

use bimpub_bimml::Result;
use bimpub_page::RemarkKind;
use bimpub_page::notation::Notation;
use glam::DVec3;
use kurbo::{Line, ParamCurve, Point};

use super::canvas::{Canvas, Storey, USUAL_CUT};
use super::flights::{Flight, Flights};
use super::stair::visible_treads;
use super::tread::Stairs;
use crate::captions::{Captions, Fields};
use crate::draw::annotation::Proposal;
use crate::draw::labels::Labels;
use crate::draw::labels::pointer::{Pointer, point_out};
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::facts::{mention, millimetres};

/// Where across a tread a leader may end, clear of the walking line.
const TIPS: [f64; 2] = [0.22, 0.78];
/// Flights that are nearer than this many metres are in one stairwell.
const ONE_WELL: f64 = 3.0;

/// A flight with what is written of it, and the lines across those of its treads that show.
struct Shown<'a> {
    flight: &'a Flight,
    lines: Vec<String>,
    treads: Vec<Line>,
}

impl Shown<'_> {
    fn middle(&self) -> Line {
        self.treads[self.treads.len() / 2]
    }
}

/// The pass that labels flights. Those of one stairwell that are alike share a label.
pub fn label_flights(view: &PlacedView, work: &mut Work) -> Result<()> {
    let Some(canvas) = Canvas::new(view, &mut work.images)? else { return Ok(()) };
    let storey = canvas.storey;
    let visible = visible_treads(&view.building.fact::<Stairs>().0, &canvas);

    let mut shown = Vec::new();
    for flight in view.building.fact::<Flights>().0.iter().filter(|flight| is_due(flight, storey)) {
        let seen = flight.steps.iter().filter(|step| visible.contains(&(&step.owner, millimetres(step.height))));
        let treads = Vec::from_iter(seen.map(|step| step.across));
        shown.extend((!treads.is_empty()).then(|| Shown { flight, lines: lines(view, flight), treads }));
    }

    let mut said = BTreeSet::new();
    let mut pointers = Vec::new();
    while let Some(first) = shown.first() {
        let lines = first.lines.clone();
        let place = first.middle().midpoint();
        let is_alike = |other: &mut Shown| other.lines == lines && other.middle().midpoint().distance(place) < ONE_WELL;
        let alike = Vec::from_iter(shown.extract_if(.., is_alike));

        let owners = BTreeSet::from_iter(alike.iter().map(|one| &one.flight.steps[0].owner));
        let owners = owners.into_iter().filter_map(|id| view.building.element(id));
        let proposal = Proposal::new("flight", RemarkKind::Note).about(owners.map(mention));

        let on_paper = |at: Point| view.on_paper(DVec3::new(at.x, at.y, storey.cut));
        let middles = alike.iter().map(Shown::middle);
        let tips = middles.flat_map(|across| TIPS.map(|share| on_paper(across.eval(share))));
        let tips = Vec::from_iter(tips.filter(|&tip| view.picture.contains(tip)));
        let is_repeat = !tips.is_empty() && !said.insert(lines.clone());
        pointers.push(Pointer { proposal, owner: &alike[0].flight.steps[0].owner, lines, tips, is_repeat });
    }

    point_out(view, work, pointers);
    Ok(())
}

/// A flight that arrives from below needs no figures if the plan below has them, for it or for its like.
fn is_due(flight: &Flight, storey: Storey) -> bool {
    flight.steps[0].height > storey.floor || flight.lowest_like >= storey.floor_below + USUAL_CUT
}

fn lines(view: &PlacedView, flight: &Flight) -> Vec<String> {
    let captions = &view.drafting.captions;
    let words = &view.drafting.settings::<Labels>().words;
    let fields = Fields::from([
        ("Risers", flight.risers.to_string()),
        ("Rise", fine_length(captions, flight.rise)),
        ("Going", flight.going.map(|going| captions.length(going)).unwrap_or_default()),
        ("Width", flight.width.map(|width| captions.length(width)).unwrap_or_default()),
    ]);

    let steps = if flight.going.is_some() { &words.flight } else { &words.winding_flight };
    let width = flight.width.map(|_| &words.flight_width);
    [steps].into_iter().chain(width).map(|template| captions.fill(template, &fields)).collect()
}

/// To a tenth of a millimetre, since a rise is multiplied.
fn fine_length(captions: &Captions, metres: f64) -> String {
    match captions.notation {
        Notation::Metric => captions.number((metres * 1e4 + 0.01).round() / 10.0),
        Notation::Imperial => captions.length(metres),
    }
}
