//! Puts all the views of a group on paper of one size, and its lists on at most one other.

use bimpub_bimml::Result;

use super::bundles::sheets_of_bundle;
use super::field::Field;
use super::item::Item;
use super::load::Load;
use super::paper::largest_paper;
use super::plan::Planning;
use super::scales::SharedScales;
use crate::group::{Content, PlannedSheet};
use crate::standard::layout::Format;
use crate::standard::set_style::SetStyle;
use crate::view::draft::ViewKind;

/// A sheet is mostly empty if its ports take less of it.
const SPARSE: f64 = 0.25;

/// The lists, the sheets of each bundle, and then the tables. A sheet is named after what it holds.
pub fn sheets_on_one_paper<'a>(
    planning: Planning<'a, '_>,
    scales: SharedScales,
    paper: Option<&'a Format>,
) -> Result<Vec<PlannedSheet<'a>>> {
    let [mut sheets, tables] = lists(planning, paper)?;
    let views = views(planning, &planning.items(scales), paper)?;
    sheets.extend(
        views.into_iter().map(|sheet| enlarged(planning, &sheet).unwrap_or(PlannedSheet { title: None, ..sheet })),
    );
    sheets.extend(tables);
    Ok(sheets)
}

/// The sheets that open the set and those that close it, on the larger of the sizes that they would choose.
fn lists<'a>(planning: Planning<'a, '_>, paper: Option<&'a Format>) -> Result<[Vec<PlannedSheet<'a>>; 2]> {
    // A few rows do not get a sheet to themselves, even if the first sheet then has to be a size larger.
    let free = planning.opening_and_closing(paper)?;
    if let ([first], [last]) = (&free[0][..], &free[1][..])
        && planning.fill(last) < SPARSE
    {
        let is_larger = |format: &&Format| format.size.area() >= first.format.size.area();
        let formats = planning.drafting.layout.formats.iter().filter(is_larger).take(2);
        let mut formats = paper.map_or_else(|| formats.collect(), |paper| vec![paper]).into_iter();
        if let Some(sheet) = formats.find_map(|format| together(planning, format)) {
            return Ok([vec![sheet], Vec::new()]);
        }
    }

    planning.opening_and_closing(largest_paper(&free))
}

/// The lists and the tables on one sheet, if they fit. US sets keep them apart, since their numbers tell what sheets hold.
fn together<'a>(planning: Planning<'a, '_>, format: &'a Format) -> Option<PlannedSheet<'a>> {
    let Planning { drafting, group, lists, .. } = planning;
    let blocks = Load::new(group, Vec::new(), lists).blocks();
    let [parts] = <[_; 1]>::try_from(Field::of(drafting, format).paginate(&blocks)?).ok()?;

    let contents = parts.into_iter().map(|part| (part.content, part.port)).collect();
    let may_share = !drafting.settings::<SetStyle>().sheets_by_type;
    may_share.then(|| PlannedSheet::new(group, &drafting.layout, format, contents))
}

/// The same sheet with its diagrams at the next larger scale, if it has nothing else and is mostly empty.
fn enlarged<'a>(planning: Planning<'a, '_>, sheet: &PlannedSheet<'a>) -> Option<PlannedSheet<'a>> {
    let Planning { drafting, document, .. } = planning;
    let larger = |(content, _): &(Content<'a>, _)| {
        let Content::View { view, scale, piece: None } = content else { return None };
        let usual = drafting.style.scales.usual();
        let next = usual.take_while(|own| own.millimetres_per_metre() > scale.millimetres_per_metre()).last()?;
        (view.draft.kind == ViewKind::Other && view.scale.is_none()).then(|| Item::new(drafting, view, next, document))
    };
    if planning.fill(sheet) >= SPARSE {
        return None;
    }

    let items = sheet.contents.iter().map(larger).collect::<Option<Vec<_>>>()?;
    planning.one_sheet(&planning.bare_load(items), sheet.format)
}

/// Of the sizes that the bundles would choose, takes the one that holds every view most sparingly.
fn views<'a>(
    planning: Planning<'a, '_>,
    items: &[Item<'a>],
    paper: Option<&'a Format>,
) -> Result<Vec<PlannedSheet<'a>>> {
    let on = |paper: Option<&'a Format>| -> Result<Vec<PlannedSheet<'a>>> {
        let mut sheets = Vec::new();
        for bundle in items.chunk_by(|a, b| a.view.bundle == b.view.bundle) {
            sheets.extend(sheets_of_bundle(planning, bundle, paper)?);
        }
        Ok(sheets)
    };

    let free = on(paper)?;
    let mut formats = Vec::from_iter(free.iter().map(|sheet| sheet.format));
    formats.sort_by_key(|format| &format.name);
    formats.dedup_by_key(|format| &format.name);
    if formats.len() < 2 {
        return Ok(free);
    }

    formats.retain(|format| items.iter().all(|item| Field::of(planning.drafting, format).takes(item.tile.size)));

    // Fewer sheets are worth some more paper, since a small view that is left over fills a sheet badly.
    let used = |sheets: &[PlannedSheet]| {
        sheets.iter().map(|sheet| sheet.format.size.area()).sum::<f64>() * (sheets.len() as f64).sqrt()
    };
    let choices = formats.into_iter().filter_map(|format| on(Some(format)).ok());
    choices.min_by(|a, b| used(a).total_cmp(&used(b))).map_or_else(|| on(planning.drafting.layout.formats.last()), Ok)
}
