//! What a sheet's title block says.

use bimpub_bimml::Result;
use bimpub_page::frame::MODEL_FIELDS;

use super::numbering::{Numbering, is_name, stands_alone};
use super::pins::IssuedSheet;
use crate::captions::Fields;
use crate::drafting::Drafting;
use crate::group::{Content, PlannedSheet};
use crate::view::View;
use crate::view::draft::ViewKind;
use crate::view::piece::Piece;

/// The field that has what the lists say of a sheet's latest revision.
pub const NOTE_FIELD: &str = "RevisionNote";

/// A view, or a piece of one, with its title.
type Titled<'a> = (&'a View, String);

pub(super) fn title_block_fields(
    drafting: &Drafting,
    planned: &PlannedSheet,
    issue: &Issue,
    number: &str,
    [position, count]: [usize; 2],
) -> Result<Fields> {
    let of_model = MODEL_FIELDS.into_iter().filter_map(|field| {
        let property = planned.group.about.properties.iter().find(|property| &*property.name == field)?;
        Some((field, property.value.to_string()))
    });

    let mut scales = Vec::new();
    for (content, _) in &planned.contents {
        let Content::View { view, scale, .. } = content else { continue };
        let scale = view.is_to_scale.then(|| drafting.captions.scale(*scale));
        scales.extend(scale.filter(|scale| !scales.contains(scale)));
    }

    let of_sheet = [
        ("Name", issue.name.to_owned()),
        ("Date", issue.date.to_owned()),
        ("Title", sheet_title(drafting, planned)?),
        ("Sheet", if is_name(number) { position.to_string() } else { number.to_owned() }),
        ("Sheets", count.to_string()),
        ("OfSheets", if stands_alone(number) && !is_name(number) { String::new() } else { format!("/{count}") }),
        ("Format", planned.format.name.clone()),
        ("Scale", scales.join("; ")),
    ];
    let mut fields: Fields = of_model.chain(of_sheet).collect();
    fields.extend(building_of(planned).filter(|name| !name.is_empty()).map(|name| ("Building", name.to_owned())));
    fields.extend(planned.fields.clone());
    fields.extend((issue.fields)(number));
    fields.extend(planned.own_fields.clone());
    fields.extend(is_name(number).then(|| ("Designation", number.to_owned())));
    Ok(fields)
}

/// The name of the one of several buildings that all the sheet's views show.
fn building_of<'a>(planned: &PlannedSheet<'a>) -> Option<&'a str> {
    let mut buildings = planned.contents.iter().filter_map(|(content, _)| match content {
        Content::View { view, .. } => Some(view.draft.building),
        _ => None,
    });

    let first = buildings.next()??;
    planned.group.buildings.get(first).filter(|_| buildings.all(|other| other == Some(first))).map(String::as_str)
}

/// The views, and the tables that belong to none of them.
pub(super) fn sheet_title(drafting: &Drafting, planned: &PlannedSheet) -> Result<String> {
    if let Some(title) = planned.group.asked.title.as_ref().or(planned.title.as_ref()) {
        return Ok(title.clone());
    }

    let mut names = Vec::new();
    let mut views = Vec::<Titled>::new();
    let mut tables = Vec::new();
    let mut texts = Vec::new();
    for (content, _) in &planned.contents {
        match content {
            Content::View { view, piece: None, .. } => views.push((view, view.title.clone())),
            Content::View { view, piece: Some(piece), .. } => views.push((view, piece_title(drafting, view, piece)?)),
            Content::Text { block, .. } => texts.push(block.title.clone()),
            Content::Panel(_) => names = vec![drafting.captions.phrase("generalData", "")?],
            Content::Table { table, .. } if !planned.group.tables.iter().any(|own| std::ptr::eq(own, *table)) => {
                names = vec![drafting.captions.phrase("generalData", "")?];
            }
            Content::Table { table, .. } => {
                let has_plan = views.iter().any(|(view, _)| table.level.is_some_and(|level| view.shows_level(level)));
                tables.extend((!has_plan && table.beside.is_none()).then(|| table.title.clone()));
            }
        }
    }

    for own in views.chunk_by(|(a, _), (b, _)| a.draft.building == b.draft.building) {
        // The name of a building stands once, before all its views.
        let building = own[0].0.draft.building.and_then(|at| planned.group.buildings.get(at));
        let building = building.filter(|name| !name.is_empty());
        let prefix = building.map(|name| format!("{name}. ")).unwrap_or_default();
        names.extend(building.cloned());

        for same in own.chunk_by(|(a, _), (b, _)| a.draft.kind == b.draft.kind) {
            names.push(views_title(drafting, same, &prefix)?);
        }
    }

    tables.dedup();
    names.extend(tables);

    // Notes name only a sheet that has nothing else.
    texts.dedup();
    names.extend(texts.into_iter().take(if names.is_empty() { usize::MAX } else { 0 }));
    Ok(names.join(". "))
}

pub(super) fn piece_title(drafting: &Drafting, view: &View, piece: &Piece) -> Result<String> {
    let part = drafting.captions.phrase("piece", &format!("{}/{}", piece.own + 1, piece.tiles.len()))?;
    Ok(format!("{}, {part}", view.title))
}

/// Of views of one kind, without the `prefix` that their titles may have.
fn views_title(drafting: &Drafting, views: &[Titled], prefix: &str) -> Result<String> {
    let are_whole = views.iter().all(|(view, title)| view.title == *title);
    let are_labelled = views.iter().all(|(view, _)| !view.label.is_empty());
    let are_named = views.iter().all(|(view, title)| title.ends_with(&format!(": {}", view.label)));
    let is_diagram = |(view, _): &Titled| view.draft.speciality.is_some_and(|own| own.aspect == "diagram");
    let plural = match views[0].0.draft.kind {
        _ if views.len() < 2 || !are_whole => None,
        ViewKind::Plan if are_named => Some("plans"),
        ViewKind::Ceiling if are_named => Some("ceilings"),
        ViewKind::Elevation if are_labelled => Some("elevationsByAxes"),
        ViewKind::Elevation if views.len() > 2 => Some("elevations"),
        ViewKind::Interior => Some("interiors"),
        ViewKind::Section if are_labelled => Some("sections"),
        ViewKind::Other if are_labelled && views.iter().all(is_diagram) => Some("diagrams"),
        _ => None,
    };

    match plural {
        Some(key) => {
            drafting.captions.phrase(key, &Vec::from_iter(views.iter().map(|(view, _)| &*view.label)).join(", "))
        }
        None => {
            let titles = Vec::from_iter(views.iter().map(|(_, title)| title.strip_prefix(prefix).unwrap_or(title)));
            Ok(if views[0].0.draft.kind == ViewKind::Roof { gathered(&titles) } else { titles.join(". ") })
        }
    }
}

/// The titles with the words before a colon said once: `Beam layout: 1, 2. Roof plan`.
fn gathered(titles: &[&str]) -> String {
    let mut lines = Vec::<String>::new();
    for title in titles {
        let known = title.split_once(": ").and_then(|(head, name)| {
            let line = lines.iter_mut().find(|line| line.split_once(": ").is_some_and(|(own, _)| own == head))?;
            Some((line, name))
        });
        match known {
            Some((line, name)) => line.extend([", ", name]),
            None => lines.push((*title).to_owned()),
        }
    }
    lines.join(". ")
}

/// What the title blocks of a whole set share.
pub struct Issue<'a> {
    pub name: &'a str,
    pub date: &'a str,
    /// For the sheet with this number, the fields that win over its model's.
    pub fields: &'a (dyn Fn(&str) -> Fields + Sync),
    /// Whether the set opens with a drawing list. By default that of a building does.
    pub has_list: Option<bool>,
    /// The sheets that the set has had in earlier issues, in their order.
    pub issued: &'a [IssuedSheet],
    pub numbering: Numbering,
}
