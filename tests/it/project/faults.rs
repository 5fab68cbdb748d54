use super::project;
use crate::support::Desk;

#[test]
fn a_misspelt_key_gets_its_place_and_a_guess() {
    let outcome = project("  titleBlock: {\n    organization: 'X' }").run("check p").success();
    super::assert_says(&outcome.stderr, &["bimpub.json5:3:5", "`organization`", "did you mean `organisation`?"]);
}

#[test]
fn each_fault_is_placed_and_nothing_is_written() {
    let cases: [(&str, &[&str]); 17] = [
        ("publised: ['Name']", &["did you mean `published`?"]),
        ("standard: 'gots'", &["`gots`", "gost"]),
        ("cover: 'yes'", &["true or false"]),
        ("name: 'a', name: 'b'", &["twice"]),
        ("models: 'block.bimml'", &["did you mean `blocks.bimml`?"]),
        ("documents: { title: 'X' }", &["one source"]),
        ("sheets: 'SUOTH'", &["did you mean `SOUTH`?"]),
        ("sheets: { show: 'PLAN', scale: '1:0' }", &["1:100"]),
        ("sheets: { show: 'PLAN', size: 'A9' }", &["no size `A9`"]),
        ("sheets: { show: 'PLAN', size: 'A4', scale: '10:1' }", &["does not fit"]),
        ("views: { name: 'x', normal: [0, 0, 0] }", &["no direction"]),
        ("volumes: { parts: 'drawngs' }", &["did you mean `drawings`?"]),
        ("signers: [{ row: 2 }, { row: 2 }]", &["no free row"]),
        ("attachments: 'survey.pdf'", &["no file `survey.pdf`"]),
        ("attachments: '../survey.pdf'", &["survey.pdf"]),
        ("output: { folder: '../elsewhere' }", &["not inside"]),
        ("schedules: { own: { colums: [] } }", &["did you mean `columns`?"]),
    ];
    for (keys, words) in cases {
        let desk = project(keys);
        desk.run("build p").fails(1, &[&["bimpub.json5:2:"], words].concat());
        assert_eq!(desk.list(""), ["p"], "{keys}");
        assert!(!desk.path("p/out").exists(), "{keys}");
    }
}

#[test]
fn no_name_places_a_file_outside_the_output_folder() {
    let desk = project(
        r#"name: "../../up", sheets: "PLAN", volumes: { title: "../v", number: "../../n" },
        drawings: { suffix: "/../../s" }, output: { split: "volume", formats: ["pdf", "svg", "bimml.pdf"] }"#,
    );
    let report = desk.run("build p -o a/b/out --json").json();
    assert!(report["outputs"].as_array().unwrap().len() > 3);
    assert_eq!([desk.list(""), desk.list("a"), desk.list("a/b")], [vec!["a", "p"], vec!["b"], vec!["out"]]);
}

#[test]
fn the_shipped_schema_is_that_of_the_program() {
    let printed = project("").run("schema").success().stdout;
    let shipped = include_str!("../../../docs/bimpub.schema.json");
    assert!(printed == shipped, "run `bimpub schema > docs/bimpub.schema.json`");
}

#[test]
fn what_the_set_has_no_place_for_is_named() {
    let note = "[{ note: 'Level.' }]";
    for (file, key, value) in [
        ("tests/cases/blocks.bimml", "notes", note),
        ("tests/cases/plate.yagti", "schedules", "{ all: { title: 'All', columns: ['count'] } }"),
        ("tests/cases/note.md", "texts", "[{ text: 'Level.' }]"),
        ("tests/cases/note.md", "views", "[{ name: 'roof', omit: true }]"),
    ] {
        for (file, is_used) in [(file, false), ("examples/house.ifc", true)] {
            let desk = Desk::with("bimpub.json5", &format!("{{ {key}: {value} }}"));
            desk.copy(file, file.rsplit('/').next().unwrap());
            let said = desk.run("check").success().stderr;
            assert_eq!(said.contains(&format!("`{key}` is not used")), !is_used, "{file}: {said}");
        }
    }
    let desk = Desk::with("notes.json5", note);
    desk.copy("tests/cases/blocks.bimml", "blocks.bimml");
    assert!(desk.run("build --format svg").success().stderr.contains("`notes.json5` is not used"));
}
