//! Draws a linear dimension, for buildings and machines alike.
//!
//! It is given in its own coordinates: X runs along the dimension line, and Y towards the top of the figure.

pub mod chain;
mod rounding;
pub mod row;

use bimpub_bimml::{Pen, Primitive2, Text2};
use kurbo::{Affine, Point, Vec2};

use super::ink::{arrowhead, line};

/// From the dimension line to the baseline of a figure.
pub const LIFT: f64 = 1.0;

/// One end of a dimension. Lengths are millimetres on paper.
pub struct DimensionEnd {
    pub x: f64,
    /// How far the dimension line goes on past it.
    pub overrun: f64,
    /// The Y of each end of the extension line. Absent where a neighbour draws that.
    pub extension: Option<[f64; 2]>,
    pub terminator: Option<Terminator>,
}

/// What marks the end of a dimension, with its length.
pub enum Terminator {
    Tick(Pen, f64),
    /// With a negative length, it points from outside.
    Arrow(f64),
}

/// From a dimension's own coordinates to the sheet's. `along` is a unit vector.
pub fn dimension_frame(origin: Point, along: Vec2) -> Affine {
    Affine::new([along.x, along.y, -along.y, along.x, origin.x, origin.y])
}

/// The lines and the figure of a dimension, on the sheet.
pub fn draw_dimension([start, end]: [DimensionEnd; 2], figure: Text2, pen: Pen, to_paper: Affine) -> Vec<Primitive2> {
    let mut drawn = vec![line(pen, [start.x - start.overrun, end.x + end.overrun].map(|x| Point::new(x, 0.0)))];

    for (DimensionEnd { x, extension, terminator, .. }, inwards) in [(start, 1.0), (end, -1.0)] {
        let at = Point::new(x, 0.0);
        drawn.extend(extension.map(|ends| line(pen, ends.map(|y| Point::new(x, y)))));
        drawn.extend(terminator.map(|terminator| match terminator {
            Terminator::Arrow(length) => arrowhead(pen, at, Vec2::new(inwards * length, 0.0)),
            Terminator::Tick(pen, length) => {
                let half = Vec2::new(1.0, 1.0).normalize() * length / 2.0;
                line(pen, [at - half, at + half])
            }
        }));
    }

    drawn.push(Primitive2::Text(figure));
    drawn.iter().map(|primitive| primitive.transformed(to_paper)).collect()
}
