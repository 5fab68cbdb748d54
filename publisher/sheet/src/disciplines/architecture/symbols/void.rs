//! The cross over a void in a floor or a flat roof, and its size.

use std::collections::BTreeSet;

use bimpub_bimml::{Category, Element2, Nature, Placed3, Result};
use bimpub_geom::{Area, around, clip_line};
use bimpub_page::RemarkKind;
use glam::DVec3;
use kurbo::{Line, ParamCurve, Point, Vec2};

use super::canvas::{Canvas, sieve_of};
use crate::captions::Fields;
use crate::draw::annotation::Proposal;
use crate::draw::ink::line;
use crate::draw::labels::Labels;
use crate::draw::labels::pointer::{Pointer, point_out};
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
/// Where along a stroke of the cross a leader may end.
const TIPS: [f64; 3] = [0.5, 0.25, 0.75];

/// What a view shows of a void.
struct Crossed<'a> {
    slab: &'a Placed3<'a>,
    /// On paper. Never empty.
    strokes: Vec<Line>,
    sides: Option<[Vec2; 2]>,
}

/// The pass that crosses what shows of each void.
pub fn cross_voids(view: &PlacedView, Work { images, annotations, .. }: &mut Work) -> Result<()> {
    if !view.draft.adds(Addition::Symbols) && !is_layout(view) {
        return Ok(());
    }

    for Crossed { slab, strokes, .. } in crossed(view, images)? {
        let drawn = strokes.iter().map(|stroke| line(view.drafting.measures.thin, [stroke.p0, stroke.p1]));
        annotations.add(Proposal::new("void", RemarkKind::Sign).about([mention(slab)]), drawn.collect());
    }
    Ok(())
}

/// The pass that gives the sizes of those that are rectangles, the side that runs across the sheet first.
pub fn size_voids(view: &PlacedView, work: &mut Work) -> Result<()> {
    // The hole in a precast plank may be larger than the clear one in the finished floor.
    if is_layout(view) || !view.draft.adds(Addition::Symbols) {
        return Ok(());
    }

    let captions = &view.drafting.captions;
    let template = &view.drafting.settings::<Labels>().words.void;
    let across = |side: &Vec2| view.way_on_paper(DVec3::new(side.x, side.y, 0.0).normalize()).x.abs();

    let mut pointers = Vec::new();
    for Crossed { slab, strokes, sides } in crossed(view, &mut work.images)? {
        let Some(mut sides) = sides else { continue };
        sides.sort_by(|a, b| across(b).total_cmp(&across(a)));
        let [width, depth] = sides.map(|side| captions.length(side.length()));

        pointers.push(Pointer {
            proposal: Proposal::new("hole", RemarkKind::Note).about([mention(slab)]),
            owner: &slab.element.id,
            lines: vec![captions.fill(template, &Fields::from([("Width", width), ("Depth", depth)]))],
            tips: TIPS.map(|share| strokes[0].eval(share)).to_vec(),
            is_repeat: false,
        });
    }

    point_out(view, work, pointers);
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
        let mut sized = BTreeSet::new();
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
                found.push(Crossed { slab, strokes, sides: void.sides.filter(|_| sized.insert(void.hole)) });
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
