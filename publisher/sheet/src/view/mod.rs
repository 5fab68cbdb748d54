//! What a view is before it is drawn, and how that is written in a viewport.

pub mod callout;
pub mod draft;
pub mod names;
pub mod piece;
pub mod space;

use std::sync::Arc;

use bimpub_bimml::json5::{Node, find};
use bimpub_bimml::settings::text;
use bimpub_bimml::{Class2, Document, Head, Lineage, Model2, PrimeId, Result, Scale, Viewport};
use kurbo::{Rect, Size};

use self::callout::Origin;
use self::draft::{Draft, ViewKind};
use self::names::{ViewNames, find_views};
use self::space::ModelSize;

/// In a viewport: `{ Key, Title, Label, Aliases, Levels }`.
const NAMES: &str = "xView";

/// Something to put on a sheet.
#[derive(Clone, Debug)]
pub struct View {
    /// What it is called in a project or a document, from one build to the next: `plan:Ground floor`, `section:1`.
    pub key: String,
    pub chain: Vec<PrimeId>,
    /// Absent for one that the set chooses.
    pub scale: Option<Scale>,
    /// What the set then chooses in the place of the scale that views share, as far as the paper lets it.
    pub wanted_scale: Option<Scale>,
    pub title: String,
    pub draft: Draft,
    /// What tells the view from others of its kind in a sheet's title: a storey's name, a section's letters.
    pub label: String,
    /// The part to show, in metres. Where it is absent, the view has to be projected and measured.
    pub window: Option<Rect>,
    /// False for a perspective.
    pub is_to_scale: bool,
    /// What its legend takes on paper.
    pub legend: Size,
    /// Whether the set leaves it out unless a project names it.
    pub is_spare: bool,
    /// Further names that it answers to, such as the title that an earlier release gave it.
    pub aliases: Vec<String>,
    /// The names of the spare views whose contents it shows. References to those lead here.
    pub stands_for: Vec<String>,
    /// The rows of `$Level` that a plan shows besides its own.
    pub other_levels: Vec<i64>,
    /// The title of a sheet that it shares only with the views beside it that have the same.
    pub bundle: Option<String>,
    /// Which of the things in its bundle it shows, where there are several.
    pub bundled: Option<Bundled>,
    /// For an enlarged part or an interior elevation, where it comes from.
    pub origin: Option<Origin>,
    /// The flat drawings that lie under a plan.
    pub underlays: Vec<PrimeId>,
}

/// One of the things that share a bundle. Its views stay together, and it names their sheet.
#[derive(Clone, Debug)]
pub struct Bundled {
    pub mark: String,
    /// The title of a sheet that has only this thing.
    pub alone: String,
    /// That of a sheet with others too, with [`Self::MARKS`] in it.
    pub together: String,
}

impl Bundled {
    /// What stands for the list of marks in a title.
    pub const MARKS: &str = "{Marks}";
}

impl View {
    /// A view of all that `chain` gives.
    pub fn whole(chain: Vec<PrimeId>, title: String) -> Self {
        Self {
            key: chain.last().map(PrimeId::to_string).unwrap_or_default(),
            scale: None,
            wanted_scale: None,
            chain,
            title,
            draft: Draft::default(),
            label: String::new(),
            window: None,
            is_to_scale: true,
            legend: Size::ZERO,
            is_spare: false,
            aliases: Vec::new(),
            stands_for: Vec::new(),
            other_levels: Vec::new(),
            bundle: None,
            bundled: None,
            origin: None,
            underlays: Vec::new(),
        }
    }

    /// The size of its window.
    pub(crate) fn extent(&self) -> ModelSize {
        ModelSize(self.window.unwrap_or_default().size())
    }

    /// What the view answers to.
    pub fn names(&self) -> ViewNames<'_> {
        let Self { key, label, title, aliases, .. } = self;
        let id = self.chain.last().map(PrimeId::as_str);
        ViewNames { key, kind: self.draft.kind, label, title, id, number: None, aliases }
    }

    /// Whether it is a plan that shows the storey with this number.
    pub fn shows_level(&self, level: i64) -> bool {
        self.draft.kind == ViewKind::Plan && (self.draft.level == Some(level) || self.other_levels.contains(&level))
    }

    /// The key of a viewport that holds the view's names.
    pub(crate) fn to_extra(&self) -> (Arc<str>, Node) {
        let names = [("Key", &self.key), ("Title", &self.title), ("Label", &self.label)];
        let mut members = Vec::from(names.map(|(key, value)| (key, Node::new(value.as_str()))));

        let aliases = Vec::from_iter(self.aliases.iter().chain(&self.stands_for).map(String::as_str));
        members.extend((!aliases.is_empty()).then(|| ("Aliases", Node::list(aliases))));
        members.extend((!self.other_levels.is_empty()).then(|| ("Levels", Node::list(self.other_levels.clone()))));
        (NAMES.into(), Node::object(members))
    }
}

/// The positions of the views that a name puts on sheets. It takes spare ones only where it names nothing else.
pub fn views_to_show(name: &str, views: &[View]) -> Vec<usize> {
    let mut found = find_views(name, views.iter().map(View::names));
    if found.iter().any(|&at| !views[at].is_spare) {
        found.retain(|&at| !views[at].is_spare);
    }
    found
}

/// Whether lengths can be measured in a flat model. They cannot in a camera's projection, which has no plane.
pub fn is_to_scale(model: &Model2) -> bool {
    model.class != Class2::Pm2D || model.plane.is_some() || model.head.lineage.transform.is_none()
}

/// The `Key`, the `Title` or the `Label` that a viewport states for its view.
pub fn stated_name(viewport: &Viewport, which: &str) -> Result<Option<String>> {
    find(&viewport.extra, NAMES).and_then(|names| names.get(which)).as_ref().map(text).transpose()
}

/// The `Aliases` or the `Levels` that a viewport states for its view.
pub fn stated_list(viewport: &Viewport, which: &str) -> Result<Vec<Node>> {
    let list = find(&viewport.extra, NAMES).and_then(|names| names.get(which));
    Ok(list.as_ref().map(Node::items).transpose()?.unwrap_or_default())
}

/// The key of a viewport's view, else the id of the last prime of its chain.
pub fn view_name(viewport: &Viewport) -> Result<Option<String>> {
    Ok(stated_name(viewport, "Key")?.or_else(|| viewport.chain.last().map(PrimeId::to_string)))
}

/// The head of a new `Tp2D` of a model. Its id is made from `seed`, so it is the same in every build.
pub fn projection_head(document: &Document, model: &Head, seed: &str, title: &str) -> Head {
    Head {
        name: Some(title.to_owned()),
        lineage: Lineage { parent: Some(model.id.clone()), ..Lineage::default() },
        place: model.place.clone(),
        ..Head::derive(model.guid_or_derived(), seed, |id| document.get(id).is_some())
    }
}
