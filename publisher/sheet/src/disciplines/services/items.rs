//! What the schedules of services list, before it is put in columns.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::template::fill_from;
use bimpub_page::Mention;
use bimpub_page::notation::{FOOT, Notation, POUND};

use super::network::insulation::Sleeve;
use super::network::part::Part;
use super::network::products::Product;
use super::network::run::Section;
use super::network::{Network, stated_length};
use super::rules::{Medium, Role};
use super::style::{Family, Style};
use super::wording::{bores_text, size_text, sizes_text};
use crate::facts::ModelFacts;
use crate::facts::register::natural_order;

/// One row. Where its parts differ in a text, that lists them all.
pub struct Item<'n> {
    pub trade: usize,
    /// That of its first part.
    pub product: Cow<'n, Product>,
    pub mark: String,
    pub kind: String,
    pub name: String,
    pub description: String,
    pub system: String,
    pub code: String,
    pub size: String,
    /// Of runs, in metres or feet. Absent where none of them can be measured.
    pub length: Option<f64>,
    /// Of one piece, in kilograms or pounds.
    pub mass: Option<f64>,
    pub remark: String,
    pub about: Vec<Mention>,
}

/// The rows of a family, in their order.
pub fn items<'n>(model: &'n ModelFacts, family: Family) -> Vec<Item<'n>> {
    let network = model.fact::<Network>();
    let style = model.standard.settings::<Style>();
    let lister = Lister { model, network, style };
    let with = |test: &dyn Fn(&Part) -> bool| {
        let positions = (0..network.parts.len()).filter(|&at| test(&network.parts[at]));
        Vec::from_iter(positions.flat_map(|at| lister.pieces(at)))
    };
    let runs = || with(&|part| part.role == Role::Run);
    let counts_fittings = |part: &Part| style.rules.trades[lister.trade(part)].counts_fittings != Some(false);

    match family {
        Family::Equipment => lister.by_product(with(&|part| part.role.is_equipment())),
        Family::Runs => lister.by_product(runs()),
        Family::Fittings => lister.by_product(with(&|part| part.role == Role::Fitting)),
        Family::CountedFittings => lister.by_product(with(&|part| part.role == Role::Fitting && counts_fittings(part))),
        Family::RunsOfSystems => lister.by_system_and_size(runs()),
        Family::Systems => lister.systems(runs()),
        Family::Insulation => lister.insulation(),
    }
}

/// What goes into one row whole: a part, or a stretch of one.
#[derive(Clone)]
struct Piece<'n> {
    part: &'n Part,
    product: Cow<'n, Product>,
    section: Option<Section>,
    /// In metres.
    length: Option<f64>,
}

struct Lister<'n> {
    model: &'n ModelFacts<'n>,
    network: &'n Network,
    style: &'n Style,
}

impl<'n> Lister<'n> {
    /// What is on the plans of several trades is bought by that of its kind.
    fn trade(&self, part: &Part) -> usize {
        let own = self.style.rules.kinds[part.kind].trade.filter(|trade| part.trades.contains(trade));
        own.or(part.trades.first().copied()).unwrap_or_default()
    }

    fn pieces(&self, at: usize) -> Vec<Piece<'n>> {
        let part = &self.network.parts[at];
        let product = &self.network.products[at];
        if part.stretches.is_empty() {
            let stated =
                || stated_length(&self.model.element(&part.id)?.attributes, &self.style.rules.properties.length);
            let length = part.run.as_ref().map(|run| run.length).or_else(stated);
            return vec![Piece { part, product: Cow::Borrowed(product), section: part.section, length }];
        }

        let pieces = part.stretches.iter().map(|stretch| Piece {
            part,
            product: Cow::Owned(Product { bore: Some(stretch.section.rank()), ..product.clone() }),
            section: Some(stretch.section),
            length: Some(stretch.length),
        });
        pieces.collect()
    }

    fn by_product(&self, pieces: Vec<Piece<'n>>) -> Vec<Item<'n>> {
        let key = |piece: &Piece<'n>| (self.trade(piece.part), piece.product.clone());
        let mut items = Vec::from_iter(grouped(pieces, key).map(|pieces| self.item(&pieces)));
        items.sort_by(|a, b| a.trade.cmp(&b.trade).then_with(|| a.product.order(&b.product)));
        items
    }

    /// Runs of no known size, such as cables, are told apart by their descriptions.
    fn by_system_and_size(&self, runs: Vec<Piece<'n>>) -> Vec<Item<'n>> {
        let key = |Piece { part, product, section, .. }: &Piece<'n>| {
            let rank = product.bore.map(|(form, [width, height, _])| (form, width, height));
            let size = section.map_or_else(|| product.description.clone(), |own| size_text(&self.model.standard, own));
            (part.system().is_none(), part.system(), rank.is_none(), rank, size)
        };
        grouped(runs, key).map(|pieces| self.item(&pieces)).collect()
    }

    fn systems(&self, mut runs: Vec<Piece<'n>>) -> Vec<Item<'n>> {
        let systems = &self.network.systems;
        runs.retain(|run| run.part.system().is_some_and(|system| systems[system].has_runs));

        let item = |runs: Vec<Piece<'n>>| {
            let service = runs[0].part.system().map(|system| &self.style.rules.services[systems[system].service]);
            let kind = service.map_or("", |service| service.title.get(&self.model.standard.language));
            Item { kind: kind.to_owned(), ..self.item(&runs) }
        };
        grouped(runs, |run| run.part.system()).map(item).collect()
    }

    /// By name, thickness and the size of the run.
    fn insulation(&self) -> Vec<Item<'n>> {
        let standard = &*self.model.standard;
        let kinds = &self.style.rules.kinds;
        let Some(kind) = kinds.iter().position(|kind| kind.role == Role::Wrapping) else { return Vec::new() };

        let piece = |sleeve: &Sleeve| {
            let part = &self.network.parts[sleeve.run];
            let section = part.section.map(Section::outside);
            let thickness = sizes_text(standard, "", &[sleeve.tenths()]);
            let product = Product {
                role: Role::Wrapping,
                kind,
                name: sleeve.name.clone(),
                bore: section.map(Section::rank),
                smaller_bores: Vec::new(),
                size: None,
                description: fill_from(&self.style.words.thickness, &[("Thickness", &thickness)]),
                model: String::new(),
                article: String::new(),
                maker: String::new(),
                mass: None,
            };
            (Piece { part, product: Cow::Owned(product), section, length: Some(sleeve.length) }, sleeve.about.clone())
        };
        let item = |sleeves: Vec<(Piece<'n>, Mention)>| {
            let (pieces, about): (Vec<_>, _) = sleeves.into_iter().unzip();
            Item { about, ..self.item(&pieces) }
        };
        let sleeves = self.network.sleeves.iter().map(piece).collect();
        grouped(sleeves, |(piece, _)| (self.trade(piece.part), piece.product.clone())).map(item).collect()
    }

    fn item(&self, pieces: &[Piece<'n>]) -> Item<'n> {
        let systems = &self.network.systems;
        let standard = &*self.model.standard;
        let own = || pieces.chunk_by(|a, b| std::ptr::eq(a.part, b.part)).map(|same| same[0].part);
        let products = || pieces.iter().map(|piece| &piece.product);
        let Piece { part: first, product, section, .. } = &pieces[0];
        let of_systems = || own().flat_map(|part| &part.systems).map(|&system| &systems[system]);

        let runs = pieces.iter().filter(|piece| piece.part.role == Role::Run);
        let lengths = Vec::from_iter(runs.map(|piece| piece.length));
        let unmeasured = lengths.iter().filter(|length| length.is_none()).count();
        let words = &self.style.words;
        let template = if unmeasured < lengths.len() { &words.at_least } else { &words.unmeasured };
        let remark = fill_from(template, &[("Count", &unmeasured.to_string())]);

        let is_imperial = standard.captions.notation == Notation::Imperial;
        let unit = if is_imperial { FOOT } else { 1.0 };
        let is_wired = first.medium == Some(Medium::Cable);
        let bore = section
            .filter(|_| product.bore.is_some())
            .map(|section| bores_text(standard, section, &product.smaller_bores));
        let overall = product.size.map(|size| sizes_text(standard, "", &size.map(|millimetres| 10 * millimetres)));
        let system = Some(listed(of_systems().map(|system| &*system.name))).filter(|names| !names.is_empty());

        Item {
            trade: self.trade(first),
            product: product.clone(),
            mark: listed(own().map(|part| &*part.mark)),
            kind: listed(products().map(|own| self.style.rules.kinds[own.kind].title.get(&standard.language))),
            name: listed(products().map(|own| &*own.name)),
            system: system.unwrap_or_else(|| self.style.words.no_system.clone()),
            description: listed(products().map(|own| &*own.description)),
            code: listed(of_systems().filter(|system| system.has_runs || is_wired).map(|system| &*system.code)),
            size: bore.or(overall).unwrap_or_default(),
            length: lengths.into_iter().flatten().reduce(|sum, length| sum + length).map(|metres| metres / unit),
            mass: product.mass.map(|grams| grams as f64 / 1e3 / if is_imperial { POUND } else { 1.0 }),
            remark: if unmeasured > 0 { remark } else { String::new() },
            about: own().map(|part| part.about.clone()).collect(),
        }
    }
}

/// The values that share a key, in the order of the keys.
fn grouped<T, Key: Ord>(values: Vec<T>, key: impl Fn(&T) -> Key) -> impl Iterator<Item = Vec<T>> {
    let mut groups = BTreeMap::<Key, Vec<T>>::new();
    values.into_iter().for_each(|value| groups.entry(key(&value)).or_default().push(value));
    groups.into_values()
}

/// Each text once. A long list gives only its ends.
pub fn listed<'t>(texts: impl Iterator<Item = &'t str>) -> String {
    const MOST_LISTED: usize = 8;

    let mut texts = Vec::from_iter(BTreeSet::from_iter(texts.filter(|text| !text.is_empty())));
    texts.sort_by(|a, b| natural_order(a, b));
    match texts[..] {
        [first, second, .., last] if texts.len() > MOST_LISTED => format!("{first}, {second} ... {last}"),
        _ => texts.join(", "),
    }
}
