//! Gives members, parts and bars their marks: the model's own, else pinned ones, else the next free ones.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::Category;
use bimpub_bimml::template::fill_from;
use glam::DVec3;

use super::bars::{Bar, Reinforcement, counts};
use super::member::Member;
use crate::disciplines::structure::rules::{Role, Stuff};
use crate::disciplines::structure::words::Words;
use crate::facts::ModelFacts;
use crate::facts::faces::{normal, triangles};
use crate::facts::millimetres;
use crate::facts::register::naming::Naming;
use crate::facts::register::natural_order;

/// Gives out marks, none of them twice.
pub struct Marker<'m> {
    model: &'m ModelFacts<'m>,
    naming: &'m Naming,
    words: &'m Words,
    taken: BTreeSet<String>,
    /// The last number that each template has been tried with.
    counters: BTreeMap<String, usize>,
    /// The marks that are ours, by the key of what they stand for.
    pub assigned: BTreeMap<String, String>,
}

/// The members that are alike in all but their details, by those details.
type Variants = BTreeMap<String, Vec<usize>>;

impl<'m> Marker<'m> {
    pub fn new(model: &'m ModelFacts<'m>) -> Self {
        let naming = model.standard.settings::<Naming>();
        let taken = naming.pins.values().cloned().collect();
        let words = model.standard.settings();
        Self { model, naming, words, taken, counters: BTreeMap::new(), assigned: BTreeMap::new() }
    }

    /// Like members share a mark. Those that the model marks alike and that differ get a number after its mark.
    pub fn mark_members(&mut self, members: &mut [Member], reinforcement: &Reinforcement) {
        let mut stated = BTreeMap::<String, Variants>::new();
        let mut unmarked = BTreeMap::<((Role, Stuff), String), Variants>::new();
        for (at, (member, cage)) in members.iter().zip(&reinforcement.cages).enumerate() {
            let (variants, details) = match member.mark.is_empty() {
                true => (
                    unmarked.entry(((member.role, member.main().stuff), key_of(member))).or_default(),
                    self.details(member, cage),
                ),
                false => (stated.entry(member.mark.clone()).or_default(), gross_details(member, cage)),
            };
            variants.entry(details).or_default().push(at);
        }
        self.taken.extend(stated.keys().cloned());

        for (own, variants) in stated {
            let template = fill_from(&self.naming.templates.variant_mark, &[("Mark", &own), ("Number", "{Number}")]);
            for (ordinal, those) in commonest_first(variants).into_iter().enumerate().skip(1) {
                let mark = self.mark(format!("member marked {own} | {}", ordinal + 1), &template, 1);
                those.into_iter().for_each(|at| members[at].mark.clone_from(&mark));
            }
        }

        let mut unmarked = Vec::from_iter(unmarked);
        unmarked.sort_by(|(a, _), (b, _)| a.0.cmp(&b.0).then_with(|| natural_order(&a.1, &b.1)));
        for ((_, key), variants) in unmarked {
            for (ordinal, those) in commonest_first(variants).into_iter().enumerate() {
                let first = &members[those[0]];
                let is_cast = first.main().stuff == Stuff::Concrete && !first.is_precast;
                let key = if ordinal == 0 { key.clone() } else { format!("{key} | {}", ordinal + 1) };
                let mark = self.mark(key, self.words.mark_template(first.role, is_cast), 1);
                those.into_iter().for_each(|at| members[at].mark.clone_from(&mark));
            }
        }
    }

    /// A member of one piece needs no mark for that piece.
    pub fn mark_parts(&mut self, members: &mut [Member]) {
        let pieces = members.iter().flat_map(|member| &member.pieces);
        self.taken.extend(pieces.map(|piece| piece.mark.clone()));

        let assemblies = members.iter_mut().filter(|member| member.pieces.len() > 1);
        let pieces = assemblies.flat_map(|member| &mut member.pieces);
        let parts = pieces.filter(|piece| piece.stuff.is_stock() || piece.is_insert);
        let mut unmarked = Vec::from_iter(parts.filter(|piece| piece.mark.is_empty()));
        unmarked.sort_by_cached_key(|piece| (piece.is_insert, piece.is_plate && !piece.is_insert, piece.likeness()));
        for alike in unmarked.chunk_by_mut(|a, b| a.likeness() == b.likeness()) {
            let mark = self.mark(format!("part | {}", alike[0].likeness()), &self.words.part_mark, 1);
            alike.iter_mut().for_each(|piece| piece.mark.clone_from(&mark));
        }
    }

    /// Positions count up through the members in `order`. A mark of the model is kept for the first shape that has it.
    pub fn mark_bars(&mut self, reinforcement: &mut Reinforcement, order: impl Iterator<Item = usize>, digits: usize) {
        let Reinforcement { positions, cages, .. } = reinforcement;
        let mut sequence = Vec::new();
        let mut seen = BTreeSet::new();
        for cage in order.map(|at| &cages[at]) {
            let mut new = Vec::from_iter(counts(cage).into_keys().filter(|&at| seen.insert(at)));
            new.sort_by_cached_key(|&at| {
                let position = &positions[at];
                (Reverse(millimetres(position.diameter)), Reverse(millimetres(position.length)), position.key())
            });
            sequence.extend(new);
        }

        // Bars count apart from members, whose marks may be bare numbers too.
        self.taken = self.naming.pins.values().cloned().collect();
        self.taken.extend(positions.iter().map(|position| position.mark.clone()));
        let mut kept = BTreeSet::from([String::new()]);
        for at in sequence {
            let position = &mut positions[at];
            if kept.insert(position.mark.clone()) {
                continue;
            }
            let template = match position.mark.is_empty() {
                true => "{Number}".to_owned(),
                false => {
                    fill_from(&self.naming.templates.variant_mark, &[("Mark", &position.mark), ("Number", "{Number}")])
                }
            };
            let keys = (1..)
                .map(|ordinal| if ordinal == 1 { position.key() } else { format!("{} | {ordinal}", position.key()) });
            let key = { keys }.find(|key| !self.assigned.contains_key(key)).unwrap_or_default();
            position.mark = self.mark(key, &template, if position.mark.is_empty() { digits } else { 1 });
        }
    }

    /// The mark that is pinned to a key, else the next free one of a template.
    fn mark(&mut self, key: String, template: &str, digits: usize) -> String {
        let counter = self.counters.entry(template.to_owned()).or_default();
        let fresh = || loop {
            *counter += 1;
            let mark = template.replace("{Number}", &format!("{counter:0digits$}"));
            if self.taken.insert(mark.clone()) {
                break mark;
            }
        };
        let mark = self.naming.pins.get(&key).cloned().unwrap_or_else(fresh);
        self.assigned.insert(key, mark.clone());
        mark
    }

    /// All else that tells members of one key apart: their other pieces, their openings and their bars.
    fn details(&self, member: &Member, cage: &[Bar]) -> String {
        if is_masonry(member) {
            return String::new();
        }

        let mut pieces = Vec::from_iter(member.pieces.iter().map(|piece| piece.likeness()));
        pieces.sort_unstable();
        format!("{pieces:?} {:?} {:?}", self.lopsidedness(member), counts(cage))
    }

    /// Where the middle of a casting's faces lies in its box, which stays the same when the member is turned about.
    fn lopsidedness(&self, member: &Member) -> [i64; 4] {
        let main = member.main();
        let Some(placed) = self.model.element(&main.id).filter(|_| !main.stuff.is_stock()) else { return [0; 4] };
        let weighted = triangles(placed).into_iter().map(|face| {
            (member.stance.local(face.iter().sum::<DVec3>() / 3.0) * normal(&face).length(), normal(&face).length())
        });
        let (moment, area) = weighted.fold((DVec3::ZERO, 0.0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
        let [x, y, z] = (moment / area).to_array().map(|metres| (metres * 500.0).round() as i64);
        [x.abs(), y.abs(), z, (x * y).signum()]
    }
}

/// Walls and strips of brick or of an unknown material are told apart by their thickness alone.
pub fn is_masonry(member: &Member) -> bool {
    member.main().stuff == Stuff::Other && (member.role == Role::Wall || member.main().category == Category::Wall)
}

/// Names a kind of member in a file of pinned marks.
fn key_of(member: &Member) -> String {
    let main = member.main();
    let [x, y, z] = member.stance.size.to_array().map(millimetres);
    let size = match member.diameter {
        _ if main.stuff.is_stock() => format!("{} | {}", main.profile, millimetres(main.length)),
        _ if is_masonry(member) => y.to_string(),
        Some(diameter) => format!("{} | {}", millimetres(diameter), millimetres(main.length)),
        None => format!("{x}x{y}x{z}"),
    };
    let parts = [member.role.name(), &size, &main.grade];
    Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(" | ")
}

/// What members under one mark of the model cannot differ in. Those of stock may differ in length, as on a layout.
fn gross_details(member: &Member, cage: &[Bar]) -> String {
    let main = member.main();
    if main.stuff != Stuff::Concrete || member.role == Role::Fitting {
        return format!("{} {}", main.profile, main.grade);
    }
    format!("{:.1e} {:?}", main.volume * 1.000_001, counts(cage))
}

fn commonest_first(variants: Variants) -> Vec<Vec<usize>> {
    let mut variants = Vec::from_iter(variants.into_values());
    variants.sort_by_key(|those| Reverse(those.len()));
    variants
}
