//! A set as a static site: its documents as semantic HTML with CSS (BimML §14.15), and a viewer for its sheets.

mod addresses;
mod article;
mod catalogue;
mod chunk;
mod contents;
mod css;
mod inline;
mod picture;
mod published;
mod records;
mod shell;
mod survey;
mod table;
mod texts;
mod theme;

use std::sync::Arc;

use bimpub_bimml::{Diagnostics, Document, Files, Model2, Result};
use bimpub_infodoc::House;
use bimpub_infodoc::content::Content;
use bimpub_page::Page;
use kurbo::Size;
use rayon::prelude::*;

use catalogue::Catalogue;
use chunk::Chunk;
use contents::Contents;
pub use published::Published;
use shell::Shell;
use survey::{Scope, Survey};
use texts::Texts;
use theme::Theme;

/// A lone document of so few printed pages has no use for a tree or a search.
const MOST_PLAIN_PAGES: usize = 3;

/// Draws a drawing as it is, and a view to scale within a field of this many millimetres.
pub type Drawer<'a> = dyn Fn(&Arc<Model2>, Size, &mut Diagnostics) -> Result<Page> + 'a;

pub struct Site<'a> {
    pub name: &'a str,
    /// Of the viewer's own words.
    pub language: &'a str,
    pub documents: &'a [(&'a Content, House)],
    /// The whole set as it is printed. Any page that is not of one of the documents is shown as a sheet.
    pub pages: &'a [Page],
    /// The path from the site to the SVG file of the page at a position, for a browser that runs no script.
    pub svg_file: &'a dyn Fn(usize) -> Option<String>,
    /// Holds the models that the pages show.
    pub primes: &'a Document,
    pub published: &'a Published,
    /// Has `templates/site/`.
    pub files: &'a dyn Files,
    pub drawer: &'a Drawer<'a>,
}

pub struct SiteFile {
    /// Relative to the site's folder. It holds only letters, digits and `_-./`.
    pub path: String,
    pub bytes: Vec<u8>,
}

/// One page that needs no other file.
pub fn html(site: &Site, diagnostics: &mut Diagnostics) -> Result<Vec<u8>> {
    Ok(write(site, &Contents::new(site, true), diagnostics)?.swap_remove(0).bytes)
}

/// `index.html` first, then the files that it loads as they are wanted. A lone sheet is in the page itself.
pub fn site(site: &Site, diagnostics: &mut Diagnostics) -> Result<Vec<SiteFile>> {
    write(site, &Contents::new(site, site.documents.is_empty() && site.pages.len() == 1), diagnostics)
}

fn write(site: &Site, contents: &Contents, diagnostics: &mut Diagnostics) -> Result<Vec<SiteFile>> {
    let theme = &Theme::load(site.files, site.language)?;
    let catalogue = &Catalogue::new(site.primes, site.published)?;
    let shell = Shell { site, contents, theme };
    let mut surveys: Vec<_> = contents.entries.iter().map(|_| Survey::default()).collect();
    let sheets: Vec<_> = contents.sheets().map(|(entry, page)| (entry, &site.pages[page])).collect();
    let drawn = sheets.par_iter().map(|&(entry, page)| {
        let scope = Scope { catalogue, sheet: Some(&contents.entries[entry].key) };
        (entry, scope.svg(page), scope.survey(page))
    });
    let (mut chunks, mut pictures) = (Vec::new(), Vec::new());
    for (entry, svg, survey) in drawn.collect::<Vec<_>>() {
        chunks.push(Chunk::new(format!("sheets/{}", contents.entries[entry].key), &svg));
        pictures.push(shell.picture(entry, svg));
        surveys[entry] = survey;
    }
    let texts = Texts::write(site, contents, catalogue, &mut surveys, diagnostics)?;
    let is_short = contents.entries.len() == 1 && site.pages.len() <= MOST_PLAIN_PAGES;
    if is_short && contents.sheets().next().is_none() && surveys[0].sightings.is_empty() {
        return Ok(vec![shell.plain(&texts[0])?]);
    }

    let records = records::Records::gather(contents, &surveys, site.published, theme);
    records.check_patterns(diagnostics);
    chunks.push(shell.set(records.chunk_count()));
    chunks.extend(records.chunks());
    shell.files(&texts, pictures, chunks)
}

/// FNV-1a, which the viewer's script computes too.
fn hash(text: &str) -> u32 {
    text.bytes().fold(0x811C_9DC5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
