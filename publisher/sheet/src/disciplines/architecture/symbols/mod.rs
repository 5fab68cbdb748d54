//! Doors, windows and stairs as a plan shows them, from `styles/symbols-STANDARD.bimml`.

pub mod bare;
pub mod canvas;
pub mod door;
pub mod flight_labels;
pub mod flights;
pub mod footprint;
pub mod plane;
pub mod stair;
pub mod sunk;
pub mod tread;
pub mod void;

use std::collections::BTreeSet;

use bimpub_bimml::settings::{Settings, field, field_readers, positive, samples};
use bimpub_bimml::{
    Diagnostic, Diagnostics, Document, Figure, FigureClass, Mm, Model2, Pen, Place, Placed3, Primitive2, Result,
    list_some,
};
use bimpub_geom::{polygon, polyline};
use kurbo::{BezPath, Line, Shape};
use serde::{Deserialize, Serialize};

use self::canvas::{Canvas, Storey};
use self::door::Operations;
use self::plane::direction;
use self::tread::Stairs;
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::facts::openings::curved::Station;
use crate::facts::openings::{Filler, Opening, Openings};
use crate::facts::register::naming::type_name;
use crate::facts::tracked::{Question, Whole, register_question};
use crate::facts::{Fact, ModelFacts};
use crate::standard::Sources;

/// The pens and sizes of symbols.
#[derive(Deserialize)]
pub struct Symbols {
    #[serde(skip)]
    operations: Operations,
    #[serde(skip)]
    leaf: Pen,
    #[serde(skip)]
    swing: Pen,
    #[serde(skip)]
    window: Pen,
    #[serde(skip)]
    overhead: Pen,
    #[serde(skip)]
    tread: Pen,
    #[serde(skip)]
    way: Pen,
    #[serde(skip)]
    break_pen: Pen,
    /// In radians.
    #[serde(rename = "xOpenAngle", deserialize_with = "radians")]
    open_angle: f64,
    /// In metres.
    #[serde(rename = "xLeafThickness", deserialize_with = "metres")]
    leaf_thickness: f64,
    /// Between the two lines of a window's glazing, in metres.
    #[serde(rename = "xGlazing", deserialize_with = "metres")]
    glazing: f64,
    /// Lines that would be closer become one.
    #[serde(rename = "xLineGap", deserialize_with = "field::length")]
    line_gap: Mm,
    /// How far the outline of an opening above the cut stands off the wall.
    #[serde(rename = "xOverhang", deserialize_with = "field::length")]
    overhang: Mm,
    #[serde(rename = "xArrow", deserialize_with = "field::length")]
    arrow: Mm,
    #[serde(rename = "xDot", deserialize_with = "field::length")]
    dot: Mm,
    #[serde(rename = "xZigzag", deserialize_with = "field::length")]
    zigzag: Mm,
    #[serde(rename = "xStairsAbove")]
    draws_stairs_above: bool,
}

field_readers! {
    radians: f64 = |degrees| Ok(positive(degrees)?.min(180.0).to_radians());
    metres: f64 = |millimetres| Ok(millimetres.as_f64()? / 1000.0);
}

impl Symbols {
    pub fn load(sources: &Sources, diagnostics: &mut Diagnostics) -> Result<Self> {
        let style = samples(sources.files, &format!("styles/symbols-{}.bimml", sources.standard), diagnostics)?;
        let header: Self = Settings::of_header(&style.head).read(diagnostics)?;
        Ok(Self {
            operations: Operations::load(sources.files, diagnostics)?,
            leaf: pen(&style, "leaf")?,
            swing: pen(&style, "swing")?,
            window: pen(&style, "window")?,
            overhead: pen(&style, "overhead")?,
            tread: pen(&style, "tread")?,
            way: pen(&style, "walkingLine")?,
            break_pen: pen(&style, "break")?,
            ..header
        })
    }

    fn leaves(&self, door: &Opening, owner: Option<&Placed3>) -> Option<Vec<door::Leaf>> {
        self.operations.leaves(owner?, door)
    }

    /// The wall's two faces, and the glazing between them where the scale has room for it. All follow a curved wall.
    fn draw_window(&self, window: &Opening, canvas: &mut Canvas) {
        let gap = window.gap;
        let straight = [gap.x0, gap.x1].map(|x| Station { x, faces: [gap.y0, gap.y1] });
        let stations = if window.bend.is_empty() { &straight[..] } else { &window.bend };
        let mean =
            |face: usize| stations.iter().map(|station| station.faces[face]).sum::<f64>() / stations.len() as f64;
        let near = mean(0);
        let thickness = mean(1) - near;

        let least = canvas.metres(self.line_gap);
        let has_room = self.glazing >= least && thickness >= self.glazing + 2.0 * least;
        let half = if has_room { self.glazing / 2.0 } else { 0.0 };
        let margin = (half + least).min(thickness / 2.0);
        let pane = (window.pane - near).max(margin).min(thickness - margin);

        let mut depths = vec![0.0, pane - half, pane + half, thickness];
        depths.dedup();
        let at_depth = |depth: f64| {
            let share = depth / thickness.max(f64::MIN_POSITIVE);
            polyline(stations.iter().map(|&Station { x, faces: [near, far] }| (x, near + (far - near) * share)))
        };

        let mut path: BezPath = depths.into_iter().flat_map(at_depth).collect();
        if window.walls.is_empty() {
            path.extend([gap.x0, gap.x1].into_iter().flat_map(|x| polyline([(x, gap.y0), (x, gap.y1)])));
        }
        canvas.stroke(&window.owner, window.frame * path, self.window, FigureClass::Visible);
    }

    /// The outline stands off the wall, in whose lines and hatch it would be lost.
    fn draw_overhead(&self, opening: &Opening, canvas: &mut Canvas) {
        let overhang = canvas.metres(self.overhang);
        let near = opening.bend.iter().map(|station| (station.x, station.faces[0] - overhang));
        let far = opening.bend.iter().rev().map(|station| (station.x, station.faces[1] + overhang));
        let outline = match opening.bend.is_empty() {
            true => opening.gap.inflate(0.0, overhang).to_path(0.0),
            false => polygon(near.chain(far)),
        };
        canvas.stroke(&opening.owner, opening.frame * outline, self.overhead, FigureClass::Overhead);
    }

    fn arrowhead(&self, shaft: Line, length: f64) -> BezPath {
        let back = direction(shaft) * -length;
        polyline([shaft.p1 + back + back.turn_90() / 4.0, shaft.p1, shaft.p1 + back - back.turn_90() / 4.0])
    }
}

/// The doors whose symbols the model does not settle.
#[derive(Default, Serialize)]
struct DoubtfulDoors {
    /// How many do not say how they open.
    mute: usize,
    /// The names of their types.
    mute_types: BTreeSet<String>,
    /// How many do, but have axes that do not run along their bodies.
    turned: usize,
}
register_question!(Whole<DoubtfulDoors>);

impl Fact for DoubtfulDoors {
    fn compute(building: &ModelFacts) -> Self {
        let symbols = building.standard.settings::<Symbols>();
        let mut doubtful = Self::default();
        for door in building.fact::<Openings>().all.iter().filter(|opening| opening.filler == Filler::Door) {
            let Some(owner) = building.element(&door.owner) else { continue };
            match symbols.operations.stated_leaves(owner, door) {
                Some(leaves) if door.is_handed || leaves.iter().all(door::Leaf::is_symmetric) => {}
                Some(_) => doubtful.turned += 1,
                None if symbols.operations.leaves(owner, door).is_some() => {}
                None => {
                    doubtful.mute += 1;
                    doubtful.mute_types.extend(Some(type_name(&owner.attributes)).filter(|name| !name.is_empty()));
                }
            }
        }
        doubtful
    }
}

impl DoubtfulDoors {
    fn report(&self, place: &Place, diagnostics: &mut Diagnostics) {
        let doors = |count: usize| if count == 1 { "1 door".into() } else { format!("{count} doors") };
        if self.mute > 0 {
            let cause =
                format!("plans show {} shut, with no swing, for want of a known operation type", doors(self.mute));
            let mut hint = "give the doors or their types an `OperationType`, such as SINGLE_SWING_LEFT".to_owned();
            if !self.mute_types.is_empty() {
                let names = list_some(self.mute_types.iter().map(|name| format!("`{name}`")));
                hint = format!("{hint}, or give the leaves of these types in `styles/symbols-doors.json5`: {names}");
            }
            diagnostics.push(Diagnostic::warning(place, cause).hint(hint));
        }
        if self.turned > 0 {
            let cause = format!(
                "the side of the swing is guessed for {} whose body is turned against its axes",
                doors(self.turned)
            );
            diagnostics.push(Diagnostic::note(place, cause).hint(
                "place each door with its X along the wall, or leave `symbols` out of the plans' `add` in `views`",
            ));
        }
    }
}

/// The openings at the heights that the plan of a storey may show.
#[derive(Deserialize, Serialize)]
struct OpeningsOf(Storey);
register_question!(OpeningsOf);

impl Question for OpeningsOf {
    type Answer<'a> = Vec<&'a Opening>;

    fn answer<'a>(&self, building: &'a ModelFacts<'a>, _: &'a Document) -> Self::Answer<'a> {
        building.fact::<Openings>().all.iter().filter(|opening| self.0.may_show(opening.heights)).collect()
    }
}

fn pen(style: &Model2, id: &str) -> Result<Pen> {
    let element = style.elements.iter().find(|element| element.id.as_str() == id);
    element.and_then(|element| element.attributes.style.pen()).ok_or_else(|| {
        Diagnostic::error(&style.head.place, format!("the style has no element `__{id}` with a pen"))
            .hint("copy it from the built-in file")
    })
}

/// Whether the plan shows a door or a window. One with no body shows if its wall does.
fn is_shown(opening: &Opening, canvas: &Canvas) -> bool {
    let is_in_shown_wall = || opening.walls.iter().any(|wall| canvas.has(wall)) && canvas.keeps(&opening.owner);
    canvas.has(&opening.owner) || !opening.outline.is_empty() && is_in_shown_wall()
}

/// Whether an opening that is wholly above the cut is this storey's, and in a wall that the plan shows.
/// A door or a window of the storey needs no such wall, since no other view may show it.
fn is_overhead(opening: &Opening, canvas: &Canvas) -> bool {
    /// In a model with no storey above, an opening further above the cut has to name this storey.
    const REACH: f64 = 2.0;
    let [sill, head] = opening.heights;
    let storey = canvas.storey;
    let level = canvas.attributes(&opening.owner).and_then(|attributes| attributes.level);
    let is_own = level.is_some() && level == canvas.view.draft.level;
    let belongs = match storey.ceiling {
        Some(ceiling) => (sill + head) / 2.0 < ceiling || (is_own && head < ceiling + storey.cut - storey.floor),
        None => is_own || sill < storey.cut + REACH,
    };
    let is_own_filler = is_own && opening.filler != Filler::Nothing;
    belongs && (opening.walls.iter().any(|wall| canvas.has(wall)) || is_own_filler) && canvas.keeps(&opening.owner)
}

/// Runs before finishing, which would join the cut face of a flight to that of the wall beside it.
pub fn make_way_for_symbols(view: &PlacedView, Work { images, .. }: &mut Work) -> Result<()> {
    if let Some(mut canvas) = Canvas::new(view, images)? {
        stair::remove_cuts(&view.building.fact::<Stairs>().0, &mut canvas);
    }
    Ok(())
}

/// Runs after finishing, on the same images.
pub fn add_symbols(view: &PlacedView, Work { images, diagnostics, .. }: &mut Work) -> Result<()> {
    let symbols = view.drafting.settings::<Symbols>();
    let building = view.building;
    let Some(mut canvas) = Canvas::new(view, images)? else { return Ok(()) };
    let cut = canvas.storey.cut;
    for opening in building.ask(OpeningsOf(canvas.storey)) {
        let is_cut = opening.heights[0] < cut && cut <= opening.heights[1];
        if is_cut && opening.filler != Filler::Nothing && is_shown(opening, &canvas) {
            let is_colouring = |kept: &mut Primitive2| {
                matches!(kept, Primitive2::Figure(Figure { class: Some(FigureClass::Fill), .. }))
            };
            canvas.retain(&opening.owner, is_colouring);
            match opening.filler {
                Filler::Door => symbols.draw_door(
                    opening,
                    symbols.leaves(opening, building.element(&opening.owner)).as_deref(),
                    &mut canvas,
                ),
                _ => symbols.draw_window(opening, &mut canvas),
            }
        } else if opening.heights[0] >= cut
            && is_overhead(opening, &canvas)
            && canvas.reaches(opening.frame.transform_rect_bbox(opening.gap))
        {
            symbols.draw_overhead(opening, &mut canvas);
        }
    }

    symbols.draw_stairs(&building.fact::<Stairs>().0, &mut canvas);
    building.fact::<DoubtfulDoors>().report(&building.head().place, diagnostics);
    Ok(())
}
