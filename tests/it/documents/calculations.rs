//! Calculations: their arithmetic, their units, what they print, and how they follow the model.

use super::formulas::{assert_in_order, lines};
use crate::support::Desk;

const LOADS: &str = "Table: Loads {#loads}\n\n| Load | Unit | Value | Length (m) |\n|-|-|-|-|\n\
    | Snow | kPa | 1.20 | 12,500 |\n| Crane | kN | 1 200 | 10<sup>3</sup> |\n| Wind | | 0.4 kPa | 2 |\n| Wind | | 1 | 10-12 |\n\n";

fn listing(text: &str) -> String {
    format!("```calc\n{text}\n```\n")
}

/// Each line of the listing with what it prints. No formula here is so long as to be folded.
#[track_caller]
fn assert_prints(before: &str, rows: &[(&str, &str)]) {
    let text = listing(&Vec::from_iter(rows.iter().map(|row| row.0)).join("\n"));
    let desk = Desk::with("a.md", &[before, &text].concat());
    assert_in_order(&lines(&desk, "a.md"), &Vec::from_iter(rows.iter().map(|row| row.1)));
}

#[test]
fn a_formula_prints_itself_its_values_and_its_result() {
    assert_prints(
        "",
        &[
            ("q = 12.50 kN/m", "q = 12.50 kN/m"),
            ("L = 6000 mm -> m", "L = 6 m"),
            ("M_max = q * L^2 / 8", "M_max = (q ⋅ L^2)/8 = (12.50 kN/m ⋅ (6 m)^2)/8 = 56.25 kN⋅m"),
            ("b = 200 mm", "b = 200 mm"),
            ("A = b * b", "A = b ⋅ b = 200 mm ⋅ 200 mm = 40 000 mm^2"),
            ("sigma = 100 kN / A", "σ = (100 kN)/A = (100 kN)/(40 000 mm^2) = 2.5 MPa"),
            ("d = -2", "d = −2"),
            ("e = -d^2 + 2^3^2 - d", "e = −d^2 + 2^(3^2) − d = −(−2)^2 + 2^(3^2) − (−2) = 510"),
            ("r = sqrt(A) + max(L, b) -> 0.00 m", "r = √A + max(L; b) = √(40 000 mm^2) + max(6 m; 200 mm) = 6.20 m"),
            ("s = sin(30°)", "s = sin(30°) = 0.5"),
            ("n = ceil(0.3 / 0.1 * 7)", "n = ⌈0.3/0.1 ⋅ 7⌉ = 21"),
            ("P = 1 kip -> kN", "P = 4.44822 kN"),
            ("x = 1 / 8 -> 0.00", "x = 1/8 = 0.13"),
        ],
    );
}

#[test]
fn a_russian_report_has_its_own_commas_units_and_words() {
    let rows = [
        ("R_ср = 2,5 МПа # сопротивление", "R_ср = 2,5 МПа"),
        ("R_ср > 2400 kPa", "R_ср = 2500 кПа > 2400 кПа — условие выполняется"),
    ];
    assert_prints("", &rows);
    Desk::with("a.md", &listing("a = max(1,2,3)"))
        .run("build a.md --standard gost --format svg")
        .fails(1, &["decimal mark"]);
}

#[test]
fn rounding_never_changes_how_a_check_reads() {
    assert_prints(
        "",
        &[
            ("a = 100004 N / 1000 mm^2", "a = (100 004 N)/(1000 mm^2) = 100 MPa"),
            ("a <= 100 MPa", "a = 100.004 MPa > 100 MPa — does not hold"),
            ("b = 0.99996 * 1", "b = 0.99996 ⋅ 1 = 1"),
            ("b < 1", "b = 0.99996 < 1 — holds"),
            ("0.1 + 0.2 <= 0.3", "0.1 + 0.2 = 0.3 ≤ 0.3 — holds"),
            ("0.1 + 0.2 > 0.3", "0.1 + 0.2 = 0.3 ≤ 0.3 — does not hold"),
            ("c = 1 - b", "c = 1 − b = 1 − 0.99996 = 4⋅10^(−5)"),
        ],
    );
    let outcome = Desk::with("a.md", &listing("a = 2\na <= 1")).run("build a.md --format svg").success();
    assert!(
        outcome.stderr.contains("a.md:3") && outcome.stderr.contains("does not hold: a = 2 > 1"),
        "{}",
        outcome.stderr
    );
}

#[test]
fn a_cell_has_the_unit_that_its_table_gives_it() {
    let rows = [
        (r#"s = cell("loads", "snow", "Value")"#, "s = 1.20 kPa"),
        (r#"F = cell("loads", "Crane", "Value")"#, "F = 1200 kN"),
        (r#"w = cell("loads", "0.4 kPa", "Value")"#, "w = 0.4 kPa"),
    ];
    assert_prints(LOADS, &rows);

    let sizes = "Table: Sizes {#sizes}\n\n| Mark | kN | h |\n|-|-|-|\n| B1 | 1.8 | 3 |\n\n";
    assert_prints(
        sizes,
        &[(r#"F = cell("sizes", "B1", "kN")"#, "F = 1.8 kN"), (r#"h = cell("sizes", "B1", "h")"#, "h = 3")],
    );
}

#[test]
fn a_line_that_cannot_be_worked_out_is_an_error_at_its_place() {
    let cases = [
        ("x = a + 1 kN", "`kN` cannot be added to a value in `m`"),
        ("x = a * a -> kN", "`m²` cannot be given as a value in `kN`"),
        ("a <= 3", "cannot be compared with a plain number"),
        ("x = sqrt(a)", "no unit to the power"),
        ("x = sin(a)", "must be a plain number"),
        ("x = 20 °C - 5 K", "one scale"),
        ("x = a / (a - a)", "divides by zero"),
        ("x = ln(0)", "has no value"),
        ("x = 9^9^9", "too large"),
        ("x = 2 a", "there is no unit `a`"),
        ("x = 12,500", "decimal point"),
        ("x = aa", "no line above has named `aa`"),
        ("x = (a", "`)` should stand"),
        (&format!("x = {}1", "(".repeat(900)), "nested more than"),
        (r#"x = element("B1", "length")"#, "no model"),
        (r#"x = cell("load", "Snow", "Value")"#, "did you mean `loads`"),
        (r#"x = cell("loads", "Wind", "Value")"#, "several rows"),
        (r#"x = cell("loads", "Snow", "Length")"#, "may part thousands"),
        (r#"x = cell("loads", "Crane", "Length")"#, "there is no unit `^3`"),
        (r#"x = cell("loads", "1", "Length")"#, "there is no unit `-12`"),
        (r#"x = cell("loads", "Snow", "Value") MPa"#, "and also in `MPa`"),
    ];
    let text = Vec::from_iter(cases.iter().map(|case| case.0)).join("\n");
    let desk = Desk::with("a.md", &[&listing(&format!("a = 2 m\n{text}\ny = x * 2")), "\n", LOADS].concat());
    let outcome = desk.run("build a.md --format svg");
    assert_eq!(outcome.status, 1);

    // Long messages are wrapped.
    let said = outcome.stderr.replace('│', " ").split_whitespace().collect::<Vec<_>>().join(" ");
    for (at, (_, cause)) in cases.iter().enumerate() {
        assert!(said.contains(cause) && said.contains(&format!("a.md:{}:", at + 3)), "{cause} in {said}");
    }
    assert!(!said.contains("`y = x * 2` cannot"), "{said}");
}

#[test]
fn values_are_quoted_in_prose_and_loops_repeat_a_listing() {
    let text = "First $\\value{top}$.\n\n{% for n in [2, 3] %}\n```calc\nx = {{ n }} kN * 1.5\n```\nNow $\\value{x}$.\n\n{% endfor %}\n```calc\ntop = 2 * x\n```\n";
    assert_in_order(&lines(&Desk::with("a.md", text), "a.md"), &["9 kN", "3 kN", "4.5 kN"]);
}

#[test]
fn merged_documents_keep_their_own_names() {
    let part =
        |value: u32| format!("# Data\n\n{}\n# Result\n\n{}", listing(&format!("a = {value}")), listing("b = 10 * a"));
    let desk = Desk::with("a.md", &part(1));
    desk.write("b.md", part(2));
    desk.run("merge a.md b.md -o both.bimml").success();
    assert_in_order(
        &lines(&desk, "both.bimml"),
        &["a = 1", "a = 2", "b = 10 ⋅ a = 10 ⋅ 1 = 10", "b = 10 ⋅ a = 10 ⋅ 2 = 20"],
    );
}

/// The design load is (1.35 × 0.6 + 1.5 × 1.2) × 1.1 = 2.871 kN/m, which over 3.2 m gives 3.675 kN·m.
#[test]
fn the_beam_check_follows_its_beam() {
    const BODY: &str = "IFCEXTRUDEDAREASOLID(#2208,#2210,#6,200.)";

    let desk = Desk::empty();
    desk.copy("examples/beam-check", "check");
    desk.copy("examples/house.ifc", "house.ifc");
    let build = || {
        let warnings = desk.run("build check --format svg,html -o out --json").json()["warnings"].to_string();
        (Vec::from_iter(desk.svgs().into_iter().flat_map(|page| page.texts)).join("\n"), warnings)
    };

    // 160 × 200 mm has a modulus of 1067 cm³.
    let (text, warnings) = build();
    assert!(
        ["h = 200 mm", "= 3.675 kN⋅m", "σ = 3.445 MPa ≤ f_m,d = 14.8 MPa", "23 %"]
            .iter()
            .all(|part| text.contains(part)),
        "{text}"
    );
    assert!(!text.contains("does not hold") && warnings == "[]", "{warnings}");

    let pages = desk.list("out/html").into_iter().filter(|name| name.ends_with(".html"));
    let html = String::from_iter(pages.map(|name| desk.text(&format!("out/html/{name}"))));
    let links =
        html.split("<a ").filter_map(|rest| rest.split_once("</a>")).filter(|(link, _)| link.contains("<mn>200</mn>"));
    assert!(links.filter(|(link, _)| link.contains("3CGPR_d0QFqcbCf7bfC26e")).count() >= 4);

    // 160 × 90 mm has 216 cm³.
    let house = desk.text("house.ifc");
    assert!(house.contains(BODY));
    desk.write("house.ifc", house.replace(BODY, &BODY.replace("200.", "90.")));
    let (text, warnings) = build();
    assert!(
        ["h = 90 mm", "σ = 17.01 MPa > f_m,d = 14.8 MPa", "does not hold"].iter().all(|part| text.contains(part)),
        "{text}"
    );
    assert!(warnings.contains("a check does not hold"), "{warnings}");
}
