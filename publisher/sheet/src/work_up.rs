//! The order in which a drafter's work is added to a view.

use bimpub_bimml::{Diagnostic, Diagnostics, Element2, Frame, Lod, Model2, Result, Scale, Viewport};
use kurbo::Affine;

use crate::board::Board;
use crate::machine::Siblings;
use crate::own_floor::keep_own_floor;
use crate::piece::Piece;
use crate::shown::Shown;
use crate::viewport::Placement;
use crate::witness::Witness;
use crate::{Addition, Buildings, Draft, Drafting, Grounds};

/// A viewport with its projection placed in it.
pub struct Port<'a> {
    pub viewport: &'a Viewport,
    pub draft: &'a Draft,
    pub flat: &'a Model2,
    pub placement: &'a Placement,
    pub siblings: Siblings<'a>,
}

impl Drafting<'_> {
    /// Finishes the images of a view's elements, and returns its annotation.
    pub(crate) fn work_up(
        &self,
        &Port { viewport, draft, flat, placement, siblings }: &Port,
        (buildings, grounds): (&Buildings, &mut Grounds),
        images: &mut Vec<Element2>,
        said: &mut Diagnostics,
    ) -> Result<Vec<Element2>> {
        let piece = Piece::from_extra(&viewport.extra)?;
        if draft.additions.is_empty() {
            let mark =
                |piece| self.mark_piece(&piece, flat, placement, &mut Board::new(placement.room, images, self.fonts));
            return piece.map_or(Ok(Vec::new()), mark);
        }
        let (building, transform) = (buildings.behind(&viewport.chain)?, buildings.transform(&viewport.chain));
        let (Some(building), Some(transform), Some(plane)) = (building, transform, flat.plane) else {
            grounds.0.push((viewport.chain.clone(), Default::default()));
            let cause = "`xDraft` is ignored, since the view is no parallel projection of a 3D model";
            said.push(Diagnostic::warning(&viewport.place, cause).hint("end `Model` with a Tp2D of type 1, 2 or 3"));
            return Ok(Vec::new());
        };
        let metres = flat.units.metres();
        // An axonometry fills its port and states no scale.
        let scale =
            placement.scale.unwrap_or(Scale { paper: placement.to_paper.as_coeffs()[0], model: 1000.0 * metres });
        let view = &Shown {
            viewport,
            draft,
            building: &Witness::new(self, buildings.document, &building),
            flat,
            transform,
            plane: Frame { origin: plane.origin * metres, ..plane },
            to_paper: placement.to_paper * Affine::scale(1.0 / metres),
            scale,
            picture: placement.picture,
            room: placement.room,
        };
        let annotations = match draft.machine {
            Some(machine) => self.work_up_machine(view, machine.aspect, siblings, images, said),
            None => self.work_up_building(view, (piece, placement), images, said),
        };
        grounds.0.push((viewport.chain.clone(), view.building.take_record()));
        annotations
    }

    fn work_up_building(
        &self,
        view @ &Shown { draft, flat, .. }: &Shown,
        (piece, placement): (Option<Piece>, &Placement),
        images: &mut Vec<Element2>,
        said: &mut Diagnostics,
    ) -> Result<Vec<Element2>> {
        keep_own_floor(view, images);
        if draft.adds(Addition::Symbols) {
            self.make_way_for_symbols(view, images)?;
        }
        let ground_line = draft.adds(Addition::Finish).then(|| self.finish(view, images, said)).flatten();
        if draft.adds(Addition::Symbols) {
            self.add_symbols(view, images, said)?;
        }
        let mut board = Board::clipped(view.room, placement.clip, images, self.fonts);
        ground_line.iter().for_each(|line| board.add(line.primitives(Lod::default())));
        let mut annotations = self.measures(view, images, &mut board, said)?;
        if let Some(piece) = piece {
            annotations.extend(self.mark_piece(&piece, flat, placement, &mut board)?);
        }
        annotations.extend(self.labels(view, images, &mut board, said)?);
        annotations.extend(ground_line);
        Ok(annotations)
    }
}
