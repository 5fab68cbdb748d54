//! Finds the citations of documents in the order of reading, which has a footnote at its mark.

use std::collections::BTreeMap;
use std::sync::Arc;

use bimpub_bimml::{FormKind, Infodoc, TextElement};

use super::syntax::{self, Citation};
use crate::infotext::{Argument, Token, tokens};

/// A citation, with the positions of its document, its element, and its text among those of [`texts_of`].
pub struct Site {
    pub doc: usize,
    pub element: usize,
    pub text: usize,
    /// Whether it is in a calculation, whose remarks are plain words.
    pub is_in_remark: bool,
    pub citation: Citation,
}

enum Step {
    Cite(Site),
    /// The mark of the footnote with this label.
    Note(String),
}

/// An element's own text, and then those of its cells or its calculation.
pub fn texts_of(element: &mut TextElement) -> Vec<&mut String> {
    let mut texts = vec![&mut element.text];
    match element.form.as_mut().map(|form| &mut form.kind) {
        Some(FormKind::Table(table)) => texts.extend(table.rows.iter_mut().flatten().map(|cell| &mut cell.text)),
        Some(FormKind::Code { syntax: Some(syntax), text }) if **syntax == *"calc" => texts.push(text),
        _ => {}
    }
    texts
}

/// A footnote that has no mark is not shown, and so cites nothing.
pub fn sites(docs: &mut [Infodoc]) -> Vec<Site> {
    let mut pending = Vec::new();
    let mut notes = BTreeMap::<Arc<str>, Vec<Step>>::new();
    for (doc, one) in docs.iter_mut().enumerate() {
        for (at, element) in one.elements.iter_mut().enumerate() {
            match element.form.as_ref().and_then(|form| form.note.clone()) {
                Some(label) => notes.entry(label).or_default().extend(steps(doc, at, element)),
                None => pending.extend(steps(doc, at, element)),
            }
        }
    }

    let mut sites = Vec::new();
    pending.reverse();
    while let Some(step) = pending.pop() {
        match step {
            Step::Cite(site) => sites.push(site),
            Step::Note(label) => pending.extend(notes.remove(label.as_str()).into_iter().flatten().rev()),
        }
    }
    sites
}

fn steps(doc: usize, position: usize, element: &mut TextElement) -> Vec<Step> {
    let is_code = element.form.as_ref().is_some_and(|form| matches!(form.kind, FormKind::Code { .. }));
    let mut all = Vec::new();
    for (text, words) in texts_of(element).into_iter().enumerate() {
        let is_in_remark = is_code && text > 0;
        let citations = if is_in_remark { syntax::find_in_lines(words) } else { syntax::find(words) };
        let step = |citation: Citation| {
            (citation.range.start, Step::Cite(Site { doc, element: position, text, is_in_remark, citation }))
        };

        let mut own = Vec::from_iter(citations.into_iter().map(step));
        if !is_in_remark && words.contains("\\xnote") {
            own.extend(tokens(words).into_iter().filter_map(|(token, range)| Some((range.start, mark(token)?))));
            own.sort_by_key(|(start, _)| *start);
        }
        all.extend(own.into_iter().map(|(_, step)| step));
    }
    all
}

fn mark(token: Token) -> Option<Step> {
    let Token::Command("xnote", arguments) = token else { return None };
    let Argument::Word(label) = arguments.into_iter().next()? else { return None };
    Some(Step::Note(label))
}
