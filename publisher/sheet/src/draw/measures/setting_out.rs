//! Axes, chains, levels and signs around a view whose discipline says itself what is to be measured.

use bimpub_bimml::{Diagnostic, list_some};
use kurbo::Vec2;

use super::Measuring;
use super::extent::ends;
use super::grid::{oblique_axes, plan_axes, upright_axes};
use super::guesses::{axes_note, datum_note};
use super::inner_ties::{Tied, add_inner_ties, part_by_sight};
use super::level::Level;
use super::level_marks::level_marks;
use super::located::Drawn;
use super::sections::section_marks;
use super::signs::{datum_sign, north_arrow, scale_bar};
use super::surround::{counts_from_datum, has_levels, has_north, has_scale_bar, has_sections, rows};
use crate::draw::dimension::chain::Stop;
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::draw::sides::{DOWN, LEFT, RIGHT, UP, facing, point_at};

/// On paper: a stop that is nearer to another is left out, since their ticks would run together.
const CLOSEST_STOPS: f64 = 0.9;
/// A chain in which so many spans on end are narrower than this keeps only stops that are this far apart.
const CROWD: usize = 6;
const ROOMY: f64 = 3.5;

/// What a view measures besides its axes. Points are on the sheet.
#[derive(Default)]
pub struct Ties {
    /// The points to tie to the axes: by chains that run across the sheet, and by chains that run up it. The earlier
    /// wins where two are too close.
    pub stops: [Vec<Stop>; 2],
    /// The members that each of those chains may seem to tie. What lies behind one on a plan is tied where it stands.
    pub members: [Vec<Tied>; 2],
    /// The heights to mark beside an upright view.
    pub levels: Vec<Level>,
}

/// Adds what the view asks for around its window, within the room that [`super::surround::measures_surround`] gives.
pub fn add_setting_out(view: &PlacedView, Work { annotations, diagnostics, .. }: &mut Work, ties: Ties) {
    let drafting = view.drafting;
    let mut work = Measuring {
        drafting,
        style: &drafting.measures,
        view,
        pieces: &[],
        indoors: &[],
        whole: view.picture,
        body: view.picture.intersect(view.free_area),
        annotations,
        floors: &[],
        bubbles: Vec::new(),
        section_marks: Vec::new(),
        axes: Vec::new(),
        axis_stops: Vec::new(),
        drawn: Drawn::default(),
        openings: Vec::new(),
        left_out: Vec::new(),
    };

    if view.is_level() {
        set_out_plan(&mut work, ties);
    } else if view.is_upright() {
        set_out_upright(&mut work, ties);
    }
    if counts_from_datum(view.draft) {
        datum_sign(&mut work);
        datum_note(view).into_iter().for_each(|note| diagnostics.push(note));
    }
    if has_scale_bar(view.draft) {
        scale_bar(&mut work);
    }

    if !work.bubbles.is_empty() {
        axes_note(view).into_iter().for_each(|note| diagnostics.push(note));
    }
    if !work.left_out.is_empty() {
        let cause = format!("the view `{}` has no room for {}", view.title(), list_some(&work.left_out));
        diagnostics.push(Diagnostic::warning(&view.viewport.place, cause).hint("give it a larger port or scale"));
    }
}

fn set_out_plan(work: &mut Measuring, Ties { stops: [across, up], members, .. }: Ties) {
    let draft = work.view.draft;
    let ([below, beside], others) = plan_axes(work);
    if has_sections(draft) {
        section_marks(work);
    }

    if rows(draft, DOWN) > 0 {
        let ways = [(DOWN, UP, below, across), (LEFT, RIGHT, beside, up)];
        let mut inner = Vec::new();
        for ((side, opposite, axes, all), members) in ways.into_iter().zip(&members) {
            // A point is tied on the side that it is nearer to, unless the other side has its place already.
            let middle = (facing(side) * work.body.center()).y;
            let is_near = |stop: &Stop| axes.is_empty() || (facing(side) * stop.at).y >= middle - CLOSEST_STOPS;
            let (near, far): (Vec<_>, Vec<_>) = all.iter().cloned().partition(is_near);
            let [near, behind_near] = part_by_sight(side, &axes, &near, &all, members);
            let [far, behind_far] = part_by_sight(opposite, &axes, &far, &all, members);
            let is_new = |stop: &Stop| near.iter().all(|other| apart(side, stop, other) > 1e-3);

            // A chain that passes members gives them all, lest one of them seem to stand on its axis.
            let new = Vec::from_iter(far.iter().filter(|stop| is_new(stop)).cloned());
            let is_whole = !members.is_empty() && !tied_stops(work, opposite, &axes, &new).is_empty();
            let far = if is_whole { far } else { new };

            chains_with_axes(work, side, &axes, &near);
            let tied = tied_stops(work, opposite, &axes, &far);
            tie_chain(work, opposite, tied);
            inner.extend([(side, axes.clone(), behind_near, members), (opposite, axes, behind_far, members)]);
        }
        inner.iter().for_each(|(side, axes, stops, members)| add_inner_ties(work, *side, axes, stops, members));
    }

    oblique_axes(work, others);
    if has_north(draft) {
        north_arrow(work);
    }
}

fn set_out_upright(work: &mut Measuring, Ties { stops: [across, up], levels, .. }: Ties) {
    let draft = work.view.draft;
    let axes = upright_axes(work);
    if rows(draft, DOWN) > 0 {
        // There is no row for ties beside those of the axes.
        chains_with_axes(work, DOWN, &axes, if axes.len() > 2 { &[] } else { &across });
    }
    if has_levels(draft) {
        level_marks(work, &levels);
    }
    if rows(draft, RIGHT) > 0 {
        chains_with_axes(work, RIGHT, &[], &up);
    }
}

/// The ties, the spacing of the axes, and the distance between the end axes or else the end ties.
fn chains_with_axes(work: &mut Measuring, side: Vec2, axes: &[Stop], stops: &[Stop]) {
    let tied = tied_stops(work, side, axes, stops);
    let mut row = usize::from(!tied.is_empty());

    // Ties that all lie outside the axes give their spacing too.
    let is_axis = |stop: &&Stop| axes.iter().any(|axis| axis.name == stop.name);
    let together = tied.iter().skip_while(|stop| !is_axis(stop)).take_while(is_axis).count();
    if axes.len() > 2 && together < axes.len() {
        work.chain_in_row("axes", side, row, axes.to_vec());
        row += 1;
    }

    let overall = ends(axes).or_else(|| ends(&tied).filter(|_| tied.len() > 2));
    work.chain_in_row("overall", side, row, overall.unwrap_or_default());

    // These come last, since their figures may be led out among those of the other rows.
    tie_chain(work, side, tied);
}

fn tie_chain(work: &mut Measuring, side: Vec2, stops: Vec<Stop>) {
    work.chain_at("ties", side, work.edge(side) + work.style.row(0), stops, 2.0 * work.style.first_chain);
}

/// The axes and the stops that are off them, in order, if there are any such stops.
fn tied_stops(work: &Measuring, side: Vec2, axes: &[Stop], stops: &[Stop]) -> Vec<Stop> {
    let across = |stop: &Stop| (facing(side) * stop.at).x;
    let at_edge = |stop: &Stop| Stop { at: point_at(side, across(stop), work.edge(side)), ..stop.clone() };
    let field = work.body.inflate(CLOSEST_STOPS, CLOSEST_STOPS);

    let thinned = |closest: f64| {
        let mut kept = Vec::from_iter(axes.iter().map(at_edge));
        for stop in stops.iter().filter(|stop| field.contains(stop.at)) {
            if kept.iter().all(|other| apart(side, stop, other) >= closest) {
                kept.push(stop.clone());
            }
        }
        kept.sort_by(|a, b| across(a).total_cmp(&across(b)));
        kept
    };
    let is_crowded = |kept: &[Stop]| {
        kept.windows(CROWD + 1).any(|crowd| apart(side, &crowd[0], &crowd[CROWD]) < CROWD as f64 * ROOMY)
    };

    let kept = Some(thinned(CLOSEST_STOPS)).filter(|kept| !is_crowded(kept)).unwrap_or_else(|| thinned(ROOMY));
    if kept.len() > axes.len().max(1) { kept } else { Vec::new() }
}

/// How far apart two stops are in a chain on `side`.
fn apart(side: Vec2, a: &Stop, b: &Stop) -> f64 {
    (a.at - b.at).cross(side).abs()
}
