//! Marks one element of each kind that no plan cuts, so that its row of a table leads to a view.

use std::cmp::Reverse;

use bimpub_bimml::{Element2, FigureClass, Placed3};
use bimpub_geom::Area;
use bimpub_page::RemarkKind;

use super::look::Lettered;
use super::region::Region;
use super::tags::tag_if_room;
use super::{Labeller, rank};
use crate::draw::annotation::Proposal;
use crate::draw::finish::lines::figures;
use crate::facts::{lasting_order, mention};
use crate::view::draft::ViewKind;

/// What shows shorter than this many millimetres could not be told by its mark.
const SMALLEST: f64 = 1.5;
/// What shows thinner is seen through a joint, and its mark would seem to name a neighbour.
const THINNEST: f64 = 0.5;
/// So many of a kind are tried for one that has room.
const MOST_TRIES: usize = 4;

/// An element that a view shows, and the mark of its kind.
pub(super) struct Specimen<'a> {
    pub placed: &'a Placed3<'a>,
    pub image: &'a Element2,
    pub mark: &'a str,
}

/// Those that the view cuts are tried first, and then those of which most shows. `name` is what their keys call them.
pub(super) fn mark_one_of_each(labeller: &mut Labeller, name: &'static str, all: Vec<Specimen>, lettered: &Lettered) {
    let view = labeller.view;
    if !matches!(view.draft.kind, ViewKind::Plan | ViewKind::Roof | ViewKind::Elevation | ViewKind::Section) {
        return;
    }

    let worth = |one: &Specimen| {
        let size = Region::of_image(one.image)?.within(view.picture)?.bounds.size();
        let is_cut = Region::of_cut(one.image).is_some();
        let seen = || Area::even_odd(one.image.own.contours.iter().map(|ring| ring.points.clone()));
        (size.max_side() > SMALLEST && (is_cut || seen().thickness() > THINNEST))
            .then(|| Reverse((is_cut, rank(size.area().sqrt() / 100.0))))
    };

    // What is flush with its neighbours may have left all its edges to them.
    let has_lines = |one: &Specimen| {
        let lines =
            [FigureClass::Cut, FigureClass::Visible, FigureClass::Hidden].map(|class| figures(one.image, class));
        lines
            .into_iter()
            .flatten()
            .any(|figure| figure.pen.is_some() && figure.outline.to_path().segments().next().is_some())
    };
    let mut all = Vec::from_iter(all.into_iter().filter(has_lines).filter_map(|one| Some((worth(&one)?, one))));
    all.sort_by_key(|(worth, one)| (one.mark, *worth, lasting_order(one.placed)));

    for alike in all.chunk_by(|a, b| a.1.mark == b.1.mark) {
        for (_, one) in alike.iter().take(MOST_TRIES) {
            let proposal = Proposal::new(name, RemarkKind::Mark).about([mention(one.placed)]);
            if tag_if_room(labeller, proposal, one.placed, one.image, one.mark, lettered) {
                break;
            }
        }
    }
}
