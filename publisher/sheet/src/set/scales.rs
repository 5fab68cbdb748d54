//! Gives the views of a group their scales, and tells what they then take on paper.

use bimpub_bimml::{Class2, Lod, Model2, Primitive2, Scale};
use kurbo::{Rect, Size};

use super::field::Field;
use crate::disciplines::discipline_of;
use crate::drafting::Drafting;
use crate::draw::viewport::{title_height, title_width};
use crate::group::Group;
use crate::standard::layout::Format;
use crate::view::View;
use crate::view::draft::ViewKind;
use crate::view::space::ModelSize;

/// A view that is not a plan or an elevation takes a larger scale than its group if it would be smaller than the first
/// of these, and then comes out no larger than the second. In millimetres.
const ENLARGED: [f64; 2] = [50.0, 180.0];
/// What a site plan and an axonometry are given at least. They grow into the paper that is left.
const SITE: Size = Size::new(300.0, 220.0);
const AXONOMETRY: Size = Size::new(150.0, 120.0);
/// What a perspective is fitted into.
const PICTURE: Size = Size::new(360.0, 190.0);
/// The share of its paper, each way, that an axonometry with no scale takes.
const FILLED: f64 = 0.94;
/// The smallest lettering of ISO 3098 and ГОСТ 2.304, in millimetres.
const LEGIBLE: f64 = 1.8;
const WIDEST_TITLE: f64 = 150.0;
/// A legend that needs more paper is lettered smaller.
const TALLEST_LEGEND: f64 = 400.0;
/// A building is drawn smaller than its least scale rather than on more sheets than about this many to a view.
const MOST_PIECES: f64 = 16.0;
/// No section or elevation is enlarged beyond 1:50, or 1/4" to the foot. In millimetres to the metre.
const LARGEST_OF_BUILDING: f64 = 21.0;

/// What annotations may take of a sheet around a view that grows, in millimetres.
const RIM: Size = Size::new(40.0, 50.0);

/// The width to keep beside a plan for the table of its rooms, in millimetres.
const ROOM_TABLE: f64 = 125.0;

/// What a common scale depends on, besides the views.
#[derive(Clone, Copy, Default)]
struct Limits<'a> {
    is_building: bool,
    /// The size that the project gives all sheets.
    paper: Option<&'a Format>,
    /// Whether plans have tables beside them.
    has_tables: bool,
}

/// The scales that the views of a group share.
#[derive(Clone, Copy)]
pub struct SharedScales {
    plans: Scale,
    /// Smaller than that of the plans in a building that is too tall for it.
    others: Scale,
    /// The most paper for a picture that takes no shared scale.
    room: Size,
}

impl SharedScales {
    /// One scale for all, on the only paper that they may take.
    pub fn all(drafting: &Drafting, scale: Scale, paper: Option<&Format>) -> Self {
        let room = paper.map(|paper| (Field::of(drafting, paper).widest_port() - RIM).max(RIM));
        Self { plans: scale, others: scale, room: room.unwrap_or(Size::INFINITY) }
    }
}

impl View {
    /// Whether it takes the scale of its group.
    pub(super) fn shares_scale(&self) -> bool {
        self.is_to_scale && self.scale.or(self.wanted_scale).is_none() && !self.fills() && !self.is_spare
    }

    /// Whether it is as large as the paper lets it be.
    pub(super) fn fills(&self) -> bool {
        self.scale.is_none() && matches!(self.draft.kind, ViewKind::Site | ViewKind::Axonometry)
    }
}

/// A building's plans take the scale that suits them alone, so that its height does not shrink them.
pub fn shared_scales(drafting: &Drafting, group: &Group, paper: Option<&Format>) -> Option<SharedScales> {
    let usual = scales_on(drafting, group, paper)?;

    // At the least scale, inner doors have no room for their sizes and marks.
    let size = |scale: Scale| scale.millimetres_per_metre();
    let is_least = drafting.style.least_scale.is_some_and(|least| size(usual.plans) <= size(least));
    let largest = drafting.layout.formats.last().filter(|_| group.is_dense && is_least && paper.is_none());
    let larger = largest.and_then(|largest| scales_on(drafting, group, Some(largest)));
    Some(larger.filter(|larger| size(larger.plans) > size(usual.plans)).unwrap_or(usual))
}

fn scales_on(drafting: &Drafting, group: &Group, paper: Option<&Format>) -> Option<SharedScales> {
    let mut views = Vec::from_iter(&group.views);
    let has_tables = group.tables.iter().any(|table| table.level.is_some() || table.beside.is_some());
    let limits = Limits { is_building: group.is_building, paper, has_tables };
    let shared = SharedScales::all(drafting, common_scale(drafting, &views, limits)?, paper);

    views.retain(|view| view.draft.kind.is_level() && view.shares_scale());
    match group.is_building && !views.is_empty() {
        true => Some(SharedScales { plans: common_scale(drafting, &views, limits)?, ..shared }),
        false => Some(shared),
    }
}

/// The largest scale at which every view fits on the sheet that the style allows for that scale. A building stops at
/// the style's least scale, and takes larger sheets or several.
fn common_scale(drafting: &Drafting, views: &[&View], limits: Limits) -> Option<Scale> {
    let Limits { is_building, paper, has_tables } = limits;
    let formats = &drafting.layout.formats;
    let sharing = || views.iter().copied().filter(|view| view.shares_scale());
    let least = drafting.style.least_scale.filter(|_| is_building).map_or(0.0, Scale::millimetres_per_metre);
    let largest = Field::of(drafting, paper.or(formats.last())?).widest_port();
    let last_sheet = drafting.style.scales.steps().filter_map(|step| step.sheet).last()?;

    drafting.style.scales.steps().find_map(|step| {
        let name = step.sheet?;
        let allowed = formats.iter().find(|format| format.name == name).or(formats.last())?;

        // The project's paper lowers the limit of any scale, and raises that of the small ones.
        let paper = paper.filter(|paper| name == last_sheet || paper.size.area() < allowed.size.area());
        let field = Field::of(drafting, paper.unwrap_or(allowed));

        // A large scale is no reason to part a plan from its rooms' table.
        let is_tabled = |view: &View| has_tables && view.draft.kind == ViewKind::Plan && name != last_sheet;
        let table = |view: &View| Size::new(if is_tabled(view) { ROOM_TABLE } else { 0.0 }, 0.0);
        let fits = |view: &View| field.takes(port_size(drafting, view, view.extent(), step.scale) + table(view));
        let pieces = |view: &View| {
            let size = view.extent().on_paper(step.scale);
            (size.width / largest.width).ceil() * (size.height / largest.height).ceil()
        };

        let is_least = step.scale.millimetres_per_metre() <= least * (1.0 + 1e-9);
        (is_least && sharing().all(|view| pieces(view) <= MOST_PIECES) || sharing().all(fits)).then_some(step.scale)
    })
}

/// A larger scale than the usual one, for a drawing whose text shrinks with it and would be too small to read.
pub(super) fn legible_scale(drafting: &Drafting, view: &View, drawing: &Model2) -> Option<Scale> {
    if drawing.class != Class2::Pa2D || !drawing.has_text_to_scale() {
        return None;
    }

    let primitives = drawing.elements.iter().flat_map(|element| element.primitives(Lod::default()));
    let height =
        |primitive: &Primitive2| if let Primitive2::Text(text) = primitive { Some(text.font.size.0) } else { None };
    let mut heights: Vec<_> = primitives.filter_map(height).collect();
    heights.sort_by(f64::total_cmp);
    let wanted = 1000.0 * LEGIBLE / heights.get(heights.len() / 2)?;
    let usual = common_scale(drafting, &[view], Limits::default())?.millimetres_per_metre();
    let largest = Field::of(drafting, drafting.layout.formats.last()?);
    let scales = drafting.style.scales.steps().map(|step| step.scale);
    let larger = scales.take_while(|scale| usual < wanted && scale.millimetres_per_metre() > usual);
    let fitting = larger.filter(|&scale| largest.takes(port_size(drafting, view, view.extent(), scale)));
    fitting.reduce(|best, next| if next.millimetres_per_metre() >= wanted { next } else { best })
}

pub fn scale_of(drafting: &Drafting, view: &View, shared: SharedScales) -> Scale {
    let common = if view.draft.kind.is_level() { shared.plans } else { shared.others };
    if !view.is_to_scale {
        let room = if view.fills() { AXONOMETRY } else { PICTURE };
        return Scale { paper: view.extent().factor_for(room.min(shared.room)), model: 1000.0 };
    }

    let longest = view.extent().on_paper(common).max_side();

    let at_most_common = |room: Size| {
        Some(drafting.style.scales.at_most(view.extent().factor_for(room.min(shared.room))))
            .filter(|own| own.millimetres_per_metre() < common.millimetres_per_metre())
    };

    let own = match view.draft.kind {
        ViewKind::Site => at_most_common(SITE),
        ViewKind::Axonometry => at_most_common(AXONOMETRY),
        ViewKind::Section | ViewKind::Other
            if view.draft.building.is_none() && (1e-9..ENLARGED[0]).contains(&longest) =>
        {
            usual_scale(drafting, view.extent().factor_for(Size::new(ENLARGED[1], ENLARGED[1])))
        }
        _ => None,
    };
    let on_paper = |wanted: Scale| {
        let usual = drafting.style.scales.usual();
        let mut smaller = usual.filter(|scale| scale.millimetres_per_metre() <= wanted.millimetres_per_metre());
        smaller.find(|&scale| {
            let port = port_size(drafting, view, view.extent(), scale);
            port.min(shared.room + RIM) == port
        })
    };
    view.scale.or_else(|| view.wanted_scale.and_then(on_paper)).or(own).unwrap_or(common)
}

/// The largest standard scale at which a view fits in a cell, and the port that it then takes.
pub(super) fn grown(drafting: &Drafting, view: &View, cell: Rect) -> (Scale, Rect) {
    let around = port_size(drafting, view, ModelSize::default(), Scale { paper: 1.0, model: 1.0 });
    let rim = Size::new(with_margins(drafting, view, Size::ZERO).width + view.legend.width, around.height);
    let scale = drafting.style.scales.at_most(view.extent().factor_for(cell.size() - rim));
    let size = if view.is_to_scale { port_size(drafting, view, view.extent(), scale) } else { cell.size() * FILLED };
    (scale, Rect::from_center_size(cell.center(), size.min(cell.size())))
}

/// The next larger of the usual scales, as long as that is one for a whole building.
pub(super) fn larger_scale(drafting: &Drafting, scale: Scale) -> Option<Scale> {
    let usual = drafting.style.scales.usual();
    let next = usual.take_while(|own| own.millimetres_per_metre() > scale.millimetres_per_metre()).last();
    next.filter(|next| next.millimetres_per_metre() <= LARGEST_OF_BUILDING)
}

fn usual_scale(drafting: &Drafting, most: f64) -> Option<Scale> {
    let mut usual = drafting.style.scales.usual();
    usual.find(|scale| scale.millimetres_per_metre() <= most)
}

/// For the part of the view that is as large as `extent`.
pub(super) fn port_size(drafting: &Drafting, view: &View, extent: ModelSize, scale: Scale) -> Size {
    let picture = with_margins(drafting, view, extent.on_paper(scale));
    let title = title_width(drafting, std::slice::from_ref(&view.title), Some(scale).filter(|_| view.is_to_scale));

    // A legend gets no more than half of its port.
    let width = picture.width.max(title.min(WIDEST_TITLE)).max(view.legend.width) + view.legend.width;
    Size::new(width, picture.height.max(view.legend.height.min(TALLEST_LEGEND)) + title_height(drafting, 1))
}

pub(super) fn with_margins(drafting: &Drafting, view: &View, picture: Size) -> Size {
    picture
        + discipline_of(&view.draft).framing(drafting, &view.draft).surround.size()
        + Size::new(2.0, 2.0) * drafting.style.view_margin.0
}
