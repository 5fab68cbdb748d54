//! The views of the whole structure: its axonometry, its layouts and its frames.

use std::collections::BTreeSet;

use bimpub_bimml::{Box3, ProjectionKind};
use bimpub_geom::range;
use glam::DVec3;
use kurbo::Insets;

use super::projector::{Projector, Request};
use crate::disciplines::structure::aspect::Aspect;
use crate::disciplines::structure::frames::Frame;
use crate::disciplines::structure::layouts::Layout;
use crate::disciplines::structure::model::Skeleton;
use crate::disciplines::structure::model::body::Body;
use crate::disciplines::structure::model::member::Member;
use crate::disciplines::structure::rules::Role;
use crate::disciplines::structure::scheme::Schemes;
use crate::disciplines::structure::sights::Sight;
use crate::disciplines::structure::words::Words;
use crate::drafting::Drafting;
use crate::facts::axes::{NEAR, axes_of};
use crate::facts::datum::Datum;
use crate::facts::{ModelFacts, millimetres};
use crate::view::View;
use crate::view::draft::{Addition, Draft, ViewKind};

/// In metres: how high over their bases walls and columns are cut, and how far a layout reaches past its members.
const CUT_HEIGHT: f64 = 1.2;
const CLEARANCE: f64 = 0.02;
/// A layout that needs less than this share of its building is cropped, with so many metres around it.
const CROPPED: f64 = 0.55;
const MARGIN: f64 = 1.0;
/// A title lists no more levels, and gives the range of those that lie at even steps.
const MOST_LEVELS: usize = 3;

/// Makes the views that show many members.
pub struct Planner<'a> {
    pub drafting: &'a Drafting<'a>,
    pub model: &'a ModelFacts<'a>,
    pub skeleton: &'a Skeleton,
    /// Around all the members that are to be shown, and square with them.
    pub whole: Body,
}

/// The corners of the pieces that layouts show of some members.
pub fn corners<'m>(members: impl IntoIterator<Item = &'m Member>) -> Vec<DVec3> {
    let of_member = |member: &'m Member| member.majors().skip(1).map(|piece| piece.body).chain([member.stance]);
    members.into_iter().flat_map(of_member).flat_map(|body| body.corners()).collect()
}

/// `title` with the levels of the layout, if it has any.
pub fn at_level(model: &ModelFacts, layout: &Layout, title: String) -> String {
    let heights = layout.level.into_iter().chain(layout.repeats.iter().map(|repeat| repeat.level));
    let levels =
        Vec::from_iter(heights.map(|height| model.standard.captions.level(height - model.fact::<Datum>().height)));

    // A range says where the floors are only if they lie at even steps.
    let rises = layout
        .repeats
        .iter()
        .zip(1..)
        .map(|(repeat, floors)| millimetres((repeat.level - layout.level.unwrap_or_default()) / f64::from(floors)));
    let words = model.standard.settings::<Words>();
    let level = match (&levels[..], Vec::from_iter(BTreeSet::from_iter(rises)).as_slice()) {
        ([], _) => return title,
        ([first, .., last], &[rise]) if levels.len() > MOST_LEVELS => {
            let step = model.standard.captions.length(rise as f64 / 1000.0);
            words.say("levelRange", &[("First", first), ("Last", last), ("Step", &step)])
        }
        _ => levels.join("; "),
    };
    words.say("atLevel", &[("Title", &title), ("Level", &level)])
}

/// The title of a layout's view.
pub fn layout_title(model: &ModelFacts, layout: &Layout) -> String {
    let words = model.standard.settings::<Words>();
    let title = at_level(model, layout, words.say("layout", &[("Members", &words.of(layout.role).in_title)]));
    let title = model.fact::<Schemes>().scopes[layout.scope].title(title);
    layout.ordinal.map_or_else(|| title.clone(), |ordinal| format!("{title} ({ordinal})"))
}

impl Planner<'_> {
    /// An isometry of all members, with their plates and without their bars.
    pub fn axonometry(&self, projector: &mut Projector, title: String) -> View {
        let [x, y, z] = self.whole.axes;
        let filters = projector.only("axonometry", self.skeleton.members.iter().flat_map(|member| &member.pieces));
        let request = Request {
            subject: "",
            sight: Sight::before(&self.whole, (x + y - z).normalize(), z),
            kind: ProjectionKind::Whole,
            depth: None,
            has_hidden_edges: false,
            filters: &filters,
            points: &corners(&self.skeleton.members),
        };

        let draft = Draft { additions: vec![Addition::Finish, Addition::Notes], ..Draft::full(ViewKind::Axonometry) };
        let view = View { key: "axonometry".into(), draft, is_to_scale: false, ..View::whole(Vec::new(), title) };
        projector.project(view, &request)
    }

    /// The layouts of a building lie over each other.
    pub fn layout(&self, projector: &mut Projector, layout: &Layout) -> View {
        let key = layout.key.clone();
        let members = self.skeleton.those(&layout.members);
        let filters = match layout.role {
            Role::Fitting => projector.only(&key, members.flat_map(|member| &member.pieces)),
            _ => projector.only(&key, members.flat_map(Member::majors)),
        };
        let [bottom, height] = self.heights(layout);
        let request = Request {
            subject: &layout.key,
            sight: Sight::new(
                self.whole.centre.with_z(height),
                DVec3::NEG_Z,
                DVec3::Z.cross(self.model.fact::<Schemes>().scopes[layout.scope].bearing),
            ),
            kind: ProjectionKind::Cut,
            depth: Some(height - bottom),
            has_hidden_edges: false,
            filters: &filters,
            points: &self.window(layout),
        };

        let view = View {
            stands_for: layout.repeats.iter().map(|repeat| repeat.key.clone()).collect(),
            is_spare: layout.is_spare,
            ..self.scheme(layout.scope, key, layout_title(self.model, layout), Aspect::Layout)
        };
        projector.project(view, &request)
    }

    /// The corners of what a layout shows: the whole building, or else its members as far as the axes around them.
    fn window(&self, layout: &Layout) -> [DVec3; 8] {
        let whole = self.whole;
        let own =
            Box3::around(corners(self.skeleton.those(&layout.members)).into_iter().map(|corner| whole.local(corner)));
        let building = self.model.fact::<Schemes>().scopes[layout.scope].building;
        let axes = Vec::from_iter(axes_of(self.model, building).lines.iter().filter_map(|axis| {
            let [from, to] = axis.points[..] else { return None };
            Some([from, to].map(|point| whole.local(point.extend(0.0))))
        }));

        let [[left, right], [bottom, top]] = [0, 1].map(|way| {
            let half = whole.size[way] / 2.0;
            let square = axes.iter().filter(|[from, to]| (from[way] - to[way]).abs() < 0.001);
            let places = square.map(|[from, _]| from[way]);
            if places.clone().next().is_none() {
                return [-half, half];
            }

            let before = places.clone().filter(|&at| at < own.min[way] + NEAR.0).reduce(f64::max);
            let after = places.filter(|&at| at > own.max[way] - NEAR.0).reduce(f64::min);
            let [low, high] = range([own.min[way], own.max[way]].into_iter().chain(before).chain(after));
            [(low - MARGIN).max(-half), (high + MARGIN).min(half)]
        });

        let size = DVec3::new(right - left, top - bottom, whole.size.z);
        let centre = whole.centre + whole.axes[0] * left.midpoint(right) + whole.axes[1] * bottom.midpoint(top);
        let is_small = size.x * size.y < CROPPED * whole.size.x * whole.size.y;
        if is_small { Body { centre, size, ..whole }.corners() } else { whole.corners() }
    }

    /// A layout or a frame of one building, before it has its transform.
    fn scheme(&self, scope: usize, key: String, title: String, aspect: Aspect) -> View {
        let scope = &self.model.fact::<Schemes>().scopes[scope];
        let kind = if aspect == Aspect::Layout { ViewKind::Plan } else { ViewKind::Section };
        let draft =
            Draft { speciality: Some(aspect.speciality(Insets::ZERO)), building: scope.building, ..Draft::full(kind) };
        let aliases =
            Vec::from_iter((scope.building == Some(0) && !scope.name.is_empty()).then(|| scope.full_key(&key)));
        View { key, draft, aliases, ..View::whole(Vec::new(), title) }
    }

    /// Between which heights a layout shows the model, and so its background. Walls and columns are cut if all can be.
    fn heights(&self, layout: &Layout) -> [f64; 2] {
        let pieces = || self.skeleton.those(&layout.members).flat_map(|member| &member.pieces);
        let [bottom, top] = range(pieces().flat_map(|piece| [piece.bounds.min.z, piece.bounds.max.z]));

        let bounds = || self.skeleton.those(&layout.members).map(Member::bounds);
        let cut = range(bounds().map(|bounds| bounds.min.z))[1] + CUT_HEIGHT;
        let is_cut =
            matches!(layout.role, Role::Column | Role::Wall) && bounds().all(|bounds| bounds.max.z > cut + CLEARANCE);
        [bottom - CLEARANCE, if is_cut { cut } else { top + CLEARANCE }]
    }

    /// A section or an elevation along an axis.
    pub fn frame(&self, projector: &mut Projector, frame: &Frame) -> View {
        let words = self.drafting.settings::<Words>();
        let label = frame.section.map(|index| words.section_label(index)).unwrap_or_default();
        let phrase = match (frame.section, frame.axes.len()) {
            (Some(_), 0) => "section",
            (Some(_), 1) => "sectionAlong",
            (Some(_), _) => "sectionAlongAxes",
            (None, 1) => "frame",
            (None, _) => "frames",
        };
        let title = words.say(phrase, &[("Label", &label), ("Axes", &frame.axes.join(", "))]);

        let scopes = &self.model.fact::<Schemes>().scopes;
        let scope = &scopes[frame.scope];
        let key = frame.key(scopes);
        let members = self.skeleton.those(&frame.members).chain(self.skeleton.those(&frame.crossing));
        let filters = projector.only(&key, members.clone().flat_map(Member::majors));
        let request = Request {
            subject: &key,
            sight: Sight { plane: frame.plane, up: DVec3::Z },
            kind: ProjectionKind::Cut,
            depth: Some(frame.depth),
            has_hidden_edges: false,
            filters: &filters,
            points: &corners(members),
        };

        let mut view = View { label, ..self.scheme(frame.scope, key.clone(), scope.title(title), Aspect::Frame) };
        view.aliases.extend(frame.axes.iter().map(|tag| scope.key(&format!("frame:{tag}"))));
        projector.project(view, &request)
    }
}
