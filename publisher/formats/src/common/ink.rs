//! Colours that were chosen for a dark screen, on paper.

use bimpub_bimml::Colour;

/// The colour, made no lighter than `lightest`, which runs from 0 to 1.
pub fn darkened(colour: Colour, lightest: f64) -> Colour {
    let [red, green, blue, _] = colour.channels().map(f64::from);
    let dimming = (255.0 * lightest / (0.299 * red + 0.587 * green + 0.114 * blue)).min(1.0);
    let [red, green, blue] = [red, green, blue].map(|channel| (channel * dimming).round() as u8);
    Colour { red, green, blue, ..colour }
}
