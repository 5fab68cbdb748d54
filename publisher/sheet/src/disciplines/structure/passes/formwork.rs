//! The sizes, levels and cutting marks of a single member.

use bimpub_bimml::Primitive2;
use bimpub_geom::clip_line;
use bimpub_page::RemarkKind;
use kurbo::{Line, Point, Vec2};

use super::edges::{chains_beside, edge_stops};
use super::images::{reach, restyle};
use super::reinforcement::bar_stops;
use crate::disciplines::structure::aspect::Aspect;
use crate::disciplines::structure::look::Look;
use crate::disciplines::structure::model::Specimen;
use crate::disciplines::structure::rules::Role;
use crate::disciplines::structure::sights::cuts;
use crate::disciplines::structure::words::Words;
use crate::draw::annotation::Proposal;
use crate::draw::dimension::chain::Stop;
use crate::draw::ink::{arrowhead, centred, line, paper_needed};
use crate::draw::measures::level::{Level, Need};
use crate::draw::measures::setting_out::{Ties, add_setting_out};
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::draw::sides::{DOWN, RIGHT, facing, point_at, side_name};

/// The stroke of a cutting mark, its arrow and the arrow's head.
const STROKE: f64 = 6.0;
const ARROW: f64 = 5.0;
const ARROWHEAD: f64 = 3.0;
/// A chain through more ranges cannot be read.
const MOST_BAR_STOPS: usize = 24;
/// How far from the window a cutting mark is tried.
const STANDOFFS: [f64; 5] = [2.5, 9.0, 13.0, 16.0, 20.0];

/// Concrete has thick outlines, and what is cast into it finer ones.
pub fn draw_formwork(view: &PlacedView, work: &mut Work, specimen: &Specimen) {
    let look = view.drafting.settings::<Look>();
    work.images.retain_mut(|image| {
        let Some(piece) = specimen.member.pieces.iter().find(|piece| piece.id == image.id) else { return false };
        let is_major = specimen.member.majors().any(|major| major.id == piece.id);
        restyle(view, image, if is_major { look.outline_pen } else { look.context_pen }, piece.stuff);
        true
    });
}

/// Chains below and on the right. Those of a reinforcement drawing go through its runs of bars.
pub fn add_sizes(view: &PlacedView, work: &mut Work, specimen: &Specimen) {
    let member = specimen.member;
    let main = member.main();
    let is_formwork = matches!(Aspect::of(view.draft), Some(Aspect::Formwork | Aspect::FormworkCut));
    let Some(image) = work.images.iter().find(|image| image.id == main.id && member.role != Role::Cage).cloned() else {
        return;
    };

    for side in [DOWN, RIGHT] {
        let mut stops = edge_stops(view, &image, &main.about, side);

        // The facets of a round member fall short of its diameter.
        let is_across = view.way_on_paper(main.body.axes[0]).cross(side).abs() < 1e-3;
        let half = member
            .diameter
            .filter(|_| is_across && main.is_slender())
            .map(|diameter| diameter * view.scale.millimetres_per_metre() / 2.0);
        if let Some(half) = half {
            let centre = (facing(side) * view.on_paper(main.body.centre)).x;
            stops.truncate(2);
            for (stop, x) in stops.iter_mut().zip([centre - half, centre + half]) {
                stop.at = point_at(side, x, (facing(side) * stop.at).y);
            }
        }

        if is_formwork {
            stops.extend(cast_in_stops(view, work, specimen, side, &stops));
        } else {
            stops.truncate(2);
            let faces = bimpub_geom::range(stops.iter().map(|stop| (facing(side) * stop.at).x));
            for stop in bar_stops(view, specimen, side, faces) {
                if stops.len() < MOST_BAR_STOPS
                    && stops.iter().all(|other| (other.at - stop.at).cross(side).abs() > 0.5)
                {
                    stops.push(stop);
                }
            }
        }
        chains_beside(view, work, side, stops);
    }
}

/// The middles of the parts of steel that are cast in, where they are clear of the other stops.
fn cast_in_stops(view: &PlacedView, work: &Work, specimen: &Specimen, side: Vec2, others: &[Stop]) -> Vec<Stop> {
    const CLEAR: f64 = 2.0;
    const MOST: usize = 10;

    let mut stops: Vec<Stop> = Vec::new();
    let parts = specimen
        .member
        .pieces
        .iter()
        .filter(|piece| piece.stuff.is_stock() && Aspect::of(view.draft) == Some(Aspect::Formwork));
    for piece in parts {
        let Some(area) = work.images.iter().find(|image| image.id == piece.id).and_then(reach) else { continue };
        let at = view.on_paper(piece.body.centre);
        let is_clear = others.iter().chain(&stops).all(|other| (other.at - at).cross(side).abs() > CLEAR);
        let [low, high] = bimpub_geom::range(others.iter().map(|other| other.at.to_vec2().cross(side)));
        if is_clear
            && stops.len() < MOST
            && area.inflate(0.1, 0.1).contains(at)
            && (low..high).contains(&at.to_vec2().cross(side))
        {
            stops.push(Stop::new(at, piece.about.clone()));
        }
    }
    stops
}

/// The levels of the top and the sole, if all members of the mark have the same.
pub fn add_levels(view: &PlacedView, work: &mut Work, specimen: &Specimen) {
    let main = specimen.member.main();
    let level = |name: &str, height: f64| Level {
        y: view.on_paper(main.body.centre.with_z(height)).y,
        about: Some(main.about.clone()),
        name: name.to_owned(),
        seats: Vec::new(),
        need: Need::Outline,
    };
    if specimen.has_one_level && view.is_upright() {
        let [bottom, top] = specimen.member.heights();
        let levels = vec![level("top", top), level("bottom", bottom)];
        add_setting_out(view, work, Ties { levels, ..Ties::default() });
    }
}

/// Shows on a member's main view where its sections are cut.
pub fn add_cutting_marks(view: &PlacedView, work: &mut Work, specimen: &Specimen) {
    let has_bars = Aspect::of(view.draft) != Some(Aspect::Formwork);
    for (index, cut) in
        cuts(specimen.member, has_bars).into_iter().enumerate().filter(|_| specimen.member.role != Role::Cage)
    {
        let label = &view.drafting.settings::<Words>().cut_labels[index];
        let sight = view.way_on_paper(cut.plane.normal).normalize();
        let middle = view.on_paper(cut.plane.origin);
        let half = sight.turn_90() * view.picture.size().to_vec2().length();
        let Some(trace) = clip_line(Line::new(middle - half, middle + half), view.picture) else { continue };

        for (end, out) in [(trace.p0, -sight.turn_90()), (trace.p1, sight.turn_90())] {
            let options = STANDOFFS.map(|standoff| cutting_mark(view, label, end + out * standoff, out, sight));
            let clutter =
                |drawing: &[Primitive2]| work.annotations.obstacles.clutter(paper_needed(view.drafting, drawing));
            let costed = options.into_iter().filter_map(|drawing| Some(((clutter(&drawing)? * 10.0) as i64, drawing)));
            if let Some((_, drawing)) = costed.min_by_key(|(cost, _)| *cost) {
                let proposal = Proposal::new("section", RemarkKind::Reference).called(label).called(side_name(out));
                work.annotations.add(proposal, drawing);
            }
        }
    }
}

fn cutting_mark(view: &PlacedView, label: &str, start: Point, out: Vec2, sight: Vec2) -> Vec<Primitive2> {
    let style = &view.drafting.measures;
    let foot = start + out * 0.6 * STROKE;
    vec![
        line(style.cutting, [start, start + out * STROKE]),
        line(style.thin, [foot - sight * ARROW, foot - sight * ARROWHEAD]),
        arrowhead(style.thin, foot - sight * style.cutting.width.0 / 2.0, -sight * ARROWHEAD),
        centred(
            view.drafting,
            label,
            style.label_size,
            foot - sight * (ARROW + 0.75 * style.label_size),
            f64::INFINITY,
        ),
    ]
}
