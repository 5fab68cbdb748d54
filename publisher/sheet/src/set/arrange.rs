//! Lays out one sheet: tables against the frame over the title block, and views in rows on the rest.

use kurbo::Rect;

use super::blocks::{Block, Placed};
use super::field::Field;
use super::rows::Room;
use super::tile::Tile;

/// Tables under a view are not split into columns that are lower than this, in millimetres.
const LOWEST_BAND: f64 = 60.0;

/// Where everything on one sheet stands.
#[derive(Clone)]
pub struct Arrangement<'a> {
    /// The place of each view's port. That of a view that grows is all the paper that it may take.
    pub cells: Vec<Rect>,
    pub parts: Vec<Placed<'a>>,
    /// How many more parts its tables have than they would at the sheet's full height.
    pub needless_parts: usize,
}

impl Field {
    /// Tables go beside the views if they can, and else under them. Absent if they fit neither way.
    pub fn arrange<'a>(&self, tiles: &[&Tile], blocks: &[Block<'a>]) -> Option<Arrangement<'a>> {
        let full = self.tallest_column();
        let columns = self.flow(blocks, full);
        if !self.holds(&columns, full) {
            return None;
        }

        let parts = self.hang(&columns, self.top_of_column(full));
        let fewest = parts.len();
        self.around(tiles, parts).or_else(|| {
            let banded = self.with_band(tiles, blocks)?;
            Some(Arrangement { needless_parts: banded.parts.len().saturating_sub(fewest), ..banded })
        })
    }

    /// With the tables standing on the title block, under the views.
    fn with_band<'a>(&self, tiles: &[&Tile], blocks: &[Block<'a>]) -> Option<Arrangement<'a>> {
        if blocks.is_empty() {
            return None;
        }

        let views = Room { field: self, taken: &[self.block()] }.least_height(tiles)?;
        let height = self.usable().y1 - views - self.gap - self.top_of_column(0.0);

        let columns = self.flow(blocks, height.max(LOWEST_BAND));
        let tallest = columns.iter().map(|column| column.size.height).reduce(f64::max)?;
        if !self.holds(&columns, height) {
            return None;
        }
        self.around(tiles, self.hang(&columns, self.top_of_column(tallest)))
    }

    /// Sets the views around tables that have their places.
    fn around<'a>(&self, tiles: &[&Tile], parts: Vec<Placed<'a>>) -> Option<Arrangement<'a>> {
        let taken = Vec::from_iter(parts.iter().map(|part| part.port).chain([self.block()]));
        let room = Room { field: self, taken: &taken };
        let in_parts = || room.place_in_two_parts(tiles).or_else(|| room.place_in_stacks(tiles));
        let mut cells = room.place(tiles).or_else(in_parts).or(tiles.is_empty().then(Vec::new))?;

        room.grow_into_corners(tiles, &mut cells);
        Some(Arrangement { cells, parts, needless_parts: 0 })
    }

    /// The share of the paper that tables and texts take.
    pub fn share_of(&self, parts: &[Placed]) -> f64 {
        parts.iter().map(|part| part.port.area()).sum::<f64>() / self.paper()
    }
}
