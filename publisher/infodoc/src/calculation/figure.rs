//! A value as it is printed: rounded, and in a unit.

use bimpub_figures::quantities::Unit;

use super::arithmetic::Amount;
use crate::formula::tex::escaped;

/// The significant digits of a result whose line asks for no decimals.
pub const USUAL_DIGITS: usize = 4;
/// The most digits that can be added to those, within the precision of the arithmetic.
pub const MOST_EXTRA_DIGITS: usize = 10;
/// Numbers outside this range are printed with a power of ten.
const PLAIN_RANGE: std::ops::Range<f64> = 1e-3..1e7;
/// A whole part of this many digits is printed in groups of three.
const GROUPED_FROM: usize = 5;

#[derive(Clone)]
pub enum Precision {
    /// The digits as they were typed, which are exact.
    Typed(String),
    /// The whole part is never rounded, and zeros at the end are dropped.
    Significant(usize),
    Decimals(usize),
}

/// An amount, and how it is printed.
#[derive(Clone)]
pub struct Figure {
    /// Its unit is the one that is printed.
    pub amount: Amount,
    pub precision: Precision,
}

impl Figure {
    /// Its digits, such as `-12.5` or `2.06e5`, with `extra` more than its precision asks for.
    fn digits(&self, extra: usize) -> String {
        let exact = self.amount.size / self.amount.unit.as_ref().map_or(1.0, |unit| unit.factor);
        // A half rounds up, also where binary digits have made it a little less.
        let number = exact * (1.0 + 16.0 * f64::EPSILON);
        let digits = match self.precision {
            Precision::Typed(ref digits) => return digits.clone(),
            Precision::Decimals(decimals) if number.abs() < 1e15 => format!("{number:.*}", decimals + extra),
            Precision::Decimals(_) => significant(number, USUAL_DIGITS + extra),
            Precision::Significant(count) => significant(number, count + extra),
        };
        let is_zero = digits.bytes().all(|byte| matches!(byte, b'-' | b'0' | b'.'));
        if is_zero { digits.replace('-', "") } else { digits }
    }

    /// The amount that a reader sees.
    pub fn as_printed(&self, extra: usize) -> Amount {
        Amount::new(self.digits(extra).parse().unwrap_or(f64::NAN), self.amount.unit.clone())
    }

    /// Whether it needs brackets to be raised to a power.
    pub fn is_compound(&self, extra: usize) -> bool {
        self.amount.unit.is_some() || self.digits(extra).contains(['-', 'e'])
    }

    pub fn is_negative(&self, extra: usize) -> bool {
        self.digits(extra).starts_with('-')
    }

    /// The number and the unit, as TeX.
    pub fn tex(&self, extra: usize, has_decimal_comma: bool) -> String {
        let digits = self.digits(extra);
        let (mantissa, exponent) =
            digits.split_once('e').map_or((&*digits, None), |(mantissa, exponent)| (mantissa, Some(exponent)));
        let (sign, mantissa) = mantissa.split_at(usize::from(mantissa.starts_with('-')));
        let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));

        let mut tex = sign.to_owned();
        for (at, digit) in whole.char_indices() {
            let starts_group = at > 0 && whole.len() >= GROUPED_FROM && (whole.len() - at) % 3 == 0;
            tex += if starts_group { "\\," } else { "" };
            tex.push(digit);
        }
        if !decimals.is_empty() {
            tex.extend([if has_decimal_comma { "{,}" } else { "." }, decimals]);
        }
        if let Some(exponent) = exponent.and_then(|exponent| exponent.parse::<i32>().ok()) {
            tex += &format!("\\mathord{{\\,\\cdot\\,}}10^{{{exponent}}}");
        }
        tex.extend(self.amount.unit.as_ref().map(unit_tex));
        tex
    }
}

fn significant(number: f64, count: usize) -> String {
    let trimmed = |digits: &str| {
        if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits }.to_owned()
    };
    let scientific = format!("{number:.*e}", count - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    if number != 0.0 && !PLAIN_RANGE.contains(&number.abs()) {
        return format!("{}e{exponent}", trimmed(mantissa));
    }
    let decimals = (count - 1).saturating_add_signed(-exponent.parse::<isize>().unwrap_or(0));
    trimmed(&format!("{number:.decimals$}"))
}

/// A unit in upright letters, with the space before it.
fn unit_tex(unit: &Unit) -> String {
    if unit.symbol == "°" {
        return "°".into();
    }

    let mut tex = String::from("\\ \\text{");
    let mut letters = unit.symbol.chars().peekable();
    while let Some(letter) = letters.next() {
        let power = match letter {
            '²' => "2".into(),
            '³' => "3".into(),
            '⁴' => "4".into(),
            '^' => String::from_iter(std::iter::from_fn(|| letters.next_if(char::is_ascii_digit))),
            '·' => {
                tex += "}\\mathord{\\cdot}\\text{";
                continue;
            }
            _ => {
                tex += &escaped(letter.encode_utf8(&mut [0; 4]));
                continue;
            }
        };
        tex += &format!("}}^{{{power}}}\\text{{");
    }
    tex.strip_suffix("\\text{").map_or_else(|| format!("{tex}}}"), String::from)
}
