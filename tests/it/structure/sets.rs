//! Which layouts a structure gets, and on what paper.

use std::collections::BTreeSet;

use super::built::{Model, block, upright};
use super::{CONCRETE, FRAME, desk_with, remarks, said, views};
use crate::measures::chains;
use crate::support::{Desk, HOUSE};
use crate::svg::Svg;

fn layouts(sheets: &[Svg]) -> Vec<String> {
    views(sheets).into_iter().filter(|name| name.contains("plan:")).collect()
}

fn tower() -> Desk {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    for (name, height) in [("First", 3000.0), ("Second", 6000.0)] {
        model.storey(name, height);
        model.bay(0.0, height);
    }
    model.desk()
}

#[test]
fn like_floors_share_a_layout_that_marks_and_counts_them_all() {
    let desk = tower();
    let sheets = desk.sheets("");
    assert_eq!(layouts(&sheets), ["plan:columns +0.000"]);
    assert!(sheets.iter().flat_map(|sheet| &sheet.texts).any(|text| text.contains("0.000; +3.000; +6.000")));

    let marks = remarks(&sheets, "mark").into_iter().filter(|mark| mark.view.starts_with("plan:"));
    assert_eq!(BTreeSet::from_iter(marks.flat_map(|mark| mark.about)).len(), 12);
    assert!(remarks(&sheets, "row").iter().any(|row| row.words[0] == "C1" && row.words[3..5] == ["3000", "12"]));

    desk.write("bimpub.json5", "{ sheets: [{ show: 'plan:columns +3.000' }] }");
    assert_eq!(layouts(&desk.sheets("")), ["plan:columns +3.000"]);
}

#[test]
fn a_project_chooses_the_storeys_that_get_layouts() {
    let desk = tower();
    desk.write("bimpub.json5", "{ storeys: ['First', 6] }");
    assert_eq!(layouts(&desk.sheets("")), ["plan:columns +3.000", "plan:columns +6.000"]);
}

#[test]
fn each_building_has_its_own_layouts() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    model.bay(12000.0, 0.0);
    model.building("Store");
    model.bay(80000.0, 0.0);

    let sheets = model.desk().sheets("");
    assert_eq!(layouts(&sheets), ["Store/plan:columns +0.000", "plan:columns +0.000"]);
    assert_eq!(said(&sheets, "mark", "Store/plan:columns +0.000"), ["C1"; 4]);
    assert_eq!(said(&sheets, "mark", "plan:columns +0.000"), ["C1"; 8]);
    assert!(views(&sheets).contains("Store/section:1"));
}

#[test]
fn a_skew_beam_is_tied_by_its_ends() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    model.casting("IFCBEAM", block([200.0, -150.0, 2600.0], [5600.0, 300.0, 400.0]));

    // Its centre line runs from (1000, 1200) to (4000, 5200).
    model.casting(
        "IFCBEAM",
        upright(&[(1080.0, 1140.0), (4080.0, 5140.0), (3920.0, 5260.0), (920.0, 1260.0)], [2600.0, 3000.0]),
    );

    let desk = model.desk();
    desk.write("bimpub.json5", "{ grid: { x: { '1': 0, '2': 6 }, y: { A: 0, B: 6 } } }");
    let sizes = said(&desk.sheets(""), "dimension", "plan:beams +3.000");
    assert!(["1000", "1200", "2000", "800"].iter().all(|size| sizes.contains(&(*size).into())), "{sizes:?}");
}

#[test]
fn a_set_has_no_more_than_two_sizes_of_paper() {
    for model in [CONCRETE, FRAME] {
        for standard in ["iso", "gost"] {
            let sheets = desk_with(model).sheets(&format!("--standard {standard}"));
            let sizes = sheets.iter().map(|sheet| sheet.source.split("viewBox=\"").nth(1)?.split('"').next());
            assert!(BTreeSet::from_iter(sizes).len() <= 2, "{model}, {standard}");
        }
    }
}

#[test]
fn the_note_on_derived_axes_names_a_file_of_its_set() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    let desk = model.desk();
    desk.copy("tests/cases/disciplines/services.ifc", "air.ifc");
    desk.write(
        "bimpub.json5",
        "{ models: '*.ifc', drawings: [{ id: 'S', models: 'model.ifc', background: 'air.ifc' }] }",
    );

    let report = desk.run("build --format svg --json").json();
    let notes = report["notes"].as_array().unwrap().iter().map(ToString::to_string);
    let derived = Vec::from_iter(notes.filter(|note| note.contains("axes are derived")));
    assert!(!derived.is_empty() && derived.iter().all(|note| note.contains("model.ifc")), "{report}");
}

#[test]
fn a_sloping_slab_has_its_true_sizes() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);

    // It is 5000 long and 200 thick, and rises by 1400 over 4800.
    let side = [(0.0, 3000.0), (4800.0, 4400.0), (4744.0, 4592.0), (-56.0, 3192.0)];
    let rings = [1200.0, 0.0].map(|y| side.map(|(x, z)| glam::DVec3::new(x, y, z)).to_vec());
    model.casting("IFCSLAB", rings.to_vec());

    let sheets = model.desk().sheets("");
    assert_eq!(said(&sheets, "dimension", "formwork:S1"), ["1200", "5000"]);
    assert_eq!(said(&sheets, "dimension", "formwork:S1/1"), ["1200", "200"]);
}

#[test]
fn a_rafter_has_its_top_at_both_ends() {
    // Its axis starts at +6.026, and half its depth rises by 147 at a slope of 1 in 5.
    let marks = said(&desk_with(FRAME).sheets(""), "mark", "plan:beams +5.780");
    assert_eq!(Vec::from_iter(BTreeSet::from_iter(marks)), ["B2 (top +6.173 … +7.047)", "B3"]);
}

#[test]
fn a_steep_beam_has_its_top_whichever_way_it_rises() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    model.casting("IFCBEAM", block([0.0, 2850.0, 6800.0], [6000.0, 300.0, 500.0]));

    // Each is 5000 long and 500 deep, and rises by 4000 over 3000.
    let side = [(0.0, 3000.0), (3000.0, 7000.0), (2600.0, 7300.0), (-400.0, 3300.0)];
    for (way, ys) in [(1.0, [150.0, -150.0]), (-1.0, [5850.0, 6150.0])] {
        let rings = ys.map(|y| side.map(|(x, z)| glam::DVec3::new(3000.0 + way * x, y, z)).to_vec());
        model.casting("IFCBEAM", rings.to_vec());
    }

    let marks = said(&model.desk().sheets(""), "mark", "plan:beams +7.300");
    assert_eq!(marks.iter().filter(|mark| mark.ends_with("(top +3.300 … +7.300)")).count(), 2, "{marks:?}");
}

#[test]
fn a_raft_is_tied_to_the_axes_nearest_to_its_faces() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    model.casting("IFCFOOTING", block([-500.0, -700.0, -300.0], [7000.0, 7400.0, 300.0]));

    let sizes = said(&model.desk().sheets(""), "dimension", "plan:footings");
    assert_eq!(Vec::from_iter(BTreeSet::from_iter(sizes)), ["500", "6000", "700"]);
}

#[test]
fn the_chains_of_a_pad_and_of_its_pedestal_have_a_row_each() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    model.casting("IFCFOOTING", block([-900.0, -900.0, -600.0], [1800.0, 1800.0, 300.0]));
    model.casting("IFCFOOTING", block([-850.0, -850.0, -300.0], [1700.0, 1700.0, 300.0]));

    let sheets = model.desk().sheets("");
    let all = Vec::from_iter(sheets.iter().flat_map(chains));
    let rows = |figure: i64| all.iter().filter(move |chain| chain.figures == [figure; 2]).map(|chain| chain.ticks[1]);
    assert_eq!([900, 850].map(|figure| rows(figure).count()), [2, 2]);
    assert!(rows(900).all(|pad| rows(850).all(|pedestal| pad.distance(pedestal) > 4.9)));
}

#[test]
fn a_section_that_is_cut_before_the_outermost_members_is_marked() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    model.casting("IFCBEAM", block([-200.0, -200.0, 3000.0], [6400.0, 400.0, 500.0]));

    let sheets = model.desk().sheets("--standard gost");
    let marks = said(&sheets, "reference", "plan:columns +0.000");
    assert_eq!(Vec::from_iter(marks.iter().map(|mark| &mark[..1])), ["1", "1", "2", "2"]);
}

#[test]
fn the_background_is_under_layouts_and_not_under_the_drawing_of_a_mark() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    model.casting("IFCSLAB", block([0.0, 0.0, 3000.0], [6000.0, 6000.0, 200.0]));
    let desk = model.desk();
    desk.write("house.ifc", HOUSE);
    desk.write(
        "bimpub.json5",
        "{ models: '*.ifc', drawings: [{ id: 'S', models: 'model.ifc', background: 'house.ifc' }] }",
    );

    let mut over_the_house = BTreeSet::new();
    for sheet in desk.sheets("") {
        let document = roxmltree::Document::parse(&sheet.source).unwrap();
        let of_house =
            document.descendants().filter(|node| node.attribute("data-guid").is_some_and(|id| HOUSE.contains(id)));
        let view =
            |node: roxmltree::Node| node.ancestors().find_map(|above| above.attribute("data-view")).map(String::from);
        over_the_house.extend(of_house.filter_map(view));
    }
    assert!(over_the_house.iter().any(|view| view.starts_with("plan:")), "{over_the_house:?}");
    assert!(!over_the_house.iter().any(|view| view.starts_with("formwork:")), "{over_the_house:?}");
}
