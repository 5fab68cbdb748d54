//! Works in CSL's own form, from JSON or from YAML.

use std::collections::BTreeMap;
use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Place, Result, Source};
use hayagriva::citationberg::json::{DateValue, Item, NameValue, Value as Variable, VecDate, VecDateRange};
use saphyr_parser::{Event, Parser};
use serde_json::Value;

use super::Work;

const DEEPEST_YAML: usize = 32;
const DATES: [&str; 5] = ["issued", "accessed", "event-date", "original-date", "submitted"];

/// A list of works, as reference managers export it.
pub fn read_json(file: &Arc<Source>) -> Result<Vec<(String, Work)>> {
    let value = serde_json::from_str(&file.text).map_err(|error| unreadable(file, &error.to_string()))?;
    works(file, &value)
}

/// A list of works, or the field `references` among others. It may be the front matter of Markdown.
pub fn read_yaml(file: &Arc<Source>) -> Result<Vec<(String, Work)>> {
    // The other fields are left out, since front matter may have some that are no valid YAML.
    let mut lines = file.text.lines().skip_while(|line| !line.starts_with("references:"));
    let is_inner = |line: &&str| line.is_empty() || line.starts_with([' ', '\t', '#']) || line.starts_with("- ");
    let field = lines.next().map(|first| Vec::from_iter([first].into_iter().chain(lines.take_while(is_inner))));
    let text = field.map_or_else(|| file.text.clone(), |lines| lines.join("\n"));

    let events = Parser::new_from_str(&text).map(|event| event.map(|(event, _)| event));
    let events = events.collect::<Result<Vec<_>, _>>().map_err(|error| unreadable(file, &error.to_string()))?;

    // The stream and the document start before the value.
    let value = take_value(&mut events.get(2..).unwrap_or_default(), 0);
    works(file, &value.ok_or_else(|| unreadable(file, "it is nested too deep, or has an alias"))?)
}

fn unreadable(file: &Source, cause: &str) -> Diagnostic {
    Diagnostic::error(&Place::file(&file.name), format!("the list of works cannot be read: {cause}"))
        .hint("it is a list of CSL items, each with an `id`")
}

fn take_value(events: &mut &[Event], depth: usize) -> Option<Value> {
    let first = events.split_off_first().filter(|_| depth < DEEPEST_YAML)?;
    match first {
        Event::Scalar(text, ..) => return Some(text.trim().into()),
        Event::SequenceStart(..) | Event::MappingStart(..) => {}
        _ => return None,
    }

    let mut items = Vec::new();
    while !matches!(events.first()?, Event::SequenceEnd | Event::MappingEnd) {
        items.push(take_value(events, depth + 1)?);
    }
    events.split_off_first();

    if matches!(first, Event::SequenceStart(..)) {
        return Some(items.into());
    }
    let members = items.chunks_exact(2).map(|pair| Some((pair[0].as_str()?.to_owned(), pair[1].clone())));
    members.collect::<Option<_>>().map(Value::Object)
}

fn works(file: &Source, value: &Value) -> Result<Vec<(String, Work)>> {
    let list = value.get("references").unwrap_or(value).as_array().ok_or_else(|| unreadable(file, "it is no list"))?;
    let place = Place::file(&file.name);

    let mut works = Vec::new();
    for (record, number) in list.iter().zip(1..) {
        let key = record.get("id").and_then(text);
        let key = key.ok_or_else(|| unreadable(file, &format!("the item {number} has no `id`")))?;

        let mut variables = BTreeMap::new();
        let mut doubts = Vec::new();
        for (name, value) in record.as_object().into_iter().flatten() {
            match variable(name, value) {
                Some(variable) => _ = variables.insert(name.clone(), variable),
                None if DATES.contains(&name.as_str()) || ["author", "editor"].contains(&name.as_str()) => {
                    let cause = format!("the `{name}` of `{key}` cannot be read, and is left out");
                    let hint = "write a date as `2012-03-25`, and a name with `family` and `given`";
                    doubts.push(Diagnostic::warning(&place, cause).hint(hint));
                }
                None => {}
            }
        }
        works.push((key, Work { item: Item(variables), place: place.clone(), doubts }));
    }
    Ok(works)
}

fn variable(name: &str, value: &Value) -> Option<Variable> {
    if DATES.contains(&name) {
        return date(&date_parts(value)?);
    }
    match value {
        Value::Array(names) => names.iter().map(person).collect::<Option<_>>().map(Variable::Names),
        _ if ["author", "editor"].contains(&name) => Some(Variable::Names(vec![person(value)?])),
        _ => text(value).map(Variable::String),
    }
}

fn person(value: &Value) -> Option<NameValue> {
    let named = value.as_str().map(|name| serde_json::json!({ "literal": name }));
    serde_json::from_value(named.unwrap_or_else(|| value.clone())).ok()
}

fn text(value: &Value) -> Option<String> {
    value.as_str().map(String::from).or_else(|| value.as_number().map(ToString::to_string))
}

/// The year, the month and the day, as far as they are given. Of a range, those of its start.
fn date_parts(value: &Value) -> Option<Vec<i16>> {
    let number = |value: &Value| text(value)?.parse().ok();
    if let Some(written) = text(value.get("raw").or(value.get("literal")).unwrap_or(value)) {
        return written.split('/').next()?.split('-').map(|part| part.trim().parse().ok()).collect();
    }
    if let Some(parts) = value.get("date-parts") {
        return parts.get(0)?.as_array()?.iter().map(number).collect();
    }

    let start = value.get(0).unwrap_or(value);
    ["year", "month", "day"].iter().map_while(|name| start.get(name)).map(number).collect()
}

/// A date of a year and perhaps a month and a day, unless there is no such date.
pub fn date(parts: &[i16]) -> Option<Variable> {
    let is_real = matches!(parts, [_] | [_, 1..=12] | [_, 1..=12, 1..=31]);
    let date_parts = VecDateRange(vec![VecDate(parts.to_vec())]);
    is_real.then_some(Variable::Date(DateValue::DateParts { date_parts, literal: None, season: None, circa: false }))
}
