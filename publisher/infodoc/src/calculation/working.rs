//! Shows the working of a line: its formula, the same with values, and its result.

use bimpub_bimml::Result;
use bimpub_figures::quantities::Unit;

use super::Origin;
use super::arithmetic::{Amount, Arithmetic, order};
use super::figure::{Figure, MOST_EXTRA_DIGITS, Precision, USUAL_DIGITS};
use super::notation::{Printed, expression};
use super::syntax::{Relation, Tree};

/// A reader who works a line out again from its printed values comes this near to its result, as a share of it.
const AGREEMENT: f64 = 1e-3;

/// An operand with its value.
#[derive(Clone)]
pub struct Term {
    /// The TeX of its name, if it has one.
    pub symbol: Option<String>,
    pub figure: Figure,
    pub origin: Option<Origin>,
}

impl Term {
    pub fn unnamed(figure: Figure) -> Self {
        Self { symbol: None, figure, origin: None }
    }

    pub fn pi() -> Self {
        let figure = Figure {
            amount: Amount::new(std::f64::consts::PI, None),
            precision: Precision::Significant(USUAL_DIGITS + 1),
        };
        Self { symbol: Some("{\\pi}".into()), figure, origin: None }
    }

    /// Its value with `extra` more digits, as a link to where it comes from.
    pub fn printed(&self, extra: usize, has_decimal_comma: bool) -> Printed {
        let tex = self.figure.tex(extra, has_decimal_comma);
        let is_safe = |origin: &&Origin| !origin.address.contains(['{', '}', '\\']);
        let tex = self
            .origin
            .as_ref()
            .filter(is_safe)
            .map_or_else(|| tex.clone(), |origin| format!("\\href{{{}}}{{{tex}}}", origin.address));
        Printed { tex, is_compound: self.figure.is_compound(extra), is_negative: self.figure.is_negative(extra) }
    }
}

/// An expression in which a minus before a lone typed number is a part of that number.
pub fn signed(tree: Tree<Term>) -> Tree<Term> {
    if let Tree::Negative(inner) = &tree
        && let Tree::Leaf(Term { symbol: None, origin: None, figure }) = &**inner
        && let Precision::Typed(digits) = &figure.precision
    {
        let mut amount = figure.amount.clone();
        amount.size = -amount.size;
        return Tree::Leaf(Term::unnamed(Figure { amount, precision: Precision::Typed(format!("-{digits}")) }));
    }
    tree
}

/// How one line is worked out and printed.
pub struct Working<'a> {
    pub arithmetic: Arithmetic<'a>,
    pub has_decimal_comma: bool,
    /// What the line asks for after `->`.
    pub unit: Option<Unit>,
    pub decimals: Option<usize>,
}

impl Working<'_> {
    /// The TeX of `symbol = tree`, and the value that the symbol has from now on.
    pub fn definition(&self, symbol: String, tree: &Tree<Term>) -> Result<(String, Term)> {
        let exact = self.exact(tree)?;
        let unit = self.unit.clone().or_else(|| self.arithmetic.unit_of(&exact));
        let figure = self.result(tree, &exact, unit)?;
        let origin = if let Tree::Leaf(leaf) = tree { leaf.origin.clone() } else { None };
        let term = Term { symbol: Some(symbol.clone()), figure, origin };

        let extra = (0..MOST_EXTRA_DIGITS).find(|&extra| self.agrees(tree, &exact, extra)).unwrap_or(MOST_EXTRA_DIGITS);
        let result = term.printed(0, self.has_decimal_comma).tex;
        let steps = match tree {
            Tree::Leaf(leaf) => leaf.symbol.iter().cloned().chain([result]).collect(),
            _ => self.steps(tree, extra, result),
        };
        Ok((format!("{symbol} = {}", steps.join(" = ")), term))
    }

    /// The TeX of a check with the relation that is true, and whether that is the one that it asks for.
    pub fn check(&self, left: &Tree<Term>, relation: Relation, right: &Tree<Term>) -> Result<(String, bool)> {
        let trees = [left, right];
        let exact = [self.exact(left)?, self.exact(right)?];
        self.arithmetic.match_units(&exact[0], "compared with", &exact[1])?;
        let true_order = order(exact[0].size, exact[1].size);

        // Both sides are in one unit, which is the limit's unless that is a bare zero.
        let [left_unit, right_unit] = exact.each_ref().map(|side| self.arithmetic.unit_of(side));
        let is_limit_given = matches!(right, Tree::Leaf(_));
        let unit =
            self.unit.clone().or(if is_limit_given { right_unit.or(left_unit) } else { left_unit.or(right_unit) });
        let results = [self.result(left, &exact[0], unit.clone())?, self.result(right, &exact[1], unit)?];

        // Digits are added until what is printed, and what follows from it, stands in the true order.
        let is_in_order = |sizes: [f64; 2]| order(sizes[0], sizes[1]) == true_order;
        let shows_order = |&extra: &usize| is_in_order(results.each_ref().map(|result| result.as_printed(extra).size));
        let result_extra = (0..MOST_EXTRA_DIGITS).find(shows_order).unwrap_or(MOST_EXTRA_DIGITS);
        let leads_to_order = |&extra: &usize| {
            let sizes = [0, 1].map(|side| match trees[side] {
                Tree::Leaf(_) => results[side].as_printed(result_extra).size,
                tree => self.as_printed(tree, extra),
            });
            is_in_order(sizes) && (0..2).all(|side| self.agrees(trees[side], &exact[side], extra))
        };
        let extra = (result_extra..MOST_EXTRA_DIGITS).find(leads_to_order).unwrap_or(MOST_EXTRA_DIGITS);

        let [left, right] = [0, 1].map(|side| {
            let origin = if let Tree::Leaf(leaf) = trees[side] { leaf.origin.clone() } else { None };
            let result = Term { origin, ..Term::unnamed(results[side].clone()) }
                .printed(result_extra, self.has_decimal_comma)
                .tex;
            match trees[side] {
                Tree::Leaf(leaf) => Vec::from_iter(leaf.symbol.iter().cloned().chain([result])).join(" = "),
                tree => self.steps(tree, extra, result).join(" = "),
            }
        });
        let holds = relation.holds(true_order);
        Ok((format!("{left} {} {right}", if holds { relation } else { relation.opposite() }.tex()), holds))
    }

    fn exact(&self, tree: &Tree<Term>) -> Result<Amount> {
        self.arithmetic.evaluate(tree, &|term| term.figure.amount.clone())
    }

    /// What a reader gets from the printed values, which is not a number if they lead to none.
    fn as_printed(&self, tree: &Tree<Term>, extra: usize) -> f64 {
        self.arithmetic.evaluate(tree, &|term| term.figure.as_printed(extra)).map_or(f64::NAN, |amount| amount.size)
    }

    fn agrees(&self, tree: &Tree<Term>, exact: &Amount, extra: usize) -> bool {
        (self.as_printed(tree, extra) - exact.size).abs() <= AGREEMENT * exact.size.abs()
    }

    /// A result in a unit. A lone operand keeps its digits unless the unit is another.
    fn result(&self, tree: &Tree<Term>, exact: &Amount, unit: Option<Unit>) -> Result<Figure> {
        let mut amount = Amount::new(1.0, unit);
        self.arithmetic.match_units(exact, "given as", &amount)?;
        amount.size = exact.size;

        let factor = |amount: &Amount| amount.unit.as_ref().map_or(1.0, |unit| unit.factor);
        let precision = match (self.decimals, tree) {
            (Some(decimals), _) => Precision::Decimals(decimals),
            (None, Tree::Leaf(leaf)) if factor(&leaf.figure.amount) == factor(&amount) => leaf.figure.precision.clone(),
            (None, Tree::Leaf(Term { symbol: None, .. })) => Precision::Significant(super::MODEL_DIGITS),
            (None, _) => Precision::Significant(USUAL_DIGITS),
        };
        Ok(Figure { amount, precision })
    }

    /// The formula, the same with values, and the result, without any step that only repeats the one before.
    fn steps(&self, tree: &Tree<Term>, extra: usize, result: String) -> Vec<String> {
        let value = |term: &Term| term.printed(extra, self.has_decimal_comma);
        let symbol = |term: &Term| match &term.symbol {
            Some(symbol) => Printed { tex: symbol.clone(), is_compound: symbol.ends_with('\''), is_negative: false },
            None => value(term),
        };
        let mut steps = vec![expression(tree, &symbol), expression(tree, &value), result];
        steps.dedup();
        steps
    }
}
