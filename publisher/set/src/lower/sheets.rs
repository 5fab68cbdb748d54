//! The `sheets` of a project file: which views and tables go together.

use bimpub_bimml::{Diagnostic, Place, Result, suggestion};
use bimpub_sheet::{Asked, FixedView, Subject, Table, View, views_to_show};

use super::Lowering;
use super::views::{is_about, nothing_named, unknown_model};
use crate::project::{SheetEntry, Written, matches};
use crate::runner::stop_on_error;

const REST: &str = "*";
const LIST: &str = "list";

/// Something that a sheet can show, by its position in its subject.
#[derive(Clone, Copy, PartialEq)]
enum SheetItem {
    Page,
    View(usize),
    Table(usize),
}

/// With the position of its subject.
type Shown = (usize, SheetItem);

impl Lowering<'_> {
    /// A subject for each sheet or run of sheets, and whether the first has the drawing list.
    pub(super) fn share_out(
        &mut self,
        subjects: &[Subject],
        entries: &[Written<SheetEntry>],
    ) -> Result<(Vec<Subject>, bool)> {
        let file = self.context.options.file;
        let named: Vec<_> = entries.iter().map(|entry| self.named(subjects, entry)).collect();
        stop_on_error(self.diagnostics)?;
        let mut shared = Vec::<Subject>::new();
        let taken = named.concat();
        for (entry, mut shown) in entries.iter().zip(named) {
            if entry.naming(REST).is_some() {
                let is_left = |item: &Shown| {
                    !taken.contains(item) && !follows_plan(subjects, *item) && !is_spare_view(subjects, *item)
                };
                shown.extend(items(subjects, entry).map(|(item, _)| item).filter(is_left));
            }
            shown.sort_by_key(|(subject, _)| *subject);
            let is_same_run = |a: &Shown, b: &Shown| a.0 == b.0 && !entry.each;
            let runs = shown.chunk_by(is_same_run).map(|run| self.subject(subjects, run, entry, &taken));
            let mut own = runs.collect::<Result<Vec<_>>>()?;
            if !entry.each && entry.naming(REST).is_none() {
                self.join_details(&mut own)?;
            }
            check_pins(entry, &own)?;
            shared.extend(own);
        }
        if let Some(list) = entries.iter().skip(1).find_map(|entry| entry.naming(LIST)) {
            let error = Diagnostic::error(&list.place(), "the drawing list is not on the first sheet");
            return Err(error.hint("move `list` to the first entry"));
        }
        let Some(first) = shared.iter().find_map(Subject::group) else { return Ok((shared, false)) };
        let with_list = entries.first().filter(|entry| entry.naming(LIST).is_some());
        let has_list = with_list.is_some() || file.drawing_list.unwrap_or(first.is_building);
        let is_alone =
            with_list.map_or(!entries[0].shows_only(REST) || entries[0].each, |entry| entry.shows_only(LIST));
        if has_list && is_alone {
            let asked = with_list.map(|entry| self.asked(entry, ""));
            let mut alone = first.emptied();
            alone.asked = asked.unwrap_or_else(|| Asked { paper: self.paper(), ..Asked::default() });
            shared.insert(0, Subject::Views(alone));
        }
        Ok((shared, has_list))
    }

    fn named(&mut self, subjects: &[Subject], entry: &Written<SheetEntry>) -> Vec<Shown> {
        let mut all = Vec::<Shown>::new();
        if let Some(error) = unknown_model(subjects, entry.model.as_deref(), &entry.place_of("model")) {
            self.diagnostics.push(error);
            return all;
        }
        if entry.show.is_empty() {
            self.diagnostics.push(Diagnostic::error(&entry.place(), "a sheet shows nothing").hint("give it `show`"));
        }
        for name in entry.show.iter().filter(|name| ![REST, LIST].contains(&name.as_str())) {
            let is_named = |((subject, item), key): &(Shown, String)| match (&subjects[*subject], item) {
                (Subject::Views(group), SheetItem::View(at)) => views_to_show(name, &group.views).contains(at),
                (Subject::Page(page), _) => matches(name, key) || matches(name, page.head.title()),
                _ => matches(name, key) || matches(&format!("{}-*", **name), key),
            };
            let (found, others): (Vec<_>, Vec<_>) = items(subjects, entry).partition(is_named);
            if found.is_empty() {
                let known = others.iter().map(|(_, key)| key.as_str());
                self.diagnostics.push(nothing_named(name, &name.place(), known));
            }
            let new: Vec<_> = found.into_iter().map(|(item, _)| item).filter(|item| !all.contains(item)).collect();
            all.extend(new);
        }
        all
    }

    /// `run` is of one subject. A plan brings those tables of its storey that are not `taken`.
    fn subject(
        &self,
        subjects: &[Subject],
        run: &[Shown],
        entry: &Written<SheetEntry>,
        taken: &[Shown],
    ) -> Result<Subject> {
        let Subject::Views(whole) = &subjects[run[0].0] else { return Ok(subjects[run[0].0].clone()) };
        let mut group = whole.emptied();
        for &(subject, item) in run {
            match item {
                SheetItem::View(at) => {
                    let view = whole.views[at].clone();
                    let is_its = |&(at, table): &(usize, &Table)| {
                        is_plan_of(&view, table) && !taken.contains(&(subject, SheetItem::Table(at)))
                    };
                    group.tables.extend(whole.tables.iter().enumerate().filter(is_its).map(|(_, table)| table.clone()));
                    let scale = entry.scale.map(|scale| scale.0).filter(|_| view.is_to_scale).or(view.scale);
                    group.views.push(View { scale, is_spare: false, ..view });
                }
                SheetItem::Table(at) => {
                    let mut table = whole.tables[at].clone();
                    let is_named = taken.contains(&(subject, item));

                    // A table that is named for a sheet of the set is no document of its own.
                    table.document = table.document.filter(|_| !is_named);
                    group.spare_tables.retain(|spare| !(is_named && spare.key == table.key));
                    group.tables.push(table);
                }
                SheetItem::Page => {}
            }
        }
        let first = group.views.first().map(|view| &view.title).or(group.tables.first().map(|table| &table.title));
        group.asked = self.asked(entry, first.map_or("", String::as_str));
        for (name, point) in &entry.at {
            let middle = (point[0], point[1]).into();
            let pinned = views_to_show(name, &whole.views).into_iter().map(|at| whole.views[at].key.clone());
            let pinned = pinned.filter(|key| group.views.iter().any(|view| view.key == *key));
            let pinned = Vec::from_iter(pinned.map(|key| FixedView { key, middle, place: point.place() }));
            group.asked.fixed.extend(pinned);
        }

        if entry.size.is_none() {
            self.drafting.keep_scales(&mut group, whole)?;
        }
        Ok(Subject::Views(group))
    }

    fn asked(&self, entry: &Written<SheetEntry>, first_title: &str) -> Asked {
        let is_open = entry.show.iter().any(|name| name.contains('*')) && entry.title.is_none() && !entry.each;
        Asked {
            title: entry.title.as_ref().map(|title| title.replace("{Title}", first_title)),
            size: entry.size.clone(),
            number: entry.number.clone().map(|number| (number, entry.place_of("number"))),
            is_one_sheet: !is_open,
            place: entry.place_of("size"),
            paper: self.paper(),
            ..Asked::default()
        }
    }
}

impl SheetEntry {
    fn naming(&self, wanted: &str) -> Option<&Written<String>> {
        self.show.iter().find(|name| name.as_str() == wanted)
    }

    fn shows_only(&self, wanted: &str) -> bool {
        self.show.len() == 1 && self.naming(wanted).is_some()
    }
}

/// Refuses to pin a view that the entry's sheets do not show.
fn check_pins(entry: &SheetEntry, sheets: &[Subject]) -> Result<()> {
    let groups = || sheets.iter().filter_map(Subject::group);
    let is_used = |place: &Place| groups().flat_map(|group| &group.asked.fixed).any(|pin| pin.place.is_same(place));
    let Some((name, point)) = entry.at.iter().find(|(_, point)| !is_used(&point.place())) else { return Ok(()) };

    let shown = groups().flat_map(|group| &group.views).map(|view| view.key.as_str());
    Err(Diagnostic::error(&point.place(), format!("this sheet shows no view `{name}`")).hint(suggestion(name, shown)))
}

/// All that the entry may show, each with its key.
fn items<'a>(subjects: &'a [Subject], entry: &'a SheetEntry) -> impl Iterator<Item = (Shown, String)> + 'a {
    subjects.iter().enumerate().flat_map(move |(subject, of)| match of {
        Subject::Page(page) => vec![((subject, SheetItem::Page), page.head.id.to_string())],
        Subject::Views(group) if is_about(group, entry.model.as_deref()) => {
            let views = group.views.iter().enumerate().map(|(at, view)| (SheetItem::View(at), view.key.clone()));
            let tables =
                group.tables.iter().enumerate().map(|(at, one)| (SheetItem::Table(at), format!("table:{}", one.key)));
            views.chain(tables).map(|(item, key)| ((subject, item), key)).collect()
        }
        Subject::Views(_) => Vec::new(),
    })
}

fn is_plan_of(view: &View, table: &Table) -> bool {
    view.names().plain_key().starts_with("plan:") && table.level.is_some_and(|level| view.shows_level(level))
        || table.beside.as_ref() == Some(&view.key)
}

fn is_spare_view(subjects: &[Subject], (subject, item): Shown) -> bool {
    matches!((&subjects[subject], item), (Subject::Views(group), SheetItem::View(at)) if group.views[at].is_spare)
}

fn follows_plan(subjects: &[Subject], (subject, item): Shown) -> bool {
    let (Subject::Views(group), SheetItem::Table(at)) = (&subjects[subject], item) else { return false };
    let table = &group.tables[at];
    table.beside.is_some() || group.views.iter().any(|view| !view.is_spare && is_plan_of(view, table))
}
