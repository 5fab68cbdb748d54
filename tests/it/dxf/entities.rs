//! Each kind of entity, against its geometry.

use std::f64::consts::PI;

use kurbo::{ParamCurveArclen, Shape as _};
use serde_json::json;

use super::{MILLIMETRES, assert_within, block, box_of, drawing, file, info, plotted};
use crate::support::Desk;

const SQUARE: &str = "91 1 92 3 72 0 73 1 93 4 10 0 20 0 10 10 20 0 10 10 20 10 10 0 20 10 97 0";

#[test]
fn curves_reach_as_far_as_their_geometry_says() {
    let cases = [
        // The X axis of an entity that faces down runs to the left.
        ("0 ARC 10 20 20 0 40 5 50 0 51 90 210 0 220 0 230 -1", [-25.0, 0.0, -20.0, 5.0]),
        ("0 LWPOLYLINE 90 2 10 0 20 0 42 1 10 10 20 0", [0.0, -5.0, 10.0, 0.0]),
        ("0 LWPOLYLINE 90 3 43 2 10 0 20 0 10 10 20 0 10 10 20 10", [0.0, -1.0, 11.0, 10.0]),
        ("0 ELLIPSE 10 0 20 0 11 0 21 10 40 0.5 41 0 42 3.14159265", [-5.0, -10.0, 0.0, 10.0]),
        ("0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 0 10 5 20 10 10 10 20 0", [0.0, 0.0, 10.0, 5.0]),
        ("0 SPLINE 71 3 74 3 11 0 21 0 11 5 21 4 11 10 21 0", [0.0, 0.0, 10.0, 4.0]),
        // A face of two corners is a line.
        (
            "0 POLYLINE 66 1 70 64  0 VERTEX 70 192 10 5 20 6  0 VERTEX 70 192 10 7 20 8  0 VERTEX 70 128 71 1 72 2  0 SEQEND",
            [5.0, 6.0, 7.0, 8.0],
        ),
    ];
    for (entity, expected) in cases {
        assert_within(box_of(&info(&drawing("", entity))), expected, 1e-3);
    }
}

#[test]
fn a_donut_and_a_solid_have_their_areas() {
    let area = |entity| info(&drawing("", entity))["area"].as_f64().unwrap();
    assert_within([area("0 LWPOLYLINE 90 2 70 1 43 2 10 0 20 0 42 1 10 10 20 0 42 1")], [PI * (36.0 - 16.0)], 0.1);
    assert_within([area("0 SOLID 10 0 20 0 11 4 21 0 12 0 22 3 13 4 23 3")], [12.0], 1e-6);
}

#[test]
fn an_array_turns_with_its_block_and_shows_its_attributes() {
    let mark = "0 BLOCK 2 M 10 1 20 1 0 LINE 10 1 20 1 11 3 21 1 0 ATTDEF 2 NO 1 unset 40 1 0 ENDBLK";
    let insert = "0 INSERT 66 1 2 M 10 100 20 0 41 2 50 90 70 3 71 2 44 10 45 5
                  0 ATTRIB 2 NO 1 K7 10 100 20 0 40 1  0 ATTRIB 2 COST 1 secret 70 1 40 1  0 SEQEND";
    let prime = info(&drawing(mark, insert));
    assert_within(box_of(&prime), [95.0, 0.0, 100.0, 24.0], 1e-6);
    assert_eq!(prime["texts"], json!(["K7"; 6].to_vec()));
}

#[test]
fn layers_and_blocks_give_weights_and_colours_and_hide() {
    let layers = "0 TABLE 2 LAYER 0 LAYER 2 0 62 7  0 LAYER 2 WALL 62 1 370 50  0 LAYER 2 OFF 62 -7
                  0 LAYER 2 FROZEN 70 1 62 7  0 LAYER 2 HELP 62 7 290 0  0 ENDTAB";
    let blocks = block("OWN", "0 LINE 8 0 11 10 21 0  0 LINE 8 WALL 62 0 370 -2 11 0 21 20");
    let entities = "0 INSERT 5 A1 8 WALL 2 OWN 62 5 370 70  0 INSERT 5 A2 8 OFF 2 OWN  0 INSERT 5 A3 8 FROZEN 2 OWN
                    0 LINE 5 A4 8 HELP 11 5 21 5  0 LINE 5 A5 8 WALL 60 1 11 5 21 5";
    let dxf = file(MILLIMETRES, layers, &blocks, entities);
    let sheet = plotted(&dxf);

    assert_eq!(Vec::from_iter(sheet.of("A1").map(|stroke| stroke.width)), [0.5, 0.7]);
    assert!(sheet.source.contains("#ff0000") && sheet.source.contains("#0000ff"));
    assert_within(sheet.size_of("A2"), [0.0, 20.0], 1e-3);
    assert!(["A3", "A4", "A5"].iter().all(|id| sheet.of(id).next().is_none()));

    let desk = Desk::with("a.dxf", &dxf);
    desk.write("styles/dxf.json5", "{ drawHidden: true }");
    assert_eq!(desk.run("info --json a.dxf").json()["primes"][0]["elements"], 4);
}

#[test]
fn dashes_have_the_files_lengths_and_both_ends_are_drawn() {
    let types = "0 TABLE 2 LTYPE 0 LTYPE 2 D 73 2 40 5 49 3 49 -2 0 ENDTAB";
    let sheet = plotted(&file("9 $INSUNITS 70 4 9 $LTSCALE 40 2", types, "", "0 LINE 5 A1 6 D 11 34 21 0"));
    let dashes = sheet.of("A1").flat_map(|stroke| stroke.path.segments()).map(|dash| dash.arclen(1e-6));
    assert_within(Vec::from_iter(dashes).try_into().unwrap(), [5.0, 6.0, 6.0, 5.0], 1e-2);
}

#[test]
fn a_hatch_has_its_pitch_and_a_dense_one_is_a_tint() {
    let hatch =
        |pitch| format!("0 HATCH 5 A1 2 U 70 0 71 0 {SQUARE} 75 0 76 0 78 1 53 0 43 0 44 1 45 0 46 {pitch} 79 0");
    let sheet = plotted(&drawing("", &hatch(2.0)));
    assert_within([sheet.of("A1").map(|stroke| stroke.path.perimeter(1e-6)).sum()], [50.0], 1e-2);

    let said = Desk::with("a.dxf", &drawing("", &hatch(1e-9))).run("check a.dxf").success().stderr;
    assert!(said.contains("too dense"), "{said}");
}

#[test]
fn texts_lose_their_codes_and_wrap() {
    let text = "0 TEXT 40 2.5 1 %%c20%%p1~45%%d  0 MTEXT 40 2.5 41 14 71 1 1 {\\fArial|b0;HHHH~HHHH}\\P\\U+0416\\S1/2;";
    assert_eq!(info(&drawing("", text))["texts"], json!(["Ø20±1 45°", "HHHH", "HHHH", "Ж", "1", "2"]));
}

#[test]
fn a_dimension_shows_its_picture_or_is_measured_with_a_warning() {
    let points = "100 AcDbDimension 10 0 20 5 11 20 21 6 70 32 100 AcDbAlignedDimension 13 0 23 0 14 40 24 0";
    let picture = block("*D1", "0 MTEXT 40 2.5 1 forty");
    assert_eq!(info(&drawing(&picture, &format!("0 DIMENSION 2 *D1 {points}")))["texts"], json!(["forty"]));

    let changes = "1001 ACAD 1000 DSTYLE 1002 { 1070 144 1040 2.5 1070 78 1070 8 1002 }";
    let desk = Desk::with("a.dxf", &drawing("", &format!("0 DIMENSION {points} {changes}")));
    assert_eq!(desk.run("info --json a.dxf").json()["primes"][0]["texts"], json!(["100"]));
    assert!(desk.run("check a.dxf").stderr.contains("measured anew"));
}

#[test]
fn text_is_read_in_any_code_page() {
    let cp1251 = b"\xCF\xEB\xE0\xED~\xEF\xE5\xF0\xE2\xEE\xE3\xEE".map(|byte| if byte == b'~' { b' ' } else { byte });
    let cases: [(&str, &[u8], &str); 4] = [
        ("9 $DWGCODEPAGE 3 ANSI_1251", &cp1251, "План первого"),
        ("", &cp1251, "План первого"),
        ("9 $DWGCODEPAGE 3 ANSI_1252", "Küche".as_bytes(), "Küche"),
        ("9 $DWGCODEPAGE 3 ANSI_932", b"\x90\x7D", "図"),
    ];
    for (page, bytes, expected) in cases {
        let dxf = file(&format!("9 $ACADVER 1 AC1015 {page}"), "", "", "0 TEXT 40 1 1 @");
        let (before, after) = dxf.split_once('@').unwrap();
        let desk = Desk::empty();
        desk.write("a.dxf", [before.as_bytes(), bytes, after.as_bytes()].concat());
        assert_eq!(desk.run("info --json a.dxf").json()["primes"][0]["texts"], json!([expected]));
    }
}

#[test]
fn the_unit_is_the_files_or_the_users_or_a_guess() {
    let line = "0 LINE 5 A1 11 10 21 0";
    let in_centimetres = plotted(&file("9 $INSUNITS 70 5", "", "", line));
    assert_within(in_centimetres.size_of("A1"), [100.0, 0.0], 1e-3);

    let desk = Desk::with("a.dxf", &file("", "", "", line));
    assert!(desk.run("check a.dxf").success().stderr.contains("as if it were in millimetres"));
    assert!(!desk.run("check a.dxf --units ft").success().stderr.contains("warning"));
}
