//! Physical quantities (BimML §9.8, §9.9): the four dictionaries, units, names and significant digits.

mod name;
mod read;
mod unit;

use std::collections::BTreeMap;
use std::sync::Arc;

use bimpub_bimml::json5::{self, Node};
use bimpub_bimml::settings::{layers, unknown_key};
use bimpub_bimml::{Diagnostic, Diagnostics, Files, Place, Result, suggestion};

pub use name::{Carrier, Name, Rank};
pub use read::DICTIONARIES;
pub use unit::{Conversion, Dimension, Unit};

const FILE: &str = "styles/quantities.json5";

/// The dictionaries, in one language. A later row wins over an earlier one.
#[derive(Clone, Debug, Default)]
pub struct Quantities {
    language: String,
    system: BTreeMap<u32, SystemQuantity>,
    multiples: Vec<Multiple>,
    types: BTreeMap<u32, TypeRow>,
    names: Vec<Markup>,
}

#[derive(Clone, Debug)]
struct SystemQuantity {
    name: String,
    dimension: Dimension,
}

#[derive(Clone, Debug)]
struct Multiple {
    system: u32,
    /// Its code, which is absent for a unit that is known by its symbol alone.
    code: Option<u32>,
    unit: Unit,
    /// The symbol in every language.
    spellings: Vec<String>,
}

#[derive(Clone, Debug)]
struct TypeRow {
    multiple: u32,
    title: String,
}

#[derive(Clone, Debug)]
struct Markup {
    name: Name,
    code: u32,
    title: String,
}

/// What a column of numbers holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    /// Its name, which is absent where it was asked for by a code.
    pub name: Option<Name>,
    /// The code of its type, such as 11103. The first three digits are those of its system quantity.
    pub code: u32,
    pub title: String,
    /// The unit that values of this type are stored in.
    pub unit: Unit,
}

impl Quantities {
    /// The built-in dictionaries, with the rows of a project's own file over them.
    pub fn load(files: &dyn Files, language: &str, diagnostics: &mut Diagnostics) -> Result<Self> {
        let mut known = Self { language: language.into(), ..Self::default() };
        for layer in layers(files, FILE)? {
            let members = json5::parse(&layer)?.members()?;
            for (key, value) in members.iter().filter(|(key, _)| !DICTIONARIES.iter().any(|name| is_called(key, name)))
            {
                diagnostics.push(unknown_key(key, value, &DICTIONARIES));
            }
            known = known.extended(&members)?;
        }
        Ok(known)
    }

    /// Gives a copy that also has the dictionaries among the members of a prime or a file.
    pub fn extended(&self, members: &[(Arc<str>, Node)]) -> Result<Self> {
        let mut all = self.clone();
        for (dictionary, name) in DICTIONARIES.iter().enumerate() {
            members
                .iter()
                .filter(|(key, _)| is_called(key, name))
                .try_for_each(|(_, table)| all.read(dictionary, table))?;
        }
        Ok(all)
    }

    /// A type by its five digits, or a system quantity by its three.
    pub fn of_code(&self, code: u32) -> Option<Quantity> {
        let (unit, title) = match self.types.get(&code) {
            Some(row) => (self.multiple(code / 100, row.multiple)?, &row.title),
            None => (self.multiple(code, 0)?, &self.system.get(&code)?.name),
        };
        let code = if self.types.contains_key(&code) { code } else { code * 100 };
        Some(Quantity { name: None, code, title: title.clone(), unit: unit.clone() })
    }

    /// The columns that a cell stands for: a type's code is one, `vnDx` is one, `vnDxz` two and `vnD` three.
    pub fn columns(&self, cell: &Node) -> Result<Vec<Quantity>> {
        let Ok(code) = read::code(cell) else {
            return self.named(&cell.as_str()?).map_err(|error| error.or_at(&cell.place()));
        };
        let unknown = || cell.error(format!("there is no quantity of type {code}")).hint("add it to `QuTypeDict`");
        Ok(vec![self.of_code(code).ok_or_else(unknown)?])
    }

    /// The components of a name, in the order of the name or else of the dictionary. The error has no place.
    pub fn named(&self, text: &str) -> Result<Vec<Quantity>> {
        let unknown = || {
            let known: Vec<_> = self.names.iter().map(|row| row.name.to_string()).collect();
            let hint = suggestion(text, known.iter().map(String::as_str));
            let error = Diagnostic::error(&Place::Nowhere, format!("there is no quantity `{text}`"));
            error.hint(format!("add it to `QuMarkupDict`; {hint}"))
        };
        let name = Name::parse(text).ok_or_else(unknown)?;
        // §9.8.4 prints `wPM` for the standard's `wpM`.
        let spellings = [name.clone(), Name { is_users: false, ..name }];
        let columns = |name: &Name| self.components(name).into_iter().map(|part| self.single(part)).collect();
        spellings.iter().find_map(columns).ok_or_else(unknown)
    }

    fn components(&self, name: &Name) -> Vec<Name> {
        let whole = name.whole();
        // A vector that is listed again has the components that follow it there.
        let after = self.names.iter().rposition(|row| row.name == whole).map_or(0, |at| at + 1);
        let listed = |rows: &[Markup]| {
            let mut letters = String::new();
            for row in rows.iter().filter(|row| row.name.whole() == whole && row.name.component().is_some()) {
                letters.extend(row.name.components.chars().find(|letter| !letters.contains(*letter)));
            }
            letters
        };
        let of_rank = if matches!(name.rank, Rank::Global | Rank::Local) { "xyz" } else { "" };
        let choices = [name.components.clone(), listed(&self.names[after..]), listed(&self.names), of_rank.into()];
        match choices.iter().find(|letters| !letters.is_empty()) {
            Some(letters) => letters.chars().map(|letter| Name { components: letter.into(), ..name.clone() }).collect(),
            None => vec![name.clone()],
        }
    }

    fn single(&self, name: Name) -> Option<Quantity> {
        let own = self.markup(&Name { position: None, ..name.clone() });
        let whole = self.markup(&name.whole());
        // Rows are listed in order, so a vector that is given a new type takes its components along.
        let latest = self.names.iter().rev().find(|row| [own, whole].iter().flatten().any(|it| it.name == row.name))?;
        let typed = self.of_code(latest.code)?;
        let title_of = |row: Option<&Markup>| row.map(|row| row.title.clone()).filter(|title| !title.is_empty());
        let general =
            || format!("{} {}", title_of(whole).unwrap_or(typed.title.clone()), name.components.to_uppercase());
        let title = title_of(own).unwrap_or_else(general).trim().to_owned();
        Some(Quantity { name: Some(name), title, ..typed })
    }

    fn markup(&self, name: &Name) -> Option<&Markup> {
        self.names.iter().rev().find(|row| row.name == *name)
    }

    /// The unit with this code among the multiples of a system quantity. 0 is its SI unit.
    pub fn multiple(&self, system: u32, code: u32) -> Option<&Unit> {
        self.multiples.iter().rev().find(|row| row.system == system && row.code == Some(code)).map(|row| &row.unit)
    }

    /// A unit by its symbol in any language, or a product of such: `мм`, `kN·m`, `N/mm2`.
    pub fn unit(&self, symbol: &str) -> Option<Unit> {
        let simple = |symbol: &str| {
            let symbol = symbol.trim().replace('μ', "µ");
            let is_it = |row: &&Multiple| row.unit.symbol == symbol || row.spellings.contains(&symbol);
            self.multiples.iter().rev().find(is_it).map(|row| &row.unit)
        };
        simple(symbol).cloned().or_else(|| {
            let terms = unit::terms(symbol)?;
            let factors: Vec<_> =
                terms.iter().map(|term| Some((simple(term.symbol)?, term.power))).collect::<Option<_>>()?;
            let times = |all: Dimension, (unit, power): &(&Unit, i32)| Some(all.times(unit.dimension?, *power));
            let symbols: Vec<_> = factors.iter().map(|(unit, power)| (unit.symbol.as_str(), *power)).collect();
            Some(Unit {
                symbol: unit::compound_symbol(&symbols),
                dimension: factors.iter().try_fold(Dimension::default(), times),
                factor: factors.iter().map(|(unit, power)| unit.factor.powi(*power)).product(),
                offset: 0.0,
            })
        })
    }

    /// The unit that `symbol` names, and the way to it from `stored`. The error has no place.
    pub fn convert(&self, stored: &Unit, symbol: &str) -> Result<(Unit, Conversion)> {
        let wanted = self.unit(symbol).unwrap_or_else(|| Unit::label(symbol));
        let conversion = stored.conversion(&wanted).ok_or_else(|| {
            let alike = self.multiples.iter().filter(|row| row.unit.dimension == stored.dimension);
            let mut symbols: Vec<_> = alike.map(|row| row.unit.symbol.as_str()).collect();
            symbols.sort_unstable();
            symbols.dedup();
            let cause = format!("values in `{}` cannot be given in `{symbol}`", stored.symbol);
            Diagnostic::error(&Place::Nowhere, cause).hint(suggestion(symbol, symbols))
        })?;
        Ok((wanted, conversion))
    }

    /// A unit for a value in SI of any dimension: the handy multiple of the first quantity that has it, or else a force
    /// with a power of a length, or else a product of the base units.
    pub fn fitting(&self, dimension: Dimension, value: f64) -> Unit {
        const FORCE: u32 = 381;

        let of =
            |dimension: Dimension| self.of_code(*self.system.iter().find(|(_, known)| known.dimension == dimension)?.0);
        let symbol = |dimension: Dimension| of(dimension).map(|quantity| quantity.unit.symbol).unwrap_or_default();
        if let Some(quantity) = of(dimension) {
            return self.handy(&quantity, value).0;
        }

        let with_force = self.of_code(FORCE).and_then(|force| {
            let own = force.unit.dimension?;
            let power = (-6..=6).find(|&power| own.times(Dimension::LENGTH, power) == dimension)?;
            let force = self.handy(&force, value).0;
            Some((vec![(force.symbol, 1), (symbol(Dimension::LENGTH), power)], force.factor))
        });
        let (factors, factor) =
            with_force.unwrap_or_else(|| (dimension.bases().map(|(base, power)| (symbol(base), power)).collect(), 1.0));
        let factors = Vec::from_iter(factors.iter().map(|(symbol, power)| (symbol.as_str(), *power)));
        Unit { symbol: unit::compound_symbol(&factors), dimension: Some(dimension), factor, offset: 0.0 }
    }

    /// For values in SI, the decimal multiple that shows the largest as 1 to 1000, such as kN for 25 000 N.
    pub fn handy(&self, quantity: &Quantity, largest: f64) -> (Unit, Conversion) {
        let is_thousands = |unit: &Unit| (unit.factor.log10() / 3.0 - (unit.factor.log10() / 3.0).round()).abs() < 1e-9;
        let own = self.multiples.iter().filter(|row| row.system == quantity.code / 100).map(|row| &row.unit);
        let larger = own.filter(|unit| unit.factor > 1.0 && unit.factor <= largest.abs() && is_thousands(unit));
        let is_si = quantity.unit.factor == 1.0 && quantity.unit.offset == 0.0;
        let best = larger.max_by(|a, b| a.factor.total_cmp(&b.factor)).filter(|_| is_si).unwrap_or(&quantity.unit);
        (best.clone(), quantity.unit.conversion(best).unwrap_or(Conversion::NONE))
    }
}

/// Whether a key is that of a dictionary, in any of the ways that BimML writes it.
fn is_called(key: &str, dictionary: &str) -> bool {
    key.trim_start_matches("s$").trim_start_matches('$').eq_ignore_ascii_case(dictionary)
}
