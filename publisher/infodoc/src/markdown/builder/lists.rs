//! Quotes, lists and definitions, also inside a table's cell, which has only lines.

use bimpub_bimml::{Container, Diagnostic, FormKind, ItemMarker, Nest};

use super::Builder;
use crate::markdown::Class;

const MOST_NESTED_CONTAINERS: usize = 32;
const INDENT: &str = "\u{A0}\u{A0}\u{A0}\u{A0}";

impl Builder<'_> {
    /// Opens a quote or a list item. Nesting past the limit makes `finish` fail.
    pub fn open_container(&mut self, container: Container) {
        self.end_block();
        self.nesting.push(Nest { container, opens: true });
        if self.nesting.len() > MOST_NESTED_CONTAINERS && self.failure.is_none() {
            let cause = format!("quotes and lists are nested more than {MOST_NESTED_CONTAINERS} deep");
            self.failure = Some(Diagnostic::error(&self.place(), cause).hint("flatten them"));
        }
    }

    /// Ends the present block, and closes the innermost quote or list item.
    pub fn close_container(&mut self) {
        self.end_block();
        // An empty item still takes its place in the list.
        if matches!(self.nesting.last(), Some(Nest { container: Container::Item { .. }, opens: true })) {
            match self.is_in_cell() {
                true => self.line().line_break(),
                false => self.add(Class::default() as usize, FormKind::default(), "\u{A0}".into()),
            }
        }
        self.nesting.pop();
    }

    /// Starts a list that counts from `first_number`, or that has bullets if that is `None`.
    pub fn open_list(&mut self, first_number: Option<u32>) {
        self.end_block();
        self.lists.push(Container::Item { number: first_number, is_first: true, marker: None });
    }

    /// Opens the next item of the innermost list, or the one with the `typed` number. Outside any list, it is an item
    /// with a bullet.
    pub fn open_item(&mut self, typed: Option<u32>) {
        let mut item = Container::Item { number: None, is_first: true, marker: None };
        if let Some(Container::Item { number, is_first, .. }) = self.lists.last_mut() {
            let own = number.map(|next| typed.unwrap_or(next));
            item = Container::Item { number: own, is_first: std::mem::take(is_first), marker: None };
            *number = own.map(|own| own.saturating_add(1));
        }
        self.open_container(item);
    }

    /// Gives the item that has just opened the marker that is written for its number, or for `value`.
    pub fn mark_item(&mut self, value: Option<u32>, written: impl FnOnce(u32) -> String) {
        if let Some(Nest { container: Container::Item { number: Some(number), marker, .. }, .. }) =
            self.nesting.last_mut()
        {
            *number = value.unwrap_or(*number);
            *marker = ItemMarker::new(&written(*number));
        }
    }

    /// Opens the indented text under a term.
    pub fn open_definition(&mut self) {
        self.open_container(Container::Item { number: None, is_first: true, marker: Some(ItemMarker::BLANK) });
    }

    pub fn is_in_cell(&self) -> bool {
        self.table.as_ref().is_some_and(|table| table.cell.is_some())
    }

    /// Writes as words the markers of the items that have opened in the present cell.
    pub(super) fn mark_items_in_cell(&mut self) {
        let depth = self.table.as_ref().map_or(0, |table| table.depth);
        for (inner, nest) in self.nesting.iter_mut().skip(depth).enumerate().filter(|(_, nest)| nest.opens) {
            nest.opens = false;
            let marker = match nest.container {
                Container::Item { marker: Some(marker), .. } => marker.as_str().into(),
                Container::Item { number: Some(number), .. } => format!("{number}."),
                // A dash before a number would be read as a minus.
                Container::Item { .. } => "•".into(),
                Container::Quote => continue,
            };
            self.line.words(&format!("{}{marker}\u{A0}", INDENT.repeat(inner)));
        }
    }

    pub(super) fn code_in_cell(&mut self, code: &str) {
        for row in code.trim_matches('\n').lines() {
            let words = row.trim_start_matches(' ');
            self.line().open("`", Some("code"), None);
            self.line.words(&("\u{A0}".repeat(row.len() - words.len()) + words));
            self.line.close("`");
            self.line.line_break();
        }
    }
}
