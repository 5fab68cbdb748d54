//! Tags the walls that a plan cuts with the marks of their types.

use bimpub_bimml::{Category, Placed3};
use bimpub_page::RemarkKind;
use kurbo::{Line, Point, Vec2};

use super::block::Block;
use super::body::Body;
use super::marks::along_wall;
use super::spot::{Aim, Search, Spot};
use super::{Labeller, rank};
use crate::draw::annotation::Proposal;
use crate::draw::half_level::on_half_level;
use crate::draw::tables::Schedules;
use crate::draw::tables::fabric::Fabric;
use crate::facts::mention;
use crate::facts::register::build_ups::WallTypeOf;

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

    let mut walls = cut_walls(labeller);
    walls.sort_by_key(|wall| (wall.mark, -rank(wall.length() / 100.0), &wall.placed.element.id));
    for alike in walls.chunk_by(|a, b| a.mark == b.mark) {
        tag_type(labeller, alike);
    }
}

fn cut_walls<'a>(labeller: &Labeller<'a, '_>) -> Vec<Wall<'a>> {
    let view = labeller.view;
    let below = on_half_level(view);
    let images = labeller.images.iter().filter(|image| below.binary_search(&&image.id).is_err());
    let images = images.filter(|image| matches!(image.attributes.category(), Category::Wall | Category::Layer));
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
    search.led_out(forms, &Aim { tips, ..Aim::default() }, LEADER);
    search.best
}

/// Looks for a place on a short line that stands square on a face of the wall.
fn on_a_stem<'a>(labeller: &'a Labeller, wall: &Wall, forms: &[Block], limit: f64) -> Search<'a> {
    let mut search = Search::new(&labeller.annotations.obstacles, limit);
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
