//! From the name of a frame to its file in `layouts/`.

use bimpub_bimml::{Diagnostic, Files, Place, Result};

use super::stock::FORMS;

/// What the files of sheet layouts start with.
pub const FOR_SHEETS: &str = "layouts/";
/// What the files of text layouts start with.
pub const FOR_DOCUMENTS: &str = "layouts/document-";

/// The name of a standard or a frame as its files spell it.
pub fn plain_name(name: &str) -> String {
    match &*name.trim().to_lowercase() {
        "spds" | "спдс" | "гост" => "gost".into(),
        "ескд" => "eskd".into(),
        "7.32" | "gost 7.32" | "гост 7.32" | "гост-7.32" => "gost-7.32".into(),
        other => other.into(),
    }
}

/// Whether the frame brings ГОСТ's pens and language with it.
pub fn implies_gost(frame: &str) -> bool {
    matches!(&*plain_name(frame), "gost" | "eskd" | "spds-product" | "gost-7.32")
}

/// The path of the frame's layout for one use. A frame that serves only the other use leaves this to the standard.
pub fn layout_path(files: &dyn Files, prefix: &str, frame: Option<&str>, standard: &str) -> Result<String> {
    let usual = format!("{prefix}{standard}.bimml");
    let Some(frame) = frame.map(plain_name) else { return Ok(usual) };
    let paths = files.list("layouts");
    let layouts: Vec<_> = paths.iter().filter_map(|path| Some((use_and_name(path)?, path))).collect();
    let named = || layouts.iter().filter(|((_, name), _)| name.to_lowercase() == frame);
    if named().next().is_some() {
        return Ok(named().find(|((found, _), _)| *found == prefix).map_or(usual, |(_, path)| path.to_string()));
    }
    let mut known: Vec<_> = layouts.iter().map(|&((_, name), _)| if name == "gost" { "spds" } else { name }).collect();
    known.sort_unstable();
    known.dedup();
    let own = format!("`{FOR_SHEETS}{frame}.bimml` for sheets or `{FOR_DOCUMENTS}{frame}.bimml` for text");
    Err(Diagnostic::error(&Place::Nowhere, format!("there is no frame `{frame}`"))
        .hint(format!("use {}, or add {own}", known.join(", "))))
}

fn use_and_name(path: &str) -> Option<(&'static str, &str)> {
    let stem = path.strip_suffix(".bimml").filter(|_| path != FORMS)?;
    [FOR_DOCUMENTS, FOR_SHEETS].into_iter().find_map(|prefix| Some((prefix, stem.strip_prefix(prefix)?)))
}
