//! KaTeX's fonts, which are part of the program. Each is read when a formula first needs it.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use bimpub_page::Face;
use ratex_font::FontId;

/// They have the ids before those of the layout's stand-ins.
const FONT_COUNT: usize = FontId::CjkRegular as usize;
/// The glyphs of the characters below this code, which are the Latin and Greek ones, are looked up only once.
const REMEMBERED: usize = 0x400;

/// A glyph's id, and its advance in ems.
type Found = Option<(u16, f64)>;

/// One of the fonts.
pub struct TexFont {
    pub face: Arc<Face>,
    glyphs: Vec<OnceLock<Found>>,
}

impl TexFont {
    /// The font with this id, unless that is a stand-in's.
    pub fn get(id: FontId) -> Option<&'static Self> {
        static FONTS: [OnceLock<Option<TexFont>>; FONT_COUNT] = [const { OnceLock::new() }; FONT_COUNT];

        let read = || {
            let name = format!("KaTeX_{id}.ttf");
            let Cow::Borrowed(bytes) = ratex_katex_fonts::ttf_bytes(&name)? else { return None };
            Some(Self { face: Face::embedded(&name, bytes)?, glyphs: vec![OnceLock::new(); REMEMBERED] })
        };
        FONTS.get(id as usize)?.get_or_init(read).as_ref()
    }

    /// The glyph of a character, if the font has it.
    pub fn glyph(&self, letter: char) -> Found {
        let find = || self.face.glyph(letter).map(|id| (id, self.face.advance(id) / self.face.em()));
        self.glyphs.get(letter as usize).map_or_else(find, |known| *known.get_or_init(find))
    }
}
