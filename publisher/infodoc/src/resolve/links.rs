//! Links and cross-references, which are settled once every block is known.
//!
//! Those that lead out of the document become its [`Citation`]s.

use bimpub_bimml::{Diagnostic, Infodoc, Place, SetAddress, list_some, suggestion};
use rustc_hash::FxHashSet;

use crate::content::cite::{Address, Asked, Citation, Labels, UNANSWERED, file_of};
use crate::content::{BlockId, CitationId, Content, Inline, InlineKind, Link, Shown};

const WEB_SCHEMES: [&str; 5] = ["http", "https", "ftp", "mailto", "tel"];
const MOST_LISTED_BROKEN_LINKS: usize = 10;

/// The labels of a document's blocks, and the links that wait until all of those are known.
#[derive(Default)]
pub struct Links {
    pub labels: Labels,
    /// Until they are settled, a `BlockId` in a text is a position here.
    wanted: Vec<Wanted>,
}

struct Wanted {
    label: Box<str>,
    place: Place,
    /// What a reference is to say. It is absent for a link with words of its own.
    asks: Option<Asked>,
}

/// Where something that was wanted leads.
enum Lead {
    Nowhere,
    Block(BlockId),
    /// With the block's words.
    Title(BlockId, String),
    Out(CitationId),
}

/// What the other documents of the set answer to.
#[derive(Default)]
pub struct Neighbours<'a> {
    /// Their ids, and the names of their files.
    files: FxHashSet<&'a str>,
    names: FxHashSet<&'a str>,
}

impl<'a> Neighbours<'a> {
    /// Collects the ids, file names and labels of these documents.
    pub fn new(documents: impl Iterator<Item = &'a Infodoc>) -> Self {
        let mut all = Self::default();
        for doc in documents {
            all.files.insert(doc.head.id.as_str());
            for element in &doc.elements {
                for label in element.label.iter().chain(element.form.iter().flat_map(|form| &form.anchors)) {
                    all.files.extend(file_of(label));
                    all.names.insert(name_of(label));
                }
            }
        }
        all.names.remove("");
        all
    }
}

fn name_of(label: &str) -> &str {
    label.split_once('#').map_or(label, |(_, name)| name)
}

impl Links {
    /// Makes a link. Unless it is to the web, its `BlockId` is only a ticket until `settle` replaces it.
    pub fn link(&mut self, address: &str, place: &Place) -> Link {
        let scheme = address.split_once(':').map_or("", |(scheme, _)| scheme);
        match WEB_SCHEMES.iter().any(|known| scheme.eq_ignore_ascii_case(known)) {
            true => Link::Web(address.into()),
            false => Link::Block(self.want(address, place, None)),
        }
    }

    /// Makes a cross-reference, whose `BlockId` is only a ticket until `settle` replaces it.
    pub fn reference(&mut self, label: &str, asked: Asked, place: &Place) -> InlineKind {
        let shown = if asked == Asked::Page { Shown::Page } else { Shown::Number };
        InlineKind::Reference(self.want(label, place, Some(asked)), shown)
    }

    fn want(&mut self, label: &str, place: &Place, asks: Option<Asked>) -> BlockId {
        self.wanted.push(Wanted { label: label.into(), place: place.clone(), asks });
        BlockId(self.wanted.len() as u32 - 1)
    }

    /// Where in the rest of the set a label leads. The document's own labels come first, unless it names another file.
    fn outward(&self, label: &str, neighbours: &Neighbours) -> Option<Address> {
        if self.labels.exact(label).is_some() {
            return None;
        }
        let is_own_file = label.split_inclusive('#').next().is_some_and(|file| self.labels.exact(file).is_some());
        let is_in_other_file = !is_own_file && file_of(label).is_some_and(|file| neighbours.files.contains(file));
        let is_only_there = || self.labels.find(label).is_none() && neighbours.names.contains(name_of(label));
        match SetAddress::parse(label) {
            Some(address) => Some(Address::Set(address)),
            None if is_in_other_file => Some(Address::Label(label.into())),
            None => is_only_there().then(|| Address::Label(name_of(label).into())),
        }
    }

    /// Points every link at its block or at a citation, and reports the broken ones. A link to a part of a file that
    /// has no such part still leads to the file.
    pub fn settle(self, content: &mut Content, neighbours: &Neighbours, said: &mut Vec<Diagnostic>) {
        let last = content.blocks.len().checked_sub(1);
        let mut leads = Vec::new();
        let mut broken = Vec::new();
        for wanted in &self.wanted {
            if let Some(address) = self.outward(&wanted.label, neighbours) {
                leads.push(Lead::Out(CitationId(content.citations.len() as u32)));
                content.citations.push(Citation {
                    address,
                    asks: wanted.asks,
                    place: wanted.place.clone(),
                    target: None,
                });
                continue;
            }
            let found = self.labels.find(&wanted.label);
            broken.extend(found.is_none().then_some(wanted));
            let file = || self.labels.exact(wanted.label.split_inclusive('#').next()?);
            leads.push(match found.or_else(file).zip(last).map(|(block, last)| BlockId(block.min(last) as u32)) {
                Some(block) if wanted.asks == Some(Asked::Title) => Lead::Title(block, content.block(block).title()),
                block => block.map_or(Lead::Nowhere, Lead::Block),
            });
        }
        self.report(&broken, neighbours, said);
        if !leads.is_empty() {
            content.change_inlines(|inline| settle_inline(inline, &leads));
        }
        content.labels = self.labels;
    }

    fn report(&self, broken: &[&Wanted], neighbours: &Neighbours, said: &mut Vec<Diagnostic>) {
        const LINK_HINT: &str = "a link leads to the web, to a heading, to another file of the set or to a part of it";
        const REFERENCE_HINT: &str = "give that label to a heading, a figure, a table or a formula";
        if broken.is_empty() {
            return;
        }
        let mut names = Vec::from_iter(self.labels.names().into_iter().chain(neighbours.names.iter().copied()));
        names.sort_unstable();
        let hint = |wanted: &Wanted, otherwise: &str| {
            let guess = Some(suggestion(name_of(&wanted.label), names.iter().copied()));
            guess.filter(|guess| guess.ends_with('?')).unwrap_or_else(|| otherwise.into())
        };
        let (references, links): (Vec<&Wanted>, Vec<_>) = broken.iter().partition(|wanted| wanted.asks.is_some());
        for (count, wanted) in references.into_iter().enumerate() {
            let cause = format!("the reference to `{}` finds nothing", shown(wanted));
            let hint =
                if count < MOST_LISTED_BROKEN_LINKS { hint(wanted, REFERENCE_HINT) } else { REFERENCE_HINT.into() };
            said.push(Diagnostic::error(&wanted.place, cause).hint(hint));
        }
        let (listed, rest) = links.split_at(links.len().min(MOST_LISTED_BROKEN_LINKS));
        for wanted in listed {
            let cause = format!("the link to `{}` is broken", shown(wanted));
            said.push(Diagnostic::warning(&wanted.place, cause).hint(hint(wanted, LINK_HINT)));
        }
        if let Some(first) = rest.first() {
            let labels = list_some(rest.iter().map(|wanted| format!("`{}`", shown(wanted))));
            said.push(Diagnostic::warning(&first.place, format!("more links are broken: {labels}")).hint(LINK_HINT));
        }
    }
}

fn settle_inline(inline: &mut Inline, leads: &[Lead]) {
    if let Some(Link::Block(BlockId(wanted))) = inline.link {
        inline.link = match leads[wanted as usize] {
            Lead::Nowhere => None,
            Lead::Block(block) | Lead::Title(block, _) => Some(Link::Block(block)),
            Lead::Out(citation) => Some(Link::Set(citation)),
        };
    }
    let InlineKind::Reference(BlockId(wanted), shown @ (Shown::Number | Shown::Page)) = inline.kind else { return };
    match &leads[wanted as usize] {
        Lead::Nowhere => inline.kind = InlineKind::Words(UNANSWERED.into()),
        Lead::Title(block, title) if !title.is_empty() => {
            (inline.kind, inline.link) = (InlineKind::Words(title.clone()), Some(Link::Block(*block)));
        }
        Lead::Block(block) | Lead::Title(block, _) => inline.kind = InlineKind::Reference(*block, shown),
        Lead::Out(citation) => {
            (inline.kind, inline.link) = (InlineKind::Words(UNANSWERED.into()), Some(Link::Set(*citation)))
        }
    }
}

fn shown(wanted: &Wanted) -> &str {
    wanted.label.trim_end_matches('#')
}
