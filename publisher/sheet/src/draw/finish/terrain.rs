//! Where the ground is: along the terrain's cut or the walls that stand in it, or else at a height that the building suggests.

use bimpub_bimml::{Box3, Category, Element2, FigureClass, Placed3};
use kurbo::{Line, Point};
use serde::Serialize;

use super::lines::{figures, segments};
use crate::draw::placed_view::PlacedView;
use crate::facts::datum::Datum;
use crate::facts::floors::deck_top;
use crate::facts::grade::{Grade, GradeAlong};
use crate::facts::survey::pavings::Pavings;
use crate::facts::tracked::{Whole, register_question};
use crate::facts::{Fact, ModelFacts, lasting_order, millimetres};
use crate::standard::setting_out::SettingOut;
use crate::view::draft::ViewKind;

/// In metres under the ground floor: how deep a slab on the ground may reach, and how deep steps outside the walls.
const DEEPEST: [f64; 2] = [0.6, 2.0];

/// The top of the cuts through terrain, from left to right.
pub fn profile<'a>(terrain: impl Iterator<Item = &'a Element2>) -> Vec<Point> {
    let cuts = terrain.flat_map(|image| figures(image, FigureClass::Cut));
    let rightwards = |line: Line| if line.p0.x > line.p1.x { line.reversed() } else { line };
    let mut lines: Vec<_> = cuts.flat_map(|figure| segments(&figure.outline.to_path())).map(rightwards).collect();
    lines.sort_by(|a, b| a.p0.x.total_cmp(&b.p0.x));
    let mut stops: Vec<_> = lines.iter().flat_map(|line| [line.p0.x, line.p1.x]).collect();
    stops.sort_by(f64::total_cmp);
    stops.dedup_by(|later, earlier| *later - *earlier < 1e-3);
    let mut waiting = lines.into_iter().peekable();
    let mut open = Vec::new();
    let mut points = Vec::new();
    for pair in stops.windows(2) {
        let middle = (pair[0] + pair[1]) / 2.0;
        open.extend(std::iter::from_fn(|| waiting.next_if(|line| line.p0.x < middle)));
        open.retain(|line| line.p1.x > middle);
        let top = open.iter().max_by(|a, b| height(**a, middle).total_cmp(&height(**b, middle)));
        points.extend(top.into_iter().flat_map(|&line| pair.iter().map(move |&x| Point::new(x, height(line, x)))));
    }

    points.dedup_by(|later, earlier| later.distance(*earlier) < 1e-3);
    points
}

/// Of a line that is not upright.
pub fn height(Line { p0, p1 }: Line, x: f64) -> f64 {
    p0.y + (p1.y - p0.y) * (x - p0.x) / (p1.x - p0.x)
}

/// The terrain along the walls of an elevation.
pub fn grade_of(view: &PlacedView) -> Option<Grade> {
    let along = || view.building.ask(GradeAlong(view.draft.building, view.plane.x.truncate().into()));
    (view.draft.kind == ViewKind::Elevation).then(along).flatten()
}

/// The height of the ground where there is no terrain, in metres.
#[derive(Serialize)]
pub struct GroundLevel(pub Option<f64>);
register_question!(Whole<GroundLevel>);

impl Fact for GroundLevel {
    fn compute(building: &ModelFacts) -> Self {
        Self(building.standard.settings::<SettingOut>().ground.or_else(|| level(building.whole().unwrap_or(building))))
    }
}

/// The top of the largest paving, or else what the ground floor suggests.
fn level(building: &ModelFacts) -> Option<f64> {
    let pavings = building.fact::<Pavings>().0.iter().filter_map(|id| building.element(id));
    let area = |paving: &&Placed3| millimetres(paving.bounds().size().truncate().element_product());
    let paving = pavings.max_by_key(|paving| (area(paving), lasting_order(paving)));
    paving.and_then(|paving| deck_top(building, paving)).or_else(|| under_ground_floor(building))
}

/// The underside of the ground floor's slab, or the foot of the steps that lead up to it. The ground floor is the
/// storey nearest to the datum.
fn under_ground_floor(building: &ModelFacts) -> Option<f64> {
    let fabric =
        || building.elements.iter().filter(|placed| placed.is_physical() && placed.attributes.category().is_fabric());
    let around = |boxes: &mut dyn Iterator<Item = &Placed3>| boxes.map(Placed3::bounds).fold(Box3::EMPTY, Box3::union);
    let whole = Some(around(&mut fabric())).filter(|whole| !whole.is_empty())?;
    let storeys = building.model.tables.levels.iter().map(|level| level.bottom * building.model.units.metres());
    let within = storeys.filter(|height| (whole.min.z - DEEPEST[0]..whole.max.z).contains(height));
    let zero = building.fact::<Datum>().height;
    let floor = within.min_by(|a, b| (a - zero).abs().total_cmp(&(b - zero).abs())).unwrap_or(zero).max(whole.min.z);
    if floor >= whole.max.z {
        return Some(whole.min.z);
    }

    let walls = around(&mut fabric().filter(|placed| placed.attributes.category() == Category::Wall));
    let is_on_the_ground = |bounds: &Box3| {
        let centre = bounds.centre().truncate();
        let is_indoors = centre.cmpgt(walls.min.truncate()).all() && centre.cmplt(walls.max.truncate()).all();
        bounds.min.z > floor - DEEPEST[usize::from(!is_indoors)]
    };

    let is_walked_on = |category: Category| category == Category::Slab || category.is_way_up();
    let walked_on = fabric().filter(|placed| is_walked_on(placed.attributes.category()));
    Some(walked_on.map(Placed3::bounds).filter(is_on_the_ground).map(|bounds| bounds.min.z).fold(floor, f64::min))
}
