//! Tags the floors and roofs that a section cuts with the marks of their types.

use bimpub_bimml::{Category, Element2, Placed3};
use bimpub_page::RemarkKind;
use kurbo::{Rect, Vec2};

use super::region::Region;
use super::tags::tag_as;
use super::{Labeller, rank};
use crate::draw::annotation::Proposal;
use crate::draw::tables::Schedules;
use crate::draw::tables::fabric::Fabric;
use crate::facts::register::slabs::SlabTypeOf;
use crate::facts::{lasting_order, mention};

/// In millimetres: cuts of one type share a tag if they are nearer to each other's height.
const ABREAST: f64 = 3.0;
/// Cuts that are nearer than this many millimetres lie one on the other.
const TOUCHING: f64 = 0.1;

struct Cut<'a> {
    placed: &'a Placed3<'a>,
    image: &'a Element2,
    mark: &'a str,
    bounds: Rect,
}

/// Each type gets a tag at each height, on its longest cut there.
pub(super) fn tag_slabs(labeller: &mut Labeller) {
    if !labeller.drafting.settings::<Schedules>().explain(Fabric::SlabType) {
        return;
    }

    let decks = cut_decks(labeller);
    let mut cuts = Vec::from_iter(decks.iter().filter_map(|&(image, bounds)| Cut::of(labeller, image, bounds)));
    cuts.sort_by_key(|cut| (cut.mark, -rank(cut.bounds.width() / 100.0), lasting_order(cut.placed)));
    for alike in cuts.chunk_by(|a, b| a.mark == b.mark) {
        let mut waiting = Vec::from_iter(alike);
        while let Some(&longest) = waiting.first() {
            let is_abreast = |cut: &mut &Cut| {
                cut.bounds.y0 < longest.bounds.y1 + ABREAST && longest.bounds.y0 < cut.bounds.y1 + ABREAST
            };
            let others = Vec::from_iter(waiting.extract_if(.., is_abreast).skip(1).map(|cut| mention(cut.placed)));
            let proposal = Proposal::new("slab", RemarkKind::Mark).about([mention(longest.placed)]).mentioning(others);
            tag_as(labeller, proposal, longest.image, longest.mark, &labeller.look.walls, longest.covered_side(&decks));
        }
    }
}

/// The images of floors, ceilings and roofs, each with the box around its cut.
fn cut_decks<'a>(labeller: &Labeller<'a, '_>) -> Vec<(&'a Element2, Rect)> {
    let may_be_deck = |category: Category| category.is_deck() || category == Category::Layer;
    let images = labeller.images.iter().filter(|image| may_be_deck(image.attributes.category()));
    images.filter_map(|image| Some((image, Region::of_cut(image)?.within(labeller.view.picture)?.bounds))).collect()
}

impl<'a> Cut<'a> {
    /// Absent for an element that has no type.
    fn of(labeller: &Labeller<'a, '_>, image: &'a Element2, bounds: Rect) -> Option<Self> {
        let building = labeller.view.building;
        let mark = building.ask(SlabTypeOf(image.id.clone()))?;
        Some(Self { placed: building.element(&image.id)?, image, mark, bounds })
    }

    /// The way to a finish that lies on it, or to a slab that it lies on. Zero with neither, or with both.
    fn covered_side(&self, decks: &[(&Element2, Rect)]) -> Vec2 {
        let own = self.bounds;
        let others = || decks.iter().map(|(_, bounds)| bounds).filter(|other| other.x0 < own.x1 && own.x0 < other.x1);
        let is_covered = others().any(|other| (other.y0 - own.y1).abs() < TOUCHING && other.y1 > own.y1);
        let is_borne = others().any(|other| (other.y1 - own.y0).abs() < TOUCHING && other.y0 < own.y0);
        Vec2::new(0.0, f64::from(i8::from(is_covered) - i8::from(is_borne)))
    }
}
