//! The views that a structure gets.

pub mod details;
pub mod findings;
pub mod general;
pub mod projector;
pub mod schemes;

use bimpub_bimml::{Diagnostic, Diagnostics, Document, Result};
use glam::DVec3;

use self::details::Detailer;
use self::findings::report;
use self::general::general_panels;
use self::projector::Projector;
use self::schemes::{Planner, corners};
use super::look::Look;
use super::model::Skeleton;
use super::model::body::Body;
use super::rules::Stuff;
use super::scheme::Schemes;
use crate::drafting::Drafting;
use crate::draw::labels::note::assign::assign_notes;
use crate::facts::ModelFacts;
use crate::group::Group;

/// Adds the views' transforms to the document.
pub fn structural_views(
    drafting: &Drafting,
    model: &ModelFacts,
    document: &mut Document,
    diagnostics: &mut Diagnostics,
) -> Result<Group> {
    let head = &model.model.head;
    let skeleton = model.fact::<Skeleton>();
    let whole = Body::around(corners(&skeleton.members), skeleton.bearing, DVec3::Z).ok_or_else(|| {
        let cause = format!("the model `{}` has no columns, beams, slabs, walls, footings or bars", head.title());
        Diagnostic::error(&head.place, cause).hint("draw it with another discipline than `structure`")
    })?;
    report(model, diagnostics);

    let Schemes { scopes, layouts, frames } = model.fact();
    let projector = &mut Projector { model: head, document };
    let planner = Planner { drafting, model, skeleton, whole };
    let mut views = vec![planner.axonometry(projector, drafting.captions.phrase("axonometry", "")?)];
    for (at, scope) in scopes.iter().enumerate() {
        let Some(whole) = Body::around(corners(skeleton.those(&scope.members)), scope.bearing, DVec3::Z) else {
            continue;
        };
        let planner = Planner { whole, ..planner };
        views
            .extend(layouts.iter().filter(|layout| layout.scope == at).map(|layout| planner.layout(projector, layout)));
        views.extend(frames.iter().filter(|frame| frame.scope == at).map(|frame| planner.frame(projector, frame)));
    }

    let mut detailer = Detailer { drafting, model, projector };
    views.extend(detailer.casting_views());
    views.extend(detailer.shop_views());
    assign_notes(drafting, model, document, &mut views, diagnostics);

    let panels = general_panels(drafting, model);
    let buildings = scopes.iter().filter(|scope| scope.building.is_some()).map(|scope| scope.name.clone()).collect();
    Ok(Group {
        is_building: true,
        buildings,
        panels,
        referenced: Some(referenced(drafting, skeleton)),
        ..Group::new(head, views)
    })
}

/// The standards of the materials that the structure has.
fn referenced(drafting: &Drafting, skeleton: &Skeleton) -> Vec<[String; 2]> {
    let mut documents = Vec::new();
    for stuff in [Stuff::Concrete, Stuff::Steel, Stuff::Timber] {
        let is_used = skeleton.members.iter().any(|member| member.main().stuff == stuff);
        for document in
            drafting.settings::<Look>().referenced.get(stuff.name()).filter(|_| is_used).into_iter().flatten()
        {
            documents.extend((!documents.contains(document)).then(|| document.clone()));
        }
    }
    documents
}
