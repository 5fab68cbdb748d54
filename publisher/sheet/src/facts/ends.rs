//! How far a building reaches: its bottom and its top, which its elevations and sections give alike, and its depth.

use bimpub_bimml::{Box3, Category, Document, ElementId};
use bimpub_geom::{Span, range};
use serde::{Deserialize, Serialize};

use super::subjects::{ByBuilding, outliers, own_elements};
use super::survey::Survey;
use super::survey::part::Part;
use super::survey::pavings::WIDEST_TERRACE;
use super::tracked::{Question, register_question};
use super::{Fact, ModelFacts, lasting_order, millimetres};

/// The lowest or the highest point of a building.
#[derive(Serialize)]
pub struct End {
    /// In the model's metres.
    pub height: f64,
    /// An element that ends there.
    pub element: ElementId,
}

struct Ends(ByBuilding<Option<[End; 2]>>);

impl Fact for Ends {
    fn compute(model: &ModelFacts) -> Self {
        Self(ByBuilding::new(model))
    }
}

/// The bottom and the top of one building, or of the whole model.
#[derive(Deserialize, Serialize)]
pub struct EndsOf(pub Option<usize>);
register_question!(EndsOf);

impl Question for EndsOf {
    type Answer<'a> = Option<&'a [End; 2]>;

    fn answer<'a>(&self, model: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        model.fact::<Ends>().0.of(self.0, |building| ends(model, building)).as_ref()
    }
}

/// From where to where the middles of a building's walls lie in a direction of the plan.
#[derive(Deserialize, Serialize)]
pub struct DepthOf(pub Option<usize>, pub [f64; 2]);
register_question!(DepthOf);

impl Question for DepthOf {
    type Answer<'a> = Span;

    fn answer<'a>(&self, model: &'a ModelFacts<'a>, _: &'a Document) -> Span {
        let walls =
            own_elements(model, self.0).into_iter().filter(|placed| placed.attributes.category() == Category::Wall);
        let boxes = walls.map(|wall| wall.bounds()).filter(|bounds| !bounds.is_empty());
        range(boxes.map(|bounds| bounds.centre().truncate().dot(self.1.into())))
    }
}

/// Bars, railings and fittings count only where there is nothing else.
fn ends(model: &ModelFacts, building: Option<usize>) -> Option<[End; 2]> {
    let survey = Survey::of_building(model, building).ok()?;
    let apart = outliers(model, building);
    let is_own =
        |part: &&Part| apart.binary_search(&part.id).is_err() && survey.pavings.iter().all(|(id, _)| *id != part.id);
    let mut parts = Vec::from_iter(survey.parts().iter().filter(is_own));

    let is_fabric = |part: &Part| {
        let category = part.attributes.category();
        category.is_fabric() || matches!(category, Category::Plate | Category::CurtainWall | Category::Window)
    };
    let has_fabric = parts.iter().any(|part| is_fabric(part));
    parts.retain(|part| !has_fabric || is_fabric(part) || part.attributes.category() == Category::Proxy);

    // A proxy over the building is a part of its roof, but one under it may well be earth.
    let footing = parts.iter().filter(|part| !has_fabric || is_fabric(part));

    // Where there is a paving, slabs that run far out from the walls are more of it.
    let walls = parts.iter().filter(|part| part.attributes.category() == Category::Wall);
    let around = walls.map(|wall| wall.in_model).fold(Box3::EMPTY, Box3::union).grown(WIDEST_TERRACE);
    let is_street = |part: &Part| {
        let runs_out = part.in_model.min.truncate().cmplt(around.min.truncate()).any()
            || part.in_model.max.truncate().cmpgt(around.max.truncate()).any();
        !survey.pavings.is_empty() && part.attributes.category() == Category::Slab && runs_out
    };
    let footing = footing.filter(|part| !is_street(part));
    let bottom = lowest(model, footing.map(|part| (part.in_model.min.z, &part.id)))?;
    let top = lowest(model, parts.iter().map(|part| (-part.in_model.max.z, &part.id)))?;
    Some([bottom, End { height: -top.height, ..top }])
}

/// Of elements that end within the same millimetre, the order of the file does not choose.
fn lowest<'a>(model: &ModelFacts, heights: impl Iterator<Item = (f64, &'a ElementId)> + Clone) -> Option<End> {
    let least = heights.clone().map(|(height, _)| millimetres(height)).min()?;
    let there = heights.filter(|(height, _)| millimetres(*height) == least);
    let there = there.filter_map(|(height, id)| Some((height, model.element(id)?)));
    let (height, placed) = there.min_by_key(|(_, placed)| lasting_order(placed))?;
    Some(End { height, element: placed.element.id.clone() })
}
