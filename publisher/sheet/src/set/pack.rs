//! Shares a group's views and tables out over sheets of one size, keeping the order of the views.

use std::ops::Range;
use std::rc::Rc;

use super::blocks::Block;
use super::field::Field;
use super::item::{Item, Topic};
use super::laid::{Laid, Layouts};
use super::load::Load;
use crate::view::draft::ViewKind;

const MOST_VIEWS: usize = 12;
/// A sheet takes no more loose tables than this, so that its title stays short.
const MOST_LOOSE: usize = 3;
/// Nor does it take any if its views and tables need this share of it.
const FULL: f64 = 0.78;
const FILL_STEPS: f64 = 6.0;

// What a sheet costs beyond its paper, in sheets.
/// Views of one topic go on over the next sheet.
const TOPIC_SPLIT: f64 = 0.05;
/// A sheet has some of one topic's views beside those of another.
const TOPICS_JUMBLED: f64 = 0.6;
/// For each change of topic within a sheet.
const TOPICS_MIXED: f64 = 0.1;
/// A sheet has some of one building's views beside those of another.
const BUILDINGS_MIXED: f64 = 0.6;
/// One of those buildings has views on another sheet too.
const BUILDING_SPLIT: f64 = 0.6;
/// A view that has been moved to fill a sheet stands between views that are in their order.
const INTERRUPTED: f64 = 2.0;
/// A sheet has views of more topics than [`MOST_TOPICS`].
const MEDLEY: f64 = 0.6;
const MOST_TOPICS: usize = 3;
/// For each part that a table has only because views leave it a low band.
const TABLE_SPLIT: f64 = 0.1;
/// The last plans of a building share their sheet with other views, which push them from the others' place.
const PLANS_DISPLACED: f64 = 1.5;
/// The walls of one room go on over the next sheet.
const ROOM_SPLIT: f64 = 1.5;
/// The drawing list or a building's axonometry shares its sheet with other views.
const GENERAL_MIXED: f64 = 3.0;
/// The site plan has taken the place of the axonometry beside the drawing list.
const GENERAL_SPLIT: f64 = 1.0;
/// A table or a text is parted from its view.
const PARTED: f64 = 3.0;
/// Times the square of a sheet's empty share, which evens sheets out.
const EMPTINESS: f64 = 2.5;
/// Times what a sheet of views lacks of [`WELL_FILLED`], under which it looks half empty.
const HALF_EMPTY: f64 = 4.0;
const WELL_FILLED: f64 = 0.56;

/// One sheet, with what it has been given.
#[derive(Clone)]
pub struct Leaf<'a> {
    pub items: Range<usize>,
    /// So many of its first blocks open the group.
    pub opening: usize,
    blocks: Vec<Block<'a>>,
    loose: usize,
    pub laid: Rc<Laid<'a>>,
    /// The share of its paper that is used.
    fill: f64,
    /// What its contents cost, whatever paper they take.
    penalty: f64,
}

/// The sheets that have views, and the blocks that need sheets of their own before and after them.
pub struct Packed<'a> {
    pub before: Vec<Block<'a>>,
    pub leaves: Vec<Leaf<'a>>,
    pub after: Vec<Block<'a>>,
}

impl Leaf<'_> {
    /// What it costs beyond its paper, in sheets.
    pub fn flaws(&self) -> f64 {
        emptiness(self.fill) + HALF_EMPTY * (WELL_FILLED - self.fill).max(0.0) + self.penalty
    }
}

/// What it costs that a sheet is filled only so far, in sheets.
pub fn emptiness(fill: f64) -> f64 {
    EMPTINESS * (1.0 - fill).powi(2)
}

/// The cheapest sheets. Absent if a view fits on none.
pub fn pack<'a>(load: &Load<'a>, layouts: &Layouts<'a>) -> Option<Packed<'a>> {
    let packer = Packer { load, layouts };
    let mut leaves = packer.cheapest()?;

    let is_opened = leaves.first().is_some_and(|first| first.opening > 0);
    let before = if is_opened { Vec::new() } else { load.opening.clone() };

    let is_parted = |leaf: &&Leaf| leaf.blocks.len() == leaf.opening;
    let parted = leaves.iter().filter(is_parted).flat_map(|leaf| &load.items[leaf.items.clone()]);
    let mut after = Vec::from_iter(parted.flat_map(|item| &item.blocks).chain(&load.loose).copied());
    let mut last_used = None;
    after.retain(|block| {
        let used = packer.tuck_in(*block, &mut leaves, last_used);
        last_used = used.filter(|_| level_of(block).is_none()).or(last_used);
        used.is_none()
    });
    Some(Packed { before, leaves, after })
}

/// The storey whose table it is.
fn level_of(block: &Block) -> Option<i64> {
    if let Block::Table(table) = block { table.level } else { None }
}

struct Packer<'l, 'a> {
    load: &'l Load<'a>,
    layouts: &'l Layouts<'a>,
}

impl<'a> Packer<'_, 'a> {
    fn field(&self, items: &Range<usize>) -> &Field {
        self.layouts.field(items.start == 0)
    }

    /// The sheets of the views, each with the blocks that go beside them.
    fn cheapest(&self) -> Option<Vec<Leaf<'a>>> {
        let items = &self.load.items;
        let paper = self.layouts.field(false).paper();

        // For each count of views, the cost of the cheapest sheets for that many, and the last of those sheets.
        let mut best: Vec<(f64, Leaf)> = Vec::new();
        for end in 1..=items.len() {
            let area = |start: usize| items[start..end].iter().map(|item| item.tile.tight().size.area()).sum::<f64>();
            let starts = (end.saturating_sub(MOST_VIEWS)..end).filter(|&start| area(start) <= paper);
            let starts = starts.filter(|&start| !self.load.is_by_topic || items[start].topic == items[end - 1].topic);

            let before = |leaf: &Leaf| match leaf.items.start.checked_sub(1) {
                Some(before) => best[before].0,
                None if leaf.opening < self.load.opening.len() => {
                    if self.load.has_list {
                        1.0
                    } else {
                        PARTED
                    }
                }
                None => 0.0,
            };
            let priced =
                starts.flat_map(|start| self.leaves(start..end)).map(|leaf| (before(&leaf) + 1.0 + leaf.flaws(), leaf));
            let cheapest = priced.min_by_key(|(cost, _)| (cost * 1e5) as i64)?;
            best.push(cheapest);
        }

        let backwards = std::iter::successors(best.last(), |(_, leaf)| best.get(leaf.items.start.checked_sub(1)?));
        let mut leaves = Vec::from_iter(backwards.map(|(_, leaf)| leaf.clone()));
        leaves.reverse();
        Some(leaves)
    }

    /// The ways to put a run of views on one sheet: without the opening, and for the first run also with it.
    fn leaves(&self, run: Range<usize>) -> Vec<Leaf<'a>> {
        let items = &self.load.items[run.clone()];
        let beside = Vec::from_iter(items.iter().flat_map(|item| &item.blocks).copied());
        let leaf = |opening: &[Block<'a>], beside: &[Block<'a>], extra: f64| {
            let blocks = [opening, beside].concat();
            let (laid, fill) = self.layouts.lay(run.start == 0, items, &blocks)?;
            let splits = TABLE_SPLIT * laid.arrangement.needless_parts as f64;
            let penalty = extra + splits + self.penalty(&run, !opening.is_empty());
            Some(Leaf { items: run.clone(), opening: opening.len(), blocks, loose: 0, laid, fill, penalty })
        };

        let can_part = items.len() == 1 && !beside.is_empty();
        let plain = leaf(&[], &beside, 0.0).or_else(|| leaf(&[], &[], PARTED).filter(|_| can_part));
        let opens = run.start == 0 && !self.load.opening.is_empty() && plain.is_some();
        plain.into_iter().chain(opens.then(|| leaf(&self.load.opening, &beside, 0.0)).flatten()).collect()
    }

    fn penalty(&self, run: &Range<usize>, opens: bool) -> f64 {
        let all = &self.load.items;
        let items = &all[run.clone()];
        let is_alike = |a: &Item, b: &Item| a.topic == b.topic && a.view.draft.building == b.view.draft.building;
        let splits = |at: usize| at > 0 && all.get(at).is_some_and(|next| is_alike(next, &all[at - 1]));
        let changes = items.windows(2).filter(|pair| !is_alike(&pair[0], &pair[1])).count();

        let room_of = |at: usize| all.get(at)?.view.origin.as_ref()?.callout.room();
        let is_general = |item: &Item| item.topic == Topic::General;
        let has_general = opens || items.iter().any(is_general);
        let mut buildings = items.iter().filter_map(|item| item.view.draft.building);
        let first_building = buildings.next();
        let are_mixed = buildings.any(|building| Some(building) != first_building);
        let building_of = |at: usize| all.get(at)?.view.draft.building;
        let goes_on = |at: usize| at > 0 && building_of(at).is_some() && building_of(at) == building_of(at - 1);
        let is_interrupted =
            |pair: &[Item]| pair[0].view.fills() && pair[0].topic == Topic::Other && pair[1].topic != Topic::Other;
        let mut drawn = items.iter().filter(|item| !item.view.fills());
        let is_jumbled = drawn.next().is_some_and(|first| drawn.any(|other| !is_alike(first, other)));
        let is_plan = |item: &Item| item.view.draft.kind == ViewKind::Plan;
        let ends_plans = splits(run.start) && is_plan(&items[0]);
        let extras = [
            (splits(run.end), TOPIC_SPLIT),
            (room_of(run.end).is_some() && room_of(run.end) == room_of(run.end - 1), ROOM_SPLIT),
            ((splits(run.start) || splits(run.end)) && is_jumbled, TOPICS_JUMBLED),
            (ends_plans && items.iter().any(|item| !item.view.draft.kind.is_level()), PLANS_DISPLACED),
            (are_mixed, BUILDINGS_MIXED),
            (are_mixed && (goes_on(run.start) || goes_on(run.end)), BUILDING_SPLIT),
            (items.windows(2).any(is_interrupted), INTERRUPTED),
            (changes >= MOST_TOPICS && first_building.is_none(), MEDLEY),
            (run.start > 0 && has_general, GENERAL_SPLIT),
            (self.load.has_list && has_general && !items.iter().all(is_general), GENERAL_MIXED),
        ];
        let extra: f64 = extras.iter().filter(|(applies, _)| *applies).map(|(_, cost)| cost).sum();
        extra + TOPICS_MIXED * changes as f64
    }

    /// Puts a table on a sheet that has room for it, and tells which. Schedules follow the one before, which went on
    /// `last_used`, and else take the emptiest sheet, with plans if they can. The table of a storey goes beside the plan
    /// that shows that storey, and beside no other plan.
    fn tuck_in(&self, block: Block<'a>, leaves: &mut [Leaf<'a>], last_used: Option<usize>) -> Option<usize> {
        let Block::Table(table) = block else { return None };
        let items = |leaf: &Leaf| &self.load.items[leaf.items.clone()];
        let is_home =
            |leaf: &Leaf| table.level.is_some_and(|level| items(leaf).iter().any(|item| item.view.shows_level(level)));
        let has_plan = |leaf: &Leaf| items(leaf).iter().any(|item| item.view.draft.kind == ViewKind::Plan);
        let has_room = |leaf: &Leaf| {
            let views: f64 = items(leaf).iter().map(|item| item.tile.size.area()).sum();
            let field = self.field(&leaf.items);
            leaf.loose < MOST_LOOSE && views / field.paper() + field.share_of(&leaf.laid.arrangement.parts) < FULL
        };

        // Beside the views of a shed, the schedules of the whole model would be taken for the shed's.
        let is_of_annex = |leaf: &Leaf| items(leaf).iter().any(|item| item.view.draft.building > Some(0));
        let is_foreign = |leaf: &Leaf| if table.level.is_some() { has_plan(leaf) } else { is_of_annex(leaf) };
        let is_open = |leaf: &Leaf| !self.load.is_by_topic && has_room(leaf) && !is_foreign(leaf);
        let is_general = |leaf: &Leaf| self.load.has_list && leaf.opening > 0;
        let mut suited = Vec::from_iter((0..leaves.len()).filter(|&at| is_home(&leaves[at]) || is_open(&leaves[at])));
        suited.sort_by_key(|&at| {
            let leaf = &leaves[at];
            // Coarse steps keep a small edit of the model from sending a table to another sheet.
            let fill = (leaf.fill * FILL_STEPS) as i64 - i64::from(has_plan(leaf));
            (!is_home(leaf), is_general(leaf), Some(at) != last_used, fill)
        });

        // A table is split only where no sheet takes it whole.
        let with_it = |at: usize| Some((at, self.with_table(&leaves[at], block)?));
        let splits_none = |(at, new): &(usize, Leaf)| {
            is_home(new) || new.laid.arrangement.needless_parts <= leaves[*at].laid.arrangement.needless_parts
        };
        let tried = || suited.iter().copied().filter_map(with_it);
        let (at, leaf) = tried().find(splits_none).or_else(|| tried().next())?;

        leaves[at] = leaf;
        Some(at)
    }

    /// The sheet with one more table. Those of storeys stay in the order of their plans.
    fn with_table(&self, leaf: &Leaf<'a>, block: Block<'a>) -> Option<Leaf<'a>> {
        let items = &self.load.items[leaf.items.clone()];
        let plan_of = |block: &Block| {
            let level = level_of(block)?;
            items.iter().position(|item| item.view.shows_level(level))
        };

        let mut blocks = leaf.blocks.clone();
        let later = plan_of(&block).and_then(|own| blocks.iter().position(|other| plan_of(other) > Some(own)));
        blocks.insert(later.unwrap_or(blocks.len()), block);

        let (laid, fill) = self.layouts.lay(leaf.items.start == 0, items, &blocks)?;
        Some(Leaf { blocks, loose: leaf.loose + 1, laid, fill, ..leaf.clone() })
    }
}
