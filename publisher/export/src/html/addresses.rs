//! Where the references of a document lead in the site.

use bimpub_bimml::PrimeId;
use bimpub_page::Target;
use rustc_hash::FxHashMap;

use super::Site;
use super::catalogue::Catalogue;
use super::contents::{Contents, Entry};
use super::names::BlockNames;
use super::survey::Survey;
use crate::address::percent_encoded;

/// Turns the targets of references into addresses within the site.
pub struct Addresses<'a> {
    pub site: &'a Site<'a>,
    pub contents: &'a Contents,
    pub catalogue: &'a Catalogue<'a>,
    pub names: &'a BlockNames<'a>,
    /// The entry of each element's first sheet, as [`first_sheets`] gives them.
    pub first_sheets: FxHashMap<String, usize>,
}

/// For the key of each element, the entry of the first sheet that draws it best, else of the first that names it.
pub fn first_sheets(surveys: &[Survey]) -> FxHashMap<String, usize> {
    let mut best = FxHashMap::default();
    for (entry, survey) in surveys.iter().enumerate() {
        for seen in &survey.sightings {
            let sight = seen.appearance.sight();
            let rank = (sight.is_none(), sight, entry);
            let known = best.entry(seen.subject.key.as_str()).or_insert(rank);
            *known = rank.min(*known);
        }
    }
    best.into_iter().map(|(key, (.., entry))| (key.to_owned(), entry)).collect()
}

impl Addresses<'_> {
    /// Gives the target's address from the page of `from`, or `None` if the site does not have it. An element leads to
    /// its sheet, where the script then finds it.
    pub fn of(&self, target: &Target, from: &Entry) -> Option<String> {
        let (entry, block) = match target {
            Target::Prime(prime) => (self.entry(prime)?, None),
            Target::Passage { document, block } => (self.entry(document)?, self.names.of(document, block)),
            Target::Element(mention) => {
                let sheet = self.first_sheets.get(&self.catalogue.mentioned(mention).key);
                (sheet.map_or(from, |&entry| &self.contents.entries[entry]), None)
            }
            Target::Url(_) | Target::Spot { .. } => return None,
        };
        let anchor = block.map_or_else(|| entry.anchor(), percent_encoded);
        Some(format!("{}#{anchor}", if entry.file == from.file { "" } else { &entry.file }))
    }

    fn entry(&self, prime: &PrimeId) -> Option<&Entry> {
        self.contents.entries.iter().find(|entry| entry.prime == prime.as_str())
    }
}
