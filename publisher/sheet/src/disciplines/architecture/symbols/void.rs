//! The cross over a void in a floor or a flat roof.

use bimpub_bimml::{Category, Element2, Nature, Placed3, Result};
use bimpub_geom::{Area, around, clip_line};
use bimpub_page::RemarkKind;
use glam::DVec3;
use kurbo::{Line, Point};

use super::canvas::{Canvas, sieve_of};
use crate::draw::annotation::Proposal;
use crate::draw::ink::line;
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::facts::mention;
use crate::facts::voids::cross::cross;
use crate::facts::voids::{VoidsAt, islands};
use crate::view::draft::{ALIGNED, Addition, ViewKind};

/// A smaller cross would be a blot, in millimetres.
const SMALLEST: f64 = 2.5;
/// Slabs whose tops are nearer than this many metres are one roof.
const ONE_ROOF: f64 = 0.5;

/// What a view shows of a void.
struct Crossed<'a> {
    slab: &'a Placed3<'a>,
    /// On paper. Never empty.
    strokes: Vec<Line>,
}

/// The pass that crosses what shows of each void.
pub fn cross_voids(view: &PlacedView, Work { images, annotations, .. }: &mut Work) -> Result<()> {
    if !view.draft.adds(Addition::Symbols) && !is_layout(view) {
        return Ok(());
    }

    for Crossed { slab, strokes } in crossed(view, images)? {
        let drawn = strokes.iter().map(|stroke| line(view.drafting.measures.thin, [stroke.p0, stroke.p1]));
        annotations.add(Proposal::new("void", RemarkKind::Sign).about([mention(slab)]), drawn.collect());
    }
    Ok(())
}

/// Whether a view sets out parts, and shows them without the rest of their floor.
fn is_layout(view: &PlacedView) -> bool {
    view.draft.adds(Addition::Ties)
}

fn crossed<'a>(view: &'a PlacedView<'a>, images: &mut Vec<Element2>) -> Result<Vec<Crossed<'a>>> {
    let floors = match Canvas::new(view, images)? {
        Some(canvas) => vec![canvas.storey.floor],
        None => roof_heights(view, images),
    };
    let sieve = sieve_of(view)?;

    let mut found = Vec::new();
    let mut taken = Vec::new();
    for floor in floors {
        let on_paper = |at: &Point| view.on_paper(DVec3::new(at.x, at.y, floor));
        for void in view.building.ask(VoidsAt(floor)) {
            let Some(slab) =
                view.building.element(void.slab).filter(|slab| is_layout(view) || sieve.passes(&slab.attributes))
            else {
                continue;
            };

            let whole = Area::even_odd(void.rings.iter().map(|ring| ring.iter().map(on_paper).collect()));
            let shown = whole.without(hiding(view, images, &whole, floor).iter().chain(&taken));
            let narrowest = SMALLEST.max(void.narrowest * view.scale.millimetres_per_metre());
            let strokes = islands(&shown).flat_map(|part| cross(&part, narrowest));
            let strokes = Vec::from_iter(strokes.filter_map(|stroke| clip_line(stroke, view.placement.clip)));
            if !strokes.is_empty() {
                found.push(Crossed { slab, strokes });
                taken.push(whole);
            }
        }
    }
    Ok(found)
}

/// The tops of the slabs that a view from above shows, from the highest. Other views have none.
fn roof_heights(view: &PlacedView, images: &[Element2]) -> Vec<f64> {
    if view.draft.kind != ViewKind::Roof || view.plane.x.cross(view.plane.y).z < ALIGNED {
        return Vec::new();
    }

    let slabs = images.iter().filter(|image| image.attributes.category() == Category::Slab);
    let mut tops = Vec::from_iter(slabs.filter_map(|image| Some(view.building.element(&image.id)?.bounds().max.z)));
    tops.sort_by(|a, b| b.total_cmp(a));
    tops.dedup_by(|lower, higher| *higher - *lower < ONE_ROOF);
    tops
}

/// What hangs over a void, as the slope of a roof may. On a roof, so does a skylight or a hood.
fn hiding(view: &PlacedView, images: &[Element2], void: &Area, floor: f64) -> Vec<Area> {
    let rings = |image: &Element2| Vec::from_iter(image.own.contours.iter().map(|ring| ring.points.clone()));
    let hides = |image: &&Element2| {
        let attributes = &image.attributes;
        let is_opaque = attributes.category().is_fabric()
            || view.draft.kind == ViewKind::Roof && attributes.nature() == Nature::Solid;
        let corners = image.own.contours.iter().flat_map(|ring| ring.points.iter().copied());
        is_opaque
            && around(corners).is_some_and(|bounds| bounds.overlaps(void.bounds))
            && view.building.element(&image.id).is_some_and(|placed| placed.bounds().max.z > floor)
    };
    images.iter().filter(hides).map(|image| Area::even_odd(rings(image))).collect()
}
