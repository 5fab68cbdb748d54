//! A formula as one line of plain text, such as `M = (ql^2)/8`: what is searched, copied and read aloud.

use ratex_parser::parse_node::AtomFamily;
use ratex_parser::{Mode, ParseNode};

use super::symbols;

/// The reading of a formula, or of a part of one.
pub fn of(nodes: &[ParseNode]) -> String {
    let mut reader = Reader { text: String::new(), is_tight: false };
    reader.list(nodes);
    reader.text.trim().into()
}

struct Reader {
    text: String,
    /// In an index, signs have no spaces around them.
    is_tight: bool,
}

impl Reader {
    fn list(&mut self, nodes: &[ParseNode]) {
        for (at, node) in nodes.iter().enumerate() {
            // A function stands close to its bracket.
            let opens = matches!(node, ParseNode::LeftRight { .. } | ParseNode::Atom { family: AtomFamily::Open, .. });
            if opens && matches!(nodes[..at].last(), Some(ParseNode::Op { .. } | ParseNode::OperatorName { .. })) {
                self.text.truncate(self.text.trim_end().len());
            }
            self.node(node);

            // Or the next letter would read as a part of the index or of the denominator.
            let ends_loosely =
                matches!(node, ParseNode::SupSub { .. } | ParseNode::GenFrac { .. } | ParseNode::Sqrt { .. });
            if ends_loosely && nodes.get(at + 1).is_some_and(|next| !is_sign(next)) {
                self.space();
            }
        }
    }

    fn space(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with(' ') {
            self.text.push(' ');
        }
    }

    /// Adds a part after its sign, in brackets unless `is_whole` says that it cannot be misread.
    fn part(&mut self, sign: &str, node: &ParseNode, is_tight: bool, is_whole: fn(&str) -> bool) {
        let mut inner = Self { text: String::new(), is_tight: is_tight || self.is_tight };
        inner.node(node);
        let text = inner.text.trim();
        self.text.extend(if is_whole(text) { [sign, text, "", ""] } else { [sign, "(", text, ")"] });
    }

    fn sign(&mut self, family: AtomFamily, name: &str) {
        let sign = if name == "*" { name.into() } else { symbols::text(name, Mode::Math) };
        let last = self.text.trim_end().chars().next_back();
        let is_unary = last.is_none_or(|last| "([{=<>≤≥≈+−⋅×,;".contains(last));
        let is_spaced = match family {
            AtomFamily::Rel => true,
            AtomFamily::Bin => !is_unary && name != "*",
            _ => false,
        };
        if is_spaced && !self.is_tight {
            self.space();
        }
        self.text += &sign;
        if (is_spaced || family == AtomFamily::Punct) && !self.is_tight {
            self.space();
        }
    }

    fn node(&mut self, node: &ParseNode) {
        use ParseNode as N;

        match node {
            N::Atom { family, text, .. } => self.sign(*family, text),
            N::TextOrd { text, mode: Mode::Math, .. } if text == "|" => self.text.push('|'),
            N::MathOrd { text, mode, .. } | N::TextOrd { text, mode, .. } | N::OpToken { text, mode, .. } => {
                self.text += &symbols::text(text, *mode);
            }
            N::SpacingNode { text, .. } if matches!(&**text, "\\!" | "\\nobreak" | "\\allowbreak") => {}
            N::Kern { dimension, .. } if dimension.number <= 0.0 => {}
            N::SpacingNode { .. } | N::Kern { .. } | N::Cr { .. } => self.space(),
            N::SupSub { base, sup, sub, .. } => self.scripts(base.as_deref(), sub.as_deref(), sup.as_deref()),
            N::GenFrac { numer, denom, has_bar_line, left_delim, right_delim, .. } => {
                self.text.extend(left_delim.as_deref().map(symbols::delimiter));
                if self.text.ends_with(|last: char| last.is_alphanumeric()) {
                    self.space();
                }
                self.part("", numer, false, is_factor);
                self.part(if *has_bar_line { "/" } else { "¦" }, denom, false, is_factor);
                self.text.extend(right_delim.as_deref().map(symbols::delimiter));
            }
            N::Sqrt { body, index, .. } => {
                self.text.push('√');
                index.iter().for_each(|index| self.text += &format!("[{}]", of(std::slice::from_ref(&**index))));
                self.part("", body, false, is_factor);
            }
            N::Accent { label, base, .. } | N::AccentUnder { label, base, .. } => {
                self.part("", base, false, is_word);
                self.text.push(symbols::accent(label).1);
            }
            N::Overline { body, .. } => {
                self.part("", body, false, is_word);
                self.text.push('\u{305}');
            }
            N::Op { body: Some(body), .. } => self.list(body),
            N::OperatorName { body, .. } => {
                if self.text.ends_with(char::is_alphanumeric) {
                    self.space();
                }
                self.list(body);
                self.space();
            }
            N::Op { name, symbol, .. } => {
                let name = name.as_deref().unwrap_or_default();
                if self.text.ends_with(char::is_alphanumeric) {
                    self.space();
                }
                self.text += &if *symbol { symbols::text(name, Mode::Math) } else { name.replace('\\', "") };
                if !self.is_tight {
                    self.space();
                }
            }
            N::LeftRight { body, left, right, .. } => {
                self.text += &symbols::delimiter(left);
                self.list(body);
                self.text.truncate(self.text.trim_end().len());
                self.text += &symbols::delimiter(right);
            }
            N::DelimSizing { delim, .. } | N::Middle { delim, .. } => self.text += &symbols::delimiter(delim),
            N::Array { body, .. } => self.rows(body),
            N::XArrow { label, body, below, .. } => {
                self.sign(AtomFamily::Rel, &symbols::arrow(label));
                self.scripts(None, below.as_deref(), Some(body));
                self.space();
            }
            N::Verb { body, .. } => self.text += body,
            N::OrdGroup { body, .. }
            | N::Text { body, .. }
            | N::HBox { body, .. }
            | N::Href { body, .. }
            | N::Color { body, .. }
            | N::Styling { body, .. }
            | N::Sizing { body, .. }
            | N::Pmb { body, .. }
            | N::MathChoice { text: body, .. }
            | N::HtmlMathMl { mathml: body, .. } => self.list(body),
            N::MClass { mclass, body, .. } if mclass == "mrel" => self.sign(AtomFamily::Rel, &of(body)),
            N::MClass { body, .. } => self.text += &of(body),
            N::HorizBrace { base: body, .. }
            | N::Font { body, .. }
            | N::Underline { body, .. }
            | N::Smash { body, .. }
            | N::Enclose { body, .. }
            | N::Lap { body, .. }
            | N::RaiseBox { body, .. }
            | N::VCenter { body, .. } => self.node(body),
            _ => {}
        }
    }

    fn scripts(&mut self, base: Option<&ParseNode>, lower: Option<&ParseNode>, upper: Option<&ParseNode>) {
        if let Some(base) = base {
            self.node(base);
            self.text.truncate(self.text.trim_end().len());
        }
        lower.into_iter().for_each(|lower| self.part("_", lower, true, is_word));
        if let Some(upper) = upper {
            let start = self.text.len();
            self.part("^", upper, true, |text| is_word(text) || is_mark(text));
            if is_mark(&self.text[start + 1..]) {
                let mark = self.text.split_off(start)[1..].replace('∘', "°");
                self.text += &mark;
            }
        }
    }

    fn rows(&mut self, rows: &[Vec<ParseNode>]) {
        for (at, row) in rows.iter().enumerate() {
            if at > 0 {
                self.text.truncate(self.text.trim_end_matches([' ', ',', ';']).len());
                self.text += "; ";
            }
            for cell in row {
                self.node(cell);
                self.space();
            }
        }
        self.text.truncate(self.text.trim_end().len());
    }
}

fn is_sign(node: &ParseNode) -> bool {
    match node {
        ParseNode::Atom { family, .. } => *family != AtomFamily::Open,
        _ => node.symbol_text().is_some_and(|text| matches!(text, "/" | "." | "|")),
    }
}

fn is_word(text: &str) -> bool {
    text.chars().all(|letter| letter.is_alphanumeric() || matches!(letter, '.' | ',' | '*'))
}

/// Primes and the degree sign stand high by themselves.
fn is_mark(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|letter| matches!(letter, '′' | '∘'))
}

/// Whether a text is one number, or one letter with an index.
fn is_factor(text: &str) -> bool {
    let (base, index) = text.split_once('_').unwrap_or((text, ""));
    let is_number = base.chars().all(|letter| letter.is_ascii_digit() || matches!(letter, '.' | ','));
    (is_number || base.chars().count() == 1) && is_word(index)
}
