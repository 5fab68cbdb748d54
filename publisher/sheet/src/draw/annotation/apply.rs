//! What an edit does to the primitives of an annotation.

use std::collections::BTreeSet;

use bimpub_bimml::{Decoration, Element2, Figure, Outline, Primitive2, Result, Sheet, Text2};
use bimpub_page::{Remark, RemarkKind};
use kurbo::{Affine, PathEl, Point, Rect, Vec2};

use super::edits::{Edit, Edits, MetEdits};
use crate::draw::obstacles::Obstacles;
use crate::lettering::{literal, saying};

/// Stands in an edit's text for the annotation's own.
const OWN_WORDS: &str = "{Text}";
/// What the key of a table's title and frame ends with.
const HEAD: &str = "/head";
/// An underlined level rises this far, in millimetres, or its line would be taken for its shelf.
const OFF_THE_SHELF: f64 = 0.5;
/// A level's shelf lies this near to its figure, in millimetres.
const SHELF_REACH: f64 = 1.5;

/// Puts the user's words in the place of the first text. A figure that is then no longer the measured one is
/// underlined, which is how ISO 129-1 marks one that is not to scale.
pub fn reword(primitives: &mut [Primitive2], kind: RemarkKind, words: &str) {
    let texts = primitives.iter_mut().filter_map(as_text);

    // In a row it is the name, which is the longest.
    let text = match kind {
        RemarkKind::Row => texts.max_by_key(|text| literal(text).chars().count()),
        _ => texts.into_iter().next(),
    };
    let Some(text) = text else { return };

    let own = literal(text).to_owned();
    let is_measured = words == own || words.contains(OWN_WORDS);
    *text = saying(text, &words.replace(OWN_WORDS, &own));
    if matches!(kind, RemarkKind::Dimension | RemarkKind::Level) && !is_measured {
        text.font.decoration = Decoration::Underline;
        if kind == RemarkKind::Level {
            text.start.y += OFF_THE_SHELF;
        }
    }
}

fn as_text(primitive: &mut Primitive2) -> Option<&mut Text2> {
    if let Primitive2::Text(text) = primitive { Some(text) } else { None }
}

/// Moves all the primitives.
pub fn move_whole(primitives: &mut [Primitive2], shift: Vec2) {
    for primitive in primitives {
        *primitive = primitive.transformed(Affine::translate(shift));
    }
}

/// Moves the texts with their bubbles and shelves. Lines that end at those are drawn out, and the others stay.
pub fn move_words(primitives: &mut [Primitive2], kind: RemarkKind, shift: Vec2, paper: &Obstacles) {
    let is_text = |primitive: &Primitive2| matches!(primitive, Primitive2::Text(_));
    if !primitives.iter().any(is_text) {
        return move_whole(primitives, shift);
    }

    let held = |primitive: &Primitive2| match (primitive, kind) {
        (Primitive2::Text(text), RemarkKind::Level) => Some(paper.text_box(text).inflate(SHELF_REACH, SHELF_REACH)),
        (
            Primitive2::Figure(Figure { outline: Outline::Circle(bubble), .. }),
            RemarkKind::Axis | RemarkKind::Reference,
        ) => Some(Rect::from_center_size(bubble.center, (2.0 * bubble.radius + 0.1, 2.0 * bubble.radius + 0.1))),
        _ => None,
    };
    let held = Vec::from_iter(primitives.iter().filter_map(held));
    let is_held = |point: Point| held.iter().any(|area| area.contains(point));

    for primitive in primitives {
        match primitive {
            Primitive2::Text(text) => text.start += shift,
            Primitive2::Figure(Figure { outline: Outline::Circle(bubble), .. }) if is_held(bubble.center) => {
                bubble.center += shift;
            }
            Primitive2::Figure(Figure { outline: Outline::Path(path), .. }) => {
                for step in path.elements_mut() {
                    if let PathEl::MoveTo(point) | PathEl::LineTo(point) = step
                        && is_held(*point)
                    {
                        *point += shift;
                    }
                }
            }
            _ => {}
        }
    }
}

/// What the keys of a sheet's own annotations start with.
pub fn own_scopes(sheet: &Sheet) -> Result<BTreeSet<String>> {
    let mut scopes = BTreeSet::new();
    for placed in sheet.placed()? {
        let key = Remark::from_extra(&placed.element.extra)?.map(|remark| remark.key).unwrap_or_default();
        scopes.extend(key.split('/').next().filter(|_| !key.is_empty()).map(String::from));
    }
    Ok(scopes)
}

/// Applies the edits to a sheet's own annotations: its tables, its legend and its notes. A table is hidden or moved as
/// a whole by the key of its head.
pub fn edit_sheet(elements: &mut Vec<Element2>, edits: &Edits, met: &mut MetEdits) -> Result<()> {
    if edits.is_empty() {
        return Ok(());
    }

    let mut kept = Vec::new();
    for mut element in std::mem::take(elements) {
        let Some(Remark { key, kind, .. }) = Remark::from_extra(&element.extra)?.filter(|one| !one.key.is_empty())
        else {
            kept.push(element);
            continue;
        };

        let own = edits.of(&key, met);
        let head = key.split_once('/').map(|(table, _)| format!("{table}{HEAD}"));
        let is_of_table = matches!(kind, RemarkKind::Row | RemarkKind::Table) && head.as_ref() != Some(&key);
        let whole = head.filter(|_| is_of_table).map_or_else(Edit::default, |head| edits.of(&head, met));

        // A key with a `*` may name both the head and the row.
        let shift = if own.shift == whole.shift { own.shift } else { own.shift + whole.shift };
        for detail in &mut element.details {
            own.words.iter().for_each(|words| reword(&mut detail.primitives, kind, words));
            if shift != Vec2::ZERO {
                move_whole(&mut detail.primitives, shift);
            }
        }
        kept.extend((!own.is_hidden && !whole.is_hidden).then_some(element));
    }

    *elements = kept;
    Ok(())
}
