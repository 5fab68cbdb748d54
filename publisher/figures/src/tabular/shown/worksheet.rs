//! The cells of one worksheet, each with the text that it shows.

use std::collections::BTreeMap;

use bimpub_bimml::{CellAlign, Diagnostic, Result};
use roxmltree::Node;
use ssfmt::NumberFormat;

use super::super::area::{Area, Position};
use super::number_format::Numbers;
use super::package::{Package, children, is_set, listed};
use super::{Cell, Sheet, lines};

/// A long shared string in many cells could fill any memory.
const MOST_TEXT: usize = 64 << 20;
/// The tag of infotext for each property of a font, with the value that turns it on if it needs one.
const FONT_TAGS: [(&str, Option<&str>, &str); 5] = [
    ("b", None, "strong"),
    ("i", None, "em"),
    ("strike", None, "del"),
    ("vertAlign", Some("superscript"), "sup"),
    ("vertAlign", Some("subscript"), "sub"),
];

/// What a cell's style says about its text.
#[derive(Default)]
struct Look {
    format: Option<NumberFormat>,
    tags: Vec<&'static str>,
    align: CellAlign,
}

/// What all the sheets of a workbook share.
struct Shared<'a, 'x> {
    strings: Vec<Node<'a, 'x>>,
    looks: Vec<Look>,
    numbers: Numbers,
}

/// The sheet of this name or number, or else the only one.
pub fn read(package: &Package, name: Option<&str>, is_russian: bool) -> Result<Sheet> {
    let numbers = Numbers::new(package.counts_from_1904, is_russian);
    let looks = package.related("styles")?.map(|styles| looks(styles.root_element(), &numbers)).unwrap_or_default();
    let strings = package.related("sharedStrings")?;
    let strings = strings.iter().flat_map(|strings| children(strings.root_element(), "si")).collect();
    let shared = Shared { strings, looks, numbers };

    let xml = package.sheet(name)?;
    let root = xml.root_element();
    let hidden = listed(root, "cols", "col").filter(|columns| is_set(*columns, "hidden"));
    let run = |columns| Some(number(columns, "min")?.checked_sub(1)?..=number(columns, "max")?.checked_sub(1)?);
    let merged = listed(root, "mergeCells", "mergeCell").filter_map(|area| Area::parse(area.attribute("ref")?));
    let mut sheet =
        Sheet { merged: merged.collect(), hidden_columns: hidden.filter_map(run).collect(), ..Sheet::default() };

    // A row or a cell that does not say where it is follows the one before.
    let mut next_row = 0;
    let mut text_length = 0;
    for row_node in listed(root, "sheetData", "row") {
        let row = number(row_node, "r").map_or(next_row, |number| number.saturating_sub(1));
        next_row = row.saturating_add(1);
        if is_set(row_node, "hidden") {
            sheet.hidden_rows.insert(row);
        }

        let mut next_column = 0;
        for node in children(row_node, "c") {
            let column =
                node.attribute("r").and_then(|name| Position::parse(name, 0)).map_or(next_column, |at| at.column);
            next_column = column.saturating_add(1);
            let Some(cell) = shared.cell(node) else { continue };

            text_length += cell.infotext.len();
            if text_length > MOST_TEXT {
                let cause = format!("the sheet has more than the limit of {} MiB of text", MOST_TEXT >> 20);
                return Err(Diagnostic::error(&package.file, cause).hint("copy the table into a sheet of its own"));
            }
            sheet.cells.insert(Position { row, column }, cell);
        }
    }
    Ok(sheet)
}

fn number(node: Node, attribute: &str) -> Option<u32> {
    node.attribute(attribute)?.parse().ok()
}

fn looks(styles: Node, numbers: &Numbers) -> Vec<Look> {
    let code = |format| Some((number(format, "numFmtId")?, format.attribute("formatCode")?));
    let codes = BTreeMap::from_iter(listed(styles, "numFmts", "numFmt").filter_map(code));
    let fonts = Vec::from_iter(listed(styles, "fonts", "font").map(font_tags));

    let look = |style: Node| {
        let id = number(style, "numFmtId").unwrap_or(0);
        let font = number(style, "fontId").and_then(|id| fonts.get(id as usize));
        let align = match children(style, "alignment").find_map(|alignment| alignment.attribute("horizontal")) {
            Some("left") => CellAlign::Left,
            Some("center" | "centerContinuous") => CellAlign::Centre,
            Some("right") => CellAlign::Right,
            _ => CellAlign::Auto,
        };
        Look { format: numbers.format(id, codes.get(&id).copied()), tags: font.cloned().unwrap_or_default(), align }
    };
    listed(styles, "cellXfs", "xf").map(look).collect()
}

fn font_tags(font: Node) -> Vec<&'static str> {
    let is_on = |name, wanted: Option<&str>| {
        let mut values = children(font, name).map(|property| property.attribute("val"));
        values.any(|value| if wanted.is_some() { value == wanted } else { !matches!(value, Some("0" | "false")) })
    };
    FONT_TAGS.into_iter().filter(|&(name, wanted, _)| is_on(name, wanted)).map(|(.., tag)| tag).collect()
}

impl Shared<'_, '_> {
    /// `None` for a cell that shows nothing.
    fn cell(&self, node: Node) -> Option<Cell> {
        let plain = Look::default();
        let look = self.looks.get(number(node, "s").unwrap_or(0) as usize).unwrap_or(&plain);
        let value = children(node, "v").find_map(|value| value.text());
        let kind = node.attribute("t").unwrap_or("n");
        let amount = value.filter(|_| kind == "n").and_then(|text| text.trim().parse().ok());

        // An empty result is saved as a string, so a formula of any other kind has not been worked out.
        let formula = children(node, "f").next().filter(|_| value.is_none() && kind == "n");
        let infotext = match (kind, amount, formula) {
            (.., Some(formula)) => lines(&format!("={}", formula.text().unwrap_or_default())),
            (_, Some(amount), _) => tagged(self.numbers.text(amount, look.format.as_ref()).trim(), &look.tags),
            ("s", ..) => rich_text(*self.strings.get(value?.trim().parse::<usize>().ok()?)?, look),
            ("inlineStr", ..) => rich_text(children(node, "is").next()?, look),
            ("b", ..) => tagged(if value? == "0" { "FALSE" } else { "TRUE" }, &look.tags),
            _ => tagged(&unescaped(value?), &look.tags),
        };

        let infotext = Some(infotext.trim().to_owned()).filter(|text| !text.is_empty())?;
        Some(Cell { infotext, is_number: amount.is_some(), align: look.align, lacks_result: formula.is_some() })
    }
}

/// A string, whose runs may have fonts of their own.
fn rich_text(string: Node, look: &Look) -> String {
    let words = |node| unescaped(&String::from_iter(children(node, "t").filter_map(|text| text.text())));
    let run = |run| tagged(&words(run), &children(run, "rPr").next().map_or_else(|| look.tags.clone(), font_tags));
    tagged(&words(string), &look.tags) + &String::from_iter(children(string, "r").map(run))
}

/// A space after an opening tag would belong to the tag, so it stays outside.
fn tagged(text: &str, tags: &[&str]) -> String {
    let words = text.trim_ascii_start();
    let used = tags.iter().filter(|_| !words.is_empty());
    lines(&text[..text.len() - words.len()]) + &used.fold(lines(words), |inner, tag| format!("\\{tag} {inner}\\^{tag}"))
}

/// `_x000D_` stands for the character of that number.
fn unescaped(text: &str) -> String {
    const DIGITS: usize = 4;
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once("_x") {
        let code = after.split_at_checked(DIGITS).and_then(|(digits, tail)| {
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, tail.strip_prefix('_')?))
        });
        plain += before;
        match code {
            Some((letter, _)) => plain.extend(Some(letter).filter(|letter| !letter.is_control() || *letter == '\n')),
            None => plain += "_x",
        }
        rest = code.map_or(after, |(_, tail)| tail);
    }
    plain + rest
}
