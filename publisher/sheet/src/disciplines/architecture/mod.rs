//! The drawings of a building: plans, elevations and sections, with their rooms, doors and windows.

pub mod assumptions;
pub mod ceiling_marks;
pub mod flush;
pub mod general;
pub mod own_floor;
pub mod part_ties;
pub mod paving;
pub mod site_names;
pub mod symbols;
pub mod views;

use std::collections::BTreeMap;

use bimpub_bimml::{Diagnostics, Document, Result};

use self::ceiling_marks::mark_ceilings;
use self::flush::outline_flush_fillers;
use self::own_floor::{keep_own_floor, keep_own_top};
use self::part_ties::measure;
use self::paving::{crop_pavings, uncut_pavings};
use self::site_names::name_buildings;
use self::symbols::bare::add_bare_fillers;
use self::symbols::flight_labels::label_flights;
use self::symbols::sunk::add_sunk_windows;
use self::symbols::void::cross_voids;
use self::symbols::{Symbols, add_symbols, make_way_for_symbols};
use self::views::usual_views;
use super::Discipline;
use crate::drafting::Drafting;
use crate::draw::authored::{add_annotations, add_plan_symbols};
use crate::draw::finish::finish;
use crate::draw::half_level::tone_half_level;
use crate::draw::labels::callouts::make_way_for_parts;
use crate::draw::labels::{add_labels, spare_door_marks};
use crate::draw::measures::surround::measures_surround;
use crate::draw::pass::{Pass, avoid_images};
use crate::draw::piece_marks::add_piece_marks;
use crate::draw::tables::part_marks::LaidOutParts;
use crate::draw::tables::{Table, usual_tables};
use crate::draw::viewport::Framing;
use crate::facts::ModelFacts;
use crate::group::Group;
use crate::standard::{Sources, Standard};
use crate::view::draft::{Addition, Draft, ViewKind};

/// The discipline of buildings, which also draws any model that no other claims.
pub struct Architecture;

const PASSES: &[Pass] = &[
    Pass::always(keep_own_floor),
    Pass::always(keep_own_top),
    Pass::always(outline_flush_fillers),
    Pass::when(Addition::Symbols, add_bare_fillers),
    Pass::when(Addition::Symbols, make_way_for_symbols),
    Pass::when(Addition::Finish, uncut_pavings),
    Pass::when(Addition::Finish, finish),
    Pass::when(Addition::Symbols, add_symbols),
    Pass::when(Addition::Symbols, add_sunk_windows),
    Pass::always(crop_pavings),
    Pass::always(avoid_images),
    Pass::always(cross_voids),
    Pass::when(Addition::PlanSymbols, add_plan_symbols),
    Pass::when(Addition::Annotations, add_annotations),
    Pass::always(make_way_for_parts),
    Pass::when(Addition::Marks, spare_door_marks),
    Pass::always(measure),
    Pass::always(add_piece_marks),
    Pass::always(add_labels),
    Pass::when(Addition::Dimensions, label_flights),
    Pass::when(Addition::Levels, mark_ceilings),
    Pass::when(Addition::Marks, name_buildings),
    Pass::when(Addition::Finish, tone_half_level),
];

impl Discipline for Architecture {
    fn name(&self) -> &'static str {
        "Architecture"
    }

    fn load(
        &self,
        sources: &Sources,
        _: Option<&str>,
        standard: &mut Standard,
        diagnostics: &mut Diagnostics,
    ) -> Result<()> {
        standard.add(Symbols::load(sources, diagnostics)?);
        Ok(())
    }

    fn claims(&self, _: &Drafting, _: &ModelFacts) -> bool {
        true
    }

    fn assigned_marks(&self, model: &ModelFacts) -> BTreeMap<String, String> {
        model.fact::<LaidOutParts>().assigned.clone()
    }

    fn views(
        &self,
        drafting: &Drafting,
        model: &ModelFacts,
        document: &mut Document,
        diagnostics: &mut Diagnostics,
    ) -> Result<Group> {
        usual_views(drafting, model, document, diagnostics)
    }

    fn tables(
        &self,
        drafting: &Drafting,
        model: &ModelFacts,
        document: &Document,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Table>> {
        usual_tables(drafting, model, document, diagnostics)
    }

    fn framing(&self, drafting: &Drafting, draft: &Draft) -> Framing {
        Framing { surround: measures_surround(drafting, draft), states_scale: true }
    }

    fn marks_sections(&self, draft: &Draft) -> bool {
        matches!(draft.kind, ViewKind::Plan | ViewKind::Roof)
    }

    fn passes(&self) -> &'static [Pass] {
        PASSES
    }
}
