//! A plan shows the half level below in half-tone, and leaves its sizes and tags to that level's own plan.

use bimpub_bimml::{ElementId, Result};

use super::appearance::tone_down;
use super::pass::Work;
use super::placed_view::PlacedView;
use crate::facts::half_levels::OnHalfLevel;
use crate::view::draft::ViewKind;

/// The elements of the half level under a storey's plan, in order. Other views have none.
pub fn on_half_level<'a>(view: &PlacedView<'a>) -> Vec<&'a ElementId> {
    let floor = view.draft.floor.filter(|_| view.draft.kind == ViewKind::Plan);
    floor.map(|floor| view.building.ask(OnHalfLevel(floor))).unwrap_or_default()
}

/// The pass that draws them in half-tone.
pub fn tone_half_level(view: &PlacedView, Work { images, .. }: &mut Work) -> Result<()> {
    let below = on_half_level(view);
    for image in images.iter_mut().filter(|image| below.binary_search(&&image.id).is_ok()) {
        tone_down(view.drafting, image);
    }
    Ok(())
}
