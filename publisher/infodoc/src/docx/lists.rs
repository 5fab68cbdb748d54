//! Word's lists, and the numbers that it prints for their items (ECMA-376 part 1, §17.9).

use std::collections::{BTreeMap, BTreeSet};

use super::flow::Item;
use super::losses::{Loss, Losses};
use super::numerals::Numerals;
use super::xml::{Element, Node};

const LEVELS: usize = 9;
/// Word allows no longer pattern, and each item gets a copy.
const LONGEST_PATTERN: usize = 255;

/// The definitions of a document's lists, and how far each has counted.
#[derive(Default)]
pub struct Lists<'a> {
    /// The `w:num`s by their ids.
    instances: BTreeMap<i32, Node<'a, 'a>>,
    /// The `w:abstractNum`s by theirs.
    definitions: BTreeMap<i32, Node<'a, 'a>>,
    /// The definitions that list styles stand for.
    of_styles: BTreeMap<&'a str, i32>,
    /// The instances of one definition count together.
    counts: BTreeMap<i32, [Option<u32>; LEVELS]>,
    /// The levels of instances that have had an item, and so have made their own start.
    started: BTreeSet<(i32, usize)>,
}

/// One level of one instance.
pub struct Level<'a> {
    instance: i32,
    definition: i32,
    index: usize,
    node: Node<'a, 'a>,
    own_start: Option<u32>,
}

impl<'a> Level<'a> {
    /// The properties that it gives to paragraphs.
    pub fn paragraph(&self) -> Option<Node<'a, 'a>> {
        self.node.child("pPr")
    }

    fn start(&self) -> u32 {
        self.own_start.or_else(|| self.node.value("start")?.parse().ok()).unwrap_or(0)
    }

    /// A custom format stands in an alternative, before its fallback.
    fn format(&self) -> &'a str {
        let formats = self.node.descendants().filter(|node| node.name() == "numFmt");
        formats.filter_map(|format| format.get("val")).next_back().unwrap_or("decimal")
    }

    fn numerals(&self) -> Option<Numerals> {
        Numerals::ALL.into_iter().find(|(_, name)| *name == self.format()).map(|(numerals, _)| numerals)
    }
}

impl<'a> Lists<'a> {
    /// Takes the root of `numbering.xml`.
    pub fn new(root: Node<'a, 'a>) -> Self {
        let by_id = |name, id| -> BTreeMap<i32, Node> {
            root.named(name).filter_map(|node| Some((node.get(id)?.parse().ok()?, node))).collect()
        };
        let definitions = by_id("abstractNum", "abstractNumId");
        let of_styles = definitions.iter().filter_map(|(&id, node)| Some((node.value("styleLink")?, id))).collect();
        Self { instances: by_id("num", "numId"), definitions, of_styles, ..Self::default() }
    }

    pub fn level(&self, instance: i32, index: usize) -> Option<Level<'a>> {
        let node = *self.instances.get(&instance).filter(|_| index < LEVELS)?;
        let named = node.number("abstractNumId")?;
        let linked = self.definitions.get(&named)?.value("numStyleLink").and_then(|style| self.of_styles.get(style));
        let definition = linked.copied().unwrap_or(named);

        let is_it = |node: &Node| node.get("ilvl").and_then(|own| own.parse().ok()) == Some(index);
        let over = node.named("lvlOverride").find(is_it);
        let own_start = over.and_then(|over| over.value("startOverride")?.parse().ok());
        let usual = || self.definitions.get(&definition)?.named("lvl").find(is_it);
        let node = over.and_then(|over| over.child("lvl")).or_else(usual)?;
        Some(Level { instance, definition, index, node, own_start })
    }

    /// The level that names this paragraph style as its own.
    pub fn level_of_style(&self, instance: i32, style: &str) -> Option<Level<'a>> {
        (0..LEVELS).filter_map(|index| self.level(instance, index)).find(|one| one.node.value("pStyle") == Some(style))
    }

    /// Counts one more item. One whose marker is blank is none, but a further paragraph of the item before it.
    pub fn count(&mut self, level: &Level, losses: &mut Losses) -> Option<Item> {
        let pattern = level.node.value("lvlText").unwrap_or_default();
        let pattern = &pattern[..pattern.floor_char_boundary(LONGEST_PATTERN)];
        let is_bullet = level.format() == "bullet";
        if is_bullet && pattern.trim().is_empty() {
            return None;
        }

        let all = Vec::from_iter((0..LEVELS).map(|index| self.level(level.instance, index)));
        let counts = self.advance(level, &all);
        let mut item = Item { list: level.definition, level: level.index, number: None, marker: "•".into() };
        if is_bullet {
            return Some(item);
        }

        item.number = counts[level.index];
        item.marker = pattern.into();
        for (index, shown) in all.iter().enumerate() {
            let slot = format!("%{}", index + 1);
            let Some(shown) = shown.as_ref().filter(|_| pattern.contains(&slot)) else { continue };
            let count = counts[index].unwrap_or_else(|| shown.start());
            let spelt = match shown.numerals() {
                _ if matches!(shown.format(), "none" | "bullet") => String::new(),
                _ if level.node.is_on("isLgl") => count.to_string(),
                Some(numerals) => numerals.spell(count),
                None => {
                    losses.add(Loss::NumberFormat);
                    count.to_string()
                }
            };
            item.marker = item.marker.replace(&slot, &spelt);
        }
        item.marker = item.marker.trim().into();
        Some(item).filter(|item| !item.marker.is_empty())
    }

    /// Gives the counts of all levels at the next item of this one.
    fn advance(&mut self, level: &Level, all: &[Option<Level>]) -> [Option<u32>; LEVELS] {
        let counts = self.counts.entry(level.definition).or_default();
        for (index, other) in all.iter().enumerate() {
            let Some(other) = other else { continue };
            let restarts_after = other.node.number("lvlRestart").map_or(index, |after| after.max(0) as usize);
            if index <= level.index && self.started.insert((level.instance, index)) && other.own_start.is_some() {
                counts[index] = None;
            }

            counts[index] = match counts[index] {
                // A level that is skipped counts as having had its first item.
                None if index <= level.index => Some(other.start()),
                Some(count) if index == level.index => Some(count.saturating_add(1)),
                _ if index > level.index && level.index < restarts_after => None,
                count => count,
            };
        }
        *counts
    }
}
