//! The title and the contents.

use bimpub_bimml::Result;
use kurbo::Rect;

use super::Setter;
use super::blocks::{Laid, stack};
use super::lines::Bed;
use super::slice::{Join, Mark, Measure, Owner, PageNumber, Slice, sealed, total_height};
use crate::content::{BlockId, BlockKind, Content, InlineKind, Link};
use crate::{Listing, Part};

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

    /// The words of a field, with its formulas.
    fn field_lines(&self, name: &str, part: Part, measure: Measure) -> Result<Laid> {
        let Some(field) = self.content.formula_fields.get(name) else {
            return Ok(self.own_words(self.content.field(name).unwrap_or_default(), &[part], measure));
        };

        let place = &self.content.head.place;
        let block_style = self.styles.part(&[part]);
        let mut prose = self.plain_prose("", &block_style);
        self.add_text(&mut prose, &field.text, &block_style, measure, place)?;
        let pieces = self.checked_pieces(&prose, place);
        let lines = Bed::new(&block_style.style, 0.0, measure.room.width).lines(&prose, &pieces, 0);
        Ok(Laid::new(sealed(lines.slices), &block_style.style))
    }

    pub(super) fn title(&self, measure: Measure) -> Result<Laid> {
        if self.styles.part(&[Part::Title]).style.new_page {
            return self.title_page(measure);
        }
        let field = |name| self.content.field(name).unwrap_or_default();
        let byline = ["author", "organisation", "date"].map(field).into_iter().filter(|words| !words.is_empty());
        let parts = vec![
            self.field_lines("title", Part::Title, measure)?,
            self.field_lines("subtitle", Part::Subtitle, measure)?,
            self.own_words(&byline.collect::<Vec<_>>().join(", "), &[Part::Subtitle], measure),
        ];
        let after = parts.iter().map(|part| part.after).sum();
        Ok(Laid { slices: stack(parts), after, ..Laid::default() }.owned_by(&Owner::Special("__title")))
    }

    /// A page with the organisation at its top, the title above its middle, and the city and the date at its foot.
    fn title_page(&self, measure: Measure) -> Result<Laid> {
        /// The share of the spare height that is above each group of lines.
        const SHARES: [f64; 4] = [0.0, 0.4, 0.25, 0.3];

        let field = |name| self.content.field(name).unwrap_or_default();
        let small = |words: &str| self.own_words(words, &[Part::Subtitle], measure);
        let signed = |key, name| match field(name) {
            "" => Laid::default(),
            signer => small(&self.workshop.theme.captions.phrase(key, signer).unwrap_or_default()),
        };
        let groups = [
            vec![small(self.content.field("organization").unwrap_or(field("organisation"))), small(field("code"))],
            vec![
                Laid { joins: [Join::Free; 2], ..self.field_lines("title", Part::Title, measure)? },
                self.field_lines("subtitle", Part::Subtitle, measure)?,
            ],
            vec![signed("reportAuthor", "author"), signed("reportApprover", "approver")],
            vec![small([field("city"), field("date")].join(" ").trim())],
        ]
        .map(stack);

        let spare = (measure.room.height - groups.iter().map(|lines| total_height(lines)).sum::<f64>()).max(0.0);
        let space = |share: f64| Slice::of(spare * share, Vec::new());
        let slices = groups.into_iter().zip(SHARES).flat_map(|(lines, share)| [space(share)].into_iter().chain(lines));
        let laid = Laid { slices: slices.collect(), joins: [Join::Free, Join::NewPage], ..Laid::default() };
        Ok(laid.owned_by(&Owner::Special("__title")))
    }

    /// Sets the contents from `from` on, which counts the heading and then the entries.
    pub(super) fn contents(&self, block: Option<BlockId>, from: usize, measure: Measure) -> Result<Laid> {
        let Listing { heading: words, entries } = self.numbering.listing(block)?;
        let heading =
            self.own_words(words.as_deref().unwrap_or_default(), &[Part::Heading(1), Part::Unnumbered], measure);
        let before = if words.is_some() { heading.before } else { 0.0 };
        let after = heading.after;
        let starts_page = block.is_some() && words.is_some() && from == 0;
        let joins = [if starts_page { heading.joins[0] } else { Join::Free }, Join::Free];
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
        Ok(Laid { slices: stack(parts), before, after, joins, ..Laid::default() }
            .owned_by(&Owner::Special("__contents")))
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
        let is_top = depth == 0 && self.depth(block) > 0;
        let block_style = self.styles.part(if is_top { &[Part::Entry, Part::TopEntry] } else { &[Part::Entry] });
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
