//! Flat polylines, with their bulges and widths.

use acadrust::EntityType;
use bimpub_geom::{Area, polyline};
use glam::DAffine3;
use kurbo::{Affine, BezPath, Point, Vec2};

use super::curves::{CONTROL_VERTEX, join, unit_arc};
use super::space::{flat, flattened, level, plane};

/// A side with less of a bulge is straight.
const LEAST_BULGE: f64 = 1e-6;
/// Sides that turn by more than the angle of this cosine are not mitred.
const SHARPEST_MITRE: f64 = -0.9;

/// A corner, and the side that leaves it.
#[derive(Clone, Copy)]
pub struct Corner {
    pub at: Point,
    /// The tangent of a quarter of the side's arc.
    pub bulge: f64,
    /// At the start and at the end of the side.
    pub widths: [f64; 2],
}

/// A polyline in its own plane.
pub struct Polyline {
    pub corners: Vec<Corner>,
    pub is_closed: bool,
    /// Whether its dashes run on round the corners.
    pub has_running_dashes: bool,
    pub plane: Affine,
}

impl Polyline {
    /// The polyline that an entity is, if it is a flat one.
    pub fn of(entity: &EntityType, placement: &DAffine3) -> Option<Self> {
        const SMOOTHED_OR_RUNNING: u16 = 2 | 4 | 128;
        let or = |own: [f64; 2], usual: [f64; 2]| if own == [0.0; 2] { usual } else { own };

        match entity {
            EntityType::LwPolyline(line) => {
                let corners = line.vertices.iter().map(|vertex| Corner {
                    at: flat(vertex.location),
                    bulge: vertex.bulge,
                    widths: or([vertex.start_width, vertex.end_width], [line.constant_width; 2]),
                });
                Some(Self {
                    corners: corners.collect(),
                    is_closed: line.is_closed,
                    has_running_dashes: line.plinegen,
                    plane: plane(placement, line.normal, line.elevation),
                })
            }
            EntityType::Polyline2D(line) => {
                let shown = line.vertices.iter().filter(|vertex| vertex.flags.bits() & CONTROL_VERTEX == 0);
                let corners = shown.map(|vertex| Corner {
                    at: level(vertex.location),
                    bulge: vertex.bulge,
                    widths: or([vertex.start_width, vertex.end_width], [line.start_width, line.end_width]),
                });
                Some(Self {
                    corners: corners.collect(),
                    is_closed: line.flags.is_closed(),
                    has_running_dashes: line.flags.bits() & SMOOTHED_OR_RUNNING != 0,
                    plane: plane(placement, line.normal, line.elevation),
                })
            }
            _ => None,
        }
    }

    /// Each side with its widths.
    pub fn sides(&self) -> impl Iterator<Item = (BezPath, [f64; 2])> {
        let ends = self.corners.iter().skip(1).chain(self.corners.first().filter(|_| self.is_closed));
        self.corners.iter().zip(ends).map(|(from, to)| (side(from, to.at), from.widths))
    }

    /// The line along its middle.
    pub fn path(&self) -> BezPath {
        let mut path = BezPath::new();
        self.sides().for_each(|(side, _)| join(&mut path, &side));
        if self.is_closed && !path.elements().is_empty() {
            path.close_path();
        }
        path
    }

    /// Its width, if that is the same all along.
    pub fn even_width(&self) -> Option<f64> {
        let sides = self.corners.len().saturating_sub(usize::from(!self.is_closed));
        let width = self.corners.first().map_or(0.0, |corner| corner.widths[0]);
        self.corners[..sides].iter().all(|corner| corner.widths == [width; 2]).then_some(width)
    }
}

fn side(from: &Corner, to: Point) -> BezPath {
    let bulge = from.bulge;
    if bulge.abs() < LEAST_BULGE || from.at == to {
        return polyline([from.at, to]);
    }

    let centre = from.at.midpoint(to) + (to - from.at).turn_90() * (1.0 - bulge * bulge) / (4.0 * bulge);
    let spoke = from.at - centre;
    Affine::scale(spoke.length()).then_translate(centre.to_vec2()) * unit_arc(spoke.atan2(), 4.0 * bulge.atan())
}

/// A straight piece of a wide line.
struct Chord {
    ends: [Point; 2],
    widths: [f64; 2],
    left: Vec2,
}

/// The area of sides that follow one another, mitred where their widths agree.
pub fn band(sides: impl IntoIterator<Item = (BezPath, [f64; 2])>, is_closed: bool) -> BezPath {
    let mut chords = Vec::new();
    for (side, [first, last]) in sides {
        let mut points = flattened(&side).concat();
        points.dedup();
        let width = |at: usize| first + (last - first) * at as f64 / (points.len() - 1) as f64;
        chords.extend(points.windows(2).enumerate().map(|(at, ends)| Chord {
            ends: [ends[0], ends[1]],
            widths: [width(at), width(at + 1)],
            left: (ends[1] - ends[0]).normalize().turn_90(),
        }));
    }

    let mut edges = [Vec::new(), Vec::new()];
    for (at, chord) in chords.iter().enumerate() {
        let before = chords[..at].last().or(chords.last().filter(|_| is_closed));
        let after = chords.get(at + 1).or(chords.first().filter(|_| is_closed));
        for (end, neighbour) in [before, after].into_iter().enumerate() {
            let width = chord.widths[end];
            let is_mitred = |other: &&Chord| {
                (other.widths[1 - end] - width).abs() <= width * 1e-6 && other.left.dot(chord.left) > SHARPEST_MITRE
            };
            let other = neighbour.filter(is_mitred).map_or(chord.left, |other| other.left);
            let reach = (chord.left + other) / (1.0 + chord.left.dot(other)) * width / 2.0;
            edges[0].push(chord.ends[end] - reach);
            edges[1].push(chord.ends[end] + reach);
        }
    }

    let [mut ring, left] = edges;
    ring.extend(left.into_iter().rev());
    ring.dedup();
    let is_sound = ring.len() > 2 && ring.iter().all(|point| point.is_finite());
    if is_sound { Area::of_polygons([ring]).to_path() } else { BezPath::new() }
}
