//! The characters of fonts that have their own encodings, in which older documents type Greek letters and signs.

/// Adobe's Symbol encoding, from 0x20 and from 0xA0.
const SYMBOL_LOW: &str =
    " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼";
const SYMBOL_HIGH: &str = "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑";
/// Those of Wingdings that stand in running text.
const WINGDINGS: [(u32, char); 12] = [
    (0x6C, '●'),
    (0x6E, '■'),
    (0x6F, '☐'),
    (0xA7, '▪'),
    (0xA8, '☐'),
    (0xDF, '←'),
    (0xE0, '→'),
    (0xE8, '➔'),
    (0xFB, '✗'),
    (0xFC, '✓'),
    (0xFD, '☒'),
    (0xFE, '☑'),
];
/// Word stores the codes of such fonts from here on, or as they are.
const PRIVATE_START: u32 = 0xF000;

/// What a character of this font shows, if we know.
pub fn decoded(letter: char, font: &str) -> Option<char> {
    let is_symbol = font.eq_ignore_ascii_case("Symbol");
    let is_pictorial = font.starts_with("Wingdings") || font == "Webdings";
    let code = match u32::from(letter) {
        code @ 0xF020..=0xF0FF => code - PRIVATE_START,
        code @ 0x21..=0xFF if (is_symbol || is_pictorial) && !letter.is_whitespace() => code,
        _ => return Some(letter),
    };

    match code {
        0x20 => Some(' '),
        _ if is_pictorial => WINGDINGS.iter().find(|known| known.0 == code && font == "Wingdings").map(|known| known.1),
        _ if !is_symbol => Some(letter),
        0xA0.. => SYMBOL_HIGH.chars().nth(code as usize - 0xA0),
        _ => SYMBOL_LOW.chars().nth(code as usize - 0x20),
    }
}
