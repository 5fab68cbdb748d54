//! The zero, the axes and the ground: what the project states of them, and the notes of what is guessed.

use kurbo::{Point, Rect};
use serde_json::{Value, json};

use crate::ezdxf::audited;
use crate::lettering::texts;
use crate::measures::{PLAN, assert_chains, view, words};
use crate::models::{block, document, house, storey};
use crate::schedules::with_properties;
use crate::support::Desk;
use crate::svg::Svg;

/// A cellar and a ground floor at this height, neither with a name that titles could use.
fn raised(ground: f64) -> String {
    let door = block("DOOR", "IfcDoor", 2, [2.0, 0.1, ground, 2.9, 0.2, ground + 2.1]);
    document(&[("", ground - 3.0), ("", ground)], &(storey(1, ground - 3.0) + &storey(2, ground) + &door), "")
}

fn project(model: &str, keys: &str) -> Desk {
    let desk = Desk::with("m.bimml", model);
    desk.write("bimpub.json5", format!("{{ cover: false, contents: false, {keys} }}"));
    desk
}

fn notes(desk: &Desk) -> Vec<String> {
    serde_json::from_value(desk.run("build --format svg --json").json()["notes"].take()).unwrap()
}

fn say(sheets: &[Svg], text: &str) -> bool {
    sheets.iter().any(|sheet| sheet.says(text))
}

#[test]
fn a_model_with_a_storey_near_zero_keeps_its_zero() {
    let desk = project(&raised(12.19), "");
    assert!(!notes(&desk).concat().contains("`datum`"));

    let sheets = desk.svgs();
    assert!(["Plan at +9.190", "+9.190", "+12.190"].iter().all(|text| say(&sheets, text)));

    // The first sheet has the legend, whose sample of a level is a zero.
    assert!(!say(&sheets[1..], "±0.000"));
}

#[test]
fn a_building_far_from_zero_counts_from_its_ground_floor_and_says_so() {
    let desk = project(&raised(144.3), "");
    assert!(notes(&desk).iter().any(|note| note.contains("144.300") && note.contains("`datum`")));

    let sheets = desk.svgs();
    assert!(["Plan at -3.000", "Plan at 0.000", "±0.000"].iter().all(|text| say(&sheets, text)));
    let mut with_levels = sheets.iter().filter(|sheet| !words(sheet, "__level").is_empty());
    assert!(with_levels.all(|sheet| sheet.says("±0.000 = +144.300")));
}

#[test]
fn the_project_states_the_zero() {
    let desk = project(&raised(12.19), "datum: 9.19");
    assert!(!notes(&desk).concat().contains("`datum`"));
    assert!(["Plan at +3.000", "±0.000", "±0.000 = +9.190"].iter().all(|text| say(&desk.svgs(), text)));
}

#[test]
fn guesses_are_notes_in_every_build_and_no_warnings() {
    let desk = project(&house(""), "");
    let first = desk.run("build --format svg --json").json();
    let said = first["notes"].to_string();
    assert!(said.contains("`grid`") && said.contains("`ground`"), "{said}");
    assert!(!first["warnings"].to_string().contains("guess"));

    // First nothing has changed, and then the sheets come from the cache.
    assert_eq!(json!(notes(&desk)), first["notes"]);
    std::fs::remove_dir_all(desk.path("out/svg")).unwrap();
    let summary = desk.run("build --format svg").success().stderr;
    assert!(summary.contains("from the cache"), "{summary}");
    assert!(notes(&desk).iter().all(|note| summary.contains(note)), "{summary}");
    assert_eq!(json!(notes(&desk)), first["notes"]);
}

#[test]
fn the_project_states_the_axes_and_the_ground() {
    let desk = project(&house(""), "grid: { x: { '1': 0, '2': 5, '3': 12 }, y: { K: 0, L: 8 } }, ground: -0.15");
    assert_eq!(notes(&desk), [""; 0]);

    let sheets = desk.svgs();
    let plan = sheets.iter().find(|sheet| sheet.source.contains("data-view=\"plan:Ground")).unwrap();
    assert!(["1", "2", "3", "K", "L"].iter().all(|tag| words(plan, "__axis").contains(&tag.to_string())));
    assert_chains(plan, &[&[5000, 7000]]);
}

#[test]
fn a_project_may_want_no_axes() {
    let desk = project(&house(""), "grid: false");
    assert!(!notes(&desk).concat().contains("`grid`"));
    assert!(desk.svgs().iter().all(|sheet| words(sheet, "__axis").is_empty()));
}

#[test]
fn a_slip_in_the_grid_is_named() {
    project(&house(""), "grid: { z: { A: 0 } }").run("build").fails(1, &["bimpub.json5:1", "no key `z`"]);
    project(&house(""), "grid: { x: { A: 1, B: 1 } }").run("build").fails(1, &["`A` and `B` are one line"]);
    project(&house(""), "grid: { x: { A: 'far' } }").run("build").fails(1, &["bimpub.json5:1", "a number"]);
}

#[test]
fn axes_are_not_derived_one_way_only() {
    let wall = |x: f64| block(&format!("W{x}"), "IfcWall", 1, [x, 0.0, 0.0, x + 0.3, 6.0, 3.0]);
    let plan = view(&document(&[("Ground", 0.0)], &[0.0, 4.0, 8.0].map(wall).concat(), ""), PLAN);
    assert_eq!(words(&plan, "__axis"), [""; 0]);
    assert_chains(&plan, &[&[8300], &[6000]]);
}

fn points(list: &Value) -> Vec<Point> {
    let pairs: Vec<(f64, f64)> = serde_json::from_value(list.clone()).unwrap();
    pairs.into_iter().map(Point::from).collect()
}

#[test]
fn the_dxf_of_a_turned_plan_lies_at_the_models_coordinates() {
    let desk = Desk::with("m.ifc", include_str!("../cases/ifc/turned-dxf.ifc"));
    let sheets = desk.sheets("m.ifc");
    desk.run("build m.ifc --format dxf").success();
    let number = sheets.iter().position(|sheet| sheet.source.contains("data-view=\"plan:")).unwrap();
    let Some(drawing) = audited(&desk.read(&format!("out/dxf/{}", desk.list("out/dxf")[number]))) else { return };

    // The sheet may show the walls in other views too, so only their corners are looked for.
    let entities = drawing["entities"].as_array().unwrap();
    let walls = entities.iter().filter(|entity| entity["layer"] == "IfcWall-cut");
    let field = Rect::new(98082.0, 200000.0, 105265.0, 206387.0);
    let corners = walls.flat_map(|wall| points(&wall["points"])).filter(|&corner| field.inset(500.0).contains(corner));
    let found = bimpub_geom::around(corners).unwrap();
    assert!(field.inset(1.0).contains_rect(found) && found.inset(1.0).contains_rect(field), "{found:?}");

    // The layout shows the frame square with the paper.
    let paper = sheets[number].size.to_rect().inset(0.01);
    let frame = points(&drawing["frame"]);
    assert!(!frame.is_empty() && frame.iter().all(|&point| paper.contains(point)));

    let measures = entities.iter().filter_map(|entity| entity["measures"].as_f64()).collect::<Vec<_>>();
    assert!(!measures.is_empty() && measures.iter().all(|length| (length - length.round()).abs() < 0.01));
}

/// The general notes and the legend, as one text.
fn first_sheet(model: &str, keys: &str) -> String {
    let sheet = project(model, keys).sheets("").remove(0);
    Vec::from_iter(texts(&sheet).into_iter().map(|text| text.words)).join(" ")
}

#[test]
fn the_general_notes_own_up_to_guesses_until_the_project_settles_them() {
    // The lowest slab is 0.2 thick.
    let guessed = first_sheet(&house(""), "");
    assert!(guessed.contains("axes are derived") && guessed.contains("assumed at -0.200"), "{guessed}");
    assert!(guessed.contains("too thin"), "{guessed}");

    let stated = first_sheet(&house(""), "ground: -0.1, grid: { x: { '1': 0, '2': 12 }, y: { A: 0, B: 8 } }");
    assert!(stated.contains("General notes") && !stated.contains("derived") && !stated.contains("assumed"), "{stated}");
}

#[test]
fn the_general_notes_name_the_rooms_whose_stated_areas_are_not_the_drawn_ones() {
    // Each is 4 by 5.
    let room = |number: u32, x: f64, area: f64| {
        let space = block(&format!("R{number}"), "IfcSpace", 1, [x, 1.0, 0.0, x + 4.0, 6.0, 2.8]);
        with_properties(space, &format!("['Name', '{number}', 0], ['NetFloorArea', {area}, 0]"))
    };

    let notes = first_sheet(&house(&(room(7, 1.0, 19.7) + &room(8, 6.0, 19.5))), "");
    assert!(notes.contains("from the drawn outlines in: 8."), "{notes}");
    assert!(!first_sheet(&house(&room(7, 1.0, 19.7)), "").contains("Room areas"));
}
