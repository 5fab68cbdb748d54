//! Tags the walls that a plan cuts with the marks of their types.

use bimpub_bimml::{Category, Document, Element2, ElementId, Placed3};
use bimpub_page::RemarkKind;
use kurbo::{Line, Point, Vec2};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::block::Block;
use super::body::Body;
use super::marks::along_wall;
use super::region::Region;
use super::spot::{Aim, Search, Spot};
use super::uncut::{Specimen, mark_one_of_each};
use super::{Labeller, rank};
use crate::draw::annotation::Proposal;
use crate::draw::half_level::on_half_level;
use crate::draw::tables::Schedules;
use crate::draw::tables::fabric::Fabric;
use crate::facts::planned::Planned;
use crate::facts::register::build_ups::{WallTypeOf, WallTypes};
use crate::facts::tracked::{Question, register_question};
use crate::facts::{Fact, ModelFacts, mention};
use crate::view::draft::ViewKind;

/// In millimetres on paper.
const NARROWEST_SEEN: f64 = 5.0;
/// In millimetres: a wall that is shorter, or this near to a tag of its type, is left to another's tag.
const SHORTEST: f64 = 9.0;
const SPACING: f64 = 30.0;
/// A wall gets no dearer tag, unless its type would have none.
const CROWDED: f64 = 1.6;
const LEADER: f64 = 3.0;
/// The lengths of a tag's stem in millimetres, and where along a wall it may stand, in shares of half its length.
const STEMS: [f64; 3] = [1.3, 2.2, 3.4];
const PLACES: [f64; 11] = [0.0, 0.15, -0.15, 0.3, -0.3, 0.45, -0.45, 0.6, -0.6, 0.78, -0.78];

struct Wall<'a> {
    placed: &'a Placed3<'a>,
    mark: &'a str,
    body: Body,
}

/// Each type gets at least one tag, which stands for the walls of its type that are nearest to it and have none.
pub(super) fn tag_walls(labeller: &mut Labeller) {
    if !labeller.drafting.settings::<Schedules>().explain(Fabric::WallType) {
        return;
    }

    let is_plan = labeller.view.draft.kind == ViewKind::Plan;
    let mut walls = if is_plan { cut_walls(labeller) } else { Vec::new() };
    walls.sort_by_key(|wall| (wall.mark, -rank(wall.length() / 100.0), &wall.placed.element.id));
    for alike in walls.chunk_by(|a, b| a.mark == b.mark) {
        tag_type(labeller, alike);
    }

    // That leaves the types that no plan cuts, and those of a half level that only this one may.
    let building = labeller.view.building;
    let tagged = FxHashSet::from_iter(walls.iter().map(|wall| wall.mark));
    let others = labeller.images.iter().filter(|image| is_wall(image)).filter_map(|image| {
        let cut_here =
            || building.ask(WallTypeOf(image.id.clone())).filter(|_| is_plan && Region::of_cut(image).is_some());
        let mark = building.ask(UncutTypeOf(image.id.clone())).or_else(cut_here);
        let mark = mark.filter(|mark| !tagged.contains(mark))?;

        // Seen from the side, the tag of a narrow strip would be read as that of what is around it.
        let is_strip = || Region::of_image(image).is_none_or(|region| region.bounds.size().min_side() < NARROWEST_SEEN);
        if labeller.view.is_upright() && Region::of_cut(image).is_none() && is_strip() {
            return None;
        }
        Some(Specimen { placed: building.element(&image.id)?, image, mark })
    });
    let others = Vec::from_iter(others);
    let look = labeller.look;
    mark_one_of_each(labeller, "wall", others, &look.walls);
}

fn is_wall(image: &Element2) -> bool {
    matches!(image.attributes.category(), Category::Wall | Category::Layer)
}

/// The marks of the types of wall that plans cut.
struct CutTypes(FxHashSet<String>);

impl Fact for CutTypes {
    fn compute(building: &ModelFacts) -> Self {
        let is_cut = |id| building.element(id).is_some_and(|wall| building.fact::<Planned>().cuts(wall));
        let cut = building.fact::<WallTypes>().by_element.iter().filter(|&(id, _)| is_cut(id));
        Self(cut.map(|(_, build_up)| build_up.mark.clone()).collect())
    }
}

/// The mark of a wall's type, if no plan cuts a wall of that type.
#[derive(Deserialize, Serialize)]
struct UncutTypeOf(ElementId);
register_question!(UncutTypeOf);

impl Question for UncutTypeOf {
    type Answer<'a> = Option<&'a str>;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        let mark = building.fact::<WallTypes>().by_element.get(&self.0)?.mark.as_str();
        (!building.fact::<CutTypes>().0.contains(mark)).then_some(mark)
    }
}

fn cut_walls<'a>(labeller: &Labeller<'a, '_>) -> Vec<Wall<'a>> {
    let view = labeller.view;
    let below = on_half_level(view);
    let images = labeller.images.iter().filter(|image| below.binary_search(&&image.id).is_err());
    let images = images.filter(|image| is_wall(image));
    let walls = images.filter_map(|image| {
        let mark = view.building.ask(WallTypeOf(image.id.clone()))?;
        let placed = view.building.element(&image.id)?;
        let body = Body::of(&[placed], &view.plane, view.to_paper, true)?;
        (body.is_cut() && view.picture.contains(body.snap(body.centre()))).then_some(Wall { placed, mark, body })
    });
    walls.collect()
}

/// `walls` are of one type, from the longest.
fn tag_type(labeller: &mut Labeller, walls: &[Wall]) {
    let forms = tag_forms(labeller, walls[0].mark);

    // Places are found first, since each tag names the walls that it stands for.
    let mut tagged: Vec<(&Wall, Point)> = Vec::new();
    for wall in walls.iter().filter(|wall| wall.length() > SHORTEST) {
        let is_spaced = tagged.iter().all(|(other, at)| {
            at.distance(wall.body.centre()) > SPACING && other.body.centre().distance(wall.body.centre()) > SPACING
        });
        let spot = is_spaced.then(|| on_a_stem(labeller, wall, &forms, CROWDED).best).flatten();
        tagged.extend(spot.map(|spot| (wall, spot.block.area.center())));
    }

    let leaders = if tagged.is_empty() { vec![&walls[0]] } else { tagged.iter().map(|(wall, _)| *wall).collect() };
    let nearest = |wall: &Wall| {
        let distance = |at: &usize| rank(leaders[*at].body.centre().distance(wall.body.centre()));
        (0..leaders.len()).min_by_key(distance)
    };
    let owners = Vec::from_iter(walls.iter().map(nearest));

    for (at, leader) in leaders.iter().enumerate() {
        let others =
            walls.iter().zip(&owners).filter(|(wall, owner)| **owner == Some(at) && !std::ptr::eq(*wall, *leader));
        let proposal = Proposal::new("wall", RemarkKind::Mark).about([mention(leader.placed)]);
        let proposal = proposal.mentioning(others.map(|(wall, _)| mention(wall.placed)));
        let Some(mut annotation) = labeller.annotations.propose(proposal) else { continue };

        let reworded = annotation.words.take().map(|words| tag_forms(labeller, &words));
        match spot_for(labeller, leader, reworded.as_ref().unwrap_or(&forms)) {
            Some(spot) => labeller.put(annotation, spot),
            None => labeller.dropped.push(leader.mark.to_owned()),
        }
    }
}

fn tag_forms(labeller: &Labeller, mark: &str) -> Vec<Block> {
    let lettered = &labeller.look.walls;
    lettered.steps().map(|(size, cost)| labeller.bordered(mark, size, lettered.border).costing(cost)).collect()
}

fn spot_for(labeller: &Labeller, wall: &Wall, forms: &[Block]) -> Option<Spot> {
    let mut search = on_a_stem(labeller, wall, forms, f64::MAX);
    let tips = Vec::from_iter([0.0, 0.5, -0.5].map(|share| wall.body.snap(wall.place(share))));
    search.led_out(forms, &Aim { tips, ends_at_frame: true, ..Aim::default() }, LEADER);
    search.best
}

/// Looks for a place on a short line that stands square on a face of the wall.
fn on_a_stem<'a>(labeller: &'a Labeller, wall: &'a Wall, forms: &[Block], limit: f64) -> Search<'a> {
    let mut search = Search::new(&labeller.annotations.obstacles, limit)
        .minding(labeller.hindrances.as_ref(), &wall.placed.element.id);
    let forms = Vec::from_iter(forms.iter().flat_map(|form| along_wall(form, wall.body.normal)));

    for share in PLACES {
        for side in [wall.body.normal, -wall.body.normal] {
            // There is no face to meet in front of a door or a window.
            let outside = wall.place(share) + side * (wall.body.reach(side) + 1.0);
            let Some(foot) = wall.body.exit(outside, -side) else { continue };

            for (form, length) in forms.iter().flat_map(|form| STEMS.map(|length| (form, length))) {
                let cost = 0.1 * length + 0.4 * share.abs();
                search.offer_stem(form, Line::new(foot, foot + side * length), cost);
            }
        }
    }
    search
}

impl Wall<'_> {
    fn along(&self) -> Vec2 {
        self.body.normal.turn_90()
    }

    /// On paper.
    fn length(&self) -> f64 {
        2.0 * self.body.reach(self.along())
    }

    /// The point of its box's long axis at a share of the way from the middle to an end.
    fn place(&self, share: f64) -> Point {
        self.body.centre() + self.along() * share * self.length() / 2.0
    }
}
