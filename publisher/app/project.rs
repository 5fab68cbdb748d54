//! The files that make one set.

pub mod formats;
pub mod input;
pub mod settle;
mod unread;

use std::fs;
use std::path::{Path, PathBuf};

use bimpub_bimml::{Diagnostic, Result, list_some};
use bimpub_set::file_names::stem;
use bimpub_set::project::{PROJECT_FILE, is_project_file};

use self::formats::{known_formats, models_among};
pub(crate) use self::unread::reader_or_advice;
use self::unread::{advice_for, unread_files};
use crate::Error;
use crate::disk::paths::{files_in, folder_name, tidy};
use crate::disk::{io_error, place_of};
use crate::report::conclude;

/// Models and drawings that are published together.
#[derive(Clone, Debug)]
pub struct Project {
    /// Each folder is followed by its models.
    pub(crate) inputs: Vec<PathBuf>,
    /// Where the project's own `fonts/`, `layouts/` and `styles/` are looked for.
    pub(crate) home: PathBuf,
    /// Its `bimpub.json5`, which then says what the inputs are.
    pub(crate) file: Option<PathBuf>,
    pub(crate) name: String,
    pub(crate) default_output: PathBuf,
}

impl Project {
    /// Opens files, containers, a folder of them, or a `bimpub.json5` or its folder. Several IFC files make one model.
    /// Nothing is read until the project is built.
    pub fn open(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        let paths: Vec<_> = inputs.into_iter().map(|path| path.as_ref().to_owned()).collect();
        Ok(conclude(|_| Self::of(&paths))?.0)
    }

    /// None for loose files.
    pub(crate) fn folder(&self) -> Option<&Path> {
        self.inputs.first().map(PathBuf::as_path).filter(|first| first.is_dir())
    }

    pub(crate) fn of(paths: &[PathBuf]) -> Result<Self> {
        let here = [PathBuf::from(".")];
        let paths = if paths.is_empty() { &here } else { paths };
        let file = project_file(&paths[0])?;
        let mut inputs = Vec::new();
        let folder =
            file.as_ref().map(|file| file.parent().filter(|folder| *folder != Path::new("")).unwrap_or(&here[0]));
        inputs.extend(folder.map(Path::to_owned));

        for path in &paths[inputs.len()..] {
            let is_folder = fs::metadata(path).map_err(|error| io_error(path, "read", &error))?.is_dir();
            inputs.push(path.clone());
            if is_folder {
                inputs.extend(models_in(path)?);
            }
        }

        let first = &inputs[0];
        let (home, name, default_output) = if first.is_dir() {
            (first.clone(), folder_name(first)?, tidy(first.join("out")))
        } else {
            (first.parent().unwrap_or(&here[0]).to_owned(), stem(first).to_string_lossy().into(), "out".into())
        };
        Ok(Self { inputs, home, file, name, default_output })
    }
}

/// The project file that `path` is or holds.
fn project_file(path: &Path) -> Result<Option<PathBuf>> {
    if fs::metadata(path).map_err(|error| io_error(path, "read", &error))?.is_dir() {
        let is_it = |file: &PathBuf| file.file_name().is_some_and(|name| name.eq_ignore_ascii_case(PROJECT_FILE));
        return Ok(files_in(path)?.into_iter().find(is_it));
    }
    Ok(is_project_file(path).then(|| path.into()))
}

fn models_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let models = models_among(files_in(folder)?);
    if models.is_empty() {
        let unread = unread_files(folder);
        let names = list_some(unread.iter().filter_map(|file| file.place.file_name()));
        let cause = match unread.is_empty() {
            true => "the folder holds no model or drawing".into(),
            false => format!("the folder holds no model or drawing that can be read, only {names}"),
        };
        let advice = unread.iter().find_map(|file| advice_for(file.place.file_name()?.as_ref()));
        let hint = advice.map_or_else(known_formats, |advice| format!("{advice}; {}", known_formats()));
        return Err(Diagnostic::error(&place_of(folder), cause).hint(hint));
    }
    Ok(models)
}
