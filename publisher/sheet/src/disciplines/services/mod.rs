//! The drawings of ducts, pipes and electrical equipment: plans over the grey building, diagrams and schedules.
//!
//! A view's projection has only the building. The services are drawn from their [`network`], which knows their
//! centre lines, so nothing hides them.

pub mod attached;
pub mod draw;
pub mod findings;
pub mod general;
pub mod items;
pub mod lens;
pub mod network;
pub mod plant_rooms;
pub mod rules;
pub mod storeys_apart;
pub mod style;
pub mod subject;
pub mod symbols;
pub mod tables;
pub mod views;
pub mod wording;

use std::collections::BTreeMap;

use bimpub_bimml::{Diagnostics, Document, Nature, Result};
use kurbo::{Insets, Size};

use self::network::Network;
use self::network::kinds::Kinds;
use self::rules::Role;
use self::style::Style;
use super::Discipline;
use crate::drafting::Drafting;
use crate::draw::labels::note::assign::assign_notes;
use crate::draw::measures::surround::measures_surround;
use crate::draw::pass::Pass;
use crate::draw::tables::Table;
use crate::draw::viewport::Framing;
use crate::facts::ModelFacts;
use crate::group::{Group, PlannedSheet};
use crate::standard::set_style::SetName;
use crate::standard::{Sources, Standard};
use crate::view::View;
use crate::view::draft::{Addition, Draft, Speciality, ViewKind, name_of};

/// The discipline of building services.
pub struct Services;

/// What the key of a plant room's plan starts with.
const PLANT_ROOM_KEY: &str = "plant:";

const PASSES: &[Pass] = &[Pass::always(draw::building::grey_building), Pass::always(draw::draw_services)];

impl Discipline for Services {
    fn name(&self) -> &'static str {
        "Services"
    }

    fn aspects(&self) -> Vec<&'static str> {
        ASPECTS.map(|(_, name)| name).to_vec()
    }

    fn load(
        &self,
        sources: &Sources,
        frame: Option<&str>,
        standard: &mut Standard,
        diagnostics: &mut Diagnostics,
    ) -> Result<()> {
        let style = Style::load(sources, frame, &standard.captions, diagnostics)?;
        standard.add(style);
        Ok(())
    }

    fn claims(&self, drafting: &Drafting, model: &ModelFacts) -> bool {
        let rules = &drafting.settings::<Style>().rules;
        let kinds = model.fact::<Kinds>().services.iter().filter(|&&(at, _)| model.elements[at].is_physical());
        let roles = Vec::from_iter(kinds.map(|&(_, kind)| rules.kinds[kind].role));
        let bodies = model.elements.iter().filter(|placed| placed.is_physical());
        let bodies = bodies.filter(|placed| placed.attributes.nature() == Nature::Solid).count();
        let bodies = bodies.saturating_sub(model.fact::<Kinds>().wrappings.len());

        // An architect's model may well have more lamps and basins than walls.
        let least = rules.least_share[usize::from(!roles.contains(&Role::Run))];
        !roles.is_empty() && roles.len() as f64 > least * bodies as f64
    }

    fn set_name(&self, drafting: &Drafting, model: &ModelFacts) -> SetName {
        general::set_name(drafting, model.fact())
    }

    /// The parts of an architect's schedule would be ducts, sized by their boxes.
    fn supersedes(&self) -> &'static [&'static str] {
        &["parts"]
    }

    /// The key of a set, which is also the bundle of that set's views.
    fn branch(&self, drafting: &Drafting, model: &ModelFacts, view: Option<&View>) -> Option<String> {
        let of_view = view.and_then(|view| view.bundle.clone());
        Some(of_view.unwrap_or_else(|| general::set_key(drafting.settings(), model.fact()).to_owned()))
    }

    fn assigned_marks(&self, model: &ModelFacts) -> BTreeMap<String, String> {
        model.fact::<Network>().assigned_marks.clone()
    }

    fn views(
        &self,
        drafting: &Drafting,
        model: &ModelFacts,
        document: &mut Document,
        diagnostics: &mut Diagnostics,
    ) -> Result<Group> {
        let mut views = views::services_views(drafting, model, document)?;
        findings::report(model, diagnostics);
        assign_notes(drafting, model, document, &mut views, diagnostics);

        let network = model.fact::<Network>();
        Ok(Group {
            is_building: true,
            has_one_paper: true,
            panels: general::panels(drafting, network, views.iter().any(|view| subject::has_breaks(document, view))),
            referenced: Some(general::referenced(drafting, network)),
            spare_tables: tables::spare_tables(drafting),
            ..Group::new(&model.model.head, views)
        })
    }

    fn tables(
        &self,
        drafting: &Drafting,
        model: &ModelFacts,
        document: &Document,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Table>> {
        tables::services_tables(drafting, model, document, diagnostics)
    }

    /// A plan or a section that the user asks for shows the services too.
    fn lone_view(&self, _: &Drafting, draft: Draft) -> Draft {
        let aspect = match draft.kind {
            ViewKind::Plan => Aspect::Plan,
            ViewKind::Section => Aspect::Section,
            _ => return draft,
        };
        Draft { speciality: aspect.draft(draft.kind, &[], Insets::ZERO).speciality, ..draft }
    }

    fn framing(&self, drafting: &Drafting, draft: &Draft) -> Framing {
        let Insets { x0, y0, x1, y1 } = measures_surround(drafting, draft);
        let room = draft.speciality.map_or(Insets::ZERO, |own| own.room);
        let surround = Insets::new(x0.max(room.x0), y0.max(room.y0), x1.max(room.x1), y1.max(room.y1));
        Framing { surround, states_scale: true }
    }

    fn marks_sections(&self, draft: &Draft) -> bool {
        draft.kind == ViewKind::Plan
    }

    fn passes(&self) -> &'static [Pass] {
        PASSES
    }

    fn arrange<'a>(
        &self,
        drafting: &'a Drafting,
        group: &'a Group,
        _: Option<&'a Table>,
        size: Option<Size>,
        _: &Document,
    ) -> Result<Option<Vec<PlannedSheet<'a>>>> {
        Ok(attached::attached_sheets(drafting, group, size))
    }
}

/// What a view is to a set of services.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aspect {
    Plan,
    /// The enlarged plan of a plant room.
    PlantRoom,
    Section,
    Diagram,
}

const ASPECTS: [(Aspect, &str); 4] = [
    (Aspect::Plan, "plan"),
    (Aspect::PlantRoom, "plantRoom"),
    (Aspect::Section, "section"),
    (Aspect::Diagram, "diagram"),
];

impl Aspect {
    fn of(draft: &Draft) -> Self {
        let name = draft.speciality.map(|own| own.aspect);
        ASPECTS.into_iter().find(|(_, known)| Some(*known) == name).map_or(Self::Plan, |(aspect, _)| aspect)
    }

    /// `room` is what labels take around the view, in millimetres.
    fn draft(self, kind: ViewKind, additions: &[Addition], room: Insets) -> Draft {
        let speciality = Some(Speciality { discipline: Services.name(), aspect: name_of(&self, &ASPECTS), room });
        Draft { kind, additions: additions.to_vec(), speciality, ..Draft::default() }
    }
}
