//! The elements of a view as they were projected, before any finish changed their lines.

use bimpub_bimml::{Category, Element2, FigureClass, Lod, Nature, Placed2, Placed3, Primitive2, Result};
use bimpub_geom::{Area, around, crossing, edges, union};
use bimpub_page::Mention;
use glam::DVec3;
use kurbo::{Affine, Line, PathSeg, Point, Rect, Shape, Vec2};
use rustc_hash::FxHashSet;

use super::outline::{Arc, Outline};
use crate::draw::dimension::chain::Stop;
use crate::draw::half_level::on_half_level;
use crate::draw::placed_view::PlacedView;
use crate::facts::register::gauge;
use crate::facts::subjects::OutliersOf;
use crate::facts::survey::pavings::Pavings;
use crate::facts::wholes::{FillerLedBy, WholeOf};
use crate::facts::{lasting_order, mention, mesh_points};
use crate::view::draft::ViewKind;
use crate::view::space::Metres;

/// How far a face may lean or sag and still be measured to.
const PLUMB: Metres = Metres(0.03);
/// How far a curved face may bulge past the corners of its facets.
const SAGITTA: Metres = Metres(0.02);

/// What an element is to the measures of one view.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ElementKind {
    Wall,
    Column,
    Glazing,
    Door,
    Window,
    Slab,
    Roof,
    Covering,
    Footing,
    Stair,
    Furniture,
    Room,
    Terrain,
    Other,
}

impl ElementKind {
    fn of(category: Category) -> Self {
        match category {
            Category::Wall => Self::Wall,
            Category::Column => Self::Column,
            Category::CurtainWall | Category::Plate | Category::Member => Self::Glazing,
            Category::Door => Self::Door,
            Category::Window => Self::Window,
            Category::Slab | Category::Landing => Self::Slab,
            Category::Roof => Self::Roof,
            Category::Covering => Self::Covering,
            Category::Footing => Self::Footing,
            Category::Stair | Category::Flight | Category::Ramp => Self::Stair,
            Category::Furniture | Category::Terminal => Self::Furniture,
            Category::Room | Category::GrossArea => Self::Room,
            Category::Terrain => Self::Terrain,
            _ => Self::Other,
        }
    }

    pub fn is_opening(self) -> bool {
        matches!(self, Self::Door | Self::Window)
    }

    /// Whether it closes a room in from the side.
    pub fn is_shell(self) -> bool {
        matches!(self, Self::Wall | Self::Glazing) || self.is_opening()
    }
}

/// All on paper.
pub struct ShownElement<'a> {
    pub placed: &'a Placed3<'a>,
    pub kind: ElementKind,
    lasting_id: &'a str,
    /// The wall or the slab that it is a layer of.
    pub whole: Option<Mention>,
    /// Whether it stands beside the building, as a shed or a garden wall does.
    pub is_apart: bool,
    /// Whether it is the slab of a whole plot, which runs out of the picture or is an elevation's ground.
    pub is_paving: bool,
    /// Whether it stands on the half level below, whose own plan measures it.
    pub is_on_half_level: bool,
    /// Around what shows of it.
    pub bounds: Rect,
    /// The sides of the face that the plane cuts.
    pub cut: Vec<Line>,
    /// The faces that `cut` is made of. Without a cut, it has the arcs that show.
    pub outline: Outline,
    /// Whether `cut` encloses an area.
    pub is_closed: bool,
    /// The sides of the area that shows.
    pub area: Vec<Line>,
    /// The straight lines that show on a roof from above.
    pub creases: Vec<Line>,
    /// The leftmost of the highest points that show, and of the lowest.
    pub tips: Option<[Point; 2]>,
}

impl<'a> ShownElement<'a> {
    /// Those that have an image and reach into the picture, by their lasting ids.
    pub fn all(view: &'a PlacedView<'a>, images: &[Element2]) -> Result<Vec<Self>> {
        let to_paper = view.to_paper * Affine::scale(view.flat.units.metres());
        let flat = view.flat.placed(Lod::default())?;
        let drawn = FxHashSet::from_iter(images.iter().map(|one| &one.id));
        let flat = flat.iter().filter(|flat| drawn.contains(&flat.element.id));
        let mut pieces: Vec<_> = flat.filter_map(|flat| Self::new(flat, view, to_paper)).collect();
        pieces.sort_by_cached_key(|piece| lasting_order(piece.placed));

        // A view that shows nothing else is measured by what it has.
        let apart = view.building.ask(OutliersOf(view.draft.building));
        let is_apart = |piece: &ShownElement| apart.binary_search(&piece.placed.element.id).is_ok();
        if pieces.iter().any(|piece| piece.placed.attributes.category().is_fabric() && !is_apart(piece)) {
            pieces.iter_mut().for_each(|piece| piece.is_apart = is_apart(piece));
        }

        if view.draft.kind != ViewKind::Site {
            let pavings = &view.building.fact::<Pavings>().0;
            for piece in pieces.iter_mut().filter(|piece| pavings.contains(&piece.placed.element.id)) {
                let runs_out = !view.picture.inflate(1.0, 1.0).contains_rect(piece.bounds);
                piece.is_paving = runs_out || view.draft.kind == ViewKind::Elevation;
                piece.is_apart |= piece.is_paving;
            }
        }
        if view.is_level() {
            sort_out_walls(&mut pieces, view.scale.millimetres_per_metre());
        }

        if view.draft.kind == ViewKind::Plan {
            take_low_walls(&mut pieces, view);
        }

        let below = on_half_level(view);
        for piece in &mut pieces {
            piece.is_on_half_level = below.binary_search(&&piece.placed.element.id).is_ok();
        }
        Ok(pieces)
    }

    fn new(flat: &Placed2, view: &'a PlacedView<'a>, to_paper: Affine) -> Option<Self> {
        let placed = view.building.element(&flat.element.id)?;
        let contours = &flat.element.own.contours;
        let placement = to_paper * flat.placement;
        let figures = || {
            flat.primitives.iter().filter_map(|primitive| match primitive {
                Primitive2::Figure(figure) => Some(figure),
                _ => None,
            })
        };

        let lines =
            figures().filter_map(|figure| figure.outline.bounds()).map(|rect| placement.transform_rect_bbox(rect));
        let region = around(contours.iter().flat_map(|contour| &contour.points).map(|&point| to_paper * point));
        let bounds = union(lines.chain(region)).filter(|bounds| bounds.is_finite() && bounds.overlaps(view.picture))?;
        if placed.attributes.nature() == Nature::Guide {
            return None;
        }

        let category = placed.attributes.category();
        let whole =
            (category == Category::Layer).then(|| view.building.ask(WholeOf(flat.element.id.clone()))).flatten();
        let kind = ElementKind::of(whole.as_ref().map_or(category, |(_, category)| *category));
        let filler = view.is_upright().then(|| view.building.ask(FillerLedBy(flat.element.id.clone()))).flatten();
        let filler = filler.and_then(|id| view.building.element(id));
        let kind = filler.map_or(kind, |filler| ElementKind::of(filler.attributes.category()));
        let is_closed = figures().any(|figure| figure.class == Some(FigureClass::Hatch));
        let class = Some(if is_closed { FigureClass::Hatch } else { FigureClass::Cut });
        let mut outline = Outline::default();
        for figure in figures().filter(|figure| figure.class == class && kind != ElementKind::Furniture) {
            outline.add(&(placement * figure.outline.to_path()));
        }

        let cut = [&outline.flat[..], &outline.curved].concat();
        let mut creases = Vec::new();
        if cut.is_empty() && category.is_fabric() {
            let seen = figures().filter(|figure| figure.class == Some(FigureClass::Visible));
            for piece in seen.flat_map(|figure| Vec::from_iter((placement * figure.outline.to_path()).segments())) {
                outline.arcs.extend(if let PathSeg::Cubic(curve) = piece { Arc::of(curve) } else { None });
                creases.extend(piece.as_line().filter(|_| kind == ElementKind::Roof && view.is_level()));
            }
        }

        let rings = contours.iter().filter(|_| kind != ElementKind::Furniture).map(|ring| &ring.points);
        let area = rings.flat_map(|ring| edges(ring)).map(|side| to_paper * side).collect();
        let tip = |y: f64| {
            let points = contours.iter().flat_map(|ring| &ring.points).map(|&point| to_paper * point);
            points.filter(|point| (point.y - y).abs() < 0.02).min_by(|a, b| a.x.total_cmp(&b.x))
        };

        let tips = region.filter(|_| !view.is_level()).and_then(|region| Some([tip(region.y1)?, tip(region.y0)?]));
        let whole = whole.map(|(whole, _)| whole);
        Some(Self {
            placed,
            kind,
            lasting_id: lasting_order(placed)[0],
            whole,
            is_apart: false,
            is_paving: false,
            is_on_half_level: false,
            bounds,
            cut,
            outline,
            is_closed,
            area,
            creases,
            tips,
        })
    }

    pub fn is_built(&self) -> bool {
        !matches!(self.kind, ElementKind::Room | ElementKind::Terrain)
    }

    /// The box around the cut face, in turned coordinates.
    pub fn cut_box(&self, turn: Affine) -> Option<Rect> {
        around(self.cut.iter().flat_map(|side| [turn * side.p0, turn * side.p1]))
    }

    pub fn covers(&self, point: Point) -> bool {
        encloses(&self.area, point)
    }

    /// A point of it, and so of the wall that it is a layer of.
    pub fn stop(&self, at: Point) -> Stop {
        Stop::new(at, mention(self.placed)).and(self.whole.clone())
    }

    /// What the layers of one wall have in common.
    pub fn family(&self) -> &str {
        self.whole.as_ref().map_or(self.lasting_id, Mention::lasting)
    }

    /// Its point that is furthest `towards`, and of several the nearest to `side`. On a plan that is one of its cut.
    pub fn furthest(&self, view: &PlacedView, towards: Vec2, side: Vec2) -> Point {
        /// How much less a step to the side counts.
        const TIE: f64 = 1e-7;

        let seen = self.area.iter().filter(|_| self.cut.is_empty() || !view.is_level());
        let corners = self.cut.iter().chain(seen).flat_map(|side| [side.p0, side.p1]);
        let reach = |point: &Point| point.to_vec2().dot(towards + side * TIE);
        let best = |points: &mut dyn Iterator<Item = Point>| points.max_by(|a, b| reach(a).total_cmp(&reach(b)));
        let corner = best(&mut { corners }).filter(|&at| !view.is_level() || self.has_corner(view, towards, at));

        // Where a plan cuts through a sloping top, the wall goes on under the cut.
        let own = || best(&mut mesh_points(self.placed).map(|point| view.on_paper(point)));
        let crowns = self.outline.arcs.iter().filter_map(|arc| arc.crown(towards));

        // The crown of a curve may lie in a window, where the cut has a gap.
        let is_reached = |crown: &Point| {
            let is_near = |end: Point| (end - *crown).dot(towards).abs() < SAGITTA.on_paper(view.scale);
            self.bounds.inflate(1.0, 1.0).contains(*crown) && own().is_some_and(is_near)
        };
        let circles = self.outline.arcs.iter().filter(|_| view.is_level());
        let crowns = crowns.chain(circles.map(|arc| arc.centre + towards * arc.radius).filter(is_reached));
        best(&mut corner.or_else(own).into_iter().chain(crowns)).unwrap_or(self.bounds.center())
    }

    /// Whether it has a face there that is square to `towards`. The cut through a slope only looks like one.
    pub fn has_face(&self, view: &PlacedView, towards: Vec2, at: Point) -> bool {
        let slack = PLUMB.on_paper(view.scale);
        let is_there = |corner: &DVec3| (view.on_paper(*corner) - at).dot(towards).abs() < slack;
        faces(self.placed).any(|face| face.iter().all(is_there))
    }

    /// Whether its body has a corner that lies as far `towards` as a point of the sheet. If not, the point is only where
    /// the plane of the view happens to pass through it, or where something else hides it.
    pub fn has_corner(&self, view: &PlacedView, towards: Vec2, at: Point) -> bool {
        let slack = Metres(0.0005).on_paper(view.scale);
        mesh_points(self.placed).any(|corner| (view.on_paper(corner) - at).dot(towards).abs() < slack)
    }
}

/// Whether a point lies inside the rings that these sides make.
pub fn encloses(sides: &[Line], point: Point) -> bool {
    sides.iter().filter(|side| crossing(**side, point.y).is_some_and(|x| x < point.x)).count() % 2 == 1
}

/// Members are a curtain wall's only where there are panes. In a model with no walls, what is cut like one counts as one.
fn sort_out_walls(pieces: &mut [ShownElement], metre: f64) {
    let is_member = |piece: &ShownElement| piece.placed.attributes.category() == Category::Member;
    let cut = || pieces.iter().filter(|piece| !piece.cut.is_empty());
    let has_panes = cut().any(|piece| piece.kind == ElementKind::Glazing && !is_member(piece));
    let has_walls = cut().any(|piece| piece.kind == ElementKind::Wall);
    for piece in pieces {
        if piece.kind == ElementKind::Glazing && !has_panes {
            piece.kind = ElementKind::Other;
        }

        // A row of bars or posts has such a box too, but no such face.
        let has_long_face = piece.outline.flat.iter().any(|side| side.length() > 0.5 * metre);
        let is_panel = |cut: Rect| {
            has_long_face
                && cut.size().max_side() > metre
                && (0.04 * metre..0.7 * metre).contains(&cut.size().min_side())
        };
        if !has_walls
            && piece.kind == ElementKind::Other
            && piece.cut_box(Affine::IDENTITY).is_some_and(is_panel)
            && piece.placed.bounds().size().z > 1.0
        {
            piece.kind = ElementKind::Wall;
        }
    }
}

/// A plan that passes over all its walls, as that of a pit does, measures them as they are seen from above.
fn take_low_walls(pieces: &mut [ShownElement], view: &PlacedView) {
    let is_wall = |piece: &ShownElement| piece.kind == ElementKind::Wall;
    if pieces.iter().any(|piece| is_wall(piece) && !piece.cut.is_empty()) {
        return;
    }

    for wall in pieces.iter_mut().filter(|piece| is_wall(piece)) {
        wall.outline.add(&from_above(view, wall.placed).to_path());
        wall.cut = [&wall.outline.flat[..], &wall.outline.curved].concat();
        wall.is_closed = true;
    }
}

/// All that an element covers on the paper of a plan, whether it shows or not.
pub fn from_above(view: &PlacedView, placed: &Placed3) -> Area {
    let anticlockwise = |face: [DVec3; 3]| {
        let [a, b, c] = face.map(|corner| view.on_paper(corner));
        let turn = (b - a).cross(c - a);
        (turn.abs() > 1e-9).then(|| if turn > 0.0 { vec![a, b, c] } else { vec![a, c, b] })
    };
    Area::of_polygons(faces(placed).filter_map(anticlockwise))
}

/// An element's triangles, in the model's metres.
pub fn faces<'a>(placed: &'a Placed3) -> impl Iterator<Item = [DVec3; 3]> + 'a {
    gauge::faces(placed).map(|corners| corners.map(|corner| corner + placed.placement.translation))
}

/// The height and the upward normal of the highest face over a point of the plan.
pub fn top_at(placed: &Placed3, at: DVec3) -> Option<(f64, DVec3)> {
    highest_over(placed, at).map(|(height, normal, _)| (height, normal))
}

/// The corners of that face.
pub fn top_face(placed: &Placed3, at: DVec3) -> Option<[DVec3; 3]> {
    highest_over(placed, at).map(|(.., corners)| corners)
}

fn highest_over(placed: &Placed3, at: DVec3) -> Option<(f64, DVec3, [DVec3; 3])> {
    let over = |[a, b, c]: [DVec3; 3]| {
        let normal = (b - a).cross(c - a).try_normalize().filter(|normal| normal.z.abs() > 1e-3)?;
        let is_within = |(from, to): (DVec3, DVec3)| (to - from).cross(at - from).z * normal.z >= -1e-9;
        let height = at.z + normal.dot(a - at) / normal.z;
        [(a, b), (b, c), (c, a)].into_iter().all(is_within).then_some((height, normal * normal.z.signum(), [a, b, c]))
    };
    faces(placed).filter_map(over).max_by(|a, b| a.0.total_cmp(&b.0))
}
