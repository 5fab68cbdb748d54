//! Keeps layouts from repeating each other: like floors share one, and neighbours do not outweigh a layout's members.

use std::collections::BTreeSet;

use super::layouts::{Layout, Repeat, has_level, level_of};
use super::model::Skeleton;
use super::model::member::Member;
use super::rules::Role;
use crate::facts::millimetres;

/// Two layouts that have this share of their pieces in common look the same.
const TWINS: f64 = 0.8;
/// In metres: members that come this near bear on each other.
const TOUCHING: f64 = 0.05;

/// The mark of a member, its place in plan and the way that it lies.
type Likeness<'s> = (&'s str, [i64; 4]);

/// Lets the lowest of each run of like layouts stand for the others, which become spare.
pub fn share_layouts(skeleton: &Skeleton, layouts: &mut [Layout]) {
    let likenesses = Vec::from_iter(layouts.iter().map(|layout| likeness(skeleton, layout)));
    let is_same =
        |a: &[(Likeness, usize)], b: &[(Likeness, usize)]| a.iter().map(|one| one.0).eq(b.iter().map(|one| one.0));

    for (at, own) in likenesses.iter().enumerate() {
        let Some(own) = own else { continue };
        let Some(level) = layouts[at].level else { continue };
        let first = likenesses[..at].iter().position(|other| other.as_ref().is_some_and(|other| is_same(own, other)));
        let Some(first) = first else { continue };

        // The members of both are listed in one order, so that each knows those over it.
        let members = |likeness: &[(Likeness, usize)]| Vec::from_iter(likeness.iter().map(|one| one.1));
        let repeat = Repeat { key: layouts[at].key.clone(), level, members: members(own) };
        layouts[first].members = members(likenesses[first].as_deref().unwrap_or_default());
        layouts[first].repeats.push(repeat);
        layouts[at].is_spare = true;
    }
}

/// Absent for a layout that gives levels of its own to some members, since those would be wrong on another floor.
fn likeness<'s>(skeleton: &'s Skeleton, layout: &Layout) -> Option<Vec<(Likeness<'s>, usize)>> {
    let level = layout.level?;
    let of_member = |&at: &usize| {
        let member = &skeleton.members[at];
        let [bottom, top] = member.heights();
        let has_legs = member.role == Role::Beam && top - bottom > member.stance.size.z + TOUCHING;
        let is_plain = has_level(member) && (level_of(member) - level).abs() < 0.0005 && !has_legs;

        let centre = member.stance.centre;
        let way = member.stance.axes[0];
        is_plain.then_some(((member.mark.as_str(), [centre.x, centre.y, way.x, way.y].map(millimetres)), at))
    };

    let mut places: Vec<_> = layout.members.iter().map(of_member).collect::<Option<_>>()?;
    places.sort_unstable();
    Some(places)
}

/// Where neighbours make a layout look like another, the one with fewer members keeps only those that its members
/// touch. If that is not enough, it leaves out the members of the other.
pub fn tell_apart(skeleton: &Skeleton, layouts: &mut [Layout]) {
    let pieces = |members: &mut dyn Iterator<Item = &usize>| -> f64 {
        members.map(|&at| skeleton.members[at].majors().count()).sum::<usize>() as f64
    };
    let shown = |layout: &Layout| BTreeSet::from_iter(layout.members.iter().chain(&layout.context).copied());
    let are_twins = |a: &Layout, b: &Layout| {
        let [a, b] = [a, b].map(shown);
        pieces(&mut a.intersection(&b)) > TWINS * pieces(&mut a.union(&b))
    };

    let mut order = Vec::from_iter((0..layouts.len()).filter(|&at| !layouts[at].is_spare));
    order.sort_by_key(|&at| std::cmp::Reverse(layouts[at].members.len()));
    for (rank, &at) in order.iter().enumerate() {
        let twin =
            |layouts: &[Layout]| order[..rank].iter().copied().find(|&other| are_twins(&layouts[at], &layouts[other]));
        if twin(layouts).is_some() {
            let Layout { members, context, .. } = &mut layouts[at];
            context.retain(|&other| skeleton.those(members).any(|member| touch(member, &skeleton.members[other])));
        }

        while let Some(other) = twin(layouts) {
            let theirs = BTreeSet::from_iter(layouts[other].members.iter().copied());
            let context = &mut layouts[at].context;
            if context.is_empty() {
                break;
            }
            match context.iter().any(|member| theirs.contains(member)) {
                true => context.retain(|member| !theirs.contains(member)),
                false => context.clear(),
            }
        }
    }
}

fn touch(one: &Member, other: &Member) -> bool {
    !one.bounds().grown(TOUCHING).intersection(other.bounds()).is_empty()
}
