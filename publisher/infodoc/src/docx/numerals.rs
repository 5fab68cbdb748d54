//! The kinds of numbers that Word's lists count in (ECMA-376 part 1, §17.18.59).

const LATIN: &str = "abcdefghijklmnopqrstuvwxyz";
const RUSSIAN: &str = "абвгдежзиклмнопрстуфхцчшщыэюя";
const ROMAN: [(u32, &str); 13] = [
    (1000, "m"),
    (900, "cm"),
    (500, "d"),
    (400, "cd"),
    (100, "c"),
    (90, "xc"),
    (50, "l"),
    (40, "xl"),
    (10, "x"),
    (9, "ix"),
    (5, "v"),
    (4, "iv"),
    (1, "i"),
];
/// Word's letters end here, at thirty of the last one. Greater numbers are written in digits.
const GREATEST_IN_LETTERS: u32 = 780;

/// A `w:numFmt` that we can count in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numerals {
    Decimal,
    LowerLetter,
    UpperLetter,
    RussianLower,
    RussianUpper,
    LowerRoman,
    UpperRoman,
    DecimalZero,
}

impl Numerals {
    /// Each with its name in Word's XML, in the order of declaration.
    pub const ALL: [(Self, &str); 8] = [
        (Self::Decimal, "decimal"),
        (Self::LowerLetter, "lowerLetter"),
        (Self::UpperLetter, "upperLetter"),
        (Self::RussianLower, "russianLower"),
        (Self::RussianUpper, "russianUpper"),
        (Self::LowerRoman, "lowerRoman"),
        (Self::UpperRoman, "upperRoman"),
        (Self::DecimalZero, "decimalZero"),
    ];

    /// Its name in Word's XML.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// Writes a number as Word does.
    pub fn spell(self, number: u32) -> String {
        match self {
            Self::DecimalZero => format!("{number:02}"),
            _ if number == 0 || number > GREATEST_IN_LETTERS => number.to_string(),
            Self::Decimal => number.to_string(),
            Self::LowerLetter => lettered(number, LATIN),
            Self::UpperLetter => lettered(number, LATIN).to_uppercase(),
            Self::RussianLower => lettered(number, RUSSIAN),
            Self::RussianUpper => lettered(number, RUSSIAN).to_uppercase(),
            Self::LowerRoman => roman(number),
            Self::UpperRoman => roman(number).to_uppercase(),
        }
    }

    /// The number that Word writes as `text`, if there is one.
    pub fn read(self, text: &str) -> Option<u32> {
        let is_it = |number: &u32| self.spell(*number) == text;
        match self {
            Self::Decimal | Self::DecimalZero => text.parse().ok().filter(is_it),
            _ if !text.starts_with(char::is_alphabetic) => None,
            _ => (1..=GREATEST_IN_LETTERS).find(is_it),
        }
    }
}

/// After `z` come `aa` and `bb`.
fn lettered(number: u32, alphabet: &str) -> String {
    let index = number as usize - 1;
    let count = alphabet.chars().count();
    String::from_iter(alphabet.chars().nth(index % count)).repeat(index / count + 1)
}

fn roman(mut number: u32) -> String {
    let mut text = String::new();
    for (value, letters) in ROMAN {
        text += &letters.repeat((number / value) as usize);
        number %= value;
    }
    text
}
