//! The step of a build that turns its text documents into pages.

use bimpub_bimml::{Diagnostics, PrimeId, Result};
use bimpub_infodoc::content::Content;
use bimpub_infodoc::{DocumentTheme, Handover, Workshop, typeset};
use bimpub_page::Page;
use bimpub_page::frame::captions::Fields;
use bimpub_sheet::Drafting;

use crate::context::SetContext;

/// For a document and the number of one of its pages, the fields that win over the document's own.
pub type PageFields<'a> = dyn Fn(&PrimeId, usize) -> Fields + Sync + 'a;

/// The pages of the documents, one after another.
pub fn typeset_documents(
    context: &SetContext,
    texts: &[Content],
    page_fields: &PageFields,
    drafting: &Drafting,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Page>> {
    let documents = context.runner.each("Typesetting", texts, diagnostics, |content, diagnostics| {
        let theme = context.theme(content, diagnostics)?;
        let page_fields = &|number| page_fields(&content.head.id, number);
        in_workshop(context, &theme, drafting, |workshop| {
            typeset(content, &Workshop { page_fields, ..*workshop }, diagnostics)
        })
    })?;
    Ok(documents.into_iter().flatten().collect())
}

/// Lets a writer whose format has pages of its own look at a document that has been typeset before.
pub fn hand_over<T>(
    context: &SetContext,
    content: &Content,
    drafting: &Drafting,
    take: impl FnOnce(&Handover) -> Result<T>,
) -> Result<T> {
    let theme = context.theme(content, &mut Diagnostics::default())?;
    in_workshop(context, &theme, drafting, |workshop| bimpub_infodoc::hand_over(content, workshop, take))
}

fn in_workshop<T>(
    context: &SetContext,
    theme: &DocumentTheme,
    drafting: &Drafting,
    work: impl FnOnce(&Workshop) -> T,
) -> T {
    work(&Workshop {
        theme,
        fonts: &context.fonts,
        files: &*context.files,
        illustrator: &|view, field, diagnostics| drafting.figure(view, field, diagnostics),
        name: context.options.name,
        date: context.options.date,
        page_fields: &|_| Fields::new(),
        shelf: context.shelf,
    })
}

/// Does work on a text in the style that it has on sheets.
pub fn on_sheets<T>(
    context: &SetContext,
    content: &Content,
    drafting: &Drafting,
    diagnostics: &mut Diagnostics,
    work: impl FnOnce(&Workshop, &mut Diagnostics) -> Result<T>,
) -> Result<T> {
    let theme = context.theme(content, diagnostics)?.on_sheets(&*context.files, diagnostics)?;
    in_workshop(context, &theme, drafting, |workshop| work(workshop, diagnostics))
}
