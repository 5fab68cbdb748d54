//! Which heights a section or an elevation gives.

use std::collections::BTreeMap;

use bimpub_bimml::{Box3, Category, LineType, Pen, fits_pattern};
use bimpub_geom::{Span, range};
use bimpub_page::RemarkKind;
use glam::DVec3;
use kurbo::{Point, Vec2};

use super::Measuring;
use super::elements::{ElementKind, ShownElement, top_at};
use super::extent::{ends_within, extreme, main_pieces};
use super::ground_levels::ground_level;
use super::height_chains::{Heights, height_chains};
use super::level::{Level, Need};
use super::level_marks::level_marks;
use super::shown_floors::{landings_and_ceilings, shown_floors};
use super::sills::opening_levels;
use super::skyline::{Run, peaks, skyline};
use crate::draw::annotation::Proposal;
use crate::draw::finish::lines::joined;
use crate::draw::ink::line;
use crate::draw::sides::{DOWN, LEFT, RIGHT, UP};
use crate::facts::datum::Datum;
use crate::facts::ends::{End, EndsOf};
use crate::facts::floors::{HALF_STOREY, SAME_FLOOR, THICKEST_FLAT_ROOF};
use crate::facts::{mention, mesh_points};
use crate::standard::setting_out::{Height, SettingOut, is_called};
use crate::view::draft::ViewKind;
use crate::view::names::folded_name;
use crate::view::space::Metres;
use crate::view::view_name;

/// The line that stands for a hidden peak is this long.
const SHORTEST_TRACE: f64 = 8.0;
/// A shorter level stretch of the outline gets no mark.
const SHORTEST_TOP: Metres = Metres(1.0);
/// A peak rises by so much at least, over that length.
const LOWEST_PEAK: Metres = Metres(0.2);
/// So many of the largest roofs are tried, and so many lesser levels marked.
const MOST_ROOFS: usize = 24;
const MOST_LESSER: usize = 8;
/// So many sorts of opening of a storey are marked.
const MOST_SORTS: usize = 3;

/// The lowest and the highest levels of a view.
#[derive(Default)]
struct Extremes {
    /// The building's own, which are the same in every view. Only these make an overall height.
    whole: Vec<Level>,
    /// The faces at which what shows ends short of those.
    shown: Vec<Level>,
}

/// Marks go on the left and chains on the right.
pub(super) fn add_heights(work: &mut Measuring, has_marks: bool, has_chains: bool) {
    let floors = shown_floors(work);
    let Extremes { whole, shown } = extremes(work);
    let roof = ridge_and_eaves(work);
    let zero = zero_level(work);
    let [left_ground, right_ground] = [LEFT, RIGHT].map(|side| Vec::from_iter(ground_level(work, side)));

    // A model with neither storeys nor floors is no building.
    if has_marks && !(work.floors.is_empty() && work.view.building.levels().is_empty()) {
        let (terraces, floors): (Vec<_>, Vec<_>) =
            floors.iter().cloned().partition(|floor| floor.need == Need::Terrace);
        let outline = [&left_ground[..], &whole, &shown, &roof, zero.as_slice()].concat();
        let far_ground =
            right_ground.iter().map(|level| Level { name: "far-ground".into(), need: Need::Ground, ..level.clone() });
        let lesser = Vec::from_iter(
            [landings_and_ceilings(work), lesser_tops(work)]
                .concat()
                .into_iter()
                .chain(far_ground)
                .filter(|_| is_of_whole(work)),
        );
        let openings = opening_levels(work, LEFT, MOST_SORTS).concat();
        level_marks(work, &[floors, stated_levels(work), outline, terraces, openings, lesser].concat());
        trace_hidden_ends(work, &whole);
    }

    if has_chains {
        let own_ends = shown.into_iter().filter(|level| level.need == Need::Extreme).collect();

        // Over a floor, a tick at the ground would be read as a sill.
        let ground = right_ground.into_iter().filter(|ground| zero.as_ref().is_none_or(|zero| ground.y < zero.y));
        let outline = Vec::from_iter(ground.chain(roof));
        let openings = opening_levels(work, RIGHT, 1);
        height_chains(work, Heights { whole, own_ends, floors, zero, openings, outline });
    }
}

/// Those of the project's `levels` that the view reaches.
fn stated_levels(work: &Measuring) -> Vec<Level> {
    let view = work.view;
    let key = view_name(view.viewport).ok().flatten().unwrap_or_default();
    let is_its = |name: &String| {
        let name = folded_name(name);
        name == view.draft.kind.name() || fits_pattern(&name, &folded_name(&key))
    };

    let end_of = |name: &str, height: fn(Box3) -> f64| {
        let is_it = |piece: &&ShownElement| is_called(name, piece.placed.element.id.as_str(), &piece.placed.attributes);
        let named = work.pieces.iter().filter(is_it);
        Vec::from_iter(named.filter_map(|piece| level_at(work, height(piece.placed.bounds()), Some(piece))))
    };

    let stated = work.drafting.settings::<SettingOut>().levels.iter();
    let levels = stated.filter(|level| level.view.as_ref().is_none_or(is_its)).flat_map(|level| match &level.height {
        Height::TopOf(name) => end_of(name, |bounds| bounds.max.z),
        Height::BottomOf(name) => end_of(name, |bounds| bounds.min.z),
        Height::At(height) => {
            let y = work.height_on_paper(view.building.fact::<Datum>().height + height);
            vec![Level { y, about: None, name: format!("at/{height}"), seats: Vec::new(), need: Need::Outline }]
        }
    });

    let shown = levels.filter(|level| (view.free_area.y0..view.free_area.y1).contains(&level.y));
    shown.map(|level| Level { need: Need::Outline, ..level }).collect()
}

/// Absent outside the building. `piece` has that height.
fn level_at(work: &Measuring, height: f64, piece: Option<&ShownElement>) -> Option<Level> {
    let y = work.height_on_paper(height);
    let is_feature = piece.is_some_and(|piece| !piece.kind.is_opening());
    let seats = if is_feature { ends_at(work, y) } else { Vec::new() };
    let is_bottom = piece.is_some_and(|piece| height < piece.placed.bounds().centre().z);
    let name = if is_bottom { "bottom" } else { "top" }.to_owned();
    let need = if is_feature { Need::Outline } else { Need::Opening };
    let level = Level { y, name, about: piece.map(|piece| mention(piece.placed)), seats, need };
    work.holds_level(y).then_some(level)
}

/// The edges and corners at which elements that show end at a height of the sheet.
fn ends_at(work: &Measuring, y: f64) -> Vec<Span> {
    let slack = work.paper(Metres(0.001)) + 0.03;
    let is_there = |point: &Point| (point.y - y).abs() < slack;
    let ending = work.pieces.iter().filter(|piece| piece.is_built() && piece.tips.iter().flatten().any(is_there));
    let sides = ending.flat_map(|piece| &piece.area);
    let spans = sides.map(|side| range([side.p0, side.p1].into_iter().filter(is_there).map(|end| end.x)));

    let shown = work.view.picture.inflate(slack, slack);
    let spans = spans.map(|[from, to]| [from.max(shown.x0), to.min(shown.x1)]).filter(|[from, to]| from <= to);
    joined(spans.collect(), slack)
}

fn height_at(work: &Measuring, y: f64) -> f64 {
    work.view.in_model(Point::new(work.body.x0, y)).z
}

/// The zero is marked also where no floor lies at it, since all other levels count from it.
fn zero_level(work: &Measuring) -> Option<Level> {
    let zero = level_at(work, work.view.building.fact::<Datum>().height, None).filter(|_| is_of_whole(work))?;
    Some(Level { name: "zero".into(), need: Need::Outline, ..zero })
}

fn is_of_whole(work: &Measuring) -> bool {
    matches!(work.view.draft.kind, ViewKind::Elevation | ViewKind::Section) && !work.view.draft.is_cropped
}

fn extremes(work: &Measuring) -> Extremes {
    let pieces = main_pieces(work);
    let ends = work.view.building.ask(EndsOf(work.view.draft.building));
    let mut found = Extremes::default();
    for (index, (towards, name)) in [(DOWN, "bottom"), (UP, "top")].into_iter().enumerate() {
        let named = |level: Level| Level { name: name.into(), need: Need::Extreme, ..level };
        let shown = shown_end(work, &pieces, towards);
        let Some(end) = ends.map(|ends| &ends[index]) else { continue };
        let y = work.height_on_paper(end.height);
        let is_the_end = |level: &Level| (level.y - y).abs() < work.paper(Metres(0.0005));

        let seats = ends_at(work, y);

        match shown {
            Some(level) if is_the_end(&level) => found.whole.push(named(Level { y, ..level })),
            _ if is_given(work, end, towards, !seats.is_empty()) => {
                let about = work.view.building.element(&end.element).map(mention);
                found.whole.push(Level { y, about, name: name.into(), seats, need: Need::Extreme });
                let is_short = |level: &Level| (level.y - y) * towards.y < 0.0;
                found.shown.extend(shown.filter(|level| work.view.draft.kind == ViewKind::Section && is_short(level)));
            }
            _ => found.shown.extend(shown.map(named)),
        }
    }
    found
}

/// A dashed line gives the level of an end that does not show something to point at.
fn trace_hidden_ends(work: &mut Measuring, given: &[Level]) {
    let view = work.view;
    let slack = work.paper(Metres(0.001));
    for end in view.building.ask(EndsOf(view.draft.building)).into_iter().flatten() {
        let y = work.height_on_paper(end.height);
        let is_hidden = |level: &&Level| level.seats.is_empty() && (level.y - y).abs() < slack;
        let Some(level) = given.iter().find(is_hidden) else { continue };
        let Some(placed) = view.building.element(&end.element) else { continue };

        let corners = mesh_points(placed).map(|corner| view.on_paper(corner));
        let [left, right] = range(corners.filter(|corner| (corner.y - y).abs() < slack).map(|corner| corner.x));
        let stretch = (SHORTEST_TRACE - (right - left)).max(0.0) / 2.0;
        let ends = [(left - stretch).max(work.body.x0), (right + stretch).min(work.body.x1)];
        if ends[0] < ends[1] {
            let trace = line(Pen { line_type: LineType::Dashed, ..work.style.thin }, ends.map(|x| Point::new(x, y)));
            let proposal = Proposal::new("trace", RemarkKind::Sign).called(&level.name);
            work.annotations.add(proposal.mentioning([mention(placed)]), vec![trace]);
        }
    }
}

/// Where what shows ends, unless that is only where the plane of the view passes through a slope.
fn shown_end<'a>(work: &Measuring, pieces: &[&'a ShownElement<'a>], towards: Vec2) -> Option<Level> {
    let (piece, stop) = extreme(work, pieces, towards, LEFT).filter(|_| ends_within(work, towards))?;
    level_at(work, height_at(work, stop.at.y), Some(piece)).filter(|_| piece.has_corner(work.view, towards, stop.at))
}

/// Whether a view gives an end of the building that is not its own. A section gives one that it does not show only if
/// that is a ridge, and one through a low wing does not give the tower's.
fn is_given(work: &Measuring, end: &End, towards: Vec2, shows: bool) -> bool {
    let y = work.height_on_paper(end.height);
    let port = work.view.picture.inflate(0.5, 0.5).intersect(work.view.free_area);
    let is_near = y * towards.y - work.edge(towards) < work.paper(Metres(HALF_STOREY));
    let is_ridge =
        || work.view.building.element(&end.element).is_some_and(|end| end.attributes.category() == Category::Roof);

    let belongs = match work.view.draft.kind {
        ViewKind::Elevation => is_near || towards == DOWN,
        _ => shows || (is_near && is_ridge()),
    };
    is_of_whole(work) && (port.y0..=port.y1).contains(&y) && belongs
}

/// Of the largest roof in the view, and the top of the walls if that is higher. Without either, the commonest tops.
fn ridge_and_eaves(work: &Measuring) -> Vec<Level> {
    let of_kind = |kind| work.pieces.iter().filter(move |piece| piece.kind == kind);
    let roofs = of_kind(ElementKind::Roof).map(|piece| (piece, piece.placed.bounds()));
    let roof = roofs.max_by_key(|(_, bounds)| (bounds.size().x * bounds.size().y * 10.0).round() as i64);
    let wall = of_kind(ElementKind::Wall).max_by(|a, b| a.bounds.y1.total_cmp(&b.bounds.y1));
    let mut levels = Vec::new();
    if let Some((piece, bounds)) = roof {
        levels.extend(level_at(work, bounds.max.z, Some(piece)));
        levels.extend(level_at(work, bounds.min.z, Some(piece)).map(|eaves| Level { need: Need::Lesser, ..eaves }));
    }

    let parapet = wall.filter(|wall| levels.iter().all(|level| level.y < wall.bounds.y1));
    let parapet = parapet.and_then(|wall| level_at(work, wall.placed.bounds().max.z, Some(wall)));
    levels.extend(parapet.map(|level| Level { name: "walls".into(), need: Need::Extreme, ..level }));
    if levels.is_empty() {
        return commonest_tops(work);
    }

    // Eaves that the view does not show would be taken for whatever else is at their height.
    levels.retain(|level| !level.seats.is_empty());
    levels
}

/// The heights at which the widest rows of elements end, over the top floor.
fn commonest_tops(work: &Measuring) -> Vec<Level> {
    const MOST: usize = 5;
    let mut tops = BTreeMap::new();
    let top_floor = work.main_floors().last().map_or(f64::MIN, |floor| work.height_on_paper(floor));
    let is_high = |piece: &&ShownElement| piece.bounds.height() > 1.0 && piece.bounds.y1 > top_floor;
    for piece in main_pieces(work).into_iter().filter(is_high) {
        let top = piece.placed.bounds().max.z;
        tops.entry((top * 1000.0).round() as i64).or_insert((0.0, top, piece)).0 += piece.bounds.width();
    }

    let mut tops: Vec<_> = tops.into_values().filter(|top| top.0 > work.body.width() / 5.0).collect();
    tops.sort_by_key(|top| -top.0.round() as i64);
    let levels = tops.into_iter().filter_map(|(_, top, piece)| level_at(work, top, Some(piece)));
    levels.filter(|level| !level.seats.is_empty()).take(MOST).collect()
}

/// The ridges and eaves of all roofs, and the level stretches and peaks of the outline, the weightiest first.
fn lesser_tops(work: &Measuring) -> Vec<Level> {
    // A proxy may be a shrub.
    let mut pieces = main_pieces(work);
    pieces.retain(|piece| piece.placed.attributes.category() != Category::Proxy);
    let mut roofs = Vec::from_iter(pieces.iter().filter(|piece| piece.kind == ElementKind::Roof));
    roofs.sort_by_key(|roof| -roof.bounds.area().round() as i64);
    let ends_of = |roof: &&ShownElement| {
        let bounds = roof.placed.bounds();
        let is_pitched = bounds.size().z > THICKEST_FLAT_ROOF;

        // A level piece at the height of eaves is a part of those.
        let is_beside = |other: &&ShownElement| {
            let other = other.placed.bounds();
            other.size().z > THICKEST_FLAT_ROOF && (other.min.z - bounds.min.z).abs() < SAME_FLOOR
        };
        let is_eaves = !is_pitched && roofs.iter().copied().any(is_beside);
        let has_eaves = (is_pitched || is_eaves) && !roofs.iter().any(|other| rests_on(roof, other));
        let ends = [(!is_eaves).then_some(bounds.max.z), has_eaves.then_some(bounds.min.z)].into_iter().flatten();
        let shows =
            |level: &Level| roof.tips.iter().flatten().any(|tip| (tip.y - level.y).abs() < work.paper(Metres(0.001)));
        Vec::from_iter(ends.filter_map(|z| level_at(work, z, Some(roof))).filter(shows))
    };

    let sides = pieces.iter().flat_map(|&piece| piece.area.iter().filter_map(move |&side| Run::new(side, piece)));
    let outline = skyline(&Vec::from_iter(sides));
    let is_long_and_level = |Run { from, to, line, .. }: &&Run<&ShownElement>| {
        (line.p0.y - line.p1.y).abs() < work.paper(Metres(0.0002)) && to - from > work.paper(SHORTEST_TOP)
    };
    let mut tops = Vec::from_iter(outline.iter().filter(is_long_and_level).copied());
    tops.sort_by_key(|run| (run.from - run.to).round() as i64);
    tops.extend(peaks(&outline, work.paper(SHORTEST_TOP), work.paper(LOWEST_PEAK)));

    let lowest = work.height_on_paper(work.view.building.fact::<Datum>().height + HALF_STOREY);
    let tops = tops.into_iter().filter_map(|run| {
        let top = Some(Point::new(run.from, run.height(run.from))).filter(|top| top.y > lowest)?;
        let level = level_at(work, height_at(work, top.y), Some(run.owner))?;
        run.owner.has_corner(work.view, UP, top).then(|| Level { seats: vec![[run.from, run.to]], ..level })
    });

    // Eaves are given by their undersides, and not once more by their tops.
    let ends = Vec::from_iter(roofs.iter().copied().take(MOST_ROOFS).flat_map(ends_of));
    let is_top_of_eaves = |top: &Level| {
        let is_its = |end: &Level| (0.0..work.paper(Metres(THICKEST_FLAT_ROOF))).contains(&(top.y - end.y));
        ends.iter().any(|end| end.about == top.about && is_its(end))
    };
    let tops = Vec::from_iter(tops.filter(|top| !is_top_of_eaves(top)));

    let mut levels = Vec::<Level>::new();
    for level in ends.into_iter().chain(tops) {
        if levels.iter().all(|other| (other.y - level.y).abs() > work.paper(Metres(SAME_FLOOR))) {
            levels.push(Level { need: Need::Lesser, ..level });
        }
    }
    levels.truncate(MOST_LESSER);
    levels
}

/// Whether the lowest point of a roof lies on another, as a dormer's does.
fn rests_on(roof: &ShownElement, other: &ShownElement) -> bool {
    let lowest = roof.placed.bounds().min.z;
    let is_on_it =
        |corner: DVec3| top_at(other.placed, corner).is_some_and(|(top, _)| (top - corner.z).abs() < SAME_FLOOR);
    other.placed.bounds().min.z < lowest - SAME_FLOOR
        && mesh_points(roof.placed).filter(|corner| corner.z < lowest + 0.001).all(is_on_it)
}
