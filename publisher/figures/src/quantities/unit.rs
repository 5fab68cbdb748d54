//! Units and their dimensions.

/// Length, mass, time, current, temperature, amount, luminous intensity and information.
const BASES: &str = "LMtITNJB";

/// The powers of the base quantities.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dimension([i32; BASES.len()]);

impl Dimension {
    /// The dimension of a temperature, whose code is `T`.
    pub const TEMPERATURE: Self = Self([0, 0, 0, 0, 1, 0, 0, 0]);

    /// The dimension of a length, whose code is `L`.
    pub const LENGTH: Self = Self([1, 0, 0, 0, 0, 0, 0, 0]);
    /// No quantity has a greater power of a base.
    const GREATEST_POWER: u32 = 24;

    /// Reads a code such as `MLL/tt`. `Z` and `1` have no dimension.
    pub fn parse(code: &str) -> Option<Self> {
        let (above, below) = code.split_once('/').unwrap_or((code, ""));
        let mut powers = [0; BASES.len()];
        for (letters, step) in [(above, 1), (below, -1)] {
            for letter in letters.chars().filter(|letter| !"Z1 ".contains(*letter)) {
                powers[BASES.find(letter)?] += step;
            }
        }
        (!code.is_empty()).then_some(Self(powers))
    }

    /// This dimension to a power, unless that leaves a part of a base quantity, or an absurd power of one.
    pub fn raised(self, exponent: f64) -> Option<Self> {
        let powers = self.0.map(|power| f64::from(power) * exponent);
        let is_whole = |power: &f64| (power - power.round()).abs() < 1e-9 && power.abs() <= Self::GREATEST_POWER.into();
        powers.iter().all(is_whole).then(|| Self(powers.map(|power| power.round() as i32)))
    }

    /// Whether a quantity could have it.
    pub fn is_usual(self) -> bool {
        self.0.iter().all(|power| power.unsigned_abs() <= Self::GREATEST_POWER)
    }

    /// Each base quantity with its power, from the mass on as units are written.
    pub(super) fn bases(self) -> impl Iterator<Item = (Self, i32)> {
        [1, 0]
            .into_iter()
            .chain(2..BASES.len())
            .map(move |base| (Self(std::array::from_fn(|at| (at == base).into())), self.0[base]))
    }

    /// The dimension of a product with a power of another.
    #[must_use]
    pub fn times(self, other: Self, power: i32) -> Self {
        Self(std::array::from_fn(|at| self.0[at] + other.0[at] * power))
    }
}

/// A value in this unit is `value * factor + offset` in SI.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    /// Its symbol in the set's language, which is empty for a bare number.
    pub symbol: String,
    /// Absent where the dictionaries do not know the unit, which is then only a label.
    pub dimension: Option<Dimension>,
    pub factor: f64,
    pub offset: f64,
}

impl Unit {
    /// A unit that converts only to itself.
    pub fn label(symbol: &str) -> Self {
        Self { symbol: symbol.into(), dimension: None, factor: 1.0, offset: 0.0 }
    }

    /// Converts a value to SI. The offset is added, so this is wrong for a difference of temperatures.
    pub fn to_si(&self, value: f64) -> f64 {
        value * self.factor + self.offset
    }

    /// Gives the conversion to another unit, or `None` if the two measure different things.
    pub fn conversion(&self, to: &Self) -> Option<Conversion> {
        let is_alike = self.dimension == to.dimension && (self.dimension.is_some() || self.symbol == to.symbol);
        is_alike.then(|| Conversion { factor: self.factor / to.factor, offset: (self.offset - to.offset) / to.factor })
    }
}

/// The way from one unit to another, as `value * factor + offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conversion {
    /// All that applies to a difference or an error.
    pub factor: f64,
    pub offset: f64,
}

impl Conversion {
    /// The conversion that changes nothing.
    pub const NONE: Self = Self { factor: 1.0, offset: 0.0 };

    /// Converts a value. A difference or an error takes only `factor`.
    pub fn apply(self, value: f64) -> f64 {
        value * self.factor + self.offset
    }
}

/// One factor of a compound symbol such as `kN·m/m2`.
pub(super) struct Term<'a> {
    pub symbol: &'a str,
    pub power: i32,
}

/// Everything after the first `/` divides.
pub(super) fn terms(compound: &str) -> Option<Vec<Term<'_>>> {
    let (above, below) = compound.split_once('/').unwrap_or((compound, ""));
    let mut terms = Vec::new();
    for (part, sign) in [(above, 1), (below, -1)] {
        let factors = part.split(['·', '⋅', '*', '×', '.', ' ', '/', '(', ')']);
        for factor in factors.filter(|factor| !matches!(*factor, "" | "1")) {
            let (symbol, power) =
                factor.split_at(factor.find(|sign| "^-1234²³⁴".contains(sign)).unwrap_or(factor.len()));
            let power = power.replace('^', "").replace('²', "2").replace('³', "3").replace('⁴', "4");
            terms.push(Term {
                symbol,
                power: sign * if power.is_empty() { 1 } else { power.parse::<i8>().ok()?.into() },
            });
        }
    }
    Some(terms).filter(|terms| (1..=8).contains(&terms.len()))
}

/// The symbol of a product of units, each given with its power.
pub(super) fn compound_symbol(factors: &[(&str, i32)]) -> String {
    let side = |sign: i32| -> Vec<String> {
        let raised = |&(symbol, power): &(&str, i32)| match power.abs() {
            power @ 1..=4 => [symbol, ["", "²", "³", "⁴"][power as usize - 1]].concat(),
            power => format!("{symbol}^{power}"),
        };
        factors.iter().filter(|(_, power)| power.signum() == sign).map(raised).collect()
    };
    let above = Some(side(1).join("·")).filter(|above| !above.is_empty()).unwrap_or_else(|| "1".into());
    match side(-1).as_slice() {
        [] => above,
        [below] => format!("{above}/{below}"),
        below => format!("{above}/({})", below.join("·")),
    }
}
