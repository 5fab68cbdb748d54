//! What a table lists can be found on a view by its mark, and no mark seems to name something else.

use std::collections::BTreeSet;

use kurbo::Shape;
use roxmltree::Document;

use crate::lettering::{Text, texts};
use crate::models::{block, house};
use crate::prerequisites::corpus;
use crate::schedules::{built_table, with_properties};
use crate::support::{Desk, HOUSE};
use crate::svg::Svg;

/// Each element that has a mark or a tag, with the view that has it.
fn labelled(sheets: &[Svg]) -> BTreeSet<[String; 2]> {
    let mut all = BTreeSet::new();
    for sheet in sheets {
        let document = Document::parse(&sheet.source).unwrap();
        for label in document.descendants().filter(|node| matches!(node.attribute("data-kind"), Some("mark" | "tag"))) {
            let view = label.attribute("data-view").unwrap();
            let about = label.attribute("data-about").unwrap_or_default();
            all.extend(about.split(' ').map(|id| [id, view].map(String::from)));
        }
    }
    all
}

fn views_of(labelled: &BTreeSet<[String; 2]>, id: &str) -> Vec<String> {
    labelled.iter().filter(|[own, _]| own == id).map(|[_, view]| view.clone()).collect()
}

#[test]
fn a_window_with_no_shape_has_the_size_the_symbol_and_the_marks_of_its_opening() {
    const WINDOW: &str = "0pfvQxOJJaREioYx5dgB3t";
    let desk = Desk::with("m.ifc", &HOUSE.replace("#324,#325,'W1',1500.,2100.,", "#324,$,'W99',$,$,"));
    let built = desk.run("build --format svg,csv --json").json();
    assert!(built["notes"].to_string().contains("drawn and measured as their openings: `W99`"), "{built}");

    let rows = built_table(&desk, "windows", &["Width, mm", "Height, mm", "Ids"]);
    assert!(rows.iter().any(|row| *row == ["2100", "1500", WINDOW]), "{rows:?}");
    assert_eq!(views_of(&labelled(&desk.svgs()), WINDOW), ["elevation:south", "plan:Ground floor"]);
}

#[test]
fn a_window_in_a_bulkhead_is_marked_on_the_plan() {
    let bulkhead = block("BULKHEAD", "IfcWall", 1, [0.3, 4.0, 2.0, 4.0, 4.1, 2.8]);
    let light = block("LIGHT", "IfcWindow", 1, [4.0, 4.02, 2.1, 5.5, 4.08, 2.7]);
    let sheets = Desk::with("m.bimml", &house(&[bulkhead, light].concat())).sheets("m.bimml");
    assert_eq!(views_of(&labelled(&sheets), "LIGHT"), ["plan:Ground"]);
}

#[test]
fn parts_that_no_plan_cuts_have_one_mark_of_each_kind_where_they_show() {
    let beam = |id, y: f64| {
        let beam = block(id, "IfcBeam", 2, [0.0, y, 5.8, 12.0, y + 0.2, 6.1]);
        with_properties(beam, "['Mark', 'B7', 0], ['Weight', 300, 0]")
    };
    let desk = Desk::with("m.bimml", &house(&(beam("A", 2.0) + &beam("B", 5.0))));
    let labelled = labelled(&desk.sheets("m.bimml --discipline architecture"));
    let on_roof = labelled.iter().filter(|[id, view]| ["A", "B"].contains(&id.as_str()) && view == "roof");
    assert_eq!(on_roof.count(), 1, "{labelled:?}");
}

#[test]
fn a_part_that_shows_only_through_a_joint_has_no_mark() {
    let part = |id, corners| {
        with_properties(block(id, "IfcBeam", 2, corners), &format!("['Mark', '{id}', 0], ['Weight', 300, 0]"))
    };
    let fascia = part("F1", [0.0, 0.0, 5.8, 6.0, 0.2, 6.6]) + &part("F2", [6.02, 0.0, 5.8, 12.0, 0.2, 6.6]);
    let desk = Desk::with("m.bimml", &house(&(fascia + &part("B1", [0.0, 3.0, 5.8, 12.0, 3.2, 6.6]))));
    let labelled = labelled(&desk.sheets("m.bimml --discipline architecture"));
    let is_marked = |id, view: &str| views_of(&labelled, id).contains(&view.into());
    assert!(
        is_marked("F1", "elevation:south") && is_marked("B1", "elevation:north") && !is_marked("B1", "elevation:south")
    );
}

#[test]
fn the_doors_windows_and_rooms_of_real_sets_are_all_labelled() {
    let Some(corpus) = corpus() else { return };
    for file in ["ifc/smiley-west.ifc", "ifc/duplex.ifc", "architecture/renga-house.ifc"] {
        let desk = Desk::empty();
        desk.run_on("build --format svg,csv", &[corpus.join(file)]).success();
        let labelled = labelled(&desk.svgs());

        let is_listed = |key: &String| ["doors", "windows", "rooms"].iter().any(|kind| key.starts_with(kind));
        for table in desk.list("out/csv").into_iter().filter(is_listed) {
            let ids = built_table(&desk, table.trim_end_matches(".csv"), &["Ids"]).concat().join(" ");
            let lost = Vec::from_iter(ids.split(' ').filter(|id| views_of(&labelled, id).is_empty()));
            assert!(lost.is_empty(), "{file}, {table}: {lost:?}");
        }
    }
}

#[test]
fn the_mark_of_a_window_keeps_out_of_the_swing_of_a_door() {
    let Some(corpus) = corpus() else { return };
    let desk = Desk::empty();
    desk.run_on("build --format svg", &[corpus.join("architecture/bonsai-house.ifc")]).success();

    // `D2` opens in front of a window `W1`, which has rafters on its other side.
    let sheets = desk.svgs();
    let plan = sheets.iter().find(|sheet| sheet.source.contains("data-view=\"plan:1\"")).unwrap();
    let document = Document::parse(&plan.source).unwrap();
    let door =
        document.descendants().find(|node| node.attribute("data-guid") == Some("2VaciMfG1CqxFLi1U1MDeZ")).unwrap();
    let swing = plan.bounds(door.attribute("id").unwrap());

    let marks = Vec::from_iter(texts(plan).into_iter().filter(|text| text.words == "W1"));
    assert!(marks.len() >= 2 && marks.iter().all(|mark| !swing.contains(mark.area.center())), "{marks:?}");
}

#[test]
fn marks_keep_their_frames_on_narrow_windows() {
    let slit = |step: u32| {
        let x = 1.0 + 1.3 * f64::from(step);
        block(&format!("SLIT{step}"), "IfcWindow", 1, [x, -0.05, 0.9, x + 0.2 + 0.07 * f64::from(step), 0.0, 2.1])
    };
    let south = Desk::with("m.bimml", &house(&String::from_iter((0..8).map(slit)))).view("m.bimml --elevation south");

    let marks = Vec::from_iter(texts(&south).into_iter().filter(|text| text.element.starts_with("__mark")));
    assert_eq!(marks.len(), 8);
    assert!(
        marks.iter().all(|mark| south.of(&mark.element).any(|line| line.path.bounding_box().contains_rect(mark.area)))
    );
}

#[test]
fn no_label_of_a_crowded_core_is_led_into_the_flat_next_door() {
    let Some(corpus) = corpus() else { return };
    let desk = Desk::empty();
    desk.run_on("build --format svg", &[corpus.join("ifc/duplex.ifc")]).success();

    // The party wall runs along X = 4.4, and flat B lies west of it.
    let sheets = desk.svgs();
    let plan = sheets.iter().find(|sheet| sheet.source.contains("data-view=\"plan:Level 2\"")).unwrap();
    let of_flat =
        |text: &Text| !text.element.starts_with("__table") && (text.words.starts_with("D-B2") || text.words == "B205");
    let centres = Vec::from_iter(texts(plan).into_iter().filter(of_flat).map(|text| text.area.center()));
    assert_eq!(centres.len(), 5);
    assert!(centres.into_iter().all(|centre| plan.in_model(plan.view_near(centre), centre).x < 4.4));
}

#[test]
fn no_tag_names_a_wall_that_has_no_line_in_its_view() {
    let Some(corpus) = corpus() else { return };
    let desk = Desk::empty();
    desk.run_on("build --format svg", &[corpus.join("architecture/bonsai-house.ifc")]).success();

    for sheet in desk.svgs() {
        let document = Document::parse(&sheet.source).unwrap();
        let tags =
            document.descendants().filter(|node| node.attribute("id").is_some_and(|id| id.starts_with("__wall")));
        for tag in tags {
            let named = Vec::from_iter(tag.attribute("data-about").unwrap().split(' '));
            let views = document.descendants().filter(|node| node.has_attribute("data-world"));
            let own = views.filter(|view| view.attribute("data-view") == tag.attribute("data-view"));
            let walls = own.flat_map(|view| view.descendants());
            let walls = walls.filter(|node| node.attribute("data-guid").is_some_and(|id| named.contains(&id)));
            let mut paths = walls.flat_map(|wall| wall.descendants());
            assert!(paths.any(|path| path.attribute("stroke").is_some_and(|paint| paint != "none")), "{named:?}");
        }
    }
}
