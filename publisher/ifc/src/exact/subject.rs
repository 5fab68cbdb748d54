//! An element whose exact figures are wanted.

use glam::{DAffine3, DVec3};
use ifc_lite_core::IfcType;

use super::items::{Item, items, uncut};
use crate::geometry::{Body, body_representations, frame};
use crate::step::{Entity, Id};

/// An element, with what is known of it by the time that it has been meshed.
pub struct Subject<'s, 'a> {
    pub element: &'s Entity<'a>,
    /// The transform from its own coordinates to world metres.
    pub placement: DAffine3,
    pub body: Option<&'s Body>,
    /// The records of all its representations.
    pub representations: Vec<Id>,
    pub has_openings: bool,
    /// The `IfcProfileDef` that its material names.
    pub profile: Option<Id>,
}

impl<'a> Subject<'_, 'a> {
    /// The representations that are its body. A lone one needs no choosing.
    pub fn body_representations(&self) -> Vec<Entity<'a>> {
        match self.representations[..] {
            _ if self.body.is_none() => Vec::new(),
            [only] => Vec::from_iter(self.element.file.entity(only)),
            _ => body_representations(self.element),
        }
    }

    /// The direction in the world in which its body is extruded, if that starts as an extrusion.
    pub fn extrusion(&self, metres: f64) -> Option<DVec3> {
        let Item { entity, transform } = items(&self.body_representations(), metres)?.into_iter().next()?;
        let (solid, _) = uncut(&entity).filter(|(solid, _)| solid.class == IfcType::IfcExtrudedAreaSolid)?;
        let position = solid.at(1).entity().map_or(Some(DAffine3::IDENTITY), |axes| frame(&axes, metres))?;
        (self.placement * transform * position).transform_vector3(solid.at(2).coordinates()?).try_normalize()
    }

    /// Its representations, unless it has none but its body, as most elements do.
    pub fn others(&self) -> Vec<Entity<'a>> {
        let has_others = self.representations.len() > usize::from(self.body.is_some());
        self.representations.iter().filter(|_| has_others).filter_map(|&id| self.element.file.entity(id)).collect()
    }

    /// The points of its mesh, in world metres.
    pub fn points(&self) -> impl Iterator<Item = DVec3> {
        let placed = |body: &Body, point: &DVec3| body.placement.transform_point3(*point);
        self.body.into_iter().flat_map(move |body| body.solid.mesh.points.iter().map(move |point| placed(body, point)))
    }
}
