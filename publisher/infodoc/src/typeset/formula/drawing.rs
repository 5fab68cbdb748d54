//! Turns the layout of a formula into glyphs and shapes.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use bimpub_bimml::{Colour, Diagnostic, Mm, Pen, Place, Result};
use bimpub_page::{Face, Glyph, GlyphRun, Item, Shape, Text};
use kurbo::{Affine, BezPath, Point, Rect, Shape as _, TranslateScale};
use ratex_font::{FontId, katex_ttf_glyph_char};
use ratex_layout::{
    FallbackGlyphMetrics, LayoutBox, LayoutOptions, layout_with_fallback_metrics, to_display_list, validate_layout,
};
use ratex_parser::{Mode, ParseNode};
use ratex_types::{Color, DisplayItem, MathStyle, PathCommand};

use super::fonts::TexFont;
use crate::content::{Formula, InlineKind, Link};
use crate::formula::{reading, tree};
use crate::typeset::drawn::Drawn;
use crate::typeset::styles::{Case, InlineStyle};

/// The layout knows no links, so the number of one travels in a colour that has this alpha.
const LINK_ALPHA: u8 = 1;
/// The pen of a path that is not filled, in ems.
const PEN: f64 = 0.045;
/// How far ink may stand out of a formula's box before the box grows, in ems.
const OVERHANG: f64 = 0.3;

/// Draws the lines of one formula.
pub struct Drawer<'a> {
    formula: &'a Formula,
    inline_style: &'a InlineStyle,
    /// The font of the text around it, for the letters that TeX's fonts lack.
    case: Arc<Case>,
    stand_ins: Arc<HashMap<char, FallbackGlyphMetrics>>,
}

impl<'a> Drawer<'a> {
    /// `said` has the words of the formula's references.
    pub fn new(formula: &'a Formula, said: &[String], inline_style: &'a InlineStyle, case: Arc<Case>) -> Self {
        let texts = [&formula.tex, &formula.reading].into_iter().chain(&formula.gauge).chain(said);
        let letters = BTreeSet::from_iter(texts.flat_map(|text| text.chars()).filter(|letter| !letter.is_ascii()));
        let stand_ins = letters.into_iter().map(|letter| (letter, stand_in_metrics(letter, &case))).collect();
        Self { formula, inline_style, case, stand_ins: Arc::new(stand_ins) }
    }

    fn layout(&self, nodes: &[ParseNode]) -> LayoutBox {
        let style = if self.formula.is_display { MathStyle::Display } else { MathStyle::Text };
        layout_with_fallback_metrics(nodes, &LayoutOptions::default().with_style(style), self.stand_ins.clone())
    }

    /// The width of a part of the formula, in ems.
    pub fn width(&self, nodes: &[ParseNode]) -> f64 {
        self.layout(nodes).width
    }

    /// Draws one line.
    pub fn draw(&self, nodes: &[ParseNode], place: &Place) -> Result<Drawn> {
        let is_whole = std::ptr::eq(nodes, &*self.formula.nodes);
        let reading = if is_whole { self.formula.reading.clone() } else { reading::of(nodes) };
        let mut nodes = Cow::Borrowed(nodes);
        if self.formula.tex.contains("\\href") || self.formula.tex.contains("\\url") {
            nodes.to_mut().iter_mut().for_each(colour_links);
        }
        let too_large =
            || Diagnostic::error(place, "this formula is too large to be drawn").hint("check the lengths in it");
        let laid = self.layout(&nodes);
        validate_layout(&laid).map_err(|_| too_large())?;
        let list = to_display_list(&laid);

        let em = self.inline_style.em;
        let body = Rect::new(0.0, -list.depth * em, list.width.max(0.0) * em, list.height * em).abs();
        let to_paper = Affine::new([em, 0.0, 0.0, -em, 0.0, list.height * em]);
        let mut canvas = Canvas {
            drawer: self,
            to_paper,
            texts: Vec::new(),
            shapes: Vec::new(),
            links: Vec::new(),
            missing: BTreeSet::new(),
            ink: body,
        };
        list.items.iter().for_each(|item| canvas.add(item));

        let allowed = body.inflate(OVERHANG * em, OVERHANG * em);
        let area = if allowed.contains_rect(canvas.ink) { body } else { canvas.ink };
        if !area.is_finite() {
            return Err(too_large());
        }

        // The first text speaks for the whole line.
        let mut reading = Some(reading.into());
        let read = |text| Item::Text(Text { reading: Some(reading.take().unwrap_or_default()), ..text });
        let items = canvas.shapes.into_iter().map(Item::Shape).chain(canvas.texts.into_iter().map(read)).collect();
        let links = canvas.links.into_iter().filter_map(|(slot, area)| Some((area, self.link(slot)?))).collect();
        let mut drawn = Drawn {
            items,
            links,
            width: area.width(),
            above: area.y1.max(0.0),
            below: (-area.y0).max(0.0),
            missing: canvas.missing,
        };
        if area.x0 != 0.0 {
            drawn.place(TranslateScale::translate((-area.x0, 0.0)));
        }
        Ok(drawn)
    }

    fn link(&self, slot: usize) -> Option<Link> {
        let reference = self.formula.references.get(slot)?;
        if let InlineKind::Reference(block, _) = reference.kind {
            Some(Link::Block(block))
        } else {
            reference.link.clone()
        }
    }
}

/// What has been drawn of a line.
struct Canvas<'a> {
    drawer: &'a Drawer<'a>,
    /// From the layout's ems, which run down from its top.
    to_paper: Affine,
    /// One for each colour.
    texts: Vec<Text>,
    shapes: Vec<Shape>,
    /// The area of each reference, by its number in the formula.
    links: Vec<(usize, Rect)>,
    missing: BTreeSet<char>,
    ink: Rect,
}

impl Canvas<'_> {
    fn add(&mut self, item: &DisplayItem) {
        match item {
            DisplayItem::GlyphPath { x, y, scale, font, char_code, color } => {
                self.glyph(self.to_paper * Point::new(*x, *y), *scale, font, *char_code, *color);
            }
            DisplayItem::Line { x, y, width, thickness, color, .. } => {
                self.shape(
                    Rect::new(*x, y - thickness / 2.0, x + width, y + thickness / 2.0).to_path(0.0),
                    *color,
                    true,
                );
            }
            DisplayItem::Rect { x, y, width, height, color } => {
                self.shape(Rect::new(*x, *y, x + width, y + height).to_path(0.0), *color, true);
            }
            DisplayItem::Path { x, y, commands, fill, color } => {
                for path in paths(commands) {
                    self.shape(Affine::translate((*x, *y)) * path, *color, *fill);
                }
            }
        }
    }

    /// The colour that one of the layout's stands for.
    fn colour(&self, colour: Color) -> Colour {
        match channels(colour) {
            [0, 0, 0, u8::MAX] | [.., LINK_ALPHA] => self.drawer.inline_style.style.colour,
            [red, green, blue, _] => Colour::rgba([red, green, blue, u8::MAX]),
        }
    }

    fn shape(&mut self, path: BezPath, colour: Color, is_filled: bool) {
        let path = self.to_paper * path;
        let colour = self.colour(colour);
        let pen = Pen { colour, ..Pen::solid(Mm(PEN * self.drawer.inline_style.em)) };
        self.ink = self.ink.union(path.bounding_box());
        self.shapes.push(if is_filled { Shape::filled(path, colour, None) } else { Shape::stroked(path, pen, None) });
    }

    fn glyph(&mut self, origin: Point, scale: f64, font: &str, code: u32, colour: Color) {
        let Some(letter) = char::from_u32(code).filter(|letter| !letter.is_control()) else { return };
        let em = scale * self.drawer.inline_style.em;
        let ink = self.colour(colour);
        let at = self.texts.iter().position(|text| text.colour == ink).unwrap_or_else(|| {
            self.texts.push(Text { colour: ink, ..self.drawer.inline_style.blank() });
            self.texts.len() - 1
        });
        let text = &mut self.texts[at];

        let own =
            |id| TexFont::get(id).and_then(|font| Some((&font.face, font.glyph(katex_ttf_glyph_char(id, code))?)));
        let width = match FontId::parse(font).and_then(own) {
            Some((face, (id, advance))) => {
                put(text, face, id, letter, origin, em);
                advance * em
            }
            None => {
                let word = self.drawer.case.word(letter.encode_utf8(&mut [0; 4]));
                self.drawer.case.put(&word.shaped, origin, em, text);
                self.missing.extend(&word.shaped.missing);
                word.shaped.width * em
            }
        };

        self.ink = self.ink.union_pt(origin).union_pt(Point::new(origin.x + width, origin.y));
        if let [_, high, low, LINK_ALPHA] = channels(colour) {
            let slot = usize::from(u16::from_be_bytes([high, low]));
            let area = Rect::new(origin.x, origin.y - 0.25 * em, origin.x + width, origin.y + 0.8 * em);
            match self.links.iter_mut().find(|(known, _)| *known == slot) {
                Some((_, known)) => *known = known.union(area),
                None => self.links.push((slot, area)),
            }
        }
    }
}

/// Adds a glyph of one of TeX's fonts to a text.
fn put(text: &mut Text, face: &Arc<Face>, id: u16, letter: char, origin: Point, em: f64) {
    let capital = em / face.em();
    let goes_on = |run: &GlyphRun| Arc::ptr_eq(&run.face, face) && run.transform.as_coeffs()[0] == capital;
    if !text.runs.last().is_some_and(goes_on) {
        let transform = Affine::new([capital, 0.0, 0.0, capital, origin.x, origin.y]);
        text.runs.push(GlyphRun { face: face.clone(), transform, stroke_width: Mm(0.0), glyphs: Vec::new() });
    }

    let start = text.string.len();
    text.string.push(letter);
    if let Some(run) = text.runs.last_mut() {
        let position = ((origin - run.transform.translation()).to_vec2() / capital).to_point();
        run.glyphs.push(Glyph::new(id, position, start..text.string.len()));
    }
}

/// The size of a letter of the text's font. Its height is that of its kind, which is all that an index or a root needs.
fn stand_in_metrics(letter: char, case: &Case) -> FallbackGlyphMetrics {
    let is_low = letter.is_lowercase() && !"бйёфіїў".contains(letter);
    FallbackGlyphMetrics {
        width: case.word(letter.encode_utf8(&mut [0; 4])).shaped.width,
        height: if is_low { 0.44 } else { 0.68 },
        depth: if "друфцщДЦЩў".contains(letter) { 0.2 } else { 0.0 },
    }
}

fn channels(Color { r, g, b, a }: Color) -> [u8; 4] {
    [r, g, b, a].map(|channel| (channel * 255.0).round() as u8)
}

/// Replaces each link, which the layout would underline in blue, by the colour that holds its number.
fn colour_links(node: &mut ParseNode) {
    if let ParseNode::Href { href, body, .. } = node {
        let color = format!("#00{:04x}{LINK_ALPHA:02x}", href.parse().unwrap_or(u16::MAX));
        *node = ParseNode::Color { mode: Mode::Math, color, body: std::mem::take(body), loc: None };
    }
    let (lists, parts) = tree::children(node);
    lists.into_iter().flatten().chain(parts).for_each(colour_links);
}

/// The paths that fill by the even-odd rule what these commands fill by the non-zero one. Parts that turn the same way
/// may overlap, and are drawn apart. A part that turns the other way is a hole.
fn paths(commands: &[PathCommand]) -> Vec<BezPath> {
    let mut parts = Vec::<BezPath>::new();
    for command in commands {
        if let PathCommand::MoveTo { .. } = command {
            parts.push(BezPath::new());
        }
        let Some(path) = parts.last_mut() else { continue };
        match *command {
            PathCommand::MoveTo { x, y } => path.move_to((x, y)),
            PathCommand::LineTo { x, y } => path.line_to((x, y)),
            PathCommand::QuadTo { x1, y1, x, y } => path.quad_to((x1, y1), (x, y)),
            PathCommand::CubicTo { x1, y1, x2, y2, x, y } => path.curve_to((x1, y1), (x2, y2), (x, y)),
            PathCommand::Close => path.close_path(),
        }
    }

    let mut paths = Vec::<BezPath>::new();
    for part in parts {
        let surrounds = |outer: &&mut BezPath| {
            outer.area() * part.area() < 0.0 && outer.bounding_box().contains_rect(part.bounding_box())
        };
        match paths.last_mut().filter(surrounds) {
            Some(outer) => outer.extend(part),
            None => paths.push(part),
        }
    }
    paths
}
