//! Text that runs from right to left, after Unicode's bidirectional algorithm.

use unicode_bidi::{BidiClass, BidiInfo, Level, bidi_class};

/// How deep each byte of a text lies in changes of direction.
pub struct Directions {
    levels: Vec<Level>,
    /// Whether the text as a whole runs from right to left.
    pub is_reversed: bool,
}

impl Directions {
    /// Gives `None` for a text that all runs from left to right, and finds that out quickly.
    pub fn of(text: &str) -> Option<Self> {
        // In UTF-8 these bytes start Hebrew, Arabic and the scripts beside them, and their presentation forms.
        let may_turn = text.bytes().fold(false, |found, byte| found | matches!(byte, 0xD6..=0xDF | 0xEF));
        if !may_turn || !text.chars().any(runs_leftwards) {
            return None;
        }
        let BidiInfo { levels, paragraphs, .. } = BidiInfo::new(text, None);
        Some(Self { levels, is_reversed: paragraphs.first().is_some_and(|first| first.level.is_rtl()) })
    }

    /// How many bytes from `start` on have one level, as far as `end`.
    pub fn run(&self, start: usize, end: usize) -> usize {
        self.levels[start..end].iter().take_while(|&&level| level == self.levels[start]).count()
    }

    /// The positions of the things that start at these bytes, in their order from the left.
    pub fn order(&self, starts: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let level = |start: usize| self.levels[start.min(self.levels.len() - 1)];
        BidiInfo::reorder_visual(&Vec::from_iter(starts.into_iter().map(level)))
    }

    /// Turns round the characters of one level, each given with its byte, where shaping would not do so rightly.
    /// Shaping goes by the script alone: it leaves punctuation as it is, and reverses Arabic digits.
    pub fn arrange(&self, characters: &mut [(usize, char)]) {
        let Some(&(start, _)) = characters.first() else { return };
        let is_arabic_digit = |letter| matches!(letter, '\u{660}'..='\u{669}' | '\u{6F0}'..='\u{6F9}');
        let is_turned_later = characters.iter().any(|&(_, letter)| runs_leftwards(letter) || is_arabic_digit(letter));
        if self.levels[start].is_rtl() == is_turned_later {
            return;
        }
        characters.reverse();
        if !is_turned_later {
            characters.iter_mut().for_each(|(_, letter)| *letter = mirrored(*letter));
        }
    }
}

fn runs_leftwards(letter: char) -> bool {
    matches!(bidi_class(letter), BidiClass::R | BidiClass::AL)
}

fn mirrored(letter: char) -> char {
    const PAIRS: [[char; 2]; 6] = [['(', ')'], ['[', ']'], ['{', '}'], ['<', '>'], ['«', '»'], ['≤', '≥']];
    let pair = PAIRS.iter().find(|pair| pair.contains(&letter));
    pair.map_or(letter, |&[opening, closing]| if letter == opening { closing } else { opening })
}
