//! Section marks and scale bars keep clear of the bubbles of axes, and of each other.

use kurbo::{Rect, Shape};

use super::{block_of_flats, project};
use crate::lettering::texts;
use crate::svg::Svg;

/// Around the lines and the texts of each annotation whose id starts so.
fn areas(sheet: &Svg, start: &str) -> Vec<Rect> {
    let lines = sheet.strokes.iter().map(|stroke| (stroke.element.clone(), stroke.path.bounding_box()));
    let words = texts(sheet).into_iter().map(|text| (text.element, text.area));

    let mut areas = std::collections::BTreeMap::<String, Rect>::new();
    for (id, area) in lines.chain(words).filter(|(id, _)| id.starts_with(start)) {
        areas.entry(id).and_modify(|all| *all = all.union(area)).or_insert(area);
    }
    areas.into_values().collect()
}

/// The circles at the ends of axes.
fn bubbles(sheet: &Svg) -> Vec<Rect> {
    let labels = texts(sheet).into_iter().filter(|text| text.element.starts_with("__axis"));
    labels.map(|label| Rect::from_center_size(label.area.center(), (8.0, 8.0))).collect()
}

fn are_apart(some: &[Rect], others: &[Rect], gap: f64) -> bool {
    assert!(!some.is_empty() && !others.is_empty());
    some.iter().all(|one| others.iter().all(|other| !one.inset(gap).overlaps(*other)))
}

#[test]
fn the_scale_bar_keeps_away_from_the_bubbles_of_an_elevation() {
    let keys = "drawingList: false, sheets: ['elevation:south']";
    let sheets = project(&block_of_flats([12.0, 8.0], 2, ""), keys).sheets(".");
    assert!(are_apart(&areas(&sheets[0], "__scaleBar"), &bubbles(&sheets[0]), 3.5));
}

#[test]
fn a_section_mark_keeps_away_from_bubbles_and_the_scale_bar_wherever_it_cuts() {
    for standard in ["iso", "gost"] {
        // The last axis lies at 11.85, and a step is 4 mm on paper.
        let cuts = (0..6).map(|step| 11.6 - 0.2 * f64::from(step));
        for (x, look) in cuts.flat_map(|x| [(x, 1), (x, -1)]) {
            let keys = format!(
                "standard: '{standard}', drawingList: false, sheets: ['plan:L1', 'cut'], \
                 views: [{{ name: 'cut', normal: [{look}, 0, 0], origin: [{x}, 0, 0] }}]"
            );
            let sheets = project(&block_of_flats([12.0, 8.0], 1, ""), &keys).sheets(".");
            let marks = areas(&sheets[0], "__section");

            assert!(are_apart(&marks, &bubbles(&sheets[0]), 2.5), "{keys}");
            assert!(are_apart(&marks, &areas(&sheets[0], "__scaleBar"), 2.5), "{keys}");
        }
    }
}
