//! Counts what is not drawn as the file has it, and what is drawn against the limits.

use std::collections::BTreeMap;

use bimpub_bimml::limit::{INSTANCES, Limit, POINTS};
use bimpub_bimml::{Diagnostic, Diagnostics, Place, Result, list_some};

/// The strokes of dashes and hatches that one file may have, at the usual limit of points.
const STROKES: u64 = 2_000_000;

/// Why something is counted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loss {
    /// It is not drawn, and is counted by its kind.
    Skipped,
    /// It is drawn otherwise than a CAD program would, and is counted by how.
    Simplified,
    /// It is counted by its layer, which is not plotted.
    Hidden,
    /// A layout that has not been set up as a sheet.
    BareLayout,
}

/// The counts of one file.
#[derive(Default)]
pub struct Tally {
    losses: BTreeMap<Loss, BTreeMap<String, usize>>,
    /// Set while a viewport shows again what has been counted in model space.
    pub is_repeating: bool,
    points: usize,
    instances: usize,
    strokes: f64,
}

impl Tally {
    /// Counts one more of a kind.
    pub fn add(&mut self, loss: Loss, kind: &str) {
        if !self.is_repeating {
            *self.losses.entry(loss).or_default().entry(kind.to_owned()).or_default() += 1;
        }
    }

    /// Counts points against their limit.
    pub fn spend_points(&mut self, count: usize, place: &Place) -> Result<()> {
        self.points = self.points.saturating_add(count);
        within(self.points, &POINTS, place)
    }

    /// Counts placed blocks against their limit.
    pub fn spend_instances(&mut self, count: usize, place: &Place) -> Result<()> {
        self.instances = self.instances.saturating_add(count);
        within(self.instances, &INSTANCES, place)
    }

    /// How many more strokes dashes and hatches may have.
    pub fn strokes_left(&self) -> f64 {
        POINTS.scaled(STROKES) as f64 - self.strokes
    }

    /// Takes from [`Self::strokes_left`].
    pub fn spend_strokes(&mut self, count: f64) {
        self.strokes += count;
    }

    /// Says each loss in one message.
    pub fn report(&self, place: &Place, diagnostics: &mut Diagnostics) {
        for (loss, kinds) in &self.losses {
            let counts = kinds.iter().map(|(kind, count)| format!("{count} {kind}"));
            diagnostics.push(match loss {
                Loss::Skipped => {
                    Diagnostic::warning(place, format!("not drawn: {}", Vec::from_iter(counts).join(", ")))
                        .hint("in a CAD program, bind external references, and explode or flatten the rest")
                }
                Loss::Simplified => Diagnostic::warning(place, format!("drawn more simply: {}", list_some(counts)))
                    .hint("compare these with the drawing in a CAD program"),
                Loss::Hidden => {
                    Diagnostic::note(place, format!("layers that are not plotted hide {}", list_some(counts)))
                        .hint("`drawHidden: true` in styles/dxf.json5 draws them")
                }
                Loss::BareLayout => {
                    let names = list_some(kinds.keys());
                    Diagnostic::note(
                        place,
                        format!("layouts with nothing but one unlocked viewport are no sheets: {names}"),
                    )
                    .hint("to get such a sheet, lock its viewport or draw on it")
                }
            });
        }
    }
}

fn within(count: usize, limit: &Limit, place: &Place) -> Result<()> {
    if count <= limit.get() {
        return Ok(());
    }
    let cause = format!("with its blocks and viewports written out, the drawing has over {limit} {}", limit.name);
    Err(Diagnostic::error(place, cause).hint(limit.hint("split the drawing")))
}
