//! The arrows that show on a roof plan which way each plane falls, and how steeply, or the radius of a vault.

use std::collections::BTreeMap;
use std::ops::Range;

use bimpub_bimml::{Primitive2, Text2};
use bimpub_geom::range;
use bimpub_page::RemarkKind;
use bimpub_page::notation::{Notation, pitch};
use glam::DVec3;
use kurbo::{Point, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement, faces, top_at};
use super::roofs::{Vault, vault_over};
use super::spots::Spots;
use crate::draw::annotation::Proposal;
use crate::draw::dimension::chain::readable;
use crate::draw::ink::{arrowhead, line, paper_needed, plain_text, text_width};
use crate::draw::sides::{DOWN, LEFT, RIGHT, UP, side_name};
use crate::facts::mention;
use crate::view::space::Metres;

// On paper.
/// The short arrow is for a plane that has no room for the long one.
pub(super) const ARROWS: [f64; 2] = [12.0, 7.0];
pub(super) const ARROWHEAD: f64 = 2.5;
/// In square millimetres.
const SMALLEST_PLANE: f64 = 120.0;
/// Where an arrow is tried, from the middle of its plane: downhill and sideways.
const SHIFTS: [(f64, f64); 9] =
    [(0.0, 0.0), (0.0, 7.0), (0.0, -7.0), (5.0, 0.0), (-5.0, 0.0), (0.0, 16.0), (0.0, -16.0), (0.0, 3.0), (0.0, -3.0)];

/// In per cent: the least fall that is shown, and the least that is given in degrees.
const FALLS: [f64; 2] = [0.3, 10.0];
/// Of one element. A curved roof has many more.
const MOST_PLANES: usize = 16;
/// A plane gets an arrow on so many of its separate parts, which lie this far apart on paper.
const MOST_PARTS: usize = 3;
const PARTS_APART: f64 = 60.0;
/// So many of the largest roofs get levels.
const MOST_ROOFS: usize = 40;
/// In metres: parallel faces that are nearer lie in one plane. Only so many such planes of one slope are tried.
const SAME_PLANE: f64 = 0.002;
const MOST_SHEETS: usize = 8;

/// In degrees: by how much a facet of a curved roof turns from the next, and the steepest face that is no edge.
const FACET_TURN: Range<f64> = 0.2..8.0;
const STEEPEST: f64 = 60.0;
/// A roof with no more planes than this, its edges and undersides included, is not curved.
const MOST_FLAT_PLANES: usize = 10;
const FACETS_TRIED: usize = 9;
/// A surface of more is curved both ways, and has no level edge.
const MOST_FACETS: usize = 200;

/// The faces of an element that have one normal.
struct Plane {
    normal: DVec3,
    /// The area of each on paper, and its middle.
    faces: Vec<(f64, Point)>,
    /// The corners of each, in the model.
    corners: Vec<[DVec3; 3]>,
}

impl Plane {
    fn area(&self) -> f64 {
        self.faces.iter().map(|face| face.0).sum()
    }

    /// Its middle, then those of its largest faces, in case it has a gap or several parts.
    fn middles(&self) -> Vec<Point> {
        let sum = self.faces.iter().fold(Vec2::ZERO, |sum, &(area, middle)| sum + middle.to_vec2() * area);
        let mut faces = self.faces.clone();
        faces.sort_by_key(|&(area, middle)| [-area, middle.x, middle.y].map(|value| value.round() as i64));
        [(sum / self.area()).to_point()].into_iter().chain(faces.iter().take(4).map(|face| face.1)).collect()
    }
}

/// Gives each roof its slopes, and then the levels of its ridges and eaves and of parapets. Tells whether there was any level.
pub(super) fn add_slopes(work: &mut Measuring) -> bool {
    let roofs =
        work.pieces.iter().filter(|piece| piece.kind == ElementKind::Roof && piece.bounds.area() > SMALLEST_PLANE);
    let mut roofs = Vec::from_iter(roofs.map(|roof| (roof, roof_planes(work, roof))));
    roofs.sort_by_key(|(roof, _)| -roof.bounds.area().round() as i64);

    let mut free_formed = Vec::new();
    for (roof, [planes, facets]) in &roofs {
        if let Some(drawing) = vault_of(work, roof, facets).and_then(|vault| vault_sign(work, roof, &vault)) {
            work.annotations.add(Proposal::new("vault", RemarkKind::Sign).about([mention(roof.placed)]), drawing);
        } else if facets.iter().map(Plane::area).sum::<f64>() > roof.bounds.area() / 2.0 {
            falls_of_curve(work, roof, facets);
            free_formed.push(*roof);
        }

        for plane in planes {
            let Some(words) = slope_words(work, plane.normal) else { continue };
            let mut others = Vec::new();
            for _ in 0..MOST_PARTS {
                let arrow = |length: f64| slope_arrow(work, roof, plane, Some(&words), length, &others);
                let Some((middle, drawing)) = ARROWS.into_iter().find_map(arrow) else { break };
                add_slope(work, roof, plane, drawing);
                others.push(middle);
            }
        }
    }

    let mut spots = Spots::default();
    for (roof, [planes, facets]) in roofs.iter().take(MOST_ROOFS) {
        let sloping = Vec::from_iter(planes.iter().filter(|plane| slope_words(work, plane.normal).is_some()));
        let tried = facets.iter().filter(|_| facets.len() <= MOST_FACETS);
        let curve = Vec::from_iter(tried.flat_map(|facet| top_faces(roof, facet)));
        for surface in sloping.iter().map(|plane| top_faces(roof, plane)).chain([curve]) {
            spots.ridge_and_eaves(work, roof, &surface);
        }
        // The eaves of a curved roof may lie at another height on each side.
        for side in [UP, DOWN, LEFT, RIGHT].into_iter().filter(|_| facets.len() <= MOST_FACETS) {
            let falling = facets.iter().filter(|facet| falls_towards(work, facet, side));
            let surface = Vec::from_iter(falling.flat_map(|facet| top_faces(roof, facet)));
            spots.eaves(work, roof, &surface);
        }
        if !sloping.is_empty() || !facets.is_empty() {
            spots.apex(work, roof);
        }
    }

    for roof in free_formed {
        spots.on_axes(work, roof);
    }
    spots.parapets(work);
    !spots.is_empty()
}

fn add_slope(work: &mut Measuring, roof: &ShownElement, plane: &Plane, drawing: Vec<Primitive2>) {
    let proposal = Proposal::new("slope", RemarkKind::Sign).called(side_name(work.view.way_on_paper(plane.normal)));
    work.annotations.add(proposal.about([mention(roof.placed)]), drawing);
}

/// A plane's faces without those of the roof's underside, which has the same slope.
fn top_faces(roof: &ShownElement, plane: &Plane) -> Vec<[DVec3; 3]> {
    let offset = |face: &[DVec3; 3]| (face[0] - plane.corners[0][0]).dot(plane.normal);
    let mut faces = plane.corners.clone();
    faces.sort_by(|a, b| offset(a).total_cmp(&offset(b)));

    let is_on_top = |&[a, b, c]: &[DVec3; 3]| {
        let middle = (a + b + c) / 3.0;
        top_at(roof.placed, middle).is_some_and(|(top, _)| top - middle.z < SAME_PLANE)
    };
    let sheets = faces.chunk_by(|a, b| offset(b) - offset(a) < SAME_PLANE).rev().take(MOST_SHEETS);
    sheets.filter(|sheet| sheet.iter().take(MOST_SHEETS).any(is_on_top)).flatten().copied().collect()
}

/// A curved roof has no one slope, so its arrows have no figures. There is one for each side to which it falls.
fn falls_of_curve(work: &mut Measuring, roof: &ShownElement, facets: &[Plane]) {
    for side in [UP, DOWN, LEFT, RIGHT] {
        let mut falling = Vec::from_iter(facets.iter().filter(|facet| falls_towards(work, facet, side)));
        falling.sort_by(|a, b| a.normal.z.total_cmp(&b.normal.z));

        let from_middle = falling.iter().skip(falling.len() / 2).chain(&falling).take(FACETS_TRIED);
        let mut arrows =
            from_middle.filter_map(|facet| Some((facet, slope_arrow(work, roof, facet, None, ARROWS[0], &[])?.1)));
        if let Some((facet, drawing)) = arrows.next() {
            add_slope(work, roof, facet, drawing);
        }
    }
}

fn falls_towards(work: &Measuring, facet: &Plane, side: Vec2) -> bool {
    let fall = work.view.way_on_paper(facet.normal);
    fall.dot(side) > fall.cross(side).abs().max(FALLS[0] / 100.0)
}

/// The flat planes, from the largest, and the facets of curves.
fn roof_planes(work: &Measuring, roof: &ShownElement) -> [Vec<Plane>; 2] {
    let mut planes = BTreeMap::new();
    for [a, b, c] in faces(roof.placed) {
        let upward = (b - a).cross(c - a) * (b - a).cross(c - a).z.signum();
        let Some(normal) = upward.try_normalize() else { continue };
        let key = [work.view.plane.x, work.view.plane.y].map(|axis| (normal.dot(axis) * 500.0 + 0.23).round() as i64);
        let face = (upward.z / 2.0 * work.paper(Metres(1.0)).powi(2), work.view.on_paper((a + b + c) / 3.0));
        let plane = planes.entry(key).or_insert(Plane { normal, faces: Vec::new(), corners: Vec::new() });
        plane.faces.push(face);
        plane.corners.push([a, b, c]);
    }

    // The facets of a curved roof have slopes that the roof itself has only along a line.
    let normals = Vec::from_iter(planes.values().map(|plane| plane.normal));
    let falls = range(normals.iter().map(|normal| normal.z.acos().to_degrees()).filter(|fall| *fall < STEEPEST));
    let is_curved = normals.len() > MOST_FLAT_PLANES && falls[1] - falls[0] > FACET_TURN.end;
    let is_facet = |plane: &Plane| {
        let is_next = |other: &DVec3| FACET_TURN.contains(&other.angle_between(plane.normal).to_degrees());
        let is_steep = plane.normal.z.acos().to_degrees() > STEEPEST && plane.area() > 1e-6;
        is_curved && (is_steep || normals.iter().any(is_next))
    };
    let (facets, mut planes): (Vec<_>, Vec<_>) = planes.into_values().partition(is_facet);
    planes.retain(|plane| plane.area() > SMALLEST_PLANE);
    planes.sort_by_cached_key(|plane| -plane.area().round() as i64);
    planes.truncate(MOST_PLANES);
    [planes, facets]
}

/// Tries a few of the facets that show, which come in the order of their slopes.
fn vault_of(work: &Measuring, roof: &ShownElement, facets: &[Plane]) -> Option<Vault> {
    let gentle = Vec::from_iter(facets.iter().filter(|facet| facet.normal.z.acos().to_degrees() < STEEPEST));
    let is_on_top = |facet: &Plane, at: Point| {
        let top = top_at(roof.placed, work.view.in_model(at));
        roof.covers(at) && top.is_some_and(|(_, top)| top.angle_between(facet.normal).to_degrees() < FACET_TURN.end)
    };

    let tried = gentle.iter().step_by(gentle.len().div_ceil(FACETS_TRIED).max(1));
    let points = tried.filter_map(|facet| facet.middles().into_iter().find(|&at| is_on_top(facet, at)));
    vault_over(work, roof, &Vec::from_iter(points))
}

/// The radius of a vault's top in words, since an arrow would be read as a size in plan.
fn vault_sign(work: &Measuring, roof: &ShownElement, vault: &Vault) -> Option<Vec<Primitive2>> {
    let style = work.style;
    let words = format!("{} {}{}", style.vault, style.radius, work.drafting.captions.length(vault.radius));
    let along = readable(vault.across);
    let half = text_width(work.drafting, &words, style.figure_size) / 2.0;

    let [first, second] = vault.halves;
    let around = |middle: Point| SHIFTS.map(|(on, aside)| middle + along * on + along.turn_90() * aside);
    [first.midpoint(second), first, second].into_iter().flat_map(around).find_map(|middle| {
        let text = plain_text(work.drafting, words.trim(), style.figure_size, middle);
        let drawing = vec![Primitive2::Text(Text2 { along, ..text })];
        let is_clear = work.clutter(paper_needed(work.drafting, &drawing)).is_some_and(|lines| lines < 0.1);
        (is_clear && [-half, half].into_iter().all(|end| roof.covers(middle + along * end))).then_some(drawing)
    })
}

/// Absent for a level plane.
pub(super) fn slope_words(work: &Measuring, normal: DVec3) -> Option<String> {
    let fall = Some(normal.truncate().length() / normal.z).filter(|fall| fall * 100.0 >= FALLS[0])?;
    let (number, unit) = if fall * 100.0 < FALLS[1] { (fall * 100.0, '%') } else { (fall.atan().to_degrees(), '°') };
    Some(match work.drafting.captions.notation {
        Notation::Metric => format!("{}{unit}", work.drafting.captions.number((number * 10.0).round() / 10.0)),
        Notation::Imperial => pitch(fall),
    })
}

/// An arrow with `words` lies wholly on its plane. One without only has to run downhill. It lies on another part of the
/// plane than the `others`, and comes with its middle.
fn slope_arrow(
    work: &Measuring,
    roof: &ShownElement,
    plane: &Plane,
    words: Option<&str>,
    length: f64,
    others: &[Point],
) -> Option<(Point, Vec<Primitive2>)> {
    let view = work.view;
    let down = view.way_on_paper(plane.normal).normalize();
    let is_alike = |top: DVec3| match words {
        Some(_) => top.dot(plane.normal) > 0.99999,
        None => view.way_on_paper(top).normalize().dot(down) > 0.9,
    };
    let is_on_plane =
        |at: Point| roof.covers(at) && top_at(roof.placed, view.in_model(at)).is_some_and(|(_, top)| is_alike(top));

    let around = |middle: Point| SHIFTS.map(|(along, aside)| middle + down * along + down.turn_90() * aside);
    let is_apart = |middle: &Point| {
        others.iter().all(|other| other.distance(*middle) > PARTS_APART && !is_on_plane(other.midpoint(*middle)))
    };
    plane.middles().into_iter().flat_map(around).filter(is_apart).find_map(|middle| {
        let [tail, tip] = [-0.5, 0.5].map(|half| middle + down * length * half);
        let along = readable(down);
        let text =
            words.map(|words| plain_text(work.drafting, words, work.style.figure_size, middle + along.turn_90()));
        let mut drawing = vec![line(work.style.thin, [tail, tip]), arrowhead(work.style.thin, tip, -down * ARROWHEAD)];
        drawing.extend(text.map(|text| Primitive2::Text(Text2 { along, ..text })));

        let is_clear = work.clutter(paper_needed(work.drafting, &drawing)).is_some_and(|lines| lines < 0.1);
        (is_clear && is_on_plane(tail) && is_on_plane(tip)).then_some((middle, drawing))
    })
}
