//! The ground line of elevations and sections, and what lies under it.

use bimpub_bimml::{Attributes, Diagnostic, Diagnostics, Element2, Figure, FigureClass, Nature, Primitive2, Region};
use bimpub_geom::{Area, Span, range};
use bimpub_page::Mention;
use kurbo::{BezPath, Line, ParamCurve, Point, Rect, Vec2};

use super::Finishes;
use super::area_index::AreaIndex;
use super::lines::{add, figures, joined, rest, retain, stroked, take, trace};
use super::terrain::{self, GroundLevel};
use crate::drafting::Drafting;
use crate::draw::placed_view::PlacedView;
use crate::facts::mention;
use crate::standard::setting_out::SettingOut;
use crate::standard::style::Lines;
use crate::view::draft::{Addition, ViewKind};
use crate::view::space::Metres;

/// In millimetres: what is less deep than this lies on the ground.
const SKIN: f64 = 0.05;
/// In millimetres: how far from a cut face the building still is, since its parts need not touch.
const JOINT: f64 = 0.5;
/// In millimetres: how far a point may be off a straight line.
const IN_LINE: f64 = 0.001;
/// How far a roof may reach past its wall.
const EAVES: Metres = Metres(1.2);

/// The line goes into the terrain's image if that is cut, and is returned otherwise, with the terrain that it follows.
/// `cut` is the cut fabric.
pub(super) fn draw_ground(
    drafting: &Drafting,
    view: &PlacedView,
    images: &mut [Element2],
    cut: &[Area],
    diagnostics: &mut Diagnostics,
) -> Option<(Primitive2, Option<Mention>)> {
    let level = view.building.fact::<GroundLevel>().0?;
    let (mut terrain, others): (Vec<_>, Vec<_>) =
        images.iter_mut().partition(|image| image.attributes.nature() == Nature::Terrain);
    terrain.sort_by(|a, b| a.id.as_str().cmp(b.id.as_str()));
    let mut profile = terrain::profile(terrain.iter().map(|image| &**image));
    let grade = profile.is_empty().then(|| terrain::grade_of(view)).flatten();
    if let Some(grade) = &grade {
        profile = straightened(grade.profile.iter().map(|&point| view.on_paper(point)));
    } else if profile.is_empty() {
        profile.push(view.on_paper(view.in_model(view.picture.center()).with_z(level)));
        if drafting.settings::<SettingOut>().ground.is_none() {
            let cause = format!("where a view cuts no terrain, the ground line is guessed to lie at {level:.3} m");
            let hint = "state the model's height of the ground with `ground` in bimpub.json5";
            diagnostics.push(Diagnostic::note(&view.building.head().place, cause).hint(hint));
        }
    }

    let plain = Attributes::default();
    let pen =
        drafting.style.finishing_pen(Lines::Ground, &plain).unwrap_or(drafting.style.pen(FigureClass::Cut, &plain));
    let overrun = drafting.settings::<Finishes>().ground_overrun;
    let overrun = match view.draft.adds(Addition::Dimensions) {
        _ if view.draft.is_cropped => 0.0,
        true => overrun.min(drafting.measures.first_chain / 2.0),
        false => overrun,
    };

    // The picture has room for the whole building, of which a section may show only a wing.
    let drawn = others.iter().flat_map(|image| &image.own.contours).flat_map(|ring| &ring.points);
    let [left, right] = range(drawn.map(|point| point.x));
    let is_wing = terrain.is_empty() && !view.draft.is_cropped && view.background.is_none() && left < right;
    let picture =
        if is_wing { view.picture.intersect(Rect { x0: left, x1: right, ..view.picture }) } else { view.picture };
    let field = picture.inflate(overrun, overrun).intersect(view.free_area.inset(-pen.width.0));
    let profile = across(&profile, field);
    let frame = Area::of_polygons([Region::boundary_of(field)]);
    let earth = Area::of_polygons([under(&profile, view.free_area.y0)]);
    let is_section = view.draft.kind == ViewKind::Section;
    let eaves = EAVES.on_paper(view.scale);
    let shown = view.draft.is_cropped.then_some([view.picture.x0 - eaves, view.picture.x1 + eaves]);
    let indoors = if is_section { indoors(&profile, cut, shown, eaves) } else { Vec::new() };
    let mut line = Some(outdoors(&profile, &indoors, &frame)).filter(|line| !line.is_empty());
    for image in others.into_iter().filter(|_| !is_section) {
        let buried = take(image, FigureClass::Visible, |segment| earth.spans(segment));
        add(image, stroked(buried, drafting.style.pen(FigureClass::Hidden, &image.attributes), FigureClass::Hidden));
    }

    for image in terrain {
        take(image, FigureClass::Visible, |segment| rest(frame.spans(segment), 1e-9));
        take(image, FigureClass::Visible, |segment| earth.spans(segment));
        if figures(image, FigureClass::Cut).next().is_some() {
            retain(image, |figure| figure.class != Some(FigureClass::Cut));
            line.take().into_iter().for_each(|line| add(image, stroked(line, pen, FigureClass::Cut)));
        }
    }

    let figure = Figure { class: None, ..stroked(line?, pen, FigureClass::Cut) };
    let terrain = grade.and_then(|grade| view.building.element(&grade.terrain));
    Some((Primitive2::Figure(figure), terrain.map(mention)))
}

/// The points without those that lie in line with their neighbours.
fn straightened(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut kept = Vec::<Point>::new();
    for point in points {
        if let [.., before, last] = kept[..]
            && (last - before).cross(point - before).abs() < IN_LINE * before.distance(point)
        {
            kept.pop();
        }
        kept.push(point);
    }
    kept
}

/// A profile from one side of `field` to the other. It goes on level past its ends.
fn across(profile: &[Point], field: Rect) -> Vec<Point> {
    let at = |x: f64| Some(Point::new(x, height_at(profile, x)?)).filter(|_| field.x0 < field.x1);
    let between = profile.iter().copied().filter(|point| field.x0 < point.x && point.x < field.x1);
    at(field.x0).into_iter().chain(between).chain(at(field.x1)).collect()
}

fn height_at(profile: &[Point], x: f64) -> Option<f64> {
    let next = profile.partition_point(|point| point.x <= x);
    match (profile.get(next.wrapping_sub(1)), profile.get(next)) {
        (Some(&before), Some(&after)) => Some(terrain::height(Line::new(before, after), x)),
        (before, after) => Some(before.or(after)?.y),
    }
}

/// The ranges of X where the ground lies in a cut face, or between two that have a floor or a roof between them.
/// A building that goes on past the range that a cropped view has `shown` has its outer wall there.
/// A footing is within `reach` of its wall.
fn indoors(profile: &[Point], cut: &[Area], shown: Option<Span>, reach: f64) -> Vec<Span> {
    let atlas = AreaIndex::new(cut);
    let sunk = profile.windows(2).map(|pair| Line::new(pair[0], pair[1]) - Vec2::new(0.0, SKIN));
    let met: Vec<Span> = sunk
        .flat_map(|line| atlas.cover(line).into_iter().map(move |span| span.map(|share| line.eval(share).x)))
        .collect();
    let houses = joined(cut.iter().map(|area| [area.bounds.x0 - JOINT, area.bounds.x1 + JOINT]).collect(), 0.0);

    // Where the line passes through an opening in a basement's wall, the rest of that wall lies under it.
    let is_buried = |area: &&Area| height_at(profile, area.bounds.center().x).is_some_and(|y| area.bounds.y1 < y);
    let is_alone = |[from, to]: &Span| !met.iter().any(|span| span[0] < to + reach && span[1] > from - reach);
    let buried = cut.iter().filter(is_buried).filter(|area| area.bounds.width() < reach);
    let buried = Vec::from_iter(buried.map(|area| [area.bounds.x0, area.bounds.x1]).filter(is_alone));

    let inside = |&[left, right]: &Span| {
        let is_within = |span: &&Span| (left..=right).contains(&span[0]);
        let within =
            met.iter().chain(buried.iter().filter(|_| met.iter().any(|span| is_within(&span)))).filter(is_within);
        let ends = [left, right].into_iter().filter(|end| shown.is_some_and(|[from, to]| !(from..to).contains(end)));
        within.copied().chain(ends.map(|end| [end, end])).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    };
    houses.iter().filter_map(inside).collect()
}

/// What of a profile is in `frame` and not indoors.
fn outdoors(profile: &[Point], indoors: &[Span], frame: &Area) -> BezPath {
    let mut path = BezPath::new();
    for line in profile.windows(2).filter(|pair| pair[0] != pair[1]).map(|pair| Line::new(pair[0], pair[1])) {
        let share = |x: f64| ((x - line.p0.x) / (line.p1.x - line.p0.x).max(1e-9)).clamp(0.0, 1.0);
        let hidden = indoors.iter().map(|span| span.map(share)).filter(|[from, to]| from < to);
        trace(&mut path, line, &rest(hidden.chain(rest(frame.spans(line), 1e-9)).collect(), 1e-9));
    }
    path
}

/// The earth under a profile, down to `bottom`.
fn under(profile: &[Point], bottom: f64) -> Vec<Point> {
    let bottom = profile.iter().map(|point| point.y).fold(bottom, f64::min) - 1.0;
    let floor = profile.last().into_iter().chain(profile.first()).map(|end| Point::new(end.x, bottom));
    profile.iter().map(|point| Point::new(point.x, point.y - SKIN)).chain(floor).collect()
}
