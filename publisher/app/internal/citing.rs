//! The figures, tables, values and charts that documents cite.

use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Diagnostics, Head, Infodoc, Model2, Place, Result, list_some, suggestion};
use bimpub_figures::delimited::Delimited;
use bimpub_figures::{Address, Kind, Study, Table, chart_table};
use bimpub_infodoc::{Stand, fill_pictures, picture_names, plain_tables};

use super::press::Press;

impl Press<'_> {
    /// The document with its tables and values written out and its figures captioned, if it cites any.
    pub(super) fn fill(&self, doc: &Infodoc, said: &mut Diagnostics) -> Result<Option<Infodoc>> {
        if !picture_names(doc).iter().any(|name| Address::parse(name).is_some()) {
            return Ok(None);
        }
        let (studies, mut doc) = (self.studies_in(self.language_of(doc), said)?, doc.clone());
        fill_pictures(&mut doc, said, |name| Address::parse(name).map(|address| stand(&studies, &address)).transpose());
        Ok(Some(doc))
    }

    /// `doc` is the document that cites it.
    pub(super) fn figure(&self, address: &Address, doc: &Infodoc, said: &mut Diagnostics) -> Result<Arc<Model2>> {
        let (setting, studies) = (self.setting(self.language_of(doc)), self.studies_in(self.language_of(doc), said)?);
        let figure = match address.kind {
            Kind::Figure => {
                find(&studies, address).and_then(|(study, at)| study.figures[at].draw(&address.options, setting, said))
            }
            Kind::Chart => chart_table(
                &self.charted(address, doc, &studies, said)?,
                &doc.head,
                address.key,
                &address.options,
                setting,
            ),
            kind => Err(Diagnostic::error(&Place::Nowhere, format!("a {} is no picture", kind.name()))
                .hint("cite it in the document itself, and not in one that is inserted")),
        };
        figure.map(Arc::new)
    }

    /// A table of the document by its number, a file of the project, or a model's table.
    fn charted(&self, address: &Address, doc: &Infodoc, studies: &[Study], said: &mut Diagnostics) -> Result<Table> {
        if let (None, Ok(number)) = (address.model, address.key.parse::<usize>()) {
            let mut cells = plain_tables(doc).nth(number.wrapping_sub(1)).ok_or_else(|| {
                Diagnostic::error(&Place::Nowhere, format!("this document has no table {number}"))
                    .hint("its own tables count from 1")
            })?;
            return Ok(Table { header: if cells.is_empty() { Vec::new() } else { cells.remove(0) }, rows: cells });
        }
        if [".csv", ".tsv", ".txt"].iter().any(|extension| address.key.to_lowercase().ends_with(extension)) {
            let file = Delimited::read(&*self.files, address.key, None)?;
            file.doubt().into_iter().for_each(|doubt| said.push(doubt));
            return file.table();
        }
        find(studies, address).map(|(study, at)| study.tables[at].table())
    }
}

fn stand(studies: &[Study], address: &Address) -> Result<Stand> {
    if address.kind == Kind::Chart {
        return Ok(Stand::Picture(String::new()));
    }
    let (study, at) = find(studies, address)?;
    if address.kind != Kind::Figure {
        address.options.allow(&[])?;
    }
    Ok(match address.kind {
        Kind::Figure | Kind::Chart => Stand::Picture(study.figures[at].caption.clone()),
        Kind::Table => Stand::Table(study.tables[at].caption.clone(), study.tables[at].table().to_form()),
        Kind::Value => Stand::Words(study.values[at].text.clone()),
    })
}

/// The first study that has the key, and the key's position among those of its kind.
pub(super) fn find<'s>(studies: &'s [Study], address: &Address) -> Result<(&'s Study, usize)> {
    let is_named = |head: &Head| address.model.is_none_or(|name| [head.id.as_str(), head.title()].contains(&name));
    let meant: Vec<_> = studies.iter().filter(|study| is_named(&study.head)).collect();
    let Address { kind, key, .. } = *address;
    let found = meant.iter().find_map(|&study| Some((study, study.keys(kind).iter().position(|own| *own == key)?)));
    found.ok_or_else(|| {
        let error = |cause: String| Diagnostic::error(&Place::Nowhere, cause);
        match (&meant[..], address.model) {
            ([], Some(name)) if !studies.is_empty() => error(format!("there is no model `{name}` with figures"))
                .hint(format!("the models are {}", list_some(studies.iter().map(|study| &study.head.id)))),
            ([], _) => error(format!("there is no model for the {} `{key}`", kind.name()))
                .hint("give the analysis, agent or monitoring model's file too"),
            _ => {
                let near = suggestion(key, meant.iter().flat_map(|study| study.keys(kind)));
                error(format!("there is no {} `{key}`", kind.name())).hint(format!("{near} (`bimpub info` lists them)"))
            }
        }
    })
}
