//! Sets formulas: in a line of text, and displayed with their numbers.

mod drawing;
mod folding;
mod fonts;

use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Place, Result};
use bimpub_page::Item;
use kurbo::Point;
use ratex_parser::parse_node::Measurement;
use ratex_parser::{Mode, ParseNode};

use self::drawing::Drawer;
use super::Setter;
use super::blocks::{Laid, Task};
use super::drawn::Drawn;
use super::lines::Bed;
use super::pieces::{Prose, Role};
use super::slice::{Join, Mark, Measure, Slice};
use super::styles::{BlockStyle, InlineStyle};
use crate::content::{Block, BlockId, BlockKind, Formula, FormulaNumber, Inline, InlineKind, Link};
use crate::formula::{goes_on_after_formula, legend, tree};
use crate::{TextAlign, TextStyle};

/// Holds the place of a formula in a text. It is a letter, so that lines break around it as around a word.
const STAND_IN: &str = "ƒ";
/// A formula that has to shrink more than this gets a warning, and past the second limit an error.
const LEAST_QUIET_SCALE: f64 = 0.7;
const LEAST_SCALE: f64 = 0.1;
/// The least gap between a formula and its number, and between the lines of a folded one, in ems.
const NUMBER_GAP: f64 = 1.0;
const LINE_GAP: f64 = 0.35;
/// The share of a column's height that one formula may take.
const TALLEST: f64 = 0.9;

impl Setter<'_> {
    /// Adds a formula to a text. One that is wider than the line takes several.
    pub(super) fn add_formula(
        &self,
        prose: &mut Prose,
        formula: &Formula,
        inline_style: &Arc<InlineStyle>,
        link: Option<&Link>,
        measure: Measure,
        place: &Place,
    ) -> Result<()> {
        for (at, line) in self.formula_lines(formula, inline_style, measure, place)?.into_iter().enumerate() {
            prose.push(if at > 0 { "\n" } else { "" }, inline_style.clone(), None, Role::Words);
            prose.push(STAND_IN, inline_style.clone(), link.cloned(), Role::Formula(Arc::new(line)));
        }
        Ok(())
    }

    /// A block's label and words as the contents list them: with formulas, and with no tags, marks or links.
    pub(super) fn entry_prose(&self, id: BlockId, block_style: &BlockStyle, measure: Measure) -> Result<Prose> {
        let block = self.content.block(id);
        let Some(plain) = block.title_with_formulas() else {
            return Ok(self.plain_prose(&self.numbering.full_title(id)?, block_style));
        };

        let label = self.numbering.label(id)?.map(|label| label + " ");
        let mut prose = self.plain_prose(&label.unwrap_or_default(), block_style);
        self.add_text(&mut prose, &plain, block_style, measure, &block.place)?;
        Ok(prose)
    }

    /// Sets a displayed formula, with its number at the right of its last line.
    pub(super) fn displayed(
        &self,
        text: &[Inline],
        number: &FormulaNumber,
        block_style: &BlockStyle,
        task: Task,
    ) -> Result<Laid> {
        let style = &block_style.style;
        let [Inline { kind: InlineKind::Formula(formula), link, .. }] = text else { return Ok(Laid::default()) };
        let inline_style = self.styles.plain(block_style);
        let em = inline_style.em;
        let label = match task.id {
            Some(id) => self.numbering.label(id)?,
            None => self.numbering.own_label(number)?,
        };

        // Rows that line up must all have the same room, whatever their numbers.
        let Bed { left, right, .. } = Bed::new(style, task.left, task.measure.room.width);
        let widest_label = if formula.gauge.is_some() { Some("(00.00)") } else { label.as_deref() };
        let reserved =
            widest_label.map_or(0.0, |label| (inline_style.width(label) + NUMBER_GAP * em).min((right - left) / 2.0));
        let room = kurbo::Size::new(right - left - reserved, task.measure.room.height);
        let lines = self.formula_lines(formula, &inline_style, Measure { room, ..task.measure }, &task.block.place)?;

        let mut slices = Vec::new();
        for (at, line) in lines.iter().enumerate() {
            let start = match style.align {
                TextAlign::Centre => ((left + right - line.width) / 2.0).min(right - reserved - line.width),
                TextAlign::Right => right - reserved - line.width,
                TextAlign::Left | TextAlign::Justify => left,
            };
            let (above, below) = line.reach(em);
            let origin = Point::new(start, -above);
            let mut slice = Slice::of(above + below, line.marks(origin, 1.0).collect());
            slice.marks.extend(link.clone().map(|link| Mark::Link(line.area() + origin.to_vec2(), link)));
            if let Some(label) = label.as_ref().filter(|_| at + 1 == lines.len()) {
                slice.marks.push(Mark::Item(Item::Text(inline_style.lettering(label, |width| right - width, -above))));
            }
            if at > 0 {
                slice.gap = LINE_GAP * em;
                slice.join = if at == 1 || at + 1 == lines.len() { Join::Kept } else { Join::Free };
            }
            slices.push(slice);
        }

        let mut laid = Laid { baseline: lines.first().map(|line| line.reach(em).0), ..Laid::new(slices, style) };
        if let Some(id) = task.id {
            self.join_neighbours(&mut laid, id.0 as usize, formula.gauge.is_some(), LINE_GAP * em);
        }
        Ok(laid)
    }

    /// Keeps a formula with the words that lead to it and with its legend, and rows that line up close together.
    fn join_neighbours(&self, laid: &mut Laid, at: usize, lines_up: bool, gap: f64) {
        let blocks = &self.content.blocks;
        let is_row = |other: &Block| lines_up && other.element == blocks[at].element;
        if let Some(earlier) = blocks[..at].last() {
            if is_row(earlier) {
                laid.before = laid.before.min(gap);
            }
            if matches!(earlier.kind, BlockKind::Paragraph(_)) {
                laid.joins[0] = laid.joins[0].max(Join::Kept);
            }
        }
        if let Some(next) = blocks.get(at + 1) {
            if is_row(next) {
                laid.after = laid.after.min(gap);
            }
            if legend(self.content, BlockId(at as u32 + 1)).is_some() {
                laid.joins[1] = Join::Kept;
            }
        }
    }

    /// The style of a paragraph whose indents follow from the formula above it.
    pub(super) fn style_after_formula(&self, block_style: &BlockStyle, task: Task) -> Option<TextStyle> {
        let id = task.id?;
        let mut style = goes_on_after_formula(self.content, id).then(|| block_style.style.clone());
        style.iter_mut().for_each(|style| style.ledge = 0.0);
        let Some(legend) = legend(self.content, id) else { return style };

        let inline_style = self.styles.plain(block_style);
        let hang = inline_style.width(legend.word) + inline_style.space();
        let mut style = block_style.style.clone();
        style.indent += hang;
        style.ledge = if legend.is_first { -hang } else { 0.0 };
        style.align = TextAlign::Left;
        Some(style)
    }

    /// The lines of a formula, none of which is larger than the room.
    fn formula_lines(
        &self,
        formula: &Formula,
        inline_style: &InlineStyle,
        measure: Measure,
        place: &Place,
    ) -> Result<Vec<Drawn>> {
        let said = self.numbering.said_in(formula);
        let mut nodes = tree::of(formula, &said);
        let gauge = formula.gauge.as_deref().and_then(|gauge| tree::parse(gauge, &[]).ok());
        let drawer = Drawer::new(formula, &said, inline_style, self.styles.upright(inline_style));
        if let Some(gauge) = gauge {
            line_up(nodes.to_mut(), &gauge, &drawer);
        }

        let room = measure.room.width.max(inline_style.em);
        let mut lines = vec![drawer.draw(&nodes, place)?];
        if lines[0].width > room {
            let repeats = !self.workshop.theme.captions.phrase("formulaFolded", "+")?.is_empty();
            let folded = folding::fold(nodes.into_owned(), room / inline_style.em, repeats, |part| drawer.width(part));
            lines = folded.iter().map(|line| drawer.draw(line, place)).collect::<Result<_>>()?;
        }
        lines.iter().for_each(|line| self.tell_missing(line.missing.clone(), place));

        let tallest = (TALLEST * measure.room.height).max(3.0 * inline_style.em);
        let scale =
            lines.iter().map(|line| (room / line.width).min(tallest / (line.above + line.below))).fold(1.0, f64::min);
        let hint = "part it into rows with `\\\\`, or give its parts names of their own";
        if scale < LEAST_SCALE {
            return Err(Diagnostic::error(place, "this formula is too large for its place").hint(hint));
        }
        if scale < LEAST_QUIET_SCALE {
            self.say([Diagnostic::warning(place, format!("this formula is shrunk to {:.0}% to fit", scale * 100.0))
                .hint(hint)]);
        }
        if scale < 1.0 {
            lines.iter_mut().for_each(|line| line.shrink(scale));
        }
        Ok(lines)
    }
}

/// Pads each cell of a row to the width of the gauge's, so that rows which are set apart line up.
fn line_up(row: &mut [ParseNode], gauge: &[ParseNode], drawer: &Drawer) {
    let ([ParseNode::Array { body, cols, .. }], [ParseNode::Array { body: widest, .. }]) = (row, gauge) else { return };
    let sides = cols.iter().flatten().filter_map(|column| column.align.as_deref());
    for ((cell, widest), side) in body.iter_mut().flatten().zip(widest.iter().flatten()).zip(sides) {
        let lack = drawer.width(std::slice::from_ref(widest)) - drawer.width(std::slice::from_ref(cell));
        let before = match side {
            "l" => 0.0,
            "r" => lack,
            _ => lack / 2.0,
        };
        *cell = tree::group(vec![kern(before), cell.clone(), kern(lack - before)]);
    }
}

fn kern(ems: f64) -> ParseNode {
    ParseNode::Kern { mode: Mode::Math, dimension: Measurement { number: ems, unit: "em".into() }, loc: None }
}
