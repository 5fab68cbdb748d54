//! The levels of the ceilings on a reflected ceiling plan, each in a box.

use bimpub_bimml::{Category, Element2, Result};
use bimpub_geom::{Area, around};
use bimpub_page::RemarkKind;
use kurbo::{Line, Point, Rect};

use crate::draw::annotation::Proposal;
use crate::draw::ink::{centred, rectangle, text_width};
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::facts::datum::Datum;
use crate::facts::mention;
use crate::view::draft::ViewKind;

/// A ceiling that is thicker than this, in metres, slopes or steps, and has no one level.
const THICKEST: f64 = 0.15;
/// Between the figure and its box, in millimetres.
const PADDING: f64 = 0.9;
/// Where a mark is tried, in shares of the ceiling's height on paper and of its width there.
const STEPS: [f64; 7] = [0.25, 0.75, 0.5, 0.12, 0.88, 0.38, 0.62];

/// The pass that marks the underside of each flat ceiling that has room for it.
pub fn mark_ceilings(view: &PlacedView, Work { images, annotations, .. }: &mut Work) -> Result<()> {
    if view.draft.kind != ViewKind::Ceiling {
        return Ok(());
    }

    let drafting = view.drafting;
    let size = drafting.measures.figure_size;
    for image in images.iter().filter(|image| image.attributes.category() == Category::Covering) {
        let Some(placed) = view.building.element(&image.id).filter(|placed| placed.bounds().size().z < THICKEST) else {
            continue;
        };

        let words = drafting.captions.level(placed.bounds().min.z - view.building.fact::<Datum>().height);
        let frame = (text_width(drafting, &words, size) + 2.0 * PADDING, size + 2.0 * PADDING);
        let boxes = spots(image, frame.0).into_iter().map(|centre| Rect::from_center_size(centre, frame));
        let costed = boxes.filter_map(|area| Some((annotations.obstacles.clutter(area.inflate(0.4, 0.4))?, area)));
        let Some((_, area)) = costed.min_by_key(|(clutter, _)| (clutter * 100.0).round() as i64) else { continue };

        let text = centred(drafting, &words, size, area.center(), frame.0);
        let proposal = Proposal::new("level", RemarkKind::Level).about([mention(placed)]).at(area.center());
        annotations.add(proposal.moving_whole(), vec![rectangle(drafting.measures.thin, None, area), text]);
    }
    Ok(())
}

/// Points on what shows of an element, about which a mark of this width stays on it.
fn spots(image: &Element2, width: f64) -> Vec<Point> {
    let rings = || image.own.contours.iter().map(|contour| contour.points.clone());
    let area = Area::even_odd(rings());
    let bounds = around(rings().flatten()).unwrap_or_default();

    let mut spots = Vec::new();

    // Even steps may miss the narrow legs of a corridor.
    let mut corners = Vec::from_iter(rings().flatten().map(|corner| corner.y));
    corners.sort_by(f64::total_cmp);
    let bands =
        corners.array_windows().filter(|[low, high]| high - low > width / 3.0).map(|[low, high]| low.midpoint(*high));
    for y in STEPS.map(|share| bounds.y0 + share * bounds.height()).into_iter().chain(bands) {
        for [from, to] in area.spans(Line::new((bounds.x0 - 1.0, y), (bounds.x1 + 1.0, y))) {
            let [left, right] = [from, to].map(|share| bounds.x0 - 1.0 + share * (bounds.width() + 2.0));
            let play = right - left - width;
            let along = [0.5, 0.1, 0.9].map(|share| Point::new(left + width / 2.0 + share * play, y));
            spots.extend(along.into_iter().filter(|_| play > 0.0));
        }
    }
    spots
}
