//! The heights of a building's sills and heads, in the model's metres.

use std::ops::Range;

use bimpub_bimml::{Box3, Category, Document, ElementId, Placed3, property_names};
use bimpub_geom::range;
use glam::DVec3;
use kurbo::Point;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::faces::{self, Patch, Triangle};
use super::openings::{Filler, Opening, Openings};
use super::register::naming::stated_amount;
use super::tracked::{Question, register_question};
use super::wholes::{bodies, parts_of};
use super::{Fact, ModelFacts, mesh_points};

/// How far trims and sill boards reach past an opening, at most.
pub const TRIM: f64 = 0.16;
/// By how much the mesh of a round hole may fall short of its size.
const FACETS: Range<f64> = 0.0005..0.01;

/// The gaps that a model's doors and windows fill.
struct Gaps {
    by_sill: Vec<Gap>,
    by_id: FxHashMap<ElementId, usize>,
}

struct Gap {
    filler: ElementId,
    sill: f64,
    head: f64,
}

impl Fact for Gaps {
    fn compute(building: &ModelFacts) -> Self {
        let by_sill = gaps(building);
        Self { by_id: by_sill.iter().enumerate().map(|(at, gap)| (gap.filler.clone(), at)).collect(), by_sill }
    }
}

/// The sill and the head of the gap that a door or a window fills.
#[derive(Deserialize, Serialize)]
pub struct SillAndHead(pub ElementId);
register_question!(SillAndHead);

impl Question for SillAndHead {
    type Answer<'a> = Option<[f64; 2]>;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        sill_and_head(building, &self.0)
    }
}

/// The answer to [`SillAndHead`].
pub fn sill_and_head(building: &ModelFacts, filler: &ElementId) -> Option<[f64; 2]> {
    let Gaps { by_sill, by_id } = building.fact();
    by_id.get(filler).map(|&at| [by_sill[at].sill, by_sill[at].head])
}

/// The doors and windows whose sills lie between two heights.
#[derive(Deserialize, Serialize)]
pub struct SillsBetween(pub [f64; 2]);
register_question!(SillsBetween);

impl Question for SillsBetween {
    type Answer<'a> = Vec<&'a ElementId>;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        let gaps = &building.fact::<Gaps>().by_sill;
        let [from, to] = self.0.map(|limit| gaps.partition_point(|gap| gap.sill < limit));
        gaps[from..to].iter().map(|gap| &gap.filler).collect()
    }
}

/// The empty openings of each wall.
struct Voids(FxHashMap<ElementId, Vec<[DVec3; 4]>>);

impl Fact for Voids {
    fn compute(building: &ModelFacts) -> Self {
        let mut by_wall = FxHashMap::<_, Vec<_>>::default();
        let is_empty = |opening: &&Opening| opening.filler == Filler::Nothing || !opening.outline.is_empty();
        for void in building.fact::<Openings>().all.iter().filter(is_empty) {
            let [left, right] = [void.gap.x0, void.gap.x1].map(|x| void.frame * Point::new(x, void.gap.center().y));
            let [sill, head] = void.heights;
            let corners = [(left, sill), (right, sill), (right, head), (left, head)];
            let wall = if void.filler == Filler::Nothing { Some(&void.owner) } else { void.walls.first() };
            let Some(wall) = wall else { continue };
            by_wall.entry(wall.clone()).or_default().push(corners.map(|(at, z)| DVec3::new(at.x, at.y, z)));
        }
        for wall in building.elements.iter().filter(|placed| placed.attributes.category() == Category::Wall) {
            for notch in notches(&faces::triangles(wall)) {
                by_wall.entry(wall.element.id.clone()).or_default().push(notch);
            }
        }
        Self(by_wall)
    }
}

/// The openings that reach a wall's top, and so have the slab or a lintel of their own for a head.
fn notches(wall: &[Triangle]) -> Vec<[DVec3; 4]> {
    let [bottom, top] = range(faces::corners(wall).map(|corner| corner.z));
    let notch = |sill: Patch| {
        let is_covered = wall
            .iter()
            .filter_map(|face| faces::hit(face, faces::inner_point(&sill.triangles[0]), DVec3::Z))
            .any(|over| over > TRIM);
        let along = faces::heading(wall.iter(), 2.0);
        let along = DVec3::new(along.x, along.y, 0.0);
        let centre = Box3::around(faces::corners(&sill.triangles)).centre();
        let ends = range(faces::corners(&sill.triangles).map(|corner| (corner - centre).dot(along)));

        // A step in the top has no jamb on one side.
        let has_jamb = |end: &f64| {
            faces::corners(wall).any(|corner| {
                top - corner.z < FACETS.start && ((corner - centre).dot(along) - end).abs() < FACETS.start
            })
        };
        let [left, right] = ends.map(|end| centre + along * end);
        (!is_covered && ends.iter().all(has_jamb)).then(|| [left, right, right.with_z(top), left.with_z(top)])
    };

    let is_between = |corner: DVec3| (bottom + TRIM..top - TRIM).contains(&corner.z);
    let between = Vec::from_iter(wall.iter().filter(|face| face.iter().copied().all(is_between)).copied());
    let facing_up = Vec::from_iter(between.into_iter().filter(|face| faces::normal(face).z > 0.0));
    faces::patches(&facing_up).into_iter().filter_map(notch).collect()
}

/// The corners of each opening of a wall that no body fills, those of its sill first.
#[derive(Deserialize, Serialize)]
pub struct VoidsIn(pub ElementId);
register_question!(VoidsIn);

impl Question for VoidsIn {
    type Answer<'a> = &'a [[DVec3; 4]];

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        building.fact::<Voids>().0.get(&self.0).map_or(&[], Vec::as_slice)
    }
}

fn gaps(building: &ModelFacts) -> Vec<Gap> {
    let of = |wanted: &'static [Category]| {
        building.elements.iter().filter(move |placed| wanted.contains(&placed.attributes.category()))
    };

    let walls: FxHashMap<_, _> =
        of(&[Category::Wall]).filter_map(|wall| Some((wall.attributes.lasting_id()?, wall))).collect();

    let openings = building.fact::<Openings>();
    let gap = |placed: &Placed3| {
        let bounds = parts_of(building, placed).map(Placed3::bounds).fold(placed.bounds(), Box3::union);
        let outline = openings.of(&placed.element.id).map_or(&[][..], |opening| &opening.outline);
        let bounds = bounds.union(Box3::around(outline.iter().copied()));
        let bounds = Some(bounds).filter(|bounds| bounds.size().is_finite())?;
        let host = placed.attributes.property(&property_names().host).and_then(|host| walls.get(host.as_text()?));
        let stated = stated_amount(&placed.attributes, &property_names().height);
        let [sill, head] =
            host.map_or([bounds.min.z, bounds.max.z], |wall| hole(&bodies(building, wall), bounds, stated));

        // The corner that is nearest to a casing may be a neighbour's, and tracks rise far over the head.
        let soffit = openings.of(&placed.element.id).and_then(|opening| opening.hole).map(|[_, soffit]| soffit);
        let head = soffit.filter(|soffit| *soffit < head - FACETS.end).unwrap_or(head);

        // The corners of a round or an arched hole fall short of its crown.
        let short = stated.map(|height| height - (head - sill)).filter(|short| FACETS.contains(short));
        let are_round = [bounds.min.z, bounds.max.z].map(|end| short.is_some() && is_round_at(placed, bounds, end));
        let share = short.unwrap_or_default() / if are_round == [true; 2] { 2.0 } else { 1.0 };
        let [lowered, raised] = are_round.map(|is_round| if is_round { share } else { 0.0 });
        Some(Gap { filler: placed.element.id.clone(), sill: sill - lowered, head: head + raised })
    };

    let mut gaps = Vec::from_iter(of(&[Category::Door, Category::Window]).filter_map(gap));
    gaps.sort_by(|a, b| a.sill.total_cmp(&b.sill));
    gaps
}

/// The heights of the wall's corners that are nearest to the bottom and the top of what fills its opening.
/// Corners that lie the `stated` height apart come first, since a casing may reach to others.
fn hole(wall: &[&Placed3], filling: Box3, stated: Option<f64>) -> [f64; 2] {
    let near = filling.grown(TRIM);
    let heights: Vec<_> = (wall.iter().flat_map(|body| mesh_points(body)))
        .filter(|point| point.cmpge(near.min).all() && point.cmple(near.max).all())
        .map(|point| point.z)
        .collect();
    let [sill, head] = [filling.min.z, filling.max.z].map(|own| {
        let near = heights.iter().copied().filter(|height| (height - own).abs() < TRIM);
        near.min_by(|a, b| (a - own).abs().total_cmp(&(b - own).abs())).unwrap_or(own)
    });

    // A wall may start higher than its door, and its foot is then no sill.
    let foot = wall.iter().map(|body| body.bounds().min.z).fold(f64::INFINITY, f64::min);
    let sill = if sill <= foot + FACETS.start { sill.min(filling.min.z) } else { sill };

    let as_stated = |sill: f64| {
        let wanted = sill + stated?;
        heights.iter().find(|head| (*head - wanted).abs() < FACETS.start).map(|&head| [sill, head])
    };
    let other_sills = heights.iter().copied().filter(|height| (height - filling.min.z).abs() < TRIM);
    as_stated(sill)
        .or_else(|| other_sills.filter_map(as_stated).min_by(|a, b| a[0].total_cmp(&b[0])))
        .unwrap_or([sill, head])
}

/// Whether a window is much narrower at the height of one of its ends than in all.
fn is_round_at(window: &Placed3, bounds: Box3, height: f64) -> bool {
    let breadth = |bounds: Box3| bounds.size().truncate().length();
    let end = mesh_points(window).filter(|point| (point.z - height).abs() < FACETS.start);
    breadth(Box3::around(end)) < breadth(bounds) / 2.0
}
