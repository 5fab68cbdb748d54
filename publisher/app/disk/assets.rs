//! A project's own files, over its office's, over the fonts, layouts, styles and templates that are built in.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use bimpub_bimml::container::{fold_path, inside_path};
use bimpub_bimml::settings::{BUILT_IN as BUILT_IN_PREFIX, OFFICE};
use bimpub_bimml::{Diagnostics, Document, Files, MemoryFiles, Result, Source};
use include_dir::{Dir, DirEntry, include_dir};

use super::paths::join;
use super::reads::{Folder, Reads};
use super::variants::completed;

/// The folders of a project that change how its sheets look.
pub const ASSET_FOLDERS: [&str; 4] = ["fonts", "layouts", "styles", "templates"];

/// `build.rs` lists the same folders.
static BUILT_IN: [(&str, Dir); 4] = [
    ("fonts", include_dir!("$CARGO_MANIFEST_DIR/fonts")),
    ("layouts", include_dir!("$CARGO_MANIFEST_DIR/layouts")),
    ("styles", include_dir!("$CARGO_MANIFEST_DIR/styles")),
    ("templates", include_dir!("$CARGO_MANIFEST_DIR/templates")),
];

/// Where the files are that a project shares with others.
pub enum Office {
    None,
    Folder(Folder),
    /// Among the project's own, under `office/`, as they are packed.
    Inside,
}

/// The files that a project's sheets and texts can use.
pub struct ProjectFiles {
    /// The files of packed containers, which come first.
    pub packed: Vec<Arc<dyn Files + Send>>,
    /// Absent for a container that is to build the same anywhere.
    pub home: Option<Folder>,
    pub office: Office,
    /// The same folder as `home`, from which no link may lead out.
    walled: Folder,
    /// What the project file names, which may be a link, as its styles and fonts may.
    pub named: Vec<String>,
    /// What has been read of `home`.
    used: Mutex<BTreeMap<String, Arc<[u8]>>>,
}

impl ProjectFiles {
    /// The files of this folder, over those that are built in.
    pub fn new(home: &Path, reads: &Reads) -> Self {
        let walled = Folder::container(home, reads);
        let home = Some(Folder::project(home, reads));
        Self { packed: Vec::new(), home, office: Office::None, walled, named: Vec::new(), used: Mutex::default() }
    }

    /// Any other path may come from someone else's document.
    fn may_be_link(&self, path: &str) -> bool {
        let folded = |path: &str| fold_path(&inside_path(path).unwrap_or_default());
        let path = folded(path);
        is_asset_path(&path) || self.named.iter().any(|named| folded(named) == path)
    }

    /// The office's file of this path, if it has one.
    fn of_office(&self, path: &str) -> Result<Option<Arc<[u8]>>> {
        let packed_path = format!("{OFFICE}{path}");
        let found = match &self.office {
            _ if !is_asset_path(path) => None,
            Office::None => None,
            Office::Folder(folder) => folder.find(path)?,
            Office::Inside => match self.packed.iter().find_map(|files| files.read(&packed_path).ok()) {
                Some(bytes) => return Ok(Some(bytes)),
                None if self.home.is_some() => self.walled.find(&packed_path)?,
                None => None,
            },
        };
        Ok(found.inspect(|bytes| self.note_use(&packed_path, bytes)))
    }

    /// The paths of the office's files in a folder, as a project would have them.
    fn office_list(&self, folder: &str) -> Vec<String> {
        let packed_folder = format!("{OFFICE}{folder}");
        let paths = match &self.office {
            Office::None => Vec::new(),
            Office::Folder(office) => office.list(folder),
            Office::Inside => {
                let packed = self.packed.iter().flat_map(|files| files.list(&packed_folder));
                let all = packed.chain(self.home.iter().flat_map(|_| self.walled.list(&packed_folder)));
                all.filter_map(|path| Some(path.strip_prefix(OFFICE)?.to_owned())).collect()
            }
        };
        paths.into_iter().filter(|path| is_asset_path(path)).collect()
    }

    fn note_use(&self, path: &str, bytes: &Arc<[u8]>) {
        self.used.lock().unwrap_or_else(PoisonError::into_inner).insert(path.into(), bytes.clone());
    }

    /// The project's own files that have been read so far, and its office's under `office/`.
    pub fn used(&self) -> BTreeMap<String, Arc<[u8]>> {
        self.used.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Files for ProjectFiles {
    fn read(&self, path: &str) -> Result<Arc<[u8]>> {
        if let Some(layer) = built_in_layer(path) {
            return layer;
        }

        if let Some(inner) = path.strip_prefix(OFFICE).filter(|inner| is_asset_path(inner)) {
            return self.of_office(inner)?.map_or_else(|| MemoryFiles::default().read(path), Ok);
        }

        if let Some(bytes) = self.packed.iter().find_map(|files| files.read(path).ok()) {
            return Ok(bytes);
        }

        if let Some(home) = &self.home {
            let folder = if self.may_be_link(path) { home } else { &self.walled };
            if let Some(bytes) = folder.find(path)? {
                self.note_use(path, &bytes);
                return Ok(bytes);
            }
        }

        match (self.of_office(path)?.or_else(|| whole_built_in(path)), &self.home) {
            (Some(bytes), _) => Ok(bytes),
            (None, Some(home)) => Err(home.absent(path)),
            (None, None) => MemoryFiles::default().read(path),
        }
    }

    fn list(&self, folder: &str) -> Vec<String> {
        with_built_in(
            folder,
            self.packed
                .iter()
                .flat_map(|files| files.list(folder))
                .chain(self.home.iter().flat_map(|home| home.list(folder)))
                .chain(self.office_list(folder)),
        )
    }
}

/// Whether a path leads into one of the [`ASSET_FOLDERS`].
fn is_asset_path(path: &str) -> bool {
    let path = fold_path(&inside_path(path).unwrap_or_default());
    path.split_once('/').is_some_and(|(folder, _)| ASSET_FOLDERS.contains(&folder))
}

/// A container's files, over those that are built in.
struct OverBuiltIn<'a>(&'a dyn Files);

impl Files for OverBuiltIn<'_> {
    fn read(&self, path: &str) -> Result<Arc<[u8]>> {
        let uppermost = || self.0.read(path).or_else(|error| whole_built_in(path).ok_or(error));
        built_in_layer(path).unwrap_or_else(uppermost)
    }

    fn list(&self, folder: &str) -> Vec<String> {
        with_built_in(folder, self.0.list(folder))
    }
}

/// Reads BimML that may name the patterns of the built-in hatch library.
pub fn read_document(source: &Arc<Source>, files: &dyn Files, diagnostics: &mut Diagnostics) -> Result<Document> {
    bimpub_bimml::read_document(source, &OverBuiltIn(files), diagnostics)
}

/// Reads such BimML as far as it can, and reports every fault.
pub fn read_despite_faults(source: &Arc<Source>, files: &dyn Files, diagnostics: &mut Diagnostics) -> Result<Document> {
    bimpub_bimml::read_despite_faults(source, &OverBuiltIn(files), diagnostics)
}

/// The answer to a path that asks for the built-in layer of a file.
fn built_in_layer(path: &str) -> Option<Result<Arc<[u8]>>> {
    let path = path.strip_prefix(BUILT_IN_PREFIX)?;
    Some(whole_built_in(path).map_or_else(|| MemoryFiles::default().read(path), Ok))
}

fn with_built_in(folder: &str, others: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut found = BTreeSet::new();
    for (root, files) in &BUILT_IN {
        list_built_in(root, files, &mut found);
    }
    found.retain(|path| Path::new(path).starts_with(folder));
    found.extend(others);
    found.into_iter().collect()
}

/// The paths of the embedded files in a folder, in their order.
pub fn built_in_paths(folder: &str) -> Vec<String> {
    with_built_in(folder, [])
}

/// The built-in file with this path, which may be made of two embedded ones.
pub fn whole_built_in(path: &str) -> Option<Arc<[u8]>> {
    completed(path, built_in).map(Arc::from).or_else(|| built_in(path).map(Arc::from))
}

/// The embedded file with this path, if there is one.
pub fn built_in(path: &str) -> Option<&'static [u8]> {
    let (root, rest) = path.split_once('/')?;
    Some(BUILT_IN.iter().find(|(name, _)| *name == root)?.1.get_file(rest)?.contents())
}

fn list_built_in(root: &str, folder: &Dir, found: &mut BTreeSet<String>) {
    for entry in folder.entries() {
        match entry {
            DirEntry::Dir(inner) => list_built_in(root, inner, found),
            DirEntry::File(file) => drop(found.insert(join(root, &file.path().to_string_lossy()))),
        }
    }
}
