//! Runs of letters in the plane of their text, and how they come into the drawing.

use acadrust::Color;
use acadrust::entities::mtext_format::{MTextColor, MTextScalar, MTextSpan};
use bimpub_bimml::{Align, Colour, Decoration, Font, Lettering, Mirror, Mm, Text2, TextContent};
use kurbo::{Affine, BezPath, Point, Rect, Vec2};

use crate::reader::Measure;

/// The size at which texts are measured.
const GAUGE: f64 = 10.0;
/// What the small letters from `a` are in the fonts of geometric tolerances.
const TOLERANCE_SIGNS: &str = "∠⊥⏥⌓○∥⌭↗⌯⌖⌒ⓁⓂØ□Ⓟ℄◎Ⓢ⌰⏤⌴⌵↧⌲⌳";

/// How a run is lettered.
#[derive(Clone, Copy, PartialEq)]
pub struct Face {
    /// Of capitals.
    pub height: f64,
    pub widening: f64,
    /// In radians from upright.
    pub slant: f64,
    pub is_bold: bool,
    pub is_italic: bool,
    pub decoration: Decoration,
    /// One that is not a colour of its own stands for the entity's.
    pub colour: Color,
}

impl Face {
    /// Plain letters. A height or a widening that is not stated is AutoCAD's usual one.
    pub fn new(height: f64, widening: f64, slant: f64) -> Self {
        Self {
            height: if height > 0.0 { height } else { 2.5 },
            widening: if widening > 0.0 { widening.clamp(0.01, 100.0) } else { 1.0 },
            slant,
            is_bold: false,
            is_italic: false,
            decoration: Decoration::None,
            colour: Color::ByLayer,
        }
    }

    /// This face as the codes of a span change it.
    #[must_use]
    pub fn in_span(self, span: &MTextSpan) -> Self {
        let codes = &span.properties;
        let height = match codes.height {
            Some(MTextScalar::Factor(factor)) => self.height * factor,
            Some(MTextScalar::Absolute(height)) => height,
            None => self.height,
        };
        let decoration = match (codes.stroke.underline(), codes.stroke.strikethrough()) {
            (true, _) => Decoration::Underline,
            (_, true) => Decoration::Strikeout,
            _ => Decoration::None,
        };
        let colour = match (codes.color_rgb, &codes.color) {
            (Some((r, g, b)), _) => Color::Rgb { r, g, b },
            (_, Some(MTextColor::Index(index))) => {
                u8::try_from(*index).ok().filter(|&index| index > 0).map_or(self.colour, Color::Index)
            }
            (_, Some(MTextColor::TrueColor(packed))) => Color::from_true_color_value(packed.cast_signed()),
            _ => self.colour,
        };

        let widening = codes.width_factor.unwrap_or(self.widening);
        Self {
            is_bold: codes.font.as_ref().is_some_and(|font| font.bold),
            is_italic: codes.font.as_ref().is_some_and(|font| font.italic),
            decoration,
            colour,
            ..Self::new(height, widening, codes.oblique_angle.map_or(self.slant, f64::to_radians))
        }
    }

    /// How far words in this face move the pen on. They are measured between two letters, so that spaces count.
    pub fn length(&self, words: &str, measure: Measure) -> f64 {
        let framed = |words: &str| measure(&self.text(&format!("H{words}H"), GAUGE)).0;
        (framed(words) - framed("")) / GAUGE * self.height * self.widening
    }

    fn text(&self, words: &str, size: f64) -> Text2 {
        let plain = Font::plain(Mm(size));
        Text2 {
            align: Align::Left,
            colour: Colour::BLACK,
            start: Point::ZERO,
            along: Vec2::new(1.0, 0.0),
            font: Font { bold: self.is_bold, italic: self.is_italic, decoration: self.decoration, ..plain },
            content: TextContent::Literal(words.to_owned()),
            lettering: None,
        }
    }
}

/// What a span says. Fonts of tolerances have signs in the place of small letters.
pub fn words_of(span: &MTextSpan) -> String {
    let has_signs = span.properties.font.as_ref().is_some_and(|font| font.name.to_lowercase().contains("gdt"));
    let sign = |letter: char| match letter {
        'a'..='z' if has_signs => TOLERANCE_SIGNS.chars().nth(letter as usize - 'a' as usize).unwrap_or(letter),
        '∅' | '⌀' => 'Ø',
        _ => letter,
    };
    span.text.chars().map(sign).collect()
}

/// Words in one face, on one line.
pub struct Run {
    pub words: String,
    /// The left end of the baseline.
    pub start: Point,
    pub face: Face,
}

impl Run {
    /// The run in the drawing, unless it is blank or seen edge-on. Its size is in the drawing's units.
    pub fn placed(&self, plane: Affine, colour: Colour) -> Option<Text2> {
        const EDGE_ON: f64 = 1e-3;
        const MOST_SLANT: f64 = 85.0;

        let [a, b, c, d, ..] = plane.as_coeffs();
        let along = Vec2::new(a, b);
        let up = Vec2::new(c, d) + along * self.face.slant.tan();
        let rise = along.normalize().cross(up);
        let widening = self.face.widening * along.length() / rise.abs();
        let slant = along.normalize().dot(up).atan2(rise.abs()).to_degrees();
        let start = plane * self.start;
        let size = self.face.height * rise.abs();

        let is_sound = start.is_finite() && size.is_normal() && slant.is_finite();
        if self.words.trim().is_empty() || !is_sound || !(EDGE_ON..1.0 / EDGE_ON).contains(&widening) {
            return None;
        }

        let rounded = |number: f64| (number * 1e4).round() / 1e4;
        let lettering = Lettering {
            mirror: if rise < 0.0 { Mirror::Baseline } else { Mirror::None },
            widening: rounded(widening),
            slant: rounded(slant.clamp(-MOST_SLANT, MOST_SLANT)),
            ..Lettering::default()
        };
        Some(Text2 {
            colour,
            start,
            along: along.normalize(),
            lettering: (lettering != Lettering::default()).then(|| Box::new(lettering)),
            ..self.face.text(self.words.trim_end(), size)
        })
    }
}

/// A text that has been laid out in its own plane.
#[derive(Default)]
pub struct Lettered {
    pub runs: Vec<Run>,
    /// The bars of fractions, and frames.
    pub lines: BezPath,
    /// What is painted behind it. A colour that is not one of its own is the paper's.
    pub background: Option<(Rect, Color)>,
    /// From that plane to the drawing.
    pub plane: Affine,
}
