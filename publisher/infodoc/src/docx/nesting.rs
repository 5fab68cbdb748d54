//! Word's paragraphs have only levels and indents. This tells which items and quotations each stands in.

use bimpub_bimml::{Container, ItemMarker, Nest};

use super::flow::{Item, Paragraph, Role};

/// A list that stands this much further right than another is inside it, in twentieths of a point.
const LEAST_STEP: i32 = 200;
const DEEPEST: usize = 16;

#[derive(Default)]
pub struct Nesting {
    /// From the outermost.
    open: Vec<Open>,
    is_in_quote: bool,
}

struct Open {
    item: Item,
    indent: i32,
    container: Container,
}

impl Nesting {
    /// Ends all lists and quotations.
    pub fn close(&mut self) {
        *self = Self::default();
    }

    /// Takes the next paragraph.
    pub fn enter(&mut self, paragraph: &Paragraph) -> Vec<Nest> {
        match &paragraph.item {
            Some(item) => self.open_item(item, paragraph.indent),
            // A paragraph that is indented as far as an item goes on with it.
            None => self.open.retain(|open| open.indent > 0 && open.indent <= paragraph.indent),
        }

        let mut nesting = Vec::from_iter(self.open.iter().map(|open| Nest { container: open.container, opens: false }));
        nesting.last_mut().into_iter().for_each(|last| last.opens = paragraph.item.is_some());
        let was_in_quote = std::mem::replace(&mut self.is_in_quote, paragraph.role == Role::Quote);
        if self.is_in_quote {
            nesting.insert(0, Nest { container: Container::Quote, opens: !was_in_quote });
        }
        nesting
    }

    fn open_item(&mut self, item: &Item, indent: i32) {
        let holds_it = |open: &Open| match open.item.level.cmp(&item.level) {
            std::cmp::Ordering::Equal => {
                open.item.list != item.list && indent >= open.indent.saturating_add(LEAST_STEP)
            }
            order => order.is_lt(),
        };
        let depth = self.open.iter().take(DEEPEST).take_while(|open| holds_it(open)).count();
        let follows = |last: &Open| match (last.item.number, item.number) {
            (Some(last), Some(own)) => last.checked_add(1) == Some(own),
            (last, own) => last == own,
        };
        let is_first = !self.open.get(depth).is_some_and(follows);

        // Bullets are a matter of style, while the text may cite a number as it is printed.
        let marker = item.number.and_then(|_| ItemMarker::new(&item.marker));
        self.open.truncate(depth);
        self.open.push(Open {
            item: item.clone(),
            indent,
            container: Container::Item { number: item.number, is_first, marker },
        });
    }
}
