//! One run of a command.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use bimpub_bimml::memo::{DiskCache, MemoryCache};
use bimpub_bimml::{Diagnostics, Result};
use bimpub_page::{Fonts, Page};
use bimpub_set::edition::Edition;
use bimpub_set::runner::{Runner, stop_on_error};
use bimpub_sheet::KeptDrafting;

use crate::disk::assets::read_document;
use crate::project::input::{Input, Loader};
use crate::project::settle::Settled;
use crate::store::cache::Cache;
use crate::store::output::Destination;
use crate::{Options, Project};

/// A settled project with its options, which is what a command starts from.
pub struct Job<'a> {
    pub(super) settled: Settled,
    /// With what the project file settles.
    pub(super) options: Options,
    /// The options as they were given.
    pub(super) asked: Options,
    /// How its stages are run.
    pub runner: Runner<'a>,
    /// Present where the process will build again.
    pub(super) shelf: Option<&'a MemoryCache>,
    /// Present where the caller wants what a build has drawn. The build then repeats no earlier report.
    pub(super) drawn: Option<&'a OnceLock<Drawn>>,
}

/// The pages of a build, with what they were drawn from.
pub(super) struct Drawn {
    pub edition: Edition,
    pub pages: Vec<Page>,
    pub drafting: KeptDrafting,
    pub fonts: Arc<Fonts>,
}

impl Job<'_> {
    /// Reads the project file as it is now. Its faults are told with those of the inputs.
    pub fn new(project: &Project, asked: &Options) -> Self {
        let mut options = asked.clone();
        let settled = Settled::new(project, &mut options);
        let runner = Runner { progress: &|_| {}, is_last: false, place: settled.place.clone() };
        Self { settled, options, asked: asked.clone(), runner, shelf: None, drawn: None }
    }

    pub(super) fn output_folder(&self) -> &Path {
        self.options.folder.as_ref().unwrap_or(&self.settled.project.default_output)
    }

    /// Opens the output folder's cache.
    pub(super) fn destination(&self) -> Destination<'_> {
        let folder = self.output_folder();
        Destination { folder, settled: &self.settled, options: &self.options, cache: Cache::new(folder, &self.options) }
    }

    /// Starts the stage that reads the inputs.
    pub(super) fn loader(&self) -> Loader<'_> {
        self.runner.start("Reading");
        Loader {
            settled: &self.settled,
            options: &self.options,
            read_text: read_document,
            memory: None,
            shelf: self.shelf,
        }
    }

    /// Reads the inputs, and stops if they have an error. `memory` has the bodies that earlier builds have meshed.
    pub(super) fn read(&self, memory: Option<&dyn DiskCache>, diagnostics: &mut Diagnostics) -> Result<Input> {
        let mut input = Input::default();
        Loader { memory, ..self.loader() }.load_into(&mut input, diagnostics);
        stop_on_error(diagnostics).map(|()| input)
    }
}
