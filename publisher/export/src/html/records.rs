//! The properties and the places of each element, and the index for searching.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use bimpub_bimml::memo::{Digests, Key};
use bimpub_bimml::{Attributes, Diagnostic, Diagnostics, LASTING_ID, Place, SOURCE_FILE, Tie};
use bimpub_page::RemarkKind;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::catalogue::Subject;
use super::chunk::{Chunk, append_json};
use super::contents::{Contents, Entry};
use super::hash;
use super::published::{covers, path_of};
use super::screen::Screen;
use super::sections::{AREA, EXACT, MATERIAL, PORTS, STOREY, Sections, storey, text};
use super::survey::{Appearance, Sighting, Survey};
use super::theme::Theme;

/// The number of chunks grows eightfold past this many elements in each, so an element seldom moves to another.
const MOST_IN_CHUNK: usize = 128;
const LONGEST_MARK: usize = 12;
const LONGEST_EXCERPT: usize = 120;
/// The properties that an element is found by, beside its name.
const SEARCHED: [&str; 6] = ["TypeName", "ObjectType", "Tag", "Description", "System", LASTING_ID];

/// All that the viewer is told of the elements, and the passages that it searches.
pub struct Records<'a> {
    by_key: BTreeMap<&'a str, Record<'a>>,
    passages: Vec<(String, &'a [(String, String)])>,
    screen: &'a Screen<'a>,
    theme: &'a Theme,
}

struct Record<'a> {
    subject: &'a Subject,
    /// Each place where the element appears, in the set's order.
    sightings: Vec<(&'a Entry, &'a Sighting)>,
}

/// An element as the viewer gets it.
#[derive(Serialize)]
struct Card<'a> {
    key: &'a str,
    title: String,
    kind: String,
    mark: &'a str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    systems: Vec<String>,
    /// The numbers of its sections in the chunk.
    sections: Vec<usize>,
    places: Vec<[String; 4]>,
}

impl<'a> Records<'a> {
    /// Groups the sightings by element. `surveys` has one for each entry of `contents`.
    pub fn gather(contents: &'a Contents, surveys: &'a [Survey], screen: &'a Screen<'a>, theme: &'a Theme) -> Self {
        let mut by_key = BTreeMap::new();
        let mut passages = Vec::new();
        for (entry, survey) in contents.entries.iter().zip(surveys) {
            passages.push((entry.anchor(), survey.passages.as_slice()));
            for sighting in &survey.sightings {
                let subject = &sighting.subject;
                let record = by_key.entry(subject.key.as_str()).or_insert(Record { subject, sightings: Vec::new() });
                if record.subject.attributes.is_none() {
                    record.subject = subject;
                }
                record.sightings.push((entry, sighting));
            }
        }
        Self { by_key, passages, screen, theme }
    }

    /// How many chunks the elements are spread over, which is a power of eight.
    pub fn chunk_count(&self) -> usize {
        let mut count = 1;
        while count * MOST_IN_CHUNK < self.by_key.len() {
            count *= 8;
        }
        count
    }

    /// Warns of each pattern that matches no property, since a misspelt one would publish what it was meant to hide.
    pub fn check_patterns(&self, diagnostics: &mut Diagnostics) {
        let is_in = |pattern: &str, attributes: &Attributes| {
            attributes.sets.iter().any(|set| {
                let path = path_of(attributes, set);
                set.properties.iter().any(|property| covers(pattern, &[&path[..], &[&*property.name]].concat()))
            })
        };
        let published = self.screen.published;
        for pattern in published.only.iter().flatten().chain(&published.except) {
            let mut all = self.by_key.values().filter_map(|record| record.subject.attributes.as_deref());
            let is_ours =
                [STOREY, MATERIAL, AREA, SOURCE_FILE, EXACT, PORTS].iter().any(|name| covers(pattern, &[name]));
            if !self.by_key.is_empty() && !is_ours && !all.any(|attributes| is_in(pattern, attributes)) {
                let cause = format!("no property of the elements in the set matches `{pattern}`");
                let hint = "a pattern is a property's name, a set's name or `Set.Name`, with `*` for any text";
                diagnostics.push(Diagnostic::warning(&Place::Nowhere, cause).hint(hint));
            }
        }
    }

    /// Adds one warning that names the properties held back as private, if there are any.
    pub fn report_held_back(&self, diagnostics: &mut Diagnostics) {
        let elements = self.by_key.values().filter_map(|record| record.subject.attributes.as_deref());
        if let Some(warning) = self.screen.warning(elements) {
            diagnostics.push(warning);
        }
    }

    /// Makes the chunks of elements, shared out by the hash of their keys, and the two search indexes.
    pub fn chunks(&'a self, digests: &Digests) -> Vec<Chunk<'a>> {
        let count = self.chunk_count();
        let mut shares = vec![Vec::new(); count];
        self.by_key.values().for_each(|record| shares[hash(&record.subject.key) as usize % count].push(record));
        let written = shares.into_par_iter().enumerate().map(|(number, share)| self.share(number, share, digests));
        let (mut chunks, found): (Vec<_>, Vec<_>) = written.unzip();
        chunks.push(Chunk::new("search/elements".into(), Vec::from_iter(found.into_iter().flatten())));
        chunks.push(Chunk::new("search/text".into(), &self.passages));

        let mut systems = BTreeMap::<String, Vec<&str>>::new();
        for (key, record) in &self.by_key {
            self.systems_of(record.subject).into_iter().for_each(|name| systems.entry(name).or_default().push(key));
        }
        chunks.extend((!systems.is_empty()).then(|| Chunk::new("elements/systems".into(), Vec::from_iter(systems))));
        chunks
    }

    /// The names of an element's systems, as far as they are published.
    fn systems_of(&self, subject: &Subject) -> Vec<String> {
        let names = text(subject, Tie::System.name(), self.screen).unwrap_or_default();
        names.split(", ").filter(|name| !name.is_empty()).map(String::from).collect()
    }

    /// A chunk of elements, and what they are found by.
    fn share(&self, number: usize, records: Vec<&'a Record<'a>>, digests: &Digests) -> (Chunk<'a>, Vec<[String; 6]>) {
        let Self { screen, theme, .. } = *self;
        let (cards, found): (Vec<_>, Vec<_>) = records.iter().map(|record| self.card(record)).unzip();
        let source_of = |Record { subject, .. }: &&'a Record| {
            // The digest of attributes leaves out their file.
            let attributes = subject.attributes.as_ref().map(|attributes| (digests.of(attributes), &attributes.file));
            (attributes, &subject.storey, subject.metres, subject.area)
        };
        let sources = Vec::from_iter(records.iter().map(source_of));
        let source = Key::of(&(&cards, sources, screen.digest, &theme.words, theme.notation, &theme.glossary));
        let sections = records.into_iter().map(move |record| Sections::of(record.subject, screen, theme));
        (Chunk::from_source(format!("elements/{number}"), source, |out| write_share(cards, sections, out)), found)
    }

    fn card(&self, record: &'a Record) -> (Card<'a>, [String; 6]) {
        let subject = record.subject;
        let text = |name| text(record.subject, name, self.screen);
        let class = subject.attributes.as_ref().and_then(|attributes| attributes.types.first());
        let class = class.map_or("", |class| &**class);
        let kind = self.theme.class(class);
        let mark = record.mark();
        let mut names = Vec::from_iter(["Name", "LongName"].into_iter().filter_map(text));
        names.dedup();
        let titles = [names.join(" "), kind.clone(), subject.id.clone()];
        let title = titles.into_iter().find(|title| !title.is_empty()).unwrap_or_default();
        let searched = SEARCHED.into_iter().filter_map(text).chain([class.into()]);
        let more = Vec::from_iter(searched.chain(record.labels().flatten().map(Cow::from))).join(" ");
        let storey = storey(subject, self.screen).unwrap_or_default().to_owned();
        let found = [subject.key.clone(), title.clone(), kind.clone(), mark.into(), storey, more];
        (
            Card {
                key: &subject.key,
                title,
                kind,
                mark,
                systems: self.systems_of(subject),
                sections: Vec::new(),
                places: record.places(),
            },
            found,
        )
    }
}

/// Sections that are alike are written once.
fn write_share<'a>(mut cards: Vec<Card>, sections: impl Iterator<Item = Sections<'a>>, out: &mut Vec<u8>) {
    let mut numbers = FxHashMap::<Vec<u8>, usize>::default();
    let mut text = Vec::new();
    out.extend(b"{\"sections\":[");
    for (card, Sections(own)) in cards.iter_mut().zip(sections) {
        for section in &own {
            text.clear();
            append_json(section, &mut text);
            let next = numbers.len();
            card.sections.push(numbers.get(&text).copied().unwrap_or_else(|| {
                out.extend((next > 0).then_some(b','));
                out.extend(&text);
                *numbers.entry(text.clone()).or_insert(next)
            }));
        }
    }
    out.extend(b"],\"elements\":");
    append_json(&cards, out);
    out.push(b'}');
}

impl Record<'_> {
    /// The lines of its tags and marks.
    fn labels(&self) -> impl Iterator<Item = &Vec<String>> {
        let is_label = |appearance| matches!(appearance, Appearance::Remark(RemarkKind::Tag | RemarkKind::Mark));
        self.sightings.iter().filter(move |(_, seen)| is_label(seen.appearance)).map(|(_, seen)| &seen.lines)
    }

    /// The tag of a room in a section has only its name.
    fn mark(&self) -> &str {
        let fullest = self.labels().min_by_key(|lines| Reverse(lines.len())).and_then(|lines| lines.first());
        fullest.filter(|mark| mark.chars().count() <= LONGEST_MARK).map_or("", String::as_str)
    }

    /// All the views of a sheet are one place, whose words say how the best of them shows the element.
    fn places(&self) -> Vec<[String; 4]> {
        let mut places = Vec::new();
        for (entry, seen) in &self.sightings {
            let on_sheet = self.sightings.iter().filter(|(other, _)| other.shown == entry.shown);
            let best =
                seen.appearance.sight().and_then(|_| on_sheet.filter_map(|(_, one)| one.appearance.sight()).min());
            let (at, words) = match best {
                Some(sight) => (String::new(), sight.name().into()),
                None => (seen.at.clone(), excerpt(&seen.lines)),
            };
            let place = [entry.anchor(), seen.appearance.name().into(), at, words];
            if !places.contains(&place) {
                places.push(place);
            }
        }
        places
    }
}

fn excerpt(lines: &[String]) -> String {
    let words = lines.join(" ");
    match words.char_indices().nth(LONGEST_EXCERPT) {
        Some((end, _)) => format!("{}…", &words[..end]),
        None => words,
    }
}
