//! From the ids in notes to elements.

use std::collections::BTreeMap;

use bimpub_bimml::{Document, ElementId, Placed3, Result};
use kurbo::{Point, Rect, Vec2};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::Note;
use crate::draw::labels::body::Body;
use crate::facts::ModelFacts;
use crate::facts::choice::{Choice, parts};
use crate::facts::tracked::{Question, register_question};

#[derive(PartialEq)]
pub(super) struct Anchor {
    /// A GlobalId or an element's id.
    pub id: String,
    /// In the place of an id: an address or a filter, which may name any number of elements.
    pub choice: Option<Choice>,
    /// A point of the element's box, as for [`Body::point`].
    pub side: Option<Vec2>,
    /// Whether the box is that of the gap which the element fills in its wall.
    pub is_gap: bool,
}

/// After the id of a door or a window, it names the gap in its wall.
pub const GAP: &str = "gap";

/// An element that a note names.
pub(super) struct Target<'a> {
    pub placed: &'a Placed3<'a>,
    /// What gives it its shape: itself, or the members of a group. Not empty.
    pub parts: Vec<&'a Placed3<'a>>,
}

/// By the ids that the notes use.
pub struct Targets<'a>(FxHashMap<&'a str, Target<'a>>);

/// The elements that have these lasting ids or ids.
#[derive(Deserialize, Serialize)]
pub struct Named(Vec<String>);
register_question!(Named);

/// For each id that has been found, its element and the parts that give that its shape.
type Found<'a> = BTreeMap<&'a str, (&'a ElementId, Vec<&'a ElementId>)>;

impl Named {
    pub(super) fn by(notes: &[Note]) -> Self {
        Self(notes.iter().flat_map(Note::anchors).map(|anchor| anchor.id.clone()).collect())
    }
}

impl Question for Named {
    type Answer<'a> = Found<'a>;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Found<'a> {
        let wanted = FxHashSet::from_iter(self.0.iter().map(String::as_str));
        let mut found = Found::new();
        for placed in &building.elements {
            let own = &placed.element.id;
            let ids = placed.attributes.lasting_id().into_iter().chain([own.as_str()]);
            for id in ids.filter(|id| wanted.contains(id)) {
                let parts = Vec::from_iter(parts(placed, building).iter().map(|part| &part.element.id));
                if !parts.is_empty() && found.get(id).is_none_or(|(twin, _)| own.as_str() < twin.as_str()) {
                    found.insert(id, (own, parts));
                }
            }
        }
        found
    }
}

/// How a point of an element's box is written.
pub fn anchor_at(id: &str, side: Vec2) -> String {
    let words = [("top", side.y > 0.0), ("bottom", side.y < 0.0), ("left", side.x < 0.0), ("right", side.x > 0.0)];
    let words = words.into_iter().chain([("centre", side == Vec2::ZERO)]).filter(|(_, holds)| *holds);
    words.fold(id.to_owned(), |anchor, (word, _)| format!("{anchor} {word}"))
}

impl Anchor {
    /// How the same point of the element with this id is written.
    pub fn on(&self, id: &str) -> String {
        let whole = if self.is_gap { format!("{id} {GAP}") } else { id.to_owned() };
        self.side.map_or_else(|| whole.clone(), |side| anchor_at(&whole, side))
    }

    /// The box around what it names: a point, or the whole element.
    pub fn reach(&self, body: &Body) -> Rect {
        self.side.map_or(body.bounds(), |_| Rect::from_origin_size(self.point(body), (0.0, 0.0)))
    }

    /// On the element's outline, if the anchor names a side.
    pub fn point(&self, body: &Body) -> Point {
        self.side.filter(|side| *side != Vec2::ZERO).map_or(body.centre(), |side| body.snap(body.point(side)))
    }
}

impl<'a> Targets<'a> {
    /// `element` looks an element up by its id.
    pub fn new(found: Found<'a>, element: impl Fn(&ElementId) -> Option<&'a Placed3<'a>>) -> Self {
        let targets = found.into_iter().filter_map(|(name, (whole, parts))| {
            let parts = parts.into_iter().map(&element).collect::<Option<_>>()?;
            Some((name, Target { placed: element(whole)?, parts }))
        });
        Self(targets.collect())
    }

    /// The element of each anchor, or else the first anchor that has none.
    pub(super) fn of<'n>(&self, note: &'n Note) -> Result<Vec<&Target<'a>>, &'n Anchor> {
        note.anchors().iter().map(|anchor| self.0.get(anchor.id.as_str()).ok_or(anchor)).collect()
    }
}

/// An anchor with its element, on paper.
pub(super) struct Held<'a> {
    pub anchor: &'a Anchor,
    pub target: &'a Target<'a>,
    pub body: Body,
}
