//! What stands on a machine's sheet before its views: the title block, the parts list, the symbol and texts.

use kurbo::{Point, Rect, Size};

use super::paper::FreePaper;
use super::settings::Machines;
use super::signs::SYMBOL;
use crate::drafting::Drafting;
use crate::draw::panel::Panel;
use crate::draw::tables::Table;
use crate::draw::text_blocks::TextBlock;
use crate::group::Content;
use crate::standard::layout::{Format, Layout};

/// A parts list that is taller than this share of the frame goes on sheets of its own.
const TALLEST_LIST: f64 = 0.62;
/// A text is not broken into columns that are lower than this share of the frame.
const LOWEST_COLUMN: f64 = 0.3;

pub(super) struct ReservedAreas<'a> {
    pub format: &'a Format,
    pub area: Rect,
    pub paper: FreePaper,
    pub list: Option<(Content<'a>, Rect)>,
    pub texts: Vec<(Content<'a>, Rect)>,
    pub symbol: Option<Point>,
    /// The upper left corner of the notes.
    pub notes: Option<Point>,
}

/// What a sheet has besides its views.
#[derive(Clone, Copy)]
pub(super) struct Extras<'a, 'n> {
    pub list: Option<&'a Table>,
    pub texts: &'a [TextBlock],
    pub notes: Option<&'n Panel>,
}

/// The parts list stands on the title block. The symbol goes beside that, or else on top of both.
pub(super) fn reserve_areas<'a>(
    drafting: &'a Drafting,
    extras: Extras<'a, '_>,
    format: &'a Format,
) -> Option<ReservedAreas<'a>> {
    let layout = machine_layout(drafting);
    let gap = drafting.style.view_gap.0;
    let area = layout.area(format);
    let block = Rect::from_origin_size((area.x1 - layout.title_block.width, area.y0), layout.title_block);
    let list = extras.list.and_then(|table| {
        let part = table.columns(f64::MAX).pop()?;
        let port = Rect::from_origin_size((area.x1 - part.size.width, block.y1 + gap), part.size);
        let fits = part.size.height <= TALLEST_LIST * area.height() && area.contains_rect(port);
        fits.then_some((Content::Table { table, part, index: 0 }, port))
    });

    let mut top = list.as_ref().map_or(block.y1, |(_, port)| port.y1);
    let mut paper = FreePaper::new(area).without(block.intersect(area))?;
    if let Some((_, port)) = &list {
        paper = paper.without(Rect { y0: block.y1, ..*port })?;
    }

    let notes = extras.notes.map(|panel| Point::new(area.x1 - panel.size.width, top + panel.size.height + gap / 2.0));
    if let Some(corner) = notes {
        paper = paper.without(Rect::new(corner.x.max(area.x0), top, area.x1, corner.y))?;
        top = corner.y;
    }

    let corners = [(block.x0 - SYMBOL.width, area.y0), (area.x1 - SYMBOL.width, top)];
    let has_symbol =
        drafting.settings::<Machines>().always_has_symbol || drafting.settings::<Machines>().is_third_angle;
    let mut spots = corners.into_iter().filter(|_| has_symbol).map(|corner| Rect::from_origin_size(corner, SYMBOL));
    let (symbol, rest) = spots.find_map(|spot| Some((spot.center(), paper.without(spot)?))).unzip();
    with_texts(
        drafting,
        ReservedAreas { format, area, paper: rest.unwrap_or(paper), list, texts: Vec::new(), symbol, notes },
        extras.texts,
    )
}

/// Texts stand over the title block and go on to its left, as technical requirements do (ГОСТ 2.316).
fn with_texts<'a>(
    drafting: &Drafting,
    mut reserved: ReservedAreas<'a>,
    texts: &'a [TextBlock],
) -> Option<ReservedAreas<'a>> {
    let margin = drafting.style.view_gap.0;
    let block_width = machine_layout(drafting).title_block.width;
    let mut blocks = Vec::from_iter(texts);
    blocks.dedup_by_key(|block| block.document.clone());

    // They pile up from below, and the first has to end on top.
    for block in blocks.into_iter().rev() {
        // Columns are as tall as they can be, so the next never has room over the last.
        let first =
            corner_gap(&reserved.paper, Size::new(block.width + 2.0 * margin, LOWEST_COLUMN * reserved.area.height()))?;
        for (index, size) in block.columns(first.height() - margin).into_iter().enumerate() {
            let needed = size + Size::new(2.0 * margin, margin);
            let gap = corner_gap(&reserved.paper, needed)?;
            let left = gap.x1 - needed.width.max(block_width.min(gap.width()));
            reserved.paper = reserved.paper.without(Rect::new(left, gap.y0, gap.x1, gap.y0 + needed.height))?;
            let port = Rect::from_origin_size((left + margin, gap.y0), size);
            reserved.texts.push((Content::Text { block, index }, port));
        }
    }
    Some(reserved)
}

/// Of the gaps with room for this size, the farthest to the right, and then the lowest.
fn corner_gap(paper: &FreePaper, size: Size) -> Option<Rect> {
    paper.gaps_for(size).into_iter().max_by(|a, b| a.x1.total_cmp(&b.x1).then(b.y0.total_cmp(&a.y0)))
}

/// The sizes and the frame of a machine's sheets.
pub fn machine_layout<'a>(drafting: &'a Drafting) -> &'a Layout {
    drafting.settings::<Machines>().layout.as_ref().unwrap_or(&drafting.layout)
}
