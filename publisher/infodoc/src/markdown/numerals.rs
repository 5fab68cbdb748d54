//! The ways in which the items of a list are counted.

/// Digits, letters or Roman numerals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numerals {
    Digits,
    Latin,
    CapitalLatin,
    Roman,
    CapitalRoman,
    Cyrillic,
    CapitalCyrillic,
}

const GREATEST_ROMAN: u32 = 39;

impl Numerals {
    pub const ALL: [Self; 7] = [
        Self::Digits,
        Self::Latin,
        Self::CapitalLatin,
        Self::Roman,
        Self::CapitalRoman,
        Self::Cyrillic,
        Self::CapitalCyrillic,
    ];

    fn alphabet(self) -> Option<std::ops::RangeInclusive<char>> {
        match self {
            Self::Latin => Some('a'..='z'),
            Self::CapitalLatin => Some('A'..='Z'),
            Self::Cyrillic => Some('а'..='я'),
            Self::CapitalCyrillic => Some('А'..='Я'),
            Self::Digits | Self::Roman | Self::CapitalRoman => None,
        }
    }

    /// The number that a numeral of this kind stands for.
    pub fn read(self, numeral: &str) -> Option<u32> {
        match (self.alphabet(), self) {
            (Some(alphabet), _) => {
                let letter = numeral.parse().ok().filter(|letter: &char| alphabet.contains(letter))?;
                Some(u32::from(letter) - u32::from(*alphabet.start()) + 1)
            }
            (None, Self::Digits) => numeral.parse().ok(),
            _ if !numeral.bytes().all(|byte| b"ivxIVX".contains(&byte)) => None,
            _ => (1..=GREATEST_ROMAN).find(|&number| self.write(number) == numeral),
        }
    }

    /// Writes a number from 1. One that this kind has no numeral for is in digits.
    pub fn write(self, number: u32) -> String {
        const UNITS: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];

        let roman = || "x".repeat(number as usize / 10) + UNITS[number as usize % 10];
        match self {
            Self::Roman if (1..=GREATEST_ROMAN).contains(&number) => roman(),
            Self::CapitalRoman if (1..=GREATEST_ROMAN).contains(&number) => roman().to_uppercase(),
            _ => {
                let letter = self.alphabet().and_then(|mut alphabet| alphabet.nth(number.checked_sub(1)? as usize));
                letter.map_or(number.to_string(), String::from)
            }
        }
    }
}
