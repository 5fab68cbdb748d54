//! Finds a project's file, and settles its inputs and options. What the caller has asked for wins.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bimpub_bimml::container::{Packed, inside_path};
use bimpub_bimml::json5::Node;
use bimpub_bimml::limit::{self, Limit};
use bimpub_bimml::memo::Key;
use bimpub_bimml::{Diagnostic, Diagnostics, Place, Result, suggestion};
use bimpub_set::file_names::has_extension;
use bimpub_set::project::{DEFAULTS_FILE, PROJECT_FILE, ProjectFile, as_word, is_project_file, matches};
use bimpub_set::register::{ISSUED_FOLDER, REGISTER_FILE, Register, SEALED_REGISTER};

use super::formats::{Reader, by_extension, is_cad_drawing, models_among};
use super::unread::{unread_drawings, unread_files, unread_markdown};
use crate::disk::assets::Office;
use crate::disk::paths::{files_in, is_disguised, is_within, real_path, respelt, tidy};
use crate::disk::place_of;
use crate::disk::reads::{Folder, Reads};
use crate::{Options, Project, Standard};

/// A project as its file settles it: all that is known before its models are read.
pub struct Settled {
    /// With the name and the inputs that its file gives.
    pub project: Project,
    /// Where to point when a fault is the whole input's.
    pub place: Place,
    pub file: ProjectFile,
    /// Where the project file is, unless it is in a container.
    pub path: Option<PathBuf>,
    /// The first input, if it is a packed container.
    pub container: Option<Arc<Packed>>,
    /// The files of each of [`ProjectFile::model_entries`].
    pub models: Vec<Vec<PathBuf>>,
    /// The files of each of its `drawings`. Empty where they all show the same models in the same way.
    pub sets: Vec<SetFiles>,
    /// The files of each of its `documents`.
    pub documents: Vec<Vec<PathBuf>>,
    /// The files of each of its `texts`.
    pub texts: Vec<Vec<PathBuf>>,
    /// The DXF and DWG files of its folders that are no inputs. A document may yet show them.
    pub unread_drawings: Vec<PathBuf>,
    /// The register of its issues, if it has one.
    pub register: Option<Register>,
    /// What reading it had to say, which is told when the inputs are read.
    pub diagnostics: Diagnostics,
    pub reads: Reads,
}

/// The model files of one set of drawings.
#[derive(Debug)]
pub struct SetFiles {
    pub own: Vec<PathBuf>,
    pub background: Vec<PathBuf>,
}

impl Settled {
    /// Reads the project file as it is now, and fills in the options that the caller has left open.
    pub fn new(project: &Project, options: &mut Options) -> Self {
        let mut settled = Self {
            project: project.clone(),
            place: Place::Nowhere,
            file: ProjectFile::default(),
            path: None,
            container: None,
            models: Vec::new(),
            sets: Vec::new(),
            documents: Vec::new(),
            texts: Vec::new(),
            unread_drawings: Vec::new(),
            register: None,
            diagnostics: Diagnostics::default(),
            reads: Reads::default(),
        };
        let mut diagnostics = Diagnostics::default();
        let outcome = settled.read(&mut diagnostics).and_then(|()| settled.apply(options));
        let outcome = outcome.and_then(|()| settled.read_register());
        diagnostics.keep(outcome);

        // A project file that names its models takes no others.
        let inputs = &settled.project.inputs;
        let folders = inputs.iter().filter(|path| path.is_dir() && !settled.file.names_models());
        folders.clone().flat_map(|folder| unread_files(folder)).for_each(|warning| diagnostics.push(warning));
        let unread_drawings = folders.clone().flat_map(|folder| unread_drawings(folder, inputs)).collect();
        let bare = folders.filter(|_| settled.path.is_none() && settled.container.is_none());
        bare.flat_map(|folder| unread_markdown(folder, inputs)).for_each(|warning| diagnostics.push(warning));

        let place = place_of(settled.path.as_ref().unwrap_or(&inputs[0]));
        Self { place, unread_drawings, diagnostics, ..settled }
    }

    /// The inputs, the project file, and the files that it names.
    pub fn sources(&self) -> Vec<PathBuf> {
        let Project { inputs, home, .. } = &self.project;
        let named = self.path.iter().chain(self.documents.iter().chain(&self.texts).flatten());
        let attachments = self.file.attachments.iter().map(|entry| home.join(&entry.file));
        let issued = self.file.issued.iter().map(|name| home.join(name.replace('\\', "/")));
        inputs.iter().chain(named).cloned().chain(attachments).chain(issued).collect()
    }

    /// The digest of these options, with the project file's path, the list of inputs and with what was said in making that.
    pub fn digest(&self, options: &Options) -> Key {
        let files = format!(
            "{:?}",
            (&self.path, &self.project.inputs, &self.project.home, &self.models, &self.documents, &self.texts)
        );
        let warnings = Vec::from_iter(self.diagnostics.as_slice().iter().map(ToString::to_string));
        Key::of(&(
            options.comparable(),
            files,
            warnings,
            format!("{:?}", self.unread_drawings),
            limit::ALL.map(Limit::get),
        ))
    }

    fn read(&mut self, diagnostics: &mut Diagnostics) -> Result<()> {
        let first = self.project.inputs[0].clone();
        if by_extension(&first) == Some(Reader::Packed) && first.is_file() {
            // Its faults are told when it is read as an input.
            let packed = self.reads.file(&first).ok().and_then(|bytes| Packed::open(&bytes, &place_of(&first)).ok());
            self.container = packed.map(Arc::new);
            if let Some(bytes) = self.container.as_ref().and_then(|packed| packed.get(PROJECT_FILE)) {
                self.file =
                    ProjectFile::read(&format!("{}/{PROJECT_FILE}", first.display()), bytes.to_vec(), diagnostics)?;
            }
            return Ok(());
        }

        let Some(path) = self.project.file.clone() else { return Ok(()) };
        let bytes = self.reads.file(&path)?;
        let find_defaults = |office: &Node| self.defaults(office);
        self.file = ProjectFile::read_with_office(&path.to_string_lossy(), bytes, find_defaults, diagnostics)?;
        self.path = Some(path);
        self.find_inputs()
    }

    /// Where the project keeps its issues. Loose files and containers keep none.
    pub fn issues_folder(&self) -> Option<PathBuf> {
        let folder = tidy(self.project.folder()?.join(ISSUED_FOLDER));

        // Each project file of a folder has issues of its own.
        let name = self.path.as_deref().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
        let variant = name.get(..name.len().saturating_sub(PROJECT_FILE.len())).unwrap_or_default().trim_matches('.');
        Some(if variant.is_empty() { folder } else { folder.join(variant) })
    }

    fn read_register(&mut self) -> Result<()> {
        let (name, bytes) = match (&self.container, self.issues_folder()) {
            (Some(packed), _) => {
                let bytes = packed.get(SEALED_REGISTER).filter(|_| self.file.sealed).map(|bytes| bytes.to_vec());
                (self.project.inputs[0].join(SEALED_REGISTER), bytes)
            }
            (None, Some(folder)) => {
                let bytes = Folder::project(&folder, &self.reads).find(REGISTER_FILE)?;
                (folder.join(REGISTER_FILE), bytes.map(|bytes| bytes.to_vec()))
            }
            (None, None) => return Ok(()),
        };
        self.register = bytes.map(|bytes| Register::read(&name.to_string_lossy(), bytes)).transpose()?;
        Ok(())
    }

    /// The name and the bytes of the defaults in the folder that `office` names, if it has any.
    fn defaults(&self, office: &Node) -> Result<Option<(String, Vec<u8>)>> {
        let name = office.as_str()?;
        let path = office_path(&self.project.home, &name);
        let folder = Folder::project(&path, &self.reads);

        // Asking first lets `watch` see the folder come.
        let found = folder.find(DEFAULTS_FILE)?;
        if !path.is_dir() {
            let error = office.error(format!("there is no office folder `{name}`"));
            return Err(error.hint("give its path from the project's folder"));
        }
        Ok(found.map(|bytes| (folder.on_disk(DEFAULTS_FILE).to_string_lossy().into(), bytes.to_vec())))
    }

    /// Where the files of the project's office are. A container, or a project that is sealed, has them inside.
    pub fn office(&self) -> Office {
        match &self.file.office {
            None => Office::None,
            Some(_) if self.file.sealed || self.path.is_none() => Office::Inside,
            Some(name) => Office::Folder(Folder::project(&office_path(&self.project.home, name), &self.reads)),
        }
    }

    fn find_inputs(&mut self) -> Result<()> {
        let Self { project, file, .. } = self;
        let home = &project.home;
        let find = |key, name: &String, place: Place| -> Result<Vec<PathBuf>> {
            let found = files_named(home, name, &place)?;
            // A set that is sealed needs nothing from outside, and any file at all would pass for a text.
            let may_leave = |path: &Path| !file.sealed && (key != "texts" || is_prose_file(path, home));
            if found.iter().any(|path| !is_within(path, home) && !may_leave(path)) {
                return Err(Diagnostic::error(&place, format!("`{name}` is outside the project"))
                    .hint("put a copy of it in the project's folder"));
            }
            Ok(found)
        };

        // The sets of a sealed project name primes.
        let entries =
            file.model_entries().take(if file.sealed { file.models.iter().flatten().count() } else { usize::MAX });
        for model in entries {
            self.models.push(find("models", &model.file, model.place_of("file"))?);
        }

        for document in file.documents.iter().flatten() {
            let found = document.file.iter().chain(&document.merge).map(|name| find("documents", name, name.place()));
            self.documents.push(found.collect::<Result<Vec<_>>>()?.concat());
        }

        for text in &file.texts {
            self.texts.push(if text.file.is_empty() {
                Vec::new()
            } else {
                find("texts", &text.file, text.place_of("file"))?
            });
        }

        let mut found = files_in(home)?;
        found.retain(|path| self.documents.iter().chain(&self.texts).flatten().all(|named| named != path));
        // A project's folder may hold letters and briefs, so it names the Word files that it wants.
        found.retain(|path| by_extension(path) != Some(Reader::Word));
        let is_prose = |path: &PathBuf| by_extension(path) == Some(Reader::Markdown);
        let (prose, models): (Vec<_>, Vec<_>) = match file.sealed {
            true => models_among(found).into_iter().partition(is_prose),
            false => {
                let (prose, mut others): (_, Vec<_>) = found.into_iter().partition(is_prose);
                let prose = models_among(prose);
                others.retain(|path| !is_cad_drawing(path) || (prose.is_empty() && file.documents.is_none()));
                (prose, models_among(others))
            }
        };

        // The folder stands first, since BimML files that follow it are then read as its container.
        let mut inputs = vec![home.clone()];
        let (of_project, of_sets) = self.models.split_at(file.models.iter().flatten().count());
        match file.names_models() && !file.sealed {
            true => inputs.extend(of_project.concat()),
            false => inputs.extend(models),
        }

        if !file.sealed {
            self.sets = set_files(file, &[&inputs[1..], &project.inputs[1..]].concat(), of_sets)?;
        }
        for path in of_sets.concat() {
            if inputs.iter().all(|known| real_path(known) != real_path(&path)) {
                inputs.push(path);
            }
        }

        inputs.extend(prose.into_iter().filter(|_| file.documents.is_none()));
        inputs.extend(project.inputs.drain(1..));
        project.inputs = inputs;
        Ok(())
    }

    fn apply(&mut self, options: &mut Options) -> Result<()> {
        let Self { project, file, .. } = self;
        let usual = Options::default();
        if let Some(name) = &file.name {
            project.name.clone_from(name);
        }

        if let Some(folder) = file.output.folder.as_ref().filter(|_| self.path.is_some()) {
            let inside = inside_path(folder).ok().filter(|inside| !inside.is_empty()).ok_or_else(|| {
                Diagnostic::error(&file.output.place_of("folder"), "the output folder is not inside the project's")
                    .hint("give any other place with --output")
            })?;
            project.default_output = tidy(project.home.join(inside));
        }

        let is_standard_open = !options.stated.standard && options.standard == Standard::default();
        if is_standard_open {
            options.standard = file.standard.map_or(options.standard, Into::into);
        }

        // A frame belongs to its standard, and goes with it.
        if is_standard_open || Some(options.standard) == file.standard.map(Into::into) {
            options.frame = options.frame.take().or(file.frame.clone());
        }

        options.language = options.language.or(file.lang.map(Into::into));
        options.projection = options.projection.or(file.projection.map(Into::into));
        options.discipline = options.discipline.or(file.discipline.map(Into::into));
        options.date = options.date.take().or(file.date.clone());
        options.split = options.split.or(file.output.split.map(Into::into));
        let params = file.params.iter().chain(file.model_entries().flat_map(|model| &model.params));
        options.params.splice(..0, params.map(|(name, value)| (name.clone(), as_word(value))));
        options.hatch_elements |= file.output.hatch_elements.unwrap_or_default();
        if file.output.formats.as_ref().is_some_and(Vec::is_empty) {
            return Err(Diagnostic::error(&file.output.place_of("formats"), "`formats` is empty")
                .hint("name one, such as `pdf`"));
        }

        if let Some(formats) = &file.output.formats
            && !options.stated.formats
            && options.formats == usual.formats
        {
            options.formats = formats.iter().map(|&format| format.into()).collect();
        }

        if let Some(dpi) = file.output.dpi.filter(|_| !options.stated.dpi && options.dpi == usual.dpi) {
            let wrong = || Diagnostic::error(&file.output.place_of("dpi"), "`dpi` is from 1 to 4800");
            options.dpi = Some(dpi).filter(|dpi| (1.0..=4800.0).contains(dpi)).ok_or_else(wrong)?;
        }
        Ok(())
    }
}

fn office_path(home: &Path, name: &str) -> PathBuf {
    respelt(home, name.replace('\\', "/").as_ref())
}

/// `usual` are the project's models, and `named` has the files of each entry of the sets.
fn set_files(file: &ProjectFile, usual: &[PathBuf], named: &[Vec<PathBuf>]) -> Result<Vec<SetFiles>> {
    let entries = file.drawings.as_deref().unwrap_or_default();
    if named.is_empty() && entries.iter().all(|entry| entry.discipline.is_none()) {
        return Ok(Vec::new());
    }

    let mut named = named.iter();
    let mut next = |count: usize| Vec::from_iter(named.by_ref().take(count).flatten().map(|path| real_path(path)));
    let mut sets = Vec::new();
    for (at, entry) in entries.iter().enumerate() {
        if entries[..at].iter().any(|earlier| earlier.name() == entry.name()) {
            let cause = format!("two sets of drawings are called `{}`", entry.name());
            return Err(Diagnostic::error(&file.place_of("drawings"), cause).hint("give each its own `id`"));
        }

        let stated = entry.models.as_ref().map(|models| next(models.len()));
        let mut background = next(entry.background.len());
        let others = || usual.iter().map(|path| real_path(path)).filter(|path| !background.contains(path)).collect();
        let own: Vec<_> = stated.unwrap_or_else(others);

        // `background: "*.ifc"` means all the others.
        background.retain(|path| !own.contains(path));
        sets.push(SetFiles { own, background });
    }
    Ok(sets)
}

fn is_prose_file(path: &Path, home: &Path) -> bool {
    (by_extension(path) == Some(Reader::Markdown) || has_extension(path, "txt")) && !is_disguised(path, home)
}

/// The file of this path in any letter case, or those whose names suit it, in the order of their names.
fn files_named(home: &Path, name: &str, place: &Place) -> Result<Vec<PathBuf>> {
    let path = tidy(respelt(home, name.replace('\\', "/").as_ref()));
    if path.is_file() && !is_project_file(&path) {
        return Ok(vec![path]);
    }

    let file_name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let beside = files_in(path.parent().unwrap_or(home)).unwrap_or_default();
    let pattern = file_name(&path);
    let is_it = |file: &&PathBuf| matches(&pattern, &file_name(file)) && !is_project_file(file);
    let found: Vec<_> = beside.iter().filter(is_it).cloned().collect();
    if name.trim().is_empty() {
        return Err(Diagnostic::error(place, "an entry here names no file").hint("give it a `file`"));
    } else if found.is_empty() {
        let names: Vec<_> = beside.iter().map(|file| file_name(file)).collect();
        let hint = suggestion(&pattern, names.iter().map(String::as_str));
        return Err(Diagnostic::error(place, format!("there is no file `{name}`")).hint(hint));
    }
    Ok(found)
}
