//! The levels and heights of elevations and sections, which are the same in every view of a building.

use kurbo::{ParamCurve, Point};

use crate::measures::{figures, view, words};
use crate::models::{block, box_faces, document, house, storey};
use crate::support::Desk;
use crate::svg::Svg;

const SECTION: &str = "--normal 0,1,0 --origin 0,4,0";

fn levels(sheet: &Svg) -> Vec<String> {
    words(sheet, "__level")
}

/// The X and the height in the model that a level's mark points at.
fn marked_at(sheet: &Svg, level: &str) -> [f64; 2] {
    let (before, _) = sheet.source.split_once(&format!("aria-label=\"{level}\"")).unwrap();
    let (_, at) = before.rsplit_once("data-at=\"").unwrap();
    let [x, y] = [0, 1].map(|index| at.split([' ', '"']).nth(index).unwrap().parse().unwrap());
    let point = sheet.in_model(0, Point::new(x, y));
    [point.x, point.z]
}

#[test]
fn views_agree_on_the_bottom_the_top_and_the_height_of_the_building() {
    // Both lie in a corner, which one section looks away from. That has the ridge on a dashed line.
    let footing = block("FOOTING", "IfcFooting", 1, [0.0, 0.0, -0.9, 0.6, 0.6, -0.2]);
    let ridge = block("RIDGE", "IfcRoof", 2, [0.0, 0.0, 5.8, 0.6, 0.3, 6.5]);
    let sheets = Desk::with("m.bimml", &house(&(footing + &ridge))).sheets("m.bimml");

    // There are four elevations and two sections.
    let marked = Vec::from_iter(sheets.iter().flat_map(levels));
    assert_eq!(["-0.900", "+6.500"].map(|end| marked.iter().filter(|level| *level == end).count()), [5, 6]);
    assert_eq!(sheets.iter().flat_map(figures).filter(|chain| *chain == [7400]).count(), 5);
    assert!(sheets.iter().any(|sheet| sheet.of("__trace").next().is_some()));
}

#[test]
fn a_section_that_misses_a_tower_gives_no_other_overall_height() {
    let section = view(&house(&block("TOWER", "IfcWall", 2, [0.0, 0.0, 5.8, 2.0, 0.3, 12.0])), SECTION);
    assert_eq!(levels(&section), ["-0.200", "±0.000", "+3.000", "+5.800"]);
    assert!(!section.source.contains("overall-right"));
}

#[test]
fn the_cut_through_a_sloping_underside_is_no_level() {
    // Its underside falls from -2.0 at the back to -4.0 at the front, and the section meets it at -3.0.
    let plan = [[0.0, 0.0], [12.0, 0.0], [12.0, 8.0], [0.0, 8.0]];
    let corner = |index: usize| {
        let [x, y] = plan[index % 4];
        [x, y, if index < 4 { y / 4.0 - 4.0 } else { -0.2 }]
    };
    let faces = [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]];
    let faces = faces.map(|face| [face.map(corner)]);

    let model = house(&format!("_RAFT: {{ TT: ['IfcFooting'], TB: [1], G1: {{ Gp: {faces:?} }} }},"));
    assert_eq!(levels(&view(&model, SECTION)), ["±0.000", "+3.000", "+5.800"]);
}

#[test]
fn the_zero_is_marked_where_no_floor_lies_at_it() {
    let model = document(&[("Ground", 0.0), ("Upper", 3.6)], &(storey(1, 0.1) + &storey(2, 3.6)), "");
    for arguments in [SECTION, "--elevation south"] {
        assert_eq!(levels(&view(&model, arguments)), ["-0.100", "±0.000", "+0.100", "+3.600", "+6.400"]);
    }
}

#[test]
fn planks_under_a_topping_of_several_pours_are_no_floor() {
    let plank = block("PLANK", "IfcSlab", 2, [0.0, 0.0, 2.8, 12.0, 8.0, 2.86]);
    let pours = block("A", "IfcSlab", 2, [0.0, 0.0, 2.86, 6.0, 8.0, 3.1])
        + &block("B", "IfcSlab", 2, [6.0, 0.0, 2.86, 11.9, 8.0, 3.1]);
    let model = document(&[("Ground", 0.0), ("Upper", 3.2)], &[storey(1, 0.0), plank, pours].concat(), "");
    let levels = levels(&view(&model, SECTION));
    assert!(levels.contains(&"+3.100".into()) && !levels.contains(&"+2.860".into()), "{levels:?}");
}

#[test]
fn a_chain_of_heights_gives_the_differences_of_the_printed_levels() {
    let floors = [0.0, 3.0003, 6.0006, 9.101];
    let storeys = String::from_iter(floors.into_iter().zip(1..).map(|(floor, number)| storey(number, floor)));
    let model = document(&Vec::from_iter(["A", "B", "C", "D"].into_iter().zip(floors)), &storeys, "");

    let elevation = view(&model, "--elevation south");
    assert_eq!(levels(&elevation), ["-0.200", "±0.000", "+3.000", "+6.001", "+9.101", "+11.901"]);
    assert!(figures(&elevation).contains(&vec![200, 3000, 3001, 3100, 2800]), "{:?}", figures(&elevation));
}

#[test]
fn a_detail_has_no_level_of_eaves_that_lie_outside_it() {
    let desk = Desk::with("house.ifc", crate::support::HOUSE);
    let note = "{ detail: '1s1HcsGuiJF8Vj0rXGvjGD left', view: 'section', radius: 0.7, scale: '1:10' }";
    desk.write(
        "bimpub.json5",
        format!("{{ notes: [{note}], drawings: [{{ id: 'A', sheets: ['section:1', 'detail:1'] }}] }}"),
    );

    let sheets = desk.sheets("");
    let detail = sheets.iter().find(|sheet| sheet.source.contains("data-view=\"detail:1\"")).unwrap();
    assert_eq!(levels(detail), ["+3.000", "+3.330"]);
}

#[test]
fn a_level_that_lies_inside_its_slab_gives_way_to_the_top_of_that() {
    // The door stands at the level, 50 mm down in the slab.
    let door = block("DOOR", "IfcDoor", 2, [5.0, 3.0, 3.0, 5.9, 3.05, 5.1]);
    let model = document(&[("Ground", 0.0), ("Upper", 3.0)], &[storey(1, 0.0), storey(2, 3.05), door].concat(), "");
    assert_eq!(levels(&view(&model, SECTION)), ["-0.200", "±0.000", "+3.050", "+5.850"]);

    let desk = Desk::with("m.bimml", &model);
    let sheets = desk.sheets("m.bimml --standard gost");
    assert!(sheets.iter().any(|sheet| sheet.says("План на отм. +3,050")));
    assert!(!sheets.iter().any(|sheet| sheet.source.contains("+3,000")));
}

#[test]
fn a_porch_has_its_level_on_it_and_is_no_storey() {
    let porch = block("PORCH", "IfcSlab", 1, [12.0, 0.0, -0.6, 16.0, 8.0, -0.45]);
    let section = view(&house(&porch), SECTION);
    assert!(figures(&section).contains(&vec![600, 3000, 2800]), "{:?}", figures(&section));

    let [x, z] = marked_at(&section, "-0.450");
    assert!((12.0..16.0).contains(&x) && (z + 0.45).abs() < 1e-3, "{x} {z}");
}

#[test]
fn the_chain_along_a_wall_has_its_floor_and_a_whole_window() {
    // A wing's floor lies 0.6 m under the upper one, whose level passes through the wing's window.
    let wing = [
        block("FLOOR", "IfcSlab", 2, [12.0, 0.0, 2.2, 18.0, 8.0, 2.4]),
        block("UNDER", "IfcWall", 2, [17.7, 0.0, 2.4, 18.0, 8.0, 2.9]),
        block("WINDOW", "IfcWindow", 2, [17.8, 3.0, 2.9, 17.9, 5.0, 4.4]),
        block("OVER", "IfcWall", 2, [17.7, 0.0, 4.4, 18.0, 8.0, 5.0]),
    ];
    let section = view(&house(&wing.concat()), SECTION);
    assert!(figures(&section).contains(&vec![200, 2400, 500, 1500, 1400]), "{:?}", figures(&section));
    assert!((12.0..18.0).contains(&marked_at(&section, "+2.400")[0]));
}

#[test]
fn the_top_takes_in_a_skylight() {
    let roof = block("ROOF", "IfcRoof", 2, [0.0, 0.0, 5.8, 12.0, 8.0, 6.0]);
    let skylight = block("SKYLIGHT", "IfcWindow", 2, [5.0, 5.0, 6.0, 6.0, 6.0, 6.3]);
    assert!(figures(&view(&house(&(roof + &skylight)), "--elevation south")).contains(&vec![6500]));
}

#[test]
fn a_street_is_the_ground_and_neither_a_floor_nor_the_bottom() {
    let street = block("STREET", "IfcSlab", 1, [-20.0, -20.0, -0.9, 32.0, 28.0, -0.5]);
    let door = block("DOOR", "IfcDoor", 1, [5.0, 6.0, 0.0, 5.9, 6.05, 2.1]);
    let sheets = Desk::with("m.bimml", &house(&(street + &door))).sheets("m.bimml");
    let marked = Vec::from_iter(sheets.iter().flat_map(levels));
    assert!(marked.contains(&"-0.500".into()) && !marked.contains(&"-0.900".into()), "{marked:?}");
    assert_eq!(sheets.iter().flat_map(figures).filter(|chain| *chain == [6000]).count(), 6);
}

#[test]
fn the_ground_line_stays_out_of_a_basement_whose_wall_has_an_opening_there() {
    let basement = [
        block("LEFT", "IfcWall", 1, [0.0, 0.0, -2.5, 0.3, 8.0, -0.2]),
        block("RIGHT", "IfcWall", 1, [11.7, 0.0, -2.5, 12.0, 8.0, -1.5]),
    ];
    let section = view(&house(&basement.concat()), SECTION);
    let stretches = section.of("__ground").flat_map(|stroke| stroke.path.segments());
    let ends = Vec::from_iter(stretches.map(|line| [line.start(), line.end()].map(|end| section.in_model(0, end).x)));
    assert!(matches!(ends[..], [[_, left], [right, _]] if left < 0.01 && right > 11.99), "{ends:?}");
}

#[test]
fn an_elevation_has_the_ground_at_its_own_wall() {
    // A hill rises towards the viewer by 1 in 2, and to the right by 1 in 20.
    let corner = |[x, y]: [f64; 2]| [x, y, 0.3 - y / 2.0 + x / 20.0];
    let hill = [[[[-20.0, -20.0], [30.0, -20.0], [30.0, 20.0], [-20.0, 20.0]].map(corner)]];
    let hill = format!("_HILL: {{ TT: ['IfcSite'], G1: {{ Gp: {hill:?} }} }},");
    let canopy = block("CANOPY", "IfcRoof", 2, [4.0, -4.0, 2.8, 8.0, 0.0, 3.0]);
    let desk = Desk::with("m.bimml", &house(&(hill + &canopy)));
    desk.write("bimpub.json5", "{ drawings: [{ id: 'A', sheets: ['elevation:south'] }] }");

    let sheets = desk.sheets("");
    let elevation = sheets.iter().find(|sheet| sheet.source.contains("data-view=\"elevation:south\"")).unwrap();
    assert!(levels(elevation).contains(&"+0.300".into()), "{:?}", levels(elevation));
    assert!(levels(elevation).contains(&"+0.900".into()), "{:?}", levels(elevation));
}

#[test]
fn the_ridge_of_a_wing_has_its_level_on_it() {
    let main = block("ROOF", "IfcRoof", 2, [0.0, 0.0, 5.8, 12.0, 8.0, 6.0]);
    let wing = block("WING", "IfcWall", 1, [12.0, 0.0, 0.0, 18.0, 0.3, 4.0])
        + &block("LOW", "IfcRoof", 2, [12.0, 0.0, 4.0, 18.0, 4.0, 4.2]);
    let [x, z] = marked_at(&view(&house(&format!("{main}{wing}")), "--elevation south"), "+4.200");
    assert!((12.0..18.0).contains(&x) && (z - 4.2).abs() < 1e-3, "{x} {z}");

    // A peak of the outline has one too, whatever it is made of.
    let post = block("POST", "IfcColumn", 1, [15.0, 0.0, 4.2, 15.3, 0.3, 5.1]);
    assert!(levels(&view(&house(&[main, wing, post].concat()), "--elevation south")).contains(&"+5.100".into()));
}

#[test]
fn a_joint_of_walls_in_a_tall_room_is_no_floor() {
    let walls = [(2, 2.8, 4.0), (3, 4.0, 6.0)]
        .map(|(storey, from, to)| block(&format!("W{storey}"), "IfcWall", storey, [0.0, 0.0, from, 12.0, 0.3, to]));
    let hall = block("HALL", "IfcSpace", 1, [0.3, 0.3, 0.0, 11.7, 7.7, 6.0]);
    let model =
        document(&[("Ground", 0.0), ("A", 2.8), ("B", 4.0)], &[storey(1, 0.0), walls.concat(), hall].concat(), "");
    assert_eq!(levels(&view(&model, "--elevation south")), ["-0.200", "±0.000", "+6.000"]);
}

#[test]
fn a_plan_is_at_the_floor_of_most_rooms_and_the_others_have_their_levels() {
    let wing = [
        block("WING", "IfcSlab", 2, [12.0, 0.0, 2.2, 20.0, 8.0, 2.4]),
        block("END", "IfcWall", 2, [19.7, 0.0, 2.4, 20.0, 8.0, 5.0]),
        block("BIG", "IfcSpace", 2, [0.3, 0.3, 3.0, 11.7, 7.7, 5.8]),
        block("ONE", "IfcSpace", 2, [12.0, 0.3, 2.4, 15.8, 7.7, 5.0]),
        block("TWO", "IfcSpace", 2, [16.0, 0.3, 2.4, 19.7, 7.7, 5.0]),
    ];
    let model =
        document(&[("Ground", 0.0), ("Upper", 2.4)], &[storey(1, 0.0), storey(2, 3.0), wing.concat()].concat(), "");
    let plan = view(&model, "--plan Upper --standard gost");
    assert_eq!(levels(&plan), ["+3,000", "+2,400", "+2,400"]);
}

#[test]
fn openings_that_nothing_fills_have_their_sills_and_heads() {
    // A wall of cells, 4 m wide each. Without its lintel, the opening reaches the top.
    let wall = |cells: &[[f64; 4]]| {
        let cell = |&[x0, z0, x1, z1]: &[f64; 4]| box_faces([x0, 0.0, z0, x1, 0.3, z1]);
        let faces = Vec::from_iter(cells.iter().flat_map(cell));
        let wall = format!("_WALL: {{ TT: ['IfcWall'], TB: [1], G1: {{ Gp: {faces:?} }} }},");
        document(&[("Ground", 0.0)], &wall, "")
    };
    let cells = [[0.0, 0.0, 4.0, 2.8], [8.0, 0.0, 12.0, 2.8], [4.0, 0.0, 8.0, 0.9], [4.0, 2.1, 8.0, 2.8]];

    assert!(figures(&view(&wall(&cells), "--elevation south")).contains(&vec![900, 1200, 700]));
    let stepped = [&cells[..3], &[[4.0, 1.8, 7.0, 2.8], [7.0, 2.1, 7.5, 2.8], [7.5, 1.8, 8.0, 2.8]]].concat();
    assert!(figures(&view(&wall(&stepped), "--elevation south")).contains(&vec![900, 1200, 700]));
    assert!(figures(&view(&wall(&cells[..3]), "--elevation south")).contains(&vec![900, 1900]));
}

#[test]
fn a_section_gives_the_underside_of_a_ceiling() {
    let ceiling = block("CEILING", "IfcCovering", 1, [3.0, 0.3, 2.4, 11.7, 7.7, 2.45]);
    let section = view(&house(&ceiling), SECTION);
    assert!((marked_at(&section, "+2.400")[1] - 2.4).abs() < 1e-3);
    assert!(!levels(&section).contains(&"+2.450".into()));
}

#[test]
fn figures_beside_a_facade_are_those_of_the_nearest_window() {
    let window = |id, x: f64, [sill, head]: [f64; 2]| block(id, "IfcWindow", 1, [x, -0.05, sill, x + 1.5, 0.0, head]);
    let windows = [window("A", 1.0, [0.8, 2.0]), window("B", 5.0, [0.8, 2.0]), window("C", 9.5, [1.1, 2.4])];
    let south = view(&house(&windows.concat()), "--elevation south");

    assert!(figures(&south).contains(&vec![200, 1100, 1300, 600, 2800]), "{:?}", figures(&south));
    assert!(["+0.800", "+2.000"].iter().all(|level| marked_at(&south, level)[0] < 0.0));
    assert!(["+1.100", "+2.400"].iter().all(|level| marked_at(&south, level)[0] > 7.0));
}

#[test]
fn a_shrub_beside_the_house_has_no_level() {
    let shrub = block("SHRUB", "IfcBuildingElementProxy", 1, [12.5, 0.0, 0.0, 14.0, 1.0, 1.7]);
    assert_eq!(levels(&view(&house(&shrub), "--elevation south")), ["-0.200", "±0.000", "+3.000", "+5.800"]);
}

#[test]
fn the_notes_say_that_finishes_lie_over_the_levels() {
    let says = |extra: &str| {
        Desk::with("m.bimml", &house(extra))
            .sheets("m.bimml")
            .iter()
            .any(|sheet| sheet.texts.join(" ").contains("under their finishes"))
    };
    assert!(says(&block("TILES", "IfcCovering", 1, [0.3, 0.3, 0.0, 11.7, 7.7, 0.02])));
    assert!(!says(""));
}

#[test]
fn a_storey_with_no_slab_is_as_high_as_from_the_foot_of_its_walls() {
    // Both levels leave 90 mm for a finish.
    let walls = String::from_iter(storey(1, -0.09).lines().skip(1));
    let model = document(&[("Ground", 0.0), ("Upper", 3.0)], &(walls + &storey(2, 2.91)), "");
    assert!(figures(&view(&model, SECTION)).contains(&vec![3000, 2800]), "{:?}", figures(&view(&model, SECTION)));
}

#[test]
fn a_dormer_that_stands_on_the_roof_has_no_eaves_there() {
    let roofs = block("ROOF", "IfcRoof", 2, [0.0, 0.0, 5.8, 12.0, 8.0, 7.0])
        + &block("DORMER", "IfcRoof", 2, [4.0, 2.0, 7.0, 7.0, 5.0, 8.0]);
    let south = view(&house(&roofs), "--elevation south");
    assert!(levels(&south).contains(&"+8.000".into()) && !south.source.contains("level/bottom/DORMER"));
}
