//! Stretches of a text whose pages lie, or are larger.

use super::Builder;
use crate::markdown::attributes::Braces;
use crate::markdown::context::{paper, unknown_format};

impl Builder<'_> {
    /// Changes the paper of the following elements as these names and values say.
    pub fn ask_for_paper<'t>(&mut self, settings: impl IntoIterator<Item = (&'t str, &'t str)>) {
        let (paper, unknown) = paper(settings, self.paper.as_ref());
        self.paper = paper;
        if let Some(name) = unknown {
            self.diagnostics.push(unknown_format(name, &self.place()));
        }
    }

    /// Goes back to the paper around the sections that a heading ends, and takes what its braces ask for.
    pub(super) fn start_section(&mut self, depth: u8, braces: &Braces) {
        while let Some((_, outer)) = self.sections.pop_if(|(open, _)| *open >= depth) {
            self.paper = outer;
        }

        let outer = self.paper.clone();
        self.ask_for_paper(
            braces.pairs.iter().copied().chain(braces.classes.iter().map(|&class| ("orientation", class))),
        );
        if self.paper != outer {
            self.sections.push((depth, outer));
        }
    }
}
