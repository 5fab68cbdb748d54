//! A port as the layout sees it: a size, and the lines by which it lines up with its neighbours.

use bimpub_bimml::{Document, Scale};
use glam::DVec3;
use kurbo::{Axis, Point, Size, Vec2};

use super::field::NOISE;
use super::scales::{port_size, with_margins};
use crate::disciplines::discipline_of;
use crate::drafting::Drafting;
use crate::draw::viewport::title_height;
use crate::facts::chain::plane_of;
use crate::view::View;
use crate::view::draft::ViewKind;

/// Directions on paper that differ by less are the same.
const SAME_WAY: f64 = 1e-6;
/// What a port keeps around its chains and signs on a crowded sheet, in millimetres.
const LEAST_MARGIN: f64 = 1.5;

/// A port that needs a place. Lengths are in millimetres.
#[derive(Clone, Copy)]
pub struct Tile {
    pub size: Size,
    /// Absent for a view that lines up with nothing.
    pub guides: Option<Guides>,
    /// For a view that grows into the spare paper, the size of its window.
    pub growing: Option<Size>,
    /// How much of its margin it can do without, on each side.
    slack: f64,
}

/// How a model lies in a port.
#[derive(Clone, Copy)]
pub struct Guides {
    /// Where the model's origin falls, from the port's lower left corner.
    pub origin: Point,
    /// The model's directions that run right and up, times the scale.
    ways: [DVec3; 2],
    building: Option<usize>,
}

impl Tile {
    /// The port of a whole view.
    pub fn of(drafting: &Drafting, view: &View, scale: Scale, document: &Document) -> Self {
        let size = port_size(drafting, view, view.extent(), scale);
        let factor = scale.millimetres_per_metre();
        let is_measured =
            view.is_to_scale && !view.fills() && view.draft.kind != ViewKind::Detail && view.origin.is_none();

        let guides = plane_of(document, &view.chain).zip(view.window).filter(|_| is_measured).map(|(plane, window)| {
            let surround = discipline_of(&view.draft).framing(drafting, &view.draft).surround;
            let middle = Point::new(
                (size.width - view.legend.width + surround.x0 - surround.x1) / 2.0,
                (size.height - title_height(drafting, 1) + surround.y0 - surround.y1) / 2.0,
            );
            let origin = middle + (plane.project(DVec3::ZERO) - window.center()) * factor;
            Guides { origin, ways: [plane.x * factor, plane.y * factor], building: view.draft.building }
        });

        // Other disciplines lead their labels out into the margin, and a title or a legend may need the whole width.
        let picture = with_margins(drafting, view, view.extent().on_paper(scale));
        let has_slack = guides.is_some() && view.draft.speciality.is_none() && size.width <= picture.width + NOISE;
        let slack = if has_slack { (drafting.style.view_margin.0 - LEAST_MARGIN).max(0.0) } else { 0.0 };
        Self { size, guides, growing: view.fills().then(|| view.extent().0), slack }
    }

    /// A port that only takes paper.
    pub fn plain(size: Size) -> Self {
        Self { size, guides: None, growing: None, slack: 0.0 }
    }

    /// Whether [`Self::tight`] is any smaller.
    pub fn has_slack(&self) -> bool {
        self.slack > 0.0
    }

    /// The same port with the least margin.
    pub fn tight(&self) -> Self {
        let slack = Vec2::splat(self.slack);
        let guides = self.guides.map(|guides| Guides { origin: guides.origin - slack, ..guides });
        Self { size: self.size - 2.0 * slack.to_size(), guides, slack: 0.0, ..*self }
    }

    /// Whether the two show the same direction of one building along an axis of the sheet, at one scale.
    pub fn lines_up(&self, other: &Self, axis: Axis) -> bool {
        let way = |guides: Guides| guides.ways[usize::from(axis == Axis::Vertical)];
        let both = self.guides.zip(other.guides);

        both.is_some_and(|(a, b)| a.building == b.building && way(a).distance(way(b)) < SAME_WAY)
    }

    /// Whether the two can lie over each other, as the plans of one building do.
    pub fn lies_like(&self, other: &Self) -> bool {
        self.lines_up(other, Axis::Horizontal) && self.lines_up(other, Axis::Vertical)
    }

    /// The least port that holds this one and those that lie like it, when all their origins are at one point.
    pub fn around(&self, others: &[Self]) -> Self {
        let Some(guides) = self.guides else { return *self };
        let family = Vec::from_iter(others.iter().filter(|other| self.lies_like(other)).chain([self]));
        let [left, width] = reach(&family, Axis::Horizontal);
        let [below, height] = reach(&family, Axis::Vertical);

        let guides = Some(Guides { origin: Point::new(left, below), ..guides });
        let slack = family.iter().map(|tile| tile.slack).fold(self.slack, f64::min);
        Self { size: Size::new(width, height), guides, growing: None, slack }
    }

    /// Where the model's origin falls, from the port's lower left corner.
    pub fn origin(&self) -> Point {
        self.guides.map_or(Point::ZERO, |guides| guides.origin)
    }

    /// The same from the port's middle, which holds whatever its margin.
    pub fn origin_from_middle(&self) -> Vec2 {
        self.origin() - self.size.to_rect().center()
    }
}

/// For ports that stand in one row or one column: how far each starts from its edge along `axis`, and its breadth.
/// Views that line up are set by their models. The rest hang from the top of a row, and stand in the middle of a column.
pub fn line_up(tiles: &[&Tile], axis: Axis) -> (Vec<f64>, f64) {
    let family = |tile: &Tile| {
        let others = tiles.iter().copied().filter(|other| tile.lines_up(other, axis));
        reach(&Vec::from_iter(others.chain([tile])), axis)
    };
    let reaches = Vec::from_iter(tiles.iter().map(|tile| family(tile)));
    let breadth = reaches.iter().map(|[_, length]| *length).fold(0.0, f64::max);

    let share = if axis == Axis::Vertical { 1.0 } else { 0.5 };
    let start = |(tile, [origin, length]): (&&Tile, [f64; 2])| {
        share * (breadth - length) + origin - tile.origin().get_coord(axis)
    };
    (tiles.iter().zip(reaches).map(start).collect(), breadth)
}

/// Where the common origin of ports lies in their common length, and that length.
fn reach(tiles: &[&Tile], axis: Axis) -> [f64; 2] {
    let before = tiles.iter().map(|tile| tile.origin().get_coord(axis)).fold(f64::NEG_INFINITY, f64::max);
    let end = |tile: &&Tile| before - tile.origin().get_coord(axis) + tile.size.get_coord(axis);

    [before, tiles.iter().map(end).fold(0.0, f64::max)]
}
