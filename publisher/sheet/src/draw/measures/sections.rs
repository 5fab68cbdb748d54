//! The marks that show on a plan where its sections are cut.

use bimpub_bimml::{Plane, Primitive2};
use bimpub_geom::clip_line;
use bimpub_page::RemarkKind;
use bimpub_projection::{Step, steps_of, window_of};
use kurbo::{Line, Point, Vec2};

use super::Measuring;
use super::surround::rows;
use super::targets::pointer;
use crate::draw::annotation::Proposal;
use crate::draw::ink::{arrowhead, centred, circle, line, paper_needed, text_width};
use crate::draw::sides::{DOWN, LEFT, RIGHT, UP, side_name};
use crate::facts::tracked::TransformWithId;
use crate::standard::measures::{Measures, SectionLabel};
use crate::view::draft::{Referral, parallel_plane};
use crate::view::space::Metres;

const ARROW: f64 = 6.0;
const ARROWHEAD: f64 = 3.5;
/// A plan marks the sections that show anything from this far under its floor to this far over it, in metres.
const UNDER_FLOOR: f64 = 1.0;
const OVER_FLOOR: f64 = 2.0;
/// A section that is cut just before the outermost members is marked too, up to this far from them.
const GRAZING: Metres = Metres(0.1);
/// The piece of the cutting line that leads to a pointing bubble.
const TAIL: f64 = 3.0;
/// How far a mark steps out into the port's margin to keep clear of a bubble.
const INTO_MARGIN: f64 = 2.5;

impl Measures {
    /// How far a mark reaches towards a side. Its label is wider than it is high.
    pub(super) fn section_mark_depth(&self, side: Vec2) -> f64 {
        let label = match self.section_label {
            SectionLabel::Brackets => 3.6 * self.label_size * side.x.abs(),
            SectionLabel::Circle => 2.0 * self.label_radius(),
            SectionLabel::Pointer => 2.0 * self.label_radius() + TAIL,
        };
        label.max(self.cutting_stroke + self.label_size / 2.0) + 1.0
    }

    fn label_radius(&self) -> f64 {
        self.figure_size * if self.section_label == SectionLabel::Pointer { 2.3 } else { 1.4 } + 1.0
    }
}

/// Where an upright section crosses the building on paper.
struct Trace {
    /// Its ends, with the corners of its steps between them.
    points: Vec<Point>,
    /// All the corners of its steps, also those that lead out of the picture.
    corners: Vec<Point>,
    /// The way that it runs, and the way that it looks.
    along: Vec2,
    sight: Vec2,
}

pub(super) fn section_marks(work: &mut Measuring) {
    let draft = work.view.draft;
    for referral in &draft.sections {
        let Some(Trace { points, corners, along, sight }) = cutting_line(work, referral) else { continue };
        let sheet = referral.sheet.as_ref().map(|(sheet, _)| sheet.clone());
        let proposal = Proposal::new("section", RemarkKind::Reference).called(&referral.label).leading_to(sheet);
        for (end, out) in [(points[0], -along), (points[points.len() - 1], along)] {
            if corners.iter().any(|corner| corner.distance(end) < 1e-3) {
                continue;
            }
            let Some(drawing) = work.clearest_sign(section_ends(work, referral, end, out, sight)) else {
                work.left_out.push(format!("a mark of the section `{}`", referral.label));
                continue;
            };
            work.section_marks.push(paper_needed(work.drafting, &drawing));
            work.annotations.add(proposal.clone().called(side_name(out)), drawing);
        }

        let strokes = Vec::from_iter(points.windows(3).map(|corner| step_corner(work, corner)));
        if !strokes.is_empty() {
            work.annotations.add(proposal.called("steps"), strokes);
        }
    }
}

/// A short wide stroke each way from the middle one of three points.
fn step_corner(work: &Measuring, points: &[Point]) -> Primitive2 {
    let corner = points[1];
    let arm = |end: Point| corner.lerp(end, (work.style.cutting_stroke / 2.0 / corner.distance(end)).min(0.5));
    line(work.style.cutting, [arm(points[0]), corner, arm(points[2])])
}

fn cutting_line(work: &Measuring, referral: &Referral) -> Option<Trace> {
    let view = work.view;
    let transform = view.building.ask(TransformWithId(referral.view.clone()))?;
    let plane = parallel_plane(&transform.sight)?;
    let normal = plane.normal.try_normalize().filter(|normal| normal.z.abs() < 0.01)?;
    let frame = Plane { origin: plane.origin * transform.units.metres(), normal }.frame();

    // A cropped section is marked as far as it reaches, on the plans whose heights it shows.
    let window = window_of(&transform.head).ok()?;
    let height = view.draft.floor.or(work.main_floors().last());
    if window
        .zip(height)
        .is_some_and(|(window, floor)| window.y1 < floor - UNDER_FLOOR || window.y0 > floor + OVER_FLOOR)
    {
        return None;
    }
    let middle = frame.project(view.in_model(work.body.center())).x;
    let half = work.body.size().to_vec2().length() / view.scale.millimetres_per_metre();
    let [left, right] = window.map_or([middle - half, middle + half], |window| [window.x0, window.x1]);

    let on_paper = |x: f64, shift: f64| view.on_paper(frame.point(Point::new(x, 0.0)) + normal * shift);
    let mut pieces = Vec::new();
    let mut corners = Vec::new();
    let mut start = Step { from: left, shift: 0.0 };
    let steps = steps_of(&transform.head).ok()?;
    for next in steps.iter().copied().chain([Step { from: right, shift: 0.0 }]) {
        let [from, to] = [start.from, next.from].map(|x| x.max(left).min(right));
        let whole = Line::new(on_paper(from, start.shift), on_paper(to, start.shift));
        let grazing = || clip_line(whole, work.body.inflate(work.paper(GRAZING), work.paper(GRAZING)));
        pieces.extend(clip_line(whole, work.body).or_else(|| grazing().filter(|_| steps.is_empty())));
        if left < next.from && next.from < right {
            corners.extend([start.shift, next.shift].map(|shift| on_paper(next.from, shift)));
        }
        start = next;
    }
    pieces.retain(|piece| piece.length() > 1e-6);

    // It runs to the left of the way that it looks.
    let sight = view.way_on_paper(normal).normalize();
    let along = sight.turn_90();
    let mut points = Vec::from_iter(pieces.iter().flat_map(|piece| [piece.p0, piece.p1]));
    if (*points.last()? - points[0]).dot(along) < 0.0 {
        points.reverse();
    }
    Some(Trace { points, corners, along, sight })
}

/// A mark goes beyond the chains, and beyond the bubbles too if one stands near its place. That of a section which ends
/// inside the building stays at its end.
fn section_ends(
    work: &Measuring,
    referral: &Referral,
    end: Point,
    out: Vec2,
    sight: Vec2,
) -> Vec<(f64, Vec<Primitive2>)> {
    let style = work.style;
    let side = [LEFT, DOWN, RIGHT, UP].into_iter().max_by(|a, b| a.dot(out).total_cmp(&b.dot(out))).unwrap_or(UP);
    let draft = work.view.draft;
    let length = style.cutting_stroke;
    let [inner, outer] = [style.past_rows(rows(draft, side)), style.past_bubbles(draft, side)];
    let mark = |(penalty, ring): (f64, f64)| {
        if style.section_label == SectionLabel::Pointer {
            return (penalty, pointing_bubble(work, referral, end + out * (ring + 0.5) / side.dot(out), out, sight));
        }

        let start = (ring + (style.section_mark_depth(side) - length) / 2.0) / side.dot(out);
        let foot = end + out * (start + length * if style.section_label == SectionLabel::Circle { 0.5 } else { 0.6 });
        let mut drawing = vec![
            line(style.cutting, [start, start + length].map(|at| end + out * at)),
            line(style.thin, [foot - sight * ARROW, foot - sight * ARROWHEAD]),
            arrowhead(style.thin, foot - sight * style.cutting.width.0 / 2.0, -sight * ARROWHEAD),
        ];
        drawing.extend(section_label(work, referral, foot - sight * (ARROW + 0.8), -sight));
        (penalty, drawing)
    };

    if work.body.inset(-1e-3).contains(end) {
        return [(0.0, -2.0), (0.5, 2.0), (1.0, 6.0), (1.5, -6.0), (2.0, 12.0)].map(mark).to_vec();
    }
    [(0.0, inner), (0.05, outer), (0.1, outer + INTO_MARGIN), (2.0, inner - 2.0), (6.0, -1.0)].map(mark).to_vec()
}

/// A bubble on the cutting line beyond `start`, with the label over the number of its sheet.
fn pointing_bubble(work: &Measuring, referral: &Referral, start: Point, out: Vec2, sight: Vec2) -> Vec<Primitive2> {
    let style = work.style;
    let radius = style.label_radius();
    let centre = start + out * (TAIL + radius);
    let words = |words: &str, size: f64, up: f64| {
        centred(work.drafting, words, size, centre + (0.0, up * radius), 1.5 * radius)
    };

    let mut drawing = vec![
        line(style.cutting, [start, start + out * TAIL]),
        circle(style.thin, centre, radius),
        pointer(style.thin, centre, radius, sight),
    ];
    match &referral.sheet {
        Some((_, number)) => drawing.extend([
            line(style.thin, [-radius, radius].map(|x| centre + (x, 0.0))),
            words(&referral.label, style.label_size, 0.45),
            words(number, style.figure_size, -0.35),
        ]),
        None => drawing.push(words(&referral.label, style.label_size, 0.0)),
    }
    drawing
}

/// The label beyond `start`.
fn section_label(
    work: &Measuring,
    Referral { label, sheet, .. }: &Referral,
    start: Point,
    away: Vec2,
) -> Vec<Primitive2> {
    let style = work.style;
    let drafting = work.drafting;
    let words = match sheet {
        Some((_, number)) if style.section_label == SectionLabel::Circle => {
            let radius = style.label_radius();
            let centre = start + away * (radius - 0.8);
            let half =
                |words, up: f64| centred(drafting, words, style.figure_size, centre + (0.0, up * radius), 1.2 * radius);
            let divider = line(style.thin, [-radius, radius].map(|x| centre + (x, 0.0)));
            return vec![circle(style.thin, centre, radius), divider, half(label, 0.48), half(number, -0.45)];
        }
        Some((_, number)) => format!("{label} ({number})"),
        None => label.clone(),
    };

    let width = text_width(drafting, &words, style.label_size);
    let reach = (away.x.abs() * width + away.y.abs() * 1.3 * style.label_size) / 2.0;
    vec![centred(drafting, &words, style.label_size, start + away * reach, f64::INFINITY)]
}
