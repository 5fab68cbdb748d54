//! The sheets of a table that is a document of its own, as the specification of ГОСТ 21.110 is.

use kurbo::{Rect, Size};

use super::style::Style;
use crate::drafting::Drafting;
use crate::group::{Content, Group, PlannedSheet};
use crate::standard::layout::Format;

/// In millimetres: over the table's title, and between the table and the title block.
const MARGIN: f64 = 5.0;

/// A column of the table on each sheet of the smallest lying size that is wide enough. Absent unless the group is
/// such a document, and where the project names a `paper` of its own.
pub fn attached_sheets<'a>(
    drafting: &'a Drafting,
    group: &'a Group,
    paper: Option<Size>,
) -> Option<Vec<PlannedSheet<'a>>> {
    let [table] = &group.tables[..] else { return None };
    if table.document.is_none() || !group.views.is_empty() {
        return None;
    }

    let layout = drafting.settings::<Style>().attached_layout.as_ref().unwrap_or(&drafting.layout);
    let width = table.columns(f64::INFINITY).first()?.size.width;
    let suits =
        |format: &&Format| format.size.width > format.size.height && layout.area(format).width() + 1e-6 >= width;
    let format = layout.formats.iter().find(suits).filter(|format| paper.is_none_or(|size| size == format.size))?;

    let area = layout.area(format);
    let block = |page| if page == 0 { layout.title_block } else { layout.next_title_block };
    let parts = table.pages(|page| area.height() - block(page).height - 2.0 * MARGIN);

    let sheets = parts.into_iter().enumerate().map(|(index, part)| {
        let port = Rect::from_origin_size((area.x1 - part.size.width, area.y1 - MARGIN - part.size.height), part.size);
        PlannedSheet::new(group, layout, format, vec![(Content::Table { table, part, index }, port)])
    });
    Some(sheets.collect())
}
