//! Doors and windows that have no shape. IFC gives them the size of the opening that they fill.

use bimpub_bimml::{Box3, Curve};
use bimpub_geom::Convex;
use glam::{DAffine3, DVec3};
use ifc_lite_core::IfcType;

use crate::geometry::{Body, representations};
use crate::relations::Relations;
use crate::step::{Entity, IfcEntity};
use crate::units::tidy;

/// In metres: corners that lie nearer to a side than this are a part of it.
const STRAIGHT: f64 = 1e-4;
/// The cosine of the angle by which a door or a window may lean.
const UPRIGHT: f64 = 0.999;

/// What an opening says of the door or the window in it.
pub struct Pane {
    /// In world metres. It runs anticlockwise in the element's own X and Z.
    pub outline: Curve,
    /// The width and the height.
    pub size: [f64; 2],
}

/// The opening of a door or a window that has neither a shape nor parts.
pub fn opening_of<'a>(element: &Entity<'a>, relations: &Relations) -> Option<Entity<'a>> {
    let opening = relations.filled.one(element.id)?;
    let is_filler = element.is_a(IfcType::IfcDoor) || element.is_a(IfcType::IfcWindow);
    let is_bare = representations(element).next().is_none() && relations.direct_parts(element.id).next().is_none();
    element.file.entity(opening).filter(|_| is_filler && is_bare)
}

impl Pane {
    /// Absent unless the element's placement stands upright, with its X along the wall.
    pub fn of(placement: &DAffine3, opening: &Body, wall: &Body) -> Option<Self> {
        let to_own = placement.inverse();
        let own_points = |body: &Body| {
            let transform = to_own * body.placement;
            Vec::from_iter(body.solid.mesh.points.iter().map(|&point| transform.transform_point3(point)))
        };

        let wall = Box3::around(own_points(wall));
        if placement.matrix3.z_axis.z < UPRIGHT || wall.size().y > wall.size().x {
            return None;
        }

        // An opening may reach far past its wall.
        let corners = own_points(opening);
        let hole = Box3::around(corners.iter().copied());
        let in_wall = Some(hole.intersection(wall)).filter(|shared| !shared.is_empty())?;
        let depth = 0.0_f64.max(in_wall.min.y).min(in_wall.max.y);

        let mut ring = Convex::around(corners.iter().map(|corner| (corner.x, corner.z).into()), STRAIGHT)?.0;
        ring.push(*ring.first()?);
        let in_world = ring.iter().map(|at| placement.transform_point3(DVec3::new(at.x, depth, at.y)).map(tidy));
        let outline = Curve::polyline(&Vec::from_iter(in_world));
        Some(Self { outline, size: [hole.size().x, hole.size().z] })
    }
}
