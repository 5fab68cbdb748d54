//! Tables of walls, floors, finishes, openings and lintels. Expected values follow from the models' boxes.

use kurbo::{ParamCurve, Shape};

use crate::ifc::with_records;
use crate::lettering::texts;
use crate::models::{block, document, storey};
use crate::schedules::{table, with_properties};
use crate::support::{Desk, HOUSE, assert_near};
use crate::svg::Svg;

const MATERIALS: &str = "$Material: [['Brick'], ['Concrete'], ['Mineral wool'], ['Screed']],";

fn layered(element: String, layers: &str) -> String {
    element.replace("P1:", &format!("xLayers: {{ {layers} }}, P1:"))
}

/// One storey, parted at X = 6 by a wall of 0.25 with a doorway of 0.91 by 2.07, in which a door of 0.9 opens east.
fn flat(extra: &str) -> String {
    let partition =
        "_PART: { TT: ['IfcWall'], TB: [1], xLayers: { Layers: [[1, 0.25]] }, P1: [['GlobalId', 'PART', 0]],
        G1: { Ge: [1, [0.25, 0, 0], [[6, 0.3, 0], [6, 3, 0], [6, 3, 2.07], [6, 3.91, 2.07], [6, 3.91, 0], [6, 7.7, 0],
        [6, 7.7, 2.8], [6, 0.3, 2.8]]] } },";
    let door = block("DOOR", "IfcDoor", 1, [0.0, 0.0, 0.0, 0.9, 0.05, 2.06])
        .replace("G1:", "T: [0, 1, 0, -1, 0, 0, 0, 0, 1, 6.2, 3.905, 0], G1:");
    let room = |id, properties: &str, x0, x1| {
        with_properties(block(id, "IfcSpace", 1, [x0, 0.3, 0.0, x1, 7.7, 2.8]), properties)
    };

    let finishes = "['WallCovering', 'Paint', 0], ['CeilingCovering', 'Lime', 0]";
    let west = room("WEST", &format!("['Name', '1', 0], ['FloorCovering', 'Oak', 0], {finishes}"), 0.3, 6.0);
    let east = room("EAST", &format!("['Name', '2', 0], {}", finishes.replace("Paint", "Tiles")), 6.25, 11.7);

    // The slab's layers are stated from below.
    let shell = storey(1, 0.0).replacen(
        "P1:",
        "xLayers: { Start: [0, 0, -0.2], Along: [0, 0, 1], Layers: [[2, 0.15], [4, 0.05]] }, P1:",
        1,
    );
    let model = document(&[("Ground", 0.0)], &[&shell, partition, &door, &west, &east, extra].concat(), "");
    model.replacen('{', &format!("{{ {MATERIALS}"), 1)
}

pub fn under_gost(model: &str) -> Desk {
    let desk = Desk::with("m.bimml", model);
    desk.write("bimpub.json5", "{ standard: 'gost', lang: 'en' }");
    desk
}

/// The last, since the general data list the titles too.
pub fn sheet_saying(desk: &Desk, words: &str) -> Svg {
    desk.sheets("").into_iter().rfind(|sheet| sheet.says(words)).unwrap_or_else(|| panic!("no sheet says {words}"))
}

/// What the rows of a table say.
pub fn words_in(sheet: &Svg, key: &str) -> Vec<String> {
    let rows = texts(sheet).into_iter().filter(|text| text.element.starts_with(&format!("__table_{key}_row")));
    rows.map(|text| text.words).collect()
}

#[test]
fn a_door_schedule_gives_the_rooms_on_each_side() {
    let desk = Desk::with("m.bimml", &flat(""));
    desk.write("schedules.json5", "{ sides: { of: 'doors', columns: ['fromRoom', 'toRoom'] } }");
    assert_eq!(table(&desk, "doors", &["Rooms on each side"]), [["1/2"]]);
    assert_eq!(table(&desk, "sides", &["From room", "To room"]), [["1", "2"]]);

    let example = table(&Desk::with("house.ifc", HOUSE), "doors", &["Mark", "Rooms on each side"]);
    assert_eq!(example[..2], [["D1", "101/outside"], ["D2", "102/outside"]]);
}

#[test]
fn walls_of_one_build_up_are_one_type_whichever_way_they_were_drawn() {
    let wall = |id, y: f64, layers| layered(block(id, "IfcWall", 1, [1.0, y, 0.0, 5.0, y + 0.3, 2.8]), layers);
    let walls = wall("A", 2.0, "Layers: [[1, 0.2], [3, 0.1]]") + &wall("B", 5.0, "Layers: [[3, 0.1], [1, 0.2]]");
    let desk = Desk::with("m.bimml", &flat(&walls));
    let types = table(&desk, "wall-types", &["Type", "Layers, mm", "Thickness, mm", "Ids"]);
    assert_eq!(
        types,
        [["WT1", "1. Brick – 200\n2. Mineral wool – 100", "300", "A B"], ["WT2", "Brick – 250", "250", "PART"]]
    );

    // The stem of the partition's tag starts on one of its faces.
    let plan = desk.view("m.bimml --plan Ground");
    let tag = texts(&plan).into_iter().find(|text| text.words == "WT2").unwrap();
    let mut starts =
        plan.of(&tag.element).flat_map(|stroke| stroke.path.segments()).map(|piece| plan.in_model(0, piece.start()));
    assert!(starts.any(|at| ((at.x - 6.125).abs() - 0.125).abs() < 0.005));
    assert!(plan.says("WT1"));

    desk.write("schedules.json5", "{ 'wall-types': false }");
    assert!(desk.sheets("").iter().all(|sheet| !sheet.says("WT1")));
}

#[test]
fn floors_are_listed_from_the_top_with_a_sketch_to_scale() {
    let desk = under_gost(&flat(""));
    let floors = table(&desk, "floors", &["Rooms", "Floor type", "Layers, mm", "Area, m²"]);
    // 5.7 and 5.45 by 7.4.
    let west = ["1", "1", "1. Oak\n2. Screed – 50\n3. Concrete – 150", "42.18"];
    assert_eq!(floors, [west, ["2", "2", "1. Screed – 50\n2. Concrete – 150", "40.33"]]);

    let sheet = sheet_saying(&desk, "Floor schedule");
    let boxes = sheet.of("__table_floors_row2").map(|stroke| stroke.path.bounding_box());
    let plies = Vec::from_iter(boxes.filter(|ply| (ply.width() - 20.0).abs() < 0.01 && ply.height() > 1.0));
    assert_near([plies[0].height(), plies[1].height(), plies[1].y0 - plies[0].y0], [5.0, 15.0, 5.0]);
    assert!(words_in(&sheet, "floors").contains(&"1:10".into()));
}

#[test]
fn a_gallery_has_the_floor_that_lies_under_a_part_of_it() {
    let slab = layered(block("GALLERY", "IfcSlab", 1, [1.0, 1.0, 1.3, 1.9, 4.0, 1.5]), "Layers: [[2, 0.2]]");
    let room = with_properties(block("VOID", "IfcSpace", 1, [1.0, 1.0, 1.5, 5.0, 4.0, 2.8]), "['Name', '3', 0]");
    let floors = table(&under_gost(&flat(&(slab + &room))), "floors", &["Rooms", "Layers, mm"]);
    assert!(floors.iter().any(|row| *row == ["3", "Concrete – 200"]), "{floors:?}");
}

#[test]
fn a_type_of_wall_that_no_plan_cuts_is_tagged_where_it_shows() {
    let parapet = layered(block("PARAPET", "IfcWall", 1, [0.0, 0.0, 2.8, 12.0, 0.2, 3.4]), "Layers: [[2, 0.2]]");
    let desk = Desk::with("m.bimml", &flat(&parapet));
    assert!(table(&desk, "wall-types", &["Type", "Ids"]).iter().any(|row| *row == ["WT2", "PARAPET"]));

    let south = desk.view("m.bimml --elevation south");
    assert!(south.says("WT2") && !south.says("WT1"));
}

#[test]
fn finishes_have_their_areas_less_openings_and_equal_cells_merge() {
    let desk = under_gost(&flat(""));
    let text = String::from_iter(table(&desk, "finishes", &[]).concat().iter().map(|cell| format!("{cell}|")));
    // 2 × (5.7 + 7.4) × 2.8 and 2 × (5.45 + 7.4) × 2.8, less 0.91 × 2.07.
    assert_eq!(text, "1|Lime|42.18|Paint|71.48||WEST|2|Lime|40.33|Tiles|70.08||EAST|");

    let sheet = sheet_saying(&desk, "Room finishes");
    let all = texts(&sheet);
    let height = |words: &str| {
        let found = Vec::from_iter(all.iter().filter(|text| text.element.contains("finishes") && text.words == words));
        assert_eq!(found.len(), 1, "{words}");
        found[0].area.center()
    };
    let merged = height("Lime");
    assert!((merged.y - height("Paint").y.midpoint(height("Tiles").y)).abs() < 0.5);
    let mut rules = sheet.of("__table_finishes_row2").flat_map(|stroke| stroke.path.segments());
    assert!(rules.all(|rule| !(rule.start().x..rule.end().x).contains(&merged.x)));
}

#[test]
fn an_opening_is_measured_in_its_wall() {
    assert_eq!(table(&under_gost(&flat("")), "openings", &["Mark", "Opening, mm"]), [["D1", "910×2070"]]);
}

#[test]
fn lintels_side_by_side_are_one_group_with_a_section_a_level_and_a_mark() {
    let lintel = |id, x: f64| {
        with_properties(block(id, "IfcBeam", 1, [x, 2.81, 2.07, x + 0.12, 4.1, 2.21]), "['Name', '2ПБ13-1', 0]")
    };
    let beam = block("BEAM", "IfcBeam", 1, [1.0, 1.0, 2.5, 5.0, 1.2, 2.8]);
    let desk = under_gost(&flat(&[lintel("A", 6.0), lintel("B", 6.13), beam].concat()));
    assert_eq!(table(&desk, "lintels", &["Mark", "Ids"]), [["L1", "A B"]]);
    assert_eq!(table(&desk, "lintel-parts", &["Item", "Qty"]), [["1", "2"]]);

    assert_eq!(words_in(&sheet_saying(&desk, "Lintels"), "lintels"), ["L1", "1", "1", "250", "+2.070", "1:20"]);
    assert!(
        desk.sheets("").iter().flat_map(texts).any(|text| text.element.starts_with("__lintel") && text.words == "L1")
    );
}

#[test]
fn a_window_scheme_has_its_sizes_and_those_to_its_mullion() {
    let bar = |x0: f64, z0: f64, x1: f64, z1: f64, y0: f64| {
        format!(
            "[1, [0, {}, 0], [[{x0}, {y0}, {z0}], [{x1}, {y0}, {z0}], [{x1}, {y0}, {z1}], [{x0}, {y0}, {z1}]]]",
            0.3 - 2.0 * y0
        )
    };
    let frame = [
        [2.0, 1.0, 3.5, 1.06],
        [2.0, 2.14, 3.5, 2.2],
        [2.0, 1.06, 2.06, 2.14],
        [3.44, 1.06, 3.5, 2.14],
        [2.57, 1.06, 2.63, 2.14],
    ];
    let bodies =
        frame.map(|[x0, z0, x1, z1]| bar(x0, z0, x1, z1, 0.11)).into_iter().chain([bar(2.06, 1.06, 3.44, 2.14, 0.14)]);
    let bodies = String::from_iter(bodies.zip(1..).map(|(body, number)| format!("Ge{number}: {body},")));
    let window = format!("_WIN: {{ TT: ['IfcWindow'], TB: [1], G1: {{ {bodies} }} }},");

    let words = words_in(&sheet_saying(&under_gost(&flat(&window)), "Window elevations"), "window_schemes");
    assert!(words.ends_with(&["600", "900", "1500", "1200", "1:50"].map(String::from)), "{words:?}");
}

/// What the annotations with this in their ids say, on all sheets.
fn tags(desk: &Desk, name: &str) -> Vec<String> {
    let all = desk.sheets("").into_iter().flat_map(|sheet| texts(&sheet));
    all.filter(|text| text.element.starts_with(name)).map(|text| text.words).collect()
}

#[test]
fn floors_and_roofs_of_layers_are_listed_from_the_top_and_tagged_in_sections() {
    let roof = block("ROOF", "IfcRoof", 1, [0.0, 0.0, 2.8, 12.0, 8.0, 3.1]);
    let desk = Desk::with("m.bimml", &flat(&layered(roof, "Layers: [[3, 0.1], [2, 0.2]]")));
    let types = table(&desk, "slab-types", &["Type", "Layers, mm", "Thickness, mm", "Ids"]);
    let floor = ["FT1", "1. Screed – 50\n2. Concrete – 150", "200", "SLAB1"];
    assert_eq!(types, [floor, ["RT1", "1. Mineral wool – 100\n2. Concrete – 200", "300", "ROOF"]]);
    assert_eq!(tags(&desk, "__slab"), ["FT1", "RT1", "FT1", "RT1"]);

    desk.write("schedules.json5", "{ 'slab-types': false }");
    assert_eq!(tags(&desk, "__slab"), [""; 0]);
}

#[test]
fn the_layers_of_a_slab_that_is_extruded_downwards_start_at_its_top() {
    let layers_of = |ifc: &str| {
        let rows = table(&Desk::with("house.ifc", ifc), "slab-types", &["Type", "Layers, mm"]);
        let plies = rows[0][1].lines().map(|line| line.rsplit(' ').next().unwrap().to_owned());
        plies.collect::<Vec<_>>()
    };

    // The example's ground slab states 150, 100 and 50, and is extruded upwards.
    assert_eq!(layers_of(HOUSE), ["50", "100", "150"]);

    let downwards = "#900001=IFCDIRECTION((0.,0.,-1.));\n#900002=IFCCARTESIANPOINT((0.,0.,300.));
        #900003=IFCAXIS2PLACEMENT3D(#900002,#900001,$);\n#900004=IFCDIRECTION((0.,0.,1.));
        #900005=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,4000.,4000.);
        #900006=IFCEXTRUDEDAREASOLID(#900005,#900003,#900004,300.);
        #900007=IFCSHAPEREPRESENTATION($,'Body','SweptSolid',(#900006));
        #900008=IFCPRODUCTDEFINITIONSHAPE($,$,(#900007));\n";
    let as_revit_writes = with_records(&HOUSE.replace("#95,#96,$,.BASESLAB.", "#95,#900008,$,.BASESLAB."), downwards);
    assert_eq!(layers_of(&as_revit_writes), ["150", "100", "50"]);
}

#[test]
fn a_section_tags_every_room_with_its_number_and_adds_the_name() {
    let room = block("HALL", "IfcSpace", 1, [0.3, 0.3, 0.0, 11.7, 7.7, 2.8]);
    let room = with_properties(room, "['Name', '7', 0], ['LongName', 'Hall', 0]");
    let desk = Desk::with("m.bimml", &document(&[("Ground", 0.0)], &(storey(1, 0.0) + &room), ""));
    let section = desk.view("m.bimml --normal 1,0,0 --origin 6,0,0");
    assert!(section.says("7") && section.says("Hall"));
}

#[test]
fn a_slab_of_one_layer_has_a_type_beside_those_of_several() {
    let terrace = layered(block("DECK", "IfcSlab", 1, [0.0, -3.0, -0.15, 12.0, 0.0, 0.0]), "Layers: [[2, 0.15]]");
    let types = table(&Desk::with("m.bimml", &flat(&terrace)), "slab-types", &["Type", "Thickness, mm"]);
    assert_eq!(types, [["FT1", "200"], ["FT2", "150"]]);
}
