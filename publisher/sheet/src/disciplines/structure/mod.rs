//! The drawings of a structure: layouts and frames, formwork and reinforcement, assemblies, and their schedules.
//!
//! `model` finds the members and their bars, `views` and `tables` choose what shows them, and `passes` draw the views.

pub mod asked;
pub mod aspect;
pub mod claim;
pub mod figures;
pub mod frames;
pub mod layouts;
pub mod likes;
pub mod look;
pub mod model;
pub mod passes;
pub mod rules;
pub mod scheme;
pub mod scope;
pub mod sights;
pub mod tables;
pub mod views;
pub mod words;
pub mod workpiece;

use std::collections::BTreeMap;

use bimpub_bimml::settings::Settings;
use bimpub_bimml::{Diagnostics, Document, ElementId, Result};
use kurbo::Insets;

use self::aspect::{ASPECTS, Aspect, NAME};
use self::claim::is_structure;
use self::look::Look;
use self::model::Skeleton;
use self::passes::PASSES;
use self::rules::{Role, Rules, Stuff};
use self::tables::form::Forms;
use self::tables::structural_tables;
use self::views::structural_views;
use self::words::Words;
use super::Discipline;
use crate::drafting::Drafting;
use crate::draw::measures::surround::measures_surround;
use crate::draw::pass::Pass;
use crate::draw::tables::{Schedules, Table, tables_of};
use crate::draw::viewport::Framing;
use crate::facts::ModelFacts;
use crate::group::{Group, SpareTable};
use crate::standard::set_style::SetName;
use crate::standard::{Sources, Standard};
use crate::view::draft::Draft;

/// The discipline of concrete, steel and timber structures.
pub struct Structure;

impl Discipline for Structure {
    fn name(&self) -> &'static str {
        NAME
    }

    fn aspects(&self) -> Vec<&'static str> {
        ASPECTS.map(|(_, name)| name).to_vec()
    }

    fn load(
        &self,
        sources: &Sources,
        _: Option<&str>,
        standard: &mut Standard,
        diagnostics: &mut Diagnostics,
    ) -> Result<()> {
        let look: Look = sources.settings("structure", sources.standard)?.read(diagnostics)?;
        standard.add(Forms::read(&look.tables, sources.language, diagnostics)?);
        standard.add(look);
        standard.add(sources.settings("structure", sources.language)?.read::<Words>(diagnostics)?);
        standard.add(Settings::load(sources.files, "styles/structure.json5")?.read::<Rules>(diagnostics)?);
        Ok(())
    }

    fn claims(&self, _: &Drafting, model: &ModelFacts) -> bool {
        is_structure(model)
    }

    /// The parts list counts a group of bars as one.
    fn supersedes(&self) -> &'static [&'static str] {
        &["parts"]
    }

    fn draws_fabric(&self) -> bool {
        true
    }

    /// After the material of most of its members.
    fn set_name(&self, drafting: &Drafting, model: &ModelFacts) -> SetName {
        let mut counts = BTreeMap::<Stuff, usize>::new();
        let members = model.fact::<Skeleton>().members.iter().filter(|member| member.role != Role::Fitting);
        members.for_each(|member| *counts.entry(member.main().stuff).or_default() += 1);
        let commonest = counts.into_iter().rev().max_by_key(|(_, count)| *count);
        drafting.settings::<Words>().set_name(commonest.map_or(Stuff::Other, |(stuff, _)| stuff))
    }

    /// The main piece stands for its member.
    fn marked(&self, model: &ModelFacts, mark: &str) -> Vec<ElementId> {
        let members = model.fact::<Skeleton>().members.iter().filter(|member| member.mark == mark);
        members.map(|member| member.main().id.clone()).collect()
    }

    fn assigned_marks(&self, model: &ModelFacts) -> BTreeMap<String, String> {
        model.fact::<Skeleton>().assigned.clone()
    }

    fn views(
        &self,
        drafting: &Drafting,
        model: &ModelFacts,
        document: &mut Document,
        diagnostics: &mut Diagnostics,
    ) -> Result<Group> {
        let is_own =
            |key: &str| drafting.settings::<Schedules>().definitions.iter().any(|one| !one.is_ready && one.key == key);
        let spare = drafting.settings::<Forms>().spare().filter(|(key, _)| !is_own(key));
        let spare_tables =
            spare.map(|(key, title)| SpareTable { key: key.into(), title: title.into(), stand_in: None }).collect();
        Ok(Group { spare_tables, ..structural_views(drafting, model, document, diagnostics)? })
    }

    /// A project's own table takes the place of ours that has its key.
    fn tables(
        &self,
        drafting: &Drafting,
        model: &ModelFacts,
        document: &Document,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Table>> {
        let definitions = drafting.settings::<Schedules>().definitions.iter().filter(|definition| !definition.is_ready);
        let own = tables_of(drafting, definitions, model, document, diagnostics)?;

        let mut tables = structural_tables(drafting, model);
        tables.retain(|table| own.iter().all(|own| !own.key.eq_ignore_ascii_case(&table.key)));
        tables.extend(own);
        Ok(tables)
    }

    fn framing(&self, drafting: &Drafting, draft: &Draft) -> Framing {
        let surround = match Aspect::of(draft).is_none_or(Aspect::is_scheme) {
            true => measures_surround(drafting, draft),
            false => draft.speciality.map_or(Insets::ZERO, |own| own.room),
        };
        Framing { surround, states_scale: true }
    }

    fn marks_sections(&self, draft: &Draft) -> bool {
        Aspect::of(draft) == Some(Aspect::Layout)
    }

    /// The drawing of a mark is that of all its members, wherever they stand.
    fn has_background(&self, draft: &Draft) -> bool {
        Aspect::of(draft).is_none_or(Aspect::is_scheme)
    }

    fn passes(&self) -> &'static [Pass] {
        PASSES
    }
}
