//! Models of several buildings.

use super::{build, plan_keys, project, says, tower, view, views, words_in};
use crate::models::block;
use crate::support::Desk;

const TWO_BUILDINGS: &str = include_str!("../../cases/ifc/two-buildings.ifc");

/// A shed of 3 by 3 m, 8 m east of the house, and the path to it.
fn shed() -> String {
    let wall = |id, [x0, y0, x1, y1]: [f64; 4]| block(id, "IfcWall", 1, [x0, y0, 0.0, x1, y1, 2.4]);
    [
        wall("SHEDS", [20.0, 0.0, 23.0, 0.2]),
        wall("SHEDN", [20.0, 2.8, 23.0, 3.0]),
        wall("SHEDW", [20.0, 0.2, 20.2, 2.8]),
        wall("SHEDE", [22.8, 0.2, 23.0, 2.8]),
        block("SHEDROOF", "IfcRoof", 1, [20.0, 0.0, 2.4, 23.0, 3.0, 2.6]),
        block("PATH", "IfcSlab", 1, [12.0, 1.0, -0.1, 20.0, 2.0, 0.0]),
    ]
    .concat()
}

#[test]
fn each_building_has_its_own_plans_and_titles() {
    let sheets = Desk::with("m.ifc", TWO_BUILDINGS).sheets("m.ifc");
    let keys = plan_keys(&sheets);

    assert_eq!(keys.len(), 4);
    for title in ["Block. Plan: Ground", "Block. Plan: First", "Annex. Plan: Ground", "Annex. Plan: First"] {
        assert!(says(&sheets, title), "{title}");
    }
    for plan in keys.iter().map(|key| view(&sheets, key)) {
        let cut = std::collections::BTreeSet::from_iter(plan.sheet.cut_in(plan.index));
        assert_eq!(cut.len(), 4, "{}", plan.key);
    }
}

#[test]
fn a_shed_has_its_own_views_and_leaves_the_house_its_size() {
    let sheets = build(&tower(2, &shed()));
    let house = view(&sheets, "plan:L1");

    assert!(house.bounds("S1").is_some() && house.bounds("SHEDS").is_none());
    assert!(view(&sheets, "elevation:east").bounds("SHEDE").is_none());
    assert!(house.sheet.says("12000"));

    // Only the site plan measures the two together.
    let spans_both = |key: &String| words_in(&sheets, key, "dimension").contains(&"23000".to_owned());
    assert_eq!(Vec::from_iter(views(&sheets).into_iter().map(|view| view.key).filter(spans_both)), ["site"]);
    assert_eq!(words_in(&sheets, "site", "dimension")[..4], ["12000", "8000", "3000", "23000"]);

    let shed = view(&sheets, "Outbuilding/plan:L1");
    assert!(shed.bounds("SHEDS").is_some() && shed.bounds("S1").is_none());
    assert!(["ROOF", "SHEDROOF", "PATH"].iter().all(|id| view(&sheets, "site").bounds(id).is_some()));
}

#[test]
fn the_schedules_of_the_whole_model_keep_off_the_sheets_of_a_shed() {
    let door = block("DOOR", "IfcDoor", 1, [2.0, 0.1, 0.0, 2.9, 0.2, 2.1]);
    for paper in ["A3", "A2"] {
        let sheets = project(&tower(2, &(shed() + &door)), &format!("paper: '{paper}'")).sheets(".");
        let with_doors = sheets.iter().find(|sheet| sheet.source.contains("table:doors/")).unwrap();
        assert!(!with_doors.source.contains("data-view=\"Outbuilding/"), "{paper}");
    }
}

#[test]
fn a_name_takes_in_every_building_unless_it_starts_with_one() {
    let shown = |name: &str| plan_keys(&project(&tower(2, &shed()), &format!("sheets: ['{name}']")).sheets("."));

    assert_eq!(shown("plan:L1"), ["plan:L1", "Outbuilding/plan:L1"]);
    assert_eq!(shown("Plan: L1"), ["plan:L1"]);
    assert_eq!(shown("Outbuilding/plan:*"), ["Outbuilding/plan:L1"]);
}
