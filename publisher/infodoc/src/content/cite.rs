//! References that lead out of their document. They are answered once the set's sheets have their numbers.

use std::path::Path;
use std::sync::Arc;

use bimpub_bimml::{ElementId, Place, PrimeId, SetAddress, TextElement};
use bimpub_page::Target;
use rustc_hash::FxHashMap;

use super::{BlockId, CitationId, Content, InlineKind, Link};

/// What a reference says until it is answered, and for good if it is broken.
pub const UNANSWERED: &str = "??";

/// One reference from a document to something else in the set.
#[derive(Clone, Debug)]
pub struct Citation {
    pub address: Address,
    /// What it is to say about its target. A link that has words of its own asks for nothing.
    pub asks: Option<Asked>,
    pub place: Place,
    /// Where it leads. This is `None` until it is answered, and for one that is broken.
    pub target: Option<Target>,
}

/// How a citation names its target.
#[derive(Clone, Debug, PartialEq)]
pub enum Address {
    Set(SetAddress),
    /// `FILE#NAME`, `ID#NAME` or a bare name, in another document.
    Label(Box<str>),
}

/// What a reference is to say about its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Asked {
    /// What one calls such a thing by: a sheet's number, a view's title, a door's mark.
    Usual,
    Title,
    /// The number of the page or the sheet that it is on.
    Page,
}

/// A value that a text takes from another prime with `\@`, or a text that it inserts.
#[derive(Clone, Debug)]
pub struct Borrowing {
    /// The element of the document that shows it.
    pub by: ElementId,
    pub prime: PrimeId,
    pub element: Option<ElementId>,
}

/// What the blocks of a document are called. A label from Markdown is `FILE#NAME`, and a file's first block is `FILE#`.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    whole: FxHashMap<Arc<str>, usize>,
    /// The blocks by element id, and by what follows the `#` of a label.
    short: FxHashMap<Arc<str>, usize>,
}

impl Asked {
    /// Reads the key of `\xref`, or the title of a Markdown link.
    pub fn named(key: &str) -> Option<Self> {
        [("page", Self::Page), ("sheet", Self::Page), ("title", Self::Title)]
            .into_iter()
            .find_map(|(name, asked)| name.eq_ignore_ascii_case(key).then_some(asked))
    }
}

impl Address {
    /// Gives the address as an author would write it.
    pub fn written(&self) -> String {
        match self {
            Self::Set(address) => address.to_string(),
            Self::Label(label) => label.trim_end_matches('#').into(),
        }
    }
}

/// The last part of the path before a label's `#`, without the extension of a text.
pub(crate) fn file_of(label: &str) -> Option<&str> {
    let name = label.split_once('#')?.0.rsplit('/').next()?;
    Some([".md", ".markdown", ".html"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(name))
}

impl Labels {
    pub(crate) fn name(&mut self, element: &TextElement, block: usize) {
        self.short.entry(element.id.as_str().into()).or_insert(block);
        self.add(element.label.iter().chain(element.form.iter().flat_map(|form| &form.anchors)), block);
    }

    /// Gives a block those of these labels that no earlier one has.
    pub(crate) fn add<'l>(&mut self, labels: impl IntoIterator<Item = &'l Arc<str>>, block: usize) {
        for label in labels {
            self.whole.entry(label.clone()).or_insert(block);
            if let Some((_, name)) = label.split_once('#').filter(|(_, name)| !name.is_empty()) {
                self.short.entry(name.into()).or_insert(block);
            }
        }
    }

    pub(crate) fn exact(&self, label: &str) -> Option<usize> {
        self.whole.get(label).copied()
    }

    /// Finds the block with this label, or else with its name in whichever file.
    pub(crate) fn find(&self, label: &str) -> Option<usize> {
        self.exact(label).or_else(|| self.short.get(label.split_once('#').map_or(label, |(_, name)| name)).copied())
    }

    /// Whether the document comes from Markdown, whose files each label their first block.
    pub fn name_files(&self) -> bool {
        self.whole.keys().any(|label| label.ends_with('#'))
    }

    /// Each label without its file, after the position of its block. They are in order.
    pub fn named_blocks(&self) -> Vec<(usize, &str)> {
        let named = self.whole.iter().map(|(label, &block)| (block, label.split_once('#').map_or(&**label, |at| at.1)));
        let mut named = Vec::from_iter(named.filter(|(_, name)| !name.is_empty()));
        named.sort_unstable();
        named
    }

    /// The blocks that have a label whose name starts so, in no order.
    pub(crate) fn starting(&self, start: &str) -> impl Iterator<Item = usize> {
        let is_it = move |label: &str| label.split_once('#').is_some_and(|(_, name)| name.starts_with(start));
        self.whole.iter().filter(move |(label, _)| is_it(label)).map(|(_, &block)| block)
    }

    /// The labels without their files, in alphabetical order.
    pub fn names(&self) -> Vec<&str> {
        let mut names =
            Vec::from_iter(self.whole.keys().map(|label| label.split_once('#').map_or(&**label, |at| at.1)));
        names.retain(|name| !name.is_empty());
        names.sort_unstable();
        names.dedup();
        names
    }
}

impl Content {
    /// Looks up a citation. Panics if the id is out of range.
    pub fn citation(&self, id: CitationId) -> &Citation {
        &self.citations[id.0 as usize]
    }

    /// The block that another document means by `label`, and how sure that is: the greater, the surer.
    pub fn labelled(&self, label: &str) -> Option<(BlockId, usize)> {
        let last = self.blocks.len().checked_sub(1)?;
        let (path, name) = label.split_once('#').unwrap_or(("", label));
        let file = file_of(label);
        let is_in_file = |own: &str| file_of(own) == file && own.split_once('#').is_some_and(|(_, own)| own == name);
        let in_file = self.labels.whole.iter().filter(|(own, _)| file.is_some() && is_in_file(own));
        let scored = in_file.map(|(_, &block)| (2 + shared_folders(path, &self.blocks[block.min(last)].place), block));
        let by_name = || match (path == self.head.id.as_str(), name) {
            (true, "") => Some((2, 0)),
            (is_named, _) => Some((if is_named { 2 } else { 1 }, self.labels.find(name)?)),
        };
        scored.max().or_else(by_name).map(|(score, block)| (BlockId(block.min(last) as u32), score))
    }

    /// Gives each citation its target, and each that asks for words its words. Says whether any words have changed.
    pub fn answer(&mut self, answers: Vec<Option<(Target, String)>>) -> bool {
        let mut words = Vec::new();
        for (citation, answer) in self.citations.iter_mut().zip(answers) {
            let (target, said) = answer.unzip();
            citation.target = target;
            words.push(citation.asks.map(|_| said.filter(|said| !said.is_empty()).unwrap_or(UNANSWERED.into())));
        }
        let mut has_changed = false;
        self.change_inlines(|inline| {
            if let (Some(Link::Set(id)), InlineKind::Words(shown)) = (&inline.link, &mut inline.kind)
                && let Some(Some(said)) = words.get(id.0 as usize)
                && *shown != *said
            {
                shown.clone_from(said);
                has_changed = true;
            }
        });
        has_changed
    }
}

/// How many folders above the file `path` and `place` name alike. Two parts may both be called `note.md`.
fn shared_folders(path: &str, place: &Place) -> usize {
    let own = Path::new(place.file_name().unwrap_or_default()).iter().rev().skip(1);
    own.zip(path.rsplit('/').skip(1)).take_while(|(own, wanted)| own == wanted).count()
}
