//! Writes the marks of members on layouts and frames.

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::{Element2, FigureClass, Primitive2, ProfileForm};
use bimpub_geom::chords;
use bimpub_page::RemarkKind;
use kurbo::{Line, Point, Rect, Vec2};

use super::images::{by_id, covered, reach};
use super::lines::{scheme_of, single_line};
use super::tagger::{Anchor, find_spot, keep_marks_outside, put, report_left_out, settle};
use crate::disciplines::structure::aspect::Aspect;
use crate::disciplines::structure::layouts::{has_level, level_of};
use crate::disciplines::structure::look::Look;
use crate::disciplines::structure::model::member::Member;
use crate::disciplines::structure::model::piece::Piece;
use crate::disciplines::structure::rules::Role;
use crate::disciplines::structure::words::Words;
use crate::draw::annotation::{Annotation, Proposal};
use crate::draw::dimension::chain::readable;
use crate::draw::finish::lines::figures;
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::facts::datum::Datum;

/// On paper: like members that are closer share a mark, and so do like fittings within the second.
const COINCIDENT: f64 = 1.5;
const CLUSTER: f64 = 25.0;
/// Fittings of one mark in more clusters than this get a single mark with their count.
const MOST_CLUSTERS: usize = 6;
/// On paper: a mark lies along a member that is this long, and inside one that is this wide.
const LONG: f64 = 7.0;
const WIDE: f64 = 9.0;
/// A mark is tried at so many points inside its member.
const MOST_POINTS: usize = 36;
/// On paper: from a member to the middle of a mark that lies along it.
const BESIDE: f64 = 2.0;
/// In metres: levels that are closer are written alike.
const SAME_LEVEL: f64 = 0.0005;

/// One mark on a view, and the members that it stands for.
struct Tag<'a> {
    words: String,
    /// That of the first member.
    anchor: Anchor,
    members: Vec<&'a Member>,
}

/// Marks each member. One that finds no room is left to the nearest mark that says the same.
pub fn mark_members(view: &PlacedView, work: &mut Work) {
    let tags = tags(view, &work.images);

    // The first of each wording goes first, since it cannot be left to another. No text may cover where it points.
    let mut seen = BTreeSet::new();
    let (first, further): (Vec<_>, Vec<_>) = tags.into_iter().partition(|tag| seen.insert(tag.words.clone()));
    let needed = first.len();
    for point in first.iter().map(|tag| tag.anchor.middle()) {
        work.annotations.obstacles.reserve_line(Line::new(point, point + (0.01, 0.01)));
    }

    let mut placed: Vec<(Tag, Annotation, Vec<Primitive2>)> = Vec::new();
    let mut left_out = Vec::new();
    for (at, tag) in first.into_iter().chain(further).enumerate() {
        let proposal = Proposal::new("mark", RemarkKind::Mark).about([tag.members[0].main().about.clone()]);
        let Some(mut annotation) = work.annotations.propose(proposal) else { continue };
        let words = annotation.words.take().unwrap_or_else(|| tag.words.clone());

        if let Some(spot) = find_spot(view, &work.annotations, &words, &tag.anchor, at < needed) {
            let primitives = settle(view, &mut work.annotations, spot, std::mem::take(&mut annotation.shift));
            placed.push((tag, annotation, primitives));
            continue;
        }

        let distance = |other: &Tag| other.anchor.middle().distance(tag.anchor.middle());
        let alike = placed.iter_mut().map(|(other, ..)| other).filter(|other| other.words == tag.words);
        match alike.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
            Some(nearest) => nearest.members.extend(tag.members),
            None => left_out.push(tag.words),
        }
    }

    let repeats = scheme_of(view).repeats;
    for (tag, annotation, primitives) in placed {
        let over = tag.members.iter().filter_map(|member| repeats.get(member.main().id.as_str())).flatten().cloned();
        let others = tag.members.iter().flat_map(|member| member.mentions()).skip(1).chain(over);
        work.annotations.draw(annotation.mentioning(others), primitives);
    }

    // A frame only repeats the marks of the layouts.
    if Aspect::of(view.draft) == Some(Aspect::Layout) {
        report_left_out(view, &left_out, work.diagnostics);
    }
}

/// Marks one of each part of an assembly, or of each part that is cast in.
pub fn mark_parts<'p>(view: &PlacedView, work: &mut Work, pieces: impl Iterator<Item = &'p Piece>) {
    let images = by_id(&work.images);
    let mut by_mark = BTreeMap::<&str, Vec<_>>::new();
    for piece in pieces.filter(|piece| (piece.stuff.is_stock() || piece.is_insert) && !piece.mark.is_empty()) {
        // A token is too small to have an image.
        let centre = piece.is_insert.then(|| [view.on_paper(piece.body.centre); 2]);
        let tips = images.get(&piece.id).and_then(|image| points_on(piece, image)).or(centre);
        tips.into_iter().for_each(|tips| by_mark.entry(&piece.mark).or_default().push((piece, tips)));
    }

    let mut left_out = Vec::new();
    if !by_mark.is_empty() {
        keep_marks_outside(&mut work.annotations, view.picture);
    }
    for (mark, alike) in by_mark {
        let proposal =
            Proposal::new("mark", RemarkKind::Mark).about(alike.iter().map(|(piece, _)| piece.about.clone()));
        let Some(annotation) = work.annotations.propose(proposal) else { continue };
        let tips = alike.iter().take(4).flat_map(|(_, tips)| *tips);
        if !put(view, &mut work.annotations, annotation, mark, &Anchor::At(tips.collect(), 0.0)) {
            left_out.push(mark.to_owned());
        }
    }
    report_left_out(view, &left_out, work.diagnostics);
}

/// Where a leader may end on a piece. The middle of one that is bent may be empty paper.
fn points_on(piece: &Piece, image: &Element2) -> Option<[Point; 2]> {
    let is_bent = piece.axis.len() > 2 || piece.form == ProfileForm::Other && !piece.is_block();
    let edges = figures(image, FigureClass::Visible)
        .filter(|_| is_bent)
        .flat_map(|figure| chords(figure.outline.to_path(), 0.05));
    if let Some(edge) = edges.max_by(|a, b| a.length().total_cmp(&b.length())) {
        return Some([0.5, 0.7].map(|share| edge.p0.lerp(edge.p1, share)));
    }
    reach(image).map(|area| [0.0, 0.2].map(|share| area.center() + area.size().to_vec2() * share))
}

fn tags<'a>(view: &PlacedView<'a>, images: &[Element2]) -> Vec<Tag<'a>> {
    let words = view.drafting.settings::<Words>();
    let scheme = scheme_of(view);
    let images = by_id(images);
    let is_frame = Aspect::of(view.draft) == Some(Aspect::Frame);
    let crossing = scheme.others.iter().filter(|_| is_frame).map(|member| (member, true));
    let outlined = scheme.members.iter().chain(&scheme.others).filter(|member| is_frame && !member.is_linear());
    let outlines = Vec::from_iter(outlined.filter_map(|member| reach(images.get(&member.main().id)?)));

    let mut by_words = BTreeMap::<String, Vec<Tag>>::new();
    for (&member, is_crossing) in scheme.members.iter().map(|member| (member, false)).chain(crossing) {
        let Some(image) = images.get(&member.main().id) else { continue };
        let on_cut = is_crossing.then(|| cut_anchor(member, image)).flatten();
        let Some(anchor) = on_cut.or_else(|| anchor_of(view, member, image)) else { continue };
        let anchor = if is_frame && !member.is_linear() { among(anchor, reach(image), &outlines) } else { anchor };
        let text = match scheme.level.and_then(|usual| own_level(view, member, usual)) {
            Some(level) => words.say("withLevel", &[("Mark", &member.mark), ("Level", &level)]),
            None => member.mark.clone(),
        };

        // A frame marks one of the purlins, beams and slabs that pass through it.
        let nearness = match member.role {
            _ if is_crossing && (member.role.spans() || member.role == Role::Slab) => f64::INFINITY,
            Role::Fitting => CLUSTER,
            _ => COINCIDENT,
        };
        let alike = by_words.entry(text.clone()).or_default();
        match alike.iter_mut().find(|tag| tag.anchor.middle().distance(anchor.middle()) < nearness) {
            Some(tag) => tag.members.push(member),
            None => alike.push(Tag { words: text, anchor, members: vec![member] }),
        }
    }

    let mut tags = Vec::new();
    for mut alike in by_words.into_values() {
        let is_scattered = alike[0].members[0].role == Role::Fitting && alike.len() > MOST_CLUSTERS;
        if is_scattered {
            let others = Vec::from_iter(alike.drain(1..).flat_map(|tag| tag.members));
            alike[0].members.extend(others);
        }
        for tag in alike.iter_mut().filter(|tag| tag.members.len() > 1 && !is_frame) {
            let phrase = if is_scattered { "scattered" } else { "several" };
            tag.words = words.say(phrase, &[("Mark", &tag.words), ("Count", &tag.members.len().to_string())]);
        }
        tags.extend(alike);
    }

    // What lies along its member has the least choice of place.
    tags.sort_by_key(|tag| !matches!(tag.anchor, Anchor::Along(..) | Anchor::Among(..)));
    tags
}

/// The level of a member that does not lie at its layout's: the ends of its top if it slopes, and its lowest and its
/// highest if it is a frame or has no plane top.
fn own_level(view: &PlacedView, member: &Member, usual: f64) -> Option<String> {
    let text = |height: f64| view.drafting.captions.level(height - view.building.fact::<Datum>().height);
    let [bottom, top] = member.heights();
    let is_set_by_top = matches!(member.role, Role::Beam | Role::Purlin | Role::Slab);

    if let Some([low, high]) = member.sloping_top.filter(|_| is_set_by_top && member.majors().count() == 1) {
        return Some(
            view.drafting.settings::<Words>().say("slopingTop", &[("Low", &text(low)), ("High", &text(high))]),
        );
    }
    if member.role == Role::Beam && member.is_frame() || is_set_by_top && !member.is_level() {
        return Some(format!("{} … {}", text(bottom), text(top)));
    }
    (has_level(member) && (usual - level_of(member)).abs() > SAME_LEVEL).then(|| text(level_of(member)))
}

/// A point on the cut face of a slab or a sloping member that passes through a frame, whose middle lies elsewhere.
fn cut_anchor(member: &Member, image: &Element2) -> Option<Anchor> {
    let slopes = member.role.spans() && !member.is_level();
    let cut = figures(image, FigureClass::Cut).filter(|_| member.role == Role::Slab || slopes);
    let middle = reach(image)?.center();
    let edges = Vec::from_iter(cut.flat_map(|figure| chords(figure.outline.to_path(), 0.05)));

    let mut tips = Vec::from_iter(edges.iter().map(Line::midpoint));
    tips.sort_by_key(|tip| (tip.distance(middle) * 100.0) as i64);
    tips.truncate(3);
    (!tips.is_empty()).then_some(Anchor::At(tips, 0.0))
}

/// The anchor of an outline in a frame, which keeps its mark off the other `outlines`. `own` is among them.
fn among(anchor: Anchor, own: Option<Rect>, outlines: &[Rect]) -> Anchor {
    let is_free = |point: Point| !outlines.iter().any(|other| Some(*other) != own && other.contains(point));
    match anchor {
        Anchor::Along(line, half_width) => {
            let over = readable(line.p1 - line.p0).turn_90() * (half_width + BESIDE);
            Anchor::Among(line, half_width, [over, -over].map(|offset| is_free(line.midpoint() + offset)))
        }
        Anchor::Inside(mut points) => {
            if points.iter().any(|&point| is_free(point)) {
                points.retain(|&point| is_free(point));
            }
            Anchor::Inside(points)
        }
        other => other,
    }
}

/// Absent for a member whose middle is outside the window.
fn anchor_of(view: &PlacedView, member: &Member, image: &Element2) -> Option<Anchor> {
    let area = reach(image)?;
    let window = view.picture.inflate(1.0, 1.0);
    let shown = |line: Line| bimpub_geom::clip_line(line, window);
    if let Some(points) = single_line(view, member, member.main()) {
        let at = (points.len() - 1) / 2;
        let line = shown(Line::new(points[at], points[at + 1]))?;
        let half_width = view.drafting.settings::<Look>().line_pen.width.0 / 2.0;
        return Some(if line.length() < 3.0 {
            Anchor::At(vec![line.midpoint()], 0.0)
        } else {
            Anchor::Along(line, half_width)
        });
    }

    // The longest of its own directions on paper, and its width across that.
    let factor = view.scale.millimetres_per_metre();
    let mut sides = [0, 1, 2].map(|at| view.way_on_paper(member.stance.axes[at]) * member.stance.size[at] * factor);
    sides.sort_by(|a, b| b.length().total_cmp(&a.length()));
    let width: f64 = sides[1..].iter().map(|side| side.cross(sides[0].normalize()).abs()).sum();
    let centre = view.on_paper(member.stance.centre);

    let is_whole = area.size().max_side() > 0.7 * sides[0].length();
    let is_pad = member.role == Role::Footing && member.stance.size.x < 4.0 * member.stance.size.y;
    let is_long = sides[0].length() >= LONG.max(2.5 * width) && member.role != Role::Fitting && !is_pad;
    if is_long && is_whole && width < WIDE {
        return Some(Anchor::Along(shown(Line::new(centre - sides[0] / 2.0, centre + sides[0] / 2.0))?, width / 2.0));
    }
    if area.size().min_side() >= WIDE && matches!(member.role, Role::Slab | Role::Wall | Role::Stair | Role::Beam) {
        let points = inner_points(view, member, area.intersect(window));
        return (!points.is_empty()).then_some(Anchor::Inside(points));
    }

    // The middle of a footing has its column.
    let share = if member.role == Role::Footing { 0.46 } else { 0.0 };
    let corners = [(1.0, 1.0), (-1.0, 1.0), (1.0, -1.0)]
        .map(|(x, y)| area.center() + Vec2::new(x * area.width(), y * area.height()) * share);
    let mut tips = Vec::from_iter(corners.into_iter().filter(|&tip| window.contains(tip)));
    tips.dedup();
    if member.role == Role::Footing {
        // One that turns a corner leaves a corner of its box empty.
        let covered = covered(view, member.main());
        let is_on = |tip: &Point| !covered.spans(Line::new(*tip, *tip + (0.01, 0.003))).is_empty();
        if tips.iter().any(is_on) {
            tips.retain(is_on);
        }
    }
    (!tips.is_empty()).then_some(Anchor::At(tips, 0.0))
}

/// Points of a member within an area, from the middle outwards.
fn inner_points(view: &PlacedView, member: &Member, area: Rect) -> Vec<Point> {
    let covered = covered(view, member.main());
    let shares = [0.0, 0.12, -0.12, 0.25, -0.25, 0.4, -0.4];
    let mut points = Vec::from_iter(
        shares.iter().flat_map(|y| shares.map(|x| area.center() + Vec2::new(x * area.width(), y * area.height()))),
    );
    points.retain(|&point| !covered.spans(Line::new(point, point + (0.01, 0.003))).is_empty());
    points.sort_by_key(|point| (point.distance(area.center()) * 100.0) as i64);
    points.truncate(MOST_POINTS);
    points.extend(points.is_empty().then(|| covered.edges().next().map(|edge| edge.midpoint())).flatten());
    points
}
