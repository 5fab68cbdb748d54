//! A model that holds one set's share of a building. Its `Source.Parent` is the model that it is taken from.

use std::sync::Arc;

use bimpub_bimml::json5::{Node, find};
use bimpub_bimml::settings::{text, texts};
use bimpub_bimml::{Head, Lineage, Model3, Place, Prime, PrimeId, Role};

/// In a model's header: `{ Set, First, Discipline, Background }`.
const KEY: &str = "xShare";

/// What a project says of the model that one set of drawings shows.
#[derive(Clone, Debug, Default)]
pub struct Share {
    /// The id of the set. Absent for a model that is only a background.
    pub set: Option<String>,
    /// Whether that is the project's first set.
    pub is_first: bool,
    pub discipline: Option<String>,
    /// The models that are drawn in grey under it.
    pub background: Vec<PrimeId>,
}

impl Share {
    /// Absent for a model that is no share.
    pub fn of(head: &Head) -> Option<Self> {
        let node = find(&head.header_extra, KEY)?;
        let word = |key| text(&node.get(key)?).ok();
        let background = node.get("Background").and_then(|ids| texts(&ids).ok()).unwrap_or_default();

        Some(Self {
            set: word("Set"),
            is_first: node.get("First").is_some_and(|flag| flag.as_bool().unwrap_or_default()),
            discipline: word("Discipline"),
            background: background.iter().map(|id| PrimeId::new(id)).collect(),
        })
    }

    /// Whether a prime is a share.
    pub fn is_one(prime: &Prime) -> bool {
        matches!(prime, Prime::Model3(model) if find(&model.head.header_extra, KEY).is_some())
    }

    /// Says in a model's header that it is this share.
    pub fn mark(&self, head: &mut Head) {
        let background = || Node::list(self.background.iter().map(PrimeId::as_str));
        let members = [
            ("Set", self.set.as_deref().map(Node::new)),
            ("First", self.is_first.then(|| Node::new(true))),
            ("Discipline", self.discipline.as_deref().map(Node::new)),
            ("Background", (!self.background.is_empty()).then(background)),
        ];

        let members = members.into_iter().filter_map(|(key, value)| Some((key, value?)));
        head.header_extra.retain(|(key, _)| &**key != KEY);
        head.header_extra.push((Arc::from(KEY), Node::object(members)));
    }

    /// Makes `model`, which still has the head of what it is taken from, a child of that. Its id is made from `seed`.
    pub fn derive(model: &mut Model3, seed: &str, is_taken: impl Fn(&PrimeId) -> bool) {
        let head = &mut model.head;

        // Messages about the share name one of its own files.
        let mut files =
            model.elements.iter().filter(|one| one.role != Role::Prototype).filter_map(|one| one.place.file_name());
        if !files.clone().any(|file| head.place.file_name() == Some(file))
            && let Some(file) = files.next()
        {
            head.place = Place::file(file);
        }

        let (id, guid) = PrimeId::derive(head.guid_or_derived(), seed, is_taken);

        head.name = Some(head.title().to_owned());
        let whole = std::mem::replace(&mut head.id, id);
        head.guid = Some(guid);
        head.links.push(whole.clone());
        head.external.clear();
        head.lineage = Lineage { parent: Some(whole), ..Lineage::default() };
    }
}
