//! The numbers of headings, clauses, tables, figures, appendices and list items, and what the contents list.

use bimpub_bimml::settings::{Settings, field_readers, filled, merged, text};
use bimpub_bimml::{Diagnostics, Result};
use bimpub_page::frame::captions::Captions;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

use crate::content::{
    Block, BlockId, BlockKind, Container, Content, FootnoteId, Formula, FormulaNumber, HeadingKind, InlineKind, Shown,
    words_of,
};
use crate::{Cascade, DocumentTheme, Part};

/// The numbers that a document's blocks get in its styles. Pages and HTML both take theirs from here.
pub struct Numbering<'a> {
    content: &'a Content,
    captions: &'a Captions,
    scheme: Scheme,
    /// The number of each block, if it has one.
    numbers: Vec<Option<String>>,
    /// The headings that the contents list.
    pub entries: Vec<BlockId>,
    /// Whether the document starts with contents that it has no block for.
    pub adds_contents: bool,
    /// Whether the document is so long that its headings of the first level are chapters.
    pub has_chapters: bool,
}

/// `xNumbers`, and the letters of the language.
#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Scheme {
    #[serde(deserialize_with = "markers")]
    bullets: Vec<String>,
    #[serde(deserialize_with = "markers")]
    items: Vec<String>,
    by_section: bool,
    contents_depth: usize,
    contents_from: usize,
    chapters_from: usize,
    #[serde(skip)]
    appendix_letters: Vec<char>,
    #[serde(skip)]
    item_letters: Vec<char>,
}

field_readers! {
    markers: Vec<String> = |node| filled(node, "at least one marker", text);
}

#[derive(Default)]
struct Counters {
    /// The rank and the count of each open level.
    open: Vec<(i64, usize)>,
    /// The rank and the letter of the open appendix, whose sections count in `open`.
    appendix: Option<(i64, String)>,
    /// What `open` was before the appendices.
    put_aside: Vec<(i64, usize)>,
    appendices: usize,
    /// The rank of an open heading that has no number, so that its subsections have none.
    unnumbered: Option<i64>,
    /// How many tables and figures there have been, by their kind and by what stands before the number.
    floats: FxHashMap<(Part, String), usize>,
}

impl<'a> Numbering<'a> {
    /// Numbers all the blocks, and decides whether the document gets contents and chapters.
    pub fn new(
        content: &'a Content,
        cascade: &Cascade,
        theme: &'a DocumentTheme,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self> {
        let scheme = Scheme::read(content, theme, diagnostics)?;
        let referred = referred(content);
        let all_formulas = ["number-formulas", "autoEqnLabels"].into_iter().find_map(|name| content.field(name));
        let numbers_all_formulas =
            all_formulas.is_some_and(|value| matches!(&*value.to_lowercase(), "true" | "yes" | "1" | "да"));
        let mut counters = Counters::default();
        let mut known = FxHashMap::default();
        let mut number = |(index, block): (usize, &Block)| {
            let mut is_numbered = |parts: Vec<Part>| {
                let key = (block.class, parts);
                *known
                    .entry(key)
                    .or_insert_with_key(|key| cascade.element(Some(content.class(key.0)), &key.1).numbering)
            };
            match &block.kind {
                BlockKind::Heading { .. } | BlockKind::Paragraph(_) if !block.nesting.is_empty() => None,
                BlockKind::Heading { depth, kind, text } => {
                    let is_wanted = is_numbered(Part::of(block)) && !starts_with_number(&words_of(text));
                    counters.heading((*depth).into(), *kind, is_wanted, &scheme)
                }
                BlockKind::Paragraph(_) if is_numbered(Part::of(block)) => {
                    Some(counters.count(content.class(block.class).level.max(0).saturating_add(256)))
                }
                BlockKind::Table(_) if is_numbered(vec![Part::TableCaption]) => {
                    Some(counters.float(Part::TableCaption, &scheme))
                }
                BlockKind::Figure(figure) if !figure.caption.is_empty() || referred.contains(&index) => {
                    is_numbered(vec![Part::FigureCaption]).then(|| counters.float(Part::FigureCaption, &scheme))
                }
                BlockKind::Formula { number: FormulaNumber::Given { text, .. }, .. } => Some(text.clone()),
                BlockKind::Formula { number, .. } => {
                    let is_counted = *number == FormulaNumber::Counted || numbers_all_formulas;
                    is_counted.then(|| counters.float(Part::Formula, &scheme))
                }
                _ => None,
            }
        };
        let numbers = content.blocks.iter().enumerate().map(&mut number).collect();
        let entries = entries(content, scheme.contents_depth);
        let has_own = content.blocks.iter().any(|block| matches!(block.kind, BlockKind::Contents));
        let is_wanted = match content.field("toc").map(str::to_lowercase).as_deref() {
            Some("false" | "no" | "0" | "нет") => false,
            Some(_) => true,
            None => entries.len() > 2 && content.blocks.len() >= scheme.contents_from,
        };
        let adds_contents = is_wanted && !has_own && !entries.is_empty();
        let has_chapters = content.blocks.len() >= scheme.chapters_from;
        Ok(Self { content, captions: &theme.captions, scheme, numbers, entries, adds_contents, has_chapters })
    }

    /// Gives a block's bare number, such as `2.1` or `А`, or `None` if it is not numbered.
    pub fn number(&self, block: BlockId) -> Option<&str> {
        self.numbers[block.0 as usize].as_deref()
    }

    /// What stands before a block's words: `2.1`, `Приложение А` or `Таблица 3`.
    pub fn label(&self, block: BlockId) -> Result<Option<String>> {
        let Some(number) = self.number(block) else { return Ok(None) };
        let key = match self.content.block(block).kind {
            BlockKind::Heading { kind: HeadingKind::Appendix, .. } => "appendix",
            BlockKind::Table(_) => "table",
            BlockKind::Figure(_) => "figure",
            BlockKind::Formula { number: FormulaNumber::Given { is_bare: true, .. }, .. } => {
                return Ok(Some(number.into()));
            }
            BlockKind::Formula { .. } => "formula",
            _ => return Ok(Some(number.into())),
        };
        self.captions.phrase(key, number).map(Some)
    }

    /// The label and the words of a heading, as one line.
    pub fn full_title(&self, block: BlockId) -> Result<String> {
        let title = self.content.block(block).title();
        Ok(self.label(block)?.map(|label| format!("{label} {title}")).unwrap_or(title).trim().into())
    }

    /// What a cross-reference says.
    pub fn reference(&self, block: BlockId) -> String {
        self.number(block).map_or_else(|| self.content.block(block).title(), String::from)
    }

    /// What stands beside a formula of a footnote, which is not counted.
    pub fn own_label(&self, number: &FormulaNumber) -> Result<Option<String>> {
        match number {
            FormulaNumber::Given { text, is_bare: true } => Ok(Some(text.clone())),
            FormulaNumber::Given { text, .. } => self.captions.phrase("formula", text).map(Some),
            FormulaNumber::None | FormulaNumber::Counted => Ok(None),
        }
    }

    /// What each reference inside a formula says.
    pub fn said_in(&self, formula: &Formula) -> Vec<String> {
        let said = formula.references.iter().map(|inline| match inline.kind {
            InlineKind::Reference(block, _) => self.reference(block),
            _ => words_of(std::slice::from_ref(inline)),
        });
        said.collect()
    }

    /// The mark of a footnote. They count from 1 through the whole document.
    pub fn footnote(&self, note: FootnoteId) -> String {
        (note.0 + 1).to_string()
    }

    /// The marker of the list item that is `block.nesting[at]`.
    pub fn marker(&self, block: &Block, at: usize) -> Option<String> {
        let Container::Item { number, marker, .. } = block.nesting[at].container else { return None };
        if let Some(typed) = marker {
            return Some(typed.as_str().into());
        }
        let is_alike =
            |container| matches!(container, Container::Item { number: n, .. } if n.is_some() == number.is_some());
        let depth = block.nesting[..at].iter().filter(|nest| is_alike(nest.container)).count();
        let Some(number) = number else { return Some(self.scheme.bullets[depth % self.scheme.bullets.len()].clone()) };
        let pattern = &self.scheme.items[depth % self.scheme.items.len()];
        let letters = lettered(number as usize, &self.scheme.item_letters);
        Some(pattern.replace("{1}", &number.to_string()).replace("{a}", &letters))
    }
}

impl Scheme {
    /// The document's own `xNumbers`, over those of the ready style.
    fn read(content: &Content, theme: &DocumentTheme, diagnostics: &mut Diagnostics) -> Result<Self> {
        let own = content.styles().rev().find_map(|style| style.get("xNumbers"));
        let keys = own.iter().fold(theme.style.require("xNumbers")?, |ready, own| merged(&ready, own));
        let scheme: Self = Settings::of(&keys).read(diagnostics)?;

        let letters = |key| theme.captions.phrase(key, "").map(|letters| letters.chars().collect());
        let asked_depth = content.field("toc-depth").and_then(|depth| depth.parse().ok());
        Ok(Self {
            contents_depth: asked_depth.unwrap_or(scheme.contents_depth),
            appendix_letters: letters("appendixLetters")?,
            item_letters: letters("itemLetters")?,
            ..scheme
        })
    }
}

impl Counters {
    fn heading(&mut self, rank: i64, kind: HeadingKind, is_wanted: bool, scheme: &Scheme) -> Option<String> {
        self.unnumbered.take_if(|open| rank <= *open);
        if self.appendix.take_if(|(open, _)| rank <= *open || kind == HeadingKind::Appendix).is_some() {
            self.open = std::mem::take(&mut self.put_aside);
        }
        match kind {
            HeadingKind::Appendix => {
                self.appendices += 1;
                (self.put_aside, self.unnumbered) = (std::mem::take(&mut self.open), None);
                Some(self.appendix.insert((rank, lettered(self.appendices, &scheme.appendix_letters))).1.clone())
            }
            HeadingKind::Unnumbered => {
                self.unnumbered.get_or_insert(rank);
                None
            }
            HeadingKind::Ordinary => (is_wanted && self.unnumbered.is_none()).then(|| self.count(rank)),
        }
    }

    /// Counts one more at this rank, and gives its number. A rank that was skipped leaves no zero in the number.
    fn count(&mut self, rank: i64) -> String {
        let kept = self.open.partition_point(|&(open, _)| open < rank);
        let count = self.open.get(kept).map_or(0, |&(_, count)| count) + 1;
        self.open.truncate(kept);
        self.open.push((rank, count));
        let letter = self.appendix.iter().map(|(_, letter)| letter.clone());
        letter.chain(self.open.iter().map(|(_, count)| count.to_string())).collect::<Vec<_>>().join(".")
    }

    fn float(&mut self, kind: Part, scheme: &Scheme) -> String {
        let prefix = match (&self.appendix, self.open.first()) {
            (Some((_, letter)), _) => format!("{letter}."),
            (None, Some((_, section))) if scheme.by_section => format!("{section}."),
            _ => String::new(),
        };
        let count = self.floats.entry((kind, prefix.clone())).or_default();
        *count += 1;
        format!("{prefix}{count}")
    }
}

/// Writes a number from 1 as a letter. After the last letter come pairs of letters.
fn lettered(number: usize, alphabet: &[char]) -> String {
    if number == 0 || alphabet.len() < 2 {
        return number.to_string();
    }
    let places = std::iter::successors(Some(number - 1), |rest| (rest / alphabet.len()).checked_sub(1));
    places.map(|rest| alphabet[rest % alphabet.len()]).collect::<Vec<_>>().into_iter().rev().collect()
}

/// Whether the author has numbered a heading, as in `2. Loads` or `2.1 Snow`.
fn starts_with_number(title: &str) -> bool {
    let first = title.split_once(' ').map_or("", |(first, _)| first);
    first.contains('.') && first.split_terminator('.').all(|part| part.len() < 3 && part.parse::<u8>().is_ok())
}

fn entries(content: &Content, deepest: usize) -> Vec<BlockId> {
    let depth = |block: &Block| match block.kind {
        BlockKind::Heading { depth, .. } if block.nesting.is_empty() => Some(usize::from(depth)),
        _ => None,
    };
    let top = content.blocks.iter().filter_map(depth).min().unwrap_or(1);
    let is_listed = |block: &Block| depth(block).is_some_and(|depth| depth - top < deepest);
    (0..).zip(&content.blocks).filter(|(_, block)| is_listed(block)).map(|(index, _)| BlockId(index)).collect()
}

/// The blocks whose numbers are cited.
fn referred(content: &Content) -> FxHashSet<usize> {
    let cited = content.all_blocks().flat_map(Block::texts).flatten().filter_map(|inline| match inline.kind {
        InlineKind::Reference(block, Shown::Number) => Some(block.0 as usize),
        _ => None,
    });
    cited.collect()
}
