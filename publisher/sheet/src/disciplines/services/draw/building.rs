//! The building under the services: thin and grey, with the names of its rooms.

use bimpub_bimml::{Align, Document, Nature, Result};
use bimpub_geom::Area;
use bimpub_page::{Mention, RemarkKind};
use glam::DVec3;
use kurbo::Point;
use serde::{Deserialize, Serialize};

use super::lettering::Letterer;
use crate::disciplines::architecture::own_floor::keep_own_floor;
use crate::disciplines::services::network::body::footprint;
use crate::disciplines::services::style::Style;
use crate::draw::annotation::Proposal;
use crate::draw::background::BackgroundStyle;
use crate::draw::labels::block::Block;
use crate::draw::labels::region::Region;
use crate::draw::labels::spot::Search;
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::facts::register::Register;
use crate::facts::register::shapes::stated_outline;
use crate::facts::tracked::{Question, register_question};
use crate::facts::{ModelFacts, lasting_order, mention};
use crate::lettering::wrap;

/// A room is on a floor if it holds the air this far over it, in metres.
const BREAST_HIGH: f64 = 1.0;
/// A name that would cost more is left out, since the services matter more than it does.
const CROWDED: f64 = 9.0;
/// What it costs to give only a room's number.
const NAMELESS: f64 = 3.0;

/// The pass that turns the model's own building grey, as a background is.
pub fn grey_building(view: &PlacedView, work: &mut Work) -> Result<()> {
    keep_own_floor(view, work)?;
    view.drafting.settings::<BackgroundStyle>().draw(&mut work.images, &[]);
    Ok(())
}

/// Makes labels keep clear of a background as they do of the model's own building.
pub fn avoid_background(view: &PlacedView, work: &mut Work) {
    let mut images = view.underlay.to_vec();
    view.drafting.settings::<BackgroundStyle>().draw(&mut images, &[]);
    work.annotations.obstacles.add_images(&images, view.placement.clip);
}

/// The rooms that stand on the floor at this height, in the model and in its background.
#[derive(Deserialize, Serialize)]
struct RoomsAt(f64);

#[derive(Serialize)]
struct NamedRoom<'a> {
    key: &'a str,
    /// Absent for a room of the background.
    about: Option<Mention>,
    number: &'a str,
    name: &'a str,
    /// In plan, in metres.
    rings: Vec<Vec<Point>>,
}

register_question!(RoomsAt);

impl Question for RoomsAt {
    type Answer<'a> = Vec<NamedRoom<'a>>;

    fn answer<'a>(&self, model: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        let mut rooms = Vec::new();
        for holder in [model].into_iter().chain(model.background()) {
            for placed in holder.elements.iter().filter(|placed| placed.attributes.nature() == Nature::Room) {
                let Some(room) = holder.fact::<Register>().rooms.get(&placed.element.id) else { continue };
                let in_plan = |point: DVec3| Point::new(point.x, point.y);
                let outline = stated_outline(placed, holder.model.units.metres());
                let bounds = placed.bounds();
                let is_here = match outline.iter().flatten().next().filter(|_| bounds.is_empty()) {
                    Some(corner) => (corner.z - self.0).abs() < BREAST_HIGH,
                    None => (bounds.min.z..bounds.max.z).contains(&(self.0 + BREAST_HIGH)),
                };
                if !is_here {
                    continue;
                }

                let rings = match bounds.is_empty() {
                    true => outline.into_iter().map(|ring| ring.into_iter().map(in_plan).collect()).collect(),
                    false => rings_of(&footprint(placed)),
                };
                let about = std::ptr::eq(holder, model).then(|| mention(placed));
                rooms.push(NamedRoom {
                    key: lasting_order(placed)[0],
                    about,
                    number: &room.number,
                    name: &room.name,
                    rings,
                });
            }
        }
        rooms.sort_by_key(|room| room.key);
        rooms.dedup_by_key(|room| room.key);
        rooms
    }
}

fn rings_of(area: &Area) -> Vec<Vec<Point>> {
    area.rings().map(|ring| ring.map(|edge| edge.p0).collect()).collect()
}

/// Writes the number and the name of each room where the services leave room for them.
pub fn name_rooms(view: &PlacedView, work: &mut Work, floor: f64) {
    let letterer = Letterer::new(view.drafting).in_colour(view.drafting.settings::<Style>().look.room_colour);
    for room in view.building.ask(RoomsAt(floor)) {
        let on_paper = |ring: &Vec<Point>| ring.iter().map(|at| view.on_paper(DVec3::new(at.x, at.y, floor))).collect();
        let region =
            Region::new(room.rings.iter().map(on_paper).collect()).and_then(|whole| whole.within(view.picture));
        let Some(region) = region else { continue };

        let proposal = Proposal::new("tag", RemarkKind::Tag).called(room.key).mentioning(room.about);
        let Some(mut annotation) = work.annotations.propose(proposal) else { continue };
        let name = annotation.words.take().unwrap_or_else(|| room.name.to_owned());
        let name = if name == room.number { "" } else { &name };

        let obstacles = &work.annotations.obstacles;
        let mut forms = Vec::new();
        for (size, cost) in letterer.sizes() {
            let lines =
                wrap(name.split_whitespace(), " ", |line| letterer.width(line, size) < 0.7 * region.bounds.width());
            let rows = [room.number].into_iter().chain(lines.iter().map(String::as_str));
            forms.push(
                Block::stack(rows.map(|words| letterer.row(obstacles, words, size)), Align::Centre).costing(cost),
            );
            forms.push(letterer.row(obstacles, room.number, size).costing(cost + NAMELESS));
        }

        let mut search = Search::new(obstacles, CROWDED);
        search.inside(&forms, &region, |_| 0.0);
        if let Some(spot) = search.best {
            letterer.put(&mut work.annotations, annotation, spot);
        }
    }
}
