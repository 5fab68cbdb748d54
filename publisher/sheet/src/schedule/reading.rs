//! Reads settings that people write by hand, and helps with their spelling.

use bimpub_bimml::json5::{Kind, Node};
use bimpub_bimml::{Result, suggestion};

use crate::setting::text;

/// Refuses an object with a key that is not `known`. `owner` is what the object is, such as "a column".
pub fn only_keys(node: &Node, owner: &str, known: &[&str]) -> Result<()> {
    match node.entries()?.find(|(key, _)| !known.contains(&&**key)) {
        Some((key, value)) => {
            Err(value.error(format!("{owner} has no setting `{key}`")).hint(suggestion(&key, known.iter().copied())))
        }
        None => Ok(()),
    }
}

pub fn choice<T: Copy>(node: &Node, choices: &[(&str, T)]) -> Result<T> {
    let name = node.as_str()?;
    choices.iter().find(|(known, _)| *known == name).map(|&(_, value)| value).ok_or_else(|| {
        node.error(format!("`{name}` is not a choice here"))
            .hint(suggestion(&name, choices.iter().map(|(name, _)| *name)))
    })
}

pub fn optional<T>(node: &Node, key: &str, read: impl FnOnce(&Node) -> Result<T>) -> Result<Option<T>> {
    node.get(key).as_ref().map(read).transpose()
}

/// One value stands for a list of it.
pub fn one_or_more<T>(node: &Node, read: impl Fn(&Node) -> Result<T>) -> Result<Vec<T>> {
    if node.kind() == Kind::List { node.items()?.iter().map(read).collect() } else { Ok(vec![read(node)?]) }
}

/// The same for a key that may be absent.
pub fn listed<T>(node: &Node, key: &str, read: impl Fn(&Node) -> Result<T>) -> Result<Vec<T>> {
    Ok(optional(node, key, |list| one_or_more(list, read))?.unwrap_or_default())
}

/// A text, or `{ en: "…", ru: "…" }`.
pub fn wording(node: &Node, language: &str) -> Result<String> {
    if node.kind() != Kind::Object {
        return text(node);
    }
    let any = node.entries()?.next().map(|(_, words)| words);
    text(&node.get(language).or(any).ok_or_else(|| node.expected("a text in quotes"))?)
}

pub fn within(node: &Node, least: f64, most: f64) -> Result<f64> {
    let number = Some(node.as_f64()?).filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| node.expected(&format!("a number from {least} to {most}")))
}
