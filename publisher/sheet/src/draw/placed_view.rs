//! A view on its sheet, with all that finishing and annotating it need to know.

use bimpub_bimml::{Element2, ElementId, Frame, Model2, Scale, Transform, Viewport};
use glam::DVec3;
use kurbo::{Affine, Point, Rect, Vec2};
use rustc_hash::FxHashSet;

use super::viewport::{Placement, PortContent};
use crate::drafting::Drafting;
use crate::facts::tracked::TrackedModel;
use crate::view::draft::{ALIGNED, Draft};

/// Only a parallel projection of a 3D model is drafted.
pub struct PlacedView<'a> {
    pub drafting: &'a Drafting<'a>,
    pub content: &'a PortContent<'a>,
    /// All the viewports of the sheet, this one included.
    pub siblings: &'a [PortContent<'a>],
    pub placement: &'a Placement,
    pub viewport: &'a Viewport,
    pub draft: &'a Draft,
    pub building: &'a TrackedModel<'a>,
    pub flat: &'a Model2,
    /// The `Tp2D` that made `flat`.
    pub transform: &'a Transform,
    /// The plane of the projection, in metres. Its axes are the sheet's right and up.
    pub plane: Frame,
    /// From metres in `plane` to millimetres on the sheet: a move and a uniform scale.
    pub to_paper: Affine,
    pub scale: Scale,
    /// Where the viewport's window lies on the sheet. For a piece of a split view, or a detail, the model goes on past it.
    pub picture: Rect,
    /// The port without its title. Whatever is added stays inside it.
    pub free_area: Rect,
    /// Around the building that is drawn in grey under it, if the set has a background.
    pub background: Option<Rect>,
    /// The images of that background.
    pub underlay: &'a [Element2],
    /// The elements whose cuts keep their own outlines, and are not joined to their neighbours.
    pub unjoined: &'a FxHashSet<ElementId>,
}

impl PlacedView<'_> {
    /// What messages call the view.
    pub fn title(&self) -> &str {
        self.viewport.title.first().map_or(self.viewport.id.as_str(), String::as_str)
    }

    /// Whether up on the sheet is up in the model.
    pub fn is_upright(&self) -> bool {
        self.plane.y.z > ALIGNED
    }

    /// Whether it looks straight down or up.
    pub fn is_level(&self) -> bool {
        self.plane.x.cross(self.plane.y).z.abs() > ALIGNED
    }

    /// Where a point of the model, in metres, falls on the sheet.
    pub fn on_paper(&self, point: DVec3) -> Point {
        self.to_paper * self.plane.project(point)
    }

    /// How a direction of the model runs on the sheet. It is shorter as far as it leads into the view.
    pub fn way_on_paper(&self, direction: DVec3) -> Vec2 {
        Vec2::new(direction.dot(self.plane.x), direction.dot(self.plane.y))
    }

    /// The point of the plane, in the model's metres, under a point of the sheet.
    pub fn in_model(&self, point: Point) -> DVec3 {
        self.plane.point(self.to_paper.inverse() * point)
    }
}
