//! The sizes, levels and cutting marks of a single member.

use std::collections::BTreeMap;

use bimpub_bimml::{Element2, LineType, Pen, Primitive2};
use bimpub_geom::{around, clip_line};
use bimpub_page::RemarkKind;
use glam::DVec3;
use kurbo::{Circle, Line, Point, Vec2};

use super::edges::{chains_beside, circles, ends_of_ribs, hidden_edges, sides_of_holes, stops_with};
use super::images::{covered, image, reach, restyle, seen};
use super::recesses::measure_far_recesses;
use super::reinforcement::bar_stops;
use super::tagger::{Anchor, put};
use crate::disciplines::structure::aspect::Aspect;
use crate::disciplines::structure::figures::diameter_text;
use crate::disciplines::structure::look::Look;
use crate::disciplines::structure::model::Specimen;
use crate::disciplines::structure::model::member::Member;
use crate::disciplines::structure::model::piece::Piece;
use crate::disciplines::structure::model::stance::LEAST_FALL;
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
use crate::facts::{mesh_points, millimetres};

/// The stroke of a cutting mark, its arrow and the arrow's head.
const STROKE: f64 = 6.0;
const ARROW: f64 = 5.0;
const ARROWHEAD: f64 = 3.0;
/// A chain through more ranges cannot be read.
const MOST_BAR_STOPS: usize = 24;
/// On paper: a stop that is nearer to another would crowd its chain.
const CLEAR: f64 = 2.0;
/// In metres: faces that are closer are one.
const SAME_FACE: f64 = 0.002;
/// A circle that takes more of its member's width is the member's outline.
const LARGEST_HOLE: f64 = 0.95;
/// How far from the window a cutting mark is tried.
const STANDOFFS: [f64; 5] = [2.5, 9.0, 13.0, 16.0, 20.0];

/// Concrete has thick outlines, and what is cast into it finer ones.
pub fn draw_formwork(view: &PlacedView, work: &mut Work, specimen: &Specimen) {
    let look = view.drafting.settings::<Look>();
    work.images.retain_mut(|image| {
        let Some(piece) = specimen.member.pieces.iter().find(|piece| piece.id == image.id) else { return false };
        let is_concrete = specimen.member.solids().any(|solid| solid.id == piece.id);
        restyle(view, image, if is_concrete { look.outline_pen } else { look.context_pen }, piece.stuff);
        true
    });

    // The projection gives no lines to a product whose edges are all those of the concrete.
    let inserts = specimen.member.pieces.iter().filter(|piece| piece.is_insert && !piece.is_token());
    for piece in inserts.filter(|_| Aspect::of(view.draft) == Some(Aspect::Formwork)) {
        if !work.images.iter().any(|image| image.id == piece.id && reach(image).is_some()) {
            let pen = Pen { line_type: LineType::Dashed, ..look.context_pen };
            work.images.retain(|image| image.id != piece.id);
            work.images.extend(image(view, &piece.id, vec![seen(covered(view, piece).to_path(), pen)]));
        }
    }
}

/// Chains below and on the right. Those of a reinforcement drawing go through its runs of bars.
pub fn add_sizes(view: &PlacedView, work: &mut Work, specimen: &Specimen) {
    let member = specimen.member;
    let main = member.main();
    let is_formwork = matches!(Aspect::of(view.draft), Some(Aspect::Formwork | Aspect::FormworkCut));
    let Some(image) = work.images.iter().find(|image| image.id == main.id && member.role != Role::Cage).cloned() else {
        return;
    };

    // Its diameter says all of a round section.
    let is_round = is_formwork && round_outline(view, member).is_some();
    if is_round && circles(&image).len() < 2 {
        return;
    }

    for side in [DOWN, RIGHT] {
        let mut stops = stops_with(view, &image, &main.about, side, &features(view, member, &image, side));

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
            add_corbel_stops(view, member, side, &mut stops);
            measure_far_recesses(view, work, member, side, &mut stops);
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

/// What a chain on `side` measures of a member besides its square edges.
fn features(view: &PlacedView, member: &Member, image: &Element2, side: Vec2) -> Vec<Point> {
    if Aspect::of(view.draft) != Some(Aspect::Formwork) {
        return [sides_of_holes(image, side), ends_of_ribs(image, side)].concat();
    }

    // The section gives what it cuts, such as the cores of a plank.
    let is_cut = |edge: &Line| {
        cuts(member, false).iter().any(|cut| {
            let depth = |end: Point| (end - view.on_paper(cut.plane.origin)).dot(view.way_on_paper(cut.plane.normal));
            depth(edge.p0) * depth(edge.p1) < 0.0
        })
    };
    let outer = |edge: Line| if (edge.p1 - edge.p0).dot(side) > 0.0 { edge.p1 } else { edge.p0 };
    let sleeves = hidden_edges(image, side).into_iter().filter(|edge| !is_cut(edge)).map(outer);
    holes(view, image).iter().map(|hole| hole.center).chain(sleeves).collect()
}

/// The circles of an image but for its own outline.
fn holes(view: &PlacedView, image: &Element2) -> Vec<Circle> {
    let whole = reach(image).unwrap_or(view.picture).size().min_side();
    circles(image).into_iter().filter(|hole| 2.0 * hole.radius < LARGEST_HOLE * whole).collect()
}

/// The outline of a round member, if the view looks along it.
fn round_outline(view: &PlacedView, member: &Member) -> Option<Circle> {
    let main = member.main();
    let diameter =
        member.diameter.filter(|_| main.is_slender() && view.way_on_paper(main.body.axes[0]).length() < 1e-3)?;
    Some(Circle::new(view.on_paper(main.body.centre), diameter * view.scale.millimetres_per_metre() / 2.0))
}

/// Notes the diameter of a round section, and those of the holes that the chains of a main view go to the centres of.
pub fn call_out_diameters(view: &PlacedView, work: &mut Work, specimen: &Specimen) {
    let main = specimen.member.main();
    let is_main_view = Aspect::of(view.draft) == Some(Aspect::Formwork);
    let image = work.images.iter().find(|image| image.id == main.id && is_main_view);
    let holes = image.map(|image| holes(view, image)).unwrap_or_default();

    let metres = |circle: &Circle| 2.0 * circle.radius / view.scale.millimetres_per_metre();
    let mut by_size = BTreeMap::<i64, Vec<Circle>>::new();
    for circle in holes.into_iter().chain(round_outline(view, specimen.member)) {
        let alike = by_size.entry(millimetres(metres(&circle))).or_default();
        alike.extend(alike.iter().all(|known| known.center.distance(circle.center) > 0.05).then_some(circle));
    }

    for (size, alike) in by_size {
        let diameter = diameter_text(&view.drafting.captions, size as f64 / 1000.0);
        let fields = [("Count", &*alike.len().to_string()), ("Diameter", &diameter)];
        let words = view.drafting.settings::<Words>().say(if alike.len() > 1 { "holes" } else { "diameter" }, &fields);

        let proposal = Proposal::new("holes", RemarkKind::Note).called(size).mentioning([main.about.clone()]);
        if let Some(annotation) = work.annotations.propose(proposal) {
            let anchor = Anchor::At(alike.iter().take(4).map(|hole| hole.center).collect(), alike[0].radius);
            put(view, &mut work.annotations, annotation, &words, &anchor);
        }
    }
}

/// The further concrete that a view shows, each piece with its corners. A section has only what it cuts.
fn corbels<'m>(view: &PlacedView, member: &'m Member) -> Vec<(&'m Piece, Vec<DVec3>)> {
    let normal = view.plane.y.cross(view.plane.x);
    let with_corners = |piece: &'m Piece| {
        let corners = Vec::from_iter(mesh_points(view.building.element(&piece.id)?));
        let [near, far] = bimpub_geom::range(corners.iter().map(|&corner| (corner - view.plane.origin).dot(normal)));
        (Aspect::of(view.draft) == Some(Aspect::Formwork) || near * far < 0.0).then_some((piece, corners))
    };
    member.solids().skip(1).filter_map(with_corners).collect()
}

/// Adds both faces of each corbel and tongue. A section has them however small they are.
fn add_corbel_stops(view: &PlacedView, member: &Member, side: Vec2, stops: &mut Vec<Stop>) {
    let is_section = Aspect::of(view.draft) == Some(Aspect::FormworkCut);
    let closest = if is_section { SAME_FACE * view.scale.millimetres_per_metre() } else { CLEAR };
    for (piece, corners) in corbels(view, member) {
        let Some(area) = around(corners.iter().map(|&corner| facing(side) * view.on_paper(corner))) else { continue };
        for (x, end) in [(area.x0, "start"), (area.x1, "end")] {
            let at = point_at(side, x, area.y1);
            if stops.iter().all(|other| (other.at - at).cross(side).abs() > closest) {
                stops.push(Stop {
                    name: format!("{}/{end}", piece.about.lasting()),
                    ..Stop::new(at, piece.about.clone())
                });
            }
        }
    }
}

/// The middles of the parts of steel that are cast in, where they are clear of the other stops.
fn cast_in_stops(view: &PlacedView, work: &Work, specimen: &Specimen, side: Vec2, others: &[Stop]) -> Vec<Stop> {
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

/// The levels of the top, the sole and the seats of corbels, if all members of the mark have the same.
pub fn add_levels(view: &PlacedView, work: &mut Work, specimen: &Specimen) {
    let member = specimen.member;
    if !specimen.has_one_level || !view.is_upright() || member.stance.fall() > LEAST_FALL {
        return;
    }

    let level = |piece: &Piece, name: &str, height: f64| Level {
        y: view.on_paper(piece.body.centre.with_z(height)).y,
        about: Some(piece.about.clone()),
        name: name.to_owned(),
        seats: Vec::new(),
        need: Need::Outline,
    };
    let [bottom, top] = member.heights();
    let mut levels = vec![level(member.main(), "top", top), level(member.main(), "bottom", bottom)];
    for (corbel, _) in corbels(view, member) {
        let seat = level(corbel, "top", corbel.bounds.max.z);
        levels.extend(levels.iter().all(|other| (other.y - seat.y).abs() > CLEAR).then_some(seat));
    }
    add_setting_out(view, work, Ties { levels, ..Ties::default() });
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
