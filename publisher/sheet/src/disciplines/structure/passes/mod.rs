//! The steps of the work on a structural view. Each does what suits the view's aspect.

pub mod edges;
pub mod formwork;
pub mod images;
pub mod lines;
pub mod marks;
pub mod openings;
mod recesses;
pub mod reinforcement;
pub mod rows;
pub mod runs;
pub mod shop;
pub mod showing;
pub mod tagger;
pub mod ties;

use bimpub_bimml::Result;

use self::formwork::{add_cutting_marks, add_levels, add_sizes, call_out_diameters, draw_formwork};
use self::lines::draw_members;
use self::marks::{mark_members, mark_parts};
use self::reinforcement::{add_cover, call_out_bars, draw_bars};
use self::shop::{draw_workpiece, measure_workpiece};
use self::ties::set_out;
use super::aspect::{Aspect, subject_of};
use super::model::{Specimen, SpecimenOf};
use super::workpiece::{Workpiece, WorkpieceOf};
use crate::draw::labels::add_labels;
use crate::draw::pass::{Pass, Work, avoid_images};
use crate::draw::piece_marks::add_piece_marks;
use crate::draw::placed_view::PlacedView;
use crate::view::draft::{Addition, Draft};

/// What has only one place goes first, and the rest keeps clear of it.
pub const PASSES: &[Pass] = &[
    Pass::always(draw),
    Pass::always(avoid_images),
    Pass::always(measure),
    Pass::always(add_piece_marks),
    Pass::always(add_notes),
    Pass::when(Addition::Marks, mark),
];

/// What a view shows.
enum Subject<'a> {
    Scheme,
    Formwork(Specimen<'a>),
    Bars(Specimen<'a>),
    Workpiece(Workpiece<'a>),
    /// A mark that the model no longer has.
    Nothing,
}

fn subject<'a>(view: &PlacedView<'a>) -> Subject<'a> {
    let specimen = || view.building.ask(SpecimenOf(subject_of(view)));
    let workpiece = |question: fn(String) -> WorkpieceOf| view.building.ask(question(subject_of(view)));
    let found = Aspect::of(view.draft).and_then(|aspect| match aspect {
        Aspect::Layout | Aspect::Frame => Some(Subject::Scheme),
        Aspect::Formwork | Aspect::FormworkCut => specimen().map(Subject::Formwork),
        Aspect::Bars | Aspect::BottomBars | Aspect::TopBars | Aspect::BarCut => specimen().map(Subject::Bars),
        Aspect::Assembly | Aspect::AssemblyEnd => workpiece(WorkpieceOf::Assembly).map(Subject::Workpiece),
        Aspect::Part | Aspect::PartEnd => workpiece(WorkpieceOf::Part).map(Subject::Workpiece),
    });
    found.unwrap_or(Subject::Nothing)
}

fn draw(view: &PlacedView, work: &mut Work) -> Result<()> {
    match subject(view) {
        Subject::Scheme => draw_members(view, work),
        Subject::Formwork(specimen) => draw_formwork(view, work, &specimen),
        Subject::Bars(specimen) => draw_bars(view, work, &specimen),
        Subject::Workpiece(workpiece) => draw_workpiece(view, work, &workpiece)?,
        Subject::Nothing => {}
    }
    Ok(())
}

fn measure(view: &PlacedView, work: &mut Work) -> Result<()> {
    let aspect = Aspect::of(view.draft);
    let has_dimensions = view.draft.adds(Addition::Dimensions);
    match subject(view) {
        Subject::Scheme => set_out(view, work),
        Subject::Formwork(specimen) | Subject::Bars(specimen) => {
            if has_dimensions {
                add_sizes(view, work, &specimen);
            }
            if has_dimensions && aspect == Some(Aspect::BarCut) {
                add_cover(view, work, &specimen);
            }
            if matches!(aspect, Some(Aspect::Formwork | Aspect::FormworkCut)) {
                add_levels(view, work, &specimen);
            }
            if view.draft.adds(Addition::Sections) && !matches!(aspect, Some(Aspect::FormworkCut | Aspect::BarCut)) {
                add_cutting_marks(view, work, &specimen);
            }
            if has_dimensions && matches!(aspect, Some(Aspect::Formwork | Aspect::FormworkCut)) {
                call_out_diameters(view, work, &specimen);
                recesses::call_out_recesses(view, work, specimen.member);
            }
        }
        Subject::Workpiece(workpiece) if has_dimensions => measure_workpiece(view, work, &workpiece)?,
        Subject::Workpiece(_) | Subject::Nothing => {}
    }
    Ok(())
}

fn mark(view: &PlacedView, work: &mut Work) -> Result<()> {
    match subject(view) {
        Subject::Scheme => mark_members(view, work),
        Subject::Formwork(specimen) if Aspect::of(view.draft) == Some(Aspect::Formwork) => {
            mark_parts(view, work, specimen.member.pieces.iter());
        }
        Subject::Bars(specimen) => call_out_bars(view, work, &specimen),
        Subject::Workpiece(workpiece) if Aspect::of(view.draft) == Some(Aspect::Assembly) => {
            mark_parts(view, work, workpiece.pieces.iter().copied());
        }
        Subject::Formwork(_) | Subject::Workpiece(_) | Subject::Nothing => {}
    }
    Ok(())
}

/// The user's notes and tags, without an architect's marks of walls and rooms.
fn add_notes(view: &PlacedView, work: &mut Work) -> Result<()> {
    let additions =
        view.draft.additions.iter().copied().filter(|addition| !matches!(addition, Addition::Marks | Addition::Rooms));
    let draft = &Draft { additions: additions.collect(), ..view.draft.clone() };
    add_labels(&PlacedView { draft, ..*view }, work)
}
