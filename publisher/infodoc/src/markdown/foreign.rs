//! Tells our templates' tags from those of other programs, such as Jekyll, GitBook and GitHub's workflows.

use bimpub_bimml::{is_tag_letter, suggestion};

/// Tera's statements, without those that need other files.
const STATEMENTS: [&str; 19] = [
    "if",
    "elif",
    "else",
    "endif",
    "for",
    "endfor",
    "break",
    "continue",
    "set",
    "set_global",
    "endset",
    "raw",
    "endraw",
    "filter",
    "endfilter",
    "block",
    "endblock",
    "component",
    "endcomponent",
];
/// What other programs' values are members of.
const FOREIGN_ROOTS: [&str; 14] = [
    "site", "page", "layout", "include", "book", "config", "secrets", "github", "env", "vars", "matrix", "steps",
    "inputs", "runner",
];
const GIVEN: [&str; 5] = ["model", "models", "project", "units", "loop"];

/// The names that a file's template may use.
pub struct Names<'a> {
    known: Vec<&'a str>,
    /// Whether it surely is a template of ours, in which any other name is a slip.
    has_own_tags: bool,
}

impl<'a> Names<'a> {
    /// `tags` are all those of the file, and `fields` the names in its front matter.
    pub fn new(tags: &[&'a str], fields: impl Iterator<Item = &'a str>) -> Self {
        let mut known = Vec::from_iter(fields.chain(GIVEN));
        for tag in tags.iter().filter(|tag| tag.starts_with("{%")) {
            let declared = match first_name(tag) {
                "for" => tag.split(" in ").next(),
                "set" | "set_global" => tag.split('=').next(),
                "component" => Some(*tag),
                _ => None,
            };
            known.extend(declared.into_iter().flat_map(|declared| names(declared).skip(1)));
        }
        known.sort_unstable();
        known.dedup();

        let has_own_tags =
            tags.iter().any(|tag| tag.starts_with("{{") && known.binary_search(&first_name(tag)).is_ok());
        Self { known, has_own_tags }
    }

    /// Whether a tag is for Tera to run, or to find fault with. `before` is the text up to it.
    pub fn is_ours(&self, tag: &str, before: &str) -> bool {
        let name = first_name(tag);
        let inner = tag[2..].trim_start_matches(|letter: char| letter.is_whitespace() || letter == '-');
        match &tag[..2] {
            "{%" => STATEMENTS.contains(&name),
            "{#" => !tag[2..].contains("{#"),
            _ if inner.starts_with(['.', '$', '#', '>', '/', '%', '@']) => false,
            _ if !inner.starts_with(char::is_alphabetic) || self.known.binary_search(&name).is_ok() => true,
            _ => {
                let has_members = inner[name.len()..].starts_with('.');
                if has_members && FOREIGN_ROOTS.contains(&name) {
                    return false;
                }
                let is_misspelt = suggestion(name, self.known.iter().copied()).ends_with('?');
                let may_be_absent = tag.contains("default") || tag.contains(" or ");
                is_misspelt || (!before.ends_with('$') && (self.has_own_tags || !has_members || may_be_absent))
            }
        }
    }
}

fn names(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter| !is_tag_letter(letter)).filter(|name| !name.is_empty())
}

fn first_name(tag: &str) -> &str {
    names(tag).next().unwrap_or_default()
}
