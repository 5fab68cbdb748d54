//! Reads a standard and the settings of every discipline.

use std::sync::Arc;

use bimpub_bimml::memo::{Key, NotedFiles};
use bimpub_bimml::settings::samples;
use bimpub_bimml::{CATEGORIES_FILE, Diagnostics, Files, Result};
use bimpub_page::Fonts;

use crate::captions::Captions;
use crate::disciplines::{Chosen, DISCIPLINES};
use crate::drafting::Drafting;
use crate::draw::annotation::edits::Edits;
use crate::draw::background::BackgroundStyle;
use crate::draw::finish::Finishes;
use crate::draw::labels::Labels;
use crate::draw::tables::Schedules;
use crate::facts::survey::rules::SurveyRules;
use crate::set::numbering::NumberStyle;
use crate::standard::layout::Layout;
use crate::standard::measures::Measures;
use crate::standard::set_style::SetStyle;
use crate::standard::setting_out::SettingOut;
use crate::standard::style::Style;
use crate::standard::view_style::ViewStyle;
use crate::standard::{Sources, Standard};

impl<'a> Drafting<'a> {
    /// Reads `layouts/FRAME.bimml`, and the files of `styles/` for the standard and the language.
    pub fn load(
        files: &dyn Files,
        fonts: &'a Fonts,
        standard: &str,
        language: &str,
        frame: Option<&str>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self> {
        // Notes and edits stay out of the digest, since each sheet depends only on its own.
        let project = files;
        let noted = NotedFiles::new(files);
        let files = &noted;
        let sources = &Sources { files, standard, language };

        // Elements have their categories by now, but a set that is packed has to carry the file.
        files.read(CATEGORIES_FILE)?;

        let captions = Captions::load(files, standard, language, diagnostics)?;
        let mut loaded = Standard {
            digest: Key::default(),
            language: language.into(),
            style: Style::read(&samples(files, &format!("styles/{standard}.bimml"), diagnostics)?, diagnostics)?,
            layout: Layout::load(sources, frame, &captions, diagnostics)?,
            measures: Measures::load(sources, diagnostics)?,
            captions,
            settings: Vec::new(),
        };

        loaded.add(Finishes::load(sources, diagnostics)?);
        loaded.add(Labels::load(sources, project, diagnostics)?);
        loaded.add(Edits::load(project, diagnostics)?);
        loaded.add(NumberStyle::load(sources, diagnostics)?);
        loaded.add(SettingOut::default());
        loaded.add(Chosen::default());
        loaded.add(BackgroundStyle::load(sources, diagnostics)?);
        loaded.add(SetStyle::load(sources, diagnostics)?);
        loaded.add(ViewStyle::load(sources, diagnostics)?);
        loaded.add(SurveyRules::load(sources, diagnostics)?);
        let (schedules, naming) = Schedules::load(sources, diagnostics)?;
        loaded.add(schedules);
        loaded.add(naming);
        for discipline in DISCIPLINES {
            discipline.load(sources, frame, &mut loaded, diagnostics)?;
        }

        loaded.digest = Key::of(&(standard, language, frame, noted.used()));
        Ok(Self { fonts, standard: Arc::new(loaded), facts: Arc::default() })
    }
}
