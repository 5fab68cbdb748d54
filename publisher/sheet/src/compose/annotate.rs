//! Runs the passes of a view's discipline.

use bimpub_bimml::{Diagnostic, Document, Element2, Frame, Result, Scale};
use kurbo::Affine;

use crate::disciplines::discipline_of;
use crate::drafting::Drafting;
use crate::draw::appearance::Painter;
use crate::draw::background::built_extent;
use crate::draw::crop::crop;
use crate::draw::pass::Work;
use crate::draw::piece_marks::mark_piece;
use crate::draw::placed_view::PlacedView;
use crate::draw::viewport::{Placement, PortContent};
use crate::facts::chain::transform_of;
use crate::facts::tracked::{Questions, TrackedModel};

/// A viewport of a sheet, with its projection placed in it.
pub struct Port<'a> {
    pub drafting: &'a Drafting<'a>,
    pub document: &'a Document,
    pub content: &'a PortContent<'a>,
    pub placement: &'a Placement,
    pub siblings: &'a [PortContent<'a>],
    /// The images that go in grey under the view's own.
    pub background: &'a [Element2],
}

impl Port<'_> {
    /// Finishes the view's images and adds its annotations. Returns what that has asked of the model, unless the view
    /// asks for no drafting.
    pub fn annotate(&self, work: &mut Work) -> Result<Option<Questions>> {
        let Self { drafting, document, content, placement, siblings, background } = *self;
        let PortContent { viewport, draft, flat, piece } = content;
        if draft.is_bare() {
            if piece.is_some() {
                work.annotations.obstacles.add_images(&work.images, placement.free_area);
                mark_piece(drafting, content, placement, &mut work.annotations)?;
            }
            return Ok(None);
        }

        let facts = drafting.facts_behind(document, &viewport.chain)?;
        let transform = transform_of(document, &viewport.chain);
        let (Some(facts), Some(transform), Some(plane)) = (facts, transform, flat.plane) else {
            let cause = "`xDraft` is ignored, since the view is no parallel projection of a 3D model";
            let hint = "end `Model` with a Tp2D of type 1, 2 or 3";
            work.diagnostics.push(Diagnostic::warning(&viewport.place, cause).hint(hint));
            return Ok(Some(Questions::default()));
        };

        // An axonometry fills its port and states no scale.
        let metres = flat.units.metres();
        let fitted = Scale { paper: placement.to_paper.as_coeffs()[0], model: 1000.0 * metres };

        let tracked = TrackedModel::new(facts, document);
        let painter = Painter::new(drafting, draft, &tracked)?;
        let unjoined = painter.unjoined(&work.images);
        let view = PlacedView {
            drafting,
            content,
            siblings,
            placement,
            viewport,
            draft,
            building: &tracked,
            flat,
            transform,
            plane: Frame { origin: plane.origin * metres, ..plane },
            to_paper: placement.to_paper * Affine::scale(1.0 / metres),
            scale: placement.scale.unwrap_or(fitted),
            picture: placement.picture,
            free_area: placement.free_area,
            background: built_extent(background),
            underlay: background,
            unjoined: &unjoined,
        };

        for pass in discipline_of(draft).passes() {
            if pass.addition.is_none_or(|addition| draft.adds(addition)) {
                (pass.run)(&view, work)?;
            }
        }

        if draft.is_cropped {
            crop(&view, work);
        }
        painter.paint(&view, work);
        Ok(Some(tracked.into_questions()))
    }
}
