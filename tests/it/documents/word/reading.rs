//! Word files as input. The XML is after the examples of ECMA-376, and the answers are what Word shows.

use super::{assert_holds, word_file, zipped};
use crate::support::Desk;

fn run(text: &str) -> String {
    format!(r#"<w:r><w:t xml:space="preserve">{text}</w:t></w:r>"#)
}

fn paragraph(properties: &str, text: &str) -> String {
    format!("<w:p><w:pPr>{properties}</w:pPr>{}</w:p>", run(text))
}

fn styled(style: &str, text: &str) -> String {
    paragraph(&format!(r#"<w:pStyle w:val="{style}"/>"#), text)
}

fn item(list: u8, level: u8, text: &str) -> String {
    paragraph(&format!(r#"<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="{list}"/></w:numPr>"#), text)
}

fn field(instruction: &str, result: &str) -> String {
    let mark = |kind| format!(r#"<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>"#);
    let instruction = format!("<w:r><w:instrText>{instruction}</w:instrText></w:r>");
    [mark("begin"), instruction, mark("separate"), run(result), mark("end")].concat()
}

fn style(id: &str, name: &str, rest: &str) -> String {
    format!(r#"<w:style w:type="paragraph" w:styleId="{id}"><w:name w:val="{name}"/>{rest}</w:style>"#)
}

/// A list whose levels have these starts, formats and patterns.
fn list(id: u8, levels: &[(u8, &str, &str)]) -> String {
    let levels = String::from_iter(levels.iter().enumerate().map(|(at, (start, format, pattern))| {
        format!(r#"<w:lvl w:ilvl="{at}"><w:start w:val="{start}"/><w:numFmt w:val="{format}"/><w:lvlText w:val="{pattern}"/></w:lvl>"#)
    }));
    format!(
        r#"<w:abstractNum w:abstractNumId="{id}">{levels}</w:abstractNum><w:num w:numId="{id}"><w:abstractNumId w:val="{id}"/></w:num>"#
    )
}

fn table(rows: &[&[(&str, &str)]]) -> String {
    let cell = |(properties, text): &(&str, &str)| {
        format!("<w:tc><w:tcPr>{properties}</w:tcPr>{}</w:tc>", paragraph("", text))
    };
    let rows = rows.iter().map(|cells| format!("<w:tr>{}</w:tr>", String::from_iter(cells.iter().map(cell))));
    format!("<w:tbl>{}</w:tbl>", String::from_iter(rows))
}

fn desk(body: &[String], others: &[(&str, &str)]) -> Desk {
    let desk = Desk::empty();
    desk.write("a.docx", word_file(&body.concat(), others));
    desk
}

/// The words of the pages, with single spaces.
fn printed(desk: &Desk, arguments: &str) -> String {
    drop(std::fs::remove_dir_all(desk.path("out")));
    let lines = desk.sheets(arguments).into_iter().flat_map(|page| page.texts);
    Vec::from_iter(lines).join(" ").replace('\u{A0}', " ")
}

#[test]
fn the_note_is_a_document_like_any_other() {
    let desk = Desk::empty();
    desk.copy("tests/cases/note.docx", "note.docx");
    let (text, warnings) = desk.as_markdown("note.docx");
    assert!(!warnings.contains("warning"), "{warnings}");
    assert_holds(
        &text,
        &[
            "title: Расчёт балки",
            "# Исходные данные {#data}",
            "Площадь 12 м<sup>2</sup>, сопротивление R<sub>b</sub> = 14,5 МПа, <u>подчёркнуто</u>, диапазон 5–10, см. [раздел](#data). Сноска[^1].",
            "$$\n\\sigma=\\frac{M_{x}}{W_{x}}\\le R_{y}\\gamma_{c}\n$$",
            "![Схема балки](text-pictures/1.png){width=80mm height=40mm}",
            "Table: Усилия",
            "<th rowspan=\"2\">Марка</th>\n<th colspan=\"2\">Усилие</th>",
            "Table: Нагрузки\n\n| Нагрузка | Значение |",
            "| Снег | 1,8 |",
            "a) первое\n\nb) второе",
        ],
    );

    desk.run("check note.docx").success();
    assert_eq!(desk.run("info note.docx --json").json()["primes"][0]["name"], "Расчёт балки");
    desk.run("convert note.docx note.bimjzip").success();
    assert_eq!(desk.as_markdown("note.bimjzip").0, text);

    desk.write("more.md", "# Исходные данные\n\nЕщё абзац.\n");
    desk.run("merge note.docx more.md -o all.md").success();
    assert_eq!(desk.text("all.md").matches("# Исходные данные").count(), 1);
    assert_holds(&desk.text("all.md"), &["Ещё абзац.", "Схема балки"]);
}

#[test]
fn a_word_file_joins_a_set_only_where_it_is_named_or_alone() {
    let desk = desk(&[paragraph("", "From Word.")], &[]);
    assert_eq!(desk.blocks("."), ["From Word."]);

    desk.write("b.md", "From Markdown.");
    assert_eq!(desk.blocks(". --force"), ["From Markdown."]);
    desk.write("bimpub.json5", "{ cover: false, contents: false }");
    assert_eq!(desk.blocks("--force"), ["From Markdown."]);
    desk.write("bimpub.json5", "{ cover: false, contents: false, documents: [{ file: ['b.md', 'a.docx', 'c.md'] }] }");
    desk.write("c.md", "The end.");
    assert_eq!(desk.blocks("--force"), ["From Markdown.", "From Word.", "The end."]);
}

#[test]
fn its_text_is_only_text() {
    let typed = [
        r"{{ 1 + 1 }} {% if x %} {# y",
        r"\strong a\^ \@ Title \insert X\^ C:\new",
        "2*3*4 _a_ $5 and $6 [@key] [TOC]",
    ];
    let desk = desk(&typed.map(|text| paragraph("", text)), &[]);
    assert_eq!(desk.blocks("a.docx"), typed);
}

#[test]
fn headings_are_known_by_name_by_base_and_by_outline_level() {
    let styles = [
        style("1", "heading 1", ""),
        style("a2", "Заголовок 2", ""),
        style("Own", "Firm's section", r#"<w:basedOn w:val="a2"/>"#),
        style("Level", "Third", r#"<w:pPr><w:outlineLvl w:val="2"/></w:pPr>"#),
        style("Not", "No heading", r#"<w:basedOn w:val="1"/><w:pPr><w:outlineLvl w:val="9"/></w:pPr>"#),
        style("Loop", "Loop", r#"<w:basedOn w:val="Loop"/>"#),
    ];
    let body = ["1", "a2", "Own", "Level", "Not", "Loop", "Heading4"].map(|id| styled(id, id));
    let body = [&body[..], &[paragraph(r#"<w:outlineLvl w:val="0"/>"#, "Direct")]].concat();
    let (text, _) = desk(&body, &[("styles", &styles.concat())]).as_markdown("a.docx");
    assert_eq!(text, "# 1\n\n## a2\n\n## Own\n\n### Level\n\nNot\n\nLoop\n\n#### Heading4\n\n# Direct\n");
}

#[test]
fn lists_and_headings_have_the_numbers_that_word_prints() {
    let restarted = r#"<w:num w:numId="9"><w:abstractNumId w:val="1"/><w:lvlOverride w:ilvl="0"><w:startOverride w:val="1"/></w:lvlOverride></w:num>"#;
    let lists = [
        list(1, &[(5, "decimal", "%1."), (1, "decimal", "%1.%2"), (8, "russianLower", "%3)")]),
        list(2, &[(4, "upperRoman", "(%1)")]),
        list(3, &[(3, "decimal", "%1")]),
        restarted.into(),
    ];
    let heading = r#"<w:pStyle w:val="Heading1"/><w:numPr><w:numId w:val="3"/></w:numPr>"#;
    let body = [
        styled("Heading1", "Preface"),
        paragraph(heading, "Loads"),
        item(1, 0, "five"),
        item(1, 1, "sub"),
        item(1, 2, "eighth"),
        item(1, 2, "ninth"),
        paragraph("", "Between."),
        item(1, 0, "six"),
        item(1, 1, "anew"),
        item(2, 0, "four"),
        item(9, 0, "restart"),
    ];
    let desk = desk(&body, &[("numbering", &lists.concat())]);
    for standard in ["iso", "gost"] {
        let expected =
            "Preface 3 Loads 5. five 5.1 sub з) eighth и) ninth Between. 6. six 6.1 anew (IV) four 1. restart";
        assert_holds(&printed(&desk, &format!("a.docx --standard {standard}")), &[expected]);
        desk.run("convert a.docx a.md").success();
        assert_holds(&printed(&desk, &format!("a.md --standard {standard}")), &[expected]);
    }
}

#[test]
fn captions_keep_their_numbers_and_references_follow_counted_ones() {
    let caption = |number: &str| {
        let number = field("SEQ Table", number);
        format!(r#"<w:p><w:bookmarkStart w:id="1" w:name="_Ref1"/>{}{number}{}</w:p>"#, run("Table "), run(": Snow"))
    };
    let grid = table(&[&[("", "a")]]);
    let reference = |shown| format!("<w:p>{}{}</w:p>", run("See "), field(r"REF _Ref1 \h", shown));
    let sentence = paragraph("", "Table 9 has no caption:");

    let counted = desk(&[reference("Table 1"), sentence, grid.clone(), caption("1"), grid.clone()], &[]);
    assert_holds(&printed(&counted, "a.docx"), &["See Table 1 Table 9 has no caption: a Table 1 — Snow a"]);
    counted.write("first.md", "Table: Wind\n\n| b |\n|---|\n| c |\n");
    assert_holds(&printed(&counted, "first.md a.docx"), &["Table 1 — Wind", "See Table 2", "Table 2 — Snow"]);

    let kept = desk(&[reference("Table 7"), caption("7"), grid], &[]);
    assert_holds(&printed(&kept, "a.docx"), &["See Table 7 Table 7: Snow a"]);
}

#[test]
fn merged_cells_merge() {
    let down = |kind| format!(r#"<w:gridSpan w:val="2"/><w:vMerge{kind}/>"#);
    let rows: [&[_]; 3] = [
        &[(&*down(r#" w:val="restart""#), "A"), ("", "B")],
        &[(&*down(""), ""), ("", "C")],
        &[("", "D"), (r#"<w:hMerge w:val="restart"/>"#, "E"), ("<w:hMerge/>", "")],
    ];
    let (text, _) = desk(&[table(&rows)], &[]).as_markdown("a.docx");
    assert_holds(&text, &["| A | << | B |\n| ^^ | ^^ | C |\n| D | E | << |"]);
}

#[test]
fn fields_notes_changes_and_boxes_give_what_word_shows_and_the_rest_is_named() {
    let boxed = format!("<w:txbxContent>{}</w:txbxContent>", paragraph("", "In a box."));
    let inlines = [
        run("Load "),
        format!("<w:del><w:r><w:delText>10</w:delText></w:r></w:del><w:ins>{}</w:ins>", run("12")),
        format!(r#"<w:r><w:rPr><w:vanish/></w:rPr><w:t>secret</w:t></w:r>{}"#, run(" ")),
        r#"<w:r><w:sym w:font="Symbol" w:char="F073"/></w:r><w:r><w:rPr><w:rFonts w:ascii="Symbol"/></w:rPr><w:t>£ g </w:t></w:r>"#.into(),
        field(r#"HYPERLINK "https://example.com/a b" \l "c""#, "site"),
        field(r#"INCLUDETEXT "other.txt""#, " cached"),
        r#"<w:r><w:footnoteReference w:id="2"/></w:r><w:r><w:endnoteReference w:id="2"/><w:commentReference w:id="0"/></w:r>"#.into(),
        format!(r#"<w:r><mc:AlternateContent><mc:Choice><w:drawing>{boxed}</w:drawing></mc:Choice><mc:Fallback><w:pict>{boxed}</w:pict></mc:Fallback></mc:AlternateContent></w:r>"#),
        "<w:r><w:pict><v:oval/></w:pict></w:r>".into(),
    ];
    let body = [
        paragraph("", "Contents"),
        format!("<w:p>{}</w:p>", field(r#"TOC \o "1-3""#, "Stale entry 4")),
        format!("<w:p>{}</w:p>", inlines.concat()),
        paragraph("<w:rPr><w:del/></w:rPr>", "One "),
        paragraph("", "paragraph."),
    ];
    let note = |kind, text| format!(r#"<w:{kind} w:id="2">{}</w:{kind}>"#, paragraph("", text));
    let others = [
        ("footnotes", &*note("footnote", "Foot.")),
        ("endnotes", &*note("endnote", "End.")),
        ("header", &*paragraph("", "Draft")),
    ];

    let (text, warnings) = desk(&body, &others).as_markdown("a.docx");
    let expected = "[TOC]\n\nLoad 12 σ≤ γ [site](https://example.com/a%20b#c) cached[^1][^2]\n\nIn a box.\n\nOne paragraph.\n\n[^1]: Foot.\n\n[^2]: End.\n";
    assert_eq!(text, format!("---\ntoc-depth: 3\n---\n\n{expected}"));
    assert_holds(
        &warnings,
        &["tracked changes", "hidden text", "after `Contents", "comments", "text box", "drawn shape", "headers"],
    );
}

#[test]
fn equations_become_tex() {
    let letters = |text: &str| format!("<m:r><m:t>{text}</m:t></m:r>");
    let of = |name: &str, inner: String| format!("<m:{name}>{inner}</m:{name}>");
    let part = |name: &str, text: &str| of(name, letters(text));
    let setting =
        |owner: &str, name: &str, value: &str| format!(r#"<m:{owner}Pr><m:{name} m:val="{value}"/></m:{owner}Pr>"#);
    let row = |a: &str, b: &str| of("mr", part("e", a) + &part("e", b));
    let cases = [
        (of("sSup", part("e", "10") + &part("sup", "−3")), r"10^{-3}"),
        (of("sSub", part("e", "R") + &part("sub", "сж")) + &letters("=14,5∙γb"), r"R_{\text{сж}}=14{,}5\cdot\gamma b"),
        (of("rad", part("deg", "3") + &part("e", "x")), r"\sqrt[3]{x}"),
        (
            of("nary", setting("nary", "chr", "∑") + &part("sub", "i=1") + &part("sup", "n") + &part("e", "a")),
            r"\sum_{i=1}^{n}a",
        ),
        (of("nary", part("sub", "") + &part("sup", "") + &part("e", "f")), r"\int f"),
        (of("d", setting("d", "endChr", "") + &part("e", "a") + &part("e", "b")), r"\left(a| b\right."),
        (of("d", of("e", of("m", row("1", "2") + &row("3", "4")))), r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}"),
        (of("func", part("fName", "sin") + &part("e", "α")), r"\sin\alpha"),
        (of("acc", setting("acc", "chr", "\u{305}") + &part("e", "λ")), r"\bar{\lambda}"),
        (of("eqArr", part("e", "a&amp;=1") + &part("e", "b&amp;=2")), r"\begin{aligned} a&=1 \\ b&=2 \end{aligned}"),
        (letters(r"5%{\x}#_"), r"5\%\{\backslash x\}\#\_"),
        (of("r", of("rPr", of("nor", String::new())) + &of("t", "if x≠0".into())), r"\text{if x}\ne\text{0}"),
        (of("eqArr", part("e", "E=m#(2.4)")), r"E=m \tag{2.4}"),
    ];

    let body = cases
        .each_ref()
        .map(|(equation, _)| format!("<w:p><m:oMathPara><m:oMath>{equation}</m:oMath></m:oMathPara></w:p>"));
    let (text, _) = desk(&body, &[]).as_markdown("a.docx");
    assert_eq!(Vec::from_iter(text.lines().filter(|line| !matches!(*line, "" | "$$"))), cases.map(|case| case.1));
}

#[test]
fn an_equation_that_cannot_be_set_is_named_and_stops_nothing() {
    let accent = "<m:acc><m:accPr><m:chr m:val=\"\u{36B}\"/></m:accPr><m:e><m:r><m:t>x</m:t></m:r></m:e></m:acc>";
    let (text, warnings) =
        desk(&[format!("<w:p>{}<m:oMath>{accent}</m:oMath></w:p>", run("So "))], &[]).as_markdown("a.docx");
    assert_holds(&text, &["So `\\overset{"]);
    assert_holds(&warnings, &["an equation cannot be set", "after `So`"]);
}

#[test]
fn a_lying_section_has_lying_pages() {
    let section = |width, height| format!(r#"<w:sectPr><w:pgSz w:w="{width}" w:h="{height}"/></w:sectPr>"#);
    let desk = desk(
        &[
            paragraph(&section(11906, 16838), "A"),
            paragraph(&section(16838, 11906), "B"),
            paragraph("", "C"),
            section(11906, 16838),
        ],
        &[],
    );
    desk.run("build a.docx --format svg").success();
    let lie = Vec::from_iter(
        desk.list("out/svg").iter().map(|name| desk.text(&format!("out/svg/{name}")).contains("width=\"297mm\"")),
    );
    assert_eq!(lie, [false, true, false]);
}

#[test]
fn damaged_and_outsize_files_are_refused_by_name() {
    let whole = word_file(&paragraph("", "Text."), &[]);
    let deep = "<w:sdt>".repeat(50_000) + &"</w:sdt>".repeat(50_000);
    let relationships =
        r#"<Relationships><Relationship Id="a" Type="x/officeDocument" Target="word/document.xml"/></Relationships>"#;
    let entities =
        [("_rels/.rels", relationships), ("word/document.xml", r#"<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>"#)];
    let cases = [
        (whole[..whole.len() / 2].to_vec(), "damaged"),
        (b"\xD0\xCF\x11\xE0\xA1\xB1".to_vec(), "password"),
        (zipped(&[("a.txt".into(), "a".into())]), "no Word document"),
        (word_file("<w:p>", &[]), "`word/document.xml` is damaged"),
        (word_file(&deep, &[]), "--limit nesting=N"),
        (zipped(&entities.map(|(name, text)| (name.into(), text.into()))), "DTD"),
    ];

    let desk = Desk::empty();
    for (bytes, words) in cases {
        desk.write("a.docx", bytes);
        desk.run("check a.docx").fails(1, &["a.docx", words]);
    }
    desk.write("a.docx", word_file(&" ".repeat(2 << 20), &[]));
    desk.run("check a.docx --limit unpacked=1").fails(1, &["a.docx", "limit of 1 MiB"]);
}
