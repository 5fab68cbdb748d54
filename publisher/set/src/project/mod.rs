//! The project file, `bimpub.json5`.
//!
//! A new key is a field of [`Config`]. `bimpub schema > docs/bimpub.schema.json` then renews the shipped schema.

mod choices;
mod drawings;
mod keys;
mod schema;
mod title_block;
mod views;
mod written;

use std::ops::Deref;
use std::path::Path;

use bimpub_bimml::json5::{self, Kind, Node};
use bimpub_bimml::settings::{Settings, merged};
use bimpub_bimml::{Diagnostic, Diagnostics, Result, Severity, Source, decode_text};
use bimpub_page::frame::choice::plain_name;

pub use self::choices::{Choice, Discipline, Format, Language, Projection, Split, Standard, Unit, length_unit};
pub use self::drawings::{DrawingsEntry, ModelEntry, SheetEntry};
use self::keys::Config;
pub use self::keys::{DocumentEntry, RevisionEntry, TextEntry, as_word};
pub use self::schema::schema;
pub use self::title_block::{SignerEntry, TitleBlock};
pub use self::written::Written;

/// The name of the project file.
pub const PROJECT_FILE: &str = "bimpub.json5";
/// The views, sheets and kit that a set was lowered to. They are there for other programs: beside a project file they
/// are not read, since that file gives them again, with the tables and references that they do not hold.
pub const SET_FILE: &str = "bimpub-set.bimml";
/// The file of an office's folder that its projects are read over.
pub const DEFAULTS_FILE: &str = "defaults.json5";
/// The file that pins the marks of door and window types.
pub const MARKS_FILE: &str = "marks.json5";
/// They lie beside the project file, or beside loose models.
pub const SETTINGS_FILES: [&str; 4] =
    [MARKS_FILE, bimpub_sheet::EDITS_FILE, bimpub_sheet::NOTES_FILE, "schedules.json5"];

/// A project file as it was read. Loose files have one that is empty.
#[derive(Clone, Debug, Default)]
pub struct ProjectFile(Written<Config>);

impl Deref for ProjectFile {
    type Target = Written<Config>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl ProjectFile {
    pub fn read(name: &str, bytes: Vec<u8>, diagnostics: &mut Diagnostics) -> Result<Self> {
        Self::of(&parse(name, bytes)?, diagnostics)
    }

    /// Reads a project over its office's defaults, whose keys are those of a project file. `find_defaults` is given the
    /// value of `office`, and returns the name and the bytes of that file if there is one.
    pub fn read_with_office(
        name: &str,
        bytes: Vec<u8>,
        find_defaults: impl FnOnce(&Node) -> Result<Option<(String, Vec<u8>)>>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self> {
        let own = parse(name, bytes)?;
        let is_sealed = own.get("sealed").is_some_and(|flag| flag.as_bool().unwrap_or_default());
        let office = own.get("office").filter(|office| office.kind() != Kind::Null && !is_sealed);
        let Some((name, bytes)) = office.as_ref().map(find_defaults).transpose()?.flatten() else {
            return Self::of(&own, diagnostics);
        };

        let defaults = parse(&name, bytes)?;
        defaults.members()?;
        if let Some(node) = ["office", "sealed"].into_iter().find_map(|key| defaults.get(key)) {
            return Err(node.error("only a project can have this key").hint("remove it from the office's defaults"));
        }
        Self::of(&merged(&defaults, &own), diagnostics)
    }

    fn of(root: &Node, diagnostics: &mut Diagnostics) -> Result<Self> {
        let mut unknown_keys = Diagnostics::default();
        let config = Settings::of(root).with_numbers_as_texts().read(&mut unknown_keys);
        unknown_keys.into_vec().into_iter().for_each(|warning| diagnostics.push(guarding_privacy(warning)));
        config.map(Self)
    }

    /// Whether the project has a file, as loose files have not.
    pub fn exists(&self) -> bool {
        self.as_node().kind() != Kind::Null
    }

    /// Every entry that names models: the project's, and then each set's own and its background.
    pub fn model_entries(&self) -> impl Iterator<Item = &Written<ModelEntry>> {
        let of_sets = self.drawings.iter().flatten().flat_map(|set| set.models.iter().flatten().chain(&set.background));
        self.models.iter().flatten().chain(of_sets)
    }

    /// Whether it names all its models, so that no others of its folder are read.
    pub fn names_models(&self) -> bool {
        let sets = self.drawings.as_deref().unwrap_or_default();
        self.models.is_some() || !sets.is_empty() && sets.iter().all(|set| set.models.is_some())
    }

    /// Whether each volume gets a cover.
    pub fn has_cover(&self) -> bool {
        self.cover.unwrap_or(self.wants_front_matter())
    }

    /// Whether each volume gets contents.
    pub fn has_contents(&self) -> bool {
        self.contents.unwrap_or(self.wants_front_matter())
    }

    /// A report after ГОСТ 7.32 has a title page and contents of its own, and no frames.
    fn wants_front_matter(&self) -> bool {
        self.exists() && self.frame.as_deref().is_none_or(|frame| plain_name(frame) != "gost-7.32")
    }

    /// The value of a top key as it is written.
    pub fn node(&self, key: &str) -> Option<Node> {
        self.as_node().get(key).filter(|node| node.kind() != Kind::Null)
    }

    /// The top keys as they are written.
    pub fn members(&self) -> json5::Extra {
        self.as_node().members().unwrap_or_default()
    }
}

fn parse(name: &str, bytes: Vec<u8>) -> Result<Node> {
    let (root, duplicates) = json5::parse_noting_duplicates(&Source::new(name, decode_text(bytes)))?;
    match duplicates.into_iter().next() {
        Some((key, place)) => {
            Err(Diagnostic::error(&place, format!("the key `{key}` is given twice")).hint("keep one of them"))
        }
        None => Ok(root),
    }
}

/// Passing over a misspelt `published` or `unpublished` would give away what it is meant to keep back.
fn guarding_privacy(unknown_key: Diagnostic) -> Diagnostic {
    let is_guarded = unknown_key.hint.as_ref().is_some_and(|hint| hint.ends_with("published`?"));
    if is_guarded { Diagnostic { severity: Severity::Error, ..unknown_key } } else { unknown_key }
}

/// Whether the file is `bimpub.json5`, or a variant such as `tender.bimpub.json5`.
pub fn is_project_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.strip_suffix(PROJECT_FILE).is_some_and(|start| start.is_empty() || start.ends_with('.'))
}

/// A project file, or one of the files beside it that hold its further settings.
pub fn is_settings_file(path: &Path) -> bool {
    let is_called = |name: &&str| path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name));
    is_project_file(path) || SETTINGS_FILES.iter().any(is_called)
}

/// Whether a name suits a pattern in any letter case, where `*` is any text.
pub fn matches(pattern: &str, name: &str) -> bool {
    bimpub_bimml::fits_pattern(&pattern.trim().to_lowercase(), &name.trim().to_lowercase())
}
