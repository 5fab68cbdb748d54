//! A flat drawing that lies under plans, in the model's coordinates, and has no sheet of its own.

use std::sync::Arc;

use bimpub_bimml::json5::Node;
use bimpub_bimml::settings::texts;
use bimpub_bimml::{Head, Model2};
use glam::DVec3;
use kurbo::Affine;

/// In a flat model's header: `{ Views, Sets }`.
const KEY: &str = "xUnder";

/// Where a project puts a flat drawing.
pub struct Underlay {
    /// The names of the views. With none, it is under all plans.
    pub views: Vec<String>,
    /// The ids of the sets of drawings. With none, it is in all of them.
    pub sets: Vec<String>,
}

impl Underlay {
    /// Absent for a model that is no underlay.
    pub fn of(head: &Head) -> Option<Self> {
        let node = head.header_key(KEY)?;
        let names = |key| node.get(key).and_then(|names| texts(&names).ok()).unwrap_or_default();
        Some(Self { views: names("Views"), sets: names("Sets") })
    }

    /// Says in a model's header that it is this underlay.
    pub fn mark(&self, head: &mut Head) {
        let list = |names: &[String]| Node::list(names.iter().map(String::as_str));
        let members = [("Views", list(&self.views)), ("Sets", list(&self.sets))];
        head.header_extra.push((Arc::from(KEY), Node::object(members)));
    }
}

/// From the coordinates of an underlay to those of a plan's projection.
pub fn onto_plan(underlay: &Model2, plan: &Model2) -> Affine {
    let scale = Affine::scale(underlay.units.metres() / plan.units.metres());
    let Some(plane) = plan.plane else { return scale };
    let origin = plane.project(DVec3::ZERO);
    Affine::new([plane.x.x, plane.y.x, plane.x.y, plane.y.y, origin.x, origin.y]) * scale
}
