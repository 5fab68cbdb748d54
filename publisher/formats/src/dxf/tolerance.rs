//! The frames of geometric tolerances.

use acadrust::entities::Tolerance;
use acadrust::entities::mtext_format::parse_mtext;
use glam::DAffine3;
use kurbo::{Point, Rect, Shape as _};

use super::lettering::{Face, Lettered, Run, words_of};
use super::space::{axes_along, from_above, spatial};
use crate::reader::Measure;

/// Lays out a frame of cells that are twice as high as their letters. It starts at the middle of its first row.
pub fn lay_out(tolerance: &Tolerance, height: f64, placement: &DAffine3, measure: Measure) -> Lettered {
    let face = Face::new(height, 1.0, 0.0);
    let height = face.height;
    let own = axes_along(tolerance.insertion_point, spatial(tolerance.direction), tolerance.normal);
    let mut lettered = Lettered { plane: from_above(&(*placement * own)), ..Lettered::default() };

    for (number, row) in tolerance.text.replace("^J", "\n").lines().enumerate() {
        let middle = -2.0 * height * number as f64;
        let mut left = 0.0;
        for cell in row.split("%%v") {
            let paragraphs = parse_mtext(cell, true).paragraphs;
            let words: String = paragraphs.iter().flat_map(|paragraph| &paragraph.spans).map(words_of).collect();
            if words.is_empty() {
                continue;
            }

            let right = left + face.length(&words, measure) + height;
            lettered.lines.extend(Rect::new(left, middle - height, right, middle + height).path_elements(0.0));
            lettered.runs.push(Run { words, start: Point::new(left + height / 2.0, middle - height / 2.0), face });
            left = right;
        }
    }
    lettered
}
