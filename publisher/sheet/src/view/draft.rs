//! A viewport's `xDraft`: what kind of view it holds, and what a drafter adds to its lines.

use bimpub_bimml::json5::{AsNode, Extra, Node, find};
use bimpub_bimml::settings::{insets, text};
use bimpub_bimml::{Plane, PrimeId, ProjectionKind, Result};
use kurbo::Insets;

use super::callout::Callout;

/// Two unit vectors point the same way if their dot product is greater.
pub const ALIGNED: f64 = 0.9999;

const KEY: &str = "xDraft";
const NOTES: &str = "xNotes";

/// What kind of view a viewport holds, and what is added to its lines.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Draft {
    pub kind: ViewKind,
    pub additions: Vec<Addition>,
    /// The row of `$Level` that a plan shows.
    pub level: Option<i64>,
    /// The height of that storey's floor, in metres.
    pub floor: Option<f64>,
    /// Which of the model's buildings it shows, counted from 0. Absent where there is one, or it shows them all.
    pub building: Option<usize>,
    /// The sections to mark on the view.
    pub sections: Vec<Referral>,
    /// The enlarged parts and the interior elevations to point out on it.
    pub callouts: Vec<(Referral, Callout)>,
    /// Whether nothing is drawn outside its window.
    pub is_cropped: bool,
    /// Its rules of appearance, as they are written. Of two that change one thing, the later wins.
    pub appearance: Vec<Node>,
    /// The heading of their legend, where it is not the usual one.
    pub legend_title: Option<String>,
    /// Its rules for tags, as they are written.
    pub tags: Vec<Node>,
    /// The viewport's `xNotes`.
    pub notes: Vec<Node>,
    /// Absent in a view of the default discipline.
    pub speciality: Option<Speciality>,
}

/// What a view is to a discipline other than the default one. It is written under the discipline's name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Speciality {
    pub(crate) discipline: &'static str,
    /// Which of that discipline's views it is.
    pub(crate) aspect: &'static str,
    /// What its annotations take around it, in millimetres.
    pub(crate) room: Insets,
}

impl Speciality {
    /// Absent unless a viewport's `xDraft` names this discipline.
    pub(crate) fn from_extra(
        extra: &Extra,
        discipline: &'static str,
        aspects: &[&'static str],
    ) -> Result<Option<Self>> {
        const USUAL_ROOM: f64 = 14.0;

        // A draft that was made here has its speciality already.
        let written = find(extra, KEY).filter(|draft| draft.held::<Draft>().is_none());
        let Some(node) = written.and_then(|draft| draft.get(discipline)) else { return Ok(None) };
        let aspects = Vec::from_iter(aspects.iter().map(|&aspect| (aspect, aspect)));
        let room = node.get("Room").map_or(Ok(Insets::uniform(USUAL_ROOM)), |room| insets(&room))?;
        Ok(Some(Self { discipline, aspect: named(&node.require("View")?, &aspects)?, room }))
    }

    fn node(self) -> Node {
        let Insets { x0, y0, x1, y1 } = self.room;
        Node::object([("View", Node::new(self.aspect)), ("Room", Node::list([x0, y0, x1, y1]))])
    }
}

/// How a view looks at its model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ViewKind {
    Plan,
    /// A building or a part from above, uncut.
    Roof,
    /// A storey from below, as a mirror on its floor shows it.
    Ceiling,
    Elevation,
    Section,
    Axonometry,
    /// Takes a smaller scale than the rest.
    Site,
    /// An enlarged piece of another view.
    Detail,
    /// The walls of a room, from inside it.
    Interior,
    #[default]
    Other,
}

const KINDS: [(ViewKind, &str); 10] = [
    (ViewKind::Plan, "plan"),
    (ViewKind::Roof, "roof"),
    (ViewKind::Ceiling, "ceiling"),
    (ViewKind::Elevation, "elevation"),
    (ViewKind::Section, "section"),
    (ViewKind::Axonometry, "axonometry"),
    (ViewKind::Site, "site"),
    (ViewKind::Detail, "detail"),
    (ViewKind::Interior, "interior"),
    (ViewKind::Other, "other"),
];

impl ViewKind {
    /// What `xDraft` and the names of views call it.
    pub fn name(self) -> &'static str {
        name_of(&self, &KINDS)
    }

    /// Whether it is a plan of a floor, a ceiling or a roof. Those of one building lie over each other.
    pub fn is_level(self) -> bool {
        matches!(self, Self::Plan | Self::Ceiling | Self::Roof)
    }
}

/// Each applies only to the kinds of view that it suits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addition {
    /// Joined outlines, layers, hatches by material and the ground line.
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
    /// The texts and lines that the model's author drew on a storey.
    Annotations,
    /// What the model's author drew for its elements on plans.
    PlanSymbols,
    /// Chains from the axes to each beam, column and slab, in the place of the usual ones.
    Ties,
}

/// The additions that a view has only if it asks for them.
const ON_REQUEST: [Addition; 3] = [Addition::Annotations, Addition::PlanSymbols, Addition::Ties];

const ADDITIONS: [(Addition, &str); 14] = [
    (Addition::Finish, "finish"),
    (Addition::Symbols, "symbols"),
    (Addition::Axes, "axes"),
    (Addition::Dimensions, "dimensions"),
    (Addition::Levels, "levels"),
    (Addition::Sections, "sections"),
    (Addition::North, "north"),
    (Addition::ScaleBar, "scaleBar"),
    (Addition::Rooms, "rooms"),
    (Addition::Marks, "marks"),
    (Addition::Notes, "notes"),
    (Addition::Annotations, "annotations"),
    (Addition::PlanSymbols, "planSymbols"),
    (Addition::Ties, "ties"),
];

/// Another view, and where to find it.
#[derive(Clone, Debug, PartialEq)]
pub struct Referral {
    /// `1` or `A`.
    pub label: String,
    /// The view's `Tp2D`.
    pub view: PrimeId,
    /// The sheet that shows the view, and its number as printed. Absent if that is this sheet.
    pub sheet: Option<(PrimeId, String)>,
}

impl Draft {
    /// With every usual addition.
    pub fn full(kind: ViewKind) -> Self {
        let usual = ADDITIONS.into_iter().map(|(addition, _)| addition).filter(|one| !ON_REQUEST.contains(one));
        Self { kind, additions: usual.collect(), ..Self::default() }
    }

    /// For a view that is not one of a set. A perspective gets nothing.
    pub fn for_sight(sight: &ProjectionKind) -> Self {
        let Some(plane) = parallel_plane(sight) else {
            return Self::default();
        };

        let down = -plane.normal.normalize_or_zero().z;
        let is_whole = matches!(sight, ProjectionKind::Whole(_));
        Self::full(match (down > ALIGNED, down.abs() < 1e-4, is_whole) {
            (true, _, false) => ViewKind::Plan,
            (true, _, true) => ViewKind::Roof,
            (_, true, false) => ViewKind::Section,
            (_, true, true) => ViewKind::Elevation,
            _ => ViewKind::Other,
        })
    }

    /// Whether the view asks for this.
    pub fn adds(&self, addition: Addition) -> bool {
        self.additions.contains(&addition)
    }

    /// Whether the view is the lines of its projection and nothing more.
    pub fn is_bare(&self) -> bool {
        self.additions.is_empty() && self.appearance.is_empty() && self.tags.is_empty() && !self.is_cropped
    }

    /// Reads all but the speciality of a written draft. Nothing is added to a viewport without an `xDraft`.
    pub(crate) fn from_extra(extra: &Extra) -> Result<Self> {
        let Some(node) = find(extra, KEY) else { return Ok(Self::default()) };
        if let Some(draft) = node.held::<Self>() {
            return Ok(draft.clone());
        }

        let list = |key| node.get(key).map(|list| list.items()).transpose();
        let mut draft = Self::full(named(&node.require("Kind")?, &KINDS)?);
        if let Some(names) = list("Add")? {
            draft.additions = names.iter().map(|name| named(name, &ADDITIONS)).collect::<Result<_>>()?;
        }

        draft.level = node.get("Level").map(|level| level.as_i64()).transpose()?;
        draft.floor = node.get("Floor").map(|floor| floor.as_f64()).transpose()?;
        draft.building = node.get("Building").map(|building| building.as_usize()).transpose()?;
        draft.sections = list("Sections")?.iter().flatten().map(Referral::read).collect::<Result<_>>()?;
        draft.callouts = list("Callouts")?.iter().flatten().map(read_callout).collect::<Result<_>>()?;
        draft.is_cropped = node.get("Cropped").map_or(Ok(false), |flag| flag.as_bool())?;
        draft.appearance = list("Appearance")?.unwrap_or_default();
        draft.legend_title = node.get("Legend").as_ref().map(text).transpose()?;
        draft.tags = list("Tags")?.unwrap_or_default();

        draft.notes = find(extra, NOTES).map(Node::items).transpose()?.unwrap_or_default();
        Ok(draft)
    }

    /// The keys of a viewport that holds the view.
    pub fn to_extra(&self) -> Extra {
        let draft = Node::holding(self.clone());
        let notes = (!self.notes.is_empty()).then(|| (NOTES.into(), Node::list(&self.notes)));
        [(KEY.into(), draft)].into_iter().chain(notes).collect()
    }
}

impl AsNode for Draft {
    fn write(&self) -> Node {
        let additions = self.additions.iter().map(|addition| name_of(addition, &ADDITIONS));
        let members = [
            ("Kind", Some(Node::new(name_of(&self.kind, &KINDS)))),
            ("Add", (self.additions != Self::full(self.kind).additions).then(|| Node::list(additions))),
            ("Level", self.level.map(Node::new)),
            ("Floor", self.floor.map(Node::new)),
            ("Building", self.building.map(|building| Node::new(building as i64))),
            (self.speciality.map_or("", |own| own.discipline), self.speciality.map(Speciality::node)),
            ("Sections", (!self.sections.is_empty()).then(|| Node::list(self.sections.iter().map(Referral::node)))),
            ("Callouts", (!self.callouts.is_empty()).then(|| Node::list(self.callouts.iter().map(callout_node)))),
            ("Cropped", self.is_cropped.then(|| Node::new(true))),
            ("Appearance", (!self.appearance.is_empty()).then(|| Node::list(&self.appearance))),
            ("Legend", self.legend_title.as_deref().map(Node::new)),
            ("Tags", (!self.tags.is_empty()).then(|| Node::list(&self.tags))),
        ];
        Node::object(members.into_iter().filter_map(|(key, value)| Some((key, value?))))
    }
}

impl Referral {
    fn read(node: &Node) -> Result<Self> {
        let id = |node: Node| Ok(PrimeId::new(&node.as_str()?));
        let sheet = node.get("Sheet").map(|sheet| Ok((id(sheet)?, text(&node.require("Number")?)?)));
        Ok(Self { label: text(&node.require("Label")?)?, view: id(node.require("View")?)?, sheet: sheet.transpose()? })
    }

    fn node(&self) -> Node {
        let sheet = self.sheet.iter().flat_map(|(id, number)| [("Sheet", id.as_str()), ("Number", number)]);
        Node::object([("Label", self.label.as_str()), ("View", self.view.as_str())].into_iter().chain(sheet))
    }
}

fn read_callout(node: &Node) -> Result<(Referral, Callout)> {
    Ok((Referral::read(&node.require("To")?)?, Callout::read(node)?))
}

fn callout_node((referral, callout): &(Referral, Callout)) -> Node {
    Node::object([("To", referral.node())].into_iter().chain(callout.members()))
}

/// The value that a table has for the name in a node.
pub fn named<T: Copy>(node: &Node, table: &[(T, &str)]) -> Result<T> {
    let name = node.as_str()?;
    let known = || table.iter().map(|(_, name)| format!("\"{name}\"")).collect::<Vec<_>>().join(", ");
    let found = table.iter().find(|(_, known)| *known == name);
    found.map(|&(value, _)| value).ok_or_else(|| node.expected(&format!("one of {}", known())))
}

/// The name that a table has for a value.
pub fn name_of<T: PartialEq>(value: &T, table: &[(T, &'static str)]) -> &'static str {
    table.iter().find(|(known, _)| known == value).map_or("", |(_, name)| name)
}

/// The plane of a parallel projection.
pub fn parallel_plane(sight: &ProjectionKind) -> Option<&Plane> {
    match sight {
        ProjectionKind::Section(plane) | ProjectionKind::Cut(plane) | ProjectionKind::Whole(plane) => Some(plane),
        _ => None,
    }
}
