//! The documents that a project file names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bimpub_bimml::{
    Diagnostic, Diagnostics, Infodoc, InfodocClass, Place, Prime, PrimeId, Result, is_tag_letter, suggestion,
};
use bimpub_infodoc::{borrow_schema, markdown, merge, return_schema};
use bimpub_set::file_names::stem;
use bimpub_set::project::{DocumentEntry, Written};

use super::{Input, Loader};
use crate::project::formats::{Reader, by_extension, is_table};

impl Loader<'_> {
    /// Makes one `ITd` of each entry. The models have been read.
    pub(super) fn read_documents(&self, input: &mut Input, diagnostics: &mut Diagnostics) {
        let file = &self.settled.file;
        for (at, entry) in file.documents.iter().flatten().enumerate() {
            let paths = self.settled.documents.get(at).map_or(&[][..], Vec::as_slice);
            let id = match (&entry.prime, paths) {
                // `merge` and `split` have taken the documents out already.
                (Some(_), []) if input.apart.is_some() => continue,
                (Some(id), []) => named_document(id, &entry.place_of("prime"), input),
                (None, [_, ..]) if entry.file.is_empty() || entry.merge.is_empty() => {
                    self.read_document(entry, paths, input, diagnostics)
                }
                _ => Err(Diagnostic::error(&entry.place(), "a document needs one source")
                    .hint("give it `file`, `merge` or `prime`, and only one of them")),
            };
            let id = id.and_then(|id| give_template(&id, entry, input).map(|()| id));
            input.documents.extend(diagnostics.keep(id));
        }
    }

    fn read_document(
        &self,
        entry: &Written<DocumentEntry>,
        paths: &[PathBuf],
        input: &mut Input,

        diagnostics: &mut Diagnostics,
    ) -> Result<PrimeId> {
        let outer = input.apart.replace(Vec::new());
        self.load_paths(paths, input, None, diagnostics);
        let mut parts = std::mem::replace(&mut input.apart, outer).unwrap_or_default();
        in_order_of(&mut parts, paths);
        parts.iter_mut().for_each(|part| borrow_schema(part, &input.document));
        let is_prose = paths.iter().all(|path| {
            by_extension(path).is_some_and(Reader::is_prose) || is_table(path) || markdown::is_metadata(path)
        });
        let doc: Option<Infodoc> = match parts.len() > 1 && !(is_prose && entry.merge.is_empty()) {
            true => Some(merge(&to_merge(&parts), diagnostics)?),
            false => markdown::join(parts),
        };

        let mut doc = doc.ok_or_else(|| {
            let name = entry.file.iter().chain(&entry.merge).next().map_or("", |name| name.as_str());
            Diagnostic::error(&entry.place(), format!("`{name}` gives no document"))
                .hint("a document is Markdown, a Word file or an `ITd`")
        })?;

        return_schema(&mut doc, &input.document);
        let id = doc.head.id.clone();
        input.import(Ok(vec![Prime::Infodoc(Arc::new(doc))]), diagnostics);
        Ok(id)
    }
}

/// Makes the template that an entry names the parent of its document.
fn give_template(id: &PrimeId, entry: &Written<DocumentEntry>, input: &mut Input) -> Result<()> {
    let Some(name) = &entry.template else { return Ok(()) };
    let texts = input.document.primes.iter().filter_map(Prime::as_infodoc);
    let templates = texts.filter(|text| text.class == InfodocClass::Template).map(|text| text.head.id.as_str());
    if templates.clone().all(|known| known != name) {
        let hint = match templates.clone().next() {
            Some(_) => suggestion(name, templates),
            None => "give the id of an `ITt`, and add its file to `models`".into(),
        };
        return Err(Diagnostic::error(&entry.place_of("template"), format!("there is no template `{name}`")).hint(hint));
    }

    let copies = input.document.primes.iter_mut().chain(&mut input.imported).filter(|prime| prime.head().id == *id);
    copies.for_each(|prime| prime.head_mut().lineage.parent = Some(PrimeId::new(name)));
    Ok(())
}

fn named_document(id: &str, place: &Place, input: &Input) -> Result<PrimeId> {
    let doc = input.document.resolve(&PrimeId::new(id), place)?.as_infodoc();
    Ok(doc.ok_or_else(|| Diagnostic::error(place, format!("`{id}` is not a document")))?.head.id.clone())
}

/// Names each document for merging: by its id, or by its file's name where that is taken.
pub fn to_merge(docs: &[Infodoc]) -> Vec<bimpub_infodoc::Input<'_>> {
    let mut inputs = Vec::<bimpub_infodoc::Input>::new();
    for doc in docs {
        let is_free = |id: &PrimeId| inputs.iter().all(|known| known.name != *id);
        let by_file = file_stem(doc).replace(|letter| !is_tag_letter(letter), "_");
        let others =
            (1..).map(|count| PrimeId::new(&if count == 1 { by_file.clone() } else { format!("{by_file}{count}") }));
        let name = [doc.head.id.clone()].into_iter().chain(others).find(is_free).unwrap_or_default();
        inputs.push(bimpub_infodoc::Input { doc, name, renamings: Vec::new() });
    }
    inputs
}

/// Sorts documents by the paths that they were read from.
pub fn in_order_of(docs: &mut [Infodoc], paths: &[PathBuf]) {
    let file = |doc: &Infodoc| PathBuf::from(doc.head.place.file_name().unwrap_or_default());
    docs.sort_by_key(|doc| paths.iter().rposition(|path| file(doc).starts_with(path)));
}

/// The name of the file that a document was read from, without its extension.
pub fn file_stem(doc: &Infodoc) -> String {
    stem(Path::new(doc.head.place.file_name().unwrap_or_default())).to_string_lossy().into_owned()
}
