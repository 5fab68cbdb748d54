//! The numbers that an author has typed into headings and captions.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::caption_label::CaptionLabel;
use crate::content::{Block, BlockKind, Content, HeadingKind};

/// A greater number at the start of a heading is a year or a quantity.
const MOST_DIGITS: usize = 2;

pub(super) struct TypedHeadings {
    /// By the position of the block.
    numbers: FxHashMap<usize, String>,
    /// The depths that the author numbers, so that a heading with no number is meant to have none.
    depths: FxHashSet<u8>,
}

/// A heading that starts with a number.
struct Candidate {
    position: usize,
    number: String,
    /// Whether it has a point, as `2.` and `2.1` have and the `3` of "3 phase supply" has not.
    is_sure: bool,
    /// Whether it may start a run: its number ends with 1, and a capital follows.
    is_first: bool,
}

impl TypedHeadings {
    pub fn of(content: &Content) -> Self {
        let mut numbers = FxHashMap::default();
        let mut by_depth = FxHashMap::<u8, Vec<Option<Candidate>>>::default();
        for (position, block) in content.blocks.iter().enumerate().filter(|(_, block)| block.nesting.is_empty()) {
            match block.kind {
                BlockKind::Heading { depth, kind: HeadingKind::Ordinary, .. } => {
                    by_depth.entry(depth).or_default().push(candidate(position, block));
                }
                BlockKind::Heading { kind: HeadingKind::Unnumbered, .. } => {
                    numbers.extend(own_letter(&block.title()).map(|letter| (position, letter.to_owned())));
                }
                _ => {}
            }
        }

        let mut depths = FxHashSet::default();
        for (depth, headings) in by_depth {
            let count = headings.len();
            let candidates = Vec::from_iter(headings.into_iter().flatten());
            // One stray `1.` among many plain headings does not take their numbers away.
            let starts_run = candidates.first().is_some_and(|first| first.is_first) && 4 * candidates.len() >= count;
            let is_typed = starts_run || 2 * candidates.len() > count;
            depths.extend(is_typed.then_some(depth));
            let typed = candidates.into_iter().filter(|candidate| is_typed || candidate.is_sure);
            numbers.extend(typed.map(|candidate| (candidate.position, candidate.number)));
        }
        Self { numbers, depths }
    }

    pub fn number(&self, position: usize) -> Option<&str> {
        self.numbers.get(&position).map(String::as_str)
    }

    pub fn are_typed(&self, depth: u8) -> bool {
        self.depths.contains(&depth)
    }
}

fn candidate(position: usize, block: &Block) -> Option<Candidate> {
    let title = block.title();
    let (first, rest) = title.split_once(char::is_whitespace)?;
    let number = first.strip_suffix(['.', ')']).unwrap_or(first);

    // A section of an appendix starts with its letter.
    let is_letter = |part: &str| part.parse().is_ok_and(char::is_uppercase);
    let counts = number.split_once('.').filter(|(letter, _)| is_letter(letter)).map_or(number, |(_, counts)| counts);
    let is_count =
        |part: &str| (1..=MOST_DIGITS).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit());
    counts.split('.').all(is_count).then(|| Candidate {
        position,
        number: number.into(),
        is_sure: first.contains(['.', ')']),
        is_first: counts.rsplit('.').next() == Some("1") && rest.starts_with(char::is_uppercase),
    })
}

/// The letter that the author has given to an appendix, as in `Appendix B: Tables`.
pub fn own_letter(heading: &str) -> Option<&str> {
    let mut words = heading.split_whitespace().map(|word| word.trim_end_matches([':', '.']));
    words.next().filter(|first| ["appendix", "annex", "приложение"].contains(&&*first.to_lowercase()))?;
    words.next().filter(|letter| letter.chars().count() == 1)
}

/// The number in a caption such as «Таблица 2.1 — Нагрузки» or "Fig. 3". `word` is what the style calls its kind.
pub(super) fn of_caption(caption: &str, word: &str, is_table: bool) -> Option<String> {
    let is_known = |label: &CaptionLabel| label.is_of_table == Some(is_table) && !label.starts_sentence;
    after_word(caption, word).or_else(|| CaptionLabel::of(caption).filter(is_known).map(|label| label.number.into()))
}

fn after_word(caption: &str, word: &str) -> Option<String> {
    let mut words = caption.split_whitespace();
    let first = words.next()?.to_lowercase();
    let word = word.to_lowercase();
    let is_named = first == word
        || first.strip_suffix('.').is_some_and(|short| short.chars().count() > 2 && word.starts_with(short));

    let number = words.next()?.trim_end_matches(['.', ':']);
    let ends_well = number.rsplit('.').next().is_some_and(|count| count.parse::<u16>().is_ok());
    (is_named && ends_well).then(|| number.into())
}
