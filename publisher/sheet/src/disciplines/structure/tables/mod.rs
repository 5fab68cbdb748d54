//! The tables of a structure. Their forms are the standard's, and their rows come from the modules here.

pub mod bars;
pub mod form;
pub mod inserts;
pub mod masses;
pub mod members;
pub mod sketch;
pub mod stock;

use self::bars::{Listing, bar_records, casting_records, size_records, unread_record, use_records};
use self::form::{Forms, Record};
use self::inserts::{insert_records, placed_insert_records};
use self::members::{concrete_records, layout_records, list_records, part_records};
use self::stock::{bolt_records, metal_records, take_off_records};
use super::model::Skeleton;
use super::rules::Stuff;
use super::scheme::Schemes;
use super::views::details::{asked_parts, assemblies, casting_key, castings};
use super::views::schemes::{at_level, layout_title};
use super::words::Words;
use crate::drafting::Drafting;
use crate::draw::tables::Table;
use crate::facts::ModelFacts;

/// Fills the forms that the standard has.
struct Tabulator<'a> {
    drafting: &'a Drafting<'a>,
    model: &'a ModelFacts<'a>,
    tables: Vec<Table>,
}

/// The tables beside views, and then those of the whole structure.
pub fn structural_tables(drafting: &Drafting, model: &ModelFacts) -> Vec<Table> {
    let mut tabulator = Tabulator { drafting, model, tables: Vec::new() };
    tabulator.add_layouts();
    tabulator.add_castings();
    tabulator.add_workpieces();
    tabulator.add_wholes();
    tabulator.tables
}

impl Tabulator<'_> {
    /// Adds the table of a form, if the standard has the form. `beside` is the key of the view that it goes with.
    fn add(&mut self, form: &str, beside: Option<&str>, title: &[(&str, &str)], records: impl FnOnce() -> Vec<Record>) {
        let safe = |view: &str| view.replace('+', "").replace(|letter: char| !letter.is_alphanumeric(), "-");
        let mut key = beside.map_or_else(|| form.to_owned(), |view| format!("{form}-{}", safe(view)));

        // Marks may differ only in their punctuation.
        while self.tables.iter().any(|table| table.key == key) {
            key.push('-');
        }
        let table = self
            .drafting
            .settings::<Forms>()
            .get(form)
            .and_then(|form| form.fill(self.drafting, &key, title, records()));
        self.tables.extend(table.map(|mut table| {
            table.beside = beside.map(String::from);
            table
        }));
    }

    fn add_layouts(&mut self) {
        let Self { drafting, model, .. } = *self;
        for layout in &model.fact::<Schemes>().layouts {
            let is_steel = model
                .fact::<Skeleton>()
                .those(&layout.members)
                .all(|member| member.is_linear() && member.main().stuff == Stuff::Steel);
            let has_own_form = is_steel && drafting.settings::<Forms>().get("steel-layout").is_some();

            let members = at_level(model, layout, drafting.settings::<Words>().of(layout.role).in_title.clone());
            let view = layout_title(model, layout);
            let listed = Vec::from_iter(
                layout.repeats.iter().flat_map(|repeat| &repeat.members).chain(&layout.members).copied(),
            );
            let records = || layout_records(drafting, model, &listed, has_own_form);
            let form = if has_own_form { "steel-layout" } else { "layout" };

            // The quantities are those of all the levels that share the layout.
            let [view, members] = [view, members].map(|title| match layout.repeats.is_empty() {
                true => title,
                false => drafting.settings::<Words>().say("allLevels", &[("Title", &title)]),
            });
            self.add(form, Some(&layout.key), &[("View", &view), ("Members", &members)], records);
        }
    }

    fn add_castings(&mut self) {
        let Self { drafting, model, .. } = *self;
        let skeleton = model.fact::<Skeleton>();
        for kind in castings(drafting.settings(), skeleton).0 {
            let specimen = skeleton.specimen(kind);
            let member = specimen.member;
            let view = casting_key(&specimen);
            let count = kind.len().to_string();
            let title = [("Mark", member.mark.as_str()), ("Count", count.as_str())];

            // A standard that specifies the whole of a casting lists its parts there.
            if specimen.bars.is_empty() || drafting.settings::<Forms>().get("casting").is_none() {
                self.add("parts", Some(&view), &title, || part_records(drafting, &member.mark, member.pieces.iter()));
            }
            let formwork = format!("formwork:{}", member.mark);
            self.add("cast-in", Some(&formwork), &title, || placed_insert_records(drafting, member));
            if !specimen.bars.is_empty() {
                self.add("bending", Some(&view), &title, || bar_records(drafting, model, kind, Listing::Sketched));
                self.add("casting", Some(&view), &title, || casting_records(drafting, model, kind));
                self.add("bent-bars", Some(&view), &title, || bar_records(drafting, model, kind, Listing::Bent));
            }
        }
    }

    fn add_workpieces(&mut self) {
        let Self { drafting, model, .. } = *self;
        let skeleton = model.fact::<Skeleton>();
        for kind in assemblies(drafting.settings(), skeleton) {
            let member = &skeleton.members[kind[0]];
            let records = || part_records(drafting, &member.mark, member.pieces.iter());
            let title = [("Mark", member.mark.as_str()), ("Count", &kind.len().to_string())];
            self.add("parts", Some(&format!("assembly:{}", member.mark)), &title, records);
        }
        for (mark, pieces) in asked_parts(drafting.settings(), skeleton) {
            let records = || part_records(drafting, mark, pieces.iter().copied().take(1));
            self.add(
                "parts",
                Some(&format!("part:{mark}")),
                &[("Mark", mark), ("Count", &pieces.len().to_string())],
                records,
            );
        }
    }

    fn add_wholes(&mut self) {
        let Self { drafting, model, .. } = *self;
        let skeleton = model.fact::<Skeleton>();
        let all_bars = || {
            let of_members = skeleton.kinds.iter().flat_map(|kind| bar_records(drafting, model, kind, Listing::Plain));
            of_members.chain(unread_record(drafting, model, |host| host.is_none())).collect()
        };

        self.add("concrete", None, &[], || concrete_records(drafting, model));
        self.add("bar-sizes", None, &[], || size_records(drafting, model));
        self.add("steel-use", None, &[], || use_records(drafting, skeleton));
        self.add("take-off", None, &[], || take_off_records(drafting, skeleton, &[Stuff::Steel, Stuff::Timber]));
        self.add("metal", None, &[], || metal_records(drafting, skeleton));
        self.add("timber", None, &[], || take_off_records(drafting, skeleton, &[Stuff::Timber]));
        self.add("bolts", None, &[], || bolt_records(drafting, model));
        self.add("inserts", None, &[], || insert_records(drafting, &skeleton.members));
        self.add("members", None, &[], || list_records(drafting, skeleton));
        self.add("bars", None, &[], all_bars);
    }
}
