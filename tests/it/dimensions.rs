//! Dimensions and levels measure what they seem to. Figures come from the boxes of the model at hand.

use roxmltree::Document;

use crate::measures::{PLAN, assert_chains, figures, view, words};
use crate::models::{block, document, house, storey};
use crate::support::Desk;
use crate::svg::Svg;

fn wall(id: &str, [x0, y0, x1, y1]: [f64; 4]) -> String {
    block(id, "IfcWall", 1, [x0, y0, 0.0, x1, y1, 2.8])
}

fn one_storey(elements: &[String]) -> String {
    document(&[("Ground", 0.0)], &elements.concat(), "")
}

fn plan_of(ifc: &str) -> Svg {
    Desk::with("m.ifc", ifc).view("m.ifc --plan Ground")
}

/// The elements that the first dimension with these words speaks of, in order.
fn about(sheet: &Svg, figure: &str) -> Vec<String> {
    let document = Document::parse(&sheet.source).unwrap();
    let mut dimensions = document.descendants().filter(|node| node.attribute("data-kind") == Some("dimension"));
    let found = dimensions.find(|node| node.descendants().any(|text| text.attribute("aria-label") == Some(figure)));
    let mut ids = Vec::from_iter(found.unwrap().attribute("data-about").unwrap().split(' ').map(String::from));
    ids.sort();
    ids
}

#[test]
fn a_door_in_a_wall_of_parts_has_its_own_width() {
    let plan = plan_of(include_str!("../cases/ifc/parts-dimension.ifc"));
    assert!(figures(&plan).iter().any(|chain| chain.windows(3).any(|three| three == [900, 1100, 1200])));

    let [door, wall] = ["2B5ublStXYxcLx8WlktHtg", "2ApYr1bOjjxh3rhJXM31TU"].map(String::from);
    assert!(about(&plan, "900").contains(&door) && about(&plan, "900").contains(&wall));
}

#[test]
fn an_empty_opening_is_not_parted_by_the_walls_behind_it() {
    let model = one_storey(&[
        wall("S1", [0.0, 0.0, 3.0, 0.3]),
        wall("S2", [5.1, 0.0, 12.0, 0.3]),
        wall("I1", [0.3, 3.0, 3.6, 3.1]),
        wall("I2", [4.6, 3.0, 11.7, 3.1]),
        wall("N", [0.0, 7.7, 12.0, 8.0]),
        wall("W", [0.0, 0.3, 0.3, 7.7]),
        wall("E", [11.7, 0.3, 12.0, 7.7]),
    ]);
    let plan = view(&model, PLAN);
    assert_chains(&plan, &[&[150, 2850, 2100, 6750, 150]]);
    assert_eq!(about(&plan, "2100"), ["S1", "S2"]);
}

#[test]
fn a_recess_keeps_the_door_in_its_back_wall() {
    let model = one_storey(&[
        wall("S1", [0.0, 0.0, 4.0, 0.3]),
        wall("S2", [7.0, 0.0, 12.0, 0.3]),
        wall("R1", [3.7, 0.3, 4.0, 1.5]),
        wall("R2", [7.0, 0.3, 7.3, 1.5]),
        wall("B1", [4.0, 1.2, 5.0, 1.5]),
        wall("B2", [5.9, 1.2, 7.0, 1.5]),
        block("DOOR", "IfcDoor", 1, [4.95, 1.25, 0.0, 5.95, 1.3, 2.1]),
        wall("N", [0.0, 7.7, 12.0, 8.0]),
        wall("W", [0.0, 0.3, 0.3, 7.7]),
        wall("E", [11.7, 0.3, 12.0, 7.7]),
    ]);
    assert_chains(&view(&model, PLAN), &[&[150, 3850, 1000, 900, 1100, 4850, 150]]);
}

#[test]
fn an_inner_door_is_tied_to_a_wall_and_walls_to_their_axes() {
    let partition = wall("P1", [6.0, 0.3, 6.1, 0.75])
        + &wall("P2", [6.0, 1.55, 6.1, 7.7])
        + &block("DOOR", "IfcDoor", 1, [6.02, 0.7, 0.0, 6.08, 1.6, 2.1]);
    let plan = view(&house(&partition), PLAN);
    assert_chains(&plan, &[&[450, 800], &[150, 150]]);
    assert_eq!(about(&plan, "800"), ["DOOR", "P1", "P2"]);
}

#[test]
fn a_curved_wall_has_its_radii_and_no_figure_of_a_facet() {
    let plan = plan_of(include_str!("../cases/ifc/curved-chain.ifc"));
    let mut radii = words(&plan, "__radius");
    radii.sort();
    assert_eq!(radii, ["R3000", "R3420"]);
    assert_eq!(figures(&plan).iter().filter(|chain| **chain == [6840]).count(), 2);
    assert!(figures(&plan).concat().iter().all(|figure| [6840, 3840, 3420, 420].contains(figure)));
}

#[test]
fn a_slanting_wall_has_its_angle() {
    // It leaves the south wall at 60°.
    let [sin, cos] = [60_f64.to_radians().sin(), 0.5];
    let plan = [[4.0, 0.3], [4.2, 0.3], [4.2 + 5.0 * cos, 0.3 + 5.0 * sin], [4.0 + 5.0 * cos, 0.3 + 5.0 * sin]];
    let corner = |index: usize| [plan[index % 4][0], plan[index % 4][1], if index < 4 { 0.0 } else { 2.8 }];
    let faces = [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]];
    let faces = faces.map(|face| [face.map(corner)]);

    let slanting = format!("_X: {{ TT: ['IfcWall'], TB: [1], G1: {{ Gp: {faces:?} }} }},");
    let angles = words(&view(&house(&slanting), PLAN), "__angle");
    assert!(angles == ["60°"] || angles == ["120°"], "{angles:?}");
}

#[test]
fn crowded_sizes_are_all_given() {
    let pilaster = |index: u8| {
        let x = 2.0 + 0.22 * f64::from(index);
        wall(&format!("P{index}"), [x, 8.0, x + 0.1, 8.2])
    };
    let model = house(&[0, 1, 2].map(pilaster).concat());
    assert_chains(&view(&model, PLAN), &[&[2000, 100, 120, 100, 120, 100, 9460]]);
}

#[test]
fn a_roof_plan_gives_the_whole_frame_and_not_its_core() {
    let column = |index: u8| {
        let x = 19.6 * f64::from(index % 2);
        let y = 11.6 * f64::from(index / 2);
        block(&format!("C{index}"), "IfcColumn", 1, [x, y, 0.0, x + 0.4, y + 0.4, 3.0])
    };
    let deck = block("DECK", "IfcSlab", 1, [0.0, 0.0, 3.0, 20.0, 12.0, 3.2]);
    let core = block("CORE", "IfcWall", 1, [8.0, 5.0, 0.0, 11.0, 5.3, 4.0]);

    let model = one_storey(&[[0, 1, 2, 3].map(column).concat(), deck, core]);
    assert_chains(&view(&model, "--normal 0,0,-1 --type elevation"), &[&[20000], &[12000]]);
    assert_chains(&view(&model, PLAN), &[&[20000], &[12000]]);
}

#[test]
fn a_pit_is_measured_by_its_walls_and_not_by_its_bars() {
    let low = |id: &str, [x0, y0, x1, y1]: [f64; 4]| block(id, "IfcWall", 1, [x0, y0, 0.0, x1, y1, 1.0]);
    let model = one_storey(&[
        low("S", [0.0, 0.0, 2.25, 0.25]),
        low("N", [0.0, 1.85, 2.25, 2.1]),
        low("W", [0.0, 0.25, 0.25, 1.85]),
        low("E", [2.0, 0.25, 2.25, 1.85]),
        block("BAR", "IfcReinforcingBar", 1, [0.1, 0.1, 0.0, 2.1, 0.112, 1.6]),
    ]);
    let plan = view(&model, PLAN);
    assert_chains(&plan, &[&[2250], &[2100], &[250, 1750, 250]]);
    assert!(!plan.source.contains("data-about=\"BAR"));
}

#[test]
fn a_shed_does_not_stretch_the_axes_and_chains() {
    let shed =
        wall("A", [14.0, 0.0, 14.3, 2.0]) + &wall("B", [14.3, 0.0, 16.0, 0.3]) + &wall("C", [15.7, 0.3, 16.0, 2.0]);
    let plan = view(&house(&shed), PLAN);
    assert_eq!(words(&plan, "__axis"), ["2", "1", "A", "B"]);
    assert_chains(&plan, &[&[11700], &[12000]]);
    assert!(!figures(&plan).concat().contains(&16000));
}

const SECTION: &str = "--normal 0,1,0 --origin 0,4,0";

#[test]
fn a_section_marks_the_floor_and_not_a_level_that_has_none() {
    let model = document(&[("Ground", 0.0), ("Upper", 3.35)], &(storey(1, 0.0) + &storey(2, 3.45)), "");
    assert_eq!(words(&view(&model, SECTION), "__level"), ["-0.200", "±0.000", "+3.450", "+6.250"]);
}

#[test]
fn crowded_levels_are_all_marked() {
    let step = |index: u8| {
        let x = 2.0 + 2.0 * f64::from(index);
        block(&format!("T{index}"), "IfcSlab", 1, [x, 0.0, 0.0, x + 2.0, 8.0, 0.1 * f64::from(index + 1)])
    };
    let model = house(&[0, 1, 2, 3].map(step).concat());
    let levels = words(&view(&model, SECTION), "__level");
    assert_eq!(levels, ["+0.100", "+0.200", "+0.300", "+0.400", "-0.200", "±0.000", "+3.000", "+5.800"]);
}
