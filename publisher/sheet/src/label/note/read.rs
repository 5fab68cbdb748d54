//! Reads notes from JSON5.

use bimpub_bimml::json5::{Kind, Node};
use bimpub_bimml::{Result, suggestion};
use kurbo::Vec2;

use super::anchor::Anchor;
use super::{Along, Detail, Note, Subject};
use crate::setting::text;

/// The key that says what a note is, then the others that it may have.
const FORMS: [&[&str]; 4] = [
    &["note", "on", "leader", "offset", "corner"],
    &["layers", "offset"],
    &["dimension", "along", "offset"],
    &["detail", "name", "title", "scale", "radius"],
];
const SIDES: [(&str, Vec2); 6] = [
    ("left", Vec2::new(-1.0, 0.0)),
    ("right", Vec2::new(1.0, 0.0)),
    ("bottom", Vec2::new(0.0, -1.0)),
    ("top", Vec2::new(0.0, 1.0)),
    ("centre", Vec2::ZERO),
    ("center", Vec2::ZERO),
];
const DIRECTIONS: [(&str, Along); 3] =
    [("horizontal", Along::Horizontal), ("vertical", Along::Vertical), ("aligned", Along::Aligned)];
const LONGEST_TEXT: usize = 2000;
/// No offset is larger, in millimetres.
const FARTHEST: f64 = 2000.0;

/// The notes of a viewport do not name a view.
pub(super) fn notes(nodes: &[Node], names_views: bool) -> Result<Vec<Note>> {
    let note = |node: &Node| {
        let form = form(node, names_views)?;
        Ok(Note { subject: subject(node, form)?, view: optional(node, "view", name)?, node: node.clone() })
    };
    nodes.iter().map(note).collect()
}

/// Checks the keys, and returns the one that says what the note is.
fn form(node: &Node, names_views: bool) -> Result<&'static str> {
    let form = FORMS.iter().find(|form| node.get(form[0]).is_some());
    let mut known = form.map_or_else(|| FORMS.concat(), |form| form.to_vec());
    known.extend(names_views.then_some("view"));
    if let Some((key, value)) = node.entries()?.find(|(key, _)| !known.contains(&&**key)) {
        let what = form.map_or("note", |form| form[0]);
        return Err(value
            .error(format!("`{key}` is not a key of a `{what}`"))
            .hint(suggestion(&key, known.iter().copied())));
    }
    form.map(|form| form[0]).ok_or_else(|| {
        node.error("this entry does not say what to draw").hint("add `note`, `layers`, `dimension` or `detail`")
    })
}

fn subject(node: &Node, form: &str) -> Result<Subject> {
    let value = node.require(form)?;
    Ok(match form {
        "note" => return text_note(node, &value),
        "layers" => Subject::Layers { on: anchor(&value)?, offset: optional(node, "offset", offset)? },
        "dimension" => Subject::Dimension {
            stops: stops(&value)?,
            along: optional(node, "along", |word| meaning(word, &word.as_str()?, &DIRECTIONS))?,
            offset: optional(node, "offset", |offset| within(offset, -FARTHEST, FARTHEST))?,
        },
        _ => Subject::Detail(Detail {
            on: anchor(&value)?,
            name: optional(node, "name", name)?,
            title: optional(node, "title", words)?,
            scale: optional(node, "scale", scale)?,
            radius: optional(node, "radius", |radius| within(radius, 0.001, 100.0))?,
        }),
    })
}

fn text_note(node: &Node, value: &Node) -> Result<Subject> {
    let (text, on) = (words(value)?, optional(node, "on", anchor)?);
    let (misfits, cause): (&[&str], _) =
        if on.is_some() { (&["corner"], "without `on`") } else { (&["leader", "offset"], "with `on`") };
    if let Some(key) = misfits.iter().find(|key| node.get(key).is_some()) {
        return Err(node.error(format!("`{key}` is for a note {cause}")).hint("`on` names the note's element"));
    }
    let Some(on) = on else {
        let corner = optional(node, "corner", |corner| side(corner, corner.as_str()?.split_whitespace()))?;
        return Ok(Subject::General { text, corner: corner.unwrap_or(Vec2::new(-1.0, -1.0)) });
    };
    let has_leader = optional(node, "leader", Node::as_bool)?.unwrap_or(true);
    Ok(Subject::Text { text, on, has_leader, offset: optional(node, "offset", offset)? })
}

fn optional<T>(node: &Node, key: &str, read: impl Fn(&Node) -> Result<T>) -> Result<Option<T>> {
    node.get(key).as_ref().map(read).transpose()
}

fn stops(node: &Node) -> Result<Vec<Anchor>> {
    let nodes = if node.kind() == Kind::List { node.items()? } else { vec![node.clone()] };
    if nodes.is_empty() {
        return Err(node.expected("the elements to measure"));
    }
    nodes.iter().map(anchor).collect()
}

/// `"ID"`, `"ID left"` or `"ID top left"`.
fn anchor(node: &Node) -> Result<Anchor> {
    let whole = name(node)?;
    let mut words = whole.split_whitespace().peekable();
    let id = words.next().unwrap_or_default().to_owned();
    Ok(Anchor { id, side: words.peek().is_some().then(|| side(node, words)).transpose()? })
}

fn side<'a>(node: &Node, mut words: impl Iterator<Item = &'a str>) -> Result<Vec2> {
    words.try_fold(Vec2::ZERO, |sum, word| match meaning(node, word, &SIDES)? {
        side if side.dot(sum) == 0.0 => Ok(sum + side),
        _ => Err(node.error("these sides do not meet").hint("name one side, or a corner such as `top left`")),
    })
}

fn meaning<T: Copy>(node: &Node, word: &str, table: &[(&str, T)]) -> Result<T> {
    let found = table.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|&(_, meaning)| meaning);
    let known = || table.iter().map(|&(known, _)| known).collect::<Vec<_>>();
    found.ok_or_else(|| node.error(format!("`{word}` has no meaning here")).hint(suggestion(word, known())))
}

fn words(node: &Node) -> Result<String> {
    let is_sound = |text: &String| !text.trim().is_empty() && text.chars().count() <= LONGEST_TEXT;
    let words = Some(text(node)?).filter(is_sound);
    words.ok_or_else(|| node.expected(&format!("a text of 1 to {LONGEST_TEXT} characters")))
}

/// A text, or a whole number for short.
fn name(node: &Node) -> Result<String> {
    node.as_i64().map(|number| number.to_string()).or_else(|_| Ok(words(node)?.trim().to_owned()))
}

fn within(node: &Node, least: f64, most: f64) -> Result<f64> {
    let number = Some(node.as_f64()?).filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| node.expected(&format!("a number from {least} to {most}")))
}

fn offset(node: &Node) -> Result<Vec2> {
    let offset = Some(node.array()?).map(|[x, y]| Vec2::new(x, y)).filter(|offset| offset.length() <= FARTHEST);
    offset.ok_or_else(|| node.expected(&format!("an offset of at most {FARTHEST} mm on paper")))
}

/// `20` or `"1:20"`.
fn scale(node: &Node) -> Result<f64> {
    let ratio = || {
        let text = node.as_str().ok()?;
        let (paper, model) = text.split_once(':')?;
        let [paper, model] = [paper, model].map(|number| number.trim().replace(',', ".").parse::<f64>().ok());
        Some(model? / paper?)
    };
    let scale = node.as_f64().ok().or_else(ratio).filter(|scale| (0.01..=1000.0).contains(scale));
    scale.ok_or_else(|| node.expected("a scale from \"100:1\" to \"1:1000\""))
}
