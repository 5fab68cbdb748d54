//! The layouts and frames of a structure, and what the drawing of one may ask of them.

use std::collections::BTreeMap;

use bimpub_bimml::Document;
use bimpub_page::Mention;
use serde::{Deserialize, Serialize};

use super::frames::{Frame, frames};
use super::layouts::{Layout, is_of_storey, layouts};
use super::likes::{share_layouts, tell_apart};
use super::model::Skeleton;
use super::model::member::Member;
use super::scope::{Scope, scopes};
use crate::facts::tracked::{Question, register_question};
use crate::facts::{Fact, ModelFacts};
use crate::standard::setting_out::SettingOut;

/// The views that show where a structure's members are.
pub struct Schemes {
    pub scopes: Vec<Scope>,
    pub layouts: Vec<Layout>,
    pub frames: Vec<Frame>,
}

impl Fact for Schemes {
    fn compute(model: &ModelFacts) -> Self {
        let skeleton = model.fact::<Skeleton>();
        let scopes = scopes(model, skeleton);
        let storeys = model.standard.settings::<SettingOut>().storeys.as_deref();

        let of_scope = |scope: &Scope| {
            let mut layouts = layouts(model, skeleton, scope);
            match storeys {
                Some(storeys) => layouts.iter_mut().for_each(|layout| {
                    layout.is_spare = !storeys.iter().any(|storey| is_of_storey(model, skeleton, layout, storey));
                }),
                None => share_layouts(skeleton, &mut layouts),
            }
            tell_apart(skeleton, &mut layouts);
            layouts
        };
        let layouts = scopes.iter().flat_map(of_scope).collect();
        let frames = scopes.iter().flat_map(|scope| frames(model, skeleton, scope)).collect();
        Self { scopes, layouts, frames }
    }
}

/// What one layout or frame shows.
#[derive(Default, Serialize)]
pub struct Scheme<'a> {
    pub members: Vec<&'a Member>,
    /// On a layout those of other layouts, and in a frame those that pass through it.
    pub others: Vec<&'a Member>,
    /// The height that its title gives.
    pub level: Option<f64>,
    /// By the main piece of each member, those that it stands for on like floors.
    pub repeats: BTreeMap<&'a str, Vec<Mention>>,
}

/// The layout or the frame whose view has this key.
#[derive(Deserialize, Serialize)]
pub enum SchemeOf {
    Layout(String),
    Frame(String),
}

register_question!(SchemeOf);

impl Question for SchemeOf {
    type Answer<'a> = Scheme<'a>;

    fn answer<'a>(&self, model: &'a ModelFacts<'a>, _: &'a Document) -> Scheme<'a> {
        let Schemes { scopes, layouts, frames } = model.fact();
        let those = |positions: &'a [usize]| Vec::from_iter(model.fact::<Skeleton>().those(positions));
        let found = match self {
            Self::Layout(name) => layouts.iter().find(|layout| layout.key == *name).map(|layout| Scheme {
                members: those(&layout.members),
                others: those(&layout.context),
                level: layout.level,
                repeats: repeats(model.fact(), layout),
            }),
            Self::Frame(name) => frames.iter().find(|frame| frame.key(scopes) == *name).map(|frame| Scheme {
                members: those(&frame.members),
                others: those(&frame.crossing),
                ..Scheme::default()
            }),
        };
        found.unwrap_or_default()
    }
}

fn repeats<'a>(skeleton: &'a Skeleton, layout: &Layout) -> BTreeMap<&'a str, Vec<Mention>> {
    let mut repeats = BTreeMap::<_, Vec<_>>::new();
    for (&shown, &over) in layout.repeats.iter().flat_map(|repeat| layout.members.iter().zip(&repeat.members)) {
        repeats
            .entry(skeleton.members[shown].main().id.as_str())
            .or_default()
            .extend(skeleton.members[over].mentions());
    }
    repeats
}
