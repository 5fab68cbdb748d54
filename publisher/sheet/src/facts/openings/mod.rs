//! Measures doors and windows, and the gaps that they fill in walls. Lengths are metres.

pub mod bare;
pub mod curved;
pub mod frame;
pub mod outdoors;
pub mod void;

use std::collections::BTreeMap;

use bimpub_bimml::{Box3, Category, Document, ElementId, Placed3, PropertyValue, property_names};
use bimpub_geom::{around, range};
use glam::DVec3;
use kurbo::{Affine, Circle, Point, Rect};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use self::bare::{across, bare_outline};
use self::curved::{Station, bend, drum};
use self::frame::{TRIM, extent_in, frame_along, frame_of, own_frame};
use self::void::voids;
use crate::facts::faces::{self, Triangle, flat};
use crate::facts::tracked::{Question, register_question};
use crate::facts::{Fact, ModelFacts};

/// How far a wall's face may be from what fills its gap.
const DEEPEST_REVEAL: f64 = 1.2;
/// A window that is this much deeper than its wall is a bay or a skylight, and keeps its own lines.
const BAY: f64 = 0.5;
/// How far under a sill or over a head the wall is whole.
const PAST_THE_EDGE: f64 = 0.03;
/// A face that is no further out of square is a jamb.
const PLUMB: f64 = 0.001;

/// The height of the bands by which openings are filed.
const BAND: f64 = 4.0;

/// What stands in a gap of a wall.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Filler {
    Door,
    Window,
    Nothing,
}

/// A gap in a wall, or a door or a window that stands alone.
#[derive(Serialize)]
pub struct Opening {
    /// The door or the window, else the wall.
    pub owner: ElementId,
    pub filler: Filler,
    /// The walls that have the gap.
    pub walls: Vec<ElementId>,
    /// To the model's X and Y from the opening's own, where X runs along the wall.
    pub frame: Affine,
    /// Whether those are the element's own axes, by which its hand and side are told, or have been turned.
    pub is_handed: bool,
    /// From jamb to jamb, and from face to face.
    pub gap: Rect,
    /// The least and the greatest Y of the body.
    pub body: [f64; 2],
    /// The Y of the glass or of the shut leaf.
    pub pane: f64,
    pub heights: [f64; 2],
    /// The heights of the sill and the head of the wall's gap, if that has two jambs and a head.
    pub hole: Option<[f64; 2]>,
    /// The width of that gap at its narrowest, as plans give it.
    pub clear_width: Option<f64>,
    /// The drum of a door that revolves.
    pub drum: Option<Circle>,
    /// The faces of a window's wall from jamb to jamb. Empty unless they are curved.
    pub bend: Vec<Station>,
    /// Empty unless its door or window has no body.
    pub outline: Vec<DVec3>,
}

/// What one wall shows at the sides of a door or a window.
struct Reveal {
    wall: ElementId,
    /// Present if the wall has both.
    jambs: Option<[f64; 2]>,
    faces: [f64; 2],
    hole: Option<[f64; 2]>,
    clear_width: Option<f64>,
    bend: Vec<Station>,
}

/// The doors, the windows and the empty gaps of a model's walls.
pub struct Openings {
    pub all: Vec<Opening>,
    by_filler: FxHashMap<ElementId, usize>,
}

impl Fact for Openings {
    fn compute(building: &ModelFacts) -> Self {
        let all = openings(building);
        let filled = all.iter().enumerate().filter(|(_, opening)| opening.filler != Filler::Nothing);
        Self { by_filler: filled.map(|(at, opening)| (opening.owner.clone(), at)).collect(), all }
    }
}

impl Openings {
    /// The opening of a door or a window. A skylight, a trapdoor and a bay have none.
    pub fn of(&self, filler: &ElementId) -> Option<&Opening> {
        self.by_filler.get(filler).map(|&at| &self.all[at])
    }
}

/// The opening of a door or a window.
#[derive(Deserialize, Serialize)]
pub struct OpeningOf(pub ElementId);
register_question!(OpeningOf);

impl Question for OpeningOf {
    type Answer<'a> = Option<&'a Opening>;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        building.fact::<Openings>().of(&self.0)
    }
}

fn openings(building: &ModelFacts) -> Vec<Opening> {
    let physical = || building.elements.iter().filter(|placed| placed.is_physical());
    let filled = building.elements.iter().filter_map(|placed| {
        let filler = match placed.attributes.category() {
            Category::Door => Filler::Door,
            Category::Window => Filler::Window,
            _ => return None,
        };
        match bare_outline(placed, building.model.units.metres()) {
            Some(outline) => Opening::of_outline(placed, filler, outline),
            None => placed.is_physical().then(|| Opening::of(placed, filler)).flatten(),
        }
    });

    let mut filled: Vec<_> = filled.collect();
    filled.sort_by(|a, b| a.middle().x.total_cmp(&b.middle().x).then(a.owner.cmp(&b.owner)));
    let middles: Vec<_> = filled.iter().map(Opening::middle).collect();
    let widest = range(filled.iter().flat_map(|opening| [opening.radius(), opening.rise()]))[1].max(0.0);

    // In a tower many stand one above another, so they are filed by their heights too.
    let band = |height: f64| (height / BAND).floor() as i64;
    let mut bands = BTreeMap::<_, Vec<_>>::new();
    for (index, middle) in middles.iter().enumerate() {
        bands.entry(band(middle.z)).or_default().push(index);
    }

    let mut reveals: Vec<Vec<Reveal>> = filled.iter().map(|_| Vec::new()).collect();
    let mut over: Vec<Vec<Reveal>> = filled.iter().map(|_| Vec::new()).collect();
    let mut empty = Vec::new();
    for wall in physical().filter(|placed| matches!(placed.attributes.category(), Category::Wall | Category::Layer)) {
        let triangles = faces::triangles(wall);
        let bounds = Box3::around(faces::corners(&triangles));
        let Box3 { min, max } = bounds.grown(widest);
        let bands = bands.range(band(min.z)..).take_while(|(number, _)| **number <= band(max.z));
        let alongside = bands.flat_map(|(_, indices)| {
            let first = indices.partition_point(|&index| middles[index].x < min.x);
            indices[first..].iter().copied().take_while(|&index| middles[index].x < max.x)
        });
        let is_near = |&index: &usize| {
            !bounds.intersection(Box3::around([middles[index]]).grown(filled[index].radius())).is_empty()
        };
        let (near, others): (Vec<_>, Vec<_>) = alongside.partition(is_near);
        for index in others.into_iter().filter(|&index| filled[index].is_under(bounds)) {
            over[index].extend(filled[index].reveal(&wall.element.id, &triangles));
        }
        near.iter().for_each(|&index| reveals[index].extend(filled[index].reveal(&wall.element.id, &triangles)));
        empty.extend(voids(&wall.element.id, &triangles, |sill| {
            near.iter().any(|&index| filled[index].stands_on(sill))
        }));
    }

    let set = filled.into_iter().zip(reveals).zip(over);
    set.filter_map(|((opening, reveals), over)| opening.set_in(reveals, &over)).chain(empty).collect()
}

/// The value of a property, if that is a number.
pub fn number(placed: &Placed3, name: &str) -> Option<f64> {
    if let PropertyValue::Number(number) = placed.attributes.property(name)? { Some(*number) } else { None }
}

impl Opening {
    /// As if it stood in no wall.
    fn of(placed: &Placed3, filler: Filler) -> Option<Self> {
        let triangles = Some(faces::triangles(placed)).filter(|triangles| !triangles.is_empty())?;
        let stated = number(placed, &property_names().width).filter(|width| *width > 0.0);
        let drum_in = |frame| drum(frame, extent_in(frame, &triangles), &triangles).filter(|_| filler == Filler::Door);

        // A round body has no direction to go by.
        let round = own_frame(placed, flat(triangles[0][0])).filter(|&own| drum_in(own).is_some());
        let (frame, is_handed) = round.map_or_else(|| frame_of(placed, &triangles, stated), |own| (own, true));
        let extent = extent_in(frame, &triangles);
        let to_own = frame.inverse();

        // The tracks of a gate reach further past its sides than a casing does.
        let overhang = |width: f64| if filler == Filler::Door { (3.0 * TRIM).max(width / 4.0) } else { 3.0 * TRIM };
        let width = stated.filter(|&width| (-TRIM..overhang(width)).contains(&(extent.width() - width)));
        let gap = Rect::from_center_size(extent.center(), (width.unwrap_or(extent.width()), extent.height()));
        let [_, _, x, y, ..] = frame.as_coeffs();
        let (moment, area) = triangles.iter().fold((0.0, 0.0), |(moment, sum), triangle| {
            let area = faces::normal(triangle).dot(DVec3::new(x, y, 0.0)).abs();
            (moment + area * (to_own * flat(faces::inner_point(triangle))).y, sum + area)
        });

        let heights = range(faces::corners(&triangles).map(|corner| corner.z));
        let drum = drum_in(frame);
        let is_upright = heights[1] - heights[0] > extent.height() / if drum.is_some() { 4.0 } else { 2.0 };

        // The tracks of a gate run far into the room, and its leaf says where it stands.
        let pane = moment / area;
        let has_tracks = filler == Filler::Door && drum.is_none() && extent.height() > DEEPEST_REVEAL;
        let gap = if has_tracks { Rect { y0: pane - TRIM / 2.0, y1: pane + TRIM / 2.0, ..gap } } else { gap };
        (is_upright && area > 0.0 && gap.width() > 0.05 && gap.is_finite()).then(|| Self {
            owner: placed.element.id.clone(),
            filler,
            walls: Vec::new(),
            frame,
            is_handed,
            gap,
            body: [extent.y0, extent.y1],
            pane,
            heights,
            hole: None,
            clear_width: None,
            drum,
            bend: Vec::new(),
            outline: Vec::new(),
        })
    }

    /// The same for one that has no body.
    fn of_outline(placed: &Placed3, filler: Filler, outline: Vec<DVec3>) -> Option<Self> {
        let y = flat(across(&outline).with_z(0.0).try_normalize()?).to_vec2();
        let frame = frame_along(-y.turn_90(), flat(outline[0]));
        let gap = around(outline.iter().map(|&point| frame.inverse() * flat(point)))?;
        Some(Self {
            owner: placed.element.id.clone(),
            filler,
            walls: Vec::new(),
            frame,
            is_handed: true,
            gap,
            body: [gap.y0, gap.y1],
            pane: gap.center().y,
            heights: range(outline.iter().map(|point| point.z)),
            hole: None,
            clear_width: None,
            drum: None,
            bend: Vec::new(),
            outline,
        })
    }

    fn middle(&self) -> DVec3 {
        let at = self.frame * self.gap.center();
        DVec3::new(at.x, at.y, (self.heights[0] + self.heights[1]) / 2.0)
    }

    fn radius(&self) -> f64 {
        self.gap.width() / 2.0 + TRIM
    }

    /// From its middle to just over its top.
    fn rise(&self) -> f64 {
        thickness(self.heights) / 2.0 + TRIM
    }

    /// Whether a wall with these bounds starts at its top.
    fn is_under(&self, wall: Box3) -> bool {
        let top = self.middle().with_z(self.heights[1]);
        (wall.min.z - top.z).abs() < TRIM && !wall.intersection(Box3::around([top]).grown(TRIM)).is_empty()
    }

    fn stands_on(&self, sill: DVec3) -> bool {
        let is_under = (self.heights[0] - 2.0 * TRIM..self.heights[1]).contains(&sill.z);
        is_under && self.gap.inflate(TRIM, DEEPEST_REVEAL / 2.0).contains(self.frame.inverse() * flat(sill))
    }

    /// A gap's corners are among the wall's. A wall that turns at one jamb seems thicker there, so the thinner counts.
    fn reveal(&self, wall: &ElementId, triangles: &[Triangle]) -> Option<Reveal> {
        let to_own = self.frame.inverse();
        let nearby = self.gap.inflate(TRIM, DEEPEST_REVEAL);
        let beside =
            faces::corners(triangles).filter(|at| (self.heights[0] - TRIM..self.heights[1] + TRIM).contains(&at.z));
        let corners: Vec<_> = beside.map(|corner| to_own * flat(corner)).filter(|at| nearby.contains(*at)).collect();
        let jamb = |side: f64| {
            let off = |at: &&Point| (at.x - side).abs();
            let near = corners.iter().filter(|at| off(at) < TRIM.min(self.gap.width() / 2.0));
            let x = near.clone().min_by(|a, b| off(a).total_cmp(&off(b)))?.x;
            Some((x, range(near.map(|at| at.y)))).filter(|(_, faces)| thickness(*faces) > 0.005)
        };

        let [left, right] = [self.gap.x0, self.gap.x1].map(jamb);
        let faces = [left, right].into_iter().flatten().map(|(_, faces)| faces);
        let faces = faces.min_by(|a, b| thickness(*a).total_cmp(&thickness(*b)))?;
        let jambs = left.zip(right).map(|(left, right)| [left.0, right.0]);
        let mut reveal = Reveal { wall: wall.clone(), jambs, faces, hole: None, clear_width: None, bend: Vec::new() };
        let Some([x0, x1]) = jambs else { return Some(reveal) };

        let gap = Rect { x0, y0: faces[0], x1, y1: faces[1] };
        if self.filler == Filler::Window {
            let heights = [self.heights[0] - PAST_THE_EDGE, self.heights[1] + PAST_THE_EDGE];
            let mut bends = heights.into_iter().map(|height| bend(self.frame, gap, height, triangles));
            reveal.bend = bends.find(|stations| !stations.is_empty()).unwrap_or_default();
        }

        let middle = reveal.bend.get(reveal.bend.len() / 2).map_or(faces, |station| station.faces);
        reveal.hole = self.hole_at(Point::new(gap.center().x, middle[0].midpoint(middle[1])), triangles);
        reveal.clear_width = Some(self.narrowest(gap, triangles));
        Some(reveal)
    }

    /// Rebates and mouldings make a gap narrower than it is at the sides of what fills it.
    fn narrowest(&self, gap: Rect, triangles: &[Triangle]) -> f64 {
        let to_own = self.frame.inverse();
        let height = self.middle().z;
        let passes = |triangle: &&Triangle| {
            triangle.iter().any(|corner| corner.z < height) && triangle.iter().any(|corner| corner.z > height)
        };

        let mut jambs = [gap.x0, gap.x1];
        for triangle in triangles.iter().filter(passes) {
            let corners = triangle.map(|corner| to_own * flat(corner));
            let [near, far] = range(corners.map(|at| at.x));
            let is_jamb = far - near < PLUMB && corners.iter().all(|at| gap.inflate(0.0, PLUMB).contains(*at));
            if is_jamb && near - gap.x0 < TRIM.min(gap.width() / 2.0) {
                jambs[0] = jambs[0].max(far);
            } else if is_jamb && gap.x1 - far < TRIM {
                jambs[1] = jambs[1].min(near);
            }
        }
        thickness(jambs)
    }

    /// The heights of the wall's faces under and over a point of the gap. A doorway starts where its door does.
    fn hole_at(&self, point: Point, triangles: &[Triangle]) -> Option<[f64; 2]> {
        let at = self.frame * point;
        let from = DVec3::new(at.x, at.y, self.middle().z);
        let hits = triangles.iter().filter_map(|triangle| faces::hit(triangle, from, DVec3::Z));
        let (over, under): (Vec<f64>, Vec<f64>) = hits.partition(|distance| *distance > 0.0);

        let head = from.z + over.into_iter().reduce(f64::min)?;
        let sill = under.into_iter().reduce(f64::max).map_or(self.heights[0], |distance| from.z + distance);
        Some([sill, head])
    }

    /// Takes the faces of the wall that it stands in, and of further leaves of that wall which have the same gap.
    /// The walls `over` it may lower its head.
    fn set_in(mut self, mut reveals: Vec<Reveal>, over: &[Reveal]) -> Option<Self> {
        let apart = |a: [f64; 2], b: [f64; 2]| (a[0] - b[1]).max(b[0] - a[1]);
        let leaf = [self.gap.y0, self.gap.y1];
        let rank = |reveal: &Reveal| match reveal.jambs {
            Some(_) => (false, apart(reveal.faces, leaf)),
            None => (true, thickness(reveal.faces)),
        };

        reveals.sort_by(|a, b| {
            rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal).then(a.wall.cmp(&b.wall))
        });

        let mut depth = 0.0;
        if let Some(main) = reveals.iter().find(|reveal| apart(reveal.faces, self.body) < TRIM) {
            let [x0, x1] = main.jambs.unwrap_or([self.gap.x0, self.gap.x1]);
            let mut faces = main.faces;
            for leaf in reveals.iter().filter(|reveal| reveal.jambs.is_some() || reveal.wall == main.wall) {
                if apart(leaf.faces, faces) < TRIM / 2.0 {
                    faces = range(faces.into_iter().chain(leaf.faces));
                    self.walls.push(leaf.wall.clone());
                }
            }

            // A door may stand in a panel that fills a wider gap of the wall, and then has the panel's.
            let is_panel = |leaf: &&Reveal| {
                let fits =
                    |width: f64| (width - self.gap.width()).abs() < PLUMB && main.clear_width > Some(width + PLUMB);
                self.walls.contains(&leaf.wall) && leaf.clear_width.is_some_and(fits)
            };
            let narrowest = reveals.iter().find(is_panel).unwrap_or(main);
            self.gap = Rect { x0, y0: faces[0], x1, y1: faces[1] };
            self.hole = narrowest.hole.map(|[sill, head]| {
                // Another wall may fill the top of the gap.
                let infills = reveals
                    .iter()
                    .chain(over)
                    .filter(|other| apart(other.faces, main.faces) < -thickness(main.faces) / 2.0);
                [sill, infills.filter_map(|infill| infill.hole).map(|[_, soffit]| soffit).fold(head, f64::min)]
            });
            self.clear_width = narrowest.clear_width;
            self.bend.clone_from(&main.bend);
            depth = thickness(range(faces.into_iter().chain(main.bend.iter().flat_map(|station| station.faces))));
        }
        (self.filler == Filler::Door || thickness(self.body) < depth + BAY).then_some(self)
    }
}

fn thickness([near, far]: [f64; 2]) -> f64 {
    far - near
}
