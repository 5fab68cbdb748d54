//! Finds the gaps in a wall that no door or window fills. Lengths are metres.

use bimpub_bimml::{Box3, ElementId};
use bimpub_geom::range;
use glam::DVec3;
use kurbo::Point;

use super::frame::{extent_in, frame_along};
use super::{Filler, Opening};
use crate::facts::faces::{self, Patch, Triangle, flat};

/// A smaller hole is for a pipe or a joist, and no opening.
const SMALLEST: f64 = 0.25;
/// Faces that are closer are one joint between two bodies.
const JOINT: f64 = 0.002;
/// Each sill is tried against each face, so a wall with more pairs than this is not searched.
const MOST_PAIRS: usize = 20_000_000;
/// So many corners over a sill are tried for the crown of an arch.
const MOST_CORNERS: usize = 600;

/// `is_filled` tells whether a door or a window stands on a point of a sill.
pub fn voids(wall: &ElementId, triangles: &[Triangle], is_filled: impl Fn(DVec3) -> bool) -> Vec<Opening> {
    let [bottom, top] = range(faces::corners(triangles).map(|corner| corner.z));
    let mut sills = faces::patches(triangles);
    sills.retain(|sill| (bottom + JOINT..top - SMALLEST).contains(&sill.height));
    sills.retain(|sill| !is_filled(faces::inner_point(&sill.triangles[0])));
    if sills.len() * triangles.len() > MOST_PAIRS {
        return Vec::new();
    }
    sills.iter().filter_map(|sill| void_over(sill, wall, triangles)).collect()
}

fn void_over(sill: &Patch, wall: &ElementId, triangles: &[Triangle]) -> Option<Opening> {
    let hits = |from, towards| triangles.iter().filter_map(move |triangle| faces::hit(triangle, from, towards));
    let point = faces::inner_point(&sill.triangles[0]);
    let above: Vec<_> = hits(point, DVec3::Z).filter(|&distance| distance > JOINT).collect();

    // From a sill the way up enters the wall as often as it leaves it. From a lintel it starts inside.
    let height = above.iter().copied().reduce(f64::min).filter(|&height| height >= SMALLEST && above.len() % 2 == 0)?;
    let around = Box3::around(faces::corners(&sill.triangles)).grown(JOINT);
    let touches = |triangle: &&Triangle| !Box3::around(**triangle).intersection(around).is_empty();
    let along = faces::heading(triangles.iter().filter(touches), 4.0);

    // An opening can be seen through in one direction. A niche or a chase cannot.
    let is_open = |across: kurbo::Vec2| {
        hits(point + DVec3::Z * height / 2.0, DVec3::new(across.x, across.y, 0.0)).all(|distance| distance.abs() > 1.0)
    };

    let frames = [along, along.turn_90()].into_iter().filter(|along| is_open(along.turn_90()));
    let gaps =
        frames.map(|along| frame_along(along, flat(point))).map(|frame| (frame, extent_in(frame, &sill.triangles)));
    let (frame, gap) = gaps.max_by(|a, b| a.1.width().total_cmp(&b.1.width()))?;

    // An arch is as high as its crown, which lies at a corner of the wall or between two.
    let over_gap = faces::corners(triangles).filter(|corner| corner.z > sill.height + height + JOINT);
    let over_gap =
        over_gap.map(|corner| frame.inverse() * flat(corner)).filter(|at| gap.inflate(-JOINT, JOINT).contains(*at));
    let clear_at = |x: f64| {
        let from = frame * Point::new(x, gap.center().y);
        hits(DVec3::new(from.x, from.y, sill.height), DVec3::Z).filter(|&distance| distance > JOINT).reduce(f64::min)
    };
    let mut stops = Vec::from_iter(over_gap.take(MOST_CORNERS).map(|at| at.x));
    stops.sort_by(f64::total_cmp);
    stops.dedup_by(|later, earlier| *later - *earlier < JOINT);
    let between = stops.array_windows().map(|[left, right]| left.midpoint(*right));
    let height = stops.iter().copied().chain(between).filter_map(clear_at).fold(height, f64::max);

    (gap.width() >= SMALLEST && gap.height() < 1.0_f64.min(4.0 * gap.width())).then(|| Opening {
        owner: wall.clone(),
        filler: Filler::Nothing,
        walls: vec![wall.clone()],
        frame,
        is_handed: false,
        gap,
        body: [gap.y0, gap.y1],
        pane: gap.center().y,
        heights: [sill.height, sill.height + height],
        hole: Some([sill.height, sill.height + height]),
        clear_width: Some(gap.width()),
        drum: None,
        bend: Vec::new(),
        outline: Vec::new(),
    })
}
