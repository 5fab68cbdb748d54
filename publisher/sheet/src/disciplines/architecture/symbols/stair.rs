//! Stairs on a plan: the break, the treads that the projection cannot see, and the walking line.

use bimpub_bimml::{ElementId, Figure, FigureClass, Mm, Outline, Primitive2};
use bimpub_geom::{polyline, range};
use kurbo::{BezPath, Circle, Line, ParamCurve, PathEl, Rect, Shape};
use rustc_hash::FxHashSet;

use super::Symbols;
use super::canvas::{Canvas, Region};
use super::footprint::Footprint;
use super::plane::{direction, hull_around, outside, spans_in};
use super::tread::{Stair, Tread, ahead};
use crate::facts::faces::flat;
use crate::facts::millimetres;

/// Lengths are metres. Points that are closer than this are one.
const NEAR: f64 = 0.005;
const SHORTEST: f64 = 0.02;
/// The break line climbs by half the flight's width, and at most by this.
const BREAK_CLIMB: f64 = 0.5;
/// A stair that ends less than this below a floor arrives there.
const LAST_RISE: f64 = 0.5;
/// Treads that lie further above one another are different turns or flights.
const OVERPASS: f64 = 1.0;
/// A walking line stops this short of a flight that passes over it, whose own line it would seem to continue.
const CLEARANCE: f64 = 0.15;
/// A compact cut outline that is smaller is a post, and stays.
const POST: f64 = 0.35;

/// The treads of a climb that belong on the plan.
struct Sighted<'a> {
    stair: &'a Stair,
    /// Whether the first is the climb's first.
    has_start: bool,
    treads: &'a [Tread],
    /// How many of them are under the cut.
    below: usize,
    cut: Option<Break>,
}

struct Break {
    line: Line,
    /// What lies between the last riser under the cut and the line.
    wedge: Footprint,
}

/// What can hide the treads of one climb.
struct Cover<'a> {
    /// The visible areas of elements, each with whether it is a stair's.
    regions: Vec<(Region, bool)>,
    /// The outlines of the treads that are drawn solid, with their heights.
    solid: Vec<(f64, &'a Footprint)>,
}

impl Symbols {
    pub(super) fn draw_stairs(&self, stairs: &[Stair], canvas: &mut Canvas) {
        let sighted: Vec<_> = stairs.iter().flat_map(|stair| sight(stair, canvas)).collect();
        if sighted.is_empty() {
            return;
        }

        let areas = canvas.areas();
        for climb in &sighted {
            self.draw_climb(climb, &Cover::of(climb, &sighted, canvas, &areas), canvas);
        }
    }

    fn draw_climb(&self, climb: &Sighted, cover: &Cover, canvas: &mut Canvas) {
        let Sighted { treads, below, .. } = *climb;
        let mut way = Vec::new();
        for (index, tread) in treads[..below].iter().enumerate() {
            if tread.height <= canvas.storey.lowest_seen {
                let shown = climb.edges(index).flat_map(|edge| cover.shows(edge, tread.height, true));
                canvas.stroke(&tread.owner, joined(shown), self.tread, FigureClass::Visible);
            }
            way.extend(legs(tread).flat_map(|leg| cover.shows(leg, tread.height, false)));
        }

        let is_clear = |tread: &&Tread| self.draws_stairs_above && !cover.has_tread_under(tread);
        let dashed = below + treads[below..].iter().take_while(is_clear).count();

        // Too few to tell where the stair leads, they would only crowd the break.
        let dashed = if dashed < treads.len().min(below + 4) { below } else { dashed };
        for (index, tread) in treads.iter().enumerate().skip(below) {
            let wedge = climb.cut.as_ref().filter(|_| tread.height < treads[below].height + OVERPASS);
            let near = |line: Line| wedge.and_then(|cut| cut.wedge.hull.span(line, NEAR));
            let before_break = |line: Line| near(line).map(|[from, to]| line.subsegment(from..to));
            canvas.stroke(
                &tread.owner,
                joined(climb.edges(index).filter_map(before_break)),
                self.tread,
                FigureClass::Visible,
            );
            if index < dashed {
                let beyond = climb.edges(index).flat_map(|edge| outside(edge, Vec::from_iter(near(edge)), SHORTEST));
                canvas.stroke(&tread.owner, joined(beyond), self.overhead, FigureClass::Overhead);
                way.extend(legs(tread));
            } else {
                way.extend(legs(tread).filter_map(before_break));
            }
        }

        if let Some(cut) = &climb.cut {
            canvas.stroke(
                &treads[below].owner,
                self.break_line(cut.line, canvas),
                self.break_pen,
                FigureClass::Visible,
            );
        }
        self.draw_way(climb, &way, canvas);
    }

    /// With a zigzag to one side of the walking line.
    fn break_line(&self, line: Line, canvas: &Canvas) -> BezPath {
        let size = canvas.metres(self.zigzag).min(line.length() / 8.0);
        let along = direction(line) * size;
        let at = line.eval(0.27);
        let [up, down] = [at - along / 3.0 + along.turn_90(), at + along / 3.0 - along.turn_90()];
        polyline([line.p0 - along, at - along * 0.7, up, down, at + along * 0.7, line.p1 + along])
    }

    fn draw_way(&self, climb: &Sighted, way: &[Line], canvas: &mut Canvas) {
        let way: Vec<_> = way.iter().copied().filter(|leg| leg.length() > NEAR).collect();
        let (Some(first), Some(&last)) = (way.first(), way.last()) else { return };
        let length: f64 = way.iter().map(|leg| leg.length()).sum();
        if length < 0.2 {
            return;
        }

        let start = &climb.treads[0];
        let runs = way.chunk_by(|a, b| a.p1.distance(b.p0) < 4.0 * NEAR);
        let mut path: BezPath = runs.flat_map(rounded).collect();
        path.extend(self.arrowhead(last, canvas.metres(self.arrow).min(length / 2.0)));
        canvas.stroke(&start.owner, path, self.way, FigureClass::Visible);
        if climb.has_start && first.p0.distance(start.entry.midpoint()) < 0.1 {
            canvas.dot(&start.owner, Circle::new(first.p0, canvas.metres(self.dot) / 2.0), self.way);
        }
    }
}

/// The treads that a plan shows in full lines, each by its owner and its height in millimetres.
pub fn visible_treads<'a>(stairs: &'a [Stair], canvas: &Canvas) -> FxHashSet<(&'a ElementId, i64)> {
    let sighted: Vec<_> = stairs.iter().flat_map(|stair| sight(stair, canvas)).collect();
    let areas = if sighted.is_empty() { Vec::new() } else { canvas.areas() };

    let mut visible = FxHashSet::default();
    for climb in &sighted {
        let cover = Cover::of(climb, &sighted, canvas, &areas);
        let shows = |tread: &&Tread| legs(tread).any(|leg| !cover.shows(leg, tread.height, false).is_empty());
        let treads = climb.treads[..climb.below].iter().filter(shows);
        visible.extend(treads.map(|tread| (&tread.owner, millimetres(tread.height))));
    }
    visible
}

fn sight<'a>(stair: &'a Stair, canvas: &Canvas) -> Vec<Sighted<'a>> {
    let storey = canvas.storey;
    let has_image = stair.parts.iter().any(|part| canvas.has(part));
    let arrives = (storey.floor - LAST_RISE..storey.floor + LAST_RISE).contains(&stair.bounds.max.z);
    let is_here = has_image || (arrives && canvas.keeps(&stair.parts[0]));
    if !is_here || !canvas.reaches(footprint(stair)) {
        return Vec::new();
    }

    let sighted = |climb: &'a Vec<Tread>| {
        let under = |height: f64| climb.partition_point(|tread| tread.height < height);
        let first = under(storey.floor_below + 0.05);
        let below = under(storey.cut);
        let treads = &climb[first..under(storey.ceiling.unwrap_or(f64::INFINITY) + 0.1)];
        let below = below - first;
        let is_cut = treads.get(below).is_some_and(|tread| below > 0 || tread.height < storey.cut + 0.2);
        let cut = is_cut.then(|| Break::across(&treads[below..])).flatten();
        (!treads.is_empty()).then_some(Sighted { stair, has_start: first == 0, treads, below, cut })
    };
    stair.climbs.iter().filter_map(sighted).collect()
}

fn footprint(stair: &Stair) -> Rect {
    Rect::from_points(flat(stair.bounds.min), flat(stair.bounds.max))
}

impl Sighted<'_> {
    fn bounds(&self) -> Rect {
        footprint(self.stair)
    }

    fn solid(&self) -> impl Iterator<Item = (f64, &Footprint)> {
        let wedge = self.cut.iter().map(|cut| (self.treads[self.below].height, &cut.wedge));
        self.treads[..self.below].iter().map(|tread| (tread.height, &tread.outline)).chain(wedge)
    }

    /// The edges of a tread that the next one does not cover.
    fn edges(&self, index: usize) -> impl Iterator<Item = Line> {
        let covered = move |edge| self.treads.get(index + 1).map(|next| next.outline.spans(edge, NEAR));
        self.treads[index]
            .outline
            .edges()
            .flat_map(move |edge| outside(edge, covered(edge).unwrap_or_default(), SHORTEST))
    }
}

impl Break {
    /// From the narrow end of the first of the treads above the cut, slantwise over it and the next.
    fn across(treads: &[Tread]) -> Option<Self> {
        let Tread { entry, exit, .. } = *treads.first()?;
        let is_reversed = entry.p1.distance(exit.p1) < entry.p0.distance(exit.p0) - SHORTEST;
        let Line { p0: pivot, p1: far } = if is_reversed { entry.reversed() } else { entry };
        let near = || treads.iter().take(4).map(|tread| &tread.outline.hull);
        let depth = range(near().map(|outline| outline.reach(pivot, ahead(entry))[1]))[1];
        let slant = Line::new(pivot, far + ahead(entry) * BREAK_CLIMB.min(entry.length() / 2.0).min(depth));

        // On winders the far side of the flight is further off than the riser is long.
        let long = slant.subsegment(0.0..1.5);
        let end = range(near().filter_map(|outline| Some(outline.span(long, NEAR)?[1])))[1];
        let side = far + (far - pivot) * 0.5;
        let is_winder = ahead(entry).dot(ahead(exit)) < 0.99 && ahead(entry).dot(ahead(exit)) > 0.5;
        Some(match is_winder && end > 0.0 {
            true => {
                Self { line: long.subsegment(0.0..end), wedge: Footprint::convex(hull_around([pivot, side, long.p1])?) }
            }
            false => Self { line: slant, wedge: Footprint::convex(hull_around([pivot, far, slant.p1])?) },
        })
    }
}

impl<'a> Cover<'a> {
    /// `areas` are the canvas's.
    fn of(climb: &Sighted, all: &'a [Sighted], canvas: &Canvas, areas: &[(usize, Rect)]) -> Self {
        let bounds = climb.bounds();
        let neighbours: Vec<_> = all.iter().filter(|other| other.bounds().overlaps(bounds)).collect();
        let is_stair = |id: &ElementId| neighbours.iter().any(|other| other.stair.parts.contains(id));
        let regions = canvas.regions_over(bounds, areas).into_iter().map(|(id, region)| (region, is_stair(&id)));
        Self { regions: regions.collect(), solid: neighbours.iter().flat_map(|other| other.solid()).collect() }
    }

    /// The pieces of a line on a tread that show. With `is_edge`, what the projection has drawn of stairs is left out.
    fn shows(&self, line: Line, height: f64, is_edge: bool) -> Vec<Line> {
        let regions = self.regions.iter().filter(|(_, is_stair)| is_edge || !is_stair);
        let hidden = regions.flat_map(|(region, _)| spans_in(line, region.iter().map(Vec::as_slice)));
        let margin = if is_edge { NEAR } else { CLEARANCE };
        let higher = self.solid.iter().filter(|(other, _)| *other > height + OVERPASS);
        outside(line, hidden.chain(higher.flat_map(|(_, outline)| outline.spans(line, margin))).collect(), SHORTEST)
    }

    /// Whether a lower tread shows where this one would be dashed.
    fn has_tread_under(&self, tread: &Tread) -> bool {
        let probe = Line::new(tread.middle(), tread.middle() + ahead(tread.entry) * 2.0 * SHORTEST);
        let mut lower = self.solid.iter().filter(|(height, _)| *height < tread.height - OVERPASS);
        lower.any(|(height, outline)| outline.holds(probe.p0) && !self.shows(probe, *height, false).is_empty())
    }
}

fn legs(tread: &Tread) -> impl Iterator<Item = Line> {
    let way = tread.way();
    (1..way.len()).map(move |index| Line::new(way[index - 1], way[index]))
}

fn joined(lines: impl Iterator<Item = Line>) -> BezPath {
    let mut path = BezPath::new();
    for line in lines.filter(|line| line.length() > SHORTEST) {
        if path.current_position().is_none_or(|end| end.distance(line.p0) > 1e-6) {
            path.move_to(line.p0);
        }
        path.line_to(line.p1);
    }
    path
}

/// Legs that follow on. The gentle turns of winders become a curve, and those on landings stay corners.
fn rounded(legs: &[Line]) -> BezPath {
    let mut path = polyline([legs[0].p0]);
    for pair in legs.windows(2) {
        let corner = pair[0].p1;
        let [before, after] = [pair[0], pair[1]].map(direction);
        let radius = pair[0].length().min(pair[1].length()) / 2.0;
        match before.dot(after) {
            0.999_999.. => {}
            0.5.. => {
                path.line_to(corner - before * radius);
                path.quad_to(corner, corner + after * radius);
            }
            _ => path.line_to(corner),
        }
    }

    path.line_to(legs[legs.len() - 1].p1);
    path
}

/// Takes away the cut faces that a break will stand for.
pub fn remove_cuts(stairs: &[Stair], canvas: &mut Canvas) {
    for stair in stairs {
        if sight(stair, canvas).iter().any(|climb| climb.cut.is_some()) {
            stair.parts.iter().chain(&stair.bearers).for_each(|part| remove_cut(part, canvas));
        }
    }
}

fn remove_cut(part: &ElementId, canvas: &mut Canvas) {
    let largest = POST / canvas.metres(Mm(1.0));
    let is_post = |ring: &&[PathEl]| {
        let side = ring.bounding_box().size().max_side();
        ring.last() == Some(&PathEl::ClosePath) && side < largest && ring.area().abs() > 0.4 * side * side
    };

    canvas.retain(part, |primitive| match primitive {
        Primitive2::Figure(Figure { class: Some(FigureClass::Cut | FigureClass::Hatch), outline, .. }) => {
            let path = outline.to_path();
            let rings = path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
            *outline = Outline::Path(rings.filter(is_post).flatten().copied().collect());
            outline.bounds().is_some()
        }
        _ => true,
    });
}
