//! Notices changes by polling. A build looks at few paths, and polling them works where events do not: on network
//! drives, in containers, and for files that are replaced by renaming or do not exist yet.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, Instant, SystemTime};

use crate::disk::reads::{Answers, Query, Reads};

/// Between two looks at the files.
pub const PERIOD: Duration = Duration::from_millis(20);
/// A file that is still growing is given this long to grow further.
const SLOW_WRITER: Duration = Duration::from_millis(500);

/// How some files and folders were when they were last looked at.
#[derive(Default, PartialEq)]
pub struct Stamps(BTreeMap<PathBuf, Stamp>);

#[derive(Clone, PartialEq)]
enum Stamp {
    Absent,
    File {
        length: u64,
        modified: Option<SystemTime>,
        created: Option<SystemTime>,
    },
    /// The names in it. Its own time changes with every swap file of an editor.
    Folder(Vec<OsString>),
    /// It changed while a build was reading it.
    Unsettled,
}

impl Stamps {
    /// The files and folders that are watched.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.0.keys()
    }

    /// The paths as a build found them, given these stamps from before it and the `answers` that it got.
    pub fn of(&self, paths: Vec<PathBuf>, mut answers: Answers) -> Self {
        let stamp = |path: &PathBuf| self.0.get(path).cloned().unwrap_or_else(|| Stamp::of(path));
        let mut stamps = BTreeMap::from_iter(paths.into_iter().map(|path| (path.clone(), stamp(&path))));
        // A new path may have changed since the build read it. The times of files are too coarse to tell.
        let has_new_paths = stamps.keys().any(|path| !self.0.contains_key(path));
        answers.retain(|query, _| has_new_paths && query.path().is_some_and(|path| !self.0.contains_key(&path)));
        let again = Reads::default();
        stamps.extend(again.changed(&answers).filter_map(Query::path).map(|path| (path, Stamp::Unsettled)));
        Self(stamps)
    }

    /// The same paths, once whoever has changed them has finished.
    pub fn after_writing(&self) -> Self {
        let mut now = self.renewed();
        let mut pause = PERIOD;
        while !now.rest_for(pause) {
            (now, pause) = (now.renewed(), if pause == PERIOD { 2 * PERIOD } else { SLOW_WRITER });
        }
        now
    }

    /// False as soon as anything differs.
    pub fn rest_for(&self, time: Duration) -> bool {
        let end = Instant::now() + time;
        while self.0.iter().all(|(path, stamp)| Stamp::of(path) == *stamp) {
            if Instant::now() >= end {
                return true;
            }
            sleep(PERIOD);
        }
        false
    }

    /// The same paths as they are now.
    pub fn renewed(&self) -> Self {
        Self(self.paths().map(|path| (path.clone(), Stamp::of(path))).collect())
    }
}

impl Stamp {
    fn of(path: &Path) -> Self {
        let Ok(facts) = fs::metadata(path) else { return Self::Absent };
        if !facts.is_dir() {
            return Self::File { length: facts.len(), modified: facts.modified().ok(), created: facts.created().ok() };
        }
        let names = fs::read_dir(path).into_iter().flatten().flatten().map(|entry| entry.file_name());
        let is_scratch = |name: &[u8]| name.starts_with(b".") || name.starts_with(b"#") || name.ends_with(b"~");
        let mut names: Vec<_> = names.filter(|name| !is_scratch(name.as_encoded_bytes())).collect();
        names.sort();
        Self::Folder(names)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_during_the_first_build_is_noticed_whatever_its_time() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("note.md");
        let reads = Reads::default();
        let is_at_rest = || Stamps::default().of(vec![path.clone()], reads.answers()).rest_for(Duration::ZERO);
        fs::write(&path, "old").unwrap();
        reads.file(&path).unwrap();
        assert!(is_at_rest());
        fs::write(&path, "new").unwrap();
        fs::File::options().write(true).open(&path).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
        assert!(!is_at_rest());
    }
}
