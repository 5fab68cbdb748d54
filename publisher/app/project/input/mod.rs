//! Reads a project's files, whatever their formats, into one document.

mod blocks;
mod cameras;
mod documents;
mod extent;

mod language;
mod meshes;
mod named_files;
mod origin;
mod shares;
mod states;
mod tables;
mod texts;
mod twins;
mod underlays;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bimpub_bimml::container::{Packed, ReadText};
use bimpub_bimml::memo::{DiskCache, MemoryCache};
use bimpub_bimml::{
    Class2, Diagnostic, Diagnostics, Document, Infodoc, LengthUnit, Prime, PrimeId, Result, Units, guarded,
};
use bimpub_infodoc::markdown;
use bimpub_set::lower::{SetInput, SetModels};
use bimpub_set::project::{ModelEntry, Written, length_unit};
use bimpub_set::studies::StudySource;

pub use self::documents::{file_stem, in_order_of, to_merge};
pub use self::meshes::check_rules;
pub use self::named_files::CITATION_EXTENSIONS;
pub use self::origin::{Kind, Origin};
use super::formats::{Reader, by_extension, is_table};
use super::reader_or_advice;
use super::settle::Settled;
use super::unread::drawing_left_out;
use crate::Options;
use crate::disk::assets::ProjectFiles;
use crate::disk::paths::is_disguised;
use crate::disk::place_of;
use crate::disk::reads::Folder;

/// All that has been read of a project.
#[derive(Default)]
pub struct Input {
    /// Every prime that counts.
    pub document: Document,
    pub origins: Vec<Origin>,
    pub states: states::States,
    /// The primes that were made from other formats.
    pub imported: Vec<Prime>,
    /// The files that documents show.
    pub pictures: Packed,
    /// The `ITd` of each of the project file's `documents`.
    pub documents: Vec<PrimeId>,
    /// The infodocument of each of its `texts`.
    pub blocks: Vec<PrimeId>,
    /// What each of its `drawings` shows. These models are not in the document.
    pub sets: SetModels,
    /// The models that are made of some of the IFC files, until they are given to their sets.
    pub extracts: Vec<shares::Extract>,
    /// Where present, each `ITd` and each Markdown file goes here and not into the document, so their ids may repeat.
    pub apart: Option<Vec<Infodoc>>,
}

/// Reads the inputs of a settled project.
pub struct Loader<'a> {
    pub settled: &'a Settled,
    pub options: &'a Options,
    /// Reads BimML text, and so decides whether a fault stops that.
    pub read_text: ReadText,
    /// Has the bodies that earlier builds have meshed.
    pub memory: Option<&'a dyn DiskCache>,
    /// Present where the process will read again. It keeps the model of the IFC files.
    pub shelf: Option<&'a MemoryCache>,
}

impl Loader<'_> {
    /// Adds to `input` what can be read, and reports the rest.
    pub fn load_into(&self, input: &mut Input, diagnostics: &mut Diagnostics) {
        diagnostics.append(self.settled.diagnostics.clone());
        if diagnostics.first_error().is_none() {
            self.load_paths(&self.settled.project.inputs, input, self.memory, diagnostics);
        }
        if diagnostics.first_error().is_none() {
            diagnostics.keep(input.document.primes.iter().try_for_each(extent::check));
            if self.settled.sets.is_empty() {
                diagnostics.keep(twins::check(input));
            }
            self.add_shares(input);
            let cameras = self.settle_cameras(input, diagnostics);
            diagnostics.keep(cameras);
            input.translate(self.options.convention().language_name());
            let categories = self.apply_categories(input, diagnostics);
            diagnostics.keep(categories);
            self.set_shares_apart(input);
            self.read_documents(input, diagnostics);
            self.read_blocks(input, diagnostics);
            diagnostics.keep(self.check_params(input));
            diagnostics.keep(self.check_underlays(&input.document.primes));
            self.name_unread_drawings(input, diagnostics);
        }
    }

    /// Warns of the folder's drawings that are neither models nor figures.
    fn name_unread_drawings(&self, input: &Input, diagnostics: &mut Diagnostics) {
        for path in &self.settled.unread_drawings {
            if input.pictures.iter().all(|(picture, _)| Path::new(picture).file_name() != path.file_name()) {
                diagnostics.push(drawing_left_out(path));
            }
        }
    }

    /// A project may give types other categories than the built-in ones.
    fn apply_categories(&self, input: &mut Input, diagnostics: &mut Diagnostics) -> Result<()> {
        let files = project_files(self.settled, input);
        bimpub_bimml::restate_categories(&mut input.document, &files, diagnostics)
    }

    /// What the project file says of a model.
    fn entry_of(&self, path: &Path) -> Option<&Written<ModelEntry>> {
        let at = self.settled.models.iter().position(|files| files.iter().any(|file| file == path))?;
        self.settled.file.model_entries().nth(at)
    }

    fn unit_of(&self, path: &Path) -> Option<LengthUnit> {
        self.options.units.or_else(|| Some(self.entry_of(path)?.units?.into())).map(length_unit)
    }

    /// BimML comes first, since imported primes take ids that are free.
    fn load_paths(
        &self,
        paths: &[PathBuf],
        input: &mut Input,
        memory: Option<&dyn DiskCache>,
        diagnostics: &mut Diagnostics,
    ) {
        let mut federation = Vec::new();
        let mut others = Vec::new();
        let mut prose = Vec::new();
        let mut word_files = Vec::new();
        for (path, has_models) in self.distinct_inputs(paths, diagnostics) {
            let units = self.unit_of(path);
            if path.is_dir() {
                input.add(
                    Origin::folder(path, has_models, self.read_text, &self.settled.reads, diagnostics),
                    units,
                    diagnostics,
                );
                continue;
            }
            let origin = self.settled.reads.file(path).and_then(|bytes| {
                match reader_or_advice(path, &bytes)? {
                    Reader::Bimml => {
                        return guarded(&place_of(path), || {
                            Origin::bare(path, bytes, self.read_text, &self.settled.reads, diagnostics)
                        })
                        .map(Some);
                    }
                    Reader::Packed => {
                        let opened = self.settled.container.clone().filter(|_| path == self.settled.project.inputs[0]);
                        let files = opened.map_or_else(|| Packed::open(&bytes, &place_of(path)).map(Arc::new), Ok)?;
                        return Ok(Some(Origin::packed(path, files, self.read_text, diagnostics)));
                    }
                    Reader::Ifc => {
                        federation.push((bimpub_ifc::Input { name: path.to_string_lossy().into(), bytes }, units))
                    }
                    Reader::Markdown
                        if path.is_symlink()
                            && is_disguised(path, &Path::new(".").join(&self.settled.project.home)) =>
                    {
                        return Err(Diagnostic::error(
                            &place_of(path),
                            "the link leads out of the project, to a file that is not Markdown",
                        )
                        .hint("put a copy of what it leads to in its place"));
                    }
                    Reader::Markdown if is_table(path) => prose.push(tables::as_markdown(path, &bytes)?),
                    Reader::Markdown => prose.push(markdown::Input { name: path.to_string_lossy().into(), bytes }),
                    Reader::Word => word_files.push((path, bytes)),
                    Reader::Exchange(reader) => others.push((path, reader, bytes)),
                }
                Ok(None)
            });
            if let Some(origin) = diagnostics.keep(origin).flatten() {
                input.add(origin, units, diagnostics);
            }
        }
        let settled = self.settle_states(input, diagnostics);
        diagnostics.keep(settled);
        if !federation.is_empty() {
            let model = self.federate(federation, &mut input.extracts, memory, diagnostics);
            input.import(model.map(|model| vec![Prime::Model3(Arc::new(model))]), diagnostics);
        }
        for (path, reader, bytes) in others {
            let is_taken = |id: &PrimeId| input.document.get(id).is_some();
            let primes = guarded(&place_of(path), || self.import(path, reader, bytes, &is_taken, diagnostics));
            let unsure = primes.iter().flatten().filter(|_| self.unit_of(path).is_none());
            unsure
                .filter_map(|prime| meshes::doubt_units(prime, reader.content))
                .for_each(|doubt| diagnostics.push(doubt));
            input.import(primes.map(|primes| self.as_underlay(path, primes)), diagnostics);
        }

        let mut docs = Vec::new();
        if !prose.is_empty() && diagnostics.first_error().is_none() {
            docs = self.read_markdown(prose, input, diagnostics);
        }
        if !word_files.is_empty() {
            docs.extend(word_files.iter().filter_map(|(path, bytes)| input.read_word(path, bytes, diagnostics)));
            in_order_of(&mut docs, paths);
        }
        input.add_prose(docs, diagnostics);
    }

    /// Each input once, and for a folder whether it has BimML files, which are then read with it.
    fn distinct_inputs<'p>(&self, paths: &'p [PathBuf], diagnostics: &mut Diagnostics) -> Vec<(&'p Path, bool)> {
        // A project file that names its files takes no others.
        let file = &self.settled.file;
        let are_named = !file.sealed && (file.names_models() || file.documents.is_some());
        let real = |path: &Path| fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let mut seen = BTreeSet::new();
        let mut inputs = Vec::<(&Path, bool)>::new();
        for path in paths {
            let home = real(&Path::new(".").join(path.parent().unwrap_or(path)));
            let is_bimml = by_extension(path) == Some(Reader::Bimml) && !path.is_dir() && !are_named;
            let container = inputs.iter_mut().find(|(folder, _)| is_bimml && real(folder) == home);
            match (seen.insert(real(path)), container) {
                (false, _) => {
                    diagnostics.push(Diagnostic::warning(&place_of(path), "the file is given twice, and is read once"))
                }
                (true, Some((_, has_models))) => *has_models = true,
                (true, None) => inputs.push((path, false)),
            }
        }
        inputs
    }

    fn import(
        &self,
        path: &Path,
        reader: &bimpub_formats::Reader,
        bytes: Vec<u8>,
        is_taken: &dyn Fn(&PrimeId) -> bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Prime>> {
        let home = path.parent().unwrap_or(Path::new(""));
        let mut assets = ProjectFiles::new(home, &self.settled.reads);
        assets.office = self.settled.office();
        let assets = Arc::new(assets);
        let fonts = bimpub_page::Fonts::new(assets.clone(), None);

        let input = bimpub_formats::Input {
            name: &path.to_string_lossy(),
            bytes,
            unit: self.unit_of(path),
            beside: &Folder::container(home, &self.settled.reads),
            assets: &*assets,
            measure: &|text| fonts.length(text),
            is_taken,
        };
        (reader.read)(input, diagnostics)
    }
}

impl Input {
    /// What a set is made from.
    pub fn for_set(&self) -> SetInput<'_> {
        let Self { document, documents, blocks, states, sets, .. } = self;
        SetInput { document, documents, blocks, parametric: &states.models, sets }
    }

    /// The primes that have studies, each with the container that it came from.
    pub fn study_sources(&self) -> Vec<StudySource> {
        let source = |prime: &Prime| {
            let holds_it =
                |origin: &&Origin| origin.models.iter().any(|one| one.document.get(&prime.head().id).is_some());
            let origin = self.origins.iter().find(holds_it)?;
            Some(StudySource { prime: prime.clone(), files: origin.files.clone(), prefix: origin.prefix.clone() })
        };
        self.document.primes.iter().filter(|prime| prime.is_studied()).filter_map(source).collect()
    }

    /// Puts renewed primes in the place of their copies in the files that were read.
    pub fn replace_stored(&mut self, renewed: &[Prime]) {
        let models = self.origins.iter_mut().flat_map(|origin| &mut origin.models);
        for stored in models.flat_map(|model| &mut model.document.primes) {
            if let Some(fresh) = renewed.iter().find(|fresh| fresh.head().id == stored.head().id) {
                stored.clone_from(fresh);
            }
        }
    }

    fn add(&mut self, mut origin: Origin, unit: Option<LengthUnit>, diagnostics: &mut Diagnostics) {
        origin.models.iter_mut().for_each(|model| texts::gather_pictures(model, &*origin.files, &mut self.pictures));
        if let Some(apart) = &mut self.apart {
            apart.extend(texts::take_documents(&mut origin.models));
            origin.replaced = origin.authored.iter().map(|model| model.path.clone()).collect();
            texts::take_documents(&mut origin.authored);
        }
        for model in &mut origin.models {
            unit.iter().for_each(|&unit| override_units(&mut model.document, unit));
            let document = &model.document;
            if self.document.primes.is_empty() {
                self.document.tables.clone_from(&document.tables);
            }
            self.document.extra.extend(document.extra.iter().cloned());
            self.merge(model.primes(), diagnostics);
        }
        self.origins.push(origin);
    }

    fn import(&mut self, primes: Result<Vec<Prime>>, diagnostics: &mut Diagnostics) {
        let primes = diagnostics.keep(primes).unwrap_or_default();
        self.merge(primes.iter(), diagnostics);
        self.imported.extend(primes);
    }

    fn merge<'a>(&mut self, primes: impl Iterator<Item = &'a Prime>, diagnostics: &mut Diagnostics) {
        let earlier = self.document.primes.len();
        for prime in primes {
            match self.document.primes[..earlier].iter().find(|known| known.head().id == prime.head().id) {
                None => self.document.primes.push(prime.clone()),
                Some(known) if known == prime => {}
                Some(known) => {
                    let cause = format!("another prime is called `{}`, at {}", prime.head().id, known.head().place);
                    let error = Diagnostic::error(&prime.head().place, cause);
                    diagnostics.push(error.hint("rename one, or build the files apart"));
                }
            }
        }
    }
}

/// Transforms share the units of the models in their file. Paper keeps its own.
fn override_units(document: &mut Document, unit: LengthUnit) {
    for prime in &mut document.primes {
        let units = match prime {
            Prime::Model3(model) => &mut Arc::make_mut(model).units,
            Prime::Transform(transform) => &mut Arc::make_mut(transform).units,
            Prime::Model2(model) if model.class == Class2::Pm2D => &mut Arc::make_mut(model).units,
            _ => continue,
        };
        *units = Units { unit, ..*units };
    }
}

/// The files that a set may read: those of its containers, its project's, and the built-in ones.
pub fn project_files(settled: &Settled, input: &Input) -> ProjectFiles {
    let file = &settled.file;
    let mut files = ProjectFiles::new(&settled.project.home, &settled.reads);
    files.office = settled.office();
    files.named.extend(file.attachments.iter().map(|entry| entry.file.clone()).chain(file.issued.clone()));

    let containers = input.origins.iter().filter(|origin| matches!(origin.kind, Kind::Packed));
    files.packed.push(Arc::new(input.pictures.clone()));
    files.packed.extend(containers.map(|origin| origin.files.clone()));

    // A sealed container builds the same wherever it lies.
    files.home.take_if(|_| file.sealed && settled.container.is_some());
    files
}
