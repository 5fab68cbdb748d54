//! The outline fonts that are part of the program.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::face::Face;

#[derive(Clone, Copy, Debug)]
pub(super) enum Embedded {
    Sans,
    Serif,
    Mono,
}

macro_rules! libertinus {
    ($face:literal) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/LibertinusSerif-", $face, ".otf"))
    };
}

static SERIF: [&[u8]; 4] =
    [libertinus!("Regular"), libertinus!("Bold"), libertinus!("Italic"), libertinus!("BoldItalic")];

impl Embedded {
    /// Every family that is built into the program.
    pub const ALL: [Self; 3] = [Self::Sans, Self::Serif, Self::Mono];

    /// The family name by which a text can ask for this font.
    pub fn family(self) -> &'static str {
        match self {
            Self::Sans => "DejaVu Sans",
            Self::Serif => "Libertinus Serif",
            Self::Mono => "DejaVu Sans Mono",
        }
    }

    /// The face in this weight and slope. Only the serif family has italics: the others are sloped when drawn.
    pub fn face(self, variety: Variety) -> Option<Arc<Face>> {
        let bytes = match (self, variety.bold) {
            (Self::Sans, false) => dejavu::sans::regular(),
            (Self::Sans, true) => dejavu::sans::bold(),
            (Self::Mono, false) => dejavu::sans_mono::regular(),
            (Self::Mono, true) => dejavu::sans_mono::bold(),
            (Self::Serif, bold) => SERIF[usize::from(bold) + 2 * usize::from(variety.italic)],
        };
        Face::embedded(self.family(), bytes)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Deserialize, Serialize)]
pub(super) struct Variety {
    pub bold: bool,
    pub italic: bool,
}
