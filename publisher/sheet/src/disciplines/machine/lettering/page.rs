//! The paper around one view, with what has been drawn on it so far.

use bimpub_bimml::{Primitive2, Text2};
use bimpub_geom::clip_line;
use bimpub_page::Dimension;
use kurbo::{Affine, Line, Point, Rect, Vec2};

use crate::disciplines::machine::settings::Machines;
use crate::drafting::Drafting;
use crate::draw::ink::{plain_text, text_width};

/// What a text keeps free around itself, in millimetres.
pub const AIR: f64 = 0.6;

/// A view while its annotations are being placed.
pub struct Page<'a> {
    pub drafting: &'a Drafting<'a>,
    pub style: &'a Machines,
    /// From millimetres of the part to those of the paper.
    pub to_paper: Affine,
    pub picture: Rect,
    /// No callout leaves it.
    pub limit: Rect,
    /// Around all that has been drawn.
    pub taken: Rect,
    pub texts: Vec<Rect>,
    /// Dimension lines and extension lines.
    pub lines: Vec<Line>,
    pub leaders: Vec<Line>,
    pub drawn: Vec<Drawn>,
    /// The keys of what has found no room.
    pub lost: Vec<String>,
}

/// A finished annotation.
pub struct Drawn {
    pub key: String,
    pub kind: Kind,
    pub primitives: Vec<Primitive2>,
}

/// What an annotation is.
pub enum Kind {
    Length(Dimension),
    Callout,
    /// The zero of a running dimension.
    Origin,
    /// One end of a cutting plane, with its letter.
    Cut(String),
}

impl Page<'_> {
    /// How wide a figure is.
    pub fn width(&self, words: &str) -> f64 {
        text_width(self.drafting, words, self.style.figure_size)
    }

    /// A figure that reads in the direction `along`, with the middle of its baseline at `start`, and its box.
    pub fn figure(&self, words: &str, start: Point, along: Vec2) -> (Primitive2, Rect) {
        let half = along * self.width(words) / 2.0;
        let area = Rect::from_points(start - half, start + half + along.turn_90() * self.style.figure_size);
        (Primitive2::Text(Text2 { along, ..plain_text(self.drafting, words, self.style.figure_size, start) }), area)
    }

    /// Whether a text could stand here.
    pub fn is_free(&self, area: Rect) -> bool {
        let area = area.inflate(AIR, AIR);
        !self.texts.iter().any(|text| text.overlaps(area))
            && !self.lines.iter().chain(&self.leaders).any(|&line| passes_through(line, area))
    }

    pub fn keep_text(&mut self, area: Rect) {
        self.texts.push(area);
        self.taken = self.taken.union(area);
    }

    pub fn keep_line(&mut self, line: Line) {
        self.lines.push(line);
        self.taken = self.taken.union_pt(line.p0).union_pt(line.p1);
    }
}

pub fn passes_through(line: Line, area: Rect) -> bool {
    Rect::from_points(line.p0, line.p1).overlaps(area) && clip_line(line, area).is_some()
}

/// How far a rectangle reaches towards one of its sides.
pub fn reach_of(area: Rect, side: Vec2) -> f64 {
    side.dot(area.origin().to_vec2()).max(side.dot(Vec2::new(area.x1, area.y1)))
}
