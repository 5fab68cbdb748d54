//! The labels that diagram editors write as HTML in a `<foreignObject>`, which `usvg` passes over.

use std::fmt::Write as _;

use roxmltree::Node;

const USUAL_SIZE: f64 = 16.0;
/// From one baseline to the next, and from the top of a line to its baseline, in sizes of the font.
const PITCH: f64 = 1.2;
const ASCENT: f64 = 0.93;
/// The mean width of a letter, in sizes of the font.
const LETTER: f64 = 0.5;

/// A `<text>` with the words of a `<foreignObject>`. There is none where the file itself offers one in its place.
pub fn as_text(object: Node) -> Option<String> {
    let parent = object.parent_element()?;
    if parent.has_tag_name("switch") && object.next_sibling_element().is_some() {
        return None;
    }
    let first =
        object.descendants().find(|node| node.is_text() && node.text().is_some_and(|text| !text.trim().is_empty()))?;
    let styled = |name: &str| first.ancestors().find_map(|node| style(node, name));
    let length = |name: &str| object.attribute(name).and_then(pixels).unwrap_or(0.0);
    let size = styled("font-size").and_then(pixels).unwrap_or(USUAL_SIZE);

    let wraps = styled("white-space") != Some("nowrap") && length("width") > size;
    let lines = lines(object, if wraps { (length("width") / size / LETTER) as usize } else { usize::MAX });
    let (anchor, share) = match styled("text-align") {
        Some("center") => ("middle", 0.5),
        Some("right") => ("end", 1.0),
        _ => ("start", 0.0),
    };
    let x = length("x") + share * length("width");
    let is_centred = styled("align-items").is_some_and(|align| align.ends_with("center"));
    let spare = if is_centred { length("height") - PITCH * size * lines.len() as f64 } else { 0.0 };

    let transform = escaped(object.attribute("transform").unwrap_or_default());
    let fill = escaped(styled("color").unwrap_or("black"));
    let mut text = format!(r#"<text transform="{transform}" font-size="{size}" text-anchor="{anchor}""#);
    write!(text, r#" style="fill:{fill};stroke:none">"#).ok()?;
    for (count, line) in lines.iter().enumerate() {
        let y = length("y") + spare / 2.0 + size * (ASCENT + PITCH * count as f64);
        write!(text, r#"<tspan x="{x}" y="{y}">{line}</tspan>"#).ok()?;
    }
    Some(text + "</text>")
}

/// The lines as SVG, each of at most so many letters unless it is one word.
fn lines(object: Node, most_letters: usize) -> Vec<String> {
    let mut lines = vec![String::new()];
    let mut letters = 0;
    for node in object.descendants() {
        if ["br", "p", "div", "li", "tr"].contains(&node.tag_name().name()) {
            lines.push(String::new());
            letters = 0;
        }
        let within = |name: &str| node.ancestors().any(|outer| outer.tag_name().name() == name);
        let words = node.text().filter(|_| node.is_text() && !within("style") && !within("annotation"));
        for word in words.unwrap_or_default().split_inclusive(char::is_whitespace) {
            if letters > 0 && letters + word.trim_end().chars().count() > most_letters {
                lines.push(String::new());
                letters = 0;
            }
            letters += word.chars().count();
            let shift = [("sup", "super"), ("sub", "sub")].into_iter().find(|(name, _)| within(name));
            let last = lines.len() - 1;
            lines[last] += &shift.map_or(escaped(word), |(_, shift)| {
                format!(r#"<tspan baseline-shift="{shift}" font-size="70%">{}</tspan>"#, escaped(word))
            });
        }
    }
    lines.retain(|line| !line.trim().is_empty());
    lines
}

fn style<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let mut declarations = node.attribute("style")?.split(';').filter_map(|pair| pair.split_once(':'));
    declarations.find(|(known, _)| known.trim() == name).map(|(_, value)| value.trim())
}

fn pixels(length: &str) -> Option<f64> {
    length.trim().trim_end_matches("px").parse().ok().filter(|number: &f64| number.is_finite())
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
