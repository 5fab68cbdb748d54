//! Each command as a function, for the command line. This may change in any release.

pub mod build;
pub mod check;
pub mod convert;
pub mod depfile;
pub mod diff;
mod editable;
mod encode;
pub mod format;
pub mod info;
pub mod init;
pub mod issue;
mod job;
pub mod marks;
mod pack;
pub mod parts;
mod renderer;
mod site;
pub mod status;
pub mod trace;
pub mod view;
pub mod watch;

use bimpub_bimml::Diagnostic;

pub use self::encode::formats_of_pages;
pub use self::job::Job;
use crate::Message;

/// The diagnostic behind a message, which has the text that it points into.
pub fn diagnostic(message: &Message) -> &Diagnostic {
    &message.0
}
