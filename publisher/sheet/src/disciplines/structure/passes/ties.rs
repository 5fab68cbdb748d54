//! Ties the members of layouts to the axes, and gives frames their levels.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::Element2;
use bimpub_geom::range;
use kurbo::{Point, Rect, Vec2};

use super::edges::edge_stops;
use super::images::{by_id, reach};
use super::lines::{scheme_of, single_line};
use super::rows::Rows;
use crate::disciplines::structure::aspect::Aspect;
use crate::disciplines::structure::layouts::has_level;
use crate::disciplines::structure::model::member::Member;
use crate::disciplines::structure::rules::Role;
use crate::disciplines::structure::scheme::Scheme;
use crate::draw::dimension::chain::{Chain, Stop, add_chain};
use crate::draw::measures::inner_ties::Tied;
use crate::draw::measures::level::{Level, Need};
use crate::draw::measures::setting_out::{Ties, add_setting_out};
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::draw::sides::{DOWN, LEFT, facing, point_at, side_name};
use crate::facts::axes::AxesOf;
use crate::facts::millimetres;
use crate::standard::measures::LevelMark;
use crate::view::draft::Addition;

/// A layout measures no more members where they stand, and ties no more fittings.
const MOST_MEASURED: usize = 24;
const MOST_FITTINGS: usize = 60;
/// On paper: from a member to its own chain, and the least size of a member that gets one.
const OWN_CHAIN: f64 = 5.0;
const SMALLEST_MEASURED: f64 = 2.5;
/// In metres: a longer footing is a raft or a ring of strips, whose faces are tied to the axes nearest to them.
const LONGEST_PAD: f64 = 6.0;
/// In metres: how far a member may lie off its axis, and how far short of two axes it may stop at a column there.
const ON_AXIS: f64 = 0.002;
const AT_CROSSING: f64 = 0.3;
/// A frame marks so many levels, and so many with targets.
const MOST_LEVELS: usize = 14;
const NEEDED_TARGETS: usize = 8;
/// On paper: the height of a hanging mark and a standing one, and how close two levels may be for their ticks to be told apart.
const MARK_ROOM: f64 = 11.0;
const CLOSEST_LEVELS: f64 = 0.92;

/// A height that members of a frame have.
struct Height<'m> {
    metres: f64,
    /// How much of the frame has it.
    weight: usize,
    /// Whether it is the top of a slab.
    is_floor: bool,
    /// The first that has it, and whether as its top or its bottom.
    member: &'m Member,
    name: &'static str,
}

/// Adds the axes, the chains, the levels and the signs of a layout or a frame.
pub fn set_out(view: &PlacedView, work: &mut Work) {
    let scheme = scheme_of(view);
    if Aspect::of(view.draft) == Some(Aspect::Frame) {
        return add_setting_out(view, work, frame_ties(view, &scheme));
    }

    let images = by_id(&work.images);
    let is_crowd = |member: &Member| member.role == Role::Fitting && scheme.members.len() > MOST_FITTINGS;
    let drawn = scheme.members.iter().filter(|member| !is_crowd(member));
    let drawn = Vec::from_iter(drawn.filter_map(|&member| Some((member, *images.get(&member.main().id)?))));

    let own = own_chains(view, &drawn);
    let rows = Rows::of(view, &drawn);
    let stops = [DOWN, LEFT].map(|side| {
        let untied = drawn.iter().filter(|(member, _)| !rows.tie(member, side));
        untied.flat_map(|(member, image)| outer_stops(view, member, image, side)).collect()
    });
    let members = [DOWN, LEFT].map(|side| {
        let facing = drawn.iter().filter(|(member, _)| can_seem_tied(view, member, side));
        let tied = |member: &Member, area: Rect| Tied { about: member.main().about.clone(), area };
        facing.filter_map(|(member, image)| Some(tied(member, reach(image)?))).collect()
    });
    add_setting_out(view, work, Ties { stops, members, levels: Vec::new() });
    if view.draft.adds(Addition::Dimensions) {
        own.iter().chain(&rows.chains).for_each(|chain| drop(add_chain(view.drafting, chain, &mut work.annotations)));
    }
}

/// Whether a tick in the chain on `side` can be taken for a member's. None is for one that runs along the chain.
fn can_seem_tied(view: &PlacedView, member: &Member, side: Vec2) -> bool {
    let runs_towards = view.way_on_paper(member.stance.axes[0]).normalize().cross(side).abs() < 1e-3;
    runs_towards || is_block(member) || member.role.stands() || member.role == Role::Slab
}

/// Whether a member is measured where it stands, from its faces to an axis.
fn is_block(member: &Member) -> bool {
    let is_pad = is_squat_footing(member) && member.stance.size.x <= LONGEST_PAD;
    (is_pad || member.role == Role::Column) && !member.main().stuff.is_stock() && member.diameter.is_none()
}

/// Whether it is a footing, and no single strip.
fn is_squat_footing(member: &Member) -> bool {
    member.role == Role::Footing && member.stance.size.x < 4.0 * member.stance.size.y
}

/// What the chain on `side` ties of a member: its axis, its middle or its faces.
fn outer_stops(view: &PlacedView, member: &Member, image: &Element2, side: Vec2) -> Vec<Stop> {
    let about = &member.main().about;
    let turn = facing(side);
    if let Some(points) = single_line(view, member, member.main()) {
        let [from, to] = [points[0], points[points.len() - 1]].map(|point| turn * point);
        if is_askew(to - from) && member.role != Role::Brace {
            return end_stops(view, member, [points[0], points[points.len() - 1]]);
        }

        let is_square = (from.x - to.x).abs() < 0.01;
        return Vec::from_iter(
            is_square.then(|| Stop::new(turn.inverse() * if from.y > to.y { from } else { to }, about.clone())),
        );
    }

    let middle = Stop::new(view.on_paper(member.stance.centre), about.clone());
    let along = view.way_on_paper(member.stance.axes[0]).normalize();
    match member.role {
        Role::Slab if !member.main().stuff.is_stock() && !member.is_precast => edge_stops(view, image, about, side),
        Role::Slab | Role::Stair => edge_stops(view, image, about, side).into_iter().take(2).collect(),
        _ if is_block(member) && !is_askew(along) && axis_through(view, image, side).is_some() => Vec::new(),
        Role::Column | Role::Pile | Role::Fitting | Role::Cage => vec![middle],
        _ if is_block(member) || member.diameter.is_some() && member.role == Role::Footing => vec![middle],
        _ if is_squat_footing(member) && is_askew(along) => vec![middle],
        _ if is_squat_footing(member) => edge_stops(view, image, about, side).into_iter().take(2).collect(),
        _ if is_askew(along) => end_stops(view, member, member.stance.ends().map(|end| view.on_paper(end))),
        _ if along.cross(side).abs() > 1e-3 => Vec::new(),
        Role::Wall | Role::Footing => edge_stops(view, image, about, side).into_iter().take(2).collect(),
        _ => vec![Stop {
            at: middle.at + side * member.stance.size.x * view.scale.millimetres_per_metre() / 2.0,
            ..middle
        }],
    }
}

/// Whether a direction runs neither across the sheet nor up it.
fn is_askew(way: Vec2) -> bool {
    way.x.abs().min(way.y.abs()) > 1e-3 * way.length()
}

/// The ends of the centre line of a member that runs askew. An axis that it lies on sets it out already, and so do two
/// that cross at an end.
fn end_stops(view: &PlacedView, member: &Member, ends: [Point; 2]) -> Vec<Stop> {
    let axes = view.building.ask(AxesOf(view.draft.building)).lines.iter().filter(|_| view.draft.adds(Addition::Axes));
    let lines = Vec::from_iter(axes.filter_map(|axis| {
        let [from, to] = axis.points[..] else { return None };
        Some([from, to].map(|point| view.on_paper(point.extend(0.0))))
    }));
    let metres_off = |end: Point, &[from, to]: &[Point; 2]| {
        (end - from).cross((to - from).normalize()).abs() / view.scale.millimetres_per_metre()
    };
    if lines.iter().any(|line| ends.iter().all(|&end| metres_off(end, line) < ON_AXIS)) {
        return Vec::new();
    }

    let is_at_crossing = |end: Point| lines.iter().filter(|line| metres_off(end, line) < AT_CROSSING).count() > 1;
    let about = &member.main().about;
    let free = ends.into_iter().zip(["start", "end"]).filter(|(end, _)| !is_at_crossing(*end));
    free.map(|(end, name)| Stop { name: format!("{}/{name}", about.lasting()), ..Stop::new(end, about.clone()) })
        .collect()
}

/// The axis that runs through an image towards `side`, and is nearest to its middle.
fn axis_through(view: &PlacedView, image: &Element2, side: Vec2) -> Option<Stop> {
    let turn = facing(side);
    let area = turn.transform_rect_bbox(reach(image)?);
    let axes = view.building.ask(AxesOf(view.draft.building)).lines.iter().filter(|_| view.draft.adds(Addition::Axes));
    let through = axes.filter_map(|axis| {
        let [from, to] = axis.points[..] else { return None };
        let [from, to] = [from, to].map(|point| turn * view.on_paper(point.extend(0.0)));
        let is_through = (from.x - to.x).abs() < 0.01 && (area.x0 - 0.01..=area.x1 + 0.01).contains(&from.x);
        is_through.then_some((from.x, axis))
    });

    let (x, axis) = through.min_by(|a, b| (a.0 - area.center().x).abs().total_cmp(&(b.0 - area.center().x).abs()))?;
    Some(Stop { at: point_at(side, x, area.y1), about: Vec::from_iter(axis.about.clone()), name: axis.tag.clone() })
}

/// The chains at one member of each mark, and at each other that stands differently on its axes.
fn own_chains(view: &PlacedView, drawn: &[(&Member, &Element2)]) -> Vec<Chain> {
    let mut blocks = Vec::from_iter(drawn.iter().filter(|(member, _)| is_block(member)));
    let place = |member: &Member| view.on_paper(member.stance.centre);

    // Those near the middle have room for their chains on every side.
    blocks.sort_by_cached_key(|(member, _)| {
        (place(member).distance(view.picture.center()) as i64, place(member).x as i64, place(member).y as i64)
    });

    let mut known = BTreeSet::new();
    let mut chains = Vec::new();
    for (member, image) in blocks {
        let is_square =
            view.way_on_paper(member.stance.axes[0]).x.abs().min(view.way_on_paper(member.stance.axes[0]).y.abs())
                < 1e-3;
        let Some(area) = reach(image).filter(|area| is_square && area.size().min_side() >= SMALLEST_MEASURED) else {
            continue;
        };
        let own = [DOWN, LEFT].map(|side| {
            let faces = edge_stops(view, image, &member.main().about, side).into_iter().take(2);
            let line = point_at(side, 0.0, facing(side).transform_rect_bbox(area).y1 + OWN_CHAIN);
            let stops = faces.chain(axis_through(view, image, side)).collect();
            Chain {
                name: format!("tie-{}", side_name(side)),
                stops,
                along: side.turn_90(),
                line,
                scale: view.scale,
                reach: 2.0 * OWN_CHAIN,
            }
        });

        let offset = |chain: &Chain, stop: &Stop| ((stop.at - area.center()).dot(chain.along) * 20.0).round() as i64;
        let offsets =
            Vec::from_iter(own.iter().flat_map(|chain| chain.stops.iter().map(move |stop| offset(chain, stop))));
        if known.len() < MOST_MEASURED
            && view.picture.inflate(0.5, 0.5).contains_rect(area)
            && known.insert((&member.mark, offsets))
        {
            for (chain, side) in own.into_iter().zip([DOWN, LEFT]) {
                let line = free_line(view, &chain, side, area, &chains);
                chains.push(Chain { line, ..chain });
            }
        }
    }
    chains
}

/// The line of a member's own chain, where its figures are not among those of another: on `side` of its `area` or on
/// the opposite one, and further out if need be.
fn free_line(view: &PlacedView, chain: &Chain, side: Vec2, area: Rect, others: &[Chain]) -> Point {
    const ROWS: [f64; 3] = [1.0, 2.0, 3.0];
    const SLACK: f64 = 0.01;

    let span = |chain: &Chain| range(chain.stops.iter().map(|stop| stop.at.to_vec2().dot(chain.along)));
    let [from, to] = span(chain);
    let is_alongside = |other: &&Chain| other.along == chain.along && span(other)[0] < to && span(other)[1] > from;
    let is_free = |line: &Point| {
        others.iter().filter(is_alongside).all(|other| (other.line - *line).dot(side).abs() > OWN_CHAIN - SLACK)
    };

    // The chains of the axes start beyond the first row around the picture.
    let in_row = |way: Vec2, row: f64| {
        let [edge, limit] = [area, view.picture].map(|area| facing(way).transform_rect_bbox(area).y1);
        (edge + row * OWN_CHAIN <= limit + OWN_CHAIN + SLACK).then(|| point_at(way, 0.0, edge + row * OWN_CHAIN))
    };
    let further = ROWS.into_iter().flat_map(|row| [in_row(side, row), in_row(-side, row)]).flatten();
    [chain.line].into_iter().chain(further).find(is_free).unwrap_or(chain.line)
}

/// The levels that most members have, the heights between them, and the columns that stand off the axes.
fn frame_ties(view: &PlacedView, scheme: &Scheme) -> Ties {
    let mut heights = BTreeMap::<i64, Height>::new();
    for (&member, weight) in
        scheme.members.iter().map(|member| (member, 3)).chain(scheme.others.iter().map(|member| (member, 1)))
    {
        let [bottom, top] = member.heights();
        let has_foot = matches!(member.role, Role::Footing | Role::Column | Role::Pile | Role::Wall);
        let has_top = member.role != Role::Stair && (member.role != Role::Purlin || scheme.members.is_empty());
        let ends = [(top, "top", has_top), (bottom, "bottom", has_foot)];
        for (height, name, _) in ends.into_iter().filter(|(.., is_marked)| *is_marked && has_level(member)) {
            let weight = if matches!(member.role, Role::Slab | Role::Footing) { 6 } else { weight };
            let new = Height { metres: height, weight: 0, is_floor: false, member, name };
            let known = heights.entry(millimetres(height)).or_insert(new);
            known.weight += weight;
            known.is_floor |= member.role == Role::Slab;
        }
    }

    // Of what slopes, only the highest point has a level.
    let sloping = scheme.members.iter().filter(|member| member.role == Role::Beam && !has_level(member));
    if let Some(ridge) = sloping.max_by_key(|member| millimetres(member.heights()[1])) {
        let height = ridge.heights()[1];
        heights.entry(millimetres(height)).or_insert(Height {
            metres: height,
            weight: 1,
            is_floor: false,
            member: ridge,
            name: "top",
        });
    }

    // The top of the whole goes first, and then those of the floors.
    let highest = heights.keys().next_back().copied();
    let mut heights = Vec::from_iter(heights);
    heights.sort_by_key(|(at, Height { weight, is_floor, .. })| Reverse((Some(*at) == highest, *is_floor, *weight)));

    let mut levels = Vec::<Level>::new();
    for (_, Height { metres, member, name, .. }) in heights {
        let y = view.on_paper(member.stance.centre.with_z(metres)).y;
        if (view.picture.y0 - 0.1..view.picture.y1 + 0.1).contains(&y) && has_room(&levels, y) {
            // Targets are drawn only at the levels that are needed.
            let is_spare = view.drafting.measures.level_mark == LevelMark::Target && levels.len() >= NEEDED_TARGETS;
            let need = if is_spare { Need::Opening } else { Need::Outline };
            levels.push(Level {
                y,
                about: Some(member.main().about.clone()),
                name: name.to_owned(),
                seats: Vec::new(),
                need,
            });
        }
    }

    let stop = |level: &Level| {
        let name = format!("{}/{}", level.about.as_ref().map_or("", |about| about.lasting()), level.name);
        Stop {
            at: Point::new(view.picture.x1, level.printed_y(view)),
            about: Vec::from_iter(level.about.clone()),
            name,
        }
    };
    Ties { stops: [Vec::new(), levels.iter().map(stop).collect()], levels, ..Ties::default() }
}

/// Whether a further level can have both its mark and its tick in the chain. One mark may hang under another.
fn has_room(levels: &[Level], y: f64) -> bool {
    let near = |y: f64| levels.iter().filter(move |other| (other.y - y).abs() < MARK_ROOM);
    let is_pair = match Vec::from_iter(near(y))[..] {
        [] => true,
        [other] => (other.y - y).abs() >= CLOSEST_LEVELS && near(other.y).count() == 1,
        _ => false,
    };
    is_pair && levels.len() < MOST_LEVELS
}
