//! Where to cut the plan of each storey. Lengths are in metres.

use bimpub_bimml::{Box3, Category, Level, Plane, ProjectionKind};
use glam::DVec3;

use super::part::{HEADROOM, Kind, Part, enclose, footprint, median};
use super::standing::{Standing, Storey, standings};
use super::{Survey, Vantage};

const CUT_ABOVE_FLOOR: f64 = 1.2;
/// A plan looks at least and at most this far below its floor, to show the slab, steps and eaves.
const BELOW_FLOOR: [f64; 2] = [0.3, 1.0];
/// A part that is lower than this and wide is a slab, and a cut inside it would show nothing but hatch.
const THICKEST_SLAB: f64 = 0.8;
/// In a model with no storeys, floors lie at least this far apart, and each has this share of the fullest one's walls.
const LEAST_STOREY: f64 = 2.2;
const LEAST_WALLS: f64 = 0.15;
/// A model with no storeys, rooms or openings is a building if walls are this share of it.
const WALLED: f64 = 0.25;
/// A roof covers at least this share of the top storey.
const ROOFED: f64 = 0.1;

/// A storey, and where to cut it.
pub struct Plan<'a> {
    pub level: &'a Level,
    /// The height of the floor.
    pub floor: f64,
    pub(crate) standing: Standing,
    pub vantage: Vantage,
}

impl Plan<'_> {
    /// What the storey is known by from one export to the next.
    pub(crate) fn lasting_name(&self) -> &str {
        if self.level.id.is_empty() { &self.level.name } else { &self.level.id }
    }
}

impl<'a> Survey<'a> {
    /// Each floor that holds anything, from the lowest up. A level that is only a reference is none.
    pub fn plans(&self) -> Vec<Plan<'a>> {
        let mut plans = self.levels();
        plans.retain(|plan| !matches!(plan.standing, Standing::Reference(_)));
        plans
    }

    /// A plan for each level that holds anything, from the lowest up.
    pub fn levels(&self) -> Vec<Plan<'a>> {
        let storeys = self.storeys();
        let standings = standings(&storeys, &self.parts, &self.rooms);
        let floors_of = |wanted: Standing| {
            let those = storeys.iter().zip(&standings).filter(|(_, standing)| **standing == wanted);
            Vec::from_iter(those.map(|(storey, _)| storey.floor))
        };
        let floors = floors_of(Standing::Storey);

        let plan = |(storey, &standing): (&Storey<'a, '_>, &Standing)| {
            let above = floors.iter().copied().find(|&floor| floor > storey.floor + 0.1);
            let below = floors.iter().copied().rfind(|&floor| floor < storey.floor - 0.1);
            let cut = self.clear_of_slabs(storey.cut_height(above), storey.floor);

            let shared = floors_of(Standing::Shared(storey.level.number));
            let lowest_floor = shared.into_iter().fold(storey.floor, f64::min);
            let bottom = below.map(|below| self.bottom_of_plan(storey, below).min(lowest_floor - BELOW_FLOOR[0]));
            Plan { level: storey.level, floor: storey.floor, standing, vantage: self.looking_down(cut, bottom) }
        };
        storeys.iter().zip(&standings).map(plan).collect()
    }

    /// For a building with no storeys: each height at which many walls start, and its plan.
    pub(crate) fn guessed_plans(&self) -> Vec<(f64, Vantage)> {
        let mut walls = Vec::from_iter(self.parts.iter().filter(|part| part.is_upright()));
        walls.retain(|part| part.category != Category::Column);
        let weight = |parts: &[&Part]| parts.iter().map(|part| part.weight()).sum::<f64>();
        let is_walled = weight(&walls) >= WALLED * self.parts.iter().map(Part::weight).sum::<f64>();
        if self.is_bridge || !(self.is_lived_in() || is_walled && !self.is_flat()) {
            return Vec::new();
        }

        walls.sort_by(|a, b| a.bounds.min.z.total_cmp(&b.bounds.min.z));
        let mut tiers = Vec::new();
        while let Some(first) = walls.first().map(|wall| wall.bounds.min.z) {
            let count = walls.partition_point(|wall| wall.bounds.min.z < first + LEAST_STOREY);
            let tier = Vec::from_iter(walls.drain(..count.max(1)));
            tiers.push((
                raised_floor(median(&tier, |wall| wall.bounds.min.z), &Vec::from_iter(&self.parts)),
                weight(&tier),
            ));
        }

        let fullest = tiers.iter().map(|(_, weight)| *weight).fold(0.0, f64::max);
        tiers.retain(|(_, weight)| *weight >= LEAST_WALLS * fullest);
        self.plans_at(&Vec::from_iter(tiers.iter().map(|(floor, _)| *floor)))
    }

    /// The plan of each of these floors, which ascend.
    pub(crate) fn plans_at(&self, floors: &[f64]) -> Vec<(f64, Vantage)> {
        let plan = |(at, &floor): (usize, &f64)| {
            let cut = self.clear_of_slabs(floor + CUT_ABOVE_FLOOR, floor);
            (floor, self.looking_down(cut, (at > 0).then_some(floor - BELOW_FLOOR[0])))
        };
        floors.iter().enumerate().map(plan).collect()
    }

    /// Whether the view from above shows anything that the plan of this floor does not.
    pub(crate) fn has_top_over(&self, floor: f64) -> bool {
        let cut = floor + CUT_ABOVE_FLOOR;
        let shows = |part: &&Part| part.bounds.max.z > floor - BELOW_FLOOR[0];
        let own = enclose(self.parts.iter().filter(shows).map(|part| part.bounds)).grown(CUT_ABOVE_FLOOR);
        let is_beside = |part: &Part| {
            let [min, max] = [part.bounds.min, part.bounds.max].map(|corner| corner.with_z(own.centre().z));
            min.cmplt(own.min).any() || max.cmpgt(own.max).any()
        };

        let is_over = |part: &Part| part.bounds.min.z > cut && part.kind != Kind::Window;
        let is_roof = |part: &Part| part.category.is_deck() && part.bounds.max.z > cut;
        self.parts.iter().any(|part| is_roof(part) || is_over(part) || is_beside(part))
    }

    /// Whether anything covers the storey with this floor. A ceiling among its walls is no roof.
    pub(crate) fn has_roof_over(&self, floor: f64) -> bool {
        let cut = floor + CUT_ABOVE_FLOOR;
        let above = || self.parts.iter().filter(|part| part.bounds.max.z > cut);
        let walls = Vec::from_iter(above().filter(|part| part.kind == Kind::Wall));
        let eaves = median(&walls, |wall| wall.bounds.max.z);
        let covers = |part: &&Part| match part.category {
            Category::Roof | Category::Slab | Category::Proxy | Category::Plate => true,
            Category::Covering | Category::Layer => part.bounds.max.z > eaves && !part.is_upright(),
            _ => false,
        };

        let walled = footprint(enclose(walls.iter().map(|wall| wall.bounds))).area();
        walls.is_empty() || above().filter(covers).map(|part| part.footprint().area()).sum::<f64>() > ROOFED * walled
    }

    /// How far down a plan looks. `below` is the floor under its own.
    fn bottom_of_plan(&self, storey: &Storey, below: f64) -> f64 {
        let lowest = storey.parts.iter().map(|part| part.bounds.min.z).fold(f64::INFINITY, f64::min);
        let bottom = (lowest - 0.01).clamp(storey.floor - BELOW_FLOOR[1], storey.floor - BELOW_FLOOR[0]);

        // A stair that comes up shows from where the plan below cuts it.
        let arrives = |part: &Part| {
            part.kind == Kind::Stair && part.bounds.min.z < bottom && part.bounds.max.z > storey.floor - BELOW_FLOOR[1]
        };
        if self.parts.iter().any(arrives) { bottom.min(below + CUT_ABOVE_FLOOR) } else { bottom }
    }

    fn storeys(&self) -> Vec<Storey<'a, '_>> {
        let levels = &self.model.tables.levels;
        let metres = self.model.units.metres();
        let is_assigned = self.parts.iter().any(|part| part.attributes.level.is_some());
        let storey = |level: &'a Level| {
            let holds = |part: &&Part| match is_assigned {
                true => part.attributes.level == Some(level.number),
                false => (level.bottom * metres..level.top * metres).contains(&part.bounds.centre().z),
            };
            let parts: Vec<_> = self.parts.iter().filter(holds).collect();
            (!parts.is_empty()).then(|| Storey {
                level,
                floor: self.floor_of_rooms(level, raised_floor(real_floor(level.bottom * metres, &parts), &parts)),
                parts,
            })
        };

        let mut storeys: Vec<_> = levels.iter().filter(|_| !self.is_bridge).filter_map(storey).collect();
        storeys.sort_by(|a, b| a.floor.total_cmp(&b.floor));
        storeys
    }

    /// The top of a slab a few steps over `floor`, if most of a level's rooms stand on it.
    fn floor_of_rooms(&self, level: &Level, floor: f64) -> f64 {
        let rooms = Vec::from_iter(self.rooms.iter().filter(|room| room.attributes.level == Some(level.number)));
        let height = median(&rooms, |room| room.bounds.min.z);
        let is_raised = !rooms.is_empty() && (BELOW_FLOOR[0]..BELOW_FLOOR[1]).contains(&(height - floor));
        let ends_there = |part: &Part| part.category == Category::Slab && (part.bounds.max.z - height).abs() < 0.0005;
        if is_raised && self.parts.iter().any(ends_there) { height } else { floor }
    }

    /// The height nearest to `wanted` at which the cut runs through no large slab.
    fn clear_of_slabs(&self, wanted: f64, floor: f64) -> f64 {
        let area = |size: DVec3| size.x * size.y;
        let is_slab = |size: DVec3| size.z < THICKEST_SLAB && size.x.min(size.y) > 4.0 * THICKEST_SLAB;
        let slabs: Vec<_> = self.parts.iter().map(|part| part.bounds).filter(|slab| is_slab(slab.size())).collect();
        let is_clear = |&height: &f64| {
            let cut = slabs.iter().filter(|slab| slab.min.z - 0.02 < height && height < slab.max.z + 0.02);
            height > floor && cut.map(|slab| area(slab.size())).sum::<f64>() < area(self.building.size()) / 10.0
        };

        let mut heights = (0..=8).flat_map(|step| [-0.1, 0.1].map(|offset| wanted + offset * f64::from(step)));
        heights.find(is_clear).unwrap_or(wanted)
    }

    /// Plans share the building's window so that they line up, unless a storey fills little of it.
    fn looking_down(&self, cut: f64, bottom: Option<f64>) -> Vantage {
        let plane = Plane { origin: DVec3::Z * cut, normal: DVec3::NEG_Z };
        let shows = |part: &&Part| part.bounds.min.z < cut && bottom.is_none_or(|bottom| part.bounds.max.z > bottom);
        let shown = enclose(self.parts.iter().filter(shows).map(|part| part.bounds));
        let whole = self.footprint(&plane, self.building);
        let own = (!shown.is_empty()).then(|| self.footprint(&plane, shown));
        let window = own.filter(|own| own.area() < 0.5 * whole.area()).unwrap_or(whole);
        let depth = bottom.map(|bottom| cut - bottom);
        Vantage { sight: ProjectionKind::Cut(plane), depth, up: self.up(), is_reflected: false, window }
    }
}

impl Storey<'_, '_> {
    /// Lower than usual in a storey that is too low, such as foundations, unless most of it rises past its ceiling.
    fn cut_height(&self, ceiling: Option<f64>) -> f64 {
        let usual = self.floor + CUT_ABOVE_FLOOR;
        let top = median(&self.parts, |part| part.bounds.max.z);
        match ceiling {
            Some(ceiling) if ceiling < usual + 0.3 && top < usual + 0.3 => self.floor + 0.6 * (ceiling - self.floor),
            _ => usual,
        }
    }
}

/// The stated floor, unless the storey's elements are somewhere else: then the height at which most of them stand.
fn real_floor(stated: f64, parts: &[&Part]) -> f64 {
    let near =
        |part: &&&Part| part.bounds.min.z < stated + CUT_ABOVE_FLOOR && part.bounds.max.z > stated - BELOW_FLOOR[0];
    let weight_near: f64 = parts.iter().filter(near).map(|part| part.weight()).sum();
    let weight: f64 = parts.iter().map(|part| part.weight()).sum();
    if weight_near >= weight / 10.0 && stated.is_finite() { stated } else { median(parts, |part| part.bounds.min.z) }
}

/// The top of a slab that lies well over `floor`, under most of the storey, with walls of a room's height above it.
fn raised_floor(floor: f64, parts: &[&Part]) -> f64 {
    let walls: Vec<_> = parts.iter().copied().filter(|part| part.kind == Kind::Wall).collect();
    if walls.is_empty() {
        return floor;
    }

    let whole = enclose(walls.iter().map(|wall| wall.bounds)).size();
    let ceiling = median(&walls, |wall| wall.bounds.max.z);
    let is_floor = |slab: &Box3| {
        slab.size().z < THICKEST_SLAB
            && slab.size().x * slab.size().y > whole.x * whole.y / 3.0
            && (BELOW_FLOOR[0]..BELOW_FLOOR[1]).contains(&(slab.max.z - floor))
            && slab.max.z + HEADROOM < ceiling
    };
    parts.iter().map(|part| part.bounds).filter(is_floor).map(|slab| slab.max.z).fold(floor, f64::max)
}
