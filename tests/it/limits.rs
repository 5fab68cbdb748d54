//! Input past a limit is refused within 2 GiB and 10 s, and `--limit` moves the line.
#![cfg(unix)]

use std::fs::File;
use std::io::{Cursor, Write};

use crate::support::{BLOCKS, Desk};

const SVG: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="10mm" height="10mm">"#;
const LINE: &str = r#"<path d="M0 0L9 9" stroke="red"/>"#;

#[track_caller]
fn refused(name: &str, text: &str, words: &[&str]) {
    let desk = Desk::with(name, text);
    desk.run_capped(&format!("build {name}")).fails(1, &[&[name], words].concat());
    assert_eq!(desk.list(""), [name]);
}

/// The input passes with the limit at `needed`, and not with one less.
#[track_caller]
fn needs(desk: &Desk, line: &str, limit: &str, needed: usize) {
    desk.run(&format!("{line} --limit {limit}={needed}")).success();
    desk.run(&format!("{line} --limit {limit}={}", needed - 1)).fails(1, &[&format!("--limit {limit}=")]);
}

/// Instances of a prototype of so many triangles.
fn crowd(instances: usize, triangles: usize) -> String {
    let faces: String = (0..triangles).map(|at| format!("[[[0,0,{at}],[9,0,{at}],[0,9,{at}]]],")).collect();
    let placed: String = (0..instances).map(|at| format!("_{at}:{{E:'P'}},")).collect();
    format!("{{M$Me3D:{{_$P:{{G1:{{Ga:[{faces}]}}}},{placed}}}}}")
}

fn zip_of(text: &str) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("m.bimml", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(text.as_bytes()).unwrap();
    zip.finish().unwrap().into_inner()
}

#[test]
fn size() {
    let desk = Desk::with("m.bimml", &(BLOCKS.to_owned() + &" ".repeat(1 << 20)));
    needs(&desk, "info m.bimml", "size", 2);
    File::create(desk.path("huge.ifc")).unwrap().set_len(5 << 30).unwrap();
    for command in ["build", "check", "fmt", "init p --from"] {
        desk.run_capped(&format!("{command} huge.ifc")).fails(1, &["huge.ifc", "4096 MiB"]);
    }
}

#[test]
fn unpacked_size() {
    let desk = Desk::empty();
    desk.write("m.bimjzip", zip_of(&(BLOCKS.to_owned() + &" ".repeat(1 << 20))));
    needs(&desk, "info m.bimjzip", "unpacked", 2);
    desk.write("bomb.bimjzip", zip_of(&" ".repeat(300 << 20)));
    desk.run_capped("build bomb.bimjzip").fails(1, &["bomb.bimjzip", "256 MiB"]);
}

#[test]
fn nesting() {
    refused("a.bimml", &format!("{{$a:{}", "[".repeat(1_000_000)), &["128 deep"]);
    refused("a.svg", &format!("{SVG}{}", "<g>".repeat(1_000_000)), &["128 deep"]);
    refused("a.md", &">".repeat(100_000), &["32 deep"]);
    let lists = format!("{{M$Me3D:{{xMine:{}{}}}}}", "[".repeat(510), "]".repeat(510));
    needs(&Desk::with("a.bimml", &lists), "convert a.bimml b.bimml", "nesting", 512);
    let groups = format!("{SVG}{}{LINE}{}</svg>", "<g>".repeat(500), "</g>".repeat(500));
    Desk::with("a.svg", &groups).run("build a.svg --limit nesting=512").success();
}

#[test]
fn depth() {
    let chain: String = (1..256).map(|at| format!("_$P{at}:{{E:'P{}'}},", at - 1)).collect();
    let model = format!("{{M$Me3D:{{_$P0:{{G1:{{Ga:[[[[0,0,0],[9,0,0],[0,9,0]]]]}}}},{chain}_1:{{E:'P255'}}}}}}");
    refused("m.bimml", &model, &["longer than 64"]);
    needs(&Desk::with("m.bimml", &model), "info m.bimml", "depth", 256);
}

#[test]
fn instances_and_their_triangles() {
    refused("m.bimml", &crowd(30_000, 20_000), &["600000000 triangles"]);
    let desk = Desk::with("m.bimml", &crowd(5, 3));
    needs(&desk, "info m.bimml", "instances", 5);
    needs(&desk, "info m.bimml", "triangles", 15);
}

#[test]
fn pages() {
    refused("a.md", &"a\n\n\\newpage\n\n".repeat(30_000), &["10000 pages"]);
    needs(&Desk::with("a.md", "a\n\n\\newpage\n\nb\n\n\\newpage\n\nc\n"), "build a.md", "pages", 3);
}

#[test]
fn pixels() {
    let desk = Desk::with("a.md", "![](a.png)");
    desk.write("blocks.bimml", BLOCKS);
    desk.run("view blocks.bimml --camera 20,-20,9 --raster 30x20 -o a.png").success();
    needs(&desk, "build a.md", "pixels", 600);
    // A frame header of 60,000 by 60,000 in a real JPEG.
    let mut jpeg = include_bytes!("../../publisher/export/tests/it/grey.jpg").to_vec();
    let frame = jpeg.windows(2).position(|marker| marker == [0xFF, 0xC0]).unwrap();
    jpeg[frame + 5..frame + 9].copy_from_slice(&[0xEA, 0x60, 0xEA, 0x60]);
    desk.write("a.png", jpeg);
    desk.run_capped("build a.md").fails(1, &["a.png", "60000 × 60000"]);
}

#[test]
fn script_time() {
    let model = |body: &str| {
        format!("{{$ScriptLib:{{F:['a','{body}']}},M$Me3D:{{_1:{{P1:[['a','7'],['r','a','_script F']]}}}}}}")
    };
    refused("m.bimml", &model("for (;;) {}"), &["--limit script="]);
    // About three times the usual number of steps.
    let desk = Desk::with("m.bimml", &model("for (let i = 0; i < 3e7; i++) {} return 1"));
    desk.run("info m.bimml").fails(1, &["--limit script="]);
    desk.run("info m.bimml --limit script=120").success();
}

#[test]
fn what_multiplies_itself() {
    let entity = format!("<!DOCTYPE svg [<!ENTITY a '{}'>]>", "a".repeat(200_000));
    refused("a.svg", &format!("{entity}{SVG}<text>{}</text></svg>", "&a;".repeat(50_000)), &["entities"]);
    let desk = Desk::with("inner.svg", &format!("{entity}{SVG}<text>{}</text></svg>", "&a;".repeat(50_000)));
    desk.write("a.svg", format!("{SVG}{LINE}<image width='9' height='9' href='inner.svg'/></svg>"));
    assert!(desk.run_capped("check a.svg").success().stderr.contains("left out: its entities"));
    let uses: String =
        (0..12).map(|at| format!("<g id='g{}'>{}</g>", at + 1, format!("<use href='#g{at}'/>").repeat(9))).collect();
    refused("a.svg", &format!("{SVG}<g id='g0'>{LINE}</g>{uses}</svg>"), &["limit"]);
    refused("a.md", &format!("{{% set s = 'a' %}}{}", "{% set s = s ~ s %}".repeat(50)), &["variable grows"]);
    let turns = "{% set s = [1] %}{% for i in range(end=50) %}{%- set_global s = [...s, ...s] -%}{% endfor %}";
    refused("a.md", turns, &["variable grows"]);
}

#[test]
fn a_wrong_limit_is_bad_usage() {
    let desk = Desk::with("m.bimml", BLOCKS);
    desk.run("info m.bimml --limit pags=1").fails(2, &["pages"]);
    desk.run("--limit nesting=100000 info m.bimml").fails(2, &["from 1 to 512"]);
    assert!(bimpub::set_limit("pages", 0).is_err());
}
