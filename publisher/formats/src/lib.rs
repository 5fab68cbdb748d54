//! Readers and writers of exchange formats. A new format is a module with a [`Reader`] or a [`Writer`], and a line in
//! [`READERS`] or [`WRITERS`].
//!
//! Internal to `bimpub`: this API may change in any release.

pub mod amf;
mod assembly;
mod common;
pub mod dgn;
pub mod dxf;
pub mod external;
pub mod gltf;
pub mod iges;
pub mod pat;
mod reader;
pub mod step;
pub mod stl;
pub mod svg;
mod writer;
pub mod yagti;

pub use reader::{Content, Input, Measure, PrintedMesh, Read, Reader};
pub use writer::{Output, Takes, Write, Writer};

/// Every format that is read here. Content is tried in this order, so the surer signs come first.
pub const READERS: &[&Reader] = &[
    &dgn::READER,
    &dxf::READER,
    &step::READER,
    &stl::READER,
    &amf::READER,
    &iges::READER,
    &gltf::READER,
    &svg::READER,
    &yagti::READER,
    &pat::READER,
];

/// Every format that is written here.
pub const WRITERS: &[&Writer] =
    &[&gltf::WRITER, &gltf::BINARY_WRITER, &amf::WRITER, &amf::ZIP_WRITER, &stl::WRITER, &yagti::WRITER, &iges::WRITER];
