//! The characters that TeX's commands and fonts stand for.

use ratex_parser::{Mode, ParseNode};

/// The accents: their commands, the marks that MathML puts over a letter, and the combining ones of plain text.
const ACCENTS: [(&[&str], char, char); 18] = [
    (&["hat", "widehat", "^"], '^', '\u{302}'),
    (&["tilde", "widetilde", "utilde", "~"], '~', '\u{303}'),
    (&["bar", "=", "overlinesegment", "underlinesegment"], '¯', '\u{304}'),
    (&["dot", "."], '˙', '\u{307}'),
    (&["ddot", "\""], '¨', '\u{308}'),
    (&["dddot"], '…', '\u{20DB}'),
    (&["ddddot"], '\u{20DC}', '\u{20DC}'),
    (&["acute", "'"], '´', '\u{301}'),
    (&["grave", "`"], '`', '\u{300}'),
    (&["breve", "u"], '˘', '\u{306}'),
    (&["check", "widecheck", "v"], 'ˇ', '\u{30C}'),
    (&["mathring", "r"], '˚', '\u{30A}'),
    (&["H"], '˝', '\u{30B}'),
    (&["c"], '¸', '\u{327}'),
    (&["overgroup", "undergroup", "textcircled"], '⏜', '\u{311}'),
    (&["overleftarrow", "underleftarrow", "overleftharpoon"], '←', '\u{20D6}'),
    (&["overleftrightarrow", "underleftrightarrow"], '↔', '\u{20E1}'),
    (&["vec", "overrightarrow", "underrightarrow", "Overrightarrow", "overrightharpoon"], '→', '\u{20D7}'),
];

/// For each font, the codes of its `A` and its `0` among Unicode's mathematical letters.
const ALPHABETS: [(&str, u32, Option<u32>); 8] = [
    ("mathbf", 0x1D400, Some(0x1D7CE)),
    ("boldsymbol", 0x1D468, Some(0x1D7CE)),
    ("mathcal", 0x1D49C, None),
    ("mathscr", 0x1D49C, None),
    ("mathfrak", 0x1D504, None),
    ("mathbb", 0x1D538, Some(0x1D7D8)),
    ("mathsf", 0x1D5A0, Some(0x1D7E2)),
    ("mathtt", 0x1D670, Some(0x1D7F6)),
];

/// The letters that Unicode had before those alphabets, and left out of them.
const EARLY_LETTERS: [(u32, &str, &str); 3] =
    [(0x1D49C, "BEFHILMRego", "ℬℰℱℋℐℒℳℛℯℊℴ"), (0x1D504, "CHIRZ", "ℭℌℑℜℨ"), (0x1D538, "CHNPQRZ", "ℂℍℕℙℚℝℤ")];

/// The text of a symbol, such as `α` for `\alpha`.
pub fn text(name: &str, mode: Mode) -> String {
    let mode = if mode == Mode::Math { ratex_font::Mode::Math } else { ratex_font::Mode::Text };
    ratex_font::get_symbol(name, mode).and_then(|symbol| symbol.codepoint).map_or_else(|| name.into(), String::from)
}

/// The text of a delimiter, which is empty for `.`.
pub fn delimiter(name: &str) -> String {
    match name {
        "." => String::new(),
        "<" | "\\lt" => "⟨".into(),
        ">" | "\\gt" => "⟩".into(),
        "|" | "\\vert" | "\\lvert" | "\\rvert" => "|".into(),
        "\\|" | "\\Vert" | "\\lVert" | "\\rVert" => "‖".into(),
        _ => text(name, Mode::Math),
    }
}

/// An accent as a mark of its own, and as a combining one.
pub fn accent(command: &str) -> (char, char) {
    let name = command.trim_start_matches('\\');
    ACCENTS
        .iter()
        .find(|(names, ..)| names.contains(&name))
        .map_or(('¯', '\u{304}'), |&(_, mark, plain)| (mark, plain))
}

/// The arrow that a command such as `\xrightarrow` stretches.
pub fn arrow(command: &str) -> String {
    let plain = text(&command.replacen("\\x", "\\", 1), Mode::Math);
    match command {
        "\\xlongequal" => "=".into(),
        _ if plain.starts_with('\\') => "⇄".into(),
        _ => plain,
    }
}

/// A letter or a digit in a font such as `mathbf`, if Unicode has it.
pub fn styled(letter: char, font: &str) -> Option<char> {
    let &(_, capitals, digits) = ALPHABETS.iter().find(|(name, ..)| *name == font)?;
    let early = EARLY_LETTERS.iter().find(|(alphabet, ..)| *alphabet == capitals);
    let after = |first: char| u32::from(letter) - u32::from(first);
    let code = match letter {
        'A'..='Z' => capitals + after('A'),
        'a'..='z' => capitals + 26 + after('a'),
        '0'..='9' => digits? + after('0'),
        'Α'..='Ω' if matches!(font, "mathbf" | "boldsymbol") => 0x1D6A8 + after('Α'),
        'α'..='ω' if font == "boldsymbol" => 0x1D736 + after('α'),
        _ => return None,
    };
    early.and_then(|(_, plain, own)| own.chars().nth(plain.find(letter)?)).or(char::from_u32(code))
}

/// The digit or the decimal mark that a node is.
pub fn figure(node: &ParseNode) -> Option<&str> {
    match node {
        ParseNode::TextOrd { text, mode: Mode::Math, .. } => {
            Some(text.as_str()).filter(|text| matches!(text.as_bytes(), [b'0'..=b'9' | b'.' | b',']))
        }
        _ => None,
    }
}
