//! A project's own views: changes to the usual ones, copies and parts of them, sections and interior elevations.
//!
//! It names no discipline. A view keeps the draft of the one that it is copied from, and so its passes.

mod crop;
mod dress;
mod grid;
mod interior;
mod level;
mod make;
pub mod plane;
pub mod request;
mod rules;
pub mod subject;

use bimpub_bimml::json5::Node;
use bimpub_bimml::{Diagnostic, Diagnostics, Document, Prime, Result, Severity, Transform, list_some};

use self::crop::{Crop, Cropping, Sight};
use self::dress::{cut_at, furnish, look_anew, name, transform_for};
pub use self::level::widen_to_level;
use self::level::{choose_flat_level, choose_level};
use self::make::{Maker, copy, plan_under};
use self::request::{Request, Waypoint, place_of};
use self::rules::{check_tags, settled_rules};
use self::subject::{Subject, with_background};
use crate::drafting::Drafting;
use crate::facts::ModelFacts;
use crate::facts::chain::transform_of;
use crate::group::Group;
use crate::view::draft::{Draft, ViewKind};
use crate::view::names::{find_views, folded_name};
use crate::view::{View, views_to_show};

/// The views that a part is taken from where its entry names none.
const PLANS: &str = "plan:*";
/// What a plan is of, in metres over its floor.
const STOREY: [f64; 2] = [0.05, 2.2];

/// What entries are applied with.
pub struct Changes<'a> {
    pub drafting: &'a Drafting<'a>,
    pub document: &'a mut Document,
    /// The labels that the project gives to any of its views.
    pub given_labels: &'a [String],
    pub diagnostics: &'a mut Diagnostics,
}

/// Applies an entry to the groups that it is about. Returns false if none of them has a view that it names.
pub fn change_views(changes: Changes, request: &Request, groups: &mut [&mut Group]) -> Result<bool> {
    let Changes { drafting, document, given_labels, diagnostics } = changes;
    request.check()?;
    request.filter.sieve(&place_of(&request.node, "where"))?;

    let model_of = |group: &&mut Group| match document.get(&group.about.id) {
        Some(Prime::Model3(model)) => drafting.facts_in(document, model).map(Some),
        _ => Ok(None),
    };
    let of_groups = groups.iter().map(model_of).collect::<Result<Vec<_>>>()?;
    let models = Vec::from_iter(of_groups.iter().flatten().copied());
    if !models.is_empty() && !finds_subjects(request, &models, diagnostics) {
        return Ok(true);
    }

    let rules = settled_rules(drafting, &request.appearance, &models, diagnostics)?;
    check_tags(&request.tags, &models, diagnostics)?;

    let mut work = Work { drafting, request, rules, given_labels, document, tally: Tally::default() };
    for (group, model) in groups.iter_mut().zip(of_groups) {
        work.change_group(group, model)?;
    }
    work.tally.report(request, diagnostics)
}

/// Reports the entry's addresses and filters that find nothing, and tells whether its views have their subjects.
fn finds_subjects(request: &Request, models: &[&ModelFacts], diagnostics: &mut Diagnostics) -> bool {
    if request.filter.has_filter() {
        let findings = request.filter.findings(models, |key| place_of(&request.node, key));
        findings.into_iter().for_each(|finding| diagnostics.push(finding));
    }

    // A set may be cropped around a room of its background.
    let models = &Vec::from_iter(models.iter().flat_map(|model| with_background(model)));
    let passed =
        request.through.iter().filter_map(|one| if let Waypoint::Element(chosen) = one { Some(chosen) } else { None });
    let mut finds_any = request.around.is_empty() && request.inside.is_empty() && passed.clone().next().is_none();
    for chosen in request.around.iter().chain(&request.inside).chain(passed) {
        finds_any |= models.iter().any(|model| !chosen.choice.among(model).is_empty());
        for finding in chosen.choice.findings(models, |key| place_of(&chosen.node, key)) {
            let severity = if chosen.choice.is_exact() { Severity::Error } else { finding.severity };
            diagnostics.push(Diagnostic { severity, ..finding });
        }
    }
    finds_any
}

/// What has come of an entry.
#[derive(Default)]
struct Tally {
    /// Whether it has named any view, or any model to make one of.
    has_source: bool,
    /// How many views it has changed or made.
    changed: usize,
    /// How many of those were plans that could be cut at another height.
    with_floors: usize,
    /// The views that it was to change, but that do not show the part that it asks for.
    missed: Vec<String>,
}

impl Tally {
    fn report(&self, request: &Request, diagnostics: &mut Diagnostics) -> Result<bool> {
        let key =
            ["inside", "through", "box", "axes", "around"].into_iter().find(|key| request.node.get(key).is_some());
        let key = key.unwrap_or_default();
        if self.has_source && self.changed == 0 {
            return Err(match key {
                "inside" => {
                    request.fault(key, "`inside` names no room that has a shape", "give an address such as `room:104`")
                }
                _ => request.fault(
                    key,
                    format!("what `{key}` names lies outside the view, or has no shape"),
                    "check its storey, and the plane and the depth of the view",
                ),
            });
        }
        if request.cut.is_some() && self.changed > 0 && self.with_floors == 0 {
            let hint = "move the plane of any other view with `origin` or `offset`";
            return Err(request.fault("cut", "`cut` is a height over a floor, and these views are no plans", hint));
        }

        if !self.missed.is_empty() {
            let cause =
                format!("these views do not show what `{key}` names, and stay whole: {}", list_some(&self.missed));
            diagnostics.push(Diagnostic::warning(&place_of(&request.node, key), cause).hint("narrow the `name`"));
        }
        Ok(self.has_source)
    }
}

/// The work on one entry.
struct Work<'a> {
    drafting: &'a Drafting<'a>,
    request: &'a Request,
    /// Its rules of appearance, with one for each value of a `by`.
    rules: Vec<Node>,
    given_labels: &'a [String],
    document: &'a mut Document,
    tally: Tally,
}

/// How a view is to be projected.
enum Outlook {
    Unchanged,
    Anew(Box<Transform>, Option<Crop>),
    /// The part that is asked for lies outside it.
    Missed,
}

impl<'a> Work<'a> {
    fn change_group(&mut self, group: &mut Group, model: Option<&'a ModelFacts<'a>>) -> Result<()> {
        let request = self.request;
        let maker =
            model.map(|model| Maker { drafting: self.drafting, request, model, given_labels: self.given_labels });
        let around = model.map(|model| Subject::all(&request.around, model)).unwrap_or_default();
        let named = find_views(&request.name, group.views.iter().map(View::names));

        // A new name with a subject needs no more: it is a part of a plan.
        let is_new_name = named.is_empty() && !request.name.contains([':', '*']);
        let is_part = !request.around.is_empty() && (is_new_name || request.each) && !request.has_plane();
        let from = request.from.as_deref().or(is_part.then_some(PLANS));

        match (from, &maker) {
            (Some(from), _) => self.add_copies(group, from, maker.as_ref(), &around)?,
            (None, Some(maker)) if request.has_plane() => self.add_planes(group, maker, &around)?,
            (None, Some(maker)) if !request.inside.is_empty() => self.add_interiors(group, maker)?,
            _ if request.has_plane() || !request.inside.is_empty() => {}
            _ => self.change_named(group, &named, model, &around)?,
        }
        Ok(())
    }

    fn change_named(
        &mut self,
        group: &mut Group,
        named: &[usize],
        model: Option<&ModelFacts>,
        around: &[Subject],
    ) -> Result<()> {
        self.tally.has_source |= !named.is_empty();
        for at in views_to_show(&self.request.name, &group.views) {
            group.views[at].is_spare = false;
        }

        for &at in named {
            let mut view = group.views[at].clone();
            let shown = shown_by(&view, around, &[]);
            let mut outlook = self.outlook(&view, group, model, &shown)?;
            if matches!(outlook, Outlook::Missed) {
                self.tally.missed.extend((!view.is_spare).then(|| format!("`{}`", view.key)));
                outlook = self.outlook(&view, group, None, &[])?;
            } else {
                self.tally.changed += 1;
            }
            self.dress(&mut view, outlook, &shown)?;

            // The details that its notes ask for show what it shows.
            let old = std::mem::replace(&mut group.views[at], view);
            let chain = group.views[at].chain.clone();
            let is_its = |other: &&mut View| other.draft.kind == ViewKind::Detail && other.chain == old.chain;
            if !old.draft.notes.is_empty() && old.draft.kind != ViewKind::Detail {
                group.views.iter_mut().filter(is_its).for_each(|detail| detail.chain.clone_from(&chain));
            }
        }

        named.iter().rev().filter(|_| self.request.omit).for_each(|&at| drop(group.views.remove(at)));
        Ok(())
    }

    fn add_copies(&mut self, group: &mut Group, from: &str, maker: Option<&Maker>, around: &[Subject]) -> Result<()> {
        let request = self.request;
        let found = find_views(from, group.views.iter().map(View::names));
        let shown = views_to_show(from, &group.views);
        self.tally.has_source |= !found.is_empty();

        // Each source, with what its copy is to be around.
        let sources = Vec::from_iter(found.iter().map(|&at| &group.views[at]));
        let mut wanted = Vec::new();
        for &at in &found {
            let subjects = shown_by(&group.views[at], around, &sources);
            match request.each {
                true => wanted.extend(subjects.into_iter().map(|subject| (at, vec![subject]))),
                false => wanted.extend((request.around.is_empty() || !subjects.is_empty()).then_some((at, subjects))),
            }
        }

        let is_family = wanted.len() > 1 || request.from.as_ref().is_some_and(|from| from.contains('*'));
        for (at, subjects) in &wanted {
            let whole = group.views[*at].clone();
            let names = whole.names();
            let plain = names.plain_key();
            let building = whole.key.strip_suffix(plain).unwrap_or_default();
            let which = plain.split_once(':').map_or(plain, |(_, which)| which);
            let copies_of = |subject: &Subject| wanted.iter().filter(|(_, other)| other[0].key == subject.key).count();
            let key = match subjects.first().filter(|_| request.each) {
                Some(subject) if copies_of(subject) > 1 => format!("{}:{}-{which}", request.name, subject.key),
                Some(subject) => format!("{}:{}", request.name, subject.key),
                None if is_family => format!("{building}{}:{which}", request.name),
                None => request.name.clone(),
            };

            let mut view = View { is_spare: subjects.is_empty() && !shown.contains(at), ..copy(&whole, key) };
            let outlook = self.outlook(&view, group, maker.map(|maker| maker.model), subjects)?;
            if let Outlook::Anew(transform, Some(crop)) = &outlook
                && let Some(maker) = maker
                && let Some(sight) = Sight::of(transform)
            {
                maker.enlarge(&mut view, crop, group);
                maker.call_out(&mut view, &whole, crop, subjects, group, &sight);
            }
            self.add(group, view, outlook, subjects)?;
        }
        Ok(())
    }

    fn add_planes(&mut self, group: &mut Group, maker: &Maker, around: &[Subject]) -> Result<()> {
        let request = self.request;
        self.tally.has_source = true;
        let subjects = if request.each { Vec::from_iter(around.chunks(1)) } else { vec![around] };

        for subjects in subjects {
            let key = if request.each { format!("{}:{}", request.name, subjects[0].key) } else { request.name.clone() };
            let Some(mut view) = maker.through_plane(key, subjects, group, self.document)? else { continue };
            let outlook = self.outlook(&view, group, Some(maker.model), subjects)?;
            if let Outlook::Anew(transform, Some(crop)) = &outlook {
                maker.enlarge(&mut view, crop, group);

                // A section has its marks. Any other part is called out on the plan of its height.
                if let Some(sight) =
                    Sight::of(transform).filter(|_| matches!(view.draft.kind, ViewKind::Plan | ViewKind::Elevation))
                    && let Some(plan) = plan_under(group, sight.frame.point(crop.window.center()).z)
                {
                    maker.call_out(&mut view, plan, crop, subjects, group, &sight);
                }
            }

            // A section joins the usual ones.
            let count = group.views.len();
            let is_section = |other: &View| {
                other.draft.kind == ViewKind::Section && other.origin.is_none() && other.bundle.is_none()
            };
            let last = group.views.iter().rposition(is_section).filter(|_| is_section(&view));
            self.add(group, view, outlook, subjects)?;
            if let Some(last) = last.filter(|_| group.views.len() > count) {
                group.views[last + 1..].rotate_right(1);
            }
        }
        Ok(())
    }

    fn add_interiors(&mut self, group: &mut Group, maker: &Maker) -> Result<()> {
        self.tally.has_source = true;
        for room in Subject::all(&self.request.inside, maker.model) {
            let stem = format!("{}:{}", self.request.name, room.key);
            for view in maker.interiors(&stem, &room, group, self.document) {
                let outlook = self.outlook(&view, group, None, &[])?;
                self.add(group, view, outlook, std::slice::from_ref(&room))?;
            }
        }
        Ok(())
    }

    /// Adds a new view to its group. Each of a family also answers to the name of the entry.
    fn add(&mut self, group: &mut Group, mut view: View, outlook: Outlook, subjects: &[Subject]) -> Result<()> {
        if matches!(outlook, Outlook::Missed) {
            return Ok(());
        }
        if group.views.iter().any(|known| folded_name(&known.key) == folded_name(&view.key)) {
            return Err(self.request.fault(
                "",
                format!("another view is called `{}`", view.key),
                "choose another `name`",
            ));
        }

        view.aliases.extend((view.key != self.request.name).then(|| self.request.name.clone()));
        self.dress(&mut view, outlook, subjects)?;
        self.tally.changed += 1;
        group.views.extend((!self.request.omit).then_some(view));
        Ok(())
    }

    /// How the entry would have a view projected. It is cropped only if its `model` is given.
    fn outlook(
        &mut self,
        view: &View,
        group: &Group,
        model: Option<&ModelFacts>,
        around: &[Subject],
    ) -> Result<Outlook> {
        let request = self.request;
        let level = request.lod.as_ref().filter(|_| transform_of(self.document, &view.chain).is_some());
        if !request.looks_anew() && !request.has_crop() && level.is_none() {
            return Ok(Outlook::Unchanged);
        }

        let mut transform = transform_for(request, view, self.document)?;
        level.into_iter().for_each(|choice| choose_level(&mut transform, choice));
        if let Some((cut, floor)) = request.cut.zip(floor_of(view, group)) {
            cut_at(&mut transform, floor + cut);
            self.tally.with_floors += 1;
        }

        let Some(model) = model.filter(|_| request.has_crop()) else {
            return Ok(Outlook::Anew(Box::new(transform), None));
        };
        let crop = Cropping { request, model, view, transform: &transform }.crop(around)?;
        Ok(if crop.is_some() { Outlook::Anew(Box::new(transform), crop) } else { Outlook::Missed })
    }

    fn dress(&mut self, view: &mut View, outlook: Outlook, subjects: &[Subject]) -> Result<()> {
        name(self.drafting, self.request, view, subjects)?;
        self.request.lod.iter().try_for_each(|choice| choose_flat_level(view, choice, self.document))?;
        if let Outlook::Anew(transform, crop) = outlook {
            look_anew(self.request, view, *transform, crop, self.document)?;
            widen_to_level(self.drafting, view, self.document)?;
        }
        furnish(self.drafting, self.request, &self.rules, view, self.document)
    }
}

/// The floor that the plan of a storey or of its ceiling is cut over.
fn floor_of(view: &View, group: &Group) -> Option<f64> {
    let is_its_plan = |plan: &&View| plan.draft.kind == ViewKind::Plan && plan.draft.level == view.draft.level;
    match view.draft.kind {
        ViewKind::Plan => view.draft.floor,
        ViewKind::Ceiling => group.views.iter().find(is_its_plan)?.draft.floor,
        _ => None,
    }
}

/// The subjects that a view is of. A plan leaves those of another storey to that one's plan, if `rivals` have it.
fn shown_by<'s>(view: &View, subjects: &[Subject<'s>], rivals: &[&View]) -> Vec<Subject<'s>> {
    let is_of_storey = matches!(view.draft.kind, ViewKind::Plan | ViewKind::Ceiling);
    let shows = |subject: &&Subject| {
        let is_its_plan = |plan: &View| subject.level.is_some() && plan.draft.level == subject.level;
        let is_left_to_rival = is_of_storey && !is_its_plan(view) && rivals.iter().any(|rival| is_its_plan(rival));
        is_subject_of(&view.draft, subject) && !is_left_to_rival
    };
    subjects.iter().filter(shows).cloned().collect()
}

/// Whether a view can be cropped around an element. A plan is of its storey's, and of those that reach into that.
pub fn is_subject_of(draft: &Draft, subject: &Subject) -> bool {
    let bounds = subject.bounds();
    let reaches = |floor: f64| bounds.max.z > floor + STOREY[0] && bounds.min.z < floor + STOREY[1];
    let is_of_storey = matches!(draft.kind, ViewKind::Plan | ViewKind::Ceiling);
    !is_of_storey || (subject.level.is_some() && draft.level == subject.level) || draft.floor.is_some_and(reaches)
}
