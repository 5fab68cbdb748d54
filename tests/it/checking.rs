//! What a checker would send back. Figures come from the boxes of the model at hand.

use crate::measures::{PLAN, figures, view, words};
use crate::models::{block, document, house, storey};
use crate::prerequisites::corpus;
use crate::schedules::{door, table, with_properties};
use crate::support::Desk;
use crate::svg::Svg;

const SECTION: &str = "--normal 0,1,0 --origin 0,4,0";

/// A box whose corners rise by `slope` for each metre of Y.
fn sloping(id: &str, class: &str, [x0, y0, z0, x1, y1, z1]: [f64; 6], slope: f64) -> String {
    let corner = |bits: usize| {
        let y = [y0, y1][bits >> 1 & 1];
        [[x0, x1][bits & 1], y, [z0, z1][bits >> 2] + slope * (y - y0)]
    };
    let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [1, 3, 7, 5], [3, 2, 6, 7], [2, 0, 4, 6]];
    let faces = faces.map(|face| [face.map(corner)]);
    format!("_{id}: {{ TT: ['{class}'], TB: [1], P1: [['GlobalId', '{id}', 0]], G1: {{ Gp: {faces:?} }} }},\n")
}

fn one_storey(extra: &str) -> String {
    document(&[("Ground", 0.0)], &(storey(1, 0.0) + extra), "")
}

fn warnings(desk: &Desk) -> String {
    desk.run("build --format csv --json").json()["warnings"].to_string()
}

fn sheet_with<'s>(sheets: &'s [Svg], view: &str) -> &'s Svg {
    sheets.iter().find(|sheet| sheet.source.contains(&format!("data-view=\"{view}\""))).unwrap()
}

/// The scale of the plan of the storey `Ground`.
fn plan_scale(model: &str) -> f64 {
    let desk = Desk::with("m.bimml", model);
    desk.write("bimpub.json5", "{ cover: false, contents: false, sheets: ['plan:Ground', '*'] }");
    sheet_with(&desk.sheets(""), "plan:Ground").sight(0).1.round()
}

#[test]
fn the_cut_through_a_sloping_roof_is_not_given_as_its_thickness() {
    // The plane meets the roof's underside at 6.2 + 4 × 0.5, which is 5.2 over the upper floor.
    let section = view(&house(&sloping("ROOF", "IfcRoof", [0.0, 0.0, 6.2, 12.0, 8.0, 6.53], 0.5)), SECTION);
    let all = figures(&section).concat();
    assert!(all.contains(&2800) && !all.contains(&5200) && !all.contains(&330), "{all:?}");
}

#[test]
fn the_blinding_under_a_raft_is_no_floor() {
    let raft = block("RAFT", "IfcSlab", 1, [0.0, 0.0, -0.7, 12.0, 8.0, -0.2]);
    let blinding = block("BLINDING", "IfcSlab", 1, [-0.1, -0.1, -0.8, 12.1, 8.1, -0.7]);
    let levels = words(&view(&one_storey(&(raft + &blinding)), SECTION), "__level");
    assert!(levels.contains(&"-0.800".into()) && !levels.contains(&"-0.700".into()), "{levels:?}");
}

#[test]
fn a_plank_that_is_cast_into_a_slab_is_no_floor() {
    let slab = block("SLAB", "IfcSlab", 1, [0.0, 0.0, 2.8, 12.0, 8.0, 3.09]);
    let plank = block("PLANK", "IfcSlab", 1, [0.0, 2.5, 2.8, 12.0, 5.5, 2.86]);
    let levels = words(&view(&one_storey(&(slab + &plank)), SECTION), "__level");
    assert!(levels.contains(&"+3.090".into()) && !levels.contains(&"+2.860".into()), "{levels:?}");
}

#[test]
fn a_facade_has_no_level_of_a_door_that_is_seen_through_an_opening() {
    let front = "_FRONT: { TT: ['IfcWall'], TB: [1], G1: { Ge: [1, [0, 0.3, 0],
        [[0, -3, 0], [4, -3, 0], [4, -3, 2.4], [7, -3, 2.4], [7, -3, 0], [12, -3, 0], [12, -3, 2.8], [0, -3, 2.8]]] } },";
    let inner = block("IN", "IfcDoor", 1, [5.0, -0.05, 0.0, 5.9, 0.0, 1.5]);
    let outer = block("OUT", "IfcDoor", 1, [9.0, -3.05, 0.0, 9.9, -3.0, 2.1]);
    let south = view(&one_storey(&[front, &inner, &outer].concat()), "--elevation south");

    let levels = words(&south, "__level");
    assert!(levels.contains(&"+2.100".into()) && !levels.contains(&"+1.500".into()), "{levels:?}");
    let all = figures(&south).concat();
    assert!(all.contains(&2100) && !all.contains(&1500), "{all:?}");
}

#[test]
fn a_plan_gives_its_slab_where_nothing_stands_on_its_level() {
    let model = document(&[("Ground", 0.0)], &storey(1, -0.09), "");
    assert_eq!(words(&Desk::with("m.bimml", &model).view("m.bimml --plan Ground"), "__level"), ["-0.090"]);
}

#[test]
fn a_skylight_has_no_sill_and_no_head() {
    let roof = block("ROOF", "IfcRoof", 1, [0.0, 0.0, 2.8, 12.0, 8.0, 3.0]);
    let skylight = block("SKY", "IfcWindow", 1, [5.0, 3.0, 3.0, 6.2, 4.2, 3.13]);
    let all = figures(&view(&one_storey(&(roof + &skylight)), "--elevation south")).concat();
    assert!(all.contains(&3330) && !all.contains(&130), "{all:?}");
}

#[test]
fn the_posts_of_a_porch_leave_the_wall_its_axis() {
    let post = |id: &str, y: f64| block(id, "IfcColumn", 1, [12.8, y, 0.0, 13.0, y + 0.2, 2.2]);
    let all = figures(&view(&house(&(post("P1", 3.0) + &post("P2", 5.0))), PLAN)).concat();
    assert!(all.contains(&11700) && !all.contains(&12750), "{all:?}");
}

#[test]
fn a_roof_plan_gives_the_span_of_two_axes_once() {
    let roof = block("ROOF", "IfcRoof", 1, [-0.5, -0.5, 2.8, 12.5, 8.5, 3.0]);
    let all = figures(&view(&one_storey(&roof), "--normal 0,0,-1 --type elevation")).concat();
    assert_eq!(all.iter().filter(|&&figure| figure == 11700).count(), 1, "{all:?}");
}

#[test]
fn a_door_that_the_model_has_twice_is_counted_once() {
    let desk = Desk::with("m.bimml", &house(&[door("A", 2.0, 0.9), door("B", 2.0, 0.9), door("C", 5.0, 0.9)].concat()));
    assert_eq!(table(&desk, "doors", &["Mark", "Qty"]), [["D1", "2"]]);
    assert!(warnings(&desk).contains("counted once: `D1`"));
}

#[test]
fn a_stated_size_is_turned_the_right_way_round_or_reported() {
    let stating = |id: &str, x: f64, [width, height]: [f64; 2]| {
        with_properties(door(id, x, 0.9), &format!("['OverallWidth', {width}, 0], ['OverallHeight', {height}, 0]"))
    };
    let desk = Desk::with("m.bimml", &house(&(stating("A", 2.0, [2.1, 0.9]) + &stating("B", 5.0, [1.5, 3.0]))));
    assert_eq!(table(&desk, "doors", &["Width, mm", "Height, mm"]), [["900", "2100"], ["1500", "3000"]]);

    let said = warnings(&desk);
    assert!(said.contains("sizes that schedules give: `D2`") && !said.contains("`D1`"), "{said}");
}

#[test]
fn a_door_under_the_eaves_of_a_porch_leads_outside() {
    let room = with_properties(block("ROOM", "IfcSpace", 1, [0.3, 0.3, 0.0, 11.7, 7.7, 2.8]), "['Name', '1', 0]");
    let canopy = sloping("CANOPY", "IfcRoof", [1.0, -2.0, 1.8, 4.0, 0.0, 1.9], 0.4);
    let desk = Desk::with("m.bimml", &house(&[room, canopy, door("A", 2.0, 0.9)].concat()));
    assert_eq!(table(&desk, "doors", &["Rooms on each side"]), [["1/outside"]]);
}

#[test]
fn the_slab_of_a_plot_leaves_the_house_its_scale_and_gets_a_site_plan() {
    let bare = door("A", 2.0, 0.9);
    let plot = one_storey(&(block("PLOT", "IfcSlab", 1, [-40.0, -30.0, -0.4, 50.0, 40.0, -0.2]) + &bare));
    assert_eq!(plan_scale(&plot), 50.0);

    let sheets = Desk::with("m.bimml", &plot).sheets("m.bimml");
    assert!(sheet_with(&sheets, "site").says("Site plan"));

    // Only the site plan measures the plot.
    for size in ["90000", "70000"] {
        let times = |sheet: &Svg| sheet.source.matches(&format!("aria-label=\"{size}\"")).count();
        assert_eq!(sheets.iter().map(times).sum::<usize>(), 1, "{size}");
        assert!(words(sheet_with(&sheets, "site"), "__dimension").contains(&size.to_owned()), "{size}");
    }
}

#[test]
fn a_plan_with_many_doors_takes_a_larger_sheet_and_not_a_smaller_scale() {
    let hall = |doors: u8| {
        let doors = (0..doors).map(|at| door(&format!("D{at}"), 13.0 + 3.0 * f64::from(at), 0.9));
        one_storey(&(block("WING", "IfcWall", 1, [12.0, 0.0, 0.0, 90.0, 0.3, 2.8]) + &String::from_iter(doors)))
    };
    assert_eq!([plan_scale(&hall(2)), plan_scale(&hall(24))], [200.0, 100.0]);
}

#[test]
fn a_site_plan_names_its_buildings() {
    let desk = Desk::with("m.ifc", include_str!("../cases/ifc/two-buildings.ifc"));
    let sheets = desk.sheets("m.ifc");
    let names = words(sheet_with(&sheets, "site"), "__building");
    assert_eq!(names.len(), 2, "{names:?}");
    assert!(names.iter().all(|name| sheets.iter().any(|sheet| sheet.source.contains(&format!("\"{name}. Plan")))));
}

#[test]
fn a_window_of_parts_has_its_mark_and_its_sill() {
    let Some(corpus) = corpus() else { return };
    let desk = Desk::with("m.ifc", &std::fs::read_to_string(corpus.join("ifc/open-house.ifc")).unwrap());
    let south = desk.view("m.ifc --elevation south");
    assert_eq!(words(&south, "__mark"), ["W1"; 4]);
    assert!(south.says("+0.400") && south.says("+2.000"));
}

#[test]
fn a_plan_does_not_mark_the_doors_of_the_half_level_under_its_cut() {
    let lower = block("LOW", "IfcDoor", 2, [5.0, -0.03, -1.2, 5.9, 0.33, 0.9]);
    let model =
        document(&[("Ground", 0.0), ("Half", -1.2)], &[storey(1, 0.0), lower, door("A", 2.0, 0.8)].concat(), "");
    assert_eq!(words(&Desk::with("m.bimml", &model).view("m.bimml --plan Ground"), "__mark"), ["D1"]);
}
