//! The page form, fonts and hatches.
//!
//! Internal to `bimpub`: this API may change in any release.

mod dash;
mod direction;
mod draw;
mod face;
mod font;
mod form;
pub mod frame;
mod hatch;
mod locate;
mod moving;
pub mod notation;
mod picture;
mod remark;
mod restate;
mod stored;

pub use direction::Directions;
pub use draw::draw;
pub use face::{Face, Glyph, OutlineFace, StrokeFace};
pub use font::{FontUse, Fonts, Shaped, ShapedGlyph, TextLine, Typeface, folded_font_name, missing_characters};
pub use form::*;
pub use hatch::{Ruling, hatch_lines};
pub use locate::{Sighting, find_passage};
pub use picture::{Raster, RasterFormat};
pub use remark::{Dimension, Mention, Remark, RemarkKind, VIEW_NAME};
pub use restate::primitives_of;
