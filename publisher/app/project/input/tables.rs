//! Tables that documents take from XLSX and CSV files.

use std::cell::RefCell;
use std::path::Path;

use bimpub_bimml::{Diagnostics, Files, Infodoc, Result};
use bimpub_figures::{Address, Options, ShownTable, sheet_names};
use bimpub_infodoc::language::is_russian_document;
use bimpub_infodoc::{Placeholder, fill_pictures, markdown};
use bimpub_set::file_names::stem;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::named_files::NamedFiles;
use crate::project::formats::is_table;

/// Makes a table of each picture whose address is such as `loads.xlsx?sheet=Snow&range=A1:D9`.
pub fn take_in_tables(
    doc: &mut Infodoc,
    language: Option<&str>,
    files: &NamedFiles,
    assets: &dyn Files,
    diagnostics: &mut Diagnostics,
) {
    if !bimpub_infodoc::picture_names(doc).iter().any(|address| table_address(address).is_some()) {
        return;
    }

    let place = doc.head.place.clone();
    let is_russian = is_russian_document(doc, language);
    let said = RefCell::new(Diagnostics::default());
    fill_pictures(doc, diagnostics, |address| {
        let Some((name, options)) = table_address(address) else { return Ok(None) };
        let (path, bytes) = files.table(name, &place)?;
        let table = ShownTable { path: &path.to_string_lossy(), bytes: &bytes, options, is_russian };
        Ok(Some(Placeholder::Table(String::new(), table.read(assets, &mut said.borrow_mut())?)))
    });
    diagnostics.append(said.into_inner());
}

/// The path and the options, unless it is a picture, a chart or on the web.
fn table_address(address: &str) -> Option<(&str, Options)> {
    let (name, options) = address.split_once('?').unwrap_or((address, ""));
    let is_file = !address.contains("://") && Address::parse(address).is_none();
    (is_file && is_table(name.as_ref())).then(|| (name, Options::parse(options)))
}

/// A file of tables as a document: its table, or each worksheet's with that sheet's name for a caption.
pub fn as_markdown(path: &Path, bytes: &[u8]) -> Result<markdown::Input> {
    let name = path.to_string_lossy().into_owned();
    let address =
        utf8_percent_encode(&path.file_name().unwrap_or_default().to_string_lossy(), NON_ALPHANUMERIC).to_string();
    let escaped = |text: &str| {
        let sign =
            |sign: char| if sign.is_ascii_punctuation() { format!("&#{};", u32::from(sign)) } else { sign.into() };
        String::from_iter(text.chars().map(sign))
    };

    let sheets = sheet_names(&name, bytes)?;
    let tables = match sheets.as_slice() {
        [] | [_] => format!("![{}]({address})\n", escaped(&stem(path).to_string_lossy())),
        several => several
            .iter()
            .map(|(number, sheet)| format!("![{}]({address}?sheet=%23{number})\n\n", escaped(sheet)))
            .collect(),
    };
    Ok(markdown::Input { name, bytes: tables.into_bytes() })
}
