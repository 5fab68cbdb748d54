//! Which members each layout shows: those of one role at about one level. Lengths are metres.

use std::collections::BTreeMap;

use bimpub_bimml::Box3;

use super::model::Skeleton;
use super::model::member::Member;
use super::rules::Role;
use super::scope::Scope;
use crate::facts::datum::Datum;
use crate::facts::millimetres;
use crate::facts::{ModelFacts, storey_of};
use crate::standard::setting_out::StatedStorey;

/// Members whose levels are further apart are on different layouts.
const BAND_GAP: f64 = 0.9;
/// Walls and columns whose bases are further apart stand on each other.
const TALLEST_BAND: f64 = 1.2;
/// A layout with so few members joins a neighbour that is no further away.
const FEW: usize = 3;
const NEIGHBOURLY: f64 = 2.3;
/// A layout of fittings has no more marks.
const MOST_FITTING_MARKS: usize = 24;
/// How far a neighbour may be from a member that it carries.
const CONTACT: f64 = 0.3;

/// The members of one view, by their positions in the skeleton.
pub struct Layout {
    /// That of its view.
    pub key: String,
    /// The position of its building among the scopes.
    pub scope: usize,
    /// Its number among the layouts of its role, if it has no level to tell it from the first.
    pub ordinal: Option<usize>,
    pub role: Role,
    /// The height in the model that its title gives.
    pub level: Option<f64>,
    pub members: Vec<usize>,
    /// Those of other layouts that it shows in thin lines.
    pub context: Vec<usize>,
    /// The like layouts over it, which it stands for.
    pub repeats: Vec<Repeat>,
    /// Whether the set leaves it out unless a project names it.
    pub is_spare: bool,
}

/// A layout that another stands for.
pub struct Repeat {
    pub key: String,
    pub level: f64,
    /// Each lies over the member that has the same place in the other's list.
    pub members: Vec<usize>,
}

/// The layouts of one building, from its foundations up.
pub fn layouts(model: &ModelFacts, skeleton: &Skeleton, scope: &Scope) -> Vec<Layout> {
    let mut by_role = BTreeMap::<Role, Vec<usize>>::new();
    scope.members.iter().for_each(|&at| by_role.entry(skeleton.members[at].role).or_default().push(at));

    let zero = model.fact::<Datum>().height;
    let mut layouts = Vec::new();
    for (role, members) in by_role {
        let bands = match role {
            Role::Pile | Role::Footing => vec![members],
            Role::Fitting => fitting_sheets(skeleton, &members),
            _ => bands(skeleton, role, members),
        };
        let are_several = bands.len() > 1;
        for (ordinal, members) in bands.into_iter().enumerate() {
            let level = usual_level(skeleton, &members, are_several).filter(|_| role != Role::Fitting);
            let which = match level {
                Some(level) if !matches!(role, Role::Pile | Role::Footing) => {
                    format!(" {:+.3}", (millimetres(level - zero) as f64) / 1e3)
                }
                _ if ordinal > 0 => format!(" {}", ordinal + 1),
                _ => String::new(),
            };
            layouts.push(Layout {
                key: scope.key(&format!("plan:{}s{which}", role.name())),
                scope: scope.building.unwrap_or_default(),
                ordinal: (level.is_none() && ordinal > 0).then_some(ordinal + 1),
                role,
                level,
                context: context(skeleton, scope, role, &members),
                members,
                repeats: Vec::new(),
                is_spare: false,
            });
        }
    }
    layouts
}

/// Whether a layout lies at a storey's height, or any of its members belongs to that storey.
pub fn is_of_storey(model: &ModelFacts, skeleton: &Skeleton, layout: &Layout, storey: &StatedStorey) -> bool {
    let elements = skeleton.those(&layout.members).filter_map(|member| model.element(&member.main().id));
    let mut levels = elements.filter_map(|placed| storey_of(model, placed));
    storey.floor.is_some() && layout.level.is_some_and(|level| storey.means("", level))
        || levels.any(|level| storey.means(&level.name, level.bottom * model.model.units.metres()))
}

/// The height that a member is set out by: the head of a pile, the sole or base of what stands, or else the top.
pub fn level_of(member: &Member) -> f64 {
    let [bottom, top] = member.heights();
    match member.role {
        Role::Footing | Role::Column | Role::Wall | Role::Cage => bottom,
        _ => top,
    }
}

/// The height that chooses a member's layout. A beam with a post on it stays among its neighbours.
fn band_level(member: &Member) -> f64 {
    if member.role.spans() { member.main().bounds.max.z } else { level_of(member) }
}

/// Whether one height says where the member lies.
pub fn has_level(member: &Member) -> bool {
    member.role != Role::Fitting && (member.is_level() || member.role.stands())
}

/// The commonest level. Sloping members have none, unless their layout has to be told from others.
fn usual_level(skeleton: &Skeleton, members: &[usize], is_needed: bool) -> Option<f64> {
    let mut counts = BTreeMap::<i64, (usize, f64)>::new();
    for level in skeleton.those(members).filter(|member| has_level(member)).map(level_of) {
        counts.entry(millimetres(level)).or_insert((0, level)).0 += 1;
    }

    let commonest = counts.into_values().max_by_key(|(count, _)| *count).map(|(_, level)| level);
    commonest.or_else(|| skeleton.those(members).map(level_of).reduce(f64::max).filter(|_| is_needed))
}

fn bands(skeleton: &Skeleton, role: Role, mut members: Vec<usize>) -> Vec<Vec<usize>> {
    let level = |at: usize| band_level(&skeleton.members[at]);
    members.sort_by_key(|&at| millimetres(level(at)));

    let is_stacked = matches!(role, Role::Column | Role::Wall);
    let mut bands: Vec<Vec<usize>> = Vec::new();
    for at in members {
        // Rafters and purlins climb a roof, and stay together as long as none lies over another.
        let goes_on = |band: &[usize]| {
            let step = level(at) - level(band[band.len() - 1]);
            match is_stacked {
                true => level(at) - level(band[0]) < TALLEST_BAND,
                false => {
                    let climbs = role != Role::Beam || !skeleton.members[at].is_level();
                    step < BAND_GAP
                        || climbs && step < NEIGHBOURLY && !band.iter().any(|&other| covers(skeleton, at, other))
                }
            }
        };
        match bands.last_mut().filter(|band| goes_on(band)) {
            Some(band) => band.push(at),
            None => bands.push(vec![at]),
        }
    }

    let mut merged: Vec<Vec<usize>> = Vec::new();
    for band in bands {
        let joins = |last: &[usize]| {
            let is_near = level(band[0]) - level(last[last.len() - 1]) < NEIGHBOURLY;
            let overlap = || band.iter().any(|&one| last.iter().any(|&other| covers(skeleton, one, other)));
            is_near && band.len().min(last.len()) <= FEW && !overlap()
        };
        match merged.last_mut().filter(|last| joins(last)) {
            Some(last) => last.extend(band),
            None => merged.push(band),
        }
    }
    merged
}

/// Whether the middle of either member lies over the other.
fn covers(skeleton: &Skeleton, one: usize, other: usize) -> bool {
    let [a, b] = [one, other].map(|at| skeleton.members[at].stance);
    [(a, b), (b, a)].iter().any(|(a, b)| {
        let local = a.local(b.centre.with_z(a.centre.z));
        local.x.abs() < a.size.x / 2.0 && local.y.abs() < a.size.y / 2.0 + 0.1
    })
}

/// Fittings are shared out by their marks, the lowest first, so that each layout can be read.
fn fitting_sheets(skeleton: &Skeleton, fittings: &[usize]) -> Vec<Vec<usize>> {
    let is_fitting = |at: &usize| fittings.binary_search(at).is_ok();
    let kinds = skeleton.kinds.iter().map(|kind| Vec::from_iter(kind.iter().copied().filter(is_fitting)));
    let mut kinds = Vec::from_iter(kinds.filter(|kind| !kind.is_empty()));
    kinds.sort_by_key(|kind| millimetres(level_of(&skeleton.members[kind[0]])));

    let each = kinds.len().div_ceil(kinds.len().div_ceil(MOST_FITTING_MARKS).max(1)).max(1);
    kinds.chunks(each).map(<[_]>::concat).collect()
}

/// What the members carry or rest on.
fn context(skeleton: &Skeleton, scope: &Scope, role: Role, members: &[usize]) -> Vec<usize> {
    use Role::*;

    let Box3 { min, max } = skeleton.those(members).map(Member::bounds).fold(Box3::EMPTY, Box3::union);
    let (roles, [low, high]): (&[Role], _) = match role {
        Pile => (&[Footing], [min.z, max.z + CONTACT]),
        Footing => (&[Column, Wall, Pile], [min.z - CONTACT, max.z + CONTACT]),
        Column | Wall => (&[Column, Wall], [min.z + CONTACT, min.z + TALLEST_BAND]),
        Beam | Stair => (&[Column, Wall], [min.z - CONTACT, min.z.midpoint(max.z)]),
        Brace | Purlin | Slab => (&[Column, Wall, Beam], [min.z - CONTACT, max.z - 0.01]),
        Fitting | Cage => (&[Footing, Column, Wall, Beam], [min.z - CONTACT, max.z + CONTACT]),
    };
    let is_near = |member: &Member| member.bounds().min.z < high && member.bounds().max.z > low;
    let near = scope.members.iter().map(|&at| (at, &skeleton.members[at]));
    near.filter(|(_, member)| member.role != role && roles.contains(&member.role) && is_near(member))
        .map(|(at, _)| at)
        .collect()
}
