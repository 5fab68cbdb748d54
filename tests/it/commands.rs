//! `convert`, `check`, `fmt` and the metrics of `info`.

use serde_json::json;

use crate::containers::TRIANGLE;
use crate::support::{BLOCKS, Desk, HOUSE, assert_near};
use crate::zipped::unzipped;

const UNTIDY: &str = "// Kept.\n{PART$Me3D:{_1:{G1:{La:[[[0,0,0],[1.23456789,0,0.5]]]}},\n\n\n  zzz:1}}";

fn text(desk: &Desk, name: &str) -> String {
    String::from_utf8(desk.read(name)).unwrap()
}

#[test]
fn strict_output_has_no_extension_and_the_same_area() {
    let desk = Desk::with("house.ifc", HOUSE);
    let area = |input: &str| desk.run(&format!("info --json {input}")).json()["primes"][0]["area"].as_f64().unwrap();
    desk.run("convert house.ifc ours.bimml").success();
    assert!(text(&desk, "ours.bimml").contains("xLayers"));
    for output in ["plain.bimml", "plain.bimwzip", "plain.gltf"] {
        desk.run(&format!("convert house.ifc {output} --strict")).success();
        let files = if output.ends_with("zip") {
            unzipped(&desk.read(output)).into_values().collect()
        } else {
            vec![desk.read(output)]
        };
        assert!(
            files
                .iter()
                .map(|file| String::from_utf8_lossy(file))
                .all(|t| !t.contains("xLayers") && !t.contains("xBimML"))
        );
        assert_near([area(output)], [area("house.ifc")]);
    }
}

#[test]
fn a_model_converts_to_its_sheets_and_a_drawing_to_itself() {
    let desk = Desk::with("blocks.bimml", BLOCKS);
    desk.write("plate.yagti", include_bytes!("../cases/plate.yagti"));
    let texts = |input: &str| desk.run(&format!("info --json {input}")).json()["primes"][0]["texts"].clone();
    for (from, to) in
        [("blocks.bimml", "sheet.yagti"), ("plate.yagti", "plate.bimjzip"), ("plate.bimjzip", "back.yagti")]
    {
        desk.run(&format!("convert {from} {to}")).success();
    }
    assert!(texts("sheet.yagti").to_string().contains("План"));
    assert_eq!(texts("back.yagti"), texts("plate.yagti"));
    desk.run("convert plate.yagti plate.glb").fails(1, &["plate.yagti", "no 3D geometry"]);
}

#[test]
fn convert_refuses_an_unknown_format_and_its_own_input() {
    let desk = Desk::with("part.bimml", TRIANGLE);
    desk.run("convert part.bimml part.dwf").fails(2, &[".bimjzip"]);
    desk.run("convert part.bimml part.bimml").fails(1, &["overwrite an input"]);
    assert_eq!((desk.list(""), text(&desk, "part.bimml")), (vec!["part.bimml".into()], TRIANGLE.into()));
}

#[test]
fn check_reports_the_faults_of_all_files_with_their_places() {
    let faulty = "{A$Me3D: {\n_1: {E: 9},\n_2: {S: [5, 0]},\n_2: {},\n_$3: {E: 3}, _4: {E: 3}},\n
        V$Tp2D: {s$header: {Source: {Parent: 'GONE'}, Plane: {Origin: [0,0,0], Normal: [0,0,1]}}}}";
    let desk = Desk::with("in/a.bimml", faulty);
    desk.write("in/b.bimml", "{\n\nB$Me3D: [");
    let places = ["in/a.bimml:2:", "in/a.bimml:3:", "in/a.bimml:4:", "in/a.bimml:5:", "`GONE`", "in/b.bimml:3:"];
    desk.run("check in").fails(1, &places);
    let many: String = (0..80).map(|at| format!("_{at}: {{E: 'P{at}'}},")).collect();
    desk.write("many.bimml", format!("{{A$Me3D: {{{many}}}}}"));
    desk.run("check many.bimml").fails(1, &["`P0`", "`P79`", "80 errors"]);
}

#[test]
fn an_open_body_is_only_a_warning() {
    let said = Desk::with("a.bimml", &TRIANGLE.replace("Qa", "Ga")).run("check a.bimml").success().stderr;
    assert!(said.contains("a.bimml:1:") && said.contains("1 warning"), "{said}");
}

#[test]
fn fmt_keeps_comments_and_values_unless_it_is_asked() {
    let desk = Desk::with("a.bimml", UNTIDY);
    desk.run("fmt --check a.bimml").fails(3, &["a.bimml"]);
    assert_eq!(text(&desk, "a.bimml"), UNTIDY);
    desk.run("fmt a.bimml").success();
    assert!(["// Kept.", "1.23456789", "zzz"].iter().all(|part| text(&desk, "a.bimml").contains(part)));
    desk.run("fmt --check a.bimml").success();
    for (options, part) in
        [("--round", "[1.2346,0,0.5]"), ("--round=10", "[1.23,0,0.5]"), ("--best-units", "[12346,0,5000]")]
    {
        desk.write("a.bimml", UNTIDY.replace("zzz:1", ""));
        desk.run(&format!("fmt --compact {options} a.bimml")).success();
        assert!(text(&desk, "a.bimml").contains(part), "{}", text(&desk, "a.bimml"));
    }
}

#[test]
fn fmt_touches_nothing_if_a_file_does_not_parse() {
    let desk = Desk::with("a.bimml", UNTIDY);
    desk.write("b.bimml", "{B$Me3D: {");
    desk.write("house.ifc", HOUSE);
    desk.run("fmt a.bimml b.bimml house.ifc").fails(1, &["b.bimml:1:", "not BimML"]);
    assert_eq!([text(&desk, "a.bimml"), text(&desk, "b.bimml")], [UNTIDY, "{B$Me3D: {"]);
    assert_eq!(desk.list(""), ["a.bimml", "b.bimml", "house.ifc"]);
}

#[cfg(unix)]
#[test]
fn fmt_replaces_a_file_whole_and_keeps_its_mode_and_the_link_to_it() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};
    let desk = Desk::with("a.bimml", UNTIDY);
    fs::set_permissions(desk.path("a.bimml"), fs::Permissions::from_mode(0o600)).unwrap();
    symlink("a.bimml", desk.path("link.bimml")).unwrap();
    let open_before = fs::File::open(desk.path("a.bimml")).unwrap();
    desk.run("fmt link.bimml").success();
    assert_eq!(std::io::read_to_string(open_before).unwrap(), UNTIDY);
    assert!(desk.path("link.bimml").is_symlink() && text(&desk, "a.bimml") != UNTIDY);
    assert_eq!(fs::metadata(desk.path("a.bimml")).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn fmt_works_inside_containers() {
    let desk = Desk::with("in/part.bimml", TRIANGLE);
    desk.write("in/notes.txt", "hello");
    for container in ["a.bimjzip", "a.bimml.pdf", "a"] {
        desk.run(&format!("convert in {container} --compact --all-files")).success();
        desk.run(&format!("fmt --check {container}")).fails(3, &[]);
        desk.run(&format!("fmt {container}")).success();
        desk.run(&format!("fmt --check {container}")).success();
        desk.run(&format!("convert {container} back.bimjzip")).success();
        assert_eq!(unzipped(&desk.read("back.bimjzip"))["notes.txt"], b"hello");
    }
}

#[test]
fn info_has_the_metrics_of_the_standard() {
    let info = Desk::with("blocks.bimml", BLOCKS).run("info --json blocks.bimml").json();
    let metrics = &info["primes"][0]["metrics"];
    let indices = &info["indices"];
    assert_eq!([&metrics["GA"][0][2], &metrics["PA"]], [&json!(24), &json!([[1, 3]])]);
    // 24 triangles × 20 / 10000, 3 properties × 5 / 1000, and 3 elements / 100.
    let found = [&metrics["MG"], &metrics["MP"], &metrics["MS"], &indices["M30"], &indices["M01"]];
    assert_near(found.map(|number| number.as_f64().unwrap() * 1000.0), [48.0, 15.0, 30.0, 48.0, 93.0]);
    assert_near([indices["L30"].as_f64().unwrap()], [0.048f64.log10()]);
}

#[test]
fn the_manual_page_and_the_completions_know_the_commands() {
    let desk = Desk::with("empty", "");
    assert!(desk.run("man").success().stdout.contains("bimpub\\-status"));
    assert!(desk.run("completions bash").success().stdout.contains("--shard"));
}
