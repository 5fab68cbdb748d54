//! What pandoc, GitHub and MkDocs add to Markdown.

use super::{assert_holds, bare, blocks_of, cases, markers, tags_of, words};
use crate::support::Desk;

#[test]
fn grid_and_simple_tables_are_read_with_their_captions() {
    let desk = cases();
    let expected = [
        "Grid",
        "Table 1",
        "Mark|Force|",
        "N|V|",
        "B1|10|2|",
        "Table 2 — Simple table",
        "Mark|N|V|",
        "B1|10|2|",
        "B2|20|4|",
        "Table 3 — Pandoc caption",
        "Mark|N|V|",
        "spans all|",
    ];
    assert_eq!(desk.blocks("grid.md"), expected);

    let html = desk.text("out/html/index.html");
    assert_holds(&html, &["rowspan=\"2\"", "colspan=\"2\"", "colspan=\"3\""]);
    assert_holds(&bare(&html), &["<th>N</th><th>V</th></tr></thead>"]);
}

#[test]
fn a_cell_of_a_grid_holds_blocks_and_may_outgrow_its_box() {
    let text = "---\nload: 123456789012345\n---\n\
        +--------+-----+\n\
        | - one  | - 5 |\n\
        | - two  |     |\n\
        +--------+-----+\n\
        | {{ load }} | `a|b` |\n\
        +--------+-----+\n";
    assert_holds(
        &tags_of(text),
        &["<td>•\u{A0}one<br>•\u{A0}two</td><td>- 5</td>", "<td>123456789012345</td><td><code>a|b</code></td>"],
    );
}

#[test]
fn a_multiline_table_joins_the_lines_of_each_row() {
    let text = "------------------------\n\
        Land       Number of\n\
        mass       owls\n\
        ---------- -------------\n\
        North      20,028\n\
        America\n\n\
        1. Asia    - 6\n\
        ------------------------\n\n\
        Table: Owls\n\nText\n----\n\n- - -\n\n    a  b\n    -- --\n    1  2\n";
    let expected =
        ["Table 1 — Owls", "Land mass|Number of owls|", "North America|20,028|", "1. Asia|- 6|", "Text", "a  b"];
    assert_eq!(blocks_of(text)[..6], expected);
}

#[test]
fn indices_are_raised_and_lowered() {
    let html = bare(&cases().html("subsup.md").0);
    let pandoc = "10<sup>3</sup> m<sup>2</sup>, H<sub>2</sub>O, R<sub>b</sub> = 14.5, load <sub>5</sub> kN, \
        range 5~10 and 20~30 mm, about ~5 kN and ~7 kN.";
    assert_holds(&html, &["HTML: 10<sup>3</sup> m<sup>2</sup>, R<sub>b</sub>.", pandoc]);
    assert_eq!(
        tags_of("min^-1^ `a^b^` ~~gone~~ ~struck~"),
        "<p>min<sup>-1</sup> <code>a^b^</code> <del>gone</del> <del>struck</del></p>"
    );
}

#[test]
fn notices_and_definitions_are_set() {
    let (html, warnings) = cases().html("admon.md");
    let parts = [
        "<blockquote><p><strong>Warning</strong></p><p>Do not lift by the flange.</p></blockquote>",
        "<blockquote><p><strong>High voltage</strong></p><p>Isolate the <strong>supply</strong>",
        "<blockquote><p><strong>Note</strong></p><p>Quarto note.</p></blockquote>",
        "<p><strong>Term</strong></p><ul><li><p>Its definition.</p>",
        "<p><strong>Rs</strong></p><ul><li><p>yield</p>",
        "<mfrac>",
        "<svg>",
        "<mark>marked</mark> <a>https://example.org/a_b_c</a>",
    ];
    assert_holds(&bare(&html), &parts);
    assert_eq!((markers(&html), &*warnings), (vec![""; 3], "[]"));

    let typed = "Replace <name> with <input> and <a> or <b> then <table> then <title> and <address> end. If a<b and c>d then stop.";
    assert!(words(&html).contains(&typed.into()));
    assert_eq!(blocks_of("> [!NOTE]\n> Не поднимать за полку."), ["Примечание", "Не поднимать за полку."]);
    assert_eq!(blocks_of("!!! tip\n\n    {{ 1 + 1 }} `{{ a }}`"), ["Tip", "2 {{ a }}"]);
    assert_eq!(blocks_of("Mind\n:warning: this"), ["Mind :warning: this"]);
}

#[test]
fn references_say_what_they_lead_to() {
    let parts = "# Loads {#sec:loads}\n\n|a|\n|-|\n\n: One {#tbl:a}\n\ntext\n\n|b|\n|-|\n\n: Two []{#tbl:b short-caption=\"x y\"}\n\n\
        $$a = b$$ {#eq:a}\n\n```\ncode\n```\n\n: Script {#lst:a}\n\n";
    let said =
        |front: &str, text: &str| blocks_of(&format!("{front}{parts}{text}")).pop().unwrap().replace('\u{A0}', " ");

    assert_eq!(
        said("", "@sec:loads, [@tbl:a; @tbl:b], table @tbl:b, [-@tbl:a], @eq:a and (@lst:a)."),
        "Section 1, Tables 1, 2, table 2, 1, Equation (1) and (Listing 1)."
    );
    assert_eq!(
        said("---\nlang: ru\nchapters: true\n---\n", "@Tbl:a, в таблице @tbl:b, по @eq:a"),
        "Табл. 1.1, в таблице 1.2, по (1.1)"
    );
    assert_eq!(said("---\ntblPrefix: [T., Ts.]\n---\n", "@tbl:a, me@tbl:a"), "T. 1, me@tbl:a");
    Desk::with("a.md", "Text\n\n::: box\nm^2^\n:::\n\nSee @fig:absent")
        .run("build a.md")
        .fails(1, &["a.md:7", "fig:absent"]);
}

#[test]
fn inline_notes_spans_and_latex_leave_no_markup() {
    let text = "Snow^[See *SP 20*, [2].] is [heavy]{.underline}\\ here --- \\textbf{very}, pp. 3--5.\n\\noindent\n\\newpage\nEnd";
    let (html, warnings) = Desk::with("a.md", text).html("a.md");
    assert_holds(
        &bare(&html),
        &[
            " is <u>heavy</u>\u{A0}here — <strong>very</strong>, pp. 3–5.</p><hr><p>End</p>",
            "<p>See <em>SP 20</em>, [2].</p>",
        ],
    );
    assert_holds(&warnings, &["a.md:2", "noindent"]);
}

fn sizes(desk: &Desk, arguments: &str) -> Vec<[f64; 2]> {
    desk.sheets(arguments).iter().map(|page| [page.size.width, page.size.height]).collect()
}

#[test]
fn pages_lie_and_grow_where_the_text_asks() {
    let desk = cases();
    desk.write("refs.bib", "@book{smith, author = {Smith, J.}, title = {Beams}, year = 2001}");
    assert_eq!(sizes(&desk, "landscape.md"), [[420.0, 297.0]]);

    let text = "# A\n\n\\newpage\n\n# B {.landscape}\n\n## C\n\n# D\n\n::: {paper=A3 .landscape}\nWide\n:::\n\nEnd\n\n\\newpage";
    let desk = Desk::with("a.md", text);
    let expected = [[210.0, 297.0], [297.0, 210.0], [210.0, 297.0], [420.0, 297.0], [210.0, 297.0]];
    assert_eq!(sizes(&desk, "a.md --standard gost"), expected);

    desk.run("convert a.md far/a.bimml").success();
    assert_eq!(sizes(&desk, "far/a.bimml"), expected);
    assert_holds(&Desk::with("a.md", "---\npapersize: B7\n---\nText").html("a.md").1, &["no paper `B7`"]);
}
