//! The form of a structural table, from a style file, and the filling of one with records.

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::json5::Node;
use bimpub_bimml::settings::Settings;
use bimpub_bimml::{Align, Diagnostics, Result, suggestion, template};
use bimpub_page::Mention;
use serde::Deserialize;

use crate::disciplines::structure::look::Look;
use crate::disciplines::structure::words::Words;
use crate::drafting::Drafting;
use crate::draw::tables::content::{Cell, Content, Head, Row, RowKind};
use crate::draw::tables::definition::{Alignment, Wording, is_removal, width, worded};
use crate::draw::tables::{Schedules, Table, lettered_table};

/// The keys of the tables that there are records for.
const KEYS: [&str; 17] = [
    "layout",
    "steel-layout",
    "members",
    "parts",
    "cast-in",
    "inserts",
    "take-off",
    "metal",
    "timber",
    "bolts",
    "concrete",
    "bending",
    "casting",
    "bent-bars",
    "bar-sizes",
    "steel-use",
    "bars",
];

/// The forms of a standard, by their keys.
pub struct Forms(BTreeMap<String, Form>);

/// The title and the columns of a table.
pub struct Form {
    title: String,
    columns: Vec<Column>,
    has_totals: bool,
    /// Whether sheets leave it out unless a project names it.
    is_spare: bool,
}

struct Column {
    head: Head,
    /// A template of a record's fields.
    value: String,
    is_optional: bool,
    /// Whether it stands for one column for each of the records' shares of the kind that `value` names.
    is_spread: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct FormKeys {
    title: Option<Wording>,
    columns: Vec<ColumnKeys>,
    totals: Option<bool>,
    #[serde(default)]
    is_spare: bool,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct ColumnKeys {
    title: Option<Wording>,
    under: Option<Wording>,
    above: Vec<Option<Wording>>,
    value: Option<Wording>,
    #[serde(deserialize_with = "width")]
    width: Option<f64>,
    align: Option<Alignment>,
    sum: bool,
    span: bool,
    optional: bool,
    spread: bool,
}

/// What one row can say.
#[derive(Clone, Default)]
pub struct Record {
    pub kind: RowKind,
    pub fields: BTreeMap<&'static str, Cell>,
    /// What those fields are made of that have to agree with the rows of another table. Each term is rounded in the
    /// unit that it is printed in.
    pub terms: BTreeMap<&'static str, Vec<Cell>>,
    /// Its cells in the columns that depend on the model.
    pub shares: BTreeMap<Share, Cell>,
    pub about: Vec<Mention>,
    /// Whether it has something that could not be counted, so that its table is short.
    pub is_incomplete: bool,
}

/// A column that depends on the model, such as that of one diameter of one class of bars.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Share {
    /// The `value` of the form's column that stands for it.
    pub kind: &'static str,
    /// What the titles over it say.
    pub group: String,
    pub standard: String,
    pub rank: i64,
    pub title: String,
}

impl Share {
    /// The head of its column. A tier that has nothing to say is left out.
    fn head(&self, form: &Head) -> Head {
        let fields = [("Group", self.group.as_str()), ("Standard", self.standard.as_str())];
        let tiers = form.tiers().map(|title| template::fill_from(title, &fields));
        let mut above = Vec::from_iter(tiers.filter(|title| !title.trim().is_empty()));
        let under = above.pop();
        Head { title: self.title.clone(), under, above, is_summed: true, ..form.clone() }
    }
}

impl Record {
    /// A row of these fields.
    pub fn of(
        fields: impl IntoIterator<Item = (&'static str, Cell)>,
        about: impl IntoIterator<Item = Mention>,
    ) -> Self {
        let fields = fields.into_iter().map(|(name, cell)| (name, cell.rounded())).collect();
        Self { fields, about: about.into_iter().collect(), ..Self::default() }
    }

    /// A row that heads those after it.
    pub fn heading(words: String) -> Self {
        Self { kind: RowKind::Heading(words), ..Self::default() }
    }

    /// The same row with a field that is the sum of these figures as they are printed.
    pub fn with_sum(mut self, name: &'static str, terms: Vec<Cell>) -> Self {
        self.fields.insert(name, sum_of_printed(&terms, 1.0));
        self.terms.insert(name, terms);
        self
    }

    /// Its cell in a column whose unit takes this factor.
    fn printed(&self, value: &str, factor: f64, decimal_mark: &str) -> Cell {
        let terms = value.strip_prefix('{').and_then(|rest| self.terms.get(rest.strip_suffix('}')?));
        terms.map_or_else(|| multiplied(self.cell(value, decimal_mark), factor), |terms| sum_of_printed(terms, factor))
    }

    /// A lone `{Name}` gives the field as it is, and `{One|Other}` the first that is not blank.
    fn cell(&self, value: &str, decimal_mark: &str) -> Cell {
        let field =
            |names: &str| names.split('|').filter_map(|name| self.fields.get(name)).find(|cell| **cell != Cell::Blank);
        match value.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).filter(|names| !names.contains('{')) {
            Some(names) => field(names).cloned().unwrap_or_default(),
            None if self.kind != RowKind::Item => Cell::Blank,
            None => Cell::text(&template::fill(value, |names| {
                Some(field(names).map(|cell| cell.words(decimal_mark)).unwrap_or_default())
            })),
        }
    }
}

impl Forms {
    /// Reads the `tables` of a style, but for those that a project's layer has taken away.
    pub fn read(tables: &Node, language: &str, diagnostics: &mut Diagnostics) -> Result<Self> {
        let mut forms = BTreeMap::new();
        for (key, node) in tables.entries()?.filter(|(_, node)| !is_removal(node)) {
            if !KEYS.contains(&&*key) {
                return Err(node.error(format!("there is no structural table `{key}`")).hint(suggestion(&key, KEYS)));
            }
            let keys: FormKeys = Settings::of(&node).read(diagnostics)?;
            if keys.columns.is_empty() {
                return Err(node.error("a table has no columns").hint("write `false` to leave the table out"));
            }

            let form = Form {
                title: worded(&keys.title, language)?.unwrap_or_default(),
                columns: keys.columns.iter().map(|column| Column::of(column, language)).collect::<Result<_>>()?,
                has_totals: keys.totals.unwrap_or(true),
                is_spare: keys.is_spare,
            };
            forms.insert(key.into_owned(), form);
        }
        Ok(Self(forms))
    }

    /// The key and the title of each table that sheets leave out.
    pub fn spare(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().filter(|(_, form)| form.is_spare).map(|(key, form)| (key.as_str(), form.title.as_str()))
    }

    /// Absent where the standard has no such table.
    pub fn get(&self, key: &str) -> Option<&Form> {
        self.0.get(key)
    }
}

impl Column {
    fn of(keys: &ColumnKeys, language: &str) -> Result<Self> {
        let above = keys.above.iter().filter_map(|title| worded(title, language).transpose());
        let head = Head {
            title: worded(&keys.title, language)?.unwrap_or_default(),
            under: worded(&keys.under, language)?,
            above: above.collect::<Result<_>>()?,
            width: keys.width,
            align: keys.align.map(Align::from),
            is_summed: keys.sum,
            is_spanned: keys.span,
            ..Head::default()
        };
        Ok(Self {
            head,
            value: worded(&keys.value, language)?.unwrap_or_default(),
            is_optional: keys.optional,
            is_spread: keys.spread,
        })
    }
}

impl Form {
    /// The table of these records, unless there are none. `fields` go into its title.
    pub fn fill(&self, drafting: &Drafting, key: &str, fields: &[(&str, &str)], records: Vec<Record>) -> Option<Table> {
        let words = &drafting.settings::<Schedules>().words;
        let items = records.iter().filter(|record| record.kind == RowKind::Item).count();
        let columns = Some(self.columns_of(drafting, &records)).filter(|all| items > 0 && !all.is_empty())?;

        // What is short says so in its title and in its total.
        let is_incomplete = records.iter().any(|record| record.is_incomplete);
        let own_words = drafting.settings::<Words>();
        let qualified =
            |title: String| if is_incomplete { own_words.say("incomplete", &[("Title", &title)]) } else { title };

        let row = |(at, record): (usize, Record)| {
            let cells = columns.iter().map(|(_, cells)| cells[at].clone());
            let is_heading = matches!(record.kind, RowKind::Heading(_));
            Row { cells: cells.filter(|_| !is_heading).collect(), kind: record.kind, about: record.about, sheet: None }
        };
        let mut rows = Vec::from_iter(records.into_iter().enumerate().map(row));
        if self.has_totals && items > 1 && columns.iter().any(|(head, _)| head.is_summed) {
            let sum = |(head, cells): &(Head, Vec<Cell>)| if head.is_summed { total(cells) } else { Cell::Blank };
            rows.push(Row {
                kind: RowKind::Total(qualified(own_words.say("total", &[]))),
                cells: columns.iter().map(sum).collect(),
                ..Row::default()
            });
        }

        let content = Content {
            key: key.to_owned(),
            title: qualified(template::fill_from(&self.title, fields)),
            heads: columns.into_iter().map(|(head, _)| head).collect(),
            rows,
            csv_titles: [words.group.clone(), words.ids.clone()],
            ..Content::default()
        };
        Some(lettered_table(drafting, content, None))
    }

    /// Each column that is shown, with a cell for each record, in the units of the standard.
    fn columns_of(&self, drafting: &Drafting, records: &[Record]) -> Vec<(Head, Vec<Cell>)> {
        let look = drafting.settings::<Look>();
        let decimal_mark = drafting.captions.decimal_mark();
        let mut columns = Vec::new();
        for column in &self.columns {
            if column.is_spread {
                let shares = records.iter().flat_map(|record| record.shares.keys());
                let shares = BTreeSet::from_iter(shares.filter(|share| share.kind == column.value));
                columns.extend(shares.into_iter().map(|share| {
                    let (head, factor) = converted(look, share.head(&column.head));
                    let cells = records.iter().map(|record| record.shares.get(share).cloned().unwrap_or_default());
                    (head, cells.map(|cell| multiplied(cell, factor)).collect())
                }));
                continue;
            }

            let (head, factor) = converted(look, column.head.clone());
            let cells =
                Vec::from_iter(records.iter().map(|record| record.printed(&column.value, factor, decimal_mark)));
            if !column.is_optional || cells.iter().any(|cell| *cell != Cell::Blank) {
                columns.push((head, cells));
            }
        }
        columns
    }
}

/// The head of a column in the units of the standard, and the factor that takes its figures there.
fn converted(look: &Look, mut head: Head) -> (Head, f64) {
    let Some(conversion) = look.conversions.iter().find(|one| head.title.ends_with(&one.from)) else {
        return (head, 1.0);
    };
    head.title.replace_range(head.title.len() - conversion.from.len().., &conversion.to);
    head.width = conversion.width.or(head.width);
    (head, conversion.factor)
}

fn multiplied(cell: Cell, factor: f64) -> Cell {
    match cell {
        Cell::Number(number, decimals) => Cell::Number(number * factor, decimals).rounded(),
        other => other,
    }
}

fn sum_of_printed(terms: &[Cell], factor: f64) -> Cell {
    total(&Vec::from_iter(terms.iter().map(|term| multiplied(term.clone(), factor))))
}

/// A count.
pub fn count(count: usize) -> Cell {
    Cell::Number(count as f64, Some(0))
}

/// The sum of a column, to the decimals that its figures have unless they are very small.
pub fn total(cells: &[Cell]) -> Cell {
    let decimals = cells.iter().filter_map(|cell| if let Cell::Number(_, decimals) = cell { *decimals } else { None });
    match decimals.min() {
        Some(decimals) => amount(cells.iter().filter_map(Cell::number).sum::<f64>(), decimals).rounded(),
        None => Cell::sum(cells.iter()),
    }
}

/// A quantity to so many decimals, if it is known and above zero. One that would print as nothing gets more.
pub fn amount(value: impl Into<Option<f64>>, decimals: usize) -> Cell {
    const MOST_DECIMALS: usize = 6;

    let Some(value) = value.into().filter(|&value| value > 0.0) else { return Cell::Blank };
    let enough = (decimals..=MOST_DECIMALS).find(|&decimals| value * 10f64.powi(decimals as i32) >= 0.95);
    enough.map_or(Cell::Blank, |decimals| Cell::Number(value, Some(decimals)))
}
