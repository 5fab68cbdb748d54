//! Keeps the views of one thing together on a sheet that it shares: a column with its section beside it.

use kurbo::{Axis, Rect, Size};

use super::arrange::Arrangement;
use super::blocks::Block;
use super::field::{Field, NOISE};
use super::item::Item;
use super::load::Load;
use super::tile::{Tile, line_up};

/// Ports that move as one.
struct Cluster {
    size: Size,
    /// From its lower left corner.
    cells: Vec<Rect>,
}

/// Places for a load whose views are those of `things`, in their order. Absent if they do not fit.
pub fn arrange_things<'a>(field: &Field, load: &Load<'a>, things: &[&[Item]]) -> Option<Arrangement<'a>> {
    let clusters = Vec::from_iter(things.iter().map(|thing| Cluster::of(field, thing)));
    if clusters.iter().map(|cluster| cluster.size.area()).sum::<f64>() > field.paper() {
        return None;
    }

    let tiles = Vec::from_iter(clusters.iter().map(|cluster| Tile::plain(cluster.size)));
    let blocks = load.blocks();
    let arrangement = field.arrange(&Vec::from_iter(&tiles), &blocks).or_else(|| packed(field, &tiles, &blocks))?;
    let placed = clusters.iter().zip(&arrangement.cells);
    let cells = placed.flat_map(|(cluster, place)| cluster.cells.iter().map(|&cell| cell + place.origin().to_vec2()));
    Some(Arrangement { cells: cells.collect(), ..arrangement.clone() })
}

/// For ports that no rows take in their order. The tallest, the widest or the largest go first.
fn packed<'a>(field: &Field, tiles: &[Tile], blocks: &[Block<'a>]) -> Option<Arrangement<'a>> {
    let tables = field.arrange(&[], blocks)?;
    let measures: [fn(Size) -> f64; 3] = [|size| size.height, |size| size.width, Size::area];

    let cells = measures.into_iter().find_map(|measure| {
        let mut order = Vec::from_iter(0..tiles.len());
        order.sort_by_key(|&at| -(measure(tiles[at].size).round() as i64));

        let mut taken = Vec::from_iter(tables.parts.iter().map(|part| part.port).chain([field.block()]));
        let mut cells = vec![Rect::ZERO; tiles.len()];
        for at in order {
            cells[at] = highest_place(field, &taken, tiles[at].size)?;
            taken.push(cells[at]);
        }
        Some(cells)
    })?;
    Some(Arrangement { cells, ..tables })
}

/// Of the free places for a port, the highest, and of those the leftmost.
fn highest_place(field: &Field, taken: &[Rect], size: Size) -> Option<Rect> {
    let usable = field.usable();
    let lefts = taken.iter().map(|port| port.x1 + field.gap).chain([usable.x0]);
    let tops = taken.iter().map(|port| port.y0 - field.gap).chain([usable.y1]);
    let places =
        tops.flat_map(|top| lefts.clone().map(move |left| Rect::from_origin_size((left, top - size.height), size)));

    let is_free = |place: &Rect| {
        let around = place.inset(field.gap - NOISE);
        usable.inset(NOISE).contains_rect(*place) && taken.iter().all(|port| !port.overlaps(around))
    };
    places.filter(is_free).min_by_key(|place| (-(place.y1.round() as i64), place.x0.round() as i64))
}

impl Cluster {
    /// Views go in pairs: side by side or one under another as they line up, and else as they take less paper.
    fn of(field: &Field, items: &[Item]) -> Self {
        let tiles = Vec::from_iter(items.iter().map(|item| &item.tile));
        let pairs = Vec::from_iter(tiles.chunks(2));
        let [rows, columns] = [Axis::Horizontal, Axis::Vertical].map(|along| Self::in_lines(field, &pairs, along));

        let agree = |axis: Axis| pairs.iter().any(|pair| matches!(pair, [a, b] if a.lines_up(b, axis)));
        let is_stacked = match (agree(Axis::Horizontal), agree(Axis::Vertical)) {
            (false, false) => columns.size.area() < rows.size.area(),
            (in_columns, in_rows) => in_columns && !in_rows,
        };
        if is_stacked && field.takes(columns.size) { columns } else { rows }
    }

    /// Rows from the top, or columns from the left, each of which runs `along` an axis.
    fn in_lines(field: &Field, lines: &[&[&Tile]], along: Axis) -> Self {
        let across = if along == Axis::Horizontal { Axis::Vertical } else { Axis::Horizontal };
        let mut cells = Vec::new();
        let mut start = 0.0;
        for line in lines {
            let (offsets, breadth) = line_up(line, across);
            let mut reached = 0.0;
            for (tile, offset) in line.iter().zip(offsets) {
                let corner = match along {
                    Axis::Horizontal => (reached, offset - start - breadth),
                    Axis::Vertical => (start + offset, -reached - tile.size.height),
                };
                cells.push(Rect::from_origin_size(corner, tile.size));
                reached += tile.size.get_coord(along) + field.gap;
            }
            start += breadth + field.gap;
        }

        let whole = bimpub_geom::union(cells.iter().copied()).unwrap_or_default();
        Self { size: whole.size(), cells: cells.into_iter().map(|cell| cell - whole.origin().to_vec2()).collect() }
    }
}
