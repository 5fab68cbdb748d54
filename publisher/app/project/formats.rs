//! Tells what kind of file an input is.

use std::path::{Path, PathBuf};

use bimpub_bimml::container::{Packed, is_pdf};
use bimpub_bimml::{Diagnostic, Result, decode_text};
use bimpub_figures::SHOWN_TABLE_EXTENSIONS;
use bimpub_formats::{Content, READERS, gltf, svg};
use bimpub_set::file_names::{CONTAINER_EXTENSIONS, has_extension};

use crate::disk::place_of;

/// What reads a file.
#[derive(Clone, Copy, PartialEq)]
pub enum Reader {
    /// A zip or a PDF.
    Packed,
    /// A format whose files are read one at a time, each to primes of its own.
    Exchange(&'static bimpub_formats::Reader),
    Ifc,
    Bimml,
    Markdown,
    Word,
}

impl Reader {
    pub const SVG: Self = Self::Exchange(&svg::READER);

    /// In the order in which a file's content is tried.
    fn all() -> impl Iterator<Item = Self> {
        let exchange = READERS.iter().map(|&reader| Self::Exchange(reader));
        [Self::Packed, Self::Word].into_iter().chain(exchange).chain([Self::Ifc, Self::Bimml, Self::Markdown])
    }

    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Packed => CONTAINER_EXTENSIONS,
            Self::Exchange(reader) => reader.extensions,
            Self::Ifc => &["ifc", "ifczip"],
            Self::Bimml => &["bimml", "bimj", "bimj3"],
            Self::Markdown => &["md", "markdown"],
            Self::Word => &["docx", "docm"],
        }
    }

    fn recognises(self, bytes: &[u8]) -> bool {
        match self {
            Self::Packed => is_pdf(bytes) || Packed::is_zipped(bytes),
            Self::Exchange(reader) => (reader.recognises)(bytes),
            Self::Ifc => bimpub_ifc::is_ifc(bytes),
            Self::Bimml => is_bimml(bytes),
            Self::Markdown => false,
            Self::Word => bimpub_infodoc::docx::is_docx(bytes),
        }
    }

    /// Whether a file may name others, which have to be copied with it.
    pub fn names_files(self) -> bool {
        match self {
            Self::Exchange(reader) => reader.names_files,
            Self::Bimml | Self::Markdown => true,
            Self::Packed | Self::Ifc | Self::Word => false,
        }
    }

    /// Whether its files are texts, of which several make one document.
    pub fn is_prose(self) -> bool {
        matches!(self, Self::Markdown | Self::Word)
    }

    fn holds(self, content: Content) -> bool {
        matches!(self, Self::Exchange(reader) if reader.content == content)
    }
}

pub fn known_formats() -> String {
    let extensions: Vec<_> = Reader::all().flat_map(Reader::extensions).map(|end| format!(".{end}")).collect();
    format!("bimpub reads {}, .xlsx, .csv", extensions.join(", "))
}

/// Whether a file holds tables. Such a one is an input only where it is named, since a folder's may be a model's data.
pub fn is_table(path: &Path) -> bool {
    SHOWN_TABLE_EXTENSIONS.iter().any(|extension| has_extension(path, extension))
}

pub fn by_extension(path: &Path) -> Option<Reader> {
    Reader::all().find(|reader| reader.extensions().iter().any(|extension| has_extension(path, extension)))
}

/// Whether a file is named as DXF or DWG.
pub fn is_cad_drawing(path: &Path) -> bool {
    by_extension(path).is_some_and(|reader| reader.holds(Content::Drawings))
}

/// Whether a file is a README or the like, which is no part of what is published.
pub fn is_about_folder(file: &Path) -> bool {
    const NAMES: [&str; 5] = ["readme.md", "license.md", "changelog.md", "contributing.md", "summary.md"];
    NAMES.contains(&&*file.file_name().unwrap_or_default().to_string_lossy().to_lowercase())
}

/// Those of a folder's files that are its models. Beside BimML a glTF file is its external geometry and Markdown
/// is an attachment, and beside any model an SVG, a CAD drawing or a packed container is a picture or a copy. A Word file
/// beside anything else is a letter or a copy.
pub fn models_among(mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    files.retain(|file| !is_about_folder(file));

    // Word marks a file that is open with another, whose name starts so.
    files.retain(|file| !file.file_name().unwrap_or_default().to_string_lossy().starts_with("~$"));

    let mut readers: Vec<_> = files.iter().filter_map(|file| by_extension(file)).collect();
    readers.retain(|reader| *reader != Reader::Word);
    let counts = |reader: Reader| match reader {
        Reader::Word => readers.is_empty(),
        Reader::Packed => readers
            .iter()
            .all(|other| *other == reader || other.holds(Content::Pictures) || other.holds(Content::Drawings)),
        _ if reader.holds(Content::Drawings) => {
            readers.iter().all(|other| *other == reader || other.holds(Content::Pictures))
        }
        _ if reader.holds(Content::Pictures) => readers.iter().all(|other| *other == reader),
        _ if reader.holds(Content::ExternalMeshes) || reader == Reader::Markdown => !readers.contains(&Reader::Bimml),
        _ => true,
    };
    files.retain(|file| by_extension(file).is_some_and(counts));
    files
}

/// A file is of the format whose content it has. Its extension decides where it has that of several, or of none.
pub fn reader_of(path: &Path, bytes: &[u8]) -> Result<Reader> {
    let named = by_extension(path);

    // Prose may start with anything. A file of tables is read as a document that shows them.
    if named == Some(Reader::Markdown) || is_table(path) || bimpub_infodoc::markdown::is_metadata(path) {
        return Ok(Reader::Markdown);
    }
    if bytes.trim_ascii().is_empty() {
        return Err(Diagnostic::error(&place_of(path), "the file is empty").hint("export or copy it again"));
    }

    let by_content = named.into_iter().chain(Reader::all()).find(|reader| reader.recognises(bytes));
    let unknown =
        || Diagnostic::error(&place_of(path), "the file's format is not one that can be read").hint(known_formats());
    by_content.or(named).ok_or_else(unknown)
}

/// A JSON5 object, or a comment before one, with the `$` of a prime's or a table's name near its start. glTF may have
/// a `$` in a name.
fn is_bimml(bytes: &[u8]) -> bool {
    const SNIFFED: usize = 4096;
    let start = decode_text(bytes[..bytes.len().min(SNIFFED)].to_vec());
    let is_json5 = ["{", "//", "/*"].iter().any(|opening| start.trim_start().starts_with(opening));
    is_json5 && start.contains('$') && !gltf::is_gltf(bytes)
}
