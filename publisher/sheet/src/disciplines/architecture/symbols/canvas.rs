//! The images of a plan, drawn on in the model's own X and Y.

use bimpub_bimml::{
    Attributes, Brush, Element2, ElementId, Figure, FigureClass, Frame, Mm, Nature, Outline, Pen, Primitive2,
    ProjectionKind, Result,
};
use bimpub_geom::around;
use bimpub_projection::Sieve;
use kurbo::{Affine, BezPath, Circle, Point, Rect};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::draw::placed_view::PlacedView;
use crate::facts::tracked::FilterWithId;
use crate::view::draft::{ALIGNED, ViewKind};

/// How far a cut is above its floor, where the view does not say.
pub const USUAL_CUT: f64 = 1.2;
/// A level that is nearer to a floor than this belongs to the same storey.
const LOWEST_STOREY: f64 = 1.8;

/// The rings of an area.
pub type Region = Vec<Vec<Point>>;

/// Heights in metres.
#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
pub struct Storey {
    pub cut: f64,
    pub floor: f64,
    /// The floor above, if there is one.
    pub ceiling: Option<f64>,
    /// Minus infinity if there is none.
    pub floor_below: f64,
    /// Where the projection's depth ends.
    pub lowest_seen: f64,
}

/// A plan's images, to which symbols are added.
pub struct Canvas<'a> {
    pub view: &'a PlacedView<'a>,
    pub storey: Storey,
    images: &'a mut Vec<Element2>,
    by_id: FxHashMap<ElementId, usize>,
    to_paper: Affine,
    sieve: Sieve,
}

impl Storey {
    fn of(view: &PlacedView) -> Self {
        let building = view.building;
        let cut = view.plane.origin.z;
        let floor = view.draft.floor.unwrap_or(cut - USUAL_CUT).min(cut);
        let floors = || building.levels().iter().map(|level| level.bottom * building.units().metres());
        Self {
            cut,
            floor,
            ceiling: floors().filter(|&other| other > cut.max(floor + LOWEST_STOREY)).reduce(f64::min),
            floor_below: floors().filter(|&other| other < floor - LOWEST_STOREY).fold(f64::NEG_INFINITY, f64::max),
            lowest_seen: cut
                - view.transform.depth.map_or(f64::INFINITY, |depth| depth * view.transform.units.metres()),
        }
    }

    /// Whether an opening is cut, or lies above the cut and can be this storey's.
    pub fn may_show(self, [sill, head]: [f64; 2]) -> bool {
        let is_under = |ceiling: f64| (sill + head) / 2.0 < ceiling || head < ceiling + self.cut - self.floor;
        if sill < self.cut { self.cut <= head } else { self.ceiling.is_none_or(is_under) }
    }
}

/// What a view's filters let pass.
pub fn sieve_of(view: &PlacedView) -> Result<Sieve> {
    let mut sieve = Sieve::default();
    for id in view.viewport.chain.iter().chain(&view.transform.filters) {
        if let Some(filter) = view.building.ask(FilterWithId(id.clone())) {
            sieve.add(filter)?;
        }
    }
    Ok(sieve)
}

impl<'a> Canvas<'a> {
    /// Absent unless the view is a plan or a detail that is cut level and looks down.
    pub fn new(view: &'a PlacedView<'a>, images: &'a mut Vec<Element2>) -> Result<Option<Self>> {
        let Frame { origin, x, y } = view.plane;
        let is_plan = matches!(view.draft.kind, ViewKind::Plan | ViewKind::Detail) && x.cross(y).z > ALIGNED;
        if !is_plan || !matches!(view.transform.sight, ProjectionKind::Cut(_)) {
            return Ok(None);
        }

        let shift = [x, y].map(|axis| -origin.truncate().dot(axis.truncate()));
        Ok(Some(Self {
            sieve: sieve_of(view)?,
            view,
            storey: Storey::of(view),
            by_id: images.iter().enumerate().map(|(index, image)| (image.id.clone(), index)).collect(),
            images,
            to_paper: view.to_paper * Affine::new([x.x, y.x, x.y, y.y, shift[0], shift[1]]),
        }))
    }

    /// A length on paper as one in the model.
    pub fn metres(&self, length: Mm) -> f64 {
        length.0 / self.view.scale.millimetres_per_metre()
    }

    /// Whether any of an area of the model is in the port.
    pub fn reaches(&self, area: Rect) -> bool {
        self.to_paper.transform_rect_bbox(area).overlaps(self.view.free_area)
    }

    pub fn has(&self, id: &ElementId) -> bool {
        self.by_id.contains_key(id)
    }

    /// Whether the view's filters let an element pass.
    pub fn keeps(&self, id: &ElementId) -> bool {
        self.attributes(id).is_some_and(|attributes| self.sieve.passes(attributes))
    }

    pub fn attributes(&self, id: &ElementId) -> Option<&'a Attributes> {
        self.view.building.element(id).map(|placed| &*placed.attributes)
    }

    /// The box on paper around the visible area of each image that hides things, with the image's number.
    pub fn areas(&self) -> Vec<(usize, Rect)> {
        let hides =
            |(_, image): &(usize, &Element2)| matches!(image.attributes.nature(), Nature::Solid | Nature::Terrain);
        let bounds = |image: &Element2| around(image.own.contours.iter().flat_map(|ring| ring.points.iter().copied()));
        self.images
            .iter()
            .enumerate()
            .filter(hides)
            .filter_map(|(index, image)| Some((index, bounds(image)?)))
            .collect()
    }

    /// Those of the [`Self::areas`] that reach into an area of the model.
    pub fn regions_over(&self, area: Rect, areas: &[(usize, Rect)]) -> Vec<(ElementId, Region)> {
        let area = self.to_paper.transform_rect_bbox(area);
        let to_model = self.to_paper.inverse();
        let region = |image: &Element2| {
            let rings = image.own.contours.iter().map(|ring| ring.points.iter().map(|&at| to_model * at).collect());
            (image.id.clone(), rings.collect())
        };

        areas
            .iter()
            .filter(|(_, bounds)| bounds.overlaps(area))
            .map(|&(index, _)| region(&self.images[index]))
            .collect()
    }

    pub fn retain(&mut self, id: &ElementId, mut keep: impl FnMut(&mut Primitive2) -> bool) {
        let details = self.by_id.get(id).map(|&index| &mut self.images[index].details);
        details.into_iter().flatten().for_each(|detail| detail.primitives.retain_mut(&mut keep));
    }

    /// Adds lines to an element's image, in its own colour if it has one.
    pub fn stroke(&mut self, id: &ElementId, path: BezPath, pen: Pen, class: FigureClass) {
        if path.segments().next().is_some() {
            let own = self.attributes(id).and_then(|attributes| attributes.style.pen());
            let pen = Some(Pen { colour: own.unwrap_or(pen).colour, ..pen });
            self.add(id, Figure { pen, brush: None, outline: Outline::Path(self.to_paper * path), class: Some(class) });
        }
    }

    pub fn dot(&mut self, id: &ElementId, dot: Circle, pen: Pen) {
        let outline = Outline::Circle(Circle::new(self.to_paper * dot.center, dot.radius / self.metres(Mm(1.0))));
        self.add(id, Figure { pen: None, brush: Some(Brush::solid(pen.colour)), outline, class: None });
    }

    /// An element that the projection does not show gets an image.
    fn add(&mut self, id: &ElementId, figure: Figure) {
        let Some(placed) = self.view.building.element(id) else { return };
        let index = *self.by_id.entry(id.clone()).or_insert_with(|| {
            let image = Element2::new(id.clone(), placed.element.role, Vec::new());
            self.images.push(Element2 { attributes: placed.attributes.clone(), ..image });
            self.images.len() - 1
        });

        if let Some(detail) = self.images[index].details.first_mut() {
            detail.primitives.push(Primitive2::Figure(figure));
        }
    }
}
