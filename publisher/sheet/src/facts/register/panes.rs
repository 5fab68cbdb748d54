//! A window or a door from one side: its faces and its panes. It is worked out in metres, in the opening's X and the model's Z.

use std::collections::BTreeMap;

use bimpub_bimml::{Placed3, Region};
use bimpub_geom::{Area, around};
use glam::DVec3;
use kurbo::{Point, Rect};

use super::gauge::width_and_height;
use crate::facts::faces::{self, Triangle, flat};
use crate::facts::openings::Opening;

/// Faces that differ less in depth are one.
const DEPTH_STEP: f64 = 0.003;
/// What is wider than a mullion and has no holes is a pane.
const NARROWEST_PANE: f64 = 0.09;
/// Places that are nearer are the same.
pub const SAME: f64 = 0.05;
/// What is wider between two panes parts two panels.
const GLAZING_BAR: f64 = 0.05;
/// A narrower face may be that of a mullion.
const NARROWEST_GLASS: f64 = 0.15;
/// A face that fills less of its box is a piece of the frame.
const FILLED: f64 = 0.45;

/// What shows of a window within its overall size.
pub struct Front {
    pub whole: Rect,
    /// Each lies at one depth.
    pub faces: Vec<Area>,
    pub outline: Area,
}

impl Front {
    /// From the side of the opening's Y that has the sign of `towards`. Absent for an element with no size.
    pub fn of(placed: &Placed3, opening: &Opening, towards: f64) -> Option<Self> {
        let [width, height] = width_and_height(placed)?;
        let fits = |[sill, head]: &[f64; 2]| (head - sill - height).abs() < SAME;
        let [sill, head] = opening.hole.filter(fits).unwrap_or(opening.heights);
        let whole = Rect::from_center_size((opening.gap.center().x, sill.midpoint(head)), (width, height));

        let to_own = opening.frame.inverse();
        let own = |corner: DVec3| {
            let at = to_own * flat(corner);
            DVec3::new(at.x, corner.z, at.y * towards)
        };
        let bare = opening.outline.windows(2).map(|side| [opening.outline[0], side[0], side[1]]);
        let triangles =
            Vec::from_iter(faces::triangles(placed).into_iter().chain(bare).map(|triangle| triangle.map(own)));
        let window = Area::of_polygons([Region::boundary_of(whole)]);

        // A window may have no glass.
        let covered = faces::shadow(&triangles, flat).within(&window);
        let outline = Area::of_polygons(covered.outlines());
        let mut faces = visible_faces(&triangles, &window);
        faces.push(outline.without([&covered]));
        Some(Self { whole, faces, outline })
    }

    /// The box around each pane.
    pub fn panes(&self) -> Vec<Rect> {
        let mut panes = Vec::new();
        for face in &self.faces {
            let wide = face.clone().without_slivers(NARROWEST_PANE);
            let whole = wide.outlines().zip(wide.islands()).filter(|(_, rings)| rings.len() == 1);
            let pane = |outline: Vec<Point>| {
                let bounds = around(outline.iter().copied())?;
                (Area::of_polygons([outline]).size() > FILLED * bounds.area()).then_some(bounds)
            };
            panes.extend(whole.filter_map(|(outline, _)| pane(outline)));
        }
        panes
    }

    /// The box around each panel: the panes that only glazing bars part.
    pub fn panels(&self) -> Vec<Rect> {
        let mut panels = Vec::<Rect>::new();
        for pane in self.panes().into_iter().filter(|pane| pane.size().min_side() > NARROWEST_GLASS) {
            let mut panel = pane;
            while let Some(at) = panels.iter().position(|other| other.inflate(GLAZING_BAR, GLAZING_BAR).overlaps(panel))
            {
                panel = panel.union(panels.swap_remove(at));
            }
            panels.push(panel);
        }
        panels
    }
}

/// What shows of the faces that are square to Z, which points at the viewer.
fn visible_faces(triangles: &[Triangle], window: &Area) -> Vec<Area> {
    let is_square = |triangle: &&Triangle| faces::normal(triangle).normalize_or_zero().z.abs() > 0.99;
    let mut by_depth = BTreeMap::<i64, Vec<Triangle>>::new();
    for triangle in triangles.iter().filter(is_square) {
        by_depth
            .entry((faces::inner_point(triangle).z / DEPTH_STEP + 0.37).floor() as i64)
            .or_default()
            .push(*triangle);
    }

    let mut open = window.clone();
    let mut visible = Vec::new();
    for level in by_depth.values().rev() {
        let face = faces::shadow(level, flat);
        visible.push(face.within(&open));
        open = open.without([&face]);
    }
    visible
}
