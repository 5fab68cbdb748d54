//! What a file shows: its model as items, with subfigures shared and faces meshed.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use bimpub_bimml::{Box3, Result};
use bimpub_brep::exact::Solid;
use bimpub_brep::shell::{self, Face, Shell};
use glam::DAffine3;

use super::file::Entity;
use super::kinds::{self, Class};
use super::marks::{Mark, Shape, spell};
use super::reader::{Outcome, Params, Reader, Reason, Trouble};

/// The model, or a subfigure.
#[derive(Default)]
pub struct Figure<'f> {
    pub name: Option<String>,
    pub placement: DAffine3,
    pub items: Vec<Item<'f>>,
    /// Its points and pieces, with those of its instances.
    pub weight: f64,
}

/// The subfigures that have been read, by the places of their entities.
pub type Figures<'f> = HashMap<usize, Rc<Figure<'f>>>;

/// One thing that a figure shows, with the entity that it comes from.
pub struct Item<'f> {
    /// For a shell of loose faces, the first of them.
    pub entity: &'f Entity,
    pub name: Option<String>,
    pub content: Content<'f>,
}

/// What an item is: marks, a meshed shell, or copies of a subfigure.
pub enum Content<'f> {
    Marks(Vec<Mark>),
    /// A shell, with a text that stands for its shape, and its exact faces.
    Shell(Shell, String, Box<Solid>),
    Instances(Rc<Figure<'f>>, Vec<DAffine3>),
}

/// An entity that has been read, and is not yet meshed.
pub enum Found<'f> {
    Ready(Content<'f>),
    Face(Face),
    Solid(Vec<Face>),
}

/// All that a file shows, before it is divided into drawings and a 3D model.
pub struct Scene<'f> {
    /// The model, with the annotations of drawings.
    pub model: Figure<'f>,
    /// For each member of a group, by its place, the group.
    pub groups: BTreeMap<usize, &'f Entity>,
}

/// Whether an entity is a group: an associativity of form 1, 7, 14 or 15.
pub fn is_group(entity: &Entity) -> bool {
    entity.kind == 402 && matches!(entity.form, 1 | 7 | 14 | 15)
}

impl<'f> Reader<'f> {
    /// Reads all that the file shows. Files are careless about which entities they call independent, so what shows is
    /// what no other has as a part. `annotations` are the places of the entities that drawings list.
    pub fn scene(&mut self, annotations: &BTreeSet<usize>) -> Result<Scene<'f>> {
        let file = self.file;
        let mut known = Figures::new();
        let mut groups = BTreeMap::new();
        for entity in &file.entities {
            if is_group(entity) {
                let members = Params::new(file, entity).list();
                groups.extend(self.spare(entity, members)?.into_iter().flatten().map(|member| (member.index, entity)));
            } else if entity.kind == 308 {
                let figure = self.subfigure(entity, &mut known);
                self.spare(entity, figure)?;
            } else if kinds::class(entity.kind) == Class::Unknown {
                self.skipped.add(Reason::Unknown, entity.kind);
            }
        }
        self.own_operands();
        let holes = self.holes_in_planes();
        let is_listed = |entity: &Entity| annotations.contains(&entity.index) || groups.contains_key(&entity.index);
        let is_root =
            |entity: &Entity| !entity.is_dependent() || is_listed(entity) || holes.contains_key(&entity.index);
        // A whole usually follows its parts.
        let (roots, parts): (Vec<_>, Vec<_>) =
            file.entities.iter().rev().filter(|one| is_drawable(one)).partition(|one| is_root(one));
        let mut found = self.find_unowned(&roots, &holes, &mut known)?;
        // A part with no whole may belong to an entity that is skipped.
        let is_unusable = |(_, outcome): &(_, Outcome<_>)| outcome.is_err();
        if self.skipped.is_any() || found.iter().any(is_unusable) {
            let orphans = parts.iter().filter(|part| !self.owned[part.index]);
            orphans.for_each(|orphan| self.skipped.add(Reason::Orphan, orphan.kind));
        } else {
            found.extend(self.find_unowned(&parts, &holes, &mut known)?);
        }
        found.sort_by_key(|(entity, _)| entity.index);
        let mut shown = Vec::new();
        for (entity, outcome) in found {
            if !self.owned[entity.index] {
                shown.extend(self.shown(entity, outcome)?);
            }
        }
        Ok(Scene { model: self.gather(shown, &groups)?, groups })
    }

    fn find_unowned(
        &mut self,
        entities: &[&'f Entity],
        holes: &BTreeMap<usize, Vec<&'f Entity>>,
        known: &mut Figures<'f>,
    ) -> Result<Vec<(&'f Entity, Outcome<Found<'f>>)>> {
        let mut found = Vec::new();
        for &entity in entities {
            if self.owned[entity.index] {
                continue;
            }
            let mut outcome = self.find(entity, known);
            match (&mut outcome, holes.get(&entity.index)) {
                (Err(Trouble::Fatal(error)), _) => return Err(error.clone()),
                (Ok(Found::Face(face)), Some(holes)) => self.pierce(face, holes)?,
                _ => {}
            }
            found.push((entity, outcome));
        }
        Ok(found)
    }

    /// The members of a subfigure.
    pub fn figure(&mut self, members: &[&'f Entity], known: &mut Figures<'f>) -> Outcome<Figure<'f>> {
        let mut shown = Vec::new();
        let mut groups = BTreeMap::new();
        let mut pending: Vec<_> = members.iter().rev().copied().collect();
        let mut seen = BTreeSet::new();
        while let Some(entity) = pending.pop() {
            if !seen.insert(entity.index) {
                continue;
            }
            if is_group(entity) {
                let members = Params::new(self.file, entity).list()?;
                groups.extend(members.iter().map(|member| (member.index, entity)));
                pending.extend(members.into_iter().rev());
            } else if is_drawable(entity) {
                let outcome = self.find(entity, known);
                shown.extend(self.shown(entity, outcome)?);
            }
        }
        Ok(self.gather(shown, &groups)?)
    }

    fn find(&mut self, entity: &'f Entity, known: &mut Figures<'f>) -> Outcome<Found<'f>> {
        Ok(match kinds::class(entity.kind) {
            Class::Face => Found::Face(self.face(entity)?),
            Class::Solid => Found::Solid(self.solid(entity)?),
            Class::Tree => {
                let body = self.tree(entity)?;
                let bounds = Box3::around(body.mesh.points.iter().copied());
                Found::Ready(Content::Shell(
                    body,
                    format!("tree {}", spell([bounds.min, bounds.max])),
                    Box::new(Solid::EMPTY),
                ))
            }
            Class::Instance => Found::Ready(self.instance(entity, known)?),
            _ => Found::Ready(Content::Marks(self.marks(entity)?)),
        })
    }

    fn shown(&mut self, entity: &'f Entity, outcome: Outcome<Found<'f>>) -> Result<Option<(&'f Entity, Found<'f>)>> {
        let found = self.spare(entity, outcome)?;
        if found.is_some() && entity.is_blanked() {
            self.skipped.add(Reason::Blanked, entity.kind);
            return Ok(None);
        }
        Ok(found.map(|found| (entity, found)))
    }

    /// For each plane that a single-parent association names, by its place, the planes that are holes in it.
    fn holes_in_planes(&self) -> BTreeMap<usize, Vec<&'f Entity>> {
        let file = self.file;
        let mut holes = BTreeMap::new();
        for association in file.entities.iter().filter(|entity| entity.kind == 402 && entity.form == 9) {
            // IGES has the parent after the count of children, and the ОСТ may have it before.
            let numbers = &association.values.numbers;
            let end = (numbers.get(2).map_or(0, |&count| count as usize).saturating_add(4)).min(numbers.len());
            let named = (3..end).chain([1]).filter_map(|at| file.get(*numbers.get(at)? as i64));
            let (inner, outer): (Vec<_>, Vec<_>) =
                named.filter(|one| one.kind == 108).partition(|plane| plane.form == -1);
            if let Some(parent) = outer.first() {
                holes
                    .insert(parent.index, inner.into_iter().map(|hole| (hole.index, hole)).collect::<BTreeMap<_, _>>());
            }
        }
        holes.into_iter().map(|(parent, inner)| (parent, inner.into_values().collect())).collect()
    }

    fn pierce(&mut self, face: &mut Face, holes: &[&'f Entity]) -> Result<()> {
        for &hole in holes {
            let found = self.face(hole);
            self.owned[hole.index] = true;
            face.loops.extend(self.spare(hole, found)?.into_iter().flat_map(|hole| hole.loops));
        }
        Ok(())
    }

    /// Meshes each solid by itself, and all loose faces that show in the same views together.
    pub fn gather(
        &mut self,
        found: Vec<(&'f Entity, Found<'f>)>,
        groups: &BTreeMap<usize, &'f Entity>,
    ) -> Result<Figure<'f>> {
        let file = self.file;
        let mut items = Vec::new();
        let mut loose = BTreeMap::<i64, (Vec<&Entity>, Vec<Face>)>::new();
        for (entity, found) in found {
            match found {
                Found::Ready(content) => items.push(Item { entity, name: file.name_of(entity), content }),
                Found::Solid(faces) => {
                    let shells = self.mesh(&faces, true).into_iter();
                    items.extend(shells.map(|(shell, shape, exact)| Item {
                        entity,
                        name: file.name_of(entity),
                        content: Content::Shell(shell, shape, exact),
                    }));
                }
                Found::Face(face) => {
                    let (entities, faces) = loose.entry(entity.view).or_default();
                    entities.push(entity);
                    faces.push(Face { group: groups.get(&entity.index).map_or(0, |group| group.number()), ..face });
                }
            }
        }
        for (entities, faces) in loose.into_values() {
            for (shell, shape, exact) in self.mesh(&faces, false) {
                let common = |name: &dyn Fn(&Entity) -> Option<String>| {
                    let first = name(entities[shell.faces[0]])?;
                    shell.faces.iter().all(|&face| name(entities[face]).as_ref() == Some(&first)).then_some(first)
                };
                let of_group = common(&|face| file.name_of(groups.get(&face.index)?));
                let name =
                    of_group.or_else(|| common(&|face| file.property(face, 15).and_then(|_| file.name_of(face))));
                items.push(Item {
                    entity: entities[shell.faces[0]],
                    name,
                    content: Content::Shell(shell, shape, exact),
                });
            }
        }
        items.sort_by_key(|item| item.entity.index);
        let mut weight = 0.0;
        for item in &items {
            weight += item.content.weight();
            if weight > HEAVIEST && matches!(item.content, Content::Instances(..)) {
                return Err(file.error(item.entity, "makes more copies than can be drawn"));
            }
        }
        Ok(Figure { items, weight, ..Figure::default() })
    }

    fn mesh(&mut self, faces: &[Face], is_one_solid: bool) -> Vec<(Shell, String, Box<Solid>)> {
        let shells = shell::mesh(faces, is_one_solid);
        let mut is_meshed = vec![false; faces.len()];
        shells.iter().flat_map(|shell| &shell.faces).for_each(|&face| is_meshed[face] = true);
        let failed = faces.iter().zip(is_meshed).filter(|(_, is_meshed)| !is_meshed);
        failed.for_each(|(face, _)| self.skipped.add(Reason::Unusable, face.kind));
        let with_shape = |shell: Shell| {
            let bounds = shell.faces.iter().map(|&face| faces[face].bounds()).reduce(|a, b| a.union(b));
            let shape = format!("{} {}", shell.faces.len(), spell(bounds.iter().flat_map(|one| [one.min, one.max])));
            let exact = Box::new(Solid::of(&shell, faces));
            (shell, shape, exact)
        };
        shells.into_iter().map(with_shape).collect()
    }
}

/// A plane with no bounds only clips a view, or carries a face.
fn is_drawable(entity: &Entity) -> bool {
    let is_endless = entity.kind == 108 && entity.values.number(5).is_none_or(|outline| outline == 0.0);
    !is_endless && !matches!(kinds::class(entity.kind), Class::Support | Class::Unknown)
}

impl Content<'_> {
    fn weight(&self) -> f64 {
        let pieces = |mark: &Mark| match &mark.shape {
            Shape::Stroke(pieces) => pieces.len(),
            Shape::Area(rings, _) => rings.iter().map(Vec::len).sum(),
            _ => 1,
        };
        match self {
            Self::Marks(marks) => WEIGHT_OF_AN_ITEM + 4.0 * marks.iter().map(pieces).sum::<usize>() as f64,
            // Its mesh is shared.
            Self::Shell(shell, ..) => WEIGHT_OF_AN_ITEM + shell.edges.len() as f64,
            Self::Instances(figure, placements) => (WEIGHT_OF_AN_ITEM + figure.weight) * placements.len() as f64,
        }
    }
}

impl Item<'_> {
    /// Whether the item, or anything in its instances, passes a test.
    pub fn has(&self, test: &dyn Fn(&Content) -> bool) -> bool {
        match &self.content {
            Content::Instances(figure, _) => figure.items.iter().any(|item| item.has(test)),
            content => test(content),
        }
    }

    /// Whether the item, or anything in its instances, is a shell.
    pub fn has_faces(&self) -> bool {
        self.has(&|content| matches!(content, Content::Shell(..)))
    }

    /// Whether the item, or anything in its instances, has a text.
    pub fn has_text(&self) -> bool {
        self.has(&|content| matches!(content, Content::Marks(marks) if marks.iter().any(|mark| matches!(mark.shape, Shape::Text(_)))))
    }
}

/// How many points and pieces a file may come to when every instance is counted.
pub const HEAVIEST: f64 = 5e7;

/// What an element weighs by itself.
pub const WEIGHT_OF_AN_ITEM: f64 = 50.0;
