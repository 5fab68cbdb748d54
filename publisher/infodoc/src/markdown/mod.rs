//! Markdown, after Tera has filled it, as an infodocument.

mod attributes;
mod builder;
mod context;
mod data;
mod dialects;
mod events;
mod filled;
mod filters;
mod foreign;
mod formulas;
mod front;
mod html;
mod line;
mod numerals;
mod products;
mod running;
mod shield;
mod table;
mod template;
mod ties;
mod unused;

use std::path::{Component, Path};
use std::sync::Arc;

use base64::Engine;
use bimpub_bimml::{
    Attributes, Diagnostics, Document, ElementId, Files, Guid, Head, Infodoc, Paper, Place, PrimeId, Result, Schema,
    Source, TextClass, TextElement, decode_text,
};
use pulldown_cmark::Options;
use rayon::prelude::*;

pub(crate) use attributes::millimetres;
pub use attributes::slug;
use builder::Builder;
use context::Context;
pub use data::{Room, Rooms};
use filled::Filled;
pub(crate) use formulas::infotext_with_formulas;
pub use formulas::with_formulas_in_words;
use template::Filler;
pub use unused::is_of_unused_fields;

/// The extensions to CommonMark that every pass over a file uses.
const OPTIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_DEFINITION_LIST)
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS);

/// The names and levels of the classes. A heading's is the one at its depth.
const CLASSES: [(&str, i64); 13] = [
    ("Heading1", 10),
    ("Heading2", 20),
    ("Heading3", 30),
    ("Heading4", 40),
    ("Heading5", 50),
    ("Heading6", 60),
    ("Text", 100),
    ("Code", 100),
    ("Table", 100),
    ("Figure", 100),
    ("Footnote", 100),
    ("Caption", 100),
    ("Filename", 100),
];

/// Numbers of rows of [`CLASSES`].
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Class {
    #[default]
    Text = 7,
    Code,
    Table,
    Figure,
    Footnote,
    Caption,
    Filename,
}

/// Whether a file is front matter alone, as pandoc's `metadata.yml` is.
pub fn is_metadata(name: &Path) -> bool {
    name.extension().is_some_and(|end| end.eq_ignore_ascii_case("yml") || end.eq_ignore_ascii_case("yaml"))
}

/// A Markdown file, as bytes that are not yet decoded.
pub struct Input {
    /// The file's path.
    pub name: String,
    pub bytes: Vec<u8>,
}

/// What templates can see.
pub struct Surroundings<'a> {
    pub project: &'a str,
    pub primes: &'a Document,
    pub rooms: &'a Rooms,
    /// Where `styles/` is, with the words for notices and references.
    pub styles: &'a dyn Files,
    /// The language that the command line asks for.
    pub language: Option<&'a str>,
    /// The standard that it asks for.
    pub standard: Option<&'a str>,
}

/// A document for each file. Pictures keep their paths, which start at their own file's folder.
pub fn read(inputs: Vec<Input>, around: &Surroundings, diagnostics: &mut Diagnostics) -> Result<Vec<Infodoc>> {
    let keys = keys(&inputs);
    let mut filler = Filler::new(around);
    let mut texts = Vec::new();
    // A template sees the fields of the files before it.
    for (Input { name, bytes }, key) in inputs.into_iter().zip(keys) {
        let mut said = Diagnostics::default();
        let text = with_line_feeds(decode_text(bytes));
        let text = if is_metadata(name.as_ref()) { front::fenced(&text) } else { text };
        let filled = filler.fill(&Source::new(&name, text), &mut said);
        let has_failed = filled.is_err();
        texts.push((name, key, filled, filler.fields.clone(), said));
        if has_failed {
            break;
        }
    }
    let first_paper = texts.first().and_then(|(.., fields, _)| paper_of(fields, None).0);
    let parsed = texts.into_par_iter().map(|(name, key, filled, fields, mut said)| {
        let parts = filled.and_then(|filled| parse(&key, filled, &fields, first_paper.as_ref(), around, &mut said));
        (name, key, parts, said)
    });
    let mut docs = Vec::<Infodoc>::new();
    for (name, key, parts, said) in parsed.collect::<Vec<_>>() {
        diagnostics.append(said);
        let (properties, elements) = parts?;
        let is_taken = |id: &PrimeId| around.primes.get(id).is_some() || docs.iter().any(|doc| doc.head.id == *id);
        let stem = key.rsplit('/').next().unwrap_or(&key);
        let title =
            properties.property("title").map_or(stem.into(), |title| with_formulas_in_words(&title.to_string()));
        let head = Head { name: Some(title), place: Place::file(&name), ..Head::derive(Guid::ROOT, &key, is_taken) };
        docs.push(Infodoc { head, schema: Some(schema()), properties, elements, ..Infodoc::default() });
    }

    // A layout or an element of BimML may print any field.
    if around.primes.primes.iter().all(|prime| prime.as_infodoc().is_none_or(is_markdown)) {
        docs.iter().filter_map(|doc| unused::warning(doc, &filler.tags)).for_each(|warning| diagnostics.push(warning));
    }
    Ok(docs)
}

/// A file's own fields, and its elements. `fields` has those of the earlier files too.
fn parse(
    key: &str,
    filled: Filled,
    fields: &Attributes,
    first_paper: Option<&Paper>,
    around: &Surroundings,
    diagnostics: &mut Diagnostics,
) -> Result<(Attributes, Vec<TextElement>)> {
    let (own_fields, body) = front::split(filled.text());
    let opening = front::opening(filled.text(), &Context::new(around, fields, filled.text()));
    let filled = dialects::rewrite(filled, body, opening, diagnostics);

    let (paper, unknown) = paper_of(&own_fields, first_paper);
    unknown.into_iter().for_each(|name| diagnostics.push(context::unknown_format(&name, &filled.place(0))));

    let mut builder = Builder::new(key, &filled, Context::new(around, fields, filled.text()), diagnostics);
    builder.paper = paper;
    builder.markdown(body);
    Ok((own_fields, builder.finish()?))
}

/// The paper that front matter asks for, and the name of a format that is not known.
fn paper_of(fields: &Attributes, outer: Option<&Paper>) -> (Option<Paper>, Option<String>) {
    let stated = context::PAPER_FIELDS.into_iter().filter_map(|name| Some((name, fields.property(name)?.to_string())));
    let stated = Vec::from_iter(stated);
    let (paper, unknown) = context::paper(stated.iter().map(|(name, value)| (*name, value.as_str())), outer);
    (paper, unknown.map(String::from))
}

fn with_line_feeds(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Joins documents into one, in their order, or gives `None` if there are none. Of two fields with one name, the
/// earlier wins.
pub fn join(docs: Vec<Infodoc>) -> Option<Infodoc> {
    let language = |doc: &Infodoc| doc.properties.property("lang").map(|code| Arc::<str>::from(code.to_string()));
    docs.into_iter().reduce(|mut whole, part| {
        let own_language = language(&part);
        whole.properties.inherit(&part.properties);
        let own_language = own_language.filter(|own| Some(own) != language(&whole).as_ref());
        for mut element in part.elements {
            element.id = ElementId::new(&(whole.elements.len() + 1).to_string());
            if own_language.is_some() {
                element.form.get_or_insert_default().language.clone_from(&own_language);
            }
            whole.elements.push(element);
        }
        whole
    })
}

/// The file that a `data:` address holds, and a name for it.
pub fn embedded_picture(address: &str) -> Option<(String, Vec<u8>)> {
    let (kind, data) = address.strip_prefix("data:image/")?.split_once(";base64,")?;
    let extension: String = kind.chars().take_while(char::is_ascii_alphabetic).collect();
    Some((format!("Pictures/picture.{extension}"), base64::engine::general_purpose::STANDARD.decode(data).ok()?))
}

/// Whether a document has the classes that Markdown gives.
pub(crate) fn is_markdown(doc: &Infodoc) -> bool {
    let names = doc.schema.iter().flat_map(|schema| &schema.classes).map(|class| &*class.name);
    names.eq(CLASSES.map(|(name, _)| name))
}

/// The classes of Markdown, which Word files get too.
pub(crate) fn schema() -> Schema {
    let class = |(name, level): (&str, i64)| TextClass { name: name.into(), level, index: 10, ..TextClass::default() };
    Schema { classes: CLASSES.map(class).into(), default_class: Some(Class::Text as usize), ..Schema::default() }
}

/// What labels and links call each file: its path from the folder that holds them all, without its extension.
fn keys(inputs: &[Input]) -> Vec<String> {
    let parts = |input: &Input| {
        let path = Path::new(&input.name).with_extension("");
        let parts = path.components().filter(|part| *part != Component::CurDir);
        parts.map(|part| part.as_os_str().to_string_lossy().replace('#', "_")).collect::<Vec<_>>()
    };
    let paths: Vec<_> = inputs.iter().map(parts).collect();
    let is_shared = |&at: &usize| paths.iter().all(|path| at + 1 < path.len() && path[at] == paths[0][at]);
    let shared = (0..paths.first().map_or(0, Vec::len)).take_while(is_shared).count();
    paths.iter().map(|path| path[shared..].join("/")).collect()
}
