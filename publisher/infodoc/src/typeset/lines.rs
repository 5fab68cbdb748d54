//! Sets the pieces of a paragraph as lines.

use std::ops::Range;

use bimpub_bimml::memo::{Key, MemoryCache};
use bimpub_bimml::{Mm, Pen, Place};
use bimpub_page::{Directions, Item, Shape, Text};
use kurbo::{Line, Point, Rect, Shape as _, TranslateScale};

use super::Setter;
use super::breaking::{LineWidths, breaks, divide, hyphen_width, natural_width};
use super::pieces::{Piece, Prose, Role, Seam, Span, missing};
use super::slice::{Mark, PageNumber, SLACK, Slice};
use super::styles::BlockStyle;
use crate::{TextAlign, TextStyle};

/// The share of the em above the baseline.
const ASCENT: f64 = 0.78;
/// A line whose spaces would grow by more ems than this is left short.
const WIDEST_STRETCH: f64 = 1.5;
/// The least room above and below a formula in a line, in ems.
const FORMULA_CLEARANCE: f64 = 0.06;

/// Where the lines of a paragraph go.
#[derive(Clone, Copy)]
pub(super) struct Bed<'a> {
    pub style: &'a TextStyle,
    pub left: f64,
    pub right: f64,
    /// How much further right the first line starts.
    pub ledge: f64,
    pub align: TextAlign,
}

#[derive(Clone)]
pub(super) struct Lines {
    pub slices: Vec<Slice>,
    /// How far the first baseline is below the top of the first slice.
    pub first_baseline: f64,
    /// Where the last line ends, on its baseline.
    pub end: Point,
}

impl<'a> Bed<'a> {
    /// Lays the style's indents between two edges. Indents give way where they would leave no room, or lead out of the
    /// column.
    pub fn new(style: &'a TextStyle, left: f64, right: f64) -> Self {
        let furthest = right - (right - left) / 4.0;
        let left = (left + style.indent).min(furthest).max(0.0);
        Self { style, left, right, ledge: (left + style.ledge).min(furthest).max(0.0) - left, align: style.align }
    }

    /// Sets the text from byte `from` on.
    pub fn lines(&self, prose: &Prose, pieces: &[Piece], from: usize) -> Lines {
        let mut lines = Lines { slices: Vec::new(), first_baseline: 0.0, end: Point::new(self.left, 0.0) };
        let pieces = &pieces[pieces.partition_point(|piece| piece.at < from)..];
        for verse in pieces.split_inclusive(|piece| piece.seam == Seam::Forced) {
            let ledge = if lines.slices.is_empty() && from == 0 { self.ledge } else { 0.0 };
            let rest = self.right - self.left;
            let is_justified = self.align == TextAlign::Justify;
            let room = LineWidths { first: rest - ledge, rest, em: self.style.em(), is_justified };
            if natural_width(verse) <= room.first + SLACK {
                self.add_line(prose, verse, 0..verse.len(), ledge, &mut lines);
                continue;
            }
            let mut verse = divide(verse, prose, room.first.min(rest));
            // A column of a table may be narrower than a formula was set for, which then shrinks.
            let formulas = verse.iter_mut().filter(|piece| matches!(prose.spans[piece.span].role, Role::Formula(_)));
            formulas.for_each(|piece| piece.width = piece.width.min(rest.max(SLACK)));
            let mut start = 0;
            for end in breaks(&verse, prose, room) {
                self.add_line(prose, &verse, start..end, if start == 0 { ledge } else { 0.0 }, &mut lines);
                start = end;
            }
        }
        // Neither the first line nor the last stands alone on a page.
        let count = lines.slices.len();
        if count > 1 {
            [1, count - 1].into_iter().for_each(|index| lines.slices[index].keep());
        }
        lines
    }

    fn add_line(&self, prose: &Prose, verse: &[Piece], range: Range<usize>, ledge: f64, lines: &mut Lines) {
        let mut line = &verse[range.clone()];
        let starts_in_word = range.start > 0 && verse[range.start - 1].runs_on();
        let (above, below) = self.extent(prose, line);
        let hyphen = hyphen_width(&line[line.len() - 1], prose);
        let slack = self.right - self.left - ledge - natural_width(line) - hyphen;
        let at = line[0].at;
        while let [rest @ .., last] = line
            && last.width == 0.0
            && last.glyphs.is_empty()
        {
            line = rest;
        }
        let glue: f64 = line.iter().rev().skip(1).map(|piece| piece.glue).sum();
        let spaces: usize = line.iter().rev().skip(1).map(|piece| piece.spaces).sum();
        let is_stretched = range.end < verse.len() && slack <= WIDEST_STRETCH * self.style.em() * spaces as f64;
        let (offset, stretch) = match self.align {
            TextAlign::Justify if glue > 0.0 && (is_stretched || slack < 0.0) => (0.0, (1.0 + slack / glue).max(0.5)),
            TextAlign::Centre => (slack.max(0.0) / 2.0, 1.0),
            TextAlign::Right => (slack.max(0.0), 1.0),
            _ if prose.directions().is_some_and(|directions| directions.is_reversed) => (slack.max(0.0), 1.0),
            _ => (0.0, 1.0),
        };
        let head = if starts_in_word { word_end(line, 0) } else { 0 };
        let ends_in_word = range.end < verse.len() && verse[range.end - 1].runs_on();
        let tail = line.iter().rposition(|piece| !piece.runs_on()).map_or(0, |last| last + 1).max(head);
        let tail = if ends_in_word { tail } else { line.len() };

        let at_start = Point::new(self.left + ledge + offset, -above);
        let mut pen = LinePen {
            prose,
            ground: self.style,
            at: at_start,
            slice: Slice::of(above + below, Vec::new()),
            text: None,
        };
        let places = prose.directions().map(|directions| places(line, directions, stretch));
        for (index, piece) in line.iter().enumerate() {
            if index == head || index == tail {
                pen.flush();
            }
            let reading = || match index {
                _ if index == tail => Some(whole_word(verse, range.start + tail).into()),
                _ if index < head || index > tail => Some("".into()),
                _ => None,
            };
            let is_last = index + 1 == line.len();
            let Some([word, spaces]) = places.as_ref().map(|places| places[index]) else {
                pen.piece(piece, reading, is_last, stretch, index + 1 != head);
                continue;
            };

            // The words are written in the order of reading, each in its own place.
            pen.at.x = at_start.x + word;
            pen.piece(&Piece { spaces: 0, glue: 0.0, ..piece.clone() }, reading, is_last, stretch, false);
            if piece.spaces > 0 && !is_last {
                pen.at.x = at_start.x + spaces;
                pen.piece(&Piece { glyphs: 0..0, width: 0.0, ..piece.clone() }, reading, false, stretch, true);
            }
        }
        pen.flush();
        let mut slice = pen.slice;
        slice.resume = (!starts_in_word && verse[range.start].glyphs.start == 0).then_some(at);
        if starts_in_word {
            slice.keep();
        }
        if lines.slices.is_empty() {
            lines.first_baseline = above;
        }
        lines.end = pen.at;
        lines.slices.push(slice);
    }

    /// How far a line reaches above and below its baseline.
    fn extent(&self, prose: &Prose, line: &[Piece]) -> (f64, f64) {
        let mut em = self.style.em();
        let mut picture = 0.0f64;
        let mut depth = 0.0f64;
        for span in line.iter().map(|piece| &prose.spans[piece.span]) {
            em = em.max(span.inline_style.em);
            if let Role::Picture(_, size) = &span.role {
                picture = picture.max(size.height);
            }
            if let Role::Formula(formula) = &span.role {
                picture = picture.max(formula.above + FORMULA_CLEARANCE * em);
                depth = depth.max(formula.below + FORMULA_CLEARANCE * em);
            }
        }
        let pitch = self.style.pitch() * em / self.style.em();
        let above = (pitch - em) / 2.0 + ASCENT * em;
        (above.max(picture), depth.max(pitch - above))
    }
}

/// How far from the left of a line each piece starts, and the spaces after it, where some of it runs leftwards.
fn places(line: &[Piece], directions: &Directions, stretch: f64) -> Vec<[f64; 2]> {
    let starts = line.iter().flat_map(|piece| {
        let spaces = if piece.spaces > 0 { piece.at + piece.word.shaped.text.len() } else { piece.at };
        [piece.at, spaces]
    });
    let mut places = vec![[0.0; 2]; line.len()];
    let mut left = 0.0;
    for position in directions.order(starts) {
        let index = position / 2;
        let glue = if index + 1 == line.len() { 0.0 } else { line[index].glue * stretch };
        places[index][position % 2] = left;
        left += [line[index].width, glue][position % 2];
    }
    places
}

/// The number of pieces up to the end of the word that goes on at `start`.
fn word_end(pieces: &[Piece], start: usize) -> usize {
    pieces[start..].iter().position(|piece| !piece.runs_on()).map_or(pieces.len(), |last| start + last + 1)
}

fn whole_word(pieces: &[Piece], start: usize) -> String {
    let words = pieces[start..word_end(pieces, start)].iter().filter_map(|piece| {
        let shaped = &piece.word.shaped;
        Some(&shaped.text[shaped.bytes(piece.glyphs.clone())?])
    });
    words.collect()
}

/// Writes one line from left to right.
struct LinePen<'a> {
    prose: &'a Prose,
    /// The paragraph's style, whose ground is painted already.
    ground: &'a TextStyle,
    at: Point,
    slice: Slice,
    text: Option<Text>,
}

impl LinePen<'_> {
    fn flush(&mut self) {
        if let Some(mut text) = self.text.take().filter(|text| !text.runs.is_empty()) {
            // A copy has no spare room, which an allocator may leave in a vector that shrinks.
            text.runs.iter_mut().for_each(|run| run.glyphs = run.glyphs.to_vec());
            self.slice.marks.push(Mark::Item(Item::Text(text)));
        }
    }

    /// `reading` is that of a text that starts with this piece.
    fn piece(
        &mut self,
        piece: &Piece,
        reading: impl Fn() -> Option<Box<str>>,
        is_last: bool,
        stretch: f64,
        shows_space: bool,
    ) {
        let span = &self.prose.spans[piece.span];
        let inline_style = &span.inline_style;
        let start = self.at;
        let is_written = matches!(span.role, Role::Words | Role::Note(_));
        if !is_written || self.text.as_ref().is_some_and(|text| text.colour != inline_style.style.colour) {
            self.flush();
        }
        self.at.x += piece.width;
        match &span.role {
            Role::Page(block) => {
                let number = PageNumber {
                    block: *block,
                    inline_style: inline_style.clone(),
                    start,
                    width: piece.width,
                    has_leaders: false,
                };
                self.slice.marks.push(Mark::Page(Box::new(number)));
            }
            Role::Picture(items, _) => self.slice.marks.extend(items.iter().cloned().map(|mut item| {
                item.transform(TranslateScale::translate(start.to_vec2()));
                Mark::Item(item)
            })),
            Role::Formula(formula) => {
                let scale = if piece.width < formula.width { piece.width / formula.width } else { 1.0 };
                self.slice.marks.extend(formula.marks(start + (0.0, inline_style.rise), scale));
            }
            Role::Note(note) if !self.slice.notes.contains(note) => self.slice.notes.push(*note),
            Role::Note(_) | Role::Words => {}
        }
        if is_written {
            let text = self.text.get_or_insert_with(|| Text { reading: reading(), ..inline_style.blank() });
            inline_style.put(&piece.word.shaped, piece.glyphs.clone(), start, text);
            if is_last && piece.seam == Seam::Hyphen {
                inline_style.put_all(&inline_style.case.hyphen, self.at, text);
                self.at.x += hyphen_width(piece, self.prose);
            }
            for index in (0..piece.spaces).filter(|_| !is_last && shows_space) {
                inline_style.put_all(
                    &inline_style.case.space,
                    self.at + (index as f64 * inline_style.space() * stretch, 0.0),
                    text,
                );
            }
        }
        self.at.x += if is_last { 0.0 } else { piece.glue * stretch };
        self.decorate(span, start);
    }

    /// Adds the ground, the lines and the link of a span from `start` to the pen.
    fn decorate(&mut self, span: &Span, start: Point) {
        let style = &span.inline_style.style;
        let em = span.inline_style.em;
        let top = if let Role::Picture(_, size) = &span.role { size.height } else { 0.9 * em };
        let end = self.at.x;
        let baseline = start.y + span.inline_style.rise;
        let area = Rect::new(start.x, baseline - 0.25 * em, end, baseline + top);
        if let Some(colour) = style.paint().filter(|_| style.ground != self.ground.ground) {
            self.slice.marks.push(Mark::Band(area, colour));
        }
        for (_, height) in [(style.underline, -0.13), (style.strike, 0.27)].into_iter().filter(|(is_on, _)| *is_on) {
            let line = Line::new((start.x, baseline + height * em), (end, baseline + height * em));
            let pen = Pen { colour: style.colour, ..Pen::solid(Mm(0.05 * em)) };
            self.slice.marks.push(Mark::Item(Item::Shape(Shape::stroked(line.to_path(0.0), pen, None))));
        }
        let Some(link) = &span.link else { return };
        let earlier = self.slice.marks.iter_mut().rev().find_map(|mark| match mark {
            Mark::Link(earlier, target) => Some((earlier, &*target)),
            _ => None,
        });
        match earlier {
            Some((earlier, target)) if target == link && (earlier.x1 - start.x).abs() < SLACK => {
                *earlier = earlier.union(area)
            }
            _ => self.slice.marks.push(Mark::Link(area, link.clone())),
        }
    }
}

impl Setter<'_> {
    /// Sets a text from byte `from` on, unless an earlier build has done so. `block_style` has the bed's style.
    pub(super) fn lines(&self, prose: &Prose, bed: Bed, block_style: &BlockStyle, from: usize, place: &Place) -> Lines {
        let digest = self.workshop.shelf.and_then(|_| prose.digest());
        let key = || Key::of(&(digest, block_style.digest(), [bed.left, bed.right, bed.ledge], bed.align as u8, from));
        let (lines, missing) = MemoryCache::take(digest.and(self.workshop.shelf), key, || {
            let pieces = prose.pieces();
            (bed.lines(prose, &pieces, from), missing(&pieces))
        });
        self.tell_missing(missing, place);
        lines
    }
}
