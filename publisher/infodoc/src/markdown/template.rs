//! Runs Tera over a Markdown file, though not over its code, and remembers which line each part came from.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Diagnostics, Place, Result, Source};
use bimpub_page::frame::choice::plain_name;
use bimpub_page::notation::Notation;
use tera::{Context, ErrorKind, Tera, Value};

use super::filled::Filled;
use super::foreign::Names;
use super::shield::shield;
use super::{Surroundings, data, filters, formulas, front};

/// Stands for a `{` that Tera must not see.
const BRACE: char = '\u{F0100}';
/// Written on each turn of a loop, so that one which gives no text still reaches the limit on text.
const TURN: char = '\u{F0101}';
/// A character from here on stands for the number of a line.
const LINE_MARKS: u32 = 0x10_0000;
const MOST_FILLED_BYTES: usize = 64 << 20;
const LITERAL_HINT: &str =
    "to show braces, put them in a code span, write `\\{{`, or put `templates: false` in the front matter";

/// Runs Tera over Markdown files in turn, and lets each see the front matter of those before it.
pub struct Filler<'a> {
    around: &'a Surroundings<'a>,
    /// Made when a template first needs them.
    models: Option<Vec<Value>>,
    /// The front matter of the files so far.
    pub fields: bimpub_bimml::Attributes,
    /// All the tags that have been run.
    pub tags: String,
}

impl<'a> Filler<'a> {
    pub fn new(around: &'a Surroundings<'a>) -> Self {
        Self { around, models: None, fields: Default::default(), tags: String::new() }
    }

    /// Fills one file's template, if it is one. Fails on a fault in the template, or if it gives too much text.
    pub fn fill(&mut self, source: &Arc<Source>, diagnostics: &mut Diagnostics) -> Result<Filled> {
        let mut fields = front::split(&source.text).0;
        fields.inherit(&self.fields);
        self.fields = fields;
        let switch = self.fields.property("templates").map(|value| value.to_string().to_lowercase());
        let is_on = !matches!(switch.as_deref(), Some("false" | "no" | "off" | "0" | "нет"));
        let template = is_on.then(|| prepare(source, &self.fields, &mut self.tags, diagnostics)).flatten();
        let Some(template) = template else { return Ok(Filled::AsWritten(source.clone())) };
        if self.notation() == Notation::Imperial {
            metric_area(source).into_iter().for_each(|warning| diagnostics.push(warning));
        }

        let mut tera = Tera::new();
        tera.set_escape_fn(|text, out| out.write_all(shield(text).as_bytes()));
        filters::register(&mut tera, self.has_decimal_comma(&source.text));
        filters::register_measures(&mut tera, self.notation(), self.has_decimal_comma(&source.text));
        let mut output = Limited(Vec::new());
        let rendered = tera.render_str_to(&template, &self.context(&template)?, true, &mut output);
        rendered.map_err(|error| self.explain(&error, source))?;
        Ok(unmark(&source.name, &String::from_utf8_lossy(&output.0)))
    }

    fn notation(&self) -> Notation {
        let stated = self.fields.property("standard").map(ToString::to_string);
        Notation::of(&plain_name(self.around.standard.or(stated.as_deref()).unwrap_or_default()))
    }

    fn has_decimal_comma(&self, text: &str) -> bool {
        /// A template's code is in Latin letters whatever its language.
        const LATIN_LETTERS_FOR_ONE_CYRILLIC: usize = 10;

        let stated = self.fields.property("lang").map(ToString::to_string);
        match stated.as_deref().or(self.around.language) {
            Some(code) => !code.to_lowercase().starts_with("en"),
            None => crate::language::has_cyrillic(text.chars(), LATIN_LETTERS_FOR_ONE_CYRILLIC),
        }
    }

    fn context(&mut self, template: &str) -> Result<Context> {
        let mut context = Context::new();
        data::fields(&self.fields).for_each(|(name, value)| context.insert_value(name, value));
        context.insert_value("project", data::project(self.around.project, &self.fields));
        if self.fields.property("units").is_none() {
            context.insert("units", if self.notation() == Notation::Imperial { "imperial" } else { "metric" });
        }
        // Describing the models is costly, so it is done only for a template that may use them.
        if template.contains("model") {
            let models = self.models.take().map_or_else(|| data::models(self.around.primes, self.around.rooms), Ok)?;
            models.first().into_iter().for_each(|first| context.insert_value("model", first.clone()));
            context.insert_value("models", Value::from(&models[..]));
            self.models = Some(models);
        }
        Ok(context)
    }

    fn explain(&self, error: &tera::Error, source: &Source) -> Diagnostic {
        let (ErrorKind::SyntaxError(report) | ErrorKind::RenderingError(report)) = error.kind() else {
            return unplaced(error, source);
        };
        let message = report.message();
        let lacks_model = message.contains("`model`") && self.models.as_ref().is_some_and(Vec::is_empty);
        let place = Place::Line(source.name.clone(), report.span().start_line);
        Diagnostic::error(&place, clause(message)).hint(match lacks_model {
            true => "give a model's file after this one",
            false => LITERAL_HINT,
        })
    }
}

/// Tera gives the line of an unknown filter or function only in the words of its report.
fn unplaced(error: &tera::Error, source: &Source) -> Diagnostic {
    let report = error.to_string();
    let file = Place::File(source.name.clone());
    if matches!(error.kind(), ErrorKind::Io(_)) {
        let cause = format!("the template gives more than {} MiB of text, or loops too long", MOST_FILLED_BYTES >> 20);
        return Diagnostic::error(&file, cause).hint("check its loops");
    }
    let line = report.split_once("--> ").and_then(|(_, place)| place.split(':').nth(1)?.parse().ok());
    let cause = report.lines().next().unwrap_or_default().trim_start_matches("error: ");
    Diagnostic::error(&line.map_or(file, |line| Place::Line(source.name.clone(), line)), clause(cause))
        .hint("check the name; a template cannot include other files")
}

fn clause(sentence: &str) -> String {
    let (first, rest) = sentence.split_at(sentence.ceil_char_boundary(1));
    first.to_lowercase() + rest.trim_end_matches('.')
}

struct Limited(Vec<u8>);

impl Write for Limited {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() > MOST_FILLED_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The template that a file stands for, if it has any tag. Every line keeps its number. Its tags are added to `run`.
fn prepare(
    source: &Arc<Source>,
    fields: &bimpub_bimml::Attributes,
    run: &mut String,
    diagnostics: &mut Diagnostics,
) -> Option<String> {
    let text = &source.text;
    if !["{{", "{%", "{#"].iter().any(|opening| text.contains(opening)) {
        return None;
    }
    let code = literal_ranges(text);
    let is_literal = |start: usize| {
        let earlier = &code[..code.partition_point(|range| range.start <= start)];
        earlier.last().is_some_and(|range| start < range.end) || text[..start].ends_with('\\')
    };
    let starts = || text.match_indices('{').map(|(start, _)| start).filter(|&start| !is_literal(start));
    let tags = Vec::from_iter(starts().filter_map(|start| tag_at(&text[start..])));
    let field_names = Vec::from_iter(data::fields(fields).map(|(name, _)| name));
    let names = Names::new(&tags, field_names.iter().map(String::as_str));

    let mut out = Template::default();
    let mut at = 0;
    let mut has_tags = false;
    let mut is_raw = false;
    let mut has_warned = false;
    while let Some(start) = text[at..].find('{').map(|found| at + found) {
        out.literal(&text[at..start]);
        let is_literal = is_literal(start);
        let tag = tag_at(&text[start..]).filter(|tag| !is_literal && (!is_raw || keyword(tag) == "endraw"));
        let Some(tag) = tag.filter(|tag| names.is_ours(tag, &text[..start])) else {
            let looks_meant = ["{{", "{%", "{# "].iter().any(|opening| text[start..].starts_with(opening));
            if looks_meant && !is_literal && !is_raw && !std::mem::replace(&mut has_warned, true) {
                let cause = "these braces hold no template of ours, and are shown as they are";
                diagnostics.push(Diagnostic::warning(&Place::Offset(source.clone(), start), cause).hint(LITERAL_HINT));
            }
            let braces = text[start..].bytes().take(2).take_while(|&byte| byte == b'{').count();
            out.literal(&String::from(BRACE).repeat(braces));
            at = start + braces;
            continue;
        };
        (at, has_tags) = (start + tag.len(), true);
        run.push_str(tag);
        let rest_of_line = text[at..].split_inclusive('\n').next().unwrap_or_default();
        let is_alone = !tag.starts_with("{{") && !out.has_words && rest_of_line.trim().is_empty();
        match keyword(tag).split_whitespace().next().unwrap_or_default() {
            word @ ("raw" | "endraw") => is_raw = word == "raw",
            "for" => out.loop_tag(tag),
            "set" | "set_global" => out.tag(&bounded(tag)),
            _ => out.tag(tag),
        }
        // A line of nothing but tags leaves no blank line, which would end a table or a list.
        if is_alone && rest_of_line.ends_with('\n') {
            out.tag("{#\n#}");
            at += rest_of_line.len();
        }
    }
    out.literal(&text[at..]);
    has_tags.then_some(out.text)
}

#[derive(Default)]
struct Template {
    text: String,
    /// The present line, counted from 0.
    line: u32,
    is_marked: bool,
    /// Whether the line gives any text so far.
    has_words: bool,
}

impl Template {
    /// The mark of a line follows its first letter, where it is not in the way of tags that trim spaces.
    fn literal(&mut self, text: &str) {
        for letter in text.chars() {
            self.text.push(letter);
            if letter == '\n' {
                (self.line, self.is_marked, self.has_words) = (self.line + 1, false, false);
            } else if !self.is_marked && !letter.is_whitespace() {
                self.text.extend(char::from_u32(LINE_MARKS + self.line));
                (self.is_marked, self.has_words) = (true, true);
            }
        }
    }

    fn loop_tag(&mut self, tag: &str) {
        self.tag(tag);
        let trim = if tag.ends_with("-%}") { "-" } else { "" };
        self.text.push_str(&format!("{{{{ \"{TURN}\" | safe {trim}}}}}"));
    }

    fn tag(&mut self, tag: &str) {
        if !self.has_words && !tag.starts_with("{{") {
            self.text.truncate(self.text.trim_end_matches([' ', '\t']).len());
        }
        self.text.push_str(tag);
        self.line += tag.matches('\n').count() as u32;
        self.has_words |= tag.starts_with("{{");
    }
}

/// The Tera tag that a text starts with. `{#label}`, `{{#include}}` and `{{1, 2}, {3, 4}}` are none.
fn tag_at(text: &str) -> Option<&str> {
    const LONGEST: usize = 1 << 14;
    let (opening, rest) = text[..text.floor_char_boundary(LONGEST)].split_at_checked(2)?;
    let closing = [("{{", "}}"), ("{%", "%}"), ("{#", "#}")].into_iter().find(|(known, _)| *known == opening)?.1;
    let is_spaced = rest.starts_with(|letter: char| letter.is_whitespace() || letter == '-');
    let starts_well =
        is_spaced || (opening != "{#" && rest.starts_with(|letter: char| letter.is_alphabetic() || letter == '"'));
    let inner = &rest[..rest.find(closing).filter(|_| starts_well)?];
    (opening != "{{" || !inner.contains("\n\n")).then(|| &text[..inner.len() + 4])
}

/// An assignment whose value is checked, since one that doubles itself would soon fill any memory.
fn bounded(tag: &str) -> String {
    let is_name = |start: &str| start[2..].chars().all(|letter| letter.is_alphanumeric() || "_- \t\n".contains(letter));
    let Some((start, rest)) = tag.split_once('=').filter(|(start, _)| is_name(start)) else { return tag.into() };
    let value = rest.trim_end_matches("%}").trim_end_matches('-');
    format!("{start}= ({value}) | bounded {}", &rest[value.len()..])
}

fn keyword(tag: &str) -> &str {
    tag.strip_prefix("{%").map_or("", |inner| inner.trim_matches(['-', ' ', '%', '}']))
}

/// Code and formulas, by ascending start.
fn literal_ranges(text: &str) -> Vec<Range<usize>> {
    let body = front::split(text).1;

    // The indented text of a notice is no code, as it would not be in an item.
    let mut ranges = formulas::code_ranges(&text[body..].replace("!!! ", "-   ").replace("??? ", "-   "));
    ranges.retain(|range| !text[body + range.start..].trim_start_matches(['`', '~']).starts_with("calc\n"));
    ranges.extend(formulas::find(&text[body..], &ranges));
    ranges.sort_by_key(|range| range.start);
    ranges.into_iter().map(|range| body + range.start..body + range.end).collect()
}

fn unmark(name: &Arc<str>, rendered: &str) -> Filled {
    let mut text = String::with_capacity(rendered.len());
    let mut lines = Vec::new();
    let mut line_start = 0;
    for letter in rendered.chars().filter(|&letter| letter != TURN) {
        match u32::from(letter).checked_sub(LINE_MARKS) {
            Some(line) => lines.push((line_start, line as usize + 1)),
            None => text.push(if letter == BRACE { '{' } else { letter }),
        }
        if letter == '\n' {
            line_start = text.len();
        }
    }
    Filled::Rendered { name: name.clone(), text, lines }
}

/// Warns of the first tag that prints an area in square metres, beside drawings that give square feet.
fn metric_area(source: &Arc<Source>) -> Option<Diagnostic> {
    let prints_metres = |tag: &str| {
        let bare = String::from_iter(tag.chars().filter(|letter| !letter.is_whitespace())).replace('\'', "\"");
        let reads_area =
            [".area|", ".area}", ".area-}", "sum(attribute=\"area\")"].iter().any(|way| bare.contains(way));
        reads_area && !bare.contains("|area")
    };

    let code = literal_ranges(&source.text);
    let mut starts = source.text.match_indices("{{").map(|(start, _)| start);
    let start = starts.find(|&start| {
        let names_unit = |tag: &str| {
            let rest = source.text[start + tag.len()..].trim_start_matches(['*', ' ', '\u{a0}']);
            rest.starts_with("m²") || rest.starts_with("м²")
        };
        let tag = tag_at(&source.text[start..]).filter(|_| !code.iter().any(|range| range.contains(&start)));
        tag.is_some_and(|tag| prints_metres(tag) && !names_unit(tag))
    })?;

    let cause = "this area is printed in square metres, and the drawings give square feet";
    let hint = "end the tag with `| area`, as in `{{ room.area | area }}`";
    Some(Diagnostic::warning(&Place::Offset(source.clone(), start), cause).hint(hint))
}
