//! The resolved form of a document: its blocks in reading order, with insertions, values and references resolved.
//!
//! Pages and HTML are both made from it. It holds no numbers of headings, figures, tables, notes or pages, since
//! those depend on the styles.

pub mod cite;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use bimpub_bimml::{CellAlign, Container, HeadingKind, ItemMarker, Nest, Paper};
use bimpub_bimml::{ElementId, Head, Mm, Model2, Origin, Place, Tables, json5::Node};
use bimpub_page::Raster;
use ratex_parser::ParseNode;

use self::cite::{Borrowing, Citation, Labels};

/// A resolved document, from which both pages and HTML are made.
#[derive(Clone, Debug, Default)]
pub struct Content {
    /// The document's id, GUID, name and place.
    pub head: Head,
    /// The `title` field, else the document's name.
    pub title: Option<String>,
    /// The document's properties as text, for title blocks: `code` from the base set, `Set.Name` from the others.
    pub fields: Vec<(String, String)>,
    /// The title and the subtitle, if they hold formulas. `fields` has them as plain words.
    pub formula_fields: BTreeMap<String, FormulaField>,
    /// A code such as `ru`: the `lang` field, else a guess from the letters.
    pub language: Arc<str>,
    /// The classes of the schema in its order, then those that elements name and it lacks.
    pub classes: Vec<Class>,
    /// Each combination of tags that the text uses. The first is that of plain text.
    pub markings: Vec<Marking>,
    pub blocks: Vec<Block>,
    /// The footnotes, in the order of their first marks.
    pub footnotes: Vec<Footnote>,
    /// `s$style`: the document's own or its file's, else its template's.
    pub style: Option<Node>,
    /// Those of the templates that lie under it, from the lowest.
    pub lower_styles: Vec<Node>,
    /// The styles of each inserted `ITc` that has any, from the lowest.
    pub component_styles: Vec<Vec<Node>>,
    /// `s$layout`: the document's own or its file's, else its template's.
    pub layout: Option<Node>,
    /// The words of each element that the layout quotes.
    pub quotations: BTreeMap<Origin, String>,
    /// By their ids, where the blocks come from that were inserted or merged from another prime.
    pub origins: BTreeMap<ElementId, Origin>,
    /// By their ids, the blocks that ask for other pages than the layout's.
    pub papers: BTreeMap<ElementId, Paper>,
    /// What the graphics of a layout point into.
    pub tables: Tables,
    /// What other documents can call its blocks.
    pub labels: Labels,
    /// Its references to the rest of the set.
    pub citations: Vec<Citation>,
    pub borrowings: Vec<Borrowing>,
}

/// A field that holds formulas.
#[derive(Clone, Debug)]
pub struct FormulaField {
    /// With its dollars and its TeX.
    pub typed: String,
    /// Only words, and formulas that refer to nothing.
    pub text: Text,
}

/// A position in [`Content::classes`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ClassId(pub u32);

/// A position in [`Content::markings`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct MarkingId(pub u32);

/// A position in [`Content::blocks`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BlockId(pub u32);

/// A position in [`Content::footnotes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FootnoteId(pub u32);

/// A position in [`Content::citations`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CitationId(pub u32);

/// Markdown has `Heading1` to `Heading6` at levels 10 to 60, and at level 100 `Text`, `Code`, `Table`, `Figure`,
/// `Footnote`, `Caption` and `Filename`. The last two are paragraphs under and over a listing.
#[derive(Clone, Debug, PartialEq)]
pub struct Class {
    pub name: Arc<str>,
    /// The class's level in the schema. The greater it is, the deeper the class stands.
    pub level: i64,
    pub index: i64,
    /// For a class of an inserted `ITc`, a position in [`Content::component_styles`].
    pub component: Option<usize>,
}

/// The tags that are open at a stretch of text.
#[derive(Clone, Debug, PartialEq)]
pub struct Marking {
    /// The open tags, with the outermost first.
    pub tags: Vec<Tag>,
    /// The language from `s$lang`, where it is not the block's.
    pub language: Option<Arc<str>>,
    pub translate: bool,
}

/// An inline tag of infotext, such as the one for bold words.
#[derive(Clone, Debug, PartialEq)]
pub struct Tag {
    /// What a style calls it.
    pub name: Arc<str>,
    /// Its XML code in `TagList`, which says how it looks where no style does. Tags that need no declaring are their
    /// own code: `strong`, `em`, `code`, `kbd`, `del`, `u`, `sub`, `sup`, `mark` and `small`.
    pub code: Arc<str>,
    /// For a tag in the text of an inserted `ITc`, a position in [`Content::component_styles`].
    pub component: Option<usize>,
}

/// A heading, a paragraph or another unit that stands on lines of its own.
#[derive(Clone, Debug)]
pub struct Block {
    /// An id that is unique in the content: an element that is shown again is `12_1`.
    pub id: ElementId,
    /// The element that it shows.
    pub element: ElementId,
    pub class: ClassId,
    /// The block's language, where it is not the document's.
    pub language: Option<Arc<str>>,
    pub place: Place,
    /// The quotes and list items that it stands in, the outermost first.
    pub nesting: Vec<Nest>,
    /// Whether it is an entry of the list of sources.
    pub is_source: bool,
    pub kind: BlockKind,
}

/// What a block is, with what it holds.
#[derive(Clone, Debug)]
pub enum BlockKind {
    /// `depth` counts from 1. In a schema, it is the rank of the class's level.
    Heading {
        depth: u8,
        kind: HeadingKind,
        text: Text,
    },
    Paragraph(Text),
    /// Lines end in `\n`, except the last. Tabs have become spaces.
    Code {
        syntax: Option<Arc<str>>,
        text: String,
    },
    Table(Box<Table>),
    Figure(Box<Figure>),
    /// A displayed formula, which is the one piece of `text`.
    Formula {
        text: Text,
        number: FormulaNumber,
    },
    Rule,
    /// Where the table of contents goes. In the class `Figure` or `Table`, it is the list of those.
    Contents,
    PageBreak,
}

/// Running text, as its pieces in reading order.
pub type Text = Vec<Inline>;

/// A piece of running text that has one marking and at most one link.
#[derive(Clone, Debug)]
pub struct Inline {
    pub kind: InlineKind,
    pub marking: MarkingId,
    /// What a click on it opens.
    pub link: Option<Link>,
}

/// What a piece of running text is.
#[derive(Clone, Debug)]
pub enum InlineKind {
    /// A run of words, which is never empty. Spaces are collapsed, and a text neither starts nor ends with one.
    Words(String),
    Break,
    /// A cross-reference, which also links to its block.
    Reference(BlockId, Shown),
    Footnote(FootnoteId),
    Picture(Box<Picture>),
    Formula(Box<Formula>),
}

/// A formula that is known to parse.
#[derive(Clone, Debug)]
pub struct Formula {
    /// Its TeX, after the macros that it needs. It has no labels or tags, and `\href{N}{…}` for each of `references`.
    pub tex: String,
    pub is_display: bool,
    /// What it says, as one line of plain text.
    pub reading: String,
    /// The cross-references and the links in it. A link has no words here, since they are in the TeX.
    pub references: Text,
    /// For one of several rows that line up, the TeX of a row with the widest cell of each column.
    pub gauge: Option<String>,
    /// Its parse, in which the references say nothing yet.
    pub(crate) nodes: Arc<[ParseNode]>,
}

/// What stands at the right of a displayed formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FormulaNumber {
    None,
    Counted,
    /// The author's own, from `\tag`. A bare one has no brackets.
    Given {
        text: String,
        is_bare: bool,
    },
}

/// What a cross-reference says about its block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shown {
    /// The bare number, such as `2.1` or `А`; for a block that has none, its [`Block::title`].
    Number,
    Page,
    /// How many of something the whole document has. The block means nothing.
    Count(Tally),
}

/// What the abstract of a report counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tally {
    Pages,
    Chapters,
    Figures,
    Tables,
    Sources,
    Appendices,
}

impl Tally {
    const NAMES: [(&str, Self); 6] = [
        ("pages", Self::Pages),
        ("chapters", Self::Chapters),
        ("figures", Self::Figures),
        ("tables", Self::Tables),
        ("references", Self::Sources),
        ("appendices", Self::Appendices),
    ];

    /// Reads a name in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.into_iter().find_map(|(known, tally)| known.eq_ignore_ascii_case(name).then_some(tally))
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// Where a piece of text leads when it is clicked.
#[derive(Clone, Debug, PartialEq)]
pub enum Link {
    /// An `http`, `https`, `ftp`, `mailto` or `tel` address.
    Web(Arc<str>),
    Block(BlockId),
    /// A sheet, an element or another document. It leads nowhere while its citation has no target.
    Set(CitationId),
}

/// A grid of cells, whose first `header_rows` rows are its header.
#[derive(Clone, Debug)]
pub struct Table {
    /// The caption, which is empty where there is none.
    pub caption: Text,
    /// The alignment of each column.
    pub columns: Vec<CellAlign>,
    pub header_rows: usize,
    /// As in HTML, a row leaves out the cells that a merged cell covers. Every place of the grid is covered once,
    /// and no cell reaches from the header into the body.
    pub rows: Vec<Vec<Cell>>,
}

/// A cell of a table, which spans `columns` columns and `rows` rows.
#[derive(Clone, Debug)]
pub struct Cell {
    pub text: Text,
    /// The first column that it covers, from 0.
    pub column: u16,
    pub columns: u16,
    pub rows: u32,
}

/// A picture that stands as a block of its own, with its caption.
#[derive(Clone, Debug)]
pub struct Figure {
    pub picture: Picture,
    /// The caption, which is empty where there is none.
    pub caption: Text,
}

/// A picture in a figure or in running text, with the size that is asked for it.
#[derive(Clone, Debug)]
pub struct Picture {
    pub source: PictureSource,
    /// What it shows, in words.
    pub description: String,
    /// The field that it is fitted into, on A4 (§14.8).
    pub width: Option<Mm>,
    pub height: Option<Mm>,
}

/// What a picture is made from.
#[derive(Clone, Debug)]
pub enum PictureSource {
    Raster(Raster),
    /// An SVG file or a drawing, which is a `Pa2D` or a `Pd2D` with a size; or a view, which is a `Pm2D` at full size.
    Model(Arc<Model2>),
    /// The address of a picture that is not fetched.
    Placeholder(String),
}

/// The content of a note, whose number is given later.
#[derive(Clone, Debug)]
pub struct Footnote {
    /// The note's blocks, of which there is at least one.
    pub blocks: Vec<Block>,
}

impl Default for Marking {
    fn default() -> Self {
        Self { tags: Vec::new(), language: None, translate: true }
    }
}

impl Content {
    /// The style sheets of its templates, from the lowest, and then its own.
    pub fn styles(&self) -> impl DoubleEndedIterator<Item = &Node> {
        self.lower_styles.iter().chain(&self.style)
    }

    /// Looks up a class. Panics if the id is out of range.
    pub fn class(&self, id: ClassId) -> &Class {
        &self.classes[id.0 as usize]
    }

    /// Looks up a marking. Panics if the id is out of range.
    pub fn marking(&self, id: MarkingId) -> &Marking {
        &self.markings[id.0 as usize]
    }

    /// Looks up a block of the body, since those of footnotes have no `BlockId`. Panics if the id is out of range.
    pub fn block(&self, id: BlockId) -> &Block {
        &self.blocks[id.0 as usize]
    }

    /// Goes through the blocks of the body, and then those of the footnotes.
    pub fn all_blocks(&self) -> impl Iterator<Item = &Block> {
        self.blocks.iter().chain(self.footnotes.iter().flat_map(|note| &note.blocks))
    }

    pub(crate) fn texts_mut(&mut self) -> impl Iterator<Item = &mut Text> {
        let notes = self.footnotes.iter_mut().flat_map(|note| &mut note.blocks);
        self.blocks.iter_mut().chain(notes).flat_map(|block| match &mut block.kind {
            BlockKind::Heading { text, .. } | BlockKind::Paragraph(text) | BlockKind::Formula { text, .. } => {
                vec![text]
            }
            BlockKind::Figure(figure) => vec![&mut figure.caption],
            BlockKind::Table(table) => {
                table.rows.iter_mut().flatten().map(|cell| &mut cell.text).chain([&mut table.caption]).collect()
            }
            _ => Vec::new(),
        })
    }

    /// Calls `change` with each piece of text, and with each reference inside a formula.
    pub(crate) fn change_inlines(&mut self, mut change: impl FnMut(&mut Inline)) {
        for inline in self.texts_mut().flatten() {
            change(inline);
            if let InlineKind::Formula(formula) = &mut inline.kind {
                formula.references.iter_mut().for_each(&mut change);
            }
        }
    }

    /// Gives the value of a field, whose name matches in any letter case.
    pub fn field(&self, name: &str) -> Option<&str> {
        let name = name.to_lowercase();
        self.fields.iter().find(|(known, _)| known.to_lowercase() == name).map(|(_, value)| value.as_str())
    }
}

impl Block {
    /// Its own text or its caption, and those of its cells.
    pub fn texts(&self) -> Vec<&Text> {
        match &self.kind {
            BlockKind::Heading { text, .. } | BlockKind::Paragraph(text) | BlockKind::Formula { text, .. } => {
                vec![text]
            }
            BlockKind::Figure(figure) => vec![&figure.caption],
            BlockKind::Table(table) => {
                [&table.caption].into_iter().chain(table.rows.iter().flatten().map(|cell| &cell.text)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Its title with no tags, marks or links, if that has formulas, which [`Self::title`] would only read out.
    pub fn title_with_formulas(&self) -> Option<Text> {
        let is_formula = |inline: &Inline| matches!(inline.kind, InlineKind::Formula(_));
        let text = self.texts().into_iter().next().filter(|text| text.iter().any(is_formula))?;
        let shown = text.iter().filter(|inline| is_formula(inline) || matches!(inline.kind, InlineKind::Words(_)));
        Some(
            shown
                .map(|inline| Inline { kind: inline.kind.clone(), marking: MarkingId::default(), link: None })
                .collect(),
        )
    }

    /// The words of a heading, a paragraph or a caption.
    pub fn title(&self) -> String {
        match &self.kind {
            BlockKind::Heading { text, .. } | BlockKind::Paragraph(text) | BlockKind::Formula { text, .. } => {
                words_of(text)
            }
            BlockKind::Table(table) => words_of(&table.caption),
            BlockKind::Figure(figure) => words_of(&figure.caption),
            _ => String::new(),
        }
    }
}

/// A text without its marks, references and pictures.
pub fn words_of(text: &[Inline]) -> String {
    let words = text.iter().map(|inline| match &inline.kind {
        InlineKind::Words(words) => words,
        InlineKind::Formula(formula) => &formula.reading,
        InlineKind::Break => " ",
        _ => "",
    });
    words.collect()
}
