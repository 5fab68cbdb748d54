//! Replaces files so that each is always whole.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use bimpub_bimml::{Diagnostic, Result};
use tempfile::TempPath;

use super::lock::STAGING_PREFIX;
use crate::internal::{io_error, place_of};

/// Writes the files whose bytes differ, and tells which those were. All are written under temporary names before any
/// takes its own, so a full disk leaves the old ones as they were.
pub fn write_all(files: &[(PathBuf, impl AsRef<[u8]>)], inputs: &[PathBuf]) -> Result<Vec<bool>> {
    let inputs = real_paths(inputs);
    files.iter().try_for_each(|(path, _)| check_place(path, &inputs))?;
    let waiting = files.iter().map(|(path, bytes)| Waiting::named(".bimpub-", path.clone(), bytes.as_ref()));
    waiting.collect::<Result<Vec<_>>>()?.into_iter().map(Waiting::commit).collect()
}

/// A file under a temporary name, which is removed unless it is committed.
pub struct Waiting {
    path: PathBuf,
    /// Absent where the file already has the bytes.
    staged: Option<TempPath>,
    is_change: bool,
}

impl Waiting {
    /// A file of a set, whose folder is locked. `inputs` are the real paths of files that must not be replaced.
    pub fn new(path: PathBuf, bytes: &[u8], inputs: &[PathBuf]) -> Result<Self> {
        check_place(&path, inputs)?;
        Self::named(STAGING_PREFIX, path, bytes)
    }

    fn named(prefix: &str, path: PathBuf, bytes: &[u8]) -> Result<Self> {
        let Self { path, is_change, .. } = Self::compared(path, bytes);
        let staged = is_change.then(|| stage(prefix, &path, bytes)).transpose();
        Ok(Self { staged: staged.map_err(|error| io_error(&path, "write", &error))?, path, is_change })
    }

    /// Writes nothing.
    pub fn compared(path: PathBuf, bytes: &[u8]) -> Self {
        Self { is_change: !has_bytes(&path, bytes), staged: None, path }
    }

    pub fn unchanged(path: PathBuf) -> Self {
        Self { path, staged: None, is_change: false }
    }

    pub fn is_change(&self) -> bool {
        self.is_change
    }

    /// Tells whether the file has changed.
    pub fn commit(self) -> Result<bool> {
        let Some(staged) = self.staged else { return Ok(false) };
        staged.persist(&self.path).map(|()| true).map_err(|failure| io_error(&self.path, "replace", &failure.error))
    }
}

pub fn real_paths(paths: &[PathBuf]) -> Vec<PathBuf> {
    paths.iter().filter_map(|path| fs::canonicalize(path).ok()).collect()
}

fn check_place(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    let refuse = |cause| Err(Diagnostic::error(&place_of(path), cause).hint("choose another path"));
    if fs::canonicalize(path).is_ok_and(|real| inputs.contains(&real)) {
        return refuse("this output would overwrite an input");
    }
    if path.exists() && !path.is_file() {
        return refuse("this output's place is taken by something that is not a file");
    }
    Ok(())
}

fn has_bytes(path: &Path, bytes: &[u8]) -> bool {
    fs::metadata(path).is_ok_and(|old| old.len() == bytes.len() as u64) && fs::read(path).is_ok_and(|old| old == bytes)
}

fn stage(prefix: &str, path: &Path, bytes: &[u8]) -> io::Result<TempPath> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Unlike a usual temporary file, this one gets the permissions of any new file, or of the one that it replaces.
    let mut file = tempfile::Builder::new().prefix(prefix).make_in(folder, |path| fs::File::create_new(path))?;
    if let Ok(old) = fs::metadata(path) {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    Ok(file.into_temp_path())
}
