//! The sizes, pens, words and rules of `styles/measures-*.json5`.

use bimpub_bimml::json5::Node;
use bimpub_bimml::settings::{field, field_readers, text, within};
use bimpub_bimml::{Diagnostics, LineType, Mm, Pen, Result};
use serde::Deserialize;

use super::Sources;

/// Lengths are millimetres on paper, unless they say otherwise.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Measures {
    #[serde(rename = "thinPen", deserialize_with = "pen")]
    pub thin: Pen,
    #[serde(rename = "tickPen", deserialize_with = "pen")]
    pub medium: Pen,
    #[serde(rename = "axisPen", deserialize_with = "axis_pen")]
    pub axis: Pen,
    #[serde(rename = "sectionPen", deserialize_with = "pen")]
    pub cutting: Pen,
    #[serde(deserialize_with = "size")]
    pub figure_size: f64,
    #[serde(rename = "axisTagSize", deserialize_with = "size")]
    pub tag_size: f64,
    #[serde(rename = "sectionLabelSize", deserialize_with = "size")]
    pub label_size: f64,
    #[serde(deserialize_with = "size")]
    pub bubble: f64,
    #[serde(deserialize_with = "size")]
    pub first_chain: f64,
    #[serde(deserialize_with = "size")]
    pub chain_step: f64,
    #[serde(deserialize_with = "size")]
    pub overshoot: f64,
    #[serde(deserialize_with = "size")]
    pub tick: f64,
    #[serde(rename = "sectionStroke", deserialize_with = "size")]
    pub cutting_stroke: f64,
    #[serde(rename = "northArrow", deserialize_with = "size")]
    pub north_size: f64,
    #[serde(rename = "scaleBar", deserialize_with = "size")]
    pub longest_bar: f64,
    #[serde(rename = "terminator", deserialize_with = "is_arrow")]
    pub ends_in_arrows: bool,
    pub level_mark: LevelMark,
    pub section_label: SectionLabel,
    pub zero_sign: String,
    #[serde(skip)]
    pub letters: Vec<char>,
    #[serde(skip)]
    pub north: String,
    /// What stands before a radius.
    #[serde(skip)]
    pub radius: String,
    /// What a roof plan calls a vault, before its radius.
    #[serde(skip)]
    pub vault: String,
    /// The symbols of metres and of millimetres.
    #[serde(skip)]
    pub units: [String; 2],
    #[serde(skip)]
    pub rules: Rules,
}

/// What points at a level in a section.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum LevelMark {
    Arrow,
    Triangle,
    /// A quartered circle, beside the storey's name.
    Target,
}

/// How a section's mark gives its label and its sheet.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum SectionLabel {
    Brackets,
    Circle,
    /// A larger circle on the cutting line, which points the way of sight itself.
    Pointer,
}

/// How axes and the zero level are found. Lengths are metres in the model.
#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Rules {
    #[serde(deserialize_with = "field::positive")]
    pub thinnest_bearing_wall: f64,
    #[serde(deserialize_with = "field::positive")]
    pub closest_axes: f64,
    #[serde(deserialize_with = "field::positive")]
    pub least_share: f64,
    /// In lower case.
    #[serde(deserialize_with = "field::lower_case")]
    pub ground_floors: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Words {
    #[serde(deserialize_with = "letters")]
    axis_letters: Vec<char>,
    north: String,
    radius: String,
    #[serde(default)]
    vault: String,
    metres: String,
    millimetres: String,
}

field_readers! {
    size: f64 = paper_size;
    pen: Pen = solid_pen;
    axis_pen: Pen = |node| Ok(Pen { line_type: LineType::DashDot, ..solid_pen(node)? });
    is_arrow: bool = |node| is_second(node, ["tick", "arrow"]);
    letters: Vec<char> = |node| {
        let letters = Vec::from_iter(text(node)?.chars());
        if letters.len() < 2 { Err(node.expected("two letters or more")) } else { Ok(letters) }
    };
}

impl Measures {
    pub fn load(sources: &Sources, diagnostics: &mut Diagnostics) -> Result<Self> {
        let style: Self = sources.settings("measures", sources.standard)?.read(diagnostics)?;
        let words: Words = sources.settings("measures", sources.language)?.read(diagnostics)?;
        let rules = sources.settings("measures", "rules")?.read(diagnostics)?;
        let units = [words.metres, words.millimetres];
        Ok(Self {
            letters: words.axis_letters,
            north: words.north,
            radius: words.radius,
            vault: words.vault,
            units,
            rules,
            ..style
        })
    }
}

fn paper_size(node: &Node) -> Result<f64> {
    within(node, 0.01..=200.0)
}

fn solid_pen(node: &Node) -> Result<Pen> {
    Ok(Pen::solid(Mm(paper_size(node)?)))
}

fn is_second(node: &Node, [first, second]: [&str; 2]) -> Result<bool> {
    match &*node.as_str()? {
        name if name == first || name == second => Ok(name == second),
        _ => Err(node.expected(&format!("\"{first}\" or \"{second}\""))),
    }
}
