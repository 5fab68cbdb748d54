//! What is worked out about a model, once for the whole build.
//!
//! A [`Fact`] is computed when it is first needed. The drawing of a sheet gets facts only by putting questions to a
//! [`tracked::TrackedModel`], which is how the cache knows what the sheet depends on.

pub mod axes;
pub mod chain;
pub mod choice;
pub mod datum;
pub mod ends;
pub mod faces;
pub mod floors;
pub mod grade;
pub mod half_levels;
pub mod heights;
pub mod openings;
pub mod planned;
pub mod register;
pub mod share;
pub mod shells;
pub mod solids;
pub mod subjects;
pub mod survey;
pub mod swings;
pub mod tracked;
pub mod voids;
pub mod wholes;
pub mod yards;

use std::any::{Any, TypeId};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bimpub_bimml::memo::{Digests, Key};
use bimpub_bimml::{DetailLevel, Document, ElementId, Level, Lod, Mesh, Model3, Placed3, Prime, PrimeId, Result};
use bimpub_page::Mention;
use elsa::sync::FrozenMap;
use glam::DVec3;
use rustc_hash::FxHashMap;
use self_cell::self_cell;

use self::share::Share;
use crate::standard::Standard;

/// Something that is worked out from a whole model and the standard.
pub trait Fact: Any + Send + Sync {
    /// Whether all levels of detail take it from the model's own, as they do what views share with schedules.
    const IS_OF_ALL_LEVELS: bool = false;

    /// It may use other facts, but not the thread pool: a thread that waited there could take up another sheet.
    fn compute(model: &ModelFacts) -> Self;
}

type AnyFact = Box<dyn Any + Send + Sync>;

/// A model's elements in their places, and the facts that have been computed from them so far.
pub struct ModelFacts<'a> {
    pub model: &'a Model3,
    pub standard: Arc<Standard>,
    /// Every element, rooms and openings included, in metres.
    pub elements: Vec<Placed3<'a>>,
    by_id: FxHashMap<&'a str, usize>,
    known: FrozenMap<TypeId, Box<OnceLock<AnyFact>>>,
    /// Of each element.
    digests: OnceLock<Vec<Key>>,
    relatives: Relatives,
}

/// The other models that a [`Share`], or a model at a chosen level of detail, is drawn with.
#[derive(Clone, Default)]
struct Relatives {
    whole: Option<Arc<KeptFacts>>,
    background: Vec<Arc<KeptFacts>>,
    usual: Option<Arc<KeptFacts>>,
}

impl<'a> ModelFacts<'a> {
    fn new(model: &'a Model3, standard: Arc<Standard>, relatives: Relatives) -> Result<Self> {
        let elements = model.placed_in_metres(Lod::default())?;
        let by_id = elements.iter().enumerate().map(|(at, placed)| (placed.element.id.as_str(), at)).collect();
        Ok(Self { model, standard, elements, by_id, known: FrozenMap::new(), digests: OnceLock::new(), relatives })
    }

    /// For the model of one set, the building that all sets share. It gives them their zero and their axes.
    pub fn whole(&self) -> Option<&ModelFacts<'_>> {
        self.relatives.whole.as_ref().map(|kept| kept.borrow_dependent())
    }

    /// For a model at the level of detail that a view has chosen, the same at its own level.
    pub fn usual(&self) -> Option<&ModelFacts<'_>> {
        self.relatives.usual.as_ref().map(|kept| kept.borrow_dependent())
    }

    /// The models that are drawn in grey under this one.
    pub fn background(&self) -> impl Iterator<Item = &ModelFacts<'_>> {
        self.relatives.background.iter().map(|kept| kept.borrow_dependent())
    }

    /// The fact of this type, which is computed if nothing has needed it yet.
    pub fn fact<F: Fact>(&self) -> &F {
        if let Some(usual) = self.usual().filter(|_| F::IS_OF_ALL_LEVELS) {
            return usual.fact();
        }

        let kind = TypeId::of::<F>();
        let slot = self.known.get(&kind).unwrap_or_else(|| self.known.insert(kind, Box::default()));
        slot.get_or_init(|| Box::new(F::compute(self))).downcast_ref().expect("a fact is kept under its own type")
    }

    /// The element with this id.
    pub fn element(&self, id: &ElementId) -> Option<&Placed3<'a>> {
        self.by_id.get(id.as_str()).map(|&at| &self.elements[at])
    }

    /// The digest of the element with this id, if there is one.
    fn digest(&self, id: &ElementId, digests: &Digests) -> Option<Key> {
        let all = self.digests.get_or_init(|| {
            // Many elements share the shapes of one prototype.
            let mut shapes = FxHashMap::default();
            let digest = |Placed3 { element, attributes, primitives, placement }: &Placed3| {
                let of_shapes = || Key::of(&Vec::from_iter(primitives.iter().map(|primitive| &primitive.shape)));
                let shape = *shapes.entry((primitives.as_ptr(), primitives.len())).or_insert_with(of_shapes);
                let own = (&element.id, element.role, &element.members, &element.subgroups);
                Key::of(&(own, digests.of(attributes), &attributes.links, shape, placement))
            };
            self.elements.iter().map(digest).collect()
        });
        self.by_id.get(id.as_str()).map(|&at| all[at])
    }
}

self_cell!(
    struct KeptFacts {
        owner: Arc<Model3>,
        #[covariant]
        dependent: ModelFacts,
    }
);

/// The facts of each model that a build has looked at.
#[derive(Default)]
pub struct FactStore {
    /// By the address of the model, which is held here and so cannot pass to another.
    kept: FrozenMap<usize, Arc<KeptFacts>>,
    /// By the same address, and the geometry and the sets of a level of detail.
    at_levels: FrozenMap<(usize, u8, Vec<u32>), Arc<KeptFacts>>,
    /// Keeps two threads from placing one model's elements.
    adding: Mutex<()>,
}

impl FactStore {
    /// The facts of a model, whose elements are placed if this is the first time.
    pub fn of(&self, model: &Arc<Model3>, standard: &Arc<Standard>) -> Result<&ModelFacts<'_>> {
        let _alone = self.adding.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = self.keep(model, standard, || Ok(Relatives::default()))?;
        Ok(self.lend(model, kept))
    }

    /// The same for a model that may be a [`Share`], whose relatives are in the document.
    pub fn of_any(
        &self,
        model: &Arc<Model3>,
        standard: &Arc<Standard>,
        document: &Document,
    ) -> Result<&ModelFacts<'_>> {
        let _alone = self.adding.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = self.keep(model, standard, || self.relatives(model, standard, document, true))?;
        Ok(self.lend(model, kept))
    }

    /// The same for the model at another level of detail than its own.
    pub fn at_level(
        &self,
        model: &Arc<Model3>,
        level: &DetailLevel,
        standard: &Arc<Standard>,
        document: &Document,
    ) -> Result<&ModelFacts<'_>> {
        let _alone = self.adding.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (Arc::as_ptr(model).addr(), level.geometry.0, level.sets.clone());
        if let Some(kept) = self.at_levels.get(&key) {
            return Ok(kept.borrow_dependent());
        }

        let usual = self.keep(model, standard, || self.relatives(model, standard, document, true))?;
        let relatives = Relatives { usual: Some(usual.clone()), ..usual.borrow_dependent().relatives.clone() };
        let chosen = Arc::new(model.at_level(level));
        let kept = KeptFacts::try_new(chosen, |model| ModelFacts::new(model, standard.clone(), relatives))?;
        Ok(self.at_levels.insert(key, Arc::new(kept)).borrow_dependent())
    }

    /// The building that a share belongs to, and if it `goes_on` also its background.
    fn relatives(
        &self,
        model: &Model3,
        standard: &Arc<Standard>,
        document: &Document,
        goes_on: bool,
    ) -> Result<Relatives> {
        let Some(share) = Share::of(&model.head) else { return Ok(Relatives::default()) };
        let find = |id: &PrimeId| if let Prime::Model3(model) = document.get(id)? { Some(model) } else { None };
        let background = Vec::from_iter(share.background.iter().filter_map(find));

        // Files of different formats make no one model, and then the background is the building.
        let reference = background.first().map_or(&model.head, |first| &first.head);
        let whole = reference.lineage.parent.as_ref().and_then(find);
        let whole = whole.map(|whole| self.keep(whole, standard, || Ok(Relatives::default()))).transpose()?;

        // Two sets may be each other's background, so a background gets facts of its own, which are not kept.
        let apart = |other: &Arc<Model3>| {
            let relatives = self.relatives(other, standard, document, false)?;
            KeptFacts::try_new(other.clone(), |other| ModelFacts::new(other, standard.clone(), relatives)).map(Arc::new)
        };
        let background = background.into_iter().filter(|_| goes_on).map(apart).collect::<Result<_>>()?;
        Ok(Relatives { whole, background, usual: None })
    }

    fn keep(
        &self,
        model: &Arc<Model3>,
        standard: &Arc<Standard>,
        relatives: impl FnOnce() -> Result<Relatives>,
    ) -> Result<Arc<KeptFacts>> {
        let address = Arc::as_ptr(model).addr();
        if let Some(kept) = self.kept.map_get(&address, Arc::clone) {
            return Ok(kept);
        }

        let relatives = relatives()?;
        let new =
            Arc::new(KeptFacts::try_new(model.clone(), |model| ModelFacts::new(model, standard.clone(), relatives))?);
        self.kept.insert(address, new.clone());
        Ok(new)
    }

    /// The facts that are kept for a model, for as long as the store lasts.
    fn lend(&self, model: &Arc<Model3>, kept: Arc<KeptFacts>) -> &ModelFacts<'_> {
        self.kept.insert(Arc::as_ptr(model).addr(), kept).borrow_dependent()
    }
}

/// The storey that the model puts an element in, else the one that it stands in.
pub fn storey_of<'a>(building: &ModelFacts<'a>, placed: &Placed3) -> Option<&'a Level> {
    storey_in(building.model, placed)
}

/// The same, where the model's facts are not at hand.
pub fn storey_in<'a>(model: &'a Model3, placed: &Placed3) -> Option<&'a Level> {
    /// Floors and sills may lie this far under their storey's level, in metres.
    const SUNK: f64 = 0.3;
    let levels = &model.tables.levels;
    if let Some(number) = placed.attributes.level {
        // Levels are nearly always in the order of their numbers.
        let in_order = levels.binary_search_by_key(&number, |level| level.number).ok().map(|at| &levels[at]);
        return in_order.or_else(|| levels.iter().find(|level| level.number == number));
    }

    let bounds = Some(placed.bounds()).filter(|bounds| !bounds.is_empty())?;
    let below = levels.iter().filter(|level| level.bottom * model.units.metres() <= bounds.min.z + SUNK);
    below.max_by(|a, b| a.bottom.total_cmp(&b.bottom))
}

/// How an annotation or a table refers to an element.
pub fn mention(placed: &Placed3) -> Mention {
    Mention { id: placed.element.id.as_str().into(), lasting_id: placed.attributes.lasting_id().map(String::from) }
}

/// What to order elements by, so that the order of a file decides no tie.
pub fn lasting_order<'p>(placed: &'p Placed3) -> [&'p str; 2] {
    let id = placed.element.id.as_str();
    [placed.attributes.lasting_id().unwrap_or(id), id]
}

/// A length in whole millimetres. The bias keeps noise from deciding which way an exact half goes.
pub fn millimetres(metres: f64) -> i64 {
    (metres * 1000.0 + 0.01).round() as i64
}

/// An element's meshes, in its own coordinates.
pub fn meshes<'a>(placed: &Placed3<'a>) -> impl Iterator<Item = &'a Mesh> + use<'a> {
    placed.primitives.iter().filter_map(|primitive| primitive.shape.mesh()).map(|mesh| &**mesh)
}

/// The corners of an element's meshes, in the model's metres.
pub fn mesh_points<'a>(placed: &'a Placed3) -> impl Iterator<Item = DVec3> + 'a {
    meshes(placed).flat_map(|mesh| &mesh.points).map(|&point| placed.placement.transform_point3(point))
}
