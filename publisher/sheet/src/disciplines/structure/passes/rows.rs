//! The chains that run across members where they lie: over the joints of a bay of planks, and across a ground beam.

use std::collections::BTreeSet;

use bimpub_bimml::{Element2, ElementId};
use bimpub_geom::{around, range};
use kurbo::{Rect, Vec2};

use crate::disciplines::structure::model::member::Member;
use crate::disciplines::structure::rules::Role;
use crate::draw::dimension::chain::{Chain, Stop};
use crate::draw::placed_view::PlacedView;
use crate::draw::sides::{DOWN, LEFT, facing, point_at, side_name};
use crate::facts::axes::AxesOf;
use crate::facts::mesh_points;
use crate::view::draft::Addition;

/// In metres: a wider slab is no plank or sheet.
const WIDEST_PLANK: f64 = 3.1;
/// Fewer planks side by side are tied by the chains around the layout.
const FEWEST_PLANKS: usize = 3;
/// Planks lie in one bay if they have this share of their spans in common.
const SAME_BAY: f64 = 0.7;
/// A footing that is so many times as long as it is wide is a strip or a ground beam.
const STRIP: f64 = 4.0;
/// On paper: a narrower gap between two planks is a joint, and a face that is nearer to an axis lies on it.
const JOINT: f64 = 0.9;
const ON_AXIS: f64 = 0.02;
/// On paper: a strip that is further from every axis is tied by the chains around the layout.
const NEAR: f64 = 5.0;
/// The shares of the members' length at which a chain may cross them, the best first. Their marks have the middle.
const CROSSINGS: [f64; 4] = [0.18, 0.82, 0.3, 0.7];
/// On paper: how far a chain keeps from another, as that of a wall does from that of the strip under it.
const APART: f64 = 7.0;

/// A member that runs towards one side of the sheet, with its box when that side is faced.
type Lying<'m> = (&'m Member, Rect);

/// Chains that run across members.
#[derive(Default)]
pub struct Rows<'m> {
    pub chains: Vec<Chain>,
    /// The main pieces that they tie, each with the side whose outer chain need not tie it.
    tied: BTreeSet<(&'m ElementId, String)>,
}

impl<'m> Rows<'m> {
    /// Those of the members that a layout draws.
    pub fn of(view: &PlacedView, drawn: &[(&'m Member, &Element2)]) -> Self {
        let mut rows = Self::default();
        for side in [DOWN, LEFT] {
            let axes = axes_towards(view, side);
            let lying = |test: fn(&Member) -> bool| {
                let those = drawn.iter().filter(|(member, _)| test(member));
                Vec::from_iter(those.filter_map(|&(member, _)| Some((member, box_towards(view, member, side)?))))
            };

            let is_at_axis = |area: Rect| axes.iter().any(|(x, _)| (area.x0 - NEAR..area.x1 + NEAR).contains(x));

            for bay in bays(lying(is_plank)).into_iter().filter(|bay| bay.len() >= FEWEST_PLANKS) {
                rows.add(view, &bay, side, &axes);
            }
            for strip in lying(is_strip).into_iter().filter(|(_, area)| is_at_axis(*area)) {
                rows.add(view, &[strip], side, &axes);
            }
        }
        rows
    }

    /// Whether they give what the outer chain on `side` would give of a member.
    pub fn tie(&self, member: &'m Member, side: Vec2) -> bool {
        self.tied.contains(&(&member.main().id, side_name(side)))
    }

    /// Adds the chain across members that lie side by side, in order.
    fn add(&mut self, view: &PlacedView, members: &[Lying<'m>], side: Vec2, axes: &[(f64, Stop)]) {
        let start = members.iter().map(|(_, area)| area.y0).fold(f64::MIN, f64::max);
        let end = members.iter().map(|(_, area)| area.y1).fold(f64::MAX, f64::min);
        let is_taken = |out: f64| {
            let own = point_at(side, members[0].1.center().x, out);
            let mut parallel = self.chains.iter().filter(|chain| chain.along == side.turn_90());
            parallel.any(|chain| chain.stops.iter().any(|stop| stop.at.distance(own) < APART))
        };
        let places = CROSSINGS.map(|share| end - share * (end - start));
        let out = places.into_iter().find(|&out| !is_taken(out)).unwrap_or(places[0]);

        // Each joint is given once, so that the figures are the pitch of the planks.
        let mut faces = Vec::<(f64, Stop)>::new();
        for (at, (member, area)) in members.iter().enumerate() {
            let about = &member.main().about;
            let is_last = members.get(at + 1).is_none_or(|(_, next)| next.x0 > area.x1 + JOINT);
            for (x, name) in [(area.x0, "start")].into_iter().chain(is_last.then_some((area.x1, "end"))) {
                let stop = Stop::new(point_at(side, x, out), about.clone());
                faces.push((x, Stop { name: format!("{}/{name}", about.lasting()), ..stop }));
            }
        }

        let axis = nearest_axis(axes, range(faces.iter().map(|(x, _)| *x)), members.len() > 1);
        let axis = axis.map(|(x, stop)| Stop { at: point_at(side, *x, out), ..stop.clone() });
        self.chains.push(Chain {
            name: format!("across-{}", side_name(side)),
            stops: faces.into_iter().map(|(_, stop)| stop).chain(axis).collect(),
            along: side.turn_90(),
            line: point_at(side, 0.0, out),
            scale: view.scale,
            reach: 0.0,
        });
        self.tied.extend(members.iter().map(|&(member, _)| (&member.main().id, side_name(side))));
    }
}

fn is_plank(member: &Member) -> bool {
    member.role == Role::Slab && member.stance.size.y < WIDEST_PLANK
}

fn is_strip(member: &Member) -> bool {
    member.role == Role::Footing && member.stance.size.x >= STRIP * member.stance.size.y
}

/// The box of a member when `side` is faced, if it runs that way and lies within the window.
fn box_towards(view: &PlacedView, member: &Member, side: Vec2) -> Option<Rect> {
    let runs_towards = view.way_on_paper(member.stance.axes[0]).normalize().cross(side).abs() < 1e-3;
    let placed = view.building.element(&member.main().id).filter(|_| runs_towards)?;
    let area = around(mesh_points(placed).map(|point| view.on_paper(point)))?;
    view.picture.inflate(JOINT, JOINT).contains_rect(area).then(|| facing(side).transform_rect_bbox(area))
}

/// The planks of each bay, from one side of it to the other.
fn bays(mut planks: Vec<Lying>) -> Vec<Vec<Lying>> {
    planks.sort_by(|a, b| a.1.x0.total_cmp(&b.1.x0));

    let mut bays: Vec<Vec<Lying>> = Vec::new();
    for (member, area) in planks {
        let has_span_of = |(_, other): &Lying| {
            area.y1.min(other.y1) - area.y0.max(other.y0) > SAME_BAY * area.height().max(other.height())
        };
        match bays.iter_mut().find(|bay| has_span_of(&bay[0])) {
            Some(bay) => bay.push((member, area)),
            None => bays.push(vec![(member, area)]),
        }
    }
    bays
}

/// The axes that run towards `side` through the window, each with its X when that side is faced.
fn axes_towards(view: &PlacedView, side: Vec2) -> Vec<(f64, Stop)> {
    let window = facing(side).transform_rect_bbox(view.picture).inflate(JOINT, JOINT);
    let axes = view.building.ask(AxesOf(view.draft.building)).lines.iter().filter(|_| view.draft.adds(Addition::Axes));
    let square = axes.filter_map(|axis| {
        let [from, to] = axis.points[..] else { return None };
        let at = view.on_paper(from.extend(0.0));
        let x = (facing(side) * at).x;
        let is_square = (view.on_paper(to.extend(0.0)) - at).cross(side).abs() < 0.01;
        let stop = Stop { at, about: Vec::from_iter(axis.about.clone()), name: axis.tag.clone() };
        (is_square && (window.x0..window.x1).contains(&x)).then_some((x, stop))
    });
    square.collect()
}

/// The axis to tie faces to: the nearest to their middle, or for a bay the nearest that parts no plank.
fn nearest_axis(axes: &[(f64, Stop)], [first, last]: [f64; 2], is_bay: bool) -> Option<&(f64, Stop)> {
    let remoteness = |x: f64| {
        let is_inside = (first + ON_AXIS..last - ON_AXIS).contains(&x);
        let to_end = (x - first).abs().min((x - last).abs());
        if is_bay { (is_inside, to_end) } else { (false, (x - first.midpoint(last)).abs()) }
    };
    axes.iter().min_by_key(|(x, _)| {
        let (is_inside, distance) = remoteness(*x);
        (is_inside, (distance * 100.0) as i64)
    })
}
