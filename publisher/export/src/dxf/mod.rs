//! DXF, in the version of AutoCAD 2010, whose text is UTF-8.

mod area;
mod dimension;
mod layers;
mod layout;
mod outline;
mod space;
mod tables;
mod tags;
mod text;

use bimpub_bimml::{Colour, Diagnostic, Diagnostics, FigureClass, Origin, Pen, Place};
use bimpub_page::notation::Notation;
use bimpub_page::{Group, GroupKind, Item, Meaning, Page, Picture, Shape, Stroke};
use kurbo::{Rect, Shape as _};
use rustc_hash::FxHashMap;

use layers::Layer;
pub use layers::LayerTable;
use outline::{Polyline, Window};
use space::Placement;
use tables::{APPLICATION, Line, Tables};
use tags::{Handle, Tags, data_string};

/// An entity's extended data may have 16 kB.
const MOST_MENTIONS: usize = 50;
/// In the palette, this one is black on paper and white on a dark screen.
const FOREGROUND: u8 = 7;

/// What a DXF file is asked to be.
#[derive(Default)]
pub struct DxfOptions {
    pub layers: LayerTable,
    /// Model space is in millimetres, or in inches.
    pub notation: Notation,
}

/// Writes the page as a DXF drawing whose main view has its true size. Pictures become frames, with a warning.
pub fn dxf(page: &Page, options: &DxfOptions, diagnostics: &mut Diagnostics) -> Vec<u8> {
    let mut drawing = Drawing::new(page, options);
    drawing.items(&page.items, Context::default());
    if drawing.has_pictures {
        let cause = format!("DXF cannot hold the pictures of `{}`, so frames stand for them", page.identity.title);
        diagnostics.push(Diagnostic::warning(&Place::Nowhere, cause).hint("PDF and SVG show them"));
    }
    drawing.into_file(page)
}

struct Drawing<'a> {
    options: &'a DxfOptions,
    place: Placement,
    /// The entities of the block that is being written, and its record.
    out: Tags,
    block: Handle,
    /// The blocks that are finished.
    blocks: Tags,
    next: Handle,
    tables: Tables,
    /// The page's elements by their ids, for their underlays.
    owners: FxHashMap<&'a str, Owner<'a>>,
    /// The layers that have been looked up, by the address of their element's meaning and the name of their lines.
    layers: FxHashMap<(Option<*const Meaning>, &'static str), Layer>,
    has_pictures: bool,
}

/// The element that entities belong to.
#[derive(Clone, Copy)]
struct Owner<'a> {
    lasting_id: Option<&'a str>,
    meaning: &'a Meaning,
    origin: Option<&'a Origin>,
}

/// What an item takes from the groups around it.
#[derive(Clone, Copy, Default)]
struct Context<'a> {
    owner: Option<Owner<'a>>,
    window: Window<'a>,
    /// Model millimetres in one on paper.
    scale: Option<f64>,
}

/// How an entity looks.
#[derive(Clone, Copy)]
struct Look {
    class: Option<FigureClass>,
    colour: Colour,
    line: Option<Line>,
}

impl Look {
    fn of(stroke: &Stroke, class: Option<FigureClass>) -> Self {
        Self { class, colour: stroke.pen.colour, line: Some(Line::of(stroke)) }
    }
}

impl Context<'_> {
    /// The ids that an entity carries as extended data, each as a name and a value.
    fn ids(&self) -> Vec<(&str, &str)> {
        let Some(Owner { lasting_id, meaning, origin }) = self.owner else { return Vec::new() };
        let mut ids = Vec::from_iter(lasting_id.map(|id| ("GlobalId", id)));
        match meaning {
            Meaning::Image(id, _) => ids.push(("ID", id.as_str())),
            Meaning::Remark(remark) => {
                let about = remark.about.iter().take(MOST_MENTIONS);
                ids.extend(about.map(|about| ("About", about.lasting_id.as_deref().unwrap_or(&about.id))));
            }
            _ => {}
        }

        if let Some(Origin { prime, element }) = origin {
            let is_own_id = matches!(meaning, Meaning::Image(id, _) if id == element);
            ids.push(("Prime", prime.as_str()));
            ids.extend((!is_own_id).then_some(("Source", element.as_str())));
        }
        ids
    }
}

impl<'a> Drawing<'a> {
    fn new(page: &'a Page, options: &'a DxfOptions) -> Self {
        let mut owners = FxHashMap::default();
        page.visit(|item| {
            if let Item::Group(Group { kind: GroupKind::Element { id, lasting_id, meaning, origin }, .. }) = item {
                owners
                    .insert(id.as_str(), Owner { lasting_id: lasting_id.as_deref(), meaning, origin: origin.as_ref() });
            }
        });
        Self {
            options,
            place: Placement::of(page, options.notation),
            out: Tags::default(),
            block: layout::MODEL_SPACE,
            blocks: Tags::default(),
            next: layout::FIRST_FREE,
            tables: Tables::default(),
            owners,
            layers: FxHashMap::default(),
            has_pictures: false,
        }
    }

    fn items(&mut self, items: &'a [Item], context: Context<'a>) {
        for item in items {
            match item {
                Item::Shape(shape) => self.shape(shape, &context),
                Item::Text(text) if let Some(shapes) = text.formula_outlines() => {
                    shapes.iter().for_each(|shape| self.shape(shape, &context))
                }
                Item::Text(text) => self.text(text, &context),
                Item::Picture(picture) => self.picture(picture, &context),
                Item::Link(_) => {}
                Item::Group(group) => self.group(group, context),
            }
        }
    }

    fn group(&mut self, Group { kind, items }: &'a Group, context: Context<'a>) {
        match kind {
            GroupKind::Element { lasting_id, meaning, origin, .. } => {
                let owner = Owner { lasting_id: lasting_id.as_deref(), meaning, origin: origin.as_ref() };
                let context = Context { owner: Some(owner), ..context };
                match meaning {
                    Meaning::Remark(remark) if let Some(figure) = remark.dimension => {
                        self.dimension(figure, items, context)
                    }
                    _ => self.items(items, context),
                }
            }
            GroupKind::Underlay(id) => {
                self.items(items, Context { owner: self.owners.get(id.as_str()).copied(), ..context })
            }
            GroupKind::View(view) => {
                let window = Window(view.clip.as_ref().or(context.window.0));
                self.items(items, Context { window, scale: space::scale_of(view), ..context });
            }
            GroupKind::Hatch(area) => self.hatch(area, items, &context),
            GroupKind::Model | GroupKind::Special => self.items(items, context),
        }
    }

    fn shape(&mut self, shape: &Shape, context: &Context) {
        if let Some(colour) = shape.fill.filter(|colour| colour.alpha > 0) {
            self.fill(&shape.path, colour, shape.class, context);
        }
        if let Some(stroke) = &shape.stroke {
            for line in context.window.lines(&shape.path) {
                self.line(&line, Look::of(stroke, shape.class), context);
            }
        }
    }

    /// A DXF file can only name a picture that lies beside it.
    fn picture(&mut self, picture: &Picture, context: &Context) {
        self.has_pictures = true;
        let frame = picture.transform * Rect::new(0.0, 0.0, 1.0, 1.0).to_path(0.0);
        self.shape(&Shape::stroked(frame, Pen::DEFAULT, None), context);
    }

    fn line(&mut self, line: &Polyline, look: Look, context: &Context) {
        let place = self.place;
        if let Some(arc) = line.as_arc() {
            let out = self.start(if arc.is_circle() { "CIRCLE" } else { "ARC" }, look, context).class("AcDbCircle");
            out.point3(10, place * arc.centre).length(40, arc.radius * place.scale);
            if !arc.is_circle() {
                let [from, to] =
                    [arc.start, arc.start + arc.sweep].map(|angle| (angle + place.turn).to_degrees().rem_euclid(360.0));
                out.class("AcDbArc").fine(50, from).fine(51, to);
            }
        } else if let [from, to] = line.vertices[..]
            && from.bulge == 0.0
            && to.bulge == 0.0
        {
            self.start("LINE", look, context).class("AcDbLine").point3(10, place * from.at).point3(11, place * to.at);
        } else {
            const DASHES_RUN_ON: u8 = 128;
            let out = self.start("LWPOLYLINE", look, context).class("AcDbPolyline");
            out.integer(90, line.vertices.len()).integer(70, DASHES_RUN_ON | u8::from(line.is_closed));
            for vertex in &line.vertices {
                out.point(10, place * vertex.at);
                if vertex.bulge != 0.0 {
                    out.fine(42, vertex.bulge);
                }
            }
        }
        self.end(context);
    }

    /// Opens an entity. What it shares with its layer it takes from the layer, so that a user can change it there.
    fn start(&mut self, kind: &str, look: Look, context: &Context) -> &mut Tags {
        let out = self.out.object(kind, self.next.bump(), self.block).class("AcDbEntity");
        let meaning = context.owner.map(|owner| owner.meaning);
        let key = (meaning.map(std::ptr::from_ref), look.class.map_or("", FigureClass::name));
        let layer = self.layers.entry(key).or_insert_with(|| self.options.layers.layer(meaning, look.class));
        let line = look.line.map(|line| line.weighing(layer.weight));

        let (name, usual) = self.tables.layer(layer, line);
        out.word(8, name);
        if let Some(line) = line.filter(|line| line.kind != usual.kind) {
            out.word(6, tables::line_type(line.kind).0);
        }
        if let Some(line) = line.filter(|line| line.weight != usual.weight) {
            out.integer(370, line.weight);
        }
        let [red, green, blue, alpha] = look.colour.channels();
        if [red, green, blue] != [0; 3] {
            out.integer(420, u32::from_be_bytes([0, red, green, blue]));
        }
        if alpha < 255 {
            out.integer(440, u32::from_be_bytes([2, 0, 0, alpha]));
        }
        out
    }

    /// Closes an entity with the ids of its element.
    fn end(&mut self, context: &Context) {
        let ids = context.ids();
        if !ids.is_empty() {
            self.out.word(1001, APPLICATION);
        }
        for (name, value) in ids {
            self.out.word(1000, name).word(1000, &data_string(value));
        }
    }
}
