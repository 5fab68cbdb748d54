//! What a view already holds, so that new text can keep clear of it.

pub mod shade;

use bimpub_bimml::{Brush, Category, Element2, Figure, FigureClass, LineType, Lod, Pen, Primitive2, Text2};
use bimpub_geom::{Grid, clip_line, flatten};
use bimpub_page::Fonts;
use kurbo::{Line, Point, Rect, Vec2};

use self::shade::Shade;
use super::sides::runs_along;
use crate::extent::bounds;
use crate::lettering::literal;

/// The least gap between two texts, in millimetres.
const CLEARANCE: f64 = 0.35;
/// How far a sloped capital leans past its box, as a share of its height.
const LEAN: f64 = 0.27;
/// How closely lines follow curves, in millimetres.
const TOLERANCE: f64 = 0.1;
/// The clutter of an area that is all hatched, filled or scribbled over.
const COVERED: f64 = 4.0;
/// A cell with more strokes counts as covered, which bounds the cost of a query.
const MOST_STROKES: usize = 160;
/// The sides of the cells in which texts and strokes are filed, in millimetres.
const TEXT_CELL: f64 = 16.0;
const STROKE_CELL: f64 = 5.0;

/// Its answers do not depend on the order in which things were added.
pub struct Obstacles<'a> {
    fonts: &'a Fonts,
    room: Rect,
    /// Figures count only here.
    shown: Rect,
    texts: Grid<Rect>,
    leaders: Grid<Line>,
    strokes: Grid<Stroke>,
    shade: Shade,
    /// What shows of furniture, stairs, doors and windows.
    fittings: Shade,
    /// Where labels that are yet to come have no other place.
    spared: Shade,
}

/// The part of a line that lies in one cell.
#[derive(Clone)]
struct Stroke {
    line: Line,
    weight: f64,
}

impl<'a> Obstacles<'a> {
    /// Bare paper, which no text may leave.
    pub fn new(room: Rect, fonts: &'a Fonts) -> Self {
        Self {
            fonts,
            room,
            shown: room,
            texts: Grid::new(room, TEXT_CELL),
            leaders: Grid::new(room, TEXT_CELL),
            strokes: Grid::new(room, STROKE_CELL),
            shade: Shade::new(room),
            fittings: Shade::new(room),
            spared: Shade::new(room),
        }
    }

    /// Records images that show only within `shown`.
    pub fn add_images(&mut self, images: &[Element2], shown: Rect) {
        self.shown = shown;
        for image in images {
            self.add(image.primitives(Lod::default()));
            if is_fitting(image.attributes.category()) {
                let rings = Vec::from_iter(image.own.contours.iter().map(|ring| ring.points.clone()));
                self.fittings.fill(shown, &rings);
            }
        }
        self.shown = self.room;
    }

    /// Records texts, lines and filled areas.
    pub fn add(&mut self, primitives: &[Primitive2]) {
        for primitive in primitives {
            match primitive {
                Primitive2::Figure(figure) => self.add_figure(figure),
                Primitive2::Text(text) if literal(text).trim().is_empty() => {}
                Primitive2::Text(text) => self.reserve(self.text_box(text)),
                Primitive2::Image(_) => bounds(primitive, None).into_iter().for_each(|area| self.reserve(area)),
            }
        }
    }

    /// Keeps text and leaders out of an area, as if it held text.
    pub fn reserve(&mut self, area: Rect) {
        let area = area.inflate(CLEARANCE, CLEARANCE);
        for cell in self.texts.under(area) {
            self.texts[cell].push(area);
        }
    }

    /// Says where later labels will have to stand.
    pub fn spare(&mut self, areas: impl IntoIterator<Item = Rect>) {
        for Rect { x0, y0, x1, y1 } in areas {
            let corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from);
            self.spared.fill(self.room, &[corners.to_vec()]);
        }
    }

    /// Keeps text off a line altogether.
    pub fn reserve_line(&mut self, leader: Line) {
        for (cell, part) in self.leaders.along(leader) {
            self.leaders[cell].push(part);
        }
    }

    /// The box around a text's ink.
    pub fn text_box(&self, text: &Text2) -> Rect {
        let upright = bounds(&Primitive2::Text(text.clone()), Some((self.fonts, 1.0))).unwrap_or_default();
        let lean = if text.font.italic { LEAN * text.font.size.0 } else { 0.0 };
        upright.union(upright + Vec2::from_angle(text.along.atan2()) * lean)
    }

    /// Whether any text reaches into an area.
    pub fn has_text_in(&self, area: Rect) -> bool {
        self.texts.under(area).any(|cell| self.texts[cell].iter().any(|text| text.overlaps(area)))
    }

    /// How much a text in `area` would cover: 0 on bare paper, and about 1 for each line through it. A chain line
    /// counts for less, and a wide line or a hatch for more. Absent where it would touch other text or a leader, or leave the room.
    pub fn clutter(&self, area: Rect) -> Option<f64> {
        let is_crossed = |cell| self.leaders[cell].iter().any(|leader: &Line| clip_line(*leader, area).is_some());
        if !self.room.contains_rect(area) || self.has_text_in(area) || self.leaders.under(area).any(is_crossed) {
            return None;
        }

        let size = area.size().max((0.1, 0.1).into());
        let through = |stroke: &Stroke| {
            let run = clip_line(stroke.line, area).map(|part| part.p1 - part.p0)?;
            Some(stroke.weight * Vec2::new(run.x / size.width, run.y / size.height).length())
        };

        let in_cell = |cell| match &self.strokes[cell] {
            crowd if crowd.len() > MOST_STROKES => {
                COVERED * self.strokes.cell(cell).intersect(area).area() / size.area()
            }
            strokes => total(strokes.iter().filter_map(through)),
        };
        Some(total(self.strokes.under(area).map(in_cell)) + COVERED * self.shade.share(area))
    }

    /// The weight of the heaviest line that reaches into an area at all.
    pub fn heaviest_in(&self, area: Rect) -> f64 {
        let strokes = self.strokes.under(area).flat_map(|cell| &self.strokes[cell]);
        let inside = strokes.filter(|stroke| clip_line(stroke.line, area).is_some());
        inside.map(|stroke| stroke.weight).fold(0.0, f64::max)
    }

    /// Whether a line runs through any text.
    pub fn strikes_text(&self, line: Line) -> bool {
        self.texts.along(line).any(|(cell, _)| self.texts[cell].iter().any(|text| clip_line(line, *text).is_some()))
    }

    /// How much of an area is spared for later labels, from 0 to 1.
    pub fn spared(&self, area: Rect) -> f64 {
        self.spared.share(area)
    }

    /// How much of an area lies on furniture and the like, from 0 to 1.
    pub fn furnished(&self, area: Rect) -> f64 {
        self.fittings.share(area)
    }

    /// The weight of the lines that a leader would cross. Absent where it would cross text.
    pub fn crossings(&self, leader: Line) -> Option<f64> {
        if self.strikes_text(leader) {
            return None;
        }

        let in_cell = |(cell, _)| match &self.strokes[cell] {
            crowd if crowd.len() > MOST_STROKES => COVERED,
            strokes => total(strokes.iter().filter(|stroke| cross(stroke.line, leader)).map(|stroke| stroke.weight)),
        };
        Some(total(self.strokes.along(leader).map(in_cell)))
    }

    /// How much of a level or an upright line has a wide line running within `reach` of it, from 0 to 1.
    pub fn escorted(&self, line: Line, reach: f64) -> f64 {
        let way = (line.p1 - line.p0).normalize();
        let area = Rect::from_points(line.p0, line.p1).inflate(reach * way.y.abs(), reach * way.x.abs());
        let strokes = self.strokes.under(area).flat_map(|cell| &self.strokes[cell]);
        let beside = strokes.filter(|stroke| stroke.weight > 1.0 && runs_along(stroke.line, way));
        let length = total(beside.filter_map(|stroke| clip_line(stroke.line, area)).map(|part| part.length()));
        (length / line.length()).min(1.0)
    }

    /// Whether a line crosses one that has been reserved.
    pub fn crosses_leader(&self, line: Line) -> bool {
        self.leaders.along(line).any(|(cell, _)| self.leaders[cell].iter().any(|leader| cross(*leader, line)))
    }

    fn add_figure(&mut self, figure: &Figure) {
        let weight = figure.pen.filter(|pen| pen.colour.alpha > 0).map(weight);
        let is_shaded = figure.class != Some(FigureClass::Fill) && figure.brush.as_ref().is_some_and(obscures);
        let shows = |reach: Rect| reach.is_finite() && reach.size().max_side() < 1e9 && reach.overlaps(self.shown);
        if (weight.is_none() && !is_shaded) || !figure.outline.bounds().is_some_and(shows) {
            return;
        }

        let runs = polylines(figure);
        if is_shaded {
            self.shade.fill(self.shown, &runs);
        }

        let Some(weight) = weight else { return };
        let pairs = runs.iter().flat_map(|run| run.windows(2));
        for line in pairs.filter_map(|pair| clip_line(Line::new(pair[0], pair[1]), self.shown)) {
            for (cell, line) in self.strokes.along(line) {
                if self.strokes[cell].len() <= MOST_STROKES {
                    self.strokes[cell].push(Stroke { line, weight });
                }
            }
        }
    }
}

/// A figure's outline in straight pieces. A closed run ends where it starts.
pub fn polylines(figure: &Figure) -> Vec<Vec<Point>> {
    flatten(figure.outline.to_path(), TOLERANCE)
}

fn is_fitting(category: Category) -> bool {
    matches!(
        category,
        Category::Furniture
            | Category::Terminal
            | Category::Stair
            | Category::Flight
            | Category::Door
            | Category::Window
    )
}

fn weight(pen: Pen) -> f64 {
    match pen.line_type {
        LineType::Solid if pen.width.0 > 0.3 => 2.0,
        LineType::Solid => 1.0,
        LineType::Dashed | LineType::Dotted => 0.6,
        LineType::DashDot | LineType::DashDotDot => 0.35,
    }
}

/// Text can be read on a pale tint.
fn obscures(brush: &Brush) -> bool {
    let [red, green, blue, alpha] = brush.background.channels().map(f64::from);
    let darkness = (1.0 - (red + green + blue) / 765.0) * alpha / 255.0;
    brush.hatching.is_some() || darkness > 0.25
}

/// Adds in whole millionths, so that the order of the terms cannot change the sum.
fn total(terms: impl Iterator<Item = f64>) -> f64 {
    terms.map(|term| (term * 1e6).round()).fold(0.0, |sum, term| sum + term) / 1e6
}

/// Whether two lines cross.
pub fn cross(a: Line, b: Line) -> bool {
    let parts = |line: Line, other: Line| {
        let is_left = |point: Point| (line.p1 - line.p0).cross(point - line.p0) > 0.0;
        is_left(other.p0) != is_left(other.p1)
    };
    parts(a, b) && parts(b, a)
}
