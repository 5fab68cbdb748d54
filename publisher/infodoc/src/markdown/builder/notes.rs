//! Footnotes: those that have names, and those that are written where their mark stands.

use std::collections::HashSet;
use std::sync::Arc;

use bimpub_bimml::{ClassRef, Form, TextElement, infotext_argument};

use super::Builder;
use crate::markdown::Class;
use crate::markdown::line::Line;
use crate::markdown::shield::unshield_infotext;

#[derive(Default)]
pub struct Notes {
    named: HashSet<Arc<str>>,
    /// The line that each open inline note stands in.
    around: Vec<Line>,
    pub inline: Vec<TextElement>,
}

impl Builder<'_> {
    /// Makes the following blocks those of a footnote.
    pub fn start_note(&mut self, name: &str) {
        self.end_block();
        let label = self.label(&format!("^{}", name.to_lowercase()));
        if !self.notes.named.insert(label.clone()) {
            let cause = format!("two footnotes are called `{name}`, so its mark shows both");
            self.warn(cause, "give each footnote a name of its own");
        }
        self.note = Some(label);
    }

    pub fn start_inline_note(&mut self) {
        let outer = self.end_line(Line::default());
        self.notes.around.push(outer);
    }

    pub fn end_inline_note(&mut self) {
        let Some(outer) = self.notes.around.pop() else { return };
        let text = unshield_infotext(self.end_line(outer).finish());
        if text.is_empty() {
            return;
        }

        // No name of a footnote has a bracket.
        let label = self.label(&format!("^[{}]", self.notes.inline.len() + 1));
        self.line().command("xnote", &[infotext_argument(&label)]);
        self.notes.inline.push(TextElement {
            class: ClassRef::Number(Class::Footnote as usize),
            text,
            form: Some(Box::new(Form { note: Some(label), ..Form::default() })),
            place: self.place(),
            ..TextElement::default()
        });
    }
}
