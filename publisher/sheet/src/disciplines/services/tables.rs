//! The schedules of services, in the columns that the standard gives them.

use bimpub_bimml::settings::Located;
use bimpub_bimml::{Align, Diagnostics, Document, Result, suggestion};

use super::items::{Item, items, listed};
use super::rules::Role;
use super::style::{Style, TableForm, Words};
use crate::drafting::Drafting;
use crate::draw::tables::content::{Cell, Content, Head, Row, RowKind};
use crate::draw::tables::{Schedules, Table, lettered_table, tables_of};
use crate::facts::ModelFacts;
use crate::group::SpareTable;

/// Of lengths and masses.
const DECIMALS: Option<usize> = Some(2);

type Value = fn(&Item, &Words) -> Cell;

/// What a column may show, by its name.
const VALUES: [(&str, Value); 18] = [
    ("mark", |item, _| Cell::text(&item.mark)),
    ("kind", |item, _| Cell::text(&item.kind)),
    ("name", |item, _| Cell::text(&item.name)),
    ("description", |item, _| Cell::text(&item.description)),
    ("fullName", |item, _| Cell::text(&full_name(item))),
    ("model", |item, _| Cell::text(&item.product.model)),
    ("article", |item, _| Cell::text(&item.product.article)),
    ("maker", |item, _| Cell::text(&item.product.maker)),
    ("system", |item, _| Cell::text(&item.system)),
    ("code", |item, _| Cell::text(&item.code)),
    ("size", |item, _| Cell::text(&item.size)),
    ("length", |item, _| length(item)),
    ("count", |item, _| count(item)),
    ("unit", |item, words| Cell::text(if item.length.is_some() { &words.metres } else { &words.pieces })),
    ("quantity", |item, _| if item.length.is_some() { length(item) } else { count(item) }),
    ("mass", |item, _| item.mass.map_or(Cell::Blank, |mass| Cell::Number(mass, DECIMALS).rounded())),
    ("remark", |item, _| Cell::text(&item.remark)),
    ("codeAndRemark", |item, _| Cell::text(&listed([&*item.code, &*item.remark].into_iter()))),
];

fn length(item: &Item) -> Cell {
    item.length.map_or(Cell::Blank, |length| Cell::Number(length, DECIMALS).rounded())
}

fn count(item: &Item) -> Cell {
    Cell::Number(item.about.len() as f64, Some(0))
}

/// The name, the description and the size. The kind stands first if the name is a code, or in another alphabet.
fn full_name(item: &Item) -> String {
    let is_plain = |word: &str| {
        let letters = || word.trim_end_matches([',', ':']).chars();
        letters().count() > 2
            && letters().all(|letter| letter.is_alphabetic() && letter.is_ascii() == item.kind.is_ascii())
    };
    let kind = if item.name.split_whitespace().any(is_plain) { "" } else { &item.kind };
    let size = if item.name.contains(&item.size) { "" } else { &item.size };
    let texts = [kind, &item.name, &item.description, size];
    Vec::from_iter(texts.into_iter().filter(|text| !text.is_empty())).join(", ")
}

/// The standard's tables that have rows, and then the project's own. One of those replaces the table of its key.
pub fn services_tables(
    drafting: &Drafting,
    model: &ModelFacts,
    document: &Document,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Table>> {
    let mut tables = Vec::new();
    for (key, form) in forms(drafting) {
        let content = content(drafting, model, key, form)?;
        if content.rows.is_empty() {
            continue;
        }
        let mut table = lettered_table(drafting, content, None);
        table.document = form.document.as_ref().map(|code| code.get(&drafting.language).to_owned());
        tables.push(table);
    }

    let own = drafting.settings::<Schedules>().definitions.iter().filter(|definition| !definition.is_ready);
    tables.extend(tables_of(drafting, own, model, document, diagnostics)?);
    Ok(tables)
}

/// The tables that only CSV has.
pub fn spare_tables(drafting: &Drafting) -> Vec<SpareTable> {
    let spare = forms(drafting).filter(|(_, form)| form.on_sheets == Some(false));
    let table = |(key, form): &(String, TableForm)| SpareTable {
        key: key.clone(),
        title: form.title.get(&drafting.language).to_owned(),
        stand_in: None,
    };
    spare.map(table).collect()
}

fn forms<'d>(drafting: &'d Drafting) -> impl Iterator<Item = &'d (String, TableForm)> {
    let own = &drafting.settings::<Schedules>().definitions;
    let is_replaced = move |key: &str| own.iter().any(|one| !one.is_ready && one.key.eq_ignore_ascii_case(key));
    drafting.settings::<Style>().tables.iter().filter(move |(key, _)| !is_replaced(key))
}

fn content(drafting: &Drafting, model: &ModelFacts, key: &str, form: &TableForm) -> Result<Content> {
    let Style { words, rules, .. } = drafting.settings();
    let mut items = Vec::from_iter(form.of.iter().flat_map(|&family| items(model, family)));
    if form.by_trade {
        items.sort_by_key(|item| (item.trade, item.product.role.max(Role::Run)));
    }

    let mut heads = Vec::new();
    let mut columns: Vec<Vec<Cell>> = Vec::new();
    for (at, column) in form.columns.iter().enumerate() {
        let (name, value) = value_named(column)?;
        let cells = Vec::from_iter(items.iter().map(|item| value(item, words)));
        let tells_nothing = cells.iter().all(|cell| *cell == Cell::Blank) || columns.contains(&cells);
        if column.ends_with('?') && tells_nothing {
            continue;
        }

        heads.push(Head {
            title: words.columns.get(name).map_or(name, String::as_str).to_owned(),
            width: form.widths.get(at).copied(),
            align: matches!(name, "mark" | "unit").then_some(Align::Centre),
            ..Head::default()
        });
        columns.push(cells);
    }

    let mut rows = Vec::new();
    for (at, item) in items.iter().enumerate() {
        if form.by_trade && (at == 0 || items[at - 1].trade != item.trade) {
            let heading = rules.trades[item.trade].title.get(&drafting.language).to_owned();
            rows.push(Row { kind: RowKind::Heading(heading), ..Row::default() });
        }
        let cells = columns.iter().map(|cells| cells[at].clone()).collect();
        rows.push(Row { cells, about: item.about.clone(), ..Row::default() });
    }

    Ok(Content {
        key: key.to_owned(),
        title: form.title.get(&drafting.language).to_owned(),
        header_height: form.header_height,
        heads,
        rows,
        csv_titles: drafting.settings::<Schedules>().csv_titles(),
        ..Content::default()
    })
}

fn value_named(column: &Located<String>) -> Result<(&'static str, Value)> {
    let name = column.trim_end_matches('?');
    VALUES.into_iter().find(|(known, _)| *known == name).ok_or_else(|| {
        let hint = suggestion(name, VALUES.map(|(known, _)| known));
        column.node.error(format!("a schedule of services has no value `{name}`")).hint(hint)
    })
}
