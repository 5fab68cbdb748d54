//! Keeps a value from becoming markup: while Markdown is parsed, private characters stand for its punctuation.

const FIRST: u32 = 0xF0000;

/// What stands around a shielded formula and inside it. No value has these, which stand for control characters.
pub struct FormulaMarks {
    pub inline: char,
    pub displayed: char,
    /// Stands between a formula and the punctuation and the label that it takes along.
    pub tail: char,
    pub end: char,
    pub line_feed: &'static str,
}

pub const FORMULA_MARKS: FormulaMarks = FormulaMarks {
    inline: '\u{F0001}',
    displayed: '\u{F0002}',
    tail: '\u{F0003}',
    end: '\u{F0004}',
    line_feed: "\u{F000A}",
};

/// Swaps the ASCII spaces and punctuation of a value for private characters. Control characters count as spaces.
pub fn shield(text: &str) -> String {
    let hide = |letter: char| {
        let letter = if letter.is_ascii_control() { ' ' } else { letter };
        let is_plain = !letter.is_ascii() || letter.is_ascii_alphanumeric();
        char::from_u32(FIRST + u32::from(letter)).filter(|_| !is_plain).unwrap_or(letter)
    };
    text.chars().map(hide).collect()
}

/// The character that this one stands for, if it does.
pub fn hidden(letter: char) -> Option<char> {
    u8::try_from(u32::from(letter).checked_sub(FIRST)?).ok().filter(u8::is_ascii).map(char::from)
}

/// Puts back the characters that [`shield`] has hidden.
pub fn unshield(text: &str) -> String {
    let is_kept = |letter: &char| !(FORMULA_MARKS.inline..=FORMULA_MARKS.end).contains(letter);
    text.chars().filter(is_kept).map(|letter| hidden(letter).unwrap_or(letter)).collect()
}

/// Unshields a value inside infotext, and doubles its backslashes so that they start no tags.
pub fn unshield_infotext(text: String) -> String {
    const LEADING_BYTE: u8 = 0xF3;
    if !text.as_bytes().contains(&LEADING_BYTE) {
        return text;
    }
    unshield(&text.replace(&shield("\\"), "\\\\"))
}
