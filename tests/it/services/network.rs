//! What is measured, joined, put in systems and counted.

use super::model::Model;
use super::{Built, CASE, case};
use crate::support::{Desk, HOUSE};

const RUNS: [&str; 3] = ["System", "Size", "Length, m"];

#[test]
fn the_case_has_its_answers() {
    let built = case("");
    assert_eq!(built.rows("runs", &RUNS), ["CWS|Ø32|16.88", "SA1|Ø160|9.90", "SA1|400×200|13.50"]);

    let mut equipment = built.rows("equipment", &["Name", "Qty"]);
    equipment.sort();
    assert_eq!(equipment, ["Diffuser 450|3", "LED panel|3", "Stop valve|1"]);
    assert_eq!(built.report["warnings"], serde_json::json!([]));
}

#[test]
fn gost_has_the_specification_in_metres_and_pieces() {
    let built = case("--standard gost");
    let rows = built.rows("specification", &["Наименование и техническая характеристика", "Ед. измерения", "Кол."]);
    assert!(rows.contains(&"Воздуховод, Duct, 400×200|м|13.50".into()), "{rows:?}");
    assert!(rows.contains(&"Светильник, LED panel|шт.|3".into()), "{rows:?}");
    assert!(built.says("Спецификация оборудования, изделий и материалов") && built.says("ГОСТ 21.602"));
    assert!(!built.says("ГОСТ 21.501") && !built.says("Ведомость оборудования"));
}

#[test]
fn the_discipline_is_chosen_by_the_model_or_by_the_user() {
    let is_services = |built: &Built| built.view_names().iter().any(|name| name.contains("/plan:"));
    assert!(is_services(&case("")));
    assert!(!is_services(&case("--discipline architecture")));

    // The house has three sanitary fittings.
    let house = |flags: &str| Built::on(Desk::with("house.ifc", HOUSE), &format!("house.ifc {flags}"));
    assert!(!is_services(&house("--only 2")));
    assert_eq!(house("--discipline services").view_names(), ["plumbing/plan:First floor"]);

    let mut walls = Model::new();
    walls.block("IFCWALL", "Wall", [0.0, 0.0, 1.5], [4.0, 0.2, 3.0]);
    Desk::with("m.ifc", &walls.text()).run("build m.ifc --discipline services").fails(1, &["no services to draw"]);
}

#[test]
fn a_pipe_that_is_only_triangles_is_measured() {
    let mut model = Model::new();
    let pipes = [
        model.meshed_pipe(0.05, [1.0, 1.0, 2.0], [4.0, 5.0, 2.0]),
        model.meshed_pipe(0.2, [1.0, 6.0, 2.0], [1.1, 6.0, 2.0]),
    ];
    model.system("CWS", "DOMESTICCOLDWATER", &pipes);
    assert_eq!(Built::of(model, "").rows("runs", &RUNS), ["CWS|Ø50|5.00", "CWS|Ø200|0.10"]);
}

#[test]
fn a_system_spreads_by_touch_and_by_ports() {
    let mut model = Model::new();
    let main = model.pipe(0.04, &[[1.0, 1.0, 2.0], [5.0, 1.0, 2.0], [5.0, 4.0, 2.0]]);
    model.system("HWS", "DOMESTICHOTWATER", &main[..1]);

    // One branch stops at the side of the main, one is joined only by its port, and one passes under it.
    model.pipe(0.02, &[[2.0, 1.02, 2.0], [2.0, 3.02, 2.0]]);
    let apart = model.pipe(0.025, &[[5.0, 4.2, 2.0], [5.0, 5.2, 2.0]]);
    model.connect([&main[1], &apart[0]]);
    model.pipe(0.015, &[[3.0, 0.0, 1.9], [3.0, 2.0, 1.9]]);

    let built = Built::of(model, "");
    assert_eq!(built.rows("runs", &RUNS), ["HWS|Ø20|2.00", "HWS|Ø25|1.00", "HWS|Ø40|7.00", "No system|Ø15|2.00"]);
    assert!(built.message("notes", "in no system (4)").is_some(), "{}", built.report);
    assert!(built.message("notes", "loose end (4)").is_some(), "{}", built.report);
}

#[test]
fn runs_of_no_system_go_by_their_equipment() {
    let mut model = Model::new();
    model.pipe(0.02, &[[1.0, 1.0, 0.1], [4.0, 1.0, 0.1], [4.0, 3.0, 0.1], [4.0, 3.0, 0.3]]);
    model.block("IFCSPACEHEATER", "Panel", [4.4, 3.0, 0.55], [1.0, 0.1, 0.5]);
    assert_eq!(Built::of(model, "").view_names(), ["diagram:H", "heating/plan:Ground"]);
}

#[test]
fn one_name_is_a_system_of_ducts_and_one_of_pipes() {
    let mut model = Model::new();
    let duct = model.duct([0.3, 0.2], &[[1.0, 1.0, 2.5], [5.0, 1.0, 2.5]]);
    let pipe = model.pipe(0.032, &[[1.0, 3.0, 2.5], [5.0, 3.0, 2.5]]);
    model.system("В1", "NOTDEFINED", &duct);
    model.system("В1", "NOTDEFINED", &pipe);

    let rows = Built::of(model, "--standard gost").rows("systems", &["Обозначение", "Назначение"]);
    assert_eq!(rows, ["В1|Вытяжной воздух", "В1|Водопровод хозяйственно-питьевой"]);
}

#[test]
fn what_is_stacked_at_the_origin_is_reported_and_left_out() {
    let mut model = Model::new();
    model.duct([0.3, 0.2], &[[0.5, 1.0, 2.5], [3.0, 1.0, 2.5]]);
    let placed = model.block("IFCAIRTERMINAL", "Diffuser", [2.0, 1.0, 2.3], [0.4, 0.4, 0.2]);
    let lost = [(); 3].map(|()| model.block("IFCAIRTERMINAL", "Diffuser", [0.2, 0.2, 0.1], [0.4, 0.4, 0.2]));

    let built = Built::of(model, "");
    assert!(built.message("warnings", "3 elements are stacked").unwrap().contains(&Model::guid(&lost[0])));
    assert_eq!(built.rows("equipment", &["Name", "Qty"]), ["Diffuser|1"]);

    let plan = built.view("ventilation/plan:Ground");
    assert_eq!([&placed, &lost[0]].map(|one| plan.of(&Model::guid(one)).next().is_some()), [true, false]);
}

#[test]
fn an_office_adds_a_kind_and_its_symbol() {
    let desk = Desk::with("services.ifc", CASE);
    desk.write("bimpub.json5", "{ models: 'services.ifc' }");
    let kind = |symbol: &str| {
        format!(
            "{{ kinds: {{ panel: {{ among: 'IfcLightFixture', words: 'led panel', role: 'terminal', medium: 'cable',
                trade: 'lighting', symbol: '{symbol}', title: 'Our panel', mark: 'OP' }} }} }}"
        )
    };
    desk.write("styles/services.json5", kind("ring"));
    desk.run("build").fails(1, &["styles/services.json5", "no symbol `ring`"]);

    let symbols =
        "{ $DUnits: ['mm', 1, 0], $Pen: [[0, 0, 0, 255, 1, 0.25]], S$Pa2D: { __ring: { pC: [[1, 0, [0, 0, 3.5]]] } } }";
    desk.write("styles/services-symbols.bimml", symbols);
    let built = Built::on(desk, "");
    let plan = built.view("lighting/plan:Ground");
    let light = super::guids("IFCLIGHTFIXTURE(")[0];
    assert!((plan.bounds(light).width() - 7.0).abs() < 0.01);
    assert!(plan.about(light)[0].starts_with("OP1"));
    assert!(built.says("Our panel"));
}

#[test]
fn insulation_is_no_building_and_is_not_drawn() {
    let mut model = Model::new();
    model.duct([0.3, 0.2], &[[1.0, 1.0, 1.0], [5.0, 1.0, 1.0]]);
    let wrapping = model.block("IFCCOVERING.INSULATION", "Duct Insulation:Wool", [3.0, 1.0, 1.0], [4.0, 0.4, 0.3]);

    let built = Built::of(model, "");
    assert!(built.view("ventilation/plan:Ground").of(&Model::guid(&wrapping)).next().is_none());
    assert_eq!(built.rows("insulation", &["Description", "Size", "Length, m"]), ["50 thick|300×200|4.00"]);
}

#[test]
fn a_us_set_is_in_feet_and_inches() {
    let mut model = Model::new();
    let duct = model.duct([0.6096, 0.3048], &[[1.0, 1.0, 2.5908], [7.096, 1.0, 2.5908]]);
    model.system("SA1", "VENTILATION", &duct);

    let built = Built::of(model, "--standard us");
    assert_eq!(built.rows("runs", &["Length, ft"]), ["20.00"]);
    let plan = built.view("ventilation/plan:Ground");
    let label = plan.about(&Model::guid(&duct[0]))[0];
    assert!(label.starts_with("SA1 24") && label.ends_with("BOD +8'-0\""), "{label}");
}

#[test]
fn a_file_of_services_beside_the_architects_gets_its_own_set() {
    let desk = Desk::with("house.ifc", HOUSE);
    desk.write("wiring.ifc", include_str!("../../../examples/house-electrical.ifc"));
    let built = Built::on(desk, "house.ifc wiring.ifc");

    assert!(built.view_names().contains(&"plan:Ground floor".into()));
    let plan = built.view("lighting/plan:Ground floor");
    assert!(plan.lines.iter().any(|(_, line)| line.colour == "#969696"));
    assert!(plan.labels.iter().any(|(words, _)| words == "103|Kitchen"));
}

#[test]
fn a_duct_that_is_extruded_upwards_lies_the_way_of_its_neighbours_or_has_no_size() {
    let mut model = Model::new();
    let mut block =
        |x: f64, y: f64, sides: [f64; 2]| model.block("IFCDUCTSEGMENT", "Duct", [x, y, 2.0], [sides[0], sides[1], 0.5]);

    // A collar between two ducts, a header between two, and a block that meets nothing.
    let ducts = [
        block(2.0, 1.0, [2.0, 0.4]),
        block(3.04, 1.0, [0.08, 0.7]),
        block(4.08, 1.0, [2.0, 0.4]),
        block(5.3, 1.0, [0.44, 1.3]),
        block(6.52, 1.0, [2.0, 0.4]),
        block(2.0, 4.0, [0.15, 0.15]),
    ];
    model.system("SA1", "VENTILATION", &ducts);

    let built = Built::of(model, "--standard gost");
    assert_eq!(built.rows("runs", &["Размер", "Длина, м"]), ["400×500|6.00", "700×500|0.08", "|"]);
    assert_eq!(built.rows("systems", &["Длина, м", "Примечание"]), ["6.08|Не менее: 2 шт. без длины"]);
}

#[test]
fn a_reducing_tee_has_both_sizes_and_a_valve_is_only_what_the_model_says() {
    let mut model = Model::new();
    let pipes = [
        model.pipe(0.025, &[[1.0, 1.0, 2.0], [2.95, 1.0, 2.0]]),
        model.pipe(0.025, &[[3.05, 1.0, 2.0], [5.0, 1.0, 2.0]]),
        model.pipe(0.02, &[[3.0, 1.05, 2.0], [3.0, 3.0, 2.0]]),
    ];
    model.system("HF", "HEATING", &pipes.concat());
    model.block("IFCPIPEFITTING", "Tee", [3.0, 1.0, 2.0], [0.1, 0.1, 0.03]);
    model.block("IFCVALVE", "STADA", [5.05, 1.0, 2.0], [0.1, 0.05, 0.05]);
    model.block("IFCVALVE.ISOLATING", "X1", [0.95, 1.0, 2.0], [0.1, 0.05, 0.05]);

    let built = Built::of(model, "");
    assert_eq!(built.rows("fittings", &["Name", "Size"]), ["Tee|Ø25×20"]);
    assert_eq!(built.rows("equipment", &["Name", "Type"]), ["STADA|Valve", "X1|Stop valve"]);
}

#[test]
fn notes_name_the_file_of_their_elements() {
    let mut first = Model::new();
    let ring = first.pipe(0.02, &[[1.0, 1.0, 2.0], [4.0, 1.0, 2.0], [4.0, 3.0, 2.0], [1.0, 1.0, 2.0]]);
    first.system("CWS", "DOMESTICCOLDWATER", &ring);
    let mut second = Model::new();
    second.duct([0.3, 0.2], &[[1.0, 6.0, 2.5], [5.0, 6.0, 2.5]]);

    let desk = Desk::with("first.ifc", &first.text());
    desk.write("second.ifc", second.text().replace("('00000", "('10000"));
    let built = Built::on(desk, "first.ifc second.ifc");
    for words in ["in no system (1)", "loose end (1)"] {
        let note = built.message("notes", words).unwrap();
        assert!(note.contains("second.ifc") && !note.contains("first.ifc"), "{note}");
    }
}

#[test]
fn a_covering_around_a_run_is_insulation_whatever_its_name() {
    let mut model = Model::new();
    model.duct([0.3, 0.2], &[[1.0, 1.0, 1.0], [5.0, 1.0, 1.0]]);
    model.block("IFCCOVERING.INSULATION", "Wool 50", [3.0, 1.0, 1.0], [4.0, 0.4, 0.3]);
    model.block("IFCCOVERING.INSULATION", "Lining of a wall", [3.0, 1.0, 1.0], [0.1, 4.0, 2.0]);

    let built = Built::of(model, "--discipline services");
    assert_eq!(built.rows("insulation", &["Name", "Length, m"]), ["Wool 50|4.00"]);
}

#[test]
fn insulation_is_counted_once_whether_it_has_a_body_or_is_stated() {
    let mut model = Model::new();
    let pipes = model.pipe(0.04, &[[1.0, 1.0, 2.0], [5.0, 1.0, 2.0], [5.0, 4.0, 2.0], [9.0, 4.0, 2.0]]);
    model.system("HWS", "DOMESTICHOTWATER", &pipes);
    model.sleeve("Foam", 0.1, [1.25, 1.0, 2.0], [4.75, 1.0, 2.0]);
    model.state_length(&pipes[0], "Insulation Thickness", 0.03);
    model.state_length(&pipes[1], "Insulation Thickness", 0.02);
    model.block("IFCCOVERING.WRAPPING", "Box", [7.0, 4.0, 2.0], [1.0, 0.2, 0.2]);

    let built = Built::of(model, "");
    let rows = built.rows("insulation", &["Name", "Description", "Size", "Length, m"]);
    assert_eq!(rows, ["|20 thick|Ø40|3.00", "Foam|30 thick|Ø40|3.50"]);
    assert!(built.message("notes", "is not counted (1): `Box`").is_some(), "{}", built.report);

    let plan = built.view("plumbing/plan:Ground");
    let labels = pipes.iter().flat_map(|pipe| plan.about(&Model::guid(pipe)));
    let labels = Vec::from_iter(labels.filter(|words| words.contains('Ø')));
    assert_eq!(labels, ["HWS Ø40|ins. 30|CL +2.000", "HWS Ø40|ins. 20|CL +2.000", "HWS Ø40|CL +2.000"]);
}

#[test]
fn a_branched_duct_is_measured_between_its_parallel_walls() {
    let mut model = Model::new();

    // A trunk of 600 narrows to 400 past a branch of 250. A transition and a straight duct follow.
    let trunk = model.duct_of_plan(&[
        [1.0, 1.0],
        [9.0, 1.0],
        [9.0, 1.4],
        [5.0, 1.4],
        [4.25, 1.6],
        [4.25, 3.6],
        [4.0, 3.6],
        [4.0, 1.6],
        [1.0, 1.6],
    ]);
    let transition = model.duct_of_plan(&[[9.0, 1.0], [9.15, 1.1], [9.15, 1.3], [9.0, 1.4]]);
    let last = model.duct_of_plan(&[[9.15, 1.1], [11.15, 1.1], [11.15, 1.3], [9.15, 1.3]]);
    model.system("SA1", "VENTILATION", &[trunk.clone(), transition, last]);

    let built = Built::of(model, "");
    let expected = ["SA1|200×300|2.00", "SA1|250×300|2.00", "SA1|400×300|4.00", "SA1|600×300|3.00"];
    assert_eq!(built.rows("runs", &RUNS), expected);
    assert_eq!(built.rows("fittings", &["Size", "Qty"]), ["400×300/200×300|1"]);

    let labels = ["SA1 250×300|BOD +2.000", "SA1 400×300|BOD +2.000", "SA1 600×300|BOD +2.000"];
    assert_eq!(built.view("ventilation/plan:Ground").about(&Model::guid(&trunk)), labels);
}

#[test]
fn a_duct_whose_hull_is_a_rectangle_is_measured_in_each_of_its_legs() {
    let mut model = Model::new();
    let corners = [[1.0, 1.0], [9.0, 1.0], [9.0, 3.0], [8.6, 3.0], [8.6, 1.4], [1.4, 1.4], [1.4, 3.0], [1.0, 3.0]];
    let duct = model.duct_of_plan(&corners);
    model.system("SA1", "VENTILATION", &[duct]);

    // Between the two corners lie 7.2 m, and beyond each 1.6 m.
    assert_eq!(Built::of(model, "").rows("runs", &RUNS), ["SA1|400×300|10.40"]);
}

#[test]
fn radiators_that_differ_by_a_hair_are_one_product() {
    let mut model = Model::new();
    for (x, depth) in [(1.0, 0.066), (3.0, 0.066), (5.0, 0.07), (7.0, 0.1)] {
        model.block("IFCSPACEHEATER", "Panel", [x, 1.0, 0.5], [1.0, depth, 0.4]);
    }
    let rows = Built::of(model, "").rows("equipment", &["Mark", "Size", "Qty"]);
    assert_eq!(rows, ["R1|1000×66×400|3", "R2|1000×100×400|1"]);
}
