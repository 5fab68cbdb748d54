//! What every reader is given, and what it says about its format.

use std::sync::Arc;

use bimpub_bimml::{Diagnostics, Files, LengthUnit, Mm, Model2, Model3, Place, Prime, PrimeId, Result, Text2, Units};
use glam::DVec3;

/// The length of a text on paper. Fonts belong to a later stage.
pub type Measure<'a> = &'a dyn Fn(&Text2) -> Mm;

/// One file, and what lies around it.
pub struct Input<'a> {
    /// The file's path, as messages give it.
    pub name: &'a str,
    pub bytes: Vec<u8>,
    /// The unit that the user has named, which overrides the file's own.
    pub unit: Option<LengthUnit>,
    /// The file's folder, for the files that it names.
    pub beside: &'a dyn Files,
    /// The `styles`, `fonts` and `library` folders.
    pub assets: &'a dyn Files,
    pub measure: Measure<'a>,
    /// Tells the ids that no prime of this file may take.
    pub is_taken: &'a dyn Fn(&PrimeId) -> bool,
}

impl<'a> Input<'a> {
    /// A file that is read by itself and with no fonts, so that its texts have no length.
    pub fn alone(name: &'a str, bytes: &[u8], files: &'a dyn Files) -> Self {
        let bytes = bytes.to_vec();
        Self { name, bytes, unit: None, beside: files, assets: files, measure: &|_| Mm(0.0), is_taken: &|_| false }
    }
}

/// A format that can be read.
pub struct Reader {
    /// In small letters, without their dots.
    pub extensions: &'static [&'static str],
    /// Whether a file's content shows it to be of this format.
    pub recognises: fn(&[u8]) -> bool,
    pub read: Read<Prime>,
    pub content: Content,
    /// Whether a file may name others, such as pictures, which have to be copied with it.
    pub names_files: bool,
    /// For a format of 3D printing, the meshes as they stand in a file, to be held to the rules for that.
    pub printed_meshes: Option<Read<PrintedMesh>>,
}

/// Reads all that a file holds.
pub type Read<T> = fn(Input, &mut Diagnostics) -> Result<Vec<T>>;

impl Reader {
    /// A format of [`Content::Models`] whose files stand alone.
    pub const fn new(extensions: &'static [&'static str], recognises: fn(&[u8]) -> bool, read: Read<Prime>) -> Self {
        Self { extensions, recognises, read, content: Content::Models, names_files: false, printed_meshes: None }
    }
}

impl PartialEq for Reader {
    fn eq(&self, other: &Self) -> bool {
        self.extensions == other.extensions
    }
}

/// What the files of a format usually hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// Drawings, or models of any size.
    Models,
    /// Bare triangles, which are likelier a part than a building.
    Meshes,
    /// The same, unless the file lies beside BimML: then it is that model's geometry.
    ExternalMeshes,
    /// CAD drawings, which beside other models are likelier a copy of a sheet or a leftover than a part of the set.
    Drawings,
    /// Pictures and patterns, which are a folder's models only where it has no others.
    Pictures,
}

/// Triangles as a file numbers them.
pub struct PrintedMesh {
    /// How a message names it.
    pub label: String,
    pub place: Place,
    pub points: Vec<DVec3>,
    pub volumes: Vec<Vec<[u32; 3]>>,
}

/// A model as a prime, in the unit that the user has named, if any.
pub(crate) fn spatial(model: Model3, unit: Option<LengthUnit>) -> Prime {
    Prime::Model3(Arc::new(Model3 { units: unit.map_or(model.units, Units::of), ..model }))
}

/// A drawing as a prime, in the unit that the user has named, if any.
pub(crate) fn flat(model: Model2, unit: Option<LengthUnit>) -> Prime {
    Prime::Model2(Arc::new(Model2 { units: unit.map_or(model.units, Units::of), ..model }))
}
