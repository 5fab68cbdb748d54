//! Which elements a table lists.

use bimpub_bimml::json5::{Kind, Node};
use bimpub_bimml::settings::{Located, Settings, field_readers, text};
use bimpub_bimml::{Document, Filter, Mask, Nature, Placed3, Prime, Result, Role, suggestion};
use bimpub_projection::Sieve;
use regex_automata::meta::Regex;
use serde::Deserialize;

use super::content::Cell;
use super::fabric::{Fabric, fabric_cell};
use super::look::Words;
use super::parts::is_body;
use super::reader::Reader;
use super::value::Value;
use crate::facts::register::doubles::Doubles;
use crate::facts::register::naming::{is_any, pattern};

/// An element has to pass everything that is given.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Selection {
    of: Option<Family>,
    pub types: Vec<Named>,
    except: Vec<Named>,
    #[serde(rename = "storey")]
    pub storeys: Vec<Named>,
    /// The ids of `Fm3D` primes.
    #[serde(rename = "filter")]
    filters: Vec<Named>,
    #[serde(rename = "where", deserialize_with = "tests")]
    pub tests: Vec<(Value, Test)>,
}

/// A name, and where it is written.
pub type Named = Located<String>;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Family {
    Rooms,
    Zones,
    Doors,
    Windows,
    Parts,
    Walls,
    CurtainWalls,
    Slabs,
    Lintels,
    FinishedRooms,
}

/// What a value has to be.
pub enum Test {
    Text(String),
    Flag(bool),
    Between(f64, f64),
    Matches(Regex),
    Defined(bool),
    Not(Box<Test>),
    Any(Vec<Test>),
    All(Vec<Test>),
}

/// A test that is written as an object.
#[derive(Default, Deserialize)]
#[serde(default)]
struct TestKeys {
    min: Option<f64>,
    max: Option<f64>,
    #[serde(deserialize_with = "pattern")]
    matches: Option<Regex>,
    defined: Option<bool>,
    /// Here `null` is a test too, so its value is taken from the node.
    not: Option<Node>,
}

field_readers! {
    pub tests: Vec<(Value, Test)> = |tests| {
        tests.entries()?.map(|(name, test)| Ok((Value::named(&name, test.place()), Test::read(&test)?))).collect()
    };
}

impl Selection {
    /// Whether it chooses among the parts.
    pub fn is_of_parts(&self) -> bool {
        matches!(self.of, Some(Family::Parts))
    }

    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.tests.iter().map(|(value, _)| value)
    }

    pub fn sieve(&self, document: &Document) -> Result<Sieve> {
        let masks = |names: &[Named]| names.iter().map(|name| Mask::Literal(name.value.clone())).collect();
        let mut sieve = Sieve::default();
        sieve.add(&Filter { included: masks(&self.types), excluded: masks(&self.except), ..Filter::default() })?;
        let known = document.primes.iter().filter_map(|prime| match prime {
            Prime::Filter(filter) => Some(filter),
            _ => None,
        });

        for Located { value: id, node } in &self.filters {
            sieve.add(known.clone().find(|filter| filter.head.id.as_str() == id).ok_or_else(|| {
                let hint = suggestion(id, known.clone().map(|filter| filter.head.id.as_str()));
                node.error(format!("the document has no `Fm3D` with the id `{id}`")).hint(hint)
            })?)?;
        }
        Ok(sieve)
    }

    /// What there is to choose from.
    pub fn candidates<'r>(&self, reader: &Reader<'r>) -> Vec<&'r Placed3<'r>> {
        let register = reader.register;
        let naming = reader.naming;
        if let Some(Family::Parts) = self.of {
            return reader.schedules.parts.parts(reader.building, naming);
        }

        let has = |value, placed: &Placed3| fabric_cell(reader, value, placed).is_some();
        let belongs = |placed: &&Placed3| match self.of {
            Some(Family::Rooms) => register.rooms.contains_key(&placed.element.id),
            Some(Family::Zones) => register.zones.contains_key(&placed.element.id),
            Some(Family::Doors) => is_any(&placed.attributes, &naming.fittings[0].types),
            Some(Family::Windows) => is_any(&placed.attributes, &naming.fittings[1].types),
            Some(Family::Walls) => has(Fabric::WallType, placed),
            Some(Family::CurtainWalls) => reader.curtain_wall(placed).is_some(),
            Some(Family::Slabs) => has(Fabric::SlabType, placed),
            Some(Family::Lintels) => has(Fabric::LintelType, placed),
            Some(Family::FinishedRooms) => {
                register.rooms.contains_key(&placed.element.id)
                    && (has(Fabric::WallFinish, placed) || has(Fabric::CeilingFinish, placed))
            }
            _ if placed.element.role == Role::Data => false,
            _ if !self.types.is_empty() => true,
            _ if !self.filters.is_empty() => placed.attributes.nature() != Nature::Guide,
            _ => is_body(placed),
        };
        let doubles = &reader.building.fact::<Doubles>().0;
        reader.building.elements.iter().filter(belongs).filter(|placed| !doubles.contains(&placed.element.id)).collect()
    }
}

/// Whether two texts differ only in letter case and the spaces around them.
pub fn same_words(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
}

impl Test {
    fn read(node: &Node) -> Result<Self> {
        Ok(match node.kind() {
            Kind::Null => Self::Defined(false),
            Kind::Bool => Self::Flag(node.as_bool()?),
            Kind::Number => Self::Between(node.as_f64()?, node.as_f64()?),
            Kind::Text => Self::Text(text(node)?),
            Kind::List => Self::Any(node.items()?.iter().map(Self::read).collect::<Result<_>>()?),
            Kind::Object => {
                let keys: TestKeys = Settings::of(node).read_strictly()?;
                let opposite = keys.not.or_else(|| node.get("not")).as_ref().map(Self::read).transpose()?;
                let parts = [
                    keys.min.map(|least| Self::Between(least, f64::INFINITY)),
                    keys.max.map(|most| Self::Between(f64::NEG_INFINITY, most)),
                    keys.matches.map(Self::Matches),
                    keys.defined.map(Self::Defined),
                    opposite.map(|test| Self::Not(Box::new(test))),
                ];
                Self::All(parts.into_iter().flatten().collect())
            }
        })
    }

    /// Whether it holds for a value that has several readings. One of them is enough, and `not` asks for none.
    pub fn holds_for(&self, cells: &[Cell], words: &Words) -> bool {
        match self {
            Self::Not(test) => !test.holds_for(cells, words),
            Self::Any(tests) => tests.iter().any(|test| test.holds_for(cells, words)),
            Self::All(tests) => tests.iter().all(|test| test.holds_for(cells, words)),
            plain => cells.iter().any(|cell| plain.holds(cell, words)),
        }
    }

    fn holds(&self, cell: &Cell, words: &Words) -> bool {
        match self {
            Self::Text(text) => same_words(text, &cell.to_string()),
            Self::Flag(flag) => {
                let word = if *flag { &words.yes } else { &words.no };
                [word, &flag.to_string()].iter().any(|word| same_words(word, &cell.to_string()))
            }
            Self::Between(least, most) => {
                let number = cell.clone().rounded().number().or_else(|| cell.to_string().parse().ok());
                number.is_some_and(|number| (*least..=*most).contains(&number))
            }
            Self::Matches(regex) => *cell != Cell::Blank && regex.is_match(&cell.to_string()),
            Self::Defined(wanted) => (*cell != Cell::Blank) == *wanted,
            Self::Not(_) | Self::Any(_) | Self::All(_) => self.holds_for(std::slice::from_ref(cell), words),
        }
    }
}
