//! Reads one file: its products with their geometry and attributes, and its storeys.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use bimpub_bimml::memo::DiskCache;
use bimpub_bimml::{
    Attributes, Diagnostic, Diagnostics, Exact, LengthUnit, Place, Polyline3, Property, PropertySet, Result, Sketch,
    Style, list_some,
};
use bimpub_step21::Source;
use glam::{DAffine3, DVec3};
use ifc_lite_core::IfcType;
use rustc_hash::FxHashMap;

use crate::bare::{self, Pane};
use crate::buildings::{self, Building};
use crate::exact::{ExactReader, Subject};
use crate::geometry::{self, Body, Placements, Request, Shape};
use crate::identity::Identity;
use crate::levels::{self, Storey};
use crate::map::OnMap;
use crate::materials::{Makeup, Materials};
use crate::measures::Gauges;
use crate::ports::Ports;
use crate::properties::Sets;
use crate::relations::Relations;
use crate::step::{Entity, File, Id, Ifc, IfcEntity};
use crate::ties::{TieReader, Ties};
use crate::units::{Scales, tidy};
use crate::{damage, grids, project};

/// The property of a door or a window that holds the GlobalId of its wall.
pub const HOST: &str = "Host";

/// In metres: how far the line of a curved grid axis may stray from its arc.
const GRID_TOLERANCE: f64 = 1e-4;

/// One file's share of a federated model.
pub struct Part {
    pub place: Place,
    pub project_id: String,
    pub facts: Vec<Property>,
    pub on_map: Option<OnMap>,
    pub storeys: Vec<Storey>,
    pub buildings: Vec<Building>,
    /// The names of the properties whose values are sums of money.
    pub monetary: BTreeSet<Arc<str>>,
    /// The products are in no lasting order.
    pub products: Vec<Product>,
}

/// An element, a room or a grid axis as one file has it, before it gets its id.
#[derive(Clone, Default)]
pub struct Product {
    /// An index into the federation's files, once they are joined.
    pub file: usize,
    /// The attributes lack the level, the building, the ties and the exact figures until the files are joined.
    pub attributes: Attributes,
    /// An index into the file's storeys.
    pub storey: Option<usize>,
    /// An index into the file's buildings.
    pub building: Option<usize>,
    pub ties: Ties,
    pub exact: Exact,
    pub body: Option<Body>,
    /// The line of a grid axis or an alignment, in world metres.
    pub line: Option<Polyline3>,
    /// The lines and texts of an annotation.
    pub drawing: Option<Sketch>,
    /// Indices into the file's products, and once the files are joined into those of all.
    pub parts: Vec<usize>,
}

impl Product {
    /// The IFC class, such as `IfcWall`.
    pub fn class(&self) -> &str {
        self.attributes.types.first().map_or("", |class| class)
    }

    /// The `Name` attribute, or `None` if it is blank.
    pub fn name(&self) -> Option<&str> {
        self.attributes.sets.first()?.get("Name")?.as_text()
    }

    /// How a message names it: `IfcWall "North" (2XPy…)`.
    pub fn label(&self) -> String {
        let name = self.name().map(|name| format!(" \"{name}\"")).unwrap_or_default();
        format!("{}{name} ({})", self.class(), self.attributes.lasting_id().unwrap_or_default())
    }

    /// The points of its body or its line, in world metres.
    pub fn points(&self) -> impl Iterator<Item = DVec3> {
        let of_body = self
            .body
            .iter()
            .flat_map(|body| body.solid.mesh.points.iter().map(|&point| body.placement.transform_point3(point)));
        of_body.chain(self.line.iter().flat_map(|line| line.points.iter().copied()))
    }
}

/// Reads and meshes one file. `first` is where the federation's first file with a map conversion stands on the map.
pub fn read(
    source: &Source,
    unit: Option<LengthUnit>,
    first: Option<&OnMap>,
    cache: Option<&dyn DiskCache>,
    diagnostics: &mut Diagnostics,
) -> Result<Part> {
    let file = File::scan(source, Ifc::nearest(&source.schema));
    let project = project::first(&file, IfcType::IfcProject);
    let (entities, mut left_out) = select_elements(&file);
    damage::check(&file, &entities, unit.is_some(), diagnostics)?;
    if project.is_none() && entities.is_empty() {
        let cause = "the file holds neither a project nor any element";
        return Err(Diagnostic::error(&source.place, cause).hint("export the model again, with its elements"));
    }
    let scales = Scales::read(&file, project.as_ref(), unit, diagnostics);
    let relations = Relations::read(&file);
    let on_map = OnMap::read(&file, scales.length);
    let world = on_map.as_ref().zip(first).map(|(own, first)| own.relative_to(first, diagnostics));
    let mut placements = Placements::new(&file, scales, world.unwrap_or_default());
    let mut storeys = levels::read_storeys(&file, &relations, &mut placements, scales.length);
    let buildings = buildings::read(&file, &relations);

    let mut materials = Materials::new(&file, scales);
    let makeups: Vec<_> = entities.iter().map(|entity| materials.of(entity, &relations)).collect();
    let requests = entities.iter().zip(&makeups).map(|(element, makeup)| Request {
        element,
        material: makeup.as_ref().and_then(|makeup| Some(makeup.build_up.main.as_ref()?.0)),
    });
    let bare = entities.iter().enumerate().filter_map(|(at, entity)| Some((at, bare::opening_of(entity, &relations)?)));
    let bare = Vec::from_iter(bare);
    let requests = Vec::from_iter(requests.chain(bare.iter().map(|(_, element)| Request { element, material: None })));
    let mut sets = Sets::new(&file, Gauges::new(&file, project.as_ref(), scales));
    let (mut shapes, ()) = rayon::join(
        || geometry::shapes(&requests, &relations, &mut placements, cache, diagnostics),
        || sets.read_ahead(entities.iter().flat_map(|entity| relations.sets.all(entity.id)).copied()),
    );

    let mut reader = Reader {
        relations: &relations,
        scales,
        sets,
        ties: TieReader::new(&file, &relations),
        exact: ExactReader::new(&file, scales),
        ports: Ports::read(&file, &relations),
        buildings: buildings.iter().enumerate().map(|(at, building)| (building.record, at)).collect(),
        storeys: storeys.iter().enumerate().map(|(at, storey)| (storey.record, at)).collect(),
        positions: entities.iter().enumerate().map(|(at, entity)| (entity.id, at)).collect(),
        panes: FxHashMap::default(),
    };
    for ((at, _), opening) in bare.iter().zip(shapes.split_off(entities.len())) {
        reader.add_pane(&entities[*at], &shapes, &opening);
    }
    storeys.iter_mut().for_each(|storey| storey.building = reader.building_of(storey.record));

    let described = entities.iter().zip(shapes).zip(makeups);
    let mut products: Vec<_> =
        described.map(|((entity, shape), makeup)| reader.product(entity, shape, makeup, &mut placements)).collect();
    products.extend(reader.grid_axes(&file, &mut placements, diagnostics));
    products.extend(reader.annotations(&file, &mut placements, &mut left_out));
    report_left_out(&left_out, &source.place, diagnostics);

    let project_id = project.as_ref().map(|project| project.global_id().into()).unwrap_or_default();
    let mut facts = project::facts(&file, project.as_ref(), on_map.as_ref(), &mut placements);
    facts.extend(project::imperial_unit(scales.length));
    let monetary = reader.sets.monetary;
    Ok(Part { place: source.place.clone(), project_id, facts, on_map, storeys, buildings, monetary, products })
}

/// Whether a product becomes an element of the model.
enum Fate {
    Element,
    /// It is read in another way, or is not a thing that could be seen.
    Other,
    /// It would be drawn by some viewers, so the user is told.
    LeftOut,
}

fn fate(product: &Entity) -> Fate {
    use IfcType::*;
    let has_shape = || product.at(6).entity().is_some_and(|shape| shape.class == IfcProductDefinitionShape);
    let is_any = |classes: &[IfcType]| classes.iter().any(|class| product.is_a(class.clone()));
    let when = |condition, fate| if condition { fate } else { Fate::Other };
    match product.class {
        IfcSpace | IfcSpatialZone | IfcExternalSpatialElement | IfcProxy | IfcAlignment => Fate::Element,
        IfcSite | Unknown(_) => when(has_shape(), Fate::Element),
        IfcGrid | IfcAnnotation | IfcVirtualElement => Fate::Other,
        _ if is_any(&[IfcFeatureElementSubtraction, IfcPort, IfcLinearElement]) => Fate::Other,
        _ if is_any(&[IfcElement]) => Fate::Element,
        _ => when(has_shape(), Fate::LeftOut),
    }
}

/// The class that a type object gives its element, if that says more than the element's own. In IFC2X3 a lamp is an
/// `IfcFlowTerminal` with an `IfcLightFixtureType`.
fn refined_class(element: &Entity, type_object: &Entity) -> Option<IfcType> {
    let name = type_object.class.as_str();
    let class = IfcType::from_str(name.strip_suffix("TYPE").or_else(|| name.strip_suffix("STYLE"))?);

    // IFC4 has moved some services, such as radiators, to another supertype.
    let is_service = element.is_a(IfcType::IfcDistributionElement);
    let family = match element.class {
        IfcType::IfcBuildingElementProxy => IfcType::IfcElement,
        _ if is_service => IfcType::IfcDistributionElement,
        ref own => own.clone(),
    };
    (class.is_subtype_of(family) && !element.is_a(class.clone())).then_some(class)
}

/// How many products of each class have a shape that is not read.
type LeftOut = BTreeMap<String, usize>;

fn select_elements<'a>(file: &'a File) -> (Vec<Entity<'a>>, LeftOut) {
    let products =
        file.entities(|class| matches!(class, IfcType::Unknown(_)) || class.is_subtype_of(IfcType::IfcProduct));
    let mut elements = Vec::new();
    let mut left_out = LeftOut::new();
    for product in products {
        match fate(&product) {
            Fate::Element => elements.push(product),
            Fate::LeftOut => *left_out.entry(product.class_name().into()).or_default() += 1,
            Fate::Other => {}
        }
    }
    (elements, left_out)
}

fn report_left_out(left_out: &LeftOut, place: &Place, diagnostics: &mut Diagnostics) {
    if !left_out.is_empty() {
        let counts = list_some(left_out.iter().map(|(class, count)| format!("{count} {class}")));
        let cause = format!("shapes that belong to no physical element or room are left out: {counts}");
        diagnostics.push(Diagnostic::warning(place, cause));
    }
}

struct Reader<'a> {
    relations: &'a Relations<'a>,
    scales: Scales,
    sets: Sets<'a>,
    ties: TieReader<'a>,
    ports: Ports<'a>,
    exact: ExactReader<'a>,
    buildings: FxHashMap<Id, usize>,
    storeys: FxHashMap<Id, usize>,
    positions: FxHashMap<Id, usize>,
    /// Of the doors and windows that have no shape.
    panes: FxHashMap<Id, Pane>,
}

impl<'a> Reader<'a> {
    /// `shapes` are those of all elements.
    fn add_pane(&mut self, filler: &Entity, shapes: &[Shape], opening: &Shape) {
        let shape_of = |id: Id| shapes.get(*self.positions.get(&id)?);
        let pane = || {
            let wall = shape_of(self.relations.host(filler.id)?)?;
            Pane::of(&shape_of(filler.id)?.placement, opening.body.as_ref()?, wall.body.as_ref()?)
        };
        let pane = pane();
        self.panes.extend(pane.map(|pane| (filler.id, pane)));
    }

    fn product(
        &mut self,
        entity: &Entity<'a>,
        shape: Shape,
        makeup: Option<Arc<Makeup>>,
        placements: &mut Placements,
    ) -> Product {
        let type_object = self.relations.type_object.one(entity.id).and_then(|id| entity.file.entity(id));
        let mut identity = Identity::new(&entity.global_id(), &mut self.sets.texts, self.scales);
        identity.add_own(entity);
        type_object.iter().for_each(|type_object| identity.add_type(type_object));
        if let Some(host) = self.relations.host(entity.id).and_then(|id| entity.file.entity(id)) {
            identity.add(HOST, host.at(0));
        }
        let pane = self.panes.remove(&entity.id);
        if let Some(Pane { size: [width, height], .. }) = pane {
            identity.add_measured("OverallWidth", width);
            identity.add_measured("OverallHeight", height);
        }
        let identity = identity.finish();

        let mut attributes = self.attributes(entity, identity);
        let refined = type_object.as_ref().and_then(|type_object| refined_class(entity, type_object));
        attributes.types.extend(refined.map(|class| self.sets.texts.share(class.name())));
        let type_sets: Vec<_> = type_object.iter().flat_map(|type_object| type_object.at(5).ids()).collect();
        attributes.sets.extend(self.sets.of(self.relations.sets.all(entity.id), &type_sets));

        let subject = Subject {
            element: entity,
            placement: shape.placement,
            body: shape.body.as_ref(),
            representations: entity.at(6).entity().map(|shape| shape.at(2).ids().collect()).unwrap_or_default(),
            has_openings: self.relations.aggregates(entity.id).any(|id| !self.relations.openings.all(id).is_empty()),
            profile: makeup.as_ref().and_then(|makeup| makeup.profile),
        };
        let mut exact = Exact { ports: self.ports.of(entity.id, placements), ..Exact::default() };
        self.exact.add(&subject, &attributes, &mut exact);
        exact.outline.extend(pane.map(|pane| pane.outline));

        if let Some(makeup) = makeup {
            let body = shape.body.as_ref().map(|body| (&*body.solid.mesh, &body.placement));
            let axis = exact.axis.as_ref().filter(|_| entity.is_a(IfcType::IfcWall));
            attributes.layers = makeup.layers(&shape.placement, body, axis, || subject.extrusion(self.scales.length));
            attributes.style =
                Style { material: makeup.build_up.main.clone().map(|(_, main)| main), ..Style::default() };
        }
        let parts = self.relations.direct_parts(entity.id).filter_map(|id| self.positions.get(&id).copied());
        let parts = parts.collect();

        let mut ties = self.ties.of(entity.id, self.ports.records(entity.id));
        ties.neighbours = self.ports.neighbours(entity.id);
        Product { attributes, ties, exact, body: shape.body, line: shape.line, parts, ..self.held(entity.id) }
    }

    fn attributes(&mut self, entity: &Entity, identity: Arc<[Property]>) -> Attributes {
        let sets = vec![PropertySet { number: 1, properties: identity, ..PropertySet::default() }];
        Attributes { types: vec![self.sets.texts.share(&entity.class_name())], sets, ..Attributes::default() }
    }

    /// A product that has only its storey and its building.
    fn held(&self, element: Id) -> Product {
        let storey = self.relations.holder(element, &|id| self.storeys.contains_key(&id));
        let building = self.building_of(storey.unwrap_or(element));
        Product { storey: storey.map(|id| self.storeys[&id]), building, ..Product::default() }
    }

    fn building_of(&self, held: Id) -> Option<usize> {
        self.relations.holder(held, &|id| self.buildings.contains_key(&id)).map(|id| self.buildings[&id])
    }

    /// The annotations that have lines or texts. Others that have a shape are counted in `left_out`.
    fn annotations(&mut self, file: &'a File, placements: &mut Placements, left_out: &mut LeftOut) -> Vec<Product> {
        let mut products = Vec::new();
        for annotation in file.all(IfcType::IfcAnnotation).filter(|annotation| annotation.at(6).id().is_some()) {
            let placement = placements.of(&annotation);
            match placement.and_then(|placement| self.exact.sketches.of_annotation(&annotation, placement)) {
                Some(drawing) => {
                    let described = self.product(&annotation, Shape::default(), None, placements);
                    products.push(Product { drawing: Some(drawing), ..described });
                }
                None => *left_out.entry(annotation.class_name().into()).or_default() += 1,
            }
        }
        products
    }

    fn grid_axes(
        &mut self,
        file: &'a File,
        placements: &mut Placements,
        diagnostics: &mut Diagnostics,
    ) -> Vec<Product> {
        let mut products = Vec::new();
        let mut unread = Vec::new();
        for grid in file.all(IfcType::IfcGrid) {
            let placement = placements.of(&grid).unwrap_or(DAffine3::IDENTITY);
            for axis in grids::axes(&grid, &placement, self.scales) {
                let Some(curve) = axis.curve else {
                    unread.push(axis.lasting_id);
                    continue;
                };
                let mut identity = Identity::new(&axis.lasting_id, &mut self.sets.texts, self.scales);
                identity.add("Name", axis.entity.at(0));
                identity.add("Grid", grid.at(0));
                identity.add("GridName", grid.at(2));
                let identity = identity.finish();
                let attributes = self.attributes(&axis.entity, identity);
                let line = Polyline3 {
                    pen: None,
                    points: curve.points(GRID_TOLERANCE).into_iter().map(|point| point.map(tidy)).collect(),
                };
                let exact = Exact { axis: curve.has_arcs().then_some(curve), ..Exact::default() };
                products.push(Product { attributes, exact, line: Some(line), ..self.held(grid.id) });
            }
        }
        if !unread.is_empty() {
            unread.sort();
            let cause = format!("grid axes whose curves cannot be read are left out: {}", list_some(unread));
            diagnostics.push(Diagnostic::warning(&file.source.place, cause));
        }
        products
    }
}
