//! What an author has typed reaches the page: no sign, cell, number or brace is changed or lost.

use resvg::{tiny_skia, usvg};

use super::{assert_holds, bare, blocks_of, cases, markers, tags_of, words};
use crate::support::Desk;

/// The lines of all the pages of a case.
fn lines(desk: &Desk, arguments: &str) -> Vec<String> {
    desk.sheets(arguments).into_iter().flat_map(|page| page.texts).collect()
}

#[test]
fn stars_of_products_and_signs_of_comparisons_are_text() {
    assert_eq!(cases().blocks("stars.md")[1], "The load is 2*3*4 = 24 kN.");
    assert_eq!(cases().blocks("less-than.md")[1], "If a<b and c>d then stop. Keep h<p when x>0. Then t<s and R>1.");

    let texts = [
        "M = q*l*l/8, 2**3 + 4**2, 1,5*(a+b)*2 and Rb*Ab*0.9",
        "a^2+b^2, m^2/s^2, 5~10,20~30 and about ~5 or ~7",
        "Replace <name> with <a> or <b>, then <table>.",
        r"Run it --force in C:\ and set {x=1}",
        "From $5 to $6, or $5-$6",
    ];
    assert_eq!(blocks_of(&texts.join("\n\n")), texts);
    assert_eq!(
        tags_of("*n*th, un*believ*able and **2*3**"),
        "<p><em>n</em>th, un<em>believ</em>able and <strong>2*3</strong></p>"
    );
}

#[test]
fn braces_of_other_programs_stay_with_a_warning() {
    let desk = cases();
    let expected: [(&str, &[&str]); 3] = [
        ("tera-comment.md", &["One {# remark", "Vital paragraph.", "More end."]),
        ("tera-var.md", &["Set the token to ${{ secrets.TOKEN }} in the file."]),
        (
            "tera-jekyll.md",
            &[r#"{% include note.html content="Wear a helmet" %}"#, "Isolate the supply.", "Rest of the"],
        ),
    ];
    for (name, parts) in expected {
        let (html, warnings) = desk.html(name);
        assert_holds(&words(&html).join("\n"), parts);
        assert_holds(&warnings, &[&format!("{name}:3"), "braces"]);
    }
}

#[test]
fn a_misspelt_name_of_ours_is_an_error_and_templates_can_be_turned_off() {
    for text in ["{{ modle.name }}", "${{ prise }}", "{{ client }}", "{{ price }} {{ room.name }}"] {
        Desk::with("a.md", &format!("---\nprice: 5\n---\n{text}")).run("build a.md").fails(1, &["a.md:4"]);
    }
    assert_eq!(blocks_of("---\nprice: 5\n---\n${{ price }} or ${{ price + 1 }}"), ["$5 or $6"]);
    assert_eq!(blocks_of("---\ntemplates: false\n---\n{{ a }} {% if b %} {# c #}"), ["{{ a }} {% if b %} {# c #}"]);
}

#[test]
fn templates_sort_2_before_10() {
    let text =
        r#"{{ ["B10", "b2", "A1", "10", "2"] | sort | join(sep=" ") }}; {{ [10, 2.5, -1] | sort | join(sep=" ") }}"#;
    assert_eq!(blocks_of(text), ["2 10 A1 b2 B10; -1 2.5 10"]);
}

#[test]
fn no_cell_of_a_pipe_table_is_dropped() {
    let (html, warnings) = cases().html("table-extra.md");
    assert_eq!(words(&html)[2..], ["Load|Value||", "Snow|1.8|governs|", "Wind a|b|0.3||", "Shift||", "Power|^^||"]);
    assert_holds(&warnings, &["table-extra.md:5", "more cells"]);

    assert_eq!(blocks_of("|a|b|c|\n|-|-|-|\n|5$|6$|x|\n|1||3|")[2..], ["5$|6$|x|", "1||3|"]);
    assert_holds(&tags_of("| a | b |\n|-|-|\n| $|s| < R$ | passes |"), &["<math>", "<td>passes</td></tr>"]);
}

#[test]
fn a_header_takes_in_the_row_that_it_reaches_into() {
    let (html, _) = cases().html("two-row-header.md");
    assert_holds(&bare(&html), &["<th>Force</th></tr><tr><th>N</th><th>V</th></tr></thead>", "<td>B1</td><td>10</td>"]);
    assert_holds(&html, &["rowspan=\"2\"", "colspan=\"2\""]);
}

#[test]
fn blocks_stay_in_their_cells_and_the_total_comes_last() {
    let (html, warnings) = cases().html("html-table.md");
    let rows = "<td>B1<br>para one<br>para two</td><td>10</td><td>1.\u{A0}1<br>2.\u{A0}2</td></tr>\
        <tr><td>11 | 22<br>33 | 44</td><td>20</td><td>1<br>5</td></tr><tr><td>Total</td><td>30</td><td>3</td></tr>";
    assert_holds(&bare(&html), &[rows]);
    assert_eq!((words(&html).len(), &*warnings), (7, "[]"));
}

#[test]
fn captions_in_the_html_of_pandoc_are_captions() {
    let desk = cases();
    let figure = "<figure id=\"fig:a\">\n<img src=\"img/sup.svg\" alt=\"Area\" />\n<figcaption><p>Area</p></figcaption>\n</figure>";
    let table = "<table id=\"tbl:a\">\n<caption><p>Loads</p></caption>\n<colgroup><col style=\"width: 50%\" /></colgroup>\n\
        <tbody><tr class=\"odd\"><td><p>1 &lt; 2</p></td></tr></tbody></table>";
    desk.write("a.md", format!("{figure}\n\n{table}\n\nSee @fig:a and @tbl:a."));
    let text = desk.blocks("a.md").join("\n");
    assert_holds(&text, &["Figure 1 — Area\nTable 1 — Loads\n1 < 2|\nSee Figure\u{A0}1 and Table\u{A0}1."]);
}

#[test]
fn no_number_is_broken_across_lines() {
    let desk = cases();
    let lines = lines(&desk, "wide-table.md");
    let source = desk.text("wide-table.md");
    let numbers = Vec::from_iter(source.split('|').filter(|cell| cell.parse::<f64>().is_ok()));
    assert_eq!(numbers.len(), 64);
    numbers.iter().for_each(|number| assert!(lines.iter().any(|line| line == number), "{number} in {lines:?}"));
    assert!(lines.iter().any(|line| line == "Продолжение таблицы 1"));

    let desk = Desk::with("a.md", &"about 12 500 000 N, ".repeat(60));
    assert_eq!(self::lines(&desk, "a.md").iter().map(|line| line.matches("12 500 000").count()).sum::<usize>(), 60);
}

#[test]
fn typed_numbers_of_headings_get_no_second_number() {
    for flags in ["", "--standard gost"] {
        let lines = lines(&cases(), &format!("typed-numbers.md {flags}"));
        for heading in ["Введение", "1 Нагрузки", "1.1 Снег", "2 Расчёт", "2.1 Балка", "Заключение"]
        {
            assert!(lines.iter().any(|line| line == heading), "{heading} in {lines:?}");
        }
    }

    let text = "# 4 Loads {#a}\n\n## Snow {#b}\n\nTable: Table 7. Zones {#c}\n\n|a|\n|-|\n\n[](#a) [](#b) [](#c)";
    assert_eq!(blocks_of(text)[2..], ["Table 7. Zones", "a|", "4 4.1 7"]);
    assert_eq!(blocks_of("# Scope\n\n# 3 phase supply {#a}\n\n# End\n\n[](#a)")[3], "2");
}

#[test]
fn typed_numbers_of_items_stay_under_gost() {
    let desk = cases();
    let (html, _) = desk.html("lists.md");
    let expected = ["5.", "6.", "1.", "1.", "2.", "1.", "2.", "а)", "б)", "-", "-", "c.", "i.", "-", "1.", "2."];
    assert_eq!(markers(&html), expected);
    assert!(words(&html).contains(&"2024. Год начала строительства.".into()));

    desk.run("convert lists.md far/lists.bimml").success();
    assert_eq!(markers(&desk.html("far/lists.bimml").0), expected);

    let text =
        "1) a\n2) b\n5) c\n\ntext\n\n1. a\n1. b\n\ntext\n\n(i) a\n(ii) b\n\nА. Б. Иванов, см.\nп. 2 (and\nb) there.";
    assert_eq!(markers(&Desk::with("a.md", text).html("a.md").0), ["1)", "2)", "5)", "1.", "2.", "(i)", "(ii)"]);
}

#[test]
fn two_footnotes_with_one_name_are_reported() {
    let (html, warnings) = Desk::with("a.md", "Text[^a]\n\n[^a]: One.\n\n[^A]: Two.").html("a.md");
    assert_holds(&warnings, &["a.md:5", "two footnotes"]);
    assert_holds(&html, &["One.", "Two."]);
}

#[test]
fn front_matter_gives_the_authors_and_the_abstract() {
    let blocks = cases().blocks("front.md");
    assert_eq!(blocks[..3], ["Long title in two lines", "A: b", "Author A, Author B, 2026-01-02"]);
    assert_eq!(blocks[3..], ["Abstract", "The ABSTRACT text.", "Keywords: a, b", "A", "Text 007 1.10."]);
}

#[test]
fn a_field_that_nothing_uses_is_reported() {
    let desk = Desk::with("a.md", "---\ntitel: A\nspan: 6\nsigner1: B\n---\nText");
    desk.write("b.md", "{{ span }}");
    let (_, warnings) = desk.html("a.md b.md");
    assert_holds(&warnings, &["a.md", "nothing uses these fields: `titel`", "`title`?"]);
    assert!(!warnings.contains("span") && !warnings.contains("signer1"));
}

#[test]
fn markdown_that_bimml_puts_aside_is_reported() {
    let desk = Desk::with("job/blocks.bimml", crate::support::BLOCKS);
    desk.write("job/note.md", "Text");
    desk.write("job/README.md", "Text");
    let warnings =
        |inputs: &str| desk.run(&format!("build --format svg --json {inputs}")).json()["warnings"].to_string();
    assert!(warnings("job").contains("note.md") && !warnings("job").contains("README"));
    assert_eq!(warnings("job job/note.md"), "[]");
}

/// The colour at each of these pixels of an SVG picture, once it has been through BimML.
fn colours<const N: usize>(svg: &[u8], points: [(u32, u32); N]) -> [[u8; 3]; N] {
    let desk = Desk::empty();
    desk.write("a.svg", svg);
    assert_eq!(desk.run("build a.svg --format svg --json").json()["warnings"].to_string(), "[]");

    let tree =
        usvg::Tree::from_str(&desk.svgs()[0].source, &usvg::Options::default(), &usvg::Resolvers::default()).unwrap();
    let mut picture = tiny_skia::Pixmap::new(400, 120).unwrap();
    picture.fill(tiny_skia::Color::WHITE);
    resvg::render(&tree, tiny_skia::Transform::identity(), &mut picture.as_mut());
    points.map(|(x, y)| picture.pixel(x, y).map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]).unwrap())
}

#[test]
fn svg_keeps_gradients_patterns_and_its_fill_rule() {
    let points = [(7, 25), (80, 25), (152, 25), (179, 20), (177, 17)];
    let [left, middle, right, on_line, between] = colours(&cases().read("img/grad.svg"), points);
    assert!(left[2] > 240 && left[0] < 15 && right[0] > 240 && right[2] < 15, "{left:?} {right:?}");
    assert!(middle[0].abs_diff(128) < 10 && middle[2].abs_diff(128) < 10, "{middle:?}");
    assert!(on_line[0] < 100 && between == [255; 3], "{on_line:?} {between:?}");

    let star = |rule: &str| {
        let path = format!(r#"<path fill-rule="{rule}" d="M50 0L79 90L2 35H98L21 90z"/>"#);
        let svg = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="400" height="120">{path}</svg>"#);
        colours(svg.as_bytes(), [(50, 50)])[0]
    };
    assert_eq!([star("nonzero"), star("evenodd")], [[0; 3], [255; 3]]);
}

/// The box of each word of a PDF as poppler finds it: its text, its left and its bottom.
fn placed_words(desk: &Desk, name: &str) -> Option<Vec<(String, f64, f64)>> {
    desk.run(&format!("build {name}.md --format pdf")).success();
    let Ok(output) = desk.program("pdftotext").args(["-bbox", &format!("out/{name}.pdf"), "-"]).output() else {
        crate::prerequisites::skip("pdftotext is not installed");
        return None;
    };
    let html = String::from_utf8(output.stdout).unwrap();
    let word = |rest: &str| {
        let parts = Vec::from_iter(rest.split('"'));
        (parts[8][1..].split('<').next().unwrap().to_owned(), parts[1].parse().unwrap(), parts[7].parse().unwrap())
    };
    Some(html.split("<word ").skip(1).map(word).collect())
}

#[test]
fn svg_keeps_raised_text_and_labels_in_html() {
    let desk = cases();
    assert_holds(&lines(&desk, "svg-text.md").join("|"), &["10|3| m|2", "Pump P-101"]);

    let Some(words) = placed_words(&desk, "svg-text") else { return };
    let bottom = |wanted: &str| words.iter().find(|(word, ..)| word == wanted).unwrap().2;
    assert!(bottom("3") < bottom("10") - 4.0, "{words:?}");
}

#[test]
fn the_first_word_of_a_right_to_left_line_is_the_rightmost() {
    let desk = cases();
    assert!(lines(&desk, "right-to-left.md").contains(&"חדר שינה גדול".into()));

    let Some(words) = placed_words(&desk, "right-to-left") else { return };
    let left = |letter: char| words.iter().find(|(word, ..)| word.contains(letter)).unwrap().1;
    assert!(left('ח') > left('ש') && left('ש') > left('ג'), "{words:?}");
}

#[test]
fn neither_templates_nor_dialects_reach_into_a_formula() {
    let desk = Desk::with("a.md", r"{{ 1 }} $\mu$m $10^{{-3}}$ \(a^b + c~d~e\) $2*3*4$ $HOME/$USER \[1\] $5 and $6");
    desk.run("convert a.md a.bimml").success();
    let parts = [r"\\mu", "^xmathm ", "10^{{-3}}", "a^b + c~d~e", "2*3*4", "$HOME/$USER [1] $5 and $6"];
    assert_holds(&desk.text("a.bimml"), &parts);
    assert_eq!(desk.text("a.bimml").matches(r"\\xmath ").count(), 4);
}
