//! The one parse of a formula, from which it is drawn, read out and written as MathML.

use std::borrow::Cow;

use bimpub_bimml::{Diagnostic, Place, Result};
use ratex_layout::{LayoutOptions, layout};
use ratex_parser::parse_node::AtomFamily;
use ratex_parser::{Mode, ParseNode, Parser};

use super::dialect::{LONGEST, MACROS};
use super::symbols::{self, figure};
use super::tex::commands;
use crate::content::Formula;

/// The mark that strikes out the sign before it.
const STRIKE: char = '\u{338}';

/// Parses TeX. An `\href{N}{}` in it shows `said[N]`. The error has no place, and quotes no formula.
pub fn parse(tex: &str, said: &[String]) -> Result<Vec<ParseNode>> {
    refuse_if_long(tex)?;
    let mut parser = Parser::new(tex);
    for command in commands(tex) {
        if let Some((name, meaning)) = MACROS.iter().find(|(name, _)| *name == command.name) {
            parser.gullet.set_text_macro(name, meaning);
        }
    }
    let mut nodes = parser.parse().map_err(|error| explained(&error.message))?;
    Tidier { said }.list(&mut nodes, None)?;
    Ok(nodes)
}

/// The parse of a formula whose references say `said`. It is parsed again only if they say anything.
pub fn of<'f>(formula: &'f Formula, said: &[String]) -> Cow<'f, [ParseNode]> {
    let again = said.iter().any(|words| !words.is_empty()).then(|| parse(&formula.tex, said).ok());
    again.flatten().map_or(Cow::Borrowed(&*formula.nodes), Cow::Owned)
}

/// Fails for a formula over the limit of length.
pub fn refuse_if_long(tex: &str) -> Result<()> {
    match tex.len() > LONGEST {
        true => Err(fault(format!("it is longer than {} KiB", LONGEST >> 10), "part it into several formulas")),
        false => Ok(()),
    }
}

/// The width of a piece of TeX in ems, without knowing the fonts of its words. It is 0 for a faulty one.
pub fn rough_width(tex: &str) -> f64 {
    parse(tex, &[]).map_or(0.0, |nodes| layout(&nodes, &LayoutOptions::default()).width)
}

/// Nodes as one group.
pub fn group(body: Vec<ParseNode>) -> ParseNode {
    ParseNode::OrdGroup { mode: Mode::Math, body, semisimple: None, loc: None }
}

fn fault(cause: impl Into<String>, hint: &str) -> Diagnostic {
    Diagnostic::error(&Place::Nowhere, cause).hint(hint)
}

fn explained(message: &str) -> Diagnostic {
    const DOLLAR_HINT: &str = "correct its TeX, or write `\\$` for a dollar sign that opens no formula";

    if let Some(name) = message.strip_prefix("Undefined control sequence: ") {
        let hint = "correct its name, or define it with `\\newcommand` in an earlier formula";
        return fault(format!("there is no command `{name}`"), hint);
    }
    match message {
        "Recursion limit exceeded" => {
            fault("it is nested more than 32 deep", "give its inner parts names of their own")
        }
        "Expected '}', got 'EOF'" => fault("a `{` is not closed", DOLLAR_HINT),
        "Expected 'EOF', got '}'" => fault("a `}` closes nothing", DOLLAR_HINT),
        _ => {
            let (first, rest) = message.split_at(message.ceil_char_boundary(1));
            let clause = first.to_lowercase() + &rest.replace("'EOF'", "its end").replace('\'', "`");
            fault(clause, DOLLAR_HINT)
        }
    }
}

/// Mends a parsed formula: numbers hold together, fonts reach each letter, and references have their words.
struct Tidier<'a> {
    said: &'a [String],
}

impl Tidier<'_> {
    fn list(&self, nodes: &mut Vec<ParseNode>, font: Option<&str>) -> Result<()> {
        mark_decimal_commas(nodes);
        let mut tidy = Vec::<ParseNode>::with_capacity(nodes.len());
        for mut node in nodes.drain(..) {
            // The exponent of `10^3` belongs to the whole number.
            if let ParseNode::SupSub { base: Some(base), .. } = &mut node
                && figure(base).is_some()
            {
                let start = tidy.iter().rposition(|earlier| figure(earlier).is_none()).map_or(0, |at| at + 1);
                if start < tidy.len() {
                    **base = group(tidy.drain(start..).chain([(**base).clone()]).collect());
                }
            }
            match tidy.last_mut() {
                Some(ParseNode::HtmlMathMl { html, mathml, .. }) if is_strike(mathml) && node.is_symbol_node() => {
                    let sign = symbols::text(node.symbol_text().unwrap_or_default(), Mode::Math);
                    *mathml = vec![atom(AtomFamily::Rel, &format!("{sign}{STRIKE}"))];
                    html.push(node);
                }
                _ => tidy.push(node),
            }
        }
        *nodes = tidy;
        nodes.iter_mut().try_for_each(|node| self.node(node, font))
    }

    fn node(&self, node: &mut ParseNode, font: Option<&str>) -> Result<()> {
        use ParseNode as N;

        match node {
            // The layout applies a font only to the symbols directly in it, and then drops the spaces between them.
            N::Font { font: own, body, .. } => {
                let own = std::mem::take(own);
                self.node(body, Some(&own))?;
                *node = std::mem::replace(&mut **body, group(Vec::new()));
            }
            // The font's degree sign is as wide as two digits.
            N::TextOrd { text, mode, .. } if matches!(&**text, "°" | "\\degree" | "\\textdegree") => {
                let ring = Some(Box::new(atom(AtomFamily::Bin, "\\circ")));
                let raised = N::SupSub {
                    mode: Mode::Math,
                    base: Some(Box::new(group(Vec::new()))),
                    sup: ring,
                    sub: None,
                    loc: None,
                };
                let plain = N::TextOrd { mode: *mode, text: "°".into(), loc: None };
                *node = N::HtmlMathMl { mode: Mode::Math, html: vec![raised], mathml: vec![plain], loc: None };
            }
            N::MathOrd { .. } | N::TextOrd { .. } => {
                if let Some(font) = font {
                    let body = Box::new(std::mem::replace(node, group(Vec::new())));
                    *node = N::Font { mode: Mode::Math, font: font.into(), body, loc: None };
                }
            }
            N::Atom { text, .. } if text == "·" => *node = atom(AtomFamily::Bin, "\\cdot"),
            N::OrdGroup { body, .. } if matches!(&body[..], [N::Atom { text, .. }] if text == ",") => *node = comma(),
            N::Href { href, body, .. } => {
                let said = href.parse().ok().and_then(|at: usize| self.said.get(at));
                body.extend(said.filter(|said| !said.is_empty()).map(|said| words(said)));
                self.list(body, font)?;
            }
            N::OperatorName { body, .. } => self.list(body, Some("mathrm"))?,
            N::Text { body, .. } | N::HBox { body, .. } => self.list(body, None)?,
            N::Array { is_cd: None | Some(false), body, .. } => {
                body.iter_mut().flatten().try_for_each(|cell| self.node(cell, font))?;
            }
            N::Tag { .. } => return Err(fault("it has a `\\tag` too many", "give each row one `\\tag{…}` at most")),
            N::Array { .. } | N::ProofTree { .. } | N::IncludeGraphics { .. } | N::Html { .. } => {
                return Err(fault("it holds a diagram, a picture or HTML", "make that a figure"));
            }
            _ => {
                let (lists, parts) = children(node);
                lists.into_iter().try_for_each(|list| self.list(list, font))?;
                parts.into_iter().try_for_each(|part| self.node(part, font))?;
            }
        }
        Ok(())
    }
}

/// The lists and the single nodes directly in a node. Those of a table are its cells.
pub fn children(node: &mut ParseNode) -> (Vec<&mut Vec<ParseNode>>, Vec<&mut ParseNode>) {
    use ParseNode as N;

    let parts = match node {
        N::OrdGroup { body, .. }
        | N::Op { body: Some(body), .. }
        | N::OperatorName { body, .. }
        | N::Text { body, .. }
        | N::HBox { body, .. }
        | N::Href { body, .. }
        | N::Color { body, .. }
        | N::Styling { body, .. }
        | N::Sizing { body, .. }
        | N::LeftRight { body, .. }
        | N::Phantom { body, .. }
        | N::MClass { body, .. }
        | N::Pmb { body, .. } => return (vec![body], Vec::new()),
        N::HtmlMathMl { html, mathml, .. } => return (vec![html, mathml], Vec::new()),
        N::MathChoice { display, text, script, scriptscript, .. } => {
            return (vec![display, text, script, scriptscript], Vec::new());
        }
        N::Array { body, .. } => body.iter_mut().flatten().collect(),
        N::SupSub { base, sup, sub, .. } => {
            [base, sup, sub].into_iter().filter_map(|part| part.as_deref_mut()).collect()
        }
        N::GenFrac { numer, denom, .. } => vec![&mut **numer, &mut **denom],
        N::Sqrt { body, index: other, .. } | N::XArrow { body, below: other, .. } => {
            [&mut **body].into_iter().chain(other.as_deref_mut()).collect()
        }
        N::Accent { base: body, .. }
        | N::AccentUnder { base: body, .. }
        | N::HorizBrace { base: body, .. }
        | N::Font { body, .. }
        | N::Overline { body, .. }
        | N::Underline { body, .. }
        | N::VPhantom { body, .. }
        | N::Smash { body, .. }
        | N::Enclose { body, .. }
        | N::Lap { body, .. }
        | N::RaiseBox { body, .. }
        | N::VCenter { body, .. } => vec![&mut **body],
        _ => Vec::new(),
    };
    (Vec::new(), parts)
}

/// A comma that is typed between two digits, with no space, is a part of their number.
fn mark_decimal_commas(nodes: &mut [ParseNode]) {
    let digit_start = |node: &ParseNode| {
        let node = if let ParseNode::SupSub { base: Some(base), .. } = node { &**base } else { node };
        let ParseNode::TextOrd { loc: Some(place), .. } = node else { return None };
        figure(node).filter(|figure| *figure != "." && *figure != ",").map(|_| place.start)
    };
    for at in 1..nodes.len().saturating_sub(1) {
        let is_comma = matches!(&nodes[at], ParseNode::Atom { text, .. } if text == ",");
        if is_comma
            && figure(&nodes[at - 1]).is_some()
            && digit_start(&nodes[at - 1]).is_some_and(|before| digit_start(&nodes[at + 1]) == Some(before + 2))
        {
            nodes[at] = comma();
        }
    }
}

fn comma() -> ParseNode {
    ParseNode::TextOrd { mode: Mode::Math, text: ",".into(), loc: None }
}

/// A sign, such as an operator or a relation.
pub fn atom(family: AtomFamily, text: &str) -> ParseNode {
    ParseNode::Atom { mode: Mode::Math, family, text: text.into(), loc: None }
}

fn words(words: &str) -> ParseNode {
    let letter = |letter: char| ParseNode::TextOrd { mode: Mode::Text, text: letter.into(), loc: None };
    ParseNode::Text { mode: Mode::Math, body: words.chars().map(letter).collect(), font: None, loc: None }
}

fn is_strike(nodes: &[ParseNode]) -> bool {
    matches!(nodes, [node] if node.symbol_text().is_some_and(|text| text.starts_with(STRIKE)))
}

/// Whether a node is a `\quad` or more, which parts two statements, or a statement and its remark.
pub fn is_wide_space(node: &ParseNode) -> bool {
    match node {
        ParseNode::Kern { dimension, .. } => dimension.unit == "em" && dimension.number >= 1.0,
        ParseNode::SpacingNode { text, .. } => text.ends_with("quad"),
        _ => false,
    }
}
