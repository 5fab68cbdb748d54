//! The paragraphs that differ between two states of a set's documents.

use std::collections::BTreeSet;

use bimpub_bimml::compare::Digest;
use bimpub_bimml::{ElementId, Place, PrimeId};
use similar::{Algorithm, capture_diff_slices};

use crate::content::{Block, BlockKind, Content, Inline, InlineKind, Link, PictureSource};

/// A removed and an added paragraph are one changed paragraph if they share this much of their words.
const LEAST_LIKENESS: f64 = 0.4;
/// How many paragraphs ahead its counterpart is looked for.
const SEARCH_REACH: usize = 20;

/// A heading, a paragraph, a listing, a figure or a row of a table that is not as it was.
#[derive(Clone, Debug)]
pub struct TextChange {
    /// The document as it is now, or as it last was.
    pub document: PrimeId,
    pub title: String,
    pub old: Option<Passage>,
    pub new: Option<Passage>,
    /// The block of the new document to mark. For something removed it is the one that now stands in its place.
    pub marked: Option<ElementId>,
}

/// The wording of one block or one row of a table, in the form in which it is compared.
#[derive(Clone, Debug)]
pub struct Passage {
    pub block: ElementId,
    pub place: Place,
    /// A reference is its target in brackets, so a new number alone changes nothing.
    pub words: String,
}

/// Lists what has been added, removed or reworded. Documents are paired by id, then by title, and then in their order.
pub fn compare_texts(old: &[Content], new: &[Content]) -> Vec<TextChange> {
    let mut olds = Vec::from_iter(old);
    let mut pairs = Vec::from_iter(new.iter().map(|new| (None, Some(new))));
    let tests: [fn(&Content, &Content) -> bool; 3] =
        [|a, b| a.head.id == b.head.id, |a, b| a.title == b.title, |_, _| true];
    for test in tests {
        for (old, new) in pairs.iter_mut().filter(|(old, _)| old.is_none()) {
            *old = olds.iter().position(|old| new.is_some_and(|new| test(old, new))).map(|at| olds.remove(at));
        }
    }
    pairs.extend(olds.into_iter().map(|old| (Some(old), None)));
    pairs.into_iter().flat_map(|(old, new)| between(old, new)).collect()
}

fn between(old: Option<&Content>, new: Option<&Content>) -> Vec<TextChange> {
    let Some(latest) = new.or(old) else { return Vec::new() };
    let [before, after] = [old, new].map(|content| content.map(Content::passages).unwrap_or_default());
    let [old_words, new_words] = [&before, &after].map(|all| Vec::from_iter(all.iter().map(|one| one.words.as_str())));
    let mut changes = Vec::new();
    for step in capture_diff_slices(Algorithm::Patience, &old_words, &new_words) {
        let gone = step.old_range();
        let come = step.new_range();
        if old_words[gone.clone()] == new_words[come.clone()] {
            continue;
        }
        let neighbour = after.get(come.start).or(after.last());
        changes.extend(paired(&before[gone], &after[come]).into_iter().map(|(old, new)| TextChange {
            document: latest.head.id.clone(),
            title: latest.title.clone().unwrap_or_else(|| latest.head.title().into()),
            marked: new.or(neighbour).map(|passage| passage.block.clone()),
            old: old.cloned(),
            new: new.cloned(),
        }));
    }
    changes
}

fn paired<'a>(gone: &'a [Passage], mut come: &'a [Passage]) -> Vec<(Option<&'a Passage>, Option<&'a Passage>)> {
    if let ([old], [new]) = (gone, come) {
        return vec![(Some(old), Some(new))];
    }
    let mut pairs = Vec::new();
    for old in gone {
        let found = come.iter().take(SEARCH_REACH).position(|new| likeness(&old.words, &new.words) >= LEAST_LIKENESS);
        pairs.extend(come[..found.unwrap_or(0)].iter().map(|new| (None, Some(new))));
        pairs.push((Some(old), found.map(|at| &come[at])));
        come = &come[found.map_or(0, |at| at + 1)..];
    }
    pairs.extend(come.iter().map(|new| (None, Some(new))));
    pairs
}

fn likeness(a: &str, b: &str) -> f64 {
    let [a, b] = [a, b].map(|text| BTreeSet::from_iter(text.split_whitespace()));
    2.0 * a.intersection(&b).count() as f64 / (a.len() + b.len()).max(1) as f64
}

impl Content {
    /// Lists the passages of the body, and then those of the footnotes.
    pub fn passages(&self) -> Vec<Passage> {
        let passages = self.all_blocks().flat_map(|block| {
            let lines = self.wordings(block).into_iter().filter(|words| !words.is_empty());
            lines.map(|words| Passage { block: block.id.clone(), place: block.place.clone(), words })
        });
        passages.collect()
    }

    fn wordings(&self, block: &Block) -> Vec<String> {
        match &block.kind {
            BlockKind::Heading { text, .. } | BlockKind::Paragraph(text) | BlockKind::Formula { text, .. } => {
                vec![self.wording(text)]
            }
            BlockKind::Code { text, .. } => vec![text.clone()],
            BlockKind::Figure(figure) => {
                vec![format!("{} {}", picture(&figure.picture.source), self.wording(&figure.caption)).trim().into()]
            }
            BlockKind::Table(table) => {
                let rows = table.rows.iter().map(|row| Vec::from_iter(row.iter().map(|cell| self.wording(&cell.text))));
                [self.wording(&table.caption)].into_iter().chain(rows.map(|cells| cells.join(" | "))).collect()
            }
            BlockKind::Rule | BlockKind::Contents | BlockKind::PageBreak => Vec::new(),
        }
    }

    fn wording(&self, text: &[Inline]) -> String {
        let words = text.iter().map(|inline| match (&inline.kind, &inline.link) {
            (_, Some(Link::Set(id))) if self.citation(*id).asks.is_some() => {
                format!("[{}]", self.citation(*id).address.written())
            }
            (InlineKind::Words(words), _) => words.clone(),
            (InlineKind::Formula(formula), _) => formula.reading.clone(),
            (InlineKind::Break, _) => " ".into(),
            (InlineKind::Reference(block, _), _) => format!("[{}]", self.block(*block).title()),
            (InlineKind::Footnote(_), _) => "[*]".into(),
            (InlineKind::Picture(shown), _) => picture(&shown.source),
        });
        words.collect()
    }
}

/// What a view shows is the model's business.
fn picture(source: &PictureSource) -> String {
    match source {
        PictureSource::Raster(raster) => format!("[picture {:08x}]", Digest::of_bytes(&raster.bytes).0 as u32),
        PictureSource::Model(model) => format!("[{}]", model.head.title()),
        PictureSource::Placeholder(address) => format!("[{address}]"),
    }
}
