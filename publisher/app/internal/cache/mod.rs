//! `DIR/.cache`: what earlier builds have computed. Any part of it may be missing or damaged.
//!
//! An entry is a file named by its key, so the caches of several machines merge by copying.

mod census;
mod record;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use bimpub_bimml::memo::{Key, Memory};
use bimpub_bimml::{Diagnostic, Severity};

pub use self::census::Census;
pub use self::record::Record;
use super::{Job, io_error};

pub const CACHE_FOLDER: &str = ".cache";
/// Past this, the entries that have gone unused for longest are removed.
const USUAL_MEBIBYTES: u64 = 512;
const LIMIT_VARIABLE: &str = "BIMPUB_CACHE_MIB";
/// Differs between any two programs that could compute different things.
const PROGRAM: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("BIMPUB_SOURCES"));

pub struct Cache {
    folder: PathBuf,
    is_ignored: bool,
    ledger: Mutex<Ledger>,
}

#[derive(Default)]
struct Ledger {
    /// Held back until the build has succeeded, since one that fails leaves nothing behind.
    new: BTreeMap<Key, Vec<u8>>,
    used: BTreeSet<Key>,
}

impl Cache {
    pub fn of(job: &Job) -> Self {
        let folder = job.output_folder().join(CACHE_FOLDER).join("entries");
        Self { folder, is_ignored: job.options.force, ledger: Mutex::default() }
    }

    pub fn memory(&self) -> &dyn Memory {
        self
    }

    /// How many results have been computed and not yet saved.
    pub fn new_count(&self) -> usize {
        self.ledger().new.len()
    }

    /// Writes what is new, and keeps the whole within its bound. The error is only a warning: no output needs the cache.
    pub fn save(&self) -> Result<(), Diagnostic> {
        let Ledger { new, used } = std::mem::take(&mut *self.ledger());
        for key in used.iter().filter(|key| !new.contains_key(key)) {
            drop(
                File::options().write(true).open(self.path(*key)).and_then(|file| file.set_modified(SystemTime::now())),
            );
        }
        let written = new.iter().try_for_each(|(key, bytes)| self.write(*key, bytes));
        let limit = std::env::var(LIMIT_VARIABLE).ok().and_then(|text| text.parse().ok()).unwrap_or(USUAL_MEBIBYTES);
        prune(&self.folder, limit.saturating_mul(1 << 20));
        written.map_err(|error| Diagnostic { severity: Severity::Warning, ..io_error(&self.folder, "write", &error) })
    }

    fn write(&self, key: Key, bytes: &[u8]) -> io::Result<()> {
        fs::create_dir_all(&self.folder)?;
        let mut file = tempfile::Builder::new().make_in(&self.folder, |path| File::create_new(path))?;
        file.write_all(&seal(key, bytes).0).and_then(|()| file.write_all(bytes))?;
        file.persist(self.path(key)).map(drop).map_err(|failure| failure.error)
    }

    fn path(&self, key: Key) -> PathBuf {
        self.folder.join(key.to_string())
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Memory for Cache {
    fn recall(&self, key: Key) -> Option<Vec<u8>> {
        let mut bytes = fs::read(self.path(key)).ok().filter(|_| !self.is_ignored)?;
        let (stated, rest) = bytes.split_first_chunk()?;
        if Key(*stated) != seal(key, rest) {
            return None;
        }
        bytes.drain(..size_of::<Key>());
        self.ledger().used.insert(key);
        Some(bytes)
    }

    fn remember(&self, key: Key, bytes: Vec<u8>) {
        self.ledger().new.insert(key, bytes);
    }
}

/// Stands first in an entry's file, and shows that the rest is whole, belongs to the key, and is this program's.
fn seal(key: Key, bytes: &[u8]) -> Key {
    Key::of(&(PROGRAM, key, Key::of_bytes(bytes)))
}

fn prune(folder: &Path, most_bytes: u64) {
    let facts = |entry: fs::DirEntry| {
        // The folder may be a link to one that holds other files.
        let name = entry.file_name().into_string().ok()?;
        let is_ours = name.starts_with(".tmp") || blake3::Hash::from_hex(&name).is_ok();
        let facts = entry.metadata().ok().filter(|_| is_ours)?;
        Some((facts.modified().ok()?, facts.len(), entry.path()))
    };
    let mut entries: Vec<_> = fs::read_dir(folder).into_iter().flatten().flatten().filter_map(facts).collect();
    entries.sort();
    let mut total = 0;
    for (_, length, path) in entries.into_iter().rev() {
        total += length;
        if total > most_bytes {
            drop(fs::remove_file(path));
        }
    }
}
