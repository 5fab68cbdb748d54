//! Sets of ducts, pipes and electrical equipment.

mod diagrams;
mod drawings;
mod model;
mod network;
mod real_files;
mod specification;

use std::collections::BTreeMap;

use glam::DVec3;
use kurbo::{Affine, BezPath, Point, Rect, Shape};
use roxmltree::{Document, Node};
use serde_json::Value;

use self::model::Model;
use crate::support::Desk;
use crate::svg::Svg;

pub const CASE: &str = include_str!("../../cases/disciplines/services.ifc");

/// The GlobalIds of the case's records that have this in them.
pub fn guids(start: &str) -> Vec<&'static str> {
    CASE.lines().filter(|line| line.contains(start)).map(|line| line.split('\'').nth(1).unwrap()).collect()
}

/// A built set, as an outside program reads it.
struct Built {
    desk: Desk,
    report: Value,
    sheets: Vec<Svg>,
}

/// One path of an element. Y runs down.
struct Line {
    colour: String,
    is_dashed: bool,
    path: BezPath,
}

/// One view of a set.
struct View {
    /// Its `data-world`.
    world: [DVec3; 3],
    /// With the GlobalIds of their elements.
    lines: Vec<(String, Line)>,
    /// The texts of each annotation with `|` between, and the elements that it is about.
    labels: Vec<(String, Vec<String>)>,
    /// Around each of those texts.
    texts: Vec<Rect>,
}

impl Built {
    fn of(model: Model, flags: &str) -> Self {
        Self::on(Desk::with("m.ifc", &model.text()), &format!("m.ifc {flags}"))
    }

    fn on(desk: Desk, arguments: &str) -> Self {
        let report = desk.run(format!("build --format svg,csv --json {arguments}").trim()).json();
        Self { sheets: desk.svgs(), desk, report }
    }

    /// The cells under these titles, with `|` between.
    fn rows(&self, table: &str, titles: &[&str]) -> Vec<String> {
        crate::schedules::built_table(&self.desk, table, titles).iter().map(|row| row.join("|")).collect()
    }

    /// The one warning or note that has these words.
    fn message(&self, kind: &str, words: &str) -> Option<String> {
        self.report[kind].as_array().unwrap().iter().map(Value::to_string).find(|message| message.contains(words))
    }

    fn says(&self, text: &str) -> bool {
        self.sheets.iter().any(|sheet| sheet.says(text))
    }

    fn view_names(&self) -> Vec<String> {
        let of_sheet = |sheet: &Svg| {
            let document = Document::parse(&sheet.source).unwrap();
            let views = document.descendants().filter(|node| node.has_attribute("data-world"));
            Vec::from_iter(views.filter_map(|view| view.attribute("data-view").map(String::from)))
        };
        let mut names = Vec::from_iter(self.sheets.iter().flat_map(of_sheet));
        names.sort();
        names
    }

    #[track_caller]
    fn view(&self, name: &str) -> View {
        let found = self.sheets.iter().find_map(|sheet| View::read(&Document::parse(&sheet.source).unwrap(), name));
        found.unwrap_or_else(|| panic!("no view `{name}` among {:?}", self.view_names()))
    }
}

impl View {
    fn read(document: &Document, name: &str) -> Option<Self> {
        let own = || document.descendants().filter(|node| node.attribute("data-view") == Some(name));
        let group = own().find(|node| node.has_attribute("data-world"))?;
        let numbers = group.attribute("data-world")?.split_whitespace().map(|number| number.parse().unwrap());
        let numbers = Vec::from_iter(numbers);
        let path = |node: Node| BezPath::from_svg(node.attribute("d")?).ok();

        let mut lines = Vec::new();
        for element in group.descendants().filter(|node| node.has_attribute("data-guid")) {
            for stroke in element.descendants().filter(|node| node.has_attribute("stroke")) {
                let colour = stroke.attribute("stroke")?.to_owned();
                let line = Line { colour, is_dashed: stroke.has_attribute("stroke-dasharray"), path: path(stroke)? };
                lines.push((element.attribute("data-guid")?.to_owned(), line));
            }
        }

        let glyph = |node: Node| Some((format!("#{}", node.attribute("id")?), path(node)?));
        let glyphs = BTreeMap::from_iter(document.descendants().filter_map(glyph));

        let mut labels = Vec::new();
        let mut texts = Vec::new();
        for annotation in own().filter(|node| node.has_attribute("data-kind")) {
            let own = Vec::from_iter(annotation.descendants().filter(|node| node.has_attribute("aria-label")));
            let words = Vec::from_iter(own.iter().filter_map(|text| text.attribute("aria-label")));
            let about = annotation.attribute("data-about").unwrap_or_default().split_whitespace();
            labels.push((words.join("|").replace("  ", "|"), about.map(String::from).collect()));

            texts.extend(own.iter().filter_map(|text| ink_of(*text, &glyphs)));
        }
        Some(Self { world: [0, 3, 6].map(|at| DVec3::from_slice(&numbers[at..])), lines, labels, texts })
    }

    fn of<'v>(&'v self, guid: &'v str) -> impl Iterator<Item = &'v Line> {
        self.lines.iter().filter(move |(own, _)| own == guid).map(|(_, line)| line)
    }

    #[track_caller]
    fn bounds(&self, guid: &str) -> Rect {
        self.of(guid).map(|line| line.path.bounding_box()).reduce(|a, b| a.union(b)).expect("it is drawn")
    }

    fn in_model(&self, point: Point) -> DVec3 {
        self.world[0] + self.world[1] * point.x + self.world[2] * point.y
    }

    /// What a metre takes, in millimetres.
    fn metre(&self) -> f64 {
        1.0 / self.world[1].length()
    }

    /// What the labels that are about an element say, in order.
    fn about(&self, guid: &str) -> Vec<&str> {
        let those = self.labels.iter().filter(|(_, about)| about.iter().any(|own| own == guid));
        let mut words = Vec::from_iter(those.map(|(words, _)| words.as_str()));
        words.sort_unstable();
        words
    }

    #[track_caller]
    fn assert_texts_apart(&self) {
        assert!(!self.texts.is_empty());
        for (at, text) in self.texts.iter().enumerate() {
            assert!(
                self.texts[..at].iter().all(|other| other.intersect(*text).area() == 0.0),
                "texts touch at {text:?}"
            );
        }
    }
}

/// Around the glyphs of a text.
fn ink_of(text: Node, glyphs: &BTreeMap<String, BezPath>) -> Option<Rect> {
    let ink = |glyph: Node| {
        let outline = glyphs.get(glyph.attribute(("http://www.w3.org/1999/xlink", "href"))?)?;
        let matrix = glyph.parent()?.attribute("transform")?.strip_prefix("matrix(")?.trim_end_matches(')');
        let matrix = Vec::from_iter(matrix.split(' ').map(|number| number.parse::<f64>().unwrap()));
        let [x, y] = ["x", "y"].map(|name| glyph.attribute(name).map_or(0.0, |offset| offset.parse().unwrap()));
        let place = Affine::new(matrix.try_into().ok()?) * Affine::translate((x, y));
        Some((place * outline).bounding_box())
    };
    text.descendants().filter_map(ink).reduce(|a, b| a.union(b))
}

fn case(flags: &str) -> Built {
    Built::on(Desk::with("services.ifc", CASE), &format!("services.ifc {flags}"))
}
