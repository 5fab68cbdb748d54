//! Lowers parametric, analysis, agent and monitoring models to the models, drawings and tables that later stages draw.
//!
//! Internal to `bimpub`: this API may change in any release.
//!
//! [`study`] reads one prime, with its data files, into a [`Study`]: what can be shown of it, each thing under a key.
//!
//! | A study has | Which is | A document writes |
//! | --- | --- | --- |
//! | [`Figure`]s | A `Pa2D` in paper millimetres, drawn on a `Canvas` | `![](ID/figure:KEY?option=value)` |
//! | [`Table`]s | Cells of plain text | `![](ID/table:KEY)` |
//! | [`Value`]s | A number, and its text with the unit | `![](ID/value:KEY)` |
//! | A model | An `Me3D`, for `info`, `view`, `convert` and transforms | |
//!
//! Faults of the input are found by [`study`], so that `check` tells them. Figures, tables and the model are made only
//! when they are asked for, by closures that own what they need. A study that no document cites gets a report of its
//! own ([`Study::report`]), with its headings, paragraphs, figures and tables in the order in which they were added.
//!
//! Words come from `styles/figures-LANGUAGE.json5`, and pens, colours and lettering from `styles/figures.json5`.
//!
//! A [`Parametric`] model needs no study: each of its states is an ordinary model.

mod address;
mod agents;
mod analysis;
mod background_model;
mod calendar;
mod canvas;
mod chart;
mod figure;
mod listing;
mod look;
mod monitoring;
mod occupancy;
mod parametric;
pub mod quantities;
mod rows;
mod series;
mod study;
mod style;
mod tabular;
mod video;
mod view;
mod words;

use bimpub_bimml::{Diagnostics, Document, Files, Head, Prime, Result};
use bimpub_page::Fonts;

pub use address::{Address, Kind, Options};
pub use agents::TIME_NAMES;
use canvas::{Canvas, Ink, Link};
pub use chart::{ChartRequest, Charted, chart_table};
pub use figure::{Figure, Request, Table, TableEntry, Value};
use look::Look;
pub use parametric::{Parametric, State};
use quantities::Quantities;
pub use study::Study;
use style::FigureStyle;
pub use tabular::{
    CellText, SHOWN_TABLE_EXTENSIONS, ShownTable, is_table_file, parse_number, sheet_names, without_remarks,
};
pub use video::Video;
use words::Words;

/// What a prime is read with.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// Every prime of the build.
    pub document: &'a Document,
    /// The container that the prime came from, with its value sets and tracks.
    pub files: &'a dyn Files,
    /// What stands before the path of one of those files in a message.
    pub prefix: &'a str,
    pub setting: Setting<'a>,
    /// The moment at which an agent model is taken as an ordinary one, in seconds. By default its first.
    pub time: Option<f64>,
}

impl Context<'_> {
    /// The built-in dictionaries, then the project's, the file's and the prime's.
    fn quantities(&self, head: &Head, diagnostics: &mut Diagnostics) -> Result<Quantities> {
        Quantities::load(self.setting.assets, self.setting.language, diagnostics)?
            .extended(&self.document.extra)?
            .extended(&head.extra)
    }
}

/// What figures are lettered and drawn with.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    /// The project's `styles` and `fonts`, over the built-in ones.
    pub assets: &'a dyn Files,
    pub fonts: &'a Fonts,
    /// `en` or `ru`.
    pub language: &'a str,
}

/// None for a prime that has no figures, or whose data another prime's study shows.
pub fn study(prime: &Prime, context: &Context, diagnostics: &mut Diagnostics) -> Result<Option<Study>> {
    let (true, Prime::Unknown(prime)) = (prime.is_studied(), prime) else { return Ok(None) };
    match prime.class.as_str() {
        "Aa3D" => agents::study(prime, context, diagnostics).map(Some),
        "De3D" => monitoring::study(prime, context, diagnostics).map(Some),
        _ => analysis::study(prime, context, diagnostics),
    }
}
