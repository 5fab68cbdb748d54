//! From elements to rows: merges, sorts, groups and sums.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use bimpub_bimml::{Level, Placed3, PrimeId};

use super::content::{Cell, Content, Head, Row, RowKind};
use super::definition::{Column, Definition};
use super::imperial::in_units_of;
use super::look::Words;
use super::reader::Reader;
use super::sketch::sketch;
use super::value::{Measure, Value};
use crate::drafting::Drafting;
use crate::facts::{mention, storey_of};

/// The width of a column of sketches that states none, in millimetres.
const SKETCH_WIDTH: f64 = 60.0;

/// A column as it is shown: the whole of what was defined, or one storey's share.
struct Lane<'a> {
    column: &'a Column,
    storey: Option<&'a Level>,
    head: Head,
}

/// A row with what decides its place.
struct Item<'a> {
    /// The heading, after the height of the storey that it names.
    group: [Cell; 2],
    members: Vec<&'a Placed3<'a>>,
    cells: Vec<Cell>,
    sort: Vec<Cell>,
}

/// One table, or one for each storey. Without `drafting`, cells of sketches are blank.
pub fn contents<'r>(
    drafting: Option<&Drafting>,
    definition: &Definition,
    chosen: &[&'r Placed3<'r>],
    reader: &Reader<'r>,
) -> Vec<Content> {
    let levels = if definition.is_per_storey { storeys(chosen, reader) } else { Vec::new() };
    let places: BTreeMap<_, _> = levels.iter().enumerate().map(|(at, level)| (level.number, at)).collect();
    let mut shares = vec![Vec::new(); levels.len() + 1];
    for &placed in chosen {
        let at = storey_of(reader.building, placed).and_then(|level| places.get(&level.number));
        shares[at.copied().unwrap_or(levels.len())].push(placed);
    }

    let table = |(at, members): (usize, &Vec<_>)| {
        let mut content = content(drafting, definition, members, reader);
        if let Some(level) = levels.get(at) {
            content.title = reader.schedules.words.title_for_storey(&content.title, &reader.storey_name(level));
            (content.key, content.level) = (format!("{}-{}", content.key, level.number), Some(level.number));
        }
        content
    };

    let tables = shares.iter().enumerate().filter(|(_, members)| !members.is_empty()).map(table);
    tables.filter(|content| !content.heads.is_empty()).collect()
}

/// The list of sheets. The last column that shows no value has their notes.
pub fn drawing_list(definition: &Definition, sheets: &[ListedSheet], words: &Words) -> Content {
    let notes = definition.columns.iter().rposition(|column| column.values.is_empty());
    let row = |sheet: &ListedSheet| {
        let cell = |(at, column): (usize, &Column)| match column {
            _ if column.shows(Measure::Mark) => Cell::text(&sheet.number),
            _ if column.shows(Measure::Name) => Cell::text(&sheet.title),
            _ if Some(at) == notes => Cell::text(&sheet.note),
            _ => Cell::Blank,
        };
        let cells = definition.columns.iter().enumerate().map(cell).collect();
        Row { cells, sheet: sheet.id.clone(), ..Row::default() }
    };

    // The forms' column is for a count. A longer number takes the width that it needs.
    const LONGEST_COUNT: usize = 6;
    let has_long_numbers = sheets.iter().any(|sheet| sheet.number.chars().count() > LONGEST_COUNT);
    let head_of = |column: &Column| match head(column, words) {
        head if has_long_numbers && column.shows(Measure::Mark) => Head { width: None, ..head },
        head => head,
    };

    let heads = definition.columns.iter().map(head_of).collect();
    Content { heads, rows: sheets.iter().map(row).collect(), ..empty(definition, words) }
}

/// A row of the drawing list.
#[derive(Clone)]
pub struct ListedSheet {
    /// A cancelled sheet has none.
    pub id: Option<PrimeId>,
    pub number: String,
    pub title: String,
    /// What its latest revision has done to it.
    pub note: String,
}

fn empty(definition: &Definition, words: &Words) -> Content {
    let group = definition.group.as_ref().map_or(&words.group[..], |value| title(value, words));
    Content {
        key: definition.key.clone(),
        title: definition.title.clone(),
        header_height: definition.header_height,
        csv_titles: [group.to_owned(), words.ids.clone()],
        ..Content::default()
    }
}

fn title<'a>(value: &'a Value, words: &'a Words) -> &'a str {
    words.values.get(value.name()).map_or(value.name(), String::as_str)
}

fn head(column: &Column, words: &Words) -> Head {
    let usual = || column.values.first().map_or("", |value| title(value, words)).to_owned();
    let Column { width, align, is_summed, is_listed, is_spanned, .. } = *column;
    let title = column.title.clone().unwrap_or_else(usual);
    Head { title, under: column.under.clone(), width, align, is_summed, is_listed, is_spanned, ..Head::default() }
}

/// Those that the elements are on, from the lowest up.
fn storeys<'r>(members: &[&Placed3], reader: &Reader<'r>) -> Vec<&'r Level> {
    let used = members.iter().filter_map(|placed| storey_of(reader.building, placed));
    let used: BTreeMap<_, _> = used.map(|level| (level.number, level)).collect();
    let mut levels: Vec<_> = used.into_values().collect();
    levels.sort_by(|a, b| a.bottom.total_cmp(&b.bottom));
    levels
}

fn content<'r>(
    drafting: Option<&Drafting>,
    definition: &Definition,
    members: &[&'r Placed3<'r>],
    reader: &Reader<'r>,
) -> Content {
    let words = &reader.schedules.words;
    let lanes = lanes(definition, members, reader);
    let mut items = items(definition, &lanes, members, reader);
    items.sort_by(|a, b| order(definition, a, b));
    number_positions(&lanes, &mut items);
    add_sketches(drafting, &lanes, &mut items, reader);

    let total = |label: &String, items: &[Item]| {
        let sum = |(at, lane): (usize, &Lane)| {
            Cell::sum(items.iter().map(|item| &item.cells[at]).filter(|_| lane.head.is_summed))
        };
        let cells: Vec<_> = lanes.iter().enumerate().map(sum).collect();
        let is_worth = definition.has_totals && cells.iter().any(|cell| *cell != Cell::Blank);
        is_worth.then(|| Row { kind: RowKind::Total(label.clone()), cells, ..Row::default() })
    };

    let groups: Vec<_> = items.chunk_by(|a, b| a.group == b.group).collect();
    let mut rows = Vec::new();
    for group in &groups {
        let heading = match &group[0].group[1] {
            Cell::Blank => (groups.len() > 1).then(|| words.others.clone()),
            named => Some(named.words(reader.captions.decimal_mark())),
        };
        rows.extend(heading.map(|heading| Row { kind: RowKind::Heading(heading), ..Row::default() }));
        rows.extend(group.iter().map(|item| Row {
            cells: item.cells.clone(),
            about: item.members.iter().map(|placed| mention(placed)).collect(),
            ..Row::default()
        }));
        rows.extend(total(&words.subtotal, group));
    }

    rows.extend(total(&words.total, &items).filter(|_| groups.len() > 1));
    Content { heads: lanes.into_iter().map(|lane| lane.head).collect(), rows, ..empty(definition, words) }
}

fn lanes<'a, 'r: 'a>(definition: &'a Definition, members: &[&Placed3], reader: &Reader<'r>) -> Vec<Lane<'a>> {
    let words = &reader.schedules.words;

    // Templates put a dash where there is no value.
    let says_something = |cell: Cell| cell.to_string().contains(|letter: char| !"-–—".contains(letter));
    let is_filled = |column: &Column| members.iter().any(|placed| says_something(cell(column, placed, reader)));
    let mut lanes = Vec::new();
    for column in definition.columns.iter().filter(|column| !column.is_optional || is_filled(column)) {
        let mut head = head(column, words);
        let levels = if column.is_by_storey { storeys(members, reader) } else { Vec::new() };
        if levels.len() > 1 {
            head = Head { under: Some(head.title.clone()), title: words.all_storeys.clone(), width: None, ..head };
            for (position, level) in levels.into_iter().enumerate() {
                let head = Head { title: reader.storey_name(level), storey: Some(position), ..head.clone() };
                lanes.push(Lane { column, storey: Some(level), head });
            }
        }
        lanes.push(Lane { column, storey: None, head });
    }
    lanes
}

fn cell(column: &Column, placed: &Placed3, reader: &Reader) -> Cell {
    // A column that reckons with a number, or names its unit, gets it as the model keeps it.
    let is_bare = column.factor.is_some() || column.decimals.is_some() || column.is_summed || column.names_metres();
    let plain = |value| in_units_of(column, value, placed, reader);
    let shown = |value| {
        reader
            .amount(value, placed)
            .filter(|_| !is_bare && !column.names_feet_or_inches())
            .unwrap_or_else(|| plain(value))
    };
    let found = column.values.iter().map(shown).filter(|cell| *cell != Cell::Blank);
    let mut found = found.map(|cell| match cell {
        Cell::Number(number, decimals) => {
            let usual = decimals.filter(|_| column.factor.is_none());
            Cell::Number(number * column.factor.unwrap_or(1.0), column.decimals.or(usual))
        }
        other => other,
    });

    if !column.is_joined {
        return found.next().unwrap_or_default();
    }

    let mut pieces: Vec<String> = Vec::new();
    for words in found.map(|cell| cell.words(reader.captions.decimal_mark())) {
        let new = words.split(", ").filter(|phrase| !pieces.iter().any(|earlier| repeats(phrase, earlier)));
        pieces.extend(new.map(String::from).collect::<Vec<_>>());
    }
    Cell::text(&pieces.join(", "))
}

/// A type's name often says how it opens. Figures only repeat a phrase that is the same.
fn repeats(phrase: &str, earlier: &str) -> bool {
    let [phrase, earlier] = [phrase, earlier].map(|text| format!(" {} ", text.to_lowercase().replace('ё', "е")));
    phrase == earlier || !phrase.contains(|letter: char| letter.is_ascii_digit()) && earlier.contains(&phrase)
}

/// In a table that merges, elements share a row if they differ only in what is summed or listed.
fn items<'r>(
    definition: &Definition,
    lanes: &[Lane],
    members: &[&'r Placed3<'r>],
    reader: &Reader<'r>,
) -> Vec<Item<'r>> {
    let mut members = members.to_vec();
    members.sort_by_key(|&placed| &placed.element.id);
    let mut alike = BTreeMap::<(Vec<String>, usize), Vec<Item>>::new();
    for (at, placed) in members.into_iter().enumerate() {
        let item = single(definition, lanes, placed, reader);
        let telling = item
            .cells
            .iter()
            .zip(lanes)
            .filter(|(_, lane)| !lane.head.is_summed && !lane.head.is_listed)
            .map(|(cell, _)| cell);
        let key = telling.chain(&item.group).map(Cell::to_string).collect();
        alike.entry((key, if definition.is_merged { 0 } else { at })).or_default().push(item);
    }
    alike.into_values().map(|items| merged(definition, lanes, items, reader.captions.decimal_mark())).collect()
}

fn single<'r>(definition: &Definition, lanes: &[Lane], placed: &'r Placed3<'r>, reader: &Reader<'r>) -> Item<'r> {
    let storey = || storey_of(reader.building, placed);
    let rank = |value: &Value| match value {
        Value::Measure(Measure::Storey) => storey().map(|level| Cell::Number(level.bottom, None)),
        _ => None,
    };

    // Areas of rooms are summed as their tags print them.
    let is_room = reader.register.rooms.contains_key(&placed.element.id);
    let in_lane = |lane: &Lane| match lane.storey {
        Some(level) if storey().is_none_or(|own| own.number != level.number) => Cell::Blank,
        _ if lane.head.is_summed && !is_room => cell(lane.column, placed, reader),
        _ => cell(lane.column, placed, reader).rounded(),
    };

    let group =
        |value| [rank(value).unwrap_or_default(), in_units_of(&Column::default(), value, placed, reader).rounded()];
    let sort = definition.sort.iter().map(|(value, _)| rank(value).unwrap_or_else(|| reader.cell(value, placed)));
    Item {
        group: definition.group.as_ref().map(group).unwrap_or_default(),
        members: vec![placed],
        cells: lanes.iter().map(in_lane).collect(),
        sort: sort.collect(),
    }
}

/// There is at least one item.
fn merged<'r>(definition: &Definition, lanes: &[Lane], items: Vec<Item<'r>>, decimal_mark: &str) -> Item<'r> {
    let combined = |is_summed: bool, cells: Vec<&Cell>| match Cell::sum(cells.iter().copied()) {
        sum @ (Cell::Number(..) | Cell::Inches(_)) if is_summed => sum,
        _ => cells.into_iter().min_by(|a, b| a.order(b)).cloned().unwrap_or_default().rounded(),
    };

    let cell = |(at, lane): (usize, &Lane)| {
        let cells = items.iter().map(|item| &item.cells[at]).collect();
        if lane.head.is_listed { listed(cells, decimal_mark) } else { combined(lane.head.is_summed, cells) }
    };
    let sort = |(at, (value, _)): (usize, &(Value, bool))| {
        let shown = lanes.iter().find(|lane| lane.column.values.first().is_some_and(|own| own.name() == value.name()));
        let is_summed = shown.map_or(value.adds_up(), |lane| lane.head.is_summed);
        combined(is_summed, items.iter().map(|item| &item.sort[at]).collect())
    };

    Item {
        group: items[0].group.clone(),
        members: items.iter().flat_map(|item| item.members.iter().copied()).collect(),
        cells: lanes.iter().enumerate().map(cell).collect(),
        sort: definition.sort.iter().enumerate().map(sort).collect(),
    }
}

/// Each value once, in order.
fn listed(mut cells: Vec<&Cell>, decimal_mark: &str) -> Cell {
    cells.retain(|cell| **cell != Cell::Blank);
    cells.sort_by(|a, b| a.order(b));
    cells.dedup();

    let words = Vec::from_iter(cells.iter().map(|cell| cell.words(decimal_mark)));
    let has_several_parts = |words: &String| words.contains([',', ' ', '/']);
    Cell::text(&words.join(if words.iter().any(has_several_parts) { "; " } else { ", " }))
}

fn add_sketches(drafting: Option<&Drafting>, lanes: &[Lane], items: &mut [Item], reader: &Reader) {
    for (at, lane) in lanes.iter().enumerate().filter(|(_, lane)| lane.column.shows(Measure::Sketch)) {
        for item in items.iter_mut() {
            let width = lane.head.width.unwrap_or(SKETCH_WIDTH);
            let drawing = drafting.and_then(|drafting| sketch(drafting, reader, &item.members, width));
            item.cells[at] = drawing.map(Arc::new).map(Cell::Drawing).unwrap_or_default();
        }
    }
}

/// By group, then as the definition says, then by the columns from the left.
fn order(definition: &Definition, a: &Item, b: &Item) -> Ordering {
    let plainly = |(a, b): (&Cell, &Cell)| a.order(b);
    let as_asked = a.sort.iter().zip(&b.sort).zip(&definition.sort).map(|((a, b), &(_, is_falling))| {
        if is_falling && *a != Cell::Blank && *b != Cell::Blank { b.order(a) } else { a.order(b) }
    });

    let groups = a.group.iter().zip(&b.group).map(plainly);
    let mut orders = groups.chain(as_asked).chain(a.cells.iter().zip(&b.cells).map(plainly));
    orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

fn number_positions(lanes: &[Lane], items: &mut [Item]) {
    for (at, _) in lanes.iter().enumerate().filter(|(_, lane)| lane.column.shows(Measure::Position)) {
        let taken: BTreeSet<_> = items.iter().map(|item| item.cells[at].to_string()).collect();
        let fresh = (1_usize..).map(|number| number.to_string()).filter(|number| !taken.contains(number));
        for (item, number) in items.iter_mut().filter(|item| item.cells[at] == Cell::Blank).zip(fresh) {
            item.cells[at] = Cell::Text(number);
        }
    }
}
