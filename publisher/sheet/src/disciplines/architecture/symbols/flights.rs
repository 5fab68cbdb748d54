//! The figures of flights of stairs, measured from their treads. Lengths are metres.

use bimpub_bimml::{Box3, Category, ElementId, Placed3};
use glam::DVec3;
use kurbo::{Line, Point};
use serde::Serialize;

use super::plane::direction;
use super::tread::{Stair, Stairs, Tread, ahead};
use crate::facts::register::naming::{Naming, stated_amount};
use crate::facts::solids::{Solid, Solids};
use crate::facts::tracked::{Whole, register_question};
use crate::facts::{Fact, ModelFacts, faces, millimetres};

/// A step that takes more of the walking line is a landing.
const LONGEST_GOING: f64 = 0.5;
/// Sizes that differ by less are one.
const ALIKE: f64 = 0.0025;
/// The sine of the angle under which two risers are parallel.
const PARALLEL: f64 = 0.002;
/// How far from a flight's end its floor is looked for.
const STRIDE: f64 = 0.15;
/// A floor that is off by less than this share of a rise differs only by a finish.
const FINISH: f64 = 1.0 / 3.0;
/// A single step needs no figures.
const FEWEST_RISERS: usize = 2;

/// The steps between two floors or landings, where all rise alike and their number is sure.
#[derive(Serialize)]
pub struct Flight {
    /// From the lowest up. Never empty.
    pub steps: Vec<Step>,
    /// The height of the first tread of the lowest flight in its climb that has the same figures.
    pub lowest_like: f64,
    pub risers: usize,
    pub rise: f64,
    /// These two are those of its straight treads. They are absent where it has none, or they differ.
    pub going: Option<f64>,
    pub width: Option<f64>,
}

/// One tread of a flight.
#[derive(Serialize)]
pub struct Step {
    pub owner: ElementId,
    pub height: f64,
    /// Across its middle.
    pub across: Line,
}

/// The flights of a model that have figures.
#[derive(Serialize)]
pub struct Flights(pub Vec<Flight>);
register_question!(Whole<Flights>);

impl Fact for Flights {
    fn compute(building: &ModelFacts) -> Self {
        let stairs = &building.fact::<Stairs>().0;
        if stairs.is_empty() {
            return Self(Vec::new());
        }

        let is_floor = |category: Category| category.is_deck() || category.is_way_up();
        let floors = Vec::from_iter(building.fact::<Solids>().0.iter().filter(|solid| is_floor(solid.category)));

        let mut flights: Vec<Flight> = Vec::new();
        for stair in stairs {
            let ends = Ends::of(building, stair, &floors);
            for climb in &stair.climbs {
                let first = flights.len();
                for mut flight in runs(climb).into_iter().filter_map(|run| Flight::of(run, &ends)) {
                    let like = flights[first..].iter().find(|lower| flight.is_like(lower));
                    flight.lowest_like = like.unwrap_or(&flight).lowest_like;
                    flights.push(flight);
                }
            }
        }
        Self(flights)
    }
}

/// The parts of a climb between its landings, each with the landings that it starts from and ends at.
fn runs(climb: &[Tread]) -> Vec<&[Tread]> {
    let landings = (1..climb.len() - 1).filter(|&at| is_landing(&climb[at]));
    let stops = Vec::from_iter([0].into_iter().chain(landings).chain([climb.len() - 1]));
    stops.windows(2).map(|pair| &climb[pair[0]..=pair[1]]).collect()
}

fn is_landing(tread: &Tread) -> bool {
    // The walking line ends just past the edge of a platform at the top.
    let from = tread.entry.midpoint();
    let beyond = from + ahead(tread.entry) * (LONGEST_GOING + STRIDE);
    from.distance(tread.exit.midpoint()) > LONGEST_GOING || tread.outline.holds(beyond)
}

impl Flight {
    fn is_like(&self, other: &Self) -> bool {
        let sizes = |flight: &Self| [Some(flight.rise), flight.going, flight.width].map(|size| size.map(millimetres));
        self.risers == other.risers && sizes(self) == sizes(other)
    }

    fn of(run: &[Tread], ends: &Ends) -> Option<Self> {
        let first = run.first()?;
        let last = run.last()?;
        let rise = common(run.windows(2).map(|pair| pair[1].height - pair[0].height))?;

        let before = first.entry.midpoint() - ahead(first.entry) * STRIDE;
        let after = last.exit.midpoint() + ahead(last.exit) * STRIDE;
        let at_ends = [ends.risers_past(first, before, -rise), ends.risers_past(last, after, rise)];
        let known = run.len() - 1 + at_ends.iter().flatten().sum::<usize>();
        let risers = match at_ends.iter().filter(|end| end.is_none()).count() {
            0 => known,
            unsure => ends.stated_risers(run).filter(|stated| (known..=known + unsure).contains(stated))?,
        };

        // A landing may lack the nosing that the treads have.
        let is_straight = |pair: &&[Tread]| {
            !pair.iter().any(is_landing) && direction(pair[0].entry).cross(direction(pair[1].entry)).abs() < PARALLEL
        };
        let straight = Vec::from_iter(run.windows(2).filter(is_straight));
        let going = |pair: &&[Tread]| (pair[1].entry.midpoint() - pair[0].entry.midpoint()).dot(ahead(pair[0].entry));
        let widths = Vec::from_iter(straight.iter().map(|pair| width(&pair[0])));

        let step = |Tread { owner, height, entry, exit, .. }: &Tread| Step {
            owner: owner.clone(),
            height: *height,
            across: Line::new(entry.p0.midpoint(exit.p0), entry.p1.midpoint(exit.p1)),
        };
        let steps = Vec::from_iter(run.iter().filter(|tread| !is_landing(tread)).map(step));
        (risers >= FEWEST_RISERS && !steps.is_empty()).then(|| Self {
            lowest_like: steps[0].height,
            steps,
            risers,
            rise,
            going: common(straight.iter().map(going)),
            width: usual_least(&widths),
        })
    }
}

fn width(tread: &Tread) -> f64 {
    let [from, to] = tread.outline.hull.reach(tread.entry.p0, direction(tread.entry));
    to - from
}

/// The size that all have. It is the middle one, since a groove in one tread would move their mean.
fn common(sizes: impl Iterator<Item = f64>) -> Option<f64> {
    let mut sizes = Vec::from_iter(sizes);
    sizes.sort_by(f64::total_cmp);
    (sizes.last()? - sizes.first()? < ALIKE).then(|| sizes[sizes.len() / 2])
}

/// The least size, if most have it. The lowest treads of a flight are often wider.
fn usual_least(sizes: &[f64]) -> Option<f64> {
    let least = sizes.iter().copied().reduce(f64::min)?;
    let alike = sizes.iter().filter(|&&size| size - least < ALIKE).count();
    (2 * alike > sizes.len()).then_some(least)
}

/// What tells whether there is a riser before the first tread of a stair, and one after its last.
struct Ends<'b, 'a> {
    /// The floors, landings and other stairs around it.
    floors: Vec<&'b Placed3<'a>>,
    /// The first treads of the climbs around it, but for landings.
    starts: Vec<&'b Tread>,
    /// The heights of the storeys.
    levels: Vec<f64>,
    /// Those of the level faces of its parts.
    own_faces: Vec<f64>,
    building: &'b ModelFacts<'a>,
}

impl<'b, 'a> Ends<'b, 'a> {
    fn of(building: &'b ModelFacts<'a>, stair: &Stair, floors: &[&Solid]) -> Self {
        let reach = DVec3::splat(LONGEST_GOING);
        let around = Box3 { min: stair.bounds.min - reach, max: stair.bounds.max + reach };
        let near = floors.iter().filter(|floor| !floor.bounds.intersection(around).is_empty());
        let parts = stair.parts.iter().filter_map(|id| building.element(id));
        let own_faces = parts.flat_map(|part| faces::patches(&faces::triangles(part)));
        let stairs = building.fact::<Stairs>().0.iter().filter(|other| !other.bounds.intersection(around).is_empty());
        let starts = stairs.flat_map(|other| &other.climbs).map(|climb| &climb[0]);
        let metres = building.model.units.metres();
        Self {
            floors: near.map(|floor| floor.placed(building)).collect(),
            starts: starts.filter(|start| !is_landing(start)).collect(),
            levels: building.model.tables.levels.iter().map(|level| level.bottom * metres).collect(),
            own_faces: own_faces.map(|face| face.height).collect(),
            building,
        }
    }

    /// How many risers lie between an end tread and the floor at a point: none or one. `rise` is negative at the foot.
    /// Absent where that is not sure, or the riser would not be like the others.
    fn risers_past(&self, tread: &Tread, at: Point, rise: f64) -> Option<usize> {
        if is_landing(tread) {
            return Some(0);
        }

        let is_at = |heights: &[f64], wanted: f64| heights.iter().any(|height| (height - wanted).abs() < ALIKE);
        let next = tread.height + rise;
        let finish = FINISH * rise.abs();

        // Where one stair runs on into another, the riser between them is the upper one's.
        if rise > 0.0 && self.starts.iter().any(|start| (start.height - next).abs() < finish && start.outline.holds(at))
        {
            return Some(0);
        }

        let tops = self.tops_at(at);
        let is_within_a_step = |top: &&f64| (-0.5..1.5).contains(&((**top - tread.height) / rise));
        let floor = tops.iter().filter(is_within_a_step).copied().reduce(f64::max);

        // A first tread that stands just clear of the ground is drawn with a riser, which is like no other.
        let flush = if rise > 0.0 { finish } else { ALIKE };

        // A floor may lack its finish, which the stair allows for. Then the storey's level says where it will be.
        if is_at(&tops, next) || is_at(&self.levels, next) {
            Some(1)
        } else if is_at(&self.levels, tread.height) || floor.is_some_and(|top| (top - tread.height).abs() < flush) {
            Some(0)
        } else {
            let is_buried = floor.is_some_and(|top| top > next + finish);
            (is_at(&self.own_faces, next) && !is_buried).then_some(1)
        }
    }

    /// What the model says, where one element has all the steps of a run.
    fn stated_risers(&self, run: &[Tread]) -> Option<usize> {
        let mut owners = Vec::from_iter(run.iter().filter(|tread| !is_landing(tread)).map(|tread| &tread.owner));
        owners.dedup();
        let [owner] = owners[..] else { return None };

        let attributes = &self.building.element(owner)?.attributes;
        let names = &self.building.standard.settings::<Naming>().rules.riser_count;
        names.iter().find_map(|name| stated_amount(attributes, name)).map(|count| count.round() as usize)
    }

    /// The height of the top of each floor over a point.
    fn tops_at(&self, at: Point) -> Vec<f64> {
        let from = DVec3::new(at.x, at.y, 0.0);
        let top = |floor: &&Placed3| {
            faces::triangles(floor).iter().filter_map(|face| faces::hit(face, from, DVec3::Z)).reduce(f64::max)
        };
        self.floors.iter().filter_map(top).collect()
    }
}
