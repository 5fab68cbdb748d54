//! The specification of ГОСТ 21.110 as a document of its own.

use super::{Built, CASE};
use crate::support::Desk;
use crate::svg::Svg;

fn project(more: &str) -> Desk {
    let desk = Desk::with("m.ifc", CASE);
    let set = format!("{{ id: 'ОВ', suffix: 'ОВ', {more} }}");
    desk.write(
        "bimpub.json5",
        format!("{{ standard: 'gost', titleBlock: {{ designation: '25-1' }}, drawings: [{set}] }}"),
    );
    desk
}

fn has_specification(sheet: &&Svg) -> bool {
    sheet.says("Код продукции")
}

#[test]
fn it_follows_its_set_on_a3_and_is_among_the_attached_documents() {
    let built = Built::on(project(""), "");
    let own = Vec::from_iter(built.sheets.iter().filter(has_specification));
    assert_eq!(own.len(), 1);
    assert!(std::ptr::eq(own[0], built.sheets.last().unwrap()));
    assert!(own[0].says("25-1-ОВ.СО") && own[0].source.contains(r#"viewBox="0 0 420 297""#));

    let general = built.sheets.iter().find(|sheet| sheet.says("Прилагаемые документы")).unwrap();
    assert!(general.says("25-1-ОВ.СО") && general.says("Длина, м"), "it has the few rows of the systems too");
    assert!(built.rows("drawings", &["Наименование"]).iter().all(|title| !title.contains("Спецификация")));
}

#[test]
fn it_stays_in_a_set_whose_sheets_name_it() {
    let built = Built::on(project("sheets: ['plan:*', 'table:specification']"), "");
    assert_eq!(built.sheets.iter().filter(has_specification).count(), 1);
    assert!(!built.says("25-1-ОВ.СО"));

    assert!(Built::on(project("sheets: ['plan:*', '*']"), "").says("25-1-ОВ.СО"));
}

#[test]
fn it_is_revised_when_its_rows_change() {
    let desk = project("");
    desk.run("issue --date 01.25").success();
    desk.write("m.ifc", CASE.replace("LED panel", "LED tile"));
    desk.run("issue --date 02.25").success();

    let built = Built::on(desk, "");
    let sheet = built.sheets.iter().find(has_specification).unwrap();
    assert!(sheet.source.contains("LED tile") && sheet.says("Зам.") && sheet.says("25-1-ОВ.СО"));
}
