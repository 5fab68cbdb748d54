//! Sets one line of text: picks a face for each character, and measures and places the glyphs.

use std::sync::Arc;

use bimpub_bimml::{Align, Colour, Decoration, Diagnostic, Flow, Font, Lettering, Mirror, Mm, Pen};
use kurbo::{Affine, BezPath, Line, Point, Rect, Shape as _, Vec2};
use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::library::Chain;
use crate::face::{Face, StrokeFace};
use crate::{Directions, Glyph, GlyphRun, Item, Shape, Text};

/// The cotangent of 75°, the slope of ГОСТ 2.304 and ISO 3098.
pub(super) const SLOPE: f64 = 0.267_949_192_431;
/// The step from one letter of a column to the next: a capital, a descender and the width of a stroke between them.
const COLUMN_PITCH: f64 = 1.4;
const DESCENT: f64 = 0.3;
/// A pen wider than this share of the size makes letters taller, since flattening them further would close them up.
const WIDEST_FITTED_PEN: f64 = 0.25;

/// A line that has been set, and can be measured and put on a page.
pub struct TextLine {
    chain: Arc<Chain>,
    font: Font,
    lettering: Lettering,
    pub(super) string: String,
    pub(super) runs: Vec<(Arc<Face>, Vec<Glyph>)>,
    /// Where the letter after each run would start, in text space.
    pub(super) run_ends: Vec<f64>,
    /// The distance from the start of the line to its end, in text space.
    length: f64,
    /// The width of the widest letter, in text space.
    widest: f64,
    pub(super) missing: Vec<char>,
}

impl TextLine {
    pub(super) fn new(chain: Arc<Chain>, font: &Font, text: &str, lettering: &Lettering) -> Self {
        let string: String = if is_nfc(text) { text.into() } else { text.nfc().collect() };
        let mut characters = Vec::new();
        let mut faces = Vec::<usize>::new();
        let mut missing = Vec::new();
        for (at, character) in string.char_indices().filter(|&(_, character)| !is_invisible(character)) {
            let character = if character.is_whitespace() && character.is_control() { ' ' } else { character };
            let has =
                |&index: &usize| !character.is_control() && chain.faces.get(index).is_some_and(|f| f.has(character));
            let with_base = faces.last().copied().filter(|_| is_combining_mark(character));
            let face = with_base.into_iter().chain(0..chain.faces.len()).find(has);
            missing.extend(face.is_none().then_some(character));
            faces.push(face.unwrap_or(usize::MAX));
            characters.push((at, character));
        }
        let font = font.clone();
        let lettering = *lettering;
        let mut line = Self {
            chain,
            font,
            lettering,
            string,
            runs: Vec::new(),
            run_ends: Vec::new(),
            length: 0.0,
            widest: 0.0,
            missing,
        };
        line.position(&characters, &faces);
        if let (Some(fit), Flow::Right | Flow::Left) = (lettering.fit, lettering.flow) {
            line.lettering.widening = lettering.widening.min(fit / line.length);
        }
        line
    }

    fn position(&mut self, characters: &[(usize, char)], faces: &[usize]) {
        let mut travelled = 0.0;
        let mut after_letter = Vec2::ZERO;
        let length = self.string.len();
        let byte = |index: usize| characters.get(index).map_or(length, |&(at, _)| at);
        let directions = Directions::of(&self.string);

        let mut add_run = |face: usize, mine: &[(usize, char)], end: usize| {
            let face = self.chain.faces.get(face).unwrap_or(&self.chain.last_resort).clone();
            let (shaped, gap) = match &*face {
                Face::Stroke(face) => (shape_strokes(face, mine), face.letter_gap),
                Face::Outline(face) => (face.shape(mine, end), 0.0),
            };
            let glyphs = shaped.into_iter().map(|(glyph, advance)| {
                // An accent has no advance, and is placed from the end of its letter.
                let origin = if advance == 0.0 { after_letter } else { self.step(&mut travelled, advance, gap) };
                after_letter = origin + Vec2::new(advance, 0.0);
                Glyph::new(glyph.id, glyph.position + origin, glyph.text())
            });
            let glyphs = glyphs.collect();
            self.runs.push((face, glyphs));
            self.run_ends.push(travelled);
        };

        let mut done = 0;
        let runs = std::iter::from_fn(|| {
            let start = done;
            let face = faces.get(start)?;
            let turn = directions.as_ref().map_or(length, |known| byte(start) + known.run(byte(start), length));
            done += (start..faces.len()).take_while(|&next| faces[next] == *face && byte(next) < turn).count();
            Some(start..done)
        });
        let Some(directions) = &directions else {
            return runs.for_each(|run| add_run(faces[run.start], &characters[run.clone()], byte(run.end)));
        };

        let runs = Vec::from_iter(runs);
        for index in directions.order(runs.iter().map(|run| byte(run.start))) {
            let run = &runs[index];
            let mut mine = characters[run.clone()].to_vec();
            directions.arrange(&mut mine);
            add_run(faces[run.start], &mine, byte(run.end));
        }
    }

    /// Makes room for one more letter, and gives its origin in the space that `reflection` turns into text space.
    fn step(&mut self, travelled: &mut f64, advance: f64, gap: f64) -> Vec2 {
        let Lettering { flow, mirror, widening, spacing, .. } = self.lettering;
        let width = (advance - gap).max(0.0);
        let across = (width, advance + spacing / widening);
        let down = (1.0, COLUMN_PITCH + spacing);
        let (x, y, (size, pitch)) = match flow {
            Flow::Right => (*travelled, 0.0, across),
            Flow::Left => (-*travelled - width, 0.0, across),
            Flow::Up => (-width / 2.0, *travelled, down),
            Flow::Down => (-width / 2.0, -*travelled - 1.0, down),
        };
        (self.length, self.widest) = ((*travelled + size).max(0.0), self.widest.max(width));
        *travelled += pitch;
        match mirror {
            Mirror::None => Vec2::new(x, y),
            Mirror::Baseline => Vec2::new(x, -y),
            Mirror::CentreLine => Vec2::new(-x - width, y),
        }
    }

    fn reflection(&self) -> Affine {
        match self.lettering.mirror {
            Mirror::None => Affine::IDENTITY,
            Mirror::Baseline => Affine::FLIP_Y,
            Mirror::CentreLine => Affine::FLIP_X,
        }
    }

    /// The length of the line in the direction that it runs, without the gap after the last letter.
    pub fn width(&self) -> Mm {
        let is_column = matches!(self.lettering.flow, Flow::Up | Flow::Down);
        Mm(self.length * self.font.size.0 * if is_column { 1.0 } else { self.lettering.widening })
    }

    /// The line's box in text space, from the lowest baseline to the top of the highest capital.
    fn body(&self) -> Rect {
        let length = self.length;
        let half = self.widest / 2.0;
        match self.lettering.flow {
            Flow::Right => Rect::new(0.0, 0.0, length, 1.0),
            Flow::Left => Rect::new(-length, 0.0, 0.0, 1.0),
            Flow::Up => Rect::new(-half, 0.0, half, length),
            Flow::Down => Rect::new(-half, -length, half, 0.0),
        }
    }

    /// The map from text space to millimetres from the point that the line is aligned to.
    fn to_paper(&self, align: Align) -> Affine {
        let back = match align {
            Align::Left => 0.0,
            Align::Centre => self.length / 2.0,
            Align::Right => self.length,
        };
        let shift = match self.lettering.flow {
            Flow::Right => (-back, 0.0),
            Flow::Left => (back, 0.0),
            Flow::Up => (0.0, -back),
            Flow::Down => (0.0, back),
        };
        let size = self.font.size.0;
        Affine::translate(shift).then_scale_non_uniform(size * self.lettering.widening, size)
    }

    /// A box around the letters and their descenders, in millimetres from the point that the line is aligned to.
    pub fn reach(&self, align: Align) -> Rect {
        let Rect { x0, y0, x1, y1 } = self.body();
        let (below, above) =
            if self.lettering.mirror == Mirror::Baseline { (1.0, DESCENT - 1.0) } else { (DESCENT, 0.0) };
        self.to_paper(align).transform_rect_bbox(Rect::new(x0, y0 - below, x1, y1 + above))
    }

    /// The characters that no font has, which show as boxes.
    pub fn missing(&self) -> &[char] {
        &self.missing
    }

    /// Why the line is not in the font that was asked for.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.chain.warnings
    }

    /// Puts the line at the origin of `placement`, along its X axis. Returns the items and a box that holds them.
    pub fn place(self, placement: Affine, align: Align, colour: Colour) -> (Vec<Item>, Rect) {
        let size = self.font.size.0;
        let pen = self.lettering.pen(&self.font);
        let transform = placement * self.to_paper(align);
        let rule = self.rule(transform).map(|path| Shape::stroked(path, Pen { colour, ..Pen::solid(pen) }, None));
        let reach = placement.transform_rect_bbox(self.reach(align));
        let transform = transform * self.reflection();
        let slant = self.lettering.slant.to_radians().tan() / self.lettering.widening;
        let runs = self.runs.into_iter().map(|(face, mut glyphs)| {
            let (sloped, stroke_width, fit) = match &*face {
                Face::Stroke(_) => (self.font.italic, pen, fit_to_pen(pen.0 / size)),
                Face::Outline(face) => {
                    let is_thickened = self.font.bold && !face.bold;
                    let thickening = if is_thickened { Lettering::BOLD_PEN - Lettering::NORMAL_PEN } else { 0.0 };
                    (self.font.italic && !face.italic, Mm(size * thickening), Affine::IDENTITY)
                }
            };
            // The letters change shape, but stay where they are.
            let shape = Affine::skew(slant + if sloped { SLOPE } else { 0.0 }, 0.0) * fit;
            let back = shape.with_translation(Vec2::ZERO).inverse();
            glyphs.iter_mut().for_each(|glyph| glyph.position = back * glyph.position);
            GlyphRun { face, transform: transform * shape, stroke_width, glyphs }
        });
        let text = Item::Text(Text { runs: runs.collect(), string: self.string, reading: None, colour });
        ([text].into_iter().chain(rule.map(Item::Shape)).collect(), reach)
    }

    fn rule(&self, transform: Affine) -> Option<BezPath> {
        let body = self.body();
        let height = match self.font.decoration {
            Decoration::None => return None,
            Decoration::Underline => body.y0 - 0.25,
            Decoration::Strikeout => body.y0 + 0.4,
        };
        Some((transform * Line::new((body.x0, height), (body.x1, height))).to_path(0.0))
    }
}

/// Keeps the ink of a capital between the baseline and its height, under a pen that is this share of that height.
fn fit_to_pen(pen: f64) -> Affine {
    let stretch = (1.0 - pen.clamp(0.0, WIDEST_FITTED_PEN)) / (1.0 - Lettering::NORMAL_PEN);
    Affine::new([1.0, 0.0, 0.0, stretch, 0.0, (1.0 - stretch) / 2.0])
}

fn shape_strokes(face: &StrokeFace, characters: &[(usize, char)]) -> Vec<(Glyph, f64)> {
    let glyph = |&(at, character): &(usize, char)| {
        let id = face.find(character).unwrap_or(StrokeFace::BOX);
        (Glyph::new(id, Point::ZERO, at..at + character.len_utf8()), face.glyph(id).advance)
    };
    characters.iter().map(glyph).collect()
}

/// Whether a character draws nothing: a soft hyphen, a joiner, a direction mark or a variation selector.
fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}'
    )
}
