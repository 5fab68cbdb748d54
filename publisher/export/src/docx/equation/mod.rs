//! MathML as Word's equations (ECMA-376 part 1, §22.1).

mod tokens;

use bimpub_bimml::{Diagnostic, Place, Result};
use roxmltree::Node;

use self::tokens::{blank, space, thin_space, token, word, word_length};
use super::markup::{Tag, tag, value};

const SUMS: &str = "∑∏∐⋃⋂⋁⋀⨁⨂⨀⨄⨆";
const INTEGRALS: &str = "∫∬∭∮∯∰";
const OPENING: &str = "([{⟨⌊⌈";
const CLOSING: &str = ")]}⟩⌋⌉";
/// The operators that need an operand on both sides, and those that need one after them.
const BINARY: &str = "=<>/*";
const SIGNS: &str = "+-−±∓";
/// The operand of a sum or an integral ends before one of these.
const ENDS_OF_OPERANDS: &str = "=<>≤≥⩽⩾≠≈≡∼→⇒⇔+−-±∓,;";
/// Accents as MathML has them, with the combining marks that Word wants.
const ACCENTS: [(&str, char); 11] = [
    ("`ˋ", '\u{300}'),
    ("´ˊ", '\u{301}'),
    ("^ˆ", '\u{302}'),
    ("~˜", '\u{303}'),
    ("¯ˉ", '\u{305}'),
    ("˘", '\u{306}'),
    ("˙", '\u{307}'),
    ("¨", '\u{308}'),
    ("˚", '\u{30A}'),
    ("ˇ", '\u{30C}'),
    ("→", '\u{20D7}'),
];

/// The `m:oMath` of a `math` element.
pub fn equation(mathml: &str, place: &Place) -> Result<Tag> {
    let tree = roxmltree::Document::parse(mathml).map_err(|error| {
        Diagnostic::error(place, format!("a formula cannot be written for Word: {error}")).hint("write it more simply")
    })?;
    Ok(tag("m:oMath").with_all(row(&children(tree.root_element()))))
}

fn children<'a, 'x>(node: Node<'a, 'x>) -> Vec<Node<'a, 'x>> {
    node.children().filter(Node::is_element).collect()
}

fn name<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

/// The characters of an `mo`, also of one that stands alone in a row.
fn operator<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    match (name(node), &children(node)[..]) {
        ("mo", _) => Some(node.text().unwrap_or_default()),
        ("mrow" | "mstyle", [only]) => operator(*only),
        _ => None,
    }
}

fn is_one_of(signs: &str, node: Node) -> bool {
    operator(node).is_some_and(|sign| !sign.is_empty() && signs.contains(sign))
}

/// Siblings, with a blank beside a sign that lacks an operand, for which LibreOffice would show an error.
fn row(nodes: &[Node]) -> Vec<Tag> {
    let nodes = Vec::from_iter(nodes.iter().flat_map(|node| ungrouped(*node)));
    let starts_bare = nodes.first().is_some_and(|first| is_one_of(BINARY, *first));
    let ends_bare = nodes.last().is_some_and(|last| is_one_of(BINARY, *last) || is_one_of(SIGNS, *last));

    let mut tags = Vec::from_iter(starts_bare.then(blank));
    let mut rest = &nodes[..];
    while !rest.is_empty() {
        let (made, length) = term(rest);
        tags.extend(made);
        rest = &rest[length..];
    }
    tags.extend(ends_bare.then(blank));
    tags
}

/// A node, or the children of one that only groups them.
fn ungrouped<'a, 'x>(node: Node<'a, 'x>) -> Vec<Node<'a, 'x>> {
    let parts = children(node);
    let is_drawn = matches!(node.attribute("class"), Some("boxed" | "struck"))
        || parts.first().is_some_and(|first| is_fence(*first));
    match name(node) {
        "mrow" | "mstyle" if !is_drawn => parts.into_iter().flat_map(ungrouped).collect(),
        _ => vec![node],
    }
}

/// What the nodes start with, and how many of them that takes. In Word brackets, functions and large operators hold
/// their operands, while in MathML those only follow them.
fn term(nodes: &[Node]) -> (Vec<Tag>, usize) {
    let first = nodes[0];
    let after = &nodes[1..];
    if let Some(end) = closing(nodes) {
        let brackets = bracketed(first, &nodes[1..end], base(nodes[end]));
        let whole =
            if base(nodes[end]) == nodes[end] { brackets } else { indexed(nodes[end], tag("m:e").with(brackets)) };
        return (vec![whole], end + 1);
    }
    if let Some(start) = large_operator(first) {
        let length = operand_length(after);
        return (vec![start.with(filled("m:e", row(&after[..length])))], length + 1);
    }
    if is_function(first) {
        let is_operand = after.first().is_some_and(|next| name(base(*next)) != "mo");
        let length = closing(after).map_or(usize::from(is_operand), |end| end + 1);
        let function = tag("m:func").with(tag("m:fName").with_all(object(first)));
        return (vec![function.with(filled("m:e", row(&after[..length])))], length + 1);
    }

    match (nodes, word_length(nodes)) {
        // The comma of `1, 2` is no decimal mark.
        ([left, comma, right, ..], _) if [*left, *right].map(name) == ["mn"; 2] && is_one_of(",", *comma) => {
            ([object(*left), object(*comma), vec![thin_space()]].concat(), 2)
        }
        (_, 0) => (object(first), 1),
        (_, length) => (word(&nodes[..length]), length),
    }
}

/// What a node's indices or limits belong to, or the node itself if it has none.
fn base<'a, 'x>(node: Node<'a, 'x>) -> Node<'a, 'x> {
    let has_indices = matches!(name(node), "msub" | "msup" | "msubsup");
    node.first_element_child().filter(|_| has_indices).unwrap_or(node)
}

fn is_function(node: Node) -> bool {
    let named = node.first_element_child().filter(|_| name(node) == "munder").unwrap_or_else(|| base(node));
    name(named) == "mo" && named.attribute("form") == Some("prefix")
}

/// The position of the bracket that closes the one which the nodes start with.
fn closing(nodes: &[Node]) -> Option<usize> {
    const DEEPEST: i32 = 16;

    let is_opened = nodes.first().is_some_and(|first| is_one_of(OPENING, *first));
    let depths = nodes.iter().scan(0, |depth, &node| {
        *depth += i32::from(is_one_of(OPENING, node)) - i32::from(is_one_of(CLOSING, base(node)));
        Some(*depth)
    });
    depths.take_while(|depth| is_opened && *depth <= DEEPEST).position(|depth| depth == 0)
}

fn bracketed(opening: Node, inner: &[Node], closing: Node) -> Tag {
    let bracket = |name, fence| value(name, operator(fence).unwrap_or_default());
    let properties = tag("m:dPr").with(bracket("m:begChr", opening)).with(bracket("m:endChr", closing));
    tag("m:d").with(properties).with(filled("m:e", row(inner)))
}

/// The indices of a node, after `base`.
fn indexed(node: Node, base: Tag) -> Tag {
    let (whole, indices): (_, &[_]) = match name(node) {
        "msub" => ("m:sSub", &["m:sub"]),
        "msup" => ("m:sSup", &["m:sup"]),
        _ => ("m:sSubSup", &["m:sub", "m:sup"]),
    };
    let written = children(node).into_iter().skip(1);
    tag(whole).with(base).with_all(indices.iter().zip(written).map(|(name, index)| argument(name, index)))
}

fn operand_length(nodes: &[Node]) -> usize {
    let mut depth = 0;
    let ends = nodes.iter().enumerate().position(|(at, &node)| {
        depth += i32::from(is_one_of(OPENING, node)) - i32::from(is_one_of(CLOSING, base(node)));
        // Sums that follow each other stay side by side, so that their number does not become a depth.
        let is_further_sum = at > 1 && large_operator(node).is_some();
        depth < 0 || (depth == 0 && at > 0 && is_one_of(ENDS_OF_OPERANDS, node)) || is_further_sum
    });
    ends.unwrap_or(nodes.len())
}

/// An `m:nary` without its operand, if the node is a sum or an integral.
fn large_operator(node: Node) -> Option<Tag> {
    let parts = children(node);
    let (sign, below, above) = match (name(node), &parts[..]) {
        ("msub" | "munder", &[sign, below]) => (sign, Some(below), None),
        ("msup" | "mover", &[sign, above]) => (sign, None, Some(above)),
        ("msubsup" | "munderover", &[sign, below, above]) => (sign, Some(below), Some(above)),
        _ => (node, None, None),
    };
    if !is_one_of(SUMS, sign) && !is_one_of(INTEGRALS, sign) {
        return None;
    }

    let properties = tag("m:naryPr")
        .with(value("m:chr", operator(sign)?))
        .with(value("m:limLoc", if name(node).starts_with("ms") { "subSup" } else { "undOvr" }))
        .with(value("m:subHide", u8::from(below.is_none())))
        .with(value("m:supHide", u8::from(above.is_none())));
    let limit = |name, limit: Option<Node>| tag(name).with_all(row(limit.as_slice()));
    Some(tag("m:nary").with(properties).with(limit("m:sub", below)).with(limit("m:sup", above)))
}

/// An argument. Word shows a dotted box for an empty one, so that gets a space of no width.
fn filled(name: &'static str, content: Vec<Tag>) -> Tag {
    let blank = content.is_empty().then(blank);
    tag(name).with_all(content).with_all(blank)
}

fn argument(name: &'static str, node: Node) -> Tag {
    filled(name, row(&[node]))
}

fn object(node: Node) -> Vec<Tag> {
    let parts = children(node);
    let whole = || filled("m:e", row(&parts));
    let made = match (name(node), &parts[..]) {
        ("mi" | "mn" | "mo" | "mtext", _) => return Vec::from_iter(token(node)),
        ("mspace", _) => return Vec::from_iter(space(node)),
        ("msub" | "msup" | "msubsup", &[base, ..]) if is_function(node) => {
            indexed(node, tag("m:e").with_all(object(base)))
        }
        ("msub" | "msup" | "msubsup", &[base, ..]) => indexed(node, argument("m:e", base)),
        ("munder", &[base, below]) if is_function(node) => stacked(tag("m:e").with_all(object(base)), below, false),
        ("munder", &[base, below]) => stacked(argument("m:e", base), below, false),
        ("mover", &[base, above]) => stacked(argument("m:e", base), above, true),
        ("munderover", &[base, below, above]) => {
            stacked(tag("m:e").with(stacked(argument("m:e", base), below, false)), above, true)
        }
        ("mfrac", &[above, below]) => {
            let is_bare =
                node.attribute("linethickness").is_some_and(|width| width.trim_end_matches(char::is_alphabetic) == "0");
            let properties = is_bare.then(|| tag("m:fPr").with(value("m:type", "noBar")));
            tag("m:f").with_all(properties).with(argument("m:num", above)).with(argument("m:den", below))
        }
        ("msqrt", _) => tag("m:rad").with(tag("m:radPr").with(value("m:degHide", 1))).with(tag("m:deg")).with(whole()),
        ("mroot", &[base, degree]) => tag("m:rad").with(argument("m:deg", degree)).with(argument("m:e", base)),
        ("mphantom", _) => tag("m:phant").with(tag("m:phantPr").with(value("m:show", 0))).with(whole()),
        ("mtable", [_, ..]) => matrix(&parts),
        ("mrow", _) if node.attribute("class") == Some("struck") => {
            let settings =
                ["m:hideTop", "m:hideBot", "m:hideLeft", "m:hideRight", "m:strikeBLTR"].map(|name| value(name, 1));
            tag("m:borderBox").with(tag("m:borderBoxPr").with_all(settings)).with(whole())
        }
        ("mrow", _) if node.attribute("class") == Some("boxed") => tag("m:borderBox").with(whole()),
        ("mrow", [opening, inner @ .., closing]) if is_fence(*opening) && is_fence(*closing) => {
            bracketed(*opening, inner, *closing)
        }
        _ => return row(&parts),
    };
    vec![made]
}

fn is_fence(node: Node) -> bool {
    name(node) == "mo" && node.attribute("fence") == Some("true") && node.attribute("stretchy") == Some("true")
}

/// An accent, a bar, a brace or a limit over or under `base`.
fn stacked(base: Tag, mark: Node, is_above: bool) -> Tag {
    let side = value("m:pos", if is_above { "top" } else { "bot" });
    let is_accent = mark.parent().is_some_and(|whole| whole.attribute("accent") == Some("true"));
    match operator(mark) {
        Some("‾" | "_" | "―" | "\u{332}") => tag("m:bar").with(tag("m:barPr").with(side)).with(base),
        Some(brace @ ("⏞" | "⏟")) => {
            let baseline = value("m:vertJc", if is_above { "bot" } else { "top" });
            tag("m:groupChr").with(tag("m:groupChrPr").with(value("m:chr", brace)).with(side).with(baseline)).with(base)
        }
        Some(sign) if is_above && is_accent && sign.chars().count() == 1 => {
            let combining = ACCENTS.iter().find(|(forms, _)| forms.contains(sign)).map(|known| known.1.to_string());
            tag("m:acc").with(tag("m:accPr").with(value("m:chr", combining.as_deref().unwrap_or(sign)))).with(base)
        }
        _ => tag(if is_above { "m:limUpp" } else { "m:limLow" }).with(base).with(argument("m:lim", mark)),
    }
}

fn matrix(rows: &[Node]) -> Tag {
    let rows = Vec::from_iter(rows.iter().map(|row| children(*row)));
    let count = rows.iter().map(Vec::len).max().unwrap_or(0).max(1);

    let column = |at: usize| {
        let side = rows.iter().find_map(|cells| cells.get(at)?.attribute("columnalign")).unwrap_or("center");
        tag("m:mc").with(tag("m:mcPr").with(value("m:count", 1)).with(value("m:mcJc", side)))
    };
    let line = |cells: &Vec<Node>| {
        tag("m:mr").with_all(
            (0..count).map(|at| filled("m:e", cells.get(at).map(|cell| row(&children(*cell))).unwrap_or_default())),
        )
    };
    let properties = tag("m:mPr").with(value("m:plcHide", 1)).with(tag("m:mcs").with_all((0..count).map(column)));
    tag("m:m").with(properties).with_all(rows.iter().map(line))
}
