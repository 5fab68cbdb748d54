//! What a Word document says, in reading order, before it becomes elements.

use std::sync::Arc;

use bimpub_bimml::CellAlign;

pub enum Flow {
    Paragraph(Paragraph),
    Table(Table),
    /// With the number of levels that they list, if it is stated.
    Contents(Option<u8>),
    /// The list of the tables, or of the figures.
    Captions {
        are_of_tables: bool,
    },
    PageBreak,
    Rule,
    /// The pages from here on lie, or stand again.
    Turn {
        is_landscape: bool,
    },
}

/// What a paragraph is for, as its style or its outline level says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Text,
    Heading(u8),
    Caption,
    Code,
    Quote,
    ContentsHeading,
    /// A line of our title page, which shows a field that the properties have too.
    Cover,
    /// The value of this field of the document, such as `title`.
    Field(&'static str),
}

#[derive(Clone, Default)]
pub struct Paragraph {
    pub role: Role,
    pub item: Option<Item>,
    /// From the left margin, in twentieths of a point.
    pub indent: i32,
    pub align: CellAlign,
    pub spans: Vec<Span>,
    pub bookmarks: Vec<String>,
    /// Whether it has a number that Word counts with a `SEQ` field.
    pub is_counted: bool,
    /// The caption of the picture that is its only span.
    pub caption: Option<Caption>,
}

/// A paragraph's place in a list.
#[derive(Clone)]
pub struct Item {
    /// The definition of the list, which all its items share.
    pub list: i32,
    pub level: usize,
    /// The count at its level. An item with a bullet has none.
    pub number: Option<u32>,
    /// What Word prints before it, such as `2.1.` or `б)`.
    pub marker: String,
}

#[derive(Clone)]
pub struct Caption {
    pub spans: Vec<Span>,
    pub label: Option<Label>,
}

/// What a caption starts with, such as `Table 3 — `.
#[derive(Clone)]
pub struct Label {
    pub number: String,
    /// In bytes.
    pub length: usize,
    /// Whether Word counts it, or the author has typed it.
    pub is_counted: bool,
    /// Absent for a word that we do not know.
    pub is_of_table: Option<bool>,
}

#[derive(Default)]
pub struct Table {
    pub header_rows: usize,
    /// A row leaves out the cells that a merged cell covers.
    pub rows: Vec<Vec<Cell>>,
    pub caption: Option<Caption>,
    pub bookmarks: Vec<String>,
}

pub struct Cell {
    pub paragraphs: Vec<Paragraph>,
    pub column: usize,
    pub columns: u16,
    pub rows: u32,
}

/// A piece of a paragraph that has one look and at most one link.
#[derive(Clone)]
pub struct Span {
    pub piece: Piece,
    pub marks: Marks,
    pub link: Option<Link>,
}

#[derive(Clone)]
pub enum Piece {
    Words(String),
    Break,
    PageBreak,
    Picture(Picture),
    Formula {
        tex: String,
        is_display: bool,
    },
    /// The mark of the footnote or the endnote with this name.
    Note(String),
}

#[derive(Clone)]
pub struct Picture {
    /// The path of its part.
    pub name: String,
    /// The width and the height in millimetres.
    pub size: Option<[f64; 2]>,
    pub description: String,
}

#[derive(Clone, PartialEq)]
pub enum Link {
    Web(Arc<str>),
    Bookmark(Arc<str>),
    /// The words are what a `REF` field last said of the bookmark.
    Reference(Arc<str>),
    /// The words are the page that the bookmark was last on.
    Page(Arc<str>),
}

/// Whether each of [`Marks::TAGS`] is on.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Marks(pub [bool; 8]);

impl Marks {
    /// The tags of infotext, from the outermost.
    pub const TAGS: [&str; 8] = ["strong", "em", "u", "del", "mark", "sub", "sup", "code"];

    pub fn set(&mut self, tag: &str, is_on: bool) {
        if let Some(at) = Self::TAGS.iter().position(|known| *known == tag) {
            self.0[at] = is_on;
        }
    }

    pub fn tags(self) -> impl Iterator<Item = &'static str> {
        Self::TAGS.into_iter().zip(self.0).filter_map(|(tag, is_on)| is_on.then_some(tag))
    }
}

impl Flow {
    /// Those of its text, its cells and its caption.
    pub fn spans(&self) -> Vec<&Span> {
        let (paragraphs, caption) = match self {
            Self::Paragraph(paragraph) => (vec![paragraph], paragraph.caption.as_ref()),
            Self::Table(table) => {
                (table.rows.iter().flatten().flat_map(|cell| &cell.paragraphs).collect(), table.caption.as_ref())
            }
            _ => (Vec::new(), None),
        };
        let own = paragraphs.into_iter().flat_map(|paragraph| &paragraph.spans);
        own.chain(caption.into_iter().flat_map(|caption| &caption.spans)).collect()
    }
}

impl Span {
    pub fn plain(piece: Piece) -> Self {
        Self { piece, marks: Marks::default(), link: None }
    }

    /// Whether it is only white space.
    pub fn is_blank(&self) -> bool {
        match &self.piece {
            Piece::Words(words) => words.trim().is_empty(),
            Piece::Break | Piece::PageBreak => true,
            _ => false,
        }
    }
}

impl Paragraph {
    /// The spans that are more than white space.
    pub fn shown(&self) -> impl Iterator<Item = &Span> {
        self.spans.iter().filter(|span| !span.is_blank())
    }

    pub fn is_blank(&self) -> bool {
        self.shown().next().is_none()
    }

    /// Whether it has pictures and nothing else.
    pub fn has_only_pictures(&self) -> bool {
        !self.is_blank() && self.shown().all(|span| matches!(span.piece, Piece::Picture(_)))
    }
}

/// The characters of the spans, with a line feed for each break.
pub fn words_of(spans: &[Span]) -> String {
    let words = spans.iter().map(|span| match &span.piece {
        Piece::Words(words) => words,
        Piece::Break => "\n",
        _ => "",
    });
    words.collect()
}

/// Takes so many bytes of [`words_of`] from the start of the spans.
pub fn drop_words(spans: &mut Vec<Span>, mut bytes: usize) {
    spans.retain_mut(|span| match &mut span.piece {
        Piece::Words(words) if bytes > 0 => {
            let taken = bytes.min(words.len());
            bytes -= taken;
            words.drain(..taken);
            !words.is_empty()
        }
        Piece::Break if bytes > 0 => {
            bytes -= 1;
            false
        }
        _ => true,
    });
}

/// Takes bold and italic off spans that all have them, since there they are the look of the whole block.
pub fn drop_common_marks(spans: &mut [Span]) {
    for tag in ["strong", "em"] {
        let mut words = spans.iter().filter(|span| matches!(span.piece, Piece::Words(_)) && !span.is_blank());
        if words.all(|span| span.marks.tags().any(|own| own == tag)) {
            spans.iter_mut().for_each(|span| span.marks.set(tag, false));
        }
    }
}
