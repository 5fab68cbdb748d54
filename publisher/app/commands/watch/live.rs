//! What pages ask for, to learn of a build.

use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use serde::Serialize;

use crate::{Error, Report};

const MOST_ERRORS: usize = 20;
/// The viewer loads what is in these folders when it is wanted, and can load it again.
const CHUNK_FOLDERS: [&str; 3] = ["html/sheets", "html/elements", "html/search"];

/// How the site stands after the last build.
#[derive(Clone, Serialize)]
pub struct Live {
    /// Changes whenever the site does.
    pub edition: u128,
    /// Changes when a page has to be loaded anew to show that.
    pub shell: u128,
    /// Changes with every build.
    pub serial: u128,
    pub errors: Vec<String>,
    #[serde(skip)]
    pub folder: PathBuf,
}

impl Live {
    /// Its counts start from the time, so that the pages of an earlier run load again.
    pub fn new(folder: PathBuf) -> Self {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_millis();
        Self { edition: now, shell: now, serial: now, errors: Vec::new(), folder }
    }

    /// Takes in how a build has ended.
    pub fn follow(&mut self, outcome: &Result<Report, Error>) {
        let errors = outcome.as_ref().err().into_iter().flat_map(Error::messages).filter(|message| message.is_error());
        self.errors = errors.take(MOST_ERRORS).map(ToString::to_string).collect();
        self.serial += 1;
        let Ok(report) = outcome else { return };

        let has_moved = report.folder != self.folder;
        let written = || report.outputs.iter().filter(|output| output.rebuilt).map(|output| output.path.as_path());
        self.edition += u128::from(has_moved || written().next().is_some());
        self.shell += u128::from(has_moved || written().any(is_shell));
        self.folder.clone_from(&report.folder);
    }
}

fn is_shell(path: &Path) -> bool {
    path.starts_with("html") && !CHUNK_FOLDERS.iter().any(|folder| path.starts_with(folder))
}
