//! Calculations: lines that name quantities, work out others from them, and check them. Each becomes a formula in TeX.
//!
//! The arithmetic is never rounded. Only what is printed is, and never so far that it would read as wrong.

mod arithmetic;
pub mod cells;
mod figure;
mod notation;
mod syntax;
mod working;

use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Place, PrimeId, Result, SetAddress, suggestion};
use bimpub_figures::quantities::{Quantities, Unit};
use rustc_hash::FxHashMap;

use self::arithmetic::{Amount, Arithmetic};
use self::cells::Grid;
use self::figure::{Figure, Precision};
use self::syntax::{Operand, Statement, Tree};
use self::working::{Term, Working};

/// The significant digits of a model's value.
const MODEL_DIGITS: usize = 6;

/// What a model says of an element.
pub struct Stated {
    pub value: StatedValue,
    /// The address of that very element.
    pub address: String,
    /// What the drawings call the element.
    pub title: String,
}

/// The value of a property or a measure.
pub enum StatedValue {
    /// With the symbol of its unit, which is empty for a plain number.
    Number(f64, String),
    Text(String),
}

/// Where a calculation gets the values that it does not state itself. The errors have no place.
pub trait Sources {
    /// A property or a measure of the element at an address.
    fn stated(&mut self, address: &str, name: &str) -> Result<Stated>;

    /// The table with this label, and the whole label that leads to it.
    fn table(&mut self, label: &str) -> Result<(&Grid, String)>;
}

/// What one line prints.
pub struct Outcome<'a> {
    /// Absent for a line that is only a remark.
    pub tex: Option<String>,
    pub kind: LineKind,
    pub remark: &'a str,
    pub label: Option<&'a str>,
}

pub enum LineKind {
    /// A value that is typed or looked up, and not worked out.
    Given(Option<Origin>),
    Worked,
    Check {
        holds: bool,
    },
}

/// Where a value has been looked up.
#[derive(Clone)]
pub struct Origin {
    pub address: String,
    pub words: String,
}

/// The names that the lines so far have given.
pub struct Calculator {
    quantities: Arc<Quantities>,
    has_decimal_comma: bool,
    /// Every value that each name has had.
    names: FxHashMap<String, Vec<Definition>>,
}

/// The document that gave a value, if that was merged into this one, and the value unless its line is faulty.
type Definition = (Option<PrimeId>, Option<Term>);

fn fault(cause: impl Into<String>, hint: &str) -> Diagnostic {
    Diagnostic::error(&Place::Nowhere, cause).hint(hint)
}

impl Calculator {
    pub fn new(quantities: Quantities, has_decimal_comma: bool) -> Self {
        Self { quantities: quantities.into(), has_decimal_comma, names: FxHashMap::default() }
    }

    /// A calculator like this one that knows no names.
    pub fn blank(&self) -> Self {
        Self {
            quantities: self.quantities.clone(),
            has_decimal_comma: self.has_decimal_comma,
            names: FxHashMap::default(),
        }
    }

    /// Works out a line of the document `part`. One that uses the name of a faulty line gives nothing, and no further
    /// error. The error has no place.
    pub fn line<'t>(
        &mut self,
        text: &'t str,
        part: Option<&PrimeId>,
        sources: &mut dyn Sources,
    ) -> Result<Option<Outcome<'t>>> {
        let mut follows_fault = false;
        let worked = self.work(text, part, sources, &mut follows_fault);
        if let Some(name) = syntax::defined_name(text) {
            let term = worked.as_ref().ok().and_then(|(_, term)| term.clone());
            self.names.entry(name.into()).or_default().push((part.cloned(), term));
        }
        if follows_fault { Ok(None) } else { worked.map(|(outcome, _)| Some(outcome)) }
    }

    /// Whether a line of the document `part` has given this name a value.
    pub fn has_own(&self, name: &str, part: Option<&PrimeId>) -> bool {
        self.names.get(name).is_some_and(|all| all.iter().any(|(own, _)| own.as_ref() == part))
    }

    /// How many lines of the document `part` have given this name a value, or else of all.
    pub fn definitions(&self, name: &str, part: Option<&PrimeId>) -> usize {
        let all = self.names.get(name).map_or(&[][..], Vec::as_slice);
        Some(all.iter().filter(|(own, _)| own.as_ref() == part).count()).filter(|&own| own > 0).unwrap_or(all.len())
    }

    /// The present value of a name with its unit, as TeX. It is `?` if its line is faulty.
    pub fn value(&self, name: &str, part: Option<&PrimeId>) -> Result<String> {
        Ok(self.named(name, part)?.map_or("?".into(), |term| term.printed(0, self.has_decimal_comma).tex))
    }

    /// Merging deals the sections of documents into each other, so a document's own value wins over a later one.
    fn named(&self, name: &str, part: Option<&PrimeId>) -> Result<Option<&Term>> {
        let all = self.names.get(name).map_or(&[][..], Vec::as_slice);
        let latest = all.iter().rfind(|(own, _)| own.as_ref() == part).or(all.last());
        latest.map(|(_, term)| term.as_ref()).ok_or_else(|| {
            let mut known = Vec::from_iter(self.names.keys().map(String::as_str));
            known.sort_unstable();
            let hint = match self.quantities.unit(name) {
                Some(_) => "a unit follows a number, and has no spaces in it: `5 kN/m`".into(),
                None => suggestion(name, known),
            };
            fault(format!("no line above has named `{name}`"), &hint)
        })
    }

    /// What a line prints, and the value that it names.
    fn work<'t>(
        &self,
        text: &'t str,
        part: Option<&PrimeId>,
        sources: &mut dyn Sources,
        follows_fault: &mut bool,
    ) -> Result<(Outcome<'t>, Option<Term>)> {
        let line = syntax::parse(text, self.has_decimal_comma)?;
        let outcome = |tex, kind| Outcome { tex, kind, remark: line.remark, label: line.label };
        let mut term = |operand: &Operand| match operand {
            Operand::Number { digits, unit } => self.typed(digits, *unit).map(Term::unnamed),
            Operand::Lookup { function, texts, unit } => self.looked_up(function, texts, *unit, sources),
            Operand::Name(name @ ("pi" | "π")) if !self.names.contains_key(*name) => Ok(Term::pi()),
            Operand::Name(name) => {
                let term = self.named(name, part)?.cloned();
                *follows_fault |= term.is_none();
                term.ok_or_else(|| fault("it uses a faulty line", ""))
            }
        };

        let unit = line.wish.unit.map(|symbol| self.unit(symbol)).transpose()?;
        let arithmetic = Arithmetic(&self.quantities);
        let working =
            Working { arithmetic, has_decimal_comma: self.has_decimal_comma, unit, decimals: line.wish.decimals };
        Ok(match &line.statement {
            None => (outcome(None, LineKind::Worked), None),
            Some(Statement::Check(left, relation, right)) => {
                let (tex, holds) = working.check(&left.try_map(&mut term)?, *relation, &right.try_map(&mut term)?)?;
                (outcome(Some(tex), LineKind::Check { holds }), None)
            }
            Some(Statement::Definition(name, expression)) => {
                let tree = working::signed(expression.try_map(&mut term)?);
                let (tex, term) = working.definition(notation::symbol(name), &tree)?;
                let is_given = matches!(&tree, Tree::Leaf(leaf) if leaf.symbol.is_none());
                let kind = if is_given { LineKind::Given(term.origin.clone()) } else { LineKind::Worked };
                (outcome(Some(tex), kind), Some(term))
            }
        })
    }

    fn unit(&self, symbol: &str) -> Result<Unit> {
        // The dictionaries would take the `^3` of `10^3`, or the `-12` of `10-12`, for a power of no unit.
        let factors = symbol.strip_prefix("1/").unwrap_or(symbol).split(['*', '/', '·', '⋅', '×', '.', ' ', '(', ')']);
        let is_symbol = |factor: &str| factor.is_empty() || factor.starts_with(syntax::starts_unit);
        let is_named = symbol.contains(syntax::starts_unit) && factors.clone().all(is_symbol);
        let unit =
            self.quantities.unit(symbol).filter(|unit| is_named && unit.dimension.is_some() && unit.factor.is_normal());
        unit.ok_or_else(|| {
            let hint =
                match factors.clone().any(|factor| self.names.contains_key(factor.split('^').next().unwrap_or(factor)))
                {
                    true => "write `*` and `/` with spaces around them before a name: `2 * b`, `5 kN / L`",
                    false => "check its letters, or add it to `QuMultDict` in the project's `styles/quantities.json5`",
                };
            fault(format!("there is no unit `{symbol}`"), hint)
        })
    }

    fn typed(&self, digits: &str, unit: Option<&str>) -> Result<Figure> {
        let unit = unit.filter(|symbol| !symbol.is_empty()).map(|symbol| self.unit(symbol)).transpose()?;
        Ok(Figure {
            amount: Amount::new(digits.parse().unwrap_or(f64::NAN), unit),
            precision: Precision::Typed(digits.into()),
        })
    }

    /// The unit that all who state one agree on.
    fn agreed<'u>(&self, symbols: impl IntoIterator<Item = &'u str>) -> Result<Option<&'u str>> {
        let mut symbols = symbols.into_iter().filter(|symbol| !symbol.is_empty());
        let Some(first) = symbols.next() else { return Ok(None) };
        let unit = self.unit(first)?;
        for other in symbols {
            let own = self.unit(other)?;
            if own.dimension != unit.dimension || arithmetic::order(own.factor, unit.factor).is_ne() {
                let hint = "a unit after the brackets is for a value that has none; `-> mm` converts one";
                return Err(fault(format!("the value is said to be in `{first}`, and also in `{other}`"), hint));
            }
        }
        Ok(Some(first))
    }

    fn looked_up(&self, function: &str, texts: &[&str], unit: Option<&str>, sources: &mut dyn Sources) -> Result<Term> {
        let (figure, origin) = match (function, texts) {
            ("element" | "room", [which, name]) => {
                let is_address = SetAddress::parse(which).is_some();
                let stated =
                    sources.stated(&if is_address { (*which).into() } else { format!("{function}:{which}") }, name)?;
                let figure = match &stated.value {
                    StatedValue::Number(number, own) => {
                        let unit = self
                            .agreed([own.as_str()].into_iter().chain(unit))?
                            .map(|symbol| self.unit(symbol))
                            .transpose()?;
                        Figure { amount: Amount::new(*number, unit), precision: Precision::Significant(MODEL_DIGITS) }
                    }
                    StatedValue::Text(text) => {
                        let (digits, own) = cells::number(text, self.has_decimal_comma)?;
                        self.typed(&digits, self.agreed([own].into_iter().chain(unit))?)?
                    }
                };
                (figure, Origin { address: stated.address, words: stated.title })
            }
            ("cell", [label, row, column]) => {
                let (grid, address) = sources.table(label)?;
                let cell = grid.cell(row, column, &|symbol| self.unit(symbol).is_ok())?;
                let (digits, own) = cells::number(&cell.words, self.has_decimal_comma)?;
                // A cell's own unit wins over those of its column and its row.
                let around = cell.units.iter().map(String::as_str).filter(|_| own.is_empty());
                let figure = self.typed(&digits, self.agreed([own].into_iter().chain(around).chain(unit))?)?;
                (figure, Origin { address, words: (*row).into() })
            }
            _ => {
                let hint = r#"write `element("NAME", "PROPERTY")`, `room("NAME", "PROPERTY")` or `cell("LABEL", "ROW", "COLUMN")`"#;
                return Err(fault(format!("`{function}` with these texts looks nothing up"), hint));
            }
        };
        Ok(Term { origin: Some(origin), ..Term::unnamed(figure) })
    }
}
