//! Where a chain along a facade stops: at its ends, its jambs and its steps.

use bimpub_bimml::{Box3, Placed3};
use bimpub_geom::{around, range};
use glam::DVec3;
use kurbo::{Line, ParamCurveNearest, Point, Vec2};

use super::elements::{ElementKind, ShownElement, faces};
use super::facade::{DEPTH, Face, Role, SLIT, front};
use super::skyline::{Run, run_at, skyline};
use super::{LONGEST_EXTENSION, Measuring};
use crate::draw::dimension::chain::Stop;
use crate::draw::sides::{facing, point_at};
use crate::facts::heights::{SillsBetween, TRIM};
use crate::facts::openings::bare::bare_outline;
use crate::facts::{mention, mesh_points};
use crate::view::space::Metres;

/// Faces that are nearer to each other are one face, badly modelled.
pub const CRACK: Metres = Metres(0.026);
/// The least step in a facade that is measured, and the least in a curtain wall.
const STEPS: [Metres; 2] = [Metres(0.04), Metres(0.3)];
/// A window that starts no higher than this above the cut, in metres, belongs to the plan's storey.
const HEADROOM: f64 = 1.3;
/// On paper: how far behind the front a step may lie.
const DEEPEST_STEP: f64 = 70.0;

/// A wall whose end slopes further is a gable, and has no end there.
const LONGEST_SLOPE: Metres = Metres(1.0);

/// The stops of one chain. None lies inside an opening, so that each opening has its whole width.
pub struct Piers {
    side: Vec2,
    crack: f64,
    /// In order along the side.
    pub stops: Vec<Stop>,
    /// From jamb to jamb, on the sheet.
    pub openings: Vec<Line>,
    /// Where windows at corners start and end, which have no jambs to be measured by.
    panes: Vec<[f64; 2]>,
}

impl Piers {
    /// Measures a facade, and of its openings those in the faces that `is_wanted` takes.
    pub(super) fn new(work: &Measuring, side: Vec2, facade: &[Face], is_wanted: impl Fn(&Face) -> bool) -> Self {
        let mut piers =
            Self { side, crack: work.paper(CRACK), stops: Vec::new(), openings: Vec::new(), panes: Vec::new() };
        let panes = facade.iter().filter(|face| face.owner.role == Role::Square && face.owner.piece.kind.is_opening());
        piers.panes = panes.map(|face| [face.from, face.to]).collect();
        // Glazing far along the side may show a little past the corner, and would be taken for it.
        let is_end = |face: &&Face| face.owner.piece.kind != ElementKind::Glazing || face.to - face.from > piers.crack;
        let (Some(first), Some(last)) = (facade.iter().find(is_end), facade.iter().rfind(is_end)) else { return piers };

        // What lies behind the cut through a roof is indoors.
        let roofs = work.pieces.iter().filter(|piece| piece.kind == ElementKind::Roof).flat_map(|piece| &piece.cut);
        let roofs = skyline(&Vec::from_iter(roofs.filter_map(|&line| Run::new(facing(side) * line, ()))));
        let is_outdoors = |at: Point| {
            let beside = [-1.0, 1.0].map(|way| at.x + way * work.paper(CRACK));
            beside.into_iter().all(|x| run_at(&roofs, x).is_none_or(|roof| roof.height(x) < at.y))
        };

        let mut corners = Vec::new();
        for [before, gap, after] in facade.array_windows() {
            let middle = gap.from.midpoint(gap.to);
            let is_opening = gap.owner.piece.kind.is_opening() || is_outdoors(Point::new(middle, gap.height(middle)));
            if gap.owner.role == Role::Gap && !is_opening {
                corners.extend(
                    [corner_of(work, side, before, gap.from), corner_of(work, side, after, gap.to)]
                        .into_iter()
                        .flatten(),
                );
            } else if gap.owner.role == Role::Gap && is_wanted(gap) {
                let filler = Some(gap.owner.piece).filter(|piece| piece.kind.is_opening());
                let ends = [corner_of(work, side, before, gap.from), corner_of(work, side, after, gap.to)];

                // Where the cut passes through an arch or a round hole, the window's own width is given.
                match (ends, filler) {
                    ([Some(from), Some(to)], _) => {
                        piers.add_opening([from, to].map(|end| jamb(end, filler.map(|one| one.placed))))
                    }
                    (_, Some(filler)) => piers.add_opening(own_width(work, side, filler.placed, gap)),
                    _ => piers.add_arch(work, [before, after], gap),
                }
            }
        }

        high_windows(work, side, facade, is_wanted).into_iter().for_each(|jambs| piers.add_opening(jambs));
        piers.add(end_of(work, side, first, first.from, side.turn_90()));
        piers.add(end_of(work, side, last, last.to, -side.turn_90()));

        // A step far behind would need a line across the plan.
        let deepest = (front(facade) - DEEPEST_STEP).max(work.edge(side) - LONGEST_EXTENSION + work.style.first_chain);
        let shows = |at: Point| at.y > deepest && is_outdoors(at);

        // A step right beside a jamb is its rebate.
        let jambs = Vec::from_iter(piers.openings.iter().flat_map(|line| [line.p0, line.p1]));
        let is_rebate = |at: Point| jambs.iter().any(|jamb| (*jamb - at).cross(side).abs() < work.paper(SLIT));

        let steps = facade.array_windows().flat_map(|pair| steps(work, side, pair)).chain(corners);
        steps.filter(|step| shows(facing(side) * step.at) && !is_rebate(step.at)).for_each(|step| piers.add(step));
        piers
    }

    /// Adds a stop, unless there is one there already or it would part an opening.
    pub fn add(&mut self, stop: Stop) {
        let x = self.across(&stop);
        let is_new = self.stops.iter().all(|other| (self.across(other) - x).abs() >= self.crack);
        let is_in_pane = self.panes.iter().any(|[from, to]| (from + self.crack..to - self.crack).contains(&x));
        if is_new && !is_in_pane && !self.has_opening_in([x, x]) {
            self.insert(stop);
        }
    }

    /// An empty arch or round hole has its greatest width.
    fn add_arch(&mut self, work: &Measuring, [before, after]: [&Face; 2], gap: &Face) {
        let jambs = [(before, gap.from, -1.0), (after, gap.to, 1.0)].map(|(face, x, way)| {
            corner_of(work, self.side, face, x)
                .or_else(|| end_of_slope(work, self.side, face, x, way).map(|(end, _)| end))
        });
        if let [Some(from), Some(to)] = jambs
            && before.owner.piece.family() == after.owner.piece.family()
        {
            self.add_opening([from, to]);
        }
    }

    /// Two openings may share a jamb, but not overlap.
    fn add_opening(&mut self, [from, to]: [Stop; 2]) {
        if !self.has_opening_in([self.across(&from) + self.crack, self.across(&to) - self.crack]) {
            self.openings.push(Line::new(from.at, to.at));
            self.insert(from);
            self.insert(to);
        }
    }

    fn insert(&mut self, stop: Stop) {
        let place = self.stops.partition_point(|other| self.across(other) < self.across(&stop));
        self.stops.insert(place, stop);
    }

    fn has_opening_in(&self, [from, to]: [f64; 2]) -> bool {
        let mut openings = self.openings.iter().map(|&line| facing(self.side) * line);
        openings.any(|line| line.p0.x < to && from < line.p1.x)
    }

    fn across(&self, stop: &Stop) -> f64 {
        (facing(self.side) * stop.at).x
    }
}

/// The point of a face at `x`, if a wall has a corner there. The face may also end where a sloping top passes through
/// the cut, or stop showing behind another.
fn corner_of(work: &Measuring, side: Vec2, face: &Face, x: f64) -> Option<Stop> {
    let at = point_at(side, x, face.height(x));
    let slit = work.paper(SLIT);
    let touches = |piece: &&ShownElement| {
        piece.kind == ElementKind::Wall
            && piece.bounds.inflate(slit, slit).contains(at)
            && piece.cut.iter().any(|line| line.nearest(at, 0.0).distance_sq < 1e-4)
    };

    let mut pieces = [face.owner.piece].into_iter().chain(work.pieces.iter().filter(touches));
    pieces.find(|piece| piece.has_corner(work.view, side.turn_90(), at)).map(|piece| piece.stop(at))
}

/// Where the plane cuts a sloping end or reveal of a wall at `x`, the corner at which that slope ends. It is followed
/// to the right if `way` is 1, and to the left if it is -1. Tells too whether that lies under the cut.
fn end_of_slope(work: &Measuring, side: Vec2, face: &Face, x: f64, way: f64) -> Option<(Stop, bool)> {
    let piece = face.owner.piece;
    let seen =
        |corner: DVec3| Point::new((facing(side) * work.view.on_paper(corner)).x * way, work.paper(Metres(corner.z)));
    let noise = work.paper(Metres(0.0005));

    // Faces that run through the wall are seen on edge.
    let on_edge = faces(piece.placed).map(|corners| corners.map(seen));
    let on_edge = on_edge.filter(|&[a, b, c]| (b - a).cross(c - a).abs() < noise * a.distance(b).max(a.distance(c)));
    let edges = on_edge.flat_map(|[a, b, c]| [[a, b], [b, a], [b, c], [c, b], [c, a], [a, c]]);
    let slopes =
        Vec::from_iter(edges.filter(|[from, to]| to.x > from.x + noise / 10.0 && (to.y - from.y).abs() > noise));

    let cut = Point::new(x * way, work.paper(Metres(work.view.plane.origin.z)));
    let &[mut before, mut end] =
        slopes.iter().find(|&&[from, to]| Line::new(from, to).nearest(cut, 0.0).distance_sq < noise * noise)?;
    let goes_on = |[from, to]: &[Point; 2], before: Point, end: Point| {
        from.distance(end) < noise / 10.0 && (to.y - from.y) * (end.y - before.y) > 0.0
    };
    while let Some(next) = slopes.iter().find(|next| goes_on(next, before, end) && next[1].x > end.x) {
        [before, end] = *next;
    }
    (end.x - cut.x < work.paper(LONGEST_SLOPE))
        .then(|| (piece.stop(point_at(side, end.x * way, face.height(x))), end.y < cut.y))
}

/// The two edges of a door or a window.
fn own_width(work: &Measuring, side: Vec2, filler: &Placed3, face: &Face) -> [Stop; 2] {
    let edges = range(mesh_points(filler).map(|point| (facing(side) * work.view.on_paper(point)).x));
    edges.map(|x| Stop::new(point_at(side, x, face.height(x)), mention(filler)))
}

/// A jamb is known by its door or window, which outlasts a change of the walls.
fn jamb(of_wall: Stop, filler: Option<&Placed3>) -> Stop {
    match filler {
        Some(filler) => Stop::new(of_wall.at, mention(filler)).and(of_wall.about),
        None => of_wall,
    }
}

/// An end of a facade. An arc reaches a little further than its facets.
fn end_of(work: &Measuring, side: Vec2, face: &Face, x: f64, towards: Vec2) -> Stop {
    let piece = face.owner.piece;
    let is_curved = face.owner.role == Role::Skew && !piece.outline.arcs.is_empty();
    let corner = corner_of(work, side, face, x).filter(|_| !is_curved);
    corner.unwrap_or_else(|| piece.stop(piece.furthest(work.view, towards, side)))
}

/// What is measured between two faces: the ends of walls, a step, or the corner where the facade turns away.
fn steps(work: &Measuring, side: Vec2, [a, b]: &[Face; 2]) -> Vec<Stop> {
    if a.owner.role == Role::Gap || b.owner.role == Role::Gap {
        return Vec::new();
    }

    let corner =
        |face: &Face, x: f64| (face.owner.role == Role::Square).then(|| corner_of(work, side, face, x)).flatten();
    if b.from - a.to > work.paper(SLIT) {
        return [corner(a, a.to), corner(b, b.from)].into_iter().flatten().collect();
    }

    let step = a.height(a.to) - b.height(b.from);
    let is_glass = |face: &Face| face.owner.piece.kind == ElementKind::Glazing || face.owner.piece.kind.is_opening();
    let is_long = |face: &Face| face.to - face.from > work.paper(STEPS[1]);
    let stop = if step.abs() > work.paper(STEPS[usize::from(is_glass(a) && is_glass(b))]) {
        let (face, x, way) = if step > 0.0 { (a, a.to, 1.0) } else { (b, b.from, -1.0) };
        let is_wall = face.owner.role == Role::Square && face.owner.piece.kind == ElementKind::Wall;
        // An arch is widest within its wall, and a free end reaches furthest at its foot.
        let is_arch = is_glass(if step > 0.0 { b } else { a });
        let end = || end_of_slope(work, side, face, x, if is_arch { -way } else { way });
        corner(face, x).or_else(|| is_wall.then(end)?.filter(|(_, is_lower)| is_arch || *is_lower).map(|(end, _)| end))
    } else if a.owner.role != b.owner.role {
        corner(a, a.to).filter(|_| is_long(a)).or_else(|| corner(b, b.from).filter(|_| is_long(b)))
    } else if is_glass(a) != is_glass(b) {
        if is_glass(b) { corner(a, a.to) } else { corner(b, b.from) }
    } else {
        None
    };
    stop.into_iter().collect()
}

/// The jambs of windows that the cut passes under.
fn high_windows(work: &Measuring, side: Vec2, facade: &[Face], is_wanted: impl Fn(&Face) -> bool) -> Vec<[Stop; 2]> {
    let view = work.view;
    let cut = view.plane.origin.z;
    let ceiling = work.main_floors().find(|&floor| floor > cut).map_or(f64::MAX, |floor| floor - SLIT.0);
    let above = view.building.ask(SillsBetween([cut, cut + HEADROOM.min(ceiling - cut).max(0.0)]));

    let jambs = |window: &Placed3| {
        let outline = bare_outline(window, view.building.units().metres()).unwrap_or_default();
        let points = || mesh_points(window).chain(outline.iter().copied());
        let plan = around(points().map(|point| facing(side) * view.on_paper(point)))?;
        let middle = plan.center();
        let is_wall = |face: &&Face| face.owner.role == Role::Square && face.owner.piece.kind == ElementKind::Wall;
        let face = run_at(facade, middle.x).filter(is_wall).filter(|face| is_wanted(face))?;
        if (face.height(middle.x) - middle.y).abs() > work.paper(DEPTH) || plan.width() <= plan.height() {
            return None;
        }

        // The hole in the wall is measured, and not the window's casing.
        let bounds = Box3::around(points()).grown(TRIM);
        let corners = mesh_points(face.owner.piece.placed).filter(|point| (cut..bounds.max.z).contains(&point.z));
        let corners = Vec::from_iter(corners.map(|point| (facing(side) * view.on_paper(point)).x));
        Some([plan.x0, plan.x1].map(|own| {
            let near = corners.iter().copied().filter(|x| (x - own).abs() < work.paper(Metres(TRIM)));
            let x = near.min_by(|a, b| (a - middle.x).abs().total_cmp(&(b - middle.x).abs()));
            let at = point_at(side, x.unwrap_or(own), face.height(own));
            if x.is_some() { jamb(face.owner.piece.stop(at), Some(window)) } else { Stop::new(at, mention(window)) }
        }))
    };
    above.into_iter().filter_map(|id| view.building.element(id)).filter_map(jambs).collect()
}
