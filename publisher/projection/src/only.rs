//! A transform's `xOnly`: the one element that it shows, such as a part of an assembly.

use bimpub_bimml::json5::{Extra, Node, find};
use bimpub_bimml::{ElementId, Head, Result};

const KEY: &str = "xOnly";

/// The keys of a header that asks for this element alone.
pub fn showing_only(id: &ElementId) -> Extra {
    vec![(KEY.into(), Node::new(id.as_str()))]
}

/// The element that the transform with this head shows alone, if it names one.
pub fn only_element(head: &Head) -> Result<Option<ElementId>> {
    find(&head.header_extra, KEY).map(|node| Ok(ElementId::new(&node.as_str()?))).transpose()
}
