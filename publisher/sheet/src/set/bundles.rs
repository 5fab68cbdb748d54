//! Gives views that belong together, such as those of columns, sheets of their own.

use std::collections::BTreeSet;

use bimpub_bimml::Result;

use super::clusters::arrange_things;
use super::field::Field;
use super::item::Item;
use super::load::Load;
use super::pack::emptiness;
use super::paper::largest_paper;
use super::plan::{Candidate, Planning};
use super::scales::SharedScales;
use crate::drafting::Drafting;
use crate::group::PlannedSheet;
use crate::standard::layout::Format;
use crate::view::Bundled;

/// A sheet shows no more things, nor more kinds of them, so that its title stays short.
const MOST_THINGS: usize = 32;
const MOST_KINDS: usize = 3;
/// A title names no more things of one kind, but only the first and the last.
const MOST_NAMED: usize = 4;
/// What it costs a set that a sheet goes on with the views of a thing, in sheets.
const GOING_ON: f64 = 0.5;

/// The sheets of the views that are in no bundle, with the group's lists and loose tables, and then those of the
/// bundles. All bundles are on one size of paper, and the set has no more than one other.
pub fn bundled_sheets<'a>(
    planning: Planning<'a, '_>,
    scales: SharedScales,
    paper: Option<&'a Format>,
) -> Result<Vec<PlannedSheet<'a>>> {
    let (bundled, free): (Vec<_>, Vec<_>) =
        planning.items(scales).into_iter().partition(|item| item.view.bundle.is_some());
    let whole = |items| Load::new(planning.group, items, planning.lists);
    if bundled.is_empty() {
        return planning.sheets(free, whole, paper);
    }

    // With no views to stand beside, the loose tables close the set.
    let around = |paper: Option<&'a Format>| -> Result<[Vec<PlannedSheet<'a>>; 2]> {
        if !free.is_empty() {
            return Ok([planning.sheets(free.clone(), whole, paper)?, Vec::new()]);
        }
        planning.opening_and_closing(paper)
    };

    let chosen = around(paper)?;
    let largest = largest_paper(&chosen);
    let on_largest = around(largest)?;

    let mut priced = Vec::new();
    for format in paper.map_or_else(|| formats_for(planning.drafting, &bundled, largest), |paper| vec![paper]) {
        let (middle, going_on) = match things_on(planning, &bundled, format) {
            Ok(sheets) => sheets,
            Err(_) if paper.is_none() => continue,
            Err(error) => return Err(error),
        };

        for [first, last] in [&chosen, &on_largest] {
            let sheets = Vec::from_iter(first.iter().chain(&middle).chain(last).cloned());
            if BTreeSet::from_iter(sheets.iter().map(|sheet| &sheet.format.name)).len() <= 2 {
                priced.push((cost(planning, &sheets, going_on), sheets));
            }
        }
    }

    let cheapest = priced.into_iter().min_by_key(|(cost, _)| (cost * 1e5) as i64);
    cheapest.map(|(_, sheets)| sheets).ok_or_else(|| planning.too_large(paper))
}

/// The usual sheets that lie and take each view whole. The largest is unwieldy, and comes in only where no other does,
/// or where the set has it `already`.
fn formats_for<'a>(drafting: &'a Drafting, items: &[Item], already: Option<&Format>) -> Vec<&'a Format> {
    let Some((largest, smaller)) = drafting.layout.formats.split_last() else { return Vec::new() };
    let takes_all = |format: &Format| items.iter().all(|item| Field::of(drafting, format).takes(item.tile.size));
    let suited =
        Vec::from_iter(smaller.iter().filter(|format| format.size.width > format.size.height && takes_all(format)));
    let is_needed = suited.is_empty() || already.is_some_and(|format| format.name == largest.name);
    suited.into_iter().chain(is_needed.then_some(largest)).collect()
}

fn cost(planning: Planning, sheets: &[PlannedSheet], going_on: usize) -> f64 {
    let flaws = sheets.iter().map(|sheet| emptiness(planning.fill(sheet))).sum::<f64>() + GOING_ON * going_on as f64;
    Candidate { sheets: sheets.to_vec(), flaws }.cost()
}

/// The sheets of all bundles, each with as many whole things as it holds, and how many of them only go on with a thing.
fn things_on<'a>(
    planning: Planning<'a, '_>,
    items: &[Item<'a>],
    format: &'a Format,
) -> Result<(Vec<PlannedSheet<'a>>, usize)> {
    let mark = |item: &Item<'a>| item.view.bundled.as_ref().map(|thing| &thing.mark);
    let mut sheets = Vec::new();
    let mut going_on = 0;
    for bundle in items.chunk_by(|a, b| a.view.bundle == b.view.bundle) {
        let things = Vec::from_iter(bundle.chunk_by(|a, b| mark(a) == mark(b)));
        let mut rest = &things[..];
        while !rest.is_empty() {
            let mut counts = (1..=rest.len().min(MOST_THINGS)).rev();
            if let Some((count, sheet)) =
                counts.find_map(|count| Some((count, shared_sheet(planning, &rest[..count], format)?)))
            {
                sheets.push(sheet);
                rest = &rest[count..];
                continue;
            }

            let several = sheets_of_bundle(planning, rest[0], Some(format))?;
            going_on += several.len().saturating_sub(1);
            sheets.extend(several);
            rest = &rest[1..];
        }
    }
    Ok((sheets, going_on))
}

/// One sheet with each thing in a place of its own.
fn shared_sheet<'a>(
    planning: Planning<'a, '_>,
    things: &[&[Item<'a>]],
    format: &'a Format,
) -> Option<PlannedSheet<'a>> {
    let Planning { drafting, group, .. } = planning;
    let items = Some(things.concat()).filter(|items| kinds(items).len() <= MOST_KINDS)?;
    let title = title_of(&items);

    let load = planning.bare_load(items);
    let contents = load.as_arranged(drafting, arrange_things(&Field::of(drafting, format), &load, things)?);
    Some(PlannedSheet { title, ..PlannedSheet::new(group, &drafting.layout, format, contents) })
}

fn on_one_sheet<'a>(planning: Planning<'a, '_>, items: &[Item<'a>], format: &'a Format) -> Option<PlannedSheet<'a>> {
    let sheet = planning.one_sheet(&planning.bare_load(items.to_vec()), format)?;
    Some(PlannedSheet { title: title_of(items), ..sheet })
}

/// The smallest sheet that holds it all, or else several.
pub(super) fn sheets_of_bundle<'a>(
    planning: Planning<'a, '_>,
    bundle: &[Item<'a>],
    paper: Option<&'a Format>,
) -> Result<Vec<PlannedSheet<'a>>> {
    // The largest of the usual sheets is unwieldy, and an upright one has little room beside its title block.
    let usual = planning.drafting.layout.formats.split_last().map_or(&[][..], |(_, smaller)| smaller);
    let lying = usual.iter().filter(|format| format.size.width > format.size.height);
    let formats = paper.map_or_else(|| lying.collect(), |paper| vec![paper]);

    if let Some(sheet) = formats.into_iter().find_map(|format| on_one_sheet(planning, bundle, format)) {
        return Ok(vec![sheet]);
    }

    let mut sheets = planning.sheets(bundle.to_vec(), |items| planning.bare_load(items), paper)?;
    sheets.iter_mut().for_each(|sheet| sheet.title = title_of(bundle));
    for alike in sheets.chunk_by_mut(|a, b| a.title == b.title).filter(|alike| alike.len() > 1) {
        let count = alike.len();
        for (sheet, ordinal) in alike.iter_mut().zip(1..) {
            sheet.title = sheet.title.take().map(|title| format!("{title} ({ordinal}/{count})"));
        }
    }
    Ok(sheets)
}

/// The things that the views show, in runs of one kind.
fn kinds<'a>(items: &[Item<'a>]) -> Vec<Vec<&'a Bundled>> {
    let mut things = Vec::from_iter(items.iter().filter_map(|item| item.view.bundled.as_ref()));
    things.dedup_by(|a, b| a.mark == b.mark);
    things.chunk_by(|a, b| a.together == b.together).map(<[_]>::to_vec).collect()
}

/// Names the things that the views show, or else their bundle.
fn title_of(items: &[Item]) -> Option<String> {
    let title = |things: Vec<&Bundled>| match things[..] {
        [only] => only.alone.clone(),
        [first, .., last] if things.len() > MOST_NAMED => {
            first.together.replace(Bundled::MARKS, &format!("{} … {}", first.mark, last.mark))
        }
        _ => things[0]
            .together
            .replace(Bundled::MARKS, &Vec::from_iter(things.iter().map(|thing| &*thing.mark)).join(", ")),
    };
    let titles = Vec::from_iter(kinds(items).into_iter().map(title));
    if titles.is_empty() { items.first()?.view.bundle.clone() } else { Some(titles.join(". ")) }
}
