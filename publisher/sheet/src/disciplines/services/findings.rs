//! What the build says of a network: what is left out, what is open and what is guessed.

use bimpub_bimml::{Diagnostic, Diagnostics, Place, Placed3, list_some};

use super::network::Network;
use super::network::joints::open_ends;
use super::network::part::Part;
use super::rules::{Medium, Role};
use super::style::Style;
use crate::disciplines::files::by_file;
use crate::facts::{ModelFacts, lasting_order};

/// Adds a warning for what drawings leave out, and a note for each kind of gap in the model.
pub fn report(model: &ModelFacts, diagnostics: &mut Diagnostics) {
    let network = model.fact::<Network>();
    let place = &model.model.head.place;
    let parts_at = |positions: &[usize]| Vec::from_iter(positions.iter().map(|&at| &network.parts[at]));
    let placed = |parts: &[&Part]| Vec::from_iter(parts.iter().filter_map(|part| model.element(&part.id)));
    let elements_at = |positions: &[usize]| Vec::from_iter(positions.iter().map(|&at| &model.elements[at]));

    for Listed { place, count, names } in listed(elements_at(&network.stacked), place) {
        let cause =
            format!("{count} elements are stacked at the model's origin, and are neither drawn nor counted: {names}");
        diagnostics.push(Diagnostic::warning(&place, cause).hint("give them their places, or delete them"));
    }
    for Listed { place, names, .. } in listed(placed(&parts_at(&network.strays)), place) {
        let cause = format!("the views leave out what is small and stands apart from the model: {names}");
        diagnostics.push(Diagnostic::warning(&place, cause).hint("the schedules still count it"));
    }

    let mut note = |parts: &[&Part], what: &str, hint: &str| {
        for Listed { place, count, names } in listed(placed(parts), place) {
            diagnostics.push(Diagnostic::note(&place, format!("{what} ({count}): {names}")).hint(hint));
        }
    };
    let those = |test: &dyn Fn(usize, &Part) -> bool| {
        Vec::from_iter(network.parts.iter().enumerate().filter(|(at, part)| test(*at, part)).map(|(_, part)| part))
    };

    let hint = "they go with the runs that they are joined to. Export the systems, or name their property under \
                `properties.system` in styles/services.json5";
    note(&parts_at(&network.unassigned), "elements are in no system", hint);

    let is_open = |at: usize, part: &Part| {
        let run = part.run.as_ref().filter(|_| part.medium != Some(Medium::Cable) && part.body.is_some());
        run.is_some_and(|run| !open_ends(run, &network.joints[at]).is_empty())
    };
    note(&those(&is_open), "runs have a loose end", "join or cap them, unless they leave the model there");

    let is_shapeless = |at: usize, part: &Part| part.body.is_none() && !network.strays.contains(&at);
    note(&those(&is_shapeless), "elements have no shape, and are only in the schedules", "export them with bodies");

    let is_outline =
        |_: usize, part: &Part| part.role == Role::Run && part.runs().next().is_none() && part.body.is_some();
    let hint =
        "export them as swept solids. Until then they are drawn as outlines, and have only the lengths that they state";
    note(&those(&is_outline), "runs have no centre line that can be measured", hint);

    let hint = "export fittings apart from runs. Until then only what lies between two parallel walls has a length";
    note(&those(&|_, part| !part.stretches.is_empty()), "runs are measured by their straight stretches", hint);
    note(&parts_at(&network.shaped), "runs have no straight stretch, and are counted as fittings", hint);

    let kinds = &model.standard.settings::<Style>().rules.kinds;
    let is_undirected =
        |_: usize, part: &Part| kinds[part.kind].has_direction && part.way.is_some() && !part.knows_flow;
    note(
        &those(&is_undirected),
        "the direction of flow is guessed in some symbols",
        "export their ports, with the flow of each",
    );

    for Listed { place, count, names } in listed(elements_at(&network.other_wrappings), place) {
        let cause = format!("insulation that is no even sleeve of a straight run is not counted ({count}): {names}");
        diagnostics.push(Diagnostic::note(&place, cause).hint("a table in schedules.json5 can list it"));
    }
    if !network.has_building {
        let hint = "name the architect's model as the `background` of the drawings, or build the two files together";
        diagnostics
            .push(Diagnostic::note(place, "the plans have no building, so nothing on them is dimensioned").hint(hint));
    }
    if network.floors.iter().any(|floor| floor.level.is_none()) {
        let heights = network.floors.iter().map(|floor| model.standard.captions.level(floor.height));
        let cause = format!("the model lacks storeys, so floors are taken to lie at {}", list_some(heights));
        diagnostics.push(Diagnostic::note(place, cause).hint("export it with its storeys"));
    }
}

/// The elements of one file that a message is about.
struct Listed {
    place: Place,
    count: usize,
    names: String,
}

/// `model` is the place of elements that know no file of their own.
fn listed(elements: Vec<&Placed3>, model: &Place) -> Vec<Listed> {
    let files = by_file(elements, model, |placed| Some(*placed)).into_iter();
    files.map(|(place, own)| Listed { place, count: own.len(), names: list_some(own.into_iter().map(name)) }).collect()
}

fn name(placed: &Placed3) -> String {
    let [id, _] = lasting_order(placed);
    placed.attributes.property("Name").map_or_else(|| format!("`{id}`"), |name| format!("`{name}` ({id})"))
}
