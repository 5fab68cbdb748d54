//! The objectified relationships, turned round so that they can be followed from an element.

use ifc_lite_core::IfcType;
use rustc_hash::FxHashMap;

use crate::step::{Entity, File, Id, IfcEntity};

/// Ends a walk up the hierarchy, which a faulty file may have made a loop.
const MOST_ANCESTORS: usize = 32;

/// One kind of relationship, from its subjects to their objects.
pub struct Relation<'a> {
    file: &'a File<'a>,
    objects: FxHashMap<Id, Vec<Id>>,
}

impl<'a> Relation<'a> {
    /// `from` and `to` are the positions of the subjects and of the objects among the relationship's attributes.
    pub fn read(file: &'a File, classes: &[IfcType], from: usize, to: usize) -> Self {
        let mut objects = FxHashMap::<Id, Vec<Id>>::default();
        for relationship in file.entities(|class| classes.contains(class)) {
            let targets: Vec<Id> = relationship.at(to).ids().collect();
            for subject in relationship.at(from).ids() {
                objects.entry(subject).or_default().extend(&targets);
            }
        }
        Self { file, objects }
    }

    /// From what the records of a class refer to in one attribute, back to those records.
    pub fn to_itself(file: &'a File, class: IfcType, from: usize) -> Self {
        let mut objects = FxHashMap::<Id, Vec<Id>>::default();
        for record in file.all(class) {
            record.at(from).ids().for_each(|subject| objects.entry(subject).or_default().push(record.id));
        }
        Self { file, objects }
    }

    /// All the objects of a subject, in no lasting order.
    pub fn all(&self, subject: Id) -> &[Id] {
        self.objects.get(&subject).map_or(&[], Vec::as_slice)
    }

    /// The rooted object of a subject that should have only one. Among several the least GlobalId wins.
    pub fn one(&self, subject: Id) -> Option<Id> {
        match self.all(subject) {
            [only] => Some(*only),
            all => all.iter().copied().min_by_key(|&id| self.file.entity(id).as_ref().map(Entity::global_id)),
        }
    }
}

/// The relationships of a file that elements need: parts, openings, types, property sets, materials and containers.
pub struct Relations<'a> {
    pub whole: Relation<'a>,
    parts: Relation<'a>,
    /// What an element is nested in, such as the wall that holds a basin.
    pub nest: Relation<'a>,
    pub openings: Relation<'a>,
    pub type_object: Relation<'a>,
    pub sets: Relation<'a>,
    pub material: Relation<'a>,
    container: Relation<'a>,
    /// The opening that a door or a window fills.
    pub filled: Relation<'a>,
    voided: Relation<'a>,
}

impl<'a> Relations<'a> {
    /// Indexes every such relationship. `IfcRelNests` counts as `IfcRelAggregates` does.
    pub fn read(file: &'a File) -> Self {
        use IfcType::*;
        Self {
            whole: Relation::read(file, &[IfcRelAggregates, IfcRelNests], 5, 4),
            parts: Relation::read(file, &[IfcRelAggregates, IfcRelNests], 4, 5),
            nest: Relation::read(file, &[IfcRelNests], 5, 4),
            openings: Relation::read(file, &[IfcRelVoidsElement], 4, 5),
            type_object: Relation::read(file, &[IfcRelDefinesByType], 4, 5),
            sets: Relation::read(file, &[IfcRelDefinesByProperties], 4, 5),
            material: Relation::read(file, &[IfcRelAssociatesMaterial], 4, 5),
            container: Relation::read(file, &[IfcRelContainedInSpatialStructure], 4, 5),
            filled: Relation::read(file, &[IfcRelFillsElement], 5, 4),
            voided: Relation::read(file, &[IfcRelVoidsElement], 5, 4),
        }
    }

    /// The element whose opening a door or a window fills.
    pub fn host(&self, filling: Id) -> Option<Id> {
        self.voided.one(self.filled.one(filling)?)
    }

    /// The element, what it is a part of, and so on.
    pub fn wholes(&self, element: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(element), |&id| self.whole.one(id)).take(MOST_ANCESTORS)
    }

    /// The element and the aggregates that it is a part of. What is nested in another is no part of it.
    pub fn aggregates(&self, element: Id) -> impl Iterator<Item = Id> {
        let aggregate = |&id: &Id| self.whole.one(id).filter(|whole| !self.nest.all(id).contains(whole));
        std::iter::successors(Some(element), aggregate).take(MOST_ANCESTORS)
    }

    /// What the element is made of. A part that is also one of its wholes is a fault of the file, and is left out.
    pub fn direct_parts(&self, element: Id) -> impl Iterator<Item = Id> {
        let belongs =
            move |&part: &Id| self.whole.one(part) == Some(element) && !self.wholes(element).any(|whole| whole == part);
        self.parts.all(element).iter().copied().filter(belongs)
    }

    /// The nearest of the things that hold the element, directly or not, which is `wanted`.
    pub fn holder(&self, element: Id, wanted: &impl Fn(Id) -> bool) -> Option<Id> {
        let mut queue = vec![element];
        for next in 0..MOST_ANCESTORS {
            let id = *queue.get(next)?;
            if wanted(id) {
                return Some(id);
            }
            queue.extend([self.container.one(id), self.whole.one(id), self.host(id)].into_iter().flatten());
        }
        None
    }
}
