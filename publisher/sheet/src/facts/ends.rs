//! The bottom and the top of a building, which all its elevations and sections give alike.

use bimpub_bimml::{Category, Document, ElementId};
use serde::{Deserialize, Serialize};

use super::subjects::{ByBuilding, outliers};
use super::survey::Survey;
use super::survey::part::Part;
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
