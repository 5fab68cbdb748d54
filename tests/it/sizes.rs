//! Schedules agree with the views, or say where they do not.

use crate::measures::words;
use crate::models::{block, document, house};
use crate::schedules::{door, table, with_properties};
use crate::support::Desk;

fn stating(element: String, [width, height]: [f64; 2]) -> String {
    with_properties(element, &format!("['OverallWidth', {width}, 0], ['OverallHeight', {height}, 0]"))
}

/// One element of several boxes.
fn joined(id: &str, class: &str, boxes: &[[f64; 6]]) -> String {
    let faces = |corners: &[f64; 6]| {
        let one = block(id, class, 1, *corners);
        one[one.find("Gp: [").unwrap() + 5..one.rfind("] }").unwrap()].to_owned()
    };
    let faces = Vec::from_iter(boxes.iter().map(faces)).join(", ");
    format!("_{id}: {{ TT: ['{class}'], TB: [1], P1: [['GlobalId', '{id}', 0]], G1: {{ Gp: [{faces}] }} }},\n")
}

/// A wall with a doorway of 1000 by 2100 that starts at 2 m, and what fills it.
fn doorway(door: String) -> Desk {
    let pieces = [[0.0, 0.0, 0.0, 2.0, 0.3, 2.8], [2.0, 0.0, 2.1, 3.0, 0.3, 2.8], [3.0, 0.0, 0.0, 6.0, 0.3, 2.8]];
    Desk::with("m.bimml", &document(&[("Ground", 0.0)], &(joined("WALL", "IfcWall", &pieces) + &door), ""))
}

fn warnings(desk: &Desk) -> String {
    desk.run("build --format csv --force --json").json()["warnings"].to_string()
}

fn room(number: &str, name: &str, [x0, y0, x1, y1]: [f64; 4]) -> String {
    let space = block(&format!("R{number}"), "IfcSpace", 1, [x0, y0, 0.0, x1, y1, 2.8]);
    with_properties(space, &format!("['Name', '{number}', 0], ['LongName', '{name}', 0]"))
}

#[test]
fn a_door_that_is_smaller_than_its_opening_by_a_joint_has_a_note() {
    let desk = doorway(stating(door("D", 2.015, 0.97), [0.97, 2.1]));
    assert_eq!(table(&desk, "doors", &["Width, mm", "Notes"]), [["970", "opening 1000×2100"]]);
    assert!(!warnings(&desk).contains("not drawn at"));
}

#[test]
fn a_size_that_the_opening_contradicts_has_a_note_and_a_warning() {
    let desk = doorway(stating(door("D", 2.0, 1.0), [1.0, 1.7]));
    assert_eq!(table(&desk, "doors", &["Height, mm", "Notes"]), [["1700", "drawn as 1000×2100"]]);
    assert!(warnings(&desk).contains("`D1` (1000×1700 scheduled, 1000×2100 drawn)"));
}

#[test]
fn tracks_over_a_gate_are_not_its_head() {
    let parts = [[2.0, 0.1, 0.0, 3.0, 0.15, 2.1], [1.9, 0.3, 0.0, 1.95, 0.4, 2.5], [3.05, 0.3, 0.0, 3.1, 0.4, 2.5]];
    let desk = doorway(stating(joined("D", "IfcDoor", &parts), [1.0, 2.1]));
    assert!(!table(&desk, "doors", &[]).concat().concat().contains("opening"));
    assert_eq!(words(&desk.view("m.bimml --elevation south"), "__level"), ["±0.000", "+2.100", "+2.800"]);
}

#[test]
fn a_skylight_that_is_larger_than_stated_has_a_note_and_a_warning() {
    let skylight = stating(block("SKY", "IfcWindow", 2, [3.0, 3.0, 5.8, 4.173, 4.225, 5.978]), [1.173, 0.635]);
    let desk = Desk::with("m.bimml", &house(&skylight));
    assert_eq!(table(&desk, "windows", &["Height, mm", "Notes"]), [["635", "drawn as 1173×1225"]]);
    assert!(warnings(&desk).contains("`W1` (1173×635 scheduled, 1173×1225 drawn)"));
}

#[test]
fn windows_of_one_size_that_are_divided_differently_have_different_marks() {
    let window = |id: &str, x: f64, depth: f64, has_mullion: bool| {
        let bar = if has_mullion { [x + 0.57, 1.0, x + 0.63, 2.2] } else { [x, 1.57, x + 1.2, 1.63] };
        let bar = [bar[0], 3.05, bar[1], bar[2], 3.05 + depth, bar[3]];
        joined(id, "IfcWindow", &[[x, 3.0, 1.0, x + 1.2, 3.05, 2.2], bar])
    };
    let windows = [window("A", 1.0, 0.05, false), window("B", 4.0, 0.05, true), window("C", 7.0, 0.2, true)];
    let desk = Desk::with("m.bimml", &house(&windows.concat()));
    assert_eq!(table(&desk, "windows", &["Mark", "Qty"]), [["W1", "2"], ["W2", "1"]]);
}

#[test]
fn the_sides_of_a_door_are_named_in_words() {
    let across = |id: &str, x: f64, y: f64, width: f64| block(id, "IfcDoor", 1, [x, y, 0.0, x + width, y + 0.05, 2.1]);
    let elements = [
        room("1", "Hall", [0.3, 0.3, 11.7, 3.0]),
        room("2", "Office", [0.3, 3.0, 11.7, 6.0]),
        across("CUBICLE", 1.0, 1.5, 0.7),
        across("CLOSET", 3.0, 6.0, 0.8),
        // The border of the two rooms passes 0.6 m beside it.
        across("GATE", 6.0, 2.35, 3.0),
    ];
    let desk = Desk::with("m.bimml", &house(&elements.concat()));
    assert_eq!(table(&desk, "doors", &["Rooms on each side"]).concat(), ["within 1", "2/unnumbered space", "1/2"]);
}

#[test]
fn an_area_with_no_name_is_told_by_its_scheme_and_its_rooms() {
    let area = with_properties(room("9", "Area", [0.3, 0.3, 6.0, 7.7]), "['Group', 'Rentable', 0]");
    let rooms = room("1", "Hall", [0.3, 0.3, 6.0, 3.0]) + &room("2", "Office", [6.0, 0.3, 11.7, 7.7]);
    let desk = Desk::with("m.bimml", &house(&(area + &rooms)));
    assert_eq!(table(&desk, "zones", &["Name", "Rooms"]), [["Area (Rentable)", "1"]]);
}

#[test]
fn a_parts_list_has_only_marks_that_plans_show() {
    let post = |id: &str, x: f64, side: f64, more: &str| {
        let column = block(id, "IfcColumn", 1, [x, 4.0, 0.0, x + side, 4.0 + side, 2.8]);
        with_properties(column, &format!("{more}['ObjectType', 'Precast post', 0]"))
    };
    let desk = Desk::with("m.bimml", &house(&(post("A", 3.0, 0.2, "['Mark', 'K1', 0], ") + &post("B", 8.0, 0.3, ""))));
    assert_eq!(table(&desk, "parts", &["Mark", "Storey"]), [["K1", "Ground"], ["", "Ground"]]);
    assert_eq!(words(&desk.view("m.bimml --plan Ground"), "__part"), ["K1"]);
}
