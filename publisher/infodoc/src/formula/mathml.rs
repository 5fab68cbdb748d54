//! A formula as MathML Core, written from the same parse that is drawn on the page.

use quick_xml::escape::escape;
use ratex_parser::parse_node::{AlignSpec, AtomFamily, Measurement, StyleStr};
use ratex_parser::{Mode, ParseNode};
use ratex_types::Color;

use super::symbols::{self, figure};
use super::tree;
use crate::Numbering;
use crate::content::Formula;

/// On a page, a formula that reads as more characters than this can go on in another line.
const LONGEST_UNBROKEN: usize = 60;

/// A formula as a `math` element, with no links.
pub fn mathml(formula: &Formula, numbering: &Numbering) -> String {
    let mut writer = Writer { out: String::new(), links: &[], gauge: None, is_display: formula.is_display };
    writer.math(&tree::of(formula, &numbering.said_in(formula)), &formula.reading, formula.is_display);
    writer.out
}

/// A formula for an HTML page. `links` has the attributes of an `a` for each of its references. Browsers break no
/// `math`, so a long formula is several, each from a sign on.
pub fn mathml_for_page(formula: &Formula, numbering: &Numbering, links: &[Option<String>]) -> String {
    let nodes = tree::of(formula, &numbering.said_in(formula));
    let gauge = formula.gauge.as_deref().and_then(|gauge| tree::parse(gauge, &[]).ok());
    let gauge = match gauge.as_deref() {
        Some([ParseNode::Array { body, .. }]) => body.first().map(Vec::as_slice),
        _ => None,
    };
    let mut writer = Writer { out: String::new(), links, gauge, is_display: formula.is_display };

    let is_sign = |node: &ParseNode| matches!(node, ParseNode::Atom { family: AtomFamily::Rel | AtomFamily::Bin, .. });
    let parts = Vec::from_iter(
        nodes.chunk_by(|earlier, next| !(is_sign(next) || tree::is_wide_space(next)) || is_sign(earlier)),
    );
    if parts.len() == 1 || formula.reading.chars().count() <= LONGEST_UNBROKEN {
        writer.math(&nodes, &formula.reading, formula.is_display);
        return writer.out;
    }
    for (at, part) in parts.into_iter().enumerate() {
        // An empty group is the operand that gives the first sign its spaces.
        let operand = Vec::from_iter((at > 0).then(|| tree::group(Vec::new())));
        writer.out += if at > 0 { "<wbr>" } else { "" };
        writer.math(&[&operand, part].concat(), &super::reading::of(part), false);
    }
    writer.out
}

struct Writer<'a> {
    out: String,
    links: &'a [Option<String>],
    /// The cells that the first table makes room for.
    gauge: Option<&'a [ParseNode]>,
    is_display: bool,
}

impl Writer<'_> {
    fn math(&mut self, nodes: &[ParseNode], reading: &str, is_block: bool) {
        let display = if is_block { "block" } else { "inline" };
        let style = if self.is_display && !is_block { r#" displaystyle="true""# } else { "" };
        let reading = reading.replace(char::is_control, "");
        let attributes = format!(
            r#"xmlns="http://www.w3.org/1998/Math/MathML" display="{display}"{style} alttext="{}""#,
            escape(&reading)
        );
        self.element("math", &attributes, |writer| writer.list(nodes));
    }

    fn element(&mut self, name: &str, attributes: &str, content: impl FnOnce(&mut Self)) {
        self.out.extend(["<", name, if attributes.is_empty() { "" } else { " " }, attributes, ">"]);
        content(self);
        self.out.extend(["</", name, ">"]);
    }

    fn token(&mut self, name: &str, attributes: &str, text: &str) {
        let text = text.replace(char::is_control, "");
        self.element(name, attributes, |writer| writer.out += &escape(&text));
    }

    /// Writes nodes side by side. Digits make one number, and the letters of a text or an upright name one word.
    fn list(&mut self, nodes: &[ParseNode]) {
        let are_joined = |a: &ParseNode, b: &ParseNode| run_of(a).is_some() && run_of(a) == run_of(b);
        for run in nodes.chunk_by(are_joined) {
            let text = || String::from_iter(run.iter().map(letter));
            match run_of(&run[0]) {
                Some(Run::Number) if text().contains(|letter: char| letter.is_ascii_digit()) => {
                    self.token("mn", "", &text())
                }
                Some(Run::Upright) => self.token("mi", r#"mathvariant="normal""#, &text()),
                Some(_) => self.token("mtext", "", &text()),
                None => self.node(&run[0]),
            }
        }
    }

    fn row(&mut self, nodes: &[ParseNode]) {
        match nodes {
            [only] => self.node(only),
            _ => self.element("mrow", "", |writer| writer.list(nodes)),
        }
    }

    fn fenced(&mut self, left: &str, right: &str, content: impl FnOnce(&mut Self)) {
        const FENCE: &str = r#"fence="true" stretchy="true""#;

        self.element("mrow", "", |writer| {
            writer.token("mo", FENCE, &symbols::delimiter(left));
            content(writer);
            writer.token("mo", FENCE, &symbols::delimiter(right));
        });
    }

    fn marked(&mut self, base: &ParseNode, mark: char, is_over: bool, stretches: bool) {
        let (name, accent) = if is_over { ("mover", r#"accent="true""#) } else { ("munder", r#"accentunder="true""#) };
        self.element(name, accent, |writer| {
            writer.node(base);
            writer.token("mo", &format!(r#"stretchy="{stretches}""#), &mark.to_string());
        });
    }

    /// Writes exactly one element.
    fn node(&mut self, node: &ParseNode) {
        use ParseNode as N;

        if run_of(node).is_some() {
            return self.list(std::slice::from_ref(node));
        }
        match node {
            N::MathOrd { .. } => self.token("mi", "", &letter(node)),
            N::TextOrd { text, .. } if text == "\\prime" => self.token("mo", "", "′"),
            N::TextOrd { text, .. } if text == "|" => {
                self.token("mo", r#"stretchy="false" lspace="0" rspace="0""#, "|")
            }
            N::TextOrd { .. } => self.token("mi", r#"mathvariant="normal""#, &letter(node)),
            N::Atom { family: AtomFamily::Open | AtomFamily::Close, .. } => {
                self.token("mo", r#"stretchy="false""#, &letter(node));
            }
            N::Atom { .. } | N::OpToken { .. } => self.token("mo", "", &letter(node)),
            N::Font { font, body, .. } => self.styled(font, body),
            N::SpacingNode { text, .. } => self.space(named_space(text)),
            N::Kern { dimension, .. } => self.space(ems(dimension)),
            N::SupSub { base, sup, sub, .. } => self.scripts(base.as_deref(), sub.as_deref(), sup.as_deref()),
            N::GenFrac { numer, denom, has_bar_line, left_delim, right_delim, .. } => {
                let fraction = |writer: &mut Self| {
                    let bar = if *has_bar_line { "" } else { r#"linethickness="0""# };
                    writer
                        .element("mfrac", bar, |writer| [numer, denom].into_iter().for_each(|part| writer.node(part)));
                };
                match (left_delim.as_deref(), right_delim.as_deref()) {
                    (None, None) => fraction(self),
                    (left, right) => self.fenced(left.unwrap_or("."), right.unwrap_or("."), fraction),
                }
            }
            N::Sqrt { body, index, .. } => {
                let name = if index.is_some() { "mroot" } else { "msqrt" };
                self.element(name, "", |writer| [body].into_iter().chain(index).for_each(|part| writer.node(part)));
            }
            N::Accent { label, base, is_stretchy, .. } => {
                self.marked(base, symbols::accent(label).0, label != "\\c", *is_stretchy == Some(true));
            }
            N::AccentUnder { label, base, .. } => self.marked(base, symbols::accent(label).0, false, true),
            N::Overline { body, .. } => self.marked(body, '‾', true, true),
            N::Underline { body, .. } => self.marked(body, '_', false, true),
            N::HorizBrace { base, is_over, .. } => self.marked(base, if *is_over { '⏞' } else { '⏟' }, *is_over, true),
            N::Op { body: Some(body), .. } => self.row(body),
            N::Op { name, symbol: true, .. } => {
                self.token("mo", r#"largeop="true""#, &symbols::text(name.as_deref().unwrap_or_default(), Mode::Math));
            }
            N::Op { .. } | N::OperatorName { .. } => {
                let name = super::reading::of(std::slice::from_ref(node));
                self.token("mo", r#"form="prefix" lspace="0.1667em" rspace="0.1667em""#, &name);
            }
            N::LeftRight { body, left, right, .. } => self.fenced(left, right, |writer| writer.list(body)),
            N::Middle { delim, .. } => self.token("mo", r#"stretchy="true""#, &symbols::delimiter(delim)),
            N::DelimSizing { size, delim, .. } => {
                let height = 0.6 + 0.6 * f64::from(*size);
                let sizes = format!(r#"stretchy="true" minsize="{height:.1}em" maxsize="{height:.1}em""#);
                self.token("mo", &sizes, &symbols::delimiter(delim));
            }
            N::Array { body, cols, col_separation_type, .. } => {
                let is_aligned = col_separation_type.as_deref().is_some_and(|kind| kind.starts_with("align"));
                self.table(body, cols.as_deref().unwrap_or_default(), is_aligned);
            }
            N::XArrow { label, body, below, .. } => {
                self.element(if below.is_some() { "munderover" } else { "mover" }, "", |writer| {
                    writer.token("mo", r#"stretchy="true""#, &symbols::arrow(label));
                    below.iter().chain([body]).for_each(|part| writer.node(part));
                });
            }
            _ => self.wrapper(node),
        }
    }

    /// Writes a node that only changes the look of what is in it.
    fn wrapper(&mut self, node: &ParseNode) {
        use ParseNode as N;

        match node {
            N::Styling { style, body, .. } => {
                let (is_display, level) = match style {
                    StyleStr::Display => (true, 0),
                    StyleStr::Text => (false, 0),
                    StyleStr::Script => (false, 1),
                    StyleStr::Scriptscript => (false, 2),
                };
                let outer = std::mem::replace(&mut self.is_display, is_display);
                let style = format!(r#"displaystyle="{is_display}" scriptlevel="{level}""#);
                self.element("mstyle", &style, |writer| writer.list(body));
                self.is_display = outer;
            }
            N::Color { color, body, .. } => {
                let hex =
                    |Color { r, g, b, .. }| [r, g, b].map(|channel| format!("{:02x}", (channel * 255.0).round() as u8));
                let colour = Color::parse(color).map(|colour| format!(r##"mathcolor="#{}""##, hex(colour).concat()));
                self.element("mstyle", &colour.unwrap_or_default(), |writer| writer.list(body));
            }
            N::Href { href, body, .. } => match href.parse().ok().and_then(|at: usize| self.links.get(at)?.as_ref()) {
                // Only an element of HTML is a link in every browser.
                Some(link) => self.element("mtext", "", |writer| {
                    writer.element("a", link, |writer| writer.element("math", "", |writer| writer.list(body)));
                }),
                None => self.row(body),
            },
            N::Text { body, font, .. } => match font.as_deref() {
                Some("\\textbf") => self.element("mrow", r#"class="bold""#, |writer| writer.list(body)),
                Some("\\textit" | "\\emph") => self.element("mrow", r#"class="italic""#, |writer| writer.list(body)),
                _ => self.row(body),
            },
            N::Enclose { label, body, .. } => {
                let is_struck = label.contains("cancel") || matches!(&**label, "\\sout" | "\\slashed" | "\\centernot");
                let class = if is_struck { r#"class="struck""# } else { r#"class="boxed""# };
                self.element("mrow", class, |writer| writer.node(body));
            }
            N::Phantom { body, .. } => self.element("mphantom", "", |writer| writer.list(body)),
            N::Verb { body, .. } => self.token("mtext", "", body),
            N::MClass { mclass, body, .. }
                if mclass != "mord" && matches!(&body[..], [only] if only.is_symbol_node()) =>
            {
                self.token("mo", "", &letter(&body[0]));
            }
            N::OrdGroup { body, .. }
            | N::HBox { body, .. }
            | N::Sizing { body, .. }
            | N::MClass { body, .. }
            | N::Pmb { body, .. }
            | N::MathChoice { text: body, .. }
            | N::HtmlMathMl { mathml: body, .. } => self.row(body),
            N::Smash { body, .. } | N::Lap { body, .. } | N::RaiseBox { body, .. } | N::VCenter { body, .. } => {
                self.node(body);
            }
            _ => self.element("mrow", "", |_| {}),
        }
    }

    fn space(&mut self, ems: f64) {
        self.element("mspace", &format!(r#"width="{:.3}em""#, ems.clamp(0.0, 50.0)), |_| {});
    }

    fn styled(&mut self, font: &str, symbol: &ParseNode) {
        let styled = letter(symbol).chars().next().and_then(|letter| symbols::styled(letter, font));
        match styled {
            Some(styled) => self.token("mi", "", &styled.to_string()),
            None => self.node(symbol),
        }
    }

    fn scripts(&mut self, base: Option<&ParseNode>, lower: Option<&ParseNode>, upper: Option<&ParseNode>) {
        let has_limits = match base {
            Some(ParseNode::Op { limits, always_handle_sup_sub: always, .. }) => {
                *limits && (self.is_display || *always == Some(true))
            }
            Some(ParseNode::OperatorName { always_handle_sup_sub: always, limits, .. }) => {
                *always && (self.is_display || *limits)
            }
            Some(ParseNode::HorizBrace { .. }) => true,
            _ => false,
        };
        let names = if has_limits { ["munder", "mover", "munderover"] } else { ["msub", "msup", "msubsup"] };
        let name = names[usize::from(upper.is_some()) * (1 + usize::from(lower.is_some()))];
        self.element(name, "", |writer| {
            writer.row(base.map(std::slice::from_ref).unwrap_or_default());
            lower.into_iter().chain(upper).for_each(|script| writer.node(script));
        });
    }

    fn table(&mut self, rows: &[Vec<ParseNode>], columns: &[AlignSpec], is_aligned: bool) {
        let side = |column: &AlignSpec| match column.align.as_deref()? {
            "l" => Some("left"),
            "r" => Some("right"),
            "c" => Some("center"),
            _ => None,
        };
        let sides = Vec::from_iter(columns.iter().filter_map(side));
        let cell = |writer: &mut Self, column: usize, content: &dyn Fn(&mut Self)| {
            let side = sides.get(column).or(sides.last()).unwrap_or(&"center");
            writer.element("mtd", &format!(r#"columnalign="{side}""#), content);
        };

        let gauge = self.gauge.take();
        self.element("mtable", if is_aligned { r#"class="aligned""# } else { "" }, |writer| {
            for row in rows {
                writer.element("mtr", "", |writer| {
                    row.iter().enumerate().for_each(|(column, node)| cell(writer, column, &|writer| writer.node(node)));
                });
            }
            if let Some(gauge) = gauge {
                writer.element("mtr", r#"class="gauge" aria-hidden="true""#, |writer| {
                    gauge
                        .iter()
                        .enumerate()
                        .for_each(|(column, node)| cell(writer, column, &|writer| writer.room_for(node)));
                });
            }
        });
    }

    /// Writes nothing that shows, but takes the width of a node.
    fn room_for(&mut self, node: &ParseNode) {
        self.element("mpadded", r#"height="0" depth="0""#, |writer| {
            writer.element("mphantom", "", |writer| writer.node(node))
        });
    }
}

/// What symbols that stand side by side make together.
#[derive(PartialEq)]
enum Run {
    Number,
    Text,
    Upright,
}

fn run_of(node: &ParseNode) -> Option<Run> {
    match node {
        _ if figure(node).is_some() => Some(Run::Number),
        ParseNode::TextOrd { mode: Mode::Text, .. } | ParseNode::MathOrd { mode: Mode::Text, .. } => Some(Run::Text),
        ParseNode::SpacingNode { text, .. } if matches!(&**text, " " | "\\ " | "\\space" | "\\nobreakspace") => {
            Some(Run::Text)
        }
        ParseNode::Font { font, .. } if font == "mathrm" => Some(Run::Upright),
        _ => None,
    }
}

/// The text of a symbol. A space does not break, or MathML would drop it at the end of a text.
fn letter(node: &ParseNode) -> String {
    match node {
        ParseNode::Font { body, .. } => letter(body),
        ParseNode::SpacingNode { .. } => "\u{A0}".into(),
        _ => symbols::text(node.symbol_text().unwrap_or_default(), node.mode()),
    }
}

fn named_space(name: &str) -> f64 {
    match name {
        "\\," => 3.0 / 18.0,
        "\\:" => 4.0 / 18.0,
        "\\;" => 5.0 / 18.0,
        "\\quad" => 1.0,
        "\\qquad" => 2.0,
        _ => 0.0,
    }
}

/// A length in ems of TeX's ten points.
fn ems(Measurement { number, unit }: &Measurement) -> f64 {
    const UNITS: [(&str, f64); 6] =
        [("em", 1.0), ("mu", 1.0 / 18.0), ("ex", 0.431), ("mm", 0.2845), ("cm", 2.845), ("in", 7.227)];

    number * UNITS.iter().find(|(known, _)| known == unit).map_or(0.1, |(_, size)| *size)
}
