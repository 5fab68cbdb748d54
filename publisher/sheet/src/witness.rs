//! All that the work on a sheet may know of a building, and the record of what it has asked.
//!
//! A sheet whose questions all have their old answers would come out as before, so it need not be drawn again.

use std::cell::RefCell;

use bimpub_bimml::memo::{Digests, Key, Stream};
use bimpub_bimml::{Document, ElementId, Head, Level, Placed3, Prime, PrimeId, Result, Transform, Units};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::building::Building;
use crate::finish::{has_materials, terrain};
use crate::label::Targets;
use crate::measure::Axis;
use crate::register::{Room, storey_of};
use crate::symbol::{Opening, Stair, Storey};
use crate::{Buildings, Drafting};

/// What the drawing of a sheet has asked about the building behind each of its drafted views.
#[derive(Default, Deserialize, Serialize)]
pub struct Grounds(pub(crate) Vec<(Vec<PrimeId>, Asked)>);

#[derive(Default, Deserialize, Serialize)]
pub(crate) struct Asked {
    elements: FxHashSet<ElementId>,
    facts: Vec<Fact>,
}

#[derive(PartialEq, Deserialize, Serialize)]
enum Fact {
    Prime(PrimeId),
    Axes,
    Floors,
    Ground,
    Materials,
    Stairs,
    MuteDoors,
    RoomsOn(i64),
    SillsFrom([f64; 2]),
    OpeningsOf(Storey),
    Targets(Vec<String>),
    /// Anything at all, so the answer is never the old one.
    Everything,
}

pub(crate) struct Witness<'a> {
    drafting: &'a Drafting<'a>,
    document: &'a Document,
    building: &'a Building<'a>,
    asked: RefCell<Asked>,
}

impl<'a> Witness<'a> {
    pub fn new(drafting: &'a Drafting<'a>, document: &'a Document, building: &'a Building<'a>) -> Self {
        Self { drafting, document, building, asked: RefCell::default() }
    }

    pub fn take_record(&self) -> Asked {
        self.asked.take()
    }

    pub fn head(&self) -> &'a Head {
        &self.building.model.head
    }

    pub fn units(&self) -> Units {
        self.building.model.units
    }

    pub fn levels(&self) -> &'a [Level] {
        &self.building.model.tables.levels
    }

    pub fn storey_of(&self, placed: &Placed3) -> Option<&'a Level> {
        storey_of(self.building, placed)
    }

    pub fn element(&self, id: &ElementId) -> Option<&'a Placed3<'a>> {
        self.about(id).element(id)
    }

    pub fn room(&self, id: &ElementId) -> Option<&'a Room> {
        self.drafting.register(self.about(id)).rooms.get(id)
    }

    /// Of a door or a window.
    pub fn mark(&self, id: &ElementId) -> Option<&'a str> {
        self.drafting.register(self.about(id)).marks.get(id).map(String::as_str)
    }

    /// Of the gap that a door or a window fills.
    pub fn sill_and_head(&self, id: &ElementId) -> Option<[f64; 2]> {
        self.drafting.heights_of(self.about(id)).sill_and_head(id)
    }

    pub fn transform(&self, id: &PrimeId) -> Option<&'a Transform> {
        if let Prime::Transform(transform) = self.prime(id)? { Some(transform) } else { None }
    }

    pub fn filter(&self, id: &PrimeId) -> Option<&'a bimpub_bimml::Filter> {
        if let Prime::Filter(filter) = self.prime(id)? { Some(filter) } else { None }
    }

    pub fn axes(&self) -> &'a [Axis] {
        self.drafting.axes(self.ask(Fact::Axes))
    }

    /// The ground floor, which level marks count from.
    pub fn zero(&self) -> f64 {
        self.drafting.heights_of(self.ask(Fact::Floors)).zero
    }

    /// Ascending.
    pub fn floors(&self) -> &'a [f64] {
        &self.drafting.heights_of(self.ask(Fact::Floors)).floors
    }

    /// Where there is no terrain.
    pub fn ground(&self) -> Option<f64> {
        *self.ask(Fact::Ground).ground.get_or_init(|| terrain::level(self.building))
    }

    pub fn has_materials(&self) -> bool {
        has_materials(self.ask(Fact::Materials))
    }

    pub fn stairs(&self) -> &'a [Stair] {
        &self.drafting.symbols.fixtures(self.ask(Fact::Stairs)).stairs
    }

    /// How many doors do not say how they open.
    pub fn mute_doors(&self) -> usize {
        self.drafting.symbols.fixtures(self.ask(Fact::MuteDoors)).mute_doors
    }

    /// By id.
    pub fn rooms_on(&self, level: i64) -> Vec<&'a Placed3<'a>> {
        let rooms = self.drafting.register(self.ask(Fact::RoomsOn(level))).rooms.keys();
        let is_on_it = |placed: &&Placed3| self.storey_of(placed).is_some_and(|own| own.number == level);
        let mut rooms = Vec::from_iter(rooms.filter_map(|id| self.building.element(id)).filter(is_on_it));
        rooms.sort_by_key(|placed| &placed.element.id);
        rooms
    }

    /// The doors and windows whose sills are up to `reach` above `height`.
    pub fn sills_from(&self, height: f64, reach: f64) -> impl Iterator<Item = &'a Placed3<'a>> + use<'a> {
        let building = self.ask(Fact::SillsFrom([height, reach]));
        self.drafting.heights_of(building).sills_from(height, reach).map(|at| &building.elements[at])
    }

    /// Those at the heights that a plan may show.
    pub fn openings_of(&self, storey: Storey) -> impl Iterator<Item = &'a Opening> + use<'a> {
        let openings = &self.drafting.symbols.fixtures(self.ask(Fact::OpeningsOf(storey))).openings;
        openings.iter().filter(move |opening| storey.may_show(opening.heights))
    }

    /// The elements with these lasting ids or ids.
    pub fn targets(&self, ids: &[String]) -> Targets<'a> {
        Targets::find(ids, self.ask(Fact::Targets(ids.into())))
    }

    /// For a drawing that any part of its model may change.
    pub fn everything(&self) -> (&'a Building<'a>, &'a Document) {
        (self.ask(Fact::Everything), self.document)
    }

    pub fn whole(&self) -> &'a Building<'a> {
        self.everything().0
    }

    fn prime(&self, id: &PrimeId) -> Option<&'a Prime> {
        self.ask(Fact::Prime(id.clone()));
        self.document.get(id)
    }

    fn about(&self, id: &ElementId) -> &'a Building<'a> {
        let elements = &mut self.asked.borrow_mut().elements;
        if !elements.contains(id) {
            elements.insert(id.clone());
        }
        self.building
    }

    fn ask(&self, fact: Fact) -> &'a Building<'a> {
        let facts = &mut self.asked.borrow_mut().facts;
        if !facts.contains(&fact) {
            facts.push(fact);
        }
        self.building
    }

    fn answer(&self, Asked { elements, facts }: &Asked, digests: &Digests, out: &mut Stream) -> Option<()> {
        let digest = |placed: &Placed3| self.building.digest(placed, digests);
        let all = |list: &mut dyn Iterator<Item = &Placed3>| Vec::from_iter(list.map(digest));
        let (register, heights) = (self.drafting.register(self.building), self.drafting.heights_of(self.building));
        out.put(&(self.head(), self.units(), self.levels()));
        // A set comes back from the cache in another order.
        let mut elements = Vec::from_iter(elements);
        elements.sort_unstable();
        for id in elements {
            let own = self.building.element(id).map(digest);
            out.put(&(own, register.rooms.get(id), register.marks.get(id), heights.sill_and_head(id)));
        }
        for fact in facts {
            match fact {
                Fact::Prime(id) => out.put(&(self.transform(id), self.filter(id))),
                Fact::Axes => out.put(self.axes()),
                Fact::Floors => out.put(&(self.zero(), self.floors())),
                Fact::Ground => out.put(&self.ground()),
                Fact::Materials => out.put(&self.has_materials()),
                Fact::Stairs => out.put(self.stairs()),
                Fact::MuteDoors => out.put(&self.mute_doors()),
                Fact::RoomsOn(level) => out.put(&all(&mut self.rooms_on(*level).into_iter())),
                Fact::SillsFrom([height, reach]) => out.put(&all(&mut self.sills_from(*height, *reach))),
                Fact::OpeningsOf(storey) => out.put(&Vec::from_iter(self.openings_of(*storey))),
                Fact::Targets(ids) => {
                    let targets = self.targets(ids);
                    ids.iter().for_each(|id| out.put(&all(&mut targets.with_parts(id))));
                }
                Fact::Everything => return None,
            }
        }
        Some(())
    }
}

impl Drafting<'_> {
    /// The digest of the answers that the questions have now. A sheet that has looked at everything has none.
    pub fn answers(&self, Grounds(views): &Grounds, buildings: &Buildings, digests: &Digests) -> Result<Option<Key>> {
        let mut stream = Stream::default();
        for (chain, asked) in views {
            let building = buildings.behind(chain)?;
            stream.put(&(building.is_some(), buildings.transform(chain)));
            let witness = building.as_deref().map(|building| Witness::new(self, buildings.document, building));
            if witness.is_some_and(|witness| witness.answer(asked, digests, &mut stream).is_none()) {
                return Ok(None);
            }
        }
        Ok(Some(stream.key()))
    }
}
