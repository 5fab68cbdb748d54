//! From a document's content to its pages.
//!
//! Blocks are set in parallel into slices, such as lines and rows, which are then dealt out to pages. Page numbers are
//! filled in last, so no text is set twice unless the width of the columns changes under it.

mod blocks;
mod breaking;
mod columns;
mod drawn;
mod emit;
mod formula;
mod front;
mod galley;
pub mod handover;
mod lines;
mod paginate;
mod picture;
mod pieces;
mod slice;
mod styles;
mod table;

use std::sync::{Arc, Mutex, PoisonError};

use bimpub_bimml::memo::MemoryCache;
use bimpub_bimml::{Diagnostic, Diagnostics, Files, Model2, Result};
use bimpub_page::{Fonts, Page};
use kurbo::Size;

use crate::content::{BlockId, Content};
use crate::layout::Layouts;
use crate::{Cascade, DocumentTheme, Numbering};
pub use galley::{measure_galley, pour};
use styles::Styles;

/// Draws a view to scale within a field of this many millimetres, as a drawing that has a size.
pub type Illustrator<'a> = dyn Fn(&Arc<Model2>, Size, &mut Diagnostics) -> Result<Model2> + Sync + 'a;

/// What typesetting needs from outside the document.
pub struct Workshop<'a> {
    pub theme: &'a DocumentTheme,
    pub fonts: &'a Fonts,
    /// The files that the pictures inside drawings come from.
    pub files: &'a dyn Files,
    pub illustrator: &'a Illustrator<'a>,
    /// The set's name and date, for frames whose document has no `code` or `date`.
    pub name: &'a str,
    pub date: &'a str,
    /// For the page with this number, the fields that win over the document's.
    pub page_fields: &'a (dyn Fn(usize) -> bimpub_page::frame::captions::Fields + Sync),
    /// The cache of the paragraphs that earlier builds have set.
    pub shelf: Option<&'a MemoryCache>,
}

/// The pages of a document, of which there is at least one.
pub fn typeset(content: &Content, workshop: &Workshop, diagnostics: &mut Diagnostics) -> Result<Vec<Page>> {
    let cascade = Cascade::new(content, workshop.theme, diagnostics)?;
    let numbering = Numbering::new(content, &cascade, workshop.theme, diagnostics)?;
    let layouts = Layouts::read(content, workshop.theme, diagnostics)?;
    let styles = Styles::new(content, &cascade, workshop.fonts);
    let setter = Setter::new(content, workshop, &numbering, styles);
    let pages = paginate::paginate(&setter, &layouts).and_then(|leaves| emit::pages(&setter, leaves));
    setter.report(diagnostics);
    pages
}

/// What is set as a whole, in the document's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unit {
    Title,
    Contents,
    Block(BlockId),
}

struct Setter<'a> {
    content: &'a Content,
    workshop: &'a Workshop<'a>,
    numbering: &'a Numbering<'a>,
    styles: Styles<'a>,
    units: Vec<Unit>,
    /// For each block, a guess at its page, which says how much room to leave for a reference to that page.
    likely_pages: Vec<usize>,
    said: Mutex<Vec<Diagnostic>>,
}

impl<'a> Setter<'a> {
    fn new(content: &'a Content, workshop: &'a Workshop, numbering: &'a Numbering, styles: Styles<'a>) -> Self {
        let front = [content.field("title").map(|_| Unit::Title), numbering.adds_contents.then_some(Unit::Contents)];
        let blocks = (0..content.blocks.len() as u32).map(|index| Unit::Block(BlockId(index)));
        Self {
            units: front.into_iter().flatten().chain(blocks).collect(),
            likely_pages: front::likely_pages(content),
            said: Mutex::default(),
            content,
            workshop,
            numbering,
            styles,
        }
    }

    fn say(&self, said: impl IntoIterator<Item = Diagnostic>) {
        self.said.lock().unwrap_or_else(PoisonError::into_inner).extend(said);
    }

    /// Says each thing once, at its first place, whatever order the threads met them in.
    fn report(self, diagnostics: &mut Diagnostics) {
        const MOST: usize = 50;
        let mut said = self.said.into_inner().unwrap_or_else(PoisonError::into_inner);
        said.extend(self.styles.warnings());
        let position = |diagnostic: &Diagnostic| {
            let offset = match diagnostic.place {
                bimpub_bimml::Place::Line(_, offset) | bimpub_bimml::Place::Offset(_, offset) => offset,
                _ => 0,
            };
            (diagnostic.place.file_name().map(String::from), offset)
        };
        said.sort_by_cached_key(|diagnostic| (diagnostic.cause.clone(), position(diagnostic)));
        said.dedup_by(|a, b| a.cause == b.cause);
        said.sort_by_cached_key(|diagnostic| {
            (diagnostic.severity != bimpub_bimml::Severity::Error, position(diagnostic))
        });
        let place = &self.content.head.place;
        if said.len() > MOST {
            let more = format!("{} more warnings about this document's pages are not listed", said.len() - MOST);
            said.splice(MOST.., [Diagnostic::warning(place, more)]);
        }
        said.into_iter().for_each(|diagnostic| diagnostics.push(diagnostic.or_at(place)));
    }
}
