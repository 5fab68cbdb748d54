//! The upright views of a structure: one along each axis that has a frame. Lengths are metres.

use std::cmp::Reverse;

use bimpub_bimml::{Box3, Plane};
use bimpub_geom::range;
use glam::DVec3;

use super::model::Skeleton;
use super::model::member::Member;
use super::rules::{Role, Rules};
use super::scope::Scope;
use crate::facts::ModelFacts;
use crate::facts::axes::axes_of;
use crate::facts::millimetres;

/// A member whose middle is no further from an axis stands on it.
const ON_AXIS: f64 = 0.55;
/// How far before its members a frame is cut.
const CLEARANCE: f64 = 0.05;

/// The members of one upright view, by their positions in the skeleton.
pub struct Frame {
    /// The position of its building among the scopes.
    pub scope: usize,
    /// The tags of the axes that have this same frame. There are none where the model has no axes.
    pub axes: Vec<String>,
    /// Which of the sections that plans mark it is, if it is one.
    pub section: Option<usize>,
    pub plane: Plane,
    pub depth: f64,
    /// Those that lie in its plane.
    pub members: Vec<usize>,
    /// Those that pass through it.
    pub crossing: Vec<usize>,
}

impl Frame {
    /// The key of its view.
    pub fn key(&self, scopes: &[Scope]) -> String {
        scopes[self.scope].key(&match self.section {
            Some(index) => format!("section:{}", index + 1),
            None => format!("frame:{}", self.axes.first().map_or("", String::as_str)),
        })
    }
}

/// The mark and the place of each member that a frame shows.
type Likeness<'s> = Vec<(&'s str, [i64; 2])>;

/// The frames that differ. The fullest one each way is a section, and those come first.
pub fn frames(model: &ModelFacts, skeleton: &Skeleton, scope: &Scope) -> Vec<Frame> {
    let mut frames: Vec<(Likeness, Frame)> = Vec::new();
    for axis in &axes_of(model, scope.building).lines {
        let [from, to] = axis.points[..] else { continue };
        let Some(along) = (to - from).extend(0.0).try_normalize() else { continue };
        let frame = frame_along(skeleton, scope, from.extend(0.0), along, ON_AXIS);
        if !is_worth_drawing(skeleton, &frame) {
            continue;
        }

        let likeness = likeness(skeleton, &frame);
        let is_same = |known: &Frame| known.plane.normal.dot(frame.plane.normal) > 0.9999;
        match frames.iter_mut().find(|(other, known)| *other == likeness && is_same(known)) {
            // Of like frames an inner one is drawn, since that cuts through the floors.
            Some((_, known)) if known.axes.len() == 1 => {
                *known = Frame { axes: vec![known.axes[0].clone(), axis.tag.clone()], ..frame };
            }
            Some((_, known)) => known.axes.push(axis.tag.clone()),
            None => frames.push((likeness, Frame { axes: vec![axis.tag.clone()], ..frame })),
        }
    }

    let mut frames = Vec::from_iter(frames.into_iter().map(|(_, frame)| frame));
    while frames.len() > model.standard.settings::<Rules>().most_frames {
        let emptiest = (0..frames.len()).rev().min_by_key(|&at| frames[at].members.len());
        frames.remove(emptiest.unwrap_or_default());
    }

    for (index, sight) in [-scope.bearing, DVec3::Z.cross(scope.bearing)].into_iter().enumerate() {
        let parallel = frames.iter_mut().filter(|frame| frame.plane.normal.dot(sight) > 0.9);
        match parallel
            .min_by_key(|frame| (Reverse(frame.members.len() + frame.crossing.len()), Reverse(frame.axes.len())))
        {
            Some(fullest) => fullest.section = Some(index),
            None => frames.extend(middle_section(skeleton, scope, sight, index)),
        }
    }
    frames.sort_by_key(|frame| frame.section.unwrap_or(usize::MAX));
    frames
}

/// Through the middle of the whole, for a direction in which no axis has a frame.
fn middle_section(skeleton: &Skeleton, scope: &Scope, sight: DVec3, index: usize) -> Option<Frame> {
    let main = Vec::from_iter(skeleton.those(&scope.members).filter(|member| member.role != Role::Fitting));
    let middle = main.iter().map(|member| member.bounds()).fold(Box3::EMPTY, Box3::union).centre();
    let frame = frame_along(skeleton, scope, middle, sight.cross(DVec3::Z), 0.0);
    let is_empty = frame.members.len() + frame.crossing.len() < 2;
    (!is_empty).then_some(Frame { section: Some(index), ..frame })
}

/// Numbers run from left to right in it, and so do letters.
fn frame_along(skeleton: &Skeleton, scope: &Scope, point: DVec3, along: DVec3, reach: f64) -> Frame {
    let forwards = scope.bearing + 0.9 * DVec3::Z.cross(scope.bearing);
    let sight = DVec3::Z.cross(along * along.dot(forwards).signum());
    let depths = |member: &Member| {
        range(member.majors().flat_map(|piece| piece.body.corners()).map(|corner| (corner - point).dot(sight)))
    };

    let lies_in_it = |member: &Member| {
        let [near, far] = depths(member);
        let is_flat = match member.role {
            Role::Column | Role::Pile => true,
            Role::Beam | Role::Brace | Role::Purlin | Role::Wall => {
                member.stance.axes[0].dot(sight).abs() < 0.05 && far - near < 4.0 * ON_AXIS
            }
            _ => false,
        };
        is_flat && near.midpoint(far).abs() < reach
    };
    let own = scope.members.iter().map(|&at| (at, &skeleton.members[at]));
    let all = || own.clone().filter(|(_, member)| !matches!(member.role, Role::Fitting | Role::Cage));
    let members = Vec::from_iter(all().filter(|(_, member)| lies_in_it(member)).map(|(at, _)| at));

    let [front, back] = range(skeleton.those(&members).flat_map(depths).chain([0.0]));
    // A brace that leaves the frame would show only as a stub.
    let passes =
        |member: &Member| matches!(depths(member), [near, far] if near < back + CLEARANCE && far > front - CLEARANCE);
    let crossing = all()
        .filter(|(_, member)| !lies_in_it(member) && member.role != Role::Brace && passes(member))
        .map(|(at, _)| at)
        .collect();

    let plane = Plane { origin: point + sight * (front - CLEARANCE), normal: sight };
    let depth = back - front + 3.0 * CLEARANCE;
    Frame {
        scope: scope.building.unwrap_or_default(),
        axes: Vec::new(),
        section: None,
        plane,
        depth,
        members,
        crossing,
    }
}

fn is_worth_drawing(skeleton: &Skeleton, frame: &Frame) -> bool {
    frame.members.len() >= 2 && skeleton.those(&frame.members).any(|member| !member.role.spans())
}

fn likeness<'s>(skeleton: &'s Skeleton, frame: &Frame) -> Likeness<'s> {
    let right = frame.plane.normal.cross(DVec3::Z);
    let place = |member: &Member| {
        [member.stance.centre.dot(right), member.stance.centre.z].map(|metres| millimetres(metres / 10.0))
    };
    let all = frame.members.iter().chain(&frame.crossing).map(|&at| &skeleton.members[at]);
    let mut places = Vec::from_iter(all.map(|member| (member.mark.as_str(), place(member))));
    places.sort_unstable();
    places.dedup();
    places
}
