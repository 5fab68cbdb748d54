//! Sets tables and texts in columns against the right of the frame. Lengths are in millimetres.

use kurbo::{Rect, Size};

use super::field::{Field, NOISE};
use crate::draw::panel::Panel;
use crate::draw::tables::Table;
use crate::draw::text_blocks::TextBlock;
use crate::group::Content;

/// From the top of the frame to a column, whose title then clears the box of the page's number.
const HEAD_ROOM: f64 = 5.0;

/// What goes on a sheet besides views.
#[derive(Clone, Copy)]
pub enum Block<'a> {
    Table(&'a Table),
    Text(&'a TextBlock),
    Panel(&'a Panel),
}

/// Tells the blocks of a group apart.
pub type BlockId = *const ();

/// A part of a block, with the position of that block among those that were set.
#[derive(Clone)]
pub struct Placed<'a> {
    pub block: usize,
    pub content: Content<'a>,
    pub port: Rect,
}

/// Parts of blocks, one under another. Its upper right corner is at the origin.
pub struct Column<'a> {
    parts: Vec<Placed<'a>>,
    pub size: Size,
}

impl<'a> Block<'a> {
    pub fn id(&self) -> BlockId {
        match *self {
            Self::Table(table) => std::ptr::from_ref(table).cast(),
            Self::Text(block) => std::ptr::from_ref(block).cast(),
            Self::Panel(panel) => std::ptr::from_ref(panel).cast(),
        }
    }

    /// Its parts, each no higher than `height` as far as it can be split.
    fn parts(self, height: f64) -> Vec<(Content<'a>, Size)> {
        match self {
            Self::Table(table) => {
                let parts = table.columns(height).into_iter().enumerate();
                parts.map(|(index, part)| (Content::Table { table, part: part.clone(), index }, part.size)).collect()
            }
            Self::Text(block) => {
                let parts = block.columns(height).into_iter().enumerate();
                parts.map(|(index, size)| (Content::Text { block, index }, size)).collect()
            }
            Self::Panel(panel) => vec![(Content::Panel(panel), panel.size)],
        }
    }
}

impl Field {
    /// From the top of the frame to the title block.
    pub fn tallest_column(&self) -> f64 {
        self.area.height() - self.title_block.height - HEAD_ROOM - self.gap
    }

    /// Where the top of a column of this height lies if it stands on the title block.
    pub fn top_of_column(&self, height: f64) -> f64 {
        self.block().y1 + self.gap + height
    }

    /// The blocks in their order, down and then to the right. A column is higher than `height` only if it has to be.
    pub fn flow<'a>(&self, blocks: &[Block<'a>], height: f64) -> Vec<Column<'a>> {
        let mut columns: Vec<Column> = Vec::new();
        for (at, block) in blocks.iter().enumerate() {
            // A table shares its edge with the frame, and a text keeps clear of it.
            let margin = if matches!(block, Block::Text(_)) { self.gap } else { 0.0 };

            for (index, (content, size)) in block.parts(height).into_iter().enumerate() {
                let has_room = |last: &Column| index == 0 && last.size.height + self.gap + size.height <= height;
                let depth = columns.last().filter(|last| has_room(last)).map(|last| last.size.height + self.gap);
                let mut column = columns.pop_if(|_| depth.is_some()).unwrap_or(Column { parts: Vec::new(), size });

                let bottom = depth.unwrap_or_default() + size.height;
                let port = Rect::from_origin_size((-margin - size.width, -bottom), size);
                column.parts.push(Placed { block: at, content, port });
                column.size = Size::new(column.size.width.max(size.width + margin), bottom);
                columns.push(column);
            }
        }
        columns
    }

    /// Whether the columns fit side by side, and none is higher than `height`.
    pub fn holds(&self, columns: &[Column], height: f64) -> bool {
        let width = columns.iter().map(|column| column.size.width + self.gap).sum::<f64>() - self.gap;
        width <= self.area.width() + NOISE && columns.iter().all(|column| column.size.height <= height + NOISE)
    }

    /// Puts the columns side by side under `top`, with the last against the frame.
    pub fn hang<'a>(&self, columns: &[Column<'a>], top: f64) -> Vec<Placed<'a>> {
        let mut right =
            self.area.x1 + self.gap - columns.iter().map(|column| column.size.width + self.gap).sum::<f64>();
        let mut placed = Vec::new();

        for column in columns {
            right += column.size.width;
            let moved = |part: &Placed<'a>| Placed { port: part.port + kurbo::Vec2::new(right, top), ..part.clone() };
            placed.extend(column.parts.iter().map(moved));
            right += self.gap;
        }
        placed
    }

    /// The blocks on as many sheets as they need. Absent if one is too large for any.
    pub fn paginate<'a>(&self, blocks: &[Block<'a>]) -> Option<Vec<Vec<Placed<'a>>>> {
        let height = self.tallest_column();
        let columns = self.flow(blocks, height);

        let mut rest = &columns[..];
        let mut sheets = Vec::new();
        while !rest.is_empty() {
            let count = (1..=rest.len()).take_while(|&count| self.holds(&rest[..count], height)).last()?;
            sheets.push(self.hang(&rest[..count], self.top_of_column(height)));
            rest = &rest[count..];
        }
        Some(sheets)
    }
}
