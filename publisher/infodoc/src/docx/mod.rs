//! A Word file (ECMA-376) as an infodocument. Its text is only text: no template runs in it, and no field.
//!
//! | Step | Gives |
//! | --- | --- |
//! | `package` | The parts, within the limits |
//! | `body` | Paragraphs and tables, with what styles, lists and fields say of them |
//! | `captions` | The same, with captions and numbers of formulas where they belong |
//! | `numbers` | Which of Word's numbers we count ourselves |
//! | `elements` | Elements of Markdown's classes |

mod body;
mod captions;
mod elements;
mod equations;
mod flow;
mod infotext;
mod lists;
mod losses;
mod nesting;
mod numbers;
mod numerals;
mod package;
mod properties;
mod styles;
mod symbols;
mod xml;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use bimpub_bimml::container::Packed;
use bimpub_bimml::{Attributes, Diagnostic, Diagnostics, Guid, Head, Infodoc, Place, PrimeId, Result};

use self::body::Walker;
use self::elements::{Elements, bookmarks_of};
use self::flow::{Flow, Link};
use self::infotext::Names;
use self::losses::Loss;
use self::numbers::Number;
pub use self::numerals::Numerals;
pub use self::package::is_docx;
use self::package::{Package, Part, Relationships};
pub use self::properties::{byline, is_carried_field};
use self::xml::{Element, text_in};
use crate::{PICTURE_EXTENSIONS, markdown, rename_pictures};

const NOTES: [(&str, &str); 2] = [("footnotes", "footnote"), ("endnotes", "endnote")];

/// All that a file says.
struct Stories {
    body: Vec<Flow>,
    /// The footnotes and endnotes that have marks, by their names.
    notes: BTreeMap<String, Vec<Flow>>,
    fields: Attributes,
}

/// Reads the file at `path`, and adds its pictures to `pictures`. What cannot be carried is named in warnings.
pub fn read(
    path: &str,
    bytes: &[u8],
    is_taken: &dyn Fn(&PrimeId) -> bool,
    pictures: &mut Packed,
    diagnostics: &mut Diagnostics,
) -> Result<Infodoc> {
    let place = Place::file(path);
    let key = Path::new(path).file_stem().unwrap_or_default().to_string_lossy().replace('#', "_");
    let mut package = Package::open(bytes, &place)?;
    let Stories { body, notes, fields } = stories(&mut package, diagnostics)?;

    let numbers = numbers::numbers(&body);
    let names =
        Names { key: &key, bookmarks: bookmarks(&body, &notes, &numbers), notes: notes.keys().cloned().collect() };
    let schema = markdown::schema();
    let mut elements = Elements::new(&names, &schema, &place);
    elements.story(body, &numbers, None);
    for (name, flows) in notes {
        elements.story(flows, &[], Some(&name));
    }

    let elements = elements.finish();
    if elements.is_empty() {
        diagnostics.push(Diagnostic::warning(&place, "the file has no text").hint("write some, or leave it out"));
    }
    let title = fields
        .property("title")
        .map_or_else(|| key.clone(), |title| crate::markdown::with_formulas_in_words(&title.to_string()));
    let head = Head { name: Some(title), place, ..Head::derive(Guid::ROOT, &key, is_taken) };
    let mut doc = Infodoc { head, schema: Some(schema), properties: fields, elements, ..Infodoc::default() };
    store_pictures(&mut doc, &mut package, pictures).map(|()| doc)
}

fn stories(package: &mut Package, diagnostics: &mut Diagnostics) -> Result<Stories> {
    let top = package.relationships("")?;
    let document = package.document(&top)?;
    let related = package.relationships(&document.path)?;
    let custom = package.related(&top, "custom-properties")?;
    let styles = package.related(&related, "styles")?;
    let numbering = package.related(&related, "numbering")?;
    let has_margins = has_words_in_margins(package, &related)?;

    let mut note_parts = Vec::new();
    for (part, kind) in NOTES {
        if let Some(part) = package.related(&related, part)? {
            note_parts.push((kind, package.relationships(&part.path)?, part));
        }
    }

    let place = &package.place;
    let document = document.tree(place)?;
    let [custom, styles, numbering] =
        [&custom, &styles, &numbering].map(|part| part.as_ref().map(|part: &Part| part.tree(place)).transpose());
    let [custom, styles, numbering] = [custom?, styles?, numbering?];
    let note_trees = note_parts.iter().map(|(.., part)| part.tree(place)).collect::<Result<Vec<_>>>()?;
    let body = document.root_element().child("body").ok_or_else(|| {
        Diagnostic::error(place, "the file is of Office, but is no Word document").hint("give it its own extension")
    })?;

    let styles = styles.as_ref().map(|tree| styles::Styles::new(tree.root_element())).unwrap_or_default();
    let lists = numbering.as_ref().map(|tree| lists::Lists::new(tree.root_element())).unwrap_or_default();
    let mut walker = Walker::new(package, styles, lists, &related);
    if has_margins {
        walker.losses.add(Loss::Margins);
    }
    let mut body = captions::arranged(walker.story(body, &related));

    let mut written = BTreeMap::new();
    for ((kind, relationships, _), tree) in note_parts.iter().zip(&note_trees) {
        let notes = tree.root_element().elements();
        written.extend(notes.filter_map(|note| Some((format!("{kind}-{}", note.get("id")?), (note, relationships)))));
    }
    let mut notes = BTreeMap::new();
    for name in std::mem::take(&mut walker.notes) {
        let flows = written.remove(&name).map(|(note, own)| captions::arranged(walker.story(note, own)));
        match flows.filter(|flows| flows.iter().any(|flow| matches!(flow, Flow::Paragraph(_) | Flow::Table(_)))) {
            Some(flows) => drop(notes.insert(name, flows)),
            None if notes.contains_key(&name) => {}
            None => walker.losses.add(Loss::AbsentNote),
        }
    }

    walker.losses.report(place, diagnostics);
    let fields = properties::take_fields(&mut body, custom.as_ref().map(|tree| tree.root_element()));
    Ok(Stories { body, notes, fields })
}

/// Whether a header or a footer has more than the number of the page.
fn has_words_in_margins(package: &mut Package, related: &Relationships) -> Result<bool> {
    for margin in related.values().filter(|one| matches!(&*one.kind, "header" | "footer") && !one.is_external) {
        let Some(part) = package.part(&margin.target)? else { continue };
        let tree = part.tree(&package.place)?;
        if text_in(tree.root()).contains(char::is_alphabetic) || tree.root().within("blip").is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The bookmarks that the author has named or that something leads to, each with the counted number of its block.
fn bookmarks(
    body: &[Flow],
    notes: &BTreeMap<String, Vec<Flow>>,
    numbers: &[Number],
) -> BTreeMap<String, Option<String>> {
    let spans = body.iter().chain(notes.values().flatten()).flat_map(Flow::spans);
    let wanted = BTreeSet::from_iter(spans.filter_map(|span| match span.link.as_ref()? {
        Link::Bookmark(name) | Link::Reference(name) | Link::Page(name) => Some(&**name),
        Link::Web(_) => None,
    }));

    let mut kept = BTreeMap::new();
    for (flow, number) in body.iter().zip(numbers) {
        let own = match flow {
            Flow::Paragraph(paragraph) => Vec::from_iter(&paragraph.bookmarks),
            Flow::Table(table) => Vec::from_iter(bookmarks_of(table)),
            _ => Vec::new(),
        };
        for name in own.into_iter().filter(|name| !name.starts_with('_') || wanted.contains(name.as_str())) {
            kept.entry(name.clone()).or_insert_with(|| number.counted.clone());
        }
    }
    kept
}

/// Unpacks each picture once. Its new name is ours, so that it can be taken for no view, chart or other file.
fn store_pictures(doc: &mut Infodoc, package: &mut Package, pictures: &mut Packed) -> Result<()> {
    let folder = format!("Pictures/{}", doc.head.id);
    let mut stored = BTreeMap::new();
    let mut failure = Ok(());

    rename_pictures(doc, |part, _| {
        if !stored.contains_key(part) && failure.is_ok() {
            let bytes = package.bytes(part).map_err(|error| failure = Err(error)).ok()??;
            let extension = Path::new(part).extension().unwrap_or_default().to_string_lossy().to_lowercase();
            let extension = if PICTURE_EXTENSIONS.contains(&&*extension) { &extension } else { "picture" };
            let name = format!("{folder}-{}.{extension}", stored.len() + 1);
            stored.insert(part.to_owned(), pictures.add(&name, bytes.into()));
        }
        stored.get(part).cloned()
    });
    failure
}
