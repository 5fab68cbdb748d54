//! Finds the cells that a frame's lines enclose, so that each can be a box to type in.

use bimpub_page::Shape;
use kurbo::{PathSeg, Point, Rect};

/// Lines that come this near each other meet, in millimetres.
const SLACK: f64 = 0.2;
/// An area that is longer than this both ways is the field for the text, and no cell.
const LARGEST: f64 = 75.0;
/// A frame with more lines is a picture, in which looking for cells would take long.
const MOST_LINES: usize = 400;

/// The level and the upright lines of a frame, each as a box with no thickness.
pub struct Grid {
    level: Vec<Rect>,
    upright: Vec<Rect>,
}

impl Grid {
    pub fn new(shapes: &[&Shape]) -> Self {
        let segments = shapes.iter().filter(|shape| shape.stroke.is_some()).flat_map(|shape| shape.path.segments());
        let lines = segments.filter_map(|segment| match segment {
            PathSeg::Line(line) => Some(Rect::from_points(line.p0, line.p1)),
            _ => None,
        });
        let lines = lines.filter(|line| line.size().min_side() < SLACK && line.size().max_side() > SLACK);
        let (level, upright) = lines.take(MOST_LINES).partition(|line| line.height() < SLACK);
        Self { level, upright }
    }

    /// Each cell once. One is looked for above and to the right of each meeting of two lines.
    pub fn cells(&self) -> Vec<Rect> {
        let mut cells = Vec::<Rect>::new();
        for level in &self.level {
            for upright in self.upright.iter().filter(|upright| upright.inflate(SLACK, SLACK).overlaps(*level)) {
                let found = self.around(Point::new(upright.x0 + 2.0 * SLACK, level.y0 + 2.0 * SLACK));
                cells.extend(found.filter(|found| cells.iter().all(|cell| !cell.contains(found.center()))));
            }
        }
        cells
    }

    /// The box between the nearest lines on all four sides, if those close it and no other line enters it.
    fn around(&self, point: Point) -> Option<Rect> {
        let beside = self.upright.iter().filter(|line| (line.y0..=line.y1).contains(&point.y)).map(|line| line.x0);
        let over = self.level.iter().filter(|line| (line.x0..=line.x1).contains(&point.x)).map(|line| line.y0);
        let [left, right] = nearest(&Vec::from_iter(beside), point.x)?;
        let [bottom, top] = nearest(&Vec::from_iter(over), point.y)?;

        let cell = Rect::new(left, bottom, right, top);
        let inside = cell.inflate(-SLACK, -SLACK);
        let is_crossed = self.level.iter().chain(&self.upright).any(|line| line.overlaps(inside));
        (!is_crossed && cell.size().min_side() < LARGEST).then_some(cell)
    }
}

/// The nearest values below and above one.
fn nearest(values: &[f64], to: f64) -> Option<[f64; 2]> {
    let below = values.iter().copied().filter(|value| *value < to).max_by(f64::total_cmp)?;
    let above = values.iter().copied().filter(|value| *value > to).min_by(f64::total_cmp)?;
    Some([below, above])
}
