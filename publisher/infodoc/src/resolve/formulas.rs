//! `\xmath`: a formula is checked, and parted from its labels and references.

use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Place, Result, TextElement};

use super::{Resolver, values};
use crate::content::cite::Asked;
use crate::content::{BlockKind, Formula, FormulaField, FormulaNumber, Inline, InlineKind, Link, MarkingId, Text};
use crate::formula::dialect::without_comments;
use crate::formula::tex::{group, rewritten};
use crate::formula::{reading, rows, tree};
use crate::infotext::{Argument, Token, tokens};
use crate::markdown::{infotext_with_formulas, is_markdown};

/// A message quotes this many characters of a formula.
const LONGEST_QUOTE: usize = 40;

/// The arguments of `\xmath`.
struct Written<'w> {
    tex: &'w str,
    is_display: bool,
    is_numbered: bool,
}

/// A block that an element gives, with the labels that lead to it and not to the element's first block.
pub struct Labelled {
    pub kind: BlockKind,
    pub labels: Vec<Arc<str>>,
}

impl<'w> Written<'w> {
    fn read(arguments: &'w [Argument]) -> Result<Self> {
        let is_key = |argument: &Argument, name: &str| matches!(argument, Argument::Key(key) if key == name);
        match arguments {
            [Argument::Word(tex), keys @ ..]
                if keys.iter().all(|key| is_key(key, "display") || is_key(key, "number")) =>
            {
                let has = |name| keys.iter().any(|key| is_key(key, name));
                Ok(Self { tex, is_display: has("display"), is_numbered: has("number") })
            }
            _ => Err(Diagnostic::error(&Place::Nowhere, "`\\xmath` has the wrong arguments")
                .hint("write `\\xmath \"TEX\" -display -number\\^`, with or without the keys")),
        }
    }
}

impl Resolver<'_> {
    /// A formula in a line of text. One that only defines macros shows nothing.
    pub(super) fn inline_formula(&mut self, arguments: &[Argument], place: &Place) -> Result<Option<InlineKind>> {
        let written = Written::read(arguments)?;
        let mut read = || {
            let tex = self.own_tex(written.tex)?;
            if tex.trim().is_empty() {
                return Ok(None);
            }
            let style = if written.is_display { "\\displaystyle " } else { "" };
            let formula = self.formula(&[style, &rows::in_line(&tex)].concat(), place)?;
            Ok(Some(InlineKind::Formula(Box::new(formula))))
        };
        read().map_err(|fault| unsettable(fault, written.tex, place))
    }

    /// Reads the formulas in the title and the subtitle of Markdown.
    pub(super) fn read_formula_fields(&mut self) {
        let host = self.host.clone();
        if !is_markdown(host.doc) {
            return;
        }

        let is_formula = |inline: &Inline| matches!(inline.kind, InlineKind::Formula(_));
        let refers = |inline: &Inline| matches!(&inline.kind, InlineKind::Formula(own) if !own.references.is_empty());
        for (name, typed) in values::fields(&host) {
            if matches!(&*name, "title" | "subtitle") {
                let text = self.text(&host, &infotext_with_formulas(&typed, |_| true), &host.doc.head.place);
                if text.iter().any(is_formula) && !text.iter().any(refers) {
                    self.content.formula_fields.entry(name).or_insert(FormulaField { typed, text });
                }
            }
        }
    }

    /// The blocks of an element whose whole text is a displayed formula.
    pub(super) fn displayed_formula(&mut self, text: &str, element: &TextElement) -> Option<Vec<Labelled>> {
        let text = Some(text.trim()).filter(|text| text.starts_with("\\xmath"))?;
        let [(Token::Command("xmath", arguments), _)] = &tokens(text)[..] else { return None };
        let written = Written::read(arguments).ok().filter(|written| written.is_display)?;
        let blocks = self.rows(&written, element).map_err(|fault| unsettable(fault, written.tex, &element.place));
        Some(self.keep(blocks, &element.place).unwrap_or_default())
    }

    fn rows(&mut self, written: &Written, element: &TextElement) -> Result<Vec<Labelled>> {
        let tex = self.own_tex(written.tex)?;
        if tex.trim().is_empty() {
            return Ok(Vec::new());
        }

        let mut own_labels =
            Vec::from_iter(element.label.iter().chain(element.form.iter().flat_map(|form| &form.anchors)));
        own_labels.retain(|label| !label.ends_with('#'));
        let mut blocks = Vec::new();
        for row in rows::rows(&tex, written.is_numbered) {
            let mut formula = self.formula(&row.tex, &element.place)?;
            formula.is_display = true;
            formula.gauge = row.gauge.map(|gauge| self.macros.applied(without_references(&gauge)));

            // Markdown has put the name of its file before each `\label`.
            let is_named = |label: &&Arc<str>| row.labels.iter().any(|name| label.rsplit('#').next() == Some(name));
            let mut labels = Vec::from_iter(own_labels.extract_if(.., |label| is_named(label)).cloned());
            labels.extend(row.labels.iter().map(|name| Arc::from(format!("#{name}"))));
            blocks.push(Labelled { kind: displayed(formula, row.number), labels });
        }

        // The label of the whole leads to its first number.
        let is_numbered =
            |block: &&mut Labelled| !matches!(block.kind, BlockKind::Formula { number: FormulaNumber::None, .. });
        if let Some(first) = blocks.iter_mut().find(is_numbered) {
            first.labels.extend(own_labels.into_iter().cloned());
        }
        Ok(blocks)
    }

    /// A formula without its comments and definitions, and with the values of calculations.
    fn own_tex(&mut self, tex: &str) -> Result<String> {
        tree::refuse_if_long(tex)?;
        let tex = self.macros.learn(&without_comments(tex));
        self.with_values(tex)
    }

    /// Checks one formula that has no labels, and looks up what it refers to.
    pub(super) fn formula(&mut self, tex: &str, place: &Place) -> Result<Formula> {
        let mut references = Text::new();
        let tex = rewritten(tex, |command| {
            let (address, end) =
                matches!(command.name, "\\eqref" | "\\ref" | "\\href").then(|| group(tex, command.end))??;
            let slot = format!("\\href{{{}}}", references.len());
            if command.name == "\\href" {
                references.push(linked(
                    InlineKind::Words(String::new()),
                    Some(self.links.link(&address.replace("\\%", "%"), place)),
                ));
                return Some((end, slot));
            }
            references.push(linked(self.links.reference(address.trim(), Asked::Usual, place), None));
            Some((end, if command.name == "\\eqref" { format!("{{({slot}{{}})}}") } else { format!("{{{slot}{{}}}}") }))
        });
        let tex = self.macros.applied(tex);
        let nodes = tree::parse(&tex, &[])?;
        Ok(Formula {
            tex,
            is_display: false,
            reading: reading::of(&nodes),
            references,
            gauge: None,
            nodes: nodes.into(),
        })
    }
}

/// The block of a displayed formula.
pub fn displayed(formula: Formula, number: FormulaNumber) -> BlockKind {
    BlockKind::Formula { text: vec![linked(InlineKind::Formula(Box::new(formula)), None)], number }
}

/// A piece of text with no tags.
pub fn linked(kind: InlineKind, link: Option<Link>) -> Inline {
    Inline { kind, marking: MarkingId::default(), link }
}

/// Where only the width counts, a reference stands for one of a usual length.
fn without_references(tex: &str) -> String {
    rewritten(tex, |command| {
        Some((matches!(command.name, "\\eqref" | "\\ref").then(|| group(tex, command.end))??.1, "(0)".into()))
    })
}

/// The error of a formula, at its own place where the text of its file is at hand.
fn unsettable(fault: Diagnostic, tex: &str, place: &Place) -> Diagnostic {
    let first_line = tex.trim().lines().next().unwrap_or_default();
    let start = &first_line[..first_line.char_indices().nth(LONGEST_QUOTE).map_or(first_line.len(), |(at, _)| at)];
    let rest = if start.len() < tex.trim().len() { "…" } else { "" };

    let own_place = match place {
        Place::Offset(source, offset) => {
            let paragraph = source.text.get(*offset..).and_then(|rest| rest.split("\n\n").next()).unwrap_or_default();
            Place::Offset(source.clone(), offset + paragraph.find(start).unwrap_or(0))
        }
        _ => place.clone(),
    };
    Diagnostic { cause: format!("the formula `{start}{rest}` cannot be set: {}", fault.cause), ..fault }
        .or_at(&own_place)
}
