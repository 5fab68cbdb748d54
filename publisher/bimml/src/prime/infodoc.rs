//! Infodocuments, and the sets, templates and components that are written like them (BimML §14).

use std::cmp::Ordering;
use std::sync::Arc;

use crate::json5::{Extra, Node};
use crate::{Attributes, ElementId, Head, Place, PrimeId, Tables};

/// Members that a file may hold at its top, for the documents that have none of their own.
pub(crate) const SHARED_MEMBERS: [&str; 5] = ["s$schema", "s$style", "s$layout", "s$lang", "s$dataschema"];

/// The member of a file that stands in for a document's `s$name`. It may also be called `$name`.
pub(crate) fn shared_member<'a>(file: &'a Extra, name: &str) -> Option<&'a Node> {
    let is_it = |key: &str| key.eq_ignore_ascii_case(name) || key.eq_ignore_ascii_case(&name[1..]);
    file.iter().find(|(key, _)| is_it(key)).map(|(_, value)| value)
}

/// A text document, or a set, a template or a component (§14). What it lacked of schema, style, layout, languages and
/// data schema, it has taken from its file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Infodoc {
    pub head: Head,
    pub class: InfodocClass,
    pub tables: Tables,
    pub schema: Option<Schema>,
    /// `s$prop`.
    pub properties: Attributes,
    /// `s$style`.
    pub style: Option<Node>,
    /// `s$layout`.
    pub layout: Option<Node>,
    /// `s$lang`.
    pub languages: Option<Node>,
    /// `s$dataschema`.
    pub data_schema: Option<Node>,
    /// The elements in the order of `s$order`, else by ascending id. The schema has not sorted them yet.
    pub elements: Vec<TextElement>,
}

/// What an infodocument is for, as the class in its name says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InfodocClass {
    #[default]
    Document,
    /// Texts for others to refer to.
    Set,
    Template,
    /// Parts for others to insert.
    Component,
}

impl InfodocClass {
    /// Every class, in the order of declaration.
    pub const ALL: [Self; 4] = [Self::Document, Self::Set, Self::Template, Self::Component];

    /// The class as it stands in a prime's name, such as `ITd`.
    pub fn name(self) -> &'static str {
        ["ITd", "ITs", "ITt", "ITc"][self as usize]
    }
}

/// `s$schema`: the classes that a document's elements can have, and the tags of its text.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Schema {
    pub classes: Vec<TextClass>,
    /// `ClassDef`, counted from 1.
    pub default_class: Option<usize>,
    pub tags: Vec<TextTag>,
    pub extra: Extra,
}

/// A row of a schema's `ClassList`: a kind of text element, and the rules for where and how often it stands.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TextClass {
    /// The class's name or, after a `%`, a regular expression for names.
    pub name: Arc<str>,
    pub description: String,
    pub group: Option<String>,
    /// The class's level in the document's tree. The greater it is, the deeper the class lies.
    pub level: i64,
    pub index: i64,
    pub least: usize,
    /// The most elements of this class that there may be, where 0 is no limit.
    pub most: usize,
    /// The least number of children.
    pub filling: usize,
    /// How many levels higher the parent may be. 0 is any number.
    pub nesting: usize,
    pub constant: Option<String>,
    /// Columns that the standard does not have.
    pub rest: Vec<Node>,
    pub place: Place,
}

/// A tag of infotext that a schema declares.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TextTag {
    pub name: Arc<str>,
    /// Its name in XML.
    pub code: String,
    pub description: String,
    pub rest: Vec<Node>,
}

/// One block of a document, such as a heading, a paragraph or a table.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TextElement {
    pub id: ElementId,
    pub class: ClassRef,
    pub label: Option<Arc<str>>,
    /// Infotext, its strings joined. In a table or a figure, it is the caption.
    pub text: String,
    /// From `x$forms`.
    pub form: Option<Box<Form>>,
    /// From `x$origins`: where it stood before a merge.
    pub origin: Option<(PrimeId, ElementId)>,
    pub place: Place,
}

/// How an element names its class in the schema: by number, by name, or not at all.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum ClassRef {
    #[default]
    Default,
    /// A row of `ClassList`, counted from 1.
    Number(usize),
    Name(Arc<str>),
}

/// What the standard cannot say about an element.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Form {
    pub kind: FormKind,
    /// The quotes and list items that the block lies in, the outermost first.
    pub nesting: Vec<Nest>,
    /// Further labels.
    pub anchors: Vec<Arc<str>>,
    /// The label of the footnote that the element is a part of.
    pub note: Option<Arc<str>>,
    pub language: Option<Arc<str>>,
    /// The pages that the block stands on, where they are not those of the layout.
    pub paper: Option<Paper>,
}

/// What a stretch of a document asks of its pages. What it leaves open is the layout's.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Paper {
    /// A name that [`crate::named_sheet_size`] knows.
    pub format: Option<Arc<str>>,
    pub is_landscape: Option<bool>,
}

/// What kind of block an element is, with what only that kind has.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum FormKind {
    #[default]
    Paragraph,
    Heading(u8, HeadingKind),
    Code {
        syntax: Option<Arc<str>>,
        text: String,
    },
    Table(TableForm),
    /// The `\image` that the text starts with is the picture, and the rest is its caption.
    Figure,
    Rule,
    Contents,
    PageBreak,
}

/// How a heading is numbered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum HeadingKind {
    /// The heading is numbered if its style says so.
    #[default]
    Ordinary,
    Unnumbered,
    Appendix,
}

/// One quote or list item that a block lies in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Nest {
    pub container: Container,
    /// Whether this block is the container's first. In a list item, it has the marker.
    pub opens: bool,
}

/// What can hold blocks inside it, and be nested in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Quote,
    /// An item of a list: one with a bullet has no number.
    Item {
        number: Option<u32>,
        is_first: bool,
        /// The marker that the author has typed, where it is not left to the style.
        marker: Option<ItemMarker>,
    },
}

/// The text before an item of a list, such as `а)` or `IV.`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ItemMarker {
    bytes: [u8; Self::LONGEST],
    length: u8,
}

impl ItemMarker {
    /// That of a definition, which is only indented.
    pub const BLANK: Self = Self { bytes: [0; Self::LONGEST], length: 0 };
    const LONGEST: usize = 23;

    /// Gives `None` for a text that is too long to be a marker.
    pub fn new(text: &str) -> Option<Self> {
        let mut marker = Self::BLANK;
        marker.bytes.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        marker.length = text.len() as u8;
        Some(marker)
    }

    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[..self.length.into()]).unwrap_or_default()
    }
}

/// The cells of a table, with the alignment of each column and the number of rows in its header.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TableForm {
    pub columns: Vec<CellAlign>,
    pub header_rows: usize,
    /// As in HTML, a row leaves out the cells that a merged cell covers.
    pub rows: Vec<Vec<CellForm>>,
}

/// One cell of a table, with the numbers of columns and rows that it spans.
#[derive(Clone, Debug, PartialEq)]
pub struct CellForm {
    /// Infotext.
    pub text: String,
    pub columns: u16,
    pub rows: u32,
}

/// How the cells of a column are aligned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CellAlign {
    /// The alignment is chosen to suit what the column holds.
    #[default]
    Auto,
    Left,
    Centre,
    Right,
}

impl CellAlign {
    pub(crate) const NAMES: [(&str, Self); 4] =
        [("auto", Self::Auto), ("left", Self::Left), ("centre", Self::Centre), ("right", Self::Right)];
}

impl CellForm {
    /// A cell of this infotext that spans one column and one row.
    pub fn new(text: String) -> Self {
        Self { text, columns: 1, rows: 1 }
    }
}

impl Infodoc {
    /// What its text may call primes: the word after each `\insert`, `\image` and `\@`.
    pub fn mentions(&self) -> Vec<PrimeId> {
        let cells = self.elements.iter().filter_map(|element| match &element.form.as_ref()?.kind {
            FormKind::Table(table) => Some(table.rows.iter().flatten().map(|cell| &cell.text)),
            _ => None,
        });
        let texts = self.elements.iter().map(|element| &element.text).chain(cells.flatten());
        let mention = |tag: &str| {
            let rest = ["insert ", "image ", "@"].iter().find_map(|name| tag.strip_prefix(name))?;
            rest.trim_start().split(|letter| !is_tag_letter(letter)).next().map(PrimeId::new)
        };
        texts.flat_map(|text| text.split('\\').skip(1)).filter_map(mention).collect()
    }
}

impl TextElement {
    /// The order of §14.10.5. Ids are numbers in some base, so a longer one is greater.
    pub fn by_id(a: &Self, b: &Self) -> Ordering {
        let [a, b] = [a, b].map(|element| element.id.as_str().trim_start_matches('0'));
        a.len().cmp(&b.len()).then_with(|| a.cmp(b))
    }
}

/// Whether the name of a tag goes on at this letter.
pub fn is_tag_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Infotext that shows `text` as it is.
pub fn escape_infotext(text: &str) -> String {
    text.replace('\\', "\\\\")
}

/// An argument of a tag, in quotes if it needs them.
pub fn infotext_argument(text: &str) -> String {
    let is_plain = |letter: char| !letter.is_whitespace() && !matches!(letter, '"' | '\\');
    if !text.is_empty() && !text.starts_with('-') && text.chars().all(is_plain) {
        return text.into();
    }
    format!("\"{}\"", escape_infotext(text).replace('"', "\\\""))
}
