//! Markdown and its templates.

use super::words;
use crate::corpus::corpus;
use crate::support::{Desk, HOUSE};

const SQUARE: &str =
    r#"<svg xmlns="http://www.w3.org/2000/svg" width="20mm" height="20mm"><rect id="box" width="9" height="9"/></svg>"#;
const EVERYTHING: &str = "---\ntitle: \"Отчёт: первый\"\ntoc: false\n---\n\n# Таблицы\n\n\
    Смотрите **табли**цу [](#tables), <b>рисунок</b> [](#square) и `a\\b`.[^note]\n\n\
    Table: Размеры {#tables}\n\n| a | b | c |\n|--|--|--:|\n| 1 | << | 3 |\n| ^^ | ^^ | 4 |\n\n\
    3. три\n   - вложенный\n4. четыре\n\n> цитата\n\n```rust\nlet a = {{ 1 }};\n  b\n```\n\n\
    ![Квадрат](img/a%20b.svg){#square width=30mm}\n\n[^note]: Сноска.\n";

fn everything() -> Desk {
    let desk = Desk::with("a.md", EVERYTHING);
    desk.write("img/a b.svg", SQUARE);
    desk
}

#[test]
fn blocks_keep_their_kinds() {
    let desk = everything();
    let blocks = desk.blocks("a.md");
    let expected =
        ["Отчёт: первый", "Таблицы", r"Смотрите таблицу 1, рисунок 1 и a\b.1", "Таблица 1 — Размеры", "a|b|c|"];
    assert_eq!(blocks[..5], expected);
    assert_eq!(blocks[5..13], ["1|3|", "4|", "три", "вложенный", "четыре", "цитата", "let a = {{ 1 }};", "b"]);
    let html = desk.text("out/html/index.html");
    let parts =
        ["colspan=\"2\" rowspan=\"2\"", "<ol start=\"3\">", "<ul>", "<blockquote>", "<g id=\"box\"", "width: 30mm"];
    parts.iter().for_each(|part| assert!(html.contains(part), "{part} in {html}"));
}

#[test]
fn a_trip_through_bimml_loses_nothing() {
    let desk = everything();
    let direct = desk.html("a.md");
    for container in ["far/a.bimml", "a.bimjzip"] {
        desk.run(&format!("convert a.md {container}")).success();
        assert_eq!(desk.html(container), direct);
    }
}

#[test]
fn encodings_and_line_ends_give_the_same_pages() {
    let desk = everything();
    let pages = || desk.sheets("a.md").into_iter().map(|page| page.source).collect::<Vec<_>>();
    let clean = pages();
    let in_cp1251 = |letter: char| match letter {
        'ё' => 0xB8,
        'А'..='я' => (letter as u32 - 'А' as u32 + 0xC0) as u8,
        _ => letter as u8,
    };
    let utf16 = "\u{FEFF}".encode_utf16().chain(EVERYTHING.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for bytes in [EVERYTHING.chars().map(in_cp1251).collect(), utf16, EVERYTHING.replace('\n', "\r\n").into_bytes()] {
        desk.write("a.md", bytes);
        assert!(pages() == clean);
    }
}

#[test]
fn files_follow_each_other_and_link_to_each_other() {
    let desk = Desk::with("b.md", "# End\n\n[there](a.html#end) and [nowhere](c.md)");
    desk.write("a.md", "# End\n\n![web](https://example.invalid/a.png)");
    let (html, warnings) = desk.html("b.md a.md");
    assert_eq!(words(&html), ["End", "there and nowhere", "End", "webFigure 1 — web"]);
    assert!(html.contains("href=\"#end_1\">there<") && !html.contains("src="));
    assert!(warnings.contains("b.md:3") && warnings.contains("not fetched"), "{warnings}");
}

#[test]
fn templates_see_the_model() {
    let text = "---\nlang: ru\n---\n| a | b |\n|--|--|\n{% for room in model.rooms | sort(attribute=\"number\") %}\n\
        {% if room.number < \"103\" %}\n| {{ room.name }} | {{ room.area | number }} |\n{% endif %}\n{% endfor %}\n\n\
        {{ model.rooms | where(attribute=\"storey\", value=\"First floor\") | sum(attribute=\"NetFloorArea\") }}";
    let desk = Desk::with("a.md", text);
    let markup = "*a* | <b> [c](d) \\\\@ x {{ y }}";
    desk.write("house.ifc", HOUSE.replace("'Hall'", &format!("'{markup}'")));
    let hall = format!("{}|20,50|", markup.replace("\\\\", "\\"));
    // 20.5 + 16.77 + 17.58 + 19.6 + 12.8.
    assert_eq!(desk.blocks("a.md house.ifc")[2..], [&*hall, "Living room|34,78|", "87.25"]);
}

#[test]
fn faults_have_their_own_line_after_a_loop() {
    let after_loop = |line: &str| {
        Desk::with("a.md", &format!("{{% for i in [1, 2, 3] %}}\n- {{{{ i }}}}\n{{% endfor %}}\n\n{line}\n"))
    };
    let faults = [
        ("{{ absent }}", "absent"),
        ("{{ 1 | absent }}", "filter"),
        ("![a](absent.png)", "absent.png"),
        ("See [](#absent)", "absent"),
        ("![a](plan:1)", "model"),
    ];
    faults.into_iter().for_each(|(line, cause)| after_loop(line).run("build a.md").fails(1, &["a.md:5", cause]));
}

#[test]
fn braces_that_hold_no_template_are_text() {
    let text =
        "{{ 1 + 1 }} `{{ a }}` \\{{ b }} {{#include c.rs}} {{1, 2}, {3}} {% raw %}{{ d }}{% endraw %} Vec<T> <U>";
    let (html, warnings) = Desk::with("a.md", text).html("a.md");
    assert_eq!(words(&html), ["2 {{ a }} {{ b }} {{#include c.rs}} {{1, 2}, {3}} {{ d }} Vec<T> <U>"]);
    assert!(warnings.contains("braces"));
}

#[test]
fn html_tables_and_lists_are_read() {
    let text = "<table><caption>Loads</caption>\n<tr><th colspan=2>a &amp; b</th></tr>\n<tr><td>1<td><i>2</i></tr></table>\n\n\
        <ul><li>one<li>two</ul>";
    assert_eq!(Desk::with("a.md", text).blocks("a.md"), ["Table 1 — Loads", "a & b|", "1|2|", "one", "two"]);
}

#[test]
fn the_book_builds_with_warnings_only() {
    let Some(corpus) = corpus() else { return };
    let desk = Desk::with("empty", "");
    desk.run_on("build --format html -o out", &[corpus.join("book")]).success();
    let html = desk.text("out/html/index.html");
    assert!(html.contains("data-class=\"Caption\"") && !html.contains("&lt;span"));
}

#[test]
fn an_empty_item_keeps_its_place() {
    let (html, _) = Desk::with("a.md", "1. one\n2.\n3. three").html("a.md");
    assert_eq!(html.split_once("<article").unwrap().1.matches("<li").count(), 3);
}

#[test]
fn a_loop_that_gives_nothing_still_ends() {
    let endless = "{% for a in range(end=100000) %}{% for b in range(end=100000) -%} {% endfor %}{% endfor %}";
    Desk::with("a.md", endless).run("build a.md").fails(1, &["a.md", "loops too long"]);
}

#[test]
fn a_comma_that_may_part_thousands_is_not_taken_for_a_point() {
    let text =
        |language: &str, load: &str| format!("---\nlang: {language}\nload: {load}\n---\n{{{{ load | number }}}}");
    Desk::with("a.md", &text("en", "12,500")).run("build a.md").fails(1, &["a.md:5", "12,500", "thousands"]);
    assert_eq!(Desk::with("a.md", &text("en", "12,5")).blocks("a.md"), ["12.50"]);
    assert_eq!(Desk::with("a.md", &text("ru", "12,500")).blocks("a.md"), ["12,50"]);
}

#[test]
fn front_matter_is_yaml_and_keeps_what_was_typed() {
    let fields = [
        ("007", "007"),
        ("1.10", "1.10"),
        ("12 # a remark", "12"),
        ("Soil: a report", "Soil: a report"),
        ("#12", "#12"),
        ("[Draft] plans", "[Draft] plans"),
        (r#""C:\drawings""#, r"C:\drawings"),
        (r#""caf\u00e9""#, "café"),
        ("'it''s'", "it's"),
        (r#"["Smith, J.", Lee]"#, "Smith, J., Lee"),
        ("\n  - name: Lee\n    role: author\n  - Kim", "name: Lee, role: author, Kim"),
        ("\n\t- one\n\t- two", "one, two"),
        (">+\n  one\n  two", "one two"),
        ("|\n  one\n  # two", "one # two"),
    ];
    let front: String = fields.iter().enumerate().map(|(at, (typed, _))| format!("f{at}: {typed}\n")).collect();
    let body: String = (0..fields.len()).map(|at| format!("{{{{ f{at} }}}}\n\n")).collect();

    let desk = Desk::with("a.md", &format!("---\n{front}---\n{body}"));
    assert_eq!(desk.blocks("a.md"), fields.map(|(_, shown)| shown));
}
