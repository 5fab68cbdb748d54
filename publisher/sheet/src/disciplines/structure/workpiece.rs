//! An assembly or a part as its shop drawing has it: lying level, with its long plain lengths shortened.

use bimpub_bimml::{Box3, Document, Placed3, Scale};
use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::model::Skeleton;
use super::model::body::{Body, round_diameter};
use super::model::bolts::{Bore, Bores};
use super::model::member::Member;
use super::model::piece::Piece;
use crate::facts::faces::{hit, triangles};
use crate::facts::tracked::{Question, register_question};
use crate::facts::{ModelFacts, mesh_points};

/// On paper: a plain length that is longer than the first is drawn as long as the second.
const PLAIN: [f64; 2] = [45.0, 30.0];
/// Only what is so many times as long as it is wide is shortened.
const SLENDER: f64 = 2.5;
/// In metres.
const TOLERANCE: f64 = 0.0005;

/// The pieces of one shop drawing.
#[derive(Serialize)]
pub struct Workpiece<'a> {
    /// The main one first.
    pub pieces: Vec<&'a Piece>,
    /// Around all of them, with X along the main one and Y the way that the front view looks.
    pub body: Body,
    /// The stretches along X, from the body's centre, in which nothing changes. In metres, ascending.
    pub plain: Vec<[f64; 2]>,
    /// That of a round main piece, whose facets fall short of it.
    pub diameter: Option<f64>,
    /// The holes of bolts that the model does not cut, each with the position of its piece.
    pub bores: Vec<(usize, Bore)>,
}

impl<'a> Workpiece<'a> {
    /// Absent if the pieces have no size.
    pub fn new(model: &ModelFacts, pieces: Vec<&'a Piece>) -> Option<Self> {
        let main = pieces.first()?;
        let [x, y, z] = main.body.axes;

        let placed: Vec<&Placed3> = pieces.iter().map(|piece| model.element(&piece.id)).collect::<Option<_>>()?;
        let points = Vec::from_iter(placed.iter().map(|placed| Vec::from_iter(mesh_points(placed))));
        let diameter = round_diameter(&main.body, &points[0]);

        // A round piece has no sides, so the next largest says which way is up.
        let sides = pieces.get(1).filter(|_| diameter.is_some()).into_iter().flat_map(|piece| piece.body.axes);
        let own = if main.is_plate && main.body.size.z < main.body.size.y { y } else { z };
        let up = { sides }.find(|side| side.dot(x).abs() < 0.5).unwrap_or(own);
        let body = Body::around(points.iter().flatten().copied(), x, up)?;
        let bores = placed
            .iter()
            .enumerate()
            .flat_map(|(at, placed)| uncut_bores(model, placed).into_iter().map(move |bore| (at, bore)));
        let bores = Vec::from_iter(bores);

        // What runs along the main piece changes only at its corners, and anything else all the way.
        let along = |point: &DVec3| body.local(*point).x;
        let mut features = Vec::new();
        for (piece, points) in pieces.iter().zip(&points) {
            match piece.axis.len() == 2 && piece.body.axes[0].dot(x).abs() > 0.99999 && is_prism(piece, points) {
                true => features.extend(points.iter().map(|point| [along(point); 2])),
                false => features.push(bimpub_geom::range(points.iter().map(along))),
            }
        }
        features
            .extend(bores.iter().map(|(_, bore)| [-0.5, 0.5].map(|half| along(&bore.ends[0]) + half * bore.diameter)));
        features.sort_by(|a, b| a[0].total_cmp(&b[0]));

        let mut plain = Vec::new();
        let mut reached = -body.size.x / 2.0;
        for [from, to] in features {
            plain.extend((from > reached + 0.05).then_some([reached, from]));
            reached = reached.max(to);
        }
        plain.retain(|_| body.size.x > SLENDER * body.size.y.max(body.size.z));
        Some(Self { pieces, body, plain, diameter, bores })
    }

    /// The plain lengths that are shortened at a scale, each with how much it loses, in metres.
    pub fn breaks(&self, scale: Scale) -> impl Iterator<Item = ([f64; 2], f64)> {
        let [longest, kept] = PLAIN.map(|paper| paper / scale.millimetres_per_metre());
        self.plain
            .iter()
            .filter(move |[from, to]| to - from > longest)
            .map(move |&[from, to]| ([from, to], to - from - kept))
    }

    /// Where a point at `x` is drawn, along the same axis.
    pub fn shortened(&self, scale: Scale, x: f64) -> f64 {
        let lost = |([from, to], loss): ([f64; 2], f64)| loss * ((x - from) / (to - from)).clamp(0.0, 1.0);
        x - self.breaks(scale).map(lost).sum::<f64>()
    }
}

/// The bores that go into an element's faces and out again.
fn uncut_bores(model: &ModelFacts, placed: &Placed3) -> Vec<Bore> {
    let bounds = placed.bounds();
    let faces = triangles(placed);
    let passes = |bore: &&Bore| {
        let [from, to] = bore.ends;
        let runs = faces.iter().filter_map(|face| hit(face, from, (to - from).normalize()));
        let [first, last] =
            bimpub_geom::range(runs.filter(|run| (-TOLERANCE..from.distance(to) + TOLERANCE).contains(run)));
        last - first > TOLERANCE
    };
    let near = model
        .fact::<Bores>()
        .0
        .iter()
        .filter(|bore| !Box3::around(bore.ends).grown(TOLERANCE).intersection(bounds).is_empty());
    near.filter(passes).copied().collect()
}

/// Whether a piece has the same outline near both of its ends, and so does not taper.
fn is_prism(piece: &Piece, points: &[DVec3]) -> bool {
    let section = |side: f64| {
        let half = points.iter().map(|&point| piece.body.local(point)).filter(|local| local.x * side > 0.0);
        Box3::around(half).size().with_x(0.0)
    };
    section(1.0).abs_diff_eq(section(-1.0), 0.002)
}

/// The mark of a piece: its own, or that of its member if it is all of that.
pub fn part_mark<'m>(member: &'m Member, piece: &'m Piece) -> &'m str {
    if piece.mark.is_empty() { &member.mark } else { &piece.mark }
}

/// Each piece of stock with its mark. Those of the member that stands for a mark come first.
pub fn parts(skeleton: &Skeleton) -> impl Iterator<Item = (&str, &Piece)> {
    let members = skeleton.kinds.iter().flat_map(|kind| skeleton.those(kind));
    let pieces = members.flat_map(|member| member.pieces.iter().map(move |piece| (part_mark(member, piece), piece)));
    pieces.filter(|(_, piece)| piece.stuff.is_stock())
}

/// The assembly or the part with this mark.
#[derive(Deserialize, Serialize)]
pub enum WorkpieceOf {
    Assembly(String),
    Part(String),
}

register_question!(WorkpieceOf);

impl Question for WorkpieceOf {
    type Answer<'a> = Option<Workpiece<'a>>;

    fn answer<'a>(&self, model: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        let skeleton = model.fact::<Skeleton>();
        let pieces = match self {
            Self::Assembly(mark) => {
                let mut first = skeleton.kinds.iter().map(|kind| &skeleton.members[kind[0]]);
                first.find(|member| member.mark == *mark)?.pieces.iter().collect()
            }
            Self::Part(mark) => vec![parts(skeleton).find(|(own, _)| own == mark)?.1],
        };
        Workpiece::new(model, pieces)
    }
}
