//! Turns a note that names its elements by an address or a filter into notes that name them by their ids.

use std::sync::Arc;

use bimpub_bimml::json5::Node;
use bimpub_bimml::{Placed3, Result};

use super::anchor::Anchor;
use super::{Dimension, Note, Subject, axis, read};
use crate::facts::choice::Choice;
use crate::facts::lasting_order;

/// The keys that may hold anchors.
const ANCHOR_KEYS: [&str; 4] = ["on", "layers", "detail", "dimension"];

impl Note {
    /// Whether any of its anchors is an address or a filter.
    pub(super) fn has_choices(&self) -> bool {
        self.anchors().iter().any(|anchor| anchor.choice.is_some())
    }

    /// A note for each element that it names, or one chain through them all. Empty if any anchor names none. `find`
    /// gives the elements of a choice.
    pub(super) fn expanded<'a>(&self, find: impl Fn(&Choice) -> Vec<&'a Placed3<'a>>) -> Result<Vec<Self>> {
        let by_ids = |anchor: &Anchor| match &anchor.choice {
            Some(choice) => Vec::from_iter(find(choice).into_iter().map(|placed| anchor.on(lasting_order(placed)[0]))),
            None => vec![anchor.on(&anchor.id)],
        };
        let anchors = Vec::from_iter(self.anchors().iter().map(by_ids));
        if anchors.iter().any(Vec::is_empty) {
            return Ok(Vec::new());
        }

        let values = match &self.subject {
            Subject::Dimension(Dimension { stops, axes, .. }) if stops.len() + axes.len() > 1 => {
                vec![Node::list(anchors.concat().into_iter().chain(axes.iter().map(|tag| axis::address(tag))))]
            }
            _ => anchors.concat().iter().map(Node::new).collect(),
        };
        let members = self.node.members()?;
        let note = |anchors: Node| {
            let member = |(key, value): &(Arc<str>, Node)| {
                (key.clone(), if ANCHOR_KEYS.contains(&&**key) { anchors.clone() } else { value.clone() })
            };
            Node::placed_object(self.node.place(), members.iter().map(member))
        };
        read::notes(&Vec::from_iter(values.into_iter().map(note)), true)
    }
}
