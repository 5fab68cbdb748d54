//! What the editor in a page asks for. `templates/watch/editor/link.js` has the types of the answers.
//!
//! Points are millimetres on the sheet, to the right and up. A `view` is named as in `edits.json5`.

use serde::{Deserialize, Serialize};

/// The body of a request. It names no file.
#[derive(Deserialize)]
pub struct Request {
    /// The id of the page that is shown.
    #[serde(default)]
    pub sheet: String,
    /// A view on it, by which it is found again if an edit gives it another id or moves that view.
    #[serde(default)]
    pub view: String,
    /// That of the answer which the page was showing when the user acted.
    #[serde(default)]
    pub basis: String,
    pub action: Action,
}

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "camelCase")]
pub enum Action {
    /// Asks only how things stand.
    Look,
    /// Asks also for the faces and elements of the sheet's views.
    Aim,
    Undo,
    Redo,
    /// Makes a project of loose files.
    Start,
    #[serde(untagged)]
    Change(Change),
}

/// A change to the project. A `key` is that of an annotation or of a view.
#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "camelCase")]
pub enum Change {
    Move {
        key: String,
        by: [f64; 2],
        /// Whether it is undone together with the change before it.
        #[serde(default)]
        amends: bool,
    },
    Hide {
        key: String,
    },
    /// An empty text gives it its own words again.
    Reword {
        key: String,
        text: String,
    },
    Reset {
        key: String,
    },
    Remove {
        list: List,
        index: usize,
    },
    Dimension {
        view: String,
        anchors: [String; 2],
        through: [f64; 2],
    },
    Note {
        view: String,
        on: String,
        text: String,
    },
    Section {
        view: String,
        line: [[f64; 2]; 2],
    },
    Crop {
        view: String,
        corners: [[f64; 2]; 2],
        /// Whether the part becomes a view of its own.
        enlarges: bool,
    },
}

/// The lists that the editor writes to, each of which is in a file of its own.
#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum List {
    Edits,
    Notes,
    Views,
}

impl List {
    pub const ALL: [Self; 3] = [Self::Edits, Self::Notes, Self::Views];
}
