//! Tables, from pipes or from HTML, and the paragraphs that are their captions.

use std::ops::Range;

use bimpub_bimml::{CellAlign, CellForm, ClassRef, FormKind, Place, TableForm, TextElement};

use super::Class;

pub const CAPTION_STARTS: [&str; 4] = ["Table:", "table:", "Таблица:", ": "];
/// What parts the cells of a table that stands in a cell of another.
pub const INNER_BORDER: &str = " | ";
const LISTING_CAPTION_STARTS: [&str; 3] = ["Listing:", "Листинг:", ": "];

/// A table that is being read, cell by cell.
#[derive(Default)]
pub struct TableBuilder {
    pub form: TableForm,
    pub caption: String,
    pub place: Place,
    /// How many tables are open inside a cell. Their text is that cell's.
    pub inner_tables: usize,
    /// How many quotes and items it stands in. Those that open after that are inside a cell.
    pub depth: usize,
    /// The rows of a `tfoot`, which go last wherever they are written.
    pub foot: Range<usize>,
    /// How the cell that is being read starts. It is `None` between cells.
    pub cell: Option<CellStart>,
    /// For each column of a pipe table: the row, the position and the first column of the cell that covers it last.
    owners: Vec<[usize; 3]>,
    column: usize,
    has_body: bool,
}

/// Whether a cell is one of its own, with its spans, or a mark in a pipe table that extends a neighbour.
#[derive(Clone, Copy)]
pub enum CellStart {
    Own {
        columns: u16,
        rows: u32,
        is_header: bool,
    },
    /// `<<` joins the cell to its left.
    PartOfLeft,
    /// `^^` joins the cell above.
    PartOfAbove,
}

impl TableBuilder {
    /// Starts a table with no rows. `columns` is empty for HTML, whose cells give the alignments later.
    pub fn new(columns: Vec<CellAlign>, place: Place, depth: usize) -> Self {
        Self { form: TableForm { columns, ..TableForm::default() }, place, depth, ..Self::default() }
    }

    /// Adds an empty row, and goes back to the first column.
    pub fn start_row(&mut self) {
        self.form.rows.push(Vec::with_capacity(self.form.columns.len()));
        self.column = 0;
    }

    /// The first cell that says how it is aligned says so for its column.
    pub fn align(&mut self, align: CellAlign) {
        let columns = &mut self.form.columns;
        columns.resize(columns.len().max(self.column + 1), CellAlign::Auto);
        if columns[self.column] == CellAlign::Auto {
            columns[self.column] = align;
        }
    }

    /// Adds the open cell with this infotext, or extends the neighbour that it joins. With no open cell, it does
    /// nothing.
    pub fn end_cell(&mut self, text: String) {
        let Some(start) = self.cell.take() else { return };
        if self.form.rows.is_empty() {
            self.start_row();
        }
        let row = self.form.rows.len() - 1;
        let column = self.column;

        // A merged cell stays a rectangle, so that it takes no other's place. A mark that would spoil that is text.
        let on_left = column.checked_sub(1).and_then(|left| self.owners.get(left));
        let above = self.owners.get(column);
        let owner = match start {
            CellStart::PartOfLeft => on_left.filter(|owner| owner[0] == row || on_left == above),
            CellStart::PartOfAbove => above.filter(|owner| {
                let goes_on =
                    on_left == above && self.form.rows[owner[0]][owner[1]].rows as usize == row + 1 - owner[0];
                (owner[0] < self.form.header_rows) != self.has_body && (owner[2] == column || goes_on)
            }),
            CellStart::Own { .. } => None,
        };
        let owner = match (owner.copied(), start) {
            (Some(owner @ [top, position, left]), _) => {
                let cell = &mut self.form.rows[top][position];
                cell.columns = cell.columns.max((column + 1 - left).min(u16::MAX.into()) as u16);
                cell.rows = (row + 1 - top) as u32;
                owner
            }
            (None, CellStart::Own { columns, rows, is_header }) => {
                self.has_body |= !is_header;
                self.form.header_rows = if self.has_body { self.form.header_rows.min(row) } else { row + 1 };
                self.column += usize::from(columns) - 1;
                self.add(CellForm { text, columns, rows }, column)
            }
            (None, _) => self.add(CellForm::new(text), column),
        };
        self.owners.resize(self.owners.len().max(column + 1), owner);
        self.owners[column] = owner;
        self.column += 1;
    }

    fn add(&mut self, cell: CellForm, column: usize) -> [usize; 3] {
        let row = self.form.rows.len() - 1;
        self.form.rows[row].push(cell);
        [row, self.form.rows[row].len() - 1, column]
    }

    /// Makes the next row a part of the header if only that is above it, and says whether it has.
    pub fn extend_head(&mut self) -> bool {
        let is_next = self.form.rows.len() == self.form.header_rows;
        if is_next {
            self.form.header_rows += 1;
            self.has_body = false;
        }
        is_next
    }

    /// Ends the header, so that no later row counts as a part of it.
    pub fn end_head(&mut self) {
        self.has_body = true;
    }
}

/// Moves each `Table: …` paragraph into the table after it, or else into the one before it. Where tables and captions
/// take turns and a caption comes last, each is that of the table before it.
pub fn take_captions(elements: Vec<TextElement>) -> Vec<TextElement> {
    let mut trails = vec![false; elements.len() + 2];
    for at in (0..elements.len()).rev().filter(|&at| caption(&elements[at]).is_some()) {
        trails[at] = !elements.get(at + 1).is_some_and(is_bare_table) || trails[at + 2];
    }

    let mut kept = Vec::<TextElement>::with_capacity(elements.len());
    let mut elements = elements.into_iter().zip(trails).peekable();
    while let Some((element, trails)) = elements.next() {
        let follows_listing = is_text(&element) && kept.last().is_some_and(is_listing);
        let next = elements.peek_mut().map(|(next, _)| next).filter(|next| is_bare_table(next));
        let last = kept.last_mut().filter(|last| is_bare_table(last));
        match caption(&element).zip(if trails { last.or(next) } else { next.or(last) }) {
            Some((caption, table)) => {
                table.text = caption.trim().into();
                let anchors = element.form.iter().flat_map(|form| &form.anchors);
                table.form.get_or_insert_default().anchors.extend(element.label.iter().chain(anchors).cloned());
            }
            None if follows_listing => kept.push(as_listing_caption(element)),
            None => kept.push(element),
        }
    }
    kept
}

fn is_text(element: &TextElement) -> bool {
    element.class == ClassRef::Number(Class::Text as usize)
}

fn caption(element: &TextElement) -> Option<&str> {
    CAPTION_STARTS.iter().find_map(|start| element.text.strip_prefix(start)).filter(|_| is_text(element))
}

fn is_bare_table(element: &TextElement) -> bool {
    element.text.is_empty() && element.form.as_ref().is_some_and(|form| matches!(form.kind, FormKind::Table(_)))
}

fn is_listing(element: &TextElement) -> bool {
    element.class == ClassRef::Number(Class::Code as usize)
}

/// A paragraph under a listing, as its caption if it is written as one.
fn as_listing_caption(element: TextElement) -> TextElement {
    match LISTING_CAPTION_STARTS.iter().find_map(|start| element.text.strip_prefix(start)) {
        Some(text) => {
            TextElement { class: ClassRef::Number(Class::Caption as usize), text: text.trim().into(), ..element }
        }
        None => element,
    }
}
