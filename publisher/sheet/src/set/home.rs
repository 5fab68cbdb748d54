//! Moves the plans of a building to the same place on all their sheets.

use std::cmp::Reverse;

use bimpub_bimml::Document;
use kurbo::{Axis, Point, Rect};

use super::field::{Field, NOISE};
use super::tile::Tile;
use crate::drafting::Drafting;
use crate::group::{Content, PlannedSheet};

/// A sheet whose first view is a plan.
struct PlanSheet<'s, 'a> {
    sheet: &'s mut PlannedSheet<'a>,
    /// The plans that lie like the first, each with its position among the sheet's contents.
    plans: Vec<(usize, Tile)>,
    /// Whether it has other views too.
    is_mixed: bool,
    /// Whether one of those lines up with a plan, which then cannot move sideways.
    is_bound: bool,
}

/// Gives the plans of one building the same places on all sheets of one size, where there is room. A sheet with fewer
/// plans than the others takes the first of those places.
pub fn settle_plans<'s, 'a: 's>(
    drafting: &Drafting,
    sheets: impl Iterator<Item = &'s mut PlannedSheet<'a>>,
    document: &Document,
) {
    let mut waiting = Vec::from_iter(sheets.filter_map(|sheet| PlanSheet::new(drafting, sheet, document)));

    while let Some(last) = waiting.pop() {
        let mut family = Vec::from_iter(waiting.extract_if(.., |other| other.is_like(&last)));
        family.push(last);

        // Sheets that have as many plans and no other views move together.
        family.sort_by_key(|sheet| (sheet.is_mixed, Reverse(sheet.plans.len())));
        let are_alike = |a: &PlanSheet, b: &PlanSheet| !a.is_mixed && !b.is_mixed && a.plans.len() == b.plans.len();
        let mut teams = Vec::from_iter(family.chunk_by_mut(are_alike));
        for team in &mut teams {
            settle_together(drafting, team);
        }
        join_teams(drafting, &mut teams);
    }
}

fn settle_together(drafting: &Drafting, team: &mut [PlanSheet]) {
    // Tables stand on the right and at the bottom, so the place that is furthest from there suits most sheets.
    let own = Vec::from_iter(team.iter().map(PlanSheet::origins));
    let further = |(a, b): (Point, &Point)| Point::new(a.x.min(b.x), a.y.max(b.y));
    let furthest = own.iter().fold(own[0].clone(), |all, one| all.into_iter().zip(one).map(further).collect());

    if let Some(origins) = [&furthest].into_iter().chain(&own).find(|origins| suits(drafting, team, origins)) {
        team.iter_mut().for_each(|sheet| sheet.move_to(origins));
    }
}

/// Takes the places of the team that most sheets can follow.
fn join_teams(drafting: &Drafting, teams: &mut [&mut [PlanSheet]]) {
    let following = |origins: &[Point]| -> usize {
        teams.iter().filter(|team| suits(drafting, team, origins)).map(|team| team.len()).sum()
    };
    let places = teams.iter().map(|team| team[0].origins());
    let Some(origins) = places.min_by_key(|origins| Reverse(following(origins))) else { return };

    for team in teams.iter_mut().filter(|team| suits(drafting, team, &origins)) {
        team.iter_mut().for_each(|sheet| sheet.move_to(&origins));
    }
}

fn suits(drafting: &Drafting, team: &[PlanSheet], origins: &[Point]) -> bool {
    team.iter().all(|sheet| sheet.can_move_to(drafting, origins))
}

impl<'s, 'a> PlanSheet<'s, 'a> {
    fn new(drafting: &Drafting, sheet: &'s mut PlannedSheet<'a>, document: &Document) -> Option<Self> {
        if !sheet.group.is_building || !sheet.group.asked.fixed.is_empty() {
            return None;
        }

        let mut plans = Vec::<(usize, Tile)>::new();
        let mut others = Vec::new();
        for (at, (content, _)) in sheet.contents.iter().enumerate() {
            let Content::View { view, scale, piece } = content else { continue };
            let tile = Tile::of(drafting, view, *scale, document);
            let first = plans.first().map_or(&tile, |(_, first)| first);

            if view.draft.kind.is_level() && piece.is_none() && tile.lies_like(first) {
                plans.push((at, tile));
            } else if plans.is_empty() {
                return None;
            } else {
                others.push(tile);
            }
        }

        let (_, first) = plans.first()?;
        let is_bound = others.iter().any(|other| other.lines_up(first, Axis::Horizontal));
        Some(Self { sheet, plans, is_mixed: !others.is_empty(), is_bound })
    }

    fn is_like(&self, other: &Self) -> bool {
        self.sheet.format.size == other.sheet.format.size
            && self.sheet.group.about.id == other.sheet.group.about.id
            && self.plans[0].1.lies_like(&other.plans[0].1)
    }

    /// Where the model's origin falls on the sheet, in each plan.
    fn origins(&self) -> Vec<Point> {
        self.plans.iter().map(|(at, tile)| self.sheet.contents[*at].1.center() + tile.origin_from_middle()).collect()
    }

    /// The ports of all its contents, if the plans had these origins.
    fn ports(&self, origins: &[Point]) -> Vec<Rect> {
        let mut ports = Vec::from_iter(self.sheet.contents.iter().map(|(_, port)| *port));
        for ((at, tile), origin) in self.plans.iter().zip(origins) {
            ports[*at] = Rect::from_center_size(*origin - tile.origin_from_middle(), ports[*at].size());
        }
        ports
    }

    fn can_move_to(&self, drafting: &Drafting, origins: &[Point]) -> bool {
        let moves_sideways = || self.origins().iter().zip(origins).any(|(own, new)| (own.x - new.x).abs() > NOISE);
        if origins.len() < self.plans.len() || self.is_bound && moves_sideways() {
            return false;
        }

        let field = Field::of(drafting, self.sheet.format);
        let mut ports = self.ports(origins);
        ports.push(field.block());

        self.plans.iter().all(|&(at, _)| {
            let port = ports[at].inset(-NOISE);
            let is_clear = |(other, taken): (usize, &Rect)| other == at || !taken.overlaps(port);
            field.area.contains_rect(port) && ports.iter().enumerate().all(is_clear)
        })
    }

    fn move_to(&mut self, origins: &[Point]) {
        let ports = self.ports(origins);
        self.sheet.contents.iter_mut().zip(ports).for_each(|((_, port), moved)| *port = moved);
    }
}
