//! The parts list of an assembly with exact faces: one numbered row for each distinct part.

use std::collections::BTreeMap;

use bimpub_bimml::number::significant;
use bimpub_bimml::{Align, Result};
use bimpub_page::notation::Notation;

use super::parts::{Part, Parts};
use super::settings::{Column, Machines, Value};
use super::words::Words;
use crate::draw::tables::Schedules;
use crate::draw::tables::content::{Cell, Content, Head, Row, RowKind};
use crate::facts::{ModelFacts, mention};
use crate::standard::Standard;

/// The kilograms in a pound.
const POUND: f64 = 0.453_592_37;

/// A mass to three figures, without its unit. Under a US standard it is in pounds.
pub(super) fn mass_figure(standard: &Standard, kilograms: f64) -> String {
    let unit = if is_imperial(standard) { POUND } else { 1.0 };
    significant(kilograms / unit, 3, standard.captions.decimal_mark())
}

pub(super) fn mass_unit(standard: &Standard) -> String {
    standard.settings::<Words>().say(if is_imperial(standard) { "pounds" } else { "kilograms" }, &[])
}

fn is_imperial(standard: &Standard) -> bool {
    standard.captions.notation == Notation::Imperial
}

/// The designation of an assembly's drawing, such as `АБВГ.301000.000 СБ`.
pub(super) fn drawing_designation(model: &ModelFacts) -> Option<String> {
    let number = model.fact::<Parts>().number.as_deref()?;
    let has_code = model.standard.settings::<Machines>().specification.is_document;
    Some(if has_code {
        model.standard.settings::<Words>().say("assemblyDesignation", &[("Number", number)])
    } else {
        number.into()
    })
}

/// The name of the format of each drawing, by the key of its part. The assembly's has no key.
pub(super) type Formats<'a> = BTreeMap<Option<&'a str>, &'a str>;

/// The table. With sections, it starts with the assembly's drawing (ГОСТ 2.106).
pub(super) fn specification(model: &ModelFacts, formats: &Formats) -> Result<Content> {
    let standard = &*model.standard;
    let Machines { specification: form, parts: usual, .. } = standard.settings();
    let words = standard.settings::<Words>();
    let parts = &model.fact::<Parts>().all;

    let format_of = |part: Option<&str>| formats.get(&part).map_or(Cell::Blank, |name| Cell::text(name));
    let cell = |value: Value, position: usize, part: &Part| match value {
        Value::Position => Cell::Text(position.to_string()),
        Value::Designation if part.is_standard && form.has_sections => Cell::Blank,
        Value::Designation => Cell::text(&part.number),
        Value::Name if part.is_standard && form.has_sections && !part.name.contains(&part.number) => {
            Cell::text(&format!("{} {}", part.name, part.number))
        }
        Value::Name => Cell::text(&part.name),
        Value::Count => Cell::Number(part.members.len() as f64, Some(0)),
        Value::Material | Value::Note => Cell::text(&part.material),
        Value::Mass => part.mass.map_or(Cell::Blank, |mass| Cell::Text(mass_figure(standard, mass))),
        Value::Format if part.is_standard => Cell::Blank,
        Value::Format => format_of(Some(&part.key)),
        Value::Zone => Cell::Blank,
    };
    let is_shown =
        |column: &&Column| !column.optional || parts.iter().any(|part| cell(column.value, 1, part) != Cell::Blank);
    let columns = Vec::from_iter(form.columns.iter().filter(is_shown));

    let heading = |key: &str| Row { kind: RowKind::Heading(words.say(key, &[])), ..Row::default() };
    let mut rows = Vec::new();
    if form.has_sections {
        let title = standard.captions.phrase("assemblyDrawing", "")?;
        let cells = columns.iter().map(|column| match column.value {
            Value::Designation => Cell::text(&drawing_designation(model).unwrap_or_default()),
            Value::Name => Cell::text(&title),
            Value::Format => format_of(None),
            _ => Cell::Blank,
        });
        rows.extend([heading("documents"), Row { cells: cells.collect(), ..Row::default() }]);
    }

    for (at, part) in parts.iter().enumerate() {
        if form.has_sections && (at == 0 || parts[at - 1].is_standard != part.is_standard) {
            rows.push(heading(if part.is_standard { "standardParts" } else { "madeParts" }));
        }
        rows.push(Row {
            cells: columns.iter().map(|column| cell(column.value, at + 1, part)).collect(),
            about: part.members.iter().map(|&member| mention(&model.elements[member])).collect(),
            ..Row::default()
        });
    }

    // The name takes the width of the columns that are left out.
    let spare =
        form.columns.iter().map(|one| one.width).sum::<f64>() - columns.iter().map(|one| one.width).sum::<f64>();
    let head = |column: &&Column| Head {
        title: words.say(column.value.heading(), &[("Unit", &mass_unit(standard))]),
        width: Some(column.width + if column.value == Value::Name { spare } else { 0.0 }),
        align: matches!(column.value, Value::Position | Value::Count | Value::Mass).then_some(Align::Centre),
        ..Head::default()
    };
    Ok(Content {
        key: usual.key.clone(),
        title: usual.title.clone(),
        heads: columns.iter().map(head).collect(),
        rows,
        csv_titles: standard.settings::<Schedules>().csv_titles(),
        ..Content::default()
    })
}
