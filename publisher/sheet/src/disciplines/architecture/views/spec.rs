//! A view before it has its transform, and the transforms and filters that make it.

use std::collections::BTreeSet;
use std::sync::Arc;

use bimpub_bimml::{
    Document, Filter, Head, LASTING_ID, Mask, Placed3, Prime, PrimeId, PropertyRule, PropertyTest, Transform,
};

use crate::facts::ModelFacts;
use crate::facts::grade::stands_in_terrain;
use crate::facts::survey::buildings::Owners;
use crate::facts::survey::{Survey, Vantage};
use crate::view::draft::{Draft, ViewKind};
use crate::view::{View, projection_head};

/// A view before it has its transform.
pub struct ViewSpec {
    /// What its transform's id is made from.
    pub seed: String,
    pub vantage: Vantage,
    pub view: View,
}

impl ViewSpec {
    pub fn new(seed: &str, key: &str, kind: ViewKind, title: String, vantage: Vantage) -> Self {
        let key = key.to_owned();
        let window = Some(vantage.window);
        let view = View { key, window, draft: Draft::full(kind), ..View::whole(Vec::new(), title) };
        Self { seed: seed.to_owned(), vantage, view }
    }

    pub fn labelled(self, label: String) -> Self {
        Self { view: View { label, ..self.view }, ..self }
    }

    /// All that the view answers to.
    pub fn names(&self) -> Vec<String> {
        let View { key, title, label, aliases, .. } = &self.view;
        [key, title, label].into_iter().chain(aliases).filter(|name| !name.is_empty()).cloned().collect()
    }
}

/// The filters of the views of one building.
pub struct Filters {
    /// For the views that show the terrain.
    with_ground: Vec<PrimeId>,
    alone: Vec<PrimeId>,
    /// Whether its elevations draw the ground along its walls, and leave out the terrain before them.
    stands_in_terrain: bool,
}

impl Filters {
    /// Adds the filters that leave out what stands beside the building. `seed` tells it from the model's others.
    pub fn add(
        facts: &ModelFacts,
        survey: &Survey,
        building: Option<usize>,
        seed: &str,
        document: &mut Document,
    ) -> Self {
        let mut add = |name: &str, filter: Filter| {
            let is_needed = !filter.rules.is_empty() || !filter.excluded.is_empty();
            let seed = format!("{name}{seed}");
            let head = Head::derive(facts.model.head.guid_or_derived(), &seed, |id| document.get(id).is_some());
            let id = head.id.clone();
            document.primes.extend(is_needed.then(|| Prime::Filter(Arc::new(Filter { head, ..filter }))));
            is_needed.then_some(id)
        };

        let own = building.and_then(|building| {
            let owned = facts.elements.iter().zip(&facts.fact::<Owners>().0);
            let shown = owned.filter(|(_, owner)| owner.is_shared || owner.own == Some(building));
            let rules = id_rule(shown.filter_map(|(placed, _)| placed.attributes.lasting_id()), PropertyTest::Matches);
            add("own", Filter { rules, ..Filter::default() })
        });

        let beside = survey.strays.iter().chain(&survey.surroundings);
        let rules = id_rule(beside.filter_map(|part| part.attributes.lasting_id()), PropertyTest::Differs);
        let terrain = BTreeSet::from_iter(survey.terrain.iter().filter_map(|part| part.attributes.types.first()));
        let excluded = terrain.into_iter().map(|name| Mask::Literal(name.to_string())).collect();

        let with_ground = add("building", Filter { rules: rules.clone(), ..Filter::default() });
        let alone = add("building alone", Filter { rules, excluded, ..Filter::default() });
        Self {
            with_ground: own.iter().cloned().chain(with_ground).collect(),
            alone: own.into_iter().chain(alone).collect(),
            stands_in_terrain: stands_in_terrain(facts, building),
        }
    }

    /// Gives a view its transform, which joins the document.
    pub fn project(&self, spec: ViewSpec, model: &Head, document: &mut Document) -> View {
        let filters = match spec.view.draft.kind {
            ViewKind::Site => Vec::new(),
            ViewKind::Elevation if self.stands_in_terrain => self.alone.clone(),
            ViewKind::Elevation | ViewKind::Section => self.with_ground.clone(),
            _ => self.alone.clone(),
        };
        spec.project(filters, false, model, document)
    }
}

impl ViewSpec {
    /// Gives it a transform that shows only these elements, with their joints and their hidden edges.
    pub fn project_only(self, shown: &[&Placed3], model: &Head, document: &mut Document) -> View {
        let rules = id_rule(shown.iter().filter_map(|placed| placed.attributes.lasting_id()), PropertyTest::Matches);
        let seed = format!("only {}", self.seed);
        let head = Head::derive(model.guid_or_derived(), &seed, |id| document.get(id).is_some());
        let filters = vec![head.id.clone()];
        document.primes.push(Prime::Filter(Arc::new(Filter { head, rules, ..Filter::default() })));
        self.project(filters, true, model, document)
    }

    fn project(self, filters: Vec<PrimeId>, is_layout: bool, model: &Head, document: &mut Document) -> View {
        let Self { seed, vantage, view } = self;
        let mut header_extra = if is_layout { Vec::new() } else { bimpub_projection::joining() };
        header_extra.extend(vantage.up.into_iter().flat_map(bimpub_projection::upright));
        header_extra.extend(vantage.is_reflected.then(bimpub_projection::reflecting).unwrap_or_default());

        let head = Head { header_extra, ..projection_head(document, model, &seed, &view.title) };
        let chain = vec![head.id.clone()];
        let transform = Transform {
            depth: vantage.depth,
            filters,
            hidden: is_layout,
            ..Transform::projection(head, vantage.sight)
        };
        document.primes.push(Prime::Transform(Arc::new(transform)));
        View { chain, ..view }
    }
}

/// The rule that tests an element's lasting id against these, unless there are none.
fn id_rule<'a>(ids: impl Iterator<Item = &'a str>, test: fn(Mask) -> PropertyTest) -> Vec<PropertyRule> {
    let ids = BTreeSet::from_iter(ids);
    let rule = || PropertyRule {
        name: Mask::Literal(LASTING_ID.into()),
        test: test(bimpub_projection::one_of(ids.iter().copied())),
    };
    Vec::from_iter((!ids.is_empty()).then(rule))
}
