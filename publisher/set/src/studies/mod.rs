//! Analysis, agent and monitoring models: reads them once, and gives them reports. Also the stages of parametric ones.

mod citing;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use bimpub_bimml::{Diagnostic, Diagnostics, Document, Files, Infodoc, InfodocClass, Place, Prime, PrimeId, Result};
use bimpub_figures::{Address, Context, Parametric, Setting, State, Study, TIME_NAMES, parse_number};
use bimpub_infodoc::language::{is_russian_code, reads_as_russian};
use bimpub_infodoc::{markdown, picture_names};
use bimpub_page::Fonts;

use self::citing::find;
use crate::options::SetOptions;
use crate::primes::documents;
use crate::project::as_word;

/// The primes that have studies. Each is read once for each language that is asked for.
pub struct Studies<'a> {
    options: SetOptions<'a>,
    files: Arc<dyn Files + Send>,
    fonts: Arc<Fonts>,
    document: Document,
    sources: Vec<StudySource>,
    by_language: Mutex<BTreeMap<String, Arc<[Study]>>>,
    /// The data files that they have read.
    used: Mutex<BTreeMap<String, Arc<[u8]>>>,
}

/// A prime that has a study, with the container that holds its data files.
pub struct StudySource {
    pub prime: Prime,
    pub files: Arc<dyn Files + Send>,
    /// What stands before the container's paths in messages.
    pub prefix: String,
}

/// Notes what is read.
struct Recorder<'a>(&'a dyn Files, &'a Mutex<BTreeMap<String, Arc<[u8]>>>);

impl Files for Recorder<'_> {
    fn read(&self, path: &str) -> Result<Arc<[u8]>> {
        let bytes = self.0.read(path)?;
        self.1.lock().unwrap_or_else(PoisonError::into_inner).insert(path.into(), bytes.clone());
        Ok(bytes)
    }

    fn list(&self, folder: &str) -> Vec<String> {
        self.0.list(folder)
    }
}

impl<'a> Studies<'a> {
    /// Reads nothing yet. `files` and `fonts` are the project's, and `document` has all its primes.
    pub fn new(
        options: SetOptions<'a>,
        files: Arc<dyn Files + Send>,
        fonts: Arc<Fonts>,
        document: &Document,
        sources: Vec<StudySource>,
    ) -> Self {
        let document = if sources.is_empty() { Document::default() } else { document.clone() };
        Self { options, files, fonts, document, sources, by_language: Mutex::default(), used: Mutex::default() }
    }

    fn setting<'s>(&'s self, language: &'s str) -> Setting<'s> {
        Setting { assets: &*self.files, fonts: &self.fonts, language }
    }

    /// The studies, in the set's language.
    pub fn all(&self, diagnostics: &mut Diagnostics) -> Result<Arc<[Study]>> {
        self.in_language(self.options.convention.language_name(), diagnostics)
    }

    fn in_language(&self, language: &str, diagnostics: &mut Diagnostics) -> Result<Arc<[Study]>> {
        let Self { document, sources, by_language, used, .. } = self;
        let known = || by_language.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(studies) = known().get(language) {
            return Ok(studies.clone());
        }

        let mut studies = Vec::new();
        for StudySource { prime, files, prefix } in sources {
            let files = &Recorder(&**files, used);
            let context = Context { document, files, prefix, setting: self.setting(language), time: self.moment()? };
            let study =
                bimpub_figures::study(prime, &context, diagnostics).map_err(|error| error.or_at(&prime.head().place));
            studies.extend(study?);
        }
        Ok(known().entry(language.into()).or_insert(studies.into()).clone())
    }

    /// The time at which agent models are taken.
    fn moment(&self) -> Result<Option<f64>> {
        let is_time = |name: &str| TIME_NAMES.iter().any(|known| known.to_lowercase() == name.to_lowercase());
        let has_agents = self.sources.iter().any(|source| source.prime.class() == "Aa3D");
        let given = self.options.params.iter().rfind(|(name, _)| has_agents && is_time(name));
        let seconds = |(name, value): &(String, String)| {
            let error = || Diagnostic::error(&Place::Nowhere, format!("the parameter `{name}` cannot be `{value}`"));
            parse_number(value.trim()).ok_or_else(|| error().hint("give the time in seconds"))
        };
        given.map(seconds).transpose()
    }

    /// Adds a picture of each stage of each parametric model.
    pub(crate) fn lower_stages(
        &self,
        models: &[(Parametric, State)],
        document: &mut Document,
        diagnostics: &mut Diagnostics,
    ) -> Result<()> {
        let asked = self.options.file.stages.as_ref().map(as_word).filter(|name| name != "true");
        let setting = self.setting(self.options.convention.language_name());

        // A name that no model has is for the first of them to refuse.
        let is_meant = |model: &Parametric| {
            asked.as_ref().is_none_or(|name| model.has(name) || models.iter().all(|(other, _)| !other.has(name)))
        };

        for (model, state) in models.iter().filter(|(model, _)| asked.as_deref() != Some("false") && is_meant(model)) {
            let stages = model.stages(asked.as_deref(), state, setting, diagnostics)?;
            let new = Vec::from_iter(stages.into_iter().filter(|stage| document.get(&stage.head.id).is_none()));
            document.primes.extend(new.into_iter().map(|stage| Prime::Model2(Arc::new(stage))));
        }
        Ok(())
    }

    /// The value sets and tracks that the models name, as far as they can be read.
    pub fn data_files(&self) -> BTreeMap<String, Arc<[u8]>> {
        let _ = self.all(&mut Diagnostics::default());
        self.used.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Puts ordinary models in the place of the studied primes that `is_wanted`.
    pub fn embody(
        &self,
        document: &mut Document,
        is_wanted: impl Fn(&PrimeId) -> bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<()> {
        for prime in document.primes.iter_mut().filter(|prime| prime.is_studied() && is_wanted(&prime.head().id)) {
            let studies = self.all(diagnostics)?;
            let study = studies.iter().find(|study| study.head.id == prime.head().id);
            if let Some(model) = study.map(Study::model).transpose()?.flatten() {
                *prime = Prime::Model3(Arc::new(model));
            }
        }
        Ok(())
    }

    /// Gives a report to each study that no document cites, and a model to each that a transform or a sheet shows.
    pub(crate) fn lower_studies(&self, document: &mut Document, diagnostics: &mut Diagnostics) -> Result<()> {
        if self.sources.is_empty() {
            return Ok(());
        }

        let shown = shown_primes(document);
        let first = documents(document).next();
        let studies = self.in_language(
            first.map_or(self.options.convention.language_name(), |doc| self.language_of(doc)),
            diagnostics,
        )?;

        let names: Vec<_> = document.primes.iter().filter_map(Prime::as_infodoc).flat_map(picture_names).collect();
        let cited = names.iter().filter_map(|name| find(&studies, &Address::parse(name)?).ok());
        let cited: Vec<_> = cited.map(|(study, _)| &study.head.id).collect();
        let language = first.map(|doc| self.language_of(doc));

        for study in studies.iter().filter(|study| !cited.contains(&&study.head.id) && !shown.contains(&study.head.id))
        {
            let report = self.report(study, language, document, diagnostics)?;
            document.primes.extend(report.map(|doc| Prime::Infodoc(Arc::new(doc))));
        }
        self.embody(document, |id| shown.contains(id), diagnostics)
    }

    fn report(
        &self,
        study: &Study,
        language: Option<&str>,
        primes: &Document,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Infodoc>> {
        let language = language.unwrap_or(self.options.convention.language_name());
        let title = study.title.replace(char::is_control, " ").replace('\'', "''").replace('{', "(").replace('}', ")");
        let text = format!("---\ntitle: '{title}'\nlang: {language}\n---\n\n{}", study.report(diagnostics));
        let file = markdown::Input { name: format!("{}-report.md", study.head.id), bytes: text.into_bytes() };
        let around = markdown::Surroundings {
            standard: None,
            project: self.options.name,
            primes,
            rooms: &markdown::Rooms::new(),
            styles: &bimpub_bimml::MemoryFiles::default(),
            language: Some(language),
        };

        let mut report = markdown::read(vec![file], &around, diagnostics)?.pop();
        for doc in report.iter_mut() {
            doc.head.place = study.head.place.clone();
            doc.elements.iter_mut().for_each(|element| element.place = study.head.place.clone());
        }
        Ok(report)
    }

    /// That of the document's captions.
    fn language_of(&self, doc: &Infodoc) -> &'static str {
        let field = |name| doc.properties.property(name).map(|value| value.to_string().to_lowercase());
        let is_russian = field("standard").is_some_and(|standard| standard == "gost")
            || field("lang").map_or_else(|| is_in_russian(doc), |code| is_russian_code(&code));
        match self.options.convention.wishes().language {
            None if is_russian => "ru",
            _ => self.options.convention.language_name(),
        }
    }
}

fn is_in_russian(doc: &Infodoc) -> bool {
    const SAMPLED_ELEMENTS: usize = 400;

    let letters = doc.elements.iter().take(SAMPLED_ELEMENTS).flat_map(|element| element.text.chars());
    doc.class == InfodocClass::Document && reads_as_russian(letters)
}

/// What transforms, selections and sheets refer to.
fn shown_primes(document: &Document) -> Vec<PrimeId> {
    let referred = |prime: &Prime| match prime {
        Prime::Transform(_) | Prime::Selection(_) => Vec::from_iter(prime.head().lineage.parent.clone()),
        Prime::Sheet(sheet) => sheet.viewports.iter().flat_map(|port| port.chain.clone()).collect(),
        _ => Vec::new(),
    };
    document.primes.iter().flat_map(referred).collect()
}
