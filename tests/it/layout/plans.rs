//! Which levels get plans, and what those are called.

use super::{build, plan_keys, project, says, tower, view, views};
use crate::models::{block, document, storey};
use crate::prerequisites::corpus;
use crate::support::{Desk, assert_near};
use crate::svg::Svg;

/// Two storeys, a level at the top of the upper one's structure, and a level for the parapet.
fn with_reference_levels() -> String {
    let elements = [
        storey(1, 0.0),
        storey(3, 3.0),
        block("BEAM", "IfcBeam", 2, [0.0, 4.0, 2.5, 12.0, 4.2, 2.8]),
        block("ROOF", "IfcRoof", 4, [0.0, 0.0, 5.8, 12.0, 8.0, 6.0]),
        block("PARAPET", "IfcWall", 4, [0.0, 0.0, 6.0, 12.0, 0.3, 7.3]),
    ];
    document(&[("Ground", 0.0), ("Top of steel", 2.8), ("Upper", 3.0), ("Parapet", 6.0)], &elements.concat(), "")
}

#[test]
fn a_reference_level_has_no_plan_and_is_named_in_a_note() {
    let desk = Desk::with("m.bimml", &with_reference_levels());
    let said = desk.run("build m.bimml --format svg --json").success().json();

    assert_eq!(plan_keys(&desk.svgs()), ["plan:Ground", "plan:Upper"]);
    assert!(view(&desk.svgs(), "roof").bounds("PARAPET").is_some());
    assert!(said["notes"].to_string().contains("`Top of steel`") && said["notes"].to_string().contains("`Parapet`"));
    assert!(!said["warnings"].to_string().contains("Parapet"));
}

#[test]
fn a_project_that_names_a_plan_which_is_left_out_gets_it() {
    let cases = [
        ("views: ['plan:Parapet']", vec!["plan:Ground", "plan:Upper", "plan:Parapet"]),
        ("views: [{ name: 'plan:*', scale: '1:100' }]", vec!["plan:Ground", "plan:Upper"]),
        ("views: [{ name: 'plan:Parapet', omit: true }]", vec!["plan:Ground", "plan:Upper"]),
        ("sheets: ['plan:2', 'plan:3']", vec!["plan:Top of steel", "plan:Upper"]),
        ("sheets: ['plan:*', '*']", vec!["plan:Ground", "plan:Upper"]),
        ("notes: [{ note: 'Coping', view: 'plan:Parapet' }]", vec!["plan:Ground", "plan:Upper", "plan:Parapet"]),
        ("texts: [{ text: 'Coping', beside: 'plan:Parapet' }]", vec!["plan:Ground", "plan:Upper", "plan:Parapet"]),
    ];

    for (keys, plans) in cases {
        assert_eq!(plan_keys(&project(&with_reference_levels(), keys).sheets(".")), plans, "{keys}");
    }
}

#[test]
fn a_reference_to_a_plan_that_is_left_out_leads_to_the_one_that_stands_in() {
    let desk = project(&tower(5, ""), "texts: [{ text: 'See [](plan:L4) and [](plan:5).' }]");
    let said = desk.run("build --format svg").success().stderr;

    assert!(!said.contains("broken"), "{said}");
    let notes = desk.svgs()[0].texts.concat();
    assert!(notes.contains("See Plan: L2 – L5 and Plan: L2 – L5."), "{notes}");
}

#[test]
fn a_tall_building_keeps_the_scale_of_its_plans_and_draws_alike_storeys_once() {
    let low = build(&tower(2, ""));
    let tall = build(&tower(30, ""));

    assert_eq!(plan_keys(&tall), ["plan:L1", "plan:L2"]);
    assert!(says(&tall, "Plan: L2 – L30"));
    assert_eq!(view(&tall, "plan:L1").scale(), view(&low, "plan:L1").scale());
    assert!(view(&tall, "elevation:south").scale() > view(&tall, "plan:L1").scale());
}

#[test]
fn alike_storeys_are_found_whatever_their_heights_round_to_and_their_elements_are_called() {
    let floor = |number: u32| 3.1 * f64::from(number - 1);
    let names = Vec::from_iter((1..=12).map(|number| format!("L{number}")));
    let levels = Vec::from_iter(names.iter().zip(1..).map(|(name, number)| (name.as_str(), floor(number))));

    // The shelf starts, and the duct ends, just where storeys are no longer compared. The two rooms fill one box.
    let fittings = |number: u32| {
        let at = |from: f64, to: f64| {
            let [from, to] = [from, to].map(|height| ((floor(number) + height) * 1000.0).round() / 1000.0);
            [1.0, 1.0, from, 4.0, 4.0, to]
        };
        let room = |id: &str, name: &str| {
            let named = format!("P1: [['LongName', '{name}', 0], ");
            block(&format!("{id}{number}"), "IfcSpace", number, at(0.0, 2.5)).replace("P1: [", &named)
        };
        let [first, second] = if number.is_multiple_of(2) { ["Hall", "Store"] } else { ["Store", "Hall"] };

        let shelf = block(&format!("SHELF{number}"), "IfcFurniture", number, at(2.0, 2.1));
        let duct = block(&format!("DUCT{number}"), "IfcFurniture", number, at(-0.15, -0.05));
        [storey(number, floor(number)), shelf, duct, room("A", first), room("B", second)].concat()
    };

    let sheets = build(&document(&levels, &String::from_iter((1..=12).map(fittings)), ""));
    assert_eq!(plan_keys(&sheets), ["plan:L1", "plan:L2"]);
}

#[test]
fn a_table_that_is_left_out_can_be_cited_and_shown() {
    // Every storey has a room with the same number, so the upper ones' tables say the same.
    let model = tower(4, "").replace("P1: [['GlobalId', 'ROOM", "P1: [['Name', '1', 0], ['GlobalId', 'ROOM");
    let shows = |sheets: &[Svg], key: &str| sheets.iter().any(|sheet| sheet.source.contains(&format!("table:{key}/")));

    let desk = project(&model, "texts: [{ text: 'See [](table:rooms-4).' }]");
    let said = desk.run("build --format svg").success().stderr;
    assert!(!said.contains("broken"), "{said}");
    assert!(shows(&desk.svgs(), "rooms-2") && !shows(&desk.svgs(), "rooms-4"));

    assert!(shows(&project(&model, "sheets: ['table:rooms-4', '*']").sheets("."), "rooms-4"));
}

#[test]
fn another_discipline_shows_the_views_of_a_building_that_a_project_names() {
    let of_structure =
        |keys: &str| project(&tower(2, ""), &format!("drawings: [{{ discipline: 'structure', {keys} }}]")).sheets(".");
    let has_elevation = |sheets: &[Svg]| views(sheets).iter().any(|view| view.key == "elevation:south");

    assert!(!has_elevation(&of_structure("")));
    assert!(has_elevation(&of_structure("sheets: ['elevation:south', '*']")));
}

#[test]
fn a_storey_that_differs_by_one_wall_has_its_own_plan() {
    let sheets = build(&tower(6, &block("EXTRA", "IfcWall", 4, [6.0, 0.3, 9.0, 6.1, 7.7, 11.8])));

    assert_eq!(plan_keys(&sheets), ["plan:L1", "plan:L2", "plan:L4"]);
    assert!(says(&sheets, "Plan: L2 – L3, L5 – L6"));
}

#[test]
fn under_gost_plans_are_titled_by_level_or_number_and_keep_their_old_titles_as_names() {
    let model = tower(5, "").replace("'L2', 'L2'", "'2-й этаж', 'L2'");
    let numbered =
        (3..=5).fold(model, |model, n| model.replace(&format!("'L{n}', 'L{n}'"), &format!("'Этаж {n}', 'L{n}'")));
    let sheets = project(&numbered, "standard: 'gost', views: [{ name: 'План: L1', scale: '1:100' }]").sheets(".");

    assert!(says(&sheets, "План на отм. 0,000") && says(&sheets, "План 2–5 этажей"));
    assert_eq!(view(&sheets, "plan:L1").scale(), 100.0);
}

#[test]
fn a_model_with_walls_and_no_storeys_gets_a_cut_plan() {
    let sheets = Desk::with("m.ifc", include_str!("../../cases/ifc/no-storey.ifc")).sheets("m.ifc");
    let plan = view(&sheets, "plan:1");

    assert_eq!(plan_keys(&sheets).len(), 1);
    assert_near([plan.sheet.worlds[plan.index][0].z], [1.2]);
    assert!(!plan.sheet.cut_in(plan.index).is_empty());
}

#[test]
fn the_parts_of_a_bridge_are_no_storeys() {
    let elements = [
        block("P1", "IfcColumn", 1, [10.0, 3.0, 0.0, 11.0, 5.0, 6.0]),
        block("P2", "IfcColumn", 1, [29.0, 3.0, 0.0, 30.0, 5.0, 6.0]),
        block("DECK", "IfcSlab", 2, [0.0, 0.0, 6.0, 40.0, 8.0, 7.0]),
    ];
    let sheets =
        build(&document(&[("River bridge - piers", 0.0), ("River bridge - deck", 6.0)], &elements.concat(), ""));

    assert!(plan_keys(&sheets).is_empty());
    assert!(says(&sheets, "Top view") && says(&sheets, "South elevation"));
}

#[test]
fn a_building_with_no_roof_has_a_top_view_and_no_roof_plan() {
    let gable = block("GABLE", "IfcWall", 1, [0.0, 0.0, 2.8, 0.3, 8.0, 4.0]);
    let ceiling = block("CEILING", "IfcCovering", 1, [0.3, 0.3, 2.6, 11.7, 7.7, 2.65]);
    let model = document(&[("Ground", 0.0)], &(storey(1, 0.0) + &gable + &ceiling), "");
    let open = project(&model, "views: [{ name: 'Roof plan', scale: '1:100' }]").sheets(".");

    assert!(says(&open, "Top view") && !says(&open, "Roof plan"));
    assert_eq!(view(&open, "roof").scale(), 100.0);
    assert!(says(&build(&tower(1, "")), "Roof plan"));
}

#[test]
fn a_half_level_is_measured_on_its_own_plan_and_grey_on_the_next() {
    let elements = [
        block("LOW", "IfcSlab", 1, [0.0, 0.0, -1.6, 6.0, 8.0, -1.4]),
        block("HIGH", "IfcSlab", 2, [6.0, 0.0, -0.2, 12.0, 8.0, 0.0]),
        block("S", "IfcWall", 1, [0.0, 0.0, -1.4, 12.0, 0.3, 2.8]),
        block("N", "IfcWall", 1, [0.0, 7.7, -1.4, 12.0, 8.0, 2.8]),
        block("W", "IfcWall", 1, [0.0, 0.3, -1.4, 0.3, 7.7, 2.8]),
        block("E", "IfcWall", 2, [11.7, 0.3, 0.0, 12.0, 7.7, 2.8]),
        block("BETWEEN", "IfcWall", 1, [5.9, 0.3, -1.4, 6.1, 7.7, 2.8]),
        block("PARTITION", "IfcWall", 1, [2.645, 0.3, -1.4, 2.745, 7.7, 1.4]),
        block("DOWN", "IfcDoor", 1, [1.0, 0.1, -1.4, 1.9, 0.2, 0.7]),
        block("UP", "IfcDoor", 2, [8.0, 0.1, 0.0, 8.9, 0.2, 2.1]),
    ];
    let model = document(&[("Low", -1.4), ("High", 0.0)], &elements.concat(), "");
    let sheet =
        |key: &str| project(&model, &format!("drawingList: false, sheets: ['{key}']")).sheets(".").pop().unwrap();
    let is_black = |sheet: &Svg, id: &str| {
        let document = roxmltree::Document::parse(&sheet.source).unwrap();
        let image = document.descendants().find(|node| node.attribute("data-guid") == Some(id)).unwrap();
        image.descendants().any(|node| matches!(node.attribute("stroke"), Some("#000" | "#000000" | "black")))
    };

    let [low, high] = ["plan:Low", "plan:High"].map(sheet);
    assert!(low.says("2345") && is_black(&low, "PARTITION"));
    assert!(!high.says("2345") && !is_black(&high, "PARTITION"));
    assert!(high.says("5600") && is_black(&high, "BETWEEN"));
    assert!(build(&model)[0].texts.concat().contains("half level"));
}

#[test]
fn a_ceiling_plan_lies_as_the_floor_plan_does() {
    let ceiling = block("CEILING", "IfcCovering", 1, [0.3, 0.3, 2.6, 11.7, 7.7, 2.65]);
    let light = block("LIGHT", "IfcLightFixture", 1, [1.0, 6.0, 2.5, 1.6, 6.6, 2.6]);
    let sheets = build(&tower(2, &(ceiling + &light)));
    let [plan, ceiling] = ["plan:L1", "ceiling:L1"].map(|key| view(&sheets, key));

    assert_eq!(views(&sheets).iter().filter(|view| view.key.starts_with("ceiling:")).count(), 1);
    assert_eq!(plan.sheet.worlds[plan.index][1..], ceiling.sheet.worlds[ceiling.index][1..]);
    assert!(plan.bounds("LIGHT").is_none() && ceiling.sheet.says("+2.600"));

    // The light hangs in the north-west corner, which is the upper left.
    let [light, west, north] = ["LIGHT", "W1", "N1"].map(|id| ceiling.bounds(id).unwrap());
    let metres = ceiling.scale() / 1000.0;
    assert_near([(light.x0 - west.x0) * metres, (light.y0 - north.y0) * metres], [1.0, 1.4]);
    let centre = ceiling.sheet.in_model(ceiling.index, light.center());
    assert_near([centre.x, centre.y], [1.3, 6.3]);
}

#[test]
fn the_files_of_a_bare_shell_make_one_set() {
    let Some(corpus) = corpus() else { return };
    let files =
        ["floors", "stairs", "steel", "walls"].map(|name| corpus.join(format!("ifc/schependomlaan/{name}.ifczip")));
    let desk = Desk::empty();
    desk.run_on("build --format svg", &files).success();

    let sheets = desk.svgs();
    assert_eq!(sheets.iter().filter(|sheet| sheet.says("List of drawings")).count(), 1);
    assert_eq!(plan_keys(&sheets).len(), 4);
}

#[test]
fn real_models_have_plans_of_their_storeys_alone() {
    let Some(corpus) = corpus() else { return };
    let cases: [(&str, &[&str]); 4] = [
        ("ifc/office.ifc", &["Level 1", "Level 2"]),
        ("architecture/renga-house.ifc", &["1-й этаж", "2-й этаж"]),
        ("architecture/split-level.ifc", &["Level -1", "level 0", "Level 1", "Level 2"]),
        ("ifc/duplex.ifc", &["T/FDN", "Level 1", "Level 2"]),
    ];

    for (file, storeys) in cases {
        let desk = Desk::empty();
        desk.run_on("build --format svg", &[corpus.join(file)]).success();
        assert_eq!(plan_keys(&desk.svgs()), Vec::from_iter(storeys.iter().map(|name| format!("plan:{name}"))));
    }
}
