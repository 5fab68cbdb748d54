//! All that a plan, a roof plan or a site plan shows can be set out from its figures. Those come from the models at hand.

use super::{build, tower, view, words_in};
use crate::measures::{PLAN, assert_chains, figures, words};
use crate::models::{block, document, house, storey};
use crate::support::Desk;
use crate::svg::Svg;

fn wall(id: &str, [x0, y0, x1, y1]: [f64; 4]) -> String {
    block(id, "IfcWall", 1, [x0, y0, 0.0, x1, y1, 2.8])
}

/// An anticlockwise profile, which `place` puts at each of two ends. It looks from the second towards the first.
fn prism(id: &str, class: &str, profile: &[[f64; 2]], ends: [f64; 2], place: fn([f64; 2], f64) -> [f64; 3]) -> String {
    let [first, second] = ends.map(|end| Vec::from_iter(profile.iter().map(|&point| place(point, end))));
    let side = |at: usize| {
        let next = (at + 1) % profile.len();
        [vec![first[at], first[next], second[next], second[at]]]
    };
    let caps = [[first.iter().rev().copied().collect()], [second.clone()]];
    let faces = Vec::from_iter((0..profile.len()).map(side).chain(caps));
    format!("_{id}: {{ TT: ['{class}'], TB: [1], P1: [['GlobalId', '{id}', 0]], G1: {{ Gp: {faces:?} }} }},\n")
}

fn upright(id: &str, class: &str, plan: &[[f64; 2]], heights: [f64; 2]) -> String {
    prism(id, class, plan, heights, |[x, y], z| [x, y, z])
}

/// A wall from y = 0 to 0.3, by its outline in X and Z.
fn south_wall(outline: &[[f64; 2]]) -> String {
    prism("S", "IfcWall", outline, [0.3, 0.0], |[x, z], y| [x, y, z])
}

fn three_walls() -> String {
    wall("N", [0.0, 7.7, 12.0, 8.0]) + &wall("W", [0.0, 0.3, 0.3, 7.7]) + &wall("E", [11.7, 0.3, 12.0, 7.7])
}

fn one_storey(elements: &str) -> String {
    document(&[("Ground", 0.0)], elements, "")
}

fn plan(model: &str) -> Svg {
    crate::measures::view(model, PLAN)
}

fn door() -> String {
    block("DOOR", "IfcDoor", 1, [2.0, 0.0, 0.0, 3.0, 0.1, 2.1])
}

/// A house of 12 by 8 whose roof reaches 0.5 past its walls. The ridge is at y = 3 and z = 6, and the eaves at 3.
fn gabled(extra: &str) -> String {
    let profile = [[-0.5, 2.8], [3.0, 5.8], [8.5, 2.8], [8.5, 3.0], [3.0, 6.0], [-0.5, 3.0]];
    let roof = prism("ROOF", "IfcRoof", &profile, [-0.5, 12.5], |[y, z], x| [x, y, z]);
    one_storey(&[&storey(1, 0.0), &roof, &door(), extra].concat())
}

#[track_caller]
fn assert_in_a_row(found: &[String], expected: &[&str]) {
    assert!(found.windows(expected.len()).any(|row| row == expected), "{expected:?} in {found:?}");
}

#[test]
fn a_post_against_a_wall_is_not_in_the_overall_size() {
    let found = figures(&plan(&house(&block("POST", "IfcColumn", 1, [12.0, 3.0, 0.0, 12.12, 3.12, 1.8]))));
    assert!(found.contains(&vec![12000]) && !found.contains(&vec![12120]), "{found:?}");
}

#[test]
fn a_doorway_between_two_walls_has_its_width() {
    let walls = wall("A", [6.0, 0.3, 6.1, 2.0]) + &wall("B", [6.0, 3.5, 6.1, 7.7]);
    assert_chains(&plan(&house(&walls)), &[&[1700, 1500]]);
}

#[test]
fn an_opening_with_sloping_sides_has_its_greatest_width() {
    let outline = [[0.0, 0.0], [4.0, 0.0], [4.5, 2.0], [5.5, 2.0], [6.0, 0.0], [12.0, 0.0], [12.0, 2.8], [0.0, 2.8]];
    assert_chains(&plan(&one_storey(&(south_wall(&outline) + &three_walls()))), &[&[150, 3850, 2000, 5850, 150]]);
}

#[test]
fn a_wall_with_a_sloping_end_is_measured_to_its_foot() {
    let south = south_wall(&[[0.0, 0.0], [7.0, 0.0], [7.0, 0.8], [6.0, 2.8], [0.0, 2.8]]);
    let model = one_storey(&(south + &wall("N", [0.0, 2.7, 12.0, 3.0]) + &wall("W", [0.0, 0.3, 0.3, 2.7])));
    assert_chains(&plan(&model), &[&[7000, 5000]]);
}

#[test]
fn every_partition_is_tied() {
    let bay = |index: u8| {
        let x = 0.3 + 1.9 * f64::from(index);
        let y = 1.5 + 0.9 * f64::from(index);
        wall(&format!("ALONG{index}"), [x + 1.8, 0.3, x + 1.9, 7.7])
            + &wall(&format!("ACROSS{index}"), [x, y, x + 1.8, y + 0.1])
    };
    let sheet = plan(&house(&String::from_iter((0..6).map(bay))));

    let document = roxmltree::Document::parse(&sheet.source).unwrap();
    let dimensions = document.descendants().filter(|node| node.attribute("data-kind") == Some("dimension"));
    let about = String::from_iter(dimensions.filter_map(|node| node.attribute("data-about")));
    assert!((0..6).all(|index| about.contains(&format!("ACROSS{index}"))), "{about}");
}

#[test]
fn a_gap_between_two_walls_is_a_link_of_their_chain() {
    let walls = wall("A", [6.0, 0.3, 6.1, 7.7]) + &wall("B", [6.25, 0.3, 6.35, 7.7]);
    assert_chains(&plan(&house(&walls)), &[&[300, 5700, 100, 150, 100, 5350, 300]]);
}

#[test]
fn a_door_keeps_its_own_figure_where_its_chain_has_to_be_rounded() {
    // 450.7 and 863.6 make 1314.
    let walls = wall("A", [6.0, 0.3, 6.1, 0.7507]) + &wall("B", [6.0, 1.6143, 6.1, 7.7]);
    let door = block("DOOR", "IfcDoor", 1, [6.02, 0.7, 0.0, 6.08, 1.66, 2.1]);
    assert_chains(&plan(&house(&(walls + &door))), &[&[450, 864]]);
}

#[test]
fn a_column_that_is_on_no_axis_is_tied_to_the_nearest() {
    let column = block("POST", "IfcColumn", 1, [1.0, 1.1, 0.0, 1.2, 1.3, 2.8]);
    assert_chains(&plan(&house(&column)), &[&[850], &[950]]);
}

#[test]
fn a_porch_has_its_width_and_depth() {
    let porch = block("PORCH", "IfcSlab", 1, [2.0, -1.8, -0.3, 5.0, 0.0, -0.1]);
    assert_chains(&plan(&house(&porch)), &[&[3000], &[1800]]);
}

#[test]
fn a_slanting_partition_has_its_length() {
    let slanting = upright("X", "IfcWall", &[[4.0, 2.0], [4.08, 1.94], [7.08, 5.94], [7.0, 6.0]], [0.0, 2.8]);
    assert_chains(&plan(&house(&slanting)), &[&[5000]]);
}

#[test]
fn a_curved_wall_has_its_angle_and_no_size_to_where_a_section_passes() {
    let desk = Desk::with("m.ifc", include_str!("../../cases/ifc/curved-chain.ifc"));
    assert_eq!(words(&desk.view("m.ifc --plan Ground"), "__angle"), ["180°"]);

    // A quarter of a ring, which the section at x = 2 cuts at y = 3.46 of its 4.
    let arc = |radius: f64| {
        (0..=18)
            .map(move |step| (5.0 * f64::from(step)).to_radians())
            .map(move |at| [radius * at.cos(), radius * at.sin()])
    };
    let ring = upright("X", "IfcWall", &Vec::from_iter(arc(4.0).chain(arc(3.8).rev())), [0.0, 2.8]);
    let section = crate::measures::view(&one_storey(&ring), "--normal 1,0,0 --origin 2,0,0");
    assert_eq!(figures(&section), [[2800]]);
}

#[test]
fn a_pitched_roof_has_the_levels_of_its_ridge_and_eaves_and_the_place_of_its_ridge() {
    let sheets = build(&gabled(""));
    assert_eq!(words_in(&sheets, "roof", "level"), ["+6.000", "+3.000"]);
    assert_in_a_row(&words_in(&sheets, "roof", "dimension"), &["3500", "5500"]);
}

#[test]
fn an_attic_shows_the_hidden_ends_of_the_walls_that_it_measures() {
    let gable = prism(
        "GABLE",
        "IfcWall",
        &[[0.0, 2.8], [8.0, 2.8], [8.0, 3.0], [3.0, 5.8], [0.0, 3.2]],
        [0.0, 0.3],
        |[y, z], x| [x, y, z],
    );
    let sheet = crate::measures::view(&gabled(&gable), "--normal 0,0,-1 --origin 0,0,4.2");
    assert_chains(&sheet, &[&[8000]]);
    assert!(sheet.source.contains("/walls/GABLE\""));
}

#[test]
fn a_roof_of_bare_rafters_has_its_slope_and_its_ridge() {
    // They rise 3 in 4.
    let rafter = |index: u8| {
        let x = 0.5 * f64::from(index);
        let profile = [[0.0, 2.8], [4.0, 5.8], [4.0, 6.0], [0.0, 3.0]];
        prism(&format!("R{index}"), "IfcMember", &profile, [x, x + 0.05], |[y, z], x| [x, y, z])
    };
    let model = one_storey(&(storey(1, 0.0) + &String::from_iter((0..20).map(rafter))));
    let sheet = crate::measures::view(&model, "--normal 0,0,-1 --type elevation");
    assert_eq!(words(&sheet, "__slope"), ["36.9°"]);
    assert!(words(&sheet, "__level").contains(&"+6.000".to_owned()));
}

#[test]
fn a_deck_that_runs_on_under_the_house_has_its_edge_tied() {
    let deck = block("DECK", "IfcSlab", 1, [0.0, -2.0, -0.4, 12.0, 8.0, -0.2]);
    assert_chains(&plan(&house(&deck)), &[&[2150]]);
}

#[test]
fn a_hole_between_planks_has_its_size_and_its_place() {
    let plank = |id, [x0, y0, x1, y1]: [f64; 4]| block(id, "IfcSlab", 1, [x0, y0, -0.2, x1, y1, 0.0]);
    let planks = [
        plank("A", [0.0, 0.0, 3.0, 8.0]),
        plank("B", [3.0, 0.0, 4.4, 2.0]),
        plank("C", [3.0, 2.9, 4.4, 8.0]),
        plank("D", [4.4, 0.0, 12.0, 8.0]),
    ];
    let model = one_storey(&(planks.concat() + &wall("S", [0.0, 0.0, 12.0, 0.3]) + &three_walls()));
    assert_chains(&plan(&model), &[&[2850, 1400], &[1850, 900]]);
}

#[test]
fn a_turned_post_is_tied_by_its_middle() {
    let post = upright("POST", "IfcColumn", &[[1.1, 1.0], [1.22, 1.16], [1.06, 1.28], [0.94, 1.12]], [0.0, 2.8]);
    assert_chains(&plan(&house(&post)), &[&[930], &[990]]);
}

#[test]
fn a_parapet_has_its_level() {
    let parapet = block("PARAPET", "IfcWall", 1, [0.0, 0.0, 3.0, 12.0, 0.3, 3.6]);
    assert_eq!(words_in(&build(&tower(1, &parapet)), "roof", "level"), ["+3.600", "+3.000"]);
}

#[test]
fn a_yard_wall_is_not_in_the_size_of_the_house() {
    let sheets = build(&gabled(&(wall("YARD", [12.0, 7.7, 22.0, 8.0]) + &wall("END", [21.7, 3.0, 22.0, 7.7]))));
    for (key, size) in [("roof", "13000"), ("plan:Ground", "12000")] {
        let found = words_in(&sheets, key, "dimension");
        assert!(
            found.contains(&size.to_owned()) && !found.iter().any(|size| size.starts_with("22") && size.len() == 5),
            "{found:?}"
        );
    }
}

#[test]
fn a_wall_under_bare_rafters_is_no_yard_wall() {
    let rafter = block("RAFTER", "IfcMember", 1, [12.0, 6.0, 2.8, 22.0, 6.1, 3.0]);
    let sheets = build(&gabled(&(wall("WING", [12.0, 7.7, 22.0, 8.0]) + &rafter)));
    assert!(words_in(&sheets, "plan:Ground", "dimension").contains(&"22000".to_owned()));
}

#[test]
fn a_site_plan_measures_the_walls_under_the_roof_and_ties_them_to_the_fence() {
    let fence = |id, [x0, y0, x1, y1]: [f64; 4]| block(id, "IfcRailing", 1, [x0, y0, 0.0, x1, y1, 1.8]);
    let fences = [
        fence("FS", [-10.0, -7.0, 30.0, -6.9]),
        fence("FN", [-10.0, 22.9, 30.0, 23.0]),
        fence("FW", [-10.0, -6.9, -9.9, 22.9]),
        fence("FE", [29.9, -6.9, 30.0, 22.9]),
    ];
    let sheets = build(&gabled(&fences.concat()));
    let sizes = ["10000", "12000", "18000", "40000", "7000", "8000", "15000", "30000"];
    assert_eq!(words_in(&sheets, "site", "dimension"), sizes);
    assert!(view(&sheets, "site").sheet.source.contains("data-key=\"site/walls/"));
}

#[test]
fn a_slanting_boundary_has_its_length_and_its_distance_from_the_nearest_corner() {
    // The east side rises 4 in 3. The corner at (12, 8) lies (4 × 28 − 3 × 15) / 5 = 13.4 from it.
    let plot = upright("PLOT", "IfcSlab", &[[-10.0, -7.0], [40.0, -7.0], [16.0, 25.0], [-10.0, 25.0]], [-0.8, -0.2]);
    assert_in_a_row(&words_in(&build(&gabled(&plot)), "site", "dimension"), &["40000", "13400"]);
}

#[test]
fn a_floor_that_the_legs_of_frames_stand_on_has_its_own_overall_size() {
    let leg = |id, x: f64| block(id, "IfcBeam", 1, [x, 6.0, 0.0, x + 0.2, 6.2, 2.8]);
    let floor = block("FLOOR", "IfcSlab", 1, [0.0, 0.0, -0.2, 12.0, 8.0, 0.0]);
    let parts = [floor, wall("CORE", [5.0, 1.0, 8.0, 1.3]), leg("A", 0.2), leg("B", 11.6)];
    let plan = crate::measures::view(&document(&[("Ground", 0.0)], &parts.concat(), ""), PLAN);
    assert!(figures(&plan).contains(&vec![12000]), "{:?}", figures(&plan));
}
