//! How layouts and frames draw members: stock as single lines, concrete in outline, and neighbours thinly.

use bimpub_bimml::{Brush, Colour, Element2, Figure, FigureClass, LineType, Outline, Pen};
use bimpub_geom::{chords, clip_line, polyline};
use bimpub_projection::Sieve;
use kurbo::{Point, Shape};
use rustc_hash::FxHashMap;

use super::images::{covered, image, reach, restyle, seen};
use super::openings::diagonals;
use crate::disciplines::structure::aspect::{Aspect, subject_of};
use crate::disciplines::structure::look::Look;
use crate::disciplines::structure::model::member::Member;
use crate::disciplines::structure::model::piece::Piece;
use crate::disciplines::structure::rules::{Role, Stuff};
use crate::disciplines::structure::scheme::{Scheme, SchemeOf};
use crate::draw::finish::lines::{add, figures, figures_mut};
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::facts::tracked::FilterWithId;

/// On paper: how far a single line stops short of its end, and the least length of one.
const STOP_SHORT: f64 = 1.0;
const SHORTEST_LINE: f64 = 1.5;
/// On paper: how far a neighbour runs past the window.
const OVERRUN: f64 = 2.0;
/// What columns and walls are tinted with on their layouts.
const TINT: Colour = Colour::rgba([205, 205, 205, 255]);

/// What the view shows, without the members that the project's filters leave out.
pub fn scheme_of<'a>(view: &PlacedView<'a>) -> Scheme<'a> {
    let is_layout = Aspect::of(view.draft) == Some(Aspect::Layout);
    let mut scheme = view.building.ask(if is_layout {
        SchemeOf::Layout(subject_of(view))
    } else {
        SchemeOf::Frame(subject_of(view))
    });

    // The projection has already refused a filter that is at fault.
    let mut sieve = Sieve::default();
    let filters = view.transform.filters.iter().filter_map(|id| view.building.ask(FilterWithId(id.clone())));
    filters.for_each(|filter| drop(sieve.add(filter)));
    scheme.members.retain(|member| {
        view.building.element(&member.main().id).is_some_and(|placed| sieve.passes(&placed.attributes))
    });
    scheme
}

/// The axis of a piece on paper, if the view draws the piece as that.
pub fn single_line(view: &PlacedView, member: &Member, piece: &Piece) -> Option<Vec<Point>> {
    let is_small_scale =
        view.scale.millimetres_per_metre() <= 1000.001 / view.drafting.settings::<Look>().single_lines_from;
    let is_end_on = view.way_on_paper(piece.body.axes[0]).length() < 0.1;
    let points = Vec::from_iter(piece.axis.iter().map(|&point| view.on_paper(point)));
    let length: f64 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    (is_small_scale && member.is_linear() && !is_end_on && length >= SHORTEST_LINE).then_some(points)
}

/// Replaces the projected images of a layout or a frame.
pub fn draw_members(view: &PlacedView, work: &mut Work) {
    let look = view.drafting.settings::<Look>();
    let scheme = scheme_of(view);
    let is_layout = Aspect::of(view.draft) == Some(Aspect::Layout);
    let mut projected = FxHashMap::from_iter(work.images.drain(..).map(|image| (image.id.clone(), image)));

    // A neighbour beyond a cropped layout would stand among its dimensions.
    let is_in_window = |image: &Element2| reach(image).is_some_and(|area| area.overlaps(view.picture));
    for member in &scheme.others {
        work.images.extend(member.majors().filter_map(|piece| match is_layout {
            true => neighbour(view, member, piece).filter(is_in_window),
            false => projected.remove(&piece.id).filter(has_lines).map(|image| outlined(view, piece, image)),
        }));
    }

    for member in &scheme.members {
        let pieces =
            if member.role == Role::Fitting { Vec::from_iter(&member.pieces) } else { member.majors().collect() };
        for piece in pieces {
            let mut drawn = match (single_line(view, member, piece), projected.remove(&piece.id)) {
                (Some(points), _) => {
                    let line_type = if member.role == Role::Brace { LineType::Dashed } else { LineType::Solid };
                    let points = if member.role.stands() { points } else { stopped_short(points) };
                    image(view, &piece.id, vec![seen(polyline(points), Pen { line_type, ..look.line_pen })])
                }
                _ if member.role == Role::Cage => {
                    let corners = member.stance.corners().map(|corner| view.on_paper(corner));
                    image(
                        view,
                        &piece.id,
                        vec![seen(bimpub_geom::polygon([0, 1, 3, 2].map(|at| corners[at])), look.outline_pen)],
                    )
                }
                // The ribs of a deck would blacken it.
                _ if is_layout && member.role == Role::Slab && piece.stuff.is_stock() => {
                    image(view, &piece.id, vec![seen(covered(view, piece).to_path(), look.fine_pen)])
                }
                (None, Some(own)) if has_lines(&own) => Some(outlined(view, piece, own)),
                // It lies under another of the same view.
                (None, _) => {
                    let pen = Pen { line_type: LineType::Dashed, ..look.context_pen };
                    image(view, &piece.id, vec![seen(covered(view, piece).to_path(), pen)])
                }
            };

            if let Some(slab) = drawn.as_mut().filter(|_| is_layout && member.role == Role::Slab) {
                diagonals(view, &scheme, member, piece).into_iter().for_each(|diagonal| add(slab, diagonal));
            }

            let is_tinted = is_layout && matches!(member.role, Role::Column | Role::Wall | Role::Pile);
            work.images.extend(drawn.map(|drawn| if is_tinted { tinted(view, piece, drawn) } else { drawn }));
        }
    }
}

/// Of two members in one place, the projection gives only one its lines.
fn has_lines(image: &Element2) -> bool {
    [FigureClass::Cut, FigureClass::Visible]
        .into_iter()
        .any(|class| figures(image, class).any(|figure| figure.outline.bounds().is_some()))
}

fn outlined(view: &PlacedView, piece: &Piece, mut image: Element2) -> Element2 {
    let look = view.drafting.settings::<Look>();
    let is_fine =
        piece.stuff == Stuff::Steel || piece.body.sorted_sizes()[1] * view.scale.millimetres_per_metre() < 1.5;
    restyle(view, &mut image, if is_fine { look.fine_pen } else { look.outline_pen }, piece.stuff);
    image
}

/// A cut face is tinted in the place of its hatch, unless it is filled.
fn tinted(view: &PlacedView, piece: &Piece, mut image: Element2) -> Element2 {
    let cut = figures_mut(&mut image).find(|figure| figure.class == Some(FigureClass::Hatch));
    if let Some(face) = cut {
        face.brush = Some(Brush::solid(if piece.stuff == Stuff::Steel { Colour::BLACK } else { TINT }));
        return image;
    }

    let outline = Outline::Path(covered(view, piece).to_path());
    add(&mut image, Figure { pen: None, brush: Some(Brush::solid(TINT)), outline, class: Some(FigureClass::Fill) });
    image
}

fn neighbour(view: &PlacedView, member: &Member, piece: &Piece) -> Option<Element2> {
    let mut path = single_line(view, member, piece).map_or_else(|| covered(view, piece).to_path(), polyline);

    // Beyond a cropped layout it would run through the chains and the bubbles.
    let window = view.picture.inflate(OVERRUN, OVERRUN);
    if !window.contains_rect(path.bounding_box()) {
        let shown = chords(path, 0.05).into_iter().filter_map(|edge| clip_line(edge, window));
        path = shown.flat_map(|edge| polyline([edge.p0, edge.p1])).collect();
    }
    image(view, &piece.id, vec![seen(path, view.drafting.settings::<Look>().context_pen)])
}

/// So that it can be seen where one member ends and the next begins.
fn stopped_short(mut points: Vec<Point>) -> Vec<Point> {
    for _ in 0..2 {
        let run = points[1] - points[0];
        points[0] += run * (STOP_SHORT / run.length()).min(0.15);
        points.reverse();
    }
    points
}
