//! What the lines of lists and quotations start with.

use bimpub_infodoc::content::{Container, Nest};

use super::escape::attribute;

/// The items and quotations of the last block, from the outermost.
#[derive(Default)]
pub struct Nesting(Vec<Open>);

struct Open {
    is_item: bool,
    /// What its lines after the first start with.
    indent: String,
    /// Whether Markdown has read its marker as it stands, and so will read the next.
    is_readable: bool,
}

impl Nesting {
    /// The lines between the last block and one with this nesting, inside what the two share.
    pub fn gap(&self, nesting: &[Nest]) -> String {
        let shared = nesting.iter().take_while(|nest| !nest.opens).count();
        let start = String::from_iter(self.0.iter().take(shared).map(|open| open.indent.as_str()));

        // Only something between them parts two lists.
        let starts_list = matches!(
            nesting.get(shared),
            Some(Nest { container: Container::Item { is_first: true, marker, .. }, .. }) if marker.is_none_or(|own| !own.as_str().is_empty())
        );
        let follows_list = self.0.get(shared).is_some_and(|open| open.is_item);
        prefixed(if starts_list && follows_list { "\n<!-- -->\n" } else { "" }, &start, &start) + "\n"
    }

    /// Puts a block's text inside its containers. `follows_term` says that a paragraph in bold stands before it.
    pub fn enter(&mut self, nesting: &[Nest], text: String, is_paragraph: bool, follows_term: bool) -> String {
        let mut firsts = Vec::new();
        for (depth, nest) in nesting.iter().enumerate() {
            if !nest.opens && depth < self.0.len() {
                firsts.push((self.0[depth].indent.clone(), None));
                continue;
            }

            let goes_on = self.0.get(depth).is_some_and(|last| last.is_item && last.is_readable);
            let (first, tag) = marker(nest.container, goes_on, follows_term);
            let is_item = nest.container != Container::Quote;
            let indent = if is_item { " ".repeat(first.chars().count()) } else { first.clone() };
            self.0.truncate(depth);
            self.0.push(Open { is_item, indent, is_readable: tag.is_none() });
            firsts.push((first, tag));
        }
        self.0.truncate(nesting.len());

        let layers = firsts.into_iter().zip(&self.0).rev().enumerate();
        layers.fold(text, |text, (outward, ((first, tag), open))| {
            let gap = if outward == 0 && is_paragraph { "" } else { "\n\n" };
            prefixed(&tag.map_or_else(|| text.clone(), |tag| format!("{tag}{gap}{text}")), &first, &open.indent)
        })
    }
}

/// What opens a container. A marker that Markdown has no form for goes into a tag, which other programs pass over.
fn marker(container: Container, goes_on: bool, follows_term: bool) -> (String, Option<String>) {
    let Container::Item { number, is_first, marker } = container else { return ("> ".into(), None) };
    let Some(typed) = marker.as_ref().map(|typed| typed.as_str()) else {
        return (number.map_or("- ".into(), |number| format!("{number}. ")), None);
    };

    let number = number.unwrap_or(1);
    let numeral = typed.strip_suffix(')').map(|rest| rest.strip_prefix('(').unwrap_or(rest)).unwrap_or_default();
    let is_lettered = matches!(numeral, "ii" | "iii" | "iv")
        || numeral.parse().is_ok_and(|letter: char| matches!(letter, 'a'..='z' | 'а'..='я'));
    let is_in_digits = typed.strip_suffix(['.', ')']) == Some(&number.to_string()) && number < FIRST_YEAR;
    match typed {
        "" if follows_term || goes_on => (":   ".into(), None),
        _ if is_in_digits || (is_lettered && if is_first { number == 1 } else { goes_on }) => {
            (format!("{typed} "), None)
        }
        _ => (
            format!("{}. ", number % FIRST_YEAR),
            Some(format!("<x-item marker=\"{}\" value=\"{number}\">", attribute(typed))),
        ),
    }
}

/// A line that starts with this number or a greater one starts no item.
const FIRST_YEAR: u32 = 1000;

/// Puts one start before the first line of a text, and another before the others.
pub fn prefixed(text: &str, first: &str, later: &str) -> String {
    let lines = text.split('\n').enumerate().map(|(at, line)| {
        let start = if at == 0 { first } else { later };
        format!("{}{line}", if line.is_empty() { start.trim_end() } else { start })
    });
    Vec::from_iter(lines).join("\n")
}
