//! Room tags, marks and the user's notes.

pub mod block;
pub mod body;
pub mod callouts;
pub mod curtain_walls;
pub mod enclosure;
pub mod facade;
pub mod hindrances;
pub mod look;
pub mod marks;
pub mod note;
pub mod parts;
pub mod pointer;
pub mod quote;
pub mod region;
pub mod rooms;
pub mod sample;
pub mod slabs;
pub mod spot;
pub mod tags;
pub mod uncut;
pub mod walls;

use bimpub_bimml::{Diagnostic, Diagnostics, Element2, ElementId, Files, ProjectionKind, Result, list_some};
use kurbo::Vec2;

use self::callouts::{avoid_parts, call_out_parts, key_interiors};
use self::curtain_walls::mark_curtain_walls;
use self::facade::mark_facade;
use self::hindrances::Hindrances;
use self::look::{Look, Words};
use self::marks::{mark_lintels, mark_plan, places_of_door_marks};
use self::note::Note;
use self::note::draw::add_user_notes;
use self::parts::mark_parts;
use self::rooms::{rooms_in_view, tag_crowded_room, tag_rooms};
use self::slabs::tag_slabs;
use self::spot::{Search, Spot};
use self::tags::add_tags;
use self::walls::tag_walls;
use super::annotation::{Annotation, Annotations};
use super::obstacles::Obstacles;
use super::pass::Work;
use super::placed_view::PlacedView;
use crate::drafting::Drafting;
use crate::standard::Sources;
use crate::view::draft::{Addition, ViewKind};

/// How labels look and what they say, and the user's notes.
pub struct Labels {
    look: Look,
    pub(crate) words: Words,
    /// From `notes.json5`.
    notes: Vec<Note>,
}

impl Labels {
    /// The notes are read from `project`.
    pub fn load(sources: &Sources, project: &dyn Files, diagnostics: &mut Diagnostics) -> Result<Self> {
        Ok(Self {
            look: sources.settings("labels", sources.standard)?.read(diagnostics)?,
            words: sources.settings("labels", sources.language)?.read(diagnostics)?,
            notes: note::load(project)?,
        })
    }
}

/// Labels one view.
struct Labeller<'a, 'b> {
    drafting: &'a Drafting<'a>,
    look: &'a Look,
    view: &'a PlacedView<'a>,
    images: &'a [Element2],
    annotations: &'a mut Annotations<'b>,
    /// Absent unless the view is a plan.
    hindrances: Option<Hindrances>,
    /// The names of the labels that found no place.
    dropped: Vec<String>,
}

/// What a view is to its labels.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Aspect {
    Plan,
    Section,
    /// An elevation, a roof or the wall of a room.
    Outside,
    Other,
}

/// The pass that adds notes, tags, marks and callouts. What has the least choice of place goes first.
pub fn add_labels(view: &PlacedView, Work { images, annotations, diagnostics }: &mut Work) -> Result<()> {
    let labeller = &mut Labeller::new(view, images, annotations);

    avoid_parts(view, &mut labeller.annotations.obstacles);
    if view.draft.adds(Addition::Notes) {
        add_user_notes(labeller, diagnostics)?;
    }

    let rooms = rooms_in_view(labeller);
    let crowded = if view.draft.adds(Addition::Rooms) { tag_rooms(labeller, &rooms)? } else { Vec::new() };
    let has_marks = view.draft.adds(Addition::Marks);
    let led_out = if has_marks && labeller.aspect() == Aspect::Plan { mark_plan(labeller, &rooms) } else { Vec::new() };
    if has_marks && labeller.aspect() == Aspect::Outside {
        mark_facade(labeller);
    }

    if has_marks {
        mark_curtain_walls(labeller);
    }

    crowded.into_iter().for_each(|room| tag_crowded_room(labeller, room));
    led_out.into_iter().for_each(|mark| mark.lead_out(labeller));
    key_interiors(labeller);
    add_tags(labeller, diagnostics)?;
    call_out_parts(labeller);
    if has_marks && view.draft.kind == ViewKind::Plan {
        mark_lintels(labeller);
    }
    if has_marks {
        tag_walls(labeller);
        mark_parts(labeller);
    }
    if has_marks && view.draft.kind == ViewKind::Section {
        tag_slabs(labeller);
    }

    labeller.report(diagnostics);
    Ok(())
}

/// The pass that tells dimensions where the marks of doors belong, so that figures take the other side.
pub fn spare_door_marks(view: &PlacedView, Work { images, annotations, .. }: &mut Work) -> Result<()> {
    if view.draft.kind == ViewKind::Plan && view.draft.adds(Addition::Dimensions) {
        let places = places_of_door_marks(&Labeller::new(view, images, annotations));
        annotations.obstacles.spare(places);
    }
    Ok(())
}

impl<'a, 'b> Labeller<'a, 'b> {
    fn new(view: &'a PlacedView<'a>, images: &'a [Element2], annotations: &'a mut Annotations<'b>) -> Self {
        let drafting = view.drafting;
        let look = &drafting.settings::<Labels>().look;
        let mut labeller = Self { drafting, look, view, images, annotations, hindrances: None, dropped: Vec::new() };
        labeller.hindrances = (labeller.aspect() == Aspect::Plan).then(|| Hindrances::of(view, images));
        labeller
    }

    fn aspect(&self) -> Aspect {
        let looks_down = self.view.plane.x.cross(self.view.plane.y).z > 0.999;
        match self.view.draft.kind {
            ViewKind::Plan | ViewKind::Ceiling => Aspect::Plan,
            ViewKind::Section => Aspect::Section,
            ViewKind::Elevation | ViewKind::Roof | ViewKind::Interior => Aspect::Outside,
            ViewKind::Detail if !cuts(&self.view.transform.sight) => Aspect::Outside,
            ViewKind::Detail if looks_down => Aspect::Plan,
            ViewKind::Detail => Aspect::Section,
            _ => Aspect::Other,
        }
    }

    /// A search for the label of an element, which is to be found a place at any cost.
    fn search_for<'s>(&'s self, owner: &'s ElementId) -> Search<'s> {
        Search::new(&self.annotations.obstacles, f64::MAX).minding(self.hindrances.as_ref(), owner)
    }

    /// Draws an annotation at the spot that was found for it, or as far from there as the user says.
    fn put(&mut self, mut annotation: Annotation, spot: Spot) {
        let shift = std::mem::take(&mut annotation.shift);
        let primitives = if self.annotations.is_trial() && shift != Vec2::ZERO {
            self.annotations.obstacles.reserve(spot.block.area);
            let mut spare_paper = Obstacles::new(spot.block.area, self.drafting.fonts);
            spot.moved(shift).settle(&mut spare_paper, self.look.pen)
        } else {
            spot.moved(shift).settle(&mut self.annotations.obstacles, self.look.pen)
        };
        self.annotations.draw(annotation, primitives);
    }

    fn report(&self, diagnostics: &mut Diagnostics) {
        if self.dropped.is_empty() {
            return;
        }

        let names = list_some(self.dropped.iter().map(|name| format!("`{name}`")));
        let cause =
            format!("the view `{}` has no room for some labels, which are left out: {names}", self.view.title());
        let hint = "draw it at a larger scale, or allow smaller `sizes` in a copy of `styles/labels-STANDARD.json5`";
        diagnostics.push(Diagnostic::warning(&self.view.viewport.place, cause).hint(hint));
    }
}

/// Whether a view shows what its plane cuts.
pub fn cuts(sight: &ProjectionKind) -> bool {
    matches!(sight, ProjectionKind::Cut(_) | ProjectionKind::Section(_))
}

/// A length or a cost in steps that rounding errors do not change, to order things by.
fn rank(value: f64) -> i64 {
    (value * 200.0 + 0.37).floor() as i64
}
