//! One folder of frames, styles and defaults for many projects.

use crate::mishaps::{assert_same, files_in};
use crate::models::house;
use crate::support::Desk;

fn office_and_project(keys: &str) -> Desk {
    let desk = Desk::with("p/m.bimml", &house(""));
    desk.write("p/bimpub.json5", format!("{{ office: '../ours', sheets: ['roof', 'section:1'],\n{keys} }}"));
    desk.write(
        "ours/defaults.json5",
        "{ cover: false, contents: false, drawingList: false, numbers: 'X-01',
        titleBlock: { organisation: 'Our office', project: 'Any project' } } // private",
    );
    desk.write("ours/styles/en.json5", "{ top: 'From above', section: 'Cut {Names}' }");
    desk.write("ours/fees.md", "Not for clients");
    desk
}

fn said(desk: &Desk) -> String {
    desk.sheets("p -o out").iter().map(|sheet| sheet.texts.join("\n")).collect()
}

#[test]
fn a_project_lies_over_its_office_and_that_over_what_is_built_in() {
    let desk = office_and_project("titleBlock: { project: 'Lake' }");
    desk.write("p/styles/en.json5", "{ section: 'Slice {Names}' }");
    let words = said(&desk);

    for wanted in ["Our office", "Lake", "X-02", "From above", "Slice A-A"] {
        assert!(words.contains(wanted), "{wanted} in {words}");
    }
    assert!(!words.contains("Any project") && !words.contains("Cut A-A"));
}

#[test]
fn a_change_in_the_office_reaches_the_next_build() {
    let desk = office_and_project("");
    assert!(said(&desk).contains("Cut A-A"));

    desk.write("ours/styles/en.json5", "{ roof: 'Top' }");
    assert_eq!(desk.run("status p -o out --format svg").status, 3);
    assert!(said(&desk).contains("Section A-A"));

    desk.write("ours/defaults.json5", "{ numbers: 'Y-01' }");
    assert!(said(&desk).contains("Y-01"));
}

#[test]
fn a_sealed_set_carries_what_it_uses_of_the_office() {
    let desk = office_and_project("");
    desk.write("p/styles/en.json5", "{ section: 'Slice {Names}' }");
    let report = desk.run("build p -o out --format svg,bimml.pdf --json").json();
    let packed = report["packed"].to_string();
    assert!(
        packed.contains("office/styles/en.json5") && !packed.contains("fees") && !packed.contains("defaults"),
        "{packed}"
    );

    std::fs::remove_dir_all(desk.path("ours")).unwrap();
    desk.run("build out/p.bimml.pdf -o again --format svg").success();
    assert_same(&files_in(&desk.path("again/svg")), &files_in(&desk.path("out/svg")));
}

#[test]
fn faults_are_shown_in_the_file_that_has_them() {
    let desk = office_and_project("");
    desk.write("ours/defaults.json5", "{\n paper: 'A9' }");
    desk.run("build p").fails(1, &["defaults.json5:2", "no size `A9`"]);

    desk.write("p/bimpub.json5", "{ office: '../theirs' }");
    desk.run("build p").fails(1, &["bimpub.json5:1", "no office folder `../theirs`"]);
}
