//! The resolved page that every back end translates.
//!
//! Lengths are paper millimetres. The origin is the lower left corner, and Y runs up.

use std::sync::Arc;

use bimpub_bimml::{
    Attributes, Colour, ElementId, FigureClass, Frame, Guid, Hatching, Lod, Mm, Origin, Pen, PrimeId, Scale,
};
use kurbo::{Affine, BezPath, Rect, Size};
use serde::{Deserialize, Serialize};

use crate::{Face, Glyph, Mention, Raster, Remark};

/// One sheet or page with all its fonts, hatches and pictures resolved, in paper millimetres.
#[derive(Clone, Debug)]
pub struct Page {
    pub size: Size,
    pub identity: Identity,
    /// The items, from the bottom layer to the top one.
    pub items: Vec<Item>,
}

/// The prime that a page shows.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Identity {
    pub id: PrimeId,
    pub guid: Guid,
    pub title: String,
    /// The page's number as it is printed, such as `AR-3`. Absent where that is its place in its document or file.
    pub label: Option<String>,
    /// The groups of the set that the page is in, from its volume inwards.
    pub groups: Vec<String>,
    pub lod: Lod,
    /// The prime's own units in a millimetre.
    pub units_per_mm: f64,
    /// The page's number and headings, if it is a page of an infodocument.
    pub leaf: Option<Leaf>,
    /// The page of an outside PDF that this stands for, if any. Only a PDF shows it, under the page's items.
    #[serde(skip)]
    pub bound: Option<BoundPage>,
}

/// A page of an outside PDF, as `bimpub_export::bound_pages` gives it.
#[derive(Clone, Debug)]
pub struct BoundPage {
    /// The name that messages give the file.
    pub file_name: String,
    /// The whole file.
    pub bytes: Arc<[u8]>,
    /// The page's position in the file, from 0.
    pub index: usize,
}

/// What only a page of an infodocument has: its number and its headings.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Leaf {
    /// The page's number in its document, from 1.
    pub number: usize,
    /// The headings that start on the page.
    pub bookmarks: Vec<Bookmark>,
}

/// A heading as an entry in the outline of a document.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Bookmark {
    /// The heading's depth in the outline, from 1.
    pub depth: usize,
    pub title: String,
    /// The height of the heading's top, in millimetres above the bottom of the page.
    pub height: f64,
}

/// One thing on a page, or a group of such things.
#[derive(Clone, Debug)]
pub enum Item {
    Shape(Shape),
    Text(Text),
    Picture(Picture),
    Link(Link),
    Group(Group),
}

/// A path in paper millimetres that is filled, stroked or both.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Shape {
    pub path: BezPath,
    /// The colour that fills the path by the even-odd rule. A wholly transparent one marks an area for clicking.
    pub fill: Option<Colour>,
    pub stroke: Option<Stroke>,
    pub class: Option<FigureClass>,
}

/// A line with round ends and corners.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Stroke {
    pub pen: Pen,
    /// Lengths drawn and skipped in turn, without the round ends, fitted to the path. Empty for an unbroken line.
    pub dashes: Vec<f64>,
}

/// One line of text.
#[derive(Clone, Debug)]
pub struct Text {
    pub string: String,
    /// What is copied and searched, where it differs: the first part of a hyphenated word reads as all of it, and the
    /// rest as nothing.
    pub reading: Option<Box<str>>,
    pub colour: Colour,
    pub runs: Vec<GlyphRun>,
}

/// Glyphs of one face.
#[derive(Clone, Debug)]
pub struct GlyphRun {
    pub face: Arc<Face>,
    /// The map to the page from text space, where capitals are 1 high. It may stretch, slope and mirror.
    pub transform: Affine,
    /// The pen of a stroke face, or what makes an outline face bolder. It stays round under any `transform`.
    pub stroke_width: Mm,
    pub glyphs: Vec<Glyph>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Picture {
    pub raster: Raster,
    /// The map to the page from a unit square, whose origin is the picture's lower left corner.
    pub transform: Affine,
}

/// A rectangle of the page that can be clicked. It draws nothing.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Link {
    pub area: Rect,
    pub target: Target,
}

/// Where a link leads.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub enum Target {
    /// An `http`, `https` or `mailto` address. Any other leads nowhere.
    Url(String),
    /// The first page that shows this prime.
    Prime(PrimeId),
    /// A height on a page of the same infodocument, counted from 1.
    Spot { page: usize, height: f64 },
    /// Where a view shows this element of a model.
    Element(Mention),
    /// A block of a text document, which [`crate::find_passage`] finds among the pages.
    Passage { document: PrimeId, block: ElementId },
}

/// Items that belong together. They are in the page's coordinates: a group has no transform.
#[derive(Clone, Debug)]
pub struct Group {
    pub kind: GroupKind,
    pub items: Vec<Item>,
}

/// What a group stands for, from which the back ends make layers, ids, tags and clips.
#[derive(Clone, Debug)]
pub enum GroupKind {
    /// Images of the elements of a model.
    Model,
    /// Frames, captions and marks.
    Special,
    View(Box<View>),
    Element {
        /// The id is unique on the page. That of a special element starts with `__`.
        id: String,
        lasting_id: Option<String>,
        meaning: Meaning,
        /// The element that it shows or quotes, where that is not one of the page's own prime.
        origin: Option<Origin>,
    },
    /// Colours of the element with this id that lie under all the lines of its view.
    Underlay(String),
    /// The items are the pattern's lines, cut to the boundary.
    Hatch(Box<HatchedArea>),
}

/// What an element of a page is.
#[derive(Clone, Debug)]
pub enum Meaning {
    /// A picture of an element of a model, with the id that it has there. The attributes' links may be those of any of
    /// its images.
    Image(ElementId, Arc<Attributes>),
    /// A dimension, a mark, a row of a schedule or the like.
    Remark(Box<Remark>),
    /// The title and the legend of a view.
    Caption,
    /// A heading, a paragraph or another element of a text document, also where a drawing shows or quotes it.
    Prose,
    /// A frame, a title block or a running head.
    Frame,
}

/// What a reader can switch on and off. Hatches are the [`GroupKind::Hatch`] groups and the shapes of that class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Layer {
    Model,
    Hatch,
    Annotation,
    Frame,
}

impl Layer {
    /// Every layer, in the order of declaration.
    pub const ALL: [Self; 4] = [Self::Model, Self::Hatch, Self::Annotation, Self::Frame];
}

impl Meaning {
    /// The layer that such an element is on. The prose of a text document counts as the model.
    pub fn layer(&self) -> Layer {
        match self {
            Self::Image(..) | Self::Prose => Layer::Model,
            Self::Remark(_) | Self::Caption => Layer::Annotation,
            Self::Frame => Layer::Frame,
        }
    }
}

/// What a page knows of one view: its scale, where it lies in the model, and what it is clipped to.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct View {
    /// Such as `plan:Ground floor`.
    pub name: Option<String>,
    pub scale: Option<Scale>,
    /// The model point at the page's origin and the model vectors of one millimetre, in metres.
    pub world: Option<Frame>,
    /// The view's boundary, which is given only where something crosses it.
    pub clip: Option<BezPath>,
}

/// The boundary and the pattern of a hatch, for the formats that have hatches of their own.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct HatchedArea {
    pub boundary: BezPath,
    /// The pattern, which is counted from the page's origin.
    pub pattern: Hatching,
}

impl Page {
    /// Calls `visitor` with every item, in drawing order, and with a group before what it holds.
    pub fn visit<'a>(&'a self, mut visitor: impl FnMut(&'a Item)) {
        fn descend<'a>(items: &'a [Item], visitor: &mut impl FnMut(&'a Item)) {
            for item in items {
                visitor(item);
                if let Item::Group(group) = item {
                    descend(&group.items, visitor);
                }
            }
        }
        descend(&self.items, &mut visitor);
    }
}

impl Item {
    /// A group of these items, the first of which is drawn lowest.
    pub fn group(kind: GroupKind, items: Vec<Self>) -> Self {
        Self::Group(Group { kind, items })
    }
}

impl Text {
    /// The shapes of its glyphs, if it is a formula. No other program has those fonts, or would place their signs alike.
    pub fn formula_outlines(&self) -> Option<Vec<Shape>> {
        let is_of_tex = |run: &GlyphRun| matches!(&*run.face, Face::Outline(face) if face.name.starts_with("KaTeX"));
        let glyphs = self.runs.iter().flat_map(|run| run.glyphs.iter().map(move |glyph| (run, glyph)));
        let shapes = glyphs.filter_map(|(run, glyph)| {
            let path = run.transform * Affine::translate(glyph.position.to_vec2()) * run.face.path(glyph.id);
            (!path.is_empty()).then(|| match *run.face {
                Face::Outline(_) => Shape::filled(path, self.colour, None),
                Face::Stroke(_) => {
                    Shape::stroked(path, Pen { colour: self.colour, ..Pen::solid(run.stroke_width) }, None)
                }
            })
        });
        self.runs.iter().any(is_of_tex).then(|| shapes.collect())
    }
}

impl Shape {
    /// An area of one colour, filled by the even-odd rule and with no outline.
    pub fn filled(path: BezPath, colour: Colour, class: Option<FigureClass>) -> Self {
        Self { path, fill: Some(colour), stroke: None, class }
    }

    /// An unbroken line.
    pub fn stroked(path: BezPath, pen: Pen, class: Option<FigureClass>) -> Self {
        Self { path, fill: None, stroke: Some(Stroke { pen, dashes: Vec::new() }), class }
    }
}
