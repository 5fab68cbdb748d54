//! Tables, and the table without lines that holds a formula and its number.

use bimpub_bimml::{Diagnostic, Result};
use bimpub_infodoc::content::{Block, BlockId, Cell, Inline, Table, words_of};
use bimpub_infodoc::{Part, TablePart, TextAlign, TextStyle};

use super::Writer;
use crate::docx::markup::{Tag, paragraph, shading, spacer, tag, twips, value};
use crate::docx::styles::{GRID, Purpose, alignment, ruling};

/// Word opens no table that is wider.
const MOST_COLUMNS: usize = 63;
/// The room for a formula's number, in millimetres.
const NUMBER_WIDTH: f64 = 18.0;

/// What the cells of one part of a table share.
struct Band<'a> {
    block: &'a Block,
    columns: &'a [(f64, TextAlign)],
    purpose: Purpose,
    /// With the ground and the least height, which are the cell's and not its paragraph's.
    look: TextStyle,
}

impl Writer<'_> {
    pub(super) fn table(&mut self, table: &Table, block: &Block, id: Option<BlockId>) -> Result<()> {
        let markers = self.markers(block);
        self.add_markers(block, markers);
        match self.caption(&table.caption, block, id, Purpose::TableCaption)? {
            Some((opening, runs)) => self.add(opening, runs),
            None => {
                let runs = self.as_target(id, Vec::new());
                self.owed.runs.extend(runs);
            }
        }

        let parts = self.handover.table_parts(table, block, self.section)?;
        parts.iter().try_for_each(|part| self.table_part(part, block))
    }

    fn table_part(&mut self, TablePart { table, columns }: &TablePart, block: &Block) -> Result<()> {
        if columns.len() > MOST_COLUMNS {
            let cause = format!("this table has more than the {MOST_COLUMNS} columns that Word takes");
            return Err(Diagnostic::error(&block.place, cause).hint("split it into several"));
        }

        let class = Some(self.handover.content.class(block.class));
        let [header, body] = [Purpose::HeaderCell, Purpose::Cell].map(|purpose| {
            let look = self.handover.cascade.element(class, &purpose.parts());
            Band { block, columns, purpose, look }
        });

        let mut rows = Vec::new();
        // The cells that reach down into later rows, each with the row after its last.
        let mut reaching = Vec::<(&Cell, usize)>::new();
        for (at, cells) in table.rows.iter().enumerate() {
            reaching.retain(|(_, end)| at < *end);
            let above = Vec::from_iter(reaching.iter().map(|(cell, _)| *cell));
            rows.push(self.row(cells, &above, if at < table.header_rows { &header } else { &body })?);
            reaching.extend(cells.iter().map(|cell| (cell, at + cell.rows as usize)));
        }

        let widths = Vec::from_iter(columns.iter().map(|column| column.0));
        self.add_table(block, &widths, Some(&body.look), rows);
        self.owed.space = body.look.after;
        Ok(())
    }

    /// A row of Word's has a cell for each place, also where one from above covers it.
    fn row(&mut self, cells: &[Cell], above: &[&Cell], band: &Band) -> Result<Tag> {
        const LONG_TEXT: usize = 400;

        let mut places =
            Vec::from_iter(cells.iter().map(|cell| (cell, true)).chain(above.iter().map(|&cell| (cell, false))));
        places.sort_by_key(|(cell, _)| cell.column);
        let is_header = band.purpose == Purpose::HeaderCell;
        let is_short = cells.iter().all(|cell| words_of(&cell.text).chars().count() < LONG_TEXT);

        let properties = tag("w:trPr")
            .with_all(is_short.then(|| tag("w:cantSplit")))
            .with(value("w:trHeight", twips(band.look.height)))
            .with_all(is_header.then(|| tag("w:tblHeader")));
        let mut row = tag("w:tr").with(properties);
        for (cell, is_own) in places {
            row = row.with(self.cell(cell, is_own, band)?);
        }
        Ok(row)
    }

    fn cell(&mut self, cell: &Cell, is_own: bool, band: &Band) -> Result<Tag> {
        let covered = &band.columns[cell.column.into()..][..cell.columns.into()];
        let width: f64 = covered.iter().map(|column| column.0).sum();
        let is_header = band.purpose == Purpose::HeaderCell;
        let mut opening = self.open(band.block, band.purpose);
        opening.width = width - 2.0 * band.look.padding;

        let follows_column = cell.columns == 1 && (!is_header || band.look.align == TextAlign::Left);
        opening.properties.extend((follows_column && covered[0].1 != band.look.align).then(|| alignment(covered[0].1)));
        opening.properties.extend(is_header.then(|| tag("w:keepNext")));
        let runs = if is_own { self.runs(&cell.text, band.block, &opening)? } else { Vec::new() };

        let properties = tag("w:tcPr")
            .with(measured("w:tcW", width))
            .with_all((cell.columns > 1).then(|| value("w:gridSpan", cell.columns)))
            .with_all((cell.rows > 1).then(|| value("w:vMerge", if is_own { "restart" } else { "continue" })))
            .with_all(band.look.paint().map(shading))
            .with_all(is_header.then(|| value("w:vAlign", "center")));
        Ok(tag("w:tc").with(properties).with(paragraph(opening.properties, runs)))
    }

    /// Adds rows as a table, with the lines of `cells` or with none.
    fn add_table(&mut self, block: &Block, widths: &[f64], cells: Option<&TextStyle>, rows: Vec<Tag>) {
        // Tables that touch would become one, and only a paragraph can start a page or hold a bookmark.
        let owed = std::mem::take(&mut self.owed);
        if owed.new_page || !owed.runs.is_empty() || self.out.last().is_some_and(|last| last.is("w:tbl")) {
            let height = if owed.runs.is_empty() { owed.space } else { self.styles.look(Purpose::Text).pitch() };
            self.out.push(spacer(height, Vec::from_iter(owed.new_page.then(|| tag("w:pageBreakBefore"))), owed.runs));
        }

        let left = self.handover.edges(block, self.section).pop().unwrap_or_default();
        let mut bare = self.handover.cascade.element(None, &[Part::Cell]);
        bare.rule = 0.0;
        bare.padding = 0.0;
        let [borders, padding] = ruling(cells.unwrap_or(&bare));

        let properties = tag("w:tblPr")
            .with_all(cells.map(|_| value("w:tblStyle", GRID)))
            .with(measured("w:tblW", widths.iter().sum()))
            .with(measured("w:tblInd", left))
            .with(borders)
            .with(tag("w:tblLayout").set("w:type", "fixed"))
            .with(padding);
        let grid = tag("w:tblGrid").with_all(widths.iter().map(|width| tag("w:gridCol").set("w:w", twips(*width))));
        self.out.push(tag("w:tbl").with(properties).with(grid).with_all(rows));
    }

    /// Word sets a formula large only where it has a paragraph to itself, so its number takes a cell beside it.
    pub(super) fn formula(&mut self, text: &[Inline], block: &Block, id: Option<BlockId>) -> Result<()> {
        let number = self.label(id, Some("Equation"))?;
        if number.is_empty() {
            let opening = self.open_item(block, Purpose::Formula);
            let formula = tag("m:oMathPara").with_all(self.runs(text, block, &opening)?);
            let runs = self.as_target(id, vec![formula]);
            self.add(opening, runs);
            return Ok(());
        }

        let markers = self.markers(block);
        self.add_markers(block, markers);
        let opening = self.open(block, Purpose::Formula);
        let formula = tag("m:oMathPara").with_all(self.runs(text, block, &opening)?);
        let at_right = [opening.properties.clone(), vec![alignment(TextAlign::Right)]].concat();

        let width = self.section.rest.width - self.handover.edges(block, self.section).pop().unwrap_or_default();
        let number_width = NUMBER_WIDTH.min(width / 4.0);
        let widths = [width - number_width, number_width];
        let paragraphs = [paragraph(opening.properties, vec![formula]), paragraph(at_right, number)];
        let cells = widths.into_iter().zip(paragraphs).map(|(width, paragraph)| {
            tag("w:tc")
                .with(tag("w:tcPr").with(measured("w:tcW", width)).with(value("w:vAlign", "center")))
                .with(paragraph)
        });
        let row = tag("w:tr").with(tag("w:trPr").with(tag("w:cantSplit"))).with_all(cells);
        self.add_table(block, &widths, None, vec![row]);
        Ok(())
    }
}

fn measured(name: &'static str, length: f64) -> Tag {
    tag(name).set("w:w", twips(length)).set("w:type", "dxa")
}
