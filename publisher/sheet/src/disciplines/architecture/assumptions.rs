//! What a set's general notes have to own up to: guessed axes, a guessed ground, and areas that are not the drawn ones.

use bimpub_bimml::{Box3, Document, Plane, ProjectionKind};

use crate::draw::finish::terrain::GroundLevel;
use crate::facts::ModelFacts;
use crate::facts::axes::axes_of;
use crate::facts::chain::transform_of;
use crate::facts::grade::stands_in_terrain;
use crate::facts::register::{Register, natural_order};
use crate::facts::survey::Survey;
use crate::standard::setting_out::SettingOut;
use crate::view::View;
use crate::view::draft::{Addition, ViewKind};

/// What the views show that the model does not bear out.
pub struct Assumptions<'a> {
    pub has_derived_axes: bool,
    /// The model's height of a ground line that is guessed.
    pub ground: Option<f64>,
    /// The numbers of the rooms whose stated areas are not those of their outlines, in order.
    pub unlike_rooms: Vec<&'a str>,
}

impl<'a> Assumptions<'a> {
    /// Those that reach paper in these views.
    pub fn of(facts: &'a ModelFacts, surveys: &[Survey], views: &[&View], document: &Document) -> Self {
        let shows_derived_axes = |view: &&View| {
            let axes = axes_of(facts, view.draft.building);
            view.draft.kind == ViewKind::Plan
                && view.draft.adds(Addition::Axes)
                && axes.are_guessed
                && !axes.lines.is_empty()
        };

        let rooms = facts.fact::<Register>().rooms.values().filter(|room| room.area_mismatch().is_some());
        let mut unlike_rooms = Vec::from_iter(rooms.map(|room| room.number.as_str()));
        unlike_rooms.sort_by(|a, b| natural_order(a, b));
        unlike_rooms.dedup();

        Self {
            has_derived_axes: views.iter().any(shows_derived_axes),
            ground: guessed_ground(facts, surveys, views, document),
            unlike_rooms,
        }
    }
}

/// Absent if the project states the ground, or all elevations and sections follow terrain.
fn guessed_ground(facts: &ModelFacts, surveys: &[Survey], views: &[&View], document: &Document) -> Option<f64> {
    let follows_terrain = |view: &View| {
        if view.draft.kind == ViewKind::Elevation && stands_in_terrain(facts, view.draft.building) {
            return true;
        }

        let sight = transform_of(document, &view.chain).map(|transform| &transform.sight);
        let Some(ProjectionKind::Cut(plane)) = sight else { return false };
        surveys.iter().flat_map(|survey| &survey.terrain).any(|part| is_cut(part.in_model, plane))
    };

    let mut standing = views.iter().filter(|view| matches!(view.draft.kind, ViewKind::Elevation | ViewKind::Section));
    let is_stated = facts.standard.settings::<SettingOut>().ground.is_some();
    facts.fact::<GroundLevel>().0.filter(|_| !is_stated && standing.any(|view| !follows_terrain(view)))
}

/// Whether a plane passes through a box.
pub fn is_cut(bounds: Box3, plane: &Plane) -> bool {
    let sides = bounds.corners().map(|corner| (corner - plane.origin).dot(plane.normal) > 0.0);
    sides.contains(&true) && sides.contains(&false)
}
