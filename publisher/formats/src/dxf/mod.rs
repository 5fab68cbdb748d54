//! AutoCAD drawings: DXF, as text or binary, and DWG.
//!
//! `acadrust` decodes both into one document. Each entity is traced into flat primitives. Model space becomes a `Pa2D`,
//! and each paper layout a `Pd2D`.

mod blocks;
mod clip;
mod curves;
mod dashes;
mod file;
mod hatch;
mod layouts;
mod leaders;
mod lettering;
mod look;
mod model;
mod mtext;
mod polyline;
mod space;
mod splines;
mod style;
mod tally;
mod text;
mod tolerance;
mod trace;
mod variables;

use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Diagnostics, Head, Model2, Place, Prime, PrimeId, Result};

pub use file::to_dwg;
use file::{Drawing, is_drawing};
use style::Style;
use trace::Tracer;

use crate::reader::{Content, Input, Reader};

/// Reads model space, and then the layouts in the order of their tabs.
pub const READER: Reader = Reader { content: Content::Drawings, ..Reader::new(&["dxf", "dwg"], is_drawing, read) };

fn read(input: Input, diagnostics: &mut Diagnostics) -> Result<Vec<Prime>> {
    let models = read_models(input, true, diagnostics)?;
    Ok(models.into_iter().map(|model| Prime::Model2(Arc::new(model))).collect())
}

/// What a figure shows of a file: its model space, or its first layout if that is empty.
pub fn read_figure(input: Input, diagnostics: &mut Diagnostics) -> Result<Model2> {
    Ok(read_models(input, false, diagnostics)?.swap_remove(0))
}

/// Gives at least one model.
fn read_models(input: Input, wants_layouts: bool, diagnostics: &mut Diagnostics) -> Result<Vec<Model2>> {
    let Input { name, bytes, unit, assets, measure, is_taken, .. } = input;
    let place = Place::file(name);
    let style = Style::load(assets, diagnostics)?;
    let drawing = Drawing::open(name, bytes, diagnostics)?;
    let mut tracer = Tracer::new(&drawing, &style, measure, &place);

    let head = Head::of_file(name, [None, None, None], is_taken);
    let units = model::units(&drawing, unit, &place, diagnostics);
    let model = model::model_space(&mut tracer, head, units)?;

    let mut models = Vec::<Model2>::new();
    if model.elements.is_empty() || (wants_layouts && style.draws_layouts) {
        let is_taken = |id: &PrimeId| *id == model.head.id || is_taken(id);
        models = layouts::sheets(&mut tracer, &model, &is_taken)?;
    }
    tracer.tally.report(&place, diagnostics);

    if model.elements.is_empty() && models.is_empty() {
        let warning = Diagnostic::warning(&place, "the drawing has nothing to draw");
        diagnostics.push(warning.hint("it may be a template, or hold only solids or external references"));
    }
    if !model.elements.is_empty() || models.is_empty() {
        models.insert(0, model);
    }
    Ok(models)
}
