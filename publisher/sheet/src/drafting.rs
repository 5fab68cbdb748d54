//! What every step of the work on sheets is given: the standard, the fonts and what is known of the models.

use std::ops::Deref;
use std::sync::Arc;

use bimpub_bimml::memo::Key;
use bimpub_bimml::{Document, Model3, PrimeId, Result};
use bimpub_page::Fonts;
use serde::Serialize;

use crate::facts::chain::{level_behind, model_behind};
use crate::facts::datum::Datum;
use crate::facts::{FactStore, ModelFacts};
use crate::standard::Standard;
use crate::standard::setting_out::SettingOut;

/// Everything that decides how sheets look. One serves a whole build, on any number of threads.
pub struct Drafting<'a> {
    pub(crate) fonts: &'a Fonts,
    pub(crate) standard: Arc<Standard>,
    pub(crate) facts: Arc<FactStore>,
}

/// The standard and the facts of a [`Drafting`], which can outlive its build.
pub struct KeptDrafting {
    standard: Arc<Standard>,
    facts: Arc<FactStore>,
}

impl KeptDrafting {
    /// The drafting again.
    pub fn with_fonts<'f>(&self, fonts: &'f Fonts) -> Drafting<'f> {
        Drafting { fonts, standard: self.standard.clone(), facts: self.facts.clone() }
    }
}

impl Drafting<'_> {
    /// All of it but the fonts.
    pub fn keep(self) -> KeptDrafting {
        KeptDrafting { standard: self.standard, facts: self.facts }
    }

    /// The same standard and facts, with other fonts.
    pub fn with_fonts<'f>(&self, fonts: &'f Fonts) -> Drafting<'f> {
        Drafting { fonts, standard: self.standard.clone(), facts: self.facts.clone() }
    }

    /// The standard, to be changed. `addition` is all that the change is made from.
    pub(crate) fn amend(&mut self, addition: &impl Serialize) -> &mut Standard {
        let standard = Arc::get_mut(&mut self.standard).expect("settings are added before any model is looked at");
        standard.digest = Key::of(&(standard.digest, addition));
        standard
    }

    /// Takes the project's zero, axes and ground, for all the sheets that are drawn from now on.
    pub fn set_out(&mut self, stated: SettingOut) {
        let standard = self.amend(&stated);
        *standard.settings_mut() = stated;
    }

    /// The height in a model that is printed as zero, in metres.
    pub fn zero_of(&self, model: &Arc<Model3>) -> Result<f64> {
        Ok(self.facts_of(model)?.fact::<Datum>().height)
    }

    /// What is known of a model.
    pub(crate) fn facts_of(&self, model: &Arc<Model3>) -> Result<&ModelFacts<'_>> {
        self.facts.of(model, &self.standard)
    }

    /// What is known of a model of the document, which may be one set's share of a building.
    pub(crate) fn facts_in(&self, document: &Document, model: &Arc<Model3>) -> Result<&ModelFacts<'_>> {
        self.facts.of_any(model, &self.standard, document)
    }

    /// What is known of the 3D model that a chain starts from, if it starts from one, at the chain's level of detail.
    pub(crate) fn facts_behind(&self, document: &Document, chain: &[PrimeId]) -> Result<Option<&ModelFacts<'_>>> {
        let Some(model) = model_behind(document, chain) else { return Ok(None) };
        match level_behind(document, chain, model)? {
            Some(level) => self.facts.at_level(model, &level, &self.standard, document).map(Some),
            None => self.facts_in(document, model).map(Some),
        }
    }
}

impl Deref for Drafting<'_> {
    type Target = Standard;

    fn deref(&self) -> &Standard {
        &self.standard
    }
}
