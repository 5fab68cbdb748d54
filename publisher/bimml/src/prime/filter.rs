//! Attribute filters (BimML §13.6).

use serde::Serialize;

use crate::Head;

/// An `Fm3D`. `head.name` is its `Title`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Filter {
    pub head: Head,
    /// From `Mask`: an element's type must match one of these, if there are any.
    pub included: Vec<Mask>,
    /// From `Mask`: an element's type must match none of these.
    pub excluded: Vec<Mask>,
    /// `Prop` with `Value`: all must hold.
    pub rules: Vec<PropertyRule>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub enum Mask {
    Literal(String),
    Regex(String),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct PropertyRule {
    pub name: Mask,
    pub test: PropertyTest,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub enum PropertyTest {
    /// Kind 1.
    Defined,
    /// Kind 2.
    Undefined,
    /// Kind 11.
    Matches(Mask),
    /// Kind 12.
    Differs(Mask),
    /// Kind 21: the property gives a selection its values.
    Extract,
}
