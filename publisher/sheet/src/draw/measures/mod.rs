//! Axes, dimensions, levels and the signs around a view.

pub mod arcs;
pub mod bends;
pub mod doors;
pub mod elements;
pub mod extent;
pub mod facade;
pub mod floors;
pub mod footprint;
pub mod gaps;
pub mod grid;
pub mod ground_levels;
pub mod guesses;
pub mod height_chains;
pub mod holes;
pub mod inner;
pub mod inner_ties;
pub mod interior;
pub mod level;
pub mod level_marks;
pub mod levels;
pub mod located;
pub mod outer;
pub mod outline;
pub mod partitions;
pub mod piers;
pub mod plan;
pub mod plot;
pub mod posts;
pub mod probe;
pub mod rafters;
pub mod ridges;
pub mod roofs;
pub mod seated_marks;
pub mod sections;
pub mod setting_out;
pub mod shown_floors;
pub mod signs;
pub mod sills;
pub mod site;
pub mod skyline;
pub mod slopes;
pub mod spots;
pub mod surround;
pub mod targets;
pub mod ties;

use bimpub_bimml::{Diagnostic, ElementId, Primitive2, Result, list_some};
use bimpub_geom::union;
use kurbo::{Insets, Line, Point, Rect, Vec2};

use self::bends::add_radii;
use self::plan::inside_plan;
use self::rafters::add_rafter_slopes;

use self::elements::{ElementKind, ShownElement};
use self::floors::floor_marks;

use self::grid::{oblique_axes, plan_axes, upright_axes};
use self::guesses::{axes_note, datum_note};
use self::holes::measure_holes;
use self::inner::chain_through_floors;
use self::interior::measure_interior;
use self::levels::add_heights;
use self::located::Drawn;
use self::outer::{outer_chains, spacing_or_overall};

use self::roofs::roof_levels;
use self::sections::section_marks;
use self::signs::{datum_sign, north_arrow, scale_bar};
use self::site::site_sizes;
use self::slopes::add_slopes;
use self::surround::{
    SIGN_CLEARANCE, counts_from_datum, has_levels, has_north, has_scale_bar, has_sections, measures_surround, rows,
};

use super::annotation::Annotations;
use super::dimension::chain::{Chain, Outcome, Stop, add_chain, cost_of_chain};
use super::ink::paper_needed;
use super::labels::facade::seen_indoors;
use super::pass::Work;
use super::placed_view::PlacedView;
use super::sides::{DOWN, LEFT, RIGHT, facing, point_at, runs_along, side_name};
use crate::drafting::Drafting;
use crate::facts::floors::{Floor, FloorsOf};
use crate::facts::register::RoomOf;
use crate::standard::measures::Measures;
use crate::view::draft::{Addition, ViewKind};
use crate::view::space::Metres;

/// The extension lines of the first chain reach a wall that stands back by no more than this.
const LONGEST_EXTENSION: f64 = 100.0;
/// What is nearer to the edge of a crop is only there to show what the part adjoins, and is not measured.
const CLEAR_OF_BREAK: Metres = Metres(0.6);
/// A face this near to the edge of a crop, on paper, still shows.
const CROP_SLACK: f64 = 0.05;

/// What a figure may cost that has to stand in its span, on nearly bare paper.
const PLAIN_FIGURE: f64 = 1.8;
/// What it costs such a chain to cross a thin line.
const PER_LINE: f64 = 0.1;

/// The pass that adds whichever of axes, dimensions, levels and signs the view asks for.
pub fn add_measures(view: &PlacedView, Work { images, annotations, diagnostics }: &mut Work) -> Result<()> {
    let drafting = view.drafting;
    if measures_surround(drafting, view.draft) == Insets::ZERO {
        return Ok(());
    }

    let mut pieces = ShownElement::all(view, images)?;

    // Flats and gross areas are spaces too.
    pieces.retain(|piece| {
        piece.kind != ElementKind::Room || view.building.ask(RoomOf(piece.placed.element.id.clone())).is_some()
    });

    let pieces = &pieces;
    let built = pieces.iter().filter(|piece| piece.is_built() && !piece.is_paving);
    let Some(whole) = union(built.map(|piece| piece.bounds)) else {
        return Ok(());
    };

    // Axes and chains stand around the whole building, of which the set may show only a part in black.
    let whole = view.background.map_or(whole, |background| whole.union(background));

    // Beside a section, they stand clear of the paving too.
    let is_cut_paving = |piece: &&ShownElement| piece.is_paving && view.draft.kind == ViewKind::Section;
    let widened = |whole: Rect, paving: &ShownElement| {
        let shown = paving.bounds.intersect(view.picture);
        Rect { x0: whole.x0.min(shown.x0), x1: whole.x1.max(shown.x1), ..whole }
    };
    let body = pieces.iter().filter(is_cut_paving).fold(whole, widened);
    let indoors = if view.draft.kind == ViewKind::Elevation { seen_indoors(view, images) } else { Vec::new() };
    let mut work = Measuring {
        drafting,
        style: &drafting.measures,
        view,
        pieces,
        indoors: &indoors,
        whole,
        body: body.intersect(view.picture).intersect(view.free_area),
        annotations,
        floors: view.building.ask(FloorsOf(view.draft.building)),
        bubbles: Vec::new(),
        section_marks: Vec::new(),
        axes: Vec::new(),
        axis_stops: Vec::new(),
        drawn: Drawn::default(),
        openings: Vec::new(),
        left_out: Vec::new(),
    };

    work.run();
    if !work.bubbles.is_empty() {
        axes_note(view).into_iter().for_each(|note| diagnostics.push(note));
    }

    if counts_from_datum(view.draft) {
        datum_note(view).into_iter().for_each(|note| diagnostics.push(note));
    }

    if !work.left_out.is_empty() {
        let name = view.title();
        let cause = format!("the view `{name}` has no room for {}", list_some(&work.left_out));
        diagnostics.push(Diagnostic::warning(&view.viewport.place, cause).hint("give it a larger port or scale"));
    }
    Ok(())
}

fn gap_between(a: Rect, b: Rect) -> f64 {
    let across = (a.x0 - b.x1).max(b.x0 - a.x1).max(0.0);
    let up = (a.y0 - b.y1).max(b.y0 - a.y1).max(0.0);
    across.hypot(up)
}

/// The work on one view. Lengths are millimetres on paper.
struct Measuring<'a, 'b> {
    drafting: &'a Drafting<'a>,
    style: &'a Measures,
    view: &'a PlacedView<'a>,
    pieces: &'a [ShownElement<'a>],
    /// The doors and windows that an elevation shows only through an opening.
    indoors: &'a [ElementId],
    /// Around all that is built and reaches into the picture.
    whole: Rect,
    /// The part of `whole` that shows. Chains start from it.
    body: Rect,
    annotations: &'a mut Annotations<'b>,
    floors: &'a [Floor],
    bubbles: Vec<Rect>,
    section_marks: Vec<Rect>,
    /// The straight axes that are drawn.
    axes: Vec<Line>,
    /// A stop on each of them.
    axis_stops: Vec<Stop>,
    drawn: Drawn,
    /// The openings that have their widths, from jamb to jamb.
    openings: Vec<Line>,
    left_out: Vec<String>,
}

impl Measuring<'_, '_> {
    /// What has only one place goes first, and the rest keeps clear of it.
    fn run(&mut self) {
        let draft = self.view.draft;
        let has_dimensions = rows(draft, DOWN) > 0;
        let mut has_level_marks = counts_from_datum(draft);
        if self.view.is_level() {
            let ([below, beside], others) = plan_axes(self);
            if has_sections(draft) {
                section_marks(self);
            }
            if has_dimensions && draft.kind == ViewKind::Site {
                site_sizes(self);
            } else if has_dimensions {
                outer_chains(self, DOWN, &below);
                outer_chains(self, LEFT, &beside);
            }
            oblique_axes(self, others);
            if draft.kind == ViewKind::Plan && has_dimensions {
                inside_plan(self, &below, &beside);
            }
            if let Some(floor) = draft.floor.filter(|_| draft.adds(Addition::Levels)) {
                floor_marks(self, floor);
            }
            if draft.kind == ViewKind::Roof && has_dimensions && draft.speciality.is_none() {
                measure_holes(self);
            }
            if draft.kind == ViewKind::Roof && draft.adds(Addition::Levels) {
                has_level_marks |= add_slopes(self);
                has_level_marks |= roof_levels(self);
                has_level_marks |= draft.speciality.is_none() && !draft.adds(Addition::Ties) && add_rafter_slopes(self);
            }
            if has_north(draft) {
                north_arrow(self);
            }
        } else if draft.kind == ViewKind::Interior {
            upright_axes(self);
            measure_interior(self);
        } else if self.view.is_upright() {
            let axes = upright_axes(self);
            if has_dimensions {
                spacing_or_overall(self, DOWN, 0, &axes);
            }
            add_heights(self, has_levels(draft), rows(draft, RIGHT) > 0);
            if has_dimensions {
                add_radii(self, ElementKind::Roof);
            }
            if draft.kind == ViewKind::Section && has_dimensions {
                chain_through_floors(self);
            }
        }

        if has_level_marks {
            datum_sign(self);
        }

        if has_scale_bar(draft) {
            scale_bar(self);
        }
    }

    /// A stop on each axis that runs towards `side` or away from it.
    fn axes_towards(&self, side: Vec2) -> Vec<Stop> {
        let axes = self.axes.iter().zip(&self.axis_stops);
        axes.filter(|(axis, _)| runs_along(**axis, side)).map(|(_, stop)| stop.clone()).collect()
    }

    /// What a length of the model takes on paper.
    fn paper(&self, length: Metres) -> f64 {
        length.on_paper(self.view.scale)
    }

    /// Where a height of the model lies on the sheet.
    fn height_on_paper(&self, height: f64) -> f64 {
        self.view.on_paper(self.view.plane.origin.with_z(height)).y
    }

    /// Whether the building shows at a height of the sheet.
    fn holds_level(&self, y: f64) -> bool {
        let slack = self.paper(Metres(0.001)) + 0.01;
        (self.body.y0 - slack..=self.body.y1 + slack).contains(&y)
    }

    /// The heights of the building's main floors, from the lowest up.
    fn main_floors(&self) -> impl Iterator<Item = f64> {
        self.floors.iter().filter(|floor| floor.is_main).map(|floor| floor.height)
    }

    /// How far the building reaches towards a side.
    fn edge(&self, side: Vec2) -> f64 {
        facing(side).transform_rect_bbox(self.body).y1
    }

    /// Whether the line that lies `out` towards `side` runs along an edge at which a crop breaks the building off.
    fn is_at_break(&self, side: Vec2, out: f64) -> bool {
        let [shown, whole] = [self.view.picture, self.whole].map(|area| facing(side).transform_rect_bbox(area));
        let clear = self.paper(CLEAR_OF_BREAK).min(shown.height() / 4.0);
        let is_at_near_edge = whole.y0 < shown.y0 && out < shown.y0 + clear;
        let is_at_far_edge = whole.y1 > shown.y1 && out > shown.y1 - clear;
        self.view.draft.is_cropped && (is_at_near_edge || is_at_far_edge)
    }

    /// A chain across `side`, on the line that lies `out` towards it.
    fn chain_at(&mut self, purpose: &str, side: Vec2, out: f64, stops: Vec<Stop>, reach: f64) -> Outcome {
        let chain = self.chain(purpose, side, out, stops, reach);
        self.add(&chain)
    }

    fn add(&mut self, chain: &Chain) -> Outcome {
        self.drawn.add(chain);
        add_chain(self.drafting, chain, self.annotations)
    }

    /// Draws the chain that costs least, by its penalty and what it would cover, unless the figures of each cost `dearest`.
    fn add_clearest_chain(&mut self, options: Vec<(f64, Chain)>, dearest: f64) -> bool {
        let obstacles = &self.annotations.obstacles;
        let costed = options.iter().filter_map(|(penalty, chain)| {
            let figures = cost_of_chain(self.drafting, chain, obstacles).filter(|cost| *cost < dearest)?;
            let crossed = chain.lines().map(|line| obstacles.crossings(line)).sum::<Option<f64>>()?;
            Some((penalty + figures + PER_LINE * crossed, chain))
        });
        let best = costed.min_by_key(|(cost, _)| (cost * 1e3).round() as i64);
        best.is_some_and(|(_, chain)| self.add(chain).is_whole())
    }

    /// The same chain, not yet drawn.
    fn chain(&self, purpose: &str, side: Vec2, out: f64, mut stops: Vec<Stop>, reach: f64) -> Chain {
        // A face that a crop has taken away ends no dimension. An axis is drawn also beside the picture.
        if self.view.draft.is_cropped {
            let shown = facing(side).transform_rect_bbox(self.view.picture).inflate(CROP_SLACK, 0.0);
            let is_on_axis = |at: Point| {
                self.axes.iter().any(|axis| runs_along(*axis, side) && (axis.p1 - at).cross(side).abs() < CROP_SLACK)
            };
            stops.retain(|stop| (shown.x0..shown.x1).contains(&(facing(side) * stop.at).x) || is_on_axis(stop.at));
        }

        let name = format!("{purpose}-{}", side_name(side));
        let line = point_at(side, 0.0, out);
        Chain { name, stops, along: side.turn_90(), line, scale: self.view.scale, reach }
    }

    /// The extension lines of the first row reach towards the building, and those of the others to the row before.
    fn chain_in_row(&mut self, purpose: &str, side: Vec2, row: usize, stops: Vec<Stop>) {
        let reach = if row == 0 { LONGEST_EXTENSION } else { self.style.chain_step };
        let outcome = self.chain_at(purpose, side, self.edge(side) + self.style.row(row), stops, reach);
        self.left_out.extend(outcome.left_out.iter().map(|size| format!("the size {size}")));
    }

    /// A chain in the first row whose extension lines come all the way, however far back its stops lie.
    fn chain_from_afar(&mut self, purpose: &str, side: Vec2, stops: Vec<Stop>) {
        let outcome = self.chain_at(purpose, side, self.edge(side) + self.style.row(0), stops, f64::INFINITY);
        self.left_out.extend(outcome.left_out.iter().map(|size| format!("the size {size}")));
    }

    /// Absent where `area` would touch a text or a bubble, or leave the port.
    fn clutter(&self, area: Rect) -> Option<f64> {
        self.annotations.obstacles.clutter(area).filter(|_| !self.bubbles.iter().any(|bubble| bubble.overlaps(area)))
    }

    /// Like [`Self::clearest`], and a drawing costs more the nearer it comes to a bubble or a section mark.
    fn clearest_sign(&self, options: Vec<(f64, Vec<Primitive2>)>) -> Option<Vec<Primitive2>> {
        self.clearest(options.into_iter().map(|(penalty, drawing)| {
            let area = paper_needed(self.drafting, &drawing);
            let gaps = self.bubbles.iter().chain(&self.section_marks).map(|other| gap_between(area, *other));
            (penalty + 1.0 - gaps.fold(SIGN_CLEARANCE, f64::min) / SIGN_CLEARANCE, drawing)
        }))
    }

    /// The drawing that costs least, by its penalty and what it would cover. The first wins a tie.
    fn clearest(&self, options: impl IntoIterator<Item = (f64, Vec<Primitive2>)>) -> Option<Vec<Primitive2>> {
        let costed = options.into_iter().filter_map(|(penalty, drawing)| {
            Some((penalty + self.clutter(paper_needed(self.drafting, &drawing))?, drawing))
        });
        costed.min_by_key(|(cost, _)| (cost * 1e4).round() as i64).map(|(_, drawing)| drawing)
    }
}
