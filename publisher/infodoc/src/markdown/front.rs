//! Front matter: YAML, read one field at a time.
//!
//! People write values that YAML refuses or takes for something else, such as `title: Soil: a report`, `number: #12`
//! or a template's `{{ name }}`. Such a field is the text that was typed, and does not spoil the others.

use bimpub_bimml::{Attributes, Property, PropertyValue};
use saphyr_parser::{Event, Parser, ScalarStyle};

use super::context::Context;
use super::shield::unshield;

/// What starts a comment, a tag, an anchor or an alias in YAML, and an expression or a statement in a template.
const TYPED_STARTS: [&str; 6] = ["#", "!", "&", "*", "{{", "{%"];

/// The fields, and where the Markdown after them starts. A group is a set of its own.
pub fn split(text: &str) -> (Attributes, usize) {
    let Some((entries, end)) = entries(text) else { return (Attributes::default(), 0) };

    let mut fields = Attributes::default();
    for (name, value) in entries.iter().filter_map(|entry| pair(entry)) {
        let yaml = format!("field:{value}");
        let is_typed = TYPED_STARTS.iter().any(|start| value.trim_start_matches(' ').starts_with(start));
        let events = Parser::new_from_str(&yaml).map(|event| event.ok().map(|(event, _)| event));

        match events.collect::<Option<Vec<_>>>().as_deref().filter(|_| !is_typed) {
            Some([_, _, _, _, events @ ..]) if let Some(names) = authors(name, events) => {
                fields.set_mut(1).add([&Property::new("author", PropertyValue::Text(unshield(&names).into()))]);
            }
            // The stream, the document and the mapping start, and the name comes, before the value.
            Some([_, _, _, _, Event::MappingStart(..), members @ ..]) => {
                let set = fields.set_mut(fields.sets.last().map_or(1, |last| last.number) + 1);
                set.name = Some(name.into());
                set.add(&group(members));
            }
            Some([_, _, _, _, events @ ..]) => fields.set_mut(1).add([&property(name, &mut { events })]),
            _ => {
                let typed = Vec::from_iter(value.lines().map(str::trim)).join(" ");
                let event = Event::Scalar(unquoted(typed.trim()).into(), ScalarStyle::SingleQuoted, 0, None);
                fields.set_mut(1).add([&property(name, &mut &[event][..])]);
            }
        }
    }
    (fields, end)
}

/// A file of YAML alone, between the dashes that make it front matter.
pub fn fenced(yaml: &str) -> String {
    [
        if yaml.starts_with("---") { "" } else { "---\n" },
        yaml.trim_end().trim_end_matches("\n---").trim_end_matches("\n..."),
        "\n---\n",
    ]
    .concat()
}

/// The Markdown that a file's `abstract` and `keywords` put before its text.
pub fn opening(text: &str, context: &Context) -> String {
    let entries = entries(text).map(|(entries, _)| entries).unwrap_or_default();
    let field = |wanted: &str| {
        let (_, value) = entries.iter().filter_map(|entry| pair(entry)).find(|(name, _)| *name == wanted)?;
        let yaml = format!("field:{value}");
        let events = Parser::new_from_str(&yaml).map(|event| event.ok().map(|(event, _)| event));
        Some(match events.collect::<Option<Vec<_>>>().as_deref() {
            Some([_, _, _, _, Event::Scalar(words, ..), ..]) => words.trim().to_owned(),
            Some([_, _, _, _, events @ ..]) => take_text(&mut { events }),
            _ => value.trim().to_owned(),
        })
    };
    let Some(summary) = field("abstract") else { return String::new() };

    let word = |key: &str| context.phrase(key, "").unwrap_or_default();
    let keywords = field("keywords").map(|keywords| format!("**{}:** {keywords}\n", word("keywords")));
    format!(
        "<div class=\"admonition abstract\" title=\"{}\">\n\n{summary}\n\n{}\n</div>\n\n",
        word("abstract"),
        keywords.unwrap_or_default()
    )
}

/// The names alone of a list of authors, each of whom may be a group with a `name`, an address and so on.
fn authors(field: &str, mut events: &[Event]) -> Option<String> {
    let is_list = matches!(events.split_off_first()?, Event::SequenceStart(..));
    (is_list && matches!(field, "author" | "authors")).then_some(())?;

    let mut names = Vec::new();
    while !matches!(events, [] | [Event::SequenceEnd, ..]) {
        let members = if let [Event::MappingStart(..), members @ ..] = events { group(members) } else { Vec::new() };
        let whole = take_text(&mut events);
        names.push(members.iter().find(|member| *member.name == *"name").map_or(whole, |name| name.value.to_string()));
    }
    Some(names.join(", "))
}

/// Each field between the dashes, with the lines under it. A rule with prose under it is no front matter.
fn entries(text: &str) -> Option<(Vec<String>, usize)> {
    let mut lines = text.split_inclusive('\n');
    let mut end = lines.next().filter(|first| first.trim_end() == "---")?.len();

    let mut entries = Vec::<String>::new();
    for line in lines {
        end += line.len();
        let is_inner = line.starts_with([' ', '\t', '-', ']', '}']);
        match line.trim_end() {
            "---" | "..." => return (!entries.is_empty()).then_some((entries, end)),
            line if line.is_empty() || line.starts_with('#') => {}
            line if entries.is_empty() && line.trim_start().starts_with('#') => {}
            // YAML refuses tabs, which editors put in.
            _ if is_inner && !entries.is_empty() => entries.last_mut()?.push_str(&line.replace('\t', "  ")),
            _ => entries.push(pair(line).map(|_| line.into())?),
        }
    }
    None
}

/// The name on an entry's first line, and all that follows its colon.
fn pair(entry: &str) -> Option<(&str, &str)> {
    let line = entry.lines().next()?.trim_end();
    let colon = line.find(": ").or_else(|| line.strip_suffix(':').map(str::len))?;
    let name = line[..colon].trim();
    (!name.is_empty() && !name.starts_with("- ")).then(|| (unquoted(name), &entry[colon + 1..]))
}

fn unquoted(text: &str) -> &str {
    ['"', '\''].iter().find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text)
}

/// The members of the mapping that has just started.
fn group(mut events: &[Event]) -> Vec<Property> {
    let mut members = Vec::new();
    while !matches!(events, [] | [Event::MappingEnd, ..]) {
        let name = take_text(&mut events);
        members.push(property(&name, &mut events));
    }
    members
}

/// Takes one value from the front of the events.
fn property(name: &str, events: &mut &[Event]) -> Property {
    let is_plain = matches!(events, [Event::Scalar(_, ScalarStyle::Plain, ..), ..]);
    let text = unshield(&take_text(events));

    // `1.10` and `007` stay as they are written.
    let number = text.parse().ok().filter(|number: &f64| number.is_finite() && number.to_string() == text);
    let value = match (number, text.parse()) {
        (Some(number), _) if is_plain => PropertyValue::Number(number),
        (_, Ok(flag)) if is_plain => PropertyValue::Bool(flag),
        _ => PropertyValue::Text(text.into()),
    };
    Property::new(unshield(name), value)
}

/// Takes one value from the front of the events, as a line of text. The items of a list are parted by commas.
fn take_text(events: &mut &[Event]) -> String {
    let mut text = String::new();
    let mut separator = "";

    // For each open list nothing, and for each open mapping whether a key came last.
    let mut open = Vec::<Option<bool>>::new();
    while let Some(event) = events.split_off_first() {
        match event {
            Event::SequenceStart(..) => open.push(None),
            Event::MappingStart(..) => open.push(Some(false)),
            Event::SequenceEnd | Event::MappingEnd => _ = open.pop(),
            Event::Scalar(words, ..) => {
                text += std::mem::replace(&mut separator, ", ");
                text += &Vec::from_iter(words.lines()).join(" ");
            }
            _ => {}
        }

        let has_started = matches!(event, Event::SequenceStart(..) | Event::MappingStart(..));
        match open.last_mut() {
            None => break,
            Some(Some(was_key)) if !has_started => {
                *was_key = !*was_key;
                separator = if *was_key { ": " } else { separator };
            }
            _ => {}
        }
    }
    text
}
