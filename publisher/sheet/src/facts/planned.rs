//! What the plans of the default set reach, so that other views can label the rest.

use bimpub_bimml::{Document, Placed3};
use serde::{Deserialize, Serialize};

use super::survey::standing::Standing;
use super::survey::{Survey, Vantage};
use super::tracked::{Question, register_question};
use super::{Fact, ModelFacts};
use crate::view::draft::parallel_plane;

/// Where the plans of a model are cut, and which levels have none.
#[derive(Default)]
pub struct Planned {
    /// In metres, from the lowest up.
    cuts: Vec<f64>,
    /// The numbers of the levels that only the roof plan shows.
    roof_levels: Vec<i64>,
}

impl Fact for Planned {
    fn compute(building: &ModelFacts) -> Self {
        let Ok(survey) = Survey::along_axes(building) else { return Self::default() };
        let levels = survey.levels();
        let standing = |wanted: Standing| levels.iter().filter(move |plan| plan.standing == wanted);

        let height = |vantage: &Vantage| parallel_plane(&vantage.sight).map(|plane| plane.origin.z);
        let mut cuts = Vec::from_iter(standing(Standing::Storey).filter_map(|plan| height(&plan.vantage)));
        if levels.is_empty() {
            cuts.extend(survey.guessed_plans().iter().filter_map(|(_, vantage)| height(vantage)));
        }
        cuts.sort_by(f64::total_cmp);
        Self { cuts, roof_levels: standing(Standing::Reference(None)).map(|plan| plan.level.number).collect() }
    }
}

impl Planned {
    /// Whether a plan cuts an element.
    pub fn cuts(&self, placed: &Placed3) -> bool {
        let bounds = placed.bounds();
        let first = self.cuts.partition_point(|&cut| cut <= bounds.min.z);
        self.cuts.get(first).is_some_and(|&cut| cut < bounds.max.z)
    }
}

/// The numbers of the levels that only the roof plan shows.
#[derive(Deserialize, Serialize)]
pub struct RoofLevels;
register_question!(RoofLevels);

impl Question for RoofLevels {
    type Answer<'a> = &'a [i64];

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        &building.fact::<Planned>().roof_levels
    }
}
