//! How symbology that was chosen for a dark screen goes onto paper.

use bimpub_bimml::json5::Node;
use bimpub_bimml::settings::{Settings, field_readers, filled, within};
use bimpub_bimml::{Colour, Diagnostics, Files, LineType, Mm, Result};
use serde::Deserialize;

use super::fonts::Layout;
use crate::common::ink::darkened;

const FILE: &str = "styles/dgn.json5";

/// The content of `styles/dgn.json5`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Style {
    /// The width for each weight from 0. The list is never empty.
    #[serde(deserialize_with = "widths")]
    widths: Vec<Mm>,
    #[serde(deserialize_with = "line_types")]
    pub line_types: [LineType; 8],
    lightest: f64,
    /// Whether levels and classes that are switched off are drawn too.
    #[serde(rename = "drawHidden", default)]
    pub draws_hidden: bool,
    #[serde(rename = "russianFonts", default)]
    pub russian_layouts: Vec<Layout>,
}

field_readers! {
    widths: Vec<Mm> = |node| filled(node, "at least one width", |width| within(width, 0.0..=100.0).map(Mm));
    line_types: [LineType; 8] = |node| {
        filled(node, "eight line types", line_type)?.try_into().map_err(|_| node.expected("eight line types"))
    };
}

impl Style {
    /// Reads `styles/dgn.json5` from `files`.
    pub fn load(files: &dyn Files, diagnostics: &mut Diagnostics) -> Result<Self> {
        Settings::load(files, FILE)?.read(diagnostics)
    }

    /// The width on paper for a line weight. A weight past the end of the list gets the last width.
    pub fn width(&self, weight: u8) -> Mm {
        self.widths[usize::from(weight).min(self.widths.len() - 1)]
    }

    /// The colour of a line or a text.
    pub fn ink(&self, colour: [u8; 3]) -> Colour {
        darkened(paint(colour), self.lightest)
    }
}

/// The colour of a fill. White is black, as on a plotter.
pub fn paint([red, green, blue]: [u8; 3]) -> Colour {
    if red.min(green).min(blue) >= 240 { Colour::BLACK } else { Colour::rgba([red, green, blue, 255]) }
}

fn line_type(node: &Node) -> Result<LineType> {
    use LineType::*;
    let known = [Solid, Solid, Dashed, DashDot, Dotted, DashDotDot].get(node.as_usize()?).copied();
    known.ok_or_else(|| node.expected("a line type from 1 to 5"))
}
