//! Import of formats other than IFC.
//!
//! Internal to `bimpub`: this API may change in any release.

pub mod amf;
mod assembly;
pub mod dgn;
pub mod external;
pub mod gltf;
pub mod iges;
pub mod jpeg;
pub mod markdown;
mod naming;
pub mod pat;
mod shell;
pub mod spline;
pub mod stl;
pub mod svg;
mod uri;
pub mod yagti;

pub use uri::unescaped;
