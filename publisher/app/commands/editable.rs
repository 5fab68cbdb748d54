//! Text documents in the formats that people go on editing: Word and Markdown.

use std::collections::BTreeSet;
use std::path::Path;

use bimpub_bimml::{Diagnostics, Result, Suffix};
use bimpub_export::Markdown;
use bimpub_infodoc::content::Content;
use bimpub_set::context::SetContext;
use bimpub_set::file_names::stem;
use bimpub_set::texts::hand_over;
use bimpub_sheet::Drafting;

use crate::project::formats::{Reader, by_extension};
use crate::store::output::safe_stem;

/// The bytes of a document's Word file.
pub fn docx(
    context: &SetContext,
    text: &Content,
    drafting: &Drafting,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<u8>> {
    hand_over(context, text, drafting, |handover| bimpub_export::docx(handover, &*context.files, diagnostics))
}

/// A document as Markdown, whose pictures are to lie in `folder`.
pub fn markdown(
    context: &SetContext,
    text: &Content,
    folder: &str,
    drafting: &Drafting,
    diagnostics: &mut Diagnostics,
) -> Result<Markdown> {
    hand_over(context, text, drafting, |handover| bimpub_export::markdown(handover, folder, diagnostics))
}

/// The path of each document's Word file in the output folder. A set's only document has the set's name.
pub fn docx_paths(set: &str, texts: &[Content]) -> Vec<String> {
    let mut taken = BTreeSet::new();
    let path = |text: &Content| {
        let source = Path::new(text.head.place.file_name().unwrap_or_default());
        let name = match by_extension(source) {
            _ if texts.len() == 1 => set.into(),
            Some(Reader::Markdown | Reader::Word) => stem(source).to_string_lossy(),
            _ => text.head.id.to_string().into(),
        };
        let name = Suffix::FILE.first_free(&safe_stem(&name), |name| taken.contains(&name.to_lowercase()));
        taken.insert(name.to_lowercase());
        format!("docx/{name}.docx")
    };
    texts.iter().map(path).collect()
}
