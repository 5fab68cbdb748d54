//! Replaces the project's files, unless someone else has changed them.

use std::fs;
use std::path::{Path, PathBuf};

use bimpub_bimml::{Diagnostic, Result};

use crate::disk::paths::{is_within, real_path};
use crate::disk::{io_error, place_of};
use crate::store::output::Waiting;
use crate::{Error, Message, Report};

/// Files with this start are hidden from a build.
const STAGING_PREFIX: &str = ".bimpub-";

/// One step of the history.
#[derive(Clone)]
pub struct Writing {
    /// The project's folder, outside which nothing is written.
    pub home: PathBuf,
    pub replacements: Vec<Replacement>,
}

/// The bytes of a file before and after. One that is not there has none.
#[derive(Clone)]
pub struct Replacement {
    pub path: PathBuf,
    pub before: Option<Vec<u8>>,
    pub after: Option<Vec<u8>>,
}

/// Why an edit is not made.
pub enum Refusal {
    /// The files are no longer those that the page showed.
    Conflict,
    Fault(Diagnostic),
}

impl From<Diagnostic> for Refusal {
    fn from(fault: Diagnostic) -> Self {
        Self::Fault(fault)
    }
}

impl Writing {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.replacements.iter().map(|one| one.path.as_path())
    }

    /// What takes it back.
    pub fn reversed(&self) -> Self {
        let mut reversed = self.clone();
        reversed.replacements.iter_mut().for_each(|one| std::mem::swap(&mut one.before, &mut one.after));
        reversed
    }

    /// Makes one step of this and the next.
    pub fn absorb(&mut self, next: Self) {
        for later in next.replacements {
            match self.replacements.iter_mut().find(|own| own.path == later.path) {
                Some(own) => own.after = later.after,
                None => self.replacements.push(later),
            }
        }
    }

    /// All files are staged before any is replaced, and compared with what they should hold only after that.
    pub fn write(&self) -> Result<(), Refusal> {
        let stage = |one: &Replacement| {
            let target = self.target_of(&one.path)?;
            one.after.as_ref().map(|bytes| Waiting::new(STAGING_PREFIX, target, bytes)).transpose()
        };
        let staged = self.replacements.iter().map(stage).collect::<Result<Vec<_>>>()?;

        if !self.replacements.iter().all(Replacement::is_as_before) {
            return Err(Refusal::Conflict);
        }
        for (waiting, path) in staged.into_iter().zip(self.paths()) {
            match waiting {
                Some(waiting) => drop(waiting.commit()?),
                None => fs::remove_file(path).map_err(|error| io_error(path, "remove", &error))?,
            }
        }
        Ok(())
    }

    /// The file itself, where the path is a link.
    fn target_of(&self, path: &Path) -> Result<PathBuf> {
        let refuse = |cause: &str, hint: &str| Err(Diagnostic::error(&place_of(path), cause).hint(hint));
        if path.is_symlink() && !is_within(path, &self.home) {
            return refuse("this link leads out of the project, and is not written to", "put a copy in its place");
        }
        if fs::metadata(path).is_ok_and(|facts| facts.permissions().readonly()) {
            return refuse("the file is read-only", "allow writing to it");
        }
        Ok(real_path(path))
    }

    /// Why the build after it shows that it is not to stay: an error, or a warning at one of its lines that is not
    /// among the `earlier` ones.
    pub fn fault_in(&self, outcome: &Result<Report, Error>, earlier: Option<&Vec<Message>>) -> Option<Diagnostic> {
        let warnings = match outcome {
            Ok(report) => &report.warnings,
            Err(error) => return error.messages().iter().find(|one| one.is_error()).map(|one| one.0.clone()),
        };

        let earlier = earlier?;
        let is_new = |warning: &&Message| {
            let count = |all: &[Message]| all.iter().filter(|other| other.cause() == warning.cause()).count();
            count(warnings) > count(earlier) && self.replacements.iter().any(|one| one.has_written(warning))
        };
        warnings.iter().find(is_new).map(|warning| warning.0.clone())
    }
}

impl Replacement {
    fn is_as_before(&self) -> bool {
        match &self.before {
            Some(before) => fs::read(&self.path).is_ok_and(|now| now == *before),
            None => self.path.symlink_metadata().is_err(),
        }
    }

    /// Whether a message points at a line that was not there before.
    fn has_written(&self, message: &Message) -> bool {
        let [before, after] =
            [&self.before, &self.after].map(|bytes| String::from_utf8_lossy(bytes.as_deref().unwrap_or_default()));
        let is_own_file = message.file().is_some_and(|name| Path::new(name).file_name() == self.path.file_name());
        let line = message.line().and_then(|number| after.lines().nth(number.checked_sub(1)?));
        is_own_file && line.is_some_and(|line| before.lines().all(|old| old != line))
    }
}
