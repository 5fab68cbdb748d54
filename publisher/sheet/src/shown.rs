//! A view on its sheet, with all that finishing and annotating it need to know.

use bimpub_bimml::{Element2, ElementId, Frame, Model2, Placed3, Primitive2, Role, Scale, Transform, Viewport};
use bimpub_page::{Mention, Remark};
use glam::DVec3;
use kurbo::{Affine, Point, Rect};

use crate::draft::Draft;
use crate::witness::Witness;

/// Only a parallel projection of a 3D model is drafted.
pub(crate) struct Shown<'a> {
    pub viewport: &'a Viewport,
    pub draft: &'a Draft,
    pub building: &'a Witness<'a>,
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
    pub room: Rect,
}

impl Shown<'_> {
    /// Whether it looks straight down or up.
    pub fn is_level(&self) -> bool {
        self.plane.x.cross(self.plane.y).z.abs() > 0.9999
    }

    /// Where a point of the model, in metres, falls on the sheet.
    pub fn on_paper(&self, point: DVec3) -> Point {
        self.to_paper * self.plane.project(point)
    }

    /// The point of the plane, in the model's metres, under a point of the sheet.
    pub fn in_model(&self, point: Point) -> DVec3 {
        self.plane.point(self.to_paper.inverse() * point)
    }
}

/// An element of annotation. `name` says what it is, and the sheet makes it unique.
pub(crate) fn annotation(name: &str, remark: &Remark, primitives: Vec<Primitive2>) -> Element2 {
    Element2 { extra: remark.to_extra(), ..Element2::new(ElementId::new(name), Role::Special, primitives) }
}

pub(crate) fn mention(placed: &Placed3) -> Mention {
    Mention { id: placed.element.id.as_str().into(), lasting_id: placed.attributes.lasting_id().map(String::from) }
}
