//! The keys of an entry of `views`.

use bimpub_bimml::json5::{Kind, Node};
use bimpub_bimml::{Box3, Plane, ProjectionKind, Result};
use bimpub_sheet::{Addition, Choice, Chosen, Request, Side, Waypoint};
use glam::DVec3;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use super::drawings::ScaleText;
use super::written::Written;

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ViewEntry {
    /// The usual views to change, such as `plan:*`. With `from`, `inside` or a plane of its own, the name of a new view.
    pub name: String,
    /// The usual views to copy. Copies of `plan:*` are called `NAME:STOREY`.
    pub from: Option<String>,
    /// The direction of sight of a new view.
    pub normal: Option<[f64; 3]>,
    /// A point of its plane, in metres. By default in the middle of the model, or before it for an elevation.
    pub origin: Option<[f64; 3]>,
    /// By default `cut`.
    #[serde(rename = "type")]
    pub sight: Option<SightName>,
    /// In the place of `normal`: the side of the building to look towards.
    pub look: Option<CompassName>,
    /// The axis that a section runs along, or two axes to cut midway between.
    pub along: Vec<String>,
    /// What a section passes through: an address such as `element:D1`, a filter or a point `[x, y]`. It steps midway
    /// between several.
    pub through: Vec<Value>,
    /// How far a new plane is moved in the direction of sight, in metres.
    pub offset: Option<f64>,
    /// The rooms that get four interior elevations each: an address such as `room:WC*`, or a filter.
    pub inside: Vec<Value>,
    /// Crops the view to a box between two corners, in the model's metres.
    #[serde(rename = "box")]
    pub bounds: Option<[f64; 6]>,
    /// Crops the view to a range of axes, such as `1-3/A-C`.
    pub axes: Vec<String>,
    /// Crops the view around rooms, elements or zones: an address such as `room:104`, or a filter.
    pub around: Vec<Value>,
    /// What a crop shows beyond its axes or its subject, in metres.
    pub margin: Option<f64>,
    /// In the place of `margin`, with `around`: to the left, below, to the right and above. They may be negative.
    pub margins: Option<[f64; 4]>,
    /// Whether each thing that `around` finds gets a view of its own.
    pub each: bool,
    /// The height at which a plan is cut, in metres over its floor.
    pub cut: Option<f64>,
    /// Whether hidden edges are drawn, dashed.
    pub hidden: Option<bool>,
    /// How far in front of its plane the view shows what the cut takes away, in metres.
    pub overhead: Option<f64>,
    /// How far the view reaches beyond its plane, in metres.
    pub depth: Option<f64>,
    /// Its level of detail: the name of a row of the model's `$LOD`, or the number of a geometry.
    pub lod: Option<Value>,
    /// The only types of elements to show, such as `IfcWall`.
    pub only: Vec<String>,
    /// Types of elements to leave out.
    pub without: Vec<String>,
    /// Rules that the elements to show have to pass: `NAME=VALUE`, `NAME!=VALUE`, `NAME` or `!NAME`.
    #[serde(rename = "where")]
    pub rules: Vec<String>,
    /// Rules such as `{ where: "FireRating=EI 60", fill: "red", legend: "EI 60" }`. They choose by `on`, `only`,
    /// `without` and `where`, and give `colour`, `fill`, `hatch`, `pen`, `halftone`, `dashed`, or fills `by` a property.
    pub appearance: Vec<Value>,
    /// The heading of their legend.
    pub legend: Option<String>,
    /// Rules such as `{ only: "IfcColumn", text: "{Name}" }`. They choose in the same way, and may have a `frame`, a
    /// `size` and a `leader`.
    pub tags: Vec<Value>,
    /// `{Title}` is the title that it would have, and `{Number}` and `{Name}` are those of what it is around.
    pub title: Option<String>,
    /// A section's letters, such as `C-C`. By default the next that are free. Also the number of an enlarged part.
    pub label: Option<String>,
    /// Such as `1:50`.
    pub scale: Option<ScaleText>,
    /// What a drafter adds to its lines. By default all that suits it.
    pub add: Option<Vec<AdditionName>>,
    /// What is added besides, such as the `annotations` and `planSymbols` that the model's author drew.
    pub also: Vec<AdditionName>,
    /// Whether the view is left out of the set.
    pub omit: bool,
    /// The id or the name of the one model that this is about.
    pub model: Option<String>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum SightName {
    Cut,
    Section,
    Elevation,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum AdditionName {
    Finish,
    Symbols,
    Axes,
    Dimensions,
    Levels,
    Sections,
    North,
    ScaleBar,
    Rooms,
    Marks,
    Notes,
    Annotations,
    PlanSymbols,
}

impl From<AdditionName> for Addition {
    fn from(name: AdditionName) -> Self {
        match name {
            AdditionName::Finish => Self::Finish,
            AdditionName::Symbols => Self::Symbols,
            AdditionName::Axes => Self::Axes,
            AdditionName::Dimensions => Self::Dimensions,
            AdditionName::Levels => Self::Levels,
            AdditionName::Sections => Self::Sections,
            AdditionName::North => Self::North,
            AdditionName::ScaleBar => Self::ScaleBar,
            AdditionName::Rooms => Self::Rooms,
            AdditionName::Marks => Self::Marks,
            AdditionName::Notes => Self::Notes,
            AdditionName::Annotations => Self::Annotations,
            AdditionName::PlanSymbols => Self::PlanSymbols,
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum CompassName {
    North,
    East,
    South,
    West,
}

impl CompassName {
    /// The side whose elevation looks this way.
    fn seen_side(self) -> Side {
        match self {
            Self::North => Side::South,
            Self::East => Side::West,
            Self::South => Side::North,
            Self::West => Side::East,
        }
    }
}

impl SightName {
    fn kind(self) -> fn(Plane) -> ProjectionKind {
        match self {
            Self::Cut => ProjectionKind::Cut,
            Self::Section => ProjectionKind::Section,
            Self::Elevation => ProjectionKind::Whole,
        }
    }
}

impl Written<ViewEntry> {
    /// What the entry asks for.
    pub fn request(&self) -> Result<Request> {
        let chosen = |key| self.listed(key).iter().map(Chosen::read).collect::<Result<Vec<_>>>();
        let additions = |names: &[AdditionName]| Vec::from_iter(names.iter().map(|&name| Addition::from(name)));

        // A lone point is a list too.
        let mut through = self.listed("through");
        if through.first().is_some_and(|first| first.kind() == Kind::Number) {
            through = Vec::from_iter(self.as_node().get("through"));
        }

        Ok(Request {
            node: self.as_node().clone(),
            name: self.name.clone(),
            from: self.from.clone(),
            normal: self.normal.map(DVec3::from),
            look: self.look.map(CompassName::seen_side),
            origin: self.origin.map(DVec3::from),
            sight: self.sight.map(SightName::kind),
            along: self.along.clone(),
            through: through.iter().map(Waypoint::read).collect::<Result<_>>()?,
            offset: self.offset,
            inside: chosen("inside")?,
            bounds: self.bounds.map(|corners| Box3::around(corners.chunks(3).map(DVec3::from_slice))),
            axes: self.axes.clone(),
            around: chosen("around")?,
            margin: self.margin,
            margins: self.margins,
            each: self.each,
            cut: self.cut,
            depth: self.depth,
            hidden: self.hidden,
            overhead: self.overhead,
            lod: self.lod.as_ref().and(self.as_node().get("lod")),
            filter: Choice {
                on: None,
                only: self.only.clone(),
                without: self.without.clone(),
                rules: self.rules.clone(),
            },
            title: self.title.clone(),
            label: self.label.clone(),
            scale: self.scale.map(|scale| scale.0),
            add: self.add.as_deref().map(additions),
            also: additions(&self.also),
            appearance: self.listed("appearance"),
            legend: self.legend.clone(),
            tags: self.listed("tags"),
            omit: self.omit,
        })
    }

    /// The values under a key as they are written. A lone one stands for a list of it.
    fn listed(&self, key: &str) -> Vec<Node> {
        let node = self.as_node().get(key).filter(|node| node.kind() != Kind::Null);
        node.map(|node| node.items().unwrap_or_else(|_| vec![node.clone()])).unwrap_or_default()
    }
}
