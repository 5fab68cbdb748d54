//! Axes as the stops of the user's dimensions.

use bimpub_bimml::{Diagnostic, Frame, Place, Result, suggestion};
use kurbo::{Affine, Line, Point, Vec2};

use crate::draw::dimension::chain::Stop;
use crate::draw::placed_view::PlacedView;
use crate::facts::axes::{Axes, AxesOf, Axis};
use crate::view::draft::ALIGNED;
use crate::view::names::folded_name;

const PREFIX: &str = "axis:";

/// A straight axis as a view sees it.
#[derive(Clone, Copy)]
pub struct SeenAxis<'a> {
    pub axis: &'a Axis,
    /// On paper. In an upright view its middle is at the model's zero height.
    pub line: Line,
}

impl SeenAxis<'_> {
    /// The direction across it on paper.
    pub fn normal(&self) -> Vec2 {
        (self.line.p1 - self.line.p0).normalize().turn_90()
    }

    /// Its point that lies as far in the direction `way` as another point does.
    pub(super) fn at_level_of(&self, other: Point, way: Vec2) -> Point {
        let run = self.line.p1 - self.line.p0;
        self.line.p0 + run * ((other - self.line.p0).dot(way) / run.dot(way))
    }

    pub(super) fn stop(&self, at: Point) -> Stop {
        Stop { at, about: Vec::from_iter(self.axis.about.clone()), name: address(&self.axis.tag) }
    }
}

/// How a dimension names the axis with this tag.
pub fn address(tag: &str) -> String {
    format!("{PREFIX}{tag}")
}

/// The tag in such an address.
pub(super) fn tag_in(text: &str) -> Option<&str> {
    let (start, tag) = text.trim().split_at_checked(PREFIX.len())?;
    start.eq_ignore_ascii_case(PREFIX).then(|| tag.trim())
}

/// The axes that are straight lines in a view. `to_paper` takes metres in its plane to the sheet.
pub fn seen_axes<'a>(axes: &'a Axes, plane: &Frame, to_paper: Affine) -> Vec<SeenAxis<'a>> {
    let is_level = plane.x.cross(plane.y).z.abs() > ALIGNED;
    let is_upright = plane.y.z > ALIGNED;
    let ends = |axis: &Axis| match axis.points[..] {
        [from, to] if is_level => Some([from.extend(0.0), to.extend(0.0)]),
        _ if is_upright => axis.seen_in(plane).map(|point| [point - plane.y, point + plane.y]),
        _ => None,
    };

    let seen = |axis: &'a Axis| {
        let [from, to] = ends(axis)?.map(|end| to_paper * plane.project(end));
        (from != to).then_some(SeenAxis { axis, line: Line::new(from, to) })
    };
    axes.lines.iter().filter_map(seen).collect()
}

/// The one axis of each tag.
pub(super) fn named<'a>(view: &PlacedView<'a>, tags: &[String]) -> Result<Vec<SeenAxis<'a>>> {
    if tags.is_empty() {
        return Ok(Vec::new());
    }

    let seen = seen_axes(view.building.ask(AxesOf(view.draft.building)), &view.plane, view.to_paper);
    let refusal = |cause: String, hint: String| Err(Diagnostic::warning(&Place::Nowhere, cause).hint(hint));
    let find = |tag: &String| {
        let namesakes = Vec::from_iter(seen.iter().filter(|one| folded_name(&one.axis.tag) == folded_name(tag)));
        match namesakes[..] {
            [one] => Ok(*one),
            [] => refusal(
                format!("the view `{}` shows no straight axis `{tag}`", view.title()),
                suggestion(tag, seen.iter().map(|one| one.axis.tag.as_str())),
            ),
            _ => refusal(format!("several axes are called `{tag}`"), "state the axes with `grid`".into()),
        }
    };
    tags.iter().map(find).collect()
}
