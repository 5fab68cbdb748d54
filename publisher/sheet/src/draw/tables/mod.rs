//! Tables of a model's elements.
//!
//! A [`Definition`] selects elements and tabulates them. The result is lettered once, and can then be cut into parts
//! of any height.

pub mod breaks;
pub mod changes;
pub mod choose;
pub mod content;
pub mod csv;
pub mod definition;
pub mod divisions;
pub mod draw;
pub mod drawn;
pub mod edge;
pub mod exact;
pub mod fabric;
pub mod findings;
pub mod glazing;
pub mod imperial;
pub mod letter;
pub mod list;
pub mod look;
pub mod part_marks;
pub mod parts;
pub mod reader;
pub mod select;
pub mod sketch;
pub mod storeys;
pub mod strips;
pub mod tabulate;
pub mod value;

use std::collections::BTreeMap;
use std::sync::Arc;

use bimpub_bimml::settings::{Located, optional_file};
use bimpub_bimml::{Diagnostics, Document, Result, json5};
use serde::Deserialize;

use self::choose::chosen_elements;
use self::content::Content;
use self::definition::Definition;
use self::draw::row_keys;
use self::fabric::Fabric;
use self::letter::letter_table;
use self::look::{Look, Words};
use self::parts::PartRules;
use self::reader::Reader;
use self::strips::Lettered;
pub use self::tabulate::ListedSheet;
use self::value::Measure;
use crate::drafting::Drafting;
use crate::facts::ModelFacts;
use crate::facts::register::naming::{Naming, pins};
use crate::standard::Sources;

/// The project's own tables.
const OWN: &str = "schedules.json5";
const DRAWING_LIST: &str = "drawings";

/// The definitions of a standard's tables and a project's, and how tables look.
pub struct Schedules {
    pub parts: PartRules,
    pub words: Words,
    pub look: Look,
    drawing_list: Definition,
    pub definitions: Vec<Definition>,
}

/// Cheap to clone.
#[derive(Clone, Debug)]
pub struct Table {
    /// Stays the same from build to build, and is safe as a file's name.
    pub key: String,
    pub title: String,
    /// The storey whose plan it goes beside.
    pub level: Option<i64>,
    /// The key of the view that it goes beside. Such a table is an extract of another, and has no file of its own.
    pub beside: Option<String>,
    /// What ends the designation of a table that is a document of its own, attached to its set.
    pub document: Option<String>,
    content: Arc<Content>,
    lettered: Arc<Lettered>,
    /// What each row is known by within the table, from one build to the next.
    row_keys: Arc<[String]>,
}

/// The tables of a standard.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ReadyTables {
    drawing_list: json5::Node,
    tables: Located<BTreeMap<String, json5::Node>>,
}

impl Schedules {
    pub fn load(sources: &Sources, diagnostics: &mut Diagnostics) -> Result<(Self, Naming)> {
        let Sources { files, language, .. } = *sources;
        let names = sources.settings("schedules", "names")?;
        let words = sources.settings("schedules", language)?;
        let standard = sources.settings("schedules", sources.standard)?;

        let ready: ReadyTables = standard.part()?;
        let look = standard.read(diagnostics)?;
        let mut definitions = Definition::all_ready(&ready.tables.node, language, diagnostics)?;
        if let Some(own) = optional_file(files, OWN)? {
            Definition::add_own(&own, language, &mut definitions)?;
        }

        let naming = Naming::load(files, &names, &words)?;
        let schedules = Self {
            parts: names.read(diagnostics)?,
            words: words.read(diagnostics)?,
            look,
            drawing_list: Definition::ready(DRAWING_LIST, &ready.drawing_list, language, diagnostics)?,
            definitions,
        };
        Ok((schedules, naming))
    }

    /// The titles of the columns that only CSV has: of the groups, and of the ids.
    pub fn csv_titles(&self) -> [String; 2] {
        [self.words.group.clone(), self.words.ids.clone()]
    }

    /// Whether a table has a column of this value. Plans show no marks that no table explains.
    pub fn explain(&self, value: Fabric) -> bool {
        self.show(Measure::Fabric(value))
    }

    /// The same for any measure.
    pub fn show(&self, measure: Measure) -> bool {
        self.definitions.iter().flat_map(|table| &table.columns).any(|column| column.shows(measure))
    }
}

/// Takes more tables and pinned marks, written as in `schedules.json5` and `marks.json5`.
pub fn add_schedules(drafting: &mut Drafting, tables: Option<&json5::Node>, marks: Option<&json5::Node>) -> Result<()> {
    let standard = drafting.amend(&(tables, marks));
    standard.settings_mut::<Naming>().pins.extend(marks.map(pins).transpose()?.unwrap_or_default());

    let language = standard.language.clone();
    let definitions = &mut standard.settings_mut::<Schedules>().definitions;
    tables.map_or(Ok(()), |tables| Definition::add_own(tables, &language, definitions))
}

/// The ready tables of a model and the project's own. Those with no rows are left out.
pub fn usual_tables(
    drafting: &Drafting,
    building: &ModelFacts,
    document: &Document,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Table>> {
    let tables =
        tables_of(drafting, drafting.settings::<Schedules>().definitions.iter(), building, document, diagnostics)?;
    findings::report(&Reader::new(building), diagnostics);
    Ok(tables)
}

/// The tables that the definitions give for a model. Those with no rows are left out.
pub fn tables_of<'d>(
    drafting: &Drafting,
    definitions: impl Iterator<Item = &'d Definition>,
    building: &ModelFacts,
    document: &Document,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Table>> {
    let reader = Reader::new(building);
    let mut tables = Vec::new();
    for definition in definitions {
        let chosen = chosen_elements(definition, &reader, document, diagnostics)?;
        let contents = tabulate::contents(Some(drafting), definition, &chosen, &reader);
        for content in
            contents.into_iter().flat_map(|content| storeys::narrowed(content, &drafting.settings::<Schedules>().words))
        {
            let table = lettered_table(drafting, content, definition.most_rows);
            diagnostics.append(table.lettered.losses(&table.title, &definition.place));
            tables.push(table);
        }
    }
    Ok(tables)
}

/// The list of a set's sheets.
pub fn drawing_list(drafting: &Drafting, sheets: &[ListedSheet]) -> Result<Table> {
    Ok(lettered_table(
        drafting,
        tabulate::drawing_list(
            &drafting.settings::<Schedules>().drawing_list,
            sheets,
            &drafting.settings::<Schedules>().words,
        ),
        None,
    ))
}

/// A table that says this. Sheets show no more than `most_rows` of it.
pub fn lettered_table(drafting: &Drafting, content: Content, most_rows: Option<usize>) -> Table {
    Table {
        key: content.key.clone(),
        title: content.title.clone(),
        level: content.level,
        beside: None,
        document: None,
        lettered: Arc::new(letter_table(drafting, &content, most_rows)),
        row_keys: row_keys(&content.rows),
        content: Arc::new(content),
    }
}
