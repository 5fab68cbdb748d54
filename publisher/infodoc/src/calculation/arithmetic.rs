//! Works out an expression, and checks its units.

use std::cmp::Ordering;

use bimpub_bimml::{Diagnostic, Result, suggestion};
use bimpub_figures::quantities::{Dimension, Quantities, Unit};

use super::fault;
use super::syntax::{Operator, Tree};

/// Values that differ by a smaller share are equal, as `0.1 + 0.2` and `0.3` are.
const NOISE: f64 = 1e-12;

/// A function that takes a plain number or an angle, and gives one.
pub struct Function {
    pub name: &'static str,
    apply: fn(f64) -> f64,
    gives_angle: bool,
}

const fn plain(name: &'static str, apply: fn(f64) -> f64) -> Function {
    Function { name, apply, gives_angle: false }
}

const fn inverse(name: &'static str, apply: fn(f64) -> f64) -> Function {
    Function { name, apply, gives_angle: true }
}

const FUNCTIONS: [Function; 15] = [
    plain("sin", f64::sin),
    plain("cos", f64::cos),
    plain("tan", tangent),
    plain("tg", tangent),
    inverse("asin", f64::asin),
    inverse("acos", f64::acos),
    inverse("atan", f64::atan),
    inverse("arctg", f64::atan),
    plain("exp", f64::exp),
    plain("ln", f64::ln),
    plain("lg", f64::log10),
    plain("log10", f64::log10),
    plain("floor", |x| without_noise(x).floor()),
    plain("ceil", |x| without_noise(x).ceil()),
    plain("round", |x| (x * (1.0 + NOISE)).round()),
];

/// A number with what it measures.
#[derive(Clone)]
pub struct Amount {
    /// In SI. A temperature counts from the zero of its own scale, so that differences come out right.
    pub size: f64,
    pub dimension: Dimension,
    /// The unit that it was given in, or that its operands suggest.
    pub unit: Option<Unit>,
    /// The first unit of length among its operands, in whose powers an area or a modulus is printed.
    length_unit: Option<Unit>,
}

impl Amount {
    /// A number in a unit that the dictionaries know, or a plain one.
    pub fn new(number: f64, unit: Option<Unit>) -> Self {
        let dimension = unit.as_ref().and_then(|unit| unit.dimension).unwrap_or_default();
        let size = number * unit.as_ref().map_or(1.0, |unit| unit.factor);
        Self { size, dimension, length_unit: unit.clone().filter(|_| dimension == Dimension::LENGTH), unit }
    }

    pub fn is_plain(&self) -> bool {
        self.dimension == Dimension::default()
    }
}

/// The order of two numbers, in which those that differ only by noise are equal.
pub fn order(left: f64, right: f64) -> Ordering {
    if (left - right).abs() <= NOISE * left.abs().max(right.abs()) { Ordering::Equal } else { left.total_cmp(&right) }
}

fn without_noise(number: f64) -> f64 {
    if order(number, number.round()).is_eq() { number.round() } else { number }
}

/// That of a right angle has no value, though the nearest `f64` would give it one.
fn tangent(angle: f64) -> f64 {
    if angle.cos().abs() < NOISE { f64::NAN } else { angle.tan() }
}

/// Arithmetic over the units that the dictionaries know.
#[derive(Clone, Copy)]
pub struct Arithmetic<'a>(pub &'a Quantities);

impl Arithmetic<'_> {
    /// The value of an expression, whose operands have the amounts that `amount` gives. The error has no place.
    pub fn evaluate<L>(self, tree: &Tree<L>, amount: &impl Fn(&L) -> Amount) -> Result<Amount> {
        let result = match tree {
            Tree::Leaf(leaf) => amount(leaf),
            Tree::Bracketed(inner) => self.evaluate(inner, amount)?,
            Tree::Negative(inner) => self.evaluate(inner, amount).map(|inner| Amount { size: -inner.size, ..inner })?,
            Tree::Binary(left, operator, right) => {
                self.binary(self.evaluate(left, amount)?, *operator, self.evaluate(right, amount)?)?
            }
            Tree::Call(name, arguments) => self
                .call(name, arguments.iter().map(|argument| self.evaluate(argument, amount)).collect::<Result<_>>()?)?,
        };
        if !result.size.is_finite() || !result.dimension.is_usual() {
            return Err(fault(
                "a part of it has no value, or one that is too large",
                "check its roots, logarithms and powers",
            ));
        }
        Ok(result)
    }

    /// The unit that an amount is printed in unless its line asks for another. A plain number has none.
    pub fn unit_of(self, amount: &Amount) -> Option<Unit> {
        let of_length = || {
            let power =
                (1..=6).find(|&power| Dimension::default().times(Dimension::LENGTH, power) == amount.dimension)?;
            self.0.unit(&format!("{}^{power}", amount.length_unit.as_ref()?.symbol))
        };
        let fitting = || (!amount.is_plain()).then(|| self.0.fitting(amount.dimension, amount.size));
        amount.unit.clone().or_else(of_length).or_else(fitting)
    }

    fn described(self, amount: &Amount) -> String {
        self.unit_of(amount).map_or("a plain number".into(), |unit| format!("a value in `{}`", unit.symbol))
    }

    /// Fails unless two amounts measure the same. `action` is what is done with them, such as `added to`.
    pub fn match_units(self, first: &Amount, action: &str, second: &Amount) -> Result<()> {
        let zero = |amount: &Amount| amount.unit.as_ref().map(|unit| unit.offset);
        let are_scales_unlike =
            first.dimension == Dimension::TEMPERATURE && zero(first).zip(zero(second)).is_some_and(|(a, b)| a != b);
        let is_bare_zero = |amount: &Amount| amount.size == 0.0 && amount.is_plain() && amount.unit.is_none();
        if (first.dimension == second.dimension || is_bare_zero(first) || is_bare_zero(second)) && !are_scales_unlike {
            return Ok(());
        }
        let hint = if are_scales_unlike {
            "give all temperatures on one scale"
        } else {
            "check the formula, and the unit of each number"
        };
        Err(fault(format!("{} cannot be {action} {}", self.described(first), self.described(second)), hint))
    }

    fn binary(self, left: Amount, operator: Operator, right: Amount) -> Result<Amount> {
        let length_unit = left.length_unit.clone().or_else(|| right.length_unit.clone());
        match operator {
            Operator::Add | Operator::Subtract => {
                self.match_units(&right, if operator == Operator::Add { "added to" } else { "taken from" }, &left)?;
                let term = if operator == Operator::Add { right.size } else { -right.size };
                let size = if order(left.size, -term).is_eq() { 0.0 } else { left.size + term };
                // `1 + 5 %` is a plain number, but `0 - a` is in the unit of `a`.
                let leader = if left.is_plain() && !right.is_plain() { right } else { left };
                Ok(Amount { size, length_unit, ..leader })
            }
            Operator::Multiply => {
                let unit = match (left.is_plain(), right.is_plain()) {
                    (true, true) if left.unit.is_some() && right.unit.is_some() => None,
                    (true, true) => left.unit.or(right.unit).filter(|unit| !matches!(&*unit.symbol, "%" | "‰")),
                    (false, true) => left.unit,
                    (true, false) => right.unit,
                    (false, false) => None,
                };
                Ok(Amount {
                    size: left.size * right.size,
                    dimension: left.dimension.times(right.dimension, 1),
                    unit,
                    length_unit,
                })
            }
            Operator::Divide if right.size == 0.0 => {
                Err(fault("it divides by zero", "check the values in the denominator"))
            }
            Operator::Divide => {
                let keeps_unit = right.is_plain() && (!left.is_plain() || right.unit.is_none());
                let dimension = left.dimension.times(right.dimension, -1);
                Ok(Amount {
                    size: left.size / right.size,
                    dimension,
                    unit: left.unit.filter(|_| keeps_unit),
                    length_unit,
                })
            }
            Operator::Raise if right.is_plain() => self.raised(left, right.size),
            Operator::Raise => Err(self.not_plain("an exponent", &right)),
        }
    }

    fn raised(self, base: Amount, exponent: f64) -> Result<Amount> {
        let Some(dimension) = base.dimension.raised(exponent) else {
            let cause = format!("{} has no unit to the power {exponent:.3}", self.described(&base));
            return Err(fault(cause, "in an empirical formula, first divide by the unit, as in `sqrt(f / 1 MPa)`"));
        };
        Ok(Amount { size: base.size.powf(exponent), dimension, unit: None, length_unit: base.length_unit })
    }

    fn not_plain(self, what: &str, amount: &Amount) -> Diagnostic {
        fault(
            format!("{what} must be a plain number, and is {}", self.described(amount)),
            "divide it by its unit, as in `L / 1 m`",
        )
    }

    fn call(self, name: &str, mut arguments: Vec<Amount>) -> Result<Amount> {
        let first = arguments.remove(0);
        if matches!(name, "min" | "max") && !arguments.is_empty() {
            return arguments.into_iter().try_fold(first, |best, next| {
                self.match_units(&best, "compared with", &next)?;
                let size = if name == "min" { best.size.min(next.size) } else { best.size.max(next.size) };
                Ok(Amount { size, ..if best.is_plain() && !next.is_plain() { next } else { best } })
            });
        }

        let others = ["sqrt", "abs", "min", "max"];
        let function = FUNCTIONS.iter().find(|function| function.name == name);
        match (name, function) {
            (_, None) if !others.contains(&name) => {
                let names = others.into_iter().chain(FUNCTIONS.iter().map(|function| function.name));
                Err(fault(
                    format!("there is no function `{name}`"),
                    &format!("write `*` for a product; {}", suggestion(name, names)),
                ))
            }
            ("sqrt", _) if arguments.is_empty() => self.raised(first, 0.5),
            ("abs", _) if arguments.is_empty() => Ok(Amount { size: first.size.abs(), ..first }),
            (_, Some(_)) if !first.is_plain() => Err(self.not_plain(&format!("the argument of `{name}`"), &first)),
            (_, Some(function)) if arguments.is_empty() => {
                let size = (function.apply)(first.size);
                // The sine of 180° is 0, and not 1e-16.
                let size = if matches!(name, "sin" | "cos" | "tan" | "tg") && size.abs() < NOISE * first.size.abs() {
                    0.0
                } else {
                    size
                };
                Ok(Amount {
                    unit: function.gives_angle.then(|| self.0.unit("°")).flatten(), ..Amount::new(size, None)
                })
            }
            _ => Err(fault(
                format!("`{name}` has the wrong number of arguments"),
                "`min` and `max` take several, and all others one",
            )),
        }
    }
}
