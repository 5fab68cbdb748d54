//! The rooms of a document's models as the drawings give them, for texts and the viewer.

use std::collections::BTreeMap;

use bimpub_bimml::settings::Settings;
use bimpub_bimml::{Document, ElementId, Files, Lod, Prime, PrimeId, Result};
use bimpub_page::notation::{FOOT, Notation};

use crate::facts::register::naming::RoomNaming;
use crate::facts::register::rooms;

/// A room, or a zone that is laid over rooms.
pub struct ListedRoom {
    pub model: PrimeId,
    pub id: ElementId,
    pub number: String,
    pub name: String,
    /// In square metres, rounded as tags and tables print it.
    pub area: Option<f64>,
    pub is_zone: bool,
}

/// Needs of the standard only its notation, since templates are filled before one is loaded. The order is not defined.
/// `pins` are the numbers that an issue has fixed.
pub fn list_rooms(
    document: &Document,
    files: &dyn Files,
    pins: BTreeMap<String, String>,
    notation: Notation,
) -> Result<Vec<ListedRoom>> {
    let naming = RoomNaming { pins, ..Settings::load(files, "styles/schedules-names.json5")?.part()? };

    let mut all = Vec::new();
    for prime in &document.primes {
        let Prime::Model3(model) = prime else { continue };
        let mut spaces = model.placed_in_metres(Lod::default())?;
        spaces.retain(|placed| naming.is_space(&placed.attributes));

        for (found, is_zone) in rooms::of(model, &spaces, &naming).into_iter().zip([false, true]) {
            all.extend(found.into_iter().map(|(id, room)| ListedRoom {
                model: model.head.id.clone(),
                id,
                number: room.number,
                name: room.name,
                area: room.area.map(|area| rounded(area, notation)),
                is_zone,
            }));
        }
    }
    Ok(all)
}

/// To hundredths, or to whole square feet. Rounding to the one and then to the other would miss a tag's figure by one.
fn rounded(square_metres: f64, notation: Notation) -> f64 {
    match notation {
        Notation::Metric => (square_metres * 100.0).round() / 100.0,
        Notation::Imperial => (square_metres / FOOT.powi(2)).round() * FOOT.powi(2),
    }
}
