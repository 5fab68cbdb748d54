//! Tables. Rows that merged cells tie together form a tier, and a tall tier is cut between its lines.

use std::ops::Range;
use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Result};
use kurbo::{Line, Rect, Size, Vec2};
use rayon::prelude::*;

use super::Setter;
use super::blocks::{Laid, Task, stack};
use super::columns::{Column, Measured, columns, parts, widths};
use super::lines::Bed;
use super::slice::{Mark, Measure, Owner, SLACK, Sequel, Slice, attach, sealed, total_height};
use super::styles::BlockStyle;
use crate::content::{Cell, InlineKind, Table};
use crate::{Part, TextAlign, TextStyle};

/// The share of a column's height above which a tier may break, and a header is not repeated.
const TALL: f64 = 0.3;
/// The share of a table's width that a formula may take before it is folded.
const FORMULA_SHARE: f64 = 0.6;
/// The most that a picture in a cell takes unless it names a field.
const PICTURE_FIELD: Size = Size::new(50.0, 30.0);

struct Grid<'a> {
    /// Where each column starts, and where the last one ends.
    edges: Vec<f64>,
    columns: &'a [Column],
    style: &'a TextStyle,
    is_header: bool,
    tallest: f64,
}

/// A cell's lines, and the rows of its tier that it covers.
struct Filled {
    lines: Vec<Slice>,
    columns: Range<usize>,
    rows: Range<usize>,
}

/// How much of a table's width is being set.
#[derive(Clone, Copy, PartialEq)]
enum Portion {
    Whole,
    First,
    Later,
}

/// A table with only these columns, which ascend. A merged cell is in each part that has a column of it.
pub(super) fn with_columns(table: &Table, kept: &[usize]) -> Table {
    let cell = |cell: &Cell| {
        let [start, end] = [cell.column, cell.column + cell.columns]
            .map(|edge| kept.partition_point(|&column| column < edge.into()) as u16);
        (start < end).then(|| Cell { column: start, columns: end - start, ..cell.clone() })
    };
    Table {
        caption: table.caption.clone(),
        columns: kept.iter().map(|&column| table.columns[column]).collect(),
        header_rows: table.header_rows,
        rows: table.rows.iter().map(|row| row.iter().filter_map(cell).collect()).collect(),
    }
}

impl Setter<'_> {
    pub(super) fn table(&self, table: &Table, block_style: &BlockStyle, task: Task) -> Result<Laid> {
        self.portion(table, Portion::Whole, block_style, task)
    }

    /// Sets the parts of a wide table one under another. Each has some of the columns, and all the rows.
    fn in_parts(&self, table: &Table, parts: &[Vec<usize>], block_style: &BlockStyle, task: Task) -> Result<Laid> {
        let laid = parts.iter().enumerate().map(|(index, columns)| {
            let portion = if index == 0 { Portion::First } else { Portion::Later };
            self.portion(&with_columns(table, columns), portion, block_style, task)
        });
        Ok(Laid::new(sealed(stack(laid.collect::<Result<Vec<_>>>()?)), &block_style.style))
    }

    fn portion(&self, table: &Table, portion: Portion, block_style: &BlockStyle, task: Task) -> Result<Laid> {
        if table.columns.is_empty() {
            return Ok(Laid::default());
        }
        let of_header = self.block_style(task.block, vec![Part::Cell, Part::HeaderCell]);
        let of_caption = self.block_style(task.block, vec![Part::TableCaption]);
        let rows = self.measure_cells(table, [&of_header, block_style], task)?;
        let (header, body) = rows.split_at(table.header_rows.min(rows.len()));
        let style = &block_style.style;
        let right = task.measure.room.width;
        let columns = columns(table, body, style.align);
        if portion == Portion::Whole {
            let parts = parts(&rows, &columns, 2.0 * style.padding, right - task.left);
            if !parts.is_empty() {
                return self.in_parts(table, &parts, block_style, task);
            }
        }
        let widths = widths(&rows, &columns, 2.0 * style.padding, right - task.left);
        if (right - task.left) / (widths.len() as f64) < 2.0 * style.em() {
            let warning = Diagnostic::warning(&task.block.place, "this table has too many columns to be legible");
            self.say([warning.hint("split it, or give it a landscape layout")]);
        }
        let edges = widths.iter().scan(task.left, |edge, width| Some(std::mem::replace(edge, *edge + width)));
        let edges = edges.chain([right]).collect();
        let tallest = TALL * task.measure.room.height;
        let grid = Grid { edges, columns: &columns, style: &of_header.style, is_header: true, tallest };
        let across = Mark::across(task.left, right, 0.0, style.rule);
        let mut head = vec![Slice::of(0.0, vec![across.clone()])];
        head.extend(grid.rows(header, 0));
        let is_repeated = total_height(&head) <= tallest;
        for slice in head.iter_mut().enumerate().filter(|(index, _)| is_repeated || *index < 2).map(|pair| pair.1) {
            slice.keep();
        }
        head.iter_mut().for_each(|slice| slice.resume = None);

        let repeated = &head[..if is_repeated { head.len() } else { 1 }];
        let sequel = Arc::new(Sequel { head: self.sequel(repeated, &of_caption, task)?, closing: across });
        let mut body = Grid { style, is_header: false, ..grid }.rows(body, task.from);
        // As with lines, no short row stands alone at either end.
        for index in [1, body.len().saturating_sub(1)] {
            if index > 0 && body.get(index - 1..=index).is_some_and(|pair| total_height(pair) < tallest / 2.0) {
                body[index].keep();
            }
        }
        let skipped = usize::from(task.from == 0);
        body.iter_mut().skip(skipped).for_each(|slice| slice.sequel = Some(sequel.clone()));
        let mut slices = Vec::new();
        if task.from == 0 {
            slices = match portion {
                Portion::Later => self.sequel(&[], &of_caption, task)?,
                _ => self.caption(self.label(task)?, &table.caption, &of_caption, task)?,
            };
            attach(&mut slices, head, of_caption.style.after);
            body.iter_mut().take(1).for_each(|first| first.resume = None);
        }
        attach(&mut slices, body, 0.0);
        Ok(Laid::new(slices, style))
    }

    /// Measures every cell's text. `block_styles` are those of the header and of the body.
    pub(super) fn measure_cells(
        &self,
        table: &Table,
        block_styles: [&BlockStyle; 2],
        task: Task,
    ) -> Result<Vec<Vec<Measured>>> {
        let room = task.inner(&block_styles[1].style).room;
        let field = task.measure.field.min(PICTURE_FIELD);
        let row = |(index, cells): (usize, &Vec<Cell>)| {
            let block_style = block_styles[usize::from(index >= table.header_rows)];
            let cell = |cell: &Cell| {
                let start = usize::from(cell.column);
                let share = room.width * f64::from(cell.columns) / table.columns.len() as f64;
                let has_formula = cell.text.iter().any(|inline| matches!(inline.kind, InlineKind::Formula(_)));
                let share = if has_formula { share.max(FORMULA_SHARE * room.width) } else { share };
                let room = Size::new(share - 2.0 * block_style.style.padding, room.height * 2.0 * TALL);
                let mut prose = super::pieces::Prose::default();
                self.add_text(
                    &mut prose,
                    &cell.text,
                    block_style,
                    Measure { room, field, ..task.measure },
                    &task.block.place,
                )?;
                let pieces = self.checked_pieces(&prose, &task.block.place);
                Ok(Measured::new(prose, pieces, start..start + usize::from(cell.columns), cell.rows as usize))
            };
            cells.iter().map(cell).collect()
        };
        table.rows.par_iter().enumerate().map(row).collect::<Vec<Result<_>>>().into_iter().collect()
    }

    /// What stands above each later part of a table.
    fn sequel(&self, header: &[Slice], of_caption: &BlockStyle, task: Task) -> Result<Vec<Slice>> {
        let number = task.id.and_then(|id| self.numbering.number(id));
        let words = number.map(|number| self.workshop.theme.captions.phrase("tableContinued", number)).transpose()?;
        let mut slices = self.caption(words, &[], of_caption, task)?;
        attach(&mut slices, header.to_vec(), of_caption.style.after);
        for slice in &mut slices {
            (slice.owner, slice.notes) = (Owner::Element(task.block.id.clone()), Vec::new());
        }
        Ok(slices)
    }
}

impl Grid<'_> {
    /// The slices of the rows from `from` on.
    fn rows(&self, rows: &[Vec<Measured>], from: usize) -> Vec<Slice> {
        let mut tiers = Vec::new();
        let mut start = from;
        let mut end = from;
        for (index, row) in rows.iter().enumerate().skip(from) {
            end = row.iter().map(|cell| index + cell.rows).fold(end.max(index + 1), usize::max).min(rows.len());
            if end == index + 1 {
                tiers.push(std::mem::replace(&mut start, end)..end);
            }
        }
        let tier = |tier: Range<usize>| {
            let mut slices = self.tier(&rows[tier.clone()]);
            slices[0].resume = Some(tier.start);
            slices
        };
        tiers.into_par_iter().flat_map_iter(tier).collect()
    }

    fn fill(&self, cell: &Measured, row: usize, rows: usize) -> Filled {
        let left = self.edges[cell.columns.start];
        let right = self.edges[cell.columns.end];
        let padding = self.style.padding.min((right - left) / 4.0);
        let column = &self.columns[cell.columns.start];
        let (align, lining) = match self.style.align {
            align if self.is_header && (align != TextAlign::Left || cell.columns.len() > 1) => (align, 0.0),
            _ if self.is_header => (column.align, 0.0),
            align if cell.columns.len() > 1 => (align, 0.0),
            _ => (column.align, column.fraction.zip(cell.fraction).map_or(0.0, |(all, own)| all - own)),
        };
        let right = right - padding - lining.min((right - left) / 2.0);
        let bed = Bed { style: self.style, left: left + padding, right, ledge: 0.0, align };
        let lines = bed.lines(&cell.prose, &cell.pieces, 0).slices;
        Filled { lines, columns: cell.columns.clone(), rows: row..(row + cell.rows).min(rows) }
    }

    /// The depth of each row's top, and of the last one's bottom. Heights are multiples of `step`, if there is one.
    fn levels(&self, cells: &[Filled], rows: usize, step: Option<f64>) -> Vec<f64> {
        let round = |height: f64| step.map_or(height, |step| (height / step - SLACK).ceil() * step);
        let mut by_end: Vec<&Filled> = cells.iter().collect();
        by_end.sort_by_key(|cell| cell.rows.end);
        let mut levels = vec![0.0];
        let mut by_end = by_end.into_iter().peekable();
        for row in 0..rows {
            let mut bottom = levels[row] + round(self.style.height.max(self.style.pitch() + self.style.padding));
            while let Some(cell) = by_end.next_if(|cell| cell.rows.end == row + 1) {
                let lines: f64 = cell.lines.iter().map(|line| round(line.height)).sum();
                bottom = bottom.max(levels[cell.rows.start] + round(lines + self.style.padding));
            }
            levels.push(bottom);
        }
        levels
    }

    fn tier(&self, rows: &[Vec<Measured>]) -> Vec<Slice> {
        let cells = rows.iter().enumerate().flat_map(|(row, cells)| cells.iter().map(move |cell| (cell, row)));
        let cells: Vec<Filled> = cells.map(|(cell, row)| self.fill(cell, row, rows.len())).collect();
        let mut levels = self.levels(&cells, rows.len(), None);
        // In a tall tier all lines stand on one grid, so that it can be cut between them.
        let step = (levels[rows.len()] > self.tallest).then(|| self.style.pitch());
        if step.is_some() {
            levels = self.levels(&cells, rows.len(), step);
        }
        let mut lines = Vec::new();
        let mut boxes = Vec::with_capacity(cells.len());
        for cell in cells {
            let top = levels[cell.rows.start];
            let bottom = levels[cell.rows.end];
            boxes.push(Rect::new(self.edges[cell.columns.start], top, self.edges[cell.columns.end], bottom));
            let mut depth = top + self.lead(total_height(&cell.lines), bottom - top, step);
            for line in cell.lines {
                let height = step.map_or(line.height, |step| (line.height / step - SLACK).ceil() * step);
                lines.push((depth..depth + height, line));
                depth += height;
            }
        }
        let cuts = step.map_or_else(|| vec![0.0, levels[rows.len()]], |step| cuts(&levels, &lines, step));
        self.cut(&cuts, &boxes, lines)
    }

    /// The space above a cell's text: a header's stands in the middle, and the body's first lines are level.
    fn lead(&self, text: f64, cell: f64, step: Option<f64>) -> f64 {
        let least = self.style.padding / 2.0;
        match step {
            Some(step) => least.min(step / 2.0),
            None if self.is_header => (cell - text) / 2.0,
            None => ((self.style.height - self.style.pitch()) / 2.0).min((cell - text) / 2.0).max(least),
        }
    }

    /// Shares the boxes and the lines, which are given by their depths, among the slices between `cuts`.
    fn cut(&self, cuts: &[f64], boxes: &[Rect], lines: Vec<(Range<f64>, Slice)>) -> Vec<Slice> {
        let mut slices: Vec<Slice> = cuts.windows(2).map(|ends| Slice::of(ends[1] - ends[0], Vec::new())).collect();
        let last = slices.len() - 1;
        let rule = self.style.rule;
        let holding = |depth: f64| cuts.partition_point(|&cut| cut <= depth).saturating_sub(1).min(last);
        for area in boxes {
            for index in holding(area.y0 + SLACK)..=holding(area.y1 - SLACK) {
                let top = cuts[index] - area.y0.max(cuts[index]);
                let bottom = cuts[index] - area.y1.min(cuts[index + 1]);
                let marks = &mut slices[index].marks;
                marks.extend(
                    self.style.paint().map(|paint| Mark::Band(Rect::new(area.x0, bottom, area.x1, top), paint)),
                );
                let sides = [area.x1].into_iter().chain((area.x0 == self.edges[0]).then_some(area.x0));
                marks.extend(sides.map(|x| Mark::Rule(Line::new((x, top), (x, bottom)), rule)));
                marks
                    .extend((area.y1 <= cuts[index + 1] + SLACK).then(|| Mark::across(area.x0, area.x1, bottom, rule)));
            }
        }
        for (depths, mut line) in lines {
            let index = holding(depths.start + SLACK);
            line.shift(Vec2::new(0.0, cuts[index] - depths.start));
            slices[index].marks.append(&mut line.marks);
            slices[index].notes.append(&mut line.notes);
        }
        [1, last].into_iter().filter(|&index| (1..=last).contains(&index)).for_each(|index| slices[index].keep());
        slices
    }
}

/// The depths where a tall tier may break: between rows, and between lines well inside a row, but through no line.
fn cuts(levels: &[f64], lines: &[(Range<f64>, Slice)], step: f64) -> Vec<f64> {
    let mut spans: Vec<_> = lines.iter().map(|(depths, _)| depths.clone()).collect();
    spans.sort_by(|a, b| a.start.total_cmp(&b.start));
    let mut cuts = vec![0.0];
    let mut reach = 0.0f64;
    for span in spans {
        let row_top = levels[levels.partition_point(|&level| level <= span.start).saturating_sub(1)];
        let starts_row = span.start - row_top < step - SLACK;
        let cut = if starts_row && reach <= row_top + SLACK { row_top } else { span.start };
        if reach <= cut + SLACK && cut > cuts[cuts.len() - 1] + step / 2.0 + SLACK {
            cuts.push(cut);
        }
        reach = reach.max(span.end);
    }
    // Empty rows have no lines to break at.
    let inner = &levels[1..levels.len() - 1];
    cuts.extend(inner.iter().filter(|&&level| level >= reach));
    cuts.push(levels[levels.len() - 1]);
    cuts
}
