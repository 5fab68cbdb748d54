//! Word files, read and written, and Markdown as an output.

mod markdown;
mod peers;
mod reading;
mod writing;

use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;

use super::assert_holds;
use crate::support::{Desk, repository};

const REPORT: &str = include_str!("../../../cases/word.md");
const NAMESPACES: &str = r#"xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math"
    xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" xmlns:v="urn:schemas-microsoft-com:vml""#;

/// A folder with `report.md`, which has one of each thing, and its picture.
fn report() -> Desk {
    let desk = Desk::with("report.md", REPORT);
    let note = std::fs::read(repository("tests/cases/note.docx")).unwrap();
    desk.write("scheme.png", parts(&note).into_iter().find(|(name, _)| name.ends_with(".png")).unwrap().1);
    desk
}

fn parts(file: &[u8]) -> Vec<(String, Vec<u8>)> {
    let mut archive = zip::ZipArchive::new(Cursor::new(file)).unwrap();
    let part = |index| {
        let mut entry = archive.by_index(index).unwrap();
        let mut bytes = Vec::new();
        entry.read_to_end(&mut bytes).unwrap();
        (String::from_utf8(entry.name_raw().to_vec()).unwrap(), bytes)
    };
    (0..zip::ZipArchive::new(Cursor::new(file)).unwrap().len()).map(part).collect()
}

fn part(file: &[u8], name: &str) -> String {
    String::from_utf8(parts(file).into_iter().find(|part| part.0 == name).unwrap().1).unwrap()
}

fn zipped(files: &[(String, String)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A Word file with this body. Each other part is given by its kind, such as `styles`, and what its root holds.
fn word_file(body: &str, others: &[(&str, &str)]) -> Vec<u8> {
    let relationship = |kind: &str, target: &str| {
        format!(
            r#"<Relationship Id="{kind}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}" Target="{target}"/>"#
        )
    };
    let relationships = |all: String| format!("<Relationships>{all}</Relationships>");
    let root = |name: &str, inner: &str| format!("<w:{name} {NAMESPACES}>{inner}</w:{name}>");

    let related = others.iter().map(|(kind, _)| relationship(kind, &format!("{kind}.xml")));
    let mut files = vec![
        ("_rels/.rels".into(), relationships(relationship("officeDocument", "word/document.xml"))),
        ("word/_rels/document.xml.rels".into(), relationships(related.collect())),
        ("word/document.xml".into(), root("document", &format!("<w:body>{body}</w:body>"))),
    ];
    files.extend(others.iter().map(|(kind, inner)| (format!("word/{kind}.xml"), root(kind, inner))));
    zipped(&files)
}

impl Desk {
    /// Converts a file to Markdown, and gives that with the warnings.
    #[track_caller]
    fn as_markdown(&self, input: &str) -> (String, String) {
        let warnings = self.run(&format!("convert {input} back/text.md")).success().stderr;
        (self.text("back/text.md"), warnings)
    }
}
