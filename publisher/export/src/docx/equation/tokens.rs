//! The letters, numbers and signs of an equation.
//!
//! LibreOffice joins the runs and parses them as its own language of formulas, unless they are marked as text. So what
//! means something there is written as text, or parted by a space of no width.

use roxmltree::Node;

use super::name;
use crate::docx::markup::{Tag, tag, value};

const MARKUP_SIGNS: &str = "|#&%_^~`\"\\(){}[]∣";
/// The words of that language which an index or a product of letters may spell.
#[rustfmt::skip]
const KEYWORDS: [&str; 44] = [
    "abs", "and", "bar", "bold", "def", "div", "dot", "fact", "font", "from", "ge", "gg", "gt", "hat", "im", "in", "int",
    "le", "left", "lim", "ll", "lt", "neg", "neq", "ni", "none", "or", "over", "prod", "re", "red", "right", "sim", "size",
    "sub", "sum", "sup", "to", "vec", "wp", "lint", "lsub", "rsub", "csub",
];
/// Spaces by their widths in ems, from the widest.
const SPACES: [(f64, char); 4] = [(1.0, '\u{2003}'), (0.5, '\u{2002}'), (0.25, '\u{2005}'), (0.16, '\u{2009}')];

/// What stands where nothing is to show.
pub fn blank() -> Tag {
    run("\u{200B}", None)
}

pub fn thin_space() -> Tag {
    run("\u{2009}", Some(tag("m:nor")))
}

/// How many of the nodes are names that make one word.
pub fn word_length(nodes: &[Node]) -> usize {
    let is_latin = |node: &&Node| name(**node) == "mi" && node.text().is_some_and(|text| text.is_ascii());
    nodes.iter().take_while(is_latin).count()
}

pub fn word(names: &[Node]) -> Vec<Tag> {
    let spelt = String::from_iter(names.iter().filter_map(Node::text));
    let mut runs = Vec::from_iter(names.iter().filter_map(|name| token(*name)));
    if runs.len() > 1 && is_keyword(&spelt) {
        runs.insert(1, blank());
    }
    runs
}

fn is_keyword(word: &str) -> bool {
    KEYWORDS.iter().any(|known| known.eq_ignore_ascii_case(word))
}

pub fn token(node: Node) -> Option<Tag> {
    let text = node.text().unwrap_or_default().replace(['\u{2061}', '\u{2062}', '\u{2063}'], "");
    let is_upright = node.attribute("mathvariant") == Some("normal") || text.chars().count() > 1;
    let look = match name(node) {
        "mtext" => Some(tag("m:nor")),
        "mi" if is_keyword(&text) => Some(tag("m:nor")),
        _ if text.contains(|letter| MARKUP_SIGNS.contains(letter)) => Some(tag("m:nor")),
        "mi" if !is_upright => None,
        _ => Some(value("m:sty", "p")),
    };
    (!text.is_empty()).then(|| run(&text, look))
}

pub fn space(node: Node) -> Option<Tag> {
    const WIDEST: f64 = 10.0;

    let mut width = node.attribute("width")?.strip_suffix("em")?.parse::<f64>().ok()?.clamp(0.0, WIDEST);
    let mut spaces = String::new();
    for (step, space) in SPACES {
        spaces.extend(std::iter::repeat_n(space, (width / step) as usize));
        width %= step;
    }
    (!spaces.is_empty()).then(|| run(&spaces, Some(tag("m:nor"))))
}

fn run(text: &str, look: Option<Tag>) -> Tag {
    let is_text = look.as_ref().is_some_and(|look| look.is("m:nor"));
    let font = tag("w:rFonts").set("w:ascii", "Cambria Math").set("w:hAnsi", "Cambria Math");
    tag("m:r")
        .with_all(look.map(|look| tag("m:rPr").with(look)))
        .with_all((!is_text).then(|| tag("w:rPr").with(font)))
        .with(tag("m:t").set("xml:space", "preserve").text(text))
}
