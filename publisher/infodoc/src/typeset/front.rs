//! The title and the contents.

use bimpub_bimml::Result;
use kurbo::Rect;

use super::Setter;
use super::blocks::{Laid, stack};
use super::lines::Bed;
use super::slice::{Join, Mark, Measure, Owner, PageNumber, Slice, sealed};
use crate::Part;
use crate::content::{BlockId, BlockKind, Content, InlineKind, Link};

/// What entries leave free for page numbers, in ems.
const NUMBERS_WIDTH: f64 = 3.0;

/// A rough count of the pages before each block.
pub(super) fn likely_pages(content: &Content) -> Vec<usize> {
    const LINES_A_PAGE: usize = 42;
    const LETTERS_A_LINE: usize = 90;
    let lines = content.blocks.iter().map(|block| match &block.kind {
        BlockKind::Paragraph(text) => {
            let letters =
                |kind: &InlineKind| if let InlineKind::Words(words) = kind { words.chars().count() } else { 1 };
            text.iter().map(|inline| letters(&inline.kind)).sum::<usize>() / LETTERS_A_LINE + 1
        }
        BlockKind::Code { text, .. } => text.lines().count() + 1,
        BlockKind::Table(table) => table.rows.len() * 3 / 2 + 2,
        BlockKind::Figure(_) | BlockKind::PageBreak => LINES_A_PAGE / 2,
        _ => 3,
    });
    lines.scan(0, |sum, lines| Some(std::mem::replace(sum, *sum + lines) / LINES_A_PAGE + 1)).collect()
}

impl Setter<'_> {
    fn own_words(&self, words: &str, parts: &[Part], measure: Measure) -> Laid {
        let block_style = self.styles.part(parts);
        let prose = self.plain_prose(words, &block_style);
        let pieces = self.checked_pieces(&prose, &self.content.head.place);
        let lines = Bed::new(&block_style.style, 0.0, measure.room.width).lines(&prose, &pieces, 0);
        Laid::new(sealed(lines.slices), &block_style.style)
    }

    pub(super) fn title(&self, measure: Measure) -> Laid {
        let field = |name| self.content.field(name).unwrap_or_default();
        let byline = ["author", "organisation", "date"].map(field).into_iter().filter(|words| !words.is_empty());
        let below = [field("subtitle").to_owned(), byline.collect::<Vec<_>>().join(", ")];
        let mut parts = vec![self.own_words(field("title"), &[Part::Title], measure)];
        parts.extend(below.iter().map(|words| self.own_words(words, &[Part::Subtitle], measure)));
        let after = parts.iter().map(|part| part.after).sum();
        Laid { slices: stack(parts), after, ..Laid::default() }.owned_by(&Owner::Special("__title"))
    }

    /// Sets the contents from `from` on, which counts the heading and then the entries.
    pub(super) fn contents(&self, from: usize, measure: Measure) -> Result<Laid> {
        let words = self.workshop.theme.captions.phrase("contents", "")?;
        let heading = self.own_words(&words, &[Part::Heading(1), Part::Unnumbered], measure);
        let before = heading.before;
        let after = heading.after;
        let entries = &self.numbering.entries;
        let top = entries.iter().map(|&entry| self.depth(entry)).min().unwrap_or(1);
        let mut parts = Vec::from_iter((from == 0).then_some(Laid { joins: [Join::Free, Join::Kept], ..heading }));
        for (index, &entry) in entries.iter().enumerate().skip(from.saturating_sub(1)) {
            let mut laid = self.entry(entry, self.depth(entry) - top, measure)?;
            laid.slices.iter_mut().take(1).for_each(|first| first.resume = Some(index + 1));
            if entries.get(index + 1).is_some_and(|&next| self.depth(next) > self.depth(entry)) {
                laid.joins[1] = Join::Kept;
            }
            parts.push(laid);
        }
        Ok(Laid { slices: stack(parts), before, after, ..Laid::default() }.owned_by(&Owner::Special("__contents")))
    }

    /// Gives the depth of a heading, and 0 for a heading in a list or a quote and for any other block.
    pub(super) fn depth(&self, block: BlockId) -> usize {
        match self.content.block(block) {
            block if !block.nesting.is_empty() => 0,
            block => {
                if let BlockKind::Heading { depth, .. } = block.kind {
                    depth.into()
                } else {
                    0
                }
            }
        }
    }

    fn entry(&self, block: BlockId, depth: usize, measure: Measure) -> Result<Laid> {
        let block_style = self.styles.part(if depth == 0 { &[Part::Entry, Part::TopEntry] } else { &[Part::Entry] });
        let style = &block_style.style;
        let width = measure.room.width;
        let prose = self.entry_prose(block, &block_style, measure)?;
        let left = (depth as f64 * style.padding).min(width / 2.0);
        let bed = Bed::new(style, left, (width - NUMBERS_WIDTH * style.em()).max(width * 0.75));
        let lines = bed.lines(&prose, &prose.pieces(), 0);
        let mut slices = sealed(lines.slices);
        for slice in &mut slices {
            slice.keep();
            slice.marks.push(Mark::Link(Rect::new(left, -slice.height, width, 0.0), Link::Block(block)));
        }
        let inline_style = self.styles.plain(&block_style);
        let start = lines.end;
        let number = PageNumber { block, inline_style, start, width: width - start.x, has_leaders: true };
        slices
            .last_mut()
            .into_iter()
            .for_each(|last: &mut Slice| last.marks.push(Mark::Page(Box::new(number.clone()))));
        Ok(Laid::new(slices, style))
    }
}
