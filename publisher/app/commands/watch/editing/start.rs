//! Makes a project of loose files, with the set that they gave.

use std::path::{Path, PathBuf};

use bimpub_bimml::json5::Node;
use bimpub_bimml::{Diagnostic, Result};
use bimpub_set::project::{Choice, PROJECT_FILE};

use super::splice::{Step, Text, entry};
use super::writing::{Replacement, Writing};
use crate::commands::job::Job;
use crate::disk::paths::{real_path, respelt, tidy};
use crate::disk::place_of;
use crate::project::formats::{Reader, by_extension};
use crate::{Options, Project};

const SKELETON: &str =
    "// `bimpub build` and `bimpub watch` in this folder read this file. Every key is optional.\n{\n}\n";

/// What writes the project file of a job that has none.
pub fn start(job: &Job) -> Result<Writing> {
    let project = &job.settled.project;
    let path = tidy(respelt(&project.home, PROJECT_FILE.as_ref()));
    if job.settled.container.is_some() {
        let error = Diagnostic::error(&job.settled.place, "a container cannot be edited");
        return Err(error.hint("unpack it to a folder with `bimpub convert`, and watch that"));
    }
    if path.symlink_metadata().is_ok() {
        let error = Diagnostic::error(&place_of(&path), "these files lie in a project, which is not being watched");
        return Err(error.hint("run `bimpub watch` on the project's folder"));
    }

    let mut text = Text::new(PROJECT_FILE, SKELETON.into())?;
    text.set(&[], "name", &Node::new(project.name.as_str()))?;
    add_options(&mut text, &job.options)?;
    add_inputs(&mut text, project, &job.options)?;

    // Loose files have neither.
    text.set(&[], "cover", &Node::new(false))?;
    text.set(&[], "contents", &Node::new(false))?;

    let replacement = Replacement { path, before: None, after: Some(text.as_str().into()) };
    Ok(Writing { home: project.home.clone(), replacements: vec![replacement] })
}

/// What the flags have asked of the drawings.
fn add_options(text: &mut Text, options: &Options) -> Result<()> {
    let words = [
        ("standard", Some(options.convention().standard_name())),
        ("lang", options.language.map(Choice::name)),
        ("frame", options.frame.as_deref()),
        ("projection", options.projection.map(Choice::name)),
        ("discipline", options.discipline.map(Choice::name)),
        ("date", options.date.as_deref()),
    ];
    for (key, word) in words {
        word.map_or(Ok(()), |word| text.set(&[], key, &Node::new(word)))?;
    }

    if !options.params.is_empty() {
        text.set(&[], "params", &Node::object(options.params.iter().map(|(name, value)| (name, value))))?;
    }
    Ok(())
}

/// Names the files, since their folder may have others.
fn add_inputs(text: &mut Text, project: &Project, options: &Options) -> Result<()> {
    let files = project.inputs.iter().filter(|path| !path.is_dir());
    let (prose, models): (Vec<&PathBuf>, Vec<_>) = files.partition(|path| by_extension(path) == Some(Reader::Markdown));
    let name = |path: &PathBuf| name_from(&project.home, path);

    text.set(&[], "models", &Node::list([0; 0]))?;
    for model in models {
        let file = Node::new(name(model));
        let with_units = options.units.map(|unit| entry(&[("file", file.clone()), ("units", Node::new(unit.name()))]));
        text.push(&[Step::Key("models")], with_units.as_deref().unwrap_or(file.raw()))?;
    }

    text.set(&[], "documents", &Node::list([0; 0]))?;
    if !prose.is_empty() {
        text.push(&[Step::Key("documents")], &entry(&[("file", Node::list(prose.into_iter().map(name)))]))?;
    }
    Ok(())
}

/// The path from a folder to a file, which keeps its own name where it is a link.
fn name_from(folder: &Path, file: &Path) -> String {
    let real = |folder: &Path| real_path(&Path::new(".").join(folder));
    let folder = real(folder);
    let file = real(file.parent().unwrap_or(file)).join(file.file_name().unwrap_or_default());

    let shared = folder.iter().zip(&file).take_while(|(a, b)| a == b).count();
    let up = folder.iter().skip(shared).map(|_| "..".into());
    Vec::from_iter(up.chain(file.iter().skip(shared).map(|name| name.to_string_lossy()))).join("/")
}
