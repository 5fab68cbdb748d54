//! What the contents and the lists of figures and of tables name, and how many of each thing there are.

use bimpub_bimml::Result;
use bimpub_page::frame::captions::Captions;

use super::{Numbering, Scheme};
use crate::content::{Block, BlockId, BlockKind, Content, HeadingKind, Tally};

/// The contents, or a list of figures or of tables.
pub struct Listing {
    /// It has none where the author's own heading stands over it.
    pub heading: Option<String>,
    pub entries: Vec<BlockId>,
}

impl Numbering<'_> {
    /// What a block of contents lists, or with no block the contents that the document starts with.
    pub fn listing(&self, block: Option<BlockId>) -> Result<Listing> {
        let content = self.content;
        let numbered = |is_it: fn(&BlockKind) -> bool| self.numbered(move |block| is_it(&block.kind)).collect();
        let (key, entries) = match block.map(|block| &*content.class(content.block(block).class).name) {
            Some("Figure") => ("figures", numbered(|kind| matches!(kind, BlockKind::Figure(_)))),
            Some("Table") => ("tables", numbered(|kind| matches!(kind, BlockKind::Table(_)))),
            _ => ("contents", self.entries.clone()),
        };

        let heading = self.captions.phrase(key, "")?;
        let above = block.and_then(|block| block.0.checked_sub(1)).map(|above| content.block(BlockId(above)));
        Ok(Listing { heading: above.is_none_or(|above| !is_headed(above, &heading)).then_some(heading), entries })
    }

    /// How many numbered things of a kind there are. Pages are not counted here.
    pub fn count(&self, tally: Tally) -> usize {
        let is_counted = |block: &Block| match block.kind {
            BlockKind::Figure(_) => tally == Tally::Figures,
            BlockKind::Table(_) => tally == Tally::Tables,
            BlockKind::Heading { kind: HeadingKind::Ordinary, depth, .. } => tally == Tally::Chapters && depth == 1,
            BlockKind::Heading { .. } => tally == Tally::Appendices,
            _ => false,
        };
        if tally == Tally::Sources { self.sources() } else { self.numbered(is_counted).count() }
    }

    fn numbered(&self, is_it: impl Fn(&Block) -> bool) -> impl Iterator<Item = BlockId> {
        let blocks = (0..self.content.blocks.len() as u32).map(BlockId);
        blocks.filter(move |&block| self.number(block).is_some() && is_it(self.content.block(block)))
    }

    /// The entries that citations have made, or else the items under the last heading that names sources.
    fn sources(&self) -> usize {
        let stems = self.captions.phrase("sourcesStems", "").unwrap_or_default();
        let is_heading = |block: &Block| matches!(block.kind, BlockKind::Heading { .. });
        let names_them = |block: &Block| {
            is_heading(block) && stems.split_whitespace().any(|stem| block.title().to_lowercase().contains(stem))
        };

        let blocks = &self.content.blocks;
        let section = blocks.iter().rposition(names_them).map_or(&[][..], |at| &blocks[at + 1..]);
        let items = section.iter().take_while(|block| !is_heading(block));
        match self.content.labels.starting("ref-").count() {
            0 => items.filter(|block| block.nesting.first().is_some_and(|nest| nest.opens)).count(),
            cited => cited,
        }
    }
}

fn is_headed(block: &Block, title: &str) -> bool {
    matches!(block.kind, BlockKind::Heading { .. }) && block.title().to_lowercase() == title.to_lowercase()
}

/// Whether a block is the table of contents.
pub(super) fn is_contents(content: &Content, block: &Block) -> bool {
    matches!(block.kind, BlockKind::Contents) && !matches!(&*content.class(block.class).name, "Figure" | "Table")
}

/// The headings that the contents list, which their own is not among.
pub(super) fn headings(content: &Content, scheme: &Scheme, captions: &Captions) -> Vec<BlockId> {
    let depth = |block: &Block| match block.kind {
        BlockKind::Heading { depth, .. } if block.nesting.is_empty() => Some(usize::from(depth)),
        _ => None,
    };
    let top = content.blocks.iter().filter_map(depth).min().unwrap_or(1);
    let place = content.blocks.iter().position(|block| is_contents(content, block));
    let title = captions.phrase("contents", "").unwrap_or_default();

    let is_listed = |&(index, block): &(usize, &Block)| {
        let is_own = place == Some(index + 1) && is_headed(block, &title);
        let is_behind = scheme.contents_ahead && place.is_some_and(|place| index < place);
        depth(block).is_some_and(|depth| depth - top < scheme.contents_depth) && !is_own && !is_behind
    };
    content.blocks.iter().enumerate().filter(is_listed).map(|(index, _)| BlockId(index as u32)).collect()
}
