//! What the steps of one build share.

use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bimpub_bimml::memo::{Digests, DiskCache, MemoryCache};
use bimpub_bimml::{Diagnostics, Files, Model2, Result};
use bimpub_infodoc::DocumentTheme;
use bimpub_infodoc::content::Content;
use bimpub_page::{Fonts, Page};
use bimpub_sheet::{
    Drafting, MetEdits, RevisionStyle, SettingOut, add_notes, add_schedules, ask_for_details, ask_of_machines,
    choose_discipline, set_third_angle,
};

use crate::options::SetOptions;
use crate::project::{Choice, Projection, Standard};
use crate::register::Register;
use crate::register::rows::{RowSource, Rows};
use crate::register::style::IssueStyle;
use crate::runner::Runner;
use crate::studies::Studies;

/// The options, files, fonts and caches of one build. It does no work itself: the steps are functions that take it.
pub struct SetContext<'a> {
    pub options: SetOptions<'a>,
    pub runner: &'a Runner<'a>,
    /// The project's files, over those that are built in.
    pub files: Arc<dyn Files + Send>,
    pub fonts: Arc<Fonts>,
    pub studies: Studies<'a>,
    /// Has the views and sheets of earlier builds.
    pub memory: Option<&'a dyn DiskCache>,
    /// How many sheets have been taken from there.
    pub reprinted: AtomicUsize,
    /// The edits that have found their annotations on the sheets so far.
    pub met_edits: Mutex<MetEdits>,
    /// Present where the process will build again.
    pub shelf: Option<&'a MemoryCache>,
    pub digests: Digests,
    /// Stands for the register of a project that names its issued set by hand, once that set has been read.
    pub carried_over: OnceLock<Register>,
}

impl SetContext<'_> {
    /// Loads the drafting standard, with the project file's zero, axes, schedules, marks and notes.
    pub fn drafting(&self, diagnostics: &mut Diagnostics) -> Result<Drafting<'_>> {
        let SetOptions { file, convention, projection, discipline, .. } = self.options;
        let standard = convention.standard_name();
        let language = convention.language_name();

        let mut drafting =
            Drafting::load(&*self.files, &self.fonts, standard, language, convention.frame, diagnostics)?;
        choose_discipline(&mut drafting, discipline.map(Choice::name));
        let usual_angle = if standard == Standard::Us.name() { Projection::ThirdAngle } else { Projection::FirstAngle };
        set_third_angle(&mut drafting, projection.unwrap_or(usual_angle) == Projection::ThirdAngle);
        drafting.set_out(SettingOut::read(|key| file.node(key))?);
        file.node("structure").map_or(Ok(()), |asked| ask_for_details(&mut drafting, &asked))?;
        file.node("machine").map_or(Ok(()), |asked| ask_of_machines(&mut drafting, &asked))?;
        add_schedules(&mut drafting, file.node("schedules").as_ref(), file.node("marks").as_ref())?;
        self.register().inspect(|register| register.pins().apply(&mut drafting));
        file.node("notes").map_or(Ok(()), |notes| add_notes(&mut drafting, &notes))?;
        Ok(drafting)
    }

    /// Notes edits that a sheet has used, and returns all that have been so far.
    pub fn meet_edits(&self, met: &MetEdits) -> MetEdits {
        let mut all = self.met_edits.lock().unwrap_or_else(PoisonError::into_inner);
        all.extend(met);
        all.clone()
    }

    /// Loads the style that a document is set in.
    pub fn theme(&self, content: &Content, diagnostics: &mut Diagnostics) -> Result<DocumentTheme> {
        DocumentTheme::load(content, self.options.convention.wishes(), &*self.files, diagnostics)
    }

    /// Loads the style of clouds, change bars and overlays.
    pub fn revision_style(&self, diagnostics: &mut Diagnostics) -> Result<RevisionStyle> {
        let convention = self.options.convention;
        RevisionStyle::load(&*self.files, convention.standard_name(), convention.language_name(), diagnostics)
    }

    /// Loads the rules and the words of issues.
    pub fn issue_style(&self, diagnostics: &mut Diagnostics) -> Result<IssueStyle> {
        let convention = self.options.convention;
        IssueStyle::load(&*self.files, convention.standard_name(), convention.language_name(), diagnostics)
    }

    /// The revisions of the set's pages as far as they are on record, in the register or else in the project file.
    pub fn recorded_rows(&self, diagnostics: &mut Diagnostics) -> Result<Rows<'_>> {
        let source = self.register().map_or(RowSource::ByHand(self.options.file), RowSource::Register);
        Ok(Rows { source, style: self.issue_style(diagnostics)? })
    }

    /// What is on record of the set's earlier issues.
    pub fn register(&self) -> Option<&Register> {
        self.options.register.or(self.carried_over.get())
    }

    /// Makes a page of a drawing, with the project's fonts and hatches.
    pub fn draw(&self, drawing: &Model2, diagnostics: &mut Diagnostics) -> Result<Page> {
        bimpub_page::draw(drawing, &self.fonts, &*self.files, diagnostics)
    }
}
