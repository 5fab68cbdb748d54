//! One entry of a project's `views`.

use bimpub_bimml::json5::{Kind, Node};
use bimpub_bimml::{Box3, Diagnostic, Place, Plane, ProjectionKind, Result, Scale};
use glam::{DVec2, DVec3};

use crate::facts::choice::Choice;
use crate::facts::survey::Side;
use crate::view::draft::Addition;

/// No model reaches further, in metres.
const FARTHEST: f64 = 1e10;

/// What a project asks of some views. Its fields are the keys of the entry, and lengths are metres.
pub struct Request {
    /// The entry as it is written.
    pub node: Node,
    pub name: String,
    pub from: Option<String>,

    pub normal: Option<DVec3>,
    /// The side whose elevation looks the way that is asked for.
    pub look: Option<Side>,
    pub origin: Option<DVec3>,
    pub sight: Option<fn(Plane) -> ProjectionKind>,
    pub along: Vec<String>,
    pub through: Vec<Waypoint>,
    pub offset: Option<f64>,
    pub inside: Vec<Chosen>,

    pub bounds: Option<Box3>,
    pub axes: Vec<String>,
    pub around: Vec<Chosen>,
    pub margin: Option<f64>,
    /// To the left, below, to the right and above. One that is negative cuts into the subject.
    pub margins: Option<[f64; 4]>,
    pub each: bool,

    pub cut: Option<f64>,
    pub depth: Option<f64>,
    pub hidden: Option<bool>,
    pub overhead: Option<f64>,
    /// A row of `$LOD` by its name, or the number of a geometry.
    pub lod: Option<Node>,
    pub filter: Choice,

    pub title: Option<String>,
    pub label: Option<String>,
    pub scale: Option<Scale>,
    pub add: Option<Vec<Addition>>,
    pub also: Vec<Addition>,
    pub appearance: Vec<Node>,
    pub legend: Option<String>,
    pub tags: Vec<Node>,
    pub omit: bool,
}

/// Some elements, and where they are named.
pub struct Chosen {
    pub(super) choice: Choice,
    pub(super) node: Node,
}

/// What a section passes through.
pub enum Waypoint {
    Element(Chosen),
    /// A point of the plan.
    Point(DVec2),
}

impl Chosen {
    /// Reads an address or a filter.
    pub fn read(node: &Node) -> Result<Self> {
        Ok(Self { choice: Choice::read(node)?, node: node.clone() })
    }
}

impl Waypoint {
    /// Reads `[x, y]`, an address or a filter.
    pub fn read(node: &Node) -> Result<Self> {
        if node.kind() != Kind::List {
            return Chosen::read(node).map(Self::Element);
        }
        let point = Some(DVec2::from(node.array()?)).filter(|point| point.abs().max_element() < FARTHEST);
        point.map(Self::Point).ok_or_else(|| node.expected("a point of the model"))
    }
}

/// Where the value of an object's key is written, or else the node itself.
pub(super) fn place_of(node: &Node, key: &str) -> Place {
    node.get(key).map_or_else(|| node.place(), |value| value.place())
}

impl Request {
    /// Whether it makes a view through a plane of its own.
    pub(super) fn has_plane(&self) -> bool {
        self.normal.is_some() || self.look.is_some() || !self.along.is_empty() || !self.through.is_empty()
    }

    pub(super) fn has_crop(&self) -> bool {
        self.bounds.is_some() || !self.axes.is_empty() || !self.around.is_empty()
    }

    /// Whether it changes what is projected.
    pub(super) fn looks_anew(&self) -> bool {
        let lengths = [self.cut, self.depth, self.overhead];
        self.filter.has_filter() || self.hidden.is_some() || lengths.iter().any(Option::is_some)
    }

    /// The error for one of its keys.
    pub(super) fn fault(&self, key: &str, cause: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        Diagnostic::error(&place_of(&self.node, key), cause).hint(hint)
    }

    /// Refuses keys that do not go together, and numbers that give no view.
    pub(super) fn check(&self) -> Result<()> {
        let refuse = |key: &str, cause: &str, hint: &str| Err(self.fault(key, cause, hint));
        if self.name.trim().is_empty() {
            return refuse("", "a view has no name", "give it a `name`");
        }

        let from = ("from", self.from.is_some());
        let inside = ("inside", !self.inside.is_empty());
        let normal = ("normal", self.normal.is_some());
        let look = ("look", self.look.is_some());
        let along = ("along", !self.along.is_empty());
        let through = ("through", !self.through.is_empty());
        let bounds = ("box", self.bounds.is_some());
        let axes = ("axes", !self.axes.is_empty());
        let around = ("around", !self.around.is_empty());
        let rivals: [&[(&str, bool)]; 4] = [
            &[from, inside, normal, look],
            &[from, inside, along, through],
            &[("origin", self.origin.is_some()), along, through],
            &[inside, bounds, axes, around],
        ];
        for keys in rivals {
            if let [(one, _), (other, _), ..] = Vec::from_iter(keys.iter().filter(|(_, is_given)| *is_given))[..] {
                return refuse("", &format!("a view has both `{one}` and `{other}`"), "keep one of them");
            }
        }

        if !self.has_plane() && (self.origin.is_some() || self.sight.is_some()) {
            return refuse("", "only a view with a `normal` has an `origin` or a `type`", "give it a `normal`");
        }
        if !self.has_plane() && self.offset.is_some() {
            return refuse(
                "offset",
                "only a view with a plane of its own has an `offset`",
                "give it `along` or `through`",
            );
        }
        if self.each && self.around.is_empty() && self.inside.is_empty() {
            return refuse("each", "`each` has nothing to count", "say what the views are `around`");
        }
        if self.margin.is_some() && !(axes.1 || around.1 || inside.1) {
            return refuse("margin", "`margin` has nothing to go around", "give the view `around`, `axes` or `inside`");
        }
        if self.margins.is_some() && (!around.1 || self.margin.is_some()) {
            return refuse("margins", "`margins` goes with `around`, and in the place of `margin`", "keep those two");
        }
        self.check_numbers()
    }

    fn check_numbers(&self) -> Result<()> {
        if self.normal.is_some_and(|normal| normal.try_normalize().is_none()) {
            return Err(self.fault("normal", "`normal` has no direction", "[0, 1, 0] looks along Y"));
        }

        let is_sound = |bounds: Box3| {
            bounds.size().min_element() > 0.0 && bounds.min.abs().max(bounds.max.abs()).max_element() < FARTHEST
        };
        if !self.bounds.is_none_or(is_sound) {
            return Err(self.fault(
                "box",
                "the box has no volume",
                "give two opposite corners: [x1, y1, z1, x2, y2, z2]",
            ));
        }

        let widest = |margins: [f64; 4]| margins.into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs()));
        let lengths = [
            ("cut", self.cut, -50.0..=50.0),
            ("margin", self.margin, 0.0..=100.0),
            ("margins", self.margins.and_then(widest), -1000.0..=1000.0),
            ("offset", self.offset, -1000.0..=1000.0),
            ("overhead", self.overhead, 0.0..=FARTHEST),
        ];
        match lengths.into_iter().find(|(_, length, range)| length.is_some_and(|length| !range.contains(&length))) {
            Some((key, _, range)) => {
                let hint = format!("it is in metres, from {} to {}", range.start(), range.end());
                Err(self.fault(key, format!("`{key}` is out of range"), hint))
            }
            None => Ok(()),
        }
    }
}
