//! BimML primes, their text and their containers.
//!
//! A prime is self-contained: table indices are resolved when it is read and made again when it is written, so a
//! stage can combine primes from several files without renumbering anything.
//!
//! Internal to `bimpub`: this API may change in any release.

mod address;
mod attributes;
mod category;
mod category_table;
mod check;
mod classes;
pub mod compare;
pub mod container;
mod diagnostic;
mod document;
mod encoding;
mod exact;
mod files;
mod format;
mod geometry;
mod glossary;
mod guard;
mod id;
pub mod jpeg;
pub mod json5;
mod kit;
mod lettering;
pub mod limit;
pub mod memo;
mod mesh;
mod metrics;
mod names;
mod natural;
pub mod number;
mod pat;
mod prime;
mod property;
mod read;
mod relations;
mod script;
pub mod settings;
mod style;
pub mod template;
mod text;
mod units;
mod unknown;
mod write;

pub use address::*;
pub use attributes::*;
pub use category::*;
pub use category_table::*;
pub use check::*;
pub use classes::*;
pub use diagnostic::*;
pub use document::*;
pub use encoding::*;
pub use exact::*;
pub use files::*;
pub use format::*;
pub use glossary::Glossary;
pub use guard::guarded;
pub use id::*;
pub use kit::*;
pub use lettering::*;
pub use mesh::*;
pub use metrics::*;
pub use natural::natural_order;
pub use pat::read_pat;
pub use prime::*;
pub use property::*;
pub use read::{read_as, read_despite_faults, read_document};
pub use relations::*;
pub use script::{Calculator, Script};
pub use style::*;
pub use text::*;
pub use units::*;
pub use write::*;
