//! Uses the paper that rows across the whole sheet leave empty. Lengths are in millimetres.

use kurbo::{Axis, Rect};

use super::field::{Field, NOISE};
use super::rows::{Room, grown};
use super::tile::Tile;

/// The left part of a sheet has no more ports in a row.
const MOST_COLUMNS: usize = 3;
/// What that part is given beyond its ports, as far as the other part can spare it.
const EASES: [f64; 2] = [30.0, 0.0];
/// A view that grows leaves its row only for a place where it takes this much more paper.
const WORTH_MOVING: f64 = 1.15;

impl Room<'_> {
    /// The place of each port, with views of one kind on the left and the others in rows of their own on the right: a
    /// tall plan beside four elevations, say.
    pub fn place_in_two_parts(&self, tiles: &[&Tile]) -> Option<Vec<Rect>> {
        let differ = |before: &Tile, after: &Tile| {
            (before.guides.is_some() || after.guides.is_some()) && !before.lines_up(after, Axis::Vertical)
        };

        let mut splits = (1..tiles.len()).filter(|&at| differ(tiles[at - 1], tiles[at]));
        splits.find_map(|at| {
            let (left, right) = tiles.split_at(at);
            (1..=at.min(MOST_COLUMNS)).find_map(|columns| self.side_by_side(left, columns, right))
        })
    }

    fn side_by_side(&self, left: &[&Tile], columns: usize, right: &[&Tile]) -> Option<Vec<Rect>> {
        let field = *self.field;
        let rows = left.chunks(columns).map(|row| self.length(row.iter().map(|tile| tile.size.width)));
        let width = rows.fold(0.0, f64::max);
        let place = |area: Rect, tiles| Room { field: &Field { area, ..field }, taken: self.taken }.place(tiles);

        EASES.into_iter().find_map(|ease| {
            let edge = field.usable().x0 + width + ease;
            if edge >= field.usable().x1 {
                return None;
            }

            let mut cells = place(Rect { x1: edge + field.gap, ..field.area }, left)?;
            cells.extend(place(Rect { x0: edge, ..field.area }, right)?);
            Some(cells)
        })
    }

    /// Moves each view that grows to the empty paper where it gets largest.
    pub fn grow_into_corners(&self, tiles: &[&Tile], cells: &mut [Rect]) {
        for (at, tile) in tiles.iter().enumerate() {
            let Some(window) = tile.growing else { continue };
            let others = [self.taken, &cells[..at], &cells[at + 1..]].concat();

            // Rounding keeps arithmetic noise from choosing between equals.
            let taken = |cell: &Rect| grown(window, cell.size()).area().round();
            let holds = |cell: &Rect| cell.width() >= tile.size.width && cell.height() >= tile.size.height;
            let places = self.empty_places(&others).into_iter().filter(holds);
            let largest = places.max_by_key(|cell| (taken(cell) as i64, cell.area().round() as i64));
            cells[at] = largest.filter(|cell| taken(cell) > WORTH_MOVING * taken(&cells[at])).unwrap_or(cells[at]);
        }
    }

    /// The empty rectangles whose sides lie against the frame or against ports.
    fn empty_places(&self, ports: &[Rect]) -> Vec<Rect> {
        let usable = self.field.usable();
        let mut ports = Vec::from_iter(ports.iter().map(|port| port.inset(self.field.gap)));
        ports.sort_by(|a, b| a.y0.total_cmp(&b.y0));

        let mut places = Vec::new();
        for left in ports.iter().map(|port| port.x1).chain([usable.x0]) {
            for right in ports.iter().map(|port| port.x0).chain([usable.x1]).filter(|&right| right > left) {
                let mut bottom = usable.y0;
                for port in ports.iter().filter(|port| port.x0 < right - NOISE && left + NOISE < port.x1) {
                    places.extend((bottom < port.y0).then(|| Rect::new(left, bottom, right, port.y0)));
                    bottom = bottom.max(port.y1);
                }
                places.extend((bottom < usable.y1).then(|| Rect::new(left, bottom, right, usable.y1)));
            }
        }
        places
    }
}
