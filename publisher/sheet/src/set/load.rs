//! What a group puts on its sheets, in the set's order.

use kurbo::{Rect, Size};

use super::arrange::Arrangement;
use super::blocks::Block;
use super::field::Field;
use super::item::{Item, Topic};
use super::laid::Laid;
use crate::drafting::Drafting;
use crate::draw::tables::Table;
use crate::group::{Content, Group};
use crate::view::draft::ViewKind;
use crate::view::piece::Piece;

/// All that a group shows.
#[derive(Clone)]
pub struct Load<'a> {
    /// The lists and texts that come first.
    pub opening: Vec<Block<'a>>,
    /// Whether the drawing list is among them.
    pub has_list: bool,
    pub items: Vec<Item<'a>>,
    /// The tables that may go wherever there is room.
    pub loose: Vec<Block<'a>>,
    /// Whether no sheet may mix topics, or take a table that belongs to none of its views.
    pub is_by_topic: bool,
}

impl<'a> Load<'a> {
    /// The lists come first, a storey's tables go with its plan, and the others are loose.
    pub fn new(group: &'a Group, mut items: Vec<Item<'a>>, lists: &'a [Table]) -> Self {
        let texts = |beside: Option<&'a str>| {
            group.asked.texts.iter().filter(move |text| text.beside.as_deref() == beside).map(Block::Text)
        };

        // A project's own text on the first sheet takes the place of our notes.
        let has_list = !lists.is_empty();
        let has_text = texts(None).next().is_some();
        let panels = group.panels.iter().filter(|panel| has_list && !(has_text && panel.is_text()));
        let opening = lists.iter().map(Block::Table).chain(panels.map(Block::Panel)).chain(texts(None)).collect();

        let plans = Vec::from_iter(items.iter().filter(|item| item.view.draft.kind.is_level()).map(|item| item.tile));
        let mut waiting = Vec::from_iter(group.tables.iter().filter(|table| group.shows_table(table)));
        for item in items.iter_mut().filter(|item| item.piece.as_ref().is_none_or(Piece::is_last)) {
            let view = item.view;
            let is_its = |table: &mut &Table| {
                view.draft.kind == ViewKind::Plan && table.level.is_some() && table.level == view.draft.level
                    || table.beside.as_ref() == Some(&view.key)
            };

            item.blocks = waiting.extract_if(.., is_its).map(Block::Table).chain(texts(Some(&view.key))).collect();
            item.home = (group.is_building && view.draft.kind.is_level()).then(|| item.tile.around(&plans));
        }
        // A table stays with its view, also where that is left out or goes on other sheets.
        waiting.retain(|table| group.views.iter().all(|view| table.beside.as_ref() != Some(&view.key)));

        Self { opening, has_list, items, loose: waiting.into_iter().map(Block::Table).collect(), is_by_topic: false }
    }

    /// Everything on one sheet, if it fits.
    pub fn on_one_sheet(&self, drafting: &Drafting, field: &Field) -> Option<Vec<(Content<'a>, Rect)>> {
        let blocks = self.blocks();
        let area: f64 = self.sizes().map(|size| size.area()).sum();

        let laid = (area <= field.paper()).then(|| Laid::new(field, &self.items, &blocks))??;
        Some(laid.contents(drafting, &self.items, self.opening.len())).filter(|contents| !contents.is_empty())
    }

    /// All its tables and texts, in their order.
    pub fn blocks(&self) -> Vec<Block<'a>> {
        let beside = self.items.iter().flat_map(|item| &item.blocks);
        self.opening.iter().chain(beside).chain(&self.loose).copied().collect()
    }

    /// Everything on one sheet, at places that have been found for it.
    pub fn as_arranged(&self, drafting: &Drafting, arrangement: Arrangement<'a>) -> Vec<(Content<'a>, Rect)> {
        Laid::arranged(&self.items, arrangement).contents(drafting, &self.items, self.opening.len())
    }

    /// The size of each view's port.
    pub fn sizes(&self) -> impl Iterator<Item = Size> {
        self.items.iter().map(|item| item.tile.size)
    }

    /// Without the lists that follow the drawing list, and without our legend and notes.
    pub fn bare(&self) -> Self {
        let is_kept = |(at, block): &(usize, &Block)| *at == 0 || matches!(block, Block::Text(_));
        let opening = self.opening.iter().enumerate().filter(is_kept).map(|(_, block)| *block).collect();
        Self { opening, ..self.clone() }
    }

    /// The same with its views in the order of their topics, each of which is to have sheets of its own.
    pub fn by_topic(mut self) -> Self {
        self.items
            .iter_mut()
            .filter(|item| item.view.draft.kind == ViewKind::Site)
            .for_each(|item| item.topic = Topic::Plans);
        self.items.sort_by_key(|item| item.topic);
        Self { is_by_topic: true, ..self }
    }
}
