//! Finds `[see @key, p. 3; @other]` and `@key` in infotext.

use std::ops::Range;

use super::Works;
use crate::infotext::{Token, tokens};

/// The tags whose words are prose. In any other, such as code or a link, an `@` is only itself.
const PROSE_TAGS: [&str; 9] = ["strong", "em", "del", "u", "sub", "sup", "mark", "small", "xlang"];
/// The signs that a key may have between its letters and digits.
const INNER_SIGNS: &str = ":.#$%&-+?<>~/";

/// One pair of brackets, or one key in the run of a sentence.
pub struct Citation {
    /// Its bytes in the infotext.
    pub range: Range<usize>,
    pub cites: Vec<Cite>,
    pub is_bracketed: bool,
}

/// One work in a citation, with the words around its key.
pub struct Cite {
    pub key: String,
    pub prefix: String,
    /// The place in the work, as it is typed.
    pub locator: String,
    /// Whether it is written `-@key`, since the sentence has named the author.
    pub hides_author: bool,
}

impl Citation {
    /// The first of its keys that no work has.
    pub fn unknown_key(&self, works: &Works) -> Option<&str> {
        self.cites.iter().map(|cite| cite.key.as_str()).find(|key| !works.contains_key(*key))
    }
}

/// All that is written like a citation, in its order.
pub fn find(text: &str) -> Vec<Citation> {
    let mut found = Vec::new();
    if !text.contains('@') {
        return found;
    }

    let mut open = Vec::new();
    for (token, range) in tokens(text) {
        match token {
            Token::Open(name, _) => open.push(name),
            Token::Close => _ = open.pop(),
            Token::Words(words) if open.iter().all(|tag| PROSE_TAGS.contains(tag)) => {
                found.extend(in_words(words, range.start));
            }
            _ => {}
        }
    }
    found
}

fn in_words(words: &str, offset: usize) -> Vec<Citation> {
    let mut found = Vec::new();
    let mut at = 0;
    while let Some(next) = words[at..].find(['[', '@']) {
        let start = at + next;
        let is_bracketed = words[start..].starts_with('[');
        let read = if is_bracketed { bracketed(&words[start..]) } else { in_sentence(words, start) };

        let length = read.as_ref().map_or(1, |(length, _)| *length);
        let range = offset + start..offset + start + length;
        found.extend(read.map(|(_, cites)| Citation { range, cites, is_bracketed }));
        at = start + length;
    }
    found
}

/// The length and the works of the brackets that a text starts with.
fn bracketed(text: &str) -> Option<(usize, Vec<Cite>)> {
    let inner = inside_brackets(text)?;
    Some((inner.len() + "[]".len(), inner.split(';').map(cite).collect::<Option<_>>()?))
}

fn inside_brackets(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('[')?;
    let end = rest.find(['[', ']'])?;
    rest[end..].starts_with(']').then(|| &rest[..end])
}

fn cite(text: &str) -> Option<Cite> {
    let (before, rest) = text.split_once('@')?;
    let prefix = before.strip_suffix('-').unwrap_or(before);
    if prefix.ends_with(char::is_alphanumeric) {
        return None;
    }

    let (key, after) = key(rest)?;
    Some(Cite {
        key: key.into(),
        prefix: prefix.trim().into(),
        locator: after.trim_start_matches(',').trim().into(),
        hides_author: prefix.len() < before.len(),
    })
}

/// `@key`, perhaps with a place in brackets after it. An address of mail has a letter before its `@`.
fn in_sentence(words: &str, start: usize) -> Option<(usize, Vec<Cite>)> {
    if words[..start].ends_with(|before: char| before.is_alphanumeric() || "._/".contains(before)) {
        return None;
    }

    let (key, after) = key(&words[start + 1..])?;
    let locator = after.strip_prefix(' ').and_then(inside_brackets).filter(|inner| !inner.contains('@'));
    let length = words.len() - start - after.len() + locator.map_or(0, |inner| inner.len() + " []".len());
    let locator = locator.unwrap_or_default().into();
    Some((length, vec![Cite { key: key.into(), prefix: String::new(), locator, hides_author: false }]))
}

/// The key that a text starts with, and the rest. In braces it may have any signs.
fn key(text: &str) -> Option<(&str, &str)> {
    if let Some(rest) = text.strip_prefix('{') {
        return rest.split_once('}');
    }

    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
    let longest = text.split(|letter| !is_letter(letter) && !INNER_SIGNS.contains(letter)).next()?;
    let key = longest.trim_end_matches(|letter| !is_letter(letter));
    key.starts_with(is_letter).then(|| text.split_at(key.len()))
}
