//! The one rule on replacing files, which every command follows.
//!
//! No command replaces a file that it reads, a project file, or a file that was not named and that we did not write.
//! A model that we did not write is replaced only by force, and what was edited by hand is kept.

use std::collections::BTreeSet;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use bimpub_bimml::{Diagnostic, Diagnostics, Result, list_some};
use bimpub_set::project::is_settings_file;

use crate::disk::paths::real_path;
use crate::disk::{io_error, place_of};
use crate::project::formats::{Reader, by_extension, is_cad_drawing};
use crate::project::settle::Settled;

/// They tell our PDF, SVG, HTML, DXF, IGES, glTF and AMF files where there is no record of them.
const SIGNATURES: [&str; 7] = [
    "/Producer (bimpub)",
    " BimML=\"1\" GUID=",
    "name=\"generator\" content=\"bimpub\"",
    "\nBIMPUB",
    ",6Hbimpub,",
    "\"generator\":\"bimpub\"",
    "xmlns:bimpub=",
];

/// Why a command writes to a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The user has named this very file.
    Named,
    /// The command has chosen the name.
    Implied,
    /// The command exists to update this file.
    Updated,
}

/// Who wrote the bytes that a file has now.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    Bimpub,
    /// We wrote the file, but it has been changed since, or no record shows that it has not.
    Editor,
    Stranger,
}

/// What becomes of the file that an output replaces.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Discard,
    /// It gets another name.
    Keep,
}

/// Whether a named model that we did not write may be replaced.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Force {
    /// The command has no such flag.
    #[default]
    Unavailable,
    Off,
    On,
}

/// Knows what a command reads, and judges each file that it would replace.
#[derive(Default)]
pub struct Guard {
    /// The real paths of the files that the command reads.
    read: BTreeSet<PathBuf>,
    /// Whether SVG is among the inputs, and so is a source here, and not a picture.
    has_svg_input: bool,
    pub force: Force,
}

impl Author {
    /// Guesses the author of a file that no record knows.
    pub fn by_signature(bytes: &[u8]) -> Self {
        let is_signed = SIGNATURES.iter().any(|mark| memchr::memmem::find(bytes, mark.as_bytes()).is_some());
        if is_signed { Self::Editor } else { Self::Stranger }
    }
}

impl Guard {
    /// Guards a project's files. The command has read all that it will.
    pub fn of(settled: &Settled) -> Self {
        let mut guard = Self::default();
        guard.protect_files_of(settled);
        guard
    }

    /// Guards the files of one more project.
    pub fn protect_files_of(&mut self, settled: &Settled) {
        self.has_svg_input |= settled.project.inputs.iter().any(|path| by_extension(path) == Some(Reader::SVG));
        self.protect(settled.sources().iter().chain(&settled.reads.files()));
    }

    /// Guards these files as if they had been read.
    pub fn protect<'a>(&mut self, paths: impl IntoIterator<Item = &'a PathBuf>) {
        self.read.extend(paths.into_iter().map(|path| real_path(path)));
    }

    /// Whether the command reads this file, under any of its names.
    pub fn is_read(&self, path: &Path) -> bool {
        self.read.contains(&real_path(path))
    }

    /// Decides on a file that is about to get other bytes. `author` tells who wrote those that it has.
    pub fn judge(&self, path: &Path, role: Role, author: impl FnOnce(&[u8]) -> Author) -> Result<Verdict> {
        const ELSEWHERE: &str = "choose another path";
        const MOVE: &str = "move or delete it, or choose another path";
        let refuse = |cause, hint| Err(Diagnostic::error(&place_of(path), cause).hint(hint));

        if path.exists() && !path.is_file() {
            return refuse("this output's place is taken by something that is not a file", ELSEWHERE);
        }
        // Such a path leads nowhere now, and to a file as soon as its folders have been made.
        if path.ancestors().any(|folder| folder.ends_with("..") && !folder.exists()) {
            return refuse("this path goes back out of a folder that does not exist", "write the path without `..`");
        }
        match (self.is_read(path), role) {
            (true, Role::Updated) => return Ok(Verdict::Discard),
            (true, _) => return refuse("this output would overwrite an input", ELSEWHERE),
            (false, _) => {}
        }

        let old = match fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            old => old.map_err(|error| io_error(path, "read", &error))?,
        };
        if old.is_empty() {
            return Ok(Verdict::Discard);
        }

        match (author(&old), role) {
            (Author::Bimpub, _) => Ok(Verdict::Discard),
            (_, Role::Updated) => Ok(Verdict::Keep),
            _ if is_settings_file(path) => refuse("this output would overwrite a project file", ELSEWHERE),
            (Author::Editor, _) => Ok(Verdict::Keep),
            (Author::Stranger, Role::Implied) => {
                refuse("this file is in the way, and is not replaced: bimpub did not write it", MOVE)
            }
            (Author::Stranger, Role::Named) if self.force == Force::On || !self.is_model(path) => Ok(Verdict::Discard),
            (Author::Stranger, Role::Named) => refuse(
                "this model is not replaced: bimpub did not write it",
                if self.force == Force::Off { "name the output last, or replace this file with --force" } else { MOVE },
            ),
        }
    }

    fn is_model(&self, path: &Path) -> bool {
        match by_extension(path) {
            Some(reader) if reader == Reader::SVG => self.has_svg_input,
            reader => reader.is_some(),
        }
    }
}

/// Moves files that were edited by hand out of the way of their new versions, and says where they are.
pub fn keep_edited(paths: &[PathBuf], diagnostics: &mut Diagnostics) -> Result<()> {
    let mut kept = Vec::new();
    for path in paths {
        let is_free = |name: &PathBuf| name.symlink_metadata().is_err();
        let free_name = (1..).map(|number| edited_name(path, number)).find(is_free).unwrap_or_default();
        fs::rename(path, &free_name).map_err(|error| io_error(path, "rename", &error))?;
        kept.push(format!("`{}`", free_name.display()));
    }

    if let Some(first) = paths.first() {
        let cause = format!("what may have been edited since it was written is kept as {}", list_some(kept));
        diagnostics.push(Diagnostic::warning(&place_of(first), cause).hint("delete the copy if you do not need it"));
    }
    Ok(())
}

/// `plan.edited.dxf`, then `plan.edited-2.dxf`. A model becomes `house.bimml.edited`, or its folder would hold it twice.
fn edited_name(path: &Path, number: usize) -> PathBuf {
    let mark = if number == 1 { "edited".into() } else { format!("edited-{number}") };
    let is_spared = |reader| [Reader::SVG, Reader::Packed, Reader::Word].contains(&reader) || is_cad_drawing(path);
    match path.extension() {
        Some(extension) if by_extension(path).is_none_or(is_spared) => {
            path.with_extension(mark).with_added_extension(extension)
        }
        _ => path.with_added_extension(mark),
    }
}
