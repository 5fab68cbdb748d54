//! Draws bars in see-through concrete, with their ranges, their call-outs and their cover.

use std::collections::BTreeMap;

use bimpub_bimml::template::fill_from;
use bimpub_bimml::{Brush, Figure, FigureClass, Primitive2, Text2};
use bimpub_geom::{Area, polygon, polyline};
use bimpub_page::{Mention, RemarkKind};
use kurbo::{Circle, Line, Point, Shape, Vec2};

use super::images::{image, reach, seen};
use super::showing::{Range, Shown, shown_bars};
use super::tagger::{Anchor, keep_marks_outside, put, report_left_out};
use crate::disciplines::structure::aspect::Aspect;
use crate::disciplines::structure::figures::{bar_size, diameter_text, length_text};
use crate::disciplines::structure::look::Look;
use crate::disciplines::structure::model::Specimen;
use crate::disciplines::structure::model::bars::elements_of;
use crate::disciplines::structure::model::shape::SHORTEST_LEG;
use crate::disciplines::structure::rules::Role;
use crate::draw::annotation::Proposal;
use crate::draw::dimension::LIFT;
use crate::draw::dimension::chain::{Chain, Stop, add_chain, readable};
use crate::draw::finish::lines::{FLATNESS, figures, figures_mut, retain};
use crate::draw::ink::{circle, line, plain_text, text_width};
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::draw::sides::{DOWN, LEFT, UP, facing, point_at, runs_along, side_name};
use crate::facts::mention;
use crate::facts::millimetres;

/// On paper: the least radius of a cut bar, the circle where a range crosses its bar, and half of a range's tick.
const SMALLEST_DOT: f64 = 0.35;
const CROSSING: f64 = 0.9;
const TICK: f64 = 1.3;
/// On paper: from the concrete to the dimension of its cover.
const COVER_CHAIN: f64 = 6.0;
/// In metres: more is no cover, but the distance to some inner bar.
const DEEPEST_COVER: f64 = 0.12;

/// Draws the concrete thinly and unhatched, and adds the bars.
pub fn draw_bars(view: &PlacedView, work: &mut Work, specimen: &Specimen) {
    let look = view.drafting.settings::<Look>();
    let member = specimen.member;
    let is_cut = Aspect::of(view.draft) == Some(Aspect::BarCut);

    work.images.retain(|image| member.role != Role::Cage && member.majors().any(|piece| piece.id == image.id));
    for image in &mut work.images {
        let has_cut = figures(image, FigureClass::Cut).next().is_some();
        retain(image, |figure| {
            figure.class != Some(FigureClass::Fill)
                && !(is_cut && has_cut && figure.class == Some(FigureClass::Visible))
        });
        for figure in figures_mut(image) {
            match figure.class {
                Some(FigureClass::Hatch) => figure.brush = Some(Brush::INVISIBLE),
                Some(FigureClass::Visible | FigureClass::Cut) => figure.pen = Some(look.fine_pen),
                _ => {}
            }
        }
    }

    let mut by_element = BTreeMap::<_, Vec<Figure>>::new();
    for shown in shown_bars(view, specimen) {
        let radius = radius_of(view, &shown).max(SMALLEST_DOT);
        for (bar, points) in shown.drawn {
            by_element.entry(&bar.element).or_default().push(match points[..] {
                [centre] => {
                    let pen = view.drafting.measures.thin;
                    Figure {
                        brush: Some(Brush::solid(pen.colour)),
                        ..seen(Circle::new(centre, radius).to_path(0.01), pen)
                    }
                }
                [first, .., last] if points.len() > 3 && first.distance(last) < 1e-6 => {
                    seen(polygon(points[1..].iter().copied()), look.bar_pen)
                }
                _ => seen(polyline(points), look.bar_pen),
            });
        }
    }
    work.images.extend(by_element.into_iter().filter_map(|(id, figures)| image(view, id, figures)));
}

/// Adds the ranges of runs, and then a call-out for each run and for the other bars of each position.
pub fn call_out_bars(view: &PlacedView, work: &mut Work, specimen: &Specimen) {
    let callouts = &view.drafting.settings::<Look>().callouts;
    let all = shown_bars(view, specimen);
    let ranged = all.iter().filter_map(|shown| Some((shown, shown.range.as_ref()?)));
    for (_, range) in ranged.clone() {
        work.annotations.obstacles.add(&range_lines(view, range));
    }
    for (shown, range) in ranged {
        let mut drawing = range_lines(view, range);
        drawing.extend(range_figure(view, work, &worded(view, &callouts.range, shown), range).map(Primitive2::Text));
        work.annotations.add(
            Proposal::new("range", RemarkKind::Sign).called(&shown.position.mark).about(mentions(view, shown)),
            drawing,
        );
    }

    let concrete = work.images.iter().find(|image| image.id == specimen.member.main().id).and_then(reach);
    concrete.into_iter().for_each(|area| keep_marks_outside(&mut work.annotations, area));

    let mut left_out = Vec::new();
    for shown in &all {
        let template = match shown.spacing {
            _ if Aspect::of(view.draft) == Some(Aspect::BarCut) => &callouts.cut,
            Some(_) if shown.bars.len() >= view.drafting.settings::<Look>().shortest_run => &callouts.run,
            _ => &callouts.bars,
        };
        let proposal = Proposal::new("bar", RemarkKind::Mark).called(&shown.position.mark).about(mentions(view, shown));
        let Some(annotation) = work.annotations.propose(proposal) else { continue };
        if !put(view, &mut work.annotations, annotation, &worded(view, template, shown), &anchor(view, shown)) {
            left_out.push(shown.position.mark.clone());
        }
    }
    report_left_out(view, &left_out, work.diagnostics);
}

/// What a chain on `side` measures of the bars: the ends of the ranges along it, and how far bars stand out.
pub fn bar_stops(view: &PlacedView, specimen: &Specimen, side: Vec2, [low, high]: [f64; 2]) -> Vec<Stop> {
    let across = |point: Point| (facing(side) * point).x;
    let all = if Aspect::of(view.draft) == Some(Aspect::BarCut) { Vec::new() } else { shown_bars(view, specimen) };
    let stop = |shown: &Shown, at: Point| {
        let from_end = millimetres((across(at) - low) / view.scale.millimetres_per_metre());
        Stop { at, about: mentions(view, shown), name: format!("bars@{from_end}") }
    };

    let ranges = all.iter().filter_map(|shown| Some((shown, shown.range.as_ref()?.line)));
    let along = ranges.filter(|(_, line)| runs_along(*line, side.turn_90()));
    let mut stops = Vec::from_iter(along.flat_map(|(shown, line)| [line.p0, line.p1].map(|end| stop(shown, end))));

    // A cut end is a point to measure to, and so is the outer face of a leg that runs beside the concrete.
    let lines = all.iter().flat_map(|shown| shown.drawn.iter().map(move |(_, points)| (shown, points)));
    let ends = lines.filter(|(_, points)| points.len() > 1).flat_map(|(shown, points)| {
        [(points[0], points[1]), (points[points.len() - 1], points[points.len() - 2])]
            .map(|(end, inner)| (shown, end, inner))
    });
    for (way, face) in [(-1.0, low), (1.0, high)] {
        let out = |point: Point| way * (across(point) - face);
        let standing = ends
            .clone()
            .filter(|(_, end, inner)| out(*end) > 1.0 && out(*end) - out(*inner) > 0.9 * end.distance(*inner));
        let outwards = facing(side).inverse() * Point::new(way, 0.0);
        let faces = all.iter().flat_map(|shown| leg_faces(view, shown, outwards.to_vec2()).map(move |at| (shown, at)));
        let points = standing.map(|(shown, end, _)| (shown, end)).chain(faces.filter(|(_, at)| out(*at) > 1.0));
        stops.extend(points.max_by(|a, b| out(a.1).total_cmp(&out(b.1))).map(|(shown, at)| stop(shown, at)));
    }
    stops
}

/// The ends of the faces that look `outwards`, of the straight legs that are square to that direction.
fn leg_faces(view: &PlacedView, shown: &Shown, outwards: Vec2) -> impl Iterator<Item = Point> {
    let pieces = shown.drawn.iter().flat_map(|(bar, _)| bar.points.windows(2));
    let legs = pieces.filter(|pair| pair[0].distance(pair[1]) > SHORTEST_LEG * shown.position.diameter);
    let ends = legs.map(move |pair| [pair[0], pair[1]].map(|end| view.on_paper(end)));
    let square = ends.filter(move |[from, to]| (*to - *from).dot(outwards).abs() < 1e-3);
    square.flatten().map(move |end| end + outwards * radius_of(view, shown))
}

/// Dimensions the least cover of a section below, on the left, and above where that differs.
pub fn add_cover(view: &PlacedView, work: &mut Work, specimen: &Specimen) {
    let main = specimen.member.main();
    let faces =
        work.images.iter().filter(|image| image.id == main.id).flat_map(|image| figures(image, FigureClass::Hatch));
    let Some(concrete) = faces.map(|face| Area::inside(&face.outline.to_path(), FLATNESS)).next() else { return };
    let all = shown_bars(view, specimen);

    let mut below = None;
    for (side, beside) in [(DOWN, LEFT), (LEFT, UP), (UP, LEFT)] {
        let Some((cover, surface, shown)) = least_cover(view, &concrete, &all, side, beside) else { continue };
        if side == UP && below.is_some_and(|below: f64| (below - cover).abs() < 0.01) {
            continue;
        }
        below = below.or((side == DOWN).then_some(cover));

        let of_bar = Stop { at: surface, about: mentions(view, shown), name: "bar".into() };
        let stops = vec![of_bar, Stop::new(surface + side * cover, main.about.clone())];
        let line = point_at(beside, 0.0, facing(beside).transform_rect_bbox(concrete.bounds).y1 + COVER_CHAIN);
        let chain = Chain {
            name: format!("cover-{}", side_name(side)),
            stops,
            along: side,
            line,
            scale: view.scale,
            reach: 4.0 * COVER_CHAIN,
        };
        add_chain(view.drafting, &chain, &mut work.annotations);
    }
}

/// The least cover towards `side` on paper, with the point of the bar's surface that is furthest towards `beside`.
fn least_cover<'s, 'a>(
    view: &PlacedView,
    concrete: &Area,
    all: &'s [Shown<'a>],
    side: Vec2,
    beside: Vec2,
) -> Option<(f64, Point, &'s Shown<'a>)> {
    let deepest = DEEPEST_COVER * view.scale.millimetres_per_metre();
    let covers = all.iter().flat_map(|shown| shown.drawn.iter().map(move |(_, points)| (shown, points))).flat_map(
        |(shown, points)| {
            points.iter().enumerate().filter_map(move |(at, &point)| {
                // A bar that ends towards the face has no radius that way.
                let inner =
                    [(0, 1), (points.len() - 1, points.len().wrapping_sub(2))].into_iter().find(|(end, _)| *end == at);
                let is_end_on = inner
                    .and_then(|(_, inner)| points.get(inner))
                    .is_some_and(|&inner| (point - inner).normalize().dot(side) > 0.9);
                let surface = point + side * if is_end_on { 0.0 } else { radius_of(view, shown) };
                let [from, to] = *concrete.spans(Line::new(surface, surface + side * deepest)).first()?;
                (from < 1e-6 && to < 1.0 - 1e-6).then_some((to * deepest, surface, shown))
            })
        },
    );
    covers.min_by_key(|(cover, surface, _)| {
        ((cover * 200.0).round() as i64, -(surface.to_vec2().dot(beside) * 10.0) as i64)
    })
}

fn radius_of(view: &PlacedView, shown: &Shown) -> f64 {
    shown.position.diameter * view.scale.millimetres_per_metre() / 2.0
}

fn mentions(view: &PlacedView, shown: &Shown) -> Vec<Mention> {
    elements_of(shown.bars.iter().copied())
        .into_iter()
        .filter_map(|id| view.building.element(id))
        .map(mention)
        .collect()
}

fn worded(view: &PlacedView, template: &str, shown: &Shown) -> String {
    let captions = &view.drafting.captions;
    let gaps = shown.range.as_ref().map_or(0, |range| range.gaps);
    let spacing = shown.spacing.unwrap_or_default();

    // A step that is no whole figure would not multiply to the range, so it is said to be only near.
    let step = length_text(captions, spacing);
    let is_whole = (spacing * 1000.0 - (spacing * 1000.0).round()).abs() * (gaps as f64) < 0.5;
    let step = if is_whole || !template.contains("{Length}") { step } else { format!("~{step}") };
    let fields = [
        ("Mark", shown.position.mark.clone()),
        ("Count", shown.bars.len().to_string()),
        ("Grade", shown.position.grade.clone()),
        ("Diameter", diameter_text(captions, shown.position.diameter)),
        ("Size", bar_size(view.drafting, shown.position.diameter)),
        ("Spacing", step),
        ("Gaps", gaps.to_string()),
        ("Length", length_text(captions, spacing * gaps as f64)),
    ];
    fill_from(template, &Vec::from_iter(fields.iter().map(|(name, value)| (*name, value.as_str()))))
}

/// The circle of a range, or else points of the bars, the outermost first.
fn anchor(view: &PlacedView, shown: &Shown) -> Anchor {
    const MOST_TIPS: usize = 8;

    let sides = |points: &[Point]| {
        let mut sides = Vec::from_iter(points.windows(2).map(|pair| Line::new(pair[0], pair[1])));
        sides.sort_by_key(|side| -(side.length() * 10.0) as i64);
        Vec::from_iter(
            sides.into_iter().take(2).flat_map(|side| [0.45, 0.7, 0.2, 0.9].map(|share| side.p0.lerp(side.p1, share))),
        )
    };
    let mut drawn = Vec::from_iter(shown.drawn.iter().map(|(_, points)| &points[..]));
    drawn.sort_by_key(|points| -((points[0] - view.picture.center()).dot(Vec2::new(1.0, 1.0)) * 10.0) as i64);

    let tips = drawn.iter().flat_map(|points| if let [centre] = points { vec![*centre] } else { sides(points) });
    let tips = Vec::from_iter(tips.filter(|&tip| view.free_area.contains(tip)).take(MOST_TIPS));
    match drawn.first() {
        Some([_]) => Anchor::At(tips, radius_of(view, shown).max(SMALLEST_DOT)),
        _ => Anchor::At(tips, 0.0),
    }
}

fn range_lines(view: &PlacedView, range: &Range) -> Vec<Primitive2> {
    let style = &view.drafting.measures;
    let half = (range.line.p1 - range.line.p0).normalize().turn_90() * TICK;
    let mut drawing =
        vec![line(style.thin, [range.line.p0, range.line.p1]), circle(style.thin, range.crossing, CROSSING)];
    drawing.extend([range.line.p0, range.line.p1].map(|end| line(style.medium, [end - half, end + half])));
    drawing
}

/// Along the range, where it covers least. A range that is too short has none.
fn range_figure(view: &PlacedView, work: &Work, words: &str, range: &Range) -> Option<Text2> {
    let obstacles = &work.annotations.obstacles;
    let size = view.drafting.measures.figure_size;
    let along = readable(range.line.p1 - range.line.p0);
    let width = text_width(view.drafting, words, size);

    let shares = [0.5_f64, 0.65, 0.35, 0.78, 0.22, 0.88, 0.12].into_iter();
    let shares = shares.filter(|share| !words.is_empty() && share.min(1.0 - share) * range.line.length() > width / 2.0);
    let texts = shares.flat_map(|share| {
        [LIFT, -LIFT - size].map(|lift| {
            let start = range.line.p0.lerp(range.line.p1, share) + along.turn_90() * lift;
            Text2 { along, ..plain_text(view.drafting, words, size, start) }
        })
    });
    let costed = texts.filter_map(|text| Some(((obstacles.clutter(obstacles.text_box(&text))? * 10.0) as i64, text)));
    costed.min_by_key(|(cost, _)| *cost).map(|(_, text)| text)
}
