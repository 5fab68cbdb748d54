//! A conversion to Word or Markdown.

use std::path::Path;

use bimpub_bimml::{Diagnostic, Diagnostics, Result};
use bimpub_infodoc::content::Content;
use bimpub_set::edition::Edition;
use bimpub_set::file_names::stem;
use bimpub_set::primes::documents;
use bimpub_sheet::Drafting;

use super::Written;
use super::drawings::numbered;
use crate::commands::editable::{docx, markdown};
use crate::commands::renderer::Renderer;
use crate::project::input::Input;

/// A file for each document: `output` itself, then `output-2` and so on.
pub(super) fn word_files(
    renderer: &Renderer,
    input: &Input,
    output: &Path,
    diagnostics: &mut Diagnostics,
) -> Result<Written> {
    let drafting = renderer.context.drafting(diagnostics)?;
    let texts = texts(renderer, input, &drafting, diagnostics)?;
    let files = numbered(output, "docx").zip(&texts);
    files.map(|(path, text)| Ok((path, docx(&renderer.context, text, &drafting, diagnostics)?))).collect()
}

/// The same, each with a folder of pictures beside it.
pub(super) fn markdown_files(
    renderer: &Renderer,
    input: &Input,
    output: &Path,
    diagnostics: &mut Diagnostics,
) -> Result<Written> {
    let drafting = renderer.context.drafting(diagnostics)?;
    let mut files = Vec::new();
    for (path, text) in numbered(output, "md").zip(texts(renderer, input, &drafting, diagnostics)?) {
        let folder = format!("{}-pictures", stem(&path).to_string_lossy());
        let written = markdown(&renderer.context, &text, &folder, &drafting, diagnostics)?;
        files.push((path, written.text.into_bytes()));
        files.extend(written.pictures.into_iter().map(|(name, bytes)| (output.with_file_name(name), bytes.to_vec())));
    }
    Ok(files)
}

/// The documents, with their references to sheets answered. No sheet is drawn.
fn texts(
    renderer: &Renderer,
    input: &Input,
    drafting: &Drafting,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Content>> {
    let has_any = documents(&input.document).next().is_some();
    let edition =
        has_any.then(|| Edition::new(&renderer.context, input.for_set(), drafting, diagnostics)).transpose()?;
    edition.map(|edition| edition.texts).filter(|texts| !texts.is_empty()).ok_or_else(|| {
        Diagnostic::error(&renderer.job.settled.place, "there is no text document among the inputs")
            .hint("give Markdown, a Word file or an `ITd`")
    })
}
