//! The texts that a project file puts on sheets.

use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Diagnostics, Infodoc, InfodocClass, Prime, PrimeId, Result};
use bimpub_infodoc::markdown;
use bimpub_set::project::{TextEntry, Written};
use bimpub_set::runner::stop_on_error;

use super::{Input, Loader};
use crate::disk::paths::tidy;

impl Loader<'_> {
    /// Makes an `ITs` of each entry of `texts`. The models have been read.
    pub(super) fn read_blocks(&self, input: &mut Input, diagnostics: &mut Diagnostics) {
        for (at, entry) in self.settled.file.texts.iter().enumerate() {
            let id = self.read_block(at, entry, input, diagnostics);
            input.blocks.extend(diagnostics.keep(id));
        }
    }

    fn read_block(
        &self,
        at: usize,
        entry: &Written<TextEntry>,
        input: &mut Input,
        diagnostics: &mut Diagnostics,
    ) -> Result<PrimeId> {
        let paths = self.settled.texts.get(at).map_or(&[][..], Vec::as_slice);
        let place = entry.place_of("prime");
        let files = match (paths, &entry.text, &entry.prime) {
            ([], None, Some(id)) => {
                let text = input.document.resolve(&PrimeId::new(id), &place)?.as_infodoc();
                return Ok(text
                    .ok_or_else(|| Diagnostic::error(&place, format!("`{id}` is not a text")))?
                    .head
                    .id
                    .clone());
            }
            ([], Some(text), None) => {
                let name = self.settled.project.home.join(format!("texts[{at}]"));
                vec![markdown::Input { name: tidy(name).to_string_lossy().into(), bytes: text.clone().into() }]
            }
            ([_, ..], None, None) => {
                let read = |path: &std::path::PathBuf| {
                    let bytes = self.settled.reads.file(path)?;
                    Ok(markdown::Input { name: path.to_string_lossy().into(), bytes })
                };
                paths.iter().map(read).collect::<Result<_>>()?
            }
            _ => {
                let error = Diagnostic::error(&place, "a text needs one source");
                return Err(error.hint("give it `file`, `text` or `prime`, and only one of them"));
            }
        };

        let parts = self.read_markdown(files, input, diagnostics);
        stop_on_error(diagnostics)?;
        let text = Infodoc { class: InfodocClass::Set, ..markdown::join(parts).unwrap_or_default() };
        let id = text.head.id.clone();
        input.import(Ok(vec![Prime::Infodoc(Arc::new(text))]), diagnostics);
        Ok(id)
    }
}
