//! Makes elements of the same classes and forms as Markdown gives.

use std::sync::Arc;

use bimpub_bimml::{
    CellAlign, CellForm, ClassRef, ElementId, Form, FormKind, ItemMarker, Nest, Paper, Place, Schema, TableForm,
    TextElement,
};

use super::captions::{caption_of, display};
use super::flow::{Caption, Cell, Flow, Paragraph, Piece, Role, Span, Table, drop_common_marks, drop_words, words_of};
use super::infotext::{Names, formula};
use super::nesting::Nesting;
use super::numbers::{Number, marker};
use crate::markdown::slug;

/// The elements of one file so far.
pub struct Elements<'a> {
    names: &'a Names<'a>,
    schema: &'a Schema,
    place: &'a Place,
    done: Vec<TextElement>,
    nesting: Nesting,
    /// What the next element starts from.
    form: Form,
}

impl<'a> Elements<'a> {
    pub fn new(names: &'a Names, schema: &'a Schema, place: &'a Place) -> Self {
        let form = Form { anchors: vec![names.label("").into()], ..Form::default() };
        Self { names, schema, place, done: Vec::new(), nesting: Nesting::default(), form }
    }

    /// Adds the body, or the note of this name.
    pub fn story(&mut self, flows: Vec<Flow>, numbers: &[Number], note: Option<&str>) {
        if let Some(note) = note {
            self.form = Form { note: Some(self.names.note_label(note).into()), ..Form::default() };
        }
        self.nesting.close();

        let unnumbered = Number::default();
        for (at, flow) in flows.into_iter().enumerate() {
            let number = numbers.get(at).unwrap_or(&unnumbered);
            match flow {
                Flow::Paragraph(paragraph) => self.paragraph(paragraph, number),
                Flow::Table(table) => self.table(table, number),
                Flow::Contents(_) => self.add("Text", FormKind::Contents, String::new()),
                Flow::Captions { are_of_tables } => {
                    self.add(if are_of_tables { "Table" } else { "Figure" }, FormKind::Contents, String::new());
                }
                Flow::PageBreak => self.add("Text", FormKind::PageBreak, String::new()),
                Flow::Rule => self.add("Text", FormKind::Rule, String::new()),
                Flow::Turn { is_landscape } => {
                    self.form.paper = is_landscape.then_some(Paper { format: None, is_landscape: Some(true) });
                }
            }
        }
    }

    pub fn finish(self) -> Vec<TextElement> {
        self.done
    }

    fn add(&mut self, class: &str, kind: FormKind, text: String) {
        let class = if self.form.note.is_some() && class == "Text" { "Footnote" } else { class };
        let row = self.schema.classes.iter().position(|known| *known.name == *class).unwrap_or_default();
        let mut anchors = std::mem::take(&mut self.form.anchors);
        let label = anchors.iter().position(|anchor| !anchor.ends_with('#')).map(|at| anchors.remove(at));
        let form = Form { kind, anchors, nesting: std::mem::take(&mut self.form.nesting), ..self.form.clone() };

        self.done.push(TextElement {
            id: ElementId::new(&(self.done.len() + 1).to_string()),
            class: ClassRef::Number(row + 1),
            label,
            text,
            form: (form != Form::default()).then(|| Box::new(form)),
            place: self.place.clone(),
            ..TextElement::default()
        });
    }

    /// Labels the next element with those of the bookmarks that are kept.
    fn anchor<'b>(&mut self, bookmarks: impl IntoIterator<Item = &'b String>) {
        let kept =
            bookmarks.into_iter().filter(|name| self.form.note.is_none() && self.names.bookmarks.contains_key(*name));
        let labels = Vec::from_iter(kept.map(|name| Arc::from(self.names.label(name))));
        self.form.anchors.extend(labels);
    }

    fn paragraph(&mut self, mut paragraph: Paragraph, number: &Number) {
        self.anchor(&paragraph.bookmarks);
        if let Role::Heading(depth) = paragraph.role {
            return self.heading(paragraph, depth, number);
        }

        // A marker that is too long to hang in the margin starts the text.
        if let Some(item) = paragraph.item.take_if(|item| ItemMarker::new(&item.marker).is_none()) {
            paragraph.spans.insert(0, Span::plain(Piece::Words(item.marker + " ")));
        }
        self.form.nesting = self.nesting.enter(&paragraph);

        let text = self.names.text(&paragraph.spans);
        let has_only_words = paragraph.shown().all(|span| matches!(span.piece, Piece::Words(_)));
        if let Some(shown) = display(&paragraph) {
            let text = match shown.number {
                Some(_) if number.counted.is_some() => formula(&shown.tex, &["display", "number"]),
                Some(own) => formula(&format!("{}\\tag{{{own}}}", shown.tex), &["display"]),
                None => formula(&shown.tex, &["display"]),
            };
            self.add("Text", FormKind::Paragraph, text);
        } else if paragraph.has_only_pictures() && paragraph.shown().count() == 1 {
            let caption = paragraph.caption.map(|caption| self.caption(caption, number)).unwrap_or_default();
            self.add("Figure", FormKind::Figure, format!("{text} {caption}").trim_ascii_end().into());
        } else if paragraph.role == Role::Code && has_only_words {
            self.code(&words_of(&paragraph.spans));
        } else {
            let is_caption =
                paragraph.role == Role::Caption || (paragraph.is_counted && caption_of(&paragraph).is_some());
            // An empty item still takes its place in its list.
            let text = if text.is_empty() { "\u{A0}".into() } else { text };
            self.add(if is_caption { "Caption" } else { "Text" }, FormKind::Paragraph, text);
        }
    }

    fn heading(&mut self, mut heading: Paragraph, depth: u8, number: &Number) {
        self.nesting.close();
        drop_common_marks(&mut heading.spans);
        // Word's lines are not ours, so a break that evened them out would now be in the way.
        for span in heading.spans.iter_mut().filter(|span| matches!(span.piece, Piece::Break)) {
            span.piece = Piece::Words(" ".into());
        }
        if self.form.note.is_none() {
            self.form.anchors.push(self.names.label(&slug(&words_of(&heading.spans))).into());
        }

        let typed = marker(&heading).filter(|_| number.counted.is_none()).map(|marker| format!("{marker} "));
        heading.spans.splice(..0, typed.map(|typed| Span::plain(Piece::Words(typed))));
        let text = self.names.text(&heading.spans);
        let class = if self.form.note.is_some() { "Text".into() } else { format!("Heading{depth}") };
        self.add(&class, FormKind::Heading(depth, number.heading), text);
    }

    /// Each line of a listing may be a paragraph of its own.
    fn code(&mut self, lines: &str) {
        let last = self.done.last_mut().and_then(|last| last.form.as_deref_mut());
        let goes_on = |last: &&mut Form| {
            last.note == self.form.note
                && self.form.anchors.is_empty()
                && !self.form.nesting.iter().any(|nest: &Nest| nest.opens)
        };
        match last.filter(goes_on).map(|last| &mut last.kind) {
            Some(FormKind::Code { text, .. }) => {
                text.extend(["\n", lines]);
                self.form.nesting.clear();
            }
            _ => self.add("Code", FormKind::Code { syntax: None, text: lines.into() }, String::new()),
        }
    }

    fn caption(&self, Caption { mut spans, label }: Caption, number: &Number) -> String {
        drop_common_marks(&mut spans);
        if let Some(label) = label.filter(|_| number.counted.is_some()) {
            drop_words(&mut spans, label.length);
        }
        self.names.text(&spans)
    }

    fn table(&mut self, table: Table, number: &Number) {
        self.nesting.close();
        self.anchor(bookmarks_of(&table));
        let columns = alignments(&table);

        let rows =
            table.rows.into_iter().enumerate().map(|(row, cells)| {
                Vec::from_iter(cells.into_iter().map(|cell| self.cell(cell, row < table.header_rows)))
            });
        let form = TableForm { columns, header_rows: table.header_rows, rows: rows.collect() };
        let caption = table.caption.map(|caption| self.caption(caption, number)).unwrap_or_default();
        self.add("Table", FormKind::Table(form), caption);
    }

    /// A cell has one text, so its paragraphs become lines, each with its marker.
    fn cell(&self, cell: Cell, is_in_header: bool) -> CellForm {
        let mut spans = Vec::new();
        for paragraph in cell.paragraphs {
            spans.extend(paragraph.item.map(|item| Span::plain(Piece::Words(item.marker + " "))));
            spans.extend(paragraph.spans);
            spans.push(Span::plain(Piece::Break));
        }
        if is_in_header {
            drop_common_marks(&mut spans);
        }
        CellForm { text: self.names.text(&spans), columns: cell.columns, rows: cell.rows }
    }
}

/// Those before a table, of its caption and in its cells.
pub fn bookmarks_of(table: &Table) -> impl Iterator<Item = &String> {
    let paragraphs = table.rows.iter().flatten().flat_map(|cell| &cell.paragraphs);
    table.bookmarks.iter().chain(paragraphs.flat_map(|paragraph| &paragraph.bookmarks))
}

/// A column has the alignment that all its cells under the header state.
fn alignments(table: &Table) -> Vec<CellAlign> {
    const MOST_COLUMNS: usize = 256;

    let mut columns = Vec::<Option<CellAlign>>::new();
    let cells = table.rows[table.header_rows..].iter().flatten();
    for cell in cells.filter(|cell| cell.columns == 1 && cell.column < MOST_COLUMNS) {
        columns.resize(columns.len().max(cell.column + 1), None);
        for paragraph in &cell.paragraphs {
            let shared = columns[cell.column].get_or_insert(paragraph.align);
            if *shared != paragraph.align {
                *shared = CellAlign::Auto;
            }
        }
    }
    columns.into_iter().map(Option::unwrap_or_default).collect()
}
