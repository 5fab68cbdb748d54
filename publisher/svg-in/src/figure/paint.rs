//! Gradients and patterns, as the plain figures that look like them.

use bimpub_bimml::{Brush, Colour, Figure, Outline};
use bimpub_geom::{Area, clip_polyline, flatten, polygon, polyline};
use kurbo::{Affine, BezPath, Circle, Point, Rect, Shape as _, Vec2};
use resvg::usvg::{BaseGradient, LinearGradient, Pattern, RadialGradient, SpreadMethod, Stop};

use super::{affine, tidy_point};

/// How far a chord may be from its curve, in millimetres.
pub const TOLERANCE: f64 = 0.01;
const MOST_BANDS: f64 = 48.0;
/// The least width of a gradient's band, in millimetres.
const NARROWEST_BAND: f64 = 0.2;
const MOST_TILES: f64 = 20_000.0;

/// An area of the paper that is being painted.
pub struct Canvas<'a> {
    pub area: Area,
    /// From the coordinates of the path.
    pub to_paper: Affine,
    pub opacity: f64,
    /// How many more corners the file's gradients and patterns may be cut against.
    pub budget: &'a mut usize,
}

impl Canvas<'_> {
    /// Bands across the gradient's line, or `None` if there would be too many.
    pub fn linear(&mut self, gradient: &LinearGradient) -> Option<Vec<Figure>> {
        let start = Point::new(gradient.x1().into(), gradient.y1().into());
        let along = Point::new(gradient.x2().into(), gradient.y2().into()) - start;
        let line = Affine::new([along.x, along.y, -along.y, along.x, start.x, start.y]);
        let to_paper = invertible(self.to_paper * affine(gradient.transform()) * line)?;

        let bounds = to_paper.inverse().transform_rect_bbox(self.area.bounds);
        let up_to = |offset: f64| to_paper * Rect { x1: offset, ..bounds.inflate(1.0, 1.0) }.to_path(0.0);
        self.bands(gradient, [bounds.x0, bounds.x1], up_to)
    }

    /// Rings from the gradient's focus to its circle, or `None` if there would be too many.
    pub fn radial(&mut self, gradient: &RadialGradient) -> Option<Vec<Figure>> {
        /// The tolerance of a circle of radius 1.
        const ROUNDNESS: f64 = 1e-4;
        /// A focus on the circle would need rings without end.
        const FURTHEST_FOCUS: f64 = 0.9;

        let radius = f64::from(gradient.r().get());
        let focus = Vec2::new(gradient.fx().into(), gradient.fy().into());
        let drift = (Vec2::new(gradient.cx().into(), gradient.cy().into()) - focus) / radius;
        let circle = Affine::translate(focus) * Affine::scale(radius);
        let to_paper = invertible(self.to_paper * affine(gradient.transform()) * circle)?;

        let bounds = to_paper.inverse().transform_rect_bbox(self.area.bounds).union_pt(Point::ZERO);
        let reach = bounds.size().to_vec2().length() / (1.0 - drift.length().min(FURTHEST_FOCUS));
        let inner = f64::from(gradient.fr().get()) / radius;
        let up_to = |offset: f64| {
            to_paper * Circle::new((drift * offset).to_point(), inner + (1.0 - inner) * offset).to_path(ROUNDNESS)
        };
        self.bands(gradient, [0.0, reach], up_to)
    }

    /// `up_to` outlines all that has a lesser offset than the one that it is given.
    fn bands(
        &mut self,
        gradient: &BaseGradient,
        [least, greatest]: [f64; 2],
        up_to: impl Fn(f64) -> BezPath,
    ) -> Option<Vec<Figure>> {
        let [first, last] = match gradient.spread_method() {
            SpreadMethod::Pad => [least.clamp(0.0, 1.0), greatest.clamp(0.0, 1.0)],
            SpreadMethod::Reflect | SpreadMethod::Repeat => [least, greatest],
        };
        let count = (self.area.bounds.size().max_side() / NARROWEST_BAND).clamp(2.0, MOST_BANDS) as usize;
        self.spend(count * self.area.edges().count())?;

        let step = (last - first) / count as f64;
        let edge = |band: usize| Area::inside(&up_to(first + step * band as f64), TOLERANCE);
        let is_opaque = self.opacity >= 1.0 && gradient.stops().iter().all(|stop| stop.opacity().get() >= 1.0);

        let mut figures = Vec::new();
        for band in (0..count).rev() {
            let mut part = if band + 1 == count { self.area.clone() } else { self.area.within(&edge(band + 1)) };
            // Opaque bands lie over each other, since a viewer would show a seam between two that touch.
            if !is_opaque && band > 0 {
                part = part.without([&edge(band)]);
            }
            let offset = first + (last - first) * band as f64 / (count - 1) as f64;
            let brush = Brush::solid(colour_at(gradient, offset, self.opacity));
            figures.extend((!part.is_empty()).then(|| filled(&part, brush)));
        }
        Some(figures)
    }

    /// The figures of a pattern's `tile`, repeated and cut to the area, or `None` if there would be too many. The tile
    /// is in the pattern's own coordinates.
    pub fn tiled(&mut self, pattern: &Pattern, tile: &[Figure]) -> Option<Vec<Figure>> {
        let rect = pattern.rect();
        let cell = Rect::new(0.0, 0.0, rect.width().into(), rect.height().into());
        let origin = Affine::translate((f64::from(rect.x()), f64::from(rect.y())));
        let to_paper = invertible(self.to_paper * affine(pattern.transform()) * origin)?;

        let in_cells = Affine::scale_non_uniform(1.0 / cell.x1, 1.0 / cell.y1) * to_paper.inverse();
        let cells = in_cells.transform_rect_bbox(self.area.bounds).expand();
        if !(0.0..=MOST_TILES).contains(&cells.area()) {
            return None;
        }
        let rows = (0..cells.height() as usize).map(|row| cells.y0 + row as f64);
        let shifts = rows.flat_map(|y| (0..cells.width() as usize).map(move |column| (cells.x0 + column as f64, y)));
        let places = Vec::from_iter(shifts.map(|(x, y)| to_paper * Affine::translate((x * cell.x1, y * cell.y1))));

        let scale = to_paper.determinant().abs().sqrt();
        let mut figures = Vec::new();
        for figure in tile {
            let Outline::Path(path) = &figure.outline else { continue };
            let lines = flatten(path, TOLERANCE / scale);
            self.spend(places.len() * (lines.concat().len() + self.area.edges().count()))?;

            if let Some(brush) = &figure.brush {
                let own = Area::even_odd(lines.clone()).within(&Area::inside(&cell.to_path(0.0), TOLERANCE));
                let rings = flatten(own.to_path(), TOLERANCE);
                let all = places.iter().flat_map(|place| rings.iter().map(move |ring| moved(ring, *place)));
                figures.push(filled(&Area::of_polygons(all).within(&self.area), brush.clone()));
            }
            if let Some(mut pen) = figure.pen {
                // A line along the cell's edge is the cell's.
                let window = cell.inflate(cell.x1 * 1e-3, cell.y1 * 1e-3);
                let lines = Vec::from_iter(lines.iter().flat_map(|line| clip_polyline(line, window)));
                let all = places.iter().flat_map(|place| lines.iter().map(move |line| moved(line, *place)));
                pen.width.0 *= scale;
                let outline = Outline::Path(all.flat_map(|line| self.inside(&line)).collect());
                figures.push(Figure { pen: Some(pen), brush: None, outline, class: None });
            }
        }
        figures.retain(|figure| !matches!(&figure.outline, Outline::Path(path) if path.is_empty()));
        Some(figures)
    }

    /// The parts of a polyline that lie in the area.
    fn inside(&self, points: &[Point]) -> BezPath {
        let mut path = BezPath::new();
        for ends in points.windows(2).filter(|ends| ends[0] != ends[1]) {
            let at = |share: f64| tidy_point(ends[0].lerp(ends[1], share));
            for span in self.area.spans(kurbo::Line::new(ends[0], ends[1])) {
                path.extend(polyline([at(span[0]), at(span[1])]));
            }
        }
        path
    }

    fn spend(&mut self, corners: usize) -> Option<()> {
        *self.budget = self.budget.checked_sub(corners)?;
        Some(())
    }
}

fn invertible(map: Affine) -> Option<Affine> {
    (map.is_finite() && map.determinant().is_normal()).then_some(map)
}

fn moved(points: &[Point], by: Affine) -> Vec<Point> {
    points.iter().map(|&point| by * point).collect()
}

/// A closed subpath for each ring of an area, rounded to a micrometre.
pub fn tidy_outline(area: &Area) -> BezPath {
    area.islands()
        .iter()
        .flatten()
        .flat_map(|ring| polygon(ring.iter().map(|&[x, y]| tidy_point(Point::new(x, y)))))
        .collect()
}

fn filled(area: &Area, brush: Brush) -> Figure {
    Figure { pen: None, brush: Some(brush), outline: Outline::Path(tidy_outline(area)), class: None }
}

fn colour_at(gradient: &BaseGradient, offset: f64, opacity: f64) -> Colour {
    let offset = match gradient.spread_method() {
        SpreadMethod::Pad => offset,
        SpreadMethod::Repeat if offset == 1.0 => offset,
        SpreadMethod::Repeat => offset.rem_euclid(1.0),
        SpreadMethod::Reflect => 1.0 - (offset.rem_euclid(2.0) - 1.0).abs(),
    };
    let stops = gradient.stops();
    let place = |stop: &Stop| f64::from(stop.offset().get());
    let next = stops.partition_point(|stop| place(stop) < offset);
    let Some(from) = stops.get(next.saturating_sub(1)) else { return Colour::NONE };
    let to = stops.get(next).unwrap_or(from);

    let share = if place(to) > place(from) { (offset - place(from)) / (place(to) - place(from)) } else { 0.0 };
    let [from, to] = [from, to].map(|stop| {
        let colour = stop.color();
        [colour.red.into(), colour.green.into(), colour.blue.into(), 255.0 * opacity * f64::from(stop.opacity().get())]
    });
    Colour::rgba([0, 1, 2, 3].map(|channel| (from[channel] + (to[channel] - from[channel]) * share).round() as u8))
}
