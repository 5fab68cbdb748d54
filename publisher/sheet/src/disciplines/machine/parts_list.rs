//! The tables of a machine, whose parts list has a form of its own.

use bimpub_bimml::{Diagnostics, Document, Result};
use serde::{Deserialize, Serialize};

use super::parts::Parts;
use super::settings::Machines;
use super::specification::{Formats, specification};
use crate::drafting::Drafting;
use crate::draw::tables::choose::chosen_elements;
use crate::draw::tables::definition::Definition;
use crate::draw::tables::reader::Reader;
use crate::draw::tables::{Schedules, Table, lettered_table, tables_of, tabulate};
use crate::facts::ModelFacts;
use crate::facts::tracked::{Question, register_question};
use crate::standard::Standard;

/// A project's own table of the same key wins over the standard's, and `false` leaves none.
fn parts_definition(standard: &Standard) -> Option<&Definition> {
    let own = &standard.settings::<Machines>().parts;
    let listed = standard.settings::<Schedules>().definitions.iter().find(|known| known.key == own.key)?;
    Some(if listed.is_ready { own } else { listed })
}

/// Whether the list is made from the distinct parts, and not from a definition.
fn has_specification(model: &ModelFacts) -> bool {
    let parts = model.fact::<Parts>();
    let is_usual = parts_definition(&model.standard).is_some_and(|definition| definition.is_ready);
    is_usual && parts.are_exact && parts.is_assembly()
}

/// A machine's tables: the parts list of an assembly, then the project's own.
pub fn machine_tables(
    drafting: &Drafting,
    model: &ModelFacts,
    document: &Document,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Table>> {
    let specified = has_specification(model).then(|| specification(model, &Formats::new())).transpose()?;
    let parts_key = &drafting.settings::<Machines>().parts.key;
    let own = drafting.settings::<Schedules>().definitions.iter().filter(|one| !one.is_ready && one.key != *parts_key);
    let definitions = parts_definition(drafting).filter(|_| specified.is_none()).into_iter().chain(own);

    let defined = tables_of(drafting, definitions, model, document, diagnostics)?;
    Ok(specified.map(|content| lettered_table(drafting, content, None)).into_iter().chain(defined).collect())
}

/// Whether a table is a specification that goes on sheets of its own, as a document.
pub(super) fn is_document(model: &ModelFacts, table: &Table) -> bool {
    let style = model.standard.settings::<Machines>();
    style.specification.is_document && table.key == style.parts.key && has_specification(model)
}

/// The first cell of each row of the parts list, with the ids of the row's elements.
#[derive(Deserialize, Serialize)]
pub struct Positions;
register_question!(Positions);

impl Question for Positions {
    /// Or else the cause of a fault in the list's definition.
    type Answer<'a> = Result<Vec<(String, Vec<String>)>, String>;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, document: &'a Document) -> Self::Answer<'a> {
        if has_specification(building) {
            let ids = |members: &[usize]| {
                members.iter().map(|&at| building.elements[at].element.id.as_str().into()).collect()
            };
            let parts = building.fact::<Parts>().all.iter().zip(1_usize..);
            return Ok(parts.map(|(part, position)| (position.to_string(), ids(&part.members))).collect());
        }

        let Some(definition) = parts_definition(&building.standard) else { return Ok(Vec::new()) };
        let reader = Reader::new(building);
        let chosen =
            chosen_elements(definition, &reader, document, &mut Diagnostics::default()).map_err(|error| error.cause)?;

        let rows = tabulate::contents(None, definition, &chosen, &reader).into_iter().flat_map(|content| content.rows);
        let numbered = rows.filter(|row| !row.about.is_empty()).filter_map(|row| {
            Some((row.cells.first()?.to_string(), row.about.into_iter().map(|mention| mention.id).collect()))
        });
        Ok(numbered.collect())
    }
}
