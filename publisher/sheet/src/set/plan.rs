//! Chooses the paper of a group and decides what goes on which sheet, before the sheets have their numbers.

use bimpub_bimml::{Diagnostic, Document, Result};
use kurbo::Size;
use rustc_hash::FxHashMap;

use super::blocks::{Block, BlockId, Placed};
use super::field::{Field, NOISE};
use super::item::Item;
use super::laid::Layouts;
use super::load::Load;
use super::misfit::misfit;
use super::pack::{Leaf, Packed, emptiness, pack};
use super::scales::{SharedScales, scale_of, shared_scales};
use super::split::split_view;
use super::variants::variants;
use crate::drafting::Drafting;
use crate::draw::tables::Table;
use crate::group::{Group, PlannedSheet};
use crate::standard::layout::Format;

/// So many formats are tried, from the smallest that takes every view. The largest is tried only as the first or second.
const FORMATS_TRIED: usize = 3;

// What a set costs beyond the mean flaws of its sheets.
/// For each step up from that format. The step to the largest, which is unwieldy, counts three times.
const LARGER_FORMAT: f64 = 0.03;
/// For each doubling of its paper.
const MORE_PAPER: f64 = 0.2;

/// The sheets of a group on one choice of paper.
#[derive(Clone)]
pub struct Candidate<'a> {
    pub sheets: Vec<PlannedSheet<'a>>,
    /// The sum over its sheets of what they cost beyond their paper.
    pub flaws: f64,
}

impl Candidate<'_> {
    /// Its mean flaws and its paper, as one figure to choose by.
    pub fn cost(&self) -> f64 {
        let paper: f64 = self.sheets.iter().map(|sheet| sheet.format.size.area()).sum();
        self.flaws / self.sheets.len().max(1) as f64 + MORE_PAPER * paper.max(1.0).log2()
    }
}

/// What the sheets of one group are planned from.
#[derive(Clone, Copy)]
pub struct Planning<'a, 'd> {
    pub drafting: &'a Drafting<'a>,
    pub group: &'a Group,
    /// The drawing list and the lists that follow it, if this group opens the set.
    pub lists: &'a [Table],
    pub document: &'d Document,
}

impl<'a> Planning<'a, '_> {
    /// The views that the sheets show, each whole.
    pub fn items(&self, scales: SharedScales) -> Vec<Item<'a>> {
        let Self { drafting, group, document, .. } = *self;
        let shown = group.views.iter().filter(|view| !view.is_spare);
        shown.map(|view| Item::new(drafting, view, scale_of(drafting, view, scales), document)).collect()
    }

    /// The sheets of some views on `paper`, or else on the size that suits them best. `load` adds their tables.
    pub fn sheets(
        &self,
        whole: Vec<Item<'a>>,
        load: impl FnOnce(Vec<Item<'a>>) -> Load<'a>,
        paper: Option<&'a Format>,
    ) -> Result<Vec<PlannedSheet<'a>>> {
        let drafting = self.drafting;
        let formats = match paper {
            Some(paper) => vec![paper],
            None => with_long_format(drafting, &Vec::from_iter(whole.iter().map(|item| item.tile.size))),
        };

        let largest = Field::of(drafting, formats[formats.len() - 1]);
        let load = load(self.in_pieces(whole, &largest, paper)?);
        let takes_all = |format: &&Format| load.sizes().all(|size| Field::of(drafting, format).takes(size));

        // A building's views do not go on an upright sheet, which its title block nearly spans.
        let suits = |format: &&Format| !self.group.is_building || format.size.width > format.size.height;
        let least = formats.iter().position(|format| takes_all(format) && suits(format)).unwrap_or(formats.len() - 1);

        let variants = variants(drafting, self.group, self.document, load);
        let mut priced = Vec::new();
        let mut tried = 0;
        for (steps, &format) in formats[least..].iter().enumerate() {
            let is_largest = least + steps + 1 == formats.len();
            if tried == FORMATS_TRIED || is_largest && tried > 1 {
                break;
            }

            let larger = LARGER_FORMAT * (steps + 2 * usize::from(is_largest)) as f64;

            // Sheets of schedules are as large as the rest, where they are a type among others.
            let smallest = if variants[0].0.is_by_topic { least + steps } else { 0 };
            let mut trial = Trial::new(*self, format, &formats[smallest..=least + steps]);
            for (load, extra) in &variants {
                let candidate = trial.candidate(load);
                priced.extend(candidate.map(|candidate| (candidate.cost() + extra + larger, candidate.sheets)));
            }
            tried += usize::from(!priced.is_empty());
        }

        let cheapest = priced.into_iter().min_by_key(|(cost, _)| (cost * 1e5) as i64);
        cheapest.map(|(_, sheets)| sheets).ok_or_else(|| self.too_large(paper))
    }

    /// The load on sheets of `format`. Those with no views all take the one of `list_formats` that suits them best.
    pub fn candidate(&self, load: &Load<'a>, format: &'a Format, list_formats: &[&'a Format]) -> Option<Candidate<'a>> {
        Trial::new(*self, format, list_formats).candidate(load)
    }

    /// The error for what no sheet takes.
    pub fn too_large(&self, paper: Option<&Format>) -> Diagnostic {
        match (paper, &self.group.asked.paper) {
            (Some(format), Some((_, place))) => {
                let scales = shared_scales(self.drafting, self.group, paper);
                let scales = scales.or_else(|| shared_scales(self.drafting, self.group, None));
                let items = scales.map(|scales| self.items(scales)).unwrap_or_default();
                misfit(self.drafting, &Load::new(self.group, items, self.lists), format, "paper", place)
            }
            _ => Diagnostic::error(&self.group.about.place, "the views fit on no sheet at any scale")
                .hint("check the model's units and coordinates, and `xSheets` in the layout"),
        }
    }

    /// Sheets that hold nothing but tables and texts.
    fn lists_on(&self, blocks: &[Block<'a>], format: &'a Format) -> Option<Candidate<'a>> {
        let field = Field::of(self.drafting, format);
        let pages = field.paginate(blocks)?;
        let flaws = pages.iter().map(|parts| emptiness(field.share_of(parts))).sum();

        let sheet = |parts: Vec<Placed<'a>>| {
            let contents = parts.into_iter().map(|part| (part.content, part.port)).collect();
            PlannedSheet::new(self.group, &self.drafting.layout, format, contents)
        };
        Some(Candidate { sheets: pages.into_iter().map(sheet).collect(), flaws })
    }

    /// Splits the views that are too large for `field`.
    fn in_pieces(&self, whole: Vec<Item<'a>>, field: &Field, paper: Option<&Format>) -> Result<Vec<Item<'a>>> {
        let mut items = Vec::new();
        for item in whole {
            if field.takes(item.tile.size) {
                items.push(item);
                continue;
            }

            let pieces = split_view(self.drafting, item.view, item.scale(), field, self.document)?;
            if pieces.is_empty() {
                return Err(self.too_large(paper));
            }
            items.extend(pieces.into_iter().map(|piece| item.piece(self.drafting, piece)));
        }
        Ok(items)
    }
}

/// Puts loads on sheets of one size, and keeps what it has laid out for the next load.
struct Trial<'a, 't> {
    planning: Planning<'a, 't>,
    format: &'a Format,
    /// What the sheets with no views may take.
    list_formats: &'t [&'a Format],
    layouts: Layouts<'a>,
    /// The sheets of the blocks that come before and after the views.
    lists: FxHashMap<[Vec<BlockId>; 2], Option<[Candidate<'a>; 2]>>,
}

impl<'a, 't> Trial<'a, 't> {
    fn new(planning: Planning<'a, 't>, format: &'a Format, list_formats: &'t [&'a Format]) -> Self {
        let layouts = Layouts::new(planning.drafting, format);
        Self { planning, format, list_formats, layouts, lists: FxHashMap::default() }
    }

    fn candidate(&mut self, load: &Load<'a>) -> Option<Candidate<'a>> {
        let Self { planning, format, list_formats, .. } = *self;
        let Planning { drafting, group, .. } = planning;
        let Packed { before, leaves, after } = pack(load, &self.layouts)?;

        let cheapest_lists = || {
            let on =
                |format: &&'a Format| Some([planning.lists_on(&before, format)?, planning.lists_on(&after, format)?]);
            let price = |list: &Candidate| list.flaws + list.sheets.len() as f64;
            let lists = list_formats.iter().rev().filter_map(on);
            lists.min_by_key(|[before, after]| ((price(before) + price(after)) * 1e5) as i64)
        };
        let ids = [&before, &after].map(|blocks| blocks.iter().map(Block::id).collect());
        let [before, after] = self.lists.entry(ids).or_insert_with(cheapest_lists).clone()?;

        let views = leaves.iter().map(|leaf| {
            let contents = leaf.laid.contents(drafting, &load.items[leaf.items.clone()], leaf.opening);
            PlannedSheet::new(group, &drafting.layout, format, contents)
        });

        // A small sheet of lists counts for as little as it has paper.
        let weight =
            |list: &Candidate| list.sheets.first().map_or(0.0, |sheet| sheet.format.size.area() / format.size.area());
        let of_lists = |measure: fn(&Candidate) -> f64| {
            [&before, &after].map(|list| weight(list) * measure(list)).iter().sum::<f64>()
        };
        let flaws = leaves.iter().map(Leaf::flaws).sum::<f64>() + of_lists(|list| list.flaws);
        let count = leaves.len() as f64 + of_lists(|list| list.sheets.len() as f64);

        let sheets = Vec::from_iter(before.sheets.into_iter().chain(views).chain(after.sheets));
        Some(Candidate { flaws: flaws / count.max(NOISE) * sheets.len() as f64, sheets })
    }
}

/// The usual formats. A long sheet takes the place of the larger ones where it holds every view on less paper than
/// they do, and the views are too large for the usual sheets but the largest.
fn with_long_format<'a>(drafting: &'a Drafting, sizes: &[Size]) -> Vec<&'a Format> {
    let mut formats = Vec::from_iter(&drafting.layout.formats);
    let takes_all = |format: &&Format| sizes.iter().all(|&size| Field::of(drafting, format).takes(size));
    let usual = formats.iter().position(takes_all);
    let limit = formats[usual.unwrap_or(formats.len() - 1)].size.area();

    let long = drafting.layout.long_formats.iter().filter(takes_all);
    let long = long.filter(|format| format.size.area() < limit).min_by(|a, b| a.size.area().total_cmp(&b.size.area()));
    if let Some(long) = long.filter(|_| usual.is_none_or(|at| at + 1 == formats.len())) {
        formats.retain(|format| format.size.width <= long.size.width && format.size.height <= long.size.height);
        formats.push(long);
    }
    formats
}
