//! What the chains of a plan tie together, which tells what a builder could not yet set out.

use std::collections::BTreeMap;

use bimpub_geom::DisjointSets;
use kurbo::{Line, Point, Vec2};

use crate::draw::dimension::chain::Chain;
use crate::draw::sides::runs_along;

/// The line and the stops of each chain that has been drawn.
#[derive(Default)]
pub struct Drawn(Vec<(Line, Vec<Point>)>);

impl Drawn {
    pub fn add(&mut self, chain: &Chain) {
        let stops = Vec::from_iter(chain.stops.iter().map(|stop| stop.at));
        self.0.extend((stops.len() > 1).then(|| (chain.dimension_line(), stops)));
    }

    pub fn lines(&self) -> impl Iterator<Item = Line> {
        self.0.iter().map(|(line, _)| *line)
    }

    /// The stops of each chain that runs `along`, as distances that way.
    pub fn along(&self, along: Vec2) -> impl Iterator<Item = Vec<f64>> {
        let parallel = self.0.iter().filter(move |(own, _)| runs_along(*own, along));
        parallel.map(move |(_, stops)| stops.iter().map(|at| at.to_vec2().dot(along)).collect())
    }
}

/// Places along one direction, in groups whose distances can be worked out from the figures.
pub struct Located {
    /// The position of each place among the members of `groups`, by its multiple of `grain`.
    places: BTreeMap<i64, usize>,
    groups: DisjointSets,
    grain: f64,
}

impl Located {
    /// Each of `tied` is a group, and those that share a place are one. Places within `grain` are the same.
    pub fn new(tied: &[Vec<f64>], grain: f64) -> Self {
        let steps = BTreeMap::from_iter(tied.iter().flatten().map(|at| ((at / grain).round() as i64, 0)));
        let places = BTreeMap::from_iter(steps.into_keys().zip(0..));
        let mut groups = DisjointSets::of(places.len());
        for (step, &place) in &places {
            places.get(&(step + 1)).into_iter().for_each(|&next| groups.join(place, next));
        }

        let mut located = Self { places, groups, grain };
        for pair in tied.iter().flat_map(|group| group.windows(2)) {
            located.tie(pair[0], pair[1]);
        }
        located
    }

    fn group(&mut self, at: f64) -> Option<usize> {
        let place = *self.places.get(&((at / self.grain).round() as i64))?;
        Some(self.groups.leader(place))
    }

    /// Whether the distance between two of its places follows from the figures.
    pub fn are_tied(&mut self, one: f64, other: f64) -> bool {
        self.group(one) == self.group(other)
    }

    /// Notes that the distance between two of its places is now given.
    pub fn tie(&mut self, one: f64, other: f64) {
        if let Some((one, other)) = self.group(one).zip(self.group(other)) {
            self.groups.join(one, other);
        }
    }
}
