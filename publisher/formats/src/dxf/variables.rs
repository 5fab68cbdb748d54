//! The variables of dimension styles, and the figures that they give.

use acadrust::entities::{Dimension, EntityCommon};
use acadrust::xdata::XDataValue;
use acadrust::{DimStyle, Handle};

// The group codes of the variables.
pub const ARROW_SIZE: i16 = 41;
pub const TEXT_ABOVE: i16 = 77;
pub const TEXT_HEIGHT: i16 = 140;
const SCALE: i16 = 40;
const ZEROS: i16 = 78;
const LENGTH_FACTOR: i16 = 144;
const ANGLE_PLACES: i16 = 179;
const PLACES: i16 = 271;
const DECIMAL_MARK: i16 = 278;
const ARROW_BLOCK: i16 = 341;

/// A dimension style, with what an entity changes of it in its extended data.
pub struct Variables<'a> {
    pub style: Option<&'a DimStyle>,
    pub entity: &'a EntityCommon,
}

impl Variables<'_> {
    fn changed(&self, code: i16) -> Option<&XDataValue> {
        let values = &self.entity.extended_data.get_record("ACAD")?.values;
        let start = values.iter().position(|value| matches!(value, XDataValue::String(name) if name == "DSTYLE"))?;
        let mut pairs = values.get(start + 2..)?.chunks(2);
        pairs.find(|pair| matches!(pair[0], XDataValue::Integer16(key) if key == code))?.get(1)
    }

    /// The variable with this group code.
    pub fn number(&self, code: i16, of_style: fn(&DimStyle) -> f64) -> f64 {
        match self.changed(code) {
            Some(XDataValue::Real(number)) => *number,
            Some(XDataValue::Integer16(number)) => f64::from(*number),
            _ => self.style.map_or(0.0, of_style),
        }
    }

    /// A size, with the style's overall scale.
    pub fn size(&self, code: i16, of_style: fn(&DimStyle) -> f64) -> f64 {
        let scale = self.number(SCALE, |style| style.dimscale);
        self.number(code, of_style) * if scale > 0.0 { scale } else { 1.0 }
    }

    /// The block of a leader's arrowhead.
    pub fn arrow_block(&self) -> Option<Handle> {
        match self.changed(ARROW_BLOCK) {
            Some(XDataValue::Handle(handle)) => Some(*handle),
            _ => self.style.map(|style| style.dimldrblk),
        }
    }
}

/// What a dimension says, for one whose picture the file does not hold.
pub fn figure(dimension: &Dimension, style: Option<&DimStyle>) -> String {
    const NO_TRAILING_ZEROS: u8 = 8;
    const MOST_PLACES: f64 = 8.0;

    let base = dimension.base();
    let variables = Variables { style, entity: &base.common };
    let is_angle = matches!(dimension, Dimension::Angular2Ln(_) | Dimension::Angular3Pt(_));
    let factor =
        Some(variables.number(LENGTH_FACTOR, |style| style.dimlfac)).filter(|&factor| factor > 0.0 && !is_angle);
    let angle_places = Some(variables.number(ANGLE_PLACES, |style| style.dimadec.into()));
    let places = angle_places.filter(|&places| is_angle && places >= 0.0);
    let places = places.unwrap_or_else(|| variables.number(PLACES, |style| style.dimdec.into()));
    let places = if style.is_some() { places.clamp(0.0, MOST_PLACES) as usize } else { 2 };

    let mut number = format!("{:.places$}", dimension.measurement() * factor.unwrap_or(1.0));
    if places > 0 && variables.number(ZEROS, |style| style.dimzin.into()) as u8 & NO_TRAILING_ZEROS != 0 {
        number = number.trim_end_matches('0').trim_end_matches('.').to_owned();
    }
    if variables.number(DECIMAL_MARK, |style| style.dimdsep.into()) as u8 == b',' {
        number = number.replace('.', ",");
    }

    // An author who has put words before the number has typed its sign too.
    let template = base.text_override().unwrap_or("<>");
    let sign = match dimension {
        Dimension::Diameter(_) if template.starts_with("<>") => "Ø",
        Dimension::Radius(_) | Dimension::LargeRadial(_) if template.starts_with("<>") => "R",
        _ => "",
    };
    template.replace("<>", &format!("{sign}{number}{}", if is_angle { "°" } else { "" }))
}
