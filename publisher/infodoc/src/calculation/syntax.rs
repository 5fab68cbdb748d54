//! Reads one line of a calculation: `NAME = EXPRESSION -> 0.00 UNIT  # remark {#label}`, or a comparison.

use std::cmp::Ordering;

use bimpub_bimml::Result;

use super::fault;

const LONGEST_LINE: usize = 2000;
const DEEPEST: usize = 24;

/// One line. Any part of it may be absent.
#[derive(Default)]
pub struct Line<'a> {
    pub statement: Option<Statement<'a>>,
    pub wish: Wish<'a>,
    pub remark: &'a str,
    pub label: Option<&'a str>,
}

pub enum Statement<'a> {
    Definition(&'a str, Expression<'a>),
    Check(Expression<'a>, Relation, Expression<'a>),
}

/// How a result is to be printed.
#[derive(Clone, Copy, Default)]
pub struct Wish<'a> {
    pub decimals: Option<usize>,
    pub unit: Option<&'a str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Raise,
}

/// An expression whose operands are `L`: first what is written, and then the values that have been looked up.
pub enum Tree<L> {
    Leaf(L),
    Negative(Box<Self>),
    Bracketed(Box<Self>),
    Binary(Box<Self>, Operator, Box<Self>),
    Call(String, Vec<Self>),
}

pub type Expression<'a> = Tree<Operand<'a>>;

pub enum Operand<'a> {
    /// The digits have a decimal point, however they were typed.
    Number {
        digits: String,
        unit: Option<&'a str>,
    },
    Name(&'a str),
    /// A function of texts, such as `element("B1", "length")`, and the unit of what it gives if that has none.
    Lookup {
        function: &'a str,
        texts: Vec<&'a str>,
        unit: Option<&'a str>,
    },
}

impl Relation {
    const SIGNS: [(&str, Self); 6] = [
        ("<=", Self::AtMost),
        ("≤", Self::AtMost),
        (">=", Self::AtLeast),
        ("≥", Self::AtLeast),
        ("<", Self::Less),
        (">", Self::Greater),
    ];

    /// Whether it holds between two values that are in this order.
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }

    /// The relation that holds whenever this one does not.
    pub fn opposite(self) -> Self {
        match self {
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
        }
    }

    pub fn tex(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::AtMost => "\\le",
            Self::Greater => ">",
            Self::AtLeast => "\\ge",
        }
    }
}

impl<L> Tree<L> {
    /// The same expression over other operands.
    pub fn try_map<M>(&self, change: &mut impl FnMut(&L) -> Result<M>) -> Result<Tree<M>> {
        Ok(match self {
            Self::Leaf(leaf) => Tree::Leaf(change(leaf)?),
            Self::Negative(inner) => Tree::Negative(Box::new(inner.try_map(change)?)),
            Self::Bracketed(inner) => Tree::Bracketed(Box::new(inner.try_map(change)?)),
            Self::Binary(left, operator, right) => {
                Tree::Binary(Box::new(left.try_map(change)?), *operator, Box::new(right.try_map(change)?))
            }
            Self::Call(name, arguments) => Tree::Call(
                name.clone(),
                arguments.iter().map(|argument| argument.try_map(change)).collect::<Result<_>>()?,
            ),
        })
    }
}

/// The name that a line defines, however faulty the rest of it is.
pub fn defined_name(line: &str) -> Option<&str> {
    let name = line.split_once('=')?.0.trim();
    Some(name).filter(|name| !name.is_empty() && name_length(name) == name.len())
}

/// Reads a line. With `has_decimal_comma`, `1,5` is a number. The error has no place.
pub fn parse(text: &str, has_decimal_comma: bool) -> Result<Line<'_>> {
    if text.len() > LONGEST_LINE {
        return Err(fault(
            format!("the line is longer than {LONGEST_LINE} bytes"),
            "give its parts names of their own",
        ));
    }
    let labelled = text.trim_end().strip_suffix('}').and_then(|rest| rest.rsplit_once("{#"));
    let (text, label) = labelled.map_or((text, None), |(text, label)| (text, Some(label.trim())));

    let mut is_quoted = false;
    let remark_start = text.find(|letter| {
        is_quoted ^= letter == '"';
        letter == '#' && !is_quoted
    });
    let (code, remark) = text.split_at(remark_start.unwrap_or(text.len()));
    let remark = remark.trim_start_matches('#').trim();
    if code.trim().is_empty() {
        return Ok(Line { remark, label, ..Line::default() });
    }

    let mut scanner =
        Scanner { rest: code, depth: 0, has_decimal_comma, parts_by_commas: false, has_semicolons: code.contains(';') };
    let statement = scanner.statement(defined_name(code))?;
    let wish = scanner.wish()?;
    Ok(Line { statement: Some(statement), wish, remark, label })
}

/// Whether the symbol of a unit can start with this character.
pub fn starts_unit(first: char) -> bool {
    first.is_alphabetic() || "°%‰".contains(first)
}

/// A name starts with a letter, and may end in primes.
fn name_length(text: &str) -> usize {
    let is_inner = |letter: char| letter == '_' || letter.is_alphabetic() || letter.is_ascii_digit();
    let rest = if text.starts_with(char::is_alphabetic) {
        text.trim_start_matches(is_inner).trim_start_matches('\'')
    } else {
        text
    };
    text.len() - rest.len()
}

struct Scanner<'a> {
    rest: &'a str,
    depth: usize,
    has_decimal_comma: bool,
    /// Whether this is among the arguments of a function that takes several, and commas part them.
    parts_by_commas: bool,
    has_semicolons: bool,
}

impl<'a> Scanner<'a> {
    fn eat(&mut self, signs: &[&str]) -> bool {
        self.rest = self.rest.trim_start();
        let after = signs
            .iter()
            .find_map(|sign| self.rest.strip_prefix(sign))
            .filter(|_| !self.rest.starts_with("->") || signs[0] == "->");
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn expected(&self, what: &str, hint: &str) -> bimpub_bimml::Diagnostic {
        let found =
            self.rest.split_whitespace().next().map_or("the end of the line".into(), |next| format!("`{next}`"));
        fault(format!("{what} should stand before {found}"), hint)
    }

    fn statement(&mut self, name: Option<&'a str>) -> Result<Statement<'a>> {
        if let Some(name) = name {
            self.rest = self.rest.split_once('=').map_or("", |(_, rest)| rest);
            return Ok(Statement::Definition(name, self.sum()?));
        }

        let left = self.sum()?;
        let Some((_, relation)) = Relation::SIGNS.into_iter().find(|(sign, _)| self.eat(&[sign])) else {
            return Err(self.expected(
                "`<=`, `<`, `>=` or `>`",
                "write `M = q * L^2 / 8` to name a value, or `M <= M_max` to check one",
            ));
        };
        Ok(Statement::Check(left, relation, self.sum()?))
    }

    /// Reads all that is left: `-> 0.00 kN`, either half of it, or nothing.
    fn wish(&mut self) -> Result<Wish<'a>> {
        if !self.eat(&["->", "→"]) {
            let hint = match self.rest.chars().next() {
                None => return Ok(Wish::default()),
                Some(',') => "write a decimal point, and no mark between thousands",
                Some('<' | '>' | '≤' | '≥' | '=') => "write one comparison on a line, with no `=` before it",
                Some(')') => "this bracket closes nothing",
                Some(_) => "write `*` for a product, and `#` before a remark",
            };
            return Err(self.expected("a sign", hint));
        }

        let written = self.rest.trim();
        let (picture, unit) = written.split_at(written.len() - written.trim_start_matches(['0', '.', ',']).len());
        let decimals =
            (!picture.is_empty()).then(|| picture.split_once(['.', ',']).map_or(0, |(_, zeros)| zeros.len().min(12)));
        Ok(Wish { decimals, unit: Some(unit.trim()).filter(|unit| !unit.is_empty()) })
    }

    fn sum(&mut self) -> Result<Expression<'a>> {
        self.chain(&[(&["+"], Operator::Add), (&["-", "−"], Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<Expression<'a>> {
        self.chain(&[(&["*", "·", "⋅", "×"], Operator::Multiply), (&["/"], Operator::Divide)], Self::signed)
    }

    fn chain(
        &mut self,
        operators: &[(&[&str], Operator)],
        part: fn(&mut Self) -> Result<Expression<'a>>,
    ) -> Result<Expression<'a>> {
        let mut left = part(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(signs, _)| self.eat(signs)) {
            left = Tree::Binary(Box::new(left), operator, Box::new(part(self)?));
        }
        Ok(left)
    }

    /// A power binds more tightly than the minus before it, and from the right.
    fn signed(&mut self) -> Result<Expression<'a>> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(fault(
                format!("the line is nested more than {DEEPEST} deep"),
                "give its parts names of their own",
            ));
        }
        let expression = if self.eat(&["-", "−"]) { Tree::Negative(Box::new(self.signed()?)) } else { self.power()? };
        self.depth -= 1;
        Ok(expression)
    }

    fn power(&mut self) -> Result<Expression<'a>> {
        let base = self.primary()?;
        let raised = [("²", "2"), ("³", "3"), ("⁴", "4")].into_iter().find(|(sign, _)| self.eat(&[sign]));
        let exponent = match raised {
            Some((_, digits)) => Tree::Leaf(Operand::Number { digits: digits.into(), unit: None }),
            None if self.eat(&["^", "**"]) => self.signed()?,
            None => return Ok(base),
        };
        Ok(Tree::Binary(Box::new(base), Operator::Raise, Box::new(exponent)))
    }

    fn primary(&mut self) -> Result<Expression<'a>> {
        if self.eat(&["("]) {
            let inner = self.sum()?;
            return self.close().map(|()| Tree::Bracketed(Box::new(inner)));
        }
        if self.rest.starts_with(|first: char| first.is_ascii_digit()) {
            let digits = self.digits()?;
            return Ok(Tree::Leaf(Operand::Number { digits, unit: self.unit() }));
        }

        let name = self.take(name_length(self.rest));
        if name.is_empty() {
            return Err(self.expected("a number or a name", "a name starts with a letter, and a number with a digit"));
        }
        if !self.rest.starts_with('(') || !self.eat(&["("]) {
            return Ok(Tree::Leaf(Operand::Name(name)));
        }
        if self.rest.trim_start().starts_with('"') {
            let texts = self.arguments(Self::quoted)?;
            return Ok(Tree::Leaf(Operand::Lookup { function: name, texts, unit: self.unit() }));
        }

        let outer = self.parts_by_commas;
        self.parts_by_commas |= matches!(name, "min" | "max") && !self.has_semicolons;
        let arguments = self.arguments(Self::sum)?;
        self.parts_by_commas = outer;
        Ok(Tree::Call(name.into(), arguments))
    }

    fn close(&mut self) -> Result<()> {
        if self.eat(&[")"]) {
            Ok(())
        } else {
            Err(self.expected("`)`", "close the bracket, or write `*` for a product"))
        }
    }

    fn arguments<T>(&mut self, argument: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut arguments = vec![argument(self)?];
        while self.eat(&[",", ";"]) {
            arguments.push(argument(self)?);
        }
        self.close().map(|()| arguments)
    }

    fn quoted(&mut self) -> Result<&'a str> {
        let length = self.eat(&["\""]).then(|| self.rest.find('"')).flatten();
        let text = self.take(length.ok_or_else(|| self.expected("a text in quotes", "write it as \"Porch beam\""))?);
        self.take(1);
        Ok(text.trim())
    }

    fn digits(&mut self) -> Result<String> {
        let count = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        let mut digits = self.take(count(self.rest)).to_owned();

        let marks: &[char] = if self.has_decimal_comma { &['.', ','] } else { &['.'] };
        if let Some(decimals) = self.rest.strip_prefix(marks).map(count).filter(|&decimals| decimals > 0) {
            if self.parts_by_commas && self.rest.starts_with(',') {
                let cause = format!("the comma after `{digits}` may be a decimal mark, or may part two arguments");
                return Err(fault(cause, "part the arguments with `;`, as in `min(1,5; a)`"));
            }
            digits = format!("{digits}.{}", &self.take(1 + decimals)[1..]);
        }

        let exponent = self.rest.strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['-', '+']).unwrap_or(rest));
        if let Some(exponent) = exponent.filter(|exponent| count(exponent) > 0) {
            digits += &self.take(self.rest.len() - exponent.len() + count(exponent)).to_lowercase();
        }
        Ok(digits)
    }

    /// Reads the unit after a number, if there is one. It has no spaces in it, so `5 kN / L` divides by the name `L`.
    fn unit(&mut self) -> Option<&'a str> {
        let text = self.rest.trim_start();
        let starts_symbol = |text: &str| text.starts_with(starts_unit);
        let is_inverse = text.len() < self.rest.len() && text.strip_prefix("1/").is_some_and(starts_symbol);
        if !starts_symbol(text) && !is_inverse {
            return None;
        }

        let mut open = 0;
        let end = text.char_indices().find(|&(at, letter)| {
            let after = &text[at + letter.len_utf8()..];
            open += i32::from(letter == '(') - i32::from(letter == ')');
            let belongs = match letter {
                '*' | '·' | '⋅' | '/' => {
                    starts_symbol(after) || (letter == '/' && after.strip_prefix('(').is_some_and(starts_symbol))
                }
                '(' => text[..at].ends_with('/'),
                ')' => open >= 0,
                '-' => text[..at].ends_with('^'),
                _ => letter.is_alphanumeric() || "°%‰^_".contains(letter),
            };
            !belongs
        });
        self.rest = text;
        Some(self.take(end.map_or(text.len(), |(at, _)| at)))
    }
}
