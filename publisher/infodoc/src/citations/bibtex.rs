//! BibTeX and BibLaTeX records as CSL items.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use biblatex::{
    Bibliography, ChunksExt, Date, DateValue, Entry, ParseError, PermissiveType, Person, RawBibliography, RawChunk,
    RetrievalError,
};
use bimpub_bimml::{Diagnostic, Place, Result, Source};
use hayagriva::citationberg::json::{Item, LiteralName, NameItem, NameValue, Value as Variable};

use super::{Work, csl_data};

/// The CSL type of each kind of record. Any other is a `document`.
const TYPES: [(&str, &[&str]); 11] = [
    ("article-journal", &["article"]),
    ("book", &["book", "mvbook", "collection", "proceedings", "manual", "booklet", "reference"]),
    ("chapter", &["inbook", "incollection", "bookinbook", "inreference"]),
    ("paper-conference", &["inproceedings", "conference"]),
    ("thesis", &["thesis", "phdthesis", "mastersthesis"]),
    ("report", &["report", "techreport"]),
    ("patent", &["patent"]),
    ("webpage", &["online", "electronic", "www"]),
    ("standard", &["standard"]),
    ("software", &["software"]),
    ("manuscript", &["unpublished"]),
];

/// Each CSL variable, with the fields that may give it.
const TEXTS: [(&str, &[&str]); 16] = [
    ("container-title", &["journaltitle", "journal", "booktitle"]),
    ("collection-title", &["series"]),
    ("publisher", &["publisher", "institution", "school", "organization", "howpublished"]),
    ("publisher-place", &["location", "address"]),
    ("edition", &["edition"]),
    ("volume", &["volume"]),
    ("page", &["pages"]),
    ("number-of-pages", &["pagetotal", "numpages"]),
    ("genre", &["type"]),
    ("version", &["version"]),
    ("note", &["note"]),
    ("language", &["langid", "language"]),
    ("DOI", &["doi"]),
    ("URL", &["url"]),
    ("ISBN", &["isbn"]),
    ("ISSN", &["issn"]),
];

const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/// The bytes that all of a file's `@string`s may come to where they are used.
const MOST_EXPANDED_BYTES: usize = 16 << 20;

/// The works of a file, in its order.
pub fn read(file: &Arc<Source>) -> Result<Vec<(String, Work)>> {
    let place_at = |offset: usize| Place::Offset(file.clone(), file.text.floor_char_boundary(offset));
    let unreadable = |error: ParseError| {
        Diagnostic::error(&place_at(error.span.start), format!("the bibliography cannot be read: {}", error.kind))
            .hint("a record is `@book{key, title = {Words}, year = 2020}`")
    };
    let mut raw = RawBibliography::parse(&file.text).map_err(unreadable)?;
    expand_strings(&mut raw).map_err(|offset| {
        Diagnostic::error(&place_at(offset), format!("`@string`s come to more than {} MiB", MOST_EXPANDED_BYTES >> 20))
            .hint("write the words out")
    })?;

    // Each record is resolved with its parent alone, so that neither a repeated key nor a loop stops the others.
    let keyed = BTreeMap::from_iter(raw.entries.iter().rev().map(|entry| (entry.v.key.v, entry)));
    let mut works = Vec::new();
    for record in &raw.entries {
        let parent = record.v.fields.iter().find(|field| field.key.v.eq_ignore_ascii_case("crossref"));
        let parent = parent.and_then(|field| match field.value.v.first()?.v {
            RawChunk::Normal(key) if key != record.v.key.v => keyed.get(key).copied(),
            _ => None,
        });

        let mut doubts = Vec::new();
        let mut entries = vec![record.clone()];
        let mut names = BTreeSet::new();
        entries[0].v.fields.retain(|field| {
            let name = field.key.v.to_lowercase();
            let is_first = names.insert(name.clone());
            if !is_first && name != "keywords" {
                let cause = format!("`{}` has a second `{name}`, which is left out", record.v.key.v);
                doubts.push(Diagnostic::warning(&place_at(field.key.span.start), cause).hint("remove one of them"));
            }
            is_first && name != "xdata" && (name != "crossref" || parent.is_some())
        });
        entries.extend(parent.cloned().map(|mut parent| {
            parent.v.fields.retain(|field| !["crossref", "xdata"].contains(&&*field.key.v.to_lowercase()));
            parent
        }));

        let alone = RawBibliography { preamble: String::new(), entries, abbreviations: Vec::new() };
        let bibliography = Bibliography::from_raw(alone).map_err(unreadable)?;
        let Some(entry) = bibliography.get(record.v.key.v) else { continue };

        let place = place_at(record.span.start);
        let item = item(entry, &record.v.kind.v.to_lowercase());
        if !item.0.contains_key("issued") && (names.contains("year") || names.contains("date")) {
            let cause = format!("the date of `{}` cannot be read, and is left out", entry.key);
            doubts.push(Diagnostic::warning(&place, cause).hint("write `year = 2020`"));
        }
        works.push((entry.key.clone(), Work { item, place, doubts }));
    }
    Ok(works)
}

/// Writes out the `@string`s. As in BibTeX, each sees only those before it. A bare word that is none stands for itself.
/// The error is the offset at which they grow past the limit.
fn expand_strings(raw: &mut RawBibliography) -> Result<(), usize> {
    let mut strings = BTreeMap::<String, biblatex::Field>::new();
    let mut budget = MOST_EXPANDED_BYTES;

    let definitions = raw.abbreviations.iter_mut().map(|pair| (pair, true));
    let uses = raw.entries.iter_mut().flat_map(|entry| &mut entry.v.fields).map(|pair| (pair, false));
    for (pair, is_definition) in definitions.chain(uses) {
        for mut chunk in std::mem::take(&mut pair.value.v) {
            if let RawChunk::Abbreviation(word) = chunk.v {
                let name = word.to_lowercase();
                if let Some(meaning) = strings.get(&name) {
                    let bytes = meaning.iter().map(|part| size_of_val(part) + part.span.len()).sum();
                    budget = budget.checked_sub(bytes).ok_or(chunk.span.start)?;
                    pair.value.v.extend(meaning.iter().cloned());
                    continue;
                }
                if !MONTHS.contains(&name.as_str()) {
                    chunk.v = RawChunk::Normal(word);
                }
            }
            pair.value.v.push(chunk);
        }
        if is_definition {
            strings.insert(pair.key.v.to_lowercase(), pair.value.v.clone());
        }
    }
    Ok(())
}

fn item(entry: &Entry, kind: &str) -> Item {
    let text = |field: &str| {
        let written = entry.get(field)?.format_verbatim();
        let words = if field == "url" { written } else { tied(&written) };
        Some(words.trim().to_owned()).filter(|words| !words.is_empty())
    };
    let kind = TYPES.iter().find(|(_, kinds)| kinds.contains(&kind)).map_or("document", |(name, _)| name);
    let title = Vec::from_iter(["title", "subtitle", "titleaddon"].into_iter().filter_map(text)).join(": ");
    let number_name = if kind == "article-journal" { "issue" } else { "number" };

    let mut texts = vec![("id", Some(entry.key.clone())), ("type", Some(kind.into()))];
    texts.push(("title", Some(title).filter(|title| !title.is_empty())));
    texts.push((number_name, text("number").or_else(|| text("issue"))));
    texts.extend(TEXTS.map(|(name, fields)| (name, fields.iter().copied().find_map(text))));

    let mut variables = Vec::from_iter(texts.into_iter().map(|(name, text)| (name, text.map(Variable::String))));
    for role in ["author", "editor", "translator"] {
        let people = entry.get_as::<Vec<Person>>(role).ok();
        variables.push((role, people.map(|people| Variable::Names(people.iter().map(name).collect()))));
    }

    // A month such as `Spring` must not take the year with it.
    let year_alone = || csl_data::date(&[text("year")?.parse().ok()?]);
    variables.push(("issued", date(entry.date()).or_else(year_alone)));
    variables.push(("accessed", date(entry.url_date())));
    Item(variables.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?))).collect())
}

/// TeX's `~` is a space that does not break.
fn tied(text: &str) -> String {
    text.replace('~', "\u{A0}")
}

fn name(person: &Person) -> NameValue {
    let part = |text: &str| Some(tied(text)).filter(|text| !text.is_empty());
    if person.given_name.is_empty() && person.prefix.is_empty() {
        return NameValue::Literal(LiteralName { literal: tied(&person.name) });
    }

    // BibTeX takes the last word of `Иванов И. И.` for the surname.
    let is_initials = |word: &&str| word.ends_with('.') && word.split('.').all(|part| part.chars().count() <= 2);
    let written = format!("{} {}", person.given_name, person.name).replace('~', " ");
    let (initials, surname): (Vec<_>, Vec<_>) = written.split_whitespace().partition(is_initials);
    let (family, given) = match is_initials(&person.name.as_str()) && !surname.is_empty() {
        true => (surname.join(" "), initials.join(" ")),
        false => (tied(&person.name), person.given_name.replace('~', " ")),
    };

    NameValue::Item(NameItem {
        family,
        given: Some(given).filter(|given| !given.is_empty()),
        non_dropping_particle: part(&person.prefix),
        dropping_particle: None,
        suffix: part(&person.suffix),
        comma_suffix: None,
    })
}

fn date(read: Result<PermissiveType<Date>, RetrievalError>) -> Option<Variable> {
    let PermissiveType::Typed(Date { value, .. }) = read.ok()? else { return None };
    let (DateValue::At(start) | DateValue::After(start) | DateValue::Before(start) | DateValue::Between(start, _)) =
        value;

    // Months and days are counted from zero here.
    let smaller = [start.month, start.day].into_iter().map_while(|part| Some(i16::from(part?) + 1));
    csl_data::date(&Vec::from_iter([start.year.try_into().ok()?].into_iter().chain(smaller)))
}
