//! The buildings of a structure, each of which gets layouts and frames of its own.

use bimpub_bimml::Box3;
use glam::{DVec2, DVec3};

use super::model::Skeleton;
use crate::disciplines::architecture::site_names::building_names;
use crate::facts::ModelFacts;
use crate::facts::survey::bearing;
use crate::facts::survey::buildings::Buildings;

/// One building, or the whole of a model that has only one.
pub struct Scope {
    /// Its position among the model's buildings, where there are several.
    pub building: Option<usize>,
    /// What titles call it. It may be empty.
    pub name: String,
    /// Their positions in the skeleton.
    pub members: Vec<usize>,
    /// The level direction that it is square with.
    pub bearing: DVec3,
}

impl Scope {
    /// The key of one of its views. Those of the first building stay as they are when a second one joins it.
    pub fn key(&self, key: &str) -> String {
        match self.building {
            None | Some(0) => key.to_owned(),
            Some(_) => self.full_key(key),
        }
    }

    /// The key with the name of the building before it.
    pub fn full_key(&self, key: &str) -> String {
        format!("{}/{key}", self.name.replace(['/', ':', '*'], " "))
    }

    /// The title of one of its views.
    pub fn title(&self, title: String) -> String {
        if self.name.is_empty() { title } else { format!("{}. {title}", self.name) }
    }
}

/// Each building of the model, in order. Some may have no members.
pub fn scopes(model: &ModelFacts, skeleton: &Skeleton) -> Vec<Scope> {
    let buildings = model.fact::<Buildings>();
    let names = building_names(&model.standard, &buildings.all).unwrap_or_default();
    let all = 0..skeleton.members.len();
    if names.len() < 2 {
        return vec![Scope { building: None, name: String::new(), members: all.collect(), bearing: skeleton.bearing }];
    }

    let owner = |at: usize| buildings.of(&skeleton.members[at].main().id);
    let mut bounds = vec![Box3::EMPTY; names.len()];
    for (at, building) in all.clone().filter_map(|at| Some((at, owner(at)?))) {
        bounds[building] = bounds[building].union(skeleton.members[at].bounds());
    }

    // What stands between the buildings goes with the nearest.
    let nearest = |at: usize| {
        let centre = skeleton.members[at].stance.centre;
        let distance = |&building: &usize| centre.distance(centre.max(bounds[building].min).min(bounds[building].max));
        let built = (0..names.len()).filter(|&building| !bounds[building].is_empty());
        built.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default()
    };
    let owners = Vec::from_iter(all.clone().map(|at| owner(at).unwrap_or_else(|| nearest(at))));

    let scope = |(building, name): (usize, String)| {
        let members = Vec::from_iter(all.clone().filter(|&at| owners[at] == building));
        let solids = Vec::from_iter(skeleton.those(&members).filter_map(|member| model.element(&member.main().id)));
        let bearing = DVec2::from_angle(bearing::square(model.model, &solids)).extend(0.0);
        Scope { building: Some(building), name, members, bearing }
    };
    names.into_iter().enumerate().map(scope).collect()
}
