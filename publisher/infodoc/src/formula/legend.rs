//! The legend under a formula: «где», and then each symbol with its meaning on a line of its own (ГОСТ 2.105 §4.2.15).

use crate::content::{Block, BlockId, BlockKind, Content, Inline, InlineKind, Text};

const OPENING_WORDS: [&str; 3] = ["где", "where", "здесь"];
const MOST_PARAGRAPHS: usize = 100;

/// What a paragraph of a legend needs to be set. Its entries all start as far in as `word` and a space reach.
pub struct Legend<'a> {
    pub word: &'a str,
    /// Whether this paragraph is the one that starts with the word.
    pub is_first: bool,
}

/// The legend that a block is a paragraph of, if it is.
pub fn legend(content: &Content, block: BlockId) -> Option<Legend<'_>> {
    let blocks = &content.blocks[..=block.0 as usize];
    for (count, pair) in blocks.windows(2).rev().take(MOST_PARAGRAPHS).enumerate() {
        let BlockKind::Paragraph(text) = &pair[1].kind else { return None };
        if pair[0].nesting.len() != pair[1].nesting.len() {
            return None;
        }
        if matches!(pair[0].kind, BlockKind::Formula { .. }) {
            return opening_word(text).map(|word| Legend { word, is_first: count == 0 });
        }
        if !starts_entry(text) {
            return None;
        }
    }
    None
}

/// Whether a paragraph goes on with the sentence that a displayed formula stands in, and so has no indent.
pub fn goes_on_after_formula(content: &Content, block: BlockId) -> bool {
    match &content.blocks[..=block.0 as usize] {
        [.., Block { kind: BlockKind::Formula { .. }, .. }, Block { kind: BlockKind::Paragraph(text), .. }] => {
            words(text.first()).is_some_and(|words| words.starts_with(char::is_lowercase))
        }
        _ => false,
    }
}

/// Starts a new line at each entry of each legend, and drops the colon after its word.
pub fn part_entries(content: &mut Content) {
    for at in 0..content.blocks.len() {
        let Some(Legend { word, is_first }) = legend(content, BlockId(at as u32)) else { continue };
        let opening = format!("{word} ");
        let BlockKind::Paragraph(text) = &mut content.blocks[at].kind else { continue };
        if is_first {
            text.retain({
                let mut has_entry = false;
                move |inline| {
                    has_entry |= matches!(inline.kind, InlineKind::Formula(_));
                    has_entry || !matches!(inline.kind, InlineKind::Break)
                }
            });
            text[0].kind = InlineKind::Words(opening);
        }
        for start in (1..text.len()).rev() {
            let ends_entry = words(text.get(start - 1)).is_some_and(|words| words.ends_with("; "));
            if ends_entry && starts_entry(&text[start..]) {
                if let InlineKind::Words(words) = &mut text[start - 1].kind {
                    words.pop();
                }
                text.insert(start, Inline { kind: InlineKind::Break, marking: Default::default(), link: None });
            }
        }
    }
}

fn words(inline: Option<&Inline>) -> Option<&str> {
    if let InlineKind::Words(words) = &inline?.kind { Some(words) } else { None }
}

fn opening_word(text: &Text) -> Option<&str> {
    let word = words(text.first())?.trim_end_matches([' ', '\u{A0}', ':']);
    let skipped = text[1..].iter().take_while(|inline| matches!(inline.kind, InlineKind::Break)).count();
    Some(word).filter(|word| OPENING_WORDS.contains(&&*word.to_lowercase()) && starts_entry(&text[1 + skipped..]))
}

/// Whether a text starts with one symbol or a list of them, and then a dash.
fn starts_entry(text: &[Inline]) -> bool {
    for pair in text.chunks_exact(2) {
        let (InlineKind::Formula(_), InlineKind::Words(words)) = (&pair[0].kind, &pair[1].kind) else { return false };
        if !matches!(words.trim(), "," | "и" | "and") {
            return words.trim_start().starts_with(['—', '–', '-', '−', '=']);
        }
    }
    false
}
