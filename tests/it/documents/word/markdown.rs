//! Markdown as an output, which is to read back the same.

use super::{assert_holds, report, word_file};
use crate::support::Desk;

/// The article of a file's site, without the ids of its blocks.
fn article(desk: &Desk, input: &str) -> String {
    let (html, warnings) = desk.html(&format!("{input} --force"));
    assert_eq!(warnings, "[]");
    std::fs::remove_dir_all(desk.path("out")).unwrap();
    let article = html.split_once("<article").unwrap().1.split_once("</article>").unwrap().0;
    article.split_once('>').unwrap().1.into()
}

#[test]
fn a_report_reads_back_the_same() {
    let desk = report();
    desk.run("convert report.md copy/report.md").success();
    assert_eq!(article(&desk, "copy/report.md"), article(&desk, "report.md"));
    assert!(desk.read("copy/report-pictures/1.png") == desk.read("scheme.png"));

    desk.run("convert copy/report.md twice/report.md").success();
    assert_eq!(desk.text("twice/report.md"), desk.text("copy/report.md"));
}

#[test]
fn words_that_look_like_markup_stay_words() {
    #[rustfmt::skip]
    const TYPED: [&str; 44] = [
        "# no heading", "1. no item", "2024. A year", "а) no item", "(1) none", "iv. none", "1.2. none", "- a", "+ a", "> a",
        "---", "===", "***", "```", "~~~", ": a", "::: note", "!!! note", "Table: no caption", "[TOC]", "\\newpage", "[!NOTE]",
        "ends in {#label}", "{{ name }} {% raw %} {# c #}", "2*3*4 *a* _b_ a_b_c **c**", "H~2~O x^2^ ~~a~~ ==b== ^[c]",
        "$a$ and $$b$$ cost $5", r"\(a\) \[b=c\] \begin{equation}d\end{equation}", "[a=b] [c](d) ![e](f) [^g] [h]: i",
        "<b>a</b> <T> a<b &amp; & <https://a.b>", "@fig:a [@key] a@b.c", "| a | b |", "`a` ``b``", "a -- b --- c ... \"d\" 'e'",
        "%NREFERENCES% 5%", ":smile: (c)", "a\\", "https://example.com/a_b", "<!-- a -->", "+---+---+", "\\ref{a} \\textbf{b}",
        "[ ] a", "* a", "[a]{.b}",
    ];

    let run =
        |text: &str| format!("<w:p><w:r><w:t>{}</w:t></w:r></w:p>", text.replace('&', "&amp;").replace('<', "&lt;"));
    let rows = TYPED.map(|text| format!("<w:tr><w:tc>{}</w:tc></w:tr>", run(text))).concat();
    let desk = Desk::empty();
    desk.write("a.docx", word_file(&format!("{}<w:tbl>{rows}</w:tbl>", TYPED.map(run).concat()), &[]));

    let expected = desk.blocks("a.docx");
    assert_eq!(expected[..TYPED.len()], TYPED);
    desk.run("convert a.docx a.md").success();
    std::fs::remove_dir_all(desk.path("out")).unwrap();
    assert_eq!(desk.blocks("a.md"), expected, "{}", desk.text("a.md"));
}

#[test]
fn marks_inside_words_and_nested_blocks_read_back_the_same() {
    let text = "a<b>b</b>c <i>(d)</i>e ***f*** **g *h***<b>i </b>j $x$<wbr>2 `` ` ``\n\n\
        5. k\n\n   > l\n   >\n   > - m\n   >   ```\n   >   n\n   >\n   >   o\n   >   ```\n6. p\\\n   q\n\n<!-- -->\n\n1. r[^a]\n\n\
        [^a]: s\n\n    - t\n";
    let desk = Desk::with("a.md", text);
    desk.run("convert a.md copy/a.md").success();
    assert_eq!(article(&desk, "copy/a.md"), article(&desk, "a.md"), "{}", desk.text("copy/a.md"));
}

#[test]
fn the_dialects_read_back_the_same() {
    let desk = Desk::empty();
    desk.copy("tests/cases/text", ".");
    // HTML names a drawing after its file, and the copy's has another name.
    let admon = desk.text("admon.md");
    desk.write("admon.md", Vec::from_iter(admon.lines().filter(|line| !line.contains("<svg"))).join("\n"));
    for name in ["admon", "grid", "html-table", "lists", "subsup", "two-row-header", "typed-numbers"] {
        desk.run(&format!("convert {name}.md copy/{name}.md")).success();
        let [copy, first] = [format!("copy/{name}.md"), format!("{name}.md")].map(|file| {
            drop(std::fs::remove_dir_all(desk.path("out")));
            super::super::words(&desk.html(&file).0)
        });
        assert_eq!(copy, first, "{}", desk.text(&format!("copy/{name}.md")));
    }
}

#[test]
fn what_markdown_cannot_say_is_named_and_a_text_of_ones_own_is_not_replaced() {
    let desk = Desk::with("soil.bimml", super::super::SOIL);
    assert_holds(&desk.run("convert soil.bimml soil.md").success().stderr, &["no classes, styles or layout"]);

    desk.write("mine.md", "My only copy.");
    desk.run("convert soil.bimml mine.md").fails(1, &["--force"]);
}
