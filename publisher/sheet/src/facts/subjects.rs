//! What one view is measured by: the elements of its building, without the sheds and garden walls beside that.

use std::sync::OnceLock;

use bimpub_bimml::{Box3, Category, Document, ElementId, Placed3};
use glam::DAffine3;
use kurbo::Rect;
use serde::{Deserialize, Serialize};

use super::datum::Datum;
use super::survey::bearing;
use super::survey::buildings::{Buildings, Owners, body_id};
use super::tracked::{Question, register_question};
use super::yards::{footprint, yard_walls};
use super::{Fact, ModelFacts};

/// In metres: what comes this near to a building is part of it.
const REACH: f64 = 1.0;
/// In metres over the zero: a slab that rises no higher is a paving, which joins nothing.
const PAVING: f64 = 1.5;
/// Nothing stands beside a building unless that has this share of the weight.
const LEAST_SHARE: f64 = 0.75;

/// One value for the whole model, and one for each building where there are several.
pub struct ByBuilding<T>(Vec<OnceLock<T>>);

impl<T> ByBuilding<T> {
    /// No value is worked out yet.
    pub fn new(model: &ModelFacts) -> Self {
        Self((0..=model.fact::<Buildings>().all.len()).map(|_| OnceLock::new()).collect())
    }

    /// `compute` is given the building, or none for the whole model, for which a building that it lacks stands too.
    pub fn of(&self, building: Option<usize>, compute: impl FnOnce(Option<usize>) -> T) -> &T {
        let building = building.filter(|building| building + 1 < self.0.len());
        self.0[building.map_or(0, |building| building + 1)].get_or_init(|| compute(building))
    }
}

/// The elements of one building, or of the whole model. A group is where its first member is.
pub fn elements_of<'b, 'a>(model: &'b ModelFacts<'a>, building: Option<usize>) -> Vec<&'b Placed3<'a>> {
    if building.is_none() {
        return model.elements.iter().collect();
    }

    let owned = model.elements.iter().zip(&model.fact::<Owners>().0);
    owned.filter(|(_, owner)| owner.of_body == building).map(|(placed, _)| placed).collect()
}

/// The elements that stand apart from each building, in order.
struct Outliers(ByBuilding<Vec<ElementId>>);

impl Fact for Outliers {
    fn compute(model: &ModelFacts) -> Self {
        Self(ByBuilding::new(model))
    }
}

/// The elements of a building without those that stand apart from it.
pub fn own_elements<'b, 'a>(model: &'b ModelFacts<'a>, building: Option<usize>) -> Vec<&'b Placed3<'a>> {
    let apart = outliers(model, building);
    let mut elements = elements_of(model, building);
    elements.retain(|placed| apart.binary_search(body_id(placed)).is_err());
    elements
}

/// The fabric that stands apart from a building, in the order of its ids.
pub fn outliers<'a>(model: &'a ModelFacts, building: Option<usize>) -> &'a [ElementId] {
    model.fact::<Outliers>().0.of(building, |building| find_outliers(model, &elements_of(model, building)))
}

/// What stands apart from a building, in the order of the ids.
#[derive(Deserialize, Serialize)]
pub struct OutliersOf(pub Option<usize>);
register_question!(OutliersOf);

impl Question for OutliersOf {
    type Answer<'a> = &'a [ElementId];

    fn answer<'a>(&self, model: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        outliers(model, self.0)
    }
}

/// Elements that touch, in plan.
struct Cluster {
    area: Rect,
    /// The area of the faces of its walls and columns.
    weight: f64,
}

fn find_outliers(model: &ModelFacts, elements: &[&Placed3]) -> Vec<ElementId> {
    let is_fabric = |placed: &&Placed3| {
        let category = placed.attributes.category();
        let closes = matches!(category, Category::Plate | Category::CurtainWall | Category::Door | Category::Window);
        placed.is_physical() && (category.is_fabric() || closes)
    };
    let fabric = Vec::from_iter(elements.iter().copied().filter(is_fabric));
    let back = DAffine3::from_rotation_z(-bearing::square(model.model, &fabric));
    let boxed = |placed: &Placed3| Placed3 { placement: back * placed.placement, ..placed.clone() }.bounds();
    let mut boxes = Vec::from_iter(fabric.iter().map(|&placed| (placed, boxed(placed))));
    boxes.retain(|(_, bounds)| bounds.size().is_finite());

    let zero = model.fact::<Datum>().height;
    let mut apart = yard_walls(&boxes, back, zero);
    apart.sort_unstable();
    boxes.retain(|(placed, _)| apart.binary_search(&placed.element.id).is_err());

    // The largest come first, and soon cover the rest.
    boxes.sort_by(|a, b| footprint(b.1).area().total_cmp(&footprint(a.1).area()));
    let ground = zero + PAVING;
    let mut clusters = Vec::<Cluster>::new();
    for &(placed, bounds) in &boxes {
        let is_upright = matches!(placed.attributes.category(), Category::Wall | Category::Layer | Category::Column);
        if !is_upright && bounds.max.z < ground {
            continue;
        }

        let area = footprint(bounds);
        let mut new = Cluster { area, weight: if is_upright { area.size().max_side() * bounds.size().z } else { 0.0 } };
        while let Some(at) = clusters.iter().position(|other| other.area.overlaps(new.area.inflate(REACH, REACH))) {
            let other = clusters.swap_remove(at);
            new = Cluster { area: new.area.union(other.area), weight: new.weight + other.weight };
        }
        clusters.push(new);
    }

    let total: f64 = clusters.iter().map(|cluster| cluster.weight).sum();
    let Some(main) = clusters.iter().find(|cluster| cluster.weight > LEAST_SHARE * total) else { return apart };

    // A lone column may carry what the model leaves out, such as a porch or a frame around a core.
    let is_apart = |(placed, bounds): &&(&Placed3, Box3)| {
        placed.attributes.category() != Category::Column
            && !main.area.inflate(REACH, REACH).overlaps(footprint(*bounds))
    };
    apart.extend(boxes.iter().filter(is_apart).map(|(placed, _)| placed.element.id.clone()));
    apart.sort_unstable();
    apart
}
