//! Finds `[see @key, p. 3; @other]` and `@key` in infotext.

use std::ops::{Range, RangeInclusive};

use super::Works;
use crate::infotext::{Token, tokens};

/// The tags whose words are prose. In any other, such as code or a link, an `@` is only itself.
const PROSE_TAGS: [&str; 9] = ["strong", "em", "del", "u", "sub", "sup", "mark", "small", "xlang"];
/// The signs that a key may have between its letters and digits.
const INNER_SIGNS: &str = ":.#$%&-+?<>~/";

/// Private characters that go through a style in the place of markup.
pub const STAND_INS: RangeInclusive<char> = '\u{E100}'..='\u{E1FF}';
/// Covers each byte of markup while citations are looked for.
const COVER: char = '\u{1}';

/// One pair of brackets, or one key in the run of a sentence.
#[derive(Clone)]
pub struct Citation {
    /// Its bytes in the infotext.
    pub range: Range<usize>,
    pub cites: Vec<Cite>,
    pub is_bracketed: bool,
    /// The infotext of its formulas, references and emphasis. Its cites have one of [`STAND_INS`] for each.
    markup: Vec<String>,
}

/// One work in a citation, with the words around its key.
#[derive(Clone)]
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

    /// Puts its markup back into what a style has made of it.
    pub fn with_markup(&self, rendered: &str) -> String {
        STAND_INS.zip(&self.markup).fold(rendered.into(), |text: String, (letter, markup)| text.replace(letter, markup))
    }

    /// Takes what is covered in it from the infotext. It gives nothing if there is too much of that.
    fn uncovered(mut self, covered: &str, text: &str) -> Option<Self> {
        let mut letters = STAND_INS;
        let mut at = self.range.start;
        for words in self.cites.iter_mut().flat_map(|cite| [&mut cite.prefix, &mut cite.locator]) {
            while let Some(start) = words.find(COVER) {
                let length = words[start..].len() - words[start..].trim_start_matches(COVER).len();
                words.replace_range(start..start + length, &letters.next()?.to_string());

                at += covered[at..].find(COVER)?;
                self.markup.push(text.get(at..at + length)?.into());
                at += length;
            }
        }
        Some(self)
    }
}

/// All that is written like a citation, in its order.
pub fn find(text: &str) -> Vec<Citation> {
    if !text.contains('@') {
        return Vec::new();
    }

    // A citation may hold a whole tag, but lies either inside or outside one that has an `@`.
    let mut covered = text.to_owned();
    let mut borders = Vec::new();
    let mut open = Vec::new();
    for (token, range) in tokens(text) {
        let markup = match token {
            Token::Words(words) if words.len() == range.len() => continue,
            Token::Open(name, _) => {
                open.push((name, range));
                continue;
            }
            Token::Close => match open.pop() {
                Some((name, opening))
                    if PROSE_TAGS.contains(&name) && covered[opening.end..range.start].contains('@') =>
                {
                    borders.extend([opening, range]);
                    continue;
                }
                opened => opened.map_or(range.start, |(_, opening)| opening.start)..range.end,
            },
            _ => range,
        };
        covered.replace_range(markup.clone(), &COVER.to_string().repeat(markup.len()));
    }
    borders.sort_by_key(|border| border.start);
    borders.push(text.len()..text.len());

    let mut found = Vec::new();
    let mut start = 0;
    for border in borders {
        found.extend(in_words(&covered[start..border.start], start));
        start = border.end;
    }
    found.into_iter().filter_map(|citation| citation.uncovered(&covered, text)).collect()
}

/// The citations in brackets in lines of plain words.
pub fn find_in_lines(lines: &str) -> Vec<Citation> {
    let mut found = in_words(lines, 0);
    found.retain(|citation| citation.is_bracketed && !lines[citation.range.clone()].contains('\n'));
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
        found.extend(read.map(|(_, cites)| Citation { range, cites, is_bracketed, markup: Vec::new() }));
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
