//! Ids for what is read from other formats.

use std::collections::HashMap;

use bimpub_bimml::{ElementId, Guid, Head, Place, PrimeId};

/// The name as an id, if it cannot be taken for a prefix or a suffix.
pub fn plain_id(name: &str) -> Option<ElementId> {
    let is_plain = name.starts_with(char::is_alphanumeric) && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    (is_plain && !name.contains("__")).then(|| ElementId::new(name))
}

/// A file made from a BimML model states that model's id, GUID and name, and keeps them. If the model itself is here
/// too, the file gets an id of its own and a link to it.
pub fn head(file_name: &str, [id, guid, name]: [Option<String>; 3], is_taken: &dyn Fn(&PrimeId) -> bool) -> Head {
    let base = file_name.rsplit(['/', '\\']).next().unwrap_or(file_name);
    let stem = base.rsplit_once('.').map_or(base, |(stem, _)| stem);
    let id = id.filter(|id| id.starts_with(char::is_alphabetic) && id.chars().all(|c| c.is_alphanumeric() || c == '_'));
    let (id, guid) = (id.as_deref().map(PrimeId::new), guid.as_deref().and_then(Guid::parse));
    let head = match id {
        // A model with no GUID is written with one that only stands for its id.
        Some(id) if !is_taken(&id) => {
            Head { guid: guid.filter(|&guid| guid != Guid::ROOT.derive(id.as_str())), id, ..Head::default() }
        }
        id => Head { links: Vec::from_iter(id), ..Head::derive(guid.unwrap_or(Guid::ROOT), stem, is_taken) },
    };
    Head { name: name.or_else(|| Some(stem.to_owned())), place: Place::file(file_name), ..head }
}

/// Ids from the names that a source gives its elements. A name that comes again is counted: `bolt`, then `bolt #2`.
#[derive(Default)]
pub struct LastingIds(HashMap<ElementId, usize>);

impl LastingIds {
    /// The id, and the lasting name that it is the hash of.
    pub fn next(&mut self, name: &str) -> (ElementId, String) {
        let id = ElementId::from_lasting(name);
        let count = self.0.entry(id.clone()).or_default();
        *count += 1;
        match *count {
            1 => (id, name.to_owned()),
            count => self.next(&format!("{name} #{count}")),
        }
    }
}
