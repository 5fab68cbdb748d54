//! What the ways of choosing paper have in common.

use bimpub_bimml::Result;

use super::field::Field;
use super::item::Item;
use super::load::Load;
use super::plan::Planning;
use crate::group::PlannedSheet;
use crate::standard::layout::Format;

impl<'a> Planning<'a, '_> {
    /// The sheets of the lists that open a set and of the loose tables that close it, where no views stand beside them.
    pub fn opening_and_closing(self, paper: Option<&'a Format>) -> Result<[Vec<PlannedSheet<'a>>; 2]> {
        let whole = |items| Load::new(self.group, items, self.lists);
        let first = |items| Load { loose: Vec::new(), ..whole(items) };
        let last = |items| Load { opening: Vec::new(), has_list: false, ..whole(items) };
        Ok([self.sheets(Vec::new(), first, paper)?, self.sheets(Vec::new(), last, paper)?])
    }

    /// The views with only their own tables.
    pub fn bare_load(self, items: Vec<Item<'a>>) -> Load<'a> {
        Load { opening: Vec::new(), loose: Vec::new(), ..Load::new(self.group, items, &[]) }
    }

    /// One sheet with all of a load, if that fits.
    pub fn one_sheet(self, load: &Load<'a>, format: &'a Format) -> Option<PlannedSheet<'a>> {
        let contents = load.on_one_sheet(self.drafting, &Field::of(self.drafting, format))?;
        Some(PlannedSheet::new(self.group, &self.drafting.layout, format, contents))
    }

    /// The share of its paper that a sheet's ports take.
    pub fn fill(self, sheet: &PlannedSheet) -> f64 {
        sheet.contents.iter().map(|(_, port)| port.area()).sum::<f64>() / Field::of(self.drafting, sheet.format).paper()
    }
}

/// The largest paper among runs of sheets.
pub fn largest_paper<'a>(sheets: &[Vec<PlannedSheet<'a>>]) -> Option<&'a Format> {
    sheets.iter().flatten().map(|sheet| sheet.format).max_by(|a, b| a.size.area().total_cmp(&b.size.area()))
}
