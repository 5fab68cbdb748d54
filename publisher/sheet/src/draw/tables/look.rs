//! The sizes and pens of tables, and the words that they share.

use std::collections::BTreeMap;

use bimpub_bimml::json5::Node;
use bimpub_bimml::settings::{field_readers, within};
use bimpub_bimml::{Mm, Pen, Result, template};
use serde::Deserialize;

/// From `styles/schedules-STANDARD.json5`. Lengths are in millimetres.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Look {
    #[serde(deserialize_with = "length")]
    pub title_size: f64,
    #[serde(deserialize_with = "length")]
    pub text_size: f64,
    /// A word that is too long for its column shrinks as far as this before it is broken.
    #[serde(deserialize_with = "length")]
    pub least_text_size: f64,
    /// At the sides of a cell.
    #[serde(deserialize_with = "length")]
    pub padding: f64,
    #[serde(deserialize_with = "length")]
    pub header_height: f64,
    #[serde(deserialize_with = "length")]
    pub row_height: f64,
    /// For columns with no width of their own, and for a table of them.
    #[serde(deserialize_with = "length")]
    pub widest_column: f64,
    #[serde(deserialize_with = "length")]
    pub widest_table: f64,
    #[serde(deserialize_with = "pen")]
    pub frame_pen: Pen,
    #[serde(deserialize_with = "pen")]
    pub row_pen: Pen,
}

/// From `styles/schedules-LANGUAGE.json5`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Words {
    /// These three have `{Title}` in them, and the first also `{Storey}`.
    pub of_storey: String,
    pub continued: String,
    pub concluded: String,
    /// Has `{Count}` in it.
    pub rows_left_out: String,
    pub subtotal: String,
    pub total: String,
    pub others: String,
    pub all_storeys: String,
    pub group: String,
    pub ids: String,
    pub yes: String,
    pub no: String,
    /// Stands for the room beyond an outer door.
    pub outside: String,
    /// Stands for a side of a door on which the model has no room, and which is not outside.
    pub no_room: String,
    /// For a door with a room on neither side, in a model that has rooms.
    pub no_rooms: String,
    /// For a door that has one `{Room}` on both sides.
    pub within: String,
    /// For a door or a window whose gap has another `{Width}` or `{Height}` than it is said to have.
    pub other_opening: String,
    /// The same for the body of one that is in no gap of a wall.
    pub other_body: String,
    /// For a window whose body has a greater `{Count}` of panels than it is said to have.
    pub drawn_panels: String,
    /// Has the `{First}` and the `{Second}` of a door's rooms in it.
    pub between: String,
    /// Has `{Width}` and `{Height}` in it.
    pub opening_size: String,
    /// Has `{Material}` and `{Thickness}` in it.
    pub ply: String,
    pub unnamed_ply: String,
    pub levels: String,
    pub counted: String,
    pub shaped_panel: String,
    /// The titles of columns, by the name of their value.
    pub values: BTreeMap<String, String>,
    /// For classes of elements, and ways of opening.
    pub terms: BTreeMap<String, String>,
    /// How the sashes of windows open.
    pub sashes: BTreeMap<String, String>,
}

impl Words {
    /// The title of the share of a table that is about a storey, or a run of them.
    pub fn title_for_storey(&self, title: &str, storey: &str) -> String {
        template::fill_from(&self.of_storey, &[("Title", title), ("Storey", storey)])
    }
}

field_readers! {
    length: f64 = paper_length;
    pen: Pen = |node| Ok(Pen::solid(Mm(paper_length(node)?)));
}

fn paper_length(node: &Node) -> Result<f64> {
    within(node, 0.05..=2000.0)
}
