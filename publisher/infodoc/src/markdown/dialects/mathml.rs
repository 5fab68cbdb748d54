//! MathML, as the TeX that says the same.

use roxmltree::{Document, Node};

/// The XML parser recurses, and no formula of a report has this many tags.
const MOST_TAGS: usize = 400;

/// A `<math>` as a formula of Markdown, or `None` if it has an element that is not known here.
pub(super) fn as_markdown(xml: &str) -> Option<String> {
    let document = Document::parse(Some(xml).filter(|xml| xml.matches('<').count() <= MOST_TAGS)?).ok()?;
    let root = document.root_element();
    let source = root.descendants().find(|node| node.attribute("encoding") == Some("application/x-tex"));
    let tex = source.and_then(|source| source.text()).map(String::from).or_else(|| tex(root))?;

    let tex = Vec::from_iter(tex.split_whitespace()).join(" ");
    Some(if root.attribute("display") == Some("block") { format!("$${tex}$$") } else { format!("$`{tex}`$") })
}

fn tex(node: Node) -> Option<String> {
    let name = node.tag_name().name();
    let words = escaped(node.text().unwrap_or_default().trim());
    let children =
        node.children().filter(|child| child.is_element() && !child.tag_name().name().starts_with("annotation"));
    let parts = children.map(tex).collect::<Option<Vec<_>>>()?;

    Some(match (name, &parts[..]) {
        ("mi", []) if words.chars().count() > 1 => format!("\\mathrm{{{words}}}"),
        ("mi" | "mn" | "mo", []) => words,
        ("mtext" | "ms", []) => format!("\\text{{{words}}}"),
        ("mspace", []) => "\\,".into(),
        ("math" | "mrow" | "mstyle" | "semantics" | "mtd", _) => parts.join(" "),
        ("mfrac", [above, below]) => format!("\\frac{{{above}}}{{{below}}}"),
        ("msqrt", _) => format!("\\sqrt{{{}}}", parts.join(" ")),
        ("mroot", [base, degree]) => format!("\\sqrt[{degree}]{{{base}}}"),
        ("msup", [base, above]) => format!("{{{base}}}^{{{above}}}"),
        ("msub", [base, below]) => format!("{{{base}}}_{{{below}}}"),
        ("msubsup" | "munderover", [base, below, above]) => format!("{{{base}}}_{{{below}}}^{{{above}}}"),
        ("mover", [base, above]) => format!("\\overset{{{above}}}{{{base}}}"),
        ("munder", [base, below]) => format!("\\underset{{{below}}}{{{base}}}"),
        ("mtr", _) => parts.join(" & "),
        ("mtable", _) => format!("\\begin{{matrix}}{}\\end{{matrix}}", parts.join(" \\\\ ")),
        _ => return None,
    })
}

fn escaped(words: &str) -> String {
    let escape = |letter: char| match letter {
        '{' | '}' | '%' | '&' | '#' | '_' | '$' => format!("\\{letter}"),
        '\\' => "\\backslash ".into(),
        // The invisible signs of a product and of a function's use.
        '\u{2061}'..='\u{2064}' => String::new(),
        _ => letter.into(),
    };
    words.chars().map(escape).collect()
}
