//! Each kind of edit: what it writes, and what the sheets then show.

use glam::DVec3;
use kurbo::{Point, Vec2};
use serde_json::json;

use super::{
    CHIMNEY, DOUBLE_DOOR, KITCHEN, KITCHEN_TAG, PLAN, PROJECT, STUDY_TAG, Session, WALL_2, WALL_3, house, move_wall,
    on_sheet, own_figures, text_of,
};
use crate::mishaps::{assert_same, files_in};
use crate::support::{Desk, assert_near};
use crate::svg::Svg;

fn place_of(session: &Session, key: &str) -> Point {
    session.annotations()[key].texts[0].center()
}

#[track_caller]
fn assert_shifted(from: Point, to: Point, [right, up]: [f64; 2]) {
    assert_near([to.x - from.x, from.y - to.y], [right, up]);
}

/// How far the lines of a plan reach in the model: to the west, the south, the east and the north.
fn reach_of(sheet: &Svg) -> [f64; 4] {
    let area = sheet.view_bounds(0);
    let [low, high] = [(area.x0, area.y1), (area.x1, area.y0)].map(|corner| sheet.in_model(0, corner.into()));
    [low.x, low.y, high.x, high.y]
}

#[test]
fn an_annotation_is_moved_reworded_hidden_and_reset() {
    let desk = house();
    let mut session = Session::start(&desk);
    let home = place_of(&session, KITCHEN_TAG);
    let untouched = files_in(&desk.path("out/svg"));

    session.edit(json!({ "do": "move", "key": KITCHEN_TAG, "by": [4.04, -10] }));
    session.edit(json!({ "do": "move", "key": KITCHEN_TAG, "by": [1, -2.5] }));
    assert_shifted(home, place_of(&session, KITCHEN_TAG), [5.0, -12.5]);

    session.edit(json!({ "do": "reword", "key": KITCHEN_TAG, "text": "\"Café\" \\ <b>" }));
    session.edit(json!({ "do": "hide", "key": STUDY_TAG }));
    assert!(session.annotations()[KITCHEN_TAG].words.contains(&"\"Café\" \\ <b>".to_owned()));
    assert!(!session.annotations().contains_key(STUDY_TAG));
    assert_eq!(
        text_of(&desk, "edits.json5"),
        format!(
            "[\n  {{ key: \"{KITCHEN_TAG}\", move: [5, -12.5], text: \"\\\"Café\\\" \\\\ <b>\" }},\n  \
             {{ key: \"{STUDY_TAG}\", hide: true }},\n]\n"
        )
    );

    // What is hidden is found by its room, and comes back through the list.
    assert_eq!(session.last["entries"][1]["place"]["sheet"], session.sheet);
    session.edit(json!({ "do": "remove", "list": "edits", "index": 1 }));
    session.edit(json!({ "do": "reset", "key": KITCHEN_TAG }));
    assert_eq!(text_of(&desk, "edits.json5"), "[\n]\n");
    assert_same(&files_in(&desk.path("out/svg")), &untouched);
}

#[test]
fn a_dimension_between_faces_and_axes_follows_the_model() {
    let desk = house();
    let mut session = Session::start(&desk);
    let through = session.on_plan([6.0, 7.0]);
    let dimension = |anchors: [String; 2], through: [f64; 2]| json!({ "do": "dimension", "view": PLAN, "anchors": anchors, "through": through });

    session.edit(dimension([format!("{WALL_2} right"), format!("{WALL_3} left")], through));
    assert_eq!(own_figures(&desk.svgs()), ["2500"]);

    // The walls have their middles at Y = 4.2, which is 56 mm of paper from the line.
    let entry = format!(r#"{{ dimension: ["{WALL_2} right", "{WALL_3} left"], line: 56, view: "{PLAN}" }}"#);
    assert_eq!(text_of(&desk, "notes.json5"), format!("[\n  {entry},\n]\n"));
    let key = session.own_key();
    let figure = session.annotations()[&key].texts[0];
    let over_line = desk.svgs()[0].size.height - figure.y1 - through[1];
    assert!((0.0..2.0).contains(&over_line), "{over_line}");

    // Across itself it takes its line along.
    session.edit(json!({ "do": "move", "key": key, "by": [1, 6] }));
    assert!(text_of(&desk, "notes.json5").contains("line: 62,") && !desk.path("edits.json5").exists());

    session.edit(dimension(["axis:4".into(), format!("{WALL_3} right")], session.on_plan([9.0, 1.0])));
    session.edit(dimension(["axis:A".into(), "axis:C".into()], session.on_plan([1.0, 3.0])));
    let jambs = ["bottom", "top"].map(|side| format!("{DOUBLE_DOOR} gap {side}"));
    session.edit(dimension(jambs, session.on_plan([3.2, 2.0])));
    assert_eq!(own_figures(&desk.svgs()), ["1600", "2500", "4100", "8400"]);

    let askew = session.refused(dimension(["axis:A".into(), "axis:1".into()], through));
    assert!(askew.contains("not parallel"), "{askew}");

    drop(session);
    move_wall(&desk);
    assert_eq!(own_figures(&desk.sheets("")), ["1600", "2630", "3970", "8400"]);
}

#[test]
fn a_section_takes_dimensions_between_axes_too() {
    let desk = house();
    let mut session = Session::start(&desk);
    session.turn_to(&desk.svgs()[1]);
    let targets = session.ask(json!({ "do": "aim" }))["targets"][0].clone();
    let axes = Vec::from_iter(targets["faces"].as_array().unwrap().iter().filter(|face| face["rank"] == 0));
    let anchors = [&axes[0]["anchor"], &axes[axes.len() - 1]["anchor"]];
    let expected = if anchors[0] == "axis:1" { "11400" } else { "8400" };

    let [low, high] = [0, 1].map(|end| axes[0]["lines"][0][end][1].as_f64().unwrap());
    let through = [0.0, low.midpoint(high)];
    session.edit(json!({ "do": "dimension", "view": "section:1", "anchors": anchors, "through": through }));
    assert_eq!(own_figures(&desk.svgs()[1..]), [expected]);
}

#[test]
fn a_note_keeps_its_place_when_it_is_reworded_and_takes_its_edits_along_when_it_goes() {
    let desk = house();
    let mut session = Session::start(&desk);
    session.edit(json!({ "do": "note", "view": PLAN, "on": CHIMNEY, "text": "Sweep the {Name}" }));
    let key = session.own_key();
    assert_eq!(session.annotations()[&key].words, ["Sweep the Chimney"]);

    session.edit(json!({ "do": "move", "key": key, "by": [0, 8] }));
    session.edit(json!({ "do": "reword", "key": key, "text": "Clean it" }));
    let key = session.own_key();
    assert_eq!(session.annotations()[&key].words, ["Clean it"]);
    let entry = format!(r#"{{ note: "Clean it", on: "{CHIMNEY}", view: "{PLAN}" }}"#);
    assert_eq!(text_of(&desk, "notes.json5"), format!("[\n  {entry},\n]\n"));
    assert_eq!(text_of(&desk, "edits.json5"), format!("[\n  {{ key: \"{key}\", move: [0, 8] }},\n]\n"));

    session.edit(json!({ "do": "hide", "key": key }));
    assert_eq!(["notes.json5", "edits.json5"].map(|name| text_of(&desk, name)), ["[\n]\n"; 2]);
}

#[test]
fn a_section_lies_where_its_line_is_drawn_and_looks_to_the_left_of_that() {
    let desk = house();
    let mut session = Session::start(&desk);
    let lines = [[[-1.0, 6.33], [12.0, 6.33]], [[7.2, 9.0], [7.2, -1.0]], [[0.0, 0.0], [8.0, 6.0]]];
    for line in lines.map(|line| line.map(|end| session.on_plan(end))) {
        session.edit(json!({ "do": "section", "view": PLAN, "line": line }));
    }

    let project = text_of(&desk, "bimpub.json5");
    assert!(project.contains(r#"{ name: "section-1", through: "element:"#), "{project}");
    assert!(project.contains(r#"{ name: "section-2", along: "3", look: "east" }"#), "{project}");
    assert!(!project.contains("origin") && project.contains("    \"section:1\",\n    \"section-1\",\n"), "{project}");

    let planes = [(DVec3::Y, 6.33), (DVec3::X, 7.2), (DVec3::new(-0.6, 0.8, 0.0), 0.0)];
    let sheets = desk.svgs();
    assert_eq!(sheets.len(), 5);
    for (sheet, (sight, depth)) in sheets[2..].iter().zip(planes) {
        assert_near(sheet.sight(0).0.to_array(), sight.to_array());
        assert_near([sheet.worlds[0][0].dot(sight)], [depth]);
    }
    assert!(session.annotations().contains_key(&format!("{PLAN}/section/C/left")));

    for _ in planes {
        session.edit(json!({ "do": "remove", "list": "views", "index": 0 }));
    }
    assert_eq!(text_of(&desk, "bimpub.json5"), PROJECT.replace("  ],\n}", "  ],\n  views: [\n  ],\n}"));

    let outside = [[-30.0, -30.0], [30.0, -30.0]].map(|end| session.on_plan(end));
    assert!(session.refused(json!({ "do": "section", "view": PLAN, "line": outside })).contains("cuts nothing"));
}

#[test]
fn a_crop_keeps_the_rectangle_that_is_drawn_and_names_what_is_in_it() {
    let desk = house();
    let mut session = Session::start(&desk);
    let crop = |session: &Session, [x0, y0, x1, y1]: [f64; 4], enlarges: bool| {
        let corners = [session.on_plan([x1, y0]), session.on_plan([x0, y1])];
        json!({ "do": "crop", "view": PLAN, "corners": corners, "enlarges": enlarges })
    };

    // A corner of two walls has no element that lies wholly in it.
    let corner = [-0.8, 7.3, 0.9, 9.1];
    session.edit(crop(&session, corner, true));
    let [_, south, east, _] = reach_of(&desk.svgs()[2]);
    assert_near([south, east], [7.3, 0.9]);

    let rooms = [6.9, -0.6, 12.2, 9.0];
    session.edit(crop(&session, rooms, false));
    assert_near([reach_of(&desk.svgs()[0])[0]], [6.9]);
    let project = text_of(&desk, "bimpub.json5");
    assert!(project.contains(&format!("element:{KITCHEN}")) && !project.contains("box"), "{project}");

    // A second crop takes the place of the first.
    session.turn_to(&desk.svgs()[0]);
    let less = [6.9, 0.5, 12.0, 3.5];
    session.edit(crop(&session, less, false));
    let [_, south, _, north] = reach_of(&desk.svgs()[0]);
    assert_near([south, north], [0.5, 3.5]);
    assert_eq!(session.last["entries"].as_array().unwrap().len(), 2);
}

#[test]
fn a_view_moves_with_all_that_is_on_it_and_not_off_its_sheet() {
    let desk = house();
    let mut session = Session::start(&desk);
    let origin = |desk: &Desk| Vec2::from(<(f64, f64)>::from(on_sheet(&desk.svgs()[0], [0.0, 0.0])));
    let before = origin(&desk);
    let tag = place_of(&session, KITCHEN_TAG);

    session.edit(json!({ "do": "move", "key": PLAN, "by": [-20, 12] }));
    let shift = origin(&desk) - before;
    assert_near([shift.x, shift.y], [-20.0, 12.0]);
    assert_shifted(tag, place_of(&session, KITCHEN_TAG), [-20.0, 12.0]);

    let written = text_of(&desk, "edits.json5");
    assert!(session.refused(json!({ "do": "move", "key": PLAN, "by": [-600, 0] })).contains("off its sheet"));
    assert_eq!(text_of(&desk, "edits.json5"), written);
    assert_shifted(tag, place_of(&session, KITCHEN_TAG), [-20.0, 12.0]);

    session.edit(json!({ "do": "reword", "key": PLAN, "text": "Entrance level" }));
    assert!(desk.svgs()[0].says("Entrance level"));
}

#[test]
fn the_sets_of_several_disciplines_stay_apart() {
    let desk = Desk::with("bimpub.json5", "{ cover: false, contents: false, output: { formats: 'svg' } }");
    desk.copy("examples/house.ifc", "house.ifc");
    desk.copy("examples/house-water.ifc", "water.ifc");
    let mut session = Session::start(&desk);
    let sheets = desk.svgs();
    session.turn_to(sheets.iter().find(|sheet| sheet.source.contains("data-key=\"services/plumbing")).unwrap());

    let view = &session.last["layout"]["views"][0];
    let scope = view["key"].as_str().unwrap().to_owned();
    assert!(scope.starts_with("services/"), "{scope}");
    let [low, high] = [0, 1].map(|corner| view["area"][corner][0].as_f64().unwrap());
    let [bottom, top] = [0, 1].map(|corner| view["area"][corner][1].as_f64().unwrap());
    let through = [low.midpoint(high), bottom.midpoint(top) + 9.0];
    session.edit(json!({ "do": "dimension", "view": scope, "anchors": ["axis:1", "axis:3"], "through": through }));
    session.edit(json!({ "do": "reword", "key": scope, "text": "Water below" }));

    assert_eq!(own_figures(&desk.svgs()), ["7200"]);
    assert!(session.own_key().starts_with(&scope));
    assert_eq!(desk.svgs().len(), sheets.len());
}

#[test]
fn what_is_built_after_edits_is_what_a_clean_build_gives() {
    let desk = house();
    let mut session = Session::start(&desk);
    session.edit(json!({ "do": "hide", "key": "section:1/level/top" }));
    session.edit(json!({ "do": "move", "key": KITCHEN_TAG, "by": [0, -12] }));
    session.edit(json!({ "do": "note", "view": PLAN, "on": CHIMNEY, "text": "Sweep" }));
    session.edit(json!({ "do": "remove", "list": "edits", "index": 0 }));
    assert!(session.last["messages"].as_array().unwrap().iter().all(|message| message["severity"] == "guess"));

    desk.run("build --force -o .clean").success();
    assert_same(&files_in(&desk.path("out")), &files_in(&desk.path(".clean")));
}
