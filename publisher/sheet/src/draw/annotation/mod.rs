//! Annotations as values. Each is proposed, gets its lasting key and the user's edit, is placed, and is then drawn.
//!
//! A view with moved annotations is worked up twice. The trial finds where they stand with no edits, and so where they
//! go. The second round has them there from the start, so that all others make way.

pub mod apply;
pub mod edits;
pub mod keys;

use std::fmt::Display;

use bimpub_bimml::{Element2, ElementId, Lod, PrimeId, Primitive2, Role};
use bimpub_page::{Dimension, Mention, Remark, RemarkKind};
use kurbo::{Point, Rect, Vec2};

use self::apply::{move_whole, move_words, reword};
use self::edits::{Edit, Edits, MetEdits};
use self::keys::Keys;
use super::obstacles::Obstacles;

/// In millimetres: what a moved text keeps free around itself, and what stays free around the place that it has left.
const AROUND_MOVED: f64 = 0.8;
const AROUND_HOME: f64 = 2.0;

/// An annotation that a pass would like to add, before it has a place.
#[derive(Clone)]
pub struct Proposal {
    /// What it is. Its id on the sheet is made from this.
    name: &'static str,
    remark: Remark,
    /// Its key within the view. Nothing goes into it that an edit elsewhere in the model could change.
    path: String,
    /// Whether a move takes its lines along. Otherwise they still point at what it is about.
    moves_whole: bool,
}

impl Proposal {
    pub fn new(name: &'static str, kind: RemarkKind) -> Self {
        Self { name, remark: Remark::new(kind), path: name.to_owned(), moves_whole: kind == RemarkKind::Sign }
    }

    /// One figure of a dimension.
    pub fn dimension(dimension: Dimension) -> Self {
        let mut proposal = Self::new("dimension", RemarkKind::Dimension);
        proposal.remark.dimension = Some(dimension);
        proposal
    }

    /// Adds to its key what tells it from others of its name.
    pub fn called(self, name: impl Display) -> Self {
        Self { path: format!("{}/{name}", self.path), ..self }
    }

    /// Says which elements it speaks of. It is known by the least of their ids, whatever their order.
    pub fn about(self, elements: impl IntoIterator<Item = Mention>) -> Self {
        let proposal = self.mentioning(elements);
        match proposal.remark.about.iter().map(Mention::lasting).min().map(String::from) {
            Some(subject) => proposal.called(subject),
            None => proposal,
        }
    }

    /// Says which elements it speaks of, where its key does not depend on them.
    pub fn mentioning(mut self, elements: impl IntoIterator<Item = Mention>) -> Self {
        self.remark.about.extend(elements);
        self
    }

    /// Says which other sheet it refers to.
    pub fn leading_to(mut self, sheet: Option<PrimeId>) -> Self {
        self.remark.sheet = sheet;
        self
    }

    /// Says which point of the sheet it marks.
    pub fn at(mut self, point: Point) -> Self {
        self.remark.at = Some(point);
        self
    }

    /// Says that none of its lines points at anything.
    pub fn moving_whole(self) -> Self {
        Self { moves_whole: true, ..self }
    }
}

/// A proposal with its key and the user's edit. A pass takes what it uses in placing, and the rest is done on drawing.
pub struct Annotation {
    proposal: Proposal,
    /// What the user wants it to say.
    pub words: Option<String>,
    /// How far the user has moved it, in millimetres.
    pub shift: Vec2,
    /// The same, even after a pass has taken that.
    whole_shift: Vec2,
}

/// An annotation where the user has moved it.
pub struct Moved {
    pub key: String,
    shift: Vec2,
    pub element: Element2,
}

impl Annotation {
    /// Says which further elements it speaks of, once its place has decided that.
    pub fn mentioning(self, elements: impl IntoIterator<Item = Mention>) -> Self {
        Self { proposal: self.proposal.mentioning(elements), ..self }
    }
}

/// The annotations of one view.
pub struct Annotations<'a> {
    view: Option<String>,
    /// What their keys start with.
    scope: String,
    keys: Keys,
    edits: &'a Edits,
    /// What new annotations keep clear of. It has all those that are drawn.
    pub obstacles: Obstacles<'a>,
    drawn: Vec<Element2>,
    topmost: Vec<Element2>,
    is_trial: bool,
    /// Those that the trial has found, and that the second round has yet to come to.
    moved: Vec<Moved>,
    /// The edits that have found their annotations.
    pub met: MetEdits,
}

impl<'a> Annotations<'a> {
    pub fn new(view: Option<String>, scope: String, edits: &'a Edits, obstacles: Obstacles<'a>) -> Self {
        Self {
            view,
            scope,
            keys: Keys::default(),
            edits,
            obstacles,
            drawn: Vec::new(),
            topmost: Vec::new(),
            is_trial: false,
            moved: Vec::new(),
            met: MetEdits::new(),
        }
    }

    /// For the round that only finds where moved annotations go.
    pub fn on_trial(self) -> Self {
        Self { is_trial: true, ..self }
    }

    /// Whether what is placed now has to keep clear of the places that moved annotations have left.
    pub fn is_trial(&self) -> bool {
        self.is_trial
    }

    /// What a trial has found.
    pub fn into_moved(self) -> Vec<Moved> {
        self.moved
    }

    /// Takes what a trial has found, and keeps all else off it.
    pub fn hold(&mut self, moved: Vec<Moved>) {
        for Moved { key, shift, element } in &moved {
            self.edits.of(key, &mut self.met);
            for primitive in element.primitives(Lod::default()) {
                let Primitive2::Text(text) = primitive else { continue };
                let area = self.obstacles.text_box(text);

                // A figure that found its own place taken would be left out before it could be proposed.
                let home = (area - *shift).inflate(AROUND_HOME, AROUND_HOME);
                outside(area.inflate(AROUND_MOVED, AROUND_MOVED), home).for_each(|part| self.obstacles.reserve(part));
            }
        }
        self.moved = moved;
    }

    /// Gives a proposal its key and its edit. Absent if the user hides it, or if it has its place already.
    pub fn propose(&mut self, mut proposal: Proposal) -> Option<Annotation> {
        proposal.remark.key = self.keys.free(format!("{}/{}", self.scope, proposal.path));
        proposal.remark.view.clone_from(&self.view);

        let mut edit = self.edits.of(&proposal.remark.key, &mut self.met);
        if self.is_trial && (edit.is_hidden || edit.shift == Vec2::ZERO) {
            edit = Edit::default();
        } else if let Some(at) = self.moved.iter().position(|moved| moved.key == proposal.remark.key) {
            let element = self.moved.remove(at).element;
            self.obstacles.add(element.primitives(Lod::default()));
            self.drawn.push(element);
            return None;
        }

        let Edit { is_hidden, shift, words } = edit;
        (!is_hidden).then_some(Annotation { proposal, words, shift, whole_shift: shift })
    }

    /// Draws an annotation that has been placed.
    pub fn draw(&mut self, annotation: Annotation, mut primitives: Vec<Primitive2>) {
        let Annotation { proposal: Proposal { name, remark, moves_whole, .. }, words, shift, whole_shift } = annotation;
        if let Some(words) = words {
            reword(&mut primitives, remark.kind, &words);
        }

        let is_found = self.is_trial && whole_shift != Vec2::ZERO;
        if is_found {
            let mut at_home = primitives.clone();
            move_whole(&mut at_home, shift - whole_shift);
            self.obstacles.add(&at_home);
        }

        if shift != Vec2::ZERO && moves_whole {
            move_whole(&mut primitives, shift);
        } else if shift != Vec2::ZERO {
            move_words(&mut primitives, remark.kind, shift, &self.obstacles);
        }

        if is_found {
            let element = annotation_element(name, &remark, primitives);
            self.moved.push(Moved { key: remark.key, shift: whole_shift, element });
        } else {
            self.obstacles.add(&primitives);
            self.drawn.push(annotation_element(name, &remark, primitives));
        }
    }

    /// Proposes and draws an annotation whose place decides what it is.
    pub fn add(&mut self, proposal: Proposal, primitives: Vec<Primitive2>) {
        if let Some(annotation) = self.propose(proposal) {
            self.draw(annotation, primitives);
        }
    }

    /// Adds an annotation that is to lie over those that come later.
    pub fn add_topmost(&mut self, proposal: Proposal, primitives: Vec<Primitive2>) {
        let earlier = self.drawn.len();
        self.add(proposal, primitives);
        self.topmost.extend(self.drawn.drain(earlier..));
    }

    /// The box around each text that has been drawn.
    pub fn text_boxes(&self) -> impl Iterator<Item = Rect> {
        let primitives = self.drawn.iter().chain(&self.topmost).flat_map(|element| element.primitives(Lod::default()));
        primitives.filter_map(|primitive| match primitive {
            Primitive2::Text(text) => Some(self.obstacles.text_box(text)),
            _ => None,
        })
    }

    /// What has been drawn, in the order in which it is painted.
    pub fn into_elements(mut self) -> Vec<Element2> {
        // Making way may have cost one of them its proposal.
        self.drawn.extend(self.moved.into_iter().map(|moved| moved.element));
        self.drawn.append(&mut self.topmost);
        self.drawn
    }
}

/// The parts of `area` that lie outside `hole`.
fn outside(area: Rect, hole: Rect) -> impl Iterator<Item = Rect> {
    let sides = [
        Rect { x1: area.x1.min(hole.x0), ..area },
        Rect { x0: area.x0.max(hole.x1), ..area },
        Rect { y1: area.y1.min(hole.y0), ..area },
        Rect { y0: area.y0.max(hole.y1), ..area },
    ];
    sides.into_iter().filter(|side| side.width() > 0.0 && side.height() > 0.0)
}

/// An annotation as an element of a drawing. `name` says what it is, and the sheet makes that a unique id.
pub fn annotation_element(name: &str, remark: &Remark, primitives: Vec<Primitive2>) -> Element2 {
    Element2 { extra: remark.to_extra(), ..Element2::new(ElementId::new(name), Role::Special, primitives) }
}
