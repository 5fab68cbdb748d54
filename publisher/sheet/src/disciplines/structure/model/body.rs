//! The box that an element fills, along its own directions. Lengths are metres.

use std::collections::BTreeSet;

use bimpub_bimml::{Box3, Placed3, ProfileForm, Segment};
use glam::{DMat3, DVec3, Vec3Swizzles};
use serde::Serialize;

use crate::facts::register::gauge::sides;
use crate::facts::{mesh_points, millimetres};

/// A direction is upright if its height is more than this, and level if it is less than the second.
pub const UPRIGHT: f64 = 0.94;
pub const LEVEL: f64 = 0.01;
/// A box has to be this much smaller to win over one in a likelier direction.
const CLEARLY_SMALLER: f64 = 0.995;
/// A section is round if it has more corners than this on one circle, to within the second.
const MOST_CORNERS: usize = 7;
const ON_CIRCLE: f64 = 0.0005;

/// A box that is turned to suit what it holds.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Body {
    pub centre: DVec3,
    /// Unit vectors that make a right-handed frame.
    pub axes: [DVec3; 3],
    /// Along each of them.
    pub size: DVec3,
}

impl Body {
    /// Around the points, with X along `x` and Z as near to `z` as it can be.
    pub fn around(points: impl IntoIterator<Item = DVec3>, x: DVec3, z: DVec3) -> Option<Self> {
        let x = forwards(x.try_normalize()?);
        let z = forwards(z.reject_from_normalized(x).try_normalize().unwrap_or_else(|| x.any_orthonormal_vector()));
        let axes = [x, z.cross(x), z];

        let turn = DMat3::from_cols(axes[0], axes[1], axes[2]);
        let bounds = Box3::around(points.into_iter().map(|point| turn.transpose() * point));
        let size = bounds.size();
        (size.is_finite() && size.max_element() > 0.0).then(|| Self { centre: turn * bounds.centre(), axes, size })
    }

    /// With X along the element's length and Z along the depth of its section.
    pub fn lengthwise(placed: &Placed3) -> Option<Self> {
        let [long, middle, short] = sides(placed)?;
        let stated = straight_axis(placed).and_then(|(along, across)| {
            // A profile that is extruded across its member, as the side of a rafter is, is no section.
            Self::around(mesh_points(placed), along, along.cross(across))
                .filter(|body| body.size.x > long.length() / 2.0)
        });

        let steepness = |side: DVec3| side.normalize_or_zero().z.abs();
        let depth = if steepness(short) > steepness(middle) + 0.5 { short } else { middle };
        stated.or_else(|| Self::around(mesh_points(placed), long, depth))
    }

    /// With Z up and X along the longer side in plan. `likely` are level directions, the likeliest first.
    pub fn standing(points: &[DVec3], likely: &[DVec3]) -> Option<Self> {
        let along = |way: DVec3| Self::around(points.iter().copied(), way.with_z(0.0), DVec3::Z);
        let plan_area = |body: &Self| body.size.x * body.size.y;
        let boxes = likely.iter().filter(|way| way.z.abs() < UPRIGHT).filter_map(|&way| along(way));
        let best = boxes
            .reduce(|best, next| if plan_area(&next) < CLEARLY_SMALLER * plan_area(&best) { next } else { best })?;
        if best.size.y > best.size.x + 0.001 { along(best.axes[1]) } else { Some(best) }
    }

    /// A point of the model in the box's own coordinates, from its centre.
    pub fn local(&self, point: DVec3) -> DVec3 {
        DVec3::from_array(self.axes.map(|axis| axis.dot(point - self.centre)))
    }

    /// Whether a point lies in the box, or no further than `margin` outside it.
    pub fn holds(&self, point: DVec3, margin: f64) -> bool {
        self.local(point).abs().cmple(self.size / 2.0 + margin).all()
    }

    /// The middles of its two end faces.
    pub fn ends(&self) -> [DVec3; 2] {
        [-0.5, 0.5].map(|half| self.centre + self.axes[0] * self.size.x * half)
    }

    /// Its eight corners.
    pub fn corners(&self) -> [DVec3; 8] {
        let [x, y, z] = self.axes;
        let own = Box3 { min: -self.size / 2.0, max: self.size / 2.0 };
        own.corners().map(|corner| self.centre + x * corner.x + y * corner.y + z * corner.z)
    }

    /// Its three sizes, from the longest.
    pub fn sorted_sizes(&self) -> [f64; 3] {
        let mut sizes = self.size.to_array();
        sizes.sort_by(|a, b| b.total_cmp(a));
        sizes
    }

    /// The direction in which it is thinnest.
    pub fn thinnest_way(&self) -> DVec3 {
        self.axes[self.size.min_position()]
    }

    /// How much higher one side of its top is than the other.
    pub fn fall(&self) -> f64 {
        self.axes[0].z.abs() * self.size.x + self.axes[1].z.abs() * self.size.y
    }

    /// In cubic metres.
    pub fn volume(&self) -> f64 {
        self.size.element_product()
    }
}

/// Of a direction and its opposite, the one that points up, or else to the right, or else away.
pub fn forwards(way: DVec3) -> DVec3 {
    let leading = if way.z.abs() > 0.7 {
        way.z
    } else if way.x.abs() > 0.01 {
        way.x
    } else {
        way.y
    };
    way * leading.signum()
}

/// The stated diameter of a solid round member.
pub fn stated_diameter(placed: &Placed3) -> Option<f64> {
    let profile = placed.attributes.exact.as_ref()?.profile.as_ref()?;
    (profile.form == ProfileForm::Circle && profile.web.is_none()).then_some(profile.width)
}

/// The diameter of a piece whose outermost corners lie all round its axis.
pub fn round_diameter(body: &Body, points: &[DVec3]) -> Option<f64> {
    let across = Vec::from_iter(points.iter().map(|&point| body.local(point).yz()));
    let radius = across.iter().map(|point| point.length()).fold(0.0, f64::max);
    let outer = across.iter().filter(|point| point.length() > radius - ON_CIRCLE);
    let corners = BTreeSet::from_iter(outer.map(|point| point.to_array().map(millimetres)));

    // The corners of a box with rounded edges lie on a circle too, but far outside its sides.
    let is_round = body.size.y.min(body.size.z) > 1.8 * radius;
    (is_round && corners.len() > MOST_CORNERS).then_some(2.0 * radius)
}

/// The direction of a straight member, and that of its profile's width.
fn straight_axis(placed: &Placed3) -> Option<(DVec3, DVec3)> {
    let exact = placed.attributes.exact.as_deref().filter(|exact| exact.profile.is_some())?;
    let [Segment { start, through: None, end }] = exact.axis.as_ref()?.segments[..] else { return None };
    Some(((end - start).try_normalize()?, exact.across?))
}
