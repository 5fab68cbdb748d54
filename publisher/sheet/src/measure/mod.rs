//! Axes, dimensions, levels and the signs around a view.

mod axes;
pub(crate) mod chain;
mod floors;
mod grid;
mod heights;
pub(crate) mod ink;
mod inner;
mod levels;
mod outer;
mod paper;
mod piece;
mod sections;
mod settings;
mod signs;
mod skyline;
mod slopes;
mod structure;

pub(crate) use axes::{Axes, Axis};
use bimpub_bimml::{Diagnostic, Diagnostics, Element2, Primitive2, Result, list_some};
use bimpub_page::Remark;
use chain::{Chain, Stop};
pub(crate) use heights::Heights;
use kurbo::{Insets, Rect, Vec2};
use paper::{DOWN, LEFT, RIGHT, UP, facing, point_at};
use piece::{Kind, Piece};
pub(crate) use settings::Measures;

use crate::Drafting;
use crate::board::Board;
use crate::draft::{Addition, Draft, ViewKind};
use crate::extent::union;
use crate::shown::{Shown, annotation};

/// Between the last chain and the bubbles: room for that chain's figures, and for an axis to step aside.
const JOG: f64 = 3.0;
/// The extension lines of the first chain reach a wall that stands back by no more than this.
const LONGEST_EXTENSION: f64 = 45.0;
/// Between the bubbles and the section marks or the scale bar, and over all of them.
const SPACE: f64 = 1.5;

impl Drafting<'_> {
    /// What they take on paper around the view's window.
    pub(crate) fn surround(&self, draft: &Draft) -> Insets {
        if let Some(machine) = draft.machine {
            return machine.room;
        }
        let style = &self.measures;
        let [mut left, mut bottom, right, mut top] = [LEFT, DOWN, RIGHT, UP].map(|side| style.band(draft, side));
        if has_levels(draft) {
            left = left.max(self.level_mark_width());
            top = top.max(style.level_mark_height());
        }
        if has_north(draft) {
            left = left.max(style.north_size + JOG);
        }
        if has_scale_bar(draft) {
            bottom = bottom.max(style.past_bubbles(draft, DOWN) + style.bar_height());
        }
        Insets::new(left, bottom, right, top + if top > 0.0 { SPACE } else { 0.0 })
    }

    pub(crate) fn measures(
        &self,
        view: &Shown,
        images: &[Element2],
        board: &mut Board,
        said: &mut Diagnostics,
    ) -> Result<Vec<Element2>> {
        if self.surround(view.draft) == Insets::ZERO {
            return Ok(Vec::new());
        }
        let mut pieces = Piece::all(view, images)?;
        // Flats and gross areas are spaces too.
        pieces.retain(|piece| piece.kind != Kind::Room || view.building.room(&piece.placed.element.id).is_some());
        let pieces = &pieces;
        let Some(whole) = union(pieces.iter().filter(|piece| piece.is_built()).map(|piece| piece.bounds)) else {
            return Ok(Vec::new());
        };
        let mut work = Measuring {
            drafting: self,
            style: &self.measures,
            view,
            pieces,
            whole,
            body: whole.intersect(view.picture).intersect(view.room),
            board,
            bubbles: Vec::new(),
            drawn: Vec::new(),
            left_out: Vec::new(),
        };
        work.run();
        if !work.left_out.is_empty() {
            let name = view.viewport.title.first().map_or(view.viewport.id.as_str(), String::as_str);
            let cause = format!("the view `{name}` has no room for {}", list_some(&work.left_out));
            said.push(Diagnostic::warning(&view.viewport.place, cause).hint("give it a larger port or scale"));
        }
        Ok(work.drawn)
    }
}

fn has_levels(draft: &Draft) -> bool {
    draft.adds(Addition::Levels) && matches!(draft.kind, ViewKind::Section | ViewKind::Elevation | ViewKind::Detail)
}

fn has_north(draft: &Draft) -> bool {
    draft.adds(Addition::North) && matches!(draft.kind, ViewKind::Plan | ViewKind::Roof | ViewKind::Site)
}

fn has_scale_bar(draft: &Draft) -> bool {
    draft.adds(Addition::ScaleBar) && !matches!(draft.kind, ViewKind::Axonometry | ViewKind::Other)
}

/// Ports are sized before it is known which sections they refer to.
fn has_sections(draft: &Draft) -> bool {
    draft.adds(Addition::Sections) && matches!(draft.kind, ViewKind::Plan | ViewKind::Roof)
}

fn has_bubbles(draft: &Draft, side: Vec2) -> bool {
    draft.adds(Addition::Axes)
        && match draft.kind {
            ViewKind::Plan | ViewKind::Roof | ViewKind::Detail => side == DOWN || side == LEFT,
            ViewKind::Section | ViewKind::Elevation => side == DOWN,
            _ => false,
        }
}

/// How many chains may run along one side of a view.
fn rows(draft: &Draft, side: Vec2) -> usize {
    let of_axes = usize::from(has_bubbles(draft, side));
    match draft.kind {
        _ if !draft.adds(Addition::Dimensions) => 0,
        ViewKind::Plan => 2 + of_axes,
        ViewKind::Roof => 1 + of_axes,
        ViewKind::Section | ViewKind::Elevation if side == DOWN => 1 + of_axes,
        ViewKind::Section | ViewKind::Elevation if side == RIGHT => 3,
        _ => 0,
    }
}

impl Measures {
    /// From the building to the line of a chain.
    fn row(&self, row: usize) -> f64 {
        self.first_chain + row as f64 * self.chain_step
    }

    /// From the building to where bubbles and section marks start.
    fn past_rows(&self, rows: usize) -> f64 {
        JOG + rows.checked_sub(1).map_or(0.0, |last| self.row(last) + self.overshoot)
    }

    /// From the building to the paper that is beyond the chains and the bubbles.
    fn past_bubbles(&self, draft: &Draft, side: Vec2) -> f64 {
        self.past_rows(rows(draft, side)) + if has_bubbles(draft, side) { self.bubble + SPACE } else { 0.0 }
    }

    fn band(&self, draft: &Draft, side: Vec2) -> f64 {
        match has_sections(draft) {
            true => self.past_bubbles(draft, side) + self.section_mark_depth(side),
            false if rows(draft, side) > 0 || has_bubbles(draft, side) => self.past_bubbles(draft, side),
            false => 0.0,
        }
    }
}

/// The work on one view. Lengths are millimetres on paper.
struct Measuring<'a, 'b> {
    drafting: &'a Drafting<'a>,
    style: &'a Measures,
    view: &'a Shown<'a>,
    pieces: &'a [Piece<'a>],
    /// Around all that is built and reaches into the picture.
    whole: Rect,
    /// The part of `whole` that shows. Chains start from it.
    body: Rect,
    board: &'a mut Board<'b>,
    bubbles: Vec<Rect>,
    drawn: Vec<Element2>,
    left_out: Vec<String>,
}

impl Measuring<'_, '_> {
    /// What has only one place goes first, and the rest keeps clear of it.
    fn run(&mut self) {
        let (draft, plane) = (self.view.draft, self.view.plane);
        let has_dimensions = rows(draft, DOWN) > 0;
        if self.view.is_level() {
            let ([below, beside], others) = self.plan_axes();
            if has_sections(draft) {
                self.section_marks();
            }
            if has_dimensions {
                self.outer_chains(DOWN, &below);
                self.outer_chains(LEFT, &beside);
            }
            self.oblique_axes(others);
            if draft.kind == ViewKind::Plan && has_dimensions {
                self.wing_chains();
                self.chains_through_rooms();
            }
            if let Some(floor) = draft.floor.filter(|_| draft.adds(Addition::Levels)) {
                self.floor_marks(floor);
            }
            if draft.kind == ViewKind::Roof && draft.adds(Addition::Levels) {
                self.slopes();
            }
            if has_north(draft) {
                self.north_arrow();
            }
        } else if plane.y.z > 0.9999 {
            let axes = self.upright_axes();
            if has_dimensions {
                self.spacing_or_overall(DOWN, 0, &axes);
            }
            self.heights(has_levels(draft), rows(draft, RIGHT) > 0);
            if draft.kind == ViewKind::Section && has_dimensions {
                self.chain_through_floors();
            }
        }
        if has_scale_bar(draft) {
            self.scale_bar();
        }
    }

    /// What a length of the model takes on paper.
    fn paper(&self, metres: f64) -> f64 {
        metres * self.view.scale.millimetres_per_metre()
    }

    /// How far the building reaches towards a side.
    fn edge(&self, side: Vec2) -> f64 {
        facing(side).transform_rect_bbox(self.body).y1
    }

    fn add(&mut self, name: &str, remark: &Remark, primitives: Vec<Primitive2>) {
        self.board.add(&primitives);
        self.drawn.push(annotation(name, remark, primitives));
    }

    /// A chain across `side`, on the line that lies `out` towards it.
    fn chain_at(&mut self, side: Vec2, out: f64, stops: Vec<Stop>, reach: f64) {
        let chain =
            Chain { stops, along: side.turn_90(), line: point_at(side, 0.0, out), scale: self.view.scale, reach };
        self.drawn.extend(self.drafting.chain(&chain, self.board));
    }

    /// The extension lines of the first row reach towards the building, and those of the others to the row before.
    fn chain_in_row(&mut self, side: Vec2, row: usize, stops: Vec<Stop>) {
        let reach = if row == 0 { LONGEST_EXTENSION } else { self.style.chain_step };
        self.chain_at(side, self.edge(side) + self.style.row(row), stops, reach);
    }

    /// Absent where `area` would touch a text or a bubble, or leave the port.
    fn clutter(&self, area: Rect) -> Option<f64> {
        self.board.clutter(area).filter(|_| !self.bubbles.iter().any(|bubble| bubble.overlaps(area)))
    }

    /// The drawing that costs least, by its penalty and what it would cover. The first wins a tie.
    fn clearest(&self, options: impl IntoIterator<Item = (f64, Vec<Primitive2>)>) -> Option<Vec<Primitive2>> {
        let costed = options
            .into_iter()
            .filter_map(|(penalty, drawing)| Some((penalty + self.clutter(self.drafting.area(&drawing))?, drawing)));
        costed.min_by_key(|(cost, _)| (cost * 1e4).round() as i64).map(|(_, drawing)| drawing)
    }
}
