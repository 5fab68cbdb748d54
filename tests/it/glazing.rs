//! The marks and the schedule of curtain walls. Expected values follow from the models' boxes.

use crate::lettering::texts;
use crate::models::{block, document, storey};
use crate::schedules::table;
use crate::support::Desk;

/// A wall of the class with these parts, each with its class and its box.
fn curtain_wall(id: &str, parts: &[(&str, [f64; 6])]) -> String {
    let ids = Vec::from_iter((1..=parts.len()).map(|number| format!("{id}_{number}")));
    let bodies = String::from_iter(ids.iter().zip(parts).map(|(id, (class, corners))| block(id, class, 1, *corners)));
    let members = Vec::from_iter(ids.iter().map(|id| format!("_{id}")));
    format!("{bodies}_{id}: {{ TT: ['IfcCurtainWall'], TB: [1], P1: [['GlobalId', '{id}', 0]], L: {members:?} }},\n")
}

/// 4.1 by 2.8 over its frame, with two panes of 2 by 2.7, along the south side.
fn bay(id: &str, x: f64) -> String {
    let post = |x: f64| ("IfcMember", [x, 0.0, 0.0, x + 0.05, 0.15, 2.8]);
    let pane = |x: f64| ("IfcPlate", [x, 0.06, 0.05, x + 2.0, 0.09, 2.75]);
    curtain_wall(id, &[post(x), pane(x + 0.05), pane(x + 2.05), post(x + 4.05)])
}

fn pavilion(walls: &str) -> Desk {
    let shell = String::from_iter(storey(1, 0.0).lines().filter(|line| !line.starts_with("_S1")));
    Desk::with("m.bimml", &document(&[("Ground", 0.0)], &(shell + walls), ""))
}

#[test]
fn like_curtain_walls_share_a_mark_on_the_plan_the_elevation_and_in_the_schedule() {
    let desk = pavilion(&(bay("A", 0.5) + &bay("B", 6.0)));
    let columns = ["Mark", "Width, mm", "Height, mm", "Qty", "Levels", "Panels", "Panel sizes, mm", "Ids"];
    let row = ["CW1", "4100", "2800", "2", "0.000 to +2.800", "2", "2000×2700\u{a0}(2)", "A B"];
    assert_eq!(table(&desk, "curtain-walls", &columns), [row]);

    let marks = || desk.sheets("").iter().flat_map(texts).filter(|text| text.element.starts_with("__curtain")).count();
    assert_eq!(marks(), 4);

    desk.write("schedules.json5", "{ 'curtain-walls': false }");
    assert_eq!(marks(), 0);
}

#[test]
fn a_curtain_wall_that_turns_a_corner_has_no_width() {
    let panes = [("IfcPlate", [1.0, 0.0, 0.0, 4.0, 0.03, 2.8]), ("IfcPlate", [4.0, 0.0, 0.0, 4.03, 2.0, 2.8])];
    let desk = pavilion(&curtain_wall("L", &panes));
    assert_eq!(table(&desk, "curtain-walls", &["Width, mm", "Height, mm", "Panels"]), [["", "2800", "2"]]);
}

#[test]
fn a_curtain_wall_that_is_nothing_but_a_door_is_not_listed() {
    let entrance = curtain_wall("WAY", &[("IfcDoor", [6.0, 0.0, 0.0, 7.0, 0.1, 2.1])]);
    assert_eq!(table(&pavilion(&(bay("A", 0.5) + &entrance)), "curtain-walls", &["Ids"]), [["A"]]);
}
