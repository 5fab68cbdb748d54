//! The beams and precast slabs of a building that gets an architectural set.

use std::collections::BTreeSet;

use glam::DVec3;

use super::built::{Model, block, turned};
use super::{remarks, said, views};
use crate::schedules::table;

/// Four walls of 6000 with three doors.
fn house() -> Model {
    let mut model = Model::new();
    for at in [0.0, 5800.0] {
        model.casting("IFCWALL", block([0.0, at, 0.0], [6000.0, 200.0, 3000.0]));
        model.casting("IFCWALL", block([at, 200.0, 0.0], [200.0, 5600.0, 3000.0]));
    }
    for x in [1000.0, 2500.0, 4000.0] {
        model.element("IFCDOOR", &[block([x, -50.0, 0.0], [900.0, 50.0, 2100.0])], "$,$,$,$,$");
    }
    model
}

#[test]
fn a_list_with_one_beam_has_all_that_are_not_cast_in_place() {
    let mut model = house();
    for (y, material) in [(1000.0, "Steel"), (2000.0, "White paint"), (3000.0, "Oak"), (4000.0, "Concrete")] {
        model.made_of(material, "IFCBEAM", block([0.0, y, 3000.0], [6000.0, 100.0, 200.0]));
    }
    assert_eq!(table(&model.desk(), "parts", &["Size, mm", "Qty"]), [["6000×200×100", "1"]; 3]);
}

#[test]
fn an_angle_and_a_round_post_that_are_only_faces_have_their_sections() {
    let mut model = house();
    let angle = [(0.0, 0.0), (100.0, 0.0), (100.0, 10.0), (10.0, 10.0), (10.0, 150.0), (0.0, 150.0)];
    let rings = [0.0, 2400.0].map(|x| angle.map(|(y, z)| DVec3::new(x, 1000.0 + y, 3000.0 + z)).to_vec());
    model.made_of("Steel", "IFCBEAM", rings.to_vec());
    model.made_of("Steel", "IFCCOLUMN", turned(3000.0, 3000.0, &[(0.0, 152.0), (2700.0, 152.0)]));

    let sizes = BTreeSet::from_iter(table(&model.desk(), "parts", &["Size, mm"]).concat());
    assert_eq!(Vec::from_iter(sizes), ["L150×100×10, L=2400", "Ø152, L=2700"]);
}

#[test]
fn planks_under_a_topping_and_the_beams_under_them_are_marked_on_layouts() {
    let mut model = house();
    for step in 0..10 {
        let length = if step < 4 { 5000.0 } else { 6000.0 };
        model.made_of("Precast", "IFCSLAB", block([0.0, 600.0 * f64::from(step), 3000.0], [length, 600.0, 60.0]));
    }
    model.casting("IFCSLAB", block([0.0, 0.0, 3060.0], [6000.0, 6000.0, 140.0]));
    for x in [2000.0, 4000.0] {
        model.made_of("Steel", "IFCBEAM", block([x, 0.0, 2800.0], [100.0, 6000.0, 200.0]));
    }

    let desk = model.desk();
    assert_eq!(table(&desk, "parts", &["Mark", "Qty"]), [["P1", "4"], ["P2", "6"], ["P3", "2"]]);
    let sheets = desk.sheets("");
    assert!(views(&sheets).contains("plan:Ground"));
    assert_eq!(said(&sheets, "mark", "slabs:Ground"), [["P1"; 4].as_slice(), &["P2"; 6]].concat());
    assert!(sheets.iter().any(|sheet| sheet.source.contains("slab layout: Ground (top +3.060)")));
    assert_eq!(said(&sheets, "mark", "beams:Ground"), ["P3 (top +3.000)"; 2]);

    // The middles of the beams are 2000 apart, and the joints of the planks 600.
    assert!(said(&sheets, "dimension", "beams:Ground").contains(&"2000".into()));
    assert!(said(&sheets, "dimension", "slabs:Ground").iter().filter(|size| *size == "600").count() >= 8);
}

#[test]
fn the_edge_of_a_slab_behind_a_plank_does_not_part_that_plank_in_the_outer_chain() {
    let mut model = house();
    for step in 0..12 {
        model.made_of("Precast", "IFCSLAB", block([500.0 * f64::from(step), 4500.0, 3000.0], [500.0, 1500.0, 60.0]));
    }
    model.made_of("Precast", "IFCSLAB", block([1230.0, 3300.0, 3000.0], [1270.0, 1200.0, 60.0]));
    model.casting("IFCSLAB", block([0.0, 0.0, 3060.0], [6000.0, 6000.0, 140.0]));

    let sizes = remarks(&model.desk().sheets(""), "dimension");
    let sizes = Vec::from_iter(sizes.iter().filter(|size| size.view == "slabs:Ground"));
    assert!(sizes.iter().all(|size| size.words != ["230"] && size.words != ["270"]));
    assert_eq!(sizes.iter().filter(|size| size.key.contains("inner-tie")).count(), 1);
}

#[test]
fn a_sheet_of_layouts_says_once_what_they_are() {
    let mut model = house();
    for (storey, floor) in [(None, 0.0), (Some("Upper"), 3200.0)] {
        storey.into_iter().for_each(|name| model.storey(name, floor));
        for step in 0..7 {
            let corner = [800.0 * f64::from(step), 0.0, floor + 2800.0];
            model.made_of("Steel", "IFCBEAM", block(corner, [100.0, 6000.0, 200.0]));
        }
    }

    let desk = model.desk();
    desk.write("bimpub.json5", "{ cover: false, contents: false, sheets: [{ show: 'beams:*', size: 'A1' }] }");
    assert!(desk.sheets("").iter().any(|sheet| sheet.says("Beam layout: Ground, Upper")));
}
