//! The cross over a void in a floor. Lengths are metres.

use bimpub_bimml::{ElementId, Mm, Result};
use bimpub_geom::{Area, clip_line};
use bimpub_page::RemarkKind;
use glam::DVec3;
use kurbo::{Line, Point};

use super::canvas::Canvas;
use crate::draw::annotation::Proposal;
use crate::draw::ink::line;
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::facts::mention;
use crate::facts::voids::cross::cross;
use crate::facts::voids::{VoidsAt, islands};

/// A smaller cross would be a blot.
const SMALLEST: Mm = Mm(2.5);

/// The pass that crosses what shows of each void.
pub fn cross_voids(view: &PlacedView, Work { images, annotations, .. }: &mut Work) -> Result<()> {
    let Some(canvas) = Canvas::new(view, images)? else { return Ok(()) };
    let floor = canvas.storey.floor;
    let areas = canvas.areas();

    // The slope of a roof may hang over a part of a void.
    let hides = |id: &ElementId| {
        let placed = view.building.element(id);
        placed.is_some_and(|placed| placed.attributes.category().is_fabric() && placed.bounds().max.z > floor)
    };

    for void in view.building.ask(VoidsAt(floor)) {
        let Some(slab) = view.building.element(void.slab).filter(|_| canvas.keeps(void.slab)) else { continue };
        let whole = Area::even_odd(void.rings);
        let over = canvas.regions_over(whole.bounds, &areas).into_iter().filter(|(id, _)| hides(id));
        let shown = whole.without(&Vec::from_iter(over.map(|(_, region)| Area::even_odd(region))));

        let on_paper = |at: Point| view.on_paper(DVec3::new(at.x, at.y, floor));
        for part in islands(&shown) {
            let strokes = cross(&part, void.narrowest.max(canvas.metres(SMALLEST))).into_iter();
            let strokes = strokes.map(|stroke| Line::new(on_paper(stroke.p0), on_paper(stroke.p1)));
            let strokes = strokes.filter_map(|stroke| clip_line(stroke, view.placement.clip));
            let drawn = Vec::from_iter(strokes.map(|stroke| line(view.drafting.measures.thin, [stroke.p0, stroke.p1])));
            if !drawn.is_empty() {
                annotations.add(Proposal::new("void", RemarkKind::Sign).about([mention(slab)]), drawn);
            }
        }
    }
    Ok(())
}
