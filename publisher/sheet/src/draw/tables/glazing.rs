//! The values of curtain walls.

use std::collections::BTreeMap;

use bimpub_bimml::Placed3;
use bimpub_bimml::template::fill_from;

use super::content::Cell;
use super::reader::Reader;
use crate::facts::datum::Datum;
use crate::facts::register::curtain_walls::CurtainWall;
use crate::facts::register::natural_order;

/// A longer list of the sizes of panels would tell less than the elevation does.
const MOST_SIZES: usize = 20;

/// One of these values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Glazing {
    Mark,
    Panels,
    PanelSizes,
    Fillers,
    Levels,
}

/// Absent where the element is no curtain wall, or has no such value.
pub fn glazing_cell(reader: &Reader, value: Glazing, placed: &Placed3) -> Option<Cell> {
    let wall = reader.curtain_wall(placed)?;
    let words = &reader.schedules.words;
    Some(match value {
        Glazing::Mark => Cell::text(&wall.mark),
        Glazing::Panels => {
            Cell::Number(Some(wall.panels.values().sum::<usize>()).filter(|&count| count > 0)? as f64, Some(0))
        }
        Glazing::PanelSizes => Cell::text(&panel_sizes(reader, wall)?),
        Glazing::Fillers => Cell::text(&fillers(reader, wall)),
        Glazing::Levels => {
            let zero = reader.building.fact::<Datum>().height;
            let [foot, head] = wall.levels.map(|height| reader.captions.level(height - zero));
            Cell::text(&fill_from(&words.levels, &[("Foot", &foot), ("Head", &head)]))
        }
    })
}

fn counted(reader: &Reader, what: &str, count: usize) -> String {
    fill_from(&reader.schedules.words.counted, &[("What", what), ("Count", &count.to_string())])
}

/// The commonest first, and last those that are no rectangles.
fn panel_sizes(reader: &Reader, wall: &CurtainWall) -> Option<String> {
    let words = &reader.schedules.words;
    let mut sizes = Vec::from_iter(&wall.panels);
    sizes.sort_by_key(|&(size, &count)| (size.is_none(), std::cmp::Reverse(count)));

    let line = |&(size, &count): &(&Option<[i64; 2]>, &usize)| {
        let sides = size.map(|size| size.map(|millimetres| reader.captions.length(millimetres as f64 / 1000.0)));
        let size =
            sides.map(|[width, height]| fill_from(&words.opening_size, &[("Width", &width), ("Height", &height)]));
        counted(reader, size.as_ref().unwrap_or(&words.shaped_panel), count)
    };
    (sizes.len() <= MOST_SIZES).then(|| Vec::from_iter(sizes.iter().map(line)).join("; "))
}

fn fillers(reader: &Reader, wall: &CurtainWall) -> String {
    let mut counts = BTreeMap::<&str, usize>::new();
    for mark in wall.fillers.iter().filter_map(|id| reader.register.marks.by_element.get(id)) {
        *counts.entry(mark).or_default() += 1;
    }

    let mut counts = Vec::from_iter(counts);
    counts.sort_by(|a, b| natural_order(a.0, b.0));
    Vec::from_iter(counts.into_iter().map(|(mark, count)| counted(reader, mark, count))).join("; ")
}
