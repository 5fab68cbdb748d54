//! What a view is made around: the elements, their points and their names.

use bimpub_bimml::{Box3, Placed3};
use glam::DVec3;

use super::request::Chosen;
use crate::facts::choice::{mark_and_name, parts};
use crate::facts::register::shapes::stated_outline;
use crate::facts::register::{Register, natural_order};
use crate::facts::{ModelFacts, lasting_order, mesh_points, storey_of};

/// An element that a view is about.
#[derive(Clone)]
pub struct Subject<'a> {
    pub placed: &'a Placed3<'a>,
    /// The model that has it, which may be a background.
    pub model: &'a ModelFacts<'a>,
    /// The corners of its shape, in metres. Never empty.
    pub points: Vec<DVec3>,
    /// The number of its storey.
    pub level: Option<i64>,
    pub mark: String,
    pub name: String,
    /// What the name of its own view ends with: a room's number, or else its lasting id.
    pub key: String,
}

impl<'a> Subject<'a> {
    /// Those of the chosen elements that have a shape, in the order of their marks.
    pub fn all(chosen: &[Chosen], model: &'a ModelFacts<'a>) -> Vec<Self> {
        let mut all = Vec::new();
        for model in with_background(model) {
            let elements = chosen.iter().flat_map(|chosen| chosen.choice.among(model));
            all.extend(elements.filter_map(|placed| Self::of(placed, model)));
        }
        all.sort_by(|a, b| natural_order(&a.mark, &b.mark).then(lasting_order(a.placed).cmp(&lasting_order(b.placed))));
        all.dedup_by_key(|subject| subject.placed.element.id.clone());

        // Rooms may share a number.
        let keys = Vec::from_iter(all.iter().map(|subject| subject.key.clone()));
        for subject in all.iter_mut().filter(|one| keys.iter().filter(|key| **key == one.key).count() > 1) {
            subject.key = format!("{}-{}", subject.key, lasting_order(subject.placed)[0]);
        }
        all
    }

    /// Absent for an element with no shape.
    pub fn of(placed: &'a Placed3<'a>, model: &'a ModelFacts<'a>) -> Option<Self> {
        let mut points = stated_outline(placed, model.model.units.metres()).concat();
        for part in parts(placed, model) {
            let known = points.len();
            points.extend(mesh_points(part));
            if points.len() == known {
                points.extend(part.bounds().corners());
            }
        }
        points.retain(|point| point.is_finite());

        let [mark, name] = mark_and_name(model, placed);
        let is_room = model.fact::<Register>().rooms.contains_key(&placed.element.id);
        let key = if is_room { mark.clone() } else { lasting_order(placed)[0].to_owned() };
        let level = storey_of(model, placed).map(|storey| storey.number);
        (!points.is_empty()).then_some(Self { placed, model, points, level, mark, name, key })
    }

    pub fn bounds(&self) -> Box3 {
        Box3::around(self.points.iter().copied())
    }

    /// What a title calls it.
    pub fn title(&self) -> String {
        format!("{} {}", self.mark, self.name).trim().to_owned()
    }
}

/// A model, and those that are drawn in grey under it.
pub fn with_background<'a>(model: &'a ModelFacts<'a>) -> impl Iterator<Item = &'a ModelFacts<'a>> {
    std::iter::once(model).chain(model.background())
}

/// What a title calls several subjects. Absent where they are too many, or have no marks.
pub fn title_of(subjects: &[Subject]) -> Option<String> {
    const MOST_LISTED: usize = 4;

    let title = match subjects {
        [one] => one.title(),
        _ if subjects.len() > MOST_LISTED || subjects.iter().any(|subject| subject.mark.is_empty()) => return None,
        _ => Vec::from_iter(subjects.iter().map(|subject| subject.mark.as_str())).join(", "),
    };
    Some(title).filter(|title| !title.is_empty())
}
