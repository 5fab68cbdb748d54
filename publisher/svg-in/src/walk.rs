//! From the resolved tree to elements, in the order of drawing.

use std::collections::BTreeSet;
use std::sync::Arc;

use bimpub_bimml::{
    Element2, ElementId, Ids, Image, LASTING_ID, Place, Primitive2, Property, PropertyValue, Region, Role,
};
use bimpub_geom::{around, flatten};
use kurbo::{Affine, Point, Rect, Shape, Size};
use resvg::usvg::{ClipPath, Group, ImageKind, Node};

use super::figure::{Changes, affine, figures, outline, tidy_point};
use super::lettering;
use super::marks::{LENT, Marks};

/// How many corners a file's gradients and patterns may be cut against. Those that come later are flat.
const PAINTING_BUDGET: usize = 4_000_000;

/// What a node inherits.
#[derive(Clone, Copy)]
struct Context<'a> {
    to_paper: Affine,
    opacity: f64,
    is_special: bool,
    /// The id of the tag that stands for the element.
    owner: Option<&'a str>,
    region: Option<usize>,
}

struct Walker<'a> {
    marks: &'a Marks,
    place: &'a Place,
    changes: &'a mut Changes,
    /// What is left of [`PAINTING_BUDGET`].
    budget: usize,
    ids: [Ids; 2],
    elements: Vec<Element2>,
    /// The outline of each clip, and the elements within it.
    regions: Vec<(Vec<Point>, Vec<ElementId>)>,
    /// What the last element was made for.
    last: Option<(Option<String>, Option<usize>, bool)>,
}

/// The elements of a tree in the order of drawing, followed by a region for each clip that cuts something off.
pub fn elements(
    root: &Group,
    to_paper: Affine,
    marks: &Marks,
    place: &Place,
    changes: &mut BTreeSet<&'static str>,
) -> Vec<Element2> {
    let (ids, elements, regions, last) = Default::default();
    let mut walker = Walker { marks, place, changes, budget: PAINTING_BUDGET, ids, elements, regions, last };
    walker.group(root, Context { to_paper, opacity: 1.0, is_special: false, owner: None, region: None });
    for (boundary, members) in walker.regions.into_iter().filter(|(_, members)| !members.is_empty()) {
        let id = walker.ids[1].free(&ElementId::new("clip"));
        let mut element = Element2 { id, role: Role::Special, members, place: place.clone(), ..Element2::default() };
        element.own.region = Some(Box::new(Region { boundary, scale: None, world: None }));
        walker.elements.push(element);
    }
    walker.elements
}

impl Walker<'_> {
    fn group<'t>(&mut self, group: &'t Group, outer: Context<'t>) {
        let mut context = self.named(group.id(), outer);
        context.to_paper *= affine(group.transform());
        context.opacity *= f64::from(group.opacity().get());
        self.changes.extend(group.mask().map(|_| "masks"));
        self.changes.extend(group.filters().first().map(|_| "filters"));
        if let Some(clip) = group.clip_path() {
            context.region = self.region(clip, group, context).or(context.region);
        }
        if let Some(string) = self.marks.by_id.get(group.id()).and_then(|mark| mark.text.as_ref()) {
            let text = lettering::from_glyphs(string, group, context.to_paper);
            return self.add(text.map(Primitive2::Text), context);
        }
        for node in group.children() {
            let own = self.named(node.id(), context);
            match node {
                Node::Group(inner) => self.group(inner, context),
                Node::Path(path) if path.is_visible() => {
                    let figures = figures(path, own.to_paper, own.opacity, self.marks, self.changes, &mut self.budget);
                    self.add(figures.into_iter().map(Primitive2::Figure), own);
                }
                Node::Text(text) => {
                    let texts = lettering::texts(text, own.to_paper, own.opacity, self.changes);
                    self.add(texts.into_iter().map(Primitive2::Text), own);
                }
                Node::Image(image) if image.is_visible() => self.image(image, own),
                Node::Path(_) | Node::Image(_) => {}
            }
        }
    }

    /// In a file made from BimML the outermost id names the element, and in others the innermost.
    fn named<'t>(&self, id: &'t str, mut context: Context<'t>) -> Context<'t> {
        let kind = self.marks.by_id.get(id).and_then(|mark| mark.is_special);
        if let Some(is_special) = kind {
            (context.is_special, context.owner) = (is_special, None);
        } else if !(id.is_empty() || id.starts_with(LENT) || (self.marks.is_from_bimml && context.owner.is_some())) {
            context.owner = Some(id);
        }
        context
    }

    fn add(&mut self, primitives: impl IntoIterator<Item = Primitive2>, context: Context) {
        let mut primitives = primitives.into_iter().peekable();
        if primitives.peek().is_none() {
            return;
        }
        let purpose = Some((context.owner.map(str::to_owned), context.region, context.is_special));
        if self.last != purpose {
            self.last = purpose;
            self.start(context);
        }
        if let Some(detail) = self.elements.last_mut().and_then(|element| element.details.last_mut()) {
            detail.primitives.extend(primitives);
        }
    }

    fn start(&mut self, context: Context) {
        let role = if context.is_special { Role::Special } else { Role::Placed };
        let name = context.owner.map(|id| id.strip_prefix(role.prefix()).unwrap_or(id));
        let plain = name.map_or_else(|| Some(ElementId::new("shapes")), ElementId::plain);
        let wanted = plain.clone().unwrap_or_else(|| ElementId::from_lasting(name.unwrap_or_default()));
        let id = self.ids[usize::from(context.is_special)].free(&wanted);
        let mut element = Element2 { place: self.place.clone(), ..Element2::new(id.clone(), role, Vec::new()) };
        let lasting = context.owner.and_then(|id| self.marks.by_id.get(id)?.lasting_id.as_deref());
        if let Some(lasting) = lasting.or(name.filter(|_| plain.is_none())) {
            let property = Property::new(LASTING_ID, PropertyValue::Text(lasting.into()));
            Arc::make_mut(&mut element.attributes).set_mut(1).add([&property]);
        }
        context.region.into_iter().for_each(|region| self.regions[region].1.push(id.clone()));
        self.elements.push(element);
    }

    /// A region for a clip that cuts something off. It is one polygon, within the box of the clip around it.
    fn region(&mut self, clip: &ClipPath, group: &Group, context: Context) -> Option<usize> {
        let mut rings = Vec::new();
        rings_of(clip.root(), context.to_paper * affine(clip.transform()), &mut rings);
        let mut boundary = match &rings[..] {
            [ring] if clip.clip_path().is_none() => ring.clone(),
            _ => {
                self.changes.insert("clips of several shapes");
                Region::boundary_of(around(rings.concat()).unwrap_or_default())
            }
        };
        let bounds = around(boundary.iter().copied()).unwrap_or_default();
        let is_box =
            boundary.iter().all(|p| [bounds.x0, bounds.x1].contains(&p.x) && [bounds.y0, bounds.y1].contains(&p.y));
        let content = group.bounding_box()?;
        let [left, top, right, bottom] =
            [content.left(), content.top(), content.right(), content.bottom()].map(f64::from);
        let content = context.to_paper.transform_rect_bbox(Rect::new(left, top, right, bottom));
        if is_box && boundary.len() > 3 && bounds.inflate(1e-3, 1e-3).contains_rect(content) {
            return None;
        }
        if let Some(outer) =
            context.region.map(|outer| around(self.regions[outer].0.iter().copied()).unwrap_or_default())
        {
            let within = |p: &Point| Point::new(p.x.max(outer.x0).min(outer.x1), p.y.max(outer.y0).min(outer.y1));
            boundary = boundary.iter().map(within).collect();
        }
        if self.regions.last().is_none_or(|(last, _)| *last != boundary) {
            self.regions.push((boundary, Vec::new()));
        }
        Some(self.regions.len() - 1)
    }

    fn image(&mut self, image: &resvg::usvg::Image, context: Context) {
        let (bytes, extension) = match image.kind() {
            ImageKind::PNG(bytes) => (bytes, "png"),
            ImageKind::JPEG(bytes) => (bytes, "jpg"),
            ImageKind::GIF(bytes) => (bytes, "gif"),
            ImageKind::WEBP(bytes) => (bytes, "webp"),
            ImageKind::SVG(tree) => return self.group(tree.root(), context),
        };
        let width = f64::from(image.size().width());
        let height = f64::from(image.size().height());
        let [corner, right, top] =
            [(0.0, height), (width, height), (0.0, 0.0)].map(|at| context.to_paper * Point::from(at));
        let along = right - corner;
        let up = top - corner;
        self.changes.extend((along.normalize().cross(up.normalize()) < 0.999).then_some("mirrored or skewed pictures"));
        let image = Image {
            corner: tidy_point(corner),
            size: Size::new(along.length(), up.length()),
            degrees: along.atan2().to_degrees(),
            path: format!("Pictures/{}.{extension}", &blake3::hash(bytes).to_hex()[..16]),
            bytes: Some(bytes.as_slice().into()),
        };
        self.add([Primitive2::Image(image)], context);
    }
}

fn rings_of(group: &Group, outer: Affine, rings: &mut Vec<Vec<Point>>) {
    let to_paper = outer * affine(group.transform());
    for node in group.children() {
        match node {
            Node::Group(inner) => rings_of(inner, to_paper, rings),
            Node::Text(text) => rings_of(text.flattened(), to_paper, rings),
            Node::Path(path) => {
                let path = outline(path, to_paper);
                let tolerance = (path.bounding_box().size().max_side() * 1e-4).max(0.01);
                for mut ring in flatten(&path, tolerance) {
                    let start = ring[0];
                    let mut is_first = true;
                    ring.retain(|&point| std::mem::take(&mut is_first) || point != start);
                    rings.push(ring);
                }
            }
            Node::Image(_) => {}
        }
    }
}
