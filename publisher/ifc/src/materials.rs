//! Materials and layers.

use std::sync::Arc;

use bimpub_bimml::{Curve, Layer, Layers, Material, Mesh, Property, PropertyValue};
use bimpub_geom::range;
use glam::{DAffine3, DVec3};
use ifc_lite_core::IfcType;
use rustc_hash::FxHashMap;

use crate::constituents::{BuildUp, Constituent, Constituents, largest_face};
use crate::relations::Relations;
use crate::step::{Entity, File, Id, IfcEntity};
use crate::units::{Scales, tidy, to_micrometres};

/// From a usage through a set and its member to a material.
const MOST_STEPS_TO_MATERIAL: usize = 4;

/// What an element is made of.
#[derive(Clone, Default)]
pub struct Makeup {
    /// The main material is the only one, the first of a list, or that of the widest layer or constituent.
    pub build_up: BuildUp,
    /// The `IfcProfileDef` of a set of one profile.
    pub profile: Option<Id>,
    /// The members of a constituent set by name, from which each element gets a build-up of its own.
    constituents: Vec<Constituent>,
}

/// Reads what the elements of one file are made of, and remembers each material and each definition.
pub struct Materials<'a> {
    file: &'a File<'a>,
    metres: f64,
    constituents: Constituents<'a>,
    materials: FxHashMap<Id, Arc<Material>>,
    makeups: FxHashMap<Id, Arc<Makeup>>,
}

impl<'a> Materials<'a> {
    /// Starts with nothing read.
    pub fn new(file: &'a File, scales: Scales) -> Self {
        let constituents = Constituents::new(file, scales);
        Self {
            file,
            metres: scales.length,
            constituents,
            materials: FxHashMap::default(),
            makeups: FxHashMap::default(),
        }
    }

    /// The element's own materials, else its type's, else those of what it is a part of.
    pub fn of(&mut self, element: &Entity, relations: &Relations) -> Option<Arc<Makeup>> {
        let holders =
            relations.aggregates(element.id).flat_map(|id| [Some(id), relations.type_object.one(id)]).flatten();
        let stated = holders.map(|id| relations.material.all(id)).find(|stated| !stated.is_empty())?;
        let makeups = stated.iter().filter_map(|&id| self.makeup(id));
        let makeup = makeups.max_by(|a, b| a.rank().cmp(&b.rank()))?;
        if makeup.constituents.is_empty() {
            return Some(makeup);
        }

        let build_up = self.constituents.build_up(&makeup.constituents, element, relations);
        Some(Arc::new(Makeup { build_up, ..Makeup::default() }))
    }

    fn makeup(&mut self, id: Id) -> Option<Arc<Makeup>> {
        if !self.makeups.contains_key(&id) {
            let makeup = self.read(&self.file.entity(id)?);
            self.makeups.insert(id, Arc::new(makeup));
        }
        self.makeups.get(&id).cloned()
    }

    fn read(&mut self, definition: &Entity) -> Makeup {
        let build_up = match definition.class {
            IfcType::IfcMaterialConstituentSet => {
                return Makeup { constituents: self.constituents_of(definition), ..Makeup::default() };
            }
            IfcType::IfcMaterialLayerSet => self.layered(definition),
            IfcType::IfcMaterialLayerSetUsage => {
                let layered = definition.at(0).entity().map(|set| self.layered(&set)).unwrap_or_default();
                let start = self.start_of(definition);
                let across_wall = start.map(|(_, direction)| direction.y).filter(|&across| across != 0.0);
                BuildUp { start, runs_leftwards: across_wall.map(|across| across > 0.0), ..layered }
            }
            _ => BuildUp { main: self.first_material(definition), ..BuildUp::default() },
        };
        Makeup { build_up, profile: only_profile(definition), constituents: Vec::new() }
    }

    fn constituents_of(&mut self, set: &Entity) -> Vec<Constituent> {
        let members = set.at(2).entities().filter_map(|member| {
            let material = self.first_material(&member)?;
            let name = member.at(0).text().map_or_else(|| material.1.name.clone(), String::from);
            Some(Constituent { name, material, fraction: member.at(3).number().filter(|fraction| *fraction >= 0.0) })
        });

        let mut members = Vec::from_iter(members);
        members.sort_by(|a, b| (&a.name, &a.material.1.name).cmp(&(&b.name, &b.material.1.name)));
        members
    }

    fn layered(&mut self, set: &Entity) -> BuildUp {
        let metres = self.metres;
        let thickness = |layer: &Entity| tidy(layer.at(1).number().unwrap_or(0.0).max(0.0) * metres);
        let found: Vec<_> =
            set.at(0).entities().map(|layer| (self.first_material(&layer), thickness(&layer))).collect();
        let thickest = found.iter().rev().filter(|(material, _)| material.is_some()).max_by(|a, b| a.1.total_cmp(&b.1));
        let main = thickest.and_then(|(material, _)| material.clone());
        let layers = found.into_iter().filter(|&(_, thickness)| thickness > 0.0).map(|(material, thickness)| Layer {
            material: material.map(|(_, material)| material).unwrap_or_default(),
            thickness,
        });
        BuildUp { main, layers: layers.collect(), ..BuildUp::default() }
    }

    fn start_of(&self, usage: &Entity) -> Option<(DVec3, DVec3)> {
        let axis = match usage.at(1).choice()? {
            "AXIS1" => DVec3::X,
            "AXIS2" => DVec3::Y,
            _ => DVec3::Z,
        };
        let direction = if usage.at(2).choice()? == "NEGATIVE" { -axis } else { axis };
        Some((axis * usage.at(3).number()? * self.metres, direction))
    }

    fn first_material(&mut self, definition: &Entity) -> Option<(Id, Arc<Material>)> {
        const LINKS: [&str; 4] = ["Material", "Materials", "MaterialProfiles", "ForProfileSet"];
        let next = |entity: &Entity<'_>| entity.named().find(|(name, _)| LINKS.contains(name))?.1.ids().next();
        let steps = std::iter::successors(Some(definition.clone()), |entity| definition.file.entity(next(entity)?));
        let material = steps.take(MOST_STEPS_TO_MATERIAL).find(|entity| entity.class == IfcType::IfcMaterial)?;
        Some((material.id, self.materials.entry(material.id).or_insert_with(|| read_material(&material)).clone()))
    }
}

/// The profile of a usage, of a set that has one, or of that one. A tapering usage has two.
fn only_profile(definition: &Entity) -> Option<Id> {
    match definition.class {
        IfcType::IfcMaterialProfileSetUsage => {
            definition.at(0).entity().filter(|set| set.class != definition.class).as_ref().and_then(only_profile)
        }
        IfcType::IfcMaterialProfileSet => match Vec::from_iter(definition.at(2).entities())[..] {
            [ref only] => only.at(3).id(),
            _ => None,
        },
        IfcType::IfcMaterialProfile => definition.at(3).id(),
        _ => None,
    }
}

fn read_material(material: &Entity) -> Arc<Material> {
    let properties = [("Description", 1), ("Category", 2)].into_iter().filter_map(|(name, position)| {
        Some(Property::new(name, PropertyValue::Text(material.at(position).text()?.into())))
    });
    let name = material.at(0).text().unwrap_or_default().into();
    Arc::new(Material { name, properties: properties.collect(), ..Material::default() })
}

impl Makeup {
    /// Of several associations the one that says most is taken.
    fn rank(&self) -> impl Ord {
        let BuildUp { main, layers, start, .. } = &self.build_up;
        let main = main.as_ref().or(self.constituents.first().map(|first| &first.material));
        (start.is_some(), layers.len(), self.constituents.len(), main.map(|(_, material)| material.name.as_str()))
    }

    /// The layers of an element with this `placement`, whose `body` has a placement of its own. `axis` is that of a bent
    /// wall. `extrusion` finds the direction in which the body is extruded.
    pub fn layers(
        &self,
        placement: &DAffine3,
        body: Option<(&Mesh, &DAffine3)>,
        axis: Option<&Curve>,
        extrusion: impl FnOnce() -> Option<DVec3>,
    ) -> Option<Arc<Layers>> {
        let BuildUp { layers, is_relative, start, runs_leftwards, .. } = &self.build_up;
        let mut layers = Some(layers).filter(|layers| !layers.is_empty())?.clone();
        if *is_relative {
            let scale = thickness_of(body?, axis)? / layers.iter().map(|layer| layer.thickness).sum::<f64>();
            layers.iter_mut().for_each(|layer| layer.thickness = (layer.thickness * scale * 1e4).round() / 1e4);
        }

        if let Some((axis, runs_leftwards)) = axis.zip(*runs_leftwards) {
            let guide = if runs_leftwards { axis.clone() } else { axis.reversed() };
            return Some(Arc::new(Layers { start: None, guide: Some(guide), layers }));
        }

        let stated = start.map(|(at, along)| (placement.transform_point3(at), placement.transform_vector3(along)));

        // A slab's layers that have no offset start at its profile. Revit puts that on top and extrudes it downwards.
        let extruded = (*start == Some((DVec3::ZERO, DVec3::Z))).then(extrusion).flatten();
        let is_reversed = |along: DVec3| extruded.is_some_and(|extruded| extruded.dot(along) < 0.0);
        let stated = stated.map(|(at, along)| (at, if is_reversed(along) { -along } else { along }));

        let thickness = layers.iter().map(|layer| layer.thickness).sum();
        let start = stated.zip(body).and_then(|(stated, (mesh, at))| fit(stated, thickness, mesh, at));
        let start = start.map(|(point, direction)| (point.map(to_micrometres), direction.map(tidy)));
        Some(Arc::new(Layers { start, guide: None, layers }))
    }
}

/// How thick a body is across its wall's axis, else behind its largest face. A body that is bent otherwise has no one
/// thickness, which shows in that it fills little of the room behind that face.
fn thickness_of((mesh, placement): (&Mesh, &DAffine3), axis: Option<&Curve>) -> Option<f64> {
    let span = |depth: &dyn Fn(DVec3) -> f64| {
        let [low, high] = range(mesh.points.iter().map(|&point| depth(placement.transform_point3(point))));
        high - low
    };
    if let Some(axis) = axis {
        return Some(span(&|point| axis.leftwards(point)));
    }

    let normal = placement.transform_vector3(largest_face(mesh)?).try_normalize()?;
    let thickness = span(&|point| point.dot(normal));
    let mean = 2.0 * mesh.volume() / mesh.area(placement);
    (thickness < 2.0 * mean).then_some(thickness)
}

/// Exporters disagree on what the layers of slabs and roofs are measured from. So a start is given only where the body
/// bears it out.
fn fit(stated: (DVec3, DVec3), thickness: f64, mesh: &Mesh, placement: &DAffine3) -> Option<(DVec3, DVec3)> {
    let origin = stated.0;
    let direction = stated.1.try_normalize()?;
    let tolerance = 0.001 + thickness * 0.01;
    let span = |along: DVec3| {
        let depths = mesh.points.iter().map(|&point| (placement.transform_point3(point) - origin).dot(along));
        depths.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), depth| (low.min(depth), high.max(depth)))
    };
    let filled = |along: DVec3| {
        let (low, high) = span(along);
        ((high - low - thickness).abs() < tolerance).then(|| (origin + along * low, along))
    };
    let across_largest_face = || {
        let normal = placement.transform_vector3(largest_face(mesh)?).try_normalize()?;
        (normal.dot(direction).abs() > 0.01).then(|| normal * normal.dot(direction).signum())
    };
    let within_stated = || {
        let (low, high) = span(direction);
        (low > -tolerance && high < thickness + tolerance).then_some((origin, direction))
    };
    filled(direction).or_else(|| filled(across_largest_face()?)).or_else(within_stated)
}
