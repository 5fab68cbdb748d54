//! What a straight line meets on its way through the cut faces of a view.

use bimpub_geom::crossing;
use kurbo::{Affine, Line, Rect, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement};
use crate::draw::sides::{UP, facing, runs_along};
use crate::view::space::Metres;

/// Layers and leaves that are no further apart make one solid.
const WIDEST_CAVITY: Metres = Metres(0.12);
/// What is thicker is a wall that the line runs along.
pub const THICKEST: Metres = Metres(1.3);

/// A line runs along a wall that is so many times as long that way as it is across.
const LENGTHWISE: f64 = 1.5;

/// Where a line enters or leaves a solid.
#[derive(Clone, Copy)]
pub struct Surface<'a> {
    pub at: f64,
    /// Whether it is flat, and square to the line.
    pub is_square: bool,
    /// Whether the line runs along a wall somewhere in the solid, whose two surfaces then give no thickness.
    pub is_lengthwise: bool,
    pub piece: &'a ShownElement<'a>,
}

/// Some of a view's solids, in the coordinates that face one side. The lines through them run along X.
pub struct Probe<'a> {
    turn: Affine,
    solids: Vec<(Rect, &'a ShownElement<'a>)>,
    widest_cavity: f64,
}

impl<'a> Probe<'a> {
    pub(super) fn new(work: &Measuring<'a, '_>, side: Vec2, kinds: &[ElementKind]) -> Self {
        Self::within(work, side, kinds, work.whole)
    }

    /// Only of the solids that reach into an area of the sheet.
    pub(super) fn within(work: &Measuring<'a, '_>, side: Vec2, kinds: &[ElementKind], area: Rect) -> Self {
        let turn = facing(side);
        let counts =
            |piece: &&ShownElement| kinds.contains(&piece.kind) && piece.is_closed && piece.bounds.overlaps(area);
        let solids = work.pieces.iter().filter(counts).filter_map(|piece| Some((piece.cut_box(turn)?, piece)));
        Self { turn, solids: solids.collect(), widest_cavity: work.paper(WIDEST_CAVITY) }
    }

    /// The two surfaces of each solid on the line at `height`, from left to right.
    pub fn solids_at(&self, height: f64) -> Vec<[Surface<'a>; 2]> {
        let mut solids: Vec<[Surface; 2]> = Vec::new();
        for &(area, piece) in self.solids.iter().filter(|(area, _)| (area.y0..=area.y1).contains(&height)) {
            let surface = |side: Line, is_flat: bool| {
                let side = self.turn * side;
                Some(Surface {
                    at: crossing(side, height)?,
                    is_square: is_flat && runs_along(side, UP),
                    is_lengthwise: false,
                    piece,
                })
            };

            let flat = piece.outline.flat.iter().filter_map(|&side| surface(side, true));
            let mut surfaces =
                Vec::from_iter(flat.chain(piece.outline.curved.iter().filter_map(|&side| surface(side, false))));
            surfaces.sort_by(|a, b| a.at.total_cmp(&b.at));
            solids.extend(surfaces.as_chunks::<2>().0.iter().map(|&[from, to]| {
                let is_lengthwise = piece.kind == ElementKind::Wall && to.at - from.at > LENGTHWISE * area.height();
                [from, to].map(|surface| Surface { is_lengthwise, ..surface })
            }));
        }

        solids.sort_by(|a, b| a[0].at.total_cmp(&b[0].at));
        solids.dedup_by(|next, last| {
            let touches = next[0].at - last[1].at <= self.widest_cavity;
            if touches && next[1].at > last[1].at {
                let is_lengthwise = last[0].is_lengthwise || next[0].is_lengthwise;
                *last = [last[0], next[1]].map(|surface| Surface { is_lengthwise, ..surface });
            }
            touches
        });
        solids
    }
}
