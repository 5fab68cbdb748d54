//! One interface to a stroke or an outline font. In a face's own space, capitals are 1 high.

mod outline;
mod stroke;

pub(crate) use outline::FontData;
pub use outline::OutlineFace;
pub use stroke::StrokeFace;

use std::ops::Range;
use std::sync::Arc;

use bimpub_bimml::memo::Key;
use kurbo::BezPath;

#[derive(Debug)]
pub enum Face {
    Stroke(StrokeFace),
    Outline(OutlineFace),
}

impl Face {
    pub const STROKE_EM: f64 = 1.0 / 0.7;

    /// The face in a font file that is part of the program, unless the file is no font.
    pub fn embedded(name: &str, bytes: &'static [u8]) -> Option<Arc<Self>> {
        let key = format!("embedded {name} of {} bytes", bytes.len());
        OutlineFace::read(&key, Arc::new(bytes), 0).map(|face| Arc::new(Self::Outline(face)))
    }

    /// The glyph that stands for a character by itself, with no shaping.
    pub fn glyph(&self, character: char) -> Option<u16> {
        match self {
            Self::Stroke(face) => face.find(character),
            Self::Outline(face) => face.find(character),
        }
    }

    /// What tells this face from any other of the build.
    pub fn key(&self) -> &str {
        match self {
            Self::Stroke(face) => &face.path,
            Self::Outline(face) => &face.key,
        }
    }

    /// Of its key and its file.
    pub(crate) fn digest(&self) -> &Key {
        match self {
            Self::Stroke(face) => &face.digest,
            Self::Outline(face) => face.digest(),
        }
    }

    /// The size of the em square. A stroke face has none, and takes a usual one.
    pub fn em(&self) -> f64 {
        match self {
            Self::Stroke(_) => Self::STROKE_EM,
            Self::Outline(face) => face.em,
        }
    }

    /// Lines to stroke, or outlines to fill by the non-zero rule.
    pub fn path(&self, glyph: u16) -> BezPath {
        match self {
            Self::Stroke(face) => face.glyph(glyph).path.clone(),
            Self::Outline(face) => face.path(glyph),
        }
    }

    pub fn advance(&self, glyph: u16) -> f64 {
        match self {
            Self::Stroke(face) => face.glyph(glyph).advance,
            Self::Outline(face) => face.advance(glyph),
        }
    }

    pub(crate) fn has(&self, character: char) -> bool {
        match self {
            Self::Stroke(face) => face.find(character).is_some(),
            Self::Outline(face) => face.has(character),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Glyph {
    pub id: u16,
    /// In text space.
    pub position: kurbo::Point,
    // A book has a million glyphs, so their text is held in few bytes.
    pub(crate) start: u32,
    pub(crate) length: u16,
}

impl Glyph {
    pub fn new(id: u16, position: kurbo::Point, text: Range<usize>) -> Self {
        Self { id, position, start: text.start as u32, length: text.len().try_into().unwrap_or(0) }
    }

    /// The bytes of `Text::string` that the glyph stands for. Of several glyphs for one character, the first has them.
    #[inline]
    pub fn text(&self) -> Range<usize> {
        self.start as usize..self.start as usize + usize::from(self.length)
    }
}
