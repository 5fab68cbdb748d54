//! What the elements and systems of a services model are, from `styles/services.json5`.

use std::collections::BTreeMap;

use bimpub_bimml::settings::{Located, Settings, field, read_field, text};
use bimpub_bimml::{Attributes, Colour, Diagnostics, LineType, Result, suggestion};
use regex_automata::meta::Regex;
use serde::{Deserialize, Deserializer, Serialize};

use super::symbols::Symbols;
use crate::facts::register::naming::pattern;
use crate::standard::Sources;

/// The key of the set that has the trades of several others.
pub const MIXED_SET: &str = "mixed";

/// Trades, services and kinds are known by their positions here.
pub struct Rules {
    /// Of a model's bodies that have to be services: in one that has runs, and in one that has none.
    pub least_share: [f64; 2],
    pub left_off: Vec<String>,
    pub properties: Properties,
    pub sets: BTreeMap<String, SetWords>,
    pub trades: Vec<Trade>,
    pub services: Vec<Service>,
    pub kinds: Vec<Kind>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct File {
    least_share: [f64; 2],
    left_off: Vec<String>,
    properties: Properties,
    sets: BTreeMap<String, SetWords>,
    trades: Located<BTreeMap<String, Trade>>,
    services: Located<BTreeMap<String, Service>>,
    kinds: Located<BTreeMap<String, Kind>>,
}

/// The names that models keep each value under.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Properties {
    pub system: Vec<String>,
    pub system_type: Vec<String>,
    pub circuit: Vec<String>,
    pub flow: Vec<String>,
    pub outer_diameter: Vec<String>,
    pub inner_diameter: Vec<String>,
    pub diameter: Vec<String>,
    pub insulation: Vec<String>,
    pub insulation_name: Vec<String>,
    pub length: Vec<String>,
    pub name: Vec<String>,
    pub description: Vec<String>,
    pub model: Vec<String>,
    pub article: Vec<String>,
    pub maker: Vec<String>,
    pub mass: Vec<String>,
}

/// What a set of drawings is called.
#[derive(Deserialize)]
pub struct SetWords {
    pub mark: Wording,
    pub title: Wording,
}

/// What shares a plan.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Trade {
    #[serde(skip)]
    pub key: String,
    pub title: Wording,
    pub set: Located<String>,
    #[serde(rename = "service")]
    service_name: Located<String>,
    /// That of its systems which say no more of themselves.
    #[serde(skip)]
    pub service: usize,
    /// Whether a specification lists its fittings. It does by default.
    pub counts_fittings: Option<bool>,
    /// Whether its plans take the plant of the trades that have no runs.
    #[serde(default)]
    pub feeds_plant: bool,
}

/// What a system carries.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Service {
    pub medium: Medium,
    #[serde(rename = "trade")]
    trade_name: Located<String>,
    #[serde(skip)]
    pub trade: usize,
    pub title: Wording,
    pub code: Wording,
    #[serde(deserialize_with = "field::rgb")]
    pub colour: Colour,
    #[serde(default)]
    line: Line,
    /// Whether its levels are those of the invert.
    #[serde(default)]
    pub is_drain: bool,
    /// The services whose water it brings back. It shares their diagrams.
    #[serde(default)]
    returns: Vec<Located<String>>,
    #[serde(skip)]
    pub flows: Vec<usize>,
    /// The symbol of any terminal in its diagrams.
    pub outlet: Option<Located<String>>,
    #[serde(default)]
    pub types: Vec<String>,
    #[serde(default, deserialize_with = "pattern")]
    pub words: Option<Regex>,
}

/// What an element is, and how it is drawn.
#[allow(clippy::struct_excessive_bools, reason = "each is a key of the style")]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Kind {
    #[serde(skip)]
    pub key: String,
    #[serde(default)]
    types: Vec<String>,
    #[serde(default)]
    among: Vec<String>,
    #[serde(default, deserialize_with = "pattern")]
    words: Option<Regex>,
    pub role: Role,
    pub medium: Option<Medium>,
    #[serde(rename = "trade")]
    trade_name: Option<Located<String>>,
    #[serde(skip)]
    pub trade: Option<usize>,
    pub title: Wording,
    /// What the marks of its types start with.
    #[serde(default)]
    pub mark: Wording,
    pub symbol: Option<Located<String>>,
    /// The symbol of one that is a long rectangle in plan.
    pub oblong: Option<Located<String>>,
    /// The symbol of a terminal in diagrams.
    pub diagram: Option<Located<String>>,
    #[serde(default)]
    pub is_on_wall: bool,
    /// Whether those of one name and of different sizes are different products.
    #[serde(default)]
    pub is_sized: bool,
    /// Whether its symbol tells the direction of flow.
    #[serde(default)]
    pub has_direction: bool,
    /// Whether plans dimension it from the walls.
    #[serde(default)]
    pub is_tied: bool,
}

/// The part that an element plays in its system.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Role {
    Plant,
    Terminal,
    /// What sits in a run: a valve, a damper, a pump.
    Control,
    Run,
    Fitting,
    /// Insulation, which is no part of a network.
    Wrapping,
}

/// What runs are. Only those of one medium join.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Medium {
    Duct,
    Pipe,
    Cable,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Line {
    #[default]
    Solid,
    Dashed,
    Dotted,
    DashDot,
    DashDotDot,
}

/// A text, or `{ en: "…", ru: "…" }`.
#[derive(Default)]
pub struct Wording(Vec<(String, String)>);

impl<'de> Deserialize<'de> for Wording {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read_field(deserializer, |node| match node.entries() {
            Ok(entries) => {
                let entry = |(language, words): (std::borrow::Cow<str>, _)| Ok((language.into_owned(), text(&words)?));
                entries.map(entry).collect::<Result<_>>().map(Self)
            }
            Err(_) => Ok(Self(vec![(String::new(), text(node)?)])),
        })
    }
}

impl Wording {
    /// In the language, else in the first that it is given in.
    pub fn get(&self, language: &str) -> &str {
        self.0.iter().find(|(own, _)| own == language).or(self.0.first()).map_or("", |(_, words)| words)
    }
}

impl Role {
    /// Whether a system goes on through it, and it belongs to only one.
    pub fn conducts(self) -> bool {
        matches!(self, Self::Run | Self::Fitting | Self::Control)
    }

    /// Whether it has a mark and a row among the equipment.
    pub fn is_equipment(self) -> bool {
        matches!(self, Self::Plant | Self::Terminal | Self::Control)
    }
}

impl Service {
    pub fn line_type(&self) -> LineType {
        match self.line {
            Line::Solid => LineType::Solid,
            Line::Dashed => LineType::Dashed,
            Line::Dotted => LineType::Dotted,
            Line::DashDot => LineType::DashDot,
            Line::DashDotDot => LineType::DashDotDot,
        }
    }
}

impl Kind {
    /// `sort` is the element's predefined type, and `words` are its names as [`plain_words`] gives them.
    pub fn suits(&self, element: &Attributes, sort: &str, words: &str) -> bool {
        let has_type = |wanted: &String| {
            let (class, own_sort) = wanted.split_once('.').unwrap_or((wanted, sort));
            let has_class = match class.strip_prefix('=') {
                // A type object may say no more than the element's own class does.
                Some(class) => {
                    element.is_a(class) && element.types.iter().all(|own| bimpub_bimml::is_subtype(class, own))
                }
                None => element.is_a(class),
            };
            has_class && own_sort.eq_ignore_ascii_case(sort)
        };
        let is_named = || self.words.as_ref().is_some_and(|pattern| pattern.is_match(words));

        self.types.iter().any(has_type) || self.among.iter().any(has_type) && is_named()
    }
}

/// A name as the patterns of the rules see it.
pub fn plain_words(name: &str) -> String {
    name.to_lowercase().replace('_', " ")
}

impl Rules {
    pub fn load(sources: &Sources, symbols: &Symbols, diagnostics: &mut Diagnostics) -> Result<Self> {
        let file: File = Settings::load(sources.files, "styles/services.json5")?.read(diagnostics)?;
        let services_node = file.services.node.clone();
        let (trade_keys, mut trades) = in_order(file.trades)?;
        let (service_keys, mut services) = in_order(file.services)?;
        let (kind_keys, mut kinds) = in_order(file.kinds)?;
        let set_keys = Vec::from_iter(file.sets.keys().cloned());

        for (trade, key) in trades.iter_mut().zip(&trade_keys) {
            trade.key.clone_from(key);
            trade.service = position("service", &trade.service_name, &service_keys)?;
            position("set", &trade.set, &set_keys)?;
        }
        for service in &mut services {
            service.trade = position("trade", &service.trade_name, &trade_keys)?;
            let flows = service.returns.iter().map(|name| position("service", name, &service_keys));
            service.flows = flows.collect::<Result<_>>()?;
        }
        for (kind, key) in kinds.iter_mut().zip(kind_keys) {
            kind.key = key;
            kind.trade = kind.trade_name.as_ref().map(|name| position("trade", name, &trade_keys)).transpose()?;
        }

        let symbol_keys = symbols.names();
        let of_kinds = kinds.iter().flat_map(|kind| [&kind.symbol, &kind.oblong, &kind.diagram]);
        for name in of_kinds.chain(services.iter().map(|service| &service.outlet)).flatten() {
            position("symbol", name, &symbol_keys)?;
        }

        let has_service = |medium: &Medium| services.iter().any(|service| service.medium == *medium);
        if ![Medium::Duct, Medium::Pipe, Medium::Cable].iter().all(has_service) {
            return Err(services_node.expected("a service for each medium: \"duct\", \"pipe\" and \"cable\""));
        }

        let File { least_share, left_off, properties, sets, .. } = file;
        Ok(Self { least_share, left_off, properties, sets, trades, services, kinds })
    }

    /// The service of a medium's systems that say nothing of themselves.
    pub fn plain_service(&self, medium: Medium) -> usize {
        self.services.iter().position(|service| service.medium == medium).unwrap_or_default()
    }
}

/// The keys and the values of an object, in the order in which they are written.
pub fn in_order<T>(Located { mut value, node }: Located<BTreeMap<String, T>>) -> Result<(Vec<String>, Vec<T>)> {
    Ok(node.entries()?.filter_map(|(key, _)| value.remove_entry(&*key)).unzip())
}

fn position(what: &str, name: &Located<String>, known: &[String]) -> Result<usize> {
    known.iter().position(|key| *key == name.value).ok_or_else(|| {
        let hint = suggestion(name, known.iter().map(String::as_str));
        name.node.error(format!("there is no {what} `{}`", name.value)).hint(hint)
    })
}
