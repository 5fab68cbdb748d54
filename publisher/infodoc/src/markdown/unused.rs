//! Tells of the fields in front matter that nothing uses, since such a one is misspelt or meant for another program.

use bimpub_bimml::{Diagnostic, Infodoc, is_tag_letter, list_some, suggestion};
use bimpub_page::frame::{MODEL_FIELDS, PAGE_FIELDS};

use super::context::PAPER_FIELDS;
use super::running::KINDS;

/// The fields that a build reads, besides those of frames, of paper and of references.
const KNOWN: &[&str] = &[
    "abstract",
    "authors",
    "autoEqnLabels",
    "bibliography",
    "chapters",
    "city",
    "csl",
    "fontsize",
    "frame",
    "keywords",
    "lang",
    "link-citations",
    "nocite",
    "number-formulas",
    "number-tables",
    "organization",
    "reference-section-title",
    "references",
    "standard",
    "templates",
    "toc",
    "toc-depth",
];
const CAUSE: &str = "nothing uses these fields: ";

/// A warning of a document's fields that are neither known nor named in `tags`, which are all those of the templates.
pub fn warning(doc: &Infodoc, tags: &str) -> Option<Diagnostic> {
    let of_frames = MODEL_FIELDS.into_iter().chain(PAGE_FIELDS);
    let known = KNOWN.iter().copied().chain(PAPER_FIELDS).chain(KINDS.map(|[.., field]| field)).chain(of_frames);
    let is_used = |name: &str| {
        let is_whole =
            |at: usize| !tags[..at].ends_with(is_tag_letter) && !tags[at + name.len()..].starts_with(is_tag_letter);
        known.clone().any(|known| known.eq_ignore_ascii_case(name))
            || tags.match_indices(name).any(|(at, _)| is_whole(at))
    };

    let names = doc.properties.sets.iter().flat_map(|set| match &set.name {
        Some(group) => vec![&**group],
        None => set.properties.iter().map(|property| &*property.name).collect(),
    });
    let unused = Vec::from_iter(names.filter(|name| !is_used(name)));
    let first = unused.first()?;

    let guess = Some(suggestion(first, known)).filter(|guess| guess.ends_with('?')).map(|guess| guess.to_lowercase());
    let cause = format!("{CAUSE}{}", list_some(unused.iter().map(|name| format!("`{name}`"))));
    let hint = guess.unwrap_or_else(|| "a template prints a field, as in `{{ name }}`".into());
    Some(Diagnostic::warning(&doc.head.place, cause).hint(hint))
}

/// Whether this is the warning of unused fields, which does not hold where documents are written on with their fields.
pub fn is_of_unused_fields(diagnostic: &Diagnostic) -> bool {
    diagnostic.cause.starts_with(CAUSE)
}
