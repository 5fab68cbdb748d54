//! The build's messages and the project's entries, each with the places on the sheets that it is about.

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::json5::{Kind, Node};
use bimpub_bimml::{Diagnostic, Place, Prime, Severity};
use bimpub_page::{GroupKind, Meaning, Page, RemarkKind, Sighting};
use bimpub_sheet::{note_key, views_on};
use serde_json::{Value, json};

use super::files::{Lists, text_at};
use crate::Message;
use crate::commands::job::Drawn;
use crate::commands::watch::protocol::List;

/// A message leads to no more places.
const MOST_PLACES: usize = 6;
/// An excerpt has so many lines before its own and after it, of at most so many letters.
const EXCERPT_LINES: usize = 2;
const EXCERPT_WIDTH: usize = 300;
/// A guess is told by the key that its hint names, and leads to the first annotation with this in its own key.
const GUESSES: [(&str, &str); 3] = [("`grid`", "/axis/"), ("`datum`", "/level"), ("`ground`", "/ground")];

/// A group of a sheet.
#[derive(Clone, Copy)]
struct Spot<'a> {
    page: &'a Page,
    seen: Option<Sighting<'a>>,
}

/// Finds things on the sheets by what messages and entries call them.
#[derive(Default)]
pub struct Places<'a> {
    /// Annotations, views, sheets and elements. Each is where it first shows.
    named: BTreeMap<String, Spot<'a>>,
    /// The id of the element that is written at each of the messages' places.
    written: BTreeMap<(String, usize), &'a str>,
}

impl<'a> Places<'a> {
    pub fn new(drawn: &'a Drawn, messages: &[Message]) -> Self {
        let mut places = Self::default();
        let sheets = drawn.pages.iter().filter(|page| page.identity.leaf.is_none());
        let sheets = Vec::from_iter(sheets.map(|page| (page, page.sightings())));
        for (page, sightings) in &sheets {
            places.add_views(drawn, page, sightings);
        }

        // An element is found more readily in a view that is to scale than in a picture.
        let all = sheets.iter().flat_map(|(page, seen)| seen.iter().map(|seen| Spot { page, seen: Some(*seen) }));
        let mut all = Vec::from_iter(all);
        all.sort_by_key(|spot| spot.seen.is_some_and(|seen| is_in_picture(&seen)));
        all.into_iter().for_each(|spot| places.add(spot));

        let wanted = BTreeSet::from_iter(messages.iter().filter_map(|message| position(&message.0.place)));
        let models =
            drawn.edition.document.primes.iter().filter(|_| !wanted.is_empty()).filter_map(|prime| match prime {
                Prime::Model3(model) => Some(model),
                _ => None,
            });
        for element in models.flat_map(|model| &model.elements) {
            if let Some((file, at)) = position(&element.place).filter(|own| wanted.contains(own)) {
                places.written.insert((file.to_owned(), at), element.id.as_str());
            }
        }
        places
    }

    fn name(&mut self, name: &str, spot: Spot<'a>) {
        if !self.named.contains_key(name) {
            self.named.insert(name.to_owned(), spot);
        }
    }

    fn add_views(&mut self, drawn: &Drawn, page: &'a Page, sightings: &[Sighting<'a>]) {
        let document = &drawn.edition.document;
        let part = drawn.edition.page_ids.iter().find(|(_, own)| **own == page.identity.id);
        let Some(Prime::Sheet(sheet)) = part.and_then(|(part, _)| document.get(part)) else { return };

        for view in views_on(sheet, document).unwrap_or_default() {
            let caption = format!("__{}__vp", view.viewport.id);
            let spot = Spot { page, seen: sightings.iter().find(|seen| seen.id == caption).copied() };
            let names = [&view.scope, &view.key].into_iter().chain(&view.viewport.title);
            names.for_each(|name| self.name(name, spot));
        }
        self.name(&page.identity.title, Spot { page, seen: None });
    }

    fn add(&mut self, spot: Spot<'a>) {
        let Some(seen) = spot.seen else { return };
        match seen.meaning {
            Meaning::Image(id, attributes) => {
                let name = attributes.property("Name").map(ToString::to_string);
                let names = [id.as_str()].into_iter().chain(seen.lasting_id).chain(name.as_deref());
                names.for_each(|name| self.name(name, spot));
            }
            Meaning::Remark(remark) => {
                self.name(&remark.key, spot);
                GUESSES.iter().filter(|(_, part)| remark.key.contains(part)).for_each(|(key, _)| self.name(key, spot));
                if remark.kind == RemarkKind::Mark {
                    self.name(&seen.group.words(), spot);
                }
            }
            _ => {}
        }
    }

    /// A message, with the lines that it points into and the places that it names.
    pub fn message(&self, Message(diagnostic): &Message) -> Value {
        let Diagnostic { severity, place, cause, hint } = diagnostic;
        let element = position(place).and_then(|(file, at)| self.written.get(&(file.to_owned(), at)).copied());
        let quoted = cause.split('`').skip(1).step_by(2);
        let hint = hint.as_deref().unwrap_or_default();
        let guesses =
            GUESSES.iter().map(|(key, _)| *key).filter(|key| *severity == Severity::Note && hint.contains(key));

        let mut spots =
            Vec::from_iter(element.into_iter().chain(quoted).chain(guesses).filter_map(|name| self.place(name)));
        spots.dedup();
        spots.truncate(MOST_PLACES);
        json!({
            "severity": match severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Note => "guess",
            },
            "cause": cause,
            "hint": hint,
            "file": place.file_name(),
            "line": place.line_and_column().map(|(line, _)| line),
            "excerpt": excerpt(place),
            "places": spots,
        })
    }

    /// Every entry of the lists, with the place of what it changes or draws.
    pub fn entries(&self, lists: &Lists) -> Value {
        let describe = |list: List, index: usize, entry: &Node| {
            let names = names_in(list, entry);
            let place = entry.place();
            json!({
                "list": list,
                "index": index,
                "file": place.file_name(),
                "line": place.line_and_column().map(|(line, _)| line),
                "keys": Value::from_iter(entry.entries().into_iter().flatten().map(|(key, _)| key.into_owned())),
                "source": entry.raw(),
                "place": names.iter().find_map(|name| self.place(name)),
            })
        };

        let mut all = Vec::new();
        for list in List::ALL {
            let entries = lists.entries(list).into_iter().enumerate().filter(|(_, entry)| entry.kind() == Kind::Object);
            all.extend(entries.map(|(index, entry)| describe(list, index, &entry)));
        }
        all.into()
    }

    /// Where the annotation, the view or the element of this name is.
    pub fn place(&self, name: &str) -> Option<Value> {
        let Spot { page, seen } = self.named.get(name)?;
        let title = seen.map(|seen| match seen.meaning {
            Meaning::Image(_, attributes) => attributes.property("Name").map(ToString::to_string).unwrap_or_default(),
            _ => seen.group.words(),
        });
        Some(json!({
            "sheet": page.identity.id.as_str(),
            "id": seen.map(|seen| seen.id),
            "title": title.filter(|title| !title.is_empty()).unwrap_or_else(|| page.identity.title.clone()),
        }))
    }
}

/// What an entry may be found by, from the most exact. What is hidden is found by its element, or by its view.
fn names_in(list: List, entry: &Node) -> Vec<String> {
    let name = text_at(
        entry,
        match list {
            List::Edits => "key",
            List::Notes => "view",
            List::Views => "name",
        },
    );
    let name = name.unwrap_or_default();
    let in_set = text_at(entry, "model").map(|set| format!("{set}/{name}"));
    let scopes = Vec::from_iter(in_set.into_iter().chain([name.clone()]));

    match list {
        List::Edits => {
            let element = name.rsplit('/').next().filter(|_| name.contains('/'));
            let starts = name.match_indices('/').rev().map(|(end, _)| &name[..end]);
            [name.as_str()].into_iter().chain(element).chain(starts).map(String::from).collect()
        }
        List::Notes => {
            let path = note_key(entry).unwrap_or_default();
            scopes.iter().map(|scope| format!("{scope}/{path}")).chain(scopes.clone()).collect()
        }
        List::Views => scopes,
    }
}

fn is_in_picture(seen: &Sighting) -> bool {
    seen.view.is_some_and(|group| matches!(&group.kind, GroupKind::View(view) if view.scale.is_none()))
}

fn position(place: &Place) -> Option<(&str, usize)> {
    match place {
        Place::Line(file, line) => Some((file, *line)),
        Place::Offset(source, offset) => Some((&source.name, *offset)),
        _ => None,
    }
}

/// The lines around a place, each with its number.
fn excerpt(place: &Place) -> Vec<(usize, String)> {
    let Place::Offset(source, _) = place else { return Vec::new() };
    let Some((own, _)) = place.line_and_column() else { return Vec::new() };
    let lines = (1..).zip(source.text.lines()).skip(own.saturating_sub(EXCERPT_LINES + 1));
    let near = lines.take_while(|(number, _)| *number <= own + EXCERPT_LINES);
    near.map(|(number, line)| (number, line.chars().take(EXCERPT_WIDTH).collect())).collect()
}
