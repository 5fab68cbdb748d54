//! The views that a bare model gets.

pub mod parts;
pub mod plans;
pub mod spec;
pub mod titles;

use bimpub_bimml::{Diagnostic, Diagnostics, Document, Model3, Result, list_some};

use self::parts::part_layouts;
use self::plans::Planner;
use self::spec::{Filters, ViewSpec};
use self::titles::elevation_title;
use super::general::general_panels;
use super::site_names::building_names;
use crate::drafting::Drafting;
use crate::draw::labels::note::assign::assign_notes;
use crate::draw::legend::legend_size;
use crate::facts::ModelFacts;
use crate::facts::axes::{Axes, axes_of};
use crate::facts::survey::buildings::Buildings;
use crate::facts::survey::{Side, Survey};
use crate::group::Group;
use crate::view::View;
use crate::view::draft::ViewKind;

/// Adds the views' transforms to the document.
pub(super) fn usual_views(
    drafting: &Drafting,
    facts: &ModelFacts,
    document: &mut Document,
    diagnostics: &mut Diagnostics,
) -> Result<Group> {
    let model = facts.model;
    let buildings = facts.fact::<Buildings>();
    let names = building_names(drafting, &buildings.all)?;
    let which = |at: usize| (!names.is_empty()).then_some(at);
    let surveys =
        (0..buildings.count()).map(|at| Survey::with_background(facts, which(at))).collect::<Result<Vec<_>>>()?;
    if let Some(warning) = strays_warning(model, &surveys) {
        diagnostics.push(warning);
    }

    let mut views = Vec::new();
    let mut filters = None;
    for (at, survey) in surveys.iter().enumerate() {
        // The first building's views keep their ids and keys when a second one joins it.
        let seed = buildings.all.get(at).filter(|_| at > 0).map(|own| format!(" of {}", own.lasting_name));
        let seed = seed.unwrap_or_default();
        let own = filters.insert(Filters::add(facts, survey, which(at), &seed, document));

        let of_building = |mut spec: ViewSpec| {
            spec.seed.push_str(&seed);
            spec.view.draft.building = which(at);
            if let Some(name) = names.get(at).filter(|name| !name.is_empty()) {
                give_to_building(&mut spec.view, at, name);
            }
            spec
        };
        for spec in building_specs(drafting, facts, survey, which(at), diagnostics)? {
            views.push(own.project(of_building(spec), &model.head, document));
        }
        for (spec, parts) in part_layouts(drafting, facts, survey, axes_of(facts, which(at)))? {
            views.push(of_building(spec).project_only(&parts, &model.head, document));
        }
    }

    let is_building = views.iter().any(|view| view.draft.kind == ViewKind::Plan);
    let site = (surveys.len() > 1).then(|| Survey::of_site(facts, &surveys));
    let whole = site.as_ref().unwrap_or(&surveys[0]);
    let filters = filters.filter(|_| site.is_none());
    let filters = filters.unwrap_or_else(|| Filters::add(facts, whole, None, " of the site", document));

    if is_building || !whole.is_flat() {
        let title = drafting.captions.phrase("axonometry", "")?;
        let mut spec = ViewSpec::new("axonometry", "axonometry", ViewKind::Axonometry, title, whole.axonometry());
        // Nobody measures a building's, and standard scales lie too far apart to fill a sheet.
        spec.view.is_to_scale = !is_building;
        views.insert(0, filters.project(spec, &model.head, document));
    }

    if site.is_some() || !whole.surroundings.is_empty() || !whole.pavings.is_empty() {
        let spec = ViewSpec::new("site", "site", ViewKind::Site, drafting.captions.phrase("site", "")?, whole.site());
        views.push(filters.project(spec, &model.head, document));
    }

    let legend = legend_size(drafting, &model.elements);
    views.iter_mut().for_each(|view| view.legend = legend);
    assign_notes(drafting, facts, document, &mut views, diagnostics);

    let panels = if is_building { general_panels(drafting, facts, &surveys, &views, document) } else { Vec::new() };
    let is_dense = surveys.iter().any(Survey::is_dense);
    Ok(Group { is_building, is_dense, buildings: names, panels, ..Group::new(&model.head, views) })
}

/// The plans, elevations and sections of one building.
fn building_specs<'a>(
    drafting: &Drafting,
    facts: &ModelFacts<'a>,
    survey: &Survey<'a>,
    building: Option<usize>,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<ViewSpec>> {
    let planner = Planner::new(drafting, facts, survey, building);
    let mut specs = planner.specs(diagnostics)?;

    // A shed has only borrowed the levels of the house.
    let is_shed = building
        .map(|at| &facts.fact::<Buildings>().all[at])
        .is_some_and(|own| own.is_outbuilding && own.name.is_empty());
    if let Some(note) = planner.note().filter(|_| !is_shed) {
        diagnostics.push(note);
    }

    let has_plans = specs.iter().any(|spec| spec.view.draft.kind == ViewKind::Plan);
    for side in Side::ALL.into_iter().filter(|_| has_plans || !survey.is_flat() || survey.is_bridge()) {
        specs.push(elevation_spec(drafting, survey, axes_of(facts, building), side)?);
    }

    for (index, (seed, vantage)) in ["firstSection", "secondSection"].into_iter().zip(survey.sections()).enumerate() {
        let key = format!("section:{}", index + 1);
        let label = drafting.captions.phrase(seed, "")?;
        let title = drafting.captions.phrase("section", &label)?;
        specs.push(ViewSpec::new(seed, &key, ViewKind::Section, title, vantage).labelled(label));
    }

    Ok(specs)
}

/// Named after the point of the compass that it faces, or after its end axes where the style says so.
fn elevation_spec(drafting: &Drafting, survey: &Survey, axes: &Axes, side: Side) -> Result<ViewSpec> {
    let vantage = survey.elevation(side);
    let compass = survey.compass(side);
    let ends = vantage.frame().filter(|_| drafting.style.names_by_axes).and_then(|plane| axes.ends_in(&plane));
    let join = |ends: [String; 2]| ends.join(if ends.concat().contains('-') { " – " } else { "-" });
    let label = ends.map(join).unwrap_or_default();
    let title = match label.is_empty() {
        true => elevation_title(drafting, compass)?,
        false => drafting.captions.phrase("elevationByAxes", &label)?,
    };

    let key = format!("elevation:{}", compass.name());
    Ok(ViewSpec::new(side.name(), &key, ViewKind::Elevation, title, vantage).labelled(label))
}

/// Puts the name of the building at this position before the view's title and, but for the first, before its key.
fn give_to_building(view: &mut View, at: usize, name: &str) {
    let full_key = format!("{}/{}", name.replace(['/', ':', '*'], " "), view.key);
    let title = format!("{name}. {}", view.title);

    view.aliases.push(std::mem::replace(&mut view.title, title));
    match at {
        0 => view.aliases.push(full_key),
        _ => view.key = full_key,
    }
}

fn strays_warning(model: &Model3, surveys: &[Survey]) -> Option<Diagnostic> {
    let strays = Vec::from_iter(surveys.iter().flat_map(|survey| &survey.strays));
    let names = strays.iter().map(|part| {
        let id = part.attributes.lasting_id().unwrap_or(part.id.as_str());
        part.attributes.property("Name").map_or_else(|| format!("`{id}`"), |name| format!("`{name}` ({id})"))
    });

    let cause = format!("the views leave out what is small and stands apart from the model: {}", list_some(names));
    let hint = "`bimpub view --normal 0,0,-1 --type elevation` shows everything";
    (!strays.is_empty()).then(|| Diagnostic::warning(&model.head.place, cause).hint(hint))
}
