//! Tells a page what it can take hold of on its sheet.

use std::collections::BTreeMap;

use bimpub_bimml::Result;
use bimpub_bimml::json5::Node;
use bimpub_page::{Group, GroupKind, Item, Meaning, Remark, RemarkKind, Sighting};
use bimpub_sheet::{Face, ShownView};
use kurbo::{Point, Rect};
use serde_json::{Value, json};

use super::files::{Lists, text_at};
use super::sheet::{OpenSheet, OpenView, path_in};
use crate::commands::watch::protocol::List;

/// The sheet's views and annotations. Loose files have no `lists`.
pub fn layout(sheet: &OpenSheet, lists: Option<&Lists>) -> Value {
    let [edits, notes] = [List::Edits, List::Notes].map(|list| lists.map(|all| all.entries(list)).unwrap_or_default());
    let own = sheet.own_annotations(&notes);

    // A later entry's words win.
    let mut edited = BTreeMap::<String, Option<String>>::new();
    for entry in &edits {
        let words = edited.entry(text_at(entry, "key").unwrap_or_default()).or_default();
        *words = text_at(entry, "text").or(words.take());
    }

    let annotation = |(seen, remark): &(Sighting, &Remark)| {
        let note = own.get(&remark.key).map(|&at| &notes[at]);
        let words = edited.get(&remark.key).cloned().flatten().or_else(|| text_at(note?, "note"));
        let has_line = |note: &Node| note.get("line").is_some();
        let view = sheet.views.iter().find(|view| path_in(&view.handle.scope, &remark.key).is_some());
        Some(json!({
            "key": remark.key,
            "id": seen.id,
            "kind": remark.kind.name(),
            "view": view.map(|view| &view.handle.scope),
            "title": seen.group.words(),
            "text": words.unwrap_or_else(|| own_words(remark.kind, seen.group)),
            "area": corners(seen.group.reach()?),
            "texts": Value::from_iter(texts(seen.group).filter_map(Item::reach).map(corners)),
            "isEdited": edited.contains_key(&remark.key),
            "isOwn": note.is_some(),
            "along": remark.dimension.filter(|_| note.is_some_and(has_line)).map(|one| [one.along.x, one.along.y]),
        }))
    };

    let view = |view: &OpenView| {
        let OpenView { handle, caption, area, .. } = view;
        let is_measurable = view.world().is_some() && handle.name.is_some() && !handle.is_picture();
        let title = handle.viewport.title.first().unwrap_or(&handle.key);
        let lines = caption.iter().flat_map(|seen| texts(seen.group)).filter_map(Item::reach);
        json!({
            "key": handle.scope,
            "id": caption.map(|seen| seen.id),
            "kind": "view",
            "title": title,
            "text": title,
            "area": corners(*area),
            "texts": Value::from_iter(lines.map(corners)),
            "isEdited": edited.contains_key(&handle.scope),
            "takes": {
                "note": view.world().is_some() && handle.takes_notes(),
                "dimension": is_measurable && handle.takes_notes(),
                "section": is_measurable && handle.is_plan(),
                "crop": is_measurable,
            },
        })
    };

    json!({
        "prime": sheet.page.identity.id.as_str(),
        "height": sheet.page.size.height,
        "views": Value::from_iter(sheet.views.iter().map(view)),
        "annotations": Value::from_iter(sheet.annotations.iter().filter_map(annotation)),
    })
}

/// The faces and the elements of each view that has a model.
pub fn targets(sheet: &OpenSheet) -> Value {
    let of_view = |view: &OpenView| sheet.with_model(view, |shown| targets_in(view, shown)).ok();
    sheet.views.iter().filter_map(of_view).collect()
}

fn targets_in(view: &OpenView, shown: &ShownView) -> Result<Value> {
    let face = |Face { anchor, lines, rank, .. }: &Face| {
        let lines = Value::from_iter(lines.iter().map(|line| json!([point(line.p0), point(line.p1)])));
        json!({ "anchor": anchor, "lines": lines, "rank": rank })
    };

    let pickables = BTreeMap::from_iter(shown.pickables().into_iter().map(|one| (one.id.as_str(), one)));
    let element = |(group, meaning): (&Group, &Meaning)| {
        let GroupKind::Element { id, .. } = &group.kind else { return None };
        let Meaning::Image(source, _) = meaning else { return None };
        let pickable = pickables.get(source.as_str())?;
        Some(json!({ "id": id, "anchor": pickable.anchor, "title": pickable.title, "area": corners(group.reach()?) }))
    };

    let faces = if view.handle.is_picture() { Vec::new() } else { shown.faces() };
    Ok(json!({
        "view": view.handle.scope,
        "ratio": shown.metres_per_millimetre() * 1000.0,
        "faces": Value::from_iter(faces.iter().map(face)),
        "elements": Value::from_iter(view.images().filter_map(element)),
    }))
}

/// What an edit's `text` would replace.
fn own_words(kind: RemarkKind, group: &Group) -> String {
    let lines = texts(group).filter_map(|item| match item {
        Item::Text(text) => Some(text.reading.as_deref().unwrap_or(&text.string).trim()),
        _ => None,
    });

    // A room's number and its area are mostly digits.
    let is_name = |line: &&str| line.matches(char::is_alphabetic).count() > line.matches(char::is_numeric).count();
    match kind {
        RemarkKind::Dimension | RemarkKind::Level => "{Text}".into(),
        RemarkKind::Tag => Vec::from_iter(lines.filter(is_name)).join(" "),
        RemarkKind::Mark | RemarkKind::Note => Vec::from_iter(lines).join(" "),
        RemarkKind::Row => lines.max_by_key(|line| line.chars().count()).unwrap_or_default().into(),
        _ => lines.take(1).collect(),
    }
}

fn texts(group: &Group) -> impl Iterator<Item = &Item> {
    group.items.iter().filter(|item| matches!(item, Item::Text(_)))
}

/// To a ten-thousandth of a millimetre, which is a tenth of one in the model at 1:1000.
fn point(at: Point) -> [f64; 2] {
    [at.x, at.y].map(|length| (length * 1e4).round() / 1e4)
}

fn corners(area: Rect) -> Value {
    json!([point(area.origin()), point(Point::new(area.x1, area.y1))])
}
