//! What the reader of one file knows beyond its text: its fields, its paper and the words of its language.

use std::cell::OnceCell;

use bimpub_bimml::{Attributes, Diagnostic, Diagnostics, Paper, Place, named_sheet_size};
use bimpub_page::frame::captions::Captions;
use bimpub_page::frame::choice::{implies_gost, plain_name};

use super::Surroundings;
use crate::language::{is_russian_code, reads_as_russian};

pub struct Context<'a> {
    around: &'a Surroundings<'a>,
    /// The file's front matter, over that of the files before it.
    fields: &'a Attributes,
    text: &'a str,
    /// Read when a word is first needed.
    captions: OnceCell<Option<Captions>>,
}

impl<'a> Context<'a> {
    pub fn new(around: &'a Surroundings<'a>, fields: &'a Attributes, text: &'a str) -> Self {
        Self { around, fields, text, captions: OnceCell::new() }
    }

    pub fn field(&self, name: &str) -> Option<String> {
        self.fields.property(name).map(ToString::to_string)
    }

    /// The caption `key` of `styles/`, with `names` in the place of its `{Names}`.
    pub fn phrase(&self, key: &str, names: &str) -> Option<String> {
        // A fault in those files is reported when the document is set.
        let load = || Captions::load(self.around.styles, "iso", self.language(), &mut Diagnostics::default()).ok();
        self.captions.get_or_init(load).as_ref()?.phrase(key, names).ok()
    }

    fn language(&self) -> &'a str {
        let is_russian = || {
            self.field("standard").is_some_and(|standard| plain_name(&standard) == "gost")
                || self.field("frame").is_some_and(|frame| implies_gost(&frame))
                || self.field("lang").map_or_else(|| reads_as_russian(self.text.chars()), |code| is_russian_code(&code))
        };
        self.around.language.unwrap_or_else(|| if is_russian() { "ru" } else { "en" })
    }
}

/// The fields that say what paper a file is on.
pub const PAPER_FIELDS: [&str; 5] = ["paper", "papersize", "orientation", "geometry", "classoption"];

/// The paper that these names and values ask for, over `outer`, and the values of `paper` that name no format. A class
/// counts as a value of `orientation`.
pub fn paper<'t>(
    settings: impl IntoIterator<Item = (&'t str, &'t str)>,
    outer: Option<&Paper>,
) -> (Option<Paper>, Option<&'t str>) {
    let mut paper = outer.cloned().unwrap_or_default();
    let mut unknown = None;
    for (name, value) in settings.into_iter().filter(|(name, _)| PAPER_FIELDS.contains(name)) {
        for word in value.split([',', ' ']).filter(|word| !word.is_empty()) {
            let format = word.trim_end_matches("paper").to_uppercase();
            match &*word.to_lowercase() {
                "landscape" | "альбомная" => paper.is_landscape = Some(true),
                "portrait" | "книжная" => paper.is_landscape = Some(false),
                _ if named_sheet_size(&format).is_some() => paper.format = Some(format.replace('X', "×").into()),
                _ if name.starts_with("paper") => unknown = Some(word),
                _ => {}
            }
        }
    }
    ((paper != Paper::default()).then_some(paper), unknown)
}

pub fn unknown_format(name: &str, place: &Place) -> Diagnostic {
    Diagnostic::warning(place, format!("there is no paper `{name}`, so the pages keep their size"))
        .hint("write a format from `A0` to `A5`, or a long one such as `A4x3`")
}
