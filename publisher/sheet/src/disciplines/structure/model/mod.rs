//! What is known of a structure: its members, their pieces and their bars, all with their marks.

pub mod bars;
pub mod body;
pub mod bolts;
pub mod hosts;
pub mod marks;
pub mod member;
pub mod piece;
pub mod purlins;
pub mod role;
pub mod shape;
pub mod shells;
pub mod stance;
pub mod tubes;

use std::collections::BTreeMap;

use bimpub_bimml::Document;
use glam::DVec3;
use serde::{Deserialize, Serialize};

use self::bars::{Bar, Position, Reinforcement, counts, reinforce};
use self::marks::Marker;
use self::member::{Member, Wholes, gather};
use self::piece::agree_on_masses;
use self::purlins::find_purlins;
use super::look::Look;
use super::rules::{Role, Rules};
use crate::facts::millimetres;
use crate::facts::register::naming::is_any;
use crate::facts::register::natural_order;
use crate::facts::survey::bearing;
use crate::facts::tracked::{Question, register_question};
use crate::facts::{Fact, ModelFacts};

/// The members of a model.
pub struct Skeleton {
    pub members: Vec<Member>,
    pub reinforcement: Reinforcement,
    /// The positions of the members of each mark, by role and then by mark. The first stands for the rest.
    pub kinds: Vec<Vec<usize>>,
    /// The level direction that the structure is square with.
    pub bearing: DVec3,
    /// The marks that are ours, by the key of what they stand for.
    pub assigned: BTreeMap<String, String>,
}

impl Fact for Skeleton {
    fn compute(model: &ModelFacts) -> Self {
        let bar_types = &model.standard.settings::<Rules>().bar_types;
        let solids =
            model.elements.iter().filter(|placed| placed.is_physical() && !is_any(&placed.attributes, bar_types));
        let bearing = glam::DVec2::from_angle(bearing::square(model.model, &Vec::from_iter(solids))).extend(0.0);

        let wholes = Wholes::of(model);
        let mut members = gather(model, &wholes, bearing);
        agree_on_masses(members.iter_mut().flat_map(|member| &mut member.pieces));
        find_purlins(&mut members);
        let mut reinforcement = reinforce(model, &wholes, &mut members, bearing);

        let mut marker = Marker::new(model);
        marker.mark_members(&mut members, &reinforcement);
        if let Some(usual) = model.usual() {
            take_marks(&mut members, &usual.fact::<Self>().members);
        }
        marker.mark_parts(&mut members);
        let kinds = kinds_of(&members);
        let digits = model.standard.settings::<Look>().position_digits;
        marker.mark_bars(&mut reinforcement, kinds.iter().flatten().copied(), digits);

        Self { members, reinforcement, kinds, bearing, assigned: marker.assigned }
    }
}

/// Gives the members at a chosen level of detail the marks that they have in the schedules.
fn take_marks(members: &mut [Member], scheduled: &[Member]) {
    let marks = BTreeMap::from_iter(scheduled.iter().map(|member| (&member.main().id, &member.mark)));
    for member in members {
        if let Some(&mark) = marks.get(&member.main().id) {
            member.mark.clone_from(mark);
        }
    }
}

impl Skeleton {
    /// The members at these positions.
    pub fn those<'s>(&'s self, positions: &'s [usize]) -> impl Iterator<Item = &'s Member> + Clone {
        positions.iter().map(|&at| &self.members[at])
    }

    /// The bars of the member at this position.
    pub fn cage(&self, at: usize) -> &[Bar] {
        &self.reinforcement.cages[at]
    }
}

fn kinds_of(members: &[Member]) -> Vec<Vec<usize>> {
    let mut by_mark = BTreeMap::<&str, Vec<usize>>::new();
    members.iter().enumerate().for_each(|(at, member)| by_mark.entry(&member.mark).or_default().push(at));

    // The lowest stands for the rest, and of those the nearest to the origin.
    let place = |at: &usize| members[*at].main().bounds.min.to_array().map(millimetres);
    let mut kinds = Vec::from_iter(by_mark.into_values());
    kinds.iter_mut().for_each(|kind| kind.sort_by_key(|at| (place(at)[2], place(at)[1], place(at)[0])));

    let first = |kind: &[usize]| -> (Role, &str) { (members[kind[0]].role, &members[kind[0]].mark) };
    kinds.sort_by(|a, b| first(a).0.cmp(&first(b).0).then_with(|| natural_order(first(a).1, first(b).1)));
    kinds
}

/// The member that stands for a mark, with all that its own drawings show.
#[derive(Serialize)]
pub struct Specimen<'a> {
    pub member: &'a Member,
    pub bars: &'a [Bar],
    /// Those of its bars, by their places among the model's.
    pub positions: BTreeMap<usize, &'a Position>,
    /// Whether all members of the mark lie at one height.
    pub has_one_level: bool,
}

impl Skeleton {
    /// The specimen of the members at these positions, which share a mark.
    pub fn specimen(&self, kind: &[usize]) -> Specimen<'_> {
        let member = &self.members[kind[0]];
        let bars = self.cage(kind[0]);
        let positions = counts(bars).into_keys().map(|at| (at, &self.reinforcement.positions[at])).collect();
        let is_level_with = |other: &Member| {
            other.heights().into_iter().zip(member.heights()).all(|(theirs, own)| (theirs - own).abs() < 0.0005)
        };
        Specimen { member, bars, positions, has_one_level: self.those(kind).all(is_level_with) }
    }
}

/// The specimen of a mark.
#[derive(Deserialize, Serialize)]
pub struct SpecimenOf(pub String);

register_question!(SpecimenOf);

impl Question for SpecimenOf {
    type Answer<'a> = Option<Specimen<'a>>;

    fn answer<'a>(&self, model: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        let skeleton = model.fact::<Skeleton>();
        let kind = skeleton.kinds.iter().find(|kind| skeleton.members[kind[0]].mark == self.0)?;
        Some(skeleton.specimen(kind))
    }
}
