//! The pens, call-outs and tables of structural drawings, from `styles/structure-STANDARD.json5`.

use std::collections::BTreeMap;

use bimpub_bimml::json5::Node;
use bimpub_bimml::settings::{field, field_readers, filled, within};
use bimpub_bimml::{Mm, Pen};
use serde::Deserialize;

use crate::draw::tables::definition::width;

/// Lengths are millimetres on paper.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Look {
    /// Of a member that is drawn as a single line.
    #[serde(deserialize_with = "pen")]
    pub line_pen: Pen,
    #[serde(deserialize_with = "pen")]
    pub outline_pen: Pen,
    /// Of steel in outline, and of concrete around bars.
    #[serde(deserialize_with = "pen")]
    pub fine_pen: Pen,
    /// Of the members of other layouts.
    #[serde(deserialize_with = "pen")]
    pub context_pen: Pen,
    #[serde(deserialize_with = "pen")]
    pub bar_pen: Pen,
    /// The usual one, then those to shrink to.
    #[serde(deserialize_with = "sizes")]
    pub mark_sizes: Vec<f64>,
    /// The second number of the largest scale at which members are single lines.
    #[serde(deserialize_with = "field::positive")]
    pub single_lines_from: f64,
    /// What the levels beside a member take, in millimetres.
    #[serde(deserialize_with = "field::positive")]
    pub level_room: f64,
    /// So many like bars at even steps are drawn as one with its range.
    pub shortest_run: usize,
    #[serde(deserialize_with = "digits")]
    pub position_digits: usize,
    /// The diameters of bars that go by names, in millimetres.
    #[serde(default)]
    pub bar_sizes: BTreeMap<String, f64>,
    /// Whether the sketch of a link gives its inner sizes.
    pub links_inside: bool,
    pub callouts: Callouts,
    /// The keys of the general notes, in their order.
    pub notes: Vec<String>,
    /// The designation and the title of each document that the drawings rely on, by material.
    pub referenced: BTreeMap<String, Vec<[String; 2]>>,
    /// What becomes of the columns of tables in other units.
    #[serde(default)]
    pub conversions: Vec<Conversion>,
    /// Read as forms once the language is known.
    pub tables: Node,
}

/// A column whose title ends in `from` gets `to` there, and its numbers are multiplied.
#[derive(Deserialize)]
pub struct Conversion {
    pub from: String,
    pub to: String,
    #[serde(deserialize_with = "field::positive")]
    pub factor: f64,
    /// Its new width.
    #[serde(default, deserialize_with = "width")]
    pub width: Option<f64>,
}

/// What is written at bars. A second line goes under the leader's shelf.
#[derive(Deserialize)]
pub struct Callouts {
    pub bars: String,
    /// At bars that lie at even steps.
    pub run: String,
    /// In a section.
    pub cut: String,
    /// Along the line of a range.
    pub range: String,
}

field_readers! {
    pen: Pen = |node| Ok(Pen::solid(Mm(within(node, 0.01..=10.0)?)));
    sizes: Vec<f64> = |node| filled(node, "one or more heights of letters", |size| within(size, 0.5..=20.0));
    digits: usize = |node| Ok(within(node, 1.0..=6.0)? as usize);
}
