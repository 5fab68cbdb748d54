//! Which part of its picture a view keeps: that in a box, between axes, or around some elements.

use bimpub_bimml::{Box3, Frame, Nature, ProjectionKind, Result, Transform};
use bimpub_geom::{around, range};
use bimpub_projection::picture_frame;
use glam::{DVec2, DVec3};
use kurbo::{Point, Rect};

use super::grid::{line_of, named_axes};
use super::request::Request;
use super::subject::Subject;
use crate::facts::ModelFacts;
use crate::facts::axes::{Axis, PARALLEL, axes_of};
use crate::facts::survey::Survey;
use crate::standard::view_style::ViewStyle;
use crate::view::View;
use crate::view::draft::{ALIGNED, ViewKind, parallel_plane};

/// In metres: a plan that no axis crosses is widened to one that is no further off, so that it can be set out.
const NEAREST_AXIS: f64 = 1.5;
/// What it then shows beyond that axis.
const PAST_AXIS: f64 = 0.3;
/// In metres: a room that is seen askew is cut this far under its top, and no higher over its floor than this.
const UNDER_CEILING: f64 = 0.05;
const HIGHEST_CUT: f64 = 2.3;

/// The axes of a view's picture, and the way that it looks. Lengths are metres.
#[derive(Clone, Copy)]
pub struct Sight {
    pub frame: Frame,
    pub towards: DVec3,
}

impl Sight {
    /// Absent for a perspective.
    pub fn of(transform: &Transform) -> Option<Self> {
        let plane = parallel_plane(&transform.sight)?;
        let frame = picture_frame(&transform.head, plane).ok()?;
        let frame = Frame { origin: frame.origin * transform.units.metres(), ..frame };
        Some(Self { frame, towards: plane.normal.try_normalize()? })
    }

    /// How far beyond the plane the nearest and the farthest of the points lie.
    pub fn depths(&self, points: impl IntoIterator<Item = DVec3>) -> [f64; 2] {
        range(points.into_iter().map(|point| (point - self.frame.origin).dot(self.towards)))
    }

    fn window(&self, points: impl IntoIterator<Item = DVec3>) -> Rect {
        around(points.into_iter().map(|point| self.frame.project(point))).unwrap_or_default()
    }

    fn is_level(&self) -> bool {
        self.towards.z.abs() > ALIGNED
    }

    fn is_upright(&self) -> bool {
        self.frame.y.z > ALIGNED
    }
}

/// The part of a view that is kept.
#[derive(Clone, Copy)]
pub struct Crop {
    pub window: Rect,
    /// From where to where beyond its plane it shows anything.
    pub depths: Option<[f64; 2]>,
    /// For a view that is neither level nor upright, the box to cut the model to.
    pub bounds: Option<Box3>,
}

/// What a crop is worked out from.
pub struct Cropping<'a> {
    pub request: &'a Request,
    pub model: &'a ModelFacts<'a>,
    pub view: &'a View,
    pub transform: &'a Transform,
}

impl Cropping<'_> {
    /// Absent where what is asked for lies outside the view.
    pub fn crop(&self, subjects: &[Subject]) -> Result<Option<Crop>> {
        let Self { request, view, transform, .. } = self;
        let sight = Sight::of(transform).ok_or_else(|| {
            request.fault("", format!("`{}` is a perspective, and cannot be cropped", view.key), "narrow its angle")
        })?;

        let crop = match request.bounds {
            Some(bounds) => Some(in_box(&sight, bounds)),
            None if request.axes.is_empty() => self.around(&sight, subjects),
            None => self.between_axes(&sight)?,
        };

        let reach = transform.depth.filter(|depth| *depth > 0.0 && request.depth.is_none());
        let reach = reach.map_or(f64::INFINITY, |depth| depth * transform.units.metres());

        // What lies under its floor is another plan's to show.
        let floor = view.draft.floor.filter(|_| view.draft.kind == ViewKind::Plan && !request.has_plane());
        let reach = floor.map_or(reach, |floor| reach.min(sight.frame.origin.z - floor));
        let is_whole = matches!(transform.sight, ProjectionKind::Whole(_));
        let shows = |crop: &Crop| crop.depths.is_none_or(|[near, far]| near < reach && (is_whole || far > 0.0));
        Ok(crop.filter(shows).filter(|crop| crop.window.size().min_side() > 0.0))
    }

    fn margin(&self) -> f64 {
        self.request.margin.unwrap_or(self.model.standard.settings::<ViewStyle>().margin)
    }

    fn around(&self, sight: &Sight, subjects: &[Subject]) -> Option<Crop> {
        let points = || subjects.iter().flat_map(|subject| subject.points.iter().copied());
        let margin = self.margin();
        subjects.first()?;
        if !sight.is_level() && !sight.is_upright() {
            // A room is looked into from above, so its ceiling goes.
            let own = Box3::around(points());
            let are_rooms = subjects.iter().all(|subject| subject.placed.attributes.nature() == Nature::Room);
            let mut bounds = own.grown(margin);
            if are_rooms {
                bounds.max.z = own.min.z + (own.size().z - UNDER_CEILING).clamp(UNDER_CEILING, HIGHEST_CUT);
            }
            return Some(in_box(sight, bounds));
        }

        let [left, below, right, above] = self.request.margins.unwrap_or([margin; 4]);
        let own = sight.window(points());
        let mut window = Rect::new(own.x0 - left, own.y0 - below, own.x1 + right, own.y1 + above);
        if sight.is_level() && self.request.margin.is_none() && self.request.margins.is_none() {
            window = self.reaching_axes(sight, window);
        }

        // A view that is made for its subject shows nothing that stands well before it or behind it.
        let [near, far] = sight.depths(points());
        let is_own = self.request.has_plane();
        let is_cut = !matches!(self.transform.sight, ProjectionKind::Whole(_));
        let start = if is_cut { 0.0 } else { near - margin };
        let end = self.request.depth.filter(|depth| *depth > 0.0).map_or(far + margin, |depth| start + depth);
        let depths = is_own.then_some([start, end]);
        let is_cut_away = is_cut && far < 0.0 && !self.view.draft.kind.is_level();
        (!is_cut_away).then_some(Crop { window, depths, bounds: None })
    }

    /// The window, widened to the nearest axis each way that none crosses.
    fn reaching_axes(&self, sight: &Sight, window: Rect) -> Rect {
        let axes = Vec::from_iter(&axes_of(self.model, self.view.draft.building).lines);
        let widened = |places: Vec<f64>, [from, to]: [f64; 2]| {
            let distance = |at: &f64| (from + PAST_AXIS - at).max(at + PAST_AXIS - to);
            let nearest = places.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let near = nearest.filter(|at| distance(at) < NEAREST_AXIS);
            near.map_or([from, to], |at| [from.min(at - PAST_AXIS), to.max(at + PAST_AXIS)])
        };

        let [across, up] = square_places(sight, &axes);
        let [x0, x1] = widened(across, [window.x0, window.x1]);
        let [y0, y1] = widened(up, [window.y0, window.y1]);
        Rect::new(x0, y0, x1, y1)
    }

    fn between_axes(&self, sight: &Sight) -> Result<Option<Crop>> {
        let all = axes_of(self.model, self.view.draft.building);
        let axes = named_axes(self.request, "axes", &self.request.axes, all)?;
        let building = Survey::with_background(self.model, self.view.draft.building)?.bounds();
        let margin = self.margin();

        let [mut across, mut up] = square_places(sight, &axes);
        let crossings = crossings(&axes);
        if !sight.is_level() && !sight.is_upright() {
            let corners = crossings.iter().flat_map(|at| [at.extend(building.min.z), at.extend(building.max.z)]);
            return Ok((!crossings.is_empty()).then(|| in_box(sight, Box3::around(corners).grown(margin))));
        }

        // Axes that slant or bend bound the part where they cross.
        if sight.is_level() && across.len() + up.len() < axes.len() {
            let points = Vec::from_iter(crossings.iter().map(|at| sight.frame.project(at.extend(0.0))));
            across.extend(points.iter().map(|point| point.x));
            up.extend(points.iter().map(|point| point.y));
        }

        let whole = self.view.window.unwrap_or_else(|| sight.window(building.corners()));
        let span = |places: &[f64], whole: [f64; 2]| {
            let [from, to] = if places.is_empty() { whole } else { range(places.iter().copied()) };
            [from - margin, to + margin]
        };
        let [x0, x1] = span(&across, [whole.x0, whole.x1]);
        let [y0, y1] = span(&up, [whole.y0, whole.y1]);
        let crop = Crop { window: Rect::new(x0, y0, x1, y1), depths: None, bounds: None };
        Ok((!across.is_empty() || !up.is_empty()).then_some(crop))
    }
}

/// A plan or a section keeps the rectangle around the box. Were its model cut, it would measure to faces that are not there.
fn in_box(sight: &Sight, bounds: Box3) -> Crop {
    let is_askew = !sight.is_level() && !sight.is_upright();
    let depths = Some(sight.depths(bounds.corners()));
    Crop { window: sight.window(bounds.corners()), depths, bounds: is_askew.then_some(bounds) }
}

/// The X of the axes that run up the picture or into it, and the Y of those that run across a plan.
fn square_places(sight: &Sight, axes: &[&Axis]) -> [Vec<f64>; 2] {
    let Frame { x, y, .. } = sight.frame;
    let places = |way: DVec3, coordinate: fn(Point) -> f64| {
        let lines = axes.iter().filter_map(|axis| line_of(axis));
        let square = lines.filter(|[_, direction]| direction.extend(0.0).dot(way).abs() < PARALLEL);
        Vec::from_iter(square.map(|[point, _]| coordinate(sight.frame.project(point.extend(0.0)))))
    };
    [places(x, |point| point.x), if sight.is_level() { places(y, |point| point.y) } else { Vec::new() }]
}

/// Where the axes cross each other. A straight one goes on past its ends.
fn crossings(axes: &[&Axis]) -> Vec<DVec2> {
    let sides = |axis: &Axis| Vec::from_iter(axis.points.windows(2).map(|ends| (ends[0], ends[1] - ends[0])));
    let reaches = |axis: &Axis, share: f64| axis.points.len() == 2 || (0.0..=1.0).contains(&share);

    let mut points = Vec::new();
    for (at, one) in axes.iter().enumerate() {
        for other in &axes[..at] {
            for ((start, run), (from, way)) in
                sides(one).into_iter().flat_map(|a| sides(other).into_iter().map(move |b| (a, b)))
            {
                let turn = run.perp_dot(way);
                let [own, its] = [way, run].map(|side| (from - start).perp_dot(side) / turn);
                if turn.abs() > PARALLEL * run.length() * way.length() && reaches(one, own) && reaches(other, its) {
                    points.push(start + run * own);
                }
            }
        }
    }
    points
}

impl Crop {
    /// Crops a view and its transform.
    pub fn apply(&self, view: &mut View, transform: &mut Transform) {
        let metres = transform.units.metres();
        view.window = Some(self.window);
        view.draft.is_cropped = view.draft.kind != ViewKind::Axonometry || self.bounds.is_none();
        transform.bounds = self.bounds.map(|Box3 { min, max }| Box3 { min: min / metres, max: max / metres });

        // The details that notes ask for are drawn from the same projection, and may reach past the window.
        let within = bimpub_projection::within(self.window);
        transform.head.header_extra.retain(|(key, _)| within.iter().all(|(own, _)| own != key));
        transform.head.header_extra.extend(within.into_iter().filter(|_| view.draft.notes.is_empty()));

        let Some([near, far]) = self.depths.filter(|_| self.bounds.is_none()) else { return };
        let (mut plane, shift) = match transform.sight {
            ProjectionKind::Cut(plane) => (plane, near.max(0.0) / metres),
            ProjectionKind::Whole(plane) => (plane, near / metres),
            _ => return,
        };

        // The depth of an uncut view counts from a plane that may lie anywhere before the model.
        let own = transform.depth.filter(|depth| *depth > 0.0 && matches!(transform.sight, ProjectionKind::Cut(_)));
        let reach = own.map_or(far / metres, |depth| depth.min(far / metres));
        plane.origin += plane.normal.normalize() * shift;
        transform.sight = ProjectionKind::Cut(plane);
        transform.depth = Some(reach - shift);
    }
}
