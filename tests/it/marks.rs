//! One area for each room, and marks that cannot be mistaken. Expected values follow from the models' boxes.

use glam::DVec3;

use crate::lettering::texts;
use crate::models::{block, document, house, storey};
use crate::schedules::{door, table, with_properties};
use crate::support::{Desk, assert_near};
use crate::svg::Svg;

fn room(id: &str, properties: &str, [x0, x1]: [f64; 2]) -> String {
    with_properties(block(id, "IfcSpace", 1, [x0, 0.3, 0.0, x1, 7.7, 2.8]), properties)
}

fn messages(desk: &Desk) -> String {
    let built = desk.run("build --format csv --json").json();
    format!("{}{}", built["warnings"], built["notes"])
}

/// The words of the labels of one kind, and where each is in the model.
fn labels(sheet: &Svg, kind: &str) -> Vec<(String, DVec3)> {
    let labels = texts(sheet).into_iter().filter(|text| text.element.starts_with(kind));
    labels.map(|text| (text.words, sheet.in_model(sheet.view_near(text.area.center()), text.area.center()))).collect()
}

#[test]
fn a_stated_net_area_is_the_one_in_tags_tables_texts_and_the_viewer() {
    // Each is 7.4 deep, so they measure 14.8, 22.2 and 29.6.
    let rooms = [
        room("A", "['Name', '1', 0], ['NetFloorArea', 3.9, 0]", [0.3, 2.3]),
        room("B", "['Name', '2', 0], ['GrossFloorArea', 25, 0]", [2.5, 5.5]),
        room("C", "['Name', '3', 0], ['NetFloorArea', 29500000, 0]", [5.7, 9.7]),
    ];
    let desk = Desk::with("m.bimml", &house(&rooms.concat()));
    desk.write(
        "note.md",
        "{% for room in model.rooms %}\nRoom {{ room.number }} has {{ room.area }}\n\n{% endfor %}\n",
    );
    desk.write("bimpub.json5", "{ models: ['m.bimml'], documents: ['note.md'] }");

    assert_eq!(table(&desk, "rooms-1", &["Area, m²"]), [["3.90"], ["22.20"], ["29.50"]]);
    let said = messages(&desk);
    assert_eq!(said.matches("differ by over 2%").count(), 1, "{said}");
    assert!(said.contains("`1` (3.90 m² stated, 14.80 measured)") && !said.contains("`3`"), "{said}");

    let sheets = desk.sheets("");
    assert!(["3.90 m²", "22.20 m²", "29.50 m²"].iter().all(|tag| sheets.iter().any(|sheet| sheet.says(tag))));
    assert!(
        ["Room 1 has 3.9", "Room 2 has 22.2"].iter().all(|line| sheets.iter().any(|page| page.source.contains(line)))
    );

    desk.run("build --format html").success();
    let rows = crate::viewer::packing::card_rows(&desk);
    let has_area = |area: f64| rows.iter().any(|(name, value)| name.ends_with("m²") && *value == area);
    assert!(has_area(3.9) && has_area(22.2), "{rows:?}");
}

#[test]
fn a_room_keeps_a_number_of_any_form() {
    let rooms = [
        room("A", "['Name', 'Lobby east', 0], ['LongName', 'Hall', 0], ['Number', 'Lobby east', 0]", [0.3, 2.3]),
        room("B", "['Name', 'B1-ROOM-12', 0], ['LongName', 'Store', 0]", [2.5, 5.5]),
        room("C", "['Name', 'ЛК', 0], ['LongName', 'Stairs', 0]", [5.7, 9.7]),
    ];
    let desk = Desk::with("m.bimml", &house(&rooms.concat()));
    let found = table(&desk, "rooms-1", &["Number", "Name"]);
    assert_eq!(found, [["B1-ROOM-12", "Store"], ["Lobby east", "Hall"], ["ЛК", "Stairs"]]);
}

#[test]
fn one_mark_on_several_sizes_or_hands_is_told_apart_and_reported() {
    let marked = |id, x, width, hand| {
        with_properties(door(id, x, width), &format!("['Mark', 'T1', 0], ['OperationType', 'SINGLE_SWING_{hand}', 0]"))
    };
    let doors = [("A", 1.0, 0.9, "LEFT"), ("B", 3.0, 0.9, "LEFT"), ("C", 5.0, 0.9, "RIGHT"), ("D", 7.0, 1.2, "LEFT")];
    let desk = Desk::with("m.bimml", &house(&doors.map(|(id, x, width, hand)| marked(id, x, width, hand)).concat()));

    assert_eq!(table(&desk, "doors", &["Mark", "Ids"]), [["T1", "A B"], ["T1.1", "C"], ["T1.2", "D"]]);
    assert!(messages(&desk).contains("`T1` as T1 and T1.1 and T1.2"));

    // Pinned, they stay when another hand becomes the commonest.
    desk.run("marks -o marks.json5").success();
    let doors = [marked("A", 1.0, 0.9, "LEFT"), marked("B", 3.0, 0.9, "RIGHT"), marked("C", 5.0, 0.9, "RIGHT")];
    desk.write("m.bimml", house(&doors.concat()));
    assert_eq!(table(&desk, "doors", &["Mark", "Ids"]), [["T1", "A"], ["T1.1", "B C"]]);
}

#[test]
fn a_mark_that_looks_like_a_room_number_gets_a_prefix_and_still_has_its_address() {
    let marked = |id, x, mark| with_properties(door(id, x, 0.9), &format!("['Mark', '{mark}', 0]"));
    let doors = [marked("A", 1.0, "117"), marked("B", 3.0, "A102"), marked("C", 5.0, "T7")].concat();
    let desk = Desk::with("m.bimml", &house(&(doors + &room("R", "['Name', 'A101', 0]", [0.3, 11.7]))));
    assert_eq!(table(&desk, "doors", &["Mark"]), [["D117"], ["D-A102"], ["T7"]]);
    assert!(desk.run("trace 117").success().stdout.contains("IfcDoor"));

    desk.write("styles/schedules-names.json5", "{ prefixAmbiguousMarks: false }");
    assert_eq!(table(&desk, "doors", &["Mark"]), [["117"], ["A102"], ["T7"]]);
}

#[test]
fn a_product_is_named_unless_that_repeats_its_type_or_its_mark() {
    let named = |id, x, width, name| {
        with_properties(door(id, x, width), &format!("['TypeName', 'Flush 900', 0], ['Reference', '{name}', 0]"))
    };
    let doors = [named("A", 1.0, 0.8, "ДГ 21-9 Л"), named("B", 3.0, 0.9, "Flush:900"), named("C", 5.0, 1.0, "T4")];
    let desk = Desk::with("m.bimml", &house(&doors.concat()));
    assert_eq!(table(&desk, "doors", &["Product"]), [["ДГ 21-9 Л"], [""], [""]]);
}

#[test]
fn a_facade_has_no_mark_of_a_door_that_is_seen_through_an_opening() {
    let ring = "_FRONT: { TT: ['IfcWall'], TB: [1], G1: { Ge: [1, [0, 0.3, 0],
        [[0, -3, 0], [4, -3, 0], [4, -3, 2.4], [7, -3, 2.4], [7, -3, 0], [12, -3, 0], [12, -3, 2.8], [0, -3, 2.8]]] } },";
    let inner = with_properties(block("IN", "IfcDoor", 1, [5.0, -0.05, 0.0, 5.9, 0.0, 2.1]), "['Mark', 'IN1', 0]");
    let outer = with_properties(block("OUT", "IfcDoor", 1, [9.0, -3.05, 0.0, 9.9, -3.0, 2.1]), "['Mark', 'OUT1', 0]");
    let desk =
        Desk::with("m.bimml", &document(&[("Ground", 0.0)], &[&storey(1, 0.0), ring, &inner, &outer].concat(), ""));

    let south = desk.view("m.bimml --elevation south");
    assert!(south.of("IN").next().is_some());
    assert!(south.says("OUT1") && !south.says("IN1"));
}

#[test]
fn a_door_with_long_tracks_has_its_mark_at_the_wall_and_off_the_furniture() {
    let tracks =
        "_GATE: { TT: ['IfcDoor'], TB: [1], P1: [['Mark', 'G1', 0], ['OverallWidth', 3, 0]], G1: { Ge: [1, [3, 0, 0],
        [[4, 3.1, 0], [4, 3.15, 0], [4, 3.15, 2.4], [4, 6.5, 2.4], [4, 6.5, 2.5], [4, 3.1, 2.5]]] } },";
    let walls = block("L", "IfcWall", 1, [0.3, 3.0, 0.0, 4.0, 3.2, 2.8])
        + &block("R", "IfcWall", 1, [7.0, 3.0, 0.0, 11.7, 3.2, 2.8]);
    let bar = block("BAR", "IfcFurniture", 1, [3.0, 3.25, 0.0, 8.0, 5.0, 0.8]);
    let desk = Desk::with("m.bimml", &house(&[tracks, &walls, &bar].concat()));

    let marks = labels(&desk.view("m.bimml --plan Ground"), "__mark");
    let [(_, at)] = marks[..] else { panic!("{marks:?}") };
    assert!((4.0..7.0).contains(&at.x) && (2.3..3.2).contains(&at.y), "{at}");
}

#[test]
fn a_tag_keeps_out_of_a_store_that_stands_in_its_room() {
    let sides = [[4.5, 2.5, 7.5, 2.6], [4.5, 5.4, 7.5, 5.5], [4.5, 2.6, 4.6, 5.4], [7.4, 2.6, 7.5, 5.4]];
    let wall =
        |([x0, y0, x1, y1], at): ([f64; 4], u32)| block(&format!("P{at}"), "IfcWall", 1, [x0, y0, 0.0, x1, y1, 2.8]);
    let store = String::from_iter(sides.into_iter().zip(0..).map(wall));
    let desk = Desk::with("m.bimml", &house(&(store + &room("HALL", "['Name', '7', 0]", [0.3, 11.7]))));

    let tags = labels(&desk.view("m.bimml --plan Ground"), "__tag");
    assert!(!tags.is_empty());
    assert!(tags.iter().all(|(_, at)| !(4.5..7.5).contains(&at.x) || !(2.5..5.5).contains(&at.y)), "{tags:?}");
}

#[test]
fn no_label_of_a_crowd_is_left_out() {
    let locker = |at: u32| {
        let x = 5.0 + 0.15 * f64::from(at % 8);
        let y = 3.5 + 0.15 * f64::from(at / 8);
        let space = block(&format!("R{at}"), "IfcSpace", 1, [x, y, 0.0, x + 0.12, y + 0.12, 2.8]);
        with_properties(space, &format!("['Name', 'L{at}', 0]"))
    };
    let desk = Desk::with("m.bimml", &house(&String::from_iter((0..40).map(locker))));

    let tags = labels(&desk.view("m.bimml --plan Ground"), "__tag");
    assert!((0..40).all(|at| tags.iter().any(|(words, _)| *words == format!("L{at}"))), "{tags:?}");
}

#[test]
fn a_window_in_a_light_well_shows_in_the_elevation_that_it_faces() {
    let wall = |id, corners| block(id, "IfcWall", 1, corners);
    let cellar = [
        wall("A", [0.0, 0.0, -2.8, 4.0, 0.3, 0.0]),
        wall("B", [5.0, 0.0, -2.8, 12.0, 0.3, 0.0]),
        wall("SILL", [4.0, 0.0, -2.8, 5.0, 0.3, -1.4]),
        wall("HEAD", [4.0, 0.0, -0.6, 5.0, 0.3, 0.0]),
        wall("BACK", [0.0, 7.7, -2.8, 12.0, 8.0, 0.0]),
        wall("WELL", [3.7, -0.8, -1.6, 5.3, -0.7, 0.0]),
        block("PANE", "IfcWindow", 1, [4.0, 0.1, -1.4, 5.0, 0.16, -0.6]),
    ];
    let model = document(&[("Cellar", -2.8), ("Ground", 0.0)], &(cellar.concat() + &storey(2, 0.0)), "");
    let desk = Desk::with("m.bimml", &model);

    let south = desk.view("m.bimml --elevation south");
    let drawn = south.bounds("PANE");
    let [low, high] = [(drawn.x0, drawn.y1), (drawn.x1, drawn.y0)].map(|corner| south.in_model(0, corner.into()));
    assert_near([low.x, low.z, high.x, high.z], [4.0, -1.4, 5.0, -0.6]);
    assert!(south.says("W1") && south.of("PANE").any(|stroke| stroke.class == "hidden"));
    assert!(desk.view("m.bimml --elevation north").of("PANE").next().is_none());
}
