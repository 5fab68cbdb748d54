//! The documents and sheets of a site in the set's order, with their lasting names.

use bimpub_page::{Identity, Page};
use rustc_hash::FxHashSet;

use super::names::{document_name, sole_heading};
use super::{Site, hash};

/// The page that a site opens with, which also shows all its sheets.
pub const INDEX: &str = "index.html";
const LONGEST_KEY: usize = 40;

/// The list of all that a site shows, in the set's order.
pub struct Contents {
    pub entries: Vec<Entry>,
    pub is_one_file: bool,
    /// What the set is called.
    pub title: String,
}

/// One sheet or one whole document of the site.
pub struct Entry {
    pub shown: Shown,
    /// Names its files. It comes from a document's name or a prime's id, so it outlasts changes to the rest of the set.
    pub key: String,
    /// The key that comes from its prime's id, by which addresses may name it too.
    pub prime_key: String,
    pub prime: String,
    pub title: String,
    /// A sheet's number.
    pub label: Option<String>,
    pub groups: Vec<String>,
    /// The page of the site that shows it.
    pub file: String,
}

/// Says whether an entry is a sheet or a document, and which.
#[derive(Clone, Copy, PartialEq)]
pub enum Shown {
    /// A position in [`Site::pages`].
    Sheet(usize),
    /// A position in [`Site::documents`].
    Text(usize),
}

impl Contents {
    /// The position of each document among the site's, with the file of its page.
    pub fn documents(&self) -> impl Iterator<Item = (usize, &str)> {
        self.entries.iter().filter_map(|entry| match entry.shown {
            Shown::Text(document) => Some((document, entry.file.as_str())),
            _ => None,
        })
    }

    /// Lists the site's sheets and documents, and gives each its key and its page. `is_one_file` puts all in the index.
    pub fn new(site: &Site, is_one_file: bool) -> Self {
        let mut entries = Vec::new();
        let mut prime_keys = FxHashSet::default();
        let mut document_keys = FxHashSet::default();
        let names = Vec::from_iter(site.documents.iter().map(document_name));
        let headings = Vec::from_iter(site.documents.iter().map(sole_heading));
        for (shown, identity) in in_order(site) {
            let (prime, title, label) = match shown {
                Shown::Sheet(at) => {
                    let Identity { id, title, label, .. } = &site.pages[at].identity;
                    // A cover is labelled with its title.
                    let label = Some(label.clone().unwrap_or_else(|| (at + 1).to_string())).filter(|own| own != title);
                    (id.as_str(), title.as_str(), label)
                }
                Shown::Text(at) => {
                    let content = site.documents[at].content;
                    let listed =
                        identity.map(|own| own.title.as_str()).filter(|title| *title != content.head.id.as_str());
                    let title = headings[at].as_deref().or(listed).or(content.title.as_deref());
                    (content.head.id.as_str(), title.unwrap_or(site.name), None)
                }
            };
            let prime_key = free_key(prime, &mut prime_keys);
            let key = match shown {
                Shown::Sheet(_) => prime_key.clone(),
                Shown::Text(at) => {
                    // Only their order would tell namesakes apart.
                    let is_unique = names.iter().filter(|name| **name == names[at]).count() == 1;
                    free_key(names[at].as_deref().filter(|_| is_unique).unwrap_or(&prime_key), &mut document_keys)
                }
            };

            // A document that the set does not open with is loaded only when it is read.
            let is_apart = matches!(shown, Shown::Text(_)) && !is_one_file && !entries.is_empty();
            let file = if is_apart { page_of(&key) } else { INDEX.into() };
            let groups = identity.map(|identity| identity.groups.clone()).unwrap_or_default();
            entries.push(Entry {
                shown,
                key,
                prime_key,
                prime: prime.into(),
                title: title.into(),
                label,
                groups,
                file,
            });
        }

        let lone_text = match &entries[..] {
            [Entry { shown: Shown::Text(_), title, .. }] => Some(title.as_str()),
            _ => None,
        };
        let title = site.title.or(lone_text).unwrap_or(site.name).to_owned();
        Self { entries, is_one_file, title }
    }

    /// The other files under which a document may have been sent, each with its entry: that of its prime's id, and its
    /// own where the set now opens with it.
    pub fn forwarded(&self) -> Vec<(String, &Entry)> {
        let mut taken = FxHashSet::from_iter(self.entries.iter().map(|entry| entry.file.to_lowercase()));
        let documents = self.entries.iter().filter(|entry| matches!(entry.shown, Shown::Text(_)));
        let files = documents.flat_map(|entry| [&entry.key, &entry.prime_key].map(|key| (page_of(key), entry)));
        files.filter(|(file, _)| taken.insert(file.to_lowercase())).collect()
    }

    /// The position of each sheet among the entries, and among the pages.
    pub fn sheets(&self) -> impl Iterator<Item = (usize, usize)> {
        self.entries.iter().enumerate().filter_map(|(at, entry)| match entry.shown {
            Shown::Sheet(page) => Some((at, page)),
            Shown::Text(_) => None,
        })
    }
}

impl Entry {
    /// Its id in its page.
    pub fn anchor(&self) -> String {
        match self.shown {
            Shown::Sheet(_) => format!("sheet-{}", self.key),
            Shown::Text(_) => format!("text-{}", self.key),
        }
    }
}

fn page_of(key: &str) -> String {
    format!("text-{key}.html")
}

/// Lists the sheets and documents in the set's order. A document stands where its first page does. Those that have none
/// come first.
fn in_order<'a>(site: &Site<'a>) -> Vec<(Shown, Option<&'a Identity>)> {
    let document_of = |page: &Page| {
        page.identity.leaf.as_ref()?;
        site.documents.iter().position(|document| document.content.head.id == page.identity.id)
    };
    let mut is_printed = vec![false; site.documents.len()];
    let mut order = Vec::new();
    for (at, page) in site.pages.iter().enumerate() {
        match document_of(page) {
            Some(document) if std::mem::replace(&mut is_printed[document], true) => {}
            document => order.push((document.map_or(Shown::Sheet(at), Shown::Text), Some(&page.identity))),
        }
    }
    let unprinted = (0..is_printed.len()).filter(|&document| !is_printed[document]);
    unprinted.map(|document| (Shown::Text(document), None)).chain(order).collect()
}

/// Makes an unused key that is safe in an address, and as a file's name on a system that ignores letter case.
fn free_key(name: &str, taken: &mut FxHashSet<String>) -> String {
    let is_plain = (1..=LONGEST_KEY).contains(&name.len())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-'))
        && !is_windows_device(&name.to_lowercase());
    let stem = if is_plain { name.to_owned() } else { format!("{:08x}", hash(name)) };
    let mut key = stem.clone();
    for count in 2.. {
        if taken.insert(key.to_lowercase()) {
            break;
        }
        key = format!("{stem}-{count}");
    }
    key
}

fn is_windows_device(name: &str) -> bool {
    ["con", "prn", "aux", "nul", "com", "lpt"].contains(&name.trim_end_matches(|letter: char| letter.is_ascii_digit()))
}
