//! Texts of many lines: paragraphs, wrapping, columns and fractions.

use acadrust::entities::mtext_format::{
    MTextParagraph, MTextParagraphAlignment, ParagraphProperties, StackingData, StackingType, TabStop, parse_mtext,
};
use acadrust::{CadDocument, Color, MText};
use bimpub_geom::polyline;
use glam::{DAffine3, DVec3};
use kurbo::{Affine, Line, Point, Rect, Shape as _};

use super::lettering::{Face, Lettered, Run, words_of};
use super::space::{axes_along, from_above, spatial};
use crate::reader::Measure;

/// From one baseline to the next, in heights of a capital.
const PITCH: f64 = 5.0 / 3.0;
/// Between the tab stops that a paragraph does not state, in the same heights.
const TAB: f64 = 4.0;
/// A line may be this much longer than its box, since our letters are not the file's.
const SLACK: f64 = 1.02;

const HAS_FILL: i32 = 1;
const FILL_IS_PAPER: i32 = 2;
const HAS_FRAME: i32 = 16;

/// What a line is not broken within.
struct Piece {
    content: Content,
    face: Face,
    length: f64,
}

enum Content {
    Word(String),
    Space,
    Tab,
    Stack(StackingData),
}

/// One line, with where each piece starts.
#[derive(Default)]
struct Row {
    pieces: Vec<(f64, Piece)>,
    /// To the end of its last word.
    length: f64,
    height: f64,
    /// How much of the spare width lies on its left, if its paragraph says.
    share: Option<f64>,
    starts_column: bool,
}

/// Lays out a text in its box.
pub fn lay_out(text: &MText, document: &CadDocument, placement: &DAffine3, measure: Measure) -> Lettered {
    let style = document.text_styles.get(&text.style);
    let face =
        Face::new(text.height, style.map_or(1.0, |own| own.width_factor), style.map_or(0.0, |own| own.oblique_angle));
    let columns = Some(&text.column_data).filter(|columns| columns.column_type != 0 && columns.width > 0.0);
    let stated_width = Some(columns.map_or(text.rectangle_width, |columns| columns.width)).filter(|&width| width > 0.0);

    let paragraphs = parse_mtext(&text.value, true).paragraphs;
    let rows = Vec::from_iter(paragraphs.iter().flat_map(|paragraph| rows(paragraph, face, stated_width, measure)));
    let width = stated_width.unwrap_or_else(|| rows.iter().map(|row| row.length).fold(0.0, f64::max));

    // The nine points of attachment are numbered row by row, from the upper left one.
    let attachment = text.attachment_point as u8 - 1;
    let share_across = f64::from(attachment % 3) / 2.0;
    let share_down = f64::from(attachment / 3) / 2.0;
    let spacing = if text.line_spacing_factor > 0.0 { text.line_spacing_factor } else { 1.0 };

    let mut lettered = Lettered::default();
    let mut ink: Option<Rect> = None;
    let mut column = 0;
    let mut depth = 0.0;
    for row in rows {
        let lower = if depth == 0.0 { row.height } else { depth + row.height * PITCH * spacing };
        let tallest = columns.and_then(|columns| columns.heights.get(column).copied().or(text.rectangle_height));
        let is_full = tallest.is_some_and(|tallest| tallest > 0.0 && lower > tallest);
        let is_next = columns.is_some() && depth > 0.0 && (is_full || row.starts_column);
        column += usize::from(is_next);
        depth = if is_next { row.height } else { lower };

        let left = column as f64 * (width + text.column_data.gutter);
        let start = Point::new(left + (width - row.length) * row.share.unwrap_or(share_across), -depth);
        let taken = Rect::from_origin_size(start, (row.length, row.height));
        ink = Some(ink.map_or(taken, |ink| ink.union(taken)));
        set_row(row, start, measure, &mut lettered);
    }

    let ink = ink.unwrap_or_default();
    add_background(text, ink, face.height, &mut lettered);

    let direction = text.dwg_x_direction.map_or(DVec3::new(text.rotation.cos(), text.rotation.sin(), 0.0), spatial);
    let plane = from_above(&(*placement * axes_along(text.insertion_point, direction, text.normal)));
    Lettered { plane: plane * Affine::translate((-width * share_across, -ink.y0 * share_down)), ..lettered }
}

fn add_background(text: &MText, ink: Rect, height: f64, lettered: &mut Lettered) {
    let flags = text.background_fill_flags;
    let margin = (text.background_scale.clamp(1.0, 5.0) - 1.0) * height;
    let area = ink.inflate(margin, margin);
    if flags & (HAS_FILL | FILL_IS_PAPER) != 0 {
        lettered.background =
            Some((area, if flags & FILL_IS_PAPER == 0 { text.background_color } else { Color::None }));
    }
    if flags & HAS_FRAME != 0 {
        lettered.lines.extend(area.path_elements(0.0));
    }
}

fn pieces(paragraph: &MTextParagraph, usual: Face, measure: Measure) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for span in &paragraph.spans {
        let face = usual.in_span(span);
        if let Some(stack) = &span.stacking {
            let length = face.length(&stack.numerator, measure).max(face.length(&stack.denominator, measure));
            pieces.push(match stack.stacking_type {
                StackingType::Diagonal => word(&format!("{}/{}", stack.numerator, stack.denominator), face, measure),
                _ => Piece { content: Content::Stack(stack.clone()), face, length },
            });
            continue;
        }

        for part in words_of(span).split_inclusive([' ', '\t']) {
            let letters = part.trim_end_matches([' ', '\t']);
            pieces.extend((!letters.is_empty()).then(|| word(letters, face, measure)));
            if part.ends_with(' ') {
                pieces.push(Piece { content: Content::Space, face, length: face.length(" ", measure) });
            } else if part.ends_with('\t') {
                pieces.push(Piece { content: Content::Tab, face, length: 0.0 });
            }
        }
    }
    pieces
}

fn word(letters: &str, face: Face, measure: Measure) -> Piece {
    Piece { content: Content::Word(letters.to_owned()), face, length: face.length(letters, measure) }
}

/// Breaks a paragraph at spaces. It has at least one row.
fn rows(paragraph: &MTextParagraph, face: Face, width: Option<f64>, measure: Measure) -> Vec<Row> {
    let properties = &paragraph.properties;
    let share = match properties.alignment {
        Some(MTextParagraphAlignment::Center) => Some(0.5),
        Some(MTextParagraphAlignment::Right) => Some(1.0),
        Some(MTextParagraphAlignment::Default) | None => None,
        Some(_) => Some(0.0),
    };
    let margin = properties.left_margin.unwrap_or_default() * face.height;
    let room = width.map_or(f64::INFINITY, |width| width * SLACK);

    let is_gap = |piece: &Piece| matches!(piece.content, Content::Space | Content::Tab);
    let pieces = pieces(paragraph, face, measure);
    let clusters = Vec::from_iter(pieces.chunk_by(|a, b| !is_gap(a) && !is_gap(b)).map(|cluster| {
        (
            cluster.len(),
            if is_gap(&cluster[0]) { None } else { Some(cluster.iter().map(|one| one.length).sum::<f64>()) },
        )
    }));

    let mut rows = Vec::new();
    let mut row = Row { share, starts_column: paragraph.starts_column, ..Row::default() };
    let mut reached = margin + properties.first_line_indent.unwrap_or_default() * face.height;
    let mut pieces = pieces.into_iter();
    for (count, length) in clusters {
        if row.length > 0.0 && length.is_some_and(|length| reached + length > room) {
            rows.push(std::mem::replace(&mut row, Row { share, ..Row::default() }));
            reached = margin;
        }
        for piece in pieces.by_ref().take(count) {
            let start = reached;
            let is_tab = matches!(piece.content, Content::Tab);
            reached =
                if is_tab { next_stop(properties, reached / face.height) * face.height } else { start + piece.length };
            row.length = if length.is_some() { reached } else { row.length };
            row.height = row.height.max(piece.face.height);
            row.pieces.push((start, piece));
        }
    }

    rows.push(Row { height: if row.pieces.is_empty() { face.height } else { row.height }, ..row });
    rows
}

/// In heights of a capital. The indent of a list is a stop too.
fn next_stop(properties: &ParagraphProperties, reached: f64) -> f64 {
    let stated = properties.tab_stops.iter().map(|stop| match *stop {
        TabStop::Left(at) | TabStop::Center(at) | TabStop::Right(at) | TabStop::Decimal(at) => at,
        TabStop::DecimalWithCharacter { position, .. } => position,
    });
    let ahead = stated.chain(properties.left_margin).filter(|&stop| stop > reached);
    ahead.reduce(f64::min).unwrap_or(((reached / TAB).floor() + 1.0) * TAB)
}

/// Words that follow one another in one face make one run, so that they can be searched for.
fn set_row(row: Row, origin: Point, measure: Measure, lettered: &mut Lettered) {
    let mut is_open = false;
    for (offset, Piece { content, face, length }) in row.pieces {
        let start = origin + (offset, 0.0);
        let open = lettered.runs.last_mut().filter(|run| is_open && run.face == face);
        is_open = matches!(content, Content::Word(_)) || (matches!(content, Content::Space) && open.is_some());
        match (content, open) {
            (Content::Word(letters), Some(run)) => run.words += &letters,
            (Content::Word(words), None) => lettered.runs.push(Run { words, start, face }),
            (Content::Space, Some(run)) => run.words.push(' '),
            (Content::Space | Content::Tab, _) => {}
            (Content::Stack(stack), _) => {
                let bar = start + (0.0, row.height / 2.0);
                set_stack(stack, Line::new(bar, bar + (length, 0.0)), face, measure, lettered);
            }
        }
    }
}

/// A fraction has a bar and is centred on it. Limits have none, and start together.
fn set_stack(stack: StackingData, bar: Line, face: Face, measure: Measure, lettered: &mut Lettered) {
    const GAP: f64 = 0.2;

    let is_fraction = matches!(stack.stacking_type, StackingType::Horizontal);
    for (words, rise) in [(stack.numerator, GAP), (stack.denominator, -1.0 - GAP)] {
        let indent = if is_fraction { (bar.length() - face.length(&words, measure)) / 2.0 } else { 0.0 };
        lettered.runs.push(Run { words, start: bar.p0 + (indent, rise * face.height), face });
    }
    if is_fraction {
        lettered.lines.extend(polyline([bar.p0, bar.p1]));
    }
}
