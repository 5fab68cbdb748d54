//! The marks that a view shows of items.

use std::collections::HashMap;

use bimpub_bimml::{Box3, Mesh};
use bimpub_geom::span_in_box;
use glam::{DAffine3, DVec3};

use super::file::{Entity, File};
use super::hiding::Lines;
use super::look::Look;
use super::marks::{Mark, Piece, Shape, flattened, lines, runs};
use super::perspective::Perspective;
use super::scene::{Content, Item};

const EVERYWHERE: Box3 = Box3 { min: DVec3::NEG_INFINITY, max: DVec3::INFINITY };

/// How a view turns, clips and projects the model, and where it puts the picture on paper.
#[derive(Clone, Copy)]
pub struct View<'f> {
    /// The view's entity, or `None` for a view that shows everything.
    pub entity: Option<&'f Entity>,
    pub from_model: DAffine3,
    /// The box that clips the view, in its coordinates. In a perspective, its sides are those of the picture.
    pub window: Box3,
    pub perspective: Option<Perspective>,
    pub to_paper: DAffine3,
}

/// What a view has of one item, before anything is hidden.
#[derive(Default)]
struct Sighting<'a> {
    /// Each with whether it is the edges of a shell.
    marks: Vec<(Mark, bool)>,
    /// Each with its placement in the view.
    bodies: Vec<(&'a Mesh, DAffine3)>,
}

impl View<'_> {
    /// A view down Z that shows everything, and moves and clips nothing.
    pub const FROM_ABOVE: Self = Self {
        entity: None,
        from_model: DAffine3::IDENTITY,
        window: EVERYWHERE,
        perspective: None,
        to_paper: DAffine3::IDENTITY,
    };

    /// The marks of an item on paper, with their depths. Nothing is hidden.
    pub fn marks(&self, file: &File, item: &Item) -> Vec<Mark> {
        self.on_paper(self.sighting(file, item))
    }

    /// The marks of each item. Bodies hide the edges of shells. Curves and annotations show as the file has them, since
    /// its author has chosen their views and line fonts.
    pub fn picture(&self, file: &File, items: &[&Item]) -> Vec<Vec<Mark>> {
        let mut sightings: Vec<_> = items.iter().map(|item| self.sighting(file, item)).collect();
        let bodies: Vec<_> = sightings.iter().flat_map(|one| &one.bodies).copied().collect();

        if !bodies.is_empty() {
            let edges = sightings.iter_mut().flat_map(|one| &mut one.marks).filter_map(|mark| match mark {
                (Mark { shape: Shape::Stroke(pieces), .. }, true) => Some(pieces),
                _ => None,
            });
            self.hide(edges.collect(), &bodies);
        }
        sightings.into_iter().map(|one| self.on_paper(one)).collect()
    }

    /// Takes out of the edges what the bodies hide. All pieces are straight.
    fn hide(&self, edges: Vec<&mut Vec<Piece>>, bodies: &[(&Mesh, DAffine3)]) {
        let ends = edges.iter().flat_map(|pieces| pieces.iter()).map(|piece| [piece.points[0], piece.points[3]]);
        let mut all = Lines::new(ends.collect());

        for (mesh, placement) in bodies {
            for &triangle in &mesh.triangles {
                let corners = mesh.corners(triangle).map(|corner| placement.transform_point3(corner));
                let mut face = behind(corners, self.window.max.z);
                if let Some(perspective) = self.perspective {
                    face.iter_mut().for_each(|corner| *corner = perspective.point(*corner));
                }
                all.hide_behind(&face);
            }
        }

        let mut first = 0;
        for pieces in edges {
            let own = first..first + pieces.len();
            first = own.end;
            *pieces = own.flat_map(|line| all.left_of(line)).flat_map(|ends| lines(&ends)).collect();
        }
    }

    fn on_paper(&self, sighting: Sighting) -> Vec<Mark> {
        let mut marks: Vec<_> = sighting.marks.into_iter().map(|(mark, _)| mark).collect();
        marks.iter_mut().for_each(|mark| mark.shape.shift(&self.to_paper));
        marks
    }

    /// What the view has of an item, projected and cut at the window.
    fn sighting<'a>(&self, file: &File, item: &'a Item) -> Sighting<'a> {
        let look = match (self.entity, file.views_of(item.entity)) {
            (Some(view), Some(bound)) => {
                bound.into_iter().find(|&(index, _)| index == view.index).map(|(_, look)| look)
            }
            _ => Some(Look::default()),
        };
        let Some(look) = look else { return Sighting::default() };

        let mut sighting = Sighting::default();
        self.gather(file, item, self.from_model, &mut sighting);

        let projected = |(mark, is_edges): (Mark, bool)| {
            Some((Mark { shape: self.projected(mark.shape)?, look: look.or(mark.look) }, is_edges))
        };
        Sighting { marks: sighting.marks.into_iter().filter_map(projected).collect(), ..sighting }
    }

    fn projected(&self, shape: Shape) -> Option<Shape> {
        let Some(perspective) = self.perspective else { return clipped(shape, self.window) };

        let Box3 { min, max } = self.window;
        let depths = Box3 { min: EVERYWHERE.min.with_z(min.z), max: EVERYWHERE.max.with_z(max.z) };
        let sides = Box3 { min: min.with_z(f64::NEG_INFINITY), max: max.with_z(f64::INFINITY) };
        clipped(perspective.shape(clipped(shape, depths)?)?, sides)
    }

    /// A shell shows its edges and its outline. `placement` leads to the view's coordinates.
    fn gather<'a>(&self, file: &File, item: &'a Item, placement: DAffine3, sighting: &mut Sighting<'a>) {
        let own = file.look(item.entity);
        let mut add = |mut mark: Mark, is_edges| {
            mark.shape.shift(&placement);
            sighting.marks.push((mark, is_edges));
        };

        match &item.content {
            Content::Marks(marks) => marks.iter().for_each(|mark| add(mark.clone(), false)),
            Content::Shell(shell, ..) => {
                let back = placement.inverse();
                let eye = self.perspective.map(|perspective| back.transform_point3(perspective.eye));
                let outline = outline(&shell.mesh, |point| eye.map_or(back.z_axis, |eye| eye - point));

                let edges = shell.edges.iter().flat_map(|edge| lines(edge));
                let pieces = edges.chain(outline.iter().flat_map(|ends| lines(ends))).collect();
                add(Mark { shape: Shape::Stroke(pieces), look: own }, true);
                sighting.bodies.extend(shell.is_body.then_some((&*shell.mesh, placement)));
            }
            Content::Instances(figure, placements) => {
                let first = sighting.marks.len();
                for &at in placements {
                    for inner in &figure.items {
                        self.gather(file, inner, placement * at * figure.placement, sighting);
                    }
                }
                for (Mark { look, .. }, _) in &mut sighting.marks[first..] {
                    *look = if item.entity.rules_its_parts() { own.or(*look) } else { look.or(own) };
                }
            }
        }
    }
}

/// The part of a triangle that the front clipping plane leaves.
fn behind([a, b, c]: [DVec3; 3], front: f64) -> Vec<DVec3> {
    let mut corners = Vec::new();
    for (from, to) in [(a, b), (b, c), (c, a)] {
        if from.z <= front {
            corners.push(from);
        }
        if (from.z <= front) != (to.z <= front) {
            corners.push(from.lerp(to, (front - from.z) / (to.z - from.z)));
        }
    }
    corners
}

/// The sides between a triangle that faces the eye and one that does not. `sight` leads from a point to the eye.
fn outline(mesh: &Mesh, sight: impl Fn(DVec3) -> DVec3) -> Vec<[DVec3; 2]> {
    let mut facing = HashMap::new();
    let mut sides = Vec::new();
    for &triangle @ [a, b, c] in &mesh.triangles {
        let [p, q, r] = mesh.corners(triangle);
        let is_front = (q - p).cross(r - p).normalize_or_zero().dot(sight(p).normalize_or_zero()) > 1e-4;
        for (from, to) in [(a, b), (b, c), (c, a)] {
            if facing.insert((from.min(to), from.max(to)), is_front) == Some(!is_front) {
                sides.push([from, to].map(|end| mesh.points[end as usize]));
            }
        }
    }
    sides
}

/// Lines are cut at the window. Anything else shows whole if it reaches into it.
fn clipped(shape: Shape, window: Box3) -> Option<Shape> {
    let bounds = shape.bounds();
    match shape {
        _ if bounds.intersection(window).is_empty() => None,
        Shape::Stroke(pieces) if bounds.intersection(window) != bounds => {
            let polylines: Vec<_> = runs(&pieces).map(flattened).collect();
            let chords = polylines
                .iter()
                .flat_map(|points| points.windows(2))
                .filter_map(|ends| inside(ends[0], ends[1], window));
            Some(Shape::Stroke(chords.flat_map(|ends| lines(&ends)).collect()))
        }
        whole => Some(whole),
    }
}

fn inside(from: DVec3, to: DVec3, window: Box3) -> Option<[DVec3; 2]> {
    let span = span_in_box([from, to].map(Into::into), [window.min, window.max].map(<[f64; 3]>::from))?;
    (span[0] < span[1]).then(|| span.map(|share| from.lerp(to, share)))
}
