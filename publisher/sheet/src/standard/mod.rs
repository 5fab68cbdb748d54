//! A drafting standard in one language, as read from `styles/` and `layouts/`.

pub mod layout;
pub mod measures;
pub mod scale;
pub mod set_style;
pub mod setting_out;
pub mod style;
pub mod view_style;

use std::any::Any;

use bimpub_bimml::memo::Key;
use bimpub_bimml::settings::Settings;
use bimpub_bimml::{Files, Result};
use bimpub_page::frame::wording::in_standard;

use self::layout::Layout;
use self::measures::Measures;
use self::style::Style;
use crate::captions::Captions;

/// All that decides how sheets look, but for the fonts.
pub struct Standard {
    /// Of all that it was made from, but for the files of notes and edits.
    pub digest: Key,
    pub(crate) language: String,
    pub(crate) style: Style,
    pub(crate) layout: Layout,
    pub(crate) captions: Captions,
    pub(crate) measures: Measures,
    /// Each pass and each discipline keeps its own here, under a type of its own.
    pub(crate) settings: Vec<Box<dyn Any + Send + Sync>>,
}

const ALWAYS_LOADED: &str = "the settings of every pass and discipline are loaded with the standard";

impl Standard {
    pub(crate) fn add(&mut self, settings: impl Any + Send + Sync) {
        self.settings.push(Box::new(settings));
    }

    /// The settings of this type.
    pub(crate) fn settings<T: Any>(&self) -> &T {
        self.settings.iter().find_map(|settings| settings.downcast_ref()).expect(ALWAYS_LOADED)
    }

    pub(crate) fn settings_mut<T: Any>(&mut self) -> &mut T {
        self.settings.iter_mut().find_map(|settings| settings.downcast_mut()).expect(ALWAYS_LOADED)
    }
}

/// Where the data of a standard in one language is read from.
pub struct Sources<'a> {
    pub files: &'a dyn Files,
    /// `iso`, `gost` or `us`.
    pub standard: &'a str,
    /// `en` or `ru`.
    pub language: &'a str,
}

impl Sources<'_> {
    /// The settings of `styles/KIND-VARIANT.json5`, where the variant is mostly the standard or the language.
    pub fn settings(&self, kind: &str, variant: &str) -> Result<Settings> {
        in_standard(self.files, &format!("styles/{kind}-{variant}.json5"), self.standard)
    }
}
