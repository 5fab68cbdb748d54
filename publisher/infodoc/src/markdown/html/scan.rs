//! The tags, comments and text of a piece of HTML.

use std::collections::BTreeMap;

use html5gum::{DefaultEmitter, Error, Token, Tokenizer};

use crate::markdown::shield::unshield;

/// One token of HTML. In a text, the entities are already decoded.
pub enum Piece<'a> {
    Text(String),
    Comment(&'a str),
    Tag(HtmlTag<'a>),
}

/// An opening or a closing tag, with the text that it was `written` as.
pub struct HtmlTag<'a> {
    pub written: &'a str,
    /// The element's name, in small letters.
    pub name: String,
    pub is_closing: bool,
    attributes: Vec<(String, String)>,
}

impl HtmlTag<'_> {
    /// Gives the value of the attribute whose name, in small letters, is `name`. One with no value gives an empty text.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    /// Gives the property of this name in `style`, or else the attribute.
    pub fn styled(&self, name: &str) -> Option<&str> {
        let mut declarations = self.get("style").unwrap_or_default().split(';').filter_map(|pair| pair.split_once(':'));
        declarations.find(|(known, _)| known.trim() == name).map(|(_, value)| value.trim()).or_else(|| self.get(name))
    }

    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub fn classes(&self) -> impl Iterator<Item = &str> + Clone {
        self.get("class").unwrap_or_default().split_whitespace()
    }

    /// Whether `class` is one of the words in the tag's `class` attribute.
    pub fn has_class(&self, class: &str) -> bool {
        self.classes().any(|known| known == class)
    }
}

/// Splits HTML into tags, comments and text. A `<` that starts no whole tag is text.
pub fn pieces(mut html: &str) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let first = html.chars().next()?.len_utf8();
        let (piece, length) = if let Some(inner) = html.strip_prefix("<!--") {
            let comment = inner.split("-->").next().unwrap_or(inner);
            (Piece::Comment(comment), (comment.len() + "<!---->".len()).min(html.len()))
        } else if let Some(tag) = tag(html) {
            let length = tag.written.len();
            (Piece::Tag(tag), length)
        } else {
            let length = html[first..].find('<').map_or(html.len(), |at| first + at);
            (Piece::Text(decoded(&html[..length])), length)
        };
        html = &html[length..];
        Some(piece)
    })
}

/// The tag that a text starts with.
fn tag(html: &str) -> Option<HtmlTag<'_>> {
    html.strip_prefix('<')?.trim_start_matches('/').chars().next().filter(char::is_ascii_alphabetic)?;

    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let is_harmless = |token: &Token<usize>| {
        let harmless = [Error::DuplicateAttribute, Error::UnexpectedCharacterInUnquotedAttributeValue];
        matches!(token, Token::Error(error) if harmless.contains(&error.value))
    };
    let mut tokens = Tokenizer::new_with_emitter(html, DefaultEmitter::<usize>::new_with_span()).flatten();
    let (name, attributes, end, is_closing) = match tokens.find(|token| !is_harmless(token))? {
        Token::StartTag(tag) => (tag.name, tag.attributes, tag.span.end, false),
        Token::EndTag(tag) => (tag.name, BTreeMap::new(), tag.span.end, true),
        _ => return None,
    };

    let attributes = attributes.iter().map(|(name, value)| (text(name), unshield(&text(&value.value)))).collect();
    let is_name = name.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'-');
    is_name.then_some(HtmlTag { written: html.get(..end)?, name: text(&name), is_closing, attributes })
}

/// Decodes the entities of a text, in which only the first character may be a `<`.
fn decoded(text: &str) -> String {
    let Some(start) = text.find('&') else { return text.into() };
    let mut out = text[..start].to_owned();
    for token in Tokenizer::new(&text[start..]).flatten() {
        if let Token::String(words) = token {
            out += &String::from_utf8_lossy(&words.value);
        }
    }
    out
}
