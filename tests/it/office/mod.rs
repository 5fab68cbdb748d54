//! What an office decides: its sets, numbers, corrections and folder.

mod corrections;
mod folder;
mod numbers;
mod paper;
mod sets;

use std::collections::BTreeMap;

use kurbo::{Rect, Size};
use roxmltree::Document;

use crate::support::Desk;
use crate::svg::Svg;

/// A capital of the stroke font, in its own units.
const GLYPH: Size = Size::new(6.0, 10.0);

/// An annotation as its SVG has it. Y runs down.
#[derive(Clone, Debug)]
pub struct Annotation {
    kind: String,
    view: String,
    pub words: Vec<String>,
    /// Around each of its texts, if they are level.
    pub texts: Vec<Rect>,
    /// How often the pen is put down for its lines.
    strokes: usize,
}

/// A project with no cover, contents or drawing list.
fn set_keys(desk: &Desk, keys: &str) {
    desk.write("bimpub.json5", format!("{{ name: 'p', cover: false, contents: false, drawingList: false,\n{keys} }}"));
}

/// The annotations of sheets by their keys.
pub fn annotations(sheets: &[Svg]) -> BTreeMap<String, Annotation> {
    let mut all = BTreeMap::new();
    for sheet in sheets {
        let document = Document::parse(&sheet.source).unwrap();
        for node in document.descendants().filter(|node| node.has_attribute("data-key")) {
            let text = |name| node.attribute(name).unwrap_or_default().to_owned();
            let labels = Vec::from_iter(node.descendants().filter(|node| node.has_attribute("aria-label")));
            let around = |label: &roxmltree::Node| {
                let matrix = label.descendants().find_map(|node| node.attribute("transform"))?;
                let numbers = matrix.trim_start_matches("matrix(").trim_end_matches(')').split(' ');
                let [scale, .., x, y] = Vec::from_iter(numbers.map(|number| number.parse::<f64>().unwrap()))[..] else {
                    return None;
                };
                let last =
                    label.descendants().filter_map(|node| node.attribute("x")?.parse::<f64>().ok()).next_back()?;
                Some(Rect::new(x, y - GLYPH.height * scale, x + (last + GLYPH.width) * scale, y))
            };

            let annotation = Annotation {
                kind: text("data-kind"),
                view: text("data-view"),
                words: labels.iter().map(|label| label.attribute("aria-label").unwrap().to_owned()).collect(),
                strokes: node
                    .descendants()
                    .filter_map(|node| node.attribute("d"))
                    .flat_map(|path| path.matches(['M', 'm']))
                    .count(),
                texts: labels.iter().filter_map(around).collect(),
            };
            assert!(all.insert(text("data-key"), annotation).is_none(), "{} occurs twice", text("data-key"));
        }
    }
    all
}

/// What the annotations of one kind say on a sheet, in order.
fn words_of(sheet: &Svg, kind: &str) -> Vec<String> {
    let all = annotations(std::slice::from_ref(sheet)).into_values().filter(|one| one.kind == kind);
    let mut words = Vec::from_iter(all.flat_map(|one| one.words));
    words.sort();
    words
}
