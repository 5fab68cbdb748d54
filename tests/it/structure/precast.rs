//! Precast members and what lies in them. The figures of the real model are those of IfcOpenShell.

use std::collections::BTreeSet;

use glam::DVec3;

use super::built::{Model, block, turned};
use super::{real_sheets, remarks, said};
use crate::labels::clashes_on;
use crate::schedules::table;
use crate::svg::Svg;

fn count(words: &[String], wanted: &str) -> usize {
    words.iter().filter(|one| *one == wanted).count()
}

#[test]
fn a_plank_that_is_laid_to_a_slight_fall_keeps_its_thickness_and_its_mark() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    model.casting("IFCSLAB", block([0.0, 0.0, 3000.0], [5000.0, 1200.0, 150.0]));
    let side = [(0.0, 3000.0), (4999.9975, 3005.0), (4999.8475, 3155.0), (-0.15, 3150.0)];
    model.casting("IFCSLAB", [2400.0, 1200.0].map(|y| side.map(|(x, z)| DVec3::new(x, y, z)).to_vec()).to_vec());

    let sheets = model.desk().sheets("");
    assert_eq!(said(&sheets, "mark", "plan:slabs +3.150"), ["S1", "S1 (top +3.150 … +3.155)"]);
    assert_eq!(said(&sheets, "dimension", "formwork:S1/1"), ["1200", "150"]);
    assert!(said(&sheets, "level", "formwork:S1/1").is_empty());
    let rows = Vec::from_iter(remarks(&sheets, "row").into_iter().map(|row| row.words.join(" ")));
    assert!(rows.iter().any(|row| row.contains("+3.000 … +3.005 +3.150 … +3.155")), "{rows:?}");
}

/// The figures of a view's chains whose keys have `chain` in them.
fn figures_of(sheets: &[Svg], view: &str, chain: &str) -> Vec<String> {
    let of_chain = remarks(sheets, "dimension").into_iter().filter(|one| one.view == view && one.key.contains(chain));
    of_chain.map(|one| one.words.join(" ")).collect()
}

#[test]
fn an_outer_chain_gives_the_pile_next_to_it_and_the_one_behind_is_tied_where_it_stands() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    model.bay(12000.0, 0.0);
    for (x, y) in [(12000.0, 150.0), (18000.0, 175.0), (0.0, 6000.0), (18000.0, 6000.0)] {
        model.casting("IFCPILE", turned(x, y, &[(-6000.0, 360.0), (0.0, 360.0)]));
    }

    let sheets = model.desk().sheets("");
    assert_eq!(figures_of(&sheets, "plan:piles", "ties-right"), ["175", "5825"]);
    assert_eq!(figures_of(&sheets, "plan:piles", "inner-tie"), ["150"]);
}

#[test]
fn a_seat_in_the_head_of_a_column_has_its_size_and_its_depth_in_either_face() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    let side = [(150.0, 3542.0), (150.0, 4000.0), (0.0, 4000.0), (0.0, 0.0), (270.0, 0.0), (270.0, 3542.0)];
    let seated = |x: f64, way: f64| {
        let ring = |x: f64| side.map(|(y, z)| DVec3::new(x, 3000.0 + way * y, z)).to_vec();
        vec![ring(x), ring(x + way * 400.0)]
    };
    let notes = |model: &Model| {
        let all = remarks(&model.desk().sheets(""), "note").into_iter().filter(|note| note.key.contains("/recess/"));
        Vec::from_iter(all.map(|note| note.words.join(" ").replace('\n', " ")))
    };
    let sizes = |model: &Model| {
        remarks(&model.desk().sheets(""), "dimension").iter().filter(|size| size.words == ["458"]).count()
    };
    model.casting("IFCCOLUMN", seated(2000.0, 1.0));
    assert_eq!(notes(&model), ["Far seat 120 deep"]);
    assert_eq!(sizes(&model), 1);

    let mut model = Model::new();
    model.bay(0.0, 0.0);
    model.casting("IFCCOLUMN", seated(2000.0, -1.0));
    assert_eq!(notes(&model), ["Seat 120 deep"]);
    assert_eq!(sizes(&model), 1);
}

#[test]
fn each_bay_of_planks_has_a_chain_of_its_own_joints() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    model.bay(12000.0, 0.0);
    for step in [0.0, 1.0, 2.0, 3.0] {
        model.casting("IFCSLAB", block([0.0, 300.0 + 1200.0 * step, 3000.0], [6000.0, 1196.0, 150.0]));
        model.casting("IFCSLAB", block([12000.0, 450.0 + 1000.0 * step, 3000.0], [6000.0, 990.0, 150.0]));
    }

    let sizes = said(&model.desk().sheets(""), "dimension", "plan:slabs +3.150");
    assert_eq!(["300", "1200", "1196", "450", "1000", "990"].map(|size| count(&sizes, size)), [1, 3, 1, 1, 3, 1]);
}

#[test]
fn ground_beams_on_one_axis_are_each_tied_to_it() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    model.casting("IFCFOOTING", block([-350.0, 200.0, -500.0], [400.0, 2700.0, 500.0]));
    model.casting("IFCFOOTING", block([-300.0, 3100.0, -500.0], [300.0, 2700.0, 500.0]));

    let sizes = said(&model.desk().sheets(""), "dimension", "plan:footings");
    assert_eq!(["350", "50", "300"].map(|size| count(&sizes, size)), [1, 1, 1], "{sizes:?}");
}

#[test]
fn a_corbel_is_measured_and_a_product_is_listed_with_its_place_but_is_no_concrete() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    let parts = [
        ("Panel", block([500.0, 0.0, 0.0], [5000.0, 200.0, 3000.0])),
        ("Corbel", block([500.0, -150.0, 2000.0], [5000.0, 150.0, 100.0])),
        ("Lattice girder", block([1000.0, 200.0, 950.0], [4000.0, 100.0, 100.0])),
        ("Opening", block([700.0, 0.0, 500.0], [2.0, 2.0, 2.0])),
    ];
    model.cast_unit("IFCWALL", &parts);

    let desk = model.desk();
    assert!(table(&desk, "concrete", &["Mark", "Each, m³"]).contains(&vec!["W1".into(), "3.075".into()]));

    let sheets = desk.sheets("");
    assert_eq!(said(&sheets, "dimension", "formwork:W1/1"), ["100", "150", "200", "2000", "3000", "900"]);
    assert!(said(&sheets, "level", "formwork:W1/1").contains(&"+2.100".into()));
    assert_eq!(said(&sheets, "mark", "formwork:W1"), ["p1", "p2"]);
    let rows = Vec::from_iter(remarks(&sheets, "row").into_iter().map(|row| row.words.join(" ")));
    assert!(rows.iter().any(|row| row.starts_with("p1 Lattice girder") && row.ends_with("2500/1000/250")), "{rows:?}");

    // A token's own centre is not that of what it stands for.
    let tokens = Vec::from_iter(rows.iter().filter(|row| row.contains("Opening")));
    assert!(!tokens.is_empty() && tokens.iter().all(|row| !row.contains('/')), "{tokens:?}");
}

#[test]
fn a_pile_of_facets_has_its_diameter() {
    let mut model = Model::new();
    model.bay(0.0, 0.0);
    model.casting("IFCPILE", turned(0.0, 0.0, &[(-6000.0, 360.0), (0.0, 360.0)]));
    assert_eq!(said(&model.desk().sheets(""), "note", "formwork:P1/1"), ["Ø360"]);
}

#[test]
fn a_precast_hall_has_the_figures_of_its_model() {
    let Some(sheets) = real_sheets("../ifc/carwash.ifc") else { return };
    let rows = Vec::from_iter(remarks(&sheets, "row").into_iter().map(|row| row.words.join(" ")));
    let has_row = |start: &str, part: &str| rows.iter().any(|row| row.starts_with(start) && row.contains(part));

    // The stubs on the first reach +5.518, and the underside of the second starts at +4.300.
    let beams = said(&sheets, "mark", "plan:beams +5.123");
    assert_eq!(["A/9013 (+5.133)", "A/9017 (top +4.600 … +4.849)"].map(|mark| count(&beams, mark)), [1, 2]);
    assert!(has_row("A/9013 HEB360", "+4.760 +5.133"));
    assert_eq!(count(&said(&sheets, "mark", "plan:slabs +4.951"), "TT/9004 (top +4.830 … +5.087)"), 4);

    // Cleats are no purlins.
    assert_eq!(said(&sheets, "mark", "plan:purlins +5.059").len(), 5);
    assert_eq!(count(&said(&sheets, "dimension", "plan:purlins +5.059"), "1969"), 1);
    assert_eq!(count(&said(&sheets, "mark", "plan:fittings"), "Z/9 (typical, 161 in all)"), 1);

    // The lattice girders of the plank are no concrete, and a flat bar has the net mass that its likes state.
    assert!(has_row("W/9201 Slab", "0.650"));
    assert!(has_row("", "PL6*60 S235JR 82 120 0.26"));
    assert!(has_row("", "H100/100/10 22 5.50"));
    assert!(has_row("", "HALFEN 38/17 l=15 HALFEN38/150/1 150 254"));

    // The ribs of a TT are 800 apart, a beam has sleeves of 60 at both ends, and a wall has a tongue of 70 by 10.
    let figures = |view: &str| BTreeSet::from_iter(said(&sheets, "dimension", view));
    assert!(["79", "721"].iter().all(|size| figures("formwork:TT/9004/1").contains(*size)));
    assert_eq!(count(&said(&sheets, "dimension", "formwork:B/9001"), "60"), 2);
    assert!(figures("formwork:P/9058/1").contains("10"));

    // Pockets in the far face have their places, their sizes and their depths.
    assert!(["340", "160", "130"].iter().all(|size| figures("formwork:P/9027").contains(*size)));
    assert_eq!(count(&said(&sheets, "note", "formwork:P/9027"), "Far recess 340×130, 100 deep"), 1);

    // The top of this one is 2 under that of a notch at the other end.
    assert!(figures("formwork:P/9063").is_superset(&["290".into(), "360".into()].into()));

    // The soffit of a flange is no recess, and the piles at 4/F are not those beside the chain.
    assert!(said(&sheets, "note", "formwork:TT/9001").iter().all(|note| !note.contains("recess")));
    assert_eq!(count(&figures_of(&sheets, "plan:piles", "ties-right"), "175"), 2);
    assert_eq!(figures_of(&sheets, "plan:piles", "inner-tie"), ["150"; 2]);

    // Five marks of the model are one pile.
    assert!(sheets.iter().any(|sheet| sheet.says("PAAL/1 … PAAL/5. Formwork")));
    assert!(figures("formwork:PAAL/2").is_empty());

    let clashes = Vec::from_iter(sheets.iter().flat_map(clashes_on));
    assert!(clashes.is_empty(), "{clashes:?}");
}
