//! Says where a model lacks what schedules need, and where they differ from what it states.

use bimpub_bimml::{Diagnostic, Diagnostics, Place, Placed3, list_some};

use super::drawn::Mismatch;
use super::reader::Reader;
use crate::facts::openings::bare::bare_outline;
use crate::facts::register::doubles::Doubles;
use crate::facts::register::marks::Marks;
use crate::facts::register::{Register, Room, natural_order};

/// Adds at most one message of each kind.
pub fn report(reader: &Reader, diagnostics: &mut Diagnostics) {
    let place = &reader.building.model.head.place;
    let findings = [
        missing(reader, place),
        unlike_areas(reader.register, place),
        unlike_sizes(reader, place),
        outlined(reader, place),
        doubles(reader, place),
        shared_marks(&reader.register.marks, place),
        prefixed_marks(&reader.register.marks, place),
    ];
    findings.into_iter().flatten().for_each(|finding| diagnostics.push(finding));
}

fn missing(reader: &Reader, place: &Place) -> Option<Diagnostic> {
    let register = reader.register;
    let spaces = reader.building.elements.iter().filter(|placed| reader.naming.rooms.is_space(&placed.attributes));
    let has_outline =
        |placed: &Placed3| placed.attributes.exact.as_ref().is_some_and(|exact| !exact.outline.is_empty());
    let shapeless = spaces.filter(|room| room.primitives.is_empty() && !has_outline(room)).count();
    let is_bodiless = |placed: &&Placed3| placed.primitives.is_empty() && placed.element.members.is_empty();
    let bodiless = fittings(reader).filter(is_bodiless).filter(|placed| !has_outline(placed)).count();
    let lacks = [
        register.rooms.is_empty().then(|| "no rooms".to_owned()),
        (shapeless > 0).then(|| format!("no shape to measure for {shapeless} of its rooms")),
        (bodiless > 0).then(|| format!("no shape to draw for {bodiless} of its doors and windows")),
        register.marks.by_element.is_empty().then(|| "no doors or windows".to_owned()),
    ];

    let lacks: Vec<_> = lacks.into_iter().flatten().collect();
    let cause = format!("schedules are incomplete, since the model has {}", lacks.join(" and "));
    let hint = "export rooms as IfcSpace with their shapes, doors as IfcDoor and windows as IfcWindow";
    // One discipline's file need not have the rooms and doors of the building.
    let is_part = reader.building.whole().is_some_and(|whole| whole.elements.len() > reader.building.elements.len());
    let is_part = is_part || reader.building.background().next().is_some();
    let is_due = !lacks.is_empty() && !is_part && reader.schedules.parts.is_building(reader.building);
    is_due.then(|| Diagnostic::warning(place, cause).hint(hint))
}

fn unlike_areas(register: &Register, place: &Place) -> Option<Diagnostic> {
    let unlike = |room: &Room| {
        let stated = room.area?;
        let measured = room.measured_area?;
        let difference = room.area_mismatch()?;
        let words = format!(
            "`{}` ({stated:.2} m² stated, {measured:.2} measured)",
            format!("{} {}", room.number, room.name).trim()
        );
        Some((difference, words))
    };

    let mut rooms = Vec::from_iter(register.rooms.values().chain(register.zones.values()).filter_map(unlike));
    rooms.sort_by_cached_key(|(difference, words)| (-(difference * 100.0).round() as i64, words.clone()));
    let cause = format!(
        "the net areas that the model states are printed, but differ by over 2% from the outlines of the rooms {}",
        list_some(rooms.iter().map(|(_, words)| words))
    );
    let hint = "correct the model, or set `netArea: []` in `styles/schedules-names.json5` to print the measured areas";
    (!rooms.is_empty()).then(|| Diagnostic::warning(place, cause).hint(hint))
}

/// The doors and the windows.
fn fittings<'r>(reader: &Reader<'r>) -> impl Iterator<Item = &'r Placed3<'r>> {
    let marks = &reader.register.marks.by_element;
    reader.building.elements.iter().filter(|placed| marks.contains_key(&placed.element.id))
}

/// The marks of some doors and windows, each once.
fn marks_of<'r>(reader: &Reader<'r>, test: impl Fn(&Placed3) -> bool) -> Option<String> {
    let those = fittings(reader).filter(|placed| test(placed));
    let mut marks = Vec::from_iter(those.map(|placed| &reader.register.marks.by_element[&placed.element.id]));
    marks.sort_by(|a, b| natural_order(a, b));
    marks.dedup();
    (!marks.is_empty()).then(|| list_some(marks.iter().map(|mark| format!("`{mark}`"))))
}

fn unlike_sizes(reader: &Reader, place: &Place) -> Option<Diagnostic> {
    let words = |size: [f64; 2]| size.map(|side| reader.captions.length(side)).join("×");
    let unlike = |placed: &Placed3| {
        let Mismatch { scheduled, drawn, .. } = Mismatch::of(reader.building, placed).filter(Mismatch::is_gross)?;
        let mark = &reader.register.marks.by_element[&placed.element.id];
        Some(format!("`{mark}` ({} scheduled, {} drawn)", words(scheduled), words(drawn)))
    };

    let mut sizes = Vec::from_iter(fittings(reader).filter_map(unlike));
    sizes.sort_by(|a, b| natural_order(a, b));
    sizes.dedup();
    if sizes.is_empty() {
        return None;
    }

    let cause = format!("doors or windows are not drawn at the sizes that schedules give: {}", list_some(&sizes));
    Some(Diagnostic::warning(place, cause).hint("correct the overall width and height of these doors or windows"))
}

fn outlined(reader: &Reader, place: &Place) -> Option<Diagnostic> {
    let marks = marks_of(reader, |placed| bare_outline(placed, reader.building.model.units.metres()).is_some())?;
    let cause = format!("doors or windows that have no shape are drawn and measured as their openings: {marks}");
    Some(Diagnostic::note(place, cause).hint("export them with their bodies"))
}

fn doubles(reader: &Reader, place: &Place) -> Option<Diagnostic> {
    let doubles = &reader.building.fact::<Doubles>().0;
    let marks = marks_of(reader, |placed| doubles.contains(&placed.element.id))?;
    let cause = format!("doors or windows that the model has twice in one place are counted once: {marks}");
    Some(Diagnostic::warning(place, cause).hint("delete the copies, or export the model without them"))
}

fn shared_marks(marks: &Marks, place: &Place) -> Option<Diagnostic> {
    let told_apart = marks.shared.iter().map(|(mark, elements)| {
        let mut now = Vec::from_iter(elements.iter().map(|id| marks.by_element[id].as_str()));
        now.sort_by(|a, b| natural_order(a, b));
        now.dedup();
        format!("`{mark}` as {}", now.join(" and "))
    });

    let cause = format!(
        "the model gives one mark to doors or windows of different sizes or hands, so they are told apart: {}",
        list_some(told_apart)
    );
    let hint = "give each size and hand a mark of its own in the model, or in the file that `bimpub marks` writes";
    (!marks.shared.is_empty()).then(|| Diagnostic::warning(place, cause).hint(hint))
}

fn prefixed_marks(marks: &Marks, place: &Place) -> Option<Diagnostic> {
    let [own, written] = marks.prefixed.first()?;
    let cause = format!(
        "marks that could be taken for others or for room numbers get a prefix: `{own}` is written `{written}`"
    );
    let hint = "`prefixAmbiguousMarks: false` in `styles/schedules-names.json5` keeps them as they are";
    Some(Diagnostic::note(place, cause).hint(hint))
}
