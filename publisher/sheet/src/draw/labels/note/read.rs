//! Reads notes from JSON5.

use bimpub_bimml::json5::{Kind, Node};
use bimpub_bimml::settings::{Settings, field_readers, filled, text, unknown_key, within};
use bimpub_bimml::{Diagnostic, Result, Severity, suggestion};
use bimpub_page::notation;
use kurbo::Vec2;
use serde::Deserialize;

use super::anchor::{Anchor, GAP};
use super::{Along, Detail, Dimension, Note, Subject, axis};
use crate::facts::choice::Choice;

/// The key that says what a note is, then the others that it may have.
const FORMS: [&[&str]; 4] = [
    &["note", "on", "leader", "offset", "corner"],
    &["layers", "offset"],
    &["dimension", "along", "offset", "line"],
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
const LONGEST_TEXT: usize = 2000;
/// No offset is larger, in millimetres.
const FARTHEST: f64 = 2000.0;

#[derive(Default, Deserialize)]
#[serde(default)]
struct NoteKeys {
    #[serde(deserialize_with = "read_name")]
    view: Option<String>,
    #[serde(deserialize_with = "read_name")]
    model: Option<String>,
    #[serde(deserialize_with = "read_words")]
    note: Option<String>,
    #[serde(alias = "layers", alias = "detail", deserialize_with = "read_anchor")]
    on: Option<Anchor>,
    #[serde(deserialize_with = "stops")]
    dimension: Vec<Stop>,
    #[serde(deserialize_with = "read_line")]
    line: Option<f64>,
    leader: Option<bool>,
    /// A number for a dimension, and a vector for the others.
    offset: Option<Node>,
    #[serde(deserialize_with = "corner")]
    corner: Option<Vec2>,
    along: Option<Along>,
    #[serde(deserialize_with = "read_name")]
    name: Option<String>,
    #[serde(deserialize_with = "read_words")]
    title: Option<String>,
    #[serde(deserialize_with = "read_scale")]
    scale: Option<f64>,
    #[serde(deserialize_with = "radius")]
    radius: Option<f64>,
}

/// What a dimension measures to.
enum Stop {
    Element(Anchor),
    /// By its tag.
    Axis(String),
}

field_readers! {
    read_line: f64 = |node| within(node, -FARTHEST..=FARTHEST);
    read_name: String = name;
    read_words: String = words;
    read_anchor: Anchor = anchor;
    read_scale: f64 = scale;
    radius: f64 = |node| within(node, 0.001..=100.0);
    corner: Vec2 = |node| side(node, node.as_str()?.split_whitespace());
    stops: Vec<Stop> = |node| match node.kind() {
        Kind::List => filled(node, "the elements to measure", stop),
        _ => Ok(vec![stop(node)?]),
    };
}

/// The notes of a viewport do not name a view.
pub(super) fn notes(nodes: &[Node], names_views: bool) -> Result<Vec<Note>> {
    let note = |node: &Node| {
        let form = form(node, names_views)?;
        let mut keys: NoteKeys = Settings::of(node).read_strictly()?;
        Ok(Note {
            view: keys.view.take(),
            set: keys.model.take(),
            subject: subject(node, form, keys)?,
            node: node.clone(),
        })
    };
    nodes.iter().map(note).collect()
}

/// Checks that the keys go together, and returns the one that says what the note is.
fn form(node: &Node, names_views: bool) -> Result<&'static str> {
    let form = FORMS.iter().find(|form| node.get(form[0]).is_some_and(|value| value.kind() != Kind::Null));
    let mut known = form.map_or_else(|| FORMS.concat(), |form| form.to_vec());
    known.extend(["view", "model"].into_iter().filter(|_| names_views));
    known.sort_unstable();
    known.dedup();
    if let Some((key, value)) = node.entries()?.find(|(key, _)| !known.contains(&&**key)) {
        return Err(Diagnostic { severity: Severity::Error, ..unknown_key(&key, &value, &known) });
    }

    form.map(|form| form[0]).ok_or_else(|| {
        node.error("this entry does not say what to draw").hint("add `note`, `layers`, `dimension` or `detail`")
    })
}

fn subject(node: &Node, form: &str, keys: NoteKeys) -> Result<Subject> {
    let misplaced = |key: &str, note: &str| {
        Err(node.error(format!("`{key}` is for a note {note}")).hint("`on` names the note's element"))
    };

    if form == "dimension" {
        return dimension(node, keys).map(Subject::Dimension);
    }

    let shift = || keys.offset.as_ref().map(offset).transpose();
    let text = keys.note.unwrap_or_default();

    Ok(match (form, keys.on) {
        ("layers", Some(on)) => Subject::Layers { on, offset: shift()? },
        ("detail", Some(on)) => {
            Subject::Detail(Detail { on, name: keys.name, title: keys.title, scale: keys.scale, radius: keys.radius })
        }
        (_, Some(_)) if keys.corner.is_some() => return misplaced("corner", "without `on`"),
        (_, Some(on)) => Subject::Text { text, on, has_leader: keys.leader.unwrap_or(true), offset: shift()? },
        (_, None) if keys.leader.is_some() => return misplaced("leader", "with `on`"),
        (_, None) if keys.offset.is_some() => return misplaced("offset", "with `on`"),
        (_, None) => Subject::General { text, corner: keys.corner.unwrap_or(Vec2::new(-1.0, -1.0)) },
    })
}

fn dimension(node: &Node, keys: NoteKeys) -> Result<Dimension> {
    let offset = keys.offset.map(|offset| within(&offset, -FARTHEST..=FARTHEST)).transpose()?;
    if offset.is_some() && keys.line.is_some() {
        return Err(node.error("a dimension has both `offset` and `line`").hint("keep one of them"));
    }
    if matches!(keys.dimension[..], [Stop::Axis(_)]) {
        return Err(node.error("an axis has no length to measure").hint("add another axis, or an element"));
    }

    let mut dimension = Dimension { stops: Vec::new(), axes: Vec::new(), along: keys.along, offset, line: keys.line };
    for stop in keys.dimension {
        match stop {
            Stop::Element(anchor) => dimension.stops.push(anchor),
            Stop::Axis(tag) => dimension.axes.push(tag),
        }
    }
    Ok(dimension)
}

fn stop(node: &Node) -> Result<Stop> {
    match node.as_str().ok().as_deref().and_then(axis::tag_in) {
        Some(tag) => Ok(Stop::Axis(tag.to_owned())),
        None => anchor(node).map(Stop::Element),
    }
}

/// `"ID"`, `"ID left"`, `"ID gap left"` or `"ID top left"`, the same with an address, or a filter.
fn anchor(node: &Node) -> Result<Anchor> {
    if node.kind() == Kind::Object {
        return Ok(Anchor { id: String::new(), choice: Some(Choice::read(node)?), side: None, is_gap: false });
    }

    let whole = name(node)?;
    if Choice::is_address(&whole) {
        // A name may have spaces, so only the words at its end are sides.
        let words = Vec::from_iter(whole.split_whitespace());
        let is_side = |word: &&&str| SIDES.iter().any(|(known, _)| known.eq_ignore_ascii_case(word));
        let (address, sides) =
            words.split_at(words.len() - words[1..].iter().rev().take(2).take_while(is_side).count());
        let side = (!sides.is_empty()).then(|| side(node, sides.iter().copied())).transpose()?;

        // A name may end in that word too, so it counts only before a side.
        let is_gap = side.is_some() && address.len() > 1 && address.last().is_some_and(is_gap_word);
        let id = address[..address.len() - usize::from(is_gap)].join(" ");
        return Ok(Anchor { choice: Some(Choice::at(&id)), id, side, is_gap });
    }

    let mut words = whole.split_whitespace().peekable();
    let id = words.next().unwrap_or_default().to_owned();
    let is_gap = words.next_if(is_gap_word).is_some();
    Ok(Anchor { id, choice: None, side: words.peek().is_some().then(|| side(node, words)).transpose()?, is_gap })
}

fn is_gap_word(word: &&str) -> bool {
    word.eq_ignore_ascii_case(GAP)
}

fn side<'a>(node: &Node, mut words: impl Iterator<Item = &'a str>) -> Result<Vec2> {
    words.try_fold(Vec2::ZERO, |sum, word| match named_side(node, word)? {
        side if side.dot(sum) == 0.0 => Ok(sum + side),
        _ => Err(node.error("these sides do not meet").hint("name one side, or a corner such as `top left`")),
    })
}

fn named_side(node: &Node, word: &str) -> Result<Vec2> {
    let found = SIDES.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|&(_, meaning)| meaning);
    let known = || SIDES.map(|(known, _)| known);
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

fn offset(node: &Node) -> Result<Vec2> {
    let offset = Some(node.array()?).map(|[x, y]| Vec2::new(x, y)).filter(|offset| offset.length() <= FARTHEST);
    offset.ok_or_else(|| node.expected(&format!("an offset of at most {FARTHEST} mm on paper")))
}

/// `20`, `"1:20"` or `'1" = 1\'-0"'`.
fn scale(node: &Node) -> Result<f64> {
    let ratio = || {
        let scale = notation::read_scale(&node.as_str().ok()?)?;
        Some(scale.model / scale.paper)
    };

    let scale = node.as_f64().ok().or_else(ratio).filter(|scale| (0.01..=1000.0).contains(scale));
    scale.ok_or_else(|| node.expected("a scale from \"100:1\" to \"1:1000\""))
}
