//! Which services a view shows. Its transform says so under `xServices`, and projects only the building.

use bimpub_bimml::json5::{Extra, Node, find};
use bimpub_bimml::settings::text;
use bimpub_bimml::{Box3, Document, PrimeId, Result, Transform};
use bimpub_geom::range;
use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::lens::Lift;
use super::network::Network;
use super::network::floors::Floor;
use super::network::part::Part;
use super::network::systems::System;
use super::rules::Medium;
use super::style::Style;
use crate::facts::ModelFacts;
use crate::facts::tracked::{Question, register_question};
use crate::view::View;
use crate::view::draft::{ALIGNED, parallel_plane};

/// The building is cut this far over a floor, in metres.
pub const CUT: f64 = 1.2;

/// In the header of a view's transform, and of the filter that takes the services out of its projection.
pub const KEY: &str = "xServices";

/// A part has to pass all that is given.
#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Subject {
    /// The key of a trade.
    pub trade: Option<String>,
    /// The key of a system.
    pub system: Option<String>,
    /// Whether the returns of that system show too.
    pub has_returns: bool,
    /// Where a diagram is drawn apart, from the lowest up.
    pub lifts: Vec<Lift>,
    /// The height of a floor, in metres. The nearest one is meant.
    pub floor: Option<f64>,
    /// Only the pipes, ducts and plant that reach into this box, which is in metres.
    pub within: Option<Box3>,
    /// Only what reaches between two distances along a direction, in metres.
    pub beyond: Option<(DVec3, [f64; 2])>,
}

/// What a view shows of a network.
#[derive(Serialize)]
pub struct Excerpt<'a> {
    /// Each has a body.
    pub parts: Vec<&'a Part>,
    pub systems: &'a [System],
    pub floors: &'a [Floor],
    /// The positions of the floor and of the system that the view is of.
    pub floor: Option<usize>,
    pub system: Option<usize>,
    /// Those of that system's returns, if they show.
    pub returns: Vec<usize>,
}

impl Excerpt<'_> {
    /// Whether a system is that of the view, or a return that shows with it.
    pub fn is_of(&self, system: usize) -> bool {
        self.system == Some(system) || self.returns.contains(&system)
    }
}

impl Subject {
    /// What a transform asks for.
    pub fn of(transform: &Transform) -> Result<Self> {
        let Some(node) = find(&transform.head.header_extra, KEY) else { return Ok(Self::seen_by(transform)) };
        let corners =
            |[x0, y0, z0, x1, y1, z1]: [f64; 6]| Box3::around([DVec3::new(x0, y0, z0), DVec3::new(x1, y1, z1)]);
        let lift = |pair: &Node| pair.array().map(|[height, by]| Lift { height, by });
        let lifts = node.get("Lifts").map(|list| list.items()).transpose()?.unwrap_or_default();
        Ok(Self {
            has_returns: node.get("Returns").map(|flag| flag.as_bool()).transpose()?.unwrap_or_default(),
            lifts: lifts.iter().map(lift).collect::<Result<_>>()?,
            trade: node.get("Trade").as_ref().map(text).transpose()?,
            system: node.get("System").as_ref().map(text).transpose()?,
            floor: node.get("Floor").map(|floor| floor.as_f64()).transpose()?,
            within: node.get("Box").map(|list| list.array().map(corners)).transpose()?,
            beyond: None,
        })
    }

    /// For a transform that says nothing: the floor that it cuts, or else what lies beyond its plane.
    fn seen_by(transform: &Transform) -> Self {
        let Some(plane) = parallel_plane(&transform.sight) else { return Self::default() };
        let metres = transform.units.metres();
        let sight = plane.normal.normalize_or_zero();
        if sight.z < -ALIGNED {
            return Self { floor: Some(plane.origin.z * metres - CUT), ..Self::default() };
        }

        let near = plane.origin.dot(sight) * metres;
        let far = transform.depth.filter(|depth| *depth > 0.0).map_or(f64::MAX, |depth| near + depth * metres);
        Self { beyond: Some((sight, [near, far])), ..Self::default() }
    }

    pub fn to_extra(&self) -> Extra {
        let corners = |Box3 { min, max }| Node::list([min.x, min.y, min.z, max.x, max.y, max.z]);
        let lifts = self.lifts.iter().map(|lift| Node::list([lift.height, lift.by]));
        let members = [
            ("Trade", self.trade.as_deref().map(Node::new)),
            ("System", self.system.as_deref().map(Node::new)),
            ("Returns", self.has_returns.then(|| Node::new(true))),
            ("Lifts", (!self.lifts.is_empty()).then(|| Node::list(lifts))),
            ("Floor", self.floor.map(Node::new)),
            ("Box", self.within.map(corners)),
        ];
        vec![(KEY.into(), Node::object(members.into_iter().filter_map(|(key, value)| Some((key, value?)))))]
    }

    pub fn excerpt<'a>(&self, model: &'a ModelFacts) -> Excerpt<'a> {
        let network = model.fact::<Network>();
        let Network { systems, floors, .. } = network;
        let trades = &model.standard.settings::<Style>().rules.trades;

        let nearest = |height: f64| {
            let distance = |at: &usize| (floors[*at].height - height).abs();
            (0..floors.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        };
        let floor = self.floor.and_then(nearest);
        let system = self.system.as_ref().and_then(|key| systems.iter().position(|system| system.key == *key));
        let is_return = |at: &usize| self.has_returns && system.is_some() && systems[*at].flow == system;
        let returns = Vec::from_iter((0..systems.len()).filter(is_return));

        let shown = network.shown().filter(|(part, body)| {
            let is_within = |within: Box3| !within.intersection(body.bounds).is_empty();
            let is_beyond = |(sight, [near, far]): (DVec3, [f64; 2])| {
                let [from, to] = range(body.corners().map(|corner| corner.dot(sight)));
                to >= near && from <= far
            };
            self.beyond.is_none_or(is_beyond)
                && self.trade.as_ref().is_none_or(|key| part.trades.iter().any(|&trade| trades[trade].key == *key))
                && (self.system.is_none() || system.iter().chain(&returns).any(|one| part.systems.contains(one)))
                && floor.is_none_or(|floor| part.is_on_floor(floor))
                && self.within.is_none_or(|within| part.medium != Some(Medium::Cable) && is_within(within))
        });
        let parts = shown.map(|(part, _)| part).collect();
        Excerpt { parts, systems, floors, floor, system, returns }
    }
}

register_question!(Subject);

impl Question for Subject {
    type Answer<'a> = Excerpt<'a>;

    fn answer<'a>(&self, model: &'a ModelFacts<'a>, _: &'a Document) -> Excerpt<'a> {
        self.excerpt(model)
    }
}

/// Whether a view is a diagram that is drawn apart.
pub fn has_breaks(document: &Document, view: &View) -> bool {
    let asked = view.chain.iter().filter_map(|id| find(&document.get(id)?.head().header_extra, KEY));
    !view.is_spare && asked.into_iter().any(|node| node.get("Lifts").is_some())
}

/// Whether a prime is the transform of a view of services, whose projection may well show nothing.
pub fn is_services_view(document: &Document, id: &PrimeId) -> bool {
    document.get(id).is_some_and(|prime| find(&prime.head().header_extra, KEY).is_some())
}
