//! The views and tables of one sheet with their places, each such choice worked out once.

use std::cell::RefCell;
use std::rc::Rc;

use kurbo::Rect;
use rustc_hash::FxHashMap;

use super::arrange::Arrangement;
use super::blocks::{Block, BlockId};
use super::field::Field;
use super::item::{Item, ItemId};
use super::tile::Tile;
use crate::drafting::Drafting;
use crate::group::Content;
use crate::standard::layout::Format;

/// A sheet's views with their places.
pub struct Laid<'a> {
    /// What each view is laid out as.
    tiles: Vec<Tile>,
    /// Whether the ports have given up some of their margins.
    is_tight: bool,
    pub arrangement: Arrangement<'a>,
}

impl<'a> Laid<'a> {
    /// A plan that is alone on its sheet keeps room for the others of its building, so that all can lie at one place.
    /// Ports narrow their margins rather than miss a sheet by a few millimetres.
    pub fn new(field: &Field, items: &[Item<'a>], blocks: &[Block<'a>]) -> Option<Self> {
        let tiles = match items {
            [Item { home: Some(home), .. }] if field.takes(home.size) => vec![*home],
            _ => Vec::from_iter(items.iter().map(|item| item.tile)),
        };
        let with = |tiles: Vec<Tile>, is_tight: bool| {
            Some(Self { arrangement: field.arrange(&Vec::from_iter(&tiles), blocks)?, tiles, is_tight })
        };

        // What the narrowest ports do not fit on, no others do.
        if !tiles.iter().any(Tile::has_slack) {
            return with(tiles, false);
        }
        let tight = with(tiles.iter().map(Tile::tight).collect(), true)?;
        let is_as_whole = |laid: &Self| laid.arrangement.needless_parts <= tight.arrangement.needless_parts;
        with(tiles, false).filter(is_as_whole).or(Some(tight))
    }

    /// With the places that have been found for the views.
    pub fn arranged(items: &[Item<'a>], arrangement: Arrangement<'a>) -> Self {
        Self { tiles: items.iter().map(|item| item.tile).collect(), is_tight: false, arrangement }
    }

    /// What the sheet holds: the first `opening` blocks, the views, and the other blocks.
    pub fn contents(&self, drafting: &Drafting, items: &[Item<'a>], opening: usize) -> Vec<(Content<'a>, Rect)> {
        let Arrangement { cells, parts, .. } = &self.arrangement;
        let parts = |is_opening: bool| {
            let those = parts.iter().filter(move |part| (part.block < opening) == is_opening);
            those.map(|part| (part.content.clone(), part.port))
        };

        let places = items.iter().zip(&self.tiles).zip(cells);
        let views = places.map(|((item, tile), cell)| item.settle(drafting, tile, *cell, self.is_tight));
        parts(true).chain(views).chain(parts(false)).collect()
    }

    /// The share of the paper that is used.
    fn fill(&self, drafting: &Drafting, field: &Field, items: &[Item]) -> f64 {
        let Arrangement { cells, parts, .. } = &self.arrangement;
        let views: f64 = items.iter().zip(cells).map(|(item, cell)| item.paper_used(drafting, *cell)).sum();
        views / field.paper() + field.share_of(parts)
    }
}

/// A sheet that is laid out, and the share of its paper that is used.
pub type Filled<'a> = (Rc<Laid<'a>>, f64);

/// Whether a sheet is the first, and what it holds.
type Holding = (bool, Vec<ItemId>, Vec<BlockId>);

/// Lays out sheets of one size. The variants of a set have most of their sheets in common.
pub struct Layouts<'a> {
    drafting: &'a Drafting<'a>,
    first: Field,
    /// The sheets that follow the first may have a smaller title block.
    next: Field,
    known: RefCell<FxHashMap<Holding, Option<Filled<'a>>>>,
}

impl<'a> Layouts<'a> {
    pub fn new(drafting: &'a Drafting<'a>, format: &Format) -> Self {
        let first = Field::of(drafting, format);
        let next = Field { title_block: drafting.layout.next_title_block, ..first };
        Self { drafting, first, next, known: RefCell::default() }
    }

    /// Of the first sheet of a set, or of any other.
    pub fn field(&self, is_first: bool) -> &Field {
        if is_first { &self.first } else { &self.next }
    }

    /// Absent if they do not fit.
    pub fn lay(&self, is_first: bool, items: &[Item<'a>], blocks: &[Block<'a>]) -> Option<Filled<'a>> {
        let holding = (is_first, items.iter().map(Item::id).collect(), blocks.iter().map(Block::id).collect());
        let field = self.field(is_first);
        let lay = || {
            let laid = Laid::new(field, items, blocks)?;
            let fill = laid.fill(self.drafting, field, items);
            Some((Rc::new(laid), fill))
        };
        self.known.borrow_mut().entry(holding).or_insert_with(lay).clone()
    }
}
