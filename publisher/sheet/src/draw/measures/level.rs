//! A level of a section or an elevation, its words and its sign.

use bimpub_bimml::{Align, Primitive2, Text2};
use bimpub_geom::Span;
use bimpub_page::Mention;
use kurbo::{Point, Vec2};

use super::Measuring;
use crate::drafting::Drafting;
use crate::draw::ink::{line, plain_text, text_width};
use crate::draw::placed_view::PlacedView;
use crate::facts::datum::Datum;
use crate::standard::measures::LevelMark;

/// Half the width of a mark's arrow, and from its tip to the shelf.
pub(super) const ARROW: f64 = 1.6;
pub(super) const STEM: f64 = 2.6;
/// Between a text and its shelf or its box.
pub(super) const PADDING: f64 = 0.9;

/// A height to mark.
#[derive(Clone)]
pub struct Level {
    /// On paper.
    pub y: f64,
    pub about: Option<Mention>,
    /// Tells it from the element's other levels in its key: a storey, or the top or the bottom.
    pub name: String,
    /// The ranges of X where a floor, a ridge or the like shows at this level, from left to right.
    pub seats: Vec<Span>,
    pub need: Need,
}

impl Level {
    /// Where the level lies on paper as it is printed. A chain through such places gives the differences of the marks.
    pub fn printed_y(&self, view: &PlacedView) -> f64 {
        let zero = view.building.fact::<Datum>().height;
        let point = view.in_model(Point::new(view.picture.x0, self.y));
        let printed = view.drafting.captions.notation.rounded(point.z - zero);
        view.on_paper(point.with_z(zero + printed)).y
    }
}

/// How much a level matters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// Other marks make way for it.
    Floor,
    /// A floor beside a storey's main one. Its mark stands on it, if there is room.
    SideFloor,
    /// A porch or a balcony. It is no storey's floor, and other marks do not make way for it.
    Terrace,
    /// The top or the bottom of the whole, or the top of its walls.
    Extreme,
    /// The ground, the eaves or the ridge.
    Outline,
    /// Another ridge, a parapet or the like. It is marked only where the mark is seen to point at it.
    Lesser,
    /// The ground on the far side of the view. It is marked only there.
    Ground,
    /// A sill or a head, which the chain of heights gives too.
    Opening,
}

impl Need {
    /// Whether such a level keeps its key whichever element has that height.
    pub(super) fn is_known_by_name(self) -> bool {
        matches!(self, Self::Floor | Self::SideFloor | Self::Terrace | Self::Extreme)
    }
}

pub(super) fn level_text(drafting: &Drafting, metres: f64) -> String {
    let sign = if metres.abs() < 0.0005 { drafting.measures.zero_sign.as_str() } else { "" };
    format!("{sign}{}", drafting.captions.level(metres))
}

pub(super) fn words(work: &Measuring, level: &Level) -> String {
    let height = work.view.in_model(Point::new(work.body.x0, level.y)).z;
    let over_zero = height - work.view.building.fact::<Datum>().height;
    level_text(work.drafting, work.drafting.captions.notation.rounded(over_zero))
}

/// The words, the arrow and the shelf of a mark. `way` has the signs of the shelf's direction and of the stem's.
pub(super) fn arrow_mark(work: &Measuring, words: &str, tip: Point, way: Vec2) -> Vec<Primitive2> {
    let style = work.style;
    let [left, right] = [-ARROW, ARROW].map(|x| tip + (x, ARROW * way.y));
    let corner = tip + (0.0, STEM * way.y);

    let width = text_width(work.drafting, words, style.figure_size);
    let lift = if way.y > 0.0 { PADDING } else { -PADDING - style.figure_size };
    let text = plain_text(work.drafting, words, style.figure_size, corner + (PADDING * way.x, lift));
    let align = if way.x < 0.0 { Align::Right } else { Align::Left };
    let (arrow, foot) = match style.level_mark == LevelMark::Triangle {
        true => (line(style.thin, [left, tip, right, left]), left.midpoint(right)),
        false => (line(style.medium, [left, tip, right]), tip),
    };

    let shelf = line(style.thin, [foot, corner, corner + ((width + 1.5 * PADDING) * way.x, 0.0)]);
    vec![Primitive2::Text(Text2 { align, ..text }), arrow, shelf]
}
