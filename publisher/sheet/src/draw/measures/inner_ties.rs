//! Ties a member where it stands, if another lies between it and the outer chain and would be taken for it.

use std::collections::BTreeMap;

use bimpub_geom::range;
use bimpub_page::Mention;
use kurbo::{Rect, Vec2};

use super::Measuring;
use crate::draw::dimension::chain::Stop;
use crate::draw::sides::{facing, point_at};

/// On paper: a tick that is nearer to the middle of a small member, or to the face of any, is read as that member's.
const NEAR_MIDDLE: f64 = 3.0;
const NEAR_FACE: f64 = 0.9;
/// On paper: stops that are closer have one place.
const SAME_PLACE: f64 = 0.004;
/// On paper: the width of the strips that members are sorted into.
const STRIP: f64 = 10.0;
/// On paper: where a tie is tried, outwards from its member's stop. The best is first.
const STANDOFFS: [f64; 8] = [-4.5, 4.5, -7.0, 7.0, -10.0, 10.0, -14.0, 14.0];
/// What each further of them costs, and a tie that passes the end of a member which it could cross.
const PER_STANDOFF: f64 = 0.1;
const OFF_MEMBER: f64 = 5.0;

/// A member that a tick in an outer chain can be taken to mean.
pub struct Tied {
    pub about: Mention,
    /// What it covers of the sheet.
    pub area: Rect,
}

/// A member when the side of a chain is faced.
struct Screen<'a> {
    /// Widened to the ticks that would be read as its own.
    area: Rect,
    /// The X of each of its stops.
    places: &'a [f64],
}

/// Parts the stops into those that the chain on `side` may give, and those that need ties of their own. A stop that
/// lies in line with the next member towards the chain shares that one's tie. `all` has the other side's stops too.
pub(super) fn part_by_sight(
    side: Vec2,
    axes: &[Stop],
    stops: &[Stop],
    all: &[Stop],
    members: &[Tied],
) -> [Vec<Stop>; 2] {
    let turn = facing(side);
    let mut places = BTreeMap::<&str, Vec<f64>>::new();
    all.iter().for_each(|stop| places.entry(owner(stop)).or_default().push((turn * stop.at).x));

    let screens = Vec::from_iter(members.iter().map(|member| {
        let name = member.about.lasting();
        let area = turn.transform_rect_bbox(member.area);
        let margin = NEAR_FACE.max(NEAR_MIDDLE - area.width() / 2.0);
        Screen { area: area.inflate(margin, 0.0), places: places.get(name).map_or(&[], Vec::as_slice) }
    }));
    let strip = |x: f64| (x / STRIP).floor() as i64;
    let mut strips = BTreeMap::<i64, Vec<&Screen>>::new();
    for screen in &screens {
        (strip(screen.area.x0)..=strip(screen.area.x1)).for_each(|at| strips.entry(at).or_default().push(screen));
    }

    let areas = areas_of(side, members);
    let mut outer = Vec::new();
    let mut inner = Vec::new();
    for stop in stops {
        let at = turn * stop.at;
        let front = areas.get(owner(stop)).map_or(at.y, |own| own.y1.max(at.y));
        let is_before = |screen: &&&Screen| {
            let covers = (screen.area.x0..screen.area.x1).contains(&at.x);
            covers && screen.area.center().y > front + NEAR_FACE
        };
        let before = || strips.get(&strip(at.x)).into_iter().flatten().filter(is_before);
        let is_in_line = |screen: &&Screen| screen.places.iter().any(|x| (x - at.x).abs() < SAME_PLACE);
        let is_at_axis = axes.iter().any(|axis| ((turn * axis.at).x - at.x).abs() < NEAR_FACE);

        // Of members that lie side by side, any may be the one in line.
        let are_in_line = |screen: &&Screen| {
            let is_abreast = |other: &&Screen| other.area.y0 < screen.area.y1 && other.area.y1 > screen.area.y0;
            is_in_line(screen) || before().any(|other| is_in_line(other) && is_abreast(other))
        };
        if axes.is_empty() || is_at_axis || before().all(are_in_line) {
            outer.push(stop.clone());
        } else if !before().min_by(|a, b| a.area.y0.total_cmp(&b.area.y0)).is_some_and(are_in_line) {
            inner.push(stop.clone());
        }
    }
    [outer, inner]
}

/// Adds a chain at each member, from its stops to the nearest axis.
pub(super) fn add_inner_ties(work: &mut Measuring, side: Vec2, axes: &[Stop], stops: &[Stop], members: &[Tied]) {
    let areas = areas_of(side, members);
    let turn = facing(side);
    let across = |stop: &Stop| (turn * stop.at).x;
    let field = work.body.inflate(NEAR_FACE, NEAR_FACE);
    let stops = Vec::from_iter(stops.iter().filter(|stop| field.contains(stop.at)).cloned());

    // Both members at a joint have a stop there.
    let mut given = Vec::<Stop>::new();
    for own in stops.chunk_by(|a, b| owner(a) == owner(b)) {
        if own.iter().all(|stop| given.iter().any(|other| other.at.distance(stop.at) < NEAR_FACE)) {
            continue;
        }
        let remoteness = |axis: &Stop| range(own.iter().map(|stop| (across(stop) - across(axis)).abs()))[0];
        let Some(axis) = axes.iter().min_by(|a, b| remoteness(a).total_cmp(&remoteness(b))) else { continue };

        let long = areas.get(owner(&own[0])).filter(|area| area.height() > STANDOFFS[1]);
        let option = |(rank, standoff): (usize, f64)| {
            let out = (turn * own[0].at).y + standoff;
            let on_axis = Stop { at: point_at(side, across(axis), out), ..axis.clone() };
            let stops = own.iter().cloned().chain([on_axis]).collect();
            let is_off = long.is_some_and(|area| !(area.y0..area.y1).contains(&out));
            (
                PER_STANDOFF * rank as f64 + if is_off { OFF_MEMBER } else { 0.0 },
                work.chain("inner-tie", side, out, stops, f64::INFINITY),
            )
        };
        let options = STANDOFFS.into_iter().enumerate().map(option).collect();
        if !work.add_clearest_chain(options, f64::INFINITY) {
            let metres = remoteness(axis) / work.view.scale.millimetres_per_metre();
            work.left_out.push(format!("the tie {}", work.drafting.captions.length(metres)));
        }
        given.extend_from_slice(own);
    }
}

/// What each member covers when `side` is faced, by its name.
fn areas_of(side: Vec2, members: &[Tied]) -> BTreeMap<&str, Rect> {
    members.iter().map(|member| (member.about.lasting(), facing(side).transform_rect_bbox(member.area))).collect()
}

/// The member that a stop is a point of.
fn owner(stop: &Stop) -> &str {
    stop.about.first().map_or("", |about| about.lasting())
}
