//! A view at its scale, waiting for a sheet.

use bimpub_bimml::{Document, Scale};
use kurbo::Rect;

use super::blocks::Block;
use super::rows;
use super::scales::{grown, port_size};
use super::tile::Tile;
use crate::drafting::Drafting;
use crate::group::Content;
use crate::view::View;
use crate::view::draft::ViewKind;
use crate::view::piece::{self, Piece};
use crate::view::space::ModelSize;

/// A picture that grows leaves its corners empty, and counts as this much smaller each way.
const PICTURED: f64 = 0.84;

/// Tells the items of a group apart: the view, the bits of its scale, and which piece it is.
pub type ItemId = (*const View, u64, Option<usize>);

/// What belongs together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    General,
    Plans,
    Ceilings,
    Elevations,
    Sections,
    /// Enlarged parts and interior elevations.
    Parts,
    Other,
}

/// A view, or a piece of one, that needs a sheet.
#[derive(Clone)]
pub struct Item<'a> {
    pub view: &'a View,
    scale: Scale,
    pub piece: Option<Piece>,
    pub tile: Tile,
    /// For a plan, the port that any plan of its building would fit in.
    pub home: Option<Tile>,
    pub topic: Topic,
    /// The tables and texts that go beside it.
    pub blocks: Vec<Block<'a>>,
}

impl<'a> Item<'a> {
    pub fn new(drafting: &Drafting, view: &'a View, scale: Scale, document: &Document) -> Self {
        let topic = match view.draft.kind {
            _ if view.origin.is_some() => Topic::Parts,
            ViewKind::Axonometry => Topic::General,
            ViewKind::Plan | ViewKind::Roof => Topic::Plans,
            ViewKind::Ceiling => Topic::Ceilings,
            ViewKind::Elevation => Topic::Elevations,
            ViewKind::Section | ViewKind::Detail => Topic::Sections,
            ViewKind::Site | ViewKind::Interior | ViewKind::Other => Topic::Other,
        };
        let tile = Tile::of(drafting, view, scale, document);
        Self { view, scale, piece: None, tile, home: None, topic, blocks: Vec::new() }
    }

    /// The same view, cut down to one piece.
    pub fn piece(&self, drafting: &Drafting, piece: Piece) -> Self {
        let size = port_size(drafting, self.view, ModelSize(piece.tile().size()), self.scale) + piece::RIM;
        Self { tile: Tile::plain(size), piece: Some(piece), ..self.clone() }
    }

    /// The same view at another scale, with the same tables and texts.
    pub fn at_scale(&self, drafting: &Drafting, scale: Scale, document: &Document) -> Self {
        Self { scale, tile: Tile::of(drafting, self.view, scale, document), ..self.clone() }
    }

    pub fn id(&self) -> ItemId {
        (self.view, self.scale.millimetres_per_metre().to_bits(), self.piece.as_ref().map(|piece| piece.own))
    }

    pub fn is_piece(&self) -> bool {
        self.piece.is_some()
    }

    /// How much paper it covers if it is given a cell, in square millimetres.
    pub fn paper_used(&self, drafting: &Drafting, cell: Rect) -> f64 {
        match self.tile.growing {
            Some(_) if self.view.draft.kind == ViewKind::Site => grown(drafting, self.view, cell).1.area(),
            Some(window) => (rows::grown(window, cell.size()) * PICTURED).area(),
            None => self.tile.size.area(),
        }
    }

    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// What it puts on its sheet, and its port there. `cell` is the place of a port that is laid out as `tile`.
    pub fn settle(&self, drafting: &Drafting, tile: &Tile, cell: Rect, is_tight: bool) -> (Content<'a>, Rect) {
        let view = self.view;
        let own = if is_tight { self.tile.tight() } else { self.tile };
        let (scale, port) = match self.tile.growing {
            Some(_) => grown(drafting, view, cell),
            None => (self.scale, Rect::from_origin_size(cell.origin() + (tile.origin() - own.origin()), own.size)),
        };
        (Content::View { view, scale, piece: self.piece.clone() }, port)
    }
}
