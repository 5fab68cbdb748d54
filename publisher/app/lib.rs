//! Publishes models and text as drawing sheets and reports.
//!
//! ```no_run
//! use bimpub::{Options, Project, Standard};
//!
//! let mut options = Options::default();
//! options.standard = Standard::Gost;
//! let report = Project::open(["house.ifc"])?.build(&options)?;
//! for output in &report.outputs {
//!     println!("{}", report.folder.join(&output.path).display());
//! }
//! # Ok::<(), bimpub::Error>(())
//! ```

#![warn(missing_docs)]

#[doc(hidden)]
pub mod internal;
mod options;
mod project;
mod report;

pub use options::{Format, Language, Options, Projection, Split, Standard, Unit};
pub use project::Project;
pub use report::{Error, Message, Output, Report};

/// Changes one of the limits on input, such as `pages` or `size`, for the whole process, as `--limit` does.
pub fn set_limit(name: &str, value: usize) -> Result<(), Error> {
    let refusal = |cause| bimpub_bimml::Diagnostic::error(&bimpub_bimml::Place::Nowhere, cause);
    bimpub_bimml::limit::set(name, value).map_err(|cause| Error(vec![Message(refusal(cause))]))
}
