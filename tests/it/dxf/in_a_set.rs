//! A drawing as a sheet, a figure, a detail and an underlay.

use super::{assert_within, drawing};
use crate::support::{Desk, HOUSE};
use crate::svg::Svg;

fn eave() -> String {
    drawing("", "0 LINE 5 E1 11 300 21 200  0 TEXT 5 E2 10 50 20 150 40 15 1 Gutter")
}

fn project(keys: &str) -> Desk {
    let desk = Desk::with("p/house.ifc", HOUSE);
    desk.write("p/eave.dxf", eave());
    desk.write("p/survey.dxf", drawing("", "0 LINE 5 F1 62 1 10 1000 20 0 11 4000 21 0"));
    desk.write("p/bimpub.json5", format!("{{ cover: false, contents: false, drawingList: false, {keys} }}"));
    desk
}

#[test]
fn beside_a_model_a_drawing_is_read_only_where_it_is_named() {
    let desk = project("sheets: ['plan:1']");
    desk.run("view p/house.ifc --elevation south -o p/copy.dxf").success();
    let said = desk.run("check p").success().stderr;
    assert_eq!(said.matches("this file is left out").count(), 3, "{said}");

    let alone = Desk::with("q/eave.dxf", &eave());
    for _ in 0..2 {
        alone.run("build q --format dxf,dwg").success();
        assert_eq!(alone.list("q/out/dxf").len(), 1);
    }
}

#[test]
fn a_document_shows_it_as_a_figure_and_it_gets_no_sheet() {
    let desk = Desk::with("p/note.md", "# Roof\n\n![The eave](eave.dxf)\n");
    desk.write("p/eave.dxf", eave());
    desk.write("p/bimpub.json5", "{}");
    assert!(!desk.run("check p").success().stderr.contains("warning"));

    let pages = desk.sheets("p -o out");
    assert_eq!(pages.iter().filter(|page| page.says("Gutter")).count(), 1);
    assert!(pages.iter().any(|page| page.says("Gutter") && page.texts.iter().any(|text| text.contains("eave"))));
}

#[test]
fn a_detail_shares_a_sheet_at_its_own_scale() {
    let keys =
        "models: ['house.ifc', 'eave.dxf'], views: [{ name: 'eave', scale: '1:5' }], sheets: [['section:1', 'eave']]";
    let sheets = project(keys).sheets("p -o out");
    assert_eq!(sheets.len(), 1);
    assert!(sheets[0].says("Gutter") && !sheets[0].worlds.is_empty());
    assert_within(sheets[0].size_of("E1"), [60.0, 40.0], 1e-2);
}

/// The ends of the survey's line in the model.
fn surveyed(sheet: &Svg) -> [f64; 4] {
    let stroke = sheet.of("F1").next().unwrap();
    let ends = stroke.path.elements().iter().filter_map(kurbo::PathEl::end_point);
    let ends = ends.map(|end| sheet.in_model(stroke.view.unwrap(), end));
    let ends = Vec::from_iter(ends);
    [ends[0].x, ends[0].y, ends[ends.len() - 1].x, ends[ends.len() - 1].y]
}

#[test]
fn an_underlay_lies_under_its_plans_in_the_models_coordinates() {
    let entry = "{ file: 'survey.dxf', under: 'plan:1', shift: [0.5, 0], turn: 90 }";
    let sheets = project(&format!("models: ['house.ifc', {entry}], sheets: ['plan:1', 'plan:2']")).sheets("p -o out");
    assert_eq!(sheets.len(), 2);
    assert_within(surveyed(&sheets[0]), [0.5, 1.0, 0.5, 4.0], 5e-3);
    assert!(!sheets[0].source.contains("#ff0000") && sheets[1].of("F1").next().is_none());

    let desk =
        project("drawings: [{ models: 'house.ifc', background: 'survey.dxf', sheets: ['plan:2', 'section:1'] }]");
    let sheets = desk.sheets("p -o out");
    assert_within(surveyed(&sheets[0]), [1.0, 0.0, 4.0, 0.0], 5e-3);
    assert!(sheets[1].of("F1").next().is_none());

    desk.run("convert p set.bimjzip").success();
    assert_within(surveyed(&desk.sheets("set.bimjzip")[0]), [1.0, 0.0, 4.0, 0.0], 5e-3);
}

#[test]
fn an_underlay_needs_a_flat_drawing_and_a_plan() {
    project("models: [{ file: 'house.ifc', under: 'plan:1' }]").run("build p").fails(1, &["only for an underlay"]);
    let keys = "models: ['house.ifc', { file: 'survey.dxf', under: 'section:1' }]";
    project(keys).run("build p").fails(1, &["survey.dxf", "no plan `section:1`"]);
}
