//! The boundary that a site plan ties its buildings to: the edge of the plot's slab, or else a fence.

use bimpub_geom::{around, range};
use kurbo::{Line, ParamCurveNearest, Point, Rect, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement, encloses};
use super::extent::extreme;
use super::footprint::{Footprint, outer_edges};
use crate::draw::dimension::chain::Stop;
use crate::draw::sides::{DOWN, LEFT, RIGHT, UP, facing, runs_along};
use crate::facts::mesh_points;
use crate::facts::survey::pavings::Pavings;
use crate::view::space::Metres;

// On paper.
/// How far a point may be from a line and lie on it.
const ON_LINE: f64 = 0.05;
/// A shorter side of a plot has no room for its length, and how far from it that stands.
const SHORTEST_SIDE: f64 = 12.0;
const STANDOFF: f64 = 5.0;
/// A boundary of more sides is a curve or a kerb.
const MOST_SIDES: usize = 16;

/// A length of fence is no thicker than this, and has such a height in metres.
const THICKEST_FENCE: Metres = Metres(0.8);
const FENCE_HEIGHTS: std::ops::Range<f64> = 0.7..4.0;
/// How far its lengths may stand out of one line, and how near to a building that may run.
const OUT_OF_LINE: Metres = Metres(0.15);
const NEAREST_FENCE: Metres = Metres(0.5);

/// The slabs of a plot.
pub(super) struct Plot<'a> {
    slabs: Vec<&'a ShownElement<'a>>,
    /// Anticlockwise.
    sides: Vec<Line>,
}

impl<'a> Plot<'a> {
    pub fn of(work: &Measuring<'a, '_>) -> Self {
        let pavings = &work.view.building.fact::<Pavings>().0;
        let slabs = Vec::from_iter(work.pieces.iter().filter(|piece| pavings.contains(&piece.placed.element.id)));
        let mut sides = outer_edges(work, &Vec::from_iter(slabs.iter().map(|slab| slab.placed)));
        sides.dedup_by(|next, last| {
            let goes_on = last.p1 == next.p0 && runs_along(*last, (next.p1 - next.p0).normalize());
            last.p1 = if goes_on { next.p1 } else { last.p1 };
            goes_on
        });
        Self { slabs, sides }
    }

    /// Its two ends for a chain on `side`, if they are straight sides with what is `built` between them. A tie to a
    /// far corner would be read as the distance to the boundary, and a paving beside the house is no plot.
    pub fn ends(&self, work: &Measuring, side: Vec2, built: Rect) -> Option<[Stop; 2]> {
        let end = |towards: Vec2| {
            let (_, stop) = extreme(work, &self.slabs, towards, side)?;
            let is_beyond = stop.at.to_vec2().dot(towards) > reach(built, towards) - ON_LINE;
            (is_beyond && self.has_side_at(stop.at, side)).then_some(stop)
        };
        Some([end(side.turn_90())?, end(-side.turn_90())?])
    }

    /// Whether the boundary runs through a point in a direction, for at least half of the plot's length that way.
    fn has_side_at(&self, at: Point, way: Vec2) -> bool {
        let is_on_line = |edge: &&Line| [edge.p0, edge.p1].iter().all(|&end| (end - at).cross(way).abs() < ON_LINE);
        let [from, to] = range(self.sides.iter().map(|edge| edge.p0.to_vec2().dot(way)));

        self.sides.iter().filter(is_on_line).map(|edge| edge.length()).sum::<f64>() >= (to - from) / 2.0
    }

    /// Gives each side its length, and its distance from the nearest corner of a building unless it runs one of the
    /// ways that are `tied` already.
    pub fn measure_sides(&self, work: &mut Measuring, footprints: &[Footprint], tied: &[Vec2]) {
        let holds = |footprint: &Footprint| {
            let mut ends =
                [LEFT, RIGHT, UP, DOWN].into_iter().filter_map(|way| footprint.end(work, way, way.turn_90()));
            ends.all(|end| encloses(&self.sides, end.at + (footprint.bounds.center() - end.at).normalize() * ON_LINE))
        };
        if self.sides.len() > MOST_SIDES || !footprints.iter().all(holds) {
            return;
        }

        let picture = work.view.picture.inflate(0.5, 0.5);
        let shows =
            |side: &&Line| side.length() > SHORTEST_SIDE && picture.contains(side.p0) && picture.contains(side.p1);
        let mut given = Vec::<Line>::new();
        for &side in self.sides.iter().filter(shows) {
            let along = (side.p1 - side.p0).normalize();
            let outwards = -along.turn_90();
            let inside = side.midpoint() - outwards * ON_LINE;
            let Some(slab) = self.slabs.iter().find(|slab| slab.covers(inside)).or(self.slabs.first()) else {
                continue;
            };

            let out = side.p0.to_vec2().dot(outwards);
            let ends = vec![slab.stop(side.p0), slab.stop(side.p1)];
            let is_alike =
                |other: &Line| runs_along(*other, along) && (other.length() - side.length()).abs() < ON_LINE / 100.0;
            let is_in_chains = tied.iter().any(|way| runs_along(side, way.turn_90()));
            if !is_in_chains && !given.iter().any(is_alike) {
                work.chain_at("boundary", outwards, out + STANDOFF, ends, f64::INFINITY);
                given.push(side);
            }

            let depth = |corner: &Stop| out - corner.at.to_vec2().dot(outwards);
            let corners = footprints.iter().filter_map(|footprint| footprint.end(work, outwards, along));
            let Some(corner) = corners.min_by(|a, b| depth(a).total_cmp(&depth(b))) else { continue };

            let foot = corner.at + outwards * depth(&corner);
            let meets_side = depth(&corner) > ON_LINE && side.nearest(foot, 0.0).distance_sq < ON_LINE.powi(2);
            if meets_side && !tied.iter().any(|&way| runs_along(side, way)) {
                let line = corner.at.to_vec2().dot(along);
                work.chain_at("setback", along, line, vec![corner, slab.stop(foot)], 0.0);
            }
        }
    }
}

/// The outer face of the furthest fence that runs past all that is `built`, for a chain on `side`.
pub(super) fn fence(work: &Measuring, towards: Vec2, side: Vec2, built: Rect) -> Option<Stop> {
    let turn = facing(towards);
    let built = turn.transform_rect_bbox(built);
    let is_thin = |area: Rect| area.height() < work.paper(THICKEST_FENCE) && area.width() > 2.0 * area.height();
    let may_be_fence = |piece: &&ShownElement| {
        let shown = turn.transform_rect_bbox(piece.bounds);
        matches!(piece.kind, ElementKind::Wall | ElementKind::Other)
            && shown.y0 > built.y1 + work.paper(NEAREST_FENCE)
            && shown.height() < work.paper(THICKEST_FENCE)
            && FENCE_HEIGHTS.contains(&piece.placed.bounds().size().z)
    };

    // Trees hide parts of a fence, so its whole body counts.
    let lengths = work.pieces.iter().filter(may_be_fence).filter_map(|piece| {
        let area = around(mesh_points(piece.placed).map(|corner| turn * work.view.on_paper(corner)))?;
        is_thin(area).then_some((area, piece))
    });
    let mut lengths = Vec::from_iter(lengths);
    lengths.sort_by(|a, b| b.0.y1.total_cmp(&a.0.y1));

    let line = lengths.chunk_by(|a, b| a.0.y1 - b.0.y1 < work.paper(OUT_OF_LINE)).find(|line| {
        let [from, to] = range(line.iter().flat_map(|(area, _)| [area.x0, area.x1]));
        let is_straight = line[0].0.y1 - line[line.len() - 1].0.y1 < work.paper(OUT_OF_LINE);
        let is_closed = line.iter().map(|(area, _)| area.width()).sum::<f64>() > (to - from) / 2.0;
        is_straight && is_closed && from < built.x0 && to > built.x1
    })?;
    extreme(work, &Vec::from_iter(line.iter().map(|(_, piece)| *piece)), towards, side).map(|(_, stop)| stop)
}

fn reach(area: Rect, towards: Vec2) -> f64 {
    facing(towards).transform_rect_bbox(area).y1
}
