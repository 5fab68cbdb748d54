//! How a structure is read from a model, from `styles/structure.json5`.

use bimpub_bimml::settings::field;
use bimpub_bimml::{Attributes, Place, fits_pattern};
use regex_automata::meta::Regex;
use serde::{Deserialize, Serialize};

use crate::facts::register::naming::{pattern, stated_amount};

/// Which elements are what, where models keep their values, and which marks get drawings.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Rules {
    pub formwork: Vec<String>,
    pub assemblies: Vec<String>,
    pub parts: Vec<String>,
    /// The patterns of those three that the project file gives.
    #[serde(skip)]
    pub asked: Vec<(String, Place)>,
    pub most_formwork: usize,
    pub most_frames: usize,

    pub assembly_types: Vec<String>,
    pub bar_types: Vec<String>,
    pub bolt_types: Vec<String>,
    pub fitting_types: Vec<String>,
    pub neutral_types: Vec<String>,

    pub assembly_mark: Vec<String>,
    pub part_mark: Vec<String>,
    pub bar_mark: Vec<String>,
    pub bar_diameter: Vec<String>,
    pub standard: Vec<String>,
    pub grade: Vec<String>,
    pub mass: Vec<String>,
    pub length: Vec<String>,
    pub bolt_size: Vec<String>,
    pub bolt_length: Vec<String>,
    pub bolt_count: Vec<String>,
    pub bolt_parts: Vec<String>,
    pub bolt_standard: Vec<String>,
    pub hole_size: Vec<String>,
    pub hole_slot: Vec<String>,
    pub shear: Vec<String>,
    pub axial: Vec<String>,
    pub moment: Vec<String>,

    pub materials: Vec<StuffRule>,
    #[serde(deserialize_with = "pattern")]
    pub precast_pattern: Regex,
    pub casting: Vec<String>,
    #[serde(deserialize_with = "pattern")]
    pub insert_pattern: Regex,
    #[serde(deserialize_with = "pattern")]
    pub grade_prefix: Regex,
    pub roles: Vec<RoleRule>,
    pub sections: Vec<SectionRule>,
}

/// The names of the profiles that have one kind of section.
#[derive(Deserialize)]
pub struct SectionRule {
    pub is: String,
    #[serde(deserialize_with = "pattern")]
    pub pattern: Regex,
}

/// The names of one kind of material.
#[derive(Deserialize)]
pub struct StuffRule {
    pub is: Stuff,
    /// In kg/m³. Without one, only a stated mass is printed.
    #[serde(default, deserialize_with = "field::positive")]
    density: Option<f64>,
    #[serde(deserialize_with = "pattern")]
    pub pattern: Regex,
}

/// The names of the members that have one role.
#[derive(Deserialize)]
pub struct RoleRule {
    pub is: Role,
    #[serde(deserialize_with = "pattern")]
    pub pattern: Regex,
}

/// The kind of material that a member is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Stuff {
    Concrete,
    Steel,
    Timber,
    Other,
}

/// What a member does in its structure. Layouts and tables come in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Role {
    Pile,
    Footing,
    Column,
    Wall,
    Beam,
    Brace,
    Purlin,
    Slab,
    Stair,
    /// An anchor, an embed, a loose plate or another small part.
    Fitting,
    /// Bars that no concrete of the model holds.
    Cage,
}

impl Rules {
    /// In kg/m³.
    pub fn density(&self, stuff: Stuff) -> Option<f64> {
        self.materials.iter().find(|rule| rule.is == stuff)?.density
    }

    /// The kind of material that a name tells.
    pub fn stuff_named(&self, name: &str) -> Option<Stuff> {
        self.materials.iter().find(|rule| rule.pattern.is_match(name)).map(|rule| rule.is)
    }
}

impl Stuff {
    /// What style files call it.
    pub fn name(self) -> &'static str {
        ["concrete", "steel", "timber", "other"][self as usize]
    }

    /// Whether members of it are cut from stock, and so are listed by profile and length.
    pub fn is_stock(self) -> bool {
        matches!(self, Self::Steel | Self::Timber)
    }
}

impl Role {
    /// What style files and the names of views call it.
    pub fn name(self) -> &'static str {
        ["pile", "footing", "column", "wall", "beam", "brace", "purlin", "slab", "stair", "fitting", "cage"]
            [self as usize]
    }

    /// Whether such a member stands, and so is a point or a section on a plan.
    pub fn stands(self) -> bool {
        matches!(self, Self::Pile | Self::Column)
    }

    /// Whether such a member spans between others.
    pub fn spans(self) -> bool {
        matches!(self, Self::Beam | Self::Brace | Self::Purlin)
    }
}

/// Whether a mark suits one of the patterns.
pub fn is_asked(patterns: &[String], mark: &str) -> bool {
    patterns.iter().any(|pattern| fits_pattern(pattern, mark))
}

/// The first quantity above zero that an element has under one of the names.
pub fn first_amount(element: &Attributes, names: &[String]) -> Option<f64> {
    names.iter().find_map(|name| stated_amount(element, name))
}
