//! Finds the storeys that one plan can stand for. Lengths are in metres.

use std::cell::OnceCell;
use std::ops::Range;

use bimpub_bimml::{Category, Placed3};
use glam::DVec2;

use super::Survey;
use super::part::Part;
use crate::facts::register::Register;
use crate::facts::register::naming::type_name;
use crate::facts::{ModelFacts, meshes};

/// Places that differ by less are the same.
const SAME: f64 = 0.005;
/// What reaches less far into a band is not in it. No round size is as long.
const GRAZING: f64 = 0.0007;

/// The heights that a view shows of a storey.
#[derive(Clone)]
pub struct Band {
    pub floor: f64,
    pub heights: Range<f64>,
}

/// What a band holds, in an order that does not depend on the file's.
struct Contents<'p> {
    boxes: Vec<([i64; 6], &'p Part)>,
    /// Worked out only for bands whose boxes match another's.
    details: OnceCell<Vec<Detail>>,
}

/// What tells apart two elements that fill the same box.
struct Detail {
    words: Vec<String>,
    /// The middle of its surface in plan, which an opening or a door's hand moves.
    middle: DVec2,
}

impl Survey<'_> {
    /// For each band, the position of the first that holds the same things in the same places.
    pub(crate) fn first_alike(&self, facts: &ModelFacts, bands: &[Band]) -> Vec<usize> {
        let contents = Vec::from_iter(bands.iter().map(|band| self.contents(band)));

        let mut leaders = Vec::new();
        for (at, own) in contents.iter().enumerate() {
            let is_alike = |&other: &usize| leaders[other] == other && own.is_like(&contents[other], facts);
            leaders.push((0..at).find(is_alike).unwrap_or(at));
        }
        leaders
    }

    fn contents(&self, Band { floor, heights }: &Band) -> Contents<'_> {
        let height = |z: f64| z.clamp(heights.start, heights.end) - floor;
        let corners = |part: &Part| {
            let area = part.footprint();
            [area.x0, area.y0, area.x1, area.y1, height(part.bounds.min.z), height(part.bounds.max.z)].map(step)
        };

        // What only touches the band would be in it on one storey and not on the next, by arithmetic noise.
        let shows =
            |part: &&Part| part.bounds.min.z < heights.end - GRAZING && part.bounds.max.z > heights.start + GRAZING;
        let is_own = |room: &&Part| room.bounds.max.z > floor + SAME + GRAZING;
        let shown = self.parts.iter().chain(self.rooms.iter().filter(is_own)).filter(shows);
        let mut boxes = Vec::from_iter(shown.map(|part| (corners(part), part)));
        boxes.sort_by_key(|(corners, part)| (*corners, part.category as u8));
        Contents { boxes, details: OnceCell::new() }
    }
}

impl Contents<'_> {
    fn is_like(&self, other: &Self, facts: &ModelFacts) -> bool {
        let mut boxes = self.boxes.iter().zip(&other.boxes);
        if self.boxes.len() != other.boxes.len() || boxes.any(|(a, b)| a.0 != b.0 || a.1.category != b.1.category) {
            return false;
        }

        let mut details = self.details(facts).iter().zip(other.details(facts));
        details.all(|(a, b)| a.words == b.words && a.middle.distance(b.middle) < SAME)
    }

    fn details(&self, facts: &ModelFacts) -> &[Detail] {
        // Elements that fill one box come in any order, so their details are put in one.
        let of_box = |parts: &[([i64; 6], &Part)]| {
            let elements = parts.iter().filter_map(|(_, part)| facts.element(&part.id));
            let mut details = Vec::from_iter(elements.map(|placed| Detail::of(placed, facts)));
            details.sort_by_cached_key(|detail| (detail.words.clone(), detail.middle.to_array().map(step)));
            details
        };
        let boxes = self.boxes.chunk_by(|a, b| a.0 == b.0 && a.1.category == b.1.category);
        self.details.get_or_init(|| boxes.flat_map(of_box).collect())
    }
}

impl Detail {
    fn of(placed: &Placed3, facts: &ModelFacts) -> Self {
        let register = facts.fact::<Register>();
        let attributes = &placed.attributes;
        let id = &placed.element.id;

        // Rooms may differ in their numbers, as they do on any typical floor.
        let name = match attributes.category() {
            Category::Door | Category::Window => {
                register.marks.by_element.get(id).cloned().or(Some(type_name(attributes)))
            }
            _ => register.rooms.get(id).map(|room| room.name.clone()),
        };
        let layers = attributes.layers.iter().flat_map(|build_up| &build_up.layers).map(|layer| &layer.material);
        let materials = attributes.style.material.iter().chain(layers).map(|material| material.name.clone());
        Self { words: name.into_iter().chain(materials).collect(), middle: middle_of_surface(placed) }
    }
}

/// The offset keeps round sizes away from the edge between two steps.
fn step(length: f64) -> i64 {
    (length / SAME + 0.37).floor() as i64
}

fn middle_of_surface(placed: &Placed3) -> DVec2 {
    let mut moment = DVec2::ZERO;
    let mut area = 0.0;
    for mesh in meshes(placed) {
        for &triangle in &mesh.triangles {
            let [a, b, c] = mesh.corners(triangle).map(|corner| placed.placement.transform_point3(corner));
            let own = (b - a).cross(c - a).length();
            moment += (a + b + c).truncate() / 3.0 * own;
            area += own;
        }
    }
    moment / area.max(f64::MIN_POSITIVE)
}
