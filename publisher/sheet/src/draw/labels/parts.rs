//! Puts the marks of the parts list on the parts that a plan cuts, and on one of each other kind that a view shows.

use bimpub_bimml::{Document, ElementId, Placed3};
use bimpub_page::RemarkKind;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::Labeller;
use super::region::Region;
use super::tags::tag_plainly;
use super::uncut::{Specimen, mark_one_of_each};
use crate::draw::annotation::Proposal;
use crate::draw::tables::Schedules;
use crate::draw::tables::part_marks::LaidOutParts;
use crate::facts::planned::Planned;
use crate::facts::register::naming::Naming;
use crate::facts::tracked::{Question, register_question};
use crate::facts::{Fact, ModelFacts, lasting_order, mention};
use crate::view::draft::ViewKind;

/// The marks of the parts. There are none if no table lists parts.
struct PartMarks(FxHashMap<ElementId, PartMark>);

#[derive(Serialize)]
struct PartMark {
    mark: String,
    /// Whether a part with this mark stands where plans are cut, or is on a layout.
    is_on_plans: bool,
}

impl Fact for PartMarks {
    const IS_OF_ALL_LEVELS: bool = true;

    fn compute(building: &ModelFacts) -> Self {
        let schedules = building.standard.settings::<Schedules>();
        let naming = building.standard.settings::<Naming>();
        if !schedules.definitions.iter().any(|table| table.selection.is_of_parts()) {
            return Self(FxHashMap::default());
        }

        let parts = schedules.parts.parts(building, naming).into_iter();
        let laid_out = building.fact::<LaidOutParts>();
        let mark_of = |part: &Placed3| {
            laid_out.marks.get(&part.element.id).cloned().or_else(|| naming.own_mark(&part.attributes))
        };
        let parts = Vec::from_iter(parts.filter_map(|part| Some((part, mark_of(part)?))));

        let is_cut = |part: &Placed3| part.attributes.category().is_fabric() && building.fact::<Planned>().cuts(part);
        let is_planned = |part: &Placed3| laid_out.shown.contains(&part.element.id) || is_cut(part);
        let on_plans = FxHashSet::from_iter(parts.iter().filter(|(part, _)| is_planned(part)).map(|(_, mark)| mark));
        let entry = |(part, mark): &(&Placed3, String)| {
            (part.element.id.clone(), PartMark { mark: mark.clone(), is_on_plans: on_plans.contains(mark) })
        };
        Self(parts.iter().map(entry).collect())
    }
}

/// The mark that an element has in the parts list.
#[derive(Deserialize, Serialize)]
struct PartMarkOf(ElementId);
register_question!(PartMarkOf);

impl Question for PartMarkOf {
    type Answer<'a> = Option<&'a PartMark>;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        building.fact::<PartMarks>().0.get(&self.0)
    }
}

pub(super) fn mark_parts(labeller: &mut Labeller) {
    let view = labeller.view;
    let mut cut = Vec::new();
    let mut others = Vec::new();
    for image in labeller.images {
        let Some(PartMark { mark, is_on_plans }) = view.building.ask(PartMarkOf(image.id.clone())) else { continue };
        let Some(placed) = view.building.element(&image.id) else { continue };
        let is_cut = || image.attributes.category().is_fabric() && Region::of_cut(image).is_some();
        if view.draft.kind == ViewKind::Plan && is_cut() {
            cut.push(Specimen { placed, image, mark });
        } else if !is_on_plans {
            others.push(Specimen { placed, image, mark });
        }
    }

    cut.sort_by_key(|part| lasting_order(part.placed));
    for &Specimen { placed, image, mark } in &cut {
        tag_plainly(labeller, Proposal::new("part", RemarkKind::Mark).about([mention(placed)]), placed, image, mark);
    }

    let marked = FxHashSet::from_iter(cut.iter().map(|part| part.mark));
    others.retain(|part| !marked.contains(part.mark));
    let look = labeller.look;
    mark_one_of_each(labeller, "part", others, &look.tags);
}
