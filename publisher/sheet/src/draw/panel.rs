//! A titled block that is drawn once and then placed like a table: a legend, or general notes.

use bimpub_bimml::{Align, Element2, Primitive2, Text2};
use bimpub_page::{Remark, RemarkKind};
use kurbo::{Affine, Line, Point, Rect, Size};

use super::annotation::annotation_element;
use super::ink::{line, paper_needed, plain_text, rectangle, text_width};
use super::tables::Schedules;
use super::tables::look::Look;
use crate::drafting::Drafting;
use crate::lettering::LINE_PITCH;

/// The largest cell of a sample in a legend, in millimetres.
pub const SAMPLE: Size = Size::new(26.0, 12.0);
/// A row is as high as its samples need, with this margin over and under them.
const MARGIN: f64 = 0.7;
const LOWEST_ROW: f64 = 7.0;
/// From the numbers of notes to their words, and from the words to the frame.
const INDENT: f64 = 7.0;
/// The band of a title, in heights of its capitals.
const TITLE_BAND: f64 = 2.8;

/// A drawn block. Its upper left corner is at the origin.
#[derive(Clone, Debug)]
pub struct Panel {
    /// Stays the same from build to build.
    pub key: &'static str,
    /// In millimetres.
    pub size: Size,
    kind: RemarkKind,
    primitives: Vec<Primitive2>,
}

/// One line of a legend.
pub struct Sample {
    /// About the origin, and no larger than [`SAMPLE`].
    pub drawing: Vec<Primitive2>,
    pub words: String,
}

impl Panel {
    /// Samples and their meanings in two columns, as wide as the title block.
    pub fn legend(drafting: &Drafting, title: &str, samples: &[Sample]) -> Self {
        let look = look(drafting);
        let mut panel = Self::titled(drafting, "legend", RemarkKind::Table, title);
        let half = panel.size.width / 2.0;
        let top = -panel.size.height;

        let (left, right) = samples.split_at(samples.len().div_ceil(2));
        for (at, first) in left.iter().enumerate() {
            let room = half - SAMPLE.width - 2.0 * look.padding;
            let pair = [first].into_iter().chain(right.get(at));
            let pair = Vec::from_iter(pair.map(|sample| (sample, wrapped(drafting, &sample.words, room))));
            let lines = pair.iter().map(|(_, lines)| lines.len()).max().unwrap_or(1);
            let drawings = pair.iter().map(|(sample, _)| paper_needed(drafting, &sample.drawing));
            let reach = drawings.map(|ink| ink.y1.max(-ink.y0)).fold(0.0, f64::max);
            let drawn = (2.0 * (reach + MARGIN)).clamp(LOWEST_ROW, SAMPLE.height);
            let height = drawn.max((lines as f64 * LINE_PITCH + 1.0) * look.text_size);

            let y = -panel.size.height;
            panel.primitives.extend((at > 0).then(|| line(look.row_pen, [(0.0, y), (2.0 * half, y)].map(Point::from))));
            for ((sample, lines), x) in pair.iter().zip([0.0, half]) {
                let middle = y - height / 2.0;
                let to_cell = Affine::translate((x + SAMPLE.width / 2.0, middle));
                panel.primitives.extend(sample.drawing.iter().map(|primitive| primitive.transformed(to_cell)));

                let rise = ((lines.len() as f64 - 1.0) * LINE_PITCH - 1.0) * look.text_size / 2.0;
                panel.write(drafting, lines, Point::new(x + SAMPLE.width + look.padding, middle + rise));
            }
            panel.size.height += height;
        }

        let bottom = -panel.size.height;
        let upright = |x: f64| Line::new((x, top), (x, bottom));
        let rules = [(SAMPLE.width, look.row_pen), (half, look.frame_pen), (half + SAMPLE.width, look.row_pen)];
        panel.primitives.extend(rules.map(|(x, pen)| line(pen, [upright(x).p0, upright(x).p1])));
        panel.primitives.push(rectangle(look.frame_pen, None, Rect::new(0.0, bottom, 2.0 * half, top)));
        panel
    }

    /// Numbered paragraphs, as wide as the title block.
    pub fn notes(drafting: &Drafting, title: &str, paragraphs: &[String]) -> Self {
        let size = look(drafting).text_size;
        let mut panel = Self::titled(drafting, "notes", RemarkKind::Note, title);

        for (paragraph, number) in paragraphs.iter().zip(1..) {
            let lines = wrapped(drafting, paragraph, panel.size.width - 1.5 * INDENT);
            let baseline = -panel.size.height - size;
            panel.write(drafting, &[format!("{number}.")], Point::new(INDENT / 4.0, baseline));
            panel.write(drafting, &lines, Point::new(INDENT, baseline));
            panel.size.height += (lines.len() as f64 * LINE_PITCH + 0.5) * size;
        }
        panel
    }

    /// Whether it is made of paragraphs.
    pub fn is_text(&self) -> bool {
        self.kind == RemarkKind::Note
    }

    /// The id of its element on a sheet.
    pub fn id(&self) -> String {
        format!("general_{}", self.key)
    }

    /// The panel as an element of a sheet, under the lasting key `key`.
    pub fn element(&self, top_left: Point, key: String) -> Element2 {
        let to_place = Affine::translate(top_left.to_vec2());
        let primitives = self.primitives.iter().map(|primitive| primitive.transformed(to_place)).collect();
        annotation_element(&self.id(), &Remark { key, ..Remark::new(self.kind) }, primitives)
    }

    fn titled(drafting: &Drafting, key: &'static str, kind: RemarkKind, title: &str) -> Self {
        let height = look(drafting).title_size;
        let size = Size::new(drafting.layout.title_block.width.max(6.0 * SAMPLE.width), TITLE_BAND * height);
        let text = plain_text(drafting, title, height, Point::new(size.width / 2.0, -1.6 * height));
        Self { key, size, kind, primitives: vec![Primitive2::Text(text)] }
    }

    /// `start` is the left end of the first baseline.
    fn write(&mut self, drafting: &Drafting, lines: &[String], start: Point) {
        let size = look(drafting).text_size;

        self.primitives.extend(lines.iter().enumerate().map(|(at, words)| {
            let start = start - (0.0, at as f64 * LINE_PITCH * size);
            Primitive2::Text(Text2 { align: Align::Left, ..plain_text(drafting, words, size, start) })
        }));
    }
}

fn look<'d>(drafting: &'d Drafting) -> &'d Look {
    &drafting.settings::<Schedules>().look
}

/// The words in lines that are no wider than `room`, as far as they can be broken.
fn wrapped(drafting: &Drafting, words: &str, room: f64) -> Vec<String> {
    let fits = |line: &str| text_width(drafting, line, look(drafting).text_size) <= room;
    super::tables::breaks::wrap(words, fits)
}
