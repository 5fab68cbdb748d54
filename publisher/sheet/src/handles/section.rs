//! The section through a line that is drawn on a plan.

use bimpub_bimml::json5::Node;
use bimpub_bimml::{Category, Placed3, Result};
use bimpub_geom::range;
use glam::DVec3;
use kurbo::{Line, Point};

use super::{Members, ShownView, refusal, rounded};
use crate::draw::labels::note::axis::SeenAxis;
use crate::facts::axes::is_solid;
use crate::facts::faces::triangles;
use crate::own_views::plane::look_along;

/// A line whose ends are this near to an axis lies on it, in millimetres on paper.
const ON_AXIS: f64 = 0.05;

impl<'a> ShownView<'a> {
    /// The keys of `views` for the section through a line, which looks to the line's left.
    pub fn section(&self, line: Line) -> Result<Members> {
        let left = (line.p1 - line.p0).turn_90();
        let Some(sight) = (self.plane.x * left.x + self.plane.y * left.y).with_z(0.0).try_normalize() else {
            return Err(refusal("the line has no length", "pick two points of a plan"));
        };
        let direction = match look_along(self.model, sight)? {
            Some(look) => ("look", Node::new(look)),
            None => ("normal", Node::list(sight.to_array().map(|share| rounded(share, 6)))),
        };

        let lies_on = |seen: &&SeenAxis| {
            [line.p0, line.p1].iter().all(|end: &Point| (*end - seen.line.p0).dot(seen.normal()).abs() < ON_AXIS)
        };
        if let Some(seen) = self.axes().iter().find(lies_on) {
            return Ok(vec![("along", Node::new(seen.axis.tag.as_str())), direction]);
        }

        let depth = self.plane.point(self.to_paper.inverse() * line.p0).dot(sight);
        let Some((placed, middle)) = self.best_crossed(sight, depth) else {
            return Err(refusal("this line cuts nothing that the view shows", "draw it through the building"));
        };
        let mut members = vec![("through", Node::new(self.address_of(placed))), direction];
        let offset = rounded(depth - middle, 3);
        members.extend((offset != 0.0).then(|| ("offset", Node::new(offset))));
        Ok(members)
    }

    /// The element that a plane is most likely drawn for, with the depth of its middle: the narrowest that it crosses.
    /// Furniture is moved too often to count.
    fn best_crossed(&self, sight: DVec3, depth: f64) -> Option<(&'a Placed3<'a>, f64)> {
        let crossed = self.elements.iter().copied().filter(|placed| is_solid(placed)).filter_map(|placed| {
            let [near, far] = range(triangles(placed).iter().flatten().map(|corner| corner.dot(sight)));
            let category = placed.attributes.category();
            let is_loose = !category.is_fabric() && !matches!(category, Category::Door | Category::Window);
            (near..=far).contains(&depth).then(|| (placed, is_loose, far - near, near.midpoint(far)))
        });
        let best = crossed.min_by(|a, b| a.1.cmp(&b.1).then(a.2.total_cmp(&b.2)));
        best.map(|(placed, .., middle)| (placed, middle))
    }
}
