//! The fields of a document: its title and the like, and the properties that frames print.

use bimpub_bimml::{Attributes, Property, PropertyValue};
use bimpub_page::frame::{MODEL_FIELDS, PAGE_FIELDS};

use super::flow::{Flow, Paragraph, Piece, Role, words_of};
use super::numbers::has_bare_tables;
use super::xml::{Element, Node};
use crate::markdown::with_formulas_in_words;

/// The fields that no frame prints, but that a document is set by.
const CHOICES: [&str; 4] = ["standard", "frame", "lang", "city"];

/// Whether a field goes into a Word file's custom properties, and comes back from them. The title is in the text.
pub fn is_carried_field(name: &str) -> bool {
    let is_it = |known: &&str| known.eq_ignore_ascii_case(name);
    MODEL_FIELDS.iter().chain(&PAGE_FIELDS).chain(&CHOICES).any(is_it) && !["title", "subtitle"].iter().any(is_it)
}

/// The line under a document's title.
pub fn byline<'a>(field: impl Fn(&str) -> Option<&'a str>) -> String {
    let parts = ["author", "organisation", "date"].into_iter().filter_map(field);
    Vec::from_iter(parts.filter(|part| !part.is_empty())).join(", ")
}

/// Takes the title and the lines under it from the start of the flows. `custom` is the root of the custom properties.
pub fn take_fields(flows: &mut Vec<Flow>, custom: Option<Node>) -> Attributes {
    let stated = custom.into_iter().flat_map(Element::elements).filter_map(|property| {
        let name = property.get("name").filter(|name| is_carried_field(name))?;
        Some((name.to_lowercase(), property.elements().next()?.text()?.to_owned()))
    });
    let mut fields = Vec::from_iter(stated);

    let printed = take_title(flows, &fields);
    let known = byline(|name| fields.iter().find(|field| field.0 == name).map(|field| field.1.as_str()));
    for (name, value) in printed.into_iter().filter(|(name, value)| *name != "author" || *value != known) {
        // A line that has been changed in Word stands for all that it was made of.
        let replaced: &[&str] = if name == "author" { &["author", "organisation", "date"] } else { &[name] };
        fields.retain(|field| !replaced.contains(&field.0.as_str()));
        fields.push((name.into(), value));
    }

    let depth = flows.iter().find_map(|flow| if let Flow::Contents(depth) = flow { *depth } else { None });
    fields.extend(depth.map(|depth| ("toc-depth".into(), depth.to_string())));
    fields.extend(has_bare_tables(flows).then(|| ("number-tables".into(), "captioned".into())));

    let mut attributes = Attributes::default();
    for (name, value) in fields {
        attributes.set_mut(1).add([&Property::new(name, PropertyValue::Text(value.into()))]);
    }
    attributes
}

/// The words of a line, with its formulas between dollars.
fn typed(line: &Paragraph) -> String {
    let pieces = line.spans.iter().map(|span| match &span.piece {
        Piece::Formula { tex, .. } => format!("${}$", tex.trim()),
        _ => words_of(std::slice::from_ref(span)),
    });
    Vec::from_iter(String::from_iter(pieces).split_whitespace()).join(" ")
}

/// A field is plain words, and a title may have formulas, so a line with more than that stays in the text.
fn take_title(flows: &mut Vec<Flow>, stated: &[(String, String)]) -> Vec<(&'static str, String)> {
    let is_plain = |paragraph: &Paragraph| {
        let is_shifted = |tag| tag == "sub" || tag == "sup";
        let is_title = matches!(paragraph.role, Role::Field("title" | "subtitle"));
        let is_held = |piece: &Piece| match piece {
            Piece::Formula { .. } => is_title && !with_formulas_in_words(&typed(paragraph)).contains('$'),
            _ => matches!(piece, Piece::Words(_)),
        };
        paragraph.shown().all(|span| is_held(&span.piece) && !span.marks.tags().any(is_shifted))
    };
    let lines = flows.iter().map_while(|flow| match flow {
        Flow::Paragraph(line @ Paragraph { role: Role::Field(name), .. }) if is_plain(line) => {
            Some((*name, typed(line)))
        }
        // One that has been changed in Word stays in the text.
        Flow::Paragraph(line @ Paragraph { role: Role::Cover, .. }) => {
            let words = words_of(&line.spans);
            stated.iter().any(|field| !field.1.is_empty() && words.ends_with(&field.1)).then(|| ("", String::new()))
        }
        _ => None,
    });

    // The other lines are printed only under a title.
    let mut lines = Vec::from_iter(lines);
    if lines.iter().all(|line| line.0 != "title") {
        return Vec::new();
    }
    flows.drain(..lines.len());

    lines.retain(|line| !line.0.is_empty());
    lines.sort_by_key(|line| line.0);
    let joined = |alike: &[(&'static str, String)]| {
        let name = alike[0].0;
        (name, Vec::from_iter(alike.iter().map(|line| line.1.as_str())).join(if name == "author" { ", " } else { " " }))
    };
    lines.chunk_by(|a, b| a.0 == b.0).map(joined).collect()
}
