//! The ready style, layout and words that a document is set in, from `styles/` and `layouts/`.

use bimpub_bimml::json5::{self, Node, find};
use bimpub_bimml::settings::{Settings, documents, layers, merged};
use bimpub_bimml::{Diagnostic, Diagnostics, Document, Files, Place, Prime, Result};
use bimpub_page::frame::captions::{Captions, Fields};
use bimpub_page::frame::choice::{FOR_DOCUMENTS, implies_gost, layout_path, plain_name};
use bimpub_page::frame::{Decoration, MODEL_FIELDS, PAGE_FIELDS, PrintedFields, Stock, merged_forms};
use serde::Deserialize;

use crate::content::Content;
use crate::language::is_russian_code;

/// The ready style, page layout, frames and captions for one document.
pub struct DocumentTheme {
    /// The `s$style` of `styles/document-STANDARD.bimml`.
    pub(crate) style: Node,
    /// The `s$layout` of `layouts/document-FRAME.bimml`.
    pub(crate) layout: Node,
    /// All of that file, with the frames that the layout names.
    pub(crate) frames: Document,
    pub(crate) stock: Stock,
    pub captions: Captions,
}

/// What the command line asks for. A document's fields `standard`, `frame` and `lang` fill in what it leaves open.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wishes<'a> {
    pub standard: Option<&'a str>,
    pub frame: Option<&'a str>,
    pub language: Option<&'a str>,
}

impl DocumentTheme {
    /// Picks the standard, frame and language, and reads their files. A GOST frame implies GOST, and GOST implies
    /// Russian.
    pub fn load(content: &Content, wishes: Wishes, files: &dyn Files, diagnostics: &mut Diagnostics) -> Result<Self> {
        let frame = wishes.frame.or(content.field("frame"));
        let (standard, language) = conventions(|name| content.field(name), is_russian_code(&content.language), wishes);

        let at_document = |error: Diagnostic| error.or_at(&content.head.place);
        let style = style(files, &format!("styles/document-{standard}.bimml"), diagnostics).map_err(at_document)?;
        let path = layout_path(files, FOR_DOCUMENTS, frame, &standard).map_err(at_document)?;
        let layers = documents(files, &path, diagnostics).map_err(at_document)?;
        let layout = pages(&layers).ok_or_else(|| {
            Diagnostic::error(&Place::file(&path), "the file has no `s$layout`").hint("start from the built-in file")
        })?;

        // A layout may need a style of its own, as that of a ГОСТ 7.32 report does.
        let of_layout = layers.iter().filter_map(|layer| find(&layer.extra, "s$style"));
        let uppers = of_layout.cloned().chain(sized(content, diagnostics));
        let style = uppers.fold(style, |lower, upper| merged(&lower, &upper));

        Ok(Self {
            style,
            layout,
            frames: merged_forms(layers),
            captions: Captions::load(files, &standard, language, diagnostics)?,
            stock: Stock::load(files, diagnostics)?,
        })
    }

    /// What the ready frames print of a document's fields.
    pub fn printed_fields(&self, content: &Content) -> Result<PrintedFields> {
        let stated = |name| Some((name, content.field(name)?.to_owned()));
        let mut fields: Fields = MODEL_FIELDS.into_iter().chain(PAGE_FIELDS).filter_map(stated).collect();
        fields.insert("Sheet", "1".into());

        let mut printed = PrintedFields::default();
        for prime in &self.frames.primes {
            let Prime::Model2(frame) = prime else { continue };

            // Typesetting has warned of whatever is wrong with it.
            let frame = Decoration::read(frame, &self.stock, &self.captions, &mut Diagnostics::default())?;
            printed.add(&frame, &fields, &self.captions);
        }
        Ok(printed)
    }

    /// Gives this theme with the style of `styles/notes.bimml`, for text on a drawing sheet.
    pub fn on_sheets(self, files: &dyn Files, diagnostics: &mut Diagnostics) -> Result<Self> {
        Ok(Self { style: style(files, "styles/notes.bimml", diagnostics)?, ..self })
    }
}

/// The style that the field `fontsize` asks for.
fn sized(content: &Content, diagnostics: &mut Diagnostics) -> Option<Node> {
    const SIZES: std::ops::RangeInclusive<f64> = 4.0..=72.0;

    let stated = content.field("fontsize")?;
    let size: Option<f64> =
        stated.trim_end_matches(char::is_alphabetic).trim().parse().ok().filter(|size| SIZES.contains(size));
    if size.is_none() {
        let warning = Diagnostic::warning(&content.head.place, format!("the `fontsize` `{stated}` is passed over"));
        diagnostics.push(warning.hint("give points, such as `12pt`"));
    }
    let object = |key: &str, value| Node::placed_object(content.head.place.clone(), [(key.into(), value)]);
    Some(object("Plain", object("size", Node::new(size?))))
}

/// The standard and the language of a document that has these fields, and whose text is or is not Russian.
pub(crate) fn conventions<'a, 'w>(
    field: impl Fn(&str) -> Option<&'a str>,
    is_russian: bool,
    wishes: Wishes<'w>,
) -> (String, &'w str) {
    let implied = if wishes.frame.or(field("frame")).is_some_and(implies_gost) { "gost" } else { "iso" };
    let standard = plain_name(wishes.standard.or(field("standard")).unwrap_or(implied));
    let language = wishes.language.unwrap_or(if standard == "gost" || is_russian { "ru" } else { "en" });
    (standard, language)
}

/// The layers' `s$style` as one.
fn style(files: &dyn Files, path: &str, diagnostics: &mut Diagnostics) -> Result<Node> {
    #[derive(Deserialize)]
    struct StyleFile {
        #[serde(rename = "s$style")]
        style: Option<Node>,
    }

    let mut style = Node::null();
    for layer in layers(files, path)? {
        let file: StyleFile = Settings::of(&json5::parse(&layer)?).read(diagnostics)?;
        style = file.style.iter().fold(style, |lower, upper| with_lower_rows(merged(&lower, upper), &lower));
    }
    Ok(style)
}

/// Other rules refer to these rows by name, so a layer's list keeps those that it does not restate, after its own.
fn with_lower_rows(style: Node, lower: &Node) -> Node {
    const NAMED_ROWS: [&str; 3] = ["Color", "Class", "Tag"];

    let name = |row: &Node| row.items().ok().and_then(|items| items.into_iter().next());
    let completed = |key: &str| {
        let list = style.get(key)?;
        let mut rows = list.items().ok()?;
        let own_names = Vec::from_iter(rows.iter().map(name));
        rows.extend(lower.get(key)?.items().ok()?.into_iter().filter(|row| !own_names.contains(&name(row))));
        Some((key.into(), Node::placed_list(list.place(), rows)))
    };
    let lists = Vec::from_iter(NAMED_ROWS.into_iter().filter_map(completed));
    if lists.is_empty() { style } else { merged(&style, &Node::placed_object(style.place(), lists)) }
}

/// The layers' `s$layout` as one. A layer that sets out the first page starts afresh.
fn pages(layers: &[Document]) -> Option<Node> {
    let layouts = layers.iter().filter_map(|layer| find(&layer.extra, "s$layout").cloned());
    layouts.reduce(|lower, upper| if upper.get("_1").is_some() { upper } else { merged(&lower, &upper) })
}
