//! Records, whether they are written as one entity or as a list of the entities that they are at once.

use std::fmt;

use bimpub_step21::{Id, Schema};
use glam::DVec3;
use rustc_hash::FxHashMap;

/// Any of the application protocols, which agree on all that is read here.
#[derive(Clone, Copy)]
pub struct Ap;

impl Schema for Ap {
    /// Records are told apart by [`Records`], which knows the complex ones too.
    type Class = ();
    const COORDINATES_POSITION: usize = 1;

    fn class(_: &str) {}
}

pub type File<'a> = bimpub_step21::File<'a, Ap>;
pub type Value<'a> = bimpub_step21::Value<'a, Ap>;

/// Why a record cannot be used.
pub struct Flaw(pub String);
pub type Flawed<T> = Result<T, Flaw>;

impl fmt::Display for Flaw {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// A file's records by each of their keywords.
pub struct Records<'a> {
    pub file: &'a File<'a>,
    by_keyword: FxHashMap<&'a str, Vec<Id>>,
}

/// One record, with its attributes split.
#[derive(Clone)]
pub struct Record<'a> {
    pub id: Id,
    file: &'a File<'a>,
    /// A simple record has one, with all its attributes. In a complex one each has only those that it adds.
    parts: Vec<(&'a str, Vec<Value<'a>>)>,
}

impl<'a> Records<'a> {
    pub fn new(file: &'a File<'a>) -> Self {
        let mut by_keyword = FxHashMap::<_, Vec<_>>::default();
        for &id in file.ids() {
            let keywords = file.record(id).into_iter().flat_map(bimpub_step21::parts);
            keywords.for_each(|(keyword, _)| by_keyword.entry(keyword).or_default().push(id));
        }
        Self { file, by_keyword }
    }

    pub fn get(&self, id: Id) -> Option<Record<'a>> {
        Record::read(self.file, id)
    }

    /// The records that have any of these keywords, each once, by their numbers.
    pub fn all(&self, keywords: &[&str]) -> Vec<Record<'a>> {
        self.matching(|keyword| keywords.contains(&keyword))
    }

    /// The records that have a keyword which passes, each once, by their numbers.
    pub fn matching(&self, passes: impl Fn(&str) -> bool) -> Vec<Record<'a>> {
        let lists = self.by_keyword.iter().filter(|(keyword, _)| passes(keyword));
        let mut ids = Vec::from_iter(lists.flat_map(|(_, ids)| ids).copied());
        ids.sort_unstable();
        ids.dedup();
        ids.into_iter().filter_map(|id| self.get(id)).collect()
    }
}

impl<'a> Record<'a> {
    fn read(file: &'a File<'a>, id: Id) -> Option<Self> {
        let parts = bimpub_step21::parts(file.record(id).filter(|_| file.has_one_record(id))?);
        let parts = Vec::from_iter(parts.map(|(keyword, list)| (keyword, file.value(list).items().collect())));
        (!parts.is_empty()).then_some(Self { id, file, parts })
    }

    pub fn keywords(&self) -> impl Iterator<Item = &'a str> {
        self.parts.iter().map(|(keyword, _)| *keyword)
    }

    /// The keyword of a simple record, or the first of a complex one.
    pub fn keyword(&self) -> &'a str {
        self.parts[0].0
    }

    pub fn is(&self, keyword: &str) -> bool {
        self.keywords().any(|own| own == keyword)
    }

    /// An attribute of a simple record. One that it lacks reads as unset.
    pub fn at(&self, position: usize) -> Value<'a> {
        self.parts[0].1.get(position).copied().unwrap_or_else(|| self.file.value(b"$"))
    }

    /// How many attributes a simple record has.
    pub fn length(&self) -> usize {
        self.parts[0].1.len()
    }

    /// An attribute that the entity `keyword` adds to the `inherited` ones of its supertypes.
    pub fn of(&self, keyword: &str, inherited: usize, position: usize) -> Value<'a> {
        if self.parts.len() == 1 {
            return self.at(inherited + position);
        }
        let part = self.parts.iter().find(|(own, _)| *own == keyword);
        part.and_then(|(_, values)| values.get(position)).copied().unwrap_or_else(|| self.file.value(b"$"))
    }

    /// A record that this one refers to.
    pub fn get(&self, id: Id) -> Flawed<Self> {
        Self::read(self.file, id).ok_or_else(|| self.flaw(&format!("refers to #{id}, which is not there")))
    }

    /// The record that a value refers to.
    pub fn follow(&self, value: Value) -> Flawed<Self> {
        self.get(value.id().ok_or_else(|| self.flaw("lacks a reference"))?)
    }

    /// The record that an attribute of a simple record refers to.
    pub fn child(&self, position: usize) -> Flawed<Self> {
        self.follow(self.at(position))
    }

    /// The records that a reference or a list of them names, as far as they are there.
    pub fn each(&self, value: Value<'a>) -> Vec<Self> {
        value.ids().filter_map(|id| Self::read(self.file, id)).collect()
    }

    pub fn number(&self, position: usize) -> Flawed<f64> {
        self.at(position).number().ok_or_else(|| self.flaw("lacks a number"))
    }

    /// The point or the direction that a value refers to.
    pub fn coordinates(&self, value: Value) -> Flawed<DVec3> {
        value.coordinates().ok_or_else(|| self.flaw("lacks a point or a direction"))
    }

    /// A text, which is empty if it is blank or unset.
    pub fn text(&self, position: usize) -> String {
        self.at(position).text().unwrap_or_default().into_owned()
    }

    /// A flag is true unless it is `.F.`.
    pub fn agrees(&self, position: usize) -> bool {
        self.at(position).choice() != Some("F")
    }

    /// `what` goes on a sentence that starts with the record.
    pub fn flaw(&self, what: &str) -> Flaw {
        Flaw(format!("the {} #{} {what}", self.keyword(), self.id))
    }
}
