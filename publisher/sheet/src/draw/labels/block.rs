//! One way to write a label: lines of text and their borders, which move as a whole.

use bimpub_bimml::{Align, Decoration, Font, Mm, Outline, Primitive2, Text2};
use bimpub_geom::polygon;
use kurbo::{Affine, Circle, Point, Rect, Shape, Vec2};

use super::Labeller;
use super::look::Border;
use crate::draw::ink::stroke;
use crate::lettering::{saying, wrap};

/// Between a text and its border, in capital heights.
const PADDING: f64 = 0.3;

#[derive(Clone, Default)]
pub(crate) struct Block {
    pub primitives: Vec<Primitive2>,
    pub area: Rect,
    /// How much worse it is than the best way to write the label.
    pub cost: f64,
}

impl Block {
    /// In millimetres.
    pub const ROW_GAP: f64 = 0.5;

    /// Rows from the top down.
    pub fn stack(rows: impl IntoIterator<Item = Self>, align: Align) -> Self {
        let side = |area: Rect| if align == Align::Centre { area.center().x } else { area.x0 };
        let under = |mut above: Self, row: Self| {
            let row =
                row.moved(Vec2::new(side(above.area) - side(row.area), above.area.y0 - Self::ROW_GAP - row.area.y1));
            above.primitives.extend(row.primitives);
            Self { area: above.area.union(row.area), ..above }
        };
        rows.into_iter().reduce(under).unwrap_or_default()
    }

    pub fn costing(self, more: f64) -> Self {
        Self { cost: self.cost + more, ..self }
    }

    pub fn moved(&self, by: Vec2) -> Self {
        self.transformed(Affine::translate(by))
    }

    pub fn centred_on(&self, centre: Point) -> Self {
        self.moved(centre - self.area.center())
    }

    /// To be read from the right.
    pub fn turned(&self) -> Self {
        self.transformed(Affine::new([0.0, 1.0, -1.0, 0.0, 0.0, 0.0]))
    }

    pub fn is_level(&self) -> bool {
        !self.primitives.iter().any(|primitive| matches!(primitive, Primitive2::Text(text) if text.along.y > 0.5))
    }

    /// Whether it is one text in a border, at which a leader can end.
    pub fn is_framed(&self) -> bool {
        matches!(self.primitives[..], [Primitive2::Text(_), Primitive2::Figure(_)])
    }

    fn transformed(&self, affine: Affine) -> Self {
        let primitives = self.primitives.iter().map(|primitive| primitive.transformed(affine)).collect();
        Self { primitives, area: affine.transform_rect_bbox(self.area), cost: self.cost }
    }
}

impl Labeller<'_, '_> {
    /// Labels are in the font of the views' titles.
    fn font(&self, size: Mm) -> Font {
        Font { size, bold: false, decoration: Decoration::None, ..self.drafting.style.title.font.clone() }
    }

    pub(super) fn row(&self, words: &str, size: Mm, decoration: Decoration) -> Block {
        let font = Font { decoration, ..self.font(size) };
        let sample = saying(&self.drafting.style.title, words);
        let text = Text2 { font, align: Align::Left, start: Point::ZERO, along: Vec2::new(1.0, 0.0), ..sample };
        Block { area: self.annotations.obstacles.text_box(&text), primitives: vec![Primitive2::Text(text)], cost: 0.0 }
    }

    pub(super) fn width(&self, words: &str, size: Mm) -> f64 {
        self.drafting.fonts.width(&self.font(size), words).0
    }

    /// Breaks at spaces, so a long word may overrun `width`.
    pub(super) fn wrapped(&self, words: &str, size: Mm, width: f64) -> Vec<String> {
        let fits = |line: &str| self.width(line, size) <= width;
        words.lines().flat_map(|line| wrap(line.split_whitespace(), " ", fits)).collect()
    }

    pub(super) fn paragraph(&self, lines: &[String], size: Mm, align: Align) -> Block {
        Block::stack(lines.iter().map(|line| self.row(line, size, Decoration::None)), align)
    }

    pub(super) fn bordered(&self, words: &str, size: Mm, border: Border) -> Block {
        let row = self.row(words, size, Decoration::None);
        self.enclosed(Block { area: Rect { y0: 0.0, ..row.area }, ..row.clone() }, size, border).unwrap_or(row)
    }

    /// Absent where there is no border.
    pub(super) fn enclosed(&self, mut block: Block, size: Mm, border: Border) -> Option<Block> {
        let outline = border.around(block.area, size)?;

        block.area = outline.bounds()?;
        block.primitives.push(stroke(outline, self.look.pen));
        Some(block)
    }
}

impl Border {
    /// Its line around a text whose capitals are `size` high. Absent where there is no border.
    pub(super) fn around(self, text: Rect, size: Mm) -> Option<Outline> {
        let padding = PADDING * size.0;
        let padded = text.inflate(padding, padding * 1.3);
        let middle = text.center().y;
        let half = padded.height() / 2.0;
        Some(match self {
            Border::None => return None,
            Border::Box => Outline::Rect(padded),
            Border::Circle if text.width() < 1.9 * text.height() => {
                Outline::Circle(Circle::new(text.center(), text.size().to_vec2().length() / 2.0 + padding * 0.7))
            }
            Border::Circle => Outline::Path(padded.inflate(padding, 0.0).to_rounded_rect(half).to_path(0.01)),
            Border::Hexagon => {
                let Rect { x0, x1, .. } = text;
                let Rect { y0, y1, .. } = padded;
                let nose = half * 0.6;
                let corners = [(x0, y0), (x1, y0), (x1 + nose, middle), (x1, y1), (x0, y1), (x0 - nose, middle)];
                Outline::Path(polygon(corners))
            }
        })
    }
}
