//! Traces entities into flat primitives.

use std::f64::consts::FRAC_1_SQRT_2;

use acadrust::entities::{Hatch, Solid, Wipeout};
use acadrust::{EntityType, Handle, Layer};
use bimpub_bimml::{Brush, Colour, Figure, Mm, Outline, Pen, Place, Primitive2, Region, Result};
use bimpub_geom::{polygon, polyline, subpaths};
use glam::DAffine3;
use kurbo::{BezPath, Circle, Point, Rect, Shape as _, Vec2};

use super::file::Drawing;
use super::lettering::Lettered;
use super::look::Look;
use super::polyline::{Polyline, band};
use super::space::{flat, level, plane, seen, spatial};
use super::style::Style;
use super::tally::{Loss, Tally};
use super::{curves, dashes, hatch, mtext, text};
use crate::reader::Measure;

/// What an entity or a primitive weighs against the limit of points, besides its own.
const OVERHEAD: usize = 4;
/// No drawing reaches this far, in any unit.
const FARTHEST: f64 = 1e15;
/// With more dashes and gaps, a line would look unbroken.
const MOST_DASHES: f64 = 4000.0;
const MOST_STROKES_IN_A_HATCH: f64 = 200_000.0;
/// The opacity of the tint that stands for a hatch.
const TINT: u8 = 64;
/// It outlines a wide polyline, which so stays visible at any scale.
const HAIRLINE: Mm = Mm(0.1);
/// The layer of the points that dimensions measure, which is never plotted.
const DEFINITION_POINTS: &str = "Defpoints";

/// Where an entity stands.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// From its coordinates to the drawing, which is seen from above.
    pub placement: DAffine3,
    /// The look of the reference that places it, if it is in a block.
    pub block: Option<Look<'a>>,
}

/// Traces the entities of one file. Sizes of fonts are in the units of what is traced.
pub struct Tracer<'a> {
    pub drawing: &'a Drawing,
    pub style: &'a Style,
    pub measure: Measure<'a>,
    pub place: &'a Place,
    pub tally: Tally,
    /// The layers that the viewport at hand freezes.
    pub frozen: &'a [Handle],
    /// What that viewport multiplies dashes by.
    pub dash_scale: f64,
    /// The blocks that are being placed, from the outermost.
    pub open_blocks: Vec<&'a str>,
    /// What the entity at hand has drawn.
    pub primitives: Vec<Primitive2>,
}

impl<'a> Tracer<'a> {
    /// A tracer that is in no viewport and no block.
    pub fn new(drawing: &'a Drawing, style: &'a Style, measure: Measure<'a>, place: &'a Place) -> Self {
        Self {
            drawing,
            style,
            measure,
            place,
            tally: Tally::default(),
            frozen: &[],
            dash_scale: 1.0,
            open_blocks: Vec::new(),
            primitives: Vec::new(),
        }
    }

    /// All that an entity of model space or of a layout draws.
    pub fn trace(&mut self, entity: &EntityType, placement: DAffine3) -> Result<Vec<Primitive2>> {
        self.entity(entity, &Context { placement, block: None })?;
        Ok(std::mem::take(&mut self.primitives))
    }

    /// Draws an entity, unless it is hidden.
    pub fn entity(&mut self, entity: &EntityType, context: &Context<'a>) -> Result<()> {
        self.tally.spend_points(OVERHEAD, self.place)?;
        let look = Look::of(entity.common(), context.block.as_ref(), &self.drawing.document);
        if entity.common().invisible || self.is_hidden(entity, look.layer) {
            return Ok(());
        }

        let placement = &context.placement;
        if let Some(outline) = curves::outline(entity, placement) {
            return self.stroke(outline, &look);
        }
        if let Some(line) = Polyline::of(entity, placement) {
            return self.polyline(&line, &look);
        }

        match entity {
            EntityType::Point(point) => self.point(seen(placement, spatial(point.location)), &look),
            EntityType::Solid(solid) => self.fill(solid_outline(solid, placement), look.paint()),
            EntityType::Hatch(hatch) => self.hatch(hatch, placement, &look),
            EntityType::Wipeout(wipeout) => {
                let pen = self.drawing.are_wipeouts_framed.then(|| look.pen(self.style));
                self.figure(Outline::Path(wipeout_outline(wipeout, placement)), pen, Some(Colour::WHITE))
            }
            EntityType::Text(text) => self.letter(&text::lay_out(text, placement, self.measure), &look),
            EntityType::MText(text) => {
                self.letter(&mtext::lay_out(text, &self.drawing.document, placement, self.measure), &look)
            }
            EntityType::Block(_) | EntityType::BlockEnd(_) | EntityType::Seqend(_) | EntityType::Light(_) => Ok(()),
            EntityType::Viewport(viewport) => {
                let frame = Rect::from_center_size(level(viewport.center), (viewport.width, viewport.height));
                let is_framed = context.block.is_none() && viewport.clip_boundary_handle.is_null();
                if is_framed { self.stroke(Outline::Rect(frame), &look) } else { Ok(()) }
            }
            _ => self.compound(entity, context, look),
        }
    }

    /// A frozen layer hides the whole of a block. One that is off hides only those of its entities that are on it.
    fn is_hidden(&mut self, entity: &EntityType, layer: Option<&Layer>) -> bool {
        if entity.common().layer.eq_ignore_ascii_case(DEFINITION_POINTS) && matches!(entity, EntityType::Point(_)) {
            return true;
        }
        let Some(layer) = layer else { return false };

        let is_off = layer.flags.off || !layer.is_plottable || layer.name.eq_ignore_ascii_case(DEFINITION_POINTS);
        let is_hidden = layer.flags.frozen || (is_off && !matches!(entity, EntityType::Insert(_)));
        let is_hidden = is_hidden && !self.style.draws_hidden;
        if is_hidden && !matches!(entity, EntityType::Viewport(_)) {
            self.tally.add(Loss::Hidden, &format!("on `{}`", layer.name));
        }
        is_hidden || self.frozen.contains(&layer.handle)
    }

    /// Adds a figure, unless it is empty or its numbers are absurd.
    pub fn figure(&mut self, outline: Outline, pen: Option<Pen>, fill: Option<Colour>) -> Result<()> {
        let steps = if let Outline::Path(path) = &outline { path.elements().len() } else { 2 };
        self.tally.spend_points(OVERHEAD + steps, self.place)?;

        if !is_sound(&outline) {
            self.tally.add(Loss::Skipped, "with absurd coordinates");
        } else if steps > 1 {
            let brush = fill.map(Brush::solid);
            self.primitives.push(Primitive2::Figure(Figure { pen, brush, outline, class: None }));
        }
        Ok(())
    }

    /// Paints an area.
    pub fn fill(&mut self, path: BezPath, colour: Colour) -> Result<()> {
        self.figure(Outline::Path(path), None, Some(colour))
    }

    /// Draws a line in its line type. One whose dashes are too many gets those of our nearest pen.
    pub fn stroke(&mut self, outline: Outline, look: &Look) -> Result<()> {
        let pen = look.pen(self.style);
        let Some(pattern) = self.pattern(look).filter(|_| is_sound(&outline)) else {
            return self.figure(outline, Some(pen), None);
        };

        match self.dashed(&outline.to_path(), &pattern) {
            Some(dashes) => self.figure(Outline::Path(dashes), Some(pen), None),
            None => self.figure(outline, Some(Pen { line_type: dashes::nearest_line_type(&pattern), ..pen }), None),
        }
    }

    /// The dashes of a look at their size in the drawing, if it has any.
    fn pattern(&mut self, look: &Look) -> Option<Vec<f64>> {
        let line_type = look.line_type?;
        if line_type.elements.iter().any(|element| element.complex.is_some()) {
            self.tally.add(Loss::Simplified, &format!("without the signs of the line type `{}`", line_type.name));
        }

        let scale = self.drawing.document.header.linetype_scale.abs() * look.dash_scale * self.dash_scale;
        let pattern = Vec::from_iter(line_type.elements.iter().map(|element| element.length * scale));
        dashes::has_gaps(&pattern).then_some(pattern)
    }

    fn dashed(&mut self, path: &BezPath, pattern: &[f64]) -> Option<BezPath> {
        let dashes = dashes::dashed(path, pattern, MOST_DASHES.min(self.tally.strokes_left()))?;
        self.tally.spend_strokes(dashes.elements().len() as f64 / 2.0);
        Some(dashes)
    }

    fn polyline(&mut self, line: &Polyline, look: &Look) -> Result<()> {
        let middle = line.path();
        let width = line.even_width();
        if width == Some(0.0) || !is_sound(&Outline::Path(middle.clone())) {
            let is_whole = line.has_running_dashes || look.line_type.is_none_or(|own| own.elements.is_empty());
            let path = if is_whole { middle } else { line.sides().flat_map(|(side, _)| side).collect() };
            return self.stroke(Outline::Path(line.plane * path), look);
        }

        // Dashes are measured in the drawing, and cut in the polyline's plane.
        let scale = line.plane.determinant().abs().sqrt();
        let pattern = self.pattern(look).map(|pattern| Vec::from_iter(pattern.iter().map(|length| length / scale)));
        let pattern = pattern.filter(|pattern| width.is_some() && dashes::has_gaps(pattern));
        let area: BezPath = match pattern.and_then(|pattern| self.dashed(&middle, &pattern)).zip(width) {
            Some((dashes, width)) => subpaths(&dashes)
                .flat_map(|dash| band([(BezPath::from_vec(dash.to_vec()), [width; 2])], false))
                .collect(),
            None => band(line.sides(), line.is_closed),
        };

        let pen = look.pen(self.style);
        let thin = line.sides().filter(|(_, widths)| *widths == [0.0; 2]).flat_map(|(side, _)| side);
        self.stroke(Outline::Path(line.plane * thin.collect::<BezPath>()), look)?;
        self.figure(Outline::Path(line.plane * area), Some(Pen { width: HAIRLINE, ..pen }), Some(pen.colour))
    }

    /// A point is the sign that `$PDMODE` names. It is a dot where the size of that depends on the screen.
    fn point(&mut self, at: Point, look: &Look) -> Result<()> {
        const IN_CIRCLE: i16 = 32;
        const IN_SQUARE: i16 = 64;

        let header = &self.drawing.document.header;
        let size = header.point_display_size;
        let mode = if size > 0.0 || header.point_display_mode == 1 { header.point_display_mode } else { 0 };
        let cross =
            |arm: Vec2| [arm, arm.turn_90()].into_iter().flat_map(|arm| polyline([at - arm, at + arm])).collect();

        let mut sign: BezPath = match mode % IN_CIRCLE {
            1 => BezPath::new(),
            2 => cross(Vec2::new(size, 0.0)),
            3 => cross(Vec2::new(size, size) * FRAC_1_SQRT_2),
            4 => polyline([at, at + (0.0, size / 2.0)]),
            _ => polyline([at, at]),
        };
        if mode & IN_CIRCLE != 0 && size < FARTHEST {
            sign.extend(Outline::Circle(Circle::new(at, size / 2.0)).to_path());
        }
        if mode & IN_SQUARE != 0 {
            sign.extend(Rect::from_center_size(at, (size, size)).path_elements(0.0));
        }
        self.figure(Outline::Path(sign), Some(look.pen(self.style)), None)
    }

    fn hatch(&mut self, hatch: &Hatch, placement: &DAffine3, look: &Look) -> Result<()> {
        let plane = plane(placement, hatch.normal, hatch.elevation);
        let boundary = hatch::boundary(hatch);
        if let Some(first) = hatch.gradient_color.colors.first().filter(|_| hatch.gradient_color.enabled) {
            self.tally.add(Loss::Simplified, "with one colour for a gradient");
            return self.fill(plane * boundary, look.in_colour(first.color).paint());
        }
        if hatch.is_solid {
            return self.fill(plane * boundary, look.paint());
        }

        let granted = MOST_STROKES_IN_A_HATCH.min(self.tally.strokes_left());
        let mut left = granted;
        let families = &hatch.pattern.lines;
        let lines = hatch::lines(families, &boundary, &mut left).filter(|_| !families.is_empty());
        self.tally.spend_strokes(granted - left);
        self.tally.spend_points(boundary.elements().len(), self.place)?;

        if let Some(lines) = lines {
            return self.figure(Outline::Path(plane * lines), Some(look.pen(self.style)), None);
        }
        let fault = if families.is_empty() { "has no pattern" } else { "is too dense" };
        self.tally.add(Loss::Simplified, &format!("with a tint for a hatch that {fault}"));
        self.fill(plane * boundary, Colour { alpha: TINT, ..look.paint() })
    }

    /// Draws a text that has been laid out.
    pub fn letter(&mut self, text: &Lettered, look: &Look) -> Result<()> {
        if let Some((area, colour)) = text.background {
            let paint = if colour.rgb().is_some() { look.in_colour(colour).paint() } else { Colour::WHITE };
            self.fill(text.plane * area.to_path(0.0), paint)?;
        }

        for run in &text.runs {
            self.tally.spend_points(OVERHEAD * (1 + run.words.len()), self.place)?;
            let placed = run.placed(text.plane, look.in_colour(run.face.colour).pen(self.style).colour);
            let placed = placed.filter(|text| text.start.to_vec2().length().max(text.font.size.0) < FARTHEST);
            self.primitives.extend(placed.map(Primitive2::Text));
        }
        self.figure(Outline::Path(text.plane * &text.lines), Some(look.pen(self.style)), None)
    }
}

fn is_sound(outline: &Outline) -> bool {
    let bounds = match outline {
        Outline::Path(path) if !path.is_finite() => return false,
        Outline::Path(path) => path.control_box(),
        Outline::Circle(circle) => circle.bounding_box(),
        Outline::Rect(rect) => *rect,
    };
    [bounds.x0, bounds.y0, bounds.x1, bounds.y1].iter().all(|side| side.abs() < FARTHEST)
}

/// The corners of a `SOLID` are listed in a zigzag.
fn solid_outline(solid: &Solid, placement: &DAffine3) -> BezPath {
    let corners = [solid.first_corner, solid.second_corner, solid.fourth_corner, solid.third_corner];
    plane(placement, solid.normal, solid.first_corner.z) * polygon(corners.map(level))
}

/// Its corners are in the pixels of a picture, counted down from the middle of the upper left one.
fn wipeout_outline(wipeout: &Wipeout, placement: &DAffine3) -> BezPath {
    let corners = match wipeout.clip_boundary_vertices[..] {
        [first, second] => Region::boundary_of(Rect::from_points(flat(first), flat(second))),
        ref corners => corners.iter().copied().map(flat).collect(),
    };
    let [origin, across, up] = [wipeout.insertion_point, wipeout.u_vector, wipeout.v_vector].map(spatial);
    let in_world = |pixel: Point| origin + across * (pixel.x + 0.5) + up * (wipeout.size.y - pixel.y - 0.5);
    polygon(corners.into_iter().map(|pixel| seen(placement, in_world(pixel))))
}
