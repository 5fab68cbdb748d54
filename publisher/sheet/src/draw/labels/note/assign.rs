//! Gives the notes of `notes.json5` to the views of the default set, and makes the views of details.

use bimpub_bimml::json5::Node;
use bimpub_bimml::{
    Diagnostic, Diagnostics, Document, Head, Model3, Prime, Result, Scale, Severity, Transform, suggestion,
};
use bimpub_projection::picture_frame;
use kurbo::{Affine, Rect};

use super::anchor::{Anchor, Named, Target, Targets};
use super::{Detail, Note, Subject};
use crate::captions::Fields;
use crate::drafting::Drafting;
use crate::draw::labels::body::Body;
use crate::draw::labels::{Labels, cuts, rank};
use crate::facts::chain::transform_of;
use crate::facts::share::Share;
use crate::facts::survey::buildings::Buildings;
use crate::facts::tracked::Question;
use crate::facts::{ModelFacts, storey_of};
use crate::view::draft::{Addition, Draft, ViewKind, parallel_plane};
use crate::view::names::{find_views, folded_name};
use crate::view::{View, views_to_show};

const ON_DETAILS: [Addition; 5] =
    [Addition::Finish, Addition::Symbols, Addition::Axes, Addition::Levels, Addition::Notes];
/// The side of the largest detail on paper, in millimetres.
const LARGEST_DETAIL: f64 = 500.0;

struct NoteAssigner<'a> {
    drafting: &'a Drafting<'a>,
    document: &'a Document,
    building: &'a ModelFacts<'a>,
    views: &'a mut Vec<View>,
}

/// Writes each note into the draft of its view, and adds the details to `views`. A note that names a view which is not
/// among them waits for the project's own.
pub fn assign_notes(
    drafting: &Drafting,
    building: &ModelFacts,
    document: &Document,
    views: &mut Vec<View>,
    diagnostics: &mut Diagnostics,
) {
    let mut assigner = NoteAssigner { drafting, document, building, views };
    assigner.assign_all(|note, views| !lacks_view(note, views), diagnostics);
}

/// Gives out the notes that name none of the `usual` views of a model, once `views` has the project's own too.
pub fn assign_later_notes(
    drafting: &Drafting,
    document: &Document,
    usual: &[View],
    views: &mut Vec<View>,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    let drafted = usual.iter().find(|view| !view.draft.is_bare());
    if let Some(building) = drafted.map(|view| drafting.facts_behind(document, &view.chain)).transpose()?.flatten() {
        let mut assigner = NoteAssigner { drafting, document, building, views };
        assigner.assign_all(|note, _| lacks_view(note, usual), diagnostics);
    }
    Ok(())
}

fn lacks_view(note: &Note, views: &[View]) -> bool {
    note.view.as_ref().is_some_and(|name| find_views(name, views.iter().map(View::names)).is_empty())
}

/// False if the note names a set of drawings, and the model is not that set's.
fn is_for(note: &Note, model: &Head) -> bool {
    let is_own = |wanted: &String| set_of(model).is_some_and(|set| folded_name(&set) == folded_name(wanted));
    note.set.as_ref().is_none_or(is_own)
}

fn set_of(model: &Head) -> Option<String> {
    Share::of(model)?.set
}

/// Fails with a warning if the note is for none of the document's sets.
fn check_set(note: &Note, document: &Document) -> Result<()> {
    let heads = || document.primes.iter().map(Prime::head);
    if heads().any(|head| is_for(note, head)) {
        return Ok(());
    }

    let wanted = note.set.as_deref().unwrap_or_default();
    let sets = Vec::from_iter(heads().filter_map(set_of));
    let hint = match sets.is_empty() {
        true => "remove `model`, which is for sets with their own models".to_owned(),
        false => suggestion(wanted, sets.iter().map(String::as_str)),
    };
    Err(note.left_out(&note.node.place(), &format!("the project has no set `{wanted}`")).hint(hint))
}

impl NoteAssigner<'_> {
    /// Assigns the notes that are due, which is asked with the views that there are by then.
    fn assign_all(&mut self, is_due: impl Fn(&Note, &[View]) -> bool, diagnostics: &mut Diagnostics) {
        // Other notes may go on the details.
        let is_detail = |note: &&Note| matches!(note.subject, Subject::Detail(_));
        let (details, others): (Vec<_>, Vec<_>) = self.drafting.settings::<Labels>().notes.iter().partition(is_detail);

        for (index, note) in details.into_iter().chain(others).enumerate() {
            let outcome = match note.has_choices() {
                _ if !is_due(note, self.views) => continue,
                _ if !is_for(note, &self.building.model.head) => check_set(note, self.document),
                true => self.assign_chosen(note, index + 1),
                false => self.assign_named(note, index + 1),
            };

            // Each model of a document comes here.
            let is_same = |old: &Diagnostic, new: &Diagnostic| {
                old.cause == new.cause && old.place.to_string() == new.place.to_string()
            };
            let is_new = |new: &Diagnostic| !diagnostics.as_slice().iter().any(|old| is_same(old, new));
            if let Some(warning) = outcome.err().filter(is_new) {
                diagnostics.push(warning);
            }
        }
    }

    /// Assigns a note whose anchors are ids.
    fn assign_named(&mut self, note: &Note, number: usize) -> Result<()> {
        let Self { building, document, .. } = *self;
        let found = Named::by(std::slice::from_ref(note)).answer(building, document);
        let targets = Targets::new(found, |id| building.element(id));
        match targets.of(note) {
            Ok(targets) => self.assign(note, &targets, number),
            Err(anchor) if is_elsewhere(anchor, building.model, document) => Ok(()),
            Err(anchor) => Err(note.orphaned(anchor)),
        }
    }

    /// Assigns a note to each element of its addresses and filters. Its view need show only some of them.
    fn assign_chosen(&mut self, note: &Note, number: usize) -> Result<()> {
        let Self { drafting, building, document, .. } = *self;
        let notes = note.expanded(|choice| choice.among(building))?;
        if notes.is_empty() {
            let models = document.primes.iter().filter_map(|prime| match prime {
                Prime::Model3(model) => drafting.facts_in(document, model).ok(),
                _ => None,
            });
            let models = Vec::from_iter(models);
            let choices = note.anchors().iter().filter_map(|anchor| anchor.choice.as_ref());
            let mut findings = choices.flat_map(|choice| choice.findings(&models, |_| note.node.place()));
            return match findings.find(|finding| finding.severity == Severity::Warning) {
                Some(finding) => {
                    Err(Diagnostic { hint: finding.hint, ..note.left_out(&finding.place, &finding.cause) })
                }
                None => Ok(()),
            };
        }

        let named = Named::by(&notes);
        let targets = Targets::new(named.answer(building, document), |id| building.element(id));
        let outcomes = notes.iter().map(|one| match targets.of(one) {
            Ok(targets) if notes.len() > 1 && !self.is_on_its_storey(one, targets[0]) => Err(unreached(one)),
            Ok(targets) => self.assign(one, &targets, number),
            Err(anchor) => Err(one.orphaned(anchor)),
        });

        // A second detail of one name is a fault, though the first has its place.
        let outcomes = Vec::from_iter(outcomes);
        let has_name = matches!(&note.subject, Subject::Detail(detail) if detail.name.is_some());
        if !has_name && outcomes.iter().any(Result::is_ok) { Ok(()) } else { outcomes.into_iter().collect() }
    }

    /// False where a note names only plans, and its element belongs to none of them.
    fn is_on_its_storey(&self, note: &Note, target: &Target) -> bool {
        let Some(storey) = storey_of(self.building, target.placed) else { return true };
        let suits = |view: &View| {
            view.draft.kind != ViewKind::Plan || view.draft.level.is_none() || view.shows_level(storey.number)
        };
        self.named_views(note).map_or(true, |named| named.into_iter().any(|at| suits(&self.views[at])))
    }

    /// Fails with a warning. `number` names a detail that has no name.
    fn assign(&mut self, note: &Note, targets: &[&Target], number: usize) -> Result<()> {
        let mut members = note.node.members()?;
        members.retain(|(key, _)| !["view", "model"].contains(&&**key));
        let mut named = self.named_views(note)?;
        let shown = match &note.view {
            Some(name) => views_to_show(name, self.views),
            None => named.iter().copied().filter(|&at| !self.views[at].is_spare).collect(),
        };
        let Some(first) = targets.first() else {
            let count = if note.view.is_some() { shown.len() } else { 1 };
            shown.iter().take(count).for_each(|&at| self.add_note(at, Node::object(members.clone())));
            return Ok(());
        };

        // A note on an element calls for the plan of its storey, even where the set would leave that out.
        let home = storey_of(self.building, first.placed).map(|storey| storey.number);
        named.retain(|at| shown.contains(at) || home.is_some() && self.views[*at].draft.level == home);

        let ranked = named.into_iter().filter_map(|at| Some((self.remoteness(&self.views[at], note, targets)?, at)));
        let (_, at) = ranked.min().ok_or_else(|| unreached(note))?;
        if let Subject::Detail(detail) = &note.subject {
            let name = detail.name.clone().unwrap_or_else(|| self.free_name(number));
            members.extend(detail.name.is_none().then(|| ("name".into(), Node::new(name.as_str()))));
            let view = self.detail(note, detail, name, &self.views[at], first)?;
            self.views.push(view);
        }

        self.add_note(at, Node::object(members));
        Ok(())
    }

    fn add_note(&mut self, at: usize, note: Node) {
        self.views[at].is_spare = false;
        self.views[at].draft.notes.push(note);
    }

    fn free_name(&self, from: usize) -> String {
        let is_given = |name: &String| {
            let has_it =
                |note: &Note| matches!(&note.subject, Subject::Detail(detail) if detail.name.as_ref() == Some(name));
            self.has_detail(name) || self.drafting.settings::<Labels>().notes.iter().any(has_it)
        };
        (from..).map(|number| number.to_string()).find(|name| !is_given(name)).unwrap_or_default()
    }

    fn has_detail(&self, name: &str) -> bool {
        self.views.iter().any(|view| view.draft.kind == ViewKind::Detail && view.label == name)
    }

    /// The positions of the views that a note may go on. There is at least one.
    fn named_views(&self, note: &Note) -> Result<Vec<usize>> {
        let is_usual = |view: &View| {
            !matches!(view.draft.kind, ViewKind::Detail | ViewKind::Axonometry | ViewKind::Site | ViewKind::Ceiling)
        };
        let named = match &note.view {
            Some(name) => find_views(name, self.views.iter().map(View::names)),
            None => (0..self.views.len()).filter(|&at| is_usual(&self.views[at])).collect(),
        };

        if named.is_empty() {
            let name = note.view.as_deref().unwrap_or_default();
            let titles: Vec<_> = self.views.iter().map(|view| view.title.as_str()).collect();
            let warning = note.left_out(&note.node.place(), &format!("the set has no view `{name}`"));
            return Err(warning.hint(suggestion(name, titles.iter().copied())));
        }
        Ok(named)
    }

    /// Orders the views by how well they show a note. Absent where the view cannot show it.
    fn remoteness(&self, view: &View, note: &Note, targets: &[&Target]) -> Option<(bool, bool, usize, i64)> {
        let bodies = targets.iter().map(|target| self.body(view, target)).collect::<Option<Vec<_>>>()?;
        let first = targets.first()?;
        let body = bodies.first()?;
        let window = view.window.map(|window| window.inflate(0.01, 0.01));
        let is_framed =
            |(anchor, body): (&Anchor, &Body)| window.is_none_or(|window| window.overlaps(anchor.reach(body)));
        let storey = storey_of(self.building, first.placed).or_else(|| storey_of(self.building, first.parts[0]));
        let is_home = storey.is_some_and(|storey| view.draft.level == Some(storey.number));
        let owner = view.draft.building.and(self.building.fact::<Buildings>().of(&first.parts[0].element.id));
        if owner.is_some() && owner != view.draft.building {
            return None;
        }

        let is_cut_away = cuts(&transform_of(self.document, &view.chain)?.sight)
            && body.depths[1] < 0.0
            && !(is_home && view.draft.kind != ViewKind::Interior);
        let is_plan = view.draft.kind == ViewKind::Plan;
        let uncut = bodies.iter().filter(|body| !body.is_cut()).count();
        let depth = if is_plan { body.depths[0].abs() } else { body.depths[0].midpoint(body.depths[1]).abs() };
        let is_part = view.draft.kind == ViewKind::Detail || view.draft.is_cropped;
        let reach = transform_of(self.document, &view.chain)?.depth.filter(|_| view.draft.is_cropped);
        let is_reached = reach.is_none_or(|reach| body.depths[0] < reach);
        let shows = is_reached && (!is_part || note.anchors().iter().zip(&bodies).all(is_framed));

        // Layers lie one behind another in the plan of a slab.
        let is_flat = matches!(note.subject, Subject::Layers { .. }) && uncut > 0;
        (shows && !is_cut_away).then(|| (is_flat, !is_home, uncut, if uncut == 0 { 0 } else { rank(depth) }))
    }

    /// In the metres of the view's plane.
    fn body(&self, view: &View, target: &Target) -> Option<Body> {
        let Transform { head, sight, .. } = transform_of(self.document, &view.chain)?;
        let plane = parallel_plane(sight)?;
        Body::of(&target.parts, &picture_frame(head, plane).ok()?, Affine::IDENTITY, cuts(sight))
    }

    fn detail(&self, note: &Note, detail: &Detail, name: String, parent: &View, target: &Target) -> Result<View> {
        let labels = self.drafting.settings::<Labels>();
        let refusal = |reason: &str| note.left_out(&note.node.place(), reason);
        let scale = Scale { paper: 1.0, model: detail.scale.unwrap_or(labels.look.detail_scale) };
        let side = 2.0 * detail.radius.unwrap_or(labels.look.detail_radius);
        if side * scale.millimetres_per_metre() > LARGEST_DETAIL {
            let hint = "`radius` is in metres: reduce it, or choose a smaller `scale`";
            return Err(refusal(&format!("it would be more than {LARGEST_DETAIL} mm across")).hint(hint));
        }

        if self.has_detail(&name) {
            return Err(refusal(&format!("another one is named `{name}`")).hint("change its `name`"));
        }

        let body = self.body(parent, target).ok_or_else(|| note.orphaned(&detail.on))?;
        let template = if detail.title.is_some() { &labels.words.titled_detail } else { &labels.words.detail };
        let fields = Fields::from([("Name", name.clone()), ("Title", detail.title.clone().unwrap_or_default())]);
        let Draft { level, floor, building, .. } = parent.draft;
        Ok(View {
            draft: Draft {
                kind: ViewKind::Detail,
                additions: ON_DETAILS.to_vec(),
                level,
                floor,
                building,
                ..Draft::default()
            },
            key: format!("detail:{name}"),
            label: name,
            window: Some(Rect::from_center_size(detail.on.point(&body), (side, side))),
            scale: Some(scale),
            ..View::whole(parent.chain.clone(), self.drafting.captions.fill(template, &fields))
        })
    }
}

fn unreached(note: &Note) -> Diagnostic {
    note.left_out(&note.node.place(), "its view does not reach its element").hint("name another `view`")
}

/// Whether another model of the document has the element.
fn is_elsewhere(anchor: &Anchor, model: &Model3, document: &Document) -> bool {
    let has_it = |other: &Model3| {
        let mut elements = other.elements.iter();
        elements.any(|one| one.id.as_str() == anchor.id || one.attributes.lasting_id() == Some(&anchor.id))
    };

    document
        .primes
        .iter()
        .any(|prime| matches!(prime, Prime::Model3(other) if other.head.id != model.head.id && has_it(other)))
}
