//! The names that documents and their blocks have in addresses. They come from what a text says, and never from where
//! it stands, so a link that was sent outlasts an edit.

use std::path::Path;

use bimpub_bimml::{ElementId, Ids, Place, PrimeId};
use bimpub_infodoc::content::{Block, BlockKind, Content, words_of};
use rustc_hash::FxHashMap;

use super::{Site, SiteDocument, hash};

/// In letters. A longer heading is told from others by the section that it is in.
const LONGEST_NAME: usize = 60;
/// The ids of the page's own parts start with these.
const RESERVED: [&str; 6] = ["ui-", "sheet-", "text-", "note-", "mark-", "live-"];

/// The id that each block has in its page.
pub struct BlockNames<'a> {
    documents: &'a [SiteDocument<'a>],
    /// For each document, those of its blocks and then those of its footnotes' blocks.
    pub ids: Vec<Vec<ElementId>>,
}

impl<'a> BlockNames<'a> {
    /// `pages` has the position of each document with its file. Also gives the ids that are then taken in each file.
    pub fn new<'p>(site: &Site<'a>, pages: impl Iterator<Item = (usize, &'p str)>) -> (Self, FxHashMap<String, Ids>) {
        let mut ids = vec![Vec::new(); site.documents.len()];
        let mut taken = FxHashMap::<String, Ids>::default();
        for (document, file) in pages {
            let in_page = taken.entry(file.into()).or_default();
            ids[document] = wanted_ids(&site.documents[document]).iter().map(|id| in_page.free(id)).collect();
        }
        (Self { documents: site.documents, ids }, taken)
    }

    /// The id in its page of a document's block, if the site has that.
    pub fn of(&self, document: &PrimeId, block: &ElementId) -> Option<&str> {
        let document = self.documents.iter().position(|one| one.content.head.id == *document)?;
        let position = self.documents[document].content.all_blocks().position(|one| one.id == *block)?;
        Some(self.ids[document][position].as_str())
    }
}

/// What a document's page is named after. `None` stands for the id of its prime, where that is its author's own.
pub fn document_name(document: &SiteDocument) -> Option<String> {
    let content = document.content;
    let said = || content.field("title").map(String::from).or_else(|| headings(content).next().map(Block::title));
    let name = document.name.clone().or_else(|| said().filter(|_| !has_own_ids(document)))?;
    Some(slug(&name)).filter(|name| !name.is_empty())
}

/// The heading that a document with no title opens with, if all the rest stands under it.
pub fn sole_heading(document: &SiteDocument) -> Option<String> {
    let content = document.content;
    let top = depth_of(content.blocks.first()?)?;
    let is_sole = headings(content).filter(|heading| depth_of(heading) <= Some(top)).count() == 1;
    (is_sole && content.field("title").is_none() && !has_own_ids(document)).then(|| content.blocks[0].title())
}

/// BimML states its ids. Those of other formats count the blocks, also once they are converted, and merging gives them
/// by the order of the parts.
fn has_own_ids(document: &SiteDocument) -> bool {
    let content = document.content;
    !document.is_merged && !content.labels.name_files() && is_in_bimml(&content.head.place)
}

fn is_in_bimml(place: &Place) -> bool {
    let extension = place.file_name().and_then(|name| Path::new(name).extension()?.to_str());
    extension.map(str::to_lowercase).is_none_or(|extension| extension.starts_with("bim") || extension == "pdf")
}

fn headings(content: &Content) -> impl Iterator<Item = &Block> {
    content.blocks.iter().filter(|block| depth_of(block).is_some())
}

fn depth_of(block: &Block) -> Option<u8> {
    if let BlockKind::Heading { depth, .. } = block.kind { Some(depth) } else { None }
}

/// A block goes by its label, a heading by its words, and any other as `SECTION.DIGEST`. So the script can find a
/// paragraph that has moved, and the section of one that was reworded.
fn wanted_ids(document: &SiteDocument) -> Vec<ElementId> {
    let content = document.content;
    if has_own_ids(document) {
        return content.all_blocks().map(|block| block.id.clone()).collect();
    }

    let names = own_names(content);
    let mut counts = FxHashMap::<&str, usize>::default();
    names.iter().flatten().for_each(|name| *counts.entry(name).or_default() += 1);

    let mut sections = Vec::<(u8, String)>::new();
    let mut ids = Vec::new();
    for (position, block) in content.all_blocks().enumerate() {
        let is_footnote = position >= content.blocks.len();
        let depth = depth_of(block);
        sections.retain(|(outer, _)| !is_footnote && depth.is_none_or(|depth| *outer < depth));

        let section = sections.last().map_or("", |(_, name)| name);
        let name = match names.get(position).and_then(Option::as_deref) {
            Some(name) if counts[name] > 1 && !section.is_empty() => format!("{section}--{name}"),
            Some(name) => name.to_owned(),
            None => format!("{section}.{:06x}", hash(&words(block)) >> 8),
        };
        ids.push(ElementId::new(&name));
        sections.extend(depth.map(|depth| (depth, name)));
    }
    ids
}

/// For each block of the body, the label that its author gave it, else the words of a heading.
fn own_names(content: &Content) -> Vec<Option<String>> {
    let heading = |block: &Block| depth_of(block).map(|_| slug(&block.title()));
    let mut names = Vec::from_iter(content.blocks.iter().map(heading));

    let letters = |text: &str| String::from_iter(text.chars().filter(|letter| letter.is_alphabetic())).to_lowercase();
    for (position, label) in content.labels.named_blocks() {
        let Some(block) = content.blocks.get(position) else { continue };

        // Markdown labels each heading with its words, and numbers those that repeat.
        let is_automatic = depth_of(block).is_some() && letters(label) == letters(&block.title());
        if !is_automatic {
            names[position] = Some(slug(label));
        }
    }
    names.into_iter().map(|name| name.filter(|name| !name.is_empty()).map(unreserved)).collect()
}

/// A bare number would be taken for a position.
fn unreserved(name: String) -> String {
    let is_number = name.bytes().all(|byte| byte.is_ascii_digit());
    if is_number || RESERVED.iter().any(|start| name.starts_with(start)) { format!("_{name}") } else { name }
}

/// The words in small letters, with hyphens between.
fn slug(text: &str) -> String {
    let words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty());
    Vec::from_iter(words).join("-").to_lowercase().chars().take(LONGEST_NAME).collect()
}

/// All that a block says.
pub fn words(block: &Block) -> String {
    if let BlockKind::Code { text, .. } = &block.kind {
        return text.clone();
    }
    Vec::from_iter(block.texts().into_iter().map(|text| words_of(text)).filter(|words| !words.is_empty())).join(" ")
}
