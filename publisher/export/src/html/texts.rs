//! The documents of a site, by the page that they stand in.

use bimpub_bimml::{Diagnostics, Ids, Result};
use rustc_hash::FxHashMap;

use super::SiteDocument;
use super::addresses::Addresses;
use super::article::{Article, Setting, Texts};
use super::contents::{INDEX, Shown};
use super::names::words;
use super::survey::Survey;

impl Texts {
    /// Writes the documents of each page. The index comes first, and may be empty. `surveys` has one for each entry,
    /// and those of the documents are filled in. `taken_ids` has the ids of each page's blocks, by its file.
    pub fn write(
        addresses: &Addresses,
        mut taken_ids: FxHashMap<String, Ids>,
        surveys: &mut [Survey],
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Self>> {
        let Addresses { site, contents, names, .. } = addresses;
        let mut new_page =
            |file: &str| Self { file: file.into(), ids: taken_ids.remove(file).unwrap_or_default(), ..Self::default() };

        let mut pages = vec![new_page(INDEX)];
        for (at, entry) in contents.entries.iter().enumerate() {
            let Shown::Text(document) = entry.shown else { continue };
            if entry.file != INDEX {
                pages.push(new_page(&entry.file));
            }
            let page = if entry.file == INDEX { 0 } else { pages.len() - 1 };
            pages[page].first.get_or_insert(at);

            let SiteDocument { content, theme, .. } = &site.documents[document];
            let ids = &names.ids[document];
            let passages = ids.iter().zip(content.all_blocks()).map(|(id, block)| (id.to_string(), words(block)));
            surveys[at].passages = passages.filter(|(_, words)| !words.is_empty()).collect();
            let number = if contents.is_one_file { document } else { 0 };
            let setting = Setting { addresses, entry, number, ids };
            surveys[at].sightings = Article::write(content, theme, setting, &mut pages[page], diagnostics)?;
        }
        Ok(pages)
    }
}
