//! Sets blocks as slices: headings, paragraphs, listings and footnotes, with the lists and quotations around them.

use std::ops::Range;
use std::sync::Arc;

use bimpub_bimml::{Colour, Result};
use bimpub_page::Item;
use kurbo::{Rect, Vec2};
use rayon::prelude::*;

use super::lines::{Bed, Lines};
use super::pieces::{Prose, Role};
use super::slice::{Join, Mark, Measure, Owner, Slice, sealed};
use super::styles::BlockStyle;
use super::{Setter, Unit};
use crate::content::{
    Block, BlockId, BlockKind, Container, FootnoteId, HeadingKind, Inline, InlineKind, ItemMarker, Nest,
};
use crate::{Part, TextStyle};

const HAIRLINE: f64 = 0.2;
const BAR_COLOUR: Colour = Colour::rgba([190, 190, 190, 255]);

/// A unit that has been set, and what it asks of its neighbours.
#[derive(Default)]
pub(super) struct Laid {
    pub slices: Vec<Slice>,
    pub before: f64,
    pub after: f64,
    /// How it joins the unit before it, and the next.
    pub joins: [Join; 2],
    /// Where a list's marker stands, below the top of the first slice.
    pub baseline: Option<f64>,
    /// The bars of the quotations that began before it, which also run through the space above it.
    pub bars: Vec<Range<f64>>,
}

/// A block to set.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub block: &'a Block,
    /// The block's position in the body, which is absent in a footnote.
    pub id: Option<BlockId>,
    pub measure: Measure,
    /// What its lists and quotations take of the column.
    pub left: f64,
    /// The byte or the row to start from.
    pub from: usize,
    /// The footnote that it is the first block of.
    pub note: Option<FootnoteId>,
}

impl Laid {
    /// Gives slices the spaces of their style, and its wishes to start a page or to stay with what follows.
    pub fn new(slices: Vec<Slice>, style: &TextStyle) -> Self {
        let joins =
            [if style.new_page { Join::NewPage } else { Join::Free }, if style.keep { Join::Kept } else { Join::Free }];
        Self { slices, before: style.before, after: style.after, joins, ..Self::default() }
    }

    /// Makes all the slices belong to `owner`, in whose group they will stand on the page.
    pub fn owned_by(mut self, owner: &Owner) -> Self {
        self.slices.iter_mut().for_each(|slice| slice.owner = owner.clone());
        self
    }
}

/// Joins units into one run of slices. Of two spaces that meet, the larger stays.
pub(super) fn stack(units: impl IntoIterator<Item = Laid>) -> Vec<Slice> {
    let mut all = Vec::new();
    let mut after = 0.0f64;
    let mut join = Join::Free;
    for mut laid in units {
        join = join.max(laid.joins[0]);
        if let Some(first) = laid.slices.first_mut() {
            (first.gap, first.join) = (after.max(laid.before), std::mem::take(&mut join));
            let reach = |bar: &Range<f64>| Mark::Band(Rect::new(bar.start, 0.0, bar.end, first.gap), BAR_COLOUR);
            let bars: Vec<_> = laid.bars.iter().map(reach).collect();
            first.marks.splice(..0, bars);
            after = laid.after;
        }
        join = join.max(laid.joins[1]);
        all.append(&mut laid.slices);
    }
    all
}

impl Setter<'_> {
    /// Sets these units, the first of them from `from` on.
    pub(super) fn lay_units(&self, units: Range<usize>, from: usize, measure: Measure) -> Result<Vec<Slice>> {
        let lay = |index: usize| {
            let from = if index == units.start { from } else { 0 };
            let mut laid = match self.units[index] {
                Unit::Title => self.title(measure)?,
                Unit::Contents => self.contents(None, from, measure)?,
                Unit::Block(id) => self.block(Task {
                    block: self.content.block(id),
                    id: Some(id),
                    measure,
                    left: 0.0,
                    from,
                    note: None,
                })?,
            };
            laid.slices.iter_mut().for_each(|slice| slice.unit = index);
            if let Some(first) = laid.slices.first_mut() {
                first.resume = Some(from);
                first.opens = if let (Unit::Block(id), 0) = (self.units[index], from) { Some(id) } else { None };
            }
            Ok(laid)
        };
        let laid: Vec<Result<Laid>> = units.clone().into_par_iter().map(lay).collect();
        Ok(stack(laid.into_iter().collect::<Result<Vec<_>>>()?))
    }

    pub(super) fn footnote(&self, note: FootnoteId, measure: Measure) -> Result<Vec<Slice>> {
        let blocks = self.content.footnotes[note.0 as usize].blocks.iter().enumerate();
        let laid = blocks.map(|(index, block)| {
            self.block(Task { block, id: None, measure, left: 0.0, from: 0, note: (index == 0).then_some(note) })
        });
        Ok(stack(laid.collect::<Result<Vec<_>>>()?))
    }

    pub(super) fn block_style(&self, block: &Block, parts: Vec<Part>) -> Arc<BlockStyle> {
        self.styles.block_style(Some(block.class), parts, block.language.as_ref())
    }

    fn block(&self, task: Task) -> Result<Laid> {
        let block = task.block;
        let mut parts = self.numbering.parts(block);
        if task.id.is_none() {
            parts.push(Part::Footnote);
        } else if self.numbering.has_chapters
            && self.content.style.is_none()
            && parts[0] == Part::Heading(1)
            && block.nesting.is_empty()
        {
            parts.insert(1, Part::Chapter);
        }
        let block_style = self.block_style(block, parts);
        let edges = self.edges(block, task.measure.room.width);
        let task = Task { left: edges[edges.len() - 1], ..task };
        let mut laid = match &block.kind {
            BlockKind::Heading { kind: HeadingKind::Appendix, text, .. } => self.appendix(text, &block_style, task)?,
            BlockKind::Heading { text, .. } | BlockKind::Paragraph(text) => self.paragraph(text, &block_style, task)?,
            BlockKind::Code { text, .. } => self.body(&self.plain_prose(text, &block_style), &block_style, task),
            BlockKind::Table(table) => self.table(table, &block_style, task)?,
            BlockKind::Figure(figure) => self.figure(figure, &block_style, task)?,
            BlockKind::Formula { text, number } => self.displayed(text, number, &block_style, task)?,
            BlockKind::Rule => {
                let height = block_style.style.pitch();
                let rule = Mark::across(task.left, task.measure.room.width, -height / 2.0, HAIRLINE);
                Laid::new(vec![Slice::of(height, vec![rule])], &block_style.style)
            }
            BlockKind::Contents => return self.contents(task.id, task.from, task.measure),
            BlockKind::PageBreak => Laid { joins: [Join::Free, Join::NewPage], ..Laid::default() },
        };
        self.surround(&mut laid, &edges, task);
        if task.from > 0 || !block.nesting.is_empty() {
            laid.joins[0] = Join::Free;
        }
        if self.is_caption(block) {
            laid.joins[0] = laid.joins[0].max(Join::Kept);
        }
        if task.id.is_some_and(|id| self.introduces(id)) {
            laid.joins[1] = Join::Kept;
        }
        if task.id.is_some_and(|id| self.is_term(id)) {
            laid.joins[1] = Join::Kept;
            laid.after = 0.0;
        }
        Ok(laid.owned_by(&Owner::Element(block.id.clone())))
    }

    /// Whether the block has the class `Caption`, which Markdown gives to a paragraph under a listing or over a table.
    fn is_caption(&self, block: &Block) -> bool {
        *self.content.class(block.class).name == *"Caption"
    }

    /// Whether a block is a table's caption, or a paragraph that leads with a colon into a list, a listing or a table.
    fn introduces(&self, id: BlockId) -> bool {
        let [block, next, ..] = &self.content.blocks[id.0 as usize..] else { return false };
        let BlockKind::Paragraph(text) = &block.kind else { return false };
        let has_colon =
            matches!(text.last(), Some(Inline { kind: InlineKind::Words(words), .. }) if words.ends_with(':'));
        let is_set_off = matches!(next.kind, BlockKind::Code { .. } | BlockKind::Table(_));
        let is_over_table = self.is_caption(block) && matches!(next.kind, BlockKind::Table(_));
        is_over_table || (has_colon && (is_set_off || next.nesting.len() > block.nesting.len()))
    }

    /// Whether a block is all bold and heads what follows, as a term or the title of a notice does.
    fn is_term(&self, id: BlockId) -> bool {
        let [block, next, ..] = &self.content.blocks[id.0 as usize..] else { return false };
        let BlockKind::Paragraph(text) = &block.kind else { return false };
        let heads_next = match next.nesting.last() {
            Some(Nest { container: Container::Item { marker, .. }, opens }) => {
                *opens && *marker == Some(ItemMarker::BLANK)
            }
            Some(Nest { container: Container::Quote, opens }) => !opens,
            None => false,
        };
        let is_bold =
            |inline: &Inline| self.content.marking(inline.marking).tags.iter().any(|tag| *tag.code == *"strong");
        heads_next && text.iter().all(is_bold)
    }

    /// Where each of a block's lists and quotations starts, and then where its text does.
    pub(super) fn edges(&self, block: &Block, width: f64) -> Vec<f64> {
        let mut edges = Vec::new();
        let mut left = 0.0;
        let mut is_in_list = false;
        for nest in &block.nesting {
            let is_item = nest.container != Container::Quote;
            let style = &self.styles.part(&[if is_item { Part::List } else { Part::Quote }]).style;
            left += if is_item && !is_in_list { style.indent.max(0.0) } else { 0.0 };
            is_in_list |= is_item;
            edges.push(left.min(width * 0.55));
            left += style.padding;
        }
        edges.push(left.min(width * 0.6));
        edges
    }

    /// Adds the markers of lists and the bars of quotations.
    fn surround(&self, laid: &mut Laid, edges: &[f64], task: Task) {
        for (at, nest) in task.block.nesting.iter().enumerate() {
            if nest.container == Container::Quote {
                let bar = edges[at]..edges[at] + self.styles.part(&[Part::Quote]).style.rule;
                if bar.is_empty() {
                    continue;
                }
                for (index, slice) in laid.slices.iter_mut().enumerate() {
                    let top = if index == 0 { 0.0 } else { slice.gap };
                    slice.marks.push(Mark::Band(Rect::new(bar.start, -slice.height, bar.end, top), BAR_COLOUR));
                }
                laid.bars.extend((!nest.opens).then_some(bar));
            } else if let Some(marker) = self.numbering.marker(task.block, at).filter(|_| nest.opens && task.from == 0)
                && let Some(first) = laid.slices.first_mut()
            {
                let parts = [Part::Text, Part::List].into_iter().chain(task.id.is_none().then_some(Part::Footnote));
                let inline_style = self.styles.plain(&self.block_style(task.block, parts.collect()));
                let left = |width: f64| edges[at].min(edges[at + 1] - width - inline_style.space());
                let marker = inline_style.lettering(&marker, left, -laid.baseline.unwrap_or(inline_style.em));
                first.marks.insert(0, Mark::Item(Item::Text(marker)));
            }
        }
    }

    pub(super) fn label(&self, task: Task) -> Result<Option<String>> {
        task.id.map_or(Ok(None), |id| self.numbering.label(id))
    }

    fn paragraph(&self, text: &[Inline], block_style: &BlockStyle, task: Task) -> Result<Laid> {
        let label = self.label(task)?.map(|label| label + " ");
        let mut prose = self.plain_prose(&label.unwrap_or_default(), block_style);
        if let Some(note) = task.note {
            prose.push(&(self.numbering.footnote(note) + " "), self.mark_style(block_style), None, Role::Words);
        }
        self.add_text(&mut prose, text, block_style, task.inner(&block_style.style), &task.block.place)?;
        let mut laid = self.body(&prose, block_style, task);
        if matches!(task.block.kind, BlockKind::Heading { .. }) {
            laid.slices.iter_mut().for_each(Slice::keep);
        }
        Ok(laid)
    }

    /// The label, a status such as `(обязательное)` that the title starts with, and the title, each on its own line.
    fn appendix(&self, text: &[Inline], block_style: &BlockStyle, task: Task) -> Result<Laid> {
        let mut text = text.to_vec();
        if let Some(Inline { kind: InlineKind::Words(words), .. }) = text.first_mut()
            && words.starts_with('(')
        {
            *words = words.replacen(") ", ")\n", 1);
        }
        let mut prose = self.plain_prose(&self.label(task)?.map(|label| label + "\n").unwrap_or_default(), block_style);
        self.add_text(&mut prose, &text, block_style, task.inner(&block_style.style), &task.block.place)?;
        let mut laid = self.body(&prose, block_style, task);
        laid.slices.iter_mut().for_each(Slice::keep);
        Ok(laid)
    }

    /// Lines on their ground, if they have one.
    fn body(&self, prose: &Prose, block_style: &BlockStyle, task: Task) -> Laid {
        let after_formula = self.style_after_formula(block_style, task);
        let style = after_formula.as_ref().unwrap_or(&block_style.style);
        let outer = Bed::new(style, task.left, task.measure.room.width);
        let padding = style.paint().map_or(0.0, |_| style.padding.min((outer.right - outer.left) / 8.0));
        let bed = Bed { left: outer.left + padding, right: outer.right - padding, ..outer };
        let Lines { mut slices, first_baseline, .. } =
            self.lines(prose, bed, block_style, task.from, &task.block.place);
        if slices.is_empty() {
            slices.push(Slice::of(style.pitch(), Vec::new()));
        }
        if let Some(colour) = style.paint() {
            let last = slices.len() - 1;
            slices[0].shift(Vec2::new(0.0, -padding));
            [0, last].into_iter().for_each(|index| slices[index].height += padding);
            for slice in &mut slices {
                let area = Rect::new(outer.left + outer.ledge.min(0.0), -slice.height, outer.right, 0.0);
                slice.marks.insert(0, Mark::Band(area, colour));
            }
        }
        Laid { baseline: (first_baseline > 0.0).then_some(first_baseline + padding), ..Laid::new(slices, style) }
    }

    /// A label and a title with a dash between them, which stay on one page.
    pub(super) fn caption(
        &self,
        label: Option<String>,
        text: &[Inline],
        block_style: &BlockStyle,
        task: Task,
    ) -> Result<Vec<Slice>> {
        let label = label.map(|label| if text.is_empty() { label } else { label + " — " });
        let mut prose = self.plain_prose(&label.unwrap_or_default(), block_style);
        self.add_text(&mut prose, text, block_style, task.inner(&block_style.style), &task.block.place)?;
        let bed = Bed::new(&block_style.style, task.left, task.measure.room.width);
        let mut slices = sealed(bed.lines(&prose, &self.checked_pieces(&prose, &task.block.place), 0).slices);
        slices.iter_mut().for_each(Slice::keep);
        Ok(slices)
    }
}

impl Task<'_> {
    /// The room for a picture in the block's text.
    pub fn inner(&self, style: &TextStyle) -> Measure {
        let bed = Bed::new(style, self.left, self.measure.room.width);
        let width = bed.right - bed.left - bed.ledge.max(0.0);
        Measure { room: kurbo::Size::new(width, self.measure.room.height - style.pitch()), ..self.measure }
    }
}
