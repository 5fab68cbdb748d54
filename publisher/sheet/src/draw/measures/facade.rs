//! The cut walls of a plan as they are seen from one side, with their openings closed.
//!
//! X runs along the facade and Y towards the viewer. What lies behind an opening is no part of a facade.

use kurbo::{Line, Rect, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement};
use super::probe::{Probe, THICKEST};
use super::skyline::{Run, run_at, skyline};
use crate::draw::sides::{RIGHT, UP, facing, runs_along};
use crate::view::space::Metres;

/// A narrower gap is a joint, or the play between a window and its wall.
pub const SLIT: Metres = Metres(0.08);
/// What stands no further than this from a facade is part of it.
pub const DEPTH: Metres = Metres(0.6);
/// So little of a wall's far face shows past its near one only through rounding.
const SLIVER: Metres = Metres(1e-4);
/// Stands for a wall's thickness where another wall hides that.
const USUAL_THICKNESS: Metres = Metres(0.3);
/// A narrower gap that nothing fills lies between studs, or is for a duct.
pub const NARROWEST_OPENING: Metres = Metres(0.59);
/// A wider gap between two walls is a yard, unless a door or a window fills it.
const WIDEST_OPENING: Metres = Metres(6.5);

/// What a stretch of a facade is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A flat face that is square to the sight.
    Square,
    /// A slanting or curved one, on which lengths are foreshortened.
    Skew,
    /// An opening between two square faces.
    Gap,
}

/// What a stretch of a facade belongs to. For a gap, that is its door or window, else a wall beside it.
#[derive(Clone, Copy)]
pub struct Owner<'a> {
    pub piece: &'a ShownElement<'a>,
    pub role: Role,
}

pub type Face<'a> = Run<Owner<'a>>;

/// The faces in order along `side`.
pub(super) fn facade_of<'a>(work: &Measuring<'a, '_>, side: Vec2) -> Vec<Face<'a>> {
    let turn = facing(side);
    let of_kind = |kinds: &'static [ElementKind]| {
        work.pieces.iter().filter(move |piece| kinds.contains(&piece.kind) && !piece.is_apart)
    };
    let faces = |piece: &'a ShownElement<'a>| {
        let flat = piece.outline.flat.iter().map(move |&side| (turn * side, runs_along(turn * side, RIGHT)));
        let all = flat.chain(piece.outline.curved.iter().map(move |&side| (turn * side, false)));
        all.filter(|(line, _)| !runs_along(*line, UP)).filter_map(move |(line, is_square)| {
            Run::new(line, Owner { piece, role: if is_square { Role::Square } else { Role::Skew } })
        })
    };

    let has_walls = of_kind(&[ElementKind::Wall]).any(|piece| !piece.cut.is_empty());
    let kinds: &[ElementKind] =
        if has_walls { &[ElementKind::Wall, ElementKind::Glazing] } else { &[ElementKind::Footing] };
    let mut runs = skyline(&Vec::from_iter(of_kind(kinds).flat_map(faces)));
    if runs.is_empty() {
        return runs;
    }

    let fillers = Vec::from_iter(of_kind(&[ElementKind::Door, ElementKind::Window]).filter_map(|piece| {
        let longest = turn * *piece.cut.iter().max_by(|a, b| a.length().total_cmp(&b.length()))?;
        let is_square = runs_along(longest, RIGHT) || runs_along(longest, UP);
        Some((piece.cut_box(turn).filter(|cut| is_square && cut.width() > 0.7 * cut.height())?, piece))
    }));
    let plug = |&(cut, piece): &(Rect, &'a ShownElement<'a>)| {
        Run::new(Line::new((cut.x0, cut.y0), (cut.x1, cut.y0)), Owner { piece, role: Role::Square })
    };

    // A column is part of the facade where a wall or a window runs up to it. A post that only shows past the end
    // of a wall stands somewhere behind it.
    let slit = work.paper(SLIT);
    let depth = work.paper(DEPTH);
    let closed = skyline(&Vec::from_iter(runs.iter().copied().chain(fillers.iter().filter_map(plug))));
    let is_in_wall = |column: &&ShownElement| {
        let Some(cut) = column.cut_box(turn) else { return false };
        let beside = cut.y0 - depth / 4.0..cut.y1 + depth;
        let is_level = |x| run_at(&closed, x).is_some_and(|run| beside.contains(&run.height(x)));
        is_level(cut.x0 - slit) || is_level(cut.x1 + slit)
    };
    runs.extend(of_kind(&[ElementKind::Column]).filter(is_in_wall).flat_map(faces));

    let probe = Probe::new(work, -side.turn_90(), &[kinds, &[ElementKind::Column]].concat());
    let closer = Closer { work, probe, fillers: &fillers };
    let mut facade = closer.close(closer.close(skyline(&runs), 1.0), -1.0);

    // A window at a corner has a wall on one side only.
    let stands_free = |(cut, _): &&(Rect, &ShownElement)| {
        let x = cut.center().x;
        run_at(&facade, x).is_none_or(|run| run.owner.role != Role::Gap && run.height(x) < cut.y0 - depth / 2.0)
    };
    let free = Vec::from_iter(fillers.iter().filter(stands_free).filter_map(plug));
    if !free.is_empty() {
        facade = closer.close(closer.close(skyline(&[facade, free].concat()), 1.0), -1.0);
    }
    facade
}

/// Closes the openings of a facade.
struct Closer<'w, 'a, 'b> {
    work: &'w Measuring<'a, 'b>,
    /// Its lines run away from the viewer.
    probe: Probe<'a>,
    /// The cuts of doors and windows.
    fillers: &'w [(Rect, &'a ShownElement<'a>)],
}

/// One end of a face.
#[derive(Clone, Copy)]
struct End {
    x: f64,
    front: f64,
    /// Absent where the wall turns away there, or is not closed.
    back: Option<f64>,
}

impl<'a> Closer<'_, 'a, '_> {
    /// Goes along a facade to the right if `way` is 1, and to the left if it is -1. From the end of each face it looks for
    /// the next that lies within the wall's thickness or before it.
    fn close(&self, mut faces: Vec<Face<'a>>, way: f64) -> Vec<Face<'a>> {
        faces.retain(|face| face.to - face.from > self.work.paper(SLIVER));
        if way < 0.0 {
            faces.reverse();
        }

        let mut closed = Vec::new();
        let mut rest = &faces[..];
        while let [face, later @ ..] = rest {
            closed.push(*face);
            rest = later;
            if face.owner.role == Role::Gap {
                continue;
            }

            let near = self.end(face, way);
            let level = near.back.unwrap_or(near.front - self.work.paper(USUAL_THICKNESS));
            let goes_on = |next: &Face| {
                let is_same_wall = next.owner.piece.family() == face.owner.piece.family();
                next.height(edge(next, -way)) > level || (face.owner.role == Role::Skew && is_same_wall)
            };
            let Some(count) = later.iter().position(goes_on) else { continue };

            let (behind, beyond) = later.split_at(count);
            if (edge(&beyond[0], -way) - near.x).abs() < self.work.paper(SLIT) {
                rest = beyond;
            } else if let Some(bridge) = self.bridge([face, &beyond[0]], behind, way) {
                closed.push(bridge);
                rest = beyond;
            }
        }

        if way < 0.0 {
            closed.reverse();
        }
        closed
    }

    fn end(&self, face: &Face, way: f64) -> End {
        let x = edge(face, way);
        let front = face.height(x);
        let inside = x - way * self.work.paper(Metres(0.005)).min((face.to - face.from) / 2.0);

        let slit = self.work.paper(SLIT);
        let own = self.probe.solids_at(inside).into_iter().find(|[_, far]| -far.at < front);
        let back = own.filter(|[near, _]| -near.at > front - slit).map(|[_, far]| -far.at);
        End { x, front, back: back.filter(|back| front - back < self.work.paper(THICKEST)) }
    }

    /// The face that closes the gap between two others, unless that is a recess. `behind` is what shows in it.
    fn bridge(&self, [from, to]: [&Face<'a>; 2], behind: &[Face], way: f64) -> Option<Face<'a>> {
        let near = self.end(from, way);
        let far = self.end(to, -way);
        let front = near.front.min(far.front);
        let gap = Rect::from_points((near.x, front), (far.x, front));

        let field = gap.inflate(0.0, self.work.paper(DEPTH));
        let inside = self
            .fillers
            .iter()
            .filter(|(cut, _)| field.contains(cut.center()) || field.contains((cut.center().x, cut.y1)));
        let filler = inside.max_by(|a, b| a.0.width().total_cmp(&b.0.width())).map(|(_, piece)| *piece);

        // A recess has a wall of its own within reach, with the door in that.
        let is_open = behind.iter().all(|face| face.owner.piece.kind.is_opening() || face.height(face.from) < field.y0);
        let is_one_wall = from.owner.piece.family() == to.owner.piece.family();
        let is_jamb = |end: End, next: Option<&Face>| {
            end.back.is_some_and(|back| next.is_none_or(|next| next.height(end.x) < back - self.work.paper(SLIT)))
        };
        let has_jamb = is_jamb(near, behind.first()) || is_jamb(far, behind.last());
        let is_other = |face: &Face| face.owner.piece.family() != from.owner.piece.family();
        let is_opening = (filler.is_some() && (is_open || has_jamb))
            || (is_one_wall && (has_jamb || behind.iter().all(is_other)))
            || (has_jamb && gap.width() < self.work.paper(WIDEST_OPENING));

        let is_square = [from, to].iter().all(|face| face.owner.role == Role::Square);
        let role = match is_square {
            true if filler.is_some() || gap.width() > self.work.paper(NARROWEST_OPENING) => Role::Gap,
            true => Role::Square,
            false => Role::Skew,
        };

        let [start, end] = [near, far].map(|end| (end.x, if is_square { front } else { end.front }));
        let owner = Owner { piece: filler.unwrap_or(from.owner.piece), role };
        Run::new(Line::new(start, end), owner).filter(|_| is_opening)
    }
}

/// The right end of a face if `way` is positive, and else the left one.
fn edge(face: &Face, way: f64) -> f64 {
    if way > 0.0 { face.to } else { face.from }
}

/// How far the foremost face stands out.
pub fn front(facade: &[Face]) -> f64 {
    facade.iter().flat_map(|face| [face.from, face.to].map(|x| face.height(x))).fold(f64::MIN, f64::max)
}
