//! Elements of Word's XML, and its units. All text gets in through here, and is escaped on the way.

use std::fmt::Display;

use bimpub_bimml::Colour;

use crate::bytes::Bytes;

const NAMESPACES: [(&str, &str); 10] = [
    ("xmlns:w", "http://schemas.openxmlformats.org/wordprocessingml/2006/main"),
    ("xmlns:r", "http://schemas.openxmlformats.org/officeDocument/2006/relationships"),
    ("xmlns:m", "http://schemas.openxmlformats.org/officeDocument/2006/math"),
    ("xmlns:wp", "http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing"),
    ("xmlns:a", "http://schemas.openxmlformats.org/drawingml/2006/main"),
    ("xmlns:pic", "http://schemas.openxmlformats.org/drawingml/2006/picture"),
    ("xmlns:mc", "http://schemas.openxmlformats.org/markup-compatibility/2006"),
    ("xmlns:v", "urn:schemas-microsoft-com:vml"),
    ("xmlns:wps", SHAPES),
    ("xmlns:asvg", "http://schemas.microsoft.com/office/drawing/2016/SVG/main"),
];
pub const SHAPES: &str = "http://schemas.microsoft.com/office/word/2010/wordprocessingShape";

/// Word refuses a file whose properties stand in another order than these of ECMA-376.
#[rustfmt::skip]
const PARAGRAPH_ORDER: [&str; 16] = [
    "w:pStyle", "w:keepNext", "w:keepLines", "w:pageBreakBefore", "w:widowControl", "w:numPr", "w:pBdr", "w:shd",
    "w:tabs", "w:suppressAutoHyphens", "w:spacing", "w:ind", "w:jc", "w:outlineLvl", "w:rPr", "w:sectPr",
];
#[rustfmt::skip]
const RUN_ORDER: [&str; 17] = [
    "w:rStyle", "w:rFonts", "w:b", "w:bCs", "w:i", "w:iCs", "w:strike", "w:noProof", "w:color", "w:w", "w:sz",
    "w:szCs", "w:u", "w:shd", "w:vertAlign", "w:rtl", "w:lang",
];
/// The longest length that Word takes, in twentieths of a point: 22 inches.
pub const MOST_TWIPS: i64 = 31_680;

/// An element, with its attributes and its content already written.
#[derive(Clone)]
pub struct Tag {
    name: &'static str,
    attributes: Vec<u8>,
    inner: Vec<u8>,
}

pub fn tag(name: &'static str) -> Tag {
    Tag { name, attributes: Vec::new(), inner: Vec::new() }
}

/// An element that has only a `val`, in its own namespace.
pub fn value(name: &'static str, value: impl Display) -> Tag {
    tag(name).set(if name.starts_with("m:") { "m:val" } else { "w:val" }, value)
}

/// The root of a part of the document, which knows all prefixes.
pub fn root(name: &'static str) -> Tag {
    NAMESPACES.into_iter().fold(tag(name), |root, (prefix, address)| root.set(prefix, address))
}

impl Tag {
    pub fn set(mut self, name: &str, value: impl Display) -> Self {
        let mut bytes = Bytes(self.attributes);
        bytes.attribute(name, &value.to_string());
        self.attributes = bytes.0;
        self
    }

    pub fn with(mut self, child: Self) -> Self {
        child.write(&mut self.inner);
        self
    }

    pub fn with_all(self, children: impl IntoIterator<Item = Self>) -> Self {
        children.into_iter().fold(self, Self::with)
    }

    pub fn text(mut self, text: &str) -> Self {
        let mut bytes = Bytes(self.inner);
        bytes.escaped(text);
        self.inner = bytes.0;
        self
    }

    pub fn is(&self, name: &str) -> bool {
        self.name == name
    }

    /// The bytes of a part whose root this is.
    pub fn into_file(self) -> Vec<u8> {
        let mut file = b"<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n".to_vec();
        self.write(&mut file);
        file
    }

    fn write(&self, out: &mut Vec<u8>) {
        let name = self.name.as_bytes();
        let end: &[&[u8]] = if self.inner.is_empty() { &[b"/>"] } else { &[b">", &self.inner, b"</", name, b">"] };
        let start: &[&[u8]] = &[b"<", name, &self.attributes];
        start.iter().chain(end).for_each(|piece| out.extend_from_slice(piece));
    }
}

/// Of two properties with one name, the later wins.
fn in_order(name: &'static str, order: &[&str], mut properties: Vec<Tag>) -> Option<Tag> {
    properties.reverse();
    properties.sort_by_key(|property| order.iter().position(|known| property.is(known)));
    properties.dedup_by_key(|property| property.name);
    (!properties.is_empty()).then(|| tag(name).with_all(properties))
}

pub fn paragraph_properties(properties: Vec<Tag>) -> Option<Tag> {
    in_order("w:pPr", &PARAGRAPH_ORDER, properties)
}

pub fn run_properties(properties: Vec<Tag>) -> Option<Tag> {
    in_order("w:rPr", &RUN_ORDER, properties)
}

pub fn paragraph(properties: Vec<Tag>, content: Vec<Tag>) -> Tag {
    tag("w:p").with_all(paragraph_properties(properties)).with_all(content)
}

/// A paragraph with nothing in it that takes exactly this height.
pub fn spacer(height: f64, mut properties: Vec<Tag>, content: Vec<Tag>) -> Tag {
    const LEAST: i64 = 20;
    let spacing = tag("w:spacing").set("w:before", 0).set("w:after", 0);
    properties.push(spacing.set("w:line", twips(height).max(LEAST)).set("w:lineRule", "exact"));
    paragraph(properties, content)
}

pub fn run(properties: &[Tag], content: impl IntoIterator<Item = Tag>) -> Tag {
    tag("w:r").with_all(run_properties(properties.to_vec())).with_all(content)
}

/// A run of words, which may have line feeds and tabs.
pub fn words(properties: &[Tag], words: &str) -> Tag {
    const SIGNS: [(char, &str); 2] = [('\n', "w:br"), ('\t', "w:tab")];

    let pieces = words.split_inclusive(['\n', '\t']).flat_map(|piece| {
        let plain = piece.trim_end_matches(['\n', '\t']);
        let text = (!plain.is_empty()).then(|| tag("w:t").set("xml:space", "preserve").text(plain));
        text.into_iter().chain(SIGNS.into_iter().find(|sign| piece.ends_with(sign.0)).map(|sign| tag(sign.1)))
    });
    run(properties, pieces)
}

pub fn tab() -> Tag {
    run(&[], [tag("w:tab")])
}

/// The runs before the result of a field. The instruction is ours, and never holds a user's text.
pub fn field_start(properties: &[Tag], instruction: &str) -> Vec<Tag> {
    let instruction = tag("w:instrText").set("xml:space", "preserve").text(&format!(" {instruction} "));
    [field_mark("begin"), instruction, field_mark("separate")].map(|part| run(properties, [part])).into()
}

pub fn field_end(properties: &[Tag]) -> Tag {
    run(properties, [field_mark("end")])
}

/// A field, with the words that it shows until Word works it out.
pub fn field(properties: &[Tag], instruction: &str, result: &str) -> Vec<Tag> {
    [field_start(properties, instruction), vec![words(properties, result), field_end(properties)]].concat()
}

fn field_mark(kind: &str) -> Tag {
    tag("w:fldChar").set("w:fldCharType", kind)
}

/// A border of this width in millimetres.
pub fn border(side: &'static str, width: f64, colour: Colour) -> Tag {
    const EIGHTHS_A_MM: f64 = 8.0 * 72.0 / 25.4;
    let eighths = ((width * EIGHTHS_A_MM).round() as i64).clamp(2, 96);
    value(side, if width > 0.0 { "single" } else { "nil" }).set("w:sz", eighths).set("w:color", hex(colour))
}

pub fn shading(colour: Colour) -> Tag {
    value("w:shd", "clear").set("w:color", "auto").set("w:fill", hex(colour))
}

pub fn hex(colour: Colour) -> String {
    format!("{:02X}{:02X}{:02X}", colour.red, colour.green, colour.blue)
}

/// Millimetres in twentieths of a point.
pub fn twips(length: f64) -> i64 {
    ((length * 1440.0 / 25.4).round() as i64).clamp(-MOST_TWIPS, MOST_TWIPS)
}

/// Millimetres in the units of drawings.
pub fn emu(length: f64) -> i64 {
    (length * 36_000.0).round() as i64
}
