//! The user's notes, dimensions and details, which follow the elements that they name.

pub mod anchor;
pub mod assign;
pub mod axis;
pub mod dimension;
pub mod draw;
pub mod expand;
pub mod read;

use std::collections::BTreeSet;

use bimpub_bimml::json5::Node;
use bimpub_bimml::memo::Key;
use bimpub_bimml::settings::optional_file;
use bimpub_bimml::{Diagnostic, Files, Place, Result};
use kurbo::Vec2;
use serde::Deserialize;

use self::anchor::Anchor;
use super::Labels;
use crate::drafting::Drafting;

/// It lies beside the project file.
pub const NOTES_FILE: &str = "notes.json5";

pub(super) struct Note {
    subject: Subject,
    /// A title, a storey or a kind of view.
    view: Option<String>,
    /// The id of the one set of drawings that it is for.
    set: Option<String>,
    node: Node,
}

#[derive(PartialEq)]
enum Subject {
    /// A text that belongs to the whole view, and stands in one of its corners.
    General {
        text: String,
        corner: Vec2,
    },
    Text {
        text: String,
        on: Anchor,
        has_leader: bool,
        offset: Option<Vec2>,
    },
    Layers {
        on: Anchor,
        offset: Option<Vec2>,
    },
    Dimension(Dimension),
    Detail(Detail),
}

#[derive(PartialEq)]
struct Dimension {
    stops: Vec<Anchor>,
    /// The tags of the axes that it also measures to.
    axes: Vec<String>,
    along: Option<Along>,
    /// The line's distance from the outermost stop.
    offset: Option<f64>,
    /// In the place of that, its distance from the middle of the first stop.
    line: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Along {
    Horizontal,
    Vertical,
    Aligned,
}

#[derive(PartialEq)]
struct Detail {
    on: Anchor,
    name: Option<String>,
    title: Option<String>,
    /// The second number of the scale.
    scale: Option<f64>,
    /// In metres.
    radius: Option<f64>,
}

/// Reads the project's notes, if it has any.
pub(super) fn load(files: &dyn Files) -> Result<Vec<Note>> {
    optional_file(files, NOTES_FILE)?.map_or(Ok(Vec::new()), |list| read::notes(&list.items()?, true))
}

/// Takes more notes, written as in `notes.json5`.
pub fn add_notes(drafting: &mut Drafting, list: &Node) -> Result<()> {
    // In a project file a lone value stands for a list of it.
    let nodes = list.items().unwrap_or_else(|_| vec![list.clone()]);
    drafting.amend(list).settings_mut::<Labels>().notes.extend(read::notes(&nodes, true)?);
    Ok(())
}

/// The key within its view of what an entry of `notes.json5` draws, if that is one note or one figure.
pub fn note_key(entry: &Node) -> Option<String> {
    let note = read::notes(std::slice::from_ref(entry), true).ok()?.pop().filter(|note| !note.has_choices())?;
    match &note.subject {
        Subject::Text { text, on, .. } => Some(format!("note/{}/{}", text_digest(text), on.id)),
        Subject::General { text, .. } => Some(format!("note/{}", text_digest(text))),
        Subject::Dimension(Dimension { stops, axes, .. }) if stops.len() + axes.len() <= 2 => {
            let elements = stops.iter().map(|stop| stop.id.clone());
            let names = BTreeSet::from_iter(elements.chain(axes.iter().map(|tag| axis::address(tag))));
            Some(format!("dimension/note/{}", Vec::from_iter(names).join("+")))
        }
        _ => None,
    }
}

/// Tells the notes on one element apart.
fn text_digest(text: &str) -> String {
    const DIGITS: usize = 6;

    Key::of(text).to_string()[..DIGITS].to_owned()
}

impl Note {
    fn anchors(&self) -> &[Anchor] {
        match &self.subject {
            Subject::General { .. } => &[],
            Subject::Dimension(dimension) => &dimension.stops,
            Subject::Text { on, .. } | Subject::Layers { on, .. } | Subject::Detail(Detail { on, .. }) => {
                std::slice::from_ref(on)
            }
        }
    }

    fn noun(&self) -> &'static str {
        match self.subject {
            Subject::General { .. } | Subject::Text { .. } | Subject::Layers { .. } => "note",
            Subject::Dimension(_) => "dimension",
            Subject::Detail(_) => "detail",
        }
    }

    fn left_out(&self, place: &Place, reason: &str) -> Diagnostic {
        Diagnostic::warning(place, format!("this {} is left out, since {reason}", self.noun()))
    }

    fn orphaned(&self, anchor: &Anchor) -> Diagnostic {
        let wanted = if anchor.is_gap { "in a gap of a wall" } else { "with a shape" };
        self.left_out(&self.node.place(), &format!("the model has no element `{}` {wanted}", anchor.id))
            .hint("if the element was replaced, give the GlobalId of the new one")
    }
}
