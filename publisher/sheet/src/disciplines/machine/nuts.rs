//! Nuts and washers, which a section along their axis shows from outside (ISO 128-3, ГОСТ 2.305).

use bimpub_bimml::{Contour, Element2, FigureClass, Outline, Pen};
use bimpub_geom::{Area, range, sides};
use glam::DVec3;
use kurbo::{BezPath, Point, Rect};
use rustc_hash::FxHashMap;

use super::rounds::Round;
use super::settings::Rules;
use super::study::Study;
use crate::draw::finish::lines::{FLATNESS, add, figures, figures_mut, retain, stroked, take};
use crate::draw::placed_view::PlacedView;
use crate::facts::meshes;
use crate::facts::register::naming::type_name;

/// An axis lies in a plane if the sine of the angle between them is less.
const IN_PLANE: f64 = 0.01;
/// The axis may miss the cutting plane, and the middle of the nut, by this share of the bore's radius.
const OFF_CENTRE: f64 = 0.1;
/// Facets whose normals have a lesser cosine meet in an edge.
const SMOOTH: f64 = 0.9;
/// A facet faces the eye if its normal leans that way by more.
const EDGE_ON: f64 = 1e-4;
/// Corners that are nearer than this many metres are one.
const WELD: f64 = 1e-7;

/// A whole nut on paper.
struct Outside {
    silhouette: Area,
    /// The edges of its near half.
    edges: BezPath,
}

/// Draws each nut and washer that is cut along its axis whole, and hides what passes through it.
pub(super) fn leave_nuts_whole(view: &PlacedView, images: &mut [Element2], pen: Pen) {
    // On its own sheet a nut is cut as any part is.
    if images.len() < 2 {
        return;
    }

    let cut = images.iter().enumerate().filter(|(_, image)| figures(image, FigureClass::Hatch).next().is_some());
    let nuts = Vec::from_iter(cut.filter_map(|(at, image)| Some((at, Outside::of(view, image)?))));
    for (at, image) in images.iter_mut().enumerate() {
        // A nut keeps its contours, so that its balloon points beside the bolt.
        if nuts.iter().all(|(own, _)| *own != at) {
            for (_, nut) in &nuts {
                hide_behind(image, &nut.silhouette);
            }
        }
    }

    for (at, Outside { silhouette, edges }) in nuts {
        retain(&mut images[at], |_| false);
        add(&mut images[at], stroked(silhouette.to_path(), pen, FigureClass::Visible));
        if !edges.is_empty() {
            add(&mut images[at], stroked(edges, pen, FigureClass::Visible));
        }
    }
}

fn hide_behind(image: &mut Element2, cover: &Area) {
    let [left, right] = cover.range(|point| point.x);
    let [bottom, top] = cover.range(|point| point.y);
    let covered = Rect::new(left, bottom, right, top);
    let is_near = |outline: &Outline| outline.bounds().is_some_and(|bounds| bounds.overlaps(covered));
    if !figures_mut(image).any(|figure| is_near(&figure.outline)) {
        return;
    }

    for class in [FigureClass::Visible, FigureClass::Cut] {
        take(image, class, |line| cover.spans(line));
    }
    for face in figures_mut(image).filter(|figure| figure.class == Some(FigureClass::Hatch)) {
        face.outline = Outline::Path(Area::inside(&face.outline.to_path(), FLATNESS).without([cover]).to_path());
    }
    retain(image, |figure| !figure.outline.to_path().is_empty());

    // A balloon points at what still shows of its part. One that is wholly inside the nut keeps its place.
    let shown = Area::even_odd(image.own.contours.iter().map(|contour| contour.points.clone())).without([cover]);
    if !shown.is_empty() {
        image.own.contours = contours_of(&shown);
    }
}

fn contours_of(area: &Area) -> Vec<Contour> {
    let rings = area.islands().iter().flat_map(|island| island.iter().enumerate());
    let contours = rings
        .map(|(at, ring)| Contour { is_hole: at > 0, points: ring.iter().map(|&[x, y]| Point::new(x, y)).collect() });
    contours.collect()
}

impl Outside {
    /// None unless the element is named as a nut or a washer, and has a bore in its middle that the view cuts along.
    fn of(view: &PlacedView, image: &Element2) -> Option<Self> {
        let placed = view.building.element(&image.id)?;
        if !view.drafting.settings::<Rules>().nut_pattern.is_match(&type_name(&placed.attributes)) {
            return None;
        }

        let ahead = view.plane.y.cross(view.plane.x);
        let depth = |point: DVec3| (point - view.plane.origin).dot(ahead);
        let is_halved = |round: &&Round| {
            round.axis != DVec3::ZERO
                && round.axis.dot(ahead).abs() < IN_PLANE
                && depth(round.middle()).abs() < OFF_CENTRE * round.radius
        };
        let rounds = view.building.fact::<Study>().rounds.iter().filter(|(owner, _)| *owner == image.id);
        let bore = rounds.map(|(_, round)| round).filter(is_halved).min_by(|a, b| a.radius.total_cmp(&b.radius))?;

        let own = meshes(placed).flat_map(|mesh| mesh.triangles.iter().map(move |&triangle| mesh.corners(triangle)));
        let facets = Vec::from_iter(own.map(|corners| corners.map(|point| placed.placement.transform_point3(point))));
        let across = bore.axis.cross(ahead);
        let [low, high] = range(facets.iter().flatten().map(|point| (point - bore.middle()).dot(across)));
        if low.midpoint(high).abs() > OFF_CENTRE * bore.radius {
            return None;
        }

        let hand = placed.placement.matrix3.determinant().signum();
        let normal = |[a, b, c]: [DVec3; 3]| hand * (b - a).cross(c - a).normalize_or_zero();
        let faces_eye = |normal: DVec3| normal.dot(ahead) < -EDGE_ON;
        let shown = facets.iter().filter(|&&corners| faces_eye(normal(corners)));
        let shadow = Area::of_polygons(shown.map(|corners| corners.map(|point| view.on_paper(point)).to_vec()));

        let mut first_normals = FxHashMap::default();
        let mut edges = BezPath::new();
        for corners in &facets {
            let own = normal(*corners);
            for [from, to] in sides(corners).filter(|[from, to]| depth(from.midpoint(*to)) < 0.0) {
                let mut key = [from, to].map(|point| (point / WELD).round().as_i64vec3().to_array());
                key.sort_unstable();

                let other = *first_normals.entry(key).or_insert(own);
                if own.dot(other) < SMOOTH && (faces_eye(own) || faces_eye(other)) {
                    edges.move_to(view.on_paper(from));
                    edges.line_to(view.on_paper(to));
                }
            }
        }
        (!shadow.is_empty()).then(|| Self { silhouette: Area::of_polygons(shadow.outlines()), edges })
    }
}
