//! Turns what a user points at on a sheet into entries of the project's files, which name elements and axes.
//!
//! Points are millimetres on the sheet, with Y up.

mod crop;
pub mod faces;
pub mod names;
mod section;

use bimpub_bimml::json5::Node;
use bimpub_bimml::{Diagnostic, Document, ElementId, Frame, Place, Placed3, Result};
use kurbo::{Affine, Rect};
use rustc_hash::FxHashMap;

use self::names::ViewHandle;
use crate::drafting::Drafting;
use crate::draw::labels::body::Body;
use crate::draw::labels::cuts;
use crate::draw::labels::note::axis::{SeenAxis, seen_axes};
use crate::facts::ModelFacts;
use crate::facts::axes::axes_of;
use crate::facts::chain::transform_of;
use crate::facts::choice::mark_and_name;
use crate::view::names::folded_name;

/// The keys of an entry with their values, in the order in which they are written.
pub type Members = Vec<(&'static str, Node)>;

/// A parallel view of a 3D model, as a page shows it.
pub struct ShownView<'a> {
    handle: &'a ViewHandle<'a>,
    model: &'a ModelFacts<'a>,
    /// In metres, with its origin at the sheet's.
    plane: Frame,
    /// From metres in the plane to the sheet.
    to_paper: Affine,
    cuts: bool,
    /// Those of the model's elements that the page has.
    elements: Vec<&'a Placed3<'a>>,
    /// How many elements have each lasting id.
    holders: FxHashMap<&'a str, usize>,
    /// The paper that the view takes with its annotations.
    area: Rect,
}

/// An element that a note can be on.
pub struct Pickable<'a> {
    pub id: &'a ElementId,
    /// How a note names it.
    pub anchor: &'a str,
    /// What the user knows it by.
    pub title: String,
}

impl<'a> ShownView<'a> {
    /// `world` is the sheet's origin and its unit vectors in the model, and `shown` has the ids of the view's images.
    /// Absent for a view of no 3D model.
    pub fn new(
        drafting: &'a Drafting,
        document: &Document,
        handle: &'a ViewHandle<'a>,
        world: Frame,
        shown: &[&ElementId],
        area: Rect,
    ) -> Result<Option<Self>> {
        let chain = &handle.viewport.chain;
        let Some(model) = drafting.facts_behind(document, chain)? else { return Ok(None) };
        let Some(transform) = transform_of(document, chain) else { return Ok(None) };

        let mut holders = FxHashMap::default();
        for id in model.elements.iter().filter_map(|placed| placed.attributes.lasting_id()) {
            *holders.entry(id).or_default() += 1;
        }

        Ok(Some(Self {
            handle,
            model,
            plane: Frame { origin: world.origin, x: world.x.normalize(), y: world.y.normalize() },
            to_paper: Affine::scale(world.x.length().recip()),
            cuts: cuts(&transform.sight),
            elements: shown.iter().filter_map(|id| model.element(id)).collect(),
            holders,
            area,
        }))
    }

    /// The model's metres in a millimetre of paper.
    pub fn metres_per_millimetre(&self) -> f64 {
        self.to_paper.as_coeffs()[0].recip()
    }

    /// The elements that a note can be on.
    pub fn pickables(&self) -> Vec<Pickable<'a>> {
        let pickable = |&placed: &&'a Placed3<'a>| Pickable {
            id: &placed.element.id,
            anchor: self.anchor_of(placed),
            title: mark_and_name(self.model, placed).join(" ").trim().to_owned(),
        };
        self.elements.iter().map(pickable).collect()
    }

    /// An element's lasting id, if a note can name it by that, and else its own.
    fn anchor_of(&self, placed: &'a Placed3<'a>) -> &'a str {
        let is_usable = |id: &&str| self.holders.get(id) == Some(&1) && !id.contains(char::is_whitespace);
        placed.attributes.lasting_id().filter(is_usable).unwrap_or(placed.element.id.as_str())
    }

    /// How an entry of `views` names an element.
    fn address_of(&self, placed: &'a Placed3<'a>) -> String {
        format!("element:{}", self.anchor_of(placed))
    }

    /// The box that notes know an element by.
    fn body_of(&self, placed: &Placed3) -> Option<Body> {
        Body::of(&[placed], &self.plane, self.to_paper, self.cuts)
    }

    /// The straight axes that a tag names alone.
    fn axes(&self) -> Vec<SeenAxis<'a>> {
        let seen = seen_axes(axes_of(self.model, self.handle.draft.building), &self.plane, self.to_paper);
        let namesakes = |tag: &str| seen.iter().filter(|one| folded_name(&one.axis.tag) == folded_name(tag)).count();
        seen.iter().copied().filter(|one| namesakes(&one.axis.tag) == 1).collect()
    }
}

/// A number with so many decimals.
fn rounded(number: f64, decimals: i32) -> f64 {
    let steps = 10_f64.powi(decimals);
    (number * steps).round() / steps
}

fn refusal(cause: &str, hint: &str) -> Diagnostic {
    Diagnostic::error(&Place::Nowhere, cause).hint(hint)
}
