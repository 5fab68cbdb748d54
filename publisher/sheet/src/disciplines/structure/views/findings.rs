//! What the build says of a structural model: what it lacks, and what the set has put in its place.

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::{Box3, Diagnostic, Diagnostics, ElementId, Place, fits_pattern, list_some, suggestion};

use super::details::castings;
use crate::disciplines::files::by_file;
use crate::disciplines::structure::layouts::is_of_storey;
use crate::disciplines::structure::model::Skeleton;
use crate::disciplines::structure::model::bars::Reinforcement;
use crate::disciplines::structure::model::body::UPRIGHT;
use crate::disciplines::structure::model::bolts::Bolts;
use crate::disciplines::structure::model::marks::is_masonry;
use crate::disciplines::structure::model::member::Member;
use crate::disciplines::structure::model::piece::Piece;
use crate::disciplines::structure::rules::{Role, Rules, Stuff};
use crate::disciplines::structure::scheme::Schemes;
use crate::disciplines::structure::workpiece::parts;
use crate::facts::{ModelFacts, lasting_order, millimetres};
use crate::standard::setting_out::{SettingOut, StatedStorey};

/// The pieces whose masses are ours.
pub fn weighed<'m>(members: impl IntoIterator<Item = &'m Member>) -> impl Iterator<Item = &'m Piece> {
    let pieces = members.into_iter().flat_map(|member| &member.pieces);
    pieces.filter(|piece| piece.mass.is_some() && piece.mass_source.is_none())
}

/// Says what each file lacks, and what the set has put in its place.
pub fn report(model: &ModelFacts, diagnostics: &mut Diagnostics) {
    let rules = model.standard.settings::<Rules>();
    let skeleton = model.fact::<Skeleton>();
    let members = skeleton.kinds.iter().flat_map(|kind| skeleton.those(kind));
    for (place, members) in by_file(members, &model.model.head.place, |member| model.element(&member.main().id)) {
        report_members(model, &place, &members, diagnostics);
    }

    let undrawn = castings(rules, skeleton).1.into_iter().map(|kind| &skeleton.members[kind[0]]);
    for (place, members) in by_file(undrawn, &model.model.head.place, |member| model.element(&member.main().id)) {
        let cause = format!("{} marks of concrete with no bars get no formwork drawings", members.len());
        let hint =
            "name them in `structure.formwork` in bimpub.json5, or raise `mostFormwork` in styles/structure.json5";
        diagnostics.push(Diagnostic::note(&place, cause).hint(hint));
    }

    report_bars_and_bolts(model, diagnostics);
    report_lost_marks(model, diagnostics);
    report_lost_storeys(model, diagnostics);
}

/// Warns of the project's `storeys` that are neither the model's nor the level of a layout.
fn report_lost_storeys(model: &ModelFacts, diagnostics: &mut Diagnostics) {
    let has_layout = |storey: &StatedStorey| {
        model.fact::<Schemes>().layouts.iter().any(|layout| is_of_storey(model, model.fact(), layout, storey))
    };
    let others = model.standard.settings::<SettingOut>().storeys.iter().flatten().filter(|storey| !has_layout(storey));
    others.filter_map(|storey| storey.warning_if_lost(model.model)).for_each(|warning| diagnostics.push(warning));
}

/// Says which bars and bolts were measured on their bodies, and which could not be.
fn report_bars_and_bolts(model: &ModelFacts, diagnostics: &mut Diagnostics) {
    let mut say = |make: fn(&Place, String) -> Diagnostic, ids: Vec<&ElementId>, cause: &str, hint: &str| {
        for (place, ids) in by_file(ids, &model.model.head.place, |id| model.element(id)) {
            let elements = ids.iter().filter_map(|id| model.element(id));
            let names = list_some(elements.map(|placed| lasting_order(placed)[0]));
            let cause = format!("{}: {names}", cause.replace("{Count}", &ids.len().to_string()));
            diagnostics.push(make(&place, cause).hint(hint));
        }
    };
    let note = |place: &Place, cause: String| Diagnostic::note(place, cause);
    let warning = |place: &Place, cause: String| Diagnostic::warning(place, cause);

    let Reinforcement { measured, unread, .. } = &model.fact::<Skeleton>().reinforcement;
    let hint = "export bars as swept disks, and not as faces";
    let cause = "{Count} reinforcing elements have no centre lines, so their bars are measured on their faces";
    say(note, measured.iter().collect(), cause, hint);
    let cause = "the schedules of bars are incomplete, since {Count} reinforcing elements cannot be measured";
    say(warning, unread.iter().map(|unread| &unread.element).collect(), cause, hint);

    let Bolts { groups, holes } = model.fact();
    let unstated = |is_counted: bool| {
        let those = groups.iter().filter(|group| !group.is_count_stated && group.count.is_some() == is_counted);
        Vec::from_iter(those.map(|group| &group.element))
    };
    let hint = "export it with the count of each group, or add that property to `boltCount` in styles/structure.json5";
    say(note, unstated(true), "{Count} groups of bolts state no count, so their bodies are counted", hint);
    say(warning, unstated(false), "the bolt list is incomplete, since {Count} groups cannot be counted", hint);

    let cause = "{Count} groups of bolts have no heads, nuts or washers, so they are taken for holes and not listed";
    say(note, holes.iter().collect(), cause, "write `boltParts: []` in styles/structure.json5 to list them");
}

/// Warns of the marks that the project asks drawings of, and that the model does not have.
fn report_lost_marks(model: &ModelFacts, diagnostics: &mut Diagnostics) {
    let skeleton = model.fact::<Skeleton>();
    let members = skeleton.members.iter().map(|member| member.mark.as_str());
    let marks = BTreeSet::from_iter(members.chain(parts(skeleton).map(|(mark, _)| mark)));

    let asked = model.standard.settings::<Rules>().asked.iter();
    for (pattern, place) in asked.filter(|(pattern, _)| !marks.iter().any(|mark| fits_pattern(pattern, mark))) {
        let cause = format!("the model `{}` has no mark `{pattern}`", model.model.head.title());

        // Another set of the project may have it.
        let message =
            if model.whole().is_some() { Diagnostic::note(place, cause) } else { Diagnostic::warning(place, cause) };
        diagnostics.push(message.hint(suggestion(pattern, marks.iter().copied())));
    }
}

/// `members` are those of one file, in the order of their marks.
fn report_members(model: &ModelFacts, place: &Place, members: &[&Member], diagnostics: &mut Diagnostics) {
    let rules = model.standard.settings::<Rules>();
    let mut note = |cause: String, hint: &str| diagnostics.push(Diagnostic::note(place, cause).hint(hint));
    let marks_of = |test: &dyn Fn(&Member) -> bool| {
        let first = members.chunk_by(|a, b| a.mark == b.mark).map(|alike| alike[0]);
        list_some(first.filter(|member| test(member)).map(|member| &member.mark))
    };

    let unmarked = members.iter().filter(|member| !member.is_mark_stated).count();
    if unmarked > 0 {
        let cause = format!("the model has no marks for {unmarked} of {} members, so they get ours", members.len());
        note(cause, "`bimpub marks` pins them in marks.json5");
    }

    let has_concrete =
        !marks_of(&|member| member.main().stuff == Stuff::Concrete && member.role != Role::Fitting).is_empty();
    let Reinforcement { positions, unread, .. } = &model.fact::<Skeleton>().reinforcement;
    if has_concrete && positions.is_empty() && unread.is_empty() {
        note(
            "the model has no reinforcing bars, so there are no reinforcement drawings or bending schedules".into(),
            "export it with its reinforcement",
        );
    }

    for stuff in [Stuff::Steel, Stuff::Timber, Stuff::Concrete] {
        let count = weighed(members.iter().copied()).filter(|piece| piece.stuff == stuff).count();
        if let Some(density) = rules.density(stuff).filter(|_| count > 0) {
            let cause = format!(
                "the model has no mass for {count} pieces of {}, so they are weighed at {density} kg/m³",
                stuff.name()
            );
            note(cause, "export it with their masses, or change `materials` in styles/structure.json5");
        }
    }

    let unknown = marks_of(&|member| member.main().stuff == Stuff::Other && !is_masonry(member));
    if !unknown.is_empty() {
        let cause = format!("these members are of no material that we know, so they are only on layouts: {unknown}");
        note(cause, "add its name to `materials` in styles/structure.json5");
    }

    let doubled = doubled_columns(members);
    if !doubled.is_empty() {
        let marks = list_some(BTreeSet::from_iter(doubled.iter().map(|column| &column.mark)));
        let cause =
            format!("columns stand inside others ({}), and the schedules count them all: {marks}", doubled.len());
        note(cause, "delete those that the model has twice");
    }

    let cages = marks_of(&|member| member.role == Role::Cage);
    if !cages.is_empty() {
        note(
            format!("some bars lie in no concrete of the model, and are drawn as cages: {cages}"),
            "export them with their concrete",
        );
    }
}

/// The columns that share their axis, their material and over half of their height with one that starts no higher.
fn doubled_columns<'m>(members: &[&'m Member]) -> Vec<&'m Member> {
    let is_upright_column =
        |member: &&Member| member.role == Role::Column && member.main().body.axes[0].z.abs() > UPRIGHT;
    let mut columns = Vec::from_iter(members.iter().copied().filter(is_upright_column));
    columns.sort_by_key(|column| millimetres(column.main().bounds.min.z));

    let mut tops = BTreeMap::new();
    columns.retain(|column| {
        let Box3 { min, max } = column.main().bounds;
        let middle = min.midpoint(max);
        let axis = (column.main().stuff, millimetres(middle.x), millimetres(middle.y));
        let top = tops.entry(axis).or_insert(min.z);
        let is_inside = *top > middle.z;
        *top = max.z.max(*top);
        is_inside
    });
    columns
}
