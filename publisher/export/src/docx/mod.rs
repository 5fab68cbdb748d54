//! A text document as a Word file that can be edited further: with styles, numbering and fields, and no fixed pages.

mod drawing;
mod equation;
mod frame;
mod lists;
mod markup;
mod package;
mod styles;
mod writer;

use bimpub_bimml::settings::Settings;
use bimpub_bimml::{Diagnostics, Files, Result};
use bimpub_infodoc::Handover;

use self::writer::Writer;

/// Writes a document. The same one gives the same bytes.
pub fn docx(handover: &Handover, files: &dyn Files, diagnostics: &mut Diagnostics) -> Result<Vec<u8>> {
    let fonts = Settings::load(files, "styles/word.json5")?.read(diagnostics)?;
    Writer::new(handover, fonts).file(diagnostics)
}
