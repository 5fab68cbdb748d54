//! The model as the elements of an `Me3D`.

use std::collections::HashMap;
use std::ptr;
use std::sync::Arc;

use bimpub_bimml::json5::Extra;
use bimpub_bimml::{
    Align, Attributes, Element3, ElementId, Font, Ids, Mm, Polyline3, Primitive3, Role, Shape3, Text3, TextContent,
};
use bimpub_brep::shell::Shell;
use glam::{DAffine3, DVec3};

use super::file::File;
use super::identity::{Describer, Identity, identities};
use super::marks::{Mark, Shape, flattened, runs};
use super::scene::{Content, Figure, Item};
use crate::assembly::text_property;

struct Builder<'a> {
    file: &'a File,
    describer: Describer<'a>,
    unit: Mm,
    ids: Ids,
    elements: Vec<Element3>,
    /// By the addresses of the subfigures' items.
    prototypes: HashMap<usize, ElementId>,
    /// The numbers of the figures that hold bodies and have no name, by their addresses.
    unnamed: HashMap<usize, usize>,
}

/// `unit` is the length of one of the file's units. A body with no name of its own is named after `title`.
pub fn elements(
    file: &File,
    model: &Figure,
    is_wanted: &dyn Fn(&Item) -> bool,
    title: &str,
    unit: Mm,
) -> Vec<Element3> {
    let describer = Describer::new(file);
    let ids = Ids::default();
    let mut builder = Builder {
        file,
        describer,
        unit,
        ids,
        elements: Vec::new(),
        prototypes: HashMap::new(),
        unnamed: HashMap::new(),
    };
    for ((item, identity), name) in model.items.iter().zip(identities(&model.items)).zip(names(model, title)) {
        if is_wanted(item) {
            builder.add(item, &identity, name, None);
        }
    }
    builder.elements
}

/// Bodies with no name are numbered, and those of the same faces, area and volume get the same number.
fn names(figure: &Figure, title: &str) -> Vec<Option<String>> {
    let measures = |item: &Item| match &item.content {
        Content::Shell(Shell { faces, area, volume, .. }, ..) if item.name.is_none() => {
            Some([faces.len() as f64, *area, *volume])
        }
        _ => None,
    };
    let mut kinds: Vec<[f64; 3]> = Vec::new();
    let mut number = |own: [f64; 3]| {
        let known = kinds.iter().position(|known| known.iter().zip(own).all(|(a, b)| (a - b).abs() <= 1e-3 * a.abs()));
        kinds.extend(known.is_none().then_some(own));
        known.map_or(kinds.len(), |at| at + 1)
    };
    let numbers: Vec<_> = figure.items.iter().map(|item| measures(item).map(&mut number)).collect();
    let name = |(item, number): (&Item, Option<usize>)| match number {
        Some(_) if kinds.len() == 1 => Some(title.to_owned()),
        Some(number) => Some(format!("{title}-{number}")),
        None => item.name.clone(),
    };
    figure.items.iter().zip(numbers).map(name).collect()
}

fn exact_faces(item: &Item) -> Extra {
    if let Content::Shell(_, _, exact) = &item.content { exact.clone().into_extra() } else { Extra::new() }
}

impl Builder<'_> {
    /// `within` is the instance that the item is seen through, and its placement. Returns the new element's place.
    fn add(
        &mut self,
        item: &Item,
        identity: &Identity,
        name: Option<String>,
        within: Option<(&ElementId, DAffine3)>,
    ) -> usize {
        let wanted = within.map(|(outer, _)| ElementId::from_lasting(&format!("{outer}/{}", identity.id)));
        let id = self.ids.free(wanted.as_ref().unwrap_or(&identity.id));
        let place = self.file.place(item.entity);
        let attributes = self.describer.attributes(item, name.as_deref(), Some(identity).filter(|_| within.is_none()));
        let mut element = Element3 { id, attributes, place, ..Element3::default() };
        match (&item.content, within) {
            (Content::Instances(figure, placements), _) => {
                let outer = within.map_or(DAffine3::IDENTITY, |(_, placement)| placement);
                placements.iter().for_each(|&at| self.instance(&mut element, figure, outer * at * figure.placement));
                let mut attributes = Attributes::default();
                attributes
                    .set_mut(1)
                    .add(&Vec::from_iter(name.or(figure.name.clone()).map(|name| text_property("Name", &name))));
                (element.role, element.attributes) = (Role::Group, Arc::new(attributes));
            }
            (_, None) => {
                element.details = Element3::new(ElementId::default(), Role::Placed, self.primitives(item)).details;
                element.extra = exact_faces(item);
            }
            (_, Some((_, placement))) => {
                element.prototype = Some(self.prototype(item, &element));
                element.transform = Some(placement).filter(|&placement| placement != DAffine3::IDENTITY);
            }
        }
        self.elements.push(element);
        self.elements.len() - 1
    }

    fn instance(&mut self, group: &mut Element3, figure: &Figure, placement: DAffine3) {
        let names = names(figure, &self.title(figure));
        for ((item, identity), name) in figure.items.iter().zip(identities(&figure.items)).zip(names) {
            let at = self.add(item, &identity, name, Some((&group.id, placement)));
            let added = &self.elements[at];
            if added.role == Role::Group { &mut group.subgroups } else { &mut group.members }.push(added.id.clone());
        }
    }

    /// Unlike bodies must not share a name, or a parts list would count them as one part.
    fn title(&mut self, figure: &Figure) -> String {
        let has_bodies = figure.items.iter().any(|item| matches!(item.content, Content::Shell(..)));
        if figure.name.is_some() || !has_bodies {
            return figure.name.clone().unwrap_or_default();
        }

        let next = self.unnamed.len() + 1;
        format!("Part {}", self.unnamed.entry(ptr::from_ref(figure).addr()).or_insert(next))
    }

    fn prototype(&mut self, item: &Item, first: &Element3) -> ElementId {
        let address = ptr::from_ref(item).addr();
        if !self.prototypes.contains_key(&address) {
            let id = self.ids.free(&ElementId::from_lasting(&format!("prototype {}", first.id)));
            let prototype = Element3::new(id.clone(), Role::Prototype, self.primitives(item));
            self.elements.push(Element3 { place: first.place.clone(), extra: exact_faces(item), ..prototype });
            self.prototypes.insert(address, id);
        }
        self.prototypes[&address].clone()
    }

    fn primitives(&self, item: &Item) -> Vec<Primitive3> {
        let shapes = match &item.content {
            Content::Shell(shell, ..) => {
                let faces = if shell.is_body { Shape3::Body } else { Shape3::Surface }(shell.mesh.clone());
                let folds = shell.mild_folds.iter().map(|points| Polyline3 { pen: None, points: points.clone() });
                [faces].into_iter().chain((folds.len() > 0).then(|| Shape3::Lines(folds.collect()))).collect()
            }
            Content::Marks(marks) => self.shapes(marks),
            Content::Instances(..) => Vec::new(),
        };
        shapes.into_iter().map(Into::into).collect()
    }

    /// A filled area keeps only its outline.
    fn shapes(&self, marks: &[Mark]) -> Vec<Shape3> {
        let mut lines = Vec::new();
        let mut points = Vec::new();
        let mut texts = Vec::new();
        for Mark { shape, look } in marks {
            let pen = Some(look.pen(self.unit)).filter(|_| *look != Default::default());
            let line = |run| Polyline3 { pen, points: flattened(run) };
            match shape {
                Shape::Stroke(pieces) => lines.extend(runs(pieces).map(line)),
                Shape::Area(rings, _) => lines.extend(rings.iter().flat_map(|ring| runs(ring)).map(line)),
                Shape::Point(at) => points.push(*at),
                Shape::Text(words) => texts.push(Text3 {
                    align: Align::Left,
                    colour: look.ink(),
                    start: words.start,
                    along: words.along.normalize_or(DVec3::X),
                    up: words.up.reject_from(words.along).normalize_or(DVec3::Y),
                    // It keeps this size on paper, at any scale.
                    font: Font::plain(Mm((words.height * self.unit.0).clamp(1.8, 7.0))),
                    content: TextContent::Literal(words.string.clone()),
                }),
            }
        }
        let all = [
            (lines.is_empty(), Shape3::Lines(lines)),
            (points.is_empty(), Shape3::Points(points)),
            (texts.is_empty(), Shape3::Texts(texts)),
        ];
        all.into_iter().filter(|(is_empty, _)| !is_empty).map(|(_, shape)| shape).collect()
    }
}
