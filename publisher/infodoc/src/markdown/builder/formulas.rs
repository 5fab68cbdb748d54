//! Writes the formulas that [`super::formulas::Masked`] has hidden as `\xmath`.

use bimpub_bimml::infotext_argument;

use super::Builder;
use crate::formula::tex::{group, labels, rewritten};
use crate::markdown::formulas::Written;
use crate::markdown::shield::{FORMULA_MARKS, unshield};

impl Builder<'_> {
    /// Adds words among which there are formulas, and says whether there were any.
    pub(super) fn words_with_formulas(&mut self, mut words: &str) -> bool {
        let marks = [FORMULA_MARKS.inline, FORMULA_MARKS.displayed];
        let length = words.len();
        while !words.is_ascii()
            && let Some(start) = words.find(marks)
            && let Some((hidden, rest)) = words[start..].split_once(FORMULA_MARKS.end)
        {
            self.words(&words[..start]);
            let (formula, tail) = hidden.split_once(FORMULA_MARKS.tail).unwrap_or((hidden, ""));
            self.formula(
                &Written::read(&unshield(formula), &unshield(tail)),
                hidden.starts_with(FORMULA_MARKS.displayed),
            );
            words = rest;
        }

        let has_any = words.len() < length;
        if has_any {
            self.words(words);
        }
        has_any
    }

    /// Adds a formula. A displayed one is an element of its own, except in a heading or a cell.
    pub(super) fn formula(&mut self, written: &Written, is_displayed: bool) {
        if self.reference_to_formula(written.tex) {
            return self.words(written.punctuation);
        }
        if !is_displayed || self.heading.is_some() || self.table.is_some() {
            let is_large = written.is_large && self.table.is_some();
            let keys = is_large.then(|| "-display".to_owned());
            let tex = infotext_argument(&self.with_own_labels(written.tex));
            self.line().command("xmath", &Vec::from_iter([tex].into_iter().chain(keys)));
            self.line.plain.push_str(written.tex);
            return self.words(written.punctuation);
        }

        self.end_block();
        written.label.into_iter().chain(labels(written.tex)).for_each(|label| self.anchor(label));
        let mut arguments = vec![infotext_argument(&self.with_own_labels(&punctuated(written))), "-display".into()];
        arguments.extend(written.label.map(|_| "-number".into()));
        self.line().command("xmath", &arguments);
        self.end_block();
    }

    /// Puts the name of the file into each reference, since another file of the document may have the same label.
    fn with_own_labels(&self, tex: &str) -> String {
        rewritten(tex, |command| {
            let (name, end) = matches!(command.name, "\\eqref" | "\\ref").then(|| group(tex, command.end))??;
            let label = self.label(name.trim());
            let is_plain = !name.contains('#') && !label.contains(['%', '{', '}', '\\', '$']);
            is_plain.then(|| (end, format!("{}{{{label}}}", command.name)))
        })
    }

    /// Makes the labels of a calculation's lines those of this file.
    pub(super) fn anchor_lines(&mut self, lines: &str) {
        for line in lines.lines() {
            if let Some((_, label)) = line.trim_end().strip_suffix('}').and_then(|rest| rest.rsplit_once("{#")) {
                self.anchor(label.trim());
            }
        }
    }

    /// Adds the text of a `math` listing as a displayed formula.
    pub(super) fn fenced_formula(&mut self, tex: &str) {
        self.formula(&Written { tex: tex.trim(), is_large: true, punctuation: "", label: None }, true);
    }

    /// Adds a formula that is only an `\eqref` or a `\ref` as text, and says whether it is.
    fn reference_to_formula(&mut self, tex: &str) -> bool {
        let Some(command) = ["\\eqref", "\\ref"].into_iter().find(|command| tex.starts_with(command)) else {
            return false;
        };
        let Some((name, _)) = group(tex, command.len()).filter(|&(_, end)| end == tex.len()) else { return false };

        let [opening, closing] = if command == "\\eqref" { ["(", ")"] } else { ["", ""] };
        let label = infotext_argument(&self.label(name.trim()));
        self.line().words(opening);
        self.line.command("xref", &[label]);
        self.line.words(closing);
        true
    }
}

/// A formula with the comma or the stop that follows it. That of rows goes into the last.
fn punctuated(Written { tex, punctuation, .. }: &Written) -> String {
    let has_rows = ["\\end{align", "\\end{gather", "\\end{equation", "\\end{multline", "\\end{eqnarray", "\\end{split"];
    let last_end = tex.rfind("\\end{").filter(|&at| has_rows.iter().any(|end| tex[at..].starts_with(end)));
    let end = last_end.filter(|&at| tex[at..].find('}') == Some(tex.len() - at - 1)).unwrap_or(tex.len());
    [&tex[..end], punctuation, &tex[end..]].concat()
}
