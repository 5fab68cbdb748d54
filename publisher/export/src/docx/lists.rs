//! Word's numbering, made so that it counts to the numbers that our pages print.
//!
//! Word's counting is followed as the text is written. Where it would differ, as at a letter that ГОСТ leaves out, a
//! new list starts at the right number.

use std::collections::BTreeMap;

use bimpub_infodoc::TextStyle;
use bimpub_infodoc::docx::Numerals;

use super::markup::{Tag, paragraph_properties, root, tag, value};
use super::styles::{Purpose, Styles, indents};

const LEVELS: usize = 9;
/// How much further right than the one above it a level of a list stands, if the text has none there.
const STEP: f64 = 7.0;

#[derive(Default)]
pub struct Lists {
    /// A list's id is its position from 1.
    lists: Vec<List>,
    /// The list that is open at each depth of items.
    open: BTreeMap<usize, usize>,
    /// The lists that count headings.
    outlines: Vec<usize>,
}

#[derive(Clone)]
struct List {
    levels: Vec<Level>,
    /// How far each level has counted, down to that of the last item.
    counts: Vec<u32>,
}

#[derive(Clone, PartialEq)]
struct Level {
    /// Absent for a marker that does not count.
    numerals: Option<Numerals>,
    start: u32,
    /// With `%1` for the number of the first level, and so on.
    pattern: String,
    /// Where the marker and the lines after the first start.
    edges: Option<[f64; 2]>,
    /// Whether the text follows the marker after a space, and not at its own edge.
    runs_on: bool,
    style: Option<Purpose>,
}

impl List {
    /// The counts at the next item of this level.
    fn next(&self, level: usize) -> Vec<u32> {
        let count = |at: usize| match self.counts.get(at) {
            Some(count) => count.saturating_add(u32::from(at == level)),
            None => self.levels[at].start,
        };
        (0..=level).map(count).collect()
    }

    fn spelt(&self, level: usize, count: u32) -> Option<String> {
        self.levels[level].numerals.map(|numerals| numerals.spell(count))
    }
}

/// The kind of numerals that a number is in, and its value. `likely` tells `i` the ninth from `i` the first.
fn read(number: &str, likely: Option<u32>) -> Option<(Numerals, u32)> {
    let readings = Vec::from_iter(Numerals::ALL.iter().filter_map(|&(kind, _)| Some((kind, kind.read(number)?))));
    readings.iter().find(|reading| Some(reading.1) == likely).or(readings.first()).copied()
}

/// Words as a part of a pattern, in which `%` would ask for a number.
fn literal(words: &str) -> String {
    words.replace('%', "％")
}

fn edges_of(look: &TextStyle) -> [f64; 2] {
    [look.indent + look.ledge, look.indent]
}

fn numbering(list: usize, level: usize) -> Tag {
    tag("w:numPr").with(value("w:ilvl", level)).with(value("w:numId", list + 1))
}

impl Lists {
    /// The numbering of an item at this depth. `number` is absent for a bullet.
    pub fn item(&mut self, marker: &str, number: Option<u32>, is_first: bool, depth: usize, edges: [f64; 2]) -> Tag {
        let depth = depth.min(LEVELS - 1);
        let through_number = marker.trim_end_matches(|letter: char| !letter.is_alphanumeric());
        let before = through_number.trim_end_matches(char::is_alphanumeric);
        let counted = &through_number[before.len()..];
        let reading = number.and_then(|_| read(counted, number));
        let pattern = match reading {
            Some(_) => format!("{}%{}{}", literal(before), depth + 1, literal(&marker[through_number.len()..])),
            None => literal(marker),
        };

        let goes_on = |list: &List| {
            let level = &list.levels[depth];
            let next = list.spelt(depth, list.next(depth)[depth]);
            level.pattern == pattern
                && level.edges == Some(edges)
                && next.is_none_or(|next| !is_first && next == counted)
        };
        let open = self.open.get(&depth).copied().filter(|&at| goes_on(&self.lists[at]));
        let at = open.unwrap_or_else(|| {
            let level = |at: usize| Level {
                numerals: reading.map(|reading| reading.0),
                start: reading.filter(|_| at == depth).map_or(1, |reading| reading.1),
                pattern: pattern.replace(&format!("%{}", depth + 1), &format!("%{}", at + 1)),
                edges: Some(edges.map(|edge| (edge + (at as f64 - depth as f64) * STEP).max(0.0))),
                runs_on: false,
                style: None,
            };
            self.add((0..LEVELS).map(level).collect())
        });

        self.open.insert(depth, at);
        self.lists[at].counts = self.lists[at].next(depth);
        numbering(at, depth)
    }

    /// The numbering of a heading whose `label` holds its `number`. None if Word cannot count to that.
    pub fn heading(&mut self, number: &str, label: &str, look: &TextStyle) -> Option<Tag> {
        let parts = Vec::from_iter(number.split('.'));
        let level = Some(parts.len() - 1).filter(|level| *level < LEVELS)?;
        let (before, after) = label.rsplit_once(number)?;
        let pattern = literal(before) + &dotted(level) + &literal(after);

        let goes_on = |list: &List| {
            let mut next = list.next(level).into_iter().enumerate().zip(&parts);
            list.levels[level].pattern == pattern
                && next.all(|((at, count), part)| list.spelt(at, count).as_deref() == Some(part))
        };
        let at = match self.outlines.iter().rev().copied().find(|&at| goes_on(&self.lists[at])) {
            Some(at) => at,
            None => {
                let readings = parts.iter().map(|part| read(part, None)).collect::<Option<Vec<_>>>()?;
                let mut levels = outline(&readings);
                levels[level].pattern = pattern;
                let at = self.add(levels);
                self.outlines.push(at);
                at
            }
        };

        self.lists[at].levels[level].edges.get_or_insert(edges_of(look));
        self.lists[at].counts = self.lists[at].next(level);
        Some(numbering(at, level))
    }

    fn add(&mut self, levels: Vec<Level>) -> usize {
        self.lists.push(List { levels, counts: Vec::new() });
        self.lists.len() - 1
    }

    /// Ties styles to the levels of the first list of headings and of appendices, so that new ones get numbers too.
    pub fn tie_styles(&mut self, headings: &[Purpose], styles: &Styles) -> BTreeMap<Purpose, Tag> {
        let mut tied = BTreeMap::new();
        for (purposes, is_plain) in [(headings, true), (&[Purpose::Appendix][..], false)] {
            let suits = |at: &usize| (self.lists[*at].levels[0].pattern == dotted(0)) == is_plain;
            let Some(at) = self.outlines.iter().copied().find(suits) else { continue };
            for (level, &purpose) in purposes.iter().enumerate() {
                self.lists[at].levels[level].style = Some(purpose);
                self.lists[at].levels[level].edges = Some(edges_of(&styles.look(purpose)));
                tied.insert(purpose, numbering(at, level));
            }
        }
        tied
    }

    /// `numbering.xml`.
    pub fn into_part(self) -> Tag {
        let definitions = self.lists.iter().enumerate().map(|(at, list)| {
            // Word joins lists that have no ids of their own.
            tag("w:abstractNum")
                .set("w:abstractNumId", at)
                .with(value("w:nsid", format!("{:08X}", 0x0B1B_0000 + at)))
                .with(value("w:multiLevelType", "multilevel"))
                .with_all(list.levels.iter().enumerate().map(level))
        });
        let instances =
            (0..self.lists.len()).map(|at| tag("w:num").set("w:numId", at + 1).with(value("w:abstractNumId", at)));
        root("w:numbering").with_all(definitions).with_all(instances)
    }
}

/// `%1.%2` and so on, down to this level.
fn dotted(level: usize) -> String {
    Vec::from_iter((1..=level + 1).map(|at| format!("%{at}"))).join(".")
}

/// The levels of a list of headings that starts at these numbers.
fn outline(starts: &[(Numerals, u32)]) -> Vec<Level> {
    let level = |at: usize| {
        let (numerals, start) = starts.get(at).copied().unwrap_or((Numerals::Decimal, 1));
        Level { numerals: Some(numerals), start, pattern: dotted(at), edges: None, runs_on: true, style: None }
    };
    (0..LEVELS).map(level).collect()
}

fn level((at, level): (usize, &Level)) -> Tag {
    let indents = level.edges.map(|[marker, text]| indents(text, marker - text));
    tag("w:lvl")
        .set("w:ilvl", at)
        .with(value("w:start", level.start))
        .with(value("w:numFmt", level.numerals.map_or("bullet", Numerals::name)))
        .with_all(level.style.map(|purpose| value("w:pStyle", purpose.id())))
        .with_all(level.runs_on.then(|| value("w:suff", "space")))
        .with(value("w:lvlText", &level.pattern))
        .with(value("w:lvlJc", "left"))
        .with_all(paragraph_properties(Vec::from_iter(indents)))
}
