//! How labels look and what they say, from `styles/labels-*.json5`.

use bimpub_bimml::settings::{field, field_readers, positive};
use bimpub_bimml::{Mm, Pen, Result};
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Look {
    #[serde(deserialize_with = "pen")]
    pub pen: Pen,
    pub rooms: Lettered,
    #[serde(rename = "underlineArea")]
    pub underlines_area: bool,
    #[serde(rename = "showAreaUnit")]
    pub shows_area_unit: bool,
    pub doors: Lettered,
    pub windows: Lettered,
    pub walls: Lettered,
    pub lintels: Lettered,
    pub stairs: Lettered,
    pub tags: Lettered,
    pub notes: Lettered,
    #[serde(deserialize_with = "field::length")]
    pub note_width: Mm,
    pub callouts: Lettered,
    /// The second number of a detail's scale.
    #[serde(deserialize_with = "field::positive")]
    pub detail_scale: f64,
    /// In metres.
    #[serde(deserialize_with = "field::positive")]
    pub detail_radius: f64,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Lettered {
    /// The usual one, then those to shrink to.
    #[serde(deserialize_with = "sizes")]
    pub sizes: Vec<Mm>,
    #[serde(rename = "frame")]
    pub border: Border,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Border {
    None,
    Circle,
    Box,
    Hexagon,
}

/// All but the unit are templates.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Words {
    pub area_unit: String,
    pub layer: String,
    pub flight: String,
    pub winding_flight: String,
    pub flight_width: String,
    pub detail: String,
    pub titled_detail: String,
    pub callout: String,
    pub callout_to_sheet: String,
}

field_readers! {
    pen: Pen = |node| Ok(Pen::solid(Mm(positive(node)?)));
    sizes: Vec<Mm> = |list| {
        let sizes = list.items()?.iter().map(|size| positive(size).map(Mm)).collect::<Result<Vec<_>>>()?;
        if (1..=4).contains(&sizes.len()) { Ok(sizes) } else { Err(list.expected("one to four heights of letters")) }
    };
}

impl Look {
    pub fn of_opening(&self, is_door: bool) -> &Lettered {
        if is_door { &self.doors } else { &self.windows }
    }
}

impl Lettered {
    /// Each size, with what it costs to use it.
    pub fn steps(&self) -> impl Iterator<Item = (Mm, f64)> {
        const SHRINKING: f64 = 1.0;
        self.sizes.iter().enumerate().map(|(step, &size)| (size, step as f64 * SHRINKING))
    }
}
