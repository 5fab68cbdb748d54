//! The properties and the places of each element, and the index for searching.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use bimpub_bimml::{Attributes, Diagnostic, Diagnostics, LASTING_ID, Place, PropertyValue};
use bimpub_page::RemarkKind;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::catalogue::Subject;
use super::chunk::Chunk;
use super::contents::{Contents, Entry};
use super::hash;
use super::published::{Published, covers, path_of};
use super::survey::{Manner, Sighting, Survey};
use super::theme::Theme;

/// The number of chunks grows eightfold past this many elements in each, so an element seldom moves to another.
const MOST_IN_CHUNK: usize = 128;
const LONGEST_MARK: usize = 12;
const LONGEST_EXCERPT: usize = 120;
/// What is listed like a property, though the model keeps it elsewhere.
const STOREY: &str = "Storey";
const MATERIAL: &str = "Material";
/// The properties that an element is found by, beside its name.
const SEARCHED: [&str; 5] = ["TypeName", "ObjectType", "Tag", "Description", LASTING_ID];

pub struct Records<'a> {
    by_key: BTreeMap<&'a str, Record<'a>>,
    passages: Vec<(String, &'a [(String, String)])>,
    published: &'a Published,
    theme: &'a Theme,
}

struct Record<'a> {
    subject: &'a Subject,
    /// In the set's order.
    sightings: Vec<(&'a Entry, &'a Sighting)>,
}

/// The name of a set, which is empty for the element's own attributes, with its names and values.
type Section = (String, Vec<(String, Value)>);

impl<'a> Records<'a> {
    pub fn gather(contents: &'a Contents, surveys: &'a [Survey], published: &'a Published, theme: &'a Theme) -> Self {
        let (mut by_key, mut passages) = (BTreeMap::new(), Vec::new());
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
        Self { by_key, passages, published, theme }
    }

    pub fn chunk_count(&self) -> usize {
        let mut count = 1;
        while count * MOST_IN_CHUNK < self.by_key.len() {
            count *= 8;
        }
        count
    }

    /// A misspelt pattern would publish what it was meant to hide.
    pub fn check_patterns(&self, diagnostics: &mut Diagnostics) {
        let is_in = |pattern: &str, attributes: &Attributes| {
            attributes.sets.iter().any(|set| {
                let path = path_of(attributes, set);
                set.properties.iter().any(|property| covers(pattern, &[&path[..], &[&*property.name]].concat()))
            })
        };
        for pattern in self.published.only.iter().flatten().chain(&self.published.except) {
            let mut all = self.by_key.values().filter_map(|record| record.subject.attributes.as_deref());
            let is_ours = [STOREY, MATERIAL].iter().any(|name| covers(pattern, &[name]));
            if !self.by_key.is_empty() && !is_ours && !all.any(|attributes| is_in(pattern, attributes)) {
                let cause = format!("no property of the elements in the set matches `{pattern}`");
                let hint = "a pattern is a property's name, a set's name or `Set.Name`, with `*` for any text";
                diagnostics.push(Diagnostic::warning(&Place::Nowhere, cause).hint(hint));
            }
        }
    }

    pub fn chunks(&self) -> Vec<Chunk> {
        let count = self.chunk_count();
        let mut shares = vec![Vec::new(); count];
        self.by_key.values().for_each(|record| shares[hash(&record.subject.key) as usize % count].push(record));
        let written = shares.par_iter().enumerate().map(|(number, share)| self.share(number, share));
        let (mut chunks, found): (Vec<_>, Vec<_>) = written.unzip();
        chunks.push(Chunk::new("search/elements".into(), &found.concat()));
        chunks.push(Chunk::new("search/text".into(), &self.passages));
        chunks
    }

    /// A chunk of elements, and what they are found by. Sections that are alike are written once.
    fn share(&self, number: usize, records: &[&Record]) -> (Chunk, Vec<[String; 6]>) {
        let (mut all_sections, mut numbers) = (Vec::new(), FxHashMap::default());
        let (mut elements, mut found) = (Vec::new(), Vec::new());
        for record in records {
            let (subject, sections) = (record.subject, self.sections(record.subject));
            let class = subject.attributes.as_ref().and_then(|attributes| attributes.types.first());
            let class = class.map_or("", |class| &**class);
            let (kind, mark) = (self.theme.class(class), record.mark());
            let title =
                title(&sections).unwrap_or_else(|| if kind.is_empty() { subject.id.clone() } else { kind.clone() });
            let searched = SEARCHED.iter().filter_map(|name| text(&sections, name)).chain([class]);
            let more: Vec<_> = searched.chain(record.labels().flatten().map(String::as_str)).collect();
            let storey = self.storey(subject).unwrap_or_default().to_owned();
            found.push([subject.key.clone(), title.clone(), kind.clone(), mark.into(), storey, more.join(" ")]);

            let number_of = |section: Section| {
                *numbers.entry(serde_json::to_string(&section).expect("it has no keys")).or_insert_with(|| {
                    all_sections.push(section);
                    all_sections.len() - 1
                })
            };
            let sections: Vec<_> = sections.into_iter().map(number_of).collect();
            let (key, places) = (&subject.key, record.places());
            elements
                .push(json!({ "key": key, "title": title, "kind": kind, "mark": mark, "sections": sections, "places": places }));
        }
        (Chunk::new(format!("elements/{number}"), &json!({ "sections": all_sections, "elements": elements })), found)
    }

    fn storey<'s>(&self, subject: &'s Subject) -> Option<&'s str> {
        subject.storey.as_deref().filter(|_| self.published.allows(&[STOREY]))
    }

    /// All that is published about an element. Nothing else of it may reach the site.
    fn sections(&self, subject: &Subject) -> Vec<Section> {
        let Some(attributes) = subject.attributes.as_deref() else { return Vec::new() };
        let has_material = self.published.allows(&[MATERIAL]);
        let material = attributes.style.material.as_ref().filter(|_| has_material);
        let facts = [
            ("class", Some(attributes.types.join(", "))),
            ("storey", self.storey(subject).map(String::from)),
            ("material", material.map(|material| material.name.clone())),
        ];
        let facts = facts.into_iter().filter_map(|(key, fact)| Some((self.theme.word(key).into(), fact?.into())));
        let mut sections: Vec<Section> = vec![(String::new(), facts.collect())];
        for set in &attributes.sets {
            let path = path_of(attributes, set);
            let open = set
                .properties
                .iter()
                .filter(|property| self.published.allows(&[&path[..], &[&*property.name]].concat()));
            let rows = open.map(|property| (property.name.to_string(), value(&property.value)));
            match path.is_empty() {
                true => sections[0].1.extend(rows),
                false => sections.push((path.join(" / "), rows.collect())),
            }
        }
        if let Some(layers) = attributes.layers.as_ref().filter(|_| has_material) {
            let rows = layers.layers.iter().map(|layer| (layer.material.name.clone(), layer.thickness.into()));
            sections.insert(1, (self.theme.word("buildUp").into(), rows.collect()));
        }
        sections.iter_mut().for_each(|(_, rows)| rows.retain(|(_, value)| value != ""));
        sections.retain(|(_, rows)| !rows.is_empty());
        sections
    }
}

impl Record<'_> {
    /// The lines of its tags and marks.
    fn labels(&self) -> impl Iterator<Item = &Vec<String>> {
        let is_label = |manner| matches!(manner, Manner::Remark(RemarkKind::Tag | RemarkKind::Mark));
        self.sightings.iter().filter(move |(_, seen)| is_label(seen.manner)).map(|(_, seen)| &seen.lines)
    }

    /// The tag of a room in a section has only its name.
    fn mark(&self) -> &str {
        let fullest = self.labels().min_by_key(|lines| Reverse(lines.len())).and_then(|lines| lines.first());
        fullest.filter(|mark| mark.chars().count() <= LONGEST_MARK).map_or("", String::as_str)
    }

    /// All the views of a sheet are one place.
    fn places(&self) -> Vec<[String; 4]> {
        let mut places = Vec::new();
        for (entry, seen) in &self.sightings {
            let is_view = seen.manner == Manner::View;
            let (at, words) = if is_view { Default::default() } else { (seen.at.clone(), excerpt(&seen.lines)) };
            let place = [entry.anchor(), seen.manner.name().into(), at, words];
            if !places.contains(&place) {
                places.push(place);
            }
        }
        places
    }
}

fn value(value: &PropertyValue) -> Value {
    match value {
        PropertyValue::Number(number) if number.is_finite() => (*number).into(),
        PropertyValue::Bool(flag) => (*flag).into(),
        other => other.to_string().trim().into(),
    }
}

fn text<'s>(sections: &'s [Section], name: &str) -> Option<&'s str> {
    sections.iter().flat_map(|(_, rows)| rows).find(|(known, _)| known == name)?.1.as_str()
}

fn title(sections: &[Section]) -> Option<String> {
    let mut names: Vec<_> = ["Name", "LongName"].iter().filter_map(|name| text(sections, name)).collect();
    names.dedup();
    Some(names.join(" ")).filter(|title| !title.is_empty())
}

fn excerpt(lines: &[String]) -> String {
    let words = lines.join(" ");
    match words.char_indices().nth(LONGEST_EXCERPT) {
        Some((end, _)) => format!("{}…", &words[..end]),
        None => words,
    }
}
