//! Which views a building gets, and how they lie on its sheets.

mod buildings;
mod crowding;
mod outside;
mod paper;
mod plans;
mod setting_out;

use kurbo::Rect;
use roxmltree::Document;

use crate::models::{block, document, storey};
use crate::support::Desk;
use crate::svg::Svg;

/// A view on its sheet.
struct Shown<'s> {
    key: String,
    sheet: &'s Svg,
    index: usize,
}

impl Shown<'_> {
    fn scale(&self) -> f64 {
        self.sheet.sight(self.index).1
    }

    /// Around what it draws of an element.
    fn bounds(&self, id: &str) -> Option<Rect> {
        let own = self.sheet.strokes.iter().filter(|stroke| stroke.view == Some(self.index));
        let own = own.filter(|stroke| stroke.element.split('_').next() == Some(id));
        own.map(|stroke| kurbo::Shape::bounding_box(&stroke.path)).reduce(|a, b| a.union(b))
    }
}

fn views(sheets: &[Svg]) -> Vec<Shown<'_>> {
    let mut all = Vec::new();
    for sheet in sheets {
        let document = Document::parse(&sheet.source).unwrap();
        let groups = document.descendants().filter(|node| node.has_attribute("data-world"));
        let keys = groups.map(|node| node.attribute("data-view").unwrap().to_owned());
        all.extend(keys.enumerate().map(|(index, key)| Shown { key, sheet, index }));
    }
    all
}

fn view<'s>(sheets: &'s [Svg], key: &str) -> Shown<'s> {
    views(sheets).into_iter().find(|view| view.key == key).unwrap_or_else(|| panic!("there is no `{key}`"))
}

fn plan_keys(sheets: &[Svg]) -> Vec<String> {
    views(sheets).into_iter().map(|view| view.key).filter(|key| key.contains("plan:")).collect()
}

/// The texts of a view's annotations of one kind.
fn words_in(sheets: &[Svg], key: &str, kind: &str) -> Vec<String> {
    let document = Document::parse(&view(sheets, key).sheet.source).unwrap();
    let of_view = document.descendants().filter(|node| node.attribute("data-view") == Some(key));
    let those = of_view.filter(|node| node.attribute("data-kind") == Some(kind)).flat_map(|node| node.descendants());
    those.filter_map(|node| node.attribute("aria-label")).map(String::from).collect()
}

fn says(sheets: &[Svg], text: &str) -> bool {
    sheets.iter().any(|sheet| sheet.says(text))
}

fn build(model: &str) -> Vec<Svg> {
    Desk::with("m.bimml", model).sheets("m.bimml")
}

/// A project of this model with these keys, and no cover or contents.
fn project(model: &str, keys: &str) -> Desk {
    let desk = Desk::with("m.bimml", model);
    desk.write("bimpub.json5", format!("{{ cover: false, contents: false, {keys} }}"));
    desk
}

/// Storeys `L1`, `L2` and so on, 3 m apart, each with a room, under a flat roof.
fn tower(count: u32, extra: &str) -> String {
    let floor = |number: u32| 3.0 * f64::from(number - 1);
    let names = Vec::from_iter((1..=count).map(|number| format!("L{number}")));
    let levels = Vec::from_iter(names.iter().zip(1..).map(|(name, number)| (name.as_str(), floor(number))));

    let room = |number| {
        block(&format!("ROOM{number}"), "IfcSpace", number, [0.3, 0.3, floor(number), 11.7, 7.7, floor(number) + 2.8])
    };
    let storeys = String::from_iter((1..=count).map(|number| storey(number, floor(number)) + &room(number)));
    let roof = block("ROOF", "IfcRoof", count, [0.0, 0.0, floor(count) + 2.8, 12.0, 8.0, floor(count) + 3.0]);
    document(&levels, &[&storeys, &roof, extra].concat(), "")
}
