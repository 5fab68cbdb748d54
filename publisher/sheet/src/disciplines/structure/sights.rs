//! From where a single member is looked at, and where it is cut.

use bimpub_bimml::{Box3, Frame, Plane};
use bimpub_projection::turned_frame;
use glam::DVec3;

use super::model::bars::Bar;
use super::model::body::Body;
use super::model::member::Member;
use super::rules::Role;

/// A footing that is so many times as long as it is wide is a strip, and is drawn as a beam is.
const STRIP: f64 = 4.0;
/// A slab that is so many times as long as it is wide is cut across, which shows its cores and its edges.
const PLANK: f64 = 3.0;
/// The share of a beam's half length at which it is cut near its support.
const NEAR_SUPPORT: f64 = 0.8;
/// The share of a corbel's height at which it is cut, which is over its haunch.
const THROUGH_CORBEL: f64 = 0.9;

/// A plane, and what is up in its picture.
#[derive(Clone, Copy)]
pub struct Sight {
    pub plane: Plane,
    pub up: DVec3,
}

impl Sight {
    pub fn new(origin: DVec3, normal: DVec3, up: DVec3) -> Self {
        Self { plane: Plane { origin, normal }, up }
    }

    /// From before the whole of a box.
    pub fn before(body: &Body, normal: DVec3, up: DVec3) -> Self {
        Self::new(body.centre - normal * (body.size.length() + 1.0), normal, up)
    }

    /// The axes of its picture.
    pub fn frame(&self) -> Frame {
        turned_frame(&self.plane, self.up).unwrap_or_else(|| self.plane.frame())
    }
}

/// Whether a member's main view is a plan.
pub fn lies_flat(member: &Member) -> bool {
    let size = member.stance.size;
    match member.role {
        Role::Slab | Role::Stair => true,
        Role::Footing => size.x < STRIP * size.y || size.y > STRIP * size.z,
        Role::Cage => size.z < size.y,
        _ => false,
    }
}

/// Whether its sections are much smaller than its main view.
pub fn is_prismatic(member: &Member) -> bool {
    member.role.stands() || member.role.spans() || member.role == Role::Footing && !lies_flat(member)
}

/// Whether it is a slab that is cut across.
pub fn is_plank(member: &Member) -> bool {
    member.role == Role::Slab && member.stance.size.x > PLANK * member.stance.size.y
}

/// The view that shows most of a member.
pub fn main_sight(member: &Member) -> Sight {
    let [_, y, z] = member.stance.axes;
    if lies_flat(member) { Sight::before(&member.stance, -z, y) } else { Sight::before(&member.stance, y, z) }
}

/// One or two sections. Reinforcement may need more of them than formwork.
pub fn cuts(member: &Member, has_bars: bool) -> Vec<Sight> {
    let Body { centre, axes: [x, y, z], size } = member.stance;
    let across = Sight::new(centre, x, z);
    let along = Sight::new(centre, y, z);
    let level = Sight::new(centre, -z, y);

    // Only a section through a corbel shows how far it stands out.
    let corbel = member.solids().nth(1).filter(|_| !has_bars && member.role == Role::Column);
    if let Some(Box3 { min, max }) = corbel.map(|corbel| corbel.bounds) {
        return vec![Sight::new(centre.with_z(min.z + THROUGH_CORBEL * (max.z - min.z)), -z, y)];
    }

    let (first, second) = match member.role {
        Role::Column | Role::Pile => (level, None),
        _ if is_prismatic(member) => (across, Some(Sight::new(centre - x * NEAR_SUPPORT * size.x / 2.0, x, z))),
        _ if is_plank(member) => (across, Some(along)),
        _ if lies_flat(member) => {
            (along, Some(across).filter(|_| size.x > size.y + 0.001 || member.role != Role::Footing))
        }
        _ => (across, Some(level)),
    };
    std::iter::once(first).chain(second.filter(|_| has_bars)).collect()
}

/// Whether the level legs of a bar lie in the upper half of its member.
pub fn is_top_bar(member: &Member, bar: &Bar) -> bool {
    let level_length = |pair: &[DVec3]| (pair[1] - pair[0]).reject_from_normalized(member.stance.axes[2]).length();

    // The hook of a starter counts for no more than a leg at the face.
    let half = member.stance.size.z / 2.0;
    let height = |pair: &[DVec3]| member.stance.local(pair[0].midpoint(pair[1])).z.max(-half).min(half);
    let moment = |pair: &[DVec3]| height(pair) * level_length(pair);
    let length: f64 = bar.points.windows(2).map(level_length).sum();
    bar.points.windows(2).map(moment).sum::<f64>() > 0.05 * member.stance.size.z * length
}
