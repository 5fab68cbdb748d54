//! From the ids in notes to elements.

use bimpub_bimml::{ElementId, Placed3};
use kurbo::{Point, Rect, Vec2};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Note;
use crate::building::Building;
use crate::label::body::Body;

#[derive(PartialEq)]
pub(super) struct Anchor {
    /// A GlobalId or an element's id.
    pub id: String,
    /// A point of the element's box, as for [`Body::point`].
    pub side: Option<Vec2>,
}

/// An element that a note names.
pub(super) struct Target<'a> {
    pub placed: &'a Placed3<'a>,
    /// What gives it its shape: itself, or the members of a group. Not empty.
    pub parts: Vec<&'a Placed3<'a>>,
}

/// By the ids that the notes use.
pub(crate) struct Targets<'a>(FxHashMap<&'a str, Target<'a>>);

pub(super) fn named_ids(notes: &[Note]) -> Vec<String> {
    notes.iter().flat_map(Note::anchors).map(|anchor| anchor.id.clone()).collect()
}

impl Anchor {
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
    pub fn find(ids: &[String], building: &'a Building<'a>) -> Self {
        let wanted: FxHashSet<_> = ids.iter().map(String::as_str).collect();
        let mut found: FxHashMap<_, Target> = FxHashMap::default();
        for placed in &building.elements {
            let ids = placed.attributes.lasting_id().into_iter().chain([placed.element.id.as_str()]);
            for id in ids.filter(|id| wanted.contains(id)) {
                let parts = parts(placed, building);
                if !parts.is_empty()
                    && found.get(id).is_none_or(|twin| placed.element.id.as_str() < twin.placed.element.id.as_str())
                {
                    found.insert(id, Target { placed, parts });
                }
            }
        }
        Self(found)
    }

    pub fn with_parts(&self, id: &str) -> impl Iterator<Item = &'a Placed3<'a>> {
        self.0.get(id).into_iter().flat_map(|target| [target.placed].into_iter().chain(target.parts.iter().copied()))
    }

    /// The element of each anchor, or else the first anchor that has none.
    pub(super) fn of<'n>(&self, note: &'n Note) -> Result<Vec<&Target<'a>>, &'n Anchor> {
        note.anchors().iter().map(|anchor| self.0.get(anchor.id.as_str()).ok_or(anchor)).collect()
    }
}

fn parts<'a>(whole: &'a Placed3<'a>, building: &'a Building<'a>) -> Vec<&'a Placed3<'a>> {
    let (mut parts, mut pending, mut visited) = (Vec::new(), vec![whole], FxHashSet::<&ElementId>::default());
    while let Some(placed) = pending.pop() {
        if !placed.primitives.is_empty() {
            parts.push(placed);
            continue;
        }
        let members = placed.element.members.iter().chain(&placed.element.subgroups);
        pending.extend(members.filter(|id| visited.insert(id)).filter_map(|id| building.element(id)));
    }
    parts
}
