//! The leaves of doors, from `styles/symbols-doors.json5`, and their symbols. Lengths are metres.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_1_SQRT_2;

use bimpub_bimml::settings::{Settings, field_readers};
use bimpub_bimml::{Diagnostics, FigureClass, Files, Pen, Placed3, Result, property_names};
use bimpub_geom::polyline;
use kurbo::{Affine, Arc, BezPath, Circle, Line, Rect, Shape, Vec2};
use serde::Deserialize;

use super::Symbols;
use super::canvas::Canvas;
use crate::facts::openings::{Opening, number};
use crate::facts::register::naming::type_name;
use crate::facts::swings::{Swing, drawn_swings};

/// Of curves.
const TOLERANCE: f64 = 1e-4;
/// How much of its gap a sliding or a folding leaf is shown to close.
const DRAWN_TO: f64 = 0.8;
/// The depth of the roll of a door that rises.
const ROLL: f64 = 0.3;

/// The leaves for each operation type, in capitals.
#[derive(Default)]
pub struct Operations(BTreeMap<String, Vec<Leaf>>);

/// One leaf of a door, and how it moves.
#[derive(Clone, Copy, Deserialize)]
#[serde(from = "LeafRow")]
pub struct Leaf {
    motion: Motion,
    /// Whether it hangs at the jamb with the lesser X.
    is_left: bool,
    /// Of the gap's width.
    share: f64,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Motion {
    Swings,
    SwingsBack,
    SwingsBothWays,
    Slides,
    Folds,
    Revolves,
    Rises,
    Fixed,
}

#[derive(Deserialize)]
struct LeafRow(Motion, Jamb, #[serde(deserialize_with = "share")] f64);

#[derive(PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Jamb {
    Left,
    Right,
}

field_readers! {
    share: f64 = |node| {
        let share = Some(node.as_f64()?).filter(|share| *share > 0.0 && *share <= 1.0);
        share.ok_or_else(|| node.expected("a share above 0, up to 1"))
    };
}

/// Says nothing of how the door opens.
const SHUT: Leaf = Leaf { motion: Motion::Fixed, is_left: true, share: 1.0 };

impl Operations {
    pub fn load(files: &dyn Files, diagnostics: &mut Diagnostics) -> Result<Self> {
        let table: BTreeMap<String, _> = Settings::load(files, "styles/symbols-doors.json5")?.read(diagnostics)?;
        Ok(Self(table.into_iter().map(|(name, leaves)| (name.to_uppercase(), leaves)).collect()))
    }

    /// The leaves that a door states, else those that its author drew. Absent if it has neither.
    pub fn leaves(&self, door: &Placed3, opening: &Opening) -> Option<Vec<Leaf>> {
        self.stated_leaves(door, opening).or_else(|| {
            let [x0, x1, y0, y1, ..] = opening.frame.as_coeffs();
            let swings = drawn_swings(door, [Vec2::new(x0, x1), Vec2::new(y0, y1)]);
            (!swings.is_empty()).then(|| swings.into_iter().map(Leaf::from).collect())
        })
    }

    /// Absent if the door has no known operation type.
    pub fn stated_leaves(&self, door: &Placed3, opening: &Opening) -> Option<Vec<Leaf>> {
        // Exporters call a revolving door whatever their template has.
        if opening.drum.is_some() {
            return Some(vec![Leaf { motion: Motion::Revolves, ..SHUT }]);
        }

        let names = property_names();
        let stated = |name| Some(door.attributes.property(name)?.as_text()?.trim().to_uppercase());
        let known = |name| self.0.get(&stated(name)?.replace("DOUBLE_PANEL", "DOUBLE_DOOR"));
        let leaves = known(&names.operation).or_else(|| known(&names.own_operation));
        let mut leaves = leaves.or_else(|| self.0.get(&type_name(&door.attributes).to_uppercase()))?.clone();
        let panel = number(door, &names.panel_width).filter(|share| (0.1..0.9).contains(share) && leaves.len() == 2);
        if let Some((share, side @ ("LEFT" | "RIGHT"))) = panel.zip(stated(&names.panel_position).as_deref()) {
            for leaf in &mut leaves {
                leaf.share = if leaf.is_left == (side == "LEFT") { share } else { 1.0 - share };
            }
        }
        Some(leaves)
    }
}

impl Leaf {
    /// Whether its symbol is the same from either side and for either hand.
    pub fn is_symmetric(&self) -> bool {
        matches!(self.motion, Motion::Revolves | Motion::Fixed)
    }
}

impl From<LeafRow> for Leaf {
    fn from(LeafRow(motion, jamb, share): LeafRow) -> Self {
        Self { motion, is_left: jamb == Jamb::Left, share }
    }
}

impl From<Swing> for Leaf {
    fn from(Swing { is_left, opens, share }: Swing) -> Self {
        let motion = match opens {
            [true, true] => Motion::SwingsBothWays,
            [true, false] => Motion::Swings,
            [false, _] => Motion::SwingsBack,
        };
        Self { motion, is_left, share }
    }
}

impl Symbols {
    pub(super) fn draw_door(&self, door: &Opening, leaves: Option<&[Leaf]>, canvas: &mut Canvas) {
        for leaf in leaves.unwrap_or(&[SHUT]) {
            let (jamb, inwards) = if leaf.is_left { (door.gap.x0, 1.0) } else { (door.gap.x1, -1.0) };
            let from_jamb = door.frame * Affine::new([inwards, 0.0, 0.0, 1.0, jamb, 0.0]);
            for (path, pen) in self.leaf_lines(door, leaf, canvas) {
                let is_overhead = matches!(leaf.motion, Motion::Rises) && pen == self.overhead;
                canvas.stroke(
                    &door.owner,
                    from_jamb * path,
                    pen,
                    if is_overhead { FigureClass::Overhead } else { FigureClass::Visible },
                );
            }
        }
    }

    /// X runs from the leaf's jamb into the gap, and Y is the opening's.
    fn leaf_lines(&self, door: &Opening, leaf: &Leaf, canvas: &Canvas) -> Vec<(BezPath, Pen)> {
        let gap = door.gap;
        let width = door.gap.width() * leaf.share;
        let in_wall = |y: f64| y.max(gap.y0).min(gap.y1);
        let thickness = Some(self.leaf_thickness).filter(|thickness| *thickness >= canvas.metres(self.line_gap));
        let open = match thickness {
            Some(thickness) => Rect::new(0.0, -thickness, width, 0.0).to_path(TOLERANCE),
            None => polyline([(0.0, 0.0), (width, 0.0)]),
        };

        let pane = in_wall(door.pane);

        // A shut leaf always has two lines, since one would pass for a partition or a threshold.
        let half = self.leaf_thickness.max(1.5 * canvas.metres(self.line_gap)).min(gap.height()) / 2.0;
        let middle = pane.max(gap.y0 + half).min(gap.y1 - half);
        let shut = |length: f64| (Rect::new(0.0, middle - half, length, middle + half).to_path(TOLERANCE), self.swing);
        let swung = |hinge: f64, side: f64, pen: Pen| {
            let at_hinge = Affine::new([1.0, 0.0, 0.0, side, 0.0, in_wall(hinge)]);
            let arc = Arc::new((0.0, 0.0), (width, width), 0.0, self.open_angle, 0.0).to_path(TOLERANCE);
            vec![(at_hinge * Affine::rotate(self.open_angle) * &open, pen), (at_hinge * arc, self.swing)]
        };

        match leaf.motion {
            Motion::Swings => swung(door.body[1], 1.0, self.leaf),
            Motion::SwingsBack => swung(door.body[0], -1.0, self.leaf),
            Motion::SwingsBothWays => [swung(pane, 1.0, self.leaf), swung(pane, -1.0, self.overhead)].concat(),
            Motion::Slides => {
                let y = gap.y1 + canvas.metres(self.arrow) / 2.0;
                let shaft = Line::new((0.75 * width, y), (0.15 * width, y));
                let head = self.arrowhead(shaft, canvas.metres(self.arrow).min(shaft.length() / 2.0));
                vec![shut(width * DRAWN_TO), (shaft.to_path(TOLERANCE), self.swing), (head, self.swing)]
            }
            Motion::Folds => {
                let step = width * DRAWN_TO / 4.0;
                let depth = width / 4.0 * (1.0 - DRAWN_TO * DRAWN_TO).sqrt();
                let folds = (0..=4).map(|fold| (f64::from(fold) * step, pane + f64::from(fold % 2) * depth));
                vec![(polyline(folds), self.leaf)]
            }
            Motion::Revolves => {
                let drum = match door.drum {
                    Some(drum) => Circle::new(drum.center - (gap.x0, 0.0), drum.radius),
                    None => Circle::new((width / 2.0, door.body[0].midpoint(door.body[1])), width / 2.0),
                };
                let reach = drum.radius * FRAC_1_SQRT_2;
                let wing = |y: f64| (polyline([drum.center - (reach, y), drum.center + (reach, y)]), self.leaf);
                vec![wing(reach), wing(-reach), (drum.to_path(TOLERANCE), self.swing)]
            }
            Motion::Rises => {
                let roll = [(0.0, gap.y1), (0.0, gap.y1 + ROLL), (width, gap.y1 + ROLL), (width, gap.y1)];
                vec![shut(width), (polyline(roll), self.overhead)]
            }
            Motion::Fixed => vec![shut(width)],
        }
    }
}
