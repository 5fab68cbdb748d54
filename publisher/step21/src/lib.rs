//! The records of a STEP file (ISO 10303-21), whatever its schema.
//!
//! A [`File`] is a view that copies nothing and parses only what is asked for. The tokens come from `ifc-lite-core`.
//!
//! Internal to `bimpub`: this API may change in any release.

mod escapes;
mod file;
mod line_breaks;
mod spans;
mod tokens;

use bimpub_bimml::Place;

pub use file::{Entity, File, Skip, Value};
pub use line_breaks::unbroken_text;
pub use tokens::{keyword_of, number_at, parts, references};

/// A record's `#` number. It changes from one export to the next, so nothing in a model may depend on it.
pub type Id = u32;

/// The text of a whole file, as [`unbroken_text`] gives it.
pub struct Source {
    pub place: Place,
    pub text: String,
    /// The name of the schema as `FILE_SCHEMA` spells it, in capitals.
    pub schema: String,
}

/// What the keywords of one application protocol mean.
pub trait Schema: Copy {
    /// What a keyword names. The keyword itself will do.
    type Class: Clone + PartialEq;

    /// Which attribute of a point or a direction holds its numbers.
    const COORDINATES_POSITION: usize;

    /// The class of the records that have this keyword.
    fn class(keyword: &str) -> Self::Class;
}
