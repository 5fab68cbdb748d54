//! What the XML says and `usvg` would forget.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use bimpub_bimml::{Colour, Diagnostic, FigureClass, Hatch, HatchFamily, Hatching, Place, Result};
use roxmltree::{Document, Node, ParsingOptions};

use super::{bounds, foreign};

/// Starts the ids that we give to tags, and that are not the author's.
pub const LENT: &str = "bimpub-mark-";

/// What the root tag says of the model, and the marks and hatches of the tags within it.
#[derive(Default)]
pub struct Marks {
    pub key: Option<String>,
    pub guid: Option<String>,
    pub title: Option<String>,
    pub is_from_bimml: bool,
    pub scale_factor: Option<f64>,
    pub view_width: Option<f64>,
    pub by_id: HashMap<String, Mark>,
    /// The hatches by id, with lengths in the coordinates of what they fill.
    pub hatches: HashMap<String, Hatching>,
}

/// What one tag says in attributes that `usvg` drops.
#[derive(Default, PartialEq)]
pub struct Mark {
    /// Whether `etype` is `special`, or `None` if the tag has no such attribute.
    pub is_special: Option<bool>,
    pub lasting_id: Option<String>,
    pub class: Option<FigureClass>,
    /// The string of a text that we have drawn as glyphs.
    pub text: Option<String>,
}

/// The text with an id on every marked tag and a gradient for every `<hatch>`, and the marks.
pub fn note(name: &str, text: String) -> Result<(String, Marks)> {
    bounds::check(name, &text)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(&text, options).map_err(|error| {
        let place = Place::Line(name.into(), error.pos().row as usize);
        Diagnostic::error(&place, format!("the file is not well-formed XML: {error}")).hint("save it again as SVG")
    })?;
    let root = document.root_element();
    if !root.has_tag_name("svg") {
        return Err(Diagnostic::error(&Place::file(name), "the file is XML, but not SVG"));
    }
    let mut marks = Marks::of(root);
    let mut insertions = BTreeMap::new();
    if root.tag_name().namespace().is_none() && root.attribute("xmlns").is_none() {
        insertions.insert(end_of_name(&text, root), " xmlns=\"http://www.w3.org/2000/svg\"".to_owned());
    }
    for node in root.descendants().skip(1).filter(Node::is_element) {
        if node.has_tag_name("foreignObject") {
            let is_outermost = node.ancestors().skip(1).all(|outer| !outer.has_tag_name("foreignObject"));
            insertions
                .extend(is_outermost.then(|| foreign::as_text(node)).flatten().map(|text| (node.range().start, text)));
        } else if let Some((id, hatching)) =
            node.attribute("id").zip(node.has_tag_name("hatch").then(|| hatching(node)))
        {
            let lent = format!("{LENT}{}", node.range().start);
            if let Some(own) = node.attribute_node("id").filter(|_| !id.contains(['"', '<', '&'])) {
                insertions.insert(node.range().start, stand_in(id));
                insertions.insert(own.range_value().start, lent);
                marks.hatches.insert(id.into(), hatching);
            }
        } else if let Some(mark) = Some(marks.of_tag(node)).filter(|mark| *mark != Mark::default()) {
            let id = node.attribute("id").map(str::to_owned).unwrap_or_else(|| {
                let id = format!("{LENT}{}", node.range().start);
                insertions.insert(end_of_name(&text, node), format!(" id=\"{id}\""));
                id
            });
            marks.by_id.insert(id, mark);
        }
    }
    let mut marked = String::with_capacity(text.len());
    let mut done = 0;
    for (at, insertion) in insertions {
        marked.extend([&text[done..at], &insertion]);
        done = at;
    }
    Ok((marked + &text[done..], marks))
}

impl Marks {
    fn of(root: Node) -> Self {
        let attribute = |name: &str| root.attribute(name).map(str::to_owned);
        let title = root.children().find(|child| child.has_tag_name("title")).and_then(|title| title.text());
        Self {
            key: attribute("LKID"),
            guid: attribute("GUID"),
            title: attribute("ModelName").or(title.map(|title| title.trim().to_owned())).filter(|t| !t.is_empty()),
            is_from_bimml: root.has_attribute("BimML"),
            scale_factor: number(root, "SF"),
            view_width: root.attribute("viewBox").and_then(|numbers| {
                numbers.split([' ', ',', '\t', '\n']).filter(|part| !part.is_empty()).nth(2)?.parse().ok()
            }),
            ..Self::default()
        }
    }

    fn of_tag(&self, node: Node) -> Mark {
        let ours = |name: &str| node.attribute(name).filter(|_| self.is_from_bimml);
        let class = FigureClass::ALL.into_iter().find(|class| ours("class") == Some(class.name()));
        let is_glyph = |inner: Node| inner.attributes().any(|a| a.name() == "href" && a.value().starts_with("#g-"));
        Mark {
            is_special: node.attribute("etype").map(|kind| kind == "special"),
            lasting_id: node.attribute("data-guid").map(str::to_owned),
            class,
            text: ours("aria-label").filter(|_| node.descendants().any(is_glyph)).map(str::to_owned),
        }
    }
}

fn end_of_name(text: &str, node: Node) -> usize {
    let start = node.range().start;
    start + text[start..].find(|c: char| c.is_whitespace() || c == '/' || c == '>').unwrap_or(0)
}

fn number(node: Node, name: &str) -> Option<f64> {
    node.attribute(name)?.trim().trim_end_matches("px").parse().ok().filter(|number: &f64| number.is_finite())
}

/// `usvg` knows no `<hatch>`, but tells which gradient a path is filled with.
fn stand_in(id: &str) -> String {
    let stops = r#"<stop offset="0"/><stop offset="1" stop-color="white"/>"#;
    format!(r#"<linearGradient id="{id}" gradientUnits="userSpaceOnUse" x2="1">{stops}</linearGradient>"#)
}

/// Unturned, the lines of a `<hatch>` run down the file.
fn hatching(hatch: Node) -> Hatching {
    let paths: Vec<_> = hatch.children().filter(|child| child.has_tag_name("hatchpath")).collect();
    let degrees = -90.0 - number(hatch, "rotate").unwrap_or(0.0);
    let (sine, cosine) = degrees.to_radians().sin_cos();
    let family = |path: &Node| {
        let offset = number(*path, "offset").unwrap_or(0.0);
        let step = [0.0, number(hatch, "pitch")?];
        Some(HatchFamily { degrees, origin: [-offset * sine, offset * cosine], step, dashes: Vec::new() })
    };
    let colour = paths.iter().find_map(|path| path.attribute("stroke")?.parse::<svgtypes::Color>().ok());
    let name = hatch.attribute("id").unwrap_or_default().into();
    let families = paths.iter().filter_map(family).collect();
    Hatching {
        hatch: Arc::new(Hatch { name, families, ..Hatch::default() }),
        colour: colour.map_or(Colour::BLACK, |c| Colour::rgba([c.red, c.green, c.blue, c.alpha])),
        scale: 1.0,
    }
}
