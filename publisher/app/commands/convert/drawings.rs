//! What a conversion draws: flat models as they are, and anything else as its set.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bimpub_bimml::container::Packed;
use bimpub_bimml::{
    Align, Class2, Colour, Diagnostic, Diagnostics, Document, Element2, ElementId, Font, Guid, Head, Lod, Mm, Model2,
    Prime, Primitive2, Result, Role, Text2, TextContent,
};
use bimpub_infodoc::look_up_quotations;
use bimpub_page::Page;
use bimpub_set::derived::add_texts;
use bimpub_set::edition::{Edition, project_sheets};
use bimpub_set::options::Convention;
use bimpub_set::primes::{documents, has_drawings};
use bimpub_set::project::Choice;
use bimpub_set::sheets::{compose_entry, flat_page};
use bimpub_set::texts::{resolve_documents, typeset_documents};
use bimpub_sheet::Entry;
use kurbo::{Point, Size, Vec2};

use super::Written;
use crate::Format;
use crate::commands::encode::encode_pages;
use crate::commands::job::Job;
use crate::commands::pack::{Packer, seal};
use crate::commands::renderer::Renderer;
use crate::commands::site::{Printed, web_page};
use crate::project::input::Input;

/// The files to attach, and the set. A PDF needs a page, so a document that has nothing to draw gets one that lists
/// its primes.
pub(super) fn pdf_container(
    packer: &Packer,
    input: &Input,
    diagnostics: &mut Diagnostics,
) -> Result<(Packed, Vec<Page>)> {
    let renderer = packer.renderer;
    let job = renderer.job;
    let document = &input.document;
    let is_drawn =
        |prime: &Prime| prime.is_studied() || matches!(prime, Prime::Model3(_) | Prime::Model2(_) | Prime::Sheet(_));
    if !has_own_order(job, document) && documents(document).next().is_none() && !document.primes.iter().any(is_drawn) {
        let cover = cover(&job.settled.project.name, document);
        let page = flat_page(
            &renderer.context,
            &cover,
            Lod::default(),
            &renderer.context.drafting(diagnostics)?,
            diagnostics,
        )?;
        return Ok((packer.pack(input, input.imported.clone(), diagnostics)?, vec![page]));
    }

    let (edition, pages) = renderer.whole_set(input, diagnostics)?;
    let names = |convention: Convention| [convention.standard_name(), convention.language_name()];
    let has_options = names(job.options.convention()) != names(Convention::default()) || job.options.date.is_some();
    match job.settled.file.exists() || has_options {
        true => Ok((seal(packer, input, &edition, diagnostics)?, pages)),
        false => Ok((packer.pack(input, input.imported.clone(), diagnostics)?, pages)),
    }
}

/// Whether a project file or a kit says what the set has.
fn has_own_order(job: &Job, document: &Document) -> bool {
    job.settled.file.exists() || document.primes.iter().any(Prime::is_kit)
}

/// The flat models to draw as they are, if there is nothing else to draw.
fn only_flat_models(
    job: &Job,
    input: &Input,
    diagnostics: &mut Diagnostics,
) -> Result<Option<(Document, Vec<Arc<Model2>>)>> {
    let mut document = input.document.clone();
    look_up_quotations(&mut document, diagnostics)?;
    Ok(flat_models(&document).filter(|_| !has_own_order(job, &document)).map(|models| (document, models)))
}

/// One PDF, or a file for each page: `output` itself, then `output-2` and so on.
pub(super) fn page_files(
    renderer: &Renderer,
    input: &Input,
    format: Format,
    output: &Path,
    diagnostics: &mut Diagnostics,
) -> Result<Written> {
    let drafting = renderer.context.drafting(diagnostics)?;
    let (primes, texts, pages) =
        match only_flat_models(renderer.job, input, diagnostics)?.filter(|(document, _)| has_drawings(document)) {
            Some((document, models)) => {
                let texts = resolve_documents(&renderer.context, &document, &drafting, diagnostics)?;
                let mut pages =
                    typeset_documents(&renderer.context, &texts, &|_, _| Default::default(), &drafting, diagnostics)?;
                pages.extend(renderer.job.runner.each("Drawing", &models, diagnostics, |model, diagnostics| {
                    flat_page(&renderer.context, model, Lod::default(), &drafting, diagnostics)
                })?);
                (document, texts, pages)
            }
            None => renderer
                .whole_set(input, diagnostics)
                .map(|(edition, pages)| (edition.document, edition.texts, pages))?,
        };

    if format == Format::Html {
        let page = web_page(
            &renderer.context,
            Printed { primes: &primes, texts: &texts, pages: &pages, edition: None },
            &drafting,
            diagnostics,
        )?;
        return Ok(vec![(output.into(), page)]);
    }

    let files: Vec<_> = pages.chunks(if format == Format::Pdf { pages.len() } else { 1 }).collect();
    let encoded = renderer.job.runner.each("Encoding", &files, diagnostics, |pages, diagnostics| {
        encode_pages(renderer, format, pages, diagnostics)
    })?;
    Ok(numbered(output, format.name()).zip(encoded).collect())
}

/// The flat models, or else the sheets of the set.
pub(super) fn drawings(renderer: &Renderer, input: &Input, diagnostics: &mut Diagnostics) -> Result<Vec<Arc<Model2>>> {
    if let Some((_, models)) = only_flat_models(renderer.job, input, diagnostics)? {
        return Ok(models);
    }

    let drafting = renderer.context.drafting(diagnostics)?;
    let mut edition = Edition::new(&renderer.context, input.for_set(), &drafting, diagnostics)?;
    let all = edition.all_pages();

    project_sheets(&renderer.context, &mut edition, &all, diagnostics)?;
    let entries = edition.entries(&all);
    if entries.is_empty() {
        return Err(Diagnostic::error(&renderer.job.settled.place, "there is no model or sheet to draw")
            .hint("it holds only text"));
    }

    renderer.job.runner.each("Drawing", &entries, diagnostics, |entry, diagnostics| {
        let Edition { document, projections, notes, .. } = &edition;
        let mut drawing = compose_entry(entry, &drafting, document, projections, diagnostics)?;
        if let Entry::Sheet(sheet) = entry {
            add_texts(&renderer.context, Arc::make_mut(&mut drawing), sheet, document, notes, &drafting, diagnostics)?;
        }
        Ok(drawing)
    })
}

/// `output` itself, then `output-2` and so on.
pub(super) fn numbered(output: &Path, extension: &str) -> impl Iterator<Item = PathBuf> {
    let stem = output.file_stem().unwrap_or_default().to_string_lossy();
    let later = (2..).map(move |number| output.with_file_name(format!("{stem}-{number}.{extension}")));
    [output.to_owned()].into_iter().chain(later)
}

/// The document's flat models, if it has nothing else to draw.
fn flat_models(document: &Document) -> Option<Vec<Arc<Model2>>> {
    let mut models = Vec::new();
    for prime in &document.primes {
        match prime {
            Prime::Model2(model) => models.push(model.clone()),
            Prime::Model3(_) | Prime::Sheet(_) => return None,
            _ => {}
        }
    }
    Some(models).filter(|models| !models.is_empty())
}

fn cover(name: &str, document: &Document) -> Model2 {
    const PAGE: Size = Size::new(210.0, 297.0);
    const MARGIN: f64 = 25.0;
    const PITCH: f64 = 7.0;
    const TITLE_HEIGHT: Mm = Mm(5.0);
    const TEXT_HEIGHT: Mm = Mm(3.5);

    let primes = document.primes.iter().map(|prime| format!("{}  {}", prime.class(), prime.head().title()));
    let line = |(words, row): (String, u8)| {
        Primitive2::Text(Text2 {
            align: Align::Left,
            colour: Colour::BLACK,
            start: Point::new(MARGIN, PAGE.height - MARGIN - PITCH * f64::from(row)),
            along: Vec2::new(1.0, 0.0),
            font: Font::plain(if row == 0 { TITLE_HEIGHT } else { TEXT_HEIGHT }),
            content: TextContent::Literal(words),
            lettering: None,
        })
    };
    let rows = [0].into_iter().chain(2..((PAGE.height - 2.0 * MARGIN) / PITCH) as u8);
    let lines = [name.to_owned()].into_iter().chain(primes).zip(rows).map(line).collect();
    let head = Head { name: Some(name.into()), ..Head::derive(Guid::ROOT, name, |_| false) };
    let elements = vec![Element2::new(ElementId::new("contents"), Role::Special, lines)];
    Model2 { size: Some(PAGE), elements, ..Model2::new(head, Class2::Pa2D) }
}
