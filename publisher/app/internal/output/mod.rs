//! Names the files of a set, and puts them in their folder.

mod atomic;
mod claims;
mod links;
mod lock;
mod manifest;
mod outbox;
mod tables;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use bimpub_bimml::memo::Key;
use bimpub_bimml::{Diagnostics, Result};

pub use atomic::write_all;
pub use links::check_links;
use manifest::Manifest;
pub use manifest::is_manifest;
pub use outbox::{Outbox, Staged};
pub use tables::csv_files;

use super::site::is_in_site;
use super::{Job, Progress};
use crate::{Format, Options, Output, Report};

pub struct SetFile {
    /// Relative to the output folder, with `/` between its parts.
    pub path: String,
    pub bytes: Vec<u8>,
}

pub struct SetNames {
    stem: String,
    sheets: usize,
}

/// Safe as a file's name on any system.
pub fn safe_stem(name: &str) -> String {
    const MOST_BYTES: usize = 200;
    let name = name[..name.floor_char_boundary(MOST_BYTES)].trim_matches(['.', ' ']);
    let stem = name.replace(|letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter), "_");
    if stem.is_empty() { "set".into() } else { stem }
}

impl SetNames {
    pub fn new(name: &str, sheets: usize) -> Self {
        Self { stem: safe_stem(name), sheets }
    }

    /// Numbers are padded so that names sort in the set's order.
    pub fn sheet(&self, index: usize) -> String {
        format!("{}-{:02$}", self.stem, index + 1, self.sheets.to_string().len().max(2))
    }

    pub fn path(&self, format: Format, sheet: Option<usize>) -> String {
        let extension = format.extension();
        match sheet {
            Some(index) => format!("{extension}/{}.{extension}", self.sheet(index)),
            None => format!("{}.{extension}", self.stem),
        }
    }

    /// The PDF of the volume at this position.
    pub fn volume(&self, index: usize) -> String {
        format!("pdf/{}-volume-{}.pdf", self.stem, index + 1)
    }

    /// Whether `path` is a file of the one page at this position. A PDF may hold further pages.
    pub fn is_of_sheet(&self, path: &str, index: usize) -> bool {
        [Format::Svg, Format::Png, Format::Dxf].iter().any(|&format| self.path(format, Some(index)) == path)
    }

    fn is_volume(&self, path: &str) -> bool {
        path.starts_with(&format!("pdf/{}-volume-", self.stem))
    }

    /// Whether `path` is where a set of this name would keep a sheet that this set does not have.
    fn is_former_sheet(&self, path: &str) -> bool {
        let number = || {
            let (folder, name) =
                path.split_once('/').filter(|(folder, _)| folder.bytes().all(|c| c.is_ascii_lowercase()))?;
            let name = name.strip_suffix(folder)?.strip_suffix('.').filter(|_| !folder.is_empty())?;
            Some((name, name.strip_prefix(&self.stem)?.strip_prefix('-')?.parse::<usize>().ok()?))
        };
        number().is_some_and(|(name, number)| !(1..=self.sheets).contains(&number) || self.sheet(number - 1) != name)
    }
}

/// Gives the files their names, then removes the sheets and tables that have left the set.
pub fn publish(job: &Job, names: &SetNames, staged: Vec<Staged>, diagnostics: &mut Diagnostics) -> Result<Report> {
    (job.progress)(Progress::Stage("Writing", 0));
    let folder = job.output_folder();
    let mut manifest = Manifest::read(folder, &names.stem);
    claims::check(&manifest, &staged, diagnostics)?;
    let replaces_files = manifest.paths().next().is_some() && staged.iter().any(|file| file.waiting.is_change());
    claims::check_namesake(job, &names.stem, replaces_files, diagnostics);
    manifest.announce(&staged)?;
    let (mut files, mut outputs) = (BTreeMap::<String, String>::new(), Vec::new());
    for Staged { path, hash, waiting, .. } in staged {
        outputs.push(Output { path: path.clone().into(), rebuilt: waiting.commit()? });
        files.insert(path, hash.to_string());
    }
    let is_partial = is_partial(&job.options, &manifest);
    let removed =
        manifest.remove(has_left(job, names, files.keys().map(String::as_str).collect(), is_partial), diagnostics);
    manifest.record(files)?;
    Ok(Report { outputs, removed, ..Report::empty(folder) })
}

/// The files that publishing these would remove.
pub fn would_remove(job: &Job, names: &SetNames, staged: &[Staged]) -> Vec<String> {
    let manifest = Manifest::read(job.output_folder(), &names.stem);
    let files = staged.iter().map(|file| file.path.as_str()).collect();
    let has_left = has_left(job, names, files, is_partial(&job.options, &manifest));
    manifest.paths().filter(|path| has_left(path) && manifest.folder.join(path).exists()).map(String::from).collect()
}

pub fn manifest_digest(job: &Job) -> Option<Key> {
    let path = manifest::manifest_path(job.output_folder(), &safe_stem(&job.project.name));
    std::fs::read(path).ok().map(|bytes| Key::of_bytes(&bytes))
}

/// Tells whether an earlier file has no place beside those that are written now.
fn has_left(job: &Job, names: &SetNames, files: BTreeSet<&str>, is_partial: bool) -> impl Fn(&str) -> bool {
    let (formats, has_site) = (&job.options.formats, files.iter().any(|path| is_in_site(path)));
    move |path| match path {
        _ if files.contains(path) => false,
        // What is left of an earlier site may hold properties that are no longer published.
        _ if has_site && is_in_site(path) => true,
        _ if is_partial => false,
        _ if tables::is_table(path) => formats.contains(&Format::Csv),
        // The set's PDF files have been split in another way.
        _ if names.is_volume(path) || path == names.path(Format::Pdf, None) => formats.contains(&Format::Pdf),
        // A copy of a container that has no derived primes any more.
        _ if path.ends_with(".bimml") || path.ends_with(".bimjzip") => true,
        _ => names.is_former_sheet(path),
    }
}

/// Whether a build leaves out sheets, or a usual format that the folder has. What it leaves out still tells of the
/// earlier set, so none of that set is removed.
fn is_partial(options: &Options, manifest: &Manifest) -> bool {
    let is_kept = |format: &Format| {
        let mut paths = manifest.paths().filter(|path| is_in_site(path) == (*format == Format::Html));
        paths.any(|path| Path::new(path).extension() == Some(format.extension().as_ref()))
    };
    options.only.is_some()
        || Options::default().formats.iter().any(|usual| !options.formats.contains(usual) && is_kept(usual))
}
