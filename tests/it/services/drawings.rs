//! What plans, diagrams and the views of plant rooms show.

use std::collections::BTreeSet;

use kurbo::{ParamCurve, PathEl, Shape};

use super::model::Model;
use super::{Built, View, case, guids};
use crate::support::{Desk, HOUSE};
use crate::svg::Svg;

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 0.02, "{found} is not {expected}");
}

#[test]
fn each_trade_has_a_plan_of_its_whole_storey_over_the_grey_building() {
    let built = case("");
    let names =
        ["diagram:CWS", "diagram:SA1", "lighting/plan:Ground", "plumbing/plan:Ground", "ventilation/plan:Ground"];
    assert_eq!(built.view_names(), names);

    for (trade, classes) in [
        ("ventilation", ["IFCDUCTSEGMENT(", "IFCAIRTERMINAL("]),
        ("plumbing", ["IFCPIPESEGMENT(", "IFCVALVE("]),
        ("lighting", ["IFCLIGHTFIXTURE(", "IFCLIGHTFIXTURE("]),
    ] {
        let plan = built.view(&format!("{trade}/plan:Ground"));
        plan.assert_texts_apart();
        for guid in classes.into_iter().flat_map(guids) {
            assert!(plan.of(guid).next().is_some() && !plan.about(guid).is_empty(), "{guid} on the plan of {trade}");
        }
        for wall in guids("IFCWALL(") {
            assert_eq!(plan.of(wall).next().unwrap().colour, "#969696");
        }
    }
}

#[test]
fn a_duct_has_two_lines_a_pipe_one_and_a_symbol_its_size_on_paper() {
    let mut model = Model::new();
    let duct = model.duct([0.4, 0.2], &[[1.0, 1.0, 2.6], [15.0, 1.0, 2.6]]);
    let pipes = [
        model.pipe(0.032, &[[3.0, 2.0, 2.0], [3.0, 4.0, 2.0]]),
        model.pipe(0.032, &[[3.0, 4.1, 2.0], [3.0, 9.0, 2.0]]),
    ];
    let valve = model.block("IFCVALVE", "Stop", [3.0, 4.05, 2.03], [0.06, 0.1, 0.12]);
    model.system("EA1", "EXHAUST", &duct);
    model.system("CWS", "DOMESTICCOLDWATER", &pipes.concat());
    let built = Built::of(model, "");

    let air = built.view("ventilation/plan:Ground");
    let duct = Model::guid(&duct[0]);
    assert_close(air.bounds(&duct).height() / air.metre(), 0.4);
    assert_close(air.in_model(air.bounds(&duct).center()).y, 1.0);
    assert_eq!(air.about(&duct), ["EA1 400×200|BOD +2.500"]);

    // One label serves both sides of the valve, whose bow tie lies along the pipe.
    let water = built.view("plumbing/plan:Ground");
    let [first, second] = pipes.map(|pipe| Model::guid(&pipe[0]));
    let symbol = water.bounds(&Model::guid(&valve));
    assert_close(water.bounds(&second).width(), 0.0);
    assert_eq!([water.about(&first), water.about(&second)], [["CWS Ø32|CL +2.000"]; 2]);
    assert_close(symbol.width(), 2.0);
    assert_close(symbol.height(), 4.0);
    assert_close(water.in_model(symbol.center()).y, 4.05);

    // Systems differ in colour, and in black and white by their lines.
    let [extract, cold] = [air.of(&duct).next().unwrap(), water.of(&second).next().unwrap()];
    assert!(extract.colour != cold.colour && extract.is_dashed && !cold.is_dashed);
    assert!(built.says("Valve") && built.says("EA1 – Extract air") && !built.says("Pump"));
}

fn pieces(view: &View, element: &str) -> usize {
    let guid = Model::guid(element);
    view.of(&guid).flat_map(|line| line.path.elements()).filter(|step| matches!(step, PathEl::MoveTo(_))).count()
}

#[test]
fn the_lower_pipe_breaks_and_stacked_ones_lie_side_by_side() {
    let mut model = Model::new();
    let upper = model.pipe(0.02, &[[1.0, 5.0, 2.5], [15.0, 5.0, 2.5]]);
    let lower = model.pipe(0.02, &[[8.0, 1.0, 2.2], [8.0, 9.0, 2.2]]);
    let stacked = model.pipe(0.02, &[[1.0, 5.0, 2.4], [15.0, 5.0, 2.4]]);
    model.system("CWS", "DOMESTICCOLDWATER", &[&upper[..], &lower].concat());
    model.system("HWS", "DOMESTICHOTWATER", &stacked);

    let plan = Built::of(model, "").view("plumbing/plan:Ground");
    assert_eq!([&upper, &stacked].map(|pipe| pieces(&plan, &pipe[0])), [1, 1]);
    assert!(pieces(&plan, &lower[0]) > 1);
    let [cold, hot] = [&upper, &stacked].map(|pipe| plan.bounds(&Model::guid(&pipe[0])).y0);
    assert!((0.6..2.0).contains(&(cold - hot).abs()));
}

#[test]
fn labels_tell_a_change_of_size_the_fall_of_a_drain_and_where_a_riser_goes() {
    let model = || {
        let mut model = Model::new();
        let small = model.pipe(0.05, &[[1.0, 2.0, 0.6], [6.0, 2.0, 0.5]]);
        let large = model.pipe(0.11, &[[6.0, 2.0, 0.5], [11.0, 2.0, 0.4], [11.0, 2.0, 7.0]]);
        model.system("SVP", "SEWAGE", &[&small[..], &large].concat());
        (model, [&small[0], &large[0], &large[1]].map(|pipe| Model::guid(pipe)))
    };

    // The invert lies under the centre line by the radius less the wall.
    let (iso, [small, large, riser]) = model();
    let built = Built::of(iso, "");
    let ground = built.view("plumbing/plan:Ground");
    assert_eq!(ground.about(&small), ["SVP Ø50|IL +0.577...+0.477|fall 1:50"]);
    assert_eq!(ground.about(&large), ["SVP Ø110|IL +0.447...+0.347|fall 1:50"]);
    assert_eq!(ground.about(&riser), ["SVP riser 1 Ø110|up to Second"]);
    assert_eq!(built.view("plumbing/plan:First").about(&riser), ["SVP riser 1 Ø110|up to Second|down to Ground"]);

    let ground = Built::of(model().0, "--standard gost").view("plumbing/plan:Ground");
    assert_eq!(ground.about(&small), ["SVP Ø50×2|лоток +0,577...+0,477|i=0,02"]);
    assert_eq!(ground.about(&riser), ["Ст SVP-1 Ø110×2|вверх до +7,000"]);
}

#[test]
fn a_diagram_keeps_lengths_along_the_axes() {
    let cosine = 30_f64.to_radians().cos();
    let half = 0.5_f64.sqrt();
    for (flags, expected) in [
        ("--standard gost", [[1.0, 0.0], [half, half], [0.0, 1.0]]),
        ("--standard iso", [[cosine, 0.5], [-cosine, 0.5], [0.0, 1.0]]),
    ] {
        let mut model = Model::new();
        let ducts = model.duct([0.4, 0.2], &[[1.0, 1.0, 0.5], [3.0, 1.0, 0.5], [3.0, 3.0, 0.5], [3.0, 3.0, 2.5]]);
        model.system("SA1", "VENTILATION", &ducts);
        let diagram = Built::of(model, flags).view("diagram:SA1");
        diagram.assert_texts_apart();

        for (duct, [right, up]) in ducts.iter().map(|duct| Model::guid(duct)).zip(expected) {
            let line = diagram.of(&duct).next().unwrap().path.segments().next().unwrap().as_line().unwrap();
            let way = (line.p1 - line.p0) / (2.0 * diagram.metre());
            assert_close(way.x, right);
            assert_close(-way.y, up);
            assert!(diagram.about(&duct).contains(&"400×200"));
        }
        assert!(diagram.about(&Model::guid(&ducts[0])).iter().any(|words| words.replace(',', ".").ends_with("+0.400")));
    }
}

#[test]
fn a_socket_faces_away_from_its_wall() {
    let mut model = Model::new();
    model.block("IFCWALL", "Wall", [5.0, 5.0, 1.5], [8.0, 0.2, 3.0]);
    let sockets =
        [(3.0, 5.11), (6.0, 4.89)].map(|(x, y)| model.block("IFCOUTLET", "Socket", [x, y, 0.3], [0.08, 0.02, 0.08]));

    let plan = Built::of(model, "--discipline services").view("power/plan:Ground");
    let [north, south] = sockets.clone().map(|socket| plan.in_model(plan.bounds(&Model::guid(&socket)).center()).y);
    let mut marks = sockets.clone().map(|socket| plan.about(&Model::guid(&socket))[0].to_owned());
    marks.sort();
    assert_eq!(marks, ["S1", "S1|h 300 typ."]);
    let middle = 1.4 / plan.metre();
    assert_close(north, 5.1 + middle);
    assert_close(south, 4.9 - middle);
}

fn house_with(name: &str, services: &str, keys: &str) -> Built {
    let desk = Desk::with("house.ifc", HOUSE);
    desk.write(name, services);
    desk.write("bimpub.json5", format!("{{ drawings: [{{ models: '{name}', background: 'house.ifc' }}], {keys} }}"));
    Built::on(desk, "")
}

#[test]
fn a_background_gives_its_axes_and_rooms_and_a_plant_room_gets_its_own_views() {
    let built = house_with("hvac.ifc", include_str!("../../../examples/house-hvac.ifc"), "");
    let plan = built.view("heating/plan:Ground floor");
    plan.assert_texts_apart();
    for words in ["103|Kitchen", "A", "4", "4500"] {
        assert!(plan.labels.iter().any(|(own, _)| own == words), "{words}");
    }
    assert!(plan.lines.iter().any(|(_, line)| line.colour == "#969696"));
    assert!(built.view("diagram:Т1").lines.iter().all(|(_, line)| line.colour != "#969696"));

    // The pump has its mark where there is room for it, and the floor's plan leads there.
    let has_pump = |view: &View| view.labels.iter().any(|(words, _)| words == "P1");
    let enlarged = built.view("plant:1");
    assert!(enlarged.metre() > plan.metre() && has_pump(&enlarged) && !has_pump(&plan));
    assert!(plan.labels.iter().any(|(words, _)| words.starts_with("Plant room 1")));
    assert!(has_pump(&built.view("section:plant 1.2")));
    assert!(built.message("notes", "direction of flow").is_none());
}

#[test]
fn a_project_filters_a_plan() {
    let built = house_with(
        "water.ifc",
        include_str!("../../../examples/house-water.ifc"),
        "views: [{ name: 'plan:*', where: 'System=К1' }], sheets: 'plan:Ground floor'",
    );
    let plan = built.view("plumbing/plan:Ground floor");
    let says = |code: &str| plan.labels.iter().any(|(words, _)| words.starts_with(code));
    assert!(says("К1") && !says("В1") && !says("Т3"));
    assert!(plan.lines.iter().all(|(_, line)| line.path.bounding_box().is_finite()));
}

#[test]
fn small_paper_makes_views_smaller_and_splits_none() {
    let desk = Desk::with("m.ifc", super::CASE);
    desk.write("bimpub.json5", "{ paper: 'A3' }");
    assert_eq!(Built::on(desk, "").view_names(), case("").view_names());
}

#[test]
fn a_scrap_has_no_label_and_parts_no_run() {
    let mut model = Model::new();
    let pipes = [
        model.pipe(0.015, &[[1.0, 1.0, 2.0], [5.0, 1.0, 2.0]]),
        model.pipe(0.012, &[[5.0, 1.0, 2.0], [5.1, 1.0, 2.0]]),
        model.pipe(0.015, &[[5.1, 1.0, 2.0], [9.0, 1.0, 2.0]]),
        model.pipe(0.02, &[[1.0, 4.0, 2.005], [1.4, 4.0, 2.0]]),
    ];
    model.system("CWS", "DOMESTICCOLDWATER", &pipes.concat());

    let plan = Built::of(model, "").view("plumbing/plan:Ground");
    let mut labels = Vec::from_iter(plan.labels.iter().map(|(words, _)| words).filter(|words| words.contains('Ø')));
    labels.sort();
    assert_eq!(labels, ["CWS Ø15|CL +2.000", "CWS Ø20|CL +2.005...+2.000"]);
}

#[test]
fn a_riser_has_its_levels_in_a_diagram_and_a_duct_is_tied_to_an_axis() {
    let mut model = Model::new();
    let pipes = model.pipe(0.032, &[[1.0, 1.0, 0.5], [4.0, 1.0, 0.5], [4.0, 1.0, 7.0]]);
    model.system("CWS", "DOMESTICCOLDWATER", &pipes);
    let diagram = Built::of(model, "").view("diagram:CWS");
    assert!(diagram.about(&Model::guid(&pipes[1])).contains(&"CWS riser 1|+0.500...+7.000"));

    let plan = case("").view("ventilation/plan:Ground");
    assert!(guids("IFCDUCTSEGMENT(").into_iter().any(|duct| plan.about(duct).contains(&"1500")));
}

#[test]
fn us_sheets_have_the_letter_of_their_trade() {
    let built = case("--standard us");
    let drawings = String::from_utf8(built.desk.read("out/csv/drawings.csv")).unwrap();
    for (number, trade) in [("M-101", "Ventilation"), ("P-101", "Water and drainage"), ("E-101", "Lighting")] {
        assert!(drawings.lines().any(|row| row.starts_with(number) && row.contains(trade)), "{drawings}");
    }
}

#[test]
fn a_set_has_one_size_of_paper_and_one_more_for_its_lists() {
    let built = house_with("hvac.ifc", include_str!("../../../examples/house-hvac.ifc"), "");
    let size = |sheet: &Svg| sheet.source.split("viewBox=").nth(1).unwrap().split('"').nth(1).unwrap().to_owned();
    for has_views in [true, false] {
        // The project's cover and contents are not of the set.
        let sheets = built.sheets[2..].iter().filter(|sheet| sheet.source.contains("data-world") == has_views);
        assert_eq!(BTreeSet::from_iter(sheets.map(size)).len(), 1);
    }
}

#[test]
fn pipes_and_luminaires_are_tied_to_the_faces_of_walls() {
    let mut model = Model::new();
    model.block("IFCWALL", "Wall", [6.0, 0.9, 1.5], [10.0, 0.2, 3.0]);
    model.block("IFCWALL", "Wall", [0.9, 5.0, 1.5], [0.2, 8.0, 3.0]);
    let lamps = [2.5, 5.2].map(|x| model.block("IFCLIGHTFIXTURE", "Lamp", [x, 3.1, 2.7], [0.2, 0.2, 0.1]));
    let pipes = [1.8, 1.9].map(|y| model.pipe(0.02, &[[3.0, y, 2.5], [9.0, y, 2.5]]).remove(0));
    model.system("CWS", "DOMESTICCOLDWATER", &pipes);

    let built = Built::of(model, "--discipline services");
    let figures = |view: &str, element: &str| {
        let view = built.view(view);
        Vec::from_iter(view.about(&Model::guid(element)).into_iter().filter_map(|words| words.parse::<u32>().ok()))
    };

    // A row has one tie across it, and pipes that run together have one.
    let mut of_lamps = lamps.map(|lamp| figures("lighting/plan:Ground", &lamp)).concat();
    of_lamps.sort_unstable();
    assert_eq!(of_lamps, [1500, 2100, 2700, 2700]);
    assert_eq!(pipes.map(|pipe| figures("plumbing/plan:Ground", &pipe)), [vec![800], vec![]]);
}

#[test]
fn no_grey_line_runs_through_a_label() {
    let built = house_with("water.ifc", include_str!("../../../examples/house-water.ifc"), "");
    let plan = built.view("plumbing/plan:First floor");
    let grey = plan.lines.iter().filter(|(_, line)| line.colour == "#969696");
    let grey = Vec::from_iter(grey.flat_map(|(_, line)| line.path.segments()));
    assert!(grey.len() > 50 && plan.texts.len() > 20);

    for point in grey.iter().flat_map(|segment| (0..=200).map(|step| segment.eval(f64::from(step) / 200.0))) {
        assert!(!plan.texts.iter().any(|text| text.contains(point)), "a line runs through the text at {point:?}");
    }
}

#[test]
fn a_terrace_does_not_shrink_a_plan() {
    let mut model = Model::new();
    for y in [1.0, 16.0] {
        model.block("IFCWALL", "Wall", [5.0, y, 1.5], [8.0, 0.2, 3.0]);
    }
    model.block("IFCSLAB", "Floor and terraces", [5.0, 8.5, -0.1], [8.0, 27.0, 0.2]);
    model.block("IFCLIGHTFIXTURE", "Lamp", [5.0, 5.0, 2.7], [0.2, 0.2, 0.1]);

    assert_close(Built::of(model, "--discipline services").view("lighting/plan:Ground").metre(), 20.0);
}
