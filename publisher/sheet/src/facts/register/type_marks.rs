//! Gives marks to the types of walls, floors, roofs and curtain walls.

use std::collections::{BTreeMap, BTreeSet};

use super::naming::{Naming, prefixed};

/// Hands out the marks of one template, none of them twice.
pub struct TypeMarker<'a> {
    template: &'a str,
    pins: &'a BTreeMap<String, String>,
    /// The model's own marks that no type has been given yet.
    unused: BTreeSet<String>,
    taken: BTreeSet<String>,
    last_number: usize,
    /// The marks that are ours, by the key of their type.
    pub assigned: BTreeMap<String, String>,
}

impl<'a> TypeMarker<'a> {
    /// `own_marks` are those that the model gives to any of the types.
    pub fn new<'m>(naming: &'a Naming, template: &'a str, own_marks: impl Iterator<Item = &'m String>) -> Self {
        let unused = BTreeSet::from_iter(own_marks.map(|mark| written(template, mark)));
        let taken = unused.iter().chain(naming.pins.values()).cloned().collect();
        Self { template, pins: &naming.pins, unused, taken, last_number: 0, assigned: BTreeMap::new() }
    }

    /// The model's own mark unless an earlier type has it, else the pinned one, else the next that is free.
    pub fn mark(&mut self, key: String, own_mark: Option<&String>) -> String {
        if let Some(mark) = own_mark.and_then(|mark| self.unused.take(&written(self.template, mark))) {
            return mark;
        }

        let mark = self.pins.get(&key).cloned().unwrap_or_else(|| self.fresh());
        self.assigned.insert(key, mark.clone());
        mark
    }

    fn fresh(&mut self) -> String {
        loop {
            self.last_number += 1;
            let mark = self.template.replace("{Number}", &self.last_number.to_string());
            if !self.taken.contains(&mark) {
                return mark;
            }
        }
    }
}

/// A bare number or letter would pass for a room's or an axis's.
fn written(template: &str, mark: &str) -> String {
    let is_clear = mark.starts_with(char::is_alphabetic) && mark.contains(|letter: char| letter.is_ascii_digit());
    if is_clear { mark.to_owned() } else { prefixed(template, mark) }
}
