//! Marks the curtain walls that a plan cuts, and those that face an elevation.

use std::collections::BTreeMap;

use bimpub_bimml::{Category, Element2, Placed3};
use bimpub_geom::{Area, union};
use bimpub_page::RemarkKind;
use kurbo::{Rect, Vec2};

use super::body::Body;
use super::region::Region;
use super::tags::tag_as;
use super::{Labeller, rank};
use crate::draw::annotation::Proposal;
use crate::draw::half_level::on_half_level;
use crate::draw::tables::Schedules;
use crate::draw::tables::glazing::Glazing;
use crate::draw::tables::value::Measure;
use crate::facts::register::curtain_walls::CurtainWallOf;
use crate::facts::{lasting_order, mention};
use crate::view::draft::ViewKind;

/// In an elevation at least this share of some panel has to show, and so many millimetres each way.
const LEAST_SHARE: f64 = 0.4;
const NARROWEST: f64 = 3.0;

/// A panel or a bar that can bear its wall's mark.
struct Bearer<'a> {
    placed: &'a Placed3<'a>,
    image: &'a Element2,
    bounds: Rect,
}

/// Each wall gets one mark, at a large panel near its middle.
pub(super) fn mark_curtain_walls(labeller: &mut Labeller) {
    let view = labeller.view;
    let is_drawn_there = matches!(view.draft.kind, ViewKind::Plan | ViewKind::Elevation);
    if !is_drawn_there || !labeller.drafting.settings::<Schedules>().show(Measure::Glazing(Glazing::Mark)) {
        return;
    }

    let mut walls = BTreeMap::<_, (&Placed3, &str, Vec<Bearer>)>::new();
    for image in labeller.images.iter().filter(|image| may_be_part(image.attributes.category())) {
        let Some((id, mark)) = view.building.ask(CurtainWallOf(image.id.clone())) else { continue };
        let Some((wall, bearer)) = view.building.element(id).zip(Bearer::of(labeller, image)) else { continue };
        walls.entry(lasting_order(wall)).or_insert((wall, mark, Vec::new())).2.push(bearer);
    }

    let below = if walls.is_empty() { Vec::new() } else { on_half_level(view) };
    for (wall, mark, mut bearers) in walls.into_values() {
        bearers.retain(|bearer| below.binary_search(&&bearer.image.id).is_err());
        let Some(bearer) = best(&bearers) else { continue };
        let proposal = Proposal::new("curtain", RemarkKind::Mark).about([mention(wall)]);
        let proposal = proposal.mentioning(
            bearers.iter().map(|one| one.placed).filter(|one| one.element.id != wall.element.id).map(mention),
        );
        tag_as(labeller, proposal, bearer.image, mark, &labeller.look.windows, Vec2::ZERO);
    }
}

fn may_be_part(category: Category) -> bool {
    matches!(category, Category::CurtainWall | Category::Plate | Category::Member)
}

impl<'a> Bearer<'a> {
    /// Absent for a part that a plan does not cut, and for one that an elevation barely shows.
    fn of(labeller: &Labeller<'a, '_>, image: &'a Element2) -> Option<Self> {
        let view = labeller.view;
        let placed = view.building.element(&image.id)?;
        let bounds = Region::of_image(image)?.within(view.picture)?.bounds;
        let body = Body::of(&[placed], &view.plane, view.to_paper, true)?;

        let shown = || Area::even_odd(image.own.contours.iter().map(|ring| ring.points.clone())).size();
        let is_fit = match view.draft.kind {
            ViewKind::Plan => body.is_cut(),
            _ => bounds.size().min_side() > NARROWEST && shown() > LEAST_SHARE * body.bounds().area(),
        };
        is_fit.then_some(Self { placed, image, bounds })
    }

    fn size(&self) -> f64 {
        self.bounds.size().to_vec2().length()
    }
}

/// Of those that are not much smaller than the largest, the nearest to the middle of all.
fn best<'b, 'a>(bearers: &'b [Bearer<'a>]) -> Option<&'b Bearer<'a>> {
    let middle = union(bearers.iter().map(|bearer| bearer.bounds))?.center();
    let largest = bearers.iter().map(Bearer::size).fold(0.0, f64::max);
    let large = bearers.iter().filter(|bearer| 1.5 * bearer.size() > largest);
    large.min_by_key(|bearer| (rank(bearer.bounds.center().distance(middle)), lasting_order(bearer.placed)))
}
