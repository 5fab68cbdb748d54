//! Tags rooms with their numbers, names and areas.

use bimpub_bimml::{Align, Decoration, Mm, Nature, Placed3, Result};
use bimpub_geom::Grid;
use bimpub_page::RemarkKind;
use kurbo::{Line, Point, Rect};
use rustc_hash::FxHashSet;

use super::block::Block;
use super::enclosure::Partitions;
use super::region::Region;
use super::spot::{Aim, Search};
use super::{Aspect, Labeller, Labels, rank};
use crate::draw::annotation::{Annotation, Proposal};
use crate::facts::mention;
use crate::facts::planned::RoofLevels;
use crate::facts::register::{Room, RoomOf, RoomsOn};
use crate::view::draft::ViewKind;

/// What it costs to leave out the name, and the area too. The number keeps its border, or it would pass for a size.
const SHORTENED: [f64; 2] = [2.2, 3.8];
const TURNED: f64 = 1.2;
const LEADER: f64 = 3.0;
/// Of standing in a smaller room that overlaps this one.
const TRESPASS: f64 = 3.0;
const FURNISHED: f64 = 1.5;
/// A dearer tag waits to see whether a leader does better.
const CROWDED: f64 = 6.0;
/// A section shows no dearer tag.
const ON_SECTIONS: f64 = 3.0;
/// A longer name is left to the schedule.
const LONGEST_NAME: usize = 120;

/// The rooms of a view, from the smallest.
pub(super) struct Rooms<'a> {
    all: Vec<Seen<'a>>,
    index: Grid<usize>,
}

pub(super) struct Seen<'a> {
    placed: &'a Placed3<'a>,
    room: &'a Room,
    region: Region,
    /// Where its tag belongs, if walls divide it.
    main_part: Option<Region>,
    /// False for a room that another storey's plan tags, or another piece of the view.
    is_due: bool,
}

/// A room with no good place for its tag.
pub(super) struct Crowded<'r> {
    seen: &'r Seen<'r>,
    annotation: Annotation,
    forms: Vec<Block>,
}

impl Seen<'_> {
    fn home(&self) -> &Region {
        self.main_part.as_ref().unwrap_or(&self.region)
    }
}

impl Rooms<'_> {
    /// The position of the smallest room that holds a point.
    pub fn at(&self, point: Point) -> Option<usize> {
        let near = self.index.under(Rect::from_points(point, point)).flat_map(|cell| &self.index[cell]);
        near.copied().find(|&at| self.all[at].region.contains(point))
    }
}

pub(super) fn rooms_in_view<'a>(labeller: &Labeller<'a, '_>) -> Rooms<'a> {
    let view = labeller.view;
    let partitions = (labeller.aspect() == Aspect::Plan).then(|| Partitions::of(labeller));
    let seen = |(placed, whole): (&'a Placed3<'a>, Region)| {
        let storeys = view.draft.level.zip(view.building.storey_of(placed));
        let is_own = storeys.is_none_or(|(shown, own)| own.number == shown);
        if !is_own && view.draft.kind == ViewKind::Ceiling {
            return None;
        }

        let is_due = is_own && (view.picture.contains_rect(whole.bounds) || view.picture.contains(whole.heart()));
        let room = view.building.ask(RoomOf(placed.element.id.clone()))?;
        let region = whole.within(view.picture)?;
        let main_part = partitions.as_ref().and_then(|partitions| partitions.main_part(labeller, &region));
        Some(Seen { placed, room, region, main_part, is_due })
    };

    let mut all: Vec<_> = room_regions(labeller).into_iter().filter_map(seen).collect();
    all.sort_by_key(|seen| (rank(seen.region.bounds.area() / 100.0), seen.placed.element.id.as_str()));
    let mut index = Grid::new(view.free_area, 20.0);
    for (at, seen) in all.iter().enumerate() {
        index.under(seen.region.bounds).for_each(|cell| index[cell].push(at));
    }
    Rooms { all, index }
}

/// The rooms that the plane cuts, on a plan the others of its storey, and on a roof those that have no plan.
fn room_regions<'a>(labeller: &Labeller<'a, '_>) -> Vec<(&'a Placed3<'a>, Region)> {
    let view = labeller.view;
    let aspect = labeller.aspect();
    let images = labeller.images.iter().filter(|_| matches!(aspect, Aspect::Plan | Aspect::Section));
    let images = images.filter(|image| image.attributes.nature() == Nature::Room);
    let mut regions: Vec<_> =
        images.filter_map(|image| view.building.element(&image.id).zip(Region::of_image(image))).collect();
    if let Some(level) = view.draft.level.filter(|_| aspect == Aspect::Plan) {
        let cut: FxHashSet<_> = regions.iter().map(|(placed, _)| &placed.element.id).collect();
        let missed = view.building.ask(RoomsOn(level)).into_iter().filter(|id| !cut.contains(id));
        let missed = missed.filter_map(|id| view.building.element(id));
        regions.extend(missed.filter_map(|placed| Some((placed, Region::of_shadow(placed, view)?))));
    }
    if view.draft.kind == ViewKind::Roof {
        let on_roof = view.building.ask(RoofLevels).iter().flat_map(|&level| view.building.ask(RoomsOn(level)));
        let on_roof = on_roof.filter_map(|id| view.building.element(id));
        regions.extend(on_roof.filter_map(|placed| Some((placed, Region::of_shadow(placed, view)?))));
    }
    regions
}

/// Returns the rooms that it has left for later.
pub(super) fn tag_rooms<'r>(labeller: &mut Labeller, rooms: &'r Rooms<'r>) -> Result<Vec<Crowded<'r>>> {
    let mut crowded = Vec::new();
    let is_plan = labeller.aspect() != Aspect::Section;
    for (at, seen) in rooms.all.iter().enumerate() {
        let proposal = Proposal::new("tag", RemarkKind::Tag).about([mention(seen.placed)]);
        let Some(mut annotation) = labeller.annotations.propose(proposal) else { continue };

        // The user's words take the place of the name.
        let name = annotation.words.take().unwrap_or_else(|| seen.room.name.clone());
        let room = Room { name, number: seen.room.number.clone(), ..*seen.room };
        let forms = if is_plan { plan_tags(labeller, &room)? } else { section_tags(labeller, &room) };

        let mut search = Search::new(&labeller.annotations.obstacles, if is_plan { CROWDED } else { ON_SECTIONS });
        let trespass = |centre| if rooms.at(centre).is_some_and(|other| other < at) { TRESPASS } else { 0.0 };
        search.inside(&forms, seen.home(), |area| {
            trespass(area.center()) + FURNISHED * labeller.annotations.obstacles.furnished(area)
        });
        match search.best {
            Some(spot) => labeller.put(annotation, spot),
            None if is_plan && seen.is_due => {
                // Another room's tag over a tiny one would leave its leader nowhere to start.
                if !forms.iter().any(|form| form.area.size().min_side() < seen.region.bounds.size().min_side()) {
                    let Rect { x0, y0, x1, y1 } = Rect::from_center_size(seen.region.heart(), (2.0, 2.0));
                    labeller.annotations.obstacles.reserve_line(Line::new((x0, y0), (x1, y1)));
                    labeller.annotations.obstacles.reserve_line(Line::new((x0, y1), (x1, y0)));
                }
                crowded.push(Crowded { seen, annotation, forms });
            }
            None => {}
        }
    }
    Ok(crowded)
}

pub(super) fn tag_crowded_room(labeller: &mut Labeller, Crowded { seen, annotation, mut forms }: Crowded) {
    let mut search = labeller.search_for(&seen.placed.element.id);
    search.inside(&forms, seen.home(), |area| FURNISHED * labeller.annotations.obstacles.furnished(area));
    forms.retain(Block::is_level);
    search.led_out(&forms, &Aim { tips: seen.home().tips(), ..Aim::default() }, LEADER);
    match search.best {
        Some(spot) => labeller.put(annotation, spot),
        None => labeller.dropped.push(seen.room.number.clone()),
    }
}

fn plan_tags(labeller: &Labeller, room: &Room) -> Result<Vec<Block>> {
    let look = labeller.look;
    let mut forms = Vec::new();
    let unit = if look.shows_area_unit { labeller.drafting.settings::<Labels>().words.area_unit.as_str() } else { "" };
    let area = room.area.map(|area| format!("{} {unit}", labeller.drafting.captions.area(area)));
    let decoration = if look.underlines_area { Decoration::Underline } else { Decoration::None };
    for (size, cost) in look.rooms.steps() {
        let number = labeller.bordered(&room.number, size, look.rooms.border);
        let area = area.as_ref().map(|area| labeller.row(area.trim_end(), size, decoration));
        let tag = |name: Option<Block>| {
            Block::stack([Some(number.clone()), name, area.clone()].into_iter().flatten(), Align::Centre)
        };
        let names = name_blocks(labeller, room, size);
        let nameless = tag(None).costing(if names.is_empty() { 0.0 } else { SHORTENED[0] });
        let named = names.into_iter().map(|name| tag(Some(name.clone())).costing(name.cost));
        let all = named.chain([nameless, number.clone().costing(SHORTENED[1])]);
        forms.extend(all.map(|form| form.costing(cost)));
    }

    let is_long = |form: &&Block| form.area.width() > 1.2 * form.area.height();
    let turned: Vec<_> = forms.iter().filter(is_long).map(|form| form.turned().costing(TURNED)).collect();
    forms.extend(turned);
    forms.sort_by_key(|form| rank(form.cost));
    Ok(forms)
}

/// Every tag has the number, as on plans, and the name under it where that fits.
fn section_tags(labeller: &Labeller, room: &Room) -> Vec<Block> {
    let at_size = |(size, cost)| {
        let number = labeller.bordered(&room.number, size, labeller.look.rooms.border);
        let named = |name: Block| Block { cost: name.cost, ..Block::stack([number.clone(), name], Align::Centre) };
        let mut forms = Vec::from_iter(name_blocks(labeller, room, size).into_iter().map(named));
        forms.push(number.costing(if forms.is_empty() { 0.0 } else { SHORTENED[0] }));
        forms.into_iter().map(move |form| form.costing(cost))
    };
    labeller.look.rooms.steps().flat_map(at_size).collect()
}

/// The name on one line, and on more.
fn name_blocks(labeller: &Labeller, room: &Room, size: Mm) -> Vec<Block> {
    if room.name.trim().is_empty() || room.name == room.number || room.name.chars().count() > LONGEST_NAME {
        return Vec::new();
    }

    let width = labeller.width(&room.name, size);
    let mut ways = [1.01, 0.65, 0.42].map(|share| labeller.wrapped(&room.name, size, width * share)).to_vec();
    ways.dedup();
    ways.retain(|lines| lines.len() == 1 || lines.iter().all(|line| line.chars().count() > 2));
    let block =
        |lines: &Vec<String>| labeller.paragraph(lines, size, Align::Centre).costing(0.15 * lines.len() as f64 - 0.15);
    ways.iter().map(block).collect()
}
