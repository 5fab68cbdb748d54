//! Tables from XLSX and CSV files, and pictures of further formats.

use std::io::{Cursor, Write};

use base64::Engine;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::support::Desk;

/// A workbook of these sheets' XML. The style at each position from 1 has the number format at that position.
fn workbook(sheets: &[(&str, &str)], formats: &[&str]) -> Vec<u8> {
    let numbered = || sheets.iter().zip(1..);
    let listed = String::from_iter(numbered().map(|((name, _), at)| format!("<sheet name='{name}' r:id='r{at}'/>")));
    let related = numbered().map(|(_, at)| format!("<Relationship Id='r{at}' Type='x/worksheet' Target='s{at}.xml'/>"));
    let related = String::from_iter(related) + "<Relationship Id='s' Type='x/styles' Target='/xl/styles.xml'/>";
    let codes = formats.iter().zip(200..).map(|(code, id)| format!("<numFmt numFmtId='{id}' formatCode='{code}'/>"));
    let styles = String::from_iter((200..).take(formats.len()).map(|id| format!("<xf numFmtId='{id}'/>")));
    let names = "<definedNames><definedName name='Corner'>'Wind'!$A$1:$A$1</definedName></definedNames>";

    let mut parts = vec![
        ("xl/workbook.xml".into(), format!("<workbook xmlns:r='r'><sheets>{listed}</sheets>{names}</workbook>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{related}</Relationships>")),
        (
            "xl/styles.xml".into(),
            format!("<s><numFmts>{}</numFmts><cellXfs><xf/>{styles}</cellXfs></s>", String::from_iter(codes)),
        ),
    ];
    parts.extend(numbered().map(|((_, xml), at)| (format!("xl/s{at}.xml"), format!("<worksheet>{xml}</worksheet>"))));

    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, xml) in parts {
        zip.start_file(path, SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn word(at: &str, text: &str) -> String {
    format!("<c r='{at}' t='inlineStr'><is><t>{text}</t></is></c>")
}

/// The words of the document, without the number of its first table.
fn cells(desk: &Desk, arguments: &str) -> String {
    let words = desk.blocks(arguments).concat().replace('\u{A0}', " ");
    words.replacen("Table 1", "", 1).replacen("Таблица 1", "", 1)
}

#[test]
fn numbers_are_shown_as_a_spreadsheet_shows_them() {
    // The value, its format, and what Excel shows in English and in Russian.
    let cases = [
        ("1.005", "0.00", "1.01", "1,01"),
        ("2.5", "0", "3", "3"),
        ("1234567.891", "#,##0.0", "1,234,567.9", "1 234 567,9"),
        ("0.30000000000000004", "General", "0.3", "0,3"),
        ("0.125", "0.0%", "12.5%", "12,5%"),
        ("-3.2", "0.0 \"kN\"", "-3.2 kN", "-3,2 kN"),
        ("12345.678", "0.00E+00", "1.23E+04", "1,23E+04"),
        ("-0.001", "0.0", "0.0", "0,0"),
        ("7", "000", "007", "007"),
        ("46082", "dd/mm/yyyy", "01/03/2026", "01.03.2026"),
    ];
    let row =
        String::from_iter(cases.iter().zip(1..).map(|(case, style)| format!("<c s='{style}'><v>{}</v></c>", case.0)));
    let desk = Desk::with("a.md", "![](t.xlsx)");
    desk.write(
        "t.xlsx",
        workbook(&[("One", &format!("<sheetData><row>{row}</row></sheetData>"))], &cases.map(|case| case.1)),
    );

    assert_eq!(cells(&desk, "a.md"), cases.map(|case| case.2).join("|") + "|");
    assert_eq!(cells(&desk, "a.md --lang ru"), cases.map(|case| case.3).join("|") + "|");
}

fn loads() -> Vec<u8> {
    let raised =
        "<c r='C3' t='inlineStr'><is><r><t>10</t></r><r><rPr><vertAlign val='superscript'/></rPr><t>3</t></r></is></c>";
    let rows = [
        format!("<row r='2'>{}{}</row>", word("B2", "Load"), word("C2", "Value")),
        format!("<row r='3'>{raised}{}</row>", word("D3", "Share")),
        format!(
            "<row r='4'>{}<c r='C4'><v>1.8</v></c><c r='D4'><v>1</v></c>{}</row>",
            word("B4", "*Snow*"),
            word("E4", "draft")
        ),
        format!("<row r='5' hidden='1'>{}</row>", word("B5", "secret")),
    ];
    let merged = "<mergeCells><mergeCell ref='B2:B3'/><mergeCell ref='C2:D2'/></mergeCells>";
    let snow =
        format!("<cols><col min='5' max='5' hidden='1'/></cols><sheetData>{}</sheetData>{merged}", rows.concat());
    let wind = format!("<sheetData><row>{}{}</row></sheetData>", word("A1", "Gust"), word("B1", "Calm"));
    workbook(&[("Snow", &snow), ("Wind", &wind)], &[])
}

#[test]
fn a_worksheet_keeps_its_merged_cells_and_raised_text_and_leaves_out_what_is_hidden() {
    let desk = Desk::with("a.md", "![Loads](t.xlsx?sheet=snow){#loads}\n\nSee table [](#loads).");
    desk.write("t.xlsx", loads());
    assert!(cells(&desk, "a.md").ends_with("LoadsLoad|Value|103|Share|*Snow*|1.8|1|See table 1."));

    let html = desk.text("out/html/index.html");
    let head = html.split_once("<thead").unwrap().1.split_once("</thead>").unwrap().0;
    assert!(["rowspan=\"2\"", "colspan=\"2\"", "<sup", "Share"].iter().all(|part| head.contains(part)), "{head}");
}

#[test]
fn a_range_is_given_by_its_cells_or_by_its_name() {
    let desk = Desk::with("a.md", "![](t.xlsx?sheet=1&range=C4:D9)\n\n![](t.xlsx?range=Corner)");
    desk.write("t.xlsx", loads());
    assert_eq!(cells(&desk, "a.md"), "1.8|1|Table 2Gust|");

    for (address, words) in [("", "`Snow`, `Wind`"), ("?sheet=Sno", "`Snow`"), ("?sheet=1&range=X1:Y2", "no cell")] {
        desk.write("a.md", format!("![](t.xlsx{address})"));
        desk.run("build a.md").fails(1, &["t.xlsx", words]);
    }
}

#[test]
fn a_workbook_alone_is_a_document_of_its_sheets() {
    let desk = Desk::empty();
    desk.write("loads(1).xlsx", loads());
    let shown = cells(&desk, "loads(1).xlsx");
    assert!(shown.contains("SnowLoad|Value|") && shown.contains("WindGust|Calm|"), "{shown}");
}

#[test]
fn every_cell_of_a_csv_file_stays_as_it_is_typed() {
    let desk = Desk::with("a.md", "![](t.csv)");
    for (file, expected) in [
        ("No;Load\r\n#1;1,50\r\n007;-\r\n", "No|Load|#1|1,50|007|-|"),
        ("Steel grade,Use\nmild steel,\"bolts, nuts\"\n", "Steel grade|Use|mild steel|bolts, nuts|"),
        ("sep=;\nA;B\n\\em x;<b>\n", "A|B|\\em x|<b>|"),
    ] {
        desk.write("t.csv", file);
        assert_eq!(cells(&desk, "a.md"), expected);
    }
}

#[test]
fn further_formats_of_pictures_keep_their_pixels() {
    for extension in ["gif", "webp", "tiff", "bmp"] {
        let desk = Desk::with("a.md", &format!("![](pictures/flag.{extension})"));
        desk.copy("tests/cases/pictures", "pictures");
        desk.sheets("a.md");

        let svg = desk.text(&format!("out/svg/{}", desk.list("out/svg")[0]));
        let data = svg.split_once("data:image/png;base64,").unwrap().1.split_once('"').unwrap().0;
        let png = base64::engine::general_purpose::STANDARD.decode(data).unwrap();
        let pixels = resvg::tiny_skia::Pixmap::decode_png(&png).unwrap();
        assert_eq!(pixels.data()[4..12], [255, 0, 0, 255, 0, 0, 255, 255], "{extension}");
    }
}

#[test]
fn a_page_of_a_pdf_is_drawn_with_its_lines_and_a_missing_page_is_an_error() {
    let desk = Desk::with("two.md", "First\n\n\\newpage\n\n| a | b |\n| - | - |\n| 1 | 2 |\n");
    desk.run("build two.md --format pdf -o made").success();

    let strokes = |page: u8| {
        desk.write("a.md", format!("![](made/two.pdf#page={page})"));
        desk.sheets("a.md");
        desk.text(&format!("out/svg/{}", desk.list("out/svg")[0])).matches("stroke-width").count()
    };
    assert!(strokes(2) > strokes(1));

    desk.write("a.md", "![](made/two.pdf#page=3)");
    desk.run("build a.md").fails(1, &["two.pdf", "no page 3", "from 1 to 2"]);
}

#[test]
fn a_metafile_gets_a_frame_and_a_warning_and_a_path_may_start_at_the_root() {
    let desk = Desk::with("text/a.md", "![Plot](./assets/plot.emf)");
    desk.write("assets/plot.emf", [1; 100]);
    let (html, warnings) = desk.html("text/a.md");
    assert!(html.contains("Plot") && warnings.contains("plot.emf") && warnings.contains("metafile"), "{warnings}");
}
