//! Formulas: finding them in Markdown, their numbers, and how they reach pages and HTML.

use roxmltree::Document;

use crate::support::{Desk, HOUSE};
use crate::svg::Svg;

const CHECK: &str = include_str!("../../cases/formula.md");

/// The lines of all pages, each formula as it is read.
pub fn lines(desk: &Desk, arguments: &str) -> Vec<String> {
    let texts = desk.sheets(arguments).into_iter().flat_map(|page| page.texts);
    texts.map(|text| text.trim().to_owned()).collect()
}

#[track_caller]
pub fn assert_in_order(lines: &[String], expected: &[&str]) {
    let mut rest = lines.iter();
    for wanted in expected {
        assert!(rest.any(|line| line == wanted), "no `{wanted}` in its place among {lines:#?}");
    }
}

fn lines_of(markdown: &str) -> Vec<String> {
    lines(&Desk::with("a.md", markdown), "a.md")
}

/// Where the glyphs of the text that reads so start, in millimetres from the page's left.
fn glyph_starts(page: &Svg, is_meant: impl Fn(&str) -> bool) -> Vec<f64> {
    let document = Document::parse(&page.source).unwrap();
    let texts = document.descendants().filter(|node| node.attribute("aria-label").is_some_and(&is_meant));
    let glyphs = texts.flat_map(|text| text.descendants()).filter(|node| node.has_tag_name("use"));
    let start = |glyph: roxmltree::Node| {
        let transform = glyph.parent().unwrap().attribute("transform").unwrap();
        let numbers = transform.trim_start_matches("matrix(").trim_end_matches(')').split([' ', ',']);
        let matrix = Vec::from_iter(numbers.map(|number| number.parse::<f64>().unwrap()));
        matrix[0] * glyph.attribute("x").map_or(0.0, |x| x.parse::<f64>().unwrap()) + matrix[4]
    };
    glyphs.map(start).collect()
}

#[test]
fn no_character_of_a_formula_is_taken_for_markup() {
    let expected = [
        "M = q*l*l/8",
        "x̄_a + ȳ_b",
        "12 500 kN",
        "{a, b}",
        "5%",
        "a^2 + b^2",
        "E = mc^2",
        "N_u = R_b A_b − R_s A_s + P",
        "σ = N/A",
        "[1 2; 3 4]",
        "x^*",
        "R = 5",
        "a < b",
        "f[x](y)",
        "|s| < R",
        "passes",
    ];
    let expected = expected.map(|line| line.replace('ȳ', "y\u{304}"));
    assert_in_order(&lines_of(CHECK), &expected.each_ref().map(String::as_str));
    assert_in_order(&lines_of("{{ 1 + 1 }} and $2 \\cdot 10^{{-3}}$"), &["2 and", "2 ⋅ 10^(−3)"]);
}

#[test]
fn prices_variables_and_escaped_brackets_stay_text() {
    for text in ["From $5 to $6, or 5$, 6$.", "In $HOME/$USER and ${A}/${B}.", "Rates ($/m) and ($/t)."] {
        assert_in_order(&lines_of(text), &[text]);
    }
    assert_in_order(&lines_of("See \\[1\\], \\$a\\$ and `$b$`."), &["See [1], $a$ and $b$."]);
}

#[test]
fn double_dollars_in_a_sentence_stay_in_its_line() {
    let (html, _) =
        Desk::with("a.md", "Let $$x$$ be so:\n$$y$$\n\n- $$P$$ = load\n\n> $$\n> a\n> > b\n> $$\n").html("a.md");
    let shapes = Vec::from_iter(html.split(" display=\"").skip(1).map(|rest| rest.split_once('>').unwrap().0));
    let expected =
        [r#"inline" alttext="x""#, r#"block" alttext="y""#, r#"inline" alttext="P""#, r#"block" alttext="a &gt; b""#];
    assert_eq!(shapes, expected);
}

const NUMBERED: &str = r"# Loads

$$a = 1$$

$$b = 2$$, {#eq:b}

\begin{align}
c &= 3 \label{c} \\
  &= 3.0 \nonumber \\
d + d + d &= 4 \label{d}
\end{align}

$$e \overset{\eqref{d}}{=} 5 \tag{3a} \label{e}$$

See [](#eq:b), \eqref{c}, $\eqref{d}$ and \ref{e}.

# Tables {.appendix}

```math
\begin{equation} f = 6 \end{equation}
```
";

#[test]
fn labelled_formulas_and_rows_have_numbers_that_references_show() {
    let expected = [
        "a = 1",
        "b = 2,",
        "(1)",
        "c = 3",
        "(2)",
        "= 3.0",
        "d + d + d = 4",
        "(3)",
        "(3a)",
        "See 1, (2), (3) and 3a.",
        "f = 6",
        "(A.1)",
    ];
    let lines = lines_of(NUMBERED);
    assert_in_order(&lines, &expected);
    assert_eq!(lines.iter().filter(|line| line.starts_with('(')).count(), 5);
    assert!(lines.iter().any(|line| line.starts_with("e =") && line.contains("(3)")), "{lines:?}");

    assert_in_order(&lines_of("---\nnumber-formulas: true\n---\n$$a$$\n\n$$b$$"), &["a", "(1)", "b", "(2)"]);
}

#[test]
fn rows_with_numbers_of_their_own_line_up() {
    let page = &Desk::with("a.md", NUMBERED).sheets("a.md")[0];
    let sign = |reading: &str, glyph: usize| glyph_starts(page, |text| text == reading)[glyph];
    let signs = [sign("c = 3", 1), sign("= 3.0", 0), sign("d + d + d = 4", 5)];
    assert!(signs.iter().all(|x| (x - signs[0]).abs() < 0.02), "{signs:?}");
}

#[test]
fn formulas_survive_bimml_and_merging() {
    let desk = Desk::with("a.md", NUMBERED);
    desk.write("b.md", "# Loads\n\n$$g = \\text{\"7\"}$$ {#eq:b}\n\nAgain [](#eq:b).");
    let direct = desk.html("a.md");
    desk.run("convert a.md a.bimml").success();
    assert_eq!(desk.html("a.bimml"), direct);

    desk.run("merge a.md b.md -o both.bimml").success();
    assert_in_order(&lines(&desk, "both.bimml"), &["See 1, (2), (3) and 3a.", "g = \"7\"", "(4)", "Again 4."]);
}

#[test]
fn a_decimal_comma_has_no_gap_and_indices_may_be_russian() {
    let page = &Desk::with("a.md", "$1,5$ и $1.5$ и $1, 5$ и $R_{ср}$").sheets("a.md")[0];
    let width = |reading: &str| glyph_starts(page, |text| text == reading).windows(3).map(|x| x[2] - x[0]).sum::<f64>();
    assert!((width("1,5") - width("1.5")).abs() < 0.01 && width("1, 5") > width("1,5") + 0.3);
    assert_eq!(glyph_starts(page, |text| text == "R_ср").len(), 3);
}

#[test]
fn a_legend_has_a_line_for_each_symbol() {
    let text =
        "Напряжение\n$$\\sigma = N/A,$$\nгде: $N$ — сила, кН;\n$A$, $B$ — площади; не менее $C$.\n\n$k$ — запас.";
    let page = &Desk::with("a.md", text).sheets("a.md --standard gost")[0];
    let start = |reading: &str| glyph_starts(page, |text| text.trim() == reading)[0];
    assert!(["A", "k"].iter().all(|symbol| (start(symbol) - start("N")).abs() < 0.02));
    assert!(start("где") < start("N") && start("N") < start("Напряжение") && start("C") > start("B"));
}

#[test]
fn a_wide_formula_is_folded_and_stays_on_its_page() {
    let sum = Vec::from_iter((1..=60).map(|term| format!("a_{{{term}}}"))).join(" + ");
    let desk = Desk::with(
        "a.md",
        &format!("$$S = {sum}$$ {{#eq:s}}\n\n$S = {sum}$\n\n|a|b|c|\n|-|-|-|\n|${sum}$|${sum}$|${sum}$|"),
    );
    for (standard, repeats) in [("gost", true), ("iso", false)] {
        let pages = desk.sheets(&format!("a.md --standard {standard}"));
        let first = pages[0].texts.iter().position(|text| text.starts_with("S = a_1 +")).unwrap();
        assert_eq!(pages[0].texts[first].ends_with('+'), repeats);
        assert!(pages[0].texts[first + 1].starts_with('+'));
        assert!(
            pages
                .iter()
                .flat_map(|page| glyph_starts(page, |text| text.contains("a_")))
                .all(|x| (15.0..203.0).contains(&x))
        );
    }

    let desk = Desk::with("a.md", &format!("$$\\frac{{{sum}}}{{2}}$$"));
    assert!(desk.run("build a.md --format svg").success().stderr.contains("shrunk to"));
    assert!(glyph_starts(&desk.svgs()[0], |text| text.contains("a_")).iter().all(|x| (15.0..195.0).contains(x)));
}

#[test]
fn formulas_are_set_in_headings_contents_footnotes_and_on_sheets() {
    let lines = lines_of("[TOC]\n\n# Force $N_x$\n\nText.[^a]\n\n[^a]: With $k^2$:\n\n    $$k = 2$$\n");
    assert_in_order(&lines, &["N_x", "N_x", "k^2", "k = 2"]);

    let project = r#"{ models: "house.ifc", sheets: ["plan:1"], texts: [{ text: "Load $q_{max} = 517$." }] }"#;
    let desk = Desk::with("bimpub.json5", project);
    desk.write("house.ifc", HOUSE);
    desk.run("build --format svg,dxf").success();
    assert!(desk.svgs().iter().any(|sheet| sheet.says("q_max = 517")));

    // As a text of DXF, the index would stand on the baseline.
    let drawings = String::from_iter(
        desk.list("out/dxf")
            .iter()
            .map(|name| String::from_utf8_lossy(&desk.read(&format!("out/dxf/{name}"))).into_owned()),
    );
    assert!(drawings.contains("Load") && !drawings.contains("qmax"));
}

#[test]
fn macros_last_through_the_document() {
    let text = "\\newcommand{\\R}{R_y}\n\\DeclareMathOperator{\\tr}{tr}\n\n$$\\newcommand{\\twice}[1]{2#1}$$\n\n$\\twice{\\R}$ or $\\tr A$";
    assert_in_order(&lines_of(text), &["2R_y", "tr A"]);
}

#[test]
fn html_has_mathml_in_which_text_stays_text() {
    let (html, _) = Desk::with(
        "a.md",
        r"$\frac{1,5}{10^{-3}} \le \sqrt{\mathbf{x}_{ср}} \text{<b>&amp}$".replace('&', "\\&").as_str(),
    )
    .html("a.md");
    let start = html.find("<math").unwrap();
    let math = &html[start..html.find("</math>").unwrap() + "</math>".len()];
    assert!(Document::parse(math).is_ok() && !math.contains("<b>"), "{math}");
    for part in [
        "<mn>1,5</mn>",
        "<msup><mrow><mn>10</mn></mrow><mrow><mo>−</mo><mn>3</mn></mrow></msup>",
        "<mo>≤</mo>",
        "<mi>𝐱</mi>",
        "<mtext>ср</mtext>",
    ] {
        assert!(math.contains(part), "{part} in {math}");
    }
}

#[test]
fn a_formula_that_cannot_be_set_is_an_error_at_its_place() {
    let deep = format!("{}x{}", "\\frac{1}{".repeat(500), "}".repeat(500));
    let cases = [
        ("\\fraq{a}{b}", "there is no command `\\fraq`"),
        ("\\frac{a}{b", "cannot be set"),
        ("x^2^3", "double superscript"),
        ("a \\eqref{none}", "`a#none` finds nothing"),
        ("\\def\\a{\\a\\a}\\a", "cannot be set"),
        (&deep, "nested more than 32 deep"),
        (&"x+".repeat(100_000), "longer than 16 KiB"),
        ("\\rule{99999em}{1em}", "too large"),
    ];
    for (tex, cause) in cases {
        let desk = Desk::with("a.md", &format!("# A\n\nSo ${tex}$."));
        desk.run("build a.md --format svg").fails(1, &["a.md:3", cause]);
    }
    Desk::with("a.md", "One\ntwo $\\fraq$").run("check a.md").fails(1, &["a.md:2:6"]);
}
