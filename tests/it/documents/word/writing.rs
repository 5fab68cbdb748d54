//! Word files as output.

use std::collections::BTreeSet;

use roxmltree::{Document, Node};

use super::{assert_holds, part, parts, report};
use crate::support::{Desk, HOUSE};

/// The sequences of children that the schemas of ECMA-376 part 1 give to these elements.
#[rustfmt::skip]
const SEQUENCES: [(&str, &str); 17] = [
    ("pPr", "pStyle keepNext keepLines pageBreakBefore framePr widowControl numPr suppressLineNumbers pBdr shd tabs \
        suppressAutoHyphens kinsoku wordWrap overflowPunct topLinePunct autoSpaceDE autoSpaceDN bidi adjustRightInd snapToGrid \
        spacing ind contextualSpacing mirrorIndents suppressOverlap jc textDirection textAlignment textboxTightWrap outlineLvl \
        divId cnfStyle rPr sectPr"),
    ("rPr", "lit nor scr sty rStyle rFonts b bCs i iCs caps smallCaps strike dstrike outline shadow emboss imprint noProof \
        snapToGrid vanish webHidden color spacing w kern position sz szCs highlight u effect bdr shd fitText vertAlign rtl cs em lang"),
    ("sectPr", "footnotePr endnotePr type pgSz pgMar paperSrc pgBorders lnNumType pgNumType cols formProt vAlign noEndnote titlePg"),
    ("tbl", "tblPr tblGrid tr"),
    ("tblPr", "tblStyle tblpPr tblOverlap bidiVisual tblW jc tblCellSpacing tblInd tblBorders shd tblLayout tblCellMar tblLook"),
    ("tblBorders", "top left bottom right insideH insideV"),
    ("tr", "tblPrEx trPr tc"),
    ("tcPr", "cnfStyle tcW gridSpan hMerge vMerge tcBorders shd noWrap tcMar textDirection tcFitText vAlign"),
    ("style", "name aliases basedOn next link uiPriority semiHidden qFormat pPr rPr tblPr"),
    ("styles", "docDefaults latentStyles style"),
    ("numbering", "abstractNum num"),
    ("abstractNum", "nsid multiLevelType tmpl name styleLink numStyleLink lvl"),
    ("lvl", "start numFmt lvlRestart pStyle isLgl suff lvlText lvlJc pPr rPr"),
    ("settings", "autoHyphenation doNotHyphenateCaps updateFields footnotePr compat mathPr"),
    ("anchor", "simplePos positionH positionV extent effectExtent wrapNone docPr cNvGraphicFramePr graphic"),
    ("nary", "naryPr sub sup e"),
    ("naryPr", "chr limLoc grow subHide supHide"),
];

fn name<'a>(node: &Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

fn attribute<'a>(node: &Node<'a, '_>, wanted: &str) -> Option<&'a str> {
    node.attributes().find(|attribute| attribute.name() == wanted).map(|attribute| attribute.value())
}

/// This attribute of each element that has one of these names.
fn values(xml: &str, names: &[&str], wanted: &str) -> Vec<String> {
    let tree = Document::parse(xml).unwrap();
    let named = tree.descendants().filter(|node| names.contains(&name(node)));
    named.filter_map(|node| attribute(&node, wanted).map(String::from)).collect()
}

/// The characters of each element of this name.
fn texts(xml: &str, wanted: &str) -> Vec<String> {
    let tree = Document::parse(xml).unwrap();
    tree.descendants()
        .filter(|node| name(node) == wanted)
        .map(|node| node.text().unwrap_or_default().trim().into())
        .collect()
}

/// Checks what Word refuses a file for: the order of elements, and whatever is named and not there.
fn assert_valid(file: &[u8]) {
    let all = parts(file);
    let styles = values(&part(file, "word/styles.xml"), &["style"], "styleId");
    let lists = values(&part(file, "word/numbering.xml"), &["num"], "numId");
    let mut drawings = BTreeSet::new();

    for (path, bytes) in all.iter().filter(|(path, _)| path.ends_with(".xml")) {
        let xml = str::from_utf8(bytes).unwrap();
        let tree = Document::parse(xml).unwrap();
        for node in tree.descendants() {
            let children = Vec::from_iter(node.children().filter(Node::is_element).map(|child| name(&child)));
            if let Some((_, sequence)) = SEQUENCES.iter().find(|known| known.0 == name(&node)) {
                let ordered = children.iter().filter(|child| !child.ends_with("erReference"));
                let places =
                    Vec::from_iter(ordered.map(|child| sequence.split_whitespace().position(|known| known == *child)));
                assert!(places.is_sorted() && !places.contains(&None), "{children:?} in {path}");
            }
            assert!(
                !matches!(name(&node), "tc" | "txbxContent" | "hdr" | "ftr") || children.last() == Some(&"p"),
                "{path}"
            );
        }

        assert!(
            values(xml, &["pStyle", "rStyle", "tblStyle", "basedOn", "next"], "val")
                .iter()
                .all(|id| styles.contains(id)),
            "{path}"
        );
        assert!(values(xml, &["numId"], "val").iter().all(|id| id == "0" || lists.contains(id)), "{path}");
        assert!(values(xml, &["docPr"], "id").into_iter().all(|id| drawings.insert(id)), "{path}");
        let marks = values(xml, &["fldChar"], "fldCharType");
        assert_eq!(marks.iter().filter(|mark| *mark == "begin").count() * 3, marks.len());

        let used = [
            values(xml, &["blip", "svgBlip"], "embed"),
            values(xml, &["hyperlink", "headerReference", "footerReference"], "id"),
        ];
        for id in used.concat() {
            assert!(
                values(&part(file, &(path.replace("word/", "word/_rels/") + ".rels")), &["Relationship"], "Id")
                    .contains(&id)
            );
        }
    }
}

#[test]
fn a_report_has_styles_numbering_and_fields_and_the_same_bytes_each_time() {
    let desk = report();
    desk.run("build report.md --standard gost --format docx").success();
    assert_eq!(desk.list("out/docx"), ["report.docx"]);
    desk.run("convert report.md again.docx --standard gost").success();
    let file = desk.read("out/docx/report.docx");
    assert!(file == desk.read("again.docx"));
    assert_valid(&file);

    let document = part(&file, "word/document.xml");
    let fields = texts(&document, "instrText");
    let bookmarks = values(&document, &["bookmarkStart"], "name");
    assert_holds(
        &fields.join("\n"),
        &["\\o \"1-2\"", "SEQ Таблица \\*", "SEQ Рисунок", "SEQ Таблица_А", "SEQ Equation", "NOTEREF"],
    );
    let mut cited = fields.iter().filter(|field| field.contains("REF ")).map(|field| field.split(' ').nth(1).unwrap());
    assert!(cited.all(|name| bookmarks.iter().any(|known| known == name)));

    // No number of a heading or of an item is typed.
    assert_holds(&texts(&document, "t").join("|"), &["|Исходные данные|Нагрузки даны", "|Первое|Второе:|"]);
    assert_holds(
        &values(&part(&file, "word/numbering.xml"), &["lvlText"], "val").join("|"),
        &["%1.%2|", "Приложение %1", "%1.|"],
    );
    assert_eq!(values(&document, &["pgSz"], "w"), ["11906"]);
    assert_eq!(values(&document, &["pgMar"], "left"), ["1417"]);
}

#[test]
fn the_title_block_is_text_in_the_headers() {
    let desk = report();
    desk.run("convert report.md a.docx --standard gost").success();
    let headers = parts(&desk.read("a.docx")).into_iter().filter(|(name, _)| name.starts_with("word/header"));
    let mut headers = Vec::from_iter(headers.map(|(_, bytes)| String::from_utf8(bytes).unwrap()));
    headers.sort_by_key(String::len);

    let [later, first] = &headers[..] else { panic!("{} headers", headers.len()) };
    assert_holds(&texts(first, "t").join("|"), &["2027-01-КР.РР", "Иванов", "Петров", "Разраб.", "Стадия"]);
    assert_eq!(BTreeSet::from_iter(texts(first, "instrText")), ["NUMPAGES", "PAGE"].map(String::from).into());
    assert_eq!(texts(later, "instrText"), ["PAGE"]);

    // The designation's cell of form 5 is 120 by 15 mm.
    assert!(first.contains("width:340.16pt;height:42.52pt"));
}

#[test]
fn what_is_written_reads_back_as_it_was() {
    let desk = report();
    desk.run("convert report.md report.docx --standard gost").success();
    let (text, _) = desk.as_markdown("report.docx");
    assert_holds(
        &text,
        &[
            "code: 2027-01-КР.РР",
            "organisation: ООО «Проект»",
            "[TOC]\n\n# Введение {-}\n\nПлощадь 12 м<sup>2</sup>, **жирный**, *курсив*, ~~лишнее~~, `код` и [сайт](https://example.com/a?b=1&c=2).[^1]",
            "в таблице [](#",
            "в разделе [](#",
            "приложению [](#",
            "Table: Нагрузки {#",
            "| Марка | Усилие | << |",
            "| ^^ | 7,25 | $\\gamma_{f}$ |",
            "2. Второе:\n\n   - вложенное",
            "   Продолжение второго.\n\n3. Третье[^1]\n\n> Цитата.",
            "\\sigma=\\frac{M_{x}}{W_{x}}\\le R_{y}\\gamma_{c}\n$$ {#",
            "\\sum_{i=1}^{n}\\left(x_{i}-\\bar{x}\\right)^{2}",
            "```\nlet a = 1;\n    b < c\n```",
            "# (справочное) Сортамент {#",
            ".appendix}\n\n## Двутавры\n\nTable: Размеры\n",
        ],
    );
}

#[test]
fn views_lying_pages_and_several_documents_are_written() {
    let desk = Desk::with("house.ifc", HOUSE);
    desk.write("a.md", "Upright.\n\n\\begin{landscape}\n\n![Plan](plan:1)\n\n\\end{landscape}\n\nUpright again.\n");
    desk.write("b.md", "Second.");
    desk.write(
        "bimpub.json5",
        "{ models: ['house.ifc'], drawings: [], documents: [{ file: 'a.md' }, { file: 'b.md' }] }",
    );
    desk.run("build --format docx").success();
    assert_eq!(desk.list("out/docx"), ["a.docx", "b.docx"]);

    let file = desk.read("out/docx/a.docx");
    assert_valid(&file);
    assert_eq!(values(&part(&file, "word/document.xml"), &["pgSz"], "w"), ["11906", "16838", "11906"]);
    assert!(part(&file, "word/media/image2.svg").contains("<path"));
    assert!(parts(&file).iter().any(|(name, bytes)| name == "word/media/image1.png" && bytes.starts_with(b"\x89PNG")));
}

#[test]
fn users_text_stays_text() {
    const MARKUP: &str = r#"</w:t><w:instrText>DDE x</w:instrText> ]]> &amp; "{ PAGE }" _x0041_"#;

    let odd = "\u{FFFF}\u{FFFE}\u{13}\u{FDD0}";
    let text = |more: &str| format!("{MARKUP}{more}");
    let source = serde_json::json!({ "DOC$ITd": {
        "s$prop": { "P1": [["title", text(odd), 0], ["code", text(odd), 0], ["lang", text(""), 0]] },
        "_1": [0, "", text(odd) + r#" \xlink "https://example.com/\"<a> b" link\^"#],
    }});
    let desk = Desk::with("a.bimml", &source.to_string());
    desk.run("convert a.bimml a.docx --standard gost").success();

    let file = desk.read("a.docx");
    assert_valid(&file);
    for (path, bytes) in parts(&file).into_iter().filter(|(path, _)| path.ends_with(".xml")) {
        let fields = texts(str::from_utf8(&bytes).unwrap(), "instrText");
        assert!(
            fields.len() <= 2 && fields.iter().all(|field| ["PAGE", "NUMPAGES"].contains(&&**field)),
            "{fields:?} in {path}"
        );
    }
    assert_eq!(texts(&part(&file, "word/document.xml"), "t").iter().filter(|text| text.starts_with(MARKUP)).count(), 2);
    assert_holds(&part(&file, "word/_rels/document.xml.rels"), &["https://example.com/%22%3Ca%3E%20b"]);
}

#[test]
fn a_set_without_text_says_so() {
    let desk = Desk::with("blocks.bimml", crate::support::BLOCKS);
    assert_holds(&desk.run("build blocks.bimml --format docx").success().stderr, &["no DOCX file is written"]);
    desk.run("convert blocks.bimml a.docx").fails(1, &["no text document"]);
}
