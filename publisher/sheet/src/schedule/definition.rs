//! What a table is to hold, as its author wrote it.

use bimpub_bimml::json5::{Kind, Node};
use bimpub_bimml::{Align, Place, Result, suggestion};

use super::DRAWING_LIST;
use super::reading::{choice, listed, one_or_more, only_keys, optional, within, wording};
use super::select::Selection;
use super::value::{Measure, Value};
use crate::setting::{positive, text};

const MOST_COLUMNS: usize = 40;
const TABLE_KEYS: [&str; 14] = [
    "title",
    "of",
    "types",
    "except",
    "storey",
    "where",
    "filter",
    "columns",
    "sort",
    "group",
    "totals",
    "perStorey",
    "headerHeight",
    "mostRows",
];
const COLUMN_KEYS: [&str; 11] =
    ["title", "value", "join", "under", "width", "align", "decimals", "factor", "sum", "byStorey", "optional"];
const ALIGNMENTS: [(&str, Align); 4] =
    [("left", Align::Left), ("centre", Align::Centre), ("center", Align::Centre), ("right", Align::Right)];

pub struct Definition {
    pub key: String,
    pub place: Place,
    /// A ready table is tried on every model, so nothing is said if it finds nothing.
    pub is_ready: bool,
    pub title: String,
    pub selection: Selection,
    pub columns: Vec<Column>,
    /// Each value, and whether the greatest comes first.
    pub sort: Vec<(Value, bool)>,
    pub group: Option<Value>,
    pub has_totals: bool,
    pub is_per_storey: bool,
    pub header_height: Option<f64>,
    /// On sheets.
    pub most_rows: Option<usize>,
}

#[derive(Default)]
pub struct Column {
    pub title: Option<String>,
    /// A title that neighbouring columns share.
    pub under: Option<String>,
    /// The first that an element has is shown, or all of them if `is_joined`. None leaves the column to be filled by hand.
    pub values: Vec<Value>,
    pub is_joined: bool,
    pub width: Option<f64>,
    pub align: Option<Align>,
    pub decimals: Option<usize>,
    pub factor: Option<f64>,
    pub is_summed: bool,
    pub is_by_storey: bool,
    /// Left out if it has no values.
    pub is_optional: bool,
}

impl Definition {
    /// Reads an object of tables by their keys. One replaces a ready table of its key, and `false` removes that.
    pub fn add_all(tables: &Node, language: &str, is_ready: bool, all: &mut Vec<Self>) -> Result<()> {
        for (key, node) in tables.entries()? {
            let known = all.iter().position(|known| known.key.to_lowercase() == key.to_lowercase());
            if key.eq_ignore_ascii_case(DRAWING_LIST) || known.is_some_and(|at| all[at].is_ready == is_ready) {
                return Err(node.error(format!("the key `{key}` is taken")).hint("give this table another"));
            }
            let new = (node.raw() != "false").then(|| Self::read(&key, &node, language)).transpose()?;
            match (known, new.map(|new| Self { is_ready, ..new })) {
                (Some(at), new) => drop(all.splice(at..=at, new)),
                (None, Some(new)) => all.push(new),
                (None, None) => {
                    let hint = suggestion(&key, all.iter().map(|known| known.key.as_str()));
                    return Err(node.error(format!("there is no ready table `{key}` to leave out")).hint(hint));
                }
            }
        }
        Ok(())
    }

    pub fn read(key: &str, node: &Node, language: &str) -> Result<Self> {
        let is_safe = |letter: char| letter.is_alphanumeric() || "-_".contains(letter);
        if !(1..=60).contains(&key.chars().count()) || !key.chars().all(is_safe) {
            return Err(node
                .error(format!("`{key}` cannot be a table's key, which names its CSV file"))
                .hint("use up to 60 letters, digits, `-` and `_`, and put the rest in `title`"));
        }
        only_keys(node, "a table", &TABLE_KEYS)?;
        let list = node.require("columns")?;
        let columns = one_or_more(&list, |column| Column::read(column, language))?;
        if !(1..=MOST_COLUMNS).contains(&columns.len()) {
            return Err(list.error(format!("a table has from 1 to {MOST_COLUMNS} columns")));
        }
        let order = |node: &Node| {
            let name = node.as_str()?;
            Ok((Value::named(name.trim_start_matches('-'), node.place()), name.starts_with('-')))
        };
        Ok(Self {
            key: key.to_owned(),
            place: node.place(),
            is_ready: false,
            title: optional(node, "title", |title| wording(title, language))?.unwrap_or_else(|| key.to_owned()),
            selection: Selection::read(node)?,
            columns,
            sort: listed(node, "sort", order)?,
            group: optional(node, "group", value)?,
            has_totals: optional(node, "totals", Node::as_bool)?.unwrap_or(true),
            is_per_storey: flag(node, "perStorey")?,
            header_height: optional(node, "headerHeight", |height| within(height, 1.0, 100.0))?,
            most_rows: optional(node, "mostRows", |count| Ok(positive(count)?.ceil() as usize))?,
        })
    }

    /// Every value that the table reads.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        let shown = self.columns.iter().filter(|column| !column.is_optional).flat_map(|column| &column.values);
        shown.chain(self.sort.iter().map(|(value, _)| value)).chain(&self.group).chain(self.selection.values())
    }
}

impl Column {
    fn read(node: &Node, language: &str) -> Result<Self> {
        if node.kind() == Kind::Text {
            let only = value(node)?;
            return Ok(Self { is_summed: only.adds_up(), values: vec![only], ..Self::default() });
        }
        only_keys(node, "a column", &COLUMN_KEYS)?;
        let is_joined = node.get("join").is_some();
        if is_joined && node.get("value").is_some() {
            return Err(node.error("a column has both `value` and `join`").hint("keep one of them"));
        }
        let values = listed(node, if is_joined { "join" } else { "value" }, value)?;
        let adds_up = !is_joined && values.first().is_some_and(Value::adds_up);
        let column = Self {
            title: optional(node, "title", |title| wording(title, language))?,
            under: optional(node, "under", |title| wording(title, language))?,
            values,
            is_joined,
            width: optional(node, "width", |width| within(width, 6.0, 400.0))?,
            align: optional(node, "align", |align| choice(align, &ALIGNMENTS))?,
            decimals: optional(node, "decimals", |count| Ok(within(count, 0.0, 9.0)? as usize))?,
            factor: optional(node, "factor", |factor| within(factor, 1e-12, 1e12))?,
            is_summed: optional(node, "sum", Node::as_bool)?.unwrap_or(adds_up),
            is_by_storey: flag(node, "byStorey")?,
            is_optional: flag(node, "optional")?,
        };
        if column.is_by_storey && !column.is_summed {
            return Err(node.error("only a column of sums can be split by storey").hint("add `sum: true`"));
        }
        Ok(column)
    }

    pub fn shows(&self, measure: Measure) -> bool {
        matches!(self.values.first(), Some(Value::Measure(first)) if *first == measure)
    }
}

fn value(node: &Node) -> Result<Value> {
    Ok(Value::named(&text(node)?, node.place()))
}

fn flag(node: &Node, key: &str) -> Result<bool> {
    Ok(optional(node, key, Node::as_bool)?.unwrap_or_default())
}
