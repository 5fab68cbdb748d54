//! Schedules as a workbook, read back with `openpyxl`.

use std::process::Command;

use serde_json::{Value, json};

use crate::models::{block, document};
use crate::support::{Desk, HOUSE};

/// Each worksheet's name, and the type and the value of each of its cells.
fn worksheets(desk: &Desk, path: &str) -> Option<Vec<Value>> {
    let mut python = Command::new(std::env::var_os("BIMPUB_PYTHON").unwrap_or("python3".into()));
    let output = python.args(["-c", include_str!("../read_xlsx.py")]).arg(desk.path(path)).output().ok();
    let found = output.and_then(|output| {
        assert!(output.status.success() && output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    });
    if found.is_none() {
        crate::prerequisites::skip("openpyxl is not installed; `scripts/test` installs it");
    }
    found
}

/// A wall of 3 by 0.2 by 2.5 m for each name, with these tables.
fn walls(names: &[&str], tables: &str) -> Desk {
    let wall = |(name, at): (&&str, u8)| {
        let y = f64::from(at);
        let plain = block(&format!("W{at}"), "IfcWall", 1, [0.0, y, 0.0, 3.0, y + 0.2, 2.5]);
        plain.replace("P1: [", &format!("P1: [['Name', {name:?}, 0], "))
    };
    let desk =
        Desk::with("m.bimml", &document(&[("Ground", 0.0)], &names.iter().zip(0..).map(wall).collect::<String>(), ""));
    desk.write("schedules.json5", tables);
    desk
}

#[test]
fn a_workbook_has_the_rows_of_every_csv_file_and_the_same_bytes_each_time() {
    let desk = Desk::with("house.ifc", HOUSE);
    desk.run("build house.ifc --format csv,xlsx").success();
    std::thread::sleep(std::time::Duration::from_secs(1));
    desk.run("build house.ifc --format xlsx --force -o again").success();
    assert!(desk.read("out/house.xlsx") == desk.read("again/house.xlsx"));

    let Some(sheets) = worksheets(&desk, "out/house.xlsx") else { return };
    assert_eq!(sheets.len(), desk.list("out/csv").len());
    let doors = sheets.iter().find(|sheet| sheet["name"] == "Door schedule").unwrap();
    let csv = String::from_utf8(desk.read("out/csv/doors.csv")).unwrap();
    assert_eq!(doors["rows"].as_array().unwrap().len(), csv.matches("\r\n").count());
}

#[test]
fn numbers_are_numbers_and_texts_are_never_formulas() {
    let names = ["+1", "007", "=SUM(A1:A2)", "@cell", "{=A1}"];
    let desk = walls(
        &names,
        "{ w: { title: 'Walls', types: 'IfcWall', sort: 'name', columns: ['name', 'length', 'volume'] } }",
    );
    desk.run("build m.bimml --format xlsx").success();

    let Some(sheets) = worksheets(&desk, "out/m.xlsx") else { return };
    let rows = sheets.iter().find(|sheet| sheet["name"] == "Walls").unwrap()["rows"].as_array().unwrap();
    assert_eq!(rows[0][1], json!(["s", "Length, mm"]));
    for name in names {
        let row = rows.iter().find(|row| row[0] == json!(["s", name])).unwrap();
        assert_eq!([&row[1], &row[2]], [&json!(["n", 3000]), &json!(["n", 1.5])]);
    }
}

#[test]
fn any_titles_give_names_that_excel_takes() {
    let table = |key: &str, title: &str| format!("{key}: {{ title: {title:?}, types: 'IfcWall', columns: 'name' }},");
    let long = "Walls of the first stage: north/east [draft]";
    let tables = [table("a", long), table("b", &long.to_uppercase()), table("c", "'?'"), table("d", "History")];
    let desk = walls(&["Wall"], &format!("{{ {} }}", tables.concat()));
    desk.run("build m.bimml --format xlsx").success();

    let Some(sheets) = worksheets(&desk, "out/m.xlsx") else { return };
    for name in ["Walls of the first stage north", "WALLS OF THE FIRST STAGE NO (2)", "Table", "History (2)"] {
        assert!(sheets.iter().any(|sheet| sheet["name"] == name), "{name}");
    }
}

#[test]
fn markup_and_characters_that_xml_lacks_stay_in_their_cells() {
    let desk = walls(
        &["</t><f>A1</f> &amp;", "ODD"],
        "{ w: { title: '<Walls>', types: 'IfcWall', sort: 'name', columns: 'name' } }",
    );
    let model = String::from_utf8(desk.read("m.bimml")).unwrap();
    desk.write("m.bimml", model.replace("ODD", "a\\u0001\\uFFFE\\uFFFFz"));
    desk.run("build m.bimml --format xlsx").success();

    let Some(sheets) = worksheets(&desk, "out/m.xlsx") else { return };
    let rows = sheets.iter().find(|sheet| sheet["name"] == "<Walls>").unwrap()["rows"].as_array().unwrap();
    assert!(rows.iter().any(|row| row[0] == json!(["s", "</t><f>A1</f> &amp;"])), "{rows:?}");
    assert!(rows.iter().any(|row| row[0][1].as_str().is_some_and(|text| text.starts_with('a') && text.ends_with('z'))));
}
