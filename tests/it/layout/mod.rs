//! Which views a building gets, and how they lie on its sheets.

mod buildings;
mod crowding;
mod filling;
mod outside;
mod paper;
mod plans;
mod setting_out;
mod signs;

use kurbo::Rect;
use roxmltree::Document;

use crate::models::{block, document, storey};
use crate::support::Desk;
use crate::svg::Svg;

/// A view on its sheet.
pub struct Shown<'s> {
    key: String,
    pub sheet: &'s Svg,
    pub index: usize,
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

pub fn view<'s>(sheets: &'s [Svg], key: &str) -> Shown<'s> {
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

/// Storeys `L1`, `L2` and so on of this width and depth, each with a partition at another place, under a flat roof.
fn block_of_flats([width, depth]: [f64; 2], count: u32, extra: &str) -> String {
    let floor = |number: u32| 3.0 * f64::from(number - 1);
    let names = Vec::from_iter((1..=count).map(|number| format!("L{number}")));
    let levels = Vec::from_iter(names.iter().zip(1..).map(|(name, number)| (name.as_str(), floor(number))));

    let storey = |number: u32| {
        let z = floor(number);
        let partition = f64::from(number + 1);
        let walls = [
            ("S", [0.0, 0.0, width, 0.3]),
            ("N", [0.0, depth - 0.3, width, depth]),
            ("W", [0.0, 0.3, 0.3, depth - 0.3]),
            ("E", [width - 0.3, 0.3, width, depth - 0.3]),
            ("P", [partition, 0.3, partition + 0.1, depth - 0.3]),
        ];
        let walls = walls.map(|(name, [x0, y0, x1, y1])| {
            block(&format!("{name}{number}"), "IfcWall", number, [x0, y0, z, x1, y1, z + 2.8])
        });
        block(&format!("SLAB{number}"), "IfcSlab", number, [0.0, 0.0, z - 0.2, width, depth, z]) + &walls.concat()
    };
    let roof = block("ROOF", "IfcRoof", count, [0.0, 0.0, floor(count) + 2.8, width, depth, floor(count) + 3.0]);
    document(&levels, &[&String::from_iter((1..=count).map(storey)), &roof, extra].concat(), "")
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
