//! Finds where the list of sources goes, and puts it there.

use bimpub_bimml::{ClassRef, ElementId, Form, FormKind, HeadingKind, Infodoc, Result, TextElement, escape_infotext};
use bimpub_page::frame::captions::Captions;

use super::render::Entry;
use crate::infotext::bare_words;

/// Puts the entries at the label `refs`, or under a heading for them that has no text. Without either they get a
/// heading of their own, before the appendices.
pub fn insert(docs: &mut [Infodoc], entries: Vec<Entry>, title: Option<String>, captions: &Captions) -> Result<()> {
    if entries.is_empty() {
        return Ok(());
    }

    let title = title.map_or_else(|| captions.phrase("sources", ""), Ok)?;
    let known_titles = format!("{title}, {}", captions.phrase("sourcesHeadings", "")?).to_lowercase();
    let is_titled = |heading: &TextElement| {
        let words = bare_words(&heading.text).to_lowercase();
        known_titles.split(", ").any(|known| words.ends_with(known))
    };

    // Each element with the position of its document and its own. Footnotes stand elsewhere on the page.
    let elements = docs
        .iter()
        .enumerate()
        .flat_map(|(doc, one)| one.elements.iter().enumerate().map(move |(at, element)| (doc, at, element)));
    let body =
        Vec::from_iter(elements.filter(|(.., element)| element.form.as_ref().is_none_or(|form| form.note.is_none())));
    let is_empty_section = |at: usize| {
        let depth = heading(body[at].2).map(|(depth, _)| depth);
        let mut later = body[at + 1..].iter().map(|(.., element)| *element).filter(|next| !is_page_break(next));
        depth.is_some_and(|depth| later.next().is_none_or(|next| heading(next).is_some_and(|(next, _)| next <= depth)))
    };

    let marked = body.iter().find(|(.., element)| is_labelled_refs(element));
    let marked =
        marked.map(|&(doc, at, element)| (doc, at + usize::from(heading(element).is_some() && is_titled(element))));
    let titled = (0..body.len()).rev().find(|&at| is_empty_section(at) && is_titled(body[at].2));
    let last = body.len().checked_sub(1).filter(|&last| is_empty_section(last));
    let under_heading = marked.or(titled.or(last).map(|at| (body[at].0, body[at].1 + 1)));

    let appendix = body.iter().find(|(.., element)| matches!(heading(element), Some((_, HeadingKind::Appendix))));
    let end = (docs.len() - 1, docs[docs.len() - 1].elements.len());
    let (doc, at) = under_heading.or(appendix.map(|&(doc, at, _)| (doc, at))).unwrap_or(end);

    let doc = &mut docs[doc];
    let mut added = Vec::new();
    if under_heading.is_none() {
        let form = Form { kind: FormKind::Heading(1, HeadingKind::Unnumbered), ..Form::default() };
        added.push(TextElement { form: Some(Box::new(form)), ..element(doc, "Heading1", escape_infotext(&title)) });
    }
    for Entry { label, infotext, .. } in entries {
        added.push(TextElement { label: Some(label.into()), ..element(doc, "Text", infotext) });
    }

    // The list takes the paper of the text before it.
    let before =
        doc.elements[..at].iter().rfind(|element| element.form.as_ref().is_none_or(|form| form.note.is_none()));
    let paper = before.and_then(|element| element.form.as_ref()?.paper.clone());
    for (element, number) in added.iter_mut().zip(doc.elements.len() + 1..) {
        if paper.is_some() {
            element.form.get_or_insert_default().paper.clone_from(&paper);
        }
        element.id = ElementId::new(&number.to_string());
    }
    doc.elements.splice(at..at, added);
    Ok(())
}

fn element(doc: &Infodoc, class: &str, text: String) -> TextElement {
    let position = doc.schema.iter().flat_map(|schema| &schema.classes).position(|known| &*known.name == class);
    let class = position.map_or(ClassRef::Default, |position| ClassRef::Number(position + 1));
    TextElement { class, text, place: doc.head.place.clone(), ..TextElement::default() }
}

fn heading(element: &TextElement) -> Option<(u8, HeadingKind)> {
    match element.form.as_ref()?.kind {
        FormKind::Heading(depth, kind) => Some((depth, kind)),
        _ => None,
    }
}

fn is_page_break(element: &TextElement) -> bool {
    element.form.as_ref().is_some_and(|form| form.kind == FormKind::PageBreak)
}

fn is_labelled_refs(element: &TextElement) -> bool {
    let anchors = element.form.iter().flat_map(|form| &form.anchors);
    element.label.iter().chain(anchors).any(|label| label.ends_with("#refs"))
}
