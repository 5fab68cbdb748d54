//! Text stays text: a line for each place where the file starts one.

use std::sync::Arc;

use bimpub_bimml::{Align, Colour, Decoration, Font, FontFamily, Lettering, Mm, Text2, TextContent};
use kurbo::{Affine, Point, Vec2};
use resvg::usvg::{
    self, BaselineShift, DominantBaseline, FontData, FontKey, FontStyle, Group, Node, TextAnchor, TextChunk, TextFlow,
    TextSpan,
};

use super::figure::{Changes, affine, colour, tidy, tidy_point};

/// The height of capitals in the usual text faces, as a share of the font's size.
const CAPITALS: f64 = 0.7;
/// The height of capitals in the glyphs that we write.
const GLYPH_SIZE: f64 = 10.0;
/// The least weight of a bold font.
const BOLD: u16 = 600;
const SANS: &str = "DejaVu Sans";

/// Answers every request for a font with one font. `usvg` drops text that it has no font for, and which it gets does
/// not matter, since only the strings are taken.
pub struct OneFont;

impl usvg::FontResolver for OneFont {
    fn select_font(&self, _: &usvg::Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &usvg::Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, _: FontKey) -> Option<FontData> {
        Some(FontData::new(dejavu::sans::regular(), 0))
    }
}

/// A text for each line, and within a line for each stretch of its own style or height.
pub fn texts(text: &usvg::Text, to_paper: Affine, opacity: f64, changes: &mut Changes) -> Vec<Text2> {
    let mut lines = Vec::new();
    let mut pen = Point::ZERO;
    let mut letter = 0;
    for chunk in text.chunks() {
        let runs = runs(text, chunk, letter);
        letter += chunk.text().chars().count();

        pen = Point::new(chunk.x().map_or(pen.x, f64::from), chunk.y().map_or(pen.y, f64::from));
        if let TextFlow::Path(along) = chunk.text_flow() {
            changes.insert("text along a path");
            pen = along.path().points().first().map_or(pen, |start| Point::new(start.x.into(), start.y.into()));
        }
        let (mut align, share) = match chunk.anchor() {
            TextAnchor::Start => (Align::Left, 0.0),
            TextAnchor::Middle => (Align::Centre, 0.5),
            TextAnchor::End => (Align::Right, 1.0),
        };

        // A lone run is aligned by whatever font sets it. Several have to keep to the widths that are foreseen here.
        let is_pieced = runs.len() > 1;
        if is_pieced {
            align = Align::Left;
            pen.x -= share * (runs.iter().map(|run| run.shift.x + run.width).sum::<f64>() - runs[0].shift.x);
        }

        for (index, &Run { span, words, shift, width }) in runs.iter().enumerate() {
            pen += shift;
            let height = f64::from(span.font_size().get()) * CAPITALS;
            let baseline = pen.y + height * drop_of(span) - rise_of(span);

            // In a narrower font, a word still touches its index.
            let has_index =
                runs.get(index + 1).is_some_and(|next| next.span.font_size().get() < span.font_size().get());
            let (align, x) = if has_index { (Align::Right, pen.x + width) } else { (align, pen.x) };
            let (start, along, scale) = frame(to_paper * Affine::translate((x, baseline)));
            pen.x += width * if is_pieced { 1.0 } else { 1.0 - share };

            let paint = span.fill().map(|fill| (fill.paint(), fill.opacity()));
            let paint = paint.or(span.stroke().map(|stroke| (stroke.paint(), stroke.opacity())));
            let Some((paint, own)) = paint.filter(|_| span.is_visible() && !words.trim().is_empty()) else { continue };
            let fit = Some((width / height * 1e3).round() / 1e3).filter(|fit| is_pieced && *fit > 0.0);
            lines.push(Text2 {
                align,
                colour: colour(paint, own, opacity, changes),
                start,
                along,
                font: font(span, Mm(tidy(height * scale))),
                content: TextContent::Literal(if is_pieced { words } else { words.trim_end() }.into()),
                lettering: fit.map(|_| Box::new(Lettering { fit, ..Lettering::default() })),
            });
        }
    }
    lines
}

/// Letters of one style that follow each other on one baseline.
struct Run<'a> {
    span: &'a TextSpan,
    words: &'a str,
    /// How far it starts from where the run before it ends.
    shift: Vec2,
    width: f64,
}

/// Cuts a chunk into runs. `first` is the number of its first letter in the text.
fn runs<'a>(text: &usvg::Text, chunk: &'a TextChunk, first: usize) -> Vec<Run<'a>> {
    /// A letter that is moved along by less than this share of its size is only kerned.
    const KERNING: f64 = 0.25;

    let shift = |shifts: &[f32], letter: usize| f64::from(shifts.get(letter).copied().unwrap_or(0.0));
    let mut runs = Vec::<Run>::new();
    let mut start = 0;
    for (letter, (at, character)) in (first..).zip(chunk.text().char_indices()) {
        let spans = chunk.spans();
        let Some(span) = spans.get(spans.partition_point(|span| span.end() <= at)) else { break };
        let size = f64::from(span.font_size().get());
        let shift = Vec2::new(shift(text.dx(), letter), shift(text.dy(), letter));

        let is_in_place = shift.y == 0.0 && shift.x.abs() < KERNING * size;
        if !runs.last().is_some_and(|last| is_in_place && look_alike(last.span, span)) {
            start = at;
            runs.push(Run { span, words: "", shift, width: 0.0 });
        }
        if let Some(run) = runs.last_mut() {
            run.words = &chunk.text()[start..at + character.len_utf8()];
            run.width += size * width_of(character, span);
        }
    }
    runs
}

fn look_alike(a: &TextSpan, b: &TextSpan) -> bool {
    let colour =
        |span: &TextSpan| span.fill().map(|fill| colour(fill.paint(), fill.opacity(), 1.0, &mut Changes::new()));
    let look = |span: &TextSpan| (span.font_size(), span.is_visible(), rise_of(span), colour(span));
    std::ptr::eq(a, b) || (a.font() == b.font() && look(a) == look(b))
}

/// How far `baseline-shift` lifts a span, in the file's units.
fn rise_of(span: &TextSpan) -> f64 {
    /// In sizes of the raised or lowered text itself, which is as a rule the smaller.
    const RAISED: f32 = 0.55;
    const LOWERED: f32 = -0.3;

    let rise = |shift: &BaselineShift| match shift {
        BaselineShift::Baseline => 0.0,
        BaselineShift::Superscript => RAISED * span.font_size().get(),
        BaselineShift::Subscript => LOWERED * span.font_size().get(),
        BaselineShift::Number(rise) => *rise,
    };
    span.baseline_shift().iter().map(rise).sum::<f32>().into()
}

/// Foresees the width of a letter, in sizes of its font.
fn width_of(letter: char, span: &TextSpan) -> f64 {
    /// Helvetica's and Arial's, in thousandths, from the space to the tilde.
    const ASCII: [u16; 95] = [
        278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556, 556, 556, 556,
        556, 556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667,
        556, 833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556, 333, 556,
        556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722,
        500, 500, 500, 334, 260, 334, 584,
    ];
    const CAPITAL: f64 = 0.72;
    const OTHER: f64 = 0.56;
    const MONOSPACE: f64 = 0.6;
    const BOLDER: f64 = 1.07;

    if span.font().families().contains(&usvg::FontFamily::Monospace) {
        return MONOSPACE;
    }
    let known = (letter as usize).checked_sub(' ' as usize).and_then(|at| ASCII.get(at));
    let width = known.map_or(if letter.is_uppercase() { CAPITAL } else { OTHER }, |&width| f64::from(width) / 1e3);
    if span.font().weight() >= BOLD { width * BOLDER } else { width }
}

/// Reads back a text of one of our own sheets, which has a group for each run, and in that one for each glyph.
pub fn from_glyphs(string: &str, group: &Group, mut to_paper: Affine) -> Option<Text2> {
    let mut inner = group;
    let glyph = loop {
        match inner.children().first()? {
            Node::Group(next) => (inner, to_paper) = (next, to_paper * affine(next.transform())),
            Node::Path(path) => break path,
            _ => return None,
        }
    };
    let (start, along, scale) = frame(to_paper);
    let mut font = Font::plain(Mm(tidy(GLYPH_SIZE * scale)));
    if glyph.fill().is_some() {
        font.family = family(SANS, "");
    }
    let paint = glyph.fill().map(|fill| (fill.paint(), fill.opacity()));
    let paint = paint.or(glyph.stroke().map(|stroke| (stroke.paint(), stroke.opacity())));
    let colour = paint.map_or(Colour::BLACK, |(paint, own)| colour(paint, own, 1.0, &mut Changes::new()));
    let content = TextContent::Literal(string.trim().into());
    Some(Text2 { align: Align::Left, colour, start, along, font, content, lettering: None })
}

/// The start of a baseline, its direction, and how much heights grow.
fn frame(to_paper: Affine) -> (Point, Vec2, f64) {
    let [x, y, ..] = to_paper.as_coeffs();
    let along =
        Some(Vec2::new(x + 0.0, y + 0.0)).filter(|along| along.length().is_normal()).unwrap_or(Vec2::new(1.0, 0.0));
    (tidy_point(to_paper * Point::ZERO), along.normalize(), to_paper.determinant().abs() / along.length())
}

/// How far below its stated position the baseline lies, in heights of capitals.
fn drop_of(span: &TextSpan) -> f64 {
    match span.dominant_baseline() {
        DominantBaseline::Middle => 0.37,
        DominantBaseline::Central => 0.5,
        DominantBaseline::Hanging => 1.0,
        DominantBaseline::TextBeforeEdge => 1.3,
        DominantBaseline::TextAfterEdge => -0.3,
        _ => 0.0,
    }
}

fn font(span: &TextSpan, size: Mm) -> Font {
    let family = match span.font().families().first() {
        Some(usvg::FontFamily::Named(name)) if name != "sans-serif" => family(name, name),
        Some(usvg::FontFamily::Serif) => family("Times New Roman", ""),
        Some(usvg::FontFamily::Monospace) => family("Courier New", ""),
        _ => family("Arial", ""),
    };
    let decoration = match (span.decoration().underline(), span.decoration().line_through()) {
        (Some(_), _) => Decoration::Underline,
        (None, Some(_)) => Decoration::Strikeout,
        (None, None) => Decoration::None,
    };
    let italic = span.font().style() != FontStyle::Normal;
    let bold = span.font().weight() >= BOLD;
    Font { family, size, italic, bold, decoration }
}

/// A font that is only a `name` may be missing without a warning.
fn family(name: &str, outline: &str) -> Arc<FontFamily> {
    Arc::new(FontFamily { name: name.into(), outline: outline.into(), stroke_file: String::new() })
}
