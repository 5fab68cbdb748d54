//! Names the models and drawings in a folder that a build passes over.

use std::fs;
use std::path::{Path, PathBuf};

use bimpub_bimml::{Diagnostic, Result};
use bimpub_set::file_names::has_extension;

use super::formats::{Reader, by_extension, is_about_folder, is_cad_drawing, reader_of};
use crate::disk::paths::{files_in, real_path, tidy};
use crate::disk::place_of;

/// The extensions of formats that we do not read, with what to export in their place.
const FOREIGN_FORMATS: [(&[&str], &str); 4] = [
    (
        &["rvt", "rfa", "nwd", "nwc", "nwf", "pln", "pla", "rnp", "skp", "vwx", "db1", "ifcxml", "ifcx", "gbxml"],
        "export it as IFC",
    ),
    (
        &[
            "stpz",
            "sat",
            "sab",
            "x_t",
            "x_b",
            "jt",
            "3dm",
            "sldprt",
            "sldasm",
            "ipt",
            "iam",
            "catpart",
            "catproduct",
            "prt",
            "par",
            "m3d",
            "a3d",
            "f3d",
            "fcstd",
            "brep",
        ],
        "export it as STEP, uncompressed",
    ),
    (&["obj", "fbx", "dae", "3ds", "3mf", "ply", "u3d", "wrl", "x3d", "usd", "usdz", "blend"], "export it as glTF"),
    (
        &["dwf", "dwfx", "cdw", "frw", "idw", "slddrw", "catdrawing", "svgz"],
        "export it as DXF or SVG, or as PDF for the project's `attachments`",
    ),
];

/// A warning for each such file directly in the folder.
pub fn unread_files(folder: &Path) -> Vec<Diagnostic> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let shown = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<PathBuf> = shown.map(|entry| tidy(entry.path())).filter(|path| !path.is_dir()).collect();
    paths.sort();
    paths.iter().filter_map(|path| reason_to_pass_over(path)).collect()
}

/// A warning for each Markdown file of a folder with no project that is not among the inputs, since BimML lies beside it.
pub fn unread_markdown(folder: &Path, inputs: &[PathBuf]) -> Vec<Diagnostic> {
    let is_left_out = |path: &PathBuf| {
        let is_read = inputs.iter().any(|input| tidy(input.clone()) == tidy(path.clone()));
        by_extension(path) == Some(Reader::Markdown) && !is_about_folder(path) && !is_read
    };
    let warning = |path: PathBuf| {
        Diagnostic::warning(
            &place_of(&tidy(path)),
            "this file is left out: beside BimML, Markdown is only an attachment",
        )
        .hint("name it on the command line too, or add a bimpub.json5 with `{}` in it")
    };
    files_in(folder).unwrap_or_default().into_iter().filter(is_left_out).map(warning).collect()
}

/// The DXF and DWG files directly in the folder that are not among the inputs.
pub fn unread_drawings(folder: &Path, inputs: &[PathBuf]) -> Vec<PathBuf> {
    let is_read = |path: &Path| inputs.iter().any(|input| real_path(input) == real_path(path));
    let files = files_in(folder).unwrap_or_default().into_iter();
    files.filter(|path| is_cad_drawing(path) && !is_read(path)).map(tidy).collect()
}

/// The warning for one of [`unread_drawings`].
pub fn drawing_left_out(path: &Path) -> Diagnostic {
    let cause = "this file is left out: beside other models and texts, a drawing is read only where it is named";
    Diagnostic::warning(&place_of(path), cause).hint("`models` in bimpub.json5 names the only files to read")
}

/// What reads a file. One of a format that we do not read is refused with advice, even if it is a zip inside.
pub fn reader_or_advice(path: &Path, bytes: &[u8]) -> Result<Reader> {
    match (reader_of(path, bytes), advice_for(path)) {
        (Ok(Reader::Packed) | Err(_), Some(advice)) => {
            Err(Diagnostic::error(&place_of(path), "bimpub does not read this file's format").hint(advice))
        }
        (reader, _) => reader,
    }
}

/// What to export in the place of a file, if its format is one that we know and do not read.
pub fn advice_for(path: &Path) -> Option<&'static str> {
    let is_of_format = |extensions: &[&str]| extensions.iter().any(|extension| has_extension(path, extension));
    FOREIGN_FORMATS.iter().find(|(extensions, _)| is_of_format(extensions)).map(|&(_, advice)| advice)
}

fn reason_to_pass_over(path: &Path) -> Option<Diagnostic> {
    let warning = |reason: &str| Diagnostic::warning(&place_of(path), format!("this file is left out: {reason}"));

    if by_extension(path).is_some() && !path.exists() {
        return Some(warning("it is a link that leads nowhere").hint("mend the link, or remove it"));
    }
    if has_extension(path, "zip") && path.is_file() && holds_ifc(path) {
        let hint = "to read the IFC in it, end its name with .ifczip, or name it in `models` of bimpub.json5";
        return Some(warning("a folder's zip files are not opened").hint(hint));
    }

    let advice = advice_for(path)?;
    let hint = format!("{advice}; `models` in bimpub.json5 names the only files to read");
    Some(warning("bimpub does not read its format").hint(hint))
}

/// Only the names are read, since a folder may hold large archives.
fn holds_ifc(path: &Path) -> bool {
    let Some(archive) = fs::File::open(path).ok().and_then(|file| zip::ZipArchive::new(file).ok()) else {
        return false;
    };
    archive.file_names().flatten().any(|name| has_extension(Path::new(&*name), "ifc"))
}
