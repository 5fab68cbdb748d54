//! How services are drawn under one standard and in one language.

use std::collections::BTreeMap;

use bimpub_bimml::settings::{Located, field, field_readers, filled, within};
use bimpub_bimml::{Colour, Diagnostics, Mm, Result};
use serde::Deserialize;

use super::rules::{Rules, Wording, in_order};
use super::symbols::Symbols;
use crate::captions::Captions;
use crate::standard::Sources;
use crate::standard::layout::Layout;

/// All the settings of the discipline.
pub struct Style {
    pub rules: Rules,
    pub symbols: Symbols,
    pub look: Look,
    pub words: Words,
    /// With their keys.
    pub tables: Vec<(String, TableForm)>,
    /// The frame of a table that is a document of its own, unless that is the set's.
    pub attached_layout: Option<Layout>,
}

/// From `styles/services-STANDARD.json5`. Lengths are millimetres on paper.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Look {
    #[serde(deserialize_with = "pen")]
    pub run_pen: Mm,
    #[serde(deserialize_with = "pen")]
    pub outline_pen: Mm,
    #[serde(deserialize_with = "pen")]
    pub thin_pen: Mm,
    /// The usual one, then those to shrink to.
    #[serde(deserialize_with = "sizes")]
    pub text_sizes: Vec<f64>,
    /// A pipe that is this wide has two lines.
    #[serde(deserialize_with = "length")]
    pub two_lines_from: f64,
    /// On each side of a line that another passes under.
    #[serde(deserialize_with = "length")]
    pub crossing_gap: f64,
    /// Of the names of rooms.
    #[serde(deserialize_with = "field::rgb")]
    pub room_colour: Colour,
    pub diagrams: Axonometry,
    pub slopes: Slopes,
    /// Whether the size of a pipe has the thickness of its wall.
    pub shows_wall: bool,
    /// A system with a longer name is labelled with the code of its service.
    pub longest_code: usize,
    /// The designation and the title of each standard, by the key of the set that relies on it.
    pub referenced: BTreeMap<String, Vec<[String; 2]>>,
}

/// How a diagram looks at its system. Both kinds keep lengths along the building's axes true.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Axonometry {
    /// X runs to the right, and Y at 45°.
    Oblique,
    /// X and Y run at 30° each way.
    Isometric,
}

/// How a slope is written.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Slopes {
    /// `1:50`.
    Ratio,
    /// `0,02`.
    Fraction,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Tables {
    document_frame: Option<Located<String>>,
    tables: Located<BTreeMap<String, TableForm>>,
}

/// One table of a standard.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TableForm {
    pub title: Wording,
    pub of: Vec<Family>,
    /// The names of values. One that ends in `?` is left out where it tells nothing.
    pub columns: Vec<Located<String>>,
    #[serde(default, deserialize_with = "widths")]
    pub widths: Vec<f64>,
    #[serde(default)]
    pub by_trade: bool,
    #[serde(default, deserialize_with = "length")]
    pub header_height: Option<f64>,
    /// It is on sheets by default, and else only in CSV.
    pub on_sheets: Option<bool>,
    /// What ends its designation, if it is a document of its own.
    pub document: Option<Wording>,
}

/// What a table may list.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Family {
    Systems,
    Equipment,
    /// By product and size.
    Runs,
    /// By system and size.
    RunsOfSystems,
    Fittings,
    /// The fittings of the trades that count them.
    CountedFittings,
    Insulation,
}

/// From `styles/services-LANGUAGE.json5`. Most are templates.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Words {
    pub plan: String,
    pub diagram: String,
    pub circuit_diagram: String,
    pub insulated: String,
    pub thickness: String,
    pub plant_room: String,
    pub plant_room_plan: String,
    pub section_names: String,
    pub axis: String,
    pub bottom: String,
    pub invert: String,
    pub slope: String,
    pub riser: String,
    pub up: String,
    pub down: String,
    pub up_to_level: String,
    pub down_to_level: String,
    pub circuit: String,
    pub height: String,
    pub typical_height: String,
    pub no_system: String,
    pub unmeasured: String,
    pub at_least: String,
    pub pieces: String,
    pub metres: String,
    pub columns: BTreeMap<String, String>,
    pub legend_riser: String,
    pub legend_slope: String,
    pub legend_hidden: String,
    pub legend_break: String,
    pub legend_outlet: String,
    pub in_diagrams: String,
    /// Those of every set, of one with runs, and of one with wired equipment.
    pub notes: Vec<String>,
    pub run_notes: Vec<String>,
    pub wiring_notes: Vec<String>,
}

field_readers! {
    pen: Mm = |node| within(node, 0.01..=10.0).map(Mm);
    length: f64 = |node| within(node, 0.0..=100.0);
    sizes: Vec<f64> = |list| filled(list, "at least one height of letters", |size| within(size, 1.0..=20.0));
    widths: Vec<f64> = |list| list.items()?.iter().map(|width| within(width, 6.0..=400.0)).collect();
}

impl Style {
    pub fn load(
        sources: &Sources,
        frame: Option<&str>,
        captions: &Captions,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self> {
        let symbols = Symbols::load(sources, diagnostics)?;
        let standard = sources.settings("services", sources.standard)?;
        let Tables { document_frame, tables } = standard.part()?;
        let (keys, forms) = in_order(tables)?;

        // A frame that the project names is that of all its sheets.
        let attached_layout = document_frame.filter(|_| frame.is_none()).map(|name| {
            Layout::load(sources, Some(&name), captions, diagnostics).map_err(|error| error.or_at(&name.place()))
        });

        Ok(Self {
            rules: Rules::load(sources, &symbols, diagnostics)?,
            symbols,
            attached_layout: attached_layout.transpose()?,
            look: standard.read(diagnostics)?,
            words: sources.settings("services", sources.language)?.read(diagnostics)?,
            tables: keys.into_iter().zip(forms).collect(),
        })
    }
}
