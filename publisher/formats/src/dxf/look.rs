//! An entity's colour, weight and line type, which may be its layer's or its block's.

use acadrust::entities::EntityCommon;
use acadrust::{CadDocument, Color, Layer, LineType, LineWeight, Transparency};
use bimpub_bimml::{Colour, Mm, Pen};

use super::style::Style;
use crate::common::ink::darkened;

/// In the palette, this one is black on paper and white on a dark screen.
const FOREGROUND: Color = Color::Index(7);
/// Some programs mean the foreground by this. Only a fill that names it itself stays white.
const WHITE: Color = Color::Rgb { r: u8::MAX, g: u8::MAX, b: u8::MAX };
/// A weight of zero asks for the thinnest line that prints.
const THINNEST: f64 = 0.1;

/// How an entity looks, with nothing left to its layer or block.
#[derive(Clone, Copy)]
pub struct Look<'a> {
    /// Absent if the file does not define it.
    pub layer: Option<&'a Layer>,
    pub line_type: Option<&'a LineType>,
    /// The entity's own factor on its dashes.
    pub dash_scale: f64,
    colour: Color,
    weight: LineWeight,
    transparency: u8,
}

impl<'a> Look<'a> {
    /// `block` is the look of the reference that places the entity. In a block, layer 0 stands for that one's layer.
    pub fn of(entity: &EntityCommon, block: Option<&Self>, document: &'a CadDocument) -> Self {
        let layer = match block {
            Some(block) if entity.layer == "0" => block.layer,
            _ => document.layers.get(&entity.layer),
        };

        let line_type = if entity.linetype.eq_ignore_ascii_case("ByBlock") {
            block.and_then(|block| block.line_type)
        } else if entity.linetype.is_empty() || entity.linetype.eq_ignore_ascii_case("ByLayer") {
            layer.and_then(|layer| document.line_types.get(&layer.line_type))
        } else {
            document.line_types.get(&entity.linetype)
        };
        let colour = match entity.color {
            Color::ByLayer => layer.map(|layer| layer.color).filter(|&colour| colour != WHITE),
            Color::ByBlock => block.map(|block| block.colour),
            own => Some(own),
        };
        let weight = match entity.line_weight {
            LineWeight::ByLayer => layer.map(|layer| layer.line_weight),
            LineWeight::ByBlock => block.map(|block| block.weight),
            own => Some(own),
        };
        let transparency = match (entity.transparency, layer.map(|layer| layer.transparency)) {
            (Transparency::Explicit(amount), _) | (Transparency::ByLayer, Some(Transparency::Explicit(amount))) => {
                amount
            }
            (Transparency::ByBlock, _) => block.map_or(0, |block| block.transparency),
            (Transparency::ByLayer, _) => 0,
        };

        Self {
            layer,
            line_type,
            dash_scale: if entity.linetype_scale > 0.0 { entity.linetype_scale } else { 1.0 },
            colour: colour.unwrap_or(FOREGROUND),
            weight: weight.unwrap_or(LineWeight::Default),
            transparency,
        }
    }

    /// The same look in another colour, if that is one of its own.
    #[must_use]
    pub fn in_colour(self, colour: Color) -> Self {
        if colour.rgb().is_some() { Self { colour, ..self } } else { self }
    }

    /// The colour of a fill.
    pub fn paint(&self) -> Colour {
        let (red, green, blue) = self.colour.rgb().filter(|_| self.colour != FOREGROUND).unwrap_or_default();
        Colour::rgba([red, green, blue, u8::MAX - self.transparency])
    }

    /// The pen of its lines, without their dashes.
    pub fn pen(&self, style: &Style) -> Pen {
        let width = match self.weight {
            LineWeight::Value(0) => Mm(THINNEST),
            LineWeight::Value(hundredths) if hundredths > 0 => Mm(f64::from(hundredths) / 100.0),
            _ => style.default_width,
        };
        Pen {
            colour: darkened(self.paint(), if self.colour == WHITE { 0.0 } else { style.lightest }),
            ..Pen::solid(width)
        }
    }
}
