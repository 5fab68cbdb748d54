//! Where a plan may have an opening. Each place is a box, with the side of the sheet that it faces.

use std::collections::BTreeMap;

use bimpub_geom::union;
use kurbo::{Line, Rect, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement};
use super::facade::NARROWEST_OPENING;
use super::probe::{Probe, THICKEST};
use crate::draw::dimension::chain::readable;
use crate::draw::sides::{LEFT, UP, facing};
use crate::view::space::Metres;

/// Two walls that stop further apart leave no doorway.
const WIDEST_DOORWAY: Metres = Metres(3.0);
/// Walls whose middles are nearer across them stand in one line.
const IN_LINE: Metres = Metres(0.06);
/// An end of a wall is free if no other wall comes this near beside it.
const BESIDE: Metres = Metres(0.1);

/// The side of a line towards which the tops of its figures point.
pub(super) fn top_of(line: Line) -> Vec2 {
    readable(line.p1 - line.p0).turn_90()
}

fn longest<'l>(sides: impl Iterator<Item = &'l Line>) -> Option<Line> {
    sides.copied().max_by(|a, b| a.length().total_cmp(&b.length()))
}

/// Where a straight wall stops and goes on again, each with the side that its box faces.
pub(super) fn gaps_in_walls(work: &Measuring) -> Vec<(Vec2, Rect)> {
    let mut walls = BTreeMap::<&str, Vec<&ShownElement>>::new();
    for piece in work.pieces.iter().filter(|piece| piece.kind == ElementKind::Wall) {
        walls.entry(piece.family()).or_default().push(piece);
    }

    let mut gaps = Vec::new();
    for layers in walls.values() {
        let Some(side) = longest(layers.iter().flat_map(|piece| &piece.outline.flat)).map(top_of) else { continue };
        let sides = layers.iter().flat_map(|piece| &piece.cut).map(|&line| facing(side) * line);
        let mut boxes = Vec::from_iter(sides.map(|line| Rect::from_points(line.p0, line.p1)));
        let Some(whole) = union(boxes.iter().copied()).filter(|whole| whole.height() < work.paper(THICKEST)) else {
            continue;
        };

        boxes.sort_by(|a, b| a.x0.total_cmp(&b.x0));
        let mut reach = whole.x0;
        for next in boxes {
            gaps.extend(
                (next.x0 > reach + work.paper(NARROWEST_OPENING))
                    .then_some((side, Rect { x0: reach, x1: next.x0, ..whole })),
            );
            reach = reach.max(next.x1);
        }
    }
    gaps
}

/// The cuts of doors and windows. Each is tried both ways, since its longest side may be that of an open leaf.
pub(super) fn fillers(work: &Measuring) -> Vec<(Vec2, Rect)> {
    let both_ways = |piece: &ShownElement| {
        let side = top_of(longest(piece.outline.flat.iter())?);
        let across = readable(side).turn_90();
        Some([(side, piece.cut_box(facing(side))?), (across, piece.cut_box(facing(across))?)])
    };
    work.pieces.iter().filter(|piece| piece.kind.is_opening()).filter_map(both_ways).flatten().collect()
}

/// Where one wall stops and another goes on in its line. At a crossing of corridors neither has a free end.
pub(super) fn gaps_between_walls(work: &Measuring) -> Vec<(Vec2, Rect)> {
    let widths = work.paper(NARROWEST_OPENING)..work.paper(WIDEST_DOORWAY);
    let mut gaps = Vec::new();
    for side in [UP, LEFT] {
        let walls = work.pieces.iter().filter(|piece| piece.kind == ElementKind::Wall);
        let cuts = walls.filter_map(|piece| piece.cut_box(facing(side)));
        let mut cuts = Vec::from_iter(cuts.filter(|cut| cut.height() < cut.width().min(work.paper(THICKEST))));
        cuts.sort_by(|a, b| a.center().y.total_cmp(&b.center().y));

        for line in cuts.chunk_by_mut(|a, b| b.center().y - a.center().y < work.paper(IN_LINE)) {
            line.sort_by(|a, b| a.x0.total_cmp(&b.x0));
            let between = line[1..].iter().scan(line[0], |furthest, next| {
                let gap = Rect::new(furthest.x1, furthest.y0.max(next.y0), next.x0, furthest.y1.min(next.y1));
                *furthest = if next.x1 > furthest.x1 { *next } else { *furthest };
                Some(gap)
            });
            let doorways = between.filter(|gap| widths.contains(&gap.width()) && gap.height() > 0.0);
            gaps.extend(doorways.filter(|gap| has_free_end(work, side, *gap)).map(|gap| (side, gap)));
        }
    }
    gaps
}

fn has_free_end(work: &Measuring, side: Vec2, gap: Rect) -> bool {
    let beside = work.paper(BESIDE);
    let field = facing(side).inverse().transform_rect_bbox(gap.inflate(beside, beside));
    let probe = Probe::within(work, side, &[ElementKind::Wall], field);
    let passing = [probe.solids_at(gap.y0 - beside), probe.solids_at(gap.y1 + beside)].concat();
    let is_free = |x: f64| passing.iter().all(|[from, to]| to.at < x - beside || from.at > x + beside);
    is_free(gap.x0) || is_free(gap.x1)
}
