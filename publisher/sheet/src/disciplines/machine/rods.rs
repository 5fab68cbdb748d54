//! Shafts and fasteners, which a section along their length leaves whole (ISO 128-3, ГОСТ 2.305).

use bimpub_bimml::Placed3;
use bimpub_brep::exact::{Course, Solid};
use bimpub_geom::range;
use glam::{DAffine3, DMat3, DVec3};
use serde::Serialize;

use super::shape::body::{Body, are_parallel};
use super::shape::stance::{is_bored, turned_axis};

/// A solid turned part.
#[derive(Clone, Serialize)]
pub(super) struct Rod {
    /// A unit vector along its axis.
    pub way: DVec3,
    /// The centre and the radius of each circle on its outside.
    pub rings: Vec<(DVec3, f64)>,
}

impl Rod {
    /// In the solid's own coordinates. Unless it `is_named` as a shaft or a fastener, it has to be longer than wide.
    pub fn of(solid: &Solid, placed: &Placed3, is_named: bool) -> Option<Self> {
        let unit = 1000.0 * placed.placement.matrix3.x_axis.length();
        let body = Body::new(solid, DMat3::IDENTITY * unit);
        let axis = turned_axis(&body).filter(|&axis| !is_bored(&body, axis))?;

        let outer = body.patches.iter().filter(|patch| !patch.is_hollow && patch.is_about(axis));
        let rings = outer.flat_map(|patch| &patch.borders).filter_map(|border| match border.course {
            Course::Arc { centre, normal, start, .. } if are_parallel(normal, axis.direction) => {
                Some((centre / unit, centre.distance(start) / unit))
            }
            _ => None,
        });
        let rings = Vec::from_iter(rings);

        let [low, high] = range(rings.iter().map(|(centre, _)| centre.dot(axis.direction)));
        let widest = rings.iter().map(|(_, radius)| *radius).fold(0.0, f64::max);
        (is_named || high - low >= 2.0 * widest).then_some(Self { way: axis.direction, rings })
    }

    pub fn placed(&self, placement: &DAffine3) -> Self {
        let factor = placement.matrix3.x_axis.length();
        let rings = self.rings.iter().map(|&(centre, radius)| (placement.transform_point3(centre), radius * factor));
        Self { way: placement.transform_vector3(self.way).normalize_or_zero(), rings: rings.collect() }
    }
}
