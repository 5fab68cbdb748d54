//! From what has been set on a page back to standard primitives, for a drawing that has to hold typeset text.

use std::ops::Range;
use std::sync::Arc;

use bimpub_bimml::{
    Align, Brush, Figure, Font, FontFamily, Image, Lettering, Mm, Outline, Primitive2, Text2, TextContent,
};
use kurbo::{Point, Size, Vec2};

use crate::{Face, Fonts, Glyph, GlyphRun, Item, Picture, Shape, Text};

/// A line that plain lettering would make longer or shorter by more than this many millimetres is placed word by word.
const MOST_DRIFT: f64 = 0.3;

/// The primitives that draw the same as the items, in paper millimetres. Links and clips are left out.
pub fn primitives_of(items: &[Item], fonts: &Fonts) -> Vec<Primitive2> {
    let restated = |item: &Item| match item {
        Item::Shape(shape) => Vec::from_iter(figure(shape)),
        Item::Text(text) if let Some(shapes) = text.formula_outlines() => shapes.iter().filter_map(figure).collect(),
        Item::Text(text) => text.runs.iter().flat_map(|run| lines(text, run, fonts)).collect(),
        Item::Picture(picture) => vec![image(picture)],
        Item::Group(group) => primitives_of(&group.items, fonts),
        Item::Link(_) => Vec::new(),
    };
    items.iter().flat_map(restated).collect()
}

fn figure(shape: &Shape) -> Option<Primitive2> {
    let pen = shape.stroke.as_ref().map(|stroke| stroke.pen);
    let brush = shape.fill.filter(|colour| colour.alpha > 0).map(Brush::solid);
    let outline = Outline::Path(shape.path.clone());
    (pen.is_some() || brush.is_some()).then_some(Primitive2::Figure(Figure { pen, brush, outline, class: None }))
}

fn image(Picture { raster, transform }: &Picture) -> Primitive2 {
    let [across_x, across_y, up_x, up_y, x, y] = transform.as_coeffs();
    let across = Vec2::new(across_x, across_y);
    Primitive2::Image(Image {
        corner: Point::new(x, y),
        size: Size::new(across.length(), up_x.hypot(up_y)),
        degrees: across.atan2().to_degrees(),
        path: format!("Pictures/picture.{}", raster.format.subtype()),
        bytes: Some(raster.bytes.clone()),
    })
}

/// A run as one text, or as one for each word where its spaces have been stretched.
fn lines(text: &Text, run: &GlyphRun, fonts: &Fonts) -> Vec<Primitive2> {
    let font = font(run);
    let words = |glyphs: &[Glyph]| text.string.get(bytes(glyphs)).unwrap_or_default();
    let is_blank = |glyph: &Glyph| !glyph.text().is_empty() && words(std::slice::from_ref(glyph)).trim().is_empty();
    let start = run.glyphs.iter().position(|glyph| !is_blank(glyph)).unwrap_or(0);
    let end = run.glyphs.iter().rposition(|glyph| !is_blank(glyph)).map_or(0, |last| last + 1);
    let inked = &run.glyphs[start..end];
    let Some((first, last)) = inked.first().zip(inked.last()) else { return Vec::new() };

    let last_word = inked.rsplit(is_blank).next().unwrap_or(inked);
    let last_start = last_word.first().unwrap_or(last).position;
    let set_length = (run.transform * last_start).distance(run.transform * first.position);
    let plain_length = fonts.width(&font, words(inked)).0 - fonts.width(&font, words(last_word)).0;
    let is_stretched = (set_length - plain_length).abs() > MOST_DRIFT;

    let pieces = inked.split(|glyph| is_stretched && is_blank(glyph)).filter(|glyphs| !glyphs.is_empty());
    let line = |glyphs: &[Glyph]| Text2 {
        align: Align::Left,
        colour: text.colour,
        start: run.transform * Point::new(glyphs[0].position.x, 0.0),
        along: baseline(run).normalize(),
        font: font.clone(),
        content: TextContent::Literal(words(glyphs).to_owned()),
        lettering: None,
    };
    pieces.map(line).map(Primitive2::Text).collect()
}

fn bytes(glyphs: &[Glyph]) -> Range<usize> {
    let ranges = glyphs.iter().map(Glyph::text).filter(|range| !range.is_empty());
    ranges.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default()
}

fn baseline(run: &GlyphRun) -> Vec2 {
    let [x, y, ..] = run.transform.as_coeffs();
    Vec2::new(x, y)
}

fn font(run: &GlyphRun) -> Font {
    let along = baseline(run).normalize();
    let [_, _, up_x, up_y, ..] = run.transform.as_coeffs();
    let up = Vec2::new(up_x, up_y);
    let size = along.cross(up).abs();
    let is_sloped = along.dot(up) > size * 0.01;

    let pen = run.stroke_width.0 / size;
    let (family, bold, italic) = match &*run.face {
        Face::Stroke(face) => {
            let stroke_file = face.path.rsplit('/').next().unwrap_or_default().to_owned();
            let is_bold = pen > Lettering::NORMAL_PEN.midpoint(Lettering::BOLD_PEN);
            (FontFamily { stroke_file, ..FontFamily::default() }, is_bold, is_sloped)
        }
        Face::Outline(face) => {
            let family = FontFamily { outline: face.family(), ..FontFamily::default() };
            (family, face.bold || pen > 0.0, face.italic || is_sloped)
        }
    };
    Font { family: Arc::new(family), bold, italic, ..Font::plain(Mm(size)) }
}
