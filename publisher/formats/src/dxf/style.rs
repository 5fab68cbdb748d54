//! The choices that a drawing leaves to whoever plots it.

use bimpub_bimml::settings::{Settings, field_readers, within};
use bimpub_bimml::{Diagnostics, Files, Mm, Result};
use serde::Deserialize;

const FILE: &str = "styles/dxf.json5";

/// The content of `styles/dxf.json5`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Style {
    /// The width of lines whose weight is the default one.
    #[serde(deserialize_with = "width")]
    pub default_width: Mm,
    /// Lines and texts that are lighter than this, from 0 to 1, are darkened.
    #[serde(deserialize_with = "share")]
    pub lightest: f64,
    /// Whether layers that are off, frozen or not plotted are drawn too.
    #[serde(rename = "drawHidden", default)]
    pub draws_hidden: bool,
    /// Whether paper layouts become sheets.
    #[serde(rename = "drawLayouts", default)]
    pub draws_layouts: bool,
}

field_readers! {
    width: Mm = |node| within(node, 0.0..=100.0).map(Mm);
    share: f64 = |node| within(node, 0.0..=1.0);
}

impl Style {
    /// Reads `styles/dxf.json5` from `files`.
    pub fn load(files: &dyn Files, diagnostics: &mut Diagnostics) -> Result<Self> {
        Settings::load(files, FILE)?.read(diagnostics)
    }
}
