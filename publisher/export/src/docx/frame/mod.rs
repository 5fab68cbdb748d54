//! A page's frame as shapes in a header. Each cell of its title block is a text box.

mod cells;

use bimpub_bimml::{Align, Colour, Mm, Text2};
use bimpub_infodoc::{Running, Stationery, TextAlign};
use bimpub_page::frame::lettering::{LINE_PITCH, literal};
use bimpub_page::{Item, Shape};
use kurbo::{Affine, PathEl, Point, Rect, Shape as _};

use self::cells::Grid;
use super::drawing::{anchored, graphic, picture, placement, raster};
use super::markup::{SHAPES, Tag, emu, field, hex, paragraph, run, run_properties, tag, twips, value, words};
use super::package::Package;
use super::styles::{Styles, alignment, indents, spacing};

const POINTS_A_MM: f64 = 72.0 / 25.4;
/// The height of capitals in the ems of usual fonts.
const CAPITALS: f64 = 0.7;
/// The lettering of a cell that is empty.
const USUAL_CAPITALS: Mm = Mm(2.5);
/// The height of the box around a line that is in no cell, in heights of its capitals.
const LINE_BOX: f64 = 2.0;
/// The length of such a box, unless the page ends sooner.
const LINE_LENGTH: f64 = 120.0;
/// Text that starts at a cell's side keeps this far from it.
const INDENT: f64 = 1.0;

/// What the fields of a frame show until Word works them out.
pub struct Progress {
    pub page: usize,
    pub pages: usize,
    /// The depth of the headings that a running head repeats, if there are any.
    pub section_depth: Option<u8>,
}

/// The state of writing one frame.
pub struct Frame<'a> {
    pub page: &'a Stationery,
    pub progress: Progress,
    pub styles: &'a Styles<'a>,
    pub package: &'a mut Package,
}

impl Frame<'_> {
    /// The runs that hold all of the frame.
    pub fn runs(mut self) -> Vec<Tag> {
        let page = self.page;
        let mut items = Vec::new();
        flatten(&page.graphics, &mut items);
        let shapes = Vec::from_iter(
            items.iter().filter_map(|item| if let Item::Shape(shape) = item { Some(shape) } else { None }),
        );

        let mut drawn = Vec::new();
        for alike in shapes.chunk_by(|a, b| a.fill.is_none() && b.fill.is_none() && a.stroke == b.stroke) {
            drawn.push(self.lines(alike));
        }
        for item in &items {
            let Item::Picture(logo) = item else { continue };
            let area = logo.transform.transform_rect_bbox(Rect::new(0.0, 0.0, 1.0, 1.0));
            let id = self.package.next_id();
            let logo = picture(raster(&logo.raster, self.package), area.size(), id);
            drawn.push(anchored(logo, self.flip().transform_rect_bbox(area), id));
        }

        let mut free = Vec::from_iter(&page.texts);
        for cell in Grid::new(&shapes).cells() {
            let (own, others): (Vec<&Text2>, _) = free.iter().partition(|text| cell.contains(middle(text)));
            let is_under = |pair: &[&Text2]| (pair[0].start - pair[1].start).dot(pair[0].along.turn_90()) > 0.0;
            if own.windows(2).all(is_under) {
                drawn.push(self.text_box(cell, &own, INDENT));
                free = others;
            }
        }
        for text in free {
            drawn.push(self.text_box(self.box_of(text), &[text], 0.0));
        }
        drawn.into_iter().map(|drawing| run(&[], [drawing])).collect()
    }

    /// From our pages to Word's, whose Y runs down.
    fn flip(&self) -> Affine {
        Affine::new([1.0, 0.0, 0.0, -1.0, 0.0, self.page.size.height])
    }

    /// Shapes that have one pen, as one.
    fn lines(&mut self, shapes: &[&Shape]) -> Tag {
        // A shape with no width or no height would not be drawn.
        const MARGIN: f64 = 0.5;

        let bounds = shapes.iter().map(|shape| shape.path.bounding_box()).reduce(|a, b| a.union(b)).unwrap_or_default();
        let bounds = bounds.inflate(MARGIN, MARGIN);
        let to_own = Affine::new([1.0, 0.0, 0.0, -1.0, -bounds.x0, bounds.y1]);
        let steps = shapes.iter().flat_map(|shape| shape.path.iter()).map(|step| path_step(to_own * step));
        let path = tag("a:path").set("w", emu(bounds.width())).set("h", emu(bounds.height())).with_all(steps);
        let geometry = tag("a:custGeom").with(tag("a:avLst")).with(tag("a:pathLst").with(path));

        let stroke = shapes[0].stroke.as_ref();
        let dashes = stroke.filter(|stroke| !stroke.dashes.is_empty()).map(|_| tag("a:prstDash").set("val", "dash"));
        let line = tag("a:ln").set("w", stroke.map_or(0, |stroke| emu(stroke.pen.width.0))).set("cap", "sq");
        let line = line.with(paint(stroke.map(|stroke| stroke.pen.colour))).with_all(dashes);
        let look = tag("wps:spPr").with(placement(bounds.size())).with(geometry).with(paint(shapes[0].fill)).with(line);
        self.shape(bounds, tag("wps:wsp").with(tag("wps:cNvSpPr")).with(look).with(tag("wps:bodyPr")))
    }

    /// A box around a line that is in no cell.
    fn box_of(&self, text: &Text2) -> Rect {
        let along = text.along.normalize();
        let half_height = along.turn_90() * text.font.size.0 * LINE_BOX / 2.0;
        let centre = middle(text);
        let to_side = if along.x.abs() > along.y.abs() {
            centre.x.min(self.page.size.width - centre.x)
        } else {
            centre.y.min(self.page.size.height - centre.y)
        };

        let [back, forth] = match text.align {
            Align::Left => [0.0, LINE_LENGTH],
            Align::Right => [LINE_LENGTH, 0.0],
            Align::Centre => [to_side.min(LINE_LENGTH / 2.0); 2],
        };
        let area = Rect::from_points(centre - along * back - half_height, centre + along * forth + half_height);
        area.intersect(self.page.size.to_rect())
    }

    /// A box in VML, since LibreOffice 7 moves those of DrawingML off their places in the header of a first page. It
    /// does not centre these, so the lines get their room as a space above.
    fn text_box(&mut self, area: Rect, lines: &[&Text2], indent: f64) -> Tag {
        let along = lines.first().map(|text| text.along.normalize());
        let is_upright = along.map_or(area.height() > area.width(), |along| along.y.abs() > along.x.abs());
        let flow = match along {
            Some(along) if is_upright && along.y < 0.0 => "layout-flow:vertical",
            _ if is_upright => "layout-flow:vertical;mso-layout-flow-alt:bottom-to-top",
            _ => "",
        };

        let mut lines = Vec::from_iter(lines.iter().copied().map(Some));
        lines.resize(lines.len().max(1), None);
        let height: f64 = lines.iter().map(|line| capitals(*line) * LINE_PITCH).sum();
        let mut above = ((if is_upright { area.width() } else { area.height() } - height) / 2.0).max(0.0);
        let paragraphs = lines.into_iter().map(|line| self.line(line, std::mem::take(&mut above), indent));
        let text =
            tag("v:textbox").set("style", flow).set("inset", "0,0,0,0").with(tag("w:txbxContent").with_all(paragraphs));

        let id = self.package.next_id();
        let area = self.flip().transform_rect_bbox(area);
        let lengths =
            [("margin-left", area.x0), ("margin-top", area.y0), ("width", area.width()), ("height", area.height())];
        let lengths = lengths.map(|(name, length)| format!("{name}:{:.2}pt;", length * POINTS_A_MM)).concat();
        let from_page = "mso-position-horizontal-relative:page;mso-position-vertical-relative:page";
        let shape = tag("v:rect")
            .set("id", format!("Cell{id}"))
            .set("style", format!("position:absolute;{lengths}z-index:-{id};{from_page}"));
        tag("w:pict").with(shape.set("filled", "f").set("stroked", "f").with(text))
    }

    /// A line of lettering, or an empty one that is ready for some.
    fn line(&self, text: Option<&Text2>, above: f64, indent: f64) -> Tag {
        let fonts = &self.styles.fonts;
        let half_points = ((capitals(text) / CAPITALS * 2.0 * POINTS_A_MM).floor() as u32).max(2);
        let mut letters = vec![tag("w:noProof"), value("w:sz", half_points)];
        match text.map(|text| &text.font.family.outline).filter(|name| !name.is_empty()) {
            Some(name) => letters.push(self.styles.font(name)),
            None => letters.extend([
                self.styles.font(&fonts.stroke_font),
                value("w:w", fonts.stroke_font_width.round().clamp(1.0, 600.0)),
            ]),
        }
        letters.extend(text.map(|text| value("w:color", hex(text.colour))));
        letters.extend(text.filter(|text| text.font.bold).map(|_| tag("w:b")));
        letters.extend(text.filter(|text| text.font.italic).map(|_| tag("w:i")));

        let align = match text.map_or(Align::Centre, |text| text.align) {
            Align::Left => TextAlign::Left,
            Align::Centre => TextAlign::Centre,
            Align::Right => TextAlign::Right,
        };
        let pitch = spacing(above, 0.0).set("w:line", twips(capitals(text) * LINE_PITCH)).set("w:lineRule", "exact");
        let mut properties = vec![tag("w:suppressAutoHyphens"), alignment(align), pitch];
        properties.extend((align == TextAlign::Left).then(|| indents(indent, 0.0)));
        properties.extend(run_properties(letters.clone()));
        paragraph(properties, self.lettering(text.map_or("", literal), &letters))
    }

    /// Words, with a field for each sign of something that differs from page to page.
    fn lettering(&self, text: &str, letters: &[Tag]) -> Vec<Tag> {
        let is_sign = |letter| Running::of(letter).is_some();
        let Progress { page, pages, section_depth } = self.progress;

        let mut runs = Vec::new();
        for piece in text.split_inclusive(is_sign) {
            let plain = piece.trim_end_matches(is_sign);
            runs.extend((!plain.is_empty()).then(|| words(letters, plain)));
            runs.extend(match (piece.chars().next_back().and_then(Running::of), section_depth) {
                (Some(Running::Page), _) => field(letters, "PAGE", &page.to_string()),
                (Some(Running::Pages), _) => field(letters, "NUMPAGES", &pages.to_string()),
                (Some(Running::Section), Some(depth)) => field(letters, &format!("STYLEREF {depth}"), ""),
                _ => Vec::new(),
            });
        }
        runs
    }

    /// Shapes came with Word 2010, so they stand in a choice that older programs pass over.
    fn shape(&mut self, area: Rect, shape: Tag) -> Tag {
        let drawing = anchored(graphic(SHAPES, shape), self.flip().transform_rect_bbox(area), self.package.next_id());
        tag("mc:AlternateContent").with(tag("mc:Choice").set("Requires", "wps").with(drawing))
    }
}

/// The height of the capitals of a line.
fn capitals(text: Option<&Text2>) -> f64 {
    text.map_or(USUAL_CAPITALS, |text| text.font.size).0
}

fn flatten<'a>(items: &'a [Item], out: &mut Vec<&'a Item>) {
    for item in items {
        match item {
            Item::Group(group) => flatten(&group.items, out),
            _ => out.push(item),
        }
    }
}

/// The point of a line that is at half the height of its capitals.
fn middle(text: &Text2) -> Point {
    text.start + text.along.normalize().turn_90() * text.font.size.0 / 2.0
}

fn paint(colour: Option<Colour>) -> Tag {
    match colour.filter(|colour| colour.alpha > 0) {
        Some(colour) => tag("a:solidFill").with(tag("a:srgbClr").set("val", hex(colour))),
        None => tag("a:noFill"),
    }
}

fn path_step(step: PathEl) -> Tag {
    let (name, points) = match step {
        PathEl::MoveTo(to) => ("a:moveTo", vec![to]),
        PathEl::LineTo(to) => ("a:lnTo", vec![to]),
        PathEl::QuadTo(via, to) => ("a:quadBezTo", vec![via, to]),
        PathEl::CurveTo(first, second, to) => ("a:cubicBezTo", vec![first, second, to]),
        PathEl::ClosePath => ("a:close", Vec::new()),
    };
    tag(name).with_all(points.into_iter().map(|point| tag("a:pt").set("x", emu(point.x)).set("y", emu(point.y))))
}
