//! What tables say of doors and windows. Expected values follow from the models' boxes and records.

use kurbo::ParamCurve;

use crate::fabric::{sheet_saying, under_gost, words_in};
use crate::ifc::with_records;
use crate::models::{block, house};
use crate::schedules::{table, with_properties};
use crate::support::{Desk, HOUSE};

/// The example house, whose windows `W2` have these panels, each by its operation and its position.
fn with_panels(panels: [[&str; 2]; 2]) -> Desk {
    let record = |([operation, position], number): ([&str; 2], u32)| {
        format!("#{number}=IFCWINDOWPANELPROPERTIES('0{number:021}',$,$,$,.{operation}.,.{position}.,$,$,$);\n")
    };
    let typed = HOUSE.replace("'Window 1400 x 1400',$,$,$,", "'Window 1400 x 1400',$,$,(#90001,#90002),");
    let desk =
        Desk::with("m.ifc", &with_records(&typed, &String::from_iter(panels.into_iter().zip(90001..).map(record))));
    desk.write("bimpub.json5", "{ standard: 'gost', lang: 'en' }");
    desk
}

#[test]
fn each_sash_of_a_window_is_named_and_drawn_whatever_the_order_of_its_records() {
    let placed = [["SIDEHUNGLEFTHAND", "LEFT"], ["TILTANDTURNRIGHTHAND", "RIGHT"]];
    let unplaced = [["TILTANDTURNRIGHTHAND", "NOTDEFINED"], ["SIDEHUNGLEFTHAND", "NOTDEFINED"]];
    for panels in [placed, unplaced] {
        let desk = with_panels(panels);
        let rows = table(&desk, "window-schemes", &["Mark", "Name"]);
        assert_eq!(rows[1], ["W2", "Window 1400 x 1400, two panels, left-hung sash, right tilt-and-turn sash"]);

        // One triangle for the first and two for the second. The ticks of dimensions are shorter.
        let sheet = sheet_saying(&desk, "Window elevations");
        let lines = sheet.of("__table_window_schemes_row2").flat_map(|stroke| stroke.path.segments());
        let slants = lines.map(|line| line.end() - line.start()).filter(|run| run.x.abs().min(run.y.abs()) > 4.0);
        assert_eq!(slants.count(), 6);
    }
}

/// A window of 1.5 by 1.2 that is said to be of one panel, with an upright bar of this width in its middle.
fn barred_window(bar: f64) -> String {
    let piece = |[x0, z0, x1, z1]: [f64; 4], y: f64| {
        format!(
            "[1, [0, {}, 0], [[{x0}, {y}, {z0}], [{x1}, {y}, {z0}], [{x1}, {y}, {z1}], [{x0}, {y}, {z1}]]]",
            0.3 - 2.0 * y
        )
    };
    let frame = [
        [2.0, 1.0, 3.5, 1.06],
        [2.0, 2.14, 3.5, 2.2],
        [2.0, 1.06, 2.06, 2.14],
        [3.44, 1.06, 3.5, 2.14],
        [2.75 - bar / 2.0, 1.06, 2.75 + bar / 2.0, 2.14],
    ];
    let bodies = frame.map(|bar| piece(bar, 0.11)).into_iter().chain([piece([2.06, 1.06, 3.44, 2.14], 0.14)]);
    let bodies = String::from_iter(bodies.zip(1..).map(|(body, number)| format!("Ge{number}: {body},")));
    house(&format!(
        "_WIN: {{ TT: ['IfcWindow'], TB: [1], P1: [['PartitioningType', 'SINGLE_PANEL', 0]], G1: {{ {bodies} }} }},"
    ))
}

#[test]
fn a_window_with_a_mullion_is_not_called_one_panel_but_one_with_a_glazing_bar_is() {
    let panels = |bar| table(&Desk::with("m.bimml", &barred_window(bar)), "windows", &["Panels"]);
    assert_eq!(panels(0.12), [["2 panels, as drawn"]]);
    assert_eq!(panels(0.03), [["one panel"]]);
}

#[test]
fn a_window_scheme_gives_each_size_once() {
    let words = words_in(&sheet_saying(&under_gost(&barred_window(0.03)), "Window elevations"), "window_schemes");
    assert_eq!(words.iter().filter(|text| text.contains("1500")).count(), 1, "{words:?}");
}

#[test]
fn an_arched_window_is_as_high_on_the_facade_as_in_its_schedule() {
    // No corner of its mesh lies at the crown.
    let arch = "_ARCH: { TT: ['IfcWindow'], TB: [1], P1: [['OverallWidth', 2, 0], ['OverallHeight', 1, 0]], G1: { Ge: [1,
        [0, 0.05, 0], [[4, -0.05, 1], [6, -0.05, 1], [5.7, -0.05, 1.7], [5.04, -0.05, 1.999], [4.96, -0.05, 1.999], [4.3, -0.05, 1.7]]] } },";
    let south = Desk::with("m.bimml", &house(arch)).view("m.bimml --elevation south");
    assert!(south.says("+2.000") && south.says("+1.000") && !south.says("999"), "{:?}", south.texts);
}

/// A partition at Y = 3 with a gap from X = 4 to 7, which has no head.
fn parted(extra: &str) -> Desk {
    let wall = "_PART: { TT: ['IfcWall'], TB: [1], G1: { Ge1: [1, [0, 0.2, 0], [[0.3, 3, 0], [4, 3, 0], [4, 3, 1.8], [0.3, 3, 1.8]]],
        Ge2: [1, [0, 0.2, 0], [[7, 3, 0], [11.7, 3, 0], [11.7, 3, 1.8], [7, 3, 1.8]]] } },";
    Desk::with("m.bimml", &house(&format!("{wall}{extra}")))
}

fn room(number: u32, [x0, y0, x1, y1]: [f64; 4]) -> String {
    let space = block(&format!("R{number}"), "IfcSpace", 1, [x0, y0, 0.0, x1, y1, 2.8]);
    with_properties(space, &format!("['Name', '{number}', 0]"))
}

#[test]
fn a_gate_stands_where_its_leaf_does_though_its_tracks_pass_a_bulkhead() {
    let gate = "_GATE: { TT: ['IfcDoor'], TB: [1], P1: [['OverallWidth', 3, 0]], G1: { Ge: [1, [3, 0, 0],
        [[4, 3.2, 0], [4, 3.25, 0], [4, 3.25, 2.4], [4, 7.0, 2.4], [4, 7.0, 2.42], [4, 3.2, 2.42]]] } },";
    let bulkhead = block("BULKHEAD", "IfcWall", 1, [4.0, 4.5, 2.5, 7.0, 4.6, 2.8]);
    let desk = parted(&[gate, &bulkhead, &room(1, [0.3, 0.3, 11.7, 3.0]), &room(2, [0.3, 3.2, 11.7, 7.7])].concat());
    assert_eq!(table(&desk, "doors", &["Rooms on each side"]), [["1/2"]]);
}

#[test]
fn the_casing_of_a_door_is_no_opening_and_a_door_far_from_rooms_says_so() {
    let door = block("DOOR", "IfcDoor", 1, [3.95, 3.05, 0.0, 7.05, 3.1, 2.15]);
    let door = with_properties(door, "['OverallWidth', 3, 0], ['OverallHeight', 2.1, 0]");
    let desk = parted(&(door + &room(1, [9.0, 5.0, 11.7, 7.7])));
    assert_eq!(table(&desk, "doors", &["Rooms on each side"]), [["no numbered room"]]);
    assert!(table(&desk, "doors", &[])[0].iter().all(|cell| !cell.contains("opening")));
}

#[test]
fn a_zone_lists_no_room_that_is_a_speck_in_it() {
    let zone = |id, corners| with_properties(block(id, "IfcSpace", 1, corners), "['LongName', 'Area', 0]");
    let zones = zone("PLOT", [-20.0, -30.0, 0.0, 30.0, 0.0, 2.8]) + &zone("FLAT", [0.0, 0.0, 0.0, 12.0, 3.1, 2.8]);
    let desk = parted(&[zones, room(1, [0.3, 0.3, 11.7, 3.0]), room(2, [4.0, -2.0, 7.0, 0.0])].concat());
    assert_eq!(table(&desk, "zones", &["Rooms", "Ids"]), [["1", "FLAT"], ["", "PLOT"]]);
}

#[test]
fn a_copy_of_a_door_that_has_slipped_is_counted_once() {
    let door = |id, y: f64| block(id, "IfcDoor", 1, [4.0, y, 0.0, 4.9, y + 0.05, 2.1]);
    let desk =
        Desk::with("m.bimml", &house(&[door("A", 3.0), door("B", 3.004), door("C", 3.002), door("D", 3.1)].concat()));
    assert_eq!(table(&desk, "doors", &["Qty", "Ids"]), [["2", "A D"]]);
}

#[test]
fn a_casing_that_reaches_the_top_of_its_wall_does_not_raise_the_head() {
    // The wall over the door is only as high as the casing.
    let header = block("HEADER", "IfcWall", 1, [4.0, -0.2, 2.1, 4.9, 0.0, 2.18]);
    let door = block("DOOR", "IfcDoor", 1, [3.92, -0.25, 0.0, 4.98, -0.21, 2.18]);
    let door = with_properties(door, "['Host', 'HEADER', 0], ['OverallWidth', 0.9, 0], ['OverallHeight', 2.1, 0]");
    let south = Desk::with("m.bimml", &house(&(header + &door))).view("m.bimml --elevation south");
    assert!(south.says("+2.100") && !south.says("+2.180"), "{:?}", south.texts);
}

#[test]
fn a_door_in_a_panel_has_the_opening_of_the_panel() {
    let panel = "_PANEL: { TT: ['IfcWall'], TB: [1], G1: { Ge: [1, [0, 0.1, 0], [[4, 3.22, 0], [4.05, 3.22, 0], [4.05, 3.22, 1.6],
        [6.95, 3.22, 1.6], [6.95, 3.22, 0], [7, 3.22, 0], [7, 3.22, 1.8], [4, 3.22, 1.8]]] } },";
    let door = block("DOOR", "IfcDoor", 1, [4.02, 3.1, 0.0, 6.98, 3.15, 1.6]);
    let desk = parted(&(with_properties(door, "['OverallWidth', 2.9, 0], ['OverallHeight', 1.6, 0]") + panel));
    desk.write("bimpub.json5", "{ standard: 'gost', lang: 'en' }");
    assert_eq!(table(&desk, "openings", &["Opening, mm"]), [["2900×1600"]]);
}

#[test]
fn a_wall_that_fills_the_top_of_a_gap_gives_its_head() {
    let wall = "_TALL: { TT: ['IfcWall'], TB: [1], G1: { Ge: [1, [0, 0.2, 0], [[0.3, 3, 0], [4, 3, 0], [4, 3, 2.6], [4.9, 3, 2.6],
        [4.9, 3, 0], [11.7, 3, 0], [11.7, 3, 2.8], [0.3, 3, 2.8]]] } },";
    let infill = block("TOP", "IfcWall", 1, [4.0, 3.0, 2.1, 4.9, 3.2, 2.6]);
    let door = block("DOOR", "IfcDoor", 1, [3.95, 2.98, 0.0, 4.95, 3.22, 2.18]);
    let door = with_properties(door, "['OverallWidth', 0.9, 0], ['OverallHeight', 2.1, 0]");
    let desk = under_gost(&house(&[wall, &infill, &door].concat()));
    assert_eq!(table(&desk, "openings", &["Opening, mm"]), [["900×2100"]]);
}

#[test]
fn a_door_under_glazing_does_not_have_the_opening_of_the_whole_screen() {
    let wall = "_TALL: { TT: ['IfcWall'], TB: [1], G1: { Ge: [1, [0, 0.2, 0], [[0.3, 3, 0], [4, 3, 0], [4, 3, 2.7], [5, 3, 2.7],
        [5, 3, 0], [11.7, 3, 0], [11.7, 3, 2.8], [0.3, 3, 2.8]]] } },";
    let door = block("DOOR", "IfcDoor", 1, [4.05, 3.05, 0.0, 4.95, 3.1, 2.1]);
    let rows = table(&Desk::with("m.bimml", &house(&format!("{wall}{door}"))), "doors", &[]);
    assert!(rows[0].contains(&"900".into()) && rows[0].iter().all(|cell| !cell.contains("opening")), "{rows:?}");
}
