//! A window or a door from outside, with its sizes and the ways in which its sashes open.
//!
//! It is worked out in metres, in the opening's X and the model's Z.

use bimpub_bimml::{ElementId, Placed3, PropertySet, PropertyValue, property_names};
use bimpub_geom::{polygon, polyline};
use kurbo::{Affine, BezPath, Line, Point, Rect, Size, Vec2};

use super::pad::Pad;
use crate::draw::tables::edge::Edge;
use crate::draw::tables::reader::Reader;
use crate::facts::openings::Opening;
use crate::facts::openings::outdoors::faces_open_air;
use crate::facts::register::panes::{Front, SAME};
use crate::facts::register::shapes::RoomShapes;

const USUAL_SCALE: f64 = 50.0;
/// On paper: what dimensions take of the cell's width, the greatest height, and the step between dimension lines.
const MARGIN: f64 = 14.0;
const HIGHEST: f64 = 56.0;
const TIER: f64 = 5.0;
/// On paper: narrower strips are left out.
const FINEST: f64 = 0.25;

/// Absent for an element with no size.
pub fn draw(pad: &mut Pad, reader: &Reader, placed: &Placed3, opening: &Opening) -> Option<()> {
    // Outside is the side with no room, or else the one that faces the open air.
    let has_room = reader.building.fact::<RoomShapes>().beside(opening).map(|room| room.is_some());
    let is_zone = |id: &ElementId| reader.register.zones.contains_key(id);
    let is_inside = match has_room[0] == has_room[1] {
        true => [-1.0, 1.0].map(|side| !faces_open_air(reader.building, opening, side, is_zone)),
        false => has_room,
    };
    let is_known = is_inside[0] != is_inside[1];
    let is_seen_from_y = is_known && is_inside[0];
    let towards = if is_seen_from_y { 1.0 } else { -1.0 };
    let front = Front::of(placed, opening, towards)?;
    let whole = front.whole;

    let factor = pad.choose_scale(USUAL_SCALE, whole.size(), Size::new(pad.width - MARGIN, HIGHEST));
    let rightwards = -towards * opening.frame.determinant().signum();
    let to_paper =
        Affine::scale_non_uniform(factor * rightwards, factor) * Affine::translate(-whole.center().to_vec2());

    let panes = front.panes();
    let panels = front.panels();
    for face in front.faces {
        pad.path(pad.thin, to_paper * face.without_slivers(FINEST / factor).to_path());
    }
    pad.path(pad.wide, to_paper * BezPath::from_iter(front.outline.outlines().flat_map(polygon)));

    // Sashes open towards the window's Y.
    let pen = if is_seen_from_y { pad.thin } else { pad.dashed() };

    // The glass of a low fanlight is too narrow to be sure that it is a panel, unless the model's count bears that out.
    let paired = || sashes(reader, placed, panels).or_else(|| sashes(reader, placed, panes.clone()));
    let sashes = (is_known && opening.is_handed).then(paired).flatten();
    for (pane, edge) in sashes.into_iter().flatten() {
        pad.path(pen, to_paper * polyline(edge.triangle(pane)));
    }

    let panes = Vec::from_iter(panes.iter().map(|&pane| to_paper.transform_rect_bbox(pane)));
    add_sizes(pad, to_paper.transform_rect_bbox(whole), &panes, factor);
    Some(())
}

/// Each pane with each edge that it is hinged at. Absent unless the stated panels and the panes can be paired.
fn sashes(reader: &Reader, placed: &Placed3, mut panes: Vec<Rect>) -> Option<Vec<(Rect, Edge)>> {
    let names = property_names();
    let panel = |set: &PropertySet| {
        let text = |name| set.get(name).and_then(PropertyValue::as_text);
        let rules = &reader.schedules.parts;
        let place = text(&names.panel_position).and_then(|place| rules.sash_places.get(place)).copied();
        Some((place, rules.sash_hinges.get(text(&names.operation)?)?))
    };

    // Fanlights are paired first, and a panel with no place takes the pane that is left.
    let mut panels = Vec::from_iter(placed.attributes.sets.iter().filter_map(panel));
    place_pair(&mut panels);
    panels.sort_by_key(|(place, _)| (place.is_none(), *place));
    let unplaced = Vec::from_iter(panels.iter().filter(|(place, _)| place.is_none()));
    if panels.len() != panes.len() || unplaced.windows(2).any(|pair| pair[0].1 != pair[1].1) {
        return None;
    }

    let mut sashes = Vec::new();
    for (place, hinges) in panels {
        let reach = |pane: &Rect| place.map_or(0.0, |edge| edge.outwards().dot(pane.center().to_vec2()));
        panes.sort_by(|a, b| reach(a).total_cmp(&reach(b)));
        let pane = panes.pop()?;
        if place.is_some() && panes.last().is_some_and(|next| reach(&pane) - reach(next) < SAME) {
            return None;
        }
        sashes.extend(hinges.iter().map(|&edge| (pane, edge)));
    }

    // Exporters disagree on the side that hands are told from. A pair that hangs on its middle shows the other habit.
    let hangs_inwards = |(left, edge): &(Rect, Edge)| {
        *edge == Edge::Right && sashes.iter().any(|(right, edge)| *edge == Edge::Left && right.x0 > left.center().x)
    };
    (!sashes.iter().any(hangs_inwards)).then_some(sashes)
}

/// Where no panel says where it is, one that is hinged left and one that is hinged right are the outer two.
fn place_pair(panels: &mut [(Option<Edge>, &Vec<Edge>)]) {
    let sides = [Edge::Left, Edge::Right];
    let is_single = |side: &Edge| panels.iter().filter(|(_, hinges)| hinges.contains(side)).count() == 1;
    if panels.iter().all(|(place, _)| place.is_none()) && sides.iter().all(is_single) {
        for (place, hinges) in panels {
            *place = sides.into_iter().find(|side| hinges.contains(side));
        }
    }
}

/// The overall sizes, and those to the middles of mullions and transoms. All is on paper.
fn add_sizes(pad: &mut Pad, whole: Rect, panes: &[Rect], factor: f64) {
    for is_level in [true, false] {
        let span = |area: &Rect| if is_level { [area.x0, area.x1] } else { [area.y0, area.y1] };
        let point = |at: f64| if is_level { Point::new(at, whole.y0) } else { Point::new(whole.x1, at) };
        let step = if is_level { Vec2::new(0.0, -TIER) } else { Vec2::new(TIER, 0.0) };
        let [first, last] = span(&whole);

        // A mullion parts two panes that stand side by side.
        let across = |area: &Rect| if is_level { [area.y0, area.y1] } else { [area.x0, area.x1] };
        let mullion = |pane: &Rect| {
            let beside =
                panes.iter().filter(|other| across(other)[0] < across(pane)[1] && across(pane)[0] < across(other)[1]);
            let next = beside.map(|other| span(other)[0]).filter(|&start| start >= span(pane)[1]).reduce(f64::min)?;
            let metres = (next.midpoint(span(pane)[1]) - first) / factor;
            Some(first + pad.drafting.captions.notation.rounded(metres) * factor)
        };
        let mut stops = Vec::from_iter(panes.iter().filter_map(mullion).chain([first, last]));
        stops.sort_by(f64::total_cmp);
        stops.dedup_by(|later, earlier| *later - *earlier < SAME * factor);

        let has_room = |pair: &[f64]| pad.has_room((pair[1] - pair[0]) / factor, pair[1] - pair[0]);
        let has_chain = stops.len() > 2 && stops.windows(2).all(has_room);
        for pair in stops.windows(2).filter(|_| has_chain) {
            pad.dimension(Line::new(point(pair[0]), point(pair[1])), step, (pair[1] - pair[0]) / factor);
        }
        pad.dimension(
            Line::new(point(first), point(last)),
            step * if has_chain { 2.0 } else { 1.0 },
            (last - first) / factor,
        );
    }
}
