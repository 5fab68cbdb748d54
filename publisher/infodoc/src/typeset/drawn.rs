//! A line of a formula that is ready to be put on a page.

use std::collections::BTreeSet;

use bimpub_page::Item;
use kurbo::{Point, Rect, TranslateScale};

use super::slice::Mark;
use crate::content::Link;

/// How far a line of a displayed formula reaches at least, in ems.
const LEAST_ABOVE: f64 = 0.85;
const LEAST_BELOW: f64 = 0.3;

/// One line of a formula, in millimetres from the start of its baseline.
pub struct Drawn {
    pub items: Vec<Item>,
    pub links: Vec<(Rect, Link)>,
    pub width: f64,
    pub above: f64,
    pub below: f64,
    /// The characters that no font has.
    pub missing: BTreeSet<char>,
}

impl Drawn {
    /// Its marks, with the start of its baseline at `origin`.
    pub fn marks(&self, origin: Point, scale: f64) -> impl Iterator<Item = Mark> {
        let placement = TranslateScale::new(origin.to_vec2(), scale);
        let items = self.items.iter().cloned().map(move |mut item| {
            item.transform(placement);
            Mark::Item(item)
        });
        items.chain(self.links.iter().map(move |(area, link)| Mark::Link(placement * *area, link.clone())))
    }

    /// Its box.
    pub fn area(&self) -> Rect {
        Rect::new(0.0, -self.below, self.width, self.above)
    }

    /// How far it reaches above and below its baseline as a line of its own.
    pub fn reach(&self, em: f64) -> (f64, f64) {
        (self.above.max(LEAST_ABOVE * em), self.below.max(LEAST_BELOW * em))
    }

    /// Scales it about the start of its baseline.
    pub fn shrink(&mut self, scale: f64) {
        self.place(TranslateScale::scale(scale));
        [&mut self.width, &mut self.above, &mut self.below].into_iter().for_each(|length| *length *= scale);
    }

    /// Moves and scales what is drawn, and leaves its measures as they are.
    pub fn place(&mut self, placement: TranslateScale) {
        self.items.iter_mut().for_each(|item| item.transform(placement));
        self.links.iter_mut().for_each(|(area, _)| *area = placement * *area);
    }
}
