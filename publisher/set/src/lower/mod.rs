//! From what was read to primes and a `JPK` kit. Loose files lower as a project whose file is empty.

mod attached;
mod by_discipline;
mod drawings;
mod fields;
mod flat_drawings;
mod foreign;
mod shares;
mod sheets;
mod texts;
mod unheeded;
mod unused;
mod views;
mod volumes;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Diagnostics, Document, Kit, KitMarking, KitMember, Place, Prime, PrimeId, Result};
use bimpub_figures::{Parametric, State};
use bimpub_infodoc::look_up_quotations;
use bimpub_infodoc::markdown::with_formulas_in_words;
use bimpub_page::frame::PrintedFields;
use bimpub_sheet::{Drafting, IssuedSheet, Set, Subject, Table};

use self::fields::fill_in;
pub use self::fields::{Labelling, designation};
pub use self::shares::SetModels;
use self::texts::place_texts;
use self::unheeded::warn_of_unheeded;
use self::unused::Reached;
use crate::context::SetContext;
use crate::file_names::stem;
use crate::primes::{documents, has_drawings};
use crate::project::{DocumentEntry, DrawingsEntry, Written};
use crate::register::rows::Rows;
use crate::register::{PageKind, Register, SheetRecord};
use crate::rounding::round_made;
use crate::sheets::Projections;

/// What has been read of a project.
#[derive(Clone, Copy)]
pub struct SetInput<'a> {
    /// Every prime that counts.
    pub document: &'a Document,
    /// The `ITd` of each of the project file's `documents`.
    pub documents: &'a [PrimeId],
    /// The infodocument of each of its `texts`.
    pub blocks: &'a [PrimeId],
    /// Each parametric model, with the state that stands under its id.
    pub parametric: &'a [(Parametric, State)],
    pub sets: &'a SetModels,
}

/// A set in which everything is a prime.
#[derive(Default)]
pub struct Lowered {
    /// What was read, with the views and sheets that have been made.
    pub document: Document,
    pub kit: Kit,
    pub tables: Vec<Table>,
    /// Those that had to be made to measure views.
    pub projections: Projections,
    /// What the title blocks of its sheets print.
    pub printed: PrintedFields,
    /// What each member of the kit is known by from one issue to the next: its part, and a sheet's key and contents.
    pub identities: BTreeMap<PrimeId, SheetRecord>,
}

/// A document, a set of drawings or an attachment, before it has its place in a volume.
struct Section {
    id: String,
    /// Present where its members make a group of the kit.
    heading: Option<String>,
    members: Vec<KitMember>,
}

/// The work of lowering, so far.
struct Lowering<'a> {
    context: &'a SetContext<'a>,
    drafting: &'a Drafting<'a>,
    /// What was read.
    input: &'a Document,
    rows: &'a Rows<'a>,
    /// The infodocument of each of the project file's `texts`.
    blocks: &'a [PrimeId],
    sets: &'a SetModels,
    lowered: Lowered,
    reached: Reached,
    /// The `paper` of the set of drawings that is being laid out.
    paper_of_set: Option<(String, Place)>,
    /// The numbers of the sheets so far.
    numbers: Vec<String>,
    diagnostics: &'a mut Diagnostics,
}

/// Makes the views, the sheets and the kit that the input and its project file stand for.
pub fn lower(
    context: &SetContext,
    input: SetInput,
    drafting: &Drafting,
    diagnostics: &mut Diagnostics,
) -> Result<Lowered> {
    lower_with_rows(context, input, drafting, &context.recorded_rows(diagnostics)?, diagnostics)
}

/// Lowers the input, and enters these revisions in the title blocks and lists.
pub fn lower_with_rows(
    context: &SetContext,
    input: SetInput,
    drafting: &Drafting,
    rows: &Rows,
    diagnostics: &mut Diagnostics,
) -> Result<Lowered> {
    warn_of_unheeded(input.document, diagnostics);
    let mut lowered = Lowered { document: input.document.clone(), ..Lowered::default() };
    context.studies.lower_stages(input.parametric, &mut lowered.document, diagnostics)?;
    context.studies.lower_studies(&mut lowered.document, diagnostics)?;
    look_up_quotations(&mut lowered.document, diagnostics)?;

    let implied = by_discipline::implied_sets(context.options.file, &lowered.document, drafting)?;
    let sets = implied.as_ref().unwrap_or(input.sets);
    lowered.document.primes.extend(sets.shares.iter().cloned());

    let blocks = input.blocks;
    let reached = Reached::default();
    let mut lowering = Lowering {
        context,
        drafting,
        input: input.document,
        rows,
        blocks,
        sets,
        lowered,
        reached,
        paper_of_set: None,
        numbers: Vec::new(),
        diagnostics,
    };
    let foreign = lowering.foreign_kit()?;
    let is_kit = foreign.is_some();
    lowering.lowered.kit = match foreign {
        Some(kit) => lowering.complete(kit)?,
        None => {
            let mut sections = lowering.documents(input.documents)?;
            sections.extend(lowering.drawings(!sections.is_empty() || !context.options.file.attachments.is_empty())?);
            sections.extend(lowering.attachments()?);
            lowering.identify(&sections);
            lowering.kit(sections)?
        }
    };
    lowering.warn_of_unused(is_kit);
    round_made(&mut lowering.lowered.document, input.document)?;

    // The frames that the sheets have been given may quote texts too.
    look_up_quotations(&mut lowering.lowered.document, lowering.diagnostics)?;
    Ok(lowering.lowered)
}

impl Lowering<'_> {
    /// Those that the project file names, then the others.
    fn documents(&mut self, named: &[PrimeId]) -> Result<Vec<Section>> {
        let file = self.context.options.file;
        let plain = Written::<DocumentEntry>::default();
        let others = documents(&self.lowered.document).map(|doc| doc.head.id.clone()).filter(|id| !named.contains(id));
        let others: Vec<_> = others.map(|id| (id, &plain)).collect();
        let mut sections = Vec::new();
        for (id, entry) in named.iter().cloned().zip(file.documents.iter().flatten()).chain(others) {
            let Some(prime) = self.lowered.document.primes.iter_mut().find(|prime| prime.head().id == id) else {
                continue;
            };
            let key = entry.key().unwrap_or_else(|| id.to_string());
            let labelling = Labelling::of_document(self.context.options, &key, entry).revised(self.rows);
            let marking = match prime {
                Prime::Infodoc(doc) if file.exists() => {
                    let designation = fill_in(Arc::make_mut(doc), &labelling, entry)?;
                    KitMarking {
                        designation,
                        prefix: labelling.prefix(),
                        revision: labelling.revision(None),
                        ..KitMarking::default()
                    }
                }
                _ => KitMarking::default(),
            };
            let mut member = KitMember { marking, ..KitMember::of(prime, None) };
            let title = prime.as_infodoc().and_then(|doc| doc.properties.property("title"));
            member.name = title.map_or(member.name, |title| with_formulas_in_words(&title.to_string()));
            sections.push(Section { id: key, heading: None, members: vec![member] });
        }
        Ok(sections)
    }

    /// A document's own sheets, or else those that the project file asks for. `may_lack` is whether none will do.
    fn drawings(&mut self, may_lack: bool) -> Result<Vec<Section>> {
        let file = self.context.options.file;
        let plain = [DrawingsEntry::default()];
        let entries = self.sets.entries(file).unwrap_or(&plain);
        let wants_none =
            entries.iter().all(|entry| entry.sheets.as_ref().or(file.sheets.as_ref()).is_some_and(Vec::is_empty));
        if may_lack && (wants_none || !has_drawings(&self.lowered.document)) {
            return Ok(Vec::new());
        }
        let mut authored = drawings::authored(&self.lowered.document);
        let is_asked =
            file.sheets.is_some() || !file.views.is_empty() || entries.iter().any(|one| one.sheets.is_some());
        let subjects = if authored.is_empty() || is_asked { self.subjects(!authored.is_empty())? } else { Vec::new() };
        let mut sections = Vec::new();
        for (at, entry) in entries.iter().enumerate() {
            let id = entry.key().to_owned();
            let mut subjects = self.sets.subjects_of(at, entry, &subjects)?;
            self.paper_of_set = entry.paper.as_ref().map(|name| (name.to_string(), name.place()));
            for subject in &mut subjects {
                if let Subject::Views(group) = subject {
                    group.asked.paper = self.paper();
                }
            }

            let part = &lasting_name(entries, at, self.context.register());
            let labelling = Labelling::of_drawings(self.context.options, part, entry).revised(self.rows);
            let (mut subjects, has_list) = match entry.sheets.as_ref().or(file.sheets.as_ref()) {
                Some(sheets) => self.share_out(&subjects, sheets).map(|(subjects, list)| (subjects, Some(list)))?,
                None => (subjects, file.drawing_list),
            };
            let is_its = |name: Option<&String>| {
                name.map_or(sections.is_empty(), |name| name.to_lowercase() == id.to_lowercase())
            };
            let texts = file.texts.iter().zip(self.blocks).filter(|(text, _)| is_its(text.drawings.as_ref()));
            place_texts(self.context, texts, &mut subjects, &self.lowered.document, self.drafting, self.diagnostics)?;
            self.reached.texts = true;
            let attached = self.detach(&mut subjects, &labelling);
            let set = self.lay_out(subjects, &labelling, entry, has_list)?;
            let heading = entry.title.clone().map_or_else(|| self.drafting.phrase("drawings", ""), Ok)?;
            let heading = file.has_contents().then_some(heading).or(entry.title.clone());
            let mut members = self.members(set, &labelling);
            for document in attached {
                members.extend(self.attached_members(document, &labelling, entry.suffix.as_deref())?);
            }
            // They have no numbers, since no frame of ours shows any.
            members.extend(authored.drain(..).map(|sheet| KitMember::of(&sheet, None)));
            sections.push(Section { id, heading, members });
        }
        for text in &file.texts {
            let is_known =
                |name: &&String| sections.iter().any(|section| section.id.to_lowercase() == name.to_lowercase());
            if let Some(name) = text.drawings.as_ref().filter(|name| !is_known(name)) {
                let hint = bimpub_bimml::suggestion(name, sections.iter().map(|section| section.id.as_str()));
                let error = Diagnostic::error(&text.place_of("drawings"), format!("there are no drawings `{name}`"));
                return Err(error.hint(hint));
            }
        }
        Ok(sections)
    }

    /// Gives each member that has no identity yet that of its section.
    fn identify(&mut self, sections: &[Section]) {
        for section in sections {
            for member in &section.members {
                let record = SheetRecord { part: section.id.clone(), ..SheetRecord::default() };
                self.lowered.identities.entry(member.id.clone()).or_insert(record);
            }
        }
    }

    fn members(&mut self, set: Set, labelling: &Labelling) -> Vec<KitMember> {
        self.lowered.tables.extend(set.tables);
        self.lowered.printed.merge(set.printed);
        for (entry, IssuedSheet { key, shows, .. }) in set.entries.iter().zip(set.records.clone()) {
            let record = SheetRecord { part: labelling.id().to_owned(), key, shows, ..SheetRecord::default() };
            self.lowered.identities.insert(entry.head().id.clone(), record);
        }

        let member = |(entry, IssuedSheet { number, .. }): (&bimpub_sheet::Entry, IssuedSheet)| {
            let designation = labelling.designation();
            let prefix = labelling.prefix_of(&number);
            let revision = labelling.revision(Some(&number));
            let marking = KitMarking { designation, prefix, number, revision, ..KitMarking::default() };
            Some(KitMember { marking, ..KitMember::of(self.lowered.document.get(&entry.head().id)?, None) })
        };
        set.entries.iter().zip(set.records).filter_map(member).collect()
    }

    fn attachments(&self) -> Result<Vec<Section>> {
        let file = self.context.options.file;
        let mut sections = Vec::<Section>::new();
        for entry in &file.attachments {
            let place = entry.place_of("file");
            if entry.file.trim().is_empty() {
                return Err(Diagnostic::error(&place, "an attachment names no file").hint("give it a `file`"));
            }
            let path = entry.file.replace('\\', "/");
            let name = stem(path.as_ref()).to_string_lossy().into_owned();
            let key = entry.id.clone().unwrap_or(name.clone());
            let is_taken = |id: &PrimeId| {
                self.lowered.document.get(id).is_some() || sections.iter().any(|other| other.members[0].id == *id)
            };
            let (id, _) = PrimeId::derive(bimpub_bimml::Guid::ROOT, &format!("attachment {key}"), is_taken);
            let designation = entry.designation.clone().unwrap_or_default();
            let pages = entry.pages.clone();
            let prefix = format!("{key}-");
            let marking = KitMarking { file: path, pages, prefix, designation, ..KitMarking::default() };
            let name = entry.title.clone().unwrap_or(name);
            let member = KitMember { id, class: "PDF".into(), name, place, marking, ..KitMember::default() };
            sections.push(Section { id: key, heading: None, members: vec![member] });
        }
        Ok(sections)
    }
}

/// What the register calls the drawings at this position.
///
/// The one set that it does not know takes the place of the one that has gone, since that is a set with a new name.
fn lasting_name(entries: &[DrawingsEntry], at: usize, register: Option<&Register>) -> String {
    let name_at = |at: usize| match entries[..at].iter().any(|earlier| earlier.name() == entries[at].name()) {
        true => format!("{} {}", entries[at].name(), at + 1),
        false => entries[at].name().to_owned(),
    };
    let names = Vec::from_iter((0..entries.len()).map(name_at));

    let sheets = register.iter().flat_map(|register| &register.sheets);
    let known = sheets.filter(|sheet| sheet.kind == PageKind::Sheet && !sheet.cancelled).map(|sheet| &sheet.part);
    let known = BTreeSet::from_iter(known);
    let unknown = Vec::from_iter(names.iter().filter(|name| !known.contains(name)));
    let is_attached = |name: &str| name.rsplit_once('.').is_some_and(|(set, _)| known.iter().any(|one| *one == set));
    let gone = Vec::from_iter(known.iter().filter(|name| !names.contains(name) && !is_attached(name)));

    match (&unknown[..], &gone[..]) {
        ([new], [old]) if **new == names[at] => old.to_string(),
        _ => names[at].clone(),
    }
}
