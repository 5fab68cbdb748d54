//! Shows in elevations the doors and windows that have no body, as the edges of their openings.

use std::collections::BTreeSet;

use bimpub_bimml::{Contour, Element2, ElementId, FigureClass, Result};
use bimpub_geom::{Area, Convex, Grid, around, edges, range, union};
use glam::DVec3;
use kurbo::{BezPath, Line, Shape};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::canvas::sieve_of;
use crate::draw::finish::lines::{add, figures, stroked, take, trace};
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::facts::openings::Openings;
use crate::facts::openings::bare::across;
use crate::facts::tracked::{Whole, register_question};
use crate::facts::{Fact, ModelFacts, mesh_points};
use crate::view::draft::{ALIGNED, ViewKind};

/// In millimetres: how far to the side of an edge its wall is looked for.
const BESIDE: f64 = 0.05;
/// One of whose outline a smaller share shows is left out.
const SHOWN: f64 = 0.4;
/// In metres: how far the face of a wall may lie before its window.
const DEEPEST_REVEAL: f64 = 0.6;
/// The side of the cells in which they are filed, in millimetres.
const CELL: f64 = 20.0;

/// The doors and windows that have only an outline.
#[derive(Serialize)]
struct BareFillers(Vec<BareFiller>);
register_question!(Whole<BareFillers>);

#[derive(Serialize)]
struct BareFiller {
    id: ElementId,
    outline: Vec<DVec3>,
    walls: Vec<ElementId>,
}

impl Fact for BareFillers {
    fn compute(building: &ModelFacts) -> Self {
        let bare = building.fact::<Openings>().all.iter().filter(|opening| !opening.outline.is_empty());
        Self(Vec::from_iter(bare.map(|opening| BareFiller {
            id: opening.owner.clone(),
            outline: opening.outline.clone(),
            walls: opening.walls.clone(),
        })))
    }
}

/// The pass that gives an image to each of them that faces the viewer, in a wall that shows.
pub fn add_bare_fillers(view: &PlacedView, Work { images, .. }: &mut Work) -> Result<()> {
    if view.draft.kind != ViewKind::Elevation {
        return Ok(());
    }

    let sieve = sieve_of(view)?;
    let sight = view.plane.x.cross(view.plane.y);
    let by_id = FxHashMap::from_iter(images.iter().map(|image| (&image.id, image)));
    let image_of = |filler: &BareFiller| {
        let walls = filler.walls.iter().filter_map(|wall| by_id.get(wall));
        let rings = |wall: &&Element2| Area::even_odd(wall.own.contours.iter().map(|ring| ring.points.clone()));
        let walls = Area::combine(&Vec::from_iter(walls.map(rings)), &[]);

        let points = Vec::from_iter(filler.outline.iter().map(|&point| view.on_paper(point)));
        let sides = Vec::from_iter(edges(&points).filter(|side| side.length() > BESIDE));
        let seen = beside(&sides, &walls);
        if seen.perimeter(BESIDE) <= SHOWN * sides.iter().map(|side| side.length()).sum::<f64>() {
            return None;
        }

        let placed = view.building.element(&filler.id).filter(|placed| sieve.passes(&placed.attributes))?;
        let image = Element2::new(filler.id.clone(), placed.element.role, Vec::new());
        let mut image = Element2 { attributes: placed.attributes.clone(), ..image };
        image.own.contours = vec![Contour { is_hole: false, points }];
        let pen = view.drafting.style.pen(FigureClass::Visible, &placed.attributes);
        add(&mut image, stroked(seen, pen, FigureClass::Visible));
        Some(image)
    };

    let all = &view.building.fact::<BareFillers>().0;
    let facing = all.iter().filter(|filler| across(&filler.outline).dot(sight).abs() > ALIGNED);
    let added = Vec::from_iter(facing.filter_map(|filler| Some((filler, image_of(filler)?))));

    let panes = added.iter().filter_map(|(filler, _)| {
        let hull = Convex::around(filler.outline.iter().map(|&point| view.on_paper(point)), BESIDE)?;
        Some(Pane { hull, nearness: filler.outline[0].dot(sight) })
    });
    hide_behind(view, &Vec::from_iter(panes), images);
    images.extend(added.into_iter().map(|(_, image)| image));
    Ok(())
}

/// A door or a window as a thing that hides.
struct Pane {
    hull: Convex,
    /// How far towards the viewer it lies, in metres.
    nearness: f64,
}

/// Takes away the lines of the rooms that would show through the openings.
fn hide_behind(view: &PlacedView, panes: &[Pane], images: &mut [Element2]) {
    if panes.is_empty() {
        return;
    }

    let mut index = Grid::<usize>::new(view.free_area, CELL);
    for (at, pane) in panes.iter().enumerate() {
        index.under(around(pane.hull.0.iter().copied()).unwrap_or_default()).for_each(|cell| index[cell].push(at));
    }

    let to_viewer = view.plane.x.cross(view.plane.y);
    for image in images {
        let lines = union(figures(image, FigureClass::Visible).filter_map(|figure| figure.outline.bounds()));
        let near =
            BTreeSet::from_iter(lines.into_iter().flat_map(|lines| index.under(lines)).flat_map(|cell| &index[cell]));
        let Some(placed) = near.first().and_then(|_| view.building.element(&image.id)) else { continue };

        // Floors and cross walls reach the face of the facade, but a canopy stands out of it.
        let [farthest, nearest] = range(mesh_points(placed).map(|point| point.dot(to_viewer)));
        let hides = |pane: &&Pane| farthest < pane.nearness && nearest < pane.nearness + DEEPEST_REVEAL;
        for pane in near.into_iter().map(|&at| &panes[at]).filter(hides) {
            take(image, FigureClass::Visible, |line| Vec::from_iter(pane.hull.span(line, -BESIDE)));
        }
    }
}

/// The parts of the sides of an opening along which its wall shows.
fn beside(sides: &[Line], walls: &Area) -> BezPath {
    let mut path = BezPath::new();
    for &side in sides {
        let step = (side.p1 - side.p0).normalize().turn_90() * BESIDE;
        for step in [step, -step] {
            trace(&mut path, side, &walls.spans(side + step));
        }
    }
    path
}
